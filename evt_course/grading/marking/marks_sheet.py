"""`marks.csv`: a row for each written answer, in which the marker types. No typing is dropped.

A row's `id` holds a hash of the submission's name and one of the answer. So a mark stays with its
answer when a spreadsheet garbles the name, and stops counting when the answer changes. A blank
or a missing row takes nothing back: only the word "withdraw" does.
"""

from collections import Counter, defaultdict
from itertools import product
from pathlib import Path

from evt_course.authoring.exercise_set import Question
from evt_course.grading.collecting.extract import digest
from evt_course.grading.marking.keeping import WITHDRAW, Memory, withdraw
from evt_course.grading.marking.markup import PICTURE
from evt_course.grading.marking.script import Script
from evt_course.grading.running.state import Written
from evt_course.grading.sheets import Row, Sheet, parse_mark, read_sheet

COLUMNS = ["question", "submission", "mark", "out_of", "comment", "note", "answer", "id"]
REQUIRED = ["question", "submission", "mark", "id"]
OURS = {"question", "submission", "out_of", "note", "answer", "id"}  # the rest is the marker's
NO_SUBMISSION, NO_QUESTION = "not counted: no such submission", "not counted: no such question"
LONGEST_ANSWER = 3000  # characters in a cell; the answers page has them all


def answer_id(script: Script, question: Question) -> str:
    """Return the id of a row. For an autograded question, the answer is all of the code."""
    work = script.answers[question.name].digest if question.written else script.code_digest
    return f"s{digest(script.name)}-{work}"  # with a letter first, it is never taken for a number


def _owner(row: Row) -> str:
    return row["id"].partition("-")[0]


def _work(row: Row) -> str:
    return row["id"].partition("-")[2]


def _typed(row: Row) -> Row:
    return {column: cell for column, cell in row.items() if column not in OURS and cell.strip()}


def usable(text: str, question: Question) -> bool:
    """Tell whether a text is a mark that the question can earn."""
    return (mark := parse_mark(text)) is not None and mark <= question.points


def _same(text: str, other: str) -> bool:
    return parse_mark(text) is not None and parse_mark(text) == parse_mark(other)


