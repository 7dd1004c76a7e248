# %% [markdown]
# # 02b · The GEV distribution
#
# A sea wall holds for a year exactly when it holds against that year's highest water. So what is
# the distribution of the highest water?
#
# It seems that you would need to know all about tides and storms. You do not. The central limit
# theorem says that *sums* of many values with a finite variance are close to normal, whatever the
# values themselves are like. There is a theorem of the same kind for *maxima*.
#
# **By the end you can**
#
# - state the Fisher–Tippett–Gnedenko theorem, and recognise its three types;
# - write down the generalised extreme value distribution (GEV);
# - say what its shape tells you about a tail.

# %% [markdown]
# ## Block maxima
#
# Cut a long record into blocks of equal length, and keep only the largest value in each. These are
# the **block maxima**. We try it on ten years of daily losses of the Dow Jones share index, with a
# year as the block.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import evt_helpers as evt

evt.use_style()
decade = evt.losses(evt.load("dow")).loc["1925":"1934"]
print(evt.block_maxima(decade, "year").round(1).to_list())

# %% tags=["hide-input"]
# Figure: Daily losses of the Dow from 1925 to 1934, with alternate years shaded and the largest
# loss of each year circled. The highest circle is in 1929, and uncircled days of that year are
# higher than any other year's maximum.

worst_days = decade.groupby(decade.index.year).idxmax()
fig, ax = plt.subplots(figsize=(8.5, 3.6))
for year in range(1925, 1935, 2):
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
# Ten years have become ten numbers. That is wasteful: the second-worst day of 1929 is thrown away,
# although it was worse than anything in the other nine years. But maxima are what a wall cares
# about, and old records often consist of nothing else.

# %% [markdown]
# ## The distribution of a maximum
#
# Let $M_n$ be the largest of $n$ iid draws from a distribution $F$. The largest is at most
# $x$ exactly when *all* of them are. Independent chances multiply, so
#
# $$P(M_n \le x) = F(x)^n.$$
#
# This is exact, but hard to use, because we do not know $F$ and the power magnifies any error.
# Suppose that we put the daily chance of staying below the wall at 0.9999, when it is really 0.999.
# We think that a year passes safely with probability $0.9999^{365} = 0.96$. The truth is
# $0.999^{365} = 0.69$.

# %% [markdown]
# So let us look for something that does not depend on the details of $F$. Here is the density of
# the maximum of $n$ exponential draws with mean 1, for three values of $n$.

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
# As $n$ grows, the hump moves to the right, but it keeps its outline. If we shift it back, the
# curves fall on top of one another. In general we may need to stretch or shrink it as well.
#
# So we look for a shift $b_n$ and a scale $a_n$, called **norming constants**, that make the
# distribution of $(M_n - b_n)/a_n$ settle down. The central limit theorem does the same for a sum,
# when it subtracts the mean and divides by the standard deviation.

# %% [markdown]
# ## The three limits
#
# Write $y$ for a point on the shifted and scaled axis, which is $x = b_n + a_n y$ on the original
# one. Recall that $\bar F = 1 - F$ is the survival function. Then
#
# $$P\left(\frac{M_n - b_n}{a_n} \le y\right) = P(M_n \le x) = (1 - \bar F(x))^n.$$
#
# Calculus has a limit of just this form: for any number $w$, $(1 - w/n)^n \to e^{-w}$ as $n$ grows.
# So we look for constants that turn $\bar F(x)$ into $w/n$, where $w$ depends on $y$ but not on
# $n$. (We write $\exp(-w)$ for $e^{-w}$ when the power is long.)

# %% [markdown]
# **A light tail.** The exponential has $\bar F(x) = e^{-x}$. Adding $\log n$ to $x$ divides this by
# $n$: at $x = y + \log n$ it is $e^{-y} e^{-\log n} = e^{-y}/n$. So $w = e^{-y}$, and
#
# $$P(M_n - \log n \le y) = \left(1 - \frac{e^{-y}}{n}\right)^n \to \exp(-e^{-y}).$$
#
# This is the **Gumbel distribution**, the dashed curve in the picture. Here $b_n = \log n$ and
# $a_n = 1$: we only had to shift.

