# %% [markdown]
# # 14a · Portfolio risk and diversification
#
# You look after the risks of a small fund. It holds eight large American stocks in equal parts: the
# banks JPMorgan (JPM) and Bank of America (BAC), the oil firms Exxon (XOM) and Chevron (CVX), Apple
# (AAPL), Microsoft (MSFT), Johnson & Johnson (JNJ) and Coca-Cola (KO). How much can it lose on one
# day in a thousand? And how much safer are eight stocks than one?
#
# **By the end you can**
#
# - estimate a portfolio's tail directly, and through a model of all its holdings;
# - say what diversification is worth when tails are heavy;
# - show that a correlation does not settle it.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("stocks"))
weights = np.full(8, 1 / 8)

# %% [markdown]
# ## The portfolio's own tail
#
# First we need the fund's daily losses. Ours are log losses, and it is money that adds up across
# holdings, not logarithms. So we go to money and back.
#
# A log loss of $X_i$ percent multiplies holding $i$ by $e^{-X_i/100}$. If a fraction $w_i$ of the
# fund, its **weight**, is in that holding, then each dollar of the fund becomes
# $\sum_i w_i e^{-X_i/100}$. Taking the logarithm again, the fund's loss is
#
# $$X = -100 \log \sum_i w_i e^{-X_i/100}.$$

# %%
# `@ weights` multiplies each column by its weight, and adds across the row.
fund = -100 * np.log(np.exp(-losses / 100) @ weights)
print(f"Same as the helper: {np.allclose(fund, evt.portfolio_losses(losses, weights))}")
print(f"{len(fund):,} days; the worst was {fund.idxmax():%d %B %Y}, at {fund.max():.1f}%")

# %% [markdown]
# Using the same weights every day means that the fund trades back to equal parts each evening, or
# **rebalances**.
#
# ### Trap: adding log losses across holdings
#
# Log losses add over days, so it is tempting to add them over stocks too, with `losses @ weights`.

# %%
shortcut = losses @ weights
error = shortcut - fund
day = error.idxmax()
print(f"Median error: {error.median():.3f} points")
print(f"{day:%d %B %Y}: shortcut {shortcut[day]:.1f}%, truth {fund[day]:.1f}%")
print(f"Apple's log loss that day: {losses.loc[day, 'AAPL']:.0f}%")

# %% [markdown]
# On a dull day the error is invisible, which is how it survives. It grows as the stocks' losses
# spread apart, so it is largest on days like the one when Apple's price halved.
#
# ### A GPD for the portfolio
#
# The fund is now one series, and we know what to do with one series. We fit a GPD to its worst 5%
# of days, and read off the VaR.

# %%
levels = [0.99, 0.999]
direct = evt.fit_gpd(fund, quantile=0.95)
band = direct.interval("value_at_risk", levels)
for i, level in enumerate(levels):
    print(f"VaR {level:.1%}: {band.estimate[i]:.1f}% ({band.low[i]:.1f} to {band.high[i]:.1f})")

# %% [markdown]
# One day in a thousand costs 8.4%, with a 95% interval from about 6 to 20. We call this the
# **direct** route. It needs no model of dependence, since whatever the stocks did together is
# already in the series. Make it your first answer, and your check on any other.
#
# But it cannot say *why* the fund loses so much, or what would happen if the stocks were bound
# together differently. For that we need a model of the parts.

# %% [markdown]
# ## A copula model of the portfolio
#
# [Sitting 13a](13a_copulas.ipynb) split a joint distribution into margins, which describe each
# stock alone, and a copula, which says whose bad days coincide. To simulate a day we run that
# backwards:
#
# 1. draw eight uniform numbers from the copula, one for each stock;
# 2. turn each into a loss, with that stock's quantile function;
# 3. add up the money.

# %% [markdown]
# Step 2 needs each stock's whole distribution, and a GPD covers only the tail. So we **splice** two
# pieces together, which makes a **semi-parametric** margin. If the uniform falls in the body, we
# take the data's own quantile, since there are thousands of points there and no need for a model.
# If it falls in the tail, we take the GPD's.


