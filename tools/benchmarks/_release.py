"""Time the first release, taken from the git history, as a baseline."""

import io
import subprocess
import sys
import tarfile
import tempfile

import numpy as np

from ccycles.core.inputs import Array
from tools import ROOT

FIRST_RELEASE = "a826e55"


def first_release_seconds(script: str, **arrays: Array) -> float | None:
    """The number that `script` prints; None in a checkout without the history.

    The script runs beside the first release's package, and a file NAME.npy for each of `arrays`.
    """
    archive = subprocess.run(
        ["git", "archive", FIRST_RELEASE, "ccycles"], cwd=ROOT, capture_output=True, check=False
    )
    if archive.returncode:
        return None
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        for name, values in arrays.items():
            np.save(f"{folder}/{name}.npy", values)
        return float(subprocess.check_output([sys.executable, "-c", script], cwd=folder))
