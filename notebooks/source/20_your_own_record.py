# %% [markdown]
# # 20 · Your own record
#
# You have a file from a rain gauge, a river, a wave buoy or a claims department, and someone wants
# to know the level that is exceeded once in a hundred years. What do you tell them? And is your
# record long enough, and clean enough, to tell them anything?
#
# This sitting is a template for that study. It ends by writing a report: one web page with your
# levels, their intervals, the plots and every caution, and none of this teaching text.
#
# **By the end you can**
#
# - take measurements, claims or annual maxima to return levels, with intervals;
# - check a record for missing stretches, rounding, a season and a trend;
# - tell when the data cannot support a figure.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt
from evt_course.study import RecordStudy, digits, p_value, precision, with_interval

evt.use_style()

# %% [markdown]
# ## Settings
#
# <span data-page="Here the template runs on 48 years of daily rain. To use your own file, change these settings in its notebook.">Read the notebook once as it stands, on 48 years of daily rain. Then save a copy, put your file in the
# same folder, write its name below in quotation marks, and run all the cells.</span> For prices and returns, use
# [chapter 16](16_your_own_data.ipynb) instead.
#
# | `kind` | A row of the file is | Examples |
# |---|---|---|
# | `"measurements"` | one of a regular series of readings, dull ones included | daily rain or flow; hourly waves |
# | `"events"` | one separate event, whenever it came | claims; a list of flood peaks |
# | `"maxima"` | the largest value of one year | a river's annual peaks |

# %% [markdown]
# The simplest file has a column of dates and a column of values:
#
# ```text
# date,flow
# 2024-01-01,31.5
# 2024-01-02,48.0
# ```
#
# A file with no dates must run from oldest to newest. Unless it holds maxima, you must then set
# `per_year`: 365 for daily readings, 8766 for hourly ones, or the mean number a year for events.
#
# The template looks only at large values. For the coldest nights, change the signs in your file, and say
# so in `notes`. Correct sums of money for inflation first. <span data-page="">If a setting or the file is wrong, the run
# stops at this cell, and a sentence below it says what to change.</span>

# %%
file = evt.data_path("rain")  # or your own CSV, text or xlsx file, such as "gauge.csv"
file_options = {}  # whatever a message below asks for, such as {"column": "Flow"}
kind = "measurements"  # or "events", or "maxima"
unit = None  # for the labels, such as "m"; the rain file is known to be in mm

per_year = None  # rows a year, if the dates cannot say; the rain file is known to have 365
storm_gap = 2  # days; high measurements no further apart than this belong to one storm
threshold = None  # None takes the rule of thumb in step 2; not used for maxima
periods = [10, 100, 200]  # the return periods that you want, in years

title = None  # the report's heading
notes = None  # your own words for the report: where the data came from, what you corrected

study = RecordStudy(globals())  # checks the settings above, and reads the data

# %% [markdown]
# The object `study` gathers the report. Below, `study.fact`, `study.table`, `study.figure` and
# `study.caution` each add one thing to it, and every warning from the library becomes a caution by
# itself. A step inside `study.side_check` may fail without stopping the run: its failure is a caution too.
# You need not edit any code below, or follow every line of it.

# %% [markdown]
# ## 1. Check the record
#
# Compare the years observed with what you know. A gauge that was broken for ten years out of fifty has
# seen forty years of storms, and to divide them by fifty would make them seem too rare. So only the time
# with readings is counted. In a list of events, only a very long break counts as missing:
# we must trust the rest.

# %%
record, years = study.values, study.years
time = study.time_of(record)  # in years

# %% tags=["hide-input"]
# Figure: Every value against time, with the five largest ringed. The rain fills 48 years evenly,
# with nothing missing, and its five largest days, from 72 to 87 millimetres, fall in the middle decades.

