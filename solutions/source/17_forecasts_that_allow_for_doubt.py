# ruff: noqa: F811

# %% [markdown]
# # Exercises 17: Parameter uncertainty
#
# You will weigh three candidate tails by hand, average them, and write a predictive level of your
# own. Then you will choose the height of a sea wall, see what a confident wrong prior does, and
# check a colleague's report. Allow about an hour for the core questions.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression, or a
# number with at least three significant digits. Probabilities are between 0 and 1.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
sea = evt.load("port_pirie")
fires = evt.load("danish")

excesses = np.array([0.3, 0.5, 0.8, 1.1, 1.4, 2.0, 2.9, 4.6, 9.5])
shapes = np.array([0.1, 0.3, 0.6])
prior = np.array([0.45, 0.35, 0.2])

# %% tags=["test"]
import numpy as np
from scipy import optimize, stats

import evt_helpers as evt
from evt_course.checks import between, expect, own_work, require

EXCESSES = np.array([0.3, 0.5, 0.8, 1.1, 1.4, 2.0, 2.9, 4.6, 9.5])
SHAPES, PRIOR = np.array([0.1, 0.3, 0.6]), np.array([0.45, 0.35, 0.2])
LIKELIHOOD = stats.genpareto.pdf(EXCESSES[:, None], SHAPES, scale=1.5).prod(axis=0)


def shares(values):
    return values / values.sum()


WEIGHTS = shares(PRIOR * LIKELIHOOD)

# %% [markdown] question="q1" points=2 needs="17a"
# ## Three candidates
#
# `excesses` holds nine excesses over a threshold. They come from a GPD whose scale is known to be
# 1.5, and whose shape is one of the three in `shapes`. Before seeing them you gave those shapes the
# probabilities in `prior`.
#
# Put the three posterior probabilities in `weights`, in the same order.

# %%
# BEGIN SOLUTION
loglik = np.array([stats.genpareto.logpdf(excesses, xi, scale=1.5).sum() for xi in shapes])
product = prior * np.exp(loglik - loglik.max())
# END SOLUTION
weights = product / product.sum()  # SOLUTION
print(weights.round(3))  # SOLUTION NO PROMPT

# %% tags=["solution"]
# Figure: Bars for the prior and the posterior of each of the three shapes. The lightest shape loses a
# fifth of its probability, and the middle one takes the lead.
fig, ax = plt.subplots(figsize=(6, 3))
ax.bar(np.arange(3) - 0.2, prior, 0.4, color="C7", label="Prior")
ax.bar(np.arange(3) + 0.2, weights, 0.4, color="C0", label="Posterior")
ax.set_xticks(range(3), shapes)
ax.set(
    xlabel="Shape ξ",
    ylabel="Probability",
    title="Nine excesses shift the weight, and settle nothing",
)
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# We multiply each prior by its likelihood, and divide by the total. The excess of 9.5 is over six
# times the scale, which is hard for the lightest shape to explain. So that shape has lost its lead.
# But nine values cannot rule any of the three out, and a forecast should listen to them all.

# %% [markdown] tags=["nudge"]
# Two things decide a candidate's weight: how plausible it was beforehand, and how well it explains the data.

# %% [markdown] tags=["method"]
# For each shape, find the likelihood of all nine excesses. Multiply it by that shape's prior, and divide the
# three products by their total, as in
# [Three candidates](../notebooks/17a_bayesian_prediction.ipynb#Three-candidates).

# %% [markdown] tags=["step"]
# Here is the likelihood of the first candidate. It is the product of nine densities:
#
# ```python
# first = stats.genpareto.pdf(excesses, shapes[0], scale=1.5).prod()
# ```

# %% [markdown] tags=["passed"]
# Prior times likelihood, divided by the total: a grid of thousands of candidates needs nothing more.


# %% tags=["test"]
def test_weights(weights):
    densities = stats.genpareto.pdf(EXCESSES[:, None], SHAPES, scale=1.5)
    expect(
        weights,
        WEIGHTS,
        atol=0.006,
        mistakes=[
            (
                between(PRIOR - 0.0005, PRIOR + 0.0005),
                "Those are the prior probabilities. Where do the data come in?",
            ),
            (
                between(100 * WEIGHTS - 0.6, 100 * WEIGHTS + 0.6),
                "Those are percentages. Give probabilities, between 0 and 1.",
            ),
            (
                np.full(3, np.nan),
                "Those are NaN. Is every likelihood 0? SciPy takes a third argument as a location, "
                "so give `scale=1.5` by name.",
            ),
            (
                shares(LIKELIHOOD),
                "Those treat the three shapes alike. Where does the prior come in?",
            ),
            (PRIOR * LIKELIHOOD, "Those do not add up to 1. Divide by their total."),
            (
                PRIOR * LIKELIHOOD / LIKELIHOOD.max(),
                "Those do not add up to 1. Divide by their total.",
            ),
            (
                shares(PRIOR * np.log(LIKELIHOOD)),
                "You have multiplied by the log-likelihood. Bayes' rule wants the likelihood itself.",
            ),
            (
                shares(PRIOR * densities.sum(axis=0)),
                "The densities of independent values are multiplied. Only their logarithms are added.",
            ),
            (
                shares(PRIOR * stats.genpareto.pdf(EXCESSES[:, None], SHAPES).prod(axis=0)),
                "Those are for a scale of 1. Give SciPy `scale=1.5`, by name.",
            ),
        ],
        otherwise="For each shape, multiply its prior by the likelihood of all nine excesses.",
    )


