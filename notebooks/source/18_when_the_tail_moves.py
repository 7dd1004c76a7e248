# %% [markdown]
# # 18 · When the tail moves
#
# Suppose that it is 1990, and that Fremantle, a port in Western Australia, wants a sea wall to serve for
# fifty years. We have the highest sea level of almost every year since 1897. In
# [lesson 02](02_block_maxima.ipynb) we would have fitted a GEV and read off the 100-year level. But
# that takes every year to be a draw from the same distribution. What if the sea is rising?
#
# In this lesson we let the parameters of a tail follow something that we can measure: the year, the
# state of the climate, or what the market did yesterday. The fitting turns out to be easy. The hard
# parts are to decide what really moves, and to say what "the 100-year level" means when it does.
#
# **By the end you can**
#
# - fit a GEV whose location or scale follows other variables;
# - choose among such models, and check the one that you chose;
# - find the chance of a flood within the life of a wall;
# - do the same with a threshold model, in which both the size and the rate of exceedances can move.
#
# *Needs lessons 02, 03 and 07, and appendix A. We estimate two hours for the main path, with a
# marked place for a break, and 30 minutes more for "Going further".*

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()
sea = evt.load("fremantle")
sea.head(3)

# %% [markdown]
# ## A distribution that slides
#
# Each row is a year, and `sea_level` is its highest level in metres. (We shall come to `soi`.)
# Seven years are missing, so we must use the year itself, and never the row's position. We start as
# lesson 02 would, with one GEV for all the years, and draw its median through the data.

# %%
steady = evt.fit_gev(sea["sea_level"])
median = steady.return_level(2)  # passed in one year out of two
print(f"Log-likelihood {steady.loglik:.1f}; 100-year level {steady.return_level(100):.2f} m")
for first, last in [(1897, 1943), (1944, 1989)]:
    above = sea.loc[first:last, "sea_level"] > median
    print(f"{first} to {last}: {above.sum()} of {len(above)} maxima are above the median")

# %% tags=["hide-input"]
# Figure: Fremantle's 86 annual maximum sea levels, from 1897 to 1989, with a level line at the
# median of one fitted GEV. Most early maxima are below the line, and most late ones above it.

fig, ax = plt.subplots(figsize=(7.5, 3.6))
ax.plot(sea["sea_level"], "o", markersize=4, label="Annual maximum")
ax.axhline(median, color="C3", label="Median of one GEV for all years")
ax.set(xlabel="Year", ylabel="Sea level (m)", ylim=(1.1, 2.1))
ax.set_title("One distribution is too high for the early years, and too low for the late ones")
ax.legend(ncols=2, loc="upper left")
plt.show()

# %% [markdown]
# If the model were right, about half of the maxima would be above the line in any period. We find
# about a third in the first half, and nearer six in ten in the second. So the record does not look
# [stationary](07_uncertainty.ipynb#Did-the-tail-stand-still?): its distribution seems to change
# with time.
#
# The simplest repair keeps the GEV, and lets it slide upwards. Each year has its own distribution,
# with the same scale $\sigma$ and the same shape $\xi$, but with a location that climbs along a
# straight line. Here is the idea, with the slope exaggerated.

# %% tags=["hide-input"]
# Figure: A sketch of four GEV densities of the same shape, drawn sideways at four dates. Each sits
# higher than the last, on a rising line. The part of each above a level wall is shaded, and grows
# from almost nothing to a large share.

height = np.linspace(1.0, 2.4, 300)
fig, ax = plt.subplots(figsize=(7.5, 3.8))
for year in [1900, 1925, 1950, 1975]:
    density = stats.genextreme.pdf(height, 0.1, 1.35 + 0.005 * (year - 1900), 0.12)
    ax.plot(year + 5 * density, height, color="C0")
    ax.fill_betweenx(height, year, year + 5 * density, color="C0", alpha=0.15)
    ax.fill_betweenx(height, year, year + 5 * density, where=height > 1.8, color="C3", alpha=0.6)
dates = np.array([1900, 1925, 1950, 1975])
ax.plot(dates, 1.35 + 0.005 * (dates - 1900), "o-", color="C2", label="Location")
ax.axhline(1.8, color="black", linewidth=1, label="A wall")
ax.set(xlabel="Year", ylabel="Annual maximum (m)")
ax.set_title("As the distribution slides up, the chance of topping a wall grows fast")
ax.legend(loc="lower right")
plt.show()

# %% [markdown]
# Each curve is one year's density, turned on its side, and its dark part, above the wall, is the
# chance that the sea tops the wall. In symbols, the maximum of year $t$ is GEV with location
#
# $$\mu_t = \beta_0 + \beta_1 t.$$
#
# The slope $\beta_1$ is the rise in metres a year. A variable that a parameter follows, as $\mu_t$
# follows $t$ here, is called a **covariate**. The numbers $\beta_0$ and $\beta_1$ are
# **coefficients**, and a model of this kind is a **regression**.
#
# We have just one maximum from each of these distributions. How can we fit 86 distributions to 86
# numbers? We can because they share four parameters: $\beta_0$, $\beta_1$, $\sigma$ and $\xi$.
# Recall that a [log-likelihood](A_statistics.ipynb#Likelihood) adds up the log density of each
# observation. Nothing says that it must be the same density each time. With $g$ for the GEV's
# density and $x_t$ for the maximum of year $t$,
#
# $$\ell = \sum_t \log g(x_t; \beta_0 + \beta_1 t, \sigma, \xi).$$
#
# In code, the location becomes an array, and nothing else changes. We search over $\log \sigma$, so
# that the scale cannot turn negative, and we count time in centuries from the middle of the record.


# %%
def negative_loglik(parameters, maxima, time):
    constant, slope, log_scale, xi = parameters
    location = constant + slope * time  # one for each year
    # SciPy's shape is minus xi.
    return -stats.genextreme.logpdf(maxima, -xi, location, np.exp(log_scale)).sum()


