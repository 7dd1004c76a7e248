# ruff: noqa: F811

# %% [markdown]
# # Exercises 04: The Hill estimator
#
# You will work out one Hill estimate by hand, then write the estimator and its quantile, and try them on a
# bank and on Coca-Cola. Then you will rescue an insurer from a false alarm, and see what Hill makes of a tail
# that is not heavy at all. Allow about an hour for the core questions.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression, or a
# number with at least three significant digits. You may use the helpers unless a question says otherwise. Losses
# on shares are in percent, and a year has 252 trading days. `stocks` holds daily *prices*, from 2000 to 2022.

# %%
import matplotlib.pyplot as plt
import numpy as np

import evt_helpers as evt

evt.use_style()
stocks = evt.load("stocks")
fires = evt.load("danish")

# %% tags=["test"]
import numpy as np

import evt_helpers as evt
from evt_course.checks import between, expect, own_work, require

SMALL = np.array([9.0, 40, 1.5, 8, 2, 21, 5, 13, 1, 6.5, 3, 2.5])
TOP = np.array([40.0, 21, 13, 9])


def losses_of(ticker):
    return evt.losses(evt.load("stocks")[ticker]).to_numpy()


def mean_log(values, threshold):
    return np.log(np.divide(values, threshold)).mean()


# %% [markdown] question="q1" points=1 needs="04a"
# ## A Hill estimate by hand
#
# Eight claims, in thousands of euros, came to
#
# $$12, \quad 3, \quad 45, \quad 10, \quad 7, \quad 18, \quad 2, \quad 5.$$
#
# Apply the Hill estimator with $k = 3$. Put its threshold in `claim_u`, and the tail index $\hat\alpha$ in
# `claim_alpha`.