# %% mistake="Where does the prior"
weights = np.exp(loglik) / np.exp(loglik).sum()

# %% mistake="the prior probabilities"
weights = prior

# %% mistake="percentages"
weights = (100 * weights).round(1)

# %% mistake="as a location"
weights = prior * [stats.genpareto.pdf(excesses, xi, 1.5).prod() for xi in shapes]
with np.errstate(invalid="ignore"):
    weights = weights / weights.sum()

# %% mistake="add up to 1"
weights = product

# %% mistake="the likelihood itself"
weights = prior * loglik / np.sum(prior * loglik)

# %% mistake="are multiplied"
weights = prior * [stats.genpareto.pdf(excesses, xi, scale=1.5).sum() for xi in shapes]
weights = weights / weights.sum()

# %% mistake="a scale of 1"
weights = prior * [stats.genpareto.pdf(excesses, xi).prod() for xi in shapes]
weights = weights / weights.sum()

# %% tags=["right"]
weights = list(weights.round(3))

# %% [markdown] question="q2" points=2 needs="17a"
# ## The chance of a huge one
#
# Keep the candidates of question 1. What is the chance that the *next excess* is above 30? Put in
# `chance_favourite` the answer of the candidate with the largest posterior probability. Put in
# `chance_predictive` the predictive chance.

# %%
chances = stats.genpareto.sf(30, shapes, scale=1.5)  # SOLUTION NO PROMPT
chance_favourite = chances[np.argmax(weights)]  # SOLUTION
chance_predictive = np.sum(weights * chances)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Favourite {chance_favourite:.5f}, predictive {chance_predictive:.5f}")
print(
    "Each candidate's share of the predictive chance:",
    (weights * chances / chance_predictive).round(2),
)
# END SOLUTION

# %% [markdown] tags=["solution"]
# The predictive chance is over twice the favourite's. Four fifths of it comes from the heaviest
# shape, which is the least probable of the three. Far enough out, the question is not "which tail
# is likeliest?" but "how likely is the worst tail that we cannot rule out?"

# %% [markdown] tags=["nudge"]
# Each candidate has its own answer. The predictive chance does not choose among them.

# %% [markdown] tags=["method"]
# Find each candidate's chance of an excess above 30. The favourite is the one with the largest of your
# `weights`. For the predictive chance, take the weighted average of all three, as in
# [The predictive distribution](../notebooks/17a_bayesian_prediction.ipynb#The-predictive-distribution). We ask about an
# excess, so no exceedance rate is needed.

# %% [markdown] tags=["step"]
# SciPy's `sf` is the chance of being above a value. Here is the first candidate's answer:
#
# ```python
# first = stats.genpareto.sf(30, shapes[0], scale=1.5)
# ```

# %% [markdown] tags=["passed"]
# Most of a far tail's chance comes from the heaviest candidate that the data still allow.


# %% tags=["test"]
def test_chances(chance_favourite, chance_predictive):
    chances = stats.genpareto.sf(30, SHAPES, scale=1.5)
    expect(
        chance_favourite,
        chances[np.argmax(WEIGHTS)],
        rtol=0.02,
        name="chance_favourite",
        mistakes=[
            (
                WEIGHTS[1] * chances[1],
                "That is multiplied by its weight. Give the favourite's own answer.",
            ),
            (0.1 * chances[1], "Ten times too small. The chance is for an excess, so use no rate."),
            (chances[0], "That shape was the favourite before the data. Which is it afterwards?"),
            (
                chances[2],
                "That shape gives the largest chance. Which has the largest weight?",
            ),
        ],
        otherwise="Take the shape with the largest weight, and find its chance above 30.",
    )
    expect(
        chance_predictive,
        WEIGHTS @ chances,
        rtol=0.02,
        name="chance_predictive",
        mistakes=[
            (PRIOR @ chances, "You have weighted by the prior. Use what the data taught you."),
            (chances.mean(), "That gives the candidates equal weights. Use those of question 1."),
            (
                stats.genpareto.sf(30, WEIGHTS @ SHAPES, scale=1.5),
                "That plugs in the average shape. Average the candidates' chances instead.",
            ),
        ],
        otherwise="Multiply each candidate's chance by its posterior probability, and add.",
    )


# %% mistake="before the data"
chance_favourite = chances[np.argmax(prior)]

