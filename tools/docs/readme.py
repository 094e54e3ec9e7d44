"""README.md is nbs/index.ipynb, with its figures as files and its links seen from the top."""

import posixpath
import re
import shutil
from pathlib import Path

import pypandoc

from tools.docs.pages import Page, fenced

FIGURES = "nbs/index_files"
NOTICE = "<!-- Written by ./run docs from nbs/index.ipynb; edit that. -->\n\n"


class Readme(Page):
    """A page for a git host, which shows no styled HTML."""

    def link(self, path: str) -> str:
        return posixpath.normpath(f"nbs/{path}")

    def figure_folder(self) -> str:
        return FIGURES

    def rich(self, data: dict[str, str]) -> str:
        html = re.sub(r"(?s)<style.*?</style>|</?div>", "", data["text/html"]).strip()
        if not html.startswith("<table"):
            return fenced(data["text/plain"], "text")
        table: str = pypandoc.convert_text(html, "gfm", "html", extra_args=["--wrap=none"])
        return table.strip()


def files(root: Path) -> dict[str, bytes]:
    """The README and its figures as they should be, by path from the top of the project."""
    page = Readme(root / "nbs" / "index.ipynb")
    return {"README.md": (NOTICE + page.markdown()).encode(), **page.figures}


def write(root: Path) -> None:
    """Bring the README and its figures in step with the notebook."""
    fresh = files(root)
    shutil.rmtree(root / FIGURES, ignore_errors=True)
    for name, content in fresh.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_bytes(content)
