"""Choosing one structure among the alternatives of a disordered crystal.

It takes three steps. The groups that the file names compete within their assembly. The symmetry
images of a negative group compete where they meet. What is still partly occupied then competes
site by site.
"""

import heapq
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..geometry.lattice import Lattice
from ..runtime.arrays import Ids, Mask
from ..runtime.pieces import pieces_of
from .disorder import FULL, HALF, NO_FORM, SHARED, with_best_forms
from .elements import NONMETALS, SYMBOLS, preset_radii
from .frame import Floats
from .symmetry import merged_occupancies, periodic_tree

# As parts of two atoms' covalent radii: they are bonded within the first, and exclude each other
# within the others. Unlike atoms can have shorter bonds, as in uranyl.
_BONDED, _ALIKE, _UNLIKE = 1.2, 0.75, 0.6
_HYDROGENS = 1.2  # In ångströms. They are the two ends of one hydrogen bond, or of one split atom.
_RIVALS = 3.5  # In ångströms. Groups that lie further apart are no alternatives.
_ONE_MOLECULE = 3.0  # In ångströms: so near lie two atoms that are bonded to a third.
_SHARPEST = 0.0872  # The cosine of 85°. No nonmetal has two bonds at a smaller angle.
_SAME_SHARE = 0.05
_ON_SITE = 0.25  # In ångströms.


class Sites(NamedTuple):
    """A crystal's sites as its file lists them, and the atoms that they give in the cell."""

    fractions: Floats
    numbers: NDArray[np.int64]
    occupancies: Floats
    groups: NDArray[np.str_]
    assemblies: NDArray[np.str_]
    operators: Floats
    lattice: Floats
    in_cell: Floats  # The fractional coordinates of each atom.
    copied: Ids  # The site of each atom.

    def of_atoms(self, occupancies: Floats) -> Floats:
        """From one for each site, with those of the sites that have merged into the atom."""
        arguments = self.fractions, self.numbers, occupancies, self.operators, self.lattice
        return merged_occupancies(*arguments)[self.copied]


def atom_occupancies(sites: Sites) -> Floats:
    return sites.of_atoms(_counted_once(sites))


def minor_in_crystal(sites: Sites) -> Mask:
    """Which atoms are not in the most occupied structure."""
    occupancies = _counted_once(sites)
    has_group = (occupancies > 0) & (occupancies < FULL) & ~np.isin(sites.groups, NO_FORM)
    is_negative = has_group & np.char.startswith(sites.groups, "-")
    if len(grouped := np.flatnonzero(has_group & ~is_negative)):
        occupancies[grouped] = with_best_forms(
            occupancies[grouped], sites.groups[grouped], _assemblies(sites, grouped)
        )
    shares = sites.of_atoms(occupancies)
    for molecule in _molecules(sites, np.flatnonzero(is_negative)):
        _choose_images(sites, molecule, shares)
    return _minor_sites(shares, sites.numbers[sites.copied], sites.in_cell, sites.lattice)


def _counted_once(sites: Sites) -> Floats:
    """The occupancies, with 0 for a site that is another's symmetry copy: some programs list the
    whole cell, and its operators too. Sites with the very same coordinates share one place."""
    occupancies = sites.occupancies.copy()
    merged = np.setdiff1d(np.flatnonzero(occupancies < FULL), sites.copied)
    if len(merged):
        some, atoms, _ = _near(sites.fractions[merged], sites.in_cell, sites.lattice, 0.02)
        site, other = merged[some], sites.copied[atoms]
        is_copy = (np.abs(sites.fractions[site] - sites.fractions[other]) > 0.01).any(axis=1)
        for column in sites.numbers, sites.occupancies, sites.groups:
            is_copy &= column[site] == column[other]
        occupancies[site[is_copy]] = 0
    return occupancies


def _near(ones: Floats, others: Floats, lattice: Floats, reach: float) -> tuple[Ids, Ids, Floats]:
    """Each of the first and of the second places within reach, and the vector between them."""
    pairs = periodic_tree(ones, lattice).sparse_distance_matrix(
        periodic_tree(others, lattice), reach, np.inf, "ndarray"
    )
    pairs = pairs[np.lexsort((pairs["j"], pairs["i"]))]  # Ties must not fall by scipy's order.
    offsets = others[pairs["j"]] - ones[pairs["i"]]
    vectors = Lattice(lattice).cartesian(offsets - offsets.round())
    within = np.linalg.norm(vectors, axis=1) < reach
    return pairs["i"][within], pairs["j"][within], vectors[within]


def _radii(numbers: Ids) -> Floats:
    table = preset_radii("covalent")
    return np.array([table.get(symbol, table["O"]) for symbol in SYMBOLS])[numbers]


def _images(sites: Sites, listed: Ids) -> Floats:
    """Of shape (operators, sites, 3)."""
    rotations, shifts = sites.operators[:, :, :3], sites.operators[:, None, :, 3]
    return sites.fractions[listed] @ rotations.transpose(0, 2, 1) + shifts


