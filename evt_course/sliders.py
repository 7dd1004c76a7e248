"""The sittings' sliders.

`ipywidgets.interact` shows its first figure in an Output widget. nbconvert answers that widget on
the socket where it awaits the cell's reply, and can miss the reply and wait for ever. An Image
widget needs no answer.
"""

import sys
from base64 import b64decode
from collections.abc import Callable, Mapping
from functools import partial
from inspect import signature
from typing import Any

Range = tuple[float, ...] | list[Any]  # the two ends and perhaps a step, or every position


def sliders_for(draw: Callable[..., object], ranges: Mapping[str, Range]) -> dict[str, Any]:
    """Make a slider for each of these arguments, which starts at the argument's default."""
    import ipywidgets

    sliders = {}
    for name, positions in ranges.items():
        parameter = signature(draw).parameters[name]
        if isinstance(positions, list):
            slider = ipywidgets.SelectionSlider(options=positions)
        elif isinstance(positions, tuple):
            slider = ipywidgets.interactive.widget_from_abbrev(positions)
        else:
            raise TypeError(f"give {name} as (low, high, step), or as a list of its positions")
        if parameter.default is not parameter.empty:
            slider.value = parameter.default
        slider.description, slider.style.description_width = name, "7em"
        sliders[name] = slider
    return sliders


def interact(draw: Callable[..., object] | None = None, /, **ranges: Range) -> Any:
    """Show the figure that `draw` draws, under a slider for each range. It is a decorator too.

    If `draw` needs a cell that has not been run, say so in place of a traceback.
    """
    import ipywidgets
    import matplotlib.pyplot as plt
    from IPython.display import display
    from IPython.utils.capture import capture_output

    if draw is None:
        return partial(interact, **ranges)
    sliders = sliders_for(draw, ranges)
    picture, messages = ipywidgets.Image(), ipywidgets.Output()
    picture.layout.align_self = "flex-start"

    class Panel(ipywidgets.VBox):
        def __repr__(self) -> str:  # shown where widgets are not, as in an untrusted notebook
            return "A slider was here. To bring it back, run all the cells."

    def redraw(_change: object = None) -> None:
        with capture_output(stderr=False) as shown:
            draw(**{name: slider.value for name, slider in sliders.items()})
            plt.show()
        for output in shown.outputs:
            if "image/png" in output.data:
                picture.value = b64decode(output.data["image/png"])
        printed = {"output_type": "stream", "name": "stdout", "text": shown.stdout}
        messages.outputs = (printed,) if shown.stdout else ()

    try:
        redraw()
    except NameError as error:
        plt.close()
        advice = "Run the cells above this one, and then this one again."
        print(f"This slider needs `{error.name}`, which is not defined. {advice}", file=sys.stderr)
        return None
    for slider in sliders.values():
        slider.observe(messages.capture()(redraw), "value")
    display(Panel([*sliders.values(), picture, messages]))
    return None
