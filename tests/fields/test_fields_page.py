"""The page on fields prints what it says."""

import re

import numpy as np

from support import ROOT


def test_the_page_runs_and_prints_its_figures():
    code = "".join(
        re.findall(
            r"```python\n(.*?)```", (ROOT / "docs/guides/fields.md").read_text("utf-8"), re.S
        )
    )
    printed = []
    exec(code, {"print": lambda *values: printed.append(np.hstack(values))})
    lines = re.findall(r"^print.*", code, re.M)
    assert len(lines) == len(printed)
    for line, values in zip(lines, printed, strict=True):
        if said := re.findall(r"\d+\.?\d*", line.partition("#")[2]):
            np.testing.assert_allclose(values, np.array(said, float), atol=0.006)
