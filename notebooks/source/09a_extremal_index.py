# %% [markdown]
# # 09a · The extremal index
#
# A year has about 252 trading days, so the S&P 500's worst 1% of days should come two or three
# times a year. On average they do. Yet 24 of our 53 years had none at all, and 2008 had 25.
#
# Most of our formulas have taken the losses as iid, and that is plainly false. What does dependence
# do to the extremes? For the maximum, the answer is a single number.
#
# **By the end you can**
#
# - say what the extremal index measures, and find the chance of a year with no exceedance;
# - work the index out for a moving average;
# - estimate it from the gaps between exceedances.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## Clusters of exceedances
#
# We put the threshold $u$ at the 99% quantile of the daily losses, and call a day above it a *bad
# day*. That is a higher threshold than we usually take, because clusters are easiest to see where
# bad days are rare.
#
# Pure chance makes clumps too, so we need something to compare with. We shuffle the days. The
# shuffled series has exactly the same losses, but any link between one day and the next is gone.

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
# come in dense clusters with gaps of years; shuffled, they are spread along the whole line. Below, the
# daily losses of 2008, with nearly all the bad days, and the largest gains, after August.

fig, (top, bottom) = plt.subplots(2, figsize=(7.5, 5.2), height_ratios=[2, 3])
top.vlines(shuffled.index[shuffled > u], -0.35, 0.35, color="C7", linewidth=0.8)
top.vlines(losses.index[losses > u], 0.65, 1.35, color="C0", linewidth=0.8)
top.set(yticks=[0, 1], yticklabels=["Shuffled", "Real order"], xlabel="Year")
top.set_title("The worst 1% of days come in clusters")
top.grid(False)
crisis = losses.loc["2008"]
bottom.bar(crisis.index, crisis, 1.2, color=np.where(crisis > u, "C0", "0.75"), linewidth=0)
bottom.axhline(u, color="black", linewidth=1, label="Threshold")
bottom.set(xlabel="Month", ylabel="Daily loss (%)", title="2008: one crisis, from September on")
bottom.legend(loc="upper left")
plt.show()

# %% [markdown]
# The shuffled bad days are scattered over the whole record. The real ones come in groups, with
# years of calm between. After a bad day, the chance of another is not 1% but 9%. A group of
# exceedances that belong to one episode is called a **cluster**.
#
# ## A clerk who writes everything twice
#
# Start with the simplest clustering there could be. A clerk records independent losses, but by
# mistake writes each one down twice. A histogram of his ledger looks right, because any one entry
# still has the right distribution function $F$. What has changed?

# %% [markdown]
# The maximum has. In [sitting 02b](02b_gev_distribution.ipynb) we found that the largest of $n$
# independent losses, $M_n$, stays below $x$ only if all $n$ do, so that $P(M_n \le x) = F(x)^n$.
# But $n$ entries of the ledger hold only $n/2$ different losses. For the clerk,
#
# $$P(M_n \le x) = F(x)^{n/2}.$$
#
# Let us see what that does to a year of 252 entries, with a limit that one entry in a hundred
# exceeds. We simulate 20,000 years of an honest ledger, and as many of the clerk's.

# %%
rng = np.random.default_rng(9)
honest = rng.random((20_000, 252)) < 0.01  # True where an entry exceeds the limit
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
# none, against 8% for the honest ledger, and he pays for that with more years of six or eight.
# **Clustering does not change how many bad days there are. It packs them into fewer episodes.**

# %% [markdown]
# ## Leadbetter's theorem
#
# Real dependence is subtler than writing things twice, but its effect on the maximum has the same
# form. We need the series to be **stationary**: the rules that make it are the same at every date.
# That allows calm and turbulent spells, so long as they come at random, but no trend and no
# seasons.

# %% [markdown]
# For such a series, as far as the maximum goes, $n$ dependent days are worth some smaller number of
# independent ones, which we write as $n\theta$. The exact statement is about long stretches and
# high levels.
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

# %% [markdown]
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
# models in this chapter.)

# %% [markdown]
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

# %% [markdown]
# ## The extremal index of a moving average
#
# For some models we can work $\theta$ out. Let each day bring an independent shock $Z_t$, and let
# the shock return the next day, weakened by a factor $a$ between 0 and 1:
#
# $$X_t = Z_t + a Z_{t-1}.$$
#
# This is a **moving average** of order one, or MA(1), since it looks back one day. Think of the
# second term as an echo. We give the shocks a heavy tail, $P(Z > x) \approx A x^{-\alpha}$, with
# tail index $\alpha$ and a constant $A$. Here is a month round each of two shocks that we have
# planted, with $a = 0.8$ and a threshold of 8.

# %% tags=["hide-input"]
# Figure: Two stretches of a moving average, each with one planted shock and a threshold at 8. A shock
# of 9 exceeds the threshold but its echo does not, which makes a cluster of one. A shock of 14 and
# its echo both do, which makes a cluster of two.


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
# [Sitting 08b](08b_alpha_root_rule.ipynb) showed that a large sum of heavy-tailed terms comes from
# one large term. So every exceedance of a high level $x$ is the work of a single large shock, and
# we need only count shocks.
#
# - A shock exceeds $x$ on its own day if $Z > x$. The chance of that is $A x^{-\alpha}$.
# - Its echo exceeds $x$ if $aZ > x$, that is if $Z > x/a$. The chance is
#   $A (x/a)^{-\alpha} = a^\alpha A x^{-\alpha}$.
# - It starts a cluster if *either* happens, which is when the larger of the two exceeds $x$. The
#   larger is the shock itself, so the chance is $A x^{-\alpha}$.

