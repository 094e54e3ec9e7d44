"""Whoever follows a message's advice gets the right table."""

import ast
import re
from pathlib import Path

import pytest

import ccycles as cc

FILES = Path(__file__).with_name("files")
STACKED = ",a\n201901,1\n201902,2\n\nOther weights\n,b\n201901,3\n201902,4\n\n,c\n2018,5\n2019,6"


def advice(read, source):
    """The options that the messages about a file spell out."""
    try:
        said = " ".join(read(source)[1])
    except cc.DataError as error:
        said = str(error)
    found = re.findall(r"""(\w+)=("[^"]+"|'[^']+'|\[[^.].*?\]|True|False|\d+)""", said)
    return [{name: ast.literal_eval(value)} for name, value in found]


def outline(frame):
    first, last = frame.index[0].start_time, frame.index[0].end_time
    return f"{first:%Y-%m} {last:%Y-%m} {' '.join(frame)} {frame.iloc[:, 0].tolist()}"


@pytest.mark.parametrize(
    ("text", "results"),
    [
        (STACKED, ["2018-01 2018-12 c [5.0, 6.0]", "2019-01 2019-01 b [3.0, 4.0]"]),
        ("x,1999,2000\na,1,2\n\nx,1999,2000\na,3,4", ["1999-01 1999-12 a [3.0, 4.0]"]),
        ("date,a\n2001:1,1\n2001:2,2", ["2001-01 2001-01 a [1.0, 2.0]"]),
        ("t,a\n200101,1\n200102,2\n200103,3\n200104,4", ["2001-01 2001-03 a [1.0, 2.0, 3.0, 4.0]"]),
        ("date,a\n2007-06-01,1\n2008-06-01,2", ["2007-06 2008-05 a [1.0, 2.0]"]),
        *[
            (
                f"year,a\n{a},1\n{b},2",
                [f"2001-{m} a [1.0, 2.0]" for m in ("04 2002-03", "07 2002-06")],
            )
            for a, b in [("2001-02", "2002-03"), ("2001/2002", "2002/2003"), ("FY2002", "FY2003")]
        ],
        ("year,a\n1999,1\n2000,-", [f"1999-01 1999-12 a [1.0, {v}]" for v in ("0.0", "nan")]),
        ("year,a\n1999,1\n2000,x\n2001,/", ["1999-01 1999-12 a [1.0, nan, nan]"]),
        ("year,a\n1999,1.5\n2000,-99.99", ["1999-01 1999-12 a [1.5, nan]"]),
        ("year,a\n1999,1\n2001,2\n2002,3", ["1999-01 1999-12 a [1.0, nan, 2.0, 3.0]"]),
        (
            "date,a\n200103,1\n200104,2\n200201,3\n200203,4",
            ["2001-07 2001-09 a [1.0, 2.0, 3.0, nan, 4.0]"],
        ),
        ("year,a\n1999,1\n2000,2.5m", []),
        ("when,a\n1999.00,1\n1999.25,2\n1999.50,3", []),
        ("date,a\n" + "".join(f"{y}-01-01,1\n" for y in range(1995, 2000)) + "1999-02-01,2", []),
    ],
)
def test_following_the_advice(text, results, read):
    assert [outline(read(text, **options)[0]) for options in advice(read, text)] == results


@pytest.mark.parametrize(
    ("name", "rows"),
    [("ons_three_frequencies.csv", [4, 1]), ("bls_m13.tsv", [2]), ("french_annual_block.csv", [2])],
)
def test_each_frequency_that_is_named_can_be_read(name, rows, read):
    found = [read(FILES / name, **options) for options in advice(read, FILES / name)]
    assert [(len(frame), said) for frame, said in found] == [(count, []) for count in rows]
