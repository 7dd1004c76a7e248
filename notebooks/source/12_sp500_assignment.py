# %% [markdown]
# # 12 · The S&P 500 assignment
#
# You have ten years of daily prices, and a request from the head of risk: *tell me how much we can
# lose in a day, and show me that the number can be trusted.*
#
# You already have every tool that this needs. What you have not yet done is to use them in order,
# on one problem, making each choice yourself and then defending it in writing. This lesson works
# the whole job on the years 2000 to 2009, as a model. It does not end in a clean success, and real
# studies seldom do. The exercise set then hands you 2013 to 2022.
#
# > **The assignment.** On ten years of daily S&P 500 losses:
# >
# > (a) Plot the mean excess for thresholds from 0 to 5%, and choose a threshold $u$.
# >
# > (b) Fit a GPD to the excesses with `scipy.stats.genpareto.fit`.
# >
# > (c) Compute the 99% VaR, the 99.9% VaR and the 99% CVaR, by EVT and by the normal model.
# >
# > (d) Compare the two, and discuss.
# >
# > (e) Fit on the first seven years, count violations of the 99% VaR in the last three, and test
# > the count against 1%. If the model fails, find out why, repair it, and test again.
#
# **By the end you can**
#
# - carry a tail-risk analysis from prices to a tested forecast, and defend each choice;
# - put an interval on the gap between two models;
# - tell a wrong tail from a changed market;
# - report a result that is less than a success.
#
# *Needs lessons 03, 05 to 07 and 09 to 11, and appendix A. We estimate 85 minutes for the main
# path, and 20 more for "Going further".*

# %%
import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt

evt.use_style()

# %% [markdown]
# ## Check the data
#
# The next cell has a switch. Leave it on `"shipped"` for a first reading: that uses the prices that
# come with the course, needs no internet, and gives the results that the text and the figure titles
# describe. Afterwards you can rerun the whole lesson on other data. `"simulated"` makes ten years
# of a GARCH series, for which you know the right model. `"download"` fetches the last ten full
# years from Yahoo Finance.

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
# Before fitting anything, compare these lines with what you know. A year has about 252 trading
# days, so 2,515 is right for ten. A standard deviation a little above 1 says that the losses are in
# percent. The worst day falls in October 2008, and is positive, as a loss should be. Such checks
# take seconds, and they catch a flipped sign or a wrong unit before it spreads. Then draw the data.

# %% tags=["hide-input"]
# Figure: Daily losses from 2000 to 2009. The first three years are rough, the next four are calm,
# and late 2008 is far rougher than anything before it. The last three years are shaded.

fig, ax = plt.subplots(figsize=(7.5, 3.4))
ax.plot(losses, linewidth=0.5)
last_three = losses.index[losses.index.year >= losses.index[0].year + 7]
ax.axvspan(last_three[0], last_three[-1], color="0.9", zorder=0, label="Test years of part (e)")
ax.set(xlabel="Year", ylabel="Daily loss (%)", title="Ten years: rough, then calm, then a crisis")
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# There are no gaps and no lone absurd values. But most of the largest losses come from a few
# months. Keep that in mind, for it will matter in every part of the job.
#
# ## Choose a threshold
#
# This is part (a). The generalised Pareto distribution (GPD) describes losses only above a high
# enough threshold $u$. Too low a threshold lets in ordinary days, which bias the fit. Too high a
# one leaves few losses, and the fit is noisy.
#
# [Lesson 05](05_choosing_the_threshold.ipynb) gave us two pictures to choose by. The first is of
# the **mean excess**: among the losses above a threshold, the average amount by which they exceed it.
# Here it is at four thresholds.

# %%
for candidate in [1, 2, 3, 4]:
    above = losses[losses > candidate]
    print(
        f"u = {candidate}: {len(above):3} exceedances, mean excess {above.mean() - candidate:.2f}"
    )

# %% [markdown]
# Where a GPD holds, the mean excess is a straight line in $u$, and it rises if the tail is heavy. A
# GPD must hold from its threshold all the way *up*, so a straight stretch that later bends does not
# count. The second picture fits a GPD at each threshold, and shows its shape $\xi$. Where a GPD
# holds, that should stay level, apart from noise. A fit needs more losses than a mean does, so the
# second picture has to stop at a lower threshold, here about 3%.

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
right.set_title("The shape climbs, then levels off")
plt.show()

