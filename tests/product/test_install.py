"""The package works outside the checkout, from a wheel and from a git URL.

Each environment holds only the dependencies that the package declares. They are linked in from
the environment of the tests, so nothing is downloaded.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import ccycles as cc
from tools import ROOT

PIP = [sys.executable, "-m", "pip", "-q"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
USE_IT = """
import importlib.util, sys
import ccycles as cc
assert cc.__file__.startswith(sys.prefix), cc.__file__
assert importlib.util.find_spec("nbdev") is None
for package in (cc, cc.widgets):
    for name in package.__all__:
        getattr(package, name)
for name in cc.datasets.__all__:
    print(name, len(repr(getattr(cc.datasets, name)())))
assert cc.datasets.us_cpi("full").levels.shape[1] == 182
"""


def run(*command, cwd):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def dependencies(distribution, found):
    for requirement in map(Requirement, distribution.requires or []):
        wanted = not requirement.marker or requirement.marker.evaluate({"extra": ""})
        if wanted and (needed := metadata.distribution(requirement.name)).name not in found:
            assert requirement.specifier.contains(needed.version, prereleases=True), requirement
            found[needed.name] = needed
            dependencies(needed, found)
    return found


def environment(folder, source):
    """A new environment with `source` installed; returns its python and the package's folder."""
    venv.create(folder, symlinks=True)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, source, cwd=folder)
    # pip wrote the command for the tests' own Python.
    script = (site / "bin" / "ccycles").read_text()
    (folder / "bin" / "ccycles").write_text(f"#!{folder / 'bin' / 'python'}\n{script}")
    (folder / "bin" / "ccycles").chmod(0o755)
    for needed in dependencies(metadata.Distribution.at(*site.glob("*.dist-info")), {}).values():
        for top in {file.parts[0] for file in needed.files} - {"..", "__pycache__"}:
            if not (site / top).exists():
                (site / top).symlink_to(needed.locate_file(top))
    return folder / "bin" / "python", site / "ccycles"


def contents(package):
    files = [p for p in package.rglob("*") if p.is_file() and "__pycache__" not in p.parts]
    return {path.relative_to(package).as_posix(): path.read_bytes() for path in files}


def shipped(clone):
    """The package, with the tour and the chapters."""
    book = {f"notebooks/{path.name}": path.read_bytes() for path in clone.glob("nbs/0*.ipynb")}
    assert len(book) == 7
    return contents(clone / "ccycles") | book


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository with what git would take of the working tree."""
    if os.name == "nt" or not shutil.which("git"):
        pytest.skip("needs git and symbolic links")
    folder = tmp_path_factory.mktemp("clone")
    passing = shutil.ignore_patterns("*.pyc*", "*.tmp.*")  # the notebooks may be running meanwhile
    shutil.copytree(ROOT / "ccycles", folder / "ccycles", ignore=passing)
    shutil.copytree(ROOT / "nbs", folder / "nbs", ignore=shutil.ignore_patterns("[!0i]*", "int*"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *command, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(clone, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*PIP, "wheel", *OFFLINE, clone, cwd=folder)
    return next(folder.glob("ccycles-*-py3-none-any.whl"))


def test_the_wheel_holds_the_whole_package_and_its_types(clone, wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert names == {f"ccycles/{name}" for name in shipped(clone)}
    assert "ccycles/py.typed" in names


@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_an_install_runs_and_loads_every_data_set(kind, clone, wheel, tmp_path):
    source = wheel if kind == "wheel" else f"git+{clone.as_uri()}"
    python, package = environment(tmp_path / "env", source)
    assert contents(package) == shipped(clone)
    # The same files with their dates and compiled kernels, to save compiling them again.
    shutil.copytree(clone / "ccycles", package, dirs_exist_ok=True)
    command = python.with_name("ccycles")
    run(command, "--notebooks", "book", cwd=tmp_path)
    assert len([*(tmp_path / "book").glob("0*.ipynb")]) == 7
    if kind == "wheel":  # the other holds the same files
        assert len(run(python, "-c", USE_IT, cwd=tmp_path).splitlines()) == len(cc.datasets.__all__)
        assert "cycle" in run(command, cwd=tmp_path).lower()
        assert (tmp_path / "cycles.png").read_bytes().startswith(b"\x89PNG")
