# %% [markdown]
# # 07 · Uncertainty and diagnostics
#
# A reinsurer, which is a firm that insures insurers, has the 2,167 Danish fire claims of a million
# kroner or more from 1980 to 1990. It wants to know the size that one such claim in a thousand will
# pass. At about 200 claims a year, that is a fire that comes once in five years. Our model says 94
# million kroner, but only three claims in the record are that large. Would you sign your name to
# 94?
#
# The number could be wrong in three ways. It could come from the wrong kind of model. The model
# could be of the right kind, and be fitted to an unlucky sample. Or the world could have changed
# while the data came in. Each doubt has its own tools, and we take them in turn.
#
# **By the end you can**
#
# - check a fitted tail by eye, and with a test that allows for the fitting;
# - build a profile likelihood interval, and say why it is lopsided;
# - measure how often it, and its rivals, really hold the truth;
# - test whether a tail has changed, without mistaking one crisis for a trend.
#
# *Needs lessons 03 and 06, and leans on [appendix A](A_statistics.ipynb) throughout. We estimate
# three sittings of 45 minutes for the main path, and 50 minutes more for "Going further".*
#
# Recall the model from [lesson 03](03_peaks_over_threshold.ipynb). Of $n$ claims, $k$ exceed a
# threshold $u$, and we estimate the **exceedance rate** $p_u$ by $k/n$. Their excesses over $u$
# follow a generalised Pareto distribution (GPD), with a shape $\xi$ and a scale $\sigma$. From
# [lesson 06](06_var_and_cvar.ipynb), the value at risk (VaR) that is passed with a small
# probability $p$ is
#
# $$\mathrm{VaR} = u + \frac{\sigma}{\xi}\left[\left(\frac{p_u}{p}\right)^{\xi} - 1\right].$$

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import interact
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_fprime, approx_hess  # for "Going further"

import evt_helpers as evt

evt.use_style()
claims = evt.load("danish")
u = 10
fit = evt.fit_gpd(claims, threshold=u)
print(fit)
print(f"99.9% VaR: {fit.value_at_risk(0.999):.1f} million kroner")

# %% [markdown]
# ## Is it the right shape?
#
# Fitting finds the best GPD. It does not say whether the best is any good. For that we draw a
# [QQ plot](A_statistics.ipynb#QQ-plots). We sort the $k$ large claims, and set the $i$-th smallest
# against the place where the model expects it, which is the model's quantile at $i/(k + 1)$.

# %%
positions = np.arange(1, fit.n_exceed + 1) / (fit.n_exceed + 1)
expected = u + stats.genpareto.ppf(positions, fit.xi, scale=fit.scale)
observed = u + np.sort(fit.excesses)
print("The five largest, expected:", expected[-5:].round())
print("The five largest, observed:", observed[-5:].round())

# %% [markdown]
# The largest claim is nearly twice what the model expects. Is that alarming? We cannot say until we
# know how far a *right* model strays. So `evt.plot_qq` simulates many samples from the fitted GPD,
# fits each of them afresh, and shades the range in which each dot falls 95% of the time. For
# comparison we also fit a GPD above 5 million.

# %% tags=["hide-input"]
# Figure: QQ plots on logarithmic axes for GPDs fitted above 10 and above 5 million kroner, each
# with a band that flares at the top. Beneath each is a close-up of observed over expected, up to 30
# million. Above 10, one dot is outside the band. Above 5, the dots snake about the line, with a run
# below the band near 6 million and a run above it from 10 to 15.

fig, panels = plt.subplots(2, 2, figsize=(9, 6.6), height_ratios=[3, 2])
for (ax, close_up), threshold in zip(panels.T, [10, 5], strict=True):
    evt.plot_qq(evt.fit_gpd(claims, threshold=threshold), unit="million kroner", ax=ax)
    ax.set(xscale="log", yscale="log", xlim=(0.9 * threshold, 330), ylim=(0.9 * threshold, 700))
    ticks = [size for size in [5, 10, 20, 50, 100, 200] if size >= threshold]
    ax.set_xticks(ticks, ticks)
    ax.set_yticks([*ticks, 500], [*ticks, 500])
    ax.minorticks_off()
    dots = next(line for line in ax.lines if line.get_label() == "Data").get_xydata()[1:-1]
    band = ax.collections[0].get_paths()[0]
    outside = dots[~band.contains_points(dots)]
    ax.plot(*outside.T, ".", color="black", label="Outside the band")
    across, up = band.vertices.T
    close_up.fill(across, up / across, color="C3", alpha=0.15, linewidth=0)
    close_up.axhline(1, color="C3")
    for points, colour in [(dots, "C0"), (outside, "black")]:
        close_up.plot(points[:, 0], points[:, 1] / points[:, 0], ".", color=colour)
    close_up.set(xlim=(threshold, 30), ylim=(0.8, 1.25), ylabel="Observed / expected")
    close_up.set_xlabel("Model quantile (million kroner)")
    close_up.set_title("Close-up, as a ratio", fontweight="normal")
    ax.legend(loc="upper left")
    ax.set_title(f"Above {threshold} million", fontweight="normal")
    print(f"Above {threshold}: {len(outside)} of {len(dots) + 2} dots are outside the band")
fig.suptitle("Judge the dots against the band, and not against the line")
plt.show()

# %% [markdown]
# On the left, the top three claims sit above the line: two inside the band, and one just outside.
# In a tail this heavy the largest values can land almost anywhere, so they say little about the
# fit. The band is for each dot taken alone, and about one dot in twenty will be outside it even
# when the model is right. What should worry you is a *run* of dots that curves away and leaves the
# band. The lower panels divide each claim by its expected size, so that small gaps can be seen. The
# fit above 5 million has two such runs, one near 6 million and one from about 10 to 15, which hold
# most of its 78 stray dots.
#
# In your own work, `evt.plot_diagnostics(fit)` draws the QQ plot together with
# [three more views](#Three-more-views) of the fit.
#
# ### A test to go with the plots
#
# Two people can read one plot differently, so we would like a number as well. Write
# $H = 1 - \bar H$ for the fitted GPD's distribution function, and $H_i$ for its value at the $i$-th
# smallest excess. If the model is right, $H_i$ should be close to that excess's position,
# $t_i = i/(k + 1)$. (Lesson 02's PP plot draws one against the other.) So a natural score adds up
# the squared gaps:
#
# $$\sum_{i=1}^{k} \frac{(H_i - t_i)^2}{t_i (1 - t_i)}.$$
#
# The divisor gives extra weight to both ends, where a gap would otherwise be too small to count.
# The **Anderson–Darling statistic** $A^2$ is the same idea, with an integral over all positions in
# place of the sum. We skip the integration, and quote its result. You need only remember that a
# large $A^2$ means a bad fit.
#
# $$A^2 = -k - \frac{1}{k} \sum_{i=1}^{k} (2i - 1) \left[\log H_i + \log(1 - H_{k+1-i})\right].$$


