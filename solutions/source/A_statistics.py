# ruff: noqa: F811

# %% [markdown]
# # Exercises A: The statistics of chapters 02, 07 and 08
#
# After a warm-up, you will take one question through the course's statistical tools: how heavy is
# the tail of large fire losses? You will write a likelihood, climb it, say how sure you are, test a
# claim, and check the model. Then you will put two standard recipes to the test. You need NumPy,
# SciPy and a pencil. Allow about an hour for the questions on chapter 02, and another for the rest.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression, or a
# number with at least three significant digits. Probabilities are between 0 and 1, and every logarithm is a
# natural one, `np.log`.
#
# `fires` holds 2,167 Danish fire insurance losses, in millions of kroner. `ratios` holds the 109 that exceeded
# 10 million, each divided by 10. So a ratio of 2.5 is a loss of 25 million.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
fires = evt.load("danish").to_numpy()
ratios = fires[fires > 10] / 10

# %% tags=["test"]
import numpy as np
from scipy import stats

import evt_helpers as evt
from evt_course.checks import between, expect, expect_choice, own_work

FIRES = evt.load("danish").to_numpy()
RATIOS = FIRES[FIRES > 10] / 10
ALPHA = 1 / np.log(RATIOS).mean()

# %% [markdown] question="q1" points=1 needs="02a"
# ## Two engineers
#
# A river flooded in 4 of the last 40 years. Suppose that each year floods independently, with the same chance
# $p$. One engineer says that $p = 0.02$, and another that $p = 0.2$.
#
# Put the maximum likelihood estimate of $p$ in `flood_p`. Then compare the engineers: put the likelihood of
# $p = 0.2$ divided by the likelihood of $p = 0.02$ in `times_likelier`.

# %%
flood_p = 4 / 40  # SOLUTION
times_likelier = stats.binom.pmf(4, 40, 0.2) / stats.binom.pmf(4, 40, 0.02)  # SOLUTION
print(
    f"Best p {flood_p:.2f}; the second engineer wins by {times_likelier:.2f}"
)  # SOLUTION NO PROMPT

# %% tags=["solution"]
# Figure: The likelihood of p for 4 floods in 40 years, a lopsided hill with its top at 0.1. The
# first engineer's value is at its left foot, and the second's is higher up its right side.

chances = np.linspace(0, 0.3, 300)
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.plot(chances, stats.binom.pmf(4, 40, chances))
for chance, name in [(0.02, "First engineer"), (flood_p, "Best"), (0.2, "Second engineer")]:
    ax.plot(chance, stats.binom.pmf(4, 40, chance), "o", color="C3")
    ax.text(chance + 0.011, stats.binom.pmf(4, 40, chance) + 0.003, name)
ax.set(xlabel="Yearly chance p", ylabel="Chance of 4 floods in 40 years", ylim=(0, 0.23))
ax.set_title("The nearer guess is the less likely one")
plt.show()

# %% [markdown] tags=["solution"]
# The binomial coefficient cancels in the ratio, which leaves $(0.2/0.02)^4 \times (0.8/0.98)^{36} = 6.72$. The
# four floods favour the second engineer, and the 36 dry years win most of that back for the first.
#
# Notice that 0.02 is nearer to the estimate than 0.2 is, and yet explains the data less well. The likelihood of
# a rare event is lopsided: a chance that is too small is easier to rule out than one that is too large.

# %% [markdown] tags=["nudge"]
# Ask each engineer: if you were right, how probable would this record be?

# %% [markdown] tags=["method"]
# The likelihood is the binomial probability of the count that we saw, with the engineer's $p$ put
# in. Compute it twice, and divide.
# [Likelihood](../notebooks/02a_maximum_likelihood.ipynb#Likelihood) does this for the sea, and
# finds where the peak lies.

# %% [markdown] tags=["step"]
# Here is the first engineer's likelihood. The arguments are the count, the number of years, and the chance:
#
# ```python
# first_engineer = stats.binom.pmf(4, 40, 0.02)
# ```

# %% [markdown] tags=["passed"]
# A likelihood means little alone. The ratio of one to another says how strongly the data prefer a value.


# %% tags=["test"]
def test_engineers(flood_p, times_likelier):
    expect(
        flood_p,
        0.1,
        rtol=0.01,
        name="flood_p",
        mistakes=[
            (0.2, "That is the better of the two guesses. Which p is the best of all?"),
            (stats.binom.pmf(4, 40, 0.1), "That is the height of the peak. At which p is it?"),
        ],
        otherwise="Find the p, between 0 and 1, at which the likelihood is highest.",
    )
    first, second = stats.binom.pmf(4, 40, [0.02, 0.2])
    expect(
        times_likelier,
        second / first,
        rtol=0.01,
        name="times_likelier",
        mistakes=[
            (first / second, "Upside down. The second engineer's likelihood goes on top."),
            (10, "That is the ratio of the two chances. How probable does each make the record?"),
            (10**4 * (0.8 / 0.98) ** 40, "Count the dry years again. Not all 40 were dry."),
            (10**4, "You have counted the floods. The dry years are data too."),
            *[
                (wrong, "That uses log-likelihoods. Divide the likelihoods themselves.")
                for wrong in (np.log(second / first), np.log(second) / np.log(first))
            ],
        ],
        otherwise="Each likelihood is the chance of exactly 4 floods in 40 years.",
    )


# %% mistake="best of all"
flood_p = 0.2

# %% mistake="height of the peak"
flood_p = stats.binom.pmf(4, 40, chances).max()

# %% mistake="Upside down"
times_likelier = 1 / times_likelier

# %% mistake="two chances"
times_likelier = 0.2 / 0.02

# %% mistake="Not all 40"
times_likelier = (0.2**4 * 0.8**40) / (0.02**4 * 0.98**40)

# %% mistake="dry years"
times_likelier = 0.2**4 / 0.02**4

# %% mistake="likelihoods themselves"
times_likelier = stats.binom.logpmf(4, 40, 0.2) / stats.binom.logpmf(4, 40, 0.02)

# %% tags=["right"]
flood_p = chances[stats.binom.pmf(4, 40, chances).argmax()]
times_likelier = 10**4 * (0.8 / 0.98) ** 36

# %% [markdown] question="q2" points=2 needs="02a"
# ## Write a log-likelihood
#
# Our model for the fires is chapter 01's Pareto distribution. It says that a ratio exceeds $x$ with probability
# $x^{-\alpha}$, so its density is
#
# $$f(x) = \alpha x^{-\alpha - 1}, \qquad x \ge 1.$$
#
# The one parameter is the tail index $\alpha$. The smaller it is, the heavier the tail.
#
# Write `pareto_loglik(alpha, values)`, which returns the log-likelihood of one number `alpha`, for a NumPy
# array of independent `values`. It must work for thousands of values. Use NumPy, not `stats.pareto`.
#
# To test it yourself: `pareto_loglik(3, np.array([1.0, 2.0]))` should be −0.575.


# %%
def pareto_loglik(alpha, values):
    # BEGIN SOLUTION
    log_densities = np.log(alpha) - (alpha + 1) * np.log(values)
    return log_densities.sum()
    # END SOLUTION


# %% [markdown] tags=["solution"]
# The densities of independent values multiply, so their logarithms add. For $n$ values,
#
# $$\ell(\alpha) = n \log \alpha - (\alpha + 1) \sum \log x_i.$$
#
# Take the logarithms first, and add afterwards. A product of thousands of small densities is too small for the
# computer to store: it becomes 0, and its logarithm is lost.

