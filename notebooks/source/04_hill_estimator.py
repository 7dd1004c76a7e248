# %% [markdown]
# # 04 · The Hill estimator
#
# A bank wants to check that it would survive a very bad day. This is called a *stress test*, and
# its risk committee must choose how bad a day to try. It asks for the daily loss that the S&P 500
# exceeds once in 25 years, on average. It meets at the start of 2016, with 41 years of data, which
# should hold only one or two such days. So the answer must come from a model, and it will hang on
# one number: how heavy the tail is.
#
# We have measured that twice. The ruler of [lesson 01](01_fat_tails.ipynb) used only two points.
# The generalised Pareto distribution (GPD) of [lesson 03](03_peaks_over_threshold.ipynb) uses all
# the large losses, but it must find out from them whether the tail is heavy, light or has an end.
# That leaves its answer imprecise.
#
# Suppose that we are willing to grant that the tail is heavy. Then the whole fit shrinks to one
# line of arithmetic, and measures the tail index several times as precisely. This lesson is about
# that bargain, and its price.
#
# **By the end you can**
#
# - derive the Hill estimator, compute it, and put an interval round it;
# - read a Hill plot, and say why it slides;
# - turn a tail index into a once-in-25-years loss;
# - say when to prefer Hill to the GPD, and when it will mislead you.
#
# *Needs lessons 01 to 03, and appendix A. We estimate 85 minutes for the main path, and 25 more for
# "Going further".*

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import interact
from scipy import stats

import evt_helpers as evt

evt.use_style()
history = evt.losses(evt.load("sp500"))
losses = history.loc["1975":"2015"]  # we keep the later years to compare with our answer
n = len(losses)

# %% [markdown]
# ## Think in ratios
#
# Recall from lesson 01 that a heavy tail falls off like a power, $x^{-\alpha}$. The smaller the
# tail index $\alpha$, the heavier the tail. Its reciprocal is the shape, $\xi = 1/\alpha$, which is
# what a GPD estimates. Here is what the GPD makes of the 100 largest losses from 1975 to 2015. To
# compare it with the textbook's formula for Hill, we begin by taking the days as independent.

# %%
gpd = evt.fit_gpd(losses, k=100, independent=True)  # the threshold leaves 100 above it
low, high = gpd.interval("xi")
print(f"{n:,} days. GPD: xi = {gpd.xi:.2f} (95% interval: {low:.2f} to {high:.2f})")
print(f"So the tail index lies between {1 / high:.1f} and {1 / low:.1f}")
for count in (75, 125):
    print(f"With the {count} largest: xi = {evt.fit_gpd(losses, k=count).xi:.2f}")

# %% [markdown]
# That is not much help. With an index of 1.1 the losses would barely have a mean, and with 5.3 they
# would have a mean, a variance and a kurtosis. The estimate is jumpy, too: 100 losses happen to
# give an unusually high one, and 75 give about half as much. Lesson 03 had a tighter answer, 0.28,
# but it used 400 losses from a longer record. We should like to do better with these 100, which lie
# further out.
#
# The GPD asks *by how much* a loss beats the threshold. But a power law is a rule about
# multiplying: to double a loss always makes it rarer by the same factor. So it is more natural to
# ask *by what factor* a loss beats the threshold, and, since logarithms turn factors into steps, to
# take the logarithm of that.
#
# Let us try it. Sort the losses, largest first, as $X_{(1)} \ge X_{(2)} \ge \dots$. To have $k$
# losses above the threshold $u$, we put it at the next one down, $u = X_{(k+1)}$. Python counts
# from zero, so that is `largest_first[k]`. For each of the $k$ losses we form the **log ratio**,
# $\log(X_{(i)}/u)$.

# %%
k = 100
largest_first = np.sort(losses)[::-1]
u = largest_first[k]
ratios = largest_first[:k] / u
log_ratios = np.log(ratios)

print(f"Threshold {u:.2f}%")
print(f"Largest ratio {ratios[0]:.1f}, largest log ratio {log_ratios[0]:.2f}")

# %% tags=["hide-input"]
# Figure: Two histograms of the 100 largest losses. As ratios to the threshold they pile up near 1,
# with October 1987 alone at 7.7. As log ratios they follow an exponential density.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6))
left.hist(ratios, np.arange(1, 8.1, 0.25), density=True)
left.set(xlabel="Loss / threshold", ylabel="Density", title="The ratios straggle far to the right")
y = np.linspace(0, 2.2, 200)
right.hist(log_ratios, np.arange(0, 2.3, 0.15), density=True, label="The 100 largest losses")
right.plot(
    y, stats.expon.pdf(y, scale=log_ratios.mean()), color="C3", label="Exponential, same mean"
)
right.set(
    xlabel="log(loss / threshold)", ylabel="Density", title="Their logarithms look exponential"
)
right.legend()
for ax, place in [(left, ratios[0]), (right, log_ratios[0])]:
    ax.annotate(
        "October 1987",
        (place, 0.08),
        xytext=(4, 30),
        textcoords="offset points",
        ha="right",
        arrowprops={"arrowstyle": "->", "color": "black", "relpos": (0.9, 0)},
    )
