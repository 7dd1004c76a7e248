# %% [markdown]
# # 01a · Heavy tails and the tail index
#
# You hear that the market has lost more than 3% today. What is the chance that it has in fact lost
# more than 6%? The normal distribution says about one in 160,000. The S&P 500 since 1970 says one
# in seven. And it gives much the same answer if we ask about 2% and 4%, or about 4% and 8%.
#
# That steady ratio is the mark of a *heavy tail*, also called a fat tail.
#
# **By the end you can**
#
# - define regular variation, and say which familiar distributions have it;
# - read a tail index off a log-log plot, and say how far to trust the reading;
# - say which moments exist.

# %% [markdown]
# ## Light tails and heavy tails
#
# You will never meet someone of twice the average height. But some people have thousands of times
# the average fortune.
#
# To see the difference in data, we load 2,167 Danish fire insurance claims from 1980 to 1990, in
# millions of kroner. Only claims of a million or more were recorded. To set beside them, we
# simulate the same number of heights from a normal distribution.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt

evt.use_style()
rng = np.random.default_rng(1)  # a fixed seed, so that your random numbers are the same as ours
claims = evt.load("danish").to_numpy()
heights = rng.normal(170, 10, size=len(claims))

# %% tags=["hide-input"]
# Figure: Two panels, each with one vertical line for each of 2,167 values. The simulated heights
# form an even hedge. The fire claims are nearly all too small to see, apart from a few spikes,
# the tallest at 263 million kroner.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4))
left.vlines(np.arange(len(heights)), 0, heights, color="C7", linewidth=0.5)
left.set(xlabel="Person", ylabel="Height (cm)", title="Simulated heights: all much alike")
right.vlines(np.arange(len(claims)), 0, claims, linewidth=0.9)
right.set(
    xlabel="Fire", ylabel="Claim (million kroner)", title="Fire claims: a few tower over the rest"
)
plt.show()

# %% [markdown]
# How does the largest value compare with a typical one? And how much
# of the total comes from the largest 1%?

# %%
for name, values in {"Heights": heights, "Claims": claims}.items():
    largest_first = np.sort(values)[::-1]  # sort puts the smallest first; [::-1] reverses it
    top_share = largest_first[:22].sum() / values.sum()  # 22 is 1% of 2,167
    print(
        f"{name:7}  the largest is {values.max() / np.median(values):5.1f} times the median, "
        f"and the top 1% make up {top_share:.0%} of the total"
    )

# %% [markdown]
# Among heights, no individual matters: their tail is *light*. Among fires, 22 claims out of 2,167
# make up 18% of the whole recorded bill. An insurer who treated the great fires as freaks would go
# out of business. This is what we mean, loosely, by a heavy tail: the rare values are so large that
# they cannot be ignored.

# %% [markdown]
# ## The survival function and power laws
#
# Which kind is the stock market? To say, we need a way to talk about large values alone. You know the
# distribution function, $F(x) = P(X \le x)$. We shall mostly use its complement,
#
# $$\bar F(x) = P(X > x) = 1 - F(x),$$
#
# which is read "F bar", and is called the **survival function** (or the tail function, or the
# complementary CDF). It answers the question "how often is it worse than $x$?"

# %% [markdown]
# Now we can write down the question with which we began. Given that a loss is above $x$, what is
# the chance that it is above $2x$? Any loss above $2x$ is also above $x$, so the rule for
# conditional probability gives
#
# $$P(X > 2x \mid X > x) = \frac{\bar F(2x)}{\bar F(x)}.$$
#
# For data, we simply count. For the normal we use SciPy, in which `stats.norm(mean, sd)` makes an
# object that stands for the distribution. You can ask it for its survival function `.sf(x)`, its
# distribution function `.cdf(x)`, its density `.pdf(x)`, or a quantile, `.ppf(q)`.

# %%
losses = evt.losses(evt.load("sp500"))
normal = stats.norm(losses.mean(), losses.std())
for x in [2, 3, 4, 5]:
    above, above_double = (losses > x).sum(), (losses > 2 * x).sum()
    normal_says = float(f"{normal.sf(x) / normal.sf(2 * x):.2g}")  # rounded to two digits
    print(
        f"Of {above:3} losses above {x}%, {above_double:2} are above {2 * x}%: "
        f"1 in {above / above_double:.1f}.  The normal says 1 in {normal_says:,.0f}"
    )

# %% [markdown]
# For the normal distribution, each doubling is vastly harder than the last. For the market it
# stays at one in seven or eight, until the last row, which rests on only two days.

