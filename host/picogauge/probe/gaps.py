"""Calibrations whose rows crowd along a few lines, with wide gaps between.

A row that is left out there is foretold by its neighbours on the line, and so says nothing of a reading in a gap.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from picogauge_core.probe.surface import DYNAMIC, MASK_SIDE

from . import region
from .process import Process
from .speed_map import SpeedMap
from .spline import Grid

TRIALS = 2000
# A quarter of all readings are this many times as far from a row as the rows there are from each other, or more.
# An even grid has 0.5. Lines that are two steps apart have 0.85, and three steps 1.2.
WIDE, VERY_WIDE = 0.75, 1.0
FEW_LINES = 1 / 7  # a gap's share of the range. Between more lines, a map has little room to bend unseen.
NEAREST = 4  # rows, whose spacing counts as that around a reading
THINNING = 1.2  # times the reach: a little over, so that rows half a gap from those kept are left to test them
# One gap, as where rows are missing: a place that is so many of the usual steps from any row. An even grid has 0.71.
IN_A_GAP = 0.8
GAP_ROWS = 200  # that judge such a gap
GAP_SIGMAS = 3  # not 1.96: rows are often missing just where the map is hardest
LEAST_KEPT = 9  # three of each angle


class Gaps(NamedTuple):
    reach_deg: float  # from a reading in a gap to the nearest row
    tested_deg: float  # from a row to the nearest other
    is_grave: bool  # so wide that no estimate of the errors there can be trusted

    def words(self) -> str:
        return (
            f"the rows leave gaps of about {2 * self.reach_deg:.2g}°, but are {self.tested_deg:.2g}° apart elsewhere. "
            "No row tests the map in a gap, so the intervals are widened by an estimate, and may not hold; "
            "calibrate angles in between"
        )


def wide(angles: np.ndarray) -> Gaps | None:
    """None if leaving a row out is a fair test."""
    trials = np.random.default_rng(0).uniform(angles.min(axis=0), angles.max(axis=0), (TRIALS, 2))
    if not len(trials := trials[region.covers(angles, angles, trials)]):
        return None
    tree = KDTree(angles)
    spacing = tree.query(angles, k=2)[0][:, 1]
    distances, nearest = tree.query(trials, k=min(NEAREST, len(angles)))
    reach, tested = distances[:, 0], np.median(spacing[nearest], axis=1)
    if (ratio := np.percentile(reach / tested, 75)) <= WIDE:
        return None
    reach_deg = float(np.percentile(reach, 95))
    is_grave = ratio > VERY_WIDE and 2 * reach_deg > FEW_LINES * np.ptp(angles, axis=0).max()
    return Gaps(reach_deg, float(np.median(tested[reach > WIDE * tested])), bool(is_grave))


def thinned(angles: np.ndarray, gaps: Gaps) -> np.ndarray:
    """Which rows to keep, so that they are as far apart in every direction as they are across the gaps."""
    least = LEAST_KEPT if np.ptp(angles[:, 0]) else 3
    kept, distance = np.zeros(len(angles), bool), np.full(len(angles), np.inf)
    row = np.linalg.norm(angles - angles.mean(axis=0), axis=1).argmax()
    while not kept.all() and (kept.sum() < least or distance[row] > THINNING * gaps.reach_deg):
        kept[row] = True
        distance = np.minimum(distance, np.linalg.norm(angles - angles[row], axis=1))
        row = distance.argmax()
    return kept


def errors_in(speed: SpeedMap, grid: Grid) -> np.ndarray:
    """At each node that lies in a gap, the 95 % errors of pitch, yaw and ln(Mach); zero at the others.

    The fit was chosen for how well it meets the rows, which says little of a gap. So a Gaussian process gives a second
    opinion there, and the error is how far the two differ, together with how unsure the process is."""
    nodes, errors = grid.nodes, np.zeros((grid.size, 3))
    if not np.ptp(speed.points[:, 0]):  # three holes
        nodes[:, 0] = speed.points[0, 0]
    planes, angles = grid.design(nodes) @ speed.planes, speed.values[:, :2]
    cells = np.clip(nodes * MASK_SIDE, 0, MASK_SIDE - 1).astype(int)
    tree = KDTree(angles)
    step = np.median(tree.query(angles, k=2)[0][:, 1])
    in_gap = speed.mask[cells[:, 0] * MASK_SIDE + cells[:, 1]] & (tree.query(planes[:, :2])[0] > IN_A_GAP * step)
    if not in_gap.any():
        return errors
    near = np.argsort(KDTree(nodes[in_gap]).query(speed.points)[0])[:GAP_ROWS]
    known, wanted = (np.pad(points, ((0, 0), (0, 1))) for points in (speed.points[near], nodes[in_gap]))
    for columns, kind in ((slice(0, 2), slice(0, 2)), (slice(2, 3), slice(DYNAMIC, DYNAMIC + 1))):
        process = Process(known, speed.values[near, kind])
        unsure = GAP_SIGMAS * np.sqrt(process.variance(wanted))[:, None]
        errors[in_gap, columns] = np.hypot(process(wanted) - planes[in_gap, kind], unsure)
    errors[in_gap, 2] /= 2 * np.maximum(planes[in_gap, DYNAMIC], 0.01)
    return errors
