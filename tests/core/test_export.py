"""Summaries fit a terminal, and their exports hold every row with names as text."""

import html
import re
import sys

import numpy as np
import openpyxl
import pandas as pd
import pypandoc
import pytest

from ccycles import DataError
from ccycles.core.export import save_table
from ccycles.core.summary import Summary

NAMES = ["=1+1", "+a", "-b", "@c", "#N/A", "<b>x</b>", "a|b", "$x$", "_u_ *v*", "[1](2)", "R&D 5%"]
NAMES += [r"\input{x}", "a--b", "x^2~", "&amp;", "`q`"]
TABLE = pd.DataFrame({"=name": NAMES, "value": -np.arange(len(NAMES)) / 3}, index=NAMES)


@pytest.mark.parametrize(("method", "dialect"), [("to_markdown", "gfm"), ("to_latex", "latex")])
def test_pandoc_reads_back_every_name(method, dialect):
    text = getattr(Summary("<b>", {"_a_": "$1$"}, {"*t*": TABLE}, ["- 5% & up"]), method)()
    text = text.replace(r"\textbar{}", "|").replace(r"\textasciigrave{}", "‘")  # new to pandoc
    page = pypandoc.convert_text(text, "html", dialect, extra_args=["--wrap=none"])
    cells = re.findall(r"<t[dh](?: [^>]*)?>(.*?)</t[dh]>", page)
    cells = [html.unescape(re.sub("</?span>", "", cell)).replace("‘", "`") for cell in cells]
    assert {"_a_", "$1$"} < set(cells) and cells[-3 * len(NAMES) :: 3] == NAMES
    assert "- 5% &amp; up" in page and "<b>" not in page


def test_exports_hold_every_row(tmp_path):
    table = pd.DataFrame(
        {"x": np.arange(300) + 0.5}, pd.period_range("2000", periods=300, freq="M")
    )
    summary = Summary("Long", tables={"a/b": table, "A:B": table[:0]})
    for text in (summary.to_latex(), summary.to_markdown()):
        assert all(str(month) in text for month in table.index)
    summary.to_excel(tmp_path / "long.xlsx")
    sheets = pd.read_excel(tmp_path / "long.xlsx", sheet_name=None, index_col=0, engine="openpyxl")
    assert list(sheets) == ["Summary", "a b", "A B (2)"]
    assert sheets["a b"]["x"].tolist() == table["x"].tolist()


def test_a_workbook_has_no_formula(tmp_path):
    facts = {"=a": "=b", "far": np.inf, "list": [1, 2], "bell": "\a", "n": np.int64(3)}
    Summary("=t", facts, {"=s": TABLE}, ["=n"]).to_excel(tmp_path / "s.xlsx")
    front, sheet = openpyxl.load_workbook(tmp_path / "s.xlsx")
    assert {cell.data_type for s in (front, sheet) for row in s for cell in row} == {"s", "n"}
    assert [cell.value for cell in front["B"]][1:6] == ["=b", "inf", "[1, 2]", r"\x07", 3]
    assert [cell.value for cell in sheet["A"]][1:] == NAMES


def test_csv_marks_text_and_leaves_numbers(tmp_path):
    save_table(TABLE.rename_axis("series"), tmp_path / "table.txt")
    back = pd.read_csv(tmp_path / "table.txt", keep_default_na=False)
    assert list(back) == ["series", "'=name", "value"]
    assert back["series"].tolist() == [f"'{name}" for name in NAMES[:4]] + NAMES[4:]
    np.testing.assert_allclose(back["value"], TABLE["value"])


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(DataError, match=r"ccycles\[excel\]"):
        Summary("A").to_excel(tmp_path / "a.xlsx")


@pytest.mark.parametrize("shape", [(0, 30), (2, 1), (3, 60), (200, 12)])
@pytest.mark.parametrize("length", [3, 40, 250])
@pytest.mark.parametrize("levels", [1, 3])
def test_a_printed_summary_fits_100_columns(shape, length, levels):
    rows, columns = ([f"{'x' * length} n{k}" for k in range(count)] for count in shape)
    index = pd.MultiIndex.from_arrays([rows] * levels) if levels > 1 else rows
    table = pd.DataFrame(np.pi, index, columns).assign(words="word " * length)
    long = "long " * length
    text = str(Summary(long, {long: long, "b": 1.0}, {long: table}, [long]))
    assert max(map(len, text.splitlines())) <= 100
    assert text.count("3.142") == min(shape[0], 80) * shape[1]
