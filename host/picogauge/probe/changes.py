"""What seems to have changed, where a table no longer holds.

Each possible cause is fitted to the errors, and scored by what it leaves of them and by how many numbers it needed.
"""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal, TypedDict

import numpy as np

from picogauge_core.probe.flow import HOLES

from . import misses
from .calibration import Calibration
from .tables import Table

MAX_POINTS = 60
COST_OF_A_NUMBER = 4  # in squared standard errors: a cause must earn two of them for each number that it fits
# A cause explains the errors if it leaves this mean square of standard errors, or this share of their own.
LEFT_SQUARE, LEFT_SHARE = 2.5, 0.03
SLIGHT_SIGMAS = 3  # errors of this rms, in standard errors, are only a little worse than stated
UNSOLVED_SIGMAS = 100.0
TOTAL_PER_MACH = 2  # dynamic pressure goes as speed squared
NUDGE, NEWTON_STEPS = 1e-3, 5  # of dynamic pressure


class Change(TypedDict):
    kind: Literal["offset", "roll", "speed", "hole", "shape"]
    text: str


@dataclass
class _Cause:
    changes: list[Change]
    left: np.ndarray  # the errors that it leaves, in standard errors
    numbers: int

    @property
    def score(self) -> float:
        return float(np.sum(self.left**2)) + COST_OF_A_NUMBER * self.numbers


class _Points:
    """Errors here are of pitch, yaw, Mach and total pressure, a row to each point, in the table's standard errors."""

    def __init__(self, table: Table, rows: Calibration) -> None:
        self.table, self.rows = table, rows
        results = table.invert(misses.on_channels(table, rows), rows.p_ref_pa, 15)
        stated = misses.intervals(results)
        widths = np.column_stack([stated["pitch"], stated["yaw"], stated["mach"], TOTAL_PER_MACH * stated["mach"]])
        usual = np.array(table.header["limits"]).max(axis=0)[[0, 1, 2, 2]] * [1, 1, 100, 100 * TOTAL_PER_MACH]
        self.sigmas = np.where(np.isfinite(widths), widths, usual) / misses.SIGMAS_PER_U95
        if table.probe.holes == 3:
            self.sigmas[:, 0] = np.inf
        self.errors = self.errors_with(0, np.zeros(len(rows)))

    def errors_with(self, hole: int, added: np.ndarray) -> np.ndarray:
        """Had that hole read more, by these shares of dynamic pressure."""
        pressures = self.rows.pressures_pa.copy()
        pressures[:, hole] += added * self.rows.dynamic_pa
        on_channels = misses.on_channels(self.table, replace(self.rows, pressures_pa=pressures))
        found = misses.errors(self.table, self.rows, self.table.invert(on_channels, self.rows.p_ref_pa, 15))
        errors = np.nan_to_num(np.column_stack(list(found.values())) / self.sigmas, nan=UNSOLVED_SIGMAS)
        return np.where(np.isinf(self.sigmas), 0, errors)


def _of_the_rig(kind: str, sizes: np.ndarray, holes: int) -> Change:
    if kind == "roll":
        return {
            "kind": "roll",
            "text": f"the angles are turned {abs(sizes[0]):.2f}° about the axis: the probe is rolled",
        }
    if kind == "speed":
        cause = "look at the tunnel's own total and static pressure, and at the transducers' scale"
        return {"kind": "speed", "text": f"speed reads {sizes[0]:+.2f} % at every angle: {cause}"}
    angles = f"yaw reads {sizes[1]:+.2f}°" if holes == 3 else f"pitch reads {sizes[0]:+.2f}° and yaw {sizes[1]:+.2f}°"
    return {"kind": "offset", "text": f"{angles} at every angle: the probe was remounted, or is bent"}