# %% [markdown]
# **Try it.** Before reading on, choose a threshold from these plots. Why not 0.5? Why not 4?
#
# <details><summary>Answer</summary>
#
# Around 0.5 the mean excess is straight, but flat, and that line would miss the rise that follows.
# The shape is still climbing, too. So a fit there would describe ordinary days and make the tail
# too light. At 4 only 25 losses are left, and the band is so wide that almost any line would fit.
# The flat stretch out there is no evidence of a change. Any threshold from about 1.5 to 2.5 can be
# defended.
#
# </details>
#
# The bands allow for clustering, and are so wide that they rule out little. So we go by the curves.
# We want a low threshold from which one straight line follows the mean excess all the way up, and we
# take $u = 2$. A defence of the choice says what we saw, and what would go wrong on either side:
#
# > The mean excess is flat up to about 1%, and then rises. From 1.5% on, one rising line fits
# > inside its band. Over the same range, so does one value of the shape. We take $u = 2$, which
# > leaves 148 losses. A much lower threshold would understate the shape, and a much higher one
# > would leave too few losses to estimate it.
#
# Another analyst might have chosen differently, so we shall check below that the choice does not
# drive the answer.
#
# ## Fit the GPD
#
# This is part (b). Recall from [lesson 03](03_peaks_over_threshold.ipynb) that the GPD is a model
# for the *excesses*, the amounts by which the losses pass $u$. Excesses start at zero, so we fix
# SciPy's location there with `floc=0`. Left free, it would be a third parameter that the theory
# does not have. `fit` returns the shape, the location and the scale, and we discard the location by
# naming it `_`.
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
# The course's helper should agree. It can also tell us how sure to be, and draw a [QQ
# plot](A_statistics.ipynb#QQ-plots), which sets each of the sorted losses against the value that
# the model expects in its place. Beside it we draw the fit's own mean excess, to check the straight
# line that we claimed.

# %%
gpd = evt.fit_gpd(losses, threshold=u)
low, high = gpd.interval("xi")
print(f"xi = {gpd.xi:.3f} (95% interval {low:.2f} to {high:.2f}), scale = {gpd.scale:.3f}")

# %% tags=["hide-input"]
# Figure: On the left, a QQ plot of the 148 losses above 2% against the fitted GPD. The points stay
# close to the diagonal. On the right, the mean excess again, with the straight line of the fitted
# GPD, which stays inside the band from 1.5% to 5%.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
evt.plot_qq(gpd, unit="%", ax=left)
evt.plot_mean_excess(losses, thresholds, unit="%", ax=right)
ends = np.array([u - 0.5, thresholds[-1]])
right.plot(ends, (scale + xi * (ends - u)) / (1 - xi), color="C3", label="The fitted GPD")
right.legend(loc="upper left")
left.set_title("The exceedances lie along the fitted GPD")
right.set_title("Its mean excess stays inside the band")
plt.show()

# %% [markdown]
# The points follow the diagonal, and the line stays inside the band, so the GPD describes these 148
# losses well. The shape is positive, but its interval runs from a tail that ends to one with no
# mean. It is so wide because it allows for clustering: our 148 losses come from a few storms. Ten
# years is not much.
#
# ## Compute the risk figures
#
# This is part (c). The VaR at level $q$ is the loss that is exceeded with probability $1 - q$. The
# CVaR, which we usually call expected shortfall (ES), is the mean loss on the days beyond the VaR.
# [Lesson 06](06_var_and_cvar.ipynb) found both for a GPD tail with shape $\xi$ and scale
# $\sigma_u$:
#
# $$\mathrm{VaR}_q = u + \frac{\sigma_u}{\xi}\left[\left(\frac{p_u}{1 - q}\right)^{\xi} - 1\right], \qquad \mathrm{ES}_q = \frac{\mathrm{VaR}_q + \sigma_u - \xi u}{1 - \xi}.$$


# %%
def gpd_var(level):
    return u + scale / xi * ((rate / (1 - level)) ** xi - 1)


def gpd_es(level):
    return (gpd_var(level) + scale - xi * u) / (1 - xi)


# %% [markdown]
# The normal model uses only the mean $\bar x$ and the standard deviation $s$ of all the losses.
# Write $z_q$ for the standard normal quantile, and $\varphi$ for the standard normal density. Then
#
# $$\mathrm{VaR}_q = \bar x + s z_q, \qquad \mathrm{ES}_q = \bar x + s \frac{\varphi(z_q)}{1 - q}.$$


