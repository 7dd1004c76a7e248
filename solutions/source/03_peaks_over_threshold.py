# ruff: noqa: F811

# %% [markdown]
# # Exercises 03: Peaks over threshold
#
# In the first four questions you will build a tail model for Exxon Mobil, one step at a time, and use it to
# reach beyond the data. Then you will repair a colleague's analysis, put the theorem to the test, and find the
# law of a year's worst fire without knowing the date of any fire. Allow about an hour for the core questions.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression, or a
# number with at least three significant digits. Probabilities are between 0 and 1, and a year has 252
# trading days. `stocks` holds daily *prices*, from 2000 to 2022.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import evt_helpers as evt

evt.use_style()
stocks = evt.load("stocks")
fires = evt.load("danish")

# %% tags=["test"]
import numpy as np
from scipy import stats

import evt_helpers as evt
from evt_course.checks import between, expect, own_work, require


def losses_of(ticker):
    return evt.losses(evt.load("stocks")[ticker]).to_numpy()


# %% [markdown] question="q1" points=1 needs="03a"
# ## Over the threshold
#
# Turn Exxon's prices, `stocks["XOM"]`, into daily losses in percent, and take the threshold $u = 3$. Put the
# number of exceedances in `oil_count`, their rate $p_u$ in `oil_rate`, and the mean of their excesses, in
# percent, in `mean_excess`.

# %%
oil = evt.losses(stocks["XOM"])  # SOLUTION
excesses = oil[oil > 3] - 3  # SOLUTION
oil_count = len(excesses)  # SOLUTION
oil_rate = oil_count / len(oil)  # SOLUTION
mean_excess = excesses.mean()  # SOLUTION
print(
    f"{oil_count} of {len(oil):,}: rate {oil_rate:.4f}, mean excess {mean_excess:.2f}"
)  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# About one day in 31 exceeds the threshold. That is *how often*. The excesses say *how far*, and they are
# measured from the threshold, not from zero. The whole method is to model these two things separately, and
# then put them back together.

# %% [markdown] tags=["nudge"]
# An exceedance is a whole loss, and an excess is only a part of one. Which part? And `stocks` holds prices,
# which are neither.

# %% [markdown] tags=["method"]
# Turn the prices into losses, and keep those above $u$. Their number is $k$, and $p_u = k/n$, where $n$ counts
# every day. Subtract $u$ from each before you average. Sitting 03a does this for the S&P 500 in
# [Exceedances and excesses](../notebooks/03a_generalised_pareto.ipynb#Exceedances-and-excesses).

# %% [markdown] tags=["step"]
# Make the losses, and pick out the exceedances:
#
# ```python
# oil = evt.losses(stocks["XOM"])
# peaks = oil[oil > 3]
# ```
#
# All three answers come from `peaks`, and one of them needs `oil` too.

# %% [markdown] tags=["passed"]
# You have the two halves of a tail model: how often the threshold is exceeded, and how far.


# %% tags=["test"]
def test_counting(oil_count, oil_rate, mean_excess):
    x = losses_of("XOM")
    k, y = np.sum(x > 3), x[x > 3] - 3
    expect(
        oil_count,
        k,
        name="oil_count",
        mistakes=[
            (0, "No exceedances? If your losses are decimals, a threshold of 3 means 300%."),
            *[
                (np.sum(gains > 3), "Those are the gains above 3%. A fall must be a positive loss.")
                for gains in (-x, 100 * np.expm1(-x / 100))
            ],
            (
                np.sum(np.abs(x) > 3),
                "You have counted both tails. Only losses exceed the threshold.",
            ),
            (
                np.sum(-100 * np.expm1(-x / 100) > 3),
                "Close, but those are plain falls in price. Our losses use a logarithm.",
            ),
            (
                between(len(x), len(x) + 1),
                "That is every day. Did you compare the prices with 3, or take the `len` of a "
                "column of True and False?",
            ),
        ],
        otherwise="Use `evt.losses` on the prices, and count the values above 3.",
    )
    expect(
        oil_rate,
        k / len(x),
        rtol=0.005,
        name="oil_rate",
        mistakes=[
            (100 * k / len(x), "That is a percentage. Give a probability, between 0 and 1."),
            (k / np.sum(x > 0), "Divide by all the days, including those on which the share rose."),
            (1 - k / len(x), "That is the share of days below the threshold."),
        ],
        otherwise="The rate is the share of all days that are exceedances.",
    )
    expect(
        mean_excess,
        y.mean(),
        rtol=0.005,
        name="mean_excess",
        mistakes=[
            (y.mean() + 3, "That is the mean exceedance. An excess is only the part above u."),
            (y.sum() / len(x), "Average over the exceedances only, not over all days."),
        ],
        otherwise="Keep the losses above 3, subtract the threshold, and average.",
    )


# %% mistake="300%"
oil_count = np.sum(-np.log(stocks["XOM"]).diff() > 3)

# %% mistake="the gains"
oil_count = np.sum(100 * np.log(stocks["XOM"]).diff() > 3)

# %% mistake="both tails"
oil_count = np.sum(oil.abs() > 3)

# %% mistake="plain falls"
oil_count = np.sum(stocks["XOM"].pct_change() < -0.03)

# %% mistake="every day"
oil_count = len(oil > 3)

# %% mistake="a percentage"
oil_rate = 100 * oil_rate

# %% mistake="share rose"
oil_rate = oil_count / np.sum(oil > 0)

# %% mistake="below the threshold"
oil_rate = np.mean(oil <= 3)

# %% mistake="only the part above"
mean_excess = oil[oil > 3].mean()

# %% mistake="exceedances only"
mean_excess = (oil - 3).clip(lower=0).mean()

# %% tags=["right"]
fit = evt.fit_gpd(oil, threshold=3)
oil_count, oil_rate, mean_excess = fit.n_exceed, 0.0325, fit.excesses.mean()

