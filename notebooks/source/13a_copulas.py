# %% [markdown]
# # 13a · Copulas
#
# You own stock in JPMorgan, a bank, and you want a second holding that will stand firm on
# JPMorgan's worst days. An oil company, Exxon Mobil, looks good: its correlation with JPMorgan is
# only 0.45.
#
# But a correlation is an average over all days, and nearly all days are dull. When JPMorgan has a
# disaster, how often does Exxon have one too?
#
# **By the end you can**
#
# - use ranks to separate how two losses move together from how large each one is;
# - recognise the Gaussian, t, Clayton and Gumbel copulas;
# - measure dependence by Kendall's tau and Spearman's rho.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import evt_helpers as evt

evt.use_style()
bank_oil = evt.losses(evt.load("stocks"))[["JPM", "XOM"]]
n = len(bank_oil)
print(f"{n:,} days, from {bank_oil.index[0].year} to {bank_oil.index[-1].year}")

# %% [markdown]
# ## Counting joint extremes
#
# Call a stock's worst 1% of days its disasters. Each stock has 57, and we count the dates that they
# share. If the two were independent, each of JPMorgan's would have a 1% chance of being shared,
# which makes 0.57 in all.


# %%
def shared_disasters(days):
    """Count the rows that are in the worst 1% of both columns."""
    k = len(days) // 100
    worst = np.argsort(np.asarray(days), axis=0)[-k:]  # each column's k worst row numbers
    return len(set(worst[:, 0]) & set(worst[:, 1]))  # & keeps the rows that are in both sets


print(f"Shared disasters: {shared_disasters(bank_oil)}")

# %% [markdown]
# A **correlation** measures how closely two variables follow a straight line. Put each in standard
# deviations from its mean, multiply the two, and average. The result lies between $-1$ and 1, and
# is 0 for independent variables.
#
# Does a correlation of 0.45 explain 15? To find out, we simulate 200 histories from a **bivariate
# normal** distribution: two normal variables with a correlation $\rho$. Draw independent standard
# normals $Z_1$ and $Z_2$, and take $Z_1$ and $\rho Z_1 + \sqrt{1 - \rho^2} Z_2$. The second borrows
# part of the first, and still has variance 1.


# %%
def correlated_normals(rho, n, rng):
    first, second = rng.standard_normal((2, n))
    return np.column_stack([first, rho * first + np.sqrt(1 - rho**2) * second])


rng = np.random.default_rng(13)
rho = bank_oil["JPM"].corr(bank_oil["XOM"])
histories = [correlated_normals(rho, n, rng) for _ in range(200)]
counts = [shared_disasters(history) for history in histories]
low, high = np.quantile(counts, [0.025, 0.975])
print(f"Correlation {rho:.2f}: {np.mean(counts):.0f} on average, usually {low:.0f} to {high:.0f}")

# %% [markdown]
# The normal model expects 6. Exxon failed you two and a half times as often as its correlation
# suggests.
#
# **Predict.** Real losses have heavier tails than the normal. Suppose that we cube every simulated
# loss, which makes the tails far heavier. Will the count go up?
#
# <details><summary>Answer</summary>
#
# It will not change at all. Cubing keeps the larger of two losses the larger, so each stock's worst
# 57 days are the same days as before.
#
# </details>
#
# So heavy tails cannot explain the 15. What the normal model misses lies in how the two stocks
# *rank* the days. To see it, we must take the sizes away.

# %% [markdown]
# ## The probability integral transform
#
# The distribution of one loss by itself is its marginal distribution, or **margin**. Write $F$ for
# its distribution function, and replace each loss $X$ by $U = F(X)$. That turns "a loss of 5%" into
# something like "worse than 98% of days".

# %% tags=["hide-input"]
# Figure: JPMorgan's distribution function, an S-shaped curve, with nine evenly spaced heights traced
# across to the curve and down to their losses. The losses are crowded near zero and wider apart in
# the tails. Beside it, a histogram of the heights of all days is flat.

