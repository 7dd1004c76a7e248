# %% [markdown]
# # 14 · Portfolios and stress tests
#
# You look after the risks of a small fund. It holds eight large American stocks in equal parts: the
# banks JPMorgan (JPM) and Bank of America (BAC), the oil firms Exxon (XOM) and Chevron (CVX), Apple
# (AAPL), Microsoft (MSFT), Johnson & Johnson (JNJ) and Coca-Cola (KO). The board has four
# questions. How much can the fund lose on one day in a thousand? How much safer are eight stocks
# than one? What would a terrible day look like? And are we within the limits that the board has set
# on our risk?
#
# The second question has a tempting answer, which is that spreading a risk fails because crashes
# come together. We will put that to an experiment, and find that ordinary correlation matters more.
#
# **By the end you can**
#
# - estimate a portfolio's tail directly, and through a model of all its holdings;
# - say what diversification is worth, and separate the effects of correlation and tail dependence;
# - build stress scenarios, from history and from a model;
# - read a risk report, and tell a board whether a limit is breached.
#
# *Needs lessons 06 to 09, 12 and 13. We estimate 110 minutes for the main path, with a marked place
# for a break, and 30 minutes more for "Going further".*

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from ipywidgets import interact
from scipy import stats

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("stocks"))
weights = np.full(8, 1 / 8)
losses.head(3).round(1)

# %% [markdown]
# ## The fund's own tail
#
# First we need the fund's daily losses. Ours are log losses, and it is money that adds up across
# holdings, not logarithms. So we go to money and back. A log loss of $X_i$ percent multiplies holding
# $i$ by $e^{-X_i/100}$. If a fraction $w_i$ of the fund, its **weight**, is in that holding, then each
# dollar of the fund becomes $\sum_i w_i e^{-X_i/100}$. Taking the logarithm again, the fund's loss is
#
# $$X = -100 \log \sum_i w_i e^{-X_i/100}.$$
#
# Each day's price moves disturb the weights. Using the same ones every day means that the fund
# trades back to equal parts each evening.

# %%
# `@ weights` multiplies each column by its weight, and adds across the row.
fund = -100 * np.log(np.exp(-losses / 100) @ weights)
print(f"Same as the helper: {np.allclose(fund, evt.portfolio_losses(losses, weights))}")
print(f"{len(fund):,} days; the worst was {fund.idxmax():%d %B %Y}, at {fund.max():.1f}%")

# %% [markdown]
# Now it is one series, and we know what to do with one series. We fit a generalised Pareto
# distribution (GPD) to its worst 5% of days, and read off the value at risk (VaR), the loss that is
# exceeded on one day in 100 or in 1,000. Bad days come in bunches, as in
# [lesson 09](09_clustering.ipynb), and the helper widens its interval to allow for that.

# %%
levels = [0.99, 0.999]
direct = evt.fit_gpd(fund, quantile=0.95)
band = direct.interval("value_at_risk", levels)
print(f"xi = {direct.xi:.2f} above {direct.threshold:.2f}%")
for i, level in enumerate(levels):
    print(f"VaR {level:.1%}: {band.estimate[i]:.1f}% ({band.low[i]:.1f} to {band.high[i]:.1f})")

for quantile in [0.9, 0.975]:
    other = evt.fit_gpd(fund, quantile=quantile)
    print(f"With the threshold at {quantile:.1%}: VaR 99.9% is {other.value_at_risk(0.999):.1f}%")

# %% [markdown]
# One day in a thousand costs 8.4%, with a 95% interval from about 6 to 20. Beside that, the choice of
# threshold hardly matters. We call this the **direct** route. It needs no model of dependence, since
# whatever the stocks did together is already in the series. Make it your first answer, and your check on
# any other.
#
# But it is a closed box. It cannot say *why* the fund loses so much, or what would happen if the stocks
# were bound together differently. For that we need a model of the parts.
#
# ## A model of all eight stocks
#
# [Lesson 13](13_copulas.ipynb) split a joint distribution into margins, which describe each stock
# alone, and a copula, which says whose bad days coincide. To simulate a day we run that backwards:
#
# 1. draw eight uniform numbers from the copula, one for each stock;
# 2. turn each into a loss, with that stock's quantile function (lesson 13's probability integral
#    transform, run backwards);
# 3. add up the money.
#
# Step 2 needs each stock's whole distribution, and a GPD covers only the tail. So we **splice** two
# pieces together. If the uniform falls in the body, we take the data's own quantile, since there are
# thousands of points there and no need for a model. If it falls in the tail, we take the GPD's.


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
# A middling uniform gives a dull day. One of 0.99999 gives 28%, nearly twice the worst on record, which
# the data alone could never do.
#
# `evt.fit_joint` splices all eight stocks, with a second GPD for the gains, since one stock's jump can
# offset another's fall. It also fits the copula. Eight stocks make 28 pairs, and each pair's correlation
# comes from its Kendall's $\tau$. They are kept in an 8 by 8 table, the **correlation matrix**
# `rho`, whose diagonal is all ones. We fit two models. The Gaussian copula has the correlations and
# nothing else. The t copula adds a shared "mood", a random multiplier for the day, and so has tail
# dependence. Its degrees of freedom, $\nu$, are fitted too.