plt.show()

# %% [markdown]
# Look at October 1987. On the left it is cut off from the rest by more than half of the picture.
# The logarithm closes much of that gap, and the whole histogram then looks like an exponential
# density. That is no accident. Suppose that above $u$ the tail is exactly a power law, which is to
# say Pareto. Of the losses that pass $u$, the share that also pass $x$ is
#
# $$P(X > x \mid X > u) = \frac{x^{-\alpha}}{u^{-\alpha}} = \left(\frac{x}{u}\right)^{-\alpha}, \qquad x \ge u.$$
#
# Now ask for the chance that the log ratio is above some number $y$. It is above $y$ exactly when
# the loss is above $u e^y$. So put $x = u e^y$, which makes $x/u$ equal to $e^y$:
#
# $$P\left(\log \frac{X}{u} > y \mid X > u\right) = (e^y)^{-\alpha} = e^{-\alpha y}.$$
#
# This is the survival function of an exponential distribution, with mean $1/\alpha = \xi$. In
# words: **in a Pareto tail, the log ratios are exponential, and the shape $\xi$ is simply their
# mean.** We have turned a hard problem, measuring a tail, into the easiest one in statistics.
#
# ## The estimator
#
# To estimate a mean, take the average. That is the **Hill estimator**, published by Bruce Hill in
# 1975. (An *estimator* is a recipe, and an *estimate* is the number that it gives.)
#
# $$\hat\xi = \frac{1}{k} \sum_{i=1}^{k} \log \frac{X_{(i)}}{X_{(k+1)}}, \qquad \hat\alpha = \frac{1}{\hat\xi}.$$
#
# The logarithms are natural ones, as everywhere in this course. Some books and programs call
# $\hat\xi$ "the Hill estimate" and some $\hat\alpha$, so always check which you have been given.

# %%
xi = log_ratios.mean()
print(f"xi = {xi:.3f}, alpha = {1 / xi:.2f}")

# %% [markdown]
# **Try it.** Six claims came to 4, 1, 16, 2, 32 and 8. With $k = 2$, what are the threshold,
# $\hat\xi$ and $\hat\alpha$? What changes if the claim of 1 becomes 3? (You need $\log 2 = 0.693$.)
#
# <details><summary>Answer</summary>
#
# The two largest are 32 and 16, so the threshold is the next one down, 8. The ratios are 4 and 2,
# and their logarithms are 1.386 and 0.693. So $\hat\xi = 1.04$ and $\hat\alpha = 0.96$. Changing
# the smallest claim changes nothing. Hill looks only at the $k + 1$ largest values.
#
# </details>
#
# The average is also what [maximum likelihood](A_statistics.ipynb#Likelihood) would choose.
# Appendix A showed that the best-fitting exponential distribution is the one whose mean is the
# sample's average, and our log ratios are a sample from an exponential. So, unlike the GPD, this
# fit needs no optimiser.
#
# ### How precise is it?
#
# The [standard error](A_statistics.ipynb#Standard-errors) of an average of $k$ independent values
# is their standard deviation divided by $\sqrt{k}$. An exponential's standard deviation is equal to
# its mean, which here is $\xi$. So
#
# $$\text{s.e.}(\hat\xi) = \frac{\xi}{\sqrt{k}}.$$
#
# We do not know $\xi$, so in practice we put in $\hat\xi$. With $k = 100$ we know $\xi$ to about a
# tenth of its size. To know it to a hundredth would take 10,000 large losses. Notice that $n$ does
# not appear: the ordinary days tell us nothing about the slope of the tail.
#
# For a 95% [confidence interval](A_statistics.ipynb#Confidence-intervals-and-coverage), we go 1.96
# standard errors each way. To get one for $\alpha$, take the reciprocals of its ends. They change
# places, since a large $\xi$ is a small $\alpha$.

# %%
margin = 1.96 * xi / np.sqrt(k)
print(f"xi:    {xi - margin:.3f} to {xi + margin:.3f}")
print(f"alpha: {1 / (xi + margin):.2f} to {1 / (xi - margin):.2f}")

hill = evt.fit_hill(losses, k=100, independent=True)
hill

