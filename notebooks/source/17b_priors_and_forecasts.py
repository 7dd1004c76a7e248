# %% [markdown]
# # 17b · Priors, and predictive forecasts of VaR
#
# In [sitting 11b](11b_comparing_forecasts.ipynb), GARCH-EVT's 99.9% VaR had 23 violations where
# 12.4 were expected. [Sitting 17a](17a_bayesian_prediction.ipynb) found a suspect: a plug-in VaR is
# exceeded too often, and averaging over the posterior mends that. Does it mend a real forecast? And
# should we add what we already know about markets?
#
# **By the end you can**
#
# - choose a prior for the shape, and say what a wrong one costs;
# - backtest a predictive VaR, and tell the effect of averaging from that of the prior;
# - keep a predictive expected shortfall finite.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()

# %% [markdown]
# ## An informative prior
#
# The flat prior says that, before seeing the data, we found $\xi = 0.9$ as plausible as
# $\xi = 0.1$. Often we know better. Our goal is the tail of a stock market's standardised
# residuals. They have a finite variance, which needs a tail index above 2, or $\xi < 1/2$, and they
# are not sharply bounded.
#
# We can say so with an **informative prior**. Ours is a normal curve with mean 0.1 and standard
# deviation 0.1, which puts 95% of its weight between $-0.1$ and 0.3.

# %% [markdown]
# The recipe is unchanged. On 17a's grid, we would multiply each pair's likelihood by the height of
# this curve at its shape, and divide by the total. The helper takes the prior's mean and standard
# deviation as `xi_prior`. Its default, `(0, 10)`, is so wide as to be flat.
#
# We try both on an unlucky sample. Of 20 simulated samples of 100 excesses with $\xi = 0.1$, we
# pick the one that looks lightest.

# %%
FLAT, INFORMATIVE = (0, 10), (0.1, 0.1)

rng = np.random.default_rng(17)
samples = stats.genpareto.rvs(0.1, size=(20, 100), random_state=rng)
fits = [evt.fit_gpd(excesses, threshold=0) for excesses in samples]
unlucky = fits[np.argmin([fit.xi for fit in fits])]

for name, prior in {"Flat": FLAT, "Informative": INFORMATIVE}.items():
    posterior = unlucky.posterior(xi_prior=prior)
    print(f"{name:11} prior: mean of xi {posterior.mean['xi']:z.2f}, sd {posterior.sd['xi']:.2f}")

# %% tags=["hide-input"]
# Figure: Three curves over the shape. The likelihood of one unlucky sample peaks below 0, the prior
# at 0.1, and the posterior lies between them and is narrower than either.


def draw_update(prior_mean, prior_sd):
    edges = np.linspace(-0.5, 0.7, 121)
    middles = (edges[1:] + edges[:-1]) / 2
    _, ax = plt.subplots(figsize=(7.5, 3.6))
    ax.plot(middles, stats.norm.pdf(middles, prior_mean, prior_sd), "k:", label="Prior")
    curves = [(FLAT, "C0", "The sample alone"), ((prior_mean, prior_sd), "C3", "Posterior")]
    for prior, colour, name in curves:
        below = unlucky.posterior(xi_prior=prior).cdf("xi", edges)
        ax.plot(middles, np.diff(below) / np.diff(edges), color=colour, label=name)
    ax.set(xlabel="Shape ξ", ylabel="Density", title="The posterior is a compromise")
    ax.legend()
    plt.show()


draw_update(0.1, 0.1)

# %% [markdown]
# The blue curve is the posterior under the flat prior. The new posterior lands about halfway
# between that and our prior, because the two are about equally sure of themselves. A hundred
# excesses pin the shape down to about $\pm 0.1$, and so does the prior. In effect it is worth a
# second sample. Thousands of excesses would swamp it.

# %% [markdown]
# **Try it.** What happens to the posterior if the prior's standard deviation is cut to 0.02, or
# raised to 0.5? <span data-print="">Decide, and then try the sliders.</span>
#
# <details><summary>Answer</summary>
#
# At 0.02 it sits almost on the prior, wherever you put that: you have told the method not to listen
# to the data. At 0.5 it is almost the blue curve, and the prior's mean hardly matters.
#
# </details>

