# %% [markdown]
# # 10a · Volatility clustering and GARCH
#
# On 27 February 2007 the S&P 500 lost 3.5%. On 1 December 2008 it lost 9.4%. Which day was the
# greater surprise?
#
# Every model that we have fitted so far says the second, because each has one distribution for all
# days. But the first loss came out of months of calm. The second came in a market that had been
# lurching by several percent a day since September.
#
# To say how surprising a loss was, we need a model of how large the moves were expected to be on
# that day.
#
# **By the end you can**
#
# - forecast tomorrow's volatility by EWMA and by GARCH;
# - fit a GARCH model, and check its standardised residuals;
# - allow for the leverage effect, with the GJR model.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500")).loc["1990":"2019"]  # we keep 2020 for later

# %% [markdown]
# ## Volatility and innovations
#
# [Sitting 08a](08a_square_root_of_time.ipynb) found **volatility clustering**: today's move says
# almost nothing about tomorrow's direction, but large moves follow large moves. So let us split the
# loss $X_t$ of day $t$ into a size that can be forecast and a shock that cannot:
#
# $$X_t = \mu + \sigma_t Z_t.$$
#
# - $\mu$ is the mean daily loss, a constant very close to zero.
# - $\sigma_t$ is the **volatility**: the standard deviation of day $t$'s loss, as it looks on the
#   evening before.
# - $Z_t$ is the shock, also called the **innovation**: the part that is news. The innovations are
#   iid, with mean 0 and variance 1. We do not assume that they are normal.

# %% [markdown]
# Think of a radio. The innovations are the programme, and the volatility is the volume knob. The
# same shock, $Z_t = 2$, is a loss of about 1% when $\sigma_t$ is 0.5%, and of about 8% when
# $\sigma_t$ is 4%.
#
# ## EWMA
#
# We need a rule for turning the knob. The standard deviation of the last 21 days is a crude one: it
# gives yesterday no more weight than four weeks ago. It is better to keep a running estimate of the
# variance, and to nudge it each evening towards the square of the day's **move**, $X_t - \mu$:
#
# $$\sigma_{t+1}^2 = (1 - b) (X_t - \mu)^2 + b \sigma_t^2.$$

# %% [markdown]
# Each day multiplies the weight of every older move by $b$, so this is an **exponentially weighted
# moving average**, or **EWMA**. J.P. Morgan's RiskMetrics made $b = 0.94$ the usual choice. The
# picture compares the two rules in an invented market, which moves by 1% every day except for one
# loss of 6%.

# %% tags=["hide-input"]
# Figure: Two estimates of the volatility round a single loss of 6%. The 21-day standard deviation steps
# up from 1% to 1.6%, stays flat for 21 days, and drops back overnight. The EWMA jumps to 1.8%, and then fades smoothly back towards 1%.

moves = pd.Series(1.0, index=range(-30, 51))
moves[0] = 6
window_sd = (moves**2).rolling(21).mean().shift(1) ** 0.5
variances = [1.0]
for move in moves.iloc[:-1]:
    variances.append(0.06 * move**2 + 0.94 * variances[-1])

fig, ax = plt.subplots(figsize=(8, 3))
ax.plot(window_sd, color="C0", label="The last 21 days, weighted equally")
ax.plot(moves.index, np.sqrt(variances), color="C3", label="EWMA, b = 0.94")
ax.set(xlim=(-8, 50), ylim=(0, 2.4), xlabel="Days since the large loss", ylabel="Volatility (%)")
ax.set_title("A window forgets all at once, and an EWMA little by little")
ax.legend()
plt.show()

# %% [markdown]
# The window treats the loss as fresh news for 21 days, and then as if it had never happened. The
# EWMA lets it fade.
#
# ## The GARCH model
#
# An EWMA has no usual volatility to return to: it expects a crisis to last for ever. Add a
# constant, and free the two weights, and we have the **GARCH(1,1)** model:
#
# $$\sigma_{t+1}^2 = \omega + a (X_t - \mu)^2 + b \sigma_t^2, \qquad \omega > 0, \quad a \ge 0, \quad b \ge 0.$$