time_label = "Year" if study.dated else "Years from the start"
largest = np.argsort(record.to_numpy())[-5:]
fig, ax = plt.subplots(figsize=(7, 3))
ax.plot(time, record, ".", markersize=2 if len(record) > 1000 else 6)
ax.plot(time[largest], record.iloc[largest], "o", color="C3", fillstyle="none")
ax.set(xlabel=time_label, ylabel=study.label("Value"), title="The record, and its five largest")
study.figure(fig, "Every value that was read, in time order.")
plt.show()

# %% [markdown]
# Check the unit too: many weather services write tenths, so that 639 means 63.9 mm. Then look up the
# ringed values in another source, such as a nearby gauge. Never delete one just for being large.
#
# | What you see | What it often is |
# |---|---|
# | A row of equal values at the top | A code for "missing", the end of the instrument's range, or the most that an insurer pays. Name a code in `file_options`: `{"missing": [9999]}`. |
# | A gap that starts in a storm | The storm broke the gauge. The missing values are the ones that matter, and every level will be too low. |
# | Days missing everywhere, and no zeros | Dry days were left out. Put them back, or set `per_year`. |
# | A jump up or down | A new site, instrument, dam or unit. Keep only the part that is like today. |

# %% [markdown]
# ## 2. Decluster and fit
#
# A river that stays high for a week has had one flood. So, as in
# [sitting 09b](09b_declustering.ipynb), we group the high measurements into clusters, here called storms,
# and fit a GPD to their peaks. `storm_gap` is the run length, in days. Set it long enough for one storm to
# die away: a day or two for rain, a week or more for a large river. Events are separate already, so they
# get `run=0`, which joins none. Annual maxima get a GEV.

# %% [markdown]
# Unless you set `threshold`, the template lowers one from the top until three peaks a year
# exceed it, and at least 100 in all. It stops sooner if a tenth of the measurements, or half of the events,
# are above it. To choose by eye instead, draw the plots of [chapter 05](05b_stability_plot.ipynb).
#
# The threshold goes midway between two recorded values. If wind is recorded in whole metres a second,
# the values above 20 are really the winds above 20.5, and excesses measured from 20 would all be a half
# too large.


# %%
def fit_tail(part, u, gap=storm_gap):
    """Fit a GPD to the peaks above u, or a GEV to annual maxima if u is None."""
    if u is None:
        return evt.fit_gev(part.to_numpy())
    return evt.fit_gpd(part, u, run=study.run_for(gap))


def in_years(u):
    """Return what a fit needs in order to count its return periods in years."""
    return {} if u is None else {"per_year": study.per_year}


u = study.threshold
peaks = record if u is None else study.peaks_above(u)
fit = fit_tail(record, u)
shape = fit.interval("xi")

# %% tags=["hide-input"]
if u is None:
    study.fact("Model", f"GEV on {len(peaks):,} annual maxima")
else:
    count = f"{len(peaks):,} peaks above {fit.threshold:,.9g}"
    study.fact("Model", f"GPD on the {count}, or {len(peaks) / years:.1f} a year")
    if fit.threshold != u:
        study.fact(
            "Rounding", f"the fit moved the threshold to {fit.threshold:,.9g}, from {u:,.9g}"
        )
if kind == "measurements":
    high = f"{(record > u).sum():,} high values"
    study.fact("Declustering", f"{high}; those within {storm_gap:g} day(s) make one storm")
study.fact("Shape", f"{fit.xi:z.2f} (95% interval {shape.low:z.2f} to {shape.high:z.2f})")

with study.side_check("Anderson-Darling test"):
    fit_p = evt.anderson_darling(fit, n_boot=499, seed=0).pvalue
    study.fact("Anderson-Darling test", p_value(fit_p))
    if fit_p < 0.05:
        study.caution("The Anderson-Darling test rejects the model.")
rounding = np.diff(np.unique(peaks)).min()
if rounding > 0.2 * peaks.std():
    study.caution(
        f"The peaks are coarsely rounded, in steps of {rounding:,g}. That blurs the shape."
    )

