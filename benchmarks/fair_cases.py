"""Is every case of set 16 fair, and does copying fail?

Run with `python benchmarks/fair_cases.py [--keys 200]`. Each key makes one student's case. Each
analyst sees the losses alone, as a student does, and is marked by the set's own tests. Copiers are
marked with partial credit, which favours them.
"""

import argparse
import io
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats
from tqdm import tqdm

import evt_helpers as evt
from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.authoring.master import read_sets
from evt_course.cases.key import Key
from evt_course.cases.notebooks import PRACTICE, personal_set
from evt_course.grading.running.parts import shares
from evt_course.students import Student

Answers = dict[str, Any]
LEVEL = 0.999


def errors(losses: pd.Series) -> list[int]:
    """Find values above a fivefold gap at the top, and runs of one value."""
    top = losses.nlargest(6)
    gaps = np.flatnonzero(top.to_numpy()[:-1] > 5 * top.to_numpy()[1:])
    wild = top.index[: gaps[-1] + 1] if len(gaps) else []
    repeated = losses.diff() == 0
    long = repeated.groupby((~repeated).cumsum()).transform("sum") >= 5
    return [*wild, *losses.index[repeated & long]]


def change(clean: pd.Series, caution: int) -> int:
    """Cut after the corner of a running total, if the typical size differs by half across it."""
    size = clean.abs().rank(pct=True)
    day = int((size - size.mean()).cumsum().abs().idxmax())
    ratio = clean.loc[:day].abs().median() / clean.loc[day:].abs().median()
    return day + caution if 500 < day < 5500 and max(ratio, 1 / ratio) > 1.5 else 0


def from_fit(fit: Any, **options: Any) -> Answers:
    ends = fit.interval("value_at_risk", LEVEL, seed=0, **options)
    var = fit.value_at_risk(LEVEL)
    return {"threshold": fit.threshold, "xi": fit.xi, "var": var, "var_interval": ends}


def by_scipy(sample: pd.Series, clustered: bool) -> Answers:
    u = sample.quantile(0.9)
    xi, _, scale = stats.genpareto.fit(sample[sample > u] - u, floc=0)
    var = u + stats.genpareto.isf((1 - LEVEL) / np.mean(sample > u), xi, scale=scale)
    options: Answers = {"block_length": 50, "n_boot": 200} if clustered else {"method": "delta"}
    return from_fit(evt.fit_gpd(sample, u, independent=True), **options) | {"xi": xi, "var": var}


def by_hill(sample: pd.Series, clustered: bool) -> Answers:
    fit = evt.fit_gpd(sample, k=120)
    return from_fit(evt.fit_hill(sample, 120) if fit.xi > 0 else fit)


def by_posterior(sample: pd.Series, clustered: bool) -> Answers:
    fit = evt.fit_gpd(sample, quantile=0.93)
    posterior = fit.posterior()
    own = posterior.value_at_risk(LEVEL), posterior.interval("value_at_risk", LEVEL)
    return from_fit(fit) | {"var": own[0], "var_interval": own[1]}


def automatic(sample: pd.Series, clustered: bool) -> Answers:
    return from_fit(evt.fit_gpd(sample, evt.choose_threshold(sample, n_boot=30, seed=0).threshold))


# Each has its days of caution after a change, its estimator of θ, and its fit.
ROUTES: dict[str, tuple[int, dict[str, Any], Callable[[pd.Series, bool], Answers]]] = {
    "likelihood, top 5%": (60, {}, lambda x, c: from_fit(evt.fit_gpd(x, quantile=0.95))),
    "SciPy, top 10%": (150, {"method": "runs", "run": 2}, by_scipy),
    "L-moments, k = 150": (
        100,
        {"method": "runs", "run": 4},
        lambda x, c: from_fit(evt.fit_gpd(x, k=150, method="lmoments"), n_boot=200),
    ),
    "Hill if heavy, k = 120": (200, {}, by_hill),
    "posterior, top 7%": (80, {}, by_posterior),
    "automatic threshold": (120, {}, automatic),
}


def analyse(losses: pd.Series, route: str) -> Answers:
    """Answer every autograded question from the losses."""
    caution, estimator, fitted = ROUTES[route]
    bad_days = errors(losses)
    start = change(losses.drop(bad_days), caution)
    sample = losses.drop(bad_days).loc[start:]
    theta = evt.extremal_index(sample, sample.quantile(0.96), **estimator)
    answers = fitted(sample, theta < 0.7)
    tail = "heavy" if answers["xi"] > 0 else "light"
    diagnosis = {"bad_days": bad_days, "start": start, "sample": sample}
    return answers | diagnosis | {"theta": theta, "tail": tail}


def practice_code(exercises: ExerciseSet, losses: pd.Series) -> Answers:
    """Run the worked solution as it stands, on other losses."""
    variables: Answers = {"losses": losses}
    for cell in exercises.solution.cells:
        if cell.cell_type == "code" and PRACTICE not in cell.source and "grader" not in cell.source:
            with suppress(ValueError, NameError), redirect_stdout(io.StringIO()):
                exec(cell.source, variables)
    plt.close("all")
    return variables


def marks(case: ExerciseSet, answers: Answers) -> dict[str, float]:
    """Return the points for each question, with partial credit."""
    parts = {q.name: shares(q.name, answers, q.public, q.hidden) for q in case.autograded}
    return {q.name: q.points * float(np.mean([*parts[q.name].values()])) for q in case.autograded}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keys", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the number of the first key")
    args = parser.parse_args()
    plt.switch_backend("agg")
    warnings.simplefilter("ignore")
    (exercises,), student = read_sets(["16"]), Student("1", "A student")
    points = {question.name: question.points for question in exercises.autograded}
    totals, lost = defaultdict(list), defaultdict[str, Counter[str]](Counter)
    earlier: Answers = {}
    for number in tqdm(range(args.first, args.first + args.keys), leave=False, disable=None):
        key = Key(f"benchmark {number}")
        key.add([student])
        losses = key.losses(student)
        case = personal_set(exercises, losses, key.sheets[student])
        tries = {route: analyse(losses, route) for route in ROUTES}
        tries |= {"another student's answers": earlier} if earlier else {}
        tries["the practice code, unchanged"] = practice_code(exercises, losses)
        earlier = tries[next(iter(ROUTES))]
        for name, answers in tries.items():
            got = marks(case, answers)
            totals[name].append(sum(got.values()) / sum(points.values()))
            lost[name].update(question for question in got if got[question] < points[question])
    for name, each in totals.items():
        error = np.std(each) / np.sqrt(len(each))
        missed = dict(lost[name]) if name in ROUTES and lost[name] else ""
        full = f"full marks in {each.count(1)} of {len(each)}"
        print(f"{name:30} mean {np.mean(each):6.1%} (s.e. {error:.1%}), {full} {missed}")


if __name__ == "__main__":
    main()
