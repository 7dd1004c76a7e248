# %% [markdown]
# # C1 · The double bootstrap
#
# `evt.choose_k` looks for the $k$ at which Hill's estimator has the least mean squared error (MSE).
# But an error is a distance from the truth, and we do not know the truth. How can it be done?
# Daníelsson, de Haan, Peng and de Vries found a way, in five steps. (If you mean to try question 9
# of [set 05](../exercises/05_choosing_the_threshold.ipynb), do so first.)
#
# **By the end you can**
#
# - carry out the double bootstrap by hand, and explain each factor in its formula;
# - say how far to trust its choice.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import evt_helpers as evt

evt.use_style()
losses = evt.losses(evt.load("sp500"))

# %% [markdown]
# ## Step 1: the best k is a power of n
#
# Recall [Hill's estimator](04a_hill_estimator.ipynb). Take the $k$ largest of $n$ losses, divide
# each by the next largest, and take logarithms. The mean of these **log ratios** estimates $\xi$.
#
# The variance of Hill's estimate is about $\xi^2/k$. Its bias grows with the share $k/n$ of the
# sample that we use, and for most common distributions it grows as a power of that share,
# $b (k/n)^\beta$. The constants $b$ and $\beta > 0$ depend on the distribution. We take this on
# trust. It is called **second-order regular variation**, and
# [sitting B4](B4_hill_bias.ipynb) explains it, with $\rho = -\beta$. So
#
# $$\mathrm{MSE}(k) = b^2 \left(\frac{k}{n}\right)^{2\beta} + \frac{\xi^2}{k}.$$

# %% [markdown]
# At the minimum, the slope in $k$ is zero: $2\beta b^2 k^{2\beta - 1}/n^{2\beta} = \xi^2/k^2$.
# Multiply both sides by $k^2$ and gather the rest on the right, to get
# $k^{2\beta + 1} = \xi^2 n^{2\beta}/(2\beta b^2)$. Taking the root,
#
# $$k_{\text{best}} = \left(\frac{\xi^2}{2\beta b^2}\right)^{1/(2\beta + 1)} n^{\gamma}, \qquad \gamma = \frac{2\beta}{2\beta + 1}.$$
#
# We know none of $\xi$, $b$ and $\beta$. But we learn that the best $k$ is a constant times a power
# of $n$, and that the power depends on $\beta$ alone.

# %% [markdown]
# ## Step 2: a statistic whose true value is zero
#
# Let $m_1$ be the mean of the $k$ log ratios, which is Hill's estimate, and let $m_2$ be the mean
# of their squares. In an exact Pareto tail the log ratios are exponential with mean $\xi$. An
# exponential's mean square is twice its squared mean, so $m_2$ estimates $2\xi^2$. Therefore
#
# $$Q = m_2 - 2 m_1^2$$
#
# estimates **zero**, whatever $\xi$ may be. Anything that we see in $Q$ is error: noise if $k$ is
# small, and bias if $k$ is so large that the tail is not Pareto. So $Q$ can stand in for the error
# that we cannot see.
#
# This function finds $Q$ at every $k$ at once, from running means.


# %%
def hill_and_q(sample, max_k):
    logs = np.log(np.sort(sample)[::-1][: max_k + 1])
    k = np.arange(1, max_k + 1)
    mean_log = np.cumsum(logs[:-1]) / k
    variance = np.cumsum(logs[:-1] ** 2) / k - mean_log**2
    # log(loss / threshold) = log(loss) - log(threshold): a shift, which leaves the variance alone.
    m1 = mean_log - logs[1:]  # logs[1:] holds the next largest loss, for each k
    m2 = variance + m1**2  # a mean square is a variance plus a squared mean
    return m1, m2 - 2 * m1**2


