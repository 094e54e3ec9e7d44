"""Render the staged pages: with Quarto if it is given, else with pandoc and a page of our own."""

import html
import re
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from string import Template

import pypandoc
import yaml
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from tools.docs import links, search
from tools.docs.stage import Contents, in_order, stage

ASSETS = Path(__file__).with_name("assets")


def _coloured(code: re.Match[str]) -> str:
    """A block of Python through Pygments; pandoc's own colouring would take most of the time."""
    spans = highlight(html.unescape(code[2]), PythonLexer(), HtmlFormatter(nowrap=True))
    return f"{code[1]}{spans.rstrip()}</code>"


def _body(page: Path, reader: str) -> str:
    """A page's Markdown as HTML, with MathML for its formulas."""
    options = [
        "--mathml",
        "--wrap=none",
        "--syntax-highlighting=none",
        "--quiet",
        "--columns=9999",
        "--from",
        reader,
    ]
    text = subprocess.check_output([pypandoc.get_pandoc_path(), *options, page]).decode()
    text = re.sub(r'(<a href="(?![a-z]+:)[^"#]*)\.md(?=["#])', r"\1.html", text)
    return re.sub(r'(?s)(<pre class="python[^"]*"><code>)(.*?)</code>', _coloured, text)


def _headings(body: str) -> list[tuple[str, str, str]]:
    """The level, anchor and plain text of each heading."""
    found = re.findall(r'(?s)<h([123]) (?:class="[^"]*" )?id="([^"]+)"[^>]*>(.*?)</h\1>', body)
    markup = r"(?s)<annotation.*?</annotation>|<[^>]+>"
    return [(level, anchor, re.sub(markup, "", text)) for level, anchor, text in found]


def _sidebar(contents: Contents, anchors: dict[str, str], current: str) -> str:
    """Nested lists, with the chapters and the way to the current page unfolded."""
    items = []
    for entry in contents:
        if isinstance(entry, str):
            items.append(f"<li{' class=current' * (entry == current)}>{anchors[entry]}</li>")
            continue
        unfolded = entry["section"] == "Chapters" or current in in_order([entry])
        summary = f"<details{' open' * unfolded}><summary>{html.escape(entry['section'])}</summary>"
        items.append(f"<li>{summary}{_sidebar(entry['contents'], anchors, current)}</details></li>")
    return f"<ul>{''.join(items)}</ul>"


def _offline(folder: Path, contents: Contents) -> list[str]:
    """Turn the staged folder into a site that needs neither a server nor a network."""
    pages = list(in_order(contents))
    reader = yaml.safe_load((folder / "_quarto.yml").read_text())["format"]["html"]["from"]
    url = {page: page.removesuffix(".md") + ".html" for page in pages}
    with ThreadPoolExecutor(2) as pool:
        bodies = dict(pool.map(lambda page: (page, _body(folder / page, reader)), pages))
    headings = {page: _headings(body) for page, body in bodies.items()}
    titles = {page: found[0][2] if found else page for page, found in headings.items()}
    template = Template((ASSETS / "page.html").read_text(encoding="utf-8"))
    for k, page in enumerate(pages):
        top = "../" * page.count("/")
        anchors = {p: f'<a href="{top}{url[p]}">{titles[p]}</a>' for p in pages}
        outline = [f'<a class="h{n}" href="#{a}">{text}</a>' for n, a, text in headings[page][1:]]
        text = template.substitute(
            top=top,
            title=titles[page],
            sidebar=_sidebar(contents, anchors, page),
            body=bodies[page],
            outline="\n".join(outline),
            previous=f"← {anchors[pages[k - 1]]}" if k else "",
            next=f"{anchors[pages[k + 1]]} →" if k + 1 < len(pages) else "",
        )
        (folder / url[page]).write_text(text, encoding="utf-8")
        (folder / page).unlink()
    index = search.index({url[page]: body for page, body in bodies.items()})
    (folder / "search-index.js").write_text(index, encoding="utf-8")
    for asset in ("search.js", "layout.css"):
        shutil.copy(ASSETS / asset, folder)
    (folder / "_quarto.yml").unlink()
    return [
        f"{url[page]}: MathML cannot show {' '.join(html.unescape(formula).split())}"
        for page, body in bodies.items()
        for formula in re.findall(r'(?s)<span class="math \w+">(.*?)</span>', body)
    ]


def build(root: Path, site: Path, quarto: str | None = None) -> list[str]:
    """Build the site in the folder `site`, replacing it; returns a line for each thing amiss."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "site"
        contents = stage(root, folder)
        shutil.copy(ASSETS / "cells.css", folder)
        if quarto:
            subprocess.run([quarto, "render"], cwd=folder, check=True)
            folder, problems = folder / "_docs", []
        else:
            problems = _offline(folder, contents)
        shutil.rmtree(site, ignore_errors=True)
        shutil.move(folder, site)
    return problems + links.broken(site)
