"""Time the release and the grading of set 16 for a large class.

Run with `python benchmarks/large_class.py [--count 300]` on a quiet machine. Each student diagnoses
their own case, draws a plot and bootstraps if the days cluster. The notebooks come back as a Canvas
download. Processor time is given beside the clock's, since other work disturbs it less.
"""

import argparse
import csv
import inspect
import os
import statistics
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

import fair_cases
import nbformat
import psutil
from grading import run

from evt_course.authoring.notebook import new_cell

WORK = """\
import pandas as pd
from typing import Any
Answers, LEVEL = dict, 0.999
{functions}
bad_days = errors(losses)
start = change(losses.drop(bad_days), 60)
sample = losses.drop(bad_days).loc[start:]
sample.plot()
plt.show()
theta = evt.extremal_index(sample, sample.quantile(0.96))
fit = evt.fit_gpd(sample, quantile=0.95)
threshold, xi, var, var_interval = from_fit(fit).values()
tail = "heavy" if xi > 0 else "light"
"""


def hand_in(folder: Path) -> None:
    """Answer every personal notebook, and zip them under Canvas's names."""
    functions = (getattr(fair_cases, name) for name in ("errors", "change", "from_fit"))
    work = WORK.format(functions="\n".join(map(inspect.getsource, functions)))
    with zipfile.ZipFile(folder / "download.zip", "w") as archive:
        for path in (folder / "personal").iterdir():
            book, number = nbformat.read(path, 4), path.stem.rpartition("_")[2]
            book.cells.append(new_cell("code", work))
            archive.writestr(f"s{number}_{number}_9{number}_{path.name}", nbformat.writes(book))


def timed(folder: Path, *arguments: str) -> None:
    """Run a command, and watch the processor time of all that it starts."""
    busy = 0.0
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(run, folder, "evt-course", *arguments)
        while wait([job], timeout=0.5).not_done:
            with suppress(psutil.Error):  # one has just ended
                family = psutil.Process().children(recursive=True)
                busy = max(busy, sum(sum(each.cpu_times()[:4]) for each in family))
    print(
        f"{arguments[0]:8}{job.result():5.0f} s by the clock, {busy:4.0f} s of processor time "
        f"(load {psutil.getloadavg()[1]:.1f})",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300, help="students (default: 300)")
    count = parser.parse_args().count
    print(f"{count} students, on {os.cpu_count()} cores", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder, roster = Path(scratch), ["--roster", "roster.csv"]
        rows = (f"S{number},{number},Tails,\n" for number in range(1000, 1000 + count))
        (folder / "roster.csv").write_text("Student,ID,Section,Set 16 (1)\n" + "".join(rows))
        timed(folder, "release", ".", "--sets", "16", *roster)
        hand_in(folder)
        key = ["--key", "instructor/key.json"]
        timed(folder, "grade", "download.zip", "--set", "16", *key, *roster)
        with (folder / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
            totals = [float(row["total"]) for row in csv.DictReader(file)]
    if len(totals) != count or statistics.median(totals) != 14:
        raise SystemExit(f"Sound analyses should earn 14 points, and these earned {totals}")
    print(f"{totals.count(14)} of {count} earned all 14 autograded points")


if __name__ == "__main__":
    main()
