# %% [markdown]
# # 05 · Choosing the threshold
#
# Two analysts are given the same 53 years of S&P 500 losses. Each is asked for the daily loss that
# is exceeded once in 10,000 days, which is about forty years of trading. Both fit a generalised
# Pareto distribution (GPD), just as we did in [lesson 03](03_peaks_over_threshold.ipynb). The first
# puts the threshold at 0.5% and answers 9.4%. The second puts it at 3% and answers 15.8%. Neither
# has made a slip in the arithmetic. Whom should we believe?
#
# The theorem behind the GPD asks for a threshold that is "high enough", and does not say how high
# that is. We shall not find the one true threshold, because as a rule there is none. We shall learn
# to rule out the bad ones, to make a choice that we can defend among the rest, and to show how much
# hangs on it.
#
# **By the end you can**
#
# - explain why a low threshold gives a steady but wrong answer, and a high one a noisy answer;
# - read a mean excess plot and a stability plot;
# - report a result together with its sensitivity to the threshold;
# - avoid two tempting ways of choosing badly.
#
# *Needs lessons 03 and 04, and appendix A. We estimate 85 minutes for the main path, and 40 more
# for "Going further".*

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import interact
from scipy import stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## Two ways to be wrong
#
# To choose a threshold $u$ is to choose how many of our $n$ observations to keep. We call that
# number $k$. A high threshold means a small $k$, and a low threshold a large one, so the two are
# the same decision.
#
# With real data we cannot tell how wrong an estimate is, since that would need the truth. So we
# begin with simulated losses from a Student t with 4 degrees of freedom, whose shape we know to be
# $\xi = 1/4$. We make 500 samples, each of ten years, or 2,520 days. From each we estimate $\xi$ by
# the Hill estimator of [lesson 04](04_hill_estimator.ipynb): the mean logarithm of the ratio of the
# $k$ largest losses to the threshold. It is quick enough to try at every $k$, and `evt.hill_path`
# does that in one call.


# %%
def simulate_hill(degrees, n, runs):
    """Hill's estimates from Student t samples: a row for each sample, a column for each k."""
    rng = np.random.default_rng(5)
    paths = []
    for _ in range(runs):
        sample = rng.standard_t(degrees, size=n)
        paths.append(evt.hill_path(sample, max_k=400).xi)
    return pd.DataFrame(paths)  # each path is indexed by k, and so the columns are labelled by k


estimates = simulate_hill(degrees=4, n=2520, runs=500)
for k in (10, 35, 300):
    print(f"k = {k:3}: mean {estimates[k].mean():.3f}, standard deviation {estimates[k].std():.3f}")

# %% [markdown]
# Think of 500 analysts, each with a different ten years of the same market. Here are their answers
# if they all keep 10 losses, if they all keep 35, and if they all keep 300.

# %% tags=["hide-input"]
# Figure: Three histograms of 500 Hill estimates, with the true shape of 0.25 marked. With k = 10
# they are widely spread round the truth. With k = 35 they are tighter and a little too high. With k
# = 300 they are very tight, near 0.44, and none is close to the truth.

titles = {
    10: "k = 10: about right on average, but scattered",
    35: "k = 35: a compromise",
    300: "k = 300: all agree, and all are wrong",
}
fig, panels = plt.subplots(3, 1, sharex=True, sharey=True, figsize=(7.5, 5))
for ax, (k, title) in zip(panels, titles.items(), strict=True):
    ax.hist(estimates[k], np.arange(0, 0.65, 0.0125))
    ax.axvline(0.25, color="black", linestyle="--", label="True ξ")
    ax.set(title=title, ylabel="Samples")
panels[0].legend()
panels[2].set_xlabel("Estimate of ξ")
plt.show()

# %% [markdown]
# The top and bottom panels show two quite different ways to be wrong.
#
# In the top panel, each estimate rests on ten losses, so it depends heavily on which ten happened
# to come. The answers are scattered. We call this noise, and measure it by the **variance** of the
# estimates, or by its square root, their standard deviation. That is what a
# [standard error](A_statistics.ipynb#Standard-errors) estimates.
#
# In the bottom panel there is little scatter. But the largest 300 of 2,520 values reach well into
# the bell-shaped body of the t, which does not follow the law of its tail. So every analyst errs in
# the same direction. This is the bias that we met in lesson 04: the average estimate minus the
# truth. These analysts could compare notes, find that they agreed closely, and all be wrong.
#
# To weigh one fault against the other we need a single score. Appendix A gave us one, and we can
# now see where it comes from. Write $\hat\xi$ for an estimate, and split its error in two, by going
# through the average estimate $E[\hat\xi]$:
#
# $$\hat\xi - \xi = \left(\hat\xi - E[\hat\xi]\right) + \left(E[\hat\xi] - \xi\right) = \text{noise} + \text{bias}.$$
#
# Now square, and average over samples. The bias is a fixed number and the noise averages zero, so
# the cross term, twice their product, averages zero too. What remains is the **mean squared
# error**:
#
# $$E\left[(\hat\xi - \xi)^2\right] = \text{variance} + \text{bias}^2.$$
#
# Its square root, appendix A's root-mean-square error or RMSE, is the size of a typical error, from
# both causes together. We compute all three quantities at every $k$.


# %%
def summarise(estimates, truth):
    errors = estimates - truth
    return pd.DataFrame(
        {"bias": errors.mean(), "sd": errors.std(), "rmse": np.sqrt((errors**2).mean())}
    )