# %%
gaussian_model = evt.fit_joint(losses, "gaussian")
t_model = evt.fit_joint(losses, "t")
t_model

# %% [markdown]
# The correlations run from 0.25 to 0.83, and $\nu$ is about 5. The two models have the same margins and
# the same correlations, so any difference between them is the work of the mood. We simulate 400,000 days
# from each, by our three steps. Beside the VaR we print the expected shortfall (ES), the mean loss
# beyond it, and count the real days that exceeded each model's 99.9% VaR.

# %%
n_days = 400_000
routes = {"Direct GPD": direct}
for name, model in {"Gaussian copula": gaussian_model, "t copula": t_model}.items():
    uniforms = model.copula.sample(n_days, seed=14)  # step 1
    days = model.quantile(uniforms)  # step 2: a spliced quantile for each stock
    # Step 3. The historical method just reads off quantiles, so it serves for simulated days too.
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
# The black bars are the direct fit's 95% intervals. The one at 99.9% is wide enough to cover both
# copulas, because 23 years hold only a few crises. But all three figures come from the *same*
# crises, and in a calmer history all three would be lower. So the gap between two of them is better
# known than either one, as in [lesson 12](12_sp500_assignment.ipynb#How-sure-are-we?). "Going
# further" measures it, and finds that the Gaussian copula really is lower, though by an uncertain
# amount.
#
# ## What is diversification worth?
#
# **Diversification** is spreading money over several holdings, so that their losses partly cancel. To
# measure it we divide the fund's VaR by the average VaR of its stocks, and call the result the **VaR
# ratio**. A ratio of 1 means that spreading did nothing. The lower it is, the more we have gained.

# %%
alone = np.mean([tail.value_at_risk(0.999) for tail in t_model.loss_tails.values()])
together = direct.value_at_risk(0.999)
print(f"VaR 99.9%: the average stock {alone:.1f}%, the fund {together:.1f}%")
print(f"Ratio {together / alone:.2f}")

# %% [markdown]
# Eight holdings have removed less than a third of the risk. There are three suspects: the stocks have
# heavy tails, they are correlated, and they have tail dependence. We take heavy tails first, by asking
# what would happen if the stocks were independent.
#
# ### Heavy tails alone
#
# For $d$ independent *normal* losses, the average has $1/\sqrt{d}$ times the standard deviation of one.
# If their means are zero, every quantile shrinks by that factor too, and eight holdings have a ratio of
# 0.35.
#
# Now for heavy tails. We ignore the difference between log losses and money here, so that the
# fund's loss is the plain average of its holdings' losses. Let each of those have the power-law
# tail $P(X_i > x) \approx A x^{-\alpha}$, with tail index $\alpha = 1/\xi$. [Lesson
# 08](08_time_aggregation.ipynb) showed that a sum of independent losses like these is large because
# *one* of them is large: the single big jump. Each holding is $1/d$ of the fund, so to cost the
# fund $x$ by itself it must lose $d$ times $x$. Any of the $d$ holdings can be the one, and so
#
# $$P(\text{average} > x) \approx d \cdot A (d \cdot x)^{-\alpha} = d^{1 - \alpha} A x^{-\alpha}.$$
#
# The VaR is the $x$ at which the tail probability equals $p$, which is 0.001 for the 99.9% VaR. For
# one holding, $A x^{-\alpha} = p$ gives $x = (A/p)^{1/\alpha}$. For the average, $A$ is replaced by
# $d^{1 - \alpha} A$. Divide the second answer by the first, and both $A$ and $p$ cancel:
#
# $$\text{VaR ratio} \approx \left(d^{1 - \alpha}\right)^{1/\alpha} = d^{1/\alpha - 1}.$$
#
# **Predict.** What does this far-tail rule give for eight holdings when $\alpha = 4$, when
# $\alpha = 1$, and when $\alpha = 0.5$?
#
# <details><summary>Answer</summary>
#
# It gives $8^{-3/4} = 0.21$, then $8^0 = 1$, then $8^1 = 8$. At $\alpha = 1$ spreading the risk does
# nothing, and below 1 it does harm. One loss then swamps all the rest, and eight holdings are eight
# chances to meet it.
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
# The rule is close for the heaviest tails, and [lesson 15](15_floods_fires_breaches.ipynb) meets real
# losses down there. For $\alpha$ of 3 or more it is too hopeful, since 99.9% is not yet far enough out
# for one jump to do all the work. Use the slider to see that more holdings help when $\alpha > 1$, and
# hurt when it is below.

# %% tags=["slider", "hide-input"]
# Figure: The same plot of the VaR ratio against the tail index, with a slider for the number of holdings.


