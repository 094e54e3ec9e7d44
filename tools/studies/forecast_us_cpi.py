"""Tables 4 and 5 of Carlomagno and Espasa's US CPI paper, for 2011-2016 and for 2017-2024.

Both periods use the paper sample's components, its 2016 weights, data from 1999 and the defaults
of `backtest`.
"""

import pandas as pd

import ccycles as cc
from ccycles.forecast.backtest import Backtest, first_origin, replay
from ccycles.forecast.basket import as_basket
from ccycles.forecast.procedures import PROCEDURES
from tools.replicate import Study

PERIODS = [(2011, 2016), (2017, 2024)]
FAMILIES = ["D", "I-B", "I-PW", "I-PW-Rest"]
PAIRS = [  # the rows of Table 5
    ("I-B", "I-PW"),
    ("D-DI", "I-PW"),
    ("I-B-DI", "I-PW"),
    ("D-DI", "I-PW-Rest"),
    ("I-B-DI", "I-PW-Rest"),
    ("I-PW", "I-PW-Rest"),
    ("I-B-DI", "I-PW-DI"),
]


def backtests(period: tuple[int, int]) -> dict[str, Backtest]:
    """What `cc.backtest` gives for each method of discovery, with their shared work done once."""
    cpi = cc.datasets.us_cpi()
    levels = cc.datasets.us_cpi("full").levels.loc["1999" : str(period[1]), cpi.levels.columns]
    basket = as_basket(levels, cpi.weights, cpi.groups)
    origins = range(first_origin(basket, str(period[0])), len(levels))
    return replay(basket, list(PROCEDURES), origins, 12, 5, ["paper", "refined"], n_jobs=1)


def tables(result: Backtest) -> dict[str, pd.DataFrame]:
    """The scores, comparisons, subsets and year-ahead errors of one backtest."""
    cpi = cc.datasets.us_cpi()
    scores = {
        "rmsfe": result.rmsfe,
        "relative": result.relative,
        "pvalue": result.dm_pvalues,
        "coverage": result.coverage,
    }
    shares = cpi.weights / cpi.weights.sum()
    subsets = []
    for date, found in result.subsets.items():
        members = [name for subset in found for name in subset]
        subsets.append((date, len(found), len(members), shares[members].sum()))
    comparisons = {pair: result.compare(*pair) for pair in PAIRS}
    return {
        "scores": pd.DataFrame({name: t.stack() for name, t in scores.items()}).reset_index(),
        "comparisons": pd.concat(comparisons, names=["first", "second"]).reset_index(),
        "subsets": pd.DataFrame(subsets, columns=["date", "subsets", "series", "weight"]),
        "errors": result.errors[12].unstack("method")[FAMILIES].dropna().reset_index(),
    }


def run(study: Study) -> None:
    made = {
        (f"{first}-{last}", discovery): tables(result)
        for (first, last), piece in zip(PERIODS, study.pieces(backtests, PERIODS), strict=True)
        for discovery, result in piece.items()
    }
    for name in ("scores", "comparisons", "subsets", "errors"):
        parts = {key: found[name] for key, found in made.items()}
        table = pd.concat(parts, names=["period", "discovery"]).droplevel(-1).reset_index()
        table = table.round(dict.fromkeys(table.select_dtypes(float), 4))
        study.save(f"forecast_{name}", table, seed=None, replications="72 and 96 origins")
