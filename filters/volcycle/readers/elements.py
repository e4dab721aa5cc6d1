"""Chemical elements: their symbols, how files spell them, and their radii."""

import re
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .preset_radii import PRESETS

_PERIODS = """
H He
Li Be B C N O F Ne
Na Mg Al Si P S Cl Ar
K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe
Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn
Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og
"""
SYMBOLS: tuple[str, ...] = ("", *_PERIODS.split())
# In the order of their electronegativity: of two, the later is the anion.
NONMETALS = "Si", "Ge", "B", "Te", "As", "P", "H", "Se", "C", "S", "I", "Br", "N", "Cl", "O", "F"

_NUMBER_OF = {symbol.lower(): number for number, symbol in enumerate(SYMBOLS) if symbol}
_NUMBER_OF |= {"d": 1, "ow": 8, "hw": 1}  # Deuterium, and the usual names of water's atoms.
_LEADING_LETTERS = re.compile(r"\s*([^\W\d_]*)")


def atomic_number(name: str) -> int:
    """The element of a symbol or a label such as "SI", "Si4+" or "O1"; 0 if there is none."""
    letters = _LEADING_LETTERS.match(unicodedata.normalize("NFKC", name).lower())
    return _NUMBER_OF.get(letters[1], 0) if letters else 0


def atomic_numbers(names: NDArray[Any]) -> NDArray[np.int64]:
    """`atomic_number` of every name."""
    distinct, inverse = np.unique(np.asarray(names, dtype=str), return_inverse=True)
    numbers = np.array([atomic_number(name) for name in distinct.tolist()], dtype=np.int64)
    return numbers[inverse].reshape(np.shape(names))


def symbols(numbers: NDArray[np.int64]) -> NDArray[np.str_] | None:
    """The symbol of every atomic number, "" for 0; None if no atom has an element."""
    return np.array(SYMBOLS)[numbers] if numbers.any() else None


class RadiiTable(dict[str, float]):
    """Radii in ångströms, by symbol. `sources` names the publication of each."""

    def __init__(self, tables: dict[str, str]) -> None:
        """By source: symbols and their radii, by turns."""
        listed = {
            symbol: (float(radius), source)
            for source, table in tables.items()
            for symbol, radius in re.findall(r"(\S+)\s+(\S+)", table)
        }
        super().__init__({symbol: listed[symbol][0] for symbol in SYMBOLS if symbol in listed})
        self.sources = {symbol: listed[symbol][1] for symbol in self}

    def __str__(self) -> str:
        return "\n".join(f"{s:2}  {radius:.2f} Å  {self.sources[s]}" for s, radius in self.items())


def preset_radii(name: str) -> RadiiTable:
    if name not in PRESETS:
        choices = " or ".join(f'"{preset}"' for preset in PRESETS)
        raise ValueError(f"There is no preset of radii called {name!r}. Use {choices}.")
    return RadiiTable(PRESETS[name])


def masses_of(numbers: ArrayLike) -> NDArray[np.float64]:
    """In daltons."""
    from ase.data import atomic_masses

    return np.asarray(atomic_masses[numbers])


def fit_masses(numbers: ArrayLike, masses: ArrayLike) -> bool:
    """Whether atoms of these masses may all be of these elements. Deuterium may."""
    return bool((np.abs(masses_of(numbers) - np.asarray(masses)) < 1.1).all())
