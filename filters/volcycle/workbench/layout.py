"""The workbench: a diagram beside the 3D view, linked."""

from __future__ import annotations

import itertools
import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .. import names
from ..inputs.options import AUTO, WORKBENCH_SECONDS, Request
from ..inputs.recipes.recipe import InputKind
from ..names import Filter, Port
from ..pipeline.description import Description
from . import view_setup
from .assumptions import open_on_assumption
from .diagrams import diagram_of, write_down_bonds
from .history import in_gui, one_step, traced_as
from .opening import open_files, set_reading, with_all_pages
from .picks import longest_among_most
from .proxies import (
    as_item,
    collecting_once,
    current_time,
    input_of,
    lineage,
    port_of,
    registered,
    update,
    with_rare_progress,
)
from .views import PLOT, ROLE, SPACE, shown_sources, summary_of

_INPUTS_OF_SCENE = Port.PAIRS, Port.CYCLES, Port.SIMPLICES, Port.PORES

Steps = tuple[Any, Any, Any, Any]  # A diagram, its plot, its picks and their picture.


@dataclass(frozen=True)
class Workbench:
    source: Any
    diagram: Any
    plot: Any
    cycles: Any
    picture: Any
    space_view: Any
    diagram_view: Any
    layout: Any

    @cached_property
    def trees(self) -> Any:
        """All trees at once. It joins the pipeline when it is first asked for."""
        from paraview import simple

        name = named("Trees", self.source)
        return simple.PersistenceTrees(Input=self.plot, OutputRegions=0, registrationName=name)

    @cached_property
    def scene(self) -> Any:
        """The picture's parts as ports. It joins the pipeline when it is first asked for, and the
        picture follows its properties."""
        from paraview import servermanager, simple

        inputs = {name: port_of(self.cycles, name) for name in _INPUTS_OF_SCENE}
        name = named("Parts", self.source)
        scene = simple.CycleScene(Input=inputs.pop(Port.PAIRS), registrationName=name, **inputs)
        for setting in Description(Filter.SCENE).settings:
            link = servermanager.vtkSMPropertyLink()
            link.AddLinkedProperty(scene.SMProxy, setting, link.INPUT)
            link.AddLinkedProperty(self.picture.SMProxy, setting, link.OUTPUT)
            servermanager.ProxyManager().RegisterLink(f"{name} {setting}", link)
        scene.UpdatePipeline(current_time(scene.SMProxy))
        return scene


