# ruff: noqa: E402, F811, I001

# %% [markdown]
# # Exercises 16: Your own prices
#
# A trading desk sends you 6,000 days of losses, in thousands of euros, and one question: what is its one-day
# 99.9% VaR *today*? Nobody has checked the file. It may hold recording errors. The desk may have changed its
# size at some point. Large losses may come in clusters, and the tail may be light or heavy. Any of these troubles may
# be there, or none, so you must diagnose before you compute.
#
# The route is that of [chapter 16](../notebooks/16_your_own_data.ipynb), with the tools of chapters 05 to 07 and
# 09. All eight questions are core, and make one study. Allow about two hours.
#
# No method is prescribed: ξ, the VaR and its interval are judged against what the course's
# estimators give on your own sample, at your threshold or another sound one. Two significant figures are enough.
# The losses are simulated, and `losses` is a Series whose days run from 0 to 5999.
#
# <span data-page="You">Work in this notebook: you</span> do not need chapter 16's template. The signs are already right, with a gain as a
# negative loss.
#
# By "today" the desk means a typical day at its present size. So you need chapter 16's long-run figure, and no GARCH
# forecast.

# %%
import matplotlib.pyplot as plt
import numpy as np

import evt_helpers as evt

evt.use_style()

# %% [markdown]
# **This is a practice case,** so the <span data-page="notebook's checks">checks</span> tell you whether you are right. When you have finished,
# `cases.reveal()` prints the truth. The worked solutions are for case 13.
# <span data-page="The notebook can draw other cases, with other troubles.">For another case, with other troubles, run
# `cases.another(7)` in a new cell, with any whole number. That makes a new notebook, and leaves this one as it is.</span>

# %%
from evt_course import cases

losses = cases.practice_case(13)

# %% tags=["test"]
from numbers import Real

import numpy as np
from evt_course.cases import findings, own_sample, practice_sheet
from evt_course.cases.references import analysis
from evt_course.checks import expect, require

OTHER_LOSSES = (
    "That is what a fit gives with an error or an old regime still in the losses, or with the gains made positive. "
    "Fit today's clean losses, with their signs."
)


def is_number(value):
    return isinstance(value, Real) and not isinstance(value, bool) and bool(abs(value) < 1e100)


def numbers_in(values):
    """Return a collection's numbers, or None if it is anything else."""
    values = list(values) if np.iterable(values) and not isinstance(values, str) else [values]
    if len(values) == 1 and isinstance(values[0], np.ndarray):  # as from np.where
        values = list(values[0].ravel())
    return values if all(map(is_number, values)) else None


def number(value):
    require(is_number(value), "Each answer here is one finite number.")


def within(value, ends, below, above):
    require(value >= ends[0], below)
    require(value <= ends[1], above)


def on_practice(judge, *values):
    if sheet := practice_sheet():
        judge(sheet, *values)


# %% tags=["hidden"]
SHEET = None  # `grade --key` puts each student's own here


def on_any(judge, *values):
    judge(SHEET or practice_sheet(), *values)


# %% [markdown] question="q1" points=3 needs="16"
# ## Recording errors
#
# Put in `bad_days` a list of the days whose loss was recorded wrongly, or `[]` if there are none. The desk knows of
# three things that can go wrong: a decimal point slips, and makes a loss a hundred times too large; a code is written
# in place of a missing value; or the feed sticks, and repeats one value for over a week. For a stuck feed, list every
# repeat, with or without the first day of the run. A loss that is merely large is no error.

# %%
# BEGIN SOLUTION
print(losses.nlargest(5).round(1).to_dict())
repeats = (losses.diff() == 0).rolling(4).sum()
print(f"Most repeats in any four days: {repeats.max():.0f}")
# END SOLUTION
bad_days = [5128]  # SOLUTION

# %% [markdown] tags=["solution"]
# The largest value is more than ten times the next, while the other four lie close together. Even a heavy tail
# seldom leaves such a gap, and a hundredth of the value would be an ordinary large loss. That is a slipped decimal
# point. No value repeats for days on end, so the feed never stuck. The other large losses stay: they are our best
# evidence about the tail.

