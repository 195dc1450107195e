from datetime import UTC, datetime

import pytest

from microwaveprop.base.errors import InputError
from microwaveprop.base.times import describe_leads, parse_leads, parse_time


@pytest.mark.parametrize(
    "text",
    [
        "2019-05-30T06",
        "2019-05-30T06Z",
        "2019-05-30t06:00z",
        "2019-05-30 06:00 UTC",
        "2019-05-30T01:00-05:00",
        "2019053006",
    ],
)
def test_times(text):
    assert parse_time(text) == datetime(2019, 5, 30, 6, tzinfo=UTC)


@pytest.mark.parametrize("text", ["", "soon", "2019-13-01", "0001-01-01T00:00+10:00", "9999-12-31"])
def test_bad_times(text):
    with pytest.raises(InputError):
        parse_time(text)


def test_leads():
    assert parse_leads("0-2, 6,f47-f48") == [0, 1, 2, 6, 47, 48]
    assert describe_leads([0, 1, 2, 6]) == "f00-f02, f06"
    for text in ("", "5-2", "49", "-1", "a"):
        with pytest.raises(InputError):
            parse_leads(text)
