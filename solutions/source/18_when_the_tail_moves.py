# ruff: noqa: F811

# %% [markdown]
# # Exercises 18: Non-stationary extremes
#
# You will read a level from a non-stationary GEV, test a trend by hand, and fit one to the tides of
# Venice. Then you will size a wall for its whole life, and choose the season for some building work.
# Allow about an hour for the core questions.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression,
# or a number with at least three significant digits. Probabilities are between 0 and 1.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
venice = evt.load("venice")
rain = evt.load("rain")

# %% tags=["test"]
import numpy as np
import pandas as pd
from scipy import optimize, stats

import evt_helpers as evt
from evt_course.checks import between, expect, own_work, require


def harbour_in(year):
    """Return the harbour's GEV as SciPy's shape, location and scale."""
    return 0.1, 2.4 + 0.005 * (year - 2000), np.exp(-1.6 + 0.004 * (year - 2000))


# %% [markdown] question="q1" points=2 needs="18b"
# ## An effective return level
#
# At an invented harbour, the highest sea of year $t$, in metres, is GEV with $\xi = -0.1$ and
#
# $$\mu_t = 2.4 + 0.005 (t - 2000), \qquad \log \sigma_t = -1.6 + 0.004 (t - 2000).$$
#
# Put the effective 100-year level for the year 2050 in `level_2050`.


# %%
# BEGIN SOLUTION NO PROMPT
def harbour(year):
    return 2.4 + 0.005 * (year - 2000), np.exp(-1.6 + 0.004 * (year - 2000))


loc, scale = harbour(2050)
# END SOLUTION
level_2050 = stats.genextreme.ppf(0.99, 0.1, loc, scale)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
level_2000 = stats.genextreme.ppf(0.99, 0.1, *harbour(2000))
print(f"100-year level: {level_2000:.2f} m in 2000, and {level_2050:.2f} m in 2050")
# END SOLUTION

# %% [markdown] tags=["solution"]
# Once the year is fixed, this is an ordinary GEV. The location has risen by 25 cm, but the level by
# 41. The rest comes from the scale, which moves a rare level much more than a common one.

# %% [markdown] tags=["nudge"]
# In any one year, nothing is moving. Which GEV holds in 2050?

# %% [markdown] tags=["method"]
# Work out the location and the scale for 2050. Then find the height which that GEV exceeds with
# chance 1%, with `stats.genextreme.ppf`. See
# [Effective return levels](../notebooks/18b_design_life_levels.ipynb#Effective-return-levels).

# %% [markdown] tags=["step"]
# The second formula gives the logarithm of the scale, so undo it:
#
# ```python
# scale = np.exp(-1.6 + 0.004 * 50)
# ```

# %% [markdown] tags=["passed"]
# That height has a 1% chance in 2050 alone. Its chance is lower before that year, and higher after.


# %% tags=["test"]
def test_level(level_2050):
    c, loc, scale = harbour_in(2050)
    level = stats.genextreme.ppf
    expect(
        level_2050,
        level(0.99, c, loc, scale),
        atol=0.006,
        mistakes=[
            (level(0.99, -c, loc, scale), "Check the sign of the shape. SciPy's `c` is minus ξ."),
            (level(0.99, c, loc, np.exp(-1.6)), "The scale moves too. Work it out for 2050."),
            (level(0.99, *harbour_in(2000)), "That is the level for 2000. Move on fifty years."),
            (level(0.99, c, 2.4, scale), "The location moves too. Work it out for 2050."),
            (level(0.99, *harbour_in(50)), "The formulas take the calendar year as t."),
            (level(0.99, *harbour_in(4050)), "Subtract 2000 from the year in both formulas."),
            (
                level(0.01, c, loc, scale),
                "That is exceeded in 99 years out of 100. Use the other tail.",
            ),
            (100 * level(0.99, c, loc, scale), "That is in centimetres. Give metres."),
            (np.nan, "SciPy gives NaN for a negative scale. Take `np.exp` of the log scale."),
            (
                loc + np.log(scale) * level(0.99, c),
                "That uses the log scale as the scale. Take `np.exp` of it.",
            ),
            (
                level(0.99, c, loc, 10**-1.4),
                "The logarithm is the natural one. Undo it with `np.exp`.",
            ),
            (level(0.99, 0, loc, scale), "That is the Gumbel's level. Use the shape too."),
        ],
        otherwise="Take the 99% quantile of the GEV for 2050. Its scale is `np.exp` of the "
        "second formula, unrounded.",
    )


# %% mistake="sign of the shape"
level_2050 = stats.genextreme.ppf(0.99, -0.1, loc, scale)

# %% mistake="scale moves too"
level_2050 = stats.genextreme.ppf(0.99, 0.1, loc, np.exp(-1.6))

# %% mistake="level for 2000"
level_2050 = level_2000

