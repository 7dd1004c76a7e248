# %% [markdown]
# # 00 · Start here
#
# How high must a sea wall be to hold for a thousand years, if you have measured the sea for
# seventy? How much can a portfolio of investments lose on a day worse than any in its history?
# These questions sound unfair, because they ask about events that are not in the data. Yet someone
# has to build the wall, and someone has to set the limit. This course is about how to answer them,
# and how far to trust the answer.
#
# **By the end you can**
#
# - say what extreme value theory is for, and what it cannot do;
# - turn prices into losses, and see why the normal distribution cannot describe them;
# - find your way round the course, and check an answer to an exercise.
#
# *Needs one course of probability and some Python. We estimate 45 minutes for the main path, and 5
# more for "Going further".*

# %% [markdown]
# ## The flood of 1953
#
# On the night of 31 January 1953, a north-westerly storm drove the North Sea towards the coast, on
# top of an unusually high tide. In the south-west of the Netherlands the dykes gave way in more
# than 150 places. The flood killed 1,836 people there, and more than 300 in England. At the Hook of
# Holland the water stood 3.85 m above the national reference level.
#
# The old way to choose the height of a dyke was to take the highest water that anyone had seen, and
# add a margin. That sounds prudent, but it has two faults. Records are broken: if nothing changes,
# there is an even chance that the next seventy years will beat the record of the last seventy,
# since the highest water of all 140 is as likely to come in one half as in the other. And the rule
# does not say how much risk remains, so nobody can judge whether the margin is worth its cost.
#
# By 1939 the engineer P. J. Wemelsfelder had shown how to turn the question round, and ask for the
# *chance* of each height. After the flood, the government's Delta Committee did so. It settled on a
# chance of 1 in 10,000 a year for the heart of the country, and on the height that went with it. A
# team under the mathematician David van Dantzig took the measurements from the Hook of Holland,
# which went back to 1888. They looked at how quickly storm tides became rarer as they became
# higher, and carried that pattern on, past the highest that had been seen. The level adopted there
# was 5 m, more than a metre above the flood.
#
# A ten-thousand-year level from some seventy years of data: what could justify that? **Extreme
# value theory** (EVT) is the part of statistics that takes this question on. It studies the
# **tail** of a distribution, the far end where values are large and rare. Its central discovery is
# that the tails of very different distributions can take only a few shapes. So we need not know the
# whole distribution. We let the largest observations choose among those shapes, and follow the one
# that they choose past the edge of the data.

# %% [markdown]
# ## A day that should not have happened
#
# The same mathematics serves for floods, fires and markets. We shall often use markets, since they
# give us long daily records. Click on the cell below, and press **Shift+Enter** to run it. It loads
# 53 years of the S&P 500, a *share index*: a weighted average of the share prices of 500 large
# American companies, taken at the close of each day. The data come with the course, so nothing here
# needs the internet.

# %%
import matplotlib.pyplot as plt
import numpy as np

import evt_helpers as evt
from evt_course import Grader

evt.use_style()
prices = evt.load("sp500")
prices.loc["1987-10-14":"1987-10-20"]

# %% [markdown]
# `prices` is a *Series*, from the pandas library: a column of numbers, each labelled by its date.
# `.loc[a:b]` picks out the dates from `a` to `b`. Unlike a slice of a list, it includes both ends.
#
# Something happened on Monday 19 October 1987. To measure it, we turn the price $P_t$ on day $t$
# into a **loss**,
#
# $$X_t = -100 \log \frac{P_t}{P_{t-1}}.$$
#
# Each piece has a job. The minus sign makes a fall a positive number, so that in this course *large
# always means bad*, whether the data are losses, floods or fires. A gain is a negative loss. The
# logarithm, which is always the natural one, makes the losses of successive days add up to the loss
# over the whole period, because $\log(P_1/P_0) + \log(P_2/P_1) = \log(P_2/P_0)$. The 100 puts them
# in percent.
#
# We work out that Monday's loss by hand, and then let `evt.losses` do every day at once.

