# %% [markdown]
# # 11a · Backtesting VaR
#
# A bank says that its daily loss will exceed its value at risk (VaR) on one day in a hundred. Last
# year, in 250 trading days, it happened six times. Is the model wrong, or was the bank unlucky?
#
# Checking forecasts against what then happened is called **backtesting**. We build the standard
# tests, and run them on 49 years of the S&P 500.
#
# **By the end you can**
#
# - test the number and the timing of a VaR's violations;
# - read the Basel traffic light, and say how little one year proves;
# - run an out-of-sample backtest.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## The number of violations
#
# A day is a **violation** (or exception, or breach) if its loss is above the VaR that was forecast
# for it. What would the violations of a *perfect* forecast look like?
#
# A perfect forecast is the conditional VaR of [sitting 10b](10b_garch_evt.ipynb): the true quantile
# of tomorrow's loss at level $q$. It moves with the volatility, by just enough to keep the chance
# of a violation at the nominal rate $p = 1 - q$, *whatever has happened so far*.

# %% [markdown]
# So the violations are like independent tosses of a coin, however wild the losses. That gives us
# two things to test:
#
# 1. their number, $x$ in $n$ days, should be binomial, with mean $np$;
# 2. their timing should have no pattern.
#
# Here is the number that a perfect 99% VaR would give in a year. We come to the colours shortly.

# %% tags=["hide-input"]
# Figure: Bars for the chance of 0 to 12 violations in 250 days under a correct model. The peak is at
# 2. Counts up to 4 are in a green zone, 5 to 9 in a yellow one, and 10 or more in a red one. An arrow
# marks the short bar at 6.

counts = np.arange(13)
fig, ax = plt.subplots(figsize=(7.5, 3.4))
zones = [("Green", -0.5, 4.5, "C2"), ("Yellow", 4.5, 9.5, "gold"), ("Red", 9.5, 12.5, "red")]
for zone, start, end, colour in zones:
    ax.axvspan(start, end, color=colour, alpha=0.15, linewidth=0)
    ax.text((start + end) / 2, 0.28, zone, ha="center")
ax.bar(counts, stats.binom.pmf(counts, 250, 0.01), color="C0")
ax.annotate(
    "Our bank", (6, 0.03), (6, 0.12), ha="center", arrowprops={"arrowstyle": "->", "color": "k"}
)
ax.set(xlabel="Violations in 250 days", ylabel="Probability", xticks=counts)
ax.set(
    xlim=(-0.5, 12.5), ylim=(0, 0.31), title="A perfect 99% VaR seldom has six violations in a year"
)
plt.show()

# %% [markdown]
# Six is out in the tail, but it is not absurd. Our null hypothesis is that the model is right. The
# p-value of the **exact binomial test** adds up all the bars that are no taller than the one that
# we saw: here, those from 6 upwards. In a longer record, the bars for very low counts would join
# them, so the test is two-sided.

# %% [markdown]
# **Kupiec's test** is the usual one in finance. It is a likelihood-ratio test, as in
# [sitting 07a](07a_tests_and_goodness_of_fit.ipynb): how much better does the observed rate $x/n$
# explain the count than $p$ does? Under a rate $r$, each violation has probability $r$ and each
# other day $1 - r$. So the log-likelihood is
#
# $$\ell(r) = x \log r + (n - x) \log(1 - r).$$

# %% [markdown]
# The statistic is twice the gain, $2[\ell(x/n) - \ell(p)]$. Subtracting term by term turns each
# pair of logarithms into the logarithm of a ratio:
#
# $$\mathrm{LR}_{\mathrm{uc}} = 2 \left[ x \log \frac{x}{np} + (n - x) \log \frac{n - x}{n - np} \right].$$
#
# Both terms are "seen, times the log of seen over expected". If nothing is seen, the term counts as
# 0.

# %% [markdown]
# "LR" stands for likelihood ratio, and "uc" for **unconditional coverage**: the VaR has the right
# rate of violations on average. If the model is right and $np$ is large, the statistic is roughly
# chi-squared with one degree of freedom.

# %%
n, x, p = 250, 6, 0.01
ratio = 2 * (x * np.log(x / (n * p)) + (n - x) * np.log((n - x) / (n - n * p)))
print(f"Exact binomial: p-value {stats.binomtest(x, n, p).pvalue:.3f}")
print(f"Kupiec:         p-value {stats.chi2.sf(ratio, 1):.3f} (LR = {ratio:.2f})")

