"""Is every case of set 16 fair, and do copying and wrong methods fail?

Run with `python benchmarks/fair_cases.py [--keys 200] [--first 0]`. Each key makes one student's
case. Each analyst sees the losses alone, as a student does, and is marked by the set's own tests.
"""

import argparse
import io
import time
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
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
from evt_course.checking.run_tests import asked_for, load_tests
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
    ends = fit.interval("value_at_risk", LEVEL, **{"seed": 0} | options)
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

USUAL = next(iter(ROUTES))


def conclude(diagnosis: Answers, route: str) -> Answers:
    """Add the answers that follow from a sample."""
    sample, (_, estimator, fitted) = diagnosis["sample"], ROUTES[route]
    theta = evt.extremal_index(sample, sample.quantile(0.96), **estimator)
    answers = fitted(sample, theta < 0.7)
    return answers | diagnosis | {"theta": theta, "tail": "heavy" if answers["xi"] > 0 else "light"}


def analyse(losses: pd.Series, route: str) -> Answers:
    """Answer every autograded question from the losses."""
    bad_days = errors(losses)
    start = change(losses.drop(bad_days), ROUTES[route][0])
    sample = losses.drop(bad_days).loc[start:]
    return conclude({"bad_days": bad_days, "start": start, "sample": sample}, route)


def repairs(losses: pd.Series, sound: Answers) -> Iterator[tuple[str, Answers]]:
    """Yield the analyses that mend the file as lesson 16 advises, where it needs mending."""
    bad_days, start = sound["bad_days"], sound["start"]
    blanked, samples = losses.mask(losses.index.isin(bad_days)), {}
    if bad_days:
        slipped = losses[bad_days].min() > 5 * blanked.max() and losses.max() != 9999
        filled = blanked.fillna(losses / 100 if slipped else blanked.median())
        samples["errors corrected or filled"] = filled.loc[start:]
        samples["errors interpolated"] = blanked.interpolate().loc[start:]
        yield "errors left blank", sound | {"sample": blanked.loc[start:]}
    if start:
        clean = losses.drop(bad_days)
        corner, later = change(clean, 0), clean.loc[start:]
        earlier = clean.loc[: corner - 60]
        factor = later.abs().median() / earlier.abs().median()
        samples["rescaled, without the doubtful days"] = pd.concat([factor * earlier, later])
        samples["rescaled up to the corner"] = clean.mask(clean.index < corner, factor * clean)
    for name, sample in samples.items():
        yield name, conclude({"bad_days": bad_days, "start": start, "sample": sample}, USUAL)


def variants(sound: Answers, number: int) -> Iterator[tuple[str, Answers]]:
    """Yield other sound answers. Thresholds, blocks and seeds vary with the case's number."""
    x, rng, u = sound["sample"], np.random.default_rng(number), sound["threshold"]
    fit, k = evt.fit_gpd(x, u), round(50 * (len(x) / 250) ** rng.random())
    other, textbook = evt.fit_gpd(x, k=k), evt.fit_gpd(x, k=k, independent=True)
    boot: Answers = {"method": "bootstrap", "n_boot": 300, "seed": number + 1}
    blocks = boot | {"block_length": int(rng.integers(10, 100))}
    figures = {name: np.array([*np.atleast_1d(sound[name])]) for name in ("xi", "var")}
    figures |= {"threshold": np.array([u]), "var_interval": np.array([*sound["var_interval"]])}
    short = {n: np.squeeze([float(f"{v:.2g}") for v in each])[()] for n, each in figures.items()}
    yield "two significant figures", short
    yield "sample and threshold blank", {"sample": None, "threshold": None}
    for name, (model, options) in {
        "profile": (other, {}),
        "profile, independent": (textbook, {}),
        "delta": (other, {"method": "delta"}),
        "bootstrap": (other, boot),
        "bootstrap, independent": (textbook, boot | {"resample": "nonparametric"}),
        "block bootstrap": (other, blocks),
        "L-moments": (evt.fit_gpd(x, k=k, method="lmoments"), boot),
    }.items():
        yield f"any threshold: {name}", (answers := from_fit(model, **options))
        if name in ("profile", "block bootstrap"):
            yield f"not the stated threshold: {name}", answers | {"threshold": u}
    posterior = other.posterior()
    ends = posterior.interval("value_at_risk", LEVEL)
    own = {"threshold": other.threshold, "xi": posterior.mean["xi"], "var_interval": ends}
    yield "any threshold: posterior median", own | {"var": ends.estimate}
    if fit.xi > 0:
        hill = evt.fit_hill(x, int(rng.integers(50, 250)), independent=bool(number % 2))
        yield "not the stated threshold: Hill", from_fit(hill) | {"threshold": u}
    size = int(rng.integers(20, 100))
    gev = evt.fit_gev(evt.block_maxima(x, size), block_size=size)
    theta = min(sound["theta"], 1)
    ends = gev.interval("value_at_risk", LEVEL, theta=theta)
    yield "block maxima", {"xi": gev.xi, "var": ends.estimate, "var_interval": ends}
    yield "ξ of cluster peaks", {"xi": evt.fit_gpd(evt.decluster(x, u, 3).peak, u).xi}