def redraw_ratios(d=8):
    draw_ratios(d, {alpha: independent_ratio(alpha, d, days=40_000) for alpha in simulated})


interact(redraw_ratios, d=(2, 16))

# %% [markdown]
# Our stocks have $\xi$ from 0.19 to 0.38, so $\alpha$ is between about 2.6 and 5. There the ratio
# is about 0.3, which is *better* than the normal's. The reason is that a bad day for such a fund is
# one stock's disaster, and that stock is only an eighth of the fund. There are eight chances of a
# disaster, but they raise the VaR by only $8^{1/\alpha}$, which is 2 when $\alpha = 3$. So heavy
# tails alone cannot explain our 0.71, and that leaves two suspects.
#
# ### Correlation or tail dependence?
#
# In the real data the two come mixed. In a model we can switch each on and off. We keep the eight
# spliced margins, heavy tails and all, exactly as they are. Then we join them with four copulas:
#
# | | No shared mood (Gaussian) | Shared mood (t) |
# |---|---|---|
# | **Correlations set to 0** | independent stocks | tail dependence alone |
# | **Correlations as fitted** | correlation alone | both |
#
# "Alone" refers to the copula. The margins are heavy in all four.
#
# **Predict.** The first will give a ratio near 0.3, and the last should come near the fund's 0.71. Which
# of the other two will be higher?
#
# <details><summary>Answer</summary>
#
# Correlation alone, by a long way. The next cell shows it. If you chose tail dependence, you drew a
# natural conclusion from lesson 13, and we shall see why it does not follow.
#
# </details>


# %%
def experiment(model, weights, levels, n_days):
    """Return the VaR ratios when the model's margins are joined by each of four copulas."""
    fitted, df = model.copula.rho, model.copula.df
    none = np.eye(len(fitted))  # ones on the diagonal, and zero for every pair
    copulas = {
        "Independent": evt.Copula("gaussian", rho=none),
        "Tail dependence alone": evt.Copula("t", rho=none, df=df),
        "Correlation alone": evt.Copula("gaussian", rho=fitted),
        "Both": evt.Copula("t", rho=fitted, df=df),
    }
    tails = model.loss_tails.values()
    stock_var = np.mean([spliced_quantile(tail, np.array(levels)) for tail in tails], axis=0)
    ratios = pd.DataFrame(columns=levels, dtype=float)
    for name, copula in copulas.items():
        days = model.quantile(copula.sample(n_days, seed=14))
        fund_var = np.quantile(evt.portfolio_losses(days, weights), levels)
        ratios.loc[name] = fund_var / stock_var
    return ratios


four_levels = [0.9, 0.95, 0.99, 0.999]
ladder = experiment(t_model, weights, four_levels, n_days)
ladder.loc["Real days"] = fund.quantile(four_levels) / losses.quantile(four_levels).mean(axis=1)
ladder.round(2).rename_axis(columns="VaR ratio at level")

# %% tags=["hide-input"]
# Figure: On the left, bars of the VaR ratio at 99.9%: about 0.26 for independent stocks, 0.32 with tail
# dependence alone, 0.56 with correlation alone, 0.67 with both and 0.69 for the real days. On the right,
# the ratios from 90% to 99.9%. The real one is flat near 0.7, and "both" stays near it, while
# "correlation alone" slopes down.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.9))
colours = ["C4", "C2", "C7", "C3", "C0"]
left.bar_label(left.barh(ladder.index, ladder[0.999], color=colours), fmt="%.2f", padding=3)
left.set(xlabel="VaR ratio at 99.9%", xlim=(0, 0.8), title="Correlation is the big step")
left.grid(False)
left.invert_yaxis()
for (name, row), colour in zip(ladder.iterrows(), colours, strict=True):
    right.semilogx(1 / (1 - ladder.columns), row, "o-", color=colour, label=name)
right.set_xticks([10, 20, 100, 1000], ["90%", "95%", "99%", "99.9%"])
right.minorticks_off()
right.set(xlabel="Level", ylabel="VaR ratio", ylim=(0, 0.8), title="Tail dependence keeps it flat")
right.legend(ncols=2, fontsize=8, loc="lower center", columnspacing=0.8)
plt.show()