# %% [markdown]
# Let us compare the stand-in with the real error, where we know both. The *log-logistic* tail
# $P(X > x) = 1/(1 + x^2)$ is $x^{-2}$ far out, so $\xi = 1/2$. Its bias, which we quote from B4, is
# about $k/(4n)$. So $\beta = 1$ and $b = 1/4$, and step 1 puts the best $k$ at $1.26 n^{2/3}$. We
# simulate 3,000 samples at each of four sizes, and divide $Q$ by $2\xi$, since step 5 will show
# that it then has Hill's variance.


# %%
def log_logistic(n, rng):
    return np.sqrt(1 / rng.random(n) - 1)  # solve 1 / (1 + x^2) = a uniform draw


rng, xi = np.random.default_rng(3), 0.5
curves, minima = {}, {}
for n in [300, 1000, 3000, 10_000]:
    max_k = min(n // 2, 1500)
    hill_total, q_total = np.zeros(max_k), np.zeros(max_k)  # the squared errors, at each k
    for _ in range(3000):
        hill, q = hill_and_q(log_logistic(n, rng), max_k)
        hill_total += (hill - xi) ** 2
        q_total += (q / (2 * xi)) ** 2
    mse = pd.DataFrame({"Hill": hill_total, "Q": q_total}, index=range(1, max_k + 1)) / 3000
    curves[n] = mse.loc[10:]
    minima[n] = curves[n].idxmin()  # the k at which each column is least

best = pd.DataFrame(minima).T.rename_axis("Best k at n =")
best["ratio"] = (best["Hill"] / best["Q"]).round(2)
best

# %% tags=["hide-input"]
# Figure: On the left, the root mean squared error against k for Hill's estimate and for the stand-in Q.
# Both are valleys with the same left wall, and the minimum of Q's lies further right. On the right, the
# two best values of k against the sample size lie on parallel straight lines, on logarithmic axes.

fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 3.7))
for name, colour, label in [("Hill", "C3", "Hill's error"), ("Q", "C0", "The stand-in Q")]:
    rmse = np.sqrt(curves[3000][name])
    left.semilogx(rmse, color=colour, label=label)
    left.plot(rmse.idxmin(), rmse.min(), "o", color=colour)
    right.loglog(best[name], "o-", color=colour, label=label)
right.plot(best.index, 1.26 * best.index ** (2 / 3), "k--", linewidth=1, label="Step 1's formula")
left.set_xticks([10, 30, 100, 300, 1000], ["10", "30", "100", "300", "1,000"])
left.set(xlabel="k, in samples of 3,000", ylabel="Root mean squared error", ylim=(0, 0.16))
left.set_title("Two error curves of one shape")
left.legend()
right.set(xlabel="Sample size n", ylabel="Best k", title="Their minima move in step")
right.set_xticks(best.index, [f"{size:,}" for size in best.index])
right.set_yticks([50, 100, 200, 500], ["50", "100", "200", "500"])
right.minorticks_off()
right.legend()
plt.show()

# %% [markdown]
# On the left, the stand-in's curve is like Hill's, with its minimum a little further right. On the
# right, both minima climb along straight lines, as a power of $n$ should on logarithmic axes. The
# slopes agree because both biases come from the same departure from a Pareto tail, and share one
# $\beta$. So a fixed factor will turn $Q$'s best $k$ into Hill's.

# %% [markdown]
# ## Step 3: resample at a smaller size
#
# We averaged $Q^2$ over 3,000 samples, and in real life we have one. The
# [bootstrap](07b_bootstrap_and_coverage.ipynb) supplies more: resample, compute $Q^2$ at every $k$,
# and average over the resamples. But it treats our sample as the truth. If luck alone has made our
# $Q$ equal to 0.02, then resamples of the full size scatter round 0.02, and we cannot tell that
# from a real bias. Near the best $k$, such luck is about as large as the bias.

