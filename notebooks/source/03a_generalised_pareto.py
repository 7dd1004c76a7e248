# %% [markdown]
# # 03a · The generalised Pareto distribution
#
# When the S&P 500 has a bad day, how bad does it get? Chapter 02 would study the worst day of each
# year. But that keeps one loss from the autumn of 2008 and discards the rest. Here we keep every
# large loss, whenever it came. The method is called **peaks over threshold** (POT).
#
# **By the end you can**
#
# - say why excesses over a high threshold follow a generalised Pareto distribution (GPD);
# - say what happens to a GPD and its mean when the threshold rises;
# - fit one by maximum likelihood, and check it.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## Exceedances and excesses
#
# Our record has 53 annual maxima. How many of them are among its 53 worst days?

# %%
maxima = evt.block_maxima(losses, "year")
worst = losses.nlargest(53)
# The index of a Series holds its dates, and isin asks which of them are also in another list.
print(f"Annual maxima among the 53 worst days: {worst.index.isin(maxima.index).sum()}")
print(f"Of the 53 worst days, in 2008: {(worst.index.year == 2008).sum()}")

# %% [markdown]
# Only 17. So we change the rule. We pick a **threshold** $u$, and keep every loss $X$ above it.
# Such a loss is an **exceedance**. The amount by which it clears the threshold, $Y = X - u$, is its
# **excess**. With a threshold of 2%, a loss of 4.7% has an excess of 2.7.

# %% tags=["hide-input"]
# Figure: Daily S&P 500 losses from September to mid-October 2008 as bars, with a threshold line at
# 2%. The part of each bar above the line is coloured: that is its excess. Days below the line are
# grey.

weeks = losses.loc["2008-09-02":"2008-10-10"]
day = np.arange(1, len(weeks) + 1)
fig, ax = plt.subplots()
ax.bar(day, weeks.clip(upper=2), color="0.8")
ax.bar(day, (weeks - 2).clip(lower=0), bottom=2, color="C0", label="Excess Y = X − u")
ax.plot(day[weeks > 2], weeks[weeks > 2], "o", color="black", markersize=4, label="Exceedance X")
ax.axhline(2, color="black", linewidth=1, label="Threshold u = 2%")
ax.set(xlabel="Trading day, from 2 September 2008", ylabel="Daily loss (%)", ylim=(-6, 10.5))
ax.set_title("An excess is the part of a loss that sticks out above the threshold")
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# Bars that point down are gains. We shall not model them, or anything else that is grey. We need
# only how often a bar crosses the line, and how long the blue parts are.
#
# We take $u = 2$, and leave the choice to chapter 05. Of $n$ days, $k$ are exceedances. The
# **exceedance rate** $p_u$ is the chance that a day exceeds $u$, and we estimate it by $k/n$.

# %%
u = 2.0
exceedances = losses[losses > u]
excesses = (exceedances - u).to_numpy()
rate = len(exceedances) / len(losses)
print(f"k = {len(exceedances)} of n = {len(losses):,} losses exceed {u}%: a rate of {rate:.4f}")
print(f"Their mean excess is {excesses.mean():.2f}")

# %% tags=["hide-input"]
# Figure: All daily losses from 1970 to 2022, with the 400 above 2% as dots and the annual maxima as
# rings. Most dots have no ring, the dots come in clusters, and a few rings lie below the threshold.

fig, ax = plt.subplots()
ax.vlines(losses.index, 0, losses.clip(lower=0), color="0.8", linewidth=0.5)
ax.plot(exceedances, ".", color="C0", markersize=4, label="Exceedances")
ax.plot(maxima, "o", color="C3", fillstyle="none", label="Annual maxima")
ax.axhline(u, color="black", linewidth=1, label="Threshold u = 2%")
ax.set(xlabel="Year", ylabel="Daily loss (%)", ylim=(0, 24))
ax.set_title("A threshold keeps the large losses that annual maxima miss")
ax.legend(loc="upper right")
plt.show()