# %% tags=["right"]
level_2050 = round(loc + scale / -0.1 * ((-np.log(0.99)) ** 0.1 - 1), 2)

# %% mistake="location moves too"
level_2050 = stats.genextreme.ppf(0.99, 0.1, 2.4, scale)

# %% mistake="calendar year"
level_2050 = stats.genextreme.ppf(0.99, 0.1, *harbour(50))

# %% mistake="Subtract 2000"
level_2050 = stats.genextreme.ppf(0.99, 0.1, 2.4 + 0.005 * 2050, np.exp(-1.6 + 0.004 * 2050))

# %% mistake="other tail"
level_2050 = stats.genextreme.ppf(0.01, 0.1, loc, scale)

# %% mistake="Give metres"
level_2050 = 100 * level_2050

# %% mistake="log scale as the scale"
level_2050 = loc + -1.4 / -0.1 * ((-np.log(0.99)) ** 0.1 - 1)

# %% mistake="the natural one"
level_2050 = stats.genextreme.ppf(0.99, 0.1, loc, 10**-1.4)

# %% mistake="Gumbel's level"
level_2050 = stats.gumbel_r.ppf(0.99, loc, scale)

# %% mistake="negative scale"
level_2050 = stats.genextreme.ppf(0.99, 0.1, loc, -1.4)

# %% [markdown] question="q2" points=2 needs="18a"
# ## The deviance and the AIC
#
# A stationary GEV fitted to a river's annual peaks has a log-likelihood of −212.4. A second model lets
# both the location and the log scale follow a line in time, and reaches −209.7.
#
# Put the p-value of the likelihood-ratio test in `pvalue`. Put in `aic_change` the second model's
# AIC minus the first's.

