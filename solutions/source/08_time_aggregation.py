# ruff: noqa: F811

# %% [markdown]
# # Exercises 08: Time aggregation
#
# You will add up tails, test both scaling rules, check a colleague's interval, and answer a
# treasurer. The extensions find the safest mix of assets, and look behind a fund's smooth prices.
# Allow about an hour for the core questions.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression, or a
# number with at least three significant digits.
#
# `bank` and `oil` hold the daily log losses, in percent, of Bank of America and Exxon Mobil from 2000 to
# 2022. A *sample VaR* is `np.quantile` with its default settings.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
stocks = evt.load("stocks")
bank, oil = evt.losses(stocks["BAC"]), evt.losses(stocks["XOM"])

# %% tags=["test"]
import numpy as np

import evt_helpers as evt
from evt_course.checks import between, expect, own_work

# %% [markdown] question="q1" points=2 needs="08b"
# ## Three desks, one tail
#
# Three trading desks, or teams of traders, have independent losses. Far out, their tails are
#
# $$P(X_1 > x) \sim 2 x^{-3}, \qquad P(X_2 > x) \sim 0.5 x^{-3}, \qquad P(X_3 > x) \sim 40 x^{-5}.$$
#
# The firm's loss is $X_1 + 2 X_2 + 3 X_3$. Put its tail index in `firm_alpha`, and its tail constant in
# `firm_constant`. You need no computer.

# %%
firm_alpha = 3  # SOLUTION
firm_constant = 2 + 2**3 * 0.5  # SOLUTION

# %% [markdown] tags=["solution"]
# The smallest index wins, so the third desk drops out. Doubling the second desk multiplies its constant
# by $2^3$, and then the constants add: $2 + 4 = 6$.
#
# Do not close the third desk's risk office, though. Its term is $3^5 \times 40 x^{-5} = 9720 x^{-5}$,
# which is larger than $6 x^{-3}$ until $x$ is 40. By then the probability is down to about 1 in 5,000.
# The theorem says who wins in the end, and not who is ahead at 99%.


# %% tags=["solution"]
# Figure: Two straight lines on logarithmic axes. The third desk's is the higher for small losses
# but falls faster, and drops below that of the first two desks at a loss of 40.

sizes = np.geomspace(10, 300, 50)
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.loglog(sizes, firm_constant * sizes**-3, label="First two desks")
ax.loglog(sizes, 3**5 * 40 * sizes**-5, "--", label="Third desk")
ax.set_xticks([10, 20, 40, 100, 300], [10, 20, 40, 100, 300])
ax.set(xlabel="Loss x", ylabel="P(loss > x)", title="The heavier tail wins, but only in the end")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# Far out, a large total is one large term. Which of the three desks can still supply it there?

# %% [markdown] tags=["method"]
# Use the three rules of [The tail of a sum](../notebooks/08b_alpha_root_rule.ipynb#The-tail-of-a-sum), in
# order. Scale each constant by its desk's weight. Drop any tail that is lighter than the heaviest. Add the
# constants that are left.

# %% [markdown] tags=["step"]
# Take the third desk first. $3 X_3$ exceeds $x$ when $X_3$ exceeds $x/3$, so
#
# $$P(3 X_3 > x) \sim 40 (x/3)^{-5} = 3^5 \times 40 x^{-5}.$$
#
# The weight has changed the constant, but not the power. Do the same for the second desk.

# %% [markdown] tags=["passed"]
# Far out the heaviest tails win, and their constants add. Nearer in, a lighter tail with a large constant can
# still lead.


# %% tags=["test"]
def test_firm(firm_alpha, firm_constant):
    expect(
        firm_alpha,
        3,
        name="firm_alpha",
        mistakes=[
            (5, "Which tail is the heavier far out: the one with the large index, or the small?"),
            (1 / 3, "That is the shape ξ. The question asks for the tail index."),
            (between(5.9, 11.1), "Indices do not add. A large total needs only one large term."),
        ],
        otherwise="Which of the three tails falls most slowly? A weight does not change an index.",
    )
    expect(
        firm_constant,
        6,
        name="firm_constant",
        mistakes=[
            (between(2.49, 3.01), "Write P(2X > x) as P(X > x/2). What does a weight do to A?"),
            (4, "That is the second desk alone. What happens to constants with equal indices?"),
            (2 + 0.5 / 8, "Should doubling a desk make its large losses rarer, or more common?"),
            (between(40, 10_000), "Does the third desk's term keep up with the others as x grows?"),
        ],
        otherwise="Scale each desk's constant by its weight, as sitting 08b does. Add those that matter far out.",
    )


# %% mistake="the heavier far out"
firm_alpha = 5

# %% mistake="Indices do not add"
firm_alpha = 3 + 3 + 5

# %% mistake="What does a weight do"
firm_constant = 2 + 2 * 0.5

# %% mistake="keep up with the others"
firm_constant = 2 + 2**3 * 0.5 + 3**5 * 40

# %% mistake="That is the shape"
firm_alpha = 1 / 3

# %% mistake="rarer, or more common"
firm_constant = 2 + 0.5 * 2**-3

# %% mistake="second desk alone"
firm_constant = 2**3 * 0.5

# %% [markdown] question="q2" points=2 needs="08a"
# ## A VaR from overlapping periods
#
# Write `horizon_var(x, days, level)`. It takes a NumPy array of daily log losses, and returns the sample
# VaR of the loss over `days` days. Use every complete run of `days` days, overlapping. You may use NumPy
# or pandas, but not the helpers.


