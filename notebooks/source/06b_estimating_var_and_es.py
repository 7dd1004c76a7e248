# %% [markdown]
# # 06b · Estimating VaR and expected shortfall
#
# Your fund follows the S&P 500, and the board wants to know what one day in a thousand would cost.
# Four analysts take the same 53 years of prices, and each uses a standard method. The lowest answer
# is half of the highest. Whom should you believe, and what should you tell the board?
#
# **By the end you can**
#
# - derive value at risk (VaR) and expected shortfall (ES) from a generalised Pareto distribution
#   (GPD);
# - get them by historical simulation, by the variance–covariance method and from Hill's model;
# - judge among the four, and say what an interval leaves out.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## VaR and ES from the GPD
#
# Recall the tail estimator of [sitting 03b](03b_tail_estimator.ipynb). A share $p_u$ of all losses
# exceed a threshold $u$, and their excesses follow a GPD with shape $\xi$ and scale $\sigma$. The
# VaR at the level $q$ is the loss $x$ at which that estimator equals $p = 1 - q$. Keep the two
# chances apart: $p_u$ belongs to the threshold, and the smaller $p$ to the loss that we seek.
#
# $$p_u \left(1 + \xi \frac{x - u}{\sigma}\right)^{-1/\xi} = p.$$

# %% [markdown]
# Divide by $p_u$, and raise both sides to the power $-\xi$. That frees the bracket. On the right we
# get $(p/p_u)^{-\xi}$, and a negative power turns a fraction upside down:
#
# $$1 + \xi \frac{x - u}{\sigma} = \left(\frac{p_u}{p}\right)^{\xi}.$$
#
# Now subtract 1, multiply by $\sigma/\xi$, and add $u$:
#
# $$\mathrm{VaR}_q = u + \frac{\sigma}{\xi}\left[\left(\frac{p_u}{p}\right)^{\xi} - 1\right].$$
#
# This is chapter 03's return level under another name. The ratio $p_u/p$ says how many times rarer
# our loss is than an exceedance. It must be at least 1, since the model knows nothing below $u$.

# %% [markdown]
# The ES needs no integral. A bad day loses the VaR, plus whatever it loses beyond the VaR. So we
# want the mean excess over the VaR, and two facts from chapter 03 give it. First, if we raise the
# threshold from $u$ to the VaR, the excesses are still GPD, with the scale
# $\sigma + \xi(\mathrm{VaR}_q - u)$. Second, the mean of a GPD is its scale divided by $1 - \xi$.
# So
#
# $$\mathrm{ES}_q = \mathrm{VaR}_q + \frac{\sigma + \xi (\mathrm{VaR}_q - u)}{1 - \xi}.$$
#
# Put both terms over $1 - \xi$, and the two multiples of $\xi \mathrm{VaR}_q$ cancel:
#
# $$\mathrm{ES}_q = \frac{(1 - \xi) \mathrm{VaR}_q + \sigma + \xi \mathrm{VaR}_q - \xi u}{1 - \xi} = \frac{\mathrm{VaR}_q + \sigma - \xi u}{1 - \xi}, \qquad \xi < 1.$$

# %% [markdown]
# Let us work one case. In ten years, or 2,520 days, a portfolio lost more than 2% on 65 days. The
# excesses have $\xi = 0.18$ and $\sigma = 1.42$.

# %%
u, xi, scale, rate = 2, 0.18, 1.42, 65 / 2520
tail = evt.GPDTail(threshold=u, xi=xi, scale=scale, rate=rate)

for level in [0.99, 0.999]:
    rarer = rate / (1 - level)
    var = u + scale / xi * (rarer**xi - 1)
    es = (var + scale - xi * u) / (1 - xi)
    print(f"{level:.1%} by hand: VaR {var:.3f}, ES {es:.3f}")
    print(
        f"      helper:  VaR {tail.value_at_risk(level):.3f}, ES {tail.expected_shortfall(level):.3f}"
    )

