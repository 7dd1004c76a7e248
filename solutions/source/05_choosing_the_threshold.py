# ruff: noqa: F811

# %% [markdown]
# # Exercises 05: Choosing the threshold
#
# You will build the tools for choosing a threshold, choose one for a bank, and measure how much such a choice
# matters. Two colleagues need your help on the way. At the end you will find the best $k$ twice, by
# simulation and by calculus. Allow about an hour for the core questions.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression, or a
# number with at least three significant digits. You may use the helpers unless a question says otherwise. Losses
# on shares are in percent. `stocks` holds daily *prices*, from 2000 to 2022.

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
from evt_course.checks import between, expect, own_work


def losses_of(ticker):
    return evt.losses(evt.load("stocks")[ticker]).to_numpy()


# %% [markdown] question="q1" points=1 needs="05a"
# ## A GPD from a mean excess plot
#
# The mean excess plot of some claims, in thousands of euros, is straight from $u = 10$ onwards. It passes through
# $e(10) = 8$ and $e(30) = 20$. Put the shape $\xi$ of the tail in `line_xi`, and the scale of the GPD for excesses
# over 10 in `line_scale`.

# %%
slope = (20 - 8) / (30 - 10)  # SOLUTION NO PROMPT
line_xi = slope / (1 + slope)  # SOLUTION
line_scale = 8 * (1 - line_xi)  # SOLUTION
print(f"Slope {slope:.1f}: xi {line_xi:.3f}, scale {line_scale:.1f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The slope is $\xi/(1 - \xi)$, and the height at $u$ is $\sigma_u/(1 - \xi)$. Solve the first, and then the second.
# Notice that no slope, however steep, gives $\xi \ge 1$. Such a tail has no mean excess, although a sample from it
# will still draw you a plot.


# %% [markdown] tags=["nudge"]
# A straight line has a slope and a height. One of them depends on the shape alone.

# %% [markdown] tags=["method"]
# Set the line's slope equal to the formula for it in
# [The mean excess plot](../notebooks/05a_mean_excess_plot.ipynb#The-mean-excess-plot), and solve for
# $\xi$. The height at a threshold is the mean of the GPD there, which then gives you the scale.

# %% [markdown] tags=["step"]
# The line climbs by $20 - 8$ while the threshold rises by $30 - 10$. So
#
# $$\frac{\xi}{1 - \xi} = \frac{20 - 8}{30 - 10}.$$
#
# Multiply both sides by $1 - \xi$, and collect the terms in $\xi$.

# %% [markdown] tags=["passed"]
# A straight mean excess plot is a GPD in disguise: its slope gives the shape, and its height then gives the
# scale.


# %% tags=["test"]
def test_line(line_xi, line_scale):
    expect(
        line_xi,
        0.375,
        name="line_xi",
        mistakes=[
            (0.6, "That is the slope. It depends on ξ, but it is not ξ."),
            (1.5, "You have put the slope into ξ/(1 − ξ). Set that equal to the slope, and solve."),
            (between(2.66, 2.67), "That is the tail index α. The question asks for the shape."),
            (0.625, "Is your slope upside down? It is the rise in e over the rise in u."),
        ],
        otherwise="Find the slope of the line, and see what sitting 05a says it equals.",
    )
    expect(
        line_scale,
        5,
        name="line_scale",
        mistakes=[
            (8, "That is the mean excess. A GPD's mean equals its scale only when ξ = 0."),
            (12.8, "A heavy tail's mean is larger than its scale. Check which way you divided."),
            (1.25, "That is the modified scale. The question asks for the scale at u = 10."),
            (12.5, "That is the scale for excesses over 30."),
        ],
        otherwise="The height of the line at u is the mean of the GPD there.",
    )


# %% mistake="That is the slope"
line_xi = slope

# %% mistake="and solve"
line_xi = slope / (1 - slope)

# %% mistake="tail index α"
line_xi = 1 + 1 / slope

# %% mistake="upside down"
line_xi = (20 / 12) / (1 + 20 / 12)

# %% mistake="only when"
line_scale = 8

# %% mistake="which way"
line_scale = 8 / (1 - line_xi)

# %% mistake="modified scale"
line_scale = line_scale - 10 * line_xi

# %% mistake="over 30"
line_scale = 20 * (1 - line_xi)

# %% [markdown] question="q2" points=2 needs="05a"
# ## Write the mean excess
#
# Write `excess_curve(x, thresholds)`, which returns the mean excess of `x` over each threshold, as a list or an
# array. Both arguments are NumPy arrays, and every threshold has some values above it. A value equal to the
# threshold does not exceed it. Use NumPy, not the helpers.
#
# To test it yourself: the values 1, 2, 4 and 9 have a mean excess of 4.5 over 2.


# %%
def excess_curve(x, thresholds):
    return np.array([(x[x > u] - u).mean() for u in thresholds])  # SOLUTION


# %% [markdown] tags=["solution"]
# Select, subtract, average. The strict `>` matters for rounded data, such as rainfall or claims, where many values
# may sit exactly on a round threshold. Each would add an excess of zero, and drag the mean down.


# %% [markdown] tags=["nudge"]
# Get it right for one threshold first. Which values take part, and what is measured on each?

# %% [markdown] tags=["method"]
# For each threshold, keep the values strictly above it, subtract it, and average. Collect the results in a
# list, and return the list after the loop.
# [The mean excess plot](../notebooks/05a_mean_excess_plot.ipynb#The-mean-excess-plot) works a small
# example.

# %% [markdown] tags=["step"]
# For the question's example, these are the values that take part:
#
# ```python
# values = np.array([1, 2, 4, 9])
# above = values[values > 2]
# ```
#
# They are whole values, and not yet excesses.

# %% [markdown] tags=["passed"]
# You can now draw a mean excess plot of any data, without fitting anything.


# %% tags=["test"]
def test_curve(excess_curve):
    x, grid = np.array([3.0, -6, 0.5, 12, 2, -1, 7, 2, 4.5, 1.5]), np.array([1.0, 2, 4])
    right = evt.mean_excess(x, grid).mean_excess.to_numpy()

    def each(rule):
        return np.array([rule(u) for u in grid])

    expect(
        own_work(excess_curve)(x, grid),
        right,
        mistakes=[
            (
                right + grid,
                "Those are the means of the values. An excess is only the part above u.",
            ),
            *[
                (wrong, "Average over the values above u only, not over the whole sample.")
                for wrong in (each(lambda u: np.maximum(x - u, 0).mean()), x.mean() - grid)
            ],
            (
                each(lambda u: (x[x >= u] - u).mean()),
                "Nearly. What does your function do with a value equal to the threshold?",
            ),
            (
                each(lambda u: (abs(x)[abs(x) > u] - u).mean()),
                "Absolute values mix the two tails. A large gain is not a large loss.",
            ),
            *[
                (wrong, "That is one number. Return one for each threshold, after the loop ends.")
                for wrong in (right[0], right[-1])
            ],
        ],
        otherwise="For each u, keep the values above it, subtract u, and average.",
    )


# %% tags=["hidden"]
def test_fresh_curves(excess_curve):
    draws = np.random.default_rng(505).standard_t(3, 700)
    for x, grid in [
        (draws, [-0.5, 0, 0.7, 1.4, 2.2]),
        (evt.load("rain").to_numpy(), [0, 12.7, 30, 45]),
    ]:
        right = evt.mean_excess(x, grid).mean_excess.to_numpy()
        expect(own_work(excess_curve)(x, np.array(grid)), right)


# %% mistake="only the part above"
def excess_curve(x, thresholds):
    return [x[x > u].mean() for u in thresholds]


# %% mistake="whole sample"
def excess_curve(x, thresholds):
    return [((x - u) * (x > u)).mean() for u in thresholds]


# %% mistake="equal to the threshold"
def excess_curve(x, thresholds):
    return [x[x >= u].mean() - u for u in thresholds]


# %% mistake="mix the two tails"
def excess_curve(x, thresholds):
    x = np.abs(x)
    return [x[x > u].mean() - u for u in thresholds]


# %% mistake="after the loop"
def excess_curve(x, thresholds):
    for u in thresholds:
        return x[x > u].mean() - u


# %% mistake="write this step yourself"
def excess_curve(x, thresholds):
    return evt.mean_excess(x, thresholds).mean_excess


# %% tags=["right"]
def excess_curve(x, thresholds):
    over = x[:, None] - thresholds
    return list(over.clip(0).sum(axis=0) / (over > 0).sum(axis=0))


# %% [markdown] question="q3" points=2 needs="05b"
# ## Find the mistake: a scale that will not settle
#
# A colleague has checked Microsoft's losses for stability:
#
# ```python
# soft = evt.losses(stocks["MSFT"])
# scales = [evt.fit_gpd(soft, threshold=u).scale for u in (2, 3, 4, 5)]
# ```
#
# > The shape is steady, but the scale goes 1.26, 1.45, 1.62, 1.94. It never flattens. So the GPD does not hold
# > at any of these thresholds, and we must go higher.
#
# Suppose that the fit above 2% were exactly right. Put in `scale_at_5` the scale that it predicts for excesses over
# 5%. Then put in `level_scales` the four numbers, one from each fit, that a stability plot would show in place of those
# scales.

# %%
# BEGIN SOLUTION
soft = evt.losses(stocks["MSFT"])
fits = [evt.fit_gpd(soft, threshold=u) for u in (2, 3, 4, 5)]
# END SOLUTION
scale_at_5 = fits[0].scale + fits[0].xi * (5 - 2)  # SOLUTION
level_scales = [fit.scale - fit.xi * fit.threshold for fit in fits]  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(
    f"Scale at 5%: predicted {scale_at_5:.2f}, fitted {fits[3].scale:.2f} (s.e. {fits[3].se['scale']:.2f})"
)
print("Modified scales:", np.round(level_scales, 2))
# END SOLUTION

# %% [markdown] tags=["solution"]
# With $\xi > 0$ the scale *must* grow, by $\xi$ for each unit of threshold. The colleague has seen the model working,
# and taken it for a fault. The fit above 2% predicts the scale above 5% to within half a standard error. Take the growth
# out, and the modified scale $\sigma_u - \xi u$ stays near 0.9, with a noisier last value from the fewest exceedances. Going
# higher would have thrown data away, and the raw scale would still not have settled.


# %% tags=["solution"]
# Figure: Microsoft's four fitted scales, with 95% intervals, rise along the line that the first
# fit predicts. Below them, the four modified scales stay near 0.9.

thresholds = np.array([2, 3, 4, 5])
fig, ax = plt.subplots(figsize=(7, 3.4))
ax.plot(thresholds, fits[0].scale + fits[0].xi * (thresholds - 2), "k--", label="Predicted from 2%")
margins = [1.96 * fit.se["scale"] for fit in fits]
ax.errorbar(thresholds, [fit.scale for fit in fits], margins, fmt="o", label="Fitted scale")
ax.plot(thresholds, level_scales, "s", label="Modified scale")
ax.set(xlabel="Threshold (%)", ylabel="Scale (%)", xticks=thresholds, ylim=(0, 3.5))
ax.set_title("The scale grows just as the GPD says that it should")
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["nudge"]
# If the GPD held perfectly, would its scale stay the same as the threshold rose?

# %% [markdown] tags=["method"]
# Threshold stability says how the scale moves with the threshold: use it with the shape and the scale of the
# first fit. Then take that growth out of each fit, to get the modified scale of
# [The stability plot](../notebooks/05b_stability_plot.ipynb#The-stability-plot).

# %% [markdown] tags=["step"]
# Keep the whole fits, and not only their scales:
#
# ```python
# soft = evt.losses(stocks["MSFT"])
# fits = [evt.fit_gpd(soft, threshold=u) for u in (2, 3, 4, 5)]
# ```
#
# Each has a `threshold`, a `xi` and a `scale`. By how much does the threshold rise from the first to the
# last?

# %% [markdown] tags=["passed"]
# In a heavy tail the scale must grow with the threshold. The colleague saw the model working, and took it for
# a fault.


# %% tags=["test"]
def test_scales(scale_at_5, level_scales):
    x, u = losses_of("MSFT"), np.array([2, 3, 4, 5])

    def sweep(values):
        fits = [evt.fit_gpd(values, threshold=v) for v in u]
        return np.array([(fit.xi, fit.scale) for fit in fits]).T

    (xi, scale), (gain_xi, gain_scale) = sweep(x), sweep(-x)
    expect(
        scale_at_5,
        scale[0] + 3 * xi[0],
        rtol=0.01,
        name="scale_at_5",
        mistakes=[
            (scale[0], "Threshold stability keeps the shape. Does it keep the scale?"),
            (scale[0] + 5 * xi[0], "The scale grows with the rise in the threshold. From where?"),
            (scale[3], "That is the scale fitted above 5%. Use only the fit above 2%."),
        ],
        otherwise="Use threshold stability, with the shape and the scale fitted above 2%.",
    )
    right = scale - xi * u
    expect(
        level_scales,
        right,
        rtol=0,
        atol=0.008,
        name="level_scales",
        mistakes=[
            (scale, "Those are the colleague's raw scales. What should be taken out of them?"),
            (xi, "Those are the shapes. Which version of the scale should be flat too?"),
            (scale + xi * u, "Those grow even faster. Check the sign of your correction."),
            *[
                (
                    wrong,
                    "The right idea: those should be flat too. But the modified scale uses "
                    "each fit's own ξ, and its whole threshold, measured from zero.",
                )
                for wrong in (scale - xi[0] * u, scale - xi * (u - 2), scale - xi[0] * (u - 2))
            ],
            (right / 100, "Those are in decimals. Give them in percent."),
            (gain_scale - gain_xi * u, "Those are for the gains. A fall must be a positive loss."),
        ],
        otherwise="See what the right-hand panel of the market's stability plot in sitting 05b shows.",
    )


# %% mistake="keep the scale"
scale_at_5 = fits[0].scale

# %% mistake="From where"
scale_at_5 = fits[0].scale + 5 * fits[0].xi

# %% mistake="only the fit above 2%"
scale_at_5 = fits[3].scale

# %% mistake="raw scales"
level_scales = [1.26, 1.45, 1.62, 1.94]

# %% mistake="the shapes"
level_scales = [fit.xi for fit in fits]

# %% mistake="even faster"
level_scales = [fit.scale + fit.xi * fit.threshold for fit in fits]

# %% mistake="own ξ"
level_scales = [fit.scale - fit.xi * (fit.threshold - 2) for fit in fits]

# %% mistake="in decimals"
level_scales = evt.threshold_sweep(soft / 100, [0.02, 0.03, 0.04, 0.05]).modified_scale

# %% mistake="for the gains"
level_scales = evt.threshold_sweep(-soft, [2, 3, 4, 5]).modified_scale

# %% tags=["right"]
level_scales = []
for u in (2, 3, 4, 5):
    shape, _, scale = stats.genpareto.fit(soft[soft > u] - u, floc=0)
    level_scales.append(round(scale - shape * u, 2))

# %% [markdown] question="q4" points=3 needs="05b"
# ## Your own threshold
#
# Draw the mean excess plot and the stability plot for the daily losses of Bank of America, `stocks["BAC"]`, with
# thresholds from 0 to 8%. Put a threshold that you would defend, in percent, in `bank_u`. Any sensible choice
# passes, and your other answers are checked against it.
#
# Only then fit the GPD, by maximum likelihood. Put its shape in `bank_xi`, and the loss that is exceeded once
# in 1,000 days in `bank_1000`.

# %%
# BEGIN SOLUTION
# Figure: Bank of America's mean excess plot and stability plot. The mean excess is flat, and then
# rises almost in a line. The shape climbs to about 0.4 at a threshold of 2.5%, and then wanders in
# a widening band.

bank = evt.losses(stocks["BAC"])
grid = np.linspace(0, 8, 81)
fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6))
evt.plot_mean_excess(bank, grid, unit="%", ax=left).set_title(
    "The mean excess bends, then runs straight"
)
evt.plot_stability(bank, grid, unit="%", ax=right).set_title("The shape climbs until about 2.5%")
plt.show()
# END SOLUTION
bank_u = 3  # SOLUTION
bank_xi = evt.fit_gpd(bank, threshold=bank_u).xi  # SOLUTION
bank_1000 = evt.fit_gpd(bank, threshold=bank_u).value_at_risk(1 - 1 / 1000)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
for u in (0, 2, bank_u, 5, 7):
    fit = evt.fit_gpd(bank, threshold=u)
    z = fit.interval("value_at_risk", 0.999)
    print(
        f"u = {u}: k = {fit.n_exceed:4}, xi {fit.xi:5.2f}, loss {z.estimate:.1f}% ({z.low:.1f} to {z.high:.1f})"
    )
