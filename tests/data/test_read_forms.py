"""Files as people save them give the same frame as a clean one."""

import datetime
import io
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import ccycles as cc

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "date,gdp,rate\n1999Q3,1234.5,-2.5\n1999Q4,1250,\n2000Q1,1261.5,3\n"
EXPECTED = pd.DataFrame(
    {"gdp": [1234.5, 1250, 1261.5], "rate": [-2.5, np.nan, 3]},
    pd.period_range("1999Q3", periods=3, freq="Q"),
)
ROWS = CLEAN.split("\n", 1)[1]


def read(text, **options):
    return cc.read_series(io.BytesIO(text.encode()), **options)


def dated(*labels):
    old = ("1999Q3", "1999Q4", "2000Q1")
    return "\n".join(
        next((row.replace(a, b) for a, b in zip(old, labels, strict=True) if a in row), row)
        for row in CLEAN.split("\n")
    )


SILENT = {
    "clean": CLEAN,
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned": CLEAN.replace(",\n", ",NA\n").replace(",", "   "),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted commas": 'date,gdp,rate\n1999Q3,"1234,5","-2,5"\n1999Q4,1250,\n2000Q1,"1261,5",3',
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("1250", '"1,250"'),
    "thousands points": "date;gdp;rate\n1999Q3;1.234,5;-2,5\n1999Q4;1.250;\n2000Q1;1.261,5;3",
    "thousands spaces": CLEAN.replace("1234", "1\xa0234").replace("1250", "1 250"),
    "thousands apostrophes": CLEAN.replace("1234", "1'234").replace("1250", "1’250"),
    "brackets": CLEAN.replace("-2.5", "(2.5)"),
    "trailing minus": CLEAN.replace("-2.5", "2.5-"),
    "typographic minus": CLEAN.replace("-2.5", "−2.5"),
    "exponents": CLEAN.replace("1250", "1.25E+03").replace("-2.5", "-25e-01"),
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", " \n "),
    "blank rows": CLEAN.replace("\n", "\n,,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "title": "National accounts, 1999-2000\n\n" + CLEAN,
    "title that is a date": "January 2024\n" + CLEAN,
    "metadata": "Source:,the office\nUpdated,2024-05-01\nBase year,2015\n\n" + CLEAN,
    "comments": "# made by a script; version 2\n" + CLEAN + "# the end\n",
    "units": "date,gdp,rate\n,bn euro,per year\n" + ROWS,
    "units without a date heading": ",gdp,rate\nunit,EUR,points\n" + ROWS,
    "group names": ",Output,Money\n" + CLEAN,
    "name on two lines": CLEAN.replace("gdp", '"gdp\n"'),
    "footnotes": CLEAN + '\n"Source: the office, 2024"\n(1) Revised in 2001.\n',
    "repeated header": CLEAN.replace("2000Q1", "date,gdp,rate\n2000Q1"),
    "dates last": "gdp,rate,when\n1234.5,-2.5,1999Q3\n1250,,1999Q4\n1261.5,3,2000Q1",
    "newest first": "date,gdp,rate\n" + "\n".join(ROWS.split()[::-1]),
    "row numbers": ",date,gdp,rate\n" + "".join(f"{k},{r}\n" for k, r in enumerate(ROWS.split())),
    "year and quarter": "year,quarter,gdp,rate\n" + ROWS.replace("Q", ","),
    "year once": ",,gdp,rate\n1999,Q3,1234.5,-2.5\n,Q4,1250,\n2000,Q1,1261.5,3",
    "two header rows": "Price,Close,Close\nTicker,gdp,rate\nDate,,\n" + ROWS,
    "long": "date,series,value\n1999Q3,gdp,1234.5\n1999Q3,rate,-2.5\n1999Q4,gdp,1250\n"
    "2000Q1,gdp,1261.5\n2000Q1,rate,3",
    "long with attributes": "FREQ,SUBJECT,Label,TIME_PERIOD,OBS_VALUE,OBS_STATUS\n"
    "Q,gdp,Output,1999-Q3,1234.5,A\nQ,gdp,Output,1999-Q4,1250,A\nQ,gdp,Output,2000-Q1,1261.5,P\n"
    "Q,rate,Rate,1999-Q3,-2.5,A\nQ,rate,Rate,2000-Q1,3,P",
    "transposed": "series,1999Q3,1999Q4,2000Q1\ngdp,1234.5,1250,1261.5\nrate,-2.5,..,3",
    "transposed, names last": "1999Q3,1999Q4,2000Q1,\n1234.5,1250,1261.5,gdp\n-2.5,,3,rate",
    "transposed, with notes": '"Updated","2024-05-01"\n\nName,Code,Unit,1999Q3,1999Q4,2000Q1,\n'
    "gdp,A1,bn,1234.5,1250,1261.5,\nrate,B2,%,-2.5,:,3,\n\nSpecial values\n:,not available",
    "transposed, two date rows": ",1999,1999,2000\n,Q3,Q4,Q1\ngdp,1234.5,1250,1261.5\nrate,-2.5,,3",
    **{f"missing as {s}": CLEAN.replace(",\n", f",{s}\n") for s in ("NA", ".", "..", ":", "#N/A")},
    **{
        labels[0]: dated(*labels)
        for labels in [
            ("1999-Q3", "1999-Q4", "2000-Q1"),
            ("Q3 1999", "Q4 1999", "Q1 2000"),
            ("30.09.1999", "31.12.1999", "31.03.2000"),
            ("9/30/1999", "12/31/1999", "3/31/2000"),
            ("01.07.1999", "01.10.1999", "01.01.2000"),
            ("1999-07-01 00:00:00", "1999-10-01 00:00:00", "2000-01-01 00:00:00"),
            ("19990930", "19991231", "20000331"),
            ("1 Jul 1999", "1 Oct 1999", "1 Jan 2000"),
        ]
    },
}
ANNOUNCED = {
    "'Total'": CLEAN + "Total,3746,0.5\n",
    "'Average'": CLEAN.replace("2000Q1", "Average,1242,-2.5\n2000Q1"),
    "'Source: the office'": CLEAN + "Source: the office, 2024\n",
    "'Remarks'": "date,gdp,rate,Remarks\n" + ROWS.replace("\n", ",fine\n"),
    "'36342' was read as 1999-07-01": dated("36342", "36434", "36526"),
    "read as 9/30/1999": dated("9/30/99", "12/31/99", "3/31/00"),
    "without their '%' sign": CLEAN.replace("-2.5", "-2.5%").replace(",3", ",3 %"),
    'dash="zero"': CLEAN.replace(",\n", ",-\n"),
    "Row 3 has fewer cells": CLEAN.replace(",\n", "\n"),
}


@pytest.mark.parametrize("form", SILENT)
def test_reads_without_a_word(form):
    assert_frame_equal(read(SILENT[form]), EXPECTED)


@pytest.mark.parametrize("words", ANNOUNCED)
def test_says_what_it_inferred_or_left_out(words):
    with pytest.warns(cc.CcyclesWarning, match=words):
        assert_frame_equal(read(ANNOUNCED[words]), EXPECTED)


@pytest.mark.parametrize(
    "spelling",
    ["%YM%m", "%Y-%m", "%b %Y", "%B %Y", "%Y%m", "%Y.%m", "%m/%Y", "%d.%m.%Y", "%m/%d/%Y"],
)
def test_months(spelling):
    months = pd.period_range("1999-01", periods=15, freq="M")
    rows = [f"{month.to_timestamp():{spelling}},{k}" for k, month in enumerate(months)]
    assert read("\n".join(["when,x", *rows])).index.equals(months)


def test_values_that_look_like_dates_are_not_taken_for_them():
    frame = read("price,output,\n1999,2011.05,1990\n2005,2011.06,1991\n1987,2010.12,1992")
    assert frame.index.equals(pd.period_range("1990", "1992", freq="Y"))
    assert frame.to_dict("list") == {
        "price": [1999, 2005, 1987],
        "output": [2011.05, 2011.06, 2010.12],
    }


def test_a_wide_table_of_values_that_look_like_years():
    values = np.random.default_rng(0).integers(1900, 2100, size=(8, 400)).astype(float)
    frame = pd.DataFrame(values, pd.period_range("1999Q1", periods=8, freq="Q")).add_prefix("s")
    assert_frame_equal(read(frame.to_csv(float_format="%d")), frame)


def test_names_may_be_numbers_or_signs_of_missing_values():
    assert list(read("year,101,NA,0\n1999,1,2,3\n2000,4,5,6")) == ["101", "NA", "0"]
    assert list(read(",0,1\n1999,1.5,2\n2000,4,5")) == ["0", "1"]
    long = read("year,id,x\n1999,7,1.5\n1999,8,2.5\n2000,7,3.5\n2000,8,4.5")
    assert long.to_dict("list") == {"7": [1.5, 3.5], "8": [2.5, 4.5]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("year,sector,value\n1999,1,5\n1999,2,6\n2000,1,7\n2000,2,8", {"1": [5, 7], "2": [6, 8]}),
        (
            "year,value,survey\n1999,1,old\n2000,2,old\n2001,3,new\n2002,4,new",
            {"value": [1, 2, 3, 4]},
        ),
        ("year,data\n1999,1\n2000,2", {"data": [1, 2]}),
        ("date,a,year,b\n1999Q4,1,1999,2\n2000Q1,3,2000,4", {"a": [1, 3], "b": [2, 4]}),
        (
            "land,year,x\nMAR,1999,1\nUSA,1999,2\nMAR,2000,3\nUSA,2000,4",
            {"MAR": [1, 3], "USA": [2, 4]},
        ),
        ("Series ID,Year,Period,Value\nCU0,1999,M12,1.5\nCU0,2000,M01,2.5", {"CU0": [1.5, 2.5]}),
    ],
)
def test_which_columns_are_series(text, expected):
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        assert read(text).to_dict("list") == expected


