"""Simulate ADF* under both nulls, and fit the response surfaces that the package ships."""

import dataclasses
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.polynomial import hermite_e
from scipy import special

from ccycles.breaks.cointegration import NULLS, break_models, draw_null
from ccycles.breaks.critical_values import from_surface, lowest_score
from ccycles.breaks.scan import adf_star
from ccycles.breaks.statistic import Rule
from ccycles.breaks.surfaces import (
    DEGREE,
    SPLINES,
    TERMS,
    class_columns,
    model_class,
    squash,
    surface_terms,
)
from ccycles.core.inputs import Array
from tools import ROOT
from tools.replicate import Study

SEED = 2022
PIECES = 4  # each cell of the grid is simulated in this many pieces
# Replications a piece for three regressors, by T. The shortest regime grows by a row after T = 20,
# 26, 33 and 40, so the grid has points on both sides of such steps.
ALL_MODELS = {
    **dict.fromkeys([15, 16, 17, 18, 20, 21], 2048),
    **dict.fromkeys([24, 26, 27, 30, 34, 40], 1024),
    **{50: 768, 70: 384, 100: 192, 200: 96, 400: 32},
}
ONE_BREAK = {70: 1024, 100: 1024, 200: 1024, 400: 768, 1000: 384}  # far cheaper, at large T
MORE = {1: 3.0, 2: 1.5, 3: 1.0}  # fewer regressors are cheaper too


class Cell(NamedTuple):
    null: str
    m: int
    rows: int
    max_breaks: int
    replications: int
    piece: int
    seed: int = SEED


def simulate(cell: Cell) -> Array:
    """ADF* of every model, as replications x models."""
    key = [cell.seed, NULLS.index(cell.null), cell.m, cell.rows, cell.max_breaks, cell.piece]
    samples = draw_null(cell.null, cell.replications, cell.rows, cell.m, np.random.default_rng(key))
    return adf_star(samples, break_models(cell.m, cell.max_breaks), Rule()).astype(np.float32)


def grid() -> list[Cell]:
    return [
        Cell(null, m, rows, max_breaks, int(count * MORE[m]), piece)
        for piece in range(PIECES)
        for max_breaks, counts in [(2, ALL_MODELS), (1, ONE_BREAK)]
        for rows, count in counts.items()
        for null in NULLS
        for m in MORE
    ]


class Point(NamedTuple):
    """What the draws at one sample size say of a distribution."""

    rows: float
    hermite: Array  # the coefficients of its squashed quantiles
    variance: Array  # of each coefficient


def point(rows: int, draws: Array) -> Point:
    """Regress the sorted draws, replications x equivalent models, on their normal scores."""
    values = np.sort(squash(draws[~np.isnan(draws)]))
    z = special.ndtri((np.arange(len(values)) + 0.625) / (len(values) + 0.25))
    # For nearly normal draws, coefficient i has variance sigma^2 / (replications * (i + 1)!).
    variance = values.var() / len(draws) / special.factorial(np.arange(DEGREE + 1) + 1)
    degree = DEGREE if len(draws) >= 1000 else 3 if len(draws) >= 250 else 1
    variance[degree + 1 :] = np.inf  # a few draws say nothing of the tails
    hermite = np.pad(hermite_e.hermefit(z, values, degree), (0, DEGREE - degree))
    return Point(rows, hermite, variance)


def controlled(rows: int, draws: Array, control: Array, more: Array) -> Point:
    """A point whose mean is corrected by a control variate, of which there are `more` draws.

    Samples that give low one-break statistics give low two-break ones, and the former are cheap.
    """
    raw, mean = point(rows, draws), squash(draws).mean(axis=1)
    slope = np.cov(mean, control)[0, 1] / control.var(ddof=1)
    everything = np.concatenate([control, more])
    raw.hermite[0] -= slope * (control.mean() - everything.mean())
    raw.variance[0] = np.var(mean - slope * control) / len(mean)
    raw.variance[0] += slope**2 * everything.var() / len(everything)
    return raw


def smooth(terms: Array, values: Array, variance: Array, rounding: float, long: float) -> Array:
    """A penalised spline, with the weight on roughness that has the best restricted likelihood.

    A heavy weight leaves a + b/T, and a little of the square root. `rounding` and `long` are
    prior standard deviations: of the terms for the rounding of the trim, and of the function
    itself in long samples.
    """
    unit = np.eye(len(TERMS))
    rough = np.diff(unit[:SPLINES], 3, axis=0)
    slope_in_the_limit = (unit[2] - unit[0]) * (SPLINES - 3) / 2
    prior = np.vstack([slope_in_the_limit / 0.02, unit[SPLINES:] / rounding, unit[:5] / long])
    x = np.vstack([terms / np.sqrt(variance)[:, None], prior])
    y = np.pad(values / np.sqrt(variance), (0, len(prior)))
    fits = []
    for weight in np.logspace(2, 11, 37):
        precision = x.T @ x + weight * rough.T @ rough
        psi = np.linalg.solve(precision, x.T @ y)
        misfit = np.sum((y - x @ psi) ** 2) + weight * np.sum((rough @ psi) ** 2)
        fits.append((misfit + np.linalg.slogdet(precision)[1] - len(rough) * np.log(weight), psi))
    return np.asarray(min(fits, key=lambda fit: fit[0])[1])


