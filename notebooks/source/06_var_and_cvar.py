# %% [markdown]
# # 06 · Value at risk and expected shortfall
#
# You run a fund, a pool of other people's money, which is invested so as to rise and fall with the
# S&P 500. The board of directors asks how much it could lose on a bad day. The true answer is
# "everything", and nobody will thank you for it. They want one number, which they can set a limit
# on, and keep enough cash to cover. Such a number is called a *risk measure*.
#
# There are two standard ways to boil a tail down to a number. One says where the bad days begin,
# and the other says how bad they are. The difference sounds small. But we shall find that the first
# can reward you for putting all your eggs in one basket, and that the rules for banks were
# rewritten around the second.
#
# **By the end you can**
#
# - define value at risk and expected shortfall, and point to each on a picture;
# - show how value at risk can punish diversification (spreading your money), and why expected
#   shortfall cannot;
# - derive both from a generalised Pareto distribution (GPD);
# - get them from four rival models too, and judge which to believe.
#
# *Needs lessons 02 to 05, and appendix A. We estimate 95 minutes for the main path, with a natural
# break before "Five models, one question", and 40 more for "Going further".*

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import interact
from scipy import integrate, stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## Where the bad days start, and how bad they are
#
# First we must say what a bad day is. We pick a **level** $q$, such as 95% or 99%, which leaves a
# share $p = 1 - q$ of the days, 5% or 1%. That share, the worst, we call the bad days. (In this
# lesson a level is always a probability, unlike a *return* level, which is a loss.) Here is the
# density of an imaginary fund's daily loss, a Student t with 4 degrees of freedom, with the worst
# 5% shaded.

# %% tags=["hide-input"]
# Figure: A bell-shaped density of daily losses, with the 5% in its right tail shaded. The VaR,
# 2.13, is the left edge of the shading. The ES, 3.20, lies further out, at the point where the
# shaded part would balance.

t4 = stats.t(4)
edge = t4.ppf(0.95)
balance = t4.expect(lb=edge, conditional=True)
x = np.linspace(-4, 7, 1000)
arrow = {"arrowstyle": "->", "color": "black"}

fig, ax = plt.subplots()
ax.plot(x, t4.pdf(x), color="C0")
ax.fill_between(x, t4.pdf(x), where=x > edge, color="C3", alpha=0.4)
ax.vlines(edge, 0, 0.24, color="black")
ax.vlines(balance, 0, 0.13, color="C3")
ax.text(edge, 0.25, f"VaR = {edge:.2f}: where the bad days begin")
ax.text(balance, 0.14, f"ES = {balance:.2f}: their average", color="C3")
ax.text(0, 0.08, "95% of days", ha="center")
ax.annotate("The worst 5%", (3.7, 0.006), xytext=(4.6, 0.06), arrowprops=arrow)
ax.set(xlabel="Daily loss (%); gains are negative", ylabel="Density", xlim=(-4, 7), ylim=(0, 0.4))
ax.set_title("VaR is the edge of the tail, and ES is its centre of gravity")
plt.show()

# %% [markdown]
# The **value at risk**, or VaR, is the edge of the shading: the loss that is passed with chance
# $1 - q$. It is simply a quantile. The **expected shortfall**, or ES, is the average loss on the
# days that pass it. If you cut the shaded piece out of card, the ES is the point at which it would
# balance. For a loss $X$ with a density, then,
#
# $$P(X > \mathrm{VaR}_q) = 1 - q, \qquad \mathrm{ES}_q = E[X \mid X > \mathrm{VaR}_q].$$
#
# The second formula is a conditional mean, which explains the ES's other name: conditional value at
# risk, or **CVaR**. Neither figure means anything without its level and its period of time. In this
# lesson the period is one day.
#
# The plainest way to estimate the two is to sort the past. That is the **historical method**.

# %%
var = np.quantile(losses, 0.99)
bad_days = losses[losses > var]
es = bad_days.mean()
print(
    f"99% VaR {var:.2f}%, 99% ES {es:.2f}%, from the worst {len(bad_days)} of {len(losses):,} days"
)

# %% [markdown]
# To see what we have done, stand all the days in a row, smallest loss first, and draw each as a thin
# bar. The loss is now on the upright axis. The bar that stands 99% of the way along the row has the
# height of the 99% VaR. Here is the far end of the row.

# %% tags=["hide-input"]
# Figure: The worst 3% of S&P 500 days, sorted into a rising staircase against the level from 97% to
# 100%. The part beyond 99% is coloured. Its left edge has the height of the VaR, 2.98%, and a level
# line at its mean height marks the ES, 4.44%. The very worst days run off the top.

