# ruff: noqa: F811

# %% [markdown]
# # Exercises 21: Multivariate extremes
#
# A heat wave is hardest to bear when a very hot day comes with a very warm night. You will use the
# tools of [chapter 21](../notebooks/21a_bivariate_extremes.ipynb) to find how often that happens at
# Clemson, South Carolina. Allow a little over an hour for the core questions.
#
# `heat` holds the highest and lowest temperature, in °F, of each day in June, July and August from
# 1930 to 2020. A summer has 92 days. We leave out two lows that look like errors. The readings are
# whole degrees, so we spread each at random over its degree, which removes the ties. Use `heat`
# throughout: `record` and `summers` are only steps on the way to it.
#
# <span data-page="">Run the cells in order. Replace each `...` with your answer, and run the check below it.</span>
# Give an
# expression, or a number with at least three significant digits. Probabilities are between 0 and 1.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
record = evt.load("clemson")[["tmax", "tmin"]].dropna()
summers = record[record.index.month.isin([6, 7, 8]) & record["tmin"].between(0, 85)]
heat = summers + np.random.default_rng(21).uniform(-0.5, 0.5, summers.shape)
print(f"{len(heat):,} summer days")

# %% tags=["test"]
import numpy as np

from evt_course.checks import between, expect, own_work

# %% [markdown] question="q1" points=1 needs="21a"
# ## Read a Pickands function
#
# An extreme-value copula has the Pickands dependence function $A(w) = 1 - 0.6 w(1 - w)$. Put its
# $\chi$ in `chi_mixed`. Then put in `same_alpha` the dependence parameter $\alpha$ of the logistic
# model with the same $\chi$.

