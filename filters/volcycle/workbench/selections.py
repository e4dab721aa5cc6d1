"""Which pairs a selection stands for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import names
from ..names import Filter, Port
from ..pipeline.bridge.convert import blocks_of, column
from ..pipeline.inputs.settings import AS_STORED
from ..pipeline.state.pair_set import BINNED_PAIRS, BINNED_REFERENCE
from ..runtime.arrays import Array
from . import ring_bars
from .proxies import assign, fetch, input_of, lineage, registered, unlisted, values
from .views import shown_drawing, shown_tree, summary_of

_IN_SPACE = Port.CYCLES, Port.VOLUMES, Port.SIMPLICES, Port.MEASURES, Port.PAIRS, Port.COMPLEX
_WITH_ATOMS = Port.PICTURE, Port.ATOMS, Port.NEIGHBOURS
_MOST_MARKED = 50  # More selected atoms are a region, and have no one centre.


class Selected(NamedTuple):
    ids: list[int]
    unsearched: int = 0  # The pairs that a search by atoms had no time for.
    atoms: Sequence[int] = ()  # Those that were selected, if the pairs are those through them.
    whole: bool = False  # No stable volume may stand in for an optimum.


def maker_of(proxy: Any) -> Any:
    """The filter whose pair ids this proxy uses; given points, the first that made a diagram."""
    ours = [p for p in lineage(proxy) if p.GetProperty("LastError") and p.GetProperty("Input")]
    return next(
        (p for p in ours if p.GetXMLName() in names.DIAGRAM_MAKERS), ours[-1] if ours else None
    )


def drawings_of(source: Any) -> list[tuple[Any, Any]]:
    """Each view that draws cycles of this source's diagram, with the filter that it shows."""
    shown = ((view, shown_drawing(view)) for view in registered(source, "views"))
    return [(view, d) for view, d in shown if d and maker_of(d) is maker_of(source)]


def trees_in_sight(source: Any) -> list[tuple[Any, Any]]:
    """Each view with a dendrogram of this source's diagram, with the filter that it shows."""
    shown = ((view, shown_tree(view)) for view in registered(source, "views"))
    return [(view, t) for view, t in shown if t and maker_of(t) is maker_of(source)]


def _gathered(data: Any, name: str) -> Array | None:
    found = [
        array
        for block in blocks_of(data)
        for kind in (block.POINT, block.CELL, block.ROW)
        if (group := block.GetAttributes(kind)) and (array := column(group, name)) is not None
    ]
    return np.unique(np.concatenate(found)).astype(np.int64) if found else None


def followers(source: Any, port: int) -> list[Any]:
    """The filters that a selection in this port sets the pairs of."""
    return [
        proxy
        for proxy in registered(source, "sources")
        if proxy.GetProperty("FollowSelection")
        and values(proxy, "FollowSelection")[0]
        and _concerns(source, port, proxy)
    ]


def clear_selections(follower: Any, but: Any) -> None:
    """Those that stood for earlier picks. They would stay marked, and come back with a state."""
    for source in registered(follower, "sources"):
        for port in selected_ports(source):
            if source is not but and _concerns(source, port, follower):
                selection = source.GetSelectionInput(port)
                source.CleanSelectionInputs(port)
                _unregister(selection)


def _unregister(selection: Any) -> None:
    """ParaView 6 keeps a selection and its parts for state files, even once it is cleared."""
    manager, parts = selection.GetSessionProxyManager(), selection.GetProperty("Input")
    count = parts.GetNumberOfProxies() if parts else 0
    for proxy in [selection, *(parts.GetProxy(k) for k in range(count))]:
        if name := manager.GetProxyName("selections", proxy):
            manager.UnRegisterProxy("selections", name, proxy)


def selected_ports(source: Any) -> list[int]:
    return list(filter(source.GetSelectionInput, range(source.GetNumberOfOutputPorts())))