# %%
def spliced_quantile(tail, uniforms):
    """Turn uniforms into losses: the data's quantiles in the body, and the GPD's in the tail."""
    # `tail.sample` is the data that the fit was given. The next line is a much quicker way to
    # write np.quantile(tail.sample, uniforms).
    x = np.interp(uniforms, np.linspace(0, 1, tail.n), np.sort(tail.sample))
    far = uniforms > 1 - tail.rate
    x[far] = tail.value_at_risk(uniforms[far])
    return x


exxon = evt.fit_gpd(losses["XOM"], quantile=0.95)
print(spliced_quantile(exxon, np.array([0.6, 0.9, 0.99, 0.99999])).round(1))
print(f"Exxon's worst real day: {losses['XOM'].max():.1f}%")

# %% tags=["hide-input"]
# Figure: Exxon's loss against the uniform that is drawn, on an axis that stretches the upper tail. The
# curve follows the data up to 0.95 and the GPD from there, with no jump, and goes on rising past the
# worst day on record.

fig, ax = plt.subplots(figsize=(7.5, 3.6))
for ends, colour, label in ((2, 20), "C0", "Body: the data"), ((20, 1e5), "C3", "Tail: the GPD"):
    rarity = np.geomspace(*ends, 100)
    ax.semilogx(rarity, spliced_quantile(exxon, 1 - 1 / rarity), color=colour, lw=2.5, label=label)
worst = losses["XOM"].nlargest(289)
ax.plot(
    (len(losses) + 1) / np.arange(1, 290), worst, ".", c="C0", ms=4, label="Real days", zorder=1
)
ax.axvline(20, color="C7", linewidth=1)
ax.set_xticks([2, 20, 100, 1e3, 1e4, 1e5], ["0.5", "0.95", "0.99", "0.999", "0.9999", "0.99999"])
ax.set(xlabel="The uniform that is drawn", ylabel="Exxon's loss (%)")
ax.set_title("A spliced margin follows the data, and then goes beyond them")
ax.legend(loc="upper left", bbox_to_anchor=(0.25, 1))
plt.show()

# %% [markdown]
# A middling uniform gives a dull day. One of 0.99999 gives 28%, nearly twice the worst on record,
# which the data alone could never do.
#
# `evt.fit_joint` splices all eight stocks, with a second GPD for the gains, since one stock's jump
# can offset another's fall. It also fits the copula. Eight stocks make 28 pairs, and each pair's
# correlation parameter $\rho$ comes from its Kendall's $\tau$. The correlation matrix `rho` holds
# them, and `loss_tails` holds each stock's GPD for losses.

# %%
gaussian_model = evt.fit_joint(losses, "gaussian")
t_model = evt.fit_joint(losses, "t")
t_model

# %% [markdown]
# The correlations run from 0.25 to 0.83, and the t copula's degrees of freedom, $\nu$, are about 5.
# The Gaussian model has the same margins and the same correlations. So any difference between the
# two is the work of the t copula's mixing variable, the random multiplier that all the stocks
# share.
#
# We simulate 400,000 days from each, by our three steps. Estimating risk in this way is called the
# **Monte Carlo method**. We also count the real days that exceeded each 99.9% VaR.

# %%
n_days = 400_000
routes = {"Direct GPD": direct}
for name, model in {"Gaussian copula": gaussian_model, "t copula": t_model}.items():
    uniforms = model.copula.sample(n_days, seed=14)  # step 1
    days = model.quantile(uniforms)  # step 2: a spliced quantile for each stock
    # Step 3. Historical simulation just reads off quantiles, so it serves for simulated days too.
    routes[name] = evt.fit_historical(evt.portfolio_losses(days, weights))

print(f"{'':16} VaR 99%  VaR 99.9%  ES 99.9%  Real days beyond")
for name, route in routes.items():
    near, far = route.value_at_risk(levels)
    shortfall = route.expected_shortfall(0.999)
    print(f"{name:16} {near:7.1f} {far:10.1f} {shortfall:9.1f} {(fund > far).sum():17}")

# %% tags=["hide-input"]
# Figure: The chance that the fund's loss exceeds x, on a logarithmic scale, for the real days and three
# models. The direct GPD runs a little inside the data from 6% to 10%, the t copula is to its left,
# and the Gaussian copula well to the left. Black bars show the direct VaR's wide intervals at 99%
# and 99.9%.

