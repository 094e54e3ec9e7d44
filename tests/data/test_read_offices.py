"""Invented files in the layouts of statistical offices, and variations of each kind."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

FILES = Path(__file__).with_name("files")
EXPECTED = json.loads((FILES / "expected.json").read_text())
INDEX = {
    "Y": pd.period_range("2011", periods=6, freq="Y"),
    "H": pd.period_range("2019Q1", periods=6, freq="2Q"),
    "Q": pd.period_range("2019Q1", periods=6, freq="Q"),
    "M": pd.period_range("2019-09", periods=6, freq="M"),
    "W": pd.period_range("2020-12-20", periods=6, freq="W"),
}
A, B = 100.5 + np.arange(6), 200.5 + np.arange(6)
YEARS, QUARTERS, MONTHS = (INDEX[letter].astype(str).tolist() for letter in "YQM")


def down(pattern, dates, *more):
    """A line for each date, with {0} the date, {a} and {b} the values and {1}... from `more`."""
    rows = zip(A, B, dates, *more, strict=True)
    return "".join(pattern.format(*cells, a=a, b=b) + "\n" for a, b, *cells in rows)


def along(cells, pattern="{}", sep=","):
    return sep.join(map(pattern.format, cells))


def check(found, letter, names, words):
    frame, said = found
    expected = pd.DataFrame(dict(zip(names, (A, B), strict=False)), INDEX[letter])
    pd.testing.assert_frame_equal(frame[list(names)], expected)
    assert frame.dropna(how="all", axis=1).shape == expected.shape
    assert len(said) == len(words) and all(w in s for w, s in zip(words, said, strict=True)), said


@pytest.mark.parametrize("name", EXPECTED)
def test_the_files(name, read):
    right = EXPECTED[name]
    frame, said = read(FILES / name, **{"dash": "zero"} if "dash" in name else {})
    assert [frame.index.freqstr, *frame.index[[0, -1]].astype(str)] == [
        right[key] for key in ("freq", "first", "last")
    ]
    assert (list(frame), list(frame.shape)) == (right["columns"], right["shape"])
    ends = np.array([right["first_row"], right["last_row"]], dtype=float)
    np.testing.assert_array_equal(frame.iloc[[0, -1]], ends)
    assert frame.isna().sum().sum() == right["n_missing"] and len(said) <= 1


Y, Q = ["2019", "2019", "2019", "2019", "2020", "2020"], ["1", "2", "3", "4", "1", "2"]
MY, M = ["2019", "2019", "2019", "2019", "2020", "2020"], ["9", "10", "11", "12", "1", "2"]


@pytest.mark.parametrize(
    "spelling",
    ["{}0{}", "{}{}", "{}:{}", "{}:0{}", "{}.{}", "{} {}", "{}-{}", "{}-T{}", "{}K{}", "{}KW0{}"]
    + ["{1}Q{0}", "{1}. Quartal {0}", "T{1} {0}", "{0} Quarter {1}", "{1}º trimestre de {0}"],
)
@pytest.mark.parametrize("heading", ["date", ""])
def test_quarters(spelling, heading, read):
    dates = list(map(spelling.format, Y, Q))
    check(read(f"{heading};a\n" + down("{};{a}", dates)), "Q", "a", [])
    check(
        read(f"{heading};{along(dates[::-1], sep=';')}\na;{along(A[::-1], sep=';')}"), "Q", "a", []
    )


@pytest.mark.parametrize(
    "names",
    [
        "September Oktober November Dezember Januar Februar",
        "sept. oct. nov. déc. janv. févr.",
        "septiembre octubre noviembre diciembre enero febrero",
        "set ott nov dic gen feb",
        "SET OUT NOV DEZ JAN FEV",
        "september oktober november december januari februari",
        "wrzesień październik listopad grudzień styczeń luty",
        "M09 M10 M11 M12 M01 M02",
    ],
)
@pytest.mark.parametrize("line", ["{0};{1};{a}", "{1} {0};;{a}", "{0} {1};;{a}", "{1};{0};{a}"])
def test_month_names(names, line, read):
    check(read(";;a\n" + down(line, MY, names.split())), "M", "a", [])


FLAGS = ["{} p", "{} bep", "{}*", "{}**", "{}(P)", "{} (r)", "{} [note 3]", "{}¹", "{} 1)", "r {}"]
FLAGS += ["{}r", "{}E", "{} 2/", "{}†", "{} [p][r]", "(p) {}", "{} |C"]


@pytest.mark.parametrize("flag", FLAGS)
@pytest.mark.parametrize("count", [1, 6])
def test_flags_on_numbers(flag, count, read):
    cells = [*A[: 6 - count], *map(flag.format, A[6 - count :])]
    check(read("year,a\n" + down("{},{}", YEARS, cells)), "Y", "a", ["flags"])
    text = f"name;{along(YEARS, sep=';')}\na;{along(cells, sep=';')}"
    check(read(text.replace(".", ",")), "Y", "a", ["flags"])


PARTS = ["Sep", "Oct", "Nov", "Dec", "Jan", "Feb"]
WEO = "Code,ISO,Subject Code,Country,Subject Descriptor,Subject Notes,Units,Scale,"
WEO += "{},Estimates Start After\n"
OFFICES = {
    "roman quarters": (
        ",a\n" + down("{}:{},{a}", Y, ["I", "II", "III", "IV", "I", "II"]),
        "Q",
        "a",
        [],
    ),
    "year and period": ("year,period,a\n" + down("{},{},{a}", Y, Q), "Q", "a", []),
    "months after a colon": ("obs,a\n" + down("{}:{},{a}", MY, M), "M", "a", []),
    "stored months": (
        "Date;a\n"
        + down("{};{a}", ["2019,09", "2019,1", "2019,11", "2019,12", "2020,01", "2020,02"]),
        *("M", "a", []),
    ),
    "half-years": (
        "TIME,a\n" + down("{},{a}", [f"{y}-S{h}" for y in (2019, 2020, 2021) for h in (1, 2)]),
        *("H", "a", []),
    ),
    "iso weeks": (
        "week,a\n"
        + down("{},{a}", ["2020-W51", "2020-W52", "2020-W53", "2021-W01", "2021-W02", "2021-W03"]),
        *("W", "a", []),
    ),
    "quarters by their last month": (
        ",a\n" + down("{1}-{0},{a}", Y, ["Mar", "Jun", "Sep", "Dec", "Mar", "Jun"]),
        *("Q", "a", []),
    ),
    "year-end stocks": ("date,a\n" + down("{}-12-01,{a}", YEARS), "Y", "a", []),
    "flagged dates": (f"x,{along(YEARS)} (p)\na,{along(A)}", "Y", "a", ["marks of the dates"]),
    "doubtful figure": (
        "year,a\n" + down("{},{a}", YEARS).replace("103.5", "(103.5)"),
        *("Y", "a", ["flags"]),
    ),
    "INSEE": (
        '"Libellé";"a";"Codes";"b";"Codes"\n"idBank";"001759970";"";"001759971";""\n'
        '"Dernière mise à jour";"15/01/2021 08:45";"";"15/01/2021 08:45";""\n'
        '"Période";"";"";"";""\n' + down('"{}";"{a}";"A";"{b}";"P"', MONTHS),
        *("M", "ab", ["'Codes'"]),
    ),
    "INSEE across": (
        f"Libellé;idBank;Dernière mise à jour;Période;{along(MONTHS, sep=';')}\n"
        f"a;001759970;15/01/2021 08:45;;{along(A, sep=';')}\n"
        f"b;001759971;16/01/2021 08:45;;{along(B, sep=';')}",
        *("M", "ab", []),
    ),
    "Bundesbank": (
        '"",BB.M.A,BB.M.A_FLAGS\n"",Some price,\nunit,Euro,\nunit multiplier,One,\nDecimals,1,\n'
        "Something else,Yes,\nlast update,2020-09-03 09:15:00,\n"
        + down("{},{a},", MONTHS)
        + '"",General: a comment\n',
        *("M", ["BB.M.A"], []),
    ),
    "ONS without a code": (
        "Title,a,b\nPreUnit,£,\nUnit,m,Index\nRelease Date,17-02-2021,18-02-2021\n"
        "Next release,24 March 2021,24 March 2021\n"
        "Important Notes,,See the bulletin\n2019,1,2\n2020,3,4\n" + down("{} Q{},{a},{b}", Y, Q),
        *("Q", "ab", ['freq="Y"']),
    ),
    "ONS stacked": (
        "Time period,a,b\n"
        + down("{},{a},{b}", YEARS)
        + "\nPercentage change\n"
        + down("{},1.5,2.5", YEARS),
        *("Y", "ab", ["table=2"]),
    ),
    "BLS with halves": (
        "series_id\tyear\tperiod\tvalue\tfootnote_codes\n"
        + down("a \t{}\tM{:0>2}\t {a}\t1", MY, M)
        + "a\t2019\tM13\t7\t\nc\t2019\tS01\t7\t\nc\t2019\tS02\t7\t\nc\t2019\tS03\t7\t\n",
        *("M", "a", ['freq="H" or freq="Y"']),
    ),
    "BLS quarters": (
        "Series ID,Year,Period,Label,Value\na,2018,Q05,2018 Annual,7\n"
        + down("a,{0},Q0{1},{0} Qtr{1},{a}", Y, Q),
        *("Q", "a", ['freq="Y"']),
    ),
    "BEA": (
        f'"Table 1.1.5"\n"[Billions]"\nLine,,{along(Y)}\nLine,,{along(Q, "Q{}")}\n'
        f'1,a,{along(A)}\n,Addenda:,,,,,,\n2,"  b",{along(B)}\n\n"Legend / Footnotes:"\n1. Net.',
        *("Q", "ab", []),
    ),
    "BEA regions": (
        f"GeoFIPS,GeoName,Region,LineCode,Description,Unit,{along(QUARTERS)}\n"
        f'"01000",a,5,1,All,Millions,{along(A)}\n"02000",b,8,1,All,Millions,{along(B)}\n'
        "Note: See the included footnote file.\nLast updated: March 1, 2021.",
        *("Q", "ab", []),
    ),
    "BEA with changes": (
        f",Millions,,,,,,Percent change,,Rank\n,{along(YEARS)},2015,2016,\n"
        f"a,{along(A)},1.1,1.2,1\nb,{along(B)},0.5,0.6,2",
        *("Y", "ab", ["no date", "table=2"]),
    ),
    "annual columns between": (
        f",2019,,,,,2020,\n,Q1,Q2,Q3,Q4,Year,Q1,Q2\na,{along(A[:4])},408,{along(A[4:])}",
        *("Q", "a", ['freq="Y"']),
    ),
    "weights and changes": (
        f"Item,Weight,{along(MONTHS)},2019-2020,% change\na,12.5,{along(A)},1,2\n"
        f"b,87.5,{along(B)},3,4",
        *("M", "ab", ["'Weight', '2019-2020', '% change'"]),
    ),
    "Eurostat across": (
        f"Dataset:,Prices\nLast updated:,01/02/2021 23:00\n\nTIME,{along(YEARS, '{},')}\n"
        f"GEO (Labels),{',' * 11}\na,{along(A, '{},p')}\nb,{along(B, '{},b')}\n\n"
        "Special value\n:,not available\nObservation flags:\np,provisional",
        *("Y", "ab", ["flags"]),
    ),
    "Eurostat with two frequencies": (
        f"freq,geo\\TIME_PERIOD\t2019 \t2020 \t{along(QUARTERS, sep=chr(9))}\n"
        f"Q,AA\t: \t: c\t{along(A, '{} ', chr(9))}\nA,AA\t1 \t2 p\t{along(':' * 6, sep=chr(9))}",
        *("Q", ["Q,AA"], ['freq="Y"']),
    ),
    "SDMX with stamps": (
        "FREQ,SERIES,TIME_PERIOD,OBS_VALUE\nA,a,2018-01-01,1\nA,a,2019-01-01,2\n"
        + down("M,a,{}-01,{a}", MONTHS),
        *("M", "a", ['freq="Y"']),
    ),
    "OECD": (
        "LOCATION,Country,FREQUENCY,TIME,Time,Unit Code,Value,Flag Codes,Flags\n"
        + down("a,Avalon,Q,{0}-Q{1},Q{1}-{0},IDX,{a},E,Estimated", Y, Q)
        + down("b,Borduria,Q,{0}-Q{1},Q{1}-{0},IDX,{b},,", Y, Q)
        + "a,Avalon,A,2019,2019,IDX,7,,",
        *("Q", "ab", ['freq="Y"']),
    ),
    "Destatis flat": (
        "statistics_code;time_code;time;1_code;1_label;1_attribute_code;1_attribute_label;"
        "2_attribute_code;value;value_unit;value_q\n"
        + down("X1;JAHR;{};MONAT;Monate;MONAT{};{};a;{a};2020=100;e", MY, M, PARTS)
        + down("X1;JAHR;{};MONAT;Monate;MONAT{};{};b;{b};2020=100;p", MY, M, PARTS),
        *("M", "ab", []),
    ),
    "Destatis across": (
        f"Tabelle: 1;;\n;2019;;;;2020;\n;{along(PARTS, sep=';')}\na;{along(A, sep=';')}\n"
        "__________\n© Statistisches Amt, 2021\nStand: 01.02.2021 / 10:00:00",
        *("M", "a", []),
    ),
    "World Bank": (
        '"Data Source","Indicators",\n\n"Last Updated Date","2021-03-01",\n\n'
        f"Country Name,Country Code,Indicator Name,Indicator Code,{along(YEARS)},\n"
        f"a,AAA,Prices (annual %),P.Z,{along(A)},\nb,BBB,Prices (annual %),P.Z,{along(B)},",
        *("Y", "ab", []),
    ),
    "IMF": (
        WEO.format(along(YEARS))
        + f"512,AAA,GDP,Avalon,Output,Some notes.,Coins,Billions,{along(A)},2014\n"
        + f"514,BBB,GDP,Borduria,Output,Some notes.,Coins,Billions,{along(B)},2015\n\n"
        + '"International Fund, Database, April 2021"',
        *("Y", ["AAA", "BBB"], ["Estimates Start After"]),
    ),
    "IMF mapper": (
        f"Growth (%),{along(YEARS)}\n\na,{along(A)}\nc,{along(['no data'] * 6)}\n\n©IMF, 2021",
        *("Y", "a", []),
    ),
    "the year once": (
        "date,a\n" + down("{},{a}", ["2019 Sep", *PARTS[1:4], "2020 Jan", "Feb"]),
        "M",
        "a",
        [],
    ),
    "unheaded quarters": (";;a\n" + down("{};{};{a}", Y, Q), "Q", "a", []),
    "marks beside": ("year,a,,b,Note\n" + down("{},{a},(1),{b},2", YEARS), "Y", "ab", ["'Note'"]),
    "flags under the date": (
        f"geo,{along(YEARS, '{0},{0}')}\na,{along(A, '{},p')}\nb,{along(B, '{},')}",
        *("Y", "ab", ["flags"]),
    ),
    "unknown metadata": (
        ";a\nStand;03.09.2020\nRegion;Nordland\n" + down("{};{a}", YEARS),
        *("Y", "a", []),
    ),
    "a span in the title": (
        "Sample,2011,2016\nland,series,year,value\n"
        + down("x,a,{},{a}", YEARS)
        + down("x,b,{},{b}", YEARS),
        *("Y", "ab", []),
    ),
    "years as floats": ("year,quarter,a\n" + down("{}.0,{}.0,{a}", Y, Q), "Q", "a", []),
    "money is no month": (
        "year,aggregate,value\n" + down("{},M1,{a}", YEARS) + down("{},M2,{b}", YEARS),
        *("Y", ["M1", "M2"], []),
    ),
    "pages": (
        f"x,{along(YEARS)}\na,{along(A)}\n\nx,{along(YEARS)}\nb,{along(B)}",
        *("Y", "ab", []),
    ),
}


@pytest.mark.parametrize("office", OFFICES)
def test_offices(office, read):
    text, *expected = OFFICES[office]
    check(read(text), *expected)


@pytest.mark.parametrize("label", ["Korea, Dem. People's Rep.", "Prices: all", "a b c d e f g h"])
@pytest.mark.parametrize("code", ["", ",XYZ"])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_an_empty_series_is_kept(label, code, place, read):
    rows = [f"a{code},{along(A)}", f"b{code},{along(B)}"]
    rows.insert(place, f'"{label}"{code},,,,,,')
    top = f"Name{code and ',Code'},{along(YEARS)}"
    frame, said = read("\n".join([top, *rows, "", "Data from a database,,,,,,"]))
    assert list(frame).index(label) == place and frame.shape == (6, 3) and not said


def test_names_need_three_columns_or_their_rows(read):
    rows = [f"{x},{y},{z},1,2" for x in "ab" for y in "cd" for z in "ef"]
    frame, _ = read("\n".join(["x,y,z,1999,2000", *rows]))
    assert list(frame)[:2] == ["a c e", "a c f"]
    frame, said = read("x,1999,2000\nGoods,1,2\nAll,3,4\nGoods,5,6")
    assert list(frame) == ["Goods (row 2)", "All", "Goods (row 4)"] and said


@pytest.mark.parametrize(
    "note",
    [
        "Figures for 2016 are provisional",
        "p: provisional",
        "Exported: 2024-05-01",
        "Rounded values.",
    ],
)
def test_a_footnote_is_no_series(note, read):
    frame, said = read(f"Name,{along(YEARS)}\na,{along(A)}\n{note},,,,,,")
    assert list(frame) == ["a"] and not said


@pytest.mark.parametrize("heading", ["Start", "Base year", "Latest"])
@pytest.mark.parametrize("line", ["{0},{1},{2}", "{0},{2},{1}"])
def test_a_column_of_years_that_describes_the_series(heading, line, read):
    rows = [line.format(f"s{k}", 1990 + k, "1.5,2.5") for k in range(5)]
    frame, said = read("\n".join([line.format("geo", heading, "2019,2020"), *rows]))
    assert frame.shape == (2, 5) and frame["s4"]["2020"] == 2.5 and heading in said[0]
