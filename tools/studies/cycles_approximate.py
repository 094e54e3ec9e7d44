"""Approximate common cycles where the truth is known: planted groups, and panels without any."""

import warnings
from collections.abc import Callable, Hashable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal, stats
from scipy.cluster import hierarchy

import ccycles as cc
from ccycles.core.inputs import Array
from ccycles.core.outliers import winsorize
from ccycles.core.parallel import spawn_seeds
from ccycles.core.regression import lagged
from ccycles.pairwise.approximate import near_common_panel
from ccycles.pairwise.stability import agreement
from tools.replicate import Study

SEED, PLANTED, EMPTY, DOUBTFUL = 2025, 50, 200, 40
METHODS = ["approximate", "refined", "correlation"]
DESIGNS: dict[str, dict[str, Any]] = {
    "own AR(1) up to 0.3": {},
    "own AR(1) up to 0.6": {"own": 0.6},
    "150 dates": {"n_dates": 150},
    "groups of 5, 4 and 3": {"sizes": (5, 4, 3)},
    "a burst of volatility": {},
    "seasons, gaps and outliers": {},
    "a shock common to all": {},
}
NOTHING = ["independent AR(1), 0 to 0.8", "independent AR(1), 0.9", "independent, with a burst"]
NOTHING += ["white noise, one factor", "white noise, in blocks", "white noise, with a burst"]
NOTHING += ["AR(1), shocks correlated 0.3"]


def net_of_seasons(data: pd.DataFrame, seasonal: bool, fitted: int | None = None) -> pd.DataFrame:
    """Series less their means in the first `fitted` dates, by month if they are `seasonal`."""
    season = data.index.month if seasonal else np.zeros(len(data), int)
    means = data[:fitted].groupby(season[:fitted]).mean()
    return data - means.reindex(season).set_axis(data.index)


def groups_by(method: str, data: pd.DataFrame, seasonal: bool = False) -> list[list[Hashable]]:
    """The groups of a method. "correlation" is average linkage of the series, cut at 0.3."""
    if method != "correlation":
        with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
            options: dict[str, Any] = {"seasonal": seasonal, "replications": 0, "n_jobs": 1}
            return cc.discover_cycles(data, method=method, **options).subsets
    tame = pd.DataFrame(winsorize(net_of_seasons(data, seasonal).to_numpy(), 3.5))
    apart = 1 - tame.corr(min_periods=24).fillna(0).abs().to_numpy()
    tree = hierarchy.linkage(apart[np.triu_indices(len(apart), 1)].clip(0), "average")
    home = hierarchy.fcluster(tree, 1 - 0.3, "distance")
    groups = [list(data.columns[home == k]) for k in np.unique(home)]
    return sorted((group for group in groups if len(group) > 1), key=len, reverse=True)


def _burst(dates: int) -> Array:
    """Eight dates at eight times the usual size, as in 2020."""
    return np.where(abs(np.arange(dates) - dates + 20.5) < 4, 8.0, 1.0)[:, None]