# %% [markdown] tags=["nudge"]
# Begin with a single value. What is the logarithm of its density? And how do independent values combine?

# %% [markdown] tags=["method"]
# Take the logarithm of the density at each value, and add them all up. That is what `rain_loglik`
# does, with another density, in
# [Likelihood for measurements](../notebooks/02a_maximum_likelihood.ipynb#Likelihood-for-measurements).

# %% [markdown] tags=["step"]
# The logarithm of a product is a sum, and a power comes down in front:
#
# $$\log f(x) = \log \alpha + \log x^{-\alpha - 1} = \log \alpha - (\alpha + 1) \log x.$$
#
# `np.log(values)` takes the logarithm of every value at once.

# %% [markdown] tags=["passed"]
# This function scores any tail index against the data. The estimate, its error and the test all come from it.


# %% tags=["test"]
def test_a_few_values(pareto_loglik):
    values = np.array([1.2, 1.5, 4.0, 2.5])
    each, survival = stats.pareto.logpdf(values, 2.5), stats.pareto.logsf(values, 2.5)
    expect(
        own_work(pareto_loglik, stats.pareto)(2.5, values),
        each.sum(),
        mistakes=[
            (-each.sum(), "The sign is reversed. Change it only when you call an optimiser."),
            (each, "That is one term for each value. Combine them into one number."),
            (
                stats.pareto.logpdf(RATIOS, 2.5).sum(),
                "That is for `ratios`. Use the function's own `values`.",
            ),
            (
                each.sum() + 105 * np.log(2.5),
                "That takes n to be 109. Count the function's own `values`.",
            ),
            (np.exp(each).sum(), "That adds the densities. It is their logarithms that add."),
            (each.mean(), "That is the average of the terms. Independent evidence adds up."),
            (np.exp(each.sum()), "That is the likelihood. The question asks for its logarithm."),
            (each.sum() - 3 * np.log(2.5), "Every value brings its own log α. You have just one."),
            *[
                (wrong, "Check the power of x. Use the density, not the chance of exceeding x.")
                for wrong in (survival.sum(), survival.sum() + 4 * np.log(2.5))
            ],
        ],
        otherwise="Add up the logarithm of the density at each of `values`. Try the question's example.",
    )


def test_many_values(pareto_loglik):
    expect(
        pareto_loglik(1.5, FIRES),
        stats.pareto.logpdf(FIRES, 1.5).sum(),
        mistakes=[
            (
                -np.inf,
                "Right for a few values, but a long product overflows or rounds to 0. Add logarithms.",
            )
        ],
        otherwise="Right for one sample, but not for another. Use the function's own two arguments.",
    )


# %% tags=["hidden"]
def test_other_samples(pareto_loglik):
    for alpha, size in [(0.7, 1), (4, 30), (2.2, 5000)]:
        values = 1 + np.random.default_rng(size).pareto(2, size)
        right = stats.pareto.logpdf(values, alpha).sum()
        expect(own_work(pareto_loglik, stats.pareto)(alpha, values), right)


# %% mistake="sign is reversed"
def pareto_loglik(alpha, values):
    return -np.log(alpha * values ** (-alpha - 1)).sum()


# %% mistake="one term for each"
def pareto_loglik(alpha, values):
    return np.log(alpha * values ** (-alpha - 1))


# %% mistake="average of the terms"
def pareto_loglik(alpha, values):
    return np.log(alpha * values ** (-alpha - 1)).mean()


# %% mistake="its logarithm"
def pareto_loglik(alpha, values):
    return np.prod(alpha * values ** (-alpha - 1))


# %% mistake="own `values`"
def pareto_loglik(alpha, values):
    return np.sum(np.log(alpha) - (alpha + 1) * np.log(ratios))


# %% mistake="n to be 109"
def pareto_loglik(alpha, values):
    return 109 * np.log(alpha) - (alpha + 1) * np.log(values).sum()


# %% mistake="adds the densities"
def pareto_loglik(alpha, values):
    return np.sum(alpha * values ** (-alpha - 1))


# %% mistake="its own log α"
def pareto_loglik(alpha, values):
    return np.log(alpha) - (alpha + 1) * np.log(values).sum()


# %% mistake="power of x"
def pareto_loglik(alpha, values):
    return np.log(alpha * values**-alpha).sum()


# %% mistake="long product"
def pareto_loglik(alpha, values):
    return np.log(np.prod(alpha * values ** (-alpha - 1)))


# %% tags=["cheat"]
def pareto_loglik(alpha, values):
    return stats.pareto(alpha).logpdf(values).sum()


# %% tags=["right"]
def pareto_loglik(alpha, values):
    total = 0
    for x in values:
        total += np.log(alpha / x ** (alpha + 1))
    return total


# %% [markdown] question="q3" points=2 needs="02a"
# ## The estimate and its error
#
# Fit that model to `ratios`. Put the maximum likelihood estimate of $\alpha$ in `alpha_hat`, and its standard
# error, from the sharpness of the peak, in `alpha_se`. Use a pencil or the computer, as you prefer.
#
# The insurer would like a standard error of 0.05. About how many fires above 10 million would that take in all,
# if the estimate stayed where it is? Put the number in `fires_needed`.

# %%
# BEGIN SOLUTION
best = optimize.minimize_scalar(lambda alpha: -pareto_loglik(alpha, ratios), bounds=(0.1, 10))
below, peak, above = (pareto_loglik(best.x + shift, ratios) for shift in (-0.01, 0, 0.01))
second_derivative = (below - 2 * peak + above) / 0.01**2
# END SOLUTION
alpha_hat = best.x  # SOLUTION
alpha_se = 1 / np.sqrt(-second_derivative)  # SOLUTION
fires_needed = len(ratios) * (alpha_se / 0.05) ** 2  # SOLUTION
print(
    f"alpha {alpha_hat:.3f} (s.e. {alpha_se:.3f}); {fires_needed:,.0f} fires"
)  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# A pencil gives the same. The slope is $\ell'(\alpha) = n/\alpha - \sum \log x_i$, which is zero at
# $\hat\alpha = n/\sum \log x_i$. Differentiating again gives $\ell''(\alpha) = -n/\alpha^2$, so the standard
# error is $\hat\alpha/\sqrt n = 1.614/\sqrt{109} = 0.155$.
#
# The insurer wants an error 3.09 times smaller, which takes $3.09^2 = 9.6$ times the data. These
# 109 fires took 11 years to collect, so that is about a century of fires. Chapter 04 knows this
# estimate as the Hill estimator.

# %% [markdown] tags=["nudge"]
# Picture your log-likelihood as a hill. One answer is where its top is, and another comes from how sharp the
# top is. How does a standard error change as a sample grows?

# %% [markdown] tags=["method"]
# Minimise the log-likelihood with its sign changed, or set its slope to zero. Then follow
# [A standard error from one sample](../notebooks/02a_maximum_likelihood.ipynb#A-standard-error-from-one-sample),
# which finds the second derivative from three points. The error shrinks like $1/\sqrt n$, so work
# out by what factor it must shrink, and what that asks of $n$.

# %% [markdown] tags=["step"]
# Climb the hill:
#
# ```python
# best = optimize.minimize_scalar(lambda alpha: -pareto_loglik(alpha, ratios), bounds=(0.1, 10))
# ```
#
# The top is at `best.x`. Next, evaluate `pareto_loglik` there, and a small step to each side.

# %% [markdown] tags=["passed"]
# Eleven years of fires fix the tail index to about a tenth of its size. Doing three times better
# would take a century.


