"""Every entry point takes every option of its subject."""

import argparse
import inspect

import numpy as np
import pytest

import datasets as ds
import volcycle as vc
from oracles import rows_of
from volcycle.cli.main import _parser
from volcycle.inputs.options import options_for
from volcycle.pipeline import filters

FUNCTIONS = [getattr(vc, name) for name in vc.__all__ if inspect.isfunction(getattr(vc, name))]
FIRST = {f: next(iter(inspect.signature(f).parameters)) for f in FUNCTIONS}
TAKERS = {f: "atoms" for f, first in FIRST.items() if first == "atoms"}
TAKERS |= {f: "images" for f, first in FIRST.items() if first == "image"}
TAKERS[vc.alpha_filtration] = "atoms"
# A filter has a subject if it has the option that is most its own.
MARKS = {"ElementRadii": "atoms", "SolidBelow": "images", "Topology": "atom files"}
MARKS["Channel"] = "image files"


def test_the_functions_that_take_inputs_are_found():
    assert {vc.pore_diameters, vc.network_rings, vc.image_pores, vc.cubical_filtration} <= {*TAKERS}


@pytest.mark.parametrize("function", TAKERS, ids=lambda function: function.__name__)
def test_a_function_takes_all_options_of_its_subject(function):
    wanted = {o.name for o in options_for(TAKERS[function]) if o.python == o.name}
    assert wanted <= set(inspect.signature(function).parameters)


def test_the_readers_and_persistence_take_theirs():
    for option in options_for(*MARKS.values()):
        keyword, _, function = option.python.partition(" of ")
        assert not function or keyword in inspect.signature(getattr(vc, function)).parameters


@pytest.mark.parametrize("algorithm", filters.FILTERS, ids=lambda algorithm: algorithm.__name__)
def test_a_filter_takes_all_options_of_its_subjects(algorithm):
    own = set(algorithm.description.settings)
    subjects = [subject for mark, subject in MARKS.items() if mark in own]
    wanted = {n for o in options_for(*subjects) if o.paraview for n in o.paraview.name.split()}
    assert wanted <= own


@pytest.mark.parametrize("command", ["demo", "batch", "pores"])
def test_a_command_takes_all_options(command):
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    words = commands.choices[command].format_help().replace(",", " ").split()
    assert {o.command.name for o in options_for(*MARKS.values()) if o.command} <= set(words)


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match="threshold"):
        vc.alpha_filtration(np.eye(3), threshold=1)


@pytest.mark.parametrize("cell", [2.0, [2, 2, 2], [2, 2, 2, 90, 90, 90], 2 * np.eye(3).ravel()])
def test_a_lattice_takes_all_forms_of_a_cell(cell):
    points = 2 * np.random.default_rng(0).random((20, 3))
    found, right = (
        rows_of(vc.persistence(vc.alpha_filtration(points, lattice=given)))
        for given in (cell, 2 * np.eye(3))
    )
    np.testing.assert_allclose(found, right, atol=1e-12)


@pytest.mark.parametrize("cell", [2.0, [2, 2]])
def test_so_does_that_of_points_in_a_plane(cell):
    points = 2 * np.random.default_rng(0).random((20, 2))
    found, right = (
        rows_of(vc.persistence(vc.alpha_filtration(points, lattice=given)))
        for given in (cell, 2 * np.eye(2))
    )
    assert np.array_equal(found, right)


def test_selected_atoms_have_the_pores_and_rings_that_they_have_alone():
    corners = np.argwhere(np.ones((2, 2, 2))) * 1.5
    points, elements = np.vstack([corners + 0.75, corners]), ["Li"] * 8 + ["C"] * 8
    mixed = {"lattice": 3.0, "elements": elements, "select": "C", "bonds": "C-C=1.6, Li-C=1.4"}
    sizes = vc.pore_diameters(points, "C=0.5", **mixed)
    assert sizes.largest == pytest.approx(1.5 * 3**0.5 - 1)
    assert sizes.limiting[0] == pytest.approx(1.5 * 2**0.5 - 1)
    assert sizes.ring_formula == "C4" and (sizes.ring >= 8).all()
    space = vc.pore_space(points, "C=0.5", 0, **mixed)
    assert space.volume == pytest.approx(27 - 8 * np.pi / 6)
    assert len(vc.network_rings(points, largest=4, **mixed)) == 3 * 8


def test_a_pore_filter_names_selected_atoms_by_their_ids_in_the_input():
    points = np.array([[1.0, 1, 1], [0, 0, 0]])
    cloud = ds.cloud(points, element=np.array(["Li", "C"]))
    cell = {f"Lattice{name}": tuple(row) for name, row in zip("ABC", 3 * np.eye(3), strict=True)}
    pores = ds.run(filters.PoreDiameters, cloud, Select="C", ElementRadii="C=1", **cell)
    assert set(ds.point_data(pores, 1)["SourcePointId"]) == {1}
