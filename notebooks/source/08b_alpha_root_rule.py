# %% [markdown]
# # 08b · The tail of a sum and the alpha-root rule
#
# The square-root-of-time rule turns the S&P 500's one-day 99% value at risk (VaR) into a ten-day
# VaR of 9.4%. But that rule comes from the normal distribution. Extreme value theory has a rule of
# its own, backed by a theorem. You might expect it to ask for more. It asks for 6.3%. Which is
# wrong, and why?
#
# **By the end you can**
#
# - say how a large sum of heavy-tailed losses comes about, and find its tail;
# - scale a VaR to a longer horizon by the α-root rule;
# - give two reasons why that rule is dangerous at the levels in use.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import signal, stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## One big jump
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

# %% [markdown]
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
# ## The tail of a sum
#
# The right-hand picture tells us how to count. The blue points lie in two arms. In one arm the
# first day alone is large enough, and in the other the second day is. So the chance of a large
# total should be the sum of the two days' chances.

# %% [markdown]
# Recall that a tail is regularly varying, with the tail index $\alpha$, if far out it falls like
# the power $x^{-\alpha}$. Below, the sign $\sim$ means that the ratio of the two sides tends to 1
# as $x$ grows, and *convolution* is the name for finding the distribution of a sum.
#
# > **Feller's convolution theorem.** Let $X_1$ and $X_2$ be independent, with regularly varying
# > tails. Then
# >
# > $$P(X_1 + X_2 > x) \sim P(X_1 > x) + P(X_2 > x).$$
#
# The idea of the proof is that the only other way to a large total needs *both* losses to be large,
# and a product of two small chances vanishes beside either.

# %% [markdown]
# <details><summary>The proof, for losses that cannot be negative</summary>
#
# Write $\bar F_1(x)$ and $\bar F_2(x)$ for the two chances of exceeding $x$. We trap the chance for
# the sum between two bounds.
#
# *From below.* The sum exceeds $x$ if either loss does. The chance of that is
# $\bar F_1(x) + \bar F_2(x) - \bar F_1(x) \bar F_2(x)$. The last term is a product of two small
# chances, and vanishes beside the others.
#
# *From above.* Take a small $\varepsilon$, say 0.01. If the sum exceeds $x$, and neither loss
# exceeds $0.99x$, then each must exceed $0.01x$ to make up the difference. So either one loss is
# nearly large enough alone, or both are fairly large:
#
# $$P(X_1 + X_2 > x) \le \bar F_1((1 - \varepsilon) x) + \bar F_2((1 - \varepsilon) x) + \bar F_1(\varepsilon x) \bar F_2(\varepsilon x).$$
#
# Now we use the heavy tail. Regular variation says that, far out, moving from $x$ to
# $\varepsilon x$ multiplies a tail only by the constant $\varepsilon^{-\alpha}$. So the last term
# is a constant times $\bar F_1(x) \bar F_2(x)$, and it vanishes as before. In the same way, the
# first two terms are $\bar F_1(x)$ and $\bar F_2(x)$ multiplied by $(1 - \varepsilon)^{-\alpha}$.
# We may choose $\varepsilon$ to make that as near 1 as we like, and so the two bounds meet.
#
# </details>

# %% [markdown]
# To use the theorem, we keep to tails whose slowly varying factor settles on a constant, as the
# Student t's does. Then $P(X > x) \sim A x^{-\alpha}$, and $A$ is the **tail constant**. Three
# rules follow.
#
# - **Scaling.** Multiplying a loss by $w > 0$ multiplies its constant by $w^\alpha$. The reason is
#   that $wX$ exceeds $x$ when $X$ exceeds $x/w$, and the chance of that is
#   $A (x/w)^{-\alpha} = w^\alpha A x^{-\alpha}$.
# - **With equal indices, the constants add.** The sum has the tail
#   $A_1 x^{-\alpha} + A_2 x^{-\alpha} = (A_1 + A_2) x^{-\alpha}$. Its index is unchanged, so adding
#   does not cure a heavy tail.
# - **With unequal indices, the heavier tail wins.** In $A_1 x^{-3} + A_2 x^{-5}$, the second term
#   is $(A_2/A_1)/x^2$ times the first, which fades to nothing. Far out, it is as though $X_2$ were
#   not there.

# %% [markdown]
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