# %%
def a_squared(excesses):
    own_fit = evt.fit_gpd(excesses, threshold=0)
    chances = stats.genpareto.cdf(np.sort(excesses), own_fit.xi, scale=own_fit.scale)  # the H_i
    k = len(chances)
    i = np.arange(1, k + 1)
    return -k - np.mean((2 * i - 1) * (np.log(chances) + np.log(1 - chances[::-1])))


ours = a_squared(fit.excesses)
print(f"A² = {ours:.3f}")

# %% [markdown]
# Is 0.266 large? Recall that a [p-value](A_statistics.ipynb#Tests-and-p-values) is the chance of a
# statistic at least as large as ours, if the model is right. We find it by experiment. We draw
# samples from the fitted GPD, for which the model is right by construction, and treat each just as
# we treated the data.
#
# That includes fitting it afresh, as `a_squared` does. Our claims were measured against a curve
# that had been tailored to them. If the simulated samples were measured against that same curve,
# and not their own, they would fit worse than they should, and our p-value would be too large.
#
# If the model is right, our own sample is one more of the same kind, so we count it in with the
# rest. That is why we simulate 499 samples, add 1 to the count, and divide by 500. Such a p-value
# is never zero.

# %%
rng = np.random.default_rng(7)
simulated = []
for _ in range(499):
    sample = stats.genpareto.rvs(fit.xi, scale=fit.scale, size=fit.n_exceed, random_state=rng)
    simulated.append(a_squared(sample))

as_bad = np.sum(np.array(simulated) >= ours)
print(f"By hand: p-value {(as_bad + 1) / 500:.2f}")  # our own sample counts as one of 500
print(f"Helper:  p-value {evt.anderson_darling(fit, seed=0).pvalue:.2f}")

for threshold in [5, 3]:
    lower_fit = evt.fit_gpd(claims, threshold=threshold)
    pvalue = evt.anderson_darling(lower_fit, seed=0).pvalue
    print(
        f"Above {threshold}: p-value {pvalue:.2f}, 99.9% VaR {lower_fit.value_at_risk(0.999):.0f}"
    )

# %% [markdown]
# About seven true GPD samples in ten fit worse than our claims do. Above 5 million only one or two
# in a hundred do, so the test agrees with our eyes: 5 is too low a threshold.
#
# Yet the fit above 3 million passes, with a VaR of 129. The hundreds of small claims that it adds
# fit well enough to hide the misfit higher up. So passing does not prove a model, and no test can
# vouch for one beyond the largest claim. Trust a threshold only if the higher ones pass too. (You
# will try that for 10 at the end of the lesson.) Note also that the test is made for continuous
# data. Coarsely rounded values, such as rainfall read from a gauge, could fail it merely by being
# rounded, so the helper first spreads them at random over their rounding step.
#
# ## How far could luck have moved it?
#
# Grant the GPD, then. Another eleven years would have brought other fires, and another estimate. We
# want a 95% [confidence interval](A_statistics.ipynb#Confidence-intervals-and-coverage): a recipe
# that catches the true value in 95% of such histories.
#
# Appendix A had a good recipe for a single parameter. Draw the
# [log-likelihood](A_statistics.ipynb#Likelihood) $\ell$, which says how well each value explains
# the data, and keep every value that is within 1.92 of the peak. But the GPD has two parameters,
# and the VaR is neither of them. So let us first look at the log-likelihood that we have. It is a
# hill, standing on a map of $\xi$ and $\sigma$.


# %%
def loglik(xi, scale):
    return stats.genpareto.logpdf(fit.excesses, xi, scale=scale).sum()


peak = loglik(fit.xi, fit.scale)
for xi, scale in [(0.5, 7), (0.7, 7), (0.7, 6.2), (0.2, 7)]:
    print(f"xi {xi}, scale {scale:3.1f}: {peak - loglik(xi, scale):.2f} below the peak")

# %% [markdown]
# Raising $\xi$ from 0.5 to 0.7 costs some log-likelihood, but we win part of it back by lowering
# the scale. One parameter can cover for the other.
#
# ### The profile likelihood: ask each value to defend itself
#
# Take a candidate value for the VaR, say $v = 150$. Many pairs $(\xi, \sigma)$ would give that VaR.
# Pick any $\xi$, set the VaR formula equal to $v$, and solve for the scale:
#
# $$\sigma = \frac{\xi (v - u)}{(p_u/p)^{\xi} - 1}.$$
#
# As $\xi$ varies, these pairs trace a path across the map. To be fair to the candidate, we let it
# walk along its path and stand on the highest point that it can find. The log-likelihood there is
# called the **profile log-likelihood** of $v$, written $\ell_{\text{prof}}(v)$. For now we hold the
# rate $p_u$ at its estimate.


# %%
def scale_for(v, xi, p=0.001, rate=fit.rate):
    return xi * (v - u) / ((rate / p) ** xi - 1)


def best_defence(v, p=0.001):
    """Return the best xi on the path of this VaR, and how far below the peak it stands."""

    def drop(xi):
        return peak - loglik(xi, scale_for(v, xi, p))

    # The bounds on xi suit these heavy-tailed claims. A light tail would need a negative one.
    best = optimize.minimize_scalar(drop, bounds=(0.01, 2))
    return best.x, best.fun


for v in [55, 94, 150, 250]:
    xi, drop = best_defence(v)
    print(
        f"VaR {v:3}: best with xi {xi:.2f} and scale {scale_for(v, xi):.1f}, a drop of {drop:.2f}"
    )

# %% tags=["hide-input"]
# Figure: On the left, oval contours of the log-likelihood over the shape and the scale, crossed by four
# paths on which the VaR is 55, 94, 150 and 250. A dot marks the highest point of each. On the right,
# the heights of those dots lie on the profile curve, which falls steeply to the left of 94 and gently to
# the right. It is within 1.92 of its peak from 63 to 189.

shapes, scales = np.meshgrid(np.linspace(0.1, 1.05, 90), np.linspace(3.5, 12, 90))
drops = peak - stats.genpareto.logpdf(fit.excesses[:, None, None], shapes, scale=scales).sum(axis=0)
candidates = np.geomspace(48, 290, 60)
profile = np.array([-best_defence(v)[1] for v in candidates])
ends = [optimize.brentq(lambda v: best_defence(v)[1] - 1.92, 94, far) for far in [40, 400]]