# %% [markdown]
# Adding the first two chances, exceedances come at the rate $(1 + a^\alpha) A x^{-\alpha}$ a day.
# Clusters come at the rate $A x^{-\alpha}$. Divide clusters by exceedances:
#
# $$\theta = \frac{1}{1 + a^\alpha}.$$
#
# A cluster is a pair when its echo exceeds $x$ too, so the share of pairs is $a^\alpha$. With
# $a = 0.8$ and $\alpha = 3$, that is 0.51, and $\theta = 1/1.51 = 0.66$.

# %% [markdown]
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
# The shock of 14 loses its pair once $a$ is below about $8/14 = 0.57$.
# <span data-print="">Lower $a$ with the slider, and watch.</span>

# %% tags=["slider", "hide-input"]
# Figure: The same two shocks, with a slider for the strength of the echo.

from evt_course import interact


@interact(a=(0.0, 1.0, 0.05))
def explore(a=0.8):
    draw_echo(a)


# %% [markdown]
# ### Trap: taking an index of 1 for independence
#
# Our argument needed the heavy tail. To see that, we ask how often an exceedance is followed by
# another. Each cluster has exactly one last exceedance, so a share $\theta$ of the exceedances are
# last, and a share $1 - \theta$ are followed. We try Student t shocks with $\alpha = 3$, and normal
# shocks, and raise the threshold.

# %%
shocks = np.random.default_rng(9).standard_normal(2_000_000)
candidates = {
    "Heavy-tailed shocks": evt.simulate_ma1(2_000_000, 0.8, df=3, seed=9),
    "Normal shocks": shocks[1:] + 0.8 * shocks[:-1],
}
followed = {}
for name, series in candidates.items():
    followed[name] = {}
    for quantile in [0.9, 0.99, 0.999, 0.9999]:
        above = series > np.quantile(series, quantile)
        today, tomorrow = above[:-1], above[1:]
        followed[name][quantile] = tomorrow[today].mean()
pd.DataFrame(followed).T.round(2).rename_axis(columns="Threshold's quantile")

# %% [markdown]
# With heavy-tailed shocks the share stays near $1 - \theta = 0.34$. With normal shocks it fades
# towards zero, so $\theta = 1$, though the days are strongly dependent. An extreme normal day is a
# coincidence of two fairly large shocks, and the next day inherits too little of it to be as
# extreme. The share fades slowly, too: a series with $\theta = 1$ can cluster at any threshold that
# you can afford to use.

# %% [markdown]
# ## Estimating the index from the gaps
#
# Real data come with no formula for $\theta$. But clustering leaves a mark on the gaps between
# exceedances: it makes them uneven, with many tiny ones and a few huge ones. The **intervals
# estimator** of Ferro and Segers measures that. (Its "intervals" are the gaps.) It is very nearly
#
# $$\hat\theta = \frac{2 \times (\text{mean gap})^2}{\text{mean squared gap}}.$$

# %% [markdown]
# For independent days that is 1, because their gaps are nearly exponential, and an exponential's
# mean square is twice its squared mean. A few huge gaps swell the squares and bring it down: gaps
# of 1, 1, 1 and 97 have the mean 25 and the mean square 2,353, which gives
# $2 \times 25^2/2353 = 0.53$. [Sitting C3](C3_intervals_estimator.ipynb) derives it. We try it
# where the truth is known, on 200 series from each of three models, all as long as the S&P's
# record.


# %%
def theta_from_gaps(series):
    bad_days = np.flatnonzero(series > np.quantile(series, 0.99))  # their positions
    gaps = np.diff(bad_days)  # each position minus the one before
    return min(1, 2 * np.mean(gaps) ** 2 / np.mean(gaps**2))


rng, n = np.random.default_rng(9), len(losses)
estimates = {"Independent, θ = 1": [], "The clerk, θ = 0.5": [], "MA(1), θ = 0.66": []}
for _ in range(200):
    models = [
        rng.standard_t(3, n),
        np.repeat(rng.standard_t(3, n // 2), 2),
        evt.simulate_ma1(n, 0.8, df=3, seed=rng),
    ]
    for name, series in zip(estimates, models, strict=True):
        estimates[name].append(theta_from_gaps(series))

for name, found in estimates.items():
    low, high = np.quantile(found, [0.025, 0.975])
    print(f"{name:19} mean {np.mean(found):.2f}, 95% from {low:.2f} to {high:.2f}")

# %% [markdown]
# The estimates centre near the truth, though any one of them can be off by 0.1 or more. For the
# moving average they are a little high, because $\theta$ is a limit for ever higher thresholds, and
# the top 1% is not quite there. Now the market. `evt.extremal_index` uses this estimator by
# default.

# %%
print(f"By hand {theta_from_gaps(losses):.2f}, helper {evt.extremal_index(losses, u):.2f}")
print(f"Shuffled {evt.extremal_index(shuffled, u):.2f}")

# %% [markdown]
# An index of 0.31 means about three bad days to a cluster. It gives a year with none the chance
# $0.99^{252 \times 0.31} = 0.46$, and we saw 24 in 53, or 45%. Independence would give 8%. This is
# one estimate, though, and the next sitting finds that it depends on what we call a cluster.
#
# ## Recap
#
# - Clustering leaves the mean number of exceedances alone, and packs them into fewer episodes.
# - **Leadbetter's theorem:** for a stationary series, $P(M_n \le x) \approx F(x)^{n\theta}$. The
#   extremal index $\theta$ is one over the mean cluster size.
# - An MA(1) with heavy-tailed shocks and $0 \le a \le 1$ has $\theta = 1/(1 + a^\alpha)$.
#
# ## Further reading
#
# - M. R. Leadbetter, "Extremes and local dependence in stationary sequences" (1983). The theorem,
#   with its conditions in full.
# - Christopher Ferro and Johan Segers, "Inference for clusters of extreme values" (2003).