# %%
def normal_var(level):
    return losses.mean() + losses.std() * stats.norm.ppf(level)


def normal_es(level):
    return losses.mean() + losses.std() * stats.norm.pdf(stats.norm.ppf(level)) / (1 - level)


# %% [markdown]
# We put the figures in a table. Beside them go the historical figures, read straight from the
# sample with no model, as a check on our arithmetic.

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
# these numbers, we shake them: we change a choice that could have gone otherwise, and see whether
# they move. We promised to try other thresholds. The plot of the daily losses suggests a second
# shake: leave out the year of the worst loss.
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
shakes = {
    "u = 1.5": evt.fit_gpd(losses, threshold=1.5),
    "u = 2": gpd,
    "u = 2.5": evt.fit_gpd(losses, threshold=2.5),
    f"u = 2, no {worst_year}": evt.fit_gpd(losses[losses.index.year != worst_year], threshold=u),
}
print("                   xi  VaR 99%  VaR 99.9%")
for name, fit in shakes.items():
    print(
        f"{name:15} {fit.xi:5.2f} {fit.value_at_risk(0.99):8.2f} {fit.value_at_risk(0.999):10.2f}"
    )

# %% [markdown]
# The threshold hardly matters: it moves the 99.9% VaR by 0.3. But without 2008 that VaR falls from
# 7.9% to 5.1%, and the shape falls to about zero. This decade's evidence for a positive shape, and
# so for a power-law tail, rests on one year. That is no reason to leave the year out, since such
# years are what we are measuring. It is a reason to expect wide intervals.
#
# ## Compare and discuss
#
# This is part (d). A good discussion answers four questions. How large is the difference? Why does
# it arise? Which model do the data support? And how sure are we? The table has answered the first,
# and a picture of the two tails answers the second.

# %% tags=["hide-input"]
# Figure: The chance of passing each loss, on logarithmic axes, for the data, the GPD and the normal
# model. The GPD follows the data. The normal curve bends down and away from them, so it crosses the
# level lines for 1% and 0.1% at smaller losses.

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
# The normal model's 99.9% VaR was exceeded on 22 days, where 2.5 were due. It cannot even describe
# the days that it was fitted to.
#
# ### How sure are we?
#
# We use the bootstrap: we make many imitation decades from our own, and see how much the answers
# vary among them. Large losses come in clusters, so we do not draw single days. As in [lesson
# 09](09_clustering.ipynb), we draw *blocks* of consecutive days, which keep a storm together.
# Twenty blocks of 126 days, or six months, make a decade. That is rather fewer blocks than lesson
# 09's working rule asks for, but the storm of 2008 lasted about six months, and short blocks would
# cut it up.
#
# `gpd.interval("value_at_risk", 0.999, block_length=126)` does this for one figure. We write the
# loop ourselves, so that we can fit *both* models to each imitation decade. You will see why in a
# moment. A calm resample might have few losses above 2%, so each fit takes the same *share* of days
# as ours did, in place of the same threshold.


# %%
def three_figures(fit):
    return [fit.value_at_risk(0.99), fit.value_at_risk(0.999), fit.expected_shortfall(0.99)]


rng = np.random.default_rng(12)
circle = np.concatenate([losses, losses])  # after the last day, carry on from the first
evt_draws, normal_draws = [], []
for _ in range(1000):
    starts = rng.integers(len(losses), size=20)
    decade = np.concatenate([circle[start : start + 126] for start in starts])
    evt_draws.append(three_figures(evt.fit_gpd(decade, quantile=1 - rate)))
    normal_draws.append(three_figures(evt.fit_normal(decade)))

evt_draws = pd.DataFrame(evt_draws, columns=table.index)
normal_draws = pd.DataFrame(normal_draws, columns=table.index)

# %% [markdown]
# The middle 95% of the draws gives an interval. We make one for each EVT figure, and one for its
# ratio to the normal figure of the same decade. No resample holds a worse day than our decade did,
# so the EVT intervals are too narrow. The last line gives the helper's own, which is the one to quote.

# %%
print("           EVT (95% interval)   EVT / normal (95% interval)")
for name in table.index:
    low, high = evt_draws[name].quantile([0.025, 0.975])
    least, most = (evt_draws[name] / normal_draws[name]).quantile([0.025, 0.975])
    print(
        f"{name:10} {table.loc[name, 'EVT']:.1f} ({low:.1f} to {high:4.1f})    "
        f"{table.loc[name, 'EVT / normal']:.1f} ({least:.1f} to {most:.1f})"
    )