ordered = np.sort(losses)
levels = 100 * np.arange(1, len(losses) + 1) / len(losses)
fig, ax = plt.subplots()
ax.fill_between(levels[-402:], ordered[-402:], step="pre", color="0.8", linewidth=0)
ax.fill_between(
    levels[-135:], ordered[-135:], step="pre", color="C0", linewidth=0, label="The worst 1% of days"
)
ax.hlines(es, 99, 100, color="C3", linewidth=2.5, label="99% ES: their mean height")
ax.plot(99, var, "o", color="black", label="99% VaR: the height where they begin")
ax.annotate(
    f"The worst days run off the top, to {losses.max():.1f}%",
    (99.97, 8.6),
    xytext=(99.75, 8.6),
    ha="right",
    va="center",
    arrowprops=arrow,
)
ax.set(
    xlabel="Level (%): the days of 1970 to 2022, sorted by loss",
    ylabel="Daily loss (%)",
    xlim=(97, 100.03),
    ylim=(0, 9.5),
)
ax.set_title("The ES is the average of all the VaRs at higher levels")
ax.legend(loc="center left", bbox_to_anchor=(0, 0.62))
plt.show()

# %% [markdown]
# One day in a hundred loses more than 2.98%, and those days lose 4.44% on average. VaR is often
# described as the most that you can lose. The picture shows that it is the *least* that you lose on
# a bad day.
#
# This picture also gives a second way to see the ES. The height of the staircase at any level $v$
# is the VaR at that level. The ES is the mean height of the blue part, which is its area divided by
# its width. The width is $1 - q$, here 0.01, so
#
# $$\mathrm{ES}_q = \frac{1}{1 - q} \int_q^1 \mathrm{VaR}_v \ dv.$$
#
# **Try it.** A record of 200 days has these five worst losses: 9, 5, 4, 2 and 1.8. Call the worst
# 2% of days the bad ones. Roughly what is the 98% VaR, and what is the ES? What happens to each if
# the 9 was really 29?
#
# <details><summary>Answer</summary>
#
# The worst 2% are four days. They begin between 1.8 and 2, so the VaR is about that; programs
# differ on just where in the gap to put it. The ES is $(9 + 5 + 4 + 2)/4 = 5$. With 29 in place of
# 9, the ES doubles to 10, and the VaR does not move at all.
#
# </details>
#
# ## A blind spot that can be exploited
#
# So the VaR takes no notice of anything beyond it. Does that matter? Suppose that you have 100 to
# lend for a year. Each of two borrowers *defaults*, repaying nothing, with probability 4%,
# independently of the other. Should you lend it all to one, or 50 to each? Common sense says to
# split it, which is called **diversification**. Here is what can happen.
#
# | Loss | Its chance, with all lent to one | Its chance, with half lent to each |
# |---|---|---|
# | 0 | 96% | neither defaults: $0.96^2$, or 92.16% |
# | 50 | none | one defaults: $2 \times 0.04 \times 0.96$, or 7.68% |
# | 100 | 4% | both default: $0.04^2$, or 0.16% |
#
# We shall judge the plans at the level 95%. These losses come in lumps, so there may be no amount
# that is passed with a chance of *exactly* 5%. We need definitions that work for any distribution.
# The VaR is the smallest amount that is passed with a chance of *at most* $1 - q$. The ES is the
# integral above: the mean of exactly the worst $1 - q$ of the probability, even if that means
# taking only a part of a lump.
#
# Let us find the two VaRs. For the single loan, 0 is passed with chance 4%. That is at most 5%, so
# the VaR is 0. For the split, 0 is passed with chance 7.84%, which is too often. The next amount,
# 50, is passed with chance 0.16%, so the VaR is 50. On the staircases, the VaR is again the height
# at 95%.

# %% tags=["hide-input"]
# Figure: The sorted losses of the two lending plans, at levels from 90% to 100%, with the worst 5%
# coloured. Lending all to one, the loss is 0 up to 96% and then 100, so the 95% VaR is 0 and the ES
# is 80. Lending half to each, it is 50 from 92.16% to 99.84%, so the VaR is 50 and the ES is 51.6.

plans = {"All to one": [0.96, 0, 0.04], "Half to each": [0.9216, 0.0768, 0.0016]}
grid = np.arange(90.005, 100, 0.01)
fig, panels = plt.subplots(1, 2, sharey=True, figsize=(9, 3.8))
for ax, (name, chances) in zip(panels, plans.items(), strict=True):
    steps = 50 * np.searchsorted(100 * np.cumsum(chances), grid)
    worst = steps[grid > 95]
    ax.fill_between(grid, steps, color="0.8", linewidth=0)
    ax.axvspan(95, 100, color="C0", alpha=0.12, linewidth=0, label="The worst 5%")
    ax.fill_between(grid[grid > 95], worst, color="C0", linewidth=0)
    ax.plot(grid, steps, color="black", linewidth=1)
    ax.hlines(worst.mean(), 95, 100, color="C3", linewidth=2.5, label="95% ES")
    ax.plot(95, worst[0], "o", color="black", label="95% VaR")
    ax.set(xlabel="Level (%)", title=f"{name}: VaR {worst[0]}, ES {worst.mean():.1f}")
panels[0].set_ylabel("Loss, out of 100")
panels[0].legend(loc="upper left")
plt.show()

