"""The course as one file to download: all that its commands need, less the tests.

It is made from a list, so that no roster, key or workbook that lies in the clone is published.
"""

import re
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from evt_course.authoring.site import outline
from evt_course.course_map import MAP, CourseMap, Sitting
from evt_course.material import checks_path

FOLDER = "evt-course"
ARCHIVE = f"{FOLDER}.zip"
FIXED = (
    "course.py",
    "pyproject.toml",
    "environment.yml",
    "LICENSE",
    MAP,
    "docs/tail.png",
    "docs/draw_tail.py",
    "data/licences/*",
    "evt_helpers/**/*.py",
    "evt_helpers/*.pyi",
    "evt_helpers/py.typed",
    "evt_course/**/*.py",
    "evt_course/nbval.cfg",
    "evt_course/lab/*",
    "evt_course/workbook/*.json",
    "evt_course/**/templates/*",
    "evt_course/authoring/site/static/**/*",
    "evt_course/authoring/site/theme/*",
    "evt_course/grading/marking/page/*.js",
)


def archived(root: Path, course: CourseMap) -> list[Path]:
    """Return the files of the archive: the code, the manual, the credited data and the map's."""
    credits = (root / "data" / "README.md").read_text(encoding="utf-8")
    patterns = [*FIXED, *outline.manual(root)]
    patterns += [f"data/{name}.csv" for name in re.findall(r"(?m)^\| `(\w+)` \|", credits)]
    patterns += [name for chapter in course.chapters for name in outline.pages(chapter)]
    for step in course.steps:
        if isinstance(step, Sitting):
            patterns.append(f"notebooks/source/{step.file}.py")
        else:
            patterns += [
                f"solutions/source/{step.file}.py",
                checks_path(step.id, Path()).as_posix(),
            ]
    found = {path for pattern in patterns for path in root.glob(pattern)}
    return sorted(path for path in found if path.is_file() and not path.name.startswith("."))


def write_archive(root: Path, course: CourseMap, target: Path) -> None:
    """Write the archive, which unpacks to one folder."""
    with ZipFile(target, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in archived(root, course):
            archive.write(path, FOLDER / path.relative_to(root))