# %% [markdown] question="q2" points=2 needs="03a"
# ## Fit the excesses
#
# Fit a GPD to those excesses with `stats.genpareto.fit`, which returns a shape, a location and a scale, in
# that order. Put the shape $\xi$ in `oil_xi`, and the scale, in percent, in `oil_scale`. This call is easy to
# get wrong, so first read
# [Fitting the GPD](../notebooks/03a_generalised_pareto.ipynb#Fitting-the-GPD).
#
# To test them yourself: the GPD's mean, $\sigma/(1 - \xi)$, should be close to your mean excess.

# %%
# BEGIN SOLUTION
fitted = stats.genpareto.fit(excesses, floc=0)
# END SOLUTION
oil_xi = fitted[0]  # SOLUTION
oil_scale = fitted[2]  # SOLUTION
# BEGIN SOLUTION NO PROMPT
gpd = evt.fit_gpd(oil, threshold=3)
print(f"xi {oil_xi:.3f}, scale {oil_scale:.3f}, mean {oil_scale / (1 - oil_xi):.2f}")
print("Helper: xi {:.3f} ({:.2f} to {:.2f})".format(gpd.xi, *gpd.interval("xi")))
# END SOLUTION

# %% [markdown] tags=["solution"]
# Excesses start at zero by construction, so we fix the location with `floc=0`. There is no sign to change:
# `genpareto` uses our $\xi$, although `genextreme` does not. The fitted mean matches the data's. The shape is
# positive, but 188 excesses, which came in clusters, leave it an interval that reaches below zero.

# %% [markdown] tags=["nudge"]
# SciPy's GPD has three parameters, and ours has two. What do you already know about the third?

# %% [markdown] tags=["method"]
# Excesses start at zero, so the location must be held there while the shape and the scale are fitted. One
# keyword holds it, and a look-alike only suggests it. See
# [Fitting the GPD](../notebooks/03a_generalised_pareto.ipynb#Fitting-the-GPD).

# %% [markdown] tags=["step"]
# The data to fit are the excesses, not the losses:
#
# ```python
# oil = evt.losses(stocks["XOM"])
# excesses = oil[oil > 3] - 3
# ```
#
# Pass them to `stats.genpareto.fit` with the location fixed, and print all that it returns. The middle value
# should be exactly 0.

# %% [markdown] tags=["passed"]
# The estimated shape is positive, so these excesses look heavier than exponential, though so few leave it uncertain.


# %% tags=["test"]
def test_fit(oil_xi, oil_scale):
    x = losses_of("XOM")
    fit, y = evt.fit_gpd(x, threshold=3), x[x > 3] - 3
    free = (
        "Look at the location that SciPy returned: is it exactly 0? Excesses start at zero, so it "
        "must be fixed there. `loc=0` is only a starting guess."
    )
    expect(
        oil_xi,
        fit.xi,
        rtol=0.005,
        atol=0.002,
        name="oil_xi",
        mistakes=[
            (-fit.xi, "It is `genextreme` that reverses the sign of ξ. Does `genpareto`?"),
            (1 / fit.xi, "That is the tail index α. The question asks for the shape ξ."),
            (between(fit.xi + 0.003, fit.xi + 0.02), free),
            (between(0.6, 3), "Far too heavy: is the location free, with the data in decimals?"),
            (
                evt.fit_gpd(-x, threshold=3).xi,
                "That is the tail of the gains. Use the excesses of question 1.",
            ),
            (
                stats.genpareto.fit(y + 3, floc=0)[0],
                "You have fitted the exceedances themselves. What must be subtracted first?",
            ),
        ],
        otherwise="Fit only the excesses of question 1, and see what sitting 03a says about the location.",
    )
    expect(
        oil_scale,
        fit.scale,
        rtol=0.005,
        name="oil_scale",
        mistakes=[
            (fit.scale / 100, "The shape has no units, but the scale has. Give it in percent."),
            *[
                (wrong, "That is the location. SciPy returns three values: which is the scale?")
                for wrong in (0, 3)
            ],
        ],
        otherwise="Take the scale from the same fit as the shape.",
    )


# %% mistake="reverses the sign"
oil_xi = -fitted[0]

# %% mistake="tail index α"
oil_xi = 1 / fitted[0]

# %% mistake="only a starting guess"
oil_xi, _, oil_scale = stats.genpareto.fit(excesses, loc=0)

# %% mistake="only a starting guess"
oil_xi, _, oil_scale = stats.genpareto.fit(excesses)

# %% mistake="Far too heavy"
oil_xi = 1.4  # where SciPy 1.17 stops on excesses / 100 with loc=0

# %% mistake="tail of the gains"
oil_xi = stats.genpareto.fit(-oil[oil < -3] - 3, floc=0)[0]

# %% mistake="subtracted first"
oil_xi = stats.genpareto.fit(oil[oil > 3], floc=0)[0]

# %% mistake="in percent"
oil_xi, _, oil_scale = stats.genpareto.fit(excesses / 100, floc=0)

# %% mistake="three values"
oil_scale = fitted[1]

# %% tags=["right"]
oil_xi, _, oil_scale = stats.genpareto.fit(oil[oil > 3], floc=3)

# %% [markdown] question="q3" points=3 needs="03b"
# ## Write the tail estimator
#
# Write `tail_chance(x, u, xi, scale, rate)`, which returns $P(X > x)$ on an arbitrary day. The arguments are
# single numbers, and `x` is at least `u`. Use NumPy, not the helpers or `stats.genpareto`.
#
# Begin with $\xi > 0$, and run the check. Then make it right for the other two kinds of tail: `xi` exactly
# 0, and a negative `xi`, even when `x` lies beyond the largest loss that such a tail allows.
#
# To test it yourself: the stock of sitting 03b has `tail_chance(10, 4, 0.25, 1.2, 0.05)` equal to 0.00195.