def surface(points: list[Point], n_breaks: int, base: Array | None = None) -> Array:
    """A response surface, as polynomials x terms, that differs smoothly from `base`."""
    base = np.zeros((DEGREE + 1, len(TERMS))) if base is None else base
    terms, variance = (
        np.array([surface_terms(p.rows) for p in points]),
        [p.variance for p in points],
    )
    values = np.array([p.hermite for p in points]) - terms @ base.T
    # The rounding removes dates: it matters most with two breaks, and most for the mean.
    rounding = [1e-6, 0.1, 0.5][n_breaks] / 5.0 ** np.arange(DEGREE + 1)
    # Where long samples are few, the higher polynomials are held near the base.
    long = [np.inf] * 3 + ([2e-3, 4e-4, 1e-4] if n_breaks == 2 else [np.inf] * 3)
    columns = zip(values.T, np.transpose(variance), rounding, long, strict=True)
    return np.asarray(base + np.array([smooth(terms, *column) for column in columns]))


Draws = dict[tuple[int, int], Array]  # by sample size and the most breaks simulated


def model_points(m: int, draws: Draws) -> dict[str, list[Point]]:
    """The points of each class of models."""
    few = len(break_models(m, 1))
    points: dict[str, list[Point]] = {}
    for name, columns in class_columns(break_models(m)).items():
        points[name] = []
        for rows in sorted({rows for rows, _ in draws}):
            full, cheap = draws.get((rows, 2)), draws.get((rows, 1))
            if columns[0] < few:
                both = np.vstack([part[:, columns] for part in (full, cheap) if part is not None])
                points[name].append(point(rows, both))
            elif full is not None and cheap is not None:
                control, more = (squash(part[:, 1:few]).mean(axis=1) for part in (full, cheap))
                points[name].append(controlled(rows, full[:, columns], control, more))
            elif full is not None:
                points[name].append(point(rows, full[:, columns]))
    return points


def search_points(m: int, max_breaks: int, draws: Draws, psi: dict[str, Array]) -> list[Point]:
    """The points of a search's lowest score, scored by the models' fitted surfaces."""
    models = break_models(m, max_breaks)
    points = []
    for (rows, most), stats in draws.items():
        if most >= max_breaks:
            each = [from_surface(psi[model_class(model)], rows) for model in models]
            points.append(point(rows, lowest_score(stats[:, : len(models)], each)))
    return points


def model_surfaces(points: dict[str, list[Point]]) -> dict[str, Array]:
    """Each class's surface. Two-break models, with few long samples, build on one-break ones."""
    psi = {name: surface(p, int(name[1])) for name, p in points.items() if name[1] != "2"}
    base = np.mean([each for name, each in psi.items() if name[1] == "1"], axis=0)
    return psi | {name: surface(p, 2, base) for name, p in points.items() if name not in psi}


def fit(m: int, draws: dict[str, Draws]) -> dict[str, dict[str, Array]]:
    """The surfaces for `m` regressors, by null and statistic."""
    walk = model_surfaces(model_points(m, draws["random-walk"]))
    points = model_points(m, draws["aggregated"])
    for name, each in points.items():
        # The two nulls have one limit, and the random walk gets there without turning.
        each.append(Point(np.inf, walk[name] @ surface_terms(np.inf), each[-2].variance))
    surfaces = {"aggregated": model_surfaces(points), "random-walk": walk}
    for null, psi in surfaces.items():
        psi |= {f"search{b}": surface(search_points(m, b, draws[null], psi), b) for b in (1, 2)}
    return surfaces


def save_surfaces(study: Study, pieces: dict[Cell, Array]) -> None:
    records, counts = [], {}
    for m in MORE:
        parts: dict[str, dict[tuple[int, int], list[Array]]] = {null: {} for null in NULLS}
        for cell, piece in pieces.items():
            if cell.m == m:
                parts[cell.null].setdefault((cell.rows, cell.max_breaks), []).append(piece)
        draws = {null: {k: np.vstack(v) for k, v in parts[null].items()} for null in NULLS}
        counts[m] = {key: len(stats) for key, stats in draws[NULLS[0]].items()}
        for null, surfaces in fit(m, draws).items():
            for name, psi in surfaces.items():
                records += [(null, m, name, i, *row) for i, row in enumerate(psi.round(5))]
    table = pd.DataFrame(records, columns=["null", "m", "statistic", "hermite", *TERMS])
    cells = [
        f"{'/'.join(str(counts[m][rows, b]) for m in MORE)} at T={rows}"
        + (" (one break at most)" if b == 1 else "")
        for rows, b in counts[1]
    ]
    in_package = dataclasses.replace(study, results=ROOT / "ccycles" / "breaks")
    how = "for each null and m=1/2/3, " + ", ".join(cells)
    in_package.save("surfaces", table, seed=SEED, replications=how)


def run(study: Study) -> None:
    cells = grid()
    save_surfaces(study, dict(zip(cells, study.pieces(simulate, cells), strict=True)))
