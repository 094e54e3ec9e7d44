"""Tables 2, A.1 and B.1 of Carlomagno and Espasa, which all come from the same panels."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import pandas as pd

from ccycles.core.inputs import Array
from ccycles.core.parallel import spawn_seeds
from ccycles.graphs.subsets import subset_positions
from ccycles.pairwise.scan import pairwise_sccf
from ccycles.pairwise.simulate import score_subsets, simulate_cycles
from tools.replicate import Study

SEED, REPLICATIONS = 0, 500
CELLS = list(product((0, 10, 20, 30), (400, 200, 100), (10, 25, 40)))  # neighbours, dates, size
LAGS: dict[str, int | str] = {"true": 1, "aic": "aic"}


def subsets_by_rule(pvalues: Array) -> Iterator[tuple[str, int, list[list[int]]]]:
    """The subsets for each cap on the failures, and each smallest size, that a table needs."""
    free, strict = subset_positions(pvalues), subset_positions(pvalues, max_failures=0)
    yield "none", 2, free
    yield "0", 2, strict
    for cap in (2, 5, 10):
        binds = bool(strict) and cap < 0.4 * len(strict[0])
        found = subset_positions(pvalues, max_failures=cap) if binds else free
        yield str(cap), 2, found
    yield "10", 3, [subset for subset in found if len(subset) >= 3]


def cell(task: tuple[tuple[int, int, int], int, int]) -> pd.DataFrame:
    """The mean scores of each rule in one design."""
    (neighbours, dates, size), replications, seed = task
    draws = defaultdict(list)
    for one in spawn_seeds(seed, replications):
        sim = simulate_cycles(size, n_dates=dates, beta=-0.3, neighbours=neighbours, seed=one)
        data, truth = sim.data, [sim.series["subset"].to_numpy().nonzero()[0].tolist()]
        for name, lags in LAGS.items():
            pvalues = pairwise_sccf(data, lags=lags).pvalues.to_numpy()
            for cap, min_size, found in subsets_by_rule(pvalues):
                scores = score_subsets(found, truth, range(len(pvalues)))
                draws[name, cap, min_size].append(scores.to_numpy())
    rows = []
    for (name, cap, min_size), values in draws.items():
        frame = pd.DataFrame(values, columns=scores.index)
        rule = {"lags": name, "max_failures": cap, "min_size": min_size}
        design = {"neighbours": neighbours, "dates": dates, "size": size}
        rows.append({**rule, **design, **frame.mean(), **frame.sem().add_suffix("_se")})
    return pd.DataFrame(rows)


def run(study: Study) -> None:
    table = pd.concat(study.pieces(cell, product(CELLS, [REPLICATIONS], [SEED]))).round(3)
    design = ["neighbours", "dates", "size"]
    found = ["potency", "potency_se", "gauge", "gauge_se"]
    false = ["false_subsets", "false_subsets_se", "false_series", "false_series_se"]
    capped = table.query("max_failures != 'none' and min_size == 2")
    tables = {
        "table2": table.query("max_failures == 'none'")[["lags", *design, *found]],
        "table_a1": capped[["lags", "max_failures", *design, *found]],
        "table_b1": table.query("max_failures == '10'")[["lags", "min_size", *design, *false]],
    }
    for name, part in tables.items():
        study.save(f"cycles_{name}", part, seed=SEED, replications=f"{REPLICATIONS} panels a cell")
