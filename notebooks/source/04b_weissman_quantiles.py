# %% [markdown]
# # 04b · Weissman quantiles, and Hill against the GPD
#
# A bank wants to check that it would survive a very bad day. For this *stress test*, it asks for
# the daily loss that the S&P 500 exceeds once in 25 years. It is the start of 2016, and its 41
# years of data should hold only one or two such days. Can a tail index supply the answer?
#
# **By the end you can**
#
# - turn a Hill estimate into an extreme quantile;
# - choose between Hill and the GPD;
# - recognise data on which Hill will mislead you.

# %% [markdown]
# Recall from [sitting 04a](04a_hill_estimator.ipynb) that Hill's $\hat\xi$ is the mean log ratio of
# the $k$ largest losses to the threshold $u = X_{(k+1)}$.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt

evt.use_style()
history = evt.losses(evt.load("sp500"))
losses = history.loc["1975":"2015"]  # we keep the later years to compare with our answer
n = len(losses)

hill = evt.fit_hill(losses, k=100)
print(f"Threshold {hill.threshold:.2f}%, xi {hill.xi:.3f}, alpha {hill.alpha:.2f}")

# %% [markdown]
# ## The Weissman quantile
#
# On log-log axes a power law is a straight line, and a line needs a slope and one point. Hill gives
# the slope. The point is the threshold, which a share $k/n$ of all days exceed. We start there, and
# follow the line down to the chance that we want: one trading day in $25 \times 252 = 6300$.

# %% tags=["hide-input"]
# Figure: The S&P 500's tail on log-log axes. A straight line starts at the threshold, near 3%, and
# runs down through the largest losses to a chance of 1 in 6,300, at a loss of 11.6%. A horizontal
# bar there shows the 95% interval, from about 5% to 38%.


def draw_fit(k):
    fit = evt.fit_hill(losses, k)
    level = fit.interval("return_level", 25, per_year=252)
    reach = [[level.estimate - level.low], [level.high - level.estimate]]
    ax = evt.plot_tail(losses, {f"Hill, k = {k}": fit}, above=1, unit="%")
    ax.plot(fit.threshold, fit.rate, "s", color="black", label="Start: the threshold")
    ax.errorbar(
        level.estimate, 1 / 6300, xerr=reach, fmt="o", color="black", label="Once in 25 years"
    )
    ax.set_title(f"A line of slope −{fit.alpha:.2f} puts the 25-year loss at {level.estimate:.1f}%")
    ax.legend()
    plt.show()


draw_fit(100)

# %% [markdown]
# Here is the same thing in symbols. A loss must first exceed $u$, and then go on to exceed $x$. We
# multiply the two chances, as for the GPD:
#
# $$P(X > x) = \frac{k}{n} \left(\frac{x}{u}\right)^{-\alpha}, \qquad x \ge u.$$
#
# Here $n$ counts *all* the days, gains included.

# %% [markdown]
# Set this equal to a small chance $p$, which gives $(x/u)^{\alpha} = k/(np)$. Raise both sides to
# the power $1/\alpha = \xi$, and multiply by $u$. The result is the **Weissman quantile**:
#
# $$\hat x_p = X_{(k+1)} \left(\frac{k}{np}\right)^{\hat\xi}.$$
#
# Read it as an instruction. Start from a loss that you have seen often. Work out how many times
# rarer your target is, which is $k/n$ divided by $p$. Scale the loss by that factor to the power
# $\xi$.

# %%
p = 1 / (25 * 252)
rarer = (hill.k / n) / p
print(f"{rarer:.1f} times as rare: by hand {hill.threshold * rarer**hill.xi:.1f}%")

level = hill.interval("return_level", 25, per_year=252)
print(f"Helper: {level.estimate:.1f}% (95% interval: {level.low:.1f} to {level.high:.1f})")
print(f"Worst loss of 2016 to 2022: {history.loc['2016':].max():.1f}%")

# %% [markdown]
# The bank's scenario is a loss of about 12%, with an interval from 5% to 38%. In the next seven
# years the market did lose 12.8% in a day. One event cannot confirm a probability, but the scenario
# was of the right size.

# %% [markdown]
# **Try it.** Take $\alpha = 3$, and a 25-year loss of 11.6%. Without a computer, what is the
# 200-year loss? And the return period of a loss of 5.8%?
#
# <details><summary>Answer</summary>
#
# Once in 200 years is 8 times as rare, and $8^{1/3} = 2$, so the loss is 23.2%. The rule also runs
# backwards: a loss $c$ times as large is $c^\alpha$ times as rare. Half the size is 8 times as
# common, or once in about three years.
#
# </details>

# %% [markdown]
# Why is the interval so wide? Sitting 04a allowed a tail index from 1.3 to 20, or a shape from 0.05
# to 0.8. And an error in the slope grows as we follow the line outwards. Take logarithms of the
# Weissman quantile:
#
# $$\log \hat x_p = \log u + \hat\xi \log \frac{k}{np}.$$
#
# Here $\hat\xi$ is multiplied by $\log 60.9 = 4.1$. So an error of 0.1 in $\hat\xi$ adds 0.41 to
# the logarithm, and multiplies the loss by $e^{0.41} = 1.5$. Bias is magnified in the same way.
# With a large $k$, the line swings away from the largest losses.
# <span data-print="">Raise $k$ with the slider, and watch.</span>

