"""How good one speed's map is so far, and which points would make it better."""

from functools import partial

import numpy as np
from scipy.spatial import KDTree

from . import screening, sharing
from .calibration import Calibration
from .layout import Layout
from .screening import Fluid
from .speed_map import box_around, in_box

ROUGHNESS_ROWS = 12  # show how rough the map is near a place
LEAST_BATCH = 3


class Estimate:
    """The errors of one speed's map at the angles of `trials`, by the process that will fit it."""

    def __init__(self, groups: list[Calibration], own: int, trials: np.ndarray, medium: Fluid, layout: Layout) -> None:
        loads = [float(np.median(screening.loads(group, medium))) for group in groups]
        groups = [group if i == own else sharing.lent_rows(group) for i, group in enumerate(groups)]
        speeds = sharing.companions(own, loads, groups)
        box = box_around([groups[i] for i in speeds], layout)
        points = [in_box(groups[i], layout, box) for i in speeds]
        shared = sharing.SharedMap(points, [groups[i].angles_deg for i in speeds], [loads[i] for i in speeds])
        self._process, self._places = shared.of_points, partial(shared.places, load=loads[own])
        self._trials = self._places(trials)
        self._noise, self._variance = self._process.noise(np.log(loads[own])), self._process.variance(self._trials)

        # The process expects the same of every part of the map. The rows near each trial show how rough it is there.
        squares, is_own = (self._process.misfits**2).sum(axis=1), shared.loads == loads[own]
        nearest = KDTree(shared.angles).query(trials, k=min(ROUGHNESS_ROWS, len(squares)))[1]
        solved = 1 if layout.holes == 3 else 2
        of_speed = shared.usual_squares(self._process, loads[own], trials)[-solved:].mean()
        gains = (shared.degrees_per_step(trials, loads[own]) ** 2).sum(axis=(1, 2)) / solved
        self._weights = gains * of_speed * squares[nearest].mean(axis=1) / max(squares[nearest].mean(), 1e-12)
        self.points = int(is_own.sum())

    def _error(self, variance: np.ndarray) -> float:
        return float(np.sqrt(np.mean(self._weights * (variance + self._noise))))

    @property
    def error_deg(self) -> float:
        return self._error(self._variance)

    @property
    def scatter_deg(self) -> float:
        """Where the map is of its usual roughness, for a rig scatters much the same everywhere."""
        return float(np.sqrt(np.median(self._weights) * self._noise))

    def most_helpful(self, free: np.ndarray, most: int, aim_deg: float) -> list[int]:
        """Of the `free` angles, each in turn that lowers the mean square error most, until that should meet the aim.
        How much a row will help does not depend on what it reads."""
        doubt = self._process.doubt(np.vstack([self._places(free), self._trials]))
        among, shared, variance = doubt[: len(free), : len(free)], doubt[: len(free), len(free) :], self._variance
        chosen: list[int] = []
        while len(chosen) < min(most, len(free)) and (len(chosen) < LEAST_BATCH or self._error(variance) > aim_deg):
            unsure = np.maximum(np.diag(among), 0) + self._noise
            gains = shared**2 @ np.sqrt(self._weights) / unsure  # in full, the weights would starve the smooth parts
            gains[chosen] = -1
            chosen.append(best := int(gains.argmax()))
            variance = variance - shared[best] ** 2 / unsure[best]
            shared = shared - np.outer(among[best], shared[best] / unsure[best])
            among = among - np.outer(among[best], among[best] / unsure[best])
        return chosen