# %% [markdown]
# Two shapes need care. For $\xi \ge 1$ the tail has no mean, so the ES is infinite, whatever the
# formula may return. And at $\xi = 0$ the VaR's formula seems to divide by zero. But write $r$
# for $p_u/p$. For a small $\xi$, the power $r^\xi = e^{\xi \log r}$ is close to $1 + \xi \log r$,
# so $(r^\xi - 1)/\xi$ tends to $\log r$. That leaves
#
# $$\mathrm{VaR}_q = u + \sigma \log \frac{p_u}{p}, \qquad \mathrm{ES}_q = \mathrm{VaR}_q + \sigma.$$

# %% [markdown]
# To see what the shape does to each measure, we hold the other parameters still and try two values
# of $\xi$. Each step along the axis is to a loss ten times as rare.

# %% tags=["hide-input"]
# Figure: VaR and ES against the level, from 98% to 99.99%, in two panels. With an exponential tail
# they are parallel straight lines. With a shape of 0.35 both curve upwards, and the gap between
# them widens.


def draw_measures(shape):
    days = np.geomspace(50, 10_000, 100)
    fig, panels = plt.subplots(1, 2, sharey=True, figsize=(9, 3.6))
    for ax, value in zip(panels, [0, shape], strict=True):
        model = evt.GPDTail(threshold=2, xi=value, scale=1.42, rate=65 / 2520)
        ax.semilogx(days, model.expected_shortfall(1 - 1 / days), color="C3", label="ES")
        ax.semilogx(days, model.value_at_risk(1 - 1 / days), color="black", label="VaR")
        ax.set_xticks([100, 1000, 10_000], ["99%", "99.9%", "99.99%"])
        ax.set(xlabel="Level", ylim=(0, 42))
        ax.set_title(f"ξ = {value:.2f}", fontweight="normal")
    panels[0].set_ylabel("Daily loss (%)")
    panels[0].legend(loc="upper left")
    fig.suptitle("The heavier the tail, the further the ES pulls away from the VaR")
    plt.show()


draw_measures(0.35)

# %% [markdown]
# With an exponential tail, the ES runs a fixed distance, $\sigma$, above the VaR. With a heavy
# tail the gap grows. Far out, the VaR dwarfs the $\sigma - \xi u$ in our formula for the ES, so
# the *ratio* of ES to VaR settles at $1/(1 - \xi)$. As $\xi$ nears 1, the 99% VaR rises only a
# little, while the ES leaves the picture.
# <span data-print="">Push the slider towards 1, and watch the two curves.</span>

# %% tags=["slider", "hide-input"]
# Figure: The same two panels, with a slider for the shape on the right.

from evt_course import interact


@interact(xi=(-0.25, 0.95, 0.1))
def explore(xi=0.35):
    draw_measures(xi)


# %% [markdown]
# ## Three rival methods
#
# **Historical simulation** is what we did in [sitting 06a](06a_var_and_expected_shortfall.ipynb):
# take the sample's own quantile, and the mean beyond it. It replays the past, and assumes no shape
# for the tail.

# %% [markdown]
# The **variance–covariance method** takes the losses to be normal, so we also call it the normal
# model. A portfolio's variance is built from its assets' variances, and from their *covariances*,
# which say how they move together: hence the name. With one asset we need only the mean $\bar x$
# and the standard deviation $s$. Write $c$ for the standard normal's quantile at $q$, and
# $\varphi$ for its density. Then
#
# $$\mathrm{VaR}_q = \bar x + s c, \qquad \mathrm{ES}_q = \bar x + s \frac{\varphi(c)}{p}.$$
#
# Both lie a fixed number of standard deviations above the mean, whatever the tail of the data may
# be like.

