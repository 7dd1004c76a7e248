# %% [markdown]
# # 08 · Time aggregation
#
# On one day in a hundred, the S&P 500 loses more than 3%. But a large holding of shares cannot be
# sold in a day, and a bank may have to sit on it for ten trading days, which is a fortnight. How
# much can it lose in ten days?
#
# The custom is to multiply the one-day figure by $\sqrt{10}$, which gives 9.5%. That rule comes
# from the normal distribution, which we have spent seven lessons learning to distrust. Extreme
# value theory has a rule of its own, backed by a theorem. You might expect it to ask for more. It
# asks for 5.6%. At least one of the two is badly wrong, and we are going to find out which.
#
# **By the end you can**
#
# - say how a large sum of heavy-tailed losses comes about, and find its tail;
# - scale a VaR to a longer horizon by the square-root rule and by the α-root rule;
# - say where each rule holds, and why the second is dangerous at the levels in use;
# - measure a ten-day VaR from data, with an honest interval.
#
# *Needs lessons 01, 03, 06 and 07, and appendix A. We estimate 95 minutes, in two sittings, for the
# main path, and 30 more for "Going further".*

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import interact
from scipy import signal, stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## Where the square root comes from
#
# As always, we measure a loss by the fall in the logarithm of the price. The great convenience of
# such *log losses* is that they add. If a price goes from $P_0$ to $P_1$ to $P_2$, then
# $\log(P_0/P_1) + \log(P_1/P_2) = \log(P_0/P_2)$. So the loss over $T$ days is the sum of the daily
# losses,
#
# $$S_T = X_1 + X_2 + \dots + X_T.$$
#
# We call $T$ the **horizon**. (In this lesson $T$ always counts days, and is never a return
# period.) Recall from [lesson 06](06_var_and_cvar.ipynb) that the value at risk at the level $q$,
# written $\mathrm{VaR}_q$, is the loss that is passed with the probability $p = 1 - q$. We know the
# VaR of one day, and want the VaR of the sum. The ratio of the two is the **scaling factor**.
#
# A first guess is that ten days are ten times as risky as one. But that would need ten bad days in
# a row, and most stretches mix losses with gains. Here are some simulated stretches of independent,
# standard normal days.

# %% tags=["hide-input"]
# Figure: Sixty simulated running totals of normal daily losses, spreading out over ten days. The 99%
# VaR of the total follows a square-root curve from 2.3 to 7.4. A straight line, which multiplies the
# one-day VaR by the number of days, climbs far above every path.

days = np.arange(11)
steps = np.random.default_rng(8).standard_normal((60, 10))
smooth = np.linspace(0, 10, 200)
fig, ax = plt.subplots(figsize=(7.5, 3.8))
ax.plot(days, np.pad(steps.cumsum(axis=1), [(0, 0), (1, 0)]).T, color="C0", lw=0.6, alpha=0.6)
ax.plot(smooth, stats.norm.ppf(0.99) * smooth, "k:", label="One-day VaR × T")
ax.plot(smooth, stats.norm.ppf(0.99) * np.sqrt(smooth), color="C7", lw=2.5, label="True 99% VaR")
ax.set(xlabel="Horizon T (days)", ylabel="Total loss (simulated)", ylim=(-9, 15))
ax.set_title("Gains cancel losses, so risk grows more slowly than time")
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# The fan opens quickly at first, and then more slowly. Its edge grows like $\sqrt{T}$, for two
# reasons.
#
# 1. **Variances add.** If independent days each have the standard deviation $s$, their sum has the
#    variance $Ts^2$, and so the standard deviation $s\sqrt{T}$.
# 2. **Normal stays normal.** A sum of independent normal variables is normal again. With a mean of
#    zero, its 99% VaR is 2.33 standard deviations, just as one day's is.
#
# Together these give the **square-root rule**:
#
# $$\mathrm{VaR}_q(S_T) = \sqrt{T} \cdot \mathrm{VaR}_q(X).$$
#
# The first step holds for any independent losses that have a variance. The second is the weak one.
# Among distributions with a variance, only the normal keeps the same form when we add copies of it.
# For any other, the VaR of the sum is a different number of standard deviations from the VaR of one
# day. So we need to know what adding does to a heavy tail.
#
# ## One big jump
#
# Start with two days, and ask how a very bad total comes about.
#
# **Predict.** Two people, picked at random, have heights that add up to 4 metres. What is your
# guess at each height? Two others have fortunes that add up to a billion. What is your guess at
# each fortune?
#
# <details><summary>Answer</summary>
#
# The first two are probably both near 2 metres. Two tall people are rare, but one of 2.3 metres is
# far rarer. The second two are probably one billionaire and one ordinary person. Someone with a
# billion is not much rarer than someone with half of that, and we need only one of them. Heights
# have a light tail, and fortunes a heavy one.
#
# </details>
#
# Let us try it with losses. We simulate 200,000 pairs of days, first normal, and then Student t
# with 3 degrees of freedom, whose tail is about as heavy as a market's. From each we keep the 200
# pairs with the largest totals.

# %%
rng = np.random.default_rng(8)
pairs = {"Normal": rng.standard_normal((200_000, 2)), "Student t": rng.standard_t(3, (200_000, 2))}