# %% [markdown]
# According to the 95% VaR, the single loan has no risk at all. Its 4% chance of ruin hides inside
# the 5% that the VaR ignores. Split the money, and the chance of *some* default is 7.84%, which is
# too large to hide, so the VaR jumps to 50. A trader with a VaR limit would be told to lend it all
# to one.
#
# The ES sees it the other way. For the single loan, the worst 5% is made of 4% at a loss of 100,
# topped up with 1% at a loss of nothing. For the split, it is 0.16% at 100, topped up with 4.84% at
# 50:
#
# $$\frac{4 \times 100 + 1 \times 0}{5} = 80, \qquad \frac{0.16 \times 100 + 4.84 \times 50}{5} = 51.6.$$
#
# This is why we changed the definition. The single loan's mean loss *beyond* its VaR is 100, but
# that averages only 4% of the probability, and we want 5%.
#
# What the VaR lacks is **subadditivity**: the rule that the risk of two investments held together
# is at most the sum of their separate risks. Each loan of 50 has a VaR of 0, for the same reason as
# the loan of 100, and yet together they have a VaR of 50. Without that rule, a bank cannot keep its
# total risk under control by giving each team of traders a limit: two teams, each within a limit of
# 10, could together have a VaR of 50.
#
# The ES is always subadditive. To see why, imagine 10,000 equally likely futures, and two
# investments, whose losses are $X$ and $Y$. At 95%, the ES of $X + Y$ is its mean over the 500
# futures that are worst *for the sum*. That is the mean of $X$ over those futures, plus the mean of
# $Y$ over them. But no 500 futures can give $X$ a higher mean than its *own* worst 500, and the
# same goes for $Y$. So
#
# $$\mathrm{ES}_q(X + Y) \le \mathrm{ES}_q(X) + \mathrm{ES}_q(Y).$$
#
# Subadditivity is one of four rules that make a risk measure **coherent**. The other three say that
# a loss which is always larger is riskier, that doubling an investment doubles its risk, and that
# adding a sure loss adds just that amount to the risk. The VaR obeys those three, and the ES all
# four. [Appendix B](B_why_it_works.ipynb#Coherent-risk-measures) says more.
#
# **Try it.** Judge the two plans at 99% instead. Which does the VaR prefer now?
#
# <details><summary>Answer</summary>
#
# Read the staircases at 99%. The single loan has a VaR of 100, and the split has 50, so now the VaR
# prefers the split. The ES still does: it is 100 against $0.16 \times 100 + 0.84 \times 50 = 58$.
# The VaR's verdict turned on the level. A higher level is no cure, though, since a rarer disaster
# can hide behind that one.
#
# </details>
#
# On an ordinary *portfolio*, or collection, of shares, the VaR usually behaves itself. The danger
# lies in rare, lumpy losses, and in tails so heavy that they have no mean. But the ES has a price
# too. It depends on the whole tail, including the part that we have never seen. For that we need a
# model.

# %% [markdown]
# ## Both numbers from the GPD
#
# Recall the tail estimator of [lesson 03](03_peaks_over_threshold.ipynb). A share $p_u$ of all
# losses pass a threshold $u$, and their excesses follow a GPD with shape $\xi$ and scale $\sigma$.
# The VaR is the loss $x$ at which that estimator equals $p = 1 - q$. Keep the two chances apart:
# $p_u$ belongs to the threshold, and the smaller $p$ to the loss that we seek.
#
# $$p_u \left(1 + \xi \frac{x - u}{\sigma}\right)^{-1/\xi} = p.$$
#
# Divide by $p_u$, and raise both sides to the power $-\xi$. That frees the bracket. On the right we
# get $(p/p_u)^{-\xi}$, and a negative power turns a fraction upside down:
#
# $$1 + \xi \frac{x - u}{\sigma} = \left(\frac{p_u}{p}\right)^{\xi}.$$
#
# Now subtract 1, multiply by $\sigma/\xi$, and add $u$:
#
# $$\mathrm{VaR}_q = u + \frac{\sigma}{\xi}\left[\left(\frac{p_u}{p}\right)^{\xi} - 1\right].$$
#
# This is lesson 03's return level under another name. The ratio $p_u/p$ says how many times rarer
# our loss is than an exceedance. It must be at least 1, since the model knows nothing below $u$.
#
# The ES needs no integral. A bad day loses the VaR, plus whatever it loses beyond the VaR. So we
# want the mean excess over the VaR, and two facts from lesson 03 give it. First, if we raise the
# threshold from $u$ to the VaR, the excesses are still GPD, with the scale
# $\sigma + \xi(\mathrm{VaR}_q - u)$. Second, the mean of a GPD is its scale divided by $1 - \xi$.
# So
#
# $$\mathrm{ES}_q = \mathrm{VaR}_q + \frac{\sigma + \xi (\mathrm{VaR}_q - u)}{1 - \xi}.$$
#
# Put both terms over $1 - \xi$, and the two multiples of $\xi \mathrm{VaR}_q$ cancel:
#
# $$\mathrm{ES}_q = \frac{(1 - \xi) \mathrm{VaR}_q + \sigma + \xi \mathrm{VaR}_q - \xi u}{1 - \xi} = \frac{\mathrm{VaR}_q + \sigma - \xi u}{1 - \xi}, \qquad \xi < 1.$$
#
# Let us work one case. In ten years, or 2,520 days, a portfolio lost more than 2% on 65 days. The
# excesses have $\xi = 0.18$ and $\sigma = 1.42$.

