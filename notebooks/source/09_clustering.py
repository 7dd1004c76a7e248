# %% [markdown]
# # 09 · Clustering and the extremal index
#
# A year has about 252 trading days, so the S&P 500's worst 1% of days should come two or three
# times a year. On average they do. Yet 24 of our 53 years had none at all, and 2008 had 25.
#
# Almost every formula so far has assumed that one day's loss tells us nothing about the next. That
# is plainly false. How much of our work survives? Some results need no change, some can be mended
# with a single number, and the textbook's confidence intervals are far too narrow for a market.
#
# **By the end you can**
#
# - say what the extremal index measures, and work it out for a simple model;
# - split a series into clusters, and estimate the index;
# - tell which risk figures clustering changes, and fit a GPD to the peaks of clusters;
# - give an interval that allows for clustering.
#
# *Needs lessons 02, 03 and 06 to 08, and appendix A. We estimate 105 minutes, in two sittings, for
# the main path, and 40 more for "Going further".*

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import interact
from scipy import signal

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## Bad days keep company
#
# We put the threshold $u$ at the 99% quantile of the daily losses, and call a day above it a *bad
# day*. That is a higher threshold than we usually take, because clusters are easiest to see where
# bad days are rare.
#
# Pure chance makes clumps too, so we need something to compare with. As in
# [lesson 08](08_time_aggregation.ipynb), we shuffle the days. The shuffled series has exactly the
# same losses, but any link between one day and the next is gone.

# %%
u = losses.quantile(0.99)
shuffled = pd.Series(np.random.default_rng(9).permutation(losses), index=losses.index)

print(f"{(losses > u).sum()} bad days, with losses above {u:.2f}%")
for name, series in [("Real", losses), ("Shuffled", shuffled)]:
    bad = series > u
    per_year = bad.groupby(bad.index.year).sum()
    tomorrow = bad.shift(-1, fill_value=False)  # for each day, whether the next one is bad
    after_bad = tomorrow[bad]  # the same, for the bad days alone
    print(
        f"{name:8}  years with none: {(per_year == 0).sum():2}   most in a year: {per_year.max():2}"
        f"   followed by another: {after_bad.mean():.0%}"
    )

# %% tags=["hide-input"]
# Figure: Above, a tick for each of the 134 bad days from 1970 to 2022. In their real order the ticks
# come in dense bunches with gaps of years; shuffled, they are spread along the whole line. Below, the
# daily losses of 2008, with nearly all the bad days, and the largest gains, after August.

fig, (top, bottom) = plt.subplots(2, figsize=(7.5, 5.2), height_ratios=[2, 3])
top.vlines(shuffled.index[shuffled > u], -0.35, 0.35, color="C7", linewidth=0.8)
top.vlines(losses.index[losses > u], 0.65, 1.35, color="C0", linewidth=0.8)
top.set(yticks=[0, 1], yticklabels=["Shuffled", "Real order"], xlabel="Year")
top.set_title("The worst 1% of days come in bunches")
top.grid(False)
crisis = losses.loc["2008"]
bottom.bar(crisis.index, crisis, 1.2, color=np.where(crisis > u, "C0", "0.75"), linewidth=0)
bottom.axhline(u, color="black", linewidth=1, label="Threshold")
bottom.set(xlabel="Month", ylabel="Daily loss (%)", title="2008: one storm, from September on")
bottom.legend(loc="upper left")
plt.show()

# %% [markdown]
# The shuffled bad days are scattered over the whole record. The real ones come in bunches, with
# years of calm between. After a bad day, the chance of another is not 1% but 9%. A group of
# exceedances that belong to one episode is called a **cluster**.
#
# In the lower panel, look at the bars below zero. The autumn of 2008 brought huge gains as well as
# huge losses. What persists from day to day is the size of the moves, much more than their
# direction.
#
# ## The extremal index
#
# ### A clerk who writes everything twice
#
# Start with the simplest clustering there could be. A clerk records independent losses, but by
# mistake writes each one down twice. A histogram of his ledger looks right, because any one entry
# still has the right distribution function $F$. What has changed?
#
# The maximum has. In [lesson 02](02_block_maxima.ipynb) we found that the largest of $n$
# independent losses, $M_n$, stays below $x$ only if all $n$ do, so that $P(M_n \le x) = F(x)^n$.
# But $n$ entries of the ledger hold only $n/2$ different losses. For the clerk,
#
# $$P(M_n \le x) = F(x)^{n/2}.$$
#
# Let us see what that does to a year of 252 entries, with a limit that one entry in a hundred
# passes. We simulate 20,000 years of an honest ledger, and as many of the clerk's.

# %%
rng = np.random.default_rng(9)
honest = rng.random((20_000, 252)) < 0.01  # True where an entry passes the limit
doubled = np.repeat(rng.random((20_000, 126)) < 0.01, 2, axis=1)

for name, ledger in [("Honest", honest), ("Doubled", doubled)]:
    count = ledger.sum(axis=1)
    print(f"{name:8} mean bad days {count.mean():.2f}, years with none {np.mean(count == 0):.0%}")
print(f"0.99^252 = {0.99**252:.0%}, and 0.99^126 = {0.99**126:.0%}")

# %% tags=["hide-input"]
# Figure: Two bar charts of the number of bad days in a simulated year. The honest ledger's counts
# gather round 2 and 3. The doubled ledger has the same mean, but far more years with none and more
# years with six or above.

fig, panels = plt.subplots(1, 2, figsize=(7.5, 3.2), sharey=True)
for ax, ledger, name in zip(panels, [honest, doubled], ["Honest", "Doubled"], strict=True):
    share = np.bincount(ledger.sum(axis=1), minlength=11)[:11] / len(ledger)
    ax.bar(range(11), 100 * share, color="C0")
    ax.axvline(2.52, color="black", linestyle="--", linewidth=1, label="Mean, 2.52")
    ax.set(xlabel="Bad days in a year (simulated)", title=f"{name} ledger", xticks=range(0, 11, 2))
panels[0].set_ylabel("Share of years (%)")
panels[0].legend()
fig.suptitle("The same mean, but more clean years and more terrible ones")
plt.show()

