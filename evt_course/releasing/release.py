"""`evt-course release`: a hand-out for the students, and autograders for the instructor."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from tqdm import tqdm

from evt_course.authoring.master import read_sets
from evt_course.cases.key import Key, read_key
from evt_course.cases.notebooks import has_cases
from evt_course.grading.collecting.roster import read_roster
from evt_course.material import ROOT, CourseError
from evt_course.releasing.gradescope import write_autograder
from evt_course.releasing.handout import hand_out
from evt_course.releasing.personal import write_cases

PARTS = ("student", "instructor")


def release(
    folder: Path,
    numbers: Sequence[str],
    root: Path = ROOT,
    *,
    roster: Path | None = None,
    key: Path | None = None,
) -> None:
    """Write `student/` and `instructor/`, and with a roster `personal/`, where there are none."""
    sets = read_sets(numbers, root)
    personal = next(filter(has_cases, sets), None) if roster else None
    if (roster or key) and not personal:
        raise CourseError("Personal cases need both --roster and set 16 among the --sets.")
    students = read_roster(roster).students if roster else []
    cases = read_key(key) if key else Key()
    parts = [*PARTS, "personal"] if personal else PARTS
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file. Name a folder for the release.")
    if taken := [folder / part for part in parts if os.path.lexists(folder / part)]:
        raise CourseError(f"{taken[0]} is there already. Name a new folder, or delete that one.")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as scratch:
        student, instructor = (Path(scratch) / part for part in PARTS)
        for name, content in hand_out(sets, root).items():
            (student / name).parent.mkdir(parents=True, exist_ok=True)
            (student / name).write_bytes(content)
        instructor.mkdir()
        for exercises in tqdm(sets, desc="autograders", delay=1, leave=False, disable=None):
            if exercises is not personal:  # Gradescope would not know whose case it had
                write_autograder(exercises, instructor / f"{exercises.name}_autograder.zip")
        if personal:
            write_cases(personal, students, cases, Path(scratch) / "personal")
            cases.write(instructor / "key.json")
        for part in parts:
            (Path(scratch) / part).rename(folder / part)
    print(f"Hand out {folder / 'student'}. Keep {folder / 'instructor'}: it has the hidden tests.")
    if personal:
        print(f"Send each student their own file, of the {len(students)} in {folder / 'personal'}.")
        print(f"Back up {folder / 'instructor' / 'key.json'}: grading set {personal.id} needs it.")
    for exercises in sets:
        automatic = sum(question.points for question in exercises.autograded)
        written = sum(question.points for question in exercises.questions) - automatic
        print(f"  set {exercises.id}: {automatic:g} points autograded, {written:g} written")
