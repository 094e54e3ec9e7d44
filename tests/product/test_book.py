"""The book keeps its form: what every chapter and lesson holds, and whose code a widget runs."""

import importlib
import inspect
import json
import re
from unittest import mock

import pytest

import ccycles as cc
from tools import ROOT

CHAPTERS = sorted((ROOT / "nbs").glob("0[1-9]_*.ipynb"))
LESSONS = sorted((ROOT / "nbs" / "further").glob("*.ipynb"))


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def cells(path):
    return json.loads(path.read_text(encoding="utf-8"))["cells"]


def text(path, kind):
    return "\n".join("".join(cell["source"]) for cell in cells(path) if cell["cell_type"] == kind)


def test_the_reading_order_is_unambiguous():
    numbers = [path.name.split("_")[0] for path in LESSONS]
    assert len(CHAPTERS) == 6 and len(set(numbers)) == len(numbers)


def test_the_tour_maps_every_chapter_and_lesson():
    tour = text(ROOT / "nbs" / "00_start_here.ipynb", "markdown")
    assert [path.name for path in CHAPTERS + LESSONS if f"{path.name})" not in tour] == []


@each(CHAPTERS + LESSONS)
def test_a_page_derives_what_it_exports_and_has_solved_exercises(path):
    prose, code = text(path, "markdown"), text(path, "code")
    assert "$$" in prose or "#| export" not in code
    exercises = len(re.findall(r"\*\*Exercise", prose))
    assert code.count("#| code-summary: Solution") == exercises >= (3 if path in CHAPTERS else 1)
    assert any(cell.get("outputs") for cell in cells(path)), "./run build saves the outputs"


@each(CHAPTERS)
def test_a_chapter_stands_alone_on_real_data(path):
    code = text(path, "code")
    assert "datasets." in code and "## References" in text(path, "markdown")
    assert not re.search(r"read_csv\(|^(from|import) tools", code, re.MULTILINE)


@each(CHAPTERS)
def test_a_chapters_widget_runs_the_functions_of_its_page(path):
    code = text(path, "code")
    module = importlib.import_module("ccycles." + re.search(r"default_exp (\S+)", code)[1])
    (name,) = re.findall(r"^def (explore_\w+)", code, re.MULTILINE)
    assert getattr(cc.widgets, name) is getattr(module, name)
    derived = re.findall(r"^def ([a-z]\w+)", inspect.getsource(module), re.MULTILINE)
    spies = {key: mock.Mock(wraps=getattr(module, key)) for key in derived if key != name}
    with mock.patch.multiple(module, **spies):
        assert getattr(module, name)().png
    assert sum(spy.called for spy in spies.values()) >= 2