# %% tags=["hide-input"]
# Figure: A QQ plot of the peaks against the fitted model, and the return level against the period.
# The rain's peaks stay within the band. The band of the return level is narrow at 10 years, and
# opens upwards beyond the 48 years of the record.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
with study.side_check("Plots of the fit"):
    evt.plot_qq(fit, unit=study.unit, ax=left).set_title("QQ plot")
    longest = max([2 * years, *(period for period in study.periods if period <= 10 * years)])
    evt.plot_return_level(fit, longest=longest, unit=study.unit, ax=right, **in_years(u))
right.set(xlabel="Return period (years)", title="Return levels")
study.figure(fig, "The fitted model against the data, with 95% bands.")
plt.show()

# %% [markdown]
# Look at the top right of the QQ plot. One point outside the band is no surprise. A run of them above
# it means that the model understates the worst events, as when ordinary gales and hurricanes are mixed.
# Try a higher threshold, or study the causes apart.
#
# Then ask whether the shape is believable. Temperatures and tides usually have a $\xi$ at or below zero,
# rain a little above, and claims far above. The rain's is 0.17, and its peaks stay inside the band.

# %% [markdown]
# ## 3. Season and trend
#
# The model takes every year to be like every other. A season does not break that, since each whole
# year holds each season once. But it matters if the gaps favour one season: a buoy that is taken in
# for the winter misses the storms. So we compare each month's share of the peaks with its share of the
# readings.

# %% tags=["hide-input"]
# Figure: On the left, the peaks against time. On the right, their number in each month, beside the
# number expected with no season. The rain's peaks are spread over all the years, but are several
# times as common in some months as in others.

has_season = kind == "measurements" or (kind == "events" and study.dated)
fig, panels = plt.subplots(1, 1 + has_season, figsize=(7 + 2 * has_season, 3.3), squeeze=False)
left, right = panels[0, 0], panels[0, -1]
left.plot(study.time_of(peaks), peaks, ".")
left.set(xlabel=time_label, ylabel=study.label("Peak"), title="The peaks in time")
if has_season:
    months = np.arange(1, 13)
    seen = np.bincount(study.month_of(peaks), minlength=12)
    watched = np.ones(12)
    if kind == "measurements":
        watched = np.bincount(study.month_of(record), minlength=12)
    if watched.min() < 0.75 * watched.max():
        study.caution("Some months have far fewer readings than others, which can bias the levels.")
    right.bar(months, seen)
    right.plot(months, len(peaks) * watched / watched.sum(), color="C3", label="With no season")
    right.set(xlabel="Month" if study.dated else "Month, counted from the first row", xticks=months)
    right.set(ylabel="Peaks", title="The peaks by month")
    right.legend()
study.figure(fig, "The peaks that were fitted, and when they came.")
plt.show()

# %% [markdown]
# The rain has a strong season, so its levels are for whole years, and not for a month of building work.
#
# A trend does break the model, and it can come in two ways. The peaks may grow larger. For maxima, we let
# the GEV's location follow a straight line in time, as in [sitting 18a](18a_gev_regression.ipynb). A GPD
# starts at the threshold, so there the logarithm of the scale follows the line. A likelihood-ratio test
# then asks whether the slope could be zero.
#
# Or the peaks may come more often. With no trend, each is as likely to fall in one half of the record as
# in the other. So the second half's count is binomial, like heads in coin tosses, and `stats.binomtest`
# gives its p-value.

# %%
middle = (time[0] + time[-1]) / 2 if kind == "events" else np.median(time)
sizes, when = peaks.to_numpy(), {"time": study.time_of(peaks)}

trend_p = {}
with study.side_check("Test for a trend"):
    if u is None:
        steady = evt.fit_gev_regression(sizes, when)
        moving = evt.fit_gev_regression(sizes, when, loc="time")
    else:
        if kind != "events" or years > 0.9 * study.span:  # a gap would look like a trend
            trend_p["number"] = stats.binomtest(int(sum(when["time"] > middle)), len(peaks)).pvalue
        steady = evt.fit_gpd_regression(sizes, when, fit.threshold)
        moving = evt.fit_gpd_regression(sizes, when, fit.threshold, log_scale="time")
    trend_p["size"] = evt.likelihood_ratio(steady, moving).pvalue

