# ruff: noqa: F811

# %% [markdown]
# # Exercises 02: Block maxima
#
# You will read a fitted GEV, write its most useful formula, rescue two colleagues, and find out how safe a
# "hundred-year wall" really is. The questions stand alone. Allow about an hour for the core questions.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression, or a
# number with at least three significant digits. Probabilities are between 0 and 1.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import evt_helpers as evt

evt.use_style()
stocks = evt.load("stocks")

# %% tags=["test"]
import numpy as np
from scipy import stats

import evt_helpers as evt
from evt_course.checks import between, expect, own_work


def losses_of(ticker):
    return evt.losses(evt.load("stocks")[ticker])


# %% [markdown] question="q1" points=1 needs="02b"
# ## A rare day, a common year
#
# A fund loses more than 4% on a given day with probability 0.003. Its days are independent, and a year has
# 252 of them. Put in `bad_year` the probability that the year's largest loss exceeds 4%.

# %%
bad_year = 1 - (1 - 0.003) ** 252  # SOLUTION
print(f"{bad_year:.3f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# Ask the opposite question. The maximum stays below 4% only if all 252 days do, which has probability
# $F^n = 0.997^{252}$. So a loss that is rare for a day comes in more than half of all years. Whenever
# someone calls an event rare, ask: per what?


# %% [markdown] tags=["nudge"]
# There are many ways for a year to have a bad day, and only one way for it to have none.

# %% [markdown] tags=["method"]
# Find the chance that the year's largest loss stays at or below 4%, as in
# [The distribution of a maximum](../notebooks/02b_gev_distribution.ipynb#The-distribution-of-a-maximum). The event
# that you want is its opposite.

# %% [markdown] tags=["step"]
# One day stays at or below 4% with probability $F = 1 - 0.003$. The largest of two independent days stays
# there only if both do, which has probability $F \times F$. Carry on to a whole year.

# %% [markdown] tags=["passed"]
# A loss that is rare for one day comes in more than half of all years.


# %% tags=["test"]
def test_bad_year(bad_year):
    right = 1 - 0.997**252
    expect(
        bad_year,
        right,
        rtol=0.005,
        mistakes=[
            (1 - right, "That is the chance that the maximum stays below 4%. One step to go."),
            (
                252 * 0.003,
                "That is the mean number of such days. Adding chances counts a year with two of "
                "them twice. What is the chance of none?",
            ),
            (
                1 - 0.997**365,
                "That counts every day of the calendar. How many has this fund's year?",
            ),
            (100 * right, "That is a percentage. Give a probability, between 0 and 1."),
            *[
                (wrong, "The maximum needs only one bad day. When does it stay below 4%?")
                for wrong in (between(0, 1e-9), 1)
            ],
        ],
        otherwise="Start from the chance that one day stays below 4%, then that all of them do.",
    )


# %% mistake="One step to go"
bad_year = 0.997**252

# %% mistake="mean number"
bad_year = 252 * 0.003

# %% mistake="a percentage"
bad_year = 100 * bad_year

# %% mistake="of the calendar"
bad_year = 1 - 0.997**365

# %% mistake="only one bad day"
bad_year = 0.003**252

# %% tags=["right"]
bad_year = stats.binom.sf(0, 252, 0.003)

# %% [markdown] question="q2" points=2 needs="02b"
# ## Reading SciPy's answer
#
# For an imaginary town, `stats.genextreme.fit` is given the hottest day of each year, in °C. It returns
# `c = 0.25`, `loc = 31` and `scale = 2`.
#
# Put the shape $\xi$, in this course's convention, in `town_xi`. Put in `ceiling` the upper end point, the
# highest temperature that this GEV allows, or `np.inf` if it has none. Recall that the GEV lives where
# $1 + \xi (x - \mu)/\sigma$ is positive.

# %%
town_xi = -0.25  # SOLUTION
ceiling = 31 - 2 / town_xi  # SOLUTION
print(f"{ceiling:.0f} °C")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# SciPy's `c` is $-\xi$, so this is the bounded, reversed Weibull type. The bracket reaches zero at
# $x = \mu - \sigma/\xi$. Treat such an upper end point with care: it divides by the parameter that we know least
# well. With $\xi = -0.1$ in place of $-0.25$, it would be 51 °C.


# %% [markdown] tags=["nudge"]
# Does SciPy's `c` have the same sign as our shape? And which of the three types has an upper end?

# %% [markdown] tags=["method"]
# Turn `c` into $\xi$ first:
# [One family for all three](../notebooks/02b_gev_distribution.ipynb#One-family-for-all-three) ends with a warning
# about it. Then ask what the bracket does as $x$ grows. If it reaches zero, the $x$ at which it does so is
# the upper end point.

# %% [markdown] tags=["step"]
# With this town's location and scale, the bracket is
#
# $$1 + \xi \, \frac{x - 31}{2}.$$
#
# It equals 1 at $x = 31$. Put in your $\xi$. Does it rise or fall from there?

# %% [markdown] tags=["passed"]
# A negative shape gives an upper end point. But its formula divides by the shape, so a small error in ξ moves it a
# long way.


# %% tags=["test"]
def test_reading(town_xi, ceiling):
    expect(
        town_xi,
        -0.25,
        name="town_xi",
        mistakes=[
            (0.25, "That is SciPy's `c`. Does `genextreme` give ξ the same sign as we do?"),
            *[
                (wrong, "No reciprocal is needed: that would be a tail index α.")
                for wrong in (4, -4)
            ],
        ],
        otherwise="Sitting 02b warns of SciPy's sign, at the end of 'One family for all three'.",
    )
    expect(
        ceiling,
        39,
        name="ceiling",
        mistakes=[
            (np.inf, "With your ξ, what happens to the bracket as x grows? Does it stay positive?"),
            (23, "That is cooler than a typical year's maximum. Check the signs when you solve."),
            (8, "That is the distance from the location. Where does it put the end point?"),
            (31.5, "Solve for x again. Does the scale get multiplied by ξ, or divided?"),
        ],
        otherwise="Set the bracket equal to zero, and solve for x.",
    )


# %% mistake="same sign"
town_xi = 0.25

# %% mistake="tail index α"
town_xi = 1 / 0.25

# %% mistake="stay positive"
ceiling = stats.genextreme.ppf(1, town_xi, 31, 2)

# %% mistake="cooler than"
ceiling = 31 + 2 / town_xi

# %% mistake="distance from the location"
ceiling = -2 / town_xi

# %% mistake="or divided"
ceiling = 31 - 2 * town_xi

# %% tags=["right"]
ceiling = stats.genextreme.ppf(1, 0.25, 31, 2)

# %% [markdown] question="q3" points=3 needs="02c"
# ## A return level for every shape
#
# Write `gev_level(xi, loc, scale, period)`: the level that a GEV's block maximum exceeds with
# probability `1 / period`. All four arguments are single numbers, and `period` is above 1.
#
# The formula of sitting 02c divides by $\xi$, but yours must also work when `xi` is exactly 0. For that case, go
# back to the Gumbel distribution $\exp(-e^{-(x - \mu)/\sigma})$ and solve for the level yourself. Use
# NumPy, not the helpers or SciPy's distributions.
#
# To test it yourself: `xi=0` and `xi=1e-6` should give almost the same answer.


# %%
def gev_level(xi, loc, scale, period):
    # BEGIN SOLUTION
    w = -np.log(1 - 1 / period)
    if xi == 0:
        return loc - scale * np.log(w)
    return loc + scale / xi * (w**-xi - 1)
    # END SOLUTION


# %% tags=["solution"]
print("    xi     10    100  1,000 blocks")
for xi in [-0.3, 0, 0.3]:
    print(f"{xi:6.1f}", *(f"{gev_level(xi, 10, 2, period):6.1f}" for period in (10, 100, 1000)))

# %% [markdown] tags=["solution"]
# Set the Gumbel equal to $1 - 1/T$ and take logarithms twice: $z_T = \mu - \sigma \log w$, where
# $w = -\log(1 - 1/T)$. Now read along the rows. Each tenfold step in the period adds about the same amount
# when $\xi = 0$, less and less when $\xi < 0$, and more and more when $\xi > 0$. Shapes that are hard to
# tell apart at 10 blocks give very different answers at 1,000.


# %% tags=["solution"]
# Figure: Return levels against the period, on a logarithmic axis, for three shapes. They nearly
# agree at 10 blocks. Then the negative shape flattens, the Gumbel runs straight, and the positive
# shape curves up.

periods = np.geomspace(2, 1000, 100)
fig, ax = plt.subplots(figsize=(7, 3.3))
for xi, style in [(0.3, "-"), (0, "--"), (-0.3, ":")]:
    levels = [gev_level(xi, 10, 2, period) for period in periods]
    ax.semilogx(periods, levels, style, label=f"ξ = {xi}")
ax.set(xlabel="Return period (blocks)", ylabel="Return level")
ax.set_title("Shapes that agree within the data part company beyond them")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# A return level is a quantile. What must the distribution function equal at that level?

# %% [markdown] tags=["method"]
# For a shape that is not zero, the formula is in
# [Return levels](../notebooks/02c_return_levels.ipynb#Return-levels). For the Gumbel, repeat its steps:
# set the distribution function equal to $1 - 1/T$, and undo the two exponentials, one at a time. Use an `if`
# to choose between the cases.

# %% [markdown] tags=["step"]
# Both cases have the form $G = e^{-w}$, so both begin with
#
# $$w = -\log(1 - 1/T).$$
#
# For the Gumbel, $w = e^{-(x - \mu)/\sigma}$. Take the logarithm of that, and solve for $x$. In Python, a
# power is written `**`.

# %% [markdown] tags=["passed"]
# The shape decides how a return level grows with the period: towards an end point, by steady steps, or by ever
# larger ones.


# %% tags=["test"]
def as_own(function):
    return own_work(function, stats.genextreme, stats.gumbel_r, stats.invweibull, stats.weibull_max)


def test_heavy_tail(gev_level):
    law = stats.genextreme(-0.3, 10, 2)
    expect(
        as_own(gev_level)(0.3, 10.0, 2.0, 5.0),
        law.isf(0.2),
        mistakes=[
            (
                stats.genextreme.isf(0.2, 0.3, 10, 2),
                "You have the sign of ξ reversed. A larger ξ must give a higher level.",
            ),
            (
                law.ppf(0.2),
                "The maximum falls below that level once a period. It should exceed it.",
            ),
            (
                law.ppf(np.exp(-0.2)),
                "Replacing −log(1 − 1/T) by 1/T is fine for long periods. Be exact for short ones.",
            ),
            (
                10 + 2 / 0.3 * ((-np.log(0.8)) ** (-1 / 0.3) - 1),
                "The power −1/ξ belongs to the distribution function. What power undoes it?",
            ),
            (
                np.nan,
                "You have a NaN, perhaps from a power of a negative number. Python reads `-a**b` as "
                "`-(a**b)`, so check the brackets.",
            ),
        ],
        otherwise="Put your level into G. It should give 1 − 1/period. Check the brackets.",
    )


def test_gumbel(gev_level):
    right = stats.gumbel_r.isf(0.2, 10, 2)
    expect(
        as_own(gev_level)(np.float64(0), 10.0, 2.0, 5.0),
        right,
        mistakes=[
            (
                np.nan,
                "Right for ξ = 0.3. At ξ = 0 the formula is 0/0, so it needs a case of its own.",
            ),
            (20 - right, "At ξ = 0 your level falls as the period grows. A minus sign is lost."),
            (
                10 + 2 * np.log(5),
                "At ξ = 0 you have solved an exponential. The Gumbel needs two logarithms.",
            ),
        ],
        otherwise="Right for ξ = 0.3, but not for ξ = 0. Set the Gumbel equal to 1 − 1/period.",
    )


def test_bounded_tail(gev_level):
    expect(
        as_own(gev_level)(-0.2, 10.0, 2.0, 50.0),
        stats.genextreme.isf(0.02, 0.2, 10, 2),
        otherwise="Right so far, but not for a negative ξ. The general formula covers that too.",
    )


# %% tags=["hidden"]
def test_other_parameters(gev_level):
    for xi in (-0.45, -0.02, 0, 0.03, 0.6, 1.2):
        for loc, scale, period in [(3.9, 0.2, 1000), (-40.0, 11.0, 1.5), (0.02, 0.013, 240)]:
            right = stats.genextreme.isf(1 / period, -xi, loc, scale)
            expect(as_own(gev_level)(xi, loc, scale, period), right)


# %% mistake="sign of ξ"
def gev_level(xi, loc, scale, period):
    return loc + scale / xi * (1 - (-np.log(1 - 1 / period)) ** xi)


# %% mistake="falls below that level"
def gev_level(xi, loc, scale, period):
    return loc + scale / xi * ((-np.log(1 / period)) ** -xi - 1)


# %% mistake="exact for short ones"
def gev_level(xi, loc, scale, period):
    return loc + scale / xi * (period**xi - 1)


# %% mistake="What power undoes it"
def gev_level(xi, loc, scale, period):
    return loc + scale / xi * ((-np.log(1 - 1 / period)) ** (-1 / xi) - 1)


# %% mistake="power of a negative number"
def gev_level(xi, loc, scale, period):
    return loc + scale / xi * (-(np.log(1 - 1 / period) ** -xi) - 1)


# %% mistake="a case of its own"
def gev_level(xi, loc, scale, period):
    return loc + scale / xi * ((-np.log(1 - 1 / period)) ** -xi - 1)


# %% mistake="minus sign is lost"
def gev_level(xi, loc, scale, period):
    y = -np.log(1 - 1 / period)
    return loc + scale * (np.log(y) if xi == 0 else (y**-xi - 1) / xi)


# %% mistake="two logarithms"
def gev_level(xi, loc, scale, period):
    y = -np.log(1 - 1 / period)
    return loc + scale * (np.log(period) if xi == 0 else (y**-xi - 1) / xi)


# %% mistake="write this step yourself"
def gev_level(xi, loc, scale, period):
    return stats.genextreme.isf(1 / period, -xi, loc, scale)


# %% tags=["cheat"]
def gev_level(xi, loc, scale, period):
    return 13.789


# %% tags=["right"]
def gev_level(xi, loc, scale, period):
    xi = xi or 1e-8
    return loc + scale * np.expm1(-xi * np.log(-np.log1p(-1 / period))) / xi


# %% [markdown] question="q4" points=3 needs="02c"
# ## Microsoft's twenty-year loss
#
# Take Microsoft's daily losses in percent, from the prices in `stocks["MSFT"]`, and keep the largest of each
# calendar quarter. Fit a GEV by maximum likelihood; you may use the helpers.
#
# Put the shape in `msft_xi`. Put in `loss_20` the daily loss, in percent, whose return period is 20
# *years*, and in `loss_20_high` the upper end of its 95% profile interval.

# %%
# BEGIN SOLUTION
msft = evt.losses(stocks["MSFT"])
quarterly = evt.fit_gev(evt.block_maxima(msft, "quarter"))
band = quarterly.interval("return_level", 20 * 4)
# END SOLUTION
msft_xi = quarterly.xi  # SOLUTION
loss_20 = quarterly.return_level(20 * 4)  # SOLUTION
loss_20_high = band.high  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print("xi {:.2f} ({:.2f} to {:.2f})".format(msft_xi, *quarterly.interval("xi")))
print(
    f"20-year loss {loss_20:.1f}% ({band.low:.1f} to {band.high:.1f}); worst seen {msft.max():.1f}%"
)
# END SOLUTION

# %% tags=["solution"]
# Figure: Return-level plot of Microsoft's quarterly maxima. The curve bends upwards, and its band
# opens unevenly. A vertical line at 80 quarters stands next to the last dot.

ax = evt.plot_return_level(quarterly, longest=400, unit="%")
ax.axvline(80, color="black", linewidth=1)
ax.set(
    xlabel="Return period (quarters)",
    title="Twenty years, or 80 quarters, is at the edge of the data",
)
plt.show()

# %% [markdown] tags=["solution"]
# The period counts blocks, and 20 years are 80 quarters. The shape's interval is above zero, so
# over this range the tail is heavier than a Gumbel's. If it is a power law, $\alpha = 1/\xi$ is
# near 3. The estimate is of the same size as the worst loss in these 23 years, as a 20-year loss
# should be: always make that comparison. Yet even here, with hardly any extrapolation, the interval
# reaches far higher above the estimate than below it.


# %% [markdown] tags=["nudge"]
# The fitted GEV knows nothing about years. It knows only blocks. How many of yours make 20 years?

# %% [markdown] tags=["method"]
# Go from prices to losses, from losses to quarterly maxima, and from maxima to a fit. Ask the fit for its
# `return_level` and its `interval`, with the period counted in blocks.
# [Choosing the block length](../notebooks/02c_return_levels.ipynb#Choosing-the-block-length) does all of this for the Dow.

# %% [markdown] tags=["step"]
# These lines leave one loss for each quarter:
#
# ```python
# msft = evt.losses(stocks["MSFT"])
# maxima = evt.block_maxima(msft, "quarter")
# ```
#
# Give `maxima` to `evt.fit_gev`. The interval of a return level is `fit.interval("return_level", period)`.

# %% [markdown] tags=["passed"]
# The estimate is about the size of the worst day on record, but its interval reaches much further up than
# down.


# %% tags=["test"]
def test_shape(msft_xi):
    x = losses_of("MSFT")
    maxima = evt.block_maxima(x, "quarter")
    right = evt.fit_gev(maxima).xi
    expect(
        msft_xi,
        right,
        rtol=0.015,
        name="msft_xi",
        mistakes=[
            (-right, "That would put an upper end point on losses. Is SciPy's `c` our ξ?"),
            (1 / right, "That is the tail index α. The question asks for the shape ξ."),
            (
                evt.fit_gev(evt.block_maxima(-x, "quarter")).xi,
                "Those are each quarter's best days. A fall in price must be a positive loss.",
            ),
            (
                evt.fit_gev(evt.block_maxima(x, "month")).xi,
                "Those are monthly maxima. Check the block that the question asks for.",
            ),
            (
                evt.fit_gev(evt.block_maxima(x, "year"), "mle").xi,
                "Those are annual maxima. The period is in years, but the blocks need not be.",
            ),
            (
                evt.fit_gev(100 * (1 - np.exp(-maxima / 100))).xi,
                "Those are plain falls in price. Our losses use a logarithm.",
            ),
            # One hint serves both, because the default fit to the years gives the same figure.
            (
                evt.fit_gev(maxima, "lmoments").xi,
                "That is the L-moment fit, or a fit to annual maxima. Use the likelihood, and quarters.",
            ),
        ],
        otherwise="Go from prices to losses, to 92 quarterly maxima, and fit only those.",
    )


def test_level(loss_20, loss_20_high):
    fit = evt.fit_gev(evt.block_maxima(losses_of("MSFT"), "quarter"))
    right = fit.return_level(80)
    expect(
        loss_20,
        right,
        rtol=0.015,
        name="loss_20",
        mistakes=[
            (fit.return_level(20), "A GEV counts its period in blocks. How many are in 20 years?"),
            *[
                (fit.return_level(20 * n), "The blocks are quarters, not months or days.")
                for n in (12, 252)
            ],
            (right / 100, "That is a decimal. Give the loss in percent."),
        ],
        otherwise="Ask the quarterly fit for its `return_level`, with the period in blocks.",
    )
    # The default interval allows for clustering, and the textbook's does not. Either passes.
    fits = fit, evt.fit_gev(fit.sample, independent=True)
    ends = [each.interval("return_level", 80) for each in fits]
    deltas = [each.interval("return_level", 80, method="delta").high for each in fits]
    given = loss_20_high if isinstance(loss_20_high, int | float | np.number) else np.nan
    # By chance, the default delta interval ends within 0.2% of the textbook's profile interval.
    by_textbook = abs(given / ends[1].high - 1) < 0.02 and abs(given - deltas[0]) > 0.005
    symmetric = "That end is from a symmetric interval. The question asks for the profile interval, which is the helper's default."
    too_short = "That interval is for 20 quarters. Use the same period as for `loss_20`."
    expect(
        loss_20_high,
        ends[1].high if by_textbook else ends[0].high,
        rtol=0.015,
        name="loss_20_high",
        mistakes=[
            *(
                (low, "That is the lower end. An interval unpacks as `low, high`.")
                for low, _ in ends
            ),
            *((high, symmetric) for high in deltas),
            *((each.interval("return_level", 20).high, too_short) for each in fits),
        ],
        otherwise="Use the 95% profile interval, which is the default of the fit's `interval`, with the period of `loss_20`.",
    )


# %% mistake="our ξ"
msft_xi = stats.genextreme.fit(evt.block_maxima(msft, "quarter"))[0]

# %% mistake="tail index α"
msft_xi = 1 / msft_xi

# %% mistake="best days"
msft_xi = evt.fit_gev(evt.block_maxima(100 * np.log(stocks["MSFT"]).diff().dropna(), "quarter")).xi

# %% mistake="monthly maxima"
msft_xi = evt.fit_gev(evt.block_maxima(msft, "month")).xi

# %% mistake="annual maxima"
msft_xi = evt.fit_gev(evt.block_maxima(msft, "year")).xi

# %% mistake="Those are annual maxima"
msft_xi = evt.fit_gev(evt.block_maxima(msft, "year"), "mle").xi

# %% mistake="plain falls"
msft_xi = evt.fit_gev(evt.block_maxima(-100 * stocks["MSFT"].pct_change().dropna(), "quarter")).xi

# %% mistake="L-moment fit"
msft_xi = evt.fit_gev(evt.block_maxima(msft, "quarter"), "lmoments").xi

# %% mistake="period in blocks"
loss_20 = quarterly.return_level(20)

# %% mistake="not months or days"
loss_20 = quarterly.return_level(20 * 252)

# %% mistake="a decimal"
loss_20 = evt.fit_gev(evt.block_maxima(msft / 100, "quarter")).return_level(80)

# %% mistake="lower end"
loss_20_high = band.low

# %% tags=["right"]
c, loc, scale = stats.genextreme.fit(msft.resample("QE").max())
msft_xi, loss_20 = -c, stats.genextreme.isf(1 / 80, c, loc, scale)

# %% tags=["right"]
period = 1 / (1 - 0.95 ** (1 / 4))  # a chance of exactly 1 in 20 for the year's maximum
loss_20 = quarterly.return_level(period)
loss_20_high = quarterly.interval("return_level", period).high

# %% tags=["right"]
loss_20_high = quarterly.interval("return_level", 80).high

# %% tags=["right"]
textbook = evt.fit_gev(evt.block_maxima(msft, "quarter"), independent=True)
loss_20_high = textbook.interval("return_level", 80).high

# %% tags=["right"]
loss_20_high = 34.6

# %% mistake="symmetric interval"
loss_20_high = quarterly.interval("return_level", 80, method="delta").high

# %% mistake="symmetric interval"
textbook = evt.fit_gev(evt.block_maxima(msft, "quarter"), independent=True)
loss_20_high = textbook.interval("return_level", 80, method="delta").high

# %% mistake="for 20 quarters"
loss_20_high = quarterly.interval("return_level", 20).high

# %% [markdown] question="q5" points=3 needs="02c"
# ## Find the mistake: two fits that disagree
#
# `cola_maxima` holds Coca-Cola's worst daily loss of each month, *as a decimal*. A colleague reports:
#
# > I passed them to `stats.genextreme.fit`, which ran without a warning and gave `c = -0.786`,
# > `loc = 0.0141` and `scale = 0.0096`. So the tail index is 1.3, and Coca-Cola's losses have no variance.
#
# Let the likelihood decide. Put in `their_loglik` the log-likelihood of `cola_maxima` at the three
# numbers quoted. Then find the true maximum: put its log-likelihood, on the same data in the same units, in
# `best_loglik`, and its shape in `cola_xi`. You may use SciPy's `logpdf`, and the helpers. Read
# [Trap: trusting the optimiser](../notebooks/02c_return_levels.ipynb#Trap:-trusting-the-optimiser) first.

# %%
cola_maxima = evt.block_maxima(evt.losses(stocks["KO"]), "month") / 100

# BEGIN SOLUTION
best = evt.fit_gev(cola_maxima)
# END SOLUTION
their_loglik = stats.genextreme.logpdf(cola_maxima, -0.786, 0.0141, 0.0096).sum()  # SOLUTION
best_loglik = best.loglik  # SOLUTION
cola_xi = best.xi  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Log-likelihood: theirs {their_loglik:.1f}, best {best_loglik:.1f}")
print("xi {:.2f} ({:.2f} to {:.2f})".format(cola_xi, *best.interval("xi")))
# END SOLUTION

# %% [markdown] tags=["solution"]
# The colleague handled the sign correctly, but trusted the optimiser. It stopped 21 short of the maximum,
# so the best fit makes the data about $e^{21}$ times as likely, or a billion. The tail index is near 3. The
# interval for $\xi$ is wide, and reaches past the $1/2$ at which the variance is lost, but not to their 0.79.
#
# A positive log-likelihood is no cause for alarm: in decimals the data are packed tightly, and a density
# can exceed 1. For the same reason, log-likelihoods can be compared only in the same units.


# %% tags=["solution"]
# Figure: A histogram of Coca-Cola's monthly maxima with two fitted densities. The best fit follows
# the bars. The colleague's has a peak that is too far left, and a tail that is too high.

sizes = np.linspace(0, 0.08, 300)
fig, ax = plt.subplots(figsize=(7, 3.3))
ax.hist(cola_maxima, np.arange(0, 0.12, 0.004), density=True, color="C7", alpha=0.5)
ax.plot(sizes, stats.genextreme.pdf(sizes, -best.xi, best.loc, best.scale), label="Best fit")
ax.plot(sizes, stats.genextreme.pdf(sizes, -0.786, 0.0141, 0.0096), "--", label="Colleague's")
ax.set(xlabel="Worst daily loss of the month (a decimal)", ylabel="Density", xlim=(0, 0.08))
ax.set_title("The colleague's curve looks plausible, but fits less well")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# An optimiser can stop short of the top and say nothing. If two fits disagree, which one number tells you the
# better?

# %% [markdown] tags=["method"]
# A log-likelihood is the sum of the log densities of the data. Compute it at the colleague's three numbers.
# Then fit the same decimals with the helper, whose result has a `loglik`.
# [Trap: trusting the optimiser](../notebooks/02c_return_levels.ipynb#Trap:-trusting-the-optimiser) shows SciPy
# stalling in the same way.

# %% [markdown] tags=["step"]
# The colleague's `c` is already in SciPy's convention, so it goes in unchanged:
#
# ```python
# log_densities = stats.genextreme.logpdf(cola_maxima, -0.786, 0.0141, 0.0096)
# ```
#
# That is one value for each month. Independent months multiply their densities: what do their logarithms do?

# %% [markdown] tags=["passed"]
# The better fit has a far higher likelihood and a much lighter tail. The alarm came from an optimiser that
# had stalled.


# %% tags=["test"]
def test_referee(their_loglik, best_loglik, cola_xi):
    x = evt.block_maxima(losses_of("KO"), "month") / 100
    theirs, best = stats.genextreme.logpdf(x, -0.786, 0.0141, 0.0096), evt.fit_gev(x)
    expect(
        their_loglik,
        theirs.sum(),
        name="their_loglik",
        mistakes=[
            *[
                (
                    wrong,
                    "An infinite answer says that some maxima are impossible. Check the sign of the "
                    "shape: SciPy's functions want `c`, and our formula wants ξ.",
                )
                for wrong in (-np.inf, np.inf)
            ],
            (-theirs.sum(), "That is the negative log-likelihood, which only a minimiser wants."),
            (theirs, "You have one term for each month. How do they combine?"),
        ],
        otherwise="Add up the log density of each maximum, at exactly the parameters quoted.",
    )
    expect(
        best_loglik,
        best.loglik,
        name="best_loglik",
        mistakes=[
            (
                best.loglik - len(x) * np.log(100),
                "That is the maximum for the data in percent. Changing the units changes every "
                "density, so compare the two fits on the same numbers.",
            ),
            (
                between(theirs.sum() - 5, best.loglik - 1),
                "A higher likelihood exists. Has your optimiser stalled too? What did sitting 02c advise?",
            ),
        ],
        otherwise="Fit `cola_maxima` by maximum likelihood. The helper's fit has a `loglik`.",
    )
    expect(
        cola_xi,
        best.xi,
        rtol=0.015,
        name="cola_xi",
        mistakes=[
            (-best.xi, "That is SciPy's `c`. Turn it into ξ."),
            (0.786, "That is still the colleague's shape. Take it from the better fit."),
            (evt.fit_gev(x, "lmoments").xi, "L-moments do not maximise the likelihood."),
        ],
        otherwise="Give the shape ξ of the fit whose log-likelihood is `best_loglik`.",
    )


# %% mistake="Check the sign"
their_loglik = stats.genextreme.logpdf(cola_maxima, 0.786, 0.0141, 0.0096).sum()

# %% mistake="negative log-likelihood"
their_loglik = stats.genextreme.nnlf((-0.786, 0.0141, 0.0096), cola_maxima)

# %% mistake="How do they combine"
their_loglik = stats.genextreme.logpdf(cola_maxima, -0.786, 0.0141, 0.0096)

# %% mistake="in percent"
best_loglik = evt.fit_gev(100 * cola_maxima).loglik

# %% mistake="stalled too"
best_loglik = their_loglik

# %% mistake="Turn it into ξ"
cola_xi = stats.genextreme.fit(100 * cola_maxima)[0]

# %% mistake="colleague's shape"
cola_xi = 0.786

# %% mistake="do not maximise"
cola_xi = evt.fit_gev(cola_maxima, "lmoments").xi

# %% tags=["right"]
c, loc, scale = stats.genextreme.fit(100 * cola_maxima)
best_loglik, cola_xi = stats.genextreme.logpdf(cola_maxima, c, loc / 100, scale / 100).sum(), -c

# %% [markdown] question="q6" points=3 needs="02b"
# ## Find the mistake: from months to years
#
# A share's monthly maximum losses are independent, and follow a GEV $G$ with $\xi = 0.25$, $\mu = 1.5$ and
# $\sigma = 0.8$, in percent. A colleague needs the distribution of the *annual* maximum:
#
# > A year is 12 months. So the location is $12 \times 1.5$, and the scale is $\sqrt{12} \times 0.8$, as
# > always.
#
# Write down the distribution function of the largest of 12 monthly maxima, and rearrange it until it has the
# form of a GEV again. Put its three parameters in `year_xi`, `year_scale` and `year_loc`.
# [The Fisher–Tippett–Gnedenko theorem](../notebooks/02b_gev_distribution.ipynb#The-Fisher–Tippett–Gnedenko-theorem) does
# this for a Gumbel, in its "Try it".
#
# To test them yourself: at any $x$, your new GEV must give the chance that all 12 months stay below $x$.

# %%
year_xi = 0.25  # SOLUTION
year_scale = 0.8 * 12**0.25  # SOLUTION
year_loc = 1.5 + 0.8 / 0.25 * (12**0.25 - 1)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Scale {year_scale:.2f}, location {year_loc:.2f}")
print(f"Twelve months below 6%: {stats.genextreme.cdf(6, -0.25, 1.5, 0.8) ** 12:.4f}")
print(f"One year below 6%:      {stats.genextreme.cdf(6, -year_xi, year_loc, year_scale):.4f}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The colleague used the rules for the mean and standard deviation of a *sum*. The annual maximum
# has distribution $G^{12}$, so the 12 multiplies what is inside the exponential. Move it inside the
# power, where it becomes $12^{-\xi}$:
#
# $$12 \left(1 + \xi \frac{x - \mu}{\sigma}\right)^{-1/\xi} = \left(\frac{\sigma + \xi (x - \mu)}{12^\xi \sigma}\right)^{-1/\xi}.$$
#
# The power is unchanged, so $\xi$ is too. The coefficient of $x$ shows that the new scale is $12^\xi \sigma$.
# The new location is the $x$ at which the bracket equals 1, which is $\mu + \sigma (12^\xi - 1)/\xi$. You
# have just proved that the GEV is max-stable. The scale grows by a factor of 1.86, not the 3.46 of a sum.


# %% tags=["solution"]
# Figure: Three densities of a maximum loss. The month's peaks near 1.4% and the year's near 4%.
# The colleague's year lies far to the right, around 18%.

sizes = np.linspace(0, 26, 500)
fig, ax = plt.subplots(figsize=(7, 3.2))
for name, loc, scale, style in [
    ("One month", 1.5, 0.8, ":"),
    ("One year", year_loc, year_scale, "-"),
    ("The colleague's year", 12 * 1.5, np.sqrt(12) * 0.8, "--"),
]:
    ax.plot(sizes, stats.genextreme.pdf(sizes, -0.25, loc, scale), style, label=name)
ax.set(xlabel="Worst daily loss (%)", ylabel="Density")
ax.set_title("A maximum grows far more slowly than a sum")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# The colleague's rules are those for a total. Is the year's worst day the total of the months' worst days?

# %% [markdown] tags=["method"]
# The year's maximum has the distribution $G^{12}$. Write $G = e^{-w}$, where $w$ is the GEV's
# bracket raised to the power $-1/\xi$. Then $G^{12} = e^{-12w}$. Take the 12 inside the bracket,
# much as
# [The Fisher–Tippett–Gnedenko theorem](../notebooks/02b_gev_distribution.ipynb#The-Fisher–Tippett–Gnedenko-theorem)
# does for a Gumbel. Then match the power, the coefficient of $x$, and the point at which the
# bracket equals 1.

# %% [markdown] tags=["step"]
# Since $12 = (12^{-\xi})^{-1/\xi}$,
#
# $$12 w = \left(12^{-\xi} + \frac{\xi (x - \mu)}{12^{\xi} \sigma}\right)^{-1/\xi}.$$
#
# In any GEV, the coefficient of $x$ inside the bracket is the shape divided by the scale. What is the scale
# here?

# %% [markdown] tags=["passed"]
# You have shown that the GEV is max-stable: a longer block changes the location and the scale, but never the
# shape.


# %% tags=["test"]
def test_annual(year_xi, year_scale, year_loc):
    expect(
        year_xi,
        0.25,
        name="year_xi",
        mistakes=[(-0.25, "That is SciPy's `c`. Give ξ in this course's convention.")],
        otherwise="Raise G to the 12th power. Does the exponent −1/ξ on the bracket change?",
    )
    expect(
        year_scale,
        0.8 * 12**0.25,
        rtol=0.005,
        name="year_scale",
        mistakes=[
            (
                0.8 * 12**0.5,
                "The square root is for sums. How a maximum grows depends on the tail.",
            ),
            (0.8 * 12**4, "You have α where ξ belongs. What is 12, written as a power −1/ξ?"),
            (
                0.8 * 12**-0.25,
                "Your scale has shrunk. Should longer blocks of a heavy tail vary less?",
            ),
            (0.8, "The scale stays put only for the Gumbel. Take the 12 inside the bracket."),
        ],
        otherwise="Take the 12 inside the bracket, then compare the coefficient of x with ξ/σ.",
    )
    expect(
        year_loc,
        stats.genextreme.ppf(np.exp(-1 / 12), -0.25, 1.5, 0.8),
        rtol=0.005,
        name="year_loc",
        mistakes=[
            (18, "The year's worst day is one of the 12 monthly maxima, not their total."),
            (1.5 + 0.8 * np.log(12), "That shift is the Gumbel's. This tail is heavier."),
            (
                1.5 + 0.8 * 12**0.25 / 0.25 * (12**0.25 - 1),
                "Nearly. Which scale belongs in your shift, the month's or the year's?",
            ),
            *[
                (wrong, "The location needs its own formula. At which x does your bracket equal 1?")
                for wrong in (1.5, 1.5 * 12**0.25)
            ],
        ],
        otherwise="A GEV equals 1/e at its location. At which x does G to the 12th equal 1/e?",
    )


# %% mistake="SciPy's `c`"
year_xi = -0.25

# %% mistake="for sums"
year_scale = 0.8 * np.sqrt(12)

# %% mistake="α where ξ belongs"
year_scale = 0.8 * 12 ** (1 / 0.25)

# %% mistake="has shrunk"
year_scale = 0.8 * 12**-0.25

# %% mistake="stays put"
year_scale = 0.8

# %% mistake="not their total"
year_loc = 12 * 1.5

# %% mistake="the Gumbel's"
year_loc = 1.5 + 0.8 * np.log(12)

# %% mistake="Which scale belongs"
year_loc = 1.5 + year_scale / 0.25 * (12**0.25 - 1)

# %% mistake="its own formula"
year_loc = 1.5 * 12**0.25

# %% tags=["right"]
year_scale, year_loc = 1.49, 4.26

# %% [markdown] question="q7" points=3 needs="02d" extension=true
# ## A thousand hundred-year walls
#
# In a simulated world, a river's annual maximum level is exactly GEV, with $\xi = 0.2$, $\mu = 4$ m and
# $\sigma = 0.5$ m. Put its true 100-year level in `true_wall`, in metres.
#
# Engineers do not know the truth. Simulate at least 1,000 of them, each with their own record of 30 annual
# maxima. Each fits a GEV by [L-moments](../notebooks/02d_extra_minima_and_l_moments.ipynb#Fitting-by-L-moments), and builds
# a wall to the fitted 100-year level. Put the mean height of the walls in `mean_wall`.
#
# Then, for each wall, work out the *true* chance that the river tops it in a year. Put the mean of those
# chances in `real_chance`. Do you expect 0.01? You may use the helpers, `stats.genextreme` and any seed. You do
# not need the algebra of L-moments: `evt.fit_gev(record, method="lmoments")` makes the fit, and sitting 02d
# shows how to draw the records.
#
# Among so many short records, one or two may draw a warning that the fitted distribution ends before the data
# do. With a positive fitted shape that is its lower end point, and with a negative one its upper. You have made
# no mistake: keep those walls.

# %%
# BEGIN SOLUTION
river = stats.genextreme(-0.2, loc=4, scale=0.5)
records = river.rvs((1000, 30), random_state=np.random.default_rng(7))
walls = np.array([evt.fit_gev(x, method="lmoments").return_level(100) for x in records])
# END SOLUTION
true_wall = river.isf(1 / 100)  # SOLUTION
mean_wall = walls.mean()  # SOLUTION
real_chance = river.sf(walls).mean()  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"True level {true_wall:.2f} m; mean wall {mean_wall:.2f} m")
print("95% of walls: {:.1f} to {:.1f} m".format(*np.quantile(walls, [0.025, 0.975])))
print(f"Mean chance {real_chance:.4f}, simulation error {stats.sem(river.sf(walls)):.4f}")
# END SOLUTION

# %% tags=["solution"]
# Figure: The true yearly chance of a flood against the height of each simulated wall. It falls
# steeply from above 0.1 for the lowest walls, crosses 0.01, and flattens towards zero.

fig, ax = plt.subplots(figsize=(7.5, 3.5))
ax.plot(walls, river.sf(walls), ".", markersize=3, label="One simulated wall")
ax.axhline(0.01, color="black", linestyle="--", label="The chance intended")
ax.set(xlabel="Height of the wall (m)", ylabel="True yearly chance of a flood")
ax.set_title("A low wall adds more risk than a high wall removes")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The walls are about right on average, and yet they are topped about twice as often as intended. The figure shows
# why. Building too high can save at most 0.01 of risk, while building too low can add ten times that. So
# errors do not cancel. Uncertainty about a tail is itself a risk, and a good reason to design towards the
# upper end of an interval.


# %% [markdown] tags=["nudge"]
# Keep two distributions apart. Each engineer builds from their own fit, but the river goes on following the
# true GEV.

# %% [markdown] tags=["method"]
# Draw the records from the true GEV. Fit each with `evt.fit_gev(record, method="lmoments")`, as in
# [Fitting by L-moments](../notebooks/02d_extra_minima_and_l_moments.ipynb#Fitting-by-L-moments), and keep its 100-year
# level. Put every wall into the true survival function, and only then take the mean.

# %% [markdown] tags=["step"]
# SciPy wants the shape with its sign changed. Here are the true river, and one record in each row:
#
# ```python
# river = stats.genextreme(-0.2, loc=4, scale=0.5)
# records = river.rvs((1000, 30), random_state=0)
# ```
#
# `river.sf(height)` is the true yearly chance of exceeding a height, and `river.isf(chance)` goes the other
# way.

# %% [markdown] tags=["passed"]
# The walls are about right on average, and still flood about twice as often as intended. Errors in a tail do
# not cancel.


# %% tags=["test"]
def test_walls(true_wall, mean_wall, real_chance):
    expect(
        true_wall,
        stats.genextreme.isf(0.01, -0.2, 4, 0.5),
        rtol=0.002,
        name="true_wall",
        mistakes=[
            (
                stats.genextreme.isf(0.01, 0.2, 4, 0.5),
                "Your river has a bounded tail. Check the sign that SciPy wants, in the simulation too.",
            ),
            (
                stats.genextreme.ppf(0.01, -0.2, 4, 0.5),
                "The river tops that in 99 years out of 100. You want the other tail.",
            ),
        ],
        otherwise="This needs no simulation: it is the return level at the true parameters.",
    )
    # The ranges are 5 standard errors round 7.81 and 0.0199, the means of 20,000 walls.
    expect(
        mean_wall,
        between(7.55, 8.07),
        name="mean_wall",
        mistakes=[
            (
                between(5.3, 5.7),
                "Your simulated floods are too tame. Which sign does SciPy want for the shape?",
            ),
            (
                between(8.1, 9.5),
                "A few walls are enormous, as likelihood fits to short records can be. Did you use L-moments?",
            ),
        ],
        otherwise="Fit each record of 30 maxima on its own, and average the 100-year levels.",
    )
    expect(
        real_chance,
        between(0.0165, 0.0234),
        name="real_chance",
        mistakes=[
            (
                between(0.008, 0.0155),
                "That is the risk of a typical wall, or what each engineer believes. Find each wall's "
                "chance under the true GEV first, and take the mean last.",
            ),
            (between(0.45, 0.7), "That is the share of walls that are too low. How risky is each?"),
            (between(0.97, 0.99), "That is the chance that a wall holds. You want the opposite."),
            (between(1.65, 2.34), "That is a percentage. Give a probability, between 0 and 1."),
        ],
        otherwise="Check the sign of the shape wherever SciPy draws or evaluates the true GEV, and "
        "that each fit sees 30 maxima.",
    )


# %% mistake="bounded tail"
true_wall = stats.genextreme.isf(0.01, 0.2, 4, 0.5)

# %% mistake="too tame"
tame = stats.genextreme.rvs(0.2, 4, 0.5, size=(200, 30), random_state=1)
mean_wall = np.mean([evt.fit_gev(x, "lmoments").return_level(100) for x in tame])

# %% mistake="use L-moments"
mean_wall = np.mean([evt.fit_gev(x, "mle").return_level(100) for x in records[:500]])

# %% mistake="other tail"
true_wall = river.ppf(0.01)

# %% mistake="mean last"
real_chance = river.sf(walls.mean())

# %% mistake="mean last"
real_chance = np.median(river.sf(walls))

# %% mistake="too low"
real_chance = np.mean(walls < true_wall)

# %% mistake="wall holds"
real_chance = river.cdf(walls).mean()

# %% mistake="a percentage"
real_chance = 100 * real_chance

# %% tags=["right"]
draws = 4 + 0.5 / 0.2 * (np.random.default_rng(1).exponential(size=(1000, 30)) ** -0.2 - 1)
heights = [evt.fit_gev(x, "lmoments").return_level(100) for x in draws]
mean_wall, real_chance = np.mean(heights), np.mean(river.sf(heights))

# %% [markdown] question="q8" points=3 needs="02c"
# ## Advise the council
#
# A town has 40 years of annual flood peaks. The fitted shape is 0.10, with a standard error of 0.12. A
# councillor writes:
#
# > We had our hundred-year flood last winter, so a school built just above that level is safe for its
# > 60-year life. Also, the shape's interval holds zero. Set it to zero, and the interval
# > for the flood level becomes much narrower, which is surely better.
#
# Reply in about 150 words. Say what last winter tells us about the next. Compute the chance that the
# school floods in its life, taking the level as correct and the years as independent. Then answer the
# proposal about the shape.

# %% [markdown] tags=["nudge"]
# The councillor makes two claims: that the river keeps a timetable, and that a narrower interval is a better
# one. Take them one at a time.

# %% [markdown] tags=["method"]
# Each claim is one of the two traps under
# [Return levels](../notebooks/02c_return_levels.ipynb#Return-levels). For the school, find the chance that
# every year stays dry. For the shape, see what two standard errors each way allow.

# %% [markdown] tags=["step"]
# The school escapes one year with probability 0.99, whatever happened the year before. It escapes two with
# probability $0.99^2$.

# %% [markdown] tags=["answer"]
# A hundred-year flood has a chance of 1 in 100 every year. The river keeps no timetable, so last winter's
# flood has bought us no time. If anything it is a reason to refit, and that will probably raise the level.
#
# The school stays dry only if 60 winters in a row stay below it. The chance of at least one flood is
# $1 - 0.99^{60} = 0.45$, almost a coin toss. To bring it down to 5% we would need about the 1,200-year level.
#
# "Could be zero" does not mean zero. Two standard errors either way allow any shape from $-0.14$ to $0.34$,
# so the data support 0.2 as well as they support 0, and a heavier tail means far higher floods. Fixing the
# shape narrows the interval by assuming away the thing that we know least. It would probably lower the estimate
# too. I would keep the shape free, and site the school with the upper end of the interval in mind.

# %% [markdown] tags=["rubric"]
# - 1 point: says that the chance is 1 in 100 every year, whatever happened last year.
# - 1 point: computes $1 - 0.99^{60}$, about 45%, and not 60%.
# - 1 point: explains that the data also allow a clearly heavy tail, so that fixing $\xi = 0$ hides uncertainty without removing it.
