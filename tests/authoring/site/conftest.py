"""A built site, served under a sub-path and read in Chromium.

The course here has two sittings. To test a whole site instead, as `.ci/site` does, build it with
`--pdf` and `--repository`, and name its folder in the variable EVT_SITE.
"""

import os
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from browser import CHROMIUM, OFFLINE, PATIENCE
from playwright.sync_api import expect, sync_playwright
from small_site import PHONE, build

from evt_course.authoring.site.address import read_address


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    pytest.importorskip("myst_nb", reason="the site extra is not installed")
    if not CHROMIUM:
        pytest.skip("no Chromium or Chrome is on the PATH")
    if whole := os.environ.get("EVT_SITE"):
        return Path(whole).resolve()
    address = read_address("https://github.com/OWNER/NAME", None)
    return build(tmp_path_factory.mktemp("small"), address, True)


@pytest.fixture(scope="module")
def home(site):
    """The site's address. Nothing is served outside its sub-path."""

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            inside = path.startswith("/course/")
            return super().translate_path(path.removeprefix("/course") if inside else "/none")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser(site):
    with sync_playwright() as playwright:
        expect.set_options(timeout=PATIENCE * 1000)
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@pytest.fixture
def page(browser, home):
    """A phone. A script error, a failed request or an outside request fails the test."""
    page, faults = browser.new_page(viewport=PHONE, reduced_motion="reduce"), []
    page.set_default_timeout(PATIENCE * 1000)
    page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
    page.on("console", lambda note: note.type != "error" or faults.append(note.text))
    page.on("response", lambda reply: reply.status < 400 or faults.append(reply.url))
    page.on("request", lambda one: one.url.startswith((home, "data:")) or faults.append(one.url))
    yield page
    page.close()
    assert faults == []
