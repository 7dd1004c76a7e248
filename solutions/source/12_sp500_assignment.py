# ruff: noqa: F811

# %% [markdown]
# # Exercises 12: The S&P 500 assignment
#
# The head of risk wants to know how much the S&P 500 can lose in a day, and whether the number can be
# trusted. You have the ten years from 2013 to 2022.
# [The brief](../notebooks/12a_assignment_brief.ipynb) sets out the task, and says what a good answer holds. Do this set before you read the debrief.
#
# The questions follow parts (a) to (e) and build on each other, so take them in order. You will
# choose your own thresholds. Any defensible choice is accepted, and later answers are checked
# against *your* choice. Losses and risk figures are in percent. Allow about two hours for the core
# questions: one for parts (a) to (d), and one for (e).
#
# <span data-page="">Run the cells in order. Replace each `...` with your answer, and run the check below it.</span>
# Give an
# expression, or a number with at least three significant digits.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt

evt.use_style()
prices = evt.load("sp500")

# %% tags=["test"]
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt
from evt_course.checks import between, expect, expect_choice, own_work, require

PRICES = evt.load("sp500")
LOSSES = evt.losses(PRICES).loc["2013":"2022"]
TRAIN, TEST = LOSSES.loc[:"2019"], LOSSES.loc["2020":]


def check_threshold(u, sample, name):
    expect(u, between(-np.inf, np.inf), name=name)
    require(not 0 < u < 0.1, f"Is `{name}` in decimals? The losses are in percent.")
    require(
        (sample > u).mean() <= 0.25,
        f"More than a quarter of the days exceed `{name}`. The GPD describes a tail, not the centre.",
    )
    require(
        (sample > u).sum() >= 25,
        f"Count the losses above `{name}`. Are there enough to fit two parameters?",
    )


def tail_above(u, sample):
    xi, _, scale = stats.genpareto.fit(sample[sample > u] - u, floc=0)
    return evt.GPDTail(threshold=u, xi=xi, scale=scale, rate=(sample > u).mean())


# %% [markdown] question="q1" points=1 needs="00"
# ## The losses
#
# From `prices`, make `losses`: a Series of the daily log losses, in percent, for every trading day from
# 2013 to 2022. Before going on, look at its length and its worst day. Are they what you would expect?

# %%
losses = evt.losses(prices).loc["2013":"2022"]  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"{len(losses):,} losses; worst {losses.max():.2f}% on {losses.idxmax():%Y-%m-%d}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# About 252 days a year, and the worst falls in the pandemic crash of March 2020, as it should. We cut to
# the period last, because the first loss of 2013 needs the last price of 2012.

# %% [markdown] tags=["nudge"]
# A day's loss needs two prices. Which two does the first trading day of 2013 need?

# %% [markdown] tags=["method"]
# Turn the whole history of prices into losses, and only then keep the ten years. Losses are defined
# in
# [Prices, log returns and losses](../notebooks/00_start_here.ipynb#Prices,-log-returns-and-losses).

# %% [markdown] tags=["step"]
# Make every loss that the file allows:
#
# ```python
# history = evt.losses(prices)
# ```
#
# A Series indexed by dates can be cut by year, with `.loc` and a slice of two years in quotes. Both ends
# are included.

# %% [markdown] tags=["passed"]
# You have a decade of losses, with falls positive and in percent. Its worst day is in the crash of March
# 2020.


# %% tags=["test"]
def test_losses(losses):
    expect(
        losses,
        LOSSES,
        atol=1e-4,
        mistakes=[
            (-LOSSES, "These are returns. In this course a fall in price is a positive number."),
            (LOSSES / 100, "These are in decimals. What units does the question ask for?"),
            (LOSSES.iloc[1:], "The first day of 2013 is missing. Which price does its loss need?"),
            (
                np.r_[np.nan, LOSSES.iloc[1:]],
                "The first loss of 2013 is NaN. Which price does it need?",
            ),
            (
                -100 * PRICES.pct_change().loc["2013":],
                "These are simple losses. Look again at the definition in sitting 00.",
            ),
        ],
        otherwise="Compute the losses from all the prices, and then keep 2013 to 2022.",
    )


# %% mistake="These are returns"
losses = 100 * np.log(prices).diff().loc["2013":]

# %% mistake="in decimals"
losses = -np.log(prices).diff().loc["2013":]

# %% mistake="first day of 2013"
losses = evt.losses(prices.loc["2013":])

# %% mistake="simple losses"
losses = 100 * (1 - prices / prices.shift()).loc["2013":]

# %% tags=["right"]
losses = -100 * np.log(prices).diff().loc["2013":]

# %% mistake="first loss of 2013 is NaN"
losses = -100 * np.log(prices.loc["2013":]).diff()


# %% [markdown] question="q2" points=2 needs="05a"
# ## (a) The mean excess
#
# Write `mean_excess(x, u)`, which takes an array of losses and one threshold, and returns the mean
# amount by which the losses strictly above `u` exceed it. Use NumPy, not the helpers.
#
# Then use it to plot the mean excess of `losses` for $u$ from 0 to 5%. The plot is not checked, but you
# will need it. `evt.plot_mean_excess` will show you the same curve with its band.


# %%
def mean_excess(x, u):
    # BEGIN SOLUTION
    return np.mean(x[x > u] - u)
    # END SOLUTION


# %%
# BEGIN SOLUTION
# Figure: On the left, the mean excess against the threshold. It rises in a line to about 3%, and then
# more steeply, inside a widening band. On the right, the fitted shape, which stays near 0.2.

