"""What a saved notebook says of itself: its set, its questions and its written answers."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from evt_course.checking import first_check
from evt_course.checking.guide import Guide
from evt_course.material import NUMBER

Book = Mapping[str, Any]  # a notebook's JSON, or nbformat's reading of it
Cell = Mapping[str, Any]

ANSWER_HEADING = "**Your answer to {}:**"
ANSWER_PROMPT = "*Double-click this cell, and write your answer in place of this line.*"
ANSWER = re.compile(r"\s*(?:# )?\*\*Your answer to (q\d+[a-z]?):\*\*")
QUESTION = re.compile(r"#+ Question (\d+[a-z]?):")
SCORE_HEADING = "## Your score"
OWN_CASE = re.compile(r"""cases\.own_case\(\s*["']([0-9a-f]*)["']""")
GRADER_CALL = re.compile(
    r"""(?:\s*#.*\n)*\s*grader\.(check|hint|score)\((?:["'](\w+)["'])?\)\s*(?:#.*\s*)?"""
)


def text_of(value: str | list[str]) -> str:
    """Join a text that a notebook's file holds line by line."""
    return "".join(value)


def shown_in(output: Mapping[str, Any]) -> str:
    """Return the plain text of a cell's output."""
    return text_of(output.get("data", {}).get("text/plain") or output.get("text", ""))


def read_book(path: Path) -> Book | None:
    """Read a notebook as plain JSON, or return None if the file is not one."""
    try:
        book = json.loads(path.read_bytes())
        for cell in book["cells"]:
            cell["source"] = text_of(cell["source"])
            cell["cell_type"], cell["metadata"].get("tags")
        book["metadata"].get("evt_course")
    except (OSError, ValueError, TypeError, LookupError, AttributeError):
        return None
    return book


def cell_id(source: str, repeat: int = 1) -> str:
    """Return the id that the build gives a cell. Stored notebooks hold these: never change it."""
    return hashlib.sha256(f"{repeat}{source}".encode(errors="replace")).hexdigest()[:12]


def as_built(cell: Cell) -> bool:
    """Tell by its id whether a cell is as some release built it. Its text may have had repeats."""
    return any(cell.get("id") == cell_id(cell["source"], repeat) for repeat in range(1, 20))


def tagged(cell: Cell, kind: str) -> str | None:
    """Return the question in a tag such as "answer-q8", where `kind` is "answer-"."""
    tags = cell["metadata"].get("tags", [])
    return next((tag.removeprefix(kind) for tag in tags if tag.startswith(f"{kind}q")), None)


def opens(cell: Cell) -> str | None:
    """Return the question that a cell opens. Some editors drop tags, so the heading counts too."""
    heading = QUESTION.match(cell["source"]) if cell["cell_type"] == "markdown" else None
    return f"q{heading[1]}" if heading else tagged(cell, "question-")


def identify(submission: Book) -> str | None:
    """Return the set that a notebook belongs to, or None if every stamp has gone.

    Each stamp has a vote: the metadata, the `Grader` line, and the tag on each question and
    check. So deleted cells, or a few pasted in from another set, do not change the outcome.
    """
    votes = [submission["metadata"].get("evt_course", {}).get("set")]
    for cell in submission["cells"]:
        tags = cell["metadata"].get("tags", [])
        votes += re.findall(rf"""Grader\(\s*["']({NUMBER})["']""", cell["source"])
        votes += [tag[4:] for tag in tags if re.fullmatch(f"set-{NUMBER}", tag)]
    votes = [vote for vote in votes if vote and vote != first_check.NUMBER]
    return max(votes, key=votes.count, default=None)


def under_questions(book: Book) -> Iterator[tuple[str, Cell]]:
    """Yield each cell with the question above it, which ends at the next section of the set."""
    question = ""
    for cell in book["cells"]:
        section = cell["cell_type"] == "markdown" and re.match("##? ", cell["source"])
        ended = (section and as_built(cell)) or cell["source"].startswith(SCORE_HEADING)
        question = opens(cell) or ("" if ended else question)
        yield question, cell


def answered_in_writing(book: Book, guides: Mapping[str, Guide]) -> set[str]:
    """Return the written questions under which the learner has put something of their own."""
    found = set()
    for question, cell in under_questions(book):
        source = cell["source"]
        heading = ANSWER.match(source)
        name = heading[1] if heading else tagged(cell, "answer-") or question
        if name not in guides or not guides[name].written or opens(cell):
            continue
        given = as_built(cell) or cell_id(source.strip()) in guides[name].given
        own = source[heading.end() if heading else 0 :].replace(ANSWER_PROMPT, "").strip()
        if own and not given and not GRADER_CALL.fullmatch(source):
            found.add(name)
    return found
