# %% [markdown]
# # 05a · Bias, variance and the mean excess plot
#
# Two analysts have the same 53 years of S&P 500 losses. Each fits a GPD, to find the loss that is
# exceeded once in 10,000 days: the 0.9999 quantile. The first puts the threshold at 0.5%, and the
# second at 3%. Their answers are far apart, and neither has made a slip. Whom should we believe?
#
# **By the end you can**
#
# - explain why a low threshold gives a steady but wrong answer, and a high one a noisy answer;
# - split a mean squared error into bias and variance;
# - read a mean excess plot.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

for u in (0.5, 3):
    print(f"Threshold {u}%: {evt.fit_gpd(losses, threshold=u).value_at_risk(0.9999):.1f}%")

# %% [markdown]
# ## The bias–variance trade-off
#
# The theorem behind the GPD asks for a threshold that is "high enough", and does not say how high.
# To choose $u$ is to choose the number of exceedances, $k$: a high threshold means a small $k$.
#
# With real data we cannot tell how wrong an estimate is. So we begin with a Student t with 4
# degrees of freedom, whose shape is $\xi = 1/4$. We simulate 300 samples of forty years, and fit
# each at many values of $k$.


# %%
def simulate_shapes(years, runs):
    """The GPD's estimates of xi: a row for each sample, and a column for each k."""
    rng = np.random.default_rng(5)
    n = 252 * years
    sizes = [k for k in (60, 100, 150, 250, 400, 600, 1000, 1500, 2500, 4000) if k < 0.4 * n]
    rows = []
    for _ in range(runs):
        sample = rng.standard_t(4, size=n)
        rows.append({k: evt.fit_gpd(sample, k=k, independent=True).xi for k in sizes})
    return pd.DataFrame(rows)


estimates = simulate_shapes(years=40, runs=300)

# %% tags=["hide-input"]
# Figure: Three histograms of 300 estimates, with the true shape of 0.25 marked. With k = 60 they are
# widely spread. With k = 400 they are tighter and somewhat low. With k = 4000 they are very tight,
# near 0.03, and none is close to the truth.

titles = {
    60: "k = 60: widely scattered",
    400: "k = 400: a compromise",
    4000: "k = 4000: all agree, and all are wrong",
}
fig, panels = plt.subplots(3, 1, sharex=True, figsize=(7.5, 5))
for ax, (k, title) in zip(panels, titles.items(), strict=True):
    ax.hist(estimates[k], np.arange(-0.4, 0.7, 0.02))
    ax.axvline(0.25, color="black", linestyle="--", label="True ξ")
    ax.set(title=title, ylabel="Samples")
panels[0].legend()
panels[2].set_xlabel("Estimate of ξ")
plt.show()

# %% [markdown]
# Think of 300 analysts, each with a different forty years of the same market. In the top panel each
# estimate rests on 60 losses, and depends heavily on which 60 happened to come. We measure this
# noise by the **variance** of the estimates, or by their standard deviation.
#
# In the bottom panel there is little scatter. But the largest 4,000 values reach well into the body
# of the t. Excesses over so low a threshold have too light a tail, as sitting 03a showed, so
# everyone's estimate is too low. That is bias: the average estimate minus the truth. These analysts
# could compare notes, agree closely, and all be wrong.

# %% [markdown]
# To weigh one fault against the other we need a single score. Split the error of an estimate
# $\hat\xi$ in two, by going through the average estimate:
#
# $$\hat\xi - \xi = \left(\hat\xi - E[\hat\xi]\right) + \left(E[\hat\xi] - \xi\right) = \text{noise} + \text{bias}.$$
#
# Now square, and average over samples. The bias is a fixed number and the noise averages zero, so
# the cross term, twice their product, averages zero too. What remains is the **mean squared error**
# (MSE):
#
# $$E\left[(\hat\xi - \xi)^2\right] = \text{variance} + \text{bias}^2.$$
#
# Its square root, the **RMSE**, is the size of a typical error.


# %%
def summarise(estimates, truth):
    errors = estimates - truth
    return pd.DataFrame(
        {"bias": errors.mean(), "sd": errors.std(), "rmse": np.sqrt((errors**2).mean())}
    )