# %%
u, xi, scale, rate = 2, 0.18, 1.42, 65 / 2520
tail = evt.GPDTail(threshold=u, xi=xi, scale=scale, rate=rate)

for level in [0.99, 0.999]:
    rarer = rate / (1 - level)
    var = u + scale / xi * (rarer**xi - 1)
    es = (var + scale - xi * u) / (1 - xi)
    print(f"{level:.1%} by hand: VaR {var:.3f}, ES {es:.3f}")
    print(
        f"      helper:  VaR {tail.value_at_risk(level):.3f}, ES {tail.expected_shortfall(level):.3f}"
    )

# %% [markdown]
# The helper agrees.
#
# Two shapes need care. For $\xi \ge 1$ the tail has no mean, so the ES is infinite, whatever the
# formula may return. And at $\xi = 0$ the VaR's formula seems to divide by zero. But write $r$ for
# $p_u/p$. For a small $\xi$, the power $r^\xi = e^{\xi \log r}$ is close to $1 + \xi \log r$, so
# $(r^\xi - 1)/\xi$ tends to $\log r$. That leaves
#
# $$\mathrm{VaR}_q = u + \sigma \log \frac{p_u}{p}, \qquad \mathrm{ES}_q = \mathrm{VaR}_q + \sigma.$$
#
# To see what the shape does to each measure, we hold the other parameters still and try two values
# of $\xi$. Each step along the axis is to a loss ten times as rare.

# %% tags=["hide-input"]
# Figure: VaR and ES against the level, from 98% to 99.99%, in two panels. With an exponential tail
# they are parallel straight lines. With a shape of 0.35 both curve upwards, and the gap between
# them widens.


def draw_measures(shape):
    days = np.geomspace(50, 10_000, 100)
    fig, panels = plt.subplots(1, 2, sharey=True, figsize=(9, 3.6))
    for ax, value in zip(panels, [0, shape], strict=True):
        model = evt.GPDTail(threshold=2, xi=value, scale=1.42, rate=65 / 2520)
        ax.semilogx(days, model.expected_shortfall(1 - 1 / days), color="C3", label="ES")
        ax.semilogx(days, model.value_at_risk(1 - 1 / days), color="black", label="VaR")
        ax.set_xticks([100, 1000, 10_000], ["99%", "99.9%", "99.99%"])
        ax.set(xlabel="Level", ylim=(0, 42))
        ax.set_title(f"ξ = {value:.2f}", fontweight="normal")
    panels[0].set_ylabel("Daily loss (%)")
    panels[0].legend(loc="upper left")
    fig.suptitle("The heavier the tail, the further the ES pulls away from the VaR")
    plt.show()


draw_measures(0.35)

# %% [markdown]
# With an exponential tail, the ES runs a fixed distance, $\sigma$, above the VaR. With a heavy tail
# the gap grows. Far out, the VaR dwarfs the $\sigma - \xi u$ in our formula for the ES, so the
# *ratio* of ES to VaR settles at $1/(1 - \xi)$. Push the slider towards 1, and watch the two curves
# at 99%. The VaR rises only a little, while the ES leaves the picture.

# %% tags=["slider", "hide-input"]
# Figure: The same two panels, with a slider for the shape on the right.


@interact(xi=(-0.3, 0.95, 0.05))
def explore(xi=0.35):
    draw_measures(xi)


# %% [markdown]
# ## Five models, one question
#
# Any model of the tail gives a VaR and an ES. Besides the GPD and the historical method, we have
# met three. There is no need to memorise their formulas, since the helpers know them. Look for what
# each one assumes.
#
# **The normal model.** Let the losses have mean $m$ and standard deviation $s$. Write $c$ for the
# standard normal's quantile at $q$, and $\varphi$ for its density. Then
#
# $$\mathrm{VaR}_q = m + s c, \qquad \mathrm{ES}_q = m + s \frac{\varphi(c)}{p}.$$
#
# So both lie a fixed number of standard deviations above the mean, whatever the tail of the data
# may be like. At 99% the VaR is 2.326 of them, and the ES 2.665. At 99.9% they are 3.090 and 3.367.
# ("Going further" derives the formula for the ES.)
#
# **Hill's model.** [Lesson 04](04_hill_estimator.ipynb) fitted a Pareto tail, which is a GPD with
# $\sigma = \xi u$. Then $\sigma/\xi = u$ and $\sigma - \xi u = 0$, so our two formulas shrink to
# the Weissman quantile and a fixed multiple of it:
#
# $$\mathrm{VaR}_q = u \left(\frac{p_u}{p}\right)^{\xi}, \qquad \mathrm{ES}_q = \frac{\mathrm{VaR}_q}{1 - \xi}.$$
#
# **The GEV.** [Lesson 02](02_block_maxima.ipynb) fitted a generalised extreme value distribution
# $G$ to the worst day of each block of $N$ days. We want an ordinary day, so we must convert. Each
# day stays below the VaR with probability $q$. If the days are independent, all $N$ do so with
# probability $q^N$, and that is the same as saying that the block's worst day does. So
#
# $$G(\mathrm{VaR}_q) = q^N.$$
#
# With months of 21 days, $0.99^{21} = 0.81$. In words: a loss that is passed on one day in 100 is
# passed in about one month in five. So the daily 99% VaR is the 81% quantile of the monthly
# maximum. For the ES, the computer averages these VaRs over all the higher levels, as we did on the
# staircase.
#
# Every fitted model in `evt` has the methods `value_at_risk` and `expected_shortfall`, so we can
# treat all five alike. We give the GPD the top 6% of days, which on the S&P 500 is the threshold of
# 1.5% that [lesson 05](05_choosing_the_threshold.ipynb) chose. Hill needs to stay further out.
# Lesson 04 gave it the top 1%, but that would put the 99% VaR on the threshold itself, so here it
# gets the top 2%, at the price of some bias.


