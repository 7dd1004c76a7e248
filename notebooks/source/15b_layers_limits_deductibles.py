# %% [markdown]
# # 15b · Layers, policy limits and deductibles
#
# A client wants cover, that is, insurance, for the part of any fire between 300 and 500 million
# kroner. The worst of the 2,167 Danish fires cost 263 million, so in eleven years that cover would
# not have paid a krone. Should it be free?
#
# **By the end you can**
#
# - price an excess-of-loss layer, with an interval;
# - say what inflation does to that price;
# - fit a tail to claims that are censored by limits and truncated by deductibles.
#
# We use the model of [sitting 15a](15a_aggregate_loss.ipynb): $\lambda = 197$ fires a year, with a
# GPD above $u = 10$ million.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
fires, years = evt.load("danish"), 11
fire = evt.fit_gpd(fires, threshold=10)
per_year = len(fires) / years

# %% [markdown]
# ## The price of a layer
#
# Capital is costly to hold, so insurers hand their largest losses on to a reinsurer. An
# **excess-of-loss layer** pays the part of each loss that lies above a **retention** $r$, but never
# pays more than a **limit** $L$. It is written "$L$ xs $r$", where xs is read "in excess of", and
# our client wants 200 xs 300. For a fire of 250 it pays nothing. For a fire of 380 it pays 80, and
# for one of 700 it pays its limit, 200.

# %% tags=["hide-input"]
# Figure: On the left, three imagined fires of 250, 380 and 700 million as bars, with the part of each
# between 300 and 500 shaded. On the right, the number of fires a year above each size, with the area under
# the curve from 300 to 500 shaded. All of that area lies beyond the largest fire on record.


def draw_layer(xi=fire.xi, retention=300):
    fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.7), width_ratios=[2, 3])
    sizes, names = np.array([250, 380, 700]), ["250", "380", "700"]
    left.bar(names, sizes, color="0.8")
    paid = np.clip(sizes - retention, 0, 200)
    bars = left.bar(names, paid, bottom=np.minimum(sizes, retention), color="C1")
    left.bar_label(bars, [f"pays {x}" if x else "" for x in paid], label_type="center")
    left.hlines([retention, retention + 200], -0.5, 2.5, color="black", linewidth=1)
    left.set(xlabel="Three imagined fires", ylabel="Million kroner", title="What the layer pays")

    tail = evt.GPDTail(threshold=10, xi=xi, scale=fire.scale, rate=fire.rate)
    x, layer = np.linspace(100, 1000, 200), np.linspace(retention, retention + 200)
    right.plot(x, per_year * tail.tail_probability(x), color="C3", label=f"GPD, ξ = {xi:.2f}")
    area = per_year * np.trapezoid(tail.tail_probability(layer), layer)
    label = f"200 xs {retention}: area {area:.2f} million"
    right.fill_between(layer, per_year * tail.tail_probability(layer), color="C1", label=label)
    right.axvline(fires.max(), color="C0", label="Largest fire on record")
    right.set(xlabel="Loss x (million kroner)", ylabel="Fires above x, per year", ylim=(0, 0.1))
    right.set_title("Its pure premium is an area under the tail")
    right.legend()
    plt.show()


draw_layer()

# %% [markdown]
# The right panel shows what the layer is worth. Think of it as a stack of single kroner. The krone
# at height $x$ is paid whenever a fire exceeds $x$, which happens $\lambda \bar F(x)$ times a year.
# Adding up the stack gives the expected payout in a year, called the **pure premium**:
#
# $$\text{pure premium} = \lambda \int_r^{r+L} \bar F(x) dx.$$

# %% [markdown]
# Above the threshold, $\bar F(x) = p_u (1 + \xi(x - u)/\sigma)^{-1/\xi}$, where $p_u$ is the
# fraction of fires that exceed $u$. To integrate a power we raise its exponent by one, so define
#
# $$w(x) = \left(1 + \xi \frac{x - u}{\sigma}\right)^{1 - 1/\xi}.$$
#
# Differentiating $w$ brings down the factor $(1 - 1/\xi) \times \xi/\sigma = -(1 - \xi)/\sigma$,
# and leaves the power that is in $\bar F$. So $\bar F(x)$ is the derivative of
# $-p_u \sigma w(x)/(1 - \xi)$. Take the difference between its values at the two ends, and for
# $r \ge u$,
#
# $$\text{pure premium} = \frac{\lambda p_u \sigma}{1 - \xi} \left[w(r) - w(r + L)\right].$$