# %% [markdown]
# Correlation is the big step. Here are the ratios at 99.9%, in the table that we began with.
# (Another seed moves them by up to 0.02.)
#
# | | No shared mood | Shared mood |
# |---|---|---|
# | **Correlations set to 0** | 0.26 | 0.32 |
# | **Correlations as fitted** | 0.56 | 0.67 |
#
# Going across, the mood adds 0.06 or 0.11. Going down, correlation adds 0.30 or 0.35. With both we
# are close to the real days, whose own quantiles give 0.69. So of the whole climb from 0.26 to
# 0.69, correlation supplies about two thirds or more, and tail dependence most of the rest.
#
# Why does the mood do so little by itself? It makes all eight stocks move violently on the same
# day, but it does not say *which way*. Without correlation, about half of them leap while the
# others crash, and the fund is spared. Correlation makes them point the same way, and it does so
# every day. (At 90% the mood even lowers the ratio a little. It gathers the stocks' large moves
# into a few wild days, and so leaves the other days quieter.)
#
# The right panel shows what tail dependence does add. With correlation alone, the ratio improves as we go
# further out, from 0.75 to 0.56, because under a Gaussian copula the rarest disasters come one at a
# time. The real fund gets no such improvement: its ratio is near 0.7 at every level (though the last
# point rests on only six days). So over the whole record, diversification does not get *worse* in the
# tail. It is poor on ordinary days, because of correlation, and tail dependence stops it from getting
# better.
#
# **Try it.** Take $d$ losses with variance 1, and a correlation of $\rho$ for every pair. Their sum
# has variance $d + d(d - 1)\rho$, so their average has standard deviation
# $\sqrt{\rho + (1 - \rho)/d}$. That is the VaR ratio if the losses are normal. With $\rho = 0.4$,
# about the average for our stocks, what is the ratio for 8 stocks? Would 800 be much better?
#
# <details><summary>Answer</summary>
#
# For 8 it is $\sqrt{0.4 + 0.6/8} = 0.69$, which is our fund's figure. For 800 it is 0.63, and it
# can never go below $\sqrt{0.4} = 0.63$. More stocks of the same kind will not help much. The fund
# needs holdings that are less correlated. (Why should normal losses give 0.69, when correlation
# alone gave 0.56? That one had heavy margins, and "Going further" [explains the
# gap](#Why-the-normal-model-gets-the-ratio-right).)
#
# </details>
#
# Does the verdict depend on the period? We refit everything on each half of the record, and then without
# the two crisis years. These runs are shorter, so allow 0.02 for the noise of simulation.

# %%
years = losses.index.year
periods = {
    "2000 to 2010": years <= 2010,
    "2011 to 2022": years > 2010,
    "Not 2008, 2020": ~years.isin([2008, 2020]),
}
by_period = pd.DataFrame()
for name, keep in periods.items():
    model = evt.fit_joint(losses[keep], "t")
    ratios = experiment(model, weights, [0.999], n_days=100_000)[0.999]
    stock_var = np.mean([tail.value_at_risk(0.999) for tail in model.loss_tails.values()])
    ratios["Direct GPD"] = evt.fit_gpd(fund[keep], quantile=0.95).value_at_risk(0.999) / stock_var
    by_period[name] = ratios
by_period.round(2)

# %% [markdown]
# Correlation is the largest step every time, and it is steady. What lies beyond it is not. Without the
# crises the direct ratio is only a little above "correlation alone". From 2011 to 2022, whose tail is
# ruled by March 2020, it is 0.83, well above even the t copula. So the part played by correlation is
# firmly known, and the part played by joint crashes rests on a few weeks.
#
# *This is a good place for a break.*
#
# ## Stress tests
#
# The board's third question was what a terrible day would look like. A **stress test** values today's
# portfolio under a chosen bad scenario. The scenario can come from history, or from a model.
#
# ### The worst year on record
#
# A risk figure from recent data forgets. After a calm year it says that the world is calm. So the
# [Basel rules](06_var_and_cvar.ipynb) for banks' trading risks use a **stressed expected
# shortfall**: the 97.5% expected shortfall of today's portfolio, measured over the most severe
# twelve months in a long history. The full rule uses horizons of ten days and more, and much else.
# We keep only its core, with one-day losses.
#
# In a year of 250 days, the worst 2.5% is 6.25 days. We round up, and average the worst seven. That
# is an approximation, and slightly low, since it gives the seventh day a full weight in place of a
# quarter. Then we slide that window through the record, and keep the largest result.


# %%
def mean_of_worst_seven(window):
    return np.sort(window)[-7:].mean()


# apply calls our function on each window of 250 days in turn.
rolling = fund.rolling(250).apply(mean_of_worst_seven).dropna()
print(f"Largest {rolling.max():.2f}%, smallest {rolling.min():.2f}%")
print(f"Largest up to the end of 2007: {rolling.loc[:'2007'].max():.1f}%")
evt.stressed_shortfall(fund)

# %% tags=["hide-input"]
# Figure: The expected shortfall of the last 250 days, from 2001 to 2022, and its running maximum. The
# first swings between 1% and 9%. The second stands at 4.4% until 2008, then jumps to 9.1% and stays.

fig, ax = plt.subplots()
ax.plot(rolling.cummax(), color="C3", linewidth=2.5, label="Stressed: the worst 250 days so far")
ax.plot(rolling, color="C0", linewidth=1.2, label="The last 250 days")
ax.set(xlabel="Year", ylabel="97.5% expected shortfall (%)", ylim=(0, 11.5))
ax.set_title("A stressed measure remembers, but it cannot foresee")
ax.legend(loc="upper left", ncols=2)
plt.show()

