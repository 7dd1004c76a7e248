# %% [markdown]
# # 12b · Debrief: fitting the tail
#
# How would another analyst have done your study, and would another decade have given the same
# answer? We work parts (a) to (d) of [the assignment](12a_assignment_brief.ipynb) on the years 2000
# to 2009. If you have not yet tried [the set](../exercises/12_sp500_assignment.ipynb), do that
# first. Then keep your answers beside you, and compare each step.
#
# **By the end you can**
#
# - defend a threshold and a fit in writing;
# - find what a risk figure is most sensitive to;
# - put an interval on the gap between two models.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt

evt.use_style()

# %% [markdown]
# ## Check the data
#
# The next cell has a switch. The text and the figure titles describe `"shipped"`, the prices that
# come with the course. <span data-page="In the notebook, you can rerun the sitting on other data.">Afterwards you can rerun the sitting on other data.</span> `"simulated"` makes ten
# years of a GARCH series, and `"download"` fetches the last ten full years from Yahoo Finance.

# %%
SOURCE = "shipped"  # or "simulated", or "download"

if SOURCE == "shipped":
    losses = evt.losses(evt.load("sp500")).loc["2000":"2009"]
elif SOURCE == "simulated":
    days = pd.bdate_range("2000", "2009-12-31")
    losses = pd.Series(evt.simulate_garch(len(days), df=6, seed=0), index=days)
elif SOURCE == "download":
    year = pd.Timestamp.today().year
    prices = evt.download_prices("^GSPC", f"{year - 11}-12-01", f"{year - 1}-12-31")
    losses = evt.losses(prices).loc[str(year - 10) :]

print(f"{len(losses):,} {SOURCE} losses, {losses.index[0]:%Y-%m-%d} to {losses.index[-1]:%Y-%m-%d}")
print(f"Standard deviation {losses.std():.2f}%")
print(f"Worst loss {losses.max():.2f}%, on {losses.idxmax():%Y-%m-%d}")

# %% [markdown]
# We computed the losses first and cut to the period afterwards. A loss needs the previous day's
# price, so the other order would drop the first day of 2000.
#
# The count is right for ten years. A standard deviation a little above 1 says that the losses are
# in percent: in decimals it would be 0.014. The worst day falls in October 2008, and is positive,
# as a loss should be.

# %% tags=["hide-input"]
# Figure: Daily losses from 2000 to 2009. The first three years are volatile, the next four are calm,
# and late 2008 is the most volatile of all. The last three years are shaded.

fig, ax = plt.subplots(figsize=(7.5, 3.4))
ax.plot(losses, linewidth=0.5)
last_three = losses.index[losses.index.year >= losses.index[0].year + 7]
ax.axvspan(last_three[0], last_three[-1], color="0.9", zorder=0, label="Test years of part (e)")
ax.set(
    xlabel="Year", ylabel="Daily loss (%)", title="Ten years: volatile, then calm, then a crisis"
)
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# Most of the largest losses come from a few months. That will matter in every part of the job.
#
# ## Part (a): the threshold
#
# Where a GPD holds, the mean excess is a straight line in $u$, and the fitted shape $\xi$ is flat,
# apart from noise. Both must hold from the threshold all the way *up*, so a straight stretch that
# later bends does not count.

# %%
# Figure: On the left, the mean excess for thresholds from 0 to 5%, with a band. It is flat up to
# about 1%, rises until 3.6%, and then wanders in a wide band. On the right, the fitted shape for
# thresholds up to 3%. It starts near zero, and stays near 0.2 from about 1.5% on.

thresholds = np.linspace(0, 5, 51)
second_largest = losses.nlargest(2).iloc[-1]
thresholds = thresholds[thresholds < second_largest]  # a band needs two losses above it
fit_thresholds = np.linspace(0, losses.nlargest(51).iloc[-1], 40)  # a fit needs about fifty

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
evt.plot_mean_excess(losses, thresholds, unit="%", ax=left)
evt.plot_stability(losses, fit_thresholds, unit="%", ax=right)
left.set_title("The mean excess rises until the data thin out")
right.set_title("The shape climbs, then flattens")
plt.show()

