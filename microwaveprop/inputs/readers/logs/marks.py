"""The fields and values that show, in any format, that a contact was not tropospheric."""

import re
from collections.abc import Mapping
from functools import lru_cache

from microwaveprop.base.errors import quoted
from microwaveprop.science.scoring.bands import band_and_frequency

_TROPO = re.compile(
    r"tr|los|gwave|rs|tropo\w*( ?(scatter|duct\w*|enhancement))?|duct\w*|(rain|snow) ?scatter"
    r"|line of sight|ground ?wave|direct|terrestrial|simplex"
)
_PATHS = {
    "by satellite": re.compile(r"\b(sat|satellites?|amsat|qo ?100)\b"),
    "by the moon": re.compile(r"\b(eme|moon ?(bounce)?)\b"),
    "by meteors": re.compile(
        r"^ms$|\bms (contest|sprint)|\b(meteors?|msk144|fsk441|jt6m|jtms|iscat)"
    ),
    "by aircraft": re.compile(r"^(as|acs)$|\b(aircraft|airplane) ?scatter|^aircraft$"),
    "through a repeater": re.compile(r"\b(rpt|rptr|repeater)\b"),
}
_NAMING_A_PATH = ("prop_mode", "submode", "mode", "contest_id")
_FLAGS = {
    "sat_name": "it was made by satellite",
    "sat_mode": "it was made by satellite",
    "app_l4ong_satellite_qso": "it was made by satellite",
    "eme": "it was made by the moon",
    "ms_shower": "it was made by meteors",
    "nr_bursts": "it was made by meteors",
    "nr_pings": "it was made by meteors",
    "aircraft": "it was made by aircraft",
    "repeater": "it was made through a repeater",
    "swl": "it is a listener's report",
}
_UNSET = ("n", "no", "0", "false", "none", "-", "simplex")
_COMPLETE = ("qso_complete", "qso_compl")
_INCOMPLETE = ("n", "no", "nil", "0", "false", "?", "nc", "incomplete")
_SPACE_STATION = ("NA1SS", "RS0ISS", "OR4ISS", "DP0ISS", "IR0ISS", "GB1SS")
_LEAST_REPEATER_SHIFT_GHZ = 0.000_5

MARK_FIELDS = (*_NAMING_A_PATH, *_FLAGS, *_COMPLETE, "band_rx", "freq_rx")


def why_not_tropo(fields: Mapping[str, str]) -> str | None:
    for name in _NAMING_A_PATH:
        if name in fields and (path := _path_named(fields[name])):
            return f"it was made {path} ({quoted(fields[name])}), which is not tropospheric"
    for name, reason in _FLAGS.items():
        if name in fields and fields[name].lower() not in _UNSET:
            return f"{reason} ({name.upper()} is {quoted(fields[name])})"
    stated = fields.get("prop_mode")
    if stated and not _TROPO.fullmatch(_plain(stated)):
        return f"{quoted(stated)} is not tropospheric"
    if any(fields.get(name, "").lower() in _INCOMPLETE for name in _COMPLETE):
        return "the log does not mark it as complete"
    if fields.get("call", "").upper() in _SPACE_STATION:
        return "it was made with the space station, a satellite"
    return None if stated else _why_relayed(fields)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text[:200].lower()))


@lru_cache(1000)
def _path_named(text: str) -> str | None:
    return next((path for path, words in _PATHS.items() if words.search(_plain(text))), None)


def _why_relayed(fields: Mapping[str, str]) -> str | None:
    for out, back in (("band", "band_rx"), ("freq", "freq_rx")):
        if out not in fields or fields.get(back, fields[out]) == fields[out]:
            continue
        sent, heard = band_and_frequency(fields[out]), band_and_frequency(fields[back])
        if not sent:
            continue
        on_short_wave = not heard and re.fullmatch(r"(?i)1[05]m|2[189]\.\d+(mhz)?", fields[back])
        if on_short_wave or (heard and heard[0] != sent[0]):
            return f"it was received on another band ({quoted(fields[back])}), as by satellite"
        shifted = heard and abs(sent[1] - heard[1]) >= _LEAST_REPEATER_SHIFT_GHZ
        # Wideband FM on the microwaves is duplex without any repeater.
        if shifted and sent[1] < 2 and fields.get("mode", "").upper() in ("FM", "DIGITALVOICE"):
            return "its two frequencies are those of a repeater"
    return None
