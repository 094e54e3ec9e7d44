"""`./run release`: record the public calls and some pickled results, which the tests then hold
every later version to."""

import dataclasses
import gzip
import inspect
import json
import pickle
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import ccycles as cc
from tools import ROOT
from tools.docs.reference import members, public_names, result_classes

RECORDS = ROOT / "tests" / "product" / "released"


def _parameters(function: Callable[..., Any]) -> list[tuple[str, str, bool]]:
    """Each parameter's name, its kind, and whether it is required."""
    found = inspect.signature(function).parameters.values()
    return [(p.name, p.kind.name, p.default is p.empty) for p in found]


def interface() -> dict[str, list[tuple[str, str, bool]] | None]:
    """The parameters of every public function and method, and None for any other public name."""
    found: dict[str, list[tuple[str, str, bool]] | None] = {}
    results = result_classes()
    for name, value in [*public_names(), *((kind.__name__, kind) for kind in results)]:
        called = value not in results and not (
            inspect.isclass(value) and issubclass(value, Exception)
        )
        found[name] = _parameters(value) if called else None
        for key, part in members(value).items() if inspect.isclass(value) else []:
            found[f"{name}.{key}"] = _parameters(part) if inspect.isfunction(part) else None
        for field in dataclasses.fields(value) if value in results else []:
            if not field.name.startswith("_"):
                found[f"{name}.{field.name}"] = None
    return found


def results() -> dict[str, Any]:
    """Small results of every family, by the calls that a user would make."""
    gdp = 100 * np.log(cc.datasets.us_canada_gdp().loc["1977":])
    years = gdp.groupby(gdp.index.year).sum()
    years.index = pd.PeriodIndex(years.index, freq="Y")
    panel = cc.simulate_cycles(4, n_series=7, n_dates=120, seed=1).data
    prices = cc.datasets.us_cpi().levels.dropna(axis=1).iloc[-90:, :4]
    weights = pd.Series(1.0, prices.columns)
    partition = cc.partition_var(panel, 2, own_lags=1)
    fit = cc.StructuralModel(gdp).fit(starts=1)
    return {
        "sccf_test": cc.sccf_test(gdp.diff()),
        "pairwise_sccf": cc.pairwise_sccf(panel, outliers="iis"),
        "discover_cycles": cc.discover_cycles(panel, method="paper"),
        "discover_sectoral": cc.discover_sectoral(panel, min_size=2),
        "monte_carlo_cycles": cc.monte_carlo_cycles(4, n_series=8, replications=3),
        "select_regressors": cc.select_regressors(panel.iloc[:, 0], panel.iloc[:, 1:]),
        "forecast_aggregate": cc.forecast_aggregate(prices, weights, method="I-B"),
        "backtest": cc.backtest(prices, weights, start="2016-05", methods=["D", "I-B"], horizon=2),
        "diebold_mariano": cc.diebold_mariano(panel.iloc[:, 0], panel.iloc[:, 1]),
        "break_coint_test": cc.break_coint_test(years["us"], years[["canada"]]),
        "search_break_models": cc.search_break_models(years["us"], years[["canada"]]),
        **{
            f"disaggregate, {method}": cc.disaggregate(years["us"], gdp["canada"], method=method)
            for method in ("auto", "trinh", "fernandez")
        },
        "partition_var": partition,
        "partition_grid": cc.partition_grid(panel, k=[1, 2], lags=[1, 2]),
        "partition_permutation_test": cc.partition_permutation_test(partition, replications=19),
        "StructuralModel": fit,
        "StructuralModel, forecast": fit.forecast(4),
        "STECM": cc.STECM(gdp).fit(starts=1),
        "common_cycle_test": cc.common_cycle_test(gdp, starts=1),
        "johansen_test": cc.johansen_test(gdp),
    }


def totals(result: Any) -> dict[str, float]:
    """The sum of each of a result's numeric attributes: a fingerprint of what it holds."""
    found = {}
    for name in dir(result):
        value = None if name.startswith("_") else getattr(result, name)
        if isinstance(value, float | np.ndarray | pd.Series | pd.DataFrame):
            numbers = pd.DataFrame(np.ravel(value)).select_dtypes("number").to_numpy(float)
            found[name] = float(np.abs(numbers[np.isfinite(numbers)]).sum())
    return found


def main() -> None:
    record = RECORDS / f"{cc.__version__}.json"
    if record.exists():
        sys.exit(f"Version {cc.__version__} is recorded already; raise ccycles.__version__ first.")
    made = results()
    RECORDS.mkdir(exist_ok=True)
    record.with_suffix(".pickle.gz").write_bytes(gzip.compress(pickle.dumps(made), mtime=0))
    fingerprints = {name: totals(result) for name, result in made.items()}
    record.write_text(json.dumps({"interface": interface(), "totals": fingerprints}) + "\n")


if __name__ == "__main__":
    main()
