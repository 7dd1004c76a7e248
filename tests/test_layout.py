"""The rules of docs/architecture.md: imports run one way, and a private name stays in its file."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from evt_course.material import ROOT

LAYERS = {
    "evt_helpers": "_core | samples _reading | tails | timeseries joint | reports | plots",
    "evt_course": "material sliders students study | course_map checking | checks workbook"
    " | authoring | cases | grading | releasing start | cli",
    "evt_course.grading": "sheets | collecting | running | marking | reporting | gradebook"
    " | batch | desk",
}
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.glob("evt_*/**/*.py")
}


def imported(text, package):
    """Yield the dotted name of all that a file imports, inside functions and for typing too."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (name.name for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{name.name}" for name in node.names)


NAMES = {
    module: {
        name
        for name in imported(path.read_text("utf-8"), ".".join(path.parent.relative_to(ROOT).parts))
        if name.startswith("evt_")
    }
    for module, path in FILES.items()
}
USES = {
    module: {name if name in FILES else name.rpartition(".")[0] for name in names}
    for module, names in NAMES.items()
}


def test_no_files_import_one_another_in_a_circle():
    assert set(TopologicalSorter(USES).static_order()) == set(FILES)
    back = {"evt_helpers.tails.posterior": {"evt_helpers.tails.gpd"}}
    with pytest.raises(CycleError):
        TopologicalSorter(USES | back).prepare()


def test_a_hidden_import_is_seen():
    assert list(imported("def f():\n    from ..a import b", "top.inner")) == ["top.a.b"]


@pytest.mark.parametrize("package", LAYERS)
def test_a_room_uses_only_those_below_it(package):
    layers = LAYERS[package].split("|")
    depth = {room: at for at, layer in enumerate(layers) for room in layer.split()}
    rooms = {m: m.split(".")[package.count(".") + 1] for m in FILES if m.startswith(f"{package}.")}
    assert set(rooms.values()) == set(depth)
    uses = [(a, b) for a in rooms for b in USES[a] if b in rooms and rooms[a] != rooms[b]]
    assert uses and [(a, b) for a, b in uses if depth[rooms[a]] <= depth[rooms[b]]] == []


def test_the_library_does_not_use_the_course():
    used = {name for module in USES if module.startswith("evt_helpers") for name in USES[module]}
    assert {name.partition(".")[0] for name in used} == {"evt_helpers"}


def test_no_private_name_is_imported_from_another_file():
    taken = set().union(*NAMES.values()) - set(FILES)
    assert [name for name in taken if name.rpartition(".")[2].startswith("_")] == []


def test_the_command_loads_no_numpy_and_a_fit_no_reader_or_plots():
    """A grading kernel sets NumPy's threads after `evt_course` has been imported."""
    code = """
import sys, evt_course.cli, evt_helpers as evt
assert "numpy" not in sys.modules
evt.fit_gpd(evt.load("rain"), 30)
assert not {"evt_helpers._reading", "matplotlib"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