# %% tags=["slider", "hide-input"]
# Figure: The same three curves, with sliders for the prior's mean and standard deviation.

from evt_course import interact


@interact(prior_mean=[-0.2, 0.0, 0.1, 0.2, 0.4], prior_sd=[0.02, 0.05, 0.1, 0.2, 0.5])
def explore(prior_mean=0.1, prior_sd=0.1):
    draw_update(prior_mean, prior_sd)


# %% [markdown]
# ## The cost of a wrong prior
#
# Our prior is centred on the very shape that we simulated, which is hardly a fair test. So we
# repeat 17a's experiment in four worlds, with true shapes from $-0.1$ to 0.5. Each has 500
# analysts, who quote a 99.9% VaR in three ways. We ask how often those VaRs are exceeded, and how
# far they typically lie from the true VaR.

# %% tags=["hide-input"]
# Figure: Two panels against the true shape. On the left, violations over the number expected: the
# plug-in line stays between 1.2 and 1.6, the flat prior's near 1, and the informative prior's climbs
# from 0.4 to over 2. On the right, the typical error of the VaR: the informative prior's is the
# smallest at a shape of 0.1, and the largest at -0.1.


def tail_chance(excess, xi, scale):  # as in sitting 17a, with one day in ten above the threshold
    return 0.1 * np.maximum(1 + xi * excess / scale, 0) ** (-1 / xi)


def three_vars(excesses):
    """Return the plug-in VaR, and the predictive VaR under each prior, on the grid of 17a."""
    shapes = np.arange(-0.58, 1, 0.04)
    xi, scale = np.meshgrid(shapes, np.median(excesses) * np.geomspace(0.7, 3, 30))
    brackets = np.maximum(1 + xi * excesses[:, None, None] / scale, 1e-300)
    loglik = -len(excesses) * np.log(scale) - (1 + 1 / xi) * np.log(brackets).sum(axis=0)

    def gap(excess, weights):
        return np.average(tail_chance(excess, xi, scale), weights=weights) - 0.001

    found = [evt.fit_gpd(excesses, threshold=0).value_at_risk(0.99)]  # 1% of the excesses
    for mean, sd in [FLAT, INFORMATIVE]:
        weights = np.exp(loglik - loglik.max() - ((xi - mean) / sd) ** 2 / 2)
        found.append(optimize.brentq(gap, 0, 1000, args=(weights,)))
    return found


methods = ["Plug-in", "Flat prior", "Informative prior"]
ratios, errors = pd.DataFrame(columns=methods), pd.DataFrame(columns=methods)
for true_xi in [-0.1, 0.1, 0.3, 0.5]:
    world = stats.genpareto(true_xi)
    quoted = np.array([three_vars(row) for row in world.rvs((500, 100), random_state=rng)])
    ratios.loc[true_xi] = 1000 * tail_chance(quoted, true_xi, 1).mean(axis=0)
    errors.loc[true_xi] = 100 * np.median(np.abs(quoted / world.isf(0.01) - 1), axis=0)

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.7))
for method, colour in zip(methods, ["C0", "C2", "C3"], strict=True):
    left.plot(ratios[method], "o-", color=colour, label=method)
    right.plot(errors[method], "o-", color=colour)
left.axhline(1, color="black", linestyle="--", linewidth=1, label="Calibrated")
left.set(ylabel="Violations / expected", title="The flat prior stays close to calibrated")
right.set(ylabel="Median error of the VaR (%)", title="A right prior is the most accurate")
for ax in (left, right):
    ax.set(xlabel="True shape ξ", xticks=ratios.index, ylim=(0, None))
fig.legend(loc="outside lower center", ncols=4)
plt.show()
print("Violations / expected", ratios.rename_axis(columns="True xi").round(1), sep="\n")

# %% [markdown]
# The left panel shows calibration, and the right one accuracy: how near a typical analyst comes to
# the true VaR. The plug-in VaR has too many violations in every world. The flat prior is close to
# calibrated in all of them, but it is no more accurate. It is honest about its ignorance, and no
# less ignorant.
#
# The informative prior is a bet. When it is right, it is calibrated and the most accurate, since it
# brings in knowledge that the sample lacks. When the true tail is lighter, its VaR is needlessly
# high. When the tail is heavier, it is exceeded more often than the plug-in VaR that we set out to
# mend. At $\xi = 0.3$ it is still the most accurate, but its errors are mostly on the low side.

