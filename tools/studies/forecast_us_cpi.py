"""Tables 4 and 5 of Carlomagno and Espasa's US CPI paper, for 2011-2016 and for 2017-2024.

Both periods use the paper sample's components, its 2016 weights, data from 1999 and the defaults
of `backtest`.
"""

import pandas as pd

import ccycles as cc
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


def tables(task: tuple[int, int, str]) -> dict[str, pd.DataFrame]:
    """The scores, comparisons, subsets and year-ahead errors of one backtest."""
    first, last, discovery = task
    cpi = cc.datasets.us_cpi()
    levels = cc.datasets.us_cpi("full").levels.loc["1999" : str(last), cpi.levels.columns]
    result = cc.backtest(
        levels, cpi.weights, start=str(first), groups=cpi.groups, discovery=discovery, n_jobs=1
    )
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
    made = {
        "scores": pd.DataFrame({name: t.stack() for name, t in scores.items()}).reset_index(),
        "comparisons": pd.concat(comparisons, names=["first", "second"]).reset_index(),
        "subsets": pd.DataFrame(subsets, columns=["date", "subsets", "series", "weight"]),
        "errors": result.errors[12].unstack("method")[FAMILIES].dropna().reset_index(),
    }
    for table in made.values():
        table.insert(0, "discovery", discovery)
        table.insert(0, "period", f"{first}-{last}")
    return made


def run(study: Study) -> None:
    tasks = [(*period, discovery) for period in PERIODS for discovery in ("paper", "refined")]
    pieces = study.pieces(tables, tasks)
    for name in pieces[0]:
        table = pd.concat([piece[name] for piece in pieces]).round(4)
        study.save(f"forecast_{name}", table, seed=None, replications="72 and 96 origins")
