# %% [markdown]
# # 03 · Peaks over threshold and the GPD
#
# How often does the S&P 500 have a daily loss above 10%? In 53 years it has happened twice, and a
# count of two is a poor basis for anything. In [lesson 02](02_block_maxima.ipynb) we learnt to
# reach beyond the data by studying the largest value of each year. But that is wasteful. It keeps
# one loss from the autumn of 2008 and discards the rest, while it faithfully keeps the worst day of
# a year in which nothing happened.
#
# In this lesson we keep every loss that is large, whenever it came. The method is called **peaks
# over threshold**. A second theorem tells us what distribution such losses follow, and it gives us
# the formula on which most of this course rests.
#
# **By the end you can**
#
# - say why the excesses over a high threshold follow a generalised Pareto distribution (GPD);
# - fit one by maximum likelihood, and check it against the data;
# - turn the fit into the chance of a given loss, or the level that is passed once in a hundred
#   years;
# - choose between the GPD and the GEV of lesson 02.
#
# *Needs lessons 01 and 02, and appendix A. We estimate 95 minutes for the main path, with a natural
# break before "From excesses back to losses", and 30 more for "Going further".*

# %%
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import interact
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## What annual maxima throw away
#
# Our record has 53 annual maxima. If they were the right 53 days to study, they would be the 53
# worst days of all. Let us see how many of them are.

# %%
maxima = evt.block_maxima(losses, "year")
worst = losses.nlargest(53)
# The index of a Series holds its dates, and isin asks which of them are also in another list.
print(f"Annual maxima among the 53 worst days: {worst.index.isin(maxima.index).sum()}")
print(f"Of the 53 worst days, in 2008: {(worst.index.year == 2008).sum()}")
print(f"Smallest annual maximum: {maxima.min():.2f}%, in {maxima.idxmin().year}")

# %% [markdown]
# Only 17 are. So we change the rule. We pick a level $u$, the **threshold**, and keep every loss
# $X$ that is above it. Such a loss is an **exceedance**. The amount by which it clears the
# threshold, $Y = X - u$, is its **excess**. With a threshold of 2%, a loss of 4.7% is an
# exceedance, and its excess is 2.7. Here is a close-up of six weeks.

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
# Bars that point down are gains. We shall make no attempt to model them, or anything else that is
# grey. We need only two things: how often a bar crosses the line, and how long the blue parts are.
#
# We take $u = 2$ throughout, and leave the question of how to choose it to
# [lesson 05](05_choosing_the_threshold.ipynb). Write $n$ for the number of days and $k$ for the
# number of exceedances. Their ratio $p_u = k/n$ is the **exceedance rate**, our estimate of the
# chance that a day passes the threshold. (Strictly it should wear a hat. To keep the formulas
# clean, this lesson uses the same letter for a quantity and its estimate. Any number that comes
# from data is an estimate.)

# %%
u = 2.0
exceedances = losses[losses > u]
excesses = (exceedances - u).to_numpy()
rate = len(exceedances) / len(losses)
print(f"k = {len(exceedances)} of n = {len(losses):,} losses exceed {u}%: a rate of {rate:.4f}")
print(f"Their mean excess is {excesses.mean():.2f}")