years = sea.index.to_numpy()
centuries = (years - 1943) / 100
first_guess = [1.5, 0, np.log(0.14), -0.1]  # no slope, and otherwise near the steady fit
best = optimize.minimize(
    negative_loglik, first_guess, args=(sea["sea_level"], centuries), method="Nelder-Mead"
)
print(f"Rise {best.x[1]:.3f} m a century, xi {best.x[3]:.3f}, log-likelihood {-best.fun:.1f}")

# %% [markdown]
# The helper does the same. Its second argument is a table of covariates, with a row for each
# maximum. The text `loc="year"` is a **formula**: it lists the columns that the location follows,
# and the table's index counts as a column. The constant $\beta_0$ is always included, under the
# name `1`. (The table's last line, AIC, is for comparing models, as we do shortly.)

# %%
trend = evt.fit_gev_regression(sea["sea_level"], sea, loc="year")
trend

# %%
low, high = trend.interval("loc: year")
print(
    f"Rise: {1000 * trend.params['loc: year']:.1f} mm a year ({1000 * low:.1f} to {1000 * high:.1f})"
)

# %% [markdown]
# The maxima have risen by about 2 mm a year, and the 95%
# [profile interval](07_uncertainty.ipynb#How-far-could-luck-have-moved-it?) runs from 1 to 3. That
# is 19 cm over the record, or one and a half times the scale, which is $e^{-2.085} = 0.124$ m.
#
# **Try it.** The row `loc: 1` says −2.47 m. Was the sea ever that low? What is the location in
# 1989?
#
# <details><summary>Answer</summary>
#
# The constant is the location when the covariate is zero, and so in the year 0. It is only the
# place where our line meets a distant axis. In 1989 the location is
# $-2.473 + 0.002032 \times 1989 = 1.57$ m.
#
# </details>
#
# ### Trap: a raw year in your own likelihood
#
# Why did we count in centuries from 1943? With the raw year, a change of 0.001 in the slope moves
# every location by two metres, unless the constant moves to make up for it. So only a very thin
# strip of pairs fits at all, and a search can stall while it tries to stay on the strip. How badly
# depends on the method. SciPy's default method, called BFGS, feels its way by the slope of the
# likelihood. We give it time in both forms, and the same good first guess.

# %%
for name, time in {"Centuries from 1943": centuries, "Raw year": years}.items():
    with np.errstate(invalid="ignore"):  # it tries some impossible parameters on the way
        found = optimize.minimize(negative_loglik, first_guess, args=(sea["sea_level"], time))
    print(f"{name:20} reaches the peak of 49.9: {-found.fun > 49.9}")

# %% [markdown]
# It is the same model both times, but with the raw year the search stops short. So when you write a
# likelihood, **centre and scale your covariates**: subtract a middle value, and divide by something
# like their range. The helper does this inside, and converts its answers back to your units.
#
# ## Which covariates earn their place?
#
# The trend raised the log-likelihood from 43.6 to 49.9. But a model with an extra parameter always
# fits at least as well, since it can set that parameter to zero. One model is **nested** in another
# when it is a special case of it in this way. For nested models we have the
# [likelihood-ratio test](A_statistics.ipynb#The-likelihood-ratio-test). If the smaller model is
# true, then twice the gain in log-likelihood is roughly chi-squared, with one degree of freedom for
# each extra parameter. With one extra, it passes 3.84 only one time in twenty.

# %%
twice_gain = 2 * (trend.loglik - steady.loglik)
print(f"By hand: {twice_gain:.2f}, p-value {stats.chi2.sf(twice_gain, df=1):.5f}")
evt.likelihood_ratio(steady, trend)

# %% [markdown]
# A steady sea would give so large a gain about 4 times in 10,000.
#
# A covariate need not be time. The column `soi` is the year's mean Southern Oscillation Index, a
# measure of air pressure across the Pacific. When it is positive (a La Niña year), strong winds
# pile water up on Australia's side of the ocean, and the sea at Fremantle stands higher. When it is
# negative (an El Niño year), they slacken.
#
# To let the location follow both, $\mu_t = \beta_0 + \beta_1 t + \beta_2 \mathrm{SOI}_t$, we write
# `"year + soi"`. In a formula, `+` lists the columns, and does not add them. Once a model is
# fitted, its method `at` gives the one GEV that holds at the covariates that you choose. We ask for
# 1989, with a neutral `soi` of zero.

# %%
both = evt.fit_gev_regression(sea["sea_level"], sea, loc="year + soi")
print(f"Log-likelihood {both.loglik:.1f}, p = {evt.likelihood_ratio(trend, both).pvalue:.3f}")
print(f"One unit of soi adds {100 * both.params['loc: soi']:.1f} cm")
print(f"100-year level in 1989: {both.at(year=1989, soi=0).return_level(100):.2f} m")

# %% tags=["hide-input"]
# Figure: Fremantle's maxima, with the rise over the years taken out, against the Southern Oscillation
# Index. The points scatter widely round a line that climbs by about 5 centimetres for each unit.

as_in_1989 = sea["sea_level"] + both.params["loc: year"] * (1989 - years)
ends = [sea["soi"].min(), sea["soi"].max()]
middles = [both.at(year=1989, soi=soi).return_level(2) for soi in ends]
fig, ax = plt.subplots(figsize=(7.5, 3.2))
ax.plot(sea["soi"], as_in_1989, "o", markersize=4, label="Annual maximum")
ax.plot(ends, middles, color="C3", label="The model's median")
ax.set(xlabel="Southern Oscillation Index", ylabel="Level, moved to 1989 (m)")
ax.set_title("With the trend taken out, the maxima follow the oscillation")
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# The oscillation earns its place beside the trend. The log-likelihood goes from 49.9 to 53.9, and a
# year with an `soi` of 1 has a maximum about 5 cm higher than a neutral one.
#
# We could try more. Here are three other things that a formula can say.
#
# | Formula | Meaning |
# |---|---|
# | `loc="1"` | The constant alone: the location does not move. |
# | `loc="year + I(year**2)"` | The trend may bend. Arithmetic such as `**` goes inside `I()`. |
# | `log_scale="year"` | The scale moves: $\log \sigma_t = \gamma_0 + \gamma_1 t$. |
#
# Not all such models are nested in one another, so we compare them by
# [Akaike's information criterion](A_statistics.ipynb#Is-the-extra-parameter-worth-having?), or AIC.
# It is $-2\ell$ plus a fine of 2 for each parameter. The trend alone has four parameters, so its
# AIC is $-2 \times 49.9 + 2 \times 4 = -91.8$. AIC estimates how badly a model would predict new
# data, so lower is better: −100 beats −90. A difference of 2 or less means little. The folded cell
# fits seven models.

