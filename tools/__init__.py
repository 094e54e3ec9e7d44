"""The commands behind `./run`. None of this ships in the wheel."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
