"""A station's week as a small SVG, for a club's site. It follows the reader's light or dark theme."""

import textwrap
from datetime import datetime, time, timedelta
from xml.etree.ElementTree import Element, SubElement, tostring

from microwaveprop.answers.openings.replies import BandOpenings, Openings
from microwaveprop.base.wording import Wording
from microwaveprop.present.style.strengths import STRENGTH_COLOURS
from microwaveprop.science.weather.hours import MADE_UP

_WIDTH, _MARGIN, _LEFT, _ROW, _BAR, _LINE = 640, 16, 92, 28, 22, 18
_LETTERS_IN_A_LINE = 85
_STYLE = """
text { font: 13px system-ui, sans-serif; fill: #1b2430 } .title { font-size: 16px; font-weight: 600 }
.muted { fill: #566173; font-size: 11px } .paper { fill: #fff } .closed { fill: #e8ecf1 }
line { stroke: #8a94a3 }
@media (prefers-color-scheme: dark) {
  text { fill: #e8ecf1 } .muted { fill: #a3aebd } .paper { fill: #151b24 } .closed { fill: #28313e }
}
"""


def draw_week(week: Openings, wording: Wording) -> bytes:
    picture = _Picture(week, wording)
    y = picture.heading()
    if week.known:
        y = picture.key(picture.bands(y))
    return picture.finished(y)


class _Picture:
    def __init__(self, week: Openings, wording: Wording) -> None:
        self.week, self.wording = week, wording
        self.root = Element(
            "svg", xmlns="http://www.w3.org/2000/svg", role="img", width=str(_WIDTH)
        )
        SubElement(self.root, "title").text = week.summary
        SubElement(self.root, "style").text = _STYLE
        self._add("rect", "paper", width="100%", height="100%", rx=8)

    def heading(self) -> float:
        self._text(_MARGIN, 28, f"{self.week.place[:24]}: {self.week.title}", "title")
        lines = textwrap.wrap(self.week.summary, _LETTERS_IN_A_LINE)
        for n, line in enumerate(lines):
            self._text(_MARGIN, 50 + n * _LINE, line)
        return 50 + len(lines) * _LINE

    def bands(self, y: float) -> float:
        top, bottom = y + 14, y + 14 + _ROW * len(self.week.bands)
        for n, band in enumerate(self.week.bands):
            self._band(band, top + n * _ROW)
        hours = self.week.bands[0].hours
        start, end = hours[0].start.astimezone(self.wording.zone), hours[-1].end
        while start < end:
            midnight = datetime.combine(start.date() + timedelta(days=1), time(), start.tzinfo)
            left, right = self._x(start), self._x(min(midnight, end))
            if right - left > 44:
                self._text((left + right) / 2, y + 7, f"{start:%a} {start.day}", "muted", "middle")
            if midnight < end:
                self._add("line", x1=right, x2=right, y1=y - 3, y2=bottom - _ROW + _BAR)
            start = midnight
        return bottom

    def _band(self, band: BandOpenings, y: float) -> None:
        self._text(_LEFT - 8, y + 16, band.label, anchor="end")
        for hour in band.hours:
            listed = any(each.start <= hour.valid_time < each.end for each in band.openings)
            left, right = round(self._x(hour.start)), round(self._x(hour.end))
            cell = self._add("rect", "closed", x=left, y=y, width=right - left, height=_BAR)
            if hour.strength and listed:
                cell.attrib |= {"class": "open", "fill": STRENGTH_COLOURS[hour.strength]}

    def key(self, y: float) -> float:
        x = _LEFT
        for name, colour in STRENGTH_COLOURS.items():
            self._add("rect", x=x, y=y + 2, width=11, height=11, rx=2, fill=colour)
            self._text(x + 16, y + 12, name.capitalize(), "muted")
            x += 36 + 6 * len(name)
        if self.week.outlook_from < self.week.bands[0].hours[-1].end:
            less_sure = f"Less sure from {self.wording.time(self.week.outlook_from)}"
            self._text(_WIDTH - _MARGIN, y + 12, less_sure, "muted", "end")
        return y + 20

    def finished(self, y: float) -> bytes:
        origin = self.week.weather
        source = f"microwaveprop, from the {origin.model} run of {self.wording.time(origin.cycle)}."
        lines = [self.week.station_note, f"{MADE_UP}. {source}" if self.week.made_up else source]
        for line in filter(None, lines):
            y += 15
            self._text(_MARGIN, y, line, "muted")
        self.root.attrib |= {"height": f"{y + 12:g}", "viewBox": f"0 0 {_WIDTH} {y + 12:g}"}
        return bytes(tostring(self.root, "utf-8"))

    def _x(self, moment: datetime) -> float:
        hours = self.week.bands[0].hours
        share = (moment - hours[0].start) / (hours[-1].end - hours[0].start)
        return round(_LEFT + share * (_WIDTH - _MARGIN - _LEFT), 1)

    def _text(self, x: float, y: float, words: str, kind: str = "", anchor: str = "start") -> None:
        element = self._add("text", kind, x=x, y=y)
        element.text = words
        element.set("text-anchor", anchor)

    def _add(self, tag: str, kind: str = "", **attributes: object) -> Element:
        named = {name: str(value) for name, value in attributes.items()}
        return SubElement(self.root, tag, named | ({"class": kind} if kind else {}))
