"""The docs hold to the product."""

import inspect
import re
import runpy

import pytest

import volcycle as vc
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_reference_is_that_of_the_xml_and_the_options():
    pages = runpy.run_path(ROOT / "scripts" / "reference.py")["pages"]()
    assert len(pages) == 3
    for path, text in pages.items():
        assert text == path.read_text("utf-8"), "run scripts/reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, section in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if section:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8").lower(), re.M)
            assert section in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_a_page_names_exist(page):
    folders = (ROOT / name for name in ("filters", "benchmarks", "examples", "tests", "scripts"))
    files = [file.as_posix() for folder in folders for file in folder.rglob("*.py")]
    named = re.findall(r"`(?:\.\./)?([\w/]+\.py)`", page.read_text("utf-8"))
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []


def test_the_python_page_runs():
    names = {}
    exec(
        "".join(
            re.findall(
                r"```python\n(.*?)```", (ROOT / "docs/guides/python.md").read_text("utf-8"), re.S
            )
        ),
        names,
    )
    assert names["volume"].status == "optimal"


@pytest.mark.parametrize("name", [n for n in vc.__all__ if inspect.isfunction(getattr(vc, n))])
def test_a_public_function_explains_its_parameters_and_has_an_example(name):
    text = inspect.getdoc(getattr(vc, name))
    explained = re.findall(r"\w+", " ".join(re.findall(r"^    ([\w, ]+):", text, re.M)))
    assert set(inspect.signature(getattr(vc, name)).parameters) <= set(explained)
    assert f"{name}(" in text.partition("Example:")[2]
