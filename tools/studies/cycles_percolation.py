"""Table 1 of Carlomagno and Espasa: strict and relaxed cliques in random graphs."""

from itertools import product
from typing import Any

import pandas as pd

import ccycles as cc
from tools.replicate import Study

SEED, REPLICATIONS = 0, 5000


def cell(task: tuple[float, int, str, int, int]) -> dict[str, Any]:
    """One rule on one size of graph; all rules see the same graphs."""
    p, size, rule, replications, seed = task
    rules: dict[str, dict[str, Any]] = {
        "strict": {"relaxation": 0},
        "relaxed": {"relaxation": 0.2},
        # The table's note, read literally: a fifth of the true size, which a user cannot know.
        "relaxed by true size": {"relaxation": 1, "max_failures": max(1, size // 5)},
    }
    table = cc.simulate_recovery(
        size, alpha=1 - p, replications=replications, seed=seed, **rules[rule]
    )
    errors = table["std_err"].add_suffix("_se")
    return {"p": p, "size": size, "rule": rule, **table["mean"], **errors}


def run(study: Study) -> None:
    rules = ("strict", "relaxed", "relaxed by true size")
    tasks = product((0.95, 0.99), (5, 10, 25, 40, 50), rules, [REPLICATIONS], [SEED])
    table = pd.DataFrame(study.pieces(cell, tasks))
    study.save("cycles_table1", table, seed=SEED, replications=f"{REPLICATIONS} graphs a cell")