# %% [markdown]
# Is there a distribution for which doubling always costs exactly the same? There is: the **Pareto
# distribution**, whose survival function is a **power law**,
#
# $$\bar F(x) = x^{-\alpha} \quad \text{for } x \ge 1,$$
#
# where $\alpha$ ("alpha") is a positive number. When we form the ratio, $x$ cancels:
#
# $$\frac{\bar F(2x)}{\bar F(x)} = \frac{(2x)^{-\alpha}}{x^{-\alpha}} = 2^{-\alpha}.$$
#
# With $\alpha = 3$ that is one in eight, just about what the market does. The number $\alpha$ is
# the **tail index**. Note its direction: the *smaller* $\alpha$ is, the more easily a loss doubles,
# and the *heavier* the tail.

# %% [markdown]
# **Try it.** An insurer sees a claim above 10 million about 12 times a year. Beyond that point its
# claims follow a power law with $\alpha = 1.5$. How often does it see one above 40 million?
#
# <details><summary>Answer</summary>
#
# Multiplying the size by 4 multiplies the chance by $4^{-1.5} = 1/8$. So it sees $12/8 = 1.5$ such
# claims a year.
#
# </details>

# %% [markdown]
# Let us put the doubling question to two more distributions.
#
# - **Student's t** is a symmetric bell, like the normal, but with more weight far out. How much
#   more is set by a number $\nu$ ("nu"), its *degrees of freedom*. As $\nu$ grows, the t turns into
#   the normal.
# - The **lognormal** is the distribution of $e^Z$, where $Z$ is normal. It is positive, and has a
#   long right-hand tail.

# %% tags=["hide-input"]
# Figure: The densities of the normal, the Student t with 3 degrees of freedom, and the lognormal.
# The t is a slightly lower bell than the normal, and lies above it beyond about 2 on either side.
# The lognormal starts at zero, peaks early and trails off to the right.

grid = np.linspace(-6, 6, 601)
fig, ax = plt.subplots(figsize=(7, 3))
ax.plot(grid, stats.norm.pdf(grid), color="C7", label="Normal")
ax.plot(grid, stats.t.pdf(grid, 3), "--", color="C0", label="Student t, ν = 3")
ax.plot(grid[grid >= 0], stats.lognorm.pdf(grid[grid >= 0], 1), "-.", color="C2", label="Lognormal")
ax.set(xlabel="x", ylabel="Density", title="To the eye, the t is much like the normal")
ax.legend()
plt.show()

# %% [markdown]
# The two bells differ only a little in this picture, but the doubling question tells them apart.
# Each entry in the next table is the chance of doubling, $\bar F(2x)/\bar F(x)$, so that one in
# eight appears as 0.125. (*Law*, in the code, is a common short word for a distribution.)

# %%
laws = {
    "Pareto, α = 3": stats.pareto(3),
    "Student t, ν = 3": stats.t(3),
    "Lognormal": stats.lognorm(1),  # 1 is the standard deviation of Z, whose mean is 0
    "Normal": stats.norm(),
}
sizes = np.array([2, 4, 16, 256])
# A DataFrame is a table. Its index labels the rows, and the loop adds a column for each law.
doubling = pd.DataFrame(index=pd.Index(sizes, name="x"))
for name, law in laws.items():
    # logsf is the logarithm of sf. The normal's chances are too small for a computer to divide.
    doubling[name] = np.exp(law.logsf(2 * sizes) - law.logsf(sizes))
doubling.round(3)

# %% [markdown]
# Read down each column. The Pareto gives 0.125 however far out we stand. The t starts elsewhere,
# but settles on the same 0.125. For the normal, doubling is out of the question almost at once. For
# the lognormal it gets steadily harder, though slowly, and the ratio is on its way to zero.

# %% [markdown]
# ## Regular variation
#
# Real tails are never exact power laws, but like the t they may behave more and more like one as
# we go further out.
#
# > **Definition.** A tail is **regularly varying**, with tail index $\alpha > 0$, if for every
# > $c > 0$ the ratio $\bar F(cx)/\bar F(x)$ tends to $c^{-\alpha}$ as $x \to \infty$.
#
# In plain words: far enough out, multiplying the loss by $c$ divides its chance by $c^\alpha$. This
# is what **heavy-tailed** will mean in this course.
#

