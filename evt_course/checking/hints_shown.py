"""How many hints each cell has shown, kept in a file so that a new kernel shows as many."""

import json
from contextlib import suppress
from pathlib import Path

from evt_course.checking.editor import this_notebook
from evt_course.checking.saved import shown_in
from evt_helpers._core.files import write_text

NOTES = Path(".ipynb_checkpoints", "evt-course-hints.json")  # beside the notebook; git ignores it


def _read() -> dict[str, int]:
    try:
        return {place: int(count) for place, count in json.loads(NOTES.read_bytes()).items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def recall(set_id: str, cell: str, question: str) -> int:
    """Return how many of a question's hints this cell showed last, or shows as it was saved."""
    saved = this_notebook(set_id)
    cells = [each for each in saved[1]["cells"] if each.get("id") == cell] if saved else []
    text = "".join(shown_in(output) for each in cells for output in each.get("outputs", []))
    return max(_read().get(f"{set_id} {cell} {question}", 0), text.count(f"**{question}, hint "))


def note(set_id: str, cell: str, question: str, count: int) -> None:
    """Keep that number. A folder that cannot be written is no reason to hold a hint back."""
    with suppress(OSError):
        write_text(json.dumps(_read() | {f"{set_id} {cell} {question}": count}), NOTES)
