# %% [markdown]
# # 17 · Forecasts that allow for doubt
#
# [Lesson 11](11_backtesting.ipynb#The-far-tail) ended on a puzzle. Our best model promised that its
# 99.9% value at risk (VaR) would be passed about 12 times in 49 years. It was passed 23 times. What
# is wrong with it?
#
# The natural answer is that markets do not follow the model. No doubt they do not. But in this
# lesson we find a second cause, which would be there even if the model were perfect. We estimated
# a tail from a hundred losses, and then used the estimates as if they were exact. We will see why
# that mistake always leans the same way, and build a forecast that does not make it.
#
# **By the end you can**
#
# - explain why a correct model, with estimated parameters, is passed too often;
# - turn a likelihood into a posterior distribution, on a grid, by hand;
# - make a predictive VaR or return level, which averages over what the tail might be;
# - choose a prior for the shape, and say what a wrong one costs.
#
# *Needs lessons 03, 06, 07, 10 and 11, and appendix A. You need know nothing of Bayesian
# statistics. We estimate 110 minutes for the main path, with a marked place for a break, and 35
# minutes more for "Going further".*

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import interact
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()

# %% [markdown]
# ## A right model that breaks its promise
#
# Let us build a world in which the model cannot be wrong. One day in ten passes a threshold $u$,
# and the excesses over it follow a generalised Pareto distribution (GPD) exactly, with shape
# $\xi = 0.1$ and scale $\sigma = 1$. We put the threshold at zero. Recall from
# [lesson 03](03_peaks_over_threshold.ipynb#From-excesses-back-to-losses) that the chance of a loss
# above $x$ is then
#
# $$\bar F(x) = p_u \left(1 + \xi\,\frac{x - u}{\sigma}\right)^{-1/\xi},$$
#
# where $p_u = 0.1$ is the exceedance rate. The 99.9% VaR is the $x$ at which this is 0.001.


# %%
def tail_chance(excess, xi, scale, rate):
    """The chance that one day's value passes the threshold by more than `excess`."""
    bracket = np.maximum(1 + xi * excess / scale, 0)  # zero beyond the end of a bounded tail
    return rate * bracket ** (-1 / xi)


def excess_with_chance(chance, xi, scale, rate):
    """The same formula, solved for the excess."""
    return scale / xi * ((rate / chance) ** xi - 1)


true_var = excess_with_chance(0.001, xi=0.1, scale=1, rate=0.1)
print(f"The true 99.9% VaR is {true_var:.2f}")

# %% [markdown]
# Now put 1,000 analysts in that world. Each has their own window of 1,000 days, with 100 excesses
# in it, as in lesson 11. Each knows that the tail is a GPD, and even knows the rate. They have only
# to estimate $\xi$ and $\sigma$, and put the estimates into the formula. A figure made in that way
# is called a **plug-in** estimate. Every VaR in the course so far has been one.
#
# We need no backtest to mark their work. We know the true tail, so we can compute the exact chance
# that each analyst's VaR is passed tomorrow.

# %%
rng = np.random.default_rng(17)
windows = stats.genpareto.rvs(0.1, size=(1000, 100), random_state=rng)

fits = [evt.fit_gpd(excesses, threshold=0) for excesses in windows]
plug_in = np.array([excess_with_chance(0.001, fit.xi, fit.scale, rate=0.1) for fit in fits])


def times_promised(quoted, true_xi=0.1, promised=0.001):
    """Say how often these VaRs are passed, as a multiple of the promised chance."""
    ratios = tail_chance(quoted, true_xi, scale=1, rate=0.1) / promised
    return f"{ratios.mean():.2f} (s.e. {stats.sem(ratios):.2f})"  # sem: the s.e. of a mean


shared = tail_chance(plug_in.mean(), xi=0.1, scale=1, rate=0.1) / 0.001
print(f"Mean of their VaRs: {plug_in.mean():.2f}")
print(f"If all quoted that mean: {shared:.2f} times the promised violations")
print(f"Each quoting their own:  {times_promised(plug_in)} times the promised violations")

# %% [markdown]
# The analysts' VaRs are nearly right on average, only a little low. If they could all use that
# average, they would have slightly too many violations. But each must use their own figure, and
# then they have about **one and a half times** as many as they promise. (The "s.e." is the
# [standard error](A_statistics.ipynb#Standard-errors) that comes from having only 1,000 analysts.)
# The model is right, and nobody has made a slip. A picture shows where the extra violations come
# from.

# %% tags=["hide-input"]
# Figure: Above, a histogram of the analysts' VaRs, spread from about 4 to 9 around the true 5.85.
# Below, the true chance of passing each VaR, a curve that is steep on the left and flat on the right.
# A VaR that is 1.5 too low is passed 2.7 times in 1,000 days, and one 1.5 too high 0.4 times.

fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7.5, 5.4), height_ratios=[1, 2])
top.hist(plug_in, np.linspace(3, 10, 57), color="C0")
top.axvline(true_var, color="black", linestyle="--", label="True VaR")
top.set(
    ylabel="Analysts",
    title="Errors go both ways, but the low ones cost more than the high ones save",
)
top.legend()
quoted = np.linspace(3.6, 10, 200)
bottom.plot(quoted, 1000 * tail_chance(quoted, 0.1, 1, 0.1), color="black")
bottom.axhline(1, color="C7", linestyle=":", label="Promised")
for step, colour, words in [(-1.5, "C3", "1.5 too low"), (1.5, "C2", "1.5 too high")]:
    passed = 1000 * tail_chance(true_var + step, 0.1, 1, 0.1)
    bottom.vlines(true_var + step, 1, passed, color=colour, linewidth=4)
    bottom.text(
        true_var + step + 0.1, max(passed, 1) + 0.12, f"{words}: {passed:.1f}", color=colour
    )
bottom.plot(true_var, 1, "ko")
bottom.set(
    xlabel="The VaR that is quoted", ylabel="Violations in 1,000 days", xlim=(3, 10), ylim=(0, 4.5)
)
bottom.legend()
plt.show()

