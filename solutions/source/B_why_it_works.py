# ruff: noqa: F811

# %% [markdown]
# # Exercises B: Proofs of the main theorems
#
# Here are twelve problems for pencil and paper, on [appendix B](../notebooks/B1_three_types.ipynb).
# Work each one out by hand, and use Python only as a calculator. Nine end in a number or a formula
# that the grader checks. Three ask for a proof.
#
# Do each after the sitting that it names, and allow about two hours for the core questions.
#
# <span data-page="">Run the cells in order. Replace each `...` with your answer, and run the check below it.</span>
# Give an
# expression, or a number with at least three significant digits. In Python a power is `**`, and
# every logarithm here is a natural one, `np.log`.
#
# As in the appendix, $\bar F = 1 - F$ is the survival function, $f$ is the density, and draws are
# independent unless we say otherwise.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import integrate, stats

import evt_helpers as evt

evt.use_style()

# %% tags=["test"]
import numpy as np
from scipy import stats

from evt_course.checks import between, expect, require

# %% [markdown] question="q1" points=1 needs="B1"
# ## The worst of a lifetime
#
# A river's yearly maximum has a GEV distribution,
#
# $$G(x) = \exp\left[-\left(1 + \xi \frac{x - \mu}{\sigma}\right)^{-1/\xi}\right],$$
#
# with $\mu = 10$, $\sigma = 2$ and $\xi = 1/4$. The largest of 81 yearly maxima has a GEV
# distribution too. Put its location in `life_loc`, its scale in `life_scale` and its shape in
# `life_xi`.

# %%
life_loc = 10 + 2 * (81**0.25 - 1) / 0.25  # SOLUTION
life_scale = 2 * 81**0.25  # SOLUTION
life_xi = 0.25  # SOLUTION

# %% [markdown] tags=["solution"]
# The largest of $n$ has the distribution function $G^n$, which puts a factor $n$ in the exponent.
# Since $n = (n^{-\xi})^{-1/\xi}$, that factor goes inside the bracket as $n^{-\xi}$. With $n = 81$
# it is $1/3$, and the bracket becomes
#
# $$\frac{1}{3}\left(1 + \frac{x - 10}{8}\right) = \frac{x - 2}{24} = 1 + \frac{1}{4} \cdot \frac{x - 26}{6}.$$
#
# So the location is 26, the scale is 6, and the shape is still $1/4$. In general the scale is
# $\sigma n^\xi$, and the location is $\mu + \sigma(n^\xi - 1)/\xi$.

# %% tags=["solution"]
# Figure: The density of one year's maximum, a narrow hump near 10, and a histogram of the largest
# of 81 simulated years, three times as wide and peaking near 25. The GEV that we derived follows
# the histogram.

years = stats.genextreme(-0.25, 10, 2)  # SciPy's shape is minus ours
lifetimes = years.rvs((10_000, 81), random_state=1).max(axis=1)
grid = np.linspace(4, 70, 300)
fig, ax = plt.subplots(figsize=(7.5, 3.2))
ax.hist(
    lifetimes,
    np.arange(lifetimes.max() + 1),
    density=True,
    color="0.8",
    label="81 years, simulated",
)
ax.plot(grid, years.pdf(grid), "--", label="One year")
ax.plot(grid, stats.genextreme.pdf(grid, -life_xi, life_loc, life_scale), label="Our answer")
ax.set(xlabel="Highest level", ylabel="Density", xlim=(4, 70))
ax.set_title("A longer block shifts and stretches a GEV, and keeps its shape")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# The largest of $n$ values is at most $x$ only if all of them are. What does that do to $G$?

# %% [markdown] tags=["method"]
# Raise $G$ to the power $n$. Move the factor $n$ inside the bracket, and rewrite the bracket in the
# form $1 + \xi(x - \text{location})/\text{scale}$. See
# [Max-stability and the three types](../notebooks/B1_three_types.ipynb#Max-stability-and-the-three-types).

# %% [markdown] tags=["step"]
# Write $B$ for the bracket. Then
#
# $$G(x)^n = \exp(-n B^{-1/\xi}) = \exp\left[-(n^{-\xi} B)^{-1/\xi}\right].$$
#
# The new bracket is a straight line in $x$. Its slope gives the scale, and it equals 1 at the
# location.

# %% [markdown] tags=["passed"]
# That is max-stability: a longer block shifts and stretches a GEV, and leaves its shape alone.


# %% tags=["test"]
def test_lifetime(life_loc, life_scale, life_xi):
    expect(
        life_xi,
        0.25,
        name="life_xi",
        mistakes=[(-0.25, "That is SciPy's sign. Use the ξ of the question's formula.")],
        otherwise="Does the power outside the bracket change when you move n inside it?",
    )
    expect(
        life_scale,
        6,
        rtol=0.005,
        name="life_scale",
        mistakes=[
            (2, "The scale stays put only when ξ is zero. What multiplies x in the new bracket?"),
            (3, "That is the factor by which the scale grows. What was the scale before?"),
            (2 / 3, "The scale divides x. If the bracket's slope shrinks, what does the scale do?"),
        ],
        otherwise="Inside the bracket, the factor n becomes n to the power -ξ.",
    )
    expect(
        life_loc,
        26,
        name="life_loc",
        mistakes=[
            (
                stats.genextreme.isf(1 / 81, -0.25, 10, 2),
                "That is the 81-year return level, which is only close. Raise G to the power 81.",
            ),
            (
                10 + 2 * np.log(81),
                "That is the shift for a Gumbel distribution. Here ξ is not zero.",
            ),
            (16, "That is how far the location moves. Where did it start?"),
            (34, "With n = 1 your formula should give back μ. Have you lost a term?"),
            (30, "The stretch is not about zero. Find the x at which the new bracket equals 1."),
        ],
        otherwise="The location is the x at which the new bracket equals 1.",
    )


# %% mistake="SciPy's sign"
life_xi = years.args[0]

# %% mistake="stays put"
life_scale = 2

# %% mistake="divides x"
life_scale = 2 * 81**-0.25

# %% mistake="scale before"
life_scale = 81**0.25

# %% mistake="Where did it start"
life_loc = 2 * (81**0.25 - 1) / 0.25

# %% mistake="lost a term"
life_loc = 10 + 2 * 81**0.25 / 0.25

# %% mistake="for a Gumbel"
life_loc = 10 + 2 * np.log(81)

# %% mistake="81-year return level"
life_loc = years.isf(1 / 81)

# %% mistake="not about zero"
life_loc = 10 * 81**0.25

# %% tags=["right"]
life_loc = years.ppf(np.exp(-1 / 81))  # where G**81 is 1/e

# %% [markdown] question="q2" points=2 needs="B1"
# ## Norming constants for the Weibull
#
# Wind speeds are often given a Weibull distribution, $\bar F(x) = \exp(-x^c)$ for $x > 0$, where
# $c > 0$. (It is not the *reversed* Weibull, which is one of the three types of limit.) Find the
# norming constants of the appendix's recipe,
#
# $$\bar F(b_n) = \frac{1}{n}, \qquad a_n = \frac{\bar F(b_n)}{f(b_n)}.$$
#
# Write `norming(n, c)`, which returns the shift $b_n$ and then the scale $a_n$. On paper, go on to
# find the limit of $n \bar F(b_n + a_n y)$. Which of the three types is it? Only the function is
# checked.


# %%
def norming(n, c):
    shift = np.log(n) ** (1 / c)  # SOLUTION
    scale = shift ** (1 - c) / c  # SOLUTION
    return shift, scale


# %% [markdown] tags=["solution"]
# From $\exp(-b_n^c) = 1/n$ we get $b_n = (\log n)^{1/c}$. The density is $c x^{c - 1} \bar F(x)$,
# so the local scale is $a(x) = x^{1 - c}/c$, and $a_n = b_n^{1 - c}/c = b_n/(c \log n)$.
#
# For the limit, take $b_n^c = \log n$ out of the bracket, and use $(1 + z)^c \approx 1 + cz$ for a
# small $z$:
#
# $$(b_n + a_n y)^c = \log n \left(1 + \frac{y}{c \log n}\right)^c \approx \log n + y.$$
#
# The error is of order $1/\log n$. So $n \bar F(b_n + a_n y) \to e^{-y}$, whatever $c$ is. Despite
# its name, the Weibull's maxima have a *Gumbel* limit, and not a reversed Weibull.

# %% tags=["solution"]
# Figure: The expected number of draws above the rescaled level y, on a logarithmic scale, for c =
# 2. The curves for blocks of 10, 1,000 and a billion bend below the straight line of the limit,
# each less than the last.

heights = np.linspace(-1, 5, 100)
fig, ax = plt.subplots(figsize=(7, 3.4))
for n, name, dashes in [(10, "10", ":"), (1e3, "1,000", "-."), (1e9, "a billion", "--")]:
    b, a = norming(n, 2)
    ax.semilogy(heights, n * np.exp(-((b + a * heights) ** 2)), dashes, label=f"n = {name}")