# %% mistake="use no rate"
chance_favourite, chance_predictive = 0.1 * chance_favourite, 0.1 * chance_predictive

# %% mistake="own answer"
chance_favourite *= weights.max()

# %% mistake="largest chance"
chance_favourite = chances.max()

# %% mistake="weighted by the prior"
chance_predictive = prior @ chances

# %% mistake="equal weights"
chance_predictive = chances.mean()

# %% mistake="the average shape"
chance_predictive = stats.genpareto.sf(30, weights @ shapes, scale=1.5)

# %% [markdown] question="q3" points=2 needs="17c" extension=true
# ## An exact case
#
# An engineer has 20 excesses from an exponential distribution. Their mean is 4. She wants the level that the
# next excess exceeds with probability 0.002.
#
# Put her plug-in level in `level_plug_in`, and the predictive level in `level_predictive`, with a
# prior that is flat in the logarithm of the scale. Many engineers, each with 20 excesses of their
# own, use the plug-in rule. Put in `true_chance` the probability that such a level is exceeded, on
# average over all of them.

# %%
k, total, nominal = 20, 20 * 4, 0.002  # SOLUTION NO PROMPT
level_plug_in = total / k * np.log(1 / nominal)  # SOLUTION
level_predictive = total * (nominal ** (-1 / k) - 1)  # SOLUTION
true_chance = (1 + level_plug_in / total) ** -k  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(
    f"Plug-in {level_plug_in:.1f}, predictive {level_predictive:.1f}, true chance {true_chance:.4f}"
)
# END SOLUTION

# %% tags=["solution"]
# Figure: How many times too often the plug-in level is exceeded, against the number of excesses, for three
# nominal chances. Each curve falls towards 1 as the sample grows, and rarer levels need far more data.
counts = np.geomspace(10, 1000, 100)
fig, ax = plt.subplots(figsize=(6.5, 3.4))
for chance in [0.0001, 0.002, 0.05]:
    exceeded = (1 + np.log(1 / chance) / counts) ** -counts
    ax.semilogx(counts, exceeded / chance, label=f"Nominal {chance}")
ax.plot(k, true_chance / nominal, "ko", label="The engineer")
ax.set(xlabel="Number of excesses", ylabel="True chance / nominal", ylim=(0, 6))
ax.set_title("The further out the level, the more data the plug-in rule needs")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The sum of the excesses is $S = 80$. Solving $e^{-y/4} = 0.002$ gives the plug-in level, and
# solving $(1 + y/S)^{-20} = 0.002$ gives the predictive one, which is 17% higher. The plug-in level
# is $cS$ with $c = \log(500)/20$, so it is exceeded with probability $(1 + c)^{-20}$. That is over
# twice the nominal chance, though the model is exactly right and the estimate of the scale is right
# on average.

# %% [markdown] tags=["nudge"]
# No grid and no simulation is needed. With an exponential tail, all three have a formula.

# %% [markdown] tags=["method"]
# The plug-in tail is $e^{-y/\hat\sigma}$, where $\hat\sigma$ is the mean. The predictive tail, and
# the true chance of exceeding a multiple of the sum $S$, are derived in sitting 17c: see
# [The predictive level](../notebooks/17c_extra_exact_prediction.ipynb#The-predictive-level). Set
# each tail equal to the nominal chance, and solve for $y$.

# %% [markdown] tags=["step"]
# The formulas use the sum of the excesses, and not their mean: $S = 20 \times 4$. For the
# predictive level, start from $(1 + y/S)^{-20} = 0.002$, and raise both sides to the power $-1/20$.

# %% [markdown] tags=["passed"]
# With the right model and a fair estimate, the plug-in level still fails too often. The predictive
# one is exact.


# %% tags=["test"]
def test_exact(level_plug_in, level_predictive, true_chance):
    plug_in, growth = 4 * np.log(500), 500 ** (1 / 20) - 1
    expect(
        level_plug_in,
        plug_in,
        rtol=0.005,
        name="level_plug_in",
        mistakes=[
            (plug_in / 16, "The mean is the exponential's scale. You have used it as the rate.")
        ],
        otherwise="Solve exp(−y/σ) = 0.002 for y, with the estimate of σ and a natural logarithm.",
    )
    expect(
        level_predictive,
        80 * growth,
        rtol=0.005,
        name="level_predictive",
        mistakes=[
            (4 * growth, "S is the sum of the excesses, and not their mean."),
            (80 * (1 + growth), "That is S + y. One step is left."),
        ],
        otherwise="Set the predictive tail of sitting 17c equal to 0.002, and solve for y.",
    )
    right = (1 + plug_in / 80) ** -20
    expect(
        true_chance,
        right,
        rtol=0.03,
        name="true_chance",
        mistakes=[
            (
                0.002,
                "That is the nominal chance. It would be the true one only if the estimate were exact.",
            ),
            (
                right / 0.002,
                "That is the ratio to the nominal chance. Give the probability itself.",
            ),
            (
                (1 + plug_in / 4) ** -20,
                "That takes c as a multiple of the mean. It multiplies the sum.",
            ),
        ],
        otherwise="Write the plug-in level as c times the sum S. How often is cS exceeded?",
    )