def test_a_panel_with_several_values():
    frame = read("country,year,gdp,cpi\nUS,1999,1,2\nUS,2000,3,4\nNA,1999,5,6\nNA,2000,7,8")
    assert frame.loc["2000"].to_dict() == {"US gdp": 3, "US cpi": 4, "NA gdp": 7, "NA cpi": 8}


def test_a_grid_of_years_and_quarters_is_one_series(tmp_path):
    (path := tmp_path / "gdp.csv").write_text(
        "Year,Q1,Q2,Q3,Q4,Annual\n1999,1,2,3,4,10\n2000,5,6,,,"
    )
    with pytest.warns(cc.CcyclesWarning, match="one series, 'gdp', without 'Annual'"):
        assert cc.read_series(path)["gdp"]["2000Q2"] == 6


def test_options_settle_what_the_file_does_not():
    text = "date;a;b\n01/02/1999;1.234;n\n01/03/1999;-999;1\n01/05/1999;2.000;2"
    frame = read(text, dayfirst=True, decimal=",", missing=[-999], columns="a", add_skipped=True)
    assert frame["a"].dropna().rename(str).to_dict() == {"1999-02": 1234, "1999-05": 2000}
    assert len(frame) == 4
    assert list(read("date,A1\nname,gdp\n1999,1\n2000,2", header=2)) == ["gdp"]
    assert read("a,b\n1,2\n3,4", date_column=False).to_dict("list") == {"a": [1, 3], "b": [2, 4]}
    two = "from,to,x\n1999-01,1999-02,1\n1999-02,1999-03,2"
    with pytest.warns(cc.CcyclesWarning, match="'from'"):
        assert str(read(two, date_column="to").index[0]) == "1999-02"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode(encoding):
    frame = cc.read_series(io.BytesIO(CLEAN.replace("gdp", "Größe 产出").encode(encoding)))
    assert_frame_equal(frame, EXPECTED.rename(columns={"gdp": "Größe 产出"}))


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Año, España", "cp1252"),
        ("Größe in €", "cp1252"),
        ("Produção", "cp1252"),
        ("Валовой внутренний продукт", "cp1251"),
        ("Produkcja przemysłowa i sprzedaż usług", "cp1250"),
        ("Ακαθάριστο εγχώριο προϊόν", "cp1253"),
        ("国内総生産のデフレーター", "cp932"),
    ],
)
def test_code_pages_are_guessed_aloud(name, page):
    data = CLEAN.replace("gdp", f'"{name}"').encode(page)
    with pytest.warns(cc.CcyclesWarning, match="encoding="):
        assert cc.read_series(io.BytesIO(data)).columns[0] == name
    assert cc.read_series(io.BytesIO(data), encoding=page).columns[0] == name