# %%
claim_u = 10  # SOLUTION
claim_alpha = 3 / (np.log(45 / 10) + np.log(18 / 10) + np.log(12 / 10))  # SOLUTION
print(f"xi {1 / claim_alpha:.3f}, alpha {claim_alpha:.3f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The three largest claims are 45, 18 and 12, and the threshold is the next one down. They beat it by factors of
# 4.5, 1.8 and 1.2. The mean logarithm of those factors is $\hat\xi$, and its reciprocal is $\hat\alpha$. The four
# smallest claims play no part. With $k = 3$ the standard error is 58% of the estimate, so this is practice, not
# evidence.


# %% [markdown] tags=["nudge"]
# Put the claims in order first. Which claim has exactly $k$ others above it?

# %% [markdown] tags=["method"]
# The threshold is the next claim down after the $k$ largest. Divide each of those $k$ by it, take natural
# logarithms, and average, as in [The Hill estimator](../notebooks/04a_hill_estimator.ipynb#The-Hill-estimator). Then ask
# whether that average is $\xi$ or $\alpha$.

# %% [markdown] tags=["step"]
# Sort the claims, with the largest first:
#
# ```python
# largest_first = np.sort([12, 3, 45, 10, 7, 18, 2, 5])[::-1]
# ```
#
# The three that you average are `largest_first[:3]`. The threshold is not one of them.

# %% [markdown] tags=["passed"]
# Hill's estimate is only an average of log ratios. With three of them it is practice, and not yet evidence.


# %% tags=["test"]
def test_envelope(claim_u, claim_alpha):
    expect(
        claim_u,
        10,
        name="claim_u",
        mistakes=[
            (12, "How many claims lie strictly above that threshold? There should be k."),
            *[(wrong, "Sort the claims with the largest first, then count.") for wrong in (5, 7)],
        ],
        otherwise="The threshold is one of the claims. Which one leaves exactly k above it?",
    )
    xi = mean_log([45, 18, 12], 10)
    expect(
        claim_alpha,
        1 / xi,
        rtol=0.005,
        name="claim_alpha",
        mistakes=[
            (xi, "That is ξ, the mean log ratio. The question asks for the tail index."),
            (1 / mean_log([45, 18, 12], 12), "Divide by the threshold, not by the k-th largest."),
            (4 / (3 * xi), "The threshold itself is not one of the k claims that you average."),
            (1 / (3 * xi), "You have added the log ratios. Hill takes their mean."),
            (np.log(10) / xi, "Use natural logarithms."),
        ],
        otherwise="Divide each of the k largest by the threshold, take logarithms, and average.",
    )


# %% mistake="strictly above"
claim_u = 12

# %% mistake="largest first"
claim_u = np.sort([12, 3, 45, 10, 7, 18, 2, 5])[3]

# %% mistake="asks for the tail index"
claim_alpha = np.log([4.5, 1.8, 1.2]).mean()

# %% mistake="k-th largest"
claim_alpha = 1 / np.log([45 / 12, 18 / 12, 1]).mean()

# %% mistake="threshold itself"
claim_alpha = 1 / np.log([4.5, 1.8, 1.2, 1]).mean()

# %% mistake="added the log ratios"
claim_alpha = 1 / np.log([4.5, 1.8, 1.2]).sum()

# %% mistake="natural"
claim_alpha = 1 / np.log10([4.5, 1.8, 1.2]).mean()

# %% tags=["right"]
claim_alpha = 1.32

# %% [markdown] question="q2" points=2 needs="04a"
# ## Write the estimator
#
# Write `hill_xi(x, k)`, which returns Hill's $\hat\xi$ from the `k` largest values of the NumPy array `x`. The
# array is in no special order, and may hold gains, as negative numbers. Use NumPy, not the helpers.
#
# To test it yourself: give it the claims of question 1.


# %%
def hill_xi(x, k):
    # BEGIN SOLUTION
    largest_first = np.sort(x)[::-1]
    return np.log(largest_first[:k] / largest_first[k]).mean()
    # END SOLUTION


# %% [markdown] tags=["solution"]
# `np.sort` puts the smallest first, so we reverse it. Then `[:k]` is the $k$ largest, and `[k]` is the next one
# down. Gains need no special care. They sort to the far end, and never reach the logarithm.


# %% [markdown] tags=["nudge"]
# Do to any array what you did by hand in question 1. Where do the gains end up once the array is sorted?

# %% [markdown] tags=["method"]
# Sort, with the largest first. Divide the first `k` values by the one after them, take logarithms, and return
# the mean: see [The Hill estimator](../notebooks/04a_hill_estimator.ipynb#The-Hill-estimator). That section also says why the threshold is the next one down.

# %% [markdown] tags=["step"]
# Begin your function with `largest_first = np.sort(x)[::-1]`. Python counts from zero, so `largest_first[:k]`
# holds positions 0 to $k - 1$. At which position is the next value down?

# %% [markdown] tags=["passed"]
# This is the whole estimator. It needs no optimiser, and it never looks at anything below the threshold.


# %% tags=["test"]
def test_positive_values(hill_xi):
    xi, rising = mean_log(TOP, 8), np.sort(SMALL)
    expect(
        own_work(hill_xi)(SMALL, 4),
        xi,
        mistakes=[
            (1 / xi, "That is the tail index α. This function should return ξ."),
            *[
                (wrong, "One of your log ratios is always zero. Which value is the threshold?")
                for wrong in (mean_log(TOP, 9), mean_log(TOP[:3], 9), xi * 4 / 5)
            ],
            *[
                (wrong, "Your threshold is one place too low. Python counts from zero.")
                for wrong in (mean_log(TOP, 6.5), mean_log([*TOP, 8], 6.5))
            ],
            *[
                (wrong, "`np.sort` puts the smallest first. At which end is the tail?")
                for wrong in (mean_log(rising[:4], rising[4]), mean_log(rising[:4], rising[3]))
            ],
            (mean_log(SMALL[:4], SMALL[4]), "The array does not arrive sorted."),
            (np.log(TOP.mean() / 8), "Take the logarithms first, and average afterwards."),
            (TOP.mean() - 8, "That is the mean excess. Hill works with ratios, in logarithms."),
        ],
        otherwise="Sort, keep the k largest, and average their log ratios to the next one down.",
    )


def test_with_gains(hill_xi):
    expect(
        own_work(hill_xi)(np.append(SMALL, [-30, 0, -11]), 4),
        mean_log(TOP, 8),
        mistakes=[
            (
                mean_log([40, 30, 21, 13], 11),
                "Absolute values mix the two tails. A large gain is not a large loss.",
            )
        ],
        otherwise="Adding a few gains to the array should not change the estimate.",
    )


# %% tags=["hidden"]
def test_fresh_samples(hill_xi):
    rng = np.random.default_rng(404)
    for x in (rng.standard_t(3, 900) / 100, 1 + rng.pareto(0.8, 400), losses_of("MSFT")):
        for k in (12, 55, 170):
            expect(own_work(hill_xi)(x, k), evt.fit_hill(x, k).xi)


# %% mistake="should return ξ"
def hill_xi(x, k):
    s = np.sort(x)[::-1]
    return k / np.log(s[:k] / s[k]).sum()


# %% mistake="always zero"
def hill_xi(x, k):
    top = np.sort(x)[-k:]
    return np.log(top / top.min()).mean()


# %% mistake="always zero"
def hill_xi(x, k):
    top = np.sort(x)[-k:]
    return np.log(top[1:] / top[0]).mean()


# %% mistake="always zero"
def hill_xi(x, k):
    top = np.sort(x)[-k - 1 :]
    return np.log(top / top[0]).mean()


# %% mistake="counts from zero"
def hill_xi(x, k):
    s = np.sort(x)[::-1]
    return np.log(s[:k] / s[k + 1]).mean()


# %% mistake="smallest first"
def hill_xi(x, k):
    s = np.sort(x)
    return np.log(s[:k] / s[k]).mean()


# %% mistake="arrive sorted"
def hill_xi(x, k):
    return np.log(x[:k] / x[k]).mean()


# %% mistake="mean excess"
def hill_xi(x, k):
    s = np.sort(x)[::-1]
    return (s[:k] - s[k]).mean()


# %% mistake="logarithms first"
def hill_xi(x, k):
    s = np.sort(x)[::-1]
    return np.log(np.mean(s[:k] / s[k]))


# %% mistake="mix the two tails"
def hill_xi(x, k):
    s = np.sort(np.abs(x))[::-1]
    return np.log(s[:k] / s[k]).mean()


# %% mistake="write this step yourself"
def hill_xi(x, k):
    return evt.fit_hill(x, k).xi


# %% tags=["right"]
def hill_xi(x, k):
    logs = np.log(sorted(x[x > 0]))
    return logs[-k:].mean() - logs[-k - 1]


# %% [markdown] question="q3" points=2 needs="04a"
# ## A bank's two tails
#
# Market lore says that shares fall harder than they rise. Try it on JPMorgan, `stocks["JPM"]`, with $k = 150$.
# Put the tail index of its daily losses in `loss_alpha`, and that of its gains in `gain_alpha`. Put the ends of a
# 95% interval for the tail index of the *losses* in `alpha_low` and `alpha_high`.
#
# Which tail looks heavier? Would you bet on it?

# %%
# BEGIN SOLUTION
bank = evt.losses(stocks["JPM"]).to_numpy()
xi = hill_xi(bank, 150)
margin = 1.96 * xi / np.sqrt(150)
# END SOLUTION
loss_alpha = 1 / xi  # SOLUTION
gain_alpha = 1 / hill_xi(-bank, 150)  # SOLUTION
alpha_low, alpha_high = 1 / (xi + margin), 1 / (xi - margin)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Losses: {loss_alpha:.2f} ({alpha_low:.2f} to {alpha_high:.2f})")
gains = evt.fit_hill(-bank, 150, independent=True)  # the same formula as ours
print("Gains:  {:.2f} ({:.2f} to {:.2f})".format(gain_alpha, *gains.interval("alpha")))
print("Losses, by default: {:.2f} to {:.2f}".format(*evt.fit_hill(bank, 150).interval("alpha")))
print(f"At k = 60: losses {1 / hill_xi(bank, 60):.2f}, gains {1 / hill_xi(-bank, 60):.2f}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The interval is built for $\xi$ and then turned over, so the *upper* end for $\xi$ gives the *lower* end for
# $\alpha$. A smaller index is a heavier tail, and here it belongs to the gains: the opposite of the lore. But do
# not bet on it. The textbook's intervals overlap widely, and at $k = 60$ most of the gap has gone. The helper's
# default interval, which also passes, allows for clustering and for bias, and is far wider still.


# %% tags=["solution"]
# Figure: Hill plots of JPMorgan's losses and gains, with the textbook's 95% bands. The line for the
# gains lies mostly a little lower, and the two bands overlap throughout.

fig, ax = plt.subplots(figsize=(7.5, 3.4))
for name, tail, style in [("Losses", bank, "-"), ("Gains", -bank, "--")]:
    path = evt.hill_path(tail, max_k=400).loc[20:]
    share = 1.96 / np.sqrt(path.index.to_numpy())
    ax.plot(path.index, 1 / path.xi, style, label=name)
    ax.fill_between(
        path.index, 1 / (path.xi * (1 + share)), 1 / (path.xi * (1 - share)), alpha=0.15
    )
ax.axvline(150, color="black", linewidth=1)
ax.set(xlabel="Number of largest values k", ylabel="Tail index α", ylim=(1.5, 5))
ax.set_title("The gap between the two tails is small beside their bands")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# Hill measures the upper tail of whatever you give it. And its standard error belongs to $\xi$, while the
# question asks about $\alpha$.

# %% [markdown] tags=["method"]
# Estimate $\xi$ from the losses, and again with their sign changed. Build the interval for $\xi$ first, and
# then take the reciprocals of its ends, as in
# [The standard error](../notebooks/04a_hill_estimator.ipynb#The-standard-error).

# %% [markdown] tags=["step"]
# Here are the shape of the losses and its standard error:
#
# ```python
# bank = evt.losses(stocks["JPM"]).to_numpy()
# xi = hill_xi(bank, 150)
# error = xi / np.sqrt(150)
# ```
#
# Which end of the interval for $\xi$ gives the low end for $\alpha$?

# %% [markdown] tags=["passed"]
# Here it is the gains that look heavier, against the lore. But the two intervals overlap, so do not bet on
# it.


# %% tags=["test"]
def test_two_tails(loss_alpha, gain_alpha, alpha_low, alpha_high):
    x = losses_of("JPM")
    down, up = evt.fit_hill(x, 150).alpha, evt.fit_hill(-x, 150).alpha
    expect(
        loss_alpha,
        down,
        rtol=0.004,
        name="loss_alpha",
        mistakes=[
            (1 / down, "That is ξ. The question asks for the tail index α."),
            (up, "That is the tail of the gains. A fall must be a positive loss."),
            (1 / evt.fit_gpd(x, k=150).xi, "That comes from a GPD fit. Use the Hill estimator."),
            (
                evt.fit_hill(evt.load("stocks")["JPM"], 150).alpha,
                "You have given Hill the prices. Turn them into losses first.",
            ),
            (
                evt.fit_hill(-100 * np.expm1(-x / 100), 150).alpha,
                "Close, but those are plain falls in price. Our losses use a logarithm.",
            ),
        ],
        otherwise="Use `evt.losses` on the prices, and the 150 largest over the next one down.",
    )
    expect(
        gain_alpha,
        up,
        rtol=0.004,
        name="gain_alpha",
        mistakes=[
            (1 / up, "That is ξ for the gains. Give their tail index."),
            *[
                (
                    wrong,
                    "Hill sees only the upper tail. Change the sign of the data before you fit.",
                )
                for wrong in (down, -down)
            ],
            (
                evt.fit_hill(np.expm1(-x / 100), 150).alpha,
                "Those are plain rises in price. Use the log losses, with their sign changed.",
            ),
        ],
        otherwise="Change the sign of all the losses, and use the same k.",
    )

    def ends(share):
        return down / (1 + share), down / (1 - share)

    # Reciprocals, alpha ± 1.96 alpha / √k, and anything between them are all valid for large k.
    share = 1.96 / np.sqrt(150)
    low, high = ends(share)
    right = (
        between(down * (1 - share) - 0.02, low + 0.01),
        between(down * (1 + share) - 0.01, high + 0.02),
    )
    # The helper's intervals and errors allow for clustering, and by default for bias. They pass too.
    fit = evt.fit_hill(x, 150)
    default, wide = tuple(fit.interval("alpha")), 1.96 * fit.se["xi"] / fit.xi
    if isinstance(alpha_low, float) and isinstance(alpha_high, float):
        if 1.46 <= alpha_low <= 1.73 and 4.75 <= alpha_high <= 5.5:
            right = (..., ...)  # the bootstrap's ends, give or take four standard deviations
        for other in [
            default,
            tuple(fit.interval("alpha", method="asymptotic")),
            ends(wide),
            (down * (1 - wide), down * (1 + wide)),
        ]:
            right = other if np.allclose((alpha_low, alpha_high), other, rtol=0.005) else right
    backwards = "The ends are the wrong way round. A reciprocal reverses their order."
    gains = "That is the interval for the gains. The question asks for the losses'."
    expect(
        (alpha_low, alpha_high),
        right,
        rtol=0.005,
        mistakes=[
            ((high, low), backwards),
            (default[::-1], backwards),
            ((up / (1 + share), up / (1 - share)), gains),
            (tuple(evt.fit_hill(-x, 150).interval("alpha")), gains),
            ((1 / high, 1 / low), "That is the interval for ξ. Turn it into one for α."),
            (
                (between(down - 0.09, down), between(down, down + 0.09)),
                "Too narrow. The standard error shrinks with √k, not √n. And it belongs to ξ, so "
                "finish that interval before you turn to α.",
            ),
            (
                ends(share * 1.645 / 1.96),
                "That holds 90%. A 95% interval leaves 2.5% on each side.",
            ),
            (ends(share / 1.96), "That is one standard error each way. How many make 95%?"),
        ],
        otherwise="The interval is off. Start from the losses' ξ and its standard error, ξ/√k.",
    )


# %% mistake="asks for the tail index"
loss_alpha = xi

# %% mistake="tail of the gains"
loss_alpha = evt.fit_hill(np.log(stocks["JPM"]).diff().dropna(), 150).alpha

# %% mistake="the prices"
loss_alpha = 1 / hill_xi(stocks["JPM"].to_numpy(), 150)

# %% mistake="plain falls"
loss_alpha = evt.fit_hill(-stocks["JPM"].pct_change().dropna(), 150).alpha

# %% mistake="ξ for the gains"
gain_alpha = hill_xi(-bank, 150)

# %% mistake="Change the sign"
gain_alpha = -1 / hill_xi(bank, 150)

# %% mistake="wrong way round"
alpha_low, alpha_high = 1 / (xi - margin), 1 / (xi + margin)

# %% mistake="interval for ξ. Turn"
alpha_low, alpha_high = xi - margin, xi + margin

# %% mistake="not √n"
margin = 1.96 * xi / np.sqrt(len(bank))
alpha_low, alpha_high = 1 / (xi + margin), 1 / (xi - margin)

# %% mistake="one standard error"
alpha_low, alpha_high = 1 / (xi + margin / 1.96), 1 / (xi - margin / 1.96)

# %% mistake="holds 90%"
alpha_low, alpha_high = 1 / (xi * (1 + np.array([1.645, -1.645]) / np.sqrt(150)))

# %% mistake="belongs to ξ"
alpha_low, alpha_high = loss_alpha - margin, loss_alpha + margin

# %% tags=["right"]
fit = evt.fit_hill(bank / 100, 150)
loss_alpha = fit.alpha
alpha_low, alpha_high = fit.interval("alpha")

# %% tags=["right"]
alpha_low, alpha_high = loss_alpha * (1 + np.array([-1.96, 1.96]) / np.sqrt(150))

# %% mistake="plain rises"
gain_alpha = evt.fit_hill(stocks["JPM"].pct_change().dropna(), 150).alpha

# %% mistake="from a GPD fit"
loss_alpha = 1 / evt.fit_gpd(bank, k=150).xi

# %% mistake="interval for the gains"
alpha_low, alpha_high = evt.fit_hill(-bank, 150).interval("alpha")

# %% mistake="interval for the gains"
alpha_low, alpha_high = evt.fit_hill(-bank, 150, independent=True).interval("alpha")

# %% tags=["right"]
alpha_low, alpha_high = evt.fit_hill(bank, 150).interval("alpha", method="bootstrap", seed=0)

# %% tags=["right"]
alpha_low, alpha_high = evt.fit_hill(bank, 150).interval("alpha", method="asymptotic")

# %% tags=["right"]
margin = 1.96 * evt.fit_hill(bank, 150).se["xi"]
alpha_low, alpha_high = 1 / (xi + margin), 1 / (xi - margin)

# %% tags=["right"]
margin = 1.96 * evt.fit_hill(bank, 150).se["alpha"]
alpha_low, alpha_high = loss_alpha - margin, loss_alpha + margin

# %% tags=["right"]
alpha_low, alpha_high = evt.fit_hill(bank, 150, independent=True).interval("alpha")

# %% tags=["right"]
fit = evt.fit_hill(bank, 150, independent=True)
alpha_low, alpha_high = fit.interval("alpha", method="bootstrap", seed=0)

# %% [markdown] question="q4" points=3 needs="04b"
# ## Write the Weissman quantile
#
# Write `weissman(x, k, p)`, which returns the level that one observation exceeds with the small probability `p`.
# The array `x` is the whole sample, gains included. You may call your `hill_xi`, but not the helpers.
#
# To test it yourself: what should it return when `p` is `k / len(x)`?


# %%
def weissman(x, k, p):
    # BEGIN SOLUTION
    u = np.sort(x)[::-1][k]
    rarer = k / len(x) / p
    return u * rarer ** hill_xi(x, k)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# The threshold is exceeded with probability $k/n$, so our target is $(k/n)/p$ times as rare. At $p = k/n$ that
# factor is 1, and we get the threshold back. The gains did not matter for the slope, but they matter here:
# they are days on which the threshold was not exceeded, and so they count in $n$.


# %% [markdown] tags=["nudge"]
# A straight line needs a slope and one point. Question 2 gave you the slope. Which loss do you know the
# chance of?

# %% [markdown] tags=["method"]
# Start from Hill's threshold. Work out how many times rarer `p` is than exceeding that threshold, and scale the
# threshold by a power of that factor.
# [The Weissman quantile](../notebooks/04b_weissman_quantiles.ipynb#The-Weissman-quantile) derives which power.

# %% [markdown] tags=["step"]
# Suppose that $k = 50$ of $n = 5000$ days exceed the threshold, and that $p = 0.001$. The threshold is exceeded
# with chance $k/n = 0.01$, so the target is ten times as rare. Write that factor in terms of `k`, `len(x)`
# and `p`.

# %% [markdown] tags=["passed"]
# With one point and a slope you can reach any chance, however small. The further you reach, the more an error
# in the slope costs.


# %% tags=["test"]
def test_quantile(weissman):
    xi, rarer = mean_log(TOP, 8), 4 / (15 * 0.01)
    expect(
        own_work(weissman)(np.append(SMALL, [-30, -4, -11]), 4, 0.01),
        8 * rarer**xi,
        mistakes=[
            (
                8 * rarer ** (1 / xi),
                "Check the power. Should a heavier tail raise it, or lower it?",
            ),
            (8 * 100**xi, "You have lost k/n. The threshold is already rare: how rare?"),
            (8 * rarer**-xi, "Your ratio is upside down. A smaller p must give a larger loss."),
            (8 * (4 / 0.12) ** xi, "Count every observation in n, the gains too."),
            (8 * (4 / (15 * 0.99)) ** xi, "Here `p` is the chance of exceeding, not 1 minus it."),
            *[
                (
                    wrong * rarer**power,
                    "Start from Hill's threshold, with exactly k values above it.",
                )
                for wrong, power in [(9, xi), (9, mean_log(TOP, 9)), (6.5, xi), (1, xi), (1.5, xi)]
            ],
            (SMALL[4] * rarer**xi, "Sort the array before you pick out the threshold."),
            (8 * (4 / 15 * 0.01) ** xi, "Check the brackets: both n and p belong under the line."),
        ],
        otherwise="Scale the threshold by a power of how many times rarer the target is.",
    )


# %% tags=["hidden"]
def test_fresh_quantiles(weissman):
    rng = np.random.default_rng(405)
    for x in (rng.standard_t(4, 1500) / 100, 1 + rng.pareto(1.3, 600), losses_of("CVX")):
        for k, p in [(20, 0.002), (75, 1e-5), (130, 0.01)]:
            expect(own_work(weissman)(x, k, p), evt.fit_hill(x, k).value_at_risk(1 - p))


# %% mistake="Check the power"
def weissman(x, k, p):
    return np.sort(x)[-k - 1] * (k / (len(x) * p)) ** (1 / hill_xi(x, k))


# %% mistake="lost k/n"
def weissman(x, k, p):
    return np.sort(x)[-k - 1] * p ** -hill_xi(x, k)


# %% mistake="upside down"
def weissman(x, k, p):
    return np.sort(x)[-k - 1] * (len(x) * p / k) ** hill_xi(x, k)


# %% mistake="the gains too"
def weissman(x, k, p):
    x = x[x > 0]
    return np.sort(x)[-k - 1] * (k / (len(x) * p)) ** hill_xi(x, k)


# %% mistake="not 1 minus it"
def weissman(x, k, p):
    return np.sort(x)[-k - 1] * (k / (len(x) * (1 - p))) ** hill_xi(x, k)


# %% mistake="exactly k values"
def weissman(x, k, p):
    return np.sort(x)[-k] * (k / (len(x) * p)) ** hill_xi(x, k)


# %% mistake="exactly k values"
def weissman(x, k, p):
    return np.sort(x)[k] * (k / (len(x) * p)) ** hill_xi(x, k)


# %% mistake="Sort the array"
def weissman(x, k, p):
    return x[k] * (k / (len(x) * p)) ** hill_xi(x, k)


# %% mistake="under the line"
def weissman(x, k, p):
    return np.sort(x)[-k - 1] * (k / len(x) * p) ** hill_xi(x, k)


# %% mistake="write this step yourself"
def weissman(x, k, p):
    return evt.fit_hill(x, k).value_at_risk(1 - p)


# %% tags=["right"]
def weissman(x, k, p):
    logs = np.log(np.sort(x)[-k - 1 :])
    return np.exp(logs[0] + (logs[1:].mean() - logs[0]) * np.log(k / len(x) / p))


# %% [markdown] question="q5" points=3 needs="04b"
# ## A stress test for Coca-Cola
#
# Draw the Hill plot of the daily losses on `stocks["KO"]`, and put a $k$ that you would defend in `cola_k`. Any
# sensible choice passes, and your other answers are checked against it. Use Hill's fit at that $k$ for both.
#
# 1. Put in `cola_30` the daily loss, in percent, that is exceeded once in 30 years on average.
# 2. A director fears a loss of 20% in a day (a log loss, as always). Put the mean wait for a loss above that, in
#    years, in `cola_wait`.

# %%
# BEGIN SOLUTION
# Figure: Hill plot of Coca-Cola's losses. The line jumps at first, has a plateau near 3 until k is
# about 200, and then drifts below 2.

cola = evt.losses(stocks["KO"]).to_numpy()
ax = evt.plot_hill(cola, max_k=800)
ax.set(ylim=(1, 6), title="Coca-Cola's losses: a plateau near 3 until k is about 200")
plt.show()
# END SOLUTION
cola_k = 120  # SOLUTION
cola_30 = weissman(cola, cola_k, 1 / (30 * 252))  # SOLUTION
cola_wait = 30 * (20 / cola_30) ** (1 / hill_xi(cola, cola_k))  # SOLUTION
# BEGIN SOLUTION NO PROMPT
for k in (60, cola_k, 180, 800):
    fit = evt.fit_hill(cola, k)
    z, wait = fit.interval("return_level", 30, per_year=252), 1 / (252 * fit.tail_probability(20))
    print(
        f"k = {k:3}: alpha {fit.alpha:.2f}, 30-year loss {z.estimate:.1f}% ({z.low:.1f} to {z.high:.1f}),",
        f"wait {wait:.0f} years",
    )
print(f"Worst loss on record: {cola.max():.1f}%")
# END SOLUTION

# %% [markdown] tags=["solution"]
# The line stops jumping at about $k = 30$ and starts to drift at about 200, so we take 120, between the two. The
# flat part near $k = 500$ is only a pause in the drift, well below the first plateau. For the
# wait we use the power law once more: a loss $c$ times as large is $c^\alpha$ times as rare. The formula
# $(k/n)(x/u)^{-\alpha}$ gives the same answer.
#
# The 30-year loss is about 16%, and other choices on the plateau move it far less than its interval allows. The
# director's loss comes about once in 50 years. Both lie well beyond the worst day on record, 10.6%, so they rest on
# the power law and not on experience. The last row shows the price of a $k$ in the drift: 58%, with an interval that
# must be vast to allow for the bias.


# %% [markdown] tags=["nudge"]
# Look for the three parts of a Hill plot: noise, a plateau, and a drift. After that, both parts need
# a chance *per day*.

# %% [markdown] tags=["method"]
# Take $k$ from the plateau, as in [The Hill plot](../notebooks/04a_hill_estimator.ipynb#The-Hill-plot).
# For part 1, give your `weissman` the daily chance that means once in 30 years. For part 2, use the tail
# formula of [The Weissman quantile](../notebooks/04b_weissman_quantiles.ipynb#The-Weissman-quantile) to get a
# daily chance, and turn it into a wait.

# %% [markdown] tags=["step"]
# Draw the plot first:
#
# ```python
# cola = evt.losses(stocks["KO"]).to_numpy()
# evt.plot_hill(cola, max_k=800)
# ```
#
# Thirty years hold $30 \times 252$ trading days. Once in that many days is your `p`.

# %% [markdown] tags=["passed"]
# Both figures lie beyond Coca-Cola's worst day on record, so they rest on the power law and on your choice of
# k.


# %% tags=["test"]
def test_choice(cola_k):
    expect(
        cola_k,
        between(25, 260),
        name="cola_k",
        mistakes=[
            (
                between(0, 24.99),
                "With so few losses the line is still jumping. Look further right.",
            ),
            (
                between(260, 6000),
                "The band is narrower there, but the drift has begun, and a pause in it does not "
                "count. Look before the drift, with a smaller `max_k`.",
            ),
        ],
        otherwise="Give the number of largest losses to use, read from the Hill plot.",
    )
    require(cola_k == int(cola_k), "`cola_k` counts losses, so it must be a whole number.")


def test_scenario(cola_k, cola_30, cola_wait):
    x, k = losses_of("KO"), int(cola_k)
    fit = evt.fit_hill(x, k)
    right = fit.return_level(30, per_year=252)
    expect(
        cola_30,
        right,
        rtol=0.01,
        name="cola_30",
        mistakes=[
            (right / 100, "That is a decimal. Give the loss in percent."),
            (fit.return_level(30, per_year=365), "Count trading days, not calendar days."),
            (
                fit.threshold * (30 * k / len(x)) ** fit.xi,
                "That is once in 30 days. The data are daily, so p must be a chance per day.",
            ),
            # One hint serves both, because near k = 100 they give the same figure.
            *[
                (
                    wrong.return_level(30, per_year=252),
                    "Check that you fitted Hill, not a GPD, and to the losses, not the gains.",
                )
                for wrong in (evt.fit_hill(-x, k), evt.fit_gpd(x, k=k))
            ],
            (between(1000, np.inf), "Far too large. Have you put α where ξ belongs?"),
        ],
        otherwise="Use the Weissman quantile at your own `cola_k`, with the daily chance as p.",
    )
    wait = 1 / (252 * fit.tail_probability(20))
    expect(
        cola_wait,
        wait,
        rtol=0.025,
        name="cola_wait",
        mistakes=[
            (252 * wait, "That wait is in days. Give it in years."),
            (
                1 / (252 * fit.tail_probability(-100 * np.log(0.8))),
                "The director's 20% is already a log loss, so it needs no converting.",
            ),
            (wait * k / len(x), "That treats every day as one beyond the threshold. Where is k/n?"),
            (
                len(x) / (252 * k) * (20 / fit.threshold) ** fit.xi,
                "Much too soon. Quantiles grow with the power ξ, but which power do chances fall with?",
            ),
            (between(0, 0.03), "That looks like a chance. The mean wait is its reciprocal."),
        ],
        otherwise="Find the daily chance of a loss above 20 at your own `cola_k`, then the wait.",
    )


# %% mistake="still jumping"
cola_k = 12

# %% mistake="drift has begun"
cola_k = 550

# %% mistake="whole number"
cola_k = 0.02 * len(cola)

# %% mistake="a decimal"
cola_30 = weissman(cola / 100, cola_k, 1 / 7560)

# %% mistake="calendar days"
cola_30 = weissman(cola, cola_k, 1 / (30 * 365))

# %% mistake="once in 30 days"
cola_30 = weissman(cola, cola_k, 1 / 30)

# %% mistake="not a GPD"
cola_30 = evt.fit_gpd(cola, k=cola_k).return_level(30, per_year=252)

# %% mistake="not the gains"
cola_30 = weissman(-cola, cola_k, 1 / 7560)

# %% mistake="α where ξ belongs"
fit = evt.fit_hill(cola, cola_k)
cola_30 = fit.threshold * (cola_k * 7560 / len(cola)) ** fit.alpha

# %% mistake="in days"
cola_wait = 1 / evt.fit_hill(cola, cola_k).tail_probability(20)

# %% mistake="already a log loss"
cola_wait = 30 * (100 * np.log(100 / 80) / cola_30) ** (1 / hill_xi(cola, cola_k))

# %% mistake="Where is k/n"
fit = evt.fit_hill(cola, cola_k)
cola_wait = (20 / fit.threshold) ** fit.alpha / 252

# %% mistake="Much too soon"
fit = evt.fit_hill(cola, cola_k)
cola_wait = 1 / (252 * cola_k / len(cola) * (20 / fit.threshold) ** -fit.xi)

# %% mistake="its reciprocal"
cola_wait = 252 * evt.fit_hill(cola, cola_k).tail_probability(20)

# %% tags=["right"]
cola_k = 50
fit = evt.fit_hill(cola, cola_k)
cola_30, cola_wait = fit.return_level(30, per_year=252), 1 / (252 * fit.tail_probability(20))

# %% tags=["right"]
cola_k = 200
cola_30 = round(weissman(cola, 200, 1 / 7560), 1)
cola_wait = 30 * (20 / cola_30) ** (1 / hill_xi(cola, 200))

# %% [markdown] question="q6" points=3 needs="04b"
# ## Find the mistakes: fires with no mean
#
# `fires` holds 2,167 Danish fire losses from 11 years, in millions of kroner. A *reinsurer*, a firm that
# insures other insurers, pays the part of each loss above a deductible of 5 million. In return it charges a
# price, called the *premium*. Its analyst ran this:
#
# ```python
# paid = fires[fires > 5] - 5
# top = np.sort(paid)[::-1]
# alpha = np.log(top[:100] / top[100]).mean()
# ```
#
# > The tail index of our payments is 0.92. That is below 1, so they have no mean, and no premium is high enough.
# > We should leave this business.
#
# There are two mistakes. Mend both, keep $k = 100$, and put the tail index of the payments in `fire_alpha`. Then
# put in `paid_20` the *payment*, in millions, that is exceeded once in 20 years on average. Each value in
# `fires` is one fire, and not one day, so you will need the mean number of fires in a year.

# %%
# BEGIN SOLUTION
blaze = evt.fit_hill(fires, k=100)
per_year = len(fires) / 11
# END SOLUTION
fire_alpha = blaze.alpha  # SOLUTION
paid_20 = weissman(fires.to_numpy(), 100, 1 / (20 * per_year)) - 5  # SOLUTION
# BEGIN SOLUTION NO PROMPT
low, high = blaze.interval("return_level", 20, per_year=per_year)
print("alpha {:.2f} ({:.2f} to {:.2f})".format(fire_alpha, *blaze.interval("alpha")))
print(f"20-year payment {paid_20:.0f} ({low - 5:.0f} to {high - 5:.0f})")
paid = fires[fires > 5] - 5
net = evt.fit_hill(paid, k=100)
print(
    f"Hill on the payments: alpha {net.alpha:.2f}, {net.return_level(20, per_year=len(paid) / 11):,.0f}"
)
print(f"Thresholds: {blaze.threshold:.1f} whole, {net.threshold:.1f} net")
# END SOLUTION

# %% [markdown] tags=["solution"]
# First, the mean log ratio is $\xi$, so 0.92 means $\alpha = 1.09$. Second, the deductible has moved the zero. A
# fire of 21 million is twice the threshold of 10.5, but its payment of 16 is nearly three times the net threshold
# of 5.5. Every ratio is inflated, and the tail looks heavier than it is.
#
# Subtracting a constant does not change the true index. So fit the whole losses, find the 20-year *fire*, and take
# off the deductible last. The observations are fires, 197 a year, and not days. The estimate is of a tail with no
# variance, but the whole interval lies above 1, so the evidence is that it has a mean. Mending only the first mistake
# would have left the 20-year payment more than twice too large.


# %% tags=["solution"]
# Figure: Hill plots of the whole fire losses and of the payments. The first stays above 1.3. The
# second lies lower, and drifts through 1 as k grows.

fig, ax = plt.subplots(figsize=(7.5, 3.4))
for name, values, style in [("Whole losses", fires, "-"), ("Less the deductible", paid, "--")]:
    path = evt.hill_path(values, max_k=200)
    ax.plot(path.index, 1 / path.xi, style, label=name)
ax.axhline(1, color="black", linewidth=1)
ax.text(12, 0.88, "Below this line, no mean")
ax.set(xlabel="Number of largest values k", ylabel="Tail index α", ylim=(0.5, 2.3))
ax.set_title("The same fires, measured from two different zeros")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# One mistake is in what the analyst calls the result. The other is in what was done to the data before Hill
# saw them.

# %% [markdown] tags=["method"]
# Recall what a mean log ratio estimates. Then read
# [Trap: shifting the data](../notebooks/04b_weissman_quantiles.ipynb#Trap:-shifting-the-data), which says when to take
# off a deductible. For the 20-year level, remember that each observation is a fire, and not a day.

# %% [markdown] tags=["step"]
# Work with the whole losses, and count how many come in a year:
#
# ```python
# whole = fires.to_numpy()
# per_year = len(whole) / 11
# ```
#
# Once in 20 years is once in `20 * per_year` fires. That gives a fire, and you were asked for a payment.

# %% [markdown] tags=["passed"]
# The tail is heavy, but the evidence is that it has a mean. The alarm came from a reciprocal and a moved
# zero.


# %% tags=["test"]
def test_mended(fire_alpha, paid_20):
    x = evt.load("danish").to_numpy()
    whole, net = evt.fit_hill(x, 100), evt.fit_hill(x[x > 5] - 5, 100)
    expect(
        fire_alpha,
        whole.alpha,
        rtol=0.005,
        name="fire_alpha",
        mistakes=[
            (net.xi, "That is the analyst's figure. What does a mean log ratio estimate?"),
            (net.alpha, "One mistake is left. What does a deductible do to the ratios?"),
            (whole.xi, "The right data, but is a mean log ratio α, or ξ?"),
            (
                1 / mean_log(np.sort(x)[-100:], np.sort(x)[-100]),
                "The analyst's indexing was right: the threshold is not among the k largest.",
            ),
        ],
        otherwise="Read the traps of sitting 04b again. The sorting and the indexing are both right.",
    )

    def fire(count):
        return whole.threshold * (100 / len(x) * count) ** whole.xi

    right = fire(20 * 197)
    expect(
        paid_20,
        right - 5,
        rtol=0.005,
        name="paid_20",
        mistakes=[
            (right, "That is the whole fire. How much of it does the reinsurer pay?"),
            *[
                (
                    wrong,
                    "The power law is for whole losses. Take off the deductible at the very end.",
                )
                for wrong in (net.threshold * (2000 / 11) ** xi for xi in (net.xi, whole.xi))
            ],
            *[
                (between(fire(count) - 6, fire(count) + 1), "How many fires do 20 years bring?")
                for count in (20, 20 * 252, 20 * 365, 20 * np.sum(x > 5) / 11)
            ],
            (
                between(*(fire(20 * 197 * len(x) / np.sum(x > 5)) + np.array([-6, 1]))),
                "Your n counts only the fires above 5, but your p is a chance for any fire. "
                "Use the same fires for both.",
            ),
        ],
        otherwise="Find the chance p for one fire, then the Weissman quantile, then the payment.",
    )


# %% mistake="analyst's figure"
fire_alpha = hill_xi(paid.to_numpy(), 100)

# %% mistake="One mistake is left"
fire_alpha = 1 / hill_xi(paid.to_numpy(), 100)

# %% mistake="The right data"
fire_alpha = hill_xi(fires.to_numpy(), 100)

# %% mistake="indexing was right"
top = np.sort(fires)[::-1]
fire_alpha = 1 / np.log(top[:100] / top[99]).mean()

# %% mistake="whole fire"
paid_20 = blaze.return_level(20, per_year=197)

# %% mistake="very end"
paid_20 = net.return_level(20, per_year=len(paid) / 11)

# %% mistake="How many fires"
paid_20 = blaze.return_level(20, per_year=252) - 5

# %% mistake="same fires for both"
paid_20 = evt.fit_hill(paid + 5, 100).return_level(20, per_year=197) - 5

# %% tags=["right"]
fit = evt.fit_hill(paid + 5, 100)
fire_alpha, paid_20 = fit.alpha, fit.return_level(20, per_year=len(paid) / 11) - 5

# %% [markdown] question="q7" points=3 needs="04b" extension=true
# ## Hill on an exponential tail
#
# The exponential distribution, with $P(X > x) = e^{-x}$, has every moment and no tail index. Suppose that you
# did not know this, and used Hill.
#
# Put in `true_level` the level that it exceeds with probability $p = 0.0001$. Then simulate 400 samples of 2,500
# values, with any seed. From each, with $k = 100$, estimate $\alpha$ and that level. Put the median of the 400 tail
# indices in `false_alpha`, and the median of the 400 levels in `false_level`.
#
# Before you run it: will the level be too high, or too low?

# %%
# BEGIN SOLUTION
samples = np.random.default_rng(7).exponential(size=(400, 2500))
alphas = np.array([1 / hill_xi(x, 100) for x in samples])
levels = np.array([weissman(x, 100, 0.0001) for x in samples])
# END SOLUTION
true_level = -np.log(0.0001)  # SOLUTION
false_alpha = np.median(alphas)  # SOLUTION
false_level = np.median(levels)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
gpd_levels = np.array([evt.fit_gpd(x, k=100).value_at_risk(0.9999) for x in samples])
print(f"Median alpha {false_alpha:.2f}; true level {true_level:.2f}")
for name, z in {"Hill": levels, "GPD": gpd_levels}.items():
    print(
        f"{name:4}: median level {np.median(z):.2f}, too high in {np.mean(z > true_level):.0%} of samples"
    )
# END SOLUTION

# %% tags=["solution"]
# Figure: Log-log plot of one exponential sample with two fitted tails. The dots and the GPD curve
# downwards together, while Hill's straight line passes above them.

fits = {
    "Hill, k = 100": evt.fit_hill(samples[0], 100),
    "GPD, k = 100": evt.fit_gpd(samples[0], k=100),
}
ax = evt.plot_tail(samples[0], fits, above=1)
ax.set_title("Simulated exponential data curve away below Hill's straight line")
plt.show()

# %% [markdown] tags=["solution"]
# Hill reports an index near 4, which would pass for that of a share. It has measured the slope of the log-log plot just
# beyond the threshold, and carried it on in a straight line. The figure shows the first sample, whose tail keeps
# steepening. So the level is too high in every sample, typically by about half. The GPD may choose $\xi = 0$, and
# is about right. More samples would not help Hill: this is bias, not noise.


# %% [markdown] tags=["nudge"]
# The first answer needs only a pencil. For the others, treat each simulated sample as a separate analyst's
# data.

# %% [markdown] tags=["method"]
# Solve $e^{-x} = p$. Then run `hill_xi` and `weissman` on each sample in turn, and take the median of each
# list of results.
# [Trap: Hill always finds a heavy tail](../notebooks/04b_weissman_quantiles.ipynb#Trap:-Hill-always-finds-a-heavy-tail)
# tries the same on a normal.

# %% [markdown] tags=["step"]
# Put one sample in each row. A loop over a table goes through its rows:
#
# ```python
# samples = np.random.default_rng(0).exponential(size=(400, 2500))
# shapes = np.array([hill_xi(sample, 100) for sample in samples])
# ```
#
# These are shapes, and the question asks for tail indices.

# %% [markdown] tags=["passed"]
# Hill found a believable index in a tail that has none, and overshot the true level by about half.


# %% tags=["test"]
def test_exponential(true_level, false_alpha, false_level):
    expect(
        true_level,
        np.log(10_000),
        rtol=0.005,
        name="true_level",
        mistakes=[
            (between(0, 0.001), "That level is exceeded almost always. Use the other tail."),
            *[
                (wrong, "Solve exp(−x) = p again, minding the sign and the base of the logarithm.")
                for wrong in (4, -np.log(10_000))
            ],
        ],
        otherwise="This needs no simulation. Set exp(−x) equal to p, and solve for x.",
    )
    # Each range is more than 6 standard errors of the median either side of its centre.
    expect(
        false_alpha,
        between(3.88, 4.2),
        name="false_alpha",
        mistakes=[
            (between(0.23, 0.27), "That is ξ. The question asks for the tail index."),
            (between(8, 12), "Have you pooled the samples? Make one estimate from each."),
        ],
        otherwise="Check the law (standard exponential), the length of a sample, and k.",
    )
    expect(
        false_level,
        between(13.3, 15),
        name="false_level",
        mistakes=[
            (between(28, 36), "You have lost k/n from the Weissman quantile."),
            (between(1e6, np.inf), "Far too large. Have you put α where ξ belongs?"),
            (between(7, 10), "That is close to the truth, or within the data. Use Hill's line."),
        ],
        otherwise="Take the Weissman quantile of each sample at p = 0.0001, and then the median.",
    )


# %% mistake="other tail"
true_level = -np.log(1 - 0.0001)

# %% mistake="minding the sign"
true_level = np.log(0.0001)

# %% mistake="asks for the tail index"
false_alpha = np.median(1 / alphas)

# %% mistake="pooled"
false_alpha = 1 / hill_xi(samples.ravel(), 100)

# %% mistake="lost k/n"
false_level = np.median(np.sort(samples)[:, -101] * 10_000 ** (1 / alphas))

# %% mistake="α where ξ belongs"
false_level = np.median(np.sort(samples)[:, -101] * 400**alphas)

# %% mistake="Use Hill's line"
false_level = np.median(np.quantile(samples, 0.9999, axis=1))

# %% tags=["right"]
rng = np.random.default_rng(2024)
fits = [evt.fit_hill(-np.log(rng.random(2500)), 100) for _ in range(400)]
false_alpha = np.median([fit.alpha for fit in fits])
false_level = np.median([fit.value_at_risk(0.9999) for fit in fits])

# %% [markdown] question="q8" points=4 needs="04b" extension=true
# ## The bias from a deductible
#
# Whole losses are exactly Pareto: $P(X > x) = x^{-\alpha}$ for $x \ge 1$. An insurer records only
# $Y = X - d$, for a deductible $d > 1$. Answer in about 150 words, with formulas where they help.
#
# 1. For $y > 0$, write $P(Y > y)$ as $L(y) \, y^{-\alpha}$. Show that $L$ is slowly varying, as
#    [sitting 01a](../notebooks/01a_heavy_tails.ipynb) puts it: $L(cy)/L(y) \to 1$ as $y$ grows, for every $c > 0$.
#    Then $Y$ has the same tail
#    index as $X$.
# 2. Take a loss $x$ above a threshold $u > d$. Show that its ratio to the threshold is larger after the deductible
#    than before. Which way does that push $\hat\alpha$?
# 3. The theorem of sitting 04a says that Hill converges to the truth for $Y$ as well. Why is there no contradiction?
#    Describe the Hill plot of $Y$, and say what the insurer should do.

# %% [markdown] tags=["nudge"]
# A payment is above $y$ exactly when the whole loss is above something else. And try part 2 with numbers
# first: a loss of 20, a threshold of 10 and a deductible of 5.

# %% [markdown] tags=["method"]
# Take $y^{-\alpha}$ out as a factor, and find the limit of what is left. For part 2, put the difference of
# the two ratios over one denominator. For part 3, see what the theorem in
# [The bias of the Hill estimator](../notebooks/04a_hill_estimator.ipynb#The-bias-of-the-Hill-estimator) asks of the
# threshold.

# %% [markdown] tags=["step"]
# $P(Y > y) = P(X > y + d) = (y + d)^{-\alpha}$. Now write $y + d$ as $y(1 + d/y)$.

# %% [markdown] tags=["answer"]
# **1.** $P(Y > y) = (y + d)^{-\alpha} = (1 + d/y)^{-\alpha} \, y^{-\alpha}$. So $L(y) = (1 + d/y)^{-\alpha}$, which
# tends to 1. Hence $L(cy)/L(y) \to 1$ for every $c > 0$, and the index is still $\alpha$.
#
# **2.** The same losses are the largest, and the threshold becomes $u - d$. Then
#
# $$\frac{x - d}{u - d} - \frac{x}{u} = \frac{d \, (x - u)}{u \, (u - d)} > 0.$$
#
# Every log ratio grows, so $\hat\xi$ rises and $\hat\alpha$ falls. The tail looks too heavy.
#
# **3.** The theorem is about the limit $k/n \to 0$, in which the threshold grows without bound. Then $d/u \to 0$, and
# the distortion vanishes. A real sample has a fixed threshold, perhaps only twice $d$, where $L$ is still changing
# fast. So the Hill plot of $\hat\alpha$ starts near the truth, noisily, and drifts down as $k$ grows, while that of $X$
# stays flat. The insurer should add $d$ back before using Hill, or fit a GPD, whose shape ignores a shift.

# %% [markdown] tags=["rubric"]
# - 1 point: finds $L(y) = (1 + d/y)^{-\alpha}$, and argues from its limit that it is slowly varying.
# - 1 point: shows that $(x - d)/(u - d) > x/u$, and concludes that $\hat\alpha$ is too low.
# - 1 point: says that the theorem is a limit in which the threshold dwarfs $d$, so that the bias fades only far out in the tail.
# - 1 point: describes a plot of $\hat\alpha$ that drifts down as $k$ grows, and gives a remedy: add $d$ back, or use a GPD.