# %% [markdown]
# **A heavy tail.** The Pareto has $\bar F(x) = x^{-\alpha}$, with tail index $\alpha$. Try this one
# yourself: by what must you multiply $x$, to divide $\bar F(x)$ by $n$? What is the limit?
#
# <details><summary>Answer</summary>
#
# Multiply by $n^{1/\alpha}$: at $x = n^{1/\alpha} y$, the survival function is $y^{-\alpha}/n$. So
# $w = y^{-\alpha}$, and
#
# $$P(M_n/n^{1/\alpha} \le y) = \left(1 - \frac{y^{-\alpha}}{n}\right)^n \to \exp(-y^{-\alpha}).$$
#
# </details>
#
# The limit is the **Fréchet distribution**, $\exp(-y^{-\alpha})$ for $y > 0$. Here $b_n = 0$ and
# $a_n = n^{1/\alpha}$: we only have to scale.

# %% [markdown]
# **A tail that ends.** Suppose that values cannot exceed 1, and that $\bar F(x) = (1 - x)^\beta$
# for some positive $\beta$. (With $\beta = 1$ this is the uniform distribution.) The maximum creeps
# up towards 1, so we must magnify the gap. We measure $y$ from that end, which makes it negative.
# The limit is the **reversed Weibull distribution**, $\exp(-(-y)^\beta)$ for $y < 0$.
#
# <details><summary>The derivation</summary>
#
# Take $b_n = 1$ and $a_n = n^{-1/\beta}$. The gap $1 - x$ is then $-y/n^{1/\beta}$, and its power
# $\bar F(x)$ is $(-y)^\beta/n$. So $w = (-y)^\beta$.
#
# </details>

# %% [markdown]
# **Predict.** You get 1,000 times as much data. What happens to the typical maximum if the data are
# exponential? What if they are Pareto, with $\alpha = 3$?
#
# <details><summary>Answer</summary>
#
# The exponential maximum follows $\log n$, so it goes up by a fixed *amount*, $\log 1000 = 6.9$.
# The Pareto maximum follows $n^{1/3}$, so it is *multiplied* by 10.
#
# </details>

# %% [markdown]
# ## The Fisher–Tippett–Gnedenko theorem
#
# We tried three distributions, and found three limits. You might expect a fourth distribution to
# give a fourth. The surprise is that there are no others.
#
# > **Theorem** (also called the extremal types theorem). Suppose that the maximum of $n$ iid draws
# > can be shifted and scaled so that its distribution converges, to something other than a single
# > point. Then, apart from a shift and a scale, the limit is a Gumbel, a Fréchet or a reversed
# > Weibull.

# %% [markdown]
# Why so few? The maximum of a century is the largest of ten decades' maxima. If a decade is long
# enough to have reached the limit, then so is a century. So taking the largest of ten draws from
# the limit must give the same distribution back, only shifted and stretched. This property is
# called **max-stability**, and only these three families have it. We skip the proof, which is in
# [sitting B1](B1_three_types.ipynb).

# %% [markdown]
# **Try it.** Each month's maximum is an independent Gumbel. Show that the year's maximum is a
# shifted Gumbel.
#
# <details><summary>Answer</summary>
#
# Its distribution function is $\exp(-e^{-y})^{12} = \exp(-12 e^{-y})$. Write 12 as $e^{\log 12}$,
# and this is $\exp(-e^{-(y - \log 12)})$: the same curve, moved up by $\log 12$.
#
# </details>

# %% [markdown]
# ## One family for all three
#
# Three types are awkward, since we would have to choose one before we began. Happily they fit into
# a single formula, which the meteorologist A. F. Jenkinson published in 1955. It is the
# **generalised extreme value distribution**, or **GEV**, with the distribution function
#
# $$G(x) = \exp\left[-\left(1 + \xi \frac{x - \mu}{\sigma}\right)^{-1/\xi}\right],$$
#
# wherever the inner bracket is positive. The **location** $\mu$ shifts it and the **scale**
# $\sigma$ stretches it. (They are not its mean and standard deviation.) The **shape** $\xi$ picks
# the type.

