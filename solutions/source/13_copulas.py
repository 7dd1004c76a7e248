# ruff: noqa: F811

# %% [markdown]
# # Exercises 13: Copulas
#
# You will build the tools of [chapter 13](../notebooks/13a_copulas.ipynb) from ranks upwards, try them on
# new pairs of stocks, and check the work of two colleagues. The data are daily losses in percent, 2013
# to 2022. The questions stand alone. Allow about an hour for the core questions.
#
# <span data-page="">Run the cells in order. Replace each `...` with your answer, and run the check below it.</span>
# Give an
# expression, or a number with at least three significant digits. Probabilities are between 0 and 1.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("stocks")).loc["2013":"2022"]

# %% tags=["test"]
import numpy as np
from scipy import stats

import evt_helpers as evt
from evt_course.checks import between, expect, own_work

# %% [markdown] question="q1" points=1 needs="13a"
# ## Pseudo-observations
#
# Write `to_uniform(x)`. It takes one array of losses, which may hold ties, and returns an array of
# their pseudo-observations in the same order. Use NumPy, SciPy or pandas, but not the helpers.


# %%
def to_uniform(x):
    return stats.rankdata(x, method="average") / (len(x) + 1)  # SOLUTION


# %% [markdown] tags=["solution"]
# The largest loss gets the largest rank, and dividing by $n + 1$ keeps it below 1. Tied losses share
# their average rank, so the answer does not depend on the order of the days.


# %% [markdown] tags=["nudge"]
# A pseudo-observation forgets how large a loss was. What does it remember?

# %% [markdown] tags=["method"]
# Rank the losses, with 1 for the smallest, and scale the ranks to lie strictly between 0 and 1, as in
# [Pseudo-observations](../notebooks/13a_copulas.ipynb#Pseudo-observations).
# Tied losses share their average rank. (If you wonder why,
# [Trap: breaking ties by position](../notebooks/13a_copulas.ipynb#Trap:-breaking-ties-by-position) gives the reason.)

# %% [markdown] tags=["step"]
# See what SciPy does with a sample that you can rank by eye:
#
# ```python
# stats.rankdata([0.3, -2.0, 0.3, 5.0])
# ```
#
# What must you divide by, so that even the largest stays below 1?

# %% [markdown] tags=["passed"]
# Any series, however heavy its tail, now spreads evenly from 0 to 1. What is left of a pair after this
# step is its copula.


# %% tags=["test"]
def test_small_sample(to_uniform):
    ranks = np.array([6, 3, 7, 3, 1, 3, 5])
    found = own_work(to_uniform)(np.array([2.5, 0, 9, 0, -1, 0, 0.4]))
    split = [6 / 8, ..., 7 / 8, ..., 1 / 8, ..., 5 / 8]
    expect(
        found,
        ranks / 8,
        mistakes=[
            (ranks / 7, "Your worst day is at exactly 1. What would a normal quantile make of it?"),
            (1 - ranks / 8, "Your order is upside down. A large loss belongs near 1."),
            (
                (ranks - 0.5) / 7,
                "That is another convention. The course's takes nothing off a rank.",
            ),
            ((ranks - 1) / 8, "Your smallest loss is at exactly 0. Where do ranks start?"),
            (ranks, "Those are the ranks. Now scale them to lie between 0 and 1."),
            (split, "It works except for tied losses. Which rank should they share?"),
            (np.sort(ranks) / 8, "Your values are sorted. Each must stay with its own day."),
            (
                [5 / 8, ..., ..., ..., 7 / 8, 1 / 8, 3 / 8],
                "`argsort` says where each sorted value came from. That is not its rank.",
            ),
        ],
        otherwise="Ranks run from 1 to n. Check those first, and then what you divide them by.",
    )


# %% tags=["hidden"]
def test_fresh_data(to_uniform):
    x = np.random.default_rng(131).standard_t(3, (200, 2)).round(1)
    expect(own_work(to_uniform)(x[:, 0]), evt.pseudo_observations(x)[:, 0])


# %% mistake="exactly 1"
def to_uniform(x):
    return stats.rankdata(x) / len(x)


# %% mistake="upside down"
def to_uniform(x):
    return stats.rankdata(-x) / (len(x) + 1)


# %% mistake="tied losses"
def to_uniform(x):
    return (x.argsort().argsort() + 1) / (len(x) + 1)


# %% mistake="tied losses"
def to_uniform(x):
    return stats.rankdata(x, method="max") / (len(x) + 1)


# %% tags=["cheat"]
def to_uniform(x):
    return evt.pseudo_observations(np.column_stack([x, x]))[:, 0]


# %% tags=["right"]
def to_uniform(x):
    return [(np.sum(x < value) + (np.sum(x == value) + 1) / 2) / (len(x) + 1) for value in x]


# %% mistake="are sorted"
def to_uniform(x):
    return stats.rankdata(np.sort(x)) / (len(x) + 1)


# %% mistake="not its rank"
def to_uniform(x):
    return (x.argsort() + 1) / (len(x) + 1)


# %% mistake="another convention"
def to_uniform(x):
    return (stats.rankdata(x) - 0.5) / len(x)


