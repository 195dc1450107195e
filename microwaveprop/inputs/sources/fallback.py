"""Polls one service with a second as a fallback, and backs off from whichever is failing."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import TypeVar

from microwaveprop.base import clock
from microwaveprop.base.errors import SourceError, TurnedAwayError, clause, sentence
from microwaveprop.base.times import MINUTE

T = TypeVar("T")
_FIRST_REST, _LONGEST_REST = 5 * MINUTE, 45 * MINUTE


class Fallback:
    """Backs off from the first service while the second answers.

    The job's own back-off cannot do this, because such a run succeeds.
    """

    def __init__(self) -> None:
        self._rest = timedelta(0)
        self._resting: tuple[datetime, SourceError] | None = None
        # The second service's error, if both turned us away.
        self._refusal: SourceError | None = None

    def read(self, first: Callable[[], T], second: Callable[[], T]) -> T:
        resting, refusal = self._resting, self._refusal
        self._resting = self._refusal = None
        if resting is None or clock.now() >= resting[0]:
            try:
                found = first()
            except SourceError as error:
                self._rest = min(max(2 * self._rest, _FIRST_REST), _LONGEST_REST)
                resting = clock.now() + self._rest, error
            else:
                self._rest = timedelta(0)
                return found
        failure = resting[1]
        if refusal:  # both refused last time, so skip the second service once
            raise _both(failure, refusal)
        try:
            found = second()
        except SourceError as error:
            if isinstance(failure, TurnedAwayError) and isinstance(error, TurnedAwayError):
                self._refusal = error
            raise _both(failure, error) from None
        self._resting = resting
        return found


def _both(first: SourceError, second: SourceError) -> SourceError:
    error = type(second)(f"{sentence(first)[:-1]}, and {clause(second)}.")
    # A service that was merely down is no reason to forget the other's Retry-After.
    error.wait = min(filter(None, (first.wait, second.wait)), default=timedelta(0))
    return error
