# ruff: noqa: F811

# %% [markdown]
# # Exercises 19: Point processes
#
# You will count points in boxes, turn a GPD into a GEV, and check a model by its gaps. Then you
# will write a likelihood that no helper offers, to join a short gauge record to two centuries of
# flood marks. Allow about an hour for the core questions.
#
# <span data-page="">Replace each `...` with your answer, run the cell, and run the check below it.</span>
# Give an expression,
# or a number with at least three significant digits. Probabilities are between 0 and 1. All the
# data in this set are invented or simulated.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

import evt_helpers as evt

evt.use_style()

# Question 4: a row is a year, and holds its three highest storms.
tops = np.array([[6.1, 5.9, 5.6], [4.2, 4.1, 3.9], [9.4, 8.8, 7.9], [3.9, 3.8, 3.7]])

# Questions 5 and 6: flood peaks, in cubic metres a second.
gauged = np.array(
    [390, 549, 378, 306, 299, 330, 378, 287, 286, 348, 354, 319, 307]
    + [318, 349, 347, 315, 287, 576, 504, 301, 343, 300, 330, 343]
)
marks = np.array([729, 795, 756, 817, 723])

# %% tags=["test"]
import numpy as np
from scipy import stats

from evt_course.checks import between, expect, own_work


def above(x, loc=5, scale=1.5, xi=0.25):
    return (1 + xi * (x - loc) / scale) ** (-1 / xi)


# %% [markdown] question="q1" points=2 needs="19a"
# ## Points in a box
#
# The peak wave heights of storms at a buoy, in metres, form a Poisson process with $\mu = 5$,
# $\sigma = 1.5$ and $\xi = 0.25$, with time in years. A storm between 8 and 11 metres closes the
# port without damaging it.
#
# Put the expected number of such storms in 20 years in `mean_count`. Put the chance of at least two
# in `chance_two`.


# %%
# BEGIN SOLUTION NO PROMPT
def expected_above(x, loc, scale, xi):
    return (1 + xi * (x - loc) / scale) ** (-1 / xi)


buoy = 5, 1.5, 0.25
# END SOLUTION
mean_count = 20 * (expected_above(8, *buoy) - expected_above(11, *buoy))  # SOLUTION
chance_two = 1 - np.exp(-mean_count) * (1 + mean_count)  # SOLUTION
print(f"Mean {mean_count:.2f}; at least two: {chance_two:.3f}")  # SOLUTION NO PROMPT

# %% [markdown] tags=["solution"]
# The box holds the points above 8, less those above 11. Its count is Poisson, so its mean gives
# every chance. "At least two" is everything except none, $e^{-m}$, and one, $m e^{-m}$.

# %% [markdown] tags=["nudge"]
# $\Lambda(x)$ counts the points above $x$ in one year. Your box has a lid, and is wider.

# %% [markdown] tags=["method"]
# Subtract the two values of $\Lambda$, and multiply by the years, as in
# [The GEV and the GPD from one curve](../notebooks/19a_point_process.ipynb#The-GEV-and-the-GPD-from-one-curve).
# Then take the Poisson chances of none and of one away from 1.

# %% [markdown] tags=["step"]
# The mean number of storms above 8 metres in a year is:
#
# ```python
# above_eight = (1 + 0.25 * (8 - 5) / 1.5) ** (-1 / 0.25)
# ```

# %% [markdown] tags=["passed"]
# One curve gives the mean count in any box, and the mean of a Poisson count gives all its chances.


# %% tags=["test"]
def test_box(mean_count, chance_two):
    mean = 20 * (above(8) - above(11))
    expect(
        mean_count,
        mean,
        rtol=0.005,
        name="mean_count",
        mistakes=[
            (20 * above(8), "That includes the storms above 11 metres."),
            (mean / 20, "That is for one year."),
            (
                20 * (np.exp(-above(11)) - np.exp(-above(8))),
                "That counts annual maxima. A year can hold more than one such storm.",
            ),
            (-mean, "A count cannot be negative. There are more points above 8 than above 11."),
            (
                20 * above(8, xi=-0.25),
                "Check the sign of the shape. Λ takes ξ, and not SciPy's `c`.",
            ),
        ],
        otherwise="Take the points above 8 metres, less those above 11, over all the years.",
    )
    expect(
        chance_two,
        stats.poisson.sf(1, mean),
        rtol=0.005,
        name="chance_two",
        mistakes=[
            (stats.poisson.sf(2, mean), "That is more than two. `sf(k)` leaves out k itself."),
            (stats.poisson.sf(0, mean), "That is the chance of at least one."),
            (stats.poisson.pmf(2, mean), "That is exactly two. More would do as well."),
            (stats.poisson.cdf(1, mean), "That is the chance of fewer than two."),
            (
                100 * stats.poisson.sf(1, mean),
                "That is a percentage. Give a chance between 0 and 1.",
            ),
        ],
        otherwise="The count is Poisson with your mean, since a year can hold several storms.",
    )


