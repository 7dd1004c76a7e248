# ruff: noqa: F811

# %% [markdown]
# # Exercises 06: VaR and expected shortfall
#
# You will write the two measures for a GPD and for a collection of loans, put a price on a bank
# share's bad day, and find a world in which diversifying does harm. The extensions check a
# colleague's use of the GEV, and derive a general rule. Allow about an hour for the core questions.
#
# `bank` holds the daily log losses of Bank of America shares from 2000 to 2022, in percent.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression, or a
# number with at least three significant digits. Levels and probabilities are between 0 and 1.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import integrate, optimize, stats

import evt_helpers as evt

evt.use_style()
bank = evt.losses(evt.load("stocks")["BAC"])

# %% tags=["test"]
import numpy as np
from scipy import stats

import evt_helpers as evt
from evt_course.checks import between, expect, own_work

BANK = evt.losses(evt.load("stocks")["BAC"])
BY_LMOMENTS = evt.fit_gpd(BANK, quantile=0.95, method="lmoments")  # the questions name no estimator


def is_near(value, target, distance):
    return isinstance(value, float) and abs(value - target) <= distance


# %% [markdown] question="q1" points=2 needs="06b"
# ## Both measures, for any shape
#
# Write `gpd_risk(level, u, xi, scale, rate)`, which returns the pair `(var, es)`. A share `rate` of all
# losses exceed `u`, and their excesses are GPD. It must work for every $\xi$: negative, exactly 0, and 1 or
# more. Return `np.inf` for a measure that is infinite. Assume that the VaR lies above `u`. Do not call the
# helpers.
#
# To test it yourself: the worked case of sitting 06b, `gpd_risk(0.99, 2, 0.18, 1.42, 65 / 2520)`,
# gives 3.467 and 5.521.


# %%
def gpd_risk(level, u, xi, scale, rate):
    # BEGIN SOLUTION
    rarer = rate / (1 - level)
    var = u + scale * (np.log(rarer) if xi == 0 else (rarer**xi - 1) / xi)
    es = (var + scale - xi * u) / (1 - xi) if xi < 1 else np.inf
    return var, es
    # END SOLUTION


# %% [markdown] tags=["solution"]
# Each formula has one special case. The VaR needs its limit at $\xi = 0$. The ES needs a guard from
# $\xi = 1$ on, and that is the dangerous one: above 1 the formula raises no error, and can calmly return a
# *negative* shortfall for the heaviest tails of all.


# %% [markdown] tags=["nudge"]
# The ES is built on the VaR, so get the VaR right first. Then ask which shapes make either formula divide by
# zero, or speak of a mean that does not exist.

# %% [markdown] tags=["method"]
# Both formulas, and both special cases, are in
# [VaR and ES from the GPD](../notebooks/06b_estimating_var_and_es.ipynb#VaR-and-ES-from-the-GPD).
# Use one `if` for the VaR when `xi` is 0, and another for the ES when the tail has no mean.

# %% [markdown] tags=["step"]
# Both VaR formulas begin from how many times rarer the VaR is than an exceedance:
# `rarer = rate / (1 - level)`. In the worked case of sitting 06b that is $(65/2520)/0.01 = 2.58$.
# The VaR is `u`, plus the scale times something that depends only on `rarer` and `xi`.

# %% [markdown] tags=["passed"]
# The VaR is finite for every shape. The ES is not, and without your guard its formula would hide that.


# %% tags=["test"]
def test_heavy_tail(gpd_risk):
    tail = evt.GPDTail(threshold=3, xi=0.3, scale=1.5, rate=0.04)
    var, es = tail.value_at_risk(0.995), tail.expected_shortfall(0.995)
    expect(
        own_work(gpd_risk)(0.995, 3.0, 0.3, 1.5, 0.04),
        (var, es),
        mistakes=[
            (
                (stats.genpareto.ppf(0.995, 0.3, 3, 1.5), ...),
                "That is a quantile of the exceedances alone. How often is there one?",
            ),
            ((var - 3, ...), "That is an excess. The VaR is a loss: where is the threshold?"),
            ((var, var / 0.7), "That ES is Hill's. It holds only if the scale equals ξ times u."),
            (
                (var, var + 1.5 / 0.7),
                "You added the mean excess over u. Is the scale the same up at the VaR?",
            ),
            ((es, var), "Both are right, but in the wrong order. The VaR comes first."),
            (
                (3 + 1.5 / 0.3 * ((0.04 / 0.995) ** 0.3 - 1), ...),
                "Your VaR is below the threshold. Is `level` the chance of a worse loss?",
            ),
            ((var, ...), "Your VaR is right. For the ES, add the mean excess over the VaR."),
        ],
        otherwise="Start with the VaR. Put into the tail estimator, it should give 1 − level.",
    )


def test_bounded_tail(gpd_risk):
    tail = evt.GPDTail(threshold=3, xi=-0.25, scale=1.5, rate=0.04)
    expect(
        own_work(gpd_risk)(0.995, 3.0, -0.25, 1.5, 0.04),
        (tail.value_at_risk(0.995), tail.expected_shortfall(0.995)),
        otherwise="Right for ξ = 0.3, but not for a negative ξ. The same formulas cover that too.",
    )


def test_special_shapes(gpd_risk):
    gpd_risk = own_work(gpd_risk)
    var = 3 + 1.5 * np.log(8)
    expect(
        gpd_risk(0.995, 3.0, np.float64(0), 1.5, 0.04),
        (var, var + 1.5),
        mistakes=[
            ((np.nan, ...), "At ξ = 0 the VaR formula is 0/0, so it needs a case of its own.")
        ],
        otherwise="Right in general, but not at ξ = 0. Take the limit.",
    )
    var = 3 + 1.5 / 1.25 * (8**1.25 - 1)
    expect(
        gpd_risk(0.995, 3.0, 1.25, 1.5, 0.04),
        (var, np.inf),
        mistakes=[
            (
                (var, between(-np.inf, 0)),
                "At ξ = 1.25 your ES is negative. Does such a tail have a mean?",
            ),
            (
                (var, np.nan),
                "At ξ = 1.25 your ES is NaN. A mean too large to be finite is `np.inf`.",
            ),
        ],
        otherwise="Look again at ξ above 1. Which of the two measures is still finite?",
    )
    expect(
        gpd_risk(0.995, 3.0, 1.0, 1.5, 0.04),
        (3 + 1.5 * 7, np.inf),
        otherwise="One case left: ξ exactly 1. Does that tail have a mean?",
    )


