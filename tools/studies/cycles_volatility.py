"""The common-cycle tests, and discovery, when the surprises' volatility changes."""

import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

import ccycles as cc
from ccycles.core.inputs import Array
from ccycles.core.parallel import spawn_seeds
from ccycles.pairwise.simulate import draw_subset
from tools.replicate import Study

SEED, DATES, BURN_IN = 2024, 240, 50
TESTS, EXTENSIONS, PANELS = 300, 1000, 100
KINDS = ["normal", "fat tails", "GARCH", "break", "burst", "common"]
KINDS += ["break in some", "burst in some"]
FORMS = ["weak form", "polynomial", "sectoral"]
SCANS: dict[str, dict[str, Any]] = {
    "textbook": {},
    "iis": {"outliers": "iis"},
    "robust": {"robust": True},
    "robust_iis": {"robust": True, "outliers": "iis"},
}


def surprises(rng: np.random.Generator, kind: str, series: int) -> Array:
    """Surprises of one kind; "in some" changes the volatility of every third series only."""
    shape = (BURN_IN + DATES, series)
    e = rng.standard_t(4, shape) if kind == "fat tails" else rng.standard_normal(shape)
    hit = slice(None, None, 3 if kind.endswith("in some") else 1)
    if kind.startswith("break"):
        e[-DATES // 4 :, hit] *= 3
    elif kind.startswith("burst"):
        e[-24:-16, hit] *= 8
    elif kind == "common":
        e *= np.exp(signal.lfilter([0.2], [1, -0.95], rng.standard_normal(len(e))))[:, None]
    elif kind == "GARCH":
        variance = np.ones(series)
        for row in e:
            row *= np.sqrt(variance)
            variance = 0.05 + 0.15 * row**2 + 0.8 * variance
    return e


def var(shocks: Array, *matrices: Array) -> pd.DataFrame:
    """The VAR with these shocks and a matrix for each lag, without its burn-in."""
    for t in range(len(matrices), len(shocks)):
        for lag, matrix in enumerate(matrices, 1):
            shocks[t] += matrix @ shocks[t - lag]
    return pd.DataFrame(shocks[BURN_IN:])


def one_cycle(rng: np.random.Generator, series: int, members: int) -> Array:
    """The matrix of DGP 1: the first series share a cycle, which the first two drive."""
    matrix = np.diag(rng.uniform(0.5, 0.8, series))
    if members:
        matrix[:members, :members] = np.outer(*draw_subset(rng, members))
    return matrix


def dgp1(rng: np.random.Generator, kind: str, series: int = 40, members: int = 10) -> pd.DataFrame:
    """A panel of the paper's DGP 1 with surprises of one kind."""
    return var(surprises(rng, kind, series), one_cycle(rng, series, members))


def true_null(rng: np.random.Generator, kind: str, form: str) -> Callable[..., Any]:
    """An extension's test, bound to data for which its null hypothesis is true."""
    shocks, cycle = surprises(rng, kind, 4), one_cycle(rng, 4, 2)
    if form == "weak form":  # each of the pair also closes 30% of its gap to a series outside
        pull = 0.3 * (np.eye(4, k=2) - np.diag([1, 1, 0, 0]))
        levels = var(shocks, np.eye(4) + cycle + pull, -cycle)
        return partial(cc.weak_form_test, levels[[0, 1]], related=levels[[2, 3]])
    if form == "polynomial":  # the cycle acts at lag 2, after a first lag of each series' own
        data = var(shocks, np.diag([0.15, -0.3, 0, 0]), 0.8 * cycle)
        return partial(cc.polynomial_test, data[[0, 1]])
    two = np.zeros((4, 4))  # series 0 drives the general cycle, and series 1 the sector's
    two[:3, :2] = [[0.7, 0], [0.3, 0.7], [0.6, 0.5]]
    return partial(cc.sectoral_test, var(shocks, two)[[0, 1, 2]], general=0)


def _quietly(rows: Callable[[np.random.Generator], Any], count: int, seed: int) -> pd.Series:
    """The mean of `rows` over the replications, in percent."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cc.CcyclesWarning)
        draws = [rows(np.random.default_rng(one)) for one in spawn_seeds(seed, count)]
    return (100 * pd.DataFrame(draws).mean()).round(1)


def tests(task: tuple[str, int, int]) -> pd.Series:
    """Size on the 15 pairs of six members, and power on four that do not drive the cycle."""

    def rows(rng: np.random.Generator) -> dict[str, float]:
        data, found = dgp1(rng, task[0], 8, 6), {}
        for name, options in SCANS.items():
            rejected = cc.pairwise_sccf(data, **options).pvalues.to_numpy() < 0.05
            found[f"size_{name}"] = rejected[:6, :6].sum() / 30
            if name == "robust":
                power = rejected[2:6, 6:].mean()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            cc.sccf_test(data[[2, 3]])
        return found | {"power_robust": power, "warned": bool(caught)}

    return _quietly(rows, *task[1:])


def extensions(task: tuple[tuple[str, str], int, int]) -> pd.Series:
    """The size of an extension's robust test."""

    def rows(rng: np.random.Generator) -> dict[str, bool]:
        test = true_null(rng, *task[0])
        return {"robust": test(robust=True).pvalue < 0.05}

    return _quietly(rows, *task[1:])


def discovery(task: tuple[str, int, int]) -> pd.Series:
    """What refined discovery finds, by itself and with the weights switched off."""

    def rows(rng: np.random.Generator) -> dict[str, float]:
        data = dgp1(rng, task[0])
        found, plain = cc.discover_cycles(data), cc.discover_cycles(data, robust=False)
        ours, other = (cc.score_subsets(f.subsets, [range(10)], range(40)) for f in (found, plain))
        return {
            "potency": ours["potency"] / 100,
            "outsiders": ours["outsiders"] / 100,
            "weighted": found.scan.robust,
            "potency_unweighted": other["potency"] / 100,
        }

    return _quietly(rows, *task[1:])


def save_extensions(study: Study) -> None:
    kinds = pd.Index(KINDS[1:6], name="surprises")
    sizes = study.pieces(extensions, product(product(kinds, FORMS), [EXTENSIONS], [SEED]))
    table = pd.DataFrame(np.reshape(sizes, (-1, len(FORMS))), kinds, FORMS).reset_index()
    how = f"{EXTENSIONS} a cell"
    study.save("cycles_volatility_extensions", table, seed=SEED, replications=how)


def run(study: Study) -> None:
    index = pd.Index(KINDS, name="surprises")
    for function, count in (tests, TESTS), (discovery, PANELS):
        table = pd.DataFrame(study.pieces(function, product(KINDS, [count], [SEED])), index)
        name, how = f"cycles_volatility_{function.__name__}", f"{count} panels a row"
        study.save(name, table.reset_index(), seed=SEED, replications=how)
    save_extensions(study)
