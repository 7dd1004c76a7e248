# %% [markdown]
# # 16 · Your own prices
#
# So far we chose the data. Now it is your series: a share, a fund, a currency, or a trading desk's
# daily P&L. How bad can one day be? And what would you send to someone who has to act on the answer?
#
# This sitting is a template for that study. It ends by writing a report: one web page with your
# figures, their intervals, the plots and every caution, and none of this teaching text.
#
# **By the end you can**
#
# - take a series of your own through checks, a tail fit and a backtest;
# - give both a long-run VaR and a forecast for tomorrow, and say which one a decision needs;
# - decide whether the report is fit to send.

# %%
import matplotlib.pyplot as plt

import evt_helpers as evt
from evt_course.study import PriceStudy, digits, p_value, with_interval

evt.use_style()

# %% [markdown]
# ## Settings
#
# <span data-page="Here the template runs on the S&P 500. To use your own file, change these settings in its notebook.">Read the notebook once as it stands, on the S&P 500. Then save a copy, put your file in the same
# folder, write its name below in quotation marks, and run all the cells.</span> For rain, rivers or claims,
# use [chapter 20](20_your_own_record.ipynb) instead.
#
# The file needs a column of dates and a column of closing prices:
#
# ```text
# date,close
# 2024-01-02,101.50
# 2024-01-03,100.75
# ```
#
# For a share or a fund, take the **adjusted** prices. These are corrected for dividends (cash paid to
# the owners) and for splits (one share divided into several), which lower the price though nobody loses.
# If you have no file, give a **ticker**, the short code under which Yahoo Finance lists the series.

# %% [markdown]
# If you have no prices, say what you have instead.
#
# - `kind = "returns"` is for returns or P&L, with gains positive. The units stay as they are: set
#   `unit = ""` if a fall of 2% is written as −0.02, or name the currency.
# - `kind = "amounts"` is for sizes that are never gains, such as the cost of each fraud. You get no
#   forecast for tomorrow.
#
# A file with no dates must run from oldest to newest, and needs `per_year`. <span data-page="">If a setting or the file is
# wrong, the run stops at this cell, and a sentence below it says what to change.</span>

# %%
file = evt.data_path("sp500")  # or your own CSV, text or xlsx file, such as "prices.csv"
column = None  # the header of the column to use, such as "Close"; None finds it
dayfirst = None  # True if 02/01/2024 is 2 January; None finds out
file_options = {}  # anything else that a message below asks for, such as {"table": 1}

ticker = None  # such as "^GSPC": download prices instead of reading the file
start, end = None, None  # such as "2015", "2024-06"; None keeps everything

kind = "prices"  # or "returns", or "amounts"
unit = "%"  # for the labels; losses from prices are always in percent
per_year = None  # observations a year, 252 for trading days; None counts them from the dates

threshold = None  # None takes the rule of thumb in step 2
limits = None  # risk limits to check in step 4, such as {("VaR", 0.99): 3.0}
xi_prior = None  # after chapter 17: (0.1, 0.1) switches to its predictive forecast

title = None  # the report's heading
notes = None  # your own words for the report: where the data came from, what you corrected

study = PriceStudy(globals())  # checks the settings above, and reads the data

# %% [markdown]
# The object `study` gathers the report. Below, `study.fact`, `study.table`, `study.figure` and
# `study.caution` each add one thing to it, and every warning from the library becomes a caution by
# itself. A step inside `study.side_check` may fail without stopping the run: its failure is a caution too.
# You need not edit any code below, or follow every line of it.

# %% [markdown]
# ## 1. Check the data
#
# A model will fit a mistyped price without complaint. So look at the data first, and above all at the
# five largest losses, which decide much of what follows.

# %%
losses, n = study.values, len(study.values)
step = "day" if 200 < study.per_year < 370 and kind != "amounts" else "observation"

# %% tags=["hide-input"]
# Figure: Every loss in time order, with the five largest ringed. For the S&P 500 they stand in 1987,
# 2008 and 2020. Below, the running median size of a move rises and falls, with no lasting step.