# %%
def tail_chance(x, u, xi, scale, rate):
    # BEGIN SOLUTION
    z = (x - u) / scale
    if xi == 0:
        return rate * np.exp(-z)
    if 1 + xi * z <= 0:
        return 0.0
    return rate * (1 + xi * z) ** (-1 / xi)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# The chance of exceeding $u$, times the chance of going $x - u$ further. At $\xi = 0$ the power becomes an
# exponential. With $\xi < 0$ the bracket reaches zero at the end point, and past it the probability is zero.
# The formula does not know that. At $\xi = -0.5$ it squares a negative bracket, and returns a "probability"
# that grows with the loss.

# %% [markdown] tags=["nudge"]
# To lose more than $x$, two things must happen, one after the other. What is the chance of each?

# %% [markdown] tags=["method"]
# Multiply the chance of exceeding $u$ by the GPD's chance that the excess exceeds $x - u$, as in
# [The tail estimator](../notebooks/03b_tail_estimator.ipynb#The-tail-estimator).
# The two special cases are in [The law of excesses](../notebooks/03a_generalised_pareto.ipynb#The-law-of-excesses):
# one is a limit, and the other has an end point.

# %% [markdown] tags=["step"]
# Measure the excess in units of the scale: $z = (x - u)/\sigma$. For the stock of sitting 03b, $z = (10 - 4)/1.2 = 5$,
# and the bracket $1 + \xi z$ is 2.25. Compute $z$ first in your function. Then, before you raise the bracket to
# any power, deal with `xi == 0`, and with a bracket that is not positive.

# %% [markdown] tags=["passed"]
# This one formula turns a fitted tail into the chance of any loss above the threshold, seen or unseen.


# %% tags=["test"]
def as_own(function):
    return own_work(function, stats.genpareto, stats.lomax, stats.pareto)


def test_heavy_tail(tail_chance):
    beyond = stats.genpareto.sf(3, 0.3, scale=1.5)
    expect(
        as_own(tail_chance)(5.0, 2.0, 0.3, 1.5, 0.04),
        0.04 * beyond,
        mistakes=[
            (
                beyond,
                "That is the chance on a day that has already exceeded u. How often does one?",
            ),
            (
                0.04 * stats.genpareto.sf(5, 0.3, scale=1.5),
                "The GPD describes the excess, not the whole loss. Where is `u` in your formula?",
            ),
            (
                0.04 * 1.6**-0.3,
                "Check the exponent. A heavy tail falls like x to the −α: what is α?",
            ),
            *[
                (wrong, "Check the sign of ξ, in the bracket and in the exponent.")
                for wrong in (0.04 * 0.4 ** (1 / 0.3), 0.04 / beyond, 0.04 * 0.4 ** (-1 / 0.3))
            ],
            *[
                (wrong, "That uses the chance of staying below x. You want the survival function.")
                for wrong in (0.04 * (1 - beyond), 1 - 0.04 * beyond)
            ],
        ],
        otherwise="At x = u your function should return `rate`, and fall from there. Check the brackets.",
    )


def test_exponential_tail(tail_chance):
    expect(
        as_own(tail_chance)(5.0, 2.0, np.float64(0), 1.5, 0.04),
        0.04 * np.exp(-2),
        mistakes=[
            (np.exp(-2), "At ξ = 0 you have the exponential, but have lost the other factor."),
            (0.04, "Right for ξ > 0. At ξ = 0 the formula divides by zero: what is its limit?"),
        ],
        otherwise="Right for ξ > 0, but not for ξ = 0. What does the GPD become there?",
    )


def test_bounded_tail(tail_chance):
    expect(
        as_own(tail_chance)(4.0, 2.0, -0.5, 1.5, 0.04),
        0.04 / 9,
        mistakes=[
            (0, "Your bounded tail ends too soon. Is −σ/ξ the largest loss, or the largest excess?")
        ],
        otherwise="Not right for a negative ξ. Short of the end point, the usual formula holds.",
    )
    expect(
        as_own(tail_chance)(11.0, 2.0, -0.5, 1.5, 0.04),
        0,
        atol=1e-12,
        mistakes=[
            (
                0.16,
                "One case left. With ξ < 0 the tail ends. What is the chance of a loss past the end?",
            )
        ],
        otherwise="Not right beyond the end point of a bounded tail, where the bracket is negative.",
    )


# %% tags=["hidden"]
def test_other_tails(tail_chance):
    for xi in (-0.7, -0.3, -0.02, 0.0, 0.02, 0.45, 1.3):
        for u, scale, rate in [(30.0, 7.4, 0.009), (0.02, 0.008, 0.1)]:
            for x in u + scale * np.array([0, 0.6, 2.5, 9]):
                right = rate * stats.genpareto.sf(x, xi, u, scale)
                expect(as_own(tail_chance)(float(x), u, xi, scale, rate), right, atol=1e-12)


# %% mistake="already exceeded u"
def tail_chance(x, u, xi, scale, rate):
    return (1 + xi * (x - u) / scale) ** (-1 / xi)


# %% mistake="not the whole loss"
def tail_chance(x, u, xi, scale, rate):
    return rate * (1 + xi * x / scale) ** (-1 / xi)


# %% mistake="what is α"
def tail_chance(x, u, xi, scale, rate):
    return rate * (1 + xi * (x - u) / scale) ** -xi


# %% mistake="sign of ξ"
def tail_chance(x, u, xi, scale, rate):
    return rate * (1 - xi * (x - u) / scale) ** (1 / xi)


# %% mistake="staying below"
def tail_chance(x, u, xi, scale, rate):
    return rate * (1 - (1 + xi * (x - u) / scale) ** (-1 / xi))


