"""A radio shadow in the format asked for."""

import io
import zipfile
from xml.etree.ElementTree import Element, SubElement, tostring

from microwaveprop.paths.coverage import OUTSIDE, Coverage
from microwaveprop.products.relief import overlay_png
from microwaveprop.weather.hours import MADE_UP

KINDS = ("png", "tif", "kmz")


def render_coverage(coverage: Coverage, kind: str) -> bytes:
    if kind == "kmz":
        return _kmz(coverage)
    if kind == "png":
        from microwaveprop.products.terrain_maps import draw_coverage

        return draw_coverage(coverage)
    from microwaveprop.products.geotiff import write_geotiff

    tags: dict[str, object] = {"k": coverage.summary.k}
    if coverage.summary.made_up:
        tags["warning"] = MADE_UP
    return write_geotiff(
        coverage.seen, coverage.region.edges, OUTSIDE, "1 in view, 0 in shadow", tags
    )


def _kmz(coverage: Coverage) -> bytes:
    def add(parent: Element, tag: str, **children: object) -> Element:
        element = SubElement(parent, tag)
        for name, value in children.items():
            SubElement(element, name).text = "".join(filter(str.isprintable, str(value)))
        return element

    site, (west, south, east, north) = coverage.summary.site, coverage.region.edges
    title = f"Radio view from {site.name}"
    if coverage.summary.made_up:
        title += f" ({MADE_UP})"
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document", name=title)
    overlay = add(
        document, "GroundOverlay", name="Green in view, brown in shadow", color="b0ffffff"
    )
    add(overlay, "Icon", href="coverage.png")
    add(overlay, "LatLonBox", north=north, south=south, east=east, west=west)
    add(add(document, "Placemark", name=site.name), "Point", coordinates=f"{site.lon},{site.lat}")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("doc.kml", tostring(root, "utf-8", xml_declaration=True))
        archive.writestr("coverage.png", overlay_png(coverage.region, coverage.seen))
    return buffer.getvalue()
