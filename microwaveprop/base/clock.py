"""The present time. All code gets it from here, so that a test can change it."""

from datetime import UTC, datetime


def now() -> datetime:
    return datetime.now(UTC)