# %% [markdown]
# With `independent=True`, the helper agrees with our arithmetic. The same 100 losses that left the
# GPD anywhere between 1.1 and 5.3 now give a tail index between 2.52 and 3.75. That is the
# textbook's interval, and we shall find two reasons to widen it.
#
# ## Real tails are not Pareto
#
# All of that assumed an exact power law above the threshold. Lesson 01 promised less. It said that
# a heavy tail is *regularly varying*: on log-log axes it *becomes* straight, far enough out. Here
# is the exact tail of a Student t with 3 degrees of freedom, whose tail index is 3, with its
# steepness, which is minus its slope, marked at four places. The curve is flattest in the **body**,
# the ordinary middle of the distribution.

# %% tags=["hide-input"]
# Figure: The survival function of a Student t with 3 degrees of freedom on log-log axes. It is a
# curve that straightens towards a dashed line of slope minus 3. Its steepness is 1.7 at the top
# 10%, 2.2 at the top 4%, 2.7 at the top 1% and 2.9 at the top 0.1%.

t3 = stats.t(3)
x = np.geomspace(0.7, 25, 200)
fig, ax = plt.subplots()
ax.loglog(x, t3.sf(x), color="C0", label="Student t, 3 degrees of freedom")
ax.loglog(x, t3.sf(1000) * (x / 1000) ** -3, "k--", label="A power law with α = 3")
for share in (0.1, 0.04, 0.01, 0.001):
    place = t3.isf(share)
    ax.plot(place, share, "o", color="C3")
    ax.annotate(
        f"Top {100 * share:g}%: steepness {place * t3.pdf(place) / share:.1f}",
        (place, share),
        xytext=(-8, -10),
        textcoords="offset points",
        ha="right",
    )
ax.set_xticks([1, 2, 5, 10, 20], [1, 2, 5, 10, 20])
ax.set(xlabel="Loss x", ylabel="P(loss > x)", xlim=(0.5, 25), ylim=(5e-5, 1))
ax.set_title("Near the body, a heavy tail is less steep than its tail index")
ax.legend()
plt.show()

# %% [markdown]
# What has this to do with Hill? A log ratio is a horizontal distance on this plot, from the
# threshold to a loss. The flatter the curve, the further the losses reach, and the larger their
# mean distance $\hat\xi$. So $\hat\alpha$ is a kind of average steepness, over the part of the
# curve that we use. Use the top 0.1%, and that is close to 3. Use the top 10%, and we mix in a
# stretch that is much flatter, so $\hat\alpha$ comes out too small. This error is a **bias**. It
# does not come from luck, and a longer record would not cure it if we still took the top 10%.
#
# So we want $k$ large, to make the standard error small, and we want $k$ small, to stay where the
# curve is straight. The theory says that with enough data we can have both. An estimator is called
# *consistent* if it homes in on the truth as the data grow.
#
# > **Consistency of the Hill estimator.** Take $n$ independent draws from a regularly varying tail.
# > Let $k$ grow with $n$, in such a way that $k \to \infty$ while $k/n \to 0$. Then $\hat\xi$
# > converges to $\xi$.
#
# For example, $k = \sqrt{n}$ will do: that is 100 of 10,000 values, and 1,000 of a million. The
# count grows while the share shrinks.
#
# Consistency does not promise that our *interval* is right. For that, the bias must also be small
# beside the standard error. Whether it is depends on how fast the curve straightens, and the
# assumption that fixes this speed is called *second-order regular variation*. We skip the proofs
# here. [Appendix B](B_why_it_works.ipynb#Why-Hill-is-biased) states the assumption and works out
# the bias.
#
# ### The Hill plot
#
# None of this says which $k$ to take for the sample in front of us. So we try them all, and draw
# $\hat\alpha$ against $k$. This is a **Hill plot**. We learn to read it on simulated samples as
# long as ours, from two laws that both have $\alpha = 3$: an exact Pareto, and the Student t.
# `evt.hill_path` gives the estimate and its interval at every $k$, as a pandas table, or
# *DataFrame*, whose rows are labelled by $k$. We make 400 such tables for each law, and look at two
# rows of one.

# %%
rng = np.random.default_rng(4)
laws = {"Pareto": stats.pareto(3), "Student t": stats.t(3)}

paths = {}  # for each law, a list of 400 tables
for name, law in laws.items():
    paths[name] = []
    for _ in range(400):
        sample = law.rvs(n, random_state=rng)  # rvs draws n values from the law
        paths[name].append(evt.hill_path(sample, max_k=2000))

first_table = paths["Student t"][0]
first_table.loc[[50, 100]].round(2)  # the rows for k = 50 and k = 100

# %% tags=["hide-input"]
# Figure: Hill plots of twelve simulated Pareto samples and twelve Student t samples, with k on a
# logarithmic axis. The Pareto paths start scattered and close in on the true 3. The t paths start
# scattered, drift gently to just under 3 from about k = 30 to 150, and then slide down together.


