"""The cases of set 16: simulated losses, with troubles that have to be found."""

from evt_course.cases.loading import own_case, practice_case, practice_sheet, reveal
from evt_course.cases.more_practice import another

__all__ = ["another", "own_case", "practice_case", "practice_sheet", "reveal"]