fig, (left, right) = plt.subplots(1, 2, figsize=(9.5, 4.3))
left.contourf(shapes, scales, drops, [0, 1.92], colors="C3", alpha=0.15)
rings = left.contour(shapes, scales, drops, [0.5, 1.92, 4, 7], colors="0.5", linewidths=0.8)
left.clabel(rings, fmt="%g", manual=[(0.55, 7.8), (0.52, 8.9), (0.72, 9), (0.68, 10.9)])
right.plot(candidates, profile, color="C3")
for v in [55, 94, 150, 250]:
    xi, drop = best_defence(v)
    left.plot(shapes[0], scale_for(v, shapes[0]), color="C0", linewidth=1.2)
    left.plot(xi, scale_for(v, xi), "o", color="C0")
    left.text(xi + 0.02, scale_for(v, xi) + 0.1, f"{v}", color="C0", fontweight="bold")
    right.plot(v, -drop, "o", color="C0")
left.set(xlabel="Shape ξ", ylabel="Scale σ (million kroner)", ylim=(3.5, 12))
left.set_title("Each VaR climbs as high as its path allows")
right.axhline(-1.92, color="black", linewidth=1)
right.text(300, -1.85, "A drop of 1.92", ha="right")
right.plot(ends, [-4.2, -4.2], color="C3", linewidth=5, solid_capstyle="butt")
right.vlines(ends, -4.2, -1.92, color="C3", linewidth=0.8)
right.text(np.mean(ends), -4.05, "95% interval", ha="center")
right.set(xlabel="99.9% VaR (million kroner)", ylabel="Log-likelihood, from its peak")
right.set(ylim=(-4.6, 0.3), title="Those heights are the profile")
plt.show()

# %% [markdown]
# Start on the left. Each grey ring joins pairs that fit equally well, like a height line on a map,
# and its label is the drop from the summit. The shaded oval is all the ground within 1.92 of the
# summit. The path for 94 goes over the summit. The path for 150 misses it, but crosses the oval, so
# 150 can put up a good defence. The paths for 55 and 250 never reach the oval.
#
# The right-hand panel draws the height of each dot against its $v$, and fills in the values
# between. It is like the outline of a hill seen from the side, which is why it is called a profile.
# We are now back to one curve, and can use the old recipe. With $\ell_{\max}$ for the height of the
# peak, the **profile interval** keeps every $v$ for which
#
# $$\ell_{\max} - \ell_{\text{prof}}(v) \le 1.92.$$
#
# The cut-off is unchanged, because the statement "the VaR is $v$" fixes just one number. By
# **Wilks' theorem**, twice the drop at the true value is then roughly chi-squared with one degree
# of freedom, and so is below $2 \times 1.92 = 3.84$ in 95% of samples. (For another confidence, say
# 90%, the cut-off is `stats.chi2.ppf(0.90, 1) / 2`.) We find the two ends with `brentq`, which
# looks between two points for the place where a function is zero.


# %%
def beyond_cut_off(v):
    _, drop = best_defence(v)
    return drop - 1.92


# The plot shows one end between 40 and the estimate, and the other between that and 400.
low = optimize.brentq(beyond_cut_off, 40, 94)
high = optimize.brentq(beyond_cut_off, 94, 400)
print(f"By hand: {low:.0f} to {high:.0f}")

low, high = fit.interval("value_at_risk", 0.999, fixed_rate=True)
print(f"Helper:  {low:.0f} to {high:.0f}")

# %% [markdown]
# The interval reaches 31 below the estimate, and 95 above it. The data rule out small values
# firmly, and large ones only weakly. That is because $\xi$ sits in an exponent: a step up in $\xi$
# adds much more to the VaR than the same step down takes away.
#
# **Try it.** The same idea gives an interval for $\xi$ itself. What are the paths on the map now?
# Read the interval off the left-hand panel, and check it with `fit.interval("xi")`.
#
# <details><summary>Answer</summary>
#
# A candidate value of $\xi$ leaves the scale free, so its path is a vertical line. The lines that
# touch the shaded oval run from its left edge to its right edge, which is from about 0.27 to 0.82.
#
# </details>
#
# ### The rate is an estimate too
#
# We have treated the share of claims above 10 million as exactly $109/2167$. But another eleven
# years might have brought 95 such claims, or 125. Does that matter?
#
# Look at the VaR formula when $p$ equals $p_u$. The bracket is zero, so the VaR is $u$, whatever
# $\xi$ and $\sigma$ may be. With the rate held fixed, we would announce that the size passed by
# 5.03% of claims is *exactly* 10 million, with an interval of no width at all. That is absurd.
# Close to the threshold, nearly all our doubt is about the rate, and we have left it out.
#
# The cure is to let the rate join in the defence. Whether each claim passes $u$ is a yes-or-no
# event, like a high year at Port Pirie in appendix A, and the count has the same log-likelihood. We
# add it to that of the sizes:
#
# $$\ell(\xi, \sigma, p_u) = \ell(\xi, \sigma) + k \log p_u + (n - k) \log(1 - p_u).$$
#
# A candidate VaR may now choose both $\xi$ and $p_u$. It can argue that large claims are a little
# more common than we happened to see, but it must pay for that in log-likelihood.
# ["Going further"](#Freeing-the-rate-by-hand) does this by hand.
#
# `fit.interval` frees the rate in this way unless you give it `fixed_rate=True`. Many books and
# packages hold it fixed, so use that option when you want to match their figures.
#
# **Predict.** As we go further into the tail, will the intervals with the rate fixed and with it
# free draw together or apart?
#
# <details><summary>Answer</summary>
#
# Together. A count of rare events has a variance close to its mean, so ours has a standard error of
# about $\sqrt{109}$, which is a tenth of itself. The rate is thus in doubt by a tenth. Far out, the
# $u$ and the $-1$ in the VaR formula hardly matter, so the VaR is proportional to $p_u^\xi$, and
# $1.1^{0.5} = 1.05$. So the rate moves the VaR by about 5%, however far out we go. But the doubt
# that comes from $\xi$ grows as we go out, and soon swamps it.
#
# </details>

# %%
for level in [0.96, 0.975, 0.99, 0.999]:
    fixed = fit.interval("value_at_risk", level, fixed_rate=True)
    free = fit.interval("value_at_risk", level)
    print(
        f"{level:.1%} VaR {free.estimate:4.1f}:  rate fixed {fixed.low:.1f} to {fixed.high:5.1f},"
        f"  rate free {free.low:.1f} to {free.high:5.1f}"
    )