# %% [markdown]
# One test rejects at 5%, and the other does not. With only 2.5 violations expected, the chi-squared
# law is a rough guide, and the exact test is the one to believe. A correct model has a year this
# bad about once in 25. That is suspicious, but hardly proof.
#
# ## The Basel traffic light
#
# The Basel Committee writes the international rules for banks. Its **traffic light** has three
# zones. Yellow (or amber) starts at the first count $x$ for which $P(\text{count} \le x)$ reaches
# 95% under a correct model. Red starts where it reaches 99.99%.

# %%
for count in [4, 5, 6, 9, 10]:
    print(f"{count:2} violations: {stats.binom.cdf(count, n, p):.3%}  {evt.traffic_light(count)}")

# %% [markdown]
# So five is already yellow, and a correct model is green in only 89% of years.
#
# The zone affects how much capital a bank must hold. The Committee's standard of 2019, the
# **Fundamental Review of the Trading Book** (FRTB), bases capital on the 97.5% expected shortfall.
# But what it backtests is the one-day VaR, over the last 250 days.

# %% [markdown]
# - *The whole bank* is tested at 99%. To set its capital, its risk figure is multiplied by 1.5 in
#   the green zone, by 1.7 to 1.92 in the yellow, and by 2 in the red. Our bank's six violations
#   would make it 1.76.
# - *Each trading desk* is tested at 99% and 97.5%. With more than 12 violations at the first level,
#   or 30 at the second, it must give up its model for a standard formula.
#
# Countries adopt these standards at their own pace.

# %% [markdown]
# ## The power of a backtest
#
# Now suppose that a model is badly wrong, and its "99%" VaR is exceeded on 2% of days.
#
# **Predict.** In what share of years will it get a green light?
#
# <details><summary>Answer</summary>
#
# It expects 5 violations a year, and green runs up to 4. So a little less than half:
# `stats.binom.cdf(4, 250, 0.02)` gives 44%.
#
# </details>
#
# Basel's rule gives a green zone for a record of any length. We try one, four and ten years.

# %%
for days in [250, 1000, 2500]:
    last_green = stats.binom.ppf(0.95, days, 0.01) - 1  # one short of the first yellow count
    right, wrong = stats.binom.cdf(last_green, days, [0.01, 0.02])
    print(f"{days:5,} days: green for {right:.0%} of correct models, {wrong:.0%} of wrong ones")

# %% tags=["hide-input"]
# Figure: The distribution of the count for a correct model and for one that is violated on 2% of
# days. Over 250 days the two overlap heavily. Over 2,500 days they are almost separate.


def draw_counts(days, true_rate, ax):
    counts = np.arange(stats.binom.ppf(0.9995, days, true_rate) + 1)
    edges = np.arange(len(counts) + 1) - 0.5
    for rate, colour, name in [(0.01, "C0", "Correct"), (true_rate, "C1", "Wrong")]:
        chances = stats.binom.pmf(counts, days, rate)
        ax.stairs(chances, edges, fill=True, color=colour, alpha=0.6, label=f"{name}: {rate:.1%}")
    ax.axvline(stats.binom.ppf(0.95, days, 0.01) - 0.5, color="black", lw=1, label="End of green")
    ax.set(xlabel=f"Violations in {days:,} days", ylabel="Probability")
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.legend(loc="upper right")


fig, axes = plt.subplots(1, 2, figsize=(8.5, 3.4))
for ax, days in zip(axes, [250, 2500], strict=True):
    draw_counts(days, 0.02, ax)
fig.suptitle("One year cannot tell a correct model from a wrong one; ten years can")
plt.show()

# %% [markdown]
# On the left, with one year, no rule could separate the two distributions. Move the black line
# left, and we punish more good models. Move it right, and we excuse more bad ones. On the right,
# after ten years, the two have come apart. Power, the chance of catching a wrong model, takes years
# to build. <span data-print="">With the sliders, see how long a true rate of 1.3% takes to show.</span>

# %% tags=["slider", "hide-input"]
# Figure: The same two distributions, with sliders for the number of days and the wrong model's rate.

from evt_course import interact