# %% tags=["hidden"]
def test_other_tails(gpd_risk):
    for xi in (-0.3, 0.0, 0.12, 0.8, 1.0, 1.7):
        for level, u, scale, rate in [(0.99, 12.0, 7.0, 0.1), (0.9995, 0.02, 0.006, 0.03)]:
            tail = evt.GPDTail(threshold=u, xi=xi, scale=scale, rate=rate)
            right = tail.value_at_risk(level), tail.expected_shortfall(level)
            expect(own_work(gpd_risk)(level, u, xi, scale, rate), right)


# %% mistake="exceedances alone"
def gpd_risk(level, u, xi, scale, rate):
    var = u + scale / xi * ((1 - level) ** -xi - 1)
    return var, (var + scale - xi * u) / (1 - xi)


# %% mistake="where is the threshold"
def gpd_risk(level, u, xi, scale, rate):
    var = stats.genpareto.isf((1 - level) / rate, xi, scale=scale)
    return var, (var + scale - xi * u) / (1 - xi)


# %% mistake="is Hill's"
def gpd_risk(level, u, xi, scale, rate):
    var = stats.genpareto.isf((1 - level) / rate, xi, u, scale)
    return var, var / (1 - xi)


# %% mistake="scale the same"
def gpd_risk(level, u, xi, scale, rate):
    var = stats.genpareto.isf((1 - level) / rate, xi, u, scale)
    return var, var + scale / (1 - xi)


# %% mistake="ES is negative"
def gpd_risk(level, u, xi, scale, rate):
    var = stats.genpareto.isf((1 - level) / rate, xi, u, scale)
    return var, (var + scale - xi * u) / (1 - xi)


# %% mistake="wrong order"
def gpd_risk(level, u, xi, scale, rate):
    var = stats.genpareto.isf((1 - level) / rate, xi, u, scale)
    return (var + scale - xi * u) / (1 - xi), var


# %% mistake="below the threshold"
def gpd_risk(level, u, xi, scale, rate):
    var = u + scale / xi * ((rate / level) ** xi - 1)
    return var, (var + scale - xi * u) / (1 - xi)


# %% mistake="Your VaR is right"
def gpd_risk(level, u, xi, scale, rate):
    var = stats.genpareto.isf((1 - level) / rate, xi, u, scale)
    return var, (var + scale + xi * u) / (1 - xi)


# %% mistake="not for a negative ξ"
def gpd_risk(level, u, xi, scale, rate):
    xi = 0 if xi < 1e-9 else xi
    var = stats.genpareto.isf((1 - level) / rate, xi, u, scale)
    return var, (var + scale - xi * u) / (1 - xi) if xi < 1 else np.inf


# %% mistake="a case of its own"
def gpd_risk(level, u, xi, scale, rate):
    var = u + scale / xi * ((rate / (1 - level)) ** xi - 1)
    return var, (var + scale - xi * u) / (1 - xi)


# %% mistake="ES is NaN"
def gpd_risk(level, u, xi, scale, rate):
    var = stats.genpareto.isf((1 - level) / rate, xi, u, scale)
    return var, (var + scale - xi * u) / (1 - xi) if xi < 1 else np.nan


# %% mistake="ZeroDivisionError"
def gpd_risk(level, u, xi, scale, rate):
    var = float(stats.genpareto.isf((1 - level) / rate, xi, u, scale))
    return var, np.inf if xi > 1 else (var + scale - xi * u) / (1 - xi)


# %% tags=["cheat"]
def gpd_risk(level, u, xi, scale, rate):
    tail = evt.GPDTail(threshold=u, xi=xi, scale=scale, rate=rate)
    return tail.value_at_risk(level), tail.expected_shortfall(level)


# %% tags=["right"]
def gpd_risk(level, u, xi, scale, rate):
    var = stats.genpareto.isf((1 - level) / rate, xi, u, scale)
    return [var, stats.genpareto.mean(xi, var, scale + xi * (var - u))]


# %% [markdown] question="q2" points=2 needs="06b"
# ## One day in a thousand, in dollars
#
# You hold 10 million dollars of the shares in `bank`. Find the one-day 99.9% VaR of this holding,
# in millions of dollars, in two ways. Put in `gpd_dollars` the answer from a GPD fitted above the
# 95th percentile of the losses, and in `normal_dollars` the answer from a normal model of the
# losses. Remember that these are *log* losses: convert them to money exactly, as in
# [Reporting the figures](../notebooks/06b_estimating_var_and_es.ipynb#Reporting-the-figures). You
# may use the helpers.

# %%
# BEGIN SOLUTION
tail = evt.fit_gpd(bank, quantile=0.95)
gpd_var, normal_var = tail.value_at_risk(0.999), evt.fit_normal(bank).value_at_risk(0.999)
# END SOLUTION
gpd_dollars = 10 * (1 - np.exp(-gpd_var / 100))  # SOLUTION
normal_dollars = 10 * (1 - np.exp(-normal_var / 100))  # SOLUTION

# %% tags=["solution"]
for name, var, dollars in [("GPD", gpd_var, gpd_dollars), ("Normal", normal_var, normal_dollars)]:
    print(
        f"{name:6} log loss {var:4.1f}%, {dollars:.2f} million, exceeded {(bank > var).sum()} times"
    )
ends = 10 * (1 - np.exp(-np.array([*tail.interval("value_at_risk", 0.999)]) / 100))
print("95% interval for the GPD's: {:.1f} to {:.1f} million".format(*ends))

# %% [markdown] tags=["solution"]
# A log loss of $x$ percent leaves a share $e^{-x/100}$ of the money. That conversion keeps outcomes in
# order, so it takes a quantile to a quantile. (It would not take a mean to a mean, so an ES cannot be
# converted like this.) In 5,784 days a 99.9% VaR should be exceeded about six times. The GPD's was exceeded
# 8 times. The normal model's is under half the size, and was exceeded 47 times.


# %% tags=["solution"]
# Figure: Log-log plot of the bank's losses. The GPD follows the dots. The normal curve plunges,
# and crosses the line for one day in 1,000 at a loss near 9%, against the GPD's 21%.

ax = evt.plot_tail(bank, {"GPD": tail, "Normal": evt.fit_normal(bank)}, above=3, unit="%")
ax.axhline(0.001, color="black", linewidth=1, label="One day in 1,000")
ax.set_title("Each model's VaR is where its curve crosses the line")
ax.legend(loc="lower left")
plt.show()