# %% [markdown]
# Both ledgers have 2.5 bad days a year on average. But the clerk gets through 28% of his years with
# none, against 8% for the honest ledger, and he pays for that with more years of six or eight. Hold
# on to this picture, for it is most of the lesson: **clustering does not change how many bad days
# there are. It packs them into fewer episodes.**
#
# ### The general rule
#
# Real dependence is subtler than writing things twice, but its effect on the maximum has the same
# form. We need the series to be stationary.
# [Lesson 07](07_uncertainty.ipynb#Did-the-tail-stand-still?) took that to mean one unchanging
# distribution, and we can now be more exact: the rules that make the series are the same at every
# date. That allows calm and stormy spells, so long as they come at random, but no trend and no
# seasons.
#
# For such a series, as far as the maximum goes, $n$ dependent days are worth some smaller number of
# independent ones, which we write as $n\theta$. The exact statement is about long stretches and
# high levels. It uses $\bar F = 1 - F$, as usual.
#
# > **Leadbetter's theorem (1983).** Take a stationary series in which extremes far apart in time
# > are nearly independent. Let $n$ grow, and raise the level $x$ with it, so that the expected
# > number of exceedances, $n \bar F(x)$, stays the same. If $P(M_n \le x)$ settles down, then for
# > large $n$
# >
# > $$P(M_n \le x) \approx F(x)^{n\theta},$$
# >
# > where $\theta$ is a number between 0 and 1, called the **extremal index**.
#
# Independent data have $\theta = 1$, and the clerk has $\theta = 1/2$.
#
# We skip the proof, but a count shows where the formula comes from, and what $\theta$ means.
#
# 1. In $n$ days we expect $n \bar F(x)$ exceedances of $x$.
# 2. If a cluster holds $c$ of them on average, we expect $n \bar F(x)/c$ clusters.
# 3. So a day starts a cluster with the small chance $\bar F(x)/c$. Clusters are nearly independent,
#    so the chance that no day starts one is about $(1 - \bar F(x)/c)^n$.
# 4. For a small number $\varepsilon$, the power $(1 - \varepsilon)^{1/c}$ is close to
#    $1 - \varepsilon/c$. So $1 - \bar F(x)/c$ is close to $F(x)^{1/c}$, and our chance is about
#    $F(x)^{n/c}$.
#
# No cluster means that the maximum stays below $x$. Comparing with the theorem, $\theta = 1/c$:
#
# $$\theta = \frac{1}{\text{mean cluster size}} = \frac{\text{number of clusters}}{\text{number of exceedances}}.$$
#
# (Contrived series exist for which the theorem holds and this count fails. It works for all the
# models in this lesson.)
#
# **Try it.** A river is above its flood mark on one day in 100, and has $\theta = 0.25$. How many
# flood days does a year of 365 days have, on average? How many floods? What is the chance of a year
# with none?
#
# <details><summary>Answer</summary>
#
# There are $365 \times 0.01 = 3.65$ flood days, whatever $\theta$ is. A flood lasts $1/0.25 = 4$
# days on average, so there are $3.65/4 = 0.91$ floods. The chance of none is
# $0.99^{365 \times 0.25} = 0.40$. With independent days it would be $0.99^{365} = 0.026$.
#
# </details>
#
# ### An echo
#
# For some models we can work $\theta$ out. Let each day bring an independent shock $Z_t$, and let
# the shock return the next day, weakened by a factor $a$ between 0 and 1:
#
# $$X_t = Z_t + a Z_{t-1}.$$
#
# This is called a **moving average** of order one, or MA(1), though it is a weighted sum and not an
# average. The "one" says that it looks back one day. We give the shocks a heavy tail,
# $P(Z > x) \approx A x^{-\alpha}$, with tail index $\alpha$ and a constant $A$. Here is a month
# round each of two shocks that we have planted, with $a = 0.8$.

# %% tags=["hide-input"]
# Figure: Two stretches of a moving average, each with one planted shock and a threshold at 8. A shock
# of 9 passes the threshold but its echo does not, which makes a cluster of one. A shock of 14 and
# its echo both pass, which makes a cluster of two.


def draw_echo(a=0.8):
    fig, panels = plt.subplots(1, 2, figsize=(7.5, 3.2), sharey=True)
    for ax, size in zip(panels, [9, 14], strict=True):
        shocks = np.random.default_rng(9).standard_t(3, 31)
        shocks[14:17] = 0, size, 0
        path = shocks[1:] + a * shocks[:-1]
        ax.bar(range(1, 31), path, color=np.where(path > 8, "C0", "0.75"), linewidth=0)
        ax.axhline(8, color="black", linewidth=1)
        ax.set(xlabel="Day", title=f"A shock of {size}: a cluster of {np.sum(path > 8)}")
    panels[0].set_ylabel("Loss (simulated)")
    fig.suptitle(f"Only a large shock has an echo above the line (a = {a:g})")
    plt.show()


draw_echo()

# %% [markdown]
# [Lesson 08](08_time_aggregation.ipynb) showed that a large sum of heavy-tailed terms comes from
# one large term. So every exceedance of a high level $x$ is the work of a single large shock, and
# we need only count shocks.
#
# - A shock passes $x$ on its own day if $Z > x$. The chance of that is $A x^{-\alpha}$.
# - Its echo passes $x$ if $aZ > x$, that is if $Z > x/a$. The chance is
#   $A (x/a)^{-\alpha} = a^\alpha A x^{-\alpha}$.
# - It starts a cluster if *either* happens, which is when the larger of the two passes $x$. The
#   larger is the shock itself, so the chance is $A x^{-\alpha}$.
#
# Adding the first two chances, exceedances come at the rate $(1 + a^\alpha) A x^{-\alpha}$ a day.
# Clusters come at the rate $A x^{-\alpha}$. Divide clusters by exceedances:
#
# $$\theta = \frac{1}{1 + a^\alpha}.$$
#
# A cluster is a pair when its echo passes too, so the share of pairs is $a^\alpha$. With $a = 0.8$
# and $\alpha = 3$, that is 0.51, and $\theta = 1/1.51 = 0.66$. The argument needs the heavy tail.
# With normal shocks a large sum is not the work of one term, and "Going further" shows that the
# answer is then quite different.
#
# **Try it.** Let the echo be louder than the shock: $a = 2$, with $\alpha = 3$. What is $\theta$?
# Go through the three steps again.
#
# <details><summary>Answer</summary>
#
# Exceedances come at the rate $(1 + 2^3) A x^{-3}$, by the same steps. But the larger of the two is
# the echo, so a cluster starts whenever $2Z > x$, at the rate $2^3 A x^{-3}$. Hence
# $\theta = 8/9 = 0.89$. With any number of echoes, raise each weight to the power $\alpha$, and
# divide the largest by the sum.
#
# </details>
#
# With the slider, watch the shock of 14 lose its pair as $a$ falls below about $8/14 = 0.57$.

