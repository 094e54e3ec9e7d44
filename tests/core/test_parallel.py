"""Seeds and results do not depend on how the work is spread."""

import joblib
import numpy as np
import pytest

from ccycles import DataError
from ccycles.core.parallel import generator, parallel_map, spawn_seeds


def draws(seeds):
    return [generator(seed).random() for seed in seeds]


def test_seeds_repeat_differ_and_extend():
    parent = np.random.SeedSequence(3)
    assert draws(spawn_seeds(parent, 3)) == draws(spawn_seeds(parent, 5))[:3]
    assert draws(spawn_seeds(3, 5)) == draws(np.random.SeedSequence(3).spawn(5))
    grandchildren = [
        seed for child in spawn_seeds(3, 5) for seed in [child, *spawn_seeds(child, 5)]
    ]
    assert len(set(draws(grandchildren))) == 30


@pytest.mark.parametrize("backend", ["sequential", "threading", "loky"])
def test_order_and_errors_survive_any_backend(backend):
    with joblib.parallel_config(backend=backend, n_jobs=2):
        assert parallel_map(abs, range(0, -20, -1)) == list(range(20))
        with pytest.raises(ValueError, match="'x'"):
            parallel_map(int, ["1", "x"])


@pytest.mark.parametrize("n_jobs", [0, 1.5, "all"])
def test_wrong_n_jobs(n_jobs):
    with pytest.raises(DataError, match="`n_jobs`"):
        parallel_map(abs, [1, 2], n_jobs=n_jobs)