# END SOLUTION

# %% [markdown] tags=["solution"]
# The mean excess bends upwards, and is passably straight from about 2%. The shape climbs until about 2.5%, and then
# wanders inside its band. We take 3%, a little past both, which still leaves 394 exceedances. A bolder reader could
# go as low as 1%, where the steepest part of the climb is over. The band is too wide to decide, because the bank's
# large losses came in a few great clusters.
#
# The table shows that the choice need not keep us awake. Its rows from 2% to 7% all lie between 20.6 and 21.9, a small
# part of any one interval. (An upper limit near 100 means that these data set no useful limit.) Only the
# fit from zero stands apart, with the narrowest interval and a loss that is a quarter lower.


# %% [markdown] tags=["nudge"]
# You are looking for the lowest threshold that the plots do not speak against. The band is wide, so watch the
# curve of the shape. Where does its steady climb end?

# %% [markdown] tags=["method"]
# Read the two plots as in
# [The stability plot](../notebooks/05b_stability_plot.ipynb#The-stability-plot), and choose. Then fit
# with `evt.fit_gpd`. Once in 1,000 days is a quantile of all the days, which the fit calls `value_at_risk`:
# see
# [Sensitivity analysis](../notebooks/05b_stability_plot.ipynb#Sensitivity-analysis).

