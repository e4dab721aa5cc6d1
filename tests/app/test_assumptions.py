"""The workbench says what it assumed of an image, and one click changes it."""

import numpy as np
import pytest
import tifffile

pv = workbench = None  # The inner functions run in pvpython, where these exist.

PORE = np.linalg.norm(np.indices((14, 14, 14)) - 6.5, axis=0) < 4
NOISE = np.random.default_rng(0).integers(0, 40, PORE.shape)
# The image, what is assumed, and for each click its text and a part of what is then decided.
CASES = {
    "two values": (
        255 * PORE,
        "the solid is the dark phase",
        [("bright solid", "solid: bright"), ("superlevel", "superlevel"), ("dark", "solid: dark")],
    ),
    "grey": (
        np.where(PORE, 40, 180) + NOISE,
        "low values come first",
        [
            ("dark solid", "dark, below 129.5"),
            ("histogram", "dark, below 175"),
            ("sub", "sublevel"),
        ],
    ),
    "labels": (
        np.where(PORE, 1, 2 + NOISE % 2),
        "low values come first",
        [("solid 2", "labels 2,"), ("solid 3", "labels 2, 3,"), ("solid 2", "labels 3,")],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_each_choice_is_one_click(name, pvpython, tmp_path):
    def click_through(assumed, clicks):
        import datasets as ds
        from volcycle.workbench.assumptions import choose, controls

        bench = workbench.explore("scan.tif")
        picture = bench.picture.SMProxy
        (in_print,) = controls(picture, 0, 0, 10, has_tools=False).labels
        assert assumed in in_print.text
        for text, decided in clicks:
            drawn = controls(picture, 0, 0, 10, has_tools=True)
            if text == "histogram":  # Three quarters of the way from 40 to 220.
                left, bottom, width, height = drawn.bars
                pixel = left + 0.755 * width, bottom + height / 2
            else:
                (label,) = (label for label, _ in drawn.choices if text in label.text)
                pixel = label.x + 5, label.y
            choose(picture, drawn.choice_at(pixel))
            workbench.update(bench.picture)
            said = str(
                ds.output(bench.diagram).GetFieldData().GetAbstractArray("Decisions").GetValue(0)
            )
            assert decided in said, said
            assert not controls(picture, 0, 0, 10, has_tools=False).labels

    image, assumed, clicks = CASES[name]
    tifffile.imwrite(tmp_path / "scan.tif", image.astype(np.uint8))
    pvpython(click_through, assumed, clicks)


def test_a_series_that_starts_with_two_values_keeps_its_meaning(pvpython):
    """As a phase field does, whose sharp start then blurs."""

    def play(steps):
        import numpy as np
        from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

        import datasets as ds
        from volcycle.workbench.assumptions import assumption_of

        for index, values in enumerate(steps):
            writer = vtkXMLImageDataWriter()
            writer.SetInputData(ds.image(np.array(values)))
            writer.SetFileName(f"phi_{index}.vti")
            writer.Write()
        bench = workbench.explore(pv.OpenDataFile(["phi_0.vti", "phi_1.vti"]))
        sharp = ds.pair_rows(bench.diagram)
        pv.GetTimeKeeper().Time = 1
        workbench.update(bench.diagram)
        assert str(ds.pair_rows(bench.diagram)) == str(sharp)
        assert assumption_of(bench.diagram.SMProxy).endswith("dark phase, below 0.5.")

    pvpython(play, [(1.0 * PORE).tolist(), (PORE + NOISE / 100).tolist()])
