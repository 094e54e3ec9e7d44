import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def prices():
    """Levels, weights and groups of 12 components: a-e share a cycle, and all share a shock."""
    rng, rows = np.random.default_rng(0), 132
    changes = rng.standard_normal((rows, 12)) + 0.7 * rng.standard_normal((rows, 1))
    for t in range(1, rows):
        changes[t, :5] += np.linspace(0.6, 0.9, 5) * changes[t - 1, :5].mean()
        changes[t, 5:] += np.linspace(-0.6, 0.6, 7) * changes[t - 1, 5:]
    changes += 0.5 + np.outer(np.sin(np.arange(rows) * np.pi / 6), rng.uniform(-1, 1, 12))
    months, names = pd.period_range("2000-01", periods=rows, freq="M"), list("abcdefghijkl")
    levels = pd.DataFrame(100 * np.exp(changes.cumsum(axis=0) / 200), months, names)
    return levels, pd.Series(rng.uniform(1, 5, 12), names), pd.Series(list("xyz" * 4), names)