ax.semilogy(heights, np.exp(-heights), color="black", label="Gumbel limit")
ax.set(xlabel="Rescaled level y", ylabel="Expected number above it")
ax.set_title("With c = 2, the limit arrives slowly")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# The shift comes from solving one equation. For the scale you need the density: how is it related
# to $\bar F$?

# %% [markdown] tags=["method"]
# Take logarithms of $\bar F(b_n) = 1/n$, and solve for $b_n$. Differentiate $-\bar F$ by the chain
# rule to get $f$. In the ratio $\bar F/f$ the exponential cancels. Three such cases are worked in
# [Norming constants](../notebooks/B1_three_types.ipynb#Norming-constants).

# %% [markdown] tags=["step"]
# Taking logarithms of $\exp(-b_n^c) = 1/n$ gives $b_n^c = \log n$. For the density, remember that
# the derivative of $e^{-g(x)}$ is $-g'(x) e^{-g(x)}$.

# %% [markdown] tags=["passed"]
# With these constants the maxima tend to a Gumbel, for every c. For c above 1 the scale shrinks as
# n grows, so the largest value becomes ever more predictable.


# %% tags=["test"]
def test_norming(norming):
    for n, c in (500, 3), (40, 0.5):
        law = stats.weibull_min(c)
        b = law.isf(1 / n)
        a = law.sf(b) / law.pdf(b)
        constants = norming(n, c)
        require(
            not any(map(np.iscomplexobj, constants if np.iterable(constants) else [constants])),
            "That takes a root of a negative number. Both sides of -b**c = log(1/n) are negative.",
        )
        expect(
            constants,
            (b, a),
            mistakes=[
                ((a, b), "Both are right, but return the shift first."),
                (
                    (np.log(n), ...),
                    "That shift is the exponential's. It still has a power to undo.",
                ),
                (
                    (np.log(n) / c, ...),
                    "The shift needs the power 1/c. If you wrote `**1/c`, put `1/c` in brackets.",
                ),
                (
                    (b, -a),
                    "The shift is right. The density is minus the slope of the survival function.",
                ),
                (
                    (np.log(n) ** c, ...),
                    "Check the shift's power. What undoes raising b to the power c?",
                ),
                (
                    (b, np.log(n) ** (1 - c) / c),
                    "The shift is right. In the scale you have put x = log n, which is b**c and not b.",
                ),
                ((np.log10(n) ** (1 / c), ...), "Use the natural logarithm, `np.log`."),
                (
                    (b, 1 / a),
                    "The shift is right. Your scale is upside down: it is the hazard rate.",
                ),
                (
                    (b, a * c),
                    "The shift is right. The chain rule puts one more factor in the density.",
                ),
                (
                    (b, ...),
                    "The shift is right. Divide the survival function by the density there.",
                ),
            ],
            otherwise="Start with the shift: set exp(-b**c) equal to 1/n, and take logarithms.",
        )


# %% tags=["hidden"]
def test_other_blocks(norming):
    for n, c in (12, 1), (10**6, 1.7), (365, 0.8):
        b = stats.weibull_min.isf(1 / n, c)
        expect(norming(n, c), (b, 1 / (n * stats.weibull_min.pdf(b, c))))


# %% mistake="shift first"
def norming(n, c):
    b = np.log(n) ** (1 / c)
    return b ** (1 - c) / c, b


# %% mistake="hazard rate"
def norming(n, c):
    b = np.log(n) ** (1 / c)
    return b, c * b ** (c - 1)


# %% mistake="chain rule"
def norming(n, c):
    b = np.log(n) ** (1 / c)
    return b, b ** (1 - c)


# %% mistake="Divide the survival"
def norming(n, c):
    b = np.log(n) ** (1 / c)
    return b, 1 / b


# %% mistake="in brackets"
def norming(n, c):
    b = np.log(n) ** 1 / c
    return b, b ** (1 - c) / c


# %% mistake="minus the slope"
def norming(n, c):
    b = np.log(n) ** (1 / c)
    return b, np.exp(-(b**c)) / (-c * b ** (c - 1) * np.exp(-(b**c)))


# %% mistake="root of a negative"
def norming(n, c):
    b = float(np.log(1 / n)) ** (1 / c)
    return b, b ** (1 - c) / c


# %% mistake="What undoes"
def norming(n, c):
    b = np.log(n) ** c
    return b, b ** (1 - c) / c


# %% mistake="x = log n"
def norming(n, c):
    return np.log(n) ** (1 / c), np.log(n) ** (1 - c) / c


# %% mistake="power to undo"
def norming(n, c):
    return np.log(n), 1 / c


# %% mistake="natural logarithm"
def norming(n, c):
    b = np.log10(n) ** (1 / c)
    return b, b ** (1 - c) / c


# %% tags=["right"]
def norming(n, c):
    return [np.log(n) ** (1 / c), np.log(n) ** (1 / c - 1) / c]


# %% [markdown] question="q3" points=2 needs="B2"
# ## Four domains of attraction
#
# Use von Mises' condition to find the shape $\xi$ of the limit of the maxima of each distribution.
#
# | Put its shape in | Distribution | Range |
# |---|---|---|
# | `xi_first` | $\bar F(x) = (1 + x^2)^{-3}$ | $x > 0$ |
# | `xi_second` | $f(x) = 5(1 - x)^4$ | $0 < x < 1$ |
# | `xi_third` | $\bar F(x) = (1 + x) e^{-x}$ | $x > 0$ |
# | `xi_fourth` | $\bar F(x) = \exp(-x/(1 - x))$ | $0 < x < 1$ |

# %%
xi_first = 1 / 6  # SOLUTION
xi_second = -1 / 5  # SOLUTION
xi_third = 0  # SOLUTION
xi_fourth = 0  # SOLUTION

# %% [markdown] tags=["solution"]
# For each we find the local scale $a = \bar F/f$, and the limit of its slope at the upper end.
#
# | | The other function | $a(x)$ | $a'(x)$ | $\xi$ |
# |---|---|---|---|---|
# | First | $f = 6x(1 + x^2)^{-4}$ | $(x + 1/x)/6$ | $(1 - 1/x^2)/6$ | $1/6$ |
# | Second | $\bar F = (1 - x)^5$ | $(1 - x)/5$ | $-1/5$ | $-1/5$ |
# | Third | $f = x e^{-x}$ | $1 + 1/x$ | $-1/x^2$ | 0 |
# | Fourth | $f = \bar F/(1 - x)^2$ | $(1 - x)^2$ | $-2(1 - x)$ | 0 |
#
# The fourth is the surprise. It ends at 1, and yet its type is Gumbel, because its tail vanishes
# there faster than any power of $1 - x$. A negative shape means that there is an end point, but an
# end point does not mean a negative shape.

# %% tags=["solution"]
# Figure: The slope of the local scale, found numerically, at the level exceeded by one draw in n, for
# n up to a million million. The first settles at one sixth, and the second is minus one fifth
# throughout. The third and fourth rise towards zero from below, the fourth more slowly.

tails = {
    "First": (lambda x: (1 + x**2) ** -3, np.geomspace(1, 100, 2000), "-"),
    "Second": (lambda x: (1 - x) ** 5, 1 - np.geomspace(0.7, 0.004, 2000), "--"),
    "Third": (lambda x: (1 + x) * np.exp(-x), np.linspace(3, 31, 2000), "-."),
    "Fourth": (lambda x: np.exp(-x / (1 - x)), np.linspace(0.7, 0.965, 2000), ":"),
}
fig, ax = plt.subplots(figsize=(7.5, 3.6))
for name, (survival, x, dashes) in tails.items():
    local_scale = -1 / np.gradient(np.log(survival(x)), x, edge_order=2)
    ax.semilogx(1 / survival(x)[2:-2], np.gradient(local_scale, x)[2:-2], dashes, label=name)
ax.set(
    xlabel="At the level exceeded by one draw in",
    ylabel="Slope of the local scale",
    ylim=(-0.5, 0.25),
)
ax.set_title("Each slope heads for its shape")
ax.legend(ncols=4, loc="lower right")
plt.show()

# %% [markdown] tags=["nudge"]
# One function of $\bar F$ and $f$ settles all four. Check, too, which of the two each row gives
# you.

# %% [markdown] tags=["method"]
# Find whichever of $\bar F$ and $f$ is missing, and form $a = \bar F/f$. The shape is the limit of
# $a'(x)$ as $x$ rises to the top of its range. See
# [Von Mises conditions](../notebooks/B2_domains_of_attraction.ipynb#Von-Mises-conditions).

# %% [markdown] tags=["step"]
# It is often quickest to use $1/a = -(\log \bar F)'$. For the first,
# $\log \bar F = -3 \log(1 + x^2)$, so $1/a(x) = 6x/(1 + x^2)$. Turn that over, and differentiate.

