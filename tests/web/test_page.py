"""The running demo, through a browser and a fuzzer."""

import os
import re
import subprocess
import sys

import httpx
import pytest
from playwright.sync_api import expect

from tests.web.conftest import assert_accessible, search

SIZES = pytest.mark.parametrize(
    "size",
    [
        pytest.param((1280, 800), id="desktop", marks=pytest.mark.slow),
        pytest.param((375, 720), id="phone"),
    ],
)
SHOWN_FRAMES = """() => [...document.querySelectorAll('.leaflet-weather-pane .leaflet-layer')]
    .filter((frame) => frame.style.opacity === '1' && frame.querySelector('.leaflet-tile-loaded'))
    .length"""


@pytest.mark.slow
@SIZES
def test_from_the_map_to_the_reasons(demo, open_page, size):
    page = open_page(demo, *size)
    expect(page.locator("#run")).to_contain_text(re.compile("Made-up.*DEMO run.*old"))
    expect(page.locator("#legend")).to_contain_text("duct chance")
    search(page, "27.5,-91.5")
    panel = page.locator("#panel")
    expect(panel).to_contain_text("The chance of a duct that carries 10 GHz is")
    expect(panel.get_by_role("img", name="with 1 ducts")).to_be_attached()
    expect(panel.locator("tbody tr")).to_have_count(23 + 10)

    panel.get_by_role("button", name="24 GHz", exact=True).click()
    score = httpx.get(f"{demo}/v1/conditions?place=27.5,-91.5&band=24G").json()["bands"][0]["score"]
    expect(panel.locator(".badge.large")).to_have_text(str(score))
    page.get_by_role("button", name="Options").click()
    page.get_by_label("Distances").select_option("mi")
    page.get_by_label("Times").select_option("local")
    page.get_by_label("Maidenhead").check()
    expect(panel).to_contain_text("mi on CW")
    expect(page.locator("#moment strong")).to_contain_text("local")
    assert page.evaluate("document.documentElement.scrollWidth") == size[0]
    assert panel.evaluate("(panel) => panel.scrollWidth <= panel.clientWidth")

    expect(page).to_have_url(re.compile("squares=1"))
    shared = open_page(page.url, *size)
    expect(shared.locator(".badge.large")).to_have_text(str(score))
    expect(shared.locator("#panel")).to_contain_text("mi on CW")


@pytest.mark.slow
def test_playback_never_shows_an_empty_map(demo, open_page):
    page = open_page(f"{demo}/#layer=gradient")
    expect(
        page.locator(".leaflet-layer[style*='opacity: 1'] .leaflet-tile-loaded").first
    ).to_be_attached()
    page.get_by_role("button", name="Play").click()
    counts, times = set(), set()
    while len(times) < 3:  # the demo always has three hours from now on
        counts.add(page.evaluate(SHOWN_FRAMES))
        times.add(page.locator("#moment strong").text_content())
    assert counts == {1}


@pytest.mark.slow
def test_by_keyboard_by_click_and_by_location(demo, open_page):
    here = {"latitude": 32.9, "longitude": -96.8}
    link = f"{demo}/#band=nonsense&time=x&map=31.5,-97,7"
    page = open_page(link, geolocation=here, permissions=["geolocation"])
    expect(page.locator("#moment span")).to_contain_text("now")
    page.locator("#slider").press("End")
    expect(page.locator("#moment span")).to_contain_text(re.compile(r"\+\d+ h"))
    page.locator("#map").press("Enter")
    expect(page.locator("#panel h2")).to_have_text(re.compile("EM[0-9]{2}"))
    page.keyboard.press("Escape")
    expect(page.locator("#panel")).to_be_hidden()
    page.locator("#map").click(position={"x": 300, "y": 300})
    expect(page.locator("#panel h2")).to_have_text(re.compile("D[MN][0-9]{2}"))
    page.get_by_role("button", name="Use my location").click()
    expect(page.locator("#panel h2")).to_have_text("EM12ov")


def test_a_bad_place_is_explained_as_text(demo, open_page):
    page = open_page(demo)
    expect(page.locator("#legend")).to_be_visible()
    search(page, "<b>45,</b>")
    expect(page.locator("#toast")).to_contain_text("'<b>45,</b>'")
    assert all("status of 4" in error for error in page.errors)
    page.errors.clear()


@pytest.mark.parametrize(
    ("state", "source", "words"),
    [
        ("empty", "working", "first hours are being scored"),
        ("empty", "unreachable", "NOAA cannot be reached"),
        ("stale", "ok", "This forecast is stale"),
    ],
)
def test_states_without_a_current_forecast(demo, open_page, state, source, words):
    status = httpx.get(f"{demo}/v1/status").json() | {"state": state, "workers_running": True}
    status["sources"][0] |= {"state": source, "last_error": "Cannot reach it."}
    if state == "empty":
        status |= {"hours": [], "present": None}
    page = open_page("about:blank")
    page.route("**/v1/status", lambda route: route.fulfill(json=status))
    page.goto(demo)
    expect(page.locator("#notice")).to_contain_text(words)


