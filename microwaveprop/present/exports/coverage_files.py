"""A radio shadow in the format asked for."""

from microwaveprop.answers.paths.coverage import OUTSIDE, Coverage
from microwaveprop.base.wording import METRIC_UTC, Wording
from microwaveprop.present.formats.kmz import write_kmz
from microwaveprop.present.maps.relief import overlay_png
from microwaveprop.science.weather.hours import MADE_UP

KINDS = ("png", "tif", "kmz")


def render_coverage(coverage: Coverage, kind: str, wording: Wording = METRIC_UTC) -> bytes:
    if kind == "kmz":
        return _kmz(coverage)
    if kind == "png":
        from microwaveprop.present.maps.terrain_maps import draw_coverage

        return draw_coverage(coverage, wording)
    from microwaveprop.present.formats.geotiff import write_geotiff

    tags: dict[str, object] = {"k": coverage.summary.k}
    if coverage.summary.made_up:
        tags["warning"] = MADE_UP
    return write_geotiff(
        coverage.seen, coverage.region.edges, OUTSIDE, "1 in view, 0 in shadow", tags
    )


def _kmz(coverage: Coverage) -> bytes:
    site, region = coverage.summary.site, coverage.region
    title = f"Radio view from {site.name}"
    if coverage.summary.made_up:
        title += f" ({MADE_UP})"
    picture = overlay_png(region, coverage.seen)
    return write_kmz(
        title, "Green in view, brown in shadow", site, region.edges, "coverage.png", picture
    )
