"""The page opens on the station's last forecast without a connection, and follows an upgrade."""

import io
import json
import re
import shutil
import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import httpx
import pytest
import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.testclient import TestClient
from PIL import Image
from playwright.sync_api import expect

from microwaveprop.web import page as page_files
from microwaveprop.web.middleware import Headers
from tests.support.server import free_port
from tests.support.service import eventually
from tests.web.conftest import assert_accessible, launch_options

STATION = {"qth": "EL49", "mast": "", "rigs": "432M___cw"}
TILES_ARE_KEPT = """async () => {
    const tiles = [...document.querySelectorAll(".leaflet-tile")];
    const kept = await Promise.all(tiles.map((tile) => caches.match(tile.src, {ignoreVary: true})));
    return Boolean(navigator.serviceWorker.controller) && tiles.length > 0 && kept.every(Boolean);
}"""


class Site:
    """A copy of the page, which can be changed and switched off, in front of a server's answers."""

    def __init__(self, folder, answers=""):
        self.folder, self.port = shutil.copytree(page_files.STATIC, folder), free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        self.answering = threading.Event()
        self.answering.set()
        self.app = FastAPI()
        self.app.add_middleware(Headers, made_up=True)
        page_files.install(self.app, self.folder)

        @self.app.get("/v1/{route:path}")
        def forward(route: str, request: Request):
            self.answering.wait(60)
            reply = httpx.get(f"{answers}/v1/{route}?{request.url.query}", timeout=60)
            return Response(reply.content, reply.status_code, None, reply.headers["Content-Type"])

    @contextmanager
    def running(self):
        server = uvicorn.Server(uvicorn.Config(self.app, port=self.port, log_config=None))
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        eventually(lambda: server.started)
        try:
            yield
        finally:
            self.answering.set()
            server.should_exit = True
            thread.join()

    def upgrade(self, mark):
        with (self.folder / "js" / "theme.js").open("a") as script:
            script.write(f'document.title = "{mark}";\n')


@pytest.fixture
def site(demo, tmp_path):
    return Site(tmp_path / "static", demo)


@pytest.fixture
def start_browser(browser, tmp_path):
    """Starts a phone's browser, each time with what it stored the last time."""

    @contextmanager
    def start_browser(url, hours_later=0):
        with browser.browser_type.launch_persistent_context(
            tmp_path / "profile", viewport={"width": 390, "height": 664}, **launch_options()
        ) as context:
            page, errors = context.pages[0], []
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.clock.set_system_time(datetime.now(UTC) + timedelta(hours=hours_later))
            page.goto(url)
            yield page
            assert errors == []

    return start_browser


def see_my_week(page):
    page.evaluate("(text) => localStorage['microwaveprop.station'] = text", json.dumps(STATION))
    with page.expect_response(re.compile(r"/v1/openings\?")) as asked:
        page.goto(page.url.partition("#")[0])
    expect(page.locator("#next-opening")).to_contain_text("open now")
    eventually(lambda: page.evaluate(TILES_ARE_KEPT))
    return asked.value.json()


def test_the_version_follows_the_content_of_the_files(tmp_path):
    first, second = Site(tmp_path / "first"), Site(tmp_path / "second")
    before = TestClient(first.app).get("/service_worker.js").text
    assert TestClient(second.app).get("/service_worker.js").text == before
    first.upgrade("new")
    assert TestClient(first.app).get("/service_worker.js").text != before


def test_the_manifest_has_the_icons_that_installing_needs(tmp_path):
    client = TestClient(Site(tmp_path / "static").app)
    address = re.search(r'rel="manifest" href="(.*?)"', client.get("/").text)[1]
    manifest = client.get(address)
    assert manifest.url.join(manifest.json()["start_url"]).path == "/"
    icons = {icon["sizes"]: manifest.url.join(icon["src"]) for icon in manifest.json()["icons"]}
    for side in (192, 512):
        picture = client.get(icons[f"{side}x{side}"]).content
        assert Image.open(io.BytesIO(picture)).size == (side, side)


@pytest.mark.slow
def test_a_restarted_browser_reads_the_week_offline(site, start_browser):
    with site.running(), start_browser(site.url) as page:
        week = see_my_week(page)
        bearings = page.locator(".bearings").text_content()

    with start_browser(site.url, hours_later=5) as page:
        panel = page.locator("#panel")
        expect(panel).to_contain_text(re.compile(r"Saved \d+ \w+ \d{4} \d\d:\d\d UTC, 5 h ago"))
        expect(page.locator(".bearings")).to_have_text(bearings)
        expect(page.locator(".bearings")).to_be_in_viewport(ratio=1)
        hours = sum(len(band["hours"]) for band in week["bands"])
        expect(page.locator("#week .cell")).to_have_count(hours)
        expect(page.locator(".leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
        expect(page.locator(".leaflet-tile:not(.missing)").first).to_be_in_viewport()
        for missing in page.locator(".leaflet-tile.missing").all():
            expect(missing).not_to_be_in_viewport()
        expect(page.locator("#run")).to_contain_text("Offline")
        for part in (panel, page.locator("#moment")):
            expect(part).not_to_contain_text(re.compile(r"\bnow\b"))
        assert_accessible(page)

    with start_browser(site.url, hours_later=24 * 10) as page:
        expect(page.locator("#next-opening")).to_contain_text("This forecast has run out")
        expect(page.locator(".bearings")).to_have_count(0)
        with site.running():
            expect(page.locator("#next-opening")).to_contain_text("open now")
            expect(page.locator("#notice")).to_be_hidden()


@pytest.mark.slow
def test_a_page_left_open_stops_saying_now(site, start_browser):
    with start_browser("about:blank") as page:
        with site.running():
            page.goto(site.url)
            see_my_week(page)
        page.clock.fast_forward("02:00:00")
        expect(page.locator("#next-opening")).to_contain_text("2 h ago")
        for part in ("#panel", "#moment"):
            expect(page.locator(part)).not_to_contain_text(re.compile(r"\bnow\b"))


@pytest.mark.slow
def test_a_server_that_never_answers_counts_as_no_connection(site, start_browser):
    with site.running(), start_browser(site.url) as page:
        see_my_week(page)
        site.answering.clear()
        page.reload()
        expect(page.locator("#kept-week")).to_contain_text("was forecast")


@pytest.mark.slow
def test_an_upgrade_leaves_no_old_page_behind(site, start_browser):
    with site.running(), start_browser(site.url) as page:
        eventually(lambda: page.evaluate("Boolean(navigator.serviceWorker.controller)"))
        page.add_init_script("navigator.serviceWorker.onmessage = () => (workerHasStarted = true)")
        site.upgrade("second")
        page.reload()
        assert page.title() == "second"  # on the very first load
        eventually(lambda: page.evaluate("window.workerHasStarted"))

        site.upgrade("third")  # while the page stays open
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        expect(page).to_have_title("third")
        assert len(page.evaluate("caches.keys()")) == 1

    with start_browser(site.url) as page:
        expect(page).to_have_title("third")