# %% tags=["hide-input"]
# Figure: All daily losses from 1970 to 2022, with the 400 above 2% as dots and the annual maxima as
# rings. Most dots have no ring, the dots come in bunches, and a few rings lie below the threshold.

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
# are ordinary days that they keep. We now have 400 values in place of 53. What distribution should
# we fit to them?
#
# ## The law of excesses
#
# Recall from [lesson 01](01_fat_tails.ipynb) the survival function $\bar F(x) = P(X > x)$. Suppose
# that a loss has passed $u$. What is the chance that it goes more than $y$ further? Of all days, a
# share $\bar F(u)$ pass $u$, and a smaller share $\bar F(u + y)$ pass $u + y$. The chance that we
# want is the second as a fraction of the first:
#
# $$P(X - u > y \mid X > u) = \frac{\bar F(u + y)}{\bar F(u)}.$$
#
# Let us try this on two tails that we know. For an exponential tail with mean $\sigma$,
# $\bar F(x) = e^{-x/\sigma}$, and the ratio is
#
# $$\frac{e^{-(u + y)/\sigma}}{e^{-u/\sigma}} = e^{-y/\sigma}.$$
#
# The threshold has dropped out: however far a loss has come, what remains has the same
# distribution, or the same *law*, as it is often called. For a Pareto tail with tail index
# $\alpha$, $\bar F(x) = x^{-\alpha}$, and the ratio is
#
# $$\frac{(u + y)^{-\alpha}}{u^{-\alpha}} = \left(1 + \frac{y}{u}\right)^{-\alpha}.$$
#
# Here the threshold stays, but only as the unit in which $y$ is measured. Double the threshold, and
# the excesses are twice as large, with the same shape.
#
# **Try it.** Do the same for a tail that ends: the uniform distribution between 0 and 1, for which
# $\bar F(x) = 1 - x$. What is the law of the excess over $u = 0.9$?
#
# <details><summary>Answer</summary>
#
# The ratio is $(1 - u - y)/(1 - u) = 1 - y/(1 - u)$. With $u = 0.9$ it is $1 - y/0.1$, so the
# excess is uniform between 0 and 0.1. Once more the threshold changes only the scale. This time the
# scale shrinks as the threshold rises, because there is less and less room above it.
#
# </details>
#
# All three answers belong to one family. The **generalised Pareto distribution**, or GPD, has the
# survival function
#
# $$\bar H(y) = \left(1 + \xi \frac{y}{\sigma}\right)^{-1/\xi}, \qquad y \ge 0.$$
#
# To see the Pareto's answer in it, put $\xi = 1/\alpha$ and $\sigma = \xi u$. The bracket becomes
# $1 + y/u$, and its power $-\alpha$.
#
# The GPD has two parameters. The **scale** $\sigma > 0$ says how large a typical excess is, in the
# units of the data. The **shape** $\xi$ says how the tail dies away, and its sign gives three
# cases.
#
# | Shape | The tail | Our example |
# |---|---|---|
# | $\xi > 0$ | is heavy: a power law with tail index $\alpha = 1/\xi$ | Pareto, with $\sigma = \xi u$ |
# | $\xi = 0$ | is exponential, since $\bar H(y)$ tends to $e^{-y/\sigma}$ as $\xi \to 0$ | exponential |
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
# The densities, on the left, are not bells. They are highest at zero, because most losses that
# clear a threshold only just clear it. They also look much alike. The right panel shows the same
# three laws on a logarithmic axis, where the exponential is a straight line. A positive $\xi$ bends
# away above it, and a negative $\xi$ dives to its end point.
#
# This is why $\xi$ is both important and hard to estimate. It governs the large excesses, which are
# rare, and the small ones, which are plentiful, say little about it. Move the slider, and compare
# how much the two panels change.

# %% tags=["slider", "hide-input"]
# Figure: The same two panels for a chosen shape, beside the exponential. The density changes
# little, and the far tail a great deal.


@interact(xi=(-0.5, 1.0, 0.05))
def explore(xi=0.3):
    draw_gpd([xi, 0])


# %% [markdown]
# ### Why this family and no other
#
# Three examples prove nothing. But in lesson 02 we saw that the maxima of very many distributions
# approach one family, the generalised extreme value distribution (GEV). Balkema and de Haan in
# 1974, and Pickands in 1975, showed that the same distributions have excesses that approach the
# GPD.
#
# > **The Pickands–Balkema–de Haan theorem.** Suppose that the maxima of independent draws from $F$,
# > suitably shifted and scaled, approach a GEV with shape $\xi$. Then, as the threshold $u$ rises
# > towards the upper end of $F$, the distribution of the excesses over $u$ approaches a GPD with
# > the same shape $\xi$, and a scale that may depend on $u$. The converse holds too.
#
# In plain words: we need not know the distribution of the losses. If we go far enough out, two
# numbers describe all that is left of it. We can watch this happen. A Student t with 4 degrees of
# freedom is not a GPD, but it has the tail index 4, so its excesses should approach a GPD with
# $\xi = 1/4$. The figure draws their exact law at three thresholds. Each excess is divided by the
# median excess at its threshold, so that only the shapes are compared.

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
# The curves close in on the GPD as promised. They also carry a warning. The top half of a t is far
# from its limit, and even the top tenth is visibly too light. The theorem is about high thresholds,
# and at a low one no amount of data will give the right $\xi$.
#
# We skip the full proof, but the reason why the two theorems share their $\xi$ takes only three
# steps. The plan is to get $\bar F$ out of the GEV, and then to form the same ratio as in our
# examples. Take a block of $N$ days, with $N$ large. (Lesson 02 called this $n$, which is now our
# sample size.)
#
# **Step 1.** The block's maximum is at most $x$ when all $N$ days are, which has probability
# $F(x)^N$. Lesson 02 says that this is close to a GEV. We write its location as $\mu$ and its scale
# as $\tau$, because in this lesson $\sigma$ belongs to the GPD:
#
# $$F(x)^N \approx \exp\left[-\left(1 + \xi \frac{x - \mu}{\tau}\right)^{-1/\xi}\right].$$
#
# **Step 2.** Take logarithms. On the left we get $N \log(1 - \bar F(x))$. Far out, $\bar F(x)$ is
# small, and the logarithm of one minus a small number is about minus that number. So, cancelling
# the minus signs,
#
# $$N \bar F(x) \approx \left(1 + \xi \frac{x - \mu}{\tau}\right)^{-1/\xi}.$$
#
# **Step 3.** Write this once for $x = u + y$ and once for $x = u$, and divide. The $N$ cancels.
# Inside the bracket, multiply top and bottom by $\tau$:
#
# $$\frac{\bar F(u + y)}{\bar F(u)} \approx \left(\frac{\tau + \xi (u - \mu) + \xi y}{\tau + \xi (u - \mu)}\right)^{-1/\xi} = \left(1 + \xi \frac{y}{\sigma_u}\right)^{-1/\xi}, \qquad \sigma_u = \tau + \xi (u - \mu).$$
#
# That is a GPD with the GEV's own $\xi$. We write its scale as $\sigma_u$ when we need to remember
# which threshold it belongs to. [Appendix B](B_why_it_works.ipynb#Von-Mises-conditions) shows how
# to find $\xi$ for a given distribution.