# %% [markdown]
# The formula divides by zero at $\xi = 0$ and at $\xi = 1$, but the area is still there, and can be
# measured numerically.
#
# We compare the pure premium with the **burning cost**, which is what the layer would have paid in
# an average year of the record.


# %%
def premium(tail, per_year, retention, limit):
    ends = np.array([retention, retention + limit])
    w = (1 + tail.xi * (ends - tail.threshold) / tail.scale) ** (1 - 1 / tail.xi)
    large_per_year = per_year * tail.rate  # tail.rate is p_u
    return large_per_year * tail.scale / (1 - tail.xi) * (w[0] - w[1])


print("Layer       Pure premium  Burning cost  Fires that reached it")
for retention, limit in [(20, 30), (50, 250), (300, 200)]:
    pure = premium(fire, per_year, retention, limit)
    burning = np.clip(fires - retention, 0, limit).sum() / years
    print(f"{limit:3} xs {retention:3} {pure:13.2f} {burning:13.2f} {(fires > retention).sum():22}")

# %% [markdown]
# For the low layer, which is hit often, the model and the record nearly agree. For the middle one
# the burning cost rests on seven fires. For the top one it rests on none. There the model answers
# our client: the cover is not free, but costs about 2.5 million a year, before expenses and a
# charge for risk.
#
# The whole shaded area lies to the right of the data, so its height is set by $\xi$. Raising it
# from 0.50 to 0.58 doubles the price. <span data-print="">Try that with the slider, which
# starts from our estimate rounded to 0.50.</span>

# %% tags=["slider", "hide-input"]
# Figure: The same two panels, with sliders for the shape and for the retention.

from evt_course import interact


@interact(xi=(0.38, 0.66, 0.04), retention=[100, 300, 800])
def explore(xi=0.5, retention=300):
    draw_layer(xi, retention)


# %% [markdown]
# ## An interval for the premium
#
# The helper `layer_loss` gives the area under $\bar F$, which is the layer's mean payment for one
# fire. It takes the layer's two *ends*, 300 and 500. Like any figure from a fit, it has a profile
# likelihood interval. We multiply by $\lambda$, and try two other thresholds as well.

# %%
print(f"200 xs 300: {per_year * fire.layer_loss(300, 500):.2f} million a year")
for threshold in [5, 10, 15]:
    layer = evt.fit_gpd(fires, threshold=threshold).interval("layer_loss", (300, 500))
    price, low, high = per_year * np.array([layer.estimate, layer.low, layer.high])
    print(f"Above {threshold:2}: {price:.2f} ({low:.2f} to {high:.1f})")

# %% [markdown]
# The helper agrees with our formula. But the interval runs from 0.14 to 16 million, a factor of
# over a hundred, and merely lowering the threshold to 5 more than doubles the estimate. A seller
# will want a good deal more than 2.5 million for bearing that uncertainty.
#
# ### Trap: inflation and exposure
#
# Our losses are in 1985 money. Surely 10% inflation just adds 10% to the price? We inflate every
# fire, and the threshold with them, and price the same layer.

# %%
dearer = evt.fit_gpd(1.1 * fires, threshold=1.1 * 10)
growth = dearer.layer_loss(300, 500) / fire.layer_loss(300, 500) - 1
print(f"Fires cost 10% more; the layer 200 xs 300 costs {growth:.0%} more")

# %% [markdown]
# The retention stands still while the losses grow past it. A fire now exceeds $x$ if it used to
# exceed $x/1.1$. Far out, $\bar F(x)$ falls like $x^{-1/\xi}$, so the whole curve rises by the
# factor $1.1^{1/\xi}$, and so does the area under it. Here $1/\xi = 2$, and $1.1^2 = 1.21$.
#
# **Exposure** is the amount at risk, such as the number of buildings insured. It acts on $\lambda$,
# so the premium grows in simple proportion. Before you fit, restate old losses in next year's
# prices, and old counts for next year's exposure.