# %% tags=["hide-input"]
models = {}
print("Location                  Log scale  Log-likelihood     AIC  100-year level in 1989")
for loc, log_scale in [
    ("1", "1"),
    ("soi", "1"),
    ("year", "1"),
    ("year + soi", "1"),
    ("year + I(year**2) + soi", "1"),
    ("year + soi", "year"),
    ("year + soi", "soi"),
]:
    fit = evt.fit_gev_regression(sea["sea_level"], sea, loc=loc, log_scale=log_scale)
    models[loc, log_scale] = fit
    # This is fit.at(year=1989, soi=0), less any covariate that the model does not use.
    used = {name: value for name, value in [("year", 1989), ("soi", 0)] if name in loc}
    level = fit.at(**used).return_level(100)
    print(f"{loc:25} {log_scale:10} {fit.loglik:14.1f} {fit.aic:7.1f} {level:14.2f} m")

last = evt.likelihood_ratio(both, models["year + soi", "soi"])
print(f"The last row against the fourth: p = {last.pvalue:.3f}")

# %% [markdown]
# The fourth row is our model so far. A bend in the trend, in the fifth, gains almost nothing.
#
# The last row has the lowest AIC, and a p-value of 0.03. Should we take it? It may be real. But it
# is the best of three extras that we tried for no particular reason: the bend, and the two moving
# scales. That matters, as we see next. Look also at what the choice does to the answer. Four of the
# five models with a trend put the 100-year level between 1.95 and 2.00 m. The one whose scale
# changes with the year says 1.88 m, and a careful report would mention it. We keep `"year + soi"`.
#
# We have kept $\xi$ constant, and the helper always does. It is hard enough to estimate one shape
# from 86 values.
#
# ### Trap: testing many models
#
# **Predict.** We invent twenty covariates that are pure noise, add each in turn to the trend, and
# keep the best. How often will it look significant, with a p-value below 0.05?
#
# <details><summary>Answer</summary>
#
# Each has a p-value above 0.05 with probability 0.95, so all twenty do with probability
# $0.95^{20} = 0.36$. We should "discover" something about two times in three.
#
# </details>

# %%
rng = np.random.default_rng(18)
pvalues = np.empty((100, 20))  # 100 searches, each through 20 covariates
for search in range(100):
    for attempt in range(20):
        table = sea.assign(noise=rng.normal(size=len(sea)))
        larger = evt.fit_gev_regression(sea["sea_level"], table, loc="year + noise")
        pvalues[search, attempt] = evt.likelihood_ratio(trend, larger).pvalue

print(f"Single tests with p < 0.05: {np.mean(pvalues < 0.05):.1%}")
print(f"Searches whose best has p < 0.05: {np.mean(pvalues.min(axis=1) < 0.05):.0%}")
print(f"Searches whose best has p < 0.05 / 20: {np.mean(pvalues.min(axis=1) < 0.05 / 20):.0%}")

# %% [markdown]
# With only 86 values, a single test rejects a little too often: 6.6% of the time, where it promises
# 5%. So a search finds something even more often than we predicted, in three cases out of four. The
# best defence is to choose a few covariates for a physical reason, before you look, and to report
# everything that you tried.
#
# A rougher defence is the **Bonferroni correction**: divide the 5% by the number of tests. It aims
# to fool only one search in twenty. In the last line it takes us from 74% to 12%. (That rests on
# just twelve searches. With the seed 5 in place of 18, it is 3%.)
#
# Back at Fremantle we tried three extras, so we should ask for a p-value below $0.05/3 = 0.017$.
# The moving scale's 0.028 does not reach that.
#
# ## Does the model fit?
#
# The best of several models may still be a bad one. We would like a
# [QQ plot](A_statistics.ipynb#QQ-plots), but that compares a sample with *one* distribution, and
# every year now has its own. So we first put all the years on a common footing. We ask how
# surprising each maximum was *for its own year*.
#
# Put the maximum $x_t$ into that year's GEV distribution function:
#
# $$G(x_t) = \exp\left[-\left(1 + \xi \frac{x_t - \mu_t}{\sigma_t}\right)^{-1/\xi}\right].$$
#
# Now find the value $r_t$ that is just as surprising in one fixed distribution, the standard Gumbel
# of [lesson 02](02_block_maxima.ipynb#One-family-for-all-three), whose distribution function is
# $\exp(-e^{-r})$. The two agree when $e^{-r_t}$ equals the power inside the square brackets. Take
# logarithms, and change the sign:
#
# $$r_t = \frac{1}{\xi} \log\left(1 + \xi \frac{x_t - \mu_t}{\sigma_t}\right).$$
#
# This is the year's **residual**: what is left when the moving parts are taken out. If the model is
# right, the residuals are a sample from the standard Gumbel, whatever the covariates did.
#
# A large residual is easy to read. The chance of passing $r$ is $1 - \exp(-e^{-r})$, which is close
# to $e^{-r}$ when that is small. So a residual above 4.6 should come once in $e^{4.6} = 100$ years.

