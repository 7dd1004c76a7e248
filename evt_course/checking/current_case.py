"""Which case a notebook of set 16 has loaded. Its checks ask here how much they may judge."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

FORM_ONLY = "The form is right. Whether the answer is right is judged only when it is graded."
NO_CASE = "No case is loaded, so only the form was checked. Run the cells at the top first."


@dataclass
class CurrentCase:
    """What the loaders of `evt_course.cases` have done in this notebook."""

    personal: bool = False
    pinned: str = ""  # in grading: the data that every loader returns
    sheet: dict[str, Any] | None = None  # only ever a practice case's


CURRENT = CurrentCase()


def case_for(checks: Iterable[str]) -> CurrentCase | None:
    """Return the loaded case, if these checks consult it. Another set in the kernel has none."""
    return CURRENT if any("practice_sheet()" in check for check in checks) else None