ordered = np.sort(bank_oil["JPM"])
heights = np.arange(1, n + 1) / (n + 1)
fig, (left, right) = plt.subplots(1, 2, figsize=(8, 3.6), width_ratios=[3, 1], sharey=True)
left.plot(ordered, heights, color="C0", linewidth=2)
for height in np.linspace(0.1, 0.9, 9):
    loss = np.quantile(ordered, height)
    left.plot([loss, loss, 6], [0, height, height], color="C7", linewidth=0.9)
    left.plot(loss, 0, "^", color="C0", clip_on=False)
left.set(xlim=(-6, 6), ylim=(0, 1), xlabel="JPMorgan's loss X (%)", ylabel="U = F(X)")
left.set_title("Unevenly spread losses go in…")
right.hist(heights, bins=10, range=(0, 1), orientation="horizontal", color="C0", rwidth=0.85)
right.set(xlabel="Days", title="…and come out even")
left.grid(False)
plt.show()

# %% [markdown]
# The curve is steep where losses are crowded, and so spreads them out. What comes out is uniform
# between 0 and 1, whatever continuous distribution went in. The reason is that $U \le 0.3$ happens
# exactly when $X$ is below its 30% quantile, which has probability 0.3, and so on for every other
# number.
#
# This is the **probability integral transform**. It also runs backwards: put a uniform into any
# quantile function, and out comes a draw from that distribution. So we can take a margin off, and
# put on any other.

# %% [markdown]
# ### Pseudo-observations
#
# Now do it to both losses, giving $U = F_1(X_1)$ and $V = F_2(X_2)$. We do not know the margins, so
# we use ranks: 1 for the smallest loss and $n$ for the largest. Tied losses get the average of
# their ranks.
#
# The **pseudo-observation** of a loss is its rank divided by $n + 1$. Dividing by $n$ would put the
# worst day at exactly 1, where many quantile functions are infinite.

# %%
uniforms = stats.rankdata(bank_oil, axis=0) / (n + 1)
print(f"Same as the helper: {np.allclose(uniforms, evt.pseudo_observations(bank_oil))}")

# %% tags=["hide-input"]
# Figure: Two scatter plots of the same days for JPMorgan and Exxon. On the left, the losses form a
# cloud with 15 shared disasters scattered to its upper right. On the right, the ranks fill a square,
# densest at the lower left and upper right corners, and the 15 days shrink to one dot in the corner.

fig, (left, right) = plt.subplots(1, 2, figsize=(8, 4))
both = (uniforms > 0.99).all(axis=1)
for ax, points, unit in (
    (left, bank_oil.to_numpy(), "loss (%)"),
    (right, uniforms, "rank / (n + 1)"),
):
    ax.plot(*points.T, ".", color="C0", markersize=2.5, alpha=0.4)
    ax.plot(*points[both].T, ".", color="C3", label="Both in their worst 1%")
    ax.set(xlabel=f"JPMorgan {unit}", ylabel=f"Exxon {unit}")
right.add_patch(plt.Rectangle((0.9, 0.9), 0.1, 0.1, fill=False, color="black", zorder=3))
left.set(title="Losses: margins and copula", ylim=(-17, 20))
right.set_title("Ranks: the copula alone")
left.legend(loc="upper left")
plt.show()

# %% [markdown]
# The same days appear in both panels. On the right, independence would spread them evenly over the
# square. Instead they crowd into two corners: joint crashes at the top right, and joint rallies, or
# sharp rises, at the bottom left.
#
# ## The copula and Sklar's theorem
#
# To describe that pattern, pick a point $(u, v)$ of the square, and ask what share of the dots lie
# both to its left and below it. That share is the joint distribution function of the two uniforms,
# and is called the **copula**:
#
# $$C(u, v) = P(U \le u, V \le v).$$
#
# For independent stocks the probabilities multiply, and $C(u, v) = uv$.

# %% [markdown]
# > **Sklar's theorem.** Any joint distribution with margins $F_1$ and $F_2$ can be written as
# > $P(X_1 \le x_1, X_2 \le x_2) = C(F_1(x_1), F_2(x_2))$ for some copula $C$, which is unique if
# > the margins are continuous. Conversely, any copula joined to any margins is a joint
# > distribution.
#
# For continuous, increasing margins the first half is quickly proved. The event $X_1 \le x_1$ is
# the event $U \le F_1(x_1)$, and likewise for the second loss. By its definition, $C$ gives the
# probability that both happen.

