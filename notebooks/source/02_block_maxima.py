# %% [markdown]
# # 02 · Block maxima and the GEV
#
# At Port Pirie, in South Australia, the highest sea level of each year was recorded from 1923
# to 1987. You are asked to design a wall that the sea will top only once in a hundred years, and to
# say what a thousand-year wall would take. You have 65 numbers.
#
# It seems that you would need to know the whole distribution of sea levels, with its tides and
# storms. You do not. The central limit theorem says that *sums* of many values with a finite
# variance are close to normal, whatever the values themselves are like. There is a theorem of the
# same kind for *maxima*, and this lesson is about it.
#
# **By the end you can**
#
# - state the limit law of maxima, and recognise its three types;
# - fit the generalised extreme value distribution (GEV), and check the fit;
# - compute a return level, and say what "once in a hundred years" does and does not mean;
# - choose a block length, and handle minima as well as maxima.
#
# *Needs lesson 01 and appendix A. We estimate 100 minutes for the main path, with a natural break
# before "Fitting Port Pirie", and 60 more for "Going further".*

# %% [markdown]
# ## Cutting a record into blocks
#
# Take a long record, cut it into blocks of equal length, and keep only the largest value in each.
# These are the **block maxima**. We try it on ten years of S&P 500 losses, with a year as the
# block.

# %%
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import interact
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))
decade = losses.loc["2013":"2022"]
print(evt.block_maxima(decade, "year").round(1).to_list())

# %% tags=["hide-input"]
# Figure: Daily S&P 500 losses from 2013 to 2022, with alternate years shaded and the largest loss
# of each year circled. The circled values run from 1.8% in 2017 to 12.8% in 2020. Several
# uncircled days of 2020 are higher than any other year's maximum.

worst_days = decade.groupby(decade.index.year).idxmax()
fig, ax = plt.subplots(figsize=(8.5, 3.6))
for year in range(2013, 2023, 2):
    ax.axvspan(np.datetime64(f"{year}-01-01"), np.datetime64(f"{year + 1}-01-01"), color="0.93")
ax.plot(decade, linewidth=0.5)
ax.plot(
    decade[worst_days], "o", color="C3", fillstyle="none", markeredgewidth=2, label="Block maximum"
)
ax.set(xlabel="Year", ylabel="Daily loss (%)", title="Each block gives us one number: its largest")
ax.grid(False)
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# Ten years of daily data have become ten numbers. That is wasteful: the second-worst day of 2020 is
# thrown away, although it was worse than anything in the other nine years. But the maxima are just
# what a wall cares about, since it holds for a year exactly when it holds against that year's
# highest water. And old records often consist of nothing else. Here are Port Pirie's.

# %%
sea = evt.load("port_pirie")
print(f"{len(sea)} annual maxima, from {sea.min()} m to {sea.max()} m (in {sea.idxmax()})")

# %% tags=["hide-input"]
# Figure: Port Pirie's 65 annual maximum sea levels, by year and as a histogram. They scatter
# between 3.57 and 4.69 metres with no visible trend. The histogram is lopsided, with a longer
# tail on the high side.

fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 3.2), sharey=True, width_ratios=[3, 1])
left.plot(sea, "o", markersize=4)
left.set(
    xlabel="Year", ylabel="Highest sea level (m)", title="Port Pirie's maxima show no clear trend"
)
right.hist(sea, bins=np.arange(3.505, 4.8, 0.15), orientation="horizontal")
right.set(xlabel="Number of years", title="and are lopsided")
plt.show()

# %% [markdown]
# We see no trend, and [appendix A](A_statistics.ipynb#Autocorrelation) found no autocorrelation in
# them. So we shall treat them as 65 independent draws from one distribution. The histogram is
# lopsided, with a longer tail upwards, so a normal distribution is a doubtful choice. What should
# we use?

# %% [markdown]
# ## The distribution of a maximum
#
# Let $M_n$ be the largest of $n$ independent draws from a distribution $F$. The largest is at most
# $x$ exactly when *all* of them are. Independent chances multiply, so
#
# $$P(M_n \le x) = F(x)^n.$$
#
# This is exact, but hard to use, because we do not know $F$ and the power magnifies any error.
# Suppose that we put the daily chance of staying below the wall at 0.9999, when it is really 0.999.
# We think that a year passes safely with probability $0.9999^{365} = 0.96$. The truth is
# $0.999^{365} = 0.69$.
#
# So let us look for something that does not depend on the details of $F$. Here is the density of
# the maximum of $n$ exponential draws, for three values of $n$.

# %% tags=["hide-input"]
# Figure: On the left, the densities of the maximum of 10, 100 and 1,000 exponential draws: three
# lopsided humps of the same shape, evenly spaced. On the right, each is moved back by the
# logarithm of n, and all three lie almost on one dashed curve.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4), sharey=True)
grid = np.linspace(0.01, 13, 400)
for size, colour in zip([10, 100, 1000], ["C0", "C2", "C1"], strict=True):
    density = size * (1 - np.exp(-grid)) ** (size - 1) * np.exp(-grid)
    left.plot(grid, density, color=colour)
    left.text(np.log(size), 0.405, f"n = {size:,}" if size == 10 else f"{size:,}", ha="center")
    right.plot(grid - np.log(size), density, color=colour)
right.plot(grid - 4, stats.gumbel_r.pdf(grid - 4), "k--", label="The limit")
left.set(
    xlabel="Maximum", ylabel="Density", ylim=(0, 0.45), title="More draws move the maximum along"
)
right.set(xlabel="Maximum, minus log n", xlim=(-3, 6), title="but hardly change its outline")
right.legend()
plt.show()