summary = summarise(estimates, truth=0.25)
print(f"The RMSE is least at k = {summary.rmse.idxmin()}")
print(summary.loc[[10, 35, 300]].round(3))

# %% tags=["hide-input"]
# Figure: Bias, standard deviation and root mean squared error of Hill's estimate against k, on a
# logarithmic axis from 10 to 400. The standard deviation falls and the bias rises. The total error
# is a shallow valley, lowest near k = 35, close to where the other two cross.


def draw_valley(summary):
    best = summary.rmse.idxmin()
    fig, ax = plt.subplots()
    ax.semilogx(summary.rmse, color="C3", linewidth=3, label="Both together (RMSE)")
    ax.semilogx(summary.sd, color="C0", label="Noise (standard deviation)")
    ax.semilogx(summary.bias.abs(), "-.", color="C2", label="Bias")
    ax.plot(best, summary.rmse[best], "o", color="black")
    ticks = [10, 20, 50, 100, 200, 400]
    ax.set_xticks(ticks, ticks)
    ax.set(
        xlabel="Number of losses kept, k (the threshold falls to the right)",
        ylabel="Error in ξ",
        ylim=(0, 0.2),
    )
    ax.set_title(f"Noise falls and bias rises: the total is least near k = {best}")
    ax.legend(loc="upper left")
    plt.show()


draw_valley(summary)

# %% [markdown]
# The total error is a valley. On the left we lose by noise and on the right by bias, and the floor
# lies about where the two are of one size. This is the **bias–variance trade-off**. Notice that the
# best estimate is biased: it pays to accept some bias to be rid of some noise. Notice too that the
# floor is broad. Any $k$ from 20 to 50 is nearly as good as the best, so our task is to land in the
# valley, and not to find its lowest point.
#
# **Predict.** Suppose that we had forty years of data in place of ten. Would the best $k$ stay the
# same, grow fourfold, or do something in between? Decide, and then move the `years` slider below.
#
# <details><summary>Answer</summary>
#
# Something in between. With more data, the same $k$ is a smaller share of the sample, so it lies
# further out in the tail and has less bias. We can then afford a larger $k$. But if we raised it
# fourfold we would be back at the old threshold, with all the old bias. The best $k$ grows, while
# the best *share* $k/n$ shrinks. Here it goes from 35 to roughly 60.
#
# </details>

# %% tags=["slider", "hide-input"]
# Figure: The same valley, redrawn for a chosen number of degrees of freedom and years of data. More
# years, or fewer degrees of freedom, move its floor to a larger k.


@interact(degrees=(2, 8), years=(5, 40))
def explore(degrees=4, years=10):
    draw_valley(summarise(simulate_hill(degrees, 252 * years, runs=100), truth=1 / degrees))


# %% [markdown]
# The GPD faces the same trade, though its valley lies elsewhere: its second parameter lets it bend,
# so it can usually bear a lower threshold than Hill. Its bias can also point the other way. On
# losses like these, too low a threshold makes Hill's $\xi$ too high, and the GPD's too low. For the
# rest of the main path we use the GPD.
#
# With real data we have one sample and no truth. We can still see the noise, because a confidence
# interval measures it. But **an interval does not show the bias**. We need some other way to detect
# it.
#
# ## The mean excess plot
#
# Our way in is **threshold stability**, from [lesson 03](03_peaks_over_threshold.ipynb). If the
# excesses over some threshold $u_0$ follow a GPD, then so do the excesses over every higher
# threshold $u$. The shape $\xi$ stays the same, and the scale moves along a straight line:
#
# $$\sigma_u = \sigma_{u_0} + \xi (u - u_0).$$
#
# So once the GPD holds, raising the threshold has a predictable effect. We can raise it step by
# step, and look for the place where the data begin to behave as predicted.
#
# The simplest thing to watch is the **mean excess**, $e(u)$: among the losses that pass $u$, the
# average amount by which they pass it. If the losses are 1, 3, 4 and 8, then three of them pass 2,
# by 1, 2 and 6, so $e(2) = 3$. Lesson 03 also found that a GPD's mean is its scale divided by
# $1 - \xi$, as long as $\xi < 1$. Put in the scale from above:
#
# $$e(u) = E[X - u \mid X > u] = \frac{\sigma_u}{1 - \xi} = \frac{\sigma_{u_0}}{1 - \xi} + \frac{\xi}{1 - \xi} (u - u_0).$$
#
# The first term is a constant, and the second is a constant times $u - u_0$. So **where the GPD
# holds, the mean excess is a straight line in $u$, of slope $\xi/(1 - \xi)$.** The line rises for a
# heavy tail, is flat for an exponential one, and falls for a tail with an end point. Better still,
# we can estimate $e(u)$ without fitting anything.

# %%
for u in (1, 2, 3):
    excesses = losses[losses > u] - u
    print(f"u = {u}%: {len(excesses):5,} exceedances, mean excess {excesses.mean():.2f}")

evt.mean_excess(losses, [1, 2, 3]).round(2)

# %% [markdown]
# The helper gives the same means, each with a 95% confidence interval, which allows for large
# losses coming in bunches. A graph of the means against $u$ is a **mean excess plot**, also called
# a mean residual life plot.
#
# Before we read the market's plot, let us train our eyes on a case where there is a right answer.
# We splice two laws together. Six losses in ten are uniform between 0 and 1. The other four pass 1,
# by an excess that is exactly GPD, with $\xi = 1/4$ and a scale of 0.5. The function below is this
# law's quantile function: it turns a probability into a loss. A quantile function that is given a
# uniform random number returns a draw from its law. (The draw falls below the median when the
# number is below 0.5, which is half of the time, and so on for every quantile.)