# %% [markdown]
# The helper agrees with our largest figure. The picture shows why we want it. The blue line has
# been as low as 1.3%, and was under 2% in early 2007, with the crisis about to begin. The stressed
# figure avoids that, and it was ready for 2020. But at the end of 2007 it was 4.4%, under half of
# what was about to happen. The worst on record is only the worst so far, and it comes with no
# probability.
#
# ### Bad days that have not happened yet
#
# A fitted tail goes beyond the record, and does give probabilities. In step 2 of our simulation, a
# uniform near 1 gave a bad day. To get only bad days, we draw only such uniforms. Write $p_u$ for
# the fraction of days above the threshold, here 5%. Draw a tail probability $p$ uniformly between 0
# and $p_u$, and take the VaR at level $1 - p$. The result is a random bad day, and $p$ says how
# rare it is.
#
# For a stress test we want worse days still, so `level=0.999` narrows the draw to $p$ below 0.001.
# In the first row below, $p$ came out as 0.00014, and the VaR at level 0.99986 is 15.3%. With 252
# trading days a year, the return period is $1/(252p)$ years.

# %%
scenarios = evt.stress_scenarios(direct, 5, per_year=252, level=0.999, seed=14)
scenarios.round({"loss": 1, "probability": 5, "return_period": 1})

# %% [markdown]
# Each probability is that of a loss *at least this large*, on any one day. The return periods are long-run
# averages: such days come in bunches, with longer waits between the bunches.
#
# These scenarios give a size, but no story. To see which stocks do the damage we simulate the joint
# model, sort the days by the fund's loss, and read off the stocks. The helper returns a table with
# a row for each bad day: the fund's loss, its return period, and each stock's loss. We take the six
# days whose return periods are nearest to ten years, and add two real days of about that size. At
# these sizes a log loss is noticeably more than the fall in price, so we convert to falls, which is
# what a board expects.

# %%
bad = evt.joint_scenarios(t_model, weights, per_year=252, n_days=200_000, seed=14)
distance = (bad["return_period"] - 10).abs()  # how far each day is from ten years
stories = bad.loc[distance.nsmallest(6).index, losses.columns]
stories.index = [f"Simulated {i}" for i in range(1, 7)]
stories.loc["9 March 2020"] = losses.loc["2020-03-09"]
stories.loc["20 January 2009"] = losses.loc["2009-01-20"]

falls = 100 * (1 - np.exp(-stories / 100))
fund_falls = falls @ weights
print(f"The fund falls by {fund_falls.min():.1f} to {fund_falls.max():.1f}%")

# %% tags=["hide-input"]
# Figure: A table, shaded by size, of each stock's fall on six simulated days and two real ones. The
# fund falls 9% or 10% in every row. In several simulated rows one or two stocks fall by far more
# than the rest. On 9 March 2020 all eight fall together, and on 20 January 2009 mainly the banks.

fig, ax = plt.subplots(figsize=(7.5, 3.8))
bar = {"label": "Fall in price (%)"}
sns.heatmap(falls.round() + 0, annot=True, fmt=".0f", cmap="vlag", center=0, cbar_kws=bar, ax=ax)
ax.set(xlabel="Stock", ylabel="Day", title="Ten-year days: one size of loss, several stories")
plt.show()

print(f"Microsoft's worst real fall: {100 * (1 - np.exp(-losses['MSFT'].max() / 100)):.0f}%")
print(f"Mean fall (%) on the {len(bad):,} simulated days beyond the fund's 99% VaR:")
mean_falls = (100 * (1 - np.exp(-bad[losses.columns] / 100))).mean()
print(mean_falls.round(1).to_frame().T.to_string(index=False))

# %% [markdown]
# Each row costs the fund about a tenth of its value. (A negative entry is a gain.) Bank of America,
# with the heaviest tail, is often the worst hit, but the rest of the damage moves about. Protection
# bought for one scenario may do nothing in the next, which is why one scenario is never enough. On
# an average bad day the banks lose most, more than twice as much as Johnson & Johnson or Coca-Cola.
#
# Read such a table critically. Several simulated days lean on one or two enormous falls, such as
# 42% for Microsoft, whose worst real fall was 16%. Real days can be lopsided too: everything fell
# together on 9 March 2020, but 20 January 2009 was mainly a disaster for the banks. Still, the
# simulated days go further. Either history has yet to show us such days, or the model gives single
# stocks too wild a tail, or binds them too loosely in a crash. So use drawn scenarios beside real
# ones, and treat "ten years" as a rough label.
#
# ## The risk report
#
# Last, the limits. Suppose that the board allows a 99% VaR of 4.5%, and a 99.9% expected shortfall of
# 10%. One call estimates both by the five methods of [lesson 06](06_var_and_cvar.ipynb): the normal, the
# historical sample, the GEV, the GPD and Hill's estimator. Its intervals allow for
# clustering. We draw the two figures that have limits.