# %% [markdown]
# **Try it.** Derive the $\varphi(c)/p$. Start from the derivative of $\varphi$.
#
# <details><summary>Answer</summary>
#
# A normal loss is $\bar x + sZ$, with $Z$ standard normal, and it exceeds its VaR when $Z$
# exceeds $c$. So we need the mean of $Z$ beyond $c$, which is $\int_c^\infty z \varphi(z) \ dz$
# divided by the chance $p$ of being there. The density is a constant times $e^{-z^2/2}$, so its
# derivative is $-z \varphi(z)$, and the integral is
# $\left[-\varphi(z)\right]_c^\infty = \varphi(c)$.
#
# </details>

# %% [markdown]
# **Hill's model**, from [sitting 04b](04b_weissman_quantiles.ipynb), is a Pareto tail, which is a
# GPD with $\sigma = \xi u$. Then $\sigma/\xi = u$ and $\sigma - \xi u = 0$, so our two formulas
# shrink to the Weissman quantile and a fixed multiple of it:
#
# $$\mathrm{VaR}_q = u \left(\frac{p_u}{p}\right)^{\xi}, \qquad \mathrm{ES}_q = \frac{\mathrm{VaR}_q}{1 - \xi}.$$

# %% [markdown]
# Every fitted model in `evt` has the methods `value_at_risk` and `expected_shortfall`, so we can
# treat all four alike. We give the GPD the top 6% of days, which on the S&P 500 is a threshold of
# about 1.5%. Hill's estimator needs to stay further out, so it gets the top 2%.


# %%
def four_models(sample):
    return {
        "Normal": evt.fit_normal(sample),
        "Historical": evt.fit_historical(sample),
        "GPD": evt.fit_gpd(sample, quantile=0.94),
        "Hill": evt.fit_hill(sample, k=len(sample) // 50),  # one in 50: the top 2%
    }


# %% [markdown]
# ## The four methods on simulated data
#
# We simulate 400 ten-year histories of an imaginary fund, whose daily losses are Student t with 4
# degrees of freedom. We ask each model for the 99.9% VaR and ES, and divide its answers by the true
# ones.
#
# **Predict.** Ten years hold two or three days beyond the 99.9% VaR. Which model's answers will
# vary least from one history to the next? And which will be harder to estimate, the VaR or the ES?
#
# <details><summary>Answer</summary>
#
# The normal model varies least, because it rests on a mean and a standard deviation, to which all
# 2,520 days contribute. That does not make it right. The ES is the harder figure, because it
# depends on losses still rarer than the VaR.
#
# </details>

# %%
t4 = stats.t(4)
true_var = t4.ppf(0.999)
true_es = t4.expect(lb=true_var, conditional=True)

rng = np.random.default_rng(6)
rows = []
for _ in range(400):
    for name, model in four_models(rng.standard_t(4, size=2520)).items():
        var, es = model.value_at_risk(0.999), model.expected_shortfall(0.999)
        rows.append({"Model": name, "VaR": var / true_var, "ES": es / true_es})

# Looping over a groupby gives each model's name, with a table of that model's rows.
by_model = pd.DataFrame(rows).groupby("Model", sort=False)
print("Estimate / truth: the median, and the range of nine histories in ten")
for name, results in by_model:
    row = f"{name:10}"
    for measure in ["VaR", "ES"]:
        low, middle, high = results[measure].quantile([0.05, 0.5, 0.95])
        row += f"   {measure} {middle:.2f} ({low:.2f} to {high:.2f})"
    print(row)

# %% tags=["hide-input"]
# Figure: For four models, the median and the middle 90% of 400 estimates divided by the truth, for
# the VaR and for the ES. The normal model is tight and far too low. The other three straddle the
# truth, with wider ranges for the ES than for the VaR.

colours = ["C7", "C0", "C3", "C2"]
fig, panels = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(8.5, 3.2))
for ax, measure in zip(panels, ["VaR", "ES"], strict=True):
    for (name, results), colour in zip(by_model, colours, strict=True):
        low, middle, high = results[measure].quantile([0.05, 0.5, 0.95])
        ax.plot([low, high], [name, name], color=colour, linewidth=2)
        ax.plot(middle, name, "o", color=colour)
    ax.axvline(1, color="black", linestyle="--")
    ax.set(xlabel=f"Estimated 99.9% {measure} / true one", ylim=(3.5, -0.5))