fig, ax = plt.subplots()
chances = np.geomspace(0.049, 1e-4, 100)
ax.semilogy(fund.nlargest(289), np.arange(1, 290) / (len(fund) + 1), ".", color="C0", label="Data")
styles = [("C3", "-"), ("C7", "-"), ("C2", "--")]
for (name, route), (colour, dashes) in zip(routes.items(), styles, strict=True):
    ax.plot(route.value_at_risk(1 - chances), chances, dashes, color=colour, label=name)
reach = [band.estimate - band.low, band.high - band.estimate]
label = "Direct: 95% interval"
ax.errorbar(band.estimate, [0.01, 0.001], xerr=reach, fmt="none", c="k", capsize=4, label=label)
ax.set(xlabel="The fund's daily loss x (%)", ylabel="P(loss > x)")
ax.set_title("Even with heavy margins, the Gaussian copula falls short")
ax.legend()
plt.show()

# %% [markdown]
# At 99% the three nearly agree, and at 99.9% they part. We expect about 6 of our 5,784 days to
# exceed a 99.9% VaR. The Gaussian copula's figure was exceeded on 18, although each of its margins
# has a full GPD tail. The t copula closes most of the gap.
#
# The direct fit's interval at 99.9% covers both copulas, because 23 years hold only a few crises.
# But all three figures come from the *same* crises, and a calmer history would lower them all. In
# other periods the Gaussian's stays the lowest, while the other two can change places.

# %% [markdown]
# ## Diversification with heavy tails
#
# **Diversification** is spreading money over several holdings, so that their losses partly cancel.
# To measure it we divide the fund's VaR by the average VaR of its stocks, and call the result the
# **VaR ratio**. A ratio of 1 means that spreading did nothing. The lower it is, the more we have
# gained.

# %%
alone = np.mean([tail.value_at_risk(0.999) for tail in t_model.loss_tails.values()])
together = direct.value_at_risk(0.999)
print(f"VaR 99.9%: the average stock {alone:.1f}%, the fund {together:.1f}%")
print(f"Ratio {together / alone:.2f}")

# %% [markdown]
# Over these years, eight holdings have removed less than a third of the risk. Is that because their
# tails are heavy, or because they depend on one another? We take heavy tails first, by asking what
# would happen if the stocks were independent.
#
# For $d$ independent *normal* losses, the average has $1/\sqrt{d}$ times the standard deviation of
# one. If their means are zero, every quantile shrinks by that factor too, and eight holdings have a
# ratio of 0.35.

# %% [markdown]
# Now let each loss have the power-law tail $P(X_i > x) \approx A x^{-\alpha}$. We ignore the
# difference between log losses and money here, so that the fund's loss is the plain average.
#
# [Sitting 08b](08b_alpha_root_rule.ipynb) showed that a sum of such losses is large because *one*
# of them is large: the single big jump. Each holding is $1/d$ of the fund, so to cost the fund $x$
# by itself it must lose $d$ times $x$. Any of the $d$ holdings can be the one, and so
#
# $$P(\text{average} > x) \approx d \cdot A (d \cdot x)^{-\alpha} = d^{1 - \alpha} A x^{-\alpha}.$$

# %% [markdown]
# The VaR is the $x$ at which the tail probability equals $p$, which is 0.001 for the 99.9% VaR. For
# one holding, $A x^{-\alpha} = p$ gives $x = (A/p)^{1/\alpha}$. For the average, $A$ is replaced by
# $d^{1 - \alpha} A$. Divide the second answer by the first, and both $A$ and $p$ cancel:
#
# $$\text{VaR ratio} \approx \left(d^{1 - \alpha}\right)^{1/\alpha} = d^{1/\alpha - 1}.$$

# %% [markdown]
# **Predict.** What does this far-tail rule give for eight holdings when $\alpha = 4$, when
# $\alpha = 1$, and when $\alpha = 0.5$?
#
# <details><summary>Answer</summary>
#
# It gives $8^{-3/4} = 0.21$, then $8^0 = 1$, then $8^1 = 8$. At $\alpha = 1$ spreading the risk
# does nothing, and below 1 it does harm. One loss then swamps all the rest, and eight holdings are
# eight chances to meet it.
#
# </details>
#
# So strange a claim needs a test. We simulate Student t losses, whose $\alpha$ is their degrees of
# freedom, and average them.