# %%
limits = {("VaR", 0.99): 4.5, ("ES", 0.999): 10.0}
report = evt.risk_report(fund, levels=levels, limits=limits, seed=0)

# %% tags=["hide-input"]
# Figure: Five estimates with 95% intervals for each of two measures, against the board's limits. All
# five estimates of the 99% VaR are under its limit, but every interval crosses it. Four estimates of the
# 99.9% expected shortfall are over its limit, with wide intervals; the normal's is far below.

fig, axs = plt.subplots(1, 2, figsize=(9, 3.2), sharey=True)
for ax, ((measure, level), limit) in zip(axs, limits.items(), strict=True):
    rows = pd.DataFrame(report).xs((measure, level))
    colours = ["C7", "C0", "C3", "C3", "C3"]
    ax.hlines(rows.index, rows["low"], rows["high"], color=colours, linewidth=2)
    ax.scatter(rows["estimate"], rows.index, color=colours, zorder=3)
    ax.axvline(limit, color="black", linewidth=1.2, label="The board's limit")
    ax.set(xlabel=f"{measure} at {level:.1%}, with 95% interval (%)", xlim=(0, None))
axs[0].set(title="Within, on the best estimates", ylabel="Method", ylim=(4.5, -0.5))
axs[1].set_title("In breach, on the best estimates")
axs[1].legend(loc="upper right")
plt.show()

# %% [markdown]
# Ask two things of each row: on which side of the limit is the dot, and does its interval cross the
# limit? For the VaR, every dot is below the limit, but every interval crosses it. For the shortfall,
# four dots are above it, though their intervals reach back below.
#
# The normal model stands apart, with a shortfall less than half of any other, and the narrowest
# interval of all. That is no comfort. An interval measures the noise within a model, and cannot
# tell you that the model is wrong. Here is the same report as a table. It marks a breach with "!!",
# and with "!" an estimate whose interval allows one. A number in square brackets points to a note
# at the foot.

# %%
report

# %% [markdown]
# The GPD column differs a little from our direct fit, because the report chooses its own threshold.
# The footer says what each method used. The GEV, for instance, was fitted to the maxima of blocks
# of 21 days, and corrected for clustering by lesson 09's extremal index $\theta$.
#
# A breach is a serious thing to report, so we shake it first.

# %%
shakes = {
    "Our direct fit": direct,
    "Threshold at 90%": evt.fit_gpd(fund, quantile=0.9),
    "Threshold at 97.5%": evt.fit_gpd(fund, quantile=0.975),
    "Not 2008": evt.fit_gpd(fund[years != 2008], quantile=0.95),
    "Not 2020": evt.fit_gpd(fund[years != 2020], quantile=0.95),
    "Not 2008, 2020": evt.fit_gpd(fund[periods["Not 2008, 2020"]], quantile=0.95),
}
for name, fit in shakes.items():
    print(f"{name:18} ES 99.9% {fit.expected_shortfall(0.999):.1f}%")

# %% [markdown]
# The threshold moves the shortfall far more than it moved the VaR, but the breach stands. The
# period matters more. Without either one of the two crisis years we are at the limit or just over
# it, and without both we are well under. That is no reason to leave them out, unless we suppose
# that such years will not come again. Here is what to tell the board.
#
# > One day in a thousand costs about 8%, and the data allow anything from about 6 to 20. Our
# > estimates are within the VaR limit, but we cannot rule out a breach. On our best estimate we breach the
# > shortfall limit, by every method except the normal, which does not fit our data. That verdict
# > comes from two crises, and the intervals reach well below the limit. Our eight stocks remove
# > only about 30% of the risk of one, mainly because they are correlated.
#
# Add that these are averages over calm and storm, and not forecasts for tomorrow. Add too that the eight
# firms were picked in hindsight. A list of big banks drawn up in 2000 might have held Lehman Brothers,
# which failed in 2008.
#
# ## Where it breaks
#
# ### Trap: forgetting that tail draws are all bad days
#
# Someone draws 100,000 losses from the fitted tail, and takes their 99% quantile for the 99% VaR.

# %%
drawn = evt.stress_scenarios(direct, 100_000, per_year=252, seed=14)["loss"]
print(f"99% quantile of the draws: {drawn.quantile(0.99):.1f}%")
print(f"VaR at 99%:    {direct.value_at_risk(0.99):.1f}%")
print(f"VaR at 99.95%: {direct.value_at_risk(0.9995):.1f}%")

# %% [markdown]
# Every draw is already among the worst 5% of days. The worst 1% of those is the worst 0.05% of all days,
# so this is the 99.95% VaR under a false name.
#
# **Try it.** Which quantile of `drawn` *is* the 99% VaR?
#
# <details><summary>Answer</summary>
#
# The worst 1% of all days is the worst fifth of the worst 5%. So we want `drawn.quantile(0.8)`, which is
# 3.9. In general, for level $q$ take the draws' quantile at $1 - (1 - q)/p_u$. For the expected shortfall,
# average the draws beyond it.
#
# </details>
#
# ### Trap: adding log losses across holdings
#
# Log losses add over days, so it is tempting to add them over stocks too, with `losses @ weights`.