# %% mistake="above 11"
mean_count = 20 * expected_above(8, *buoy)

# %% mistake="for one year"
mean_count = mean_count / 20

# %% mistake="annual maxima"
mean_count = 20 * np.diff(stats.genextreme.cdf([8, 11], -0.25, 5, 1.5))[0]

# %% mistake="more than two"
chance_two = stats.poisson.sf(2, mean_count)

# %% mistake="at least one"
chance_two = 1 - np.exp(-mean_count)

# %% mistake="cannot be negative"
mean_count = -mean_count

# %% mistake="sign of the shape"
mean_count = 20 * (expected_above(8, 5, 1.5, -0.25) - expected_above(11, 5, 1.5, -0.25))

# %% mistake="exactly two"
chance_two = stats.poisson.pmf(2, mean_count)

# %% mistake="fewer than two"
chance_two = 1 - chance_two

# %% mistake="percentage"
chance_two = 100 * chance_two

# %% [markdown] question="q2" points=2 needs="19a"
# ## From the GPD to the year's largest
#
# An insurer's large claims form a Poisson process, with 8 a year above 10 million, on average. Their
# excesses are GPD with scale 7 and shape 0.5. The largest claim of a year is then GEV. Put its scale
# in `gev_scale`, and its location in `gev_loc`, both in millions. (Sitting 19a went from $\mu$ and
# $\sigma$ to a rate and a GPD. Solve its two equations the other way.)

# %%
gev_scale = 7 * 8**0.5  # SOLUTION
gev_loc = 10 + (gev_scale - 7) / 0.5  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print(f"Scale {gev_scale:.1f}, location {gev_loc:.1f}")
print(f"Check: {expected_above(10, gev_loc, gev_scale, 0.5):.2f} claims a year above 10")
# END SOLUTION

# %% [markdown] tags=["solution"]
# We have two equations, $\sigma_u = \sigma + \xi (u - \mu)$ and $\Lambda(u) = 8$. By the first, the
# bracket in $\Lambda(u)$ is $\sigma_u/\sigma$. So the second says $(\sigma_u/\sigma)^{-1/\xi} = 8$,
# or $\sigma = \sigma_u 8^{\xi}$. Put that back into the first, and
# $\mu = u + (\sigma - \sigma_u)/\xi$. This is the claim that is exceeded once a year on average.

# %% [markdown] tags=["nudge"]
# You know two things about the curve at the threshold: its height, and the GPD's scale there.

# %% [markdown] tags=["method"]
# Solve $\Lambda(u) = 8$ and $\sigma_u = \sigma + \xi (u - \mu)$ for $\sigma$ and $\mu$. Both come from
# [The GEV and the GPD from one curve](../notebooks/19a_point_process.ipynb#The-GEV-and-the-GPD-from-one-curve).

# %% [markdown] tags=["step"]
# Divide the second equation by $\sigma$. It becomes $\sigma_u/\sigma = 1 + \xi (u - \mu)/\sigma$,
# which is the bracket in $\Lambda(u)$. So the first equation has only $\sigma$ left in it.

# %% [markdown] tags=["passed"]
# A threshold, a rate and a GPD hold the same information about the tail as the GEV of the maximum.


# %% tags=["test"]
def test_gev(gev_scale, gev_loc):
    scale = 7 * np.sqrt(8)
    expect(
        gev_scale,
        scale,
        rtol=0.005,
        name="gev_scale",
        mistakes=[
            (7, "That is the GPD's scale. The two laws share only their shape."),
            (49 / scale, "Check the sign of the power. Here the scale grows with the level."),
            (7 * 8**2, "The power in Λ is -1/ξ. Undoing it leaves ξ, and not 1/ξ."),
            (2 * scale - 4, "That is the location. Are the two the wrong way round?"),
            (1e6 * scale, "Give it in millions, as the question does."),
        ],
        otherwise="Write the bracket in Λ(10) with the two scales, and solve Λ(10) = 8.",
    )
    expect(
        gev_loc,
        2 * scale - 4,
        rtol=0.005,
        name="gev_loc",
        mistakes=[
            (2 * scale - 14, "That is measured from the threshold. Add it back."),
            (24 - 2 * scale, "The level exceeded once a year must be above one exceeded 8 times."),
            (122 - 2 * scale, "From the threshold, it is the GPD's scale that applies."),
        ],
        otherwise="The location is the level at which Λ is 1. Find it from the equation that "
        "links the two scales.",
    )


