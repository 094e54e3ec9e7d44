"""Each public function that takes time series, with a small sample and what it promises."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

import ccycles as cc

A, B, C, D = NAMES = ["apples", "bread", "cheese", "dates"]


def sample(values, freq="Q"):
    """Whole numbers, which every column type holds exactly."""
    index = pd.period_range("1990", periods=len(values), freq=freq)
    return pd.DataFrame(np.round(values), index, NAMES[: values.shape[1]])


def simulate():
    rng = np.random.default_rng(0)
    shocks = rng.normal(size=(100, 4))
    changes = shocks.copy()
    for t in range(2, 100):
        cycle = changes[t - 1, :2].mean() - 0.7 * changes[t - 2, :2].mean()
        changes[t] += np.array([1.1, 0.9, 1.2, 0.8]) * cycle
    trend = np.cumsum(0.3 + 0.3 * rng.normal(size=100))
    wave = 2 * np.sin(np.arange(100) / 2)[:, None]
    return 100 * changes, 10_000 + 100 * (trend[:, None] + wave + changes / 2)


CHANGES, LEVELS = map(sample, simulate())
LONG = sample(100 * cc.simulate_cycles(4, n_series=4, n_dates=240).data.to_numpy())
WALKS = 10_000 + CHANGES.cumsum()
SHORT = LEVELS.iloc[:48, :2]
INDICATORS = LEVELS.iloc[:48, 1:3]
TOTALS = sample(LEVELS[[A]].to_numpy()[:48].reshape(12, 4).sum(axis=1, keepdims=True), "Y")


def split(data):
    """The first column and the others, of a frame or an array."""
    cells = getattr(data, "iloc", data)
    return cells[:, 0], cells[:, 1:]


def like(data, other):
    """`other`, without its dates if `data` has none."""
    dated = isinstance(data, pd.DataFrame) and not isinstance(data.index, pd.RangeIndex)
    return other if dated else other.to_numpy()


def equal_weights(data):
    return np.ones(data.shape[1])


@dataclass(frozen=True)
class Method:
    """`call(data, **options)` runs it; `numbers` of its result are free of units and order."""

    call: Callable
    data: pd.DataFrame
    numbers: Callable = lambda result: [result.stat, result.pvalue]
    estimates: Callable | None = None  # in the units of the data
    traits: str = ""
    tolerance: float = 1e-6

    def has(self, trait):
        """stationary: needs such data. gaps: uses them. spans: uses each series' own span.

        scan: carries on without redundant series. logs: takes logarithms. lags: has that option.
        auto: chooses its lags. keeps: has a use for constant and repeated series.
        origin: zero has a meaning, so that a shift changes the result.
        """
        return trait in self.traits.split()


def ordered(table):
    return np.sort(np.ravel(table))


def on_xy(function):
    return lambda data, **options: function(*split(data), **options)


def fitted(model):
    return lambda data: model(data).fit(starts=1)


def stationary(function, traits, width=4, **fields):
    return Method(function, CHANGES.iloc[:, :width], traits=f"stationary {traits}", **fields)


def pvalues(result):
    return ordered(result.pvalues)


METHODS = {
    "sccf_test": stationary(
        cc.sccf_test, "gaps lags auto", 3, estimates=lambda r: np.abs(r.loadings)
    ),
    "pairwise_sccf": stationary(cc.pairwise_sccf, "gaps spans scan lags auto", numbers=pvalues),
    "discover_cycles": stationary(
        cc.discover_cycles,
        "gaps spans scan lags auto",
        numbers=lambda r: np.abs(r.cycles),
        estimates=lambda r: np.abs(r.loadings),
    ),
    "discover_cycles, paper": stationary(
        lambda data, **options: cc.discover_cycles(data, method="paper", **options),
        "gaps spans scan lags auto",
        numbers=lambda r: np.abs(r.cycles),
    ),
    "discover_cycles, approximate": Method(
        lambda data, **o: cc.discover_cycles(data, method="approximate", replications=0, **o),
        LONG,
        lambda r: np.abs(r.cycles),
        traits="stationary gaps spans scan lags auto",
    ),
    "pairwise_sccf, robust": stationary(
        lambda data, **options: cc.pairwise_sccf(data, robust=True, **options),
        "gaps spans scan lags auto",
        numbers=pvalues,
    ),
    "polynomial_test": stationary(cc.polynomial_test, "lags auto", 3),
    "sectoral_test": stationary(
        lambda data, **o: cc.sectoral_test(data, general=next(iter(pd.DataFrame(data))), **o),
        "lags auto",
    ),
    "discover_polynomial": stationary(cc.discover_polynomial, "scan lags auto", numbers=pvalues),
    "discover_sectoral": stationary(
        lambda data, **options: cc.discover_sectoral(data, min_size=2, **options),
        "scan lags auto",
        numbers=lambda r: np.abs(r.cycles),
    ),
    "weak_form_test": Method(cc.weak_form_test, WALKS.iloc[:, :3], traits="lags auto"),
    "discover_weak_form": Method(cc.discover_weak_form, WALKS, pvalues, traits="scan lags auto"),
    "select_regressors": Method(
        on_xy(cc.select_regressors),
        CHANGES,
        lambda r: r.resid / r.resid.std(),
        lambda r: r.resid,
        "scan",
    ),
    "impulse_saturation": Method(
        on_xy(cc.impulse_saturation),
        CHANGES,
        lambda r: r.resid / r.resid.std(),
        lambda r: r.resid,
        "scan",
    ),
    "aggregate_index": Method(
        lambda data: cc.aggregate_index(data, equal_weights(data)),
        WALKS,
        lambda r: r / r.iloc[0],
        lambda r: r,
        "gaps spans logs origin keeps",
    ),
    "forecast_aggregate": Method(
        lambda data, **o: cc.forecast_aggregate(data, equal_weights(data), seasonal=4, **o),
        WALKS,
        lambda r: r.aggregate / r.aggregate.iloc[0],
        lambda r: r.components,
        "gaps spans logs origin keeps",
    ),
    "forecast_aggregate, auto": Method(
        lambda data: cc.forecast_aggregate(data, equal_weights(data), method="auto", seasonal=4),
        WALKS,
        lambda r: r.aggregate / r.aggregate.iloc[0],
        lambda r: r.components,
        "gaps spans logs origin keeps",
    ),
    "backtest": Method(
        lambda data: cc.backtest(
            data,
            equal_weights(data),
            start=98 if isinstance(like(data, WALKS), np.ndarray) else "2014Q3",
            methods=["D", "I-B"],
            horizon=1,
            seasonal=4,
            n_jobs=1,
        ),
        WALKS,
        lambda r: r.rmsfe,
        traits="gaps spans logs origin keeps",
    ),
    "diebold_mariano": Method(
        on_xy(cc.diebold_mariano), CHANGES.iloc[:, :2], traits="gaps origin keeps"
    ),
    "break_coint_test": Method(
        on_xy(cc.break_coint_test), LEVELS.iloc[:30, :3], estimates=lambda r: r.resid, traits="lags"
    ),
    "search_break_models": Method(
        on_xy(cc.search_break_models), LEVELS.iloc[:30, :2], traits="scan"
    ),
    "disaggregate, totals": Method(
        lambda data: cc.disaggregate(data, like(data, INDICATORS), freq=4),
        TOTALS,
        lambda r: r.values.diff() / r.values.std(),
        lambda r: r.values,
        "gaps spans keeps origin",
    ),
    **{
        f"disaggregate, {method}": Method(
            lambda x, method=method: cc.disaggregate(like(x, TOTALS), x, method=method, freq=4),
            INDICATORS,
            lambda r: r.values,
            traits="gaps spans" + " origin" * (method == "auto"),
            tolerance=1e-5,
        )
        for method in ("auto", "chow-lin")
    },
    "disaggregate_system": Method(
        lambda data: cc.disaggregate_system(data, method="fernandez", freq=4),
        TOTALS.assign(bread=TOTALS[A].to_numpy()[::-1]),
        lambda r: ordered(r.values.diff().iloc[1:] / r.values.std()),
        lambda r: r.values,
        "gaps spans keeps",
    ),
    "stylized_facts": Method(
        lambda data: cc.stylized_facts(data, seasonal="stl", frequency=4),
        LEVELS.iloc[:48, :3],
        lambda r: ordered(r.table),
        traits="spans logs origin keeps",
    ),
    "predictability_matrix": stationary(
        cc.predictability_matrix, "gaps spans lags", numbers=ordered
    ),
    "predictability_test": stationary(on_xy(cc.predictability_test), "lags", 3),
    "partition_var": stationary(
        lambda data, **options: cc.partition_var(data, 2, **options),
        "gaps spans scan lags",
        numbers=lambda r: r.objective,
        estimates=lambda r: r.forecast(2).mean,
    ),
    "partition_grid": stationary(
        lambda data: cc.partition_grid(data, k=[1, 2], lags=[1, 2]),
        "gaps spans scan",
        numbers=lambda r: r.objective,
    ),
    "johansen_test": Method(cc.johansen_test, LEVELS, traits="lags"),
    "balanced_growth_vecm": Method(
        cc.balanced_growth_vecm, LEVELS, lambda r: ordered(abs(r.roots)), lambda r: r.resid, "lags"
    ),
    "StructuralModel": Method(
        fitted(cc.StructuralModel),
        SHORT,
        lambda r: [r.damping, r.period],
        lambda r: r.forecast(2).mean,
        "gaps spans",
        2e-3,
    ),
    "STECM": Method(
        fitted(cc.STECM),
        SHORT,
        lambda r: [r.damping, r.period],
        lambda r: r.forecast(2).mean,
        "gaps spans",
        2e-3,
    ),
    "common_cycle_test": Method(
        lambda data: cc.common_cycle_test(data, starts=1),
        SHORT,
        traits="gaps spans",
        tolerance=2e-3,
    ),
    "compare_trend_models": Method(
        lambda data: cc.compare_trend_models(data, starts=1),
        SHORT,
        lambda r: r.johansen.stat,
        lambda r: r.errors,
        tolerance=2e-3,
    ),
}