@interact(days=[250, 500, 1000, 2500, 5000, 7500, 12500], true_percent=[1.3, 1.5, 2.0, 3.0])
def explore(days=250, true_percent=2.0):
    draw_counts(days, true_percent / 100, plt.subplots()[1])
    plt.title("The longer the record, the smaller the fault it can show")
    plt.show()


# %% [markdown]
# ## An out-of-sample backtest
#
# So we need a long trial. It must also be **out-of-sample**: each forecast is judged on a day that
# its fit has not seen. An **in-sample** count, on the days of the fit, flatters any model, since a
# quantile fitted to a sample cuts off about the right share of that sample.
#
# We fit to a window of 1,000 days, and forecast the next 25. Then we move the window on, refit, and
# repeat.

# %% tags=["hide-input"]
# Figure: Four successive fits as horizontal bars. Each has a long window of 1,000 days followed by a
# short stretch of 25 forecast days, and each starts 25 days after the one above it.

fig, ax = plt.subplots(figsize=(7.5, 2.6))
starts = 25 * np.arange(4)
rows = ["First", "Second", "Third", "Fourth"]
ax.barh(rows, 1000, left=starts, height=0.6, color="C0", label="Days that the fit sees")
ax.barh(rows, 25, left=starts + 1000, height=0.6, color="C3", label="Days that it forecasts")
ax.invert_yaxis()
ax.set(xlabel="Day", ylabel="Fit", title="Every forecast lies just beyond its window")
fig.legend(loc="outside lower center", ncols=2)
plt.show()

# %% [markdown]
# The short stretches join up into one rolling forecast. A model makes two choices: whether to
# follow the volatility, and what distribution to give the tail. We try all four combinations, to
# see which choice deserves the credit.
#
# | Tail | Static: fixed between refits | GARCH: updated every evening |
# |---|---|---|
# | Normal | `"normal"` | `"garch-normal"` |
# | A GPD on the top tenth | `"gpd"` | `"garch-evt"` |

# %%
names = ["normal", "gpd", "garch-normal", "garch-evt"]
forecasts = evt.rolling_forecast(losses, names, window=1000, refit_every=25)
var = {name: forecast.value_at_risk(0.99) for name, forecast in forecasts.items()}
outcomes = losses.iloc[1000:]  # the days that have a forecast
print(f"{len(outcomes):,} forecasts, {outcomes.index[0]:%B %Y} to {outcomes.index[-1]:%B %Y}")

# %% [markdown]
# Each VaR is dated by the day that it is *for*, so we can compare it with that day's loss without
# any shifting. Before any test, look at two of the models in a crisis.

# %% tags=["hide-input"]
# Figure: Daily losses from 2006 to 2011 with two 99% VaRs. The static GPD's rises in slow steps, is
# violated again and again in 2007 and 2008, and stays high afterwards. GARCH-EVT's leaps up in late
# 2008 and comes down again, and its violations are fewer and more spread out.

fig, axes = plt.subplots(2, sharex=True, sharey=True, figsize=(7.5, 5.6))
for ax, name in zip(axes, ["gpd", "garch-evt"], strict=True):
    crisis = var[name].loc["2006":"2011"]
    evt.plot_backtest(losses, crisis, ax=ax)
    ax.set_title(f"{name}: {ax.get_title('left')}", fontweight="normal")
    print(f"{name:9} violations in 2008: {evt.backtest(losses, crisis.loc['2008']).violations}")
axes[0].set(xlabel="", ylim=(-12, 16))
axes[1].get_legend().remove()
fig.suptitle("The static VaR rises after the crisis, and stays high when it is over")
plt.show()

# %% [markdown]
# The static GPD has 30 violations in 2008 alone. By the time that its window has filled with bad
# days the crisis is over, and it then stands too high for years. GARCH-EVT rises within days, and
# comes down again.
#
# But we picked these years because they were bad, and a fair trial takes the whole record.
# `evt.backtest` runs the tests on the days that have a forecast. It takes a Series of VaRs, or one
# fixed VaR. Its p-values are exact by default, and `method="chi2"` gives the chi-squared ones. In a
# printed result, "p" is short for p-value.

# %%
tests = {name: evt.backtest(losses, var[name], level=0.99, method="chi2") for name in names}

