"""Lay the site out as a folder of Markdown pages, in the order that _quarto.yml gives."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

from tools.docs import reference
from tools.docs.pages import Page, fenced, only_imports

# As in Quarto's sidebar: a page's path, or {"section": title, "contents": further entries}.
Contents = list[Any]
_FOLD = '<details class="imports"><summary>Imports</summary>'


@dataclass
class SitePage(Page):
    """A page of the site, which takes along the project's files that it links to."""

    root: Path = Path()
    attachments: dict[str, Path] = field(default_factory=dict)

    def link(self, path: str) -> str:
        target, nbs = (self.path.parent / path).resolve(), self.root / "nbs"
        if target.is_dir():
            target = min(target.glob("*.ipynb"), default=target)
        if target == self.root / "README.md":
            target = nbs / "index.ipynb"
        if not (target.is_file() and target.is_relative_to(self.root)):
            return path  # for the link check to report
        if target.suffix == ".ipynb":
            place = target.relative_to(nbs).with_suffix(".md").as_posix()
        else:  # as .txt, which a browser shows and Quarto leaves alone
            suffix = "" if target.suffix in (".png", ".svg") else ".txt"
            place = f"files/{target.relative_to(self.root).as_posix()}{suffix}"
            self.attachments[place] = target
        return posixpath.relpath(place, self.path.parent.relative_to(nbs).as_posix())

    def code(self, code: str, directives: dict[str, str]) -> str:
        exported = "export" in directives or "exporti" in directives
        block = fenced(code, "{.python .exported}" if exported else "python")
        if only_imports(code) and self.path.stem != "index":
            return f"{_FOLD}\n\n{block}\n\n</details>"
        return block

    def cell(self, blocks: list[str], directives: dict[str, str]) -> list[str]:
        if directives.get("code-fold") != "true":
            return blocks
        summary = directives.get("code-summary", "Code").strip('"')
        return [f'<details class="folded"><summary>{summary}</summary>', *blocks, "</details>"]

    def markdown(self) -> str:
        """The page, with neighbouring imports in one fold, and equation tags that MathML shows."""
        text = re.sub(rf"(?<=```\n\n)</details>\n\n{_FOLD}", "", super().markdown())
        return re.sub(r"\\tag\{([^}]*)\}", r"\\qquad \\text{(\1)}", text)

    def rich(self, data: dict[str, str]) -> str:
        html = re.sub(r"(?s)<style scoped>.*?</style>", "", data["text/html"])
        return fenced(f'<div class="output">{html}</div>', "{=html}")


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _expand(entries: Contents | str, pages: list[str]) -> Contents:
    """The sidebar with its patterns replaced by the pages that they match."""
    contents: Contents = []
    for entry in [entries] if isinstance(entries, str) else entries:
        if isinstance(entry, str):
            pattern = "/" + entry.replace(".ipynb", ".md")
            contents += [page for page in pages if PurePosixPath("/", page).match(pattern)]
        elif inner := _expand(entry["contents"], pages):
            contents.append({"section": entry["section"], "contents": inner})
    return contents


def in_order(contents: Contents) -> Iterator[str]:
    """The pages of a sidebar, in reading order."""
    for entry in contents:
        yield from [entry] if isinstance(entry, str) else in_order(entry["contents"])


def stage(root: Path, folder: Path) -> Contents:
    """Write the pages, their figures and Quarto's settings into `folder`."""
    nbs, pages, modules = root / "nbs", [], {}
    for path in sorted(p for p in nbs.rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts):
        page, place = SitePage(path, root=root), path.relative_to(nbs).with_suffix(".md")
        _write(folder / place, page.markdown().encode())
        for figure, png in page.figures.items():
            _write(folder / place.parent / figure, png)
        for attachment, source in page.attachments.items():
            _write(folder / attachment, source.read_bytes())
        if module := re.search(r"#\| default_exp ([\w.]+)", path.read_text(encoding="utf-8")):
            modules[f"ccycles.{module[1]}"] = place.as_posix()
        pages.append(place.as_posix())
    for name, text in reference.pages(modules).items():
        _write(folder / "reference" / name, text.encode())
        pages.append(f"reference/{name}")
    config: dict[str, Any] = yaml.safe_load((root / "_quarto.yml").read_text())
    sidebar = config["website"]["sidebar"]
    sidebar["contents"] = contents = _expand(sidebar["contents"], pages)
    if unlisted := set(pages) - set(in_order(contents)):
        raise SystemExit(f"Give nbs/{min(unlisted)} a section in _quarto.yml.")
    _write(folder / "_quarto.yml", yaml.safe_dump(config, sort_keys=False).encode())
    return contents