# %% [markdown]
# There is a second way to say the same thing. Write the tail as a power law times a correction,
# which we call $L$:
#
# $$\bar F(x) = L(x) x^{-\alpha}.$$
#
# Put this into the ratio, and the powers of $x$ cancel as they did for the Pareto:
#
# $$\frac{\bar F(cx)}{\bar F(x)} = \frac{L(cx)}{L(x)} c^{-\alpha}.$$
#
# So the tail is regularly varying exactly when $L(cx)/L(x)$ tends to 1. Such an $L$ is called
# **slowly varying**: far enough out, doubling $x$ hardly changes it. A constant is slowly varying,
# and so is anything that settles on a positive constant. But $L$ need not settle. The logarithm
# grows without limit, and yet it is slowly varying, because $\log(cx)/\log x = 1 + \log c/\log x$,
# which tends to 1.

# %% [markdown]
# Let us check the t. Its density is a constant times $(1 + x^2/\nu)^{-(\nu + 1)/2}$. When $x$ is
# large, the 1 is negligible beside $x^2/\nu$, which leaves a constant times $x^{-(\nu + 1)}$. The
# survival function is the integral of the density from $x$ upwards, and
# $\int_x^\infty y^{-\nu - 1} dy = x^{-\nu}/\nu$. So far out, $\bar F(x)$ is close to a constant
# times $x^{-\nu}$: one power less steep than the density. That is our second form, with
# $\alpha = \nu$ and an $L$ that settles on a constant. **The tail index of a t is its degrees of
# freedom**.

# %% [markdown]
# **Try it.** The exponential distribution has $\bar F(x) = e^{-x}$. Is it regularly varying?
#
# <details><summary>Answer</summary>
#
# No. With $c = 2$ the ratio is $e^{-2x}/e^{-x} = e^{-x}$, which tends to zero, and not to a
# positive number. An exponential factor beats any power in the end, however slowly it starts.
#
# </details>

# %% [markdown]
# Many books call a tail heavy if it dies away more slowly than every exponential, and so include
# the lognormal; we do not.
#
# Later chapters mostly use the reciprocal of the tail index, $\xi = 1/\alpha$. It is pronounced
# "ksee", and is called the **shape**. A larger shape means a heavier tail.

# %% [markdown]
# ## Log-log plots
#
# A power law is hard to recognise on ordinary axes, where every tail is just a curve that hugs
# zero. So take logarithms of $\bar F(x) = L(x) x^{-\alpha}$:
#
# $$\log \bar F(x) = \log L(x) - \alpha \log x.$$
#
# If $L$ hardly changes, this is a straight line in $\log x$, with slope $-\alpha$. A **log-log
# plot** draws it for us: on both axes, equal steps stand for equal *multiples*. Here are our four
# distributions, drawn both ways.

# %% tags=["hide-input"]
# Figure: The survival functions of the Pareto, Student t, lognormal and normal. On ordinary axes
# all four are close to zero by x = 10. On log-log axes the Pareto and the t are straight, the
# normal plunges, and the lognormal bends slowly, crossing below the straight lines far out. In a
# grey strip of chances, from 0.0015 to 0.015, it runs almost parallel to them.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 4), width_ratios=[2, 3])
grid = np.geomspace(1, 1000, 400)
styles = [("C3", "-"), ("C0", "--"), ("C2", "-."), ("C7", "-")]
for (name, law), (colour, dashes) in zip(laws.items(), styles, strict=True):
    left.plot(grid, law.sf(grid), color=colour, linestyle=dashes)
    right.loglog(grid, law.sf(grid), color=colour, linestyle=dashes, label=name)
left.set(xlim=(1, 10), xlabel="x", ylabel="P(X > x)", title="Ordinary axes hide the tail")
right.set(ylim=(1e-11, 1), xlabel="x", ylabel="P(X > x)")
right.set_title("On log-log axes a heavy tail is straight")
right.axhspan(20 / len(losses), 200 / len(losses), color="0.9", zorder=0)
right.text(1000, 5e-3, "Where we shall measure", ha="right", va="center")
right.minorticks_off()
right.legend(loc="lower center", bbox_to_anchor=(0.52, 0))
plt.show()

# %% [markdown]
# On the right, the Pareto is straight from the start: each step of ten along the bottom takes it
# down three powers of ten. The t straightens out to the same slope. The normal falls off a cliff.
#
# The lognormal is the interesting one. It lies *above* the two heavy tails for much of the picture.
# But it keeps bending, and in the end it drops below them, as it would below any straight line.
# Heaviness is about where a tail is going, and not about how high it is at present.

# %% [markdown]
# With more degrees of freedom, the t follows the normal for longer before it straightens out,
# parallel to its Pareto. <span data-print="">Raise them with the slider, and watch.</span>