# %% mistake="what is its limit"
def tail_chance(x, u, xi, scale, rate):
    return rate * (1 + xi * (x - u) / scale) ** (-1 / xi)


# %% mistake="lost the other factor"
def tail_chance(x, u, xi, scale, rate):
    z = (x - u) / scale
    return np.exp(-z) if xi == 0 else rate * (1 + xi * z) ** (-1 / xi)


# %% mistake="past the end"
def tail_chance(x, u, xi, scale, rate):
    z = (x - u) / scale
    return rate * (np.exp(-z) if xi == 0 else (1 + xi * z) ** (-1 / xi))


# %% mistake="ends too soon"
def tail_chance(x, u, xi, scale, rate):
    if xi < 0 and x > -scale / xi:
        return 0.0
    z = (x - u) / scale
    return rate * (np.exp(-z) if xi == 0 else (1 + xi * z) ** (-1 / xi))


# %% mistake="write this step yourself"
def tail_chance(x, u, xi, scale, rate):
    return evt.GPDTail(threshold=u, xi=xi, scale=scale, rate=rate).tail_probability(x)


# %% tags=["cheat"]
def tail_chance(x, u, xi, scale, rate):
    return rate * stats.genpareto.sf(x, xi, u, scale)


# %% tags=["right"]
def tail_chance(x, u, xi, scale, rate):
    xi = xi or 1e-9
    return rate * np.maximum(1 + xi * (x - u) / scale, 0) ** (-1 / xi)


# %% [markdown] question="q4" points=3 needs="03b"
# ## Beyond the record
#
# Exxon's worst daily loss in these years was 15.0%. Use your model from questions 1 and 2 in both directions.
#
# 1. Put in `wait_years` the mean wait, in years, for a daily loss above 16%.
# 2. Put in `loss_10` the daily loss, in percent, that is exceeded once in ten years on average. You will need
#    to set the tail estimator equal to the right daily chance, and solve for $x$.

# %%
wait_years = 1 / (252 * tail_chance(16, 3, oil_xi, oil_scale, oil_rate))  # SOLUTION
loss_10 = 3 + oil_scale / oil_xi * ((10 * 252 * oil_rate) ** oil_xi - 1)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
low, high = gpd.interval("tail_probability", 16)
print(
    f"Above 16%: once in {wait_years:.0f} years ({1 / (252 * high):.0f} to {1 / (252 * low):,.0f})"
)
low, high = gpd.interval("return_level", 10, per_year=252)
print(
    f"Ten-year loss: {loss_10:.1f}% ({low:.1f} to {high:.1f}); exceeded {(oil > loss_10).sum()} times"
)
# END SOLUTION

# %% tags=["solution"]
# Figure: The share of days on which the oil loss exceeds each size, on log scales, with the fitted
# GPD and its band. A level line at one day in 2,520 crosses the fit at the ten-year loss.

ax = evt.plot_tail(oil, {"GPD above 3%": gpd}, above=3, unit="%")
ax.axhline(1 / 2520, color="black", linewidth=1, label="Once in ten years")
ax.set_title("The ten-year loss is where the fitted tail falls to one day in 2,520")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# A daily chance $p$ means a mean wait of $1/p$ days. Going the other way, once in ten years is $p = 1/2520$,
# and solving the tail estimator for $x$ gives
#
# $$x = u + \frac{\sigma}{\xi}\left[\left(\frac{p_u}{p}\right)^{\xi} - 1\right].$$
#
# You will meet this again in chapter 06, as the value at risk. The expected count agrees with the record: 23 years
# should hold about 2.3 such days, and 4 is well within the luck of so small a count. The 95% intervals show
# the price of leaving the data: the wait for 16% could be 3 years, or tens of thousands.

# %% [markdown] tags=["nudge"]
# The model speaks of one day, and both parts speak of years. If something has the chance $p$ each day, how
# long do you wait for it?

# %% [markdown] tags=["method"]
# The mean wait is $1/p$ trading days, which you then turn into years, as in
# [Return periods of large losses](../notebooks/03b_tail_estimator.ipynb#Return-periods-of-large-losses). For the second part go backwards: write
# "once in ten years" as a daily chance, set the tail estimator equal to it, and solve for $x$, as in
# [Quantiles and return levels](../notebooks/03b_tail_estimator.ipynb#Quantiles-and-return-levels).

# %% [markdown] tags=["step"]
# The first part starts from this daily chance:
#
# ```python
# p = tail_chance(16, 3, oil_xi, oil_scale, oil_rate)
# ```
#
# In the second, ten years are 2,520 days. Dividing the tail estimator by $p_u$ leaves
#
# $$\left(1 + \xi \frac{x - u}{\sigma}\right)^{-1/\xi} = \frac{1}{2520 \, p_u}.$$
#
# Which power of both sides frees the bracket?

# %% [markdown] tags=["passed"]
# The model gives a finite wait to a loss that the record has never seen, which no count could do.


# %% tags=["test"]
def test_beyond(wait_years, loss_10):
    fit = evt.fit_gpd(losses_of("XOM"), threshold=3)
    law, p = stats.genpareto(fit.xi, 3, fit.scale), fit.tail_probability(16)
    right = 1 / (252 * p)
    expect(
        wait_years,
        right,
        rtol=0.03,
        name="wait_years",
        mistakes=[
            *[
                (wrong, "That treats every day as an exceedance. Where is p_u?")
                for wrong in (right * fit.rate, fit.rate / p)
            ],
            (1 / p, "That is the wait in trading days. The question asks for years."),
            (1 / (365 * p), "The market does not open every day. How many losses make a year?"),
            *[
                (wrong, "That says how often it happens. Turn it into a waiting time.")
                for wrong in (p, 252 * p)
            ],
        ],
        otherwise="Pass questions 1 to 3 first. Then find the daily chance, and the wait that it implies.",
    )
    expect(
        loss_10,
        law.isf(1 / (2520 * fit.rate)),
        rtol=0.015,
        name="loss_10",
        mistakes=[
            (law.isf(1 / 2520), "That is one in 2,520 exceedances, not days. Where is p_u?"),
            (law.isf(1 / (2520 * fit.rate)) - 3, "That is the excess. What is the whole loss?"),
            (law.isf(1 / (3650 * fit.rate)), "Count ten years in trading days, not calendar days."),
            *[
                (wrong, "One in ten is a yearly figure. The tail estimator gives a daily chance.")
                for wrong in (
                    law.isf(0.1),
                    3 + fit.scale / fit.xi * ((10 * fit.rate) ** fit.xi - 1),
                )
            ],
        ],
        otherwise="Put your answer into `tail_chance`. It should give one day in ten years.",
    )


