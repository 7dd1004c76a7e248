"""The least of the course that installs and checks some sets, made from a list of what is safe."""

import json
from collections.abc import Sequence
from importlib.metadata import distribution, version
from pathlib import Path

from packaging.requirements import Requirement

import evt_helpers
from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.material import PACKAGE, checks_path
from evt_course.releasing.texts import ENVIRONMENT, PYPROJECT

Files = dict[str, bytes]  # by path


def learners_needs() -> list[Requirement]:
    """Return the libraries that the lessons and the checks need: those of no extra."""
    needs = map(Requirement, distribution("evt-course").requires or [])
    return [need for need in needs if not need.marker]


def installed_versions() -> dict[str, str]:
    """Return the version in use here of each library that a learner needs."""
    names = (need.name for need in learners_needs())
    return {name: version(name).partition("+")[0] for name in names}


def copy_files(folder: Path, pattern: str, under: str) -> Files:
    """Return the files that fit a pattern, less hidden ones and a wheel's own material."""
    found = {path.relative_to(folder): path for path in sorted(folder.glob(pattern))}
    return {
        f"{under}/{name.as_posix()}": path.read_bytes()
        for name, path in found.items()
        if name.parts[0] != "material" and not any(part[0] == "." for part in name.parts)
    }


def package_files(sets: Sequence[ExerciseSet]) -> Files:
    """Return the least that installs and checks these sets: code, data and public checks."""
    course, helpers = distribution("evt-course"), Path(evt_helpers.__file__).parent
    data = evt_helpers.data_path("sp500").parent
    python = course.metadata["Requires-Python"]
    texts = {
        "pyproject.toml": PYPROJECT.format(
            version=course.version,
            python=python,
            licence=course.metadata["License-Expression"],
            dependencies=json.dumps([str(need) for need in learners_needs()], indent=4),
            ceilings=json.dumps([f"{n}<={v}" for n, v in installed_versions().items()], indent=4),
        ),
        "environment.yml": ENVIRONMENT.format(python=python),
        "LICENSE": course.read_text("licenses/LICENSE") or "",
        **{checks_path(s.id, Path()).as_posix(): s.public_checks() for s in sets},
    }
    return (
        {name: text.encode() for name, text in texts.items()}
        | copy_files(PACKAGE, "**/*.py", "evt_course")
        | copy_files(PACKAGE, "lab/*.*", "evt_course")
        | copy_files(PACKAGE, "workbook/*.json", "evt_course")
        | copy_files(helpers, "**/*.py", "evt_helpers")
        | copy_files(helpers, "*.pyi", "evt_helpers")
        | copy_files(helpers, "py.typed", "evt_helpers")
        | copy_files(data, "*.csv", "data")
        | copy_files(data, "README.md", "data")
        | copy_files(data, "licences/*", "data")
    )