# %% [markdown]
# Take two analysts, one 1.5 too low and the other 1.5 too high. Their errors cancel, but their
# violations do not. The first has 2.7 in 1,000 days, which is 1.7 too many. The second has 0.4,
# which is only 0.6 too few. Together they have 3.1 violations, where they promised 2.
#
# The cause is the bend in the curve. A tail falls steeply at first and then flattens, so a step to
# the left always adds more than a step to the right removes. Put another way: however cautious you
# are, you cannot have fewer than no violations, so caution can save at most one in 1,000 days.
# There is no such limit to what boldness can cost. (For a curve that bends upwards, the average of
# its heights is above its height at the average. That is **Jensen's inequality**.)
#
# **Try it.** Would the surplus be larger or smaller at 99%? Guess first. Then run this in a new cell.
#
# ```python
# vars_99 = np.array([excess_with_chance(0.01, fit.xi, fit.scale, rate=0.1) for fit in fits])
# times_promised(vars_99, promised=0.01)
# ```
#
# <details><summary>Answer</summary>
#
# Much smaller: the ratio is 1.06. A window holds ten losses beyond the 99% VaR, so the analysts
# nearly agree about it, and over so short a stretch the curve is nearly straight. That is why the
# model of lesson 11 kept its count at 99% and lost it at 99.9%.
#
# </details>
#
# [Lesson 07](07_uncertainty.ipynb) taught us to put an interval round a VaR. But a bank must hold
# one amount of capital, and a sea wall has one height. We need to carry our doubt *into* the single
# figure. To do that we must say how plausible each possible tail is.
#
# ## Weighing the candidates
#
# We will work on the daily rainfall of [lesson 03](03_peaks_over_threshold.ipynb#From-a-wait-to-a-level),
# which has no volatility to distract us. In 48 years, 152 days had more than 30 mm.

# %%
rain = evt.load("rain")
rain_fit = evt.fit_gpd(rain, threshold=30)
print(f"Plug-in 100-year level: {rain_fit.return_level(100, per_year=365):.0f} mm")
rain_fit

# %% [markdown]
# The best shape is 0.18, but with a standard error of 0.10 it might well be 0.05 or 0.35. Maximum
# likelihood keeps the best candidate and forgets the others. We would like to give each candidate a
# weight.
#
# ### Three candidates
#
# Start small. Suppose that the scale is known to be 7.4, and that the shape is one of just three
# values: 0.05, 0.2 or 0.35. Before we look at the data we think them equally plausible, and give
# each a probability of $1/3$. These are the **prior** probabilities, "prior" meaning before the data.
#
# This is a new use of probability. The shape of the rain's tail is a fixed number, and nobody is
# tossing a coin for it. The probabilities describe *what we know* about it. Treating an unknown
# parameter in this way is called **Bayesian** statistics, because its one tool is Bayes' rule:
#
# $$P(\text{candidate} \mid \text{data})
#   = \frac{P(\text{candidate}) \, P(\text{data} \mid \text{candidate})}{P(\text{data})}.$$
#
# On the left is what we want: the **posterior** probability, "posterior" meaning after the data. On
# the right, the first factor is the prior. The second is the
# [likelihood](A_statistics.ipynb#Likelihood), which says how well the candidate explains the data.
# The denominator is the same for every candidate, and just makes the answers add up to 1. So the
# recipe is short: **multiply the prior by the likelihood, and divide by the total.**
#
# For excesses $y_1, \dots, y_k$, the GPD's log-likelihood is the one that we maximised in
# [lesson 03](03_peaks_over_threshold.ipynb#Fitting-the-GPD):
#
# $$\ell(\xi, \sigma) = -k \log \sigma - \left(1 + \frac{1}{\xi}\right) \sum_{i=1}^k
#   \log\left(1 + \frac{\xi y_i}{\sigma}\right).$$


# %%
def log_likelihood(excesses, xi, scale):
    """The GPD's log-likelihood. `xi` and `scale` may be arrays of candidates."""
    total = -len(excesses) * np.log(scale)
    for y in excesses:
        # With xi < 0 the tail has an end. If y lies beyond it, the bracket would be negative.
        # Putting 1e-300 in its place makes that candidate's log-likelihood hugely negative.
        bracket = np.maximum(1 + xi * y / scale, 1e-300)
        total = total - (1 + 1 / xi) * np.log(bracket)
    return total


three = pd.DataFrame({"xi": [0.05, 0.2, 0.35], "prior": 1 / 3})
loglik = log_likelihood(rain_fit.excesses, three["xi"], 7.4)
three["likelihood"] = np.exp(loglik - loglik.max())  # as a share of the largest
product = three["prior"] * three["likelihood"]
three["posterior"] = product / product.sum()
three.round(2)

# %% [markdown]
# We subtracted the largest log-likelihood before taking the exponential. The likelihoods themselves
# are around $e^{-485}$, and with a few more data they would be too small for a computer to store.
# Only their ratios matter, since we divide by the total anyway.
#
# You can check the last column by hand. The three products are in the ratio 0.08 to 1.00 to 0.19,
# which add up to 1.27, and $1.00/1.27 = 0.79$. (With unequal priors, multiply each likelihood by
# its own prior first.) The middle candidate has come out well ahead, but the other two still hold a
# fifth of the probability between them. The plug-in method would throw them away.
#
# ### A grid of candidates
#
# There is nothing special about three. We now take 40 shapes and 30 scales, and try all 1,200 pairs.
# The recipe is the same, but we must choose a prior for each parameter.
#
# - **The shape.** For now we give each value the same weight. That is called a **flat prior**.
#   Later we shall want a bell-shaped prior, so the function below uses a normal curve. For now we
#   give it a standard deviation of 10. Across our shapes, from −0.6 to 1, so wide a bell is level
#   to within 1%.
# - **The scale.** We have no idea of its size, so we treat "between 1 and 2" and "between 10 and
#   20" as equally plausible. Now $\log 2 - \log 1 = \log 20 - \log 10$, so those are equal
#   stretches of $\log \sigma$, and this prior is flat in $\log \sigma$. It gives the same answers
#   in inches as in millimetres. We get it by spacing the grid's scales in equal *ratios*, with
#   `geomspace`, and giving each the same weight.
#
# The grid need only cover the candidates whose likelihood is worth counting. So we let the data say
# roughly where to put it, and check afterwards that its edge has no weight.

