"""Fits and intervals against figures computed independently in R."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import evt_helpers as evt

pytestmark = pytest.mark.filterwarnings("ignore::evt_helpers.EVTWarning")


def cases(name):
    return json.loads((Path(__file__).parents[1] / "reference" / f"{name}.json").read_text())[
        "cases"
    ]


R = cases("r_fits")
HARD = cases("hard_gev_samples")


@pytest.fixture
def case(request, arch_losses):
    case = R[request.param]
    data = arch_losses if "sp500" in request.param else evt.load(case["data"]["name"])
    assert (len(data), data.sum()) == approx((case["data"]["n"], case["data"]["sum"]))
    return case | {"data": data}


def limits(pair):
    return approx([np.inf if limit is None else limit for limit in pair], rel=1e-3)


def check_fit(fit, case):
    assert (fit.xi, fit.scale) == approx((case["shape"], case["scale"]), rel=1e-4)
    assert fit.loglik == approx(-case["nll"], rel=1e-7)
    assert fit.se == approx({k.replace("shape", "xi"): v for k, v in case["se"].items()}, rel=1e-3)
    assert list(fit.interval("xi")) == limits(case["shape_profile95"])


@pytest.mark.parametrize("case", ["gev_portpirie"], indirect=True)
def test_gev(case):
    fit = evt.fit_gev(case["data"])
    check_fit(fit, case)
    assert fit.loc == approx(case["loc"], rel=1e-4)
    for row in case["return_levels"]:
        period = row["period_blocks"]
        assert fit.return_level(period) == approx(row["level"], rel=1e-4)
        assert list(fit.interval("return_level", period)) == limits(row["profile95"])
        low, high = fit.interval("return_level", period, method="delta")
        assert (high - low) / (2 * 1.959964) == approx(row["delta_se"], rel=1e-3)


@pytest.mark.parametrize("case", [name for name in R if name.startswith("gpd")], indirect=True)
def test_gpd(case):
    fit = evt.fit_gpd(case["data"], threshold=case["threshold"], independent=True)
    assert fit.n_exceed == case["n_exceed"]
    check_fit(fit, case)
    for row in case.get("return_levels", []):
        period, per_year = row["period_years"], row["obs_per_year"]
        assert fit.return_level(period, per_year=per_year) == approx(row["level"], rel=1e-4)
        interval = fit.interval("return_level", period, per_year=per_year, fixed_rate=True)
        assert list(interval) == limits(row["profile95"])
    for row in case.get("risk", []):
        for key, figure in {"VaR": "value_at_risk", "ES": "expected_shortfall"}.items():
            assert getattr(fit, figure)(row["p"]) == approx(row[key], rel=1e-4)
            interval = fit.interval(figure, row["p"], fixed_rate=True)
            assert list(interval) == limits(row[f"{key}_profile95"])


@pytest.mark.parametrize("case", ["hill_danish", "hill_sp500_loss"], indirect=True)
def test_hill(case):
    path = evt.hill_path(case["data"], max_k=500)
    for row in case["values"]:
        fit = evt.fit_hill(case["data"], k=row["k"])
        expected = approx((row["x_k_plus_1"], row["xi_threshold_k_plus_1"]), rel=1e-6)
        assert (fit.threshold, fit.xi) == expected
        assert tuple(path.loc[row["k"], ["threshold", "xi"]]) == expected
        assert fit.value_at_risk(0.999) == approx(row["weissman_q999"], rel=1e-6)


@pytest.mark.parametrize("name", HARD)
def test_gev_reaches_the_best_likelihood_where_scipy_does_not(name):
    fit, best = evt.fit_gev(HARD[name]["data"], "mle"), HARD[name]["best"]
    assert fit.loglik >= best["loglik"] - 1e-8
    assert fit.xi == approx(best["shape"], abs=1e-5)
