"""Time each sitting from a cold kernel, and each slider's redraw.

Run with `python benchmarks/lessons.py [03a ...]` on a quiet machine: these are wall-clock times.
"""

import contextlib
import io
import itertools
import os
import runpy
import sys
import warnings
from collections.abc import Callable
from functools import partial
from inspect import signature
from pathlib import Path
from statistics import median
from time import perf_counter
from timeit import repeat
from typing import Any
from unittest.mock import patch

os.environ["TQDM_DISABLE"] = "1"

import matplotlib.pyplot as plt
import nbformat

from evt_course.authoring.execute import execute
from evt_course.material import ROOT, lesson_sources, number_of


def run_time(source: Path) -> float:
    book = nbformat.read(ROOT / "notebooks" / f"{source.stem}.ipynb", 4)
    start = perf_counter()
    execute(book)
    return perf_counter() - start


def slowest_redraw(source: Path) -> float:
    """Run a sitting here, and draw its slider's figure three times at its start and each corner."""
    times = [0.0]

    def show() -> None:
        plt.savefig(io.BytesIO(), format="png", bbox_inches="tight")  # as Jupyter does
        plt.close("all")

    def interact(draw: Callable[..., Any] | None = None, **controls: Any) -> Any:
        if draw is None:
            return lambda function: interact(function, **controls)
        controls = {k: v for k, v in controls.items() if k in signature(draw).parameters}
        ends = [v[:2] if isinstance(v, tuple) else v for v in controls.values()]
        for values in [(), *itertools.product(*ends)]:
            redraw = partial(draw, **dict(zip(controls, values, strict=False)))
            times.append(median(repeat(redraw, number=1, repeat=3)))
        return draw

    with (
        patch("evt_course.interact", interact),
        patch.object(plt, "show", show),
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
    ):
        runpy.run_path(str(source))
    return max(times)


def main() -> None:
    plt.switch_backend("agg")
    total = 0.0
    for source in lesson_sources():
        if number_of(source) in sys.argv[1:] or not sys.argv[1:]:
            time, redraw = run_time(source), slowest_redraw(source)
            total += time
            slider = f"slowest redraw {redraw:.2f} s" if redraw else ""
            print(f"{source.stem:40}{time:6.1f} s   {slider}", flush=True)
    print(f"{'Together':40}{total:6.1f} s")


if __name__ == "__main__":
    main()