# %% [markdown]
# So use an informative prior only where you have grounds, and show the flat prior's answer beside
# it.
#
# ### Trap: a prior taken from the test period
#
# It is tempting to fit the whole record, and use its shape as the prior in a backtest of the same
# record. But then the forecast for 1975 knows about 1987. That is look-ahead bias, and 11b's
# experiment will not catch it, because the leak is in a number that you typed.
#
# Take a prior from other markets, from earlier years or from theory, and write it down before the
# test. Our own hands are not perfectly clean: we chose our two round numbers knowing what stock
# markets are like.

# %% [markdown]
# ## A predictive forecast for the S&P 500
#
# The new forecast differs from GARCH-EVT in one step. Tomorrow's VaR is still the mean loss, plus
# the volatility times a quantile of the standardised residuals. But that quantile is a *predictive*
# one. `rolling_forecast` calls this model `"garch-predictive"`. It also rules out shapes above 0.5,
# since the residuals have a finite variance. We ask for 11b's filter, so that nothing else changes.

# %%
losses = evt.losses(evt.load("sp500"))
settings = {"filter": "garch", "innovations": "normal"}
pair = evt.rolling_forecast(losses, ["garch-evt", "garch-predictive"], xi_prior=FLAT, **settings)
informed = evt.rolling_forecast(losses, "garch-predictive", xi_prior=INFORMATIVE, **settings)

rolling = pair["garch-evt"]
print(f"Mean of the windows' fitted shapes: {np.mean([fit.tail.xi for fit in rolling.fits]):.2f}")

# %% [markdown]
# The fitted shapes average about zero, and our prior is centred on 0.1. So the informative forecast
# changes *two* things: it averages, and it makes the tail heavier. If it does well, which deserves
# the credit?
#
# The flat prior has the averaging alone. To get the heavier tail alone, we add a plug-in forecast
# with $\xi$ fixed at 0.1. SciPy's `fc` holds the shape while the scale is fitted.

# %%
rows = []
for fit in rolling.fits:
    xi, _, scale = stats.genpareto.fit(fit.tail.excesses, fc=0.1, floc=0)
    tail = evt.GPDTail(fit.tail.threshold, xi, scale, fit.tail.rate)
    rows.append((fit.mu, tail.value_at_risk(0.999)))
each_fit = pd.DataFrame(rows, index=rolling.fits.index, columns=["mu", "quantile"])
each_day = each_fit.reindex(rolling.volatility.index, method="ffill")  # each day's latest fit

var = {
    "plug-in": rolling.value_at_risk(0.999),
    "plug-in, xi = 0.1": each_day["mu"] + rolling.volatility * each_day["quantile"],
    "predictive, flat": pair["garch-predictive"].value_at_risk(0.999),
    "predictive, informative": informed.value_at_risk(0.999),
}
table = evt.compare_forecasts(losses, var, level=0.999)
table["mean VaR"] = [series.mean() for series in var.values()]
print(f"Expected: {table['expected'].iloc[0]:.1f} violations")
digits = {"violations": 0, "binomial p": 3, "quantile loss": 4, "mean VaR": 2}
table[list(digits)].round(digits)

# %% [markdown]
# The first row is our puzzle. Averaging alone takes the count from 23 to 18, and the fixed shape
# alone to 16. Together they give 15, for a VaR that is on average 6% higher. The binomial test
# rejects none of the three, and counts so small cannot rank them.
#
# **Either change removes much of the surplus, so this backtest cannot give the credit to
# averaging.** With a window of 2,000 days, most of the surplus survives both.

# %% [markdown]
# One market holds too few such days. The course's benchmark (`docs/benchmarks.md` in its
# repository) pools twelve stock indices. There the plug-in VaR had 1.7 times the expected
# violations. The flat prior brought that ratio down to 1.3, and either the informative prior or the
# fixed shape to 1.0. Each ratio is uncertain by 0.3 or 0.4.
#
# But we chose 0.1 with those markets in view. On the three indices that come with the course, the
# informative prior and the fixed shape reach only 1.3.
#
# So averaging helps, but on stock markets a well-chosen shape does as much. The case for
# averaging is the simulation: it works when you do *not* know the shape.

