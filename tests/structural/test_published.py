"""Carvalho, Harvey and Trimbur's estimates, on later vintages of their own series."""

import numpy as np
import pytest

import ccycles as cc


def logs(outside, name, first, last):
    return np.log(cc.read_series(outside / f"{name}.csv").loc[first:last])


@pytest.fixture(scope="module")
def gdp(outside):
    return logs(outside, "gdp_us_canada_quarterly", "1961", "2001")


@pytest.fixture(scope="module")
def six(outside):
    return logs(outside, "bea_regions_real_annual", "1950", "1999").iloc[:, 2:]


def test_us_and_canada_first_order(gdp):
    """The figures of a separate implementation; the paper has 0.941, 24.2, 0.796 and 14.94."""
    test = cc.common_cycle_test(gdp)
    assert test.similar.damping == pytest.approx(0.940, abs=0.001)
    assert test.similar.period == pytest.approx(23.6, abs=0.05)
    assert test.similar.correlations["cycle"].iloc[0, 1] == pytest.approx(0.806, abs=0.001)
    assert test.stat == pytest.approx(14.07, abs=0.01)
    errors = 1e5 * test.similar.diagnostics()["std_err"]
    assert errors.tolist() == pytest.approx([805, 834], rel=0.02)  # Table 7
    assert test.common.bic - test.common.aic == pytest.approx(2172.86 - 2129.46, abs=0.01)


@pytest.mark.parametrize(("order", "bounds"), [(2, (6, 60)), (4, (6, 60)), (2, None)])
def test_higher_orders_flag_their_period(gdp, order, bounds):
    fit = cc.StructuralModel(gdp, cycle_order=order, period_bounds=bounds).fit(starts=1)
    assert ("period is on its bound" if bounds else "period is poorly determined") in str(fit)


def test_six_regions_converge_at_the_papers_rate(six):
    fit = cc.STECM(six).fit(initial={"phi": 0.95})
    assert fit.converged and fit.phi == pytest.approx(0.889, abs=0.02)


def test_the_papers_weights_are_the_peak_with_a_short_cycle(six):
    changes = six.diff().cov()
    start = {"period": 5.3, "damping": 0.8, "slope": 0.2 * changes, "cycle": changes}
    fit = cc.STECM(six, period_bounds=(3, 6)).fit(initial=start)
    assert fit.phi == pytest.approx(0.889, abs=0.01)
    assert fit.weights[["great_lakes", "plains"]].tolist() == pytest.approx([0.64, 0.3], abs=0.1)