# %%
shortcut = losses @ weights
error = shortcut - fund
day = error.idxmax()
print(f"Median error {error.median():.3f} points; ever negative: {(error < 0).any()}")
print(f"{day:%d %B %Y}: shortcut {shortcut[day]:.1f}%, truth {fund[day]:.1f}%")
print(f"Apple's log loss that day: {losses.loc[day, 'AAPL']:.0f}%")
truly, by_shortcut = np.exp(-fund.sum() / 100), np.exp(-shortcut.sum() / 100)
print(f"A dollar invested in 2000 grows to {truly:.1f}; the shortcut says {by_shortcut:.1f}")

# %% [markdown]
# On a dull day the error is invisible, which is how it survives. It is zero if all eight stocks
# lose the same, and grows as their losses spread apart, so it is largest on days like the one when
# Apple's price halved (a log loss of 73%). When all the weights are positive it always overstates
# the loss, and over 23 years these small errors add up to half of the fund's final value.
#
# ## Recap
#
# - Build a portfolio's losses by adding money. Then fit its tail directly, before anything else.
# - Spliced margins and a copula let you ask "what if". With heavy margins, a Gaussian copula understates
#   this fund's far tail.
# - Far out, $d$ independent holdings scale the VaR by $d^{1/\alpha - 1}$. That is a large benefit for
#   stocks, and none at all when $\alpha \le 1$.
# - In our fund, ordinary correlation removes most of that benefit. Given the heavy margins, tail
#   dependence removes most of the rest.
# - A stressed expected shortfall remembers the worst year. Scenarios from a model go beyond it, and
#   carry probabilities.
# - Check a limit against the interval as well as the estimate.
#
# Now try [exercise set 14](../exercises/14_portfolios.ipynb). Its question 6 follows our three steps, with
# `stats.t.ppf` as the quantile function. Then [lesson 15](15_floods_fires_breaches.ipynb) leaves the
# markets for floods, fires and data breaches.
#
# ## Going further
#
# ### Is the Gaussian copula really too low?
#
# No question needs this. The Gaussian copula's VaR lay inside the direct estimate's interval, and yet we
# said that it was too low. To compare two estimates from the same data, we need the paired
# bootstrap of [lesson 12](12_sp500_assignment.ipynb#How-sure-are-we?):
# [resample the data](A_statistics.ipynb#The-bootstrap), compute *both* estimates from each
# resample, and look at their difference. We resample whole years, so that each crisis stays in one
# piece. Each round refits the whole model, so we make only 40.

# %%
rng = np.random.default_rng(14)
rounds = pd.DataFrame(columns=["direct", "gaussian"], dtype=float)
for i in range(40):
    chosen = rng.choice(years.unique(), size=23)
    resample = np.concatenate([losses[years == year] for year in chosen])
    refit = evt.fit_gpd(evt.portfolio_losses(resample, weights), quantile=0.95)
    days = evt.fit_joint(resample, "gaussian").sample(50_000, seed=rng)
    rounds.loc[i] = (
        refit.value_at_risk(0.999),
        np.quantile(evt.portfolio_losses(days, weights), 0.999),
    )

gap = rounds["direct"] - rounds["gaussian"]
print(f"Standard deviation: direct {rounds['direct'].std():.1f}, gap {gap.std():.1f}")
print(f"Mean gap {gap.mean():.1f}; the Gaussian copula is lower in {(gap > 0).sum()} of 40")

# %% tags=["hide-input"]
# Figure: The Gaussian copula's 99.9% VaR against the direct one, in 40 resampled histories. Both vary
# widely and rise together, and the points lie below the line of equality, furthest where the VaR is high.

fig, ax = plt.subplots(figsize=(6, 3.8))
ax.plot(rounds["direct"], rounds["gaussian"], "o", color="C0", label="A resampled history")
ax.axline((6, 6), slope=1, color="black", linewidth=1, label="The two agree")
ax.set(xlabel="Direct VaR at 99.9% (%)", ylabel="Gaussian copula's VaR (%)")
ax.set_title("The two estimates move together, and one is lower")
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# Both estimates swing widely, according to how many crises a resample happens to hold. But they swing
# together, and the Gaussian copula is the lower in all 40 (another seed may give an exception). The
# mean gap, 1.8, is nearly two standard deviations from zero, so we can be fairly sure of its sign,
# and not at all sure of its size. It is smallest in the calm histories, on the left.
#
# ### Why the normal model gets the ratio right
#
# No question needs this. If correlation matters so much, how would the plain normal model do, which
# has correlation and nothing else, not even heavy margins? For normal losses with mean zero, the
# VaR is a fixed multiple of the standard deviation, so the VaR ratio is just a ratio of standard
# deviations.