for what, p in trend_p.items():
    study.fact(f"Trend in the {what} of the peaks", p_value(p))
if changing := " and ".join(what for what, p in trend_p.items() if p < 0.05):
    study.caution(
        f"A test points to a trend in the {changing} of the peaks. If it is real, the levels "
        "describe the average past, and not the future."
    )

# %% [markdown]
# Neither test finds a trend in the rain, though a few decades can hide one that matters. If yours has
# one, look first for a change of instrument or of reporting, or for inflation. If it is real, model it
# as in chapter 18, and do not offer this template's levels as figures for the future.

# %% [markdown]
# ## 4. Sensitivity analysis
#
# An interval allows for the luck of the sample. It does not allow for our choices, and a colleague
# might have made others. So we make them too, one at a time:
#
# - a higher and a lower threshold, which keep about half and twice as many peaks;
# - three times `storm_gap`, which joins neighbouring storms;
# - a GEV of annual maxima, if 20 or more years are nine tenths complete;
# - the same fit without the largest peak, and on each half of the record.

# %%
choices = {"As chosen": (record, u)}  # each holds the arguments of fit_tail
if kind != "maxima":
    for name, factor in {"Higher threshold": 0.5, "Lower threshold": 2}.items():
        other = study.threshold_for(factor * len(peaks))
        if (other > u) if factor < 1 else (other < u):
            choices[name] = record, other
if kind == "measurements":
    if study.run_for(3 * storm_gap):
        choices["Longer storm gap"] = record, u, 3 * storm_gap

    # Start each year in the quietest month, so as not to cut a stormy season in two.
    quietest = np.bincount(study.month_of(peaks), minlength=12).argmin()
    year = record.index.year if study.dated else record.index // study.per_year
    year = year.to_numpy() - (study.month_of(record) < quietest)
    days = pd.Series(record.index.normalize() if study.dated else record.index)
    days_seen = days.groupby(year).nunique()
    nearly_whole = days_seen > 0.9 * days_seen.max()
    if nearly_whole.sum() >= 20:
        choices["GEV of annual maxima"] = record.groupby(year).max()[nearly_whole], None

fitted = pd.Series(fit.sample, record.index)  # of each storm, only the peak is above u here
choices["Without the largest"] = fitted[np.arange(len(fitted)) != fitted.argmax()], u, 0
halves = {"First half": (record[time <= middle], u), "Second half": (record[time > middle], u)}
choices |= halves

# %%
levels, rows = {}, {}
for name, (part, v, *gap) in choices.items():
    with study.side_check(f'Refit "{name}"'):
        rival = fit_tail(part, v, *gap)
        levels[name] = {t: rival.interval("return_level", t, **in_years(v)) for t in study.periods}
        rows[name] = {
            "Peaks": rival.n if v is None else rival.n_exceed,
            "Shape": f"{rival.xi:z.2f}",
        }
        rows[name] |= {f"{t:,g}-year": with_interval(level) for t, level in levels[name].items()}
pd.DataFrame(rows).T

# %% [markdown]
# The 10-year level hardly moves: the record holds about five storms above it, and every fit must come
# near them. Beyond the record only the shape steers the curve, so the 100-year level moves far more. The
# halves give 165 and 85 mm, which shows how little 24 years can say. Do not pick the row that you like best.

# %% [markdown]
# ## 5. The levels to quote
#
# A formula will give a level for any period, from any record. The report withholds a level if one of
# the objections below holds. They are rules of thumb, and lenient ones: a level that survives them can
# still be very rough.

# %%
at_the_top = (peaks == peaks.max()).sum()
next_below = (peaks == peaks[peaks < peaks.max()].max()).sum()