# %%
each_year = both.fitted  # a table of every year's loc, scale and xi
standardised = (sea["sea_level"] - each_year["loc"]) / each_year["scale"]
residuals = np.log(1 + both.xi * standardised) / both.xi
print(f"The same as the helper's: {np.allclose(residuals, both.residuals)}")
print(f"Largest: {residuals.max():.1f}, in {residuals.idxmax()}")
print(f"Correlation of each with the next: {residuals.autocorr():.2f}")

# %% tags=["hide-input"]
# Figure: On the left, a QQ plot of Fremantle's residuals follows the diagonal. The largest, 1909,
# is above the line but inside the band, and the second largest is just below the band. On the
# right, the residuals against the year show no drift.

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
evt.plot_residuals(both, ax=left)
left.set_title("The residuals look like a Gumbel sample")
right.plot(residuals, "o", markersize=4)
right.axhline(stats.gumbel_r.median(), color="C3", label="Gumbel median")
right.set(xlabel="Year", ylabel="Residual", title="and no drift is left in them")
right.legend()
plt.show()

# %% [markdown]
# Look at both plots. The QQ plot checks the distribution, but it sorts the residuals, and so cannot
# show a pattern in time. The plot against the covariate can: a forgotten bend would appear as an
# arch, and a moving scale as a funnel. Neither is plain here. A point or two just outside a 95%
# band is to be expected, among 86. And one residual says next to nothing about the next (their
# correlation is 0.03), so we may treat the years as independent.
#
# The storm of 1909 stands out, because it came when the sea was low. Its residual of 6.4 makes it a
# 600-year event, since $e^{6.4}$ is about 600. That is rare, but among records as long as ours,
# about one in seven holds such a year.
#
# ### A fit that fails: Clemson's coldest nights
#
# Now a record where the check finds something. We have the lowest temperature of each day at
# Clemson, South Carolina, from 1930 to 2020, in degrees Fahrenheit (water freezes at 32 °F, and 0
# °F is −18 °C). Is the coldest night of the year getting milder? These are
# [minima](02_block_maxima.ipynb#Minima), so we change the sign, fit, and remember to change it
# back.

# %%
lows = evt.load("clemson")["tmin"]


def fit_coldest(lows):
    coldest = lows.groupby(lows.index.year).min()
    # A dictionary of columns will do as the table of covariates.
    return evt.fit_gev_regression(-coldest, {"year": coldest.index}, loc="year")


suspect = fit_coldest(lows)
print(f"Largest residual: {suspect.residuals.max():.1f}, in {suspect.residuals.idxmax()}")

# %% [markdown]
# A residual of 9.5 should come once in $e^{9.5}$, or 13,000, years. So we look up the coldest night
# of 1936, and its neighbours.

# %%
print(lows.loc["1936-07-16":"1936-07-20"].to_string())

# %% [markdown]
# It is −72 °F, in July, between two warm nights: surely a slip for +72. We drop that reading and
# fit again. For each fit we print the warming, and the 50-year night of 2020: the cold that has a
# chance of 1 in 50 in that year.


# %%
def show_warming(name, fit):
    slope = fit.interval("loc: year")
    # Changing the sign back swaps the ends of an interval.
    warming, low, high = -10 * slope.estimate, -10 * slope.high, -10 * slope.low
    print(f"{name}: {warming:z.2f} °F a decade ({low:.2f} to {high:.2f})")


good_lows = lows.drop("1936-07-18")
cleaned = fit_coldest(good_lows)
for name, fit in {"With the slip": suspect, "Without": cleaned}.items():
    show_warming(name, fit)
    night = fit.at(year=2020).interval("return_level", 50)
    print(f"  xi = {fit.xi:.2f}")
    print(f"  50-year night {-night.estimate:.1f} °F ({-night.high:.1f} to {-night.low:.1f})")

# %% tags=["hide-input"]
# Figure: Two QQ plots of Clemson's residuals. With the faulty reading, one point is far above the
# band and the points before it sag below. Without it, the points follow the diagonal, with the
# second largest just above the band.

fig, panels = plt.subplots(1, 2, figsize=(9, 3.8), sharey=True)
evt.plot_residuals(suspect, ax=panels[0]).set_title("One false reading bends the whole fit")
evt.plot_residuals(cleaned, ax=panels[1]).set_title("Without it, the points follow the line")
plt.show()

# %% [markdown]
# On the left, the slip lies far above the band, and the points before it sag below, because the fit
# has bent to reach it. On the right they follow the line.
#
# The fitted warming is about half a degree a decade, with or without the slip. But that one value
# in 33,000 turned a tail that ends ($\xi = -0.11$) into a heavy one ($\xi = 0.13$), and made the
# 50-year night more than 8 degrees too cold. The test for a trend would never have told us. Note
# that we dropped the value because it is impossible, and not because it is large. Fremantle's storm
# of 1909 stays.
#
# The warming may not have been steady, though. "Going further" finds that it looks more like a
# single step.
#
# *This is a good place for a break.*
#
# ## What is "the 100-year level" now?
#
# Back to the wall. With a steady sea, the 100-year level meant two things at once: a chance of 1 in
# 100 each year, and a mean wait of 100 years. With a rising sea no fixed height has the same chance
# each year. We can keep the first meaning if we name the year. That is what `at` does, and such a
# level is called an **effective return level**.
#
# For the wall we use the model with the trend alone. Nobody knows the Southern Oscillation Index
# for the years ahead, and leaving it out counts its swings as part of the scatter.

# %%
for year in [1897, 1943, 1989]:
    level = trend.at(year=year).interval("return_level", 100)
    print(f"100-year level in {year}: {level.estimate:.2f} m ({level.low:.2f} to {level.high:.2f})")
now = trend.at(year=1989)
chance = stats.genextreme.sf(steady.return_level(100), -now.xi, now.loc, now.scale)
print(
    f"The steady fit's {steady.return_level(100):.2f} m is passed in 1989 with chance {chance:.1%}"
)