# %% [markdown] tags=["nudge"]
# There are two steps: a VaR of the log losses, and then what that loss does to a price.

# %% [markdown] tags=["method"]
# Ask each fitted model for its `value_at_risk`. Turn that log loss into the share of the money that is left,
# and so into the share that is lost, as in
# [Reporting the figures](../notebooks/06b_estimating_var_and_es.ipynb#Reporting-the-figures).

# %% [markdown] tags=["step"]
# Here is the first VaR, as a log loss in percent:
#
# ```python
# gpd_var = evt.fit_gpd(bank, quantile=0.95).value_at_risk(0.999)
# ```
#
# A log loss of $x$ percent multiplies the price by $e^{-x/100}$. The other model is `evt.fit_normal(bank)`.

# %% [markdown] tags=["passed"]
# The normal model asks for less than half as much, and its one-in-a-thousand loss came on 47 days in 23
# years.


# %% tags=["test"]
def dollars(log_loss):
    return 10 * (1 - np.exp(-log_loss / 100))


def test_gpd(gpd_dollars):
    if is_near(gpd_dollars, dollars(BY_LMOMENTS.value_at_risk(0.999)), 0.005):
        return
    tail = evt.fit_gpd(BANK, quantile=0.95)
    var = tail.value_at_risk(0.999)
    expect(
        gpd_dollars,
        dollars(var),
        rtol=0.01,
        name="gpd_dollars",
        mistakes=[
            (var, "That is the log loss in percent. How many millions does it cost?"),
            (var / 10, "A log loss this large is not the share of your money that you lose."),
            (-dollars(-var), "Check the sign in the exponent: a loss makes the price fall."),
            (1e6 * dollars(var), "That is in dollars. Give it in millions."),
            (10 - dollars(var), "That is what you have left. How much did you lose?"),
            (-dollars(var), "That is the change in value. In this course a loss is positive."),
            (10, "That is all of your money. The losses are in percent: where is the 100?"),
            (dollars(np.quantile(BANK, 0.999)), "That is the historical VaR. Ask the fitted GPD."),
            (dollars(tail.value_at_risk(0.99)), "That is one day in a hundred. Check the level."),
        ],
        otherwise="Find the 99.9% VaR of the log losses, from a GPD above their 95th percentile. What share of the price does it take?",
    )


def test_normal(normal_dollars):
    normal = evt.fit_normal(BANK)
    expect(
        normal_dollars,
        dollars(normal.value_at_risk(0.999)),
        rtol=0.01,
        name="normal_dollars",
        mistakes=[
            (dollars(normal.value_at_risk(0.99)), "At which level is the multiplier 2.326?"),
            (normal.value_at_risk(0.999) / 10, "The normal's VaR is a log loss too. Convert it."),
        ],
        otherwise="Take the normal quantile of the log losses, then convert it as for the GPD.",
    )


# %% mistake="How many millions"
gpd_dollars = gpd_var

# %% mistake="share of your money"
gpd_dollars = 10 * gpd_var / 100

# %% mistake="sign in the exponent"
gpd_dollars = 10 * (np.exp(gpd_var / 100) - 1)

# %% mistake="in millions"
gpd_dollars = 10_000_000 * (1 - np.exp(-gpd_var / 100))

# %% mistake="have left"
gpd_dollars = 10 * np.exp(-gpd_var / 100)

# %% mistake="change in value"
gpd_dollars = 10 * (np.exp(-gpd_var / 100) - 1)

# %% mistake="where is the 100"
gpd_dollars = 10 * (1 - np.exp(-gpd_var))

# %% mistake="Check the level"
gpd_dollars = 10 * (1 - np.exp(-tail.value_at_risk(0.99) / 100))

# %% mistake="a log loss too"
normal_dollars = 10 * normal_var / 100

# %% mistake="multiplier 2.326"
normal_dollars = 10 * (1 - np.exp(-(bank.mean() + 2.326 * bank.std()) / 100))

# %% tags=["right"]
u = np.quantile(bank, 0.95)
shape, _, scale = stats.genpareto.fit(bank[bank > u] - u, floc=0)
gpd_dollars = -10 * np.expm1(-gpd_risk(0.999, u, shape, scale, 0.05)[0] / 100)
normal_dollars = -10 * np.expm1(-3.09 * np.std(bank) / 100)

# %% tags=["right"]
gpd_dollars = -10 * np.expm1(
    -evt.fit_gpd(bank, quantile=0.95, method="lmoments").value_at_risk(0.999) / 100
)

# %% mistake="historical VaR"
gpd_dollars = 10 * (1 - np.exp(-bank.quantile(0.999) / 100))

# %% mistake="above their 95th"
gpd_dollars = -10 * np.expm1(-evt.fit_gpd(bank, quantile=0.9).value_at_risk(0.999) / 100)

# %% [markdown] question="q3" points=3 needs="06a"
# ## Discrete losses
#
# A lender's collection of loans, called its *loan book*, can lose only certain amounts, so "the mean of the
# losses beyond the VaR" will not do. Go back to the definitions: the VaR is the smallest amount that is
# exceeded with chance at most $1 - q$, and the ES is the mean of *exactly* the worst $1 - q$ of the
# probability.
#
# Write `lumpy_risk(amounts, chances, level)`, which returns `(var, es)`. `amounts` is an array of the
# possible losses, in rising order, and `chances` holds their probabilities. You may assume that no running
# total of `chances` is exactly `level`. Try it on paper first: losses of 0, 10 and 100 with chances 0.90,
# 0.08 and 0.02, at 95%.


# %%
def lumpy_risk(amounts, chances, level):
    # BEGIN SOLUTION
    var = amounts[np.argmax(np.cumsum(chances) >= level)]
    return var, var + chances @ np.maximum(amounts - var, 0) / (1 - level)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# The worst 5% is made of the 2% at 100, topped up with 3% from the chance of losing 10. So the VaR
# is 10 and the ES is $(2 \times 100 + 3 \times 10)/5 = 46$. The code uses a neat form of the same
# sum: everything in the worst $1 - q$ loses the VaR, plus whatever it loses beyond that.
#
# Now we can carry on the example of sitting 06a, and split 100 among more and more borrowers.

# %% tags=["solution"]
# Figure: The 95% VaR and ES against the number of borrowers. The ES falls steadily from 80 towards
# 4. The VaR starts at 0, leaps to 50 for two borrowers, and then falls towards 4.

