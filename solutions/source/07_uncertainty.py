# ruff: noqa: F811

# %% [markdown]
# # Exercises 07: Tests and uncertainty
#
# You will use the delta method, measure its coverage, and check a colleague's p-value and a draft
# report. The extensions include a point on a QQ plot, and a profile interval built from its
# parts. Allow about an hour for the core questions.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression, or a
# number with at least three significant digits. Every fit is by maximum likelihood.
#
# `apple`, `microsoft` and `exxon` hold daily log losses in percent: the first two from 2000 to 2022, and
# the last from 2011. `fires` holds the Danish claims.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
stocks = evt.load("stocks")
apple, microsoft = evt.losses(stocks["AAPL"]), evt.losses(stocks["MSFT"])
exxon = evt.losses(stocks["XOM"]).loc["2011":]
fires = evt.load("danish")

# %% tags=["test"]
import numpy as np
from scipy import stats

import evt_helpers as evt
from evt_course.checks import between, expect, own_work

# %% [markdown] question="q1" points=2 needs="07a" extension=true
# ## Is that dot too far from the line?
#
# On 29 September 2000, Apple's shares halved: a log loss of 73%. Fit a GPD to `apple` above 4%, and take
# the fitted parameters as true. The largest of its $k$ exceedances is below $x$ only if all $k$ are.
#
# Use that to find the 2.5% and 97.5% points of the largest loss, without simulating. Put them, in percent, in
# `top_low` and `top_high`. They are a band for the last dot of the QQ plot.

# %%
# BEGIN SOLUTION
tail = evt.fit_gpd(apple, threshold=4)
one_exceedance = stats.genpareto(tail.xi, 4, tail.scale)
# END SOLUTION
top_low, top_high = one_exceedance.ppf(np.array([0.025, 0.975]) ** (1 / tail.n_exceed))  # SOLUTION

# %% tags=["solution"]
chance = 1 - one_exceedance.cdf(apple.max()) ** tail.n_exceed
print(f"Band {top_low:.0f} to {top_high:.0f}; chance of {apple.max():.0f} or more: {chance:.1%}")
print("Inside the band:", top_low < apple.max() < top_high)

# %% [markdown] tags=["solution"]
# The largest has the distribution function $H^k$, so solve $H = 0.025^{1/k}$ and $H = 0.975^{1/k}$.
# The band is enormous, and Apple's worst day is just inside it. The model gives so large a maximum
# a chance of 3%. That is a mild surprise, and one dot is no reason to drop the model. It is
# certainly no reason to drop the dot: that day happened. The band of `evt.plot_qq` is narrower than
# this one, because it refits each simulated sample.


# %% tags=["solution"]
# Figure: QQ plot of Apple's exceedances on logarithmic axes. The dots follow the diagonal, except
# the last, which lies far above it but just inside a tall bar for the range of the largest loss.

expected = one_exceedance.ppf(np.arange(1, tail.n_exceed + 1) / (tail.n_exceed + 1))
fig, ax = plt.subplots(figsize=(6.5, 3.8))
ax.loglog(expected, expected, color="black", linewidth=1)
ax.vlines(
    expected[-1], top_low, top_high, "C1", linewidth=7, alpha=0.5, label="95% range of the largest"
)
ax.loglog(expected, np.sort(tail.excesses) + 4, "o", markersize=4, label="Apple")
ax.set_xticks([5, 10, 20], [5, 10, 20])
ax.set_yticks([5, 10, 20, 40, 80], [5, 10, 20, 40, 80])
ax.minorticks_off()
ax.set(xlabel="Loss expected by the GPD (%)", ylabel="Loss observed (%)")
ax.set_title("Far from the line, and still within the reach of luck")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# You know the distribution of one exceedance. Chapter 02 turned the distribution of one draw into that of the
# largest of many.

# %% [markdown] tags=["method"]
# If one exceedance has the distribution function $H$, the largest of $k$ has $H^k$. Set that equal
# to each probability, solve for $H$, and use the GPD's quantile function.
# [QQ and PP plots](../notebooks/07a_tests_and_goodness_of_fit.ipynb#QQ-and-PP-plots) shows such a
# band, made by simulation.

# %% [markdown] tags=["step"]
# With the threshold as its location, SciPy's GPD describes a whole exceedance:
#
# ```python
# tail = evt.fit_gpd(apple, threshold=4)
# one_exceedance = stats.genpareto(tail.xi, loc=4, scale=tail.scale)
# ```
#
# Here $k$ is `tail.n_exceed`. If $H^k = 0.025$, what is $H$?

# %% [markdown] tags=["passed"]
# The largest of a heavy-tailed sample can land almost anywhere. Even a day on which the price halved is just
# inside the band.


