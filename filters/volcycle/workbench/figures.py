"""Writing what the workbench shows as files for a paper."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .. import names
from ..homology.diagram import in_words
from ..inputs.columns import atomic_numbers_in, rows, types_in
from ..names import Filter, Port
from ..pipeline.bridge.convert import column, columns_of
from ..pipeline.inputs.atoms import points_of
from ..pipeline.outputs.window import in_sight
from ..study import plotting
from ..study.dendrogram import Dendrogram
from .history import unrecorded
from .marks import marks_of
from .overlay import size_of
from .proxies import (
    as_item,
    assign,
    displays,
    fetch,
    input_of,
    lineage,
    registered,
    unlisted,
    update,
    values,
)
from .selections import maker_of, trees_in_sight
from .tree_view import branch_colours
from .views import FOR_PRINT, NOTE, render_all_showing, shown_drawing, shown_sources, summary_of


def save_figures(
    folder: str | os.PathLike[str] | None = None, *, width: int | None = None
) -> list[Path]:
    """Writes the active workbench's diagram, 3D view, cycle and tree.

    Args:
        folder: By default a new one within the picture's `FigureFolder`.
        width: Of the 3D view, in pixels. By default the picture's `FigureWidth`.

    Returns:
        The files: diagram.pdf, diagram.svg, view.png and cycle.xyz. If a view shows its tree, also
        tree.pdf and tree.svg.

    Example:
        save_figures("figures", width=3000)
    """
    from paraview import servermanager, simple

    view, scene = _active_drawing()
    cycles = input_of(scene)[0]
    width = values(scene, "FigureWidth")[0] if width is None else width
    if width < 16:
        raise ValueError(f"The width is {width}: give at least 16 pixels.")
    update(servermanager._getPyProxy(scene))
    place = _new_folder(values(scene, "FigureFolder")[0]) if folder is None else Path(folder)
    place.mkdir(parents=True, exist_ok=True)
    files = [place / name for name in ("diagram.pdf", "diagram.svg", "view.png", "cycle.xyz")]
    write_diagram(cycles, files[:2])
    write_cycle(scene, files[3])
    for _, trees in trees_in_sight(cycles)[-1:]:
        files += [place / "tree.pdf", place / "tree.svg"]
        write_tree(trees, files[-2:])
    now = size_of(view)
    tiles = math.gcd(width, 60)  # ParaView draws a large picture in tiles that divide both sides.
    height = tiles * max(round(width * now[1] / now[0] / tiles), 1)
    with unrecorded(), _for_print(view, width / now[0]):
        simple.SaveScreenshot(
            str(files[2].absolute()),
            servermanager._getPyProxy(view),
            ImageResolution=[width, height],
        )
        view.SetAnnotation(NOTE, f"The figures are in {place.absolute()}")
    view.StillRender()
    return files


@contextmanager
def _for_print(view: Any, enlargement: float) -> Iterator[None]:
    """Points and lines are sized in pixels, and would fade away in a larger picture."""
    sizes = [
        (display, name, values(display, name)[0])
        for display in displays(view)
        for name in ("PointSize", "LineWidth")
        if display.GetProperty(name)
    ]

    def resize(factor: float) -> None:
        for display, name, size in sizes:
            assign(display, name, [factor * size])
            display.UpdateVTKObjects()

    view.SetAnnotation(FOR_PRINT, "1")
    resize(max(enlargement, 1))
    try:
        yield
    finally:
        resize(1)
        view.RemoveAnnotation(FOR_PRINT)


def _active_drawing() -> tuple[Any, Any]:
    """With its 3D view. Of several, that of the active view's diagram, or else the newest."""
    from paraview import simple

    active = simple.GetActiveView()
    views = registered(active.SMProxy, "views")[::-1] if active else []
    found = [(view, drawing) for view in views if (drawing := shown_drawing(view))]
    if not found:
        raise ValueError("There are no cycles to draw. Open the workbench first.")
    makers = set(map(maker_of, shown_sources(active.SMProxy)))
    return min(
        found, key=lambda pair: (pair[0] is not active.SMProxy, maker_of(pair[1]) not in makers)
    )