# %% [markdown]
# In words, tomorrow's variance is a small constant $\omega$, plus a share $a$ of today's squared
# move, plus a share $b$ of today's variance. So $a$ is how sharply the market reacts, and $b$ is
# how well it remembers.
#
# The letters stand for "generalised autoregressive conditional heteroscedasticity", which only
# means a variance that depends on its own past. The (1,1) says that the rule looks back at one move
# and one variance. Most books write $\alpha$ and $\beta$ for our $a$ and $b$, and in code they are
# `alpha` and `beta`. That `alpha` is not a tail index.

# %% [markdown]
# **Try it.** Take $\mu = 0$, $\omega = 0.02$, $a = 0.1$ and $b = 0.88$. Today's volatility is 1%.
# What is tomorrow's if the market loses 4% today? What if it gains 4%? What if it does not move?
#
# <details><summary>Answer</summary>
#
# After a loss of 4%, the variance is $0.02 + 0.1 \times 16 + 0.88 \times 1 = 2.5$, so the
# volatility is $\sqrt{2.5} = 1.58$ percent. A gain of 4% gives just the same, because the move is
# squared. With no move, the variance is $0.02 + 0.88 = 0.9$, and the volatility is 0.95%.
# Volatility can jump up in a day, but it can only sink slowly.
#
# </details>

# %% [markdown]
# ### Persistence and the long-run variance
#
# Suppose that a day starts with the variance $v$. We cannot know its move, which is $\sqrt{v}$
# times an innovation. But a squared innovation has mean 1, so the squared move averages $v$. Put
# that in the rule, and the next day's variance averages
#
# $$v_{\text{next}} = \omega + a v + b v = \omega + (a + b) v.$$
#
# With the numbers above, a variance of 4 becomes $0.02 + 0.98 \times 4 = 3.94$ on average. The same
# step then takes that average to the next day's, and so on.

# %% [markdown]
# The sum $a + b$ is called the **persistence**. If it is below 1, there is one variance $\bar v$
# that this step leaves unchanged:
#
# $$\bar v = \omega + (a + b) \bar v.$$
#
# It is called the **long-run variance**. Solving for it gives $\bar v = \omega/(1 - a - b)$, which
# with our numbers is $0.02/0.02 = 1$.

# %% [markdown]
# Now subtract the second equation from the first. The $\omega$ cancels, and leaves
#
# $$v_{\text{next}} - \bar v = (a + b)(v - \bar v).$$
#
# So each day the gap to the long-run variance shrinks by the same factor. Our gap of $4 - 1 = 3$
# became $0.98 \times 3 = 2.94$. After $h$ days it has shrunk by $(a + b)^h$. The **half-life** is
# the $h$ that makes this one half, which is $\log 0.5 / \log(a + b)$. Here are three persistences,
# each with its $\omega$ chosen to make the long-run variance 1.

# %% tags=["hide-input"]
# Figure: The expected variance over 150 days, starting from 4 with a long-run value of 1, for
# persistences of 0.9, 0.98 and 0.995. The gap halves in about 7, 34 and 138 days.

days_ahead = np.arange(151)
fig, ax = plt.subplots(figsize=(7.5, 3.4))
for persistence, colour in [(0.995, "C4"), (0.98, "C0"), (0.9, "C2")]:
    half = np.log(0.5) / np.log(persistence)
    label = f"a + b = {persistence}: half-life {half:.0f} days"
    ax.plot(days_ahead, 1 + 3 * persistence**days_ahead, color=colour, label=label)
    ax.plot(half, 2.5, "o", color=colour)
ax.axhline(1, color="black", linestyle="--", label="Long-run variance")
ax.set(xlabel="Days ahead", ylabel="Expected variance (squared %)", ylim=(0, 5.2))
ax.set_title("The nearer the persistence is to 1, the longer high volatility lasts")
ax.legend(ncols=2, loc="upper right")
plt.show()