# %% [markdown]
# So a joint distribution has two separate parts. The margins say how large each stock's bad days
# are, and the copula says whether they fall on the same dates. We may model each part by itself,
# and join them afterwards.
#
# In the square, our 15 days shrank to one dot, so let us zoom in on the black box. We relabel each
# axis by $1/(1 - U)$, so that $U = 0.99$ reads "one day in 100".

# %% tags=["hide-input"]
# Figure: Three zooms on the joint tail, with each stock's loss from one day in 10 to one in 10,000
# on logarithmic axes. A shaded box holds the days beyond one in 100 for both. It is all but empty for
# independent stocks, holds 6 days for this run of the normal model, and 15 real days, most of them well
# inside it.

noise = np.random.default_rng(0).standard_normal((n, 2))
zooms = {"Independent": noise, "Normal model": histories[0], "Real days": bank_oil}
fig, axs = plt.subplots(1, 3, figsize=(9, 3.6), sharex=True, sharey=True)
for ax, (name, days) in zip(axs, zooms.items(), strict=True):
    rare = 1 / (1 - stats.rankdata(days, axis=0) / (n + 1))
    inside = (rare > 100).all(axis=1)
    ax.fill_between([100, 1e4], 100, 1e4, color="C3", alpha=0.1, linewidth=0)
    ax.loglog(*rare[~inside].T, ".", color="C0", markersize=4, alpha=0.6)
    ax.loglog(*rare[inside].T, "o", color="C3", markersize=4.5)
    ax.set(xlim=(10, 1e4), ylim=(10, 1e4), xlabel="JPMorgan: one day in…")
    ax.set_title(f"{name}: {inside.sum()} shared")
    ax.set_xticks([10, 100, 1000], ["10", "100", "1,000"])
    ax.set_yticks([10, 100, 1000], ["10", "100", "1,000"])
axs[0].set_ylabel("Exxon: one day in…")
plt.show()

# %% [markdown]
# Independent stocks leave the shaded box all but empty. Among the moderately bad days, the normal
# model and the real stocks look much alike. They part in the box, which holds far more of the real
# days. We need copulas that can fill it.
#
# ## Four families of copula
#
# Here are simulated days from the four best-known families. The corners of a square are cramped, so
# we give every sample standard normal margins, by putting its uniforms into the normal quantile
# function. The axes are then in standard deviations (s.d.). Compare the two ends of each cloud.

# %% tags=["hide-input"]
# Figure: Four clouds of 3,000 simulated days with normal margins and the same overall dependence. The
# Gaussian cloud is an ellipse with blunt ends. The t is pointed at both ends, Clayton only at the
# lower left, and Gumbel only at the upper right.


def four_families(tau, df):
    rho = np.sin(np.pi * tau / 2)
    return {
        "Gaussian": evt.Copula("gaussian", rho=rho),
        f"t, ν = {df}": evt.Copula("t", rho=rho, df=df),
        "Clayton": evt.Copula("clayton", theta=2 * tau / (1 - tau)),
        "Gumbel": evt.Copula("gumbel", theta=1 / (1 - tau)),
    }


def draw_families(tau=0.5, df=3):
    fig, axs = plt.subplots(1, 4, figsize=(9, 2.9), sharex=True, sharey=True)
    for ax, (name, copula) in zip(axs, four_families(tau, df).items(), strict=True):
        ax.plot(*stats.norm.ppf(copula.sample(3000, seed=0)).T, ".", markersize=2.5, alpha=0.5)
        ax.set(title=name, xlabel="First loss (s.d.)", xlim=(-4.2, 4.2), ylim=(-4.2, 4.2))
    axs[0].set_ylabel("Second loss (s.d.)")
    fig.suptitle("The same margins and the same overall dependence, but different extremes")
    plt.show()


draw_families()

# %% [markdown]
# The Gaussian cloud has blunt ends: when one loss is extreme, the other is merely large. The t is
# pointed at both ends, Clayton at the bottom and Gumbel at the top. A pointed end means that
# extremes come together.
#
# ### Elliptical copulas: the Gaussian and the t
#
# The **Gaussian copula** is what remains of a bivariate normal once its margins are taken away. It
# is the copula of the normal model, which gave us too few shared disasters.

