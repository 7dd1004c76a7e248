"""course.py, which must work before anything is installed. Nothing here installs or downloads."""

import ast
import importlib.util
import re
import sys
from pathlib import Path

import pytest

from evt_course.material import ROOT


@pytest.fixture
def launcher(monkeypatch, tmp_path):
    spec = importlib.util.spec_from_file_location("launcher", ROOT / "course.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.setattr(module, "HERE", tmp_path)
    monkeypatch.setattr(module.shutil, "which", lambda _: None)
    monkeypatch.delenv("UV_PYTHON", raising=False)
    return module


def test_it_needs_only_the_standard_library_and_parses_on_an_old_python():
    tree = ast.parse((ROOT / "course.py").read_text(encoding="utf-8"), feature_version=(3, 7))
    names = {n.names[0].name for n in ast.walk(tree) if isinstance(n, ast.Import)}
    names |= {n.module for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)}
    assert "subprocess" in names and names <= sys.stdlib_module_names


def test_the_readme_s_commands_need_no_particular_shell():
    lines = re.findall(r"(?m)^python3 course\.py.*", (ROOT / "README.md").read_text("utf-8"))
    assert lines[:2] == ["python3 course.py start", "python3 course.py test"]


def test_start_leaves_out_the_developers_tools_and_test_does_not(launcher, tmp_path):
    start = launcher.command_for(["start", "my book"], "uv")
    assert start[-4:] == ["--no-dev", "evt-course", "start", "my book"] and sys.executable in start
    (tmp_path / ".venv").mkdir()  # naming another Python would make uv delete this
    test = launcher.command_for(["test", "-q"], "uv")
    assert test[-2:] == ["pytest", "-q"] and not {"--no-dev", "--python"} & set(test)


@pytest.mark.parametrize(
    ("name", "extra"),
    [("start", ""), ("progress", ""), ("site", "site")]
    + [(name, "teach") for name in ("release", "grade", "mark", "term", "build")],
)
def test_a_command_adds_the_extra_that_it_needs(launcher, tmp_path, name, extra):
    assert "--extra" not in launcher.command_for([name], "uv")  # a students' copy has none
    (tmp_path / "solutions").mkdir()
    command = launcher.command_for([name], "uv")
    assert (command[command.index("--extra") + 1] if "--extra" in command else "") == extra


def test_uv_is_fetched_beside_the_course_and_not_into_the_system(launcher, monkeypatch, tmp_path):
    def pip(command):
        target = Path(command[command.index("--target") + 1])
        (target / "uv").mkdir(parents=True)
        (target / "bin").mkdir()
        (target / "bin" / ("uv.exe" if launcher.WINDOWS else "uv")).write_text("the program")
        return 0

    monkeypatch.setattr(launcher, "works", lambda *_: True)
    monkeypatch.setattr(launcher.subprocess, "call", pip)
    uv = Path(launcher.find_uv())
    assert uv.read_text() == "the program" and list((tmp_path / ".venv-uv").iterdir()) == [uv]
    monkeypatch.setattr(launcher.subprocess, "call", lambda _: pytest.fail("fetched twice"))
    assert Path(launcher.find_uv()) == uv


def test_a_python_that_can_install_nothing_is_told_what_to_do(launcher, monkeypatch):
    monkeypatch.setattr(launcher, "works", lambda *_: False)
    with pytest.raises(SystemExit, match="apt install python3-venv"):
        launcher.find_uv()