# %%
def five_models(sample):
    whole_months = sample[len(sample) % 21 :]  # % is the remainder: skip that many days
    return {
        "Normal": evt.fit_normal(sample),
        "Historical": evt.fit_historical(sample),
        "GPD": evt.fit_gpd(sample, quantile=0.94),
        "Hill": evt.fit_hill(sample, k=len(sample) // 50),  # one in 50: the top 2%
        # block_size is N. With it, value_at_risk takes the step q**N and answers for one day.
        "GEV": evt.fit_gev(evt.block_maxima(whole_months, 21), block_size=21),
    }


# %% [markdown]
# ### A race with a known finish
#
# We simulate 400 ten-year histories of our imaginary fund, the Student t with 4 degrees of freedom.
# We ask each model for the 99.9% VaR and ES, and divide its answers by the true ones. (SciPy's
# `expect` finds the true ES: with `lb` and `conditional=True`, it is the mean beyond a lower
# bound.)
#
# **Predict.** Ten years hold two or three days beyond the 99.9% VaR. Which model's answers will
# vary least from one history to the next? And which will be harder to estimate, the VaR or the ES?
#
# <details><summary>Answer</summary>
#
# The normal model varies least, because it rests on a mean and a standard deviation, to which all
# 2,520 days contribute. That does not make it right. The ES is the harder figure, because it
# depends on losses still rarer than the VaR.
#
# </details>

# %%
t4 = stats.t(4)
true_var = t4.ppf(0.999)
true_es = t4.expect(lb=true_var, conditional=True)

rng = np.random.default_rng(6)
rows = []
for _ in range(400):
    for name, model in five_models(rng.standard_t(4, size=2520)).items():
        var, es = model.value_at_risk(0.999), model.expected_shortfall(0.999)
        rows.append({"Model": name, "VaR": var / true_var, "ES": es / true_es})

# Looping over a groupby gives each model's name, with a table of that model's rows.
race = pd.DataFrame(rows).groupby("Model", sort=False)
print("Estimate / truth: the median, and the range of nine histories in ten")
for name, results in race:
    row = f"{name:10}"
    for measure in ["VaR", "ES"]:
        low, middle, high = results[measure].quantile([0.05, 0.5, 0.95])
        row += f"   {measure} {middle:.2f} ({low:.2f} to {high:.2f})"
    print(row)

# %% tags=["hide-input"]
# Figure: For five models, the median and the middle 90% of 400 estimates divided by the truth, for
# the VaR and for the ES. The normal model is tight and far too low. The other four straddle the
# truth, with wider ranges for the ES than for the VaR.

colours = ["C7", "C0", "C3", "C2", "C1"]
fig, panels = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(8.5, 3.2))
for ax, measure in zip(panels, ["VaR", "ES"], strict=True):
    for (name, results), colour in zip(race, colours, strict=True):
        low, middle, high = results[measure].quantile([0.05, 0.5, 0.95])
        ax.plot([low, high], [name, name], color=colour, linewidth=2)
        ax.plot(middle, name, "o", color=colour)
    ax.axvline(1, color="black", linestyle="--")
    ax.set(xlabel=f"Estimated 99.9% {measure} / true one", ylim=(4.5, -0.5))
fig.suptitle("The normal model is steady and wrong, and the ES is harder than the VaR")
plt.show()

# %% [markdown]
# Each bar holds nine histories in ten. The normal model gives 60% of the true VaR and half of the
# true ES, with great consistency. The GPD and the GEV are centred close to the truth. Hill runs a
# little high, because even the top 2% of a t is not yet a pure power law.
#
# The historical method does respectably, with just two or three days to go on. Its real weakness
# lies one step further out, since 2,520 days have nothing at all to say about 99.99%. There a model
# is the only way forward, as
# [lesson 03](03_peaks_over_threshold.ipynb#Does-it-work-when-we-know-the-answer?) showed. Notice
# last that, for all but the normal model, the ES has a wider range than the VaR. It tells us more,
# but it depends on rarer losses, and so is estimated less precisely.
#
# ### The S&P 500, five ways
#
# With real data we have no truth, but we can count how often each VaR was passed. In 13,366 days, a
# 99% VaR should be passed about 134 times, and a 99.9% VaR about 13 times.