# %% [markdown] tags=["nudge"]
# Plot the series, and list its largest values with their days. Which of the three faults would a plot hide?

# %% [markdown] tags=["method"]
# A slip or a code stands ten times higher than any true loss, or more. A stuck feed need not stand out at all: look
# for a run of days on which the change from the day before is exactly zero. See
# [Check the data](../notebooks/16_your_own_data.ipynb#1.-Check-the-data).

# %% [markdown] tags=["step"]
# Look at both lists. One equal pair can be chance; a run of them cannot.
#
# ```python
# print(losses.nlargest(8))
# print(losses[losses.diff() == 0])
# ```

# %% [markdown] tags=["passed"]
# What is left is real. The check matters even when it finds nothing, since one wild value can decide ξ almost alone.


# %% tags=["test"]
def judge_days(sheet, bad_days):
    truth, given = sheet["truth"], set(numbers_in(bad_days))
    planted = set(truth["bad_days"])
    require(
        not planted or given != {day + 1 for day in planted},
        "Each is a day late. The first day is day 0.",
    )
    if truth["error"] == "stuck":  # the first of the equal values is real, but need not be kept
        given -= {min(planted) - 1}
    require(
        planted <= given,
        "An error is still there. Look for wild values, and list every day of a run of repeats.",
    )
    require(
        given <= planted,
        "You have thrown out a true loss. Being large is not an error, and two equal days can be chance.",
    )


def test_days(bad_days):
    days = numbers_in(bad_days)
    require(
        days is not None and all(0 <= day < 6000 and day % 1 == 0 for day in days),
        "Give a list of days, such as `[17, 230]`, and not their losses or a mask of True and False. "
        "For none, give `[]`.",
    )
    on_practice(judge_days, bad_days)


# %% tags=["hidden"]
def test_own_days(bad_days):
    on_any(judge_days, bad_days)


# %% mistake="still there"
bad_days = []

# %% mistake="a true loss"
bad_days = losses.nlargest(2).index

# %% mistake="can be chance"
bad_days = [*bad_days, losses.diff().abs().idxmin()]  # the two days that are most alike

# %% mistake="not their losses"
bad_days = losses.nlargest(1)

# %% tags=["right"]
bad_days = np.flatnonzero(losses > 2000)

# %% mistake="a day late"
bad_days = [losses.idxmax() + 1]

# %% tags=["right"]
bad_days = np.where(losses > 2000)

# %% tags=["right"]
bad_days = losses.idxmax()

# %% [markdown] question="q2" points=3 needs="16"
# ## A change of regime
#
# If the desk changed its size, it did so once, and at a stroke. To see a change, plot the cleaned losses, and watch
# the width of the band of ordinary days. A spell of high volatility ends, but a change of size lasts to the end. The
# hints show how to find its day.
#
# Put in `start` the first day at today's size, or 0 if nothing changed. If you see a change, cut a little late: up to
# 300 days late is accepted, but only 50 early. Then make `sample`, the losses from `start` on without the days in
# `bad_days`, and use it from here on.
#
# If you prefer, repair the data instead. Correct a wrong value, or fill it from a neighbouring day. Keep the earlier
# losses, in order, and rescale them to today's size as in chapter 16. `start` still marks the change. Leave out any
# days whose regime is uncertain, since a few that are scaled wrongly can take over the tail.

# %%
# BEGIN SOLUTION
# Figure: Above, the losses by day, which shrink abruptly a little before the middle. Below, the running
# total of their sizes, less the average size: it climbs steadily to a sharp peak there, and then falls.
clean = losses.drop(bad_days)
size = clean.abs().rank(pct=True)  # ranks, so that no single loss counts for much
drift = (size - size.mean()).cumsum()

fig, (top, bottom) = plt.subplots(2, figsize=(7.5, 4.5), sharex=True)
top.plot(clean, linewidth=0.5)
top.set(ylabel="Loss (€ thousand)", title="The desk shrank, once")
bottom.plot(drift)
bottom.set(xlabel="Day", ylabel="Running total")
plt.show()
print(f"The running total turns on day {drift.abs().idxmax()}")
# END SOLUTION
start = 2650  # SOLUTION
sample = losses.drop(bad_days).loc[start:]  # SOLUTION