# %%
def independent_ratio(alpha, d, days):
    average = np.random.default_rng(14).standard_t(alpha, (days, d)).mean(axis=1)
    return np.quantile(average, 0.999) / stats.t.ppf(0.999, alpha)


simulated = {}
for alpha in [0.7, 1, 1.5, 2, 3, 4, 6]:
    simulated[alpha] = independent_ratio(alpha, d=8, days=200_000)
    print(f"alpha {alpha:3}: simulated {simulated[alpha]:.2f}, rule {8 ** (1 / alpha - 1):.2f}")

# %% tags=["hide-input"]
# Figure: The VaR ratio of eight independent holdings against their tail index, with the ratio on a
# logarithmic scale. It is above 1 for an index below 1, crosses the normal's 0.35 near an index of 2,
# and is under 0.3 from 3 to 6, where the simulated points lie above the far-tail rule.


def draw_ratios(d, ratios):
    grid = np.linspace(0.65, 6.2, 200)
    fig, ax = plt.subplots()
    ax.semilogy(grid, d ** (1 / grid - 1), color="C3", label="Far-tail rule")
    ax.plot(list(ratios), list(ratios.values()), "o", color="C0", label="Simulated, at 99.9%")
    ax.axhline(d**-0.5, color="C7", linestyle=":", linewidth=2, label="Normal losses")
    ax.axhline(1, color="black", linewidth=1, label="No benefit")
    ax.set_yticks([0.1, 0.2, 0.3, 0.5, 1, 2, 4], ["0.1", "0.2", "0.3", "0.5", "1", "2", "4"])
    ax.minorticks_off()
    ax.set(xlabel="Tail index α", ylabel=f"VaR ratio of {d} independent holdings")
    ax.set_title("Heavy tails spoil diversification only when they are very heavy")
    ax.legend(ncols=2)
    plt.show()


draw_ratios(8, simulated)

# %% [markdown]
# The rule is close for the heaviest tails. For $\alpha$ of 3 or more it is too hopeful, since 99.9%
# is not yet far enough out for one jump to do all the work. More holdings help when $\alpha > 1$,
# and hurt when it is below. <span data-print="">Change their number with the slider.</span>

# %% tags=["slider", "hide-input"]
# Figure: The same plot of the VaR ratio against the tail index, with a slider for the number of holdings.

from evt_course import interact


@interact(d=(2, 16))
def explore(d=8):
    draw_ratios(d, {alpha: independent_ratio(alpha, d, days=40_000) for alpha in simulated})


# %% [markdown]
# Our stocks have $\xi$ from 0.19 to 0.38, so $\alpha = 1/\xi$ is between about 2.6 and 5. There the
# ratio is under 0.3, which is *better* than the normal's: a bad day for such a fund is one stock's
# disaster, and that stock is only an eighth of the fund. So heavy tails cannot explain our 0.71.
# Dependence must.

# %% [markdown]
# ## Correlation against tail dependence
#
# Which part of the dependence does the harm: the way that the stocks move together on ordinary
# days, or on their worst days? In a model we can remove one and keep the other.
#
# Take days drawn from the fitted t copula. For each stock, leave its worst 5% of values where they
# are, and shuffle the others among the remaining days. Its margin is unchanged, and the joint
# crashes survive, but ordinary days become independent. Or do the opposite: keep the body, and
# shuffle each stock's worst 5% among its own bad days. Then bad days still coincide, but the very
# worst seldom do.


# %%
def shuffled(uniforms, chosen, rng):
    """Shuffle the chosen entries within each column. This leaves every margin as it was."""
    result = uniforms.copy()
    for stock in range(uniforms.shape[1]):
        rows = chosen[:, stock]
        result[rows, stock] = rng.permutation(uniforms[rows, stock])
    return result


rng = np.random.default_rng(14)
drawn = np.asarray(t_model.copula.sample(n_days, seed=14))
copulas = {
    "Independent": rng.random((n_days, 8)),
    "Gaussian": np.asarray(gaussian_model.copula.sample(n_days, seed=14)),
    "t": drawn,
    "t, body shuffled": shuffled(drawn, drawn <= 0.95, rng),
    "t, tail shuffled": shuffled(drawn, drawn > 0.95, rng),
    "t, rho = 0": evt.Copula("t", rho=np.eye(8), df=t_model.copula.df).sample(n_days, seed=14),
}

