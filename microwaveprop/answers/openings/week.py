"""When will my bands open, which way, and how far: the whole answer for one station."""

import cmath
import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cached_property

import numpy as np

from microwaveprop.answers.conditions.place import conditions_at
from microwaveprop.answers.openings.hours import Ground, HourFigures, Opened, hour_figures, unpacked
from microwaveprop.answers.openings.replies import (
    BandOpening,
    BandOpenings,
    Confidence,
    Openings,
    ReachHour,
)
from microwaveprop.answers.openings.words import Narrator
from microwaveprop.answers.paths.radio import Radio
from microwaveprop.answers.paths.request import OpeningsRequest
from microwaveprop.answers.radials import rule
from microwaveprop.answers.radials.fan import RADIALS
from microwaveprop.answers.radials.squares import Squares
from microwaveprop.answers.radials.survey import Survey, survey
from microwaveprop.answers.stations.rig import parse_rig
from microwaveprop.answers.stations.station import DEFAULT_MAST, parse_mast_m
from microwaveprop.answers.terrain.heights import MissingTerrainError, Terrain
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo.magnetic import magnetic_bearing_deg
from microwaveprop.base.spans import LULL, Run, runs_of
from microwaveprop.base.when import parse_when
from microwaveprop.base.wording import parse_wording
from microwaveprop.science.scoring.bands import nearest_band
from microwaveprop.store.database import Database
from microwaveprop.store.grids import StoredHour

_LOOKED_BACK = 4  # hours at a time
_SURE_DB = 8  # to spare, which is the engine's error on measured medians
_TURNING_DEG, _ONE_WAY = 40, 0.5  # an opening that is less one-sided than this has no way to turn


def find_openings(database: Database, terrain: Terrain, request: OpeningsRequest) -> Openings:
    """A station's openings from the present, or from the request's time, to the forecast's end."""
    return openings_of(
        survey(database, terrain, request.stations, parse_when(request.time)), request
    )


def openings_of(found: Survey, request: OpeningsRequest) -> Openings:
    timeline, wording = found.timeline, parse_wording(request.units, request.tz)
    least = rule.parse_strength(request.least)
    narrator = Narrator(wording, timeline, parse_when(request.time) is None, least)
    radios = [Radio.between(rig, rig) for rig in map(parse_rig, found.typed.rigs)]
    bands, notes, unknown = [_band(radio) for radio in radios], list[str](), None
    if timeline.ended:
        unknown = narrator.expired()
    else:
        try:
            week = _Week(found)
        except MissingTerrainError as error:
            notes.append(str(error))
            unknown = narrator.without_terrain(_duct_overhead(found, request, radios))
        else:
            bands = [week.band(radio, n, least) for n, radio in enumerate(radios)]
            notes += week.ground.notes
    for band in bands:
        narrator.describe(band, unknown)
    leading = narrator.leading(bands)
    title, summary = unknown or narrator.headline(bands, leading)
    height_m = parse_mast_m(found.typed.mast or DEFAULT_MAST)
    return Openings(
        place=found.place.name,
        locator=found.place.locator,
        lat=round(found.place.lat, 5),
        lon=round(found.place.lon, 5),
        title=title,
        summary=summary,
        leading_band=leading.band if leading else None,
        default_station=request.is_default,
        station_note=narrator.default_station(height_m) if request.is_default else "",
        known=unknown is None,
        height_m=height_m,
        outlook_from=timeline.outlook_from,
        weather=timeline.origin(),
        made_up=found.terrain.made_up or timeline.present.made_up,
        notes=[*notes, *dict.fromkeys(note for radio in radios for note in radio.notes)],
        bands=bands,
    )


def _band(radio: Radio) -> BandOpenings:
    band = nearest_band(radio.frequency_ghz)
    label = band.label if abs(radio.frequency_ghz / band.frequency_ghz - 1) < 0.1 else radio.label
    return BandOpenings(
        band=band.name, label=label, radio=radio, usual_reach_km=None, hours=[], openings=[]
    )


def _duct_overhead(found: Survey, request: OpeningsRequest, radios: Sequence[Radio]) -> str:
    wording, bands = (
        parse_wording(request.units, request.tz),
        [nearest_band(radios[0].frequency_ghz)],
    )
    time = parse_when(request.time)
    return conditions_at(
        found.database, found.place, time, bands, zone=wording.zone
    ).opening_summary


