import numpy as np
import sqlalchemy as sa

from microwaveprop.base.geo.grid import CONUS
from microwaveprop.store import grids
from microwaveprop.store.layer_cache import LayerCache
from tests.support.hours import make_hour

DALLAS, DENVER = (32.8, -96.8), (39.7, -105.0)


def test_cached_layers_answer_until_their_hour_is_replaced(database):
    def publish(score, place):
        temperature_c = np.full(CONUS.cells, np.nan)
        temperature_c[CONUS.cell_at(*place)] = 20
        hour = make_hour(temperature_c=temperature_c)
        for values in hour.scores.values():
            values[:] = score
        with database.writing() as tx:
            grids.publish(tx, hour, False)

    def read():
        with database.reading() as tx:
            hours = grids.list_hours(tx)
            known = [grids.any_known(tx, hours, "temperature_c", *at)[0] for at in (DALLAS, DENVER)]
            return set(grids.read_scores(tx, hours, *DALLAS).ravel()), known

    database.cache = LayerCache()
    publish(40, DALLAS)
    assert read() == ({40}, [True, False])
    with database.writing() as tx:
        tx.execute(sa.text("DELETE FROM grid_layers"))
    assert read() == ({40}, [True, False])
    publish(60, DENVER)
    assert read() == ({60}, [False, True])


def test_only_replaced_hours_make_room_for_others():
    cache, reads = LayerCache(most_score_bytes=20), []

    def ask(versions, stored):
        def reader(version):
            return lambda: reads.append(version) or np.zeros(10, np.uint8)

        return cache.scores({each: reader(each) for each in versions}, 10, lambda: set(stored))

    assert ask("abc", stored="abc") is None
    assert len(ask("ab", stored="abc")) == 2
    assert ask("c", stored="abc") is None
    assert len(ask("bc", stored="bc")) == 2
    assert reads == ["a", "b", "c"]
