"""A saved notebook as Markdown and figures.

Cells obey Quarto's directives `hide`, `echo: false`, `output: false`, `fig-alt: ...`, and on the
site `code-fold: true` with its `code-summary`.
"""

import ast
import base64
import re
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat

_DIRECTIVE = re.compile(r"^#\| *([\w-]+):? *(.*)\n?", re.MULTILINE)
_MESSAGE = re.compile(r"^\w+(Error|Warning): .*", re.MULTILINE)
_CODE_OR_MATH = r"```.*?```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]+\$"


def fenced(text: str, language: str) -> str:
    """A code block, under a fence longer than any inside it."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def relink(text: str, move: Callable[[str], str]) -> str:
    """Markdown with `move` applied to the path of each relative link.

    Anchors go from Jupyter's spelling (#The-test) to that of git hosts and the site (#the-test).
    """

    def moved(match: re.Match[str]) -> str:
        if match["path"] is None:
            return match[0]
        anchor = re.sub(r"[^#\w-]", "", match["anchor"] or "").lower()
        return f"]({match['path'] and move(match['path'])}{anchor})"

    link = r"\]\((?![a-z]+:)(?P<path>[^)#\s]*)(?P<anchor>#[^)\s]+)?\)"
    return re.sub(f"{_CODE_OR_MATH}|{link}", moved, text, flags=re.DOTALL)


def only_imports(code: str) -> bool:
    """Whether a cell does nothing but import."""
    try:
        return all(isinstance(node, ast.Import | ast.ImportFrom) for node in ast.parse(code).body)
    except SyntaxError:
        return False


@dataclass
class Page:
    """A notebook on its way to Markdown; subclasses say how its parts are written."""

    path: Path
    figures: dict[str, bytes] = field(default_factory=dict)

    def link(self, path: str) -> str:
        """Where a path relative to the notebook is, seen from the page."""
        raise NotImplementedError

    def rich(self, data: dict[str, str]) -> str:
        """An output that has both HTML and plain text."""
        raise NotImplementedError

    def code(self, code: str, directives: dict[str, str]) -> str:
        """The source of a cell."""
        return fenced(code, "python")

    def cell(self, blocks: list[str], directives: dict[str, str]) -> list[str]:
        """A code cell as a whole: its source and its outputs."""
        return blocks

    def figure_folder(self) -> str:
        """Where the figures go, seen from the page."""
        return f"{self.path.stem}_files"

    def markdown(self) -> str:
        """The whole page; this also fills `figures`, by path from the page."""
        self.figures.clear()
        return "\n\n".join(filter(None, self._blocks())) + "\n"

    def _blocks(self) -> Iterator[str]:
        heading = ""
        for cell in nbformat.read(self.path, as_version=4).cells:
            directives = dict(_DIRECTIVE.findall(cell.source))
            source = _DIRECTIVE.sub("", cell.source).strip()
            if "hide" in directives or cell.cell_type == "raw":
                continue
            if cell.cell_type == "markdown":
                heading = [heading, *re.findall(r"(?m)^#+ ([^$\[\]\n]+)$", source)][-1]
                yield relink(source, self.link)
                continue
            shown = source and directives.get("echo") != "false"
            blocks = [self.code(source, directives)] if shown else []
            alt = directives.get("fig-alt", f"Figure: {heading}").strip('"')
            if directives.get("output") != "false":
                blocks += [self._output(output, alt) for output in cell.outputs]
            yield from self.cell(blocks, directives)

    def _output(self, output: Any, alt: str) -> str:
        data = output.get("data", {})
        text: str = output.get("text", data.get("text/plain", ""))
        if "image/png" in data:
            name = f"{self.figure_folder()}/figure-{len(self.figures) + 1}.png"
            self.figures[name] = base64.b64decode(data["image/png"])
            still = "\n\n*A still of the widget; `./run lab` opens it live.*"
            return f"![{alt}]({name}){still * text.startswith('Explorer(')}"
        if "text/markdown" in data:
            return relink(data["text/markdown"].strip(), self.link)
        if "text/html" in data:
            return self.rich(data)
        return fenced(_MESSAGE.sub(lambda m: textwrap.fill(m[0], 96), text), "text") if text else ""
