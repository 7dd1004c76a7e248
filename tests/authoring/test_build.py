"""`evt-course build`, and the notebooks that it makes, run in real kernels."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from small_map import write_map

from evt_course import Grader
from evt_course.authoring.build import build
from evt_course.authoring.execute import execute, machine_path, output_texts
from evt_course.material import PACKAGE, CourseError

pytestmark = pytest.mark.slow

EXAMPLE = Path(__file__).parents[1] / "fixtures" / "99_example.py"
LESSON = """\
# %% [markdown]
# # 01 · A sitting

# %%
import warnings
import matplotlib.pyplot as plt
from evt_course import interact
print(6 * 7, flush=True)
print("more")
plt.plot([1, 2])
plt.show()

# %% tags=["warns"]
warnings.warn("on purpose")

# %% tags=["slider"]
@interact(a=(0, 3))
def draw(a=1):
    print(a)
"""


def put(root, name, text):
    path = root / "notebooks" / "source" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    write_map(root, {"01_a": "A sitting"})


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = tmp_path_factory.mktemp("course")
    put(root, "01_a.py", LESSON)
    (root / "solutions" / "source").mkdir(parents=True)
    shutil.copy(EXAMPLE, root / "solutions" / "source")
    build(root=root)
    return root


def test_a_rebuild_changes_no_byte(built, tmp_path):
    put(tmp_path, "01_a.py", LESSON)
    build(["1"], "lessons", tmp_path)
    name = "notebooks/01_a.ipynb"
    assert (tmp_path / name).read_bytes() == (built / name).read_bytes()


def test_outputs_are_stored_tidily(built):
    book = nbformat.read(built / "notebooks/01_a.ipynb", 4)
    _, _, plot, warns, slider, _ = book.cells
    assert plot.outputs[0].text == "42\nmore\n" and "image/png" in plot.outputs[1].data
    assert warns.outputs[0].text.startswith("UserWarning: on purpose")
    assert slider.outputs == [] and "nbval-ignore-output" in slider.metadata.tags
    assert "version" not in book.metadata.language_info and "widgets" not in book.metadata


def test_strict_nbval_passes_what_was_built_and_fails_a_changed_number(built):
    lesson = (built / "notebooks/01_a.ipynb").read_text()
    (built / "changed.ipynb").write_text(lesson.replace("6 * 7", "6 * 8"))
    options = ["--nbval", "--nbval-current-env", f"--nbval-sanitize-with={PACKAGE / 'nbval.cfg'}"]
    books = ["notebooks/01_a.ipynb", "solutions/99_example.ipynb", "changed.ipynb"]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *options, *books],
        cwd=built,
        env=os.environ | {"EVT_COURSE_ROOT": str(built)},
        capture_output=True,
        text=True,
    )
    assert "FAILED changed.ipynb::Cell 0" in run.stdout and "\n1 failed, " in run.stdout, run.stdout


def test_the_untouched_copy_runs_in_a_kernel_anywhere(built):
    book = nbformat.read(built / "exercises/99_example.ipynb", 4)
    book.cells.append(
        nbformat.v4.new_code_cell("import os, sys\nos.listdir(), 'otter' in sys.modules")
    )
    execute(book, built)
    told = ["".join(output_texts(cell)) for cell in book.cells if cell.get("outputs")]
    assert ["not answered yet" in text for text in told[:-1]] == [True] * 6
    assert "0 of 10 autograded points" in told[-2]
    assert told[-1] == "([], False)"


@pytest.mark.parametrize(
    "cell, told",
    [
        ("\n1 / 0", "ZeroDivisionError"),
        ("\nimport warnings\nwarnings.warn('by accident')", "stderr"),
        ("\nimport os\nprint(os.getcwd())", "path of this machine"),
        ("\nfrom matplotlib.figure import Figure\nFigure().subplots()", "plt.show()"),
        (' tags=["slider"]\nimport ipywidgets\nipywidgets.interact(lambda a=1: a / 0)', "ZeroDiv"),
        (' tags=["slider"]\nimport evt_course\nevt_course.interact(lambda: typo)', "needs `typo`"),
        (' tags=["nbval-skip"]\n1', "escape nbval"),
    ],
)
def test_a_faulty_cell_fails_the_build(tmp_path, capsys, cell, told):
    put(tmp_path, "01_a.py", f"# %% [markdown]\n# # 01 · A sitting\n\n# %%{cell}\n")
    with pytest.raises(CourseError, match="01_a.py"):
        build(root=tmp_path)
    assert told in capsys.readouterr().err
    assert not list(tmp_path.glob("notebooks/*.ipynb"))


@pytest.mark.parametrize(
    "name, told", [("01_a.py", 'must be "# 01 · A sitting"'), ("02_b.py", "does not list 02_b")]
)
def test_a_source_that_disagrees_with_the_map_fails_the_build(tmp_path, capsys, name, told):
    put(tmp_path, name, "# %% [markdown]\n# # Another title\n")
    with pytest.raises(CourseError, match=name):
        build(root=tmp_path)
    assert told in capsys.readouterr().err


def test_an_unknown_number_is_refused(built):
    with pytest.raises(CourseError, match="numbered 07. Found: 01, 99"):
        build(["7"], root=built)


def test_machine_paths_are_told_from_links():
    assert machine_path("see /home/me/x.csv") and machine_path(r"C:\Users\me")
    assert not machine_path("https://example.org/home/page and ../notebooks/a.ipynb, 1/var/2")


def test_the_grader_says_what_it_cannot_check():
    with pytest.raises(CourseError, match="no checks for set 98"):
        Grader("98")
    with pytest.raises(CourseError, match="later release"):
        Grader("01", format=1000)
