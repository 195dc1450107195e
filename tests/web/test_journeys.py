"""What an operator does with the page, from a first visit to a shared link."""

import re
from datetime import datetime

import httpx
import pytest
from playwright.sync_api import expect

from microwaveprop.alerts.links import reach_link
from microwaveprop.alerts.measures import link_of
from microwaveprop.answers.paths.request import ReachRequest
from tests.web.conftest import assert_accessible

HOME = "EL49"
STATION = f"qth={HOME}&mast=20&rigs=144M_5W_6dBi_ssb&band=144M"
LOOKS = [
    pytest.param((1280, 800), "dark", id="desktop-dark"),
    pytest.param((1280, 800), "light", id="desktop-light", marks=pytest.mark.slow),
    pytest.param((375, 720), "dark", id="phone-dark", marks=pytest.mark.slow),
    pytest.param((375, 720), "light", id="phone-light", marks=pytest.mark.slow),
]

OVERLAPPING_LABELS = """() => [...document.querySelectorAll("svg.chart")].flatMap((chart) => {
    const labels = [...chart.querySelectorAll("text:not(.strong)")].map((each) => [each.textContent, each.getBBox()]);
    const overlap = (a, b) => Math.abs(a.y - b.y) < 8 && a.x < b.x + b.width && b.x < a.x + a.width;
    return labels.filter(([, a], n) => labels.slice(0, n).some(([, b]) => overlap(a, b))).map(([words]) => words);
})"""


def set_station(page, place, power):
    dialog = page.get_by_role("dialog", name="My station")
    dialog.get_by_label("Place").fill(place)
    dialog.get_by_label("Antenna height").fill("20")
    dialog.get_by_label("Band", exact=True).select_option("144M")
    dialog.get_by_label("Power").fill(power)
    dialog.get_by_label("Antenna", exact=True).fill("6dBi")
    dialog.get_by_label("Mode").select_option("ssb")
    dialog.get_by_role("button", name="Save").click()


def assert_finished(page):
    expect(page.locator("#panel")).to_have_attribute("aria-busy", "false")
    assert page.locator("#panel").evaluate("(panel) => panel.scrollWidth <= panel.clientWidth")
    assert page.evaluate(OVERLAPPING_LABELS) == []
    assert_accessible(page)


@pytest.mark.parametrize(("size", "theme"), LOOKS)
def test_from_a_first_visit_to_a_shared_path(demo, open_page, size, theme):
    page = open_page(demo, *size, color_scheme=theme)
    panel = page.locator("#panel")
    page.get_by_role("button", name="Set my station").click()
    assert_accessible(page)
    set_station(page, HOME, "5W")
    expect(panel.locator("h2")).to_contain_text("my station")

    page.goto("about:blank")
    page.goto(demo)
    expect(panel.locator("h2")).to_have_text(re.compile(f"{HOME}.*my station"))
    expect(page.locator("#week .band")).to_have_text(["144 MHz"])
    expect(page.locator("#next-opening")).to_contain_text("144 MHz")
    assert_finished(page)

    page.click("#view-reach")
    expect(panel).to_contain_text("Both ends have 5 W and 6 dBi")
    expect(page.locator(".reach-picture")).to_be_visible()
    assert_finished(page)

    pin = page.get_by_title("Drag to move ▲").bounding_box()
    with page.expect_response(re.compile(r"/v1/path\?.*timeline=false")) as asked:
        page.mouse.click(pin["x"] + 50, pin["y"] + 30)
    path = asked.value.json()
    assert (path["a"]["name"], path["a"]["height_m"], path["b"]["height_m"]) == (HOME, 20, 20)
    assert (path["radio"]["gain_a_dbi"], path["radio"]["gain_b_dbi"]) == (6, 6)
    assert "mode=ssb" in asked.value.url
    expect(panel.locator("h2")).to_contain_text("MHz")
    expect(panel.locator(".bearings")).to_contain_text(f"{path['bearing_deg']:.1f}° true")
    expect(panel.get_by_role("img", name="The margin by hour")).to_be_attached()
    assert_finished(page)

    expect(page).to_have_url(re.compile("view=path"))
    shared = open_page(page.url, *size, color_scheme=theme)
    expect(shared.locator("#verdict")).to_have_text(page.locator("#verdict").text_content())


@pytest.mark.slow
def test_a_link_shows_its_senders_station_and_leaves_mine(demo, open_page):
    page = open_page(demo)
    expect(page.locator("#invite")).to_be_visible()
    page.click("#open-station")
    set_station(page, "EM12", "lots")
    expect(page.locator("#station-problem")).to_contain_text(re.compile("144 MHz: .*'lots'"))
    assert all("status of 4" in error for error in page.errors)
    page.errors.clear()
    set_station(page, "EM12", "50W")
    expect(page.locator("#panel h2")).to_contain_text("my station")

    page.goto("about:blank")
    page.goto(f"{demo}/#place={HOME}&qth={HOME}&rigs=432M___cw*1296M___cw&band=432M")
    expect(page.locator("#panel h2")).to_contain_text("shared station")
    expect(page.locator("#week .band")).to_have_text(["432 MHz", "1296 MHz"])
    page.locator("#week").press("ArrowDown")
    page.locator("#week").press("ArrowRight")
    expect(page).to_have_url(re.compile("band=1296M.*time="))

    page.goto("about:blank")
    page.goto(demo)
    expect(page.locator("#panel h2")).to_have_text(re.compile("EM12.*my station"))


