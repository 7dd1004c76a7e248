"""A notebook as the site shows it, and the templates of the pages that no file provides."""

import base64
import hashlib
import math
import posixpath
from copy import deepcopy
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from nbformat import NotebookNode, from_dict, v4

from evt_course.authoring import notebook
from evt_course.authoring.copies import GRADER_TAG
from evt_course.authoring.notebook import DESCRIPTION, FOLDED, SLIDER, description, tags
from evt_course.authoring.signposts import onward
from evt_course.authoring.site.frames import Slider
from evt_course.authoring.site.links import Links, page_of
from evt_course.authoring.site.outline import TITLE, pages
from evt_course.checking.saved import SCORE_HEADING, tagged
from evt_course.course_map import Chapter, CourseMap
from evt_helpers._core.files import write_bytes, write_text

UNDESCRIBED = "The figure that this cell's code draws."
SLIDER_PLACE = "<!-- slider -->"
_templates = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["page"] = page_of
_templates.globals.update(TITLE=TITLE)


def render(template: str, **values: Any) -> str:
    """Fill in a template."""
    return _templates.get_template(template).render(values)


def _slider_html(slider: Slider, words: str, site: Path) -> str:
    """Write a slider's frames into the site, each named by its content, and return its HTML."""
    frames = []
    for frame in slider["frames"]:
        image = base64.b64decode(frame["image"])
        name = f"frames/{hashlib.sha256(image).hexdigest()[:16]}.webp"
        write_bytes(image, site / name)
        frames.append({"src": f"../{name}", "text": frame["text"]})
    sizes = [len(control["labels"]) for control in slider["controls"]]
    first = sum(c["start"] * math.prod(sizes[i + 1 :]) for i, c in enumerate(slider["controls"]))
    return render("slider.html", slider=slider, frames=frames, first=frames[first], words=words)


def add_sliders(book: NotebookNode, name: str, sliders: list[Slider], site: Path) -> None:
    """Put a notebook's sliders in the places that its built page has kept for them."""
    page = site / page_of(name)
    html, *rest = page.read_text(encoding="utf-8").split(SLIDER_PLACE)
    cells = [cell for cell in book.cells if SLIDER in tags(cell)]
    for cell, slider, after in zip(cells, sliders, rest, strict=True):
        html += _slider_html(slider, description(cell) or UNDESCRIBED, site) + after
    write_text(html, page)


def _only_for_working_in(cell: NotebookNode) -> bool:
    """Tell whether a cell of a set means nothing on a page: a bare check, or room for an answer."""
    idle = GRADER_TAG in tags(cell) and not cell.outputs
    return idle or bool(tagged(cell, "answer-")) or cell.source.startswith(SCORE_HEADING)


def notebook_page(
    book: NotebookNode, name: str, chapter: Chapter, course: CourseMap, links: Links
) -> NotebookNode:
    """Return the notebook `name` as Sphinx should read it, with a place kept for each slider."""
    kind = posixpath.dirname(name)
    closing = onward(next(step for step in chapter.steps if step.file == Path(name).stem), course)
    cells = [deepcopy(c) for c in book.cells if not _only_for_working_in(c) and c.source != closing]
    cells.append(v4.new_markdown_cell(f'<div class="onward">\n\n{closing}\n\n</div>'))
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = links.rewrite(cell.source, name)
            continue
        words = description(cell) or UNDESCRIBED
        cell.source = DESCRIPTION.sub("", cell.source).strip("\n")
        cell.metadata["mystnb"] = from_dict({"image": {"alt": words}})
        if GRADER_TAG in tags(cell):
            cell.metadata["tags"] = ["remove-input", GRADER_TAG]
        elif SLIDER in tags(cell):
            cell.metadata["tags"] = [SLIDER, FOLDED]
            place = v4.new_output("display_data", {"text/html": SLIDER_PLACE})
            cell.outputs = [] if kind == "exercises" else [place]
    title, _, opening = cells[0].source.partition("\n")
    bar = render("bar.html", pages=pages(chapter), kind=kind, name=name, address=links.address)
    cells[0].source = f"{title}\n\n{bar}\n\n{opening}"
    return v4.new_notebook(cells=cells, metadata=from_dict(notebook.METADATA))
