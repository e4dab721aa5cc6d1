"""The mass of a crystal with partly occupied sites, whichever of its atoms are kept."""

import numpy as np

from ..geometry.neighbours import Neighbours
from ..runtime.arrays import Ids, Mask
from .elements import SYMBOLS, atomic_numbers, masses_of
from .frame import Arrays, Frame

# Arrays, in daltons. The first is what an atom stands for: its occupancy's worth, with that of its
# alternatives. The second is its equal part of the elements that have no atom left.
SITE_MASS, STRAY_MASS = "site_mass", "stray_mass"
_SAME_SITE = 0.7  # In ångströms.


def kept_masses(frame: Frame, kept: Mask) -> Arrays:
    """Of the kept atoms. They add up to the mass of all sites."""
    if SITE_MASS not in frame.arrays or frame.elements is None:
        return {}
    masses, numbers = frame.arrays[SITE_MASS], atomic_numbers(frame.elements)
    counts = np.bincount(numbers[kept], minlength=len(SYMBOLS))
    lost = np.bincount(numbers[~kept], masses[~kept], len(SYMBOLS))
    own = masses[kept] + lost[numbers[kept]] / counts[numbers[kept]]
    if not len(others := np.flatnonzero(counts[numbers] == 0)):
        return {SITE_MASS: own}
    hosts = Neighbours(frame.points[kept], frame.lattice, _SAME_SITE)
    guests, host_of, _ = hosts.within(frame.points[others], _SAME_SITE)
    guests, firsts = np.unique(guests, return_index=True)
    own += np.bincount(host_of[firsts], masses[others[guests]], len(own))
    stray = masses[np.delete(others, guests)].sum()
    return {SITE_MASS: own} | ({STRAY_MASS: np.full(len(own), stray / len(own))} if stray else {})


def both_formulas(frame: Frame, kept: Mask) -> str:
    """A sentence, if the kept atoms are not what the occupancies add up to."""
    if SITE_MASS not in frame.arrays or frame.elements is None:
        return ""
    numbers = atomic_numbers(frame.elements)
    true = _formula(numbers, frame.arrays[SITE_MASS] / masses_of(numbers))
    read = _formula(numbers, kept.astype(float))
    if true == read:
        return ""
    return (
        f"The cell's atoms are {read}, and by the file's occupancies it holds {true}. Densities "
        "follow the occupancies."
    )


def _formula(numbers: Ids, amounts: np.ndarray) -> str:
    """With the elements in the file's order."""
    totals = np.bincount(numbers, amounts).round(2)
    return "".join(
        (SYMBOLS[number] or "X") + f"{totals[number]:.10g}" * bool(totals[number] != 1)
        for number in dict.fromkeys(numbers.tolist())
        if totals[number]
    )