# %% tags=["test"]
def test_estimate(alpha_hat, alpha_se, fires_needed):
    expect(
        alpha_hat,
        ALPHA,
        rtol=0.005,
        name="alpha_hat",
        mistakes=[
            (1 / ALPHA, "That is 1/α. Solve for α once more."),
            *[
                (
                    1 / np.log(wrong).mean(),
                    "Fit `ratios`: the large fires only, each divided by 10.",
                )
                for wrong in (FIRES, 10 * RATIOS)
            ],
        ],
        otherwise="Find where the log-likelihood is highest. An optimiser seeks the lowest point, so change the sign. "
        "If you use `stats.pareto.fit`, hold `floc=0, fscale=1`.",
    )
    se = ALPHA / np.sqrt(109)
    expect(
        alpha_se,
        se,
        rtol=0.01,
        name="alpha_se",
        mistakes=[
            (se**2, "That is the estimate's variance. One step is left."),
            *[
                (wrong, "A sharper peak means a smaller error. Yours grows with the sharpness.")
                for wrong in (1 / se, 1 / se**2)
            ],
            (
                RATIOS.std() / np.sqrt(109),
                "That is the error of the mean ratio. The error of α comes from the log-likelihood.",
            ),
        ],
        otherwise="Find the second derivative of the log-likelihood at its peak, and use the rule of sitting 02a.",
    )
    expect(
        fires_needed,
        between(995, 1100),  # 1,042, rounded either way
        rtol=0.045,
        name="fires_needed",
        mistakes=[
            (
                2167 * (se / 0.05) ** 2,
                "That counts fires of every size. The fit used only the large ones.",
            ),
            (109 * se / 0.05, "Twice the data does not halve the error. How much data does?"),
            (109 * (se / 0.05) ** 2 - 109, "That is how many more. Give the number in all."),
        ],
        otherwise="Start from the 109 fires that we have. The error shrinks like 1/√n.",
    )


# %% mistake="1/α"
alpha_hat = np.log(ratios).mean()

# %% mistake="divided by 10"
alpha_hat = 1 / np.log(fires[fires > 10]).mean()

# %% mistake="variance"
alpha_se = -1 / second_derivative

# %% mistake="sharper peak"
alpha_se = np.sqrt(-second_derivative)

# %% mistake="mean ratio"
alpha_se = stats.sem(ratios)

# %% mistake="does not halve"
fires_needed = 109 * alpha_se / 0.05

# %% mistake="every size"
fires_needed = len(fires) * (alpha_se / 0.05) ** 2

# %% mistake="how many more"
fires_needed -= 109

# %% tags=["right"]
fires_needed = 100 * np.ceil(fires_needed / 100)

# %% tags=["right"]
alpha_hat, alpha_se, fires_needed = 1.61, 0.154, 1000

# %% tags=["right"]
alpha_hat = stats.pareto.fit(ratios, floc=0, fscale=1)[0]
alpha_se, fires_needed = alpha_hat / 109**0.5, int(np.ceil((alpha_hat / 0.05) ** 2))

# %% [markdown] question="q4" points=2 needs="02a"
# ## Two intervals from seven fires
#
# Another insurer hears only of the losses above 50 million. There are seven, and `giants` holds them, each
# divided by 50. Fit the same model to these alone, and find two 95% intervals for $\alpha$. Put the Wald
# interval in `wald_ends`, and the likelihood interval in `likelihood_ends`. Each is a pair, `(low, high)`, with
# its ends right to within 0.02.

# %%
giants = fires[fires > 50] / 50
# BEGIN SOLUTION
giant_alpha = len(giants) / np.log(giants).sum()
giant_se = giant_alpha / np.sqrt(len(giants))
grid = np.linspace(0.1, 5, 5000)
curve = np.array([pareto_loglik(alpha, giants) for alpha in grid])
kept = grid[curve >= curve.max() - 1.92]
# END SOLUTION
wald_ends = (giant_alpha - 1.96 * giant_se, giant_alpha + 1.96 * giant_se)  # SOLUTION
likelihood_ends = (kept.min(), kept.max())  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"alpha {giant_alpha:.2f} (s.e. {giant_se:.2f})")
print("Wald {:.2f} to {:.2f}; likelihood {:.2f} to {:.2f}".format(*wald_ends, *likelihood_ends))
# END SOLUTION

# %% tags=["solution"]
# Figure: Two log-likelihoods of the tail index, both peaking near 1.6. That of 109 fires is narrow.
# That of seven is wide and lopsided, so its likelihood interval lies to the right of its
# Wald interval.

all_curve = np.array([pareto_loglik(alpha, ratios) for alpha in grid])
fig, ax = plt.subplots(figsize=(7.5, 3.6))
ax.plot(grid, curve - curve.max(), label="7 fires")
ax.plot(grid, all_curve - all_curve.max(), "--", color="C7", label="109 fires")
ax.axhline(-1.92, color="k", linewidth=0.8)
ax.text(3.95, -1.82, "1.92 below the peak", ha="right")
for ends, height, colour, name in [
    (likelihood_ends, -3.2, "C0", "Likelihood"),
    (wald_ends, -4, "C1", "Wald"),
]:
    ax.plot(ends, [height, height], color=colour, linewidth=4, solid_capstyle="butt")
    ax.vlines(ends, height, -1.92, color=colour, linewidth=0.8)
    ax.text(2.2, height + 0.15, name)
ax.set(xlabel="Tail index α", ylabel="Log-likelihood, from its peak", xlim=(0, 4), ylim=(-4.5, 0.3))
ax.set_title("With few data the curve is lopsided, and the two intervals part")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The estimate has hardly moved, but the intervals are about four times as wide as 109 fires would
# give. The Wald interval must reach equally far each way. The curve falls steeply on the left and
# gently on the right, so both ends of the likelihood interval lie about 0.3 higher. Either way,
# seven fires cannot tell a tail with no mean ($\alpha \le 1$) from one with a finite variance
# ($\alpha > 2$).

# %% [markdown] tags=["nudge"]
# One recipe needs only the estimate and its standard error. The other needs the whole curve. Both must start
# from the seven fires.

# %% [markdown] tags=["method"]
# Repeat question 3 on `giants`, and go 1.96 standard errors each way. For the second interval, keep
# every $\alpha$ on a fine grid whose log-likelihood is within 1.92 of the highest, as in
# [An interval from the likelihood itself](../notebooks/02a_maximum_likelihood.ipynb#An-interval-from-the-likelihood-itself).

# %% [markdown] tags=["step"]
# Your function takes one $\alpha$ at a time, so trace the curve with a loop:
#
# ```python
# grid = np.linspace(0.1, 5, 5000)
# curve = np.array([pareto_loglik(alpha, giants) for alpha in grid])
# ```
#
# Plot it. Which values of `grid` are near enough to the top?

# %% [markdown] tags=["passed"]
# With few data the likelihood is lopsided. The likelihood interval follows it, and the Wald interval cannot.


# %% tags=["test"]
def ends_at(drop, values):
    grid = np.linspace(0.1, 6, 3000)
    curve = stats.pareto.logpdf(values[:, None], grid).sum(axis=0)
    return grid[curve >= curve.max() - drop][[0, -1]]


