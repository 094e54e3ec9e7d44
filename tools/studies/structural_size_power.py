"""Size and power of the common cycle test: Tables 5 and 6 of Carvalho, Harvey and Trimbur."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from ccycles.core.inputs import Array
from ccycles.structural.objective import prepare
from ccycles.structural.search import local_ratio
from ccycles.structural.system import Spec, Values, draw
from tools.replicate import Study

SEED, REPLICATIONS, BATCH = 2007, 1000, 100
PERIOD = 20.0  # the paper does not state it


class Cell(NamedTuple):
    """One design: sample size, cycle order, signal-to-noise ratio and cycle correlation."""

    dates: int
    order: int
    q: int
    omega: float


CELLS = [Cell(*cell) for cell in product((100, 200, 500), (1, 2), (1, 10), (1.0,))]
CELLS += [Cell(*cell) for cell in product((100, 200), (1, 2), (1, 10), (0.95, 0.8))]


def sample(cell: Cell, replication: int) -> tuple[Array, Spec, Values]:
    """One simulated pair, with its model and true parameters."""
    spec, zeros = Spec(2, "none", cell.order), np.zeros(2)
    covariances = np.array([cell.q * np.array([[1, cell.omega], [cell.omega, 1]]), np.eye(2)])
    damping = 0.9 if cell.order == 1 else 0.75
    truth = Values(covariances, damping, 2 * np.pi / PERIOD, 1.0, zeros, zeros, np.ones(2))
    rng = np.random.default_rng([SEED, CELLS.index(cell), replication])
    return draw(spec, truth, np.zeros(0), cell.dates, rng), spec, truth


def statistic(cell: Cell, replication: int) -> float:
    """The likelihood ratio of one pair, climbing from the true parameters."""
    y, spec, truth = sample(cell, replication)
    prepared = prepare(y, spec)
    return local_ratio(prepared, spec, (2.0, len(y) / 2), prepared.inward(truth))


def statistics(task: tuple[int, Cell]) -> list[float]:
    """The likelihood ratios of one batch of replications."""
    first, cell = task
    return [statistic(cell, replication) for replication in range(first, first + BATCH)]


def run(study: Study) -> None:
    tasks = list(product(range(0, REPLICATIONS, BATCH), CELLS))
    ratios = np.reshape(study.pieces(statistics, tasks), (-1, len(CELLS), BATCH))
    table = pd.DataFrame(CELLS)
    for percent in (10, 5, 1):
        critical = stats.chi2.isf(2 * percent / 100, 1)
        table[f"reject_{percent}"] = (ratios > critical).mean(axis=(0, 2))
    table["zero"] = (ratios == 0).mean(axis=(0, 2))
    study.save("structural_size_power", table, seed=SEED, replications=f"{REPLICATIONS} a cell")
