"""The examples that make a paper's tables and figures, and the guide's own code."""

import runpy

import pytest

from support import ROOT, data_file

OLIVINE = ROOT / "tests" / "files" / "atoms" / "LiFePO4.cif"


@pytest.fixture(autouse=True)
def without_a_screen(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.mark.parametrize(
    ("name", "file", "lines"),
    [
        (
            "mof",
            "mofs/UIO-66.cif",
            ["LCD 8.24 Å, PLD 3.79", "nitrogen 3 0.38", "8 [3⁴] 7.28", "7.2 Å and 8.2"],
        ),
        ("ion_channel", None, ["b 0.996 8.11 (0, 1, 0)", "c 0.676"]),
        ("protein", "4hhb.pdb", ["80 closed cavities", "1.27 GLY107/D"]),
    ],
)
def test_a_paper(name, file, lines, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["", str(data_file(file) if file else OLIVINE)])
    runpy.run_path(ROOT / "examples" / f"{name}_paper.py")
    printed = " ".join(capsys.readouterr().out.split())
    assert [line for line in lines if line not in printed] == []
    assert (tmp_path / f"{name}_paper.png").stat().st_size > 20_000