# %% [markdown]
# The cure is to make the resamples smaller, of size $n_1$. If $n_1$ is a third of $n$, the top 100
# of a resample are drawn from about the top 300 of our sample. A variance goes as one over the
# number of losses used. So our sample's own luck has a variance in proportion to 1/300, while the
# noise that we mean to measure is in proportion to 1/100. The theory lets $n_1/n$ shrink as $n$
# grows, until the luck is negligible. The $k$ with the least mean of $Q^2$, which we call $k_1$,
# estimates $Q$'s best $k$ *for a sample of size $n_1$*.

# %% [markdown]
# ## Step 4: resample twice, and extend the line
#
# We wanted size $n$, not $n_1$. But the right-hand panel above is a straight line, and two points
# fix a line. So we resample again, at a still smaller size $n_2$, and find its minimum $k_2$. Hence
# the name, **double bootstrap**.
#
# It is convenient to choose $n_2 = n_1^2/n$, for then $n_2$, $n_1$ and $n$ rise by equal factors.
# Since the best $k$ is a power of the size, it rises by equal factors too. From $n_2$ to $n_1$ it
# was multiplied by $k_1/k_2$. From $n_1$ to $n$ it will be multiplied by that again, which gives
# $k_1^2/k_2$.

# %% [markdown]
# **Try it.** With $n = 8000$ we resample at $n_1 = 2000$. What is $n_2$? If $k_2 = 40$ and
# $k_1 = 80$, what is $Q$'s best $k$ for the whole sample, and what is the power $\gamma$?
#
# <details><summary>Answer</summary>
#
# The sizes are 500, 2,000 and 8,000, each four times the last. The best $k$ doubled in the first
# step, so it doubles again, to $80^2/40 = 160$. Four times the size gives twice the $k$, so
# $\gamma = 1/2$.
#
# </details>

# %% [markdown]
# ## Step 5: from the stand-in back to Hill
#
# The two minima differ because $Q/(2\xi)$ has Hill's variance, but a bias that is only
# $\beta/(1 + \beta)$ times as large. You may skip the algebra below.
#
# <details><summary>The algebra</summary>
#
# In an exact Pareto tail a log ratio is $\xi Y$, with $Y$ a standard exponential variable. The
# means of $Y$, $Y^2$, $Y^3$ and $Y^4$ are 1, 2, 6 and 24. In full, second-order regular variation
# says that the log ratio has a small extra term:
#
# $$\xi Y + d \cdot \frac{1 - e^{-\beta Y}}{\beta},$$
#
# where the small number $d$ is proportional to $(k/n)^\beta$. We need two integrals: the mean of
# $e^{-\beta Y}$ is $1/(1 + \beta)$, and the mean of $Y e^{-\beta Y}$ is $1/(1 + \beta)^2$.
#
# *The bias.* By the first integral, $m_1$ estimates $\xi + d/(1 + \beta)$, so Hill's bias is
# $d/(1 + \beta)$. Square the log ratio, drop the tiny $d^2$, and use the second integral: $m_2$
# estimates $2\xi^2 + 2\xi d (2 + \beta)/(1 + \beta)^2$. Meanwhile $2m_1^2$ estimates
# $2\xi^2 + 4\xi d/(1 + \beta)$. Subtract, and divide by $2\xi$:
#
# $$\text{bias of } \frac{Q}{2\xi} = d \cdot \frac{(2 + \beta) - 2(1 + \beta)}{(1 + \beta)^2} = -\frac{\beta}{1 + \beta} \cdot \frac{d}{1 + \beta}.$$
#
# *The variance.* Here we can ignore $d$. Near $\xi$, the square $m_1^2$ is close to its tangent,
# $2\xi m_1 - \xi^2$. So $Q \approx m_2 - 2(2\xi m_1 - \xi^2) = m_2 - 4\xi m_1 + 2\xi^2$. The last
# term is a constant, and the rest is the mean of $k$ copies of $\xi^2 (Y^2 - 4Y)$. The mean of
# $Y^2 - 4Y$ is $2 - 4 = -2$. Its square is $Y^4 - 8Y^3 + 16Y^2$, with the mean
# $24 - 8 \times 6 + 16 \times 2 = 8$. So its variance is $8 - (-2)^2 = 4$. Hence $Q$ has the
# variance $4\xi^4/k$, and $Q/(2\xi)$ has $\xi^2/k$, like Hill.
#
# </details>