# %% tags=["slider", "hide-input"]
# Figure: A log-log plot of the survival functions of a Student t, of a Pareto with the same tail
# index, and of the normal. A slider sets the index. Far out, the t always runs parallel to the
# Pareto.

from evt_course import interact


@interact(df=(1, 10))
def vary_the_t(df=3):
    x = np.geomspace(1, 100, 200)
    _, ax = plt.subplots()
    ax.loglog(x, stats.pareto.sf(x, df), color="C3", label=f"Pareto, α = {df}")
    ax.loglog(x, stats.t.sf(x, df), "--", color="C0", label=f"Student t, ν = {df}")
    ax.loglog(x, stats.norm.sf(x), color="C7", label="Normal")
    ax.set(xlabel="x", ylabel="P(X > x)", ylim=(1e-12, 1), title="Equal indices, parallel lines")
    ax.legend()
    plt.show()


# %% [markdown]
# ## Estimating the tail index from two points
#
# With data we do not know $\bar F$, but we can count. Sort the $n$ losses, largest first, and call
# them $X_{(1)} \ge X_{(2)} \ge \dots$. The number in brackets is the **rank**. Exactly $i$ of the
# losses are at least as large as $X_{(i)}$, so we draw a dot at height $i/n$ above it.
# `evt.plot_tail(losses)` does this.
#
# To get a slope, we draw a line through two of the dots. We choose ranks 200 and 20: far enough out
# to be in the tail, but not so far that one freak day decides the answer.

# %% tags=["hide-input"]
# Figure: A log-log plot of the share of days on which the S&P 500 lost more than x. From about 2%
# the dots follow a straight line drawn through the 200th and the 20th largest losses. The normal
# model's curve plunges away from them before 5%.

ax = evt.plot_tail(losses, {"Normal": evt.fit_normal(losses)}, above=1, label="Losses")
ranked = np.sort(losses)[::-1]
ends, shares = ranked[[199, 19]], np.array([200, 20]) / len(losses)
ax.axline(
    (ends[0], shares[0]), (ends[1], shares[1]), color="C3", linewidth=1, label="Two-point line"
)
ax.plot(ends, shares, "o", color="C3", markersize=8)
for rank, end, share in zip([200, 20], ends, shares, strict=True):
    ax.annotate(f"Rank {rank}: {end:.2f}%", (end, share), (10, 6), textcoords="offset points")
ax.set(xlabel="Daily loss x (%)", ylabel="Share of days with a loss above x")
ax.set_title("The tail of the S&P 500 is close to a straight line")
ax.legend()
plt.show()

# %% [markdown]
# From about 2% outwards the dots run nearly straight, while the normal curve drops through the
# floor. The tail index is minus the slope: the line's fall, divided by the distance that it runs
# along the bottom. Between our two dots the share falls from $200/n$ to $20/n$, a factor of 10, so
# its logarithm falls by $\log 10$. The run is $\log X_{(20)} - \log X_{(200)}$. Therefore
#
# $$\hat\alpha = \frac{\log 10}{\log(X_{(20)}/X_{(200)})}.$$
#
# The hat marks an estimate from data.


# %%
def two_point_index(values):
    largest_first = np.sort(values)[::-1]
    rank_20, rank_200 = largest_first[19], largest_first[199]  # Python counts from 0
    return np.log(10) / np.log(rank_20 / rank_200)


print(f"Two-point tail index of the losses: {two_point_index(losses):.1f}")

# %% [markdown]
# How far can we trust 2.8? We try the method where we know the answer. We simulate 1,000
# histories from a t with 3 degrees of freedom, each as long as the market's. Their days are
# **iid**, short for *independent and identically distributed*: each is a fresh draw from the same
# distribution. A perfect estimate
# would read 3 every time.

# %%
readings = []
for _ in range(1000):
    simulated = rng.standard_t(3, size=len(losses))  # draws from a t with ν = 3
    readings.append(two_point_index(simulated))
low, middle, high = np.quantile(readings, [0.025, 0.5, 0.975])
print(f"The median reading is {middle:.1f}, and 95% lie between {low:.1f} and {high:.1f}")

# %% [markdown]
# The estimate has two faults. It scatters, by about 0.5 either way, through the luck of the sample.
# And it reads a little low on average, because the t is not yet quite straight at these ranks. Real
# days are not iid, which adds to the scatter, and the period matters: the losses up to 1986 give a
# reading a whole unit higher. So we should say only that this record's tail index is "about 3".
# [Chapter 04](04a_hill_estimator.ipynb) builds a better method.
#
# A distribution's two tails need not match. To measure the gains, change the sign:
# `two_point_index(-losses)`.

