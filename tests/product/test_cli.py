"""The main job, as its user sees it."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ccycles as cc
from ccycles import report
from ccycles.cli import main
from ccycles.pairwise.approximate import near_common_panel

NAMES = ["=1+1", "@home", "$5 to $10 meals", "A long name " * 7 + "that ends here", *"abcdefgh"]


@pytest.fixture(autouse=True)
def prices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    changes = near_common_panel((7,), n_series=12, own=0).data.set_axis(NAMES, axis=1)
    changes.index = pd.period_range("1990-01", periods=300, freq="M")
    np.exp(changes.cumsum() / 100).to_csv("prices.csv")
    return changes


def test_both_kinds_are_reported_and_names_stay_text(capsys):
    assert main(["prices.csv", "--table", "table.xlsx", "-o", "cycles.svg"]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert "Group 1: 7 series" in said and "Subset 1: " in said
    assert "Approximate groups (1). They can be believed" in said and "Exact subsets (" in said
    names = openpyxl.load_workbook("table.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in names] == [(name, "s") for name in NAMES]


def test_one_method_on_part_of_the_sample(capsys):
    flags = ["--method", "approximate", "--start", "1995", "--no-outliers", "--table", "table.csv"]
    assert main(["prices.csv", *flags]) == 0
    said = capsys.readouterr().out
    assert "1995-02 to 2014-12" in said and "Exact" not in said
    table = pd.read_csv("table.csv")
    assert table["group"].count() == 7 and table["closeness"].min() >= 0.8
    assert not table["series"].str.startswith(("=", "@")).any()


def test_the_figure_names_every_member_in_full(prices):
    found = cc.discover_cycles(prices, method="approximate", replications=5)
    cycle, members = report.figure([report.Finding(found, "")], None, "% a month").axes
    listed = " ".join(members.texts[0].get_text().replace("\\$", "$").split())
    assert all(name in listed for name in NAMES[:7])
    assert cycle.get_ylabel() == "% a month" and "90% band" in cycle.get_legend_handles_labels()[1]


def test_a_finding_that_needs_the_whole_sample_is_not_believed(prices):
    def search(data, **options):
        mixed = data if len(data) == len(prices) else data.set_axis(np.roll(NAMES, 6), axis=1)
        return cc.discover_cycles(mixed, method="approximate", replications=0)

    assert "should not be given a story" in report.examine(prices, search).belief


def test_notebooks_are_handed_over_and_never_overwritten(tmp_path, capsys):
    assert main(["--notebooks", "book"]) == 0 and "jupyter lab" in capsys.readouterr().out
    (tmp_path / "book/02_percolation.ipynb").write_text("mine")
    main(["--notebooks", "book"])
    assert (tmp_path / "book/02_percolation.ipynb").read_text() == "mine"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--min-closeness", "80"], "--min-closeness"),
        (["--start", "2050"], "leave no rows"),
        (["--end", "soon"], "dates like those of the data"),
        (["--sample", "paper"], "for the bundled CPI"),
        (["--table", "cycles.png"], "the same file"),
    ],
)
def test_refusals_name_the_flag(capsys, flags, words):
    assert main(["prices.csv", *flags]) == 2
    assert words in capsys.readouterr().err