def test_intervals(wald_ends, likelihood_ends):
    giants = FIRES[FIRES > 50] / 50
    alpha, sides = 1 / np.log(giants).mean(), np.array([-1, 1])
    wald = alpha * (1 + 1.96 * sides / np.sqrt(7))
    expect(
        wald_ends,
        tuple(wald),
        atol=0.03,
        name="wald_ends",
        mistakes=[
            (wald[::-1], "The Wald ends are right, but put the low one first."),
            (
                ends_at(1.92, giants),
                "That is the likelihood interval. Wald's reaches equally far each way.",
            ),
            (
                alpha * (1 + stats.t.ppf(0.975, 6) * sides / np.sqrt(7)),
                "That uses Student's t. The Wald interval takes its multiple from the normal.",
            ),
            (
                alpha * (1 + sides / np.sqrt(7)),
                "That is one standard error each way. 95% takes more.",
            ),
            (
                alpha * (1 + 1.96 * sides / np.sqrt(109)),
                "That is the error from 109 fires. Seven give a larger one.",
            ),
        ],
        otherwise="Find the estimate and its standard error from `giants`, and put the low end first.",
    )
    expect(
        likelihood_ends,
        tuple(ends_at(1.92, giants)),
        atol=0.022,
        name="likelihood_ends",
        mistakes=[
            (wald, "That is the Wald interval again. Read this one off the curve itself."),
            (
                ends_at(0.96, giants),
                "1.92 is the cut-off for the drop itself. Do not double the drop too.",
            ),
            (ends_at(3.84, giants), "3.84 is the cut-off for twice the drop in log-likelihood."),
            (ends_at(1.92, RATIOS), "That is the interval from all 109 fires. Use `giants`."),
        ],
        otherwise="Keep each α within 1.92 of the peak. Is your grid fine, and wide enough to hold both ends?",
    )


# %% mistake="one standard error"
wald_ends = giant_alpha - giant_se, giant_alpha + giant_se

# %% mistake="low one first"
wald_ends = wald_ends[::-1]

# %% mistake="equally far"
wald_ends, likelihood_ends = likelihood_ends, wald_ends

# %% mistake="Student's t"
wald_ends = stats.t.interval(0.95, 6, giant_alpha, giant_se)

# %% mistake="Seven give"
wald_ends = giant_alpha - 1.96 * alpha_se, giant_alpha + 1.96 * alpha_se

# %% mistake="Wald interval again"
likelihood_ends = wald_ends

# %% mistake="twice the drop"
likelihood_ends = grid[curve >= curve.max() - 3.84][[0, -1]]

# %% mistake="the drop itself"
likelihood_ends = grid[2 * (curve.max() - curve) <= 1.92][[0, -1]]

# %% mistake="all 109 fires"
likelihood_ends = grid[all_curve >= all_curve.max() - 1.92][[0, -1]]

# %% mistake="wide enough"
likelihood_ends = kept.min(), 3.0

# %% tags=["right"]
wald_ends = [giant_alpha - 2 * giant_se, giant_alpha + 2 * giant_se]
likelihood_ends = [
    optimize.brentq(lambda a: pareto_loglik(a, giants) - curve.max() + 1.92, *bracket)
    for bracket in [(0.1, giant_alpha), (giant_alpha, 10)]
]

# %% [markdown] question="q5" points=2 needs="07a"
# ## Test a claim
#
# Go back to all 109 `ratios`. The insurer's pricing manual takes $\alpha = 2$. Test that claim with the
# likelihood-ratio test: put the statistic $D$ in `claim_statistic`, and its p-value in `claim_pvalue`.
#
# Then put in `claim_meaning` the letter, in quotes, of what that p-value is.
#
# - **a.** The chance that the manual is right.
# - **b.** The chance that our estimate is wrong.
# - **c.** The chance of a $D$ at least as large as ours, if the manual is right.
# - **d.** The chance that the test rejects the manual, if the manual is wrong.

# %%
claim_statistic = 2 * (pareto_loglik(alpha_hat, ratios) - pareto_loglik(2, ratios))  # SOLUTION
claim_pvalue = stats.chi2.sf(claim_statistic, df=1)  # SOLUTION
claim_meaning = "c"  # SOLUTION
print(f"D = {claim_statistic:.2f}, p-value {claim_pvalue:.4f}")  # SOLUTION NO PROMPT

# %% tags=["solution"]
# Figure: A histogram of the statistic D in 10,000 simulated samples for which the manual is right.
# It follows the chi-squared density closely, and only a sliver lies beyond our value of 5.38.

rng = np.random.default_rng(0)
null_statistics = []
for _ in range(10_000):
    sample = 1 + rng.pareto(2, size=109)  # NumPy's Pareto starts at 0
    fitted = 109 / np.log(sample).sum()
    null_statistics.append(2 * (pareto_loglik(fitted, sample) - pareto_loglik(2, sample)))
print(
    f"Share at least as large as ours: {np.mean(np.array(null_statistics) >= claim_statistic):.3f}"
)

sizes = np.linspace(0.1, 9, 200)
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.hist(null_statistics, np.arange(0, 20, 0.25), density=True, color="C7", label="Simulated")
ax.plot(sizes, stats.chi2.pdf(sizes, df=1), label="Chi-squared")
ax.axvline(claim_statistic, color="C3", label="Our fires")
ax.set(xlabel="Statistic D", ylabel="Density", xlim=(0, 9), ylim=(0, 0.6))
ax.set_title("If the manual were right, a D as large as ours would be rare")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The claim fixes one parameter, so there is one degree of freedom. The picture shows what the
# p-value means: we built a world in which the manual is right, and about one sample in fifty looked
# as bad for it as ours does. So we reject the claim at the 5% level, though not at the 1% level.
# The whole calculation *assumes* that the manual is right, so it cannot give the chance of that.
# Option d describes the test's power.

# %% [markdown] tags=["nudge"]
# How much log-likelihood do you give up by moving from your estimate to the manual's value? And in which world
# is a p-value worked out?

# %% [markdown] tags=["method"]
# Double the drop in log-likelihood. The p-value is the chance that a chi-squared variable is larger
# still, with one degree of freedom for each parameter that the claim fixes. See
# [The likelihood-ratio test](../notebooks/07a_tests_and_goodness_of_fit.ipynb#The-likelihood-ratio-test),
# and the sections before it.

# %% [markdown] tags=["step"]
# The two heights to compare are
#
# ```python
# at_best = pareto_loglik(alpha_hat, ratios)
# at_claim = pareto_loglik(2, ratios)
# ```
#
# The first must be the higher, and $D$ is never negative.

# %% [markdown] tags=["passed"]
# If the Pareto model holds, these fires are fair evidence that the tail is heavier than the manual says.


# %% tags=["test"]
def test_claim(claim_statistic, claim_pvalue, claim_meaning):
    right = 2 * (stats.pareto.logpdf(RATIOS, ALPHA) - stats.pareto.logpdf(RATIOS, 2)).sum()
    expect(
        claim_statistic,
        right,
        rtol=0.01,
        name="claim_statistic",
        mistakes=[
            (right / 2, "That is the drop in log-likelihood. D is a multiple of it."),
            (-right, "D is never negative. Which of the two log-likelihoods is the higher?"),
            (
                109 * (2 / ALPHA - 1) ** 2,
                "That is z squared, which is only near D. Use the log-likelihood.",
            ),
        ],
        otherwise="Compare the log-likelihood of `ratios` at your estimate with that at the claim.",
    )
    pvalue = stats.chi2.sf(right, 1)
    expect(
        claim_pvalue,
        pvalue,
        rtol=0.03,
        name="claim_pvalue",
        mistakes=[
            *[
                (wrong, "The degrees of freedom count the parameters that the claim fixes.")
                for wrong in (stats.chi2.sf(right, 2), between(0.995, 1))
            ],
            *[
                (
                    wrong,
                    "Neither halve nor double it. A large D already counts a miss on either side.",
                )
                for wrong in (pvalue / 2, 2 * pvalue)
            ],
            (1 - pvalue, "That is the chance of a smaller D. Which side counts against the claim?"),
            (stats.chi2.pdf(right, 1), "That is the height of the density. A p-value is an area."),
        ],
        otherwise="Find the chance that a chi-squared variable is above your D.",
    )
    expect_choice(
        claim_meaning,
        "c",
        mistakes=[
            (
                "a",
                "The calculation assumes that the claim is true. Can it then give the chance of that?",
            ),
            (
                "b",
                "An estimate is nearly always a little wrong. What did you compute the chance of?",
            ),
            (
                "d",
                "That is the test's power. In which world does D have a chi-squared distribution?",
            ),
        ],
    )