# %% tags=["slider", "hide-input"]
# Figure: The same line for a chosen k. With a large k it is too flat, and runs far to the right
# of the largest losses.

from evt_course import interact


@interact(k=(100, 1500, 100))
def explore(k=100):
    draw_fit(k)


# %% [markdown]
# Before we hand the scenario over, we ask whether it depends on the period or the method.

# %%
for first, last in [("1975", "1995"), ("1996", "2015")]:
    half = losses.loc[first:last]
    by_hill = evt.fit_hill(half, k=100).interval("return_level", 25, per_year=252)
    by_gpd = evt.fit_gpd(half, k=100).return_level(25, per_year=252)
    print(
        f"{first} to {last}: Hill {by_hill.estimate:4.1f}%"
        f" ({by_hill.low:.1f} to {by_hill.high:.1f}), GPD {by_gpd:.1f}%"
    )

# %% [markdown]
# Hill gives 8.1% for one half and 13.5% for the other. But the gap is small beside the intervals,
# and the GPD finds almost none. It does not establish a change. It does show why the bank must be
# given the interval.
#
# ## Hill against the GPD
#
# [Sitting 03a](03a_generalised_pareto.ipynb#The-law-of-excesses) showed that the excesses of a
# Pareto tail follow a GPD whose scale is $\sigma = \xi u$. A GPD fit estimates $\sigma$ and $\xi$
# separately. Hill *assumes* the link between them, and so has only one number to find.
#
# For iid data the GPD's standard error for $\xi$ is about $(1 + \xi)/\sqrt{k}$, which we quote
# without proof. Hill's is $\xi/\sqrt{k}$. At $\xi = 1/3$ the first is four times the second.
# Because of the square root, the GPD needs sixteen times as many exceedances to catch up.

# %% [markdown]
# Does that advantage carry over to a large loss? We ask both methods about 300 simulated samples
# from a Student t with $\xi = 1/3$. We print the mean and standard deviation of the estimates of
# $\xi$. Then we divide each estimated 25-year loss by the true one, and print the range that holds
# the middle 90% of these ratios.

# %%
samples = np.random.default_rng(4).standard_t(3, size=(300, n))
truth = stats.t(3).isf(1 / (25 * 252))

answers = {}
print("                 Mean xi Std of xi  Loss / truth")
for size in (100, 1000):
    for name, method in [("Hill", evt.fit_hill), ("GPD", evt.fit_gpd)]:
        fits = [method(sample, k=size) for sample in samples]
        shapes = [fit.xi for fit in fits]
        label = f"{name}, k = {size}"
        answers[label] = np.array([fit.return_level(25, per_year=252) for fit in fits]) / truth
        low, high = np.quantile(answers[label], [0.05, 0.95])
        print(f"{label:15} {np.mean(shapes):8.2f} {np.std(shapes):9.2f}  {low:.2f} to {high:.2f}")

# %% tags=["hide-input"]
# Figure: Four rows of 300 dots, each an estimated 25-year loss divided by the truth. With k = 100,
# Hill and the GPD both scatter round the truth, Hill a little less. With k = 1000, Hill is far too
# high, and the GPD is tight and slightly low.

jitter = np.random.default_rng(0).uniform(-0.25, 0.25, 300)
fig, ax = plt.subplots(figsize=(7.5, 3.4))
for row, (values, colour) in enumerate(zip(answers.values(), ["C2", "C3"] * 2, strict=True)):
    ax.plot(values, row + jitter, ".", color=colour, alpha=0.6, markersize=4)
ax.axvline(1, color="black", linestyle="--")
ax.set_yticks(range(4), list(answers))
ax.invert_yaxis()
ax.set(xlabel="Estimated 25-year loss / true one", ylabel="Method")
ax.set_title("With k = 100 Hill leads a little; with k = 1000 it fails")
plt.show()

# %% [markdown]
# At $k = 100$, Hill's estimates of $\xi$ scatter less than a third as widely as the GPD's. For the
# loss its lead is much smaller. The GPD's two parameters must between them match the typical
# excess. So when it overestimates the shape it tends to underestimate the scale, and the two errors
# partly cancel.
#
# At $k = 1000$ Hill is very steady and very wrong. The GPD's spare parameter lets it follow much of
# the bend of the t, and its loss is about as good as Hill's was at $k = 100$. So use Hill for the
# index of a tail that you have reason to believe heavy. For a quantile, the GPD gives up little.

# %% [markdown]
# ### Trap: shifting the data
#
# Hill works with ratios, so a change of units does nothing: 8 is twice 4, and 0.08 is twice 0.04. A
# change of *origin* is another matter. Add 5 to both, and 13 is not twice 9. The true tail index
# stays the same, since far enough out a constant is negligible. But every ratio in our sample
# changes.

