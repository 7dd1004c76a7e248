"""Set 16 judges the tail analysis against a student's own sample and threshold."""

import runpy
import time
from functools import cache

import numpy as np
import pytest

import evt_helpers as evt
from evt_course.authoring.master import read_sets
from evt_course.cases.key import Key, read_key
from evt_course.cases.notebooks import personal_set
from evt_course.checking.run_tests import asked_for
from evt_course.material import ROOT
from evt_course.students import Student

FAIR = runpy.run_path(str(ROOT / "benchmarks" / "fair_cases.py"))
failed, accepts = FAIR["failed"], FAIR["accepts"]
(EXERCISES,), ANN = read_sets(["16"]), Student("1", "Ann Alpha")
pytestmark = pytest.mark.filterwarnings("ignore::evt_helpers.EVTWarning")

# The benchmark's keys, by what their cases hold. Each has a change of regime.
HEAVY_SLIP, LIGHT_CODE, HEAVY_STUCK = KEYS = 22, 10, 15


@cache
def worked(number):
    """Return a case, its losses, and a sound analysis in the plain values that grading sees."""
    key = Key(f"benchmark {number}")
    key.add([ANN])
    losses = key.losses(ANN)
    sound = FAIR["analyse"](losses, FAIR["USUAL"])
    return personal_set(EXERCISES, losses, key.sheets[ANN]), losses, sound


def plain(answers):
    return {
        name: np.array([*value]) if np.iterable(value) and name != "tail" else value
        for name, value in answers.items()
    }


def test_each_question_asks_for_its_own_answers_alone():
    asked = [" ".join(asked_for(q.name, q.public)) for q in EXERCISES.autograded]
    assert asked == [
        "bad_days",
        "start sample",
        "theta",
        "threshold xi",
        "tail",
        "var",
        "var_interval",
    ]


@pytest.mark.parametrize("number", KEYS)
def test_the_repairs_of_lesson_16_earn_full_marks(number):
    case, losses, sound = worked(number)
    lost = {name: failed(case, plain(each)) for name, each in FAIR["repairs"](losses, sound)}
    assert len(lost) == 5 and not any(lost.values())


@pytest.mark.slow
@pytest.mark.parametrize("number", KEYS)
def test_other_sound_answers_stay_right(number):
    case, _, sound = worked(number)
    lost = {name: failed(case, sound | each) for name, each in FAIR["variants"](sound, number)}
    assert lost.pop("sample and threshold blank") == ["q2", "q4"]
    assert not any(lost.values())


@pytest.mark.parametrize("number", KEYS)
def test_a_sample_of_both_regimes_is_refused_and_a_sound_fit_still_counts(number):
    case, losses, sound = worked(number)
    clean = losses.drop(sound["bad_days"])
    barely_scaled = clean.mask(clean.index < sound["start"], 1.1 * clean)
    wrong_end = clean.head(len(sound["sample"]))
    for mixed in (clean, barely_scaled, wrong_end, clean.sample(frac=1, random_state=0)):
        assert failed(case, plain(sound | {"sample": mixed})) == ["q2"]


@pytest.mark.parametrize("digits", [17, 3])
def test_wrong_methods_fail(digits):
    case, losses, sound = worked(HEAVY_SLIP)
    rounded = np.vectorize(lambda value: float(f"{value:.{digits}g}"))
    right = {
        name: accepts(case, sound | {answer: rounded(value)[()]}, answer)
        for name, answer, value in FAIR["mistakes"](losses, sound)
        if answer != "xi" and name != "absolute losses"  # which changes little in a heavy tail
    }
    if digits == 3:  # rounded, a band is judged by its ends alone, and a sound one lies near
        del right["0.85 to 1.18 times the VaR"]
    assert len(right) >= 7 and not any(right.values())


def test_a_rounded_band_and_a_made_up_shape_fail_on_a_light_tail():
    case, _, sound = worked(LIGHT_CODE)
    band = np.round([0.85 * sound["var"], 1.18 * sound["var"]], 1)
    assert failed(case, sound | {"var_interval": band, "xi": 0.3}) == ["q4", "q7"]


def test_a_doctored_sample_makes_no_figure_right():
    case, losses, sound = worked(HEAVY_STUCK)
    x, u = sound["sample"], sound["threshold"]
    padded = losses.loc[sound["start"] :].copy()
    padded[sound["bad_days"]] = x.max() * np.linspace(0.9, 1, len(sound["bad_days"]))
    for sample, threshold in [(2 * x, 2 * u), (padded, u), (x.drop(x.nlargest(15).index), u)]:
        var = evt.fit_gpd(sample, threshold, limit=np.inf).value_at_risk(0.999)
        doctored = sound | {"sample": sample, "threshold": threshold}
        assert not accepts(case, doctored | {"var": var}, "var")
        assert accepts(case, doctored, "var")


def test_an_odd_threshold_makes_no_figure_right():
    case, _, sound = worked(LIGHT_CODE)
    fit = evt.fit_gpd(sound["sample"], quantile=0.02)
    odd = sound | {"threshold": fit.threshold}
    assert failed(case, odd) == ["q4"]
    assert failed(case, odd | {"var": fit.value_at_risk(0.999)}) == ["q4", "q6"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "rubbish",
    [
        *(np.nan, np.inf, 1e308, -1e308, 10**400, "", "text", np.array([]), np.array(["a", "b"])),
        *(np.full(6000, value) for value in (np.nan, -np.inf, -1e308)),
        *(np.arange(20_000.0) % 6000, -np.ones((100, 200)), np.array([1e-308, 1e308])),
    ],
    ids=lambda value: str(value)[:12],
)
def test_rubbish_costs_its_own_question_and_little_time(rubbish):
    case, _, sound = worked(HEAVY_SLIP)
    for question in case.autograded:
        for name in asked_for(question.name, question.public):
            began = time.process_time()
            assert failed(case, sound | {name: rubbish}) == [question.name], name
            assert time.process_time() - began < 3


def test_a_released_key_judges_a_sound_analysis():
    key = read_key(ROOT / "tests" / "released" / "stored" / "format-2" / "key.json")
    ((student, sheet),) = key.sheets.items()
    case = personal_set(EXERCISES, key.losses(student), sheet)
    sound = plain(FAIR["analyse"](key.losses(student), FAIR["USUAL"]))
    assert failed(case, sound) == []
    assert failed(case, sound | {"var": sound["var"] - sound["threshold"]}) == ["q6"]
    assert "losses" not in sheet
