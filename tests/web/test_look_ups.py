import asyncio
import json

import httpx
import pytest
from fastapi.testclient import TestClient
from starlette.responses import PlainTextResponse

from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo.places import Place
from microwaveprop.inputs.sources.lookups import find_place
from microwaveprop.web.app import create_app
from microwaveprop.web.limits import Limits
from tests.support.hours import CYCLE, store_hour


def test_conditions_take_a_call_sign(cli, database, configure, stand_in, set_clock):
    set_clock(CYCLE)
    store_hour(database, lead_h=6)
    settings = configure(callook_url=stand_in.url)
    home = {"status": "VALID", "location": {"latitude": "41.71", "longitude": "-72.73"}}
    stand_in.serve("/W1AW/json", *[json.dumps(home).encode()] * 2)
    assert cli("conditions", "W1AW", "-t", "+6h").out.startswith("W1AW, FN31pr")
    client = TestClient(create_app(open_runtime(settings), database))
    found = client.get("/v1/conditions?place=W1AW&time=+6h&mode=q65").json()
    assert (found["locator"], found["valid_time"]) == ("FN31pr", "2024-07-01T18:00:00Z")


def test_plain_conditions_never_wait_for_look_ups():
    async def scenario():
        release = asyncio.Event()

        async def app(scope, receive, send):
            if b"W1AW" in scope["query_string"]:
                await release.wait()
            await PlainTextResponse("")(scope, receive, send)

        transport = httpx.ASGITransport(Limits(app, most_per_minute=100))
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost") as client:
            slow = [asyncio.create_task(client.get("/v1/conditions?place=W1AW")) for _ in range(21)]
            (first,), _ = await asyncio.wait(slow, timeout=10, return_when=asyncio.FIRST_COMPLETED)
            assert first.result().status_code == 429
            assert (await client.get("/v1/conditions?place=EM12")).status_code == 200
            release.set()
            await asyncio.gather(*slow)

    asyncio.run(scenario())


def test_large_towns_need_no_geocoder(database, settings):
    for each in (settings, settings.for_demo()):
        client = TestClient(create_app(open_runtime(each), database))
        for typed, name, lat in (
            ("hamburg", "Hamburg, Germany", 53.55),
            ("SAO PAULO", "São Paulo, Brazil", -23.55),
            ("Portland", "Portland, Oregon", 45.52),
            ("Portland, Maine", "Portland, Maine", 43.66),
        ):
            found = client.get("/v1/place", params={"q": typed}).json()
            assert (found["name"], found["lat"]) == (name, lat)


@pytest.mark.parametrize("typed", ["Hamburg, NY", "Winston-Salem", "Stoke-on-Trent", "L'Aquila"])
def test_other_names_reach_a_geocoder(configure, stand_in, typed):
    settings = configure(arcgis_url="", photon_url=stand_in.url)
    about = {"name": "Found", "state": "There"}
    feature = {"geometry": {"coordinates": [2, 1]}, "properties": about}
    stand_in.serve("/api", json.dumps({"features": [feature]}).encode())
    assert find_place(settings, typed) == Place("Found, There", 1, 2)