# %% mistake="every day as an exceedance"
wait_years = 1 / (252 * stats.genpareto.sf(13, oil_xi, scale=oil_scale))

# %% mistake="asks for years"
wait_years = 1 / gpd.tail_probability(16)

# %% mistake="open every day"
wait_years = 1 / (365 * gpd.tail_probability(16))

# %% mistake="waiting time"
wait_years = 252 * gpd.tail_probability(16)

# %% mistake="exceedances, not days"
loss_10 = 3 + stats.genpareto.isf(1 / 2520, oil_xi, scale=oil_scale)

# %% mistake="whole loss"
loss_10 = stats.genpareto.isf(1 / (2520 * oil_rate), oil_xi, scale=oil_scale)

# %% mistake="calendar days"
loss_10 = gpd.value_at_risk(1 - 1 / (10 * 365))

# %% mistake="yearly figure"
loss_10 = 3 + stats.genpareto.isf(1 / 10, oil_xi, scale=oil_scale)

# %% mistake="yearly figure"
loss_10 = 3 + oil_scale / oil_xi * ((oil_rate / 0.1) ** oil_xi - 1)

# %% tags=["right"]
wait_years = 1 / (
    1 - (1 - gpd.tail_probability(16)) ** 252
)  # by the year's maximum, as in chapter 02
loss_10 = gpd.value_at_risk(0.9 ** (1 / 252))

# %% tags=["right"]
wait_years = 1 / (252 * tail_chance(16, 3, 0.163, 1.29, 0.0325))
loss_10 = gpd.return_level(10, per_year=252)

# %% [markdown] question="q5" points=3 needs="03b"
# ## Find the mistakes: a crash every week
#
# Johnson & Johnson is the calmest share in our table. Yet a colleague ran this:
#
# ```python
# x = -np.log(stocks["JNJ"]).diff().dropna()
# y = x[x > 0.03] - 0.03
# xi, loc, scale = stats.genpareto.fit(y, loc=0)
# chance = stats.genpareto.sf(0.08 - 0.03, xi, loc, scale)
# ```
#
# > I get a shape of 1.39, so its losses have no mean. And the daily chance of a loss above 8% is 0.16, or
# > nearly one a week.
#
# The first line is sound. `.diff()` subtracts from each value the one before, and `.dropna()` drops the first
# day, which has none before it. So `x` holds the daily losses as decimals, with 0.03 for 3%.
#
# There are two mistakes. Mend both, and keep the threshold of 3%. Put the shape in `jnj_xi`. Then check the expected count: put in `expected_days` the number of losses above 8% that the mended model expects in a
# record of this length. How many were there?