borrowers, risks = [1, 2, 3, 5, 10, 30, 100, 300, 1000], []
for n in borrowers:
    defaults = np.arange(n + 1)
    var, es = lumpy_risk(100 * defaults / n, stats.binom.pmf(defaults, n, 0.04), 0.95)
    risks.append((var, es))
    print(f"{n:4} borrowers: 95% VaR {var:4.1f}, ES {es:4.1f}")

fig, ax = plt.subplots(figsize=(7, 3.3))
ax.semilogx(borrowers, [es for _, es in risks], "o-", label="ES")
ax.semilogx(borrowers, [var for var, _ in risks], "s--", label="VaR")
ax.set(xlabel="Number of borrowers", ylabel="Loss, out of 100 lent")
ax.set_title("By the VaR, the safest plan is to lend it all to one borrower")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The ES falls at every step, towards the mean loss of 4. The VaR prefers one borrower to a thousand.


# %% [markdown] tags=["nudge"]
# Picture a bucket that holds exactly $1 - q$ of probability. Fill it from the worst outcome
# downwards. Which outcome fits only in part?

# %% [markdown] tags=["method"]
# The VaR is the first amount at which the running total of `chances` reaches `level`. For the ES,
# weight each larger amount by its chance, give the VaR whatever weight is still missing from
# $1 - q$, and divide by $1 - q$.
# [VaR can punish diversification](../notebooks/06a_var_and_expected_shortfall.ipynb#VaR-can-punish-diversification)
# does this for two loans.

# %% [markdown] tags=["step"]
# For the question's example:
#
# ```python
# running = np.cumsum([0.90, 0.08, 0.02])
# position = np.argmax(running >= 0.95)
# ```
#
# `argmax` finds the first True, so the VaR is the amount at `position`. The amounts beyond it hold only 2%.
# How much of the worst 5% is still to fill?

# %% [markdown] tags=["passed"]
# The ES splits an outcome's chance where it must, so that it always averages the same share of
# outcomes. That is what keeps it subadditive.


# %% tags=["test"]
def test_three_outcomes(lumpy_risk):
    expect(
        lumpy_risk(np.array([0.0, 10, 100]), np.array([0.9, 0.08, 0.02]), 0.95),
        (10, 46),
        mistakes=[
            (
                (0, ...),
                "Your VaR is exceeded too often. It may be exceeded with chance 1 - q at most.",
            ),
            ((10, 100), "The outcomes above the VaR hold under 1 - q. What makes up the rest?"),
            ((10, 28), "With all of the probability at the VaR, you average over more than 1 - q."),
            (
                (10, 40),
                "Your weights do not add up to one. Part of the probability at the VaR belongs in.",
            ),
            (
                (10, 56),
                "Your weights add up to more than one. Only part of the probability at the VaR belongs in.",
            ),
            ((10, 2.3), "Your ES is below your VaR. What do your weights add up to?"),
            (
                (10, ...),
                "Your VaR is right. Which outcomes fill the worst 5%, and how much of each?",
            ),
            (
                (between(0.1, 99.9), ...),
                "The VaR must be one of the amounts. Find it from the running total of `chances`.",
            ),
        ],
        otherwise="Start with the VaR. Where does the running total of `chances` reach `level`?",
    )


def test_other_levels(lumpy_risk):
    book = np.array([-5.0, 0, 20, 50, 200]), np.array([0.6, 0.25, 0.1, 0.03, 0.02])
    for level, right, where in [
        (0.9, (20, 65), "two amounts lie beyond the VaR"),
        (0.5, (-5, 14), "the VaR is the smallest amount, and a gain"),
        (0.99, (200, 200), "the VaR is the largest amount"),
    ]:
        expect(
            lumpy_risk(*book, level),
            right,
            otherwise=f"Right for the question's example, but not when {where}.",
        )


# %% tags=["hidden"]
def test_other_books(lumpy_risk):
    rng = np.random.default_rng(63)
    for level in (0.9, 0.975, 0.999):
        amounts = np.sort(rng.normal(20, 30, 12))
        counts = 2 * rng.multinomial(988, 0.5 ** np.arange(1, 13)) + 2
        counts[[0, -1]] += 1, -1  # odd running totals, so that none is exactly the level
        counts[-1] += 2 * (level < 0.99)
        counts[0] -= 2 * (level < 0.99)
        futures, worst = np.repeat(amounts, counts), round(2000 * (1 - level))
        right = futures[-worst - 1], futures[-worst:].mean()
        expect(lumpy_risk(amounts, counts / 2000, level), right)


# %% mistake="exceeded too often"
def lumpy_risk(amounts, chances, level):
    var = amounts[np.cumsum(chances) <= level][-1]
    return var, var + chances @ np.maximum(amounts - var, 0) / (1 - level)


# %% mistake="makes up the rest"
def lumpy_risk(amounts, chances, level):
    i = np.argmax(np.cumsum(chances) >= level)
    return amounts[i], np.average(amounts[i + 1 :], weights=chances[i + 1 :])


# %% mistake="more than 1 - q"
def lumpy_risk(amounts, chances, level):
    i = np.argmax(np.cumsum(chances) >= level)
    return amounts[i], np.average(amounts[i:], weights=chances[i:])


# %% mistake="add up to one"
def lumpy_risk(amounts, chances, level):
    i = np.argmax(np.cumsum(chances) >= level)
    return amounts[i], amounts[i + 1 :] @ chances[i + 1 :] / (1 - level)


# %% mistake="more than one"
def lumpy_risk(amounts, chances, level):
    i = np.argmax(np.cumsum(chances) >= level)
    return amounts[i], amounts[i:] @ chances[i:] / (1 - level)


# %% mistake="below your VaR"
def lumpy_risk(amounts, chances, level):
    weights = np.diff(np.maximum(np.cumsum(chances), level), prepend=level)
    return amounts[weights > 0][0], amounts @ weights


# %% mistake="Your VaR is right"
def lumpy_risk(amounts, chances, level):
    i = np.argmax(np.cumsum(chances) >= level)
    return amounts[i], amounts[i:].mean()


# %% mistake="one of the amounts"
def lumpy_risk(amounts, chances, level):
    var = np.quantile(amounts, level)
    return var, amounts[amounts > var].mean()


# %% mistake="two amounts lie beyond"
def lumpy_risk(amounts, chances, level):
    var = amounts[np.argmax(np.cumsum(chances) >= level)]
    return var, var + chances[-1] * (amounts[-1] - var) / (1 - level)


# %% tags=["cheat"]
def lumpy_risk(amounts, chances, level):
    return 10, 46


