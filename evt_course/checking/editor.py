"""What an editor tells the kernel: which cell is running, and in which file.

The build, the tests and grading tell it neither, so what they show is the same each time.
"""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path

from evt_course.checking.saved import Book, identify, read_book

SHOWN_AT = "evt_course_time"  # in an output's metadata. Stored notebooks hold it


def this_cell() -> str | None:
    """Return the id of the running cell."""
    with suppress(KeyError, AttributeError, TypeError):
        about = sys.modules["IPython"].get_ipython().parent_header["metadata"]
        return about.get("cellId") or about["colab"]["cell_id"]
    return None


def this_notebook(set_id: str) -> tuple[Path, Book] | None:
    """Return the open copy of a set: its file, and the notebook as it was last saved."""
    name = vars(sys.modules["__main__"]).get("__vsc_ipynb_file__")
    name = name or os.environ.get("JPY_SESSION_NAME")
    for path in (Path(name), Path(Path(name).name)) if name else ():
        if (book := read_book(path)) and identify(book) == set_id:
            return path, book
    return None


class Dated:
    """An output that is saved with its time, since execution counts restart with the kernel."""

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, float]]:
        return {}, {SHOWN_AT: time.time()} if this_cell() else {}