# %% [markdown]
# ### Raising the threshold
#
# The last formula says that the scale changes by $\xi$ for each unit that the threshold rises. This
# has a name, **threshold stability**. If the excesses over $u$ are GPD, then so are the excesses
# over any higher threshold $v$, with the same shape and the scale
#
# $$\sigma_v = \sigma_u + \xi (v - u).$$
#
# **Try it.** Excesses over 10 are GPD with $\xi = 0.5$ and $\sigma = 4$. What is the law of the
# excesses over 20? What if $\xi$ were 0?
#
# <details><summary>Answer</summary>
#
# They are GPD with $\xi = 0.5$ and the scale $4 + 0.5 \times 10 = 9$. With $\xi = 0$ the scale
# stays at 4: this is the exponential, from which the threshold dropped out.
#
# </details>
#
# We shall often use threshold stability together with the GPD's mean, which is
#
# $$E[Y] = \frac{\sigma}{1 - \xi}, \qquad \xi < 1.$$
#
# For $\xi \ge 1$ the mean is infinite. (["Going further"](#The-mean-of-a-GPD) does the integral.)
# Put the two facts together, and you see something unsettling about a heavy tail. The scale grows
# with the threshold, and the mean excess with it. So the higher the level that a loss has passed,
# the further beyond that level we should expect it to be. The market agrees.

# %%
for v in [2, 3, 5]:
    print(f"Mean excess over {v}%: {(losses[losses > v] - v).mean():.2f}")

# %% [markdown]
# ## Fitting the GPD
#
# We estimate $\xi$ and $\sigma$ by [maximum likelihood](A_statistics.ipynb#Likelihood): we look for
# the pair under which the excesses that we saw are most probable. For that we need the density,
# which is minus the derivative of the survival function:
#
# $$h(y) = \frac{1}{\sigma}\left(1 + \xi \frac{y}{\sigma}\right)^{-1/\xi - 1}.$$
#
# Treat the excesses $y_1, \dots, y_k$ as independent. Then the log-likelihood is the sum of
# $\log h(y_i)$. Each excess contributes $-\log \sigma$ from the first factor, and $-(1 + 1/\xi)$
# times the logarithm of its bracket from the second:
#
# $$\ell(\xi, \sigma) = -k \log \sigma - \left(1 + \frac{1}{\xi}\right) \sum_{i=1}^{k} \log\left(1 + \xi \frac{y_i}{\sigma}\right).$$
#
# If any bracket is not positive, then that excess lies beyond the end point, and the pair is
# impossible. There is no formula for the maximum, so we search for it. SciPy's optimisers look for
# minima, and so we hand over the negative.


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
# The helper finds the same maximum, and adds [standard errors](A_statistics.ipynb#Standard-errors).
# Give it *all* the losses, and not just the excesses, so that it can work out the exceedance rate
# as well.