# %% mistake="GPD's scale"
gev_scale = 7

# %% mistake="sign of the power"
gev_scale = 7 * 8**-0.5

# %% mistake="from the threshold"
gev_loc = (gev_scale - 7) / 0.5

# %% mistake="Undoing it"
gev_scale = 7 * 8 ** (1 / 0.5)

# %% mistake="wrong way round"
gev_scale, gev_loc = gev_loc, gev_scale

# %% mistake="in millions"
gev_scale = 1e6 * gev_scale

# %% mistake="must be above"
gev_loc = 10 + (7 - gev_scale) / 0.5

# %% mistake="scale that applies"
gev_loc = 10 + gev_scale * (8**0.5 - 1) / 0.5

# %% [markdown] question="q3" points=3 needs="19a"
# ## The r-th largest value
#
# A contract may pay out only on a year's second or third large storm. Write
# `chance_rth(x, r, loc, scale, xi)`, which returns the chance that the $r$-th largest point of a
# year is above `x`. You may take it that $\xi \ne 0$ and that the bracket in $\Lambda(x)$ is
# positive. Use no `evt` helper.


# %%
def chance_rth(x, r, loc, scale, xi):
    return stats.poisson.sf(r - 1, expected_above(x, loc, scale, xi))  # SOLUTION


# BEGIN SOLUTION NO PROMPT
for r in [1, 2, 3]:
    print(f"Storm number {r} is above 8 metres with chance {chance_rth(8, r, *buoy):.4f}")
# END SOLUTION

# %% tags=["solution"]
# Figure: The chance that the year's first, second and third highest storms exceed each height, on a
# logarithmic axis. Each curve falls much more steeply than the one before.
heights = np.linspace(3, 14, 100)
fig, ax = plt.subplots(figsize=(7, 3.4))
for r, style in [(1, "-"), (2, "--"), (3, ":")]:
    ax.semilogy(heights, chance_rth(heights, r, *buoy), style, color="C3", label=f"r = {r}")
ax.set(xlabel="Wave height (m)", ylabel="Chance of being above", ylim=(1e-4, 1.5))
ax.set_title("The lesser storms seldom reach the far tail")
ax.legend()
plt.show()

# %% [markdown] tags=["solution"]
# The $r$-th largest is above $x$ exactly when at least $r$ points are. That turns a question about
# a rank into one about a Poisson count. At the buoy, the highest storm exceeds 8 metres about one
# year in six, and the third highest one year in 900. This is why the extra values of the r-largest
# model say so little about the far tail.

# %% [markdown] tags=["nudge"]
# If the third highest storm is above $x$, how many points are in the box above $x$?

# %% [markdown] tags=["method"]
# The count above $x$ in a year is Poisson with mean $\Lambda(x)$, as in
# [Extremes as a Poisson process](../notebooks/19a_point_process.ipynb#Extremes-as-a-Poisson-process).
# Return the chance that it is $r$ or more.

# %% [markdown] tags=["step"]
# `stats.poisson.cdf(k, m)` is the chance of $k$ or fewer. With a mean of 1.5, "fewer than three" is:
#
# ```python
# fewer = stats.poisson.cdf(2, 1.5)
# ```

# %% [markdown] tags=["passed"]
# With r = 1 your function is the GEV's tail. The same curve gives the law of every other rank.


# %% tags=["test"]
def test_rank(chance_rth):
    chance, mean = own_work(chance_rth), above(6)
    expect(
        chance(6.0, 3, 5.0, 1.5, 0.25),
        0.017584,
        rtol=0.002,
        mistakes=[
            (stats.poisson.sf(3, mean), "That asks for more than r points. Exactly r will do."),
            (stats.poisson.pmf(3, mean), "That is exactly r points. More would do as well."),
            (stats.poisson.cdf(2, mean), "That is the chance that it is not above x."),
            (1 - np.exp(-mean), "That is the chance for the largest point. Use `r`."),
            (
                (1 - np.exp(-mean)) ** 3,
                "That is for the maxima of r years. Count one year's points.",
            ),
            (
                stats.poisson.sf(2, 1 - np.exp(-mean)),
                "The mean count is Λ(x), and not the GEV's tail probability.",
            ),
            (
                stats.poisson.sf(2, above(6, xi=-0.25)),
                "Check the sign of the shape. Λ takes ξ, and not SciPy's `c`.",
            ),
            (1.7584, "That is a percentage. Give a chance between 0 and 1."),
        ],
        otherwise="Find the chance that a Poisson count with mean Λ(x) is at least r.",
    )
    expect(
        chance(6.0, 1, 5.0, 1.5, -0.2),
        stats.genextreme.sf(6, 0.2, 5, 1.5),
        rtol=0.002,
        otherwise="With r = 1 and ξ = -0.2 it should give the GEV's tail. Does it use all its "
        "arguments?",
    )