worst = {}
for name, both_days in pairs.items():
    order = np.argsort(both_days.sum(axis=1))
    worst[name] = both_days[order[-200:]]
    share = worst[name].max(axis=1) / worst[name].sum(axis=1)
    print(f"{name:9}: the worse day's share of the total is typically {np.median(share):.0%}")

# %% tags=["hide-input"]
# Figure: Two scatter plots of the second day's loss against the first's. For normal days, the 200
# worst totals gather at the upper right, where both days are bad. For Student t days they lie along the
# two axes, where one day is terrible and the other ordinary.

fig, panels = plt.subplots(1, 2, figsize=(7.5, 4.3))
titles = ["Normal: two bad days", "Student t: one terrible day"]
for ax, name, edge, title in zip(panels, pairs, [6, 40], titles, strict=True):
    ax.plot(*pairs[name][:5000].T, ".", color="0.75", markersize=2, label="Some ordinary pairs")
    ax.plot(*worst[name].T, ".", color="C0", markersize=4, label="The 200 worst totals")
    ax.set(xlim=(-0.6 * edge, edge), ylim=(-0.6 * edge, edge), aspect="equal", title=title)
    ax.set(xlabel="First day's loss (simulated)", ylabel="Second day's loss (simulated)")
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2, markerscale=2)
plt.show()

# %% [markdown]
# With normal losses, a bad total is a joint effort: the blue points gather at the upper right,
# where both days are bad. With a heavy tail they cling to the axes. One day does nearly all the
# damage, and the other is an ordinary day that happened to be next to it. This is called the
# **principle of one big jump**.
#
# ### The tail of a sum
#
# The right-hand picture tells us how to count. The blue points lie in two arms. In one arm the
# first day alone is large enough, and in the other the second day is. So the chance of a large
# total should be the sum of the two days' chances.
#
# Recall from [lesson 01](01_fat_tails.ipynb) that a tail is *regularly varying*, with the tail
# index $\alpha$, if far out it falls like the power $x^{-\alpha}$. The smaller $\alpha$ is, the
# heavier the tail. A Student t has $\alpha$ equal to its degrees of freedom. Below, the sign $\sim$
# means that the ratio of the two sides tends to 1 as $x$ grows, and *convolution* is the name for
# finding the distribution of a sum.
#
# > **Feller's convolution theorem.** Let $X_1$ and $X_2$ be independent, with regularly varying
# > tails. Then
# >
# > $$P(X_1 + X_2 > x) \sim P(X_1 > x) + P(X_2 > x).$$
#
# The proof is short, and is under "Going further". To use the theorem, we keep to tails in which
# lesson 01's slowly varying factor $L$ settles on a constant, as it does for the t. Then
# $P(X > x) \sim A x^{-\alpha}$, and the number $A$ is called the **tail constant**. (A Pareto loss
# that starts at 1 has $A = 1$.) On logarithmic axes such a tail is a straight line. The index says
# how steeply the line falls, and the constant says how high it lies. Three rules follow.
#
# - **Scaling.** Multiplying a loss by $w > 0$ multiplies its constant by $w^\alpha$. The reason is
#   that $wX$ passes $x$ when $X$ passes $x/w$, and the chance of that is
#   $A (x/w)^{-\alpha} = w^\alpha A x^{-\alpha}$.
# - **With equal indices, the constants add.** The sum has the tail
#   $A_1 x^{-\alpha} + A_2 x^{-\alpha} = (A_1 + A_2) x^{-\alpha}$. Its index is unchanged, so adding
#   does not cure a heavy tail.
# - **With unequal indices, the heavier tail wins.** In $A_1 x^{-3} + A_2 x^{-5}$, the second term
#   is $(A_2/A_1)/x^2$ times the first, which fades to nothing. Far out, it is as though $X_2$ were
#   not there.
#
# **Try it.** Take a Student t loss with $\alpha = 3$. By what factor does the chance of a very
# large loss grow if we add to it (a) an independent copy, (b) an independent copy that is twice the
# size, (c) an independent t with $\alpha = 5$?
#
# <details><summary>Answer</summary>
#
# (a) The constants add, so the factor is 2. (b) Doubling multiplies the copy's constant by
# $2^3 = 8$, so the factor is $1 + 8 = 9$. (c) The lighter tail drops out, so the factor is 1.
#
# </details>
#
# We can check those answers. Simulation would be slow so far out, so the folded cell computes the
# convolution instead, by a method that ["Going further"](#Convolution,-with-dice) explains. It
# makes `grid`, a long row of closely spaced losses, and a function, `tail_of_sum`. Given a list of
# distributions, this returns the chance that their sum passes each point of the grid. We read
# between those points with `np.interp`, which joins them by straight lines.

# %% tags=["hide-input"]
# The grid must be centred on zero, for mode="same" keeps the middle of each convolution.
grid, step = np.linspace(-1000, 1000, 80_001, retstep=True)


def tail_of_sum(distributions):
    """Return P(sum > x) at each x of the grid, for independent losses."""
    chances = distributions[0].pdf(grid) * step
    for distribution in distributions[1:]:
        chances = signal.fftconvolve(chances, distribution.pdf(grid) * step, mode="same")
    from_here_up = np.cumsum(chances[::-1])[::-1]
    off_the_grid = sum(distribution.sf(1000) for distribution in distributions)
    return from_here_up - chances / 2 + off_the_grid  # half of x's own step lies below x


# %%
first = stats.t(3)
partners = {"(a) a copy": first, "(b) doubled": stats.t(3, scale=2), "(c) lighter": stats.t(5)}

