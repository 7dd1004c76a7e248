"""Find the notebook at which a learner left off."""

import json
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from evt_course.material import ROOT
from evt_course.workbook.update import workbook_files

TABS = ".evt-course-tabs"  # JupyterLab's workspaces: its record of each window's tabs


def _latest_first(paths: Iterator[Path]) -> list[Path]:
    return sorted(filter(Path.is_file, paths), key=lambda p: (p.stat().st_mtime, p), reverse=True)


def _shown(folder: Path) -> Iterator[Path]:
    """Yield what JupyterLab had in front, and then what it had opened, the latest first."""
    for workspace in _latest_first((folder / TABS).glob("*.jupyterlab-workspace")):
        try:
            state = json.loads(workspace.read_bytes())["data"]
            front = state["layout-restorer:data"]["main"].get("current") or ""
            yield folder / front.partition(":")[2]
            yield from (folder / each["path"] for each in state["docmanager:recents"]["opened"])
        except (OSError, ValueError, TypeError, LookupError, AttributeError):
            continue


def _saved(folder: Path, root: Path) -> Iterator[Path]:
    """Yield the notebooks that the learner has saved, the latest first: not those as given."""
    given = {(root / name).read_bytes() for name in workbook_files(root)}
    books = _latest_first(folder.glob("[!.]*/*.ipynb"))
    return (path for path in books if path.read_bytes() not in given)


def _unseen_version(path: Path) -> Path | None:
    """Return a new version beside a file, if JupyterLab has never opened it."""
    for new in _latest_first(path.parent.glob("*-new*.ipynb")):
        checkpoint = path.parent / ".ipynb_checkpoints" / f"{new.stem}-checkpoint.ipynb"
        if new.stem.rpartition("-new")[0] == path.stem:
            return None if checkpoint.exists() else new
    return None


def left_off(folder: Path, root: Path = ROOT) -> Path | None:
    """Return the notebook last used in an updated workbook, or None if none has been.

    A sitting gives way, once, to its new version. A set does not, since it holds the answers.
    """
    for path in chain(_shown(folder), _saved(folder, root)):
        if path.suffix == ".ipynb" and path.is_file():
            is_sitting = path.parent == folder / "notebooks"
            return (is_sitting and _unseen_version(path)) or path
    return None