# %%
chi_mixed = 2 - 2 * (1 - 0.6 * 0.5 * 0.5)  # SOLUTION
same_alpha = np.log2(2 - chi_mixed)  # SOLUTION
print(f"chi {chi_mixed:.2f}, alpha {same_alpha:.3f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# $A(1/2) = 0.85$, so $\chi = 2 - 1.7 = 0.3$. The logistic model has $\chi = 2 - 2^{\alpha}$, so
# $\alpha = \log_2 1.7 = 0.766$. The two curves meet in the middle and differ elsewhere, so the two
# copulas disagree when one level is rarer than the other.

# %% [markdown] tags=["nudge"]
# $\chi$ compares two equally rare levels. Which value of $w$ is that?

# %% [markdown] tags=["method"]
# Find $\chi$ from the middle of the curve, as in
# [The Pickands dependence function](../notebooks/21a_bivariate_extremes.ipynb#The-Pickands-dependence-function).
# Then solve the logistic model's formula for $\chi$ to get $\alpha$.

# %% [markdown] tags=["step"]
# Write the curve as a function, and check that it is 1 at both ends:
#
# ```python
# def mixed(w):
#     return 1 - 0.6 * w * (1 - w)
#
#
# mixed(0), mixed(1)
# ```

# %% [markdown] tags=["passed"]
# One point of the Pickands function fixes χ. Different extreme-value copulas can therefore have the
# same χ.


# %% tags=["test"]
def test_pickands(chi_mixed, same_alpha):
    expect(
        chi_mixed,
        0.3,
        atol=0.002,
        name="chi_mixed",
        mistakes=[
            (0.85, "That is A(1/2). Turn it into χ."),
            (1.7, "That is 2A(1/2), the power of q in C(q, q). χ is what it lacks of 2."),
            (0.15, "That is half of χ. Lockstep has A(1/2) = 1/2, and must give χ = 1."),
        ],
        otherwise="Work out A at w = 1/2, and use the formula that gives χ from it.",
    )
    expect(
        same_alpha,
        0.7655,
        atol=0.002,
        name="same_alpha",
        mistakes=[
            (1.3063, "That is the Gumbel copula's θ. The logistic α lies between 0 and 1."),
            (0.5306, "Check the base of your logarithm. The formula has a power of 2."),
            (0.2304, "Check the base of your logarithm. The formula has a power of 2."),
            (-0.2345, "That is α − 1, because the logistic A(1/2) is 2 to the power α − 1."),
            (0.7, "That is 1 − χ. The logistic χ is not a straight line in α."),
        ],
        otherwise="Set the logistic model's χ equal to yours, and solve for α.",
    )


# %% mistake="Turn it into"
chi_mixed = 1 - 0.6 * 0.5 * 0.5

# %% mistake="half of"
chi_mixed = 0.6 * 0.5 * 0.5

# %% mistake="Gumbel copula's"
same_alpha = 1 / same_alpha

# %% mistake="base of your logarithm"
same_alpha = np.log(2 - chi_mixed)

# %% mistake="base of your logarithm"
same_alpha = np.log10(2 - chi_mixed)

# %% mistake="the power of q"
chi_mixed = 2 * (1 - 0.6 * 0.5 * 0.5)

# %% mistake="That is α − 1"
same_alpha = np.log2(1 - 0.6 * 0.5 * 0.5)

# %% mistake="not a straight line"
same_alpha = 1 - chi_mixed

# %% tags=["right"]
chi_mixed = 0.3
same_alpha = optimize.brentq(lambda alpha: 2 - 2**alpha - 0.3, 0.01, 1)

# %% [markdown] question="q2" points=2 needs="21a"
# ## The chance that both are exceeded
#
# Write `both_exceeded(p1, p2, pickands)`. The first variable exceeds its level with probability
# `p1`, and the second with probability `p2`. They are joined by the extreme-value copula whose
# Pickands function is `pickands`, which you can call with a number $w$. Return the exact
# probability that both levels are exceeded. The function need not be symmetric. Do not call the
# helpers.


# %%
def both_exceeded(p1, p2, pickands):
    # BEGIN SOLUTION
    s, t = -np.log(1 - p1), -np.log(1 - p2)
    neither = np.exp(-(s + t) * pickands(t / (s + t)))
    return p1 + p2 - 1 + neither
    # END SOLUTION


# %% tags=["solution"]
for chances in (0.01, 0.001), (0.001, 0.01):
    print(f"{chances}: {both_exceeded(*chances, lambda w: 1 - w / 2 + w**3 / 2):.5f}")

# %% [markdown] tags=["solution"]
# The copula gives the chance that *neither* level is exceeded, and the rest is the addition rule.
# With an asymmetric Pickands function, as here, it matters which variable has the rarer level. The
# logistic model cannot show that.

# %% [markdown] tags=["nudge"]
# A copula is the chance that both variables are *below* their levels. At which point $(u, v)$ do
# you need it?

# %% [markdown] tags=["method"]
# Find $s$ and $t$, and from them $w$ and the copula. Then use the addition rule, as in
# [The chance that both are exceeded](../notebooks/21a_bivariate_extremes.ipynb#The-chance-that-both-are-exceeded).

# %% [markdown] tags=["step"]
# Start with one pair of chances. The first variable gives $s$, and the second gives $t$:
#
# ```python
# s, t = -np.log(1 - 0.2), -np.log(1 - 0.05)
# t / (s + t)
# ```
#
# When you have finished, try two unequal chances. Lockstep, `lambda w: max(w, 1 - w)`, should give
# exactly the smaller of them, and independence, `lambda w: 1`, their product.

# %% [markdown] tags=["passed"]
# Your function joins any two tails by any extreme-value copula. The margins enter only through
# their two tail probabilities.


# %% tags=["test"]
def test_both(both_exceeded):
    expect(
        own_work(both_exceeded)(0.2, 0.05, lambda w: 1 - w / 2 + w**3 / 2),
        0.029045,
        mistakes=[
            (0.779045, "That is the chance that neither is exceeded."),
            (0.220955, "That is the chance that at least one is exceeded."),
            (
                0.039285,
                "Your w is the wrong way round. It is the second variable's share of s + t.",
            ),
            (0.047718, "s and t are only close to the tail probabilities. Use their exact values."),
            (0.024, "s and t are only close to the tail probabilities. Use their exact values."),
            (0.030289, "Your w comes from p1 and p2. Make it from s and t."),
            (0.050131, "w is 1/2 only when the two levels are equally rare. Find it from s and t."),
            (
                0.023727,
                "That is C(p1, p2), the chance that both are very low. You need the opposite corner.",
            ),
            (between(-0.73, -0.72), "The copula takes the chances of staying below the levels."),
        ],
        otherwise="Try lockstep, A(w) = max(w, 1 − w), with unequal chances. It should give exactly min(p1, p2).",
    )
    expect(
        own_work(both_exceeded)(0.01, 0.03, lambda w: np.maximum(w, 1 - w)),
        0.01,
        otherwise="It works for one Pickands function, but not for lockstep. Is a curve written in?",
    )


# %% tags=["hidden"]
def test_other_curves(both_exceeded):
    for p1, p2, alpha in (0.004, 0.02, 0.4), (0.1, 0.003, 0.8):
        total = (-np.log1p(-p1)) ** (1 / alpha) + (-np.log1p(-p2)) ** (1 / alpha)
        found = own_work(both_exceeded)(
            p1, p2, lambda w, r=1 / alpha: (w**r + (1 - w) ** r) ** (1 / r)
        )
        expect(found, p1 + p2 + np.expm1(-(total**alpha)))


# %% mistake="neither is exceeded"
def both_exceeded(p1, p2, pickands):
    s, t = -np.log(1 - p1), -np.log(1 - p2)
    return np.exp(-(s + t) * pickands(t / (s + t)))


# %% mistake="at least one"
def both_exceeded(p1, p2, pickands):
    s, t = -np.log(1 - p1), -np.log(1 - p2)
    return 1 - np.exp(-(s + t) * pickands(t / (s + t)))


# %% mistake="wrong way round"
def both_exceeded(p1, p2, pickands, right=both_exceeded):
    return right(p2, p1, pickands)


# %% mistake="exact values"
def both_exceeded(p1, p2, pickands):
    return p1 + p2 - 1 + np.exp(-(p1 + p2) * pickands(p2 / (p1 + p2)))


# %% mistake="staying below"
def both_exceeded(p1, p2, pickands):
    s, t = -np.log(p1), -np.log(p2)
    return p1 + p2 - 1 + np.exp(-(s + t) * pickands(t / (s + t)))


# %% mistake="exact values"
def both_exceeded(p1, p2, pickands):
    return (p1 + p2) * (1 - pickands(p2 / (p1 + p2)))


# %% mistake="Make it from s and t"
def both_exceeded(p1, p2, pickands, right=both_exceeded):
    return right(p1, p2, lambda w: pickands(p2 / (p1 + p2)))


# %% mistake="equally rare"
def both_exceeded(p1, p2, pickands, right=both_exceeded):
    return right(p1, p2, lambda w: pickands(0.5))


# %% mistake="opposite corner"
def both_exceeded(p1, p2, pickands):
    return (p1 * p2) ** pickands(np.log(p2) / np.log(p1 * p2))


# %% mistake="Try lockstep"
def both_exceeded(p1, p2, pickands):
    return p1 * p2


# %% mistake="written in"
def both_exceeded(p1, p2, pickands, right=both_exceeded):
    return right(p1, p2, lambda w: 1 - w / 2 + w**3 / 2)


# %% tags=["right"]
def both_exceeded(p1, p2, pickands):
    u, v = 1 - p1, 1 - p2
    return 1 - u - v + (u * v) ** pickands(np.log(v) / np.log(u * v))


# %% [markdown] question="q3" points=2 needs="21a"
# ## Extrapolate with eta
#
# Estimate the Ledford–Tawn coefficient of `heat` by the Hill estimator with $k = 100$, and put it
# in `heat_eta`.
#
# Then count $\chi(q)$ at the 95% level, and use your $\eta$ to carry that count out to the 99.9%
# level. Put the result in `chi_far`.

# %%
# BEGIN SOLUTION
uniforms = stats.rankdata(heat, axis=0) / (len(heat) + 1)
smaller = np.sort((1 / (1 - uniforms)).min(axis=1))[::-1]
counted = evt.tail_dependence(heat, 0.95)["estimate"].item()
# END SOLUTION
heat_eta = np.log(smaller[:100] / smaller[100]).mean()  # SOLUTION
chi_far = counted * (0.001 / 0.05) ** (1 / heat_eta - 1)  # SOLUTION
print(f"eta {heat_eta:.3f}; chi(95%) {counted:.3f}, chi(99.9%) {chi_far:.3f}")  # SOLUTION NO PROMPT

# %% tags=["solution"]
other_eta = np.log(smaller[:150] / smaller[150]).mean()
print(f"With k = 150: eta {other_eta:.2f}, chi(99.9%) {counted * 0.02 ** (1 / other_eta - 1):.3f}")

# %% tags=["solution"]
# Figure: The counted chi for hot days and warm nights falls from about 0.3 at one day in 10 to under
# 0.1 at one day in 500. The curve from eta is inside their band, except at one day in 10.

chances = np.geomspace(0.1, 0.002, 15)
seen = evt.tail_dependence(heat, 1 - chances)
fig, ax = plt.subplots(figsize=(7, 3.6))
ax.fill_between(1 / chances, seen["low"], seen["high"], alpha=0.2, label="95% band")
ax.semilogx(1 / chances, seen["estimate"], "o", label="Counted")
ax.semilogx(1 / chances, counted * (chances / 0.05) ** (1 / heat_eta - 1), c="C3", label="From η")
ax.set(xlabel="Level: one day in…", ylabel="χ(q)", ylim=(0, 0.45), title="The dependence fades")
ax.legend(ncols=3)
plt.show()

# %% [markdown] tags=["solution"]
# $\chi(q)$ behaves like $p^{1/\eta - 1}$, and $p$ falls by a factor of 50. With $\eta = 0.66$, a
# quarter of the hot days shared at 95% becomes about 3% at 99.9%. The curve was tied to one count,
# and it follows the rarer ones. The far figure is rough: $k = 150$ gives $\eta = 0.71$, and so 5%.

# %% [markdown] tags=["nudge"]
# Which single number for each day is large only when *both* temperatures are extreme?

# %% [markdown] tags=["method"]
# Rank each column, take the smaller of $1/(1 - U)$ and $1/(1 - V)$ for each day, and apply the Hill
# estimator, as in [Estimating eta](../notebooks/21a_bivariate_extremes.ipynb#Estimating-eta). For
# the second part, $\chi(q)$ is proportional to a power of $p = 1 - q$, so you need the ratio of the
# two values of $p$.

# %% [markdown] tags=["step"]
# Make the pseudo-observations, and the count that you will start from:
#
# ```python
# ranked = evt.pseudo_observations(heat)
# evt.tail_dependence(heat, 0.95)
# ```

# %% [markdown] tags=["passed"]
# This η lies between independence and asymptotic dependence. Hot days and warm nights go together,
# but less and less as they get rarer.


# %% tags=["test"]
def test_eta(heat_eta):
    expect(
        heat_eta,
        between(0.625, 0.675),
        name="heat_eta",
        mistakes=[
            (
                between(0.7, 0.735),
                "Check your k. The question asks for 100, and the sitting used 150.",
            ),
            (between(0.8, 0.86), "Did you use `summers`? Its ties upset the ranks. Use `heat`."),
            (
                between(0.86, 0.89),
                "Did you use `record`? It has ties, and every season. Use `heat`.",
            ),
            (between(1.48, 1.6), "That is the slope, 1/η. You want the shape, not the tail index."),
            (between(0.93, 1.1), "Did you take the larger of the two? Both must be extreme."),
        ],
        otherwise="Apply Hill to the smaller of 1/(1 − U) and 1/(1 − V) in `heat`, with k = 100.",
    )


def test_far(heat_eta, chi_far):
    count, power = 0.2446, 1 / heat_eta
    expect(
        chi_far,
        count * 0.02 ** (power - 1),
        rtol=0.04,
        name="chi_far",
        mistakes=[
            (count * 0.02**power, "That power is for the chance of both. χ(q) divides it by p."),
            (
                count * 0.02**heat_eta,
                "Your ratio is right, but the power is not η. Start from the slope, 1/η.",
            ),
            (
                count * 0.02 ** (1 - heat_eta),
                "Your ratio is right, but the power is not 1 − η. Start from the slope, 1/η.",
            ),
            (
                count * 50 ** (power - 1),
                "χ(q) cannot exceed 1. Your ratio, or the sign of your power, is upside down.",
            ),
            (
                count * 0.001 ** (power - 1),
                "Your count is at 95%. By what factor does p fall from there?",
            ),
            (
                0.001 ** (power - 1),
                "χ(q) is only proportional to that power of p. The count at 95% fixes the constant.",
            ),
            (count, "That is the count at 95%. It stays the same only if η = 1."),
        ],
        otherwise="Multiply the count at 95% by the ratio of the two tail probabilities, raised to a power.",
    )


# %% mistake="the slope"
heat_eta = 1 / heat_eta

# %% mistake="the larger of the two"
larger = np.sort((1 / (1 - uniforms)).max(axis=1))[::-1]
heat_eta = np.log(larger[:100] / larger[100]).mean()

# %% mistake="Check your k"
heat_eta = np.log(smaller[:150] / smaller[150]).mean()

# %% mistake="Did you use `summers`"
tied = np.sort(1 / (1 - stats.rankdata(summers, axis=0).min(axis=1) / (len(summers) + 1)))[::-1]
heat_eta = np.log(tied[:100] / tied[100]).mean()

# %% mistake="Did you use `record`"
tied = np.sort(1 / (1 - stats.rankdata(record, axis=0).min(axis=1) / (len(record) + 1)))[::-1]
heat_eta = np.log(tied[:100] / tied[100]).mean()

# %% mistake="the power is not η"
chi_far = counted * 0.02**heat_eta

# %% mistake="the power is not 1 − η"
chi_far = counted * 0.02 ** (1 - heat_eta)

# %% mistake="upside down"
chi_far = counted * 50 ** (1 / heat_eta - 1)

# %% mistake="fixes the constant"
chi_far = 0.001 ** (1 / heat_eta - 1)

# %% mistake="divides it by p"
chi_far = counted * 0.02 ** (1 / heat_eta)

# %% mistake="what factor"
chi_far = counted * 0.001 ** (1 / heat_eta - 1)

# %% mistake="stays the same"
chi_far = counted

# %% tags=["right"]
heat_eta = evt.fit_hill(1 / (1 - evt.pseudo_observations(heat).min(axis=1)), k=100).xi
chi_far = 0.24 * 50 ** (1 - 1 / heat_eta)

# %% tags=["right"]
heat_eta = np.log(smaller[:100] / smaller[99]).mean()
chi_far = (uniforms > 0.95).all(axis=1).mean() * 0.02 ** (1 / heat_eta) / 0.001

# %% tags=["right"]
heat_eta = evt.fit_hill((-1 / np.log(uniforms)).min(axis=1), k=100).xi  # Fréchet margins
chi_far = counted * 0.02 ** (1 / heat_eta - 1)

# %% [markdown] question="q4" points=2 needs="21a"
# ## Two models, two return periods
#
# Call a day *dangerous* if its high exceeds 102 °F and its low exceeds 76 °F. Use
# `evt.fit_bivariate` on `heat`, with thresholds of 97 °F for the highs and 72 °F for the lows.
#
# On average, how many summers are there for each dangerous day? Put the logistic model's answer in
# `years_logistic`, and the Gaussian model's in `years_gaussian`.

# %%
# BEGIN SOLUTION
logistic = evt.fit_bivariate(heat, thresholds=(97, 72), model="logistic")
gaussian = evt.fit_bivariate(heat, thresholds=(97, 72), model="gaussian")
# END SOLUTION
years_logistic = 1 / (92 * logistic.joint_probability(102, 76))  # SOLUTION
years_gaussian = 1 / (92 * gaussian.joint_probability(102, 76))  # SOLUTION
print(f"Logistic {years_logistic:.0f} years, Gaussian {years_gaussian:.0f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# A joint probability is for one row, and a summer has 92 rows. The two models see the same data,
# and differ by a factor of nearly three. Dangerous days can come in the same heat wave, so the wait
# between *summers* that have one is somewhat longer.

# %% [markdown] tags=["nudge"]
# A joint probability is for one row. How many rows make a year here?

# %% [markdown] tags=["method"]
# Fit twice, naming the `model` each time, as in
# [Censored likelihood](../notebooks/21a_bivariate_extremes.ipynb#Censored-likelihood). Turn each
# `joint_probability` into an expected number of days in a summer, and take the reciprocal.

# %% [markdown] tags=["step"]
# One of the two fits, and the chance that a day exceeds both thresholds:
#
# ```python
# candidate = evt.fit_bivariate(heat, thresholds=(97, 72), model="logistic")
# candidate.joint_probability(97, 72)
# ```

# %% [markdown] tags=["passed"]
# The choice between asymptotic dependence and independence changes the answer nearly threefold, at
# a level that the record has already reached.


# %% tags=["test"]
def test_years(years_logistic, years_gaussian):
    # These slips barely move the logistic figure, so only the Gaussian one can show them.
    wrong_fits = [
        (between(30.4, 31.4), "Did you fit `summers`? Its readings are tied. Fit `heat`."),
        (between(33.5, 34.5), "Did you leave out `thresholds`? The helper then picks its own."),
    ]
    for name, found, accepted, right, other, slips in [
        ("years_logistic", years_logistic, between(12.5, 13.6), 13.02, 35.18, []),
        ("years_gaussian", years_gaussian, between(34.5, 36.5), 35.18, 13.02, wrong_fits),
    ]:
        expect(
            found,
            accepted,
            rtol=0.04,
            name=name,
            mistakes=[
                *slips,
                (other, "That is the other model's figure. Name the `model` in each fit."),
                (right * 92, "That is a number of summer days. Turn it into summers."),
                (right * 92 / 365, "The rows are summer days only, so a year has fewer than 365."),
                (1 / right, "That is the number of dangerous days in a summer. Turn it over."),
                (
                    1 / (92 * right),
                    "That is the chance for one day. How many summers does it take to expect one?",
                ),
            ],
            otherwise="Fit `heat` with the thresholds given. Ask for `joint_probability` with the high first, and allow for 92 days.",
        )


# %% mistake="other model's"
years_logistic = years_gaussian

# %% mistake="Turn it into summers"
years_logistic = 1 / logistic.joint_probability(102, 76)

# %% mistake="fewer than 365"
years_gaussian = 1 / (365 * gaussian.joint_probability(102, 76))

# %% mistake="Turn it over"
years_gaussian = 92 * gaussian.joint_probability(102, 76)

# %% mistake="chance for one day"
years_logistic = logistic.joint_probability(102, 76)

# %% mistake="Did you fit `summers`"
fits = [evt.fit_bivariate(summers, (97, 72), model=name) for name in ("logistic", "gaussian")]
years_logistic, years_gaussian = (1 / (92 * each.joint_probability(102, 76)) for each in fits)

# %% mistake="leave out `thresholds`"
fits = [evt.fit_bivariate(heat, model=name) for name in ("logistic", "gaussian")]
years_logistic, years_gaussian = (1 / (92 * each.joint_probability(102, 76)) for each in fits)

# %% tags=["right"]
years_logistic = 1 / (1 - (1 - logistic.joint_probability(102, 76)) ** 92)
years_gaussian = 1 / (1 - (1 - gaussian.joint_probability(102, 76)) ** 92)

# %% tags=["right"]
swapped = evt.fit_bivariate(heat[["tmin", "tmax"]], (72, 97), model="logistic", independent=True)
years_logistic = 91 / (len(heat) * swapped.joint_probability(76, 102))
years_gaussian = 35.2

# %% [markdown] question="q5" points=2 needs="21b"
# ## Find the mistake: a conditional fit
#
# A colleague fits the conditional extremes model to the lows, given that the high is in its top
# 10%. The margins are right, but $b$ runs to the edge of its range.
#
# Their cost lacks one term. Write `missing_term(b, y1)`, which returns, from those two arguments
# alone, the number to add to `their_cost` to make it the negative log-likelihood. Then fit again,
# and put the estimates in `slope` ($a$) and `power` ($b$).

# %%
highs, lows = stats.laplace.ppf(evt.pseudo_observations(heat)).T
hot = highs > stats.laplace.ppf(0.9)
y1, y2 = highs[hot], lows[hot]


def their_cost(parameters):
    a, b = parameters
    z = (y2 - a * y1) / y1**b
    return -stats.norm.logpdf(z, z.mean(), z.std()).sum()


theirs = optimize.minimize(their_cost, [0.5, 0.2], bounds=[(-1, 1), (-1, 0.99)]).x
print(f"The colleague's b: {theirs[1]:.2f}")


# %%
def missing_term(b, y1):
    return b * np.log(y1).sum()  # SOLUTION


# BEGIN SOLUTION
def cost(parameters):
    return their_cost(parameters) + missing_term(parameters[1], y1)


# END SOLUTION
slope, power = optimize.minimize(cost, [0.5, 0.2], bounds=[(-1, 1), (-1, 0.99)]).x  # SOLUTION
print(f"a = {slope:.2f}, b = {power:.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# A likelihood is the density of the *data*, and the colleague took that of the residuals. Every
# $Y_1$ here is above 1, so a larger $b$ shrinks the residuals, and that raises their density
# whether or not the model fits. The density of $Y_2$ is that of $Z$ divided by $Y_1^b$, which adds
# $b \sum \log Y_1$ to the cost. Giving `logpdf` the mean and standard deviation of $Y_2$ does the
# same.

# %% [markdown] tags=["nudge"]
# What happens to the size of the residuals as $b$ grows? Whose density should a likelihood be?

# %% [markdown] tags=["method"]
# Under the working assumption, $Y_2$ given $Y_1$ is normal. Its mean and standard deviation are in
# [Fitting the model](../notebooks/21b_conditional_extremes.ipynb#Fitting-the-model). Write out the
# log density of one `y2`, and that of its `z`. The squared parts agree. Sum what is left over, and
# remember that a cost is *minus* a log-likelihood.

# %% [markdown] tags=["step"]
# See how the colleague's cost can be lowered without fitting any better:
#
# ```python
# [np.std(y2 / y1**b) for b in (0, 0.5, 1)]
# ```

# %% [markdown] tags=["passed"]
# A likelihood must be the density of the data, or a fit can gain just by shrinking its residuals.
# Judge the mended model by the probabilities that it gives, and read little into a and b alone.


# %% tags=["test"]
def test_term(missing_term):
    expect(
        missing_term(0.3, np.array([2.0, 3.0, 5.0])),
        1.02036,
        name="missing_term",
        mistakes=[
            (-1.02036, "Check the sign. A cost is minus the log-likelihood."),
            (0.34012, "Their cost is a sum over the days, so your term must be a sum too."),
            (4.24219, "The cost is made of log densities, so your term needs a logarithm."),
        ],
        otherwise="y2 is z stretched by y1^b, and shifted. What does stretching do to a density?",
    )


def test_fit(slope, power):
    expect(
        (slope, power),
        (0.217, 0.256),
        atol=0.02,
        mistakes=[
            (
                (..., between(0.9, 1)),
                "Your b is still at the edge. Use the density of `y2`, not of `z`.",
            ),
            ((0.256, 0.217), "You have swapped the slope and the power."),
            ((0.353, 0.094), "That is the highs given the lows. Condition on the high."),
            (
                (0.441, 0.286),
                "The residuals need not have mean 0. Their mean belongs in that of `y2`.",
            ),
        ],
        otherwise="Given y1, the mean of y2 is a·y1 + μ·y1^b, and its standard deviation is σ·y1^b.",
    )


# %% tags=["hidden"]
def test_other_terms(missing_term):
    for b, values in (-0.4, np.linspace(1.7, 8, 40)), (0.8, np.array([1.9, 6.5])):
        expect(missing_term(b, values), b * np.log(values).sum())


# %% mistake="Check the sign"
def missing_term(b, y1):
    return -b * np.log(y1).sum()


# %% mistake="a sum too"
def missing_term(b, y1):
    return b * np.log(y1).mean()


# %% mistake="needs a logarithm"
def missing_term(b, y1):
    return (y1**b).sum()


# %% mistake="stretching"
def missing_term(b, y1):
    return 0  # with the right estimates, from the sitting's own function


# %% tags=["right"]
def missing_term(b, y1):
    return sum(np.log(y**b) for y in y1)


# %% mistake="still at the edge"
slope, power = theirs

# %% mistake="swapped"
slope, power = power, slope

# %% mistake="Condition on the high"
warm = lows > stats.laplace.ppf(0.9)


def reversed_cost(parameters):
    a, b = parameters
    return (
        np.log(np.std((highs[warm] - a * lows[warm]) / lows[warm] ** b))
        + b * np.log(lows[warm]).mean()
    )


slope, power = optimize.minimize(reversed_cost, [0.5, 0.2]).x


# %% mistake="need not have mean 0"
def centred_cost(parameters):
    a, b, sigma = parameters
    return -stats.norm.logpdf(y2, a * y1, sigma * y1**b).sum()


slope, power, _ = optimize.minimize(centred_cost, [0.5, 0.2, 1], method="Nelder-Mead").x


# %% tags=["right"]
def full_cost(parameters):
    a, b, mu, log_sigma = parameters
    return -stats.norm.logpdf(y2, a * y1 + mu * y1**b, np.exp(log_sigma) * y1**b).sum()


slope, power = optimize.minimize(full_cost, [0.5, 0.2, 0, 0]).x[:2]

# %% [markdown] question="q6" points=3 needs="21b" extension=true
# ## A conditional quantile in degrees
#
# Tomorrow's high is forecast to be exactly the one-in-1,000 summer day. A hospital wants to know
# how warm the low may be.
#
# Put that high, on the Laplace scale, in `given`. Then use your fit from question 5, with its own
# residuals for $Z$. Put in `warm_night` the temperature, in °F, that the low exceeds with
# probability 10% on such a day.
#
# The model answers on the Laplace scale. To return to degrees, turn its answer into a probability
# with `stats.laplace.cdf`, and take that quantile of all the lows in `heat["tmin"]`. Their
# empirical quantile will do, and so will that of a GPD fitted to their tail.

# %%
# BEGIN SOLUTION
residuals = (y2 - slope * y1) / y1**power
# END SOLUTION
given = stats.laplace.isf(0.001)  # SOLUTION
on_laplace = slope * given + given**power * np.quantile(residuals, 0.9)  # SOLUTION NO PROMPT
warm_night = heat["tmin"].quantile(stats.laplace.cdf(on_laplace))  # SOLUTION

# %% tags=["solution"]
print(f"High {heat['tmax'].quantile(0.999):.0f} °F, or {given:.2f} on the Laplace scale")
print(f"Low {on_laplace:.2f} on that scale, its {stats.laplace.cdf(on_laplace):.1%} quantile")
print(f"That is {warm_night:.1f} °F, against {heat['tmin'].quantile(0.9):.1f} on any summer day")
for share in 0.9, 0.99:
    z = np.array([np.quantile(residuals, share), stats.norm.ppf(share, *stats.norm.fit(residuals))])
    own, normal = heat["tmin"].quantile(stats.laplace.cdf(slope * given + given**power * z))
    print(f"{share:.0%} quantile: {own:.1f} °F from the residuals, {normal:.1f} from a normal Z")

# %% [markdown] tags=["solution"]
# With $Y_1$ fixed, $Y_2$ rises with $Z$, so the 90% quantile of $Z$ gives that of $Y_2$. Then undo
# the two transformations: the Laplace distribution function gives a probability, and the lows' own
# quantile function gives degrees. That quantile is inside the data. Beyond them we would need a
# GPD.
#
# A normal $Z$ with the residuals' mean and standard deviation happens to give almost the same answer
# at 90%. At 99% it is a degree too low, which is why we keep the residuals themselves.

# %% [markdown] tags=["nudge"]
# The model works on the Laplace scale. You need one step to get there, and two to come back.

# %% [markdown] tags=["method"]
# Put the high on the Laplace scale, as in
# [Laplace margins](../notebooks/21b_conditional_extremes.ipynb#Laplace-margins). Put it into the
# model with the right quantile of the residuals. Turn the result into a probability, and take that
# quantile of `heat["tmin"]`: the lows of all summer days, and not only of the hot ones.

# %% [markdown] tags=["step"]
# The residuals, from your answers to question 5:
#
# ```python
# z = (y2 - slope * y1) / y1**power
# ```
#
# `stats.laplace` has `isf` and `cdf`, to go to its scale and back.

# %% [markdown] tags=["passed"]
# On such a day, the warm end of the lows is about four degrees higher than usual. The model gives
# the whole distribution of one variable given the other, and not only the chance of a corner.


# %% tags=["test"]
def test_night(given, warm_night):
    expect(
        given,
        between(6.08, 6.24),
        atol=0.02,
        name="given",
        mistakes=[
            (6.908, "A Laplace distribution has only half of its probability above zero."),
            (between(103, 105), "That is the high in degrees. `given` is on the Laplace scale."),
            (3.090, "That is the normal scale. The model needs the Laplace."),
        ],
        otherwise="Find the value that a standard Laplace variable exceeds with probability 0.001.",
    )
    expect(
        warm_night,
        between(74.95, 75.62),
        name="warm_night",
        mistakes=[
            (between(4.2, 4.7), "That is on the Laplace scale. Turn it back into degrees."),
            (between(0.99, 0.997), "That is a probability. Which low is that quantile?"),
            (
                between(101, 102.2),
                "That is a quantile of the highs. Turn your probability into a low.",
            ),
            (
                between(77.15, 77.6),
                "Did you use only the hot days' lows? The Laplace scale was made from all of `heat`.",
            ),
            (
                between(76.8, 77.15),
                "Did you take the residuals' 95% quantile? The whole 10% belongs in the upper tail.",
            ),
            (
                between(74.2, 74.5),
                "Check your way back to a probability. The Laplace tail is half of exp(−y).",
            ),
            (
                between(73.67, 73.95),
                "Did you use a standard normal Z? The residuals have their own mean, spread and shape.",
            ),
            (
                between(73.4, 73.67),
                "Did you leave out y^b? The spread of the low grows with the high.",
            ),
            (between(71, 71.8), "That is the median on such a day, or the 90% point on any day."),
            (
                between(60, 69),
                "That is the cool end. The low should exceed your answer only 10% of the time.",
            ),
            (
                between(75.62, 76.5),
                "A little high. The high is exactly `given`, so add nothing to it.",
            ),
        ],
        otherwise="Use a·y + y^b·z, with y the high on the Laplace scale and z a quantile of the residuals. Then go back to degrees through the lows in `heat`.",
    )


# %% mistake="back into degrees"
warm_night = on_laplace

# %% mistake="Which low"
warm_night = stats.laplace.cdf(on_laplace)

# %% mistake="on any day"
warm_night = heat["tmin"].quantile(0.9)

# %% mistake="cool end"
cool = slope * given + given**power * np.quantile(residuals, 0.1)
warm_night = heat["tmin"].quantile(stats.laplace.cdf(cool))

# %% mistake="quantile of the highs"
warm_night = heat["tmax"].quantile(stats.laplace.cdf(on_laplace))

# %% mistake="only the hot days"
warm_night = heat["tmin"][hot].quantile(stats.laplace.cdf(on_laplace))

# %% mistake="half of exp"
warm_night = heat["tmin"].quantile(1 - np.exp(-on_laplace))

# %% mistake="The whole 10%"
y = slope * given + given**power * np.quantile(residuals, 0.95)
warm_night = heat["tmin"].quantile(stats.laplace.cdf(y))

# %% mistake="standard normal Z"
y = slope * given + given**power * stats.norm.ppf(0.9)
warm_night = heat["tmin"].quantile(stats.laplace.cdf(y))

# %% mistake="leave out y^b"
warm_night = heat["tmin"].quantile(stats.laplace.cdf(slope * given + np.quantile(residuals, 0.9)))

# %% mistake="the high in degrees"
given = heat["tmax"].quantile(0.999)

# %% mistake="only half"
given = -np.log(0.001)

# %% mistake="normal scale"
given = stats.norm.isf(0.001)

# %% mistake="A little high"
rng = np.random.default_rng(6)
beyond = given + rng.exponential(size=50_000)
drawn = slope * beyond + beyond**power * rng.choice(residuals, 50_000)
warm_night = heat["tmin"].quantile(stats.laplace.cdf(np.quantile(drawn, 0.9)))

# %% tags=["right"]
warm_night = summers["tmin"].quantile(stats.laplace.cdf(on_laplace))

# %% tags=["right"]
given = np.quantile(highs, 0.999)
y = slope * given + given**power * np.quantile(residuals, 0.9)
warm_night = heat["tmin"].quantile(stats.laplace.cdf(y))

# %% tags=["right"]
# A normal Z is too close to the residuals at this quantile to be told from them.
y = slope * given + given**power * stats.norm.ppf(0.9, residuals.mean(), residuals.std())
warm_night = heat["tmin"].quantile(stats.laplace.cdf(y))

# %% tags=["right"]
warm_night = evt.fit_gpd(heat["tmin"], 72).value_at_risk(stats.laplace.cdf(on_laplace))

# %% tags=["right"]
drawn = slope * given + given**power * np.random.default_rng(6).choice(residuals, 20_000)
warm_night = np.quantile(np.quantile(heat["tmin"], stats.laplace.cdf(drawn)), 0.9)

# %% [markdown] question="q7" points=3 needs="21a" extension=true
# ## The inverted logistic model
#
# Take a logistic model with $\alpha = 1/2$, and replace $(U, V)$ by $(1 - U, 1 - V)$, so that its
# lower corner becomes the upper one. This is the *inverted logistic* model. Work out the chance
# that both of the new variables exceed $1 - p$, and put the exact $\eta$ in `inverted_eta`.
#
# An analyst fits an ordinary logistic model to it, choosing $\alpha$ so that $\chi(q)$ is exactly
# right at $q = 0.95$. By what factor does that model overstate $\chi(q)$ at $q = 0.9999$? Put it in
# `overstated`.

# %%
# BEGIN SOLUTION
exponent = 2**0.5  # both exceed 1 - p with probability p ** exponent
matched = np.log(0.05**exponent + 2 * 0.95 - 1) / np.log(0.95)  # the analyst's 2 ** alpha
claimed = 1 - 2 * 0.9999 + 0.9999**matched
# END SOLUTION
inverted_eta = 1 / exponent  # SOLUTION
overstated = claimed / 0.0001**exponent  # SOLUTION
print(f"eta {inverted_eta:.3f}, overstated {overstated:.1f} times")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The new variables both exceed $1 - p$ when the old ones are both below $p$. That has probability
# $C(p, p) = p^{2^{\alpha}}$, so $\eta = 2^{-\alpha} = 0.707$.
#
# The analyst's model gives both the chance $1 - 2q + q^c$, where $c$ is 2 to the power of the
# analyst's $\alpha$. Setting that equal to $0.05^{\sqrt{2}}$ at $q = 0.95$ gives $c = 1.743$. So
# its $\chi(q)$ never falls below 0.257, while the truth falls to 0.022.

# %% [markdown] tags=["nudge"]
# What must the *old* variables do, for both of the new ones to exceed $1 - p$?

# %% [markdown] tags=["method"]
# On the diagonal, an extreme-value copula is a power: see
# [The Pickands dependence function](../notebooks/21a_bivariate_extremes.ipynb#The-Pickands-dependence-function).
# Compare that power of $p$ with the definition of $\eta$. Then solve for the analyst's $\alpha$
# with the exact formula for $\chi(q)$, and not its limit.

# %% [markdown] tags=["step"]
# You can check your formula for the true $\chi(q)$ against the lower tail of a Gumbel copula:
#
# ```python
# evt.Copula("gumbel", theta=2).tail_dependence(0.95, tail="lower")
# ```

# %% [markdown] tags=["passed"]
# A model that is exactly right at one day in 20 is more than ten times too high at one day in
# 10,000. No amount of data at the first level would reveal it.


# %% tags=["test"]
def test_inverted(inverted_eta, overstated):
    expect(
        inverted_eta,
        2**-0.5,
        atol=0.003,
        name="inverted_eta",
        mistakes=[
            (2**0.5, "That is the power of p, which is 1/η."),
            (1, "That is the ordinary logistic model's η. Look at its other corner."),
            (0.5, "That is α, or the η of independence. What power of p is C(p, p)?"),
            (0.75, "(1 + ρ)/2 is for a Gaussian copula only, and α is not a correlation."),
        ],
        otherwise="Write C(p, p) as a power of p. That power is 1/η.",
    )
    expect(
        overstated,
        11.65,
        rtol=0.02,
        name="overstated",
        mistakes=[
            (13.12, "You matched the limit χ to the value at 95%. Match χ(q) at 95% itself."),
            (26.58, "The analyst chooses a new α. It is not the 1/2 of the true model."),
            (0.2567, "That is the χ(q) of the analyst's model. Divide it by the true one."),
            (1 / 11.65, "That is the truth over the model. Turn it over."),
        ],
        otherwise="Solve 1 − 2q + C(q, q) = the true chance of both, at q = 0.95. Then compare the two at 0.9999.",
    )


# %% mistake="which is 1/η"
inverted_eta = exponent

# %% mistake="other corner"
inverted_eta = 1

# %% mistake="η of independence"
inverted_eta = 0.5

# %% mistake="Gaussian copula only"
inverted_eta = (1 + 0.5) / 2

# %% mistake="Divide it by the true one"
overstated = claimed / 0.0001

# %% mistake="matched the limit"
overstated = (0.05 / 0.0001) ** (exponent - 1)

# %% mistake="a new α"
overstated = (2 - 2**0.5) / 0.0001 ** (exponent - 1)

# %% mistake="Turn it over"
overstated = 1 / overstated

# %% tags=["right"]
near, far = evt.Copula("gumbel", theta=2).tail_dependence([0.95, 0.9999], tail="lower")
theta = optimize.brentq(
    lambda x: evt.Copula("gumbel", theta=x).tail_dependence(0.95) - near, 1.01, 5
)
inverted_eta, overstated = 0.707, evt.Copula("gumbel", theta=theta).tail_dependence(0.9999) / far

# %% [markdown] question="q8" points=3 needs="21b"
# ## Advise the health department
#
# A consultant writes about the dangerous days of question 4:
#
# > I fitted the logistic model. Its 95% interval for $\chi$ is 0.09 to 0.32, which excludes zero.
# > So hot days and warm nights are asymptotically dependent, and the logistic model's return period
# > is the one to plan for.
#
# Write the department a paragraph. Does the interval show what the consultant says? What does your
# own evidence show? Give the return period that you would report, with its uncertainty, and one
# thing that all these models leave out.
#
# If you fit without naming a `model`, the helper calls tail dependence "unlikely" and not
# "rejected", because hot days cluster, which raises the lead in log-likelihood that it needs.

# %%
# BEGIN SOLUTION
levels = [0.95, 0.99, 0.995]
table = evt.tail_dependence(heat, levels)
table["logistic"] = evt.Copula("gumbel", theta=1 / logistic.dependence).tail_dependence(levels)
print(table.round(2))
print(f"The Gaussian model gains {gaussian.loglik - logistic.loglik:.1f} in log-likelihood")
for name, fit in {"Logistic": logistic, "Gaussian": gaussian}.items():
    chance = fit.interval("joint_probability", (102, 76))
    print(
        f"{name}: one in {1 / (92 * chance.high):.0f} to {round(1 / (92 * chance.low), -1):.0f} years"
    )
dangerous = heat[(heat["tmax"] > 102) & (heat["tmin"] > 76)]
print(f"Dangerous days on record: {dangerous.index.year.tolist()}")
early, late = heat.loc[:"1975", "tmin"], heat.loc["1976":, "tmin"]
print(
    f"99% quantile of the lows: {early.quantile(0.99):.1f} to 1975, then {late.quantile(0.99):.1f}"
)
# END SOLUTION

# %% [markdown] tags=["nudge"]
# Which data would make a logistic model report $\chi = 0$?

# %% [markdown] tags=["method"]
# Recall
# [Trap: assuming asymptotic dependence](../notebooks/21a_bivariate_extremes.ipynb#Trap:-assuming-asymptotic-dependence).
# Hold the logistic model against the counts at several levels, and against the Gaussian model's
# likelihood. Then get an interval for the joint probability from each model, and look at when the
# dangerous days happened.

# %% [markdown] tags=["step"]
# Start with the counts, level by level:
#
# ```python
# evt.tail_dependence(heat, [0.95, 0.99, 0.995])
# ```

# %% [markdown] tags=["answer"]
# The interval takes the logistic model on trust. In that model $\chi = 0$ means exact independence,
# so it shows only that highs and lows are related. The evidence points to a dependence that fades.
# The counted $\chi(q)$ falls from 0.24 at 95% to 0.11 at 99%, where the logistic model keeps 0.20.
# The estimate of $\eta$ is about 0.7, and the Gaussian model leads by 5.6 in log-likelihood. None of
# this is proof: estimates of $\eta$ tend to run low, and with clustered days that lead makes
# asymptotic dependence unlikely, without rejecting it. The small conditional slope adds little,
# since it runs low too.
#
# I would report one dangerous day in about 35 summers, with the logistic model's 13 as a cautious
# case. The two models' intervals together run from about 5 years to 180. All of this assumes a
# steady climate. But the warmest nights have become warmer, so the shorter figure may be the better
# guide to the coming years, though not for the consultant's reason.

# %% [markdown] tags=["rubric"]
# - 1 point: says that the interval assumes the logistic model, which cannot describe a dependence that fades.
# - 1 point: weighs at least two pieces of evidence, such as the counts, $\eta$ or the likelihoods, without claiming proof.
# - 1 point: gives a return period with a range that allows for the choice of model, and names an omission, such as a trend or the length of a heat wave.