# %% [markdown]
# As $n$ grows, the hump slides to the right, but it keeps its outline. If we slide it back, the
# curves fall on top of one another. In general we may need to stretch or shrink as well as slide.
# So we look for a shift $b_n$ and a scale $a_n$, called **norming constants**, that make the
# distribution of $(M_n - b_n)/a_n$ settle down. This is just what the central limit theorem does
# for a sum, when it subtracts the mean and divides by the standard deviation.
#
# Three examples can be done by hand, all in the same way. Write $y$ for a level on the shifted and
# scaled axis, which is $x = b_n + a_n y$ on the original one. Recall from
# [lesson 01](01_fat_tails.ipynb) that $\bar F = 1 - F$ is the survival function. Then
#
# $$P\left(\frac{M_n - b_n}{a_n} \le y\right) = P(M_n \le x) = (1 - \bar F(x))^n.$$
#
# Calculus has a limit of just this form: for any number $w$, $(1 - w/n)^n \to e^{-w}$ as $n$ grows.
# So we look for constants that turn $\bar F(x)$ into $w/n$, where $w$ depends on $y$ but not on
# $n$. (We write $\exp(-w)$ for $e^{-w}$ when the power is long.)
#
# **A light tail.** The exponential has $\bar F(x) = e^{-x}$. Adding $\log n$ to $x$ divides this by
# $n$: at $x = y + \log n$ it is $e^{-y} e^{-\log n} = e^{-y}/n$. So $w = e^{-y}$, and
#
# $$P(M_n - \log n \le y) = \left(1 - \frac{e^{-y}}{n}\right)^n \to \exp(-e^{-y}).$$
#
# This is the **Gumbel distribution**, the dashed curve in the picture. Here $b_n = \log n$ and
# $a_n = 1$: we only had to shift.
#
# **A heavy tail.** The Pareto has $\bar F(x) = x^{-\alpha}$. To divide this by $n$, we multiply $x$
# by $n^{1/\alpha}$: at $x = n^{1/\alpha} y$ it is $y^{-\alpha}/n$. So $w = y^{-\alpha}$, and for
# $y > 0$,
#
# $$P(M_n/n^{1/\alpha} \le y) = \left(1 - \frac{y^{-\alpha}}{n}\right)^n \to \exp(-y^{-\alpha}).$$
#
# This is the **Fréchet distribution**. Here $b_n = 0$ and $a_n = n^{1/\alpha}$: we only had to
# scale.
#
# **A tail that ends.** Suppose that values cannot pass 1, and that $\bar F(x) = (1 - x)^\beta$ for
# some positive $\beta$. (With $\beta = 1$ this is the uniform distribution.) The maximum creeps up
# towards 1, so we must magnify the gap. Take $x = 1 + y/n^{1/\beta}$, with $y$ negative. The gap
# $1 - x$ is then $-y/n^{1/\beta}$, and its power $\bar F(x)$ is $(-y)^\beta/n$. So
# $w = (-y)^\beta$, and
#
# $$P(n^{1/\beta}(M_n - 1) \le y) = \left(1 - \frac{(-y)^\beta}{n}\right)^n \to \exp(-(-y)^\beta).$$
#
# This is the **reversed Weibull distribution**. Here $b_n = 1$ and $a_n = n^{-1/\beta}$.

# %% [markdown]
# **Predict.** You get 1,000 times as much data. What happens to the typical maximum if the data are
# exponential? What if they are Pareto, with $\alpha = 3$? Does either grow like the $\sqrt n$ of
# the central limit theorem?
#
# <details><summary>Answer</summary>
#
# The exponential maximum follows $\log n$, so it goes up by a fixed *amount*, $\log 1000 = 6.9$.
# The Pareto maximum follows $n^{1/3}$, so it is *multiplied* by 10. These are the inches and the
# leaps of lesson 01. Neither is the factor $\sqrt{1000} = 32$: a maximum has its own norming
# constants, which depend on the tail.
#
# </details>

# %% [markdown]
# We tried three distributions, and found three limits. You might expect a fourth distribution to
# give a fourth. The surprise is that there are no others.
#
# > **The Fisher–Tippett–Gnedenko theorem.** Suppose that the maximum of $n$ independent draws from
# > $F$ can be shifted and scaled so that its distribution converges, to something other than a
# > single point. Then, apart from a shift and a scale, the limit is a Gumbel, a Fréchet or a
# > reversed Weibull.
#
# Why so few? The maximum of a century is the largest of ten decades' maxima. If a decade is long
# enough to have reached the limit, then so is a century. So taking the largest of ten draws from
# the limit must give the same distribution back, only shifted and stretched. This property is
# called **max-stability**, and it is so demanding that only these three families have it. We skip
# the proof of that here; it is in
# [appendix B](B_why_it_works.ipynb#Max-stability-and-the-three-types).
#
# The theorem took several hands. Maurice Fréchet found the heavy-tailed limit in 1927. Ronald
# Fisher and Leonard Tippett found all three in 1928. Richard von Mises gave conditions for reaching
# each in 1936, and Boris Gnedenko supplied the full proof in 1943. Emil Gumbel did much to persuade
# engineers to use it for floods.

# %% [markdown]
# ## One family for all three
#
# Three types are awkward, since we would have to choose one before we began. Happily they fit into
# a single formula, which is due to von Mises and, in 1955, to the meteorologist A. F. Jenkinson. It
# is the **generalised extreme value distribution**, or GEV, and its distribution function is
#
# $$G(x) = \exp\left[-\left(1 + \xi \frac{x - \mu}{\sigma}\right)^{-1/\xi}\right],$$
#
# wherever the inner bracket is positive. It has three parameters. The **location** $\mu$ slides it
# and the **scale** $\sigma$ stretches it, so these two absorb the unknown norming constants. (They
# are not its mean and standard deviation.) The **shape** $\xi$ picks the type. Here is one of each.

