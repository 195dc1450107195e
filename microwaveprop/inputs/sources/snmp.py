"""Ubiquiti airFiber and AF60 radios by SNMP v1, and the operator's file that lists them."""

import asyncio
import logging
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from microwaveprop.base.errors import InputError, SourceError, UnreachableError
from microwaveprop.inputs.readers.table import NoHeaderError, Row, RowError, Table
from microwaveprop.inputs.readers.text import read_text

log = logging.getLogger(__name__)
_UBIQUITI = "1.3.6.1.4.1.41112"
_AIRFIBER, _AF60 = f"{_UBIQUITI}.1.3", f"{_UBIQUITI}.1.11.1"
_COLUMNS = {
    "name": "link",
    "host": "address,ip",
    "lat": "latitude",
    "lon": "longitude,lng",
    "community": "snmp community,community string,read community",
    "port": "snmp port",
}
_MAX_LINKS, _MAX_PEERS = 200, 64
_TIMEOUT_S = 2


@dataclass(frozen=True)
class Link:
    name: str
    lat: float
    lon: float
    host: str
    port: int
    community: str = field(repr=False)


class Reading(NamedTuple):
    up: bool
    rx_dbm: float | None = None  # the mean of the chains
    tx_dbm: float | None = None
    frequency_ghz: float | None = None


def read_links(path: Path) -> list[Link]:
    required = list(_COLUMNS)[:4]
    try:
        table = Table(read_text(path, 1_000_000), str(path), _COLUMNS, required)
    except NoHeaderError as error:
        # A row with numbers is a link, not a header. It is not echoed, because it may hold the
        # community.
        is_link = any(re.search(r"\d\.\d", text) for text in error.found)
        raise NoHeaderError(str(path), required, [] if is_link else error.found) from None
    table.refuse_doubled()
    if note := table.unused_note():
        log.warning("%s", note)
    links = [_link(row) for row in table]
    if len({link.name for link in links}) < len(links) or len(links) > _MAX_LINKS:
        raise InputError(f"{path} must give each of at most {_MAX_LINKS} links its own name.")
    return links


def _link(row: Row) -> Link:
    try:
        lat, lon = row.required_number("lat"), row.required_number("lon")
        port = row.number("port") or 161
    except RowError:
        # No value is echoed: in a row with a cell too few, it may be the community.
        raise row.error("the lat, lon and port must be numbers") from None
    if abs(lat) > 90 or abs(lon) > 180 or not 0 < port < 65536:
        raise row.error("the lat, lon or port is out of range")
    if not row.text("name") or not row.text("host"):
        raise row.error("a link needs a name and a host")
    community = row.text("community", blanks=[""]) or "public"
    return Link(row.text("name"), lat, lon, row.text("host"), int(port), community)


@cache
def _mib_view() -> object:
    """One MIB view for all polls.

    Where pysmi is installed, each new one takes a second to build.
    """
    from pysnmp.smi import builder, view

    return view.MibViewController(builder.MibBuilder())


def poll(links: list[Link]) -> list[Reading | SourceError]:
    """Every link at once. One that fails gives its error in place of a reading."""
    from pysnmp.error import PySnmpError
    from pysnmp.hlapi.v3arch import asyncio as snmp

    async def read(engine: snmp.SnmpEngine, link: Link) -> Reading:
        target = await snmp.UdpTransportTarget.create((link.host, link.port), _TIMEOUT_S, 1)
        session = (
            engine,
            snmp.CommunityData(link.community, mpModel=0),
            target,
            snmp.ContextData(),
        )

        async def following(oid: str) -> tuple[str, str]:
            wanted = snmp.ObjectType(snmp.ObjectIdentity(oid))
            silence, refusal, _, found = await snmp.next_cmd(*session, wanted, lookupMib=False)
            if silence:
                raise UnreachableError(
                    f"The link {link.name} does not answer; check its host and community."
                )
            return ("", "") if refusal or not found else (str(found[0][0]), str(found[0][1]))

        async def column(prefix: str, most: int = 1) -> list[str]:
            oid, values = prefix, list[str]()
            while len(values) < most:
                oid, value = await following(oid)
                if not oid.startswith(f"{prefix}."):
                    break
                values.append(value)
            return values

        async def number(prefix: str, scale: float = 1) -> float | None:
            return next((float(value) * scale for value in await column(prefix)), None)

        chains = [await number(f"{_AIRFIBER}.2.1.{n}") for n in (11, 14)]
        if powers := [power for power in chains if power is not None]:
            return Reading(
                await number(f"{_AIRFIBER}.2.1.26") in (1, None),
                sum(powers) / len(powers),
                await number(f"{_AIRFIBER}.1.1.9"),
                await number(f"{_AIRFIBER}.1.1.5", 1e-6),  # kHz, though documented as MHz
            )
        radios, levels = [await column(f"{_AF60}.3.1.{n}", _MAX_PEERS) for n in (2, 3)]
        # A peer on its 5 GHz backup says nothing about the 60 GHz path.
        main = [float(rssi) for radio, rssi in zip(radios, levels, strict=False) if radio == "main"]
        if not radios and not await column(_UBIQUITI):
            raise SourceError(f"The link {link.name} answers, but is not a Ubiquiti radio.")
        return Reading(bool(main), next(iter(main), None), None, await number(f"{_AF60}.1.2", 1e-3))

    async def attempt(engine: snmp.SnmpEngine, link: Link) -> Reading | SourceError:
        try:
            return await read(engine, link)
        except SourceError as error:
            return error
        except (PySnmpError, OSError, ValueError):  # their text may hold the community
            return SourceError(f"The link {link.name} has a bad address or gave a bad answer.")

    async def everything() -> list[Reading | SourceError]:
        engine = snmp.SnmpEngine()
        engine.cache["mibViewController"] = _mib_view()
        try:
            return await asyncio.gather(*(attempt(engine, link) for link in links))
        finally:
            engine.close_dispatcher()

    return asyncio.run(everything())
