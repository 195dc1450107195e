"""A script with which release da0031b fills a data folder. Its imports are that release's."""

from filling import fill
from scene import CYCLE, ENDS, PLACE

from microwaveprop import api
from microwaveprop.alerts.watching import add_watch, check_watches
from microwaveprop.demo.hrrr import write_cycle
from microwaveprop.forecast.cycle import run_hours
from microwaveprop.forecast.parallel import open_pool


def store_hours(settings, database):
    write_cycle(settings, CYCLE)
    with open_pool(settings) as pool:
        for lead_h, by_hand in ((0, True), (1, False)):
            assert not run_hours(settings, database, pool, CYCLE, [lead_h], by_hand).failures


def store_watches(settings, database):
    add_watch(settings, database, api.PathRequest(PLACE), "1", "Home")
    add_watch(settings, database, api.PathRequest(*ENDS, power="2W"), "-100", "Over the hills")
    assert check_watches(settings, database) == 2


if __name__ == "__main__":
    fill(store_hours, store_watches)