summary = summarise(estimates, truth=0.25)
print(f"The RMSE is least at k = {summary.rmse.idxmin()}")
print(summary.loc[[60, 250, 400, 600, 1000, 4000]].round(3))

# %% tags=["hide-input"]
# Figure: The size of the bias, the standard deviation and the RMSE of the GPD's shape, against k on a
# logarithmic axis. The standard deviation falls, the bias eventually rises, and the RMSE is least
# over a broad range of several hundred.


def draw_errors(summary):
    best = summary.rmse.idxmin()
    fig, ax = plt.subplots()
    ax.semilogx(summary.rmse, color="C3", linewidth=3, label="Both together (RMSE)")
    ax.semilogx(summary.sd, color="C0", label="Standard deviation")
    ax.semilogx(summary.bias.abs(), "-.", color="C2", label="Size of the bias")
    ax.plot(best, summary.rmse[best], "o", color="black")
    ticks = [60, 150, 400, 1000, 4000]
    ax.set_xticks(ticks, ticks)
    ax.set(
        xlabel="Number of losses kept, k (the threshold falls to the right)",
        ylabel="Error in ξ",
        ylim=(0, 0.25),
    )
    ax.set_title(f"Variance on the left, bias on the right: the RMSE is least near k = {best}")
    ax.legend(loc="upper center")
    plt.show()


draw_errors(summary)

# %% [markdown]
# On the left we lose mainly by variance, and on the right by bias. This is the **bias–variance
# trade-off**. (The bias also rises a little at the far left, because the MLE of $\xi$ runs low when
# there are few excesses.) The best estimate is biased: it pays to accept some bias to be rid of
# some variance. And the minimum is broad, so we need only land near it.

# %% [markdown]
# **Predict.** With ten years of data in place of forty, would the best $k$ stay the same, fall to a
# quarter, or do something in between? <span data-print="">Then try the slider.</span>
#
# <details><summary>Answer</summary>
#
# Something in between. The same $k$ would reach further into the body, with more bias. A quarter of
# it would keep the bias as it was, but double the standard deviation. So the best $k$ grows with
# the sample, while the best *share* $k/n$ shrinks. No one share suits every record.
#
# </details>

# %% tags=["slider", "hide-input"]
# Figure: The same three curves for a chosen number of years. More years move the minimum to a
# larger k.

from evt_course import interact


@interact(years=(10, 80, 10))
def explore(years=10):
    draw_errors(summarise(simulate_shapes(years, runs=100), truth=0.25))


# %% [markdown]
# With real data we have one sample and no truth. A confidence interval still shows the variance.
# But **a GPD's interval does not show the bias**, so we need another way to detect it.
#
# ## The mean excess plot
#
# Recall threshold stability from
# [sitting 03a](03a_generalised_pareto.ipynb#Threshold-stability-and-the-mean-of-a-GPD). If the
# excesses over $u_0$ follow a GPD, so do those over every higher $u$, with the same shape and the
# scale
#
# $$\sigma_u = \sigma_{u_0} + \xi (u - u_0).$$
#
# So we can raise the threshold step by step, and look for the place where the data begin to behave
# like this.

# %% [markdown]
# The simplest thing to watch is the **mean excess function** $e(u)$, the average excess over $u$.
# If the losses are 1, 3, 4 and 8, then three exceed 2, by 1, 2 and 6, so $e(2) = 3$. For $\xi < 1$,
# a GPD's mean is its scale over $1 - \xi$. Put in the scale from above:
#
# $$e(u) = E[X - u \mid X > u] = \frac{\sigma_u}{1 - \xi} = \frac{\sigma_{u_0}}{1 - \xi} + \frac{\xi}{1 - \xi} (u - u_0).$$

# %% [markdown]
# The first term is a constant, and the second is a constant times $u - u_0$. So **where the GPD
# holds, the mean excess is a straight line in $u$, of slope $\xi/(1 - \xi)$.** It rises for a heavy
# tail, is flat for an exponential one, and falls for a tail with an end point. Better still, we can
# estimate it without fitting anything.

# %%
for u in (1, 2, 3):
    excesses = losses[losses > u] - u
    print(f"u = {u}%: {len(excesses):5,} exceedances, mean excess {excesses.mean():.2f}")

