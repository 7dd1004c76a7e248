"""Finish the pages that Sphinx has written, and gather from them what the search reads."""

import re
from pathlib import Path

from bs4 import BeautifulSoup, Tag

from evt_course.authoring.site.glossary import GLOSSARY, anchor_terms
from evt_course.authoring.site.library import REFERENCE, link_entries
from evt_course.authoring.site.links import page_of
from evt_course.authoring.site.media import reword
from evt_course.authoring.site.narrow import allow_breaks
from evt_course.authoring.site.search import Record, records, write_records
from evt_course.course_map import CourseMap
from evt_helpers._core.files import write_text

ARTICLE = re.compile(r"(?s)(<article.*</article>)")  # the rest of a page is the theme's


def _read(page: Path) -> tuple[str, Tag, str]:
    before, article, after = ARTICLE.split(page.read_text(encoding="utf-8"))
    return before, BeautifulSoup(article, "html.parser"), after


def finish_pages(site: Path, course: CourseMap) -> None:
    """Rewrite the article of every page, and write the search's records."""
    chapters = {page_of(s.path): chapter for chapter in course.chapters for s in chapter.sittings}
    topics = {page_of(chapter.sittings[0].path): chapter.title for chapter in course.chapters}
    names = (path.relative_to(site).as_posix() for path in sorted(site.rglob("*.html")))
    pages = {name: _read(site / name) for name in names if not name.startswith("_static/")}
    glossary = anchor_terms(pages[GLOSSARY][1])
    found: list[Record] = []
    for name, (before, article, after) in pages.items():
        reword(article, "page")
        allow_breaks(article)
        if name in chapters:
            glossary.link(article, chapters[name])
        elif name == REFERENCE:
            link_entries(article)
        write_text(f"{before}{article}{after}", site / name)
        found += records(article, name, glossary, topics.get(name, ""))
    write_records(found, site)