def _assemblies(sites: Sites, listed: Ids) -> Ids:
    """A number for each set of alternatives. Most files name none, and many use the groups 1 and 2
    for several. So groups join, the nearest first, while their occupancies add up to 1 at most."""
    groups, named, count = sites.groups[listed], sites.assemblies[listed], len(listed)
    copies, radii = _images(sites, listed).reshape(-1, 3), _radii(sites.numbers[listed])
    one, other, vectors = _near(sites.fractions[listed], copies, sites.lattice, _RIVALS)
    other, lengths = other % count, np.linalg.norm(vectors, axis=1)
    together, alike = named[one] == named[other], groups[one] == groups[other]
    bonded = together & alike & (lengths < _BONDED * (radii[one] + radii[other]))
    piece_of = pieces_of(count, one[bonded], other[bonded])
    rivals = np.flatnonzero(together & ~alike)
    rivals = rivals[np.argsort(lengths[rivals], kind="stable")]
    links = list(zip(piece_of[one[rivals]].tolist(), piece_of[other[rivals]].tolist(), strict=True))
    for name in np.setdiff1d(named, NO_FORM):  # The file's own word holds at any distance.
        links += combinations(np.unique(piece_of[named == name]).tolist(), 2)

    firsts = np.unique(piece_of, return_index=True)[1]
    shares = np.bincount(piece_of, sites.occupancies[listed]) / np.bincount(piece_of)
    forms = [{group: share} for group, share in zip(groups[firsts], shares, strict=True)]
    assembly_of = np.arange(len(forms))
    for link in dict.fromkeys(links):
        a, b = assembly_of[list(link)]
        agree = all(abs(forms[a][g] - forms[b][g]) < _SAME_SHARE for g in {*forms[a]} & {*forms[b]})
        if a != b and agree and sum((forms[a] | forms[b]).values()) <= SHARED:
            forms[a] |= forms[b]
            assembly_of[assembly_of == b] = a
    return assembly_of[piece_of]


def _molecules(sites: Sites, listed: Ids) -> list[Ids]:
    """The sites of negative groups that move as one."""
    if not len(listed):
        return []
    places = sites.fractions[listed]
    one, other, _ = _near(places, places, sites.lattice, _ONE_MOLECULE)
    same = np.ones(len(one), np.bool_)
    for column in sites.groups[listed], sites.assemblies[listed]:
        same &= column[one] == column[other]
    piece_of = pieces_of(len(listed), one[same], other[same])
    return [listed[piece_of == piece] for piece in range(piece_of.max() + 1)]