# %% tags=["hide-input"]
# Figure: Three GEV densities with location 0 and scale 1, and their survival functions on a
# logarithmic axis. With a shape of minus 0.3 the distribution stops at 3.3. With a shape of 0 the
# tail falls in a straight line on the logarithmic axis. With a shape of 0.3 it falls far more
# slowly. The three humps look much alike.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
grid = np.linspace(-3, 10, 1000)
types = [
    (-0.3, "Reversed Weibull", "C2", "-."),
    (0, "Gumbel", "C0", "--"),
    (0.3, "Fréchet", "C3", "-"),
]
for shape, name, colour, dashes in types:
    style = {"color": colour, "linestyle": dashes}
    left.plot(grid, stats.genextreme.pdf(grid, -shape), label=f"{name}, ξ = {shape}", **style)
    right.semilogy(grid, stats.genextreme.sf(grid, -shape), **style)
left.set(xlabel="x", ylabel="Density", title="The three types have similar humps")
right.set(xlabel="x", ylabel="P(maximum > x)", ylim=(1e-4, 1.3), title="and very different tails")
right.text(2.9, 2e-4, "Ends at 3.3", ha="right")
right.minorticks_off()
left.legend()
plt.show()

# %% [markdown]
# In the middle, where most data fall, the three are hard to tell apart. Far out, where we want to
# use them, they are utterly different. That is the central difficulty of this subject: the shape
# matters most, and the data say least about it.
#
# Let us find our three limits in the formula for $G$.
#
# - Take $\xi = 1/\alpha$, $\mu = 1$ and $\sigma = 1/\alpha$. The bracket is $1 + (x - 1) = x$, and
#   its power is $-\alpha$. This is the Fréchet. So $\xi$ is the same shape, $1/\alpha$, that we met
#   in lesson 01.
# - Take $\xi = -1/\beta$, $\mu = -1$ and $\sigma = 1/\beta$. The bracket is $1 - (x + 1) = -x$, and
#   its power is $\beta$. This is the reversed Weibull. For any negative $\xi$, the bracket reaches
#   zero at $x = \mu - \sigma/\xi$. That is the **upper end point**, which the maximum cannot pass.
# - Let $\xi$ tend to 0. Write $y = (x - \mu)/\sigma$. For a small $\xi$, the bracket $1 + \xi y$ is
#   close to $e^{\xi y}$. Raised to the power $-1/\xi$, that is $e^{-y}$, so $G(x)$ becomes
#   $\exp(-e^{-(x - \mu)/\sigma})$. This is the Gumbel, and it is what we mean by the GEV with
#   $\xi = 0$.
#
# All the distributions whose maxima lead to one type make up its **domain of attraction**.
#
# | Shape | Type | The tail of $F$ | Examples |
# |---|---|---|---|
# | $\xi > 0$ | Fréchet | heavy, with tail index $\alpha = 1/\xi$ | Pareto, Student t |
# | $\xi = 0$ | Gumbel | lighter than any power | exponential, normal, lognormal |
# | $\xi < 0$ | reversed Weibull | stops at an end point | uniform |
#
# The middle row is a broad one. It holds the lognormal, whose tail falls faster than any power in
# the end, although lesson 01 showed how heavy it can look.
#
# The first row is exact: a distribution is in the Fréchet domain if and only if it is regularly
# varying. And the theorem's "suppose" is a real condition. Nearly every continuous distribution in
# the textbooks meets it, but the Poisson distribution, for one, does not.
#
# There is a trap in SciPy's sign. SciPy calls the GEV `genextreme`, and **its shape `c` is
# $-\xi$**. If you forget, you will mistake a heavy tail for a bounded one. Run the next cell for a
# slider, and raise the shape. Its title gives the level that one maximum in 100 passes.

# %% tags=["slider", "hide-input"]
# Figure: The GEV density with location 0 and scale 1, with a slider for its shape. The title
# gives the level that is passed with a chance of 1 in 100, which grows quickly with the shape.


@interact(xi=(-0.5, 0.8, 0.1))
def vary_the_shape(xi=0.0):
    law = stats.genextreme(-xi)
    x = np.linspace(-3, 10, 400)
    _, ax = plt.subplots(figsize=(7.5, 3))
    ax.plot(x, law.pdf(x), color="C3")
    ax.set(xlabel="x", ylabel="Density", ylim=(0, 0.55))
    ax.set_title(f"One maximum in 100 is above {law.isf(0.01):.1f}")
    plt.show()


# %% [markdown]
# ## Fitting Port Pirie
#
# We fit the GEV by [maximum likelihood](A_statistics.ipynb#Likelihood): we add up the logarithm of
# the density at each observation, and find the parameters that make the sum largest. So we need the
# density. To keep the algebra short, we again write $w$ for the inner part:
#
# $$w = \left(1 + \xi \frac{x - \mu}{\sigma}\right)^{-1/\xi}, \qquad G(x) = e^{-w}.$$
#
# Call the bracket $B$, so that $w = B^{-1/\xi}$ and $dB/dx = \xi/\sigma$. By the chain rule,
#
# $$\frac{dw}{dx} = -\frac{1}{\xi} B^{-1/\xi - 1} \cdot \frac{\xi}{\sigma} = -\frac{w}{\sigma B} = -\frac{w^{1 + \xi}}{\sigma},$$
#
# where the last step uses $1/B = w^\xi$. The density is the derivative of $e^{-w}$, which is
# therefore $w^{1 + \xi} e^{-w}/\sigma$. We have $m$ maxima, one for each block ($n$ was the length
# of a block). Let $w_i$ be the value of $w$ at the $i$-th. Adding the logarithms of their densities
# gives the log-likelihood,
#
# $$\ell(\xi, \mu, \sigma) = -m \log \sigma + (1 + \xi) \sum_{i=1}^m \log w_i - \sum_{i=1}^m w_i.$$
#
# With three parameters, the log-likelihood is a hill over three directions, one for each. There is
# no formula for its peak, so we search for it. SciPy's `minimize` looks for the *lowest* point of a
# function, so we hand it the negative. If some parameters make an observation impossible, we return
# infinity (`np.inf`), which sends the search elsewhere.
#
# The search begins at the rough guess `start`, and varies those three numbers until it can do no
# better. `args` passes the data on to our function (the comma makes it a tuple). Nelder-Mead is a
# way of searching that needs no derivatives, so it copes with the infinities. Do not start $\xi$ at
# exactly 0, since we divide by it.