# %% [markdown]
# At 96% the fixed rate gives an interval only a third as wide as it should be. At 99.9% it hardly
# matters, and our interval for the reinsurer becomes 63 to 191.
#
# *This is a good place to end the first sitting. When you come back, choose **Run ▸ Run All Above
# Selected Cell**.*
#
# ## Which interval keeps its word?
#
# The profile has two popular rivals, and you will meet both in other people's reports.
#
# The **delta method** gives appendix A's Wald interval, "estimate ± 1.96
# [standard errors](A_statistics.ipynb#Standard-errors)". To get a standard error for the VaR, it
# pretends that the VaR is a straight-line function of the parameters. If a change of 0.01 in $\xi$
# moves the VaR by 2, it assumes that a change of 0.14, which is the standard error of $\xi$, moves
# it by 28, up or down. In effect it replaces our lopsided profile by a symmetric parabola.

# %% tags=["hide-input"]
# Figure: The profile log-likelihood of the 99.9% VaR, and the delta method's parabola. They agree at
# the peak. The parabola is too wide on the left, and much too narrow on the right.

delta = fit.interval("value_at_risk", 0.999, method="delta")
estimate, se = delta.estimate, (delta.high - delta.estimate) / 1.96
values = np.linspace(30, 200, 100)
fig, ax = plt.subplots(figsize=(7.5, 3.7))
ax.plot(candidates, profile, color="C3", label="Profile")
ax.plot(values, -(((values - estimate) / se) ** 2) / 2, ":", color="C0", label="Delta's parabola")
ax.axhline(-1.92, color="black", linewidth=1, label="1.92 below the peak")
ax.set(xlabel="99.9% VaR (million kroner)", ylabel="Log-likelihood, from its peak", ylim=(-4, 0.3))
ax.set_title("A parabola is wrong on both sides")
ax.legend()
plt.show()

# %% [markdown]
# The parabola allows a VaR of 50, which the data reject, and it rejects 170, which they allow.
# ["Going further"](#The-delta-method,-step-by-step) works the method out.
#
# The slider draws either interval as a band round the size that is passed once in 100 claims, once in
# 1,000, and so on. Lower $k$ to thin out the exceedances, and switch between the two. With few, the delta
# band even dips below zero.

# %% tags=["slider", "hide-input"]
# Figure: The return-level plot of the Danish claims, with a slider for the number of exceedances and a
# choice of the profile band or the delta band.


@interact(k=(50, 500, 10), method=["profile", "delta"])
def draw_band(k=110, method="profile"):
    ax = evt.plot_return_level(evt.fit_gpd(claims, k=k), unit="million kroner", method=method)
    ax.set(ylim=(-200, 1500), title=f"Return levels from the {k} largest claims")
    plt.show()


# %% [markdown]
# The [bootstrap](A_statistics.ipynb#The-bootstrap) imitates other histories. It draws 2,167 claims
# from our own, with replacement, and repeats the whole fit. After many such resamples it keeps the
# middle 95% of the answers.

# %%
rng = np.random.default_rng(7)
answers = []
for _ in range(1000):
    resample = rng.choice(claims, size=len(claims), replace=True)
    answers.append(evt.fit_gpd(resample, threshold=u).value_at_risk(0.999))

low, high = np.quantile(answers, [0.025, 0.975])
print(f"Bootstrap by hand: {low:.0f} to {high:.0f}")

# %% [markdown]
# That is the **nonparametric** bootstrap. The **parametric** one draws from the fitted GPD, as our
# test did. In both, the number of exceedances varies from draw to draw, so the doubt about the rate
# is included. Each recipe is one call to the helper, in which `resample=` asks for a bootstrap.

# %%
intervals = {
    "Profile": fit.interval("value_at_risk", 0.999),
    "Delta": fit.interval("value_at_risk", 0.999, method="delta"),
    "Nonparametric": fit.interval("value_at_risk", 0.999, resample="nonparametric", seed=0),
    "Parametric": fit.interval("value_at_risk", 0.999, resample="parametric", seed=0),
}
for name, interval in intervals.items():
    print(f"{name:14} {interval.low:3.0f} to {interval.high:.0f}")

# %% [markdown]
# They all promise 95%, and their upper limits run from 144 to 191. Do they all keep that promise?
# One sample cannot tell us, since the promise is about many samples. We must measure their
# coverage: the share of histories in which the interval holds the truth.
#
# So we simulate a world like the Danish one, with $\xi = 0.5$ and 5% of claims above the threshold,
# in which the GPD is exactly right. (All its claims are GPD, and so, by threshold stability, are
# the excesses of the top 5%.) We make 300 short histories, with about 50 exceedances each, and 300
# long ones with about 200.

# %%
world = stats.genpareto(0.5)
rng = np.random.default_rng(7)


def one_history(k):
    sample = world.rvs(20 * k, random_state=rng)  # 5% of these exceed: about k
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", evt.EVTWarning)  # the samples are small on purpose
        return evt.fit_gpd(sample, threshold=world.ppf(0.95))


histories = {}
for k in [50, 200]:
    histories[k] = [one_history(k) for _ in range(300)]
print(f"The true 99.9% VaR in this world is {world.ppf(0.999):.0f}")

# %% [markdown]
# For each history we make an interval for that VaR, and note whether the truth fell below it,
# inside it or above it. The two kinds of miss are not alike. If the truth is above the interval,
# then even a cautious reader, who planned for the upper limit, has planned for too little. The
# folded cell does the counting.

# %% tags=["hide-input"]
recipes = {
    "Profile": {"method": "profile"},
    "Delta": {"method": "delta"},
    "Bootstrap, nonparametric": {"resample": "nonparametric"},
    "Bootstrap, parametric": {"resample": "parametric"},
}


def many_intervals(fits, level, options):
    limits = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", evt.EVTWarning)
        for one_fit in fits:
            low, high = one_fit.interval("value_at_risk", level, n_boot=199, seed=rng, **options)
            limits.append((low, high))
    return np.array(limits)


def where_truth_fell(limits, truth):
    below, above = np.mean(truth < limits[:, 0]), np.mean(truth > limits[:, 1])
    inside = 1 - below - above
    return {"truth below (%)": 100 * below, "inside": 100 * inside, "truth above": 100 * above}


truth = world.ppf(0.999)
found, scores = {}, {}
for k, fits in histories.items():
    for name, options in recipes.items():
        found[k, name] = many_intervals(fits, 0.999, options)
        scores[k, name] = where_truth_fell(found[k, name], truth)
pd.DataFrame(scores).T.rename_axis(["Exceedances", "Recipe"]).round(1)

