import joblib
import numpy as np
import pytest

import ccycles as cc


def test_threshold_solves_the_branching_condition():
    size, rho = np.array([[10], [40], [500]]), np.array([0.5, 0.8, 1])
    links = rho * (size - 1)
    np.testing.assert_allclose(links * size * cc.percolation_threshold(size, rho) ** links, 1)
    assert type(cc.percolation_threshold(40, 0.8)) is float
    assert cc.percolation_threshold(2, 0.1) == 1


@pytest.mark.parametrize(("size", "rho"), [(1, 0.5), (10, 0), (10, 80), (np.nan, 0.5), ("a", 1)])
def test_threshold_refusals(size, rho):
    with pytest.raises(cc.DataError):
        cc.percolation_threshold(size, rho)


def test_recovery_of_three_series_equals_the_exact_probability():
    # One failure is allowed, so three series are all found if at most one test rejects.
    table = cc.simulate_recovery(3, alpha=0.3, replications=1000)
    exact = 0.7**3 + 3 * 0.7**2 * 0.3
    assert abs(table.loc["complete", "mean"] - exact) < 3 * table.loc["complete", "std_err"]


def test_recovery_is_the_same_on_any_number_of_workers():
    with joblib.parallel_config(backend="threading"):
        tables = [cc.simulate_recovery(12, replications=120, n_jobs=n) for n in (1, 2)]
    assert tables[0].equals(tables[1])
