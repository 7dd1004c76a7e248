"""The `evt-course` command, and what the notebooks import: `Grader` and `interact`."""

from evt_course.checking.grader import Grader
from evt_course.sliders import interact

__all__ = ["Grader", "interact"]