# %%
FLAT = (0, 10)  # a prior for the shape: its mean, and its standard deviation


def grid_likelihood(excesses):
    """Return a grid of shapes and scales, and each pair's likelihood as a share of the largest."""
    shapes = np.arange(-0.58, 1, 0.04)  # steps over 0, where the formula would divide by zero
    scales = np.median(excesses) * np.geomspace(0.7, 3, 30)  # the scale is near 1.4 medians
    xi, scale = np.meshgrid(shapes, scales)  # two tables, which together list every pair
    loglik = log_likelihood(excesses, xi, scale)
    return xi, scale, np.exp(loglik - loglik.max())


def posterior_weights(xi, likelihood, prior=FLAT):
    prior_mean, prior_sd = prior
    product = stats.norm.pdf(xi, prior_mean, prior_sd) * likelihood
    return product / product.sum()


xi, scale, likelihood = grid_likelihood(rain_fit.excesses)
weights = posterior_weights(xi, likelihood)
inner = weights[1:-1, 1:-1].sum()  # all but the border
print(f"Weight on the edge of the grid: {1 - inner:.5f}")
print(f"Posterior mean of xi: {np.sum(weights * xi):.3f}")

# %% tags=["hide-input"]
# Figure: On the left, the grid of shapes and scales, shaded by posterior weight. The weight forms a
# tilted oval round the best fit, in which heavier shapes go with smaller scales. On the right, the
# weights summed for each shape: a hump near 0.2, with a longer side towards heavy tails.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.7))
left.pcolormesh(xi, scale, weights, cmap="Blues", edgecolors="0.93", linewidth=0.2)
left.plot(rain_fit.xi, rain_fit.scale, "x", color="C1", markersize=9, mew=2.5, label="Best fit")
left.set(
    xlabel="Shape ξ",
    ylabel="Scale σ (mm)",
    title="Darker candidates have more weight",
    xlim=(-0.2, 0.76),
    ylim=(4.3, 12),
)
left.legend()
right.bar(xi[0], weights.sum(axis=0), width=0.036, color="C0")
right.axvline(rain_fit.xi, color="C1", label="Best fit")
right.set(
    xlabel="Shape ξ", ylabel="Posterior weight", title="Each column, added up", xlim=(-0.2, 0.76)
)
right.legend()
plt.show()

# %% [markdown]
# This is the **posterior distribution**: all that we know about the tail, in one picture. There is
# next to no weight on the edge of the grid, so the grid is wide enough. Always check that. (The
# picture shows only the middle of the grid.)
#
# The oval is tilted because the two parameters can stand in for each other. A heavier shape with a
# smaller scale explains the same excesses nearly as well. On the right we have added up each
# column, to get the posterior of the shape alone. It reaches further on the heavy side. That pulls
# the **posterior mean**, the average of the shapes by their weights, up to 0.215, above the best
# fit's 0.18. Data can rule out a light tail with a single large value, but it takes a great many
# small ones to rule out a heavy tail.
#
# Cut 2.5% of the weight from each end, and what remains is a 95% **credible interval**. By hand, we
# add up the columns from the left, and see where the total reaches 2.5% and 97.5%. The helper
# `fit.posterior()` does all this on a much finer grid, which it fits to the data. Unless you give
# it another prior, it uses the flat one.

# %%
running_total = np.cumsum(weights.sum(axis=0))
low, high = xi[0][np.searchsorted(running_total, [0.025, 0.975])]  # xi[0] lists the shapes
print(f"By hand, in steps of 0.04: {low:.2f} to {high:.2f}")

rain_posterior = rain_fit.posterior()
print(f"Posterior mean of xi: {rain_posterior.mean['xi']:.3f}")  # `mean` holds one per parameter
for name, source in {"Credible": rain_posterior, "Profile": rain_fit}.items():
    low, high = source.interval("xi")
    print(f"{name} interval: {low:.2f} to {high:.2f}")

# %% [markdown]
# Our small grid gave the same mean, and the same interval to within one step. And the credible
# interval is close to the profile-likelihood interval of lesson 07, as it should be, since with a
# flat prior both are made from the likelihood alone. They differ in what they claim. A
# [confidence interval](A_statistics.ipynb#Confidence-intervals-and-coverage) comes from a method
# that catches the truth in 95% of samples. A credible interval says that, given this sample and
# this prior, we put a probability of 95% on the truth being inside.
#
# ## Averaging the tails
#
# So far we have only described our doubt in a new way. Now we use it. What is the chance that a day
# brings more than 150 mm? Each of our three candidates has its own answer. We multiply it by 365,
# to get the number of such days in a year.

# %%
three["chance"] = tail_chance(150 - 30, three["xi"], 7.4, rain_fit.rate)
for row in three.itertuples():
    a_year = 365 * row.chance
    print(f"xi = {row.xi:.2f}: {a_year:.5f} a year × weight {row.posterior:.2f}", end=" ")
    print(f"= {a_year * row.posterior:.5f}")

average = 365 * np.sum(three["posterior"] * three["chance"])
print(f"Sum: {average:.5f} a year, or once in {1 / average:.0f} years")

# %% [markdown]
# The sum uses the law of total probability. The day can come about under the first candidate, or
# the second, or the third. So its chance is the sum, over the candidates, of the probability that
# the candidate is the true one, times the chance of the day if it is.
#
# The favourite alone gives 0.0023 such days a year, and the average gives 0.0039. The light
# candidate can pull the chance down only a little, since its own cannot go below zero. The heavy
# one pulls it up a long way: with 15% of the weight, it supplies over half of the sum. This is the
# same bend that hurt our analysts, and this time we have allowed for it.
#
# On the whole grid, with a weight $w_j$ and a tail $\bar F_j$ for cell $j$, the sum is
#
# $$\bar F_{\text{pred}}(x) = \sum_j w_j \, \bar F_j(x).$$
#
# This is the tail of the **predictive distribution**. It is our forecast of a new day, and it holds
# both kinds of doubt: what the weather will do, and which tail the weather has. The **predictive VaR**
# or return level is the $x$ at which it equals the chance that we want. There is no formula for that
# $x$, so we have the computer search for it, with SciPy's root finder `brentq`.


