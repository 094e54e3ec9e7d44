"""The project's own rules: no drift, imports in one direction, clean saved notebooks."""

import ast
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ccycles as cc
from tools import ROOT, settings
from tools.notebooks import all_notebooks

MAY_IMPORT = {
    "forecast": {"pairwise", "selection"},
    "disaggregation": {"breaks"},
    "pairwise": {"graphs", "selection"},
    **dict.fromkeys(["breaks", "partition", "structural", "graphs", "selection"], set()),
    **dict.fromkeys(["data", "core"], set()),
}


def modules(root):
    return {p.relative_to(root): p.read_text() for p in (root / "ccycles").rglob("*.py")}


def test_pyproject_follows_settings_ini():
    assert settings.synced_pyproject() == (ROOT / "pyproject.toml").read_text(), "./run build"


def test_modules_are_the_export_of_the_notebooks(tmp_path):
    for folder in ("nbs", "ccycles"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pyc*"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    subprocess.run([Path(sys.executable).with_name("nbdev-export")], cwd=tmp_path, check=True)
    fresh, committed = modules(tmp_path), modules(ROOT)
    stale = [str(path) for path in fresh | committed if fresh.get(path) != committed.get(path)]
    assert not stale, "run ./run build --no-execute"


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_in_one_direction(folder):
    imported = set()
    for path in (ROOT / "ccycles" / folder).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                assert not any(name.name.startswith("ccycles") for name in node.names), path
            elif isinstance(node, ast.ImportFrom):
                parts = ["ccycles", folder][: 3 - node.level] if node.level else []
                parts += node.module.split(".") if node.module else []
                if parts[0] == "ccycles":
                    imported.add(parts[1] if len(parts) > 1 else "the top level")
    assert imported <= MAY_IMPORT[folder] | {"core", folder}


def test_importing_the_package_loads_no_library():
    code = "import sys, ccycles; print({'numpy', 'pandas', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("package", [cc, cc.widgets])
def test_public_names_load_and_are_typed_and_documented(package):
    typed = re.findall(r" as (\w+)", Path(package.__file__).read_text().split("if TYPE_")[1])
    assert sorted(typed) == package.__all__
    assert all(getattr(package, name).__doc__ for name in package.__all__)


@pytest.mark.parametrize("path", all_notebooks(), ids=lambda path: path.stem)
def test_saved_notebooks_are_small_and_clean(path):
    text = path.read_text()
    assert len(text) < 600_000
    assert not re.search(r"site-packages|ipykernel_\d|/(home|root|tmp|work|Users)/\w+[/.]", text)
    outputs = [out for cell in json.loads(text)["cells"] for out in cell.get("outputs", [])]
    assert all(output["output_type"] != "error" for output in outputs)