# %% [markdown]
# In step 1's formula, the best $k$ is proportional to $b^{-2/(2\beta + 1)}$. For $Q$, that $b$ is
# multiplied by $\beta/(1 + \beta)$. Divide one best $k$ by the other, and all else cancels:
#
# $$\frac{\text{Hill's best } k}{Q\text{'s best } k} = \left(\frac{\beta}{1 + \beta}\right)^{2/(2\beta + 1)} = \left(\frac{\gamma}{2 - \gamma}\right)^{2(1 - \gamma)}.$$
#
# The second form follows on putting in $\gamma = 2\beta/(2\beta + 1)$, since then
# $1 - \gamma = 1/(2\beta + 1)$ and $2 - \gamma = (2\beta + 2)/(2\beta + 1)$. For our simulated
# losses the factor is $(1/2)^{2/3} = 0.63$. The ratios in step 2's table are larger, from 0.72 to
# 0.82. That is because the factor is a limit for large samples, and is approached slowly.

# %% [markdown]
# It remains to estimate $\gamma$. The slope between our two noisy points is too unsteady. But if
# $k_1 = c n_1^\gamma$ for a constant $c$, then $\log k_1 = \log c + \gamma \log n_1$. Divide by
# $\log n_1$, and the term in $c$ fades, very slowly, as $n_1$ grows. That completes the rule:
#
# $$\hat k = \frac{k_1^2}{k_2} \left(\frac{\hat\gamma}{2 - \hat\gamma}\right)^{2(1 - \hat\gamma)}, \qquad \hat\gamma = \frac{\log k_1}{\log n_1}.$$

# %% [markdown]
# ## The rule at work
#
# Here it is on the S&P 500. Logarithms need positive numbers, so $n$ counts only the days with a
# loss. Like the helper, we take $n_1 = n^{0.9}$, and consider no $k$ below 10.


# %%
def error_curve(sample, size, rng):
    """Return the mean of Q squared over 500 resamples of this size, for each k from 10 up."""
    total = np.zeros(size - 1)
    for _ in range(500):
        _, q = hill_and_q(rng.choice(sample, size), max_k=size - 1)
        total += q**2
    return pd.Series(total / 500, index=range(1, size)).loc[10:]


positive = np.sort(losses[losses > 0])
n1 = int(len(positive) ** 0.9)
n2 = n1**2 // len(positive)

rng = np.random.default_rng(1)
curves = {n1: error_curve(positive, n1, rng), n2: error_curve(positive, n2, rng)}
k1, k2 = curves[n1].idxmin(), curves[n2].idxmin()
gamma = np.log(k1) / np.log(n1)
factor = (gamma / (2 - gamma)) ** (2 * (1 - gamma))

print(f"n = {len(positive)}, n1 = {n1}, n2 = {n2}")
print(f"k1 = {k1}, k2 = {k2}, so Q's best k is {k1**2 / k2:.0f}; the factor is {factor:.2f}")
print(f"By hand: k = {k1**2 / k2 * factor:.0f}. Helper: k = {evt.choose_k(losses, seed=1).k}")

# %% [markdown]
# The two agree, because with the same seed they draw the same resamples. Let us change only the
# seed.

# %%
chosen = np.array([evt.choose_k(losses, seed=seed).k for seed in range(30)])
shapes = [evt.fit_hill(losses, k).xi for k in chosen]
print(f"k from {chosen.min()} to {chosen.max()}, median {np.median(chosen):.0f}")
print(f"xi from {min(shapes):.2f} to {max(shapes):.2f}")

