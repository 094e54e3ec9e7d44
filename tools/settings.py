"""Copy settings.ini, which people edit, into the [tool.nbdev] table that nbdev reads."""

import configparser
import json

from tools import ROOT

HEADER = "[tool.nbdev]\n"


def synced_pyproject() -> str:
    """The text of pyproject.toml with its last table, [tool.nbdev], written from settings.ini."""
    settings = configparser.ConfigParser()
    settings.read(ROOT / "settings.ini")
    head, _, _ = (ROOT / "pyproject.toml").read_text().partition(HEADER)
    lines = [
        f"{key} = {value.lower() if value in ('True', 'False') else json.dumps(value)}\n"
        for key, value in settings.defaults().items()
    ]
    return head + HEADER + "# Written from settings.ini; keep this table last.\n" + "".join(lines)


def sync() -> None:
    """Bring pyproject.toml in line with settings.ini."""
    text = synced_pyproject()
    if text != (ROOT / "pyproject.toml").read_text():
        (ROOT / "pyproject.toml").write_text(text)
