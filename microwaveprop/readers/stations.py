"""Station tables, in the shapes that IEM, the Aviation Weather Center and the SPC publish."""

import re
from collections.abc import Mapping
from typing import Any

from microwaveprop.arrays import number_or_none
from microwaveprop.errors import InputError
from microwaveprop.readers.table import Table
from microwaveprop.readers.text import parse_json
from microwaveprop.weather.observed import Station, station_id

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
    else:
        table = Table(
            text, name, _COLUMNS | {"name": "", "iata": "", "synop": "wmo"}, ("id", "lat", "lon")
        )
        found = [
            make_station(
                next(filter(is_station_id, map(row.text, ("id", "iata", "synop"))), ""),
                row.number("lat"),
                row.number("lon"),
                row.number("elev"),
                row.text("name"),
            )
            for row in table
        ]
    return [station for station in found if station]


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
