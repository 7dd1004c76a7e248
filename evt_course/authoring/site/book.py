"""Print the built sittings as one PDF, with Chromium."""

import posixpath
import shutil
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from playwright.sync_api import Error, sync_playwright
from pypdf import PdfReader

from evt_course.authoring.site import outline
from evt_course.authoring.site.address import Address
from evt_course.authoring.site.links import page_of
from evt_course.authoring.site.media import reword
from evt_course.authoring.site.pages import render
from evt_course.course_map import CourseMap
from evt_course.material import CourseError

BOOK = "evt-course.pdf"
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
SCREEN_ONLY = ".course-bar, .headerlink, details.hide, figure.slider, style"
TYPESET = """async () => {
    const marks = [{left: "\\\\(", right: "\\\\)"}, {left: "\\\\[", right: "\\\\]", display: true}];
    for (const maths of document.querySelectorAll(".math"))
        renderMathInElement(maths, {delimiters: marks, output: "html"});
    await Promise.all([...document.fonts].map(font => font.load()));
}"""
NUMBER_PAGES = """pages => {
    for (const link of document.querySelectorAll("nav a"))
        link.querySelector(".folio").textContent = pages[link.hash.slice(1)];
}"""


def _place(page: str, anchor: str = "") -> str:
    """Return the id in the book of a place on a page."""
    return f"{posixpath.basename(page).removesuffix('.html')}.{anchor}".rstrip(".")


def _chapter(site: Path, page: str, pages: list[str], address: Address | None) -> dict[str, Any]:
    """Return the text of a page, with its links led within the book, or else to the site."""
    article: Any = BeautifulSoup((site / page).read_bytes(), "html.parser").article
    folder = posixpath.dirname(page)
    for element in article.select(SCREEN_ONLY):
        element.decompose()
    reword(article, "print")
    for element in article.select("details"):
        element["open"] = ""
    for heading in article.select("h2"):  # its section may start on the page before
        heading["id"] = heading.parent.attrs.pop("id")
    for element in article.select("[id]"):
        element["id"] = _place(page, element["id"])
    for image in article.select("img"):
        image["src"] = posixpath.normpath(posixpath.join(folder, image["src"]))
    for link in article.select("a[href]"):
        if (parts := urlsplit(link["href"])).scheme:
            continue
        target = posixpath.normpath(posixpath.join(folder, parts.path)) if parts.path else page
        if target in pages:
            link["href"] = "#" + _place(target, unquote(parts.fragment))
        elif address:
            link["href"] = f"{address.site}{target}#{parts.fragment}".rstrip("#")
        else:
            link.unwrap()
    return {
        "id": _place(page),
        "title": article.h1.get_text(),
        "sections": [(h["id"], h.decode_contents()) for h in article.select("h2")],
        "html": article.decode_contents(),
    }


def _print(file: Path) -> bytes:
    """Print twice: the first tells on which page each entry of the contents falls."""
    with sync_playwright() as playwright:
        found = next(filter(None, map(shutil.which, BROWSERS)), None)
        try:
            browser = playwright.chromium.launch(executable_path=found, args=OFFLINE)
        except Error as error:
            advice = "Put Chromium or Chrome on the PATH, or run `playwright install chromium`."
            raise CourseError(f"--pdf could not start a browser. {advice}") from error
        page = browser.new_page()
        page.goto(file.as_uri(), timeout=0)
        page.evaluate(TYPESET)
        draft = PdfReader(BytesIO(page.pdf(prefer_css_page_size=True)))
        numbers = {one.indirect_reference: n for n, one in enumerate(draft.pages, 1)}
        places = draft.named_destinations.items()
        page.evaluate(NUMBER_PAGES, {k.lstrip("/"): numbers[v.raw_get("/Page")] for k, v in places})
        return page.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)


def print_book(site: Path, course: CourseMap, address: Address | None) -> None:
    """Write the sittings, the formula sheet and the glossary of a built site to `BOOK`, in it."""
    names = {
        part: [page_of(sitting.path) for chapter in chapters for sitting in chapter.sittings]
        for part, chapters in course.parts.items()
    } | {"Reference": [page_of(name) for name in outline.BACK_OF_THE_BOOK]}
    pages = [page for some in names.values() for page in some]
    parts = {
        part: [_chapter(site, p, pages, address) for p in some] for part, some in names.items()
    }
    file = site / "book.html"
    file.write_text(render("book.html", parts=parts, address=address), encoding="utf-8")
    (site / BOOK).write_bytes(_print(file))
    file.unlink()
