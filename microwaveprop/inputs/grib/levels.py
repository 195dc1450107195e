"""Checks of a model hour's levels, the same for a download and a local file."""

from collections.abc import Collection

import numpy as np

from microwaveprop.inputs.grib import selection
from microwaveprop.inputs.grib.fields import HUMIDITIES, TEMPERATURE, Field, Level
from microwaveprop.inputs.grib.samples import Samples

_POSSIBLE = {
    "TMP": (150, 350),
    "DPT": (100, 320),
    "SPFH": (-1e-4, 0.06),
    "RH": (-1, 150),
    "HGT": (-1500, 90_000),
}
_FEWEST_DRY_POINTS = 20  # fewer points can really all be at a model's lowest humidity


def drop_impossible(samples: Samples) -> None:
    """Leave out each level that holds impossible values, and add a note."""
    values = samples.values
    for level in (Level.HYBRID, Level.ISOBARIC):
        checked = [f for f in values if f.level is level and f.name in _POSSIBLE]
        bad = {field.number for field in checked if _is_impossible(samples, field)}
        for field in [f for f in values if f.level is level and f.number in bad]:
            del values[field]
        if bad:
            samples.notes.append(
                f"Left out for impossible values: {_named(level, bad)}. Ducts there are missed."
            )


def note_incomplete(available: Collection[Field], used: Collection[Field]) -> list[str]:
    """A note that names the levels, within the range used, that were left out for lack of a field."""
    for level in (Level.HYBRID, Level.ISOBARIC):
        numbers = {f.number for f in used if (f.name, f.level) == ("TMP", level)}
        if not numbers:
            continue
        if level is Level.HYBRID:
            listed = {f.number for f in available if f.level is level}
            expected = set(range(1, int(max(numbers)) + 1)) | (listed & {max(numbers) + 1})
        else:
            air = (f for f in available if f.level is level and f.name in ("TMP", *HUMIDITIES))
            expected = {f.number for f in air if min(numbers) <= f.number <= 1000}
        if lacking := expected - set(selection.complete_levels(available, level)):
            return [
                f"Left out for lack of a height, temperature or humidity: {_named(level, lacking)}. "
                "Ducts there are missed."
            ]
    return []


def _is_impossible(samples: Samples, field: Field) -> bool:
    values, (least, most) = samples.values[field], _POSSIBLE[field.name]
    if not values.size:
        return False
    lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
    if not least <= lowest <= highest <= most:
        return True
    if field.name != "TMP" and lowest == highest <= 0:
        return values.size >= _FEWEST_DRY_POINTS
    # Pressure is integrated upward through native levels, so a hole would cut its column short.
    holes = np.isnan(values) & ~np.isnan(samples.values.get(TEMPERATURE, values))
    return field.level is Level.HYBRID and bool(holes.any())


def _named(level: Level, numbers: Collection[float]) -> str:
    listed = ", ".join(f"{number:g}" for number in sorted(numbers))
    if level is Level.ISOBARIC:
        return f"{listed} hPa"
    return f"native level {listed}" if len(numbers) == 1 else f"native levels {listed}"
