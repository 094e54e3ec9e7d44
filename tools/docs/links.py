"""Check that every link and figure of a built site leads somewhere inside it."""

import html
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit


def _attributes(text: str, names: str) -> set[str]:
    found = re.findall(rf'<\w+(?:\s[^<>]*?)?\s(?:{names})="([^"]*)"', text)
    return {html.unescape(value) for value in found}


def broken(site: Path) -> list[str]:
    """A line for each link whose file or anchor is absent. Other hosts are not asked."""
    site = site.resolve()
    pages = {path: path.read_text(encoding="utf-8") for path in sorted(site.rglob("*.html"))}
    anchors = {path: _attributes(text, "id") for path, text in pages.items()}
    problems = []
    for path, text in pages.items():
        for link in sorted(_attributes(text, "href|src")):
            parts = urlsplit(link)
            if parts.scheme or parts.netloc:
                continue
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            anchor = unquote(parts.fragment)
            lost = anchor and target in anchors and anchor not in anchors[target]
            if lost or not (target.is_relative_to(site) and target.exists()):
                problems.append(f"{path.relative_to(site)}: broken link to {link}")
    return problems
