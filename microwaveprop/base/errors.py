"""Failures that a user can act on. The message of each is one sentence that names the cause."""

from datetime import timedelta


class MicrowavepropError(Exception):
    """The base of every expected failure."""


class InputError(MicrowavepropError, ValueError):
    """An argument, a setting or a file of the user's cannot be used."""


class NoDataError(MicrowavepropError):
    """The question is sound, but nothing stored answers it."""


class StoreError(MicrowavepropError):
    """The database cannot be reached or refused the work."""


class SourceError(MicrowavepropError):
    """An outside service did not give what was asked."""

    wait = timedelta(0)  # how long the service asked us to wait


class NotPublishedError(SourceError):
    """The service answered that it has no such file."""


class TransientError(SourceError):
    """A busy or cut-off reply, which asking again may cure."""


class UnusableSourceError(SourceError):
    """The whole service is of no use at present, so further requests are pointless."""


class TurnedAwayError(UnusableSourceError):
    """The service throttles or blocks us, and asking again at once would make it worse."""


class UnreachableError(UnusableSourceError):
    """The service does not answer at all."""


class BadReplyError(SourceError):
    """The reply arrived whole, but is not what it should be."""


def sentence(error: BaseException | str) -> str:
    """The text of an error on one line, ending in a full stop."""
    text = " ".join(str(error).split()) or type(error).__name__
    return text if text.endswith((".", "?")) else f"{text}."


def clause(error: BaseException | str) -> str:
    """The text of an error, fit to stand inside another sentence."""
    text = sentence(error).removesuffix(".")
    return text[0].lower() + text[1:] if text[1:2].islower() else text


def quoted(text: object, limit: int = 60) -> str:
    """A user's text as it is echoed in a message: short, and with control characters escaped."""
    value = str(text)
    return repr(value if len(value) <= limit else value[:limit] + "…")
