"""The index behind the offline site's search: the plain text of every section of every page."""

import html
import json
import re

_HEADING = r'(?s)<h[123] (?:class="[^"]*" )?id="([^"]+)"[^>]*>(.*?)</h[123]>'
# Formulas, outputs and imports would only add noise.
_SKIPPED = (
    r'(?s)<math.*?</math>|<pre class="text">.*?</pre>|<table[^>]*class="dataframe">.*?</table>'
    r'|<details class="imports">.*?</details>'
)


def _plain(markup: str) -> str:
    text = re.sub(r"</(p|li|t[dh]|h4|pre)>", " ", re.sub(_SKIPPED, " ", markup))
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", text)).split())


def index(bodies: dict[str, str]) -> str:
    """A script that lists [address, page title, heading, text]; a file, since a site opened from
    the disk may load scripts but not fetch data."""
    sections = []
    for address, body in bodies.items():
        parts = re.split(_HEADING, body)[1:]
        for anchor, heading, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            sections.append([f"{address}#{anchor}", *map(_plain, (parts[1], heading, text))])
    return f"window.SECTIONS = {json.dumps(sections, ensure_ascii=False)};\n"