# %% mistake="a multiple"
claim_statistic /= 2

# %% mistake="never negative"
claim_statistic *= -1

# %% mistake="z squared"
claim_statistic = ((alpha_hat - 2) / alpha_se) ** 2

# %% mistake="smaller D"
claim_pvalue = stats.chi2.cdf(claim_statistic, 1)

# %% mistake="degrees of freedom"
claim_pvalue = stats.chi2.sf(claim_statistic, 2)

# %% mistake="degrees of freedom"
claim_pvalue = stats.chi2.sf(claim_statistic, len(ratios) - 1)

# %% mistake="halve nor double"
claim_pvalue = stats.norm.sf(np.sqrt(claim_statistic))

# %% mistake="halve nor double"
claim_pvalue = 2 * stats.chi2.sf(claim_statistic, 1)

# %% mistake="an area"
claim_pvalue = stats.chi2.pdf(claim_statistic, 1)

# %% mistake="assumes"
claim_meaning = "a"

# %% mistake="a little wrong"
claim_meaning = "b"

# %% mistake="power"
claim_meaning = "d"

# %% tags=["right"]
claim_statistic, claim_pvalue, claim_meaning = 5.38, 0.02, "(C)"

# %% [markdown] question="q6" points=2 needs="07b"
# ## Find the mistakes in a bootstrap
#
# A colleague wants the standard error of the *median* loss among the 109 large fires, in millions of kroner.
# They are delighted to get 0.000:
#
# ```python
# large = fires[fires > 10]
# rng = np.random.default_rng(0)
# medians = []
# for _ in range(4000):
#     resample = rng.choice(large, size=len(large), replace=False)
#     medians.append(np.median(resample))
# print(f"{np.std(medians) / np.sqrt(4000):.3f}")
# ```
#
# There are two mistakes. Mend them, and put the standard error in `median_se`. Keep the 4,000
# resamples. Any seed will do.

# %%
# BEGIN SOLUTION
large = fires[fires > 10]
rng = np.random.default_rng(0)
medians = []
for _ in range(4000):
    resample = rng.choice(large, size=len(large), replace=True)
    medians.append(np.median(resample))
# END SOLUTION
median_se = np.std(medians)  # SOLUTION
print(f"Median {np.median(large):.1f} million (s.e. {median_se:.2f})")  # SOLUTION NO PROMPT

# %% tags=["solution"]
# Figure: An uneven histogram of 4,000 bootstrap medians, mostly between 14 and 19 million. A line at
# 16.3 marks the one value that every shuffle gives.

fig, ax = plt.subplots(figsize=(7, 3))
ax.hist(medians, bins=20, label="With replacement")
ax.axvline(np.median(large), color="C3", label="Without: always the same")
ax.set(xlabel="Median of the resample (millions of kroner)", ylabel="Number of resamples")
ax.set_title("The spread of the resampled medians is the standard error")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# Drawing all 109 cards without putting any back only shuffles them, and a shuffle has the same median every
# time. That is the first mistake.
#
# The second is to divide by $\sqrt{4000}$. Each resample stands for a whole history of fires that
# we might have had, so the spread of their medians *is* the standard error. If it shrank with the
# number of resamples, we could learn about fires by leaving the computer on overnight.

# %% [markdown] tags=["nudge"]
# Print a few of the colleague's medians. And ask yourself: should more resamples make us surer about fires?

# %% [markdown] tags=["method"]
# Compare the loop, and the line that gives the standard error, with those in
# [The bootstrap](../notebooks/07b_bootstrap_and_coverage.ipynb#The-bootstrap). One mistake is in
# how the cards are drawn, and the other is in how the medians are summed up.

# %% [markdown] tags=["step"]
# Each card must go back before the next is drawn:
#
# ```python
# large = fires[fires > 10]
# rng = np.random.default_rng(0)
# resample = rng.choice(large, size=len(large), replace=True)
# ```
#
# Put that in the loop, and then look hard at the colleague's last line.

# %% [markdown] tags=["passed"]
# The bootstrap gave you a standard error with no formula and no model. More resamples would steady
# it, but not shrink it.


# %% tags=["test"]
def test_bootstrap(median_se):
    # Endless resamples give 1.094, and 4,000 do so with a standard error of 0.012.
    # The range stops four of those above it, since the variance, 1.20, is close.
    expect(
        median_se,
        between(1.0, 1.142),
        mistakes=[
            (between(0, 1e-9), "Every resample has the same median. What does `replace` do?"),
            (
                between(0.015, 0.019),
                "One mistake is left. Should the error shrink when you take more resamples?",
            ),
            (
                between(0.02, 0.035),
                "That looks like the error for all 2,167 fires. Resample the 109 large ones.",
            ),
            (
                between(0.095, 0.117),
                "About ten times too small. Have you divided by √109, which the scatter of the medians "
                "already allows for? Or used `ratios`, which are not in millions?",
            ),
            (
                between(1.142, 1.31),
                "A little high. Is it the variance of the medians? Or did you take too few resamples?",
            ),
            (
                between(15.5, 17),
                "That is the median itself. We want how much it varies between resamples.",
            ),
            (between(2.7, 3.2), "That is the standard error of the mean. We want the median's."),
        ],
        otherwise="Take 4,000 resamples of the 109 large fires, and measure how their medians scatter.",
    )


# %% mistake="same median"
median_se = np.std([np.median(rng.permutation(large)) for _ in range(100)])

# %% mistake="One mistake is left"
median_se = np.std(medians) / np.sqrt(4000)

# %% mistake="divided by √109"
median_se = np.std(medians) / np.sqrt(109)

# %% mistake="all 2,167"
median_se = np.median(rng.choice(fires, (1000, len(fires))), axis=1).std()

# %% mistake="in millions"
median_se = np.median(rng.choice(ratios, (4000, 109)), axis=1).std()

# %% mistake="the variance"
median_se = np.var(medians)

# %% mistake="the variance"
median_se = 1.16  # the variance, as about one seed in ten gives it

# %% mistake="median itself"
median_se = np.mean(medians)

# %% mistake="of the mean"
median_se = rng.choice(large, (4000, 109)).mean(axis=1).std()

# %% tags=["right"]
median_se = stats.bootstrap((large,), np.median, method="percentile", random_state=1).standard_error

# %% [markdown] question="q7" points=2 needs="02c"
# ## Draw a QQ plot
#
# All of this has trusted the Pareto model, so let us check it. Write
# `pareto_quantiles(alpha, size)`. It returns an array of the `size` values that a Pareto with
# this tail index expects, from the smallest to the largest. Use the plotting positions
# $i/(n + 1)$, where $n$ is `size`, and work out the quantile function yourself, from
# $P(X > x) = x^{-\alpha}$, without `stats.pareto`.
#
# Then plot the sorted `ratios` against `pareto_quantiles(alpha_hat, 109)`. Use `plt.loglog`, or the few largest
# will squeeze the rest into a corner. Only the function is checked.