# %%
def spliced(p, share=0.4):
    """Quantiles of a law that is uniform up to 1, with `share` of its losses in a GPD tail."""
    body = p / (1 - share)  # spreads the lowest probabilities evenly from 0 to 1
    chance_in_tail = (1 - p) / share  # the chance of a larger loss, given one above 1
    tail = 1 + stats.genpareto(0.25, scale=0.5).isf(chance_in_tail)
    return np.where(p < 1 - share, body, tail)  # body where the test holds, tail elsewhere


practice = spliced(np.random.default_rng(5).random(len(losses)))

# %% tags=["hide-input"]
# Figure: A histogram of the practice sample. It is flat from 0 to 1, steps up at the true threshold
# of 1, and then falls away in a long tail.

fig, ax = plt.subplots(figsize=(7.5, 2.6))
ax.hist(practice, np.arange(0, practice.max() + 0.1, 0.1), density=True)
ax.axvline(1, color="black", linewidth=1, label="True threshold")
ax.set(xlabel="Loss", ylabel="Density", xlim=(0, 5))
ax.set_title("The practice sample: a uniform body, and then an exact GPD")
ax.legend(loc="upper right")
plt.show()

# %% tags=["hide-input"]
# Figure: Two mean excess plots with 95% bands. For the simulated sample, the curve falls to a sharp
# corner at 1 and then follows the true straight line. For the S&P 500 it bends upwards gradually; a
# straight line follows it from 1.5%, inside a wide band, and the line's extension to the left
# leaves the band near 0.7%.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
evt.plot_mean_excess(practice, np.linspace(0, 3, 100), ax=left)
left.plot([1, 3], np.array([0.5, 1]) / 0.75, "k--", label="The true GPD")
left.set_title("Simulated: a corner at the true threshold")
left.legend(loc="upper left")

evt.plot_mean_excess(losses, np.linspace(0, 5, 100), unit="%", ax=right)
ruler = evt.fit_gpd(losses, threshold=1.5)
for ends, style, label in [
    ([1.5, 5], "-", "A straight line from 1.5%"),
    ([0, 1.5], ":", "The line carried back"),
]:
    heights = (ruler.scale + ruler.xi * (np.array(ends) - 1.5)) / (1 - ruler.xi)
    right.plot(ends, heights, style, color="C3", label=label)
right.set_title("S&P 500: a bend, with no corner")
right.legend(loc="upper left")
plt.show()

# %% [markdown]
# On the left, the curve falls through the uniform body, turns a corner at 1, and then follows the
# true line. That suggests a rule, often called the **eyeball method**: take the lowest threshold
# beyond which a straight line would stay inside the band. We want the lowest, because among
# thresholds with no visible bias it has the least noise.
#
# The right panel is what real plots look like. The curve rises, which speaks for a heavy tail, but
# it bends gradually. `evt.plot_mean_excess(losses, np.linspace(0, 5, 100))` draws it at 100
# thresholds from 0 to 5%, and you can hold any straight edge against it. For ours we took the line
# of the GPD fitted above 1.5%. From there to 3% it follows the curve closely. Carried back to the
# left, it parts from the curve at once, and leaves the band near 0.7%. So the small losses do not
# seem to follow the same GPD as the large. But the band is wide. Someone else, tilting the ruler,
# might begin much lower, or at 2%, and this plot could not prove them wrong.
#
# Pay little attention to wiggles at the far right. Each point there is the mean of a few dozen
# days, and nearly the same days as its neighbour, so one piece of luck looks like a trend.
#
# **Try it.** A mean excess plot is straight, and climbs by 1 for every 3 that the threshold rises.
# What is $\xi$? What would $\xi$ be if it *fell* by 1 for every 3?
#
# <details><summary>Answer</summary>
#
# Call the slope $s$. From $s = \xi/(1 - \xi)$ we get $s - s\xi = \xi$, and so $\xi = s/(1 + s)$. A
# slope of $1/3$ gives $\xi = 1/4$, as in the left panel. A slope of $-1/3$ gives $\xi = -1/2$, a
# tail with an end point: the nearer the threshold comes to that end, the less room there is for an
# excess.
#
# </details>
#
# ## The stability plot
#
# Judging whether a curve is straight is hard. Judging whether it is flat is easier, and threshold
# stability offers that test too. Fit a GPD at each of many thresholds, and plot the estimate of
# $\xi$ against $u$. This is a **stability plot**. Once the GPD holds, every fit is estimating the
# same $\xi$, so the curve should be flat, apart from noise. Here it is for our practice sample.

# %% tags=["hide-input"]
# Figure: The fitted shape against the threshold for the simulated sample, with a 95% band. It is
# far too low below the true threshold of 1, comes to the true value of 0.25 there, and then wanders
# round it inside a widening band.

ax = evt.plot_stability(practice, np.linspace(0.6, 4, 69))
ax.axhline(0.25, color="black", linestyle="--", label="True ξ")
ax.axvline(1, color="black", linewidth=1, label="True threshold")
ax.set_title("Simulated: past the true threshold, only noise moves the estimate")
ax.legend(loc="upper center")
plt.show()