def spoilt(design: str, data: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """A planted panel with the trouble that the design names."""
    if "burst" in design:
        return data + (_burst(len(data)) - 1) * rng.standard_normal(data.shape)
    if "common" in design:
        return data + rng.standard_normal((len(data), 1))
    if "seasons" in design:
        data = data + 2 * rng.standard_normal((12, data.shape[1]))[np.arange(len(data)) % 12]
        data += 10 * rng.standard_normal(data.shape) * (rng.random(data.shape) < 0.01)
        late = rng.integers(len(data) // 2, size=data.shape[1]) * (rng.random(data.shape[1]) < 0.2)
        data = data.mask((rng.random(data.shape) < 0.05) | (np.arange(len(data))[:, None] < late))
        return data.set_axis(pd.period_range("2000-01", periods=len(data), freq="M"))
    return data


def planted(task: tuple[str, int, int]) -> pd.Series:
    """Each method's mean agreement with the planted groups."""
    design, count, seed = task
    scores = []
    for rng in map(np.random.default_rng, spawn_seeds(seed, count)):
        world = near_common_panel(**DESIGNS[design], seed=rng)
        data = spoilt(design, world.data, rng)
        found = (groups_by(method, data, "seasons" in design) for method in METHODS)
        scores.append([agreement(world.groups, groups, data.columns) for groups in found])
    return pd.DataFrame(scores, columns=METHODS).mean()


def without_groups(design: str, rng: np.random.Generator, series: int = 60) -> pd.DataFrame:
    """240 dates of series that share no cycle."""
    values = rng.standard_normal((290, series))
    if design.startswith("white"):
        blocks = 1 if "one factor" in design else series // 5
        common = np.repeat(rng.standard_normal((290, blocks)), series // blocks, axis=1)
        values += common * rng.uniform(0.5, 2, series)
    if "correlated" in design:
        values += np.sqrt(0.3 / 0.7) * rng.standard_normal((290, 1))
    if "burst" in design:
        values *= _burst(290)
    if not design.startswith("white"):
        slopes = np.full(series, 0.9) if "0.9" in design else rng.uniform(0, 0.8, series)
        for k, slope in enumerate(slopes):
            values[:, k] = signal.lfilter([1], [1, -slope], values[:, k])
    return pd.DataFrame(values[50:])


def false_groups(task: tuple[str, int, int]) -> pd.Series:
    """The share of panels without a common cycle in which a method finds a group.

    `sure` is the share in which an approximate group has a member of probability 0.9 or more.
    """
    design, count, seed = task
    rows = []
    for rng in map(np.random.default_rng, spawn_seeds(seed, count)):
        data = without_groups(design, rng)
        with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
            found = cc.discover_cycles(data, method="approximate", n_jobs=1)
        sure = found.membership is not None and found.membership.max() >= 0.9
        rows.append((bool(found.subsets), sure, bool(groups_by("correlation", data))))
    return pd.DataFrame(rows, columns=["approximate", "sure", "correlation"]).mean()


def doubts(seed: np.random.SeedSequence, dates: int = 200) -> pd.DataFrame:
    """Each member's probability, whether a fresh sample keeps it, and its band's coverage.

    There are two true cycles: the group's factor of the date before, and the best forecast of the
    factor from five lags of the true members, fitted on a very long sample.
    """
    world = near_common_panel((12, 8), n_series=40, n_dates=20_000, own=0.7, seed=seed)
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        found = cc.discover_cycles(world.data[:dates], method="approximate", n_jobs=1)
    fresh = [groups_by("approximate", world.data[k * 1000 :][:dates]) for k in range(1, 4)]
    band, rows = found.conf_int(), []
    for number, members in enumerate(found.subsets, 1):
        true = int(np.argmax([len(set(members) & set(group)) for group in world.groups]))
        past = lagged(world.data[world.groups[true]].to_numpy(), range(1, 6))[5:]
        coef = np.linalg.solve(past.T @ past, past.T @ world.factors[5:, true])
        truths = np.array([world.factors[4 : dates - 1, true], past[: dates - 5] @ coef])
        truths = stats.zscore(truths, axis=1) * np.sign(truths[0] @ found.cycles[number])
        low, high = band.xs(number, axis=1, level=1).to_numpy().T
        covered = ((low < truths) & (truths < high)).mean(axis=1)
        heirs = [max((set(g) & set(members) for g in gs), key=len, default=set()) for gs in fresh]
        for member in members:
            kept = np.mean([member in heir and len(heir) > 1 for heir in heirs])
            rows.append((found.membership[member], kept, *covered))  # type: ignore[index]
    return pd.DataFrame(rows, columns=["membership", "kept", "covers factor", "covers forecast"])


def run(study: Study) -> None:
    def table(name: str, function: Callable[..., pd.Series], rows: list[str], count: int) -> None:
        pieces = study.pieces(function, product(rows, [count], [SEED]))
        scores = pd.DataFrame(pieces, pd.Index(rows, name="design")).round(3).reset_index()
        study.save(name, scores, seed=SEED, replications=f"{count} panels a row")

    table("cycles_approximate_false", false_groups, NOTHING, EMPTY)
    table("cycles_approximate_planted", planted, list(DESIGNS), PLANTED)
    members = pd.concat(study.pieces(doubts, spawn_seeds(SEED, DOUBTFUL)), ignore_index=True)
    bins = pd.cut(members["membership"], [0, 0.5, 0.7, 0.9, 1], include_lowest=True, labels=False)
    scores = members.groupby(bins).mean().round(3).assign(members=bins.value_counts())
    study.save("cycles_approximate_doubts", scores, seed=SEED, replications=f"{DOUBTFUL} panels")
