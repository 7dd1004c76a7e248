"""Where the files of one grade sheet go, and the lock that gives them one writer at a time."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from evt_course.grading.reporting.upload import UPLOAD
from evt_course.material import CourseError


class Outputs:
    """The files that go with a grade sheet."""

    def __init__(self, out: Path) -> None:
        if out.suffix.lower() != ".csv" or out.is_dir():
            raise CourseError(
                f"The grade sheet is a CSV file, such as grades.csv, and {out} is not."
            )
        self.grades, self.folder = out, out.with_name(f"{out.stem}-marking")
        self.marks, self.state = self.folder / "marks.csv", self.folder / "state.json"
        self.copies = self.folder / "copies"
        self.upload = out.with_name(out.stem + UPLOAD)
        self.feedback = out.with_name(f"{out.stem}-feedback.zip")
        self.all = [out, self.folder, self.upload, self.feedback]

    @contextmanager
    def locked(self, wait: bool = True) -> Iterator[None]:
        """Hold the files against any other run. The system frees them if this one is killed."""
        self.folder.mkdir(parents=True, exist_ok=True)
        lock, busy = FileLock(self.folder / ".lock"), f"Another run is using {self.grades}"
        try:
            lock.acquire(timeout=1)
        except Timeout as error:
            if not wait:
                raise BlockingIOError(f"{busy}.") from error
            print(f"{busy}. Waiting for it to end.", file=sys.stderr)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()
