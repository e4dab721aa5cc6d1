"""The pictures of the page that explains persistence."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection, PatchCollection, PolyCollection

import volcycle as vc


def arc(x, y, radius, first, last, count):
    angles = np.radians(np.linspace(first, last, count))
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


# A large room with an alcove, and a small room beside them.
points = np.vstack(
    [arc(0, 0, 2.0, 27, 333, 17), arc(2.7, 0, 1.3, -112, 112, 8), arc(0.4, -3.2, 0.85, 0, 308, 7)]
)
points += np.random.default_rng(0).normal(0, 0.03, points.shape)
diagram = vc.persistence(vc.alpha_filtration(points, squared=False))
rooms = diagram.in_degree(1).most_persistent(3)
COLOURS = "#f29e4c", "#4c9f70", "#8a6fdf"


def draw_points(ax, title):
    ax.scatter(*points.T, s=12, color="#262626", zorder=3)
    ax.set(xlim=(-3.6, 5.6), ylim=(-5.6, 3.6), aspect=1, title=title)
    ax.axis("off")


stages = {0.2: "no holes", 0.5: "two loops have closed", 1.0: "one is filled, one is split"}
stages[1.5] = "only the largest is left"
_, axes = plt.subplots(1, 4, figsize=(12, 3.8), layout="constrained")
for ax, (radius, what) in zip(axes, stages.items(), strict=True):
    ax.add_collection(PatchCollection([plt.Circle(p, radius) for p in points], color="#b9cdf3"))
    draw_points(ax, f"Radius {radius}:\n{what}")
plt.savefig("growing.png", dpi=100)

_, axes = plt.subplots(1, 4, figsize=(12, 3.4), layout="constrained")
vc.plot(diagram, ax=axes[0])
axes[0].scatter(rooms.birth, rooms.death, s=70, color=COLOURS, zorder=3)
for k, (ax, volume) in enumerate(zip(axes[1:], vc.optimal_volumes(rooms), strict=True)):
    ax.add_collection(PolyCollection(volume.positions[..., :2], color=COLOURS[k], alpha=0.6))
    ax.add_collection(LineCollection(volume.cycle.positions[..., :2], color="#1a59d9", lw=2))
    draw_points(ax, f"Pair {volume.pair_id}: born {rooms.birth[k]:.2f}, dies {rooms.death[k]:.2f}")
plt.savefig("volumes.png", dpi=100)

_, ax = plt.subplots(figsize=(5, 3.4), layout="constrained")
vc.plot_tree(vc.persistence_tree(diagram).pruned(0.1), ax=ax)
plt.savefig("tree_of_rooms.png", dpi=100)