# %% [markdown]
# Small differences near 1 matter a great deal: a persistence of 0.9 halves the gap in 7 days, and
# one of 0.98 takes 34. An EWMA has a persistence of exactly 1.
#
# Those curves are averages. In any one history, new shocks keep arriving, and a large one raises
# the volatility, which makes the next loss larger, which raises the volatility again. To see what
# this feedback does, we simulate two markets from the very same normal innovations. Both have a
# long-run variance of 1.

# %%
steady = evt.simulate_garch(2500, omega=1, alpha=0, beta=0, seed=10)
clustered = evt.simulate_garch(2500, omega=0.02, alpha=0.12, beta=0.86, seed=10)
print(
    f"Largest move, up or down: steady {abs(steady).max():.1f}%, clustered {abs(clustered).max():.1f}%"
)

# %% tags=["hide-input"]
# Figure: Two simulated series of 2,500 daily losses. The upper one, with constant volatility, is an
# even band. The lower one, a GARCH series from the same shocks, has quiet and turbulent spells.

fig, (top, bottom) = plt.subplots(2, sharex=True, sharey=True, figsize=(7.5, 4.4))
top.plot(steady, linewidth=0.5)
top.set_title("No feedback: a = 0, b = 0", fontweight="normal")
bottom.plot(clustered, linewidth=0.5)
bottom.set_title("Feedback: a = 0.12, b = 0.86", fontweight="normal")
top.set(ylabel="Loss (%)")
bottom.set(xlabel="Simulated day", ylabel="Loss (%)")
fig.suptitle("Feedback turns the same shocks into volatility clustering")
plt.show()

# %% [markdown]
# The lower market looks much more like the S&P 500. Every shock in it was normal, so feedback alone
# has fattened its tail. With less persistence, the turbulent spells shorten into spikes.
# <span data-print="">Lower it with the slider, and watch.</span>

# %% tags=["slider", "hide-input"]
# Figure: A simulated GARCH series, with sliders for the reaction a and the persistence. A lower
# persistence gives shorter turbulent spells, and a = 0 gives none.

from evt_course import interact


@interact(a=[0.0, 0.06, 0.12, 0.3], persistence=[0.5, 0.8, 0.9, 0.95, 0.98, 0.99])
def explore(a=0.12, persistence=0.98):
    market = evt.simulate_garch(2500, omega=1 - persistence, alpha=a, beta=persistence - a, seed=10)
    _, ax = plt.subplots(figsize=(7.5, 3))
    ax.plot(market, linewidth=0.5)
    ax.set(xlabel="Simulated day", ylabel="Loss (%)", ylim=(-10, 10))
    ax.set_title(f"a = {a:.2f}, b = {persistence - a:.2f}")
    plt.show()


# %% [markdown]
# ### The ARCH model
#
# With $b = 0$, only yesterday's move matters. This is Engle's older model, **ARCH(1)**. It is too
# forgetful for a real market, but its extremes are known exactly, which makes it a useful test
# case. We take $a = 0.9$.

# %%
print(f"Tail index {evt.arch_tail_index(0.9):.2f}, theta {evt.arch_extremal_index(0.9):.2f}")

# %% [markdown]
# Though every shock is normal, the losses have a heavy tail, with the index 2.30, and they cluster,
# with the extremal index 0.61. So heavy tails and clustering may have a common cause.
# [Sitting C2](C2_arch_extremes.ipynb) derives both numbers.

# %% [markdown]
# ## Fitting GARCH by quasi-maximum likelihood
#
# In a real market we see the losses, and never the volatility. But if we knew the four parameters,
# we could run the rule along the losses and get a volatility for every day. Used in this way, the
# rule is called a **filter**. It needs a first value, for which we take the variance of the sample.
# That choice soon stops mattering, since its weight is multiplied by $b$ every day.