@pytest.mark.slow
def test_the_forecast_shows_the_servers_openings_in_its_words(demo, open_page):
    asked = "place=27.5,-91.5&band=10G&units=miles&tz=America/Chicago"
    week = httpx.get(f"{demo}/v1/openings?{asked}", timeout=60).json()
    openings = week["bands"][0]["openings"]
    page = open_page(f"{demo}/#place=27.5,-91.5&rigs=10G___cw&units=mi&zone=local")
    expect(page.locator("#next-opening")).to_have_text(week["title"])
    expect(page.locator("#opening-summary")).to_have_text(week["summary"])
    expect(page.locator("#station-note")).to_have_text(week["station_note"])
    expect(page.locator(".bearings")).to_contain_text(f"{openings[0]['bearing_deg']:.0f}° true")
    expect(page.locator("#openings")).to_contain_text(", ".join(sorted(openings[0]["squares"])))
    expect(page.locator("#week .opening")).to_have_count(len(openings))
    expect(page.locator("#score-meaning")).not_to_be_in_viewport()
    with page.expect_response(re.compile(r"/v1/reach\?.*tz=America")) as reach:
        page.click("#open-reach")
    expect(page.locator("#reach-summary")).to_have_text(reach.value.json()["summary"])


@pytest.mark.slow
def test_unknown_openings_leave_the_duct_overhead(demo, open_page):
    week = httpx.get(f"{demo}/v1/openings?place={HOME}&band=10G", timeout=60).json()
    week |= {"known": False, "leading_band": None, "summary": "There is no terrain."}
    week["bands"][0] |= {"hours": [], "openings": []}
    page = open_page("about:blank")
    page.route("**/v1/openings?*", lambda route: route.fulfill(json=week))
    page.goto(f"{demo}/#place={HOME}")
    expect(page.locator("#opening-summary")).to_have_text("There is no terrain.")
    expect(page.locator("#duct-overhead")).to_contain_text("duct overhead")
    expect(page.locator("#week")).to_have_count(0)


@pytest.mark.slow
def test_the_bell_gives_the_visitors_own_calendar(demo, open_page):
    page = open_page(demo)
    page.get_by_role("button", name="Set my station").click()
    set_station(page, HOME, "5W")
    expect(page.locator("#panel h2")).to_contain_text("my station")
    page.click("#open-feeds")
    assert_accessible(page)
    calendar, *others = (link.get_attribute("href") for link in page.locator("#feeds a").all())
    station = f"place={HOME}&band=144M&rigs=144M_5W_6dBi_ssb&height=20"
    assert calendar == f"{demo.replace('http:', 'webcal:')}/v1/openings.ics?{station}"
    assert others == [f"{demo}/v1/openings.{kind}?{station}" for kind in ("atom", "txt", "svg")]
    assert "144 MHz" in httpx.get(others[1], timeout=60).text


@pytest.mark.slow
def test_the_links_in_alerts_open_what_was_watched(demo, open_page):
    hour = httpx.get(f"{demo}/v1/status").json()["hours"][-1]["valid_time"]
    time = datetime.fromisoformat(hour)
    watched = {"a": HOME, "b": "EL39", "band": "1296", "power": "10W", "power_b": "1W"}
    page = open_page(f"{demo}/{link_of(watched | {'mode': '50Hz', 'model': 'forecast'}, time)}")
    expect(page.locator("#panel h2")).to_contain_text("1296")
    margins = [
        float(page.get_by_role("row", name=name).locator("td").first.inner_text().replace("−", "-"))
        for name in ("Margin from A to B", "Margin from B to A")
    ]
    assert margins[0] - margins[1] == pytest.approx(10, abs=0.11)
    best_db = re.search(r"at best (\S+) dB", page.locator("#windows").inner_text())[1]
    expect(page.locator("#panel .chart .strong").first).to_have_text(f"★ {best_db}")
    expect(page.locator("#field-tx_mode")).to_have_value("50Hz")
    expect(page.locator("#field-model")).to_have_value("forecast")

    reach = ReachRequest(HOME, "432", height="25", power="7W", gain="9dBi", radius="100")
    page = open_page(f"{demo}/{reach_link(reach, time)}")
    expect(page.locator("#panel h2")).to_have_text("Reach on 432 MHz")
    expect(page.locator("#panel")).to_contain_text("7 W and 9 dBi. Your antenna is 25 m up")
    expect(page.locator("#panel .heading")).to_contain_text(f"{time:%H:%M} UTC")


@pytest.mark.slow
def test_with_miles_a_bare_height_is_in_feet(demo, open_page):
    page = open_page(f"{demo}/#view=reach&{STATION}&reach_radius=100&units=mi")
    expect(page.locator("#panel")).to_contain_text("Your antenna is 66 ft up")
    expect(page.get_by_label("My antenna, ft")).to_have_value("20m")
    page.get_by_label("My antenna, ft").fill("30")
    page.keyboard.press("Enter")
    expect(page.locator("#panel")).to_contain_text("Your antenna is 30 ft up")


@pytest.mark.slow
def test_a_reach_plays_through_the_hours(demo, open_page):
    page = open_page(f"{demo}/#view=reach&{STATION}&reach_radius=100")
    subtitle = page.locator("#panel .heading .note")
    expect(subtitle).to_contain_text("2024 12:00 UTC")
    page.get_by_role("button", name="Play").click()
    expect(subtitle).to_contain_text(re.compile("2024 1[3-9]:00 UTC"))
    page.get_by_role("button", name="Pause").click()
    expect(subtitle).to_contain_text(page.locator("#moment strong").text_content())
    expect(page.locator(".reach-picture")).to_have_count(1)
