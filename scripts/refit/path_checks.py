"""The forecast path model against the wave model, whole soundings and measured links."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from microwaveprop.answers.paths.request import MODELS
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.inputs.readers.soundings import read_soundings
from microwaveprop.science.soundings.analysis import usable_air

from . import links
from .ascents import Ascent, load_ascents, on_native_levels, on_pressure_levels
from .links import Measured, Profile

BANDS = ("144M", "1296M", "10G")
_GAIN_DB = 10
_STERLING = "USM00072403"


def hrrr_columns(data: Path) -> list[Profile]:
    found = (s for path in sorted(data.glob("hrrr/columns/*")) for s in read_soundings(path))
    airs = (usable[0] for usable in map(usable_air, found) if usable)
    return [(air.height_m[:, 0], air.refractivity_n[:, 0]) for air in airs]


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def against_the_wave_model(columns: Sequence[Profile], band: str) -> tuple[float, float]:
    """The RMS difference on 200 km of sea, and the most that 3 m more of one mast changes."""
    link = links.sea_link(200, band)
    ours = links.forecast_excess_db(link, columns)[:, 1]
    theirs = np.array([links.wave_excess_db(link, column) for column in columns])
    raised = (links.sea_link(200, band, *masts_m) for masts_m in ((33, 30), (30, 33)))
    moved = (links.forecast_excess_db(each, columns)[:, 1] - ours for each in raised)
    return rms(ours - theirs), max(float(np.abs(each).max()) for each in moved)


def unseen_by_the_variants(ascents: Sequence[Ascent]) -> list[Ascent]:
    """The variants were set on every second of the odd months' and of the July stations'."""
    others = [ascent for ascent in ascents if ascent.station != _STERLING]
    even = [a for a in ascents if a.station == _STERLING and a.time.month % 2 == 0]
    return even + others[1::2]


def range_holds(ascents: Sequence[Ascent], band: str) -> dict[str, tuple[int, float, float]]:
    """By kind of levels: the cases with a gain, the share within the range, and its median width."""
    link, found = links.sea_link(200, band), {}
    usual_db = links.p452_excess_db(link)
    whole = links.forecast_excess_db(link, [(a.height_m, a.refractivity_n) for a in ascents])[:, 1]
    for kind, coarsened in (("native", on_native_levels), ("pressure", on_pressure_levels)):
        most, median, least = links.forecast_excess_db(link, list(map(coarsened, ascents))).T
        gains = usual_db - np.minimum(whole, median) >= _GAIN_DB
        held = (least <= whole) & (whole <= most)
        found[kind] = int(gains.sum()), held[gains].mean(), np.median((most - least)[gains])
    return found


def rare_gains_db(measured: Sequence[Measured], year: Sequence[Ascent]) -> Array:
    """(link, [modelled, measured], [10 %, 1 %]) gains over the median, on land under 300 km."""
    profiles, found = list(map(on_native_levels, year)), []
    for each in measured:
        if each.link.km < 300 and each.sea_share < 0.1 and len(each.loss_db) == 3:
            excess_db = links.forecast_excess_db(each.link, profiles)[:, 1]
            modelled = np.median(excess_db) - np.percentile(excess_db, (10, 1))
            found.append([modelled, [each.loss_db[50] - each.loss_db[pct] for pct in (10, 1)]])
    return np.array(found)


def median_errors_db(measured: Sequence[Measured], model: str) -> Array:
    """Modelled less measured loss, in a standard atmosphere."""
    errors = []
    for each in (each for each in measured if 50 in each.loss_db):
        try:
            errors.append(links.standard_loss_db(each.link, model) - each.loss_db[50])
        except InputError:  # too much for the wave model
            continue
    return np.array(errors)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/check_paths", description=__doc__)
    default = os.environ.get("MICROWAVEPROP_TEST_DATA", "../shared")
    parser.add_argument("--data", type=Path, default=default, help="the folder of real test files")
    data = parser.parse_args().data / "data"
    ascents, measured = load_ascents(data), links.measured_links(data)
    print("200 km of sea under each real HRRR column")
    for band in BANDS:
        off_db, moved_db = against_the_wave_model(hrrr_columns(data), band)
        print(
            f"  {band}: {off_db:.1f} dB RMS from the wave model; 3 m of mast, {moved_db:.1f} dB at most"
        )
    print("The range from a model's levels holds the whole sounding's answer")
    for band in BANDS:
        for kind, (count, share, width) in range_holds(
            unseen_by_the_variants(ascents), band
        ).items():
            print(f"  {band}, {kind} levels: {share:.0%} of {count}; median width {width:.0f} dB")
    gains = rare_gains_db(measured, [a for a in ascents if a.station == _STERLING])
    print(f"Gains exceeded 10 % and 1 % of the time, at the median of {len(gains)} land links")
    for name, values in zip(("modelled", "measured"), np.median(gains, axis=0), strict=True):
        print(f"  {name}: {values.round(1)} dB")
    print(f"  difference by link: {np.median(gains[:, 0] - gains[:, 1], axis=0).round(1)} dB")
    print("Median loss on the measured links")
    for model in MODELS:
        errors = median_errors_db(measured, model)
        print(f"  {model}: {rms(errors):.1f} dB RMS, bias {errors.mean():+.1f}, on {len(errors)}")


if __name__ == "__main__":
    main()