# %% mistake="as the rate"
level_plug_in = stats.expon.isf(0.002, scale=1 / 4)

# %% mistake="S + y"
level_predictive = total * nominal ** (-1 / k)

# %% mistake="not their mean"
level_predictive = 4 * (0.002 ** (-1 / 20) - 1)

# %% mistake="the true one only"
true_chance = np.exp(-level_plug_in / 4)

# %% mistake="multiplies the sum"
true_chance = (1 + np.log(500)) ** -20

# %% mistake="ratio to the nominal chance"
true_chance = true_chance / 0.002

# %% tags=["right"]
means = np.random.default_rng(0).exponential(1, (100_000, 20)).mean(axis=1)
true_chance = np.mean(np.exp(-means * np.log(500)))

# %% [markdown] question="q4" points=3 needs="17a"
# ## A predictive level of your own
#
# Write `predictive_level(chance, xi, scale, probabilities)`. The last three arguments are arrays of
# one length: the shapes and scales of some candidate GPDs, and their posterior probabilities.
# Return the excess that the predictive distribution exceeds with probability `chance`. That is a
# chance for the next excess, so there is no exceedance rate.
#
# A shape may be negative or zero. At zero the GPD is the exponential, with tail $e^{-y/\sigma}$.
# You may assume that the answer is below a million. Use NumPy and SciPy, but not the helpers.


# %%
def predictive_level(chance, xi, scale, probabilities):
    # BEGIN SOLUTION
    def gap(excess):
        return np.sum(probabilities * stats.genpareto.sf(excess, xi, scale=scale)) - chance

    return optimize.brentq(gap, 0, 1e6)
    # END SOLUTION


# %% tags=["solution"]
for chance in [0.1, 0.01, 0.001, 0.0001]:
    level = predictive_level(chance, shapes, np.full(3, 1.5), weights)
    mean_level = np.sum(weights * stats.genpareto.isf(chance, shapes, scale=1.5))
    print(
        f"Chance {chance:<6}: predictive level {level:5.1f}, mean of the levels {mean_level:5.1f}"
    )

# %% [markdown] tags=["solution"]
# The inner function is the averaged tail, less the chance that we want. It is positive at 0, where
# the tail is 1, and negative far out, so `brentq` can find its zero. SciPy's `sf` deals with a
# shape of zero, and returns 0 beyond the end of a bounded tail. The table uses the candidates of
# question 1. The mean of their levels is close to the right answer for a common event, and falls
# well short for a rare one.

# %% [markdown] tags=["nudge"]
# There are two steps, to average and to solve for a level. Which must come first?

# %% [markdown] tags=["method"]
# Write an inner function of the excess: the weighted average of the candidates' tail probabilities,
# less `chance`. Have `optimize.brentq` find where it is zero, as in
# [The predictive distribution](../notebooks/17a_bayesian_prediction.ipynb#The-predictive-distribution).
# That sitting's own tail formula divides by $\xi$, so use SciPy's.

# %% [markdown] tags=["step"]
# This gives every candidate's chance of exceeding one excess, whatever the signs of the shapes:
#
# ```python
# stats.genpareto.sf(5, np.array([-0.5, 0, 0.5]), scale=np.array([1, 2, 3]))
# ```

# %% [markdown] tags=["passed"]
# This is all that a posterior's `value_at_risk` does: average the tail probabilities, then solve
# for the level.


# %% tags=["test"]
def test_level(predictive_level):
    level = own_work(predictive_level)
    xi, scale, weights = np.array([0.1, 0.5]), np.array([2.0, 1.0]), np.array([0.7, 0.3])
    expect(
        level(0.001, xi, scale, weights),
        33.328,
        rtol=0.005,
        mistakes=[
            (
                weights @ stats.genpareto.isf(0.001, xi, scale=scale),
                "That is the mean of the candidates' levels. Average their probabilities first.",
            ),
            (
                stats.genpareto.isf(0.001, weights @ xi, scale=weights @ scale),
                "That is one GPD with average parameters. The predictive tail is not a GPD.",
            ),
            (
                optimize.brentq(
                    lambda y: stats.genpareto.sf(y, xi, scale=scale).mean() - 0.001, 0, 100
                ),
                "That gives the candidates equal weights. Use `probabilities`.",
            ),
            (
                optimize.brentq(
                    lambda y: weights @ stats.genpareto.sf(y, xi, loc=scale) - 0.001, 0, 100
                ),
                "SciPy takes a third argument as a location. Give `scale=scale` by name.",
            ),
            (
                optimize.brentq(
                    lambda y: weights @ stats.genpareto.sf(y, -xi, scale=scale) - 0.001, 0, 100
                ),
                "Check the sign of the shape. SciPy's GPD takes ξ itself, unlike its GEV.",
            ),
            (
                optimize.brentq(
                    lambda y: 0.1 * weights @ stats.genpareto.sf(y, xi, scale=scale) - 0.001, 0, 100
                ),
                "That keeps sitting 17a's rate of 0.1. Here `chance` is for an excess.",
            ),
            (
                between(0, 0.01),
                "That level is nearly always exceeded. `chance` is the chance above it.",
            ),
        ],
        otherwise="The weighted average of the candidates' tail probabilities must equal `chance`.",
    )


