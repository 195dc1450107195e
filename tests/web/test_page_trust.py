"""The page shows what was asked for, and says so when it cannot."""

import re
from datetime import datetime, timedelta

import httpx
import pytest
from playwright.sync_api import expect

from tests.support.service import started
from tests.web.conftest import assert_accessible, search

pytestmark = pytest.mark.slow

PATH = "view=path&a=EL49&b=EL49xx"
SITE = "view=coverage&site=29.5,-91&radius=5"


def type_into(page, field, text):
    page.fill(f"#field-{field}", text)
    page.press(f"#field-{field}", "Enter")


def asked_for(page, route):
    """Waits for the next request to the route, which is then its `value`."""
    return page.expect_request(re.compile(rf"/v1/{route}\?"))


def alter(page, route, change):
    """Passes each reply of the route through `change`."""
    page.route(
        re.compile(rf"/v1/{route}(\?|$)"),
        lambda asked: asked.fulfill(json=change(httpx.get(asked.request.url, timeout=60).json())),
    )


def claim_errors(page, words):
    assert [error for error in page.errors if not re.search(words, error)] == []
    page.errors.clear()


def test_typing_survives_the_answer_to_the_last_field(demo, open_page):
    page = open_page(f"{demo}/#{PATH}&units=mi")
    expect(page.locator("#verdict")).to_be_visible()
    expect(page.locator("#field-height_a")).to_have_attribute("placeholder", "33 ft")
    page.fill("#field-height_a", "50")
    page.keyboard.press("Tab")
    page.keyboard.type("1")
    expect(page).to_have_url(re.compile("height_a=50ft"))
    expect(page.locator("#panel")).to_have_attribute("aria-busy", "false")
    page.keyboard.type("20")
    page.keyboard.press("Enter")
    expect(page.locator("#field-height_b")).to_have_value("120ft")


def test_a_power_holds_only_for_its_band(demo, open_page):
    page = open_page(f"{demo}/#{PATH}&band=1296M&power=150W&rigs=10G_2W__cw")
    expect(page.locator("#field-power")).to_have_value("150W")
    page.select_option("#band", "10G")
    expect(page.get_by_role("row", name="Transmitter")).to_contain_text("+33.0")


def test_what_is_typed_in_a_view_stays_there(demo, open_page):
    page = open_page(f"{demo}/#{PATH}&k=0.7&qth=EL49&radius=5&reach_radius=100")
    with asked_for(page, "coverage") as coverage:
        page.click("#view-coverage")
    assert "k=" not in coverage.value.url
    type_into(page, "height", "77")
    with asked_for(page, "reach") as reach:
        page.click("#view-reach")
    assert "height=" not in reach.value.url
    page.go_back()
    expect(page.locator("#field-height")).to_have_value("77")
    page.click("#view-path")
    expect(page.locator("#field-k")).to_have_value("0.7")


def test_a_search_after_a_shared_link_uses_my_own_rig(demo, open_page):
    page = open_page(demo)
    mine = '{"qth":"EL49","mast":"20","rigs":"144M_5W_6dBi_ssb"}'
    page.evaluate("(mine) => localStorage.setItem('microwaveprop.station', mine)", mine)
    page.goto("about:blank")
    page.goto(f"{demo}/#place=EM12&qth=EM12&mast=60&rigs=10G_9W__cw")
    expect(page.locator("#panel h2")).to_contain_text("shared station")
    with page.expect_request(re.compile(r"/v1/openings\?place=EL49")) as week:
        search(page, "EL49")
    assert week.value.url.endswith("band=144M&rigs=144M_5W_6dBi_ssb&height=20")
    expect(page.locator("#panel h2")).to_contain_text("my station")


def test_a_slow_look_up_yields_to_a_later_choice(demo, open_page):
    page = open_page(f"{demo}/#map=31.5,-97,7")
    expect(page.locator("#view-forecast")).to_be_visible()
    held = []
    page.route("**/v1/place?*", lambda route: held.append(route))
    with asked_for(page, "place"):
        search(page, "EL49")
    with page.expect_event("requestfailed", lambda request: "/v1/place" in request.url):
        page.locator("#map").press("Enter")
    held[0].fulfill(json=httpx.get(f"{demo}/v1/place?q=EL49").json())
    expect(page.locator("#panel h2")).to_have_text(re.compile("EM11"))


def test_coverage_drops_its_map_after_an_error(demo, open_page):
    page = open_page(f"{demo}/#{SITE}")
    expect(page.locator(".leaflet-picture-pane img")).to_be_visible()
    type_into(page, "radius", "9000")
    expect(page.locator("#panel .callout.warn")).to_be_visible()
    expect(page.locator(".leaflet-picture-pane img")).to_have_count(0)
    claim_errors(page, "status of 400")


