"""Notice the published solution among the submissions. Nothing here changes a mark."""

import ast
import re
import warnings
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from nbformat import NotebookNode

from evt_course.authoring.copies import MODEL_HEADING
from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.grading.collecting.notebook_file import Submission

PUBLISHED = "published solution"
MOSTLY = 0.6  # of the solution's own code; honest answers have up to about a quarter
TELLING = 250  # characters; anyone might write fewer in the same way
LONGEST_CELL = 200_000  # characters that are parsed
TITLE_END = "(worked solutions)"
MAGIC = re.compile(r"(?m)^\s*[%!][%a-z].*")
SHOWN = re.compile(r"(print|display)\(")


@lru_cache(maxsize=2000)
def _lines(source: str) -> tuple[str, ...]:
    """Return a cell's statements, in one layout, and without comments or the names it chose."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(MAGIC.sub("", source[:LONGEST_CELL]))
        for node in ast.walk(tree):
            if isinstance(node, ast.Name) and not SHOWN.match(f"{node.id}("):
                node.id = "_"
            elif isinstance(node, ast.arg):
                node.arg, node.annotation = "_", None
            elif isinstance(node, ast.FunctionDef):
                node.name, node.returns = "_", None
            elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                node.value = ast.Constant(...)  # a docstring
        lines = map(str.strip, ast.unparse(tree).splitlines())
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ()
    return tuple(line for line in lines if line not in ("", "...") and not SHOWN.match(line))


def _code(cells: Iterable[NotebookNode]) -> Counter[str]:
    return Counter(line for c in cells if c.cell_type == "code" for line in _lines(c.source))


def _size(code: Counter[str]) -> int:
    return sum(map(len, code.elements()))


def share_of_solution(submission: Submission, exercises: ExerciseSet) -> float:
    """Return how much of the code that only the solution has is in a notebook, by length.

    It is 0 where too little is shared to tell anything.
    """
    solved = _code(exercises.solution.cells) - _code(exercises.student.cells)
    missing = solved & (_code(exercises.solution.cells) - _code(submission.cells))
    same = _size(solved) - _size(missing)
    return same / _size(solved) if same >= TELLING else 0


def is_published_solution(submission: Submission, exercises: ExerciseSet) -> bool:
    """Tell whether a notebook is the solution itself, of any release: it has the model answers."""
    texts = [cell.source for cell in submission.cells if cell.cell_type == "markdown"]
    if any(question.written for question in exercises.questions):
        return any(text.startswith(MODEL_HEADING) for text in texts)
    return any(text.partition("\n")[0].endswith(TITLE_END) for text in texts[:1])


def borrowing(submission: Submission, exercises: ExerciseSet) -> str:
    """Say what a notebook has of the published solution, if that is too much for chance."""
    if is_published_solution(submission, exercises):
        return f"is the {PUBLISHED}"
    if (share := share_of_solution(submission, exercises)) >= MOSTLY:
        return f"has {share:.0%} of the {PUBLISHED}'s code, but for names, comments and layout"
    titled = any(cell.source.partition("\n")[0].endswith(TITLE_END) for cell in submission.cells)
    return f"has the title of the {PUBLISHED}" if titled else ""