# %% [markdown]
# ## The α-root rule
#
# Now add $h$ independent days, each with the tail $A x^{-\alpha}$. Each adds $A$ to the constant,
# so their sum $S_h$ has the tail $h A x^{-\alpha}$. Every large loss has become $h$ times as
# likely. What does that do to the VaR? On logarithmic axes a power tail is a straight line, and we
# can see the answer.

# %% tags=["hide-input"]
# Figure: Two parallel straight lines on logarithmic axes: the tail of one day, with index 4, and the
# tail of ten days. An upward arrow between them is marked "10 times as likely". A flat arrow between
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
# To find how far, set each tail equal to $p = 1 - q$. For one day, $A x^{-\alpha} = p$ gives
# $x^\alpha = A/p$, and so $x = (A/p)^{1/\alpha}$. For $h$ days, put $hA$ in place of $A$, and get
# $x = (hA/p)^{1/\alpha}$. Divide the second by the first, and $A$ and $p$ cancel. This is the
# **α-root rule**:
#
# $$\mathrm{VaR}_q(S_h) \approx h^{1/\alpha} \cdot \mathrm{VaR}_q(X), \qquad \text{as } q \to 1.$$

# %% [markdown]
# `evt.scale_var` applies either rule. Its `alpha` is 2 unless you say otherwise, and that is the
# square root. For the S&P 500 we take $\alpha$ from Hill's estimator on the top 1% of days, and
# count how often each rule's VaR was exceeded.