def _concerns(source: Any, port: int, follower: Any) -> bool:
    """Whether the source shows the follower's own diagram or atoms."""
    maker = maker_of(follower)
    if source is input_of(maker)[0]:
        return True
    if source.GetXMLName() == Filter.DIFFERENCE:
        return bool(_sides_of(source, follower))
    if source.GetXMLName() in names.DRAWINGS:
        return maker_of(source) is maker and source.GetOutputPortName(port) in _WITH_ATOMS
    own_output = source.GetProperty("LastError") and source.GetOutputPortName(port) in _IN_SPACE
    is_plot = source.GetXMLName() == Filter.PLOT
    downstream = follower in list(lineage(source))[1:]
    return maker_of(source) is maker and not downstream and (is_plot or not own_output)


def _sides_of(difference: Any, follower: Any) -> list[str]:
    """The lists of binned pairs that are those of the follower's diagram."""
    sides = {"Input": BINNED_PAIRS, "Reference": BINNED_REFERENCE}
    return [
        members
        for name, members in sides.items()
        if maker_of(difference.GetProperty(name).GetProxy(0)) is maker_of(follower)
    ]


def selected_pairs(source: Any, port: int, follower: Any) -> Selected:
    extracted = source.GetSelectionOutput(port)
    if ring_bars.is_chart(source, port):
        data = fetch(source, source.GetOutputPortIndex(Port.PAIRS))
    else:
        data = fetch(extracted)
    if (ids := _gathered(data, names.PAIR_ID)) is not None:
        return Selected(with_children(source, port, ids[ids >= 0].tolist()))
    if (bins := _gathered(data, names.BIN)) is not None:
        ids, bin_of = _binned(source, follower)
        return Selected(ids[np.isin(bin_of, bins)].tolist())
    points = _gathered(data, names.SOURCE_POINT_ID)
    maker = maker_of(follower)
    if points is None and source is input_of(maker)[0] and _has_ids_of(source, port, maker):
        points = _gathered(data, "vtkOriginalPointIds")
        points = _gathered(data, "vtkOriginalRowIds") if points is None else points
    if points is None or not len(points) or (points < 0).any():
        return Selected([])
    return _pairs_through(points.tolist(), follower)


def _has_ids_of(source: Any, port: int, maker: Any) -> bool:
    """An image's cycles run through its pixels' corners, which need not be the input's points."""
    data = source.GetDataInformation(port)
    if not data.DataSetTypeIsA("vtkImageData") or maker.GetXMLName() == Filter.ALPHA:
        return True
    connectivity = values(maker, "Connectivity")[0] if maker.GetProperty("Connectivity") else 0
    on_cells = data.GetCellDataInformation().GetNumberOfArrays() > 0
    return bool(connectivity == AS_STORED or (on_cells and not connectivity))


def _binned(source: Any, follower: Any) -> tuple[Array, Array]:
    """The pairs of the histogram that the source shows, and the bin of each."""
    kinds = Filter.PLOT, Filter.DIFFERENCE
    plot = next(p for p in lineage(source) if p.GetXMLName() in kinds)
    data = fetch(plot)
    if plot.GetXMLName() == Filter.DIFFERENCE:
        sides: list[Any] = [column(data.GetFieldData(), name) for name in _sides_of(plot, follower)]
        members = np.vstack([np.empty((0, 2), np.int64), *sides])
        return members[:, 0], members[:, 1]
    ids, bin_of = (column(data.GetPointData(), name) for name in (names.PAIR_ID, names.BIN))
    assert ids is not None and bin_of is not None
    return ids, bin_of


def with_children(source: Any, port: int, ids: list[int]) -> list[int]:
    """A node of a tree stands for its children too."""
    if source.GetXMLName() != Filter.TREES or port:
        return ids
    nodes = fetch(source).GetPointData()
    pairs, parents = column(nodes, names.PAIR_ID), column(nodes, names.PARENT_ID)
    assert pairs is not None and parents is not None
    return list(dict.fromkeys(ids + pairs[np.isin(parents, ids)].tolist()))


def _pairs_through(points: list[int], follower: Any) -> Selected:
    measured = unlisted(Filter.MEASURED, *input_of(follower))
    for name in names.DEGREE, "TimeLimit":
        measured.GetProperty(name).SetElement(0, values(follower, name)[0])
    assign(measured, "PointIds", points)
    found = _gathered(fetch(measured), names.PAIR_ID)
    ids, atoms = [] if found is None else found.tolist(), points * (len(points) <= _MOST_MARKED)
    return Selected(ids, summary_of(measured)["unfinished"], atoms)
