"""The default of `subperiods`: its size with and without clustering, and its power."""

import numpy as np
import pytest
from scipy.signal import lfilter

import evt_helpers as evt


def garch(rng):
    return evt.simulate_garch(2500, df=6, seed=rng)


def flow(rng):
    return np.exp(lfilter([0.19**0.5], [1, -0.9], rng.standard_normal(2700))[200:])


def independent(rng):
    return rng.standard_t(4, 2500)


def changing_rate(rng, before, after):
    return (rng.random(2500) < np.repeat([before, after], 1250)) * rng.pareto(5, 2500)


def rejections(results):
    tests = [(result.equal_rates, result.equal_parameters) for result in results]
    return np.mean([[test.pvalue <= 0.05 for test in pair] for pair in tests], axis=0)


@pytest.mark.slow
@pytest.mark.parametrize("draw", [garch, flow, independent])
def test_a_stationary_series_is_seldom_rejected(draw):
    rng = np.random.default_rng(0)
    samples = [draw(rng) for _ in range(400)]
    usable = [x for x in samples if (x > np.quantile(x, 0.95))[1:].reshape(3, -1).sum(1).min() > 11]
    results = [evt.subperiods(x, np.quantile(x, 0.95), n_boot=19, seed=rng) for x in usable]
    assert len(results) > 360
    assert rejections(results) == pytest.approx([0.06, 0.06], abs=0.04)


@pytest.mark.slow
def test_a_change_of_rate_is_found_and_not_taken_for_clustering():
    rng = np.random.default_rng(0)
    samples = [changing_rate(rng, 0.035, 0.07) for _ in range(200)]
    results = [evt.subperiods(x, 0, 2, n_boot=19, seed=rng) for x in samples]
    assert np.mean([result.block_length > 1 for result in results]) < 0.07
    assert rejections(results)[0] > 0.88


def test_a_drastic_change_of_rate_is_not_clustering_either():
    result = evt.subperiods(changing_rate(np.random.default_rng(0), 0.02, 0.5), 0, 2, n_boot=99)
    assert (result.block_length, result.equal_rates.pvalue) == (1, 0.01)


def test_independent_values_keep_the_textbooks_test():
    x = independent(np.random.default_rng(0))
    default, textbook = (evt.subperiods(x, 2, block_length=b, n_boot=99, seed=0) for b in (None, 1))
    assert repr(default) == repr(textbook)
    assert "single values" in repr(default)


def test_the_table_names_the_blocks_and_has_each_fits_errors():
    x = evt.simulate_garch(6000, df=6, seed=0)
    result = evt.subperiods(x, 1.2, 2, n_boot=19)
    assert "blocks of 500 values, to allow for clustering" in repr(result)
    assert result.table["xi_se"].tolist() == [evt.fit_gpd(h, 1.2).se["xi"] for h in np.split(x, 2)]


def test_a_block_fits_in_the_shortest_subperiod():
    x = np.repeat(np.random.default_rng(0).exponential(size=2000), 3)
    assert evt.subperiods(x, 1, [300], n_boot=19).block_length == 300


def test_clustered_sizes_count_when_every_value_exceeds():
    x = np.repeat(np.random.default_rng(0).exponential(size=300), 4)
    assert evt.subperiods(x, 0, n_boot=19).block_length == 100


def test_a_refusal_names_the_subperiod():
    x = changing_rate(np.random.default_rng(0), 0.05, 0.002)
    with pytest.raises(ValueError, match=r"from 1250 to 2499: Only \d "):
        evt.subperiods(x, 0, 2)