# %%
def pareto_quantiles(alpha, size):
    # BEGIN SOLUTION
    positions = np.arange(1, size + 1) / (size + 1)
    return (1 - positions) ** (-1 / alpha)
    # END SOLUTION


# %% tags=["solution"]
# Figure: QQ plot of the 109 ratios against the fitted Pareto, on logarithmic axes. The dots stay
# near the diagonal, and the three largest lie above it but inside a wide 95% band.

expected, observed = pareto_quantiles(alpha_hat, 109), np.sort(ratios)
rng = np.random.default_rng(0)
simulated_plots = []
for _ in range(2000):
    sample = np.sort(1 + rng.pareto(alpha_hat, size=109))
    # Judge each sample against its own fit: this power makes its estimate equal to ours.
    simulated_plots.append(sample ** (1 / np.log(sample).mean() / alpha_hat))
band_low, band_high = np.quantile(simulated_plots, [0.025, 0.975], axis=0)
print(f"Largest: {observed[-1]:.1f} seen, {expected[-1]:.1f} expected")
print(f"Its band: {band_low[-1]:.0f} to {band_high[-1]:.0f}")
print(f"Dots outside the band: {np.sum((observed < band_low) | (observed > band_high))}")

fig, ax = plt.subplots(figsize=(6.5, 4))
ax.fill_between(expected, band_low, band_high, color="C3", alpha=0.15, label="95% band")
ax.loglog(expected, expected, color="C3", linewidth=1, label="Perfect agreement")
ax.loglog(expected, observed, "o", markersize=4, label="Large fires")
ax.set(xlabel="Ratio expected by the Pareto", ylabel="Ratio observed")
ax.set_xticks([1, 2, 5, 10, 20], [1, 2, 5, 10, 20])
ax.set_yticks([1, 3, 10, 30, 100], [1, 3, 10, 30, 100])
ax.minorticks_off()
ax.set_title("The Pareto describes the large fires fairly well")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The quantile at a position $q$ has a share $q$ below it, and so $1 - q$ above it. Solving
# $x^{-\alpha} = 1 - q$ gives $x = (1 - q)^{-1/\alpha}$.
#
# The largest fire cost 263 million, where the line puts it at 184. That looks like a bad miss
# until we add the band, made by simulation: the largest of 109 Pareto values varies enormously.
# There is no steady curl away from the line.

# %% [markdown] tags=["nudge"]
# A quantile is a value with a given share of the distribution *below* it. The formula in the question gives the
# share *above*.

# %% [markdown] tags=["method"]
# Make the positions for $i = 1, \dots, n$, as `model_quantiles` does in
# [QQ plots](../notebooks/02c_return_levels.ipynb#QQ-plots). In place of `ppf`, set the Pareto's
# distribution function equal to the position, and solve for $x$.

# %% [markdown] tags=["step"]
# With `size` equal to 3, the positions are 1/4, 2/4 and 3/4. The smallest value has a quarter of
# the distribution below it, so it solves $x^{-\alpha} = 3/4$. To which power must you raise both
# sides?

# %% [markdown] tags=["passed"]
# With a quantile function you can draw a QQ plot for any model. Look for a steady curl, and expect
# the top dots to stray.


# %% tags=["test"]
def test_quantiles(pareto_quantiles):
    ranks = np.arange(1, 6)
    right = stats.pareto.ppf(ranks / 6, 2.5)
    expect(
        own_work(pareto_quantiles, stats.pareto)(2.5, 5),
        right,
        mistakes=[
            (
                stats.pareto.ppf(ranks / 6, ALPHA),
                "That is for `alpha_hat`. Use the function's own `alpha`.",
            ),
            (right**2.5 / 2.5, "Put the whole power in brackets. Python takes `**` before `/`."),
            (right[::-1], "The largest comes first. A position is the share below the value."),
            *[
                (wrong, "Check the power. What undoes raising x to the power −α?")
                for wrong in (1 / right, right**6.25, right**-6.25)
            ],
            *[
                (
                    stats.pareto.ppf(wrong, 2.5),
                    "Check the positions: i/(n + 1), with i from 1 to n.",
                )
                for wrong in (ranks / 5, (ranks - 0.5) / 5, (ranks - 1) / 6, ranks[:-1] / 6)
            ],
        ],
        otherwise="At each position q, solve 1 − x^(−α) = q for x.",
    )


# %% tags=["hidden"]
def test_other_sizes(pareto_quantiles):
    for alpha, size in [(0.8, 2), (3, 200)]:
        right = stats.pareto.ppf(np.arange(1, size + 1) / (size + 1), alpha)
        expect(own_work(pareto_quantiles, stats.pareto)(alpha, size), right)


# %% mistake="own `alpha`"
def pareto_quantiles(alpha, size):
    return (1 - np.arange(1, size + 1) / (size + 1)) ** (-1 / alpha_hat)


# %% mistake="in brackets"
def pareto_quantiles(alpha, size):
    return (1 - np.arange(1, size + 1) / (size + 1)) ** -1 / alpha


# %% mistake="largest comes first"
def pareto_quantiles(alpha, size):
    return (np.arange(1, size + 1) / (size + 1)) ** (-1 / alpha)


# %% mistake="Check the power"
def pareto_quantiles(alpha, size):
    return (1 - np.arange(1, size + 1) / (size + 1)) ** -alpha


# %% mistake="Check the positions"
def pareto_quantiles(alpha, size):
    return (1 - np.arange(size) / (size + 1)) ** (-1 / alpha)


# %% mistake="Check the positions"
def pareto_quantiles(alpha, size):
    return (1 - np.arange(1, size + 1) / size) ** (-1 / alpha)


# %% tags=["right"]
def pareto_quantiles(alpha, size):
    return [((size + 1) / above) ** (1 / alpha) for above in range(size, 0, -1)]


# %% [markdown] question="q8" points=3 needs="02a"
# ## Coverage of the Wald interval
#
# Sitting 02a fitted an exponential distribution to rain. Its estimate of the scale is the sample's
# mean, $\hat s$, with standard error $\hat s/\sqrt n$. Measure how near the Wald interval's
# coverage is to its nominal level of 95%.
#
# Simulate at least 10,000 samples from an exponential whose true scale is 9. Make an interval from
# each, using only what is in that sample. Put the coverage for samples of 100 values in
# `coverage_large`, and for samples of 5 in `coverage_small`. Among the samples of 5 *whose interval
# misses*, put the share in which it lies wholly below the truth in `share_too_low`. Any seed will
# do.

# %%
# BEGIN SOLUTION
rng = np.random.default_rng(0)
too_low, too_high = {}, {}
for size in [100, 5]:
    estimates = rng.exponential(9, size=(10_000, size)).mean(axis=1)  # a row is one sample
    errors = estimates / np.sqrt(size)
    too_low[size] = np.mean(estimates + 1.96 * errors < 9)
    too_high[size] = np.mean(estimates - 1.96 * errors > 9)
# END SOLUTION
coverage_large = 1 - too_low[100] - too_high[100]  # SOLUTION
coverage_small = 1 - too_low[5] - too_high[5]  # SOLUTION
share_too_low = too_low[5] / (too_low[5] + too_high[5])  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Coverage: {coverage_large:.3f} with 100 values, {coverage_small:.3f} with 5")
print(f"Share of the misses that are too low: {share_too_low:.2f}")
# END SOLUTION