# %% [markdown]
# Every dot without a ring is a large loss that annual maxima ignore, and the rings below the line
# are ordinary days that they keep. We have 400 values in place of 53. What distribution should we
# fit to them?
#
# ## The law of excesses
#
# Recall the survival function $\bar F(x) = P(X > x)$. Suppose that a loss exceeds $u$. What is the
# chance that it goes more than $y$ further? A share $\bar F(u)$ of all days exceed $u$, and a
# smaller share $\bar F(u + y)$ exceed $u + y$. We want the second as a fraction of the first:
#
# $$P(X - u > y \mid X > u) = \frac{\bar F(u + y)}{\bar F(u)}.$$

# %% [markdown]
# Try this on an exponential tail with mean $\sigma$, for which $\bar F(x) = e^{-x/\sigma}$:
#
# $$\frac{e^{-(u + y)/\sigma}}{e^{-u/\sigma}} = e^{-y/\sigma}.$$
#
# The threshold has dropped out: however far a loss has come, what remains has the same
# distribution, or *law*.

# %% [markdown]
# For a Pareto tail with tail index $\alpha$, $\bar F(x) = x^{-\alpha}$, and the ratio is
#
# $$\frac{(u + y)^{-\alpha}}{u^{-\alpha}} = \left(1 + \frac{y}{u}\right)^{-\alpha}.$$
#
# Here the threshold stays, but only as the unit in which $y$ is measured. Double the threshold, and
# the excesses are twice as large, with the same shape.

# %% [markdown]
# **Try it.** Do the same for a tail that ends: the uniform distribution between 0 and 1, with
# $\bar F(x) = 1 - x$.
#
# <details><summary>Answer</summary>
#
# The ratio is $(1 - u - y)/(1 - u) = 1 - y/(1 - u)$, so the excess is uniform between 0 and
# $1 - u$. Once more the threshold changes only the scale.
#
# </details>

# %% [markdown]
# All three answers belong to one family. The **generalised Pareto distribution** has the survival
# function
#
# $$\bar H(y) = \left(1 + \xi \frac{y}{\sigma}\right)^{-1/\xi}, \qquad y \ge 0.$$
#
# To see the Pareto's answer in it, put $\xi = 1/\alpha$ and $\sigma = \xi u$. The bracket becomes
# $1 + y/u$, and its power $-\alpha$. For the exponential's, let $\xi$ tend to 0. The bracket is
# then close to $e^{\xi y/\sigma}$, which the power turns into $e^{-y/\sigma}$.

# %% [markdown]
# The GPD has two parameters. The **scale** $\sigma > 0$ says how large a typical excess is. The
# **shape** $\xi$ says how the tail dies away.
#
# | Shape | The tail | Our example |
# |---|---|---|
# | $\xi > 0$ | is heavy, with tail index $\alpha = 1/\xi$ | Pareto, with $\sigma = \xi u$ |
# | $\xi = 0$ | is exponential: $\bar H(y)$ tends to $e^{-y/\sigma}$ as $\xi \to 0$ | exponential |
# | $\xi < 0$ | ends at $y = -\sigma/\xi$, where the bracket reaches zero; beyond that, $\bar H(y) = 0$ | uniform, with $\xi = -1$ and $\sigma = 1 - u$ |

# %% tags=["hide-input"]
# Figure: The GPD with shapes 0.3, 0 and minus 0.3. On the left, the three densities all fall from 1
# and look much alike. On the right, the survival functions on a logarithmic axis differ greatly:
# the first bends upwards, the second is straight, and the third dives to an end point at 3.3.


def draw_gpd(shapes):
    y = np.linspace(0, 10, 1000)
    fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6))
    for shape, colour, style in zip(shapes, ["C3", "C7", "C0"], ["-", "-.", ":"], strict=False):
        left.plot(y, stats.genpareto.pdf(y, shape), style, color=colour, label=f"ξ = {shape:.2f}")
        right.semilogy(y, stats.genpareto.sf(y, shape), style, color=colour)
    left.set(
        xlabel="Excess y (in units of σ)",
        ylabel="Density",
        xlim=(0, 5),
        title="Small excesses hardly show the shape",
    )
    right.set(
        xlabel="Excess y (in units of σ)",
        ylabel="P(excess > y)",
        ylim=(1e-5, 1),
        title="Large excesses show it plainly",
    )
    left.legend()
    plt.show()