# %% tags=["hide-input"]
# Figure: Fremantle's maxima with the 2-year, 10-year and 100-year levels as three parallel rising
# lines. Bars on the top line show intervals about 30 centimetres long, which reach further up than
# down.

ax = evt.plot_moving_levels(trend, periods=(2, 10, 100), unit="m")
ax.set(xlabel="Year", title="Every return level rises with the sea")
lines, labels = ax.get_legend_handles_labels()
ax.legend(lines, [label.replace("block", "year") for label in labels], ncols=3, loc="upper left")
plt.show()

# %% [markdown]
# The levels climb in parallel, since only the location moves. The steady fit's "100-year level" was
# already about a 25-year level by 1989. But a wall built to the level for 1989 will be out of date
# in its turn. The port's real question is about the wall's whole **design life**: what is the
# chance that it is topped at least once from 1990 to 2039?
#
# Let $p_t$ be the chance that year $t$ tops the wall. The wall survives that year with probability
# $1 - p_t$. If the years are independent, it survives them all with the product of these. So
#
# $$P(\text{topped at least once}) = 1 - \prod_t (1 - p_t).$$
#
# With $p_t = 0.01$ every year, this is lesson 02's $1 - 0.99^{50} = 39.5$%. We work it out for a
# wall of 2.00 m, the 100-year level of 1989. The method `over` can do it for us. Given a row of
# covariates for each year to come, it returns the distribution of the largest value in all those
# years. That is what we need, since the wall is topped at least once exactly when the largest of
# the fifty maxima passes it. The helper will warn that 2039 is far beyond the data.

# %% tags=["warns"]
future = np.arange(1990, 2040)
location = trend.params["loc: 1"] + trend.params["loc: year"] * future
chances = stats.genextreme.sf(2.0, -trend.xi, location, np.exp(trend.params["log_scale: 1"]))
print(f"Chance in 1990: {chances[0]:.1%}; in 2039: {chances[-1]:.1%}")
print(f"At least once, by hand: {1 - np.prod(1 - chances):.0%}")

life = trend.over({"year": future})
risk = life.interval("tail_probability", 2.0)
print(f"By the helper: {risk.estimate:.0%} ({risk.low:.0%} to {risk.high:.0%})")

# %% [markdown]
# Fifty years at 2 mm a year is a rise of only 10 cm. Yet it makes the yearly chance nearly four
# times as large, and the wall is more likely to be topped than not, though the interval is very
# wide. We shall take the warning seriously in a moment.
#
# We can turn the question round, and ask for the height that has only a 10% chance of being topped
# in those fifty years. This is the **design life level**. By hand, you would try heights in the
# product above until it gave 10%, or let `optimize.brentq` search for you. The answer is the 90%
# quantile of the largest value of the whole period, and so the helper calls it
# `value_at_risk(0.9)`, which is finance's name for a quantile.

# %%
wall = life.interval("value_at_risk", 0.9)
print(f"10% risk from 1990 to 2039: {wall.estimate:.2f} m ({wall.low:.2f} to {wall.high:.2f})")
period = 1 / (1 - 0.9 ** (1 / 50))  # solves (1 - 1 / period) ** 50 = 0.9
print(f"The steady fit would say {steady.return_level(period):.2f} m, its {period:.0f}-year level")

# %% [markdown]
# "A 10% chance between 1990 and 2039" names a risk and a period, and keeps its meaning whether or
# not the sea moves. Prefer it to any "100-year level".
#
# Does all this work when we know the answer? We take the fitted trend as the truth, simulate 500
# new records from it, and build a wall from each, with and without a trend. Then we ask the truth
# for each wall's real risk. We aim at 10%.

# %%
rng = np.random.default_rng(1)
past = trend.fitted
real_risks = {"Steady fit": [], "With a trend": []}
with warnings.catch_warnings():
    warnings.simplefilter("ignore", evt.EVTWarning)  # here we know that the line goes on
    for _ in range(500):
        record = stats.genextreme.rvs(-trend.xi, past["loc"], past["scale"], random_state=rng)
        for name, formula in {"Steady fit": "1", "With a trend": "year"}.items():
            fit = evt.fit_gev_regression(record, {"year": years}, loc=formula)
            height = fit.over({"year": future}).value_at_risk(0.9)
            real_risks[name].append(life.tail_probability(height))

for name, risks in real_risks.items():
    low, middle, high = np.quantile(risks, [0.1, 0.5, 0.9])
    print(f"{name:13} real risk: median {middle:.0%}, mean {np.mean(risks):.0%};", end=" ")
    print(f"eight walls in ten have {low:.0%} to {high:.0%}")

# %% [markdown]
# Ignoring the trend gives walls whose real risk is typically 67%, where we wanted 10%. With the
# trend, the typical wall is about right. But look at the spread: even with the right model, one
# wall in ten has a risk above 56%. A few centimetres matter a great deal in a tail that ends
# ($\xi < 0$). A low wall adds more risk than a high one saves, so the *mean* risk is about twice
# what we aimed at. That is the price of treating estimates as exact, which
# [lesson 17](17_forecasts_that_allow_for_doubt.ipynb) studies. It is a reason to build towards the
# top of the interval.
#
# ### Trap: a trend carried far beyond the data
#
# In that simulation the line went on for ever, because we made it so. The data cannot promise that.
# Here are three stories about Fremantle: a straight line, a curve, and a single step up in the
# middle of the record, such as a new measuring instrument might cause. The term `I(year > 1943)` is
# 1 after that year, and 0 until then.