# %% tags=["slider", "hide-input"]
# Figure: The same two shocks, with a slider for the strength of the echo.

interact(draw_echo, a=(0.0, 1.0, 0.05))

# %% [markdown]
# ### A storm
#
# Markets do not echo. As [appendix A](A_statistics.ipynb#Autocorrelation) found, today's loss says
# almost nothing about tomorrow's sign. We need a model in which a large move, up or down, makes
# tomorrow's move *large*. The simplest is Engle's **ARCH(1)**. The letters stand for
# "autoregressive conditional heteroskedasticity", which means only that the variance depends on the
# past, here on one day of it:
#
# $$X_t = \sigma_t Z_t, \qquad \sigma_t^2 = \omega + a X_{t-1}^2.$$
#
# The shocks $Z_t$ are independent standard normal here. Each is multiplied by the day's
# **volatility** $\sigma_t$, which is the standard deviation of that day's loss, given the past. The
# constant $\omega$ puts a floor under the volatility, and $a$ again says how much of yesterday
# carries over.

# %% tags=["hide-input"]
# Figure: 600 simulated days of ARCH(1). Long calm stretches are broken by short bursts of large
# moves in both directions, and most of the largest losses fall in those bursts.

storm = evt.simulate_arch1(600, a=0.9, seed=9)
line = np.quantile(storm, 0.98)
fig, ax = plt.subplots(figsize=(7.5, 3.2))
ax.plot(storm, color="0.6", linewidth=0.7)
ax.plot(np.flatnonzero(storm > line), storm[storm > line], "o", ms=4, label="The worst 2% of days")
ax.axhline(line, color="black", linewidth=1)
ax.legend(loc="lower left", frameon=True, edgecolor="0.6")
ax.set(xlabel="Day", ylabel="Loss (simulated)")
ax.set_title("In ARCH(1), one large move sets off a burst of them (a = 0.9)")
plt.show()

# %% [markdown]
# The bursts go both ways, as the autumn of 2008 did: the largest move here is a gain, straight
# after a large loss. Though every shock is normal, the losses turn out to have a heavy tail, and to
# cluster. So heavy tails and bunching, the two facts about markets that we keep meeting, may have a
# common cause. [Appendix C](C_under_the_bonnet.ipynb#The-tail-of-an-ARCH-process) derives the
# model's $\alpha$ and $\theta$, and the helpers compute them. Here we need it only as a market
# whose $\theta$ we know.

# %%
print(f"Tail index {evt.arch_tail_index(0.9):.2f}, theta {evt.arch_extremal_index(0.9):.2f}")

# %% [markdown]
# ## Finding the clusters
#
# Real data do not come with their clusters marked, so we need a rule. The usual one is **runs
# declustering**: choose a **run length** $r$, and declare a cluster over once $r$ days in a row
# have stayed at or below the threshold. The largest loss in a cluster is its **peak**. Here is the
# rule at work on the first half of 2020, with two run lengths.

# %% tags=["hide-input"]
# Figure: The daily losses of February to June 2020, twice, with 14 days above the threshold. Shading
# marks the clusters and a dot marks each peak. A run length of 3 days gives five clusters. A run length
# of 10 joins the first three into one, and gives three.

spring = losses.loc["2020-02-10":"2020-06-30"]
day = pd.Series(np.arange(1, len(spring) + 1), index=spring.index)
fig, panels = plt.subplots(2, figsize=(7.5, 5.4), sharex=True, sharey=True)
for ax, length in zip(panels, [3, 10], strict=True):
    groups = evt.decluster(spring, u, run=length)
    for number, group in enumerate(groups.itertuples(), start=1):
        first, last = day[group.start], day[group.end]
        ax.axvspan(first - 0.7, last + 0.7, color="C1", alpha=0.2, linewidth=0)
        ax.text((first + last) / 2, 14, number, ha="center", fontweight="bold")
    ax.bar(day, spring, color=np.where(spring > u, "C0", "0.75"), linewidth=0)
    ax.plot(day[groups.index], groups.peak, "o", color="C3", label="Peak of a cluster")
    ax.axhline(u, color="black", linewidth=1, label="Threshold")
    ax.set(ylabel="Daily loss (%)", ylim=(-10, 16.5))
    ax.set_title(
        f"Run length {length}: {groups.exceedances.sum()} bad days, {len(groups)} clusters"
    )
    ax.grid(False)
panels[1].set_xlabel("Trading day, from 10 February 2020")
panels[1].legend(loc=(0.54, 0.03))
plt.show()

# %% [markdown]
# Read the upper panel from the left. Three bad days come close together. Then four quiet days pass,
# which is enough for $r = 3$, so the next bad day opens cluster 2. In the lower panel four quiet
# days are not enough, and the first twelve bad days are all one cluster. Neither panel is wrong.
# They are two answers to the question of what counts as one episode.
#
# In code, we look at the gaps between bad days. A gap of more than $r$ days has at least $r$ quiet
# days inside it, and so starts a new cluster. Clusters divided by exceedances is the **runs
# estimator** of $\theta$.

# %%
bad_days = np.flatnonzero(losses > u)  # their positions in the record
gaps = np.diff(bad_days)  # each position minus the one before
n_clusters = 1 + np.sum(gaps > 10)  # the first bad day opens a cluster too

print(f"By hand: {n_clusters} clusters / {len(bad_days)} = {n_clusters / len(bad_days):.3f}")
print(f"Helper:  {evt.extremal_index(losses, u, method='runs', run=10):.3f}")

