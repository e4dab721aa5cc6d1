"""Small clouds with known answers."""

import json

import numpy as np
import pytest

import volcycle as vc
from oracles import assert_same_pairs, norm, rows_of
from support import CASES, case, diagram_of, finite

ENTRIES = {entry["file"][:-4]: entry for entry in json.loads((CASES / "cases.json").read_text())}


def having(key):
    return pytest.mark.parametrize("name", [name for name in ENTRIES if key in ENTRIES[name]])


def filtration_of(name):
    points, weights = case(name)
    return vc.alpha_filtration(points, weights=weights)


def listed(pairs):
    rows = [(int(q), b, np.inf if d is None else d) for q in pairs for b, d in pairs[q]]
    return np.array(rows).reshape(-1, 3)


@having("pairs")
def test_pairs(name):
    diagram, expected = vc.persistence(filtration_of(name)), listed(ENTRIES[name]["pairs"])
    assert_same_pairs(rows_of(diagram), expected, ENTRIES[name]["tolerance"])
    assert all(volume.status == "optimal" for volume in vc.optimal_volumes(finite(diagram)))


@having("pairs_z2")
def test_pairs_over_z2(name):
    diagram = vc.persistence(filtration_of(name), field=2)
    assert_same_pairs(rows_of(diagram), listed(ENTRIES[name]["pairs_z2"]))


@having("volume_l1")
def test_volumes(name):
    diagram = vc.persistence(filtration_of(name))
    for degree, expected in ENTRIES[name]["volume_l1"].items():
        pairs = diagram.in_degree(int(degree))
        found = zip(pairs.birth, pairs.death, map(norm, vc.optimal_volumes(pairs)), strict=True)
        np.testing.assert_allclose(sorted(found), sorted(expected), atol=1e-8)


@having("error")
def test_errors(name):
    with pytest.raises(ValueError, match=r"Point 7 \(counting from 0\) .* not finite"):
        filtration_of(name)


def test_hidden_and_duplicate_points_are_listed():
    assert filtration_of("weights_hidden").hidden_points.tolist() == [35, 41]
    assert filtration_of("duplicates").duplicate_points.tolist() == list(range(10, 20))


def hard_ring(name):
    birth, death, _ = ENTRIES[name]["volume_l0"]["1"][0]
    rings = diagram_of(case(name)[0]).in_degree(1)
    return rings[np.argmin(abs(rings.birth - birth) + abs(rings.death - death))]


def test_a_volume_may_need_the_coefficient_two():
    ring = hard_ring("coefficient_two")
    linear, integer = vc.optimal_volumes(ring)[0], vc.optimal_volumes(ring, method="integer")[0]
    assert (norm(linear), abs(linear.coefficients).max()) == (94, 2)
    assert (len(integer.cells), norm(integer), integer.status) == (97, 97, "optimal")


def test_the_moebius_band_has_no_integer_volume():
    ring = hard_ring("moebius")
    assert 0.5 in abs(vc.optimal_volumes(ring)[0].coefficients)
    integer = vc.optimal_volumes(ring, method="integer")[0]
    assert (integer.status, len(integer.cells), len(integer.cycle.cells)) == ("infeasible", 0, 0)


def test_over_z2_one_moebius_program_is_infeasible():
    rings = vc.persistence(filtration_of("moebius"), field=2).in_degree(1)
    assert [volume.status for volume in vc.optimal_volumes(rings)].count("infeasible") == 1


def test_pair_ids_never_change():
    """State files store them: by degree, then longest-lived first."""
    diagram, expected = diagram_of(case("generic_uniform")[0]), ENTRIES["generic_uniform"]["pairs"]
    rows = sorted(listed(expected).tolist(), key=lambda row: (row[0], row[1] - row[2]))
    assert diagram.pair_id.tolist() == list(range(len(rows)))
    np.testing.assert_allclose(rows_of(diagram), rows, atol=1e-9)
