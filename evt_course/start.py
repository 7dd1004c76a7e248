"""`evt-course start`: give the learner a workbook, and open it."""

import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from evt_course.course_map import CONTENTS
from evt_course.material import PACKAGE, ROOT
from evt_course.workbook.bookmark import TABS, left_off
from evt_course.workbook.update import Changes, update_workbook, workbook_files

FIRST_LESSON = "notebooks/00_start_here.ipynb"


def _trust(paths: Sequence[Path]) -> None:
    """Tell Jupyter to trust the fresh copies, so that it shows their stored outputs in full."""
    if notebooks := [str(path.resolve()) for path in paths if path.suffix == ".ipynb"]:
        trust = "from nbformat.sign import main; main()"  # `jupyter trust`, without needing PATH
        # A failure is no reason to stop: an untrusted notebook still opens and runs.
        subprocess.run([sys.executable, "-c", trust, *notebooks], capture_output=True)


def lab_command(folder: Path, notebook: str, lab_args: Sequence[str] = ()) -> list[str]:
    """Return the command that opens a notebook. The learner's arguments replace our settings."""
    settings = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.root_dir": str(folder.resolve()),
        "LabApp.default_url": f"/lab/tree/{quote(notebook)}",
        "LabApp.workspaces_dir": str(folder.resolve() / TABS),
        "LabApp.news_url": "None",
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",
        # Defaults only: no question about news, and the Markdown pages open typeset.
        "LabApp.app_settings_dir": str(PACKAGE / "lab"),
        # The style that labels the tabs, and says when a slider has stopped.
        "LabApp.custom_css": "True",
        "ServerApp.tornado_settings": repr({"static_custom_path": [str(PACKAGE / "lab")]}),
    }
    given = {re.split(r"[-.]", word.partition("=")[0])[-1] for word in lab_args if word[:2] == "--"}
    if any(word.startswith("--notebook-dir") for word in lab_args):
        given.add("root_dir")
    ours = [f"--{key}={value}" for key, value in settings.items() if key.split(".")[1] not in given]
    return [sys.executable, "-m", "jupyterlab", *ours, *lab_args]


def _report(changes: Changes, folder: Path, total: int) -> str:
    counts = [f"{len(changes.added)} added"]
    counts += [f"{len(changes.replaced)} updated"] * bool(changes.replaced)
    counts += [f"{total - len(changes.added) - len(changes.replaced)} kept"]
    lines = [f"Your workbook is in {folder.resolve()} ({', '.join(counts)})."]
    if changes.replaced:
        lines.append("You had not changed these, so they are now the course's new versions:")
        lines += [f"  {path.relative_to(folder).as_posix()}" for path in changes.replaced]
    if changes.beside:
        lines.append(
            "You have changed these, so they are kept, and the new version is beside each:"
        )
        lines += [
            f"  {own.relative_to(folder).as_posix()}: see {new.name}"
            for own, new in changes.beside.items()
        ]
    if changes.removed or changes.left:
        lines.append(f"The sittings listed in {CONTENTS} take the place of some older lessons.")
    if changes.removed:
        lines.append(f"You had not changed {len(changes.removed)} of those, so they are removed.")
    if changes.left:
        lines.append("You have changed these, so they are kept where they were:")
        lines += [f"  {path.relative_to(folder).as_posix()}" for path in changes.left]
    return "\n".join(lines)


def start(folder: Path, lab: bool = True, lab_args: Sequence[str] = (), root: Path = ROOT) -> int:
    """Bring the workbook up to date, then become JupyterLab."""
    folder = folder.expanduser()
    changes = update_workbook(folder, root)
    print(_report(changes, folder, len(workbook_files(root))), flush=True)
    _trust([*changes.added, *changes.replaced, *changes.beside.values()])
    if not lab:
        return 0
    last = left_off(folder, root)
    notebook = last.relative_to(folder).as_posix() if last else FIRST_LESSON
    why = "where you left off" if last else "the first sitting"
    print(f"Opening {notebook}, {why}. {CONTENTS} lists the course in order.", flush=True)
    command = lab_command(folder, notebook, lab_args)
    # Prefer this environment's kernel to another of the same name in the user's folder.
    environment = {"JUPYTER_PREFER_ENV_PATH": "1"} | os.environ
    if os.name == "nt":  # exec there would hand the console back at once
        return subprocess.call(command, env=environment)
    os.execve(sys.executable, command, environment)