# %% tags=["hide-input"]
# Figure: On the left, the two bootstrap error curves for the S&P 500, each with a wide, flat floor and a dot
# at its lowest point. In the middle, those two values of k against the size of the resamples, joined by
# a line that is extended to 279 at the full size; Hill's k of 149 lies below it. On the right, a
# histogram of the k chosen with 30 seeds, from about 90 to 220.

fig, (left, middle, right) = plt.subplots(1, 3, figsize=(10, 3.6))
sizes, extended = [n2, n1, len(positive)], k1**2 / k2
middle.loglog(sizes, [k2, k1, extended], ":", color="black")
middle.plot(n2, k2, "o", color="C2")
middle.plot(n1, k1, "o", color="C0")
middle.plot(sizes[2], extended, "o", color="black", fillstyle="none", label="Q's best k")
middle.plot(sizes[2], extended * factor, "o", color="C3", label="Hill's best k")
middle.set_xticks(sizes, [f"{size:,}" for size in sizes])
middle.set_yticks([50, 100, 200, 300], ["50", "100", "200", "300"])
middle.minorticks_off()
middle.set(xlabel="Sample size", ylabel="Best k", title="Two minima fix a line")
middle.legend(loc="upper left")
for (size, curve), colour in zip(curves.items(), ["C0", "C2"], strict=True):
    left.loglog(curve.loc[:600], color=colour, label=f"Resamples of {size:,}")
    left.plot(curve.idxmin(), curve.min(), "o", color=colour)
left.set_xticks([10, 30, 100, 300], ["10", "30", "100", "300"])
left.set(xlabel="k", ylabel="Mean of Q squared", title="The minima are broad")
left.legend()
right.hist(chosen, bins=range(80, 241, 20), color="C0")
right.yaxis.get_major_locator().set_params(integer=True)
right.set(xlabel="Chosen k", ylabel="Number of seeds", title="The choice varies with the seed")
plt.show()

# %% [markdown]
# The first two panels show the whole rule: find two minima, extend their line to the full size, and
# come down by the factor of step 5. But the minima are broad, so a little noise moves them a long
# way. The chosen $k$ varies by a factor of more than two, though the estimate of $\xi$ varies much
# less. How good is the rule when we know the truth? We try log-logistic samples of 1,000, whose
# best $k$ is 126 by step 1.

# %%
rng = np.random.default_rng(3)
trials = []
with warnings.catch_warnings():
    warnings.simplefilter("ignore", evt.EVTWarning)  # unreliable choices count like any other
    for _ in range(200):
        sample = log_logistic(1000, rng)
        k = evt.choose_k(sample, n_boot=200, seed=rng).k
        errors = [evt.fit_hill(sample, choice).xi - xi for choice in [k, 126, 50]]
        trials.append([k, *errors])

trials = pd.DataFrame(trials, columns=["k", "Double bootstrap", "Best k, 126", "Top 5%"])
print("Chosen k, 10%, 50% and 90% points:", *trials.k.quantile([0.1, 0.5, 0.9]).round().astype(int))
print("Root mean squared error of the estimate of xi:")
print(np.sqrt((trials.drop(columns="k") ** 2).mean()).round(3).to_string())

# %% [markdown]
# The median choice is 136, close to the best, but the scatter has a price. The error is 0.084,
# where the best $k$ would give 0.058. Even the thoughtless "top 5%" does better here. The rule
# finds the best $k$ only as $n$ grows without limit, so treat it as one opinion, to set beside a
# Hill plot.
#
# ## Recap
#
# The **double bootstrap** minimises the mean of $Q^2$ in resamples of sizes $n_1$ and $n_1^2/n$,
# and takes $k_1^2/k_2$, times a factor, for Hill's $k$. It is a noisy guide.
#
# ## Further reading
#
# - Jón Daníelsson, Laurens de Haan, Liang Peng and Casper de Vries, "Using a bootstrap method to
#   choose the sample fraction in tail index estimation" (2001).