# %% [markdown] tags=["passed"]
# One derivative sorts all four. The last shows that a distribution can have an end point and still
# be of the Gumbel type.


# %% tags=["test"]
def test_shapes(xi_first, xi_second, xi_third, xi_fourth):
    expect(
        xi_first,
        1 / 6,
        rtol=0.005,
        name="xi_first",
        mistakes=[
            (6, "For the first you have given the tail index α. The shape is the slope of a(x)."),
            (0.17, "The first is close. Give a fraction, or three significant digits."),
            (1 / 3, "The first has x squared inside its bracket. What power of x is left far out?"),
        ],
        otherwise="Differentiate the survival function divided by the density, and let x grow.",
    )
    expect(
        xi_second,
        -1 / 5,
        name="xi_second",
        mistakes=[
            (-1 / 4, "The second row gives a density. Integrate it to get the survival function."),
            *[
                (
                    wrong,
                    "For the second you have given a power of 1 - x. The shape is the slope of a(x).",
                )
                for wrong in (5, -5)
            ],
            (1 / 5, "Check the second's sign. Does its local scale rise or fall towards the end?"),
        ],
        otherwise="Integrate the density from x to 1, divide by the density, and differentiate.",
    )
    expect(
        xi_third,
        0,
        atol=1e-3,
        name="xi_third",
        mistakes=[
            (1, "That is the limit of the third's local scale. The shape is that of its slope.")
        ],
        otherwise="Find the density by the product rule. Then take the limit of the slope of a(x).",
    )
    expect(
        xi_fourth,
        0,
        atol=1e-3,
        name="xi_fourth",
        mistakes=[
            (
                between(-np.inf, -1e-3),
                "An end point does not settle the fourth's type. Find a'(x), and let x rise to 1.",
            )
        ],
        otherwise="Differentiate x/(1 - x) to get 1/a(x). The upper end is at 1.",
    )


# %% mistake="tail index α"
xi_first = 6

# %% mistake="three significant digits"
xi_first = round(1 / 6, 2)

# %% mistake="x squared"
xi_first = 1 / 3

# %% mistake="gives a density"
xi_second = -1 / 4

# %% mistake="a power of 1 - x"
xi_second = -5

# %% mistake="second's sign"
xi_second = 0.2

# %% mistake="third's local scale"
xi_third = 1

# %% mistake="does not settle"
xi_fourth = -0.5

# %% tags=["right"]
xi_first, xi_second = 0.167, -0.2

# %% [markdown] question="q4" points=2 needs="B2"
# ## How far away is the limit?
#
# Daily rainfall is sometimes given the Weibull tail of question 2, with $c = 2/3$. Its maxima have
# a limiting shape of zero. Find the penultimate shape, $a'(b_n)$, as a formula in $n$.
#
# Put its value for yearly blocks, $n = 365$, in `yearly_xi`. Put in `days_needed` the block length
# $n$ at which it has fallen to 0.02.

# %%
yearly_xi = 1 / (2 * np.log(365))  # SOLUTION
days_needed = np.exp(1 / (2 * 0.02))  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Shape {yearly_xi:.4f}; {days_needed:.2e} days, or {days_needed / 365e6:.0f} million years")
# END SOLUTION

# %% [markdown] tags=["solution"]
# From $a(x) = x^{1 - c}/c$ we get $a'(x) = (1 - c) x^{-c}/c$. At the shift, $x^c = \log n$, so
#
# $$a'(b_n) = \frac{1 - c}{c \log n} = \frac{1}{2 \log n}.$$
#
# That is 0.0847 for a year. It is 0.02 when $\log n = 25$, which is about 200 million years. So
# with this tail, a long record of yearly maxima will show a positive shape, although the limit has
# none. More years only make that estimate more precise; it takes longer *blocks* to change it.

# %% tags=["solution"]
# Figure: The shape against the block length, from 100 days to a million million. The penultimate
# shape falls slowly from 0.11 to 0.02. Shapes fitted to simulated maxima follow it, up to about
# 0.01 lower, and all lie above the limit of zero.

rng = np.random.default_rng(4)
lengths = np.geomspace(100, 1e12, 200)
fig, ax = plt.subplots(figsize=(7, 3.4))
ax.semilogx(lengths, 1 / (2 * np.log(lengths)), label="Penultimate shape")
tried = np.array([365, 1e4, 1e6, 1e8, days_needed])
fitted = []
for n in tried:
    beyond = -np.expm1(
        np.log(rng.random(30_000)) / n
    )  # the chance of exceeding each block's maximum
    fitted.append(evt.fit_gev((-np.log(beyond)) ** 1.5).xi)
ax.plot(tried, fitted, "o", color="C3", label="Fitted to 30,000 simulated maxima")
ax.axhline(0, color="black", linestyle="--", label="Limit")
ax.set(xlabel="Block length n (days)", ylabel="Shape")
ax.set_title("A fit lands near the penultimate shape, not the limit")
ax.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# You found the local scale $a(x)$ in question 2. What is its slope, and at which level do you need
# it?

# %% [markdown] tags=["method"]
# Differentiate $a(x)$, and put in $x = b_n$. The result depends on $n$ only through $\log n$. Then
# set it equal to the target, and solve for $n$. See
# [The penultimate approximation](../notebooks/B2_domains_of_attraction.ipynb#The-penultimate-approximation).

# %% [markdown] tags=["step"]
# The slope $a'(x)$ is a constant times $x^{-c}$. You need not work out $b_n$ itself, since
# $b_n^c = \log n$. What is the constant?

# %% [markdown] tags=["passed"]
# The limit is zero, but blocks would have to last about 200 million years to come within 0.02 of
# it. A fitted shape describes the heights that the data reach.


# %% tags=["test"]
def test_penultimate(yearly_xi, days_needed):
    law = stats.weibull_min(2 / 3)
    b = law.isf(1 / 365)
    below, above = law.sf([b - 0.001, b + 0.001]) / law.pdf([b - 0.001, b + 0.001])
    slope = (above - below) / 0.002
    expect(
        yearly_xi,
        slope,
        rtol=0.005,
        name="yearly_xi",
        mistakes=[
            (-slope, "Check the sign. With c below 1, does the local scale rise or fall?"),
            (above, "That is the local scale itself. The shape is its slope."),
            (0.5 * 365 ** (-2 / 3), "You have put in x = n. The slope is wanted at the shift."),
            (slope * 2 / 3, "A factor is missing. The local scale has c in its denominator."),
            (slope * np.log(10), "Use the natural logarithm, `np.log`."),
        ],
        otherwise="Differentiate the local scale of question 2, and put in the shift for n = 365.",
    )
    expect(
        days_needed,
        np.exp(25),
        rtol=0.005,
        name="days_needed",
        mistakes=[
            (25, "That is the logarithm of the block length. One step is left."),
            (125, "That is the level at which the slope is 0.02. One day in how many exceeds it?"),
            (1e25, "The logarithm is a natural one. Undo it with `np.exp`."),
            (np.exp(25) / 365, "That is in years. Give the number of days."),
        ],
        otherwise="Set your formula equal to 0.02, and solve for log n first.",
    )


# %% mistake="scale itself"
yearly_xi = norming(365, 2 / 3)[1]

# %% mistake="rise or fall?"
yearly_xi = (2 / 3 - 1) / (2 / 3 * np.log(365))

# %% mistake="x = n"
yearly_xi = 0.5 / 365 ** (2 / 3)

# %% mistake="factor is missing"
yearly_xi = (1 / 3) / np.log(365)

# %% mistake="natural logarithm"
yearly_xi = 0.5 / np.log10(365)

# %% mistake="One step is left"
days_needed = 0.5 / 0.02

# %% mistake="`np.exp`"
days_needed = 10 ** (0.5 / 0.02)

# %% mistake="One day in how many"
days_needed = (0.5 / 0.02) ** 1.5

# %% mistake="in years"
days_needed = days_needed / 365

# %% tags=["right"]
yearly_xi, days_needed = 0.0847, 7.20e10

# %% [markdown] question="q5" points=3 needs="B2" extension=true
# ## A tail too heavy for any limit
#
# Let $U(T)$ be the level that one draw in $T$ exceeds. Suppose that
# $n \bar F(b_n + a_n y) \to (1 + \xi y)^{-1/\xi}$. You may assume that the inverse functions
# converge too: for each $v > 0$, $(U(vn) - b_n)/a_n$ tends to the $y$ at which the right side
# equals $1/v$.
#
# (a) Show that
#
# $$\frac{U(4n) - U(2n)}{U(2n) - U(n)} \to 2^\xi.$$
#
# (b) Deduce that the maxima of $\bar F(x) = 1/\log x$, for $x \ge e$, have no limit under any
# choice of norming constants.

