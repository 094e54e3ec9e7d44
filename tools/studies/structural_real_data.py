"""Seasons, pandemics and level breaks laid on real series, and two series that have their own."""

import warnings
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.core.inputs import Array
from tools import outside
from tools.replicate import Study

SEED = 2020
# Percent below the path, by quarter: roughly the United States and the euro area from 2020Q1.
PANDEMICS = {"short pandemic": [2, 11, 4, 3, 2], "long pandemic": [3.5, 15, 4, 4, 3.5, 1.5]}
# How far into the sample. The prices in `auxiliary.extend` were chosen in view of the first five.
SEEN, HELD_OUT = (0.3, 0.45, 0.6, 0.75, 0.9), (0.2, 0.82)
SAMPLES = 50


class Case(NamedTuple):
    """A real series, what is laid on it, and how far into the sample."""

    series: str
    laid: str
    place: float


def clean(name: str) -> pd.DataFrame:
    """Seasonally adjusted quarterly series without a pandemic, as 100 times their logarithms."""
    pair = cc.datasets.us_canada_gdp().loc["1961":]
    accounts = cc.datasets.us_accounts().quarterly.loc[:"2019"]
    bundled = {
        "US and Canadian GDP": pair,
        "Canadian GDP": pair[["canada"]],
        "US GDP to 2009": cc.datasets.us_macro()[["gdp"]],
        "US GDP to 2019": accounts[["real_gdp"]],
        "US industrial production": accounts[["industrial_production"]],
    }
    if name in bundled:
        return 100 * np.log(bundled[name])
    return logs("gdp_euro_area_1995_2023", "euro_area").loc[:"2019"]


SERIES = ["US and Canadian GDP", "Canadian GDP", "US GDP to 2009", "US GDP to 2019"]
SERIES += ["US industrial production", "euro-area GDP to 2019"]


def logs(name: str, series: str) -> pd.DataFrame:
    return 100 * np.log(cc.read_series(outside() / f"{name}.csv")[[series]])


def distortion(case: Case, dates: int) -> Array:
    t, at = np.arange(dates), int(case.place * dates)
    if case.laid == "seasonal":  # a pattern that grows by half, in a shape of its own
        pattern = np.random.default_rng([SEED, at]).normal(0, 3, 4)
        return np.asarray((pattern - pattern.mean())[t % 4] * (1 + t / dates / 2))
    if case.laid == "level break":
        return -8.0 * (t >= at)
    depth = PANDEMICS[case.laid]
    return -np.concatenate([np.zeros(at), depth, np.zeros(dates)])[:dates]


def _fit(data: pd.DataFrame, **options: Any) -> cc.StructuralResult:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cc.CcyclesWarning)
        return cc.StructuralModel(data, **options).fit()


def _warned(fit: cc.StructuralResult) -> bool:
    return any(flag.startswith("Warning") for flag in fit.flags)


def planted(kind: str) -> dict[str, Any]:
    """How often the search lists exactly what was planted in a simulated series of 160 dates."""
    exact = found = 0
    for sample in range(SAMPLES):
        rng = np.random.default_rng([SEED, sample])
        data = cc.simulate_structural(160, 1, slope=0.005, cycle=2.5, irregular=0.2, seed=rng)
        at = int(rng.integers(10, 150))  # a one-step error has a standard deviation of about 1
        if kind != "nothing":
            data.iloc[at : at + 1 if kind == "outlier" else None] += 6
        model = cc.StructuralModel(data, outliers="auto")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cc.CcyclesWarning)
            listed = model.fit(starts=1).outliers[["date", "kind"]].to_numpy().tolist()
        exact += listed == ([] if kind == "nothing" else [[at, kind]])
        found += [at, kind] in listed
    share = np.nan if kind == "nothing" else found / SAMPLES
    return {"planted": kind, "found": share, "nothing_else": exact / SAMPLES}


def laid_on(series: str) -> list[dict[str, Any]]:
    """The least correlation of a series' cycles with those of the clean series, in each case."""
    data, rows = clean(series), []
    truth = _fit(data).components["cycle"]
    for laid, place in [
        *product(PANDEMICS, SEEN + HELD_OUT),
        *product(["level break", "seasonal"], HELD_OUT),
    ]:
        case = Case(series, laid, place)
        shape = distortion(case, len(data))
        spoilt = data + shape[:, None]
        remedy: dict[str, Any] = {"seasonal": True} if laid == "seasonal" else {"outliers": "auto"}
        fits = {"plain": _fit(spoilt), "treated": _fit(spoilt, **remedy)}
        if laid in PANDEMICS:
            fits["true_dates"] = _fit(spoilt, outliers=list(data.index[shape != 0]))
        row = case._asdict() | {"date": str(data.index[int(place * len(data))])}
        row |= {"held_out": place in HELD_OUT, "warned": _warned(fits["plain"])}
        row |= {name: fit.components["cycle"].corrwith(truth).min() for name, fit in fits.items()}
        rows.append(row | {"found": len(fits["treated"].outliers)})
    return rows


def as_published() -> list[dict[str, Any]]:
    """Euro-area GDP with its pandemic, and Chinese GDP with its seasons too."""
    euro, china = logs("gdp_euro_area_1995_2023", "euro_area"), logs("china_quarterly", "gdp_cny")
    fits = {
        ("euro area to 2019", "none"): _fit(euro.loc[:"2019"]),
        ("euro area to 2019", "outliers"): _fit(euro.loc[:"2019"], outliers="auto"),
        ("euro area to 2023", "none"): _fit(euro),
        ("euro area to 2023", "outliers"): _fit(euro, outliers="auto"),
        ("China to 2023", "none"): _fit(china),
        ("China to 2023", "seasonal"): _fit(china, seasonal=True),
        ("China to 2023", "both"): _fit(china, seasonal=True, outliers="auto"),
    }
    return [
        {"data": data, "options": options, "period": fit.period}
        | {"one_step_error": fit.diagnostics()["std_err"].item()}
        | {"warned": _warned(fit)}
        | {"found": " ".join(map(str, fit.outliers["date"]))}
        for (data, options), fit in fits.items()
    ]


def run(study: Study) -> None:
    rows = [row for piece in study.pieces(laid_on, SERIES) for row in piece]
    study.save(
        "structural_laid_on",
        pd.DataFrame(rows),
        seed=SEED,
        replications="7 places for a pandemic, otherwise 2",
    )
    table = pd.DataFrame(as_published())
    study.save("structural_as_published", table, seed=None, replications="none")
    table = pd.DataFrame(study.pieces(planted, ["nothing", "outlier", "level break"]))
    study.save("structural_planted", table, seed=SEED, replications=f"{SAMPLES} samples a row")
