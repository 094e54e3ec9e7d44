"""The API reference: a page for each family, from the public signatures and docstrings."""

import inspect
import re
import typing
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from numpydoc.docscrape import NumpyDocString

import ccycles
from ccycles.core.summary import Result, Summary
from tools.docs.pages import fenced

# By sub-package: the page's name, its title, and the first letters of the page that teaches it.
FAMILIES = {
    "pairwise": ("cycles", "Common cycles", "01_"),
    "graphs": ("cliques", "Cliques and percolation", "02_"),
    "selection": ("selection", "Selection and outliers", "further/3"),
    "forecast": ("forecasts", "Forecasting an aggregate", "further/4"),
    "breaks": ("breaks", "Cointegration with breaks", "03_"),
    "disaggregation": ("disaggregation", "Temporal disaggregation", "04_"),
    "partition": ("partition", "Partitioned VARs", "05_"),
    "structural": ("structural", "Structural models", "06_"),
    "data": ("data", "Data and files", ""),
    "widgets": ("widgets", "Widgets", ""),
    "core": ("results", "Summaries and errors", ""),
}
INTRODUCTION = """# Every public name

> As in `import ccycles as cc`.

Arguments after `*` are given by keyword. A result is immutable and can be pickled; it prints its
`summary()`, and most have a `plot()`. Input that cannot be used raises `cc.DataError`.
"""


def public_names() -> Iterator[tuple[str, Any]]:
    """Each public function and class, under the name that users type."""
    for name in ccycles.__all__:  # type: ignore[attr-defined]
        value = getattr(ccycles, name)
        if inspect.ismodule(value):
            yield from ((f"cc.{name}.{inner}", getattr(value, inner)) for inner in value.__all__)
        else:
            yield f"cc.{name}", value