growth = pd.DataFrame(index=pd.Index([3, 10, 30, 100], name="x"))
for name, partner in partners.items():
    chance = np.interp(growth.index, grid, tail_of_sum([first, partner]))
    growth[name] = chance / first.sf(growth.index)
growth.round(2)

# %% [markdown]
# The bottom row is the theorem: 2, 9 and 1. The top row is a warning. A loss of 3 is already a bad
# day, and yet there the lighter partner, which should not matter, doubles the chance. The theorem
# says what happens in the end, and does not say how soon. Keep that in mind.
#
# ## The α-root rule
#
# Now add $T$ independent days, each with the tail $A x^{-\alpha}$. Add them one at a time, and each
# adds $A$ to the constant, so the sum has the tail $T A x^{-\alpha}$. Every large loss has become
# $T$ times as likely. What does that do to the VaR? On logarithmic axes a power tail is a straight
# line, and we can see the answer.

# %% tags=["hide-input"]
# Figure: Two parallel straight lines on logarithmic axes: the tail of one day, with index 4, and the
# tail of ten days. An upward arrow between them is marked "10 times as likely". A level arrow between
# them is marked "1.78 times as large".

sizes = np.geomspace(4, 40, 50)
fig, ax = plt.subplots(figsize=(5.6, 5))
ax.loglog(sizes, sizes**-4, color="C0", label="One day")
ax.loglog(sizes, 10 * sizes**-4, color="C3", label="Ten days")
arrow = {"arrowstyle": "->", "color": "black", "shrinkA": 0, "shrinkB": 0}
ax.annotate("", (10, 1e-3), (10, 1e-4), arrowprops=arrow)
ax.annotate("", (10**1.25, 1e-4), (10, 1e-4), arrowprops=arrow)
ax.text(11, 1e-3, "10 times as likely", va="bottom")
ax.text(19.5, 1e-4, "1.78 times as large", va="center")
ax.set_xticks([1, 10, 100], ["1", "10", "100"])
ax.minorticks_off()
ax.set(xlabel="Loss x", ylabel="Chance of a loss above x", xlim=(1, 150), ylim=(2e-5, 3e-3))
ax.set_aspect("equal")  # a factor of ten has the same length on both axes
ax.set_title("A long way up is only a short way along (α = 4)")
ax.legend()
plt.show()

# %% [markdown]
# Ten days lift the line by a factor of 10. But a VaR is read *along* the picture, at a fixed
# chance, and since the line is steep it has moved only a little to the right.
#
# To find how far, set each tail equal to $p$. For one day, $A x^{-\alpha} = p$ gives
# $x^\alpha = A/p$, and so $x = (A/p)^{1/\alpha}$. For $T$ days, put $TA$ in place of $A$, and get
# $x = (TA/p)^{1/\alpha}$. Divide the second by the first, and $A$ and $p$ cancel. This is the
# **α-root rule**:
#
# $$\mathrm{VaR}_q(S_T) \approx T^{1/\alpha} \cdot \mathrm{VaR}_q(X), \qquad \text{as } q \to 1.$$
#
# `evt.scale_var` applies either rule. Its `alpha` is 2 unless you say otherwise, and that is the
# square root.

# %%
for index in [2, 3, 4]:
    by_helper = evt.scale_var(1, days=10, alpha=index)
    print(f"alpha = {index}: ten-day factor {10 ** (1 / index):.2f}, helper {by_helper:.2f}")

# %% [markdown]
# For any $\alpha$ above 2, which covers most market losses, the heavy-tailed rule gives the
# *smaller* factor. That is less odd than it sounds. Ten days give ten chances of a big jump, but
# they do not make the jump any bigger.
#
# ### The two rules on the S&P 500
#
# We fit a generalised Pareto distribution (GPD) above 1.5%, the threshold of
# [lesson 05](05_choosing_the_threshold.ipynb). Its shape $\xi$ gives the tail index,
# $\alpha = 1/\xi$.

# %%
gpd = evt.fit_gpd(losses, threshold=1.5)
alpha = 1 / gpd.xi
xi_low, xi_high = gpd.interval("xi")
print(f"alpha = {alpha:.1f} (95% interval {1 / xi_high:.1f} to {1 / xi_low:.1f})")
print(f"Ten-day factor by the alpha-root rule: {10 ** (1 / alpha):.2f}")

# %% [markdown]
# That is above the 3 or so that Hill's estimator gave in lesson 04, but the interval holds both,
# and we shall try a lower $\alpha$ shortly.
#
# Now we scale the GPD's one-day VaR by each rule. For comparison we add a bank that believes in the
# normal distribution throughout, and so scales a normal VaR by the square root. The entries are
# losses in percent.

# %%
normal = evt.fit_normal(losses)
rows = {}
for level in [0.95, 0.99, 0.995, 0.999, 0.9999]:
    by_gpd, by_normal = gpd.value_at_risk(level), normal.value_at_risk(level)
    rows[f"{level:.2%}"] = {
        "GPD, 1 day": by_gpd,
        "× square root": evt.scale_var(by_gpd, days=10),
        "× α-root": evt.scale_var(by_gpd, days=10, alpha=alpha),
        "Normal, 10 days": evt.scale_var(by_normal, days=10),
    }
pd.DataFrame(rows).T.round(1)

