"""A model that the product has never heard of, given only as a description."""

from dataclasses import replace

import pytest
import sqlalchemy as sa

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import CONUS, Grid
from microwaveprop.base.times import HOUR
from microwaveprop.demo.cycles import GRID, hour_fields
from microwaveprop.demo.grib import write_grib
from microwaveprop.ingest.cycle import run_cycle
from microwaveprop.ingest.schedule import due_hours
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.inputs.settings import Settings
from microwaveprop.store import grids
from tests.support.hours import CYCLE, store_hour, stored_hours

TEXAS = Grid("texas", south=26, west=-106, step_deg=0.5, rows=21, columns=25)
OTHER = replace(HRRR, name="Other", key="{cycle:%d%H}/{file}-{lead_h}", grid=TEXAS, every=6 * HOUR)


@pytest.fixture
def settings(settings, configure, tmp_path, monkeypatch):
    monkeypatch.setattr(Settings, "url_of", lambda *_: str(tmp_path))
    path = tmp_path / OTHER.file_key(CYCLE, 1, "native")
    write_grib(path, GRID, hour_fields(GRID, CYCLE, 1, "native"), CYCLE, 1)
    return configure(hours="1")


def test_it_is_scheduled_and_stored_on_its_own_grid(settings, database, in_threads):
    store_hour(database, 1)
    assert due_hours(settings, OTHER, stored_hours(database), CYCLE + 5 * HOUR) == [(CYCLE, 1)]
    assert not run_cycle(settings, database, CYCLE, model=OTHER).failures
    hours = {hour.grid: hour for hour in stored_hours(database)}
    assert set(hours) == {CONUS, TEXAS}
    assert due_hours(settings, OTHER, list(hours.values()), CYCLE + 5 * HOUR) == []
    with database.writing() as tx:
        scores = grids.read_layer(tx, hours[TEXAS], "score_10G").reshape(21, 25)
        tx.execute(sa.text("DELETE FROM grid_hours WHERE grid ->> 'name' = 'conus'"))
        assert tx.scalar(sa.text("SELECT score_at(32.6, -97.1, '10G')")) == scores[13, 18]


def test_its_timetable_is_held_to(settings, database):
    with pytest.raises(InputError, match="Other runs every 6 hours"):
        run_cycle(settings, database, CYCLE + HOUR, model=OTHER)
