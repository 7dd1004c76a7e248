"""The outcome of checking one question, and how it shows itself."""

import re
from dataclasses import dataclass
from html import escape
from typing import Literal

from evt_course.checking.editor import Dated

LOOKS = {
    "passed": ("passed", "#009E73"),
    "answered": ("answered", "#0072B2"),  # in the right form, and not judged
    "unanswered": ("not answered yet", "#999999"),
    "failed": ("not right yet", "#E69F00"),
}


def with_code(text: str) -> str:
    """Return plain text as HTML, with what stands in backticks as code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


@dataclass(frozen=True, repr=False)
class Verdict(Dated):
    """The outcome of checking one question. Only `detail` may tell of a hidden test."""

    question: str
    status: Literal["passed", "answered", "unanswered", "failed"]
    message: str = ""
    hidden: bool = False  # it was a hidden test that failed
    crashed: bool = False  # the test itself raised an error
    detail: str = ""  # for the author or the marker, never for the student

    @property
    def passed(self) -> bool:
        """Whether the check found an answer, and no fault in it."""
        return self.status in ("passed", "answered")

    def __repr__(self) -> str:
        return f"{self.question}: {LOOKS[self.status][0]}. {self.message}".strip()

    def _repr_html_(self) -> str:
        words, colour = LOOKS[self.status]
        return (
            f'<div style="border-left:4px solid {colour};padding:4px 10px">'
            f"<b>{escape(self.question)}: {words}.</b> {with_code(self.message)}</div>"
        )
