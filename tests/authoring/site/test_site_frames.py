"""Sliders, drawn in advance."""

import base64
import io

import pytest
from PIL import Image

from evt_course.authoring import notebook
from evt_course.authoring.site import frames, sliders
from evt_course.authoring.site.frames import draw_sliders
from evt_course.material import ROOT, CourseError

pytestmark = pytest.mark.slow

SETUP = """\
import matplotlib.pyplot as plt
from evt_course import interact

def show(grey=0.5, word="a"):
    plt.figure(figsize=(1, 1), facecolor=str(grey))
    print(grey, word)
    plt.show()
"""


def drawn(code):
    return draw_sliders([(SETUP, False), (code, True)])


def test_each_frame_shows_its_own_setting():
    (slider,) = drawn("interact(show, grey=(0.0, 1.0, 0.5), word=['a', 'b'])")
    assert slider["controls"] == [
        {"name": "grey", "labels": ["0", "0.5", "1"], "start": 1},
        {"name": "word", "labels": ["a", "b"], "start": 0},
    ]
    settings = [(grey, word) for grey in (0.0, 0.5, 1.0) for word in "ab"]
    for frame, (grey, word) in zip(slider["frames"], settings, strict=True):
        picture = Image.open(io.BytesIO(base64.b64decode(frame["image"])))
        assert picture.convert("L").getpixel((5, 5)) == pytest.approx(255 * grey, abs=3)
        assert frame["text"] == f"{grey} {word}\n"


def test_a_slider_may_start_between_two_steps():
    (slider,) = drawn("interact(show, grey=(0.0, 0.8, 0.4))")
    assert slider["controls"] == [
        {"name": "grey", "labels": ["0", "0.4", "0.5", "0.8"], "start": 2}
    ]


@pytest.mark.parametrize(
    ("sitting", "name", "suggested"),
    [
        ("05a", "years", {"10", "40"}),
        ("09a", "a", {"0.55", "0.6"}),
        ("11a", "true_percent", {"1.3"}),
        ("13a", "tau", {"0.1"}),
        ("15b", "xi", {"0.5", "0.58"}),
        ("17b", "prior_sd", {"0.02", "0.5"}),
    ],
)
def test_the_values_that_a_sitting_suggests_are_drawn(sitting, name, suggested, monkeypatch):
    monkeypatch.setattr(frames, "_frame", lambda *_: None)
    (source,) = ROOT.glob(f"notebooks/source/{sitting}_*.py")
    (cell,) = (cell for cell in notebook.read_cells(source) if "slider" in notebook.tags(cell))
    (slider,) = draw_sliders([(cell.source, True)])
    assert suggested <= set(next(c["labels"] for c in slider["controls"] if c["name"] == name))


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("interact(lambda n: 1 / n, n=(0, 2))", "fails at {'n': 0}"),
        ("interact(lambda n: None, n=(0, 2))", "must draw one figure"),
        ("interact(lambda word: None, word='text')", "a list of its positions"),
        ("interact(show, grey=(0.0, 1.0, 0.01))", "have 101 settings"),
        ("show()", "interact` once"),
        ("missing", "fails with NameError"),
    ],
)
def test_a_slider_that_cannot_be_drawn_is_an_error(code, message):
    with pytest.raises(CourseError, match=message):
        drawn(code)


def test_frames_are_drawn_again_only_if_the_code_changes_or_the_cache_is_damaged(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(sliders, "cache_folder", lambda: tmp_path / "cache")
    runs = tmp_path / "runs"

    def text(word):
        code = f"open({str(runs)!r}, 'a').write('x')\n"
        code += f"interact(lambda word: show(0.5, word), word=[{word!r}])"
        cells = [notebook.new_cell("code", SETUP), notebook.new_cell("code", code, ["slider"])]
        return sliders.all_sliders({"a": notebook.assemble(cells)})["a"][0]["frames"][0]["text"]

    assert (text("a"), text("a"), runs.read_text()) == ("0.5 a\n", "0.5 a\n", "x")
    assert (text("b"), runs.read_text()) == ("0.5 b\n", "xx")
    (tmp_path / "cache" / "a.json").write_text("{")
    assert (text("b"), runs.read_text()) == ("0.5 b\n", "xxx")