# %% [markdown] tags=["solution"]
# While losses are larger than their overall average the running total climbs, and once they are smaller it falls.
# Without a change it would wander, with no straight stretches and no sharp corner. We cut a little after the
# corner. That costs a few dozen ordinary days, whereas a few days of the old, larger regime would land in our tail.

# %% [markdown] tags=["nudge"]
# How large is an *ordinary* day near the start, and near the end? What measure of that would a few large losses leave alone?

# %% [markdown] tags=["method"]
# Judge by ordinary days, since a cluster of extremes can look like a change. Follow a measure of size that extremes
# cannot move, such as a rolling median of absolute losses, and look for a step that lasts to the end. See
# the lower panel in [Check the data](../notebooks/16_your_own_data.ipynb#1.-Check-the-data).

# %% [markdown] tags=["step"]
# With a centred window, a change lies halfway up the step:
#
# ```python
# typical = losses.drop(bad_days).abs().rolling(200, center=True).median()
# typical.plot()
# ```

# %% [markdown] tags=["passed"]
# Your sample now comes from one law, as every fit in this course assumes.


# %% tags=["test"]
def judge_start(sheet, start):
    within(
        start,
        sheet["accepted"]["start"],
        "That keeps days from an earlier regime. Follow the size of ordinary days through time.",
        "That throws away days of today's regime. Is there a step there that lasts to the end? "
        "With no such step, keep every day.",
    )


def judge_sample(sheet, sample, start):
    judge_start(sheet, start)
    right_length = abs(len(sample) - (6000 - start)) < own_sample.LEEWAY
    is_cut = right_length and not own_sample.opens_too_early(sheet, sample)
    require(
        is_cut or own_sample.is_rescaled(sheet, sample),
        "`start` is right, but `sample` should hold the days from `start` to the end. "
        "Earlier days may stay only if they are rescaled to today's size.",
    )


def judge_cleaning(sheet, sample):
    require(
        not own_sample.holds_an_error(sheet, sample),
        "`sample` still holds a bad day. Drop each by its label, or correct it.",
    )


def test_start(start):
    require(is_number(start) and 0 <= start < 6000, "Give one day, from 0 to 5999.")
    on_practice(judge_start, start)


def test_sample(sample, *, start):
    require(np.size(sample) > 1, "`sample` should be a Series or an array of losses.")
    require(
        np.any(np.asarray(sample) < 0),
        "`sample` has no gains in it. Keep every day, with its sign: a VaR counts them all.",
    )
    on_practice(judge_sample, sample, start)
    on_practice(judge_cleaning, sample)  # not graded, since question 1 marks the bad days


# %% tags=["hidden"]
def test_own_start(start):
    on_any(judge_start, start)


def test_own_sample(sample, *, start):
    on_any(judge_sample, sample, start)


# %% mistake="an earlier regime"
start = 0

# %% mistake="throws away"
start = 5000

# %% mistake="one day"
start = "none"

# %% tags=["right"]
start = drift.idxmax()
sample = clean.loc[start:].to_numpy()

# %% mistake="to the end"
sample = clean.loc[:start]

# %% mistake="to the end"
sample = clean

# %% mistake="still holds a bad day"
sample = losses.loc[start:]

# %% mistake="no gains"
sample = sample.abs()

# %% mistake="no gains"
sample = sample[sample > 0]

# %% tags=["right"]
sample = losses.mask(losses > 2000).loc[start:]

# %% tags=["right"]
sample = losses.mask(losses > 2000, losses / 100).loc[start:]

# %% tags=["right"]
earlier, later = clean.loc[:2500], clean.loc[start:]
sample = np.r_[earlier * later.abs().median() / earlier.abs().median(), later]

# %% mistake="rescaled to today's size"
earlier, later = clean.loc[:2500], clean.loc[start:]
sample = np.r_[earlier, later * earlier.abs().median() / later.abs().median()]

# %% mistake="array of losses"
sample = len(sample)

