"""Go on to another practice case, and lose nothing of the one before."""

import json
import re
from copy import deepcopy
from itertools import chain, count
from numbers import Integral
from pathlib import Path

from IPython.display import Markdown

from evt_course.checking import editor
from evt_course.checking.saved import Book, as_built, read_book, shown_in
from evt_course.material import ROOT, CourseError
from evt_helpers._core.files import write_text

SET, FIRST_CASE = "16", 13
BLANK = ROOT / "exercises" / "16_a_case_of_your_own.ipynb"
NUMBER = re.compile(r"(?<=practice_case\()-?\d+(?=\))")
IN_NAME = re.compile(r"-case-(-?\d+).*")
LOADED = re.compile(r"(?m)^Practice case (-?\d+)\.$")


def require_whole(number: object) -> None:
    """Refuse what is not the number of a case."""
    if not isinstance(number, Integral):
        raise CourseError(f"A practice case has a whole number, such as 7, and not {number!r}.")


def _for_case(book: Book, number: int) -> Book:
    """Return a copy of a notebook that loads this case."""
    book = deepcopy(book)
    for cell in book["cells"]:
        if cell["cell_type"] == "code":
            cell["source"] = NUMBER.sub(str(number), cell["source"])
    return book


def another(number: int) -> Markdown:
    """Put a blank notebook for a practice case beside this one, and link to it."""
    require_whole(number)
    if not editor.this_cell():  # as in grading, where the call may have been left in
        return Markdown(f"Run this cell in JupyterLab to get a notebook for case {number}.")
    path = Path(f"{BLANK.stem}-case-{number}.ipynb")
    if path.exists():
        return Markdown(f"You already have [{path}]({path}).")
    if (book := read_book(BLANK)) is None:
        raise CourseError(f"This copy of the course has no set {SET}.")
    write_text(json.dumps(_for_case(book, number), indent=1), path)
    return Markdown(f"Case {number} has a notebook of its own: open [{path}]({path}).")


def _keep(book: Book, path: Path) -> Path:
    """Write a notebook under this name, or a numbered one if that holds anything else."""
    text = json.dumps(book, indent=1)
    places = chain([path], (path.with_stem(f"{path.stem}-{copy}") for copy in count(2)))
    place = next(p for p in places if not p.exists() or p.read_bytes() == text.encode())
    write_text(text, place)
    return place


def _cases_in(book: Book, number: int) -> list[int]:
    """Return the cases that a notebook's output names, or else any other that its code loads."""
    outputs = (output for cell in book["cells"] for output in cell.get("outputs", []))
    shown = [int(n) for output in outputs for n in LOADED.findall(shown_in(output))]
    coded = [int(n) for cell in book["cells"] for n in NUMBER.findall(cell["source"])]
    return shown or [n for n in coded if n != number]


def keep_earlier_case(number: int) -> None:
    """Copy the saved notebook if its work is on another case, which this run will overwrite.

    The new number may have been saved already, so a line of output says which case was loaded.
    """
    if not (saved := editor.this_notebook(SET)):
        return
    print(f"Practice case {number}.")
    path, book = saved
    earlier, named = _cases_in(book, number), IN_NAME.search(path.stem)
    began_with = int(named[1]) if named else FIRST_CASE
    blank = all(as_built(cell) for cell in _for_case(book, FIRST_CASE)["cells"] if cell["source"])
    if blank or number in (earlier or [began_with]):
        return
    name = f"case-{earlier[-1]}" if earlier else "earlier"
    book = _for_case(book, earlier[-1]) if earlier else book
    copy = _keep(book, path.with_stem(f"{IN_NAME.sub('', path.stem)}-{name}"))
    print(f"Your earlier work, as you last saved it, is kept in {copy.name}.")
