"""The sittings' sliders, in a kernel."""

import base64
import io
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat import v4
from PIL import Image

from evt_course.material import ROOT

SLIDERS = {
    path.name[:3]: cell.source
    for path in sorted(ROOT.glob("notebooks/*.ipynb"))
    for cell in nbformat.read(path, 4).cells
    if "slider" in cell.metadata.get("tags", [])
}
MOVED = """\
import base64, ipywidgets, matplotlib.pyplot as plt
from evt_course import interact

def show(grey=0.5, word="b"):
    plt.figure(figsize=(1, 1), facecolor=str(grey)).subplots()
    print(grey, word)
    plt.show()

def look():
    print(messages.outputs[0]["text"].strip(), base64.b64encode(picture.value).decode())

made = []
ipywidgets.Widget.on_widget_constructed(made.append)
interact(show, grey=(0.0, 1.0, 0.25), word=["a", "b"])
grey, word, picture, messages = next(w for w in made if isinstance(w, ipywidgets.VBox)).children
look()
grey.value, word.value = 0.25, "a"
look()
"""

pytestmark = pytest.mark.slow


def outputs(*sources):
    book = v4.new_notebook(cells=[v4.new_code_cell(source) for source in sources])
    return [cell.outputs for cell in NotebookClient(book).execute().cells]


def printed(outputs):
    return "".join(output.get("text", "") for output in outputs)


def test_the_picture_and_the_printed_text_follow_the_sliders():
    (shown,) = outputs(MOVED)
    assert shown[0].data["text/plain"].startswith("A slider was here")
    lines = [line.split() for line in printed(shown).splitlines()]
    assert [line[:2] for line in lines] == [["0.5", "b"], ["0.25", "a"]]
    for grey, _, png in lines:
        corner = Image.open(io.BytesIO(base64.b64decode(png))).convert("L").getpixel((1, 1))
        assert corner == pytest.approx(255 * float(grey), abs=1)


def test_a_slider_s_cell_alone_says_what_to_run():
    assert SLIDERS
    for name, shown in zip(SLIDERS, outputs(*SLIDERS.values()), strict=True):
        assert "Run the cells above" in printed(shown), name


def test_a_sitting_with_a_slider_runs_to_its_end_under_nbconvert():
    (sitting,) = ROOT.glob("notebooks/02b_*.ipynb")
    command = [sys.executable, "-m", "nbconvert", "--to=notebook", "--execute", "--stdout", sitting]
    book = nbformat.reads(subprocess.check_output(command, timeout=300).decode(), 4)
    assert all("execution" in cell.metadata for cell in book.cells if cell.cell_type == "code")
    models = book.metadata.widgets["application/vnd.jupyter.widget-state+json"].state.values()
    assert any(model.model_name == "ImageModel" and model.buffers for model in models)
    # An Output widget that holds anything was answered by nbconvert, which is where it can hang.
    assert not any(model.state.get("outputs") for model in models)
