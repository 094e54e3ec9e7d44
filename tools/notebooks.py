"""Format, export and execute notebooks, and save outputs that are the same on any machine."""

import argparse
import base64
import io
import os
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import numpy as np
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbdev.doclinks import _build_modidx
from nbdev.export import nb_export
from PIL import Image

from tools import ROOT, settings

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def all_notebooks() -> list[Path]:
    """Every source notebook, in reading order within its folder."""
    return sorted(p for p in (ROOT / "nbs").rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts)


def _smaller_png(encoded: str) -> str:
    """A figure on a 256-colour palette: a third of the size, and the same to the eye."""
    image = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
    buffer = io.BytesIO()
    palette = image.quantize(256, method=Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    colors = np.reshape(palette.getpalette() or [], (-1, 3))
    colors[colors.min(axis=1) >= 250] = 255  # the octree's average makes white a faint grey
    palette.putpalette(colors.ravel().tolist())
    palette.save(buffer, format="png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()


def _clean(notebook: nbformat.NotebookNode) -> None:
    """Drop what belongs to one run: counters, stderr (it names paths) and live widget handles."""
    notebook.metadata = {"kernelspec": KERNEL}
    for cell in notebook.cells:
        folded = "#| code-fold: true" in cell.source  # the solution to an exercise
        cell.metadata = {"jupyter": {"source_hidden": True}, "collapsed": True} if folded else {}
        if cell.cell_type != "code":
            continue
        cell.execution_count = None
        cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = None
            data = output.get("data", {})
            data.pop(WIDGET_VIEW, None)
            if "image/png" in data:
                data["image/png"] = _smaller_png(data["image/png"])


def execute(path: Path) -> None:
    """Run one notebook in a fresh kernel and save it with its outputs."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        resources={"metadata": {"path": str(path.parent)}},
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )
    client.execute(env={**os.environ, "CCYCLES_QUIET": "1"})
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                print(f"{path.name}, on stderr: {output.text}", file=sys.stderr)
    _clean(notebook)
    nbformat.write(notebook, path)


def export(paths: list[Path]) -> None:
    """Write the modules. One that is unchanged keeps its date, and so its compiled kernels."""
    before = {path: (path.read_bytes(), path.stat()) for path in (ROOT / "ccycles").rglob("*.py")}
    for path in paths:
        nb_export(str(path))
    for path, (content, stat) in before.items():
        if path.read_bytes() == content:
            os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    for folder in {path.parent for path in (ROOT / "ccycles").rglob("*.py")}:
        (folder / "__init__.py").touch()
    _build_modidx()


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run build", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="default: all of them")
    parser.add_argument("--no-execute", action="store_true", help="only format and export")
    args = parser.parse_args()
    paths = [path.resolve() for path in args.notebooks] or all_notebooks()
    settings.sync()
    subprocess.run(["ruff", "check", "-q", "--select", "I", "--fix", *paths], check=True)
    subprocess.run(["ruff", "format", "-q", *paths], check=True)
    export(paths)
    for path in [] if args.no_execute else paths:
        start = time.perf_counter()
        try:
            execute(path)
        except CellExecutionError as error:
            print(f"{path.relative_to(ROOT)} failed:\n{error}", file=sys.stderr)
            return 1
        seconds, size = time.perf_counter() - start, path.stat().st_size / 1000
        print(f"{path.relative_to(ROOT)}: {seconds:.0f} s, {size:.0f} kB")
    return 0


if __name__ == "__main__":
    sys.exit(main())
