"""The penalties typed in the grade sheet, against the last ones that counted."""

from evt_course.grading.marking.penalties import (
    EXCUSED,
    FORMS,
    deduction,
    in_points,
    is_ambiguous,
    is_excused,
)
from evt_course.grading.marking.script import Script


class Penalties:
    """Give scripts their penalties. Only one that is understood becomes a script's `last`."""

    def __init__(self, notices: list[str], problems: list[str]) -> None:
        self._notices, self._problems = notices, problems
        self.last: dict[str, str] = {}  # by script
        self.entered: set[str] = set()  # on the marking page, where a change is no surprise

    def recall(self, script: Script, stored: str) -> None:
        """Note a stored penalty. A bare fraction is from format 2, which took it for points."""
        self.last[script.name] = in_points(stored)

    def as_meant(self, script: Script, typed: str) -> str:
        """Spell out a bare fraction, if it has counted as points before."""
        last, meant = self.last.get(script.name, ""), in_points(typed)
        return meant if deduction(meant, 0) == deduction(last, 0) else typed

    def give(self, script: Script, typed: str) -> None:
        """Give a script the penalty in its row. A blank leaves the last one standing."""
        last = self.last.get(script.name, "")
        if not typed and (deduction(last, 1) or is_excused(last)):
            typed = last
            self._notices.append(
                f"The penalty of {script.label} was blank, so it is still {last!r}. To withdraw "
                "it, type 0."
            )
        elif last and typed and typed != last and script.name not in self.entered:
            self._notices.append(f"The penalty of {script.label} went from {last} to {typed}.")
        script.penalty, script.counts_as = typed, EXCUSED * is_excused(typed)
        if deduction(typed, 0) is not None:
            self.last[script.name] = typed
            return
        doubt = "may be points, or a percentage that has lost its sign"
        self._problems.append(
            f"the penalty of {script.label}: {typed!r} "
            f"{doubt if is_ambiguous(typed) else 'is not understood'}. The forms are {FORMS}"
        )
