"""Discovery on planted structures, and the command line."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import ccycles as cc
from ccycles.cli import main

METHODS = ["paper", "refined"]


def planted(seed=0):
    return cc.simulate_cycles([8, 5], n_series=30, n_dates=300, negative=0.3, white=8, seed=seed)


def overlap(found, truth):
    return sum(max((len(set(a) & set(b)) for a in found), default=0) for b in truth)


@pytest.mark.parametrize(
    "design",
    [
        {"order": 2, "negative": 0.3, "white": 20, "weak": 30},
        {"latent": True, "white": 20, "weak": 30},
        {"beta": -0.3, "neighbours": 10, "weak": 50},
    ],
)
def test_refined_finds_members_and_not_outsiders(design):
    hits = strangers = 0
    for seed in range(6):
        world = cc.simulate_cycles([15, 10, 5], n_series=90, n_dates=240, seed=seed, **design)
        found = cc.discover_cycles(world.data)
        hits += overlap(found.subsets, world.subsets)
        strangers += len(set(found.loadings.index).difference(*world.subsets))
    assert hits >= 0.92 * 6 * 30 and strangers <= 0.03 * 6 * 60


def test_correlated_cycles_are_kept_apart():
    rng = np.random.default_rng(0)
    shocks = rng.normal(size=(300, 24)) + rng.normal(size=(300, 1))
    cycles = signal.lfilter([0, 0.75], [1, -0.75], shocks[:, [0, 14]], axis=0)
    found = cc.discover_cycles(shocks + np.repeat(cycles, [14, 10], axis=1))
    assert len(found.subsets) == 2 and overlap(found.subsets, [range(14), range(14, 24)]) >= 23


@pytest.mark.parametrize("method", METHODS)
def test_every_series_has_one_place(method):
    data = planted().data.assign(flat=1.0, empty=np.nan, short=np.r_[np.ones(3), [np.nan] * 297])
    data.iloc[:60, 0] = data.iloc[150, :] = np.nan
    with pytest.warns(cc.CcyclesWarning, match="flat"):
        found = cc.discover_cycles(data, method=method, outliers="iis")
    places = [*found.loadings.index, *found.rest, *found.excluded]
    assert sorted(places) == sorted(data.columns)
    assert overlap(found.subsets, planted().subsets) >= 11
    assert sum("white noise" in reason for reason in found.excluded.values()) >= 5
    assert set(found.graph) == set(data.columns)


@pytest.mark.parametrize("method", METHODS)
def test_weights_and_loadings_are_in_the_units_of_the_data(method):
    data = planted().data * np.geomspace(1e-4, 1e4, 30)
    found = cc.discover_cycles(data, method=method)
    for number, weights in found.weights.items():
        cycle = sum(data[weights.index].shift(k) @ weights[k] for k in weights).dropna()
        assert np.allclose(cycle - cycle.mean(), found.cycles[number])
        slopes = np.polyfit(cycle, data.loc[cycle.index, weights.index], 1)[0]
        assert np.allclose(slopes, found.loadings[weights.index], atol=0)


def test_paper_method_screens_a_cycle_that_changes():
    shocks = np.random.default_rng(0).normal(size=(600, 3))
    halves = [signal.lfilter([0, rho], [1, -rho], shocks[:, 0]) for rho in (0.85, 0.1)]
    found = cc.discover_cycles(
        shocks + np.r_[halves[0][:300], halves[1][300:]][:, None], method="paper"
    )
    assert not found.subsets and set(found.excluded.values()) == {"unstable cycle coefficients"}


@pytest.mark.parametrize("method", METHODS)
def test_a_panel_without_subsets_still_shows_itself(method):
    data = signal.lfilter([1], [1, -0.7], np.random.default_rng(0).normal(size=(200, 4)), axis=0)
    found = cc.discover_cycles(data, method=method)
    assert found.subsets == [] and found.rest == [0, 1, 2, 3] and found.cycles.shape == (195, 0)
    stability = found.stability(replications=3)
    assert "0, with 0 series" in repr(found) and "Block" in repr(stability)
    assert found.plot().axes and stability.plot().axes
    with pytest.raises(cc.DataError, match="no subset"):
        found.plot_cycle()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dates", [9, 14, 30])
def test_short_samples_give_a_result(method, dates):
    found = cc.discover_cycles(planted().data[:dates], method=method)
    assert len(found.loadings) + len(found.rest) + len(found.excluded) == 30
    assert np.isfinite(found.loadings).all()


def test_stability_separates_members_from_outsiders():
    world = planted()
    found = cc.discover_cycles(world.data)
    shares = found.stability(replications=20, seed=1).frequencies
    first, second = world.subsets
    assert (
        shares.loc[first, first].mean(axis=None)
        > 0.6
        > 0.1
        > shares.loc[first, second].mean(axis=None)
    )
    assert shares.equals(found.stability(replications=20, seed=1).frequencies)


@pytest.fixture
def levels(tmp_path):
    dates = pd.period_range("1990-01", periods=300, freq="M")
    np.exp(planted().data.cumsum() / 100).set_axis(dates).to_csv(tmp_path / "levels.csv")
    return str(tmp_path / "levels.csv")


def test_command_line_on_a_file(levels, tmp_path, capsys):
    figure, table = tmp_path / "out.png", tmp_path / "out.csv"
    assert main([levels, "--level", "0.01", "-o", str(figure), "--table", str(table)]) == 0
    assert "Subset 2" in capsys.readouterr().out and figure.stat().st_size > 10_000
    saved = pd.read_csv(table, index_col=0)
    subsets = saved.groupby("subset").groups.values()
    assert len(saved) == 30 and overlap(subsets, planted().subsets) >= 12


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--level", "5"], "--level"),
        (["-o", "figure.docx"], "must name a figure"),
        (["-o", "nowhere/figure.png"], "folder that exists"),
        (["--table", "{}"], "overwrite the data"),
        (["--columns", "absent"], "absent"),
    ],
)
def test_command_line_refusals(levels, capsys, flags, words):
    assert main([levels, *(flag.format(levels) for flag in flags)]) == 2
    assert words in capsys.readouterr().err
