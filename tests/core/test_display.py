"""Results cannot be changed, and names stay text wherever they are shown."""

import pickle
from dataclasses import FrozenInstanceError, dataclass

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from ccycles import DataError
from ccycles.core.errors import warn
from ccycles.core.explorer import Explorer, slider
from ccycles.core.plotting import label, legend, panel
from ccycles.core.summary import Result, Summary


@dataclass(frozen=True, repr=False, eq=False)
class Example(Result):
    table: pd.DataFrame
    groups: list
    array: np.ndarray

    def summary(self):
        return Summary("<b>", {"<b>": "<b>"}, {"<b>": self.table}, ["<b>"])


def test_a_result_is_immutable_picklable_and_escaped():
    result = Example(pd.DataFrame({"<b>": [1.0]}, ["<b>"]), [["a"]], np.ones(2))
    table = result.table
    table.iloc[0, 0] = 2
    result.groups[0].append("b")
    with pytest.raises(ValueError, match="read-only"):
        result.array[0] = 2
    with pytest.raises(FrozenInstanceError):
        result.groups = []
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.table.iloc[0, 0], copy.groups) == (1, [["a"]])
    assert "<b>" not in result._repr_html_()
    assert result._repr_html_().count("&lt;b&gt;") == repr(result).count("<b>") == 7


def test_awkward_names_reach_the_legend():
    before = dict(plt.rcParams)
    figure, ax = panel()
    for name in ("_first", r"$\nonsense$"):
        ax.plot([1, 2], label=label(name))
    legend(ax)
    figure.canvas.draw()
    assert len(ax.get_legend().get_texts()) == 2
    assert dict(plt.rcParams) == before


def test_an_explorer_reports_trouble_and_never_shows_a_stale_figure():
    def draw(x):
        figure, _ = panel(size=(1, 1))
        if x == 1:
            raise DataError("<b> is wrong")
        if x == 2:
            warn("Look again.")
        return {0: figure, 2: figure}[x]

    explorer = Explorer(draw, x=slider("x", 0, 3, 0))
    explorer.controls["x"].value = 1
    assert (explorer.png, explorer.message.value) == (b"", "&lt;b&gt; is wrong")
    explorer.controls["x"].value = 2
    assert explorer.png and explorer.message.value == "Look again."
    with pytest.raises(KeyError):
        explorer.controls["x"].value = 3
    assert not explorer.png and "KeyError" in explorer.message.value
    assert not plt.get_fignums()