# %% [markdown] tags=["step"]
# Draw the plots on a grid of thresholds:
#
# ```python
# bank = evt.losses(stocks["BAC"])
# grid = np.linspace(0, 8, 33)
# evt.plot_mean_excess(bank, grid)
# evt.plot_stability(bank, grid)
# ```
#
# Where does the shape stop climbing?

# %% [markdown] tags=["passed"]
# You chose first and computed afterwards, which is the honest order. Try another threshold, and see how far
# the loss moves.


# %% tags=["test"]
def test_threshold(bank_u):
    expect(
        bank_u,
        between(1, 8.5),
        name="bank_u",
        mistakes=[
            (between(0.012, 0.1), "Is that a decimal? Give the threshold in percent."),
            (
                between(-100, 1),
                "Too near the centre: the shape is still climbing there. Give a loss, not a "
                "quantile level, from where the stability plot is flat.",
            ),
            (between(8.5, 1000), "Count the losses above that. Are they enough to fit a shape?"),
        ],
        otherwise="Give one loss, in percent, read from the two plots.",
    )


def test_fit(bank_u, bank_xi, bank_1000):
    x, u = losses_of("BAC"), float(bank_u)
    fit = evt.fit_gpd(x, threshold=u)
    expect(
        bank_xi,
        fit.xi,
        atol=0.005,
        name="bank_xi",
        mistakes=[
            (between(*sorted([0.99 / fit.xi, 1.01 / fit.xi])), "That is α. Give the shape ξ."),
            (evt.fit_gpd(-x, threshold=u).xi, "That is the tail of the gains. Check the sign."),
        ],
        otherwise="Fit above your own `bank_u`, by maximum likelihood. With SciPy, fit the excesses and fix the location.",
    )
    right = fit.value_at_risk(0.999)
    expect(
        bank_1000,
        right,
        rtol=0.01,
        name="bank_1000",
        mistakes=[
            (
                u + stats.genpareto.isf(0.001, fit.xi, scale=fit.scale),
                "That is once in 1,000 exceedances. Where is p_u?",
            ),
            (
                fit.value_at_risk(0.9999),
                "That is once in 10,000 days, as in sitting 05b. Count the nines in your level.",
            ),
            (right - u, "That is the excess. The question asks for the whole loss."),
            (right / 100, "That is a decimal. Give the loss in percent."),
        ],
        otherwise="You want the quantile with 1 day in 1,000 above it, from the fit at `bank_u`.",
    )


