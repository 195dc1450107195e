"""A sounding's temperature, dewpoint and modified refractivity, with its ducts."""

from microwaveprop.present.style import figures
from microwaveprop.science.atmosphere.moisture import dewpoint_c
from microwaveprop.science.atmosphere.refractivity import modified_refractivity
from microwaveprop.science.soundings.analysis import analyse_sounding, usable_air
from microwaveprop.science.weather.hours import DEMO_STATIONS
from microwaveprop.science.weather.observed import Sounding

_LEAST_TOP_M = 3000


def draw_sounding(sounding: Sounding, kind: str) -> bytes:
    usable, result = usable_air(sounding), analyse_sounding(sounding)
    assert usable and result, "pass only soundings with usable levels"
    top_m = max([_LEAST_TOP_M, *(1.15 * duct.top_m for duct in result.ducts)])
    depth = int((usable[0].height_m <= top_m).sum()) + 1
    air = usable[0].map(lambda values: values[:depth, 0])
    facts = (
        ("Steepest gradient {:.0f} N/km", result.min_gradient_n_km),
        ("surface N {:.0f}", result.surface_refractivity),
        ("precipitable water {:.0f} mm", result.pwat_mm),
        ("K index {:.0f}", result.k_index),
        ("lifted index {:+.1f}", result.lifted_index),
    )
    with figures.new_figure(10.5, 7) as figure:
        figures.add_heading(
            figure,
            result.title,
            "  ·  ".join(text.format(value) for text, value in facts if value is not None),
            (result.station or "").startswith(DEMO_STATIONS),
        )
        margins = {"left": 0.085, "right": 0.96, "top": 0.86, "bottom": 0.09, "wspace": 0.05}
        left, right = figure.subplots(1, 2, sharey=True, gridspec_kw=margins)
        left.plot(air.temperature_c, air.height_m, color=figures.ALARM, lw=2, label="Temperature")
        left.plot(
            dewpoint_c(air.vapour_hpa),
            air.height_m,
            "--",
            color=figures.COOL,
            lw=2,
            label="Dewpoint",
        )
        for number, inversion in enumerate(result.inversions):
            name = None if number else "Inversion"
            left.axhspan(
                inversion.base_m,
                inversion.top_m,
                color=figures.WARNING,
                alpha=0.13,
                lw=0,
                label=name,
            )
        modified = modified_refractivity(air.refractivity_n, air.height_m)
        right.plot(modified, air.height_m, ".-", color=figures.INK, lw=2, ms=5)
        for duct in result.ducts:
            name = (
                f"Duct {duct.base_m:.0f}–{duct.top_m:.0f} m, {duct.strength:.1f} M, "
                f"from {duct.min_freq_ghz:.2g} GHz"
            )
            right.axhspan(
                duct.base_m, duct.top_m, color=figures.ACCENT, alpha=0.3, lw=0, label=name
            )
        left.set(ylim=(0, top_m), xlabel="°C", ylabel="Metres above ground")
        right.set_xlabel("Modified refractivity M")
        left.legend(loc="best")
        if result.ducts:
            right.legend(loc="upper left", fontsize=9, reverse=True)
        else:
            right.text(0.04, 0.95, result.no_duct, transform=right.transAxes)
        for axes in (left, right):
            axes.grid(linewidth=0.5)
        return figures.render(figure, kind)
