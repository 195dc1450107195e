"""The page around the panel: the map, the time bar, the themes and what is remembered."""

import re
from datetime import datetime

import httpx
import pytest
from playwright.sync_api import expect

from tests.web.conftest import assert_accessible

PHONES = pytest.mark.parametrize(
    "size",
    [
        pytest.param((375, 720), id="upright"),
        pytest.param((720, 375), id="sideways", marks=pytest.mark.slow),
    ],
)
CENTRE = "async () => (await import('./static/js/map.js')).map.getCenter()"


def ready(page):
    expect(page.locator("#view-forecast")).to_be_visible()
    return page


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    page.keyboard.press("Enter")


def choose(page, label, value):
    page.get_by_role("button", name="Options").click()
    page.locator("#options").get_by_label(label).select_option(value)
    page.keyboard.press("Escape")


@pytest.mark.parametrize("theme", [pytest.param("dark", marks=pytest.mark.slow), "light"])
def test_it_opens_on_duct_chance_in_the_systems_theme(demo, open_page, theme):
    page = ready(open_page(demo, color_scheme=theme))
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    expect(page.locator("#legend")).to_contain_text("10 GHz duct chance")
    expect(page.locator("#map")).to_contain_text("GeoNames")
    assert_accessible(page)
    page.get_by_role("button", name="Score", exact=True).click()
    expect(page.locator("#legend")).to_contain_text("Excellent")
    page.get_by_label("More layers").select_option("rain")
    expect(page.locator("#legend")).to_contain_text("no rain")
    page.get_by_role("button", name="Alerts and feeds").click()
    expect(page.locator("#feeds")).to_contain_text("Say where you are")
    assert_accessible(page)


@pytest.mark.slow
def test_choices_are_kept_and_a_link_neither_takes_nor_changes_them(demo, open_page):
    page = ready(open_page(demo, permissions=["clipboard-read", "clipboard-write"]))
    scale = page.locator(".leaflet-control-scale")
    page.get_by_role("button", name="Share").click()
    page.get_by_role("button", name="Copy the link").click()
    expect(page.locator("#toast")).to_contain_text("Link copied")
    in_kilometres = page.evaluate("navigator.clipboard.readText()")
    choose(page, "Distances", "mi")
    page.evaluate("localStorage.setItem('microwaveprop.zone', '{garbled')")
    for address, unit in ((in_kilometres, "km"), (demo, "mi")):
        page.goto("about:blank")
        page.goto(address)
        expect(scale).to_contain_text(unit)
    expect(page).to_have_url(re.compile("units=mi"))
    expect(page.locator("#moment strong")).to_contain_text("UTC")


@pytest.mark.slow
def test_back_steps_through_places_and_a_search_clears_the_last_error(demo, open_page):
    page = ready(open_page(demo))
    search(page, "95,0")
    expect(page.locator("#toast")).to_be_visible()
    page.errors[:] = [error for error in page.errors if "status of 4" not in error]
    for square in ("EM12", "EL29"):
        search(page, square)
        assert page.locator("#toast").is_hidden()
        expect(page.locator("#panel h2")).to_contain_text(square)
    page.locator("#slider").press("ArrowRight")
    page.go_back()
    expect(page.locator("#panel h2")).to_contain_text("EM12")
    page.go_back()
    expect(page.locator("#panel")).to_be_hidden()
    page.go_forward()
    expect(page.locator("#panel h2")).to_contain_text("EM12")


def test_the_time_bar_is_a_week_in_proportion(demo, open_page):
    times = [hour["valid_time"] for hour in httpx.get(f"{demo}/v1/status").json()["hours"]]
    page = ready(open_page(f"{demo}/#map=29,-95,5"))
    slider = page.locator("#slider")
    slider.press("End")
    expect(page.locator("#lead")).to_contain_text("outlook")
    end = int(slider.input_value())
    slider.press("ArrowLeft")
    expect(page).to_have_url(re.compile(times[-2]))
    gap = datetime.fromisoformat(times[-1]) - datetime.fromisoformat(times[-2])
    assert end >= 168
    assert end - int(slider.input_value()) == gap.total_seconds() / 3600 == 6
    # A night in Houston in early July lasts ten hours.
    night = page.locator("#ticks .night").nth(-2).bounding_box()
    hours = end * night["width"] / page.locator("#ticks").bounding_box()["width"]
    assert hours == pytest.approx(10, abs=0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("zone", "bounds", "lat", "lon"),
    [
        ("Europe/Berlin", [-180, -85, 180, 85], 51, 10),
        ("Asia/Tokyo", [-180, -85, 180, 85], 36, 140),
        ("Asia/Tokyo", [-125, 25, -66, 50], 38, -96),
    ],
)
def test_it_opens_on_the_visitors_region_if_that_is_stored(demo, browser, zone, bounds, lat, lon):
    with browser.new_context(timezone_id=zone) as context:
        page = context.new_page()
        page.route("**/tiles/score.json", lambda route: route.fulfill(json={"bounds": bounds}))
        page.goto(demo)
        assert ready(page).evaluate(CENTRE) == pytest.approx({"lat": lat, "lng": lon}, abs=3)


@PHONES
def test_a_phone_keeps_its_map_beside_the_panel(demo, open_page, size):
    page = ready(open_page(f"{demo}/#place=EL29", *size))
    expect(page.locator(".pin")).to_be_visible()
    box = {
        name: page.locator(name).bounding_box() for name in ("#map", "#legend", "#query", ".pin")
    }
    assert box["#map"]["height"] >= 260
    assert box["#query"]["width"] >= 140
    assert box[".pin"]["y"] + box[".pin"]["height"] < box["#legend"]["y"]
    assert page.evaluate("document.documentElement.scrollWidth") == size[0]


@pytest.mark.slow
def test_the_sheet_has_three_heights(demo, open_page):
    page = ready(open_page(f"{demo}/#place=EL29", 375, 720))
    sheet, handle = page.locator("#sheet"), page.locator("#handle")
    half = sheet.bounding_box()["height"]
    handle.click()
    assert sheet.bounding_box()["height"] > 2 * half
    handle.press("Enter")
    assert sheet.bounding_box()["height"] < half / 2
    handle.hover()
    page.mouse.down()
    page.mouse.move(187, 500, steps=3)
    page.mouse.up()
    expect(sheet).to_have_attribute("data-height", "half")


def test_towns_are_credited_and_largest_first(demo):
    reply = httpx.get(f"{demo}/v1/towns").json()
    assert "GeoNames" in reply["credit"]
    populations = [town[3] for town in reply["towns"]]
    assert populations == sorted(populations, reverse=True)
    assert ["Dallas", 32.78, -96.81] in [town[:3] for town in reply["towns"]]
