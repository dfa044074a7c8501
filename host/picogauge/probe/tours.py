"""Choosing places that are well spread, and a short way through them."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree


def spread(angles: np.ndarray, taken: np.ndarray, count: int) -> list[int]:
    """So many of `angles`, each as far as it can be from those `taken` and chosen. The first of all is the middle."""
    middle = (angles.min(axis=0) + angles.max(axis=0)) / 2
    chosen = [] if len(taken) else [int(np.linalg.norm(angles - middle, axis=1).argmin())]
    distance = KDTree(np.vstack([taken, angles[chosen]])).query(angles)[0]
    while len(chosen) < count and distance.max() > 0:
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, np.linalg.norm(angles - angles[chosen[-1]], axis=1))
    return chosen[: max(count, 0)]


def short_tour(start: Sequence[float], places: Sequence[Sequence[float]]) -> list[int]:
    """An order of the places in which little is travelled: the nearest each time, and then any crossing undone."""
    stops, order, left = [start], [], list(range(len(places)))
    while left:
        order.append(nearest := min(left, key=lambda i: math.dist(stops[-1], places[i])))
        stops.append(places[nearest])
        left.remove(nearest)

    def gain(i: int, j: int) -> float:
        """From going through stops i to j backward."""
        saved = math.dist(stops[i - 1], stops[i]) - math.dist(stops[i - 1], stops[j])
        if j + 1 < len(stops):
            saved += math.dist(stops[j], stops[j + 1]) - math.dist(stops[i], stops[j + 1])
        return saved

    while stretch := next((ends for ends in itertools.combinations(range(1, len(stops)), 2) if gain(*ends) > 1e-9), ()):
        i, j = stretch
        stops[i : j + 1], order[i - 1 : j] = stops[i : j + 1][::-1], order[i - 1 : j][::-1]
    return order
