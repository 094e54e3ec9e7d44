"""Chow-Lin beside tsdisagg, growth with the length of the sample, `auto`, and a large system."""

import subprocess
import sys
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy import signal

import ccycles as cc
from ccycles.breaks.simulate import simulate_breaks
from tools import ROOT
from tools.bench import Figure, baseline_package, seconds

CLASSICAL = ("fernandez", "chow-lin", "litterman", "denton-cholette", "first-difference")
PEAK_MEMORY = """
import resource, sys
from tools.benchmarks.disaggregation import accounts
accounts(30)()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak / (1e9 if sys.platform == "darwin" else 1e6))
"""


def _chow_lin() -> Iterator[Figure]:
    tsdisagg, us = baseline_package("tsdisagg", "1.3.2"), cc.datasets.us_accounts()
    for name, indicators in us.indicators.items():
        y, x = us.annual[name]["2000":"2019"], us.quarterly[indicators]["2000":"2019"]
        stamped = y.to_frame().to_timestamp(), x.assign(const=1.0).to_timestamp()
        theirs = partial(tsdisagg.disaggregate_series, *stamped, method="chow-lin", verbose=False)
        with warnings.catch_warnings(action="ignore"):
            baseline = seconds(theirs, repeats=15)
        ours = seconds(partial(cc.disaggregate, y, x, method="chow-lin"), repeats=75)
        job = f"Chow-Lin, 20 years of US {name.replace('_', ' ').replace('gdp', 'GDP')}"
        yield Figure(job, ours, baseline, "tsdisagg 1.3.2", "10 times faster")


def _monthly(years: int) -> tuple[pd.Series, pd.Series]:
    steps, shocks = np.random.default_rng(0).standard_normal((2, 12 * years))
    x = 1000 + steps.cumsum()
    y = x + signal.lfilter([1.0], [1.0, -0.8], shocks)
    return pd.Series(y.reshape(years, 12).sum(axis=1)), pd.Series(x)


def _growth() -> Iterator[Figure]:
    for method in CLASSICAL:
        times = {
            years: seconds(partial(cc.disaggregate, *_monthly(years), method=method), repeats=9)
            for years in (30, 300, 3000)
        }
        for short, long in [(30, 300), (300, 3000)]:
            job = f"{method}, years to months: time for {long} years over time for {short}"
            yield Figure(job, times[long] / times[short], target="about 10 or less", unit="times")


def accounts(years: int) -> partial[cc.DisaggregatedSystem]:
    """The call for 50 series: seven sectors of six industries, their sums, and the whole."""
    rng = np.random.default_rng(0)
    steps = rng.normal(0.005, 0.015, (4 * years, 42))
    quarters = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0))).add_prefix("industry ")
    identities = {
        f"sector {k}": dict.fromkeys(quarters.columns[6 * k : 6 * k + 6], 1.0) for k in range(7)
    }
    identities["all"] = dict.fromkeys(identities, 1.0)
    for name, terms in identities.items():
        quarters[name] = quarters[list(terms)].sum(axis=1)
    x = quarters * np.exp(rng.normal(0, 0.005, quarters.shape).cumsum(axis=0))
    totals = quarters.groupby(quarters.index // 4).sum()
    return partial(cc.disaggregate_system, totals, dict(x.items()), identities=identities, n_jobs=1)


def _system() -> Iterator[Figure]:
    job = "disaggregate_system, 50 series by auto, 8 identities"
    short, long = (seconds(accounts(years), repeats=1, warm=False) for years in (30, 120))
    yield Figure(f"{job}, 30 years to quarters, one core", short, target="under 30 s")
    growth = f"{job}: time for 120 years over time for 30"
    yield Figure(growth, long / short, target="about 4 or less", unit="times")
    peak = subprocess.check_output([sys.executable, "-c", PEAK_MEMORY], cwd=ROOT)
    yield Figure(f"{job}, 30 years: peak memory", float(peak), target="under 1 GB", unit="GB")


def run() -> Iterator[Figure]:
    yield from _chow_lin()
    yield from _growth()
    for years, m, frequency, target in [
        (30, 2, 4, "under 0.5 s"),
        (50, 3, 12, ""),
    ]:
        sample = simulate_breaks(years, m, breaks=[["x1"]], frequency=frequency)
        call = partial(cc.disaggregate, sample.annual_y, sample.x)
        to = "quarters" if frequency == 4 else "months"
        with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
            taken = seconds(call)
        yield Figure(f"auto, {years} years to {to}, {m} indicators", taken, target=target)
    yield from _system()