# %% mistake="Is that a decimal"
bank_u = 0.03

# %% mistake="near the centre"
bank_u = 0.5

# %% mistake="Are they enough"
bank_u = 12

# %% mistake="That is α"
bank_xi = 1 / bank_xi

# %% mistake="tail of the gains"
bank_xi = evt.fit_gpd(-bank, threshold=3).xi

# %% mistake="Where is p_u"
bank_1000 = evt.fit_gpd(bank[bank > 3], threshold=3).value_at_risk(0.999)

# %% mistake="whole loss"
bank_1000 = evt.fit_gpd(bank - 3, threshold=0).value_at_risk(0.999)

# %% mistake="That is a decimal"
bank_1000 = evt.fit_gpd(bank / 100, threshold=0.03).value_at_risk(0.999)

# %% tags=["right"]
bank_u = 2
bank_xi, _, scale = stats.genpareto.fit(bank[bank > 2] - 2, floc=0)
bank_1000 = 2 + stats.genpareto.isf(0.001 / np.mean(bank > 2), bank_xi, scale=scale)

# %% tags=["right"]
fit = evt.fit_gpd(bank, quantile=0.99)
bank_u, bank_xi, bank_1000 = fit.threshold, fit.xi, fit.value_at_risk(0.999)

# %% mistake="Count the nines"
bank_1000 = evt.fit_gpd(bank, threshold=3).value_at_risk(0.9999)

# %% [markdown] question="q5" points=2 needs="05b"
# ## A sensitivity analysis
#
# `fires` holds 2,167 Danish fire losses from 11 years, in millions of kroner. Five actuaries, the people who
# work out an insurer's risks, choose the thresholds 3, 5, 7, 10 and 15 million, and each fits a GPD by maximum
# likelihood. Put in `yearly` their five estimates, in that order, of the loss that is exceeded once a year on
# average. Put in `century` their five estimates of the loss that is exceeded once in 100 years. Each value in
# `fires` is one fire, and not one day, so you will need the mean number of fires in a year.
#
# Divide the largest in each list by the smallest. On which loss do the actuaries agree, and why?

# %%
# BEGIN SOLUTION
blazes = [evt.fit_gpd(fires, threshold=u) for u in (3, 5, 7, 10, 15)]
per_year = len(fires) / 11
# END SOLUTION
yearly = [fit.value_at_risk(1 - 1 / per_year) for fit in blazes]  # SOLUTION
century = [fit.value_at_risk(1 - 1 / (100 * per_year)) for fit in blazes]  # SOLUTION
# BEGIN SOLUTION NO PROMPT
for fit, near, far in zip(blazes, yearly, century, strict=True):
    low, high = fit.interval("return_level", 100, per_year=per_year)
    print(
        f"u = {fit.threshold:2.0f}: k = {fit.n_exceed:3}, xi {fit.xi:.2f}, yearly {near:.1f},",
        f"century {far:.0f} ({low:.0f} to {high:,.0f})",
    )
print(
    f"Largest over smallest: {max(yearly) / min(yearly):.2f} and {max(century) / min(century):.2f}"
)
# END SOLUTION

# %% [markdown] tags=["solution"]
# There are 197 fires a year, so the two chances are 1 in 197 and 1 in 19,700. On the yearly loss the actuaries agree to
# within 11%, because the record holds about eleven such fires. On the 100-year loss they differ by a factor of 2.5: it
# lies far beyond the data, where the shape decides everything.
#
# Yet every one of the five intervals is wider still, with its ends a factor of six or more apart. The threshold matters,
# but having only 11 years of data matters more. An honest report shows both.


# %% tags=["solution"]
# Figure: Five fitted curves of the loss against its return period, on logarithmic axes. They
# nearly meet at one year, and fan out towards 100 years.

waits = np.geomspace(0.5, 100, 50)
fig, ax = plt.subplots(figsize=(7, 3.6))
for fit in blazes:
    levels = [fit.return_level(wait, per_year=per_year) for wait in waits]
    ax.loglog(waits, levels, label=f"u = {fit.threshold:.0f}")
ax.axvspan(11, 100, color="C7", alpha=0.15, label="Longer than the record")
ax.set(xlabel="Return period (years)", ylabel="Loss (millions of kroner)")
ax.set_title("The actuaries agree where the data are plentiful")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# The observations are fires, not days. Of how many fires is the once-a-year fire the largest, roughly?

# %% [markdown] tags=["method"]
# Find the number of fires in a year, and from it the chance that one fire exceeds each level. Then make a
# sensitivity table, as in
# [Sensitivity analysis](../notebooks/05b_stability_plot.ipynb#Sensitivity-analysis),
# with one fit for each threshold.

# %% [markdown] tags=["step"]
# Make the five fits, and count the fires in a year:
#
# ```python
# blazes = [evt.fit_gpd(fires, threshold=u) for u in (3, 5, 7, 10, 15)]
# per_year = len(fires) / 11
# ```
#
# A loss that is exceeded with the chance `p` is `fit.value_at_risk(1 - p)`.

# %% [markdown] tags=["passed"]
# For the once-a-year loss the threshold hardly matters. Far beyond the data, it changes the answer by a
# factor of more than two.