# %% [markdown]
# The row for 99% holds the two figures that we began with, 9.5 and 5.6. The last column adds a
# surprise. The α-root rule asks for less even than the *normal* model's 8.0, and gets ahead of it
# only beyond 99.5%.
#
# Read at face value, the table says that a bank which takes heavy tails seriously may hold less
# capital against a ten-day loss. That is a welcome conclusion, so it deserves a hard look.
#
# ## How far out is far enough?
#
# Let us give the α-root rule everything that it asks for: independent days, a regularly varying
# tail, and the true $\alpha$. Student t losses with 4 degrees of freedom will do, and for them the
# rule promises a factor of 1.78. We find the true factor by convolution, and check it on 400,000
# simulated ten-day periods.


# %%
def true_factor(p, days, alpha):
    one_day = stats.t(alpha)
    tail = tail_of_sum([one_day] * days)  # a list with one copy for each day
    var_of_sum = np.interp(p, tail[::-1], grid[::-1])  # reversed: interp needs rising values
    return var_of_sum / one_day.isf(p)  # isf(p) is the loss passed with the chance p


fortnights = np.random.default_rng(8).standard_t(4, size=(400_000, 10))
sums = fortnights.sum(axis=1)
for p in [0.05, 0.01, 0.001, 0.0001]:
    simulated = np.quantile(sums, 1 - p) / stats.t.isf(p, 4)
    print(f"Level {1 - p:.2%}: true factor {true_factor(p, 10, 4):.2f}, simulated {simulated:.2f}")

is_bad = sums > np.quantile(sums, 0.99)
share = fortnights[is_bad].max(axis=1) / sums[is_bad]
print(f"In the worst 1% of periods, the worst day's share is typically {np.median(share):.0%}")

# %% tags=["hide-input"]
# Figure: The true ten-day factor for Student t losses, against the tail probability. It starts above
# the square-root rule's 3.16, is 2.90 at one in 100, and sinks slowly towards the α-root rule's 1.78,
# which it nears only at about one in 100,000.


def draw_factor(alpha=4.0, days=10):
    p = np.geomspace(0.05, 1e-6, 100)
    _, ax = plt.subplots(figsize=(7.5, 3.8))
    ax.axvspan(0.05, 0.001, color="C1", alpha=0.12, linewidth=0, label="Levels in common use")
    ax.semilogx(p, true_factor(p, days, alpha), "k--", label=f"Truth: Student t, α = {alpha:g}")
    ax.axhline(days ** (1 / 2), color="C7", label="Square-root rule")
    ax.axhline(days ** (1 / alpha), color="C3", label="α-root rule")
    ax.set(xlabel="Tail probability (rarer to the right)", xlim=(0.05, 1e-6), ylim=(1, None))
    ax.minorticks_off()
    ax.set_ylabel(f"{days}-day VaR ÷ one-day VaR")
    ax.set_title("The α-root rule comes true only far beyond the levels in use")
    ax.legend(loc="lower right", ncols=2)
    plt.show()


draw_factor()

# %% [markdown]
# The simulation agrees with the convolution, as closely as it can: its last figure rests on only
# the 40 largest sums. And the α-root rule fails badly. At 99% the truth is 2.90, much nearer to the
# square root. Even at 99.99%, which at 25 periods a year is once in 400 years, it is 1.95, a tenth
# above the limit.
#
# Feller's theorem is not wrong. But the central limit theorem applies to the sum too, and says that
# many moderate days add up to something nearly normal. Call a large total that is made in that way
# a *pile*. So there are two ways to reach a large total, by a pile or by a jump, and we can draw
# the chance of each. For a jump we take ten times one day's chance, as Feller's theorem says. For a
# pile we take a normal distribution with the variance of the sum. A t with $\nu$ degrees of freedom
# has the variance $\nu/(\nu - 2)$, which here is 2, so ten days have the variance 20.

# %% tags=["hide-input"]
# Figure: The chance that ten Student t days add up to more than x, on a logarithmic axis. The true
# curve follows the normal curve of the central limit theorem down to about one in 100. Then it bends
# away, and slowly joins the curve for one big jump. At one in 100 the jump curve gives about 7, where the
# truth is nearly 11.

totals = np.linspace(4, 40, 200)
exact = np.interp(totals, grid, tail_of_sum([stats.t(4)] * 10))
fig, ax = plt.subplots()
ax.semilogy(totals, stats.norm.sf(totals, scale=np.sqrt(20)), color="C7", label="A pile: normal")
ax.plot(totals, 10 * stats.t.sf(totals, 4), color="C3", label="A jump: 10 × one day's chance")
ax.plot(totals, exact, "k--", label="Truth")
ax.axhline(0.01, color="black", linewidth=0.8)
ax.text(39.5, 0.012, "The 99% VaR is read here", ha="right")
ax.set(xlabel="Ten-day loss x", ylabel="Chance of a loss above x", ylim=(5e-6, 0.4), xlim=(4, 40))
ax.set_title("Piles of ordinary days rule the near tail, and single jumps the far tail")
ax.legend(loc="upper right")
plt.show()

