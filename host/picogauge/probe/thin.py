"""Which speeds have so few rows, or rows so scattered, that they are better fitted together."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from . import gaps
from .calibration import SAME_ANGLE_DEG, Calibration, count_distinct

FULL_ROWS = 120  # a speed with more needs no help,
MAX_POINTS = 320  # unless they are bunched, as a guide leaves them where a map is rough. It takes no more than this
# Nor does one that fills most of a grid, and has most of the angles that any speed has.
FILLED_SHARE, HELD_SHARE = 0.6, 0.8


def thin_speeds(groups: Sequence[Calibration]) -> list[int]:
    """Each group is a speed, with one row for each angle."""
    every = np.unique(np.vstack([group.angles_deg for group in groups]).round(1), axis=0)

    def is_thin(angles: np.ndarray) -> bool:
        filled = len(angles) / np.prod([count_distinct(axis) for axis in angles.T])
        held = np.mean(KDTree(angles).query(every)[0] <= SAME_ANGLE_DEG)
        if len(angles) > FULL_ROWS:
            return bool(filled < FILLED_SHARE and gaps.wide(angles))
        return bool(filled < FILLED_SHARE or held < HELD_SHARE)

    return [i for i, group in enumerate(groups) if len(group) <= MAX_POINTS and is_thin(group.angles_deg)]