# %% [markdown]
# Well below 1 the estimate is off by several times the width of its band. That is what bias looks
# like. Above 1 the GPD is exactly right, and yet the curve is not flat: it wanders, more and more
# as the exceedances run out. So we cannot ask for a perfectly flat curve, only that *one horizontal
# line would stay inside nearly all of the band*.
#
# We can check the scale too, with one precaution. The scale is not supposed to be flat, since it
# grows by $\xi$ for each unit of threshold. So we take that growth off. Subtract $\xi u$ from both
# sides of $\sigma_u = \sigma_{u_0} + \xi (u - u_0)$:
#
# $$\sigma_u - \xi u = \sigma_{u_0} - \xi u_0.$$
#
# The right side does not depend on $u$. So the left side, the **modified scale**, should be flat
# wherever the GPD holds. (It is only a checking device, and unlike a real scale it may be
# negative.) Now for the market. `evt.threshold_sweep` puts the fits in a table, and
# `evt.plot_stability(losses, np.linspace(0, 4, 80))` draws the plot.

# %%
sweep = evt.threshold_sweep(losses, [0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4])
sweep[["threshold", "n_exceed", "xi", "xi_low", "xi_high", "scale", "modified_scale"]].round(2)

# %% tags=["hide-input"]
# Figure: Stability plots for the S&P 500, at thresholds from 0 to 4%. On the left the shape rises
# from 0.08 to 0.27 at 1.5%, goes on to over 0.4 near 3% and falls back; a flat line at 0.27 lies
# above the band at low thresholds and inside it from about 0.7% on. On the right the modified scale
# is nearly a mirror image.

grid = np.linspace(0, 4, 81)
chosen = evt.fit_gpd(losses, threshold=1.5)
levels = {"xi": chosen.xi, "modified_scale": chosen.scale - 1.5 * chosen.xi}
titles = ["The shape climbs steadily until 1.5%", "The modified scale mirrors the shape"]
fig, panels = plt.subplots(1, 2, figsize=(9, 3.8))
for ax, (parameter, level), title in zip(panels, levels.items(), titles, strict=True):
    evt.plot_stability(losses, grid, parameter=parameter, unit="%", ax=ax)
    ax.plot([1.5, 4], [level, level], color="C3", label="The fit above 1.5%")
    ax.plot([0, 1.5], [level, level], ":", color="C3")
    ax.set_title(title)
    ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# Read the left panel from left to right. The shape starts at 0.08 and climbs to 0.27 at a threshold
# of 1.5%, with hardly a step back. That is how bias looks as it fades. The fit at 0.5%, for
# instance, allows only 0.03 to 0.23, which leaves out every estimate from 1.5% on.
#
# The estimate does not stop at 1.5%. It goes on to nearly 0.5 just short of 3%, and then falls back
# to about 0.3. But by then the band is very wide, and a flat line at 0.27 stays well inside it.
# This later movement could be noise, like the wandering of our practice sample. It could also be
# some remaining bias. The plot cannot tell us which.
#
# Bunching makes this band so wide that a flat line at 0.1 would stay inside all of it. So the band
# alone rules out no threshold, and we must go by the curve. Our verdict is modest: we distrust
# thresholds of 1% or less, and take 1.5%, where the steady climb ends. The mean excess plot said
# the same, and we shall check it by counting large losses. The right panel is close to a mirror
# image of the left, as it usually is, because a fit that overestimates $\xi$ subtracts too much
# from the scale. So it adds little fresh evidence.
#
# ## How much hangs on the choice?
#
# Nobody asked us for a threshold. They asked for a loss. So the most useful thing that we can print
# is a **sensitivity table**: the answer to their question, with its interval, at each threshold
# that anyone might propose.
#
# The loss exceeded once in 1,000 days is the 0.999 quantile. The helper calls it
# `value_at_risk(0.999)`, a name from finance that [lesson 06](06_var_and_cvar.ipynb) explains. Each
# figure comes with a 95% confidence interval, and [lesson 07](07_uncertainty.ipynb) shows how it is
# made.

# %%
thresholds = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0]
print("   u      k   Once in 1,000 days     Once in 10,000 days")
for u in thresholds:
    fit = evt.fit_gpd(losses, threshold=u)
    row = f"{u:3}% {fit.n_exceed:6,}"
    for days in (1000, 10_000):
        loss = fit.interval("value_at_risk", 1 - 1 / days)
        row += f"  {loss.estimate:4.1f}% ({loss.low:4.1f} to {loss.high:4.1f}) "
    print(row)

# %% tags=["hide-input"]
# Figure: Two estimated losses, with 95% intervals, at six thresholds from 0.5% to 3%, on a
# logarithmic axis. The once-in-1,000-days loss stays near 6.4% from a threshold of 1.5% up. The
# once-in-10,000-days loss rises from 9.4% to 15.8%, and its interval grows much longer.

fig, ax = plt.subplots()
ax.axvspan(0.25, 1.25, color="0.92", label="The shape is still climbing")
for days, colour, marker, shift in [(10_000, "C3", "o", 0.03), (1000, "C0", "s", -0.03)]:
    found = [
        evt.fit_gpd(losses, threshold=u).interval("value_at_risk", 1 - 1 / days) for u in thresholds
    ]
    places = np.add(thresholds, shift)  # side by side, since the intervals overlap
    ax.vlines(places, [z.low for z in found], [z.high for z in found], color=colour)
    ax.plot(
        places,
        [z.estimate for z in found],
        marker,
        color=colour,
        markersize=5,
        label=f"Once in {days:,} days",
    )