def _new_folder(parent: str) -> Path:
    """So that no earlier figure is lost."""
    numbered = (Path(parent or ".").expanduser() / str(number) for number in itertools.count(1))
    return next(path for path in numbered if not path.exists())


def _plot_of(cycles: Any) -> Any:
    """That upstream, or else one of the degree that is shown."""
    if plot := next((step for step in lineage(cycles) if step.GetXMLName() == Filter.PLOT), None):
        return plot
    plot = unlisted(Filter.PLOT, *input_of(cycles))
    pairs = fetch(cycles, cycles.GetOutputPortIndex(Port.PAIRS)).GetPointData()
    degrees = np.unique(columns_of(pairs)[names.DEGREE]).tolist()
    assign(plot, names.DEGREE, degrees if len(degrees) == 1 else [-1])
    return plot


def write_diagram(cycles: Any, paths: list[Path]) -> None:
    """As the plot shows it, with its zoom and its pick."""
    from matplotlib.figure import Figure

    data = fetch(plot := _plot_of(cycles))
    summary = summary_of(plot)
    places, ids = points_of(data), _pair_ids(data)
    picked = np.isin(ids, _pair_ids(fetch(cycles, cycles.GetOutputPortIndex(Port.PAIRS))))
    seen = in_sight(places)
    drawing = plotting.Drawing(
        places[seen],
        picked[seen],
        np.array(summary["births"]),
        np.array(summary["deaths"]),
        plotting.heading(len(ids), values(plot, names.DEGREE)[0]),
        tuple(summary["titles"]),
        values(plot, "Bins")[0],
    )
    figure = Figure(figsize=(5.2, 4.6), layout="constrained")
    drawing.draw(figure.subplots())
    for path in paths:
        figure.savefig(path, bbox_inches="tight")


def write_tree(trees: Any, paths: list[Path]) -> None:
    """As its view shows it, with the pick and its children."""
    from matplotlib.figure import Figure

    render_all_showing(trees)  # That tells it of the pick.
    update(as_item(trees))
    figure = Figure(figsize=(5.2, 4.6), layout="constrained")
    drawn = Dendrogram.unpacked(summary_of(trees)["dendrogram"])
    drawn.draw(figure.subplots(), branch_colours(marks_of(trees)))
    for path in paths:
        figure.savefig(path, bbox_inches="tight")


def _pair_ids(data: Any) -> Any:
    ids = column(data.GetPointData(), names.PAIR_ID)
    return np.empty(0, np.int64) if ids is None else ids


def write_cycle(drawing: Any, path: Path) -> None:
    """The chosen cycles' points as extended XYZ, whole across a periodic cell."""
    from ase import Atoms
    from ase.io.extxyz import write_extxyz

    cycles = input_of(drawing)[0]
    data = fetch(cycles, cycles.GetOutputPortIndex(Port.ATOMS))
    arrays = columns_of(data.GetPointData())
    shown = np.flatnonzero(arrays[names.IS_SHOWN])
    arrays = rows(arrays, shown)
    numbers = atomic_numbers_in(arrays)
    atoms = Atoms(
        numbers=np.zeros(len(shown), int) if numbers is None else numbers,
        positions=points_of(data)[shown],
    )
    atoms.new_array(names.SOURCE_POINT_ID, arrays[names.SOURCE_POINT_ID].astype(int))
    if (types := types_in(arrays)) is not None and all(map(str.isalnum, types)):
        atoms.new_array("type", types)
    pairs = columns_of(fetch(cycles, cycles.GetOutputPortIndex(Port.PAIRS)).GetPointData())
    if len(pairs[names.PAIR_ID]) == 1:
        kept = names.PAIR_ID, names.DEGREE, names.BIRTH, names.DEATH, names.STATUS
        said = names.REPRESENTATIVE, names.EPSILON
        atoms.info = {name: pairs[name][0].item() for name in (*kept, *said)}
        if not pairs[names.IS_FINITE][0]:
            del atoms.info[names.DEATH]  # It is only a cap.
    atoms.info[names.DECISIONS] = in_words(summary_of(drawing)["decisions"])
    with path.open("w", encoding="utf-8") as stream:
        write_extxyz(stream, atoms)
