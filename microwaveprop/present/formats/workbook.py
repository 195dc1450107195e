"""A path as a workbook whose budget and profile are live formulas."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from microwaveprop.answers.paths.geometry import FRESNEL_SHARE
from microwaveprop.answers.paths.losses import LABELS
from microwaveprop.answers.paths.replies import PathResult
from microwaveprop.answers.paths.verdict import VERDICTS, YEAR_S
from microwaveprop.answers.stations.antennas import DIPOLE_DBI
from microwaveprop.base.constants import EARTH_RADIUS_KM, LIGHT_M_S, M_PER_MILE
from microwaveprop.base.times import label
from microwaveprop.base.wording import Wording
from microwaveprop.present.formats.formulas import Formula, Values, save_with_values
from microwaveprop.science.weather.hours import MADE_UP

_INPUT, _BAND = PatternFill("solid", "FFF8DC"), PatternFill("solid", "1B2840")
_WAVELENGTH = f"{LIGHT_M_S / 1e9}/Frequency"
_GUIDE = (
    "Change the shaded cells, and the rest follows. The losses to terrain and weather are the "
    "model's figures for the path as it was asked."
)


class _Book(Workbook):  # type: ignore[misc]
    """Remembers its formulas' values, by the sheet's title."""

    def __init__(self) -> None:
        super().__init__()
        self.stored: dict[str, Values] = defaultdict(dict)


def _add(sheet: Worksheet, cells: Iterable[Any], heading: bool = False) -> int:
    sheet.append([ILLEGAL_CHARACTERS_RE.sub("", c) if isinstance(c, str) else c for c in cells])
    for cell, value in zip(sheet[sheet._current_row], cells, strict=False):
        if isinstance(value, Formula):
            sheet.parent.stored[sheet.title][cell.coordinate] = value.value
        elif isinstance(value, str):
            cell.data_type = "s"
        cell.number_format = "0.00"
        if heading:
            cell.fill, cell.font = _BAND, Font("Calibri", bold=True, color="FFFFFF")
    return int(sheet._current_row)


def write_workbook(result: PathResult, wording: Wording) -> bytes:
    book = _Book()
    cover, profile = book.worksheets[0], book.create_sheet("Profile")
    cover.title = "Data sheet"
    _data_sheet(book, cover, result, wording)
    _profile_sheet(profile, result)
    cover.add_chart(_chart(profile, result), "E4")
    if result.timeline:
        _hours_sheet(book.create_sheet("Hours"), result, wording)
    for sheet in book.worksheets:
        widths = [30, 27, 16] if sheet is cover else [22] * 9
        for column, width in zip("ABCDEFGHI", widths, strict=False):
            sheet.column_dimensions[column].width = width
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", sheet is cover
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    return save_with_values(book, book.stored)


def _data_sheet(book: Workbook, sheet: Worksheet, result: PathResult, wording: Wording) -> None:
    def line(title: str, value: Any, unit: str = "", name: str = "", fixed: bool = False) -> Any:
        cell = sheet.cell(_add(sheet, (title, value, unit)), 2)
        cell.alignment = Alignment(horizontal="right")
        sheet.cell(cell.row, 3).alignment = Alignment(horizontal="left", indent=1)
        if name:
            book.defined_names[name] = DefinedName(name, attr_text=f"'{sheet.title}'!$B${cell.row}")
            cell.fill = PatternFill() if fixed or isinstance(value, Formula) else _INPUT
        return cell

    def section(title: str) -> None:
        _add(sheet, (title, None, None), heading=True)

    radio, f = result.radio, Formula
    sheet.sheet_view.showGridLines = False
    sheet.cell(_add(sheet, (result.title,)), 1).font = Font("Calibri", bold=True, size=15)
    _add(sheet, (f"{MADE_UP}. {_GUIDE}" if result.made_up else _GUIDE,))
    for letter, end, bearing in (
        ("A", result.a, result.bearing_deg),
        ("B", result.b, result.back_bearing_deg),
    ):
        section(f"Site {letter}")
        line("Position", end.name if end.lat is None else f"{end.lat:.5f}, {end.lon:.5f}")
        line("Bearing", bearing, "degrees")
        line("Ground", end.elevation_m, "m", f"Ground{letter}")
        line("Antenna above ground", end.height_m, "m", f"Mast{letter}")
    section("Path")
    if weather := result.weather:
        line("Weather for", wording.stamp(weather.valid_time), "stale" if weather.stale else "")
        line(f"From the {weather.model} run of", label(weather.cycle))
    line("Frequency", radio.frequency_ghz, "GHz", "Frequency").number_format = "0.000"
    line("Distance", result.distance_km, "km", "Distance", fixed=True)
    line("k-factor", result.k, "", "KFactor")
    line("Foliage", result.foliage_m, "m", "Foliage")
    line("Clearance as asked", result.clearance)
    section(f"Losses ({result.model})")
    slant_m = "SQRT((Distance*1000)^2+(GroundA+MastA-GroundB-MastB)^2)"
    free = f(f"=20*LOG10(4*PI()*{slant_m}/({_WAVELENGTH}))", result.loss_db["free_space"])
    first = line(LABELS["free_space"], free, "dB").row
    for name in list(result.loss_db)[1:-1]:
        line(LABELS[name], result.loss_db[name], "dB").fill = _INPUT
    line(
        LABELS["total"],
        f(f"=SUM(B{first}:B{sheet.max_row})", result.loss_db["total"]),
        "dB",
        "PathLoss",
    )
    section("Budget")
    line("Transmitter", radio.power_dbm, "dBm", "TxPower")
    line("Feed loss at A", radio.feed_loss_a_db, "dB", "FeedA")
    line("Antenna at A", radio.gain_a_dbi, "dBi", "GainA")
    line("EIRP", f("=TxPower-FeedA+GainA", radio.eirp_dbm), "dBm", "Radiated")
    line("ERP", f(f"=10^((Radiated-{DIPOLE_DBI}-30)/10)", radio.erp_w), "W")
    line("Antenna at B", radio.gain_b_dbi, "dBi", "GainB")
    line("Feed loss at B", radio.feed_loss_b_db, "dB", "FeedB")
    line("Other losses", radio.other_loss_db, "dB", "OtherLoss")
    line(
        "Received",
        f("=Radiated-PathLoss+GainB-FeedB-OtherLoss", result.received_dbm),
        "dBm",
        "Received",
    )
    line("Sensitivity", radio.sensitivity_dbm, "dBm", "Sensitivity")
    margin = f("=Received-Sensitivity", result.margin_db)
    line("Margin", margin, "dB", "Margin").font = Font("Calibri", bold=True)
    weaker = "Margin"
    if result.reverse_margin_db is not None:
        # The two receivers are alike, so the margins differ only by the powers.
        power_b_dbm = round(radio.power_dbm + result.reverse_margin_db - result.margin_db, 2)
        line("Transmitter at B", power_b_dbm, "dBm", "TxPowerB")
        back = line(
            "Margin from B to A",
            f("=Margin-TxPower+TxPowerB", result.reverse_margin_db),
            "dB",
            "MarginBack",
        )
        back.font, weaker = Font("Calibri", bold=True), "MIN(Margin,MarginBack)"
    tests = "".join(f'IF({weaker}>={least},"{words}",' for least, words in VERDICTS[:-1])
    said = next(words for least, words in VERDICTS if result.weaker_db >= least)
    line("Verdict", f(f'={tests}"{VERDICTS[-1][1]}")))', said)).font = Font("Calibri", bold=True)
    section("Forecast as asked")
    line("Mechanism", result.mechanism)
    line("Low margin", result.margin_low_db, "dB")
    line("High margin", result.margin_high_db, "dB")
    line("Usual margin", result.usual_margin_db, "dB")
    if result.best_time:
        line("Best hour", wording.stamp(result.best_time))
    if result.availability:
        section("Availability (Barnett)")
        line("Roughness factor", result.availability.roughness, "", "Roughness")
        line("Climate factor", result.availability.climate, "", "Climate")
        fading = f"Roughness*Climate*0.00001*Frequency/4*(Distance/{M_PER_MILE / 1000})^3"
        up = f(
            f"=IF(Margin>0,100*MAX(1-{fading}*10^(-Margin/10),0),0)", result.availability.percent
        )
        line("Availability", up, "%", "Uptime").number_format = "0.000000"
        line(
            "Downtime",
            f(f"=(1-Uptime/100)*{YEAR_S}", result.availability.downtime_s_per_year),
            "s a year",
        )
    for note in (*result.advice, *result.notes):
        _add(sheet, (note,))


def _hours_sheet(sheet: Worksheet, result: PathResult, wording: Wording) -> None:
    headings = ["Time", "Loss, dB", "Margin, dB", "Score", "k"]
    both_ways = result.reverse_margin_db is not None
    _add(sheet, [*headings, "From B to A, dB"] if both_ways else headings, heading=True)
    for n, hour in enumerate(result.timeline, 2):
        margin = Formula(f"=Margin+PathLoss-B{n}", hour.margin_db)
        back_db = hour.reverse_margin_db
        back = [] if back_db is None else [Formula(f"=MarginBack+PathLoss-B{n}", back_db)]
        _add(
            sheet, (wording.stamp(hour.valid_time), hour.loss_db, margin, hour.score, hour.k, *back)
        )


def _profile_sheet(sheet: Worksheet, result: PathResult) -> None:
    headings = (
        "Distance, km",
        "Elevation, m",
        "Addend, m",
        "Earth's curve, m",
        "Ground",
        "Foliage",
    )
    _add(sheet, (*headings, "Line of sight", "Fresnel zone", "60 % of the zone"), heading=True)
    sheet.freeze_panes, last = "A2", len(result.profile) + 1
    ends = {
        2: Formula("=GroundA", result.a.elevation_m),
        last: Formula("=GroundB", result.b.elevation_m),
    }
    for n, point in enumerate(result.profile, 2):
        end = ends.get(n)
        span = f"MAX(A{n}*(Distance-A{n}),0)"
        bare = end or (result.foliage_m and point.foliage_m - point.ground_m - point.bulge_m < 0.01)
        foliage_m = point.ground_m + point.bulge_m + (0 if bare else result.foliage_m)
        formulas = (
            Formula(f"=500*{span}/(KFactor*{EARTH_RADIUS_KM})", point.bulge_m),
            Formula(f"=B{n}+C{n}+D{n}", point.adjusted_ground_m),
            Formula(f"=B{n}+D{n}" + ("" if bare else "+Foliage"), foliage_m),
            Formula(f"=GroundA+MastA+(GroundB+MastB-GroundA-MastA)*A{n}/Distance", point.line_m),
            Formula(f"=G{n}-SQRT(1000*{_WAVELENGTH}*{span}/Distance)", point.fresnel_m),
            Formula(f"=G{n}-{FRESNEL_SHARE}*(G{n}-H{n})", point.fresnel_60_m),
        )
        _add(
            sheet,
            (point.distance_km, end or point.ground_m, point.addend_m, *formulas),
        )
        sheet.cell(n, 3).fill = _INPUT
        sheet.cell(n, 2).fill = PatternFill() if end else _INPUT


def _chart(profile: Worksheet, result: PathResult) -> ScatterChart:
    chart, last = ScatterChart(), profile.max_row
    chart.title, chart.width, chart.height, chart.legend.position = (
        "Profile on the curved earth",
        24,
        13,
        "b",
    )
    chart.title.overlay = False
    for axis, title in ((chart.x_axis, "Kilometres from A"), (chart.y_axis, "Metres")):
        axis.title, axis.delete, axis.number_format = title, False, "0"
    chart.x_axis.majorGridlines, chart.x_axis.scaling.max = None, result.distance_km
    chart.x_axis.scaling.min = 0
    distances = Reference(profile, 1, 2, 1, last)
    for column, colour in (
        (6, "2F8F5B"),
        (5, "7A5C3A"),
        (7, "222222"),
        (8, "9CC7F5"),
        (9, "2E75D4"),
    ):
        series = Series(
            Reference(profile, column, 1, column, last), distances, title_from_data=True
        )
        series.marker.symbol, series.smooth = "none", False
        series.graphicalProperties.line.solidFill, series.graphicalProperties.line.width = (
            colour,
            17_000,
        )
        chart.series.append(series)
    return chart