# %% [markdown] tags=["nudge"]
# The ratio in (a) does not change if you shift and rescale all the levels alike. Why is that
# useful?

# %% [markdown] tags=["method"]
# Solve for the $y$ that belongs to each of $v = 1$, 2 and 4, and form the same ratio from those.
# Treat $\xi = 0$ separately. For (b), find $U$, and compute the ratio. The condition is the target
# of [Norming constants](../notebooks/B1_three_types.ipynb#Norming-constants).

# %% [markdown] tags=["step"]
# For $\xi \ne 0$, solving $(1 + \xi y)^{-1/\xi} = 1/v$ gives $y = (v^\xi - 1)/\xi$. Now subtract
# $b_n$ from each $U$ in the ratio, and divide top and bottom by $a_n$.

# %% [markdown] tags=["answer"]
# (a) Solving $(1 + \xi y)^{-1/\xi} = 1/v$ gives $y = (v^\xi - 1)/\xi$. The ratio is unchanged if we
# replace each $U$ by $(U - b_n)/a_n$, since $b_n$ cancels in each difference and $a_n$ cancels
# between them. So it tends to
#
# $$\frac{4^\xi - 2^\xi}{2^\xi - 1} = 2^\xi.$$
#
# If $\xi = 0$, then $e^{-y} = 1/v$ gives $y = \log v$. Both gaps are $\log 2$, and the ratio is
# $1 = 2^0$.
#
# (b) From $1/\log U = 1/T$ we get $U(T) = e^T$. The ratio is
#
# $$\frac{e^{4n} - e^{2n}}{e^{2n} - e^n} = \frac{e^{2n}(e^n - 1)(e^n + 1)}{e^n(e^n - 1)} = e^n(e^n + 1),$$
#
# which grows without bound. Any limit that is not a single point would be a GEV, and then by (a)
# the ratio would tend to the finite number $2^\xi$. The ratio does not involve the norming
# constants, so no choice of them can help.

# %% [markdown] tags=["rubric"]
# - 1 point: finds $y = (v^\xi - 1)/\xi$, and shows that the norming constants cancel in the ratio.
# - 1 point: reaches $2^\xi$, and covers $\xi = 0$.
# - 1 point: finds $U(T) = e^T$, shows that the ratio is unbounded, and says why that rules out every limit.

# %% tags=["solution"]
# Figure: The ratio of gaps against n, from 2 to 8, on a logarithmic scale. For the exponential it
# is 1, and for a Pareto with shape 2 it is 4. For the tail 1/log x it climbs from about 60 to about
# ten million.

blocks = np.arange(2, 9)
fig, ax = plt.subplots(figsize=(7, 3.2))
for name, level, marks in [
    ("1/log x", np.exp, "o-"),
    ("Pareto, ξ = 2", np.square, "s--"),
    ("Exponential, ξ = 0", np.log, "^:"),
]:
    ratio = (level(4 * blocks) - level(2 * blocks)) / (level(2 * blocks) - level(blocks))
    ax.semilogy(blocks, ratio, marks, label=name)
ax.set(xlabel="n", ylabel="Ratio of the two gaps")
ax.set_title("No finite shape is large enough")
ax.legend()
plt.show()

# %% [markdown] question="q6" points=2 needs="B3"
# ## Karamata prices a policy
#
# A claim $X$, in millions, has a regularly varying tail with index $\alpha = 2.5$, and
# $\bar F(20) = 0.004$. Treat 20 as far enough out for the limits to hold.
#
# An insurer pays whatever part of a claim lies above a level $u$. The mean payment, over all
# claims, is the area under $\bar F$ to the right of $u$. Put it, in millions, in `premium20` for
# $u = 20$, and in `premium80` for $u = 80$.
#
# Then adapt the proof of Karamata's theorem to find the mean of $X^2$ among the claims that exceed
# 20, and put it in `mean_square`. You may use
#
# $$E[X^2 \mid X > u] = u^2 + \frac{1}{\bar F(u)} \int_u^\infty 2x \bar F(x) dx.$$

# %%
premium20 = 20 * 0.004 / (2.5 - 1)  # SOLUTION
premium80 = 80 * 0.004 * 4**-2.5 / (2.5 - 1)  # SOLUTION
mean_square = 20**2 * (1 + 2 / (2.5 - 2))  # SOLUTION

# %% [markdown] tags=["solution"]
# By Karamata's theorem the area is $u \bar F(u)/(\alpha - 1)$. At 20 that is $0.08/1.5 = 0.0533$.
# By regular variation, $\bar F(80)$ is $0.004 \times 4^{-2.5} = 0.004/32$, so at 80 the area is
# $0.01/1.5 = 0.00667$. A claim is 32 times less likely to reach the higher level, but the premium
# is only 8 times smaller. Claims that get there go four times as far beyond it.
#
# For the square, substitute $x = uv$:
#
# $$\frac{1}{\bar F(u)} \int_u^\infty 2x \bar F(x) dx = 2u^2 \int_1^\infty v \frac{\bar F(uv)}{\bar F(u)} dv \sim 2u^2 \int_1^\infty v^{1 - \alpha} dv = \frac{2u^2}{\alpha - 2}.$$
#
# Potter's bounds allow the limit, because $\alpha > 2$. Adding $u^2$ gives
# $u^2 \alpha/(\alpha - 2) = 2000$.
#
# How good is "far enough out"? We try two tails that both fit the question, and integrate
# numerically.

# %% tags=["solution"]
# Figure: The exact premium divided by our approximation, for levels from 20 to 200. For a rescaled
# Student t it rises from 1.02 to 1.04. For a Pareto shifted to start at zero it rises from 1.12 to
# 1.31.

retentions = np.geomspace(20, 200, 20)
ours = premium20 * (retentions / 20) ** -1.5
fig, ax = plt.subplots(figsize=(7, 3.2))
for name, law, dashes in [
    ("Student t", stats.t(2.5), "-"),
    ("Pareto from zero", stats.lomax(2.5), "--"),
]:
    stretch = 20 / law.isf(0.004)  # so that 0.4% of claims exceed 20
    exact = np.array([stretch * integrate.quad(law.sf, u / stretch, np.inf)[0] for u in retentions])
    ax.plot(retentions, exact / ours, dashes, label=name)
    print(
        f"{name}: {exact[0] / ours[0]:.2f} times our figure at 20, {exact[-1] / ours[-1]:.2f} at 200"
    )
ax.axhline(1, color="black", linewidth=0.6)
ax.set(xlabel="Level u (millions)", ylabel="Exact premium / ours")
ax.set_title("The same tail index, and different errors")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# For the second tail, 20 is not far enough out. The error even grows with the level, because we
# carried the tail outwards from 20 as if it were already a power law there.

# %% [markdown] tags=["nudge"]
# Far out, you may integrate the tail as if it were an exact power law through $\bar F(u)$. What is
# that power law?

# %% [markdown] tags=["method"]
# Compare each area with the rectangle $u \bar F(u)$, as in
# [Karamata's theorem](../notebooks/B3_regular_variation.ipynb#Karamata's-theorem). Get $\bar F(80)$
# from the definition of regular variation. For the square, substitute $x = uv$ in the integral.

# %% [markdown] tags=["step"]
# With $x = uv$, the tail is $\bar F(uv) \approx \bar F(u) v^{-\alpha}$, and $dx = u dv$. So the
# first area is about $u \bar F(u) \int_1^\infty v^{-\alpha} dv$.

# %% [markdown] tags=["passed"]
# Raising the level fourfold makes a payment 32 times rarer, but the policy only 8 times cheaper. In
# a heavy tail, the rarer claims also overshoot by more.


# %% tags=["test"]
def test_premiums(premium20, premium80, mean_square):
    expect(
        premium20,
        0.16 / 3,
        rtol=0.005,
        name="premium20",
        mistakes=[
            (40 / 3, "That is the mean payment when there is one. Most claims do not reach 20."),
            (0.16e6 / 3, "Give it in millions, as the claims are."),
            (0.032, "Integrating a power changes its exponent. Should you divide by α?"),
            (
                0.4 / 3,
                "That pays the whole of each large claim. The insurer pays the part above 20.",
            ),
        ],
        otherwise="Karamata's theorem gives the area as a multiple of u times the chance of exceeding u.",
    )
    expect(
        premium80,
        0.02 / 3,
        rtol=0.005,
        name="premium80",
        mistakes=[
            (0.64 / 3, "The chance of exceeding 80 is not 0.004. Scale it by regular variation."),
            (0.005 / 3, "You have scaled the rectangle's height. Its width changes too."),
        ],
        otherwise="Find the chance of exceeding 80 first. Then use the theorem again.",
    )
    expect(
        mean_square,
        2000,
        rtol=0.005,
        name="mean_square",
        mistakes=[
            (1200, "The integral has 2x in it. Have you kept the 2?"),
            (8, "That counts the smaller claims as zeros. Average over those that exceed 20."),
            (1600, "That is the term with the integral. The formula has one more."),
            (
                10_000 / 9,
                "That is the square of the mean, which is less than the mean of the square.",
            ),
            (400 + 800 / 1.5, "The factor x in the integral changes the power that you integrate."),
        ],
        otherwise="Substitute x = uv, and replace the ratio of tails by a power of v.",
    )