# %% [markdown]
# A perfect recipe would score 2.5, 95 and 2.5. Read the last column first. With 50 exceedances, the
# truth is above the delta interval in one history in six, and the bootstraps do little better. With
# 200 they still miss on that side about three times as often as they should. The profile has the
# fewest such misses at both sizes, though it too has more than it promised.
#
# A coverage found from 300 histories has a standard error of its own, about
# $\sqrt{0.92 \times 0.08/300}$, or 1.6 points. So do not rank the recipes by small gaps, such as
# those in the middle column at 200. A longer run, too slow to repeat here, separates the first two.
# These are the percentages from 1,000 fresh histories of each length:
#
# | Exceedances | Recipe | Truth below | Inside | Truth above |
# |---|---|---|---|---|
# | 50 | Profile | 2.0 | 93.5 | 4.5 |
# | 50 | Delta | 0.0 | 82.6 | 17.4 |
# | 200 | Profile | 2.7 | 93.8 | 3.5 |
# | 200 | Delta | 0.0 | 88.4 | 11.6 |
#
# **Use the profile, and with few exceedances treat even its upper limit as slightly low.**
#
# A picture of the first 60 short histories shows what goes wrong.

# %% tags=["hide-input"]
# Figure: Sixty simulated intervals by the delta method and by the profile, sorted by their estimates,
# with the true VaR as a dashed line. The delta intervals with the lowest estimates are also the
# shortest, and many end before the truth. The profile intervals reach further right, and few miss.

order = np.argsort([one_fit.value_at_risk(0.999) for one_fit in histories[50][:60]])
fig, panels = plt.subplots(1, 2, figsize=(8.5, 4.4), sharex=True, sharey=True)
for ax, name in zip(panels, ["Delta", "Profile"], strict=True):
    low, high = found[50, name][order].T
    holds = (low <= truth) & (truth <= high)
    ax.hlines(np.flatnonzero(holds), low[holds], high[holds], "0.75", label="Holds the truth")
    ax.hlines(np.flatnonzero(~holds), low[~holds], high[~holds], "C3", lw=2.5, label="Misses it")
    ax.axvline(truth, color="black", linestyle="--", linewidth=1, label="The truth")
    ax.set(xlabel="99.9% VaR (simulated)", xlim=(-50, 300), yticks=[])
    ax.set_title(name, fontweight="normal")
panels[0].set_ylabel("Histories, from lowest estimate to highest")
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
fig.suptitle("The delta interval is shortest when it is too low")
plt.show()

# %% [markdown]
# Look at the bottom of the left-hand panel. A sample that happens to lack large claims gives a low
# $\xi$. That lowers the VaR, and it lowers the standard error too. So the delta method is most
# confident just when it is too low. The bootstrap shares the fault, because it takes that same mild
# sample for the world. The profile asks instead whether a heavier tail *could* have produced so
# mild a sample, and often it could.
#
# The same histories can settle the matter of the rate. We ask for the 97.5% VaR, with the rate
# fixed and with it free.

# %% tags=["hide-input"]
scores = {}
for name, options in {"Rate fixed": {"fixed_rate": True}, "Rate free": {}}.items():
    limits = many_intervals(histories[200], 0.975, options)
    scores[name] = where_truth_fell(limits, world.ppf(0.975))
pd.DataFrame(scores).T.round(1)

# %% [markdown]
# With the rate fixed, the interval misses nearly one time in five, even with 200 exceedances. More
# data would not mend that, since the doubt about the rate and the doubt about the sizes both shrink
# like $1/\sqrt{n}$, and so the share left out stays the same. With the rate free, it keeps its
# word.
#
# All these recipes need $\xi > -1/2$, as [lesson 02](02_block_maxima.ipynb) explained, and the
# helper warns you if a fit falls below that.
#
# *This is a good place to end the second sitting.*
#
# ## Did the tail stand still?
#
# Everything so far treats the record as draws from one unchanging distribution. That assumption is
# called **stationarity**. To check it, we cut the record into periods, and keep the same threshold
# in each. Two things could change, so `evt.subperiods` makes two tests.
#
# - **How often** the threshold is passed. If period $j$ has $n_j$ observations, its count of
#   exceedances $k_j$ is binomial, with the mean $n_j p_u$ and the variance $n_j p_u (1 - p_u)$.
#   Square the gap between the count and its mean, divide by the variance, and add over the periods.
#   That is **Pearson's statistic**, also called the chi-squared statistic. For example, the first
#   1,083 claims should hold 54.5 large ones, and they hold 51, which contributes
#   $3.5^2/51.7 = 0.24$.
# - **How far** it is passed. We give each period a GPD of its own. That can only raise the total
#   log-likelihood above that of one shared fit, so we ask whether it rises by more than luck would
#   give. Twice the rise is the **likelihood-ratio statistic**.
#
# For the p-values we use a simple thought. If nothing changed, the order of the record is an
# accident. So shuffle it 999 times, and see how often a shuffled record gives as large a statistic
# as the real one. This is called a **permutation test**.
#
# The claims are undated but in order, so we ask for two equal periods. The output names them by
# their positions in the file.

# %%
evt.subperiods(claims, threshold=u, periods=2, seed=0)

# %% [markdown]
# Neither test objects. (The rate is the share of claims that are large, and not the number in a
# year.) Look at the standard errors, though: $\xi$ could have moved by 0.3, and we might well have
# missed it.
#
# Now the two halves of the S&P 500's record, above a daily loss of 2%. That is a little higher than
# the threshold of lesson 05, and we shall try both. For dated data, `periods` can list the dates at
# which to cut. With `block_length=1` we ask for the shuffle of single days that we have described.

# %%
losses = evt.losses(evt.load("sp500"))
evt.subperiods(losses, threshold=2, periods=["1997"], block_length=1, seed=0)

# %% [markdown]
# Losses above 2% have been three times as common since 1997, and not one shuffle matches that:
# 0.001 is the smallest p-value that 999 shuffles can give. That seems to end all argument.
#
# ### Trap: taking a bunch for a trend
#
# But a shuffle changes two things at once. It removes any trend, and it also breaks up the bunches
# in which bad days come. One crisis supplies dozens of exceedances, and it must fall in one half or
# the other. So the halves of a real market will be more unequal than those of a shuffled one, even
# if nothing lasting has changed.
#
# The remedy is to cut the record into **blocks** of consecutive days, and shuffle whole blocks.
# With blocks of two years, a crisis moves in one piece. (Left to itself, `evt.subperiods` shuffles
# long blocks whenever it finds bunches.)

# %% tags=["hide-input"]
# Figure: Three rows of ticks, one tick for each loss above 2%, with a line between the two halves of
# the record. In the real order the ticks are bunched, and most are in the second half. With days
# shuffled they are even. With two-year blocks shuffled they are bunched, in new places.