fig.suptitle("The normal model is steady and wrong, and the ES is harder than the VaR")
plt.show()

# %% [markdown]
# Each bar holds nine histories in ten. The normal model gives 60% of the true VaR and half of the
# true ES, with great consistency. The GPD is centred close to the truth. Hill runs a little high,
# because even the top 2% of a t is not yet a pure power law.

# %% [markdown]
# Historical simulation does respectably, with just two or three days to go on. Its real weakness
# lies one step further out, since 2,520 days have nothing at all to say about 99.99%. For all but
# the normal model, the ES has a wider range than the VaR. It tells us more, but is estimated less
# precisely.
#
# ## Model risk on the S&P 500
#
# With real data we have no truth, but we can count the violations of each VaR. In 13,366 days, a
# 99% VaR should have about 134, and a 99.9% VaR about 13.


# %%
def compare(models, sample, level):
    print(f"At {level:.1%}      VaR     ES  Violations")
    for name, model in models.items():
        var, es = model.value_at_risk(level), model.expected_shortfall(level)
        print(f"  {name:10} {var:4.2f} {es:6.2f} {(sample > var).sum():5}")


models = four_models(losses)
compare(models, losses, 0.99)
compare(models, losses, 0.999)

# %% [markdown]
# Here are our four analysts. The normal model's one-in-a-thousand loss came 88 times. The other
# three agree closely. These counts use the very days to which the models were fitted, so historical
# simulation is bound to get them right. [Sitting 11a](11a_backtesting_var.ipynb) sets a fair test.

# %% [markdown]
# Are the gaps between the models larger than our uncertainty? We draw each 99.9% figure with its
# 95% confidence interval, which `interval` finds by a recipe that suits the model, and widens
# because bad days cluster. Keep the two percentages apart. The 99.9% says which loss we mean, and
# the 95% says how sure we are of its size.

# %% tags=["hide-input"]
# Figure: The S&P 500's 99.9% VaR and ES from four models, with 95% intervals. The historical, GPD
# and Hill intervals are wide, and largely overlap. The normal model's are the shortest, and end
# below the other models' estimates.

measures = {"VaR": "value_at_risk", "ES": "expected_shortfall"}
fig, panels = plt.subplots(1, 2, figsize=(8.5, 3.2), sharex=True, sharey=True)
for ax, (name, measure) in zip(panels, measures.items(), strict=True):
    for (label, model), colour in zip(models.items(), colours, strict=True):
        interval = model.interval(measure, 0.999, n_boot=400, seed=0)
        ax.plot([interval.low, interval.high], [label, label], color=colour, linewidth=2)
        ax.plot(interval.estimate, label, "o", color=colour, markersize=5)
    ax.set(xlabel=f"99.9% {name} (daily loss, %)", xlim=(0, 35), ylim=(3.5, -0.5))
fig.suptitle("The narrowest interval belongs to the worst model")
plt.show()

# %% [markdown]
# The three models that agreed have intervals that largely overlap, so there is little point in
# arguing between them. The normal model's intervals are the narrowest, and hold none of the other
# estimates.
#
# An interval measures the luck of the sample, *given the model*. It cannot tell you that the model
# is wrong. That danger is called **model risk**, and our guard against it is to fit rivals and
# count their violations.
#
# ## Reporting the figures
#
# We choose the GPD, which fits, and can also go beyond the data. Before we report it, we ask
# whether the period matters.

# %%
for level in [0.99, 0.999]:
    for name, measure in {"VaR": "value_at_risk", "ES": "expected_shortfall"}.items():
        figure = models["GPD"].interval(measure, level)
        print(f"{level:.1%} {name:3} {figure.estimate:.1f} ({figure.low:.1f} to {figure.high:.1f})")