# %% tags=["test"]
def test_sensitivity(yearly, century):
    fits = [evt.fit_gpd(evt.load("danish"), threshold=u) for u in (3, 5, 7, 10, 15)]
    u, xi, scale, rate = np.array([(f.threshold, f.xi, f.scale, f.rate) for f in fits]).T

    def level(count, rate=rate):
        return u + scale / xi * ((count * rate) ** xi - 1)

    expect(
        yearly,
        level(197),
        rtol=0.01,
        name="yearly",
        mistakes=[
            *[
                (level(days), "Each observation is a fire, not a day. How many come in a year?")
                for days in (252, 365)
            ],
            (level(197, 1), "Not every fire is an exceedance. Where is p_u?"),
            (level(197) - u, "Those are the excesses. Add each threshold back."),
            (level(2167), "That is once in the whole record. How many years does it cover?"),
        ],
        otherwise="Find the chance that one fire is a once-a-year fire, and take that quantile of each maximum likelihood fit.",
    )
    expect(
        century,
        level(19_700),
        rtol=0.01,
        name="century",
        mistakes=[
            (level(100), "That is once in 100 fires. How many fires do 100 years bring?"),
            (100 * level(197), "A hundred times as rare is not a hundred times as large."),
        ],
        otherwise="Use the same five fits, with a chance 100 times smaller than for `yearly`.",
    )


# %% mistake="not a day"
yearly = [fit.value_at_risk(1 - 1 / 365) for fit in blazes]

# %% mistake="Where is p_u"
yearly = [stats.genpareto.isf(1 / 197, fit.xi, fit.threshold, fit.scale) for fit in blazes]

# %% mistake="the excesses"
yearly = [stats.genpareto.isf(11 / fit.n_exceed, fit.xi, 0, fit.scale) for fit in blazes]

# %% mistake="whole record"
yearly = [fit.value_at_risk(1 - 1 / len(fires)) for fit in blazes]

# %% mistake="100 fires"
century = [fit.value_at_risk(0.99) for fit in blazes]

# %% mistake="times as large"
century = 100 * np.array(yearly)

# %% tags=["right"]
yearly = np.array([fit.return_level(1, per_year=197) for fit in blazes])
century = [round(fit.return_level(100, per_year=197)) for fit in blazes]

# %% [markdown] question="q6" points=3 needs="05c" extension=true
# ## Write the discrepancy
#
# Read [The expected quantile discrepancy](../notebooks/05c_extra_automatic_thresholds.ipynb#The-expected-quantile-discrepancy)
# first. At the heart of its rule, the expected quantile discrepancy (EQD), is one number: how far a GPD's
# quantiles lie from a sample's. Write `quantile_gap(excesses, xi, scale)`, which returns the discrepancy $d$ for a
# NumPy array of excesses and a given GPD, at the 500 probabilities $p_j = j/501$. There is nothing to fit and
# nothing to resample, and `xi` is never 0. Use `np.quantile`, and `stats.genpareto` if you like, but not the
# helpers.
#
# To test it yourself: if you multiply both the excesses and the scale by 100, what should happen to $d$?


# %%
def quantile_gap(excesses, xi, scale):
    # BEGIN SOLUTION
    p = np.arange(1, 501) / 501
    model = scale / xi * ((1 - p) ** -xi - 1)
    return np.abs(model - np.quantile(excesses, p)).mean()
    # END SOLUTION


# %% [markdown] tags=["solution"]
# Take the absolute value *before* the mean. Otherwise a model that is too high in the middle and too low in the tail
# could score zero. The gap is in the data's units, so it grows a hundredfold with them. And only five of the 500
# probabilities lie above 0.99. That is why EQD can be content with a fit that misses the few largest losses.


# %% [markdown] tags=["nudge"]
# You need two arrays of 500 quantiles, at the same probabilities. One comes from the model, and one from the
# data.

# %% [markdown] tags=["method"]
# Make the probabilities, and find both sets of quantiles. Take the absolute value of each difference, and
# then the mean. The GPD's quantile and the formula for $d$ are in
# [The expected quantile discrepancy](../notebooks/05c_extra_automatic_thresholds.ipynb#The-expected-quantile-discrepancy).

# %% [markdown] tags=["step"]
# The probabilities are
#
# ```python
# p = np.arange(1, 501) / 501
# ```
#
# `np.quantile(excesses, p)` then gives all 500 of the sample's quantiles at once. If you use SciPy for the
# model's, pass the scale by name.

# %% [markdown] tags=["passed"]
# This one number sums up a QQ plot. It is an average over all the excesses, so the few largest count for
# little.


# %% tags=["test"]
def test_gap(quantile_gap):
    y, p = np.array([2.4, 0.2, 7.5, 0.9, 0.5, 4.1, 1.3, 0.1, 3.0]), np.arange(1, 501) / 501
    seen, model = np.quantile(y, p), stats.genpareto.ppf(p, 0.3, scale=1.6)

    def gap(quantiles):
        return np.abs(quantiles - seen).mean()

    expect(
        own_work(quantile_gap)(y, 0.3, 1.6),
        gap(model),
        mistakes=[
            *[
                (sign * np.mean(model - seen), "Gaps above and below are cancelling each other.")
                for sign in (1, -1)
            ],
            (500 * gap(model), "You have added the 500 gaps. Take their mean."),
            *[
                (np.mean((model - seen) ** 2) ** power, "EQD uses absolute gaps, not squared ones.")
                for power in (1, 0.5)
            ],
            (gap(model[::-1]), "Your model's quantiles run backwards. Check p against 1 − p."),
            (gap(stats.genpareto.ppf(p, -0.3, scale=1.6)), "Check the sign of ξ."),
            (
                gap(stats.genpareto.ppf(p, 0.3, 1.6)),
                "SciPy has taken your scale for a location. Pass it by name.",
            ),
        ],
        otherwise="Compare the GPD's quantile with `np.quantile` at each of 1/501, …, 500/501.",
    )


# %% tags=["hidden"]
def test_fresh_gaps(quantile_gap):
    rng, p = np.random.default_rng(506), np.arange(1, 501) / 501
    for xi, scale, size in [(-0.25, 7.0, 40), (0.1, 0.008, 300), (0.7, 2.0, 900)]:
        y = scale * rng.exponential(size=size)
        right = np.abs(stats.genpareto.ppf(p, xi, scale=scale) - np.quantile(y, p)).mean()
        expect(own_work(quantile_gap)(y, xi, scale), right)


