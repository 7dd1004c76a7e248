"""A learner's first minutes, in headless Chromium against the JupyterLab of `evt-course start`."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import nbformat
import psutil
import pytest
from browser import CHROMIUM, OFFLINE, PATIENCE
from classroom import STORED
from playwright.sync_api import expect, sync_playwright

from evt_course.course_map import CONTENTS, read_map
from evt_course.workbook.bookmark import TABS, left_off
from evt_course.workbook.versions import fingerprint

TOKEN = "a-test-of-the-course"

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not CHROMIUM, reason="no Chromium or Chrome is on the PATH"),
]


@contextmanager
def lab(home):
    """The address of a running `evt-course start`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    private = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-c", "from evt_course.cli import main; main()", "start", "--"]
    command += ["--no-browser", "--allow-root", f"--port={port}", "--expose-app-in-browser"]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            command, cwd=home, env=os.environ | private | {"JUPYTER_TOKEN": TOKEN}, stderr=log
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while "is running at" not in (home / "log").read_text():
            assert server.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}"
    finally:
        with suppress(psutil.NoSuchProcess):
            for process in [*psutil.Process(server.pid).children(recursive=True), server]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        server.wait()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        expect.set_options(timeout=PATIENCE * 1000)
        yield browser
        browser.close()


@contextmanager
def visit(browser, home):
    """The page that `evt-course start` opens in this folder."""
    with lab(home) as address, browser.new_page(viewport={"width": 1300, "height": 1000}) as page:
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(f"{address}/?token={TOKEN}")
        yield page


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    with visit(browser, tmp_path_factory.mktemp("learner")) as page:
        yield page


def notebook(page):
    """The notebook in front. Those behind it stay in the page."""
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.context")
    return page.locator(f"[id='{page.evaluate('jupyterapp.shell.currentWidget.id')}']")


def expect_in_front(page, path):
    tab = page.locator(".lm-DockPanel-tabBar .jp-mod-current")
    expect(tab).to_have_attribute("title", re.compile(f"Path: {path}"))


def open_notebook(page, path):
    expect(notebook(page)).to_be_visible()
    page.evaluate(
        """async path => {
            await jupyterapp.restored;
            const panel = await jupyterapp.commands.execute("docmanager:open", {path});
            await panel.context.ready;
            await panel.sessionContext.ready;
            await panel.sessionContext.session.kernel.info;
            window.book = panel.content;
        }""",
        path,
    )


def leave_in_front(page, path):
    """Open a notebook, and wait until JupyterLab has recorded that."""
    current = f'"current":"notebook:{path}"'
    with page.expect_response(
        lambda reply: reply.ok and current in (reply.request.post_data or "")
    ):
        open_notebook(page, path)


def select(page, text):
    """Select the first code cell that holds the text, and scroll to it."""
    page.evaluate(
        """async text => {
            const found = book.widgets.findIndex(
                cell => cell.model.type == "code" && cell.model.sharedModel.source.includes(text));
            if (found < 0) throw Error(`No cell holds ${text}`);
            book.activeCellIndex = found;
            await book.scrollToItem(found, "start");
        }""",
        text,
    )
    return notebook(page).locator(".jp-Cell.jp-mod-active")


def run(page, command="run-cell"):
    page.evaluate("name => jupyterapp.commands.execute(`notebook:${name}`)", command)


def test_lesson_00_opens_with_its_maths_typeset(page):
    expect(notebook(page).locator("h1")).to_contain_text("Start here")
    expect(notebook(page).locator("mjx-container[display=true]").first).to_be_visible()
    expect(notebook(page).locator("mjx-merror")).to_have_count(0)


def test_the_formula_sheet_opens_typeset_and_nothing_asks_about_news(page):
    open_notebook(page, "notebooks/00_start_here.ipynb")
    page.evaluate("book.scrollToItem(book.widgets.length - 1)")
    notebook(page).get_by_role("link", name="formula sheet").click()
    sheet = page.locator(".jp-MarkdownViewer")
    expect(sheet.locator("td mjx-container").first).to_be_visible()
    expect(sheet.locator("mjx-merror")).to_have_count(0)
    expect(page.get_by_text("Jupyter news")).to_have_count(0)


def test_a_slider_redraws_its_plot(page):
    open_notebook(page, "notebooks/03a_generalised_pareto.ipynb")
    select(page, "interact(")
    run(page, "run-all-above")
    cell = select(page, "interact(")
    run(page)
    before = cell.locator("img").get_attribute("src")
    cell.locator(".noUi-handle").press("ArrowRight")
    expect(cell.locator(".widget-readout")).to_have_text("0.40")
    expect(cell.locator("img")).not_to_have_attribute("src", before)
    expect(cell.locator("img")).to_be_visible()
    assert "<function" not in cell.inner_text()


def test_a_wrong_answer_shows_its_hint_and_a_right_one_passes(page):
    open_notebook(page, "exercises/12_sp500_assignment.ipynb")
    select(page, "losses = ")
    run(page, "run-all-above")
    for answer, told in [
        ("...", "not answered yet"),
        ("-evt.losses(prices).loc['2013':]", "These are returns"),
        ("evt.losses(prices).loc['2013':]", "passed"),
    ]:
        select(page, "losses = ").locator(".cm-content").fill(f"losses = {answer}")
        run(page)
        check = select(page, 'check("q1")')
        run(page)
        expect(check.locator(".jp-OutputArea")).to_contain_text(told)


