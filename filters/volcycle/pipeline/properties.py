"""The options as properties in a filter's XML.

`<Option name="radii"/>` stands for that option's property. Its other attributes replace the
property's, its children are added, and its `Documentation`, if it has one, replaces the help.
`<Options of="atoms"/>` stands for all options of that subject which the filter has not yet got.
"""

from __future__ import annotations

from copy import deepcopy
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from ..inputs.declaring import Option, Property
from ..inputs.options import OPTIONS

_TAGS = {
    bool: "IntVectorProperty",
    int: "IntVectorProperty",
    float: "DoubleVectorProperty",
    str: "StringVectorProperty",
}


def with_options(children: list[Element]) -> list[Element]:
    has_arrays = any(child.find("InputArrayDomain") is not None for child in children)
    placed = {
        place: _properties(OPTIONS[place.attrib["name"]], place, has_arrays)
        for place in children
        if place.tag == "Option"
    }
    settings = [child for child in children if child.tag != "OutputPort"]
    present = {one.get("name") for child in settings for one in placed.get(child, [child])}
    for place in (child for child in children if child.tag == "Options"):
        wanted = [one for one in OPTIONS.values() if place.attrib["of"] in one.subjects]
        made = [element for one in wanted for element in _properties(one, place, has_arrays)]
        placed[place] = [element for element in made if element.get("name") not in present]
        present |= {element.get("name") for element in made}
    return [one for child in children for one in placed.get(child, [child])]


def _properties(option: Option, place: Element, has_arrays: bool) -> list[Element]:
    if (setting := option.paraview) is None:
        return []
    found = []
    for name in setting.name.split():
        element = _property(name, setting, has_arrays)
        element.attrib |= {k: v for k, v in place.attrib.items() if k not in ("name", "of")}
        element.extend(deepcopy(child) for child in place if child.tag != "Documentation")
        SubElement(element, "Documentation").text = place.findtext("Documentation", option.help)
        found.append(element)
    return found


def _property(name: str, setting: Property, has_arrays: bool) -> Element:
    default = setting.default
    values: Any = default if isinstance(default, tuple | list) else [default]
    element = Element(_TAGS[type(values[0]) if values else int], name=name)
    if isinstance(default, list):
        element.attrib.update(repeat_command="1", number_of_elements_per_command="1")
    else:
        element.set("default_values", " ".join(v if v == str(v) else f"{v:g}" for v in values))
    element.set("number_of_elements", str(len(values)))
    if setting.advanced:
        element.set("panel_visibility", "advanced")
    if setting.entries:
        domain = SubElement(element, "EnumerationDomain", name="enum")
        for number, (label, _) in setting.entries.items():
            SubElement(domain, "Entry", text=label, value=str(number))
    elif isinstance(default, bool):
        SubElement(element, "BooleanDomain", name="bool")
    elif setting.least is not None:
        kind = element.tag.replace("VectorProperty", "RangeDomain")
        SubElement(element, kind, name="range", min=str(setting.least))
    elif setting.browses == "files":
        element.set("animateable", "0")
        SubElement(element, "FileListDomain", name="files")
    elif setting.browses == "arrays" and has_arrays:
        attributes = {"name": "array_list", "none_string": default, "input_domain_name": "arrays"}
        required = SubElement(
            SubElement(element, "ArrayListDomain", attributes), "RequiredProperties"
        )
        SubElement(required, "Property", function="Input", name="Input")
    elif setting.browses == "arrays":  # There is no input to list them from.
        element.set("default_values", "")
    return element