# %% [markdown]
# At a chance of one in 100, the truth lies close to the grey curve. A fortnight that bad usually
# does hold one bad day, but we found that this day typically makes a little under half of the
# total. The rest is a pile, and the α-root rule has left piles out. Only at much smaller chances,
# for totals that moderate days cannot reach, does the truth bend over to join the jumps.
#
# Here is the same thing in numbers. One day's 99% VaR is 3.75, so the rule puts the ten-day VaR at
# $1.78 \times 3.75 = 6.7$. But the sum has a standard deviation of $\sqrt{20} = 4.5$. A total of
# 6.7 is only one and a half standard deviations. It needs no jump at all.
#
# **Predict.** Will the α-root rule do better or worse at 99% over a longer horizon? With a heavier
# tail? Decide, and then try the sliders.
#
# <details><summary>Answer</summary>
#
# It does worse over a longer horizon. The pile grows as $\sqrt{T}$ and the jump only as
# $T^{1/\alpha}$, so the pile keeps its lead for longer. It does better with a heavier tail, since
# jumps then take over sooner. You can also compare `true_factor(0.01, days, alpha)` with
# `days ** (1 / alpha)`.
#
# </details>

# %% tags=["slider", "hide-input"]
# Figure: The true factor and the two rules again, with sliders for the tail index and the horizon.

interact(draw_factor, alpha=(3.0, 8.0, 0.5), days=(2, 30))

# %% [markdown]
# *This is the end of the first half, and a good place for a break. The second half is about
# markets.*
#
# ## Asking the market
#
# With 53 years of data, we need not take any rule on trust at 99%. We add up the losses of days 1
# to 10, then of days 2 to 11, and so on. These are called **overlapping periods**. Then we read off
# their 99% quantile.


# %%
def observed_factor(daily, level):
    # Add each day to the nine before it, and drop the first nine totals, which are incomplete.
    totals = pd.Series(daily).rolling(10).sum().dropna()
    return np.quantile(totals, level) / np.quantile(daily, level)


ten_day = evt.aggregate_losses(losses, days=10, overlap=True)  # the same totals
print(f"99% VaR: one day {losses.quantile(0.99):.2f}%, ten days {ten_day.quantile(0.99):.2f}%")
print(f"Factor: {observed_factor(losses, 0.99):.2f}")

# %% [markdown]
# The factor is 3.07, close to the square root's 3.16. (`evt.compare_scaling` finds it in one call.)
# Let us count how often each rule's VaR was passed. To be generous to the α-root rule, we also try
# it with the lowest $\alpha$ in our interval, which is one over the highest $\xi$.

# %%
for name, index in {"Square root": 2, "Alpha root": alpha, "Lowest alpha": 1 / xi_high}.items():
    var = evt.scale_var(gpd.value_at_risk(0.99), days=10, alpha=index)
    print(f"{name:12} VaR {var:.1f}%, passed in {(ten_day > var).mean():.1%} of ten-day periods")

# %% [markdown]
# There is the answer to our opening question: the old rule wins. The α-root rule's "one in a
# hundred" loss came nearly four times too often. Only at the far end of our wide interval is it
# cautious enough, and there $\alpha$ is below 2, so its factor is larger than the square root's.
#
# How badly the rule fails depends on the threshold, since $\alpha$ does. A fit above 3% would give
# a factor of 2.7, and the very peak of lesson 05's stability plot would give 3.1. That is no
# rescue, for the peak has $\alpha$ near 2, where the two rules are the same rule. With the $\alpha$
# of 3 or 4 that most of our fits give, the α-root rule understates the risk.
#
# This is no victory for the normal distribution. The square root did well when we applied it to the
# GPD's one-day VaR. Applied to the normal's own, it gave the 8.0 in our table, which is too low.
#
# ### Trap: counting overlapping periods as separate
#
# How sure is that 3.07? It comes from more than 13,000 totals, which sounds like plenty. But
# neighbouring periods share nine days out of ten, and one crash is counted many times over.

# %%
separate = evt.aggregate_losses(losses, days=10)  # days 1 to 10, then 11 to 20, and so on
print(f"{len(ten_day):,} overlapping periods, {len(separate):,} separate ones")
print(f"Factor from the separate ones: {separate.quantile(0.99) / losses.quantile(0.99):.2f}")
print("Years of the 20 worst overlapping periods:", sorted(set(ten_day.nlargest(20).index.year)))

# %% [markdown]
# The twenty worst periods are just three crises. In a record this long, overlapping does little to
# the estimate, and it spares us an arbitrary choice of starting day. (In a short record it
# misleads; see "Going further".) But an interval that took the totals for independent would be far
# too narrow.
#
# So we use the block bootstrap of [lesson 07](07_uncertainty.ipynb), with calendar years as the
# blocks. (Blocks of two years give much the same interval here.) We draw 53 years with replacement,
# join them up, and form the totals afresh. A bad fortnight then comes in one piece, or not at all.

# %%
rng = np.random.default_rng(8)
years = [losses.loc[str(year)].to_numpy() for year in range(1970, 2023)]

for level in [0.99, 0.999]:
    factors = []
    for _ in range(1000):
        chosen = rng.integers(len(years), size=len(years))  # 53 positions in the list, with repeats
        factors.append(observed_factor(np.concatenate([years[i] for i in chosen]), level))
    low, high = np.quantile(factors, [0.025, 0.975])
    print(
        f"Level {level:.1%}: factor {observed_factor(losses, level):.2f} ({low:.1f} to {high:.1f})"
    )

