"""The PDF of a built site."""

import re
from pathlib import Path
from unicodedata import normalize

import pytest
from small_site import LESSON, TITLE

pypdf = pytest.importorskip("pypdf", reason="the site extra is not installed")
pytestmark = pytest.mark.slow


def squeezed(text):
    return re.sub(r"\W", "", normalize("NFKC", text))


@pytest.fixture(scope="module")
def book(site):
    return pypdf.PdfReader(site / "evt-course.pdf")


@pytest.fixture(scope="module")
def texts(book):
    return [page.extract_text() for page in book.pages]


def test_each_entry_of_the_contents_gives_the_page_on_which_its_heading_is(book, texts):
    first = book.get_destination_page_number(book.named_destinations["/00_start_here"])
    lines = "\n".join(text.rpartition("\n")[0] for text in texts[1:first]).splitlines()
    entries = [found.groups() for line in lines if (found := re.fullmatch(r"(.+) (\d+)", line))]
    wrong = [(t, n) for t, n in entries if squeezed(t) not in squeezed(texts[int(n) - 1])]
    assert not wrong and len(entries) > len(book.pages) / 2
    number = next(int(n) for title, n in entries if title == f"03a · {TITLE}")
    assert re.search(rf"(?m)\b{number}$", texts[number - 1])
    start = book.named_destinations[f"/{Path(LESSON).name}"]
    assert book.get_destination_page_number(start) + 1 == number


def test_its_links_work(book):
    links = [link.get_object() for one in book.pages for link in one.get("/Annots", [])]
    inner = {link["/Dest"] for link in links if "/Dest" in link}
    assert inner and inner <= set(book.named_destinations)
    assert all(link["/A"]["/URI"].startswith("http") for link in links if "/A" in link)


def test_it_asks_for_nothing_that_paper_cannot_do(texts):
    text = " ".join(" ".join(texts).split())
    impossible = r".{0,40}(?:Shift\+Enter|Kernel [▸>]|\bfolded|\bsliders?\b|\b[Cc]lick).{0,40}"
    assert "Pareto" in text and re.findall(impossible, text) == []