# %% tags=["solution"]
# Figure: Wald intervals from 100 simulated samples of five values, sorted by their estimates. They
# widen from left to right. Only the short ones at the far left miss the true scale of 9.

shown = np.sort(estimates[:100])
lows, highs = shown * (1 - 1.96 / np.sqrt(5)), shown * (1 + 1.96 / np.sqrt(5))
fig, ax = plt.subplots(figsize=(7.5, 3.4))
for chosen, colour, width, name in [
    (highs >= 9, "C0", 1, "Holds it"),
    (highs < 9, "C3", 2, "Misses it"),
]:
    ax.vlines(np.flatnonzero(chosen), lows[chosen], highs[chosen], colour, lw=width, label=name)
ax.axhline(9, color="k", linestyle="--", label="The truth")
ax.set(xlabel="Sample, in order of its estimate", ylabel="Scale")
ax.set_title("A low estimate brings a short interval with it")
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["solution"]
# With 100 values the coverage is close to the nominal level. With five, about 13% of the intervals
# miss, and every miss is too low. The picture shows why. The standard error is estimated too, and
# is proportional to $\hat s$. So a sample that happens to be mild reports both a small scale and
# great confidence in it. For anyone who studies risk, that is the worst way to be wrong.
#
# Our coverages are estimates themselves. A share near 0.87, from 10,000 trials, has a standard error of
# $\sqrt{0.87 \times 0.13/10{,}000} = 0.003$.

# %% [markdown] tags=["nudge"]
# Play many statisticians, each with one sample and no knowledge of the truth. Then, since you do know it, mark
# their work.

# %% [markdown] tags=["method"]
# For each sample, compute the mean, the standard error from that mean, and the two ends. Count the
# intervals whose upper end is below 9, and those whose lower end is above it. The rest cover. See
# [Confidence intervals and coverage](../notebooks/02a_maximum_likelihood.ipynb#Confidence-intervals-and-coverage).

# %% [markdown] tags=["step"]
# Make all the small samples at once, one to a row, and estimate the scale from each:
#
# ```python
# rng = np.random.default_rng(0)
# estimates = rng.exponential(9, size=(10_000, 5)).mean(axis=1)
# ```
#
# Each of these estimates has its own standard error.

# %% [markdown] tags=["passed"]
# In a small sample the Wald interval misses too often, and on the side that understates the risk.


# %% tags=["test"]
def test_coverage(coverage_large, coverage_small, share_too_low):
    # The mean has a gamma law, so the exact coverages are 0.945 and 0.868. Allow 4.5 standard errors.
    expect(
        coverage_large,
        between(0.934, 0.956),
        name="coverage_large",
        mistakes=[
            (between(93, 96), "That is a percentage. Give a share, between 0 and 1."),
            (
                between(0.044, 0.066),
                "That is the share that miss. Coverage is the share that hold the truth.",
            ),
            (
                between(0.66, 0.71),
                "That is the coverage of one standard error each way. 95% takes more.",
            ),
            (
                0,
                "Never? NumPy's `exponential` takes the scale, not the rate. Compare with that same scale.",
            ),
            (1, "Always? Compare each interval with the true scale, and remember the √n."),
        ],
        otherwise="Go 1.96 standard errors each way from each sample's mean, and test both ends.",
    )
    expect(
        coverage_small,
        between(0.852, 0.884),
        name="coverage_small",
        mistakes=[
            (between(85, 89), "`coverage_small` is a percentage. Give a share, between 0 and 1."),
            (
                between(0.116, 0.148),
                "`coverage_small` is the share that miss. Count those that hold the truth.",
            ),
            (
                between(0.944, 0.967),
                "Does your standard error use the true scale? Each sample knows only its own estimate.",
            ),
            (
                between(0.77, 0.835),
                "Have you used the sample's standard deviation? Here the error is the mean over √n.",
            ),
        ],
        otherwise="Do the same with samples of 5, and change n in the standard error too.",
    )
    expect(
        share_too_low,
        between(0.995, 1.000001),
        name="share_too_low",
        mistakes=[
            (
                between(0.116, 0.148),
                "That is a share of all the samples. Divide by the misses only.",
            ),
            (0, "Those lie above the truth. An interval is too low when its upper end is below 9."),
        ],
        otherwise="Count the intervals whose upper end is below 9, and divide by the number that miss.",
    )


# %% mistake="a percentage"
coverage_large *= 100

# %% mistake="share that miss"
coverage_large = too_low[100] + too_high[100]

# %% mistake="`coverage_small` is a percentage"
coverage_small *= 100

# %% mistake="`coverage_small` is the share"
coverage_small = too_low[5] + too_high[5]

# %% mistake="Always?"
means = rng.exponential(9, (10_000, 100)).mean(axis=1)
coverage_large = np.mean(np.abs(means - 9) <= 1.96 * means)

# %% mistake="one standard error"
means = rng.exponential(9, (10_000, 100)).mean(axis=1)
coverage_large = np.mean(np.abs(means - 9) <= means / 10)

# %% mistake="not the rate"
means = rng.exponential(1 / 9, (10_000, 100)).mean(axis=1)
coverage_large = np.mean(np.abs(means - 9) <= 1.96 * means / 10)

# %% mistake="use the true scale"
coverage_small = np.mean(np.abs(estimates - 9) <= 1.96 * 9 / np.sqrt(5))

# %% mistake="standard deviation"
samples = rng.exponential(9, (10_000, 5))
coverage_small = np.mean(np.abs(samples.mean(axis=1) - 9) <= 1.96 * stats.sem(samples, axis=1))

# %% mistake="misses only"
share_too_low = too_low[5]

# %% mistake="lie above"
share_too_low = too_high[5] / (1 - coverage_small)

# %% tags=["right"]
coverage_large, coverage_small = (
    np.diff(stats.gamma(n, scale=1 / n).cdf([1 / (1 + 1.96 / n**0.5), 1 / (1 - 1.96 / n**0.5)]))
    for n in (100, 5)
)
share_too_low = 1

# %% [markdown] question="q9" points=3 needs="08a"
# ## Autocorrelation in rainfall
#
# `rain` holds 17,520 days of rainfall in south-west England, in millimetres and in time order. That is 48 years
# of 365 days. We want the mean daily rainfall, with an honest standard error.
#
# 1. Put the autocorrelation at lag 1 in `rain_memory`.
# 2. Put in `daily_se` the usual standard error of a mean, which treats the days as independent.
# 3. Whole years are much closer to independent than days are. The overall mean is also the mean of
#    the 48 yearly means. Treat those as your sample, and put the standard error of their mean in
#    `yearly_se`.
#
# To cut an array into equal pieces, fold it into a table. For example, `np.arange(6).reshape(2, 3)`
# has the rows `[0, 1, 2]` and `[3, 4, 5]`, and `.mean(axis=1)` then gives the mean of each row.

# %%
rain = evt.load("rain").to_numpy()[: 48 * 365]
# BEGIN SOLUTION
centred = rain - rain.mean()
yearly_means = rain.reshape(48, 365).mean(axis=1)  # a row is one year
# END SOLUTION
rain_memory = (centred[:-1] * centred[1:]).sum() / (centred**2).sum()  # SOLUTION
daily_se = rain.std() / np.sqrt(len(rain))  # SOLUTION
yearly_se = yearly_means.std() / np.sqrt(48)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Mean {rain.mean():.2f} mm; lag 1: {rain_memory:.3f}")
print(f"s.e. from days {daily_se:.4f}, from years {yearly_se:.4f}")
print(f"Lag 1 of the yearly means: {np.corrcoef(yearly_means[:-1], yearly_means[1:])[0, 1]:.2f}")
# END SOLUTION