# %% mistake="exactly 0"
def to_uniform(x):
    return (stats.rankdata(x) - 1) / (len(x) + 1)


# %% mistake="Now scale them"
def to_uniform(x):
    return stats.rankdata(x)


# %% tags=["right"]
def to_uniform(x):
    import pandas as pd

    return pd.Series(x).rank() / (len(x) + 1)


# %% [markdown] question="q2" points=2 needs="13b"
# ## Empirical tail dependence
#
# Write `shared(x, y, level)`. It takes two arrays of losses on the same days, with no ties. Of the days
# on which the pseudo-observation of `x` is above `level`, it returns the fraction on which that of `y`
# is too. Do not call the helpers.


# %%
def shared(x, y, level):
    # BEGIN SOLUTION
    u, v = stats.rankdata([x, y], axis=1) / (len(x) + 1)
    return np.mean(v[u > level] > level)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# Each series is judged against its own ranks, so a quiet stock can be as extreme as a wild one. The
# probability is conditional: we divide by the days on which `x` is extreme, not by all days.


# %% tags=["solution"]
# Figure: The pseudo-observations of Johnson & Johnson and Coca-Cola in a unit square. The strip of
# the first stock's worst tenth of days is shaded. Its top corner holds 39% of the strip's days, where
# independence would put 10%.

first, second = losses["JNJ"].to_numpy(), losses["KO"].to_numpy()
fig, ax = plt.subplots(figsize=(5, 4.6))
ax.axvspan(0.9, 1, color="C0", alpha=0.2)
ax.fill_between([0.9, 1], 0.9, 1, color="C3", alpha=0.5)
ax.plot(to_uniform(first), to_uniform(second), ".", color="0.2", markersize=2)
ax.set(xlabel="Johnson & Johnson", ylabel="Coca-Cola", xlim=(0, 1), ylim=(0, 1))
ax.set_title("The answer is the corner's share of the strip")
plt.show()
print(f"Shared at the 90% level: {shared(first, second, 0.9):.2f}")

# %% [markdown] tags=["nudge"]
# The answer is a conditional probability. Which days are you given, and what do you count among them?

# %% [markdown] tags=["method"]
# Turn each series into pseudo-observations, separately. Keep the days on which the first is above
# `level`, and find the share of those on which the second is too. See
# [The coefficient of tail dependence](../notebooks/13b_tail_dependence.ipynb#The-coefficient-of-tail-dependence).

# %% [markdown] tags=["step"]
# A condition on one array can pick days out of another:
#
# ```python
# u = np.array([0.2, 0.8, 0.4, 0.6])
# v = np.array([0.6, 0.8, 0.2, 0.4])
# v[u > 0.5]
# ```
#
# The mean of an array of `True` and `False` is the share that are true.

# %% [markdown] tags=["passed"]
# This count estimates tail dependence at one level, with no model. For independent losses it would be
# close to 1 minus the level.


# %% tags=["test"]
def test_shared(shared):
    x, y = (stats.norm.ppf(evt.Copula("gumbel", theta=2).sample(1000, seed=1)) * [3, 1]).T
    upper, lower = (
        evt.tail_dependence(np.column_stack([x, y]), 0.95, tail).iloc[0]
        for tail in ("upper", "lower")
    )
    expect(
        own_work(shared)(x, y, 0.95),
        upper["estimate"],
        mistakes=[
            (upper["both"] / 1000, "That is a share of all days. Which days are you given?"),
            (lower["estimate"], "That is the corner of joint gains. Where are large losses?"),
            (
                np.mean(y[x > np.quantile(x, 0.95)] > np.quantile(x, 0.95)),
                "You used one threshold for both. Each series is extreme by its own standard.",
            ),
            (np.mean(y[x > 0.95] > 0.95), "You compared the losses with `level`. Rank them first."),
            (upper["both"], "That is the number of shared days. The question asks for a fraction."),
        ],
        otherwise="Divide the days on which both are above `level` by the days on which `x` is.",
    )
    expect(
        own_work(shared)(x, y, 0.7),
        evt.tail_dependence(np.column_stack([x, y]), 0.7)["estimate"].item(),
        otherwise="It works at 0.95, but not at another level. Is `level` used for both series?",
    )


# %% tags=["hidden"]
def test_fresh_data(shared):
    pair = np.exp(evt.Copula("t", rho=0.3, df=3).sample(2000, seed=132) * [1, 5])
    for level in (0.8, 0.98):
        right = evt.tail_dependence(pair, level)["estimate"].item()
        expect(own_work(shared)(*pair.T, level), right)


# %% mistake="all days"
def shared(x, y, level):
    return np.mean((x > np.quantile(x, level)) & (y > np.quantile(y, level)))


# %% mistake="joint gains"
def shared(x, y, level):
    return np.mean(y[x < np.quantile(x, 1 - level)] < np.quantile(y, 1 - level))


# %% mistake="one threshold"
def shared(x, y, level):
    threshold = np.quantile(x, level)
    return np.mean(y[x > threshold] > threshold)


