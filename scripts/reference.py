"""Writes the pages of the manual that are made from the XML, the options and the docstrings."""

import contextlib
import inspect
import io
import re
import textwrap
from pathlib import Path

import volcycle
from volcycle.inputs.options import OPTIONS
from volcycle.pipeline.description import default_of
from volcycle.pipeline.filters import FILTERS

HEADER = """# Filters

The filters to start with are under Filters > Persistence, and the others under Persistence,
Further Steps. They have the same names in pvpython. This page is made from `xml/` by
`python scripts/reference.py`. A port is an unstructured grid unless it says
otherwise."""


def help_of(element):
    return " ".join(element.findtext("Documentation", "").split())


def shown_default(setting):
    value = default_of(setting)
    if entries := {int(entry.get("value")): entry.get("text") for entry in setting.iter("Entry")}:
        return ", ".join(f"**{text}**" if k == value else text for k, text in entries.items())
    return "empty" if value in ("", []) else f"`{value}`"


def filters():
    print(HEADER)
    for description in (algorithm.description for algorithm in FILTERS):
        print(f"\n## {description.name}\n\n{help_of(description.root)}")
        if description.has_input:
            print(f"\nInput: {help_of(description.root.find('InputProperty'))}")
        print("\n| Port | Holds |\n|---|---|")
        for port in description.ports:
            kind = f" ({port.get('data')})" if port.get("data") else ""
            print(f"| `{port.get('name')}`{kind} | {help_of(port)} |")
        rows, shared = [], []
        for name, setting in description.settings.items():
            key = f"`{setting.get('label', name).replace(' ', '')}`"  # As pvpython calls it.
            if help_of(setting) in (option.help for option in OPTIONS.values()):
                shared.append(key)
            elif help_of(setting):
                rows.append(f"| {key} | {shown_default(setting)} | {help_of(setting)} |")
        if rows:
            print("\n| Property | Default | Meaning |\n|---|---|---|", *rows, sep="\n")
        if shared:
            print(f"\nIt takes these [options](options.md) too: {', '.join(shared)}.")


OPTIONS_HEADER = """# Options

Each option means the same in Python, in the commands and in the filters. Every function, filter
and command that takes atoms takes all options for atoms, and likewise for images. Those that only
concern a diagram change no pore. `explore` takes the options of the commands, with `_` for `-`.
This page is made by `python scripts/reference.py`."""


def options():
    print(OPTIONS_HEADER)
    groups = {}
    for option in OPTIONS.values():
        groups.setdefault(" and ".join(option.subjects) or "single steps", []).append(option)
    for subject, members in groups.items():
        print(f"\n## For {subject}\n\n| Python | Command | Filter | Meaning |\n|---|---|---|---|")
        for option in members:
            python = (option.python or "").replace(" of ", "` of `")
            command = option.command and option.command.name
            setting = option.paraview and option.paraview.name.replace(" ", "`, `")
            names = [f"`{name}`" if name else "" for name in (python, command, setting)]
            print("|", " | ".join([*names, option.help]), "|")


FUNCTIONS_HEADER = """# Python's functions and types

These are the public names of `import volcycle as vc`. The examples leave the `vc.` out. Only the
functions make objects of the types. This page is made from the docstrings by
`python scripts/reference.py`, and `help()` shows the same."""


def signature_of(name, function):
    """Without the types, which would hide the names."""
    parameters = inspect.signature(function).parameters.values()
    bare = [one.replace(annotation=one.empty) for one in parameters if one.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def print_docstring(text):
    """Its sections are in Google's style. The options that many functions share have their page."""
    description, *sections = re.split(
        r"^(Args|Attributes|Returns|Raises|Example):\n", text, flags=re.M
    )
    print(f"\n{description.strip()}")
    for title, body in zip(sections[::2], map(textwrap.dedent, sections[1::2]), strict=True):
        if title == "Example":
            print(f"\n```python\n{body.strip()}\n```")
        elif title in ("Returns", "Raises"):
            print(f"\n**{title}:** {' '.join(body.split())}")
        else:
            entries = [" ".join(entry.split()) for entry in re.split(r"\n(?=\S)", body.strip())]
            shared = [name for name in OPTIONS if f"{name}: {OPTIONS[name].help}" in entries]
            print()
            for names, _, meaning in (entry.partition(": ") for entry in entries):
                if names not in shared:
                    print(f"- `{names.replace(', ', '`, `')}`: {meaning}")
            if shared:
                print(f"- `{'`, `'.join(shared)}`: see [Options](options.md).")


def functions():
    print(FUNCTIONS_HEADER)
    public = {name: getattr(volcycle, name) for name in volcycle.__all__}
    for title, is_kind in ("Functions", inspect.isfunction), ("Types", inspect.isclass):
        print(f"\n## {title}")
        for name, value in ((name, value) for name, value in public.items() if is_kind(value)):
            print(f"\n### {name}")
            if inspect.isfunction(value):
                lines = textwrap.fill(signature_of(name, value), 96, subsequent_indent=" " * 4)
                print(f"\n```text\n{lines}\n```")
            print_docstring(inspect.getdoc(value) or "")


def pages():
    docs, made = Path(__file__).parents[1] / "docs" / "reference", {}
    for page in filters, options, functions:
        with contextlib.redirect_stdout(io.StringIO()) as text:
            page()
        made[docs / f"{page.__name__}.md"] = text.getvalue()
    return made


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8", newline="\n")
