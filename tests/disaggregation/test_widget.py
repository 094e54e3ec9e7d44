"""The explorer redraws at the ends of its ranges, and takes the user's data."""

import pytest

import ccycles as cc


def test_the_simulated_explorer_at_its_extremes():
    explorer = cc.widgets.explore_disaggregation()
    for name, value in [("years", 15), ("rho", 1.0)]:
        before = explorer.png
        explorer.controls[name].value = value
        assert explorer.png and explorer.png != before


def test_own_data_with_part_years_and_methods_that_sit_out():
    quarters = cc.datasets.swiss_pharma().quarterly["1975Q3":]
    explorer = cc.widgets.explore_disaggregation(quarters["sales"], quarters.iloc[:, 1:])
    offered = [name for _, name in explorer.controls["method"].options]
    assert explorer.png and "auto" in offered and "denton-cholette" not in offered
    with pytest.raises(cc.DataError, match="quarterly or monthly"):
        cc.widgets.explore_disaggregation(cc.datasets.swiss_pharma().annual.to_numpy())
