"""The grade sheet: a row for each student. What is typed there follows the student."""

import re
from collections.abc import Callable
from typing import Any

from evt_course.grading.collecting.deliveries import Delivery
from evt_course.grading.collecting.roster import Roster
from evt_course.grading.marking.group_marks import share_marks
from evt_course.grading.marking.marks_sheet import answer_id
from evt_course.grading.marking.penalties import as_penalty, deduction
from evt_course.grading.marking.roster_column import RosterColumn
from evt_course.grading.marking.script import Script
from evt_course.grading.marking.standing import COUNTS_AS, Standings
from evt_course.grading.marking.typed_ids import assign_ids
from evt_course.grading.marking.typed_penalties import Penalties
from evt_course.grading.running.state import State
from evt_course.grading.sheets import Row, Sheet, parse_mark
from evt_course.students import id_key

GRADE_COLUMNS = ["submission", "status", "total", "possible"]
STUDENT_COLUMNS = ["student", "id", "late", "note"]
PENALTY, FLAG = "penalty", "flag"
QUESTION = re.compile(r"q\d+[a-z]?")
GONE = "no such submission"


def _garbled(name: str) -> str:
    """Return a name as Excel's plain "CSV" spells it."""
    return name.encode("cp1252", errors="replace").decode("cp1252")


def _close(mark: float | None, other: float | None) -> bool:
    return mark is not None and other is not None and abs(mark - other) < 0.005


def _remarks(script: Script) -> Row:
    """Return the cells of the columns that a sheet has only while some row needs them."""
    return {c: cell for c, cell in {COUNTS_AS: script.counts_as, FLAG: script.flag}.items() if cell}


def _owners(scripts: list[Script], has_ids: bool) -> Callable[[str, Row], list[Script]]:
    """Return a way to find whose an old row is: one script's, or that of each in a group."""
    named: dict[str, list[Script]] = {}
    for script in scripts:
        for name in set(script.earlier):
            named[name] = [*named.get(name, []), script] if script.group else [script]
    named |= {script.name: [script] for script in scripts}
    ids = {id_key(s.student.id): [s] for s in scripts if has_ids and s.student and s.student.id}
    return lambda name, row: named.get(name) or ids.get(id_key(row.get("id", "")), [])