# %% [markdown]
# The **t copula** adds one idea. Draw the two correlated normals, then multiply *both* by the same
# random number, the **mixing variable**. Usually it is near 1. Now and then it is huge, and both
# stocks move violently at once.
#
# The multiplier is $\sqrt{\nu/W}$, where $W$ is chi-squared with $\nu$ degrees of freedom (for
# whole $\nu$, a sum of $\nu$ squared standard normals). Each product then has a Student t
# distribution, and we take that margin away. Let us build it, with $\nu = 4$.


# %%
def t_copula(rho, df, n, rng):
    mixing = np.sqrt(df / rng.chisquare(df, (n, 1)))  # one a day, the same for both stocks
    return stats.t.cdf(mixing * correlated_normals(rho, n, rng), df)


counts = [shared_disasters(t_copula(rho, 4, n, rng)) for _ in range(200)]
low, high = np.quantile(counts, [0.025, 0.975])
print(f"t copula: {np.mean(counts):.0f} on average, usually {low:.0f} to {high:.0f}")

# %% [markdown]
# With the same $\rho$, the real count of 15 is now ordinary. As $\nu$ grows, the mixing variable
# settles at 1, and we are back at the Gaussian.
#
# For more than two stocks, only the normals need a new recipe. Write our weights as a table, with a
# row for each stock: $(1, 0)$ and $(\rho, \sqrt{1 - \rho^2})$. That table is the **Cholesky
# factor** of the **correlation matrix**, the table of every pair's $\rho$, with ones on its
# diagonal. NumPy finds it for any number of stocks, and the matrix product `@` forms the weighted
# sums.

# %%
weights = np.linalg.cholesky([[1, 0.6], [0.6, 1]])
normals = weights @ rng.standard_normal((2, 100_000))  # a row for each stock
print(weights)
print(f"Correlation: {np.corrcoef(normals)[0, 1]:.2f}")

# %% [markdown]
# The second row is $(0.6, \sqrt{1 - 0.36})$, as it should be.
#
# The Gaussian and t copulas are called **elliptical**, because the distributions that they come
# from have densities whose contours are ellipses. An ellipse has two identical ends, so they treat
# crashes and rallies alike.

# %% [markdown]
# ### Archimedean copulas: Clayton and Gumbel
#
# The **Clayton** and **Gumbel** copulas each favour one corner. They are given by formulas, with a
# strength $\theta$:
#
# $$C_{\text{Clayton}}(u, v) = \left(u^{-\theta} + v^{-\theta} - 1\right)^{-1/\theta}, \qquad \theta > 0,$$
#
# $$C_{\text{Gumbel}}(u, v) = \exp\left(-\left[(-\log u)^{\theta} + (-\log v)^{\theta}\right]^{1/\theta}\right), \qquad \theta \ge 1.$$
#
# As a check, put $\theta = 1$ in Gumbel's. It becomes $\exp(\log u + \log v) = uv$, which is
# independence. Clayton's tends to independence as $\theta$ falls to 0. In both, a larger $\theta$
# binds the stocks more tightly, until in the limit they rank the days identically.

# %% [markdown]
# The two formulas follow one recipe: apply a decreasing function $\varphi$ to $u$ and to $v$, add
# the results, and undo $\varphi$. Such a copula is **Archimedean**, and $\varphi$ is its
# **generator**. Clayton's is $\varphi(u) = u^{-\theta} - 1$, and Gumbel's is $(-\log u)^{\theta}$.

# %% [markdown]
# ## Rank correlation
#
# To compare the four clouds fairly, we gave them the same overall dependence. Ordinary (Pearson)
# correlation cannot measure that, since it changes with the margins. We want a **rank
# correlation**, which depends on the copula alone. The simplest is **Spearman's rho**: the ordinary
# correlation of the ranks.
#
# For another, pick two days, and ask each stock which was worse. If they agree, the two days are
# **concordant**, and otherwise **discordant**. Among the $n(n - 1)/2$ ways to pick two days,
# **Kendall's tau** is the balance:
#
# $$\tau = \frac{\text{number concordant} - \text{number discordant}}{n(n - 1)/2}.$$