def test_harder_cases(predictive_level):
    level, weights = own_work(predictive_level), np.array([0.7, 0.3])
    for chance, xi, scale, right, advice in [
        (
            0.01,
            [0, 0],
            [2, 2],
            2 * np.log(100),
            "Now try a shape of 0. That is the exponential, and the GPD's formula divides by ξ.",
        ),
        (
            0.01,
            [-0.5, 0],
            [1, 1],
            np.log(30),
            "Now try a negative shape. A bounded tail has no chance beyond its end.",
        ),
        (
            0.001,
            [0.1, 0.5],
            [20_000, 10_000],
            333_280,
            "Now try large scales. Does your search reach a million?",
        ),
    ]:
        message = f"Right for heavy tails with small scales. {advice}"
        try:
            found = level(chance, np.array(xi, float), np.array(scale, float), weights)
        except Exception as error:  # a root finder's complaint does not say which input caused it
            require(False, f"{message} {error}")
        expect(found, right, rtol=0.005, otherwise=message)


# %% tags=["hidden"]
def test_other_candidates(predictive_level):
    level, rng = own_work(predictive_level), np.random.default_rng(4)
    for chance in (0.05, 0.0003):
        xi, scale = rng.uniform(-0.3, 0.6, 7), rng.uniform(5, 40, 7)
        weights = shares(rng.random(7))
        found = level(chance, xi, scale, weights)
        expect(weights @ stats.genpareto.sf(found, xi, scale=scale), chance, rtol=0.03)


# %% mistake="mean of the candidates' levels"
def predictive_level(chance, xi, scale, probabilities):
    return probabilities @ stats.genpareto.isf(chance, xi, scale=scale)


# %% mistake="Use `probabilities`"
def predictive_level(chance, xi, scale, probabilities):
    def gap(y):
        return stats.genpareto.sf(y, xi, scale=scale).mean() - chance

    return optimize.brentq(gap, 0, 1e6)


# %% mistake="`scale=scale`"
def predictive_level(chance, xi, scale, probabilities):
    def gap(y):
        return probabilities @ stats.genpareto.sf(y, xi, scale) - chance

    return optimize.brentq(gap, 0, 1e6)


# %% mistake="unlike its GEV"
def predictive_level(chance, xi, scale, probabilities):
    def gap(y):
        return probabilities @ stats.genpareto.sf(y, -xi, scale=scale) - chance

    return optimize.brentq(gap, 0, 1e6)


# %% mistake="rate of 0.1"
def predictive_level(chance, xi, scale, probabilities):
    def gap(y):
        return probabilities @ (0.1 * stats.genpareto.sf(y, xi, scale=scale)) - chance

    return optimize.brentq(gap, 0, 1e6)


# %% mistake="a shape of 0"
def predictive_level(chance, xi, scale, probabilities):
    def gap(y):
        return probabilities @ np.maximum(1 + xi * y / scale, 0) ** (-1 / xi) - chance

    return optimize.brentq(gap, 0, 1e6)


# %% mistake="a negative shape"
def predictive_level(chance, xi, scale, probabilities):
    def gap(y):
        shape = np.where(xi == 0, 1e-9, xi)
        return probabilities @ (1 + shape * y / scale) ** (-1 / shape) - chance

    return optimize.brentq(gap, 0, 1e6)


# %% mistake="reach a million"
def predictive_level(chance, xi, scale, probabilities):
    def gap(y):
        return probabilities @ stats.genpareto.sf(y, xi, scale=scale) - chance

    return optimize.brentq(gap, 0, 1000)


# %% mistake="average parameters"
def predictive_level(chance, xi, scale, probabilities):
    return stats.genpareto.isf(chance, probabilities @ xi, scale=probabilities @ scale)


# %% mistake="nearly always exceeded"
def predictive_level(chance, xi, scale, probabilities):
    return optimize.brentq(
        lambda y: probabilities @ stats.genpareto.cdf(y, xi, scale=scale) - chance, 0, 1e6
    )


# %% tags=["right"]
def predictive_level(chance, xi, scale, probabilities):
    def gap(y):
        return probabilities @ stats.genpareto.sf(y, xi, scale=scale) - chance

    return optimize.brentq(gap, 0, 1000 * scale.max())


# %% tags=["right"]
def predictive_level(chance, xi, scale, probabilities):
    levels = np.geomspace(1e-3, 1e6, 20_000)
    tail = stats.genpareto.sf(levels[:, None], xi, scale=scale) @ probabilities
    return levels[np.argmax(tail <= chance)]