# %% [markdown]
# At 99% the interval holds the square root's 3.16 comfortably, and is nowhere near the α-root. But
# look at the second line. For the Student t the factor fell as we went out, from 2.90 to 2.30. For
# the S&P 500 it has not fallen, and even the bottom of a wide interval is above 2.30. Something is
# holding it up.
#
# ## When bad days come together
#
# Both rules assume that days are independent, and there is a neat way to see what that assumption
# hides. We shuffle the days. Every daily loss is still there, so the one-day VaR and $\alpha$ are
# untouched. Only the order is gone.
#
# A single crash can sway anything this far out, so we do it all a second time with October 1987
# left out.

# %%
rng = np.random.default_rng(8)
records = {"All days": losses, "Without October 1987": losses.drop(losses.loc["1987-10"].index)}

for name, daily in records.items():
    real = observed_factor(daily, 0.999)
    typical = np.median([observed_factor(rng.permutation(daily), 0.999) for _ in range(500)])
    print(f"{name:20}  factor at 99.9%: in order {real:.2f}, shuffled {typical:.2f}")

# %% tags=["hide-input"]
# Figure: The ten-day factor against the level, from 95% to 99.95%, with and without October 1987.
# In their real order the days give a factor near 3 throughout. Shuffled, the factor sinks towards
# the α-root rule. With all days it turns up again beyond 99.9%; without the crash it does not.

tail_percent = np.array([5, 3, 2, 1.5, 1, 0.7, 0.5, 0.3, 0.2, 0.15, 0.1, 0.07, 0.05])
levels = 1 - tail_percent / 100
rng = np.random.default_rng(8)
fig, panels = plt.subplots(1, 2, figsize=(9, 4.3), sharey=True)
for ax, (name, daily) in zip(panels, records.items(), strict=True):
    shuffles = [observed_factor(rng.permutation(daily), levels) for _ in range(500)]
    low, middle, high = np.quantile(shuffles, [0.025, 0.5, 0.975], axis=0)
    real = observed_factor(daily, levels)
    ax.semilogx(tail_percent, real, "o-", color="C0", ms=4, label="Days in their real order")
    ax.plot(tail_percent, middle, color="C2", label="Shuffled: median, and 95% of shuffles")
    ax.fill_between(tail_percent, low, high, color="C2", alpha=0.15, linewidth=0)
    ax.axhline(10 ** (1 / 2), color="C7", label="Square-root rule")
    ax.axhline(10 ** (1 / alpha), color="C3", label="α-root rule")
    ax.set_xticks([5, 2, 1, 0.5, 0.2, 0.1], ["95", "98", "99", "99.5", "99.8", "99.9"])
    ax.minorticks_off()
    ax.set(xlabel="Level of the VaR (%)", xlim=(5.4, 0.046))
    ax.set_title(name, fontweight="normal")
panels[0].set_ylabel("Ten-day VaR ÷ one-day VaR")
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
fig.suptitle("In the far tail, the order of the days holds the factor up")
plt.show()

# %% [markdown]
# The green band holds 95% of the shuffles, so it shows how far luck can move the factor when the
# days are independent. Out to the 99.9% level, the shuffled market behaves like our Student t: its
# factor sinks, to about 2.2. The real one stays near 3. The losses are the same, so the difference
# must come from their order. At 99% it is still small, and it grows as we go out.
#
# On the right, without October 1987, the gap remains: 2.8 against 2.0.
#
# **Look again.** On the left, the shuffled curve turns up beyond 99.9%, and at 95% the real curve
# is *below* the shuffled one. Can you explain either?
#
# <details><summary>Answer</summary>
#
# The upturn is the work of one day. Wherever a shuffle puts the crash of 1987, ten overlapping
# periods contain it. Beyond 99.9% there are only 13 periods left, so we are measuring the crash,
# and not a distribution. On the right, without it, the turn is gone.
#
# At 95% we are asking about a mildly bad fortnight. When the bad days crowd into a few fortnights,
# fewer of the others hold one, and so mildly bad fortnights are rarer.
#
# </details>
#
# What do the real worst periods look like? Here is the worst from each of the three crises.

# %%
episodes = {}
for year in ["1987", "2008", "2020"]:
    last_day = ten_day.loc[year].idxmax()
    period = losses.loc[:last_day].tail(10)
    episodes[f"To {last_day:%d %B %Y}"] = period
    print(
        f"{year}: total {period.sum():.1f}%, worst day {period.max():4.1f}%"
        f" (a share of {period.max() / period.sum():.0%}),"
        f" days beyond the one-day 99% VaR: {(period > gpd.value_at_risk(0.99)).sum()}"
    )

# %% tags=["hide-input"]
# Figure: The ten daily losses of the worst period in 1987, 2008 and 2020, as bars. In 1987 one bar of
# 23% towers over the others. In 2008 five bars pass the one-day VaR and none dominates. In 2020 large
# losses alternate with large gains.

fig, panels = plt.subplots(1, 3, figsize=(9, 3.5), sharey=True)
for ax, (name, period) in zip(panels, episodes.items(), strict=True):
    beyond = period > gpd.value_at_risk(0.99)
    ax.bar(range(1, 11), period, color=np.where(beyond, "C0", "0.75"))
    ax.axhline(gpd.value_at_risk(0.99), color="C3", linewidth=1, label="One-day 99% VaR")
    ax.set(xlabel="Day of the period", xticks=[1, 4, 7, 10])
    ax.set_title(name, fontweight="normal")
panels[0].set_ylabel("Daily loss (%)")
panels[1].legend(loc="upper right")
fig.suptitle("The worst period was mostly one big jump; the next two crises were not")
plt.show()