# %%
friday, monday = prices["1987-10-16"], prices["1987-10-19"]
print(f"Fall in price: {1 - monday / friday:.1%}")
print(f"Loss, by hand: {-100 * np.log(monday / friday):.1f}%")

losses = evt.losses(prices)
crash = losses["1987-10-19"]
print(f"Loss, from the library: {crash:.1f}%, one of {len(losses):,} days")

# %% [markdown]
# The price fell by 20.5%, which is a loss of 22.9% by our formula. For everyday moves of 1% or 2%,
# the two measures are almost the same. From here on, "loss" means the logarithmic one.

# %% [markdown]
# **Try it.** A price goes from 100 to 50, and the next day back to 100. What are the two losses,
# and what is their sum?
#
# <details><summary>Answer</summary>
#
# They are $-100 \log(1/2) = 69.3$ and $-100 \log 2 = -69.3$. They add up to 0, as they should for a
# price that ends where it began. The ordinary percentages, a fall of 50% and a rise of 100%, do
# not.
#
# </details>

# %% [markdown]
# Here are all the losses. Cells that only draw a picture are folded, to keep them out of your way.
# Run them like any other, and click on one if you want to read its code.

# %% tags=["hide-input"]
# Figure: Daily losses of the S&P 500 from 1970 to 2022. Most lie in a narrow band around zero.
# Bursts of large ones stand out in 2008 and 2020, and a single spike in October 1987 reaches
# 22.9%.

fig, ax = plt.subplots()
ax.plot(losses, linewidth=0.5)
for day, name in {
    "1987-10-19": "Oct 1987",
    "2008-10-15": "Oct 2008",
    "2020-03-16": "Mar 2020",
}.items():
    ax.text(np.datetime64(day), losses[day] + 0.5, name, ha="center")
ax.set(xlabel="Year", ylabel="Daily loss (%)", ylim=(-13, 26))
ax.set_title("Most days are quiet, and a few are nothing like the rest")
plt.show()

# %% [markdown]
# Most days stay within 2% of zero. A few stand far outside, and they come in bunches. The first
# model that anyone tries for such data is the normal distribution, with the same mean and standard
# deviation as the data. Let us ask it about October 1987.

# %%
normal = evt.fit_normal(losses)  # its mean is called loc, and its standard deviation scale
print(f"Standard deviation: {normal.scale:.2f}%")
print(f"The crash: {(crash - normal.loc) / normal.scale:.0f} standard deviations")
print(f"Chance of such a loss on a given day: {normal.tail_probability(crash):.0e}")

# %% [markdown]
# The crash was 21 standard deviations from the mean. `6e-98` is Python's way of writing
# $6 \times 10^{-98}$, a number with 97 zeros after the decimal point. Had the market opened every
# day since the Big Bang, we should still be astonished. When a model calls something impossible and
# it happens, the fault is the model's. A histogram shows where the fault lies.

# %% tags=["hide-input"]
# Figure: Two histograms of the daily losses, with the normal curve over each. On an ordinary
# scale both look like bells. With counts on a logarithmic scale, the normal curve plunges before
# 5%, while the data carry on to 10% on both sides, and to 22.9% on the right.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6))
x = np.linspace(-6, 6, 400)
bell = np.exp(-0.5 * ((x - normal.loc) / normal.scale) ** 2) / (normal.scale * np.sqrt(2 * np.pi))
for ax, width in [(left, 0.25), (right, 0.5)]:
    ax.hist(losses, bins=np.arange(-12, 24, width), linewidth=0.3, label="S&P 500")
    ax.plot(x, len(losses) * width * bell, color="0.3", label="Normal")
    ax.set_xlabel("Daily loss (%)")
left.set(xlim=(-6, 6), ylabel="Number of days", title="It looks roughly like a bell")
right.set(yscale="log", ylim=(0.3, 6000), ylabel="Number of days (log scale)")
right.set_title("until we magnify the rare days")
right.legend()
plt.show()