def log_k_axis(ax):
    ticks = [10, 30, 100, 300, 1000]
    ax.set_xscale("log")
    ax.set_xticks(ticks, ticks)
    ax.set(xlabel="Number of largest values used, k", ylabel="Tail index α")


titles = ["Pareto: a larger k is simply better", "Student t: noise, a gentle slope, a slide"]
fig, panels = plt.subplots(1, 2, sharey=True, figsize=(9, 3.8))
for ax, samples, title in zip(panels, paths.values(), titles, strict=True):
    for path in samples[:12]:
        ax.plot(path.alpha, color="C0", linewidth=0.7, alpha=0.6)
    ax.plot(
        pd.DataFrame([path.alpha for path in samples]).median(), color="C3", label="Median of 400"
    )
    ax.axhline(3, color="black", linestyle="--", label="Truth")
    log_k_axis(ax)
    ax.set(ylim=(1, 5.5), title=title)
panels[1].axvspan(30, 150, color="0.92", zorder=0, label="Less noise, little bias yet")
panels[1].set_ylabel("")
panels[1].legend(loc="upper right")
plt.show()

# %% [markdown]
# Each blue line is one sample. The axis for $k$ is logarithmic, which gives room to the small
# values that matter. At the left of both panels the lines jump about, because each rests on a few
# losses. For the Pareto they then close in on the truth. For the t they close in on *each other*,
# and slide away together, as the growing $k$ reaches down into the curved body.
#
# So a Hill plot usually has three parts: noise, a roughly level stretch, and a slide. **Read the
# estimate from the level stretch, after the jumping and before the slide.** It is shaded grey here.
# Further left there is even less bias, as the median shows, but you will have only one line, and
# there it could be almost anywhere.
#
# The stretch is never perfectly level, and some lines have none. Neighbouring estimates also share
# nearly all their data, so a line that is high by luck stays high for a long way, and can make a
# convincing shelf at the wrong height. As a working rule, pick a $k$ inside the stretch, and check
# that half of it and twice it give much the same answer. If they do not, report all three.
#
# **Predict.** As $k$ grows, the 95% interval gets narrower. For the t, how often will it hold the
# true index at $k = 1000$?
#
# <details><summary>Answer</summary>
#
# Practically never. The interval is centred on an estimate near 2.2, and reaches only
# $1.96/\sqrt{1000}$, or 6%, each way. It measures how far the blue lines are from each other, and
# not how far they are from the truth.
#
# </details>

# %%
coverage = pd.DataFrame()  # an empty table, which we fill by .loc[row, column]
for name, tables in paths.items():
    for size in (50, 100, 200, 400, 1000):
        holds = [path.alpha_low[size] < 3 < path.alpha_high[size] for path in tables]
        coverage.loc[name, f"k = {size}"] = 100 * np.mean(holds)

print("Percentage of 95% intervals that hold the truth")
coverage.round().astype(int)

# %% [markdown]
# For the Pareto, the interval keeps its promise at every $k$. For the t it nearly does so up to
# $k = 100$, the top 1%, and then fails fast. This interval measures noise, and knows nothing of
# bias.
#
# Do not take the top 1% to be always safe. A t with more degrees of freedom straightens more
# slowly. We try the textbook's interval, and beside it the helper's default.

# %%
rng = np.random.default_rng(5)
for nu in (4, 5):
    holds = []
    for _ in range(300):
        sample = rng.standard_t(nu, size=n)
        textbook = evt.fit_hill(sample, k=100, independent=True).interval("alpha")
        default = evt.fit_hill(sample, k=100).interval("alpha")
        holds.append([textbook.low < nu < textbook.high, default.low < nu < default.high])
    by_textbook, by_default = np.mean(holds, axis=0)
    print(
        f"Tail index {nu}, k = 100: truth in textbook {by_textbook:.0%}, default {by_default:.0%}"
    )

# %% [markdown]
# Here the same $k$ is already too large for the textbook's interval. The default one estimates the
# bias and allows for it. It is more than twice as wide, and keeps its promise. We use it from here
# on.
#
# ### The market's Hill plot
#
# Now for the real data. `evt.plot_hill(losses)` draws the plot with its 95% band. Hill sees one
# tail at a time, so to study the gains we change the sign.

# %% tags=["hide-input"]
# Figure: Hill plots with 95% bands for the S&P 500's losses and gains, with k on a logarithmic
# axis. The losses stay at or a little under 3 from about k = 30 to 250 and then slide. The gains
# start higher, near 4, and come down to join them.

