"""Elevation APIs, which give one coarse profile when terrain tiles are not available."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import SourceError
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.replies import Pace, ask, service
from microwaveprop.inputs.transport.folder import Folder

MAX_POINTS = 300  # Open-Meteo allows 600 a minute
_PER_REQUEST = 100
_topo_pace = Pace(1.0)


def _open_meteo(settings: Settings, points: list[tuple[str, str]]) -> list[Any]:
    lats, lons = (",".join(part) for part in zip(*points, strict=True))
    query = {"latitude": lats, "longitude": lons}
    return ask(
        settings, "open_meteo_url", "v1/elevation", query, lambda r: _heights(r["elevation"])
    )


def _open_topo_data(settings: Settings, points: list[tuple[str, str]]) -> list[Any]:
    def heights(reply: Any) -> list[Any]:
        return _heights([result["elevation"] for result in reply["results"]])

    query = {"locations": "|".join(map(",".join, points))}
    return ask(settings, "opentopodata_url", "v1/srtm90m", query, heights, _topo_pace)


def _heights(values: Any) -> list[Any]:
    return list(np.array(values, float).ravel())


SERVICES: dict[str, tuple[str, Callable[..., list[Any]]]] = {
    "Open-Meteo": ("open_meteo_url", _open_meteo),
    "OpenTopoData": ("opentopodata_url", _open_topo_data),
}


def is_used(settings: Settings, setting: str) -> bool:
    """Whether to use this service.

    With tiles in a folder, only if its address was set explicitly.
    """
    offline = isinstance(service(settings, "terrain_url"), Folder)
    return not offline or setting in settings.model_fields_set


def elevations_m(settings: Settings, lat: Array, lon: Array) -> tuple[str, Array] | None:
    """The first service that knows every point, and its heights."""
    points = [(f"{y:.5f}", f"{x:.5f}") for y, x in zip(lat, lon, strict=True)]
    batches = [points[at : at + _PER_REQUEST] for at in range(0, len(points), _PER_REQUEST)]
    for name, (setting, read) in SERVICES.items():
        if not is_used(settings, setting):
            continue
        with suppress(SourceError):
            heights = np.concatenate(list(map(partial(read, settings), batches)))
            if len(heights) == len(points) and (np.abs(heights) < 12_000).all():
                return name, heights
    return None
