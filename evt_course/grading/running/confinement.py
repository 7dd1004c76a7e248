"""What a submission may see, and the step by which its kernel gives up the rest for good.

It reads the libraries and the data, and writes in its own folder. It has no network, starts no
process and signals no other. `linux.py` and `macos.py` say so to the system, and `canaries.py`
proves that it worked.
"""

import mimetypes
import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import evt_helpers
from evt_course.material import PACKAGE

SYSTEM = [
    *("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/nix/store"),
    *("/etc/ld.so.cache", "/proc/cpuinfo", "/proc/meminfo", *mimetypes.knownfiles),
    *("/usr/share/fonts", "/usr/share/zoneinfo", "/etc/localtime", "/dev/urandom"),
    *("/System/Library", "/Library/Fonts", "/opt/homebrew/Cellar", "/usr/local/Cellar"),
]
CONDA = ("lib", "share/zoneinfo", "fonts")  # under its prefix, in place of the system's
# What Python needs in order to start, and to find the same libraries and font cache as here.
SETTINGS = {
    *("PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "PYTHONHOME", "PYTHONPATH", "PYTHONUSERBASE"),
    *("LANG", "LC_ALL", "LC_CTYPE", "OPENBLAS_CORETYPE", "HOME", "MPLCONFIGDIR", "XDG_CACHE_HOME"),
}
WINDOWS_SETTINGS = {"SYSTEMROOT", "WINDIR", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "TEMP", "TMP"}


@dataclass(frozen=True)
class View:
    """What may be read, with all below it, and the folders that may only be listed."""

    readable: set[Path] = field(default_factory=set)
    listed: set[Path] = field(default_factory=set)


def _libraries() -> list[Path]:
    """Return where Python and its libraries lie. `sys.path` would take in a clone's solutions."""
    own = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    own += [*site.getsitepackages(), site.getusersitepackages()]
    own += [f"{prefix}/{part}" for prefix in (sys.prefix, sys.base_prefix) for part in CONDA]
    course = [PACKAGE, Path(evt_helpers.__file__).parent, evt_helpers.data_path("sp500").parent]
    return [*map(Path, SYSTEM + own), *course]


def view_without(secrets: Iterable[Path]) -> View:
    """Return the libraries and the data, less any of these paths that lie among them."""
    hidden = {path.resolve() for path in (*secrets, PACKAGE / "material")}  # a wheel's solutions
    hidden = {path for path in hidden if path.exists()}
    view, due = View(), _libraries()
    while due:
        with suppress(OSError):  # it is not there, or is closed to us too
            path = due.pop().resolve(strict=True)
            if path in hidden | view.listed:
                continue
            if any(path in secret.parents for secret in hidden):
                view.listed.add(path)
                due += [each for each in path.iterdir() if not each.is_symlink()]
            else:
                view.readable.add(path)
    return view


@contextmanager
def bare_environment() -> Iterator[None]:
    """Put the instructor's variables aside while a process starts.

    To clear them in that process would not do: its memory keeps those that it began with.
    """
    kept = SETTINGS | (WINDOWS_SETTINGS if sys.platform == "win32" else set())
    aside = {name: os.environ.pop(name) for name in list(os.environ) if name not in kept}
    try:
        yield
    finally:
        os.environ.update(aside)


def confine(view: View, scratch: Path, grader: int) -> None:
    """Confine this process, which keeps only its line to the grader, or raise an error."""
    if sys.platform == "linux":
        from evt_course.grading.running.linux import restrict
    elif sys.platform == "darwin":
        from evt_course.grading.running.macos import restrict
    else:
        raise OSError("this system has neither Landlock nor Seatbelt")
    nothing = os.open(os.devnull, os.O_RDWR)
    for opened in set(map(int, os.listdir("/dev/fd"))) - {grader}:
        os.dup2(nothing, opened)
    restrict(view.readable, view.listed, scratch)