# %% tags=["test"]
def test_band(top_low, top_high):
    tail = evt.fit_gpd(evt.losses(evt.load("stocks")["AAPL"]), threshold=4)
    law, ends = stats.genpareto(tail.xi, 4, tail.scale), np.array([0.025, 0.975])
    right = law.ppf(ends ** (1 / tail.n_exceed))
    expect(
        (top_low, top_high),
        tuple(right),
        rtol=0.01,
        mistakes=[
            (
                tuple(law.ppf(ends)),
                "That is the range of one exceedance. We want the largest of k.",
            ),
            (tuple(right[::-1]), "The ends are the wrong way round. The 2.5% point is the lower."),
            (tuple(right - 4), "Those are excesses. The question asks for losses."),
            (
                tuple(law.ppf(ends ** (1 / tail.n))),
                "Not every day is a draw from the GPD. How many are?",
            ),
            (
                tuple(tail.value_at_risk(ends ** (1 / tail.n_exceed))),
                "A VaR is a quantile of all the days. You need a quantile of the exceedances alone.",
            ),
        ],
        otherwise="Write the chance that all k exceedances are below x, set it to each of the two "
        "probabilities, and solve exactly. A simulation is too rough at the upper end.",
    )


# %% mistake="one exceedance"
top_low, top_high = one_exceedance.interval(0.95)

# %% mistake="Those are excesses"
top_low, top_high = top_low - 4, top_high - 4

# %% mistake="Not every day"
top_low, top_high = one_exceedance.ppf(np.array([0.025, 0.975]) ** (1 / len(apple)))

# %% tags=["right"]
top_low, top_high = tail.value_at_risk(np.array([0.025, 0.975]) ** (1 / len(apple)))

# %% mistake="quantile of all the days"
top_low, top_high = tail.value_at_risk(np.array([0.025, 0.975]) ** (1 / tail.n_exceed))

# %% mistake="solve exactly"
top_low, top_high = one_exceedance.ppf(np.array([0.025, 0.975]) ** tail.n_exceed)

# %% mistake="wrong way round"
top_low, top_high = top_high, top_low

# %% [markdown] question="q2" points=2 needs="07b"
# ## The delta method on paper
#
# A report gives a GPD fit as $\xi = 0.40$ (standard error 0.10) and $\sigma = 6.0$ (standard
# error 0.72), with a correlation of $-0.6$ between the two estimates. It puts the mean excess,
# $\sigma/(1 - \xi)$, at 10. Find the standard error of that figure by the delta method, and put
# it in `mean_se`, right to 0.01.

