"""Get the frames of every slider: from the cache if nothing that they depend on has changed.

No frame is kept in the repository, so none can be out of step with its lesson.
"""

import hashlib
import json
import os
from concurrent.futures import ProcessPoolExecutor, as_completed
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

import platformdirs
from nbformat import NotebookNode
from tqdm import tqdm

import evt_course.sliders
import evt_helpers
from evt_course.authoring.notebook import SLIDER, tags
from evt_course.authoring.site import frames
from evt_course.authoring.site.frames import Slider
from evt_course.material import CourseError
from evt_helpers._core.files import write_text

LIBRARIES = "arch ipywidgets matplotlib numpy pandas pillow scipy seaborn statsmodels"
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "TQDM_DISABLE": "1"}


def cache_folder() -> Path:
    """Return where frames are kept between builds: one file for each notebook."""
    return platformdirs.user_cache_path("evt-course", appauthor=False) / "frames"


def _setting() -> str:
    """Return a hash of all that a frame depends on, apart from its notebook."""
    files = [Path(frames.__file__), Path(evt_course.sliders.__file__)]
    files += Path(evt_helpers.__file__).parent.rglob("*.py")
    files += evt_helpers.data_path("sp500").parent.glob("*.csv")
    versions = " ".join(map(version, LIBRARIES.split())).encode()
    return hashlib.sha256(b"".join([versions, *map(Path.read_bytes, sorted(files))])).hexdigest()


def _needed(book: NotebookNode) -> list[tuple[str, bool]]:
    """Return the code down to the last slider."""
    cells = [(c.source, SLIDER in tags(c)) for c in book.cells if c.cell_type == "code"]
    while cells and not cells[-1][1]:
        cells.pop()
    return cells


def _cached(path: Path, key: str) -> list[Slider] | None:
    try:
        return json.loads(path.read_bytes())[key]
    except (OSError, ValueError, LookupError, TypeError):
        return None


def all_sliders(books: dict[str, NotebookNode]) -> dict[str, list[Slider]]:
    """Return the sliders of each notebook that has any, drawing on every core."""
    setting, found, todo = _setting(), {}, {}
    for name, book in books.items():
        if cells := _needed(book):
            key = hashlib.sha256(f"{setting}{cells}".encode()).hexdigest()
            path = cache_folder() / f"{name.replace('/', '-')}.json"
            if sliders := _cached(path, key):
                found[name] = sliders
            else:
                todo[name] = cells, key, path
    with patch.dict(os.environ, ONE_THREAD):  # the workers fill the cores
        pool = ProcessPoolExecutor(min(os.cpu_count() or 1, 8), get_context("spawn"))
        jobs = {pool.submit(frames.draw_sliders, todo[name][0]): name for name in todo}
    try:
        for job in tqdm(as_completed(jobs), "Drawing sliders", len(jobs), False, disable=None):
            _, key, path = todo[name := jobs[job]]
            try:
                found[name] = job.result()
            except CourseError as error:
                raise CourseError(f"{name}: {error}") from error
            write_text(json.dumps({key: found[name]}), path)
    finally:
        pool.shutdown(cancel_futures=True)
    return found