# %% [markdown]
# On the left, the data have a sharper peak than the bell, but the two seem to die away together.
# That is because a bar of one or two days is too short to see. On the right, each labelled step up
# the axis multiplies the count by ten, so that the rare days become visible. Beyond a loss of 5%
# the normal curve expects practically no days at all, while the market's bars carry on.

# %% [markdown]
# ## A first taste of the theory
#
# Now for EVT. The next cell ignores the ordinary days, and keeps the losses above 2%. That cut-off
# is called the **threshold**. It then **fits** a curve to them: from a family of curves, it chooses
# the one that agrees best with the data. The result is called *a fit*.
# [Lesson 03](03_peaks_over_threshold.ipynb) explains which family, and why; today we only watch it
# work.

# %%
# The family of curves is the generalised Pareto distribution, or GPD.
tail = evt.fit_gpd(losses, threshold=2)

# %% tags=["hide-input"]
# Figure: The histogram of the losses above 2%, with counts on a logarithmic scale. The EVT curve
# follows the tops of the bars, and carries on gently beneath the few isolated ones. The normal
# curve plunges before 5%.

fig, ax = plt.subplots(figsize=(7, 3.4))
edges = np.arange(2, 24.1, 0.5)
ax.hist(losses, bins=edges, linewidth=0.3, label="S&P 500")
for model, name, colour in [(tail, "EVT", "C3"), (normal, "Normal", "0.3")]:
    expected = -len(losses) * np.diff(model.tail_probability(edges))
    ax.plot(edges[:-1] + 0.25, expected, color=colour, label=name)
ax.set(
    xlabel="Daily loss (%)", ylabel="Number of days (log scale)", yscale="log", ylim=(0.005, 500)
)
ax.set_title("The fitted curve follows the tail, and carries on past it")
ax.legend()
plt.show()

# %% [markdown]
# Each curve shows how many days its model expects in each bar. But a bar cannot hold a fraction of
# a day. Where the curve is at 0.1, we expect about one bar in ten to hold a day, and the rest to be
# empty. So it is no surprise that the lone bars on the right stand above the curve.
#
# For a closer check, we ask each model how many large losses it would expect in 53 years, and
# compare that with what happened. `tail_probability(size)` is the chance that one day's loss is
# above `size`, so we multiply it by the number of days.

# %%
print("Loss above   Seen     EVT    Normal")
for size in [3, 5, 7, 10]:
    seen = (losses > size).sum()  # True counts as 1, so this sum is a count
    by_evt = len(losses) * tail.tail_probability(size)
    by_normal = len(losses) * normal.tail_probability(size)
    print(f"{size:9}% {seen:6} {by_evt:7.1f} {by_normal:9.2g}")

# %% [markdown]
# The normal model is wrong by a factor of three at 3%, and hopeless from 5% on. The EVT curve stays
# close all the way. What does it make of the crash? A tiny daily chance is easier to grasp as an
# average wait: with 252 trading days in a year, a daily chance of 1 in 252 means once a year.
#
# This time we call the fit's `interval` method. We give it the name of the quantity that we want,
# and it returns a best guess (`estimate`) with a range around it (`low` to `high`).


# %%
def wait_in_years(daily_chance):
    return 1 / (252 * daily_chance)


daily = tail.interval("tail_probability", crash)
print(f"Best guess: once in {wait_in_years(daily.estimate):,.0f} years")
# The highest chance gives the shortest wait.
print(f"95% interval: {wait_in_years(daily.high):,.0f} to {wait_in_years(daily.low):,.0f} years")

# %% [markdown]
# Once in about 300 years: rare, but the kind of thing that a 53-year record might well hold.
#
# The second line matters as much as the first. A *95% interval* is, for now, the range of answers
# that agree reasonably well with the data;
# [appendix A](A_statistics.ipynb#Confidence-intervals-and-coverage) makes that precise. These data
# cannot tell an event that comes every twelve years from one that comes every million. Bad days
# come in bunches, so the record holds only a few separate storms to learn from. A tail figure
# quoted without such a range claims more than anyone knows.