ax.set(
    xlabel="Threshold u (%)",
    ylabel="Daily loss (%), with 95% interval",
    xlim=(0.25, 3.25),
    yscale="log",
)
ax.set_yticks([5, 10, 20, 50, 100, 200], ["5", "10", "20", "50", "100", "200"])
ax.minorticks_off()
ax.set_title("The further we extrapolate, the more the threshold matters")
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# From 1.5% up, the once-in-1,000-days loss is 6.4% whatever we choose. A record of 13,366 days
# holds about 13 such losses, and any sensible curve must pass close to them. The
# once-in-10,000-days loss lies at the very edge of the data, where the answer comes from the fitted
# shape. Over the same thresholds it moves from 12.6% to 15.8%.
#
# We can now judge our two analysts, who are the first and last rows. The first chose a threshold
# that both plots put in doubt, and has the narrowest interval, round a figure that is probably too
# low. The second chose a threshold that the plots accept, and paid for that caution with an
# interval that reaches 140%. (A log loss can pass 100%. This one would leave a quarter of the
# money.) Our choice of 1.5% gives 12.6%, with an interval that stops at 32%. We cannot know that it
# is nearer the truth than 15.8%. We have accepted a risk of some bias in return for less noise.
#
# The threshold is not the only choice that we made. We also chose a period, and it holds one
# extraordinary day, 19 October 1987. Let us see whether our conclusions survive a change in either.

# %%
records = {
    "1970 to 2022": losses,
    "Without 19 Oct 1987": losses.drop(losses.idxmax()),
    "1970 to 1996": losses.loc[:"1996"],
    "1997 to 2022": losses.loc["1997":],
}
print("Loss exceeded once in 10,000 days (%)")
print("Threshold               0.5   1.0   1.5   2.0   3.0   Losses above 3%")
with warnings.catch_warnings():
    warnings.simplefilter("ignore", evt.EVTWarning)  # one fit has too few losses, as we shall see
    for name, record in records.items():
        row = f"{name:21}"
        for u in (0.5, 1.0, 1.5, 2.0, 3.0):
            row += f"{evt.fit_gpd(record, threshold=u).value_at_risk(0.9999):6.1f}"
        print(f"{row}{(record > 3).sum():18}")

# %% [markdown]
# The pattern survives: in every row the low thresholds give the smallest answers, and 1.5% and 2%
# differ by less than a percentage point. The figure itself is less firm. One day out of 13,366 is
# worth a whole point, and the two halves of the record give 9.8% and 12.5%. And the wild 27% shows
# what a high threshold can do to a shorter record: that fit rests on about twenty losses, one of
# which is the crash. An honest report might read:
#
# > The daily loss exceeded once in 10,000 days is about 13% (95% interval: 7% to 42%), from a GPD
# > fitted to the 803 losses above 1.5% in 1970 to 2022. Higher thresholds give higher estimates,
# > with wider intervals: 16% from a threshold of 3%. The interval allows for large losses coming in
# > bunches. It takes the threshold as given, so the real doubt is greater.
#
# [Lesson 09](09_clustering.ipynb) is about those bunches. Lesson 06 keeps our threshold, a loss of
# 1.5%. Other lessons sometimes use a loss of 2%, or the one that marks off the worst twentieth of
# days, which is 1.6%. Both lie in the range that our plots accept.
#
# ### Rules of thumb
#
# Practice has boiled all this down to a few habits. They speak of *percentiles*: the 95th
# percentile is the 0.95 quantile.
#
# | Habit | The reason |
# |---|---|
# | Start between the 95th and 99th percentiles | Lower tends to be biased, and higher noisy |
# | Keep 50 to 200 exceedances, or more if the plots allow | The GPD's standard error for $\xi$ is about $(1 + \xi)/\sqrt{k}$. At $\xi = 1/4$ that is 0.18 for 50, and 0.09 for 200 |
# | Have 1,000 observations or more | With fewer, even the 95th percentile leaves under 50 exceedances |
#
# These habits suit about ten years of data, which is too little for the plots to show much. With 53
# years the plots can see bias, so we let them overrule the habits. Our threshold is the 94th
# percentile, and keeps 803 exceedances.
#
# Before you choose any threshold, ask whether you need a model. For losses that come once a trading
# year or more often, a daily chance of 0.4% or more, a long record holds plenty of cases, and
# counting them does about as well as a GPD. The model is for rarer losses than that.
#
# The choice can also be automated. `evt.choose_threshold(losses, candidates, seed=0)` takes a list
# of thresholds, and picks the one whose GPD comes closest to the quantiles of its excesses. It
# leans towards low thresholds, so offer it only candidates that you would defend.
# ["Going further"](#Letting-the-computer-choose) shows how it works, and how it can go wrong.
#
# ## Two temptations
#
# ### Trap: trusting the narrowest interval
#
# More exceedances give narrower intervals. So it is tempting to let the standard error choose, and
# to fit every day on which the market fell at all. We test such a fit with the quick guard of
# lesson 03: multiply a tail probability by the number of days, and compare the result with what
# happened.
#
# **Predict.** The record holds 12 losses above 7%. Will a GPD fitted above zero expect more than
# that, or fewer?
#
# <details><summary>Answer</summary>
#
# Fewer. The stability plot showed that a threshold of zero gives $\xi = 0.08$, a much lighter tail
# than the large losses have. The next cell shows how many fewer.
#
# </details>