time_label = "Date" if study.dated else "Row"
fig, (upper, lower) = plt.subplots(2, figsize=(7, 4.8), height_ratios=[3, 2])
upper.plot(losses, linewidth=0.5)
upper.plot(losses.nlargest(5), "o", color="C3", fillstyle="none")
upper.set(xlabel=time_label, ylabel=study.label("Loss"), title="The losses, and the five largest")
span = min(250, n // 5)
lower.plot(losses.abs().rolling(span).median())
lower.set(xlabel=time_label, ylabel=study.label("Size"), xlim=upper.get_xlim(), ylim=(0, None))
lower.set_title("The size of an ordinary move")
study.figure(fig, f"The data, and the median absolute value of the latest {span} observations.")
plt.show()

# %% [markdown]
# Find out from the news what happened on each of the five worst days. These are the usual faults:
#
# | What you see | What it often is |
# |---|---|
# | A loss near 69%, on a day with no news | A two-for-one split, since $100 \log 2 = 69$. Get adjusted prices. |
# | A spike that is undone the next day | A mistyped price. |
# | One value 10 or 100 times the rest | A slipped decimal point, or a code for "missing". |
# | The same loss for days on end | A stuck data feed. `losses[losses.diff() == 0]` lists such days. |
# | Many losses of exactly 0 | Holidays filled in, or an asset that seldom trades. |
#
# Correct errors in the file, and say so in `notes`. But never delete a loss just for being large. If it
# is real, it is the best evidence that you have.

# %% [markdown]
# The lower panel is a **rolling median**: the median absolute loss of the latest 250 days (fewer in a short
# record), which a few huge losses hardly move. A rise that sinks back is volatility clustering, and
# belongs in the sample. The S&P 500 has many.
#
# A step that lasts may be a **change of regime**: the thing measured has changed, as when a desk
# starts to trade twice as much. If so, set `start` after the step. Or rescale the earlier losses in your
# file: multiply them by the median after the step, divided by the median before it.

# %% [markdown]
# ## 2. Fit the tail
#
# Unless you set `threshold`, we start from a rule of thumb: the largest 5% of the losses, or the
# largest 100 if that is more, but never over a fifth of them. We fit a GPD there, and test the fit. The
# [extremal index](09a_extremal_index.ipynb) $\theta$ says how strongly the exceedances cluster.

# %%
u = study.threshold
gpd = evt.fit_gpd(losses, threshold=u)
study.fact("Tail model", f"GPD on the {gpd.n_exceed:,} losses above {digits(u)}")
study.fact("Extremal index", f"{evt.extremal_index(losses, u):.2f}")

with study.side_check("Anderson-Darling test"):
    fit_p = evt.anderson_darling(gpd, n_boot=499, seed=0).pvalue
    study.fact("Anderson-Darling test", p_value(fit_p))
    if fit_p < 0.05:
        study.caution("The Anderson-Darling test rejects the GPD at this threshold.")
if gpd.xi < 0:
    study.caution(
        "The fitted shape is negative. The largest loss that it implies is no safe bound."
    )

# %% tags=["hide-input"]
# Figure: Four checks: the mean excess plot, the stability plot of the shape, a QQ plot and a return
# level plot. For the S&P 500 the shape drifts up within a wide band, and the largest losses lie above the line.

fig, axes = plt.subplots(2, 2, figsize=(9, 7))
with study.side_check("Threshold plots"):
    evt.plot_mean_excess(losses, unit=study.unit, ax=axes[0, 0]).set_title("Mean excess plot")
    evt.plot_stability(losses, unit=study.unit, ax=axes[0, 1]).set_title("Stability plot")
for ax in axes[0]:
    ax.axvline(u, ymax=0.75, color="black", linewidth=1, label="Threshold")
    ax.legend(loc="upper left")
for ax in axes.flat[:3]:
    ax.locator_params(axis="x", nbins=5)  # room for sums of money
with study.side_check("Plots of the fit"):
    evt.plot_qq(gpd, unit=study.unit, ax=axes[1, 0]).set_title("QQ plot")
    evt.plot_return_level(gpd, study.per_year, unit=study.unit, ax=axes[1, 1])
axes[1, 1].set_title("Return levels")
study.figure(fig, "The choice of threshold, and the GPD against the data, with 95% bands.")
plt.show()

# %% [markdown]
# In the upper panels, look to the right of the threshold. If the GPD holds, the
# [mean excess](05a_mean_excess_plot.ipynb) follows a straight line, and the
# [shape](05b_stability_plot.ipynb) stays flat, within their bands. In the QQ plot, look at the top
# right. A run of points above the band means that the model understates the largest losses.
#
# On the S&P 500 the test does not reject the GPD. But the shape drifts upwards, and the largest losses
# lie above the line, though inside the band. So we need to know what a higher threshold would do to our figures.

# %% [markdown]
# ## 3. Sensitivity analysis
#
# A figure is worth quoting only if another reasonable choice would give much the same. We refit with
# half and a quarter as many exceedances, and then on each half of the period.

# %%
k = gpd.n_exceed
choices = {"As chosen": (losses, k)}
if k >= 50:
    choices["Higher threshold"] = losses, k // 2
    if k >= 200:
        choices["Highest threshold"] = losses, k // 4
    choices["First half"] = losses.iloc[: n // 2], k // 2
    choices["Second half"] = losses.iloc[n // 2 :], k // 2
else:
    study.caution("There are too few exceedances for a sensitivity analysis.")

rows, moves = {}, []
for name, (part, count) in choices.items():
    with study.side_check(f'Refit "{name}"'):
        fit = gpd if name == "As chosen" else evt.fit_gpd(part, k=count)
        shape, far = fit.interval("xi"), fit.interval("value_at_risk", 0.999)
        rows[name] = {
            "Threshold": digits(fit.threshold),
            "Excesses": fit.n_exceed,
            "Shape": f"{fit.xi:z.2f} ({shape.low:z.2f} to {shape.high:z.2f})",
            "99.9% VaR": with_interval(far),
        }
        if abs(move := far.estimate / gpd.value_at_risk(0.999) - 1) > 0.2:
            moves.append(f"{name.lower()}, {move:+.0%}")
if moves:
    study.caution(f"The 99.9% VaR moves by over a fifth in these refits: {'; '.join(moves)}.")
study.table(study.label("Sensitivity analysis"), rows, "In brackets, 95% intervals.")

# %% [markdown]
# A move of over a fifth in the 99.9% VaR draws a caution. If the threshold causes it, set a higher one,
# and report both answers. If the period does, the figure depends on which years you think the future will
# resemble. In a record of a few years, though, chance alone often moves it so far.
#
# On the S&P 500 the shape is not well pinned down, yet the threshold barely moves the 99.9% VaR. The
# period matters more. Daily market losses usually give a shape between 0.1 and 0.4. A negative one, from
# a short record, mostly means that the crash has not come yet.

# %% [markdown]
# ## 4. Long-run VaR and ES
#
# `evt.risk_report` sets the GPD beside four rivals. The normal model, historical simulation and Hill's
# model are from [sitting 06b](06b_estimating_var_and_es.ipynb). The fourth is a GEV, fitted to the worst
# loss of each 21 days. By Leadbetter's theorem, if one day stays below a value with chance $q$, all 21 do
# with chance about $q^{21\theta}$. So the daily VaR is the GEV's quantile at $q^{21\theta}$. This $\theta$
# is estimated from the blocks, so it differs from step 2's.
#
# A **risk limit** is a ceiling that a firm sets on a VaR or an ES. If you set `limits`, "!!" marks an
# estimate above its limit, and "!" an interval that reaches above it.

# %%
levels = sorted({0.975, 0.99, 0.999} | {level for _, level in limits or {}})
comparison = evt.risk_report(losses, levels, threshold=u, limits=limits or None)
study.table(study.label("Five methods compared"), comparison)

# %% [markdown]
# At 97.5% and 99%, historical simulation rests on many losses, and the GPD should be close to it. If it
# is not, go back to the threshold. At 99.9%, compare the GEV, the GPD and Hill: their spread is a measure
# of model risk. Set Hill aside if the shape is near or below 0, for it finds a heavy tail in anything.
#
# On the S&P 500 the three differ by far less than the width of any one interval. The report leads with
# the GPD's figures.

# %% tags=["hide-input"]
rows = {}
for measure, level in dict.fromkeys([("VaR", 0.99), ("ES", 0.99), ("VaR", 0.999), *(limits or {})]):
    row, name = comparison.loc[measure, level, "GPD"], f"{100 * level:g}% {measure}"
    rows[name] = {"Estimate (95% interval)": with_interval(row)}
    if row.note:
        study.caution(f"{name}: {row.note}")
        comparison.loc[(measure, level, "GPD"), "note"] = ""
    if "breach" in row.get("status", ""):
        part = "estimate" if row.status == "breach" else "interval, though not its estimate,"
        study.caution(f"{name}: its {part} exceeds the limit of {row.limit:,.12g}.")
study.table(
    study.label("Five methods compared"), comparison
)  # without the notes that became cautions
note = (
    f"By the GPD, for one {step} picked at random from a period like this one. The 99.9% VaR is "
    f"exceeded once in {1000 / study.per_year:.1f} years on average, but not at even intervals. "
    "ES is the mean loss beyond the VaR."
)
if kind == "prices":
    note += " Losses are log losses: one of 10% is a fall of 9.5% in the price."
study.table(study.label(f"Long-run loss in one {step}"), rows, note, headline=True)

# %% [markdown]
# ## 5. Backtest
#
# The long-run figures describe an average day. They suit a decision that must stand for years, such as
# how much capital to hold. A decision made afresh each day, such as the size of a position, needs a
# forecast that follows the volatility.
#
# Ours is the GARCH-EVT model of [sitting 10b](10b_garch_evt.ipynb). We name it before we test it, to
# avoid data snooping.
# Each day's 99% VaR comes from a window of earlier days only. Its rivals are a GPD with no filter, and
# the same model with the GJR filter, in which a loss raises the volatility more than a gain does.

# %%
window = min(1000, n // 2)
models = {"GPD": {"model": "gpd"}}
if kind != "amounts":  # GARCH is a model of returns
    models["GARCH-EVT"] = {"model": "garch-evt"}
    models["GJR-EVT"] = {"model": "garch-evt", "filter": "gjr"}
    if xi_prior:
        models["Predictive"] = {"model": "garch-predictive", "xi_prior": xi_prior}
quoted = "GPD" if kind == "amounts" else "Predictive" if xi_prior else "GARCH-EVT"

series = losses if losses.index.is_unique else losses.reset_index(drop=True)
forecasts, results = {}, {}
if window < 500:
    study.caution(f"There is no backtest and no forecast: they need 1,000 losses, not {n}.")
else:
    for name, options in models.items():
        with study.side_check(f"{name} forecasts"):
            forecast = evt.rolling_forecast(series, window=window, refit_every=50, **options)
            results[name] = evt.backtest(series, forecast, level=0.99)
            forecasts[name] = forecast

# %% tags=["hide-input"]
rows = {}
for name, result in results.items():
    rows[name] = {
        "Violations": result.violations,
        "Expected": f"{result.expected:.1f}",
        "Kupiec": p_value(result.kupiec.pvalue),
        "Independence": p_value(result.independence.pvalue),
    }
    faults = []
    if result.kupiec.pvalue < 0.05:
        faults.append(
            f"it has {result.violations} violations, against {result.expected:.1f} expected"
        )
    if result.independence.pvalue < 0.05:
        faults.append("its violations cluster")
    if faults and name == "GPD":
        study.caution(
            f"With no volatility filter, the GPD fails the backtest: {', and '.join(faults)}. So "
            f"the long-run figures are no forecast for a particular {step}."
        )
    elif faults and name == quoted:
        study.caution(f"The {name} forecast fails the backtest: {', and '.join(faults)}.")
if quoted in results and results[quoted].expected < 10:
    study.caution("The backtest expects under 10 violations, so it has little power.")
note = f"Out of sample. Each model is refitted every 50 observations, to the latest {window:,}."
study.table("Backtest of the 99% VaR", rows, note)

# %% [markdown]
# A small Kupiec p-value says that the *number* of violations is wrong. A small p-value for independence
# says that they cluster, so the model is slow to react ([sitting 11a](11a_backtesting_var.ipynb)). If
# the model that you named fails, report that. Do not try others until one survives.
#
# On the S&P 500 the GPD alone fails both tests. GARCH-EVT has 135 violations against 123.7 expected,
# and neither test rejects it, though the test of independence comes close.

# %% tags=["hide-input"]
# Figure: The losses of the backtest, with the quoted model's 99% VaR and its violations. For the S&P 500
# the forecast leaps in October 1987, in 2008 and, above every loss on record, in March 2020.

if quoted in results:
    tested = results[quoted]
    fig, ax = plt.subplots(figsize=(7, 3.6))
    evt.plot_backtest(tested.losses, tested.var, 0.99, unit=study.unit, ax=ax)
    ax.set(xlabel="Date" if series.index.dtype.kind == "M" else "Row")
    ax.set_title(f"{quoted}: {tested.violations} violations, {tested.expected:.1f} expected")
    study.figure(fig, f"The backtest of the {quoted} model's 99% VaR.")
    plt.show()

# %% [markdown]
# ### Forecasts beyond the record
#
# In a crisis the forecast can rise above every loss in the data. Is that a fault? For each year in which
# it did, we list the highest forecast, with the loss just before it and the loss that then came.

# %% tags=["hide-input"]
rows = {}
if quoted in results and (beyond := tested.var[tested.var > losses.max()]).size:
    by_date = beyond.index.dtype.kind == "M"
    years = beyond.index.year if by_date else beyond.index // study.per_year
    for day in beyond.groupby(years).idxmax():
        rows[f"{day:%Y-%m-%d}" if by_date else f"Row {day + 1}"] = {
            "Loss before": digits(series.shift()[day]),
            **{
                name: digits(each.var.get(day, float("nan")))
                for name, each in results.items()
                if name != "GPD" or name == quoted
            },
            "Loss that came": digits(series[day]),
        }
    study.caution(
        f"In the backtest, {len(beyond)} {quoted} forecast(s) lay above the largest loss on record "
        f"({digits(losses.max())}), and the highest was {digits(beyond.max())}. Such a forecast "
        "is an extrapolation."
    )
study.table(
    study.label("Forecasts of the 99% VaR beyond the record"), rows, "The highest of each year."
)

# %% [markdown]
# For 17 March 2020 the forecast is 27.1%, and the other filter's is 30.2%. The index had just lost 10.0%
# and 12.8% within three trading days. A GARCH filter adds a fixed share of each squared loss to the next
# day's variance, with no ceiling, and the VaR grows in step with the volatility.

# %% [markdown]
# The index rose on 17 March, but one day cannot refute a 99% VaR. A fact from outside the data can.
# American exchanges close for the day once the S&P 500 has fallen by 20%, which is a log loss of
# $-100 \log 0.8 = 22.3$. No model here knows that rule. So read such a forecast as a warning that a loss
# larger than any on record is in reach, and not as an exact size. The report flags it.

# %% [markdown]
# ## 6. Tomorrow's VaR
#
# `tomorrow()` carries each tested model one day beyond the data. We stop at 99%: at 99.9%, a GPD fitted
# to a window's hundred largest residuals is exceeded too often, as
# [sitting 11b](11b_comparing_forecasts.ipynb) found. Chapter 17 has a remedy, which `xi_prior` switches on.

# %%
rows = {}
for name in [quoted, "GJR-EVT"]:
    if name in forecasts and name != "GPD":
        with study.side_check(f"{name} forecasts"):
            tomorrow = forecasts[name].tomorrow()
            var = tomorrow.interval("value_at_risk", 0.99)
            rows[name] = {"99% VaR": with_interval(var)}
            if name == "Predictive":
                rows[name]["99.9% VaR"] = with_interval(tomorrow.interval("value_at_risk", 0.999))
            if name == quoted and var.estimate > losses.max():
                study.caution(
                    f"The next forecast, {digits(var.estimate)}, exceeds every loss on record. It "
                    "extrapolates from the latest moves, and knows of no limit on a day's fall."
                )
last = f"{losses.index[-1]:%Y-%m-%d}" if study.dated else "the last row"
note = f"In brackets, 95% intervals. The forecast is {quoted}; GJR-EVT is a second opinion."
study.table(study.label(f"Forecast for the {step} after {last}"), rows, note, headline=True)

# %% [markdown]
# The S&P 500 file ends in the volatile year of 2022, so tomorrow's VaR, 3.45%, is above the long-run
# 3.00%. Its interval allows for the uncertainty of the filter's parameters and of the tail, but takes the
# form of the filter as right. The second row, 3.83%, shows that model risk.

# %% [markdown]
# ## 7. Write the report
#
# The last step lists the cautions, each once, and writes the page. Open it in a browser, and read it
# before you send it. A new run on the same data replaces it. A report on other data, or one that you
# have edited, is kept, and the new one gets a number.

# %%
study.save()

# %% [markdown]
# One risk is beyond every check: the future may not be like the sample. A currency that its central bank
# holds at a fixed rate shows tiny losses for years, until the bank lets go. And a share that you picked
# because it is well known today is one that survived. Put what you know of such risks in `notes`.

# %% [markdown]
# ## Your judgement: a loss that looks like a split
#
# A colleague runs this template on Apple's shares, with `file = evt.data_path("stocks")` and
# `column = "AAPL"`. Her report warns that the largest loss looks like a split. So she deletes that day,
# the caution goes away, and she asks you to sign. Here are her figures before and after.

# %%
apple = evt.losses(evt.load("stocks")["AAPL"])
for day, loss in apple.nlargest(2).items():
    print(f"{day:%Y-%m-%d}: a loss of {loss:.1f}%")
for name, sample in {"Before": apple, "After": apple.drop(apple.idxmax())}.items():
    hers = evt.fit_gpd(sample, k=len(apple) // 20)
    var_99, var_999 = (with_interval(hers.interval("value_at_risk", q)) for q in (0.99, 0.999))
    print(f"{name:7} shape {hers.xi:.2f}   99% VaR {var_99}   99.9% VaR {var_999}")

# %% [markdown]
# Would you sign it? If not, what would you ask for?
#
# <details><summary>Model answer</summary>
#
# No. A caution is a question to answer, and she has not answered it. A two-for-one split would show as
# about 69%, so 73.1% is near enough to ask. But these prices are already adjusted, and the news settles
# it: the evening before, Apple had warned that its profit would fall short. Its owners really lost half.
#
# The deletion hardly moves the 99% VaR, which is why it looks harmless. But it lowers the shape from 0.26
# to 0.15, and so every figure further out. Put the day back, keep the caution, and answer it in `notes`.
# Say too that the share has once had a log loss of over five times its 99.9% VaR.
#
# </details>

# %% [markdown]
# ## Recap
#
# - Check the data first, and the largest losses one by one.
# - The long-run (unconditional) VaR and ES come from a GPD above a threshold. Quote them with their
#   intervals, after a sensitivity analysis of the threshold and the period.
# - Tomorrow's (conditional) VaR is $\mu + \sigma_{t+1} \mathrm{VaR}_q(Z)$, from a model that was named
#   first and then backtested.
# - Send the cautions with the figures.

# %% [markdown]
# ## Further reading
#
# - Alexander McNeil, Rüdiger Frey and Paul Embrechts, *Quantitative Risk Management* (revised edition,
#   2015).

# %% [markdown]
# <span data-page="">**No report?** Then the run stopped early. Scroll up to the [settings](#Settings): a sentence just below
# their code cell says what to change. Change it, and run all the cells again.</span>