# %%
def negative_loglik(parameters, maxima):
    xi, loc, scale = parameters
    bracket = 1 + xi * (maxima - loc) / scale
    if scale <= 0 or np.any(bracket <= 0):
        return np.inf  # these parameters could not have produced the data
    w = bracket ** (-1 / xi)
    return len(maxima) * np.log(scale) - (1 + xi) * np.log(w).sum() + w.sum()


start = [0.1, sea.mean(), sea.std()]
best = optimize.minimize(negative_loglik, start, args=(sea,), method="Nelder-Mead")
xi, loc, scale = best.x  # where the search ended
print(f"xi = {xi:.3f}, loc = {loc:.3f}, scale = {scale:.3f}")

# %% [markdown]
# The helper finds the same peak. It also gives each parameter's
# [standard error](A_statistics.ipynb#Standard-errors) (s.e.), the typical amount by which luck
# throws the estimate off. As with one parameter, these come from the sharpness of the peak, now
# measured in every direction.

# %%
gev = evt.fit_gev(sea)
gev

# %% [markdown]
# The location and the scale are known to within a few centimetres. The shape is −0.05, with a
# standard error of 0.10. Going two standard errors each way takes us from about −0.25 to 0.15, so
# these data cannot tell the three types apart.
#
# One condition comes with all this: standard errors and likelihood intervals need $\xi > -1/2$.
# Port Pirie is safely inside that range, as is every heavy tail, and the helper warns you when a
# fit is not. ["Going further"](#When-the-standard-errors-cannot-be-trusted) gives the reason.
#
# ### Does it fit?
#
# The theorem is about a limit, and about independent draws from one distribution. Real tides are
# neither independent nor the same in every season. So the theorem is our reason for *trying* the
# GEV, and we must still check it.
#
# Recall that a [QQ plot](A_statistics.ipynb#QQ-plots) draws the sorted data against the values that
# the model expects. A **PP plot** makes the same comparison in probabilities: for the $i$-th
# smallest maximum, it compares the model's $G(x)$ with $i/(m + 1)$, the **empirical** probability,
# which means the one counted from the data. The QQ plot is better at showing faults in the tail,
# and the PP plot at showing faults in the middle. In both, a good fit follows the diagonal. Read
# the axes with care: by custom, the PP plot has the model on the vertical axis, and the QQ plot has
# the data there.

# %%
# Figure: A QQ plot and a PP plot of the GEV fitted to Port Pirie. In both, the dots lie close to
# the diagonal.

fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 4))
evt.plot_qq(gev, unit="m", ax=left)
evt.plot_pp(gev, ax=right)
fig.suptitle("The GEV describes Port Pirie's maxima well")
plt.show()

# %% [markdown]
# The dots stay close to both diagonals, with no steady curl at the top. The shaded bands show how
# far luck alone would take each dot, 19 times in 20. So among 65 dots we expect a few just outside,
# like the third highest here. A long stretch well outside would be a warning. We have found no
# fault. But remember that these plots can check the model only where we have data.

# %% [markdown]
# **Try it.** What does a bad fit look like? Blocks of two days are far too short for the theorem.
# Run `evt.plot_qq(evt.fit_gev(evt.block_maxima(losses, 2)))`.
#
# <details><summary>Answer</summary>
#
# The dots follow the diagonal in the middle, and then curl steeply upwards, far outside the band.
# The model expects its largest value to be about 6.5%, and the data's is 22.9%. The fitted shape is
# even slightly negative. Thousands of ordinary days have decided the fit, and the tail has had
# almost no say. The fit itself gave no sign of trouble: only the plot shows it.
#
# </details>

# %% [markdown]
# ## How high a wall?
#
# The **return level** $z_T$ is the level that a block's maximum exceeds with probability $1/T$. If
# each block has that chance, then the wait for it to happen is $T$ blocks on average, just as it
# takes six throws on average to get a six. So $T$ is called the **return period**. ("Return" here
# means "come back". It has nothing to do with a market's returns.) With yearly blocks, $z_{100}$ is
# "the hundred-year level". It is simply a high quantile of the GEV.
#
# To find it we solve $G(z_T) = 1 - 1/T$, one layer at a time. Since $G = e^{-w}$, we need
#
# $$w = -\log(1 - 1/T),$$
#
# which for a long period is very nearly $1/T$. The bracket is $w^{-\xi}$, so
# $1 + \xi (z_T - \mu)/\sigma = w^{-\xi}$. Subtract 1, multiply by $\sigma/\xi$, and add $\mu$:
#
# $$z_T = \mu + \frac{\sigma}{\xi}\left[\left(-\log\left(1 - \frac{1}{T}\right)\right)^{-\xi} - 1\right].$$
#
# For a Gumbel, take the same steps from $w = e^{-(z_T - \mu)/\sigma}$; the exercises ask you to.

# %%
w = -np.log(1 - 1 / 100)
by_hand = gev.loc + gev.scale / gev.xi * (w ** (-gev.xi) - 1)
print(f"100-year level: by hand {by_hand:.2f} m, helper {gev.return_level(100):.2f} m")

