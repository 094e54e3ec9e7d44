"""The refined method beside its rivals: on the paper's designs, and on harder ones."""

from itertools import product
from typing import Any

import pandas as pd

import ccycles as cc
from tools.replicate import Study

SEED = 0
METHODS: dict[str, dict[str, Any]] = {
    "refined": {"method": "refined"},
    "paper": {"method": "paper"},
    "cliques": {"method": "cliques", "options": {"lags": 1}},
    "pca": {"method": "pca"},
}
SEVERAL: dict[str, Any] = {"sizes": [20, 12, 8], "n_dates": 240}
HARD: dict[str, dict[str, Any]] = {
    "three subsets": SEVERAL,
    "small subsets": SEVERAL | {"sizes": [5, 5, 4, 4, 3, 3]},
    "negative loadings": SEVERAL | {"negative": 0.4},
    "order 2": SEVERAL | {"order": 2},
    "order 3": SEVERAL | {"order": 3},
    "latent cycles": SEVERAL | {"latent": True},
    "white-noise outsiders": SEVERAL | {"white": 50},
    "weak outsiders": SEVERAL | {"weak": 50},
    "all at once": SEVERAL | {"negative": 0.4, "order": 2, "white": 25, "weak": 25},
    "nothing planted": SEVERAL | {"sizes": [], "white": 35, "weak": 35},
}


def cell(task: tuple[dict[str, Any], str, int, int]) -> dict[str, Any]:
    """One method on one design; all methods see the same panels."""
    design, method, replications, seed = task
    result = cc.monte_carlo_cycles(
        **design, **METHODS[method], replications=replications, seed=seed, n_jobs=1
    )
    scores = {**result.mean.round(3), **result.std_err.round(3).add_suffix("_se")}
    return {"method": method, "replications": replications, **scores}


def run(study: Study) -> None:
    def table(
        name: str, designs: list[dict[str, Any]], keys: list[Any], runs: dict[str, int]
    ) -> None:
        tasks = [
            (design, method, count, SEED) for design in designs for method, count in runs.items()
        ]
        labels = pd.DataFrame([key for key in keys for _ in runs])
        scores = labels.join(pd.DataFrame(study.pieces(cell, tasks)))
        study.save(name, scores, seed=SEED, replications="see the column")

    grid = [
        {"neighbours": q, "n_dates": dates, "sizes": size}
        for q, dates, size in product((0, 20), (400, 200, 100), (10, 25, 40))
    ]
    keys = [
        {"neighbours": d["neighbours"], "dates": d["n_dates"], "size": d["sizes"]} for d in grid
    ]
    table("cycles_refined", [d | {"beta": -0.3} for d in grid], keys, {"refined": 200, "pca": 40})
    names = [{"design": name} for name in HARD]
    table("cycles_hard", list(HARD.values()), names, {"refined": 60, "paper": 20})
    others = [{"dgp": dgp, "sizes": size} for dgp, size in product((0, 2), (10, 25, 40))]
    keys = [{"dgp": d["dgp"], "size": d["sizes"]} for d in others]
    table("cycles_other_dgps", others, keys, {"refined": 50, "cliques": 50})