# %%
def predictive_excess(chance, xi, scale, weights, rate):
    """Find the excess whose averaged tail probability is `chance`."""

    def gap(excess):
        return np.sum(weights * tail_chance(excess, xi, scale, rate)) - chance

    return optimize.brentq(gap, 0, 1000 * scale.max())  # the gap is zero somewhere in this range


once_a_century = 1 / (100 * 365)
level = 30 + predictive_excess(once_a_century, xi, scale, weights, rain_fit.rate)
print(f"Predictive 100-year level, by hand: {level:.0f} mm")
print(
    f"From the helper:                    {rain_posterior.return_level(100, per_year=365):.0f} mm"
)

# %% tags=["hide-input"]
# Figure: The chance of passing each amount of rain, on a log scale, for 60 tails drawn from the
# posterior. They agree near 30 mm and fan out beyond 80. The plug-in tail runs through the middle of
# the fan. The predictive tail bends above it, and crosses the line for once in 100 years at 120 mm,
# where the plug-in tail crosses at 106.

amounts = np.linspace(30, 220, 120)
fig, ax = plt.subplots(figsize=(7.5, 4.4))
for number, draw in enumerate(rain_posterior.sample(60, seed=17).itertuples()):
    chances = tail_chance(amounts - 30, draw.xi, draw.scale, rain_fit.rate)
    ax.plot(amounts, 365 * chances, color="0.8", lw=0.7, label=None if number else "60 candidates")
for model, colour, name, side in [
    (rain_fit, "C0", "Plug-in", "right"),
    (rain_posterior, "C3", "Predictive", "left"),
]:
    ax.plot(amounts, 365 * model.tail_probability(amounts), color=colour, lw=2.2, label=name)
    crossing = model.return_level(100, per_year=365)
    ax.vlines(crossing, 1e-4, 0.01, color=colour, linestyle=":")
    ax.text(crossing, 1.3e-4, f" {crossing:.0f} mm ", color=colour, ha=side, fontweight="bold")
ax.axhline(0.01, color="black", linestyle="--", lw=1, label="Once in 100 years")
ax.set(
    yscale="log",
    ylim=(1e-4, 5),
    xlabel="Rain in a day (mm)",
    ylabel="Days a year with more than this",
)
ax.set_title("Far out, the heavy candidates dominate the average")
ax.legend()
plt.show()

# %% [markdown]
# The grey curves are 60 candidates, drawn at random according to their weights. Where there are
# data, the candidates agree, and averaging changes nothing. Beyond the data they fan out. The
# vertical axis is logarithmic, so a curve near the top of the fan gives ten or a hundred times the
# chance of one near the bottom, and the average is drawn up towards it. The predictive tail is not
# a GPD. Far enough out only the heavy candidates count, so it is heavier than the best fit.
#
# So the 100-year rainfall goes from **106 mm to 120 mm**. Those 14 mm are the price of having only 48
# years of data. Let us see how the price changes with the question, and with the threshold.

# %%
print("Threshold  Excesses    10 years    100 years   1,000 years")
for threshold in [20, 25, 30, 35]:
    fit = evt.fit_gpd(rain, threshold=threshold)
    before = fit.return_level([10, 100, 1000], per_year=365)
    after = fit.posterior().return_level([10, 100, 1000], per_year=365)
    pairs = "".join(f"{a:7.0f} → {b:3.0f}" for a, b in zip(before, after, strict=True))
    print(f"{threshold:6} mm {fit.n_exceed:8}{pairs}")

# %% [markdown]
# In each pair the plug-in level comes first. The predictive one is always higher: barely so at 10
# years, which the record covers well, and by a great deal at 1,000. From 25 mm up, the gap also grows as the
# excesses become fewer. (At 20 and 25 mm the helper finds clustering, so each excess counts for less.)
# But look down the columns, too. The predictive 100-year level runs from 104 to 129 mm as
# the threshold changes. We have averaged over the parameters of *one* model at *one* threshold, and the
# doubt about that choice is still ours to report.
#
# ### Trap: averaging the levels
#
# Each candidate has its own 100-year level. Why not simply average those?

# %%
print("   Period  Mean of the levels  Predictive level  The mean is passed once in")
for years in [100, 1000, 10_000]:
    levels = 30 + excess_with_chance(1 / (365 * years), xi, scale, rain_fit.rate)
    mean_level = np.sum(weights * levels)
    wait = 1 / (365 * rain_posterior.tail_probability(mean_level))
    right = rain_posterior.return_level(years, per_year=365)
    print(f"{years:9,} {mean_level:16.0f} mm {right:14.0f} mm {wait:20,.0f} years")

# %% [markdown]
# At 100 years the two nearly agree, which makes the slip hard to notice. At 10,000 years, a standard
# used for sea dikes, a wall built to the mean level would be passed twice as often as it should be. The
# mean of the levels is a reasonable guess at the *true level*. But our promise was about a
# *probability*, and the law of total probability averages probabilities. Average first, and solve for
# the level afterwards.
#
# ### Does it keep the promise?
#
# We go back to our analysts, and have each of them quote a predictive VaR from the same window as
# before.


# %%
def predictive_vars(windows, priors):
    """Return a predictive 99.9% VaR for each window (a row) and each prior (a column)."""
    rows = []
    for excesses in windows:
        xi, scale, likelihood = grid_likelihood(excesses)
        row = []
        for prior in priors:
            weights = posterior_weights(xi, likelihood, prior)
            row.append(predictive_excess(0.001, xi, scale, weights, rate=0.1))
        rows.append(row)
    return np.array(rows)


flat, informed = predictive_vars(windows, [FLAT, (0.1, 0.1)]).T  # the second is for later
print(f"Plug-in:    {times_promised(plug_in)}, with a mean VaR of {plug_in.mean():.2f}")
print(f"Predictive: {times_promised(flat)}, with a mean VaR of {flat.mean():.2f}")