def test_a_busy_server_is_asked_again(demo, open_page):
    page = open_page("about:blank")
    busy = {"status": 429, "headers": {"Retry-After": "1"}, "json": {"detail": "Busy."}}
    page.route("**/v1/coverage?*", lambda route: route.fulfill(**busy), times=1)
    page.goto(f"{demo}/#{SITE}")
    expect(page.locator("#panel")).to_contain_text("km² in view")
    claim_errors(page, "status of 429")


def test_the_panel_and_the_map_recover_from_an_outage(demo, open_page):
    page = open_page(f"{demo}/#place=EL49&rigs=10G___cw")
    expect(page.locator("#week")).to_be_visible()
    missing = page.locator(".leaflet-layer[style*='opacity: 1'] .leaflet-tile.missing")
    for act in (
        lambda: page.locator("#slider").press("End"),
        lambda: page.click(".leaflet-control-zoom-in"),
    ):
        page.route("**/v1/**", lambda route: route.abort())
        act()
        expect(missing.first).to_be_visible()
        expect(page.locator("#notice")).to_contain_text("Connection lost", timeout=5000)
        page.unroute("**/v1/**")
        expect(missing).to_have_count(0)
        expect(page.locator("#notice")).to_be_hidden()
        expect(page.locator("#week")).to_be_visible()
    claim_errors(page, "ERR_FAILED")


def test_a_page_opened_during_an_outage_starts_when_it_ends(demo, open_page):
    page = open_page("about:blank")
    page.route("**/v1/**", lambda route: route.abort())
    page.goto(demo)
    expect(page.locator("#notice")).to_contain_text("Cannot load the forecast")
    page.unroute("**/v1/**")
    expect(page.locator("#legend")).to_be_visible()
    claim_errors(page, "ERR_FAILED")


def test_a_pin_stays_when_the_map_is_dragged_across_180_degrees(demo, open_page):
    page = open_page(f"{demo}/#view=path&a=-17,179&map=-17,179,6")
    pin = page.get_by_title("Drag to move A")
    expect(pin).to_be_in_viewport()
    page.mouse.move(600, 250)
    page.mouse.down()
    page.mouse.move(400, 250, steps=4)
    page.wait_for_timeout(100)  # so that the map does not glide on
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"map=[-.\d]+,-17\d"))
    expect(pin).to_be_in_viewport()


@pytest.mark.parametrize("size", [(1280, 800), (375, 720)], ids=["desktop", "phone"])
def test_the_age_is_that_of_the_run_that_serves_the_place(demo, open_page, size):
    now = datetime.fromisoformat(httpx.get(f"{demo}/v1/status").json()["time"])
    old = {"model": "GFS", "cycle": (now - timedelta(hours=30)).isoformat(), "stale": True}
    page = open_page("about:blank", *size)
    alter(page, "conditions", lambda reply: reply | old)
    page.goto(f"{demo}/#place=EL49&rigs=10G___cw")
    run = page.locator("#run")
    expect(run).to_contain_text(re.compile("Stale.*30 h old", re.S), use_inner_text=True)
    expect(run.get_by_text("30 h old")).to_be_in_viewport(ratio=1)
    page.click("#close")
    expect(run).not_to_contain_text(re.compile("Stale|30 h old"))


@pytest.mark.parametrize(
    ("view", "link"),
    [(PATH, "Chart"), (SITE, "Map"), ("view=reach&place=EL49&reach_radius=100", "Map")],
    ids=["path", "coverage", "reach"],
)
def test_a_download_has_the_screens_hour_units_and_clock(demo, open_page, view, link):
    time = httpx.get(f"{demo}/v1/status").json()["hours"][-1]["valid_time"]
    page = open_page(f"{demo}/#{view}&units=mi&zone=local&time={time}")
    with page.expect_download() as download, asked_for(page, r"\w+\.png") as asked:
        page.get_by_role("link", name=link, exact=True).click()
    query = httpx.URL(asked.value.url).params
    assert (query["time"], query["units"], query["tz"]) == (time, "miles", "America/Chicago")
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_a_failed_download_leaves_the_page(demo, open_page):
    page = open_page(f"{demo}/#{SITE}")
    refusal = {"status": 424, "json": {"detail": "The terrain cannot be had."}}
    page.route("**/v1/coverage.kmz?*", lambda route: route.fulfill(**refusal))
    page.get_by_role("link", name="KMZ").click()
    expect(page.locator("#toast")).to_have_text("The download failed. The terrain cannot be had.")
    expect(page.locator("#panel")).to_contain_text("km² in view")
    claim_errors(page, "status of 424")


def test_an_open_panel_follows_new_reports(demo, open_page):
    page = open_page("about:blank")
    page.clock.install()
    news = {"confirmed": False, "openings": []}
    alter(page, "signals/heard", lambda reply: reply | news)
    page.goto(f"{demo}/#place=EL49&rigs=10G___cw")
    expect(page.locator("#duct-overhead")).to_be_attached()
    expect(page.locator(".heard-band")).to_have_count(0)
    news |= {"confirmed": True, "openings": [{"band": "10G", "pairs": 3, "furthest_km": 640}]}
    page.clock.fast_forward("02:01")
    expect(page.locator(".heard-band")).to_have_text("10 GHz: 3 separate pairs, up to 640 km")


