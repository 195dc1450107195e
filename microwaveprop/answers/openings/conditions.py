"""Conditions at a place, together with the openings of a station there."""

from microwaveprop.answers.conditions.spot import Conditions
from microwaveprop.answers.openings.replies import Openings
from microwaveprop.answers.openings.week import find_openings
from microwaveprop.answers.paths.request import OpeningsRequest
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.errors import NoDataError
from microwaveprop.store.database import Database


class StationConditions(Conditions):
    station_openings: Openings | None = None  # if they were asked for, and a model hour is stored


def with_openings(
    database: Database, terrain: Terrain, conditions: Conditions, request: OpeningsRequest
) -> StationConditions:
    try:
        week = find_openings(database, terrain, request)
    except NoDataError:  # the conditions come from a weather station's reports
        week = None
    return StationConditions.model_construct(**dict(conditions), station_openings=week)