# %%
deviance = 2 * (-209.7 + 212.4)  # SOLUTION NO PROMPT
pvalue = stats.chi2.sf(deviance, df=2)  # SOLUTION
aic_change = (2 * 209.7 + 2 * 5) - (2 * 212.4 + 2 * 3)  # SOLUTION
print(f"p = {pvalue:.3f}; the AIC changes by {aic_change:.1f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# There are two new slopes, and so two degrees of freedom. The test does not reject the stationary model
# at 5%, while the AIC slightly prefers the other. They ask different things. The test asks
# whether we can rule out "no trend", and the AIC which model would predict better. Both say that it
# is close, so we would report the level under each.

# %% [markdown] tags=["nudge"]
# How many parameters has each model?

# %% [markdown] tags=["method"]
# Compare the deviance, twice the gain in log-likelihood, with a chi-squared law that has one degree
# of freedom for each extra parameter. The AIC is $-2\ell$ plus twice the number of parameters. Both are in
# [Choosing covariates: deviance and AIC](../notebooks/18a_gev_regression.ipynb#Choosing-covariates:-deviance-and-AIC).

# %% [markdown] tags=["step"]
# The deviance is:
#
# ```python
# deviance = 2 * (-209.7 + 212.4)
# ```

# %% [markdown] tags=["passed"]
# The AIC favours the trend and the test stops short of it, so these data do not settle the matter.


# %% tags=["test"]
def test_judges(pvalue, aic_change):
    expect(
        pvalue,
        np.exp(-2.7),
        rtol=0.01,
        name="pvalue",
        mistakes=[
            (stats.chi2.sf(5.4, 1), "That has one degree of freedom. Count the new slopes."),
            (stats.chi2.sf(2.7, 2), "The deviance is twice the gain in log-likelihood."),
            (stats.chi2.cdf(5.4, 2), "That is the chance of a smaller gain. Use `sf`."),
            (stats.chi2.sf(5.4, 5), "Count only the parameters that the first model lacks."),
            (1, "A negative statistic gives 1. The gain is the second model's minus the first's."),
            (100 * np.exp(-2.7), "That is a percentage. Give a chance between 0 and 1."),
        ],
        otherwise="Compare twice the gain with a chi-squared law, which has a degree of "
        "freedom for each extra parameter.",
    )
    expect(
        aic_change,
        -1.4,
        atol=0.01,
        name="aic_change",
        mistakes=[
            (1.4, "Subtract the other way round: the second model's AIC minus the first's."),
            (-3.4, "That penalises only one extra parameter."),
            (-5.4, "That leaves out the penalty for the extra parameters."),
            (
                9.4,
                "Mind the signs. The log-likelihoods are negative, and the AIC takes minus twice each.",
            ),
        ],
        otherwise="Each AIC is minus twice the log-likelihood, plus 2 for each parameter.",
    )


# %% mistake="one degree of freedom"
pvalue = stats.chi2.sf(deviance, 1)

# %% mistake="twice the gain"
pvalue = stats.chi2.sf(deviance / 2, 2)

# %% mistake="smaller gain"
pvalue = 1 - pvalue

# %% mistake="other way round"
aic_change = -aic_change

# %% mistake="only one extra"
aic_change = 2 - deviance

# %% mistake="first model lacks"
pvalue = stats.chi2.sf(deviance, 5)

# %% mistake="negative statistic"
pvalue = stats.chi2.sf(-deviance, 2)

# %% mistake="percentage"
pvalue = 100 * pvalue

# %% mistake="Mind the signs"
aic_change = (-2 * 209.7 + 2 * 5) - (-2 * 212.4 + 2 * 3)

# %% mistake="leaves out the penalty"
aic_change = -deviance

# %% [markdown] question="q3" points=2 needs="18a"
# ## The flood of Venice
#
# `venice["r1"]` is the highest tide of each year from 1931 to 1981, in centimetres. Fit a GEV whose
# location follows a line in the year, with a constant scale. Put the rise, in **millimetres** a
# year, in `rise`. Put the residual of 1966, on the Gumbel scale, in `residual_1966`.

# %%
trend = evt.fit_gev_regression(venice["r1"], venice, loc="year")  # SOLUTION NO PROMPT
rise = 10 * trend.params["loc: year"]  # SOLUTION
residual_1966 = trend.residuals.loc[1966]  # SOLUTION
# BEGIN SOLUTION NO PROMPT
low, high = trend.interval("loc: year")
print(f"Rise {rise:.1f} mm a year ({10 * low:.1f} to {10 * high:.1f})")
print(f"Residual {residual_1966:.2f}: a chance of 1 in {1 / stats.gumbel_r.sf(residual_1966):.0f}")
# END SOLUTION

# %% tags=["solution"]
# Figure: Venice's annual maxima, with the 2-year and 100-year levels as parallel rising lines. Only
# the flood of 1966 lies above the upper line.
fig, ax = plt.subplots(figsize=(7, 3.4))
ax.plot(venice["r1"], "o", markersize=4)
for period, style in [(2, "--"), (100, "-")]:
    line = [trend.at(year=year).return_level(period) for year in venice.index]
    ax.plot(venice.index, line, style, color="C3", label=f"{period}-year level")
ax.set(xlabel="Year", ylabel="Highest tide (cm)", title="1966 was rare even for its own year")
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["solution"]
# The tides rose by 5.6 mm a year, nearly three times as fast as Fremantle's. Even allowing for
# that, 1966 had a chance of about 1 in 300. That need not count against the model: 51 years hold
# such a year about one time in six.

# %% [markdown] tags=["nudge"]
# The table's index is called `year`, and a formula can use it like a column.

# %% [markdown] tags=["method"]
# Fit with `evt.fit_gev_regression`, read the slope from `params`, and convert its units. A residual
# removes that year's location and scale, and then undoes the shape, as in
# [Residuals](../notebooks/18a_gev_regression.ipynb#Residuals).

# %% [markdown] tags=["step"]
# Make the fit, and look at it:
#
# ```python
# trend = evt.fit_gev_regression(venice["r1"], venice, loc="year")
# ```

# %% [markdown] tags=["passed"]
# A residual above 4.6 is rarer than one year in a hundred, so the rising sea does not explain 1966.


# %% tags=["test"]
def test_venice(rise, residual_1966):
    venice = evt.load("venice")
    fit = evt.fit_gev_regression(venice["r1"], venice, loc="year")
    slope, then = fit.params["loc: year"], fit.at(year=1966)
    expect(
        rise,
        10 * slope,
        rtol=0.002,
        name="rise",
        mistakes=[
            (slope, "That is in centimetres a year."),
            (1000 * slope, "Fremantle's levels were in metres, but these are in centimetres."),
        ],
        otherwise="Take the year's coefficient from a GEV in which only the location moves. "
        "A least-squares line, or a moving scale, gives another slope.",
    )
    expect(
        residual_1966,
        fit.residuals.loc[1966],
        rtol=0.005,
        name="residual_1966",
        mistakes=[
            (194 - then.loc, "That is in centimetres. Divide by the scale, and undo the shape."),
            ((194 - then.loc) / then.scale, "One step is left: undo the shape."),
            (
                np.log1p(-then.xi * (194 - then.loc) / then.scale) / -then.xi,
                "Check the sign of the shape. The residual takes ξ, and not SciPy's `c`.",
            ),
        ],
        otherwise="Use the location that the trend gives for 1966.",
    )


# %% mistake="centimetres a year"
rise = rise / 10

# %% mistake="Divide by the scale"
residual_1966 = 194 - trend.at(year=1966).loc

# %% mistake="One step is left"
residual_1966 = (194 - trend.at(year=1966).loc) / trend.at(year=1966).scale

# %% tags=["right"]
rise, residual_1966 = round(rise, 2), round(residual_1966, 2)

# %% mistake="were in metres"
rise = 1000 * trend.params["loc: year"]

# %% mistake="sign of the shape"
then = trend.at(year=1966)
residual_1966 = np.log(1 - then.xi * (194 - then.loc) / then.scale) / -then.xi

# %% [markdown] question="q4" points=3 needs="18b"
# ## The risk over a life
#
# Write `life_risk(height, locs, scales, xi)`. The arrays `locs` and `scales` hold the GEV's location
# and scale for each year of a wall's life, and the years are independent. Return the chance that
# `height` is exceeded at least once. It must work for a height above the end of some years' tails.
# You may take it that $\xi \ne 0$. Use SciPy if you like, but no `evt` helper.


# %%
def life_risk(height, locs, scales, xi):
    stays_below = stats.genextreme.cdf(height, -xi, locs, scales)  # SOLUTION NO PROMPT
    return 1 - np.prod(stays_below)  # SOLUTION


# BEGIN SOLUTION NO PROMPT
life = np.arange(2030, 2080)
print(f"The level for 2050, from 2030 to 2079: {life_risk(level_2050, *harbour(life), -0.1):.0%}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The wall survives its life only if it survives every year, so we multiply the chances of staying
# below it. SciPy's `cdf` is 1 beyond the end of a tail, where the bare formula would give NaN. A
# wall at the harbour's 100-year level for 2050 is more likely than not to be topped between 2030
# and 2079.

# %% [markdown] tags=["nudge"]
# "At least once" is awkward. What is its opposite?

# %% [markdown] tags=["method"]
# Find each year's chance of staying below the height, multiply them, and subtract from 1. This is
# the formula in
# [The risk over a design life](../notebooks/18b_design_life_levels.ipynb#The-risk-over-a-design-life).

# %% [markdown] tags=["step"]
# SciPy takes all the years at once. For two years with $\xi = -0.1$, and a height of 3:
#
# ```python
# stays_below = stats.genextreme.cdf(3, 0.1, [2.4, 2.5], [0.2, 0.2])
# ```

# %% [markdown] tags=["passed"]
# This chance has a plain meaning whether or not the sea moves, which a return period does not.


# %% tags=["test"]
def test_risk(life_risk):
    risk = own_work(life_risk)
    locs, scales = np.linspace(2, 2.6, 12), np.linspace(0.2, 0.3, 12)
    chances = stats.genextreme.sf(3, -0.1, locs, scales)
    expect(
        risk(3.0, locs, scales, 0.1),
        0.73553,
        rtol=0.002,
        mistakes=[
            (chances.sum(), "That is the expected number of floods. One life can hold several."),
            (np.prod(1 - chances), "That is the chance that the wall is never topped."),
            (73.553, "That is a percentage. Give a chance between 0 and 1."),
            (
                1 - (1 - chances.mean()) ** 12,
                "That gives every year the average chance. Multiply each year's own.",
            ),
            (
                1 - chances.prod(),
                "Multiply the chances of staying below, and not of exceeding. Use the scales as given.",
            ),
            (
                1 - stats.genextreme.cdf(3, 0.1, locs, scales).prod(),
                "Check the sign of the shape. SciPy's `c` is minus ξ.",
            ),
        ],
        otherwise="Give each year its own location and scale, as they stand. Multiply the "
        "years' chances of staying below the height, and subtract from 1.",
    )
    beyond = "With ξ = -0.3 the early tails end below the wall, so those years are sure to be safe."
    expect(
        risk(3.0, locs, scales, -0.3),
        0.35645,
        rtol=0.002,
        mistakes=[(np.nan, f"Your function gives NaN. {beyond}")],
        otherwise=f"Your function is right for a heavy tail, but not for a bounded one. {beyond}",
    )


# %% tags=["hidden"]
def test_other_lives(life_risk):
    risk, rng = own_work(life_risk), np.random.default_rng(18)
    for n, xi in [(1, 0.3), (40, -0.2)]:
        locs, scales = rng.uniform(90, 110, n), rng.uniform(8, 15, n)
        right = 1 - stats.genextreme.cdf(150, -xi, locs, scales).prod()
        expect(risk(150.0, locs, scales, xi), right, rtol=0.005)


# %% mistake="expected number"
def life_risk(height, locs, scales, xi):
    return stats.genextreme.sf(height, -xi, locs, scales).sum()


# %% mistake="the average chance"
def life_risk(height, locs, scales, xi):
    return 1 - stats.genextreme.cdf(height, -xi, locs, scales).mean() ** len(locs)


# %% mistake="never topped"
def life_risk(height, locs, scales, xi):
    return stats.genextreme.cdf(height, -xi, locs, scales).prod()


# %% mistake="sign of the shape"
def life_risk(height, locs, scales, xi):
    return 1 - stats.genextreme.cdf(height, xi, locs, scales).prod()


# %% mistake="early tails end"
def life_risk(height, locs, scales, xi):
    with np.errstate(invalid="ignore"):
        return 1 - np.exp(-np.sum((1 + xi * (height - locs) / scales) ** (-1 / xi)))


# %% tags=["right"]
def life_risk(height, locs, scales, xi):
    return 1 - np.exp(-np.sum(np.maximum(1 + xi * (height - locs) / scales, 0) ** (-1 / xi)))


# %% mistake="percentage"
def life_risk(height, locs, scales, xi):
    return 100 * (1 - stats.genextreme.cdf(height, -xi, locs, scales).prod())


# %% mistake="not of exceeding"
def life_risk(height, locs, scales, xi):
    return 1 - stats.genextreme.sf(height, -xi, locs, scales).prod()


# %% tags=["right"]
def life_risk(height, locs, scales, xi):
    return float(f"{1 - stats.genextreme.cdf(height, -xi, locs, scales).prod():.3g}")


# %% [markdown] question="q5" points=3 needs="18b" extension=true
# ## Size the wall
#
# The harbour of question 1 wants a wall for the fifty years from 2030 to 2079, with a 10% chance of
# being topped at least once in that time. Put its height in `wall`, in metres, to two decimal
# places or more. Put in `late_over_early` the chance that it is topped in the last ten of those years, divided
# by the chance that it is topped in the first ten. Each means at least once, whatever happens in the
# other years.

# %%
wall = optimize.brentq(lambda h: life_risk(h, *harbour(life), -0.1) - 0.1, 3, 6)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
first_ten = life_risk(wall, *harbour(life[:10]), -0.1)
last_ten = life_risk(wall, *harbour(life[-10:]), -0.1)
# END SOLUTION
late_over_early = last_ten / first_ten  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Wall {wall:.2f} m; first ten years {first_ten:.2%}, last ten {last_ten:.2%}")
print(f"Ratio {late_over_early:.0f}")
# END SOLUTION

# %% tags=["solution"]
# Figure: The chance that the wall is topped in each year from 2030 to 2079. It starts near zero and
# climbs ever faster, crossing the constant yearly chance that would give the same risk.
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.plot(life, 100 * stats.genextreme.sf(wall, 0.1, *harbour(life)), color="C3", label="This wall")
ax.axhline(
    100 * (1 - 0.9 ** (1 / 50)), color="C7", linestyle="--", label="The same risk, if stationary"
)
ax.set(xlabel="Year", ylabel="Chance in the year (%)", title="Most of the risk comes at the end")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# No formula gives this height, but the risk falls as the wall rises, so a root finder does. The 10%
# is spread very unevenly: over half of it lies in the last ten years. Decades with no flood would
# therefore be no evidence that the wall is safe. And the answer depends most on the years in which
# a fitted trend is least to be trusted.

# %% [markdown] tags=["nudge"]
# Your function turns a height into a risk. You need to go the other way.

# %% [markdown] tags=["method"]
# Make the fifty locations and scales. Search for the height at which `life_risk` is 0.1, with
# `optimize.brentq` or on a fine grid. See
# [The design life level](../notebooks/18b_design_life_levels.ipynb#The-design-life-level). Then
# call `life_risk` on the last ten years, and on the first ten.

# %% [markdown] tags=["step"]
# `np.arange` stops one short of its second argument:
#
# ```python
# life = np.arange(2030, 2080)
# locs = 2.4 + 0.005 * (life - 2000)
# ```

# %% [markdown] tags=["passed"]
# Under a rising sea, a wall is very safe when it is new, and runs most of its risk when it is old.


# %% tags=["test"]
def test_wall(wall, late_over_early):
    def risk(height, years, sign=1):
        c, locs, scales = harbour_in(years)
        return 1 - stats.genextreme.cdf(height, sign * c, locs, scales).prod()

    def height_for(years, chance=0.1, sign=1):
        return optimize.brentq(lambda height: risk(height, years, sign) - chance, 3, 6)

    life, steady = np.arange(2030, 2080), 0.9 ** (1 / 50)
    right = height_for(life)
    expect(
        wall,
        right,
        rtol=0,
        atol=0.008,
        name="wall",
        mistakes=[
            (height_for(life[:-1]), "That stops a year short. The life includes 2079."),
            (height_for(life, sign=-1), "Check the sign of the shape. `life_risk` takes ξ itself."),
            (height_for(life, 0.9), "That wall has a 90% chance of being topped."),
            (between(380, 400), "That is in centimetres. Give metres."),
            *(
                (
                    stats.genextreme.ppf(steady, *harbour_in(year)),
                    "That is the wall for a harbour whose sea stands still. Give each year from "
                    "2030 to 2079 its own GEV, in which both the location and the scale move.",
                )
                for year in (2030, 2054.5, 2079)
            ),
        ],
        otherwise="Find the height at which the risk over all fifty years, 2030 to 2079, is 0.1. "
        "Both the location and the scale move.",
    )
    # The ratio may come from the exact height, or from the rounded one that was given.
    given = np.clip(np.ravel(wall)[0], right - 0.008, right + 0.008)
    ratios = [risk(height, life[-10:]) / risk(height, life[:10]) for height in (right, given)]
    yearly = stats.genextreme.sf(right, *harbour_in(life))

    def slips(height):
        """Return the ratio from adding the years' chances, and the one from nine years at each end."""
        chances = stats.genextreme.sf(height, *harbour_in(life))
        nine = risk(height, life[-10:-1]) / risk(height, life[:9])
        return chances[-10:].sum() / chances[:10].sum(), nine

    too_high = (
        "That is a little too high. Did you add up the years' chances, or take only nine years "
        "at each end? We want the chance of at least one flood in ten years."
    )
    expect(
        late_over_early,
        between(0.985 * min(ratios), 1.015 * max(ratios)),
        rtol=0.01,
        name="late_over_early",
        mistakes=[
            (between(0.045, 0.051), "That is upside down. Divide the late risk by the early one."),
            (between(0.99 * min(slips(given)), 1.01 * max(slips(right))), too_high),
            (
                (risk(right, life) - risk(right, life[:-10])) / risk(right, life[:10]),
                "That counts a late flood only if it is the first. Take the last ten years alone.",
            ),
            (yearly[-1] / yearly[0], "That compares two single years. Take ten at each end."),
        ],
        otherwise="Find the risk from 2070 to 2079 alone, and from 2030 to 2039, and divide.",
    )
    # The room left for a rounded height is wide enough to hold those two slips, so rule them out.
    added, nine = slips(given)
    require(not 0.998 * added < float(np.ravel(late_over_early)[0]) < 1.003 * nine, too_high)


# %% mistake="its own GEV"
wall = stats.genextreme.ppf(0.9 ** (1 / 50), 0.1, *harbour(2079))

# %% mistake="upside down"
late_over_early = first_ten / last_ten

# %% tags=["right"]
wall = round(wall, 2)
late_over_early = life_risk(wall, *harbour(life[-10:]), -0.1) / life_risk(
    wall, *harbour(life[:10]), -0.1
)

# %% mistake="a year short"
wall = optimize.brentq(lambda h: life_risk(h, *harbour(np.arange(2030, 2079)), -0.1) - 0.1, 3, 6)

# %% mistake="sign of the shape"
wall = optimize.brentq(lambda h: life_risk(h, *harbour(life), 0.1) - 0.1, 3, 6)

# %% mistake="90% chance"
wall = optimize.brentq(lambda h: life_risk(h, *harbour(life), -0.1) - 0.9, 3, 6)

# %% mistake="Give metres"
wall = round(100 * wall)

# %% mistake="add up the years"
wall = round(wall, 2)
yearly = stats.genextreme.sf(wall, 0.1, *harbour(life))
late_over_early = yearly[-10:].sum() / yearly[:10].sum()

# %% mistake="only nine years"
late_over_early = life_risk(wall, *harbour(np.arange(2070, 2079)), -0.1) / life_risk(
    wall, *harbour(np.arange(2030, 2039)), -0.1
)

# %% mistake="if it is the first"
late_over_early = (0.1 - life_risk(wall, *harbour(life[:-10]), -0.1)) / first_ten

# %% tags=["right"]
wall, late_over_early = round(wall, 2), round(late_over_early)

# %% mistake="add up the years"
yearly = stats.genextreme.sf(wall, 0.1, *harbour(life))
late_over_early = yearly[-10:].sum() / yearly[:10].sum()

# %% mistake="single years"
yearly = stats.genextreme.sf(wall, 0.1, *harbour(life))
late_over_early = yearly[-1] / yearly[0]

# %% tags=["right"]
wall, late_over_early = np.ceil(100 * wall) / 100, round(late_over_early)

# %% [markdown] question="q6" points=3 needs="18c"
# ## When to dig
#
# Some earthworks take 60 days, and a day with more than 40 mm of rain would wash them out. Number
# the rows of `rain` from 0, and let a day's angle be $2\pi \times \text{row}/365.25$. Fit a GPD
# above 30 mm, in which both the log scale and the logit of the rate follow the sine and the cosine
# of the angle. Take the days to be independent.
#
# Put in `risk_dry` the chance of at least one such day if the work runs from day 70 to day 129 of
# the cycle, both included. Those days have the angles of rows 70 to 129. Put in `risk_wet` the same
# for days 250 to 309.

# %%
# BEGIN SOLUTION
days = pd.DataFrame({"angle": 2 * np.pi * np.arange(len(rain)) / 365.25})
wave = "np.sin(angle) + np.cos(angle)"
seasonal = evt.fit_gpd_regression(rain, days, 30, log_scale=wave, logit_rate=wave)
# END SOLUTION
risk_dry = seasonal.over(days.iloc[70:130]).tail_probability(40)  # SOLUTION
risk_wet = seasonal.over(days.iloc[250:310]).tail_probability(40)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
cycle, day = np.divmod(np.arange(len(rain)), 365.25)
for start in [70, 250]:
    risk = seasonal.over(days.iloc[start : start + 60]).interval("tail_probability", 40)
    hit = np.unique(cycle[(day >= start) & (day < start + 60) & (rain > 40)])
    print(
        f"From day {start}: {risk.estimate:.1%} ({risk.low:.1%} to {risk.high:.1%}); "
        f"it happened in {len(hit)} of 48 years"
    )
no_season = 1 - (1 - evt.fit_gpd(rain, threshold=30).tail_probability(40)) ** 60
print(f"With no season: {no_season:.1%}")
# END SOLUTION

# %% tags=["solution"]
# Figure: The chance of a washout against the day on which work starts. It is a wave, from about 3%
# to nearly 30%, round the flat line that a model with no season gives.
starts = np.arange(0, 366, 5)
risks = [100 * seasonal.over(days.iloc[s : s + 60]).tail_probability(40) for s in starts]
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.plot(starts, risks, color="C3", label="With the season")
ax.axhline(100 * no_season, color="C7", linestyle="--", label="With no season")
ax.set(xlabel="First day of the work", ylabel="Chance of a washout (%)", ylim=(0, 32))
ax.set_title("For part of a year, the season matters a great deal")
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["solution"]
# The wet months are about eight times as risky as the dry ones. A model with no season gives 14.5%
# for both, which is far too high for one and half of the other. In sitting 18c, the same season
# hardly changed the level for a whole year. The plain counts tell the same story, though they are
# lower than the model in both windows: a single wave is only a rough picture of a season.

# %% [markdown] tags=["nudge"]
# Sixty days of work are a short design life, with a row for each day.

# %% [markdown] tags=["method"]
# Give the same wave to `log_scale` and to `logit_rate`, as in
# [Seasons](../notebooks/18c_threshold_regression.ipynb#Seasons). Hand the sixty rows of covariates to
# the fit's `over`, and ask for the tail probability.

# %% [markdown] tags=["step"]
# Start with the table of covariates, and the formula:
#
# ```python
# days = pd.DataFrame({"angle": 2 * np.pi * np.arange(len(rain)) / 365.25})
# wave = "np.sin(angle) + np.cos(angle)"
# ```

# %% [markdown] tags=["passed"]
# A season that hardly changes the yearly level changes the risk over two months about eightfold.


# %% tags=["test"]
def test_seasons(risk_dry, risk_wet):
    rain = evt.load("rain")
    days = pd.DataFrame({"angle": 2 * np.pi * np.arange(len(rain)) / 365.25})
    wave = "np.sin(angle) + np.cos(angle)"
    fit = evt.fit_gpd_regression(rain, days, 30, log_scale=wave, logit_rate=wave)

    def risks(length=60, depth=40):
        return np.array([fit.over(days[s : s + length]).tail_probability(depth) for s in (70, 250)])

    right = risks()
    expect(
        (risk_dry, risk_wet),
        tuple(right),
        rtol=0.01,
        mistakes=[
            ((0.0698, 0.1953), "Those hold the rate constant. Give `logit_rate` the wave too."),
            ((0.0747, 0.2195), "Those hold the scale constant. Give `log_scale` the wave too."),
            (
                tuple(-np.log1p(-risk) for risk in right),
                "Those add up the days' chances. We want the chance of at least one.",
            ),
            (tuple(risks(59)), "Those are for 59 days. A slice stops one short of its end."),
            (tuple(risks(61)), "Those are for 61 days. Unlike `iloc`, `loc` includes its end."),
            (tuple(risks(depth=70)), "The threshold is 30 mm, so a fall of 40 is an excess of 10."),
            (
                tuple(risks(depth=30)),
                "Those are for exceeding the threshold. A washout needs 40 mm.",
            ),
            (
                tuple(
                    1 - (1 - fit.at(angle=days["angle"][s]).tail_probability(40)) ** 60
                    for s in (100, 280)
                ),
                "Those treat every day as the middle one. Give each day its own angle.",
            ),
            (tuple(right[::-1]), "The two windows are the wrong way round."),
            (tuple(100 * right), "Those are percentages. Give chances between 0 and 1."),
            (tuple(1 - right), "Those are the chances of no such day."),
            (
                (between(0.13, 0.16),) * 2,
                "Those show no season. Check the formulas, and that `over` gets angles.",
            ),
            (
                (between(0, 0.001), between(0, 0.01)),
                "Those are the size of one day's chance. Combine all sixty.",
            ),
        ],
        otherwise="A day's chance is its own rate, times the chance that its own GPD takes it "
        "from 30 mm past 40. Combine sixty of those by hand, or with `over` and `tail_probability`.",
    )


# %% mistake="rate constant"
partial = evt.fit_gpd_regression(rain, days, 30, log_scale=wave, logit_rate="1")
risk_dry, risk_wet = (partial.over(days[s : s + 60]).tail_probability(40) for s in (70, 250))

# %% tags=["right"]
found = evt.fit_gpd_regression(
    rain, days, 30, log_scale=wave
)  # the helper sees that the rate moves
risk_dry, risk_wet = (found.over(days[s : s + 60]).tail_probability(40) for s in (70, 250))

# %% mistake="scale constant"
partial = evt.fit_gpd_regression(rain, days, 30, logit_rate=wave)
risk_dry, risk_wet = (partial.over(days[s : s + 60]).tail_probability(40) for s in (70, 250))

# %% mistake="add up"
risk_dry, risk_wet = (
    sum(seasonal.at(angle=a).tail_probability(40) for a in days["angle"][s : s + 60])
    for s in (70, 250)
)

# %% mistake="59 days"
risk_dry, risk_wet = (seasonal.over(days[s : s + 59]).tail_probability(40) for s in (70, 250))

# %% mistake="61 days"
risk_dry, risk_wet = (seasonal.over(days.loc[s : s + 60]).tail_probability(40) for s in (70, 250))

# %% mistake="excess of 10"
risk_dry, risk_wet = (seasonal.over(days[s : s + 60]).tail_probability(30 + 40) for s in (70, 250))

# %% mistake="needs 40 mm"
risk_dry, risk_wet = (seasonal.over(days[s : s + 60]).tail_probability(30) for s in (70, 250))

# %% mistake="its own angle"
risk_dry, risk_wet = (
    1 - (1 - seasonal.at(angle=days["angle"][s + 30]).tail_probability(40)) ** 60 for s in (70, 250)
)

# %% mistake="wrong way round"
risk_dry, risk_wet = risk_wet, risk_dry

# %% mistake="percentages"
risk_dry, risk_wet = 100 * risk_dry, 100 * risk_wet

# %% mistake="no such day"
risk_dry, risk_wet = 1 - risk_dry, 1 - risk_wet

# %% mistake="no season"
risk_dry = risk_wet = no_season

# %% mistake="one day's chance"
risk_dry, risk_wet = (seasonal.at(angle=days["angle"][s]).tail_probability(40) for s in (100, 280))

# %% tags=["right"]
risk_dry, risk_wet = (
    1 - np.prod([1 - seasonal.at(angle=a).tail_probability(40) for a in days["angle"][s : s + 60]])
    for s in (69, 249)  # counting the days from 1
)

# %% [markdown] question="q7" points=3 needs="18b"
# ## Review a report
#
# A report on a river with 40 annual peaks says: "We tried twelve covariates in the location, one at
# a time. The year was significant (p = 0.03), so we kept it. The 100-year flood in 2120 is
# therefore 940 cubic metres a second (95% interval 810 to 1,150). A wall built for that flood has a
# 1% chance of failing before then."
#
# Give three separate objections, and say what you would do about each.

# %% [markdown] tags=["nudge"]
# Take the report's three numbers in turn: the p-value, the interval and the 1%. What would have to be
# true for each to mean what the report says?

# %% [markdown] tags=["method"]
# For each number, name the step that fails, and then one thing that you would do in its place. Read
# [Trap: testing many models](../notebooks/18a_gev_regression.ipynb#Trap:-testing-many-models) for the
# first, [Trap: extrapolating a trend](../notebooks/18b_design_life_levels.ipynb#Trap:-extrapolating-a-trend)
# for the second, and [The risk over a design life](../notebooks/18b_design_life_levels.ipynb#The-risk-over-a-design-life)
# for the third.

# %% [markdown] tags=["step"]
# Suppose that all twelve covariates are useless. Each then has a p-value above 0.03 with chance 0.97.
# How likely is it that all twelve do?

# %% [markdown] tags=["answer"]
# **The test.** Among twelve useless covariates, the best has p below 0.03 about three times in ten,
# since $1 - 0.97^{12} = 0.31$. The Bonferroni correction would ask for 0.004. Choose a few covariates
# for a physical reason beforehand, and show the stationary fit beside the other.
#
# **The reach.** Forty years of data are carried about a century forward. The interval assumes that
# the line goes on, and a curve or a step might fit the past as well. Fit those too, and take the
# future change from knowledge of the river and its climate.
#
# **The 1%.** That is the chance in the single year 2120. The wall must survive every year until
# then, so its risk is $1 - \prod (1 - p_t)$, which is far larger. Quote that, or the design life
# level for a risk that the owner accepts.

# %% [markdown] tags=["rubric"]
# - 1 point: says that the best of twelve tests is often significant by chance, and proposes a correction or a choice made beforehand.
# - 1 point: says that the interval does not cover a trend that changes, and proposes other forms or outside knowledge.
# - 1 point: says that 1% is the chance in one year, and proposes the risk over the whole life.
