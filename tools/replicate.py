"""Run the long studies and write the small tables that the replication notebooks show.

Finished pieces are kept under .cache/replicate until the command ends, so that an interrupted
run picks up where it stopped.
"""

import argparse
import importlib
import pickle
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import joblib
import pandas as pd

from ccycles.core.parallel import parallel_results
from tools import ROOT
from tools.families import chosen

Task = TypeVar("Task")
Piece = TypeVar("Piece")


def _keep(piece: object, path: Path) -> None:
    unfinished = path.with_suffix(".part")
    unfinished.write_bytes(pickle.dumps(piece))
    unfinished.replace(path)  # a piece is whole or absent, whenever the run is stopped


@dataclass(frozen=True)
class Study:
    """What a study's `run(study)` works with: resumable pieces in, tables out."""

    name: str
    n_jobs: int = -1
    cache: Path = ROOT / ".cache" / "replicate"
    results: Path = ROOT / "nbs" / "replications" / "results"

    def pieces(self, function: Callable[[Task], Piece], tasks: Iterable[Task]) -> list[Piece]:
        """`function(task)` for each task, computing only those not finished before.

        `function` is a module-level function, and a task holds all that its piece depends on,
        the seed included.
        """
        folder = self.cache / self.name
        folder.mkdir(parents=True, exist_ok=True)
        jobs = [(t, folder / f"{function.__name__}-{joblib.hash(t)}.pkl") for t in tasks]
        missing = [job for job in jobs if not job[1].exists()]
        if len(missing) < len(jobs):
            print(f"{self.name}: resuming, {len(jobs) - len(missing)} of {len(jobs)} pieces done")
        todo = [task for task, _ in missing]
        # Saved here rather than by the workers, which may be on other machines.
        done = parallel_results(function, todo, n_jobs=self.n_jobs, label=self.name)
        for piece, (_, path) in zip(done, missing, strict=True):
            _keep(piece, path)
        return [pickle.loads(path.read_bytes()) for _, path in jobs]

    def save(self, name: str, table: pd.DataFrame, *, seed: int | None, replications: str) -> None:
        """Write a table's columns as CSV, under a comment that says how it was made."""
        how = f"# ./run replicate {self.name}; seed: {seed}; replications: {replications}\n"
        text = table.to_csv(index=False, float_format="%.6g")
        (self.results / f"{name}.csv").write_text(how + text)

    def clear(self) -> None:
        """Forget the finished pieces."""
        shutil.rmtree(self.cache / self.name, ignore_errors=True)


def _can_import(module: str) -> bool:
    try:
        return bool(importlib.import_module(module))
    except ImportError:
        return False


@contextmanager
def _cluster(address: str, modules: list[str]) -> Iterator[None]:
    """Send the work to a Dask cluster. One that lacks the code would wait for ever, so ask."""
    from distributed import Client

    with Client(address) as client, joblib.parallel_config(backend="dask"):
        for module in modules:
            workers = client.run(_can_import, module).values()
            if not all([client.run_on_scheduler(_can_import, module), *workers]):
                sys.exit(f"The cluster cannot import {module}; put a checkout on its PYTHONPATH.")
        yield


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run replicate", description=__doc__)
    parser.add_argument("names", nargs="*", help="studies, or their first letters; default: all")
    parser.add_argument("--jobs", type=int, default=-1, help="processes; default: one a core")
    parser.add_argument("--fresh", action="store_true", help="discard an interrupted run's pieces")
    parser.add_argument("--keep", action="store_true", help="keep the pieces of finished studies")
    parser.add_argument("--dask", metavar="ADDRESS", help="run on the cluster of this scheduler")
    args = parser.parse_args()
    modules = chosen(parser, "tools.studies", args.names)
    studies = [Study(name, args.jobs) for name in modules]
    for study in studies if args.fresh else []:
        study.clear()
    names = [module.__name__ for module in modules.values()]
    with _cluster(args.dask, names) if args.dask else nullcontext():
        for study in studies:
            modules[study.name].run(study)
    for study in [] if args.keep else studies:  # last, so that a restart skips finished studies
        study.clear()


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        print("\nInterrupted. The same command picks up where this one stopped.", file=sys.stderr)
        sys.exit(130)