# %% [markdown]
# So the wall should be 4.69 m high, which by coincidence is also the highest level seen. But other
# parameters fit the 65 points almost as well, and they give other heights. We need a 95%
# [confidence interval](A_statistics.ipynb#Confidence-intervals-and-coverage). The helper's is a
# relative of appendix A's likelihood interval, called the *profile interval*;
# [lesson 07](07_uncertainty.ipynb) shows how it is made.

# %%
for period in [10, 100, 1000]:
    # An interval unpacks into its two ends. You can also ask it for .low, .high and .estimate.
    low, high = gev.interval("return_level", period)
    print(f"{period:4}-year level: {gev.return_level(period):.2f} m ({low:.2f} to {high:.2f})")

# %% [markdown]
# A **return-level plot** shows all the periods at once, on a logarithmic axis. The data go on it
# too: the $i$-th largest of our 65 maxima is exceeded with a chance of about $i/66$, so it is drawn
# at a period of $66/i$ years.

# %% tags=["hide-input"]
# Figure: The return level at Port Pirie against the return period, out to 1,000 years, with the
# data as dots and a 95% band. The dots follow the curve up to 66 years. Beyond them the band fans
# out, mostly upwards, to span 4.7 to 6.5 metres.

ax = evt.plot_return_level(gev, longest=1000, unit="m")
ax.set(xlabel="Return period (years)", title="Past the data, the doubt is mostly on the high side")
plt.show()

# %% [markdown]
# The dots follow the curve well. The band is our doubt about the *curve*, and beyond the dots it
# opens unevenly. The hundred-year level could be 0.2 m lower than our estimate, or 0.6 m higher.
# The data can rule out a low level, since the sea has already been high. They cannot so easily rule
# out a high one.
#
# Here, then, is our answer. The hundred-year level is about 4.7 m, and could well be anywhere from
# 4.5 to 5.3 m. Of the thousand-year level we can say only that it lies between about 4.7 and 6.5 m.
# Both statements assume that the sea goes on behaving as it did from 1923 to 1987.
#
# ### Trap: "the shape is not significant, so set it to zero"
#
# Our estimate of $\xi$ is only half a standard error from zero. So a test would not reject
# $\xi = 0$, which is what "not significant" means. The Gumbel also has one parameter fewer. Why not
# use it? Let us see what the choice of shape does. We hold $\xi$ fixed at three values, all within
# two standard errors of our estimate, and fit the other two parameters each time.


# %%
def with_fixed_shape(loc_and_scale, xi):
    loc, scale = loc_and_scale
    return -stats.genextreme.logpdf(sea, -xi, loc, scale).sum()


for xi in [-0.15, 0, 0.1]:
    best = optimize.minimize(with_fixed_shape, [3.9, 0.25], args=(xi,), method="Nelder-Mead")
    loc, scale = best.x
    loglik = -best.fun  # .fun is the lowest value that the search found
    drop = gev.loglik - loglik
    level = stats.genextreme.isf(1 / 1000, -xi, loc, scale)  # isf inverts the survival function
    print(
        f"xi = {xi:5.2f}: log-likelihood {drop:.1f} below the peak, 1000-year level {level:.1f} m"
    )

# %% [markdown]
# Recall from appendix A that a 95% likelihood interval keeps every value whose log-likelihood is
# within 1.92 of the peak. The rule still holds when the other parameters are refitted at each
# value, as they are here; that refitting is what *profile* means. All three drops are below 1.92,
# so the data accept all three shapes. Yet the walls differ by about a metre.
#
# Setting $\xi = 0$ would throw away the first row and the last. We would get a much narrower
# interval, around 5.2 m, but only because we had assumed away the thing that we are least sure of.
# "Not significantly different from zero" does not mean "known to be zero".
#
# ### Trap: "a hundred-year flood will not come in my time"
#
# A return period is not a timetable. It is a chance of 1 in 100 *every* year, whatever happened
# last year. A wall escapes one year with probability 0.99, and so escapes 50 independent years with
# probability $0.99^{50}$.

# %%
for years in [10, 50, 100]:
    print(f"At least one 100-year event in {years:3} years: {1 - 0.99**years:.1%}")

# %% [markdown]
# A hundred-year wall that stands for 50 years is topped with probability 39.5%.

# %% [markdown]
# **Try it.** You want only a 5% chance that the wall is topped in its 50 years. What return period
# should you design for?
#
# <details><summary>Answer</summary>
#
# We need $(1 - 1/T)^{50} = 0.95$, so $1/T = 1 - 0.95^{1/50}$, and $T$ is 975 years. This is why
# engineers ask about thousand-year levels for things that will stand for only fifty.
#
# </details>

# %% [markdown]
# ## How long a block?
#
# The sea has a yearly cycle, so the block chose itself: each year holds one of every season. For
# the S&P 500 we must decide. Long blocks are closer to the theorem's limit, so they give less bias.
# But there are fewer of them, so they give a larger standard error.
#
# We try months, quarters and years, and ask each for the loss that comes once in 50 years. Take
# care: **a return period counts blocks**. Fifty years is $T = 600$ for months, $T = 200$ for
# quarters and $T = 50$ for years.

# %%
for block, per_year in {"month": 12, "quarter": 4, "year": 1}.items():
    fit = evt.fit_gev(evt.block_maxima(losses, block))
    shape = fit.interval("xi")
    loss = fit.interval("return_level", 50 * per_year)
    blocks = fit.n  # the number of values fitted: our m
    print(
        f"{blocks:3} {block + 's':8}  xi {shape.estimate:.2f} ({shape.low:.2f} to {shape.high:.2f})"
        f"   50-year loss {loss.estimate:.1f}% ({loss.low:.1f} to {loss.high:.1f})"
    )

