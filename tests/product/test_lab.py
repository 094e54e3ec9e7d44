"""In real JupyterLab, a slider redraws each method's widget, and an edited cell a chapter's."""

import os
import re
import secrets
import subprocess
import sys
import time

import nbformat
import pytest

from tools import ROOT

WIDGETS = [
    "explore_common_cycle",
    "explore_forecasts",
    "explore_breaks",
    "explore_disaggregation",
    "explore_partition",
    "explore_stochastic_cycle",
]
PATIENCE = 300_000  # milliseconds; a first run compiles kernels
NOTEBOOK = "window.jupyterapp?.shell.currentWidget"


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """A JupyterLab on loopback; its notebook has each widget, and then the code of chapter 1."""
    folder, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    chapter = nbformat.read(ROOT / "nbs" / "01_sccf.ipynb", as_version=4).cells
    derived = [cell.source for cell in chapter if cell.source.startswith("#| export")]
    cells = [f"import ccycles as cc\ncc.widgets.{name}()" for name in WIDGETS]
    cells += [*derived, "explore_common_cycle()"]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
    notebook.metadata.update(kernel)
    nbformat.write(notebook, folder / "widgets.ipynb")
    private = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        # These three would go to the network.
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--LabApp.news_url=",
    ]
    env = os.environ | dict.fromkeys(private, str(folder / "private"))
    with (log := folder / "log.txt").open("w") as output:
        command = [sys.executable, "-m", "jupyterlab", *options]
        server = subprocess.Popen(command, cwd=folder, env=env, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not (found := re.search(r"http://127\.0\.0\.1:[1-9]\d*", log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"{found[0]}/doc/tree/widgets.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(60)


@pytest.fixture(scope="module")
def page(browser, lab):
    # Tall enough for every cell, since JupyterLab draws only what is in view.
    page = browser.new_page(viewport={"width": 1200, "height": 12_000})
    page.set_default_timeout(PATIENCE)
    page.goto(lab)
    page.wait_for_function(f"{NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'")
    page.evaluate("void window.jupyterapp.commands.execute('notebook:run-all-cells')")
    page.wait_for_function(
        f"[...{NOTEBOOK}.model.cells].at(-1).executionCount"
        " || document.querySelector('[data-mime-type=\"application/vnd.jupyter.error\"]')"
    )
    yield page
    page.close()


def wait_for_another_picture(page, cell, before):
    page.wait_for_function(
        """([cell, before]) => {
            const picture = cell.querySelector(".widget-output img");
            return picture?.naturalWidth > 0 && picture.src !== before;
        }""",
        arg=[cell.element_handle(), before],
        timeout=PATIENCE / 5,
    )


@pytest.mark.parametrize("name", WIDGETS)
def test_a_slider_redraws_the_figure(page, name):
    cell = page.locator(".jp-CodeCell").nth(WIDGETS.index(name))
    assert "Traceback" not in page.inner_text("body")
    picture, handle = cell.locator(".widget-output img"), cell.locator(".noUi-handle").first
    before, box = picture.get_attribute("src"), handle.bounding_box()
    at_the_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + (-40 if at_the_end else 40), y, steps=4)
    page.mouse.up()
    wait_for_another_picture(page, cell, before)


def test_an_edited_cell_changes_the_widget_below_it(page):
    cell = page.locator(".jp-CodeCell").last
    before = cell.locator(".widget-output img").get_attribute("src")
    page.evaluate(
        f"""() => {{
            const notebook = {NOTEBOOK}.content, cells = [...notebook.model.cells];
            const at = cells.findIndex(c => c.sharedModel.source.includes("def forecastable_"));
            const edited = cells[at].sharedModel;
            edited.source = edited.source.replace("return ", "return 0.5 * ");
            notebook.activeCellIndex = at;
            void window.jupyterapp.commands.execute("notebook:run-all-below");
        }}"""
    )
    wait_for_another_picture(page, cell, before)
