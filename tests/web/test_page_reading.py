"""The page can be read at a glance: on a phone, in either theme, and in another site's frame."""

import io
import re
from pathlib import Path

import httpx
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.server import Reply
from tests.web.conftest import assert_accessible, search

pytestmark = pytest.mark.slow

SMALL_PHONE, PHONE, DESKTOP = (320, 568), (390, 664), (1280, 800)
LONG_PATH = "view=path&a=EL49&b=EL29"


@pytest.fixture
def open_club(open_page, stand_in):
    """Opens a page of another origin that holds this code."""

    def open_club(code):
        stand_in.serve("*", Reply(code.encode(), headers={"Content-Type": "text/html"}))
        return open_page(stand_in.url)

    return open_club


def settled(page):
    expect(page.locator("#panel")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#panel .awaited")).to_have_count(0)
    return page


def visit(page, address):
    """Goes to another view without loading the page again."""
    page.evaluate("(hash) => { location.hash = hash }", address)  # `popstate` fires at once
    return page


def colour_at(page, x, y):
    shot = page.screenshot(clip={"x": x, "y": y, "width": 1, "height": 1})
    return Image.open(io.BytesIO(shot)).convert("RGB").getpixel((0, 0))


def test_a_small_phone_shows_when_and_which_way_for_each_new_place(demo, open_page):
    page = open_page(f"{demo}/#place=EL49", *SMALL_PHONE)
    for place in ("EL49", "EL39"):
        search(page, place)
        expect(page.locator("#panel h2")).to_contain_text(place)
        expect(settled(page).locator("#next-opening")).to_be_in_viewport(ratio=1)
        expect(page.locator(".bearings")).to_be_in_viewport(ratio=1)
        page.locator("#score-meaning").scroll_into_view_if_needed()
    expect(settled(visit(page, LONG_PATH)).locator("#verdict")).to_be_in_viewport(ratio=1)
    expect(page.locator(".bearings .figure").first).to_be_in_viewport(ratio=1)


def test_nothing_is_wider_than_a_small_phone(demo, open_page):
    page = open_page(f"{demo}/#place=EL49", *SMALL_PHONE)
    for address in ("place=EL49", LONG_PATH, "view=reach&place=EL49", "view=scorecard"):
        settled(visit(page, address))
        for part in ("body", "header", "#panel"):
            assert page.locator(part).evaluate("(part) => part.scrollWidth") <= 320, address


def test_the_stale_notice_is_clear_of_the_map_and_stays_closed(demo, open_page):
    status = httpx.get(f"{demo}/v1/status").json() | {"state": "stale"}
    page = open_page("about:blank", *PHONE)
    page.route("**/v1/status", lambda route: route.fulfill(json=status))
    page.goto(demo)
    notice = page.locator("#notice")
    expect(notice).to_contain_text("This forecast is stale")
    box = notice.bounding_box()
    assert box["y"] + box["height"] <= page.locator("#map").bounding_box()["y"]
    assert_accessible(page)
    page.get_by_role("button", name="Hide this notice").click()
    page.locator("#slider").press("ArrowRight")  # which draws the status again
    expect(page.locator("#now")).to_be_enabled()
    expect(notice).to_be_hidden()
    expect(page.locator("#run")).to_contain_text("Stale")


def test_the_light_theme_tells_sea_from_land_under_ordinary_air(demo, open_page):
    layers = httpx.get(f"{demo}/v1/catalog").json()["layers"]
    no_chance = next(layer for layer in layers if layer["name"] == "duct_chance")["stops"][0][1]
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), no_chance).save(tile, "png")
    page = open_page("about:blank", color_scheme="light")
    page.route("**/tiles/duct_chance/**", lambda route: route.fulfill(body=tile.getvalue()))
    page.goto(f"{demo}/#map=24,-97.7,7&heard=")  # Mexico's coast runs down the middle
    expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
    (land_red, _, land_blue), (sea_red, _, sea_blue) = (colour_at(page, x, 400) for x in (40, 1100))
    assert land_red > land_blue
    assert sea_blue > sea_red + 25