draw_gpd([0.3, 0, -0.3])

# %% [markdown]
# The densities, on the left, are highest at zero, because most losses that clear a threshold only
# just clear it. They look much alike. On the right, the axis is logarithmic, and the exponential is
# a straight line. A positive $\xi$ bends away above it, and a negative $\xi$ dives to its end
# point.
#
# So $\xi$ is hard to estimate: it governs the large excesses, which are rare.
# <span data-print="A change in it moves the right panel far more than the left.">Move the slider, and compare how much the two panels change.</span>

# %% tags=["slider", "hide-input"]
# Figure: The same two panels for a chosen shape, beside the exponential. The density changes
# little, and the far tail a great deal.

from evt_course import interact


@interact(xi=(-0.5, 1.0, 0.1))
def explore(xi=0.3):
    draw_gpd([xi, 0])


# %% [markdown]
# ## The Pickands–Balkema–de Haan theorem
#
# Three examples prove nothing. But [sitting 02b](02b_gev_distribution.ipynb) showed that the maxima
# of very many distributions approach a GEV. The same distributions have excesses that approach a
# GPD.
#
# > **Theorem.** Suppose that $F$ is in the maximum domain of attraction of a GEV with shape $\xi$.
# > Then, as $u$ rises towards the upper end of $F$, the law of the excesses approaches a GPD with
# > the same $\xi$, and a scale $\sigma_u$ that may depend on $u$. The converse holds too.

# %% [markdown]
# So we need not know the distribution of the losses. Far enough out, two numbers describe all that
# is left of it.
#
# We can watch this happen. A Student t with 4 degrees of freedom has tail index 4, so its excesses
# should approach a GPD with $\xi = 1/4$. At each of three thresholds we divide the excesses by
# their median, which takes out the scale.

# %% tags=["hide-input"]
# Figure: The survival function of a Student t's excesses over its 50th, 90th and 99.9th
# percentiles, on a logarithmic axis, in units of the median excess. As the threshold rises, the
# curves close in on the dashed GPD with shape one quarter.

t4 = stats.t(4)
y = np.linspace(0, 15, 300)
fig, ax = plt.subplots()
for share, colour in [(0.5, "C1"), (0.1, "C2"), (0.001, "C0")]:
    start = t4.isf(share)
    median = t4.isf(share / 2) - start
    ax.semilogy(
        y,
        t4.sf(start + y * median) / share,
        color=colour,
        label=f"Student t: its top {100 * share:g}%",
    )
limit = stats.genpareto(0.25)
ax.semilogy(y, limit.sf(y * limit.median()), "k--", label="GPD with ξ = 1/4")
ax.set(xlabel="Excess y (in units of the median excess)", ylabel="P(excess > y)")
ax.set_title("The higher the threshold, the closer the excesses come to a GPD")
ax.legend()
plt.show()

# %% [markdown]
# The curves close in on the GPD, but slowly: even the top tenth is visibly too light. At a low
# threshold, no amount of data will give the right $\xi$.
#
# <details><summary>Why the two theorems share their shape (a sketch of the proof)</summary>
#
# The maximum of $N$ iid days is at most $x$ with probability $F(x)^N$. For large $N$ this is close
# to a GEV, with some location $\mu$ and scale $\tau$:
#
# $$F(x)^N \approx \exp\left[-\left(1 + \xi \frac{x - \mu}{\tau}\right)^{-1/\xi}\right].$$
#
# Take logarithms. The left side becomes $N \log(1 - \bar F(x))$, which is about $-N \bar F(x)$,
# since the logarithm of one minus a small number is about minus that number. Cancelling the minus
# signs,
#
# $$N \bar F(x) \approx \left(1 + \xi \frac{x - \mu}{\tau}\right)^{-1/\xi}.$$
#
# Write this for $x = u + y$ and for $x = u$, and divide. The $N$ cancels. Inside the bracket,
# multiply top and bottom by $\tau$, and write $\sigma_u$ for $\tau + \xi (u - \mu)$. What remains
# is a GPD with the GEV's own shape:
#
# $$\frac{\bar F(u + y)}{\bar F(u)} \approx \left(\frac{\sigma_u + \xi y}{\sigma_u}\right)^{-1/\xi} = \left(1 + \xi \frac{y}{\sigma_u}\right)^{-1/\xi}.$$
#
# </details>