# %% [markdown]
# ## Could it have been foreseen?
#
# We have cheated a little, because the curve was fitted with the crash in the data. A fair test
# uses only what was known on the Friday before. We also chose the threshold of 2% without giving a
# reason, so this time we try five.

# %% [markdown]
# **Predict.** Up to that Friday, the worst loss since 1970 was 5.3%. Will the five thresholds
# roughly agree about how often to expect 22.9%?
#
# <details><summary>Answer</summary>
#
# They disagree enormously, as the next cell shows. The crash is more than four times the largest
# loss in the data, and so far out, a small change in the curve makes a huge change in the answer.
#
# </details>

# %% [markdown]
# The library will warn us that the two highest thresholds leave very few losses to learn from. It
# is right, and we keep them to see what happens.

# %% tags=["warns"]
before = losses.loc[:"1987-10-16"]
thresholds = [1, 1.5, 2, 2.5, 3]
fits_before = [evt.fit_gpd(before, threshold=threshold) for threshold in thresholds]


# %%
def in_words(number):
    for size, name in [(1e12, "trillion"), (1e9, "billion"), (1e6, "million"), (1e3, "thousand")]:
        if number >= size:
            return f"{number / size:.0f} {name}"
    return f"{number:.0f}"


print(f"Worst loss so far: {before.max():.1f}%. The wait for a loss of {crash:.1f}% or more:")
print("Threshold   Losses above it   Best guess (years)   Shortest in the interval (years)")
for fit in fits_before:
    daily = fit.interval("tail_probability", crash)
    best = in_words(wait_in_years(daily.estimate))
    shortest = in_words(wait_in_years(daily.high))
    print(f"{fit.threshold:8.1f}% {fit.n_exceed:17} {best:>20} {shortest:>34}")

# %% [markdown]
# The left-hand panel below draws this table, with a dot for each best guess and a bar for its
# interval. Each labelled step up the axis multiplies the wait by a thousand. The right-hand panel
# does the same with all 53 years of data.

# %% tags=["hide-input"]
# Figure: The estimated wait between losses as large as the crash, with its 95% interval, at five
# thresholds, on a logarithmic axis. From data before the crash, the best guesses run from about
# 80 years to more than ten trillion, and the intervals are vast. From all the data, they run from
# about 100 to 1,400 years, with intervals from decades or less to 100,000 years or more.

fits_after = [evt.fit_gpd(losses, threshold=threshold) for threshold in thresholds]
fig, panels = plt.subplots(1, 2, figsize=(9, 4), sharey=True)
for ax, fits in zip(panels, [fits_before, fits_after], strict=True):
    chances = [fit.interval("tail_probability", crash) for fit in fits]
    waits = wait_in_years(np.array([[c.estimate, c.high, max(c.low, 1e-20)] for c in chances]))
    ax.vlines(
        thresholds,
        waits[:, 1],
        waits[:, 2],
        color="C3",
        alpha=0.4,
        linewidth=5,
        label="95% interval",
    )
    ax.plot(thresholds, waits[:, 0], "o", color="C3", label="Best guess")
    ax.set(xlabel="Threshold (%)", xticks=thresholds, yscale="log", ylim=(1, 1e15))
panels[0].set_yticks(
    10.0 ** np.arange(0, 13, 3), ["1", "thousand", "million", "billion", "trillion"]
)
panels[0].set(ylabel="Years between such losses", title="On the Friday before: almost anything")
panels[1].set_title("With all 53 years: centuries, at a guess")
panels[1].legend()
plt.show()

# %% [markdown]
# At four of the five thresholds, the best guess missed by a very long way: it put the crash at once
# in half a million years, or far rarer still. The fifth says once in about 80 years, but it rests
# on ten losses, and nobody had a good reason to prefer it at the time.
#
# The intervals tell a more useful story. Most run off the top of the picture, so look at their
# lower ends. These are the gloomy ones, since a short wait means frequent crashes. With a threshold
# of 1%, even the gloomy end is about 400 years. With any of the other four, the data could not rule
# out once in 25 years. The right-hand panel shows that the choice still matters with all 53 years
# in hand, although far less.
#
# There is also a second EVT method, that of [lesson 02](02_block_maxima.ipynb). In place of a
# threshold, it keeps only the worst day of each year, or of each month. We try it on that same
# Friday, and ask how large a loss comes once in 50 years. That size is called a *return level*.

