# ruff: noqa: F811

# %% [markdown]
# # Exercises 01: Heavy tails
#
# The chapter studied the S&P 500, which follows many companies at once. Here you will measure the tails of
# single companies' shares, and find that the one with the most frightening day does not have the most
# frightening tail. Allow about 45 minutes for the core questions. The first four are short.
#
# <span data-page="">Run the cells in order, with **Shift+Enter**. Replace each `...` with your answer, run that cell, and then
# run the check below it. A wrong answer costs nothing, and often earns a hint, so check early.</span>
# Give an
# expression, or a number with at least three significant digits.
#
# The table `stocks` holds the daily closing prices of eight American companies from 2000 to 2022. A price drops
# when a company cuts each share into several (a *split*), or pays cash to its owners (a *dividend*), although
# the owners lose nothing. These prices have been adjusted to remove such drops.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import evt_helpers as evt

evt.use_style()
stocks = evt.load("stocks")
stocks.tail(3).round(1)

# %% tags=["test"]
from itertools import combinations

import numpy as np
from scipy import stats

import evt_helpers as evt
from evt_course.checks import between, expect, expect_choice, own_work


def losses_of(ticker):
    return evt.losses(evt.load("stocks")[ticker]).to_numpy()


def slope(x, i=10, j=100):
    """Minus the slope of the line through two of the plotted points."""
    points = np.log(np.sort(x)[[-i, -j]])
    return -np.polyfit(points, np.log([i, j]), 1)[0]


# %% [markdown] question="q1" points=1 needs="00"
# ## Apple's worst day
#
# Apple's prices are in `stocks["AAPL"]`. Turn them into daily losses, as this course defines them, and
# put the largest in `worst_loss`, in percent. You may use `evt.losses`, or the formula in
# [sitting 00](../notebooks/00_start_here.ipynb).

# %%
apple = evt.losses(stocks["AAPL"])  # SOLUTION
worst_loss = apple.max()  # SOLUTION
print(f"{worst_loss:.1f}% on {apple.idxmax():%Y-%m-%d}")  # SOLUTION NO PROMPT
print(f"The next worst: {apple.nlargest(2).iloc[1]:.1f}%")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# A loss is positive, so the worst day is the *maximum*. On that day the price slightly more than halved. A
# halving is a log loss of $100 \log 2 = 69.3$ percent, and a fall of two thirds would be a log loss of more
# than 100. This day comes back in question 7.


# %% [markdown] tags=["nudge"]
# The table holds prices, and a loss compares one day's price with the price of the day before. Is a bad day a
# large loss, or a small one?

# %% [markdown] tags=["method"]
# Turn the whole column of prices into losses, and take the largest. A loss is $-100 \log(P_t/P_{t-1})$, so a
# fall is positive. See
# [Prices, log returns and losses](../notebooks/00_start_here.ipynb#Prices,-log-returns-and-losses).

# %% [markdown] tags=["step"]
# The helper takes prices, and returns one loss for each day after the first:
#
# ```python
# apple = evt.losses(stocks["AAPL"])
# ```
#
# Look at `apple.head()`. Like any pandas Series, it has the methods `min`, `max` and `mean`.

# %% [markdown] tags=["passed"]
# On that day Apple's price roughly halved. No other day in its 23 years comes close.


# %% tags=["test"]
def test_worst_loss(worst_loss):
    x = losses_of("AAPL")
    fall = 1 - np.exp(-x.max() / 100)
    rise = np.exp(-x.min() / 100) - 1
    gain = "That is Apple's best day. A fall in price must give a positive loss: check the sign."
    simple = "That is the right day, measured as a plain fall in price. Our losses use a logarithm."
    expect(
        worst_loss,
        x.max(),
        rtol=0.005,
        mistakes=[
            (x.max() / 100, "The right day, but as a decimal. This course measures in percent."),
            (-x.max(), "That is the day's return. In this course a loss is a positive number."),
            *[(best, gain) for best in (-x.min(), x.min(), -x.min() / 100, 100 * rise, rise)],
            *[(size, simple) for size in (100 * fall, fall, -100 * fall, -fall)],
            (x.max() / np.log(10), "Nearly. The logarithm is the natural one, not base 10."),
            (evt.load("stocks")["AAPL"].max(), "That is a price. Turn prices into losses first."),
        ],
        otherwise="Take minus 100 times the log of each price over the one before, then the largest.",
    )


# %% mistake="as a decimal"
worst_loss = -np.log(stocks["AAPL"]).diff().min()

# %% mistake="positive number"
worst_loss = 100 * np.log(stocks["AAPL"]).diff().min()

# %% mistake="best day"
worst_loss = 100 * np.log(stocks["AAPL"]).diff().max()

# %% mistake="plain fall"
worst_loss = -100 * stocks["AAPL"].pct_change().min()

# %% mistake="base 10"
worst_loss = -100 * np.log10(stocks["AAPL"]).diff().min()

# %% mistake="That is a price"
worst_loss = stocks["AAPL"].max()

# %% tags=["right"]
worst_loss = 73.1

# %% [markdown] question="q2" points=1 needs="01a"
# ## Three times as bad
#
# A fund loses more than 2% on one day in twenty. From 2% upwards its tail is an exact power law, with
# tail index $\alpha = 4$.
#
# Put its shape $\xi$ in `fund_xi`. Put in `chance_6` the probability that it loses more than 6% on a given
# day, as a number between 0 and 1.

