"""All that differs between the versions of ParaView and VTK. Each is asked what it offers.

One more difference is mended before any of this is imported, in launcher/scripts/sitecustomize.py.
"""

from __future__ import annotations

from typing import Any


def cell_types(grid: Any) -> Any:
    """An unstructured grid's array of cell types."""
    try:
        return grid.GetCellTypes()
    except TypeError:  # Before VTK 9.6, that name is another method's.
        return grid.GetCellTypesArray()


def viridis(presets: Any) -> str:
    """The name of that colour map among ParaView's presets."""
    return "Viridis" if presets.HasPreset("Viridis") else "Viridis (matplotlib)"


def label_whole_numbers(colour_bar: Any) -> None:
    """Formats are those of printf up to ParaView 6.0, and those of std::format after it."""
    uses_braces = "{" in colour_bar.LabelFormat
    colour_bar.AutomaticLabelFormat = 0
    colour_bar.LabelFormat = "{:.0f}" if uses_braces else "%.0f"
