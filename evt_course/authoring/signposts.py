"""The lines that the map gives to a notebook: what it needs, its time, and what comes next."""

from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode

from evt_course.authoring import notebook
from evt_course.course_map import CONTENTS, MAP, CourseMap, Sitting, Step
from evt_course.material import CourseError


def listed(words: Sequence[str]) -> str:
    """Join words as a sentence does: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _link(step: Step, words: str) -> str:
    return f"[{words}](../{step.path})"


def _sittings(ids: Sequence[str], course: CourseMap) -> str:
    if unknown := [each for each in ids if each not in course.sittings]:
        raise CourseError(f"{MAP} has no sitting {listed(unknown)}")
    links = [_link(course.sittings[each], each) for each in ids]
    return f"sitting{'s' * (len(links) > 1)} {listed(links)}"


def question_line(needs: Sequence[str], extension: bool, course: CourseMap) -> str:
    """Return the line under a question's heading."""
    return f"*{'Extension' if extension else 'Core'}. Needs {_sittings(needs, course)}.*"


def _opening(sitting: Sitting, course: CourseMap) -> str:
    needs = f" Needs {_sittings(sitting.needs, course)}." if sitting.needs else ""
    return f"*{'An extra. ' * sitting.optional}We estimate {sitting.minutes} minutes.{needs}*"


def onward(after: Step, course: CourseMap) -> str:
    """Lead to the next sitting that is no extra, by way of any set, and offer what is optional."""
    due: list[str] = []
    optional: list[str] = []
    for step in course.steps[course.steps.index(after) + 1 :]:
        (optional if step.optional else due).append(_link(step, step.label))
        if isinstance(step, Sitting) and not step.optional:
            break
    sentences = [f"**Next:** {', and then '.join(due)}."] * bool(due)
    sentences += [f"Optional: {listed(optional)}."] * bool(optional)
    return " ".join([*sentences, f"All the sittings are in the [contents](../{CONTENTS})."])


def sitting_notebook(source: Path, course: CourseMap) -> NotebookNode:
    """Return the unexecuted notebook of a sitting."""
    sitting = next((each for each in course.sittings.values() if each.file == source.stem), None)
    if not sitting:
        raise CourseError(f"{MAP} does not list {source.stem}")
    first, *rest = notebook.read_cells(source)
    if first.source.partition("\n")[0] != f"# {sitting.label}":
        raise CourseError(f'its first line must be "# {sitting.label}", as in {MAP}')
    opening = notebook.new_cell("markdown", _opening(sitting, course))
    closing = notebook.new_cell("markdown", onward(sitting, course))
    return notebook.assemble([first, opening, *rest, closing])