class Marks:
    """The marks sheet, brought into step with the scripts."""

    def __init__(self, path: Path, semicolons: bool) -> None:
        self.path, self._memory = path, Memory(path.with_name("typed.json"))
        self.sheet = read_sheet(path, REQUIRED, COLUMNS) if path.exists() else Sheet([])
        self._as_read = [dict(row) for row in self.sheet.rows]
        self._converted = semicolons and self.sheet.delimiter != ";"
        if self._converted:
            self.sheet.delimiter = ";"
            for row in self.sheet.rows:  # or a spreadsheet that wants commas takes 1.5 for a date
                if (mark := parse_mark(row["mark"])) is not None:
                    row["mark"] = self.sheet.number(mark)
        self.sheet.columns += [column for column in COLUMNS if column not in self.sheet.columns]
        self.problems: list[str] = []  # marks that cannot be counted
        self.notices: list[str] = []

    def _remembered(self, scripts: list[Script], written: Written) -> list[Row]:
        """Return what had been typed when the sheet was last read, as rows."""
        if self._memory.rows is not None:
            return self._memory.rows
        names = {question.name for question in scripts[0].exercises.questions if question.written}
        return [  # formats 1 and 2 kept only what they wrote to the grade sheet
            {"question": question, "submission": name} | cell
            for name, cells in written.items()
            for question, cell in cells.items()
            if question in names and cell["mark"] and _work(cell) != digest()
        ]

    def _by_question(self, typed: list[Row], scripts: list[Script]) -> dict[str, list[Row]]:
        """Sort the rows that hold typing, with an id for each that was added by hand."""
        named = {s.student.id: s for s in scripts if s.student and s.student.id}
        named |= {name: script for script in scripts for name in script.earlier}
        named |= {script.name: script for script in scripts}
        ids = {f"s{digest(name)}": f"s{digest(script.name)}" for name, script in named.items()}
        questions = {question.name: question for question in scripts[0].exercises.questions}
        rows = defaultdict(list)
        for row in filter(_typed, typed):
            name = row["question"] = row["question"].strip().lower()
            row["id"], script = row["id"].strip(), named.get(row["submission"].strip())
            if _owner(row) in ids:  # a mark follows its student to a file of another name
                row["id"] = f"{ids[_owner(row)]}-{_work(row)}"
            if script and name in questions:
                # A row copied for another student or question keeps the old id.
                other = _owner(row) in ids and _owner(row) != f"s{digest(script.name)}"
                answers = {answer.digest for answer in script.answers.values()}
                moved = not questions[name].written and _work(row) in answers
                if not row["id"] or other or moved:
                    row["id"] = answer_id(script, questions[name])
            rows[name].append(row)
        return rows

    def _follow_renames(self, rows: list[Row], scripts: list[Script], question: Question) -> None:
        """Pass the mark of a vanished file to the only unmarked one with the very same answer."""
        wanted = [answer_id(script, question).split("-") for script in scripts]
        gone = [row for row in rows if _owner(row) not in dict(wanted)]
        marked = {_owner(row) for row in rows}
        students = {f"s{digest(script.name)}" for script in scripts if script.student}
        marked |= students & set(map(_owner, self._as_read))  # a classmate is no renamed file
        copies = Counter(map(_work, gone))
        for row in gone:
            heirs = [who for who, work in wanted if work == _work(row) and who not in marked]
            if len(heirs) == copies[_work(row)] == 1 and _work(row) != digest():
                row["id"] = f"{heirs[0]}-{_work(row)}"

    def _count(self, script: Script, question: Question, rows: list[Row]) -> str:
        """Give a script the mark in its rows. If that cannot be done, return the reason."""
        script.comments[question.name] = "\n".join(
            dict.fromkeys(filter(None, (row.get("comment", "").strip() for row in rows)))
        )
        texts = list(dict.fromkeys(filter(None, (row["mark"].strip() for row in rows))))
        if not texts:
            return ""
        mark, problem = parse_mark(texts[0]), ""
        if len(set(map(parse_mark, texts))) > 1:
            problem = f"two rows give different marks ({' and '.join(texts)})"
        elif not usable(texts[0], question):
            problem = f"{texts[0]!r} is not a number from 0 to {question.points:g}"
        script.typed[question.name] = None if problem else mark
        if problem:
            self.problems.append(f"{question.name} of {script.name}: {problem}")
        return problem and f"not counted: {problem}"

    def _rows_for(self, script: Script, question: Question, old: list[Row]) -> list[Row]:
        """Move a script's rows out of `old`, or make one, and bring them up to date."""
        row_id, answer = answer_id(script, question), script.answers.get(question.name)
        rows = [row for row in old if row["id"] == row_id]
        old[:] = [row for row in old if row["id"] != row_id]
        earlier = [r["mark"] for r in old if _owner(r) == row_id.partition("-")[0] and r["mark"]]
        if not rows and (earlier or (question.written and not script.refusal)):
            rows = [{"mark": ""}]
        note = self._count(script, question, rows)
        if earlier and question.name not in script.typed:
            note = f"changed since it was marked {earlier[0]}: mark it again"
            self.notices.append(f"{question.name} of {script.name} has {note}.")
        elif question.written and not answer and question.name not in script.typed:
            note = "no answer found: 0 unless you type a mark"
        text = PICTURE.sub("…", answer.text) if answer else ""
        if (
            answer
            and (answer.pictures or text != answer.text or len(text) > LONGEST_ANSWER)
            and not answer.recalled
        ):
            text = f"{text[:LONGEST_ANSWER]} [more on the answers page]".strip()
        known = {"question": question.name, "submission": script.name, "id": row_id}
        known |= {"out_of": self.sheet.number(question.points), "note": note, "answer": text}
        return [dict.fromkeys(self.sheet.columns, "") | row | known for row in rows]

    def take_edits(self, grades: Sheet, written: Written, questions: list[Question]) -> None:
        """Move here the marks typed straight into the grade sheet, which held `written`."""
        for line, question in product(grades.rows, questions):
            name, edit = line["submission"], line.get(question.name, "").strip()
            before = written.get(name, {}).get(question.name)
            if not edit or (before and _same(edit, before["mark"])):
                continue
            rows = [row for row in self.sheet.rows if before and row["id"] == before["id"]]
            marks = [row["mark"] for row in rows if row["mark"].strip()]
            # An old copy of the grade sheet must not overrule a new run, or a newer mark.
            sound = [m for m in marks if usable(m, question)]
            if before and question.written and all(_same(m, before["mark"]) for m in sound):
                if not rows:
                    rows = [{"question": question.name, "submission": name, "id": before["id"]}]
                    self.sheet.rows += rows
                for row in rows:
                    row["mark"] = edit
            elif (
                written and (before or question.written) and not any(_same(m, edit) for m in marks)
            ):
                self.notices.append(
                    f"The grade sheet had {edit} for {question.name} of {name}, which is not "
                    f"kept. To give that mark, type it in {self.path.name}."
                )

    def enter(self, script: Script, question: Question, column: str, text: str) -> None:
        """Type a mark or a comment in an answer's rows, as the marking page does."""
        key = question.name, answer_id(script, question)
        if not (rows := [row for row in self.sheet.rows if (row["question"], row["id"]) == key]):
            rows = [{"question": key[0], "submission": script.name, "id": key[1], "mark": ""}]
            self.sheet.rows += rows
        number = parse_mark(text) if column == "mark" else None
        for row in rows:
            row[column] = text if number is None else self.sheet.number(number)
        self._memory.entered.add(key)

    def _stop_overruling(self, rows: list[Row], row_id: str) -> None:
        """Where an overruling mark is withdrawn, withdraw those for the earlier code too."""
        if any(row["id"] == row_id and row["mark"].strip().lower() == WITHDRAW for row in rows):
            for row in (row for row in rows if _owner(row) == row_id.partition("-")[0]):
                row["mark"] = WITHDRAW

    def _typed_so_far(self, scripts: list[Script], written: Written) -> dict[str, list[Row]]:
        """Return the rows that hold typing, with what is blank put back and the withdrawn gone."""
        stored = self._by_question(self.sheet.rows, scripts)
        for name, rows in self._by_question(self._remembered(scripts, written), scripts).items():
            self._memory.restore(stored[name], rows, self.sheet)
        for script, question in product(scripts, scripts[0].exercises.autograded):
            self._stop_overruling(stored[question.name], answer_id(script, question))
        for rows in stored.values():
            withdraw(rows)
            rows[:] = filter(_typed, rows)
        self.notices += self._memory.notices()
        return stored

    def apply(self, scripts: list[Script], written: Written) -> None:
        """Give each script its typed marks, and each written answer its row."""
        stored, current = self._typed_so_far(scripts, written), []
        for script in scripts:
            script.typed, script.comments = {}, {}
        for question in scripts[0].exercises.questions:
            self._follow_renames(stored[question.name], scripts, question)
            for script in scripts:
                current += self._rows_for(script, question, stored[question.name])
        present = {f"s{digest(script.name)}" for script in scripts}
        names = {question.name for question in scripts[0].exercises.questions}
        left = [row for rows in stored.values() for row in rows]
        for row in left:
            if row["question"] in names and _owner(row) in present:
                row["note"] = "not counted: this is an earlier answer"
            else:
                row["note"] = NO_SUBMISSION if row["question"] in names else NO_QUESTION
        if strays := sum(row["note"] in (NO_SUBMISSION, NO_QUESTION) for row in left):
            self.notices.append(
                f"{strays} marked rows at the end of {self.path.name} match no submission or "
                "question. They are kept, but not counted."
            )
        self.sheet.rows = current + left

    def save(self) -> None:
        """Write the sheet if it has changed, as the marker may have it open."""

        def in_order(rows: list[Row]) -> list[list[tuple[str, str]]]:
            return sorted(sorted(row.items()) for row in rows)

        changed = self._converted or in_order(self.sheet.rows) != in_order(self._as_read)
        if changed or not self.path.exists():
            self.sheet.write(self.path)
        # A row that was added by hand, and mistyped, is free to be put right.
        placed = [row for row in self.sheet.rows if row["id"] and row["note"] != NO_QUESTION]
        self._memory.save(placed)