# %% [markdown]
# ## Censoring and truncation
#
# So far we have seen each loss whole. An insurer's own file seldom shows that, because its policies
# are layers too.
#
# - A **policy limit** $c$ caps the loss that is covered. A larger loss is recorded as $c$: we know
#   that it happened, but not its size. It is **censored**.
# - A **deductible** $d$ is the first part of a loss, which the customer bears. A smaller loss is
#   never reported: we do not even know that it happened. The file is **truncated**.
#
# Take $d = 300$ and $c = 600$. A loss of 200 is missing from the file, one of 450 appears as 450,
# and one of 900 as 600. The insurer pays 300 less than those amounts, so the policy is the layer
# $(c - d)$ xs $d$. If your file holds payments, add the deductible back, to them and to their
# limits.

# %% [markdown]
# To see the harm, we simulate a **book**, an insurer's collection of policies, with a known truth.
# Its 2,000 losses, in thousands, are 100 plus a GPD excess with $\xi = 0.5$ and $\sigma = 100$.
# Each policy has a deductible of 100 or 300, and a limit of 600 or 1,500.


# %%
def simulate_claims(rng, n=2000):
    """Return the claims on record, with the deductible and the limit of each."""
    loss = 100 + stats.genpareto.rvs(0.5, scale=100, size=n, random_state=rng)
    deductibles, limits = rng.choice([100, 300], n), rng.choice([600, 1500], n)
    reported = loss > deductibles
    return np.minimum(loss, limits)[reported], deductibles[reported], limits[reported]


truth = evt.GPDTail(threshold=100, xi=0.5, scale=100, rate=1)
claims, deductibles, limits = simulate_claims(np.random.default_rng(15))
print(f"{len(claims):,} claims on record, {np.sum(claims == limits)} of them at their limit")

# %% tags=["hide-input"]
# Figure: A histogram of the recorded claims, against the counts that the true losses would give. Below
# 300 about half of the losses are missing. There are spikes at the limits of 600 and 1,500, and
# nothing beyond the second.

edges = np.arange(100, 2001, 50)
expected = -2000 * np.diff(stats.genpareto.sf(edges, 0.5, 100, 100))
fig, ax = plt.subplots(figsize=(7.5, 3.6))
ax.hist(claims, edges, color="C0", label="Claims on record")
ax.plot(edges[:-1] + 25, expected, "--", color="black", label="True losses, expected")
ax.set(xlabel="Loss (thousands)", ylabel="Number", yscale="log", ylim=(0.4, 1000))
ax.set_yticks([1, 10, 100, 1000], ["1", "10", "100", "1,000"])
ax.set_title("Deductibles hide small losses, and limits cap large ones")
ax.legend()
plt.show()

# %% [markdown]
# Below 300, half of the losses are missing, so large claims look too common. At 600 and 1,500 there
# are spikes, and beyond them nothing, so the tail looks too light.
#
# ## The likelihood of a claim
#
# The cure is to write down the probability of what we really saw. Let $h$ be the GPD's density and
# $\bar H$ its survival function.
#
# 1. A claim $x$ below its limit is exact, and contributes $h(x - u)$, as usual.
# 2. A censored claim says only that the loss reached $c$. It contributes the chance of that,
#    $\bar H(c - u)$.
# 3. Either is on file only because it exceeded $d$. So we condition on that event, and divide by
#    its chance, $\bar H(d - u)$. For a deductible at or below the threshold, that chance is 1.


# %%
def negative_loglik(parameters):
    xi, log_scale = parameters
    law = stats.genpareto(xi, loc=100, scale=np.exp(log_scale))  # loc subtracts the threshold
    seen = np.where(claims < limits, law.logpdf(claims), law.logsf(limits))
    return -np.sum(seen - law.logsf(deductibles))


