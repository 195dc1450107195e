"""Where can I reach: the whole answer for one station and hour."""

import math
from dataclasses import replace

import numpy as np

from microwaveprop.answers.openings.replies import BandOpening
from microwaveprop.answers.openings.week import openings_of
from microwaveprop.answers.paths.radio import Radio
from microwaveprop.answers.paths.request import MOST_REACH_KM, OpeningsRequest, ReachRequest
from microwaveprop.answers.radials import rule
from microwaveprop.answers.radials.margins import Margins
from microwaveprop.answers.radials.survey import Survey, survey
from microwaveprop.answers.reach import sectors
from microwaveprop.answers.reach.replies import BestHours, Reach
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.quantities import length
from microwaveprop.base.when import parse_when
from microwaveprop.base.wording import Wording, parse_wording
from microwaveprop.science.propagation.columns import COLUMN_KM
from microwaveprop.science.scoring.bands import nearest_band
from microwaveprop.store.database import Database

_FINER_UNDER_KM = 400  # a smaller map has its ends closer together


def parse_radius_km(text: str) -> float:
    return length(text or "1000", "radius", 50, MOST_REACH_KM, "km")


def compute_reach(
    database: Database, terrain: Terrain, request: ReachRequest, ahead: bool = True
) -> Reach:
    """Without `ahead`, the best hours are not sought."""
    wording, radius_km = parse_wording(request.units, request.tz), parse_radius_km(request.radius)
    week = survey(database, terrain, request.stations, parse_when(request.time))
    # Openings are judged on the same ends whatever the map's size, so that all answers agree.
    judged = week
    if radius_km > rule.OPENING_KM:
        judged = replace(week, radius_km=COLUMN_KM * math.ceil(radius_km / COLUMN_KM))
    fan, present, margins = judged.fan, week.timeline.present, _present_margins(judged)
    if np.isnan(margins.margin_db[:, 0]).all():
        raise NoDataError(f"The {present.run_label}, has no weather at {fan.place.name}.")
    gained = rule.opened(fan.distances_km, margins)
    opened = sectors.find_sectors(
        fan, margins, gained, present.valid_time.year + present.valid_time.month / 12
    )
    if opened:
        summary = sectors.describe_open(opened, judged.radius_km, wording.units)
    else:
        summary = sectors.describe_closed(fan.distances_km, margins, wording.units)
    best = None
    if not week.timeline.covers:
        when = wording.time(present.valid_time)
        summary = f"No current forecast is stored. On {when} it had this: {summary[0].lower()}{summary[1:]}"
    elif ahead:
        (band,) = openings_of(week, OpeningsRequest.like(request)).bands
        best = next(iter(band.openings), None)
        summary += f" {_describe_best(best, wording)}"
    km, shown = _shown(judged, margins, radius_km)
    (rig,) = judged.station.rigs
    notes = [*fan.notes, *rig.notes]
    if np.isnan(shown.margin_db).any():
        notes.append("Part of the map is blank, since no forecast is stored for it.")
    return Reach(
        place=fan.place.name,
        band=nearest_band(rig.frequency_ghz).name,
        valid_time=present.valid_time,
        summary=summary,
        sectors=opened,
        best_hours=BestHours(start=best.start, end=best.end) if best else None,
        site=judged.station.end,
        rx_height_m=week.far_mast_m,
        radius_km=km[-1],
        radio=Radio.between(rig, rig),
        weather=week.timeline.origin(),
        made_up=terrain.made_up or present.made_up,
        notes=notes,
        distances_km=km.tolist(),
        radials=sectors.list_radials(fan.bearings_deg, km, shown, np.asarray(gained.any(axis=1))),
    )


def _present_margins(found: Survey) -> Margins:
    return found.each_hour([found.timeline.present], lambda margins: margins)[0][0]


def _shown(judged: Survey, margins: Margins, radius_km: float) -> tuple[Array, Margins]:
    """The ends of the map that was asked for, and their margins."""
    if radius_km >= _FINER_UNDER_KM and radius_km % COLUMN_KM == 0:
        ends = round(radius_km / COLUMN_KM)
        return judged.fan.distances_km[:ends], margins.first(ends)
    own = replace(judged, radius_km=radius_km)
    return own.fan.distances_km, _present_margins(own)


def _describe_best(opening: BandOpening | None, wording: Wording) -> str:
    if opening is None:
        return "None is forecast."
    if not opening.under_way:
        return f"Next, {opening.summary}"
    until = (
        "as far as the forecast goes"
        if opening.open_ended
        else f"until {wording.time(opening.end)}"
    )
    return f"It lasts {until}, and is at its best {wording.time(opening.peak_time)}."