# %% [markdown]
# The market has both kinds of disaster. The worst ten days of all were mostly one big jump: 19
# October 1987 is 61% of the total, where an equal share of ten days would be 10%. Even then, the
# other nine days were not ordinary, for they lost $37.8 - 22.9 = 14.9$ percent between them.
#
# In 2008 no day made up even a third of the total, and five of the ten passed the one-day VaR. In
# 2020 six did. There are $\binom{10}{5} = 252$ ways to choose five days from ten, so among
# independent days a given period has five such losses with a chance of about $252 \times 0.01^5$,
# or one in 40 million. Even with 13,357 periods to pick from, the chance is under one in 2,000. So
# the days were not independent: one large loss made another more likely.
#
# We can now say why the square root did so well. At 99% it is mainly because a bad fortnight is
# largely a pile, and piles grow like $\sqrt{T}$. Further out, independent days would give a much
# smaller factor, and it is luck that bunching makes up the difference.
#
# Nothing promises such luck in another market, or at another time. The factor at 99% was 2.7 in the
# 1990s, and 4.1 in the 1970s. That decade had a further kind of dependence: a fall tended to be
# followed by another fall, with an [autocorrelation](A_statistics.ipynb#Autocorrelation) of 0.25 at
# a lag of one day. Where you have the data, measure the $T$-day loss itself. Where you do not,
# simulate it from a model in which bad days bunch, as [lesson 10](10_garch_evt.ipynb) does.
#
# **Try it.** Is the verdict at 99% the same in both halves of the record? Call `observed_factor` on
# `losses.loc[:"1996"]` and `losses.loc["1997":]`. Then try 99.9%.
#
# <details><summary>Answer</summary>
#
# At 99% the factors are 3.3 and 3.0, both near the square root and far from the α-root. At 99.9%
# they are 4.9 and 2.9. Each half has only seven periods beyond that level, and in the first half
# they all hold the crash of 1987. So the verdict against the α-root at 99% is firm, while any
# figure at 99.9% is rough.
#
# </details>
#
# ## Recap
#
# - A large sum of independent heavy-tailed losses comes from one big jump. With equal tail indices
#   the constants add, and with unequal ones the heavier tail wins.
# - Far enough out, VaR grows as $T^{1/\alpha}$. For $\alpha > 2$ that is slower than $\sqrt{T}$.
# - Far enough is very far. At 99% a bad fortnight owes as much to moderate days as to its worst
#   one, and for a t with $\alpha = 4$ the factor is 2.90, not 1.78. Do not use the α-root rule to
#   cut a ten-day VaR.
# - The S&P 500's factor at 99% is 3.1 (2.8 to 3.3). Overlapping periods are not separate evidence,
#   so resample whole years.
# - Both rules assume independent days. Real bad days bunch, which raises the factor.
#
# Now try [exercise set 08](../exercises/08_time_aggregation.ipynb). Its questions 4, 5 and 8 draw
# on the parts below. Then [lesson 09](09_clustering.ipynb) puts a number on the bunching.
#
# ## Going further
#
# ### The same sum, across assets
#
# Question 5 needs this part.
#
# Nothing in Feller's theorem says that the terms are days. Split your money among independent
# assets, such as the shares of unrelated firms, with a share $w_i$ in the $i$-th, and let their
# tails be $A_i x^{-\alpha}$. Use *simple* losses here, the fraction of value lost, since it is
# those that add across assets: if half of your money loses 10% and the other half 2%, you lose 6%.
# (A simple loss cannot pass 100%, so its tail can follow a power only well short of that.)
#
# By the scaling rule, the $i$-th holding has the constant $w_i^\alpha A_i$. The constants add, so
# the portfolio's is
#
# $$\sum_i w_i^\alpha A_i.$$
#
# With $d$ like assets in equal shares, that is $d \cdot (1/d)^\alpha A = d^{1 - \alpha} A$. A
# far-out VaR is proportional to the constant to the power $1/\alpha$. So the portfolio's VaR is
# that of a single asset times $d^{1/\alpha - 1}$.

# %%
for index in [4, 2, 1, 0.8]:
    print(f"alpha = {index:3}: ten assets have {10 ** (1 / index - 1):.2f} times the VaR of one")

# %% [markdown]
# In the far tail, diversification weakens as $\alpha$ falls. At $\alpha = 1$ it does nothing, and
# below that it does harm: each new asset is one more chance of ruin. If the indices differ, the
# asset with the smallest $\alpha$ governs the far tail, however little of it you hold.
# [Lesson 14](14_portfolios.ipynb) takes this up, with assets that are not independent.
#
# ### A mean that is not zero
#
# Question 4 builds on this part.
#
# If each day has the mean $\mu$, then $T$ days have the mean $T\mu$. That grows faster than either
# root, so it must be scaled separately. Take the mean out, scale what is left, and put $T$ means
# back. For the square root, that gives
#
# $$\mathrm{VaR}_q(S_T) \approx T\mu + \sqrt{T} \left(\mathrm{VaR}_q(X) - \mu\right).$$

# %%
mean, one_day = losses.mean(), gpd.value_at_risk(0.99)
print(f"Mean daily loss {mean:.3f}%")
print(f"Ten-day VaR, ignoring the mean: {np.sqrt(10) * one_day:.1f}%")
print(f"Ten-day VaR, allowing for it:   {10 * mean + np.sqrt(10) * (one_day - mean):.1f}%")