# %%
fund_xi = 1 / 4  # SOLUTION
chance_6 = 0.05 * (6 / 2) ** -4  # SOLUTION
print(f"{chance_6:.6f}, or one day in {1 / chance_6:,.0f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# Take two steps. The loss must exceed 2%, with probability 0.05. It must then get three times as far,
# and in a power-law tail that has probability $3^{-4} = 1/81$, wherever you start. A common event that
# we can count, times a rule for going further: most of this course is a refinement of that recipe.


# %% [markdown] tags=["nudge"]
# To lose more than 6%, the fund must first lose more than 2%. What must happen then, and how likely is it?

# %% [markdown] tags=["method"]
# Multiply the chance of exceeding 2% by the chance of going on from there. In a power law, growing by a factor
# $c$ has the chance $c^{-\alpha}$: see
# [The survival function and power laws](../notebooks/01a_heavy_tails.ipynb#The-survival-function-and-power-laws). The shape is defined in
# [Regular variation](../notebooks/01a_heavy_tails.ipynb#Regular-variation).

# %% [markdown] tags=["step"]
# Split the chance in two:
#
# $$P(X > 6) = P(X > 2) \times \frac{\bar F(6)}{\bar F(2)}.$$
#
# The question gives you the first factor. In the second, write 6 as $c \times 2$.

# %% [markdown] tags=["passed"]
# A chance that we can count, times a rule for going further, gives the chance of a loss that we may never
# have seen.


# %% tags=["test"]
def test_three_times(fund_xi, chance_6):
    expect(
        fund_xi,
        0.25,
        name="fund_xi",
        mistakes=[
            (
                4,
                "That is α, which falls as a tail gets heavier. The shape ξ rises. How are they tied?",
            ),
            (between(-4, -0.25), "Check the sign of ξ. In this course a heavy tail has ξ above 0."),
        ],
        otherwise="The shape depends on α alone. See 'Regular variation' in sitting 01a.",
    )
    expect(
        chance_6,
        0.05 / 81,
        rtol=0.01,
        name="chance_6",
        mistakes=[
            (1 / 81, "That is the chance on a day that has already lost 2%. How common are those?"),
            (0.05 * 3**-0.25, "You have put ξ in the exponent. Which number is the power of x?"),
            (0.05 / 16, "That is the cost of doubling. By what factor does the loss grow here?"),
            (81 / 0.05, "That is the mean wait, in days. Give the chance on one day."),
            (0.02 / 81, "2% is the size of the loss. How often is it exceeded?"),
            (5 / 81, "That is a percentage. Give a probability, between 0 and 1."),
            *[
                (wrong, "A power law works with ratios. How many times as large as 2% is 6%?")
                for wrong in (6.0**-4, 0.05 * 6.0**-4, 0.05 * 4.0**-4)
            ],
        ],
        otherwise="Write P(X > 6) as P(X > 2) times a ratio, and get the ratio from the power law.",
    )


# %% mistake="That is α"
fund_xi = 4

# %% mistake="sign of ξ"
fund_xi = -1 / 4

# %% mistake="already lost 2%"
chance_6 = 3**-4

# %% mistake="ξ in the exponent"
chance_6 = 0.05 * 3**-fund_xi

# %% mistake="cost of doubling"
chance_6 = 0.05 * 2**-4

# %% mistake="a percentage"
chance_6 = 5 * 3**-4

# %% mistake="works with ratios"
chance_6 = 0.05 * (6 - 2) ** -4

# %% tags=["right"]
chance_6 = 0.05 * stats.pareto.sf(6, 4, scale=2)

# %% mistake="mean wait"
chance_6 = 20 * 3**4

# %% mistake="size of the loss"
chance_6 = 0.02 * 3**-4

# %% [markdown] question="q3" points=1 needs="01a"
# ## Which are heavy?
#
# Which of these tails are regularly varying? For each, ask what $\bar F(2x)/\bar F(x)$ does as $x$ grows.
# Put all their letters in `heavy`, in quotes, as in `"abd"`.
#
# - **(a)** A Student t with 30 degrees of freedom, which looks just like a normal.
# - **(b)** A lognormal so spread out that its mean is 100 times its median.
# - **(c)** $\bar F(x) = x^{-2} \log x$, for large $x$.
# - **(d)** $\bar F(x) = x^{-2} e^{-x/1000}$, for large $x$.

# %%
heavy = "ac"  # SOLUTION

# %% [markdown] tags=["solution"]
# Appearances mislead in all four, since only the limit counts.
#
# - **(a)** Yes. Every t is regularly varying, this one with $\alpha = 30$.
# - **(b)** No. However wide a lognormal is, its doubling ratio sinks to zero in the end.
# - **(c)** Yes, with $\alpha = 2$. The ratio is $\log(2x)/(4 \log x)$, which tends to $1/4$.
# - **(d)** No. The ratio is $e^{-x/1000}/4$, which tends to zero. Yet on data that stop at 100, you could
#   hardly tell it from a power law.


# %% tags=["solution"]
# Figure: The doubling ratio of the four tails, for x from 2 to 100,000, on logarithmic axes. Those
# of (a) and (c) flatten out. That of (b) sinks slowly, and that of (d) stays flat and then plunges.

sizes = np.geomspace(2, 1e5, 200)
spread = np.sqrt(2 * np.log(100))  # makes the lognormal's mean 100 times its median
tails = {
    "(a)": (lambda x: stats.t.logsf(x, 30), "-"),
    "(b)": (lambda x: stats.lognorm.logsf(x, spread), "--"),
    "(c)": (lambda x: np.log(np.log(x) / x**2), "-"),
    "(d)": (lambda x: -2 * np.log(x) - x / 1000, "--"),
}
fig, axes = plt.subplots(1, 2, figsize=(9, 3.3))
for ax in axes:
    for name, (log_tail, style) in tails.items():
        ax.loglog(sizes, np.exp(log_tail(2 * sizes) - log_tail(sizes)), style, label=name)
    ax.set(xlabel="Size x")
axes[0].set(ylabel="Chance of doubling", ylim=(1e-11, 2), title="Heavy tails (solid) flatten out")
axes[1].set(ylim=(0.1, 1), title="Close up: the lognormal keeps sinking")
axes[1].set_yticks([0.1, 0.25, 0.5, 1], [0.1, 0.25, 0.5, 1])
axes[1].minorticks_off()
axes[0].legend(loc="center")
plt.show()

# %% [markdown] tags=["solution"]
# The t settles very low, at $2^{-30}$, but it does settle. Over this range the lognormal doubles more
# easily than any of the others, and yet its ratio never stops falling.

# %% [markdown] tags=["nudge"]
# How a distribution looks in the middle does not matter here, and nor does how wide it is. Only the limit
# counts.

# %% [markdown] tags=["method"]
# A regularly varying tail has a doubling ratio that settles on a positive number. For the two formulas, write
# the ratio out and cancel what you can. The t and the lognormal are in the table of
# [The survival function and power laws](../notebooks/01a_heavy_tails.ipynb#The-survival-function-and-power-laws), and the t is worked
# out in [Regular variation](../notebooks/01a_heavy_tails.ipynb#Regular-variation).

# %% [markdown] tags=["step"]
# Here is another tail, worked in the same way. If $\bar F(x) = x^{-3}/\log x$, then
#
# $$\frac{\bar F(2x)}{\bar F(x)} = 2^{-3} \frac{\log x}{\log 2 + \log x}.$$
#
# As $x$ grows, $\log 2$ counts for less and less, so the fraction tends to 1 and the ratio to $2^{-3}$. That
# tail is regularly varying.

# %% [markdown] tags=["passed"]
# Heaviness is about where a tail is going. A tail can look light and be heavy, or look heavy and be light.


# %% tags=["test"]
def test_heavy(heavy):
    nudges = {
        "a": "Look again at the t. Its centre is nearly normal, but what is its density far out?",
        "b": "Look again at the lognormal. Does its log-log plot ever stop bending?",
        "c": "Look again at (c). Must a slowly varying function settle to a constant?",
        "d": "Look again at (d). Work out the doubling ratio, and try x = 10,000 in it.",
    }
    answers = ["".join(letters) for n in range(1, 5) for letters in combinations("abcd", n)]
    expect_choice(
        heavy,
        "ac",
        mistakes=[(a, nudges[min(set(a) ^ set("ac"))]) for a in answers if a != "ac"],
    )


# %% mistake="at the t"
heavy = "c"

# %% mistake="lognormal"
heavy = "abc"

# %% mistake="settle to a constant"
heavy = "a"

# %% mistake="doubling ratio"
heavy = "acd"

# %% tags=["right"]
heavy = ["C", "A"]

# %% [markdown] question="q4" points=1 needs="01a"
# ## Which averages exist?
#
# An insurer's claims have the *density* $f(x) = 4(1 + x)^{-5}$, for $x > 0$. Put their tail index $\alpha$
# in `claims_alpha`. Put in `last_moment` the largest whole number $r$ for which $E[X^r]$ is finite.

# %%
claims_alpha = 4  # SOLUTION
last_moment = 3  # SOLUTION

# %% [markdown] tags=["solution"]
# The tail index belongs to the survival function, so integrate first: $\bar F(x) = (1 + x)^{-4}$. A
# density always falls one power faster than its tail. At $r = 4$ the moment's integrand behaves like
# $1/x$, whose integral just fails to converge. These claims have a mean, a variance and a third moment,
# but no fourth.


# %% [markdown] tags=["nudge"]
# You are given a density. Is the tail index the power in the density, or in some other function?

# %% [markdown] tags=["method"]
# Integrate the density from $x$ upwards to get $\bar F(x)$, and read off its power. Then use the rule in
# [Which moments exist](../notebooks/01a_heavy_tails.ipynb#Which-moments-exist), and take care over
# a tie.

# %% [markdown] tags=["step"]
# The survival function is
#
# $$\bar F(x) = \int_x^\infty 4(1 + y)^{-5} \, dy.$$
#
# Integrating raises a power by one. For the moments: far out, $x^r f(x)$ is a constant times $x^{r - 5}$.
# Which powers have a finite integral?

# %% [markdown] tags=["passed"]
# These claims have a mean and a variance, but no fourth moment, although software will print one for any sample.


# %% tags=["test"]
def test_moments(claims_alpha, last_moment):
    expect(
        claims_alpha,
        4,
        name="claims_alpha",
        mistakes=[
            (5, "That is the power in the density. Which function defines the tail index?"),
            (between(0.2, 0.25), "That looks like a shape ξ. The question asks for α."),
            (between(-5, -4), "A log-log plot slopes down, but the tail index itself is positive."),
        ],
        otherwise="Integrate the density from x upwards, and look at the power that is left.",
    )
    expect(
        last_moment,
        3,
        name="last_moment",
        mistakes=[
            (4, "Try the borderline case by hand. Is the integral of 1/x to infinity finite?")
        ],
        otherwise="Compare r with the tail index: see 'Which moments exist' in sitting 01a.",
    )


# %% mistake="power in the density"
claims_alpha = 5

# %% mistake="a shape ξ"
claims_alpha = 1 / 4

# %% mistake="slopes down"
claims_alpha = -4

# %% mistake="borderline"
last_moment = 4

# %% [markdown] question="q5" points=3 needs="01a"
# ## The tail index from any two points
#
# The two-point estimate of sitting 01a always used the 20th and the 200th largest values. Write one that uses
# any two.
#
# Your function, `ruler(x, i, j)`, takes an unsorted array `x` and two ranks, with `i` less than
# `j`. Rank 1 is the largest value. On the log-log plot, the value of rank $i$ sits at height $i/n$.
# Return the tail index $\hat\alpha$ given by the straight line through the two points. `x` may hold
# gains too, as negative numbers, but both chosen values will be positive. Use NumPy, not the
# helpers.
#
# To test it yourself: `ruler(np.array([5, 8, 4, 6]), 1, 4)` should give 2, since halving 8 to 4 makes the
# probability four times as large.


# %%
def ruler(x, i, j):
    # BEGIN SOLUTION
    largest_first = np.sort(x)[::-1]
    return np.log(j / i) / np.log(largest_first[i - 1] / largest_first[j - 1])
    # END SOLUTION


# %% [markdown] tags=["solution"]
# The line rises by $\log(j/n) - \log(i/n)$ while it moves left by $\log X_{(i)} - \log X_{(j)}$, so
#
# $$\hat\alpha = \frac{\log(j/i)}{\log(X_{(i)}/X_{(j)})}.$$
#
# The sample size cancels, and so do the units: percent and decimals give the same answer. Python counts
# from zero, so rank $i$ is at position `i - 1`.


# %% [markdown] tags=["nudge"]
# The tail index is the line's fall divided by its run. On a log-log plot, what are the two
# coordinates of each of your points?

# %% [markdown] tags=["method"]
# Sort the values, largest first, and pick out those of ranks $i$ and $j$. Then follow
# [Estimating the tail index from two points](../notebooks/01a_heavy_tails.ipynb#Estimating-the-tail-index-from-two-points), with $i$ and $j$ wherever it
# has 20 and 200. Its 10 came from those ranks too.

# %% [markdown] tags=["step"]
# Python counts from zero, so rank 1 is at position 0. For the question's example:
#
# ```python
# largest_first = np.sort(np.array([5, 8, 4, 6]))[::-1]
# high, low = largest_first[1 - 1], largest_first[4 - 1]
# ```
#
# The run is `np.log(high / low)`. The two heights are $1/n$ and $4/n$: what is the fall?

# %% [markdown] tags=["passed"]
# Your estimate needs only two ratios, so neither the units nor the length of the record can change it.


# %% tags=["test"]
def test_small_sample(ruler):
    x = np.array([3.0, 20.0, 1.5, 7.0, 4.0, 1.0, 6.0, 2.0, 5.0, 1.2])
    got, right = own_work(ruler)(x, 2, 6), slope(x, 2, 6)
    expect(
        got,
        right,
        mistakes=[
            (
                1 / right,
                "That is the shape ξ: your fraction is upside down. α is the fall over the run.",
            ),
            (-right, "That is the slope itself, which is negative. How is α related to it?"),
            (
                np.log(3) / np.log(6 / 2),
                "Your values are one place too far down. At what position does Python keep rank 1?",
            ),
            (
                np.log(10) / np.log(7 / 3),
                "The sitting's 10 came from its ranks, 200 and 20. What replaces it for i and j?",
            ),
            *[
                (sign * np.log(3) / np.log(ratio), "`np.sort` puts the smallest value first.")
                for sign in (1, -1)
                for ratio in (1.2 / 4, 1.5 / 5)
            ],
        ],
        otherwise="Write down the two points as (log value, log height), and find the slope.",
    )


def test_with_gains(ruler):
    x = np.array([2.0, -30.0, 8.0, -0.5, 3.0, -7.0, 1.0, 5.0])
    expect(
        own_work(ruler)(x, 1, 3),
        slope(x, 1, 3),
        mistakes=[
            (slope(np.abs(x), 1, 3), "Absolute values mix the two tails. A gain is no loss.")
        ],
        otherwise="Right for positive data, but not with negative values. Sort before taking logs.",
    )


# %% tags=["hidden"]
def test_fresh_samples(ruler):
    rng = np.random.default_rng(105)
    for df, n, i, j in [(2, 300, 1, 25), (4, 5000, 30, 170), (3, 900, 7, 8)]:
        x = rng.standard_t(df, n)
        expect(own_work(ruler)(x, i, j), slope(x, i, j))


# %% mistake="upside down"
def ruler(x, i, j):
    return np.log(np.sort(x)[-i] / np.sort(x)[-j]) / np.log(j / i)


# %% mistake="slope itself"
def ruler(x, i, j):
    return np.log(i / j) / np.log(np.sort(x)[-i] / np.sort(x)[-j])


# %% mistake="one place too far"
def ruler(x, i, j):
    top = np.sort(x)[::-1]
    return np.log(j / i) / np.log(top[i] / top[j])


# %% mistake="sitting's 10"
def ruler(x, i, j):
    return np.log(10) / np.log(np.sort(x)[-i] / np.sort(x)[-j])


# %% mistake="smallest value first"
def ruler(x, i, j):
    return np.log(j / i) / np.log(np.sort(x)[i - 1] / np.sort(x)[j - 1])


# %% mistake="mix the two tails"
def ruler(x, i, j):
    top = np.sort(np.abs(x))
    return np.log(j / i) / np.log(top[-i] / top[-j])


# %% tags=["cheat"]
def ruler(x, i, j):
    return 2.0


# %% tags=["right"]
def ruler(x, i, j):
    top = sorted(x, reverse=True)
    rise = np.log10(j / len(x)) - np.log10(i / len(x))
    return -rise / (np.log10(top[j - 1]) - np.log10(top[i - 1]))


# %% [markdown] question="q6" points=2 needs="01a"
# ## Coca-Cola's two tails
#
# Use your function from question 5, with ranks 10 and 100, on Coca-Cola's daily losses (`stocks["KO"]`), and put the tail
# index in `alpha_losses`. Do the same for its gains, in `alpha_gains`. Then set `heavier` to `"losses"` or
# `"gains"`, whichever tail these estimates call heavier.

# %%
cola = evt.losses(stocks["KO"])  # SOLUTION
alpha_losses = ruler(cola, 10, 100)  # SOLUTION
alpha_gains = ruler(-cola, 10, 100)  # SOLUTION
heavier = "losses"  # SOLUTION
print(f"Losses {alpha_losses:.2f}, gains {alpha_gains:.2f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# To study gains, change the sign. The losses have the smaller index, and so the heavier tail. But before
# explaining a difference, ask whether chance could make it. We simulate records of the same length from a
# t with 3 degrees of freedom, whose two tails are identical.

# %% tags=["solution"]
symmetric = np.random.default_rng(6).standard_t(3, size=(500, len(cola)))
upper, lower = np.array([[ruler(x, 10, 100), ruler(-x, 10, 100)] for x in symmetric]).T
print("95% of estimates: {:.1f} to {:.1f}".format(*np.quantile(upper, [0.025, 0.975])))
print(
    f"A gap as large as Coca-Cola's: {np.mean(abs(upper - lower) > alpha_gains - alpha_losses):.0%}"
)

# %% [markdown] tags=["solution"]
# One simulated record in five shows a gap as large, in one direction or the other. So the estimates call the
# losses heavier, but these two numbers cannot show that they really are. Even 23 years of days leave a
# tail index of 3 anywhere from 2.1 to 3.5, because the estimate rests on two of them.


# %% [markdown] tags=["nudge"]
# Your function always measures the largest values that it is given. How can you make the gains the largest?

# %% [markdown] tags=["method"]
# Give your function all the losses, and then all the losses with their sign changed, as
# [Estimating the tail index from two points](../notebooks/01a_heavy_tails.ipynb#Estimating-the-tail-index-from-two-points) suggests for the market. To say
# which is heavier, recall what the tail index does to the chance of doubling.

# %% [markdown] tags=["step"]
# Start with the losses, and keep every day:
#
# ```python
# cola = evt.losses(stocks["KO"])
# ```
#
# A gain of 4% is stored here as −4, at the far end from the values that the function looks at.

# %% [markdown] tags=["passed"]
# The two readings differ, but a two-point estimate is noisy: two identical tails often differ by as
# much.


# %% tags=["test"]
def test_two_tails(alpha_losses, alpha_gains, heavier):
    x = losses_of("KO")
    down, up = slope(x), slope(-x)
    expect(
        alpha_losses,
        down,
        rtol=0.005,
        name="alpha_losses",
        mistakes=[
            (up, "That is the tail of the gains. `evt.losses` has already made a fall positive."),
            (1 / down, "That is the shape ξ. The question asks for the tail index α."),
            (
                slope(-np.expm1(-x / 100)),
                "Those are plain falls in price. Our losses use a logarithm.",
            ),
            (slope(x, 20, 200), "Those are the sitting's ranks. This shorter record needs others."),
            (
                np.log(10) / np.log(np.sort(x)[-11] / np.sort(x)[-101]),
                "Your ranks are out by one. Does your function pass question 5?",
            ),
            (
                slope(evt.load("stocks")["KO"]),
                "You have measured the prices. Turn them into losses first.",
            ),
        ],
        otherwise="Pass question 5 first. Then give your function all the daily log losses of KO.",
    )
    expect(
        alpha_gains,
        up,
        rtol=0.005,
        name="alpha_gains",
        mistakes=[
            (down, "That is the losses' tail again. What turns a gain into a large number?"),
            (
                slope(np.expm1(-x / 100)),
                "Those are plain rises in price. Use the log losses, with their sign changed.",
            ),
        ],
        otherwise="A gain is a negative loss. Make the gains the largest values, and use your function.",
    )
    expect(
        heavier,
        "losses",
        name="heavier",
        mistakes=[
            ("gains", "Doubling divides the chance by 2 to the α. Is a larger α more dangerous?")
        ],
        otherwise='Answer "losses" or "gains".',
    )


# %% mistake="tail of the gains"
alpha_losses = ruler(-cola, 10, 100)

# %% mistake="shape ξ"
alpha_losses = 1 / alpha_losses

# %% mistake="sitting's ranks"
alpha_losses = ruler(cola, 20, 200)

# %% mistake="out by one"
top = np.sort(cola)[::-1]
alpha_losses = np.log(100 / 10) / np.log(top[10] / top[100])

# %% mistake="measured the prices"
alpha_losses = ruler(stocks["KO"], 10, 100)

# %% mistake="tail again"
alpha_gains = ruler(cola, 10, 100)

# %% mistake="larger α"
heavier = "gains"

# %% tags=["right"]
returns = np.diff(np.log(stocks["KO"].to_numpy()))
alpha_losses, alpha_gains = ruler(-returns, 10, 100), ruler(returns, 10, 100)
heavier = "Losses"

# %% mistake="plain falls"
alpha_losses = ruler(-stocks["KO"].pct_change().dropna(), 10, 100)

# %% mistake="plain rises"
alpha_gains = ruler(stocks["KO"].pct_change().dropna(), 10, 100)

# %% [markdown] question="q7" points=3 needs="01b" extension=true
# ## Find the mistake: ranking by kurtosis
#
# A colleague compares Apple (`"AAPL"`) with Bank of America (`"BAC"`):
#
# > Their daily losses have much the same standard deviation, 2.6% and 2.8%. But Apple's kurtosis is 114,
# > and the bank's only 29. So Apple has by far the heavier tail.
#
# The arithmetic is right. Test the conclusion in two ways.
#
# 1. Leave out Apple's single largest loss, and put the kurtosis of the rest in `kurtosis_without`. Use the
#    convention in which a normal distribution has 3.
# 2. With every day included, put the tail indices of the two shares' losses in `alpha_bank` and
#    `alpha_apple`. Use ranks 10 and 100 again.

# %%
bank = evt.losses(stocks["BAC"])  # SOLUTION
kurtosis_without = stats.kurtosis(apple.drop(apple.idxmax()), fisher=False)  # SOLUTION
alpha_bank = ruler(bank, 10, 100)  # SOLUTION
alpha_apple = ruler(apple, 10, 100)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Apple's kurtosis without one day: {kurtosis_without:.1f}")
print(f"Tail index: bank {alpha_bank:.1f}, Apple {alpha_apple:.1f}")
other_years = ~bank.index.year.isin([2008, 2009])
calm_bank, calm_apple = ruler(bank[other_years], 10, 100), ruler(apple[other_years], 10, 100)
print(f"Without 2008 and 2009: bank {calm_bank:.1f}, Apple {calm_apple:.1f}")
print(f"Losses above 15%: bank {(bank > 15).sum()}, Apple {(apple > 15).sum()}")
# END SOLUTION

# %% tags=["solution"]
# Figure: Log-log plot of the two shares' large losses. Apple's dots fall more steeply than the
# bank's, except for one lone dot at 73%.

ax = evt.plot_tail(bank, above=2, label="Bank of America")
evt.plot_tail(apple, above=2, label="Apple", ax=ax)
ax.set(xlabel="Daily loss x (%)", ylabel="P(loss > x)")
ax.set_title("The bank's tail falls more slowly; Apple has one far-out day")
plt.show()

# %% [markdown] tags=["solution"]
# One day in 5,784 takes Apple's kurtosis from 8 to 114. The colleague has measured that day, and little
# else. The slopes reverse the ranking: doubling a large loss divides its chance by about 13 for Apple, and
# by only 4 for the bank. But the bank's reading comes from one crisis: without 2008 and 2009, the
# two are within the noise that we saw in question 6. And with $\alpha$ below 4, neither share would
# have a kurtosis to estimate.
#
# We left the day out to test a statistic. Never leave it out of a risk estimate. It happened, it lies far
# beyond Apple's line, and it warns that two points do not tell the whole story.


# %% [markdown] tags=["nudge"]
# A fourth power makes one large value enormous. How much of Apple's kurtosis might be the day that you found
# in question 1?

# %% [markdown] tags=["method"]
# Drop that day, and compute the kurtosis as in
# [Kurtosis](../notebooks/01b_extra_moments_and_slow_variation.ipynb#Kurtosis).
# SciPy and pandas both subtract 3 unless you stop them. Then use your function on each share's full record.

# %% [markdown] tags=["step"]
# `idxmax` gives the date of the largest value, and `drop` leaves that date out:
#
# ```python
# apple = evt.losses(stocks["AAPL"])
# without_worst = apple.drop(apple.idxmax())
# ```
#
# Use `without_worst` for the kurtosis only.

# %% [markdown] tags=["passed"]
# One day made nearly all of Apple's kurtosis. By their slopes over these years, it is the bank that
# has the heavier tail.


# %% tags=["test"]
def test_kurtosis(kurtosis_without):
    x = np.sort(losses_of("AAPL"))
    right = stats.kurtosis(x[:-1], fisher=False)
    expect(
        kurtosis_without,
        right,
        rtol=0.01,
        name="kurtosis_without",
        mistakes=[
            (
                right - 3,
                "That is excess kurtosis, the default in SciPy and pandas. What does it give a normal?",
            ),
            (
                between(105, 120),
                "The worst day is still in there. Is it the largest of the losses, or the smallest?",
            ),
        ],
        otherwise="Drop one value from Apple's losses. Their `.idxmax()` gives its date.",
    )


def test_slopes(alpha_bank, alpha_apple):
    x = losses_of("BAC")
    expect(
        alpha_bank,
        slope(x),
        rtol=0.005,
        name="alpha_bank",
        mistakes=[
            (slope(-x), "That is the tail of the bank's gains. Check the sign."),
            (1 / slope(x), "That is the shape ξ. The question asks for the tail index α."),
            (slope(x, 20, 200), "Those are the sitting's ranks. Use those of question 6."),
        ],
        otherwise="Use your function as in question 6, on all the daily losses of BAC.",
    )
    x = np.sort(losses_of("AAPL"))
    expect(
        alpha_apple,
        slope(x),
        rtol=0.005,
        name="alpha_apple",
        mistakes=[(slope(x[:-1]), "Your ranks have slipped by one. Put the worst day back in.")],
        otherwise="Use your function as in question 6, on all the daily losses of AAPL.",
    )


# %% mistake="excess kurtosis"
kurtosis_without = apple.drop(apple.idxmax()).kurt()

# %% mistake="still in there"
kurtosis_without = stats.kurtosis(apple.drop(apple.idxmin()), fisher=False)

# %% mistake="bank's gains"
alpha_bank = ruler(-bank, 10, 100)

# %% mistake="shape ξ"
alpha_bank = 1 / alpha_bank

# %% mistake="sitting's ranks"
alpha_bank = ruler(bank, 20, 200)

# %% mistake="worst day back"
alpha_apple = ruler(apple.drop(apple.idxmax()), 10, 100)

# %% tags=["right"]
kurtosis_without = apple[apple < apple.max()].kurt() + 3

# %% [markdown] question="q8" points=3 needs="01a"
# ## Twice last year's worst
#
# A risk manager takes last year's worst daily loss, and doubles it to be safe. How safe is that?
#
# Simulate at least 10,000 pairs of years. Each year is 252 independent losses from a Student t with 3
# degrees of freedom. Find each year's largest loss, and put the median of these in `typical_worst`.
#
# Put in `beaten` the share of pairs in which the second year's largest loss exceeds the first year's. Put in
# `doubled` the share in which it exceeds *twice* the first year's. Both are between 0 and 1. Guess them
# before you run anything.
#
# With `rng = np.random.default_rng(0)`, the call `rng.standard_t(3, size=(10_000, 252))` gives one
# simulated year in each row. Any seed will pass.
#
# Two more pieces of NumPy will help. A table's `.max(axis=1)` gives the largest value in each of its rows. And
# for two arrays of the same length, `(a > b).mean()` gives the share of places at which `a` is the larger.

# %%
# BEGIN SOLUTION
rng = np.random.default_rng(8)
last_year = rng.standard_t(3, size=(10_000, 252)).max(axis=1)
this_year = rng.standard_t(3, size=(10_000, 252)).max(axis=1)
# END SOLUTION
typical_worst = np.median(last_year)  # SOLUTION
beaten = np.mean(this_year > last_year)  # SOLUTION
doubled = np.mean(this_year > 2 * last_year)  # SOLUTION
print(f"A typical year's worst loss: {typical_worst:.1f}")  # SOLUTION NO PROMPT
print(f"Beaten {beaten:.2f}, doubled {doubled:.3f}")  # SOLUTION NO PROMPT

# %% tags=["solution"]
first, second = rng.standard_normal((2, 10_000, 252)).max(axis=2)
print(f"Simulation error of doubled: {np.sqrt(doubled * (1 - doubled) / 10_000):.3f}")
print(
    f"Normal losses: beaten {np.mean(second > first):.2f}, doubled {np.mean(second > 2 * first):.4f}"
)

# %% [markdown] tags=["solution"]
# The worst of the 504 days is as likely to fall in either year, so `beaten` is one half for *any*
# continuous distribution. A heavy tail does not break records more often. It breaks them by more. The
# doubled limit fails about one year in eight. With normal losses it almost never fails, and that is the
# world in which the rule feels safe.
#
# The tail's $2^3$ is at work. Halve the second year's losses, and they exceed any high level 8 times less
# often than the first year's. So they hold the overall record with odds of 1 to 8, a chance of $1/9$. We
# find a little more, because the t is not yet quite straight at these sizes.


# %% tags=["solution"]
# Figure: The share of years whose worst loss is more than a given multiple of last year's. Both
# curves start at one half. The normal's is near zero by a multiple of 1.7; the t's is still 0.12
# at 2.

multiples = np.linspace(1, 4, 61)
fig, ax = plt.subplots(figsize=(7, 3.3))
ax.plot(multiples, [np.mean(this_year > m * last_year) for m in multiples], label="Student t")
ax.plot(multiples, [np.mean(second > m * first) for m in multiples], "--", label="Normal")
ax.plot(2, doubled, "o", color="C3", label="The manager's rule")
ax.set(
    xlabel="Limit, as a multiple of last year's worst loss", ylabel="Share of years that exceed it"
)
ax.set_title("A safety factor buys far less when the tail is heavy")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# Only one number matters from each simulated year. Reduce every year to that number before you compare
# anything.

# %% [markdown] tags=["method"]
# Make two tables of simulated years, and take the maximum of each row. Compare the two arrays of maxima, pair
# by pair. The mean of an array of True and False is the share that are True.
# [Estimating the tail index from two points](../notebooks/01a_heavy_tails.ipynb#Estimating-the-tail-index-from-two-points) simulates many records from a
# t in the same spirit.

# %% [markdown] tags=["step"]
# Here are the first years of the pairs:
#
# ```python
# rng = np.random.default_rng(0)
# last_year = rng.standard_t(3, size=(10_000, 252)).max(axis=1)
# ```
#
# Draw the second years from the same `rng`. A new one with the same seed would repeat the first years.

# %% [markdown] tags=["passed"]
# A heavy tail breaks its records no more often than a light one. It breaks them by more.


# %% tags=["test"]
def test_typical_worst(typical_worst):
    expect(
        typical_worst,
        stats.t.ppf(0.5 ** (1 / 252), 3),
        rtol=0.03,  # over 5 standard errors
        name="typical_worst",
        mistakes=[
            (
                between(18, 1e9),
                "Too large for one year. Is a year a row of your table, or a column?",
            ),
            (
                between(8.3, 9.5),
                "Too large. Take the median, not the mean, and no absolute values: a gain is no loss.",
            ),
            (between(2.6, 3), "That is typical of a normal year. Draw from the t, unscaled."),
        ],
        otherwise="Take the maximum of each row, with `axis=1`, and then the median of those.",
    )


def test_records(beaten, doubled):
    # The ranges are 5 standard errors round the exact values, 0.5 and 0.12.
    expect(
        beaten,
        between(0.475, 0.525),
        name="beaten",
        mistakes=[
            (between(40, 1e9), "Give a share between 0 and 1, not a count or a percentage."),
            (
                between(0, 0.01),
                "Compare one maximum with another. Are the two years different draws, each reduced "
                "to its own largest loss?",
            ),
        ],
        otherwise="Take the maximum of each row, with `axis=1`, and use 10,000 rows or more.",
    )
    expect(
        doubled,
        between(0.104, 0.136),
        name="doubled",
        mistakes=[
            (between(0, 0.005), "That is as rare as in a normal world. Are your draws from the t?"),
            (between(0.85, 0.9), "That is how often the limit holds. How often does it fail?"),
            (
                between(0.21, 0.29),
                "Count among all the pairs, and only when the second year doubles the first.",
            ),
        ],
        otherwise="Compare each second maximum with twice its own first one, in 10,000 pairs or more.",
    )


# %% mistake="or a column"
typical_worst = np.median(rng.standard_t(3, size=(10_000, 252)).max(axis=0))

# %% mistake="not the mean"
typical_worst = last_year.mean()

# %% mistake="no absolute values"
typical_worst = np.median(np.abs(rng.standard_t(3, size=(10_000, 252))).max(axis=1))

# %% mistake="a normal year"
typical_worst = np.median(first)

# %% mistake="not a count"
beaten = np.sum(this_year > last_year)

# %% mistake="one maximum with another"
beaten = np.mean(rng.standard_t(3, 10_000) > last_year)

# %% mistake="normal world"
doubled = np.mean(second > 2 * first)

# %% mistake="limit holds"
doubled = np.mean(this_year < 2 * last_year)

# %% mistake="among all the pairs"
doubled = np.mean((this_year > 2 * last_year)[this_year > last_year])

# %% tags=["right"]
quantiles = stats.t.ppf(np.linspace(0.0005, 0.9995, 1000) ** (1 / 252), 3)  # no simulation
beaten, doubled = (np.mean(1 - stats.t.cdf(times * quantiles, 3) ** 252) for times in (1, 2))

# %% tags=["right"]
pairs = stats.t.rvs(3, size=(10_000, 2, 252), random_state=1).max(axis=2)
typical_worst = np.median(pairs)
beaten, doubled = np.mean(pairs[:, 1] > pairs[:, 0]), np.mean(pairs[:, 1] > 2 * pairs[:, 0])

# %% [markdown] question="q9" points=4 needs="01b" extension=true
# ## Why volatility is hard to measure
#
# *Volatility* is the market's word for the standard deviation of the losses, which is the square root of their
# variance. A variance is estimated by averaging squares, so it pays to know the tail of a square. Let $X$ be
# positive and regularly varying with tail index $\alpha$. Answer in about 150 words, with formulas where they
# help.
#
# 1. Write $P(X^2 > y)$ in terms of $\bar F$. Use the definition to show that $X^2$ is regularly varying,
#    and find its tail index.
# 2. Take $\alpha = 3$. Does $X^2$ have a mean? A variance? What does that imply for an estimate of $E[X^2]$
#    from a long sample, and for its usual standard error?
# 3. A colleague says: "The log-log plot of our data is straight, so we have proved that $\alpha = 3$." Give
#    two reasons for caution. One is in sitting 01a, and another in sitting 01b.

# %% [markdown] tags=["nudge"]
# A square is above $y$ exactly when the number itself is above something else. Above what?

# %% [markdown] tags=["method"]
# Put your formula into the ratio that defines
# [Regular variation](../notebooks/01a_heavy_tails.ipynb#Regular-variation). For part 2, apply
# [Which moments exist](../notebooks/01a_heavy_tails.ipynb#Which-moments-exist) to the square, with
# its own tail index. For part 3, read the trap at the end of
# [Estimating the tail index from two points](../notebooks/01a_heavy_tails.ipynb#Estimating-the-tail-index-from-two-points), and
# [Slowly varying factors](../notebooks/01b_extra_moments_and_slow_variation.ipynb#Slowly-varying-factors).

# %% [markdown] tags=["step"]
# Since $X$ is positive, $P(X^2 > y) = \bar F(\sqrt y)$. Now multiply $y$ by $c$. By what is $\sqrt y$
# multiplied?

# %% [markdown] tags=["answer"]
# **1.** $P(X^2 > y) = \bar F(\sqrt y)$. Put $x = \sqrt y$, which grows with $y$. Then
#
# $$\frac{P(X^2 > cy)}{P(X^2 > y)} = \frac{\bar F(\sqrt c \, x)}{\bar F(x)} \to (\sqrt c)^{-\alpha} = c^{-\alpha/2}.$$
#
# So $X^2$ is regularly varying with index $\alpha/2$. Squaring makes a tail heavier.
#
# **2.** The index is 1.5. That is above 1 and below 2, so $X^2$ has a mean but no variance. The average of
# the squares does converge, but slowly and with jumps, like the middle panel of the running
# moments in sitting 01b. Its usual standard error is the standard deviation of the squares over $\sqrt n$. That standard
# deviation is infinite, so the number that software prints cannot be trusted.
#
# **3.** Over a short range a lognormal looks straight too, and it has no tail index at all. And even if the
# tail is regularly varying, a slowly varying factor can keep the visible slope away from $\alpha$ in any
# sample that we could collect. The slope is also noisy, since it rests on few points.

# %% [markdown] tags=["rubric"]
# - 1 point: writes $P(X^2 > y) = \bar F(\sqrt y)$, and takes the limit of the ratio to get the index $\alpha/2$.
# - 1 point: says that with index 1.5 the square has a mean but no variance.
# - 1 point: concludes that the average converges, slowly or with jumps, and that its usual standard error is not valid.
# - 1 point: gives two of: a lighter tail can look straight; a slowly varying factor biases the slope; the slope is noisy.
