"""Read the stored and the published tables, and set one beside the other."""

from pathlib import Path

import pandas as pd

_HERE = Path(__file__).parent


def stored(name: str) -> pd.DataFrame:
    """One of our tables. Prints the command that made it, with its seed and replications."""
    path = _HERE / "results" / f"{name}.csv"
    print(path.read_text().splitlines()[0].removeprefix("# "))
    return pd.read_csv(path, comment="#")


def published(name: str) -> pd.DataFrame:
    """A paper's table; the first line of its file gives the source."""
    return pd.read_csv(_HERE / "published" / f"{name}.csv", comment="#")


def beside(ours: pd.DataFrame, paper: pd.DataFrame, digits: int = 2) -> pd.DataFrame:
    """Cells that read "ours (paper)", matched by label; a dash stands for a missing figure."""

    def text(value: float) -> str:
        return "–" if pd.isna(value) else f"{value:.{digits}f}"

    return ours.map(text) + " (" + paper.reindex_like(ours).map(text) + ")"