# %% [markdown]
# The surplus has gone, and we tuned nothing to remove it.
#
# Be clear about what has been mended. The promise is now kept *on average over the analysts*. An
# analyst with a misleadingly calm window still has too many violations, and one with a wild window
# too few. That average is the right thing to ask of a rolling forecast, which is one analyst after
# another as its window moves on. But no method can tell you whether your own single window was a
# lucky one.
#
# *This is a good place for a break.*
#
# ## A prior that knows something
#
# The flat prior says that, before seeing the window, we found $\xi = 0.9$ as plausible as
# $\xi = 0.1$. Often we know better than that. Our goal is a forecast for a stock market, where the
# tail is that of lesson 10's residuals: the losses, less their mean, divided by their volatility.
# They have a finite variance, which [needs](01_fat_tails.ipynb#Averages-that-do-not-exist)
# $\xi < 1/2$, and their tails are not sharply bounded. We can say so with an **informative prior**.
# We will use a normal curve with mean 0.1 and standard deviation 0.1, which puts 95% of its weight
# between $-0.1$ and 0.3. The helper takes it as `posterior(xi_prior=(0.1, 0.1))`.
#
# The picture shows what it does to an analyst whose window happened to look too light.

# %% tags=["hide-input"]
# Figure: Three curves over the shape. The likelihood of one unlucky window peaks just below 0, the prior
# at 0.1, and the posterior lies between them and is narrower than either.

unlucky = fits[np.argsort(plug_in)[50]]  # 1 analyst in 20 is lower


def draw_update(prior_mean, prior_sd):
    edges = np.linspace(-0.5, 0.7, 121)
    middles = (edges[1:] + edges[:-1]) / 2
    _, ax = plt.subplots(figsize=(7.5, 3.6))
    ax.plot(middles, stats.norm.pdf(middles, prior_mean, prior_sd), "k:", label="Prior")
    curves = [(FLAT, "C0", "The window alone"), ((prior_mean, prior_sd), "C3", "Posterior")]
    for prior, colour, name in curves:
        below = unlucky.posterior(xi_prior=prior).cdf("xi", edges)
        ax.plot(middles, np.diff(below) / np.diff(edges), color=colour, label=name)
    ax.set(xlabel="Shape ξ", ylabel="Density", title="The posterior is a compromise")
    ax.legend()
    plt.show()


draw_update(0.1, 0.1)
for name, prior in {"The window alone": FLAT, "With the prior": (0.1, 0.1)}.items():
    posterior = unlucky.posterior(xi_prior=prior)
    print(f"{name:17} mean of xi {posterior.mean['xi']:z.2f}, with sd {posterior.sd['xi']:.2f}")

# %% [markdown]
# The blue curve is what the window says alone: its posterior under the flat prior. The new
# posterior lands about halfway between that and our prior. That is because they are about equally
# sure of themselves: a hundred excesses pin the shape down to about $\pm 0.1$, and so does the
# prior. In effect this prior is worth a second window. With thousands of excesses the data would
# swamp it.
#
# **Try it.** What will happen to the posterior if the prior's standard deviation is cut to 0.02? And
# if it is raised to 0.5? Use the sliders, if you can.
#
# <details><summary>Answer</summary>
#
# At 0.02 the posterior sits almost on the prior, wherever you put that. You have told the method not
# to listen to the data. At 0.5 it is almost the blue curve, and the prior's mean hardly matters.
#
# </details>

# %% tags=["slider", "hide-input"]
# Figure: The same three curves, with sliders for the prior's mean and standard deviation.


@interact(prior_mean=(-0.2, 0.4, 0.1), prior_sd=(0.02, 0.5, 0.04))
def explore(prior_mean=0.1, prior_sd=0.1):
    draw_update(prior_mean, prior_sd)


# %% [markdown]
# ### What a wrong prior costs
#
# Our prior is centred on the very shape that we simulated, which is hardly a fair test. So we also
# try worlds in which it is wrong, by two standard deviations each way and then by four. Each new
# world has 250 analysts.
#
# We judge by count and by score. The score is the
# [quantile loss](11_backtesting.ipynb#Which-model-is-best?) of lesson 11, which charges for a VaR
# that is needlessly high, as well as for violations. We know the true tail, so we can work out its
# expected value exactly ("Going further" shows how). No forecast can score better than the true
# VaR, so the last column shows how much worse than that each one scores.


# %% tags=["hide-input"]
def expected_score(quoted, true_xi):
    """The mean quantile loss at 99.9%, in a world whose losses are zero below the threshold."""
    mean_loss = 0.1 / (1 - true_xi)
    overshoot = tail_chance(quoted, true_xi, 1, 0.1) * (1 + true_xi * quoted) / (1 - true_xi)
    return np.mean(0.001 * (quoted - mean_loss) + overshoot)


rows, curves = {}, {}
for true_xi in [-0.1, 0.1, 0.3, 0.5]:
    if true_xi == 0.1:
        quotes = [plug_in, flat, informed]
    else:
        samples = stats.genpareto.rvs(true_xi, size=(250, 100), random_state=rng)
        fitted = [evt.fit_gpd(sample, threshold=0) for sample in samples]
        plain = np.array([excess_with_chance(0.001, fit.xi, fit.scale, 0.1) for fit in fitted])
        quotes = [plain, *predictive_vars(samples, [FLAT, (0.1, 0.1)]).T]
    best = expected_score(excess_with_chance(0.001, true_xi, 1, 0.1), true_xi)
    for method, quoted in zip(["Plug-in", "Flat prior", "Informative prior"], quotes, strict=True):
        rows[true_xi, method] = {
            "Violations / promised": times_promised(quoted, true_xi),
            "Score is worse by": f"{expected_score(quoted, true_xi) / best - 1:.0%}",
        }
        curves.setdefault(method, {})[true_xi] = 1000 * tail_chance(quoted, true_xi, 1, 0.1).mean()
pd.DataFrame(rows).T.rename_axis(["True ξ", "Method"])

# %% tags=["hide-input"]
# Figure: Violations, as a multiple of the promise, against the true shape. The plug-in line stays
# between 1.2 and 1.5, and the flat prior's just under 1. The informative prior's climbs from 0.4 to
# over 2, and crosses 1 at the shape on which it is centred.

fig, ax = plt.subplots(figsize=(7.5, 3.3))
for (method, curve), colour in zip(curves.items(), ["C0", "C2", "C3"], strict=True):
    ax.plot(list(curve), list(curve.values()), "o-", color=colour, label=method)
