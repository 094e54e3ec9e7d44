"""Import a package's public names on first use, so that importing the package is instant.

Written by hand, like the `__init__` files that use it.
"""

import importlib
from collections.abc import Callable


def lazy_getattr(package: str, homes: dict[str, list[str]]) -> Callable[[str], object]:
    """A module `__getattr__`; `homes` maps each module under `ccycles` to the names it provides."""
    where = {name: module for module, names in homes.items() for name in names}

    def __getattr__(name: str) -> object:
        if name not in where:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = importlib.import_module(f"ccycles.{where[name]}")
        return module if name == where[name] else getattr(module, name)

    return __getattr__