# %% [markdown]
# It is 1 if the stocks always agree, $-1$ if they never do, and near 0 if they are independent.
#
# **Try it.** Over three days one stock loses 1, 2 and 3, and another loses 5, 9 and 7. What is
# $\tau$?
#
# <details><summary>Answer</summary>
#
# Both say that days 2 and 3 were worse than day 1. They disagree about days 2 and 3. So
# $\tau = (2 - 1)/3 = 1/3$.
#
# </details>
#
# Let us change one margin, by cubing Exxon's losses, and see which measures notice.

# %%
bank, oil = bank_oil["JPM"], bank_oil["XOM"]
measures = {"Pearson": stats.pearsonr, "Spearman": stats.spearmanr, "Kendall": stats.kendalltau}
for name, measure in measures.items():
    print(
        f"{name:9} {measure(bank, oil).statistic:.2f}, cubed {measure(bank, oil**3).statistic:.2f}"
    )

# %% [markdown]
# Only Pearson's moves. In each of our families, $\tau$ fixes the main parameter. We quote the
# results without proof. The first holds for the Gaussian and the t alike, whatever $\nu$ is.
#
# $$\rho = \sin\frac{\pi\tau}{2}, \qquad \theta_{\text{Clayton}} = \frac{2\tau}{1 - \tau}, \qquad \theta_{\text{Gumbel}} = \frac{1}{1 - \tau}.$$
#
# The four clouds all have $\tau = 0.5$. For Gumbel's, that means $\theta = 1/(1 - 0.5) = 2$. The
# helper `evt.Copula` can simulate it, so that we can check.

# %%
gumbel_days = evt.Copula("gumbel", theta=2).sample(3000, seed=0)  # a column for each stock
print(f"Kendall's tau: {stats.kendalltau(gumbel_days[:, 0], gumbel_days[:, 1]).statistic:.2f}")

# %% [markdown]
# When $\tau$ and $\nu$ are both low, the t's cloud grows four points, because a large mixing
# variable throws both stocks far, in whichever direction each was going.
# <span data-print="">With the sliders, set $\tau$ to 0.1 and lower $\nu$ (`df`).</span>

# %% tags=["slider", "hide-input"]
# Figure: The same four clouds, with sliders for Kendall's tau and the t copula's degrees of freedom.

from evt_course import interact


@interact(tau=(0.1, 0.9, 0.2), df=[1, 2, 3, 10, 30])
def explore(tau=0.5, df=3):
    draw_families(tau, df)


# %% [markdown]
# ### Trap: breaking ties by position
#
# A stock that is seldom traded often ends the day at yesterday's price, so many of its losses are
# exactly zero. A popular recipe for ranks, `argsort` applied twice, splits ties by their place in
# the array. Early zeros then rank low and late zeros high, in both columns. We simulate two
# *independent* stocks that are each unchanged on 70% of days.

# %%
rng = np.random.default_rng(13)
thin = rng.standard_t(4, (2520, 2)) * (rng.random((2520, 2)) > 0.7)
by_position = thin.argsort(axis=0, kind="stable").argsort(axis=0)
for name, ranks in {"by position": by_position, "averaged": stats.rankdata(thin, axis=0)}.items():
    print(f"Ties {name:12} tau = {stats.kendalltau(ranks[:, 0], ranks[:, 1]).statistic:.2f}")

# %% [markdown]
# The recipe has made dependence out of the calendar. Average ranks, which `stats.rankdata` and the
# helpers use, cure the false $\tau$. But with this many ties the margins are far from continuous,
# and the copula is not unique. Weekly losses would have fewer zeros.

# %% [markdown]
# ## Recap
#
# - **Sklar's theorem:** a joint distribution function is $C(F_1(x_1), F_2(x_2))$, two margins
#   joined by a copula. Pseudo-observations show the copula alone.
# - The Gaussian and t copulas are elliptical, and the t adds a mixing variable. Clayton and Gumbel
#   are Archimedean, and each favours one corner.
# - Kendall's tau and Spearman's rho depend only on the copula, but do not determine it. Copulas
#   with the same $\tau$ can have very different corners.
#
# ## Further reading
#
# - Alexander McNeil, Rüdiger Frey and Paul Embrechts, *Quantitative Risk Management* (revised
#   edition, 2015). The proofs, and many more families.