# %% [markdown]
# ## Threshold stability and the mean of a GPD
#
# In our three examples, raising the threshold changed only the scale. Every GPD has this
# **threshold stability**. If the excesses over $u$ are GPD, then so are those over any higher
# threshold $v$, with the same shape and the scale
#
# $$\sigma_v = \sigma_u + \xi (v - u).$$
#
# You will prove it in the exercises, from the same ratio of survival functions.

# %% [markdown]
# The mean of a positive quantity is the area under its survival function. Take three excesses, of
# 1, 2 and 6. Their survival function is 1 up to $y = 1$, then $2/3$ up to 2, then $1/3$ up to 6.
# The area is $1 + 2/3 + 4/3 = 3$, their mean. For the GPD,
#
# $$E[Y] = \int_0^\infty \bar H(y) \ dy = \left[-\frac{\sigma}{1 - \xi}\left(1 + \xi \frac{y}{\sigma}\right)^{1 - 1/\xi}\right]_0^\infty = \frac{\sigma}{1 - \xi}.$$
#
# You can check the square bracket by differentiating it. At $y = 0$ it is $-\sigma/(1 - \xi)$. At
# the far end it is zero, provided that $\xi < 1$; otherwise the mean is infinite.

# %% [markdown]
# **Try it.** Excesses over 10 are GPD with $\xi = 0.5$ and $\sigma = 4$. What is their mean? And
# that of the excesses over 20?
#
# <details><summary>Answer</summary>
#
# Over 10 it is $4/0.5 = 8$. Over 20 the scale is $4 + 0.5 \times 10 = 9$, and the mean is 18. In a
# heavy tail, the further a loss has come, the further we expect it to go.
#
# </details>

# %% [markdown]
# ## Fitting the GPD
#
# We estimate $\xi$ and $\sigma$ by [maximum likelihood](02a_maximum_likelihood.ipynb). The density
# is minus the derivative of the survival function:
#
# $$h(y) = \frac{1}{\sigma}\left(1 + \xi \frac{y}{\sigma}\right)^{-1/\xi - 1}.$$
#
# Treat the excesses $y_1, \dots, y_k$ as iid. The log-likelihood is then the sum of $\log h(y_i)$.
# Each excess contributes $-\log \sigma$ from the first factor, and $-(1 + 1/\xi)$ times the
# logarithm of its bracket from the second:
#
# $$\ell(\xi, \sigma) = -k \log \sigma - \left(1 + \frac{1}{\xi}\right) \sum_{i=1}^{k} \log\left(1 + \xi \frac{y_i}{\sigma}\right).$$

# %% [markdown]
# If a bracket is not positive, that excess lies beyond the end point, and the parameters are
# impossible. There is no formula for the maximum, so we search for the minimum of $-\ell$.


# %%
def negative_loglik(parameters, excesses):
    xi, scale = parameters
    brackets = 1 + xi * excesses / scale
    if scale <= 0 or np.any(brackets <= 0):
        return np.inf  # these parameters could not have produced the data
    return len(excesses) * np.log(scale) + (1 + 1 / xi) * np.log(brackets).sum()


first_guess = [0.1, 1.0]
best = optimize.minimize(negative_loglik, first_guess, args=(excesses,), method="Nelder-Mead")
print(f"xi = {best.x[0]:.3f}, scale = {best.x[1]:.3f}")

# %% [markdown]
# SciPy's own fit returns a shape, a *location* and a scale. The location is where the distribution
# starts. Excesses start at zero, so *fix* it there with `floc=0`. The look-alike `loc=0` is only a
# first guess, and can give a wildly wrong shape without warning.
#
# Our helper takes *all* the losses, so that it can find the exceedance rate too.

# %%
shape, _, scale = stats.genpareto.fit(excesses, floc=0)  # this shape has the same sign as our xi
print(f"SciPy: xi = {shape:.3f}, scale = {scale:.3f}")