# %% [markdown]
# The last keeps the fitted $\nu$, and sets every $\rho$ to zero. We give all six the same margins.
# For each we find the VaR ratio at 99.9%, and two averages over the 28 pairs. One is the
# correlation of the losses. The other is [sitting 13b](13b_tail_dependence.ipynb)'s tail dependence
# at 99%: the chance that one stock exceeds its 99% VaR, given that the other does.
#
# **Predict.** Which of the two shuffles will lower the fund's risk more?

# %%
pairs = np.triu_indices(8, 1)  # the positions above the diagonal: each pair once
results = pd.DataFrame(columns=["Correlation", "Tail dependence", "VaR ratio"], dtype=float)
for name, uniforms in copulas.items():
    days = np.asarray(t_model.quantile(uniforms))
    bad = (uniforms > 0.99).astype(float)
    both_bad = bad.T @ bad / n_days  # for each pair, the share of days that are bad for both
    results.loc[name] = [
        np.corrcoef(days.T)[pairs].mean(),
        both_bad[pairs].mean() / 0.01,
        np.quantile(evt.portfolio_losses(days, weights), 0.999) / alone,
    ]
results.round(2)

# %% tags=["hide-input"]
# Figure: The VaR ratio at 99.9% of the six copulas, against their mean correlation on the left and
# against their tail dependence on the right. On the left the points are scattered: a correlation of
# 0.12 has a higher ratio than one of 0.35. On the right all but one lie along a rising curve.

fig, panels = plt.subplots(1, 2, figsize=(9, 3.7), sharey=True)
for ax, column in zip(panels, ["Correlation", "Tail dependence"], strict=True):
    styles = zip(results.iterrows(), ["C4", "C7", "C3", "C1", "C2", "C0"], "osD^vP", strict=True)
    for (name, row), colour, marker in styles:
        ax.plot(row[column], row["VaR ratio"], marker, color=colour, markersize=8, label=name)
panels[0].set(xlabel="Mean correlation of a pair", ylabel="VaR ratio at 99.9%", ylim=(0.2, 0.75))
panels[0].set_title("Correlation does not order the ratios")
panels[1].set(xlabel="Mean tail dependence at 99%", title="Tail dependence nearly does")
panels[1].legend(loc="lower right")
plt.show()

# %% [markdown]
# Shuffling the body removes most of the correlation, and the ratio hardly moves. Shuffling the tail
# keeps nearly all of the correlation, and the ratio drops by about a third. So in this model the
# fund's far tail is set by how the stocks' worst days coincide, and a correlation does not tell you
# that. Nearer in, ordinary days count too: at 99%, the two shuffles have about the same small
# effect.

# %% [markdown]
# Correlation is far from useless, though. The Gaussian copula has nothing but $\rho$, and it gets
# most of the way from independence to the t. That is because in an elliptical copula one $\rho$
# governs both the body and the corner, so raising it also raises the tail dependence at 99%.

# %% [markdown]
# The last row shows that tail dependence is not the whole story either. With $\rho = 0$ the mixing
# variable still makes all eight stocks move violently on the same day, but about half of them leap
# while the others crash, and the fund is spared. *Within the elliptical copulas*, then, $\rho$
# matters more than $\nu$, partly because it sets the tail dependence too.

# %% [markdown]
# ## Recap
#
# - A portfolio's loss adds money, not logarithms. Fit its tail directly before anything else.
# - Semi-parametric margins and a copula give a Monte Carlo model, which can answer "what if". A
#   Gaussian copula understates this fund's far tail.
# - For $d$ iid losses with tail index $\alpha$, the average has $\mathrm{VaR}_q$ about
#   $d^{1/\alpha - 1}$ times that of one loss, as $q \to 1$. Diversification helps if $\alpha > 1$,
#   and harms if $\alpha < 1$.
# - Margins and correlations do not determine a portfolio's VaR. Far out, it turns on the dependence
#   in the joint tail.
#
# ## Further reading
#
# - Alexander McNeil, Rüdiger Frey and Paul Embrechts, *Quantitative Risk Management* (revised
#   edition, 2015), on copulas and the aggregation of risks.
# - Rustam Ibragimov, "Portfolio diversification and value at risk under thick-tailedness" (2009).