# %%
models = five_models(losses)
for level in [0.99, 0.999]:
    print(f"At {level:.1%}      VaR     ES  Days beyond the VaR")
    for name, model in models.items():
        var, es = model.value_at_risk(level), model.expected_shortfall(level)
        print(f"  {name:10} {var:4.2f} {es:6.2f} {(losses > var).sum():5}")

gev = models["GEV"]
by_hand = stats.genextreme(-gev.xi, gev.loc, gev.scale).ppf(0.99**21)
print(f"The GEV's 99% VaR by hand: {by_hand:.2f}")

# %% [markdown]
# The normal model's one-in-a-thousand loss came 88 times. The historical, GPD and Hill models agree
# closely. (These counts use the very days to which the models were fitted, so the historical method
# is bound to get the count right. [Lesson 11](11_backtesting.ipynb) sets a fair test.)
#
# The surprise is the GEV, which did so well in the race. Its 99% VaR is lower even than the
# normal's, and was passed 234 times. We suspect the step $q^N$, which assumed independent days. To
# test that, we shuffle the days. This keeps every loss, and destroys only their order.

# %%
rng = np.random.default_rng(6)
shuffled = []
for _ in range(20):
    gev = five_models(rng.permutation(losses))["GEV"]
    shuffled.append(gev.value_at_risk(0.99))
print(f"The GEV's 99% VaR in 20 shuffles: {min(shuffled):.1f} to {max(shuffled):.1f}")

# %% [markdown]
# Shuffled, the GEV comes back into line. Real bad days bunch into the same few months and years,
# and a month's maximum counts each bunch only once, so the GEV sees too few of them. It is a fair
# model of the worst day of a month, but the step back to single days needs the repair of
# [lesson 09](09_clustering.ipynb).
#
# Are the gaps between the five models larger than our uncertainty? We draw each 99.9% figure with
# its 95% [confidence interval](A_statistics.ipynb#Confidence-intervals-and-coverage). The helper
# picks a recipe to suit each model: the bootstrap for the first two, lesson 04's interval for Hill,
# and for the GPD and the GEV the one that [lesson 07](07_uncertainty.ipynb) explains. Each allows
# for the bunches. (Keep the two percentages apart. The level, 99.9%, says which loss we mean. The
# 95% says how sure we are of its size.)

# %% tags=["hide-input"]
# Figure: The S&P 500's 99.9% VaR and ES from five models, with 95% intervals. The historical, GPD
# and Hill intervals are wide, and largely overlap. The GEV's are shorter, and lie inside their
# range. The normal model's are the shortest, and end below the other models' estimates.

measures = {"VaR": "value_at_risk", "ES": "expected_shortfall"}
fig, panels = plt.subplots(1, 2, figsize=(8.5, 3.2), sharex=True, sharey=True)
for ax, (name, measure) in zip(panels, measures.items(), strict=True):
    for (label, model), colour in zip(models.items(), colours, strict=True):
        interval = model.interval(measure, 0.999, n_boot=400, seed=0)
        ax.plot([interval.low, interval.high], [label, label], color=colour, linewidth=2)
        ax.plot(interval.estimate, label, "o", color=colour, markersize=5)
    ax.set(xlabel=f"99.9% {name} (daily loss, %)", xlim=(0, 35), ylim=(4.5, -0.5))
fig.suptitle("The narrowest interval belongs to the worst model")
plt.show()

# %% [markdown]
# The three models that agreed have intervals that largely overlap, so there is little point in
# arguing between them. The GEV's intervals overlap theirs too, so it was the count of days, and not
# this picture, that showed its fault. The normal model's intervals are the narrowest, and hold none
# of the other estimates. An interval measures the luck of the sample, *given the model*. It cannot
# tell you that the model is wrong.
#
# ### What to tell the board
#
# At 99% the GPD adds little to plain counting, as lesson 05 led us to expect. We use it for both
# levels all the same, so that the figures come from one model. Before we report them, we try
# another threshold and other periods.

# %%
print("                         99% VaR   99% ES   99.9% VaR   99.9% ES")
choices = {
    "Our fit, above 1.5%": models["GPD"],
    "Above 2.5%": evt.fit_gpd(losses, threshold=2.5),
    "1970 to 1996 only": evt.fit_gpd(losses.loc[:"1996"], threshold=1.5),
    "1997 to 2022 only": evt.fit_gpd(losses.loc["1997":], threshold=1.5),
}
for name, fit in choices.items():
    var, es = fit.value_at_risk([0.99, 0.999]), fit.expected_shortfall([0.99, 0.999])
    print(f"{name:22} {var[0]:9.1f} {es[0]:8.1f} {var[1]:11.1f} {es[1]:10.1f}")

