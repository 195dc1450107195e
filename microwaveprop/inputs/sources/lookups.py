"""Where a call sign, a repeater or an address is."""

import re
from contextlib import suppress
from typing import Any

from microwaveprop.base.errors import InputError, SourceError, quoted
from microwaveprop.base.geo.places import Place, try_place
from microwaveprop.base.geo.towns import find_town
from microwaveprop.inputs.settings import PREFIX, Settings
from microwaveprop.inputs.sources.replies import Pace, ask

CALL = re.compile(r"(?:[A-Z]{1,2}|\d[A-Z]|[A-Z]\d)\d[A-Z]{1,4}", re.ASCII)
_GMRS = re.compile(r"W[A-Z]{3}\d{3}|KA[A-Z]\d{4}", re.ASCII)
_FCC_SEARCH = "https://wireless2.fcc.gov/UlsApp/UlsSearch/searchLicense.jsp"
GEOCODERS = ("arcgis_url", "photon_url", "nominatim_url")
_LEAST_SCORE = 70
_MAX_LENGTH = 200
_nominatim_pace = Pace(1.0)


def find_place(settings: Settings, text: str) -> Place:
    """A locator, coordinates, a town, a call sign, `repeater:CALL` or an address."""
    if place := try_place(text) or find_town(text):
        return place
    text, call = check_name(text)
    if call.startswith("REPEATER:"):
        return _repeater(settings, *call.removeprefix("REPEATER:").strip().partition("@")[::2])
    return _licensee(settings, call) if CALL.fullmatch(call) else _address(settings, text)


def check_name(text: str) -> tuple[str, str]:
    """The tidied text and its reading as a call sign, if it is something to look up."""
    text = " ".join(text.split())
    call = text.upper().partition("/")[0]
    if len(text) > _MAX_LENGTH or not text.isprintable():
        raise InputError(f"{quoted(text)} is not a place.")
    is_name = re.sub("[-'’.]", "", text).isalpha()
    is_address = re.search(r"[^\W\d_]{3}", text) and (is_name or re.search("[ ,]", text))
    if _GMRS.fullmatch(call):
        raise InputError(f"{call} is a GMRS call, which only the FCC's search has: {_FCC_SEARCH}.")
    if not (CALL.fullmatch(call) or is_address or call.startswith("REPEATER:")):
        raise InputError(
            f"{quoted(text)} is not a locator like EM12ov, a latitude and longitude like "
            "33.93,-118.40, a call sign or an address."
        )
    return text, call


def _place(name: Any, lat: Any, lon: Any) -> Place:
    place = Place(str(name)[:_MAX_LENGTH], float(lat), float(lon))
    if not (abs(place.lat) <= 90 and abs(place.lon) <= 180):
        raise ValueError("not on the earth")
    return place


def _licensee(settings: Settings, call: str) -> Place:
    def pick(reply: Any) -> Place | str:
        where = reply.get("location") or {}
        if reply["status"] == "VALID" and where.get("latitude"):
            return _place(call, where["latitude"], where["longitude"])
        return str(reply["status"])

    found = ask(settings, "callook_url", f"{call}/json", None, pick)
    if found == "UPDATING":
        raise SourceError("callook.info is updating its data; try again in a few minutes.")
    if isinstance(found, str):
        reason = "has no position for" if found == "VALID" else "knows no US licence"
        raise InputError(f"callook.info {reason} {call}; give a locator instead.")
    return found


def repeaters(settings: Settings, call: str) -> dict[str, Place]:
    if settings.repeaterbook_token is None:
        raise InputError(f"Looking up repeaters needs a token in {PREFIX}REPEATERBOOK_TOKEN.")

    def pick(reply: Any) -> dict[str, Place]:
        named = {f"{call}@{float(row['Frequency']):g}": row for row in reply["results"]}
        return {name: _place(name, row["Lat"], row["Long"]) for name, row in named.items()}

    query = {"callsign": call} | ({"stype": "gmrs"} if _GMRS.fullmatch(call) else {})
    return ask(settings, "repeaterbook_url", "api/export.php", query, pick)


def _repeater(settings: Settings, call: str, megahertz: str) -> Place:
    found = repeaters(settings, call)
    wanted = f"{call}@{megahertz.rstrip('0').rstrip('.') if '.' in megahertz else megahertz}"
    chosen = [place for name, place in found.items() if not megahertz or name == wanted]
    if not chosen:
        raise InputError(f"RepeaterBook has no such repeater of {quoted(call)}.")
    if len({(place.lat, place.lon) for place in chosen}) > 1:
        raise InputError(f"{call} has several repeaters; choose from repeater:{', '.join(found)}.")
    return chosen[0]


def geocode(settings: Settings, setting: str, text: str) -> list[Place]:
    def arcgis(reply: Any) -> list[Place]:
        sure = (row for row in reply["candidates"] if row["score"] >= _LEAST_SCORE)
        return [_place(row["address"], row["location"]["y"], row["location"]["x"]) for row in sure]

    def photon(reply: Any) -> list[Place]:
        return [
            _place(_photon_name(row) or text, *row["geometry"]["coordinates"][1::-1])
            for row in reply["features"]
        ]

    def nominatim(reply: Any) -> list[Place]:
        return [_place(row["display_name"], row["lat"], row["lon"]) for row in reply]

    arcgis_key = "arcgis/rest/services/World/GeocodeServer/findAddressCandidates"
    key, query, pick, pace = {
        "arcgis_url": (arcgis_key, {"SingleLine": text, "f": "json"}, arcgis, None),
        "photon_url": ("api", {"q": text, "limit": "1"}, photon, None),
        "nominatim_url": ("search", {"q": text, "format": "json"}, nominatim, _nominatim_pace),
    }[setting]
    return ask(settings, setting, key, query, pick, pace)


def _photon_name(feature: Any) -> str:
    about = feature.get("properties", {})
    parts = (about.get(key) for key in ("name", "street", "city", "state", "country"))
    return ", ".join(dict.fromkeys(filter(None, parts)))


def _address(settings: Settings, text: str) -> Place:
    answered = False
    for setting in (setting for setting in GEOCODERS if getattr(settings, setting)):
        with suppress(SourceError):
            if found := geocode(settings, setting, text):
                return found[0]
            answered = True
    if answered:
        raise InputError(f"No address like {quoted(text)} was found; give a locator instead.")
    raise SourceError(f"No geocoder answers, so {quoted(text)} cannot be found; give a locator.")
