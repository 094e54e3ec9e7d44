"""The API reference, written from the public names' signatures and docstrings."""

import dataclasses
import inspect
import re
import typing
from collections.abc import Callable, Iterator
from typing import Any

import ccycles
from ccycles.core.summary import Result
from tools.docs.pages import fenced

INTRODUCTION = """# API reference

> Every public name, as in `import ccycles as cc`.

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
    return re.sub(r"<function (\S+) at \w+>", r"\1", f"{name}{inspect.Signature(bare)}")


def _prose(value: object) -> str:
    """A docstring as Markdown, in which `$`, `*` and `<` stand for themselves."""
    text = inspect.getdoc(value) or ""
    text = re.sub(r"(?m)^(\w[\w ]*)\n---+$", r"#### \1\n", text)
    # Arguments listed as "name: words", or in numpy's style with the words on the next line.
    listed = r"(?m)^(?<![^.\n]\n)(?![A-Z]\w+:)(\w+(?:, \**\w+)*)(?:: +|\n {4})(.*(?:\n {4}.*)*)"
    text = re.sub(listed, lambda m: f"- `{m[1]}`: {' '.join(m[2].split())}", text)
    return re.sub(r"(`[^`]*`|^ {4}.*)|[$*<^~]", lambda m: m[1] or f"\\{m[0]}", text, flags=re.M)


def members(kind: type) -> dict[str, Any]:
    """The public methods and properties that a class has from this package."""
    ours = [base for base in kind.__mro__[::-1] if base.__module__.startswith("ccycles.")]
    found = {name: value for base in ours for name, value in vars(base).items()}
    return {
        name: value
        for name, value in found.items()
        if not name.startswith("_") and (inspect.isfunction(value) or isinstance(value, property))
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


def _entry(name: str, value: Any, notebooks: dict[str, str]) -> Iterator[str]:
    is_result = inspect.isclass(value) and issubclass(value, Result)
    yield f"### {name} {{#{value.__name__ if is_result else name}}}"
    if not is_result:
        call = _call(name, value)
        yield fenced(
            re.sub(r"(.{60,84},) ", "\\1\n    ", call) if len(call) > 90 else call, "python"
        )
    yield _prose(value)
    if is_result:
        fields = [f"`{f.name}`" for f in dataclasses.fields(value) if not f.name.startswith("_")]
        yield f"Attributes: {', '.join(fields)}."
    for member, part in members(value).items() if inspect.isclass(value) else []:
        call = member if isinstance(part, property) else _call(member, part)
        yield f"- `.{call}`: " + _prose(part).replace("\n", "\n  ")
    results = dict.fromkeys(kind.__name__ for kind in _results(value) if not is_result)
    returns = "".join(f"Returns [{kind}](#{kind}). " for kind in results)
    yield f"{returns}See [the notebook]({notebooks[value.__module__]})."


def markdown(sections: dict[str, str], notebooks: dict[str, str]) -> str:
    """The reference, given the title of each sub-package and the page of each module."""
    entries = list(public_names())
    for _, value in entries:  # grows, since results return further results
        known = [other for _, other in entries]
        entries += [(k.__name__, k) for k in dict.fromkeys(_results(value)) if k not in known]
    blocks = [INTRODUCTION]
    for folder, title in sections.items():
        here = [entry for entry in entries if entry[1].__module__.split(".")[1] == folder]
        here.sort(key=lambda entry: (notebooks[entry[1].__module__], entry[0][:3] != "cc."))
        blocks += [f"## {title}"] if here else []
        blocks += [block for name, value in here for block in _entry(name, value, notebooks)]
    return "\n\n".join(blocks) + "\n"