def mistakes(losses: pd.Series, sound: Answers) -> Iterator[tuple[str, str, Any]]:
    """Yield each wrong method that the case allows, the answer that it spoils, and its value."""
    x, u, var = sound["sample"], sound["threshold"], sound["var"]
    fit = evt.fit_gpd(x, u)
    yield "sample quantile", "var", x.quantile(LEVEL)
    yield "expected shortfall", "var", fit.expected_shortfall(LEVEL)
    yield "forgotten threshold", "var", var - u
    yield "forgotten rate", "var", evt.fit_gpd(x[x > u], u).value_at_risk(LEVEL)
    wrong = {"absolute losses": x.abs()}
    wrong |= {"both regimes": losses.drop(sound["bad_days"])} if sound["start"] else {}
    wrong |= {"uncleaned file": losses} if sound["start"] or sound["bad_days"] else {}
    for name, values in wrong.items():
        misfit = evt.fit_gpd(values, quantile=0.95, limit=np.inf)
        yield name, "var", misfit.value_at_risk(LEVEL)
        yield f"ξ from {name}", "xi", misfit.xi
    yield "80% interval", "var_interval", [*fit.interval("value_at_risk", LEVEL, confidence=0.8)]
    yield "0.85 to 1.18 times the VaR", "var_interval", [0.85 * var, 1.18 * var]
    yield "ξ = 0.3", "xi", 0.3


def differs(name: str, value: Any, sound: list[Answers]) -> bool:
    """Tell whether a wrong answer differs materially from each of these sound ones.

    That is by 0.1 in ξ, by 5% in the VaR, or at one end of an interval by a quarter of its width.
    """
    right = np.array([[*each[name]] if name == "var_interval" else [each[name]] for each in sound])
    margin = {"xi": 0.1, "var": 0.05 * right, "var_interval": np.diff(right) / 4}[name]
    return bool((np.abs(right - value) > margin).any(axis=1).all())


def estimating_nothing(sound: Answers, digits: int = 17) -> Answers:
    """Keep a right diagnosis and threshold, and make up the rest."""
    var = float(f"{sound['sample'].quantile(LEVEL):.{digits}g}")
    guesses = {"xi": 0.3, "tail": "heavy", "theta": 1, "var_interval": (0.85 * var, 1.18 * var)}
    return sound | guesses | {"var": var}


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


def failed(case: ExerciseSet, answers: Answers) -> list[str]:
    """Return the questions that these answers do not pass."""
    return [question.name for question in case.autograded if not question.mark(answers).passed]


def accepts(case: ExerciseSet, answers: Answers, name: str) -> bool:
    """Tell whether the question that asks for this answer passes."""
    (question,) = (q for q in case.autograded if name in asked_for(q.name, q.public))
    return question.mark(answers).passed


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
    verdicts, seconds = defaultdict(list), defaultdict(list)
    earlier: Answers = {}
    for number in tqdm(range(args.first, args.first + args.keys), leave=False, disable=None):
        key = Key(f"benchmark {number}")
        key.add([student])
        losses = key.losses(student)
        case = personal_set(exercises, losses, key.sheets[student])
        routes = {route: analyse(losses, route) for route in ROUTES}
        sound = routes[USUAL]
        tries = routes | dict(repairs(losses, sound))
        tries |= {name: sound | changes for name, changes in variants(sound, number)}
        tries["estimating nothing"] = estimating_nothing(sound)
        tries["estimating nothing, to two figures"] = estimating_nothing(sound, 2)
        tries |= {"another student's answers": earlier} if earlier else {}
        tries["the practice code, unchanged"] = practice_code(exercises, losses)
        earlier = sound
        for name, answers in tries.items():
            load_tests.cache_clear()  # each student has tests of their own
            began, missed = time.process_time(), failed(case, answers)
            seconds[name].append(time.process_time() - began)
            whole = sum(points[question] for question in points if question not in missed)
            totals[name].append((whole, sum(marks(case, answers).values()) if missed else whole))
            lost[name].update(missed)
        for name, answer, value in mistakes(losses, sound):
            rounded = np.vectorize(lambda v: float(f"{v:.2g}"))(value)[()]
            passes = [accepts(case, sound | {answer: v}, answer) for v in (value, rounded)]
            verdicts[name].append((differs(answer, value, [*routes.values()]), *passes))
    print("Mean of 14 points without and with partial credit, full marks, time, questions lost")
    for name, each in totals.items():
        (whole, partial), full = np.mean(each, axis=0), each.count((14, 14))
        error = np.std(each, axis=0)[0] / np.sqrt(len(each))
        print(
            f"{name:42} {whole:5.2f} (s.e. {error:.2f}) {partial:5.2f} {full:4} of {len(each):<4}"
            f"{1000 * np.mean(seconds[name]):4.0f} ms {dict(sorted(lost[name].items()))}"
        )
    print("Wrong methods accepted: in all, where they differ materially, and there if rounded")
    for name, rows in verdicts.items():
        material, exact, rounded = np.transpose(rows)
        print(
            f"{name:42} {exact.sum():4} of {len(rows):<4} {exact[material].sum():4} of "
            f"{material.sum():<4} {rounded[material].sum():4}"
        )


if __name__ == "__main__":
    main()
