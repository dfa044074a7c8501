"""A guided calibration, replayed on a full one. The tunnel's angles and speeds are known for every row, as they would
be to an operator. A row's holes are read only once the guide has asked for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from . import averaging, screening
from .calibration import Calibration
from .guide import Advice, Guide
from .layout import FEWEST_ANGLES, FEWEST_SETTINGS, LEVEL_DEG
from .screening import Fluid


@dataclass
class Replayed:
    """One speed."""

    label: str
    mach: float
    rows: np.ndarray  # those that were asked for, by their places in the calibration
    points: int
    advice: Advice


def _asked_for(
    calibration: Calibration, offered: np.ndarray, others: list[Calibration], guide: Guide
) -> tuple[np.ndarray, int, Advice]:
    """The rows, the count of their angles, and the guide's last word. An angle brings all the rows that it has."""
    cells = averaging.cells(calibration[offered], averaging.CELL_DEG)
    angles = calibration.angles_deg[offered[np.unique(cells, return_index=True)[1]]]
    asked: list[int] = []
    rows = offered[:0]
    while (advice := guide.advise(angles, calibration[rows], others)).points:
        asked += advice.points
        rows = np.concatenate([offered[cells == point] for point in asked])
    return rows, len(asked), advice


def replay(calibration: Calibration, target_deg: float, medium: Fluid, holes: Sequence[str] | None) -> list[Replayed]:
    """From the middle speed outward, as an operator is advised to. Returned slowest first."""
    guide = Guide(target_deg, medium, holes)
    usable, fewest = np.ones(len(calibration), bool), FEWEST_SETTINGS
    if (len(holes) if holes else calibration.holes) == 3:
        usable, fewest = np.abs(calibration.pitch_deg) <= LEVEL_DEG, FEWEST_ANGLES
        calibration = replace(calibration, pitch_deg=np.zeros(len(calibration)))
    speeds = [rows[usable[rows]] for rows in screening.rows_by_speed(calibration, medium)]
    speeds = [rows for rows in speeds if len(rows) >= fewest]
    done: list[Replayed] = []
    for i in sorted(range(len(speeds)), key=lambda i: abs(i - (len(speeds) - 1) // 2)):
        whole, others = calibration[speeds[i]], [calibration[speed.rows] for speed in done]
        found = _asked_for(calibration, speeds[i], others, guide)
        done.append(Replayed(screening.label(whole, medium), screening.mach_of(whole, medium), *found))
    return sorted(done, key=lambda speed: speed.mach)