def test_the_week_keeps_its_colours_whatever_the_layer(demo, open_page):
    strengths = httpx.get(f"{demo}/v1/catalog").json()["strengths"]
    page = settled(open_page(f"{demo}/#place=EL49", color_scheme="light"))
    for layer in ("Score", "Duct chance"):
        page.get_by_role("button", name=layer, exact=True).click()
        picture = Image.open(io.BytesIO(page.locator("#week").screenshot())).convert("RGB")
        shown = {f"#{bytes(colour).hex()}" for _, colour in picture.getcolors(2**24)}
        assert strengths["exceptional"] in shown


def test_a_long_path_is_a_cross_section_and_a_short_one_is_curved(demo, open_page):
    page = settled(open_page(f"{demo}/#{LONG_PATH}"))
    picture = page.locator("#terrain-chart")
    expect(picture).to_have_accessible_name(re.compile("cross-section"))
    expect(picture).to_contain_text(re.compile("(Elevated|Surface) duct"))
    expect(picture.locator(".antenna")).to_have_count(2)
    assert max(duct.bounding_box()["height"] for duct in picture.locator(".duct").all()) > 15
    picture.hover()
    expect(picture).to_contain_text(re.compile(r"ground \d+ m · duct \d+ m to \d+ m"))
    visit(page, "view=path&a=EL49&b=EL49mp")
    expect(picture).to_have_accessible_name(re.compile("terrain along the path"))


def test_the_scorecard_is_under_options_and_opens_with_a_sentence(demo, open_page):
    summary = httpx.get(f"{demo}/v1/verification").json()["summary"]
    page = open_page(demo)
    expect(page.locator("#views")).to_have_text("ForecastReachPathCoverage")
    page.get_by_role("button", name="Options").click()
    page.get_by_role("button", name="Scorecard").click()
    expect(page.locator("#panel .heading + *")).to_contain_text(summary)
    expect(page.locator("#options")).to_be_hidden()


def test_the_frame_that_share_offers_shows_the_map_alone(demo, open_page, open_club):
    page = open_page(f"{demo}/#place=EL49&band=1296M&qth=EL49")
    expect(page.locator("#legend")).to_be_visible()
    page.get_by_role("button", name="Share").click()
    code = page.locator("#frame-code").text_content()
    assert "EL49" not in code
    assert_accessible(page)

    frame = open_club(code).frame_locator("iframe")
    expect(frame.locator("#legend")).to_contain_text("1296 MHz")
    expect(frame.locator(".leaflet-tile-loaded").first).to_be_visible()
    frame.locator("#map").click()
    for part in ("#views", "#search", "#sheet", "#invite", ".pin"):
        expect(frame.locator(part)).to_be_hidden()
    frame.locator("#band").select_option("10G")
    full_page = frame.get_by_role("link", name="Full forecast")
    expect(full_page).to_have_attribute("href", re.compile(rf"{demo}/#map=[-\d.,]+$"))


def test_the_manuals_code_for_a_club_works(demo, open_club):
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
    code = "".join(re.findall(r"```html\n(.*?)```", manual, re.DOTALL))
    club = open_club(code.replace("http://127.0.0.1:8000", demo))
    expect(club.frame_locator("iframe").locator("#legend")).to_contain_text("1296 MHz")
    expect(club.locator("#opening")).to_contain_text("open")
    assert club.locator("img").evaluate("(picture) => picture.naturalWidth") > 0


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_every_screen_passes_axe(demo, open_page, size, theme):
    page = open_page(f"{demo}/?embed", *size, color_scheme=theme)
    expect(page.locator("#legend")).to_be_visible()
    assert_accessible(page)
    page.goto(demo)
    expect(page.locator("#invite")).to_be_visible()
    for name in ("Options", "Share", "My station"):
        page.locator("header").get_by_role("button", name=name).click()
        assert_accessible(page)
        page.keyboard.press("Escape")
    for address in (
        "place=EL49",
        "view=reach&place=EL49",
        LONG_PATH,
        "view=coverage&site=29.5,-91&radius=5",
        "view=scorecard",
    ):
        assert_accessible(settled(visit(page, address)))
