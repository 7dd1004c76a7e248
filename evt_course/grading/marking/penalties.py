"""The grade sheet's `penalty`: points, a percentage of the marks earned, a bonus, or an excuse."""

import re

from evt_course.grading.sheets import Sheet, parse_mark
from evt_course.students import plain

BONUS = "bonus"  # a sign would not do: people write both -2 and 2 for the same penalty
EXCUSED = "excused"
FORMS = "2, 0.5 points, 10%, bonus 2, excused, or 0 for none"
AMOUNT = re.compile(
    rf"(?:(?P<bonus>{BONUS})|[-−]*)\s*(?P<size>[\d.,]+)\s*(?P<unit>%|points?|pts?|marks?)?"
)


def is_excused(text: str) -> bool:
    """Tell whether a penalty, or a gradebook's cell, says that the set does not count."""
    return plain(text) in (EXCUSED, "ex", "exempt")


def is_ambiguous(penalty: str) -> bool:
    """Tell whether it is a bare fraction: 10% is saved as 0.1 if its cell loses its format."""
    return 0 < (parse_mark(penalty.strip().lstrip("-−")) or 0) < 1


def in_points(penalty: str) -> str:
    """Return a penalty that is known to have been meant as points, in a form that says so."""
    return f"{penalty.strip().lstrip('-−')} points" if is_ambiguous(penalty) else penalty


def deduction(penalty: str, earned: float) -> float | None:
    """Return the points that come off, or None if the text cannot be understood."""
    if not penalty.strip() or is_excused(penalty):
        return 0
    match = AMOUNT.fullmatch(penalty.strip().lower())
    if not match or is_ambiguous(penalty) or (size := parse_mark(match["size"])) is None:
        return None
    points = earned * size / 100 if match["unit"] == "%" else size
    return -points if match["bonus"] else points


def as_penalty(points: float, sheet: Sheet) -> str:
    """Write the points that come off, as `deduction` reads them."""
    return in_points(f"{BONUS} " * (points < 0) + sheet.number(round(abs(points), 4)))