# %%
for block, per_year in [("year", 1), ("month", 12)]:
    worst_days = evt.block_maxima(before, block)
    fit = evt.fit_gev(worst_days)  # the generalised extreme value distribution, another family
    loss = fit.interval("return_level", 50 * per_year)  # 50 years is 600 months
    print(
        f"Worst day of each {block:5}  best guess {loss.estimate:.1f}%, "
        f"95% interval {loss.low:.1f}% to {loss.high:.1f}%"
    )

# %% [markdown]
# Again the best guesses are nowhere near 22.9%. But the first interval holds it. Judged by the
# worst day of each year, such a loss might come as often as every 50 years, as four of our five
# thresholds also allowed. Judged by the worst day of each month, it is well outside the interval.
# Once more, the verdict turns on a choice of ours.
#
# Was the crash just one freak day, and the fit otherwise sound? Let us ask the Friday's fit, with
# its threshold of 2%, about the 35 years after the crash.

# %%
after = losses.loc["1987-10-20":]
friday_fit = evt.fit_gpd(before, threshold=2)
expected = len(after) * friday_fit.tail_probability(5)
print(f"Later losses above 5%: {expected:.0f} expected, {(after > 5).sum()} seen")

# %% [markdown]
# So it was not just one day. The years that followed were far wilder than the 18 from which the
# curve had learnt, and nothing in the method could have known that.
#
# EVT did not predict the crash. Its best guesses were mostly far too calm, and whether its interval
# allowed for the crash depends on the method, and on the choices made within it. We could have
# shown you just one of these fits, and told either a story of triumph or a story of failure.
#
# That is the course in small. EVT describes tails far better than the normal distribution does. But
# it can only extend the pattern that is in the data, and its answers depend on our choices. So we
# shall keep three habits: give every headline figure its interval, try other choices before we
# believe a conclusion, and test each method on simulated data, where we know the truth.

# %% [markdown]
# **Try it.** With all the data, the crash came out at once in 295 years. If that were exactly
# right, what would be the chance of at least one such day in 53 years? Treat the years as
# independent.
#
# <details><summary>Answer</summary>
#
# Each year escapes with probability about $1 - 1/295$, so the chance is
# $1 - (1 - 1/295)^{53} = 0.16$. That is about the chance of throwing a six. "Once in 300 years" is
# a long way from "never".
#
# </details>