for level in [0.99, 0.999]:
    var_low, var_high = models["GPD"].interval("value_at_risk", level)
    es_low, es_high = models["GPD"].interval("expected_shortfall", level)
    print(
        f"Our 95% intervals at {level:.1%}: VaR {var_low:.1f} to {var_high:.1f}, ES {es_low:.1f} to {es_high:.1f}"
    )

# %% [markdown]
# The threshold hardly matters at 99%, and moves the 99.9% ES by about a point. The period matters
# much more. The two halves of the record give a 99% VaR of 2.2% and 3.6%, and the first is outside
# even our wide interval. That interval is for the long run of a market with calms and storms, and
# we should not let the board think that it covers every period. We might say:
#
# > Over the past 53 years, one day in a hundred has lost more than 3.0%, and such days have cost
# > 4.4% on average. One day in a thousand loses more than about 6.4%, and costs about 9% on average
# > (95% interval: 6% to 20%, allowing for bad days coming in bunches). These are long-run figures.
# > The second half of the record was rougher than the first, and on its own it gives 3.6% and 5.1%
# > for the day in a hundred.
#
# For *tomorrow's* risk, in the market's present mood, we need [lesson 10](10_garch_evt.ipynb).
#
# The board will also want it in money. Our losses are logarithmic, so a loss of $x$ percent leaves
# a share $e^{-x/100}$ of the fund. For a fund of 50 million, a VaR of 6.4% is
# $50 (1 - e^{-0.064}) = 3.1$ million. This is exact for a VaR, because the one-in-a-thousand day is
# the same day whether we sort the days by log loss or by money. For an ES it is only an
# approximation. To be exact, we would have to convert each bad day first, and average afterwards.
#
# Regulators have had to choose between our two measures. Their rules say how much **capital** a
# bank must hold: its own money, kept to absorb losses. For the risks of trading, the international
# standard used to rest on the 99% VaR, and now rests on the 97.5% ES.
# ["Going further"](#Going-further) explains that odd-looking level.
#
# ## Recap
#
# - The VaR is where the worst $1 - q$ of outcomes begin. The ES, or CVaR, is their mean.
# - The VaR ignores what lies beyond it, and can punish diversification. The ES is subadditive, but
#   it is harder to estimate, and infinite when $\xi \ge 1$.
# - The GPD's VaR comes from solving the tail estimator for the loss. Its ES is the VaR plus the
#   mean excess over the VaR.
# - A daily VaR from a GEV is its quantile at $q^N$, provided that extremes do not bunch.
# - The normal model fails worse the further out you go, and its narrow interval gives no warning.
#
# Now try [exercise set 06](../exercises/06_var_and_cvar.ipynb). Its questions 4 to 8 draw on the
# parts below. Then [lesson 07](07_uncertainty.ipynb) shows how the intervals are made, and whether
# they keep their word.
#
# ## Going further
#
# ### Why banks use 97.5%
#
# Questions 7 and 8 build on this part.
#
# The Basel Committee sets international standards for the capital that banks must hold. Under its
# rules of 1996, a bank that used its own model for the risk of its trading had to compute a 99% VaR
# over ten days. In 2012, after the financial crisis, the committee proposed to drop the VaR,
# because it does not capture the risk in the tail. Its new standard, issued in 2016 and revised in
# 2019, asks for an expected shortfall, at the level of 97.5%.
#
# The standard has much else in it: the period of the loss, or *horizon*, starts at ten days, and
# the model must be fitted to a time when markets were in trouble. We keep to one day, and compare
# the old measure with the new. As a very heavy tail we add the Danish fire claims, in millions of
# kroner. (That file holds only claims of a million or more, so its levels are shares of those
# claims.)

# %%
candidates = {
    "Normal": models["Normal"],
    "S&P 500, GPD": models["GPD"],
    "Fires, GPD above 10": evt.fit_gpd(evt.load("danish"), threshold=10),
    "Fires, GPD above 5": evt.fit_gpd(evt.load("danish"), threshold=5),
}
for name, model in candidates.items():
    old, new = model.value_at_risk(0.99), model.expected_shortfall(0.975)
    print(f"{name:19} 99% VaR {old:5.2f}   97.5% ES {new:5.2f}   ratio {new / old:.2f}")