# %%
print(f"Ratio of standard deviations: {fund.std() / losses.std().mean():.2f}")
each_pair_once = np.triu_indices(8, 1)  # the positions above the diagonal
print(f"Mean correlation of a pair: {losses.corr().to_numpy()[each_pair_once].mean():.2f}")

# %% [markdown]
# The normal model gets both VaRs badly wrong, and yet it gets their *ratio* right. That is because
# it leaves out two things whose effects cancel. Heavy tails help diversification, and tail
# dependence takes the help away again.
#
# | Margins | Copula | VaR ratio at 99.9% |
# |---|---|---|
# | Normal | Gaussian | 0.70 |
# | Heavy | Gaussian | 0.56 |
# | Heavy | t | 0.67 |
#
# The last two rows are two ways to put heavy tails into a normal model.
#
# - **Fatten each stock's tail separately,** as in the second row. Each stock now has wild days, but
#   they mostly miss one another and are diluted. The ratio falls.
# - **Multiply all eight stocks by one mood,** which is nearly what the third row does. That
#   multiplies the fund by the same number. The fund's tail and the stocks' tails fatten alike, and
#   the ratio stays where it was.
#
# The real fund is like the third row. So when we said that tail dependence supplies up to a third
# of the climb, that was with the heavy margins held fixed.
#
# ### A third route, through a factor
#
# No question needs this. A copula for 500 stocks would need 124,750 correlations. A **factor model**
# avoids them, by supposing that stocks move together because they all follow the market. We fit a
# straight line to the fund's loss $X$ against the loss $M$ of the S&P 500. `np.polyfit` does so by
# *least squares*, choosing the line with the smallest sum of squared misses:
#
# $$X = a + \beta M + \varepsilon.$$
#
# The slope $\beta$ says how strongly the fund follows the market. The miss $\varepsilon$ is called
# the residual, as what is left over from any model is. It is particular to our eight firms. We fit
# a tail to each part. We cannot then add their VaRs, which would assume that their worst days
# coincide. Instead we suppose that they are independent, simulate each from its spliced margin, and
# add the draws.

# %%
market = evt.losses(evt.load("sp500")).loc[fund.index]
beta, intercept = np.polyfit(market, fund, 1)
residual = fund - intercept - beta * market
print(f"beta = {beta:.2f}")

rng = np.random.default_rng(14)
rebuilt = np.full(n_days, intercept)
for name, part in {"Market part": beta * market, "Residual": residual}.items():
    tail = evt.fit_gpd(part, quantile=0.95)
    rebuilt += spliced_quantile(tail, rng.random(n_days))
    print(f"{name:12} VaR 99.9% {tail.value_at_risk(0.999):.1f}%")
print(f"{'Their sum':12} VaR 99.9% {np.quantile(rebuilt, 0.999):.1f}%")

# %% [markdown]
# Adding the residual has hardly moved the market's figure. This is the single big jump again: the sum is
# large because one part is, and here that part is nearly always the market. But the answer is a point
# below the direct 8.4%. Least squares makes the two parts uncorrelated, which is less than independent,
# so let us check.

# %%
wild = market.abs() > market.abs().quantile(0.95)
print(f"Residual s.d. on the market's wildest 5% of days: {residual[wild].std():.2f}%")
print(f"On all other days: {residual[~wild].std():.2f}%")

# %% [markdown]
# The residual is about twice as large just when the market is wild. The two share a mood, which our
# simulation left out, and that is one reason for it to lean low. Factors are valuable for a portfolio of
# hundreds of stocks, or of stocks with short histories, but always check this assumption.
#
# ### The best and the worst that dependence can do
#
# No question needs this. Independence was our yardstick, but it is not the best case. A holding that gains
# whenever another loses, a **hedge**, can take the VaR ratio all the way to zero.
#
# At the other end, losses are **comonotonic** if they always have the same rank: when one has its
# one-in-100 day, so do all the others. Then the VaR of their average is the average of their VaRs, and the
# ratio is exactly 1. That sounds like the worst case, and for expected shortfall it is. For VaR it is not.
# We saw independent holdings with $\alpha = 0.7$ give a ratio above 2. This is the failure of VaR to reward
# diversification that [lesson 06](06_var_and_cvar.ipynb) warned of.
#
# ## Further reading
#
# - Alexander McNeil, Rüdiger Frey and Paul Embrechts, *Quantitative Risk Management: Concepts,
#   Techniques and Tools* (revised edition, 2015). Factor models, copulas and the adding up of risks.
# - Rustam Ibragimov, "Portfolio diversification and value at risk under thick-tailedness" (2009). When
#   spreading a risk makes it worse.
# - Basel Committee on Banking Supervision, "Explanatory note on the minimum capital requirements for
#   market risk" (2019). The regulators' own account of the rules behind stressed expected shortfall.