@pytest.mark.slow
def test_the_nowcast_the_radar_and_the_scorecard(demo, open_page):
    page = open_page(f"{demo}/#place=EM12&layer=radar")
    expect(page.locator("#panel")).to_contain_text(re.compile("Observed: RTMA.*stations.*radar"))
    expect(page.locator("#panel")).to_contain_text("Nearest station DEMO")
    expect(page.locator("#legend")).to_contain_text("Radar rain")
    page.get_by_role("button", name="How often is the forecast right?").click()
    expect(page.locator("#panel")).to_contain_text(re.compile("made-up.*persistence"))


@SIZES
def test_the_path_view(demo, open_page, size):
    page = open_page(f"{demo}/#view=path&map=39,-106,8", *size)
    panel = page.locator("#panel")
    expect(panel).to_contain_text("place A")
    page.locator("#map").click(position={"x": 90, "y": 110})
    expect(panel).to_contain_text("place B")
    search(page, "39.2,-105.4")
    expect(panel).to_contain_text(
        re.compile("to succeed.*Margin by hour.*Beyond line of sight.*Free space")
    )
    expect(page.locator("#map path[stroke='#ff9044']").first).to_be_attached()
    expect(
        panel.get_by_role("img", name="The margin by hour")
    ).to_be_attached()  # it moves the rest
    page.locator("#terrain-chart").hover()
    expect(page.locator("#map .crosshair")).to_be_attached()

    before = panel.locator("h2").text_content()
    marker = page.get_by_title("Drag to move B").bounding_box()
    page.mouse.move(marker["x"] + 14, marker["y"] + 14)
    page.mouse.down()
    page.mouse.move(marker["x"] - 30, marker["y"] + 30, steps=4)
    page.mouse.up()
    expect(panel.locator("h2")).not_to_have_text(before)
    page.get_by_label("Antenna at A").fill("9km")
    page.keyboard.press("Enter")
    page.fill("#field-height_b", "9km")
    page.press("#field-height_b", "Enter")
    expect(panel).to_contain_text("below the line")
    expect(page).to_have_url(re.compile("a=.*b=.*height_a=9km"))
    assert panel.evaluate("(panel) => panel.scrollWidth <= panel.clientWidth")


def test_the_coverage_view(demo, open_page):
    page = open_page(f"{demo}/#view=coverage&site=39.2,-105.4&radius=10")
    expect(page.locator("#panel")).to_contain_text(re.compile("km² in view.*Horizon"))
    expect(page.locator(".leaflet-picture-pane img")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="KMZ").click()
    assert download.value.suggested_filename == "coverage.kmz"


@pytest.mark.slow
def test_no_request_breaks_the_server(demo, tmp_path):
    depth = "-n 50" if "FUZZ_SECONDS" in os.environ else "-n 5 --phases examples,fuzzing --seed 1"
    options = f"--checks not_a_server_error --no-color --request-timeout 60 {depth}"
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{demo}/openapi.json"]
    done = subprocess.run(
        [*command, *options.split()], capture_output=True, text=True, cwd=tmp_path
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"\d+ generated, \d+ passed", done.stdout)


@pytest.mark.slow
def test_the_wave_model_and_rain_scatter_fill_in(demo, open_page):
    page = open_page(f"{demo}/#view=path&a=34,-121&b=33.5,-120.2&scatter=1")
    page.click("#show-wave")
    expect(page.locator("#wave-best")).to_contain_text("best at")
    assert page.locator("#wave-field").evaluate("img => img.naturalWidth") > 0
    expect(page.locator("#panel")).to_contain_text("Storms are taken to reach 8 km")


@pytest.mark.slow
def test_heard_paths_show_in_the_panel_and_lead_to_a_monitor(demo, open_page):
    page = open_page(f"{demo}/#place=EL29hs&map=30,-95,6")
    expect(page.locator("#panel")).to_contain_text("Long paths confirmed by made-up signals")
    expect(page.locator("#legend")).to_contain_text("Made-up paths heard now")
    page.locator(".heard-path").last.dispatch_event("mouseover")
    expect(page.locator(".leaflet-tooltip")).to_contain_text("heard by QDEMO")
    page.click(".monitor-pin")
    expect(page.locator("#panel .level").first).to_be_visible()
    assert page.get_attribute("#panel .line.second", "points")
    expect(page.locator("#legend")).to_contain_text("1296 MHz duct chance")  # the beacon's band
    assert_accessible(page)