evt.mean_excess(losses, [1, 2, 3]).round(2)

# %% [markdown]
# The helper gives the same means, with 95% intervals. Their graph against $u$ is the **mean excess
# plot**, or mean residual life plot. `evt.plot_mean_excess(losses, thresholds)` draws it, with the
# intervals as a band.
#
# Let us train our eyes on a case with a right answer. In this simulated sample, 8,000 losses are
# uniform between 0 and 1. Another 5,000 exceed 1 by an exact GPD, with $\xi = 1/4$.

# %%
rng = np.random.default_rng(5)
body = rng.random(8000)
tail = 1 + stats.genpareto(0.25, scale=0.5).rvs(5000, random_state=rng)
practice = rng.permutation(np.concatenate([body, tail]))

# %% tags=["hide-input"]
# Figure: Two mean excess plots with 95% bands. For the simulated sample, the curve falls to a sharp
# corner at 1 and then follows the true straight line. For the S&P 500 it bends upwards gradually; a
# straight line follows it from 1.5%, inside a wide band, and the line's extension to the left
# leaves the band near 0.7%. A flatter line from 0.5% stays inside the band.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
evt.plot_mean_excess(practice, np.linspace(0, 3, 100), ax=left)
left.plot([1, 3], np.array([0.5, 1]) / 0.75, "k--", label="The true GPD")
left.set_title("Simulated: a corner at the true threshold")
left.legend(loc="upper left")

evt.plot_mean_excess(losses, np.linspace(0, 5, 100), unit="%", ax=right)
fitted = evt.fit_gpd(losses, threshold=1.5)
for ends, style, label in [
    ([1.5, 5], "-", "A straight line from 1.5%"),
    ([0, 1.5], ":", "The line carried back"),
]:
    heights = (fitted.scale + fitted.xi * (np.array(ends) - 1.5)) / (1 - fitted.xi)
    right.plot(ends, heights, style, color="C3", label=label)
first = evt.fit_gpd(losses, threshold=0.5)
heights = (first.scale + first.xi * np.array([0, 4.5])) / (1 - first.xi)
right.plot([0.5, 5], heights, "-.", color="C2", label="A straight line from 0.5%")
right.set_title("S&P 500: a bend, with no corner")
right.legend(loc="upper left")
plt.show()

# %% [markdown]
# On the left, the curve falls through the body, turns a corner at 1, and then follows the true
# line. That suggests a rule: **take the lowest threshold beyond which the plot is straight**, to
# within its band. Among thresholds with no visible bias, the lowest has the least variance.
#
# Ignore wiggles at the far right. Each point there rests on a few losses, nearly the same as its
# neighbour's, so one piece of luck looks like a trend.

# %% [markdown]
# The right panel is what real plots look like: a gradual bend. Each straight line is the mean
# excess of a fitted GPD. The one fitted above 1.5% follows the curve well. Carried back to the
# left, it leaves the band near 0.7%, so the small losses do not seem to follow that GPD.
#
# But the band, which allows for clustering (chapter 09), is wide, and our first analyst's flatter
# line, from 0.5%, stays inside it all the way. The bend hints that 0.5% is too low, but this plot
# cannot prove it.

# %% [markdown]
# **Try it.** A mean excess plot is straight, and climbs by 1 for every 3 that the threshold rises.
# What is $\xi$?
#
# <details><summary>Answer</summary>
#
# Call the slope $s$. From $s = \xi/(1 - \xi)$ we get $s - s\xi = \xi$, and so $\xi = s/(1 + s)$. A
# slope of $1/3$ gives $\xi = 1/4$, as in the left panel.
#
# </details>

# %% [markdown]
# ## Recap
#
# - **MSE = variance + bias².** A high threshold brings variance, and a low one bias.
# - Where the GPD holds with $\xi < 1$, the **mean excess function** $e(u) = \sigma_u/(1 - \xi)$ is
#   linear in $u$, with slope $\xi/(1 - \xi)$. Take the lowest threshold beyond which the plot is
#   straight.
#
# ## Further reading
#
# - Coles (2001), chapter 4.