ax.axhline(1, color="black", linestyle="--", linewidth=1, label="The promise")
ax.set(xlabel="True shape ξ", ylabel="Violations / promised", ylim=(0, None))
ax.set(xticks=list(curve), title="A confident prior keeps its promise only where it is right")
ax.legend(ncols=2)
plt.show()

# %% [markdown]
# Take one row of the table. When the true shape is 0.3, the informative prior's VaR is passed 1.7
# times as often as it promises, and scores 5% worse than someone who knew the truth. The picture
# shows all the counts. There are three things to see.
#
# 1. **The flat prior keeps the count in every world,** to within about a tenth. The plug-in VaR
#    fails in all of them.
# 2. **The flat prior does not improve the score.** Its VaR jumps about from window to window at
#    least as much as the plug-in one. It is honest about its ignorance, but no less ignorant.
# 3. **The informative prior is a bet.** When it is right, it keeps the count and has much the best
#    score, since it brings in knowledge that the window lacks. When the true tail is lighter, its
#    VaR is needlessly high. When the true tail is heavier, it is passed more often than the plug-in
#    VaR that we set out to mend. At $\xi = 0.3$ it has broken its promise, yet it still has the
#    best score. Its VaRs are steadily a little too low, and the score minds that less than the
#    others' large misses on both sides. At 0.5 it is the worst by both measures.
#
# So use an informative prior only where you have grounds for it, and show the flat prior's answer
# beside it. Ours is meant for the residuals of stock markets. On the Danish fire losses, with a
# shape near 0.5, it would be dangerous.
#
# ### Trap: a prior taken from the test period
#
# Where do such grounds come from? It is tempting to fit the whole record, see what shape it has, and
# use that as the prior in a backtest of the same record. But then the forecast for 1975 knows about 1987.
# That is [look-ahead bias](11_backtesting.ipynb#Trap:-a-forecast-that-has-seen-its-day), and lesson 11's
# experiment will not catch it, because the leak is in a number that you typed.
#
# Take a prior from other markets, from earlier years or from theory. Write it down before the test, and
# do not adjust it afterwards. Our own hands are not perfectly clean. We have not tuned the two round numbers
# in our prior, but we chose them knowing what stock markets are like, and the S&P 500 is part of
# how anybody knows that. Bear this in mind as you read the next section.
#
# ## Back to the market
#
# The new forecast differs from lesson 11's in one step. As before, we fit a GARCH filter to each
# window of 1,000 days, and take the top tenth of its residuals. Tomorrow's VaR is still
# $\mu + \sigma_{t+1} \mathrm{VaR}_q(Z)$, where $\mu$ is the mean loss, $\sigma_{t+1}$ is tomorrow's
# volatility (and not the GPD's scale), and $Z$ is a residual. But the last factor is now the
# *predictive* VaR of the residuals, with our informative prior. `rolling_forecast` calls this model
# `"garch-predictive"`. It also rules out shapes above 0.5, since the residuals have a finite
# variance.
#
# We ask for lesson 11's filter, so that nothing else changes. The rival is
# [filtered historical simulation](11_backtesting.ipynb#Is-it-the-EVT-that-helps?), which reads its
# quantile straight from the residuals. The cell fits about 500 filters, so give it a moment.

# %%
losses = evt.losses(evt.load("sp500"))
names = ["garch-historical", "garch-evt", "garch-predictive"]
forecasts = evt.rolling_forecast(
    losses, names, filter="garch", innovations="normal", xi_prior=(0.1, 0.1)
)

# %% [markdown]
# We add two more forecasts from the same filters. One uses the flat prior, as we advised, with the
# same limit of 0.5. The other is lesson 11's fairer form of the rival, which takes the largest of a
# window's 1,000 residuals as its 99.9% quantile. The folded cell builds those two, and compares all
# five at 99.9%.

# %% tags=["hide-input"]
rolling = forecasts["garch-evt"]
rows = []
for fit in rolling.fits:
    flat_quantile = fit.tail.posterior(xi_max=0.5).value_at_risk(0.999)
    rows.append((fit.mu, np.max(fit.residuals), flat_quantile))
each_fit = pd.DataFrame(rows, index=rolling.fits.index, columns=["mu", "largest", "flat"])
each_day = each_fit.reindex(rolling.volatility.index, method="ffill")  # the latest fit of each day

var = {
    "plug-in": rolling.value_at_risk(0.999),
    "predictive, flat": each_day["mu"] + rolling.volatility * each_day["flat"],
    "predictive, informative": forecasts["garch-predictive"].value_at_risk(0.999),
    "historical": forecasts["garch-historical"].value_at_risk(0.999),
    "largest residual": each_day["mu"] + rolling.volatility * each_day["largest"],
}
table = evt.compare_forecasts(losses, var, level=0.999)
table["mean VaR"] = pd.Series({name: series.mean() for name, series in var.items()})
digits = {"binomial p": 3, "quantile loss": 4, "mean VaR": 2}
print(f"Each promises {table['expected'].iloc[0]:.1f} violations")
table[["violations", "binomial p", "quantile loss", "mean VaR"]].round(digits)

