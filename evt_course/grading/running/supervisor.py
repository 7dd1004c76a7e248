"""Start a kernel, hold it to limits of time and memory, and leave nothing of it running."""

import json
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import psutil

from evt_course.grading.running.confinement import View, bare_environment
from evt_course.material import CourseError

TICK = 0.05  # seconds between looks at the kernel
GRACE = 2  # seconds for an overdue step to heed the order to stop
STILL = 0.5  # seconds without any processor time, after which a step is taken to be waiting
PATIENCE = 10  # on a crowded machine, a step may last this many times its limit by the clock
LONGEST_REPLY = 2_000_000  # bytes
# Loading the libraries takes longer than running most sets. On Linux that is done once, in a
# process that never runs a student's code, and each kernel is a copy of it.
CONTEXT: Any = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
KERNEL = [f"{__package__}._settings", f"{__package__}.kernel"]
LIBRARIES = ["arch", "statsmodels.distributions.copula.api", f"{__package__}.linux"]


@dataclass(frozen=True)
class Limits:
    """What one cell, or the tests of one question, may use."""

    seconds: float
    megabytes: float


class Cancelled(Exception):
    """The whole run is ending."""


class Lost(Exception):
    """The kernel died or must be killed. The message is the cause."""


def _become_kernel(grader: Connection, scratch: Path, view: View | None) -> None:
    _, kernel = map(import_module, KERNEL)
    kernel.serve(grader, scratch, view)


class Supervisor:
    """One kernel in an empty folder, for use in a `with` block. With a view, it is confined."""

    _lock = threading.Lock()  # starting one process polls the others, which is not thread-safe

    def __init__(self, cancel: threading.Event, view: View | None) -> None:
        self._cancel = cancel
        self._folder = tempfile.TemporaryDirectory(prefix="evt-", ignore_cleanup_errors=True)
        self._kernel, theirs = CONTEXT.Pipe()
        self._post = ThreadPoolExecutor(2)  # so that half a message cannot hold up the watch
        CONTEXT.set_forkserver_preload(KERNEL + LIBRARIES)
        arguments = (theirs, Path(self._folder.name).resolve(), view)
        self._process = CONTEXT.Process(target=_become_kernel, args=arguments)
        with self._lock, theirs, bare_environment():
            self._process.start()
        self.pid: int = self._process.pid
        self._family: set[psutil.Process] = set()
        with suppress(psutil.Error):
            self._family.add(psutil.Process(self._process.pid))
        self._steps = self._looks = 0

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, *_: object) -> None:
        self._find_children()
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        for process in self._family:
            with suppress(psutil.Error):
                process.kill()
        while self._exit_code() is None:
            time.sleep(TICK / 5)
        self._post.shutdown(wait=False)
        self._kernel.close()
        with suppress(RecursionError):  # folders nested without end
            self._folder.cleanup()

    def _exit_code(self) -> int | None:
        with self._lock:
            return self._process.exitcode

    def _send(self, order: dict[str, Any]) -> None:
        with suppress(OSError):  # a dead kernel is noticed while waiting for its reply
            self._kernel.send_bytes(json.dumps(order).encode())

    def _exchange(self, order: dict[str, Any]) -> dict[str, Any] | None:
        """Return the reply to an order, or None if the kernel gives none that can be read."""
        self._send(order)
        with suppress(EOFError, OSError, ValueError, TypeError, RecursionError):
            return dict(json.loads(self._kernel.recv_bytes(LONGEST_REPLY)))
        return None

    def _find_children(self) -> None:
        with suppress(psutil.Error):
            kernel = (process for process in self._family if process.pid == self._process.pid)
            self._family.update([child for k in kernel for child in k.children(recursive=True)])

    def _usage(self) -> tuple[float, float, bool]:
        """Return the processor seconds and megabytes in use, and whether all say they sleep."""
        self._looks += 1
        if self._looks % 5 == 0:
            self._find_children()
        seconds, size, asleep = 0.0, 0, True
        for process in self._family:
            with suppress(psutil.Error), process.oneshot():
                seconds += sum(process.cpu_times()[:2])
                size += process.memory_info().rss
                asleep &= process.status() not in (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)
        return seconds, size / 1e6, asleep

    def prepare(self, code: str, **more: str) -> None:
        """Wait for the kernel, and run the set's own code outside the student's time."""
        try:
            reply = self.run({"code": code, **more}, Limits(300, float("inf")))
        except Lost as lost:
            reply = {"error": str(lost)}
        if reply:
            raise CourseError(f"Python could not run the set's opening code: {reply.get('error')}")

    def run(self, step: dict[str, Any], limits: Limits) -> dict[str, Any]:
        """Run a step and return the reply. Time spent waiting for a free core is not charged."""
        self._steps += 1
        longest = PATIENCE * (limits.seconds + GRACE)
        used, charged, warned = self._usage()[0], 0.0, False
        started = looked = worked = time.monotonic()
        order = step | {"number": self._steps, "lifetime": longest + 60}
        exchange, unanswered = self._post.submit(self._exchange, order), 0
        while not self._cancel.is_set():
            if wait([exchange], TICK).done:
                if (reply := exchange.result()) is not None:
                    return reply
                unanswered += 1
                time.sleep(TICK)  # until its exit code is known
            if (code := self._exit_code()) is not None:
                raise Lost("exit()" if 0 <= code < 256 else "crash")
            if unanswered * TICK > GRACE:
                raise Lost("crash")
            (seconds, megabytes, asleep), now = self._usage(), time.monotonic()
            # Windows calls a waiting process "running". There, waiting shows as no work done.
            worked = now if seconds > used else worked
            asleep |= now - worked > STILL
            charged += max(seconds - used, min(now - looked, 4 * TICK) * asleep)
            used, looked = seconds, now
            if megabytes > limits.megabytes:
                raise Lost("out of memory")
            if (warned and charged > limits.seconds + GRACE) or now - started > longest:
                raise Lost("timeout")
            if charged > limits.seconds and not warned:
                self._post.submit(self._send, {"stop": self._steps})
                warned = True
        raise Cancelled