# %% [markdown]
# For a market over ten days the correction is small, which is why we ignored it. For insurance
# claims, which are never negative, the mean can be most of the total.
#
# ### Expected shortfall
#
# Question 8 builds on this part.
#
# The expected shortfall (ES) is the mean loss beyond the VaR. In a power tail with $\alpha > 1$, it
# is the VaR times $\alpha/(\alpha - 1)$. A sum has the same $\alpha$ as its terms, so in the limit
# its ES scales by the same $T^{1/\alpha}$. The same caution applies, too. Here is the factor for
# our simulated Student t totals.

# %%
single_days = np.random.default_rng(80).standard_t(4, size=2_000_000)
one_day_es = single_days[single_days > np.quantile(single_days, 0.99)].mean()
ten_day_es = sums[sums > np.quantile(sums, 0.99)].mean()
print(f"Ten-day factor for the 99% ES: {ten_day_es / one_day_es:.1f}")

# %% [markdown]
# It is below the VaR's 2.90, because the ES looks further into the tail, but it is still far above
# 1.78.
#
# ### Overlapping periods in a short record
#
# No question needs this part.
#
# A year of 250 days gives 241 overlapping periods, and it is tempting to read a 99% quantile from
# them. But the year holds only 25 separate periods, and will usually not contain a one-in-a-hundred
# fortnight at all. We measure the effect on independent Student t days, where we know the truth.

# %%
rng = np.random.default_rng(8)
truth = true_factor(0.01, 10, 4) * stats.t.isf(0.01, 4)
for n_days in [250, 500, 1000, 5000]:
    daily = pd.DataFrame(rng.standard_t(4, size=(n_days, 1000)))  # a column is one record
    estimates = daily.rolling(10).sum().quantile(0.99)
    print(f"{n_days:5,} days: the median estimate is {estimates.median() / truth:.0%} of the truth")

# %% [markdown]
# From one year the estimate is typically more than a tenth too low, and it takes several years for
# that bias to fade. Overlapping makes more numbers, but it does not make more history.
#
# ### Convolution, with dice
#
# No question needs this part.
#
# How does `tail_of_sum` work? Think of two dice. The chance of a total of 4 is found by going
# through the pairs that make it, $1 + 3$, $2 + 2$ and $3 + 1$, multiplying the chances in each
# pair, and adding. `np.convolve` does that for every total at once.

# %%
die = np.full(6, 1 / 6)
print("Chances of the totals 2 to 12, in 36ths:", 36 * np.convolve(die, die))

# %% [markdown]
# A loss is like a die with very many faces: cut the line into a grid of small steps, and give each
# step its probability. The function convolves those lists of chances, one loss after another, and
# then adds up the chances beyond each point.
#
# ### Why Feller's theorem is true
#
# No question needs this part.
#
# We give the proof for losses that cannot be negative, and write $\bar F_1(x)$ and $\bar F_2(x)$
# for their chances of passing $x$. The plan is to trap the chance for the sum between two bounds.
#
# *From below.* The sum passes $x$ if either loss does. The chance of that is
# $\bar F_1(x) + \bar F_2(x) - \bar F_1(x) \bar F_2(x)$. The last term is a product of two small
# chances, and vanishes beside the others.
#
# *From above.* Take a small $\varepsilon$, say 0.01. If the sum passes $x$, and neither loss passes
# $0.99x$, then each must pass $0.01x$ to make up the difference. So either one loss is nearly large
# enough alone, or both are fairly large:
#
# $$P(X_1 + X_2 > x) \le \bar F_1((1 - \varepsilon) x) + \bar F_2((1 - \varepsilon) x) + \bar F_1(\varepsilon x) \bar F_2(\varepsilon x).$$
#
# Now we use the heavy tail. Regular variation says that, far out, moving from $x$ to
# $\varepsilon x$ multiplies a tail only by the constant $\varepsilon^{-\alpha}$. So the last term
# is a constant times $\bar F_1(x) \bar F_2(x)$, and it vanishes as before. In the same way, the
# first two terms are $\bar F_1(x)$ and $\bar F_2(x)$ multiplied by $(1 - \varepsilon)^{-\alpha}$.
# We may choose $\varepsilon$ to make that as near 1 as we like, and so the two bounds meet.
#
# For a normal tail this last step fails, since far out even a move of 1% in $x$ changes the chance
# enormously. [Appendix B](B_why_it_works.ipynb#Subexponential-tails) describes the wider family of
# tails that obey the principle of one big jump. It also has the [stable
# laws](B_why_it_works.ipynb#Stable-laws), which have $\alpha < 2$ and keep the same form when
# added. For the symmetric ones, the α-root rule is exact at every level.
#
# ## Further reading
#
# - Jayakrishnan Nair, Adam Wierman and Bert Zwart, *The Fundamentals of Heavy Tails* (2022). A
#   gentle account of why heavy-tailed sums are ruled by one term, and light-tailed sums by all of
#   them.
# - Jón Daníelsson and Casper de Vries, "Value-at-risk and extreme returns" (2000). The case for the
#   α-root rule, to be read beside this lesson's test of it.
# - Jón Daníelsson and Jean-Pierre Zigrand, "On time-scaling of risk and the square-root-of-time
#   rule" (2006). A model with crashes in which even the square root understates risk.