clusters = evt.decluster(losses, u, run=10)
clusters.nlargest(3, "exceedances").round({"peak": 1})

# %% [markdown]
# The largest clusters are events with names: the banking panic of autumn 2008, the start of the
# pandemic, and the last slide of the banking crisis in early 2009. Whether the first and the third
# are really two events is a matter of opinion, so it is good to have other estimators to compare
# with.
#
# The **blocks estimator** uses Leadbetter's formula directly. Cut the $n$ days into blocks of $b$
# days. With $k$ exceedances in all, $F(u)$ is about $1 - k/n$, so the share of blocks with no
# exceedance should be $(1 - k/n)^{b\theta}$. Take logarithms, and divide:
#
# $$\hat\theta = \frac{\log(\text{share of blocks with no exceedance})}{b \log(1 - k/n)}.$$
#
# For the market, 88.2% of the 21-day blocks have no bad day, where independent days would leave
# $0.99^{21}$, or 81%. That gives $\log 0.882/(21 \log 0.99) = 0.59$.
#
# The **intervals estimator** of Ferro and Segers has no $r$ or $b$ to choose. (Its "intervals" are
# the gaps between exceedances, and have nothing to do with confidence intervals.) Clustering makes
# the gaps uneven, with many tiny ones and a few huge ones. The estimator is very nearly
# $2 \times (\text{mean gap})^2 / \text{mean squared gap}$. For independent days that is 1, because
# their gaps are nearly exponential, and an exponential's mean square is twice its squared mean. A
# few huge gaps swell the squares and bring it down: gaps of 1, 1, 1 and 97 give
# $2 \times 25^2/2353 = 0.53$. It is the helper's default, and
# [appendix C](C_under_the_bonnet.ipynb#The-intervals-estimator) derives it.
#
# Before we trust any of the three, we try them where the truth is known: on 100 series from each of
# four models, all as long as the S&P's record.


# %%
def three_estimates(series, quantile=0.99):
    threshold = np.quantile(series, quantile)
    return {
        "runs, r = 5": evt.extremal_index(series, threshold, method="runs", run=5),
        "blocks, b = 21": evt.extremal_index(series, threshold, method="blocks", block_size=21),
        "intervals": evt.extremal_index(series, threshold),
    }


def simulate(model, n, rng):
    if model == "Independent":
        return rng.standard_t(3, n)
    if model == "The clerk":
        return np.repeat(rng.standard_t(3, n // 2), 2)
    if model == "Echo":
        return evt.simulate_ma1(n, 0.8, df=3, seed=rng)
    return evt.simulate_arch1(n, 0.9, seed=rng)


rng = np.random.default_rng(9)
print("Model        True θ    Runs, r = 5 Blocks, b = 21      Intervals")
for model, truth in [("Independent", 1), ("The clerk", 0.5), ("Echo", 0.66), ("Storm", 0.61)]:
    estimates = []
    for _ in range(100):
        estimates.append(three_estimates(simulate(model, len(losses), rng)))
    found = pd.DataFrame(estimates)  # a row for each series, and a column for each estimator
    row = f"{model:12} {truth:6.2f}"
    for method in found.columns:
        row += f"    {found[method].mean():.2f} ± {found[method].std():.2f}"
    print(row)

# %% [markdown]
# Each entry is the mean estimate, and its standard deviation from series to series. All three come
# within 0.06 of the truth on average. On the three clustered models the runs estimator is the
# steadiest, but then a run of 5 days suits their short clusters. The intervals estimator pays for
# its freedom from settings with more noise. For the last two models the blocks and intervals
# estimates are a little high, because $\theta$ is a limit for ever higher thresholds, and the top
# 1% is not quite there.
#
# **Predict.** For independent days the runs estimator gave about 0.95, not 1. Why? What would it
# give with $r = 63$, a quarter of a year?
#
# <details><summary>Answer</summary>
#
# Independent bad days sometimes fall close together by chance, and the rule joins them. A bad day
# ends its cluster only if the next $r$ days are quiet, which has the chance $0.99^r$. That is 0.95
# for $r = 5$, and 0.53 for $r = 63$. So judge a runs estimate against this number, and not against
# 1.
#
# </details>
#
# ### The extremal index of the S&P 500
#
# Now the market. If there is one true $\theta$ to be found, the estimates should agree, and should
# level off as we lengthen the run or raise the threshold.

# %%
run_lengths = [1, 2, 3, 5, 7, 10, 15, 21, 30, 42, 63]
by_run = pd.Series({r: evt.extremal_index(losses, u, method="runs", run=r) for r in run_lengths})
quantiles = [0.95, 0.96, 0.97, 0.98, 0.985, 0.99, 0.9925, 0.995]
by_threshold = pd.DataFrame({q: three_estimates(losses, q) for q in quantiles}).T

print("By run length:", by_run[[1, 5, 10, 21, 63]].round(2).to_dict())
by_threshold.loc[[0.95, 0.98, 0.99, 0.995]].round(2).rename_axis("Threshold's quantile")

# %% tags=["hide-input"]
# Figure: On the left, the runs estimate for the S&P 500 falls from 0.91 to 0.24 as the run length grows
# from 1 to 63 days, always well below what independent days would give. On the right, against the
# threshold, the runs and blocks estimates stay near 0.55 to 0.6, and the intervals estimate near 0.3.

fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 3.7), sharey=True)
left.plot(by_run, "o-", color="C0", markersize=4, label="S&P 500")
left.plot(by_run.index, 0.99**by_run.index, "--", color="black", label="Independent days")
left.set(xlabel="Run length r (days)", ylabel="Estimate of θ", ylim=(0, 1.03))
left.set_title("It never levels off in the run length")
left.legend(loc="lower left")
for name, colour in zip(by_threshold, ["C0", "C2", "C4"], strict=True):
    right.plot(100 * by_threshold.index, by_threshold[name], "o-", color=colour, ms=4, label=name)
right.set(xlabel="Threshold (percentile)", title="The gap remains at every threshold")
right.legend(loc="upper left")
plt.show()

