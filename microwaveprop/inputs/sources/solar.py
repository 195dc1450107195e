"""GFZ Potsdam's daily solar and geomagnetic indices (Matzka et al., 2021; CC BY 4.0)."""

from datetime import date
from typing import Any

from microwaveprop.base.errors import InputError

RECENT_KEY = "app/files/Kp_ap_Ap_SN_F107_nowcast.txt"  # the last 30 days
ALL_KEY = "app/files/Kp_ap_Ap_SN_F107_since_1932.txt"
_COLUMNS = 28


def parse_indices(text: str, name: str) -> list[dict[str, Any]]:
    days = []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        words = line.split()
        try:
            values = [value if 0 <= value < 1e6 else None for value in map(float, words)]
            day = date(*map(int, words[:3])) if len(words) == _COLUMNS else None
        except (ValueError, OverflowError):
            day = None
        if day is None:
            raise InputError(f"{name}, line {number}: not a whole row of GFZ's indices.")
        names = ("ap", "sunspots", "flux_observed", "flux_adjusted")
        days.append({"day": day, "kp": values[7:15], **dict(zip(names, values[23:], strict=False))})
    if not days:
        raise InputError(f"{name} holds no rows of GFZ's indices.")
    return days