grid = np.linspace(0, 5, 51)
fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
evt.plot_mean_excess(losses, grid, unit="%", ax=left)
left.plot(grid[::5], [mean_excess(losses, v) for v in grid[::5]], "o", color="C3", label="Ours")
left.set_title("A straight rise, then too few days")
left.legend(loc="upper left")
evt.plot_stability(losses, np.linspace(0, 2.5, 26), unit="%", ax=right)
right.set_title("One shape fits inside every band")
plt.show()
for v in [1, 2, 3, 4, 5]:
    print(f"u = {v}: {(losses > v).sum():3} exceedances, mean excess {mean_excess(losses, v):.2f}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The curve rises in a straight line up to about 3%, the mark of a heavy tail. Beyond that it steepens,
# but it rests on fewer and fewer days, six at the end, and the band shows how little they can say.

# %% [markdown] tags=["nudge"]
# Only some days have an excess. Which days, and from where is it measured?

# %% [markdown] tags=["method"]
# Keep the losses above $u$, subtract $u$ from each, and average what is left. For the plot, call your
# function once for each threshold on a grid. See [The mean excess plot](../notebooks/05a_mean_excess_plot.ipynb#The-mean-excess-plot).

# %% [markdown] tags=["step"]
# A comparison picks out part of an array. Try it on a sample that you can check by eye:
#
# ```python
# x = np.array([0.2, 4.0, -1.0, 6.0])
# x[x > 1]
# ```
#
# These are the exceedances of 1. They are not yet its excesses.

# %% [markdown] tags=["passed"]
# Your function draws the first picture for choosing a threshold: where a GPD holds, the mean excess is a
# straight line.


# %% tags=["test"]
def test_small_sample(mean_excess):
    expect(
        own_work(mean_excess)(np.array([-1.0, 2, 3, 0.5, 7, 1]), 2),
        3,
        mistakes=[
            (5, "That is the mean of the large losses. An excess is measured from the threshold."),
            (1, "You have averaged over every day. Which days have an excess?"),
            (2, "Is a loss that equals the threshold an exceedance?"),
            (6, "That is the sum of the excesses. One step is left."),
        ],
        otherwise="Keep the values of `x` above `u`, subtract `u`, and return their mean.",
    )


# %% tags=["hidden"]
def test_fresh_data(mean_excess):
    x = np.random.default_rng(1207).standard_t(3, 700)
    for u in (-0.5, 0.7, 2.2):
        expect(own_work(mean_excess)(x, u), x[x > u].mean() - u)


# %% mistake="measured from the threshold"
def mean_excess(x, u):
    return x[x > u].mean()


# %% mistake="every day"
def mean_excess(x, u):
    return np.maximum(x - u, 0).mean()


# %% mistake="equals the threshold"
def mean_excess(x, u):
    return np.mean(x[x >= u] - u)


# %% tags=["cheat"]
def mean_excess(x, u):
    return evt.mean_excess(x, [u]).iloc[0, 0]


# %% mistake="sum of the excesses"
def mean_excess(x, u):
    return np.sum(x[x > u] - u)


# %% [markdown] question="q3" points=1 needs="05b"
# ## (a) Choose a threshold
#
# Put your threshold, in percent, in `u`.

# %%
u = 2.0  # SOLUTION

# %% [markdown] tags=["nudge"]
# Where does your plot become roughly straight, and where does it start to rest on only a few days?

# %% [markdown] tags=["method"]
# Take a threshold inside the straight part of the mean excess plot, low enough to leave dozens of losses
# above it. Check that the fitted shape has settled there.
# [The stability plot](../notebooks/05b_stability_plot.ipynb#The-stability-plot) shows how.

# %% [markdown] tags=["step"]
# See how many losses each candidate would leave:
#
# ```python
# for candidate in np.arange(0.5, 5, 0.5):
#     print(candidate, (losses > candidate).sum())
# ```
#
# Cross out those that leave very few, and those that let in ordinary days. Let the plot choose among the
# rest.

# %% [markdown] tags=["passed"]
# This threshold is in the tail, and leaves enough losses to fit. Whether the plot supports it is for you
# to argue next.


# %% tags=["test"]
def test_threshold(u):
    check_threshold(u, LOSSES, "u")


# %% mistake="in decimals"
u = 0.02

# %% mistake="not the centre"
u = 0

# %% mistake="enough to fit"
u = 4.5

# %% tags=["right"]
u = losses.quantile(0.9)

# %% tags=["right"]
u = 3

# %% [markdown] question="q4" points=2 needs="05b"
# ## (a) Defend it
#
# In three or four sentences: what in the plot supports your threshold, and what would go wrong with a
# much lower or a much higher one?

# %% [markdown] tags=["answer"]
# A GPD has a linear mean excess, and the plot is close to a rising line from about 0.5% to 3%, so 2% is
# well inside the straight part. It leaves 91 exceedances, the worst 3.6% of days. A much lower threshold
# would let ordinary days, which need not follow the GPD, decide the shape of the tail, and risk a bias.
# A much higher one leaves too few days (13 above 4%), and the estimates would be mostly noise. Anything
# from about 1% to 2.5% could be defended as well.

# %% [markdown] tags=["rubric"]
# - 1 point: ties the choice to a roughly linear stretch of the plot, and gives the number of exceedances.
# - 1 point: names the risk of bias from a low threshold and of variance from a high one.

# %% [markdown] question="q5" points=2 needs="03a"
# ## (b) Fit the GPD
#
# Fit a GPD to the excesses over your `u` with `scipy.stats.genpareto.fit`. Put its shape in `xi` and its
# scale in `scale`.

# %%
xi, _, scale = stats.genpareto.fit(losses[losses > u] - u, floc=0)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
gpd = evt.fit_gpd(losses, threshold=u)
print("xi = {:.3f} (95% interval {:.2f} to {:.2f})".format(xi, *gpd.interval("xi")))
print(f"scale = {scale:.3f}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The shape is positive, with a tail index of $1/0.231 = 4.3$, and the helper's interval shows how loosely
# 91 exceedances hold it.

# %% tags=["solution"]
# Figure: A QQ plot of the 91 losses above 2% against the fitted GPD. Most points follow the
# diagonal. The largest few, from March 2020, lie above it but inside the band.

ax = evt.plot_qq(gpd, unit="%")
ax.set_title("The GPD fits, with wide room at the top")
plt.show()

# %% [markdown] tags=["nudge"]
# The GPD does not describe the losses themselves. What does it describe, and where does that start?

# %% [markdown] tags=["method"]
# Fit the excesses over your `u`, with SciPy's location held at zero. SciPy returns a shape, a location
# and a scale, in that order. See [Fitting the GPD](../notebooks/03a_generalised_pareto.ipynb#Fitting-the-GPD).

# %% [markdown] tags=["step"]
# Make the data that are to be fitted:
#
# ```python
# excesses = losses[losses > u] - u
# ```
#
# Pass them to `stats.genpareto.fit` with the location fixed. The middle one of its three values should be
# exactly 0.

# %% [markdown] tags=["passed"]
# These two numbers say how far a loss goes once it has exceeded your threshold. The larger the shape, the
# heavier the tail.


# %% tags=["test"]
def test_fit(u, xi, scale):
    check_threshold(u, LOSSES, "u")
    tail, peaks = tail_above(u, LOSSES), LOSSES[u < LOSSES]
    expect(
        (xi, scale),
        (tail.xi, tail.scale),
        rtol=0.005,
        atol=0.005,
        mistakes=[
            ((1 / tail.xi, ...), "That is the tail index α, and the question asks for the shape."),
            ((..., 0), "`genpareto.fit` returns three numbers. Which of them is the scale?"),
            (
                stats.genpareto.fit(peaks - u)[::2],
                "SciPy has fitted a location as well. Where must excesses start, and how do you fix it?",
            ),
            (
                stats.genpareto.fit(peaks, floc=0)[::2],
                "You have fitted the large losses themselves. What does the GPD describe?",
            ),
            ((-tail.xi, ...), "It is `genextreme` that flips the sign of ξ. Does `genpareto`?"),
        ],
        otherwise="This is not the fit above your `u`. If you changed `u`, run this question again.",
    )


# %% mistake="flips the sign"
xi = -xi

# %% mistake="tail index"
xi = 1 / xi

# %% mistake="three numbers"
xi, scale, _ = stats.genpareto.fit(losses[losses > u] - u, floc=0)

# %% mistake="a location as well"
xi, _, scale = stats.genpareto.fit(losses[losses > u] - u, loc=0)

# %% mistake="large losses themselves"
xi, _, scale = stats.genpareto.fit(losses[losses > u], floc=0)

# %% tags=["right"]
u = 1.25
xi, _, scale = stats.genpareto.fit(losses[losses > u], floc=u)

# %% mistake="large losses themselves"
u = 1.5  # here the wrong fit happens to have the right shape with its sign flipped
xi, _, scale = stats.genpareto.fit(losses[losses > u], floc=0)


# %% [markdown] question="q6" points=3 needs="06b"
# ## (c) VaR and CVaR by EVT
#
# From your fit, compute the 99% VaR, the 99.9% VaR and the 99% CVaR (expected shortfall). Use the
# formulas, and keep the helpers for checking yourself.

# %%
# BEGIN SOLUTION
rate = np.mean(losses > u)
# END SOLUTION
evt_var99 = u + scale / xi * ((rate / 0.01) ** xi - 1)  # SOLUTION
evt_var999 = u + scale / xi * ((rate / 0.001) ** xi - 1)  # SOLUTION
evt_cvar99 = (evt_var99 + scale - xi * u) / (1 - xi)  # SOLUTION
print(f"{evt_var99:.3f}, {evt_var999:.3f}, {evt_cvar99:.3f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The formulas hold because both levels lie beyond the threshold: 1% and 0.1% are less than $p_u$, which
# is 3.6%.

# %% [markdown] tags=["nudge"]
# Your fit says how large an exceedance is. A VaR is about all days, so what other number do you need?

# %% [markdown] tags=["method"]
# Find the share of days above your threshold, $p_u$. Put it into the GPD's VaR formula at each
# level, and then put the 99% VaR into the formula for the expected shortfall, which is the CVaR.
# Both are in
# [VaR and ES from the GPD](../notebooks/06b_estimating_var_and_es.ipynb#VaR-and-ES-from-the-GPD).

# %% [markdown] tags=["step"]
# The VaR formula compares the chance of exceeding $u$ with the chance of exceeding the VaR:
#
# ```python
# rate = np.mean(losses > u)
# times_rarer = rate / (1 - 0.99)
# ```
#
# This is the ratio that is raised to the power $\xi$.

# %% [markdown] tags=["passed"]
# By your fit, one day in 100 loses more than the first figure, and one in 1,000 more than the second. The
# CVaR is the mean loss on the worst 1% of days.


# %% tags=["test"]
def test_evt_figures(u, evt_var99, evt_var999, evt_cvar99):
    check_threshold(u, LOSSES, "u")
    tail = tail_above(u, LOSSES)
    # By formula: the highest threshold allowed lies just above the 99% VaR, which the helper refuses.
    var = u + tail.scale / tail.xi * ((tail.rate / np.array([0.01, 0.001])) ** tail.xi - 1)
    cvar = (var[0] + tail.scale - tail.xi * u) / (1 - tail.xi)
    expect(
        (evt_var99, evt_var999),
        tuple(var),
        rtol=0.01,
        name="evt_var99, evt_var999",
        mistakes=[
            (
                (u + stats.genpareto.ppf(0.99, tail.xi, scale=tail.scale), ...),
                "That is the 99% point of the days that exceed `u`. What share of all days do?",
            ),
            (tuple(var - u), "These are excesses. What turns an excess back into a loss?"),
            (tuple(var[::-1]), "The two VaRs have changed places. Which loss is the rarer?"),
            ((var[0], ...), "The 99% VaR is right. At 99.9%, what is the chance 1 - q?"),
        ],
        otherwise="Check the VaR formula of sitting 06b, with your own threshold and its rate.",
    )
    # The sample's own mean can fall within the tolerance, so it is recognised by its exact value.
    expect(evt_cvar99, between(-np.inf, np.inf), name="evt_cvar99")
    require(
        not np.allclose(evt_cvar99, LOSSES[var[0] < LOSSES].mean(), rtol=1e-7),
        "That is the mean of the observed losses beyond the VaR. Take the CVaR from the fit.",
    )
    expect(
        evt_cvar99,
        cvar,
        rtol=0.01,
        name="evt_cvar99",
        mistakes=[
            (cvar - var[0], "That is the mean excess beyond the VaR. CVaR is the whole mean loss."),
            (
                (var[0] + tail.scale) / (1 - tail.xi),
                "The threshold appears in the CVaR formula too. Look for a missing term.",
            ),
            (tail.expected_shortfall(0.999), "That is the 99.9% CVaR. Start from the other VaR."),
            (
                var[0] + tail.scale / (1 - tail.xi),
                "You have added the mean excess over `u`. The scale grows with the threshold: what "
                "is it at the VaR?",
            ),
            (
                var[0] / (1 - tail.xi),
                "That shortcut holds for a pure power law. The GPD has two more terms.",
            ),
        ],
        otherwise="Both VaRs are right. Put the 99% VaR into the GPD's formula for the CVaR.",
    )


# %% mistake="What share of all days"
evt_var99 = u + scale / xi * (0.01**-xi - 1)

# %% mistake="These are excesses"
evt_var99, evt_var999 = stats.genpareto.isf(np.array([0.01, 0.001]) / rate, xi, scale=scale)

# %% mistake="whole mean loss"
evt_cvar99 = (scale + xi * (evt_var99 - u)) / (1 - xi)

# %% mistake="missing term"
evt_cvar99 = (evt_var99 + scale) / (1 - xi)

# %% tags=["right"]
u = 1.0
mine = evt.fit_gpd(losses, threshold=u)
evt_var99, evt_var999 = mine.value_at_risk(0.99), mine.value_at_risk(0.999)
evt_cvar99 = mine.expected_shortfall(0.99)

# %% mistake="the other VaR"
evt_cvar99 = (evt_var999 + scale - xi * u) / (1 - xi)

# %% mistake="observed losses"
evt_cvar99 = losses[losses > evt_var99].mean()


# %% mistake="what is it at the VaR"
evt_cvar99 = evt_var99 + scale / (1 - xi)

# %% mistake="pure power law"
evt_cvar99 = evt_var99 / (1 - xi)

# %% mistake="changed places"
evt_var99, evt_var999 = evt_var999, evt_var99

# %% mistake="The 99% VaR is right"
evt_var999 = u + scale / xi * ((rate / 0.0001) ** xi - 1)

# %% tags=["right"]
u = losses.nlargest(26).iloc[-1]  # the highest threshold that question 3 accepts
xi, _, scale = stats.genpareto.fit(losses[losses > u] - u, floc=0)
evt_var99, evt_var999 = u + scale / xi * ((np.mean(losses > u) / np.array([0.01, 0.001])) ** xi - 1)
evt_cvar99 = (evt_var99 + scale - xi * u) / (1 - xi)

# %% [markdown] question="q7" points=2 needs="06b"
# ## (c) The same by the normal model
#
# Now the same three figures from a normal distribution with the mean and standard deviation of `losses`.

# %%
# BEGIN SOLUTION
mean, sd, z = losses.mean(), losses.std(), stats.norm.ppf([0.99, 0.999])
# END SOLUTION
normal_var99, normal_var999 = mean + sd * z  # SOLUTION
normal_cvar99 = mean + sd * stats.norm.pdf(z[0]) / 0.01  # SOLUTION
print(f"{normal_var99:.3f}, {normal_var999:.3f}, {normal_cvar99:.3f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["nudge"]
# A normal loss is its mean plus some number of standard deviations. How many, at each level?

# %% [markdown] tags=["method"]
# For the VaR the multiplier is the standard normal quantile. For the CVaR it is the density at that
# quantile, divided by $1 - q$. See the variance–covariance method, in
# [Three rival methods](../notebooks/06b_estimating_var_and_es.ipynb#Three-rival-methods).

# %% [markdown] tags=["step"]
# Collect the ingredients for the first level:
#
# ```python
# mean, sd = losses.mean(), losses.std()
# z99 = stats.norm.ppf(0.99)
# ```
#
# The density is `stats.norm.pdf`.

# %% [markdown] tags=["passed"]
# Set these beside your EVT figures. Which model is the higher, and is the gap the same at each level?


# %% tags=["test"]
def test_normal_figures(normal_var99, normal_var999, normal_cvar99):
    normal, mean = evt.fit_normal(LOSSES), LOSSES.mean()
    var99, var999 = normal.value_at_risk(0.99), normal.value_at_risk(0.999)
    expect(
        (normal_var99, normal_var999, normal_cvar99),
        (var99, var999, normal.expected_shortfall(0.99)),
        rtol=0.004,
        mistakes=[
            ((..., var99, ...), "Your two VaRs are the same. Each level has its own multiplier."),
            ((var99 - mean, ..., ...), "The mean loss is small, but it is not zero."),
            (
                (mean + LOSSES.std() * stats.norm.ppf(0.995), ..., ...),
                "That multiplier leaves 1% in the two tails together. VaR looks at one.",
            ),
            (
                (mean + LOSSES.var() * stats.norm.ppf(0.99), ..., ...),
                "You have multiplied by the variance. Which measure of spread is in percent?",
            ),
            ((var99, var999, ...), "Both VaRs are right. The CVaR needs the density, and 1 - q."),
        ],
        otherwise="Check the two formulas of the variance–covariance method, in sitting 06b.",
    )


# %% mistake="its own multiplier"
normal_var999 = mean + 2.326 * sd

# %% mistake="not zero"
normal_var99, normal_var999 = sd * z

# %% mistake="two tails together"
normal_var99 = mean + 2.576 * sd

# %% tags=["right"]
normal_var99, normal_var999, normal_cvar99 = mean + losses.std(ddof=0) * np.array(
    [2.326, 3.09, 2.665]
)

# %% mistake="by the variance"
normal_var99, normal_var999 = mean + losses.var() * z

# %% mistake="Both VaRs are right"
normal_cvar99 = mean + sd * stats.norm.pdf(z[0]) / 0.99


# %% [markdown] question="q8" points=4 needs="06b 09c"
# ## (d) Compare and discuss
#
# Write a paragraph or two for the head of risk. How far apart are the two models, and why? Which do the
# data support? How sure are you of the EVT figures? Use the cell below for any evidence that you need.

# %%
# BEGIN SOLUTION
for name, quantity, level, by_normal in [
    ("VaR 99%", "value_at_risk", 0.99, normal_var99),
    ("VaR 99.9%", "value_at_risk", 0.999, normal_var999),
    ("CVaR 99%", "expected_shortfall", 0.99, normal_cvar99),
]:
    band = gpd.interval(quantity, level)
    print(
        f"{name:9} EVT {band.estimate:.1f} ({band.low:.1f} to {band.high:.1f}), "
        f"{band.estimate / by_normal:.1f} times the normal"
    )
for limit in [normal_var999, evt_var999]:
    print(f"Days above {limit:.1f}%: {(losses > limit).sum()}; expected {len(losses) / 1000:.1f}")
# END SOLUTION

# %% tags=["solution"]
# Figure: The chance of exceeding each loss, on logarithmic axes, for the data, the GPD and the normal
# model. The GPD follows the data. The normal curve falls away from them beyond about 2%.

ax = evt.plot_tail(losses, {"GPD": gpd, "Normal": evt.fit_normal(losses)}, above=1, unit="%")
for chance, name in [(0.01, "VaR 99%"), (0.001, "VaR 99.9%")]:
    ax.axhline(chance, color="black", linewidth=0.6)
    ax.text(1, 1.15 * chance, name)
ax.set_title("The normal model leaves the data, and the GPD stays with them")
plt.show()

# %% [markdown] tags=["nudge"]
# The head of risk has four questions: how large is the gap, why is it there, who is right, and how sure
# are you?

# %% [markdown] tags=["method"]
# Divide each EVT figure by the normal one. Count the days beyond each VaR, and compare with the
# number expected. Then give an interval that allows for clustering, as in
# [The default interval](../notebooks/09c_intervals_under_clustering.ipynb#The-default-interval).

# %% [markdown] tags=["step"]
# Here is one piece of evidence, an interval that allows for clustering:
#
# ```python
# evt.fit_gpd(losses, threshold=u).interval("value_at_risk", 0.999)
# ```

# %% [markdown] tags=["answer"]
# EVT puts the 99% VaR at 3.3% against the normal model's 2.5%, the 99.9% VaR at 6.9% against 3.4%, and the
# 99% CVaR at 4.8% against 2.9%. The gap grows from 1.3 times to 2 times as we go out, because the fitted tail
# falls like a power ($\xi = 0.23$), and the normal's far faster. The data side with EVT: 24 days exceeded the
# normal 99.9% VaR and 3 exceeded ours, where 2.5 were expected.
#
# Our figures are loose all the same. Allowing for clustering, the 99% VaR lies between 2.3% and 5.5%, and
# the 99.9% VaR between 4.4% and 29%. Read it as "about 7%, and perhaps very much more".
# And all of this describes the decade as a whole. It has not yet been tested as a forecast.

# %% [markdown] tags=["rubric"]
# - 1 point: gives the size of the gaps, and notes that they grow with the level.
# - 1 point: explains them by a power tail (a positive shape) against the normal's thin one.
# - 1 point: sets both models against the data, by counts, sample quantiles or a QQ plot.
# - 1 point: gives an interval (by any of the course's methods) or a check on the threshold, and says that the 99.9% figure is loosely known.

# %% [markdown] question="q9" points=3 needs="11a"
# ## (e) An out-of-sample backtest
#
# Stand at the end of 2019. Using only 2013 to 2019, choose a threshold `u_train`, in percent, and compute
# the 99% VaR by the GPD and by the normal model. A rule such as the 95th percentile of those years will do.
#
# Count the days in 2020 to 2022 on which each VaR was exceeded, in `gpd_violations` and
# `normal_violations`. Put in `gpd_pvalue` the two-sided exact binomial p-value of the GPD's count against
# a rate of 1%, as `stats.binomtest` gives it.

# %%
train, test = losses.loc[:"2019"], losses.loc["2020":]  # SOLUTION
u_train = train.quantile(0.95)  # SOLUTION
# BEGIN SOLUTION
shape, _, spread = stats.genpareto.fit(train[train > u_train] - u_train, floc=0)
static_var = u_train + spread / shape * ((np.mean(train > u_train) / 0.01) ** shape - 1)
# END SOLUTION
gpd_violations = int((test > static_var).sum())  # SOLUTION
normal_violations = int((test > train.mean() + train.std() * z[0]).sum())  # SOLUTION
gpd_pvalue = stats.binomtest(gpd_violations, len(test), 0.01).pvalue  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"u = {u_train:.2f}, xi = {shape:.2f}, VaR {static_var:.2f}%")
print(
    f"In {len(test)} days: GPD {gpd_violations}, normal {normal_violations}; p = {gpd_pvalue:.0e}"
)
# END SOLUTION

# %% [markdown] tags=["solution"]
# We expected 7.5 violations, and both models are firmly rejected. Notice too that the training years
# give a *negative* shape. Seven calm years held no sign of the heavy tail that we fitted in part (b).
#
# You may count 38 where we count 37. The loss of 25 February 2021 and this VaR agree to four decimal
# places, so the last digits of the optimiser decide that day. Either count passes.

# %% tags=["solution"]
# Figure: Daily losses from 2020 to 2022, with the static GPD's VaR as a flat line. The violations
# come in two clusters, in 2020 and 2022, with few between.

ax = evt.plot_backtest(test, static_var, level=0.99)
ax.set_title("A VaR from seven calm years fails in two volatile years")
plt.show()

# %% [markdown] tags=["nudge"]
# On the last evening of 2019, which losses had you seen? The threshold, the fit, the mean and the
# standard deviation may use no others.

# %% [markdown] tags=["method"]
# Split the losses by date. On the first part, choose the threshold and repeat parts (b) and (c) at 99%.
# On the second, count the losses above each VaR. Give `stats.binomtest` the count, the number of test
# days and the nominal rate. See [The number of violations](../notebooks/11a_backtesting_var.ipynb#The-number-of-violations).

# %% [markdown] tags=["step"]
# Split first, and take the threshold from the training years alone:
#
# ```python
# train, test = losses.loc[:"2019"], losses.loc["2020":]
# u_train = train.quantile(0.95)
# ```
#
# Now fit both models to `train`.

# %% [markdown] tags=["passed"]
# Between seven and eight violations were expected. Both models had several times that, far beyond chance, so
# as daily forecasts both have failed.


# %% tags=["test"]
def test_counts(u_train, gpd_violations, normal_violations):
    check_threshold(u_train, TRAIN, "u_train")
    require(
        not np.isclose(u_train, LOSSES.quantile([0.9, 0.95, 0.975]), rtol=1e-7).any(),
        "`u_train` is a percentile of all ten years. The threshold may not see the test either.",
    )
    var = tail_above(u_train, TRAIN).value_at_risk(0.99)

    def count(limit, sample=TEST):
        return between((sample > limit + 0.01).sum(), (sample > limit - 0.01).sum())

    expect(
        gpd_violations,
        count(var),
        name="gpd_violations",
        mistakes=[
            (
                count(tail_above(u_train, LOSSES).value_at_risk(0.99)),
                "This VaR has seen the test years. Which days may the fit use?",
            ),
            (
                count(var, LOSSES),
                "You have counted over all ten years. Which of them are the test?",
            ),
            (
                count(u_train),
                "That counts the days above the threshold. A violation exceeds the VaR.",
            ),
        ],
        otherwise="Fit above `u_train`, a loss in percent, with the training years' rate of exceedance.",
    )
    expect(
        normal_violations,
        count(evt.fit_normal(TRAIN).value_at_risk(0.99)),
        name="normal_violations",
        mistakes=[
            (
                count(evt.fit_normal(LOSSES).value_at_risk(0.99)),
                "The normal model needs a new mean and standard deviation too. From which years?",
            )
        ],
        otherwise="Fit the normal model to 2013 to 2019, and count the later losses above its 99% VaR.",
    )


def test_pvalue(gpd_violations, gpd_pvalue):
    def pvalue(rate, days=TEST):
        return stats.binomtest(int(gpd_violations), len(days), rate).pvalue

    expect(
        gpd_pvalue,
        pvalue(0.01),
        rtol=0.1,
        name="gpd_pvalue",
        mistakes=[
            (pvalue(0.01, LOSSES), "How many days were in the test? That is the number of trials."),
            (
                evt.backtest(
                    np.arange(len(TEST)) < gpd_violations, 0.5, level=0.99, method="chi2"
                ).kupiec.pvalue,
                "That is Kupiec's approximation. The question asks for the exact test.",
            ),
        ],
        otherwise="Use `stats.binomtest`, with the chance of a violation, and do not round.",
    )


# %% mistake="in decimals"
u_train = 0.014

# %% mistake="not the centre"
u_train = 0

# %% mistake="enough to fit"
u_train = 3

# %% mistake="seen the test years"
gpd_violations = (test > evt.fit_gpd(losses, threshold=u_train).value_at_risk(0.99)).sum()

# %% mistake="all ten years"
gpd_violations = (losses > static_var).sum()

# %% mistake="above the threshold"
gpd_violations = (test > u_train).sum()

# %% mistake="From which years"
normal_violations = (test > normal_var99).sum()

# %% mistake="number of trials"
gpd_pvalue = stats.binomtest(gpd_violations, len(losses), 0.01).pvalue

# %% mistake="Kupiec"
gpd_pvalue = evt.backtest(test, static_var, level=0.99, method="chi2").kupiec.pvalue

# %% tags=["right"]
gpd_pvalue = evt.backtest(test, static_var, level=0.99).kupiec.pvalue

# %% tags=["right"]
result = evt.backtest(test, evt.fit_gpd(train, quantile=0.95).value_at_risk(0.99), level=0.99)
gpd_violations, gpd_pvalue = result.violations, result.binomial.pvalue

# %% tags=["right"]
u_train = 0.9
result = evt.backtest(test, evt.fit_gpd(train, threshold=0.9).value_at_risk(0.99), level=0.99)
gpd_violations, gpd_pvalue = result.violations, result.binomial.pvalue

# %% mistake="percentile of all ten years"
u_train = losses.quantile(0.95)
result = evt.backtest(test, evt.fit_gpd(train, threshold=u_train).value_at_risk(0.99), level=0.99)
gpd_violations, gpd_pvalue = result.violations, result.binomial.pvalue


# %% [markdown] question="q10" points=2 needs="11a"
# ## (e) Was it the method, or the order of the days?
#
# Perhaps seven years are simply too few to estimate a 99% VaR. Test that by simulation. Shuffle the ten
# years of losses, which keeps their distribution and destroys their order, as
# [sitting 11a](../notebooks/11a_backtesting_var.ipynb#The-independence-of-violations) did with its violations. Fit
# `evt.fit_gpd` with `quantile=0.95` to the first 1,762 shuffled days, and count the violations of its 99% VaR
# in the other 754. Do this 500 times, and put the 500 counts in the array `shuffled_counts`.
#
# Where does your real count stand among them?

# %%
# BEGIN SOLUTION
rng = np.random.default_rng(12)


def count_violations(x):
    return np.sum(x[1762:] > evt.fit_gpd(x[:1762], quantile=0.95).value_at_risk(0.99))


# END SOLUTION
shuffled_counts = np.array(  # SOLUTION
    [count_violations(rng.permutation(losses)) for _ in range(500)]
)
# BEGIN SOLUTION NO PROMPT
print(f"Shuffled: mean {shuffled_counts.mean():.1f}, largest {shuffled_counts.max()}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# With the days in random order the static GPD works: it averages close to the 7.5 violations
# expected, and not one of 500 shuffles comes near 37. So neither the method nor the length of the
# sample is at fault. The failure lies in *when* the bad days came.

# %% tags=["solution"]
# Figure: A histogram of the 500 shuffled counts, a hump around 7 that ends at 22. The real count,
# 37, is a line far to its right.

fig, ax = plt.subplots(figsize=(7.5, 3.4))
ax.hist(shuffled_counts, bins=np.arange(42) - 0.5, label="Days in random order")
ax.axvline(gpd_violations, color="C3", label="Days in their real order")
ax.set(xlabel="Violations in the 754 test days", ylabel="Number of shuffles")
ax.set_title("No shuffle comes near the real count")
ax.legend(loc="upper center")
plt.show()

# %% [markdown] tags=["nudge"]
# Write the whole of question 9, fit and count, for one shuffled decade. Then what is left to do?

# %% [markdown] tags=["method"]
# In a loop: shuffle all ten years, split by position, fit the GPD to the first part, and count the
# losses of the second part that exceed its VaR. Make the random generator once, outside the loop.
# Shuffling is explained in
# [The independence of violations](../notebooks/11a_backtesting_var.ipynb#The-independence-of-violations).

# %% [markdown] tags=["step"]
# One shuffle and its split:
#
# ```python
# rng = np.random.default_rng(0)
# shuffled = rng.permutation(losses.to_numpy())
# early, late = shuffled[:1762], shuffled[1762:]
# ```

# %% [markdown] tags=["passed"]
# With the same losses in random order, the method has the right number of violations on average. So
# the real failure came from when the bad days fell.


# %% tags=["test"]
def looks_like(counts, chances):
    """Say whether the counts are over 1,000 times likelier under `chances` than by the right route.

    A right answer does that less than once in 1,000, whatever the rival. The right counts are close to
    beta-binomial, with the mean (7.77) and standard deviation (3.18) found in 10,000 shuffles.
    """
    counts = np.rint(np.ravel(counts)).astype(int)
    ratios = np.log(chances[counts]) - stats.betabinom.logpmf(counts, 754, 23.9, 2296)
    return ratios.sum() > np.log(1000)


def test_shuffles(shuffled_counts):
    expect(
        shuffled_counts,
        between(np.zeros(500), 754),
        name="shuffled_counts",
        otherwise="Each of the 500 values is a number of days, from 0 to 754.",
    )
    too_steady = (
        "The counts vary too little. Is the GPD fitted afresh, to the first part of each shuffle?"
    )
    expect(
        (np.mean(shuffled_counts), np.std(shuffled_counts)),
        (between(6.5, 9), between(2.6, 4.2)),
        mistakes=[
            (
                (between(30, 45), ...),
                "The test days are still those of 2020 to 2022. Shuffle before you split.",
            ),
            ((between(0.001, 0.05), ...), "Those are shares of the test days. Give the counts."),
            ((..., between(0, 0.01)), "Every count is the same. Is each shuffle a new one?"),
            ((between(6, 9), between(1.5, 2.55)), too_steady),
        ],
        otherwise="Use the GPD's VaR at 99%, and count in the last 754 days of each shuffle.",
    )
    binomial = stats.binom.pmf(np.arange(755), 754, 0.01) + 1e-12
    require(not looks_like(shuffled_counts, binomial), too_steady)
    # A sample quantile lands in the gaps between the same few losses, so it favours certain counts.
    days = np.random.default_rng(0).permuted(np.tile(LOSSES, (3000, 1)), axis=1)
    plain = (days[:, 1762:] > np.quantile(days[:, :1762], 0.99, axis=1, keepdims=True)).sum(axis=1)
    require(
        not looks_like(shuffled_counts, (np.bincount(plain, minlength=755) + 0.02) / 3015),
        "These look like the violations of a sample quantile. Take each VaR from a fitted GPD.",
    )


# %% mistake="before you split"
shuffled_counts = [
    count_violations(np.r_[rng.permutation(train), rng.permutation(test)]) for _ in range(500)
]

# %% mistake="a new one"
shuffled_counts = [count_violations(np.random.default_rng(0).permutation(losses))] * 500

# %% mistake="fitted afresh"
shuffled_counts = [np.sum(rng.permutation(losses)[1762:] > evt_var99) for _ in range(500)]

# %% tags=["right"]
shuffled_counts = [
    count_violations(losses.sample(frac=1, random_state=i).to_numpy()) for i in range(500)
]

# %% mistake="fitted afresh"
shuffled_counts = (np.random.default_rng(0).random((500, 754)) < 0.01).sum(axis=1)

# %% mistake="a sample quantile"
shuffles = [rng.permutation(losses) for _ in range(500)]
shuffled_counts = [np.sum(x[1762:] > np.quantile(x[:1762], 0.99)) for x in shuffles]

# %% mistake="Give the counts"
shuffled_counts = shuffled_counts / 754

# %% [markdown] question="q11" points=1 needs="11a"
# ## (e) Find the mistake
#
# A colleague has a quicker repair:
#
# > The first fit was unlucky in its years. I refitted the GPD to 2020 to 2022 and counted the violations of
# > its 99% VaR in those 754 days. There are 6, against 7.5 expected, and the binomial test passes. So the
# > static model is sound after all.
#
# Set `flaw` to the letter of the main thing wrong with this argument.
#
# - (a) The binomial test does not apply to heavy-tailed losses.
# - (b) A GPD cannot be fitted to only three years of data.
# - (c) The count would be near 7.5 whether or not the model could forecast.
# - (d) The count is below 7.5, so the model is too cautious.

# %%
flaw = "c"  # SOLUTION
# BEGIN SOLUTION NO PROMPT
hindsight = evt.fit_gpd(test, quantile=0.9).value_at_risk(0.99)
print(f"VaR with hindsight {hindsight:.1f}%: {(test > hindsight).sum()} violations")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The colleague's count is right, and it is empty. A 99% quantile fitted to a sample cuts off about 1% of
# that sample by construction. Nobody could have computed that VaR at the end of 2019.

# %% [markdown] tags=["nudge"]
# When could the colleague first have computed this VaR?

# %% [markdown] tags=["method"]
# Ask what count you would get if a fixed VaR were useless as a forecast, but you followed the colleague's
# recipe all the same. A test is evidence only if it could have failed. See
# [An out-of-sample backtest](../notebooks/11a_backtesting_var.ipynb#An-out-of-sample-backtest).

# %% [markdown] tags=["step"]
# Follow the recipe on a series that no fixed VaR can forecast, a calm stretch and then a wild one:
#
# ```python
# made_up = np.random.default_rng(0).standard_normal(754) * np.repeat([1, 5], 377)
# (made_up > evt.fit_gpd(made_up, quantile=0.9).value_at_risk(0.99)).sum()
# ```
#
# What would the colleague conclude from that count?

# %% [markdown] tags=["passed"]
# A quantile fitted to a sample cuts off about the right share of that sample. Only days that the fit has
# not seen can test a forecast.


# %% tags=["test"]
def test_flaw(flaw):
    expect_choice(
        flaw,
        "c",
        mistakes=[
            ("a", "The test sees only whether each day was a violation, never how large it was."),
            ("b", "Three years give a loose fit, but a fit. Would thirty mend the argument?"),
            ("d", "How much does a binomial count with a mean of 7.5 vary by chance?"),
        ],
    )


# %% mistake="never how large"
flaw = "a"

# %% mistake="Would thirty"
flaw = "b"

# %% mistake="vary by chance"
flaw = "d"

# %% [markdown] question="q12" points=3 needs="10b 11a"
# ## (e) Repair it, and test again
#
# Forecast each day's 99% VaR for 2020 to 2022 with the GARCH-EVT model of chapter 10, using only earlier
# days. `evt.rolling_forecast` does this; give it all ten years, `"garch-evt"`, and a `window` as
# long as the training period.
#
# Put the 754 forecasts in `garch_var`, a Series indexed by the day that each is *for*, and the
# number of violations in `garch_violations`. Then look at the tests, with
# `evt.backtest(losses, garch_var, level=0.99)`. The call
# `evt.plot_backtest(losses, garch_var, level=0.99)` draws the losses and the forecasts, and marks
# each violation.

# %%
# BEGIN SOLUTION
forecast = evt.rolling_forecast(losses, model="garch-evt", window=len(train), refit_every=25)
# END SOLUTION
garch_var = forecast.value_at_risk(0.99)  # SOLUTION
garch_violations = int((test > garch_var).sum())  # SOLUTION

# %% tags=["solution"]
# Figure: Daily losses from 2020 to 2022 with the GARCH-EVT VaR, which leaps to about 25% in March 2020
# and then falls back. Its eight violations are scattered. The static VaR is a flat line.

ax = evt.plot_backtest(test, garch_var, level=0.99)
ax.axhline(static_var, color="black", linestyle=":", label="static VaR")
ax.legend(loc="upper right", ncols=2)
ax.set_title("GARCH-EVT follows the volatility that the static VaR missed")
plt.show()

repaired = evt.backtest(test, garch_var, level=0.99)
print(f"{repaired.violations} violations; binomial p = {repaired.binomial.pvalue:.2f}", end="; ")
print(f"independence p = {repaired.independence.pvalue:.2f}")
print(f"Standard deviation: {train.std():.2f}% in training, {test.std():.2f}% in the test")
print("Static violations by year:", (test > static_var).groupby(test.index.year).sum().to_dict())

# %% [markdown] tags=["solution"]
# The forecast leaps in March 2020, sinks through the calm of 2021 and rises again in 2022. Its eight
# violations are scattered, where the static model's came in two clusters.

# %% [markdown] tags=["nudge"]
# Look at when the static VaR's violations came. What should each evening's forecast know about?

# %% [markdown] tags=["method"]
# Give `evt.rolling_forecast` all ten years, so that the first window is the training period and the first
# forecast is for the first day of 2020. Ask the result for its 99% VaR. Each value already stands on the
# day that it is for, so compare it with that day's loss. See [Rolling forecasts](../notebooks/10b_garch_evt.ipynb#Rolling-forecasts).

# %% [markdown] tags=["step"]
# Run the model through the test years, which takes a few seconds:
#
# ```python
# forecast = evt.rolling_forecast(losses, "garch-evt", window=len(losses.loc[:"2019"]))
# ```
#
# `forecast` has a `value_at_risk` method, as a fit has, but it returns a Series.

# %% [markdown] tags=["passed"]
# A VaR that follows the volatility is exceeded far less often than the static one, with no help from
# hindsight. The backtest will tell you if the count is within chance.


# %% tags=["test"]
def test_forecast(garch_var, garch_violations):
    require(
        isinstance(garch_var, pd.Series) and TEST.index.isin(garch_var.dropna().index).all(),
        "`garch_var` should be a Series with a forecast for every trading day of 2020 to 2022. "
        "Those of `evt.rolling_forecast` need no shift.",
    )
    mine = garch_var.loc[TEST.index]
    require(
        mine.max() > 3 * mine.min(), "This VaR hardly moves. Does your model follow volatility?"
    )
    shock = (TEST / mine.shift()).abs()
    require(
        mine.pct_change().corr(shock) < 0.3,
        "This VaR jumps on the very day of a large move. Could it have known the evening before?",
    )
    require(
        mine.pct_change().corr(shock.shift()) > 0.3,
        "This VaR does not rise on the day after a large move. Have you shifted it once too often?",
    )
    # The VaR of a single fit is a straight-line function of that fit's volatility.
    samples = (LOSSES, TEST, evt.losses(PRICES))
    require(
        all(mine.corr(evt.fit_garch(x).volatility) < 1 - 1e-6 for x in samples),
        "These forecasts come from one fit that has seen the test years. Which days may a fit use?",
    )
    # GARCH makes today's variance from a constant, yesterday's variance and yesterday's squared move.
    # With windows of 250 to 1,762 days the constant is over 0.16 of the least variance, and refits
    # leave a median error below 0.1.
    v, x = mine.to_numpy() ** 2, TEST.to_numpy()[:-1]
    terms = np.column_stack([np.ones(len(x)), v[:-1], x**2, x**2 * (x > 0), x]) / v[1:, None]
    weights = np.linalg.lstsq(terms, np.ones(len(x)))[0]
    require(
        weights[0] > 0.04 * v.min() and np.median(np.abs(terms @ weights - 1)) < 0.13,
        "This VaR follows volatility, but not as GARCH does. A moving average of squared losses has "
        "no long-run level to return to. Use the fitted filter.",
    )
    reference = evt.rolling_forecast(LOSSES, "garch-evt", window=len(TRAIN), refit_every=200)
    ratio = mine / reference.value_at_risk(0.99)
    expect(
        np.exp(np.log(ratio).mean()),
        between(0.9, 1.15),
        mistakes=[
            (
                between(0.5, 0.9),
                "These forecasts are too low. Either the level is below 99%, or the residuals' tail "
                "is not a GPD.",
            ),
            (
                between(1.15, 2),
                "These forecasts are too high. Either the level is above 99%, or they are expected "
                "shortfalls.",
            ),
        ],
        otherwise="These are not GARCH-EVT forecasts of the 99% VaR. Check the level and the units.",
    )
    expect(
        garch_violations,
        (mine < TEST).sum(),
        name="garch_violations",
        otherwise="Compare each loss of 2020 to 2022 with the forecast for the same day.",
    )


# %% mistake="every trading day"
garch_var = garch_var.iloc[250:]

# %% mistake="hardly moves"
garch_var = evt.rolling_forecast(losses, "gpd", window=len(train)).value_at_risk(0.99)

# %% mistake="the very day"
garch_var = garch_var.shift(-1).ffill()

# %% mistake="is not a GPD"
garch_var = evt.rolling_forecast(
    losses, "garch-normal", window=len(train), refit_every=100
).value_at_risk(0.99)

# %% tags=["right"]
garch_var = evt.rolling_forecast(losses, window=1000, refit_every=100, filter="gjr").value_at_risk(
    0.99
)
garch_violations = evt.backtest(test, garch_var.loc["2020":], level=0.99).violations

# %% mistake="need no shift"
garch_var = garch_var.shift()

# %% mistake="once too often"
garch_var = garch_var.shift().bfill()
garch_violations = (test > garch_var).sum()

# %% mistake="seen the test years"
whole = evt.fit_garch_evt(losses)
garch_var = (whole.mu + whole.volatility * whole.tail.value_at_risk(0.99)).loc["2020":]
garch_violations = (test > garch_var).sum()

# %% mistake="seen the test years"
whole = evt.fit_garch_evt(test)
garch_var = whole.mu + whole.volatility * whole.tail.value_at_risk(0.99)
garch_violations = (test > garch_var).sum()

# %% tags=["right"]
garch_var = evt.rolling_forecast(losses, window=len(train), refit_every=754).value_at_risk(0.99)
garch_violations = (test > garch_var).sum()

# %% tags=["right"]
garch_var = evt.rolling_forecast(losses, window=len(train)).value_at_risk(0.99)
garch_violations = (test > garch_var).sum()

# %% tags=["right"]
garch_var = evt.rolling_forecast(losses, "garch-evt", len(train), 754).value_at_risk(0.99)
garch_violations = (test > garch_var).sum()

# %% tags=["right"]
garch_var = evt.rolling_forecast(losses, "garch-evt", 1000, 100, filter="gjr").value_at_risk(0.99)
garch_violations = (test > garch_var.loc["2020":]).sum()

# %% tags=["right"]
forecast = evt.rolling_forecast(losses, "garch-evt", 500, 100, filter="gjr", innovations="t")
garch_var = forecast.value_at_risk(0.99).round(2)
garch_violations = (test > garch_var.loc["2020":]).sum()

# %% mistake="level is below 99%"
garch_var = forecast.value_at_risk(0.975)

# %% mistake="expected shortfalls"
garch_var = forecast.expected_shortfall(0.99)

# %% mistake="not as GARCH does"
garch_var = (2.8 * np.sqrt((losses**2).ewm(alpha=0.15).mean()).shift()).loc["2020":]
garch_violations = (test > garch_var).sum()

# %% mistake="not as GARCH does"
garch_var = (3 * losses.rolling(10).std().shift()).loc["2020":]
garch_violations = (test > garch_var).sum()

# %% tags=["right"]
garch_var = (
    evt.rolling_forecast(losses, window=500, refit_every=100, filter="gjr", innovations="t")
    .value_at_risk(0.99)
    .round(2)
)
garch_violations = (test > garch_var.loc["2020":]).sum()

# %% [markdown] question="q13" points=4 needs="11a"
# ## (e) Report
#
# Finish your note to the head of risk. Why did the static model fail, and what is your evidence? Did the
# repair work? What can three years of testing *not* tell you?

# %% [markdown] tags=["nudge"]
# You have three pieces of evidence: the static counts, the shuffles and the new count. What does each one
# show?

# %% [markdown] tags=["method"]
# Give the failure, its cause, the repair and its test, in that order, each with a number. End with what
# the test could not have detected. See [The power of a backtest](../notebooks/11a_backtesting_var.ipynb#The-power-of-a-backtest).

# %% [markdown] tags=["step"]
# To see what three years can detect, suppose that the true rate of violations were half as high
# again as the nominal 1%. These are the counts that you would usually get:
#
# ```python
# stats.binom.interval(0.9, 754, 0.015)
# ```
#
# Which of them would pass the binomial test?

# %% [markdown] tags=["answer"]
# The static 99% VaR was exceeded on 37 of 754 days (the normal model's on 61), where 7.5 were
# expected. It assumes that every day comes from one distribution, and that was false: the standard
# deviation was 0.81% in the training years and 1.61% in the test, and nearly all the violations
# fell in 2020 and 2022. With the days shuffled the same method works, so the fault lies in changing
# volatility, not in the GPD or the size of the sample.
#
# GARCH-EVT forecasts the volatility daily and keeps the GPD for what is left. It had 8 violations
# ($p = 0.85$), with no sign of clustering, and we recommend it. Passing is not proof, though. With only 7.5
# violations expected, a true rate of 1.5% would usually pass as well, and the test says nothing of the 99.9%
# VaR or of the size of the misses. So the model should stay under test.

# %% [markdown] tags=["rubric"]
# - 1 point: reports the static counts against the 7.5 expected, and says that both models are rejected.
# - 1 point: blames changing volatility, with evidence (standard deviations, timing or the shuffles).
# - 1 point: reports the GARCH-EVT count and its test, and says what the model does differently.
# - 1 point: names a limit of the test, such as its low power, or its silence on higher levels.

# %% [markdown]
# ## Try another market (not graded)
#
# <span data-page="In the notebook, set">Set</span> the switch to `"simulated"` for ten years of a simulated GARCH(1,1) series, or to `"download"` for the
# last ten full years from Yahoo Finance, which needs the internet. The cell repeats part (e) on them, and
# leaves your answers alone. In the simulation GARCH-EVT is the right model. Change the seed a few times: how
# often does the static model fail, even though the process never changes?

# %%
SOURCE = None  # or "simulated", or "download"

if SOURCE == "simulated":
    other = pd.Series(evt.simulate_garch(2520, df=6, seed=0))
elif SOURCE == "download":
    this_year = pd.Timestamp.today().year
    closes = evt.download_prices("^GSPC", f"{this_year - 11}-12-01", f"{this_year - 1}-12-31")
    other = evt.losses(closes).loc[str(this_year - 10) :]

if SOURCE:
    cut = round(0.7 * len(other))
    for model, model_var in {
        "Static GPD": evt.fit_gpd(other.iloc[:cut], quantile=0.95).value_at_risk(0.99),
        "GARCH-EVT": evt.rolling_forecast(other, "garch-evt", window=cut).value_at_risk(0.99),
    }.items():
        print(f"{model}, on {SOURCE} losses")
        print(evt.backtest(other.iloc[cut:], model_var, level=0.99))