# %% [markdown] question="q5" points=2 needs="17a" extension=true
# ## A wall for a thousand years
#
# `sea` holds 65 annual maxima of the sea level at Port Pirie, in metres. A wall is to be exceeded
# with a chance of 1 in 1,000 each year. Fit a GEV with `block_size=1`, so that its probabilities
# are for a year. A GEV fit has a `posterior()` too, on a grid in three dimensions, with the same
# methods as the fit. Use its default prior, which is flat.
#
# Put the plug-in height in `wall_plug_in`, and the predictive height in `wall_predictive`. Suppose
# that the town builds the plug-in wall. Put in `wall_period` its return period in years, according
# to the predictive distribution.

# %%
sea_fit = evt.fit_gev(sea, block_size=1)  # SOLUTION NO PROMPT
sea_posterior = sea_fit.posterior()  # SOLUTION NO PROMPT
wall_plug_in = sea_fit.return_level(1000)  # SOLUTION
wall_predictive = sea_posterior.return_level(1000)  # SOLUTION
wall_period = 1 / sea_posterior.tail_probability(wall_plug_in)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Plug-in {wall_plug_in:.2f} m, exceeded once in {wall_period:.0f} years")
print(f"Predictive {wall_predictive:.2f} m")
# END SOLUTION

# %% tags=["solution"]
# Figure: The plug-in and the predictive return levels at Port Pirie, from 2 to 5,000 years. They agree up to
# about 20 years. After that the plug-in curve flattens and the predictive one bends upwards.
periods = np.geomspace(2, 5000, 25)
fig, ax = plt.subplots(figsize=(6.5, 3.6))
ax.semilogx(periods, sea_fit.return_level(periods), label="Plug-in")
ax.semilogx(periods, sea_posterior.return_level(periods), color="C3", label="Predictive")
ax.plot([wall_period, 1000], [wall_plug_in] * 2, "ko:", label="The plug-in wall")
ax.set(xlabel="Return period (years)", ylabel="Sea level (m)", title="One wall, two return periods")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The best fit has a slightly negative shape, and so a sea that cannot exceed some limit. But 65
# years leave plenty of room for a positive shape, and at 1,000 years those candidates dominate.
# Given what the town knows, its "1,000-year wall" will be exceeded nearly four times as often as
# that. Both curves assume that the sea's distribution stays as it was, which chapter 18 questions.

# %% [markdown] tags=["nudge"]
# A posterior answers to the same methods as a fit. The last part runs the other way: from a height
# to a chance.

# %% [markdown] tags=["method"]
# Ask the fit, and then its posterior, for the 1,000-year level, as in
# [The predictive distribution](../notebooks/17a_bayesian_prediction.ipynb#The-predictive-distribution).
# Then ask the posterior for the `tail_probability` of the plug-in height. A return period is 1 over
# a yearly chance.

# %% [markdown] tags=["step"]
# Make the two models:
#
# ```python
# sea_fit = evt.fit_gev(sea, block_size=1)
# sea_posterior = sea_fit.posterior()
# ```

# %% [markdown] tags=["passed"]
# Once the parameter uncertainty of a short record is counted, a plug-in wall protects for far fewer
# years than its name says.


# %% tags=["test"]
def test_wall(wall_plug_in, wall_predictive, wall_period):
    fit = evt.fit_gev(evt.load("port_pirie"), block_size=1)
    posterior, plug_in = fit.posterior(), fit.return_level(1000)
    expect(
        wall_plug_in,
        plug_in,
        rtol=0.003,
        name="wall_plug_in",
        mistakes=[(fit.return_level(100), "That is the 100-year level. The wall is for 1,000.")],
        otherwise="Fit a GEV to `sea`, and take its return level for 1,000 years.",
    )
    expect(
        wall_predictive,
        posterior.return_level(1000),
        rtol=0.01,
        name="wall_predictive",
        mistakes=[
            (plug_in, "That is the plug-in height again. Ask the fit's posterior."),
            (
                fit.posterior(xi_prior=(0.1, 0.1)).return_level(1000),
                "That uses sitting 17b's prior for stock markets. Leave out `xi_prior`.",
            ),
            (
                between(5.08, 5.35),
                "That looks like a mean or a median of the candidates' levels. The predictive level "
                "averages their chances.",
            ),
        ],
        otherwise="Use `posterior()` with its default prior, and take its return level.",
    )
    chance = posterior.tail_probability(plug_in)
    expect(
        wall_period,
        1 / chance,
        rtol=0.03,
        name="wall_period",
        mistakes=[
            (
                1000,
                "That is what the wall's own model says. Ask the posterior about the plug-in height.",
            ),
            (chance, "That is the chance in one year. Turn it into a number of years."),
            (
                between(10_000, np.inf),
                "Uncertainty should shorten the period. Ask the posterior about the plug-in height, "
                "and not the fit about the predictive one.",
            ),
        ],
        otherwise="Find the predictive chance that a year's maximum exceeds the plug-in height.",
    )