# %% [markdown]
# With no model named, `rolling_forecast` uses the informative prior, on a GJR filter. That default
# is made for stock markets. For anything else, give `xi_prior` yourself.
#
# ## Predictive expected shortfall
#
# Let us ask for the predictive expected shortfall (ES) of 17a's rain at 99.99%: the mean fall on
# the wettest one day in 10,000.

# %% tags=["warns"]
rain_fit = evt.fit_gpd(evt.load("rain"), threshold=30)
print(f"Plug-in:    {rain_fit.expected_shortfall(0.9999):.0f} mm")
print(f"Predictive: {rain_fit.posterior().expected_shortfall(0.9999):.0f} mm")

# %% [markdown]
# That is not a bug. A GPD with $\xi \ge 1$ has an infinite mean. Our posterior gives such shapes
# very little weight, but any weight at all, times infinity, is infinite. A VaR has no such trouble,
# because it averages probabilities, and none of those is above 1.
#
# The honest course is to state an upper limit for $\xi$, `xi_max`, as a part of the prior, and to
# see whether it matters.

# %%
for limit in [0.5, 0.7, 0.9]:
    shortfall = rain_fit.posterior(xi_max=limit).expected_shortfall(0.9999)
    print(f"If xi is below {limit}: {shortfall:.0f} mm")

# %% [markdown]
# Here it matters little, so we can quote an ES of 117 to 120 mm and say what we assumed. When the
# answer climbs steeply with the limit, the data cannot support an ES, and you should quote the VaR.
#
# ## Your judgement: a prior for sea surges
#
# An engineer has 2,894 readings of the surge, the sea's height above its predicted tide, off
# south-west England. The large ones cluster, so she fits the peak of each storm, by the runs
# declustering of [sitting 09b](09b_declustering.ipynb). She wants the surge that comes once in
# 10,000 readings. A colleague suggests our stock-market prior, "because its answer is the safest".
# What would you report, and what would you ask for?

# %%
surge = evt.load("wavesurge")["surge"]
surge_fit = evt.fit_gpd(surge, quantile=0.9, run=8)
print(f"Largest surge {surge.max():.2f} m; xi = {surge_fit.xi:.2f} (s.e. {surge_fit.se['xi']:.2f})")

candidates = {
    "Plug-in": surge_fit,
    "Flat prior": surge_fit.posterior(),
    "Flat prior, below 0.5": surge_fit.posterior(xi_max=0.5),
    "Stock-market prior": surge_fit.posterior(xi_prior=INFORMATIVE),
}
for name, model in candidates.items():  # per_year=1 counts time in readings
    low, high = model.interval("return_level", 10_000, per_year=1)
    level = model.return_level(10_000, per_year=1)
    print(f"{name:21} {level:.2f} m (95% interval for the true level: {low:.1f} to {high:.1f})")

# %% [markdown]
# <details><summary>Model answer</summary>
#
# I would report the flat prior's 1.06 m, and say that the true level may be 0.7 to 2.0 m. The
# plug-in 0.85 m is barely above the record, and trusts a negative shape that is only one standard
# error from zero. Ruling out shapes above 0.5 hardly changes my figure.
#
# The stock-market prior has no grounds here, and liking its answer is not one. Nor is it simply
# safer: it lowers the upper limit. I would ask for the shapes at nearby gauges with long records,
# to make a prior that can be defended.
#
# </details>
#
# ## Recap
#
# - An informative prior pulls the posterior towards itself. It improves a forecast when it is
#   right, and spoils the calibration when it is wrong. Fix it before the test.
# - On stock indices, a predictive GPD with the prior $\xi \sim N(0.1, 0.1^2)$ removes most of the
#   surplus at 99.9%. So does a plug-in GPD with $\xi = 0.1$. Averaging with a flat prior goes part
#   of the way.
# - A predictive ES needs a prior that keeps $\xi$ below 1.
#
# ## Further reading
#
# - E. S. Martins and J. R. Stedinger, "Generalized maximum-likelihood generalized extreme-value
#   quantile estimators for hydrologic data" (2000). An informative prior for floods.
# - S. Jewson, T. Sweeting and L. Jewson, "Reducing reliability bias in assessments of extreme
#   weather risk using calibrating priors" (2025).