# %% [markdown] question="q3" points=1 needs="09a"
# ## The extremal index
#
# Estimate the extremal index of your sample, and put it in `theta`.

# %%
# BEGIN SOLUTION
for level in (0.9, 0.95, 0.98):
    print(
        f"Above the {level:.0%} quantile: {evt.extremal_index(sample, sample.quantile(level)):.2f}"
    )
# END SOLUTION
theta = evt.extremal_index(sample, sample.quantile(0.95))  # SOLUTION

# %% [markdown] tags=["solution"]
# The estimate is far below 1 at every threshold, so large losses come in clusters of two or three. That leaves the
# one-day VaR as it is, which counts days. But the sample holds less evidence than its length suggests, and the
# interval will have to allow for that.

# %% [markdown] tags=["nudge"]
# If one day exceeds a high threshold, is the next more likely to?

# %% [markdown] tags=["method"]
# Estimate it from the gaps (the intervals estimator), which needs no run length, at a few high thresholds. Give it the sample and not the
# whole file, because a change of regime also puts the exceedances close together. See
# [Estimating the index from the gaps](../notebooks/09a_extremal_index.ipynb#Estimating-the-index-from-the-gaps).

# %% [markdown] tags=["step"]
# `evt.extremal_index` takes the losses and a threshold, such as this one:
#
# ```python
# high = sample.quantile(0.9)
# ```

# %% [markdown] tags=["passed"]
# A cluster holds about 1/θ exceedances. Near 1, the days may be taken as independent; well below it, an interval must
# allow for the clusters.


# %% tags=["test"]
def judge_theta(sheet, theta):
    within(
        theta,
        sheet["accepted"]["theta"],
        "That is more clustering than there is. An old regime, a stuck feed or a long run length can fake it.",
        "That is less clustering than there is. Look at the days that follow a large loss.",
    )


def test_theta(theta):
    require(is_number(theta) and 0 < theta <= 1.2, "θ is one number, between 0 and 1.")
    on_practice(judge_theta, theta)


# %% tags=["hidden"]
def test_own_theta(theta):
    on_any(judge_theta, theta)


# %% mistake="more clustering"
theta = evt.extremal_index(sample, sample.quantile(0.9), method="runs", run=60)

# %% mistake="less clustering"
theta = 1

# %% mistake="between 0 and 1"
theta = 1 / theta

# %% tags=["right"]
theta = evt.extremal_index(sample, sample.quantile(0.97), method="runs", run=3)

# %% [markdown] question="q4" points=2 needs="05b"
# ## Where does the tail begin, and what is its shape?
#
# Choose a `threshold`, in thousands of euros, and put your estimate of $\xi$ there in `xi`. At least 50 losses of your
# sample should lie above the threshold, and at most a fifth of them.

# %%
# BEGIN SOLUTION
# Figure: The estimate of the shape against the threshold, with its band. It is above zero and roughly
# flat over the middle thresholds, and the band widens to the right as the exceedances run out.
ax = evt.plot_stability(sample, unit="€ thousand")
plt.show()
# END SOLUTION
threshold = sample.quantile(0.92)  # SOLUTION
fit = evt.fit_gpd(sample, threshold)  # SOLUTION NO PROMPT
xi = fit.xi  # SOLUTION
fit  # SOLUTION NO PROMPT  # noqa: B018

# %% [markdown] tags=["solution"]
# From about 20 upwards the estimate moves by less than its band, so we take a threshold near the start of that
# stretch, where there are most data. The band is wide, because it allows for the clusters.

# %% [markdown] tags=["nudge"]
# Above a good threshold, what happens to the estimate of $\xi$ as you go higher still?

# %% [markdown] tags=["method"]
# Take the lowest threshold beyond which the estimate stays flat, within its band, and fit a GPD there. Hill's
# estimator is always positive, so it cannot find a light tail. See
# [The stability plot](../notebooks/05b_stability_plot.ipynb#The-stability-plot).

# %% [markdown] tags=["step"]
# Draw it for the sample:
#
# ```python
# evt.plot_stability(sample)
# ```

# %% [markdown] tags=["passed"]
# Many thresholds would do. What matters is that the estimate does not hang on the one that you took.


