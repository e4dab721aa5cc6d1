"""The pores of an image, the thickness and topology of its phases, and its drainage."""

from __future__ import annotations

from typing import Any

from ...inputs.options import AUTOMATIC
from ...inputs.resolving import resolve
from ...names import UNIT, Port
from ...pores.images.drainage import drainage_of
from ...pores.images.image_pores import pores_of_image
from ...pores.images.segmented import SegmentedImage, segmented
from ..bridge.convert import table
from ..inputs.images import image_request
from ..outputs.pore_network import balls_and_sticks, network_grid
from ..outputs.summaries import as_rows, decided
from ..outputs.voxels import pore_voxels, sphere_voxels
from .algorithm import Algorithm, Ports


class SegmentedImageFilter(Algorithm, abstract=True):
    """Of an image with a void and a solid."""

    def measure(self, sample: SegmentedImage) -> tuple[Ports, dict[str, Any]]:
        """All ports but the summary, and that one's row. It may add to the sample's decisions."""
        raise NotImplementedError

    def compute(self, data: Any) -> Ports:
        pixels, request = image_request(data, self.settings, self.ranks)
        recipe = resolve(pixels, request.for_pores(), self.warn)
        if self.settings.MaxVoxels < 1:
            raise ValueError(f"MaxVoxels is {self.settings.MaxVoxels}: give a number from 1.")

        def ports() -> Ports:
            sample = segmented(recipe, self.settings.SpacingUnit)
            results, row = self.measure(sample)
            summary = as_rows(row | {UNIT: sample.unit}, sample.decisions)
            return decided(results | {"Summary": table(summary)}, sample.decisions)

        return self.ranks.together(lambda: {} if self.ranks.rank else ports())


class ImagePores(SegmentedImageFilter):
    def measure(self, sample: SegmentedImage) -> tuple[Ports, dict[str, Any]]:
        least = self.settings.MinPersistence
        found = pores_of_image(sample, None if least == AUTOMATIC else least)
        if self.settings.NetworkFile:
            found.save_network(self.settings.NetworkFile)
        ports = {
            "Voxels": pore_voxels(found, self.settings.MaxVoxels),
            "Network": network_grid(found).to_vtk("ThroatDiameter"),
            Port.PORES: table(found.pores.unsplit),
            "Throats": table(found.throats.unsplit),
            "Balls and Sticks": balls_and_sticks(found),
        }
        return ports, found.columns()


class ImageMorphometry(SegmentedImageFilter):
    def measure(self, sample: SegmentedImage) -> tuple[Ports, dict[str, Any]]:
        phase = sample.decisions["phase"] = self.choice("Phase", ("void", "solid"))
        topology, thickness = sample.topology(phase), sample.thickness(phase)
        ports = {
            "Voxels": sphere_voxels(
                sample, thickness.spheres, "Thickness", self.settings.MaxVoxels
            ),
            "Distribution": table(thickness.distribution()),
        }
        row = {"Fraction": topology.fraction, **thickness.columns(), **topology.columns()}
        return ports, row | {"SpecificSurface": topology.specific_surface}


class DrainageCurve(SegmentedImageFilter):
    def measure(self, sample: SegmentedImage) -> tuple[Ports, dict[str, Any]]:
        name, axes = self.choice("Axis", "XYZ"), sample.axes_by_name
        if name not in axes:
            raise ValueError(f"The image has no {name} axis: set Axis to {' or '.join(axes)}.")
        void, axis = sample.void, axes[name]
        found = drainage_of(void, void.own_axes[axis], from_last=sample.runs_back(axis))
        sample.decisions["inlet"] = f"at the lowest {name}"
        ports = {
            "Voxels": sphere_voxels(
                sample, found.spheres, "EntryDiameter", self.settings.MaxVoxels
            ),
            "Curve": table(found.curve()),
        }
        filled = found.curve([found.breakthrough, 0])["Fraction"].tolist()
        return ports, {
            "BreakthroughDiameter": found.breakthrough,
            "FractionAtBreakthrough": filled[0] if found.breakthrough else float("nan"),
            "ReachedFraction": filled[1],
        }