# %%
print(f"Losses above 7%: {(losses > 7).sum()} seen")
fits = {}
for u in (1.5, 0):
    fit = evt.fit_gpd(losses, threshold=u)
    expected = len(losses) * fit.tail_probability(7)
    print(
        f"u = {u:3}: xi = {fit.xi:.2f} (standard error {fit.se['xi']:.2f}), {expected:.1f} expected"
    )
    fits[f"GPD above {u}%"] = fit

# %% tags=["hide-input"]
# Figure: The S&P 500's tail on log-log axes with two fitted GPDs. The fit above 1.5% follows the
# data out to about 10%. The fit above zero follows the small losses but falls well below the data
# beyond 4%.

ax = evt.plot_tail(losses, fits, above=0.5, unit="%")
ax.set_title("Fitted from zero, the GPD follows the small losses and misses the large")
plt.show()

# %% [markdown]
# Every exceedance has one term in the likelihood, so thousands of ordinary days outvote the
# crashes. The fit from zero has a quarter of the standard error, and expects under a third of the
# large losses that happened. Like the analysts who kept 300 losses in our first figure, it is
# precise and wrong. A narrow interval is no evidence of a good threshold, since a threshold that is
# too low always produces one.
#
# ### Trap: shopping for a threshold
#
# Look back at the sensitivity table. Someone who wanted a low figure could have had 9.4%, and
# someone who wanted a high one 15.8%, each with a respectable interval. A 95% interval can keep its
# promise only if the threshold was not picked for the answer that it gives. So work in this order:
# draw the plots, choose the threshold, and only then compute the answer. Then show the whole table,
# so that your reader can see what another choice would have given.
#
# ## Recap
#
# - A low threshold brings bias, and a high one noise. An interval shows only the noise.
# - Above a good threshold the mean excess is a straight line of slope $\xi/(1 - \xi)$, and both
#   $\xi$ and the modified scale are flat. Take the lowest threshold from which the bands allow
#   this. Where bunching makes the bands wide, look for the end of the shape's steady climb.
# - The plots can speak against a threshold. They cannot prove that one is right.
# - Report the answer at several thresholds. The further you extrapolate, the more it will move.
# - Choose by the plots, and never by the narrowest interval or by the answer that you would like.
#
# Now try [exercise set 05](../exercises/05_choosing_the_threshold.ipynb); its questions 6, 7 and 9
# draw on the parts below. Then [lesson 06](06_var_and_cvar.ipynb) turns a fitted tail into the
# figures that a bank reports.
#
# ## Going further
#
# ### Letting the computer choose
#
# Question 6 and the second part of question 7 need this part.
#
# Eyes differ, and a bank with a thousand portfolios (collections of investments) cannot read a
# thousand plots every night. Can a rule do the job? We look at one, due to Murphy, Tawn and Varty.
# It gives each candidate threshold a score, and takes the best.
#
# The score starts from the [QQ plot](A_statistics.ipynb#QQ-plots), which sets a sample's quantiles
# against a model's. If the GPD fits the excesses, the two sets of quantiles are close. So we
# measure the average gap between them. We need the GPD's quantile at a probability $p$, which is
# the excess $y$ that is passed with chance $1 - p$. Set $(1 + \xi y/\sigma_u)^{-1/\xi} = 1 - p$,
# raise both sides to the power $-\xi$, and solve:
#
# $$y = \frac{\sigma_u}{\xi} \left( (1 - p)^{-\xi} - 1 \right).$$
#
# Write $Q(p)$ for the quantile of the excesses themselves. The **discrepancy** $d$ is the mean gap
# between the two, at 500 evenly spaced probabilities:
#
# $$d = \frac{1}{500} \sum_{j=1}^{500} \left| \frac{\sigma_u}{\xi} \left( (1 - p_j)^{-\xi} - 1 \right) - Q(p_j) \right|, \qquad p_j = \frac{j}{501}.$$

# %%
p = np.arange(1, 501) / 501


def discrepancy(excesses):
    fit = evt.fit_gpd(excesses, threshold=0)  # they are already measured from the threshold
    model_quantiles = fit.scale / fit.xi * ((1 - p) ** -fit.xi - 1)
    return np.abs(model_quantiles - np.quantile(excesses, p)).mean()


for u in (0.6, 1, 4):
    excesses = practice[practice > u] - u
    print(f"u = {u:3}: {len(excesses):5,} excesses, d = {discrepancy(excesses):.3f}")

# %% tags=["hide-input"]
# Figure: For the simulated sample at three thresholds, the gap between the fitted GPD's quantiles
# and the sample's, against probability. At 0.6 the gap is a large smooth wave. At the true
# threshold of 1 it is close to zero. At 4 it is large and jagged.

titles = {
    0.6: "u = 0.6: the wrong model",
    1: "u = 1: the true threshold",
    4: "u = 4: too few excesses",
}
fig, panels = plt.subplots(1, 3, sharey=True, figsize=(9, 3.2))
for ax, (u, title) in zip(panels, titles.items(), strict=True):
    fit = evt.fit_gpd(practice, threshold=u)
    gap = stats.genpareto.ppf(p, fit.xi, scale=fit.scale) - np.quantile(fit.excesses, p)
    ax.fill_between(p, gap, color="C3", alpha=0.6, linewidth=0)
    ax.axhline(0, color="black", linewidth=1)
    ax.set(xlabel="Probability p", ylim=(-0.4, 0.4), title=title)
panels[0].set_ylabel("Model minus sample quantile")
plt.show()