def _rig_causes(points: _Points) -> list[_Cause]:
    """Any mixture of an offset in angle, a roll, and a scale on speed."""
    rows, holes = points.rows, points.table.probe.holes
    pitch, yaw, mach, total = (np.tile(unit, (len(rows), 1)) for unit in np.eye(4))
    patterns = {"offset": [pitch, yaw], "speed": [mach, total]}
    if holes > 3:
        patterns["roll"] = [np.radians(pitch * rows.yaw_deg[:, None] - yaw * rows.pitch_deg[:, None])]
    causes = []
    for kinds in (some for count in range(len(patterns)) for some in combinations(patterns, count + 1)):
        design = np.column_stack([(one / points.sigmas).ravel() for kind in kinds for one in patterns[kind]])
        sizes = np.linalg.lstsq(design, points.errors.ravel(), rcond=None)[0]
        ends = np.cumsum([len(patterns[kind]) for kind in kinds])
        each = np.split(sizes, ends)
        left = points.errors.ravel() - design @ sizes
        effects = [np.linalg.norm(part.sum(axis=1)) for part in np.split(design * sizes, ends, axis=1)[:-1]]
        # Beside a large change, a small one earns its cost by taking up a little of what neither explains.
        least = min(max(effects), np.linalg.norm(left))
        changes = [_of_the_rig(kind, own, holes) for kind, own, effect in zip(kinds, each, effects) if effect >= least]
        causes.append(_Cause(changes, left, len(sizes)))
    return causes


def _mending(points: _Points, hole: int) -> np.ndarray:
    """What this hole alone would have to gain, point by point, for the table to do best."""
    shares = points.rows.coefficients[:, : points.table.probe.holes]
    like_the_rest = np.delete(shares, hole, axis=1).mean(axis=1) - shares[:, hole]  # for one that is far out
    tried = []
    for added in (np.zeros(len(shares)), like_the_rest):
        for _ in range(NEWTON_STEPS):
            errors = points.errors_with(hole, added)
            tried.append((np.sum(errors**2, axis=1), added))
            slopes = (points.errors_with(hole, added + NUDGE) - errors) / NUDGE
            added = added - np.sum(slopes * errors, axis=1) / np.maximum(np.sum(slopes**2, axis=1), 1)
    squares, additions = map(np.array, zip(*tried))
    return additions[squares.argmin(axis=0), np.arange(len(shares))]


def _hole_name(table: Table, rows: Calibration, column: int) -> str:
    if rows.numbered:
        return f"hole {rows.labels[column]}"
    return f"the {HOLES[column if table.probe.numbered else table.probe.order.index(column)]} hole"


def _hole_causes(points: _Points, hole: int) -> list[_Cause]:
    """A leak or a zero changes a hole's reading in a straight line. A blocked hole may read anything."""
    rows, freely = points.rows, _mending(points, hole)
    line = np.column_stack([np.ones(len(rows)), rows.coefficients[:, hole]])
    steadily = line @ np.linalg.lstsq(line, freely, rcond=None)[0]
    text = (
        f"{_hole_name(points.table, rows, hole)} is off by about {100 * np.mean(np.abs(freely)):.1f} % of dynamic "
        "pressure: look for dirt, a leak or a wrong zero"
    )
    return [
        _Cause([{"kind": "hole", "text": text}], points.errors_with(hole, added), numbers)
        for added, numbers in ((steadily, line.shape[1]), (freely, len(rows)))
    ]


def _unexplained(points: _Points) -> Change:
    """A few points cannot tell scatter from a change of shape, so both are named, the plainer first."""
    noisier = "these rows scatter more than the calibration's did (turbulence, or shorter averages)"
    if np.sqrt(np.mean(points.errors[np.isfinite(points.sigmas)] ** 2)) <= SLIGHT_SIGMAS:
        text = (
            "the table is only a little worse than it states: its calibration had too few points, "
            f"or {noisier}, or the tip is a little dirty"
        )
    else:
        text = (
            f"either {noisier}, or the map has another shape: the calibration was too thin or was faulty, "
            "the tip is damaged or dirty, or this is another probe"
        )
    return {"kind": "shape", "text": text}


def likeliest(table: Table, rows: Calibration) -> list[Change]:
    """For a `surface` table, and rows within its range."""
    points = _Points(table, rows[np.linspace(0, len(rows) - 1, min(len(rows), MAX_POINTS)).astype(int)])
    causes = _rig_causes(points)
    if rows.has_spare:  # coefficients come from no holes
        causes += [cause for hole in range(table.probe.holes) for cause in _hole_causes(points, hole)]
    best = min(causes, key=lambda cause: cause.score)
    if np.mean(best.left**2) <= max(LEFT_SQUARE, LEFT_SHARE * np.mean(points.errors**2)):
        return best.changes
    return [_unexplained(points)]
