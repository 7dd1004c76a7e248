"""What the search reads: a record for each section, glossary entry and name of the library.

`static/search.js` gives them to MiniSearch. They come as a script, since a browser lets a page
opened from disk fetch nothing else.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

from bs4 import Tag

from evt_course.authoring.site.glossary import GLOSSARY, Glossary
from evt_helpers._core.files import write_text

RECORDS = "search-records.js"
NOT_PROSE = ".course-bar, .onward, .headerlink, .cell, .autosummary, pre, summary, div.math"
# How much a hit counts, by the start of its page's name. Solutions would give answers away.
WEIGHTS = {
    GLOSSARY: 2.5,
    "notebooks/": 2,
    "exercises/": 0.5,
    "docs/writing-": 0.3,
    "CHANGELOG": 0.3,
    "solutions/": 0,
}
SENTENCE_END = re.compile(r"(?<=[a-z)%\d][.?!]) (?=[A-Z])")


class Record(TypedDict):
    """One place that a search can lead to."""

    url: str
    page: str
    title: str
    names: list[str]  # a search for just one of these comes here before places that only use it
    sentences: list[str]
    weight: float


def _words(element: Tag) -> str:
    return " ".join(element.get_text().split())


def _sentences(part: Tag) -> list[str]:
    """Return the sentences of some prose. A table's row counts as one."""
    found = []
    for passage in part.select("tr, p:not(tr p)"):
        if passage.name == "tr":
            found.append(" · ".join(filter(None, map(_words, passage.select("th, td")))))
        else:
            found += SENTENCE_END.split(_words(passage))
    return found


def records(article: Tag, page: str, glossary: Glossary, topic: str = "") -> Iterator[Record]:
    """Take a page apart, and yield its records. A chapter's first page goes by its `topic` too."""
    weight = next((w for start, w in WEIGHTS.items() if page.startswith(start)), 1)
    if not weight or not article.h1:
        return
    for element in article.select(NOT_PROSE):
        element.decompose()
    terms, heading = {term.id: term for term in glossary.terms}, _words(article.h1)
    parts = article.select("li[id]" if page == GLOSSARY else "section, dl.py")
    for part in reversed(parts):  # so that each is taken out of the one that holds it
        part.extract()
        if part.name == "li":
            term = terms[anchor := str(part["id"])]
            title, names = term.name, [term.name, *term.spellings]
            sentences = [_words(part).removeprefix(f"{title}. ")]
        elif part.name == "dl":
            anchor = str(part.select("dt")[0]["id"])
            title = anchor.removeprefix("evt_helpers.")
            names, sentences = [title, f"evt.{title}"], _sentences(part)
        else:
            anchor, title = str(part["id"]), _words(part.select("h1, h2, h3, h4")[0])
            places = {f"{page}#{one['id']}" for one in [part, *part.select(":scope > span[id]")]}
            taught = [term for term in glossary.terms if places.intersection(term.taught)]
            names, sentences = [s for term in taught for s in term.spellings], _sentences(part)
            names += [topic] if topic and part.h1 else []
        yield Record(
            url=f"{page}#{anchor}",
            page=heading,
            title=title,
            names=names,
            sentences=sentences,
            weight=weight / 5 if anchor == "further-reading" else weight,
        )


def write_records(found: list[Record], site: Path) -> None:
    """Write the records where the search page loads them."""
    write_text(f"const RECORDS = {json.dumps(found)};\n", site / RECORDS)