def _call(name: str, function: Callable[..., Any]) -> str:
    """A call with its defaults; the types are in the docstring, in words."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class
        return name
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    call = f"{name}{inspect.Signature(bare)}"
    return re.sub(r"(.{60,84},) ", "\\1\n    ", call) if len(call) > 90 else call


def members(kind: type) -> dict[str, Any]:
    """The public methods and properties that a class has from this package."""
    ours = [base for base in kind.__mro__[::-1] if base.__module__.startswith("ccycles.")]
    found = {name: value for base in ours for name, value in vars(base).items()}
    return {
        name: value
        for name, value in found.items()
        if not name.startswith("_")
        and (inspect.isfunction(value) or isinstance(value, property | cached_property))
    }


def _results(value: Any) -> Iterator[type]:
    """The result classes that a function, or the methods of a class, return."""
    for function in members(value).values() if inspect.isclass(value) else [value]:
        kind = getattr(function, "__annotations__", {}).get("return")
        for option in typing.get_args(kind) or [kind]:
            if inspect.isclass(option) and issubclass(option, Result):
                yield option


def result_classes() -> list[type]:
    """Every result class that a public call leads to, directly or through another result."""
    reached = [value for _, value in public_names()]
    for value in reached:  # grows, since results return further results
        reached += [kind for kind in dict.fromkeys(_results(value)) if kind not in reached]
    return [kind for kind in reached if inspect.isclass(kind) and issubclass(kind, Result)]


def _prose(lines: list[str]) -> str:
    """Part of a docstring as Markdown, in which `$`, `*` and `<` stand for themselves."""
    text = "\n".join(lines).replace("``", "`")
    return re.sub(r"(`[^`]*`|^ {4}.*)|[$*<^~]", lambda m: m[1] or f"\\{m[0]}", text, flags=re.M)


def _items(entries: list[Any], places: dict[str, str]) -> str:
    """Parameters, results or attributes as a list, with result classes linked."""
    items = []
    for name, kind, words in entries:
        kind = re.sub(r"\w+", lambda m: places.get(m[0], m[0]), _prose([kind]))
        head = f"**`{name}`**" + f" (*{kind}*)" * bool(kind) if name else f"*{kind}*"
        items.append(f"- {head}: " + _prose(words).replace("\n", "\n  "))
    return "\n".join(items)


def _sections(value: Any, places: dict[str, str]) -> Iterator[str]:
    """A docstring, section by section. A class also lists the attributes that it inherits."""
    doc = NumpyDocString(inspect.getdoc(value) or "")
    if inspect.isclass(value):
        ours = [base for base in value.__mro__ if base.__module__.startswith("ccycles.")]
        listed = [
            e for base in ours for e in NumpyDocString(inspect.getdoc(base) or "")["Attributes"]
        ]
        doc["Attributes"] = [
            e for k, e in enumerate(listed) if e.name not in [o.name for o in listed[:k]]
        ]
    yield _prose(doc["Summary"])
    yield _prose(doc["Extended Summary"])
    for section in ("Parameters", "Other Parameters", "Returns", "Attributes", "Raises", "Warns"):
        if doc[section]:
            yield f"#### {section}\n\n{_items(doc[section], places)}"
    for section in ("Notes", "References"):
        if doc[section]:
            yield f"#### {section}\n\n{_prose(doc[section])}"
    if related := [name for names, _ in doc["See Also"] for name, _ in names]:
        yield "See also " + ", ".join(places.get(name, f"`{name}`") for name in related) + "."
    if doc["Examples"]:
        yield "#### Examples"
        for part in "\n".join(doc["Examples"]).split("\n\n"):
            yield fenced(part, "python") if ">>>" in part else _prose([part])


def _entry(name: str, value: Any, places: dict[str, str], source: str) -> Iterator[str]:
    yield f"## {name} {{#{name} .entry}}"
    if not (inspect.isclass(value) and issubclass(value, Result | Summary | Exception)):
        yield fenced(_call(name, value), "python")
    yield from _sections(value, places)
    parts = members(value) if inspect.isclass(value) else {}
    long = {key: part for key, part in parts.items() if "\n---" in (inspect.getdoc(part) or "")}
    brief = [
        (
            f".{key}" if not inspect.isfunction(part) else _call(f".{key}", part),
            "",
            [inspect.getdoc(part) or ""],
        )
        for key, part in parts.items()
        if key not in long
    ]
    if brief:
        yield f"#### Properties and methods\n\n{_items(brief, places)}"
    yield f"[Source](../{source})"
    for key, part in long.items():
        yield f"### {value.__name__}.{key} {{#{name}.{key}}}"
        if inspect.isfunction(part):
            yield fenced(_call(f".{key}", part), "python")
        yield from _sections(part, places)


def _family(name: str, value: Any) -> str:
    return "widgets" if name.startswith("cc.widgets.") else str(value.__module__.split(".")[1])


def pages(notebooks: dict[str, str]) -> dict[str, str]:
    """The reference by file name, given the page of each module."""
    entries = dict(public_names())
    entries |= {k.__name__: k for k in [*result_classes(), Summary] if k not in entries.values()}
    address = {n: f"{FAMILIES[_family(n, value)][0]}.md#{n}" for n, value in entries.items()}
    places = {v.__name__: f"[{v.__name__}]({address[n]})" for n, v in entries.items()}
    classes = {name: link for name, link in places.items() if name[0].isupper() or "_" in name}
    index, written = [INTRODUCTION], {}
    for folder, (stem, title, lesson) in FAMILIES.items():
        here = {n: value for n, value in entries.items() if _family(n, value) == folder}
        rows = [
            f"| [`{n}`]({address[n]}) | {_prose((inspect.getdoc(v) or '').splitlines()[:1])} |"
            for n, v in here.items()
            if n.startswith("cc.")
        ]
        table = "\n".join(["| Name | What it does |", "| --- | --- |", *rows])
        index += [f"## {title}", table]
        blocks = [f"# {title}", table]
        if lesson:
            start = min(page for page in notebooks.values() if page.startswith(lesson))
            blocks.insert(1, f"> The calls and their results. [Learn the method](../{start}).")
        for name, value in here.items():
            blocks += _entry(name, value, classes, notebooks[value.__module__])
        written[f"{stem}.md"] = "\n\n".join(filter(None, blocks)) + "\n"
    return {"index.md": "\n\n".join(index) + "\n", **written}
