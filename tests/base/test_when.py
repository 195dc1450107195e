from datetime import UTC, datetime

import pytest

from microwaveprop.base.errors import InputError
from microwaveprop.base.times import parse_time
from microwaveprop.base.when import parse_when

MONDAY = datetime(2024, 7, 1, 12, 20, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("+6h", "07-01 18:20"),
        (" 6h", "07-01 18:20"),
        ("-3h", "07-01 09:20"),
        ("+2d", "07-03 12:20"),
        ("today 18:00", "07-01 18:00"),
        ("Tomorrow", "07-02 12:20"),
        ("tomorrow 06:00", "07-02 06:00"),
        ("sat 06Z", "07-06 06:00"),
        ("monday 12:00", "07-01 12:00"),
        ("monday 06:00", "07-08 06:00"),
        ("2024-07-01T14:00 02:00", "07-01 12:00"),
    ],
)
def test_a_time_is_told_from_the_present(set_clock, text, expected):
    set_clock(MONDAY)
    assert f"{parse_when(text):%m-%d %H:%M}" == expected


def test_now_is_the_same_as_no_time():
    assert parse_when("Now") is parse_when("") is None


@pytest.mark.parametrize("text", ["today 25:00", "someday", "+6", "+99999999d", "2024-13-01"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(InputError, match="is not a time like"):
        parse_when(text)


@pytest.mark.parametrize("text", ["now", "+6h", "tomorrow"])
def test_the_times_of_files_take_no_words(text):
    with pytest.raises(InputError):
        parse_time(text)
