"""Making the filters of a state that an earlier release saved do what they did."""

from __future__ import annotations

import inspect
from typing import Any

from ..inputs.recipes.recipe import FORMAT_VERSION
from ..names import ATOMIC_NUMBER
from ..storage import former_states
from .proxies import assign, input_of, values

_VERSION = "FormatVersion"


def watch(source: Any) -> None:
    """Called as a filter is registered: after a .pvsm file has set its properties, and before a
    Python state does."""
    if not source.GetProperty(_VERSION):
        return
    source.AddObserver("UpdateDataEvent", _mark_as_new)  # The panel's reset button clears it.
    name, words = source.GetXMLName(), _words_of_python_state()
    is_loading = source.GetSessionProxyManager().GetInLoadXMLState()
    if values(source, _VERSION)[0] or not (is_loading or (words and _VERSION not in words)):
        _mark_as_new(source)
        return
    version = former_states.LAST_WITHOUT_DECISIONS
    if is_loading:
        _upgrade(source)
    else:
        _set(source, former_states.defaults(name, version))
        _upgrade_at_first_use(source)
    _set(source, {_VERSION: version})


def _upgrade(source: Any) -> None:
    texts = [name for name in former_states.TEXTS if source.GetProperty(name)]
    saved = {name: values(source, name)[0] or "" for name in texts}
    _set(
        source,
        former_states.state_changes(source.GetXMLName(), saved, lambda: _has_elements(source)),
    )


def _upgrade_at_first_use(source: Any) -> None:
    """Each text is upgraded as the state sets it, and not when the user does later."""

    def upgrade(changed: Any, _event: str) -> None:
        if _words_of_python_state():
            _upgrade(changed)

    source.AddObserver("PropertyModifiedEvent", upgrade)


def _has_elements(source: Any) -> bool:
    given, port = input_of(source)
    if given is None:
        return True
    given.UpdatePipeline()
    data = given.GetDataInformation(port)
    groups = (
        data.GetPointDataInformation(),
        data.GetVertexDataInformation(),
        data.GetRowDataInformation(),
    )
    names = ATOMIC_NUMBER, "Atomic Numbers", "atom_type", "element", "symbol", "species"
    return any(group.GetArrayInformation(name) for group in groups for name in names)


def _mark_as_new(source: Any, _event: str = "") -> None:
    if not values(source, _VERSION)[0]:
        assign(source, _VERSION, [FORMAT_VERSION])


def _set(source: Any, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        assign(source, name, [value])
    source.UpdateVTKObjects()


def _words_of_python_state() -> set[Any]:
    """The names in the Python state that is running, if one is. Unlike a trace or a script, a
    state begins by setting `paraview.compatibility`, and by switching the camera's reset off."""
    frame = inspect.currentframe()
    while frame:
        code = frame.f_code
        if {"compatibility", "_DisableFirstRenderCameraReset"} <= set(code.co_names):
            keywords = (
                word for given in code.co_consts if isinstance(given, tuple) for word in given
            )
            return {*code.co_names, *keywords}
        frame = frame.f_back
    return set()
