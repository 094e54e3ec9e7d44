import pickle

import numpy as np
import pytest
from statsmodels.tsa.api import VAR

import ccycles as cc


@pytest.mark.parametrize("dgp", [0, 1, 2])
def test_a_long_sample_recovers_the_planted_var(dgp):
    sim = cc.simulate_cycles(5, n_series=8, n_dates=20_000, dgp=dgp, beta=-0.3, neighbours=2)
    truth = np.outer(sim.series["loading"], sim.series["weight"]) + np.diag(sim.series["ar"])
    fit = VAR(sim.data.to_numpy()).fit(1)
    assert abs((fit.coefs[0] - truth) / fit.stderr[1:].T).max() < 4


@pytest.mark.parametrize("size", [10, 25, 40])
def test_the_designs_are_the_papers(size):
    for dgp, drivers, negative in (0, size, 0), (1, 2, 0), (2, 2 + size // 5, size // 5):
        members = cc.simulate_cycles(size, dgp=dgp).series.query("subset == 1")
        weights = members["weight"][members["weight"] != 0] * (size if dgp == 0 else 2)
        assert len(weights) == drivers and weights.between(1 / 1.2, 1 / 1.1).all()
        assert members["loading"].abs().between(0.7, 1).all()
        assert (members["loading"] < 0).sum() == negative
        assert abs(members["loading"] @ members["weight"]) < 1


@pytest.mark.parametrize("design", [{"order": 3}, {"latent": True}, {"negative": 0.5, "order": 2}])
def test_what_the_cycle_leaves_cannot_be_forecast(design):
    sim = cc.simulate_cycles([4, 3], n_series=7, n_dates=5000, **design)
    cycles = sim.cycles[sim.series["subset"]].to_numpy()
    left = sim.data.to_numpy() - cycles * sim.series["loading"].to_numpy()
    past = np.hstack([sim.data.shift(lag) for lag in (1, 2, 3)])[3:]
    assert abs(np.corrcoef(left[3:].T, past.T)[:7, 7:]).max() < 4 / np.sqrt(5000)
    np.testing.assert_allclose(left.std(axis=0), 1, atol=0.05)


def test_seeds_kinds_and_pickling():
    sim = cc.simulate_cycles([6, 4], n_series=30, white=5, weak=7, seed=3)
    counts = {"member": 10, "outsider": 8, "weak outsider": 7, "white noise": 5}
    assert sim.series["kind"].value_counts().to_dict() == counts
    again = cc.simulate_cycles([6, 4], n_series=30, white=5, weak=7, seed=3)
    assert pickle.loads(pickle.dumps(sim)).data.equals(again.data)
    assert cc.simulate_cycles([], n_series=5).subsets == []


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        ([], [0, 0, 0, 0, 0]),
        (["ef", "abcd"], [100, 0, 0, 0, 0]),
        (["abcdef"], [400 / 6, 100 / 6, 0, 0, 0]),  # merged
        (["ab", "cd", "ef"], [400 / 6, 0, 0, 0, 0]),  # split, but nothing is false
        (["abc", "dg", "ef"], [500 / 6, 0, 25, 1, 1]),
    ],
)
def test_scores_by_hand(found, expected):
    np.testing.assert_allclose(cc.score_subsets(found, ["abcd", "ef"], "abcdefghij"), expected)


def test_scores_with_nothing_planted():
    scores = cc.score_subsets(["ab"], [], "abcd")
    assert np.isnan(scores["potency"]) and scores["outsiders"] == 50
    with pytest.raises(cc.DataError, match="'z'"):
        cc.score_subsets(["az"], [], "abcd")


@pytest.mark.parametrize(
    "options", [{"sizes": 1}, {"dgp": 3}, {"white": 95}, {"negative": 20}, {"n_dates": 0}]
)
def test_bad_designs_are_named(options):
    with pytest.raises(cc.DataError, match=next(iter(options))):
        cc.simulate_cycles(**options)