# %%
def horizon_var(x, days, level):
    # BEGIN SOLUTION
    running = np.concatenate([[0], np.cumsum(x)])
    return np.quantile(running[days:] - running[:-days], level)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# The running total of log losses is, but for its sign and units, the logarithm of the price. So the
# loss over a period is the total at its end less the total at its start. The leading zero is there for
# the first period: $n$ days hold $n - h + 1$ complete periods. A convolution or a rolling sum does as
# well, as long as you drop the incomplete periods at the ends.


# %% [markdown] tags=["nudge"]
# Five days hold how many complete runs of three? Make sure that your function finds that many totals.

# %% [markdown] tags=["method"]
# Log losses add. Start a period on every day that leaves room for a whole one, add up each, and
# take the quantile of the totals.
# [Measuring the ten-day VaR](../notebooks/08a_square_root_of_time.ipynb#Measuring-the-ten-day-VaR)
# does this for ten days.

# %% [markdown] tags=["step"]
# The period that starts at position `i` has the total `x[i : i + days].sum()`. The last complete one starts
# at `len(x) - days`. Remember that `range` stops one short of the number that you give it.

# %% [markdown] tags=["passed"]
# This measures a longer horizon directly, with no rule and no assumption that days are independent.


# %% tags=["test"]
def test_small_sample(horizon_var):
    x = np.array([9.0, 1, -2, 4, 7, -3, 0, 2, -6, 5, 3, 8])
    sums = np.array([8, 3, 9, 8, 4, -1, -4, 1, 2, 16])
    expect(
        own_work(horizon_var)(x, 3, 0.85),
        np.quantile(sums, 0.85),
        mistakes=[
            (
                np.quantile(sums[::3], 0.85),
                "Those periods follow one another. Start one every day.",
            ),
            (
                between(8.9, 10.5),
                "Some of your periods hang over an end of the sample. Keep only the complete ones.",
            ),
            (np.quantile(sums[1:], 0.85), "You have lost the first period. Count your sums."),
            (np.quantile(sums[:-1], 0.85), "You have lost the last period. Count your sums."),
            (np.quantile(sums, 0.85) / 3, "That is an average day. Over a period, log losses add."),
            (np.quantile(sums, 0.15), "These are losses, so the VaR is in the upper tail."),
            (np.quantile(x, 0.85) * 3**0.5, "That scales a one-day VaR. Measure the sums instead."),
        ],
        otherwise="Add up each run of `days` days, and give the totals to `np.quantile` with its default settings.",
    )


# %% tags=["hidden"]
def test_fresh_data(horizon_var):
    x = np.random.default_rng(802).standard_t(3, 400)
    for days, level in [(1, 0.99), (5, 0.9), (22, 0.95), (60, 0.6)]:
        right = np.quantile(evt.aggregate_losses(x, days, overlap=True), level)
        expect(own_work(horizon_var)(x, days, level), right, rtol=1e-6)