# %% [markdown]
# ### Trap: a straight plot does not prove a power law
#
# A gentle curve looks straight if you see only a little of it. Here is our estimate on simulated
# data from the lognormal, which has no tail index at all.

# %%
readings = []
for _ in range(1000):
    readings.append(two_point_index(rng.lognormal(0, 1, size=len(losses))))
low, middle, high = np.quantile(readings, [0.025, 0.5, 0.975])
print(f"The median reading is {middle:.1f}, and 95% lie between {low:.1f} and {high:.1f}")

# %% [markdown]
# These readings are much the same as the t's, and the market's. The grey strip in the
# [log-log picture](#Log-log-plots) covers the heights of our two dots, $20/n$ to $200/n$, and there
# the lognormal happens to run parallel to the Pareto.
#
# No sample can prove that a tail is regularly varying, since the definition is about what happens
# beyond all data. But a power law may describe the part that we see, and extending a straight line
# is more cautious than assuming that it will bend down.

# %% [markdown]
# ## Which moments exist
#
# The average of $X^r$, written $E[X^r]$, is called the **moment** of order $r$. The first moment is
# the mean, and the second gives the variance. A density is the derivative of $F$, and so minus the
# derivative of $\bar F$. For a Pareto it is therefore $\alpha x^{-\alpha - 1}$, and
#
# $$E[X^r] = \int_1^\infty x^r \alpha x^{-\alpha - 1} dx = \alpha \int_1^\infty x^{r - \alpha - 1} dx.$$

# %% [markdown]
# The integral of a power, out to infinity, is finite only if the power is below −1. Here we need
# $r - \alpha - 1 < -1$, which is to say $r < \alpha$. Otherwise the values $x^r$ grow faster than
# their probabilities shrink, and the average is infinite.
#
# The same holds for every regularly varying tail: **moments of order below $\alpha$ are finite, and
# those above it are infinite**. At $r = \alpha$ exactly it depends on $L$; for the Pareto and the
# t, that moment is infinite too. So for these, $\alpha \le 2$ means no variance, and $\alpha \le 1$
# means no mean.

# %% [markdown]
# ## Your judgement: waves and data breaches
#
# Here are wave heights off south-west England, and the numbers of people affected by American *data
# breaches*, in which health records were lost or stolen. A colleague has run `two_point_index` on
# both, and will extend both as power laws. He also plans to budget for future breaches from the
# sample's mean. Which of his three plans do you accept?

# %%
# Figure: Log-log plots of the survival functions of wave heights and of the sizes of data breaches.

samples = {
    "Wave height (m)": evt.load("wavesurge")["wave"],
    "People affected": evt.load("breaches"),
}
fig, panels = plt.subplots(1, 2, figsize=(9, 3.6))
for ax, (name, values) in zip(panels, samples.items(), strict=True):
    evt.plot_tail(values, ax=ax)
    ax.set(xlabel=name, ylabel="Share above", title=name)
    print(f"{name}: two-point tail index {two_point_index(values):.1f}")
plt.show()

# %% [markdown]
# <details><summary>Model answer</summary>
#
# Reject the power law for waves. The plot bends down throughout, so 6.3 is only the slope of one
# stretch.
#
# Accept it for breaches, over the range that we see: the plot is roughly straight across three
# powers of ten. But reject the budget. With an index of 0.6, below 1, a power law has no mean. No
# breach can exceed the population, so the line must bend in the end; until then, the sample's
# average mostly reflects its few largest values.
#
# </details>

# %% [markdown]
# ## Recap
#
# - A tail is heavy, or **regularly varying**, if $\bar F(x) = L(x) x^{-\alpha}$ with $L$ **slowly
#   varying**. A smaller **tail index** $\alpha$, or a larger shape $\xi = 1/\alpha$, means a
#   heavier tail.
# - On log-log axes the slope tends to $-\alpha$. For a Student t, $\alpha = \nu$. The normal and
#   the lognormal have no tail index.
# - **Moments** of order below $\alpha$ are finite, and those above it are infinite.
#
# ## Further reading
#
# - Rama Cont, "Empirical properties of asset returns: stylized facts and statistical issues"
#   (2001). What market data have in common, heavy tails included.
# - Paul Embrechts, Claudia Klüppelberg and Thomas Mikosch, *Modelling Extremal Events for Insurance
#   and Finance* (1997). The mathematics of regular variation, with proofs.