# %%
gpd = evt.fit_gpd(losses, threshold=u)
gpd

# %% [markdown]
# The shape is 0.28, which points to a heavy tail, with an index of $1/0.28$, or about 3.6. But two
# standard errors either way take $\xi$ from about 0 to 0.6, so the tail index could be anything
# from 1.7 up. That range holds the 2.8 that we read off in lesson 01. The fitted mean excess is
# $0.773/(1 - 0.278) = 1.07$, close to the 1.08 that we measured.
#
# The table's last line says why the errors are so large. Our 400 exceedances came in bunches, so
# they hold less evidence than 400 independent ones, and the helper allows for that. With
# `independent=True` it gives the textbook's standard error for $\xi$, which is only 0.06.
#
# As with the GEV, these standard errors and the usual intervals can be trusted only when
# $\xi > -1/2$. [Lesson 02](02_block_maxima.ipynb#When-the-standard-errors-cannot-be-trusted) gives
# the reason. Losses and claims are seldom near that limit, and the helper warns you if a fit is
# past it.
#
# An optimiser returns a best fit even when the model is hopeless, so we look before we go on. On
# the left is the fitted density over a histogram; compare each bar with the curve at the middle of
# that bar. On the right is a [QQ plot](A_statistics.ipynb#QQ-plots), which sets each sorted
# exceedance against the value that the model expects at that rank, with the band that luck allows.
# Its axes are logarithmic, to spread out the many small ones.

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
# Two parameters describe the 400 excesses well. The points stray a little at the top, as the
# largest few values of any sample do. They stray upwards, which is the dangerous side, and the
# logarithmic axes make the gap look small: the model expects a largest loss of about 14%, and the
# crash was 22.9%. But the band is so wide there that it holds the crash.
# [Lesson 07](07_uncertainty.ipynb) turns this look into a test.
#
# ## From excesses back to losses
#
# The GPD answers a conditional question: given a bad day, how bad? We wanted the chance of a large
# loss on *any* day. For a day to lose more than $x$, two things must happen. The loss must pass
# $u$, which has probability $p_u$. Then its excess must pass $x - u$, which has probability
# $\bar H(x - u)$. Multiplying the two gives the **tail estimator**:
#
# $$P(X > x) = p_u \left(1 + \xi \frac{x - u}{\sigma}\right)^{-1/\xi}, \qquad x \ge u.$$
#
# Each factor comes from where the evidence is. Exceedances are common enough to count, so we count
# them. Very large losses are not, so the theorem takes over. Below $u$ the formula says nothing.
#
# Let us work one case by hand. A company's share is called *volatile* if its price jumps about a
# lot. Suppose that one such share loses more than 4% on one day in twenty, and its excesses have
# $\xi = 0.25$ and $\sigma = 1.2$. How often does it lose more than 10%? The excess must pass 6, so
# the bracket is $1 + 0.25 \times 6/1.2 = 2.25$. The chance is $0.05 \times 2.25^{-4}$. In code,
# `evt.GPDTail` holds a tail whose parameters we supply ourselves.

# %%
by_hand = 0.05 * 2.25**-4
stock = evt.GPDTail(threshold=4, xi=0.25, scale=1.2, rate=0.05)
print(f"By hand {by_hand:.5f}, helper {stock.tail_probability(10):.5f}")
print(f"Once in {1 / by_hand:.0f} days")

# %% [markdown]
# An event with a daily chance $p$ comes once in $1/p$ days on average, so this one comes about
# every two trading years.
#
# **Try it.** On the days when this share does lose more than 4%, what is its mean loss? And on the
# days when it loses more than 10%?
#
# <details><summary>Answer</summary>
#
# The mean excess over 4 is $\sigma/(1 - \xi) = 1.2/0.75 = 1.6$, so the mean loss is 5.6%. Above 10,
# threshold stability gives the scale $1.2 + 0.25 \times 6 = 2.7$. The mean excess is then
# $2.7/0.75 = 3.6$, and the mean loss 13.6%.
#
# </details>
#
# ### Trap: forgetting the exceedance rate
#
# Having fitted a distribution, it is natural to ask it for a probability directly. Here is the
# chance of a 10% loss on the S&P 500, with and without the factor $p_u$.

# %%
# For the GPD, unlike the GEV, SciPy's shape has the same sign as ours.
given_a_bad_day = stats.genpareto(gpd.xi, scale=gpd.scale).sf(10 - u)
for name, chance in [("Without p_u", given_a_bad_day), ("With p_u", gpd.rate * given_a_bad_day)]:
    print(
        f"{name:12} once in {1 / chance:5,.0f} days; {len(losses) * chance:3.0f} expected in the record"
    )

