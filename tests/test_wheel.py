"""Every documented command, run from the built wheel in a folder far from the clone."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from classroom import HERE, read_rows
from hatchling.builders.wheel import WheelBuilder

from evt_course.authoring.master import read_sets
from evt_course.material import ROOT, masters
from evt_course.releasing.handout import hand_out
from evt_course.workbook.update import workbook_files

pytestmark = pytest.mark.slow
# What the installed script does. The clone is installed too, so it is first taken off the path.
SCRIPT = f"""
import sys
from importlib.metadata import entry_points
sys.path.remove({str(ROOT)!r})
(script,) = entry_points(group="console_scripts", name="evt-course")
sys.exit(script.load()())
"""
PAGE = """
import pathlib, sys
from evt_course.grading.desk import Desk
from evt_course.grading.marking.page import server
assert pathlib.Path(server.__file__).with_name(server.SCRIPT).exists()
print(Desk(pathlib.Path(sys.argv[1])).page("", ""))
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(folder / "site")
    return folder / "site"


@pytest.fixture
def run(site, tmp_path):
    settings = {"PYTHONPATH": str(site), "JUPYTER_DATA_DIR": str(tmp_path / "jupyter")}

    def run(command, status=0, code=SCRIPT):
        done = subprocess.run(
            [sys.executable, "-c", code, *command.split(), *HERE * command.startswith("grade ")],
            cwd=tmp_path,
            env=os.environ | settings | {"PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    return run


def test_it_holds_the_two_packages_and_the_data_s_licences(site):
    (about,) = site.glob("*.dist-info")
    assert {path.name for path in site.iterdir()} == {"evt_course", "evt_helpers", about.name}
    assert "GPL-2.0" in (about / "METADATA").read_text("utf-8").partition("\n\n")[0]
    texts = {path.name for path in (ROOT / "data" / "licences").iterdir()}
    assert {path.name for path in (about / "licenses/data/licences").iterdir()} == texts


def test_a_learner_s_commands(run, site, tmp_path):
    assert "release" in run("--help")
    run("start --no-lab")
    assert workbook_files(tmp_path / "my-workbook") == workbook_files()
    assert f"0 of {len(masters())} sets done" in run("progress")
    code = (
        "import evt_helpers as evt, evt_course\n"
        "print(evt.data_path('rain'), len(evt.load('rain')), evt_course.Grader('12').check('q1'))"
    )
    told = run("", code=code)
    assert told.startswith(str(site)) and "17531 q1: not answered yet" in told


def test_an_instructor_s_commands(run, tmp_path):
    (tmp_path / "class.csv").write_text("id,name\n70001,Ann Alpha\n70002,Bo Beta\n")
    run("release term --sets 01,16 --roster class.csv")
    student = tmp_path / "term" / "student"
    files = {p.relative_to(student).as_posix(): p for p in student.rglob("*") if p.is_file()}
    expected = hand_out(read_sets(["01", "16"], ROOT), ROOT)
    assert sorted(files) == sorted(expected) and "course.py" in files
    assert [name for name, path in files.items() if path.read_bytes() != expected[name]] == []
    assert len(list((tmp_path / "term" / "instructor").glob("01_*_autograder.zip"))) == 1

    (tmp_path / "in").mkdir()
    shutil.copy(next((ROOT / "solutions").glob("01_*.ipynb")), tmp_path / "in" / "70001.ipynb")
    run("grade in --set 01 --roster class.csv --out grades-01.csv")
    key = "--key term/instructor/key.json"
    run(f"grade term/personal --set 16 --roster class.csv {key} --out grades-16.csv")
    assert [row["status"] for row in read_rows(tmp_path / "grades-16.csv")] == ["ok", "ok"]
    assert "Ann Alpha" in run("grades-16.csv", code=PAGE)
    run("term grades-*.csv")
    points = sum(question.points for question in read_sets(["01"], ROOT)[0].autograded)
    marks = [row["grades-01"] for row in read_rows(tmp_path / "term.csv")]
    assert marks == [f"{points:g} so far", "0"]  # a written answer waits for its mark


@pytest.mark.parametrize("command", ["build 03 --only sets", "site out"])
def test_an_author_s_commands_ask_for_a_clone(run, command):
    (told,) = run(command, status=1).splitlines()
    assert "a clone" in told