# %% mistake="when there is one"
premium20 = 20 / 1.5

# %% mistake="in millions"
premium20 = 20e6 * 0.004 / 1.5

# %% mistake="divide by α"
premium20 = 20 * 0.004 / 2.5

# %% mistake="the whole of each"
premium20 = 0.004 * 20 * 2.5 / 1.5

# %% mistake="is not 0.004"
premium80 = 80 * 0.004 / 1.5

# %% mistake="width changes"
premium80 = premium20 * 4**-2.5

# %% mistake="kept the 2"
mean_square = 20**2 + 20**2 / (2.5 - 2)

# %% mistake="as zeros"
mean_square *= 0.004

# %% mistake="has one more"
mean_square = 2 * 20**2 / 0.5

# %% mistake="square of the mean"
mean_square = (20 * 2.5 / 1.5) ** 2

# %% mistake="factor x"
mean_square = 20**2 * (1 + 2 / 1.5)

# %% tags=["right"]
premium20, premium80, mean_square = 0.0533, 0.00667, stats.pareto(2.5, scale=20).moment(2)

# %% [markdown] question="q7" points=3 needs="B4"
# ## Hill's best k
#
# Losses have the survival function $\bar F(x) = (1 + x^4)^{-1/2}$, for $x > 0$. Find $U(T)$, the
# shape $\xi$, and the leading term of the error $A(T)$. Use only that leading term from then on.
#
# Put the second-order parameter in `rho`. For a sample of $n = 5000$, put the approximate bias of
# Hill's estimate of $\xi$ at $k = 500$ in `hill_bias`. Taking its variance to be $\xi^2/k$, put the
# $k$ with the least mean squared error in `best_k`.

# %%
rho = -2  # SOLUTION
hill_bias = 0.5 * (500 / 5000) ** 2 / (1 - rho)  # SOLUTION
best_k = (9 * 5000**4 / 4) ** (1 / 5)  # SOLUTION
print(f"Bias {hill_bias:.5f}; best k {best_k:.0f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# Setting $\bar F = 1/T$ gives $U(T) = (T^2 - 1)^{1/4}$. Its slope on log-log axes is
#
# $$\frac{T U'(T)}{U(T)} = \frac{T^2}{2(T^2 - 1)} = \frac{1}{2} + \frac{1}{2(T^2 - 1)}.$$
#
# So $\xi = 1/2$, and $A(T)$ is about $\xi T^{-2}$, which makes $\rho = -2$. The bias is
# $A(n/k)/(1 - \rho) = \xi k^2/(3n^2)$, or $1/600$ at $k = 500$. The mean squared error is
#
# $$\xi^2 \left(\frac{k^4}{9n^4} + \frac{1}{k}\right).$$
#
# Its derivative is zero when $4k^3/(9n^4) = 1/k^2$, that is, when $k^5 = 9n^4/4$. So the best $k$
# is about 1,071, more than a fifth of the sample. The appendix's log-logistic has the same shape
# but $\rho = -1$, and its best $k$ would be only 368.

# %% tags=["solution"]
# Figure: The root-mean-square error of Hill's estimate against k. The formula and 1,000 simulated
# samples give nearly the same shallow valley, with its floor near k = 1,071. The simulation rises a
# little faster on the right.

samples = (
    np.random.default_rng(7).random((1000, 5000)) ** -2 - 1
) ** 0.25  # U(T), with 1/T uniform
logs = np.log(np.sort(samples, axis=1)[:, ::-1])  # largest first
ks = np.arange(200, 2001, 100)
errors = logs.cumsum(axis=1)[:, ks - 1] / ks - logs[:, ks] - 0.5
fig, ax = plt.subplots(figsize=(7, 3.4))
ax.plot(ks, 0.5 * np.sqrt((ks / 5000) ** 4 / 9 + 1 / ks), label="Formula")
ax.plot(ks, np.sqrt(np.mean(errors**2, axis=0)), "o", color="C3", label="1,000 simulated samples")
ax.axvline(best_k, color="black", linestyle=":", label="Our best k")
ax.set(xlabel="Number of largest losses k", ylabel="Root-mean-square error")
ax.set_title("Noise on the left, bias on the right")
ax.legend(loc="upper left", bbox_to_anchor=(0.1, 1))
plt.show()

# %% [markdown] tags=["nudge"]
# Everything follows from the slope of $\log U$ against $\log T$. How fast does that slope settle?

# %% [markdown] tags=["method"]
# Write the slope as $\xi + A(T)$, and read $\rho$ from the power of $T$ in $A$. The bias is
# $A(n/k)/(1 - \rho)$. Add its square to the variance, and set the derivative in $k$ to zero.
# [The bias of the Hill estimator](../notebooks/B4_hill_bias.ipynb#The-bias-of-the-Hill-estimator) does this for another
# tail.

# %% [markdown] tags=["step"]
# Solving $(1 + x^4)^{-1/2} = 1/T$ gives $\log U(T) = \frac{1}{4} \log(T^2 - 1)$. To get the slope
# against $\log T$, differentiate with respect to $T$, and multiply by $T$.

# %% [markdown] tags=["passed"]
# This tail becomes a power law so quickly that Hill does best with a fifth of the sample. The best
# k depends on ρ, which the tail index does not tell you.


# %% tags=["test"]
def test_hill(rho, hill_bias, best_k):
    expect(
        rho,
        -2,
        name="rho",
        mistakes=[
            (2, "The error A(T) dies away, so its power cannot be positive."),
            (-4, "That is the power in x. The second-order parameter is the power of T."),
            (-1, "That is the log-logistic's value. What power of T is in this A(T)?"),
        ],
        otherwise="Subtract ξ from the slope of log U. What power of T is left, for large T?",
    )
    # Wide enough for those who keep the whole of A(T).
    expect(
        hill_bias,
        1 / 600,
        rtol=0.025,
        name="hill_bias",
        mistakes=[
            (1 / 200, "That is A at the threshold. Hill averages it over all that lies beyond."),
            (1 / 300, "That is the bias as a share of ξ. Check the constant in A(T)."),
            (1 / 400, "Have you divided by 2? Work out 1 - ρ with this distribution's ρ."),
            (-1 / 600, "Check the sign of A(T). Is the slope of log U above ξ, or below it?"),
            (-1 / 200, "Check the sign of ρ in the denominator, 1 - ρ."),
        ],
        otherwise="The threshold is at T = n/k. Divide A there by 1 - ρ.",
    )
    expect(
        best_k,
        1071,
        rtol=0.04,
        name="best_k",
        mistakes=[
            (1413, "That makes the squared bias equal the variance. Minimise their sum instead."),
            (368, "That is the log-logistic's formula. This bias has another power of k."),
            (910, "That is the right power of n, without its constant. Differentiate to find it."),
            (690, "Your mean squared error has lost the bias's factor 1/(1 - ρ)."),
        ],
        otherwise="Add the squared bias to the variance, and set the derivative in k to zero.",
    )


# %% mistake="cannot be positive"
rho = 2

# %% mistake="power in x"
rho = -4

# %% mistake="log-logistic's value"
rho = -1

# %% mistake="A at the threshold"
hill_bias = 0.5 / 10**2

# %% mistake="share of ξ"
hill_bias = 10**-2 / 3

# %% mistake="divided by 2?"
hill_bias = 0.5 / 10**2 / 2

# %% mistake="sign of A(T)"
hill_bias = -0.5 / 10**2 / 3

# %% mistake="sign of ρ"
hill_bias = 0.5 / 10**2 / (1 - 2)

# %% mistake="Minimise their sum"
best_k = (9 * 5000**4) ** 0.2

# %% mistake="log-logistic's formula"
best_k = (2 * 5000**2) ** (1 / 3)

# %% mistake="without its constant"
best_k = 5000**0.8

# %% mistake="has lost"
best_k = (5000**4 / 4) ** 0.2

# %% tags=["right"]
hill_bias = 0.5 / (10**2 - 1) / 3
k = np.arange(1, 4000)
best_k = k[np.argmin((0.5 / ((5000 / k) ** 2 - 1) / 3) ** 2 + 0.25 / k)]

# %% [markdown] question="q8" points=2 needs="B5"
# ## Whose big jump?
#
# Three independent positive losses $X$, $Y$ and $Z$ have the same regularly varying tail $\bar F$,
# with index 3. You hold one unit of the first, two of the second and four of the third, so you lose
# $S = X + 2Y + 4Z$.
#
# You may assume that the principle of one big jump holds for unequal holdings too: far out, the sum
# exceeds a level about as often as at least one of its three terms does. As $x$ grows, find the limit of
# $P(S > x)/\bar F(x)$, and put it in `tail_multiple`. Put in `blame` the limit of
# $P(4Z > x \mid S > x)$, as a number between 0 and 1.

# %%
tail_multiple = 1 + 2**3 + 4**3  # SOLUTION
blame = 4**3 / tail_multiple  # SOLUTION
print(f"Multiple {tail_multiple}; blame {blame:.3f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# For a holding $w$, regular variation gives $P(wX > x) = \bar F(x/w) \sim w^3 \bar F(x)$. The
# chance that two terms both exceed $x$ is of the order of $\bar F(x)^2$, which is negligible. So the
# three chances add, and the multiple is $1 + 8 + 64 = 73$.
#
# If $4Z > x$ then $S > x$, since the other terms are positive. So the conditional probability is
# $P(4Z > x)/P(S > x)$, which tends to $64/73 = 0.877$. The largest holding is 57% of the portfolio,
# and causes 88% of its worst disasters.
#
# To check so far out, we simulate two of the losses, and compute the exact chance that the third is
# both the largest and large enough. Adding over the three choices of the largest gives $P(S > x)$.

# %% tags=["solution"]
# Figure: Two panels against the level x, from 20 to 10,000, for Pareto losses. On the left, the
# multiple falls from about 180 to its limit of 73. On the right, the blame rises from about a third
# to its limit of 0.877.

law, holdings = stats.pareto(3), np.array([1, 2, 4])
terms = law.rvs((50_000, 3), random_state=8) * holdings
levels = np.geomspace(20, 10_000, 20)
chance = np.zeros(len(levels))
for largest, holding in enumerate(holdings):
    others = np.delete(terms, largest, axis=1)
    needed = np.maximum(levels[:, None] - others.sum(axis=1), others.max(axis=1))
    chance += law.sf(needed / holding).mean(axis=1)

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.2))
left.semilogx(levels, chance / law.sf(levels), label="Pareto losses")
left.axhline(tail_multiple, color="black", linestyle="--", label="Limit")
left.set(xlabel="Level x", ylabel="Multiple", title="The limit understates the risk")
right.semilogx(levels, law.sf(levels / 4) / chance)
right.axhline(blame, color="black", linestyle="--")
right.set(xlabel="Level x", ylabel="Blame", title="Only far out is one jump enough")
left.legend()
plt.show()