@collecting_once()
def explore(
    source: Any = None,
    *,
    topology: str | os.PathLike[str] | None = None,
    degree: int | None = None,
    epsilon: float | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> Workbench:
    """Lay out the workbench for a file, a pipeline item or, by default, the active one.

    Given an item that has a workbench already, and no options, it shows that one again.

    Args:
        source: Points, an image or a diagram. Several files are slices, or a trajectory's steps.
        topology: A file with the elements of a trajectory that has none.
        degree: By default that which suits the input: for most atoms, the rings.
        epsilon: Show stable volumes for noise of this size.
        time_limit: Seconds for each search, or 0 for none. Only the GUI has a limit by default.
        options: The other input options of the command, such as `radii`, `bonds`, `periodic`,
            `cell`, `spacing` and `threshold`. Bonds are found unless `bonds` says otherwise.

    Example:
        bench = explore("glass.xyz", radii="Si=0.375, O=1.275")
    """
    from paraview import simple

    is_item = not isinstance(source, str | os.PathLike | list | tuple)
    if is_item and (source := source or simple.GetActiveSource()) is None:
        raise ValueError("Open a file first, and select it in the pipeline browser.")
    said = {"topology": topology, "degree": degree, "epsilon": epsilon, "time_limit": time_limit}
    said = {name: value for name, value in (said | options).items() if value is not None}
    with traced_as("explore", source, **said), one_step("Open the workbench"):
        steps = found_again(source) if is_item and not said else None
        if not steps:
            request = Request.typed(topology=topology, **{"bonds": AUTO} | options)
            opened = source if is_item else open_files(source, request.format)
            seconds = seconds_to_search() if time_limit is None else time_limit
            steps = _built_on(_diagram_for(opened, request), degree, epsilon or 0, seconds)
        return _laid_out(*steps)


def seconds_to_search() -> float:
    return WORKBENCH_SECONDS * in_gui()


def named(role: str, source: Any) -> str:
    """Such as "Plot of glass.xyz", so that the rows of two datasets differ."""
    proxy = source.SMProxy
    return f"{role} of {proxy.GetSessionProxyManager().GetProxyName('sources', proxy)}"


def _diagram_for(source: Any, request: Request) -> Any:
    from paraview import simple

    source = with_all_pages(source)
    set_reading(source, request)
    open_on_assumption(source)
    update(source)
    if (diagram := diagram_of(source, request)) is not source:
        simple.RenameSource(named("Persistence", source), diagram)
        open_on_assumption(diagram)
    update(diagram)
    return diagram


def _source_of(diagram: Any) -> Any:
    return diagram.Input if diagram.GetXMLName() in names.DIAGRAM_MAKERS else diagram


def found_again(item: Any) -> Steps | None:
    """The newest pipeline of a workbench that the item is part of, or the input or a tree of."""
    proxy = item.SMProxy
    if proxy.GetXMLName() == Filter.TREES:
        proxy = input_of(proxy)[0]
    for last in sorted(registered(proxy, "sources"), key=lambda step: -step.GetGlobalID()):
        steps = list(itertools.islice(lineage(last), 4))
        if [step.GetXMLName() for step in steps[:3]] == [
            Filter.PICTURE,
            Filter.VOLUMES,
            Filter.PLOT,
        ]:
            picture, cycles, plot, diagram = map(as_item, steps)
            if proxy in (*steps, _source_of(diagram).SMProxy):
                update(picture)
                return diagram, plot, cycles, picture
    return None


def _built_on(diagram: Any, degree: int | None, epsilon: float, seconds: float) -> Steps:
    from paraview import simple

    source = _source_of(diagram)
    logs = {"LogWarnings": int(not in_gui())}
    plot = simple.DiagramPlot(
        Input=diagram, HoldAxes=1, Lettering="Font", registrationName=named("Plot", source), **logs
    )
    update(plot)
    summary = summary_of(plot.SMProxy)
    write_down_bonds(diagram, summary["decisions"])
    plot.LengthUnit = summary["length_unit"]
    plot.Degree = summary["usual_degree"] if degree is None else degree
    update(plot)
    choice = summary_of(plot.SMProxy)["first_choice"]
    cycles = simple.VolumeOptimalCycles(
        Input=plot,
        Degree=-1,
        Count=1,
        TimeLimit=seconds,
        Epsilon=epsilon,
        PreferTight=1,
        SkipUnbonded=int(choice["skip_unbonded"]),
        SkipNearSurface=int(choice["skip_near_surface"]),
        registrationName=named("Picks", source),
        **logs,
    )
    if summary["input_kind"] == InputKind.SCAN:
        cycles.PairIds = longest_among_most(plot.SMProxy)
    picture = simple.CyclePicture(Input=cycles, registrationName=named("Picture", source))
    simple.SetActiveSource(diagram)  # Now, or the GUI would build a panel for each display.
    update(picture)
    return diagram, plot, cycles, picture


def _laid_out(diagram: Any, plot: Any, cycles: Any, picture: Any) -> Workbench:
    """Makes those of the two views that do not exist."""
    from paraview import simple

    source = _source_of(diagram)
    space_view, diagram_view = found = _view_of(picture, SPACE), _view_of(plot, PLOT)
    if not any(found):
        space_view = _free_view()
    layout = simple.GetLayout(space_view or diagram_view)
    if not all(found):
        kept, new = space_view or diagram_view, simple.CreateView("RenderView")
        layout.AssignView(layout.SplitViewHorizontal(kept, 0.5) + 1, new)
        if not space_view:
            layout.SMProxy.SwapCells(layout.GetViewLocation(kept), layout.GetViewLocation(new))
        space_view, diagram_view = space_view or new, diagram_view or new
        diagram_view.SMProxy.SetAnnotation(ROLE, PLOT)
    with with_rare_progress(source.SMProxy):
        if not found[0]:
            view_setup.show_picture(space_view, picture, source)
        if not found[1]:
            view_setup.show_plot(diagram_view, plot)
        for view in space_view, diagram_view:
            view.SMProxy.StillRender()
    simple.SetActiveView(diagram_view)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    return Workbench(source, diagram, plot, cycles, picture, space_view, diagram_view, layout)


def _view_of(item: Any, role: str) -> Any:
    views = (view for view in registered(item.SMProxy, "views") if view.GetAnnotation(ROLE) == role)
    return next((as_item(view) for view in views if item.SMProxy in shown_sources(view)), None)


def _free_view() -> Any:
    """The active one if it is a render view alone in its tab, as at start-up; else a new tab."""
    from paraview import simple

    view = simple.GetActiveView()
    layout = view and simple.GetLayout(view)
    if not layout or view.GetXMLName() != "RenderView" or len(simple.GetViewsInLayout(layout)) > 1:
        layout, view = simple.CreateLayout("Persistence"), simple.CreateView("RenderView")
        layout.AssignView(0, view)
    return view
