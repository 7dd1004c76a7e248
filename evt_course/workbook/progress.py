"""`evt-course progress`: the whole workbook at a glance, from what its saved notebooks show."""

from dataclasses import dataclass
from pathlib import Path

from evt_course.checking.guide import unpack_guides
from evt_course.checking.saved import OWN_CASE, Book, answered_in_writing, identify, read_book
from evt_course.checking.score import Row, Score
from evt_course.course_map import CourseMap, Sitting, read_map
from evt_course.material import ROOT, CourseError, checks_path
from evt_course.workbook.verdicts import latest_verdicts
from evt_helpers._core.display import text_table

TO_DO = ("failed", "unanswered", "unwritten")
PRACTICE = " practice"  # after a set's number, where a personal case has taken that


@dataclass(frozen=True)
class Work:
    """One saved copy of an exercise set."""

    path: Path
    score: Score

    @property
    def begun(self) -> int:
        """How many questions have been tried."""
        return sum(row.state not in ("unanswered", "unwritten") for row in self.score.rows)

    @property
    def to_do(self) -> list[str]:
        """The core questions that do not pass, or are not written."""
        rows = self.score.rows
        return [row.question for row in rows if row.state in TO_DO and not row.guide.extension]

    @property
    def rank(self) -> tuple[bool, float, int, int]:
        """How far it has got, beside other copies."""
        return not self.to_do, self.score.earned, -len(self.to_do), self.begun

    @property
    def columns(self) -> tuple[str, str, str]:
        """The points, the written answers and the state, in words."""
        written = [row.state == "written" for row in self.score.rows if row.guide.written]
        done = "core done" if any(row.state in TO_DO for row in self.score.rows) else "done"
        left = f"to do: {', '.join(self.to_do)}" if self.to_do else done
        points = f"{self.score.earned:g} of {self.score.possible:g}" if self.score.possible else ""
        return (
            points if self.score.judged else self.score.answered,
            f"{sum(written)} of {len(written)}" if written else "",
            left if self.begun else "not begun",
        )


def _score(book: Book, set_id: str, root: Path) -> Score:
    guides = unpack_guides(checks_path(set_id, root).read_text(encoding="utf-8"))
    latest, written, rows = latest_verdicts(book), answered_in_writing(book, guides), []
    judged = not any(OWN_CASE.search(cell["source"]) for cell in book["cells"])
    # A personal case has no pass, and a practice case that was not loaded has had no check.
    meant = {"answered": "unanswered"} if judged else {"passed": "answered"}
    for name, guide in guides.items():
        if guide.written:
            state = "written" if name in written else "unwritten"
        else:
            state = latest.get(name, "unanswered")
        rows.append(Row(name, guide, meant.get(state, state)))
    return Score(set_id, tuple(rows), judged)


def _chosen(copies: list[Work]) -> dict[str, Work]:
    """Return each set's furthest copy. Beside a personal case, the others are practice."""
    personal = {each.score.set_id for each in copies if not each.score.judged}
    lines: dict[str, list[Work]] = {}
    for each in copies:
        practice = each.score.judged and each.score.set_id in personal
        if each.begun or not practice:
            lines.setdefault(each.score.set_id + PRACTICE * practice, []).append(each)
    return {name: max(rivals, key=lambda each: each.rank) for name, rivals in lines.items()}


def read_work(folder: Path, root: Path = ROOT) -> tuple[list[Work], list[str]]:
    """Return every copy of a set, whatever its name, and a line on each file left out."""
    copies, notes = [], []
    for path in sorted((folder / "exercises").glob("*.ipynb"), key=lambda path: path.stem):
        try:
            if (book := read_book(path)) is None:
                raise ValueError
            if (set_id := identify(book)) and checks_path(set_id, root).is_file():
                copies.append(Work(path, _score(book, set_id, root)))
            elif set_id:
                notes.append(f"This copy of the course has no checks for exercises/{path.name}.")
        except (ValueError, TypeError, AttributeError):
            notes.append(f"exercises/{path.name} cannot be read as a notebook.")
    return copies, notes


def _stretches(course: CourseMap, work: dict[str, Work]) -> tuple[dict[str, list[Sitting]], str]:
    """Return the sittings that lead to each set that is due here, and the first after them all."""
    stretches: dict[str, list[Sitting]] = {}
    since: list[Sitting] = []
    for step in course.steps:
        if isinstance(step, Sitting):
            since += [] if step.optional else [step]
        elif step.id in work and not step.optional:
            stretches[step.id], since = since, []
    return stretches, since[0].path if since else ""


def _next(course: CourseMap, work: dict[str, Work], copies: list[Work]) -> str:
    """Go on with the copy saved last. Once its set is done, take the next that is due."""
    begun = (each for each in copies if each.begun)
    last = max(begun, key=lambda each: each.path.stat().st_mtime, default=None)
    number = last.score.set_id if last else ""
    if last and last.to_do and work[number].to_do:
        return _go_on(last)
    stretches, beyond = _stretches(course, work)
    order = [step.id for step in course.steps if not isinstance(step, Sitting)]
    start = order.index(number) if number in order else 0
    left = [n for n in order[start:] + order[:start] if n in stretches and work[n].to_do]
    if not left:
        return "No set is due." + f" Next: read on from {beyond}." * bool(beyond)
    then, read = work[left[0]], ", ".join(each.path for each in stretches[left[0]])
    if then.begun:
        return _go_on(then)
    return f"Next: {f'read {read}, and then ' * bool(read)}do exercises/{then.path.name}."


def _go_on(work: Work) -> str:
    row = next(row for row in work.score.rows if row.question == work.to_do[0])
    stuck = f' If you are stuck, run grader.hint("{row.question}").' * bool(row.guide.hints)
    return f"Next: {row.question} of exercises/{work.path.name}.{stuck}"


def progress(folder: Path, root: Path = ROOT) -> str:
    """Return a line for each chapter and its set, and what to do next. Nothing is run."""
    if not any((folder / part).is_dir() for part in ("notebooks", "exercises")):
        raise CourseError(f"{folder} is not a workbook. Name yours, or run `evt-course start`.")
    course, (copies, notes) = read_map(root), read_work(folder, root)
    work, titles = _chosen(copies), {}
    for chapter in course.chapters:
        titles[chapter.number] = chapter.title
        if chapter.number + PRACTICE in work:
            titles[chapter.number + PRACTICE] = "Practice case"
        titles |= {s.id: "Optional practice" for s in chapter.sets if s.optional and s.id in work}
    table = [("", "", "Points", "Written", "")]
    for number in dict.fromkeys([*titles, *work]):
        columns = work[number].columns if number in work else ("", "", "")
        table.append((number.removesuffix(PRACTICE), titles.get(number, ""), *columns))
    earned = sum(each.score.earned for each in work.values())
    possible = sum(each.score.possible for each in work.values())
    done = sum(not each.to_do for each in work.values())
    return "\n".join(
        [
            text_table(table, right=[2, 3]),
            "",
            f"{done} of {len(work)} sets done, and {earned:g} of {possible:g} points from checks, "
            "as you last saved them.",
            *notes,
            _next(course, work, copies),
        ]
    )