fig, panels = plt.subplots(1, 2, sharey=True, figsize=(9, 3.8))
titles = ["Losses: level near 3, and then the slide", "Gains: higher at first, and less level"]
for ax, tail, title in zip(panels, [losses, -losses], titles, strict=True):
    evt.plot_hill(tail, max_k=2000, ax=ax)
    log_k_axis(ax)
    ax.set(ylim=(1, 6.5), title=title)
panels[0].axvspan(30, 250, color="0.92", zorder=0, label="Roughly level")
panels[0].legend(loc="upper right")
panels[1].set_ylabel("")
plt.show()

# %%
indices = pd.DataFrame()
for name, tail in [("Losses", losses), ("Gains", -losses)]:
    for size in (50, 100, 200, 400):
        alpha = evt.fit_hill(tail, size).interval("alpha")
        text = f"{alpha.estimate:.2f} ({alpha.low:.2f} to {alpha.high:.2f})"
        indices.loc[f"k = {size}", name] = text

second_half = losses.loc["1996":]
for name, tail in [("losses", second_half), ("gains", -second_half)]:
    print(f"1996 to 2015 only, k = 100: {name} {evt.fit_hill(tail, 100).alpha:.2f}")
indices

# %% [markdown]
# The losses hover at 3, or a little under, until $k$ is about 250, and then begin the slide that we
# saw in the t. We keep $k = 100$, the top 1%.
#
# Traders say that markets fall harder than they rise, and the gains do have the larger index, and
# so the lighter tail, in every row of the table. But the size of the gap depends on $k$: it is 4.01
# against 2.73 at $k = 50$, and only 3.25 against 3.01 at $k = 100$, where each estimate is well
# inside the other's interval. In the second half of the record, at $k = 100$, the order is even
# reversed. These data lean towards the saying, and are far from proving it. The bands are wide
# because large losses come in bunches, as [lesson 09](09_clustering.ipynb) shows, and the helper
# allows for that. The table's intervals allow for bias as well, which leaves them almost no upper
# limit. An index of `inf` is $\xi = 0$, a tail that is not heavy at all.
#
# ## From a slope to a loss
#
# The committee wants a loss, and we have a slope. On log-log axes a power law is a straight line,
# and to draw a line you need a slope and one point. We have a point too: the threshold, which a
# share $k/n$ of all days exceed. So we start there, and follow the line down until it reaches the
# chance that we want. Once in 25 years is one trading day in $25 \times 252 = 6300$.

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
# Here is the same thing in symbols. To pass $x$, a loss must first pass $u$, and then go on to pass
# $x$. We multiply the two chances, as we did in lesson 03:
#
# $$P(X > x) = \frac{k}{n} \left(\frac{x}{u}\right)^{-\alpha}, \qquad x \ge u.$$
#
# Here $n$ counts *all* the days, gains included. Set this equal to a small chance $p$. Rearranging
# gives $(x/u)^{\alpha} = k/(np)$. Raise both sides to the power $1/\alpha = \xi$, multiply by $u$,
# and put in our estimates. The result is our estimate of the loss that is passed with chance $p$,
# called the **Weissman quantile**:
#
# $$\hat x_p = X_{(k+1)} \left(\frac{k}{np}\right)^{\hat\xi}.$$
#
# Read it as an instruction. Start from a loss that you have seen often. Work out how many times
# rarer your target is, which is $k/n$ divided by $p$. Then scale the loss up by that factor to the
# power $\xi$. Take care that the power is $\xi$ and not $\alpha$. Here the slip would give an
# absurd loss. But when $\alpha$ is near 1, as for some insurance claims, the two powers are close,
# and the slip is hard to spot.

# %%
p = 1 / (25 * 252)
rarer = (k / n) / p
print(f"By hand: {u:.2f}% x {rarer:.1f}^{xi:.3f} = {u * rarer**xi:.2f}%")
print(f"Helper:  {hill.return_level(25, per_year=252):.2f}%")

# %% [markdown]
# **Try it.** Take $\alpha = 3$, and a 25-year loss of 11.6%. Without a computer, what is the
# 200-year loss? And how long is the mean wait for a loss above 5.8%?
#
# <details><summary>Answer</summary>
#
# Once in 200 years is 8 times as rare, and $8^{1/3} = 2$, so the loss is twice as large: 23.2%,
# about the size of October 1987. The rule also runs backwards. A loss $c$ times as large is
# $c^\alpha$ times as rare, so half the size is 8 times as common. The wait is $25/8$, or about
# three years.
#
# </details>
#
# A small error in the slope grows as we follow the line outwards. To see by how much, take
# logarithms of the Weissman quantile:
#
# $$\log \hat x_p = \log u + \hat\xi \log \frac{k}{np}.$$
#
# Our target is 60.9 times as rare as the threshold, so $\hat\xi$ is multiplied by
# $\log 60.9 = 4.1$. An error of one textbook standard error in $\hat\xi$, 0.033, moves the
# logarithm of the loss by $4.1 \times 0.033 = 0.14$. That multiplies the loss itself by
# $e^{0.14} = 1.15$, which would turn 11.6% into 13.3%. The rarer the target, the larger this error.
# The helper's interval is much wider, since it allows for bunching and for bias. It also counts one
# more doubt: $k/n$ is only an estimate of the chance of passing $u$, so the line may start too high
# or too low.
#
# Push $k$ up with the slider. The starting point moves into the body, and the line swings away from
# the largest losses.