def test_hints_grow_stronger_and_link_to_the_lesson(page):
    open_notebook(page, "exercises/03_peaks_over_threshold.ipynb")
    select(page, 'check("q1")')
    run(page, "run-all-above")
    cell = select(page, 'check("q1")')
    cell.locator(".cm-content").fill('grader.hint("q1")')
    shown = cell.locator(".jp-OutputArea")
    for told in ("hint 1: a nudge", "hint 2: the method"):
        run(page)
        expect(shown).to_contain_text(told)
    expect(shown.locator("mjx-container").first).to_be_visible()
    shown.get_by_role("link").first.click()
    expect_in_front(page, "notebooks/03a_")


def test_the_score_counts_a_pass_and_a_saved_written_answer(page):
    open_notebook(page, "exercises/15_floods_fires_breaches.ipynb")
    answered = nbformat.read(STORED / "15_submission.ipynb", 4)
    first_answer = next(c.source for c in answered.cells[3:] if c.cell_type == "code")
    page.evaluate(
        """async answer => {
            const cells = book.widgets.map(cell => cell.model.sharedModel);
            cells.find(c => c.cell_type == "code" && c.source.includes("= ...")).setSource(answer);
            cells.find(c => c.source.startsWith("**Your answer")).setSource("My reasons.");
            await book.parent.context.save();
        }""",
        first_answer,
    )
    run(page, "run-all-cells")
    table = select(page, "grader.score()").locator(".jp-OutputArea")
    expect(table).to_contain_text("Set 15: 2 of 16 autograded points")
    expect(table.locator("tr", has_text="q1")).to_contain_text("passed")
    expect(table).to_contain_text("written; a person marks it")


def test_a_question_leads_to_its_solution_and_the_three_tabs_differ(page):
    open_notebook(page, "notebooks/03a_generalised_pareto.ipynb")
    open_notebook(page, "exercises/03_peaks_over_threshold.ipynb")
    page.evaluate(
        "book.scrollToItem(book.widgets.findIndex(c => c.model.getMetadata('tags')"
        "?.includes('question-q5')))"
    )
    notebook(page).locator("a[href*='Question-5']", has_text="worked solution").click()
    expect_in_front(page, "solutions/03_")
    expect(notebook(page).locator("h2", has_text="Question 5")).to_be_in_viewport()
    labels = page.locator(".lm-DockPanel-tabBar .lm-TabBar-tabLabel", has_text="03")
    kinds = labels.evaluate_all("all => all.map(e => getComputedStyle(e, '::before').content)")
    assert sorted(kinds) == ['"Exercises"', '"Sitting"', '"Solutions"']


def test_the_contents_list_the_course_in_order_and_their_links_open(page):
    expect(notebook(page)).to_be_visible()
    page.locator(".jp-FileBrowser .jp-BreadCrumbs-home").click()
    page.locator(".jp-DirListing-item", has_text=CONTENTS).dblclick()
    expect_in_front(page, CONTENTS)
    links = notebook(page).locator("li a[href*='.ipynb']")
    steps = [step.path for chapter in read_map().chapters for step in chapter.steps]
    expect(links.first).to_be_visible()
    listed = links.evaluate_all("all => all.map(a => a.pathname.split('/').slice(-2).join('/'))")
    assert listed == steps
    links.nth(3).click()
    expect_in_front(page, steps[3])


def test_twelve_tabs_show_their_numbers(browser, tmp_path):
    steps = [step.path for chapter in read_map().chapters for step in chapter.steps]
    with visit(browser, tmp_path) as page:
        open_notebook(page, "solutions/01_fat_tails.ipynb")
        for path in steps[:11]:
            page.evaluate(
                "async args => { await jupyterapp.commands.execute('docmanager:open', args); }",
                {"path": path, "kernelPreference": {"shouldStart": False}},
            )
        labels = page.locator(".lm-DockPanel-tabBar [title*='.ipynb'] .lm-TabBar-tabLabel")
        expect(labels).to_have_count(12)
        spare = labels.evaluate_all(
            """all => all.map(label => {
                const number = new Range();
                number.setStart(label.firstChild, 0);
                number.setEnd(label.firstChild, label.textContent.indexOf("_"));
                return label.getBoundingClientRect().right - number.getBoundingClientRect().right;
            })"""
        )
    assert min(spare) >= 0


def test_a_learner_comes_back_to_the_notebook_in_front_and_sees_no_error(browser, tmp_path):
    ran, read = "notebooks/02b_gev_distribution.ipynb", "notebooks/03b_tail_estimator.ipynb"
    book = tmp_path / "my-workbook"
    with visit(browser, tmp_path) as page:
        open_notebook(page, ran)
        given, size = fingerprint(book / ran), (book / ran).stat().st_size
        run(page, "run-all-cells")
        expect(select(page, "interact(").locator("img")).to_be_visible()
        page.evaluate("book.parent.context.save()")
        leave_in_front(page, read)
    assert "widget-view" in (book / ran).read_text(encoding="utf-8")
    assert fingerprint(book / ran) == given and (book / ran).stat().st_size < 1.1 * size

    with visit(browser, tmp_path) as page:
        expect_in_front(page, read)
        open_notebook(page, ran)
        cell = select(page, "interact(")
        stopped = cell.get_by_text("model not found")
        assert "Run All" in stopped.evaluate("e => getComputedStyle(e, '::before').content")
        expect(stopped).to_be_hidden()
        run(page)
        expect(cell).to_contain_text("Run the cells above")

    (record,) = (book / TABS).iterdir()
    record.write_bytes(record.read_bytes()[:100])
    with visit(browser, tmp_path) as page:
        expect_in_front(page, ran)
        leave_in_front(page, read)
    assert left_off(book) == book / read
