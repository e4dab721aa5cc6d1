"""The filters that make a diagram."""

from __future__ import annotations

from typing import Any

from ..algorithm import Algorithm
from ..atoms import Atoms
from ..convert import Grid
from ..diagrams import Subject
from ..grids import complex_grid
from ..inputs import alpha_source, image_source, mesh_source, named
from ..source import Source


class _Persistence(Algorithm, abstract=True):
    def diagram_of(self, source: Source) -> Any:
        self.subject = subject = Subject.of_source(source, self.ranks, self.warn)
        return subject.as_diagram(subject.grid(subject.diagram))


class AlphaPersistence(_Persistence):
    def compute(self, data: Any) -> list[Any]:
        settings = self.settings
        columns = [named(name) for name in (settings.XColumn, settings.YColumn, settings.ZColumn)]
        atoms = Atoms.gathered(data, self.ranks, columns)
        diagram = self.diagram_of(alpha_source(atoms, settings, self.warn))
        simplices = complex_grid(self.subject) if settings.OutputComplex else Grid()
        return [diagram, self.subject.with_unit(simplices.to_vtk("FiltrationValue"))]


class ImagePersistence(_Persistence):
    def compute(self, data: Any) -> list[Any]:
        return [self.diagram_of(image_source(data, self.settings, self.ranks))]


class MeshPersistence(_Persistence):
    def compute(self, data: Any) -> list[Any]:
        return [self.diagram_of(mesh_source(data, self.settings, self.ranks))]