# %% [markdown]
# The first line promises a crash twice a year. It is the right answer to a different question: of
# the days *that have already lost 2%*, one in 131 goes on to lose 10%.
#
# The last figure on each line is a **quick guard** against such mistakes, and is worth making a
# habit. Multiply the chance by the number of days, and compare the result with the number of such
# losses that you saw. The first line expects about a hundred, and we saw two.
#
# ### The S&P 500
#
# We draw the market's tail estimator over the data, on the log-log axes of lesson 01, with the
# normal distribution for company.

# %% tags=["hide-input"]
# Figure: The chance that a daily S&P 500 loss exceeds x, on log-log axes. The GPD runs through the
# data from 2% to about 10%, and passes below the last point, October 1987. The normal curve plunges
# out of the picture by 5%.

ax = evt.plot_tail(
    losses, {"GPD above 2%": gpd, "Normal": evt.fit_normal(losses)}, above=1, unit="%"
)
ax.set_title("The GPD follows the S&P 500's losses where the normal gives up")
plt.show()

# %% [markdown]
# The GPD runs through the data from 2% to about 10%, over which the probability falls more than a
# hundredfold. The normal has left the picture by 5%. The largest losses lie a little to the right
# of the curve, so they are larger than it expects. The last dot, October 1987, is well out even for
# the GPD.
#
# To answer our opening question, we turn each daily chance into a mean wait, at 252 trading days a
# year. Beside it goes a 95%
# [confidence interval](A_statistics.ipynb#Confidence-intervals-and-coverage); lesson 07 shows how
# it is made. We also apply the quick guard.

# %%
print("Loss   Seen  Expected  Once in (years)  95% interval")
for x in [5, 10, 20]:
    chance = gpd.interval("tail_probability", x)
    wait = 1 / (252 * chance.estimate)
    shortest = 1 / (252 * chance.high)  # a higher chance is a shorter wait
    longest = 1 / (252 * chance.low)
    expected = len(losses) * chance.estimate
    print(
        f"{x:3}% {(losses > x).sum():6} {expected:9.1f} {wait:16.1f}  {shortest:.1f} to {longest:,.1f}"
    )

# %% [markdown]
# A loss of more than 10% comes about once in 17 years, and the data allow anything from 3 years to
# about 300. See how the interval opens as we go out. At 5% its ends are about a factor of eight
# apart, and at 20% more than a factor of twenty thousand.
#
# We chose the threshold of 2% without much thought, and the period because it was all that we had.
# Does the answer depend on them?

# %%
alternatives = {
    "Threshold 1.5%": evt.fit_gpd(losses, threshold=1.5),
    "Threshold 3%": evt.fit_gpd(losses, threshold=3),
    "1970 to 1996 only": evt.fit_gpd(losses.loc[:"1996"], threshold=2),
    "1997 to 2022 only": evt.fit_gpd(losses.loc["1997":], threshold=2),
    "1988 to 2007 only": evt.fit_gpd(losses.loc["1988":"2007"], threshold=2),
}
for name, fit in alternatives.items():
    chance = fit.interval("tail_probability", 10)
    wait, shortest = 1 / (252 * chance.estimate), 1 / (252 * chance.high)
    print(
        f"{name:18} a 10% loss once in {wait:3.0f} years, and perhaps as often as every {shortest:.0f}"
    )