def test_a_stray_byte_does_not_spoil_utf8():
    data = CLEAN.replace("gdp", "Größe Ökonomie").encode().replace(b"rate", b"\x80")
    with pytest.warns(cc.CcyclesWarning, match="read as utf-8"):
        assert list(cc.read_series(io.BytesIO(data))) == ["Größe Ökonomie", "€"]


def test_one_name_in_several_spellings_is_one_series():
    names = ["Côte d'or".encode(), "Co\u0302te\xa0d'or".encode(), "Côte d'or".encode("cp1252")]
    rows = [b"%d,%s,1" % (1999 + k, name) for k, name in enumerate(names * 2)]
    with pytest.warns(cc.CcyclesWarning, match="cp1252"):
        frame = cc.read_series(io.BytesIO(b"\n".join([b"year,series,value", *rows])))
    assert frame.count().to_dict() == {"Côte d'or": 6}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


SHEET = [
    ["Accounts"],
    [],
    [None, "date", "gdp", "rate"],
    [None, datetime.datetime(1999, 9, 30), 1234.5, "-2,5"],
    [None, datetime.date(1999, 12, 31), 1250, "#N/A"],
    [None, "31.03.2000", 1261.5, 3],
]


def test_workbooks():
    cover = [["Read me"], ["Updated", datetime.date(2024, 5, 1)]]
    assert_frame_equal(cc.read_series(workbook(cover=cover, data=SHEET)), EXPECTED)
    other = [["year", "x"], [1999, 1.234], [2000, 1.25]]
    with pytest.warns(cc.CcyclesWarning, match="Read sheet 'a', and not 'b'"):
        assert_frame_equal(cc.read_series(workbook(a=SHEET, b=other)), EXPECTED)
    for sheet in ("b", 1):
        assert cc.read_series(workbook(a=SHEET, b=other), sheet=sheet)["x"]["1999"] == 1.234


def test_a_formula_without_a_result_is_not_missing():
    with pytest.raises(cc.DataError, match=r"'=B2\*2' \(series 'x' at 2000\)"):
        cc.read_series(workbook(a=[["year", "x"], [1999, 1], [2000, "=B2*2"]]))


@pytest.mark.parametrize("name", ["us_cpi_components", "stocks_dow30_daily", "swisspharma_annual"])
def test_bundled_files_read_as_pandas_reads_them(name):
    path = f"{cc.__path__[0]}/data/files/{name}.csv"
    plain = pd.read_csv(path, index_col=0)
    frame = cc.read_series(path)
    np.testing.assert_allclose(frame, plain, rtol=1e-15)
    assert [*map(str, frame.index), *frame] == [*map(str, plain.index), *plain]