# %% tags=["test"]
def judge_threshold(sheet, threshold, *work):
    within(
        threshold,
        analysis(sheet, *work).sound_thresholds,
        "That threshold is in the body of today's losses: keep at most a fifth of them. "
        "It should be a loss, and not a quantile's level.",
        "That threshold leaves too few of today's losses to fit. Keep at least 50.",
    )


def judge_xi(sheet, xi, *work):
    low, high = sheet["accepted"]["xi"]
    found = findings.shape_finding(analysis(sheet, *work), xi)
    require(
        found == "sound" or not low <= -xi <= high,
        "Check the sign of ξ, and where it came from. Hill's estimate is positive for any tail, "
        "and the `c` of SciPy's `genextreme` is minus ξ.",
    )
    too_low = (
        "That ξ is too low for your sample. Did you keep the true large losses? Is it ξ, and not α?"
    )
    too_high = (
        "That ξ is too high for your sample. An error or an old regime in the fit does this. So does giving α or "
        "the scale, or using Hill's estimator on a light tail."
    )
    expect(found, "sound", mistakes=[("low", too_low), ("high", too_high)], otherwise=OTHER_LOSSES)


def test_threshold(threshold, *, bad_days, sample):
    number(threshold)
    on_practice(judge_threshold, threshold, bad_days, sample, threshold)


def test_xi(xi, *, bad_days, sample, threshold):
    number(xi)
    on_practice(judge_xi, xi, bad_days, sample, threshold)


# %% tags=["hidden"]
def test_own_threshold(threshold, *, bad_days, sample):
    on_any(judge_threshold, threshold, bad_days, sample, threshold)


def test_own_xi(xi, *, bad_days, sample, threshold):
    on_any(judge_xi, xi, bad_days, sample, threshold)


# %% mistake="in the body"
threshold = 0.95

# %% mistake="too few"
threshold = sample.quantile(0.998)

# %% mistake="the sign of ξ"
xi = -xi

# %% mistake="too low"
xi = 0  # an exponential tail

# %% mistake="too high"
xi = 1 / xi

# %% mistake="an error or an old regime still"
xi = evt.fit_gpd(clean, threshold).xi

# %% mistake="or the scale"
xi = fit.scale

# %% mistake="one finite number"
xi = fit

# %% tags=["right"]
hill = evt.fit_hill(sample, k=120)
threshold, xi = hill.threshold, hill.xi

# %% [markdown] question="q5" points=1 needs="05b"
# ## Light or heavy?
#
# Set `tail` to `"heavy"` if today's losses have a tail that falls like a power, or to `"light"` if they have an upper
# limit. It is one or the other. Chapter 16 distrusts an upper limit that is fitted to a short market record. Here you
# have thousands of days, so believe a sign of $\xi$ that holds at several thresholds.

# %%
# BEGIN SOLUTION
low, high = fit.interval("xi")
print(f"xi {xi:.2f}, with a 95% interval of {low:.2f} to {high:.2f}")
# END SOLUTION
tail = "heavy"  # SOLUTION

# %% [markdown] tags=["nudge"]
# Which parameter decides whether there is an upper limit?

# %% [markdown] tags=["method"]
# Read the sign of $\xi$, and see whether it holds at other thresholds. See
# [The law of excesses](../notebooks/03a_generalised_pareto.ipynb#The-law-of-excesses).

# %% [markdown] tags=["step"]
# A second opinion is the mean excess, which rises with the threshold for a power tail and falls for a bounded one:
#
# ```python
# evt.plot_mean_excess(sample)
# ```

# %% [markdown] tags=["passed"]
# This decides how far beyond the worst loss so far the next record may lie.


# %% tags=["test"]
def word(tail):
    """Read "Heavy", "heavy tail" or "heavy-tailed" as "heavy"."""
    return str(tail).strip().lower().removesuffix("tailed").removesuffix("tail").rstrip(" -")


def judge_word(sheet, tail):
    right = "heavy" if sheet["truth"]["xi"] > 0 else "light"
    require(word(tail) == right, "Look again at the sign of ξ, on the clean sample.")