class Grades:
    """The sheet as it was left, and the one that takes its place."""

    def __init__(self, old: Sheet, state: State, options: dict[str, Any]) -> None:
        self.old, self._state, self._options = old, state, options
        self._ours = options.get("columns", [])  # those that we wrote, of the optional ones
        self._roster: Roster | None = None
        self.notices: list[str] = []
        self.upload_notices: list[str] = []
        self.problems: list[str] = []
        self._added: dict[str, Row] = {}
        self._strays: list[Row] = []
        self._penalties = Penalties(self.notices, self.problems)
        spelled = {_garbled(name): name for name in state.sheet}
        for row in old.rows:
            name = row["submission"].strip()
            row["submission"] = name if name in state.sheet else spelled.get(name, name)
        typed = next((column for column in old.columns if column.lower() == PENALTY), None)
        if typed and "columns" in options:
            self._rename(typed, PENALTY)
        elif typed:  # it never came off the total, and perhaps has been taken off elsewhere
            self._rename(typed, f"{typed} (not counted)")
            self.notices.append(
                f"Your column {typed} is now '{typed} (not counted)'. Head it {PENALTY} again, "
                "and it will come off the totals."
            )

    def _rename(self, column: str, heading: str) -> None:
        self.old.columns = [heading if each == column else each for each in self.old.columns]
        for row in self.old.rows:
            row[heading] = row.pop(column)

    def assign(self, deliveries: list[Delivery], roster: Roster | None) -> None:
        """Give a file to the student whose id has been typed in its row, or to several."""
        self._roster = roster
        if roster and "id" in self._ours:
            self.notices += assign_ids(self.old, self._state, deliveries, roster)

    def enter_penalty(self, scripts: list[Script], text: str) -> None:
        """Type a penalty in these scripts' rows, as the marking page does."""
        self._penalties.entered = names = {script.name for script in scripts}
        self.old.columns += [PENALTY] * (PENALTY not in self.old.columns)
        for row in self.old.rows:
            row[PENALTY] = text if row["submission"] in names else row.get(PENALTY, "")

    def _take_total(self, row: Row) -> None:
        """Turn a total that has been typed over into a penalty, or say that it is not kept."""
        name, typed = row["submission"], row["total"].strip()
        before, total = self._state.rows.get(name, {}), parse_mark(typed)
        marks = [cell["mark"] for cell in self._state.sheet.get(name, {}).values()]
        totals = before.get("totals") or [sum(parse_mark(mark) or 0 for mark in marks)]
        earned = sum(parse_mark(row[c]) or 0 for c in self.old.columns if QUESTION.fullmatch(c))
        penalty = row.get(PENALTY, "").strip()
        adds_up = _close(total, max(0, earned - (deduction(penalty, earned) or 0)))
        if not typed or adds_up or _close(total, totals[-1]):
            return
        # It may be no edit at all, but an older copy of the sheet, saved again.
        stale = not marks or any(_close(total, each) for each in totals)
        if stale or penalty != before.get(PENALTY, "") and penalty:
            self.notices.append(
                f"The total of {name} was {typed}, which its row does not add up to, so it is "
                f"worked out afresh. To change a total, type in the column {PENALTY}."
            )
            return
        row[PENALTY] = typed if total is None else as_penalty(earned - total, self.old)
        self.old.columns += [PENALTY] * (PENALTY not in self.old.columns)
        self.notices.append(
            f"The total of {name} was changed to {typed}. The difference is kept, as "
            f"'{row[PENALTY]}' in the column {PENALTY}, so any new marks still add to the total."
        )

    def _theirs(self) -> list[str]:
        ours = {*GRADE_COLUMNS, *self._ours}
        return [c for c in self.old.columns if c not in ours and not QUESTION.fullmatch(c)]

    def _make_room(self, needed: list[str]) -> None:
        """Give another heading to each of the instructor's columns that has one of these."""
        for column in (column for column in self._theirs() if column.lower() in needed):
            heading = f"{column} (yours)"
            while heading in self.old.columns:
                heading += " (yours)"
            self._rename(column, heading)
            for cells in (*self._added.values(), *self._strays):
                cells[heading] = cells.pop(column, "")
            self.notices.append(f"Your column {column} is now '{heading}'.")

    def _sort_remarks(self) -> None:
        """Take a column of remarks for ours, unless it holds what we never wrote."""
        written = {form(r) for r in self._options.get("remarks", []) for form in (str, _garbled)}
        for column in (COUNTS_AS, FLAG):
            held = {row.get(column, "") for row in self.old.rows} - {""}
            ours = held <= written and bool(held or column in self._ours)
            self._ours = [each for each in self._ours if each != column] + [column] * ours

    def _take_cells(self, row: Row, owners: list[Script]) -> None:
        """Pass on what the instructor has added to a row, or else keep the row."""
        cells = {column: row[column] for column in self._theirs() if row.get(column, "").strip()}
        kept = [self._added.setdefault(script.name, {}) for script in owners]
        if kept and all(own.get(c, cell) == cell for own in kept for c, cell in cells.items()):
            for own in kept:
                own |= cells
        elif cells:
            known = {c: row.get(c, "") for c in ("student", "id") if c in self._ours}
            self._strays.append(cells | known | {"submission": row["submission"], "status": GONE})
            if PENALTY in cells:
                self.notices.append(
                    f"The penalty of {row['submission']} is kept, but counts for nobody."
                )

    def _take_standings(self, scripts: list[Script]) -> None:
        first = scripts[0]
        if self._roster:
            wanted = self._options.get("column", "")
            book = RosterColumn(self._roster, first.exercises.id, first.possible, wanted)
            standings = Standings(book, self._options.setdefault("offered", {}))
            before = {
                name: [total for total in row.get("totals", []) if total is not None]
                for name, row in self._state.rows.items()
            }
            standings.apply(scripts, before)
            self.upload_notices += standings.notices
        if waiting := sum(s.unmarked and not s.counts_as for s in scripts if s.student):
            self.upload_notices.append(
                f"Students with an answer still to mark: {waiting}. Until it is marked, they get "
                f"{'no new mark in the upload, and ' * bool(self._roster)}no page in the zip."
            )

    def apply(self, scripts: list[Script]) -> None:
        """Give each script its penalty, the cells added to its row, and what it counts as."""
        share_marks(scripts)
        self._sort_remarks()
        self._make_room(STUDENT_COLUMNS * any(script.student for script in scripts))
        owners = _owners(scripts, "id" in self._ours)
        for name, before in self._state.rows.items():
            for script in owners(name, before) if before.get(PENALTY) else []:
                self._penalties.recall(script, before[PENALTY])
        for row in self.old.rows:
            for script in owners(row["submission"], row) if PENALTY in row else []:
                row[PENALTY] = self._penalties.as_meant(script, row[PENALTY])
            self._take_total(row)
        for row in sorted(self.old.rows, key=lambda row: row["status"] == GONE):
            self._take_cells(row, owners(row["submission"], row))
        for script in scripts:
            self._penalties.give(script, self._added.get(script.name, {}).get(PENALTY, "").strip())
        self._take_standings(scripts)

    def sheet(self, scripts: list[Script]) -> Sheet:
        """Return the new sheet, in the old one's dialect, and note in the state what it holds."""
        questions, named = scripts[0].exercises.questions, any(s.student for s in scripts)
        columns = ["submission", "status", *(q.name for q in questions), "total", "possible"]
        if named:
            columns = [
                "student",
                "id",
                *columns[:2],
                "late",
                *columns[2:-2],
                PENALTY,
                *columns[-2:],
                "note",
            ]
        columns += [PENALTY] * any(script.penalty for script in scripts)
        remarks = [c for c in (COUNTS_AS, FLAG) if any(c in _remarks(s) for s in scripts)]
        self._make_room(remarks)
        sheet = Sheet([*dict.fromkeys(columns + remarks + self._theirs())], [], self.old.delimiter)
        before, self._state.sheet, self._state.rows = self._state.rows, {}, {}
        for script in scripts:
            marks = script.scores | {"total": script.total, "possible": script.possible}
            row = {column: sheet.number(mark) for column, mark in marks.items()}
            row |= {"submission": script.name, "status": script.status} | _remarks(script)
            own_id = script.student.id if script.student else ""
            if named:
                row |= {"student": script.student.name if script.student else "", "id": own_id}
                row |= {"late": script.late, "note": "; ".join(script.notes)}
            sheet.rows.append(row | self._added.get(script.name, {}) | {PENALTY: script.penalty})
            self._state.sheet[script.name] = {
                q.name: {"mark": row[q.name], "id": answer_id(script, q)} for q in questions
            }
            totals = [t for t in before.get(script.name, {}).get("totals", []) if t != script.total]
            self._state.rows[script.name] = {
                "id": own_id,
                "totals": [*totals, script.total],
                PENALTY: self._penalties.last.get(script.name, ""),
            }
        sheet.rows += self._strays
        self._options["columns"] = STUDENT_COLUMNS * named + remarks
        written = {cell for script in scripts for cell in _remarks(script).values()}
        self._options["remarks"] = sorted({*self._options.get("remarks", []), *written})
        return sheet