# %%
stories = {"Line": "year", "Curve": "year + I(year**2)", "Step": "I(year > 1943)"}
calendar = np.arange(1897, 2101)
paths = {}
with warnings.catch_warnings():
    warnings.simplefilter("ignore", evt.EVTWarning)  # we go too far on purpose
    for name, formula in stories.items():
        fit = evt.fit_gev_regression(sea["sea_level"], sea, loc=formula)
        paths[name] = pd.Series({year: fit.at(year=year).return_level(100) for year in calendar})
        print(
            f"{name:6} AIC {fit.aic:.1f}; 100-year level {paths[name][1989]:.2f} m in 1989 and "
            f"{paths[name][2100]:.2f} m in 2100; "
            f"the wall {fit.over({'year': future}).value_at_risk(0.9):.2f} m"
        )

for first, last in [(1897, 1970), (1920, 1989), (1944, 1989)]:
    part = sea.loc[first:last]
    rise = evt.fit_gev_regression(part["sea_level"], part, loc="year").interval("loc: year")
    print(
        f"{first} to {last} alone: {1000 * rise.estimate:z.1f} mm a year "
        f"({1000 * rise.low:z.1f} to {1000 * rise.high:.1f})"
    )

# %% tags=["hide-input"]
# Figure: The 100-year level under a line, a curve and a step, from 1897 to 2100. They run close
# together over the data, and fan out afterwards: the line rises to 2.2 metres, the step stays near
# 2, and the curve falls to 1.6.

fig, ax = plt.subplots()
ax.plot(sea["sea_level"], ".", label="Annual maxima")
for (name, path), colour, style in zip(
    paths.items(), ["C3", "C2", "C1"], ["-", "--", "-."], strict=True
):
    ax.plot(path, style, color=colour, label=name)
ax.axvspan(1989, 2100, color="0.93", zorder=0)
ax.set(xlabel="Year", ylabel="Maxima and their 100-year level (m)", xlim=(1893, 2100))
ax.set_title("Three models that fit the past equally well disagree about the future")
ax.legend(loc="lower right")
plt.show()

# %% [markdown]
# Their AICs are within 2 of each other, so the data cannot choose. They agree about 1989 to within
# 3 cm, and differ by 60 cm in 2100. (The step's date is a lucky one: put it in 1936 or 1950, and it
# fits worse than the line.) The slope also depends on the period: it is 3.2 mm a year if we stop in
# 1970, and the years since 1944 show no rise by themselves.
#
# So we can say firmly that the later maxima are higher than the early ones. That they will go on
# rising at 2 mm a year is an assumption, and **no interval in this lesson allows for its being
# wrong**. The sea might as easily rise faster than any of our three stories. For a real wall, take
# the future mean sea level from physical science, and use the record for what it does know: the
# storms on top of it.
#
# ## Thresholds: how often, and how far
#
# The same idea works for [peaks over threshold](03_peaks_over_threshold.ipynb), with one
# difference. Recall that the tail estimator has two parts: the rate $p_u$ at which the threshold is
# passed, and the GPD for how far. **Either can move.**
#
# Take the daily losses of the Dow Jones index of 30 large American companies since 1950, with a
# threshold of 2%. Our covariate is the size of yesterday's move, up or down. It is known in time to
# be of use, which today's would not be. We sort the days by it, and look at each part.

# %%
loss = evt.losses(evt.load("dow")).loc["1950":]
dow = pd.DataFrame({"loss": loss, "move": loss.shift(1).abs()}).dropna()

rows = {}
for low, high in [(0, 0.5), (0.5, 1), (1, 2), (2, 4), (4, 30)]:
    band = dow[(dow["move"] >= low) & (dow["move"] < high)]
    excess = band["loss"][band["loss"] > 2] - 2
    rows[f"Move of {low} to {high}%"] = {
        "median move": band["move"].median(),
        "exceedances": len(excess),
        "rate": len(excess) / len(band),
        "median excess": excess.median(),
    }
groups = pd.DataFrame.from_dict(rows, orient="index")
print(groups.round(3))

# %% [markdown]
# After a quiet day, 1.4% of days pass the threshold. After a move of over 4%, 18% do, and they go
# further past it as well. So we need two formulas. The GPD's scale must stay positive, and so we
# model its logarithm, as before. The rate must stay between 0 and 1, which a straight line will not
# do. So we let a number $z$ follow the straight line, and turn it into a chance with the S-shaped
# curve $p = 1/(1 + e^{-z})$.

# %% tags=["hide-input"]
# Figure: An S-shaped curve that turns any number z into a chance between 0 and 1. It passes through
# one half at 0, and through 0.02 at minus 3.9.

z = np.linspace(-6, 6, 200)
fig, ax = plt.subplots(figsize=(7.5, 2.6))
ax.plot(z, 1 / (1 + np.exp(-z)), color="C3")
for logit, chance in [(-3.9, 0.02), (0, 0.5)]:
    ax.plot(logit, chance, "o", color="black")
    ax.text(logit - 0.1, chance + 0.06, f"p = {chance}", ha="right")
ax.set(xlabel="The logit, z", ylabel="The chance, p", title="Any number gives a proper chance")
plt.show()

# %% [markdown]
# Solving for $z$ gives $z = \log[p/(1 - p)]$, which is called the **logit** of $p$. A chance of 0.5
# has a logit of 0, and a chance of 0.02 has $-3.9$. Write $c_t$ for the covariate on day $t$, and
# $p_{u,t}$ for that day's chance of passing the threshold. With two coefficients for each part, our
# model is
#
# $$\log \sigma_t = \gamma_0 + \gamma_1 c_t, \qquad \log \frac{p_{u,t}}{1 - p_{u,t}} = \delta_0 + \delta_1 c_t.$$
#
# The second equation is known as **logistic regression**. It too is fitted by likelihood. Each day
# is like the toss of a bent coin: it adds $\log p_{u,t}$ to the log-likelihood if it passes the
# threshold, and $\log(1 - p_{u,t})$ if it does not. The helper prints the GPD's log-likelihood,
# plus what these coins *gain* over coins with a constant rate. So with a constant rate it agrees
# with `fit_gpd`.
#
# For $c_t$ we try the move itself, and also a *damped* move, $\log(1 + \text{move})$ or
# `np.log1p(move)`, which gives less weight to the few huge ones. (A function needs no `I()`.)