# %% [markdown]
# This is not the tidy agreement of our simulations. On the left, the estimate is 0.91 if one quiet
# day ends a cluster, 0.59 if a week does, and 0.24 if it takes a quarter. The dashed line shows
# that independent days would give a falling curve too, but the market is far below it. On the
# right, runs and blocks give about 0.6, and the intervals estimator about 0.3.
#
# The reason is that the market has bad weeks inside bad months inside bad years, and each estimator
# sees bunching only up to its own scale of time. Runs of a week and blocks of a month see what
# happens within a few weeks. The intervals estimator also responds to the gaps of several years.
# The theorem imagines brief clusters that arrive independently, and at the thresholds that we can
# reach, the S&P 500 is not like that.
#
# So the market certainly clusters, and how much depends on what you call a cluster. An honest
# report says that the estimates run from about 0.3 to 0.6, and names the methods. That range is not
# a confidence interval, for each estimate has its own noise as well.
# ["Going further"](#Is-the-market's-clustering-real?) measures the noise, and tests our
# explanation.
#
# *This is a good place for a break.*
#
# ## Which figures does clustering change?
#
# ### Counting days: no change
#
# The one-day VaR and expected shortfall of [lesson 06](06_var_and_cvar.ipynb) describe a day picked
# at random from a long record. They depend only on $F$, and shuffling the days leaves $F$ alone. So
# fit the GPD to *all* the exceedances, as before, and use no $\theta$.
#
# The one exception is a daily VaR that is worked back from block maxima, which have lost the lesser
# days of each cluster. That is why the GEV's VaR was too low in lesson 06. Leadbetter's theorem
# gives the repair: for blocks of $N$ days, take the GEV's quantile at $q^{N\theta}$ in place of
# $q^N$. ["Going further"](#From-block-maxima-to-one-day) tries it.
#
# By either route, the VaR is a long-run average, though. In the middle of a storm, *tomorrow's*
# risk is far higher, and no constant can mend that. It takes the forecasts of
# [lesson 10](10_garch_evt.ipynb).
#
# ### Counting episodes: a fit to the peaks
#
# A "ten-year loss" can mean two things. It may be the level that one *day* in ten years exceeds. Or
# it may be the level that one *episode* in ten years exceeds, however many days that episode lasts.
# For independent days these are the same. Someone who builds a flood wall wants the second, since a
# town that is under water for three days has had one flood.
#
# The direct way to count episodes is to keep one loss from each, its peak. Peaks of different
# clusters are much nearer to independent than the days are, and in theory their excesses over a
# high threshold follow the same GPD as all the excesses do.
#
# That is a surprise, since a peak is the largest of its cluster. We skip the general proof, but the
# echo shows how it can be. Its peaks are the large shocks, which pass $x$ at the rate
# $A x^{-\alpha}$. All its days together pass $x$ at the rate $(1 + a^\alpha) A x^{-\alpha}$. So at
# every level, however high, the peaks are the same share of the exceedances. They are fewer, but
# they thin out with size in just the same way. Echoes are smaller than their own shocks, but only
# the larger shocks have an echo above the threshold at all.
#
# The recipe has three steps.
#
# 1. Decluster, and fit a GPD to the peaks. That gives a shape $\xi$ and a scale $\sigma_u$ (the
#    GPD's, and not a volatility).
# 2. Count the clusters per year, $\lambda$.
# 3. Find the level $z_T$ that one peak in $T$ years exceeds.
#
# For step 3, $T$ years hold $\lambda T$ peaks. By the GPD of
# [lesson 03](03_peaks_over_threshold.ipynb), each passes $z_T$ with the chance
# $(1 + \xi (z_T - u)/\sigma_u)^{-1/\xi}$. We want that chance to be $1/(\lambda T)$. Raise both to
# the power $-\xi$, which gives $1 + \xi (z_T - u)/\sigma_u = (\lambda T)^\xi$, and solve:
#
# $$z_T = u + \frac{\sigma_u}{\xi}\left((\lambda T)^{\xi} - 1\right).$$

# %%
peak_fit = evt.fit_gpd(clusters.peak, threshold=u)
clusters_a_year = len(clusters) / (len(losses) / 252)
ten_year = u + peak_fit.scale / peak_fit.xi * ((clusters_a_year * 10) ** peak_fit.xi - 1)

print(f"{len(clusters)} peaks, {clusters_a_year:.2f} a year")
print(f"xi = {peak_fit.xi:.2f} (s.e. {peak_fit.se['xi']:.2f}), scale = {peak_fit.scale:.2f}")
print(f"Ten-year level: {ten_year:.2f}%")

without_crash = evt.fit_gpd(clusters.peak.drop(clusters.peak.idxmax()), threshold=u)
print(f"xi from the peaks without 1987's: {without_crash.xi:.2f}")
print(f"xi from all the bad days: {evt.fit_gpd(losses, threshold=u).xi:.2f}")

# %% [markdown]
# One episode in ten years has a day that loses more than 6.9%. The shape, 0.65, is higher than the
# 0.45 from all the bad days, but the two are less than a standard error apart. With only 66 peaks,
# one can count for a lot: without that of October 1987, the shape is 0.49. So we need an interval.
#
# The interval must allow for our doubt about $\lambda$ too, so the helper needs to know how many
# days the peaks came from. We hand it the whole record, with every day that is not a peak set to
# zero. It merely counts the days below the threshold, so its exceedance rate then becomes the
# number of peaks per day. Beside it we put the fit to all the bad days, and count what really
# happened in our 53 years.


# %%
def fit_peaks(series, threshold, run):
    """Fit a GPD to the cluster peaks, counting them as a share of all the days."""
    peaks = evt.decluster(series, threshold, run=run)
    is_peak = series.index.isin(peaks.index)
    only_peaks = series.where(is_peak, 0)  # keep the peaks, and put 0 everywhere else
    return evt.fit_gpd(only_peaks, threshold=threshold)


day_fit, episode_fit = evt.fit_gpd(losses, threshold=u), fit_peaks(losses, u, run=10)
for name, fit in [("One day", day_fit), ("One episode", episode_fit)]:
    level = fit.interval("return_level", 10, per_year=252)
    print(
        f"{name:11} in ten years: {level.estimate:.1f}% ({level.low:.1f} to {level.high:.1f}),"
        f" passed by {(losses > level.estimate).sum():2} days"
        f" and {(clusters.peak > level.estimate).sum()} peaks"
    )

