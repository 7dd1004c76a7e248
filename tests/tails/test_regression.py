"""Tails that move: against R, against the fixed fits, against a known truth, and on bad input."""

import json
import pickle
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import special, stats

import evt_helpers as evt

pytestmark = pytest.mark.filterwarnings("error")
CASES = json.loads((Path(__file__).parents[1] / "reference/covariates.json").read_text())["cases"]
SEA = evt.load("fremantle")


def sea_fit(**formulas):
    return evt.fit_gev_regression(SEA.sea_level, SEA, **formulas)


@cache
def table(name):
    if name == "clemson_annual":
        lows = evt.load("clemson").tmin
        return lows.groupby(lows.index.year.rename("year")).min().to_frame()
    if name == "rain":
        return pd.DataFrame({"rain": evt.load("rain"), "day": np.arange(1, 17_532)})
    if name == "djia_losses":
        loss = evt.losses(evt.load("dow"))["1950":]
        return pd.DataFrame({"loss": loss, "previous": loss.shift()}).dropna()
    return evt.load(name)


@cache
def reference_fit(name):
    case = CASES[name]
    data = table(case["data"])
    loc, log_scale = (
        " + ".join(f"I({term})" for term in case[key]) or "1"
        for key in ("loc_terms", "log_scale_terms")
    )
    values = data.eval(case["response"])
    options = {"log_scale": log_scale, "independent": True}
    if case["model"] == "gev":
        return evt.fit_gev_regression(values, data, loc=loc, **options)
    return evt.fit_gpd_regression(values, data, case["threshold"], logit_rate="1", **options)


@pytest.mark.parametrize(
    "name", [n for n, case in CASES.items() if case["model"] in ("gev", "gpd")]
)
def test_fits_tests_and_levels_match_r(name):
    case, fit = CASES[name], reference_fit(name)
    assert (fit.n, fit.n_exceed) == (case["n"], case.get("n_exceed", case["n"]))
    assert list(fit.params.values()) == approx(list(case["parameters"].values()), rel=1e-4)
    assert list(fit.se.values()) == approx(list(case["se"].values()), rel=1e-3)
    assert fit.loglik == approx(case["loglik"], abs=1e-3 if "djia" in name else 1e-6)
    assert fit.aic == approx(2 * len(case["parameters"]) - 2 * fit.loglik)
    level = case["return_level"]
    options = {"per_year": case["per_year"], "fixed_rate": True} if "per_year" in case else {}
    for method in ("delta", "profile"):
        found = fit.at(**level["at"] or {}).interval(
            "return_level", level["period"], method=method, **options
        )
        assert found.estimate == approx(level["estimate"], rel=1e-4)
        assert list(found) == approx(level[method], rel=1e-4)
    if expected := case.get("lr_test"):
        test = evt.likelihood_ratio(reference_fit(expected["against"]), fit)
        assert test.statistic == approx(expected["statistic"], rel=1e-4)
        assert test.pvalue == approx(expected["pvalue"], rel=1e-3)


@pytest.mark.slow
@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(-6, 6), st.floats(-1e4, 1e4), st.floats(-5, 7), st.floats(-1e5, 1e5))
def test_units_and_origins_do_not_matter(power, shift, time_power, epoch):
    unit, tick = 10**power, 10**time_power
    moved = evt.fit_gev_regression(
        unit * (SEA.sea_level + shift), {"t": tick * (SEA.index + epoch)}, loc="t", log_scale="t"
    )
    plain = sea_fit(loc="year", log_scale="year")
    assert moved.xi == approx(plain.xi, abs=1e-7)
    assert moved.params["loc: t"] * tick / unit == approx(plain.params["loc: year"], rel=1e-6)
    limits = np.array(list(moved.at(t=tick * (1989 + epoch)).interval("return_level", 100)))
    assert limits / unit - shift == approx(
        list(plain.at(year=1989).interval("return_level", 100)), rel=1e-5
    )


def test_a_raw_cubic_is_a_centred_one():
    raw = sea_fit(loc="year + I(year**2) + I(year**3)")
    centred = sea_fit(loc="center(year) + I(center(year)**2) + I(center(year)**3)")
    assert raw.at(year=1950).return_level(50) == approx(centred.at(year=1950).return_level(50))