# %% [markdown]
# The first four waits run from 13 to 34 years, all within our interval. "Once in a few decades, or
# a little more often" is a fair summary, and "17.4 years" would be false precision.
#
# The last line is a warning. We chose 1988 to 2007 on purpose, to miss the crashes of 1987 and
# 2008, and those years give a wait of 129. A fit knows only the period that it is shown. Someone
# who looked at the gloomy end of its interval, 3 years, would not have been lulled. The intervals
# are so wide because the exceedances arrive in bunches, and a record holds only a few great storms.
# [Lesson 09](09_clustering.ipynb) is about that.
#
# ### From a wait to a level
#
# An engineer asks the question the other way round: what level is exceeded once in $T$ years on
# average? That is the **return level** $z_T$. Suppose that a year holds $N$ observations. It then
# holds $\lambda = N p_u$ exceedances on average, and $T$ years hold $\lambda T$. Each of those
# passes $z_T$ with chance $\bar H(z_T - u)$, and we want one to do so, on average. So we need
# $\lambda T \bar H(z_T - u) = 1$, or
#
# $$\left(1 + \xi \frac{z_T - u}{\sigma}\right)^{-1/\xi} = \frac{1}{\lambda T}.$$
#
# Raise both sides to the power $-\xi$, which turns the right side into $(\lambda T)^\xi$. Then
# subtract 1, multiply by $\sigma/\xi$, and add $u$:
#
# $$z_T = u + \frac{\sigma}{\xi}\left[(\lambda T)^{\xi} - 1\right].$$
#
# Lesson 02 defined $z_T$ a little differently, as the level that a year's *maximum* passes with
# chance $1/T$. If two such days fall in one year, lesson 02 counts one event, and we now count two.
# For long periods such years are so rare that the two definitions agree, provided that large values
# do not come in bunches.
#
# Nothing here is special to markets. Here again are appendix A's 48 years of daily rainfall in
# south-west England, with its threshold of 30 mm. What daily fall should a drain be built for, if
# it may be overwhelmed once in a century? A threshold fit has no blocks to count, so we give the
# helper the period in years, and tell it how many observations make a year.

# %%
rain = evt.load("rain")
wet = evt.fit_gpd(rain, threshold=30)
exceedances_a_year = 365 * wet.rate  # lambda
by_hand = 30 + wet.scale / wet.xi * ((exceedances_a_year * 100) ** wet.xi - 1)
level = wet.interval("return_level", 100, per_year=365)  # per_year is N: observations a year

print(
    f"{wet.n_exceed} exceedances, {exceedances_a_year:.2f} a year; xi = {wet.xi:.3f}, scale = {wet.scale:.2f}"
)
print(f"100-year level: by hand {by_hand:.0f} mm, helper {level.estimate:.0f} mm")
print(
    f"95% interval: {level.low:.0f} to {level.high:.0f} mm. Wettest day on record: {rain.max():.0f} mm"
)

# %% [markdown]
# Appendix A's QQ plot hinted at a tail heavier than the exponential's $\xi = 0$, and the fitted
# shape is indeed 0.18. The 100-year fall is about 106 mm, well above anything in the record. The
# interval is lopsided: the data rule out a much lower level far more firmly than a much higher one.
# That is typical of extrapolation into a tail, and the engineer should look hard at the upper end.
#
# ## Does it work when we know the answer?
#
# The theorem speaks of a limit, and we have a finite threshold and a finite sample. So we test the
# whole recipe on simulated losses, from the Student t with 4 degrees of freedom. Each of 1,000
# samples is ten years long, or 2,520 days. We pick the loss whose true chance is 1 in 10,000 days,
# or once in 40 years, and estimate that chance in two ways: by counting, and from a GPD fitted to
# the top 5% of the sample. We then divide each estimate by the true chance, so that 1 is a perfect
# answer.
#
# **Predict.** In roughly what share of the samples will counting say that such a loss is
# impossible?
#
# <details><summary>Answer</summary>
#
# A sample misses it with probability $0.9999^{2520} = 0.78$, so in about four samples out of five.
# And a sample that does hold one gives an estimate of 1 in 2,520, which is 3.97 times the truth.
# Counting can never be close.
#
# </details>

# %%
rng = np.random.default_rng(3)
far_loss = stats.t(4).isf(0.0001)
counted, fitted = [], []
for _ in range(1000):
    sample = rng.standard_t(4, size=2520)
    counted.append(np.mean(sample > far_loss))
    fit = evt.fit_gpd(sample, quantile=0.95)  # the threshold is the sample's 95% quantile
    fitted.append(fit.tail_probability(far_loss))

ratios = {"Counting": np.array(counted) / 0.0001, "GPD": np.array(fitted) / 0.0001}
print("          Median / truth   Within a factor of 4   Over 10 times too low")
for name, ratio in ratios.items():
    close = np.mean((ratio > 1 / 4) & (ratio < 4))
    print(f"{name:9} {np.median(ratio):14.2f} {close:22.0%} {np.mean(ratio < 0.1):23.0%}")

# %% tags=["hide-input"]
# Figure: Histograms of 1,000 estimated chances divided by the true chance, on a logarithmic axis.
# Counting gives zero in four samples out of five and about four times the truth or more in the rest.
# The GPD's estimates form a broad hump round the truth, with a long tail of underestimates.

