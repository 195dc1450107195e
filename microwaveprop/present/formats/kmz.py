"""A picture laid on the ground, for Google Earth."""

import io
import zipfile
from xml.etree.ElementTree import Element, SubElement, tostring

from microwaveprop.answers.stations.station import End
from microwaveprop.base.geo.sphere import Bounds


def write_kmz(title: str, legend: str, site: End, bounds: Bounds, name: str, png: bytes) -> bytes:
    west, south, east, north = bounds
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document", name=title)
    overlay = _add(document, "GroundOverlay", name=legend, color="b0ffffff")
    _add(overlay, "Icon", href=name)
    _add(overlay, "LatLonBox", north=north, south=south, east=east, west=west)
    _add(_add(document, "Placemark", name=site.name), "Point", coordinates=f"{site.lon},{site.lat}")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("doc.kml", tostring(root, "utf-8", xml_declaration=True))
        archive.writestr(name, png)
    return buffer.getvalue()


def _add(parent: Element, tag: str, **children: object) -> Element:
    element = SubElement(parent, tag)
    for name, value in children.items():
        SubElement(element, name).text = "".join(filter(str.isprintable, str(value)))
    return element