class _Week:
    def __init__(self, found: Survey) -> None:
        self.found, self.timeline = found, found.timeline
        spans, now = self.timeline.spans, self.timeline.reference
        hours = [hour for hour in self.timeline.outlook if spans[hour.valid_time].end > now]
        self.ground, self._figures = self._figures_of(hours)
        if not self._figures[0]:
            raise NoDataError(
                f"The {self.timeline.present.run_label}, has no weather at {found.place.name}."
            )

    def _figures_of(
        self, hours: list[StoredHour]
    ) -> tuple[Ground, list[dict[datetime, HourFigures]]]:
        """For each band, by valid time. Hours without weather are left out."""
        ground, by_band = hour_figures(self.found, hours)
        pairs = (zip(hours, band, strict=True) for band in by_band)
        return ground, [{hour.valid_time: each for hour, each in band if each} for band in pairs]

    def _true_start(self, number: int, start: datetime) -> datetime:
        """The first opening may have begun in hours that are past, but still stored."""
        spans, first = self.timeline.spans, min(self._figures[number])
        past = [hour for hour in self.timeline.hours if hour.valid_time < first]
        while past and start - spans[past[-1].valid_time].end <= LULL:
            past, last = past[:-_LOOKED_BACK], past[-_LOOKED_BACK:]
            for time, figures in reversed(self._figures_of(last)[1][number].items()):
                if figures.opened and start - spans[time].end <= LULL:
                    start = spans[time].start
        return start

    def band(self, radio: Radio, number: int, least: rule.Strength) -> BandOpenings:
        figures, band = self._figures[number], _band(radio)
        opened = {time: each.opened for time, each in figures.items() if each.opened}
        runs = runs_of(self.timeline.spans, opened)
        runs[:1] = [run._replace(start=self._true_start(number, run.start)) for run in runs[:1]]
        openings = (self._opening(run, figures, opened) for run in runs)
        band.usual_reach_km = next(iter(figures.values())).median_usual_km
        band.hours = [self._hour(time, each) for time, each in figures.items()]
        band.openings = [
            each for each in openings if rule.STRENGTHS[each.strength] >= rule.STRENGTHS[least]
        ]
        return band

    def _hour(self, time: datetime, figures: HourFigures) -> ReachHour:
        return ReachHour(
            valid_time=time,
            **self.timeline.spans[time]._asdict(),
            reach_km=figures.reach_km,
            usual_reach_km=figures.usual_km,
            bearing_deg=figures.bearing_deg,
            open=figures.opened is not None,
            strength=rule.strength_of(figures.reach_km, figures.usual_km)
            if figures.opened
            else None,
        )

    def _opening(
        self, run: Run, figures: Mapping[datetime, HourFigures], opened: Mapping[datetime, Opened]
    ) -> BandOpening:
        peak_time = max(run.times, key=lambda time: (figures[time].reach_km, opened[time].area))
        peak, place, hours = (
            figures[peak_time],
            self.found.place,
            [opened[time] for time in run.times],
        )
        ever = np.logical_or.reduce([unpacked(self.ground, each.ends) for each in hours])
        year = peak_time.year + peak_time.month / 12
        confidence: Confidence = "likely" if opened[peak_time].spare_db >= _SURE_DB else "possible"
        return BandOpening(
            start=run.start,
            end=run.end,
            under_way=run.start <= self.timeline.reference,
            open_ended=run.times[-1] == max(figures),
            peak_time=peak_time,
            strength=rule.strength_of(peak.reach_km, peak.usual_km),
            confidence="outlook" if run.start >= self.timeline.outlook_from else confidence,
            direction=opened[peak_time].direction,
            bearing_deg=peak.bearing_deg,
            magnetic_bearing_deg=magnetic_bearing_deg(place.lat, place.lon, year, peak.bearing_deg),
            reach_km=peak.reach_km,
            usual_reach_km=peak.usual_km,
            turns=_turning(hours),
            squares=self._squares.reached(ever, unpacked(self.ground, self.ground.land)),
        )

    @cached_property
    def _squares(self) -> Squares:
        return Squares(self.found.place, self.ground.km, RADIALS)


def _turning(hours: Sequence[Opened]) -> tuple[str, str] | None:
    """From the first third of its hours to the last, if it lies one way in both."""
    third, bearings_deg = math.ceil(len(hours) / 3), []
    for part in (hours[:third], hours[-third:]):
        pull = sum(each.pull for each in part)
        if abs(pull) < _ONE_WAY * sum(each.area for each in part):
            return None
        bearings_deg.append(math.degrees(cmath.phase(pull)))
    first, last = map(rule.compass_point, bearings_deg)
    turned_deg = abs((bearings_deg[1] - bearings_deg[0] + 180) % 360 - 180)
    return (first, last) if turned_deg >= _TURNING_DEG and first != last else None
