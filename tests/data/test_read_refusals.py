"""What could be read in two ways, or in none, is refused by name."""

import io
import re
import zipfile

import pytest

import ccycles as cc
from ccycles.data import cells

REFUSED = [
    ("", "is empty"),
    (",,\n\n", "is empty"),
    ("year,a,b\n", "No dates"),
    ("a,b\n1,2\n3,4", "date_column=False"),
    ("year,a\n1999,\n2000,", "no rows with numbers"),
    ("date,a\n01/02/1999,1\n01/03/1999,2", "dayfirst=True"),
    ("date,a\n01/04/1999,1\n01/04/2000,2", "dayfirst=True"),
    ("date,a\n13/01/1999,1\n01/14/1999,2", "order of day and month"),
    ("year;a\n1999;1.234\n2000;987", "'1.234' (series 'a' at 1999). Pass decimal="),
    ("year\ta\n1999\t1,234\n2000\t2,345", "Pass decimal="),
    ('year,a\n1999,"1,234"\n2000,"2,345"', "Pass decimal="),
    ("year;a;b\n1999;1.5;2\n2000;1;2,5", "mixes decimal points"),
    ("year;a\n1999;1.22\n2000;1,234\n2001;1.25", "wrong decimal mark at 2000"),
    ("year;a\n1998;1,2\n" + "\n".join(f"{y};1.234" for y in range(1999, 2015)), "Pass decimal="),
    *[
        (f"year,a,b\n1999,1,2\n2000,3,{cell}\n2001,5,6", f"{cell!r} (series 'b' at 2000)")
        for cell in (
            "abc",
            "1.2.3",
            "12 kg",
            "1.2m",
            "3 bn",
            "#DIV/0!",
            "inf",
            "1_000",
            "5%",
            "1 2",
            "o",
            "--3",
            "e5",
        )
    ],
    ("year,a,b\n1999,1,2k\n2000,3,4k", "'2k' (series 'b' at 1999)"),
    ("year,a\n1999,1\n2000,1e999", "'a' is infinite at 2000"),
    ("year,a\n1999,998\n2000,1,004", "column 3, such as '004' at 2000, have no name"),
    ("year,a\n1999,1,5\n2000,2,5", "have no name"),
    ("year,a,a\n1999,1,2\n2000,3,4", "More than one series is named 'a'"),
    ("year,a,a\nunit,%,bn\n1999,1,2\n2000,3,4\n2000,3,4", "more than one row for 2000"),
    ("year,a,note\n1999,1,x\n2000,2,y\n2000,3,z\n2001,4,x", "more than one row for 2000"),
    ("year,series,value\n1999,a,1\n1999,b,2\n2000,a,3\n2000,a,4", "'a' has more than one row"),
    ("year,a\n1999,1\n2001,2\n2002,3", "skips 2000"),
    ("date,a\n1999Q4,1\n1999-12-31,2\n2000Q1,3", "mix frequencies"),
    ("date,a\n1999Q5,1\n2000Q1,2\n2000Q2,3", "Row 2 has numbers, but '1999Q5' cannot be read"),
    (",a\n\n1999Q5,1\n2000Q1,2\n2000Q2,3", "'1999Q5' cannot be read"),
    ("1999Q5,1\n2000Q1,2\n2000Q2,3", "'1999Q5' cannot be read"),
    ("year,period,a\n1999,M11,1\n1999,M12,2\n1999,M14,3", "'1999 M14' cannot be read"),
    ("date,a\n1999Q4,1\nx,2\n2000Q1,3", "Row 3 has numbers, but 'x' cannot be read"),
    ("year,a\n1999,1\n2000,2\n2001x,3", "Row 4 has numbers, but '2001x' cannot be read"),
    ("year,a\n1999,1\n2000,2\n,3", "Row 4 has numbers, but no date"),
    ("year,a\n,0\n1999,1\n2000,2", "Row 2 has numbers, but no date"),
    ("date,a\n1999-01-31,1\n1999-02-30,2\n1999-03-31,3", "'1999-02-30' cannot be read"),
    ("x,1999,2000,2001x\na,1,2,3\nb,4,5,6", "Column 4 has numbers, but '2001x' cannot be read"),
    ("year,a,b\n1999,1,2\n2000,1,2\n\nyear,b,a\n2001,2,1", "A second table starts in row 5"),
    ("date,a,date,b\n1999Q1,1,2000Q1,2\n1999Q2,3,2000Q2,4", "other dates in column 3"),
    ("year,a,,quarter,b\n2019,1,,2019Q1,5\n2020,2,,2019Q2,6\n,,,2019Q3,7", "dates in column 1"),
    ('year,a\n1999,1\n"2000,2\n2001,3', "quotation mark"),
    ("<html><table><tr><td>1999</td></tr></table></html>", "web page"),
    ("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
]


@pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")
@pytest.mark.parametrize(("text", "words"), REFUSED)
def test_refused(text, words):
    with pytest.raises(cc.DataError, match=re.escape(words)):
        cc.read_series(io.StringIO(text))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"decimal": ";"}, "`decimal`"),
        ({"decimal": ","}, "'1.5' .* with decimal=','"),
        ({"sep": ";;"}, "`sep`"),
        ({"dayfirst": "yes"}, "`dayfirst`"),
        ({"freq": "fortnightly"}, "`freq` must be"),
        ({"freq": "Q"}, "no quarters, only years"),
        ({"dash": 0}, "`dash`"),
        ({"table": 2}, "at most 1"),
        ({"header": 0}, "`header`"),
        ({"header": 9}, "no rows"),
        ({"encoding": "klingon"}, "klingon"),
        ({"sheet": "a"}, "`sheet`"),
        ({"columns": ["b"]}, "no series 'b', only 'a'"),
        ({"date_column": "when"}, "headed 'when'"),
        ({"date_column": "a"}, "'a'"),
    ],
)
def test_wrong_options(options, words):
    with pytest.raises(cc.DataError, match=words):
        cc.read_series(io.BytesIO(b"year,a\n1999,1.5\n2000,2"), **options)


def test_files_that_are_no_tables(tmp_path):
    with zipfile.ZipFile(tmp_path / "archive.zip", "w") as archive:
        archive.writestr("a.csv", "year,a\n1999,1")
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "archive.zip").read_bytes()[:30])
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
    for name in ("absent.csv", ".", "archive.zip", "cut.xlsx", "old.xls"):
        with pytest.raises(cc.DataError, match=re.escape(f"{tmp_path / name}: ")):
            cc.read_series(tmp_path / name)
    with pytest.raises(cc.DataError, match="`path`"):
        cc.read_series([1, 2])


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(cells.MAX_BYTES + 1)
    with pytest.raises(cc.DataError, match="past the limit"):
        cc.read_series(path)


@pytest.mark.parametrize(
    "text",
    [
        "year" + ",a" * 30 + "\n" + ("1999" + ",1" * 30 + "\n") * 40,
        "," * 100 + "\n" * 20,
        "year,series,value\n" + "".join(f"{1900 + k},s{k // 2},1\n" for k in range(100)),
    ],
    ids=["wide", "ragged", "sparse"],
)
def test_the_limit_counts_the_cells_that_would_be_made(text, monkeypatch):
    monkeypatch.setattr(cells, "MAX_CELLS", 1000)
    with pytest.raises(cc.DataError, match="past the limit"):
        cc.read_series(io.StringIO(text))