# %% [markdown]
# The discrepancy is the shaded area, counting both sides as positive; some of it runs off the
# panels. The number means little alone, and we only compare it between thresholds. It responds to
# both of our faults. At too low a threshold the model has the wrong form, and the gap is a smooth
# wave. At too high a threshold the model is right, but the sample's quantiles are noisy, and the
# gap is jagged.
#
# A small sample might happen to lie close to its fitted curve, and win by luck. To guard against
# that, we use the [bootstrap](A_statistics.ipynb#The-bootstrap): draw from our excesses with
# replacement to make a resample of the same size, fit it, find its $d$, and do that 100 times.
# Resampling jolts the quantiles, and jolts them most where the excesses are few, so a lucky close
# fit does not last. The average is the **expected quantile discrepancy**, or EQD. Here it is for
# the market at 2%, by hand and from the helper.

# %%
rng = np.random.default_rng(0)
excesses = np.sort(losses[losses > 2]) - 2  # sorted, to draw the same resamples as the helper
gaps = []
for _ in range(100):
    resample = rng.choice(excesses, size=len(excesses), replace=True)
    gaps.append(discrepancy(resample))

print(f"By hand {np.mean(gaps):.3f}")
scores = evt.choose_threshold(losses, [2], seed=0).curve  # a table, with a row for each candidate
print(f"Helper  {scores['discrepancy'][0]:.3f}")

# %% [markdown]
# `evt.choose_threshold` scores each candidate in this way, and picks the one with the least EQD. We
# give it both of our samples, and offer it thresholds from 0.6 to 4.

# %%
wide_range = np.linspace(0.6, 4, 18)
practice_choice = evt.choose_threshold(practice, wide_range, seed=0)
market_choice = evt.choose_threshold(losses, wide_range, seed=0)
print(f"Practice sample: {practice_choice.threshold:.2f}.  S&P 500: {market_choice.threshold:.2f}%")

# %% tags=["hide-input"]
# Figure: Expected quantile discrepancy against the threshold. For the simulated sample it has a
# sharp dip at the true threshold of 1. For the S&P 500 it is lowest at the very lowest candidates,
# with a second, shallower dip near 1.4%.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
evt.plot_threshold_choice(practice_choice, ax=left)
left.set_title("Simulated: EQD finds the corner")
evt.plot_threshold_choice(market_choice, unit="%", ax=right)
right.set_title("S&P 500: it goes very low")
left.set_ylabel("EQD (log scale)")
right.set_ylabel("EQD (%, log scale)")
plt.show()

# %% [markdown]
# The short upright bars show the doubt that comes from using only 100 resamples. Where there is a
# true threshold, the curve has a sharp dip, and the rule finds it. On the market it picks 0.6%,
# which our plots put in doubt. Two things pull it down. First, $d$ averages over *all* the excesses.
# Most of them are small, and a GPD from 0.6% describes those well, so a handful of badly fitted
# crashes count for little. Second, $d$ is in the units of the data. A higher threshold has fewer
# and larger excesses, so its gaps are larger even when the model is right. That is why both curves
# climb to the right.
#
# Our question is about the crashes. So we should offer the rule only thresholds that are plausibly
# in the tail. Left to itself, the helper tries twenty candidates in the top tenth, a range wide
# enough to hold our own 94th percentile. Since the resamples are random, we also try several seeds.

# %%
for seed in range(3):
    free = evt.choose_threshold(losses, wide_range, seed=seed)
    guided = evt.choose_threshold(losses, seed=seed)
    print(
        f"Seed {seed}: wide range {free.threshold:.2f}%, within the top tenth {guided.threshold:.2f}%"
    )

wider = evt.choose_threshold(losses, losses.quantile(np.arange(85, 100) / 100), seed=0)
print(f"From the 85th percentile up: {wider.threshold:.2f}%")

# %% [markdown]
# From the wide range, the choice is too low with every seed. Within the top tenth the rule picks
# 1.25% or 1.39%, near the second dip of the curve, and close to what our eyes chose. But that is no
# independent confirmation, since it was told where to look. Start the candidates at the 85th
# percentile, and it goes straight back to a threshold that we distrust. An automatic rule makes a
# choice repeatable, which is valuable, and it still needs someone to check that the choice suits
# the question.
#
# ### Below the threshold
#
# No exercise question needs this part.
#
# We saw that a fit to the ordinary days fails in the tail. The reverse mistake is to fit the tail
# properly and then ask it about the centre. Below its threshold the model knows nothing, and the
# helper says so.

# %%
try:
    fits["GPD above 1.5%"].value_at_risk(0.9)
except ValueError as error:
    print(error)

# %% [markdown]
# ### How the best k depends on the data
#
# Question 9 of the exercises finds by calculus what we find here by simulation. It can be done
# without this part, but makes more sense with it.
#
# Is the best $k$ a fixed number, or a fixed share of the sample? We find the floor of Hill's valley
# three times: as before, with ten times the data, and with a heavier tail.

# %%
for degrees, n in [(4, 2520), (4, 25_200), (2, 2520)]:
    rmse = summarise(simulate_hill(degrees, n, runs=500), truth=1 / degrees).rmse
    best = rmse.idxmin()
    print(
        f"t with {degrees} degrees, n = {n:6,}: best k = {best:3} ({best / n:.1%}), RMSE {rmse.min():.3f}"
    )