def test_a_monitors_page_follows_its_uploads(demo, open_page):
    page = open_page("about:blank")
    page.clock.install()
    news = {}
    alter(page, "signals/monitors", lambda listed: [listed[0] | news])
    alter(page, "signals/monitors/1", lambda reply: reply | news)
    page.goto(f"{demo}/#view=monitor&monitor=1")
    expect(page.locator("#panel")).to_contain_text("The last minute uploaded")
    news["last_upload"] = "2031-02-03T04:05:00Z"
    page.clock.fast_forward("01:01")
    expect(page.locator("#panel")).to_contain_text("uploaded is 3 Feb 2031 04:05 UTC")


def test_two_monitors_at_one_receiver_share_a_marker_and_a_list(demo, open_page):
    page = open_page("about:blank")
    alter(page, "signals/monitors", lambda listed: [listed[0], listed[0] | {"id": 99}])
    page.goto(f"{demo}/#map=30,-95,6")
    page.get_by_title("2 beacon monitors at").click()
    expect(page.locator("#monitors tbody tr")).to_have_count(2)
    assert_accessible(page)
    page.click("#monitor-1")
    expect(page.locator("#panel .level").first).to_be_visible()
    page.click("#open-options")
    page.get_by_role("button", name="Beacon monitors").click()
    expect(page.locator("#monitors")).to_be_visible()


def test_the_map_alone_warns_of_a_model_that_is_behind(demo, open_page):
    behind = {"model": "GFS", "cycle_age_h": 36, "stale": True, "overdue": True}
    page = open_page("about:blank", 375, 720)
    alter(page, "status", lambda reply: reply | {"runs": [behind]})
    page.goto(demo)
    expect(page.locator("#run").get_by_text("GFS 36 h old")).to_be_in_viewport(ratio=1)


def test_heard_paths_follow_the_view_and_say_what_is_missing(demo, open_page):
    page = open_page("about:blank")
    alter(page, "signals/heard", lambda reply: reply | {"left_out": 41, "feed": "dead"})
    page.goto(f"{demo}/#map=30,-95,6&band=1296M")
    expect(page.locator("#legend")).to_contain_text(re.compile("41 .* left out.*feed .* is down"))
    paths = httpx.get(f"{demo}/v1/signals/heard?bbox=-110,22,-80,38").json()["paths"]
    chosen = [path for path in paths if path["band"] == "1296M"]
    assert 0 < len(chosen) < len(paths)
    expect(page.locator(".heard-path:not([stroke-dasharray])")).to_have_count(len(chosen))
    page.goto(f"{demo}/#map=-40,20,6")
    expect(page.locator(".heard-path")).to_have_count(0)


def test_a_town_is_found_by_its_name(demo, open_page):
    page = open_page(f"{demo}/#view=path")
    expect(page.locator("#panel")).to_contain_text("place A")
    search(page, "Hamburg")
    expect(page.locator("#toast")).to_contain_text("Hamburg, Germany")
    expect(page.locator("#field-a")).to_have_value(re.compile(r"53\.\d+,(9|10)\.\d+"))


def test_antennas_are_offered_and_an_impossible_gain_is_questioned(demo, open_page):
    page = open_page(demo)
    page.get_by_role("button", name="Set my station").click()
    dialog = page.get_by_role("dialog", name="My station")
    antenna = dialog.get_by_label("Antenna", exact=True)
    offered = "box => [...box.list.options].map((option) => option.value)"
    assert "60cm dish" in antenna.evaluate(offered)
    dialog.get_by_label("Band", exact=True).select_option("144M")
    assert "10 el yagi" in antenna.evaluate(offered)
    dialog.get_by_label("Place").fill("EL49")
    antenna.fill("60")
    dialog.get_by_role("button", name="Save").click()
    expect(dialog.get_by_role("alert")).to_contain_text("Is a gain of 60 dBi right?")
    antenna.fill("9 el yagi")
    dialog.get_by_role("button", name="Save anyway").click()
    expect(page.locator("#openings")).to_contain_text("Yagi of 9 elements")


def test_an_empty_installation_does_not_call_a_town_outside_the_grid(open_page, tmp_path):
    with started("serve", "--port", "0", home=tmp_path) as empty:
        page = open_page(empty.url)
        expect(page.locator("#notice")).to_contain_text("No data yet")
        expect(page.locator("#view-forecast")).to_be_visible()
        search(page, "Hamburg")
        expect(page.locator("#panel .callout.warn")).to_contain_text(
            re.compile("no forecast", re.I)
        )
        expect(page.locator("#panel")).not_to_contain_text("outside")
        page.goto("about:blank")
    claim_errors(page, "status of 404")
