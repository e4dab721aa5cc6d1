"""The docs hold to the product."""

import inspect
import re
import runpy

import matplotlib
import pytest

import manual
import volcycle as vc
from manual import PAGES, code_of, name_of
from support import ROOT


def test_the_reference_is_that_of_the_xml_and_the_options():
    pages = runpy.run_path(ROOT / "scripts" / "reference.py")["pages"]()
    assert len(pages) == 3
    for path, text in pages.items():
        assert text == path.read_text("utf-8"), "run scripts/reference.py"


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md"], ids=name_of
)
def test_links_lead_somewhere(page):
    for target, section in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if section:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8").lower(), re.M)
            assert section in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_source_files_that_a_page_names_exist(page):
    folders = (ROOT / name for name in ("filters", "benchmarks", "examples", "tests", "scripts"))
    files = [file.as_posix() for folder in folders for file in folder.rglob("*.py")]
    named = re.findall(r"`(?:\.\./)?([\w/]+\.py)`", page.read_text("utf-8"))
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []


# The glass has a test of its own, and the examples in docstrings are fragments.
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if code_of(p, in_paraview=False) and p.stem not in ("glass", "functions")],
    ids=name_of,
)
def test_a_pages_code_runs_and_its_figures_hold(page, tmp_path, monkeypatch):
    matplotlib.use("agg")
    manual.with_data(tmp_path)
    monkeypatch.chdir(tmp_path)
    manual.run(code_of(page, in_paraview=False))


def test_a_wrong_figure_in_a_page_is_noticed():
    manual.run("1 / 3  # 0.33 of it\nprint(1, [2.04])  # 1 2.0")
    for code in "1 / 3  # 0.34", "print(1, 2)  # 1 3":
        with pytest.raises(AssertionError):
            manual.run(code)


def test_the_gallery_shows_its_scripts():
    scripts = [path.read_text("utf-8") for path in (ROOT / "examples" / "gallery").glob("*.py")]
    assert sorted(manual.blocks_of(ROOT / "docs" / "gallery.md")) == sorted(scripts)


@pytest.mark.parametrize("name", [n for n in vc.__all__ if inspect.isfunction(getattr(vc, n))])
def test_a_public_function_explains_its_parameters_and_has_an_example(name):
    text = inspect.getdoc(getattr(vc, name))
    explained = re.findall(r"\w+", " ".join(re.findall(r"^    ([\w, ]+):", text, re.M)))
    assert set(inspect.signature(getattr(vc, name)).parameters) <= set(explained)
    assert f"{name}(" in text.partition("Example:")[2]
