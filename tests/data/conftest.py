"""Reading a file while collecting what the reader says about it."""

import io
import warnings

import pytest

import ccycles as cc


@pytest.fixture
def read():
    def frame_and_warnings(source, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            source = io.StringIO(source) if isinstance(source, str) else source
            frame = cc.read_series(source, **options)
        assert all(warning.category is cc.CcyclesWarning for warning in caught)
        return frame, [str(warning.message) for warning in caught]

    return frame_and_warnings
