"""Grade a class: run what has not been run, then bring the sheets and pages up to date."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import psutil
from tqdm import tqdm

from evt_course.authoring.master import read_sets
from evt_course.cases.notebooks import has_cases
from evt_course.grading.collecting.deliveries import deliveries
from evt_course.grading.collecting.submissions import find
from evt_course.grading.gradebook import Gradebook, outcome_key
from evt_course.grading.marking.recalled import RecalledScript
from evt_course.grading.marking.script import NOTHING_SENT, Script
from evt_course.grading.reporting.outputs import Outputs
from evt_course.grading.reporting.terminal import report
from evt_course.grading.running.autograde import autograde, judge
from evt_course.grading.running.canaries import prove
from evt_course.grading.running.confinement import View, view_without
from evt_course.grading.running.state import State
from evt_course.grading.running.supervisor import Limits
from evt_course.material import ROOT, CourseError, masters, select

INTERRUPTED = 130


def default_jobs(limits: Limits) -> int:
    """Return a kernel for each core, or fewer if the memory would not hold them."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, int(psutil.virtual_memory().total / 1e6 // limits.megabytes)))


@contextmanager
def ended_like_ctrl_c() -> Iterator[None]:
    """Let `kill`, or a closed terminal, end the run as tidily as Ctrl-C does."""
    main = threading.current_thread() is threading.main_thread()
    kinds = [getattr(signal, n) for n in ("SIGTERM", "SIGHUP") if main and hasattr(signal, n)]
    kinds = [kind for kind in kinds if signal.getsignal(kind) == signal.SIG_DFL]  # not under nohup
    for kind in kinds:
        signal.signal(kind, signal.default_int_handler)
    try:
        yield
    finally:
        for kind in kinds:
            signal.signal(kind, signal.SIG_DFL)


def _confinement(secrets: list[Path]) -> View:
    """Return what a notebook may read, once a kernel has been seen to get no further."""
    view = view_without(secrets)
    prove(view, secrets)
    return view


def _run(due: list[Script], state: State, limits: Limits, jobs: int, view: View | None) -> None:
    """Give each script an outcome, and store it at once."""
    cancel, pool = threading.Event(), ThreadPoolExecutor(jobs)
    try:
        runs = {
            pool.submit(autograde, s.cells, s.exercises, limits, cancel, view, s.partial): s
            for s in due
        }
        with tqdm(
            total=len(due), desc="grading", unit="notebook", leave=False, disable=None
        ) as bar:
            for count, run in enumerate(as_completed(runs), 1):
                script = runs[run]
                judge(outcome := run.result(), script.exercises)
                state.record(script.name, outcome_key(script), limits, outcome)
                script.outcome = outcome
                bar.write(f"[{count}/{len(due)}] {script.name}: {script.status}", file=sys.stderr)
                bar.update()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        cancel.set()
        pool.shutdown()


def grade(
    submissions: Path,
    set_id: str,
    out: Path,
    limits: Limits,
    jobs: int | None = None,
    regrade: bool = False,
    semicolons: bool = False,
    root: Path = ROOT,
    *,
    roster: Path | None = None,
    partial_credit: bool | None = None,
    due: datetime | None = None,
    column: str | None = None,
    key: Path | None = None,
    afresh: bool = False,
    unconfined: bool = False,
) -> int:
    """Add a folder, a zip or a notebook to the class, and return the command's exit status.

    The roster and the four options after it hold for later runs, until they are given again.
    """
    (exercises,) = read_sets([set_id], root)
    files, (master,) = Outputs(out), select(masters(root), [exercises.id])
    if roster and roster.resolve() in (out.resolve(), files.upload.resolve()):
        raise CourseError(f"{roster} would be overwritten. Choose another --out.")
    if key and not has_cases(exercises):
        raise CourseError(f"Set {exercises.id} has no personal cases, so it takes no --key.")
    own_files = [*files.all, *filter(None, [roster])]
    found, others = find(submissions, own_files, exercises.id)
    if all(s.set_id not in (None, exercises.id) for s in found) and len(found) > 1:
        sets = ", ".join(sorted({str(submission.set_id) for submission in found}))
        raise CourseError(f"None of these notebooks is of set {exercises.id}. Try --set {sets}.")
    given = {"partial": partial_credit, "due": due and due.isoformat(), "column": column}
    given["key"] = str(key.resolve()) if key else None
    options = {name: value for name, value in given.items() if value is not None}

    with files.locked():
        book = Gradebook(files, exercises, roster, options, semicolons)
        arrivals, others = deliveries(found, others, exercises, book.recogniser)
        notices = book.register.add(arrivals, submissions, exercises.name, afresh)
        book.list_class()
        if regrade:
            book.state.forget([s.name for s in book.scripts if not isinstance(s, RecalledScript)])
        to_run = book.recall_outcomes(limits)
        secrets = [submissions, *own_files, files.state, root / "solutions", master]
        secrets += [Path(book.options["key"])] if "key" in book.options else []
        view = _confinement(secrets) if to_run and not unconfined else None
        book.state.save()
        book.register.save()
        try:
            with ended_like_ctrl_c():
                _run(to_run, book.state, limits, jobs or default_jobs(limits), view)
            count = sum(script.refusal != NOTHING_SENT for script in book.scripts)
            print(f"Set {exercises.id}: {count} submissions, of which {len(to_run)} were run now.")
        except KeyboardInterrupt:
            print("Interrupted. What has been graded is kept: run the command again for the rest.")
        of_upload = book.hand_back()  # only now, since marking may have gone on meanwhile
        notices += book.notices + of_upload
    column = book.upload.column if book.upload else ""
    report(book.scripts, others, notices, book.problems, files, column)
    return INTERRUPTED if any(s.pending for s in book.scripts) else int(any(book.problems.values()))