# %% [markdown]
# Now the level makes sense. For normal losses the two measures are all but equal, so the switch by
# itself costs a light-tailed business nothing. The S&P 500's figure rises by 9%, and the fires' by
# 30% or by 54%, according to the threshold: in so heavy a tail, the ES is very sensitive to the
# fitted shape. (Lesson 07 finds reason to prefer the fit above 10.) The new measure asks for more
# just where the old one was blind.
#
# The VaR has not gone away. The European Union's rules for insurers, Solvency II, set capital by a
# 99.5% VaR over one year. And a VaR is much the easier figure to check, since we need only count
# the days that pass it.
#
# ### The normal model's ES
#
# No question needs this part.
#
# A normal loss is $m + sZ$, where $Z$ is standard normal, and it passes its VaR when $Z$ passes
# $c$. So we need the mean of $Z$ beyond $c$, which is $\int_c^\infty z \varphi(z) \ dz$ divided by
# the chance $p$ of being there. The density is a constant times $e^{-z^2/2}$, so its derivative is
# $-z \varphi(z)$, and the integral is $\left[-\varphi(z)\right]_c^\infty = \varphi(c)$. Hence
# $\mathrm{ES}_q = m + s \varphi(c)/p$.
#
# ### When a tail is too heavy to diversify
#
# Question 4 tries this by simulation.
#
# The two loans were lumpy. Can the VaR punish diversification for smooth losses too? Take two
# independent Pareto losses, each with $P(X > x) = x^{-\alpha}$. One of them alone has a VaR of
# $p^{-1/\alpha}$.
#
# In a heavy tail, a very large sum nearly always comes from one very large term, and not from two
# fairly large ones. ([Appendix B](B_why_it_works.ipynb#Subexponential-tails) says more.) So the
# half-and-half mix $(X + Y)/2$ passes a large amount $x$ when either loss passes $2x$, which has a
# chance of about $2 (2x)^{-\alpha}$. Set that equal to $p$, and $2x = (2/p)^{1/\alpha}$. So the mix
# has a VaR of about
#
# $$2^{1/\alpha - 1} p^{-1/\alpha}.$$
#
# Mixing halves the size of a disaster, but gives it two chances to happen. The factor
# $2^{1/\alpha - 1}$ is below 1 when $\alpha > 1$, and then mixing helps. When $\alpha < 1$, mixing
# really does make large losses more likely. The ES cannot be the referee there, since it is
# infinite for both plans.
#
# ### Trap: dividing a GEV quantile by the square root of time
#
# Question 5 needs this part.
#
# A GEV fitted to monthly maxima gives a "monthly" quantile. Now the standard deviation of a sum of
# 21 independent days is $\sqrt{21}$ times that of one day, and people in finance often convert
# between periods by that rule. So they are tempted to divide the monthly quantile by $\sqrt{21}$,
# to get a daily VaR. We try that on 20,000 simulated months, so that luck plays little part.

# %%
months = np.random.default_rng(6).standard_t(4, size=(20_000, 21))
maxima = months.max(axis=1)
gev = evt.fit_gev(maxima, block_size=21)
monthly = stats.genextreme(-gev.xi, gev.loc, gev.scale)  # SciPy's shape is minus ours

attempts = {
    "Quantile at 0.99, over √21": monthly.ppf(0.99) / np.sqrt(21),
    "Quantile at 0.99 ** 21": monthly.ppf(0.99**21),
    "Truth": t4.ppf(0.99),
}
for name, var in attempts.items():
    print(f"{name:27} {var:.2f}, passed on {t4.sf(var):.1%} of days")

# %% [markdown]
# The short cut gives half the truth: a "99%" VaR that is passed on one day in fourteen. The
# square-root rule is about *sums* of days, the subject of [lesson 08](08_time_aggregation.ipynb). A
# monthly maximum is not a sum. It is already the loss of a single day, so its size needs no
# conversion. Only its probability does.
#
# ### Trap: the GPD's ES formula on a GEV
#
# Question 6 needs this part.
#
# Both models have a shape and a scale, and the GEV's location looks rather like a threshold. Why
# not reuse the formula? Suppose that we want the mean of the worse half of the monthly maxima,
# which is their ES at the level 0.5. We can check against the definition, by averaging the GEV's
# quantiles from 0.5 to 1, and against the 20,000 months themselves.

# %%
median = monthly.ppf(0.5)
borrowed = (median + gev.scale - gev.xi * gev.loc) / (1 - gev.xi)
area, _ = integrate.quad(monthly.ppf, 0.5, 1)  # the integral, and an error bound that we ignore

print(f"The GPD's formula {borrowed:.2f}")
print(f"The definition    {area / 0.5:.2f}")
print(f"Simulated         {maxima[maxima > median].mean():.2f}")

# %% [markdown]
# The borrowed formula is 6% too low. We derived it from the fact that a GPD's excesses are again
# GPD, and a GEV behaves like that only far out in its tail. So the error fades at high levels, and
# a spot check there will not reveal it. When in doubt, go back to the definition, and average the
# model's own quantiles. The helper does that, for the loss of a single day.

# %%
true_es = t4.expect(lb=t4.ppf(0.99), conditional=True)
print(f"Daily 99% ES from the GEV {gev.expected_shortfall(0.99):.2f}, truth {true_es:.2f}")

# %% [markdown]
# ## Further reading
#
# - Artzner, Delbaen, Eber and Heath, "Coherent measures of risk" (1999). Four rules that a risk
#   measure should obey, of which the VaR breaks one.
# - McNeil, Frey and Embrechts, *Quantitative Risk Management: Concepts, Techniques and Tools*
#   (revised edition, 2015). The standard text on both measures, and on their GPD formulas.
# - Tilmann Gneiting, "Making and evaluating point forecasts" (2011). Why forecasts of a VaR can be
#   ranked by a score, a property called *elicitability*, and forecasts of an ES alone cannot.
# - Basel Committee on Banking Supervision, "Explanatory note on the minimum capital requirements
#   for market risk" (2019). The regulators' own account of why they changed the rules.