# %% [markdown]
# Every interval for $\xi$ lies above zero. So the market's maxima look like the Fréchet type, as we
# expected from lesson 01, where a tail index of about 3 suggested $\xi \approx 1/3$.
#
# But the estimates rise with the length of the block. Is that bias in the short blocks, or luck in
# the long ones? We try leaving out the crash, and using only the second half of the data.

# %%
without_crash = losses.drop(losses.idxmax())
print(f"Years, without the crash: xi {evt.fit_gev(evt.block_maxima(without_crash, 'year')).xi:.2f}")

recent = losses.loc["1997":]
for block in ["month", "quarter", "year"]:
    print(f"Since 1997, by {block}: xi {evt.fit_gev(evt.block_maxima(recent, block)).xi:.2f}")

# %% [markdown]
# Luck could well explain it. Dropping one day takes the yearly shape from 0.49 to 0.39, and its
# interval, 0.22 to 0.85, holds both of the other estimates. Yet since 1997, too, years give the
# largest shape. (With 30 maxima or fewer, as here, the helper holds a large shape down.
# `method="mle"` gives the plain fit.) These data cannot settle whether it is bias or luck.
#
# Months give the narrowest interval, round a value that may be biased. Years give one so wide that
# the 50-year loss could be 9.5% or 42%. No block length escapes this trade, so try several and
# report what changes.
#
# Months gain less over quarters than their number suggests. Stormy months come in runs, and the
# helper widens its intervals when it finds such runs. [Lesson 09](09_clustering.ipynb) is about
# that.

# %% [markdown]
# ## Minima
#
# Sometimes it is the smallest value that does the harm: the coldest night, the lowest river, the
# weakest link. Tippett came to the subject that way. He worked for the British cotton industry, and
# a thread breaks at its weakest point.
#
# We need no new theory. The smallest of some numbers is minus the largest of their negatives: the
# smallest of 3, 5 and 8 is 3, and the largest of −3, −5 and −8 is −3. So **change the sign, fit the
# GEV, and change the sign of the answer back**.
#
# If you forget to change the sign, the fit will run without complaint, and its return levels will
# tell you about unusually *strong* threads, or mild winters. The data cannot tell the helper which
# end you fear. ["Going further"](#The-weakest-thread) tests the recipe on simulated threads.
#
# **Try it.** You take the coldest night of each year, in °C, change the sign, and fit a GEV. Its
# 100-year level is 18, with an interval from 16 to 23. What do you report?
#
# <details><summary>Answer</summary>
#
# In one year in a hundred, the coldest night is below −18 °C. The interval is from −23 to −16 °C:
# changing the sign back also swaps its ends. Its wide side is now the low one, which is again the
# dangerous side.
#
# </details>

# %% [markdown]
# ## Recap
#
# - The maximum of a long block is close to a GEV, for almost any distribution beneath it. The shape
#   $\xi$ says whether the tail is heavy ($\xi = 1/\alpha > 0$), light ($\xi = 0$) or bounded
#   ($\xi < 0$). SciPy's `c` is $-\xi$.
# - Fit it by maximum likelihood, and check it with QQ and PP plots. Standard errors and likelihood
#   intervals need $\xi > -1/2$.
# - The return level $z_T$ has a chance of $1/T$ in each block. Its interval is wide and lopsided,
#   mostly because $\xi$ is hard to pin down.
# - Longer blocks mean less bias and more noise.
# - For minima, change the sign.
#
# Now try [exercise set 02](../exercises/02_block_maxima.ipynb); questions 5 to 7 draw on "Going
# further". Keeping one value a year throws a great deal away, and
# [lesson 03](03_peaks_over_threshold.ipynb) gets it back.

# %% [markdown]
# ## Going further
#
# ### When two fits disagree
#
# Question 5 needs this part. An optimiser can stop before it reaches the peak, and say nothing. A
# shape cannot depend on the units, so the market's monthly maxima should give the same one in
# percent and in decimals (0.02 for 2%). We try both, with SciPy's own `fit` and with the helper.

# %%
monthly = evt.block_maxima(losses, "month")
for name, maxima in {"percent": monthly, "decimals": monthly / 100}.items():
    c, loc, scale = stats.genextreme.fit(maxima)
    scipy_loglik = stats.genextreme.logpdf(maxima, c, loc, scale).sum()
    helper = evt.fit_gev(maxima)
    verdict = "found the peak" if scipy_loglik > helper.loglik - 0.01 else "stopped short of it"
    print(f"In {name:8}  helper xi = {helper.xi:.2f};  SciPy c = {c:.1f}, and it {verdict}")