# %% tags=["hide-input"]
# Figure: Loss against return period, on logarithmic axes, for all bad days and for cluster peaks,
# each with its fitted GPD. The peaks lie below the days, and the curves give 6.9% and 9.2% at ten
# years. The two sets of points meet at the two worst days, in 1987 and 2020, and the 95% band for
# the peaks is very wide there.

periods = np.geomspace(1, 60, 25)
band = np.array([[*episode_fit.interval("return_level", t, per_year=252)] for t in periods])
fig, ax = plt.subplots()
ax.fill_between(periods, *band.T, color="C3", alpha=0.12, linewidth=0, label="95% band, peaks")
for values, model, colour, name in [
    (losses[losses > u], day_fit, "C0", "All bad days"),
    (clusters.peak, episode_fit, "C3", "Cluster peaks"),
]:
    waits = len(losses) / 252 / np.arange(1, len(values) + 1)
    marks = {"ms": 3.5} if model is day_fit else {"ms": 6.5, "fillstyle": "none"}
    ax.loglog(waits, np.sort(values)[::-1], "o", color=colour, **marks)
    ax.plot(periods, model.return_level(periods, per_year=252), color=colour, label=name)
ax.set(xlim=(1, 60), ylim=(2.8, 45), xlabel="Return period (years)", ylabel="Daily loss (%)")
ax.set_xticks([1, 2, 5, 10, 20, 50], ["1", "2", "5", "10", "20", "50"])
ax.set_yticks([3, 5, 10, 20, 40], ["3", "5", "10", "20", "40"])
ax.minorticks_off()
ax.set_title("Episodes are fewer than bad days, so their return levels are lower")
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# In the figure, the $i$-th largest value is drawn at a return period of $53/i$ years, and each
# curve follows its own points. The peaks lie lower because there are only half as many of them in a
# year. In 53 years a ten-year level should be passed about five times. The level for days, 9.2%,
# was passed on six days. The level for episodes, 6.9%, was passed by six peaks, though on 13 days.
# (Both intervals allow for clustering, which costs the days more than the peaks. We come to that
# shortly.)
#
# The lower level for episodes does not mean that clustering makes us safer. It answers a different
# question. The bad days are as many as ever, and when an episode does pass 6.9%, it may do so
# several times.
#
# ### The same level from θ
#
# There is a second route, which throws no data away. Fit the GPD to all the exceedances. If a share
# $p_u$ of days are exceedances, a year has $252 p_u$ of them, and so $\lambda = 252 p_u \theta$
# clusters. Put that $\lambda$ in the formula for $z_T$. The helper does so when it is given
# `theta=`.

# %%
theta = evt.extremal_index(losses, u, method="runs", run=10)
print(f"From all the bad days and θ: {day_fit.return_level(10, per_year=252, theta=theta):.2f}%")

# %% [markdown]
# That is very close to the 6.94% from the peaks. The routes do not always agree so well, as
# ["Going further"](#The-two-routes-compared) shows. The peaks are few, and give a noisy $\xi$. All
# the days give a steadier $\xi$, but the answer is only as good as $\theta$. Do both, and be wary
# if they differ.
#
# ### Trap: a daily VaR from the peaks
#
# "The GPD assumes independence, so I always decluster first." That sounds careful. Let us take a
# one-day 99.9% VaR from each fit, and count the days that passed it.

# %%
print(f"Promised: {0.001 * len(losses):.0f} days")
for name, fit in [("All bad days", day_fit), ("Peaks only", episode_fit)]:
    var = fit.value_at_risk(0.999)
    print(f"{name:12} VaR {var:.1f}%, passed on {(losses > var).sum()} days")

# %% [markdown]
# The VaR from the peaks is passed more than twice as often as it promises. Declustering threw away
# half of the bad days, and the money lost on those days was real. Use the peaks for questions about
# episodes, and all the exceedances for questions about days.
#
# ## Clustered data hold less evidence
#
# The estimate of a daily VaR needs no correction, but its confidence interval does. Think of the
# clerk once more. His ledger gives the same estimate as the honest half of it would. But a standard
# error shrinks as one over the square root of the sample size, and he claims twice the sample that
# he has. His confidence intervals are too narrow by a factor of $\sqrt{2}$.
#
# The textbook's remedy is the block bootstrap of [lesson 07](07_uncertainty.ipynb). It rebuilds the
# record from stretches of consecutive days, so that clusters are drawn whole. The blocks must be
# longer than the dependence lasts, and for the market we do not know how long that is. So we
# lengthen them, and watch whether the interval stops growing. We take the GPD above 2%, so that the
# 99% VaR lies well inside its range, and use three seeds, to see how much is the luck of the
# resampling.

# %%
fit = evt.fit_gpd(losses, threshold=2)
print(f"99% VaR: {fit.value_at_risk(0.99):.2f}%")

widths = {}
for length in [1, 5, 21, 63, 126, 252, 504, 1008]:
    widths[length] = []
    for seed in [1, 2, 3]:
        low, high = fit.interval("value_at_risk", 0.99, block_length=length, n_boot=400, seed=seed)
        widths[length].append(high - low)
    print(f"Blocks of {length:4} days: mean width {np.mean(widths[length]):.2f}")

low, high = fit.interval("value_at_risk", 0.99, block_length=504, seed=0)
print(f"With blocks of two years: {low:.1f} to {high:.1f}")
low, high = fit.interval("value_at_risk", 0.99)
print(f"The helper's default:     {low:.1f} to {high:.1f}")

# %% tags=["hide-input"]
# Figure: The width of the 95% interval for the 99% VaR against the block length, on a logarithmic
# axis, for three seeds. It climbs from 0.3 with single days to about 1.1 with blocks of a year, and
# is still rising at four years.