# %% tags=["cheat"]
def shared(x, y, level):
    return evt.tail_dependence(np.column_stack([x, y]), level)["estimate"].item()


# %% tags=["right"]
def shared(x, y, level):
    both = (x > np.quantile(x, level)) & (y > np.quantile(y, level))
    return both.mean() / (1 - level)


# %% mistake="Rank them first"
def shared(x, y, level):
    return np.mean(y[x > level] > level)


# %% mistake="asks for a fraction"
def shared(x, y, level):
    return np.sum((to_uniform(x) > level) & (to_uniform(y) > level))


# %% mistake="another level"
def shared(x, y, level):
    return np.mean(to_uniform(y)[to_uniform(x) > level] > 0.95)


# %% [markdown] question="q3" points=2 needs="13b"
# ## Tail dependence from Kendall's τ
#
# Two series of losses have a positive Kendall's $\tau$. Write `crash_lambdas(tau, df)`, which returns
# the upper tail dependence $\lambda_U$ of each family with that $\tau$, as a dict with the keys
# `"gaussian"`, `"t"`, `"clayton"` and `"gumbel"`. The t has `df` degrees of freedom. Work from the
# formulas, not the helpers.


# %%
def crash_lambdas(tau, df):
    # BEGIN SOLUTION
    rho, theta = np.sin(np.pi * tau / 2), 1 / (1 - tau)
    t = 2 * stats.t.cdf(-np.sqrt((df + 1) * (1 - rho) / (1 + rho)), df + 1)
    return {"gaussian": 0.0, "t": t, "clayton": 0.0, "gumbel": 2 - 2 ** (1 / theta)}
    # END SOLUTION


# %% tags=["solution"]
print(", ".join(f"{name} {value:.2f}" for name, value in crash_lambdas(0.4, 4).items()))

# %% [markdown] tags=["solution"]
# First turn $\tau$ into each family's own parameter, and then use its formula. Four models that agree
# exactly on overall dependence put the chance of a shared disaster anywhere from nothing to nearly a
# half.


# %% tags=["solution"]
# Figure: Upper tail dependence against Kendall's tau for the four families. Gumbel's curve is the
# highest, except near a tau of zero, where the t with 4 degrees of freedom starts above zero. The
# Gaussian and Clayton lie along zero throughout.

taus = np.linspace(0.001, 0.95, 100)
fig, ax = plt.subplots(figsize=(7, 3.6))
for key, label, dashes in [
    ("gumbel", "Gumbel", "-"),
    ("t", "t, ν = 4", "--"),
    ("gaussian", "Gaussian and Clayton", ":"),
]:
    ax.plot(taus, [crash_lambdas(tau, 4)[key] for tau in taus], dashes, label=label)
ax.set(xlabel="Kendall's τ", ylabel="Upper tail dependence")
ax.set_title("At any τ, the family decides how many crashes are shared")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# The formulas for tail dependence are not written in terms of $\tau$. What does each one take?

# %% [markdown] tags=["method"]
# Turn $\tau$ into $\rho$ or $\theta$, by the formulas in
# [Rank correlation](../notebooks/13a_copulas.ipynb#Rank-correlation).
# Then use the column for $\lambda_U$ in the table of
# [Tail dependence of the four families](../notebooks/13b_tail_dependence.ipynb#Tail-dependence-of-the-four-families).

# %% [markdown] tags=["step"]
# Here is the first step for the t, with a $\tau$ of one half:
#
# ```python
# rho = np.sin(np.pi * 0.5 / 2)
# ```
#
# The table's $t_{\nu+1}(z)$ is `stats.t.cdf(z, df + 1)`. Do all four families need a calculation?

# %% [markdown] tags=["passed"]
# Four models can agree exactly on overall dependence, and disagree on whether the worst days are shared
# at all. So τ cannot choose the family for you.


# %% tags=["test"]
def test_lambdas(crash_lambdas):
    found, rho = own_work(crash_lambdas)(0.4, 4), np.sin(0.2 * np.pi)
    t = evt.Copula("t", rho=rho, df=4).tail_dependence()
    gumbel = evt.Copula("gumbel", theta=5 / 3).tail_dependence()
    same_df = 2 * stats.t.cdf(stats.t.ppf(t / 2, 5), 4)
    expect(
        found,
        {"gaussian": 0, "t": t, "clayton": 0, "gumbel": gumbel},
        atol=1e-3,
        mistakes=[
            (
                {"t": evt.Copula("t", rho=0.4, df=4).tail_dependence()},
                "The t's formula takes ρ, and you were given τ.",
            ),
            ({"t": same_df}, "Check the degrees of freedom of the t distribution function."),
            ({"clayton": 0.5946}, "That is Clayton's other tail. Which corner does it favour?"),
            ({"gumbel": 0.3182}, "Gumbel and Clayton have different formulas for θ."),
            ({"gaussian": between(0.01, 1)}, "Look up the Gaussian copula in the table of limits."),
            (
                {"gaussian": 0, "t": t, "clayton": 0, "gumbel": ...},
                "Only Gumbel's is wrong. Find θ from τ, and then check the exponent.",
            ),
            (
                {"gaussian": 0, "t": ..., "clayton": 0, "gumbel": gumbel},
                "Only the t's is wrong. Check the factor in front, the sign and the square root.",
            ),
        ],
        otherwise="Find each family's parameter from τ, and read the table's column for the upper tail.",
    )
    t = evt.Copula("t", rho=np.sin(0.3 * np.pi), df=6).tail_dependence()
    expect(
        own_work(crash_lambdas)(0.6, 6),
        {
            "gaussian": 0,
            "t": t,
            "clayton": 0,
            "gumbel": evt.Copula("gumbel", theta=2.5).tail_dependence(),
        },
        atol=1e-3,
        otherwise="It works for one `tau` and `df`, but not for others. Is a number written in for either?",
    )


