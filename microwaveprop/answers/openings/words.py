"""Openings in words. Every client shows these sentences as they are."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from microwaveprop.answers.openings.replies import BandOpening, BandOpenings
from microwaveprop.answers.radials.rule import OPENING_KM, STRENGTHS, Strength
from microwaveprop.base.times import describe_age
from microwaveprop.base.wording import Wording
from microwaveprop.store.timeline import Timeline

_KINDS = {
    "slight": "a slight opening",
    "good": "a good opening",
    "exceptional": "an exceptional opening",
}
_SURENESS = {
    "likely": "and a likely one",
    "possible": "with little to spare",
    "outlook": "though so far ahead it is only an outlook",
}


class Words(NamedTuple):
    title: str
    summary: str


def describe_squares(squares: Sequence[str], most: int = 12) -> str:
    more = f", and {len(squares) - most} more" if len(squares) > most else ""
    return f"Squares: {', '.join(sorted(squares[:most]))}{more}."


@dataclass(frozen=True)
class Narrator:
    wording: Wording
    timeline: Timeline
    at_present: bool  # rather than at a time that was asked for
    least: Strength

    def describe(self, band: BandOpenings, unknown: Words | None) -> None:
        """Fill in the words of a band and of its openings."""
        for opening in band.openings:
            opening.title, opening.summary = self._opening(band, opening)
        band.title, band.summary = unknown or self.headline([band], band if band.openings else None)

    def leading(self, bands: Sequence[BandOpenings]) -> BandOpenings | None:
        """The band that opens first; and of those that open together, the strongest."""

        def order(band: BandOpenings) -> tuple[object, ...]:
            first = band.openings[0]
            return max(first.start, self.timeline.reference), -STRENGTHS[first.strength]

        return min((band for band in bands if band.openings), key=order, default=None)

    def headline(self, bands: Sequence[BandOpenings], leading: BandOpenings | None) -> Words:
        if leading is None:
            title, summary = self._none(bands)
        else:
            first = leading.openings[0]
            title, summary = first.title, first.summary
            if not (first.under_way or self._filtered) and self.timeline.covers:
                subject = "Nothing is" if len(bands) > 1 else f"{leading.label} is not"
                rest = summary if len(bands) > 1 else f"it{summary.removeprefix(leading.label)}"
                summary = f"{subject} open {self._now}, but {rest}"
        if self.timeline.stale:
            age = describe_age(self.timeline.reference - self.timeline.present.cycle)
            summary += f" The forecast is {age} old."
        return Words(title, summary)

    def expired(self) -> Words:
        ended = self.wording.time(self.timeline.end)
        return Words(
            "No current forecast", f"Openings are unknown: the stored forecast ended {ended}."
        )

    def without_terrain(self, duct_overhead: str) -> Words:
        return Words(
            "Openings are unknown",
            f"Openings are unknown, since the terrain here cannot be had. {duct_overhead}",
        )

    def default_station(self, height_m: float) -> str:
        mast = self.wording.units.height(height_m)
        return f"This is for the default station: a {mast} mast, and a fair home rig on each band."

    @property
    def _now(self) -> str:
        return "now" if self.at_present else "at that time"

    @property
    def _filtered(self) -> bool:
        """Whether weaker openings are left out, so that one of them may be under way."""
        return self.least != "slight"

    def _none(self, bands: Sequence[BandOpenings]) -> Words:
        *others, last = (band.label for band in bands)
        labels = f"{', '.join(others)} or {last}" if others else last
        kind = f"{self.least} opening" if self._filtered else "opening"
        through = self.wording.time(bands[0].hours[-1].end)
        summary = f"No {kind} is forecast on {labels} through {through}"
        if not others and (usual_km := bands[0].usual_reach_km):
            summary += f"; the usual reach is {self.wording.distance(usual_km)}"
        return Words(f"No {kind} in sight" + ("" if others else f" on {last}"), f"{summary}.")

    def _opening(self, band: BandOpenings, opening: BandOpening) -> Words:
        time, endless, best = self.wording.time, "as far as the forecast goes", ""
        if opening.under_way:
            title = when = f"{band.label} is open {self._now}"
            if not band.hours[0].open:
                title = f"{band.label} is in a lull {self._now}"
                when = f"{title}, and should soon be open again"
            when += f", {endless if opening.open_ended else f'until {time(opening.end)}'}"
            if opening.peak_time != band.hours[0].valid_time:  # or its figures would pass for now
                best = f"at its best on {time(opening.peak_time)}, "
        else:
            verb = "should" if opening.confidence == "likely" else "may"
            title = f"{band.label} {verb} open {time(opening.start)}"
            when = f"{band.label} {verb} open from {self.wording.span(opening.start, opening.end)}"
            if opening.open_ended:
                when = f"{band.label} {verb} open from {time(opening.start)}, {endless}"
        at_least = "at least " if opening.reach_km >= OPENING_KM else ""
        far, usual = (
            self.wording.distance(km) for km in (opening.reach_km, opening.usual_reach_km)
        )
        against = (
            f"against the usual {usual}"
            if opening.usual_reach_km
            else "where usually nobody is heard"
        )
        turns = ", moving from the {} to the {}".format(*opening.turns) if opening.turns else ""
        return Words(
            title,
            f"{when}: {best}{opening.direction} ({opening.bearing_deg:.0f}°), "
            f"out to {at_least}{far} {against}{turns}; "
            f"{_KINDS[opening.strength]}, {_SURENESS[opening.confidence]}.",
        )