fig, ax = plt.subplots(figsize=(7.5, 3.5))
ax.semilogx(list(widths), list(widths.values()), "o", color="C0", markersize=4, alpha=0.6)
ax.plot(list(widths), np.mean(list(widths.values()), axis=1), color="C0")
ax.set_xticks(
    [1, 5, 21, 63, 252, 1008], ["a day", "a week", "a month", "a quarter", "a year", "4 years"]
)
ax.minorticks_off()
ax.set(
    xlabel="Block length (a dot for each seed)", ylabel="Width (percentage points)", ylim=(0, 1.4)
)
ax.set_title("Long blocks make the interval three to four times as wide")
plt.show()

# %% [markdown]
# Blocks of one day are the ordinary bootstrap, which assumes independence. With blocks of a year
# the interval is three and a half times as wide. The curve never levels off, so some dependence
# outlasts even our longest blocks. But with four-year blocks a record is made of only 14 pieces,
# too few to trust. A working rule is to stop where the curve levels off, or else at the longest
# blocks that still leave about 25 pieces. Here that is two years, as in lesson 07, which gives 2.5
# to 3.6.
#
# Even that is likely to be too narrow, since no resample holds a worse crisis than the record does.
# The helper's default measures the clustering from the record's slowest swings, and allows for how
# few of them there are. It gives 2.4 to 3.8, and that is the interval to report.
#
# Could we have had this from $\theta$, by widening the interval by $1/\sqrt{\theta}$, as for the
# clerk? No. Even $\theta = 0.3$ gives only a factor of 1.8. The number of bad days in a record
# depends on how many great crises it happened to catch, and 53 years hold only a handful. The
# extremal index describes a mean cluster, and says nothing of how unequal the clusters are, or of
# how they bunch in their turn.
#
# **Try it.** The VaR depends heavily on how *many* bad days there were. The shape $\xi$ depends on
# how large they were. Will blocks widen its interval as much? Compare
# `fit.interval("xi", block_length=1, seed=1)` with `block_length=252`.
#
# <details><summary>Answer</summary>
#
# No. With single days it runs from about 0.15 to 0.40, and with blocks from about 0.07 to 0.39.
# That is some 30% wider, and not three times. What clustering costs depends on the quantity, which
# is one more reason not to apply a fixed factor.
#
# </details>
#
# ## Recap
#
# - Clustering leaves the number of bad days alone, and packs them into fewer episodes. The maximum
#   of $n$ days behaves like that of $n\theta$ independent days, and the mean cluster size is
#   $1/\theta$.
# - The runs, blocks and intervals estimators all recover a known $\theta$. On the S&P 500 they
#   disagree, so report a range, and compare it with what independent days would give.
# - A long-run daily VaR or ES uses all the exceedances and no $\theta$. A return level for episodes
#   uses the cluster peaks, or all the exceedances with $\theta$.
# - Intervals that assume independence can be several times too narrow. Long blocks mend part of
#   that, and the helper's default mends more.
#
# Now try [exercise set 09](../exercises/09_clustering.ipynb); its question 6 needs the first two
# parts of "Going further". Then [lesson 10](10_garch_evt.ipynb) stops treating the storms as a
# nuisance, and forecasts them.
#
# ## Going further
#
# ### From block maxima to one day
#
# *Question 6 needs this.*
#
# A GEV fitted to block maxima has the clustering built in, and its return levels need no
# correction. (Nor does its shape change: a power of a GEV distribution function is a GEV with the
# same $\xi$.) The correction comes when we go back from the maxima to a single day.
#
# Let $G$ be the distribution function of the monthly maximum, with 21 days to a month. Leadbetter's
# theorem says that $G(x) \approx F(x)^{21\theta}$. The daily VaR at level $q$ is the $x$ at which
# $F(x) = q$, and there $G(x) = q^{21\theta}$. So
#
# $$\mathrm{VaR}_q = G^{-1}\left(q^{21\theta}\right).$$
#
# Lesson 06 took $\theta = 1$. We try the blocks estimate, made with the same blocks of 21 days.

# %%
monthly = evt.fit_gev(evt.block_maxima(losses, "month"), block_size=21)
monthly_theta = evt.extremal_index(losses, u, method="blocks", block_size=21)
for theta in [1, monthly_theta]:
    print(f"theta = {theta:.2f}: one-day 99% VaR {monthly.value_at_risk(0.99, theta=theta):.2f}%")

# %% [markdown]
# The sample's own 99% quantile is 2.98%. Ignoring $\theta$ falls short by a sixth, which is the
# dangerous direction: the maxima show only one bad day from each cluster, and we forgot the others.
# The blocks estimate closes the gap. That is no independent success, since it was defined by the
# same equation at this very level.
#
# ### Trap: the θ of the wrong series
#
# *Question 6 needs this too.*
#
# A table of "the extremal index of ARCH(1)" may be about the losses, or about the sizes of the
# moves, $|X_t|$. (Squared moves have the same clusters as their sizes.) The helper gives both.

# %%
exact = {}
for a in [0.1, 0.5, 0.9, 0.99]:
    exact[f"a = {a}"] = {
        "Tail index": evt.arch_tail_index(a),
        "θ of the losses": evt.arch_extremal_index(a),
        "θ of the sizes": evt.arch_extremal_index(a, absolute=True),
    }
pd.DataFrame(exact).round(2)

# %% [markdown]
# About half of a storm's large moves are gains, which count for the sizes but not for the losses.
# So the losses have smaller clusters, and a larger $\theta$. Use 0.46 where 0.61 belongs, and you
# expect a quarter too few clusters of losses. Take $\theta$ from the very series whose tail you
# fitted.
#
# ### Is the market's clustering real?
#
# *No question needs this, though it is useful for question 8.*
#
# Could the clustering be luck, or the work of two famous crises? To measure luck we use the block
# bootstrap, and rebuild the record 400 times from whole calendar years, drawn with replacement.
# Then we leave out 2008 and 2020.

# %%
rng = np.random.default_rng(9)
years = [losses.loc[str(year)].to_numpy() for year in range(1970, 2023)]
replicates = []
for _ in range(400):
    chosen = rng.integers(len(years), size=len(years))
    replicates.append(three_estimates(np.concatenate([years[i] for i in chosen])))

found = pd.DataFrame(replicates)  # a row for each resample, and a column for each estimator
summary = pd.DataFrame({"95% from": found.quantile(0.025), "to": found.quantile(0.975)})
in_crisis = losses.index.year.isin([2008, 2020])
summary["without 2008, 2020"] = pd.Series(three_estimates(losses[~in_crisis]))
summary.round(2)