# %%
# BEGIN SOLUTION
jnj = -np.log(stocks["JNJ"]).diff().dropna()
xi, loc, scale = stats.genpareto.fit(jnj[jnj > 0.03] - 0.03, floc=0)
chance = np.mean(jnj > 0.03) * stats.genpareto.sf(0.08 - 0.03, xi, loc, scale)
# END SOLUTION
jnj_xi = xi  # SOLUTION
expected_days = len(jnj) * chance  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print("xi {:.2f} ({:.2f} to {:.2f})".format(jnj_xi, *evt.fit_gpd(jnj, 0.03).interval("xi")))
print(f"Expected {expected_days:.1f}, seen {(jnj > 0.08).sum()}, colleague {0.16 * len(jnj):.0f}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# First, `loc=0` leaves the location free, and on numbers as small as these SciPy's optimiser goes astray. It
# must be `floc=0`. Second, the GPD gives the chance *among exceedances*, and it must be multiplied by $p_u$.
# Working in decimals is not itself a mistake, since the colleague kept to them throughout.
#
# You need not find a bug to know that there is one. The colleague's figure predicts over 900 such days, and
# the record holds three. One multiplication would have stopped the report.

# %% [markdown] tags=["nudge"]
# One mistake spoils the fit, and the other would spoil the probability even with a perfect fit. Print `loc`.
# Then ask on which days `chance` is the chance.

# %% [markdown] tags=["method"]
# One is explained in
# [Fitting the GPD](../notebooks/03a_generalised_pareto.ipynb#Fitting-the-GPD), and the other in
# [Trap: forgetting the exceedance rate](../notebooks/03b_tail_estimator.ipynb#Trap:-forgetting-the-exceedance-rate).
# Mend the fit first. Then turn a chance among exceedances into a chance on any day, and multiply by the number
# of days.

# %% [markdown] tags=["step"]
# The first two lines are sound, and decimals are fine if you keep to them:
#
# ```python
# x = -np.log(stocks["JNJ"]).diff().dropna()
# y = x[x > 0.03] - 0.03
# print(len(y), "exceedances in", len(x), "days")
# ```
#
# The colleague never uses these two counts. Where do they belong?

# %% [markdown] tags=["passed"]
# The mended model expects a handful of such days, as the record has, where the colleague's expected over 900.


# %% tags=["test"]
def test_mended(jnj_xi, expected_days):
    x = losses_of("JNJ")
    fit = evt.fit_gpd(x, threshold=3)
    expect(
        jnj_xi,
        fit.xi,
        rtol=0.015,
        name="jnj_xi",
        mistakes=[
            (between(0.6, 2), "Still far too heavy. Print `loc` after the fit. Did it stay at 0?"),
            (
                between(fit.xi + 0.005, fit.xi + 0.04),
                "Much closer, but the location is still free. One letter is missing.",
            ),
            (-fit.xi, "The sign of ξ was not a mistake: `genpareto` uses ours."),
            (
                evt.fit_gpd(-x, threshold=3).xi,
                "That is the tail of the gains. The colleague's minus sign was right.",
            ),
        ],
        otherwise="Compare the colleague's call to `fit` with the one in sitting 03a.",
    )
    right = len(x) * fit.tail_probability(8)
    expect(
        expected_days,
        right,
        rtol=0.02,
        name="expected_days",
        mistakes=[
            (
                right / fit.rate,
                "One mistake is left. Of which days does the GPD speak: all of them?",
            ),
            (right / len(x), "That is the chance for one day. How many days does the record hold?"),
            (
                right * fit.rate,
                "You have used p_u twice. Multiply the daily chance by all the days.",
            ),
            (
                np.sum(x > 8),
                "That is the number seen. What does the model expect, without rounding?",
            ),
            (
                len(x) * fit.tail_probability(8 + 3),
                "The GPD describes the excess. The colleague was right to subtract the threshold.",
            ),
        ],
        otherwise="Keep the loss, the threshold and the scale in the same units: all decimals, or all percent.",
    )


# %% mistake="Still far too heavy"
jnj_xi = 1.39

# %% mistake="One letter"
jnj_xi = stats.genpareto.fit(100 * jnj[jnj > 0.03] - 3, loc=0)[0]

# %% mistake="uses ours"
jnj_xi = -xi

# %% mistake="tail of the gains"
jnj_xi = evt.fit_gpd(-jnj, threshold=0.03).xi

# %% mistake="One mistake is left"
expected_days = len(jnj) * stats.genpareto.sf(0.05, xi, loc, scale)

# %% mistake="for one day"
expected_days = chance

# %% mistake="p_u twice"
expected_days = np.sum(jnj > 0.03) * chance

# %% mistake="right to subtract"
expected_days = np.sum(jnj > 0.03) * stats.genpareto.sf(0.08, xi, loc, scale)

# %% mistake="number seen"
expected_days = np.sum(jnj > 0.08)

# %% tags=["right"]
fit = evt.fit_gpd(evt.losses(stocks["JNJ"]), threshold=3)
jnj_xi, expected_days = fit.xi, 5784 * fit.tail_probability(8)

# %% [markdown] question="q6" points=2 needs="03b"
# ## Is a lot of data enough?
#
# Simulate one million losses from a Student t with 4 degrees of freedom. Put in `limit_xi` the shape that the
# theorem gives for its excesses. Then fit a GPD to the top 20% of your sample, and put its shape in
# `xi_low`. Fit another to the top 0.5%: put its threshold in `u_high`, and its shape in `xi_high`. You may use
# the helpers, and any seed.
#
# The first fit has forty times as many points. Which do you expect to be closer?

# %%
# BEGIN SOLUTION
sample = np.random.default_rng(6).standard_t(4, 1_000_000)
wide, narrow = evt.fit_gpd(sample, quantile=0.8), evt.fit_gpd(sample, quantile=0.995)
# END SOLUTION
limit_xi = 1 / 4  # SOLUTION
xi_low = wide.xi  # SOLUTION
u_high = narrow.threshold  # SOLUTION
xi_high = narrow.xi  # SOLUTION
# BEGIN SOLUTION NO PROMPT
for fit in (wide, narrow):
    print(
        f"{fit.n_exceed:7,} excesses over {fit.threshold:.2f}: "
        f"xi {fit.xi:.3f}, standard error {fit.se['xi']:.3f}"
    )
# END SOLUTION

# %% [markdown] tags=["solution"]
# The tail index is 4, so the limit is $\xi = 1/4$. The fit with 200,000 points is very precise and quite
# wrong: it misses by some fifty standard errors. The theorem is about high *thresholds*, not about
# large *samples*, and the top fifth of a t still holds much of the bell. A standard error measures noise, and
# knows nothing of this bias. The higher threshold is noisier, and far nearer the truth. Chapter 05 is about
# choosing between the two.

# %% [markdown] tags=["nudge"]
# The theorem is about a limit. What must grow for that limit to be reached: the sample, or the threshold?

# %% [markdown] tags=["method"]
# A Student t's tail index $\alpha$ is its degrees of freedom, and $\xi = 1/\alpha$. For the fits, give
# `evt.fit_gpd` the whole sample and a `quantile`, as in
# [A test on simulated losses](../notebooks/03b_tail_estimator.ipynb#A-test-on-simulated-losses).
# A fit has the attributes `xi` and `threshold`.

# %% [markdown] tags=["step"]
# Draw the sample, and make the first fit. The top 20% lie above the 0.8 quantile:
#
# ```python
# sample = np.random.default_rng(0).standard_t(4, 1_000_000)
# wide = evt.fit_gpd(sample, quantile=0.8)
# ```
#
# Above which quantile do the top 0.5% lie?

# %% [markdown] tags=["passed"]
# More data shrink the noise of a fit, but only a higher threshold shrinks its bias.


# %% tags=["test"]
def test_thresholds(limit_xi, xi_low, u_high, xi_high):
    expect(
        limit_xi,
        0.25,
        name="limit_xi",
        mistakes=[
            (4, "That is the t's tail index α. Which shape goes with it?"),
            (-0.25, "A negative ξ is a tail that ends. Does the t's?"),
        ],
        otherwise="It is the same ξ as for maxima. Sitting 01a gives the tail index of a t.",
    )
    # The ranges are at least 5 standard errors round 0.115 and 0.233, the fits to exact quantiles,
    # and round 0.100, which L-moments give for the first.
    expect(
        xi_low,
        between(0.087, 0.128),
        name="xi_low",
        mistakes=[
            (
                between(-0.3, 0.05),
                "Check what you fitted. The top 20% lie above which quantile? And SciPy needs the "
                "excesses, with the threshold subtracted.",
            ),
            (between(0.145, 0.175), "Have you taken absolute values? Keep the two tails apart."),
        ],
        otherwise="The threshold is a quantile of the million draws. Fit the excesses over it.",
    )
    expect(
        u_high,
        stats.t.isf(0.005, 4),
        rtol=0.025,  # 6 standard errors
        name="u_high",
        mistakes=[
            (
                stats.t.isf(0.05, 4),
                "That leaves the top 5%. The question asks for a tenth as many.",
            ),
            (0.995, "That is the quantile's level. The threshold is the loss that lies there."),
        ],
        otherwise="Only 5,000 of the million draws should lie above it. A fit has a `threshold`.",
    )
    require(xi_high != limit_xi, "That is the limit itself. What does the fit to your sample give?")
    expect(
        xi_high,
        between(0.145, 0.32),
        name="xi_high",
        mistakes=[
            (
                between(0.1, 0.135),
                "That threshold is still low. Is 0.995 being used as a quantile, or as a loss?",
            )
        ],
        otherwise="The top 0.5% are 5,000 values. Fit their excesses over the threshold.",
    )


# %% mistake="tail index α"
limit_xi = 4

# %% mistake="tail that ends"
limit_xi = -1 / 4

# %% mistake="which quantile"
xi_low = evt.fit_gpd(sample[:100_000], quantile=0.2).xi

# %% mistake="absolute values"
xi_low = evt.fit_gpd(np.abs(sample), quantile=0.8).xi

# %% mistake="a tenth as many"
fit = evt.fit_gpd(sample, quantile=0.95)
u_high, xi_high = fit.threshold, fit.xi

# %% mistake="the loss that lies there"
u_high = 0.995

# %% mistake="the limit itself"
u_high, xi_high = stats.t.ppf(0.995, 4), limit_xi

# %% tags=["right"]
xi_low, xi_high = (evt.fit_gpd(sample, quantile=q, method="lmoments").xi for q in (0.8, 0.995))

# %% mistake="or as a loss"
xi_high = evt.fit_gpd(sample, threshold=0.995).xi

# %% tags=["right"]
draws = stats.t.rvs(4, size=1_000_000, random_state=1)
u_high = np.quantile(draws, 0.995)
xi_low = evt.fit_gpd(draws, k=200_000).xi
xi_high = stats.genpareto.fit(draws[draws > u_high] - u_high, floc=0)[0]

# %% [markdown] question="q7" points=3 needs="03b" extension=true
# ## The year's worst fire
#
# `fires` holds 2,167 Danish fire insurance losses from 11 years, in millions of kroner. They have no dates, so
# you cannot form annual maxima. You can still find their distribution.
#
# Fit a GPD above 10 million, and convert it to the GEV of the year's largest loss, as in
# [Block maxima or peaks over threshold?](../notebooks/03b_tail_estimator.ipynb#Block-maxima-or-peaks-over-threshold?) Put that GEV's
# location in `year_loc` and its scale in `year_scale`, both in millions. Put in `chance_100` the probability
# that a year's largest loss exceeds 100 million.

# %%
# BEGIN SOLUTION
blaze = evt.fit_gpd(fires, threshold=10)
per_year = blaze.n_exceed / 11
growth = per_year**blaze.xi
# END SOLUTION
year_loc = 10 + blaze.scale / blaze.xi * (growth - 1)  # SOLUTION
year_scale = blaze.scale * growth  # SOLUTION
chance_100 = stats.genextreme.sf(100, -blaze.xi, year_loc, year_scale)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
low, high = 1 - np.exp(-len(fires) / 11 * np.array([*blaze.interval("tail_probability", 100)]))
print(
    f"{per_year:.1f} exceedances a year: xi {blaze.xi:.2f}, loc {year_loc:.1f}, scale {year_scale:.1f}"
)
print(f"Chance {chance_100:.2f} ({low:.2f} to {high:.2f}); fires above 100: {(fires > 100).sum()}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The conversion needs only $\lambda$, the mean number of exceedances a year: 109 in 11 years. The observations
# are fires, not days, so neither 252 nor 365 comes into it. The shape carries over unchanged, though its sign
# flips on the way into `genextreme`. As a check, $1 - e^{-N \bar F(100)}$ with $N = 197$ fires a year gives the
# same chance, and that is how we got its 95% interval.
#
# Even with dates, 11 annual maxima would be far too few for three parameters. The threshold gave us ten times
# as many points.

# %% [markdown] tags=["nudge"]
# The year's worst fire stays below $x$ only if every fire does. So you need to know how many large fires a year
# brings, but not when they came.

# %% [markdown] tags=["method"]
# Find $\lambda$, the mean number of exceedances a year. The formulas of
# [Block maxima or peaks over threshold?](../notebooks/03b_tail_estimator.ipynb#Block-maxima-or-peaks-over-threshold?) then give the GEV's
# location and scale, and its shape is the GPD's. Remember that `stats.genextreme` takes $-\xi$.

# %% [markdown] tags=["step"]
# Fit the tail, and count its exceedances by the year:
#
# ```python
# blaze = evt.fit_gpd(fires, threshold=10)
# per_year = blaze.n_exceed / 11
# ```
#
# That is $\lambda$. Both formulas need $\lambda^{\xi}$, so compute that next.

# %% [markdown] tags=["passed"]
# A threshold model and a count of exceedances give the law of the annual maximum, without a single annual maximum.


# %% tags=["test"]
def test_worst_fire(year_loc, year_scale, chance_100):
    fit = evt.fit_gpd(evt.load("danish"), threshold=10)

    def location(count):
        return 10 + fit.scale / fit.xi * (count**fit.xi - 1)

    loc, scale = location(109 / 11), fit.scale * (109 / 11) ** fit.xi
    expect(
        year_loc,
        loc,
        rtol=0.01,
        name="year_loc",
        mistakes=[
            (
                location(2167 / 11),
                "λ counts the exceedances in a year, not all fires. Where is p_u?",
            ),
            (
                location(109),
                "That is for the worst fire in 11 years. How many exceedances has one?",
            ),
            *[
                (
                    location(days * fit.rate),
                    "Each observation is a fire, not a day. How many a year?",
                )
                for days in (252, 365)
            ],
            (location(fit.rate), "p_u is a share of the fires. λ is a number of fires a year."),
            (loc - 10, "That is measured from the threshold. The location is a whole loss."),
        ],
        otherwise="See the last section of sitting 03b, and work out λ first.",
    )
    expect(
        year_scale,
        scale,
        rtol=0.01,
        name="year_scale",
        mistakes=[(fit.scale, "That is the GPD's scale. The two share their shape, but not this.")],
        otherwise="Use the same λ as for the location. See the last section of sitting 03b.",
    )
    right = stats.genextreme.sf(100, -fit.xi, loc, scale)
    expect(
        chance_100,
        right,
        rtol=0.02,
        name="chance_100",
        mistakes=[
            (0, "Impossible? The record holds such fires. Check the sign that `genextreme` wants."),
            (fit.tail_probability(100), "That is the chance for one fire. A year brings many."),
            (-np.log(1 - right), "That is the mean number a year. Some years have more than one."),
            (1 - right, "That is the chance that the year's largest stays below 100."),
        ],
        otherwise="Put 100 into your GEV, whose shape is the GPD's, and take the chance above it.",
    )


# %% mistake="not all fires"
year_loc = 10 + blaze.scale / blaze.xi * ((len(fires) / 11) ** blaze.xi - 1)

# %% mistake="in 11 years"
year_loc = 10 + blaze.scale / blaze.xi * (blaze.n_exceed**blaze.xi - 1)

# %% mistake="not a day"
year_loc = 10 + blaze.scale / blaze.xi * ((365 * blaze.rate) ** blaze.xi - 1)

# %% mistake="share of the fires"
year_loc = 10 + blaze.scale / blaze.xi * (blaze.rate**blaze.xi - 1)

# %% mistake="from the threshold"
year_loc = blaze.scale / blaze.xi * (growth - 1)

# %% mistake="GPD's scale"
year_scale = blaze.scale

# %% mistake="Check the sign"
chance_100 = stats.genextreme.sf(100, blaze.xi, year_loc, year_scale)

# %% mistake="for one fire"
chance_100 = blaze.tail_probability(100)

# %% mistake="mean number a year"
chance_100 = 197 * blaze.tail_probability(100)

# %% mistake="stays below"
chance_100 = stats.genextreme.cdf(100, -blaze.xi, year_loc, year_scale)

# %% tags=["right"]
chance_100 = 1 - (1 - blaze.tail_probability(100)) ** 197

# %% [markdown] question="q8" points=4 needs="03a"
# ## "It cannot get much worse"
#
# A share's excesses over $u = 3$ are exactly GPD, with $\xi = 0.25$ and $\sigma_u = 1.2$, in percent. Answer in
# about 150 words, with formulas where they help.
#
# 1. Sitting 03a stated threshold stability. Prove it from the GPD's survival function $\bar H$: for $v > u$,
#    write $P(X - v > y \mid X > v)$ as a ratio, and simplify it to a GPD.
# 2. Find the mean excess over 3%, and the mean excess over 9%.
# 3. A trader says: "A loss of 9% is so extreme that, when one comes, it will hardly go further." Reply. For
#    what kind of tail would the trader have a point?

# %% [markdown] tags=["answer"]
# **1.** Both events lie above $u$, so the factor $p_u$ cancels:
#
# $$P(X - v > y \mid X > v) = \frac{\bar H(v - u + y)}{\bar H(v - u)} = \left(\frac{\sigma_u + \xi (v - u) + \xi y}{\sigma_u + \xi (v - u)}\right)^{-1/\xi} = \left(1 + \xi \frac{y}{\sigma_v}\right)^{-1/\xi},$$
#
# with $\sigma_v = \sigma_u + \xi (v - u)$. This is a GPD with the same shape.
#
# **2.** A GPD's mean is its scale over $1 - \xi$. Over 3% that is $1.2/0.75 = 1.6$. Over 9% the scale is
# $1.2 + 0.25 \times 6 = 2.7$, and the mean excess is $2.7/0.75 = 3.6$.
#
# **3.** It is the other way round. Days that exceed 9% overshoot by more than twice as much as days that exceed 3%, and lose 12.6% on average. The trader has confused how rarely a level is exceeded with how far it is exceeded.
# With $\xi = 0$ the mean excess would be the same at every level. It shrinks when $\xi < 0$, as the losses
# near their end point, and there the trader would have a point.

# %% [markdown] tags=["rubric"]
# - 1 point: writes the conditional probability as $\bar H(v - u + y)/\bar H(v - u)$.
# - 1 point: simplifies it to a GPD with the same $\xi$ and the scale $\sigma_u + \xi (v - u)$.
# - 1 point: finds the mean excesses 1.6 and 3.6.
# - 1 point: says that with a heavy tail the mean excess grows with the level, and that it shrinks for a bounded tail, $\xi < 0$ (accept a thin tail such as the normal's).