# %%
hill = evt.fit_hill(losses, k=len(losses) // 100)
alpha, (low, high) = hill.alpha, hill.interval("alpha")
print(f"alpha {alpha:.1f} (95% interval {low:.1f} to {high:.1f})")

ten_day = evt.aggregate_losses(losses, days=10, overlap=True)
for name, index in {"Square root": 2, "Alpha root": alpha}.items():
    var = evt.scale_var(losses.quantile(0.99), days=10, alpha=index)
    print(
        f"{name:11}  factor {10 ** (1 / index):.2f}, VaR {var:.1f}%,"
        f" exceeded in {(ten_day > var).mean():.1%} of periods"
    )

# %% [markdown]
# For any $\alpha$ above 2, the heavy-tailed rule gives the *smaller* factor. That is less odd than
# it sounds. Ten days give ten chances of a big jump, but they do not make the jump any bigger.
#
# Yet its "one in a hundred" loss came nearly three times too often. Our $\alpha$ is very uncertain,
# though, and a value of 2 would make the two rules the same. Is the estimate at fault, or the rule?

# %% [markdown]
# ## Why the rule fails at 99%
#
# Let us give the α-root rule everything that it asks for: independent days, a regularly varying
# tail, and the true $\alpha$. Student t losses with 4 degrees of freedom will do, and for them the
# rule's factor is $10^{1/4} = 1.78$. We simulate 400,000 ten-day periods.

# %%
fortnights = np.random.default_rng(8).standard_t(4, size=(400_000, 10))
sums = fortnights.sum(axis=1)
for level in [0.95, 0.99, 0.999]:
    print(f"Level {level:.1%}: factor {np.quantile(sums, level) / stats.t.ppf(level, 4):.1f}")

is_bad = sums > np.quantile(sums, 0.99)
share = fortnights[is_bad].max(axis=1) / sums[is_bad]
print(f"In the worst 1% of periods, the worst day's share is typically {np.median(share):.0%}")

# %% [markdown]
# The rule fails badly: at 99% the factor is 2.9. Simulation is slow further out, so the picture
# computes the convolution numerically.

# %% tags=["hide-input"]
# Figure: The true ten-day factor for Student t losses, against the tail probability. It starts above
# the square-root rule's 3.16, is 2.90 at one in 100, and sinks slowly towards the α-root rule's 1.78,
# which it nears only at about one in 100,000.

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


def true_factor(p, days, alpha):
    one_day = stats.t(alpha)
    tail = tail_of_sum([one_day] * days)  # a list with one copy for each day
    var_of_sum = np.interp(p, tail[::-1], grid[::-1])  # reversed: interp needs rising values
    return var_of_sum / one_day.isf(p)  # isf(p) is the loss exceeded with the chance p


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
# The factor nears 1.78 only at chances far below those in use. Feller's theorem is not wrong. But
# the central limit theorem applies to the sum too, and says that many moderate days add up to
# something nearly normal.
#
# So there are two ways to reach a large total, and we can draw the chance of each. For one big
# jump we take ten times one day's chance. For many moderate days we take a normal distribution
# with the variance of the sum. A t with $\nu$ degrees of freedom has the variance
# $\nu/(\nu - 2)$, here 2, so ten days have 20.

# %% tags=["hide-input"]
# Figure: The chance that ten Student t days add up to more than x, on a logarithmic axis. The true
# curve follows the normal curve of the central limit theorem down to about one in 100. Then it bends
# away, and slowly joins the curve for one big jump. At one in 100 the jump curve gives about 7, where the
# truth is nearly 11.

totals = np.linspace(4, 40, 200)
exact = np.interp(totals, grid, tail_of_sum([stats.t(4)] * 10))
fig, ax = plt.subplots()
ax.semilogy(
    totals, stats.norm.sf(totals, scale=np.sqrt(20)), color="C7", label="Moderate days: normal"
)
ax.plot(totals, 10 * stats.t.sf(totals, 4), color="C3", label="One jump: 10 × one day's chance")
ax.plot(totals, exact, "k--", label="Truth")
ax.axhline(0.01, color="black", linewidth=0.8)
ax.text(39.5, 0.012, "The 99% VaR is read here", ha="right")
ax.set(xlabel="Ten-day loss x", ylabel="Chance of a loss above x", ylim=(5e-6, 0.4), xlim=(4, 40))
ax.set_title("Moderate days rule the near tail, and single jumps the far tail")
ax.legend(loc="upper right")
plt.show()

# %% [markdown]
# At a chance of one in 100, the truth lies close to the grey curve. A fortnight that bad usually
# does hold one bad day, but we found that this day typically makes a little under half of the
# total. The rest comes from moderate days, which the α-root rule has left out. Only for totals
# that moderate days cannot reach does the truth bend over to join the jumps.

# %% [markdown]
# Here is the same thing in numbers. One day's 99% VaR is 3.75, so the rule puts the ten-day VaR
# at $1.78 \times 3.75 = 6.7$. But the sum has a standard deviation of $\sqrt{20} = 4.5$. A total
# of 6.7 is only one and a half standard deviations, and needs no jump at all.

# %% [markdown]
# **Predict.** Will the α-root rule do better or worse at 99% over a longer horizon? With a heavier
# tail? <span data-print="">Decide, and then try the sliders.</span>
#
# <details><summary>Answer</summary>
#
# It does worse over a longer horizon. The sum of moderate days grows as $\sqrt{h}$ and the jump
# only as $h^{1/\alpha}$, so the moderate days keep their lead for longer. It does better with a
# heavier tail, since jumps then take over sooner.
#
# </details>

# %% tags=["slider", "hide-input"]
# Figure: The true factor and the two rules again, with sliders for the tail index and the horizon.

from evt_course import interact


@interact(alpha=[3.0, 4.0, 5.0, 6.0, 8.0], days=[2, 5, 10, 20, 30])
def explore(alpha=4.0, days=10):
    draw_factor(alpha, days)


# %% [markdown]
# ## Volatility clustering and the scaling factor
#
# Would the rule work for the market if we went further out? It also assumes that days are
# independent, so we shuffle them. Every daily loss is still there, and the one-day VaR and $\alpha$
# are untouched. Only the order is gone.

# %% tags=["hide-input"]
# Figure: The S&P 500's ten-day factor against the level, from 95% to 99.9%. In their real order
# the days give a factor near 3 throughout. Shuffled, the factor sinks towards the α-root rule's.

daily = losses.to_numpy()
tail_percent = np.array([5, 3, 2, 1.5, 1, 0.7, 0.5, 0.3, 0.2, 0.15, 0.1])
levels = 1 - tail_percent / 100


def factors(days):
    return np.quantile(np.convolve(days, np.ones(10), "valid"), levels) / np.quantile(days, levels)


rng = np.random.default_rng(8)
real, shuffles = factors(daily), [factors(rng.permutation(daily)) for _ in range(500)]
low, middle, high = np.quantile(shuffles, [0.025, 0.5, 0.975], axis=0)
print(f"Factor at 99.9%: in order {real[-1]:.1f}")
print(f"Shuffled {middle[-1]:.1f} (95% of shuffles: {low[-1]:.1f} to {high[-1]:.1f})")

fig, ax = plt.subplots(figsize=(7.5, 4.3))
ax.semilogx(tail_percent, real, "o-", color="C0", ms=4, label="Days in their real order")
ax.plot(tail_percent, middle, color="C2", label="Shuffled: median, and 95% of shuffles")
ax.fill_between(tail_percent, low, high, color="C2", alpha=0.15, linewidth=0)
ax.axhline(10 ** (1 / 2), color="C7", label="Square-root rule")
ax.axhline(10 ** (1 / alpha), color="C3", label="α-root rule")
ax.set_xticks([5, 2, 1, 0.5, 0.2, 0.1], ["95", "98", "99", "99.5", "99.8", "99.9"])
ax.minorticks_off()
ax.set(xlabel="Level of the VaR (%)", ylabel="Ten-day VaR ÷ one-day VaR", xlim=(5.4, 0.093))
ax.set_title("In the far tail, the order of the days holds the factor up")
fig.legend(loc="outside lower center", ncols=2)
plt.show()

# %% [markdown]
# The green band holds 95% of the shuffles, so it shows how far luck can move the factor for
# independent days. Shuffled, the market behaves like our Student t: its factor sinks, to 2.2. The
# real one stays near 3, and ends above the band of the shuffles. The losses are the same, so the
# difference must come from their order. Here are the worst ten days of three crises.

# %% tags=["hide-input"]
# Figure: The ten daily losses of the worst period in 1987, 2008 and 2020, as bars. In 1987 one bar of
# 23% towers over the others. In 2008 five bars exceed the one-day VaR and none dominates. In 2020 large
# losses alternate with large gains.

one_day_var = losses.quantile(0.99)
episodes = {}
for year in ["1987", "2008", "2020"]:
    last_day = ten_day.loc[year].idxmax()
    period = losses.loc[:last_day].tail(10)
    episodes[f"To {last_day:%d %B %Y}"] = period
    print(
        f"{year}: total {period.sum():.1f}%, worst day {period.max():4.1f}%"
        f" (a share of {period.max() / period.sum():.0%}),"
        f" days beyond the one-day 99% VaR: {(period > one_day_var).sum()}"
    )

fig, panels = plt.subplots(1, 3, figsize=(9, 3.5), sharey=True)
for ax, (name, period) in zip(panels, episodes.items(), strict=True):
    beyond = period > one_day_var
    ax.bar(range(1, 11), period, color=np.where(beyond, "C0", "0.75"))
    ax.axhline(one_day_var, color="C3", linewidth=1, label="One-day 99% VaR")
    ax.set(xlabel="Day of the period", xticks=[1, 4, 7, 10])
    ax.set_title(name, fontweight="normal")
panels[0].set_ylabel("Daily loss (%)")
panels[1].legend(loc="upper right")
fig.suptitle("The worst period was mostly one big jump; the next two crises were not")
plt.show()

# %% [markdown]
# The market has both kinds of disaster. In 1987 one big jump made 61% of the total. But in 2008
# no day made even a third of it, and five of the ten exceeded the one-day 99% VaR. Ten
# independent days would do that with a chance of about $\binom{10}{5} \times 0.01^5$, or one in
# 40 million, and we had only about 13,000 periods to pick from. That is volatility clustering.
#
# We can now say why the square root did so well. At 99%, a bad fortnight is largely made of
# moderate days, whose sum grows like $\sqrt{h}$. Further out, clustering happens to make up the
# difference. Another market need not be so obliging.

# %% [markdown]
# ## Recap
#
# - **Feller's convolution theorem:** for iid losses with a regularly varying tail,
#   $P(S_h > x) \sim h P(X > x)$. A large sum comes from one big jump.
# - **The α-root rule** follows: $\mathrm{VaR}_q(S_h) \approx h^{1/\alpha} \cdot \mathrm{VaR}_q(X)$
#   as $q \to 1$.
# - Do not use it to cut a ten-day VaR. At 99% the limit is far off, and further out volatility
#   clustering raises the factor.
#
# ## Further reading
#
# - Jayakrishnan Nair, Adam Wierman and Bert Zwart, *The Fundamentals of Heavy Tails* (2022). Why
#   heavy-tailed sums are ruled by one term.
# - Jón Daníelsson and Casper de Vries, "Value-at-risk and extreme returns" (2000). The case for the
#   α-root rule, to be read beside our test of it.