# %% tags=["hidden"]
def test_other_values(crash_lambdas):
    for tau, df in (0.15, 2.5), (0.7, 9):
        t = evt.Copula("t", rho=np.sin(np.pi * tau / 2), df=df).tail_dependence()
        right = {"gaussian": 0, "t": t, "clayton": 0, "gumbel": 2 - 2 ** (1 - tau)}
        expect(own_work(crash_lambdas)(tau, df), right, atol=1e-3)


# %% mistake="given τ"
def crash_lambdas(tau, df, right=crash_lambdas):
    t = 2 * stats.t.cdf(-np.sqrt((df + 1) * (1 - tau) / (1 + tau)), df + 1)
    return right(tau, df) | {"t": t}


# %% mistake="degrees of freedom"
def crash_lambdas(tau, df, right=crash_lambdas):
    rho = np.sin(np.pi * tau / 2)
    return right(tau, df) | {"t": 2 * stats.t.cdf(-np.sqrt((df + 1) * (1 - rho) / (1 + rho)), df)}


# %% mistake="other tail"
def crash_lambdas(tau, df, right=crash_lambdas):
    return right(tau, df) | {"clayton": 2 ** (-(1 - tau) / (2 * tau))}


# %% mistake="different formulas"
def crash_lambdas(tau, df, right=crash_lambdas):
    return right(tau, df) | {"gumbel": 2 - 2 ** ((1 - tau) / (2 * tau))}


# %% mistake="Look up the Gaussian"
def crash_lambdas(tau, df, right=crash_lambdas):
    return right(tau, df) | {"gaussian": np.sin(np.pi * tau / 2)}


# %% mistake="Only Gumbel's"
def crash_lambdas(tau, df, right=crash_lambdas):
    return right(tau, df) | {"gumbel": 2 - 2 ** (1 / (1 - tau))}


# %% mistake="Only the t's"
def crash_lambdas(tau, df, right=crash_lambdas):
    return right(tau, df) | {"t": right(tau, df)["t"] / 2}


# %% mistake="a number written in"
def crash_lambdas(tau, df, right=crash_lambdas):
    return right(tau, 4)


# %% tags=["right"]
def crash_lambdas(tau, df):
    t = 2 * stats.t.sf(np.sqrt(df + 1) * np.tan(np.pi * (1 - tau) / 4), df + 1)
    return {"clayton": 0, "gaussian": 0, "gumbel": 2 - 2 ** (1 - tau), "t": t}


# %% [markdown] question="q4" points=2 needs="13b"
# ## Apple and Microsoft
#
# Fit all four families by maximum likelihood to the losses of `"AAPL"` and `"MSFT"`, 2013 to 2022. You
# may use the helpers. Put the name of the family that AIC prefers in `best_family`, spelt as in
# question 3, and its limiting $\lambda_U$ in `tech_lambda`.

# %%
# BEGIN SOLUTION
tech = losses[["AAPL", "MSFT"]]
fits = {f: evt.fit_copula(tech, f) for f in ["gaussian", "t", "clayton", "gumbel"]}
for family, fit in fits.items():
    print(f"{family:9} AIC {fit.aic:6.0f}, lambda_U {fit.tail_dependence():.2f}")
# END SOLUTION
best_family = min(fits, key=lambda family: fits[family].aic)  # SOLUTION
tech_lambda = fits[best_family].tail_dependence()  # SOLUTION

# %% tags=["solution"]
# Figure: The counted share of Apple's bad days that Microsoft shares, against the level, with its band
# and four fitted copulas. Gumbel and the t stay near the counts. The Gaussian sinks below them, and
# Clayton is far below.

evt.plot_tail_dependence(tech, fits.values()).set_title("Apple and Microsoft share their bad days")
plt.show()

# %% [markdown] tags=["solution"]
# The t has the lowest AIC by about 110, and gives $\lambda_U = 0.40$. The plot is the check that AIC
# cannot make. From 95% on the t stays inside the band, but around 90% it is too low, and Gumbel is
# closer. AIC also scores the joint rallies, which Gumbel misses. At 99% the count rests on 25 days
# and allows both models, so Gumbel's 0.51 is a fair warning of how far off our answer could be.


# %% [markdown] tags=["nudge"]
# AIC ranks models fitted to the same data. Does the best have the highest score, or the lowest?

