import os
import shutil

import httpx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.service import eventually, started, steady_clock

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
BROWSERS = ("chromium-headless-shell", "chromium", "google-chrome")  # the lightest first
# A reach of 1,000 km takes seconds.
SMALL_REACH = """
    const plainFetch = fetch;
    fetch = (url, options) =>
        plainFetch(/reach\\?(?!.*radius=)/.test(url) ? `${url}&radius=150` : url, options);
"""


def assert_accessible(page):
    """Fails on any violation that axe-core finds in the page as it stands."""
    violations = Axe().run(page).response["violations"]
    found = [(each["id"], node["html"][:150]) for each in violations for node in each["nodes"]]
    assert found == []


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    page.keyboard.press("Enter")


def unused_in(reply):
    unused = reply.headers.get("x-unused-parameters")
    return [f"{reply.url} did not use {unused}"] if unused else []


@pytest.fixture(scope="session")
def demo(_sealed, tmp_path_factory):
    """The address of `up --demo`, once it has filled."""
    with started(
        "up",
        "--demo",
        "--port",
        "0",
        home=tmp_path_factory.mktemp("up"),
        clock=steady_clock(),
        hours="0-3",
        region="22,-104,36,-84",  # a week of Texas and the Gulf
        poll_seconds=3,
        requests_per_minute=100_000,  # or the fuzzer would spend the browser's share
    ) as up:

        def settled():
            status = httpx.get(f"{up.url}/v1/status").json()
            ready = all(source["state"] in ("ok", "off") for source in status["sources"])
            return ready and status["present"]["observations"]

        eventually(settled, seconds=300)
        yield up.url


def launch_options():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    return {"executable_path": path, "args": [*QUIET, LOOPBACK_ONLY]}


@pytest.fixture(scope="module")
def browser():
    options = launch_options()
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(**options)


@pytest.fixture
def open_page(browser):
    """Opens a page, and fails the test if its console shows an error that it did not claim."""
    pages = []

    def open_page(url, width=1280, height=800, **options):
        options.setdefault("service_workers", "block")  # `page.route` cannot see past one
        page = browser.new_page(
            viewport={"width": width, "height": height}, timezone_id="America/Chicago", **options
        )
        page.add_init_script(SMALL_REACH)
        page.errors = []
        page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        page.on("response", lambda reply: page.errors.extend(unused_in(reply)))
        pages.append(page)
        page.goto(url)
        return page

    yield open_page
    errors = [error for page in pages for error in page.errors]
    for page in pages:
        page.close()
    assert errors == []