# %% tags=["slider", "hide-input"]
# Figure: The same line for a chosen k. With a large k it is too flat, and passes far to the right
# of the largest losses.


@interact(k=(50, 1500, 25))
def explore(k=100):
    draw_fit(k)


# %% [markdown]
# Here is the committee's table, for both tails, with 95% intervals.

# %%
scenarios = pd.DataFrame()
for name, tail in [("Loss (%)", losses), ("Gain (%)", -losses)]:
    for years in (15, 20, 25):
        level = evt.fit_hill(tail, k=100).interval("return_level", years, per_year=252)
        text = f"{level.estimate:.1f} ({level.low:.1f} to {level.high:.1f})"
        scenarios.loc[f"Once in {years} years", name] = text
scenarios

# %% [markdown]
# The scenario is a loss of about 12%, and the interval runs from 5% to 38%. The rows differ little
# beside their intervals, so an argument over 15 years or 25 matters less than our doubt about the
# slope. Before we hand it over, we see whether it depends on our choice of $k$, on the crash of
# 1987, or on the period.

# %%
records = {
    "1975 to 2015": losses,
    "Without 19 Oct 1987": losses.drop(losses.idxmax()),
    "1975 to 1995": losses.loc[:"1995"],
    "1996 to 2015": losses.loc["1996":],
}
shaken = pd.DataFrame()
for name, record in records.items():
    for size in (50, 100, 200):
        shaken.loc[name, f"k = {size}"] = evt.fit_hill(record, size).return_level(25, per_year=252)

later = history.loc["2016":]
print(f"Worst loss of 2016 to 2022: {later.max():.1f}%, on {later.idxmax():%d %B %Y}")
print("The 25-year loss (%), as estimated from each record:")
shaken.round(1)

# %% [markdown]
# The choice of $k$ moves the answer by a percentage point or so, and so does the crash. The period
# matters much more. The first half of the record gives about 8%, and the second about 14%. A
# committee that met in 1996 would have been given a figure a third lower than ours. The market has
# calm decades and rough ones, which is one reason why our interval is so wide.
#
# A little over four years after our sample ends, the S&P 500 lost 12.8% in a day. One event cannot
# confirm a probability, but the scenario was of the right size.
#
# ## Hill against the GPD
#
# Where did Hill's extra precision come from? Lesson 03 showed that the excesses of a Pareto tail
# follow a GPD whose scale is $\sigma = \xi u$. A GPD fit estimates $\sigma$ and $\xi$ separately.
# Hill *assumes* the link between them, and so has only one number to find.
#
# In a large sample, the GPD's standard error for $\xi$ is about $(1 + \xi)/\sqrt{k}$, a result that
# we quote without proof. Hill's is $\xi/\sqrt{k}$. At $\xi = 1/3$ the first is four times the
# second, so the GPD needs sixteen times as many exceedances to catch up.
#
# That is Hill's advantage for the tail index. For a large loss it is much smaller, and a GPD with a
# lower threshold can do as well; ["Going further"](#Hill-and-the-GPD-on-a-known-truth) shows this
# by simulation. Here are the market's own figures.

# %%
fits = {
    "Hill, k = 100": evt.fit_hill(losses, k=100),
    "GPD,  k = 100": evt.fit_gpd(losses, k=100),
    "GPD,  k = 400": evt.fit_gpd(losses, k=400),
}
for name, fit in fits.items():
    level = fit.interval("return_level", 25, per_year=252)
    print(f"{name}: 25-year loss {level.estimate:.1f}% ({level.low:.1f} to {level.high:.1f})")