# %% tags=["right"]
def lumpy_risk(amounts, chances, level):
    weights = np.diff(np.maximum(np.cumsum(chances), level), prepend=level)
    return amounts[weights > 0][0], np.average(amounts, weights=weights)


# %% [markdown] question="q4" points=2 needs="06a"
# ## Diversification in a very heavy tail
#
# The two loans were discrete. Can the VaR punish diversification for continuous losses too? Let $X$
# and $Y$ be independent Pareto losses, with $P(X > x) = x^{-\alpha}$ for $x \ge 1$. Simulate at
# least a million pairs, and divide the 99% VaR of the half-and-half mix $(X + Y)/2$ by the 99% VaR
# of $X$ alone.
#
# Put the ratio for $\alpha = 3$ in `ratio_shares`, and for $\alpha = 0.7$ in `ratio_disasters`.
# `stats.pareto.rvs(alpha, size=...)` draws such losses, and any seed will do.


# %%
# BEGIN SOLUTION
def mix_over_single(alpha):
    x, y = stats.pareto.rvs(alpha, size=(2, 1_000_000), random_state=np.random.default_rng(4))
    return np.quantile((x + y) / 2, 0.99) / stats.pareto.ppf(0.99, alpha)


# END SOLUTION
ratio_shares = mix_over_single(3)  # SOLUTION
ratio_disasters = mix_over_single(0.7)  # SOLUTION
print(f"{ratio_shares:.2f} and {ratio_disasters:.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# With a tail like a share's, mixing cuts the VaR by a fifth. With $\alpha = 0.7$ it *raises* it by
# over a third. The ES cannot referee there: it is infinite for both plans.
#
# Far out, a large sum is one large loss. So the mix exceeds $x$ when either loss exceeds $2x$,
# which has a chance of about $2 (2x)^{-\alpha}$. Set that equal to $p$, and the mix has a VaR of
# about $2^{1/\alpha - 1} p^{-1/\alpha}$, against $p^{-1/\alpha}$ for one loss. The ratio,
# $2^{1/\alpha - 1}$, rises above 1 just where the mean ceases to exist.
#
# That formula is a limit. For $\alpha = 3$ it gives 0.63, where we found 0.80, because it ignores
# the smaller loss of the pair. That loss averages about 1.5, which is not small beside a 99% VaR of
# 4.6. Only at far higher levels does it cease to matter.


# %% tags=["solution"]
# Figure: The VaR of the mix over that of one loss, against the tail index. The simulated ratio at
# 99% crosses 1 near an index of 1, and lies above the curve of the far-out limit for larger
# indices.

indices = np.array([0.6, 0.7, 0.85, 1, 1.25, 1.5, 2, 3, 4])
fig, ax = plt.subplots(figsize=(7, 3.3))
ax.plot(indices, [mix_over_single(alpha) for alpha in indices], "o-", label="Simulated, at 99%")
ax.plot(indices, 2 ** (1 / indices - 1), "--", label="The limit, far out")
ax.axhline(1, color="black", linewidth=1)
ax.set(xlabel="Tail index α", ylabel="VaR of the mix / VaR of one")
ax.set_title("Above the line, diversifying does harm")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# Mix first, and take the quantile afterwards. The VaR of an average is not the average of the VaRs.

# %% [markdown] tags=["method"]
# Draw two separate arrays, average them pair by pair, and take the 99% quantile. Divide by the 99%
# quantile of one array alone. A ratio above 1 breaks one of the axioms in
# [Coherent risk measures](../notebooks/06a_var_and_expected_shortfall.ipynb#Coherent-risk-measures).

# %% [markdown] tags=["step"]
# One call gives both arrays, so that they cannot be the same draws twice:
#
# ```python
# x, y = stats.pareto.rvs(3, size=(2, 1_000_000), random_state=0)
# mix = (x + y) / 2
# ```
#
# A VaR from a sample is `np.quantile` at the level.

# %% [markdown] tags=["passed"]
# Mixing lowers the VaR for a tail like a share's. For a tail with no mean it raises it: two baskets are worse
# than one.


# %% tags=["test"]
def test_ratios(ratio_shares, ratio_disasters):
    # The ranges are about 5 standard errors round 0.80 and 1.36, the means of 40 runs.
    expect(
        (ratio_shares, ratio_disasters),
        (between(0.78, 0.82), between(1.22, 1.50)),
        mistakes=[
            (
                (between(0.97, 1.03), ...),
                "Mixing changed nothing. Are X and Y separate draws, or the same ones twice?",
            ),
            ((between(1.55, 1.65), ...), "That is the whole of both risks. You hold half of each."),
            (
                (between(0.62, 0.64), ...),
                "That is the limit 2^(1/α − 1), which holds only very far out. It ignores the smaller loss of each pair, and at 99% that loss still counts. Simulate.",
            ),
            ((between(3, 5), ...), "Check the exponent in your draws. Is it α, or ξ = 1/α?"),
            (
                (between(0.72, 0.765), ...),
                "Do your losses start at 1? NumPy's `pareto` starts at 0.",
            ),
            (
                (between(1.22, 1.29), between(0.66, 0.79)),
                "Your ratios are upside down. The mix goes on top.",
            ),
            (
                (between(0.78, 0.82), ...),
                "`ratio_shares` is right. The heavier tail is noisy: have you a million pairs?",
            ),
        ],
        otherwise="Average each pair first. Then take the 99% quantile of the averages, and of X.",
    )


# %% mistake="same ones twice"
x, y = (stats.pareto.rvs(3, size=1000, random_state=0) for _ in range(2))
ratio_shares = ratio_disasters = np.quantile((x + y) / 2, 0.99) / np.quantile(x, 0.99)

# %% mistake="only very far out"
ratio_shares, ratio_disasters = 2 ** (1 / 3 - 1), 2 ** (1 / 0.7 - 1)

# %% mistake="half of each"
ratio_shares, ratio_disasters = 2 * ratio_shares, 2 * ratio_disasters

# %% mistake="Check the exponent"
ratio_shares = mix_over_single(1 / 3)

# %% mistake="start at 1"
x, y = np.random.default_rng(0).pareto(3, (2, 1_000_000))
ratio_shares = np.quantile((x + y) / 2, 0.99) / np.quantile(x, 0.99)

# %% mistake="upside down"
ratio_shares, ratio_disasters = 1 / ratio_shares, 1 / ratio_disasters

# %% mistake="a million pairs"
x, y = stats.pareto.rvs(0.7, size=(2, 1000), random_state=0)
ratio_disasters = np.quantile((x + y) / 2, 0.99) / np.quantile(x, 0.99)

# %% tags=["right"]
draws = np.random.default_rng(1).random((2, 1_000_000))
ratio_shares, ratio_disasters = (
    np.quantile(z.mean(axis=0), 0.99) / np.quantile(z[0], 0.99)
    for z in (draws ** (-1 / 3), draws ** (-1 / 0.7))
)

# %% tags=["right"]
ratio_disasters = 1.27  # an unlucky seed

# %% [markdown] question="q5" points=2 needs="06c" extension=true
# ## Find the mistake: from quarters to days
#
# A *trading desk*, or team of traders, kept only its worst daily loss of each quarter, of 63 days. These follow
# a GEV with $\xi = 0.3$, $\mu = 2.4$ and $\sigma = 0.9$, in percent. A colleague reports:
#
# > The GEV's 99.5% quantile is 14.1. That is a quarterly figure, so the daily 99.5% VaR is
# > $14.1/\sqrt{63} = 1.78$.
#
# The colleague is thinking of the rule that the standard deviation of a sum of 63 days is
# $\sqrt{63}$ times that of one. Assume that days are independent. Put the right daily 99.5% VaR in
# `daily_var`. Put in `quarters_over` the probability, from 0 to 1, that a quarter holds at least
# one loss above the colleague's 1.78.

# %%
# BEGIN SOLUTION
quarter = stats.genextreme(-0.3, 2.4, 0.9)
# END SOLUTION
daily_var = quarter.ppf(0.995**63)  # SOLUTION
quarters_over = quarter.sf(1.78)  # SOLUTION
print(f"VaR {daily_var:.2f}; exceeded in {quarters_over:.0%} of quarters")  # SOLUTION NO PROMPT
print(f"A true 99.5% VaR is exceeded in {1 - 0.995**63:.0%}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The square root is a rule for *sums* of days, and a maximum is not a sum. A quarter's worst loss
# is already one day's loss, so convert the probability and leave the size alone. All 63 days stay
# below the VaR with probability $0.995^{63} = 0.73$, and we want the GEV's quantile there. The
# colleague could have caught the slip with no theory at all: a loss meant to come once in 200 days
# cannot turn up in nine quarters out of ten.


# %% [markdown] tags=["nudge"]
# A quarter's worst loss is already the loss of a single day. So which needs converting: its size, or its
# probability?

# %% [markdown] tags=["method"]
# Find the chance that all 63 days stay below the daily VaR, and ask the GEV for its quantile at that chance.
# For the second part, ask the GEV directly. See
# [From a block to a day](../notebooks/06c_extra_var_from_block_maxima.ipynb#From-a-block-to-a-day).

# %% [markdown] tags=["step"]
# SciPy takes the shape with its sign changed:
#
# ```python
# quarter = stats.genextreme(-0.3, loc=2.4, scale=0.9)
# ```
#
# `quarter.ppf` gives quantiles, and `quarter.sf` the chance of exceeding a loss. One day stays below the VaR
# with probability 0.995. What about two?

# %% [markdown] tags=["passed"]
# The colleague's "once in 200 days" turns up in nearly nine quarters out of ten. A maximum needs its
# probability converted, and not its size.


# %% tags=["test"]
def test_daily(daily_var, quarters_over):
    G, flipped = stats.genextreme(-0.3, 2.4, 0.9), stats.genextreme(0.3, 2.4, 0.9)
    expect(
        daily_var,
        G.ppf(0.995**63),
        rtol=0.005,
        name="daily_var",
        mistakes=[
            (G.ppf(0.995), "That is exceeded in one quarter in 200. We want one day in 200."),
            (
                G.ppf(0.995**63) / 63**0.5,
                "A maximum is one day's loss. Does its size need scaling?",
            ),
            (flipped.ppf(0.995**63), "Check the sign of the shape that `genextreme` expects."),
            (
                G.ppf(1 - 63 * 0.005),
                "Close, but chances of a bad day do not simply add. When is the maximum below x?",
            ),
            (G.ppf(0.995 ** (1 / 63)), "Is a whole quarter likelier than one day to stay below x?"),
            (G.ppf(0.995**21), "That is for months of 21 days. How long are these blocks?"),
        ],
        otherwise="Find the chance that a whole quarter stays below the VaR, and ask the GEV.",
    )
    expect(
        quarters_over,
        G.sf(1.78),
        atol=0.005,
        name="quarters_over",
        mistakes=[
            (G.cdf(1.78), "That is the chance that the whole quarter stays below it."),
            (1 - 0.995**63, "That would hold for a true 99.5% VaR. Ask the GEV about 1.78."),
            (flipped.sf(1.78), "Check the sign of the shape here too: `genextreme` wants `c`."),
            *[
                (wrong, "The GEV already describes a whole quarter. Do you need the 63 here?")
                for wrong in (1 - G.cdf(1.78) ** 63, 1 - G.cdf(1.78) ** (1 / 63))
            ],
            (between(88, 89), "That is a percentage. Give a probability, between 0 and 1."),
        ],
        otherwise="A quarter holds such a loss exactly when its maximum is above 1.78.",
    )


# %% mistake="one quarter in 200"
daily_var = quarter.ppf(0.995)

# %% mistake="need scaling"
daily_var = quarter.ppf(0.995**63) / np.sqrt(63)

# %% mistake="sign of the shape"
daily_var = stats.genextreme.ppf(0.995**63, 0.3, 2.4, 0.9)

# %% mistake="do not simply add"
daily_var = quarter.isf(63 * 0.005)

# %% mistake="likelier than one day"
daily_var = quarter.ppf(0.995 ** (1 / 63))

# %% mistake="months of 21 days"
daily_var = quarter.ppf(0.995**21)

# %% mistake="here too"
quarters_over = stats.genextreme.sf(1.78, 0.3, 2.4, 0.9)

# %% mistake="need the 63"
quarters_over = 1 - quarter.cdf(1.78) ** 63

# %% mistake="a percentage"
quarters_over = 100 * quarters_over

# %% mistake="whole quarter stays"
quarters_over = quarter.cdf(1.78)

# %% mistake="Ask the GEV"
quarters_over = 1 - 0.995**63

# %% tags=["right"]
daily_var = 2.4 + 0.9 / 0.3 * ((63 * 0.005) ** -0.3 - 1)

# %% [markdown] question="q6" points=2 needs="06c" extension=true
# ## Find the mistake: a borrowed formula
#
# The same colleague now wants the mean of the quarterly maximum over the worse half of all quarters: its ES
# at the level 0.5.
#
# > The median is 2.749, so the answer is $(2.749 + 0.9 - 0.3 \times 2.4)/(1 - 0.3) = 4.18$.
#
# Put the right figure, in percent, in `worse_half`. It should be right to 0.02. Any numerical method will do.

# %%
# BEGIN SOLUTION
area = integrate.quad(stats.genextreme(-0.3, 2.4, 0.9).ppf, 0.5, 1)[0]
# END SOLUTION
worse_half = area / (1 - 0.5)  # SOLUTION
print(f"{worse_half:.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The colleague used the GPD's formula, which rests on threshold stability. At its median a GEV is far from
# being a GPD. The definition of the ES holds for every distribution: average the quantiles above the level.


# %% tags=["solution"]
# Figure: The GEV's quantile function, which shoots up near the level 1. The area above the level
# 0.5 is shaded. A solid line marks its mean height, and a dashed one just below marks the
# colleague's figure.

levels = np.linspace(0.01, 0.998, 500)
fig, ax = plt.subplots(figsize=(7, 3.3))
ax.plot(levels, quarter.ppf(levels))
ax.fill_between(levels, quarter.ppf(levels), where=levels >= 0.5, alpha=0.2)
ax.hlines(worse_half, 0.5, 1, color="C3", label="Mean height: the ES")
ax.hlines(4.18, 0.5, 1, color="black", linestyle="--", label="The colleague's figure")
ax.set(xlabel="Level", ylabel="Quarter's worst loss (%)", ylim=(0, 10))
ax.set_title("The ES is the mean height of the shaded quantiles")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# The colleague's formula was derived for a different distribution. Which description of the ES holds for all
# of them?

# %% [markdown] tags=["method"]
# The ES is the mean of the quantiles above the level: their integral from 0.5 to 1, divided by the
# width of that range.
# [Expected shortfall from the GEV](../notebooks/06c_extra_var_from_block_maxima.ipynb#Expected-shortfall-from-the-GEV)
# does this for a daily loss.

# %% [markdown] tags=["step"]
# `integrate.quad(f, low, high)` returns an integral and its error, and copes with a function that shoots up
# at one end. The function to integrate is the quantile function:
#
# ```python
# quantile = stats.genextreme(-0.3, loc=2.4, scale=0.9).ppf
# ```
#
# A plain grid would miss the far tail, where much of the area lies.

# %% [markdown] tags=["passed"]
# The borrowed formula fell short. Averaging a model's own quantiles gives the ES of any distribution.


# %% tags=["test"]
def test_worse_half(worse_half):
    G, flipped = stats.genextreme(-0.3, 2.4, 0.9), stats.genextreme(0.3, 2.4, 0.9)
    right = G.expect(lb=G.median(), conditional=True)
    expect(
        worse_half,
        right,
        atol=0.02,
        mistakes=[
            (4.184, "That is the colleague's figure. For which distribution was it derived?"),
            (right / 2, "That is an integral over half the levels. Turn it into an average."),
            (
                flipped.expect(lb=flipped.median(), conditional=True),
                "That tail has an end. Check the sign of the shape in `genextreme`.",
            ),
            (G.mean(), "That is the mean over all quarters. Keep only the worse half."),
            (G.ppf(0.75), "That is the median of the worse half. The ES is its mean."),
            (
                between(3.8, right),
                "Too low. A coarse grid, a grid that stops short of 1, or a small sample misses the far tail. Try `integrate.quad`.",
            ),
            (
                np.inf,
                "The quantile at exactly 1 is infinite, but the area under the quantiles is not. Try `integrate.quad`.",
            ),
        ],
        otherwise="The ES is the mean of the GEV's quantiles from 0.5 to 1. If that is what you did, make it more exact: integrate, or draw a million values.",
    )


# %% mistake="colleague's figure"
worse_half = (quarter.median() + 0.9 - 0.3 * 2.4) / 0.7

# %% mistake="into an average"
worse_half = area

# %% mistake="has an end"
worse_half = 2 * integrate.quad(stats.genextreme(0.3, 2.4, 0.9).ppf, 0.5, 1)[0]

# %% mistake="over all quarters"
worse_half = quarter.mean()

# %% mistake="median of the worse half"
worse_half = quarter.ppf(0.75)

# %% mistake="coarse grid"
worse_half = quarter.ppf(np.linspace(0.5, 1, 1000, endpoint=False)).mean()

# %% tags=["right"]
draws = quarter.rvs(1_000_000, random_state=6)
worse_half = draws[draws > np.median(draws)].mean()

# %% mistake="far tail"
worse_half = quarter.ppf(np.linspace(0.5, 0.99, 50)).mean()

# %% mistake="far tail"
worse_half = quarter.ppf(np.arange(0.5, 1, 0.05)).mean()

# %% mistake="exactly 1 is infinite"
worse_half = quarter.ppf(np.linspace(0.5, 1, 1000)).mean()

# %% [markdown] question="q7" points=2 needs="06b"
# ## The break-even level of the ES
#
# The rules for banks
# [changed from the 99% VaR to the 97.5% ES](../notebooks/06a_var_and_expected_shortfall.ipynb#Why-banks-use-97.5%).
# For normal losses, the two are almost equal. At what level would the change have cost the holder
# of `bank` nothing? With the GPD of question 2, find the level at which the ES equals the 99% VaR.
# Put it in `even_level`, as a number between 0 and 1, to four decimal places. Algebra will do, or a
# root finder such as `optimize.brentq(f, low, high)`, which finds where `f` is zero. The GPD knows
# nothing of levels below 95%.

# %%
# BEGIN SOLUTION
tail = evt.fit_gpd(bank, quantile=0.95)


def gap(level):
    return tail.expected_shortfall(level) - tail.value_at_risk(0.99)


# END SOLUTION
even_level = optimize.brentq(gap, 0.951, 0.99)  # SOLUTION
print(f"Level {even_level:.4f}, with xi = {tail.xi:.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The ES must average over the worst 3.5% of days to come down to the old VaR. Basel's worst 2.5% therefore
# asks for more. The next question finds the general rule.


# %% tags=["solution"]
# Figure: The GPD's ES rises with the level, and crosses the height of the 99% VaR near 96.5%. At
# Basel's 97.5% it is well above it.

levels = np.linspace(0.951, 0.985, 100)
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.plot(100 * levels, [tail.expected_shortfall(level) for level in levels], label="ES")
ax.axhline(tail.value_at_risk(0.99), color="black", linestyle="--", label="99% VaR")
ax.plot(100 * even_level, tail.expected_shortfall(even_level), "o", label="Break-even")
ax.plot(97.5, tail.expected_shortfall(0.975), "s", label="Basel's level")
ax.set(xlabel="Level of the ES (%)", ylabel="Daily loss (%)")
ax.set_title("For a heavy tail, the 97.5% ES is above the 99% VaR")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# The 99% VaR is one fixed number. The ES rises with its level. Must that level be above 99% or below it, for
# the two to meet?

# %% [markdown] tags=["method"]
# Write a function of the level that returns the GPD's ES at that level, less its 99% VaR. Give it
# to `brentq`, with one level at which it is negative and one at which it is positive.
# [Why banks use 97.5%](../notebooks/06a_var_and_expected_shortfall.ipynb#Why-banks-use-97.5%)
# explains why anyone asks.

# %% [markdown] tags=["step"]
# Find the target, and try one level:
#
# ```python
# tail = evt.fit_gpd(bank, quantile=0.95)
# target = tail.value_at_risk(0.99)
# print(tail.expected_shortfall(0.951) - target)
# ```
#
# What is the sign there? What must it be at 0.99?

# %% [markdown] tags=["passed"]
# The break-even level is below 97.5%, so Basel's ES asks this bank's holder for more than the old VaR did.


# %% tags=["test"]
def test_even_level(even_level):
    if is_near(even_level, 1 - 0.01 * (1 - BY_LMOMENTS.xi) ** (-1 / BY_LMOMENTS.xi), 2e-4):
        return
    tail = evt.fit_gpd(BANK, quantile=0.95)
    p = 0.01 * (1 - tail.xi) ** (-1 / tail.xi)
    expect(
        even_level,
        1 - p,
        rtol=0,
        atol=2e-4,
        mistakes=[
            (p, "That is the tail probability. The question asks for the level."),
            (between(96, 97), "Give the level as a number between 0 and 1, not in percent."),
            (
                1 - tail.tail_probability(tail.expected_shortfall(0.99)),
                "There the VaR equals the 99% ES. Which measure should stay at 99%?",
            ),
            (between(0.974, 0.9752), "That is the normal's level. This tail is heavier."),
        ],
        otherwise="At your level, the GPD's ES minus its 99% VaR should be zero. Is it?",
    )


# %% mistake="tail probability"
even_level = 1 - even_level

# %% mistake="not in percent"
even_level = 100 * even_level

# %% mistake="normal's level"
even_level = 0.975

# %% mistake="stay at 99%"
even_level = optimize.brentq(
    lambda q: tail.value_at_risk(q) - tail.expected_shortfall(0.99), 0.96, 0.9999
)

# %% tags=["right"]
even_level = round(1 - 0.01 * (1 - tail.xi) ** (-1 / tail.xi), 4)

# %% tags=["right"]
other = evt.fit_gpd(bank, quantile=0.95, method="lmoments")
even_level = optimize.brentq(
    lambda q: other.expected_shortfall(q) - other.value_at_risk(0.99), 0.951, 0.99
)

# %% [markdown] question="q8" points=4 needs="06b" extension=true
# ## A formula for the break-even level
#
# Question 7 was about one bank. Now take any GPD tail with $0 < \xi < 1$. Derive a formula for the
# tail chance $p$ at which the ES at level $1 - p$ equals the 99% VaR, and show that it depends on
# $\xi$ alone, whatever $u$, $\sigma$ and $p_u$ are. Assume that $p \le p_u$. Your formula should
# reproduce your answer to question 7.
#
# Find the limit of $p$ as $\xi \to 0$, and its value at $\xi = 0.5$. Then tell a regulator, in two
# or three sentences, who pays more under a 97.5% ES, and name one drawback of the change.

# %% [markdown] tags=["nudge"]
# Both measures are the same constant plus a multiple of a power of $p$. Find that constant, and it will
# cancel.

# %% [markdown] tags=["method"]
# Take the two formulas of
# [VaR and ES from the GPD](../notebooks/06b_estimating_var_and_es.ipynb#VaR-and-ES-from-the-GPD),
# and put the VaR's into the ES's. Equate the ES at $p$ to the VaR at 0.01. For the limit, take
# logarithms, and use $\log(1 - \xi) \approx -\xi$.

# %% [markdown] tags=["step"]
# Multiply out the VaR's bracket:
#
# $$\mathrm{VaR}_{1-p} = c + \frac{\sigma}{\xi} \left(\frac{p_u}{p}\right)^{\xi}, \qquad c = u - \frac{\sigma}{\xi}.$$
#
# The ES's formula holds $\sigma - \xi u$. Write that in terms of $c$.

# %% [markdown] tags=["answer"]
# Write the VaR at tail probability $p$ as $c + (\sigma/\xi)(p_u/p)^\xi$, where $c = u - \sigma/\xi$. Since
# $\sigma - \xi u = -\xi c$, the ES formula becomes
#
# $$\mathrm{ES}_{1-p} = \frac{\mathrm{VaR}_{1-p} - \xi c}{1 - \xi} = c + \frac{\sigma}{\xi} \frac{(p_u/p)^\xi}{1 - \xi}.$$
#
# Set this equal to $c + (\sigma/\xi)(p_u/0.01)^\xi$. Then $c$, $\sigma$ and $p_u$ cancel, leaving
# $(p/0.01)^\xi = 1/(1 - \xi)$, and so $p = 0.01 (1 - \xi)^{-1/\xi}$.
#
# As $\xi \to 0$, $(1 - \xi)^{-1/\xi}$ tends to $e$, so $p$ tends to 2.72%. It rises with $\xi$, to 4% at
# $\xi = 0.5$.
#
# So $p$ is always above 2.5%: every heavy-tailed book pays more under the new rule, and the heavier its
# tail the larger the rise. That is as it should be, since the old VaR ignored how bad the bad days are. The
# drawback is that the ES depends on $\xi$ and on the few largest losses. It is harder to estimate, and cannot
# be checked by simply counting the days on which it was exceeded.

# %% [markdown] tags=["rubric"]
# - 2 points: equates the two formulas, and shows that $u$, $\sigma$ and $p_u$ cancel to give $p = 0.01 (1 - \xi)^{-1/\xi}$.
# - 1 point: finds the limit $0.01e$, about 2.7%, and 4% at $\xi = 0.5$, and concludes that heavier tails pay more.
# - 1 point: names a real drawback, such as a wider interval, reliance on $\xi$, or a harder backtest.