# %% mistake="cancelling"
def quantile_gap(excesses, xi, scale):
    p = np.arange(1, 501) / 501
    return abs(np.mean(stats.genpareto.ppf(p, xi, scale=scale) - np.quantile(excesses, p)))


# %% mistake="added the 500"
def quantile_gap(excesses, xi, scale):
    p = np.arange(1, 501) / 501
    return np.abs(stats.genpareto.ppf(p, xi, scale=scale) - np.quantile(excesses, p)).sum()


# %% mistake="not squared"
def quantile_gap(excesses, xi, scale):
    p = np.arange(1, 501) / 501
    return np.mean((stats.genpareto.ppf(p, xi, scale=scale) - np.quantile(excesses, p)) ** 2)


# %% mistake="run backwards"
def quantile_gap(excesses, xi, scale):
    p = np.arange(1, 501) / 501
    return np.abs(scale / xi * (p**-xi - 1) - np.quantile(excesses, p)).mean()


# %% mistake="sign of ξ"
def quantile_gap(excesses, xi, scale):
    p = np.arange(1, 501) / 501
    return np.abs(stats.genpareto.ppf(p, -xi, scale=scale) - np.quantile(excesses, p)).mean()


# %% mistake="by name"
def quantile_gap(excesses, xi, scale):
    p = np.arange(1, 501) / 501
    return np.abs(stats.genpareto.ppf(p, xi, scale) - np.quantile(excesses, p)).mean()


# %% mistake="write this step yourself"
def quantile_gap(excesses, xi, scale):
    p, tail = np.arange(1, 501) / 501, evt.GPDTail(threshold=0, xi=xi, scale=scale, rate=1)
    return np.mean([abs(tail.value_at_risk(q) - np.quantile(excesses, q)) for q in p])


# %% tags=["right"]
def quantile_gap(excesses, xi, scale):
    p = np.linspace(0, 1, 502)[1:-1]
    return np.mean(abs(np.percentile(excesses, 100 * p) - stats.genpareto(xi, 0, scale).ppf(p)))


# %% [markdown] question="q7" points=3 needs="05b"
# ## Find the mistake: the most precise threshold
#
# Another colleague distrusts plots, and has a rule of their own for Chevron:
#
# ```python
# oil = evt.losses(stocks["CVX"])
# fits = [evt.fit_gpd(oil, threshold=u) for u in np.arange(0, 4.5, 0.5)]
# best = min(fits, key=lambda fit: fit.se["xi"])  # the fit whose shape has the least standard error
# ```
#
# > I let the data choose, and kept the fit with the smallest standard error. The shape is 0.05, give or take
# > 0.03, so the tail is hardly heavy at all.
#
# 1. Put that fit on trial. Put in `their_count` the number of losses above 10% that it expects in a record of this
#    length. How many were there?
# 2. Choose again, by `evt.choose_threshold` with any seed. Offer it only the ten candidates at the 90th, 91st, …, 99th
#    percentiles of the losses. Put its choice in `oil_u`, and the count that the fit above it expects in `your_count`.

# %%
# BEGIN SOLUTION
oil = evt.losses(stocks["CVX"])
theirs = evt.fit_gpd(oil, threshold=0)
choice = evt.choose_threshold(oil, oil.quantile(np.arange(90, 100) / 100), seed=0)
mine = evt.fit_gpd(oil, threshold=choice.threshold)
# END SOLUTION
their_count = len(oil) * theirs.tail_probability(10)  # SOLUTION
oil_u = choice.threshold  # SOLUTION
your_count = len(oil) * mine.tail_probability(10)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
seen = (oil > 10).sum()
for fit, count in [(theirs, their_count), (mine, your_count)]:
    print(
        f"u = {fit.threshold:.2f}: xi {fit.xi:.2f} (s.e. {fit.se['xi']:.2f}), expects {count:.1f};",
        f"chance of {seen} or more {stats.poisson.sf(seen - 1, count):.3f}",
    )
# END SOLUTION

# %% tags=["solution"]
# Figure: Log-log plot of Chevron's losses with two fitted tails. The largest losses lie a little
# above the automatic choice's line, and far above that of the fit with the smallest standard error.

ax = evt.plot_tail(
    oil, {"Automatic, in the top tenth": mine, "Smallest standard error": theirs}, above=1, unit="%"
)
ax.set_title("The most precise fit falls furthest short of Chevron's worst days")
plt.show()

# %% [markdown] tags=["solution"]
# A standard error measures only noise, and noise falls as exceedances are added. So the colleague's rule will nearly
# always pick the lowest threshold on offer, whatever the data: here 0, the centre. That fit expects 2.2 losses above
# 10%, and there were 8. Treating days as independent, so many would come by luck about twice in a thousand records.
#
# The automatic choice has over four times the shape, and expects 5.3, which luck can explain. But do not stop there. The rule took the
# lowest candidate that we offered, and the figure shows the worst days still lying above its line. For a loss beyond the
# record, try higher thresholds too, and report them all.


# %% [markdown] tags=["nudge"]
# A standard error measures noise. Which threshold will always have the least noise, and what else can be
# wrong with a fit?

# %% [markdown] tags=["method"]
# An expected count is a daily chance times the number of days, as in
# [Trap: trusting the narrowest interval](../notebooks/05b_stability_plot.ipynb#Trap:-trusting-the-narrowest-interval).
# For part 2, give your own candidates, as losses, to `evt.choose_threshold`, and
# fit again above its choice.

# %% [markdown] tags=["step"]
# The candidates are losses, taken from all the days:
#
# ```python
# oil = evt.losses(stocks["CVX"])
# candidates = np.percentile(oil, range(90, 100))
# ```
#
# `evt.choose_threshold(oil, candidates, seed=0)` has a `threshold`. A fit's `tail_probability(10)` is a
# chance for one day.

# %% [markdown] tags=["passed"]
# The most precise fit expected about a quarter of the large losses that came. A small standard error says
# nothing about bias.


# %% tags=["test"]
def test_their_fit(their_count):
    x = losses_of("CVX")
    fit = evt.fit_gpd(x, threshold=0)
    right = len(x) * fit.tail_probability(10)
    expect(
        their_count,
        right,
        rtol=0.02,
        name="their_count",
        mistakes=[
            (right / len(x), "That is the chance for one day. How many days does the record hold?"),
            (right / fit.rate, "Even a threshold of 0 is not exceeded every day. Where is p_u?"),
            (
                right * fit.rate,
                "You have used p_u twice. Multiply the daily chance by all the days.",
            ),
            (np.sum(x > 10), "That is the number seen. What does the colleague's fit expect?"),
        ],
        otherwise="Run the colleague's code, and ask `best` for the daily chance of a loss above 10.",
    )