# %%
def fit_dow(log_scale, logit_rate, days=dow, threshold=2):
    return evt.fit_gpd_regression(
        days["loss"], days, threshold, log_scale=log_scale, logit_rate=logit_rate
    )


damped = "np.log1p(move)"
print("Log scale       Logit rate        AIC    xi")
for log_scale, logit_rate in [("1", "1"), ("move", "1"), ("move", "move"), (damped, damped)]:
    fit = fit_dow(log_scale, logit_rate)
    print(f"{log_scale:15} {logit_rate:15} {fit.aic:5.1f} {fit.xi:5.2f}")
market = fit_dow(damped, damped)
market

# %% [markdown]
# The rows `log_scale` hold $\gamma_0$ and $\gamma_1$, and the rows `logit_rate` hold $\delta_0$ and
# $\delta_1$.
#
# **Try it.** What chance does the model give of passing the threshold, after a move of 5%?
#
# <details><summary>Answer</summary>
#
# The damped move is $\log 6$, so the logit is $-4.685 + 1.64 \log 6 = -1.75$. The chance is
# $1/(1 + e^{1.75})$, or 15%.
#
# </details>

# %% tags=["hide-input"]
# Figure: The rate of losses above 2%, and their median excess, against yesterday's move. Both
# fitted curves rise. The rate follows the five groups of days closely. The median excess follows
# them loosely, and the last group lies well above its curve.

moves = np.linspace(0, 6, 40)
tails = [market.at(move=move) for move in moves]
medians = [stats.genpareto.median(tail.xi, scale=tail.scale) for tail in tails]
fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6))
left.plot(groups["median move"], 100 * groups["rate"], "o", label="Groups of days")
left.plot(moves, [100 * tail.rate for tail in tails], color="C3", label="Model")
left.set(xlabel="Yesterday's move (%)", ylabel="Days that lose over 2% (%)")
left.set_title("Bad days come more often")
left.legend()
right.plot(groups["median move"], groups["median excess"], "o")
right.plot(moves, medians, color="C3")
right.set(xlabel="Yesterday's move (%)", ylabel="Median excess (percentage points)", ylim=(0, 2.1))
right.set_title("and tend to be worse")
plt.show()

# %% [markdown]
# A moving scale lowers the AIC from 772 to 744, and a moving rate takes it on down to 615. The
# damped covariate does better again, and the figure shows that model. It follows the rate well: the
# last group has only 99 days, so its gap is within luck. It follows the sizes only loosely, and is
# too low for the last group, which has just 18 exceedances. Notice that $\xi$ falls once the scale
# may move. Mixing calm days with wild ones makes a tail look heavier than it is on either kind of
# day.
#
# The rate is the part that is easy to forget, since the GPD's own likelihood never sees it. Here is
# the chance of a loss above 4%, with a moving rate, and then with a constant one. (If you leave out
# `logit_rate`, the helper tests whether the rate follows the scale's covariates, and lets it move if so.)

# %%
scale_only = fit_dow(damped, "1")
for move in [0.25, 5]:
    chance = market.at(move=move).interval("tail_probability", 4)
    print(f"After a move of {move}%: {chance.estimate:.2%} ({chance.low:.2%} to {chance.high:.2%})")
print(f"After 5%, with a constant rate: {scale_only.at(move=5).tail_probability(4):.2%}")

# %% [markdown]
# With a constant rate we would understate the risk after a wild day more than sixfold.
#
# "Going further" tries other thresholds and periods. The rate moves in all of them. The moving
# scale is much less sure, for it rests mostly on the crises of 1987, 2008 and 2020.
#
# Bad days still cluster once yesterday's move is known, as the last line of the fit's table says. The
# intervals and tests allow for that, but the AIC does not, so it overstates each gain. A market
# remembers weeks, and [lesson 10](10_garch_evt.ipynb) builds a covariate that does too.
#
# ## Recap
#
# - To let a tail move, make its location or log scale a linear function of covariates. The
#   likelihood is the old one, with each observation's own parameters.
# - Compare nested models by the likelihood-ratio test, and others by AIC. Every extra model that
#   you try is another chance to be fooled.
# - Residuals put all the observations on one scale. Plot them in a QQ plot, and against the
#   covariates.
# - A return level now belongs to given covariates. For a structure, quote the chance of failure
#   over its design life, $1 - \prod (1 - p_t)$.
# - A fitted trend describes the past. Its intervals do not cover a future that takes another path.
# - In a threshold model, ask whether the rate moves as well as the scale.
#
# Now try [exercise set 18](../exercises/18_when_the_tail_moves.ipynb); question 6 uses the first
# part below. [Lesson 19](19_one_model_behind_them_all.ipynb) joins the rate and the size in one
# model, and [lesson 20](20_your_own_record.ipynb) checks a record of your own for trends and
# seasons.
#
# ## Going further
#
# ### Seasons
#
# Question 6 of the exercises needs this part.
#
# A season is a covariate that comes round again. Turn the day into an angle that makes one full
# circle in a year. Then $a \sin(\text{angle}) + b \cos(\text{angle})$ is a smooth wave with one
# peak a year, and the two coefficients set its height and its timing. We try it on the daily
# rainfall of lesson 03. That record has no dates, so we count days from its start.

# %%
rain = evt.load("rain")
days = pd.DataFrame({"angle": 2 * np.pi * np.arange(len(rain)) / 365.25})
wave = "np.sin(angle) + np.cos(angle)"
one_year = days.iloc[:365]

print("What follows the season    AIC    xi   Level with a 1% chance in a year")
for name, log_scale, logit_rate in [
    ("Nothing", "1", "1"),
    ("The rate", "1", wave),
    ("Both", wave, wave),
]:
    seasonal = evt.fit_gpd_regression(rain, days, 30, log_scale=log_scale, logit_rate=logit_rate)
    level = seasonal.over(one_year).interval("value_at_risk", 0.99)
    print(
        f"{name:24} {seasonal.aic:5.1f} {seasonal.xi:5.2f}   "
        f"{level.estimate:.0f} mm ({level.low:.0f} to {level.high:.0f})"
    )

