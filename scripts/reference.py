"""Prints docs/filters.md from the help text in xml/."""

from volcycle.pipeline.description import default_of
from volcycle.pipeline.filters import FILTERS

HEADER = """# Filters

The filters to start with are under Filters > Persistence, and the others under Persistence,
Further Steps. They have the same names in pvpython. This page is made from `xml/` by
`python scripts/reference.py > docs/filters.md`. A port is an unstructured grid unless it says
otherwise."""


def help_of(element):
    return " ".join(element.findtext("Documentation", "").split())


def shown_default(setting):
    value = default_of(setting)
    if entries := {int(entry.get("value")): entry.get("text") for entry in setting.iter("Entry")}:
        return ", ".join(f"**{text}**" if k == value else text for k, text in entries.items())
    return "empty" if value in ("", []) else f"`{value}`"


def main():
    print(HEADER)
    first_seen = {}
    for description in (algorithm.description for algorithm in FILTERS):
        name, repeated = description.name, {}
        print(f"\n## {name}\n\n{help_of(description.root)}")
        if description.has_input:
            print(f"\nInput: {help_of(description.root.find('InputProperty'))}")
        print("\n| Port | Holds |\n|---|---|")
        for port in description.ports:
            kind = f" ({port.get('data')})" if port.get("data") else ""
            print(f"| `{port.get('name')}`{kind} | {help_of(port)} |")
        rows = []
        for key, setting in description.settings.items():
            if help_of(setting):
                row = f"| `{key}` | {shown_default(setting)} | {help_of(setting)} |"
                if first_seen.setdefault(row, name) == name:
                    rows.append(row)
                else:
                    repeated.setdefault(first_seen[row], []).append(f"`{key}`")
        if rows:
            print("\n| Property | Default | Meaning |\n|---|---|---|", *rows, sep="\n")
        for other, keys in repeated.items():
            print(f"\nAs in [{other}](#{other.lower()}): {', '.join(keys)}.")


main()
