"""Whether two files' maps differ as those of two probes do.

At one speed, a probe repeats its map. Another speed changes the map, but little in the way of turning it, and does not
roll it. The limits were set on the probes of docs/benchmarks.md, with room to spare over what speed does to each.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from picogauge_core.probe.fluid import Gas

from . import averaging, screening
from .calibration import SAME_ANGLE_DEG, Calibration
from .smoothing import Smoother

FEWEST_IN_MAP, FEWEST_SHARED, MAX_ANGLES = 9, 6, 150
NEAR_AXIS_DEG = 25  # further out the flow may separate, and then differs with speed in any way
MAX_LEVELS_APART = 2  # in ln(load)
UNKNOWN_LEVELS_APART = 1.5  # for files that state no speed
# What one probe may differ from itself by: at one speed, for each unit of ln(load), and for each unit of load.
# Viscosity acts as the second, and compressibility and the bending of a sting as the third.
SIZE = np.array([0.008, 0.08, 1.5])  # of dynamic pressure, over all holes
TURN_DEG = np.array([0.4, 0.3, 15])
ROLL_DEG = 1.5
SCATTERS = 3  # a difference must also be this many times what scatter could make


@dataclass
class _Map:
    """One file's rows at one speed."""

    file: int
    rows: Calibration
    load: float

    @cached_property
    def values(self) -> np.ndarray:
        return self.rows.coefficients[:, : self.rows.holes]

    @cached_property
    def smooth(self) -> Smoother:
        return Smoother(self.rows.angles_deg, self.values)

    def knows(self, angles_deg: np.ndarray) -> np.ndarray:
        """Where it can foretell a row about as well as one of its own, and need not reach beyond them."""
        own = self.rows.angles_deg
        within = np.abs(angles_deg - np.clip(angles_deg, own.min(axis=0), own.max(axis=0))).max(axis=1) < SAME_ANGLE_DEG
        usual = np.median(1 / np.diag(self.smooth.precision))
        return within & (np.diag(self.smooth.doubt(angles_deg)) <= 2 * usual)


def _maps(file: int, rows: Calibration) -> list[_Map]:
    found = []
    for group in screening.split_speeds(averaging.by_setting(rows), Gas()):
        once = np.unique(np.round(group.angles_deg / SAME_ANGLE_DEG), axis=0, return_index=True)[1]
        near = once[np.hypot(*group.angles_deg[once].T) <= NEAR_AXIS_DEG]
        kept = np.random.default_rng(0).permutation(near if len(near) >= FEWEST_IN_MAP else once)[:MAX_ANGLES]
        found.append(_Map(file, group[kept], float(np.median(screening.loads(group, Gas())))))
    return found


def _size(differences: np.ndarray) -> float:
    return float(np.median(np.linalg.norm(differences, axis=1)))


def _moves(full: _Map, angles: np.ndarray, differences: np.ndarray) -> list[tuple[float, float]]:
    """The turn and the roll that best make these differences, each in degrees and by the size of its part.
    Each hole may also change by a scale, which the ring shares, and by an offset, as speed would have it."""
    values = full.smooth(angles)
    steps = [np.array([1, 0]), np.array([0, 1]), np.radians(angles[:, ::-1] * [1, -1])]
    moves = [(full.smooth(angles + step) - full.smooth(angles - step)) / 2 for step in steps]
    centre = np.arange(values.shape[1]) == values.mean(axis=0).argmax()
    of_speed = [part * holes for part in (values, np.ones_like(values)) for holes in (centre, ~centre)]
    design = np.column_stack([part.ravel() for part in moves + of_speed])
    pitch, yaw, roll = np.linalg.lstsq(design, differences.ravel(), rcond=1e-6)[0][:3]
    return [(np.hypot(pitch, yaw), _size(pitch * moves[0] + yaw * moves[1])), (abs(roll), _size(roll * moves[2]))]


def _difference(one: _Map, other: _Map) -> str:
    """In words, if it is more than one probe's."""
    thin, full = sorted((one, other), key=lambda found: len(found.rows))
    levels = abs(np.log(one.load / other.load)) if one.rows.has_speed else UNKNOWN_LEVELS_APART
    if len(full.rows) < FEWEST_IN_MAP or levels > MAX_LEVELS_APART:
        return ""
    shared = full.knows(thin.rows.angles_deg)
    if shared.sum() < FEWEST_SHARED:
        return ""
    angles = thin.rows.angles_deg[shared]
    differences = thin.values[shared] - full.smooth(angles)
    plane = np.column_stack([np.ones(len(angles)), angles])
    trend = plane @ np.linalg.lstsq(plane, differences, rcond=None)[0]
    of_the_rows = np.sqrt(np.sum((differences - trend) ** 2) * plane.shape[1]) / (len(angles) - plane.shape[1])
    least = SCATTERS * max(_size(full.smooth.left_out), of_the_rows)
    apart = np.array([1, levels, abs(one.load - other.load)])
    (turn_deg, turn), (roll_deg, roll) = _moves(full, angles, differences)
    if roll_deg > ROLL_DEG and roll > least:
        return f"one map is rolled {roll_deg:.1f}° from the other"
    if turn_deg > TURN_DEG @ apart and turn > least:
        return f"one map is turned {turn_deg:.1f}° from the other"
    if _size(trend) > least and _size(differences) > SIZE @ apart:
        return f"their maps differ by {100 * _size(differences):.1f} % of dynamic pressure"
    return ""


def remounted(rows: Calibration) -> list[str]:
    """A warning for each two speeds of one file that are unlike. Those of two files are for `unlike`."""
    maps = sorted(_maps(0, rows), key=lambda one: one.load)
    return [
        f"{one.rows.files}: between Mach {Gas().mach(one.load):.3g} and {Gas().mach(other.load):.3g}, {how}, "
        "which is more than speed does. The probe was remounted or changed in between, so one of the two is wrong; "
        "calibrate it again"
        for one, other in pairwise(maps)
        if one.rows.files == other.rows.files and (how := _difference(one, other))
    ]


def unlike(files: list[Calibration]) -> list[tuple[int, int, str]]:
    """Pairs of files, by their places, that are neighbours in speed and unlike; and how. All have the same holes."""
    maps = sorted((one for i, rows in enumerate(files) for one in _maps(i, rows)), key=lambda one: one.load)
    pairs = [(one, other) for one, other in pairwise(maps) if one.file != other.file]
    return [(one.file, other.file, how) for one, other in pairs if (how := _difference(one, other))]
