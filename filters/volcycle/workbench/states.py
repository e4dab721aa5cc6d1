"""Making the filters of a state that an earlier release saved do what they did."""

from __future__ import annotations

import dis
import inspect
from functools import lru_cache
from itertools import takewhile
from types import CodeType
from typing import Any

from ..inputs.recipes.recipe import FORMAT_VERSION
from ..names import ATOMIC_NUMBER
from ..storage import former_states
from .proxies import assign, input_of, values

_VERSION, _NAME, _END = "FormatVersion", "registrationName", "SetActiveSource"
_STATEMENT_ENDS = {"STORE_NAME", "STORE_ATTR", "POP_TOP"}


def watch(source: Any) -> None:
    """Called as a filter is registered: after a .pvsm file has set its properties, and before a
    Python state does."""
    if not source.GetProperty(_VERSION):
        return
    source.AddObserver("UpdateDataEvent", _mark_as_new)  # The panel's reset button clears it.
    name, is_loading = source.GetXMLName(), source.GetSessionProxyManager().GetInLoadXMLState()
    former = former_states.LAST_WITHOUT_DECISIONS if is_loading else _format_of_python_state()
    if values(source, _VERSION)[0] or not former:
        _mark_as_new(source)
        return
    if is_loading:
        _upgrade(source)
    elif former_states.is_former(former):
        _set(source, former_states.defaults(name, former))
        _upgrade_at_first_use(source)
    _set(source, {_VERSION: former})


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
        if _steps_of_python_state():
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


def _format_of_python_state() -> int:
    """0 unless a state is making this filter, and names no format for it.

    A Python state of formats 1 to 3 leaves no other trace than its own text. ParaView writes each
    filter with its name, then its properties, and ends by restoring the active source. What a user
    has added differs in one of these.
    """
    if not (steps := _steps_of_python_state()):
        return 0
    done, to_come = steps
    call = list(takewhile(_STATEMENT_ENDS.isdisjoint, reversed(done)))
    properties = takewhile(lambda words: _NAME not in words, to_come)
    if not any(_NAME in words for words in call) or any(_VERSION in words for words in properties):
        return 0
    own = takewhile(lambda words: _END not in words, done + to_come)
    return former_states.format_of_python_state(set().union(*own))


def _steps_of_python_state() -> tuple[list[set[Any]], list[set[Any]]] | None:
    """The words in each instruction that a running state has done, and in each that is to come.

    Unlike a trace or a script, a state begins by setting `paraview.compatibility`, and by switching
    the camera's reset off. The GUI runs it from a string, so there is no source to read.
    """
    frame = inspect.currentframe()
    while frame and not {"compatibility", "_DisableFirstRenderCameraReset"} <= {
        *frame.f_code.co_names
    }:
        frame = frame.f_back
    if not frame:
        return None
    steps = _instructions(frame.f_code)
    done = [words for offset, words in steps if offset <= frame.f_lasti]
    to_come = [words for _, words in steps[len(done) :]]
    return None if any(_END in words for words in done) else (done, to_come)


@lru_cache(maxsize=1)
def _instructions(code: CodeType) -> list[tuple[int, set[Any]]]:
    """Each one's place and words. A text counts only as a property's value, and not as a name."""
    found, steps = [], list(dis.get_instructions(code))
    for index, step in enumerate(steps):
        words = step.argval
        if step.opcode in dis.hasconst:
            words = code.co_consts[step.arg or 0]
            is_value = any(later.opname == "STORE_ATTR" for later in steps[index + 2 : index + 3])
            words = words if isinstance(words, tuple) or is_value else ()
        texts = words if isinstance(words, tuple) else [words]
        found.append((step.offset, {step.opname, *(one for one in texts if isinstance(one, str))}))
    return found