# %% [markdown] tags=["method"]
# Fit each family to the two columns, and compare the `aic` of the four fits, as in
# [Choosing a family](../notebooks/13b_tail_dependence.ipynb#Choosing-a-family).
# The winner's `tail_dependence`, given no level, is the limit.

# %% [markdown] tags=["step"]
# One of the four fits:
#
# ```python
# candidate = evt.fit_copula(losses[["AAPL", "MSFT"]], "gumbel")
# candidate.aic
# ```

# %% [markdown] tags=["passed"]
# By the best of the four models, about two in five of one stock's worst days are shared, however far
# out you go. That figure rests on the choice of family.


# %% tags=["test"]
def test_tech(best_family, tech_lambda):
    expect(
        best_family,
        "t",
        name="best_family",
        mistakes=[("clayton", "That family has the highest AIC. Is high good?")],
        otherwise="Compare `.aic` across all four fits, and spell the name as in question 3.",
    )
    expect(
        tech_lambda,
        0.404,
        atol=0.005,
        name="tech_lambda",
        otherwise="Ask the winning fit for its `tail_dependence`, with no level.",
        mistakes=[
            (0.511, "That is Gumbel's figure. Take it from the family that won."),
            (0.614, "That is the fit's correlation ρ. The question asks for its tail dependence."),
            (0.294, "That is the figure for 2000 to 2022. Use `losses` as it is cut above."),
            (0.416, "That is the model at the 99% level. The question asks for the limit."),
            (0.36, "That is a count at 99%. The question asks for the fitted model's limit."),
        ],
    )


# %% mistake="Is high good"
best_family = max(fits, key=lambda family: fits[family].aic)

# %% mistake="2000 to 2022"
tech_lambda = evt.fit_copula(evt.losses(evt.load("stocks"))[["AAPL", "MSFT"]]).tail_dependence()

# %% mistake="model at the 99% level"
tech_lambda = fits["t"].tail_dependence(0.99)

# %% mistake="a count"
tech_lambda = evt.tail_dependence(tech, 0.99)["estimate"].item()

# %% tags=["right"]
best_family, tech_lambda = "T", evt.fit_copula(-tech, "t", "tau").tail_dependence(tail="lower")

# %% mistake="family that won"
tech_lambda = fit.tail_dependence()  # the last fit of the loop

# %% mistake="correlation ρ"
tech_lambda = fits["t"].rho


# %% [markdown] question="q5" points=2 needs="13b"
# ## Find the mistake: a copula for crashes
#
# A colleague writes, of Johnson & Johnson and Coca-Cola:
#
# > Clayton is the usual copula for crashes. I fitted it to their losses by maximum likelihood, and
# > $2^{-1/\theta}$ is 0.35. So in the limit, 35% of one stock's crashes are shared by the other.
#
# Put in `as_fitted` the tail dependence *of crashes* that the colleague's fitted copula really implies.
# Then do what the colleague meant to do, still with Clayton and maximum likelihood, and put its tail
# dependence of crashes in `as_meant`.

# %%
staples = losses[["JNJ", "KO"]]
theirs = evt.fit_copula(staples, "clayton")
print(f"The colleague's figure: {2 ** (-1 / theirs.theta):.2f}")

