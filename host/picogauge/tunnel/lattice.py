"""A traverse's points carried onto rows and columns, over which they can be summed."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

GRID_SHARE = 0.5  # points that fill this much of the rows and columns through them are a grid

Limits = tuple[float, float]


@dataclass
class Lattice:
    """Values at its nodes have two dimensions. A line has one column."""

    lines: tuple[np.ndarray, np.ndarray]  # where the rows lie, and the columns
    carry: sparse.csr_array  # from the points to the nodes, linearly
    inside: np.ndarray  # false for the corners that a round traverse leaves out
    bridged: np.ndarray  # nodes whose own point could not be used

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lines[0]), len(self.lines[1])

    def at_nodes(self, values: np.ndarray) -> np.ndarray:
        return (self.carry @ np.nan_to_num(values)).reshape(self.shape)

    def at_points(self, weights: np.ndarray) -> np.ndarray:
        """The weights of the points that give the same sum as these weights of the nodes."""
        return self.carry.T @ weights.ravel()

    def areas(self, limits: dict[int, Limits]) -> np.ndarray:
        """Each node's weight in an integral, between any limits that are given for an axis."""
        return np.outer(*(widths(line, limits.get(axis)) for axis, line in enumerate(self.lines)))

    def profile(self, values: np.ndarray, axis: int) -> np.ndarray:
        """Along one axis, the mean over the other."""
        return np.average(values, 1 - axis, widths(self.lines[1 - axis]))

    def coarseness(self, values: np.ndarray, limits: dict[int, Limits]) -> float:
        """How far the integral may be out for want of points. The trapezium rule's error goes with the step squared,
        so it is a third of what is changed by leaving out every second line. Half is allowed."""
        whole, changes = (self.areas(limits) * values).sum(), []
        for axis, line in enumerate(self.lines):
            sums = np.tensordot(values, widths(self.lines[1 - axis], limits.get(1 - axis)), (1 - axis, 0))
            halves = [np.unique([0, *range(first, len(line), 2), len(line) - 1]) for first in (0, 1)]
            changes.append(max(abs(widths(line[kept], limits.get(axis)) @ sums[kept] - whole) for kept in halves))
        return math.hypot(*changes) / 2


def widths(line: np.ndarray, limits: Limits | None = None) -> np.ndarray:
    """The trapezium rule's weights. Beyond the line's ends, the end values hold. A single place has a weight of 1."""
    if len(line) == 1:
        return np.ones(1)
    low, high = limits or (line[0], line[-1])
    start, end = np.clip(line[:-1], low, high), np.clip(line[1:], low, high)
    to_next = ((start + end) / 2 - line[:-1]) / np.diff(line)
    weights = np.zeros(len(line))
    weights[:-1] += (end - start) * (1 - to_next)
    weights[1:] += (end - start) * to_next
    weights[[0, -1]] += max(line[0] - low, 0), max(high - line[-1], 0)
    return weights


def roughness(line: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Along the first dimension, how far each value is from the cubic through its four neighbours, scaled to be as
    large as their noise. It is NaN for the two at each end."""
    found = np.full(values.shape, np.nan)
    steps = (-2, -1, 1, 2)
    middle = np.arange(2, len(line) - 2)
    missed, gain = values[middle], np.ones(len(middle))
    for step in steps:
        others = np.array([line[middle + other] for other in steps if other != step])
        weight = ((line[middle] - others) / (line[middle + step] - others)).prod(axis=0)  # Lagrange's
        missed, gain = missed - weight[:, None] * values[middle + step], gain + weight**2
    found[middle] = np.abs(missed) / np.sqrt(gain)[:, None]
    return found


def _along_line(places: np.ndarray, usable: np.ndarray) -> Lattice:
    line = np.unique(places[(places >= places[usable].min()) & (places <= places[usable].max())])
    known, first = np.unique(places[usable], return_index=True)
    below = np.minimum(np.searchsorted(known, line, "right") - 1, len(known) - 2)
    share = (line - known[below]) / np.diff(known)[below]
    points = np.flatnonzero(usable)[first][np.column_stack([below, below + 1])]
    carry = _carrying(points, np.column_stack([1 - share, share]), len(places))
    return Lattice((line, np.zeros(1)), carry, np.ones((len(line), 1), bool), ~np.isin(line, known)[:, None])


def _carrying(points: np.ndarray, shares: np.ndarray, count: int) -> sparse.csr_array:
    nodes = np.repeat(np.arange(len(points)), points.shape[1])
    return sparse.csr_array((shares.ravel(), (nodes, points.ravel())), (len(points), count))


def _over_plane(places: np.ndarray, usable: np.ndarray) -> Lattice:
    low, high = places[usable].min(axis=0), places[usable].max(axis=0)
    lines = [np.unique(np.clip(values, *ends)) for values, *ends in zip(places.T, low, high)]
    if len(places) < GRID_SHARE * len(lines[0]) * len(lines[1]):
        side = math.isqrt(len(places)) + 1
        lines = [line if len(line) <= side else np.linspace(line[0], line[-1], side) for line in lines]
    shape = len(lines[0]), len(lines[1])
    nodes = (np.stack(np.meshgrid(*lines, indexing="ij"), -1).reshape(-1, 2) - low) / (high - low)
    scaled = (places - low) / (high - low)

    mesh = Delaunay(scaled[usable])
    triangle = mesh.find_simplex(nodes, tol=1e-9)
    inside, transform = triangle >= 0, mesh.transform[triangle]
    shares = np.einsum("nij,nj->ni", transform[:, :2], nodes - transform[:, 2])
    shares, corners = np.column_stack([shares, 1 - shares.sum(axis=1)]), mesh.simplices[triangle]
    shares[~inside], corners[~inside] = (1, 0, 0), KDTree(scaled[usable]).query(nodes[~inside])[1][:, None]
    carry = _carrying(np.flatnonzero(usable)[corners], shares, len(places))
    bridged = ~usable[KDTree(scaled).query(nodes)[1]]
    return Lattice((lines[0], lines[1]), carry, (inside | bridged).reshape(shape), bridged.reshape(shape))


def through(places: np.ndarray, usable: np.ndarray) -> Lattice | None:
    """`places` has one column or two. None if the usable ones do not span as many dimensions."""
    if not usable.any() or np.linalg.matrix_rank(places[usable] - places[usable][0]) < places.shape[1]:
        return None
    return _along_line(places[:, 0], usable) if places.shape[1] == 1 else _over_plane(places, usable)
