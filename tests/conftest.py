import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

import tools

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=20, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def outside():
    """The folder of third-party reference data, which may not be redistributed."""
    try:
        return tools.outside()
    except FileNotFoundError as absent:
        pytest.skip(str(absent))
