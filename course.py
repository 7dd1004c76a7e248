"""Run the course on any machine that has Python 3.11 or newer, with nothing else installed.

    python3 course.py start           copy the workbook and open it; any evt-course command works
    python3 course.py test            run all the tests, and every notebook
    python3 course.py test --quick    leave out the notebooks and the slow tests

The first run installs what is needed into .venv, beside this file, with uv. If uv is missing it is
fetched into .venv-uv. Nothing is added to the system's Python, which many systems forbid.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
WINDOWS = os.name == "nt"
EXTRAS = dict.fromkeys(["build", "grade", "mark", "release", "term"], "teach") | {"site": "site"}
NO_PIP = (
    "This Python comes without pip, so it cannot install anything. On Debian or Ubuntu, run\n"
    "`sudo apt install python3-venv`, and then this command again."
)


def works(*command: object) -> bool:
    """Run a command in silence, and say whether it succeeded."""
    return subprocess.run([str(word) for word in command], capture_output=True).returncode == 0


def python_with_pip(scratch: Path) -> Path:
    """Return this Python if it has pip, or else a throwaway environment that does."""
    if works(sys.executable, "-m", "pip", "--version"):
        return Path(sys.executable)
    if works(sys.executable, "-m", "venv", scratch / "pip"):
        return scratch / "pip" / ("Scripts/python.exe" if WINDOWS else "bin/python")
    sys.exit(NO_PIP)


def find_uv() -> str:
    """Return the path of a uv that runs, fetching one if need be."""
    ours = HERE / ".venv-uv" / ("uv.exe" if WINDOWS else "uv")
    for uv in (shutil.which("uv"), str(ours)):
        if uv and os.path.exists(uv) and works(uv, "--version"):
            return uv
    print("Fetching uv, which installs the course. This happens once.", flush=True)
    ours.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=ours.parent) as folder:
        scratch = Path(folder)
        pip = [str(python_with_pip(scratch)), "-m", "pip", "--quiet", "install"]
        # With --target, pip leaves the system alone, and so an externally managed Python allows it.
        if subprocess.call([*pip, "--no-user", "--target", str(scratch / "uv"), "uv"]):
            sys.exit("Could not fetch uv. Check your network or proxy, and try again.")
        next(p for p in (scratch / "uv").glob(f"*/{ours.name}") if p.is_file()).replace(ours)
    return str(ours)


def command_for(words: list, uv: str) -> list:
    """Return the uv command that does what was asked, and installs no more than that needs."""
    command = [uv, "run", "--project", str(HERE)]
    if not (HERE / ".venv").exists() and "UV_PYTHON" not in os.environ:
        command += ["--python", sys.executable]
    if words[:1] == ["test"]:
        return [*command, "--directory", str(HERE), "pytest", *words[1:]]
    if words and words[0] in EXTRAS and (HERE / "solutions").is_dir():  # not a students' copy
        command += ["--extra", EXTRAS[words[0]]]
    return [*command, "--no-dev", "evt-course", *(words or ["--help"])]


def main(words: list) -> int:
    """Hand over to uv, and return its exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036 (this file must get so far on an old Python)
        sys.exit(f"The course needs Python 3.11 or newer. This is {sys.version.split()[0]}.")
    if words[:1] == ["test"] and not (HERE / "tests").is_dir():
        sys.exit("This copy of the course has no tests: a git clone has them.")
    command = command_for(words, find_uv())
    os.environ.pop("VIRTUAL_ENV", None)  # or uv warns that it is using .venv instead
    if not WINDOWS:
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for JupyterLab to answer
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