rng = np.random.default_rng(7)
bad = (losses > 2).to_numpy()
pieces = np.split(bad, np.arange(504, len(bad), 504))
orders = {
    "Real order": bad,
    "Days shuffled": rng.permutation(bad),
    "Blocks shuffled": np.concatenate([pieces[i] for i in rng.permutation(len(pieces))]),
}
fig, ax = plt.subplots(figsize=(8.5, 3.3))
for row, (ticks, colour) in enumerate(zip(orders.values(), ["C0", "C7", "C2"], strict=True)):
    ax.vlines(losses.index[ticks], row - 0.3, row + 0.3, color=colour, linewidth=0.5)
ax.axvline(pd.Timestamp("1997"), color="black", linewidth=1.5)
ax.set(yticks=range(3), yticklabels=list(orders), xlabel="Year", ylim=(2.5, -0.5))
ax.set_title("Losses above 2%: only a shuffle of blocks still looks like a market")
ax.grid(False)
plt.show()

# %% [markdown]
# To see how much this matters, we need markets that have calm and stormy spells, but whose rules
# never change. `evt.simulate_garch` makes them. [Lesson 10](10_garch_evt.ipynb) explains how, and
# here we need only know that any alarm in them is false.

# %%
rng = np.random.default_rng(7)
alarms = {1: 0, 504: 0}  # for blocks of one day, and of two trading years
for _ in range(100):
    market = evt.simulate_garch(len(losses), df=8, seed=rng)  # df sets the weight of the tail
    for length in alarms:
        # n_boot counts the shuffles. With 19, the p-value is 0.05 if the real order beats them all.
        result = evt.subperiods(market, 2, periods=2, block_length=length, n_boot=19, seed=rng)
        if result.equal_rates.pvalue <= 0.05:
            alarms[length] += 1
print(f"False alarms in 100 markets: {alarms[1]} shuffling days, {alarms[504]} shuffling blocks")

# %% [markdown]
# A test at the 5% level should raise about five false alarms. Shuffling days raises 40. Shuffling
# blocks brings that down to 7. Now we can put the question fairly to the S&P 500. We also move the
# threshold and the dividing year, to see whether the answer depends on them.

# %%
print("Threshold  Divided at  p-value: rates  p-value: shape and scale")
for threshold, year in [(2, "1997"), (1.5, "1997"), (2, "1990"), (2, "2003")]:
    result = evt.subperiods(losses, threshold, [year], block_length=504, n_boot=499, seed=0)
    rates, sizes = result.equal_rates.pvalue, result.equal_parameters.pvalue
    print(f"{threshold:8}% {year:>11} {rates:15.3f} {sizes:25.2f}")

# %% [markdown]
# The certainty has gone. Divided at 1997, the change in the rate survives at both thresholds.
# Divided at 1990 or 2003, it is no longer significant. (Blocks of one year would bring both
# p-values just under 0.05, but some of the market's bad spells lasted longer than a year, and such
# blocks cut them up.) The change in shape and scale shows at 1.5%, and not at 2%. So there is some
# evidence of a lasting change, but far less than the first test claimed, and long spells of
# turbulence could explain much of it.
#
# Either way, one fit to all 53 years is an average of unlike times. The choices are to fit a
# shorter window, and accept wider intervals, or to model the calms and storms, as lesson 10 does.
#
# ### Blocks for intervals
#
# Bunching spoils intervals as well as tests. In their textbook forms, which `independent=True`
# gives, the profile, the delta method and the ordinary bootstrap all count each exceedance as
# separate evidence. The **block bootstrap** does not. It builds each resample from blocks of
# consecutive days, drawn with replacement, so that a resample may hold the autumn of 2008 twice, or
# not at all.
#
# The helper's default takes another route. If the sample shows bunches, it measures how much they
# add to the estimate's variance, and widens the interval to match.

# %%
market_fit = evt.fit_gpd(losses, threshold=2)
textbook = evt.fit_gpd(losses, threshold=2, independent=True).interval("value_at_risk", 0.99)
blocks = market_fit.interval("value_at_risk", 0.99, block_length=504, seed=0)
default = market_fit.interval("value_at_risk", 0.99)
print(f"99% VaR of the S&P 500: {default.estimate:.2f}%")
print(f"Textbook profile:    {textbook.low:.2f} to {textbook.high:.2f}")
print(f"Blocks of two years: {blocks.low:.2f} to {blocks.high:.2f}")
print(f"Default profile:     {default.low:.2f} to {default.high:.2f}")

# %% [markdown]
# Blocks make the interval more than three times as wide, and the default about four times. For a
# market, this matters more than the choice among our four recipes. Blocks still fall short, since
# no resample can hold a worse storm than the record does. In simulated markets their interval holds
# the truth about two times in three, and the default about nine times in ten. So report the
# default. [Lesson 09](09_clustering.ipynb) looks more closely at both.
#
# ## What we would sign
#
# Fires, unlike bad days on a market, have little reason to come in bunches, so we keep the profile
# interval. One doubt is left that no interval covers: we chose the threshold.
#
# **Try it.** Refit the claims above 15 million, and above 20. Do these fits pass the
# Anderson–Darling test? Does the 99.9% VaR move by much, beside its interval?
#
# <details><summary>Answer</summary>
#
# Both pass easily. `evt.fit_gpd(claims, threshold=15).interval("value_at_risk", 0.999)` gives 96,
# from 62 to 222. Above 20 it is 102, from 61 to 326, with a warning that few claims are left. The
# estimate barely moves. The upper limit grows, since fewer claims can rule out less. Going down, it
# stays near 90 as far as 6 million. Lower thresholds, which we had reason to distrust, give up to
# about 150. One fire matters too: without the largest, the fit above 10 gives 77. All these
# estimates lie inside our interval.
#
# </details>
#
# So would we sign our name to 94? We would sign this: *Of fire claims above a million kroner, one
# in a thousand will pass about 94 million, with a 95% interval of 63 to 191. This assumes that a
# GPD holds above 10 million, and that fires stay as they were from 1980 to 1990.* The interval
# covers luck. The second sentence says what it does not cover.
#
# ## Recap
#
# - Judge a tail by its QQ plot, against a band. A band or a p-value for a fitted model must come
#   from samples that are fitted too.
# - The profile interval keeps every value whose best defence is within 1.92 of the peak. It is
#   lopsided, as our knowledge of a tail is.
# - The exceedance rate is an estimate. Holding it fixed makes intervals far too narrow near the
#   threshold.
# - In small samples, delta and bootstrap intervals too often end below the truth. Prefer the
#   profile.
# - Bunching imitates change, and makes the textbook's intervals too narrow. Shuffle in blocks, and
#   use an interval that allows for the bunches, as the helper's default does.
#
# Now try [exercise set 07](../exercises/07_uncertainty.ipynb). You can do questions 3, 4 and 6 now,
# and the others draw on the parts below. Then [lesson 08](08_time_aggregation.ipynb) goes from one
# day to ten.
#
# ## Going further
#
# ### Three more views
#
# No question needs this part.
#
# `evt.plot_diagnostics` draws the QQ plot with three companions. You met the PP plot and the
# return-level plot in [lesson 02](02_block_maxima.ipynb).
#
# - The PP plot makes the same comparison in probabilities. It sets the model's chance of being
#   below the $i$-th smallest claim against $i/(k + 1)$.
# - The density plot lays the fitted density over a histogram, with a band for the height of each
#   bar. The few largest claims lie off it, to the right.
# - The return-level plot shows the size that is passed once in 100 claims, once in 1,000, and so
#   on. It alone goes beyond the data. Its band is different too: it shows our doubt about the
#   *curve*, and the dots need not lie inside it.

