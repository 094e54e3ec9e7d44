"""Any table, saved in any mixture of habits, comes back exactly or is refused as ambiguous."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ccycles as cc

NAMES = ["gdp", "Größe", "a, b", "x;y", 'say "no"', "<b>", "$", "_hidden", "101", "Total", "物価"]
SPELLINGS = {
    "Y": ["%Y", "%Y-12-31", "31.12.%Y"],
    "Q": ["%YQ%q", "%Y-Q%q", "Q%q %Y", "%Y-%m-%d", "%d.%m.%Y"],
    "M": ["%YM%m", "%Y-%m", "%b %Y", "%Y%m", "%Y-%m-%d", "%m/%d/%Y"],
    "D": ["%Y-%m-%d", "%d %b %Y"],
}


@st.composite
def frames(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=5, unique=True))
    freq = draw(st.sampled_from(list(SPELLINGS)))
    index = pd.period_range(
        f"{rng.integers(1900, 2020)}-03", periods=rng.integers(3, 30), freq=freq
    )
    centre = rng.choice([0, 100, 2000, 36500, 200000, 1e7], len(names))
    values = centre + rng.choice([1, 30]) * rng.normal(size=(len(index), len(names)))
    values[1:][rng.random(values[1:].shape) < 0.1] = np.nan
    return pd.DataFrame(values.round(draw(st.integers(0, 4))) + 0.0, index, names)


@st.composite
def files(draw):
    frame = draw(frames())

    def one_of(*choices):
        return draw(st.sampled_from(choices))

    decimal, thousands = one_of(".", ".,", ".'", ",", ",.", ", ").ljust(2, "_")
    missing, digits = one_of("", "NA", ".", "..", "-", "#N/A"), one_of("", ".4f")
    marks = str.maketrans({".": decimal, ",": thousands.strip("_")})

    def written(value):
        text = format(value, "," + digits).removesuffix(".0").translate(marks)
        return missing if np.isnan(value) else text

    dates = frame.index.strftime(one_of(*SPELLINGS[frame.index.freqstr[0]]))
    cells = frame.map(written).set_axis(dates).iloc[:: one_of(1, -1)]
    layout = one_of("wide", "long", "transposed")
    if layout == "long":
        rows = [["date", "series", "value"], *[[*key, v] for key, v in cells.stack().items()]]
    else:
        rows = [[one_of("date", "Period", ""), *cells], *map(list, cells.itertuples())]
    if layout == "transposed":
        rows = list(zip(*rows, strict=True))
    else:
        place = draw(st.integers(0, len(rows[0]) - 1))
        rows = [[*row[1 : place + 1], row[0], *row[place + 1 :]] for row in rows]
    above = one_of([], [["Table 1: accounts"], []], [["Exported:", "2024-05-01"], []])
    below = one_of([], [[], ["Source: made up"]])
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=one_of(";", "\t", *"," * (thousands != ".")),  # among commas, a point is decimal
        lineterminator=one_of("\n", "\r\n"),
        quoting=one_of(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows([*above, *rows, *below])
    return frame, text.getvalue().encode(one_of("utf-8", "utf-8-sig", "utf-16")), decimal


@pytest.mark.filterwarnings("error")
@settings(max_examples=250)
@given(files())
def test_text_files(case):
    frame, data, decimal = case
    try:
        found = cc.read_series(io.BytesIO(data), dash="missing")
    except cc.DataError as error:
        assert "Pass decimal=" in str(error)
        found = cc.read_series(io.BytesIO(data), dash="missing", decimal=decimal)
    pd.testing.assert_frame_equal(found, frame, check_exact=True)


@pytest.mark.filterwarnings("error")
@given(frames(), st.booleans())
def test_workbooks(frame, transposed):
    table = frame.to_timestamp()
    (table.T if transposed else table).to_excel(file := io.BytesIO(), startrow=1, startcol=1)
    found = cc.read_series(io.BytesIO(file.getvalue()))
    pd.testing.assert_frame_equal(found, frame, check_exact=True)