low, high = gpd.interval("value_at_risk", 0.999)
print(f"VaR 99.9%, by the helper: {low:.1f} to {high:.1f}")

# %% [markdown]
# ### Trap: comparing one model with the other's interval
#
# The helper's interval runs to 31%: one decade, with one great storm, cannot say how bad the 99.9%
# VaR may be. Even the resampled intervals are so wide that the normal figures, 3.3, 4.3 and 3.7, all
# lie inside them, the second only just. It is tempting to conclude that the data cannot tell the
# two models apart. The next plot shows why that is wrong.

# %% tags=["hide-input"]
# Figure: The 99.9% VaR by EVT against that by the normal model, for 1,000 resampled decades. Both
# vary a great deal, but they rise together, and the cloud lies above the line where they are equal.

fig, ax = plt.subplots(figsize=(5.6, 5))
name = "VaR 99.9%"
ax.plot(normal_draws[name], evt_draws[name], ".", alpha=0.4, label="A resampled decade")
ax.plot(table.loc[name, "Normal"], table.loc[name, "EVT"], "o", color="C3", label="Our decade")
ax.axline((4, 4), slope=1, color="black", linewidth=1, label="The models agree")
ax.set(xlabel="Normal 99.9% VaR (%)", ylabel="EVT 99.9% VaR (%)")
span = (0, 1.05 * evt_draws[name].max())
ax.set(xlim=span, ylim=span)
ax.set_title("Both figures are uncertain, but their order is not")
ax.legend(loc="lower right")
plt.show()

# %% [markdown]
# The EVT figure is low in the resamples that happened to draw no block from the crisis. But in
# those the normal figure is low too. To compare a calm resample's EVT figure with the real decade's
# normal figure is to compare two different worlds. Within one resample, EVT is the higher every
# time: no dot is below the black line. So the interval for the ratio stays above 1.
#
# Working out two estimates on each resample, and then looking at their ratio or difference, is
# called a **paired bootstrap**. Use it whenever two figures rest on the same data. We can now write
# the discussion.
#
# > EVT puts the 99% VaR at 4.0%, and the normal model at 3.3%. The gap grows with the level. At
# > 99.9% the figures are 7.9% and 4.3%, a ratio of 1.8 (95% interval 1.2 to 2.2). The 99% CVaR is
# > 5.7% against 3.7%. The reason is the shape of the tail: the normal's falls much faster than that
# > of the data. CVaR feels this more than the VaR at the same level, because it averages over the
# > whole tail.
# >
# > The data side with EVT. The normal 99.9% VaR was exceeded on 22 days, where 2.5 were due, and the
# > EVT figure on 4. But the EVT figures are far from exact. Allowing for clustering, the 99.9% VaR
# > could be as low as 5%, or as high as 30%, because so much of the evidence comes
# > from one crisis. Without 2008 we would have said 5.1%. The choice of threshold matters little.
#
# ## Test it on days it has not seen
#
# This is part (e). So far we have shown that the GPD *describes* these ten years. The head of risk
# wants to use it on days that have not happened yet, and that is a different claim.
#
# So we go back to the end of 2006. The first seven years are the **training** period, on which we
# may fit. The last three are the **test** period, which we may use only to judge. Everything must
# come from the training years, and that includes the threshold: we chose $u = 2$ from a plot that
# contained 2008. We could choose again from plots of the training years alone. But we have already
# seen the rest, so a fixed rule is safer: the 95th percentile of the training losses.
#
# Recall from [lesson 11](11_backtesting.ipynb) that a *violation* is a day whose loss is above its
# VaR. If each day has a 1% chance of one, whatever came before, their number is binomial. The exact
# binomial test gives the chance of a count as unlikely as ours.

# %%
first_test_year = losses.index[0].year + 7
train = losses[losses.index.year < first_test_year]
test = losses[losses.index.year >= first_test_year]

old_gpd = evt.fit_gpd(train, quantile=0.95)
static = {
    "Normal": evt.fit_normal(train).value_at_risk(0.99),
    "Static GPD": old_gpd.value_at_risk(0.99),
}
print(f"{len(test)} test days, {0.01 * len(test):.1f} violations expected")
for name, var in static.items():
    violations = int((test > var).sum())
    pvalue = stats.binomtest(violations, len(test), 0.01).pvalue
    print(f"{name:10} VaR {var:.2f}%: {violations} violations, p = {pvalue:.2g}")

