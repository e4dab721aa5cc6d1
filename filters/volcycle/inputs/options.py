"""Every option, declared once.

Python's keywords, the command's arguments, the filters' properties and docs/reference/options.md
all come from here. This file imports no numpy, so that the command starts quickly.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from ..names import CELL_FORMS
from .declaring import Flag, Option, Property, Subject, option, options_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..readers import Image

    Radii = ArrayLike | Mapping[Any, float] | str

NONE, AUTO, INPUT = "none", "auto", "input"  # Words for `radii` and `bonds`.
OTSU, BRIGHT, DARK, CYLINDER = "otsu", "bright", "dark", "cylinder"  # Words for images.
LEVEL_SETS = "sublevel", "superlevel"
AUTOMATIC = -1  # In a property.
YES_OR_NO = {AUTOMATIC: ("Automatic", None), 0: ("No", False), 1: ("Yes", True)}

# ParaView's abort button does not work for Python filters, so the GUI sets a time limit.
WORKBENCH_SECONDS, MENU_SECONDS = 10.0, 60.0


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _file_or_cylinder(text: str) -> str:
    return text if text == CYLINDER else os.path.abspath(text)


@dataclass(frozen=True)
class Rules:
    """How an input is read. Only `storage` asks for other rules, to reproduce stored results."""

    blanks_masked_pixels: bool = True
    measures_shear: bool = True
    honours_blanking: bool = True
    # From an image, its mask and a request: the request with the threshold and the solid filled in.
    completes_phases: Callable[[Any, Any, Request], Request] | None = None
    # Further presets of radii: each one's table by symbol, in the unit of the coordinates.
    presets: tuple[tuple[str, Callable[[], Mapping[str, float]]], ...] = ()
    auto_rule: Callable[[Any, Any], str] | None = None  # From the atoms and their cell.


@dataclass(frozen=True)
class Request:
    """What a user says about an input. None leaves the matter to the input."""

    select: ArrayLike | str | None = option(
        None,
        "atoms",
        help='Use only the atoms of these elements or types, as in "O" or "Si, O", or leave some '
        'out, as in "not Li" or "not water, HEM", which names residues. In Python also '
        "a mask. They keep their ids and the cell. By default all.",
        command=Flag("--select", value="ELEMENTS"),
        paraview=Property("Select", ""),
    )
    radii: Radii | None = option(
        None,
        "atoms",
        help='Radii by element or type, as in "Si=0.375, O=1.275" or "1=0.4, 2=1.2", where "*=1.0" '
        'covers all others; the preset "covalent", "vdw" or "ionic"; or "none". In Python also a '
        "dictionary, or one for each point. By default the input's own: an array called radius or, "
        'in a text table, weight. Pores are measured with "vdw" if there is none.',
        command=Flag("--radii"),
        paraview=Property("ElementRadii", ""),
    )
    weights: ArrayLike | None = option(
        None,
        "atoms",
        help="A squared radius for each point, in place of radii.",
        command=None,
        paraview=None,
    )
    radius_array: str | None = option(
        None,
        "atoms",
        help="The input's array or column with each point's radius.",
        command=Flag("--radius-array", value="NAME"),
        paraview=Property("RadiusArray", "None", browses="arrays"),
    )
    weight_array: str | None = option(
        None,
        "atoms",
        help="The input's array or column with each point's weight, which is its squared radius.",
        command=Flag("--weight-array", value="NAME"),
        paraview=Property("WeightArray", "None", browses="arrays"),
    )
    bonds: ArrayLike | str | None = option(
        None,
        "atoms",
        help='"auto", for the network\'s bonds; longest lengths by element or type, as in '
        '"Si-O=2.0"; "covalent", for 1.2 times the sum of the covalent radii, unless an atom lies '
        'between; "hydrogen", for hydrogen bonds, or with its limits "hydrogen=3.5, angle=30"; '
        '"input", for a molecule\'s bonds or a polydata\'s lines; or "none". In Python '
        "also rows of two point ids. Bonds change no diagram. By default there are none, but the "
        'commands, ring counts and pores use "auto".',
        command=Flag("--bonds"),
        paraview=Property("Bonds", ""),
    )
    periodic: ArrayLike | None = option(
        None,
        "atoms",
        "images",
        help="Whether the input repeats; in Python also one flag for each cell vector or axis. By "
        "default a cell repeats if its file declares so or if you give it, and an image only if "
        "its file declares so, as a CHGCAR does. "
        "Points outside the cell are wrapped.",
        command=Flag("--periodic", bool),
        paraview=Property("Periodic", AUTOMATIC, YES_OR_NO),
    )
    lattice: ArrayLike | None = option(
        None,
        "atoms",
        help=f"The cell, in place of the file's: {CELL_FORMS}. A filter takes the vectors. One "
        "that is zero does not repeat, as in a slab or a tube.",
        command=Flag("--cell", float, "NUMBER", many=True),
        paraview=Property("LatticeA LatticeB LatticeC", (0.0, 0.0, 0.0)),
    )
    torus: bool = option(
        False,
        "atoms",
        "images",
        help="Take a periodic input as a torus, with its essential classes, as gudhi and HomCloud "
        "do. Otherwise the diagram is that of one cell of the infinite periodic structure.",
        command=Flag("--torus", bool),
        paraview=Property("Torus", False, advanced=True),
    )
    squared: bool = option(
        True,
        "atoms",
        help="Whether births and deaths are squared radii, as by default, or their signed roots. "
        "With radii, a root is not a pore radius: use the measure FreeRadius for that.",
        command=Flag("--squared", bool),
        paraview=Property("Unit", 0, {0: ("Squared radius", True), 1: ("Radius", False)}),
    )
    tolerance: float | None = option(
        None,
        "atoms",
        help="How far a coordinate may be off, such as 0.0005 for a crystal saved with three "
        "decimals. Values that this could make equal are tied, and 0 switches that off. By default "
        "a crystal gets its file's rounding; in a filter, -1 stands for that.",
        command=Flag("--tolerance", float, "LENGTH"),
        paraview=Property("Tolerance", float(AUTOMATIC)),
    )

    filtration: Literal["sublevel", "superlevel", "distance"] | None = option(
        None,
        "images",
        help="Sublevel sets add low values first, and superlevel sets high ones. The signed "
        "distance grows the solid, so that a pore is a cavity and a throat is a ring. By default "
        "an image gets its sublevel sets, or the signed distance if you give a threshold or the "
        "solid. In a filter, Two phases is the signed distance at Otsu's threshold.",
        command=Flag("--filtration", choices=("sublevel", "superlevel", "distance")),
        paraview=Property(
            "Filtration",
            AUTOMATIC,
            {
                AUTOMATIC: ("Automatic", None),
                0: ("Sublevel", "sublevel"),
                1: ("Superlevel", "superlevel"),
                2: ("Signed distance", "distance"),
                3: ("Two phases", "distance"),
            },
        ),
    )
    threshold: float | str | None = option(
        None,
        "images",
        help='Values from here up are the bright phase: a number, or "otsu" for Otsu\'s threshold. '
        "The pores and the signed distance of a grey image need it.",
        command=Flag("--threshold", _number_or_word, "NUMBER|otsu"),
        paraview=Property("Threshold", 0.5),
    )
    solid: str | Sequence[float] | None = option(
        None,
        "images",
        help='Which phase is the solid: "bright", "dark", or a list of labels, which the command '
        "and a filter's SolidLabels take as in 2,3. An image of two values or of labels needs it. "
        "In a grey image it is the bright one unless you say otherwise. In a filter, you can "
        "always set it as Solid.",
        command=Flag("--solid", value="bright|dark|LABELS"),
        paraview=Property(
            "SolidBelow",
            AUTOMATIC,
            {AUTOMATIC: ("Automatic", None), 0: ("Bright", "bright"), 1: ("Dark", "dark")},
        ),
    )
    on_points: bool = option(
        False,
        "images",
        help="Put the values on the grid's points, which connects only neighbours along an axis "
        "(4 or 6; Faces). By default they lie on closed pixels, which connect through corners too "
        "(8 or 26; Corners). This is the solid's connectivity, and the void has the other. "
        "A filter's As stored takes Faces for point data and Corners for cell data, so that cycles "
        "keep the input's point ids and arrays.",
        command=Flag("--on-points", bool),
        paraview=Property(
            "Connectivity",
            0,
            {0: ("Corners", False), 1: ("Faces", True), 2: ("As stored", False)},
            advanced=True,
        ),
    )
    mask: ArrayLike | Image | str | os.PathLike[str] | None = option(
        None,
        "images",
        help='Where the sample is: "cylinder", for the largest that fits along z, or in Python '
        "along the first axis; or an image's file that is 0 outside. In Python also an array or an "
        "image. The other pixels never enter, and may hold anything.",
        command=Flag("--mask", _file_or_cylinder, "FILE|cylinder"),
        paraview=Property("Mask", ""),
    )
    crop: str | tuple[slice, ...] | None = option(
        None,
        "images",
        help='Use only these pixels along x, y and z, as in "0:200, 50:250, :", counted from 0 as '
        "in the file, and without the second number. In Python also a slice for each of the "
        "array's axes. It keeps its place in space. A cycle's point ids count the cropped grid.",
        command=Flag("--crop", value="X0:X1,Y0:Y1,Z0:Z1"),
        paraview=Property("Crop", "", advanced=True),
    )
    spacing: ArrayLike | None = option(
        None,
        "image files",
        help="A pixel's size, in place of the file's: one length, or one for each axis. Those are "
        "x, y and z, but in Python the array's own axes. Without either, it is 1.",
        command=Flag("--spacing", float, "LENGTH", many=True),
        paraview=Property("Spacing", (0.0, 0.0, 0.0)),
    )

    array: str | Sequence[str] | None = option(
        None,
        "fields",
        help="Which array of a mesh or an image is the field. By default the active or only one.",
        python="array of explore",
        command=Flag("--array", value="NAME"),
        paraview=Property("ScalarArray", "None"),
    )
    component: int | None = option(
        None,
        "fields",
        help="Which component of a vector or a tensor to use, from 0. By default its magnitude.",
        python="component of explore",
        command=Flag("--component", int, "INDEX"),
        paraview=Property("Component", AUTOMATIC),
    )

    field: int | None = option(
        None,
        "atoms",
        "images",
        help="The prime that coefficients are taken modulo, such as 2. By default a large prime "
        "stands in for the reals.",
        python="field of persistence",
        command=Flag("--field", int, "PRIME"),
        paraview=Property("Field", 0, advanced=True, least=0),
    )
    degrees: Sequence[int] | None = option(
        None,
        help="The degrees to compute; by default all. Leaving out degree 1 of a 3D image saves the "
        "most time.",
        python="degrees of persistence",
        command=None,
        paraview=Property("Degrees", [], advanced=True),
    )

    topology: str | os.PathLike[str] | None = option(
        None,
        "atom files",
        help="A file of the same atoms that gives their elements and names, such as the GRO or PDB "
        "file of an XTC or DCD trajectory.",
        python="topology of read",
        command=Flag("--topology", value="FILE"),
        paraview=Property("Topology", "", browses="files"),
    )
    format: str | None = option(
        None,
        "atom files",
        help="An extension to go by instead of the file's own, such as xyz.",
        python="format of read",
        command=Flag("--format", value="EXTENSION"),
        paraview=Property("Format", "", advanced=True),
    )
    decimal: str | None = option(
        None,
        "atom files",
        help="The decimal mark, for a table in which a number such as 1,250 is ambiguous.",
        python="decimal of read",
        command=Flag("--decimal", value="MARK", choices=(".", ",")),
        paraview=Property(
            "DecimalMark",
            0,
            {0: ("Automatic", None), 1: ("Point", "."), 2: ("Comma", ",")},
            advanced=True,
        ),
    )
    length_unit: str | None = option(
        None,
        "atom files",
        help="The unit of the coordinates, such as nm or bohr, which presets, bonds and labels "
        'then follow; or "none". By default the file\'s, or else Å for atoms.',
        python="unit of read",
        command=Flag("--length-unit", value="UNIT"),
        paraview=Property("LengthUnit", "", advanced=True),
    )
    keep_disorder: bool = option(
        False,
        "atom files",
        help="Keep every alternate location and partly occupied site, and not only the most "
        "occupied structure.",
        python="keep_disorder of read",
        command=Flag("--keep-disorder", bool),
        paraview=Property("KeepDisorder", False, advanced=True),
    )
    channel: int | None = option(
        None,
        "image files",
        help="Which channel or colour to take, from 0. An image that has several needs it.",
        python="channel of read_image",
        command=Flag("--channel", int, "INDEX"),
        paraview=Property("Channel", AUTOMATIC),
    )
    time: int | None = option(
        None,
        "image files",
        help="Which time to take, from 0. An image that has several needs it.",
        python="time of read_image",
        command=Flag("--time", int, "INDEX"),
        paraview=Property("Time", AUTOMATIC),
    )
    shape: Sequence[int] | None = option(
        None,
        "image files",
        help="For raw voxels, their count along x, y and z, of which x runs fastest in the file. "
        "In Python it is the array's shape: z, y and x.",
        python="shape of read_image",
        command=Flag("--shape", int, "COUNT", many=True),
        paraview=Property("Shape", (0, 0, 0)),
    )
    dtype: str | None = option(
        None,
        "image files",
        help="For raw voxels, their type, such as uint8, int16 or float32. Write >int16 if the "
        "high byte comes first.",
        python="dtype of read_image",
        command=Flag("--dtype", value="TYPE"),
        paraview=Property("DataType", ""),
    )

    rules: Rules = Rules()

    @property
    def prime(self) -> int:
        from ..homology.reduction import LARGE_PRIME

        return LARGE_PRIME if self.field is None else self.field

    @staticmethod
    def typed(cell: Any = None, spacing: Any = None, **options: Any) -> Request:
        """From the options of a command or of `explore`, whose spacing is along x, y and z."""
        request = Request(**_given({"lattice": cell} | options))
        if request.shape is not None and len(request.shape) == 2:
            request = replace(request, shape=(*request.shape, 1))
        if spacing is None:
            return request
        lengths = list(spacing) if hasattr(spacing, "__len__") else [spacing]
        if len(lengths) not in (1, 2, 3):
            raise ValueError(f"The spacing is {spacing}: give one length, or x, y and z.")
        return replace(request, spacing=(lengths + lengths[-1:] * 2)[2::-1])

    def for_axes(self, count: int) -> Request:
        """A typed spacing has three lengths, whether or not the image has three axes."""
        lengths: Any = self.spacing
        return self if lengths is None else replace(self, spacing=lengths[-count:])

    def for_pores(self) -> Request:
        """Pores need a solid, whatever else is left open."""
        if self.filtration in LEVEL_SETS:
            self.refuse(["filtration"], "pores")
        return replace(self, filtration=self.filtration or "distance")

    def for_reader(self, function: str) -> dict[str, Any]:
        """The keywords for `read` or `read_image`."""
        places = {one.name: (one.python or "").partition(" of ") for one in OPTIONS.values()}
        asked = replace(self, shape=self.shape and self.shape[::-1])  # It was typed from x on.
        return {
            key: getattr(asked, name) for name, (key, _, of) in places.items() if of == function
        }

    def without(self, names: Sequence[str]) -> Request:
        return replace(self, **{name: OPTIONS[name].default for name in names})

    def refuse(self, names: Sequence[str], given: str) -> None:
        """An option that does not apply would be ignored in silence."""
        for name in (one.name for one in given_in(self) if one.name in names):
            value = getattr(self, name)
            if not (isinstance(value, str) and value in (AUTO, NONE)):
                word = "cell" if name == "lattice" else name.replace("_", " ")
                raise ValueError(f"The option {word!r} is not for {given}: leave it out.")


# For type checkers: the options that Python's functions do not list as parameters of their own.
class AtomOptions(TypedDict, total=False):
    select: ArrayLike | str | None
    radius_array: str | None
    weight_array: str | None
    periodic: ArrayLike | None
    torus: bool
    squared: bool
    tolerance: float | None


class ImageOptions(TypedDict, total=False):
    periodic: ArrayLike | None
    torus: bool
    filtration: Literal["sublevel", "superlevel", "distance"] | None
    threshold: float | str | None
    solid: str | Sequence[float] | None
    on_points: bool
    mask: ArrayLike | Image | str | os.PathLike[str] | None
    crop: str | tuple[slice, ...] | None
    spacing: ArrayLike | None


@dataclass(frozen=True)
class Search:
    """What a user says about the cycles to find. None leaves the matter to the diagram."""

    degree: int | None = option(
        None,
        "cycles",
        help="0 for components, 1 for rings, 2 for cavities, -1 for all degrees.",
        python="degree of explore",
        command=Flag("--degree", int, choices=(-1, 0, 1, 2, 3)),
        paraview=Property("Degree", 1),
    )
    epsilon: float = option(
        0.0,
        "cycles",
        help="Above 0, give the stable volume: the part that survives noise of this size, in the "
        "diagram's unit.",
        python="epsilon of explore",
        command=Flag("--epsilon", float),
        paraview=Property("Epsilon", 0.0, least=0),
    )
    time_limit: float | None = option(
        None,
        "cycles",
        help="Seconds that one search may take, or 0 for no limit. In the GUI the workbench starts "
        f"at {WORKBENCH_SECONDS:g}, and a filter from the menu at {MENU_SECONDS:g}. When time runs "
        "out, cycles say so in their Status, and a filter that adds pairs up gives an error.",
        python="time_limit of explore",
        command=Flag("--time-limit", float, "SECONDS"),
        paraview=Property("TimeLimit", 0.0, least=0),
    )
    follow_bonds: bool | None = option(
        None,
        help="Unless it is No, give a pair that has IsBonded its ring of bonds, with the "
        "smallest surface that spans it. Any other pair gets its ordinary volume, and an epsilon "
        "gives stable volumes for all.",
        python=None,
        command=None,
        paraview=Property("FollowBonds", AUTOMATIC, YES_OR_NO),
    )
    count: int | None = option(
        None,
        "batches",
        help="How many of the longest-lived pairs to take; 0 for all. By default 10.",
        python=None,
        command=Flag("--count", int),
        paraview=Property("Count", 10, least=0),
    )
    skip_surface: bool | None = option(
        None,
        "batches",
        help="Pass over the pairs that the surface of an open box may have caused. By default as "
        "the workbench does.",
        python=None,
        command=Flag("--skip-surface", bool),
        paraview=Property("SkipNearSurface", AUTOMATIC, YES_OR_NO),
    )

    @staticmethod
    def split_off(options: Mapping[str, Any]) -> tuple[Search, dict[str, Any]]:
        """With the options that are left."""
        own = options_of(Search)
        search = Search(**_given({name: options.get(name) for name in own}))
        return search, {name: value for name, value in options.items() if name not in own}


OPTIONS = options_of(Request) | options_of(Search)


def options_for(*subjects: Subject) -> list[Option]:
    return [one for one in OPTIONS.values() if {*one.subjects} & {*subjects}]


def given_in(asked: Request | Search) -> list[Option]:
    """The options that are neither at their default nor an empty text."""

    def is_given(value: Any, default: Any) -> bool:
        is_plain = isinstance(value, str | int | float) or default is not None
        return value is not default and not (is_plain and value in (default, ""))

    declared = options_of(asked).values()
    return [one for one in declared if is_given(getattr(asked, one.name), one.default)]


def _only_for(*subjects: Subject) -> tuple[str, ...]:
    return tuple(one.name for one in options_for(*subjects) if {*one.subjects} <= {*subjects})


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


FOR_POINTS = _only_for("atoms", "atom files")
FOR_FIELDS = _only_for("fields")
FOR_IMAGES = (*_only_for("images", "image files"), "degrees")
