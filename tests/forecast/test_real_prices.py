"""Price indexes that are not bundled, read just as pandas reads their files."""

import numpy as np
import pandas as pd
import pytest

import ccycles as cc

pytestmark = pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")


def read(outside, name):
    parts = ("levels", "weights", "official")
    return [pd.read_csv(outside / "prices" / f"{name}_{part}.csv", index_col=0) for part in parts]


def test_chain_linking_gives_the_euro_areas_published_rate(outside):
    levels, weights, official = read(outside, "euro_hicp")
    index = cc.aggregate_index(levels, weights, formula="chain-linked")
    gap = 100 * np.log(index / official.loc[levels.index].to_numpy().ravel()).diff(12)
    assert np.sqrt((gap**2).mean()) < 0.02


@pytest.mark.parametrize("method", ["auto", "I-PW-Rest"])
def test_the_euro_area_without_the_energy_prices_of_march_2022(outside, method):
    levels, weights, _ = read(outside, "euro_hicp")
    levels, energy = (
        levels.loc["2012-12":"2022-03"],
        ["CP0451", "CP0452", "CP0453", "CP0454", "CP0455", "CP0722"],
    )
    ragged = levels.copy()
    ragged.loc["2022-03", energy] = np.nan
    whole, part = (
        cc.forecast_aggregate(data, weights, method=method, horizon=1) for data in (levels, ragged)
    )
    assert part.std["rate"].iloc[0] > whole.std["rate"].iloc[0]


def test_guatemalas_forecast_of_october_2020_does_not_explode(outside):
    levels, weights, _ = read(outside, "guatemala_cpi")
    result = cc.forecast_aggregate(levels.loc[:"2020-10"], weights, method="I-B")
    assert result.rate.between(0, 10).all()