# %% [markdown]
# **Try it.** Before reading on, choose a threshold from these plots. Why not 0.5? Why not 4?
#
# <details><summary>Answer</summary>
#
# Around 0.5 the mean excess is straight, but flat, and that line would miss the rise that follows.
# The shape is still climbing, too. So a fit there would describe ordinary days and make the tail
# too light. At 4 too few losses are left to estimate a shape.
# The band out there is so wide that the flat stretch is no evidence of a change. Any threshold from
# about 1.5 to 2.5 can be defended.
#
# </details>

# %% [markdown]
# The bands are so wide that they rule out little, so we go by the curves. We want a low threshold
# from which one straight line follows the mean excess all the way up. Our report says what we saw,
# and what would go wrong on either side:
#
# > The mean excess is flat up to about 1%, and then rises. From 1.5% on, it stays close to one
# > rising line, and the shape stays near 0.2, though both bands are wide. We take $u = 2$, which
# > leaves 148 losses. A much lower threshold would understate the shape, and a much higher one
# > would leave too few losses to estimate it.

# %% [markdown]
# ## Part (b): the fit
#
# The GPD is a model for the *excesses* over $u$. They start at zero, so we fix SciPy's location
# there with `floc=0`. Left free, it would be a third parameter that the theory does not have.
#
# We also keep the share of days above the threshold, $p_u$. The GPD says how large an exceedance
# is, and $p_u$ says how often there is one.

# %%
u = 2.0
excesses = losses[losses > u] - u
xi, _, scale = stats.genpareto.fit(excesses, floc=0)
rate = len(excesses) / len(losses)
print(f"{len(excesses)} exceedances ({rate:.2%}); xi = {xi:.3f}, scale = {scale:.3f}")

# %% [markdown]
# The helper should agree, and it gives an interval too. We check the fit with a QQ plot. Beside it
# we draw the fit's own mean excess, to check the straight line that we claimed.

# %%
gpd = evt.fit_gpd(losses, threshold=u)
low, high = gpd.interval("xi")
print(f"xi = {gpd.xi:.3f} (95% interval {low:.2f} to {high:.2f}), scale = {gpd.scale:.3f}")

# %% tags=["hide-input"]
# Figure: On the left, a QQ plot of the 148 losses above 2% against the fitted GPD. The points stay
# close to the diagonal. On the right, the mean excess again, with the straight line of the fitted
# GPD, which stays close to it from 1.5% to 5%.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
evt.plot_qq(gpd, unit="%", ax=left)
evt.plot_mean_excess(losses, thresholds, unit="%", ax=right)
ends = np.array([u - 0.5, thresholds[-1]])
right.plot(ends, (scale + xi * (ends - u)) / (1 - xi), color="C3", label="The fitted GPD")
right.legend(loc="upper left")
left.set_title("The exceedances lie along the fitted GPD")
right.set_title("Its mean excess follows the data's")
plt.show()

# %% [markdown]
# The GPD describes these 148 losses well. The shape is positive, but its interval runs from a tail
# that ends ($\xi < 0$) to one with no mean ($\xi \ge 1$). The losses come from a few clusters, and
# ten years is not much.
#
# ## Part (c): the risk figures
#
# [Sitting 06b](06b_estimating_var_and_es.ipynb) gave the VaR and the expected shortfall (ES, or
# CVaR) at level $q$, for a GPD with scale $\sigma_u$:
#
# $$\mathrm{VaR}_q = u + \frac{\sigma_u}{\xi}\left[\left(\frac{p_u}{1 - q}\right)^{\xi} - 1\right], \qquad \mathrm{ES}_q = \frac{\mathrm{VaR}_q + \sigma_u - \xi u}{1 - \xi}.$$


# %%
def gpd_var(level):
    return u + scale / xi * ((rate / (1 - level)) ** xi - 1)


def gpd_es(level):
    return (gpd_var(level) + scale - xi * u) / (1 - xi)


# %% [markdown]
# The normal model, or variance–covariance method, uses only the mean $\bar x$ and the standard
# deviation $s$ of all the losses. Write $c$ for the standard normal quantile at level $q$, and
# $\varphi$ for the standard normal density. Then
#
# $$\mathrm{VaR}_q = \bar x + s c, \qquad \mathrm{ES}_q = \bar x + s \frac{\varphi(c)}{1 - q}.$$


# %%
def normal_var(level):
    return losses.mean() + losses.std() * stats.norm.ppf(level)


def normal_es(level):
    return losses.mean() + losses.std() * stats.norm.pdf(stats.norm.ppf(level)) / (1 - level)


# %% [markdown]
# Beside both we put historical simulation, which needs no model, as a check on our arithmetic.

