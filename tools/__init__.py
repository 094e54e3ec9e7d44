"""The commands behind `./run`. None of this ships in the wheel."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def outside() -> Path:
    """The folder of third-party data that some studies score on, and that may not be shipped."""
    folder = Path(os.environ.get("CCYCLES_OUTSIDE", ROOT.parent / "shared" / "data" / "outside"))
    if not folder.is_dir():
        raise FileNotFoundError("this needs third-party data; name their folder in CCYCLES_OUTSIDE")
    return folder
