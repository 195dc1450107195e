import numpy as np
import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from microwaveprop.base.errors import InputError, StoreError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR
from microwaveprop.inputs.settings import Settings
from microwaveprop.store import grids
from microwaveprop.store.database import SCHEMA_REVISION, Database
from microwaveprop.store.tables import metadata
from tests.support.hours import CYCLE, make_hour, store_hour, stored_hours
from tests.support.server import free_port


def test_migrations_build_the_schema_that_queries_use(database):
    config = Config()
    config.set_main_option("script_location", "microwaveprop.migrations:.")
    assert ScriptDirectory.from_config(config).get_current_head() == SCHEMA_REVISION
    with database.reading() as tx:
        context = MigrationContext.configure(tx, opts={"version_table": "microwaveprop_version"})
        assert compare_metadata(context, metadata) == []


def test_the_newest_cycle_wins_and_stays_pinned(database):
    assert store_hour(database, 2, pinned=True) is None
    assert store_hour(database, 1, CYCLE + HOUR) is None
    assert store_hour(database, 2).cycle == CYCLE + HOUR
    (hour,) = stored_hours(database)
    assert (hour.cycle, hour.pinned) == (CYCLE + HOUR, True)


def test_coarser_levels_do_not_displace_native_ones(database):
    store_hour(database, notes=("lacks a field",))
    assert store_hour(database, levels="pressure", notes=("fell back",)).levels == "native"
    assert store_hour(database, levels="none").levels == "native"
    assert store_hour(database, levels="pressure").levels == "native"
    assert store_hour(database) is None


def test_a_failed_write_leaves_the_old_hour_whole(database):
    store_hour(database, temperature_c=11)
    broken = make_hour(temperature_c=22)
    broken.scores["411G"] = broken.scores["411G"][:10]
    with pytest.raises(Exception, match="check constraint"), database.writing() as tx:
        grids.publish(tx, broken, False)
    with database.reading() as tx:
        assert grids.read_layer(tx, grids.list_hours(tx)[0], "temperature_c")[0] == 11


def test_a_reader_keeps_its_hour_while_it_is_replaced(database):
    store_hour(database, temperature_c=11)
    with database.reading() as tx:
        (hour,) = grids.list_hours(tx)
        store_hour(database, temperature_c=22)
        assert grids.read_layer(tx, hour, "temperature_c")[0] == 11


def test_cells_and_profiles_come_back(database):
    store_hour(database, 0, pwat_mm=np.arange(CONUS.cells))
    store_hour(database, 1, profile=([8.04, 4999, np.nan], [351.237, 160, np.nan]))
    with database.reading() as tx:
        hours = grids.list_hours(tx)
        found = grids.read_cells(tx, hours, ["wind_kt", "pwat_mm"], [90_000, 7])
        height_m, refractivity = grids.read_profiles(tx, hours[1], [5])
    assert found["pwat_mm"].tolist() == [[90_000, 7], [25, 25]]
    assert height_m[:, 0] == pytest.approx([8, 4999, np.nan], abs=0.01, nan_ok=True)
    assert refractivity[:2, 0] == pytest.approx([351.24, 160], abs=0.001)


def test_score_at(database):
    hour = make_hour()
    hour.scores["10G"][:] = np.arange(CONUS.cells) % 101
    hour.scores["10G"][0] = 255
    with database.writing() as tx:
        grids.publish(tx, hour, False)

        def score_at(arguments):
            return tx.scalar(sa.text(f"SELECT score_at({arguments})"))

        assert score_at("33.93, -118.40, '10G'") == (71 * 473 + 53) % 101
        assert score_at("33.93, -118.40, '10g', '2024-07-01 12:20Z'") == (71 * 473 + 53) % 101
        assert score_at("33.93, -118.40, '10G', '2024-07-01 14:00Z'") is None
        assert score_at("25, -125, '10G'") is None
        assert score_at("0, 0, '10G'") is None


def test_a_first_start_that_was_cut_short_is_begun_again(tmp_path):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres/PG_VERSION").write_text("18\n")  # the first file that initdb writes
    (tmp_path / "postgres.unfinished").touch()
    database = Database(Settings(home=tmp_path))
    store_hour(database)
    (tmp_path / "postgres.unfinished").touch()  # a folder that has been used is never given up
    assert len(stored_hours(Database(Settings(home=tmp_path)))) == 1
    database.release()


def test_databases_that_cannot_be_used(database, settings, configure):
    with database.writing() as tx:
        tx.execute(sa.text("UPDATE microwaveprop_version SET version_num = '9999'"))
    with pytest.raises(StoreError, match="newer microwaveprop"):
        Database(settings)
    with pytest.raises(InputError, match="postgresql://"):
        Database(configure(database_url="sqlite:///x"))
    with pytest.raises(StoreError, match="Cannot connect") as caught:
        Database(configure(database_url=f"postgres://me:secret@127.0.0.1:{free_port()}/x"))
    assert "secret" not in str(caught.value)