FIGURES = [("xi", None), ("scale", None), ("value_at_risk", 0.999), ("expected_shortfall", 0.999)]


@pytest.mark.slow
@pytest.mark.parametrize("xi", [-0.3, 0, 0.3, 0.8, 1.2])
def test_with_no_covariates_it_is_the_fixed_fit(xi):
    rng = np.random.default_rng(1)
    maxima, y = (
        stats.genextreme.rvs(-xi, size=80, random_state=rng),
        stats.genpareto.rvs(xi, size=80, random_state=rng),
    )
    for fixed, fit, x in [
        (evt.fit_gev(maxima, block_size=5), evt.fit_gev_regression(maxima, block_size=5), maxima),
        (evt.fit_gpd(y, 0), evt.fit_gpd_regression(y, threshold=0), y),
    ]:
        assert (fit.xi, fit.loglik, fit.se["xi"]) == approx(
            (fixed.xi, fixed.loglik, fixed.se["xi"]), rel=1e-5
        )
        for quantity, at in [*FIGURES, ("tail_probability", 1.2 * x.max())]:
            assert list(fit.at().interval(quantity, at)) == approx(
                list(fixed.interval(quantity, at)), rel=2e-3, abs=1e-9
            )


def test_the_default_interval_allows_for_doubt_about_the_rate():
    tail = evt.fit_gpd_regression(evt.load("danish"), threshold=10).at()
    found = tail.interval("value_at_risk", [0.975, 0.99])
    assert (*found.low, *found.high) == approx((13.714, 22.629, 18.601, 34.265), abs=1e-3)
    assert list(tail.interval("value_at_risk", 0.99, fixed_rate=True)) == approx(
        [23.277, 33.21], abs=1e-3
    )
    with pytest.warns(evt.EVTWarning, match="reaches below the threshold"):
        tail.interval("value_at_risk", 0.951)


def test_a_coefficient_s_limits_are_where_the_refitted_likelihood_has_dropped():
    fit = sea_fit(loc="year")
    for slope in fit.interval("loc: year"):
        refit = evt.fit_gev(SEA.sea_level.to_numpy() - slope * SEA.index.to_numpy())
        assert 2 * (fit.loglik - refit.loglik) == approx(stats.chi2.ppf(0.95, 1), abs=1e-4)


def test_loglik_and_residuals_are_scipy_s():
    fit = sea_fit(loc="year + soi", log_scale="soi")
    law = stats.genextreme(-fit.xi, fit.fitted["loc"], fit.fitted.scale)
    assert fit.loglik == approx(law.logpdf(SEA.sea_level).sum())
    assert stats.gumbel_r.cdf(fit.residuals) == approx(law.cdf(SEA.sea_level))
    assert fit.residuals.index.equals(SEA.index)


@cache
def seasons():
    """Exponential values whose scale follows the season, so that rate and size both move."""
    angle = 2 * np.pi * np.arange(20_000) / 100
    scale = np.exp(0.4 * np.sin(angle))
    return pd.DataFrame(
        {
            "x": scale * np.random.default_rng(0).exponential(size=20_000),
            "angle": angle,
            "scale": scale,
        }
    )


def test_a_rate_that_moves_is_fitted_unasked():
    data, truth, wave = seasons(), np.exp(0.4) * np.log(1000), "np.sin(angle)"
    held, both, default = (
        evt.fit_gpd_regression(data.x, data, 3, log_scale=wave, logit_rate=rate)
        for rate in ("1", wave, None)
    )
    assert held.at(angle=np.pi / 2).interval("value_at_risk", 0.999).high < truth
    low, high = default.at(angle=np.pi / 2).interval("value_at_risk", 0.999)
    assert low < truth < high
    assert default.params == approx(both.params)
    assert default.aic == approx(
        held.aic - evt.fit_gpd_regression(data.x, data, 3).aic + evt.fit_gpd(data.x, 3).aic
    )

    from statsmodels.discrete.discrete_model import Logit

    logit = Logit(1.0 * (data.x > 3), np.c_[np.ones(20_000), np.sin(data.angle)]).fit(disp=0)
    assert list(both.params.values())[-2:] == approx(list(logit.params))
    assert list(both.se.values())[-2:] == approx(list(logit.bse), rel=1e-4)
    assert evt.likelihood_ratio(held, both).statistic == approx(logit.llr, rel=1e-5)
    assert held.aic - both.aic == approx(logit.llr - 2, rel=1e-5)