# %%
def volatility(sample, mu, omega, a, b):
    variances = [np.var(sample)]
    for loss in sample.tolist():  # a plain list is quicker to loop over
        variances.append(omega + a * (loss - mu) ** 2 + b * variances[-1])
    return np.sqrt(variances)  # one for each day of the sample, and then tomorrow's


# %% [markdown]
# We choose the parameters by [maximum likelihood](02a_maximum_likelihood.ipynb). That needs a
# distribution for $Z$, and for the moment we pretend that it is normal. Then day $t$'s loss, given
# the days before it, is normal with mean $\mu$ and standard deviation $\sigma_t$. Its density is a
# constant times $(1/\sigma_t) \exp(-(X_t - \mu)^2 / (2\sigma_t^2))$. Leave out the constant, take
# the logarithm and change its sign, and we have
#
# $$\log \sigma_t + \frac{(X_t - \mu)^2}{2 \sigma_t^2}.$$

# %% [markdown]
# Until now we have added such logarithms because the data were independent, and these days are not.
# But even for dependent events, $P(A \text{ and } B) = P(A) P(B \mid A)$. Apply that one day after
# another, and the density of the whole record is the product of each day's density *given the days
# before*. So the logarithms still add.
#
# Read this negative log-likelihood as a penalty for the day's forecast. The first term punishes a
# volatility that is large. The second punishes one that turns out too small for the move that
# followed. We look for the parameters with the least penalty, on average over the days.


# %%
def mean_penalty(parameters, sample):
    mu, omega, a, b = parameters.tolist()
    sigma = volatility(sample, mu, omega, a, b)[:-1]  # leave out tomorrow's
    return np.mean(np.log(sigma) + (sample - mu) ** 2 / (2 * sigma**2))


# A rough first guess, and wide limits, for mu, omega, a and b. They suit losses in percent.
start = [0, 0.05, 0.1, 0.8]
bounds = [(-1, 1), (1e-4, 1), (0, 1), (0, 0.99)]
best = optimize.minimize(mean_penalty, start, args=(losses,), bounds=bounds, method="Nelder-Mead")
mu, omega, a, b = best.x
print(f"By hand: mu {mu:.2f}, omega {omega:.3f}, a {a:.2f}, b {b:.2f}")

garch = evt.fit_garch(losses)  # the same job, much faster
print(
    f"Helper:  mu {garch.mu:.2f}, omega {garch.omega:.3f}, a {garch.alpha:.2f}, b {garch.beta:.2f}"
)

half_life = np.log(0.5) / np.log(garch.persistence)  # in trading days, five to a week
print(f"Persistence {garch.persistence:.3f}, half-life {half_life / 5:.0f} weeks")

# %% [markdown]
# The two agree. Tomorrow's variance is about nine parts today's variance to one part today's
# squared move, and a crisis takes some ten weeks to lose half of its extra variance. The mean loss
# is negative because shares tend to rise.

# %% [markdown]
# Was it not reckless to assume a normal distribution, in a course about fat tails? Less than it
# seems. If a day's true variance is $v$, the squared move has mean $v$, whatever the distribution
# of $Z$. So a forecast $\sigma$ has the expected penalty $\log \sigma + v/(2 \sigma^2)$. Its
# derivative, $1/\sigma - v/\sigma^3$, is zero at $\sigma^2 = v$: the true variance does best.
#
# This use of a likelihood that we know to be wrong is called **quasi-maximum likelihood**. Only the
# *estimates* are safe. The ordinary standard errors and likelihood-ratio tests claim too much
# certainty. `evt.fit_garch(losses, innovations="t")` assumes a Student t instead.

# %% [markdown]
# ## Standardised residuals
#
# Now we undo the model. Subtract the mean from each loss, and divide by that day's fitted
# volatility:
#
# $$\hat Z_t = \frac{X_t - \hat\mu}{\hat\sigma_t}.$$
#
# These **standardised residuals**, or residuals for short, are our estimates of the innovations.
# Each measures a loss against what was ordinary at the time, in units of "volatilities". Here are
# the two days with which we began.

