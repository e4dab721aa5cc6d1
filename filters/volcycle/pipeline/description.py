"""A filter's XML file: its ports, properties, panel and help text.

The files are ParaView's own proxy XML, with some short cuts. `<Include file="..."/>` stands for the
children of that file's root, and a property's command is `Set` and its name unless it gives one.
A drop-down with `fills_in="Name"` only fills in that other property, with what its entry `means`,
and starts at the entry that means its default.
`<Option/>` and `<Options/>` stand for declared options: see `properties.py`. A number whose default
is -1 gets a drop-down that says so in words: see `named_choices.py`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..runtime.resources import XML
from .named_choices import with_named_choices
from .properties import with_options

_KINDS: dict[str, Callable[[str], Any]] = {
    "IntVectorProperty": int,
    "DoubleVectorProperty": float,
    "StringVectorProperty": str,
}


def _children(file: str) -> list[Element]:
    found = []
    for child in ElementTree.parse(XML / file).getroot():
        found += _children(child.attrib["file"]) if child.tag == "Include" else [child]
    return found


def is_list(setting: Element) -> bool:
    return setting.get("repeat_command") == "1"


def default_of(setting: Element) -> Any:
    return [] if is_list(setting) else _parsed(setting, setting.get("default_values", ""))


def _parsed(setting: Element, text: str) -> Any:
    convert = _KINDS[setting.tag]
    if setting.get("number_of_elements", "1") == "1":
        return convert(text)
    return tuple(map(convert, text.split()))


def _first_entry(menu: Element, root: Element) -> str:
    """That which means the default of the property that it fills in."""
    (target,) = (s for s in root if s.tag in _KINDS and s.get("name") == menu.get("fills_in"))
    meanings = {entry.get("means"): entry.attrib["value"] for entry in menu.iter("Entry")}
    return meanings[target.get("default_values", "")]


class Preset(NamedTuple):
    name: str
    target: str
    values: dict[int, Any]  # By entry. None stands for any other value.


@dataclass(frozen=True)
class Description:
    name: str

    @cached_property
    def root(self) -> Element:
        root = ElementTree.parse(XML / f"{self.name}.xml").getroot()
        children = _children(f"{self.name}.xml") + _children("shared/messages.xml")
        root[:] = with_named_choices(with_options(children))
        for setting in root:
            if setting.tag in _KINDS and not {"command", "fills_in"} & setting.attrib.keys():
                name = setting.attrib["name"]
                if is_list(setting):
                    setting.set("command", f"Add{name}")
                    setting.set("clean_command", f"Clear{name}")
                else:
                    setting.set("command", f"Set{name}")
                    setting.attrib.setdefault("number_of_elements", "1")
        for menu in root.findall("*[@fills_in]"):
            menu.attrib.update(number_of_elements="1", default_values=_first_entry(menu, root))
        for index, port in enumerate(root.findall("OutputPort")):
            port.attrib.update(index=str(index), id=f"port{index}")
        return root

    @property
    def ports(self) -> list[Element]:
        return self.root.findall("OutputPort")

    @property
    def inputs(self) -> list[Element]:
        return self.root.findall("InputProperty")

    @property
    def has_input(self) -> bool:
        return bool(self.inputs)

    @property
    def settings(self) -> dict[str, Element]:
        """The properties that a user sets."""
        return {
            setting.attrib["name"]: setting
            for setting in self.root
            if setting.tag in _KINDS
            and not {"information_only", "fills_in"} & setting.attrib.keys()
        }

    @property
    def presets(self) -> list[Preset]:
        found = []
        for menu in self.root.findall("*[@fills_in]"):
            setting = self.settings[target := menu.attrib["fills_in"]]
            meanings = {int(e.attrib["value"]): e.get("means") for e in menu.iter("Entry")}
            values = {
                k: None if text is None else _parsed(setting, text) for k, text in meanings.items()
            }
            found.append(Preset(menu.attrib["name"], target, values))
        return found

    def defaults(self) -> SimpleNamespace:
        return SimpleNamespace(**{name: default_of(s) for name, s in self.settings.items()})

    def body(self, with_hints: bool = True) -> str:
        children = (child for child in self.root if with_hints or child.tag != "Hints")
        return "".join(ElementTree.tostring(child, encoding="unicode") for child in children)
