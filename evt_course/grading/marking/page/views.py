"""What the marking page shows: the class at a glance, or one student's answer to one question."""

from collections import Counter
from dataclasses import dataclass

from nbformat import NotebookNode

from evt_course.authoring.exercise_set import ExerciseSet, Question
from evt_course.grading.collecting.extract import digest, own_cells
from evt_course.grading.collecting.notebook_file import Submission
from evt_course.grading.marking.marks_sheet import answer_id
from evt_course.grading.marking.penalties import FORMS
from evt_course.grading.marking.rendering import render
from evt_course.grading.marking.script import Script


def handle(script: Script) -> str:
    """Return what stands for a script in an address."""
    return digest(script.name)


def address(question: Question, script: Script) -> str:
    """Return the address of an answer."""
    return f"?question={question.name}&student={handle(script)}"


def typed(script: Script, question: Question) -> dict[str, str]:
    """Return what the page's three fields hold."""
    mark = script.typed.get(question.name)
    return {
        "mark": "" if mark is None else f"{mark:g}",
        "comment": script.comments.get(question.name, ""),
        "penalty": script.penalty,
    }


@dataclass(frozen=True)
class Pile:
    """The class's answers to one question."""

    question: Question
    scripts: list[Script]

    def wanted(self, script: Script) -> bool:
        """Tell whether Enter stops here: at a written answer, or one that did not pass."""
        name, outcome = self.question.name, script.outcome
        if self.question.written:
            return not script.refusal or name in script.typed
        return name in script.typed or bool(outcome and not outcome.verdicts[name].passed)

    @property
    def unmarked(self) -> list[Script]:
        """Those that wait for a mark."""
        return [s for s in self.scripts if s.score(self.question) is None and not s.pending]

    @property
    def tally(self) -> str:
        """How the marking stands, in a few words."""
        if self.question.written or self.unmarked:
            return f"{len(self.unmarked)} to mark" if self.unmarked else "marked"
        run = [script.outcome for script in self.scripts if script.outcome]
        return f"{sum(o.verdicts[self.question.name].passed for o in run)} of {len(run)} passed"

    @property
    def opening(self) -> str:
        """The address at which to begin."""
        first = self.unmarked or [*filter(self.wanted, self.scripts)] or self.scripts
        return address(self.question, first[0])

    @property
    def comments(self) -> list[str]:
        """Each line that has been written to a student, the commonest first."""
        texts = (script.comments.get(self.question.name, "") for script in self.scripts)
        lines = Counter(line.strip() for text in texts for line in text.split("\n"))
        return [line for line, _ in lines.most_common() if line]

    def beside(self, script: Script, step: int) -> str | None:
        """Return the address of the next answer that Enter stops at, forwards or backwards."""
        stops: dict[object, int] = {}
        for at, each in enumerate(self.scripts):
            # One member's mark reaches the group, so it has one stop.
            work = each.group and (each.group, each.code_digest, each.score(self.question))
            if self.wanted(each):
                stops.setdefault(work or at, at)
        here = self.place(script)
        found = next((at for at in [*stops.values()][::step] if (at - here) * step > 0), None)
        return None if found is None else address(self.question, self.scripts[found])

    def place(self, script: Script) -> int:
        """Return where a script stands in the class, from 0."""
        return next(at for at, each in enumerate(self.scripts) if each is script)


def piles(scripts: list[Script]) -> dict[str, Pile]:
    """Return a pile for each question."""
    return {question.name: Pile(question, scripts) for question in scripts[0].exercises.questions}


def standing(script: Script, question: Question) -> str:
    """Say what an answer and its script earn as things are."""
    score, total = script.score(question), script.total
    this = "not marked" if score is None else f"{score:g} of {question.points:g}"
    whole = "not settled" if total is None else f"{total:g} of {script.possible:g}"
    instead = f" Counts as: {script.counts_as}." * bool(script.counts_as)
    return f"{question.name}: {this}. Total: {whole}.{instead}"


def _solution(exercises: ExerciseSet, question: Question) -> list[str]:
    """Return the code with which the worked solution answers a question."""
    cells = own_cells(Submission("", exercises.solution.cells), exercises)
    return [c.source for name, c in cells if name == question.name and c.cell_type == "code"]


def _work(script: Script, question: Question) -> dict[str, list[NotebookNode]]:
    """Return the student's cells by question, less those that are shown as the written answer."""
    work = dict(script.work)
    if question.written:
        shown = {cell.source for cell in script.answers[question.name].cells}
        own = (cell for cell in work.get(question.name, []) if cell.cell_type == "code")
        work[question.name] = [cell for cell in own if cell.source.strip() not in shown]
    return {name: cells for name, cells in work.items() if cells}


def overview(scripts: list[Script], notices: list[str]) -> str:
    """Return the first page."""
    each = piles(scripts)
    start = next((pile.opening for pile in each.values() if pile.unmarked), None)
    values = {"scripts": scripts, "piles": each, "start": start, "address": address}
    return render("overview.html", scripts[0].exercises, notices=notices, **values)


def answer(scripts: list[Script], question: Question, script: Script, notices: list[str]) -> str:
    """Return the page on which one answer is marked."""
    each = piles(scripts)
    pile, names = each[question.name], list(each)
    later = (each[name] for name in names[names.index(question.name) + 1 :])
    onward = next((p.opening for p in later if p.unmarked and question.written), "?")
    return render(
        "answer.html",
        script.exercises,
        notices=notices,
        piles=each,
        pile=pile,
        question=question,
        script=script,
        about={"question": question.name, "student": handle(script)}
        | {"answer": answer_id(script, question)},
        typed=typed(script, question),
        standing=standing(script, question),
        work=_work(script, question),
        solution=_solution(script.exercises, question),
        back=pile.beside(script, -1) or "?",
        onward=pile.beside(script, 1) or onward,
        address=address,
        forms=FORMS,
    )
