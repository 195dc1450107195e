"""Writing a product to the file that the user named."""

import os
from collections.abc import Collection
from pathlib import Path

from microwaveprop.base.errors import InputError

_SPELLINGS = {"tiff": "tif", "nc4": "nc"}


def kind_of(path: Path, kinds: Collection[str]) -> str:
    """The format that a file name asks for, checked before any work is spent on it."""
    kind = path.suffix.lower().lstrip(".")
    kind = _SPELLINGS.get(kind, kind)
    if kind not in kinds:
        endings = ", ".join(f".{kind}" for kind in kinds)
        raise InputError(f"Cannot tell what to write to {path}: end its name in one of {endings}.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
    return kind


def save(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves what was there."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def publish(path: Path, content: bytes) -> None:
    """Save into a folder of our own, which is made if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    save(path, content)
