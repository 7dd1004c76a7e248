"""Every page of a built site, on a phone and at a desk."""

import re

import pytest
from playwright.sync_api import expect
from small_site import DESK, LESSON, PHONE, SHAPE, TITLE, build

from evt_course.material import CourseError
from evt_helpers._core.files import write_text

pytest.importorskip("myst_nb", reason="the site extra is not installed")

from evt_course.authoring.site.build import replace_site

pytestmark = pytest.mark.slow

SETTLED = """async () => {
    await document.fonts.ready;
    for (const _ of "12") await new Promise(requestAnimationFrame);
}"""
FAULTS = r"""() => {
    const faults = [], root = document.documentElement;
    const article = document.querySelector("article") ?? document.querySelector("main");
    const each = (selector, fault) => article.querySelectorAll(selector).forEach(
        one => faults.push(`${fault}: ${one.outerHTML.slice(0, 200)}`));
    each(".katex-error, .math:not(:has(.katex)), .katex [style*='#cc0000']", "not typeset");
    each("img:not([alt]), img[alt=''], img[alt$='.png']", "not described");
    each("dl.py :is(ol.loweralpha, ol.upperalpha)", "a symbol taken for a list");
    for (const image of article.querySelectorAll("img"))
        if (!image.naturalWidth) faults.push(`not shown: ${image.src}`);
    if (root.scrollWidth > root.clientWidth) faults.push(`scrolls sideways: ${root.scrollWidth}`);
    const shown = one => one?.checkVisibility() ?? false;
    for (const one of article.querySelectorAll("*:not(.katex *)")) {
        if (!shown(one)) continue;
        const words = one.textContent.trim().slice(0, 60), flow = getComputedStyle(one).overflowX;
        const cue = one.previousElementSibling?.closest(".scroll-cue");
        if (flow != "visible" && one.scrollWidth > one.clientWidth + 1)
            if (flow == "hidden" || !shown(cue)) faults.push(`cut off unseen: ${words}`);
        const button = one.parentElement.nextElementSibling?.closest(".enlarge");
        if (one.naturalWidth > 1.3 * one.clientWidth && !shown(button))
            faults.push(`cannot be enlarged: ${one.alt}`);
        const unbroken = one.matches("td") && getComputedStyle(one).whiteSpace == "nowrap";
        if (unbroken && words.match(/[a-z]{3,} /g)?.length > 2)
            faults.push(`does not wrap: ${words}`);
    }
    const prose = article.cloneNode(true);
    prose.querySelectorAll(".katex, pre, code, samp, style, .cell_output").forEach(e => e.remove());
    const raw = prose.textContent.match(/.{0,30}(\\[a-zA-Z(\[]+|\$[^\d\s]|\]\(\S+\)).{0,30}/g);
    const notebook = /Shift\+Enter|Kernel [▸>]|[Rr]un (all )?(the|this|that) (next )?cell|[Cc]lick/;
    const told = prose.textContent.match(notebook);
    if (told && /\/(notebooks|exercises|solutions)\//.test(location))
        faults.push(`for a notebook: ${told[0]}`);
    return faults.concat((raw ?? []).map(text => `raw: ${text}`));
}"""


@pytest.mark.parametrize("screen", [PHONE, DESK], ids=["phone", "desk"])
def test_every_page_is_whole(site, home, page, screen):
    page.set_viewport_size(screen)
    names = [path.relative_to(site).as_posix() for path in sorted(site.rglob("*.html"))]
    faults = []
    for name in (name for name in names if not name.startswith("_static/")):
        page.goto(home + name)
        page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
        page.evaluate(SETTLED)
        faults += [f"{name}: {fault}" for fault in page.evaluate(FAULTS)]
    assert len(names) > 20 and not faults, "\n".join(faults)


def test_those_faults_would_be_seen(home, page):
    page.goto(f"{home}{LESSON}.html")
    spoilt = rf"""<p style="width: 900px">$\xi$ <span class="math">x</span><img> Shift+Enter</p>
        <pre>{"long " * 90}</pre> <img alt="A tail" src="../_images/tail.png">
        <table><td style="white-space: nowrap">These words stay together always</td></table>"""
    page.locator("article").evaluate("(article, html) => article.innerHTML = html", spoilt)
    page.locator("article img").last.evaluate("image => image.decode()")
    assert {fault.partition(":")[0] for fault in page.evaluate(FAULTS)} == {
        *("not typeset", "not described", "not shown", "scrolls sideways", "raw"),
        *("cut off unseen", "cannot be enlarged", "does not wrap", "for a notebook"),
    }


