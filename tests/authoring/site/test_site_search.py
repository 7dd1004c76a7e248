"""The search of a built site, and the links from its sittings to the glossary."""

import os
import re

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from small_site import DESK, GLOSSARY, LESSON

from evt_course.material import ROOT

pytestmark = pytest.mark.slow

SOURCE = (ROOT / "docs/glossary.md").read_text("utf-8") if "EVT_SITE" in os.environ else GLOSSARY
TERMS = re.findall(r"(?m)^- \*\*(.+?)\.\*\*", SOURCE)
# Types a query, and returns the address and the text of each hit.
SEARCH = """query => {
    const field = document.querySelector("article input");
    field.value = query;
    field.dispatchEvent(new Event("input"));
    return [...document.querySelectorAll("#search-hits li")].map(hit => {
        const text = hit.cloneNode(true);
        text.querySelectorAll(".katex").forEach(maths => maths.remove());
        return [hit.querySelector("a").href, text.textContent];
    });
}"""
LEFTOVERS = (
    r"(?<![\w%])\\[a-zA-Z(\[]|Show the code|Open in Colab|Download notebook|Next: |[a-z]#[A-Z\d]"
)


def typed(term):
    """Yield a term as people would type it: with no brackets, accents or capitals, and by parts."""
    bare = re.sub(r" \(.*\)", "", term)
    yield term
    yield bare.lower().translate(str.maketrans({"é": "e", "–": "-", "α": "alpha"}))
    yield from re.findall(r" \(([A-Z]\w+)\)", term)


def test_every_term_of_the_glossary_leads_first_to_its_definition_with_the_term_marked(home, page):
    page.goto(f"{home}search.html")
    first = {}
    for term in TERMS:
        for query in typed(term):
            hits = page.evaluate(SEARCH, query)
            assert hits and hits[0][1].startswith(term.replace("'", "’")), (query, hits[:1])
            assert not [text for _, text in hits if re.search(LEFTOVERS, text)], query
            first.setdefault(term, hits[0][0])
    for term, address in first.items():
        page.goto(address)
        name = page.locator("li:target > p > strong").first
        expect(name).to_have_text(term.replace("'", "’") + ".")
        expect(name.locator("mark").first).to_be_in_viewport()
    assert len(first) == SOURCE.count("\n- ")


def test_the_next_hit_is_the_section_that_teaches_it_and_opens_there(home, page):
    page.goto(f"{home}search.html?q=frechet+distribution")
    taught = re.search(r"Fréchet distribution\.\*\*.*\.\./(.*)\.ipynb#(.*)\)", SOURCE)
    page.locator("#search-hits a").nth(1).click()
    assert re.fullmatch(rf"{home}{taught[1]}\.html\?mark=.*#(.*)", page.url)
    expect(page.locator("section:target mark").first).to_be_in_viewport()
    expect(page.locator("section:target mark", has_text="Fréchet").first).to_be_visible()


def test_the_search_finds_sittings_and_functions_but_no_solution(home, page):
    page.set_viewport_size(DESK)
    page.goto(f"{home}{LESSON}.html")
    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("generalized Pareto")
    page.keyboard.press("Enter")
    expect(page.locator(f"#search-hits a[href^='{LESSON}']").first).to_be_visible()
    assert page.evaluate(SEARCH, "evt.fit_gpd")[0][0].endswith("#evt_helpers.fit_gpd")
    assert not [url for url, _ in page.evaluate(SEARCH, "worked solutions") if "/solutions/" in url]


@pytest.mark.parametrize("query", ["frechet distributon", "Frehcet", "frechet zzzzqqqq"])
def test_a_slip_or_a_stray_word_still_finds_the_term(home, page, query):
    page.goto(f"{home}search.html")
    assert any(text.startswith("Fréchet") for _, text in page.evaluate(SEARCH, query)[:3])


@pytest.mark.parametrize("query", ["zzzzqqqq", "<img src=zzzz>", "((", "the"])
def test_a_search_that_finds_nothing_says_so(home, page, query):
    page.goto(f"{home}search.html")
    assert page.evaluate(SEARCH, query) == []
    expect(page.get_by_role("status")).to_contain_text("Nothing found")


def test_it_works_from_a_folder_with_no_server(site, browser):
    page = browser.new_page()
    page.goto(f"{(site / 'search.html').as_uri()}?q=Frechet")
    page.locator("#search-hits a").first.click()
    expect(page.locator("li:target mark").first).to_have_text("Fréchet")
    page.close()


def test_a_sitting_links_a_term_once_and_the_link_shows_its_definition(site, home, page):
    for path in site.glob("notebooks/*.html"):
        links = BeautifulSoup(path.read_bytes(), "html.parser").select("a.term")
        assert len(links) == len({link["href"] for link in links}), path.name
    page.goto(f"{home}{LESSON}.html")
    link = page.locator("a.term", has_text="Pareto").first
    link.click()
    expect(page.locator("li:target")).to_contain_text("Pareto")
    expect(page.locator("li:target")).to_be_in_viewport()