# %% [markdown] tags=["nudge"]
# How much more often does twice a loss exceed a high level than the loss itself does?

# %% [markdown] tags=["method"]
# Write the chance that each term exceeds $x$ as a multiple of $\bar F(x)$, by regular variation. One
# big jump says that these chances add: see
# [Subexponential tails](../notebooks/B5_sums_and_stable_laws.ipynb#Subexponential-tails). The blame is one
# term's share of the total.

# %% [markdown] tags=["step"]
# The second term exceeds $x$ when $Y$ exceeds $x/2$. Use $\bar F(vx)/\bar F(x) \to v^{-\alpha}$ with
# $v = 1/2$.

# %% [markdown] tags=["passed"]
# Far out, a holding counts by its cube. The largest is four sevenths of the portfolio, but causes
# about seven in eight of its worst disasters.


# %% tags=["test"]
def test_big_jump(tail_multiple, blame):
    expect(
        tail_multiple,
        73,
        name="tail_multiple",
        mistakes=[
            (
                343,
                "That is the answer if all three losses move as one. Here only one of them jumps.",
            ),
            (
                3,
                "That is the answer for equal holdings of 1. A larger holding needs a smaller loss.",
            ),
            (
                7,
                "A holding does not multiply the chance by itself. Where does the tail index enter?",
            ),
            (64, "That is the largest holding alone. The other two can jump as well."),
            (
                1 + 2**-3 + 4**-3,
                "A larger holding exceeds x more often, not less. Check the multiplier v.",
            ),
        ],
        otherwise="Write each term's chance of exceeding x as a multiple of the common tail, and add.",
    )
    expect(
        blame,
        64 / 73,
        rtol=0.005,
        name="blame",
        mistakes=[
            (1, "That is the chance that S exceeds x, given that 4Z does. We want the reverse."),
            (4 / 7, "That is its share of the holdings. What is its share of the chance?"),
            (6400 / 73, "That is a percentage. Give a number between 0 and 1."),
        ],
        otherwise="Divide the third term's chance of exceeding x by the sum's.",
    )


# %% mistake="move as one"
tail_multiple = (1 + 2 + 4) ** 3

# %% mistake="equal holdings"
tail_multiple = 3

# %% mistake="tail index enter"
tail_multiple = 1 + 2 + 4

# %% mistake="holding alone"
tail_multiple = 4**3

# %% mistake="not less"
tail_multiple = sum(holdings**-3.0)

# %% mistake="share of the holdings"
blame = 4 / 7

# %% mistake="the reverse"
blame = 1

# %% mistake="a percentage"
blame = 87.7

# %% tags=["right"]
blame = 0.877

# %% [markdown] question="q9" points=2 needs="B5"
# ## A portfolio of stable losses
#
# Independent losses $X_1, \dots, X_m$ each have the characteristic function
# $\varphi(t) = \exp(-|t|^\alpha)$, with $0 < \alpha \le 2$. Show that $w_1 X_1 + \dots + w_m X_m$
# has the distribution of $c X_1$, for a number $c \ge 0$.
#
# Write `stable_multiple(weights, alpha)`, which returns $c$. The weights come as a NumPy array, and
# a negative one is a bet against that asset. For which $\alpha$ does it pay to spread your money
# evenly? Only the function is checked.


# %%
def stable_multiple(weights, alpha):
    return np.sum(np.abs(weights) ** alpha) ** (1 / alpha)  # SOLUTION


# %% [markdown] tags=["solution"]
# The term $w_i X_i$ has the characteristic function $\varphi(w_i t)$, and those of independent
# terms multiply:
#
# $$\prod_i \exp(-|w_i t|^\alpha) = \exp\left(-|t|^\alpha \sum_i |w_i|^\alpha\right) = \varphi(ct), \qquad c = \left(\sum_i |w_i|^\alpha\right)^{1/\alpha}.$$
#
# A characteristic function determines its distribution, so the portfolio is distributed as $c X_1$.
# Signs do not matter, because each loss is symmetric and independent of the rest.
#
# With $m$ weights of $1/m$, $c = m^{1/\alpha - 1}$. So spreading your money lowers every VaR above
# the median if $\alpha > 1$, does nothing if $\alpha = 1$, and raises it if $\alpha < 1$.

# %% tags=["solution"]
# Figure: The multiple c against the weight on the first of two assets. For indices of 2 and 1.5 it
# dips in the middle, for 1 it is level, and for 0.7 it bulges upwards. Ratios of simulated 90% VaRs
# lie close to each curve.

shares = np.linspace(0, 1, 101)
fig, ax = plt.subplots(figsize=(7.5, 3.6))
for alpha, colour, dashes in [(0.7, "C3", "-"), (1, "C1", "--"), (1.5, "C0", "-."), (2, "C2", ":")]:
    curve = [stable_multiple(np.array([w, 1 - w]), alpha) for w in shares]
    ax.plot(shares, curve, dashes, color=colour, label=f"α = {alpha}")
    first, second = stats.levy_stable.rvs(alpha, 0, size=(2, 400_000), random_state=9)
    for w in [0.25, 0.5, 0.75]:
        ratio = np.quantile(w * first + (1 - w) * second, 0.9) / np.quantile(first, 0.9)
        ax.plot(w, ratio, "o", color=colour)
ax.set(
    xlabel="Weight on the first of two assets",
    ylabel="VaR, relative to one asset",
    ylim=(0.65, 1.5),
)
ax.set_title("Diversifying pays only if α > 1 (dots are simulated)")
ax.legend(ncols=4, loc="upper center")
plt.show()

# %% [markdown] tags=["nudge"]
# What happens to a characteristic function when you multiply a variable by a number, and when you
# add independent variables?

# %% [markdown] tags=["method"]
# Write the characteristic function of each term, and multiply them together. Gather the exponent
# into the form $-|ct|^\alpha$. [Stable laws](../notebooks/B5_sums_and_stable_laws.ipynb#Stable-laws) does
# this for weights that are all 1.

# %% [markdown] tags=["step"]
# The first term has the characteristic function $\varphi(w_1 t) = \exp(-|w_1|^\alpha |t|^\alpha)$.
# Multiplying exponentials adds their exponents.

# %% [markdown] tags=["passed"]
# Every quantile of the portfolio is this multiple of one asset's. Spreading your money lowers it if
# α is above 1, and raises it if α is below 1.