# %% [markdown]
# All three put the 25-year loss between 11% and 14%, and their lower limits between 5% and 7%. They
# differ in the upper limit. From the same 100 losses, Hill allows 38%, and the GPD sets no useful
# limit: a log loss of 193% leaves about a seventh of the money. Hill can say more because it
# assumes a tail close to a power law. The GPD matches Hill's interval if we give it 400
# losses, but then we assume that it still holds that far into the body. Either way, the narrower
# interval rests on a stronger assumption.
#
# Use Hill when you have good reason to believe in a heavy tail, and can stay far out in it. Use the
# GPD when you are unsure of the sign of $\xi$. When it matters, use both.
#
# ### Trap: moving the zero
#
# Hill works with ratios, so a change of units does nothing to it: 8 is twice 4, and 0.08 is twice
# 0.04. A change of *origin* is another matter. Add 5 to both, and 13 is not twice 9. Adding a
# constant leaves the true tail index alone, because far enough out the constant is negligible. But
# it changes every ratio in our sample.
#
# **Predict.** If we add 5 to every loss, will Hill find the tail heavier or lighter? What if we
# subtract 2? And what will the GPD do?
#
# <details><summary>Answer</summary>
#
# Adding 5 pushes every ratio towards 1, so $\hat\xi$ falls and the tail looks lighter. Subtracting
# 2 does the opposite: 8 and 4 become 6 and 2, a ratio of 3. The GPD works with differences from the
# threshold, and those do not change.
#
# </details>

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
# A shift can halve Hill's estimate or double it. So give Hill data whose zero means "nothing
# happened". Do not give it temperatures, or the excesses $X - u$ that you prepared for a GPD. If an
# insurer records only the part of each claim above a fixed *deductible*, which the customer pays,
# add the deductible back, fit, and take it off the answer at the end.
#
# ### Trap: it always finds a heavy tail
#
# Every log ratio is positive, and so is their average. So Hill reports a tail index for any data
# whatever. We try it on two laws that have none, since their tails fall faster than any power: the
# normal, and the lognormal of lesson 01. The t is there for comparison.

# %%
rng = np.random.default_rng(4)
suspects = {"Normal": stats.norm(), "Lognormal": stats.lognorm(1), "Student t": stats.t(3)}

medians = {}
for name, law in suspects.items():
    found = []
    for _ in range(200):
        sample = law.rvs(n, random_state=rng)
        row = {"GPD xi, k = 100": evt.fit_gpd(sample, k=100).xi}
        for size in (50, 100, 400):
            row[f"Hill xi, k = {size}"] = evt.fit_hill(sample, size).xi
        found.append(row)
    medians[name] = pd.DataFrame(found).median()  # a row for each sample; each column's median

print("Medians of 200 samples")
pd.DataFrame(medians).round(2)

# %% [markdown]
# At $k = 100$, Hill gives the normal a shape of 0.13: a tail index of about 8, where none exists.
# It has measured the steepness of the log-log curve just beyond the threshold. The true curve goes
# on getting steeper, while Hill's line goes straight on, so its far quantiles will be too high. The
# GPD is free to say that the tail is not heavy, and for the normal it does. (It even overshoots the
# limit, $\xi = 0$, which the normal approaches very slowly.)
#
# The lognormal is more sobering. Hill gives it a shape of 1/3, or an index of 3, just like the
# market's, and the GPD is fooled too: its $\xi$ is 0.19, where the limit is 0. Nor does the slide
# give it away, since $\hat\xi$ rises with $k$ for all three laws, the truly heavy t among them.
# Hill can measure a heavy tail, but neither the estimate nor its plot can prove that you have one.
# That belief must also rest on other evidence, such as longer records and similar markets.
#
# ## Recap
#
# - In a Pareto tail, the log ratios to the threshold are exponential with mean $\xi$. Their average
#   is the Hill estimator, with standard error $\xi/\sqrt{k}$ if the days are independent.
# - Use the $k$ largest values, over the $(k+1)$-th. A small $k$ is noisy and a large one is biased,
#   and the band shows only the noise. Look for the level stretch between.
# - The Weissman quantile scales the threshold by $(k/(np))^{\xi}$. A loss $c$ times as large is
#   $c^\alpha$ times as rare.
# - Daily S&P 500 losses have $\alpha$ near 3. Their 25-year loss is near 12%, though it depends on
#   which decades we use.
# - Hill is sharper than the GPD because it assumes more: a heavy tail, measured from a natural
#   zero. It gains much more for the tail index than for a large loss.
#
# Now try [exercise set 04](../exercises/04_hill_estimator.ipynb), which needs only the main path.
# We picked $k = 100$ with a glance at a plot, and [lesson 05](05_choosing_the_threshold.ipynb) asks
# whether we can do better.
#
# ## Going further
#
# ### Hill and the GPD on a known truth
#
# No question needs this part. Hill's assumption of a pure power law must cost something when it is
# not quite true. We return to the simulated t, and ask both methods for $\xi$ and for the 25-year
# loss, both of which we know. For each method we print the mean and the standard deviation of 300
# estimates of $\xi$. Then we divide each estimated loss by the true one, and print the range that
# holds the middle 90% of those ratios.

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
ax.set_title("With k = 100 they do about equally well; with k = 1000 Hill fails")
plt.show()

