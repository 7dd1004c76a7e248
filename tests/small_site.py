"""A course of two sittings, and its site."""

import shutil
from pathlib import Path

import pytest
from small_map import write_map

from evt_course.authoring import notebook
from evt_course.authoring.site import outline
from evt_course.material import ROOT
from evt_helpers._core.files import write_text

PHONE, DESK = {"width": 390, "height": 740}, {"width": 1300, "height": 900}
LESSON, TITLE = "notebooks/03a_generalised_pareto", "The generalised Pareto distribution"
START = """# 00 · Start here

<span data-page="">Press Shift+Enter.</span> <span data-print="">Move the slider.</span>

## Onward

A Pareto or a Fréchet? On to [the shape](03a_generalised_pareto.ipynb#The-shape)."""
GLOSSARY = r"""# Glossary

- **Fréchet distribution.** Has $\xi > 0$. [Sitting 00](../notebooks/00_start_here.ipynb#Onward)
- **Pareto tail.** A power. [Sitting 03a](../notebooks/03a_generalised_pareto.ipynb#The-shape)
"""
REFERENCE = "# Reference\n\n| Call | Returns |\n|---|---|\n| `fit_gpd(losses)` | A fit |\n"
SHAPE = r"""## The shape

The Pareto tail costs \$5, and has $\xi > 0$:

$$P(X > x) = x^{-1/\xi}$$

<details><summary>Answer</summary>

It is $1/\xi$: `evt.fit_gpd(evt.losses(evt.load("sp500")).loc["2013":"2022"],threshold=2).xi`.

</details>"""
SLIDER = """\
# Figure: A line that steepens.
import matplotlib.pyplot as plt
from evt_course import interact

interact(lambda xi: plt.plot([0, xi]), xi=(0, 2))"""


def small_course(root, shape=SHAPE):
    books = {
        "notebooks/00_start_here": [("markdown", START)],
        LESSON: [
            ("markdown", f"# 03a · {TITLE}"),
            ("markdown", shape),
            ("code", SLIDER, ["slider"]),
        ],
        "exercises/03_peaks_over_threshold": [("markdown", "# Exercises 03\n\nFit a Pareto.")],
        "solutions/03_peaks_over_threshold": [("markdown", "# Solutions 03\n\nA Pareto fits.")],
    }
    for name, cells in books.items():
        book = notebook.assemble(notebook.new_cell(*cell) for cell in cells)
        notebook.write(book, root / f"{name}.ipynb")
    sittings = {"00_start_here": "Start here", Path(LESSON).name: TITLE}
    write_map(root, sittings, ["03_peaks_over_threshold"], "Core: one tail")
    for name in outline.manual(root):
        write_text(f"# {Path(name).stem}\n\n## Limits\n\nNone.\n", root / name)
    write_text(GLOSSARY, root / "docs" / "glossary.md")
    write_text(REFERENCE, root / "docs" / "reference.md")
    shutil.copy(ROOT / "docs" / "tail.png", root / "docs")
    return root


def build(folder, *options, shape=SHAPE):
    from evt_course.authoring.site import sliders  # these need the site extra
    from evt_course.authoring.site.build import build_site

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sliders, "cache_folder", lambda: folder / "cache")
        build_site(folder / "site", *options, root=small_course(folder / "course", shape))
    return folder / "site"