# %% tags=["hide-input"]
# Figure: Four checks of the GPD above 10 million. The PP plot hugs the diagonal, and the density
# follows the histogram. The QQ plot has three high points, two of them inside a wide band. The band
# round the return-level curve widens quickly beyond the data.

figure = evt.plot_diagnostics(fit, unit="million kroner")
figure.suptitle("The GPD fits the Danish claims, but the largest say little")
plt.show()

# %% [markdown]
# The PP and density plots look splendid. They check the many modest excesses, but they squeeze the
# largest claims into a corner, or leave them off the page. The far tail is judged in the other two.
#
# ### Freeing the rate by hand
#
# No question needs this part, but the next one uses its function `full_loglik`.
#
# We add the log-likelihood of the count to that of the sizes, and let each candidate VaR choose
# both $\xi$ and the rate. We try it at the 97.5% level, which is not far above the threshold.


# %%
def full_loglik(xi, scale, rate):
    count = fit.n_exceed * np.log(rate) + (fit.n - fit.n_exceed) * np.log(1 - rate)
    return loglik(xi, scale) + count


full_peak = full_loglik(fit.xi, fit.scale, fit.rate)


def drop_with_free_rate(v, p):
    def drop(choice):
        xi, rate = choice
        return full_peak - full_loglik(xi, scale_for(v, xi, p, rate), rate)

    start = [fit.xi, fit.rate]
    bounds = [(0.01, 2), (0.03, 0.1)]  # for xi, and for a rate near our 5% that stays above p
    return optimize.minimize(drop, start, bounds=bounds, method="Nelder-Mead").fun


print(f"The 97.5% VaR is estimated at {fit.value_at_risk(0.975):.1f}. Could it be 18?")
print(f"Drop with the rate fixed: {best_defence(18, p=0.025)[1]:.2f}")
print(f"Drop with the rate free:  {drop_with_free_rate(18, p=0.025):.2f}")

# %% tags=["hide-input"]
# Figure: Two profile log-likelihoods for the 97.5% VaR, both peaking at 15.8. With the rate fixed, the
# curve is narrow, and is within 1.92 of its peak from 14.4 to 17.6. With the rate free it is wider, from
# 13.7 to 18.6.

nearby = np.linspace(13, 19.8, 35)
fig, ax = plt.subplots(figsize=(7.5, 3.9))
ax.plot(nearby, [-drop_with_free_rate(v, 0.025) for v in nearby], color="C3", label="Rate free")
ax.plot(nearby, [-best_defence(v, 0.025)[1] for v in nearby], color="C2", label="Rate fixed")
ax.axhline(-1.92, color="black", linewidth=1)
for fixed, height, colour in [(True, -3.2, "C2"), (False, -3.7, "C3")]:
    limits = [*fit.interval("value_at_risk", 0.975, fixed_rate=fixed)]
    ax.plot(limits, [height, height], color=colour, linewidth=5, solid_capstyle="butt")
    ax.vlines(limits, height, -1.92, color=colour, linewidth=0.8)
ax.set(xlabel="97.5% VaR (million kroner)", ylabel="Log-likelihood, from its peak", ylim=(-4, 0.3))
ax.set_title("Admitting doubt about the rate widens the interval")
ax.legend(loc="upper right")
plt.show()

# %% [markdown]
# With the rate fixed, a VaR of 18 drops by more than 1.92, and is rejected. With the rate free, it
# passes. The curves are our own, and the bars beneath them are the helper's intervals.
#
# ### The delta method, step by step
#
# Question 2 needs this part.
#
# Start with one parameter. If an estimate is off by a small amount, then a smooth function of it is
# off by that amount times the function's slope. So its standard error is the slope's size times the
# estimate's standard error.
#
# With two parameters, let $g_\xi$ and $g_\sigma$ be the slopes of the function in each. Its error
# is about $g_\xi$ times the error in $\xi$, plus $g_\sigma$ times the error in $\sigma$. The
# variance of a sum is the two variances plus twice the covariance. So, with standard errors $s_\xi$
# and $s_\sigma$, and a correlation $\rho$ between the two estimates,
#
# $$\text{s.e.}^2 = g_\xi^2 s_\xi^2 + g_\sigma^2 s_\sigma^2 + 2 \rho g_\xi g_\sigma s_\xi s_\sigma.$$
#
# For any number of parameters, this is written $g^\top V g$. The list of slopes, $g$, is the
# **gradient**. The **covariance matrix** $V$ has the estimates' variances on its diagonal, and
# their covariances elsewhere. If matrices are new to you, read $g^\top V g$ as shorthand for the
# sum of $g_i g_j V_{ij}$ over all $i$ and $j$. In NumPy it is `g @ V @ g`.
#
# Where does $V$ come from? In appendix A, a variance was one over the sharpness of the peak,
# $-\ell''$. With several parameters the second derivatives form a matrix, called the **Hessian**,
# and $V$ is the inverse of minus that matrix, the inverse being a matrix's version of "one over".
# We let the computer do it, in all three of our parameters: `approx_hess` finds second derivatives,
# `approx_fprime` finds slopes, and `np.linalg.inv` inverts.


# %%
def loglik_of(values):
    xi, scale, rate = values
    return full_loglik(xi, scale, rate)


estimates = np.array([fit.xi, fit.scale, fit.rate])
hessian = approx_hess(estimates, loglik_of)
covariance = np.linalg.inv(-hessian)

errors = np.sqrt(np.diag(covariance))
print(f"Standard errors: xi {errors[0]:.3f}, scale {errors[1]:.2f}, rate {errors[2]:.4f}")
print(f"Correlation of xi and the scale: {covariance[0, 1] / (errors[0] * errors[1]):.2f}")

# %% [markdown]
# The correlation is negative, which is the downward tilt of the ovals on our map. Next come the
# slopes of the VaR.