# %%
historical = evt.fit_historical(losses)
table = pd.DataFrame(columns=["Normal", "EVT", "Historical"], dtype=float)
table.loc["VaR 99%"] = normal_var(0.99), gpd_var(0.99), historical.value_at_risk(0.99)
table.loc["VaR 99.9%"] = normal_var(0.999), gpd_var(0.999), historical.value_at_risk(0.999)
table.loc["CVaR 99%"] = normal_es(0.99), gpd_es(0.99), historical.expected_shortfall(0.99)
table["EVT / normal"] = table["EVT"] / table["Normal"]
table.round(2)

# %% [markdown]
# EVT is close to the historical figures, and above the normal ones in every row. Before we believe
# it, we run a sensitivity analysis. We try other thresholds, and we leave out the year of the worst
# loss.
#
# **Predict.** Which will move the 99.9% VaR more: changing the threshold by half a point, or
# dropping one year in ten?
#
# <details><summary>Answer</summary>
#
# Dropping the year, by far. Nearby thresholds use the same largest losses, and it is those that
# settle the far tail. Dropping 2008 removes most of them.
#
# </details>

# %%
worst_year = losses.idxmax().year
variants = {
    "u = 1.5": evt.fit_gpd(losses, threshold=1.5),
    "u = 2": gpd,
    "u = 2.5": evt.fit_gpd(losses, threshold=2.5),
    f"u = 2, no {worst_year}": evt.fit_gpd(losses[losses.index.year != worst_year], threshold=u),
}
print("                   xi  VaR 99%  VaR 99.9%")
for name, fit in variants.items():
    print(
        f"{name:15} {fit.xi:5.2f} {fit.value_at_risk(0.99):8.2f} {fit.value_at_risk(0.999):10.2f}"
    )

# %% [markdown]
# The threshold hardly matters: it moves the 99.9% VaR by 0.3. But without 2008 that VaR falls from
# 7.9% to 5.1%, and the shape to about zero. This decade's positive shape rests on one year. That is
# no reason to leave the year out, since such years are what we are measuring. It is a reason to
# expect wide intervals.
#
# Does one year do the same in your decade?

# %% [markdown]
# ## Part (d): EVT against the normal model
#
# The table has said how large the difference is. A picture of the two tails says why it arises.

# %% tags=["hide-input"]
# Figure: The chance of exceeding each loss, on logarithmic axes, for the data, the GPD and the normal
# model. The GPD follows the data. The normal curve bends down and away from them, so it crosses the
# horizontal lines for 1% and 0.1% at smaller losses.

ax = evt.plot_tail(losses, {"GPD": gpd, "Normal": evt.fit_normal(losses)}, above=1, unit="%")
for level, name in [(0.99, "VaR 99%"), (0.999, "VaR 99.9%")]:
    ax.axhline(1 - level, color="black", linewidth=0.6)
    ax.text(1, 1.15 * (1 - level), name)
    ax.plot(table.loc[name, ["Normal", "EVT"]], [1 - level] * 2, "o", color="black")
ax.set_title("The rarer the loss, the further apart the two models are")
plt.show()

# %% [markdown]
# Each model's VaR is the loss at which its curve crosses a horizontal line. The normal tail falls
# ever faster, while the fitted one falls like a power of the loss, so the gap between the black
# dots widens as we go down. To see which model the data support, we count the days beyond each VaR.

# %%
for level in [0.99, 0.999]:
    expected = len(losses) * (1 - level)
    by_normal, by_evt = (losses > normal_var(level)).sum(), (losses > gpd_var(level)).sum()
    print(f"{level:.1%}: expected {expected:4.1f}, normal {by_normal}, EVT {by_evt}")

# %% [markdown]
# The normal model's 99.9% VaR was exceeded on 22 days, where 2.5 were expected. It cannot even
# describe the days that it was fitted to. And how sure are we of the EVT figures?

# %%
figures = {
    "VaR 99%": gpd.interval("value_at_risk", 0.99),
    "VaR 99.9%": gpd.interval("value_at_risk", 0.999),
}
for name, (low, high) in figures.items():
    row = table.loc[name]
    print(f"{name:9} EVT {row['EVT']:.1f} ({low:.1f} to {high:.1f}), normal {row['Normal']:.1f}")