# %% [markdown]
# We expected 7.6 violations. The normal model has 49, and the GPD, for all our care, has 41. Both
# p-values are all but zero: `3.6e-24` means $3.6 \times 10^{-24}$. Look at when they came.

# %% tags=["hide-input"]
# Figure: Daily losses from 2007 to 2009, with the static GPD's VaR as a level line near 3%. Most of
# the 41 violations come between September 2008 and the following spring.

ax = evt.plot_backtest(test, static["Static GPD"], level=0.99)
ax.xaxis.set_major_locator(mdates.MonthLocator([1, 7]))
ax.set_title("A fixed VaR is overrun in one long storm")
plt.show()

# %% [markdown]
# ### What has been rejected?
#
# A 99% VaR can be read as either of two promises. The strong one is that *each day* has a 1% chance
# of a violation. The binomial test checks this one, and its tiny p-value settles the matter. As a
# forecast of tomorrow, the static VaR has failed.
#
# The weak promise is only that violations come on 1% of days *in the long run*, in bunches or not.
# Has that failed too? One long storm is much less evidence than 41 separate surprises. A count like
# ours could come from a market whose rules never change, if its storms last long enough. "Going
# further" [simulates such markets](#Could-storms-alone-give-41?), and finds that the answer turns
# on how long a storm lasts, which one decade cannot settle. So we can say firmly that the static
# VaR is a bad daily forecast, but not that it is a bad long-run figure.
#
# ## Find out why
#
# There are two suspects. Perhaps the *shape* of our tail was wrong, and rare losses were always
# more extreme than we thought. Or perhaps the *volatility* rose, and all moves, large and small,
# grew together. (The market's rules need not change for that: a long storm is enough.) The two call
# for different repairs, so we question each in turn.
#
# If the shape is to blame, a heavier one should cure the count. We try the heaviest that the
# training data allow, the top of the interval for $\xi$. If volatility is to blame, stretching the
# VaR should cure it. We stretch by the growth in the standard deviation. That uses hindsight, which
# is fair in a diagnosis, though not in a forecast.

# %%
heaviest = old_gpd.interval("xi").high
heavy_tail = evt.GPDTail(
    threshold=old_gpd.threshold, xi=heaviest, scale=old_gpd.scale, rate=old_gpd.rate
)
growth = test.std() / train.std()

trials = {
    f"As fitted, xi = {old_gpd.xi:.2f}": static["Static GPD"],
    f"Heavier, xi = {heaviest:.2f}": heavy_tail.value_at_risk(0.99),
    f"Multiplied by {growth:.2f}": growth * static["Static GPD"],
}
for name, var in trials.items():
    print(f"{name:21} VaR {var:.2f}%, {(test > var).sum()} violations")
above_old = (test > old_gpd.threshold).sum()
print(f"Test days above the old threshold: {above_old}, where {0.05 * len(test):.0f} were due")
median_growth = test.abs().median() / train.abs().median()
print(f"The median move, up or down, grew by {median_growth - 1:.0%}")

# %% [markdown]
# Where 7.6 are due, either change takes the count from 41 to 13, which is most of a cure. So the
# count cannot choose between them, though the shape has to go to 1.1, where losses have no mean. The
# last two lines can choose, and they point to volatility. The old threshold itself was
# passed on 90 days in place of 38, and even the median move grew by 31%. The shape of the tail has
# no say in either, since it describes only what happens beyond the threshold.
#
# One stretch for three whole years is crude, since 2007 was much calmer than 2008. A sharper check
# is to divide each loss by that day's own volatility, as in [lesson 10](10_garch_evt.ipynb). If
# only the volatility changed, the residuals of the test years should look like those of the
# training years. We keep the filter as it was fitted in 2006, by asking for a rolling forecast that
# never refits. Then we compare the two periods quantile by quantile.

# %%
garch = evt.fit_garch(train)
# One fit, the same as `garch`, whose volatility is updated daily through the test years.
frozen = evt.rolling_forecast(losses, "garch-evt", window=len(train), refit_every=len(test))
test_residuals = (test - garch.mu) / frozen.volatility

print("Test quantile / training quantile")
for level in [0.9, 0.95, 0.99]:
    before = test.quantile(level) / train.quantile(level)
    after = test_residuals.quantile(level) / garch.residuals.quantile(level)
    print(f"{level:.0%}: losses {before:.1f}, residuals {after:.1f}")

