"""Workbooks old and new, Stata, Parquet and gzip give the same frame as text."""

import gzip
import io
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import ccycles as cc
from ccycles.core.export import save_table

pytestmark = pytest.mark.filterwarnings("error")
FRAME = pd.DataFrame(
    {"a": 100.5 + np.arange(8), "b": 200.5 + np.arange(8)},
    pd.period_range("2019Q1", periods=8, freq="Q"),
)
FLAT = FRAME.to_timestamp().rename_axis("date").reset_index()


def ods(path):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = [["date", *FRAME], *([str(date), a, b] for date, a, b in FRAME.itertuples())]
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )


def sheets(path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        contents = pd.DataFrame({"Issued": ["2020-01-05", "2020-02-05"], "Version": [1.0, 1.1]})
        contents.to_excel(book, sheet_name="Contents", index=False)
        FLAT.to_excel(book, sheet_name="Quarterly", index=False)


WRITERS = {
    "xls": lambda path: path.write_bytes(
        (Path(__file__).parent / "files/accounts.xls").read_bytes()
    ),
    "ods": ods,
    "xlsx": sheets,
    "gzip": lambda path: path.write_bytes(gzip.compress(FRAME.to_csv().encode())),
    "stata": lambda path: FLAT.to_stata(path, convert_dates={"date": "tq"}),
    "stata long": lambda path: (
        FLAT.melt("date")
        .astype({"variable": "category", "value": "float32"})
        .to_stata(path, version=118, write_index=False)
    ),
    "parquet": FLAT.to_parquet,
    "parquet periods": FRAME.to_parquet,
    "parquet panel": lambda path: (
        FLAT.melt("date").set_index(["variable", "date"]).to_parquet(path)
    ),
    "parquet filtered": lambda path: FLAT.set_axis([0, 2, 3, 4, 5, 6, 7, 9]).to_parquet(path),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_formats(kind, tmp_path):
    WRITERS[kind](path := tmp_path / "data.xlsx")
    assert_frame_equal(cc.read_series(path), FRAME)
    path.write_bytes(path.read_bytes()[:-40] if kind == "gzip" else path.read_bytes()[:150])
    with pytest.raises(cc.DataError, match="not a whole"):
        cc.read_series(path)


@pytest.mark.parametrize("freq", ["Y-MAR", "Q-NOV", "2Q", "M", "W-FRI", "D"])
def test_parquet_keeps_a_calendar(freq):
    frame = FRAME.set_axis(pd.period_range("2019-01-01", periods=8, freq=freq))
    assert_frame_equal(cc.read_series(io.BytesIO(frame.to_parquet())), frame)


@pytest.mark.parametrize(
    ("kind", "module", "extra"),
    [
        ("xlsx", "openpyxl", "excel"),
        ("xls", "python_calamine", "excel"),
        ("ods", "python_calamine", "excel"),
        ("parquet", "pyarrow.parquet", "parquet"),
    ],
)
def test_a_missing_extra_is_named(kind, module, extra, tmp_path, monkeypatch):
    WRITERS[kind](path := tmp_path / "data.xlsx")
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(cc.DataError, match=rf"pip install 'ccycles\[{extra}\]'"):
        cc.read_series(path)


def test_freq_chooses_the_sheet(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "data.xlsx") as book:
        FLAT[::4].to_excel(book, sheet_name="Annual", index=False)
        FLAT.to_excel(book, sheet_name="Quarterly", index=False)
    assert_frame_equal(cc.read_series(path, freq="Q"), FRAME)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_saved_table_comes_back(suffix, tmp_path):
    frame = FRAME.set_axis(["=1+1", "-b"], axis=1)
    save_table(frame, path := (tmp_path / "table").with_suffix(suffix))
    assert_frame_equal(cc.read_series(path), frame)
