import os
import shutil

import pytest

from tools import ROOT

# Without these, Chromium calls home at every start.
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

TOY_STUDY = """
import os
import time
from pathlib import Path

import numpy as np
import pandas as pd


def draw(seed):
    with Path(__file__).with_name("calls.txt").open("a") as calls:
        print(seed, file=calls)
    if str(seed) == os.environ.get("STALL_AT"):
        time.sleep(120)
    return np.random.default_rng(seed).normal(size=100).mean()


def run(study):
    means = study.pieces(draw, range(6))
    study.save("toy", pd.DataFrame({"mean": means}), seed=0, replications="6")
"""


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.skip("no Chromium on the PATH or in $CHROMIUM, so nothing was tried in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def toy_project(tmp_path):
    """The project's tools, with one small study in place of the long ones."""
    skip = shutil.ignore_patterns("studies", "__pycache__")
    shutil.copytree(ROOT / "tools", tmp_path / "tools", ignore=skip)
    for folder in ("tools/studies", "nbs/replications/results"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "tools/studies/__init__.py").touch()
    (tmp_path / "tools/studies/toy.py").write_text(TOY_STUDY)
    return tmp_path