# %% tags=["solution"]
# Figure: Autocorrelations of daily rainfall at lags of 1 to 40 days. They start at 0.27 and fade,
# staying above the narrow band for independent data for more than two weeks.

lags = np.arange(1, 41)
memory = [(centred[:-lag] * centred[lag:]).sum() / (centred**2).sum() for lag in lags]
luck = 1.96 / np.sqrt(len(rain))
fig, ax = plt.subplots(figsize=(7, 3))
ax.axhspan(-luck, luck, color="C1", alpha=0.3, label="95% band, if independent")
ax.vlines(lags, 0, memory)
ax.set(xlabel="Lag (days)", ylabel="Autocorrelation", title="A wet day makes more wet days likely")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# Independent days would give an autocorrelation within about 0.015 of zero, and we have 0.27.
# Neighbouring days partly repeat each other, so the usual formula counts the same news more than
# once. A yearly mean keeps each wet spell together, and the error from those is about half as large
# again. Since $1.5^2$ is a little over 2, our 17,520 days are worth fewer than half as many
# independent ones.
#
# The yearly means show no clear autocorrelation of their own: with 48 values, luck reaches
# $1.96/\sqrt{48} = 0.28$.

# %% [markdown] tags=["nudge"]
# The same formula gives both standard errors. What changes is what you count as one observation.

# %% [markdown] tags=["method"]
# [Autocorrelation](../notebooks/08a_square_root_of_time.ipynb#Autocorrelation) has the formula for
# the first part. The standard error of a mean is the standard deviation of the observations, over
# the square root of their number. Use it on the days, and then on the yearly means.

# %% [markdown] tags=["step"]
# Fold the record into a table with one year in each row:
#
# ```python
# by_year = rain.reshape(48, 365)
# ```
#
# The mean along each row, `axis=1`, is one year's mean daily rainfall.

# %% [markdown] tags=["passed"]
# Treating dependent days as independent made the error look a third smaller than whole years say it is.


# %% tags=["test"]
def test_rain(rain_memory, daily_se, yearly_se):
    rain = evt.load("rain").to_numpy()[: 48 * 365]
    years = rain.reshape(48, 365).mean(axis=1)
    expect(
        rain_memory,
        np.corrcoef(rain[:-1], rain[1:])[0, 1],
        rtol=0.02,
        name="rain_memory",
        mistakes=[
            (rain[:-1] @ rain[1:] / (rain @ rain), "Subtract the mean before you multiply."),
            (
                np.corrcoef(rain[:-1], rain[1:]),
                "That is a table of four correlations. The one that you want is at `[0, 1]`.",
            ),
            (1, "That compares each day with itself. Pair it with the day after."),
        ],
        otherwise="Find the correlation of each day's rain with the next day's.",
    )
    expect(
        daily_se,
        stats.sem(rain),
        rtol=0.01,
        name="daily_se",
        mistakes=[(rain.std(), "That is how much one day varies. A mean of many varies less.")],
        otherwise="Divide the standard deviation of the days by the square root of their number.",
    )
    expect(
        yearly_se,
        stats.sem(years),
        rtol=0.02,  # dividing by n or by n - 1
        name="yearly_se",
        mistakes=[
            (years.std(), "That is how much one year varies. We want the error of the mean of 48."),
            (years.std() / np.sqrt(len(rain)), "Your sample is the years. How many are there?"),
            (365 * stats.sem(years), "That is for yearly totals. Take each year's mean."),
            *[
                (
                    stats.sem(wrong),
                    "Each mean must be of 365 days in a row. Check the shape and the axis.",
                )
                for axis in (0, 1)
                for wrong in [rain.reshape(365, 48).mean(axis), rain.reshape(48, 365).mean(0)]
            ],
        ],
        otherwise="Find the 48 yearly means, and use the formula of part 2 on them.",
    )


# %% mistake="Subtract the mean"
rain_memory = (rain[:-1] * rain[1:]).sum() / (rain**2).sum()

# %% mistake="with itself"
rain_memory = np.corrcoef(rain[:-1], rain[1:])[0, 0]

# %% mistake="table of four"
rain_memory = np.corrcoef(rain[:-1], rain[1:])

# %% mistake="one day varies"
daily_se = rain.std()

# %% mistake="one year varies"
yearly_se = yearly_means.std()

# %% mistake="How many are there"
yearly_se = yearly_means.std() / np.sqrt(len(rain))

# %% mistake="yearly totals"
yearly_se = rain.reshape(48, 365).sum(axis=1).std() / np.sqrt(48)

# %% mistake="in a row"
yearly_se = rain.reshape(365, 48).mean(axis=0).std() / np.sqrt(48)

# %% tags=["right"]
rain_memory, daily_se = evt.load("rain").autocorr(), stats.sem(rain)
yearly_se = stats.sem([year.mean() for year in np.split(rain, 48)])

# %% [markdown] question="q10" points=3 needs="07b"
# ## Explain it to the manager
#
# The manager has read your results, and has three remarks. Reply to each in two or three plain sentences.
#
# 1. "Your 95% interval for $\alpha$, from the 109 fires, runs from 1.3 to 1.9. So if we collect
#    another 109, there is a 95% chance that the new estimate lands between those two."
# 2. "I ran your test on the seven fires above 50 million, and got a p-value of 0.54. That proves
#    that the manual's $\alpha = 2$ is right for the fires that matter."
# 3. "Why fit a model at all? Bootstrap the 109 fires, and count how often a resample holds a loss
#    above 300 million." (The largest on record is 263 million.)

# %% [markdown] tags=["nudge"]
# Each remark asks a tool for something that it cannot give. What is it that an interval tries to catch? What
# else would seven fires fail to reject? What can a resample contain?

# %% [markdown] tags=["method"]
# Read the paragraph on hoops and a peg in
# [Confidence intervals and coverage](../notebooks/02a_maximum_likelihood.ipynb#Confidence-intervals-and-coverage),
# and the traps in
# [Tests and p-values](../notebooks/07a_tests_and_goodness_of_fit.ipynb#Tests-and-p-values) and
# [The bootstrap](../notebooks/07b_bootstrap_and_coverage.ipynb#The-bootstrap).

# %% [markdown] tags=["step"]
# For the second remark, look at your likelihood interval in question 4. The test rejects no value inside it.
# Can they all have been proved right?

# %% [markdown] tags=["answer"]
# **1.** The 95% is about catching the *true* $\alpha$: if the model is right, the recipe does so in
# 95% of samples. It says nothing of that kind about the next estimate. That estimate will have luck
# of its own, on top of ours, so on average it lands inside the old interval less often than that.
#
# **2.** A large p-value says only that the data do not contradict the claim. Seven fires give the
# test very little power: it would not reject $\alpha = 1$ or $\alpha = 3$, since both lie in the
# likelihood interval of question 4. Their own estimate, 1.6, is almost the same as that of the 109
# fires.
#
# **3.** The count would be zero, however many resamples we took, because a resample holds only
# losses that have already happened. That would tell us about the method, and nothing about fires.
# To go beyond the record we need a model: ours gives each large fire a chance of
# $30^{-1.61} = 0.004$ of exceeding 300 million.

# %% [markdown] tags=["rubric"]
# - 1 point: says that the 95% is the rate at which the recipe catches the true value, and not a later estimate.
# - 1 point: says that failing to reject is not proof, and that seven fires give little power (or a wide interval).
# - 1 point: says that a resample cannot exceed the record, so that going beyond it needs a model.