print(f"Expected: {tests['gpd'].expected:.1f}")
print("Model            Violations  Rate (%), 95% interval  Kupiec p")
for name, test in tests.items():
    # The interval holds the rates that the exact test would not reject.
    low, high = 100 * np.array(stats.binomtest(test.violations, test.n).proportion_ci())
    rate = f"{100 * test.rate:.2f} ({low:.2f} to {high:.2f})"
    print(f"{name:16} {test.violations:10}  {rate:22} {test.kupiec.pvalue:9.3f}")

# %% tags=["hide-input"]
# Figure: The running count of violations from 1974 to 2022, for the static models on the left and the
# GARCH models on the right, against a straight line for the expected count. The static counts climb in
# jumps. The GARCH counts climb steadily: the normal one at twice the expected slope, and GARCH-EVT
# close to the line.

fig, axes = plt.subplots(1, 2, sharey=True, figsize=(9, 3.9))
for ax, group in zip(axes, [names[:2], names[2:]], strict=True):
    for name, colour in zip(group, ["C7", "C3"], strict=True):
        ax.plot(tests[name].hits.cumsum(), color=colour, label=name)
    ax.plot(outcomes.index, 0.01 * np.arange(1, len(outcomes) + 1), "k--", label="Expected")
    ax.set_xlabel("Year")
    ax.legend(loc="upper left")
axes[0].set(ylabel="Violations so far", title="Static: jumps in the crises")
axes[1].set_title("GARCH: a steadier climb")
plt.show()

# %% [markdown]
# The picture counts the violations as they come. A good model would follow the dashed line. The
# static models jump in the crises, with flat years between. GARCH-normal climbs steadily, but far
# too fast. So the filter mends most of the timing, and the tail mends the slope.
#
# The count needs both. The normal model has 281 violations. A GPD tail alone brings that to 184,
# and a filter alone to 246. With both we have 135, near the expected 124, and Kupiec's test does
# not reject. The window must be long, though: with 500 or 750 days, the count is rejected.

# %% [markdown]
# ## The independence of violations
#
# Ten violations in four years are a nuisance, but ten in a month can close a bank. We draw a stroke
# for each, and add a row from a simulated 1% coin.

# %% tags=["hide-input"]
# Figure: Three rows of strokes from 1974 to 2022, one for each violation. The static GPD's come in
# dense clusters with gaps of years. GARCH-EVT's are more even, and look much like those of the
# simulated coin, which has some clusters and gaps of its own.

coin = np.random.default_rng(11).random(len(outcomes)) < 0.01
strokes = {"gpd": tests["gpd"].hits, "garch-evt": tests["garch-evt"].hits, "A simulated coin": coin}
fig, ax = plt.subplots(figsize=(9, 2.8))
for row, (hit, colour) in enumerate(zip(strokes.values(), ["C3", "C3", "black"], strict=True)):
    ax.vlines(outcomes.index[hit], row - 0.35, row + 0.35, color=colour, linewidth=0.7)
ax.set_yticks(range(3), list(strokes))
ax.invert_yaxis()
ax.grid(False)
ax.set(xlabel="Year", ylabel="Model", title="Chance makes clusters too, so we need a test")
plt.show()

# %% [markdown]
# The static GPD's clusters are plain. But the coin has some too, and the eye cannot say whether
# GARCH-EVT has too many. **Christoffersen's test** asks whether a violation today changes the
# chance of one tomorrow. We sort GARCH-EVT's pairs of consecutive days into four kinds.

# %%
hits = tests["garch-evt"].hits  # True on the day of a violation
kind = np.where(hits, "violation", "no violation")
# crosstab counts each combination of a day's kind and the next day's.
pairs = pd.crosstab(kind[:-1], kind[1:], rownames=["today"], colnames=["tomorrow"])
pairs

# %% [markdown]
# After a day with no violation, the chance of one is 130 in 12,230, or 1.1%. After a violation it
# is 5 in 135, or 3.7%. Could that gap be luck?
#
# If today made no difference, one rate would serve for both rows: 135 in 12,365. The 135 violations
# would then be followed by $135 \times 135 / 12365 = 1.47$ more, where we saw 5. Likewise, any
# box's expected count is its row's total, times its column's share of all the pairs.

# %% [markdown]
# How much does the log-likelihood gain when each row has its own rate? Take the five back-to-back
# pairs. With one rate, the second violation had the chance $135/12365$. With two, it has the chance
# $5/135$. That is 3.4 times as large, and 3.4 is just $5/1.47$, seen over expected. So these five
# pairs gain $5 \log(5/1.47)$.