# %% tags=["test"]
def test_multiple(stable_multiple):
    weights = np.array([0.5, 0.2, 0.9])
    right = np.linalg.norm(weights, 1.5)
    expect(
        stable_multiple(weights, 1.5),
        right,
        mistakes=[
            (right**1.5 / 1.5, "The last power needs brackets. Python takes `**` before `/`."),
            (
                weights,
                "That is one number for each asset. Add their powers before you take the root.",
            ),
            (3 ** (1 / 1.5), "That is for weights that are all 1. Use the sizes in `weights`."),
            (right**1.5, "That is c to the power α. One step is left."),
            (np.linalg.norm(weights), "That is the normal's rule, for α = 2 only."),
            (weights.sum(), "The weights simply add only if α = 1, or if the losses move as one."),
        ],
        otherwise="Multiply the terms' characteristic functions, and match the result to that of cX.",
    )
    expect(
        stable_multiple(np.array([0.7, -0.4]), 1),
        1.1,
        mistakes=[
            (0.3, "A bet against an independent asset cancels nothing. Keep the absolute value.")
        ],
        otherwise="It works for one portfolio. Does it allow for any α, any length and a negative weight?",
    )


# %% tags=["hidden"]
def test_other_portfolios(stable_multiple):
    weights = np.random.default_rng(29).normal(size=6)
    for alpha in 0.6, 1.3, 2:
        expect(stable_multiple(weights, alpha), np.linalg.norm(weights, alpha))


# %% mistake="One step"
def stable_multiple(weights, alpha):
    return np.sum(np.abs(weights) ** alpha)


# %% mistake="needs brackets"
def stable_multiple(weights, alpha):
    return np.sum(np.abs(weights) ** alpha) ** 1 / alpha


# %% mistake="for each asset"
def stable_multiple(weights, alpha):
    return (np.abs(weights) ** alpha) ** (1 / alpha)


# %% mistake="all 1"
def stable_multiple(weights, alpha):
    return len(weights) ** (1 / alpha)


# %% mistake="normal's rule"
def stable_multiple(weights, alpha):
    return np.sqrt(np.sum(weights**2))


# %% mistake="simply add"
def stable_multiple(weights, alpha):
    return np.sum(np.abs(weights))


# %% mistake="cancels nothing"
def stable_multiple(weights, alpha):
    return np.sum(weights**alpha) ** (1 / alpha)


# %% tags=["right"]
def stable_multiple(weights, alpha):
    return sum(abs(w) ** alpha for w in weights) ** (1 / alpha)


# %% [markdown] question="q10" points=2 needs="B6"
# ## Ten loans
#
# Each of ten independent loans loses 100 with probability 0.03, and otherwise nothing. Work at the
# 95% level, with the appendix's definition of expected shortfall for a loss that has steps. The VaR
# of such a loss is the smallest $x$ with $F(x) \ge 0.95$.
#
# Put the ES of one loan in `one_es`. Put the VaR of the total loss in `book_var`, and its ES in
# `book_es`. Compare each with ten times the figure for one loan. Only the three numbers are checked.

