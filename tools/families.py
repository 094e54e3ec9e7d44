"""Find the modules of `tools.benchmarks` or `tools.studies` that the command line asks for."""

import argparse
import importlib
import pkgutil
from types import ModuleType


def chosen(
    parser: argparse.ArgumentParser, package: str, names: list[str]
) -> dict[str, ModuleType]:
    """The named modules of a package, or all of them; a name also matches as a prefix."""
    path = importlib.import_module(package).__path__
    known = [m.name for m in pkgutil.iter_modules(path) if not m.name.startswith("_")]
    picked = [] if names else known
    for name in names:
        matches = [name] if name in known else [k for k in known if k.startswith(name)]
        if not matches:
            parser.error(f"unknown name {name!r}; choose from {', '.join(known)}")
        picked += matches
    return {name: importlib.import_module(f"{package}.{name}") for name in picked}
