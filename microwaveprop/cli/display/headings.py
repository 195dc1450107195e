"""A record's keys as headings for people."""

_UNITS = {
    "n_km": "N/km",
    "mm_h": "mm/h",
    "m_s": "m/s",
    "g_m3": "g/m³",
    "km": "km",
    "mm": "mm",
    "m": "m",
    "db": "dB",
    "dbm": "dBm",
    "dbz": "dBZ",
    "ghz": "GHz",
    "mhz": "MHz",
    "hpa": "hPa",
    "mb": "MB",
    "c": "°C",
    "k": "K",
    "kt": "kt",
    "deg": "°",
    "pct": "%",
    "h": "h",
    "s": "s",
}
_WORDS = {
    "id": "number",
    "lat": "latitude",
    "lon": "longitude",
    "min": "lowest",
    "max": "highest",
    "freq": "frequency",
    "pwat": "precipitable water",
    "rx": "received",
    "tx": "sent",
    "los": "line-of-sight",
    **{word: word.upper() for word in ("a", "b", "auc", "url", "utc")},
}


def heading_of(key: str) -> str:
    """Turn `min_freq_ghz` into "Lowest frequency, GHz". A key with a capital is left as it is."""
    if key != key.lower():
        return key
    ending = next((ending for ending in _UNITS if key.endswith(f"_{ending}")), None)
    name = key.removesuffix(f"_{ending}") if ending else key
    words = " ".join(_WORDS.get(word, word) for word in name.split("_"))
    words = words[:1].upper() + words[1:]
    return f"{words}, {_UNITS[ending]}" if ending else words