# %% [markdown]
# The first row is our puzzle: 23 violations, where 12.4 were promised. Averaging with a flat prior
# brings that down to 17. With the informative prior it is 15, for a VaR that is on average only 6%
# higher (4.45 against 4.19). The binomial test rejects neither. **On this market, allowing for
# doubt removes about half of the surplus, and the prior removes some more.**
#
# Plain historical simulation is far off, with 33. The largest residual passes the test, and needs
# no model of the tail. But its VaR is 15% higher than the informative prior's, and its score is
# worse. The informative prior has the best score of the five, though "Going further" finds that its
# lead could be luck.
#
# Such small counts are easily moved. The [GJR filter](10_garch_evt.ipynb#Bad-news-counts-for-more)
# reacts more to losses than to gains. Put `filter="gjr", innovations="t"` in the call, to use it
# with Student t residuals, as `"garch-predictive"` does if you name no filter. The first three rows then have 26, 22 and 20 violations, and the test
# rejects them all. So trust the direction of the change more than the verdict of the test.
#
# One market cannot settle the matter, for 49 years hold only a dozen or two of these days. So we
# also tried twelve stock indices from around the world, with over 100,000 days between them. Here
# are their violations at 99.9%, added together, as a multiple of the number promised.
#
# | Filter | Tail | Violations / promised (95% interval) |
# |---|---|---|
# | Lesson 11's | plug-in | 1.64 (1.25 to 2.06) |
# | GJR | plug-in | 1.68 (1.28 to 2.12) |
# | GJR | predictive, informative | 1.01 (0.71 to 1.35) |
#
# From the first row to the second only the filter changes, and the count is no better. From the
# second to the third only the tail changes, and the surplus goes. But we had seen these markets
# when we chose the method, so they are not a fresh test. And it does less well on the three
# American indices that come with the course, where the first row's model gives 1.9, and the
# third's 1.3. (`docs/benchmarks.md`, in the course's repository, has both studies, and a script to
# run on prices of your own.)
#
# ### Trap: a predictive mean that does not exist
#
# The [expected shortfall](06_var_and_cvar.ipynb#Both-numbers-from-the-GPD) (ES) is the mean loss
# beyond the VaR. Let us ask for the rain's predictive ES at 99.99%: the mean fall on the wettest
# one day in 10,000.

# %% tags=["warns"]
print(f"Plug-in:    {rain_fit.expected_shortfall(0.9999):.0f} mm")
print(f"Predictive: {rain_posterior.expected_shortfall(0.9999):.0f} mm")

# %% [markdown]
# That is not a bug. A GPD with $\xi \ge 1$ has an infinite mean. Our posterior gives such shapes very
# little weight, but not none, and any weight at all, times infinity, is infinite. A VaR has no such trouble,
# because what it averages are probabilities, and none of those is above 1.
#
# Our grid by hand would have hidden this. It stops at 0.98, so it would return a finite number with no
# complaint. The honest course is to state a limit as a part of the prior, and to see whether it matters.

# %%
for limit in [0.5, 0.7, 0.9]:
    shortfall = rain_fit.posterior(xi_max=limit).expected_shortfall(0.9999)
    print(f"If xi is below {limit}: {shortfall:.0f} mm")

# %% [markdown]
# Here it matters little, so we can quote an ES of 117 to 120 mm and say what we assumed. (It is
# only by chance that this is near the 100-year level.) When the answer climbs steeply with the
# limit, the data cannot support an ES, and you should quote the VaR. The rolling forecast's limit
# of 0.5 keeps its ES finite.
#
# ## Recap
#
# - A **plug-in** VaR treats estimates as exact. Far out it is passed too often, even when the model is
#   right, because a low estimate adds more violations than a high one saves.
# - The **posterior** gives each candidate tail a weight: its **prior** times its likelihood, divided by the
#   total.
# - The **predictive** tail is the weighted average of the candidates' tail *probabilities*. Solve it for the
#   VaR or the return level. Do not average the levels.
# - In our simulations a flat prior mended the count. An informative one also improved the score when it was
#   right, and was passed too often when the true tail was heavier. Fix it before the test.
# - A predictive ES needs a prior that keeps $\xi$ below 1.
# - All of this allows for doubt about the parameters. It does not allow for a wrong model.
#
# Now try [exercise set 17](../exercises/17_forecasts_that_allow_for_doubt.ipynb). In
# [lesson 18](18_when_the_tail_moves.ipynb) we take up one way in which the model can be wrong: the tail
# may move.
#
# ## Going further
#
# ### One case with an exact answer
#
# Question 3 of the set needs this part.
#
# Why should a recipe about degrees of belief get a long-run count right? In one simple case we can prove
# that it does. Take $k$ excesses from an exponential distribution, which is the GPD with $\xi = 0$. Its tail
# is $e^{-y/\sigma}$, and the only unknown is $\sigma$. Write $S$ for the sum of the excesses. We want a level
# that the next excess, $Y$, passes with probability $p$.
#
# Suppose that we quote some multiple of the sum, $cS$. Given the data, it is passed with probability
# $e^{-cS/\sigma}$. We average that over all the samples that we might have had. It is a product of $k$
# independent factors $e^{-c y_i/\sigma}$, and each has the mean
#
# $$\int_0^\infty e^{-cy/\sigma} \, \frac{1}{\sigma} e^{-y/\sigma} \, dy = \frac{1}{1 + c}.$$
#
# So, whatever the true scale may be,
#
# $$P(Y > cS) = (1 + c)^{-k}.$$
#
# **The plug-in level.** The estimate of $\sigma$ is the mean, $S/k$. Solving $e^{-y/\sigma} = p$ with that
# estimate gives $y = S \log(1/p)/k$. So $c = \log(1/p)/k$. With $k = 10$ and $p = 0.001$ this is 0.69, and
# the level is passed with probability $1.69^{-10} = 0.0052$: five times too often.
#
# **The predictive level.** The likelihood is $\sigma^{-k} e^{-S/\sigma}$. A prior that is flat in
# $\log \sigma$ has the density $1/\sigma$, because $d \log \sigma = d\sigma/\sigma$. With integrals in place of
# the grid's sums, the weighted average of the tails is
#
# $$\bar F_{\text{pred}}(y)
#   = \frac{\int_0^\infty e^{-y/\sigma} \, \sigma^{-k-1} e^{-S/\sigma} \, d\sigma}
#          {\int_0^\infty \sigma^{-k-1} e^{-S/\sigma} \, d\sigma}.$$
#
# In the lower integral, substitute $\sigma = S/t$. It becomes
# $S^{-k} \int_0^\infty t^{k-1} e^{-t} dt$, and this last integral does not involve $S$. The upper
# one is the same, with $S + y$ in place of $S$. So the integrals in $t$ cancel, and
#
# $$\bar F_{\text{pred}}(y) = \left(1 + \frac{y}{S}\right)^{-k}.$$
#
# The predictive level is the $y = cS$ that makes this equal to $p$, which means that $(1 + c)^{-k} = p$. But we
# have just seen that $(1 + c)^{-k}$ is the true chance of passing $cS$. The promise is kept *exactly*, for
# every $\sigma$ and every $k$.
#
# Look at that last tail again. It is a GPD with $\xi = 1/k$. Every candidate had a light tail, and their
# average has a heavy one: doubt itself fattens a tail. When the shape is unknown too, the promise is no longer
# exact, which is why we had to simulate.
#
# ### Annual maxima, and a picture of the doubt
#
# Question 5 of the set needs this part.
#
# A fit of the generalised extreme value (GEV) distribution has a posterior too, on a grid in three dimensions.
# Its prior is flat in the location. Here is the 100-year sea level at Port Pirie, from
# [lesson 15](15_floods_fires_breaches.ipynb#How-high-should-the-wall-be?).