# %% mistake="100-year level"
wall_plug_in = sea_fit.return_level(100)

# %% mistake="plug-in height again"
wall_predictive = wall_plug_in

# %% mistake="averages their chances"
draws = sea_posterior.sample(4000, seed=0)
wall_predictive = stats.genextreme.isf(0.001, -draws["xi"], draws["loc"], draws["scale"]).mean()

# %% mistake="stock markets"
wall_predictive = sea_fit.posterior(xi_prior=(0.1, 0.1)).return_level(1000)

# %% mistake="shorten the period"
wall_period = 1 / sea_fit.tail_probability(wall_predictive)

# %% mistake="own model"
wall_period = 1 / sea_fit.tail_probability(wall_plug_in)

# %% mistake="in one year"
wall_period = sea_posterior.tail_probability(wall_plug_in)

# %% [markdown] question="q6" points=2 needs="17b"
# ## A prior from the wrong data
#
# `fires` holds 2,167 Danish fire losses, in millions of kroner. Fit a GPD above 10 million. A
# colleague proposes to use sitting 17b's prior for stock markets: a shape with mean 0.1 and
# standard deviation 0.1.
#
# Put the predictive 99.9% VaR with the default, flat prior in `var_flat`, and with the colleague's
# in `var_market`. Then see what each of the two models makes of the largest fire on record. Put in
# `surprise` the predictive chance that a fire exceeds that size under the flat prior, divided by
# the same chance under the colleague's.

# %%
# BEGIN SOLUTION
fire_fit = evt.fit_gpd(fires, threshold=10)
flat, market = fire_fit.posterior(), fire_fit.posterior(xi_prior=(0.1, 0.1))
# END SOLUTION
var_flat = flat.value_at_risk(0.999)  # SOLUTION
var_market = market.value_at_risk(0.999)  # SOLUTION
surprise = flat.tail_probability(fires.max()) / market.tail_probability(fires.max())  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(
    f"Plug-in {fire_fit.value_at_risk(0.999):.0f}, flat {var_flat:.0f}, market prior {var_market:.0f}"
)
print(f"Ratio of the chances of exceeding {fires.max():.0f}: {surprise:.1f}")
for name, posterior in [("Flat", flat), ("Market", market)]:
    print(f"{name} prior: xi = {posterior.mean['xi']:.2f}, with sd {posterior.sd['xi']:.2f}")
# END SOLUTION

# %% tags=["solution"]
# Figure: The tail of the fires on logarithmic axes, with both predictive tails. The flat prior's tail follows
# the largest fires. The tail from the market's prior falls away below them.
sizes = np.geomspace(10, 300, 40)
largest = np.sort(fires[fires > 10])[::-1]
fig, ax = plt.subplots(figsize=(6.5, 3.8))
ax.loglog(largest, np.arange(1, len(largest) + 1) / len(fires), "k.", label="Fires")
ax.loglog(sizes, flat.tail_probability(sizes), label="Flat prior")
ax.loglog(sizes, market.tail_probability(sizes), color="C3", label="The market's prior")
ax.set(xlabel="Loss (million kroner)", ylabel="Chance of a larger fire")
ax.set_title("A confident prior overrules the largest fires")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The colleague's prior is surer of itself than 109 excesses are, so it drags the shape more than halfway
# to 0.1. The VaR falls below even the plug-in figure. Notice that the posterior has also become *narrower*. A
# wrong prior makes you more confident, and so a narrow posterior is no evidence that the prior was right.

# %% [markdown] tags=["nudge"]
# One fit can have two posteriors. The data stay the same, and only the prior changes.

# %% [markdown] tags=["method"]
# Give `posterior` the argument `xi_prior=(mean, sd)`, as in
# [An informative prior](../notebooks/17b_priors_and_forecasts.ipynb#An-informative-prior). Ask each
# posterior for its `value_at_risk`, and for the `tail_probability` of `fires.max()`.

# %% [markdown] tags=["step"]
# Fit the tail, and make the first posterior:
#
# ```python
# fire_fit = evt.fit_gpd(fires, threshold=10)
# flat = fire_fit.posterior()
# ```

# %% [markdown] tags=["passed"]
# A prior can lower a VaR as easily as raise it, so always show the flat prior's answer beside your own.


