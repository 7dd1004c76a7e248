"""Notebooks as files: read from a text source, and written so that a rebuild changes no byte."""

import re
from collections import Counter
from collections.abc import Iterable
from copy import deepcopy
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbformat import NotebookNode, v4

from evt_course.checking.saved import cell_id
from evt_course.material import CourseError
from evt_helpers._core.files import write_text

SLIDER = "slider"
WARNS = "warns"
FOLDED = "hide-input"
DESCRIPTION = re.compile(r"(?m)^# Figure: (.*(?:\n#.*)*)")
IGNORE_OUTPUT = "nbval-ignore-output"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def tags(cell: NotebookNode) -> list[str]:
    """Return the tags of a cell."""
    return list(cell.metadata.get("tags", []))


def description(cell: NotebookNode) -> str:
    """Return the words that describe a cell's figure: its comment that starts "# Figure: "."""
    found = DESCRIPTION.search(cell.source)
    return " ".join(found[1].replace("\n#", " ").split()) if found else ""


def new_cell(kind: str, source: str, tags: Iterable[str] = ()) -> NotebookNode:
    """Make a "code" or a "markdown" cell."""
    cell = (v4.new_code_cell if kind == "code" else v4.new_markdown_cell)(source)
    if tags := list(tags):
        cell.metadata["tags"] = tags
    return cell


def read_cells(source: Path) -> list[NotebookNode]:
    """Read the cells of a py:percent file."""
    try:
        cells = jupytext.reads(source.read_text(encoding="utf-8"), fmt="py:percent").cells
    except Exception as error:
        raise CourseError(f"cannot be read as py:percent: {error}") from error
    for cell in cells:
        if any(tag.startswith("nbval") for tag in tags(cell)) or "# NBVAL_" in cell.source:
            raise CourseError(f"only a `{SLIDER}` cell may escape nbval; remove the nbval marker")
        if cell.cell_type == "raw":
            raise CourseError("holds a raw cell; use `# %%` or `# %% [markdown]`")
    for cell in cells:
        cell.source = re.sub(r"(?m)^# ruff:.*\n?|  # noqa\b.*", "", cell.source)
    return [cell for cell in cells if cell.source.strip()]


def assemble(cells: Iterable[NotebookNode], **metadata: Any) -> NotebookNode:
    """Make an unexecuted notebook. A cell's id follows its text, so an edit changes no other id."""
    notebook = v4.new_notebook(metadata=nbformat.from_dict(METADATA | metadata))
    seen: Counter[str] = Counter()
    for cell in cells:
        extra = [IGNORE_OUTPUT] if SLIDER in tags(cell) else []
        copy = new_cell(cell.cell_type, cell.source.strip("\n"), tags(cell) + extra)
        if FOLDED in tags(cell):
            copy.metadata["jupyter"] = {"source_hidden": True}
        seen[copy.source] += 1
        copy.id = cell_id(copy.source, seen[copy.source])
        notebook.cells.append(copy)
    return notebook


def without_outputs(notebook: NotebookNode) -> NotebookNode:
    """Return a notebook as it was before it ran."""
    blank = deepcopy(notebook)
    for cell in blank.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return blank


def write(notebook: NotebookNode, path: Path) -> None:
    """Write a valid notebook."""
    nbformat.validate(notebook)
    write_text(nbformat.writes(notebook) + "\n", path)
