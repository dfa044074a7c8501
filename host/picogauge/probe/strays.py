"""A wrong row at a speed that has too few to show it by themselves. A fuller speed's map shows it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import region
from .calibration import Calibration
from .runs import MIN_MISS
from .smoothing import Smoother
from .tours import spread

FEW_ROWS = 24
LENT_ROWS = 100
REACH = 1.3  # of the fuller speed's range: a mistyped angle may lie beyond it
SIGMAS = 6  # of what the other rows miss by


class Stray(NamedTuple):
    row: int  # its place among the rows
    error_pct: float  # of dynamic pressure, over all holes


def lenders(groups: Sequence[Calibration], loads: Sequence[float]) -> dict[int, int]:
    """For each speed of few rows, the nearest that has more."""
    fuller = [i for i, group in enumerate(groups) if len(group) > FEW_ROWS]
    few = [i for i in range(len(groups)) if fuller and i not in fuller]
    return {i: min(fuller, key=lambda j: abs(np.log(loads[j] / loads[i]))) for i in few}


def find(rows: Calibration, lender: Calibration, holes: int) -> Stray | None:
    """Speed shifts, tilts and bends a hole's map a little. A row is stray if the rest fit that far better alone."""
    lender = lender[np.array(spread(lender.angles_deg, np.empty((0, 2)), LENT_ROWS))]
    middle = lender.angles_deg.mean(axis=0)
    outline = middle + REACH * (lender.angles_deg - middle)
    inside = np.flatnonzero(region.covers(outline, outline, rows.angles_deg))
    angles = rows.angles_deg[inside]
    design = np.column_stack([np.ones(len(angles)), angles, (angles**2).sum(axis=1)])
    if (freedom := len(inside) - 1 - np.linalg.matrix_rank(design) if len(inside) else 0) < 3:
        return None
    changes = rows.coefficients[inside, :holes] - Smoother(lender.angles_deg, lender.coefficients[:, :holes])(angles)
    hat = design @ np.linalg.pinv(design)
    missed, room = np.linalg.norm(changes - hat @ changes, axis=1), np.maximum(1 - np.diag(hat), 1e-9)
    worst = int((missed**2 / room).argmax())
    gain = missed[worst] ** 2 / room[worst]  # by which the sum of squares falls without it
    usual = ((missed**2).sum() - gain) / freedom
    size = float(missed[worst] / room[worst])
    return Stray(int(inside[worst]), round(100 * size, 2)) if size > MIN_MISS and gain > SIGMAS**2 * usual else None