for first, last in [("1970", "1996"), ("1997", "2022")]:
    half = evt.fit_gpd(losses.loc[first:last], quantile=0.94)
    print(f"{first} to {last}: 99% VaR {half.value_at_risk(0.99):.1f}")

# %% [markdown]
# It matters a good deal: the two halves lie at opposite ends of our wide interval, the first just
# outside it. That interval is for the long run, and we should not let the board think that it
# covers every period. We might say:
#
# > Over 53 years, one day in a hundred has lost more than 3.0% (95% interval: 2.4% to 3.8%), and such
# > days have cost 4.4% on average. One day in a thousand loses more than about 6.4%, and costs about
# > 9% on average (6% to 20%). These are long-run figures. The two halves of the record put the day in
# > a hundred at 2.3% and at 3.6%.

# %% [markdown]
# The board will also want it in money. Our losses are logarithmic, so a loss of $x$ percent leaves
# a share $e^{-x/100}$ of the fund. For a fund of 50 million, a VaR of 6.4% is
# $50 (1 - e^{-0.064}) = 3.1$ million. This is exact for a VaR, because the one-in-a-thousand day is
# the same day whether we sort the days by log loss or by money. For an ES it is only an
# approximation. To be exact, we would have to convert each bad day first, and average afterwards.

# %% [markdown]
# ## Your judgement: a VaR for one bank's shares
#
# It is January 2007. Your fund holds shares in JPMorgan Chase, and you have four years of their
# daily losses. Which model's 99.9% VaR would you report? Write three sentences for the board,
# including what the figure leaves out.

# %% tags=["warns"]
bank = evt.losses(evt.load("stocks")["JPM"])
record = bank.loc["2003":"2006"]
candidates = four_models(record)
print(f"{len(record):,} days, of which the worst lost {record.max():.1f}%")
compare(candidates, record, 0.999)
low, high = candidates["GPD"].interval("value_at_risk", 0.999)
print(f"95% interval for the GPD's VaR: {low:.1f} to {high:.1f}")

# %% [markdown]
# <details><summary>Model answer</summary>
#
# We expect one violation, and the normal model has six, so drop it. Historical simulation rests on
# the two worst days, and can never go beyond the worst. Hill's model rests on 20, hence the
# warning. That leaves the GPD:
#
# > If markets stay as they were from 2003 to 2006, one day in a thousand will lose more than about
# > 5%. The record is short, and most of its bad days fell in 2003, so the 95% interval runs from
# > 4% to 28%. These years held no banking crisis, so the figure says nothing about one.
#
# That last sentence matters most. Try `compare(candidates, bank.loc["2007":"2009"], 0.999)`: the
# GPD's VaR had 55 violations in the next three years, and no rival had fewer than 47. Three models
# that agree can share one unrepresentative sample.
#
# </details>

# %% [markdown]
# ## Recap
#
# For a GPD tail above $u$, with $0 \ne \xi < 1$ and $1 - q \le p_u$,
#
# $$\mathrm{VaR}_q = u + \frac{\sigma}{\xi}\left[\left(\frac{p_u}{1 - q}\right)^{\xi} - 1\right], \qquad \mathrm{ES}_q = \frac{\mathrm{VaR}_q + \sigma - \xi u}{1 - \xi}.$$
#
# - At the same level, the ES is harder to estimate than the VaR. It is infinite when $\xi \ge 1$.
# - Historical simulation serves well inside the data, and cannot go beyond them.
# - The variance–covariance method understates a heavy tail, the more so the further out you go. Its
#   narrow interval gives no warning, because no interval covers model risk.
#
# ## Further reading
#
# - McNeil, Frey and Embrechts, *Quantitative Risk Management: Concepts, Techniques and Tools*
#   (revised edition, 2015). The standard text on both measures, and on their GPD formulas.
