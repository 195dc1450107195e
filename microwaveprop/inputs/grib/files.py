"""The messages of a GRIB file on disk, each with one field."""

import bz2
import gzip
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO

import cfgrib
import eccodes

from microwaveprop.base.errors import BadReplyError, InputError
from microwaveprop.inputs.grib.message import DAMAGE, Message
from microwaveprop.inputs.grib.octets import single_fields

Position = tuple[int, int]  # a message's offset, and the field's number in it
_MOST_UNPACKED_BYTES = 4_000_000_000
_GRIDS = (
    *("regular_ll", "reduced_ll", "rotated_ll", "regular_gg", "reduced_gg", "mercator"),
    *("lambert", "lambert_azimuthal_equal_area", "polar_stereographic"),
)


class GribFile:
    """A GRIB file on disk.

    Messages with several fields are split here, because ecCodes' own way of reading them leaks.
    """

    def __init__(self, path: Path) -> None:
        self.path = self._plain = path
        with self._reading():
            if unpacked := _unpacked(path):
                self._kept, self._plain = unpacked, Path(unpacked.name)

    def _messages(self) -> Iterator[tuple[Position, Message]]:
        stream, offset = cfgrib.FileStream(str(self._plain), errors="raise"), 0
        while True:
            try:
                whole = stream[offset]
            except EOFError:
                if offset:
                    return
                raise
            offset = whole.message_get("offset", int)
            length, fields = self._fields(offset, whole)
            for number, data in enumerate(fields):
                owner = whole if len(fields) == 1 else _opened(data)
                yield (offset, number), Message(owner.codes_id)
            offset += length

    @contextmanager
    def message(self, position: Position) -> Iterator[Message]:
        offset, number = position
        with self._reading():
            owner = cfgrib.FileStream(str(self._plain), errors="raise")[offset]
            if number:
                owner = _opened(self._fields(offset, owner)[1][number])
            message = Message(owner.codes_id)
            if (kind := message.text("gridType")) not in _GRIDS:
                raise InputError(
                    f"{self.path} is on a grid that is not supported ({kind}); take the model's "
                    "file on a Lambert or a latitude-longitude grid."
                )
            yield message

    @contextmanager
    def messages(self) -> Iterator[Iterator[tuple[Position, Message]]]:
        """Iterate over the messages. Each is valid only until the next is read."""
        with self._reading():
            yield self._messages()

    def _fields(self, offset: int, whole: cfgrib.Message) -> tuple[int, list[bytes]]:
        if whole.message_get("edition", int) != 2:
            return whole.message_get("totalLength", int), [b""]
        with self._plain.open("rb") as file:
            file.seek(offset + 8)
            length = int.from_bytes(file.read(8))
            file.seek(offset)
            return length, single_fields(file.read(length))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"Cannot read {self.path}: {error.strerror}.") from None
        except (EOFError, BadReplyError, *DAMAGE) as error:
            with self._plain.open("rb") as file:
                # A WMO bulletin heading may come first.
                is_grib = b"GRIB" in file.read(200)
            if not is_grib:
                raise InputError(f"{self.path} is not a GRIB file.") from None
            cut = isinstance(error, eccodes.PrematureEndOfFileError | EOFError)
            fault = (
                "ends in the middle of a GRIB message" if cut else "holds a damaged GRIB message"
            )
            raise InputError(f"{self.path} {fault}; download it again.") from None


def _opened(data: bytes) -> cfgrib.Message:
    return cfgrib.Message(eccodes.codes_new_from_message(data))


def _unpacked(path: Path) -> IO[bytes] | None:
    """An unpacked temporary copy of a compressed file, or None if it is not compressed.

    The copy is deleted with the returned object.
    """
    with path.open("rb") as file:
        start = file.read(3)
    if not start.startswith((b"\x1f\x8b", b"BZh")):
        return None
    copy = NamedTemporaryFile(prefix="microwaveprop-")  # noqa: SIM115
    try:
        with bz2.open(path) if start == b"BZh" else gzip.open(path) as packed:
            while chunk := packed.read(1 << 22):
                copy.write(chunk)
                if copy.tell() > _MOST_UNPACKED_BYTES:
                    raise InputError(f"{path} unpacks to more than 4 GB; unpack it yourself.")
    except (OSError, EOFError, zlib.error) as error:
        if getattr(error, "errno", None):
            raise
        raise InputError(f"{path} is cut short or damaged; download it again.") from None
    copy.flush()
    return copy