# %% mistake="Start one every day"
def horizon_var(x, days, level):
    return np.quantile(x[: len(x) // days * days].reshape(-1, days).sum(axis=1), level)


# %% mistake="hang over an end"
def horizon_var(x, days, level):
    return np.quantile(np.convolve(x, np.ones(days)), level)


# %% mistake="hang over an end"
def horizon_var(x, days, level):
    return pd.Series(x).rolling(days, min_periods=1).sum().quantile(level)


# %% mistake="lost the first period"
def horizon_var(x, days, level):
    return np.quantile(x.cumsum()[days:] - x.cumsum()[:-days], level)


# %% mistake="lost the last period"
def horizon_var(x, days, level):
    return np.quantile([x[i : i + days].sum() for i in range(len(x) - days)], level)


# %% mistake="an average day"
def horizon_var(x, days, level):
    return pd.Series(x).rolling(days).mean().quantile(level)


# %% mistake="upper tail"
def horizon_var(x, days, level):
    return pd.Series(x).rolling(days).sum().quantile(1 - level)


# %% mistake="Measure the sums"
def horizon_var(x, days, level):
    return np.sqrt(days) * np.quantile(x, level)


# %% tags=["cheat"]
def horizon_var(x, days, level):
    return np.quantile(evt.aggregate_losses(x, days, overlap=True), level)


# %% tags=["right"]
def horizon_var(x, days, level):
    return pd.Series(x).rolling(days).sum().quantile(level)


# %% [markdown] question="q3" points=3 needs="08b"
# ## Testing both scaling rules
#
# The square root did well for the S&P 500 over ten days. Try a harder case: one bank, over 20 days.
#
# Start from the one-day sample VaR of `bank` at 99%, and scale it to 20 days. Put the square-root rule's
# figure in `by_square_root`. Put the α-root rule's in `by_alpha_root`, with $\alpha$ from Hill's
# estimator at $k = 100$. Both are in percent. Then put in `share_passed` the share, from 0 to 1, of the
# overlapping 20-day periods whose loss exceeded the *larger* of the two.

# %%
# BEGIN SOLUTION
one_day, hill = np.quantile(bank, 0.99), evt.fit_hill(bank, k=100)
monthly = evt.aggregate_losses(bank, days=20, overlap=True)
# END SOLUTION
by_square_root = one_day * np.sqrt(20)  # SOLUTION
by_alpha_root = one_day * 20 ** (1 / hill.alpha)  # SOLUTION
share_passed = np.mean(monthly > max(by_square_root, by_alpha_root))  # SOLUTION

# %% tags=["solution"]
print(f"One day {one_day:.2f}%, alpha {hill.alpha:.2f}")
print(f"Square root {by_square_root:.1f}%, alpha root {by_alpha_root:.1f}%")
print(f"Observed {monthly.quantile(0.99):.1f}%; the larger rule was exceeded in {share_passed:.2%}")
violations = monthly[monthly > by_square_root]
print("Periods that exceeded it:", violations.groupby(violations.index.year).size().to_dict())

# %% [markdown] tags=["solution"]
# With $\alpha$ close to 2 the rules nearly agree, and that might pass for confirmation. It is not: both
# assume independent days, and both fall short of the 40.5% that the sample shows. The square root is no
# ceiling.
#
# Be modest about the verdict, though. Three quarters of the periods that exceeded the figure end in 2008 or
# 2009. They are one crisis, seen through many overlapping windows. Question 6 measures how little such a
# sample can tell.


# %% tags=["solution"]
# Figure: The bank's overlapping 20-day losses from 2000 to 2022, with a line at each rule's VaR.
# The two lines are close together. The losses exceed them mainly in 2008 and 2009, and briefly in
# 2011 and 2020.

fig, ax = plt.subplots(figsize=(8, 3.3))
ax.plot(monthly.index, monthly, linewidth=0.7)
ax.axhline(by_square_root, color="C3", label="Square root")
ax.axhline(by_alpha_root, color="black", linestyle="--", linewidth=1, label="α-root")
ax.set(xlabel="End of the period", ylabel="20-day log loss (%)")
ax.set_title("Most of the periods that exceed the rules' VaRs belong to one crisis")
ax.legend(loc="upper right")
plt.show()

# %% [markdown] tags=["nudge"]
# Both rules multiply the same one-day figure by a power of the horizon. They differ only in the power.

# %% [markdown] tags=["method"]
# Multiply the one-day VaR by $h^{1/2}$, and by $h^{1/\alpha}$ as in
# [The α-root rule](../notebooks/08b_alpha_root_rule.ipynb#The-α-root-rule). Then form the overlapping totals,
# and take the mean of the comparison with the larger figure.

# %% [markdown] tags=["step"]
# Here are the ingredients:
#
# ```python
# one_day = np.quantile(bank, 0.99)
# alpha = evt.fit_hill(bank, k=100).alpha
# totals = evt.aggregate_losses(bank, days=20, overlap=True)
# ```

# %% [markdown] tags=["passed"]
# The two rules nearly agree, and both fall short. They share the same wrong assumption: independent days.


# %% tags=["test"]
def test_rules(by_square_root, by_alpha_root, share_passed):
    x = evt.losses(evt.load("stocks")["BAC"])
    var, alpha = np.quantile(x, 0.99), evt.fit_hill(x, k=100).alpha
    normal = evt.fit_normal(x).value_at_risk(0.99)
    expect(
        by_square_root,
        var * 20**0.5,
        rtol=0.01,
        name="by_square_root",
        mistakes=[(normal * 20**0.5, "That starts from the normal model's VaR, not the sample's.")],
        otherwise="Scale the one-day sample VaR at 99%, and mind the horizon: it is 20 days.",
    )
    expect(
        by_alpha_root,
        var * 20 ** (1 / alpha),
        rtol=0.015,
        name="by_alpha_root",
        mistakes=[(var * 20**alpha, "The rule takes a root. Have you swapped α and ξ?")],
        otherwise="Take α from `evt.fit_hill`, not from a GPD, and scale the same one-day VaR.",
    )
    right = np.mean(evt.aggregate_losses(x, 20, overlap=True) > var * 20**0.5)
    expect(
        share_passed,
        right,
        rtol=0.03,
        name="share_passed",
        mistakes=[
            (
                np.mean(evt.aggregate_losses(x, 20, overlap=True) > var * 20 ** (1 / alpha)),
                "That is the share beyond the smaller figure. Which rule asks for more here?",
            ),
            (100 * right, "Give a share from 0 to 1, not a percentage."),
            (
                np.mean(evt.aggregate_losses(x, 20) > var * 20**0.5),
                "You counted separate periods. The question asks for overlapping ones.",
            ),
        ],
        otherwise="Form the overlapping 20-day totals, and find the share above the larger of your two figures.",
    )


# %% mistake="normal model's VaR"
by_square_root = evt.fit_normal(bank).value_at_risk(0.99) * np.sqrt(20)

# %% mistake="swapped α and ξ"
by_alpha_root = evt.scale_var(one_day, 20, alpha=hill.xi)

# %% mistake="not a percentage"
share_passed = 100 * np.mean(monthly > by_square_root)

# %% mistake="separate periods"
share_passed = np.mean(evt.aggregate_losses(bank, 20) > by_square_root)

# %% tags=["right"]
by_square_root, by_alpha_root = evt.scale_var(one_day, 20), evt.scale_var(one_day, 20, hill.alpha)
share_passed = (bank.rolling(20).sum() > by_square_root).mean()

# %% mistake="mind the horizon"
by_square_root = one_day * np.sqrt(10)

# %% mistake="not from a GPD"
by_alpha_root = one_day * 20 ** evt.fit_gpd(bank, k=100).xi

# %% mistake="the smaller figure"
share_passed = np.mean(monthly > by_alpha_root)

# %% [markdown] question="q4" points=2 needs="08b"
# ## Losses that are never gains
#
# An insurer's monthly claims, in millions, are independent and Pareto: $P(X > x) = x^{-2.5}$ for
# $x \ge 1$. One month's 99% VaR is 6.31. Before you go on, guess: will a *year's* 99% VaR be nearer to the
# α-root rule's figure or to the square root's?
#
# Now simulate at least 200,000 years of 12 months, and put the 99% VaR of a year's total in `year_var`.

# %%
# BEGIN SOLUTION
claims = 1 + np.random.default_rng(4).pareto(2.5, (200_000, 12))
# END SOLUTION
year_var = np.quantile(claims.sum(axis=1), 0.99)  # SOLUTION

# %% tags=["solution"]
month_var, month_mean = 100 ** (1 / 2.5), 2.5 / 1.5
print(f"Simulated {year_var:.1f}")
print(f"Square root {month_var * 12**0.5:.1f}, alpha root {month_var * 12**0.4:.1f}")
print(f"Alpha root plus 11 average months {month_var * 12**0.4 + 11 * month_mean:.1f}")

# %% [markdown] tags=["solution"]
# It is near neither. An *average* year costs $12 \times 5/3 = 20$, which is already more than the α-root
# rule's 1-in-100 year. Daily market losses have a mean close to zero, so both rules can ignore it. Claims
# do not, and a mean grows in proportion to $h$, faster than either root.
#
# The picture of one big jump is still right. The α-root rule gives the size of the jump, and forgets that
# the other eleven months must be paid for too. Add their mean, and the rule is within 3% of the truth.


# %% tags=["solution"]
# Figure: Histogram of a year's total claims, peaking near 18. The α-root figure lies left of the
# peak and the square root's just right of it. The true 99% VaR is far out at 36.

fig, ax = plt.subplots(figsize=(7.5, 3.2))
ax.hist(claims.sum(axis=1), np.arange(12, 45, 0.5), color="C7", alpha=0.6)
ax.axvline(month_var * 12**0.4, color="C0", linestyle=":", label="α-root")
ax.axvline(month_var * 12**0.5, color="C1", linestyle="--", label="Square root")
ax.axvline(year_var, color="C3", label="Simulated 99% VaR")
ax.set(xlabel="A year's claims (millions)", ylabel="Number of years")
ax.set_title("Each rule's one-in-a-hundred year is an ordinary one")
ax.legend(loc=(0.36, 0.62))
plt.show()

# %% [markdown] tags=["nudge"]
# Before you simulate, work out what an *average* year costs. Does either rule know about that?

# %% [markdown] tags=["method"]
# Make a table with a row for each year and a column for each month. Add along the rows, and take
# the 99% quantile.
# [The square-root-of-time rule](../notebooks/08a_square_root_of_time.ipynb#The-square-root-of-time-rule)
# says what the rules assume about the mean.

# %% [markdown] tags=["step"]
# SciPy's Pareto starts at 1, as ours does. NumPy's starts at 0.
#
# ```python
# claims = stats.pareto.rvs(2.5, size=(200_000, 12), random_state=0)
# ```
#
# Each row is one year.

# %% [markdown] tags=["passed"]
# Both rules are far too low here. They scale the surprise, and forget that the ordinary months must be paid
# for too.


# %% tags=["test"]
def test_year(year_var):
    # The range is about 5 standard errors round the value from the Fourier transform of the sum.
    expect(
        year_var,
        between(35.4, 37.0),
        mistakes=[
            (
                between(23.4, 25.0),
                "Look at your smallest claim. NumPy's `pareto` starts at 0: where should ours start?",
            ),
            (
                between(16.2, 22.2),
                "That is a rule's figure, or the year's worst month. Add up all 12 simulated months.",
            ),
            (between(70, 82), "That year has 12 equally bad months. Each needs a draw of its own."),
        ],
        otherwise="Add 12 separate draws for each year, and take the 99% quantile of at least 200,000 totals.",
    )


# %% mistake="smallest claim"
year_var = np.quantile((claims - 1).sum(axis=1), 0.99)

# %% mistake="worst month"
year_var = np.quantile(claims.max(axis=1), 0.99)

# %% mistake="equally bad months"
year_var = np.quantile(12 * claims[:, 0], 0.99)

# %% tags=["right"]
grid = np.arange(2**16) * 0.02  # no simulation: the sum's distribution by Fourier transform
masses = stats.pareto.cdf(grid + 0.01, 2.5) - stats.pareto.cdf(grid - 0.01, 2.5)
year_var = grid[np.searchsorted(np.fft.irfft(np.fft.rfft(masses) ** 12).cumsum(), 0.99)]

# %% [markdown] question="q5" points=3 needs="08b" extension=true
# ## The safest mix
#
# Nothing in Feller's theorem says that the terms are days. They can be assets, if we use *simple*
# losses, the fraction of value lost: when half of your money loses 10% and the other half 2%, you
# lose 6%.
#
# Independent assets have simple losses $X_i$, with tails $A_i x^{-\alpha}$. You must share all your
# money among them, with weights $w_i \ge 0$ that add up to 1, and your loss is $\sum_i w_i X_i$.
# Which weights make a very large loss least likely?
#
# Write `safest_weights(constants, alpha)`. It takes a NumPy array of the $A_i$, all different, and returns
# the array of weights, each right to 0.002. It must work for any $\alpha > 0$.
#
# Think about $\alpha > 1$ first. Two assets have the weights $w$ and $1 - w$, so ordinary calculus in one
# variable will do. With more assets, ask what must happen at the best mix if you move a little money from any
# one of them to any other. Then ask what changes at $\alpha \le 1$.


# %%
def safest_weights(constants, alpha):
    # BEGIN SOLUTION
    if alpha <= 1:
        return np.eye(len(constants))[constants.argmin()]  # all in one asset, even after a tie
    weights = (constants.min() / constants) ** (1 / (alpha - 1))
    return weights / weights.sum()
    # END SOLUTION


# %% tags=["solution"]
for index in [5, 3, 2, 1.2, 0.8]:
    print(f"alpha = {index:3}:", safest_weights(np.array([1.0, 4.0, 9.0]), index).round(2))

# %% [markdown] tags=["solution"]
# We minimise the portfolio's tail constant, $\sum_i A_i w_i^\alpha$. At the best mix, moving a little money
# from one asset to another gains nothing, so the slopes $\alpha A_i w_i^{\alpha - 1}$ are all equal. That
# makes $w_i$ proportional to $A_i^{-1/(\alpha - 1)}$.
#
# For $\alpha > 1$ the sum is convex, and this point is its minimum. For $\alpha < 1$ the sum is concave,
# and the very same point is the *worst* mix there is. The best is then a corner: everything in the asset
# with the smallest constant, as it is for the straight line at $\alpha = 1$. The table shows the weights
# moving towards that corner as the tail grows heavier.


# %% tags=["solution"]
# Figure: The tail constant of a mix of two assets against the weight of the safer one. For an
# index of 3 the curve is a bowl, lowest at two thirds. For 1 it is a straight line, and for 0.5 a
# dome. Both are lowest at the right-hand end.

safer = np.linspace(0, 1, 401)
fig, ax = plt.subplots(figsize=(7, 3.4))
for index, style in [(0.5, ":"), (1, "--"), (3, "-")]:
    (line,) = ax.plot(safer, safer**index + 4 * (1 - safer) ** index, style, label=f"α = {index}")
    best = safest_weights(np.array([1.0, 4.0]), index)
    ax.plot(best[0], best**index @ [1, 4], "o", color=line.get_color())
ax.set(
    xlabel="Weight of the asset with A = 1 (the other has A = 4)", ylabel="Tail constant of the mix"
)
ax.set_title("A zero slope is the bottom of a bowl, or the top of a dome")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# Far out, the chance of a large loss is proportional to one number, which depends on the weights. Write it
# down, and try two assets first.

# %% [markdown] tags=["method"]
# Minimise the portfolio's tail constant, which follows from the rules in
# [The tail of a sum](../notebooks/08b_alpha_root_rule.ipynb#The-tail-of-a-sum). At a best
# mix that holds every asset, moving a little money gains nothing, so the slopes in all the weights are equal.
# Then plot the constant for two assets with $\alpha = 0.5$, and see whether that point is still the lowest.

# %% [markdown] tags=["step"]
# The slope of $\sum_i A_i w_i^\alpha$ in $w_i$ is $\alpha A_i w_i^{\alpha - 1}$. Set it equal to the same
# number for every asset, and solve for $w_i$. You need not know that number: at the end, divide the weights
# by their sum.

# %% [markdown] tags=["passed"]
# While the tails have a mean, the safest mix holds some of everything. Once they do not, it holds only the
# safest asset.


# %% tags=["test"]
def test_ordinary_tails(safest_weights):
    a = np.array([4.0, 1.0, 9.0])

    def shares(power):
        return a**power / np.sum(a**power)

    expect(
        safest_weights(a, 3.0),
        np.array([3, 6, 2]) / 11,
        atol=0.002,
        mistakes=[
            *[
                (wrong, "The proportions are right. Now make the weights add up to 1.")
                for wrong in (a**-0.5, (3 * a) ** -0.5)
            ],
            (
                np.array([6, 3, 2]) / 11,
                "The right weights in the wrong order. Keep the order of `constants`.",
            ),
            (shares(0), "Equal weights are safest only for equal constants."),
            (
                shares(-1 / 3),
                "That gives each asset the same share of the tail. Is it the smallest total? "
                "Compare slopes, not terms.",
            ),
            (shares(-1), "That would be right for α = 2. How does a weight enter the constant?"),
            (shares(1 / 2), "You hold most of the riskiest asset. Check the sign of your power."),
        ],
        otherwise="Not right for α = 3. Make the portfolio's tail constant least, with weights that add up to 1.",
    )


def test_very_heavy_tails(safest_weights):
    a = np.array([4.0, 1.0, 9.0])
    expect(
        safest_weights(a, 0.5),
        np.array([0.0, 1.0, 0.0]),
        atol=0.002,
        mistakes=[(a**2 / np.sum(a**2), "At α = 0.5 the slopes are equal there. Is it a minimum?")],
        otherwise="Right for α = 3, but not for α = 0.5. Does spreading your money still help?",
    )
    expect(
        safest_weights(a, 1.0),
        np.array([0.0, 1.0, 0.0]),
        atol=0.002,
        otherwise="Not right at α = 1, where the portfolio's constant is linear in the weights.",
    )


# %% tags=["hidden"]
def test_other_assets(safest_weights):
    for a in (np.array([2.5, 0.7]), np.array([3.0, 5.0, 2.0, 1.5, 8.0])):
        for alpha in (1.6, 2.0, 4.0):
            w = a ** (1 / (1 - alpha))
            expect(safest_weights(a, alpha), w / w.sum(), atol=0.002)
        for alpha in (0.8, 1.0):
            expect(safest_weights(a, alpha), 1.0 * (a == a.min()), atol=0.002)


# %% mistake="only for equal constants"
def safest_weights(constants, alpha):
    return np.full(len(constants), 1 / len(constants))


# %% mistake="Compare slopes"
def safest_weights(constants, alpha):
    return constants ** (-1 / alpha) / np.sum(constants ** (-1 / alpha))


# %% mistake="right for α = 2"
def safest_weights(constants, alpha):
    return 1 / constants / np.sum(1 / constants)


# %% mistake="sign of your power"
def safest_weights(constants, alpha):
    weights = constants ** (1 / (alpha - 1))
    return weights / weights.sum()


# %% mistake="Is it a minimum"
def safest_weights(constants, alpha):
    weights = constants ** (-1 / (alpha - 1))
    return weights / weights.sum()


# %% tags=["right"]
def safest_weights(constants, alpha):
    m = len(constants)
    if alpha <= 1:
        return np.eye(m)[constants.argmin()]
    return optimize.minimize(
        lambda w: constants @ np.abs(w) ** alpha,
        np.full(m, 1 / m),
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
        tol=1e-10,
    ).x


# %% mistake="add up to 1"
def safest_weights(constants, alpha):
    return constants ** (-1 / (alpha - 1))


# %% mistake="wrong order"
def safest_weights(constants, alpha):
    weights = np.sort(constants) ** (-1 / (alpha - 1))
    return weights / weights.sum()


# %% tags=["right"]
def safest_weights(constants, alpha):
    if alpha <= 1:
        return constants == constants.min()
    weights = constants ** (1 / (1 - alpha))
    return weights / weights.sum()


# %% [markdown] question="q6" points=3 needs="08a"
# ## Find the mistake: a reassuring interval
#
# A colleague has measured Exxon's ten-day 99% VaR, and is pleased with its precision:
#
# > I formed all 5,775 overlapping ten-day losses, resampled them with replacement, and took the 99%
# > quantile each time. The VaR is 12.8%, with a 95% interval of 11.8 to 13.9.
#
# Find an interval that you would defend. Use a bootstrap of whole years on `oil`, with at least
# 1,000 resamples, and put the ends of the 95% percentile interval in `oil_low` and `oil_high`, in
# percent.

# %%
# BEGIN SOLUTION
rng = np.random.default_rng(6)
years = [year.to_numpy() for _, year in oil.groupby(oil.index.year)]
draws = rng.integers(len(years), size=(1000, len(years)))
resampled = [horizon_var(np.concatenate([years[i] for i in row]), 10, 0.99) for row in draws]
# END SOLUTION
oil_low, oil_high = np.quantile(resampled, [0.025, 0.975])  # SOLUTION

# %% tags=["solution"]
ten_day = evt.aggregate_losses(oil, days=10, overlap=True)
beyond = ten_day[ten_day > ten_day.quantile(0.99)]
print(f"VaR {ten_day.quantile(0.99):.1f}%, 95% interval {oil_low:.1f} to {oil_high:.1f}")
print(f"The {len(beyond)} periods beyond it:", beyond.groupby(beyond.index.year).size().to_dict())

# %% [markdown] tags=["solution"]
# The estimate was fine. The interval treated the 58 periods beyond the VaR as 58 separate pieces of
# evidence, when they are a few episodes, each counted many times. Resampling the sums one by one gives
# every resample about its fair share of 2020. Resampling years asks what we would have concluded had
# 2020 not happened, or had it happened twice. The honest interval is between three and four times as wide.
#
# Resampling single *days* and then summing them is no cure. It shuffles the days, and so measures a
# market in which bad days do not cluster.


# %% tags=["solution"]
# Figure: Two histograms of the resampled VaR. Resampling the sums one by one gives a narrow peak
# near 13%. Resampling years spreads the answers from about 9% to 20%.

one_by_one = np.quantile(rng.choice(ten_day.to_numpy(), (1000, len(ten_day))), 0.99, axis=1)
bins = np.arange(8, 23, 0.4)
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.hist(resampled, bins, alpha=0.7, label="Whole years")
ax.hist(one_by_one, bins, histtype="step", linewidth=2, edgecolor="C1", label="Sums, one by one")
ax.set(xlabel="Ten-day 99% VaR of the resample (%)", ylabel="Number of resamples")
ax.set_title("The colleague's resamples all share the same crises")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# How many days do two neighbouring ten-day periods share? What could you draw that keeps a whole crisis in
# one piece?

# %% [markdown] tags=["method"]
# Cut the daily losses into calendar years. For each resample, draw as many years as there are, with
# replacement, join them, and find the ten-day VaR afresh. Keep the middle 95% of the answers. See
# [Trap: counting overlapping periods as separate](../notebooks/08a_square_root_of_time.ipynb#Trap:-counting-overlapping-periods-as-separate).

# %% [markdown] tags=["step"]
# Here is one resample:
#
# ```python
# years = [year.to_numpy() for _, year in oil.groupby(oil.index.year)]
# rng = np.random.default_rng(0)
# picks = rng.integers(len(years), size=len(years))
# resample = np.concatenate([years[i] for i in picks])
# ```
#
# Your `horizon_var` turns it into one VaR. Put the last two lines in a loop.

# %% [markdown] tags=["passed"]
# The honest interval is several times as wide. Thousands of overlapping periods held only a few separate
# crises.


# %% tags=["test"]
def test_interval(oil_low, oil_high):
    expect(
        (oil_low, oil_high),
        (between(8.9, 10.05), between(15.8, 20)),
        mistakes=[
            (
                (between(11.5, 12.2), between(13.5, 14.3)),
                "That is the colleague's interval. How many days do neighbouring sums share?",
            ),
            (
                (between(11.0, 11.8), between(14.3, 15.4)),
                "Drawing single days breaks up the crises. What can you draw that keeps them whole?",
            ),
            (
                (between(3.5, 4.6), between(4.6, 6.5)),
                "That is an interval for one day. Form the ten-day sums in each resample.",
            ),
            (
                (between(10.05, 10.8), between(14.4, 16.6)),
                "A little narrow. Is each resample as long as Exxon's record, or as the S&P's?",
            ),
            (
                (between(2, 2.6), between(3, 3.8)),
                "That is an interval for the factor. The question asks for the ten-day VaR itself.",
            ),
        ],
        otherwise="Draw stretches long enough to hold a whole crisis, as sitting 08a did. Join them up, "
        "and form the overlapping sums afresh.",
    )


# %% mistake="neighbouring sums"
again = np.quantile(rng.choice(ten_day.to_numpy(), (500, len(ten_day))), 0.99, axis=1)
oil_low, oil_high = np.quantile(again, [0.025, 0.975])

# %% mistake="breaks up the crises"
again = [horizon_var(rng.choice(oil.to_numpy(), len(oil)), 10, 0.99) for _ in range(1000)]
oil_low, oil_high = np.quantile(again, [0.025, 0.975])

# %% mistake="interval for one day"
again = [np.quantile(np.concatenate([years[i] for i in row]), 0.99) for row in draws]
oil_low, oil_high = np.quantile(again, [0.025, 0.975])

# %% tags=["right"]
sums = [year.to_numpy() for _, year in ten_day.groupby(ten_day.index.year)]
picks = np.random.default_rng(60).integers(23, size=(1000, 23))
again = [np.quantile(np.concatenate([sums[i] for i in row]), 0.99) for row in picks]
oil_low, oil_high = np.quantile(again, [0.025, 0.975])

# %% mistake="as long as Exxon's record"
picks = np.random.default_rng(61).integers(23, size=(1000, 53))
again = [horizon_var(np.concatenate([years[i] for i in row]), 10, 0.99) for row in picks]
oil_low, oil_high = np.quantile(again, [0.025, 0.975])

# %% mistake="interval for the factor"
one_days = [np.quantile(np.concatenate([years[i] for i in row]), 0.99) for row in draws]
oil_low, oil_high = np.quantile(np.divide(resampled, one_days), [0.025, 0.975])

# %% mistake="hold a whole crisis"
separate = evt.aggregate_losses(oil, days=10).to_numpy()
again = np.quantile(np.random.default_rng(62).choice(separate, (1000, len(separate))), 0.99, axis=1)
oil_low, oil_high = np.quantile(again, [0.025, 0.975])

# %% [markdown] question="q7" points=3 needs="08b" extension=true
# ## Find the mistake: the smooth fund
#
# A fund holds assets that seldom trade, so its prices take three days to catch up with the news. Its true
# daily losses $Z_t$ are independent, with the tail $A x^{-3}$. But what it reports is
#
# $$X_t = \frac{Z_t + Z_{t-1} + Z_{t-2}}{3}.$$
#
# A colleague studies the reported losses, and concludes:
#
# > Their tail index is 3. I know that the α-root rule is only a limit, but I am working very far out. So
# > the reported ten-day VaR is $10^{1/3} = 2.15$ times the reported one-day VaR.
#
# Put the right factor, in the same limit, in `smooth_factor`. Start by writing $X_1 + \dots + X_{10}$ in
# terms of the $Z_t$.

# %%
# BEGIN SOLUTION
day_weights = np.full(3, 1 / 3)
sum_weights = np.convolve(day_weights, np.ones(10))
# END SOLUTION
smooth_factor = (np.sum(sum_weights**3) / np.sum(day_weights**3)) ** (1 / 3)  # SOLUTION
print("Weights:", sum_weights.round(2), f"\nFactor {smooth_factor:.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# Feller's theorem needs independent terms. The $X_t$ are not independent, but the $Z_t$ are, so we apply
# it to those. One reported day holds three shocks with weight $1/3$, and its constant is
# $3 A/27 = A/9$. Ten days hold twelve shocks. Eight arrive in full, and each end has a $1/3$ and a $2/3$,
# so the constant is $(8 + 2 \times 9/27) A = 26 A/3$. The ratio is 78, and the factor is $78^{1/3} = 4.27$.
#
# That is twice the colleague's figure, and well above even $\sqrt{10}$. Smoothing hides a jump from the
# daily figures by cutting it in three. Over ten days the pieces join up again.


# %% [markdown] tags=["nudge"]
# Feller's theorem is about independent terms. Which of the two series here is independent?

# %% [markdown] tags=["method"]
# Write one reported day, and then the total of ten, as weighted sums of the $Z_t$. The rules of
# [The tail of a sum](../notebooks/08b_alpha_root_rule.ipynb#The-tail-of-a-sum) turn each set of weights into
# a tail constant. A far-out VaR is proportional to the constant to the power $1/\alpha$.

# %% [markdown] tags=["step"]
# Try two days first:
#
# $$X_1 + X_2 = \tfrac{1}{3} Z_{-1} + \tfrac{2}{3} Z_0 + \tfrac{2}{3} Z_1 + \tfrac{1}{3} Z_2.$$
#
# Its constant is $A$ times the sum of the cubes of those four weights. Over ten days, how many shocks arrive
# in full?

# %% [markdown] tags=["passed"]
# Smoothing hides a jump from the daily figures by cutting it in three. Over ten days the pieces join up
# again.


# %% tags=["test"]
def test_smooth(smooth_factor):
    expect(
        smooth_factor,
        78 ** (1 / 3),
        rtol=0.01,
        mistakes=[
            (10 ** (1 / 3), "That is the colleague's figure. Are the reported days independent?"),
            (78, "That is the ratio of two tail constants. How does a VaR depend on its constant?"),
            (
                (26 / 3) ** (1 / 3),
                "You compared ten days with one true day. What is the constant of a reported day?",
            ),
            (
                between(4.1, 4.8),
                "Close. Look at the two ends of the period. How much of each shock there arrives?",
            ),
        ],
        otherwise="Find the weight of each Z in one reported day, and in ten. Turn each set of weights "
        "into a tail constant, and the constants into VaRs.",
    )


# %% mistake="reported days independent"
smooth_factor = evt.scale_var(1, days=10, alpha=3)

# %% mistake="ratio of two tail constants"
smooth_factor = np.sum(sum_weights**3) / np.sum(day_weights**3)

# %% mistake="one true day"
smooth_factor = np.sum(sum_weights**3) ** (1 / 3)

# %% mistake="two ends of the period"
smooth_factor = (10 / np.sum(day_weights**3)) ** (1 / 3)

# %% tags=["right"]
smooth_factor = 4.27

# %% mistake="two ends of the period"
smooth_factor = (8 / np.sum(day_weights**3)) ** (1 / 3)

# %% [markdown] question="q8" points=4 needs="08b"
# ## Answer the treasurer
#
# Your bank's treasurer has been reading about heavy tails, and writes:
#
# > Our daily losses have $\alpha = 4$, so a theorem says that ten-day risk is 1.78 times one-day risk, and
# > not 3.16 times. I assume that this goes for expected shortfall as well as VaR. I propose that we cut the
# > capital behind our ten-day 99% figures by 44%.
#
# Reply in about 200 words. Derive the rule for VaR, and settle whether it carries over to expected
# shortfall. (For a tail $A x^{-\alpha}$, the mean loss beyond $v$ is $v \alpha/(\alpha - 1)$.) Give two
# separate reasons not to make the cut, each with a figure from the chapter or from this set. Then say what
# you would do instead.

# %% [markdown] tags=["nudge"]
# The treasurer's arithmetic is right. The theorem has two conditions: does the bank meet either?

# %% [markdown] tags=["method"]
# Derive the factor as in [The α-root rule](../notebooks/08b_alpha_root_rule.ipynb#The-α-root-rule).
# For the ES, ask whether the sum has the same $\alpha$ as one day. One reason against the cut is in
# [Why the rule fails at 99%](../notebooks/08b_alpha_root_rule.ipynb#Why-the-rule-fails-at-99%). The
# other is in
# [Volatility clustering and the scaling factor](../notebooks/08b_alpha_root_rule.ipynb#Volatility-clustering-and-the-scaling-factor).

# %% [markdown] tags=["step"]
# Ten independent days have the tail $10 A x^{-\alpha}$. Set that equal to $p$, and solve for $x$. Do the same
# for one day, and divide.

# %% [markdown] tags=["answer"]
# The theorem is real. If days are independent with the tail $A x^{-\alpha}$, ten days have the tail
# $10 A x^{-\alpha}$. Setting each to $p$ gives VaRs of $(A/p)^{1/\alpha}$ and $(10 A/p)^{1/\alpha}$, whose
# ratio is $10^{1/4} = 1.78$. The sum keeps its $\alpha$, so at both horizons the expected shortfall is
# $4/3$ of the VaR. You are right that it scales in the same way.
#
# But we meet neither of the theorem's conditions. First, it is a limit as $p$ goes to 0. At 99% a bad ten
# days is largely a sum of moderate days, which the rule ignores. For independent Student t losses with
# exactly our $\alpha$, the true VaR factor is 2.9.
#
# Second, volatility clusters, so going further out would not save us. At 99.9% the S&P 500's factor
# is 3.3, and it drops to 2.2 only when the days are shuffled. For that index, the α-root rule's
# 1% loss was exceeded in 2.7% of periods.
#
# I would measure our ten-day losses directly, with an interval from resampling whole years, and check the
# result against a simulation with volatility clustering. Until then I would keep 3.16, without assuming that
# it errs on the safe side.

# %% [markdown] tags=["rubric"]
# - 1 point: derives $h^{1/\alpha}$ from the sum's tail, and shows that expected shortfall scales alike in the limit, since $\alpha$ is unchanged.
# - 1 point: explains that the rule is a limit which 99% is far from, even for independent days, with a figure.
# - 1 point: explains separately that dependence raises the factor, with a figure.
# - 1 point: proposes measuring or simulating the ten-day loss, with an interval or model that keeps the dependence.