# %% [markdown]
# ## The map
#
# Take lessons 01 to 15 in order, with appendix A between lessons 01 and 02. After that, choose what
# you need. Each lesson opens by saying what it needs, and roughly how long it takes. It has a main
# path, which ends in a recap. The extras after the recap can be left for another day.
#
# | Part | Lesson | The question |
# |---|---|---|
# | **Before you start** | 00 Start here | What is all this for? |
# | **Tails** | [01 Fat tails](01_fat_tails.ipynb) | What makes a tail heavy? |
# | | [A The statistics you need](A_statistics.ipynb) | How do we estimate, and how sure can we be? A self-test tells you whether you may skip it |
# | | [02 Block maxima](02_block_maxima.ipynb) | How high is the hundred-year sea? |
# | | [03 Peaks over threshold](03_peaks_over_threshold.ipynb) | How likely is a loss that we have hardly seen? |
# | | [04 The Hill estimator](04_hill_estimator.ipynb) | How heavy is this tail? |
# | | [05 Choosing the threshold](05_choosing_the_threshold.ipynb) | Where does the tail begin? |
# | | [06 VaR and CVaR](06_var_and_cvar.ipynb) | How much could we lose? |
# | | [07 Uncertainty](07_uncertainty.ipynb) | How sure are we, and does the model fit? |
# | **Time** | [08 Time aggregation](08_time_aggregation.ipynb) | What could we lose in ten days? |
# | | [09 Clustering](09_clustering.ipynb) | What if bad days come together? |
# | | [10 GARCH-EVT](10_garch_evt.ipynb) | How risky is tomorrow? |
# | | [11 Backtesting](11_backtesting.ipynb) | Were the forecasts any good? |
# | | [12 The S&P 500 assignment](12_sp500_assignment.ipynb) | Can you do it all, from start to finish? |
# | **Beyond one series** | [13 Copulas](13_copulas.ipynb) | Do two assets crash together? |
# | | [14 Portfolios](14_portfolios.ipynb) | Does diversification help in the tail? |
# | | [15 Floods, fires and breaches](15_floods_fires_breaches.ipynb) | What should a wall, or a policy, cost? |
# | **Going further** | [17 Forecasts that allow for doubt](17_forecasts_that_allow_for_doubt.ipynb) | What if we admit that our estimates may be wrong? |
# | | [18 When the tail moves](18_when_the_tail_moves.ipynb) | What if the sea is rising? |
# | | [19 One model behind them all](19_one_model_behind_them_all.ipynb) | Why do the methods agree? |
# | | [B Why it works](B_why_it_works.ipynb) | Why are the theorems true? |
# | | [C Under the bonnet](C_under_the_bonnet.ipynb) | How do the harder algorithms work? |
# | **Your own data** | [16 Your own data](16_your_own_data.ipynb) | What about my shares, or my fund? |
# | | [20 Your own record](20_your_own_record.ipynb) | What about my rain, river, waves or claims? |
#
# If your interest is insurance or the environment, and not markets, read up to lesson 07, and then
# 09, 15, 18 and 20; the first half of 08 is useful too. If you are studying the mathematics, keep
# appendix B beside you from lesson 02 on. Appendix C can wait until a lesson points you to it.
# Lessons 16 and 20 are templates: you put in a file of your own, and they take it through the
# whole analysis.

# %% [markdown]
# ## How the exercises work
#
# The small questions inside a lesson, marked "Try it" or "Predict", have their answers folded
# beneath them. Commit to an answer before you look.
#
# The longer exercises are in the `exercises` folder, and each lesson links to its set. A question
# leaves a gap, written `...`, for you to fill, and is followed by a check. Here is a real one to
# practise on. Every set begins by making its *grader*, which does the checking.

# %%
grader = Grader("00")

# %% [markdown]
# **Question 1.** A house will stand by a river for 30 years. The "hundred-year flood" has a chance
# of 0.01 in each year, independently of the others. What is the chance of at least one such flood
# in the life of the house? Put it in `chance`, as a probability.
#
# We have filled in a tempting answer. Run it, and then run the check.

# %%
chance = 30 * 0.01  # change this, and run this cell and the next again

# %%
grader.check("q1")

# %% [markdown]
# The check knows the usual mistakes by their results, so a wrong answer often earns a reply meant
# for that very mistake. Try as often as you like. If you are stuck, ask for a **hint**. Each time
# that you run the next cell, it gives a stronger one.

# %%
grader.hint("q1")

# %% [markdown]
# Now go back, mend the answer, and run the check until it passes. Each set ends with its **score**,
# which lists every question as it would be graded. This little set has only the one.

# %%
grader.score()

# %% [markdown]
# Three more things are worth knowing.
#
# - Where you are asked to write a function, an instructor's grading also runs it on data that you
#   have not seen. So make it work in general, and not just for the example.
# - Written questions have no check. If you are studying alone, each question links to its worked
#   solution: compare yours with that, and read it even when you were right. A copy handed out for a
#   class has no such links.
# - To see your **progress** through the whole course, save your notebooks, and run
#   `python3 course.py progress` in a terminal, in the folder from which you started the course. (If
#   you installed it as a command, run `evt-course progress`.) It shows how far you have got in each
#   set, and what to do next.

