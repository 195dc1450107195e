import eccodes
import numpy as np
import pytest

from microwaveprop.base.errors import BadReplyError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.inputs.grib import fields, sampling, selection
from microwaveprop.inputs.grib.fields import Field, Level
from microwaveprop.inputs.grib.index import parse_index
from microwaveprop.inputs.grib.local import LocalFiles
from microwaveprop.inputs.grib.message import open_message
from microwaveprop.inputs.grib.sampling import Places, grid_places
from microwaveprop.inputs.grib.unpack import unpack_at
from microwaveprop.inputs.models.hrrr import HRRR


def opened(data, pattern):
    return open_message(next(data.glob(pattern)).read_bytes(), pattern)


def index(data, name):
    return parse_index(next(data.glob(f"hrrr/idx/*{name}*")).read_bytes(), name)


def test_the_fast_unpacker_equals_eccodes(data):
    taken = 0
    for path in [*data.glob("hrrr/messages/*"), *data.glob("models/*.grib2")]:
        with open_message(path.read_bytes(), path.name) as message:
            expected = eccodes.codes_get_values(message.handle)
            found = unpack_at(message, np.arange(len(expected)))
        if found is not None:
            np.testing.assert_array_equal(found, expected.astype(np.float32))
            taken += 1
    assert taken >= 7


def test_the_fast_unpacker_declines_damaged_tables(data):
    whole = next(data.glob("hrrr/messages/*TMP_700mb*")).read_bytes()
    for start in (60_000, 100_000, 130_000):
        with open_message(whole[:start] + b"\xff" * 5000 + whole[start + 5000 :], "x") as message:
            assert unpack_at(message, np.arange(10)) is None


def test_bitmaps_and_constants(data):
    everywhere = np.arange(1799 * 1059)
    with opened(data, "hrrr/messages/*bitmap*") as message:
        assert (
            np.isnan(message.values_at(everywhere)).sum() == message.integer("numberOfMissing") > 0
        )
    with opened(data, "hrrr/messages/*CFRZR*") as message:
        assert not message.values_at(everywhere).any()
    with opened(data, "hrrr/messages/*MASSDEN*") as message:
        assert message.field is None


def test_a_cut_message_is_refused(data):
    whole = next(data.glob("hrrr/messages/*TMP_700mb*")).read_bytes()
    for broken in (whole[:-1], whole[1:], whole[:-4] + b"0000", b""):
        with pytest.raises(BadReplyError), open_message(broken, "x"):
            pass


@pytest.mark.parametrize("pattern", ["hrrr/messages/*HPBL*", "models/nam*", "models/gfs*"])
def test_nearest_points_agree_with_the_coordinates_of_eccodes(data, pattern):
    lat, lon = (values[::41] + 0.01 for values in CONUS.centres())
    with opened(data, pattern) as message:
        ours = Places(lat, lon).on(message)
        searched = sampling._by_search(message, Places(lat, lon))
    both = ours.inside & searched.inside
    assert both.mean() > 0.95
    same = ours.spread(ours.points)[both] == searched.spread(searched.points)[both]
    assert same.mean() > 0.98


def test_rows_that_run_backwards_are_turned(data):
    with opened(data, "models/nbm*") as message:
        on_grid = grid_places(CONUS).on(message)
        celsius = on_grid.spread(message.values_at(on_grid.points)).reshape(CONUS.shape) - 273.15
    assert np.nanmean(np.abs(np.diff(celsius, axis=0))) < 1
    assert celsius.flat[CONUS.cell_at(33.45, -112.07)] > 35  # Phoenix on a summer evening


def test_u_and_v_in_one_message_are_told_apart(data):
    path = next(data.glob("models/nam*"))
    files, expected = LocalFiles([path]), {}
    samples = files.read(
        next(iter(files.hours)), [fields.WIND_U, fields.WIND_V], grid_places(CONUS)
    )
    eccodes.codes_grib_multi_support_on()
    with path.open("rb") as file:
        while handle := eccodes.codes_grib_new_from_file(file):
            expected[eccodes.codes_get(handle, "shortName")] = eccodes.codes_get_values(handle)
            eccodes.codes_release(handle)
    eccodes.codes_grib_multi_support_off()
    for field, name in ((fields.WIND_U, "10u"), (fields.WIND_V, "10v")):
        assert samples.values[field] == pytest.approx(expected[name][samples.sampling.points])


def test_indexes(data):
    native = index(data, "wrfnatf00")
    assert native[Field("HGT", Level.HYBRID, 1)] == (4626642, 6908395)
    assert len(selection.level_fields(native, Level.HYBRID, HRRR.levels["native"].numbers)) == 91
    assert len(selection.surface_fields(native)) == 12  # with the sea's two; no rain at f00
    for name in ("wrfsfcf08", "wrfsfcf24"):
        assert fields.HOURLY_RAIN in selection.surface_fields(index(data, name))
    rap = index(data, "rap")
    assert rap[fields.WIND_U] == rap[fields.WIND_V]
    assert index(data, "rtma2p5_ru")[fields.CLOUD].end is None
    with pytest.raises(BadReplyError, match="not a GRIB index"):
        parse_index(b"<html>Sign in</html>", "x")


def test_headers_read_from_octets_equal_eccodes(data):
    for path in [*data.glob("hrrr/messages/*"), *data.glob("models/*.grib2")]:
        with open_message(path.read_bytes(), path.name) as message:
            level_unset = message.integer("typeOfFirstFixedSurface") not in (100, 103, 105)
            for key, value in message._keys.items():
                if not (level_unset and "OfFirstFixedSurface" in key):
                    assert eccodes.codes_get_double(message.handle, key) == value, (path, key)