# %% [markdown]
# In percent they agree, once we remember that `c` is $-\xi$. In decimals, SciPy stops in the wrong
# place and more than triples the shape. The helper avoids this by rescaling the data to a standard
# size first, and you should do the same if you use SciPy. Whenever two maximum likelihood fits
# disagree, compute both log-likelihoods on the same data in the same units. The higher one wins.
#
# ### From short blocks to long ones
#
# Question 6 needs this part. Max-stability lets us convert between block lengths. If the maxima of
# independent months have the distribution $G$, the maximum of a year has $G^{12}$. Since
# $G = e^{-w}$, that is $e^{-12w}$: we need only take the 12 inside $w$.
#
# For a Gumbel, $w = e^{-(x - \mu)/\sigma}$. Write 12 as $e^{\log 12}$, and
#
# $$12 w = \exp\left(-\frac{x - (\mu + \sigma \log 12)}{\sigma}\right).$$
#
# So the year's maximum is a Gumbel too, with the same scale, moved up by $\sigma \log 12$. For any
# other shape, $w$ is a bracket to the power $-1/\xi$, and the 12 becomes $12^{-\xi}$ when it goes
# inside. Matching the result to the GEV's formula is the exercise.
#
# ### Fitting by L-moments
#
# Question 7 needs only the call `evt.fit_gev(maxima, method="lmoments")`, and the simulation at the
# end of this part. The rest explains what that call does.
#
# Likelihood is not the only way to fit. An older idea is to choose the parameters that reproduce a
# few averages of the data. Ordinary moments are a poor choice, since lesson 01 showed that they may
# not exist. **L-moments** are averages of sorted values, in which nothing is ever squared, so they
# exist whenever the mean does: for a GEV, when $\xi < 1$.
#
# - The first is the mean.
# - The second measures spread. Take two draws: it is half of the expected gap between them.
# - The third measures lopsidedness. Take three draws and sort them: it is a third of the expected
#   amount by which the upper gap exceeds the lower.
#
# We first write them in terms of $E_j$, the expected maximum of $j$ draws. The first L-moment is
# $E_1$. The larger of two draws is their average plus half their gap, so the second is $E_2 - E_1$.
#
# For the third, call the sorted draws $a \le b \le c$. The upper gap minus the lower is
#
# $$(c - b) - (b - a) = (a + b + c) - 3b.$$
#
# The sum has expectation $3E_1$, so the third L-moment is $E_1$ minus the expected $b$. To find
# that, look at the three pairs. The larger of $a$ and $b$ is $b$, and in the other two pairs it is
# $c$. Before sorting, each pair was just two draws, so
#
# $$3E_2 = \text{expected } (b + 2c) = \text{expected } b + 2E_3.$$
#
# So the expected $b$ is $3E_2 - 2E_3$, and the third L-moment is $2E_3 - 3E_2 + E_1$.
#
# Now we need $E_j$ for a GEV. The maximum of $j$ draws has the distribution $G^j = e^{-jw}$. Its
# quantile at a probability $p$ has $jw = -\log p$. As for the return level, that quantile is
#
# $$\mu + \frac{\sigma}{\xi}(w^{-\xi} - 1) = \left(\mu - \frac{\sigma}{\xi}\right) + j^\xi \cdot \frac{\sigma}{\xi}(-\log p)^{-\xi}.$$
#
# A mean is the average of the quantiles over all $p$, just as a sample's mean is the average of its
# sorted values. So $E_j = C + D j^\xi$, for two constants that do not depend on $j$. The second
# L-moment is then $D(2^\xi - 1)$, and the third is $D(2 \cdot 3^\xi - 3 \cdot 2^\xi + 1)$: in both,
# $C$ has cancelled. In their ratio $\tau$, so does $D$:
#
# $$\tau = \frac{2 \cdot 3^\xi - 3 \cdot 2^\xi + 1}{2^\xi - 1} = 2 \frac{3^\xi - 1}{2^\xi - 1} - 3.$$
#
# This depends on the shape alone. So we compute $\tau$ from the sample, and solve for $\xi$. The
# first two L-moments then give $\mu$ and $\sigma$.


# %%
def tau_of(xi):
    return 2 * (3**xi - 1) / (2**xi - 1) - 3


sample_tau = stats.lmoment(sea, 3)  # SciPy divides by the second L-moment for us
# brentq finds where a function is zero, between two limits; lambda makes a one-line function.
by_hand = optimize.brentq(lambda xi: tau_of(xi) - sample_tau, -0.9, 0.95)
print(f"xi by hand {by_hand:.3f}, helper {evt.fit_gev(sea, method='lmoments').xi:.3f}")

# %% [markdown]
# At Port Pirie the two methods agree. Which is better in general? We simulate records from a GEV
# with $\xi = 0.2$, and measure each method's root-mean-square error in $\xi$, which counts both
# bias and noise.

# %%
rng = np.random.default_rng(2)
for m in [30, 300]:
    # rvs makes random draws. Each row is one record.
    records = stats.genextreme.rvs(-0.2, loc=0, scale=1, size=(400, m), random_state=rng)
    for method in ["mle", "lmoments"]:
        errors = np.array([evt.fit_gev(record, method).xi - 0.2 for record in records])
        print(f"{m:3} maxima, {method:8}: error {np.sqrt(np.mean(errors**2)):.3f}")

# %% [markdown]
# L-moments are a little better in a short record, which is why those who study rivers like them,
# and likelihood (`"mle"`) is a little better in a long one. The larger message is the size of the
# error: with 30 maxima, it is nearly as large as the $\xi$ that we are estimating. We shall mostly
# use likelihood, because it also gives good intervals.
#
# ### The weakest thread
#
# No exercise needs this part. Let us test the recipe for [minima](#Minima) on a known truth. We
# simulate 200 threads, each made of 100 short lengths. A length's strength lies between 0 and 10
# newtons, with $F(x) = (x/10)^4$. We want the load that breaks only one thread in 1,000.
#
# What shape should we expect? Call a strength $X$, and change its sign. The new variable $-X$
# cannot pass 0, so it has an upper end point. It comes within $x$ of that end when $X < x$, which
# has the chance $F(x) = (x/10)^4$. So the chance of being within a given gap of the end is a
# constant times the fourth power of the gap. That is our "tail that ends", with $\beta = 4$, and
# the shape should come out near $-1/4$.
#
# To simulate a strength, we draw a probability $U$ uniformly between 0 and 1, and take the quantile
# of $F$ at $U$. This works for any distribution, since the quantile is at most $x$ exactly when
# $U \le F(x)$, which has the chance $F(x)$. Here it gives $10 U^{1/4}$.

# %%
rng = np.random.default_rng(0)
strengths = 10 * rng.random((200, 100)) ** (1 / 4)  # a row is one thread
weakest = strengths.min(axis=1)

