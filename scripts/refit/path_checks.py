"""Refit the path engine's constants, and check them against the wave model and measured links."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.stats import mannwhitneyu

from microwaveprop.answers.paths.air import standard_gas_db_km
from microwaveprop.answers.paths.request import MODELS
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.science.propagation.guide_constants import CONSTANTS

from . import links, opening_rates, path_fit
from .ascents import (
    Ascent,
    load_ascents,
    load_marine_ascents,
    load_one_second_ascents,
    on_native_levels,
)
from .links import Measured, Trial
from .path_fit import BANDS, LEVELS, STERLING

# What the coarse wave solver of release fd57fed reached on the same held-out soundings.
RELEASED_AUC = {
    "native": {"144M": 0.725, "1296M": 0.737, "10G": 0.767},
    "pressure": {"144M": 0.761, "1296M": 0.646, "10G": 0.689},
}
# Record contacts: the band, the distance in km, and roughly the loss over free space in dB.
RECORDS = (("144M", 4060, 56), ("10G", 2730, 66))
_OPEN_DB = 20


def all_ascents(data: Path) -> list[Ascent]:
    return load_ascents(data) + load_one_second_ascents(data) + load_marine_ascents(data)


def held_out(ascents: Sequence[Ascent]) -> list[Ascent]:
    return [ascents[n] for n in np.flatnonzero(~path_fit.is_for_fitting(ascents)).tolist()]


def rms(values: Array) -> Array:
    return np.asarray(np.sqrt(np.nanmean(np.square(values), axis=0)))


def auc(gain_db: Array, wave_db: Array) -> float:
    """The chance that a case which the wave model opens ranks above one which it does not."""
    is_open = wave_db >= _OPEN_DB
    wins = mannwhitneyu(gain_db[is_open], gain_db[~is_open]).statistic
    return float(wins / (is_open.sum() * (~is_open).sum()))


def rolling_gains_db(year: Sequence[Ascent]) -> Array:
    """Over the median, for 10 % and for 1 % of the year."""
    trial = Trial(
        links.typed_link(links.rolling_ground(500), band="10G"),
        links.reduced([on_native_levels(each) for each in year]),
    )
    excess_db = trial.excess_db(CONSTANTS)
    return np.asarray(np.median(excess_db) - np.percentile(excess_db, (10, 1)))


def record_losses_db(marine: Sequence[Ascent], band: str, km: float) -> list[float]:
    """Over free space with gas, at the top of the range, from the middle of the five strongest ducts."""
    airs, found = links.reduced([on_native_levels(each) for each in marine]), []
    for n in np.argsort(airs["aloft_fall_n"])[-5:]:
        middle_m = round((max(airs["aloft_bottom_m"][n], 0) + airs["aloft_top_m"][n]) / 2)
        link = links.sea_link(km, band, middle_m, middle_m)
        trial = Trial(link, {name: values[[n]] for name, values in airs.items()})
        gas_db = standard_gas_db_km(link.radio.frequency_ghz) * km
        found.append(float(trial.excess_db(CONSTANTS, luck=1)[0]) + gas_db)
    return found


def median_errors_db(measured: Sequence[Measured], model: str) -> Array:
    """Modelled less measured loss, in a standard atmosphere."""
    errors = []
    for each in (each for each in measured if 50 in each.loss_db):
        try:
            errors.append(links.standard_loss_db(each.link, model) - each.loss_db[50])
        except InputError:  # too much for the wave model
            continue
    return np.array(errors)


def _refit(
    years: Sequence[path_fit.LinkYear], ascents: Sequence[Ascent], cache: Path | None
) -> None:
    fitting = [ascents[n] for n in np.flatnonzero(path_fit.is_for_fitting(ascents)).tolist()]
    waves = []
    for band in BANDS:
        wave_db = path_fit.wave_gains_db(fitting, band, cache)
        waves += [(path_fit.sea_trial(fitting, band, levels), wave_db) for levels in LEVELS]
    fitted = path_fit.fit_evaporation(path_fit.fit(years, waves))
    print(f"Constants, from {len(years)} links and {len(fitting)} soundings (and those in use)")
    for name in (*path_fit.PRIORS, "evaporation_heights", "evaporation_power"):
        print(f"  {name} = {getattr(fitted, name):.3g} ({getattr(CONSTANTS, name):g})", flush=True)
    errors_db = path_fit.held_out_errors_db(years, waves)
    print("Measured links under a year of soundings, each held out of the fit")
    rare_db, tenth_db = path_fit.gain_errors_db(errors_db).T
    for name, each_db in (
        ("10 % gain", tenth_db),
        ("1 % gain", rare_db),
        ("median", errors_db[:, 2]),
    ):
        count = np.count_nonzero(~np.isnan(each_db))
        print(f"  {name}: {rms(each_db):.1f} dB RMS, bias {np.nanmean(each_db):+.1f}, on {count}")


def _against_the_wave_model(unseen: Sequence[Ascent], cache: Path | None) -> None:
    print(f"Picking the wave model's gains of {_OPEN_DB} dB, on {len(unseen)} held-out soundings")
    for band in BANDS:
        wave_db = path_fit.wave_gains_db(unseen, band, cache)
        for levels in LEVELS:
            gain_db = path_fit.sea_trial(unseen, band, levels).gain_db(CONSTANTS)
            print(
                f"  {band}, {levels} levels: AUC {auc(gain_db, wave_db):.3f} "
                f"(fd57fed: {RELEASED_AUC[levels][band]:.3f}), {rms(gain_db - wave_db):.1f} dB RMS"
            )


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/refit_paths", description=__doc__)
    default = os.environ.get("MICROWAVEPROP_TEST_DATA", "../shared")
    parser.add_argument("--data", type=Path, default=default, help="the folder of real test files")
    parser.add_argument("--cache", type=Path, help="a folder to keep the wave model's answers in")
    options = parser.parse_args()
    data = options.data / "data"
    ascents, measured = all_ascents(data), links.measured_links(data)
    year = [each for each in ascents if each.station == STERLING]
    _refit(path_fit.link_years(measured, year), ascents, options.cache)
    _against_the_wave_model(held_out(ascents), options.cache)
    print(
        "Rolling land gains {:.1f} dB in 10 % and {:.1f} dB in 1 %".format(*rolling_gains_db(year))
    )
    for band, km, reported_db in RECORDS:
        found_db = np.round(record_losses_db(load_marine_ascents(data), band, km))
        print(f"{km} km at {band}, reported at {reported_db} dB over free space: {found_db}")
    opening_rates.report(data, [on_native_levels(each) for each in year])
    print("Median loss on the measured links, in a standard atmosphere")
    for model in MODELS:
        errors = median_errors_db(measured, model)
        print(f"  {model}: {rms(errors):.2f} dB RMS, bias {errors.mean():+.1f}, on {len(errors)}")


if __name__ == "__main__":
    main()