def test_word(tail):
    require(word(tail) in ("heavy", "light"), 'Answer "heavy" or "light".')
    on_practice(judge_word, tail)


# %% tags=["hidden"]
def test_own_word(tail):
    on_any(judge_word, tail)


# %% mistake="sign of ξ"
tail = "light"

# %% tags=["right"]
tail = "Heavy-tailed"

# %% mistake="sign of ξ"
tail = "light tail"

# %% mistake="Answer"
tail = "heavy or light"

# %% mistake="Answer"
tail = xi

# %% [markdown] question="q6" points=2 needs="06b"
# ## The 99.9% VaR
#
# Put today's one-day 99.9% VaR, in thousands of euros, in `var`.

# %%
var = fit.value_at_risk(0.999)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
for name, days in [("The sample", sample), ("With the old regime", clean), ("As sent", losses)]:
    figure = evt.fit_gpd(days, quantile=0.92).value_at_risk(0.999)
    print(f"{name:20} {figure:4.0f}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The same fit to the file as it was sent gives a figure over half as large again. The diagnosis matters far more
# than the threshold, as the last question shows.

# %% [markdown] tags=["nudge"]
# How many of your days lie beyond this level? Is that enough to read it from the sample?

# %% [markdown] tags=["method"]
# Ask your fitted tail. If large losses come in clusters, still fit *all* the exceedances: a one-day VaR counts days, and
# not episodes. See [VaR and ES from the GPD](../notebooks/06b_estimating_var_and_es.ipynb#VaR-and-ES-from-the-GPD).

# %% [markdown] tags=["step"]
# Give the fit the whole sample, so that it knows how often the threshold is exceeded:
#
# ```python
# fit = evt.fit_gpd(sample, threshold)
# ```

# %% [markdown] tags=["passed"]
# If the desk stays as it is, about one day in four years will be worse than this. Other sound fits give other figures,
# and the next question asks how far off yours may be.


# %% tags=["test"]
def judge_var(sheet, var, *work):
    low, high = sheet["accepted"]["var"]
    require(not low <= var / 1000 <= high, "That is in euros. Give thousands, as `losses` does.")
    mistakes = {
        "shortfall": "That is the expected shortfall, the mean loss beyond the VaR.",
        "no threshold": "That is a quantile of the excess. Add the threshold back.",
        "no rate": "That fit saw only the exceedances. Give it every day, so that it knows how rare they are.",
        "sample quantile": "That is the sample's own quantile, which rests on a handful of days. Ask a fitted tail.",
        "low": "That VaR is too low. Check the level, the model, and that a smaller regime is not mixed in.",
        "high": "That VaR is too high. Check the level. Is an error or a larger regime still in the sample?",
    }
    found = findings.var_finding(analysis(sheet, *work), var)
    expect(found, "sound", mistakes=mistakes.items(), otherwise=OTHER_LOSSES)


def test_var(var, *, bad_days, sample, threshold):
    require(is_number(var) and var > 0, "A VaR is one positive number.")
    on_practice(judge_var, var, bad_days, sample, threshold)


# %% tags=["hidden"]
def test_own_var(var, *, bad_days, sample, threshold):
    on_any(judge_var, var, bad_days, sample, threshold)


# %% mistake="too low"
var = evt.fit_normal(sample).value_at_risk(0.999)

# %% mistake="too high"
var = fit.value_at_risk(0.9999)

# %% mistake="an old regime still"
var = evt.fit_gpd(clean, threshold).value_at_risk(0.999)

# %% mistake="the expected shortfall"
var = fit.expected_shortfall(0.999)

# %% mistake="Add the threshold back"
var = fit.scale / xi * ((fit.rate / 0.001) ** xi - 1)

# %% mistake="only the exceedances"
var = evt.fit_gpd(sample[sample > threshold], threshold).value_at_risk(0.999)

# %% mistake="a handful of days"
sample = sample.loc[4000:]  # on the whole sample, it happens to agree with the fit
var = sample.quantile(0.999)

# %% tags=["right"]
var = round(var, -1)

# %% tags=["right"]
var = fit.posterior().value_at_risk(0.999)

# %% mistake="positive"
var = -var

# %% tags=["right"]
var = evt.fit_gpd(sample, k=150, method="lmoments").value_at_risk(0.999)

# %% mistake="in euros"
var = 1000 * var

# %% [markdown] question="q7" points=2 needs="09c"
# ## An interval for the VaR
#
# Put a 95% interval for that VaR in `var_interval`, as a pair `(low, high)`. Choose a method that suits what you found.
# The check accepts the 95% interval of any method in the course. Whether it suits the data is marked in question 8.

# %%
var_interval = fit.interval("value_at_risk", 0.999)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
textbook = evt.fit_gpd(sample, threshold, independent=True)
for name, (low, high) in [
    ("Allowing for clusters", var_interval),
    ("Blocks of 50 days", fit.interval("value_at_risk", 0.999, block_length=50, seed=0)),
    ("Independent days", textbook.interval("value_at_risk", 0.999)),
]:
    print(f"{name:22} {low:.0f} to {high:.0f}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The helper finds the clusters, and widens its profile interval. That is over twice as wide as the textbook's, from
# `independent=True`, which counts every day of a cluster as fresh evidence. Resampled blocks keep each cluster whole,
# but hold nothing worse than the sample did, so they do not reach as high.

# %% [markdown] tags=["nudge"]
# What does the textbook's interval assume about the days? Did question 3 bear that out?

# %% [markdown] tags=["method"]
# Use the profile likelihood. The helper widens it if it finds clusters, and the fit's table then says so. See
# [The default interval](../notebooks/09c_intervals_under_clustering.ipynb#The-default-interval).

# %% [markdown] tags=["step"]
# This is the profile interval for $\xi$. Ask instead for `"value_at_risk"`, with your level as the second
# argument.
#
# ```python
# evt.fit_gpd(sample, threshold).interval("xi")
# ```

# %% [markdown] tags=["passed"]
# A sound method gives much this interval on your sample. Whether that method suits the data is for you to
# argue below.


# %% tags=["test"]
def judge_interval(sheet, var_interval, var, *work):
    (low, high), (least, most) = numbers_in(var_interval), sheet["accepted"]["var"]
    require(
        low <= most or not least / 2 <= np.sqrt(low * high) / 1000 <= 2 * most,
        "That interval is in euros. Give thousands, as `losses` does.",
    )
    mistakes = {
        "misplaced": "That interval holds no sound estimate of the VaR. Is it for the same level and sample?",
        "confidence": "That is the right method at a lower confidence. Ask for 95%.",
        "narrow": "That interval is too narrow for 95%. Is it one standard error each way, or for a lower confidence?",
        "wide": "That interval is far wider than the data call for. Is the sample clean, and the threshold too high?",
        "invented": "No method gives those ends on your sample. Take them from a fit to it, and not from a rule of thumb.",
    }
    found = findings.interval_finding(
        analysis(sheet, *work), low, high, var if is_number(var) else np.nan
    )
    expect(found, "sound", mistakes=mistakes.items())


def test_interval(var_interval, *, var, bad_days, sample, threshold):
    ends = numbers_in(var_interval) or []
    require(
        len(ends) == 2 and abs(ends[0]) < ends[1],
        "Give two finite numbers, the lower first. A loss is positive.",
    )
    on_practice(judge_interval, var_interval, var, bad_days, sample, threshold)


# %% tags=["hidden"]
def test_own_interval(var_interval, *, var, bad_days, sample, threshold):
    on_any(judge_interval, var_interval, var, bad_days, sample, threshold)


# %% mistake="no sound estimate"
var_interval = fit.interval("value_at_risk", 0.99)

# %% mistake="too narrow"
var_interval = (0.95 * var, 1.05 * var)

# %% mistake="in euros"
var_interval = [1000 * end for end in var_interval]

# %% mistake="Ask for 95%"
sample = sample.sample(
    frac=1, random_state=0
)  # with clusters, 80% is as wide as the textbook's 95%
var_interval = evt.fit_gpd(sample, threshold).interval("value_at_risk", 0.999, confidence=0.8)

# %% mistake="a rule of thumb"
var_interval = (0.2 * var, 1.1 * var)

# %% mistake="far wider"
var_interval = (1, 10_000)

# %% mistake="the lower first"
var_interval = (300, 100)

# %% tags=["right"]
var_interval = list(fit.interval("value_at_risk", 0.999, resample="block", n_boot=300, seed=1))

# %% tags=["right"]
var_interval = fit.interval("value_at_risk", 0.999, block_length=50, seed=0)

# %% tags=["right"]
var_interval = textbook.interval("value_at_risk", 0.999)

# %% tags=["right"]
var_interval = evt.fit_gpd(sample, k=50).interval("value_at_risk", 0.999)

# %% tags=["right"]
var_interval = evt.fit_gpd(sample, k=50).interval("value_at_risk", 0.999, method="delta")

# %% mistake="A loss is positive"
var_interval = (-300, -100)

# %% mistake="too narrow"
var_interval = textbook.interval("value_at_risk", 0.999, confidence=0.5)

# %% [markdown] question="q8" points=6 needs="16"
# ## Defend it
#
# Write to the head of the desk, in at most 250 words. Give your figure and its interval. Say what you found in the
# file and what you did about it, with your evidence. Justify your threshold and your kind of interval, show how far
# the figure moves under one other reasonable choice, and name a risk that the interval does not cover.
# <span data-page="">You may add code cells and plots below your answer.</span>

# %% tags=["solution"]
for level in (0.88, 0.92, 0.96):
    other = evt.fit_gpd(sample, quantile=level)
    print(f"Above {other.threshold:.0f}: xi {other.xi:.2f}, VaR {other.value_at_risk(0.999):.0f}")

# %% [markdown] tags=["nudge"]
# The head of the desk will read the first sentence, and then ask "why should I believe it?" Which of your choices
# could a colleague have made differently?

# %% [markdown] tags=["method"]
# Lead with the figure and its interval, in euros. Then give each of questions 1 to 4 a sentence or two: what you saw,
# and what you did. Say why your interval suits the clustering that you found, or did not find. For a risk that it leaves
# out, see the end of [Write the report](../notebooks/16_your_own_data.ipynb#7.-Write-the-report).

# %% [markdown] tags=["step"]
# One other reasonable choice is a threshold that keeps half as many losses. Is the move large or small beside your
# interval?
#
# ```python
# half = (sample > threshold).sum() // 2
# print(evt.fit_gpd(sample, k=half).value_at_risk(0.999))
# ```

# %% [markdown] tags=["answer"]
# Today's one-day 99.9% VaR is about €210,000, with a 95% interval of €130,000 to €500,000.
#
# I removed day 5128. Its loss of 6,205 is 13 times the next largest, and looks like a slipped decimal point; please
# confirm it from the books. Ordinary losses shrank abruptly near day 2570, so I used only the days from 2650 on.
# With neither step the figure would be €320,000.
#
# I fitted a GPD to the 268 losses above €26,000, where the estimate of its shape has flattened. It is 0.42, with
# an interval of 0.18 to 0.77. So the tail is heavy, and losses well beyond the worst so far must be expected.
# Thresholds of €21,000 and €37,000 give €207,000 and €213,000, a tiny move beside the interval.
#
# Large losses come in clusters: the extremal index is about 0.4. The interval is therefore a profile interval that is
# widened for them. Taking the days as independent would give €160,000 to €320,000, which claims more than we know. The clusters
# also mean that one day beyond the VaR may well be followed by another.
#
# The interval covers luck alone. The desk has changed its size once, and if it does so again the figure is void.

# %% [markdown] tags=["rubric"]
# - 1 point: says what was removed or cut off, or that nothing needed to be, with evidence from this case.
# - 1 point: justifies the threshold from a diagnostic, and says what kind of tail it shows.
# - 2 points: the interval's method suits the clustering found (a widened profile, blocks or the like if there is any), and says why.
# - 1 point: reports the VaR under another reasonable choice, and compares the move with the interval.
# - 1 point: states the figure and its interval plainly, with a risk that the interval leaves out.
