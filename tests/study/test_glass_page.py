"""The program of docs/tutorials/glass.md."""

import re
import shutil

import matplotlib
import numpy as np

from support import ROOT, data_file


def test_the_glass_page_goes_from_files_to_figures(tmp_path, monkeypatch):
    for rate in "1e11", "1e14":
        shutil.copy(data_file(f"a_SiO2_speed{rate}K.xyz"), tmp_path)
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    page, names = (ROOT / "docs/tutorials/glass.md").read_text(encoding="utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names)
    names["plt"].close()
    assert (tmp_path / "cooling_rates.png").exists()
    assert names["rings"].decisions["cell"].startswith("periodic, 24.713")
    assert set(names["table"]["Status"]) == {"optimal"}
    slow, fast = (dict(line.get_xydata().tolist()) for line in names["bottom"][0].lines)
    assert fast[3] > slow[3] and max(slow, key=slow.get) in (6, 7)
    first, second, difference = (ax.collections[0].get_array() for ax in names["top"])
    assert np.isclose(difference.sum(), (first.sum() - second.sum()) / 999)
