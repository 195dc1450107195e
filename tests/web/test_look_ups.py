import asyncio
import json

import httpx
from fastapi.testclient import TestClient
from starlette.responses import PlainTextResponse

from microwaveprop.assembly import open_runtime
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