bins = np.geomspace(0.01, 30, 33)
fig, panels = plt.subplots(2, 1, sharex=True, figsize=(7.5, 4.4))
titles = [
    "Counting says zero, or far too much",
    "The GPD is usually of the right order, and sometimes far too low",
]
for ax, ratio, colour, title in zip(panels, ratios.values(), ["C0", "C3"], titles, strict=True):
    ax.hist(np.clip(ratio, 0.0101, 29), bins, color=colour)
    ax.axvline(1, color="black", linestyle="--", label="Truth")
    ax.set(xscale="log", ylabel="Samples", title=title)
panels[0].legend()
panels[1].set_xticks([0.0113, 0.1, 1, 10], ["0.01 or less", "0.1", "1", "10"])
panels[1].set_xlabel("Estimated chance / true chance")
plt.show()

# %% [markdown]
# The GPD lands within a factor of four of the truth in about two samples out of three (70% of
# these), where counting does so in 18%. (We chose a factor of four to give counting a chance: its
# best possible answer only just qualifies.) That is a real gain, but it is no miracle.
#
# The GPD's hump has a long tail on the low side, and its median answer is about a third too small.
# One reason is that above a finite threshold the t's excesses have a lighter tail than their limit,
# as we [saw earlier](#Why-this-family-and-no-other). Another is that a small sample tends to give
# slightly too small a $\xi$, even from an exact GPD. In 18% of samples the answer is more than ten
# times too low, and the tall bar at the far left collects those that are a hundred times too low,
# or worse. These are decades that happened to look calm. Ten years of data will usually give you
# the order of magnitude of a forty-year event. You should not ask them for more.
#
# ## Maxima or a threshold?
#
# You now have two ways to reach the same tail. ["Going further"](#Two-views-of-one-tail) turns one
# fit into the other. Which to use depends on your data and your question.
#
# | | Block maxima and the GEV | Threshold and the GPD |
# |---|---|---|
# | You have | perhaps only the maxima | every observation, or every large one |
# | You ask about | the worst of a year, as for a sea wall | one day or one claim, as for a bank's limit on a day's loss |
# | You must choose | the block length | the threshold |
# | Seasons and bunching | are mostly absorbed within a block | need care |
# | A short record | gives too few maxima | can still give enough exceedances |
#
# ## Recap
#
# - Excesses over a high threshold approximately follow a GPD, whenever maxima follow a GEV. The two
#   share the shape $\xi$.
# - Raising the threshold leaves $\xi$ alone, and moves the scale along a straight line. The mean
#   excess is $\sigma/(1 - \xi)$.
# - The tail estimator is the exceedance rate times the GPD's survival function. It holds only above
#   $u$. Solved for the loss, it gives a return level.
# - It reaches beyond the data, but the further it reaches, the wider its interval.
# - Guard against slips by comparing the number of large losses that the model expects with the
#   number that you saw.
#
# Now try [exercise set 03](../exercises/03_peaks_over_threshold.ipynb); questions 2, 5 and 7 use
# the first two parts below. Then [lesson 04](04_hill_estimator.ipynb) finds a short cut for tails
# that are known to be heavy.
#
# ## Going further
#
# ### Trap: letting SciPy move the threshold
#
# Questions 2 and 5 of the exercises need this part.
#
# Outside this course you may fit a GPD with `scipy.stats.genpareto.fit`, which returns a shape, a
# location and a scale. Its shape has the same sign as our $\xi$. Its location is the point where
# the distribution starts. Excesses start at zero by construction, so the location must be *fixed*
# there, with `floc=0`. The look-alike `loc=0` is only a first guess, which SciPy is free to move.
# We try both on the last ten years, with the excesses in percent and then in decimals.

# %%
recent = losses.loc["2013":]
in_percent = recent[recent > u] - u
in_decimals = in_percent / 100

for name, data in [("percent", in_percent), ("decimals", in_decimals)]:
    fixed_shape, _, _ = stats.genpareto.fit(data, floc=0)
    free_shape, _, _ = stats.genpareto.fit(data, loc=0)
    print(f"In {name:8}  floc=0 gives xi = {fixed_shape:.2f};  loc=0 gives about {free_shape:.1f}")