# %%
def var_formula(values):
    xi, scale, rate = values
    return u + scale / xi * ((rate / 0.001) ** xi - 1)


estimate = var_formula(estimates)
gradient = approx_fprime(estimates, var_formula)
se = np.sqrt(gradient @ covariance @ gradient)
print(f"Standard error {se:.1f}: from {estimate - 1.96 * se:.0f} to {estimate + 1.96 * se:.0f}")

# %% [markdown]
# That is the interval that the helper gave us. It drifts further from the profile as we go out into
# the tail.

# %%
for level in [0.99, 0.999, 0.9999]:
    delta = fit.interval("value_at_risk", level, method="delta")
    low, high = fit.interval("value_at_risk", level)
    print(
        f"{level:.2%} VaR {delta.estimate:3.0f}:  delta {delta.low:3.0f} to {delta.high:3.0f},"
        f"  profile {low:3.0f} to {high:.0f}"
    )

# %% [markdown]
# At 99% the two roughly agree. At 99.99% the delta method suggests that the worst of 10,000 large
# fires may make a profit. That limit is so silly that it does no harm. The harm is at the other
# end, which looks sensible, and is half of what the data allow.

# %% [markdown]
# ### An interval with no upper limit
#
# Questions 7 and 8 need this part.
#
# Recall that the expected shortfall (ES) is the mean loss beyond the VaR, and that it is infinite
# if $\xi \ge 1$. We raise the threshold to 20 million, and ask for it. So few claims are left that
# the helper warns us to look at the intervals, which is just what we mean to do.

# %% tags=["warns"]
higher = evt.fit_gpd(claims, threshold=20)
low, high = higher.interval("xi")
print(f"xi {higher.xi:.2f}, from {low:.2f} to {high:.2f}")
for method in ["profile", "delta"]:
    es = higher.interval("expected_shortfall", 0.99, method=method)
    print(f"99% ES {es.estimate:.0f}, {method}: {es.low:.0f} to {es.high:.0f}")

# %% [markdown]
# The `inf` is the right answer. These 36 claims cannot rule out $\xi = 1$. So any ES, however
# large, can defend itself with a $\xi$ just below 1, and no finite number can be an upper limit.
#
# It is tempting to "repair" this, by switching to the delta method or by reporting the end of a
# search grid. Do not. Say that the data do not bound the ES, and give the VaR with its interval. In
# practice, what bounds an insurer's loss is the limit written in the policy.
#
# ### A test that forgets the fitting
#
# Question 5 needs this part.
#
# The **Kolmogorov–Smirnov** (KS) statistic is the largest gap between the fitted distribution
# function and the sample's own, which is nearly the largest gap in the PP plot.
# `scipy.stats.kstest` gives it with a p-value from a standard table. But that table is for a
# distribution named *before* seeing the data. A fitted one has been bent towards the sample, so its
# gaps are too small.
#
# We give 200 excesses to three tests: KS with the table, KS with refitted samples, and
# Anderson–Darling with refitted samples. First the excesses really are GPD, and then they are
# lognormal. Each p-value from refits would take hundreds of fits. To save time, we find once the
# gap that 5% of refitted GPD samples pass, and use it throughout. (It changes only a little with
# $\xi$.)


# %%
def ks_test(excesses):
    own_fit = evt.fit_gpd(excesses, threshold=0)
    parameters = (own_fit.xi, 0, own_fit.scale)  # SciPy's order: shape, location, scale
    return stats.kstest(excesses, stats.genpareto.cdf, args=parameters)


rng = np.random.default_rng(7)
gaps = [ks_test(world.rvs(200, random_state=rng)).statistic for _ in range(400)]
cut_off = np.quantile(gaps, 0.95)

rejected = {}
for name, source in {"GPD (right)": world, "Lognormal (wrong)": stats.lognorm(1.2)}.items():
    verdicts = []
    for _ in range(200):
        sample = source.rvs(200, random_state=rng)
        ks = ks_test(sample)
        ad = evt.anderson_darling(evt.fit_gpd(sample, threshold=0), n_boot=39, seed=rng)
        verdicts.append([ks.pvalue <= 0.05, ks.statistic > cut_off, ad.pvalue <= 0.05])
    rejected[name] = 100 * np.mean(verdicts, axis=0)

tests = ["KS, table", "KS, refits", "Anderson-Darling, refits"]
pd.DataFrame(rejected, index=tests).rename_axis("Samples rejected (%)").round(1)

# %% [markdown]
# A fair test rejects about 5% of the first column, give or take 3 points in 200 samples, and as
# much as it can of the second. With the table, KS rejects almost nothing, not even the wrong model.
# A pass from such a test is no news at all.
#
# The same statistic, judged against refitted samples, catches the lognormal about half the time. So
# most of the fault was in the table. Anderson–Darling does better still, at three times in four,
# because it gives more weight to the ends, where these two distributions differ most.
#
# ### The range of the largest claim
#
# Question 1 builds on this part.
#
# If we take the fitted parameters as true, the range of the last dot in a QQ plot needs no
# simulation. The largest of $k$ excesses is below $y$ only if all $k$ are, which has the chance
# $H(y)^k$. To find its median, for instance, we solve $H(y)^k = 0.5$, that is $H(y) = 0.5^{1/k}$.

# %%
median_largest = u + stats.genpareto.ppf(0.5 ** (1 / fit.n_exceed), fit.xi, scale=fit.scale)
chance = 1 - stats.genpareto.cdf(claims.max() - u, fit.xi, scale=fit.scale) ** fit.n_exceed
print(f"Median of the largest claim: {median_largest:.0f}")
print(f"Chance that it passes the record of {claims.max():.0f}: {chance:.0%}")

# %% [markdown]
# So the record that looked alarming at the start is quite ordinary. A band made in this way is
# wider than the one that `evt.plot_qq` draws. The helper refits each simulated sample, and a fit
# leans towards its own sample's largest value, which narrows the gap between them.
#
# ## Further reading
#
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001). The four
#   diagnostic plots, and the case for the profile likelihood.
# - Alexander McNeil, "Estimating the tails of loss severity distributions using extreme value
#   theory" (1997). The classic study of these fire claims.
# - R. L. Smith, "Maximum likelihood estimation in a class of nonregular cases" (1985). What happens
#   when $\xi \le -1/2$.
# - V. Choulakian and M. A. Stephens, "Goodness-of-fit tests for the generalized Pareto
#   distribution" (2001). Tables for $A^2$ that do allow for fitted parameters.
# - A. C. Davison and D. V. Hinkley, *Bootstrap Methods and Their Application* (1997). Why
#   percentile intervals fall short, and how to improve them.