def test_your_fit(oil_u, your_count):
    x = losses_of("CVX")
    # The seed moves the choice among the lowest three candidates; the range allows one more.
    lowest, highest = np.quantile(x, [0.9, 0.93])
    falls_only = np.quantile(x[x > 0], 0.9)
    expect(
        oil_u,
        between(lowest - 0.01, highest + 0.01),
        name="oil_u",
        mistakes=[
            (
                between(-100, lowest),
                "That is below the top tenth. Pass your own candidates, as losses in percent, "
                "and not as quantile levels.",
            ),
            (
                between(falls_only - 0.01, falls_only + 0.01),
                "Take the percentiles over all the days, not only those on which the price fell.",
            ),
            (
                between(highest, 10),
                "The rule scores worse up there. Did you offer all ten candidates, and is the best "
                "value its least or its greatest?",
            ),
        ],
        otherwise="Give the `threshold` of the result, in percent.",
    )
    right = len(x) * evt.fit_gpd(x, threshold=float(oil_u)).tail_probability(10)
    expect(
        your_count,
        right,
        rtol=0.03,
        name="your_count",
        mistakes=[
            (
                len(x) * evt.fit_gpd(x, threshold=0).tail_probability(10),
                "That is still the colleague's fit. Fit again above `oil_u`.",
            ),
            (right / len(x), "That is a daily chance. Turn it into a count, as you did before."),
        ],
        otherwise="Fit above your own `oil_u`, and count as you did for the colleague.",
    )


# %% mistake="for one day"
their_count = theirs.tail_probability(10)

# %% mistake="Where is p_u"
their_count = len(oil) * stats.genpareto.sf(10, theirs.xi, scale=theirs.scale)

# %% mistake="p_u twice"
their_count = theirs.n_exceed * theirs.tail_probability(10)

# %% mistake="number seen"
their_count = seen

# %% mistake="below the top tenth"
oil_u = evt.choose_threshold(oil, np.arange(0.5, 4.5, 0.5), n_boot=20, seed=0).threshold

# %% mistake="over all the days"
falls = oil[oil > 0].quantile(np.arange(90, 100) / 100)
oil_u = evt.choose_threshold(oil, falls, seed=0).threshold
your_count = len(oil) * evt.fit_gpd(oil, threshold=oil_u).tail_probability(10)

# %% mistake="all ten candidates"
oil_u = oil.quantile(0.95)
your_count = len(oil) * evt.fit_gpd(oil, threshold=oil_u).tail_probability(10)

# %% mistake="a daily chance"
your_count = mine.tail_probability(10)

# %% mistake="its greatest"
oil_u = choice.curve.threshold[choice.curve.discrepancy.idxmax()]

# %% mistake="still the colleague's"
your_count = their_count

# %% tags=["right"]
oil_u = evt.choose_threshold(oil, np.percentile(oil, range(90, 100)), n_boot=20, seed=3).threshold
your_count = len(oil) * evt.fit_gpd(oil, threshold=oil_u).tail_probability(10)

# %% [markdown] question="q8" points=3 needs="04a 05a" extension=true
# ## The least RMSE, by simulation
#
# Simulate 500 samples of 1,000 values from a Fréchet distribution with tail index 2, which SciPy calls
# `stats.invweibull(2)`. Use any seed. From each, find Hill's $\hat\xi$ at every $k$ from 10 to 600; `evt.hill_path` does
# that in one call. Its rows are labelled by $k$, and the first is $k = 10$.
#
# Put in `best_k` the $k$ at which the root mean squared error of $\hat\xi$ is least, and that least error in
# `best_rmse`. Put the bias at $k = 500$, with its sign, in `bias_500`.
#
# Before you run it: will the best threshold lie near the 95th percentile, the usual place to start?

# %%
# BEGIN SOLUTION
samples = stats.invweibull(2).rvs((500, 1000), random_state=8)
ks = np.arange(10, 601)
errors = np.array([evt.hill_path(x, max_k=600).xi for x in samples]) - 1 / 2
bias, rmse = errors.mean(axis=0), np.sqrt((errors**2).mean(axis=0))
# END SOLUTION
best_k = ks[rmse.argmin()]  # SOLUTION
best_rmse = rmse.min()  # SOLUTION
bias_500 = bias[500 - 10]  # SOLUTION
# BEGIN SOLUTION NO PROMPT
near = ks[rmse < 1.1 * best_rmse]
print(f"Best k {best_k}, RMSE {best_rmse:.3f}; within a tenth of that from {near[0]} to {near[-1]}")
print(f"RMSE at k = 50: {rmse[50 - 10]:.3f}; bias at k = 500: {bias_500:.3f}")
# END SOLUTION

# %% tags=["solution"]
# Figure: Bias, standard deviation and root mean squared error of Hill's estimate against k. Bias
# rises, noise falls, and the total has a broad floor near k = 170.

fig, ax = plt.subplots()
ax.plot(ks, np.abs(bias), "--", color="C1", label="Bias")
ax.plot(ks, errors.std(axis=0), color="C0", label="Standard deviation")
ax.plot(ks, rmse, color="C3", linewidth=2.5, label="Root mean squared error")
ax.set(xlabel="Number of largest values k", ylabel="Error in ξ")
ax.set_title("Simulated Fréchet samples: a broad minimum, far into the data")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The best $k$ is 164 in this run, a sixth of the sample, so its threshold is far below the 95th percentile. A Fréchet is nearly Pareto
# over much of its range, so bias comes late. The 95th percentile, at $k = 50$, has an error of 0.071 against 0.044. A law that straightens more slowly needs a smaller share: no one percentile suits every law.
#
# Your best $k$ may differ from ours by a few dozen, because the curve is so flat. Anything from 125 to 235 comes within a
# tenth of the least error. You need only land near the minimum.


# %% [markdown] tags=["nudge"]
# You know the true shape, so you can compute every estimate's error. Is that shape 2?

# %% [markdown] tags=["method"]
# Build a table of errors, with a row for each sample and a column for each $k$. Down a column, the mean is
# the bias, and the root of the mean square is the RMSE.
# [The bias–variance trade-off](../notebooks/05a_mean_excess_plot.ipynb#The-bias–variance-trade-off) does this for the GPD.

