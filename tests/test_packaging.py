"""What is declared: the same course by conda as by pip, and for a learner only what they use."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from evt_course.material import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LEARNER, EXTRAS = PROJECT["dependencies"], PROJECT["optional-dependencies"]


def names(lines):
    return {canonicalize_name(Requirement(line).name) for line in lines}


def needed_by(*patterns):
    code = "\n".join(path.read_text("utf-8") for glob in patterns for path in ROOT.glob(glob))
    imported = set(re.findall(r"(?m)^ *(?:import|from(?= [\w.]+ import)) (?!evt_)(\w+)", code))
    owners = packages_distributions()
    return {canonicalize_name(owners[name][0]) for name in imported & set(owners)}


def test_environment_yml_has_all_that_a_learner_and_an_instructor_need():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = [*LEARNER, *EXTRAS["teach"], f"python{PROJECT['requires-python']}"]
    assert sorted(conda + pip["pip"]) == sorted([*wanted, "pip", "--editable ."])


def test_the_floors_admit_colab_s_versions():
    floors = {need.name: need.specifier for need in map(Requirement, LEARNER + EXTRAS["teach"])}
    pins = re.findall(r"(?m)^([\w-]+)==(.+)", (ROOT / ".ci" / "colab.txt").read_text())
    assert len(pins) > 10 and [name for name, version in pins if version not in floors[name]] == []


def test_every_imported_library_is_declared():
    needed = needed_by("evt_*/**/*.py")
    assert "scipy" in needed and needed - names(LEARNER + EXTRAS["teach"] + EXTRAS["site"]) == set()


def test_a_learner_needs_no_extra():
    tools = [f"evt_course/{part}.py" for part in ("*", "checking/*", "workbook/*")]
    needed = needed_by("evt_helpers/**/*.py", "*/source/*.py", *tools)
    assert "scipy" in needed and needed - names(LEARNER) == set()
    assert not names(LEARNER) & {"otter-grader", "playwright", "sphinx"}


@pytest.mark.parametrize(
    ("command", "extra"),
    [
        ("release out --sets 01", "teach"),
        ("grade in --set 01", "teach"),
        ("mark grades.csv", "teach"),
        ("term grades.csv", "teach"),
        ("build 01", "teach"),
        ("site out", "site"),
    ],
)
def test_a_command_without_its_extra_says_in_one_line_what_to_install(command, extra, tmp_path):
    code = """
import sys
sys.modules.update(dict.fromkeys(["jupytext", "nbclient", "nbformat", "myst_nb"]))  # not installed
from evt_course.cli import main
sys.exit(main())
"""
    words = [sys.executable, "-c", code, *command.split()]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    (told,) = done.stderr.splitlines()
    assert done.returncode == 1 and f'pip install ".[{extra}]"' in told
    assert not list(tmp_path.iterdir())


def test_the_changelog_starts_with_this_version():
    changelog = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert re.search(r"(?m)^## (.+)", changelog)[1] == PROJECT["version"]
