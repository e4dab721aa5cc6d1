"""The workbench: a diagram beside the 3D view, linked."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .. import names
from ..inputs.options import WORKBENCH_SECONDS, Request
from ..inputs.recipes.recipe import InputKind
from ..names import Port
from ..pipeline.description import Description
from . import view_setup
from .assumptions import open_on_assumption
from .diagrams import diagram_of, write_down_bonds
from .history import in_gui
from .opening import open_files, set_reading, with_all_pages
from .picks import longest_within_frame
from .proxies import collecting_once, current_time, port_of, update, with_rare_progress
from .views import PLOT, ROLE, summary_of

_INPUTS_OF_SCENE = Port.PAIRS, Port.CYCLES, Port.SIMPLICES, Port.PORES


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

        name = _named("Trees", self.source)
        return simple.PersistenceTrees(Input=self.plot, OutputRegions=0, registrationName=name)

    @cached_property
    def scene(self) -> Any:
        """The picture's parts as ports. It joins the pipeline when it is first asked for, and the
        picture follows its properties."""
        from paraview import servermanager, simple

        inputs = {name: port_of(self.cycles, name) for name in _INPUTS_OF_SCENE}
        name = _named("Parts", self.source)
        scene = simple.CycleScene(Input=inputs.pop(Port.PAIRS), registrationName=name, **inputs)
        for setting in Description(names.Filter.SCENE).settings:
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

    Args:
        source: Points, an image or a diagram. Several files are slices, or a trajectory's steps.
        topology: A file with the elements of a trajectory that has none.
        degree: By default that which suits the input: for most atoms, the rings.
        epsilon: Show stable volumes for noise of this size.
        time_limit: Seconds for each search, or 0 for none. Only the GUI has a limit by default.
        options: The other input options of the command, such as `radii`, `bonds`, `periodic`,
            `cell`, `spacing` and `threshold`. Without `bonds` there are none.

    Example:
        bench = explore("glass.xyz", radii="Si=0.375, O=1.275", bonds="auto")
    """
    from paraview import simple

    request = Request.typed(topology=topology, **options)
    if isinstance(source, str | os.PathLike | list | tuple):
        source = open_files(source, request.format)
    elif (source := source or simple.GetActiveSource()) is None:
        raise ValueError("Open a file first, and select it in the pipeline browser.")
    source = with_all_pages(source)
    set_reading(source, request)
    open_on_assumption(source)
    update(source)
    if (diagram := diagram_of(source, request)) is not source:
        simple.RenameSource(_named("Persistence", source), diagram)
        open_on_assumption(diagram)
    update(diagram)
    if diagram.GetXMLName() in names.DIAGRAM_MAKERS:
        source = diagram.Input
    seconds = WORKBENCH_SECONDS * in_gui() if time_limit is None else time_limit
    bench = _built_on(source, diagram, degree, epsilon or 0, seconds)
    with with_rare_progress(source.SMProxy):
        view_setup.show_picture(bench.space_view, bench.picture, source)
        view_setup.show_plot(bench.diagram_view, bench.plot)
        for view in bench.space_view, bench.diagram_view:
            view.SMProxy.StillRender()
    simple.SetActiveView(bench.diagram_view)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    return bench


def _named(role: str, source: Any) -> str:
    """Such as "Plot of glass.xyz", so that the rows of two datasets differ."""
    proxy = source.SMProxy
    return f"{role} of {proxy.GetSessionProxyManager().GetProxyName('sources', proxy)}"


def _built_on(
    source: Any, diagram: Any, degree: int | None, epsilon: float, seconds: float
) -> Workbench:
    from paraview import simple

    logs = {"LogWarnings": int(not in_gui())}
    plot = simple.DiagramPlot(
        Input=diagram, HoldAxes=1, Lettering="Font", registrationName=_named("Plot", source), **logs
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
        PreferTight=int(in_gui()),
        SkipUnbonded=int(choice["skip_unbonded"]),
        SkipNearSurface=int(choice["skip_near_surface"]),
        registrationName=_named("Picks", source),
        **logs,
    )
    if summary["input_kind"] == InputKind.SCAN:
        cycles.PairIds = longest_within_frame(plot.SMProxy)
    picture = simple.CyclePicture(Input=cycles, registrationName=_named("Picture", source))
    simple.SetActiveSource(diagram)  # Now, or the GUI would build a panel for each display.
    update(picture)

    layout, space_view = _free_layout()
    diagram_view = simple.CreateView("RenderView")
    half = layout.SplitViewHorizontal(space_view, 0.5)
    layout.AssignView(half + 1, diagram_view)
    diagram_view.SMProxy.SetAnnotation(ROLE, PLOT)
    return Workbench(source, diagram, plot, cycles, picture, space_view, diagram_view, layout)


def _free_layout() -> tuple[Any, Any]:
    """The active layout if it is one render view, as at start-up; else a new tab."""
    from paraview import simple

    view = simple.GetActiveView()
    layout = view and simple.GetLayout(view)
    if not layout or view.GetXMLName() != "RenderView" or len(simple.GetViewsInLayout(layout)) > 1:
        layout, view = simple.CreateLayout("Persistence"), simple.CreateView("RenderView")
        layout.AssignView(0, view)
    return layout, view