# %% tags=["hide-input"]
# Figure: Daily rainfalls above 30 millimetres, against the day of the yearly cycle. They are
# commonest from about day 200 round to day 50, and largest around day 280. The fitted level that a
# day passes with chance 1 in 3,650 is a wave, from about 45 millimetres near day 100 to about 80
# near day 280.

day_of_cycle = np.arange(len(rain)) % 365.25
weekly = one_year["angle"].iloc[::7]
wave_level = [seasonal.at(angle=a).return_level(10, per_year=365) for a in weekly]
fig, ax = plt.subplots()
ax.plot(day_of_cycle[rain > 30], rain[rain > 30], ".", label="Falls above 30 mm")
ax.plot(
    weekly.index, wave_level, color="C3", label="10-year level, if every day were like this one"
)
ax.set(xlabel="Day of the yearly cycle", ylabel="Daily rainfall (mm)", ylim=(28, 98))
ax.set_title("Heavy rain has a season")
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# The season is real: the AIC falls by 36. Yet the yearly level moves only from 106 mm to 98, far
# less than its interval. A whole year holds every season once, so a fit that ignores them is
# already describing their mixture. Model the season when your question is about *part* of the year,
# such as a month of building work. The curve in the picture comes from `at`, and describes an
# imaginary year in which every day is like that one. For a real stretch of time use `over`, with
# one row for each *day* in it. Its `value_at_risk` and `tail_probability` then describe the largest
# fall on any of those days.
#
# ### A threshold that moves
#
# No exercise needs this part. When the season is very strong, a fixed threshold is extreme in one
# month and ordinary in another. A night of 30 °F is nothing in a Clemson January, and ruins a crop
# in late April. Then let the threshold move too: pass one value for each row. Here it is each
# month's own coldest 2%. We ask what April holds.

# %%
cold = -good_lows.dropna()
nights = pd.DataFrame({"month": cold.index.month}, index=cold.index)
nights["threshold"] = cold.groupby(nights["month"]).transform("quantile", 0.98)

# C(month) gives each month a coefficient of its own.
by_month = evt.fit_gpd_regression(
    cold, nights, nights["threshold"], log_scale="C(month)", logit_rate="C(month)"
)
april = by_month.over(nights.loc["2019-04"])  # the 30 rows of any April will do
frost = april.interval("value_at_risk", 0.9)
print(
    f"One April in ten falls below {-frost.estimate:.1f} °F ({-frost.high:.1f} to {-frost.low:.1f})"
)

aprils = cold[cold.index.month == 4]
coldest = aprils.groupby(aprils.index.year).max()
print(f"In the record, {(coldest > frost.estimate).sum()} of {len(coldest)} did")

# %% [markdown]
# We expected 9 such Aprils in 91, and there were 7. This model pools all the years. Cold nights come
# in spells, and the interval is widened for that. But the level itself counts each night as a separate
# chance, so it is a little too cold; [lesson 09](09_clustering.ipynb) explains why.
#
# ### Was Clemson's warming steady?
#
# No exercise needs this part. A QQ plot cannot see a pattern in time, so we fit the early and the
# late years apart.

# %%
show_warming("1930 to 1989", fit_coldest(good_lows.loc[:"1989"]))
show_warming("1990 to 2020", fit_coldest(good_lows.loc["1990":]))
coldest = good_lows.groupby(good_lows.index.year).min()
print(
    f"Mean coldest night: {coldest.loc[:1989].mean():.1f} °F, then {coldest.loc[1990:].mean():.1f}"
)

# %% [markdown]
# Neither period shows any warming by itself, yet the second is 5 degrees milder. That looks more
# like one step than a steady climb. We chose the dividing year by looking, which flatters the
# contrast. Still, "half a degree a decade" is only an average over the record, and we should not
# count on it for the next decade.
#
# ### Shaking the market's model
#
# No exercise needs this part. Does what we found for the Dow Jones survive another threshold, or
# another period? We test each part, given the other. The two periods leave out 1987, so that its
# crash decides neither. The last row leaves out the three years of crisis: 1987, 2008 and 2020.

# %%
print("                  p-value for the rate   for the scale")
for name, days, threshold in [
    ("Threshold 1.5%", dow, 1.5),
    ("Threshold 3%", dow, 3),
    ("1950 to 1986", dow.loc[:"1986"], 2),
    ("1988 to 2023", dow.loc["1988":], 2),
    ("No crises", dow[~dow.index.year.isin([1987, 2008, 2020])], 2),
]:
    full = fit_dow(damped, damped, days, threshold)
    for_rate = evt.likelihood_ratio(fit_dow(damped, "1", days, threshold), full)
    for_scale = evt.likelihood_ratio(fit_dow("1", damped, days, threshold), full)
    print(f"{name:17} {for_rate.pvalue:20.1g} {for_scale.pvalue:15.1g}")

# %% [markdown]
# The rate moves in every case (`2e-05` means $2 \times 10^{-5}$). The scale's movement is much less sure.
# There is no sign of it above 3%, before 1987, or without the three crises. Those years hold
# 15 of the 18 exceedances in our last group. So "bad days are worse after a large move" is mostly a
# fact about three episodes.
#
# ## Further reading
#
# - Stuart Coles, *An Introduction to Statistical Modeling of Extreme Values* (2001). The source of
#   the Fremantle record, and of this way of modelling it.
# - A. C. Davison and R. L. Smith, "Models for exceedances over high thresholds" (1990). Covariates
#   in the GPD.
# - Holger Rootzén and Richard W. Katz, "Design life level: quantifying risk in a changing climate"
#   (2013). What to quote in place of a return level.