# %% tags=["hide-input"]
# Figure: Quantiles of the test years against those of the training years, from the median to 99.5%.
# For the losses, the points rise far above the diagonal. For the residuals they lie much nearer to
# it, though still somewhat above it in the tail.

levels = 1 - np.geomspace(0.5, 0.005, 30)
fig, axes = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(8, 4))
pairs = [
    (train, test, "Losses", "%"),
    (garch.residuals, test_residuals, "Residuals", "volatilities"),
]
for ax, (old, new, title, unit) in zip(axes, pairs, strict=True):
    ax.plot(old.quantile(levels), new.quantile(levels), "o", markersize=4)
    ax.axline((0, 0), slope=1, color="black", linewidth=1, label="No change")
    ax.set(xlabel=f"Training quantile ({unit})", ylabel=f"Test quantile ({unit})")
    ax.set_title(title, fontweight="normal")
axes[1].legend(loc="upper left")
fig.suptitle("Volatility explains most of the change, but not all")
plt.show()

# %% [markdown]
# Each dot is one quantile, and would lie on the black line if nothing had changed. The 99% quantile
# of the losses nearly doubled. That of the residuals grew by only about a fifth. So the main
# culprit is volatility. A smaller part is left over: even for their volatility, the bad days of the
# test years were worse than those of the training years. We should expect a repair that follows the
# volatility to do much of the job, but not all of it.
#
# ## Repair it, and test again
#
# If volatility is what moves, we should forecast it, and keep EVT for what is left. That is
# the GARCH-EVT model of lesson 10. We fix its settings before looking at the result: a window as
# long as the training period, refitted every 25 days as in lesson 11. Each forecast uses only
# earlier days.
#
# The repaired model differs from the static one in more than one way. It follows the volatility, it
# gets to learn from new data, and it fits its GPD to the top tenth. To see what deserves the
# credit, we add three rivals:
#
# - a GPD that is refitted just as often, but has no filter;
# - the filter with a normal tail;
# - the filter with the plain quantile of its residuals, which lesson 11 called filtered historical
#   simulation.

# %%
models = {
    "Refitted GPD": "gpd",
    "GARCH-normal": "garch-normal",
    "Filtered historical": "garch-historical",
    "GARCH-EVT": "garch-evt",
}
rolling = evt.rolling_forecast(losses, list(models.values()), window=len(train), refit_every=25)

forecasts = dict(static)
for name, model in models.items():
    forecasts[name] = rolling[model].value_at_risk(0.99)

for name, var in forecasts.items():
    result = evt.backtest(test, var, level=0.99)
    print(f"{name:19} {result.violations:2} violations, binomial p = {result.binomial.pvalue:.2g}")

# %% [markdown]
# Refitting alone takes the count from 41 only to 33. The filter with a normal tail reaches 25, and
# the filter with a GPD tail 15. The plain quantile of the residuals comes close to that, with 18.
# So, as in lesson 11, most of the credit at 99% goes to the filter, and to not assuming a normal
# tail.

# %% tags=["hide-input"]
# Figure: Daily losses from 2007 to 2009 with the GARCH-EVT VaR. The VaR climbs above 10% in late
# 2008. Its 15 violations fall almost all in 2007 and in 2008 up to September.

ax = evt.plot_backtest(test, forecasts["GARCH-EVT"], level=0.99)
ax.xaxis.set_major_locator(mdates.MonthLocator([1, 7]))
ax.set_title("GARCH-EVT rises with the storm, and misses far less often")
plt.show()

# %% [markdown]
# The VaR climbs with the storm, and after September 2008 it is not violated again for a year. The
# misses that remain come mostly while volatility is rising, before the filter has caught up. Here
# is the full backtest.

# %%
evt.backtest(test, forecasts["GARCH-EVT"], level=0.99)