# %% [markdown] tags=["step"]
# Here are the estimates, and the $k$ that belongs to each column:
#
# ```python
# samples = stats.invweibull(2).rvs((500, 1000), random_state=0)
# estimates = np.array([evt.hill_path(sample, max_k=600).xi for sample in samples])
# ks = np.arange(10, 601)
# ```
#
# `argmin` gives the position of a least value, and `ks` turns a position into a $k$.

# %% [markdown] tags=["passed"]
# For this law the best threshold lies far below the 95th percentile. No one percentile suits every tail.


# %% tags=["test"]
def test_valley(best_k, best_rmse, bias_500):
    # The ranges are at least 4 standard errors round 177, 0.045 and 0.0895.
    expect(
        best_k,
        between(110, 260),
        name="best_k",
        mistakes=[
            (between(0, 80), "The bias is small there, but the noise is not. Count both."),
            (
                between(450, 600),
                "The noise is least there. Are your errors measured from the true ξ, and is "
                "that 2, or its reciprocal?",
            ),
        ],
        otherwise="At each k, square the 500 errors, average them, and take the root.",
    )
    expect(
        best_rmse,
        between(0.0395, 0.051),
        name="best_rmse",
        mistakes=[
            (between(0.0015, 0.0027), "That is the mean squared error. One step is left."),
            (between(0.14, 0.21), "That is the error in α. The question is about ξ."),
            (
                between(0.03, 0.0395),
                "A little small. Is that the spread alone, or a mean absolute error?",
            ),
        ],
        otherwise="Take the root mean squared error of ξ at your `best_k`, over 500 samples of 1,000.",
    )
    expect(
        bias_500,
        between(0.083, 0.096),
        name="bias_500",
        mistakes=[
            (between(-0.096, -0.083), "Check the sign: bias is the estimate minus the truth."),
            (between(0.58, 0.6), "That is the mean estimate. How far is it from the truth?"),
        ],
        otherwise="Average the 500 errors in ξ at k = 500.",
    )


# %% mistake="noise is not"
best_k = ks[np.abs(bias).argmin()]

# %% mistake="noise is least"
best_k = ks[errors.std(axis=0).argmin()]

# %% mistake="its reciprocal"
best_k = ks[((errors + 0.5 - 2) ** 2).mean(axis=0).argmin()]

# %% mistake="One step is left"
best_rmse = (errors**2).mean(axis=0).min()

# %% mistake="error in α"
best_rmse = np.sqrt(((1 / (errors + 0.5) - 2) ** 2).mean(axis=0)).min()

# %% mistake="spread alone"
best_rmse = np.abs(errors).mean(axis=0).min()

# %% mistake="Check the sign"
bias_500 = -bias_500

# %% mistake="mean estimate"
bias_500 = np.mean(errors[:, 490] + 0.5)

# %% tags=["right"]
logs = -np.sort(np.log(np.random.default_rng(1).exponential(size=(500, 1000))) / 2)
missed = np.array([logs[:, :k].mean(axis=1) - logs[:, k] - 0.5 for k in ks])
total = np.hypot(missed.mean(axis=1), missed.std(axis=1))
best_k, best_rmse, bias_500 = ks[total.argmin()], total.min(), missed[490].mean()

# %% [markdown] question="q9" points=4 needs="04a 05a" extension=true
# ## The best $k$, by calculus
#
# For many tails, Hill's estimate has a bias of about $b \, k/n$, for some constant $b$, and a variance of about
# $\xi^2/k$. Answer in about 150 words, with formulas where they help.
#
# 1. Write down the mean squared error, and find the $k$ that minimises it.
# 2. The Fréchet of question 8 has $b = 1/8$. What is the best $k$ for $n = 1000$, and for $n = 8000$? What does this say
#    about always taking the same percentile?
# 3. At the best $k$, how large is the bias beside the standard deviation? What follows for the textbook's 95% interval?
# 4. Why can you not simply use your formula on the S&P 500? Say what you would do and report instead.

# %% [markdown] tags=["nudge"]
# One part of the error grows with $k$, and the other shrinks. At the minimum, their slopes
# cancel.

# %% [markdown] tags=["method"]
# Add the variance to the *square* of the bias, as in
# [The bias–variance trade-off](../notebooks/05a_mean_excess_plot.ipynb#The-bias–variance-trade-off). Treat $k$ as
# continuous, and set the derivative to zero. That same equation answers part 3.
# For part 4, ask which of the formula's ingredients you would know.

# %% [markdown] tags=["step"]
# The mean squared error is $b^2 k^2/n^2 + \xi^2/k$. The derivative of its first term is $2 b^2 k/n^2$. What
# is that of the second?

# %% [markdown] tags=["answer"]
# **1.** The mean squared error is $b^2 k^2/n^2 + \xi^2/k$. Its derivative, $2 b^2 k/n^2 - \xi^2/k^2$, rises through zero at
#
# $$k^* = \left(\frac{\xi^2}{2 b^2}\right)^{1/3} n^{2/3}.$$
#
# **2.** With $\xi = 1/2$ and $b = 1/8$, $k^* = 2 n^{2/3}$. That is 200 for $n = 1000$, near the simulated minimum, and
# 800 for $n = 8000$. The share falls from 20% to 10%. A fixed percentile keeps the same bias for ever, however much data arrives.
#
# **3.** At the minimum $2 b^2 k^2/n^2 = \xi^2/k$, so the bias is $1/\sqrt{2} = 0.71$ standard deviations. The textbook's interval
# ignores it, and so is off centre. It holds the truth about 89% of the time, not 95%. For an honest interval, take a smaller $k$,
# or allow for the bias, as the helper's default does.
#
# **4.** The formula needs $\xi$ and $b$, which belong to the very tail that we are trying to learn. Even the power of $k/n$ in
# the bias differs from tail to tail. I would choose from the plots, check against an automatic rule, and report
# the answer with its interval at several values of $k$.

# %% [markdown] tags=["rubric"]
# - 1 point: adds the squared bias to the variance, and finds $k^* = (\xi^2 n^2 / 2b^2)^{1/3}$.
# - 1 point: finds 200 and 800, and says that the best share falls as $n$ grows.
# - 1 point: finds a bias of $1/\sqrt{2}$ standard deviations, and says that the interval covers less often than 95% (the figure of 89% is not needed).
# - 1 point: says that $b$ and $\xi$ are unknown, and proposes plots or an automatic rule, with a sensitivity table.