gpd = evt.fit_gpd(losses, threshold=u)
gpd

# %% [markdown]
# All three agree. The fitted mean excess is $0.773/(1 - 0.278) = 1.07$, close to the 1.08 that we
# measured. The shape is 0.28, and two standard errors each way take it from about 0 to 0.6. The
# helper has widened the errors because losses that come in clusters hold less evidence than
# independent ones (chapter 09).
#
# An optimiser returns a best fit even for a hopeless model, so we check it with a histogram and a
# QQ plot. The QQ plot's axes are logarithmic, to spread out the many small exceedances.

# %% tags=["hide-input"]
# Figure: Two checks of the GPD fitted to the 400 excesses. The fitted density follows the histogram
# closely. In the QQ plot, on logarithmic axes, the points lie along the diagonal, and the largest,
# October 1987, is somewhat above it, but inside the 95% band.

fitted_law = stats.genpareto(gpd.xi, scale=gpd.scale)
fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
y = np.linspace(0, 6, 200)
left.hist(excesses, np.arange(0, 22, 0.25), density=True, label="The 400 excesses")
left.plot(y, fitted_law.pdf(y), color="C3", label="Fitted GPD")
left.set(
    xlabel="Excess over 2% (percentage points)",
    ylabel="Density",
    xlim=(0, 6),
    title="The GPD fits the common excesses",
)
left.legend()
evt.plot_qq(gpd, ax=right)
right.set(xscale="log", yscale="log")
right.minorticks_off()
expected_largest = u + fitted_law.ppf(len(excesses) / (len(excesses) + 1))
right.annotate(
    "October 1987",
    (expected_largest, losses.max()),
    xytext=(-8, -3),
    textcoords="offset points",
    ha="right",
)
ticks = [2, 3, 5, 10, 20]
right.set_xticks(ticks, ticks)
right.set_yticks(ticks, ticks)
right.set(
    xlabel="Loss that the GPD expects (%)",
    ylabel="Loss observed (%)",
    xlim=(2, 17),
    ylim=(2, 40),
    title="and the rare ones, more loosely",
)
right.legend(loc="lower right")
plt.show()

# %% [markdown]
# Two parameters describe the 400 excesses well. The largest stray upwards, and the logarithmic axes
# make the gap look small: the model expects a largest loss of about 14%, and the crash was 22.9%.
# But the band is wide enough there to hold it.
#
# ### Trap: reading a positive shape as proof of a heavy tail
#
# A lognormal's tail falls faster than any power, so its limiting shape is 0. We simulate 200
# lognormal records as long as ours, and fit each with `k=400`, which sets the threshold so that 400
# values exceed it.

# %%
rng = np.random.default_rng(3)
shapes, errors = np.zeros(200), np.zeros(200)
for i in range(200):
    fit = evt.fit_gpd(rng.lognormal(size=len(losses)), k=400)
    shapes[i], errors[i] = fit.xi, fit.se["xi"]

print(f"Median xi: {np.median(shapes):.2f}")
print(f"More than two standard errors above zero: {np.mean(shapes > 2 * errors):.0%}")

# %% [markdown]
# The typical shape is not far from the market's, and nearly all are over two standard errors above
# zero. A standard error measures sampling noise, and not the distance from the theorem's limit. So
# a positive estimate, however precise, says only that the tail is *heavier than exponential over
# the range of the data*.

# %% [markdown]
# ## Recap
#
# - **Pickands–Balkema–de Haan:** if maxima approach a GEV with shape $\xi$, then for a high
#   threshold $P(X - u > y \mid X > u) \approx (1 + \xi y/\sigma_u)^{-1/\xi}$.
# - **Threshold stability:** above $v > u$ the shape is the same, and
#   $\sigma_v = \sigma_u + \xi (v - u)$.
# - A GPD's mean is $\sigma/(1 - \xi)$, for $\xi < 1$.
#
# ## Further reading
#
# - Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001), chapter 4.
# - Balkema and de Haan, "Residual life time at great age" (1974); Pickands, "Statistical inference
#   using extreme order statistics" (1975).