def test_a_figure_is_enlarged_to_its_own_size_and_shrunk_again(home, page):
    page.goto(f"{home}{LESSON}.html")
    image = page.locator("article img").first
    page.get_by_role("button", name="Enlarge the figure").first.click()
    assert image.evaluate("image => image.clientWidth == image.naturalWidth")
    expect(page.locator(".scroll-cue:has(+ .large)")).to_be_visible()
    image.click(position={"x": 9, "y": 9})
    assert image.evaluate("image => image.clientWidth") < PHONE["width"]


def test_the_phone_menu_leads_to_a_lesson(home, page):
    page.goto(home)
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-docs-nav").get_by_role("link", name=TITLE).click()
    expect(page.locator("article h1")).to_contain_text(TITLE)


def test_the_drawer_closes_on_the_section_that_was_chosen(home, page):
    page.goto(f"{home}{LESSON}.html")
    page.locator(".secondary-toggle:visible").click()
    link = page.locator("dialog[open] nav a").last
    section = page.locator(f"[id='{link.get_attribute('href')[1:]}'] > h2")
    link.click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(section).to_be_in_viewport()


@pytest.mark.parametrize("screen", [PHONE, DESK], ids=["phone", "desk"])
def test_the_menu_shows_the_current_page_and_its_button_shows_the_focus(home, page, screen):
    page.set_viewport_size(screen | {"height": 400})
    page.goto(home)
    page.goto(f"{home}docs/instructors.html")
    toggle = page.locator(".primary-toggle:visible")
    toggle.focus()
    expect(toggle).to_have_css("outline-style", "solid")
    if screen == PHONE:
        page.keyboard.press("Enter")
    expect(page.locator(".bd-docs-nav li.active > a")).to_be_in_viewport()


def test_a_page_ends_on_the_map_s_next_step(home, page):
    page.goto(f"{home}{LESSON}.html")
    expect(page.locator(".onward")).to_have_count(1)
    expect(page.locator(".prev-next-area")).to_have_count(0)
    page.locator(".onward").get_by_role("link", name="contents").click()
    page.wait_for_url("**/CONTENTS.html")


def test_the_reference_s_tables_lead_to_the_full_entries(home, page):
    page.goto(f"{home}docs/reference.html")
    page.locator("td a", has_text="fit_gpd(").first.click()
    expect(page.locator("[id='evt_helpers.fit_gpd']")).to_be_in_viewport()


def test_every_slider_of_a_lesson_moves(home, page):
    page.goto(f"{home}{LESSON}.html")
    expect(page.locator("figure.slider").first).to_be_visible()
    for figure in page.locator("figure.slider").all():
        image, value = figure.locator("img"), figure.locator("output").first
        before = image.get_attribute("src"), value.inner_text()
        figure.locator("input").first.press("ArrowRight")
        expect(image).not_to_have_attribute("src", before[0])
        assert float(value.inner_text()) > float(before[1])
        assert image.evaluate("image => image.decode().then(() => image.naturalWidth)") > 300


def test_answers_and_plotting_code_start_folded(home, page):
    page.goto(f"{home}{LESSON}.html")
    for kind, inside in [("details.hide", "pre"), ("details:not(.hide)", "p")]:
        fold = page.locator(f"article {kind}").first
        expect(fold.locator(inside).last).to_be_hidden()
        fold.locator("summary").click()
        expect(fold.locator(inside).last).to_be_visible()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_page_follows_the_reader_s_colour_scheme(home, page, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto(home)
    ground = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert (int(re.findall(r"\d+", ground)[0]) < 128) == (scheme == "dark")


def test_with_no_address_there_is_no_colab_and_a_dead_link_stops_the_next_build(tmp_path):
    site = build(tmp_path)
    pages = {path: path.read_text(encoding="utf-8") for path in site.rglob("*.html")}
    assert not (site / "colab").exists() and not any("Colab" in text for text in pages.values())
    assert (site / "evt-course.zip").is_file() and (site / f"{LESSON}.ipynb").is_file()
    assert not any("git clone" in text for text in pages.values())
    with pytest.raises(CourseError, match="links to lost.html"):
        build(tmp_path, shape=f"{SHAPE}\n\n[Lost](lost.ipynb)")
    assert pages == {path: path.read_text(encoding="utf-8") for path in site.rglob("*.html")}


def test_a_build_removes_only_what_the_last_one_wrote(tmp_path):
    for name in ("first/old.html", "second/new.html", "mine/notes.txt"):
        write_text("text", tmp_path / name)
    with pytest.raises(CourseError, match="holds other files"):
        replace_site(tmp_path / "first", tmp_path / "mine")
    replace_site(tmp_path / "first", tmp_path / "site")
    write_text("text", tmp_path / "site" / "CNAME")
    replace_site(tmp_path / "second", tmp_path / "site")
    assert {path.name for path in tmp_path.glob("site/[!.]*")} == {"CNAME", "new.html"}