# %% [markdown]
# The test of independence has no complaint, but it looks only one day back, and so cannot see the
# loose bunches in the picture.
#
# **Try it.** Is the model repaired? And can we excuse its count by pointing to storms, as we did
# for the static VaR?
#
# <details><summary>Answer</summary>
#
# It is not fully repaired. Fifteen violations are twice the 7.6 expected, and the binomial test
# rejects at the 5% level, with p = 0.015. Nor can we use the excuse. GARCH-EVT makes the strong
# promise, of a 1% chance on each day, storm or no storm. The binomial test is the right test of
# that promise.
#
# </details>
#
# So this is what we tell the head of risk.
#
# > A fixed VaR, whether normal or EVT, failed as a daily forecast in 2007 to 2009. The EVT figure
# > was exceeded on 41 days, where 7.6 were due. The main cause was a rise in volatility, and not
# > the shape of the tail: once each loss is divided by its volatility, most of the change
# > disappears.
# >
# > A GARCH-EVT forecast, made each evening from earlier days only, cut the violations to 15. That
# > is still 2% of days where 1% was promised, and more than chance explains (p = 0.015). We
# > recommend it for setting each day's cap on the risk that traders may take, with a safety
# > allowance on top and a regular backtest. We chose this repair after seeing the failure, so it
# > has yet to face fresh data. Three years cannot test a 99.9% figure at all, since we expect less
# > than one such day in them.
#
# We could pick the allowance that would have cured these three years, but that would be hindsight
# again. One part of it can be worked out in advance. Each of our forecasts treated its fitted tail
# as exact, though we have seen how loosely the data fix $\xi$. [Lesson
# 17](17_forecasts_that_allow_for_doubt.ipynb) builds that doubt into the forecast itself. It
# matters most at 99.9%, and it is no cure for a market whose bad days have really become worse.
#
# ### Trap: testing on the days you fitted
#
# Why go to all this trouble? Suppose that we had skipped the split, and counted violations on the
# very days that the static GPD was fitted to.

# %%
for name, sample in {"All ten years": losses, "The test years": test}.items():
    # The top tenth, because three years need a lower threshold than seven.
    var = evt.fit_gpd(sample, quantile=0.9).value_at_risk(0.99)
    result = evt.backtest(sample, var, level=0.99)
    print(
        f"{name:14}: {result.violations} violations, {result.expected:.1f} expected, "
        f"p = {result.binomial.pvalue:.1f}"
    )

# %% [markdown]
# The model that failed so badly passes with ease. A 99% quantile fitted to a sample cuts off about
# 1% of that sample, whatever its worth as a forecast. Such a count can expose a model that does not
# even fit, as it did the normal model in part (d). It cannot show that a model forecasts.
#
# ### Trap: trying models until one passes
#
# With 15 violations we are close to passing, and we face
# [lesson 11's temptation](11_backtesting.ipynb#Two-ways-to-fool-yourself). Why not try the GJR
# filter, which reacts more to losses than to gains, or a shorter window?

# %%
variants = {
    "GJR filter": evt.rolling_forecast(losses, "garch-evt", window=len(train), filter="gjr"),
    "Shorter window": evt.rolling_forecast(losses, "garch-evt", window=1000),
}
for name, forecast in variants.items():
    result = evt.backtest(test, forecast.value_at_risk(0.99).loc[test.index], level=0.99)
    print(f"{name:14} {result.violations} violations, p = {result.binomial.pvalue:.2g}")

# %% [markdown]
# The GJR filter passes at the 5% level, and it may really be better. But if we pick it for its
# result on the test years, they become training years, and the p-value does not mean what it says.
# Report the model that you chose first, list what else you tried, and save the favourite for new
# data.
#
# ## Recap
#
# - Check the data and draw them. Choose the threshold from a plot, and fit the excesses with
#   `floc=0`.
# - Shake the result. Here the threshold hardly mattered, and one year mattered a great deal.
# - EVT and the normal model differ most at the highest levels. Quote intervals, and compare two
#   models on the same resamples.
# - A tail that fits the past can still fail as a forecast. Here the main cause was changing
#   volatility, and GARCH-EVT repaired most of the damage.
# - Nothing from the test period may touch the fit, the threshold or the choice of model.
#
# Now it is your turn: [the assignment](../exercises/12_sp500_assignment.ipynb), on 2013 to 2022.
# Follow the method, but do not expect the same conclusions. After that,
# [lesson 13](13_copulas.ipynb) moves from one asset to several.
#
# ## Going further
#
# ### Could storms alone give 41?
#
# No question needs this part, but question 10 asks something like it.
#
# The static VaR had 41 violations where 7.6 were due. Does that break even the weak promise, of 1%
# in the long run? We need to know how often storms alone would give such a count.
#
# So we take the GARCH model that we fitted to the training years, and use it as a market whose
# rules never change, though its volatility does. Such a market has one long-run 99% quantile, which
# is just what a static VaR tries to estimate. We simulate 1,000 decades from it. The innovations
# are Student t with 8 degrees of freedom, a mildly fat tail whose exact choice matters little. On
# each decade we repeat what we did in part (e): fit to seven years, and count in three.

