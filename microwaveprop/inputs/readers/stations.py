"""Station tables, in the shapes that IEM, the Aviation Weather Center and the SPC publish."""

import logging
import re
from collections.abc import Mapping
from typing import Any

from microwaveprop.base.arrays import number_or_none
from microwaveprop.base.errors import InputError
from microwaveprop.base.quantities import METRES, counted
from microwaveprop.inputs.readers.table import Table
from microwaveprop.inputs.readers.text import parse_json
from microwaveprop.science.weather.observed import Station, station_id

log = logging.getLogger(__name__)
_COLUMNS = {"id": "icao,station,stid", "lat": "latitude", "lon": "longitude", "elev": "elevation"}


def make_station(
    name: str, lat: Any, lon: Any, elevation_m: Any, title: Any = None
) -> Station | None:
    """None where the name or the position is missing or a placeholder."""
    lat, lon, elevation_m = map(number_or_none, (lat, lon, elevation_m))
    if not is_station_id(name) or lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
        return None
    plausible = elevation_m is not None and -500 < elevation_m < 6000
    shown = "".join(filter(str.isprintable, str(title or "")))[:100].strip() or None
    return Station(station_id(name), lat, lon, elevation_m if plausible else None, shown)


def is_station_id(name: str) -> bool:
    return re.fullmatch(r"\w[\w-]{1,15}", name, re.ASCII) is not None


def parse_stations(text: str, name: str) -> list[Station]:
    if text.lstrip()[:1] in ("{", "["):
        content = parse_json(text, name)
        try:
            if isinstance(content, dict):
                content = content["features"] if "features" in content else content["data"]
            found = [_from_json(entry) for entry in content]
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError(f"{name} is not a table of stations.") from None
        return [station for station in found if station]
    return _from_table(text, name)


def _from_table(text: str, name: str) -> list[Station]:
    columns = _COLUMNS | {"name": "", "iata": "", "synop": "wmo"}
    table = Table(text, name, columns, ("id", "lat", "lon"))
    # A station has several identifiers, and the first is used.
    table.refuse_doubled(told_apart=["id"])
    unit_m = METRES.get(table.unit("elev", METRES), 1)
    stations = []
    for row in table:
        known_as = next(filter(is_station_id, map(row.text, ("id", "iata", "synop"))), "")
        elevation = row.number("elev")
        place = row.number("lat"), row.number("lon"), elevation and elevation * unit_m
        if station := make_station(known_as, *place, row.text("name")):
            stations.append(station)
    if note := table.unused_note():
        log.warning("%s", note)
    if left_out := len(table.rows) - len(stations):
        log.warning("Left out %s of %s without a name or a place.", counted(left_out, "row"), name)
    return stations


def _from_json(entry: Mapping[str, Any]) -> Station | None:
    if "geometry" in entry:
        lon, lat = entry["geometry"]["coordinates"][:2]
        entry = {"id": entry.get("id"), **entry["properties"], "lat": lat, "lon": lon}

    def first(*keys: str) -> Any:
        return next((entry[key] for key in keys if entry.get(key) is not None), None)

    return make_station(
        str(first("icaoId", "sid", "id") or ""),
        first("lat", "latitude"),
        first("lon", "longitude"),
        first("elev", "elevation"),
        first("site", "sname", "name"),
    )
