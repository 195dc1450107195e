"""Each commercial link's state, with its line-of-sight score."""

from contextlib import suppress

from microwaveprop.answers.conditions.place import conditions_at
from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, NoDataError
from microwaveprop.base.geo.places import Place
from microwaveprop.ingest.nowcast import present_links
from microwaveprop.ingest.observations.links import LinkState
from microwaveprop.science.scoring.bands import nearest_band
from microwaveprop.science.scoring.composite import Regime
from microwaveprop.store.database import Database


def scored_links(database: Database) -> list[LinkState]:
    with database.reading() as tx:
        links = present_links(tx, clock.now())
    for link in links:
        if link.frequency_ghz and link.frequency_ghz > 0:
            band, place = nearest_band(link.frequency_ghz), Place(link.link, link.lat, link.lon)
            link.band = band.name
            with suppress(InputError, NoDataError):
                here = conditions_at(database, place, bands=[band], regime=Regime.LOS)
                link.los_score = None if here.stale else here.bands[0].score
    return links