# %% [markdown]
# None of the three ranges comes near 1, and the clustering is weaker without the two crises but
# still plain.
#
# We blamed the disagreement between the estimators on bad years. To test that, we shuffle the days
# *within* each year. Every year keeps its own bad days, but the bad weeks are broken up.

# %%
within_years = []
for _ in range(50):
    within_years.append(three_estimates(np.concatenate([rng.permutation(year) for year in years])))

comparison = pd.DataFrame({"real order": three_estimates(losses)})
comparison["shuffled within years"] = pd.DataFrame(within_years).mean()
comparison.round(2)

# %% [markdown]
# The runs and blocks estimates go about half of the way back to 1, so much of what they measured
# was bunching within the year. The intervals estimate hardly moves. On this market it is nearly all
# a measure of the difference between calm years and stormy ones.
#
# ### The two routes compared
#
# *No question needs this.*
#
# We reached the ten-year level for episodes from the peaks, and from all the days with $\theta$.
# Let us compare the two routes, and see how much our choices of threshold and run length matter.

# %%
rows = {}
for quantile in [0.95, 0.99]:
    threshold = losses.quantile(quantile)
    all_days = evt.fit_gpd(losses, threshold=threshold)
    for run in [5, 10, 21]:
        theta = evt.extremal_index(losses, threshold, method="runs", run=run)
        rows[quantile, run] = {
            "θ": round(theta, 2),
            "From the peaks": fit_peaks(losses, threshold, run).return_level(10, per_year=252),
            "From all days and θ": all_days.return_level(10, per_year=252, theta=theta),
        }

annual = evt.fit_gev(evt.block_maxima(losses, "year")).interval("return_level", 10)
print(f"From annual maxima: {annual.estimate:.1f}% ({annual.low:.1f} to {annual.high:.1f})")
pd.DataFrame(rows).T.rename_axis(["Quantile", "Run length"]).round(2)

# %% [markdown]
# From the peaks, the ten-year level stays between 6.6% and 7.5%, which is little beside its
# interval. The annual maxima of lesson 02, which count at most one episode a year and need no
# declustering, agree.
#
# The route through $\theta$ agrees too, except when a long run meets a low threshold. There the
# rule joins many separate episodes, $\theta$ falls to 0.18, and the level falls to 5.0%. That
# $\theta$ describes the clusters at the threshold, and we have applied it far above, where clusters
# are smaller.
#
# ### An index of 1 does not mean independence
#
# *No question needs this.*
#
# Let each day be half of the day before, plus a fresh *normal* shock. Neighbouring days then have a
# correlation of 0.5. We also give our echo normal shocks. How often is an exceedance followed by
# another, as the threshold rises?

# %%
shocks = np.random.default_rng(9).standard_normal(2_000_000)
# lfilter runs the loop "today = 0.5 * yesterday + shock" for us, and much faster.
candidates = {
    "Half of yesterday, normal": signal.lfilter([1], [1, -0.5], shocks),
    "Echo, normal": shocks[1:] + 0.8 * shocks[:-1],
    "Echo, heavy-tailed": evt.simulate_ma1(2_000_000, 0.8, df=3, seed=9),
}
followed = {}
for name, series in candidates.items():
    followed[name] = {}
    for quantile in [0.9, 0.99, 0.999, 0.9999]:
        above = series > np.quantile(series, quantile)
        followed[name][quantile] = above[1:][above[:-1]].mean()
pd.DataFrame(followed).T.round(2).rename_axis(columns="Threshold's quantile")

# %% [markdown]
# With heavy-tailed shocks the share stays near $1 - \theta = 0.34$. With normal shocks it fades
# towards zero, so both normal series have $\theta = 1$, though their days are strongly dependent.
# An extreme normal day is a coincidence of several fairly large shocks, and the next day inherits
# too little of it to be as extreme. Notice how slowly the share fades, too. A series with
# $\theta = 1$ can cluster visibly at any threshold that you can afford to use.
#
# ### The clerk's intervals, tested
#
# *No question needs this, but it is the evidence behind question 7.*
#
# We claimed that clustering leaves an estimate sound and the textbook's interval too narrow. The
# clerk lets us check, and try both repairs. We give him Pareto losses with $\xi = 1/3$, and apply
# the Hill estimator of [lesson 04](04_hill_estimator.ipynb) to the top tenth of 300 ledgers.

# %%
rng = np.random.default_rng(9)
results = []
for _ in range(300):
    ledger = np.repeat(1 + rng.pareto(3, 1000), 2)
    hill = evt.fit_hill(ledger, k=200, independent=True)  # the textbook's errors
    intervals = [
        hill.interval("xi"),
        hill.interval("xi", block_length=20, n_boot=199, seed=rng),
        evt.fit_hill(ledger, k=200).interval("xi"),
    ]
    results.append([hill.xi, hill.se["xi"], *(low < 1 / 3 < high for low, high in intervals)])

xi, claimed, *holds = np.array(results).T
print(f"Mean estimate {xi.mean():.3f}, real spread {xi.std():.3f}, claimed {claimed.mean():.3f}")
for name, held in zip(["textbook", "blocks", "default"], holds, strict=True):
    print(f"Truth inside, {name + ':':9} {held.mean():.0%}")

# %% [markdown]
# The estimates centre on the truth. Their real spread is about $\sqrt{2}$ times the standard error
# that they claim, and a longer ledger would not change that ratio. So the textbook's 95% interval
# misses about three times as often as it should. The default keeps its promise. So do blocks,
# because the clerk's clusters, unlike a market's, are short and all alike.
#
# ## Further reading
#
# - M. R. Leadbetter, "Extremes and local dependence in stationary sequences" (1983). The theorem,
#   with its conditions in full.
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001). Declustering,
#   and fits to cluster peaks.
# - Christopher Ferro and Johan Segers, "Inference for clusters of extreme values" (2003). The
#   intervals estimator, and a way to let the data choose the run length.
# - L. Fawcett and D. Walshaw, "Estimating return levels from serially dependent extremes" (2012).
#   The route through all the exceedances and $\theta$.
