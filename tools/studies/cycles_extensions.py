"""The three extensions: the size of each test, and what each discovery recovers."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.core.parallel import Seed, spawn_seeds
from tools.replicate import Study

SEED, TESTS, PANELS = 0, 1000, 50
DATES = (200, 400)


def weak_form(dates: int, seed: Seed) -> float:
    sim = cc.simulate_weak_form(8, n_series=12, n_dates=dates, trend_size=2, seed=seed)
    pair = sim.series.query("subset == 1 and adjustment > 0").iloc[:2]
    related = sim.series[sim.series["trend"].isin(pair["trend"])].drop(pair.index)
    return cc.weak_form_test(sim.data[pair.index], related=sim.data[related.index]).pvalue


def polynomial(dates: int, seed: Seed) -> float:
    sim = cc.simulate_polynomial(4, n_series=8, n_dates=dates, seed=seed)
    followers = sim.series.query("follows >= 0")
    related = sim.data.iloc[:, followers["follows"].unique()]
    return cc.polynomial_test(sim.data[followers.index], related=related).pvalue


def sectoral(dates: int, seed: Seed) -> float:
    sim = cc.simulate_sectoral([6, 2], n_series=8, n_dates=dates, seed=seed)
    return cc.sectoral_test(sim.data, general=sim.subsets[0]).pvalue


def ordinary(data: pd.DataFrame, levels: bool = False) -> Any:
    return cc.discover_cycles(data.diff() if levels else data)


NULLS = {"weak form": weak_form, "polynomial": polynomial, "sectoral": sectoral}
DESIGNS: dict[str, tuple[Callable[..., Any], list[int]]] = {
    "weak form": (cc.simulate_weak_form, [12, 8]),
    "polynomial": (cc.simulate_polynomial, [12, 8]),
    "sectoral": (cc.simulate_sectoral, [10, 12, 8]),
}
METHODS: dict[tuple[str, str], Callable[..., Any]] = {
    ("weak form", "default"): cc.discover_weak_form,
    ("weak form", "as described"): partial(cc.discover_weak_form, leads=False),
    ("weak form", "ordinary"): partial(ordinary, levels=True),
    ("polynomial", "default"): cc.discover_polynomial,
    ("polynomial", "as described"): partial(cc.discover_polynomial, leads=False),
    ("polynomial", "ordinary"): ordinary,
    ("sectoral", "default"): cc.discover_sectoral,
    ("sectoral", "as described"): partial(cc.discover_sectoral, method="paper"),
    ("sectoral", "ordinary"): ordinary,
}


def size(task: tuple[str, int, int, int]) -> dict[str, Any]:
    """How often a test at 5% rejects a true null, in percent."""
    form, dates, replications, seed = task
    rejects = np.array([NULLS[form](dates, one) < 0.05 for one in spawn_seeds(seed, replications)])
    error = rejects.std() / np.sqrt(replications)
    return {"form": form, "dates": dates, "size": 100 * rejects.mean(), "size_se": 100 * error}


def recovery(task: tuple[tuple[str, str], int, int, int]) -> dict[str, Any]:
    """The scores of one method on 45 series."""
    (form, method), dates, replications, seed = task
    simulator, sizes = DESIGNS[form]
    result = cc.monte_carlo_cycles(
        sizes,
        simulator=simulator,
        method=METHODS[form, method],
        n_series=45,
        n_dates=dates,
        replications=replications,
        seed=seed,
        n_jobs=1,
    )
    errors = result.std_err.add_suffix("_se")
    return {"form": form, "method": method, "dates": dates, **result.mean, **errors}


def run(study: Study) -> None:
    sizes = pd.DataFrame(study.pieces(size, product(NULLS, DATES, [TESTS], [SEED])))
    study.save("cycles_extension_sizes", sizes.round(2), seed=SEED, replications=f"{TESTS} a cell")
    found = pd.DataFrame(study.pieces(recovery, product(METHODS, DATES, [PANELS], [SEED])))
    study.save("cycles_extensions", found.round(3), seed=SEED, replications=f"{PANELS} a cell")