# %% [markdown]
# We never need to know the norming constants. If $(M_n - b_n)/a_n$ is close to a GEV, then $M_n$
# itself is close to that GEV stretched by $a_n$ and shifted by $b_n$. That is just another GEV,
# with the same shape, so we can estimate its $\mu$ and $\sigma$ straight from the maxima.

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

# %% [markdown]
# Let us find our three limits in the formula for $G$.
#
# - Take $\xi = 1/\alpha$, $\mu = 1$ and $\sigma = 1/\alpha$. Then $\xi/\sigma = 1$, so the bracket
#   is $1 + (x - 1) = x$, and its power is $-\alpha$. This is the Fréchet. So $\xi$ is the same
#   shape, $1/\alpha$, that we met in [sitting 01a](01a_heavy_tails.ipynb).
# - Take $\xi = -1/\beta$, $\mu = -1$ and $\sigma = 1/\beta$. The bracket is $1 - (x + 1) = -x$, and
#   its power is $\beta$. This is the reversed Weibull. For any negative $\xi$, the bracket reaches
#   zero at $x = \mu - \sigma/\xi$. That is the **upper end point**, which the maximum cannot
#   exceed. For a positive $\xi$, the same formula gives a lower end point.
# - Let $\xi$ tend to 0. Write $y = (x - \mu)/\sigma$. For a small $\xi$, the bracket $1 + \xi y$ is
#   close to $e^{\xi y}$. Raised to the power $-1/\xi$, that is $e^{-y}$, so $G(x)$ becomes
#   $\exp(-e^{-(x - \mu)/\sigma})$. This is the Gumbel, and it is what we mean by the GEV with
#   $\xi = 0$.

# %% [markdown]
# SciPy calls the GEV `genextreme`, and **its shape `c` is $-\xi$**. If you forget, you will mistake
# a heavy tail for a bounded one. The height that one maximum in 100 exceeds grows quickly with the
# shape. <span data-print="">Raise it with the slider, and watch.</span>

# %% tags=["slider", "hide-input"]
# Figure: The GEV density with location 0 and scale 1, with a slider for its shape. The title
# gives the level that is exceeded with a chance of 1 in 100, which grows quickly with the shape.

from evt_course import interact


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
# ## Maximum domains of attraction
#
# All the distributions whose maxima lead to one type make up its **maximum domain of attraction**,
# or MDA.
#
# | Shape | Type | The tail of $F$ | Examples |
# |---|---|---|---|
# | $\xi > 0$ | Fréchet | heavy, with tail index $\alpha = 1/\xi$ | Pareto, Student t |
# | $\xi = 0$ | Gumbel | lighter than any power | exponential, normal, lognormal |
# | $\xi < 0$ | reversed Weibull | stops at an end point | uniform |
#
# The first row is exact: a distribution is in the Fréchet domain if and only if its tail is
# regularly varying.

# %% [markdown]
# Two cautions. The theorem's "suppose" is a real condition: nearly every continuous distribution in
# the textbooks meets it, but the Poisson distribution does not. And the limit can arrive slowly.
# Maxima of normal draws look like a GEV with a slightly negative shape, even in long blocks, so a
# negative estimate is no proof of an end point. Lognormal maxima give a positive shape, so a
# positive one is no proof of a heavy tail.

# %% [markdown]
# ## Recap
#
# - **Fisher–Tippett–Gnedenko:** if $P((M_n - b_n)/a_n \le y)$ converges, for iid draws, to anything
#   but a single point, then the limit is a **GEV**. Up to location and scale it is
#   $\exp[-(1 + \xi y)^{-1/\xi}]$.
# - The shape gives the **maximum domain of attraction**: Fréchet ($\xi = 1/\alpha > 0$), Gumbel
#   ($\xi = 0$) or reversed Weibull ($\xi < 0$).
# - The GEV is **max-stable**. SciPy's `c` is $-\xi$.
#
# ## Further reading
#
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001), chapter 3.
# - A. F. Jenkinson, *Quarterly Journal of the Royal Meteorological Society* 81 (1955), 158–171.