# %%
residuals = (losses - garch.mu) / garch.volatility  # also kept as garch.residuals
two_days = pd.to_datetime(["2007-02-27", "2008-12-01"])

for day in two_days:
    print(
        f"{day:%Y-%m-%d}: loss {losses[day]:.1f}%, volatility {garch.volatility[day]:.2g}%, "
        f"residual {residuals[day]:.1f}"
    )
print(f"Residuals above 2.3: {(residuals > 2.3).sum() / 30:.0f} a year")
print(f"Largest residual of all: {residuals.idxmax():%Y-%m-%d}")

# %% tags=["hide-input"]
# Figure: Three panels for 1990 to 2019: the losses, the fitted volatility, and the residuals. The crises of the first panel are peaks in the second, and are missing from the third. Circles mark
# 27 February 2007, the largest residual, and 1 December 2008, an ordinary one.

fig, axes = plt.subplots(3, sharex=True, figsize=(7.5, 6.2))
panels = [
    (losses, "C0", "Loss (%)", "The losses"),
    (garch.volatility, "C3", "Volatility (%)", "divided by the volatility"),
    (residuals, "C0", "Residual (volatilities)", "leave the residuals"),
]
for ax, (series, colour, label, title) in zip(axes, panels, strict=True):
    ax.plot(series, color=colour, linewidth=0.5)
    ax.plot(series[two_days], "o", color="black", fillstyle="none", label="Our two days")
    ax.set_ylabel(label)
    ax.set_title(title, fontweight="normal")
axes[1].legend(loc="upper left", frameon=True, edgecolor="0.6")
axes[2].set_xlabel("Year")
fig.suptitle("Dividing by the volatility removes the volatility clustering")
plt.show()

# %% [markdown]
# In the bottom panel you could not find the financial crisis without the dates. And our puzzle has
# its answer. The loss of 9.4% was 2.3 volatilities, a residual of a size that comes about five
# times a year. The loss of 3.5% was 6.9 volatilities, the largest residual in thirty years. The
# smaller loss was by far the more surprising.

# %% [markdown]
# ### Checking the residuals
#
# Volatility clustering is about the *size* of moves and not their sign, so we look at the
# autocorrelation of the *squares*. If the filter has worked, the squared residuals should have
# none.

# %%
lags = np.arange(1, 101)  # pandas' autocorr works out one lag at a time
before = np.array([(losses**2).autocorr(lag) for lag in lags])
after = np.array([(residuals**2).autocorr(lag) for lag in lags])
print(f"Squared losses:    lag 1 {before[0]:5.2f}, lag 20 {before[19]:5.2f}")
print(f"Squared residuals: lag 1 {after[0]:z5.2f}, lag 20 {after[19]:z5.2f}")  # z: no "-0.00"

# %% tags=["hide-input"]
# Figure: Autocorrelations at lags of 1 to 100 days. Those of the squared losses start near 0.3 and
# fade slowly. Those of the squared residuals lie almost all inside a narrow band around zero.

fig, axes = plt.subplots(1, 2, sharey=True, figsize=(8.5, 3.3))
noise = 1.96 / np.sqrt(len(losses))
for ax, values, name in zip(axes, [before, after], ["losses", "residuals"], strict=True):
    ax.axhspan(-noise, noise, color="0.8", label="95% range for independent days")
    ax.vlines(lags, 0, values, color="C0")
    ax.set_xlabel("Lag (days)")
    ax.set_title(f"Squared {name}", fontweight="normal")
axes[0].set_ylabel("Autocorrelation")
axes[1].legend()
fig.suptitle("A large loss is remembered for months, and a large residual is not")
plt.show()

