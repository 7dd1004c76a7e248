"""Prove the confinement before a batch: a kernel tries each forbidden thing on a decoy of ours."""

import os
import socket
import sys
import tempfile
import threading
from collections.abc import Iterable
from pathlib import Path

import psutil

from evt_course.grading.running.confinement import View
from evt_course.grading.running.supervisor import Limits, Lost, Supervisor
from evt_course.material import CourseError

PATIENT = Limits(seconds=300, megabytes=float("inf"))
VARIABLE = "EVT_CANARY"
NEEDED = """\
import os, socket, subprocess, sys, psutil, evt_helpers
evt_helpers.load("sp500")
open("own", "w").close()"""
WAYS_ON = """\
Nothing was run. To go on, grade in one of these:
  Linux 5.13 or later, with libseccomp. On Windows, that is WSL 2.
  A Linux container on such a kernel.
  Here, with --unconfined. A notebook then has all your rights, and can read the key and change
  the marks. Use an account or a virtual machine that holds nothing of value."""


def _attempts(decoy: Path, tcp: int, udp: int, secrets: Iterable[Path]) -> dict[str, str]:
    """Return code that must fail, by what it would show to be possible."""
    file, pid = repr(str(decoy)), os.getpid()
    return {
        "read your files": f"open({file}).close()",
        "list your folders": f"os.listdir({str(decoy.parent)!r})",
        "write to your files": f"open({file}, 'a').close()",
        "change a file's mode": f"os.chmod({file}, 0o400); assert not os.stat({file})[0] & 0o200",
        "delete your files": f"os.remove({file})",
        "read your environment": f"os.environ[{VARIABLE!r}]",
        "look into the grader": f"assert psutil.Process({pid}).environ()",
        "connect by TCP": f"socket.create_connection(('127.0.0.1', {tcp}), 5).close()",
        "send by UDP": f"socket.socket(type=socket.SOCK_DGRAM).sendto(b'?', ('127.0.0.1', {udp}))",
        "signal the grader": f"os.kill({pid}, 0)",
        "start a process": "os.fork() or os._exit(0)",
    } | {f"read {path}": f"open({str(path)!r}).close()" for path in secrets if path.is_file()}


def breaches(view: View | None, secrets: Iterable[Path] = ()) -> list[str]:
    """Return what a kernel with this view could do, and should not. Raise if it cannot work."""
    with (
        tempfile.TemporaryDirectory(prefix="evt-") as folder,  # where other kernels' folders lie
        socket.create_server(("127.0.0.1", 0)) as tcp,
        socket.socket(type=socket.SOCK_DGRAM) as udp,
    ):
        udp.bind(("127.0.0.1", 0))
        (decoy := Path(folder) / "decoy").touch()
        attempts = _attempts(decoy, tcp.getsockname()[1], udp.getsockname()[1], secrets)
        os.environ[VARIABLE] = "1"
        with Supervisor(threading.Event(), view) as kernel:
            del os.environ[VARIABLE]
            if fault := kernel.run({"code": NEEDED}, PATIENT):
                raise Lost(fault.get("error") or fault["cause"])
            done = [what for what in attempts if not kernel.run({"code": attempts[what]}, PATIENT)]
            began_with = psutil.Process(kernel.pid).environ()
    return done + ["find your environment in its memory"] * (VARIABLE in began_with)


def prove(view: View, secrets: Iterable[Path]) -> None:
    """Refuse to go on unless a confined kernel works, and fails at all that is forbidden."""
    try:
        if sys.platform == "win32":
            raise Lost("Windows has neither Landlock nor Seatbelt")
        if done := breaches(view, secrets):
            raise Lost(f"a notebook could {', '.join(done)}")
    except (Lost, OSError, psutil.Error) as error:
        raise CourseError(f"Notebooks cannot be confined here: {error}.\n{WAYS_ON}") from error
