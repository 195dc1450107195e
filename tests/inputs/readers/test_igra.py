from datetime import UTC, datetime

import numpy as np
import pytest

from microwaveprop.base.errors import InputError
from microwaveprop.inputs.readers.igra import parse_igra

TEXT = """\
#XXM00012345 2020 06 02 12 1104    2 ncdc-gts ncdc-gts  351800  -974400
21     0  97000B  345   200B-9999    50   180    35
20 -9999  90000 -8888   100B 1000 -9999 -9999 -9999
"""


def test_levels_in_our_units():
    first, _ = parse_igra(TEXT * 2, "file")
    assert first.valid_time == datetime(2020, 6, 2, 12, tzinfo=UTC)
    assert first.site[:3] == ("XXM00012345", 35.18, -97.44)
    expected = [[970, 345, 20, 15, 180, 3.5], [900, np.nan, 10, 10, np.nan, np.nan]]
    np.testing.assert_allclose(first.levels, expected)


@pytest.mark.parametrize("text", ["", TEXT[:-20], TEXT[:124], TEXT + "#", TEXT.replace("06", "13")])
def test_damage_is_named(text):
    with pytest.raises(InputError, match=r"^file (is not|has a sounding that is cut short)"):
        parse_igra(text, "file")
