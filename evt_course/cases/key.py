"""`key.json`: the instructor's secret, and each student's answer sheet."""

import hashlib
import hmac
import json
import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from evt_course.cases.answer_sheet import Sheet, answer_sheet, described
from evt_course.cases.simulate import DECIMALS, simulate
from evt_course.material import CourseError, read_stored
from evt_course.students import Student, id_key
from evt_helpers._core.files import write_text

FORMAT = 1  # a release reads every format up to its own


def _fingerprint(losses: pd.Series) -> str:
    whole = (losses * 10**DECIMALS).round().to_numpy().astype("<i4")
    return hashlib.sha256(whole.tobytes()).hexdigest()[:16]


@dataclass
class Key:
    """A secret, from which a case follows for any id, and the cases that have been made."""

    secret: str = field(default_factory=lambda: secrets.token_hex(32), repr=False)
    sheets: dict[Student, Sheet] = field(default_factory=dict, repr=False)

    def _seed(self, student: Student) -> str:
        return hmac.new(self.secret.encode(), id_key(student.id).encode(), "sha256").hexdigest()

    def add(self, students: Iterable[Student]) -> None:
        """Make a case for each student. One whose id already has a case keeps it."""
        known = {id_key(student.id): student for student in self.sheets}
        for student in students:
            if earlier := known.get(id_key(student.id)):
                sheet = self.sheets.pop(earlier)
            else:
                sheet = answer_sheet(seed := self._seed(student))
                sheet["data"] = _fingerprint(simulate(seed, sheet["draw"])[0])
            self.sheets[student] = sheet

    def losses(self, student: Student) -> pd.Series:
        """Make a student's data again, and refuse them unless they are as released."""
        sheet = self.sheets[student]
        losses = simulate(self._seed(student), sheet["draw"])[0]
        if _fingerprint(losses) != sheet["data"]:
            raise CourseError(
                f"The key does not give the data that {student} was sent. Its secret or that "
                "id has been changed: use key.json as it was released."
            )
        return losses

    def write(self, path: Path) -> None:
        """Write the file, for its owner's eyes alone."""
        cases = [
            {"id": student.id, "name": student.name, "aliases": student.aliases} | sheet
            for student, sheet in self.sheets.items()
        ]
        stored = {"format": FORMAT, "secret": self.secret, "cases": cases}
        write_text(json.dumps(stored, indent=1, ensure_ascii=False) + "\n", path)
        path.chmod(0o600)


def read_key(path: Path) -> Key:
    """Read a key, or refuse it."""
    if not path.is_file():
        raise CourseError(f"There is no key at {path}. Give --key the release's key.json.")
    try:
        stored = read_stored(path, FORMAT)
        key = Key(str(stored["secret"]))
        for case in stored["cases"]:
            student = Student(str(case["id"]), str(case["name"]), tuple(case["aliases"]))
            key.sheets[student] = {
                part: case[part] for part in ("draw", "truth", "accepted", "data")
            }
            described(case)
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise CourseError(f"{path} is damaged, or is not a release's key.json.") from error
    return key