# %%
one_es = 100 * 0.03 / 0.05  # SOLUTION
book_var = 100  # SOLUTION
book_es = 100 + 100 * (10 * 0.03 - (1 - 0.97**10)) / 0.05  # SOLUTION
print(f"One loan: ES {one_es:.0f}. Ten: VaR {book_var}, ES {book_es:.1f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# For one loan, the worst 5% of outcomes is made of 3% that lose 100 and 2% that lose nothing. So
# its VaR is 0, and its ES is $3/0.05 = 60$.
#
# Let $N$ be the number of the ten that fail. Then $P(N = 0) = 0.97^{10} = 0.7374$, and
# $P(N = 1) = 10 \times 0.03 \times 0.97^9 = 0.2281$. These add to 0.9655, so 95% is reached at one
# failure, and the VaR is 100.
#
# Every outcome in the worst 5% loses that 100, and another 100 for each failure after the first.
# The mean number of failures after the first is $E[N] - P(N \ge 1) = 0.3 - 0.26258 = 0.03742$, and
# they all fall within the worst 5%. So the ES is $100 + 100 \times 0.03742/0.05 = 174.8$.
#
# VaR says that the book, at 100, is riskier than its ten parts, at 0 each. ES says that it is much
# safer: 175 against 600.

# %% tags=["solution"]
# Figure: The loss of the ten loans at each level from 90% to 100%, a staircase that steps from 100
# to 200 at 96.55%, and to 300 at 99.72%. The worst 5% is shaded. Its average height, the ES, is a
# line at 175.

levels = np.linspace(0.9, 0.9998, 2000)
loss = 100 * stats.binom.ppf(levels, 10, 0.03)
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.plot(100 * levels, loss)
ax.fill_between(
    100 * levels, loss, where=levels >= 0.95, color="C3", alpha=0.3, label="The worst 5%"
)
ax.plot([95, 100], [book_es, book_es], "--", color="black", label="ES")
ax.plot(95, book_var, "o", color="C3", label="VaR")
ax.set(xlabel="Level (%)", ylabel="Loss at that level")
ax.set_title("The worst 5% takes only a part of the step at 100")
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["nudge"]
# Sort the outcomes from worst to best. Which of them fill exactly the worst 5%?

# %% [markdown] tags=["method"]
# The number of failures is binomial. The VaR is the least loss at which its distribution function
# reaches the level. For the ES, take all the outcomes beyond the VaR, top them up to 5% with
# outcomes at the VaR, and average.
# [The four axioms](../notebooks/B6_coherent_risk_measures.ipynb#The-four-axioms) does it for two
# loans.

# %% [markdown] tags=["step"]
# Here are the chances of each number of failures:
#
# ```python
# stats.binom.pmf(np.arange(11), 10, 0.03).round(5)
# ```
#
# Add them up from the left until you exceed 95%.

# %% [markdown] tags=["passed"]
# Each loan has a VaR of zero, so VaR punishes you for pooling them. ES rewards it: the book's is
# under a third of the sum of the ten.


# %% tags=["test"]
def test_loans(one_es, book_var, book_es):
    expect(
        one_es,
        60,
        name="one_es",
        mistakes=[
            (100, "Failures fill only part of the worst 5%. What does the rest of it lose?"),
            (3, "That is the mean over all outcomes. Average over the worst 5% only."),
        ],
        otherwise="Average the loss of one loan over the worst 5% of its outcomes.",
    )
    expect(
        book_var,
        100,
        name="book_var",
        mistakes=[
            (0, "VaRs do not add. How likely is it that none of the ten fails?"),
            (200, "One step too high. The loss may equal its VaR: only a larger one exceeds it."),
            (1, "That is a number of loans. What do they lose?"),
        ],
        otherwise="Find the least total loss that is exceeded with a chance of 5% or less.",
    )
    failures = stats.binom(10, 0.03)
    beyond = 100 * failures.expect(lb=2)
    expect(
        book_es,
        (beyond + 100 * (0.05 - failures.sf(1))) / 0.05,
        rtol=0.003,
        name="book_es",
        mistakes=[
            (beyond / failures.sf(1), "The outcomes beyond the VaR are less than 5%. Top them up."),
            (
                30 / failures.sf(0),
                "The outcomes at or beyond the VaR are more than 5%. Take a part of the step.",
            ),
            (
                beyond / 0.05,
                "You have left out the part of the worst 5% that loses exactly the VaR.",
            ),
            (600, "That is the sum of the ten separate figures, which is only an upper bound."),
            (
                100 + 100 * failures.sf(1) / 0.05,
                "Nearly. Three or more of the loans can fail, too.",
            ),
        ],
        otherwise="Weight each loss in the worst 5% by its chance, and divide by 0.05.",
    )


# %% mistake="only part of"
one_es = 100

# %% mistake="over all outcomes"
one_es = 100 * 0.03

# %% mistake="do not add"
book_var = 10 * 0

# %% mistake="number of loans"
book_var = stats.binom.ppf(0.95, 10, 0.03)

# %% mistake="One step too high"
book_var = 100 * np.argmax(stats.binom.sf(np.arange(11) - 1, 10, 0.03) <= 0.05)

# %% mistake="Top them up"
book_es = 100 * stats.binom(10, 0.03).expect(lb=2, conditional=True)

# %% mistake="part of the step"
book_es = 30 / (1 - 0.97**10)

# %% mistake="left out"
book_es = (30 - 100 * 0.2281) / 0.05

# %% mistake="upper bound"
book_es = 10 * one_es

# %% mistake="Three or more"
book_es = (200 * 0.0345 + 100 * 0.0155) / 0.05

# %% tags=["right"]
book_es = 175

# %% tags=["right"]
book_es = 100 * stats.binom.ppf(0.95 + 0.05 * (np.arange(20_000) + 0.5) / 20_000, 10, 0.03).mean()

# %% [markdown] question="q11" points=3 needs="B6" extension=true
# ## Two proofs of coherence
#
# (a) A committee has $m$ rival models. Write $E_j[X]$ for the mean of a loss $X$ under model $j$,
# and suppose that these means are finite. It sets the capital at the worst of them,
# $R(X) = \max_j E_j[X]$. Prove that $R$ obeys all four axioms.
#
# (b) Suppose that $X$ and $Y$ are jointly normal, with any correlation. Prove that
# $\mathrm{VaR}_q(X + Y) \le \mathrm{VaR}_q(X) + \mathrm{VaR}_q(Y)$ for every $q \ge 1/2$.
# You may use two facts. *Jointly normal* means that every weighted sum of $X$ and $Y$ is normal.
# And with standard deviations $s_X$ and $s_Y$ and a correlation $r$, the variance of $X + Y$ is
# $s_X^2 + 2 r s_X s_Y + s_Y^2$.

# %% [markdown] tags=["nudge"]
# In (a), what does each axiom say about a single mean? In (b), what two numbers fix the VaR of a
# normal loss?

# %% [markdown] tags=["method"]
# For (a), check each axiom model by model, and then take the maximum. For subadditivity, copy the
# argument about an opponent in
# [Expected shortfall is coherent](../notebooks/B6_coherent_risk_measures.ipynb#Expected-shortfall-is-coherent).
# For (b), write each VaR as a mean plus a multiple of a standard deviation, and compare the
# standard deviations.

# %% [markdown] tags=["step"]
# For (a), let $j$ be the model that is worst for $X + Y$, and split $E_j[X + Y]$ in two. For (b),
# compare the variance of the sum with $(s_X + s_Y)^2$. How large can a correlation be?

# %% [markdown] tags=["answer"]
# (a) If $X \le Y$ always, then $E_j[X] \le E_j[Y] \le R(Y)$ for every $j$, and so $R(X) \le R(Y)$.
# Adding a constant $c$ to $X$ adds $c$ to every mean, and so to the largest. Multiplying $X$ by
# $c > 0$ multiplies every mean by $c$ and keeps their order, so it multiplies the largest by $c$.
# Lastly, let $j$ be the worst model for $X + Y$. Then
#
# $$R(X + Y) = E_j[X] + E_j[Y] \le R(X) + R(Y),$$
#
# since neither mean can exceed its own maximum.
#
# (b) A normal loss has $\mathrm{VaR}_q = \text{mean} + z_q s$, where $s$ is its standard deviation
# and $z_q$ is the standard normal quantile. The sum of jointly normal losses is normal, and the
# means add. With a correlation $r \le 1$,
#
# $$s_{X + Y}^2 = s_X^2 + 2 r s_X s_Y + s_Y^2 \le (s_X + s_Y)^2.$$
#
# So $s_{X + Y} \le s_X + s_Y$. For $q \ge 1/2$ we have $z_q \ge 0$, so multiplying by it keeps the
# inequality. Adding the means gives the result.

# %% [markdown] tags=["rubric"]
# - 1 point: proves monotonicity, translation and positive homogeneity for the worst mean.
# - 1 point: proves its subadditivity, by using one model for the sum and bounding each part.
# - 1 point: shows that the standard deviation is subadditive, and uses the normality of the sum and $z_q \ge 0$.

# %% tags=["solution"]
# Figure: The 99% VaR of the sum of two standard normal losses against their correlation. It rises
# from 0 at a correlation of minus one, and meets the sum of the two VaRs, 4.65, only at plus one.

correlations = np.linspace(-1, 1, 400)
z = stats.norm.ppf(0.99)
fig, ax = plt.subplots(figsize=(7, 3.2))
ax.plot(correlations, z * np.sqrt(2 + 2 * correlations), label="VaR of the sum")
ax.axhline(2 * z, color="black", linestyle="--", label="Sum of the VaRs")
ax.set(xlabel="Correlation of two standard normal losses", ylabel="99% VaR")
ax.set_title("For jointly normal losses, merging never adds risk")
ax.legend(loc="lower right")
plt.show()

# %% [markdown] question="q12" points=4 needs="B6" extension=true
# ## When VaR fails at every level
#
# Two independent losses $X$ and $Y$ have the Pareto tail $\bar F(x) = x^{-1/2}$, for $x \ge 1$.
#
# (a) Show that $P(X + Y > x) = 2\sqrt{x - 1}/x$ for $x \ge 2$. It helps to differentiate
# $\sqrt{(x - y)/y}$ with respect to $y$.
#
# (b) Deduce that the distribution is subexponential.
#
# (c) Show that $\mathrm{VaR}_q(X + Y) > \mathrm{VaR}_q(X) + \mathrm{VaR}_q(Y)$ for every
# $0 < q < 1$.
#
# (d) Find the limit of the ratio of the two sides of (c), as $q$ tends to 1. Would expected
# shortfall be a better guide here?

# %% [markdown] tags=["nudge"]
# Given that $Y = y$, how large must $X$ be? For which $y$ is that certain? In (c), the right side
# is the VaR of one simple loss.

# %% [markdown] tags=["method"]
# Split on whether $Y$ exceeds $x - 1$, and integrate $f(y) \bar F(x - y)$ over the rest. For (c),
# compare your result with $P(2X > x)$. Check (d) against
# [When VaR is not subadditive](../notebooks/B6_coherent_risk_measures.ipynb#When-VaR-is-not-subadditive).

# %% [markdown] tags=["step"]
# Since $X$ is at least 1, the sum is sure to exceed $x$ once $Y$ exceeds $x - 1$. So
#
# $$P(X + Y > x) = \bar F(x - 1) + \int_1^{x - 1} \frac{1}{2} y^{-3/2} (x - y)^{-1/2} dy.$$

# %% [markdown] tags=["answer"]
# (a) The sum exceeds $x$ if $Y > x - 1$, or if $Y$ takes a smaller value $y$ and $X > x - y$. The
# density is $y^{-3/2}/2$, so
#
# $$P(X + Y > x) = \frac{1}{\sqrt{x - 1}} + \int_1^{x - 1} \frac{1}{2} y^{-3/2} (x - y)^{-1/2} dy.$$
#
# The derivative of $\sqrt{(x - y)/y}$ is $-x$ times the integrand. So the integral is
# $(\sqrt{x - 1} - 1/\sqrt{x - 1})/x$. Over the common denominator $x \sqrt{x - 1}$, the total is
#
# $$\frac{x + (x - 1) - 1}{x \sqrt{x - 1}} = \frac{2 \sqrt{x - 1}}{x}.$$
#
# (b) Dividing by $\bar F(x)$ leaves $2 \sqrt{1 - 1/x}$, which tends to 2.
#
# (c) The right side is the VaR of $2X$, and $P(2X > x) = \sqrt{2/x}$. The sum's tail divided by
# this one is $\sqrt{2(1 - 1/x)}$, which is above 1 for every $x > 2$. Take $x$ to be the VaR of
# $2X$, which is above 2. The sum exceeds it with a chance above $1 - q$, so the sum's VaR is higher.
#
# (d) Write $p = 1 - q$. The VaR of $X$ is $1/p^2$. Far out, the sum's tail is $\sim 2/\sqrt x$, so
# its VaR is $\sim 4/p^2$. The ratio tends to $4/2 = 2$, which is the appendix's $2^{1/\alpha}/2$
# with $\alpha = 1/2$. ES is no guide at all: these losses have no finite mean, so it is infinite
# for one and for both. VaR is right that $X + Y$ is worse than $2X$.

# %% [markdown] tags=["rubric"]
# - 1 point: sets up the integral with its limits and the term for $Y > x - 1$, and evaluates it.
# - 1 point: shows that the ratio to $\bar F(x)$ tends to 2.
# - 1 point: compares the tail with that of $2X$ for all $x > 2$, and turns that into a statement about quantiles.
# - 1 point: finds the limit 2, and says that ES is infinite.

# %% tags=["solution"]
# Figure: The chance of exceeding x, on logarithmic axes, for the sum of two losses and for twice one
# loss. The curves start together at 2, and the sum's lies above from then on. Simulated sums lie on
# its curve.

sums = stats.pareto(0.5).rvs((2, 200_000), random_state=12).sum(axis=0)
grid = np.geomspace(2, 10_000, 200)
fig, ax = plt.subplots(figsize=(7, 3.4))
ax.loglog(grid, 2 * np.sqrt(grid - 1) / grid, label="X + Y")
ax.loglog(
    grid[::20], [np.mean(sums > x) for x in grid[::20]], "o", color="C0", label="X + Y, simulated"
)
ax.loglog(grid, np.sqrt(2 / grid), "--", color="C3", label="2X")
ax.set(xlabel="Level x", ylabel="Chance of exceeding x")
ax.set_title("Two independent risks are worse than twice one of them")
ax.legend()
plt.show()