# %% [markdown]
# With `floc=0` the units do not matter, and they should not. With a free location, SciPy slides the
# start of the distribution up to the smallest excess, and its search then struggles against that
# wall. In percent it happens to stop near the right answer. In decimals it stops at a far heavier
# tail, and gives no warning. Just where it stops may differ on your machine.
#
# ### Two views of one tail
#
# Question 7 of the exercises needs this part.
#
# We went from the GEV to the GPD. We can also go back, and find the law of a year's maximum from a
# threshold fit. Suppose that a year holds $N$ independent observations, and so $\lambda = N p_u$
# exceedances on average. Its maximum is at most $x$ if no observation passes $x$, which has
# probability
#
# $$(1 - \bar F(x))^N \approx e^{-N \bar F(x)}.$$
#
# This is a GEV if we can write $N \bar F(x)$ in the form $(1 + \xi (x - \mu)/\tau)^{-1/\xi}$. By
# the tail estimator, it is $\lambda (1 + \xi (x - u)/\sigma_u)^{-1/\xi}$. Take $\lambda$ inside the
# bracket, where it becomes $\lambda^{-\xi}$, since $(\lambda^{-\xi})^{-1/\xi} = \lambda$. The two
# brackets must then be equal:
#
# $$\lambda^{-\xi} + \xi \frac{x - u}{\sigma_u \lambda^{\xi}} = 1 + \xi \frac{x - \mu}{\tau}.$$
#
# Both sides are straight lines in $x$. Their slopes agree if $\tau = \sigma_u \lambda^\xi$. To find
# $\mu$, put $x = \mu$, so that the right side is 1, and multiply through by $\lambda^\xi$. That
# leaves $1 + \xi (\mu - u)/\sigma_u = \lambda^\xi$. So the year's maximum is GEV, with the same
# shape, and with location and scale
#
# $$\mu = u + \frac{\sigma_u}{\xi}\left(\lambda^{\xi} - 1\right), \qquad \tau = \sigma_u \lambda^{\xi}.$$
#
# Compare the first formula with the return level: $\mu$ is simply $z_1$, the level that is passed
# once a year on average. The argument needed independence, so we try it on the rainfall, which
# bunches far less than market losses do. We convert our threshold fit, and compare it with a GEV
# fitted directly to 48 annual maxima.

# %%
growth = exceedances_a_year**wet.xi
location = 30 + wet.scale / wet.xi * (growth - 1)
scale = wet.scale * growth
gev = evt.fit_gev(evt.block_maxima(rain[: 48 * 365], 365))

print(
    f"From {wet.n_exceed} exceedances: xi {wet.xi:.2f}, location {location:.1f}, scale {scale:.1f}"
)
print(f"From {gev.n} maxima:       xi {gev.xi:.2f}, location {gev.loc:.1f}, scale {gev.scale:.1f}")
print(f"Standard error of xi: {wet.se['xi']:.2f} and {gev.se['xi']:.2f}")
print(f"100-year level: {level.estimate:.0f} mm and {gev.return_level(100):.0f} mm")

# %% [markdown]
# The two routes agree well. The shapes differ by less than one standard error, and the 100-year
# levels by much less than the width of our interval. Notice, though, that three times as many
# points have barely improved the standard error of $\xi$. The extra points are the modest ones, and
# the largest storms are in both samples. A threshold gains most when it can sit low.

# %% [markdown]
# ### The mean of a GPD
#
# No question needs this part. The mean of a positive quantity is the area under its survival
# function. To see why, take three excesses, of 1, 2 and 6. Their survival function is 1 up to
# $y = 1$, then $2/3$ up to 2, and then $1/3$ up to 6. The area under those steps is
# $1 + 2/3 + 4/3 = 3$, which is their mean.
# ([Lesson 01](01_fat_tails.ipynb#Moments-from-the-survival-function) has the general argument.) So
# we integrate $\bar H$. You can check the square bracket by differentiating it:
#
# $$E[Y] = \int_0^\infty \bar H(y) \ dy = \left[-\frac{\sigma}{1 - \xi}\left(1 + \xi \frac{y}{\sigma}\right)^{1 - 1/\xi}\right]_0^\infty = \frac{\sigma}{1 - \xi}, \qquad \xi < 1.$$
#
# For a negative shape the integral stops at the end point. For $\xi \ge 1$ the area, and so the
# mean, is infinite.

# %% [markdown]
# ## Further reading
#
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001). The
#   friendliest book on threshold models, and the source of our rainfall example.
# - A. A. Balkema and Laurens de Haan, "Residual life time at great age" (1974), and James Pickands,
#   "Statistical inference using extreme order statistics" (1975). The theorem.
# - A. C. Davison and R. L. Smith, "Models for exceedances over high thresholds" (1990). The paper
#   that made the method a working tool.