# %% tags=["test"]
def test_fires(var_flat, var_market, surprise):
    fires = evt.load("danish")
    fit = evt.fit_gpd(fires, threshold=10)
    flat, market = fit.posterior(), fit.posterior(xi_prior=(0.1, 0.1))
    expect(
        var_flat,
        flat.value_at_risk(0.999),
        rtol=0.015,
        name="var_flat",
        mistakes=[
            (fit.value_at_risk(0.999), "That is the plug-in VaR. Ask the fit's posterior."),
            (
                market.value_at_risk(0.999),
                "That is with the colleague's prior. `var_flat` uses the default.",
            ),
        ],
        otherwise="Fit all the fires with `threshold=10`, and ask its posterior for the VaR at 0.999.",
    )
    expect(
        var_market,
        market.value_at_risk(0.999),
        rtol=0.015,
        name="var_market",
        mistakes=[
            (
                fit.posterior(xi_prior=(0.1, 0.01)).value_at_risk(0.999),
                "The prior's second number is a standard deviation, and not a variance.",
            )
        ],
        otherwise="Give `posterior` the colleague's mean and standard deviation, as `xi_prior`.",
    )
    right = flat.tail_probability(fires.max()) / market.tail_probability(fires.max())
    expect(
        surprise,
        right,
        rtol=0.04,
        name="surprise",
        mistakes=[
            (1 / right, "That is upside down. The flat prior's chance goes on top."),
            (
                fit.tail_probability(fires.max()) / market.tail_probability(fires.max()),
                "That has the plug-in chance on top. A flat prior has a posterior too.",
            ),
            (
                flat.tail_probability(fires.max() - 10) / market.tail_probability(fires.max() - 10),
                "That is for a smaller fire. `tail_probability` takes the whole loss, and not its excess.",
            ),
        ],
        otherwise="Ask each posterior for the `tail_probability` of the largest fire, and divide.",
    )


# %% mistake="plug-in VaR"
var_flat = fire_fit.value_at_risk(0.999)

# %% mistake="uses the default"
var_flat, var_market = var_market, var_flat

# %% mistake="not a variance"
var_market = fire_fit.posterior(xi_prior=(0.1, 0.1**2)).value_at_risk(0.999)

# %% mistake="plug-in chance"
surprise = fire_fit.tail_probability(fires.max()) / market.tail_probability(fires.max())

# %% mistake="the whole loss"
surprise = flat.tail_probability(fires.max() - 10) / market.tail_probability(fires.max() - 10)

# %% mistake="upside down"
surprise = 1 / surprise

# %% [markdown] question="q7" points=4 needs="17b"
# ## A report to check
#
# A colleague's report makes three claims. Say what is wrong with each, and what you would do
# instead, in about 200 words altogether.
#
# 1. "We tried 15 priors for the shape, and kept the one whose 99.9% VaR had the right number of violations from
#    1990 to 2020. The backtest for 1990 to 2020 therefore confirms the model."
# 2. "With a flat prior, the software said that the predictive expected shortfall was infinite. That is plainly a
#    bug, so we averaged the ES of 1,000 draws from the posterior, and got a finite number."
# 3. "Our VaR is predictive, so it already allows for all our uncertainty, and needs no further checks."

# %% [markdown] tags=["nudge"]
# When was the prior chosen, and what had its choosers seen? Which shapes have no mean? And what
# exactly does a predictive tail average over?

# %% [markdown] tags=["method"]
# For each claim, name the step that fails, and then one thing that you would do in its place. Read
# [the trap about the test period](../notebooks/17b_priors_and_forecasts.ipynb#Trap:-a-prior-taken-from-the-test-period)
# for the first, and
# [Predictive expected shortfall](../notebooks/17b_priors_and_forecasts.ipynb#Predictive-expected-shortfall)
# for the second. For the third, list the choices that you made in question 6 before any averaging began.

# %% [markdown] tags=["step"]
# For the first claim, count the violations expected of a 99.9% VaR in 31 years of about 250 days.
# How hard is it for one of 15 tries to come close to so small a number?

# %% [markdown] tags=["answer"]
# **1.** The prior was chosen by looking at the test period, so the forecasts have seen their own
# outcomes. With 15 tries and only about eight violations expected, one was almost sure to hit the
# count. Fix the prior beforehand, from other markets or earlier years, or test the chosen one on
# data that played no part in the choice.
#
# **2.** It is no bug. A flat prior leaves some weight on $\xi \ge 1$, where the mean is infinite,
# and so the average is infinite too. The 1,000 draws just happened to miss those shapes, and a
# larger run would not settle down. State an upper limit for $\xi$ as a part of the prior, give the
# reason for it, and show how the ES changes with the limit.
#
# **3.** It allows for uncertainty about the parameters of one model, at one threshold, under one
# prior. It does not allow for a threshold that is too low, a tail that changes, or a wrong prior.
# Try other thresholds and the flat prior, check the fit, and backtest it.

# %% [markdown] tags=["rubric"]
# - 1 point: says that choosing the prior on the test period is look-ahead, and asks for a prior fixed beforehand or for fresh data.
# - 1 point: explains that any weight on $\xi \ge 1$ makes the predictive ES infinite, and that the draws only hid it.
# - 1 point: proposes a stated limit on $\xi$ (or quoting the VaR instead).
# - 1 point: names an uncertainty that the predictive VaR leaves out, such as the threshold, the model or the prior.