best = optimize.minimize(negative_loglik, [0.1, np.log(100)], method="Nelder-Mead")
print(f"By hand: xi = {best.x[0]:.3f}, scale = {np.exp(best.x[1]):.1f}")

fit = evt.fit_gpd(claims, threshold=100, limit=limits, deductible=deductibles)
print(f"Helper:  xi = {fit.xi:.3f}, scale = {fit.scale:.1f}")
layer = fit.interval("layer_loss", (1000, 2000))
print(f"1,000 xs 1,000, for one loss: {layer.estimate:.1f} ({layer.low:.1f} to {layer.high:.1f})")
print(f"The truth: {truth.layer_loss(1000, 2000):.1f}")

# %% [markdown]
# The helper takes `limit` and `deductible`, each as one number or one for each claim, and finds the
# same fit. We priced the part of the whole loss from 1,000 to 2,000, though no claim on file goes
# beyond 1,500. The interval holds the true 17.3.
#
# **Predict.** If we ignore the limits, will the price be too high or too low? And if we ignore the
# deductibles?
#
# <details><summary>Answer</summary>
#
# Capped claims, taken as exact, make the tail too light and the price too low. Missing small losses
# make the large ones too big a share, and the price for one loss too high.
#
# </details>
#
# The whole book's premium is that price times the number of *losses*, reported or not. With a
# deductible of 300, only one loss in four is reported, since $\bar H(200) = 1/4$. So each such
# claim stands for four losses, and in general for $1/\bar H(d - u)$. If we ignore the deductibles,
# it stands for one.
#
# We simulate 200 books, and price each in four ways: ignoring the limits, the deductibles, both or
# neither. The helper refuses a spike that it has not been told about, so to make the mistake we
# must insist, with `limit=np.inf`.

# %%
rng = np.random.default_rng(1)
results = {"both": [], "the limits": [], "the deductibles": [], "neither": []}
for _ in range(200):
    x, d, c = simulate_claims(rng)
    fits = {  # each is named by what it ignores
        "both": evt.fit_gpd(x, threshold=100, limit=np.inf),
        "the limits": evt.fit_gpd(x, threshold=100, limit=np.inf, deductible=d),
        "the deductibles": evt.fit_gpd(x, threshold=100, limit=c),
        "neither": evt.fit_gpd(x, threshold=100, limit=c, deductible=d),
    }
    for ignored, model in fits.items():
        counted = ignored in ["the limits", "neither"]  # do we count the unreported losses?
        n_losses = np.sum(1 / model.tail_probability(d)) if counted else len(x)
        per_loss = model.layer_loss(1000, 2000) / truth.layer_loss(1000, 2000)
        results[ignored].append([per_loss, per_loss * n_losses / 2000])

print("Median price, as a share of the true price")
print("Ignoring         One loss  Whole book (nine books in ten)")
for ignored, rows in results.items():
    per_loss, book = np.median(rows, axis=0)
    low, high = np.quantile(rows, [0.05, 0.95], axis=0)[:, 1]
    print(f"{ignored:15} {per_loss:9.0%} {book:11.0%} ({low:.0%} to {high:.0%})")

# %% [markdown]
# Ignoring the limits gives less than half of the true premium. Ignoring the deductibles overprices
# one loss, but also counts too few losses, and for the whole book these errors nearly cancel. Do
# not count on that: with another mix of deductibles, the premium can be far too high or far too
# low. The full likelihood is centred on the truth.

# %% [markdown]
# ## Recap
#
# - The pure premium of the layer $L$ xs $r$ is $\lambda \int_r^{r+L} \bar F(x) dx$. Beyond the data
#   it is very sensitive to $\xi$, so quote its interval.
# - Inflation raises the price of a high layer faster than it raises the losses.
# - Under right censoring at $c$ and left truncation at $d$, a claim contributes
#   $h(x - u)/\bar H(d - u)$ to the likelihood if it is exact, and $\bar H(c - u)/\bar H(d - u)$ if
#   it is censored.
#
# ## Further reading
#
# - Hansjörg Albrecher, Jan Beirlant and Jef Teugels, *Reinsurance: Actuarial and Statistical
#   Aspects* (2017). These contracts and many more, with EVT throughout.