# %% [markdown]
# On the left, today's move says something about the size of a move months later. On the right,
# almost nothing stands out from chance. Two standard tests put numbers on this.
#
# - The null hypothesis of the **Ljung–Box test** is that the days are independent. It adds up the
#   squares of the first ten autocorrelations, and asks whether the sum is too large to be chance.
#   We run it twice: on the values of a series, and on their squares.
# - That of the **Jarque–Bera test** is a normal distribution. It asks whether the sample is too
#   lopsided, or too fat-tailed, for that.

# %%
checks = garch.residual_checks()[["losses p", "residuals p"]]
print(checks.to_string(float_format="%.2f"))

largest = max(abs(residuals.autocorr(lag)) for lag in range(1, 11))
print(f"Largest autocorrelation of the residuals, up to lag 10: {largest:.3f} in size")

# %% [markdown]
# A p-value shown as 0.00 is below 0.005, so the losses fail all three tests. The squared residuals
# show no autocorrelation (p = 0.19), so the filter has done its job. The residuals themselves show
# some (p = 0.02), but the largest is 0.035, too little to matter for a VaR. Last, they are nowhere
# near normal. Changing volatility explains a part of the fat tail, and the next sitting deals with
# the rest.

# %% [markdown]
# ## The leverage effect and the GJR model
#
# GARCH squares the move, so a sharp rise alarms it as much as a crash. In share markets, a fall
# raises the volatility more than a rise does. This is the **leverage effect**, named for one
# explanation: a fall leaves a firm with more debt for each unit of its shares' value. The **GJR
# model**, after Glosten, Jagannathan and Runkle, adds an extra reaction $g$ (in code, `gamma`) when
# the loss is above its mean:
#
# $$\sigma_{t+1}^2 = \omega + b \sigma_t^2 + \begin{cases} (a + g)(X_t - \mu)^2 & \text{if } X_t > \mu, \\ a (X_t - \mu)^2 & \text{otherwise.} \end{cases}$$

# %%
gjr = evt.fit_garch(losses, filter="gjr")
print(f"Reaction to a gain {gjr.alpha:.2f}, to a loss {gjr.alpha + gjr.gamma:.2f}")
print(f"Rise in log-likelihood: {gjr.loglik - garch.loglik:.0f}")

# %% [markdown]
# Nearly all of the reaction is to losses, and the one extra parameter raises the log-likelihood
# by 130. Could that be chance? The likelihood-ratio test of
# [sitting 07a](07a_tests_and_goodness_of_fit.ipynb) would say no to any rise above $3.84/2 = 1.92$,
# but ours is a quasi-likelihood. So we simulate markets with Student t innovations and no leverage
# effect.

# %%
rng = np.random.default_rng(1)
rises = []
for _ in range(50):
    sample = evt.simulate_garch(len(losses), garch.omega, garch.alpha, garch.beta, df=6, seed=rng)
    rises.append(evt.fit_garch(sample, filter="gjr").loglik - evt.fit_garch(sample).loglik)

print(f"Mean rise {np.mean(rises):.1f}, largest {max(rises):.0f}")
print(f"Above 1.92 in {np.sum(np.array(rises) > 1.92)} of 50 markets")

# %% [markdown]
# Chance exceeds 1.92 in about one market in five, but comes nowhere near 130. The leverage effect
# is real.
#
# ## Recap
#
# - **GARCH(1,1)** has $X_t = \mu + \sigma_t Z_t$ and
#   $\sigma_{t+1}^2 = \omega + a (X_t - \mu)^2 + b \sigma_t^2$. Its persistence is $a + b$, and its
#   long-run variance $\omega/(1 - a - b)$. **EWMA** is the case $\omega = 0$, $a + b = 1$.
# - The **standardised residuals** are nearly iid, but not normal.
# - **GJR** reacts more to losses than to gains, which captures the leverage effect.
#
# ## Further reading
#
# - Tim Bollerslev, "Generalized autoregressive conditional heteroskedasticity" (1986).
# - L. R. Glosten, R. Jagannathan and D. E. Runkle, "On the relation between the expected value and
#   the volatility of the nominal excess return on stocks" (1993).