# %%
our_count = int((test > static["Static GPD"]).sum())


def simulated_counts(beta):
    rng = np.random.default_rng(12)
    counts = []
    for _ in range(1000):
        market = evt.simulate_garch(len(losses), garch.omega, garch.alpha, beta, df=8, seed=rng)
        fixed = evt.fit_gpd(market[: len(train)], quantile=0.95).value_at_risk(0.99)
        counts.append(np.sum(market[len(train) :] > fixed))
    return np.array(counts)


counts = simulated_counts(garch.beta)
print(f"Persistence {garch.persistence:.3f}; median count {np.median(counts):.0f}")
print(f"No violation at all in {np.mean(counts == 0):.0%} of decades")
print(f"{our_count} or more in {np.mean(counts >= our_count):.0%} of decades")

# %% tags=["hide-input"]
# Figure: The chance of each count of violations in three years. For independent days it is a narrow
# hump around 7. For the GARCH market it is largest at zero, with a long tail that passes our 41.

fig, ax = plt.subplots(figsize=(7.5, 3.6))
edges = np.arange(62) - 0.5
shares = np.bincount(np.minimum(counts, 60), minlength=61) / len(counts)
ax.stairs(shares, edges, fill=True, color="C0", label="A GARCH market with fixed rules")
binomial = stats.binom.pmf(np.arange(61), len(test), 0.01)
ax.stairs(binomial, edges, color="black", label="What the binomial test assumes")
ax.axvline(our_count, color="C3", label=f"Our count, {our_count}")
ax.set(xlabel="Violations in the test years (the last bar is 60 or more)", ylabel="Probability")
ax.set_title("With long storms, the count is often zero and sometimes huge")
ax.legend(loc="upper center", bbox_to_anchor=(0.43, 1))
plt.show()

# %% [markdown]
# In this market the count is nothing like binomial. About one decade in six has no violation at
# all, and 6% of them have 41 or more. That 6% is a p-value, found by simulation, for the claim that
# the market's rules never changed. It is just above the usual 5%, so our count is only borderline
# evidence against the weak promise.
#
# That rests on the length of the storms. A persistence of 0.995 means that a rise in variance takes
# over six months to fade by half. Seven years cannot fix that number closely, so we shake it. At
# 0.98 the half-life is seven weeks.

# %%
shorter_storms = simulated_counts(0.98 - garch.alpha)  # b is the persistence minus a
print(f"Persistence 0.98: {our_count} or more in {np.mean(shorter_storms >= our_count):.1%}")

# %% [markdown]
# With shorter storms, our count would be strong evidence after all. So whether the static VaR is a
# bad long-run figure depends on how long storms last.
#
# ### Was it just this decade?
#
# No question needs this part, but it will help with the report of question 13.
#
# We chose a decade that ends in a famous crisis. A conclusion that held only there would be worth
# little. So we repeat part (e) on each calendar decade of the shipped prices, with the same
# settings.

# %%
history = evt.losses(evt.load("sp500"))
print("Test years    Growth in s.d.  Static GPD  GARCH-EVT")
for start in [1970, 1980, 1990, 2000, 2010]:
    ten_years = history.loc[str(start) : str(start + 9)]
    early, late = ten_years.loc[: str(start + 6)], ten_years.loc[str(start + 7) :]
    fixed = evt.fit_gpd(early, quantile=0.95).value_at_risk(0.99)
    moving = evt.rolling_forecast(ten_years, "garch-evt", window=len(early)).value_at_risk(0.99)
    print(
        f"{start + 7} to {start + 9} {late.std() / early.std():15.2f} "
        f"{(late > fixed).sum():11} {(late > moving).sum():10}"
    )

# %% [markdown]
# Each count should be near 7.6. The static count follows the change in volatility. It is far too
# high in the three decades whose test years were rougher than their training years. Of the two that
# were calmer, one has a single violation, and the other is about right. GARCH-EVT stays much nearer
# the mark, and 2007 to 2009 is its worst result. So our diagnosis holds more widely, and the decade
# that we chose was the hardest of the five.
#
# ## Further reading
#
# - Alexander McNeil and Rüdiger Frey, "Estimation of tail-related risk measures for heteroscedastic
#   financial time series: an extreme value approach" (2000). The repair that we used, and its
#   backtests.
# - Peter Christoffersen, "Evaluating interval forecasts" (1998). Why the timing of violations
#   matters as well as their number.
