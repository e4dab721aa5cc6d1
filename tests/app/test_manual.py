"""The manual's code for pvpython runs."""

import re

import pytest

import manual
from manual import PAGES, code_of, name_of


@pytest.mark.parametrize("page", [p for p in PAGES if code_of(p, in_paraview=True)], ids=name_of)
def test_a_pages_code_writes_its_files(page, pvpython, tmp_path):
    def run(code):
        exec(code, {})

    manual.with_data(tmp_path)
    pvpython(run, code := code_of(page, in_paraview=True))
    files = re.findall(r'Save(?:Data|Screenshot)\("(.*?)"', code)
    assert files and [name for name in files if (tmp_path / name).stat().st_size < 200] == []
