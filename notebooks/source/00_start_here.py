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

# %% [markdown]
# After the flood, the government's Delta Committee turned the question round, and asked for the
# *chance* of each height. A team under the mathematician David van Dantzig took measurements that
# went back to 1888. They looked at how quickly storm tides became rarer as they became higher, and
# carried that pattern on, past the highest that had been seen. Some regions were given dykes meant
# for the flood that has a chance of 1 in 10,000 a year.

# %% [markdown]
# To carry a pattern beyond the data is to **extrapolate**. What could justify it? **Extreme value
# theory** (EVT) is the part of statistics that takes this question on. It studies the **tail** of a
# distribution, the far end where values are large and rare. Its central discovery is that the tails
# of very different distributions can take only a few shapes. We let the largest observations choose
# among those shapes, and follow the one that they choose.

# %% [markdown]
# ## Prices, log returns and losses
#
# The same mathematics serves for floods, fires and markets. <span data-page="The code below">Click on the cell below, and press
# **Shift+Enter** to run it. It</span> loads 53 years of the S&P 500, a *share index*: a weighted average
# of the share prices of 500 large American companies, taken at the close of each day.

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
# Something happened on Monday 19 October 1987. If $P_t$ is the price on day $t$, the day's **log
# return** is $\log(P_t/P_{t-1})$. We change its sign and put it in percent, to get the **loss**,
#
# $$X_t = -100 \log \frac{P_t}{P_{t-1}}.$$

# %% [markdown]
# The minus sign makes a fall positive, so that in this course *large always means bad*. A gain is a
# negative loss. (Traders call a day's result its **P&L**, for profit and loss, and give it the
# opposite sign.) The logarithm, always the natural one, makes successive losses add up, because
# $\log(P_1/P_0) + \log(P_2/P_1) = \log(P_2/P_0)$.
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
# ## The normal distribution and the crash of 1987
#
# Here are all the losses. <span data-page="">Cells that only draw a picture are folded, to keep them out of your way.
# Run them like any other, and click on one if you want to read its code.</span>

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
# Most days stay within 2% of zero. A few stand far outside, and they come in clusters. The first
# model that anyone tries for such data is the normal distribution, with the same mean and standard
# deviation as the data. Let us ask it about October 1987. A model's `tail_probability(size)` is the
# chance that one day's loss is above `size`.

# %%
normal = evt.fit_normal(losses)  # loc (location) is its mean, scale its standard deviation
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
# ## A first tail fit
#
# Now for EVT. The next cell ignores the ordinary days, and keeps the losses above 2%. That cut-off
# is called the **threshold**. It then **fits** a curve to them: from a family of curves, it chooses
# the one that agrees best with the data. [Chapter 03](03a_generalised_pareto.ipynb) explains which
# family, and why; today we only watch it work.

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
# compare that with what happened. The expected number is the daily chance times the number of days.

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
shortest, longest = wait_in_years(daily.high), wait_in_years(daily.low)
print(f"95% interval: {shortest:.0f} years to {longest / 1e6:.1f} million")

# %% [markdown]
# Once in about 300 years: rare, but the kind of thing that a 53-year record might well hold. Do not
# rely on the 300: other thresholds make it several times longer or shorter.
#
# The second line matters as much as the first. A **95% interval** is, for now, the range of answers
# that agree reasonably well with the data;
# [sitting 02a](02a_maximum_likelihood.ipynb#Confidence-intervals-and-coverage) makes that precise.
# Because bad days come in clusters, the record holds only a few separate crises to learn from. It
# cannot tell an event that comes every twelve years from one that comes every million.

# %% [markdown]
# ## The limits of extrapolation
#
# We have cheated a little, because the curve was fitted to the very days on which we checked it. A
# fair test uses only what was known on the Friday before the crash. How many losses above 5% would
# that fit have expected in the 35 years that followed?

# %%
before, after = losses.loc[:"1987-10-16"], losses.loc["1987-10-20":]
friday_fit = evt.fit_gpd(before, threshold=2)
daily = friday_fit.interval("tail_probability", 5)
days = len(after)
print(f"Expected: {days * daily.estimate:.0f} ({days * daily.low:.0f} to {days * daily.high:.0f})")
print(f"Seen: {(after > 5).sum()}")

# %% [markdown]
# It expected 1, and there were 27. Even the top of the interval falls short. Our threshold is not
# to blame: try 1 or 1.5 in its place. The years that followed were far wilder than the 18 from which
# the curve had learnt.
#
# EVT describes tails far better than the normal distribution does, but it can only extend the
# pattern that is in the data. So we shall keep three habits: give every headline figure its
# interval, try other choices before we believe a conclusion, and test each method on simulated
# data, where we know the truth.

# %% [markdown]
# ## How the course works
#
# Each chapter is made of **sittings**: notebooks of an hour or less, which run by themselves. Take
# them in the order of the [contents page](../CONTENTS.md). A sitting with `extra` in its name is
# optional, and no later sitting depends on it. Small questions have their answers beneath
# them. Commit to an answer before you look.

