"""Tables 4 and 5 of Carlomagno and Espasa's US CPI paper, for 2011-2016 and for 2017-2024.

Both periods use the paper sample's components, its 2016 weights, data from 1999 and the defaults
of `backtest`. Our own method and the simple rivals run beside the 13 procedures.
"""

import pandas as pd

import ccycles as cc
from ccycles.forecast.backtest import Backtest, replay
from ccycles.forecast.basket import as_basket
from ccycles.forecast.contest import Contest, Method, first_origin
from ccycles.forecast.procedures import PROCEDURES
from ccycles.forecast.replay import QUICK
from tools.replicate import Study

PERIODS = [(2011, 2016), (2017, 2024)]
FAMILIES = ["D", "I-B", "I-PW", "I-PW-Rest", "auto"]
PAIRS = [  # the rows of Table 5
    ("I-B", "I-PW"),
    ("D-DI", "I-PW"),
    ("I-B-DI", "I-PW"),
    ("D-DI", "I-PW-Rest"),
    ("I-B-DI", "I-PW-Rest"),
    ("I-PW", "I-PW-Rest"),
    ("I-B-DI", "I-PW-DI"),
]


def levels_until(year: int) -> pd.DataFrame:
    """The paper's components from 1999 to the end of `year`."""
    return cc.datasets.us_cpi("full").levels.loc[
        "1999" : str(year), cc.datasets.us_cpi().levels.columns
    ]


def backtests(period: tuple[int, int]) -> dict[str, Backtest]:
    """What `cc.backtest` gives for each method of discovery, with their shared work done once."""
    cpi, levels = cc.datasets.us_cpi(), levels_until(period[1])
    basket = as_basket(levels, cpi.weights, cpi.groups)
    origins = range(first_origin(basket, str(period[0])), len(levels))
    methods: dict[str, Method] = {name: name for name in [*PROCEDURES, *QUICK]}
    return replay(Contest(basket, 12), methods, origins, 5, ["paper", "refined"], n_jobs=1)


def foresight(result: Backtest) -> pd.DataFrame:
    """I-PW-Rest's errors had it known its subsets' members: Rest's own, times Rest's weight."""
    weights, origins = cc.datasets.us_cpi().weights, result.errors.index.unique("origin")
    levels, parts = levels_until(origins[-1].year), []
    for date, found in result.subsets.items():
        rest = weights.drop([name for subset in found for name in subset])
        start = pd.Period(date) + 1
        known = levels.loc[: start + 22, rest.index]
        errors = cc.backtest(known, rest, start=start, methods="D").errors.loc["D"]
        parts.append(errors.iloc[:12] * rest.sum() / weights.sum())
    return pd.concat(parts)


def tables(result: Backtest) -> dict[str, pd.DataFrame]:
    """The scores, comparisons, subsets and year-ahead errors of one backtest."""
    cpi = cc.datasets.us_cpi()
    scores = {
        "rmsfe": result.rmsfe,
        "relative": result.relative,
        "pvalue": result.dm_pvalues,
        "coverage": result.coverage,
        "width": result.width,
        "bias": result.errors.groupby("method", sort=False).mean(),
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


def split_errors(result: Backtest) -> pd.DataFrame:
    """I-PW-Rest's mean squared error by horizon: Rest's part, the members' and their product."""
    rest = foresight(result)
    members = result.errors.loc["I-PW-Rest"] - rest
    parts = {"rest": rest**2, "members": members**2, "product": rest * members}
    return pd.DataFrame({name: part.mean().round(5) for name, part in parts.items()})


def run(study: Study) -> None:
    pieces = study.pieces(backtests, PERIODS)
    made = {
        (f"{first}-{last}", discovery): tables(result)
        for (first, last), piece in zip(PERIODS, pieces, strict=True)
        for discovery, result in piece.items()
    }
    for name in ("scores", "comparisons", "subsets", "errors"):
        parts = {key: found[name] for key, found in made.items()}
        table = pd.concat(parts, names=["period", "discovery"]).droplevel(-1).reset_index()
        table = table.round(dict.fromkeys(table.select_dtypes(float), 4))
        study.save(f"forecast_{name}", table, seed=None, replications="72 and 96 origins")
    split = pd.concat({d: split_errors(r) for d, r in pieces[0].items()}, names=["discovery"])
    study.save("forecast_split", split.reset_index(), seed=None, replications="72 origins")