# %% [markdown]
# The true $\xi$ is 0.33. At $k = 100$ Hill is a little biased, but its estimates of $\xi$ scatter
# less than a third as widely as the GPD's. For the 25-year loss its lead is much smaller. The GPD's
# two parameters must between them match the size of the typical excess. So when it overestimates
# the shape it tends to underestimate the scale, and the two errors partly cancel.
#
# At $k = 1000$ the GPD wins. Hill's $\hat\xi$ is very steady and very wrong, and its loss is always
# far too high. The GPD's spare parameter lets it follow much of the bend of the t, and it gives the
# tightest row of the four, though a little low. So Hill's advantage is real for the tail index, but
# for a quantile a GPD with a lower threshold can do as well.
#
# ### Why the threshold is the next one down
#
# No question needs this part, but it explains a common slip in questions 1 and 2.
#
# It is tempting to take the top $k$ losses and divide by the smallest *of them*. But then the last
# log ratio is $\log 1 = 0$, whatever the data. We would be adding $k - 1$ real log ratios, each
# with mean $\xi$, and dividing by $k$. So the mean of the estimate would be $\xi (k - 1)/k$. We try
# both versions with $k = 10$, on exact Pareto data with $\xi = 1/3$, where nothing else can go
# wrong.

# %%
samples = stats.pareto.rvs(3, size=(20_000, 100), random_state=np.random.default_rng(4))
ordered = np.sort(samples)[:, ::-1]  # each row, largest first
for name, column in [("Over the 11th largest", 10), ("Over the 10th largest", 9)]:
    print(f"{name}: mean xi = {np.log(ordered[:, :10] / ordered[:, [column]]).mean():.3f}")

# %% [markdown]
# The slip makes $\hat\xi$ a tenth too small, as predicted. With a larger $k$ it is too slight to
# notice, and it always makes the tail look lighter.
#
# ### An estimator that can say no
#
# No question needs this part.
#
# Hill uses the mean of the log ratios, which we now call $M_1$. Their mean *square*, $M_2$, offers
# a check. An exponential's mean square is twice its squared mean, so in a heavy tail $M_1^2/M_2$
# should be near $1/2$. If the tail has an end, the log ratios are more evenly spread, and the
# fraction is larger. For uniform log ratios it is $(1/2)^2/(1/3) = 3/4$.
#
# The **moment estimator** of Dekkers, Einmahl and de Haan adds to Hill's estimate a correction made
# from that fraction:
#
# $$\hat\xi = M_1 + 1 - \frac{1}{2 (1 - M_1^2/M_2)}.$$
#
# At a fraction of $1/2$ the correction is $1 - 1 = 0$, and we have Hill. At $3/4$ it is
# $1 - 2 = -1$, the shape of the uniform distribution. They proved that it converges to $\xi$
# whatever its sign. We try one law of each kind.


# %%
def hill_and_moment(sample, k):
    ordered = np.sort(sample)[::-1]
    logs = np.log(ordered[:k] / ordered[k])
    first, second = logs.mean(), np.mean(logs**2)
    return first, first + 1 - 0.5 / (1 - first**2 / second)


rng = np.random.default_rng(4)
kinds = [
    ("Student t", stats.t(3), 1 / 3),
    ("Exponential", stats.expon(), 0),
    ("Uniform", stats.uniform(), -1),
]
print("            True xi   Hill (s.d.)   Moment (s.d.)")
for name, law, true_xi in kinds:
    found = [hill_and_moment(law.rvs(n, random_state=rng), 100) for _ in range(300)]
    mean, spread = np.mean(found, axis=0), np.std(found, axis=0)
    print(
        f"{name:12} {true_xi:6.2f}   {mean[0]:.2f} ({spread[0]:.2f})   {mean[1]:z6.2f} ({spread[1]:.2f})"
    )

# %% [markdown]
# The moment estimator is near the truth for all three, where Hill can never go below zero. But on
# the t its estimates scatter more than twice as widely as Hill's. This is the lesson's bargain once
# more, from the other side: give up the assumption, and you give back the precision.
#
# ## Further reading
#
# - Bruce Hill, "A simple general approach to inference about the tail of a distribution" (1975).
#   The estimator.
# - Ishay Weissman, "Estimation of parameters and large quantiles based on the k largest
#   observations" (1978). The quantile.
# - Holger Drees, Laurens de Haan and Sidney Resnick, "How to make a Hill plot" (2000). When a
#   logarithmic axis for $k$ shows the level stretch better.
# - A. L. M. Dekkers, J. H. J. Einmahl and L. de Haan, "A moment estimator for the index of an
#   extreme-value distribution" (1989).