# %% [markdown]
# A sitting usually does a calculation by hand first, and then gets the same number from
# `evt_helpers`, the library that you have been using as `evt`. We call its functions *the helpers*.
# <span data-page="To change the code and try your own ideas, work in the notebooks.">Type `evt.fit_gpd?` in a cell to see a helper's formula and an example. Change any cell that you
# like. If a notebook seems muddled, choose **Kernel ▸ Restart Kernel and Run All Cells**.</span>

# %% [markdown]
# ## How the exercises work
#
# A chapter's exercise set is in the `exercises` folder. Its **core** questions need no extra
# sitting, and its **extension** questions go further. A question leaves a gap, written `...`, for
# you to fill, and is followed by a check. <span data-page="Here is how that looks in a notebook.">Here is one to practise on.</span> Every set begins by making
# its *grader*, which does the checking.

# %%
grader = Grader("00")

# %% [markdown]
# **Question 1.** A house will stand by a river for 30 years. The "hundred-year flood" has a chance
# of 0.01 in each year, independently of the others. What is the chance of at least one such flood
# in the life of the house? Put it in `chance`, as a probability.
#
# We have filled in a tempting answer. <span data-page="See what the check makes of it.">Run it, and then run the check.</span>

# %%
chance = 30 * 0.01

# %%
grader.check("q1")

# %% [markdown]
# The check knows the usual mistakes by their results, so a wrong answer often earns a reply meant
# for that very mistake. Try as often as you like. If you are stuck, ask for a **hint**. <span data-page="Each time that you ask, you get a stronger one.">Each time
# that you run the next cell, it gives a stronger one.</span>

# %%
grader.hint("q1")

# %% [markdown]
# <span data-page="">Now go back, mend the answer, and run the check until it passes.</span> Each set ends with its **score**,
# which lists every question as it would be graded. This little set has only the one.

# %%
grader.score()

# %% [markdown]
# - An instructor's grading also runs your functions on data that you have not seen, so make them
#   work in general.
# - Written questions have no check. If you study alone, each question links to its worked solution.
# - To see your **progress**, save your notebooks, and run `python3 course.py progress` in a
#   terminal, in the folder from which you started the course (or `evt-course progress`, if you
#   installed the command).

# %% [markdown]
# ## Your judgement: a fire larger than any on record
#
# An insurer has eleven years of Danish fire *claims*, the sums that its customers asked for after
# their fires, in millions of kroner. Its board asks how often to expect one above 300 million. The
# fit gives the chance for a single claim, so the number of claims in a year takes the place of our
# 252 days.

# %%
claims = evt.load("danish")
per_year = len(claims) / 11
chance_300 = evt.fit_gpd(claims, threshold=10).interval("tail_probability", 300)
print(f"Largest claim so far: {claims.max():.0f} million")
print(f"Best guess: once in {1 / (per_year * chance_300.estimate):.0f} years")
shortest, longest = 1 / (per_year * chance_300.high), 1 / (per_year * chance_300.low)
print(f"95% interval: {shortest:.0f} to {longest:.0f} years")

# %% [markdown]
# Would you sign either of these statements?
# <span data-page="Thresholds of 5 and 20 would roughly halve the best guess.">Try thresholds of 5 and
# 20 before you decide. At 20 the helper will warn you that few claims are left.</span>
#
# 1. "There has never been such a claim, so we need not plan for one."
# 2. "Such a claim comes once in 49 years."
#
# <details><summary>Model answer</summary>
#
# Neither. The first treats the record as a ceiling. The second claims a precision that eleven years
# cannot give, and the other two thresholds roughly halve it. Better: "Our best guess is once in a
# few decades. It could be once a decade or more often, or once in centuries. This assumes that
# future fires resemble past ones."
#
# </details>

# %% [markdown]
# ## Recap
#
# - **Extreme value theory** extrapolates from the largest values to events as large as any in the
#   data, or larger.
# - A **loss** is minus the **log return**, in percent: $X_t = -100 \log(P_t/P_{t-1})$.
# - The normal distribution calls the crash of 1987 impossible. With hindsight, EVT calls it rare.
#   But it cannot foresee a change in the market.
# - A tail figure needs its **interval**, and a second look with other choices.
#
# ## Further reading
#
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001), and Alexander
#   McNeil, Rüdiger Frey and Paul Embrechts, *Quantitative Risk Management* (2015): the two
#   companions to this course.
# - Rijkswaterstaat, "The flood of 1953", on the Dutch water authority's website; and, for van
#   Dantzig, "Dutch Flood Control" (episode 2850), on the University of Houston's.
# - Our [glossary](../docs/glossary.md) defines each term, and the
#   [formula sheet](../docs/formulas.md) has the main results and the notation.