# %%
# BEGIN SOLUTION
g = np.array([6.0 / (1 - 0.4) ** 2, 1 / (1 - 0.4)])
covariance = -0.6 * 0.10 * 0.72
V = np.array([[0.10**2, covariance], [covariance, 0.72**2]])
# END SOLUTION
mean_se = np.sqrt(g @ V @ g)  # SOLUTION
print(f"{mean_se:.2f}; with no correlation {np.sqrt(g**2 @ np.diag(V)):.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The slopes are $\sigma/(1 - \xi)^2$ for the shape and $1/(1 - \xi)$ for the scale. The correlation
# matters. A fit that overstates $\xi$ tends to make up for it with a smaller $\sigma$, so the two errors
# partly cancel. Two standard errors alone are not enough to rebuild an interval from a report.


# %% [markdown] tags=["nudge"]
# If $\xi$ were off by one standard error, how far would the mean excess move? And if $\sigma$ were? Would the
# two errors tend to add, or to cancel?

# %% [markdown] tags=["method"]
# Differentiate $\sigma/(1 - \xi)$ by each parameter, and put in the estimates. Then use the formula for the
# variance in
# [The delta method](../notebooks/07b_bootstrap_and_coverage.ipynb#The-delta-method), with its
# term for the correlation, and take the square root.

# %% [markdown] tags=["step"]
# Holding $\xi$ still, the slope in $\sigma$ is $g_\sigma = 1/(1 - \xi)$. So one standard error in $\sigma$
# moves the mean excess by $0.72/0.6$. Now hold $\sigma$ still and differentiate by $\xi$, minding the two
# minus signs.

# %% [markdown] tags=["passed"]
# The negative correlation lets the two errors partly cancel. Two standard errors alone would not have been
# enough.


# %% tags=["test"]
def test_mean_se(mean_se):
    a, b = 0.10 * 6 / 0.36, 0.72 / 0.6
    expect(
        mean_se,
        np.sqrt(a * a + b * b - 1.2 * a * b),
        rtol=0.01,
        mistakes=[
            (np.hypot(a, b), "You treated the two estimates as independent. Are they?"),
            (a * a + b * b - 1.2 * a * b, "That is the variance."),
            (
                np.sqrt(a * a + b * b - 0.6 * a * b),
                "How many times does the covariance appear in the variance of a sum?",
            ),
            (
                np.sqrt(a * a + b * b + 1.2 * a * b),
                "Check the signs. Does the mean excess rise or fall with ξ?",
            ),
        ],
        otherwise="Differentiate the mean excess by ξ and by σ. Then check the formula: it holds variances, "
        "and a covariance is a correlation times both standard errors.",
    )


# %% mistake="as independent"
mean_se = np.sqrt(g**2 @ np.diag(V))

# %% mistake="the variance"
mean_se = g @ V @ g

# %% mistake="How many times"
mean_se = np.sqrt(g @ np.triu(V) @ g)

# %% mistake="Check the signs"
mean_se = np.sqrt((g * [-1, 1]) @ V @ (g * [-1, 1]))

# %% tags=["right"]
mean_se = 1.35

# %% mistake="it holds variances"
mean_se = np.sqrt(g @ np.array([[0.10, covariance], [covariance, 0.72]]) @ g)

# %% [markdown] question="q3" points=3 needs="03c" extension=true
# ## Profile the shape
#
# Sitting 03c profiled a high quantile. Now do it for $\xi$. Write `shape_interval(y)`, which takes
# an array of excesses and returns the 95% profile interval for $\xi$ as `(low, high)`, each right
# to 0.005.
#
# You may assume that both limits lie between 0.01 and 3, and that the scale lies between 0.01 and 100. Use
# NumPy and SciPy, but not the helpers.


# %%
def shape_interval(y):
    # BEGIN SOLUTION
    def misfit(xi):  # minus the profile log-likelihood
        def at(scale):
            return len(y) * np.log(scale) + (1 + 1 / xi) * np.log1p(xi * y / scale).sum()

        return optimize.minimize_scalar(at, bounds=(0.01, 100)).fun

    best = optimize.minimize_scalar(misfit, bounds=(0.01, 3))
    return tuple(
        optimize.brentq(lambda xi: misfit(xi) - best.fun - 1.92, best.x, end) for end in (0.01, 3)
    )
    # END SOLUTION


# %% tags=["solution"]
print("By hand {:.3f} to {:.3f}".format(*shape_interval(fires[fires > 10].to_numpy() - 10)))
print("Helper  {:.3f} to {:.3f}".format(*evt.fit_gpd(fires, threshold=10).interval("xi")))

# %% [markdown] tags=["solution"]
# There are three searches, one inside another. For each $\xi$, find the best scale. Find the best $\xi$.
# Then look on each side of it for the point where the curve has dropped by 1.92. The first search is the one
# that people leave out. Without it, each rival $\xi$ must make do with a scale chosen for another, and
# is rejected too soon.


# %% tags=["solution"]
# Figure: Two log-likelihood curves for the shape of the fires, both peaking at 0.5. The profile is
# the wider and reaches further right. The curve with the scale held still crosses the cut-off sooner on both
# sides.

blaze = evt.fit_gpd(fires, threshold=10)
shapes, scales = np.linspace(0.15, 1, 86), np.linspace(4, 11, 141)[:, None]
heights = np.array(
    [stats.genpareto.logpdf(blaze.excesses, xi, 0, scales).sum(axis=1) for xi in shapes]
)
held = [stats.genpareto.logpdf(blaze.excesses, xi, 0, blaze.scale).sum() for xi in shapes]
fig, ax = plt.subplots(figsize=(7, 3.3))
ax.plot(shapes, heights.max(axis=1) - blaze.loglik, label="Profile")
ax.plot(shapes, np.array(held) - blaze.loglik, "--", label="Scale held still")
ax.axhline(-1.92, color="black", linewidth=1)
ax.set(xlabel="Shape ξ", ylabel="Log-likelihood, from its peak", ylim=(-4, 0.3))
ax.set_title("Holding the scale still makes the interval too narrow")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# Hold $\xi$ at one value. Which other parameter is still free?

# %% [markdown] tags=["method"]
# For a given $\xi$, maximise the log-likelihood over the scale: that is the profile. Find its peak, and then
# the point on each side where it has dropped by 1.92.
# [The profile likelihood](../notebooks/03c_profile_likelihood.ipynb#The-profile-likelihood)
# does the same for a quantile, with `minimize_scalar` and `brentq`.

# %% [markdown] tags=["step"]
# This is the innermost search. It returns the profile log-likelihood of one shape:
#
# ```python
# def profile(xi, y):
#     def misfit(scale):
#         return -stats.genpareto.logpdf(y, xi, scale=scale).sum()
#
#     return -optimize.minimize_scalar(misfit, bounds=(0.01, 100)).fun
# ```
#
# Plot it against `xi` for the fires' excesses over 10, and see where you need to search.

# %% [markdown] tags=["passed"]
# You have built a profile interval from its parts. It reaches further towards heavy tails than towards light
# ones.


# %% tags=["test"]
def test_fires(shape_interval):
    fit = evt.fit_gpd(evt.load("danish"), threshold=10)
    grid = np.arange(0.1, 1.2, 0.002)
    frozen = stats.genpareto.logpdf(fit.excesses, grid[:, None], scale=fit.scale).sum(axis=1)
    expect(
        own_work(shape_interval)(fit.excesses),
        tuple(fit.interval("xi")),
        atol=0.005,
        mistakes=[
            (
                tuple(grid[frozen > fit.loglik - 1.92][[0, -1]]),
                "Too narrow: you held the scale still. Let each ξ choose its own.",
            ),
            (
                tuple(fit.interval("xi", confidence=stats.chi2.cdf(7.68, 1))),
                "Too wide. Is 3.84 the limit for the drop, or for twice the drop?",
            ),
            (
                (between(0.205, 0.24), between(0.755, 0.79)),
                "That is symmetric about the estimate. Follow the likelihood itself.",
            ),
        ],
        otherwise="Plot your profile for the fires above 10. It should peak at the fitted ξ, and the "
        "limits are where it has dropped by the usual cut-off.",
    )


# %% tags=["hidden"]
def test_fresh_excesses(shape_interval):
    for xi, scale, k in [(0.9, 0.5, 80), (0.35, 20, 400)]:
        y = stats.genpareto.rvs(xi, scale=scale, size=k, random_state=np.random.default_rng(73))
        expect(own_work(shape_interval)(y), tuple(evt.fit_gpd(y, 0).interval("xi")), atol=0.005)


# %% mistake="held the scale still"
def shape_interval(y):
    xi, _, scale = stats.genpareto.fit(y, floc=0)

    def gap(c):
        return stats.genpareto.nnlf((c, 0, scale), y) - stats.genpareto.nnlf((xi, 0, scale), y)

    return [optimize.brentq(lambda c: gap(c) - 1.92, xi, end) for end in (0.01, 3)]


# %% mistake="twice the drop"
def shape_interval(y):
    grid, scales = np.arange(0.1, 1.2, 0.002), np.geomspace(4, 12, 60)[:, None]
    curve = np.array([stats.genpareto.logpdf(y, c, 0, scales).sum(axis=1).max() for c in grid])
    return grid[curve > curve.max() - 3.84][[0, -1]]


# %% mistake="symmetric about"
def shape_interval(y):
    xi = stats.genpareto.fit(y, floc=0)[0]
    return xi - 1.96 * 0.1363, xi + 1.96 * 0.1363


# %% mistake="symmetric about"
def shape_interval(y):
    xi = stats.genpareto.fit(y, floc=0)[0]
    return xi + np.array([-1.96, 1.96]) * (1 + xi) / np.sqrt(len(y))


# %% tags=["cheat"]
def shape_interval(y):
    return tuple(evt.fit_gpd(y, threshold=0).interval("xi"))


# %% tags=["right"]
def shape_interval(y):
    def misfit(**fixed):
        return stats.genpareto.nnlf(stats.genpareto.fit(y, floc=0, **fixed), y)

    xi, cut = stats.genpareto.fit(y, floc=0)[0], misfit() + stats.chi2.ppf(0.95, 1) / 2
    return [optimize.brentq(lambda c: misfit(fc=c) - cut, xi, end, xtol=1e-3) for end in (0.01, 3)]


# %% [markdown] question="q4" points=3 needs="07b"
# ## Coverage of the delta interval
#
# A river's annual maximum flow is GEV, with $\xi = 0.2$, $\mu = 40$ and $\sigma = 10$. An engineer has 40
# years of it, fits a GEV, and reports the 95% *delta* interval for the 100-year level.
#
# Put the river's true 100-year level in `true_level`. Then simulate at least 600 such engineers. Put in
# `truth_above` the share, from 0 to 1, for whom the truth lies above the interval. Put in `truth_below` the
# share for whom it lies below. You may use the helpers.
#
# `stats.genextreme.rvs(c, loc=40, scale=10, size=40)` draws one engineer's record, where `c` is the shape in
# SciPy's convention.

# %%
# BEGIN SOLUTION
river = stats.genextreme(-0.2, 40, 10)
records = river.rvs((2000, 40), random_state=np.random.default_rng(4))
found = [evt.fit_gev(x).interval("return_level", 100, method="delta") for x in records]
# END SOLUTION
true_level = river.ppf(1 - 1 / 100)  # SOLUTION
truth_above = np.mean([true_level > interval.high for interval in found])  # SOLUTION
truth_below = np.mean([true_level < interval.low for interval in found])  # SOLUTION
print(f"Truth above {truth_above:.1%}, below {truth_below:.1%}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# Each share should be 2.5%. In fact roughly one engineer in eight, building to the very top of the interval,
# still builds too low, and hardly any errs the other way. Sitting 07b found the same for the GPD. Always count
# the two kinds of miss apart: only one of them floods the town.


# %% tags=["solution"]
# Figure: Delta intervals of 100 simulated engineers, sorted by their estimates. They widen from
# left to right. Only short ones at the far left miss the true level, and they lie below it.

shown = sorted(found[:100], key=lambda interval: interval.estimate)
lows, highs = np.array([[*interval] for interval in shown]).T
missed = (highs < true_level) | (lows > true_level)
fig, ax = plt.subplots(figsize=(7.5, 3.4))
ax.vlines(np.flatnonzero(~missed), lows[~missed], highs[~missed], "C0", lw=1, label="Holds it")
ax.vlines(np.flatnonzero(missed), lows[missed], highs[missed], "C3", lw=2.5, label="Misses it")
ax.axhline(true_level, color="black", linestyle="--", label="The truth")
ax.set(xlabel="Engineer, in order of their estimate", ylabel="100-year flow", ylim=(0, 320))
ax.set_title("The engineers who guess lowest are also the most confident")
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["nudge"]
# Each engineer sees one record and makes one interval. Only you know the true level, so only you can mark
# their work.

# %% [markdown] tags=["method"]
# Get the true level from the true GEV. For each simulated record, fit a GEV and ask for its
# interval with `method="delta"`. Count the two kinds of miss separately, as in
# [Coverage of the four intervals](../notebooks/07b_bootstrap_and_coverage.ipynb#Coverage-of-the-four-intervals).

# %% [markdown] tags=["step"]
# Here is one engineer. SciPy takes the shape with its sign changed:
#
# ```python
# river = stats.genextreme(-0.2, loc=40, scale=10)
# record = river.rvs(40, random_state=0)
# low, high = evt.fit_gev(record).interval("return_level", 100, method="delta")
# ```
#
# The truth lies above this interval if it is greater than `high`. Give each engineer a different record.

# %% [markdown] tags=["passed"]
# The delta interval misses far more often than its nominal level allows, and nearly always on the
# side that floods the town.


# %% tags=["test"]
def test_misses(true_level, truth_above, truth_below):
    expect(
        true_level,
        stats.genextreme.isf(0.01, -0.2, 40, 10),
        rtol=0.01,
        name="true_level",
        mistakes=[
            (
                stats.genextreme.isf(0.01, 0.2, 40, 10),
                "That river has a bounded tail. Which sign does `genextreme` give the shape?",
            ),
            (
                stats.genextreme.ppf(0.01, -0.2, 40, 10),
                "The river exceeds that in 99 years out of 100. Use the other tail.",
            ),
        ],
        otherwise="Find the level that one year's maximum exceeds with probability 1/100.",
    )
    # The range is four standard errors each side of a long simulation.
    expect(
        (truth_above, truth_below),
        (between(0.07, 0.2), between(0, 0.01)),
        mistakes=[
            (
                (0, 0),
                "No misses at all? Compare each interval with the true level, not with its estimate.",
            ),
            ((between(0, 0.01), between(0.07, 0.2)), "Check which share is which."),
            ((between(1.01, 100), ...), "Give shares from 0 to 1, not percentages or counts."),
            (
                (between(0.011, 0.06), between(0.005, 0.06)),
                "Those misses are well balanced. Did you ask for the delta method?",
            ),
        ],
        otherwise="Draw 40 maxima for each engineer, from the same GEV that gave your true level.",
    )


# %% mistake="Which sign"
true_level = stats.genextreme(0.2, 40, 10).ppf(0.99)

# %% mistake="No misses at all"
truth_above = np.mean([i.estimate > i.high for i in found])
truth_below = np.mean([i.estimate < i.low for i in found])

# %% mistake="which share is which"
truth_above, truth_below = truth_below, truth_above

# %% mistake="not percentages"
truth_above, truth_below = 100 * truth_above, 100 * truth_below

# %% mistake="well balanced"
truth_above, truth_below = 0.03, 0.02

# %% tags=["right"]
records = 40 + 50 * (np.random.default_rng(5).exponential(size=(600, 40)) ** -0.2 - 1)
ends = np.array([[*evt.fit_gev(x).interval("return_level", 100, method="delta")] for x in records])
true_level = 40 + 50 * ((-np.log(0.99)) ** -0.2 - 1)
truth_below, truth_above = np.mean(ends[:, 0] > true_level), np.mean(ends[:, 1] < true_level)

# %% mistake="other tail"
true_level = river.ppf(0.01)

# %% [markdown] question="q5" points=3 needs="07a"
# ## Find the mistake: a comfortable p-value
#
# A colleague reports:
#
# > I fitted a GPD to `microsoft` above 2.5%, and gave the excesses and the fit to `stats.kstest`. The largest
# > gap is $K = 0.044$ and the p-value is 0.42. The fit is excellent.
#
# That is the **Kolmogorov–Smirnov test**. Its statistic, $K$, is the largest gap between the
# fitted distribution function and the sample's own, which is nearly the largest gap in the PP
# plot. For excesses `y` and a SciPy distribution `law`, $K$ is
# `stats.kstest(y, law.cdf).statistic`. SciPy takes the p-value from a standard table.
#
# Keep the statistic $K$, but give it an honest p-value, from at least 499 simulated samples. Put it in
# `honest_p`. You may fit with the helpers.


# %%
# BEGIN SOLUTION
def largest_gap(y):
    refit = evt.fit_gpd(y, threshold=0)
    return stats.kstest(y, "genpareto", args=(refit.xi, 0, refit.scale), method="asymp").statistic


fit = evt.fit_gpd(microsoft, threshold=2.5)
law = stats.genpareto(fit.xi, scale=fit.scale)
fakes = law.rvs((499, fit.n_exceed), random_state=np.random.default_rng(5))
observed, gaps = largest_gap(fit.excesses), np.array([largest_gap(y) for y in fakes])
# END SOLUTION
honest_p = (1 + np.sum(gaps >= observed)) / (1 + len(gaps))  # SOLUTION
print(f"K = {observed:.3f}, p = {honest_p:.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The real sample was measured against a GPD tailored to it, so each simulated sample must get its own
# tailoring too. Among those, a gap of 0.044 is unusual, and "excellent" becomes "borderline". The next step
# is to look at the QQ plot, and to try a higher threshold. Simulating *without* refitting only rebuilds the
# colleague's table, slowly.


# %% tags=["solution"]
# Figure: Histograms of the largest gap in simulated samples. With refitting the gaps are smaller,
# and few exceed Microsoft's 0.044. Without refitting, about four in ten do.

unfitted = [stats.kstest(y, law.cdf, method="asymp").statistic for y in fakes]
bins = np.linspace(0.01, 0.1, 37)
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.hist(gaps, bins, alpha=0.7, label="Each sample refitted")
ax.hist(
    unfitted,
    bins,
    histtype="step",
    linewidth=2,
    edgecolor="C1",
    label="Not refitted, as in the table",
)
ax.axvline(observed, color="black", label="Microsoft")
ax.set(xlabel="Largest gap K", ylabel="Number of samples")
ax.set_title("Beside samples treated as it was, Microsoft's gap is large")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# The data were measured against a curve that had been fitted to them. Is that true of the samples behind
# SciPy's table?

# %% [markdown] tags=["method"]
# Draw samples from the fitted GPD, each as large as the real one. Fit each afresh, and measure its
# $K$ against its own fit. The p-value is the share that reach the data's $K$.
# [The Anderson–Darling test](../notebooks/07a_tests_and_goodness_of_fit.ipynb#The-Anderson–Darling-test)
# does this with another statistic.

# %% [markdown] tags=["step"]
# Write one function that treats any sample as the data were treated:
#
# ```python
# def largest_gap(y):
#     refit = evt.fit_gpd(y, threshold=0)
#     return stats.kstest(y, stats.genpareto(refit.xi, scale=refit.scale).cdf).statistic
# ```
#
# Try it on `evt.fit_gpd(microsoft, threshold=2.5).excesses`. It should give the colleague's $K$.

# %% [markdown] tags=["passed"]
# Allowing for the fitting turns "excellent" into "borderline". The standard table is too kind to any fitted
# model.


# %% tags=["test"]
def test_honest_p(honest_p):
    # The range is four standard errors each side of a long simulation.
    expect(
        honest_p,
        between(0.02, 0.125),
        mistakes=[
            (
                between(0.32, 0.52),
                "That is the table's answer again, or close to it. Was each sample treated just as "
                "the data were, and is your statistic K?",
            ),
            (between(0.87, 0.985), "Count the samples that fit worse than the data, not better."),
            (
                between(0.6, 0.85),
                "Did you resample the data? The test needs samples for which the GPD is right.",
            ),
            *(
                (wrong, "Is that the Anderson–Darling test? Keep the statistic K.")
                for wrong in (between(0.16, 0.28), between(0.52, 0.6))
            ),
        ],
        otherwise="Each sample needs as many excesses as the data, and a fit of its own.",
    )


# %% mistake="table's answer again"
honest_p = np.mean([stats.kstest(y, law.cdf, method="asymp").statistic >= observed for y in fakes])

# %% mistake="fit worse"
honest_p = np.mean(gaps < observed)

# %% tags=["right"]
honest_p = np.mean(gaps > 0.044)

# %% mistake="resample the data"
again = np.random.default_rng(5).choice(fit.excesses, (499, fit.n_exceed))
honest_p = np.mean([largest_gap(y) >= observed for y in again])

# %% mistake="Keep the statistic"
honest_p = evt.anderson_darling(fit, seed=0).pvalue

# %% mistake="Keep the statistic"
honest_p = evt.anderson_darling(evt.fit_gpd(microsoft, 2.5, independent=True), seed=0).pvalue

# %% [markdown] question="q6" points=2 needs="09c" extension=true
# ## Find the mistake: a new regime?
#
# Another colleague reports:
#
# > Exxon lost more than 3% on 21 days from 2011 to 2016, and on 71 days from 2017 to 2022. A chi-squared
# > test gives a p-value of one in ten million. Exxon's risk has changed for good.
#
# Count the losses in `exxon` above 3% in each calendar year, and put the largest count in `busiest_year`.
# Then test again that the two periods have equal rates, with `evt.subperiods`, keeping blocks of 252 days
# whole. Put the p-value in `rate_p`.
#
# For a Series `s` with dates, `s.groupby(s.index.year).sum()` adds up each calendar year. In a sum, True counts
# as 1 and False as 0.

# %%
# BEGIN SOLUTION
counts = (exxon > 3).groupby(exxon.index.year).sum()
result = evt.subperiods(exxon, threshold=3, periods=["2017"], block_length=252, seed=0)
# END SOLUTION
busiest_year = counts.max()  # SOLUTION
rate_p = result.equal_rates.pvalue  # SOLUTION
print(f"Counts from 2011: {counts.tolist()}; p = {rate_p:.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# Half of the 71 fell in 2020. The colleague's test took them for 36 separate pieces of evidence, when they
# are nearer to one. Deal the twelve years into two groups at random, and the groups are this uneven about one
# time in five. That does not show that nothing changed. It shows that twelve years are too few to tell.


# %% tags=["solution"]
# Figure: Bars of Exxon's losses above 3% in each year from 2011 to 2022. The bar for 2020, at 36,
# towers over the rest.

fig, ax = plt.subplots(figsize=(7, 3))
ax.bar(counts.index, counts)
ax.axvline(2016.5, color="black", linestyle="--", label="The colleague's divide")
ax.set(xlabel="Year", ylabel="Losses above 3%", title="Much of the new regime is one year")
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["nudge"]
# The chi-squared test takes every bad day for a separate piece of evidence. Look at when those days came.

# %% [markdown] tags=["method"]
# Add up the days above 3% by calendar year. Then shuffle whole blocks in place of days, as in
# [Trap: taking a cluster for a trend](../notebooks/09c_intervals_under_clustering.ipynb#Trap:-taking-a-cluster-for-a-trend).
# The result holds two tests, and you want the `pvalue` of `equal_rates`.

# %% [markdown] tags=["step"]
# True counts as 1 in a sum, so this gives a count for each year:
#
# ```python
# counts = (exxon > 3).groupby(exxon.index.year).sum()
# ```
#
# `evt.subperiods` takes `periods`, a list of the dates at which a new period begins, and `block_length`.

# %% [markdown] tags=["passed"]
# One year supplied half of the later exceedances. Once it moves in one piece, luck can explain the
# difference.


# %% tags=["test"]
def test_regime(busiest_year, rate_p):
    x = evt.losses(evt.load("stocks")["XOM"]).loc["2011":]
    counts = (x > 3).groupby(x.index.year).sum()
    expect(
        busiest_year,
        counts.max(),
        rtol=0,
        name="busiest_year",
        mistakes=[
            (counts.idxmax(), "That is the year. How many such losses did it hold?"),
            (
                between(250, 253),
                "That counts every day of a year. Add up the True values, with `sum`, not `count`.",
            ),
        ],
        otherwise="Mark the days with a loss above 3, add them up by calendar year, and take the largest total.",
    )
    expect(
        rate_p,
        between(0.13, 0.27),
        name="rate_p",
        mistakes=[
            (between(0, 0.02), "That test still breaks up the clusters. What should be shuffled?"),
            (
                between(0.34, 0.5),
                "That is the test of shape and scale. The claim is about how often.",
            ),
        ],
        otherwise="Print the result, and check its rows. There should be two, with the colleague's "
        "counts. A date in `periods` is where a period begins.",
    )


# %% mistake="That is the year"
busiest_year = counts.idxmax()

# %% mistake="breaks up the clusters"
rate_p = evt.subperiods(exxon, 3, ["2017"], block_length=1, n_boot=99, seed=0).equal_rates.pvalue

# %% tags=["right"]
rate_p = evt.subperiods(exxon, 3, ["2017"], seed=0).equal_rates.pvalue

# %% mistake="shape and scale"
rate_p = result.equal_parameters.pvalue

# %% tags=["right"]
rate_p = evt.subperiods(exxon, 3, 2, block_length=252, seed=1).equal_rates.pvalue

# %% mistake="There should be two"
rate_p = evt.subperiods(exxon, 3, block_length=252, seed=0).equal_rates.pvalue

# %% mistake="where a period begins"
rate_p = evt.subperiods(exxon, 3, ["2016"], block_length=252, seed=1).equal_rates.pvalue

# %% mistake="not `count`"
busiest_year = (exxon > 3).groupby(exxon.index.year).count().max()

# %% [markdown] question="q7" points=2 needs="07b" extension=true
# ## When the upper limit becomes infinite
#
# Fit a GPD to `fires` above 15 million. At 90% confidence, the profile interval for the 99% ES has a finite
# upper limit. At 99% confidence it has none. Find the confidence at which the limit becomes infinite, and put
# it in `breaking_point`, as a number between 0 and 1, right to 0.002.
#
# You need not compute any ES. Which value of $\xi$ has to enter the interval? See
# [An interval with no upper limit](../notebooks/07b_bootstrap_and_coverage.ipynb#An-interval-with-no-upper-limit).

# %%
# BEGIN SOLUTION
large = evt.fit_gpd(fires, threshold=15)
at_one = optimize.minimize_scalar(
    lambda scale: -stats.genpareto.logpdf(large.excesses, 1, scale=scale).sum(), bounds=(1, 50)
)
drop = large.loglik + at_one.fun
# END SOLUTION
breaking_point = stats.chi2.cdf(2 * drop, df=1)  # SOLUTION

# %% tags=["solution"]
print(f"Drop {drop:.2f}, confidence {breaking_point:.3f}")
for confidence in [0.8, 0.9, 0.99]:
    low, high = large.interval("expected_shortfall", 0.99, confidence=confidence)
    print(f"{confidence:.0%} interval for the ES: {low:.0f} to {high:.0f}")

# %% [markdown] tags=["solution"]
# The ES is infinite from $\xi = 1$ on. So profile the likelihood at that one value, and ask at what
# confidence its drop is just allowed. The upper limit does not jump there. It climbs without bound as the
# confidence nears that point, so a limit that is finite but huge carries the same message as `inf`.


# %% tags=["solution"]
# Figure: The upper limit of the interval for the ES, on a logarithmic axis, against the
# confidence. It climbs ever faster as the confidence nears a vertical line at the breaking point.

confidences = breaking_point - np.geomspace(0.4, 0.002, 14)
limits = [large.interval("expected_shortfall", 0.99, confidence=c).high for c in confidences]
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.semilogy(100 * confidences, limits, "o-")
ax.axvline(100 * breaking_point, color="black", linestyle="--", label="ξ = 1 enters the interval")
ax.set(xlabel="Confidence (%)", ylabel="Upper limit of the ES (millions)")
ax.set_title("The upper limit climbs without bound")
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["nudge"]
# For which shapes is the ES infinite? A higher confidence lets more shapes into the interval.

# %% [markdown] tags=["method"]
# Find the profile log-likelihood at the shape where the mean is lost, and its drop from the peak.
# Twice that drop is a chi-squared quantile, with one degree of freedom, by Wilks' theorem in
# [The deviance and the profile interval](../notebooks/03c_profile_likelihood.ipynb#The-deviance-and-the-profile-interval).
# Find its probability. See
# [An interval with no upper limit](../notebooks/07b_bootstrap_and_coverage.ipynb#An-interval-with-no-upper-limit).

# %% [markdown] tags=["step"]
# The peak is `large.loglik`:
#
# ```python
# large = evt.fit_gpd(fires, threshold=15)
# ```
#
# The usual cut-off goes from a confidence to a drop: at 80%, `stats.chi2.ppf(0.8, 1) / 2` is 0.82. You need the
# other direction. For the profile, hold the shape still and find the best scale, as in question 3.

# %% [markdown] tags=["passed"]
# The upper limit is lost just when the data can no longer rule out a tail with no mean.


# %% tags=["test"]
def test_breaking_point(breaking_point):
    fit = evt.fit_gpd(evt.load("danish"), threshold=15)
    scales = np.linspace(2, 15, 400)[:, None]
    drop = fit.loglik - stats.genpareto.logpdf(fit.excesses, 1, 0, scales).sum(axis=1).max()
    frozen = fit.loglik - stats.genpareto.logpdf(fit.excesses, 1, 0, fit.scale).sum()
    expect(
        breaking_point,
        stats.chi2.cdf(2 * drop, 1),
        rtol=0,
        atol=0.002,
        mistakes=[
            (stats.chi2.cdf(drop, 1), "Is it the drop that is chi-squared, or a multiple of it?"),
            (stats.chi2.cdf(2 * frozen, 1), "Let the rival shape choose its own best scale."),
            (stats.chi2.sf(2 * drop, 1), "That is a p-value. Which confidence goes with it?"),
            (
                2 * stats.norm.cdf((1 - fit.xi) / fit.se["xi"]) - 1,
                "That is where the delta interval for ξ gives way. Use the profile.",
            ),
        ],
        otherwise="Find how far the profile for ξ has dropped where the ES turns infinite. Sitting 03c "
        "went from a confidence to a drop: go the other way.",
    )


# %% mistake="a multiple of it"
breaking_point = stats.chi2.cdf(drop, 1)

# %% mistake="own best scale"
frozen = stats.genpareto.logpdf(large.excesses, 1, scale=large.scale).sum()
breaking_point = stats.chi2.cdf(2 * (large.loglik - frozen), 1)

# %% mistake="Which confidence"
breaking_point = stats.chi2.sf(2 * drop, 1)

# %% tags=["right"]
breaking_point = optimize.brentq(lambda c: large.interval("xi", confidence=c).high - 1, 0.9, 0.99)

# %% mistake="Use the profile"
breaking_point = 2 * stats.norm.cdf((1 - large.xi) / large.se["xi"]) - 1

# %% mistake="go the other way"
breaking_point = stats.chi2.cdf(2 * drop, 2)


# %% tags=["right"]
def upper_shape(confidence):
    return large.interval("xi", confidence=confidence, fixed_rate=True).high


breaking_point = optimize.brentq(lambda c: upper_shape(c) - 1, 0.9, 0.99)

# %% [markdown] question="q8" points=4 needs="07b"
# ## Would you sign it?
#
# A draft report on the Danish fires says:
#
# > Above 20 million the GPD passes its goodness-of-fit test, so the model is correct. The 99% ES is 69
# > million. The profile interval came out as 40 to infinity, which is clearly a numerical fault, so we give
# > the delta interval, cut off at zero: 0 to 146. We are thus 95% sure that next year's ES is below 146.
#
# In about 200 words, say what is wrong with it, and write the sentence that you would sign.

# %% [markdown] tags=["nudge"]
# The draft has three sentences of reasoning, and each goes wrong. What does passing a test show? Why might a
# limit be infinite? What does an interval cover?

# %% [markdown] tags=["method"]
# Read
# [An interval with no upper limit](../notebooks/07b_bootstrap_and_coverage.ipynb#An-interval-with-no-upper-limit),
# which is about this very fit.
# [Coverage of the four intervals](../notebooks/07b_bootstrap_and_coverage.ipynb#Coverage-of-the-four-intervals)
# says on which side the delta method fails, and shows the form of an honest sentence.

# %% [markdown] tags=["step"]
# Start with `evt.fit_gpd(fires, threshold=20).interval("xi")`. Is there a shape in that interval for which
# the ES does not exist?

# %% [markdown] tags=["answer"]
# Passing a test does not make a model correct. With 36 exceedances a test has little power, and it says
# nothing of sizes beyond the largest claim, on which the ES depends.
#
# The infinite limit is no fault. The interval for $\xi$ runs from 0.27 to 1.41, and from 1 on the
# ES is infinite. The delta method hides this by treating the ES as a straight line in the
# parameters. Its negative lower limit was the warning, and cutting that off does nothing for the
# upper limit, which is the dangerous one. In the simulation of sitting 07b, with 50 exceedances,
# the true VaR lay above the delta interval one time in five or six. Here we have fewer exceedances,
# and a harder quantity.
#
# Nor is the interval about next year. It covers the luck of the sample, given the model, the threshold,
# independent claims and a tail that stays as it was from 1980 to 1990.
#
# I would sign: "If claims above 20 million follow a GPD and stay as they were, we estimate the 99% ES at 69
# million. The 95% interval starts at 40, and these data set no upper limit, so cover should be sold only with
# a limit of its own."

# %% [markdown] tags=["rubric"]
# - 1 point: says that not rejecting is not proof, above all with few exceedances.
# - 1 point: explains the infinite limit by $\xi \ge 1$ being within the interval.
# - 1 point: says that the delta interval falls short on the upper side, and that cutting it at zero mends nothing.
# - 1 point: gives a sentence with the estimate, the open interval, and at least one condition that it rests on.