# %% [markdown]
# The other boxes work alike. Write $n_{ij}$ for the count seen and $e_{ij}$ for the count expected,
# with $i$ for today and $j$ for tomorrow. Twice the whole gain is
#
# $$\mathrm{LR}_{\mathrm{ind}} = 2 \sum_{i,j} n_{ij} \log \frac{n_{ij}}{e_{ij}}.$$
#
# The model with two rates has one more parameter, so this too has one degree of freedom. The sum
# $\mathrm{LR}_{\mathrm{uc}} + \mathrm{LR}_{\mathrm{ind}}$, with two degrees of freedom, tests
# number and timing at once. It is the test of **conditional coverage**.

# %%
seen = pairs.to_numpy()
# np.outer multiplies each row's total by each column's total.
expected = np.outer(seen.sum(axis=1), seen.sum(axis=0)) / seen.sum()
print(f"LR for independence, by hand: {2 * np.sum(seen * np.log(seen / expected)):.3f}")
tests["garch-evt"]

# %% [markdown]
# So GARCH-EVT *fails* the test of independence, with a p-value of 0.021, and that of conditional
# coverage with it. After a bad day it does not raise its VaR enough.
#
# That verdict rests on five pairs of days, and the chi-squared law can mislead with small counts. A
# permutation test, as in sitting 09c, does without it. Shuffle the days, which keeps the number of
# violations and destroys any pattern. The p-value is the share of many shuffles whose statistic is
# at least as large as ours. The helper calls this `method="simulation"`, and its default gives the
# same p-value without the noise, by counting every possible shuffle.

# %%
print("Model            Back to back  Chi-squared p  Shuffled p")
for name, test in tests.items():
    shuffled = evt.backtest(losses, var[name], method="simulation", seed=0).independence
    twice = (test.hits & test.hits.shift(1, fill_value=False)).sum()
    print(f"{name:16} {twice:12} {test.independence.pvalue:14.3f} {shuffled.pvalue:11.3f}")

# %% [markdown]
# The failure stands, though the static models are far worse. GARCH-EVT's failure disappears with
# sitting 10a's GJR filter (`filter="gjr"`), which reacts more to a loss.
#
# Christoffersen's test looks just one day back. Violations on every other day for a month would not
# alarm it, so always draw the picture too.

# %% [markdown]
# ### Clustering weakens the count, too
#
# A static VaR might claim only to be right *in the long run*. Kupiec's test is unfair to that
# claim, because clustered violations make the count vary more than a binomial does. The remedy is
# the block bootstrap of [sitting 09c](09c_intervals_under_clustering.ipynb). `block_test` resamples
# long blocks of days, which keep the clusters whole, to learn how much the count really varies.

# %%
for length in [125, 250]:
    print(
        f"Static GPD, blocks of {length} days: p = {tests['gpd'].block_test(length, seed=0).pvalue:.2f}"
    )

# %% [markdown]
# Kupiec's p-value was below one in a thousand, and with blocks it is near 5%. A few crises are thin
# evidence about a long-run rate. But the static GPD is still a bad forecast of *tomorrow*. Of its
# 184 violations, 19 were followed at once by another: a chance of 10%, on days when it claimed 1%.
#
# ## Recap
#
# - The violations of a correct VaR at level $q$ are iid Bernoulli trials: coin tosses with
#   probability $1 - q$.
# - Kupiec's test of unconditional coverage checks their number, and Christoffersen's test of
#   independence their timing. Each statistic is roughly chi-squared with one degree of freedom,
#   written $\chi^2_1$. Their sum, for conditional coverage, is roughly $\chi^2_2$. With few
#   violations, use exact p-values.
# - Basel's zones for 250 days at 99% are green up to 4 violations, yellow from 5, and red from 10.
#   One year has little power.
# - Only an out-of-sample backtest tests a forecast. On the S&P 500, GARCH-EVT has about the right
#   number of violations at 99%, but a few too many back to back.
#
# ## Further reading
#
# - Paul Kupiec, "Techniques for verifying the accuracy of risk measurement models" (1995).
# - Peter Christoffersen, "Evaluating interval forecasts" (1998).
# - The Basel Framework: MAR32.9 for the zones and multipliers, and MAR32.19 for the desks.
