import asyncio
import io

import httpx
import numpy as np
import pytest
import xarray as xr
from fastapi.testclient import TestClient
from PIL import Image
from starlette.responses import PlainTextResponse

from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR
from microwaveprop.web import tile_source
from microwaveprop.web.app import create_app
from microwaveprop.web.limits import Limits
from tests.support.hours import CYCLE, store_hour

DUCT = ([10, 100, 200, 1000], [350, 320, 316, 284])


@pytest.fixture
def client(settings, database, set_clock, monkeypatch):
    set_clock(CYCLE)
    monkeypatch.setattr(tile_source, "_TRUST_HOURS_S", 0)
    return TestClient(create_app(open_runtime(settings), database))


def test_conditions_equal_the_command_line(client, cli, database):
    store_hour(database, profile=DUCT)
    reply = client.get("/v1/conditions?place=EM12&mode=ssb", headers={"Origin": "http://localhost"})
    assert reply.json() == cli("conditions", "EM12", "--mode", "ssb", "--json").json
    assert reply.headers["Content-Encoding"] == "gzip"
    assert reply.headers["Access-Control-Allow-Origin"] == "*"
    assert client.get("/v1/conditions?place=EM12&time=2024-07-01T14:00+02:00").status_code == 200
    profile = client.get("/v1/profile?place=EM12").json()
    assert profile["profile"][1] == {"height_m": 100, "n": 320, "m": 335.7}
    assert profile["ducts"][0]["strength"] == pytest.approx(30 - 0.157 * 90, abs=0.01)


@pytest.mark.parametrize("path", ["conditions?place=EM12", "tiles/score/4/3/6.png", "grid.tif"])
def test_etags_last_as_long_as_the_content(client, database, path):
    store_hour(database)
    held = {"If-None-Match": client.get(f"/v1/{path}").headers["ETag"]}
    again = client.get(f"/v1/{path}", headers=held)
    assert (again.status_code, again.content) == (304, b"")
    store_hour(database, cloud_pct=100)
    assert client.get(f"/v1/{path}", headers=held).status_code == 200


@pytest.mark.parametrize(
    ("path", "unused"),
    [
        ("conditions?place=EM12&band=10G&time=now", None),
        ("conditions?place=EM12&bnad=24G", "bnad=24G"),
        ("conditions?place=EM12&band=24G&band=10G&band=10G", "band=24G"),
        ("conditions?plaec=EM12", "plaec=EM12"),
        ("tiles/score/4/3/6.png?band=10G&z=5&h%C3%B6he=1%0A2", "z=5, h%C3%B6he=1%0A2"),
        ("path?a=EM12&height_a=9&height-b=9", "height-b=9"),
    ],
)
def test_unused_parameters_are_named(client, database, path, unused):
    store_hour(database)
    assert client.get(f"/v1/{path}").headers.get("X-Unused-Parameters") == unused


def test_a_cell_lands_on_its_pixel(client, database):
    gradient = np.full(CONUS.cells, np.nan)
    gradient[CONUS.cell_at(40, -100)] = -500
    store_hour(database, min_gradient_n_km=gradient)

    def opaque(path):
        image = Image.open(io.BytesIO(client.get(f"/v1/tiles/{path}.png").content))
        return np.argwhere(np.array(image.convert("RGBA"))[..., 3] == 255)

    # At zoom 6, 40 N 100 W is at x = 14.222 and y = 24.229.
    assert opaque("gradient/6/14/24").mean(axis=0) + 0.5 == pytest.approx([58.6, 56.9], abs=0.6)
    assert len(opaque("score/6/14/24")) == 256 * 256
    assert len(opaque("score/6/40/24")) == len(opaque("duct_strength/6/14/24")) == 0


def test_tilejson_leads_to_tiles(client, database):
    store_hour(database)
    described = client.get("/v1/tiles/score.json?band=1.2cm").json()
    assert (described["tilejson"], described["vector_layers"]) == ("3.0.0", [])
    assert described["tiles"] == ["http://testserver/v1/tiles/score/{z}/{x}/{y}.png?band=24G"]
    assert (
        client.get(described["tiles"][0].format(z=4, x=3, y=6)).headers["Content-Type"]
        == "image/png"
    )


def test_the_grid_opens_in_xarray(client, database, tmp_path):
    store_hour(database)
    (tmp_path / "grid.nc").write_bytes(client.get("/v1/grid.nc?band=10G").content)
    with xr.open_dataset(tmp_path / "grid.nc") as dataset:
        assert dataset.score.shape == (1, 1, 201, 473)
        assert dataset.temperature_c.mean() == 20


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("conditions", 422, "'place' is missing"),
        ("conditions?place=JO62", 400, "outside the forecast grid"),
        ("conditions?place=EM12&band=9G", 400, "not a known band"),
        ("conditions?place=EM12&mode=am", 422, "'mode' is wrong"),
        ("conditions?place=EM12&time=2020-01-01", 404, "No forecast is stored for"),
        ("tiles/fog/1/0/0.png", 400, "not a layer"),
        ("tiles/score/1/2/0.png", 400, "no such tile"),
        ("grid.xls", 422, "'kind' is wrong"),
    ],
)
def test_errors_name_the_cause(client, database, path, status, words):
    store_hour(database)
    reply = client.get(f"/v1/{path}")
    assert reply.status_code == status
    assert words in reply.json()["detail"]


def test_health_tells_live_from_fresh(client, database, set_clock):
    def health():
        reply = client.get("/healthz")
        return reply.status_code, reply.json()["status"], client.get("/healthz?live=1").status_code

    assert health() == (503, "empty", 200)
    store_hour(database, 1)
    store_hour(database, 6)
    set_clock(CYCLE + HOUR)
    assert health() == (200, "ok", 200)
    set_clock(CYCLE + 6 * HOUR)
    assert health() == (503, "stale", 200)
    client.get("/v1/tiles/score/4/3/6.png")
    metrics = client.get("/metrics").text
    assert "microwaveprop_forecast_fresh 0.0" in metrics
    assert 'microwaveprop_source_last_success_timestamp_seconds{source="hrrr"}' in metrics
    assert 'route="/v1/tiles/{layer}/{z}/{x}/{y}.png"' in metrics


def test_costly_requests_wait_in_a_short_line_while_the_map_is_served():
    async def scenario():
        release = asyncio.Event()

        async def app(scope, receive, send):
            if "tiles" not in scope["path"]:
                await release.wait()
            await PlainTextResponse("")(scope, receive, send)

        transport = httpx.ASGITransport(Limits(app, most_per_minute=30))
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost") as client:
            costly = [asyncio.create_task(client.get("/v1/wave.png")) for _ in range(19)]
            (refused,), _ = await asyncio.wait(costly, return_when=asyncio.FIRST_COMPLETED)
            assert refused.result().headers["Retry-After"] == "5"
            assert (await client.get("/v1/tiles/score/0/0/0.png")).status_code == 200
            assert (await client.get("/v1/tiles?" + "x" * 4000)).status_code == 414
            release.set()
            assert sorted(r.status_code for r in await asyncio.gather(*costly)) == [200] * 18 + [
                429
            ]
            # Enough for two minutes, in case one ends meanwhile.
            assert 429 in [(await client.get("/v1/place")).status_code for _ in range(61)]

    asyncio.run(scenario())
