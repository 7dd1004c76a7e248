"""Draw what a lesson's sliders would show, by running its stored code with no kernel."""

import base64
import io
import itertools
import math
import tempfile
import warnings
from collections.abc import Callable, Sequence
from contextlib import chdir, redirect_stdout
from typing import Any, TypedDict
from unittest.mock import patch

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import evt_course
from evt_course.material import CourseError
from evt_course.sliders import Range, sliders_for

MOST_FRAMES = 50  # for one cell: they are most of the time that a first build takes


class Control(TypedDict):
    """A slider, with the same positions as in the notebook."""

    name: str
    labels: list[str]
    start: int


class Frame(TypedDict):
    """A picture, as WebP in base 64, and what was printed with it."""

    image: str
    text: str


class Slider(TypedDict):
    """The controls of a cell, and a frame for each setting, with the last control fastest."""

    controls: list[Control]
    frames: list[Frame]


def _positions(slider: Any) -> list[Any]:
    """Return every value of a slider. It may start between two steps."""
    if isinstance(slider, ipywidgets.SelectionSlider):
        return list(slider.options)
    steps = math.floor((slider.max - slider.min) / slider.step + 1e-9)
    grid = (slider.min + slider.step * place for place in range(steps + 1))
    return sorted({round(value, 10) for value in [*grid, slider.value]})


def _margins(figure: Any) -> str:
    """Describe what decides the room around each panel: the size of its labels and its title."""
    return repr(
        [
            (
                max((len(label.get_text()) for label in ax.get_yticklabels()), default=0),
                ax.yaxis.get_major_formatter().get_offset(),
                [ax.get_title(side).count("\n") for side in ("left", "center")],
            )
            for ax in figure.axes
        ]
    )


def _draw(figure: Any, layouts: dict[str, list[Any]]) -> None:
    """Draw a figure. Laying it out is most of the work, so reuse a layout with the same margins."""
    if places := layouts.get(key := _margins(figure)):
        figure.set_layout_engine("none")
        for ax, place in zip(figure.axes, places, strict=True):
            ax.set_position(place)
    figure.canvas.draw()
    layouts.setdefault(key, [ax.get_position(original=True) for ax in figure.axes])


def _frame(draw: Callable[..., Any], settings: dict[str, Any], layouts: dict[str, Any]) -> Frame:
    plt.close("all")
    with redirect_stdout(io.StringIO()) as printed:
        try:
            draw(**settings)
        except Exception as error:
            raise CourseError(f"its slider fails at {settings}: {error!r}") from error
    if (count := len(plt.get_fignums())) != 1:
        raise CourseError(f"its slider must draw one figure, and at {settings} it draws {count}")
    canvas: Any = plt.gcf().canvas
    _draw(canvas.figure, layouts)
    picture, file = Image.fromarray(np.asarray(canvas.buffer_rgba())), io.BytesIO()
    picture.convert("RGB").save(file, "webp", quality=90, method=2)
    return {"image": base64.b64encode(file.getvalue()).decode(), "text": printed.getvalue()}


def _label(value: Any) -> str:
    """Write a control's value. One that starts at an estimate needs only four figures."""
    if isinstance(value, float):
        return f"{value:g}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)


def _slider(draw: Callable[..., Any], ranges: dict[str, Range]) -> Slider:
    sliders = sliders_for(draw, ranges)
    grid = {name: _positions(slider) for name, slider in sliders.items()}
    if (count := math.prod(map(len, grid.values()))) > MOST_FRAMES:
        raise CourseError(
            f"its sliders have {count} settings, and the site draws at most {MOST_FRAMES}. "
            "Take longer steps, or list the positions"
        )
    controls: list[Control] = []
    for name, values in grid.items():
        labels = [_label(value) for value in values]
        start = labels.index(_label(sliders[name].value))
        controls.append({"name": name, "labels": labels, "start": start})
    settings = (dict(zip(grid, one, strict=True)) for one in itertools.product(*grid.values()))
    layouts: dict[str, Any] = {}
    frames = [_frame(draw, one, layouts) for one in settings]
    return {"controls": controls, "frames": frames}


def draw_sliders(cells: Sequence[tuple[str, bool]]) -> list[Slider]:
    """Run these cells, each given as its code and whether it is a slider, and draw the sliders."""
    drawn: list[Slider] = []

    def interact(draw: Callable[..., Any] | None = None, /, **ranges: Range) -> Any:
        if draw is None:
            return lambda draw: interact(draw, **ranges)
        drawn.append(_slider(draw, ranges))
        return draw

    plt.switch_backend("agg")
    variables = {"__name__": "__main__", "display": print}
    with (
        tempfile.TemporaryDirectory() as empty,
        chdir(empty),
        patch.object(evt_course, "interact", interact),
        patch.object(plt, "show"),
        plt.rc_context(),
        warnings.catch_warnings(action="ignore"),
        redirect_stdout(io.StringIO()),
    ):
        for code, is_slider in cells:
            before = len(drawn)
            try:
                exec(compile(code, "<cell>", "exec"), variables)
            except CourseError:
                raise
            except Exception as error:
                raise CourseError(f"this cell fails with {error!r}:\n{code}") from error
            plt.close("all")
            if len(drawn) - before != is_slider:
                raise CourseError(
                    f"a slider cell, and no other, calls `evt_course.interact` once:\n{code}"
                )
    return drawn