# %% tags=["hidden"]
def test_other_ranks(chance_rth):
    for r, xi in [(2, -0.1), (5, 0.4)]:
        right = stats.gamma.cdf(above(33, 40, 9, xi), r)
        expect(own_work(chance_rth)(33.0, r, 40.0, 9.0, xi), right, rtol=0.005)


# %% mistake="more than r"
def chance_rth(x, r, loc, scale, xi):
    return stats.poisson.sf(r, expected_above(x, loc, scale, xi))


# %% mistake="More would do"
def chance_rth(x, r, loc, scale, xi):
    return stats.poisson.pmf(r, expected_above(x, loc, scale, xi))


# %% mistake="not above x"
def chance_rth(x, r, loc, scale, xi):
    return stats.poisson.cdf(r - 1, expected_above(x, loc, scale, xi))


# %% mistake="largest point"
def chance_rth(x, r, loc, scale, xi):
    return stats.genextreme.sf(x, -xi, loc, scale)


# %% mistake="maxima of r years"
def chance_rth(x, r, loc, scale, xi):
    return stats.genextreme.sf(x, -xi, loc, scale) ** r


# %% mistake="mean count is"
def chance_rth(x, r, loc, scale, xi):
    return stats.poisson.sf(r - 1, stats.genextreme.sf(x, -xi, loc, scale))


# %% mistake="sign of the shape"
def chance_rth(x, r, loc, scale, xi):
    return stats.poisson.sf(r - 1, -stats.genextreme.logcdf(x, xi, loc, scale))


# %% mistake="percentage"
def chance_rth(x, r, loc, scale, xi):
    return 100 * stats.poisson.sf(r - 1, expected_above(x, loc, scale, xi))


# %% mistake="all its arguments"
def chance_rth(x, r, loc, scale, xi):
    return stats.poisson.sf(r - 1, expected_above(x, *buoy))


# %% [markdown] question="q4" points=2 needs="19b"
# ## Check the gaps
#
# `tops` is said to hold the three highest storms of four years at the buoy of question 1. Measure
# each height by that buoy's $\Lambda$, and find each year's three gaps. Put the mean gap at each
# rank in `mean_gaps`: three numbers, with the first rank first.