quoted, withheld = {}, {}
for period, level in levels["As chosen"].items():
    objections = {
        "the record is under five years long": years < 5,
        "there are fewer than 20 peaks": len(peaks) < 20,
        "the largest values look capped": at_the_top > 2 * next_below + 1,
        "the period is over ten times the record": period > 10 * years,
        "the interval has no upper limit": np.isinf(level.high),
    }
    if reason := next((reason for reason, holds in objections.items() if holds), None):
        withheld.setdefault(reason, []).append(f"{period:,g}")
    else:
        quoted[period] = level
for reason, lost in withheld.items():
    study.caution(f"The data cannot support a level for {' or '.join(lost)} years: {reason}.")

# %% tags=["hide-input"]
# Figure: The 100-year level under each choice, as a point with its interval. The interval of the
# chosen fit is shaded. For the rain, every point lies in the shaded band. The first half's
# interval runs off the picture, as an arrow shows.

if quoted:
    period = min(quoted, key=lambda period: abs(period - 100))
    chosen, points = levels["As chosen"][period], [found[period] for found in levels.values()]
    lowest, highest = min(p.low for p in points), max(p.estimate for p in points)
    edge = highest + 2 * (highest - lowest)  # longer intervals run off the picture
    fig, ax = plt.subplots(figsize=(7, 3.2))
    ax.axvspan(chosen.low, min(chosen.high, edge), color="C3", alpha=0.12)
    ax.hlines(list(levels), [p.low for p in points], [min(p.high, edge) for p in points])
    ax.plot([p.estimate for p in points], list(levels), "o")
    for name, point in zip(levels, points, strict=True):
        if point.high > edge:
            ax.plot(edge, name, ">", color="C0", clip_on=False)
    ax.set_xlim(right=min(edge, ax.get_xlim()[1]))
    ax.invert_yaxis()
    ax.set(xlabel=study.label(f"{period:,g}-year level"), title="The level under other choices")
    study.figure(fig, "Each choice, with its 95% interval. That of the chosen fit is shaded.")
    plt.show()

# %% [markdown]
# If the points stay in the shaded band, our choices matter less than the luck of the sample. If one
# leaves it, the report says so, and you should find out why. Half a record often strays by
# chance, so the halves draw a caution only if their intervals do not overlap.
#
# Beside each estimate we put its **predictive level**. The estimate takes the best-fitting tail as true.
# The predictive level averages the chance of an exceedance over all the tails that fit about as well, and
# finds where that average is 1 in 100 a year, say. It is higher, because the heavier tails add more chance
# than the lighter ones take away.
# [Sitting 17a](17a_bayesian_prediction.ipynb) derives it.

# %%
predictive = {}
with study.side_check("Predictive levels"):
    posterior = fit.posterior()
    predictive = {period: posterior.return_level(period, **in_years(u)) for period in quoted}

# %% tags=["hide-input"]
results, outside = {}, {}
for period in study.periods:
    row = results[f"{period:,g} years"] = {"Estimate (95% interval)": "withheld"}
    if level := quoted.get(period):
        others = {name: at[period].estimate for name, at in levels.items() if name not in halves}
        by_choice = others.values()
        row["Estimate (95% interval)"] = with_interval(level)
        count = precision(level)
        row["Other choices"] = f"{digits(min(by_choice), count)} to {digits(max(by_choice), count)}"
        row["Predictive level"] = digits(predictive.get(period, np.nan), count)
        outside |= {name: 1 for name, x in others.items() if not level.low <= x <= level.high}
        both = [at[period] for name, at in levels.items() if name in halves]
        if any(one.low > other.high for one in both for other in both):
            study.caution(
                "The two halves of the record give levels whose intervals do not overlap."
            )
if outside:
    study.caution(f"These refits give a level outside the quoted interval: {'; '.join(outside)}.")

if quoted:  # a withheld level stays out of the evidence too
    columns = ["Peaks", "Shape", *(f"{period:,g}-year" for period in quoted)]
    evidence = pd.DataFrame(rows).T[columns]
    study.table(study.label("Sensitivity analysis"), evidence, "In brackets, 95% intervals.")