def _choose_images(sites: Sites, molecule: Ids, shares: Floats) -> None:
    """A negative group is disordered about a symmetry element, so it has no bonds to its own
    images. Of those that touch, the first takes the others' shares."""
    size, numbers = len(molecule), sites.numbers[sites.copied]
    places = _images(sites, molecule).reshape(-1, 3)
    place, atoms, _ = _near(places, sites.in_cell, sites.lattice, _ON_SITE)
    own = (numbers[atoms] == sites.numbers[molecule[place % size]]) & (shares[atoms] < FULL)
    by_operator: dict[int, set[int]] = defaultdict(set)
    for operator, atom in zip((place[own] // size).tolist(), atoms[own].tolist(), strict=True):
        by_operator[operator].add(atom)
    if not by_operator:
        return
    images = list(dict.fromkeys(frozenset(by_operator[k]) for k in sorted(by_operator)))
    atoms = np.unique(atoms[own])
    radii, places = _radii(numbers[atoms]), sites.in_cell[atoms]
    one, other, vectors = _near(places, places, sites.lattice, _ONE_MOLECULE)
    touch = np.linalg.norm(vectors, axis=1) < _BONDED * (radii[one] + radii[other])

    def meeting(image: int, pairs: Mask) -> set[int]:
        starts = np.isin(atoms[one], list(images[image])) & pairs
        met = set(atoms[other[starts]].tolist())
        return {k for k, some in enumerate(images) if not met.isdisjoint(some)}

    around = meeting(0, np.ones_like(touch))
    is_closed = all(meeting(image, np.ones_like(touch)) == around for image in around)
    if is_closed and len(around) * shares[atoms].min() > SHARED:
        return  # The molecule has a symmetry of its own, and the images are only parts of it.
    before, left = shares.copy(), set(range(len(images)))
    shares[atoms] = 0
    while left:
        chosen, rivals = list(images[min(left)]), meeting(min(left), touch)
        shares[chosen] = (len(rivals) * before[chosen]).clip(0, 1)
        left -= rivals


def _minor_sites(shares: Floats, numbers: Ids, fractions: Floats, lattice: Floats) -> Mask:
    """Sites that exclude each other keep as many atoms as they hold on average, the most occupied
    first. So a site by itself stays if it is at least half full."""
    minor = shares < FULL
    if not len(partial := np.flatnonzero(minor & (shares > 0))):
        return minor
    radii = _radii(numbers)
    is_nonmetal = np.isin(SYMBOLS, NONMETALS)[numbers]
    reach = 2 * max(_ALIKE * radii[partial].max(), _BONDED * radii[is_nonmetal].max(initial=0.5))
    one, other, vectors = _near(fractions[partial], fractions, lattice, reach)
    one = partial[one]
    one, other, vectors = (a[(one != other) & (shares[other] > 0)] for a in (one, other, vectors))
    lengths, usual = np.linalg.norm(vectors, axis=1), radii[one] + radii[other]
    least = np.where(numbers[one] == numbers[other], _ALIKE, _UNLIKE) * usual
    least[(numbers[one] == 1) & (numbers[other] == 1)] = _HYDROGENS
    least[shares[one] + shares[other] > SHARED] /= 2
    is_bond = (least <= lengths) & (lengths < _BONDED * usual)
    is_bond &= is_nonmetal[one] & is_nonmetal[other]
    is_clash = minor[other] & (lengths < least)

    # Among equally occupied sites, a chosen one's partners come next, to keep molecules whole.
    clashes, partners = defaultdict(list), defaultdict(list)
    for a, b in zip(one[is_clash].tolist(), other[is_clash].tolist(), strict=True):
        clashes[a].append(b)
    for k in np.flatnonzero(is_bond & minor[other]).tolist():
        partners[int(one[k])].append((lengths[k] / usual[k], int(other[k])))
    on_centre = is_bond & (numbers[other] > 1) & (shares[other] > shares[one] + _SAME_SHARE)
    for a, b, centre, cosine in _cosines(one[on_centre], other[on_centre], vectors[on_centre]):
        if cosine > _SHARPEST and shares[a] + shares[b] <= SHARED * shares[centre]:
            clashes[a].append(b)
        else:  # After the bonded ones, and the widest first.
            partners[a].append((3 + cosine, b))

    pairs = np.array([(a, b) for a in clashes for b in clashes[a]], np.int64).reshape(-1, 2)
    cluster_of = pieces_of(len(shares), *pairs.T)
    room = np.floor(np.bincount(cluster_of, shares) + 1 - HALF)
    is_excluded, order = ~minor, (-shares.round(6)).tolist()
    waiting = sorted((order[site], np.inf, site) for site in partial.tolist())
    while waiting:
        site = heapq.heappop(waiting)[2]
        if room[cluster_of[site]] and not is_excluded[site]:
            room[cluster_of[site]] -= 1
            minor[site] = False
            is_excluded[[site, *clashes[site]]] = True
            for rank, partner in partners[site]:
                heapq.heappush(waiting, (order[partner], rank, partner))
    for site in partial[~minor[partial]].tolist():
        left = int(room[cluster_of[site]])
        if left and len(others := _in_place_of(site, clashes, minor, shares)[: left + 1]) > 1:
            minor[site], minor[others] = True, False
            room[cluster_of[site]] -= len(others) - 1
    is_free = (np.bincount(cluster_of)[cluster_of] == 1) & (shares < FULL)
    return minor | _stranded(is_free, minor, shares, one[is_bond], other[is_bond])


def _in_place_of(
    site: int, clashes: dict[int, list[int]], minor: Mask, shares: Floats
) -> list[int]:
    """Sites as occupied that only this atom keeps out, and that suit one another. One atom from
    the other turn of a CF3 or a nitrate can keep out several that belong."""
    found: list[int] = []
    for other in dict.fromkeys(clashes[site]):
        rivals = {rival for rival in clashes[other] if not minor[rival] or rival in found}
        if rivals == {site} and shares[other] > shares[site] - _SAME_SHARE:
            found.append(other)
    return found


def _cosines(ends: Ids, centres: Ids, vectors: Floats) -> list[tuple[int, int, int, float]]:
    """Each two ends with one centre, in both orders: they, the centre, and their angle's cosine."""
    at_centre = defaultdict(list)
    for bond, centre in enumerate(centres.tolist()):
        at_centre[centre].append(bond)
    pairs = [(a, b) for bonds in at_centre.values() for a in bonds for b in bonds if a != b]
    one, other = np.array(pairs, np.int64).reshape(-1, 2).T
    directions = vectors / np.linalg.norm(vectors, axis=1)[:, None]
    cosines = (directions[one] * directions[other]).sum(axis=1)
    columns = ends[one], ends[other], centres[one], cosines
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _stranded(is_free: Mask, minor: Mask, shares: Floats, one: Ids, other: Ids) -> Mask:
    """Side groups that exclude nothing, but hang only on atoms of their own share that are left
    out, as the hydrogens of a ring's other tilt do."""
    inner = is_free[one] & is_free[other]
    piece_of = pieces_of(len(shares), one[inner], other[inner])
    outer = is_free[one] & ~is_free[other]
    is_lost = outer & minor[other] & (np.abs(shares[one] - shares[other]) < _SAME_SHARE)
    lost = np.setdiff1d(piece_of[one[is_lost]], piece_of[one[outer & ~minor[other]]])
    return np.isin(piece_of, lost)