def test_a_threshold_may_vary_by_row():
    data = seasons().assign(threshold=3 * seasons().scale)
    fit = evt.fit_gpd_regression(data.x, data, data.threshold, log_scale="np.sin(angle)")
    low, high = fit.at(angle=2000.5 * np.pi, threshold=3 * np.exp(0.4)).interval(
        "value_at_risk", 0.999
    )
    assert low < np.exp(0.4) * np.log(1000) < high
    year = data[:100]
    low, high = fit.over(year).interval("tail_probability", 9)
    assert low < 1 - np.prod(1 - np.exp(-9 / year.scale)) < high
    assert fit.over(year).tail_probability(
        fit.over(year).value_at_risk(0.9, theta=0.5), theta=0.5
    ) == approx(0.1)
    for ask, cause in [
        (lambda: fit.at(angle=0), "needs a value for: threshold"),
        (lambda: fit.over(year).tail_probability(4), "below the threshold"),
        (lambda: fit.over(year[:2]).value_at_risk(0.5), "below the threshold"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ask()


def test_a_design_life_multiplies_the_years_chances():
    fit, years = sea_fit(loc="year", block_size=1), range(1990, 2010)
    life = fit.over({"year": years})
    expected = 1 - np.prod([1 - fit.at(year=year).tail_probability(2.0) for year in years])
    assert life.tail_probability(2.0) == approx(expected)
    assert life.tail_probability(life.value_at_risk([0.5, 0.99])) == approx([0.5, 0.01])
    frozen = fit.over({"year": [1989] * 20}).interval("value_at_risk", 0.99**20)
    assert list(frozen) == approx(CASES["fremantle_trend"]["return_level"]["profile"], rel=1e-5)


def test_categories_keep_their_coding_and_results_pickle():
    data = SEA.assign(era=np.where(SEA.index > 1945, "late", "early"))
    fit = pickle.loads(
        pickle.dumps(evt.fit_gev_regression(data.sea_level, data, loc="era + center(soi)"))
    )
    tail = pickle.loads(pickle.dumps(fit.at(era="late", soi=SEA.soi[1989])))
    assert tail.loc == approx(fit.fitted["loc"][1989])
    assert "era = late" in repr(tail) and "loc: era[T.late]" in fit._repr_html_()
    assert "over 86 rows" in repr(pickle.loads(pickle.dumps(fit.over(data))))
    with pytest.raises(ValueError, match="future"):
        fit.at(era="future", soi=0)


def test_any_container_gives_the_same_fit_and_none_is_kept():
    data = SEA.reset_index().convert_dtypes()
    fits = [
        evt.fit_gev_regression(x, data, loc="I(year)")
        for x in (list(SEA.sea_level), SEA[["sea_level"]], data.sea_level)
    ]
    data.loc[:, "year"] = 0
    assert [fit.at(year=1989).return_level(100) for fit in fits] == approx(3 * [2.003850834])


def test_only_covariates_far_from_the_data_draw_a_warning():
    fit = sea_fit(loc="year")
    assert fit.at(year=2010).loc > fit.at(year=1989).loc
    for ask in (lambda: fit.at(year=89), lambda: fit.over({"year": range(1990, 2100)})):
        with pytest.warns(evt.EVTWarning, match="far outside.*1897 to 1989"):
            ask()


def with_data(data, **formulas):
    return evt.fit_gev_regression(SEA.sea_level, data, **formulas)


RAIN = table("rain")
REFUSED = {
    "soi is missing in 1 of 86 rows, first at 1901": lambda: with_data(
        SEA.assign(soi=SEA.soi.drop(1901)), loc="soi"
    ),
    "86 values but data has 85": lambda: with_data(SEA[1:], loc="soi"),
    "1897 in one and 1989": lambda: with_data(SEA[::-1], loc="soi"),
    "not aligned": lambda: evt.fit_gev_regression(
        SEA.reset_index().sea_level, SEA.reset_index().sort_values("soi")
    ),
    "'nino' is not defined.*sea_level, soi, year": lambda: sea_fit(loc="nino"),
    r"collinear.*I\(year - 1900\)": lambda: sea_fit(loc="year + I(year - 1900)"),
    "arithmetic goes inside": lambda: sea_fit(loc="year - 1900"),
    "write a power": lambda: sea_fit(loc="year + year**2"),
    "no constant term": lambda: sea_fit(loc="year - 1"),
    "is nan at 1897": lambda: sea_fit(loc="np.log(soi)"),
    "86 terms, too many": lambda: sea_fit(loc="C(year)"),
    "holds dates": lambda: with_data({"t": pd.date_range("2000", periods=86)}, loc="t"),
    "depends on other rows": lambda: sea_fit(loc="I(year - year.mean())").at(year=1989),
    "did not converge": lambda: sea_fit(loc="sea_level"),
    "xi ran to its bound": lambda: evt.fit_gpd_regression(np.sqrt(np.arange(99)), threshold=0),
    "logit_rate.*did not converge": lambda: evt.fit_gpd_regression(
        RAIN.rain, RAIN, 30, logit_rate="I(rain < 1)"
    ),
    "Only 3 of": lambda: evt.fit_gpd_regression(RAIN.rain, RAIN, 80),
    "threshold has 2 rows": lambda: evt.fit_gpd_regression(RAIN.rain, RAIN, [30, 40]),
    "needs a value for: soi": lambda: sea_fit(loc="year + soi").at(year=1989),
    "soi is not in this model": lambda: sea_fit(loc="year").at(year=1989, soi=1),
    "use over": lambda: sea_fit(loc="year").at(year=[1980, 1989]),
    "not a special case": lambda: evt.likelihood_ratio(
        sea_fit(loc="soi"), sea_fit(loc="year + I(year**2)")
    ),
    "smaller model first": lambda: evt.likelihood_ratio(sea_fit(loc="soi"), sea_fit()),
    "are the same": lambda: evt.likelihood_ratio(sea_fit(loc="year"), sea_fit(loc="center(year)")),
    "different values": lambda: evt.likelihood_ratio(
        evt.fit_gev(SEA.sea_level[1:]), sea_fit(loc="soi")
    ),
    "or thresholds": lambda: evt.likelihood_ratio(
        evt.fit_gpd(RAIN.rain, 31), reference_fit("rain_gpd_trend")
    ),
    "one is a GEV": lambda: evt.likelihood_ratio(evt.fit_gpd(RAIN.rain, 30), sea_fit(loc="soi")),
    "by maximum likelihood": lambda: evt.likelihood_ratio(
        evt.fit_gev(SEA.sea_level, "lmoments"), sea_fit(loc="soi")
    ),
    "needs per_year": lambda: evt.plot_moving_levels(reference_fit("rain_gpd_trend")),
    "not GEVFit": lambda: evt.plot_residuals(evt.fit_gev(SEA.sea_level)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_cause(cause):
    with pytest.raises(ValueError, match=cause):
        REFUSED[cause]()


def test_the_plots_draw_the_fit_s_own_figures():
    data = seasons()[:5000]
    moving = evt.fit_gpd_regression(data.x, data, 3 * data.scale, log_scale="np.sin(angle)")
    ax = evt.plot_moving_levels(moving, "angle", [50], per_year=100)
    assert ax.lines[-1].get_ydata()[0] == approx(
        moving.at(angle=0, threshold=3).return_level(50, 100)
    )
    trend = sea_fit(loc="year")
    ax = evt.plot_moving_levels(trend)
    expected = CASES["fremantle_trend"]["return_level"]
    assert ax.lines[-1].get_xydata()[-1] == approx([1989, expected["estimate"]])
    assert ax.collections[0].get_segments()[-1][:, 1] == approx(expected["profile"])
    assert evt.plot_residuals(trend, n_boot=20).lines[-1].get_ydata() == approx(
        np.sort(trend.residuals)
    )
    drawn = evt.plot_residuals(moving, "pp", n_boot=20).lines[-1].get_ydata()
    assert drawn == approx(-special.expm1(-np.sort(moving.residuals)))
    plt.close("all")