# %%
expected = expected_above(tops, *buoy)  # SOLUTION NO PROMPT
mean_gaps = np.diff(expected, axis=1, prepend=0).mean(axis=0)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
print("Mean gaps:", mean_gaps.round(2))
later = 4 * mean_gaps[1:].sum()  # a sum of eight exponentials follows a gamma law
print(f"Chance of eight later gaps so small in total: {stats.gamma.cdf(later, 8):.5f}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# Every mean should be near 1, and the first is. The later gaps are less than a fifth of that, which
# luck would very seldom give. Each year's second and third values follow its first far too closely.
# Most likely they are three readings from one storm, and the record needs declustering.

# %% [markdown] tags=["nudge"]
# The gaps are not in metres. They are in expected numbers of points.

# %% [markdown] tags=["method"]
# Apply $\Lambda$ to the table. Along each row, the first gap runs from zero, and each later one from
# the value before it, as in
# [Exponential gaps](../notebooks/19b_r_largest_values.ipynb#Exponential-gaps).
# Then average down the columns.

# %% [markdown] tags=["step"]
# NumPy converts the whole table at once:
#
# ```python
# expected = (1 + 0.25 * (tops - 5) / 1.5) ** (-1 / 0.25)
# ```

# %% [markdown] tags=["passed"]
# The later gaps are far below 1, which is what several readings from a single storm look like.


# %% tags=["test"]
def test_gaps(mean_gaps):
    tops = np.array([[6.1, 5.9, 5.6], [4.2, 4.1, 3.9], [9.4, 8.8, 7.9], [3.9, 3.8, 3.7]])
    gaps = np.diff(above(tops), axis=1, prepend=0)
    expect(
        mean_gaps,
        gaps.mean(axis=0),
        atol=0.006,
        mistakes=[
            (above(tops).mean(axis=0), "Those are the values of Λ. Take their differences."),
            (gaps.mean(axis=0)[1:], "One is missing. The first gap runs from zero."),
            (gaps.mean(axis=1), "Those are means for each year. Average down the columns."),
            (gaps, "Those are all twelve gaps. Average down the columns."),
            (gaps.mean(), "That is the mean of all the gaps. Give one for each rank."),
            (gaps.sum(axis=0), "Those are totals. Divide by the number of years."),
            (
                np.diff(above(tops.mean(axis=0)), prepend=0),
                "Those are the gaps of the mean heights. Λ is curved, so apply it before you average.",
            ),
            (
                np.diff(above(tops), axis=0, prepend=0).mean(axis=0),
                "Those are differences between years. A gap lies between two storms of one row.",
            ),
            (gaps.mean(axis=0)[::-1], "Put the first rank, the year's highest storm, first."),
        ],
        otherwise="First turn every height into Λ. Then take differences along each row, starting "
        "from zero, and only then average over the years.",
    )


# %% mistake="their differences"
mean_gaps = expected.mean(axis=0)

# %% mistake="from zero"
mean_gaps = np.diff(expected, axis=1).mean(axis=0)

# %% mistake="for each year"
mean_gaps = np.diff(expected, axis=1, prepend=0).mean(axis=1)

# %% mistake="all twelve"
mean_gaps = np.diff(expected, axis=1, prepend=0)

# %% mistake="one for each rank"
mean_gaps = np.diff(expected, axis=1, prepend=0).mean()

# %% mistake="before you average"
mean_gaps = np.diff(expected_above(tops.mean(axis=0), *buoy), prepend=0)

# %% mistake="between years"
mean_gaps = np.diff(expected, axis=0, prepend=0).mean(axis=0)

# %% mistake="totals"
mean_gaps = np.diff(expected, axis=1, prepend=0).sum(axis=0)

# %% mistake="Put the first rank"
mean_gaps = mean_gaps[::-1]

# %% [markdown] question="q5" points=3 needs="19a"
# ## A gauge and a bridge
#
# A river has had a gauge for 20 years, and `gauged` holds all its flood peaks above 280. For the 200
# years before that, the town cut a mark in its bridge for every flood above 700, and for no other.
# Those floods are in `marks`.
#
# Write `flood_loglik(loc, scale, xi)`, the log-likelihood of both records under one Poisson process,
# with time in years and no added constant. Here `scale` is $\sigma$ itself, and not its logarithm.
# You may take it that the parameters are possible. Use no `evt` helper.


# %%
def flood_loglik(loc, scale, xi):
    # BEGIN SOLUTION
    curve = loc, scale, xi
    points = np.concatenate([gauged, marks])
    log_intensity = (1 + xi) * np.log(expected_above(points, *curve)) - np.log(scale)
    expected = 20 * expected_above(280, *curve) + 200 * expected_above(700, *curve)
    # END SOLUTION
    return log_intensity.sum() - expected  # SOLUTION


# %% tags=["solution"]
# Figure: Two shaded boxes in time and flow. A long, high one holds the five flood marks, and a short
# one that reaches much lower holds the 25 gauged floods. The dates of the points are arbitrary.
fig, ax = plt.subplots(figsize=(7, 3.4))
for start, end, bottom, floods in [(-200, 0, 700, marks), (0, 20, 280, gauged)]:
    ax.fill_between([start, end], bottom, 900, color="C0", alpha=0.12, linewidth=0)
    ax.plot(np.linspace(start, end, len(floods) + 2)[1:-1], floods, ".", color="C0")
ax.text(-100, 480, "Not watched", ha="center")
ax.set(xlabel="Years from the start of the gauge", ylabel="Flood peak (m³/s)", ylim=(200, 900))
ax.set_title("We saw every point in the shaded region, and none outside it")
plt.show()

# %% [markdown] tags=["solution"]
# The argument for the likelihood never needed the watched region to be one box. We add the log intensity at
# every point, and subtract the number of points expected in the whole region. The second box
# matters as much for its emptiness as for its marks: it says that in 200 years there were *only*
# five such floods.

# %% [markdown] tags=["nudge"]
# Sketch the part of the plane of time and size that somebody was watching. It is two boxes.

# %% [markdown] tags=["method"]
# Boxes that do not overlap are independent, so their log-likelihoods add. Each has the form of
# [The point process likelihood](../notebooks/19a_point_process.ipynb#The-point-process-likelihood),
# with its own years, threshold and points.

# %% [markdown] tags=["step"]
# For a location of 300, a scale of 80 and a shape of 0.2, the bridge's box expects this many points:
#
# ```python
# in_old_box = 200 * (1 + 0.2 * (700 - 300) / 80) ** (-1 / 0.2)
# ```

# %% [markdown] tags=["passed"]
# The process can use any record, so long as you know which floods would have been written down.


# %% tags=["test"]
def test_loglik(flood_loglik):
    found, right = own_work(flood_loglik)(300.0, 80.0, 0.2), -203.754
    old, new = above(700, 300, 80, 0.2), above(280, 300, 80, 0.2)
    expect(
        found,
        right,
        rtol=0,
        atol=0.01,
        mistakes=[
            (right + 200 * old, "Subtract the number of floods expected in the bridge's box too."),
            (right + 200 * (old - new), "The bridge did not record floods down to 280."),
            (right + 30 * np.log(80), "The intensity has a factor of 1 over the scale."),
            (-right, "That is minus the log-likelihood."),
            (
                right
                + 20 * (new - above(286, 300, 80, 0.2))
                + 200 * (old - above(723, 300, 80, 0.2)),
                "Each box reaches down to its threshold, and not just to its smallest flood.",
            ),
            (
                right - 20 * old,
                "The bridge's box is 200 years wide. The gauge watched the last 20.",
            ),
            (right + 199 * old + 19 * new, "Λ is for one year. Multiply by each box's years."),
            (right + 200 * old + 20 * new, "Subtract the number of floods that the model expects."),
            (
                right + 25 * np.log(20) + 5 * np.log(200),
                "The years belong in the expected counts, and not in the intensity.",
            ),
            (
                -220.989,
                "The intensity is not the GEV's density, which has a further factor exp(-Λ).",
            ),
            (between(-2700, -2600), "Here `scale` is σ itself. Do not take `np.exp` of it."),
        ],
        otherwise="Add the log intensity at all 30 floods. Subtract each box's expected count: "
        "its years, times Λ at the threshold that the question gives it.",
    )
    expect(
        own_work(flood_loglik)(295.0, 70.0, -0.05),
        -212.445,
        rtol=0,
        atol=0.01,
        otherwise="It is right at one point, but not at a location of 295, a scale of 70 and "
        "ξ = -0.05. Does it use all its arguments, and allow a negative shape?",
    )


# %% tags=["hidden"]
def test_other_curves(flood_loglik):
    for curve, right in [((290.0, 60.0, 0.35), -204.789), ((310.0, 120.0, -0.1), -203.490)]:
        expect(own_work(flood_loglik)(*curve), right, rtol=0, atol=0.01)


# %% mistake="bridge's box too"
def flood_loglik(loc, scale, xi, whole=flood_loglik):
    return whole(loc, scale, xi) + 200 * expected_above(700, loc, scale, xi)


# %% mistake="down to 280"
def flood_loglik(loc, scale, xi):
    at_points = expected_above(np.concatenate([gauged, marks]), loc, scale, xi)
    return np.log(at_points ** (1 + xi) / scale).sum() - 220 * expected_above(280, loc, scale, xi)


# %% mistake="1 over the scale"
def flood_loglik(loc, scale, xi, whole=flood_loglik):
    return whole(loc, scale, xi) + 30 * np.log(scale)


# %% mistake="minus the log-likelihood"
def flood_loglik(loc, scale, xi, whole=flood_loglik):
    return -whole(loc, scale, xi)


# %% mistake="smallest flood"
def flood_loglik(loc, scale, xi):
    total = 0
    for floods, years in [(gauged, 20), (marks, 200)]:
        at_points = expected_above(floods, loc, scale, xi)
        total += np.log(at_points ** (1 + xi) / scale).sum() - years * at_points.max()
    return total


# %% mistake="allow a negative shape"
def flood_loglik(loc, scale, xi, whole=flood_loglik):
    return whole(loc, scale, xi) if xi > 0 else -np.inf


# %% mistake="200 years wide"
def flood_loglik(loc, scale, xi, whole=flood_loglik):
    return whole(loc, scale, xi) - 20 * expected_above(700, loc, scale, xi)


# %% mistake="for one year"
def flood_loglik(loc, scale, xi, whole=flood_loglik):
    old, new = expected_above(np.array([700, 280]), loc, scale, xi)
    return whole(loc, scale, xi) + (200 - 1) * old + (20 - 1) * new


# %% mistake="the model expects"
def flood_loglik(loc, scale, xi, whole=flood_loglik):
    old, new = expected_above(np.array([700, 280]), loc, scale, xi)
    return whole(loc, scale, xi) + 200 * old + 20 * new


# %% mistake="years belong"
def flood_loglik(loc, scale, xi, whole=flood_loglik):
    return whole(loc, scale, xi) + len(gauged) * np.log(20) + len(marks) * np.log(200)


# %% mistake="GEV's density"
def flood_loglik(loc, scale, xi):
    old, new = expected_above(np.array([700, 280]), loc, scale, xi)
    densities = stats.genextreme.logpdf([*gauged, *marks], -xi, loc, scale)
    return densities.sum() - 200 * old - 20 * new


# %% mistake="σ itself"
def flood_loglik(loc, scale, xi, whole=flood_loglik):
    return whole(loc, np.exp(scale), xi)


# %% [markdown] question="q6" points=3 needs="19a" extension=true
# ## What the bridge is worth
#
# Maximise your likelihood. Put the fitted shape in `xi_both`. Put in `flood_both` the 100-year
# flood, which the year's largest exceeds with chance 1%. The search may try impossible parameters,
# so guard against them as sitting 19a did. The peak is very flat, so check that a different start
# leads to the same shape.


# %%
# BEGIN SOLUTION
def cost(parameters):
    with np.errstate(invalid="ignore"):
        value = flood_loglik(parameters[0], np.exp(parameters[1]), parameters[2])
    return -value if np.isfinite(value) else 1e10


best = optimize.minimize(cost, [300, np.log(70), 0.1], method="Nelder-Mead").x
# END SOLUTION
xi_both = best[2]  # SOLUTION
flood_both = stats.genextreme.ppf(0.99, -xi_both, best[0], np.exp(best[1]))  # SOLUTION
print(f"Shape {xi_both:.2f}; 100-year flood {flood_both:.0f}")  # SOLUTION NO PROMPT


# %% tags=["solution"]
# Figure: Profile log-likelihoods of the 100-year flood. With the gauge alone the curve stays above
# the cut-off far to the right. With the bridge it is a narrow peak, which includes the true value.
def gauge_loglik(loc, scale, xi):
    at_points = expected_above(gauged, loc, scale, xi)
    return np.log(at_points ** (1 + xi) / scale).sum() - 20 * expected_above(280, loc, scale, xi)


def profile(loglik, level):
    def cost(others):
        loc, xi = others
        scale = (level - loc) * xi / ((-np.log(0.99)) ** -xi - 1)
        with np.errstate(invalid="ignore"):
            value = loglik(loc, scale, xi)
        return -value if np.isfinite(value) else 1e10

    return -optimize.minimize(cost, [290, 0.2], method="Nelder-Mead").fun


levels = np.arange(500, 2001, 10)
fig, ax = plt.subplots(figsize=(7, 3.4))
for name, loglik, colour in [("Gauge", gauge_loglik, "C0"), ("Both", flood_loglik, "C3")]:
    curve = np.array([profile(loglik, level) for level in levels])
    inside = levels[curve > curve.max() - 1.92]
    top = "beyond 2000" if inside[-1] == 2000 else inside[-1]
    print(f"{name}: best near {levels[curve.argmax()]}, interval {inside[0]} to {top}")
    ax.plot(levels, curve - curve.max(), color=colour, label=name)
ax.axhline(-1.92, color="C7", linewidth=1)
ax.axvline(830, color="black", linestyle="--", linewidth=1, label="Truth")
ax.set(xlabel="100-year flood (m³/s)", ylabel="Log-likelihood below its peak", ylim=(-4, 0.3))
ax.set_title("Five marks on a bridge close the interval")
ax.legend(loc="lower right")
plt.show()

# %% [markdown] tags=["solution"]
# We simulated these floods from a process whose 100-year flood is 830. The gauge alone cannot rule
# out 2,000. With the bridge, the interval is a few hundred wide. Five values did that, because they
# lie in the far tail and stand for 200 years. Compare Venice, where hundreds of extra values from
# the *same* years gave much less.

# %% [markdown] tags=["nudge"]
# The three parameters of the process are those of the annual maximum.

# %% [markdown] tags=["method"]
# Minimise minus your function by Nelder–Mead, and return a huge cost where it is not finite. Start
# from a guess that means something, as in
# [The point process likelihood](../notebooks/19a_point_process.ipynb#The-point-process-likelihood).
# Then take the 99% quantile of the GEV with the fitted parameters.

# %% [markdown] tags=["step"]
# The location is exceeded about once a year, and the mean excess will do for the scale:
#
# ```python
# start = [np.sort(gauged)[-20], np.log(np.mean(gauged - 280)), 0.1]
# ```

# %% [markdown] tags=["passed"]
# That level is far above anything that the gauge saw. It is the bridge that holds it in place.


# %% tags=["test"]
def test_fit(xi_both, flood_both):
    loc, scale, xi = 304.38, 87.08, 0.0555
    expect(
        xi_both,
        xi,
        atol=0.01,
        name="xi_both",
        mistakes=[
            (0.1, "That looks like a first guess. Did the search move at all?"),
            (-xi, "That is SciPy's `c`. Your likelihood takes ξ itself."),
            (
                between(0.02, 0.09),
                "That is near the peak, but not on it. Does your likelihood use both records, and "
                "pass question 5? If so, the search stopped short. Use Nelder–Mead, or a smaller `tol`.",
            ),
        ],
        otherwise="Pass question 5 first. Then minimise minus `flood_loglik`, and check that "
        "another start finds the same peak.",
    )
    expect(
        flood_both,
        stats.genextreme.ppf(0.99, -xi, loc, scale),
        rtol=0.01,
        name="flood_both",
        mistakes=[
            (
                stats.genextreme.ppf(0.99, xi, loc, scale),
                "Check the sign of the shape. SciPy's `c` is minus ξ.",
            ),
            (
                stats.genextreme.ppf(0.99, -xi, loc, np.log(scale)),
                "That uses the log scale as the scale. Take `np.exp` of it.",
            ),
            (
                between(735, 790),
                "That is close. Check that your likelihood passes question 5, and use the "
                "parameters at its peak without rounding them.",
            ),
            (
                stats.genextreme.ppf(0.99, -xi, 0, scale),
                "That is measured from the location. Add it back.",
            ),
            (
                stats.genextreme.ppf(0.01, -xi, loc, scale),
                "That is exceeded in 99 years out of 100. Use the other tail.",
            ),
        ],
        otherwise="Pass question 5 first. Then take the 99% quantile of the GEV with your three "
        "fitted parameters.",
    )


# %% mistake="first guess"
xi_both = optimize.minimize(cost, [500, 0, 0.1], method="Nelder-Mead").x[2]

# %% mistake="sign of the shape"
flood_both = stats.genextreme.ppf(0.99, xi_both, best[0], np.exp(best[1]))

# %% tags=["right"]
best = optimize.minimize(cost, [290, 4.5, 0.3], method="Powell", tol=1e-9).x
xi_both, flood_both = best[2], best[0] + np.exp(best[1]) * (100 ** best[2] - 1) / best[2]

# %% mistake="stopped short"
xi_both = 0.08  # about where Powell's method can stop, at its default tolerance


# %% mistake="both records"
def gauge_cost(parameters):
    with np.errstate(invalid="ignore"):
        value = gauge_loglik(parameters[0], np.exp(parameters[1]), parameters[2])
    return -value if np.isfinite(value) else 1e10


xi_both = optimize.minimize(gauge_cost, best, method="Nelder-Mead").x[2]

# %% mistake="passes question 5"
best = optimize.minimize(
    lambda p: cost(p) + 20 * expected_above(700, p[0], np.exp(p[1]), p[2]),  # 220 years of marks
    best,
    method="Nelder-Mead",
).x
xi_both, flood_both = best[2], stats.genextreme.ppf(0.99, -best[2], best[0], np.exp(best[1]))

# %% mistake="takes ξ itself"
xi_both = -xi_both

# %% mistake="log scale as the scale"
flood_both = stats.genextreme.ppf(0.99, -xi_both, best[0], best[1])

# %% mistake="from the location"
flood_both = flood_both - best[0]

# %% mistake="other tail"
flood_both = stats.genextreme.ppf(0.01, -xi_both, best[0], np.exp(best[1]))

# %% [markdown] question="q7" points=3 needs="19a" extension=true
# ## Should we believe the bridge?
#
# The five marks make the 100-year flood of question 6 look far more certain than the gauge alone
# could. That rests on assumptions. Name three that the old marks could break.
# For at least one, say which way the 100-year flood would be wrong, and how you would find out
# whether it matters.

# %% [markdown] tags=["nudge"]
# Picture the people who cut the marks, and the river that they knew. What does your likelihood take
# on trust about each?

# %% [markdown] tags=["method"]
# Go through your `flood_loglik`, and list every number and every curve that it treats as known or as
# shared. [The point process likelihood](../notebooks/19a_point_process.ipynb#The-point-process-likelihood)
# says what each term stands for. To test an assumption, change that one input, and fit again.

# %% [markdown] tags=["step"]
# Start with the term $-200 \Lambda(700)$. What does it claim about the years that have no mark?

# %% [markdown] tags=["answer"]
# **Every flood above 700 was marked.** If some were missed, the box looks emptier than it was, and
# the 100-year flood comes out too low. Refit with a higher threshold for the bridge, or with fewer
# years, and see how far the figure moves.
#
# **The river has not changed.** We gave both periods one curve. Dams, drainage or the climate may
# have moved it, and then the marks describe another river. Compare the number of marks with the
# number that the gauge alone would expect, though so short a record makes that a weak test.
#
# **The flows are exact.** A mark is a height, and turning it into a flow needs the shape of the old
# channel. Refit with the marks and their threshold 10% higher, and then 10% lower.

# %% [markdown] tags=["rubric"]
# - 1 point: names two assumptions, such as complete marks, a known threshold and period, an unchanged river, exact flows, independent floods, or one curve from 280 upwards.
# - 1 point: names a third, which is not one of those two in other words.
# - 1 point: gives the right direction of one error, and a refit or a check that would measure it.