flipped = evt.fit_gev(-weakest)
low, high = flipped.interval("return_level", 1000)
print(f"The weakest of the 200 threads broke at {weakest.min():.2f} N; xi = {flipped.xi:.2f}")
# Changing the sign back also swaps the two ends of the interval.
# The z in the format prints -0.00 as 0.00.
print(f"One in 1,000 breaks at {-flipped.return_level(1000):.2f} N ({-high:z.2f} to {-low:.2f})")

# A thread holds a load x only if all its lengths do, so we solve (1 - F(x))**100 = 0.999.
print(f"The truth: {10 * (1 - 0.999 ** (1 / 100)) ** (1 / 4):.2f} N")

# %% [markdown]
# The shape is −0.28, close to what we expected. The estimate of 0.64 N is well below the weakest
# thread that we tested, and near the true 0.56 N. Some of that nearness is luck, as the interval
# admits: it runs all the way down to zero. With minima, the wide side of the interval is the *low*
# side, which is once again the dangerous one.
#
# ### How fast does the limit arrive?
#
# No exercise needs this part. Since $F^n$ is known exactly, we can watch it approach its limit with
# no simulation. We need norming constants for any $F$, and we get them by making $F^n$ agree with a
# GEV at one point, in height and in slope.
#
# At $x = \mu$, every GEV has $w = 1$, so its height is $e^{-1}$ and its density is $e^{-1}/\sigma$.
# So we choose $b_n$ to make $F(b_n)^n = e^{-1}$. The density of the maximum is $n F^{n - 1} f$,
# where $f$ is the density of one draw, and at $b_n$ this is $n e^{-1} f(b_n)/F(b_n)$. Setting it
# equal to $e^{-1}/a_n$ gives
#
# $$a_n = \frac{F(b_n)}{n f(b_n)}.$$
#
# Take the level that the limit says is passed once in 100 blocks. How often is it really passed?


# %%
def normed_tail(law, n, y):
    shift = law.ppf(np.exp(-1 / n))
    scale = law.cdf(shift) / (n * law.pdf(shift))
    return 1 - law.cdf(shift + scale * y) ** n


parents = {  # each distribution, with the shape of its limit
    "Student t, ν = 3": (stats.t(3), 1 / 3),
    "Normal": (stats.norm(), 0),
    "Bounded, β = 3": (stats.beta(1, 3), -1 / 3),
}
for name, (law, xi) in parents.items():
    level = stats.genextreme.isf(0.01, -xi)
    waits = [f"{1 / normed_tail(law, n, level):4.0f} (n = {n:,})" for n in (100, 10_000, 1_000_000)]
    print(f"{name:17} once in", ", ".join(waits))

# %% tags=["hide-input"]
# Figure: The chance that the normed maximum exceeds y, on a logarithmic axis, for blocks of 10,
# 100 and 10,000, with the GEV limit dashed. For the Student t and the bounded distribution,
# blocks of 100 are close to the limit. For the normal, even blocks of 10,000 fall well below it.

fig, panels = plt.subplots(1, 3, figsize=(9, 3.5), sharey=True)
for ax, (name, (law, xi)), end in zip(panels, parents.items(), [15, 6, 2.9], strict=True):
    grid = np.linspace(-1, end, 200)
    for size in [10, 100, 10_000]:
        ax.semilogy(grid, normed_tail(law, size, grid), label=f"n = {size:,}")
    ax.plot(grid, stats.genextreme.sf(grid, -xi), "k--", label="GEV limit")
    ax.set(xlabel="Normed maximum y", title=f"{name}: ξ = {xi:.2g}", ylim=(1e-3, 1.2))
    ax.minorticks_off()
panels[0].set_ylabel("P(normed maximum > y)")
panels[2].legend(loc="lower left")
fig.suptitle("Two of these approach their limit quickly, but the normal does not")
plt.show()

# %% [markdown]
# For the t and the bounded distribution, blocks of 100 are already close. For the normal, even a
# million are not, because its error shrinks only like $1/\log n$. In practice this hurts less than
# it seems, since we *fit* all three parameters, and a slightly negative $\xi$ mimics normal maxima
# well. But it is a warning that the $\xi$ we estimate belongs to our block length, and is not quite
# the $\xi$ of the limit. A negative estimate is no proof that there is an end point.
# [Appendix B](B_why_it_works.ipynb#Von-Mises-conditions) works out which $\xi$ to expect.

# %% [markdown]
# ### When the standard errors cannot be trusted
#
# No exercise needs this part. Appendix A's rules for standard errors and intervals need a smooth
# model. The GEV can fail that condition, because with a negative shape it has an end point that
# moves with the parameters. If the density fades gently to zero there, no harm is done. If it stops
# abruptly, the single largest observation says more about the end point than all the others
# together, and the estimate no longer behaves like an average of many small contributions. That is
# what made its errors close to normal. Richard Smith found the dividing lines in 1985.
#
# | Shape | At the end point, the density | Maximum likelihood |
# |---|---|---|
# | $\xi > -1/2$ | fades out gently, or there is no upper end | works as usual |
# | $-1 < \xi \le -1/2$ | drops steeply to zero | gives an estimate, but the usual theory of its errors fails |
# | $\xi \le -1$ | does not fall to zero at all | breaks down: below −1, the likelihood grows without limit as the end point nears the largest value |
#
# So **standard errors and likelihood intervals need $\xi > -1/2$**. Maxima of uniform draws, with
# $\xi = -1$, fail that condition.

# %% [markdown]
# ## Further reading
#
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001). The source of
#   the Port Pirie data, with a full analysis of them.
# - J. R. M. Hosking, J. R. Wallis and E. F. Wood, "Estimation of the generalized extreme-value
#   distribution by the method of probability-weighted moments" (1985). The L-moment fit, under its
#   older name.
# - Richard Smith, "Maximum likelihood estimation in a class of nonregular cases" (1985). Where the
#   condition $\xi > -1/2$ comes from.
