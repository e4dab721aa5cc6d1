"""A drop-down before each number whose default is -1, so that no panel shows a bare -1."""

from __future__ import annotations

import itertools
from xml.etree.ElementTree import Element, SubElement

_OTHER = 99  # The entry for which the panel shows the number itself.
_AXES = {
    " ".join("01"[axis in axes] for axis in "XYZ"): f"Along {', '.join(axes)}" if axes else "No"
    for count in range(4)
    for axes in itertools.combinations("XYZ", count)
}
# By the default: the drop-down's name, and its entries by what they mean.
_MENUS = {
    "-1": ("{}From", {"-1": "Automatic"}),
    "-1 -1 -1": ("Repeats", {"-1 -1 -1": "As the file declares", **_AXES}),
}


def with_named_choices(children: list[Element]) -> list[Element]:
    found = []
    for setting in children:
        is_shown = setting.get("panel_visibility", "default") in ("default", "advanced")
        is_number = setting.find("EnumerationDomain") is None and "String" not in setting.tag
        if is_shown and is_number and setting.get("default_values") in _MENUS:
            found.append(menu := _menu_for(setting))
            _add_to_group(menu, setting, children)
        found.append(setting)
    return found


def _menu_for(setting: Element) -> Element:
    name, (pattern, entries) = setting.attrib["name"], _MENUS[setting.attrib["default_values"]]
    menu = Element(
        "IntVectorProperty",
        name=pattern.format(name),
        fills_in=name,
        panel_visibility=setting.get("panel_visibility", "default"),
    )
    domain = SubElement(menu, "EnumerationDomain", name="enum")
    for number, (meaning, text) in enumerate(entries.items()):
        SubElement(domain, "Entry", text=text, value=str(number), means=meaning)
    SubElement(domain, "Entry", text="As given below", value=str(_OTHER))
    SubElement(menu, "Documentation").text = f"Fills in {name}. {setting.findtext('Documentation')}"
    hints = setting.find("Hints")
    SubElement(
        SubElement(setting, "Hints") if hints is None else hints,
        "PropertyWidgetDecorator",
        type="GenericDecorator",
        mode="visibility",
        property=menu.attrib["name"],
        value=str(_OTHER),
    )
    return menu


def _add_to_group(menu: Element, setting: Element, children: list[Element]) -> None:
    for group in (child for child in children if child.tag == "PropertyGroup"):
        members = [member.get("name") for member in group]
        if setting.attrib["name"] in members:
            place = members.index(setting.attrib["name"])
            group.insert(place, Element("Property", name=menu.attrib["name"]))
