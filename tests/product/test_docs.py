"""The README follows its notebook, and the site is whole."""

import re
import sys

import pytest

from tools import ROOT
from tools.docs import links, readme, reference, site
from tools.docs.pages import relink
from tools.notebooks import all_notebooks


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs") / "site"
    return folder, site.build(ROOT, folder)


def test_the_readme_is_in_step_with_its_notebook():
    fresh = readme.files(ROOT)
    stale = [name for name, content in fresh.items() if (ROOT / name).read_bytes() != content]
    assert not stale, "run ./run docs"
    assert {*(ROOT / readme.FIGURES).iterdir()} <= {ROOT / name for name in fresh}


def test_the_readme_links_to_files_that_exist():
    paths = []
    relink((ROOT / "README.md").read_text(), lambda path: paths.append(path) or path)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []


def test_links_and_formulas_are_whole(built):
    assert built[1] == []


def test_every_notebook_and_public_name_has_its_place(built):
    text = (built[0] / "index.html").read_text()
    for path in all_notebooks():
        assert f'href="{path.relative_to(ROOT / "nbs").with_suffix(".html").as_posix()}"' in text
    text = "".join(page.read_text() for page in (built[0] / "reference").glob("*.html"))
    assert {name for name, _ in reference.public_names()} <= {*re.findall(r">([^<]+)</h2>", text)}
    assert "<li><strong><code>max_lags</code></strong>" in text.replace("<p>", "")


def test_the_link_check_finds_what_is_broken(tmp_path):
    (tmp_path / "b.html").write_text('<h2 id="here">')
    targets = ["b.html#here", "https://example.invalid", "b.html#gone", "c.html", "#here", ".."]
    (tmp_path / "a.html").write_text("".join(f'<a href="{t}">' for t in targets) + '<img src="x">')
    assert {line.split()[-1] for line in links.broken(tmp_path)} == {*targets[2:], "x"}


def test_quarto_is_handed_a_complete_project(tmp_path):
    """A stand-in takes Quarto's place, since the real one cannot be installed with pip."""
    (quarto := tmp_path / "quarto").write_text(
        f"#!{sys.executable}\n"
        "import pathlib, sys, yaml\n"
        "config = yaml.safe_load(open('_quarto.yml'))\n"
        "flat = lambda e: [e] if isinstance(e, str) else sum(map(flat, e['contents']), [])\n"
        "pages = flat(config['website']['sidebar'])\n"
        "assert sys.argv[1:] == ['render']\n"
        "assert all(pathlib.Path(p).is_file() for p in [*pages, config['format']['html']['css']])\n"
        "(site := pathlib.Path(config['project']['output-dir'])).mkdir()\n"
        "(site / 'index.html').write_text(str(len(pages)))\n"
    )
    quarto.chmod(0o755)
    assert site.build(ROOT, tmp_path / "site", str(quarto)) == []
    pages = len(all_notebooks()) + len(reference.FAMILIES) + 1
    assert int((tmp_path / "site/index.html").read_text()) == pages


def test_a_reader_finds_a_page_and_sees_its_formulas_and_figures(built, browser):
    page = browser.new_page()
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((built[0] / "index.html").as_uri())
    page.fill("#search", "cc.sccf_test")
    page.click("#found a")
    page.locator("main a", has_text="Learn the method").click()
    page.wait_for_url("**/01_sccf.html")
    assert page.locator("details.folded:not([open])").count() >= 3
    assert not page.locator("#sidebar a[href*=internals]").first.is_visible()
    assert page.locator("#sidebar .current").inner_text() == page.locator("h1").inner_text()
    assert page.locator("math[display=block]").first.bounding_box()["height"] > 10
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)").count(True)
    assert all(url.startswith(("file:", "data:")) for url in requests)


@pytest.mark.parametrize("word", ["Kalman", "seasonal", "Bonferroni"])
def test_the_search_reads_the_whole_text(built, browser, word):
    page = browser.new_page()
    page.goto((built[0] / "guide/00_choosing_a_method.html").as_uri())
    page.fill("#search", word)
    page.click("#found a")
    page.wait_for_url("**#*")
    assert "internals" not in page.url and word.lower() in page.inner_text("main").lower()
