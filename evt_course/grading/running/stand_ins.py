"""What honest notebooks use processes for, done without one, so that confinement costs no marks."""

import concurrent.futures
import multiprocessing
import shlex
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.context import BaseContext
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

Start = Callable[..., object] | None


def shell(command: str) -> None:
    """Make the folders that `mkdir` names, since later lines save there. Skip any other command."""
    if command.split()[:1] == ["mkdir"]:
        for name in (word for word in shlex.split(command)[1:] if not word.startswith("-")):
            Path(name).mkdir(parents=True, exist_ok=True)


def _pool(
    processes: int | None = None, initializer: Start = None, initargs: Any = (), *_: Any, **__: Any
) -> ThreadPool:
    return ThreadPool(1, initializer, initargs)


def _executor(
    max_workers: int | None = None,
    mp_context: Any = None,
    initializer: Start = None,
    initargs: Any = (),
    **_: Any,
) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(1, initializer=initializer, initargs=initargs)


def pools_in_a_thread() -> None:
    """Have a pool of processes do its work in one thread."""
    for owner, name, stand_in in [
        (BaseContext, "Lock", staticmethod(threading.Lock)),  # the real one is a file in /dev/shm
        (BaseContext, "Pool", staticmethod(_pool)),
        (multiprocessing, "Pool", _pool),
        (concurrent.futures, "ProcessPoolExecutor", _executor),
    ]:
        setattr(owner, name, stand_in)