# %% [markdown]
# It is neither. With ten times the data the best $k$ is three or four times as large, so it is a
# smaller share. We spend part of the extra data on less noise, and part on less bias. With the same
# length but a heavier tail, the best $k$ grows about threefold. (The floors are broad, so another
# seed moves these figures somewhat.) The best choice depends on the very distribution that we are
# trying to learn, and that is why no one percentile can suit every case.
#
# ### A rule for Hill: the double bootstrap
#
# No exercise question needs this part, or the appendix that it points to.
#
# For Hill's estimator we should like to find the floor of the valley from one sample. The **double
# bootstrap** of Daníelsson, de Haan, Peng and de Vries tries to. We cannot measure Hill's error,
# because we do not know $\xi$. But we can take two different estimates of $\xi$ and watch the gap
# between them. Both aim at the same number, so any gap is error, and its size has a valley much
# like Hill's own. The rule finds the floor of that valley in resamples of two sizes, both smaller
# than the sample. It sees how fast the floor moves as the size grows, and carries that growth on to
# the full sample.
#
# [Appendix C](C_under_the_bonnet.ipynb#The-double-bootstrap) derives it step by step. To use it we
# need only `evt.choose_k`. It is random, so we run it with twenty seeds on the very same losses.

# %%
picks = []
for seed in range(20):
    k = evt.choose_k(losses, seed=seed).k
    picks.append({"k": k, "alpha": evt.fit_hill(losses, k).alpha})

pd.DataFrame(picks).agg(["min", "median", "max"]).round(2)

# %% [markdown]
# The seed alone changes $k$ by a factor of two. So take the rule as a guide to the size of $k$,
# here one or two hundred, and not as a measurement. The tail index $\alpha = 1/\xi$ moves much
# less, from 2.75 to 3.10, because the Hill plot is fairly flat there.
#
# ### Do the rules beat a fixed percentile?
#
# No exercise question needs this part.
#
# We can test the rules where the truth is known. We draw samples of 2,500 from four laws, and
# estimate the 99.9% quantile. Besides the t there is a **Burr** law, a common model for insurance
# claims, with $P(X > x) = (1 + x^2)^{-1.5}$. The other two are our spliced law, with a large tail
# and with a small one. Each sample is fitted eight ways: by the GPD and by Hill, each with its
# automatic rule and at three fixed percentiles.


# %%
def contestants(sample, rng):
    # n_boot is the number of resamples, kept small for speed; seed takes a generator too.
    eqd = evt.choose_threshold(sample, n_boot=20, seed=rng)
    double = evt.choose_k(sample, n_boot=100, seed=rng)
    fits = {
        "GPD, EQD": evt.fit_gpd(sample, threshold=eqd.threshold),
        "Hill, double bootstrap": evt.fit_hill(sample, double.k),
    }
    for percentile, k in [(90, 250), (95, 125), (99, 25)]:
        fits[f"GPD, {percentile}th"] = evt.fit_gpd(sample, k=k)
        fits[f"Hill, {percentile}th"] = evt.fit_hill(sample, k)
    return {name: fit.value_at_risk(0.999) for name, fit in fits.items()}


# %% [markdown]
# We measure each error as 100 times the logarithm of the estimate over the truth, which for small
# errors is close to a percentage. The table gives its RMSE over 40 samples of each law.

# %%
laws = {
    "Student t": stats.t(4).ppf,
    "Burr": stats.burr12(2, 1.5).ppf,
    "40% GPD tail": spliced,
    "7% GPD tail": lambda p: spliced(p, share=0.07),
}
rng = np.random.default_rng(5)
race = {}
with warnings.catch_warnings():
    warnings.simplefilter("ignore", evt.EVTWarning)  # a doubtful fit counts like any other
    for name, quantile in laws.items():
        answers = [contestants(quantile(rng.random(2500)), rng) for _ in range(40)]
        errors = 100 * np.log(pd.DataFrame(answers) / quantile(0.999))
        race[name] = np.sqrt((errors**2).mean())

pd.DataFrame(race).sort_index().round().astype(int)

# %% [markdown]
# With only 40 samples, each entry is itself uncertain by about a tenth of its size, so treat 13
# against 15 as a tie. Look for the large differences.
#
# A fixed percentile usually does well, and occasionally fails badly. The GPD above the 90th
# percentile is good on three laws. On the fourth, whose tail holds only 7% of the losses, it takes
# in part of the body, and is typically out by a factor of more than two. Hill at the 90th
# percentile fails on the t.
#
# EQD is a kind of insurance. It has no such disaster here, but it is never more than a point or so
# from the plain 95th percentile. And it leans towards low thresholds, as we saw on the market.
#
# The double bootstrap also avoids the worst, but on each law some fixed percentile does better,
# partly because the noise in its $k$ adds to the noise in the estimate. The catch is that the best
# percentile differs from law to law, and with real data you would not know which to take.
#
# No contestant gets much below 10%. Ten years of data leave that much doubt about a
# once-in-four-years loss, however cleverly the threshold is chosen. With a few thousand
# observations, a GPD above the 95th percentile is a sound place to start.
#
# ## Further reading
#
# - Carl Scarrott and Anna MacDonald, "A review of extreme value threshold estimation and
#   uncertainty quantification" (2012). A map of the many methods.
# - Conor Murphy, Jonathan Tawn and Zak Varty, "Automated threshold selection and associated
#   inference uncertainty for univariate extremes" (2025). EQD, and intervals that allow for the
#   choice.
# - Jón Daníelsson, Laurens de Haan, Liang Peng and Casper de Vries, "Using a bootstrap method to
#   choose the sample fraction in tail index estimation" (2001). The double bootstrap.
