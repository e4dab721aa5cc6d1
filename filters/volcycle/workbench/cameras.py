"""Pointing the cameras of the workbench's two views."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from ..runtime.arrays import Points
from .overlay import size_of
from .proxies import assign, values
from .views import COVERED, shown_drawing, summary_of

# The part of the plot's plane that must be in view: the unit square and its lettering.
_PLOT_CENTRE, _PLOT_HALF_SIZE = (0.42, 0.52), (0.65, 0.76)
_FRAMED = "volcycle.framed"  # An annotation: where the camera was put, and for which shape.
_TILT = 0.25  # Not quite face on, so that a ring shows its depth.
_ROOM_FOR_TEXT = 1.3  # For a caption of the usual length.
_LEAST_FREE = 0.3  # Of the height, however long the caption is.


def look_at_cycles(view: Any, cycles: Any) -> None:
    if (scene := shown_drawing(view)) is None:
        look_at(view, cycles.GetDataInformation(0).GetBounds())
    elif values(scene, "FollowCycle")[0]:
        view.Update()
        frame(view, summary_of(scene), turn=True)


def look_at(view: Any, bounds: tuple[float, ...]) -> None:
    """Frame the bounds from the same direction, and turn round their centre."""
    low, high = np.reshape(bounds, (3, 2)).T
    if (high > low).any():
        view.ResetCamera(*bounds)
        assign(view, "CenterOfRotation", ((low + high) / 2).tolist())
        view.UpdateVTKObjects()


def frame(view: Any, scene: dict[str, Any], turn: bool = False) -> None:
    """Fill the view with a scene's sphere. With `turn`, look through its ring."""
    if not scene.get("radius"):
        return
    camera, centre = view.GetActiveCamera(), np.array(scene["centre"])
    towards, up = np.array(camera.GetViewPlaneNormal()), np.array(camera.GetViewUp())
    if turn and scene["normal"]:
        normal = np.array(scene["normal"])
        towards = _unit(np.copysign(1, normal @ towards) * normal + _TILT * towards)
        up = _unit(up - (up @ towards) * towards)
    width, height = size_of(view)
    free = max(1 - 2 * float(view.GetAnnotation(COVERED) or 0), _LEAST_FREE)
    half_height = scene["radius"] * max(_ROOM_FOR_TEXT, 1 / free, height / width)
    distance = half_height / np.sin(np.radians(camera.GetViewAngle() / 2))
    _place(view, centre + distance * towards, centre, up, half_height)
    view.SetAnnotation(_FRAMED, json.dumps([camera.GetPosition(), width / height]))


def has_changed_shape(view: Any) -> bool:
    """Since it was framed, as when a view opens beside it. Not if its camera has been moved."""
    position, aspect = json.loads(view.GetAnnotation(_FRAMED) or "[[], 0]")
    width, height = size_of(view)
    return bool(list(view.GetActiveCamera().GetPosition()) == position and aspect != width / height)


def _unit(vector: Points) -> Points:
    unit: Points = vector / np.linalg.norm(vector)
    return unit


def fit_plot(view: Any) -> None:
    """Show the unit square and its labels whole, however narrow the view is."""
    face(view, _PLOT_CENTRE, _plot_half_height(view))


def face(view: Any, centre: Any, half_height: float) -> None:
    """Look straight down on the plane z = 0."""
    focus, up, camera = np.array([*centre, 0.0]), np.array([0.0, 1.0, 0.0]), view.GetActiveCamera()
    now = *camera.GetFocalPoint(), *camera.GetViewUp(), camera.GetParallelScale()
    if now != (*focus, *up, half_height) or camera.GetViewPlaneNormal() != (0, 0, 1):
        _place(view, focus + np.array([0, 0, 3]), focus, up, half_height)


def _plot_half_height(view: Any) -> float:
    width, height = size_of(view)
    return max(_PLOT_HALF_SIZE[1], _PLOT_HALF_SIZE[0] * height / width)


def _place(view: Any, position: Points, focus: Points, up: Points, half_height: float) -> None:
    # The mouse moves the camera itself, and its properties may not know yet.
    view.SynchronizeCameraProperties()
    assign(view, "CameraPosition", position.tolist())
    assign(view, "CameraFocalPoint", focus.tolist())
    assign(view, "CenterOfRotation", focus.tolist())
    assign(view, "CameraViewUp", up.tolist())
    assign(view, "CameraParallelScale", [float(half_height)])
    view.UpdateVTKObjects()


def pixels_per_unit(view: Any) -> float:
    """Of a plot, which is seen head on."""
    return float(size_of(view)[1] / (2 * view.GetActiveCamera().GetParallelScale()))


def to_pixels(view: Any, places: Any) -> Points:
    focus = view.GetActiveCamera().GetFocalPoint()[:2]
    pixels: Points = np.subtract(places, focus) * pixels_per_unit(view) + np.divide(
        size_of(view), 2
    )
    return pixels


def from_pixels(view: Any, pixel: Any) -> Points:
    focus = view.GetActiveCamera().GetFocalPoint()[:2]
    place: Points = (pixel - np.divide(size_of(view), 2)) / pixels_per_unit(view) + focus
    return place
