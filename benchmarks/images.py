"""Diagrams of images, beside cripser."""

from diagrams import summary
from harness import beside, require, row, run, table, timed

import volcycle as vc
from inputs import image


def ours(name, degrees=None):
    values = image(name)
    vc.persistence(vc.cubical_filtration(values[:9, :9, :9]))  # Loads the kernels.
    seconds, pairs = timed(lambda: vc.persistence(vc.cubical_filtration(values), degrees=degrees))
    return seconds, summary(pairs.degree, pairs.birth, pairs.death)


def cripser(name):
    from cripser import computePH_T

    values = image(name)
    seconds, rows = timed(lambda: computePH_T(values, maxdim=2))
    return seconds, summary(*rows[:, :3].T)


def main():
    table("Image", "volcycle", "Degree 2 alone", "cripser")
    for name in "noise 128", "distance 128":
        whole, cavities = run(ours, name), run(ours, name, 2)
        require(cavities.answer[4:] == whole.answer[4:], f"The cavities of {name} differ")
        row(name, whole, cavities, beside(whole, run(cripser, name)))
