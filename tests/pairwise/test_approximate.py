"""Approximate discovery: known truth, invariances, awkward panels and real ones."""

import pickle

import numpy as np
import pandas as pd
import pytest

import ccycles as cc
from ccycles.pairwise.approximate import near_common_panel
from ccycles.pairwise.stability import agreement
from tools.studies import cycles_approximate as designs
from tools.studies import cycles_real

pytestmark = pytest.mark.filterwarnings("ignore:.*look like trending")


def discover(data, replications=0, **options):
    return cc.discover_cycles(data, method="approximate", replications=replications, **options)


@pytest.fixture(scope="module")
def world():
    return near_common_panel((9, 6), n_series=24, seed=1)


@pytest.mark.parametrize(
    "design", ["own AR(1) up to 0.3", "seasons, gaps and outliers", "a shock common to all"]
)
def test_planted_groups_are_found(design):
    scores = []
    for rng in map(np.random.default_rng, range(4)):
        truth = near_common_panel(seed=rng)
        data = designs.spoilt(design, truth.data, rng)
        found = discover(data, seasonal="seasons" in design)
        scores.append(agreement(truth.groups, found.subsets, data.columns))
    assert np.mean(scores) > 0.93


def test_panels_without_a_common_cycle_seldom_have_a_group():
    fooled = [
        bool(discover(designs.without_groups(design, np.random.default_rng(seed), 30)).subsets)
        for design in designs.NOTHING[:6]
        for seed in range(7)
    ]
    assert sum(fooled) <= 2


def test_units_signs_and_order_do_not_matter(world):
    factors = np.geomspace(1e-5, 1e5, 24) * np.resize([1, -1, 1], 24)
    shuffled = (factors * (world.data + 3)).sample(frac=1, axis=1, random_state=0)
    first, second = discover(world.data, 10), discover(shuffled, 10)
    assert first.subsets == second.subsets == world.groups
    assert np.allclose(first.closeness, second.closeness)
    assert np.allclose(first.membership, second.membership)
    assert np.allclose(abs(first.cycles), abs(second.cycles))
    assert np.allclose(abs(first.loadings * factors[:15]), abs(second.loadings), atol=0)


def test_the_seed_moves_only_the_doubts(world):
    one, same = discover(world.data, 10), discover(world.data, 10)
    other = discover(world.data, 10, seed=1)
    assert one.conf_int().equals(same.conf_int()) and one.membership.equals(same.membership)
    assert one.cycles.equals(other.cycles) and not one.conf_int().equals(other.conf_int())
    assert discover(world.data).membership.isna().all()
    with pytest.raises(cc.DataError, match="replications"):
        discover(world.data).conf_int()


def test_a_third_of_the_values_may_be_missing(world):
    gaps = np.random.default_rng(0).random(world.data.shape) < 1 / 3
    assert agreement(discover(world.data.mask(gaps)).subsets, world.groups, range(24)) > 0.75


def test_a_higher_closeness_keeps_fewer_members():
    data = near_common_panel((15,), n_series=25, own=0.7).data
    found = {least: discover(data, min_closeness=least) for least in (0.7, 0.8, 0.9)}
    sizes = [len(result.subsets[0]) for result in found.values()]
    assert sizes[0] > sizes[1] > sizes[2]
    assert all(result.closeness.between(least, 1).all() for least, result in found.items())


def test_weights_loadings_and_band_are_those_of_the_cycle(world):
    data = world.data.clip(-3, 3) * np.geomspace(0.01, 100, 24)  # nothing is left to pull in
    found = discover(data, 20)
    band = found.conf_int()
    for number, weights in found.weights.items():
        cycle = sum(data[weights.index].shift(k) @ weights[k] for k in weights).dropna()
        assert np.allclose(cycle - cycle.mean(), found.cycles[number])
        slopes = np.polyfit(cycle, data.loc[cycle.index, weights.index], 1)[0]
        assert np.allclose(slopes, found.loadings[weights.index], atol=0)
        factor = pd.Series(world.factors[4:-1, number - 1], cycle.index)
        factor = (factor - factor.mean()) / factor.std() * np.sign(factor.corr(cycle))
        assert 0.75 < factor.between(band["lower", number], band["upper", number]).mean() < 0.99


def test_an_observed_cause_is_taken_out():
    truth = near_common_panel((8,), n_series=14)
    assert discover(truth.data).subsets == truth.groups
    assert discover(truth.data, exog=truth.factors).subsets == []


@pytest.mark.parametrize("outliers", [None, "auto"])
def test_wild_values_make_no_group_and_break_none(world, outliers):
    data = world.data.copy()
    data.iloc[100:102, [0, 20, 21, 22]] = 1e4
    assert discover(data, outliers=outliers).subsets == world.groups


def test_every_series_has_one_place(world):
    data = world.data.rename(columns=str).assign(flat=1.0, empty=np.nan, twin=world.data[0])
    data["short"], data["season"] = data["20"][:8] ** 2, np.resize([1.0, 3, 2, 7], 300)
    data.iloc[:100, 1] = data.iloc[::4, 2] = data.iloc[150] = np.nan
    with pytest.warns(cc.CcyclesWarning, match="flat"):
        found = discover(data, 5, seasonal=4)
    assert sorted([*found.loadings.index, *found.rest, *found.excluded]) == sorted(data.columns)
    assert {"flat", "empty", "twin", "short", "season"} <= set(found.excluded)
    assert {"1", "2"} <= set(found.subsets[0]) and np.isfinite(found.membership).all()
    assert found.cycles.index[found.cycles.isna().any(axis=1)].tolist() == [151]


@pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")
@pytest.mark.parametrize("shape", [(9, 24), (14, 24), (30, 24), (300, 2), (300, 3)])
@pytest.mark.parametrize("lags", [None, 1])
def test_tiny_panels_give_a_result(world, shape, lags):
    found = discover(world.data.iloc[: shape[0], : shape[1]], 3, lags=lags)
    assert len(found.loadings) + len(found.rest) + len(found.excluded) == shape[1]
    assert np.isfinite(found.loadings).all() and "Approximate" in repr(found)


def test_the_pairs_are_tested_on_request_even_after_pickling(world):
    found = pickle.loads(pickle.dumps(discover(world.data)))
    assert found.scan.pvalues.equals(cc.pairwise_sccf(world.data, robust=True).pvalues)
    assert found.graph.nodes[0]["subset"] == 1
    assert found.stability(replications=4).table["frequency"].min() > 0.6


def test_fred_md_comes_apart_and_survives(outside):
    data = cycles_real.load("FRED-MD from 1985")[0]
    found = discover(data)
    home = found.coefficients["subset"]
    assert home[["PAYEMS", "HOUST", "INDPRO", "CPIAUCSL", "FEDFUNDS"]].nunique() == 5
    assert min(found.agreement(discover(cut)) for cut in (data[47:], data[:-47])) > 0.85


def test_threads_change_nothing():
    data = near_common_panel(n_series=400, n_dates=120).data
    one, two = (discover(data, 4, n_jobs=jobs) for jobs in (1, 2))
    assert one.membership.equals(two.membership) and one.conf_int().equals(two.conf_int())