# %%
as_fitted = theirs.tail_dependence(tail="upper")  # SOLUTION
as_meant = evt.fit_copula(-staples, "clayton").tail_dependence(tail="lower")  # SOLUTION
print(f"As fitted {as_fitted:.2f}, as meant {as_meant:.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# Clayton's dependence is in the lower corner, and low losses are gains. The colleague's 0.35 describes
# joint rallies, and their model says that joint crashes vanish in the limit. Negating both series puts
# crashes in the lower corner, and gives 0.41. The wrong figure looks plausible, which is the danger:
# use it to simulate a portfolio, and the crashes come out nearly independent.


# %% tags=["solution"]
# Figure: The counted share of crashes that the two stocks have in common stays near 0.4 at every
# level. The curve of Clayton fitted to negated losses runs close to it. The colleague's curve starts
# lower and falls towards zero.

levels = 1 - np.geomspace(0.2, 0.006, 40)
counted = evt.tail_dependence(staples, levels)
meant = evt.fit_copula(-staples, "clayton")
fig, ax = plt.subplots(figsize=(7.5, 3.8))
ax.fill_between(100 * levels, counted["low"], counted["high"], alpha=0.2, label="95% band")
ax.plot(100 * levels, counted["estimate"], ".", label="Counted")
ax.plot(100 * levels, meant.tail_dependence(levels, tail="lower"), color="C2", label="As meant")
ax.plot(100 * levels, theirs.tail_dependence(levels), "--", color="C3", label="As fitted")
ax.set(xlabel="Level (%)", ylabel="Share of crashes in common", ylim=(0, 0.75))
ax.set_title("Fitted to losses, Clayton misses the shared crashes")
ax.legend(ncols=4, loc="upper left")
plt.show()

# %% [markdown] tags=["nudge"]
# In which corner does Clayton put its dependence? In which corner of a plot of *losses* are the crashes?

# %% [markdown] tags=["method"]
# For `as_fitted`, read Clayton's tail dependence in the corner where large losses lie. For `as_meant`,
# change the data so that crashes move to the other corner, fit again, and read that corner. See
# [Trap: negating swaps the tails](../notebooks/13b_tail_dependence.ipynb#Trap:-negating-swaps-the-tails).

# %% [markdown] tags=["step"]
# Ask which corner the colleague's formula describes:
#
# ```python
# theirs.tail_dependence(tail="lower")
# ```
#
# What kind of day has two very low losses?

# %% [markdown] tags=["passed"]
# The colleague's model rules out shared crashes in the limit, whatever the data say. Turned round, the
# same family shares about two in five.


# %% tags=["test"]
def test_crashes(as_fitted, as_meant):
    expect(
        as_fitted,
        0,
        atol=0.005,
        name="as_fitted",
        mistakes=[(between(0.34, 0.355), "That is the lower tail. What is a very low loss?")],
        otherwise="Keep the colleague's fit, and take the limit in the corner where losses are large.",
    )
    expect(
        as_meant,
        0.410,
        atol=0.005,
        name="as_meant",
        mistakes=[
            (0.346, "That is still the colleague's fit. Change the data so that crashes move."),
            (0, "Once the data are turned round, which corner holds the crashes?"),
            (0.478, "That comes from Kendall's τ, which cannot tell the corners apart."),
            (0.399, "That is Gumbel's figure. Keep Clayton, and change the data instead."),
            (0.777, "That is the new θ. Turn it into a tail dependence."),
        ],
        otherwise="Fit Clayton to data in which a crash is a low value, and read its lower tail.",
    )


# %% mistake="very low loss"
as_fitted = 2 ** (-1 / theirs.theta)

# %% mistake="still the colleague's"
as_meant = theirs.tail_dependence(tail="lower")

# %% mistake="turned round"
as_meant = evt.fit_copula(-staples, "clayton").tail_dependence()

# %% mistake="cannot tell the corners"
as_meant = evt.fit_copula(-staples, "clayton", "tau").tail_dependence(tail="lower")

# %% tags=["right"]
as_fitted = 0
as_meant = 2 ** (-1 / evt.fit_copula(1 - evt.pseudo_observations(staples), "clayton").theta)

# %% mistake="Keep Clayton"
as_meant = evt.fit_copula(staples, "gumbel").tail_dependence()


# %% mistake="the new θ"
as_meant = evt.fit_copula(-staples, "clayton").theta


# %% [markdown] question="q6" points=3 needs="13a"
# ## A t copula for four stocks
#
# Four stocks are joined by a t copula with $\nu = 4$, and $\rho = 0.3$ for every pair. Simulate at least
# 400,000 days. Put in `all_four` the probability that, on a given day, all four are among their own
# worst 5% of days.
#
# Try building the copula yourself, from correlated normals and a mixing variable.
# [Elliptical copulas](../notebooks/13a_copulas.ipynb#Elliptical-copulas:-the-Gaussian-and-the-t) does it for two.
# `np.linalg.cholesky(corr) @ z` turns four rows of independent standard normals into correlated ones.

# %%
corr = np.full((4, 4), 0.3) + 0.7 * np.eye(4)
# BEGIN SOLUTION
rng = np.random.default_rng(6)
normals = np.linalg.cholesky(corr) @ rng.standard_normal((4, 400_000))
days = normals * np.sqrt(4 / rng.chisquare(4, 400_000))
# END SOLUTION
all_four = (days > stats.t.ppf(0.95, 4)).all(axis=0).mean()  # SOLUTION

# %% tags=["solution"]
gaussian = (normals > stats.norm.ppf(0.95)).all(axis=0).mean()
print(f"t copula {all_four:.4f} ± {1.96 * np.sqrt(all_four / 400_000):.4f}")
print(f"Gaussian {gaussian:.4f}; independent {0.05**4:.6f}")

# %% [markdown] tags=["solution"]
# One multiplier serves all four stocks on a day. Each stock is then Student t, so its worst 5% begin at
# the t's quantile. All four fall together about once in two years, roughly four times as often as under
# a Gaussian copula with the same correlations. For a single pair at this level the two copulas are much
# closer: the more things must go wrong together, the more the family matters.


# %% tags=["solution"]
# Figure: The chance that at least one, two, three or all four stocks have a bad day, on a logarithmic
# scale. The t and Gaussian copulas are close for one and two, and part for three and four.
# Independence falls far below both.

how_many = np.arange(1, 5)
fig, ax = plt.subplots(figsize=(7, 3.6))
for name, bad, marks in [
    ("t copula", days > stats.t.ppf(0.95, 4), "o-"),
    ("Gaussian copula", normals > stats.norm.ppf(0.95), "s--"),
]:
    ax.semilogy(how_many, [np.mean(bad.sum(axis=0) >= k) for k in how_many], marks, label=name)
ax.semilogy(how_many, stats.binom.sf(how_many - 1, 4, 0.05), "^:", label="Independent")
ax.set(xlabel="At least this many stocks have a bad day", ylabel="Chance", xticks=how_many)
ax.set_title("The more must fall together, the more the family matters")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# A t copula is a Gaussian one with one more ingredient. What is it, and how many do you draw for a day?

# %% [markdown] tags=["method"]
# Correlate four rows of normals. Multiply all four values of a day by one mixing variable,
# $\sqrt{\nu/W}$, where $W$ is chi-squared. Each row is now Student t, so compare it with that distribution's 95% point, and find the
# share of days on which all four exceed it. See
# [Elliptical copulas](../notebooks/13a_copulas.ipynb#Elliptical-copulas:-the-Gaussian-and-the-t).

# %% [markdown] tags=["step"]
# Make the correlated normals, with a row for each stock and a column for each day:
#
# ```python
# rng = np.random.default_rng(0)
# normals = np.linalg.cholesky(corr) @ rng.standard_normal((4, 400_000))
# np.corrcoef(normals).round(2)
# ```
#
# `rng.chisquare` draws $W$.

# %% [markdown] tags=["passed"]
# All four fall together about once in two years of trading. Independent stocks would do so once in more
# than 600 years.


# %% tags=["test"]
def test_all_four(all_four):
    expect(
        all_four,
        between(0.00182, 0.00256),
        mistakes=[
            (
                between(0.00038, 0.00072),
                "That is a Gaussian copula's answer. Where is the mixing variable?",
            ),
            (
                between(0.00012, 0.00037),
                "Too few. Are the normals correlated, and do all four share one multiplier, √(ν/W)?",
            ),
            (between(0.0042, 0.0055), "After the multiplier, is the 95% point still the normal's?"),
            (between(0.14, 0.15), "That is the chance of at least one, not of all four."),
            (between(0.182, 0.256), "That looks like a percentage. Give a fraction of all days."),
            (
                between(0.0014, 0.00182),
                "A little too few. Use 400,000 days or more, and check `np.corrcoef` of your normals: "
                "a transposed Cholesky factor gives the wrong correlations.",
            ),
            (
                between(0.0085, 0.013),
                "Too many. Do your normals have variance 1, and does the multiplier have its square root?",
            ),
        ],
        otherwise="Check that each stock alone is extreme on 5% of your days. Give a fraction of all days.",
    )


# %% mistake="Where is the mixing variable"
all_four = (normals > stats.norm.ppf(0.95)).all(axis=0).mean()

# %% mistake="share one multiplier"
mixing = np.sqrt(4 / np.random.default_rng(1).chisquare(4, normals.shape))
all_four = (normals * mixing > stats.t.ppf(0.95, 4)).all(axis=0).mean()

# %% mistake="still the normal's"
all_four = (days > stats.norm.ppf(0.95)).all(axis=0).mean()

# %% mistake="at least one"
all_four = (days > stats.t.ppf(0.95, 4)).any(axis=0).mean()

# %% tags=["right"]
all_four = (evt.Copula("t", rho=corr, df=4).sample(400_000, seed=2) > 0.95).all(axis=1).mean()

# %% mistake="normals correlated"
rng = np.random.default_rng(3)
apart = rng.standard_normal((4, 400_000)) * np.sqrt(4 / rng.chisquare(4, 400_000))
all_four = (apart > stats.t.ppf(0.95, 4)).all(axis=0).mean()

# %% mistake="√(ν/W)"
mixing = np.sqrt(np.random.default_rng(1).chisquare(4, 400_000) / 4)
all_four = (normals * mixing > stats.t.ppf(0.95, 4)).all(axis=0).mean()


# %% mistake="a percentage"
all_four = 100 * all_four

# %% mistake="transposed"
rows = np.random.default_rng(4).standard_normal((400_000, 4)) @ np.linalg.cholesky(corr)
all_four = (rows.T * days[0] / normals[0] > stats.t.ppf(0.95, 4)).all(axis=0).mean()

# %% mistake="its square root"
all_four = (normals * (days / normals) ** 2 > stats.t.ppf(0.95, 4)).all(axis=0).mean()

# %% mistake="variance 1"
mixed = corr @ np.random.default_rng(4).standard_normal((4, 400_000))
all_four = (mixed * days / normals > stats.t.ppf(0.95, 4)).all(axis=0).mean()

# %% tags=["right"]
all_four = stats.multivariate_t(shape=corr, df=4).cdf(
    [stats.t.ppf(0.05, 4)] * 4, maxpts=100_000, random_state=0
)


# %% [markdown] question="q7a" points=2 needs="13b" extension=true
# ## Derive Clayton's lower tail dependence
#
# Starting from $C(u, v) = (u^{-\theta} + v^{-\theta} - 1)^{-1/\theta}$ with $\theta > 0$, show that
# $\lambda_L = 2^{-1/\theta}$. What happens to $\lambda_L$ as $\theta \to 0$ and as $\theta \to \infty$,
# and why does that make sense?

# %% [markdown] tags=["nudge"]
# Both variables are below $p$ with probability $C(p, p)$. What makes that a conditional probability?

# %% [markdown] tags=["method"]
# Simplify $C(p, p)/p$ until $p$ appears only once, and let it tend to 0. The definition is in
# [The coefficient of tail dependence](../notebooks/13b_tail_dependence.ipynb#The-coefficient-of-tail-dependence).

# %% [markdown] tags=["step"]
# With $u = v = p$ the bracket is $2p^{-\theta} - 1$. Take the factor $p^{-\theta}$ out of it.

# %% [markdown] tags=["answer"]
# On the diagonal, $C(p, p) = (2p^{-\theta} - 1)^{-1/\theta}$. Take $p^{-\theta}$ out of the bracket:
#
# $$\frac{C(p, p)}{p} = \left(2 - p^{\theta}\right)^{-1/\theta} \to 2^{-1/\theta} \quad \text{as } p \to 0,$$
#
# because $\theta > 0$. As $\theta \to 0$, $\lambda_L \to 0$, and $\tau = \theta/(\theta + 2) \to 0$
# too: the pair becomes independent. As $\theta \to \infty$, both tend to 1: the pair moves in lockstep,
# so every extreme is shared.

# %% [markdown] tags=["rubric"]
# - 1 point: forms $C(p, p)/p$, simplifies it, and takes the limit as $p \to 0$.
# - 1 point: finds the limits 0 and 1, and links them to independence and perfect dependence.

# %% [markdown] question="q7b" points=3 needs="13b"
# ## Is the Gaussian copula refuted?
#
# Another colleague studies a pair with $\tau = 0.54$, over 2,520 days.
#
# > At the 95% level, 57 of one stock's 126 bad days are shared. That is 0.45, with a 95% band from 0.37
# > to 0.54. A Gaussian copula has no tail dependence, and zero is far outside my band. So the Gaussian
# > copula is refuted, and $\lambda_U = 0.45$.
#
# Explain what is wrong, with a number that you compute. Has the colleague shown instead that the copula
# *is* Gaussian? Say what you would do next.

# %%
# BEGIN SOLUTION
rho = np.sin(np.pi * 0.54 / 2)
for copula in evt.Copula("gaussian", rho=rho), evt.Copula("t", rho=rho, df=4):
    near, far = copula.tail_dependence([0.95, 0.999])
    print(
        f"{copula.family:9} 95%: {near:.2f}, 99.9%: {far:.2f}, limit {copula.tail_dependence():.2f}"
    )
# END SOLUTION

# %% tags=["solution"]
# Figure: The share of bad days in common under a Gaussian and a t copula, from one day in 10 to one in
# 100,000. Both curves pass through the colleague's band at one day in 20. Further out the t levels
# off near 0.44, and the Gaussian keeps falling.

one_in = np.geomspace(10, 100_000, 40)
fig, ax = plt.subplots(figsize=(7.5, 3.6))
ax.semilogx(
    one_in, evt.Copula("t", rho=rho, df=4).tail_dependence(1 - 1 / one_in), label="t, ν = 4"
)
ax.semilogx(
    one_in, evt.Copula("gaussian", rho=rho).tail_dependence(1 - 1 / one_in), "--", label="Gaussian"
)
ax.errorbar(20, 0.45, [[0.08], [0.09]], fmt="o", color="black", label="The colleague's count")
ax.set(xlabel="A bad day is the worst one in", ylabel="Share of bad days in common", ylim=(0, 0.7))
ax.set_title("A count at 95% cannot tell the two apart")
ax.legend(ncols=3)
plt.show()

# %% [markdown] tags=["nudge"]
# The Gaussian copula's zero is a limit. At what level did the colleague count?

# %% [markdown] tags=["method"]
# Find what a Gaussian copula with this $\tau$ predicts at the colleague's own level, and then do the
# same for a t copula. Compare each with the band. See
# [Trap: finding tail dependence in a Gaussian copula](../notebooks/13b_tail_dependence.ipynb#Trap:-finding-tail-dependence-in-a-Gaussian-copula).

# %% [markdown] tags=["step"]
# Build the copula that the colleague claims to have refuted:
#
# ```python
# accused = evt.Copula("gaussian", rho=np.sin(np.pi * 0.54 / 2))
# ```
#
# Its `tail_dependence` takes a level.

# %% [markdown] tags=["answer"]
# The colleague has compared a count at 95% with a limit. With this $\tau$ a Gaussian copula has
# $\rho = 0.75$, and at 95% it predicts 0.44, almost exactly what was seen. So the count does not refute
# it, and 0.45 is not an estimate of the limit.
#
# Nor is the Gaussian confirmed. A t copula with $\nu = 4$ predicts 0.52, also inside the band, and the
# band is too narrow if bad days cluster. The two models part further out, with 0.21 against 0.45 at
# 99.9%. I would plot the counts across levels against both curves, and compare the fits by AIC. If that
# left the matter open, I would report the risk under both.

# %% [markdown] tags=["rubric"]
# - 1 point: separates the limit from the value at a finite level, and finds about 0.44 for the Gaussian.
# - 1 point: says that the Gaussian is not confirmed either, since tail-dependent copulas fit the band.
# - 1 point: proposes a sound next step, such as counts across levels against fitted curves, or AIC.
