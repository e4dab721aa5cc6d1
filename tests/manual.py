"""The manual's pages and their code."""

import ast
import os
import re

import numpy as np

from support import ROOT, data_file

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks_of(page):
    return re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S)


def code_of(page, in_paraview):
    """A block runs where the last block that imported anything did."""
    found, is_paraviews = [], False
    for block in blocks_of(page):
        if re.search(r"^import volcycle|^from paraview", block, re.M):
            is_paraviews = "from paraview" in block
        if is_paraviews == in_paraview:
            found.append(block)
    return "".join(found)


def with_data(folder):
    """Puts the files that the manual names into the folder."""
    for file in (
        *data_file("SOURCES.md").parent.glob("*.*"),
        ROOT / "tests/files/atoms/LiFePO4.cif",
    ):
        if os.name == "nt":  # There a link needs a privilege.
            (folder / file.name).write_bytes(file.read_bytes())
        else:
            (folder / file.name).symlink_to(file)


def run(code):
    """Where a comment after an expression or a `print` begins with numbers, those must come out."""
    printed, lines = [], code.splitlines()
    names = {"print": lambda *values: printed.append(values)}
    for statement in ast.parse(code).body:
        text = ast.unparse(statement)
        if not isinstance(statement, ast.Expr):
            exec(text, names)
            continue
        value = eval(text, names)
        if said := re.search(r"  # \[?((?:\d+(?:\.\d+)? ?)+)", lines[statement.end_lineno - 1]):
            found = np.hstack(printed[-1] if text.startswith("print") else [value])
            figures = said[1].split()
            digits = [len(figure.partition(".")[2]) for figure in figures]
            assert [f"{x:.{n}f}" for x, n in zip(found, digits, strict=True)] == figures, text
    return names
