"""Data that come late, go stale or are revised."""

import json
from datetime import UTC, datetime

import pytest

from microwaveprop.assembly import open_runtime
from microwaveprop.base import clock
from microwaveprop.base.errors import SourceError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR, parse_time
from microwaveprop.inputs.grib.fields import grib1_field
from microwaveprop.inputs.grib.sampling import grid_places
from microwaveprop.inputs.sources import narr
from microwaveprop.inputs.sources.probes import probes
from microwaveprop.store import observations
from microwaveprop.workers import runner
from microwaveprop.workers.job import Context
from tests.support.narr import TEMPERATURE, narr_file

DAY = 24 * HOUR


def lay_narr(root, time, *fields):
    stem = root / narr.file_stem(time)
    stem.parent.mkdir(parents=True, exist_ok=True)
    for suffix, content in zip((".grb", ".inv"), narr_file(time, *fields), strict=True):
        stem.with_suffix(suffix).write_bytes(content)
    return stem


def test_a_narr_forecast_counts_for_the_time_at_which_it_is_valid(configure, tmp_path):
    settings, time = configure(narr_url=tmp_path), parse_time("2007-09-01T03")
    surface = [TEMPERATURE, (17, 105, 2, 0, 275), (1, 1, 0, 3, 80_000), (1, 1, 0, 0, 90_000)]
    cloud, pressure = grib1_field(71, 200, 0, 0), grib1_field(1, 1, 0, 0)
    lay_narr(tmp_path, time, *surface, (71, 200, 0, 3, 90))
    alone = narr.read_analysis(settings, time, grid_places(CONUS))
    assert cloud not in alone.values
    assert f"NARR's files lack {cloud}." in alone.notes

    lay_narr(tmp_path, time - 3 * HOUR, *surface, (71, 200, 0, 3, 20))
    values = narr.read_analysis(settings, time, grid_places(CONUS)).values
    assert (values[cloud][0], values[pressure][0]) == (20, 90_000)


def test_doctor_reads_a_field_of_narr(configure, tmp_path):
    settings = configure(narr_url=tmp_path)
    stem = lay_narr(tmp_path, narr.FIRST, TEMPERATURE)
    assert "Decoded" in probes(settings)["narr"](settings)
    stem.with_suffix(".grb").write_bytes(b"not GRIB at all")
    with pytest.raises(SourceError):
        probes(settings)["narr"](settings)


def test_doctor_minds_the_age_of_the_solar_indices(configure, stand_in, set_clock):
    settings = configure(solar_url=stand_in.url)
    stand_in.serve("*", b"2025 02 05" + b" 1" * 25 + b"\n")
    set_clock(parse_time("2025-02-06"))
    assert "2025-02-05" in probes(settings)["solar"](settings)
    set_clock(parse_time("2026-12-06"))
    with pytest.raises(SourceError, match="newest indices are those of 2025-02-05"):
        probes(settings)["solar"](settings)


@pytest.mark.parametrize("days", [range(12), (0, 15)], ids=["daily", "after a gap"])
def test_iemre_is_fetched_again_once_revised(configure, database, stand_in, set_clock, days):
    def reply(request):
        hour = f"{request.path.partition('date=')[2][:10]}T23:00Z"
        age = clock.now() - parse_time(hour)
        revisions = sum(age > after for after in (2 * HOUR, DAY, 9 * DAY))
        return json.dumps({"data": [{"valid_utc": hour, "skyc_%": revisions}]}).encode()

    stand_in.serve("*", reply)
    settings = configure(iem_url=stand_in.url, iemre_places="32.5,-97")
    job = next(job for job in runner.JOBS if job.name == "iemre")
    start = datetime(2024, 7, 2, tzinfo=UTC)
    for day in days:
        set_clock(start + day * DAY)
        job.tick(Context(open_runtime(settings), database))
    with database.reading() as tx:
        (hour,) = observations.read_iemre(tx, 32.5, -97, start - DAY, start)
    assert hour["cloud_pct"] == 3
    assert len(stand_in.requests) <= 4 * len(days)
