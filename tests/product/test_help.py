"""Every public name has a short signature and a numpydoc docstring whose example runs."""

import dataclasses
import doctest
import inspect
import re

import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

from ccycles.core.summary import Result
from tools.docs.reference import members, public_names, result_classes

# numpydoc's rules for sections, summaries, parameters and results; not those of layout and taste.
RULES = {"GL06", "GL07", "GL08", "SS01", "SS03", "SS06", "RT01", "RT03"}
RULES |= {"PR01", "PR02", "PR03", "PR04", "PR07", "PR10"}
PUBLIC = dict(public_names())
CLASSES = {*result_classes(), *filter(inspect.isclass, PUBLIC.values())}
METHODS = {
    method
    for kind in CLASSES
    for method in members(kind).values()
    if inspect.isfunction(method) and len(inspect.signature(method).parameters) > 1
}


def path(value):
    return f"{value.__module__}.{value.__qualname__}"


def each(values):
    return pytest.mark.parametrize("value", sorted(values, key=path), ids=path)


def is_made_by_users(value):
    return not (inspect.isclass(value) and issubclass(value, Result | Exception))


@each([*filter(is_made_by_users, PUBLIC.values()), *METHODS])
def test_every_parameter_and_result_is_described(value):
    assert [text for code, text in validate(path(value))["errors"] if code in RULES] == []


@each([*filter(is_made_by_users, PUBLIC.values()), *METHODS])
def test_the_signature_is_short(value):
    assert not re.search(r"numpy\._|\.core\.(frame|series)| at 0x", str(inspect.signature(value)))


@each(kind for kind in CLASSES if issubclass(kind, Result))
def test_every_attribute_of_a_result_is_described(value):
    docs = [NumpyDocString(inspect.getdoc(base) or "") for base in value.__mro__]
    listed = [entry for doc in docs for entry in doc["Attributes"] if entry.type and entry.desc]
    described = {name.strip() for entry in listed for name in entry.name.split(",")}
    fields = {field.name for field in dataclasses.fields(value) if not field.name.startswith("_")}
    assert fields - described == set()


@each(
    [
        *PUBLIC.values(),
        *(m for m in {*METHODS, *CLASSES} - {*PUBLIC.values()} if ">>>" in (m.__doc__ or "")),
    ]
)
@pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")
def test_the_example_runs_and_prints_what_it_says(value, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(value), {}, path(value), None, 0)
    assert example.examples and NumpyDocString(inspect.getdoc(value))["Examples"]
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    assert not runner.run(example, out=report.append).failed, "".join(report)