# %% [markdown]
# ### Trap: comparing one model with the other's interval
#
# The normal 99% VaR lies inside EVT's interval. It is tempting to conclude that the data cannot
# tell the two models apart there. But both figures come from the same days, so their errors are
# linked. We need an interval for their *ratio*.
#
# We use the block bootstrap of [sitting 09c](09c_intervals_under_clustering.ipynb). A resampled
# decade is 20 blocks of 126 consecutive days, each starting at random. Six months is long enough to
# keep most of a crisis together.


# %%
def resampled_decade(rng):
    circle = np.concatenate([losses, losses])  # after the last day, carry on from the first
    starts = rng.integers(len(losses), size=20)
    return np.concatenate([circle[start : start + 126] for start in starts])


# %% [markdown]
# We fit *both* models to each resample. A calm one might have few losses above 2%, so its GPD takes
# the same *share* of days as ours did, in place of the same threshold.

# %%
rng = np.random.default_rng(12)
evt_draws, normal_draws = [], []
for _ in range(1000):
    decade = resampled_decade(rng)
    # An odd resample can draw a warning about its own intervals, which we do not use.
    with warnings.catch_warnings(action="ignore", category=evt.EVTWarning):
        evt_draws.append(evt.fit_gpd(decade, quantile=1 - rate).value_at_risk([0.99, 0.999]))
    normal_draws.append(evt.fit_normal(decade).value_at_risk([0.99, 0.999]))
evt_draws = pd.DataFrame(evt_draws, columns=list(figures))
normal_draws = pd.DataFrame(normal_draws, columns=list(figures))

for name in figures:
    low, high = (evt_draws[name] / normal_draws[name]).quantile([0.025, 0.975])
    print(f"{name:9} EVT / normal {table.loc[name, 'EVT / normal']:.1f} ({low:.1f} to {high:.1f})")

# %% tags=["hide-input"]
# Figure: The 99% VaR by EVT against that by the normal model, for 1,000 resampled decades. Both
# vary a great deal, but they rise together, and the cloud lies above the line where they are equal.

fig, ax = plt.subplots(figsize=(5.6, 5))
name = "VaR 99%"
ax.plot(normal_draws[name], evt_draws[name], ".", alpha=0.4, label="A resampled decade")
ax.plot(table.loc[name, "Normal"], table.loc[name, "EVT"], "o", color="C3", label="Our decade")
ax.axline((4, 4), slope=1, color="black", linewidth=1, label="The models agree")
ax.set(xlabel="Normal 99% VaR (%)", ylabel="EVT 99% VaR (%)")
span = (0, 1.05 * evt_draws[name].max())
ax.set(xlim=span, ylim=span)
ax.set_title("Both figures are uncertain, but their order is not")
ax.legend(loc="lower right")
plt.show()

# %% [markdown]
# Each dot is one resample. The EVT figure is low in the resamples that drew no block from the
# crisis. But in those the normal figure is low too. Within one resample, EVT is the higher: the
# cloud lies above the black line. So the interval for the ratio stays above 1. Its upper limit is
# probably too low, since no resample can hold a worse day than our decade did.
#
# This is a **paired bootstrap**. Use it whenever two figures rest on the same data. We can now
# write the discussion.

# %% [markdown]
# > EVT puts the 99% VaR at 4.0%, and the normal model at 3.3%. The gap grows with the level. At
# > 99.9% the figures are 7.9% and 4.3%, a ratio of 1.8, with a lower confidence limit of 1.2. The 99% CVaR is
# > 5.7% against 3.7%. The reason is that the normal tail falls much faster than that of the data.
# >
# > The data side with EVT. The normal 99.9% VaR was exceeded on 22 days, and the EVT figure on 4,
# > where 2.5 were expected. But the true VaR could be as low as 5% or as high as 31%, because so
# > much of the evidence comes from one crisis. The choice of threshold matters little.

# %% [markdown]
# ## Recap
#
# - A peaks-over-threshold study checks the data, chooses $u$ from the mean excess and stability
#   plots, fits the GPD to the excesses, and checks the fit with a QQ plot.
# - A sensitivity analysis shows what the result rests on: here one year, and not the threshold.
# - The normal model understates VaR and ES, and more so at higher levels. Compare two models by a
#   paired bootstrap.
# - All of this is in-sample. It describes the decade, and has not yet been tested as a forecast.
#
# ## Further reading
#
# - Alexander McNeil, Rüdiger Frey and Paul Embrechts, *Quantitative Risk Management* (2015), on
#   threshold exceedances.