# %% [markdown]
# ## Working with the notebooks
#
# A lesson usually does a calculation in a few lines of NumPy or SciPy first, and then gets the same
# number from `evt_helpers`, the small library that you have been using as `evt`. We call its
# functions *the helpers*. Type `evt.fit_gpd?` in a cell to see a helper's formula and an example,
# or `evt.fit_gpd??` to read its code.
#
# You have seen a helper warn of a doubtful result. If you ask for something that makes no sense, it
# refuses, and says why. Here we ask for a curve through the losses above 15%, of which there is
# only one.

# %%
try:
    evt.fit_gpd(losses, threshold=15)
except ValueError as error:
    print(error)

# %% [markdown]
# Change any cell that you like, and run it again: that is what notebooks are for. Some lessons have
# sliders, which appear once you run their cell. If a notebook ever seems muddled, choose **Kernel ▸
# Restart Kernel and Run All Cells**.

# %% [markdown]
# ## Recap
#
# - Extreme value theory estimates the chance of events as large as any in the data, or larger, by
#   extending the pattern of the largest values.
# - A loss is minus the logarithm of the price ratio, in percent. Large means bad.
# - The normal distribution calls the crash of 1987 impossible. With hindsight, EVT calls it rare.
#   Beforehand, its best guesses were mostly far too calm, and only some of its intervals allowed
#   for it.
# - A tail figure needs its interval, and a second look with other choices.
# - In the exercises, `grader.check` tests an answer, `grader.hint` helps, and `grader.score` adds up.
#
# On to [lesson 01](01_fat_tails.ipynb), and what exactly is wrong with the normal distribution.

# %% [markdown]
# ## Going further
#
# ### Our notation, and other people's
#
# No exercise needs this part, and each symbol is explained in the lesson that first uses it. Come
# back here when a book seems to disagree with us. Letters vary a great deal in this subject, and
# one of the variations reverses a sign.
#
# | Here | Meaning | Elsewhere |
# |---|---|---|
# | $X$ | a loss; positive is bad | often a return, so that losses are negative |
# | $\bar F(x) = P(X > x)$ | the survival function, or tail | $1 - F$, $S$ |
# | $\xi$ ("ksee") | the shape of a tail; above 0 is heavy | $\gamma$; in hydrology $k = -\xi$; SciPy's `genextreme` has `c` $= -\xi$ |
# | $\alpha = 1/\xi$ | the tail index; *smaller* is heavier | $\iota$; some books call $\xi$ the tail index |
# | $\mu$, $\sigma$ | location and scale | $\beta$ for the scale above a threshold |
# | $u$, $k$, $p_u$ | a threshold, how many losses exceed it, and what share | $N_u$ or $m$ for $k$; $\zeta_u$ for $p_u$ |
# | $q$ | a confidence level, such as 0.99 | $\alpha$; or the tail probability $p = 1 - q$ |
# | $\mathrm{VaR}_q$ | value at risk: the loss exceeded with probability $1 - q$ | the $q$-quantile |
# | $\mathrm{ES}_q$ | expected shortfall: the mean loss beyond VaR | CVaR, tail VaR |
# | $\theta$ | the extremal index; below 1, extremes cluster | $\psi$ |
#
# The [glossary](../docs/glossary.md) defines each term, and the
# [formula sheet](../docs/formulas.md) has the main results on one page.

# %% [markdown]
# ## Further reading
#
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001). Short and
#   clear: the best companion to lessons 02 to 09.
# - Alexander McNeil, Rüdiger Frey and Paul Embrechts, *Quantitative Risk Management* (2015
#   edition). Its examples 5.12 and 5.15 stand on the same Friday in 1987, with yearly maxima from
#   1960.
# - Paul Embrechts, Claudia Klüppelberg and Thomas Mikosch, *Modelling Extremal Events for Insurance
#   and Finance* (1997). Where to find the proofs that we only sketch.
# - Rijkswaterstaat, "The flood of 1953". The Dutch water authority's own short account, on its
#   website.