# %%
versions = {
    "As they are": losses,
    "In decimals": losses / 100,
    "Plus 5": losses + 5,
    "Minus 2": losses - 2,
}
for name, version in versions.items():
    by_hill, by_gpd = evt.fit_hill(version, k=100), evt.fit_gpd(version, k=100)
    print(f"{name:12} Hill xi = {by_hill.xi:.2f}, GPD xi = {by_gpd.xi:.2f}")

# %% [markdown]
# Adding 5 pushes every ratio towards 1, and halves Hill's estimate. Subtracting 2 doubles it. The
# GPD works with differences, and does not notice. So give Hill data whose zero means "nothing
# happened", and never temperatures or excesses. If an insurer records only the part of each claim
# above a *deductible*, which the customer pays, add it back before fitting, and take it off the
# answer.
#
# ### Trap: Hill always finds a heavy tail
#
# Every log ratio is positive, and so is their average. We try Hill on two laws that have no tail
# index, with the t for comparison.

# %%
rng = np.random.default_rng(4)
suspects = {"Normal": stats.norm(), "Lognormal": stats.lognorm(1), "Student t": stats.t(3)}

medians = {}
for name, law in suspects.items():
    found = []
    for _ in range(200):
        sample = law.rvs(n, random_state=rng)
        row = {"GPD xi, k = 100": evt.fit_gpd(sample, k=100).xi}
        for size in (100, 400):
            row[f"Hill xi, k = {size}"] = evt.fit_hill(sample, size).xi
        found.append(row)
    medians[name] = pd.DataFrame(found).median()  # a row for each sample; each column's median

print("Medians of 200 samples")
pd.DataFrame(medians).round(2)

# %% [markdown]
# At $k = 100$, Hill gives the normal a shape of 0.13, or a tail index of about 8. It has measured
# the steepness just beyond the threshold. The true curve goes on getting steeper, so Hill's far
# quantiles will be too high. The GPD is free to say that the tail is not heavy, and here it does.
#
# The lognormal, whose limiting shape is also 0, fools both. The GPD says 0.19, and Hill gives it
# the market's own 0.33. Hill can measure a heavy tail, but cannot show that you have one.

# %% [markdown]
# ## Your judgement: two Hill plots
#
# Here are two more records: daily rainfall in south-west England, and sea surges off its coast. A
# surge is the height of the sea above the predicted tide. For each, would you report a tail index?
# If so, from which $k$? (Both are rounded. Where values tie at the threshold, the helper adjusts
# $k$ so as not to split them.)

# %%
# Figure: Hill plots, with 95% bands, of the rainfall and of the sea surges.

records = {
    "Rainfall": evt.load("rain"),
    "Sea surges": evt.load("wavesurge")["surge"],
}
fig, panels = plt.subplots(1, 2, figsize=(9, 3.6))
for ax, (name, record) in zip(panels, records.items(), strict=True):
    evt.plot_hill(record, max_k=600, ax=ax)
    ax.set(xscale="log", ylim=(1, 12), title=name)
    ax.set_xticks([10, 30, 100, 300], [10, 30, 100, 300])
    for size in (50, 100, 200):
        by_hill, by_gpd = evt.fit_hill(record, size), evt.fit_gpd(record, k=size)
        low, high = by_hill.interval("alpha")
        print(
            f"{name}, k = {by_hill.k:3}: alpha {by_hill.alpha:.1f} ({low:.1f} to {high:.1f}),"
            f" Hill xi {by_hill.xi:.2f}, GPD xi {by_gpd.xi:.2f}"
        )
plt.show()

# %% [markdown]
# <details><summary>Model answer</summary>
#
# **Rainfall: yes, with care.** There is a long plateau, from about $k = 30$ to 200, and halving or
# doubling $k$ changes little. We would report 4.4 (95% interval: 2.9 to 6.7) from $k = 107$. The
# GPD gives a similar shape there and at $k = 200$, though its estimate from 50 values is lower. The
# index describes the range of the data, and does not prove a power law beyond it.
#
# **Surges: no.** There is a short plateau near 6, but it ends by $k = 50$, and the estimate falls
# to 3.7 by $k = 200$. Every interval reaches `inf`, and the GPD puts $\xi$ near zero each time.
# That is how a tail that is not heavy looks, though these data cannot exclude a heavy one. Use the
# GPD, which leaves the question open.
#
# </details>

# %% [markdown]
# ## Recap
#
# - Hill's tail estimator is $P(X > x) = (k/n)(x/u)^{-\alpha}$. Its inverse, the **Weissman
#   quantile**, is $\hat x_p = X_{(k+1)} (k/(np))^{\hat\xi}$.
# - Hill assumes a heavy tail, measured from a natural zero. It beats the GPD for the tail index,
#   but hardly for a quantile.
#
# ## Further reading
#
# - Weissman, "Estimation of parameters and large quantiles based on the k largest observations"
#   (1978).