counted = {"measurements": "storm", "events": "event", "maxima": "annual maximum"}[kind]
note = f"The T-year level is exceeded by one {counted} in T years, on average."
if quoted:
    note += (
        " Other choices: the range of the estimates in the sensitivity analysis, the two halves "
        "aside. The predictive level averages the chance of an exceedance over the uncertainty in "
        "the fit, with a flat prior."
    )
study.table(study.label("Return levels"), results, note, headline=True)

# %% [markdown]
# For the rain, the best estimate of the 100-year level is 106 mm, with an interval from 81 to 186. The
# predictive level is 120 mm. They answer different questions. Quote the estimate and its interval when
# asked what the level is. Use the predictive level to build something, such as a drain, that may be
# overwhelmed with a chance of only 1 in 100 a year.
#
# Each level is for one storm or one claim, and for a reading of the length that your file holds. The
# 100-year daily rain says nothing of the worst hour, and the 200-year claim is not the 200-year
# [total of claims](15a_aggregate_loss.ipynb).

# %% [markdown]
# ## 6. Write the report
#
# The last step lists the cautions, each once, and writes the page. Open it in a browser, and read it
# before you send it. A new run on the same data replaces it. A report on other data, or one that you
# have edited, is kept, and the new one gets a number.

# %%
study.save()

# %% [markdown]
# No step can check that the future will be like the record. A new dam, a paved valley or a new kind of
# policy can each make a careful figure wrong. Put what you know of these in `notes`.

# %% [markdown]
# ## Your judgement: the largest data breach
#
# An insurer asks for the size of the breach of health records that comes once in ten years. A colleague
# has run this template on the American list, and here are the main lines of his report, in millions of
# people. For the whole of it, set `file = evt.data_path("breaches")`, `kind = "events"` and
# `unit = "people"`.

# %%
breaches = evt.load("breaches") / 1e6
first, last = breaches.index[[0, -1]]
print(f"{len(breaches):,} breaches, from {first:%B %Y} to {last:%B %Y}")
print("The largest:", digits(breaches.max()))
for k in (100, 50):
    midway = breaches.nlargest(k + 1).iloc[-2:].mean()
    his = evt.fit_gpd(breaches, midway, run=0)
    ten = with_interval(his.interval("return_level", 10))
    print(f"{k:3} peaks: shape {his.xi:.2f}, 10-year level {ten}")

# %% [markdown]
# Would you sign it? If not, what would you ask for?
#
# <details><summary>Model answer</summary>
#
# Only as a range, and with its cautions in front. The level is not withheld, but those rules are lenient.
# The estimate, 47.7 million, is nearly ten times the largest breach on the list, from a record about half
# as long as the return period. The top of its interval is over 60 times the bottom, and a higher threshold
# about halves the estimate.
#
# The whole report also points to a trend in the size of the peaks, so the next ten years need not be like
# these. And the fitted tail knows of no ceiling, though no breach can affect more people than there are.
# Write: "Tens of millions, and possibly far more. This record cannot fix a figure to price on."
#
# </details>

# %% [markdown]
# ## Recap
#
# - Count the years that were observed, and look up the largest values one by one.
# - Decluster, and fit the peaks. With $\lambda$ peaks a year above $u$, the $T$-year return level is
#   $z_T = u + \frac{\sigma}{\xi} \left[ (\lambda T)^\xi - 1 \right]$.
# - A season is usually harmless to a yearly figure. A trend is not.
# - Send each level with its interval, its sensitivity analysis and its cautions. "This record cannot
#   say" is a proper answer.

# %% [markdown]
# ## Further reading
#
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001). The source of
#   the rain record, with chapters on clusters and on trends.

# %% [markdown]
# <span data-page="">**No report?** Then the run stopped early. Scroll up to the [settings](#Settings): a sentence just below
# their code cell says what to change. Change it, and run all the cells again.</span>
