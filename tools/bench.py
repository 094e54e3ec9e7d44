"""Measure each speed figure beside its baseline, and store them for the guide."""

import argparse
import importlib
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from types import ModuleType

import pandas as pd

from tools import ROOT
from tools.families import chosen

RESULTS = ROOT / "nbs" / "guide" / "speed.csv"


@dataclass(frozen=True)
class Figure:
    """One measurement: ours beside a baseline from the same run, or alone."""

    job: str
    ours: float
    baseline: float | None = None
    against: str = ""  # what the baseline is, and how it was timed
    target: str = ""
    unit: str = "s"


def seconds(call: Callable[[], object], *, repeats: int = 5, warm: bool = True) -> float:
    """The median wall time of a call, after one untimed call if `warm`.

    A quick call is repeated for at least two seconds, so that a hiccup cannot move the median.
    """
    if warm:
        call()
    times: list[float] = []
    while len(times) < repeats or sum(times) < 2:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def baseline_package(name: str, version: str) -> ModuleType:
    """Import a package that serves only as a baseline, installing it under .cache on first use."""
    folder = ROOT / ".cache" / "baselines" / f"{name}-{version}"
    if not folder.exists():
        pip = [sys.executable, "-m", "pip", "install", "-qq", "--no-deps", "--target", str(folder)]
        subprocess.run([*pip, f"{name}=={version}"], check=True)
    sys.path.append(str(folder))
    return importlib.import_module(name)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("names", nargs="*", help="method families; default: all")
    parser.add_argument("--no-save", action="store_true", help="print only")
    args = parser.parse_args()
    machine = f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    for family, module in chosen(parser, "tools.benchmarks", args.names).items():
        rows = []
        for figure in module.run():
            ratio = figure.baseline / figure.ours if figure.baseline else None
            line = f"{family}: {figure.job}: {figure.ours:.3g} {figure.unit}"
            if ratio:
                line += f"; {figure.against}: {figure.baseline:.3g} {figure.unit}"
                line += f"; ratio {ratio:,.1f}"
            print(line + (f" (target: {figure.target})" if figure.target else ""), flush=True)
            rows.append({"family": family, **asdict(figure), "ratio": ratio, "machine": machine})
        if not args.no_save:
            kept = [pd.read_csv(RESULTS).query("family != @family")] if RESULTS.exists() else []
            table = pd.concat([*kept, pd.DataFrame(rows)]).sort_values("family", kind="stable")
            table.to_csv(RESULTS, index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