# %%
# Figure: The posterior density of the 100-year sea level at Port Pirie. It rises steeply near 4.5 m
# and has a long right side. The predictive level is a little to the right of the fitted one.

# With block_size=1, one observation is one whole year, so tail_probability gives yearly chances.
sea_fit = evt.fit_gev(evt.load("port_pirie"), block_size=1)
sea_posterior = sea_fit.posterior()
ax = evt.plot_posterior(sea_posterior, "return_level", 100)
ax.set_xlabel("The 100-year sea level (m)")
plt.show()
print(
    f"Plug-in {sea_fit.return_level(100):.2f} m, predictive {sea_posterior.return_level(100):.2f} m"
)

# %% [markdown]
# The curve and the predictive level answer different questions. The curve shows where the *true* 100-year
# level may be. The predictive level is the height that next year's sea will pass with a probability of 1%,
# given all that we know and do not know. Report both: the one figure to build to, and the interval to show how
# much a longer record might change it.
#
# ### Steadier, and perhaps better
#
# No question needs this part. Why does the largest residual score badly on the S&P 500, when its
# count is good? Here is the 99.9% quantile of the residuals in each window, by three methods.

# %% tags=["hide-input"]
# Figure: The 99.9% quantile of the residuals in each window, from 1974 to 2022, by three methods. The
# largest residual moves in huge steps as single days enter and leave the window. The plug-in quantile
# swings less. The predictive quantile is the steadiest, and is above the plug-in one in calm windows.

tails = {
    name: [fit.tail.value_at_risk(0.999) for fit in forecasts[name].fits] for name in names[1:]
}
fig, ax = plt.subplots(figsize=(8.5, 3.9))
ax.plot(each_fit["largest"], color="C7", lw=1, label="Largest residual")
ax.plot(each_fit.index, tails["garch-evt"], color="C0", label="Plug-in")
ax.plot(each_fit.index, tails["garch-predictive"], color="C3", label="Predictive")
ax.set(xlabel="Year", ylabel="99.9% quantile of the residuals", ylim=(0, None))
ax.set_title("The predictive tail is slower to believe a calm window")
ax.legend()
plt.show()

# %% [markdown]
# The largest residual is at the mercy of one day. The crash of 1987 lifts it by half. Before that
# day has left the window, the sudden fall of October 1989 comes in, and holds it up until 1993. The
# predictive quantile is above the plug-in one when the window has been calm, as from 2011 to 2016,
# and below it after 1987. The prior pulls it in from both sides.
#
# Are the gaps between the scores more than luck? As in lesson 11, we cut the record into years, and put a
# 95% interval round the average lead. We also check that nothing has been spoilt at 99%.

# %%
outcomes = losses.iloc[1000:]


def daily_score(forecast):
    gap = (outcomes - forecast).to_numpy()
    return 0.999 * np.maximum(gap, 0) + 0.001 * np.maximum(-gap, 0)


for name in ["plug-in", "largest residual"]:
    theirs = daily_score(var[name])
    lead = (theirs - daily_score(var["predictive, informative"])) / theirs.mean()
    yearly = [stretch.mean() for stretch in np.array_split(lead, 49)]  # as in lesson 11
    error = stats.sem(yearly)
    low, high = lead.mean() - 2 * error, lead.mean() + 2 * error
    print(f"Predictive's lead over {name:17} {lead.mean():z.0%} ({low:z.0%} to {high:z.0%})")

at_99 = evt.compare_forecasts(losses, forecasts, level=0.99)
at_99[["expected", "violations", "quantile loss"]].round(4)

# %% [markdown]
# The predictive forecast leads both, but neither lead is certain. The interval against the largest
# residual reaches down to about zero, and that against the plug-in forecast includes it. At 99% the
# three have almost the same score, as our analysts led us to expect.
#
# ### The expected score
#
# No question needs this part. For a VaR $v$ and a loss $X$, the quantile loss at level $q$ is
# $q \max(X - v, 0) + (1 - q) \max(v - X, 0)$. Since $\max(v - X, 0) = (v - X) + \max(X - v, 0)$, it is also
#
# $$(1 - q)(v - X) + \max(X - v, 0).$$
#
# The mean of the first term needs only the mean loss. In our simulated world we took the loss to be
# zero on the nine days in ten below the threshold, so that is $0.1 \, \sigma/(1 - \xi)$. The mean
# of the second term is the chance of passing $v$, times the
# [mean excess](05_choosing_the_threshold.ipynb#The-mean-excess-plot) over $v$, which for a GPD is
# $(\sigma + \xi v)/(1 - \xi)$. Those are the two terms of `expected_score`, in the folded cell that
# made the table of wrong priors.
#
# ## Further reading
#
# None of this is new. Predictive distributions are as old as Bayesian statistics, and their use for rare events
# has a literature in hydrology, insurance and climate science.
#
# - J. Aitchison and I. R. Dunsmore, *Statistical Prediction Analysis* (1975). A book on predictive
#   distributions.
# - R. Gerrard and A. Tsanakas, "Failure probability under parameter uncertainty" (2011). Why
#   plug-in levels fail too often, and how to correct them. It has the exact result above, for a
#   wider family of distributions.
# - E. S. Martins and J. R. Stedinger, "Generalized maximum-likelihood generalized extreme-value
#   quantile estimators for hydrologic data" (2000). An informative prior for the shape of floods.
# - S. Jewson, T. Sweeting and L. Jewson, "Reducing reliability bias in assessments of extreme
#   weather risk using calibrating priors" (2025). Priors that are chosen to keep the promise.
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001). Bayesian
#   methods for extremes.
