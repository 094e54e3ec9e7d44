"""How often each disaggregation method's 90% band holds the true quarter."""

import warnings

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.breaks.cointegration import Shifts
from ccycles.breaks.simulate import draw_design
from ccycles.core.inputs import Array
from ccycles.disaggregation.methods import METHODS
from tools.replicate import Study

SEED, PIECES, PER_PIECE, YEARS = 2023, 4, 25, 20
RATIO = "random-walk ratio"
DESIGNS: dict[str, tuple[Shifts, float | None]] = {
    "stationary residual": ((), None),
    "random-walk residual": ((), 1.0),
    "one slope break": (((0,),), None),
    "two slope breaks": (((0,), (1,)), None),
}


def _draw(design: str, rng: np.random.Generator) -> tuple[Array, Array]:
    """Quarters and indicators for one year more than the totals will cover."""
    if design == RATIO:  # Denton-Cholette's own model, with the positive indicator that it needs
        x, ratio = np.exp(rng.normal(0, [[0.02], [0.01]], (2, 4 * YEARS + 4)).cumsum(axis=1))
        return x * ratio, x
    shifts, rho = DESIGNS[design]
    draw = draw_design(YEARS + 1, 2, shifts, rng, rho)
    return draw.y, draw.x


def covered(task: tuple[str, int, int, int]) -> list[dict[str, object]]:
    """For each sample and method, the share of quarters inside the band."""
    design, seed, piece, count = task
    rng, rows = np.random.default_rng([seed, piece]), []
    for _ in range(count):
        y, x = _draw(design, rng)
        totals = y[:-4].reshape(-1, 4).sum(axis=1)
        for method in METHODS:
            if "cholette" in method and design != RATIO:
                continue
            with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
                band = cc.disaggregate(totals, x, method=method, freq=4).conf_int(0.9).to_numpy()
            inside = (band[:, 0] <= y) & (y <= band[:, 1])
            shares = {"within": inside[:-4].mean(), "beyond": inside[-4:].mean()}
            rows.append({"design": design, "method": method, **shares})
    return rows


def run(study: Study) -> None:
    tasks = [(design, SEED, k, PER_PIECE) for design in [*DESIGNS, RATIO] for k in range(PIECES)]
    rows = pd.DataFrame([row for piece in study.pieces(covered, tasks) for row in piece])
    groups = rows.groupby(["design", "method"], sort=False)
    table = groups.mean().join(groups.sem(), rsuffix="_std_err").round(3).reset_index()
    how = f"{PIECES * PER_PIECE} a design"
    study.save("trinh_disaggregation_coverage", table, seed=SEED, replications=how)
