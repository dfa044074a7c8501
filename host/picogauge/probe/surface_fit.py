"""Fitting the `surface` method. docs/probe-methods.md explains each step."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from picogauge_core.probe import table
from picogauge_core.probe.surface import DYNAMIC, MASK_WORDS, PLANES, SPARE, SPARE_OFF

from . import gaps, sharing
from .calibration import Calibration
from .layout import Layout
from .screening import Fluid, loads
from .speed_map import (
    CELLS,
    DEGREES,
    SpeedMap,
    across_speeds,
    as_errors,
    box_around,
    fit_alone,
    in_box,
    map_points,
    on_grid,
    plane_values,
)
from .spline import Grid
from .suspects import SEPARATION_DEG
from .thin import thin_speeds

if TYPE_CHECKING:
    from picogauge_core.probe.headers import TableHeader

MAX_LAYERS = 16
MAX_SIDE = 28
# Errors come in fours: pitch °, yaw °, ln Mach, spare.
# Cross-validation sees the scatter within one run. A later run also differs by its drift, and a speed
# that was not calibrated has quirks that its neighbours do not show. Both factors are set so that about
# 95 % of the test rows of four real probes are covered. The spare test trips well outside that.
DRIFT_FACTORS = np.array([1.3, 1.3, 1.55, 4])
BETWEEN_FACTORS = np.array([1.5, 1.5, 1.5, 2])
# The best of many fits to a few angles does better than it will again. The limits grow by 1 + (this / angles)²,
# which is set on made-up three-hole probes of 9 to 41 angles.
FEW_ANGLES = 7
# A thin speed with so many rows has steadier errors. The factors are set on guided calibrations of the same probes.
STEADY_ROWS, STEADY_FACTORS = 25, np.array([0.97, 0.97, 0.8, 1])
# Where the flow leaves the probe the map has kinks, which a smooth process does not expect. Set on three wide probes.
SEPARATED_FACTORS = np.array([1.35, 1.35, 1, 1])
GAP_WARNING = 2  # times the errors of rows left out: a map that is this much worse in its gaps needs more lines
MAX_ANGLE_U95_DEG = 1.5  # where the map is worse than this, it does not count as calibrated
LEAST_LIMITS = np.array([0.005, 0.005, 5e-5, 0.02])
# Per unit of ln(load) away from a calibrated speed, where the calibration cannot tell. Typical of cone probes.
SPEED_EFFECT = np.array([0.3, 0.3, 0.015, 0.03])


def _gap_errors(
    rows: Calibration, found: gaps.Gaps, layout: Layout, box: np.ndarray, grid: Grid, degrees: tuple[int, ...]
) -> np.ndarray:
    """The 95 % errors of a fit to rows that are as far apart along their lines as across them. A head is much the
    same in every direction, so what that fit misses in one angle is taken for both."""
    kept = gaps.thinned(rows.angles_deg, found)
    coarse = on_grid(rows[kept], rows[kept], layout, box, 0, grid, fit_alone(rows[kept], layout, box, grid, degrees))
    errors = coarse.errors
    rest = rows[~kept]
    away = KDTree(rows.angles_deg[kept]).query(rest.angles_deg)[0] > found.reach_deg / 2
    if away.sum() >= gaps.NEAREST:
        true = plane_values(rest[away], layout)
        errors = as_errors(true - grid.design(in_box(rest[away], layout, box)) @ coarse.planes, true)
    usual = np.percentile(errors, 95, axis=0)
    if layout.holes > 3:
        usual[:2] = usual[:2].max()
    return usual


def _local_rms(grid: Grid, points: np.ndarray, values: np.ndarray, width: float) -> np.ndarray:
    """At each node, the rms of the values near it."""
    step = len(points) // 5000 + 1
    squares = cdist(grid.nodes, points[::step], "sqeuclidean") / (2 * width**2)
    weights = np.exp(squares.min(axis=1, keepdims=True) - squares)
    return np.sqrt(weights @ values[::step] ** 2 / weights.sum(axis=1, keepdims=True))


def _noise_gains(rows: Calibration, speed: SpeedMap, grid: Grid, box: np.ndarray, layout: Layout) -> np.ndarray:
    """How far pitch, yaw and ln(Mach) move for independent noise of size n in every hole."""

    def solve(pressures: np.ndarray) -> np.ndarray:
        signals = layout.coordinates(pressures)
        values = grid.design((map_points(signals) - box[0]) / (box[1] - box[0])) @ speed.planes
        dynamic = np.maximum(values[:, DYNAMIC], 0.01) * signals[3]
        return np.column_stack([values[:, :2], np.log(dynamic) / 2])

    nudges = np.eye(rows.pressures_pa.shape[1])[: layout.holes]
    if layout.holes == 3:
        nudges[1:, 3:] = 0.5
    step = 1e-3 * layout.coordinates(rows.pressures_pa)[3][:, None]
    base = solve(rows.pressures_pa)
    gains = np.sqrt(sum(((solve(rows.pressures_pa + step * nudge) - base) / 1e-3) ** 2 for nudge in nudges))
    return _local_rms(grid, speed.points, gains, 0.05)


def _between(speeds: list[SpeedMap], grid: Grid) -> np.ndarray:
    """The error added half-way through each gap, from leaving each inner speed out in turn."""
    steps = np.diff(np.log([speed.load for speed in speeds]))
    if len(speeds) < 3:
        return np.outer(steps / 2, SPEED_EFFECT)
    missed = []
    for i, speed in enumerate(speeds[1:-1], 1):
        guess = across_speeds(speeds[:i] + speeds[i + 1 :], np.log([speed.load]))[0]
        errors = as_errors(grid.design(speed.points) @ (guess - speed.planes), speed.values)
        missed.append(np.percentile(errors, 95, axis=0))
    squares = np.square(missed)
    nearby = np.array([squares[max(i - 1, 0) : i + 1].mean(axis=0) for i in range(len(steps))])
    return np.sqrt((nearby + squares.mean(axis=0)) / 2)


def _places(speeds: list[SpeedMap]) -> list[float]:
    """A layer for each speed, and one in the middle of as many of the widest gaps as there is room for."""
    widest = np.argsort(-np.diff(np.log([speed.load for speed in speeds])))
    return sorted([*range(len(speeds)), *(widest[: max(0, MAX_LAYERS - 1 - len(speeds))] + 0.5).tolist()])


def _grid(layers: int, speeds: int, holes: int) -> Grid:
    room = table.MAX_PAYLOAD_BYTES - 2 * MASK_WORDS * speeds
    cells = room // (2 * max(PLANES, holes) * (layers + 1))
    side = min(MAX_SIDE, cells // 3 if holes == 3 else int(cells**0.5))
    return Grid(3 if holes == 3 else side, side)


def _to_words(layers: np.ndarray, reach: np.ndarray) -> tuple[np.ndarray, list[float]]:
    """Sixteen bits for each plane. Far corners of the grid are clipped, so that they cost no resolution."""
    scales = _rounded(np.maximum(np.minimum(np.abs(layers).max(axis=(0, 1)), reach), 1e-9) / 32000)
    return np.clip(np.round(layers / scales), -32000, 32000).astype("<i2"), scales


def _rounded(values: ArrayLike, digits: int = 6) -> list[float]:
    return np.vectorize(lambda value: float(f"{value:.{digits}g}"), otypes=[float])(values).tolist()


def fit_surface(
    groups: list[Calibration],
    medium: Fluid,
    layout: Layout,
    degree: int | None,
    samples: list[Calibration],
    warn: Callable[[Calibration, str], None],
) -> tuple["TableHeader", bytes]:
    """The method's part of a table's header, and its payload. Each group is a speed, with one row for each angle.
    `samples` are what each group was made of."""
    box = np.array(_rounded(box_around(groups, layout)))
    count = len(groups)
    grid = _grid(min(2 * count - 1, max(count, MAX_LAYERS - 1)), count, layout.holes)
    degrees = DEGREES if degree is None else (degree,)
    usual_loads = [float(np.median(loads(group, medium))) for group in groups]
    thin = thin_speeds(groups) if degree is None else []
    fits = {i: fit_alone(group, layout, box, grid, degrees) for i, group in enumerate(groups) if i not in thin}
    maps = {i: on_grid(groups[i], samples[i], layout, box, usual_loads[i], grid, fit) for i, fit in fits.items()}
    for i, fit in sharing.fit_thin(groups, usual_loads, maps, layout, box, grid).items():
        maps[i] = on_grid(groups[i], samples[i], layout, box, usual_loads[i], grid, fit)
    speeds = [maps[i] for i in range(count)]

    misses = [np.hypot(speed.errors[:, 0], speed.errors[:, 1]) + 1e-4 for speed in speeds]
    relative = np.concatenate([miss / np.sqrt(np.mean(miss**2)) for miss in misses])
    width = 0.7 / max(map(len, groups)) ** 0.5 + 0.015
    shape = np.maximum(_local_rms(grid, np.vstack([s.judged for s in speeds]), relative[:, None], width), 0.4)
    wide_gaps = [None if i in thin else gaps.wide(group.angles_deg) for i, group in enumerate(groups)]
    if any(wide_gaps):  # rows that do well say nothing of the gap beside them
        shape = np.maximum(shape, 1)
    limits = []
    for i, (group, speed, found) in enumerate(zip(groups, speeds, wide_gaps)):
        usual = np.percentile(speed.errors / (grid.design(speed.judged) @ shape), 95, axis=0)
        usual *= 1 + (FEW_ANGLES / len(speed.points)) ** 2
        if i in thin and np.abs(group.angles_deg).max() > SEPARATION_DEG:
            usual *= SEPARATED_FACTORS
        elif i in thin and len(group) >= STEADY_ROWS:
            usual *= STEADY_FACTORS
        if found:
            in_gaps = _gap_errors(group, found, layout, box, grid, degrees)
            if found.is_grave or in_gaps[:2].max() > GAP_WARNING * usual[:2].max():
                warn(group, found.words())
            usual = np.maximum(usual, in_gaps)
        limits.append(np.maximum(DRIFT_FACTORS * usual, LEAST_LIMITS))
        if not groups[0].has_spare:
            limits[-1][3] = SPARE_OFF
    for i in set(range(count)) - set(thin):
        shape = np.maximum(shape, (gaps.errors_in(speeds[i], grid) / limits[i][:3]).max(axis=1, keepdims=True))
    for speed, own in zip(speeds, limits):
        worst = own[:2].max()
        speed.mask &= worst * (grid.design(CELLS) @ shape)[:, 0] <= max(MAX_ANGLE_U95_DEG, 2 * worst)
    between = np.maximum(_between(speeds, grid) * BETWEEN_FACTORS, np.array(limits[1:]).reshape(-1, 4))

    places = _places(speeds)
    levels = np.interp(places, range(count), np.log([speed.load for speed in speeds]))
    layers = across_speeds(speeds, levels)
    words, scales = _to_words(layers, 4 * np.abs(np.vstack([speed.values for speed in speeds])).max(axis=0))
    middle = min(range(count), key=lambda i: (i in thin, abs(i - count // 2)))
    gains = _noise_gains(groups[middle], speeds[middle], grid, box, layout)
    error_planes = np.hstack([shape, gains, np.zeros((grid.size, len(scales) - SPARE))])[None]
    error_words, error_scales = _to_words(error_planes, np.full(len(scales), np.inf))
    masks = [np.packbits(speed.mask, bitorder="little").tobytes() for speed in speeds]
    header: TableHeader = {
        "grid": [grid.nx, grid.ny],
        "box": box.T.ravel().tolist(),
        "scales": scales,
        "error_scales": error_scales[:4],
        "loads": _rounded(np.exp(levels)),
        "places": places,
        "limits": [_rounded(four, 3) for four in limits],
        "between": [_rounded(four, 3) for four in (*between, np.zeros(4))],
        "beyond": (SPEED_EFFECT * groups[0].has_speed).tolist(),
        "degrees": [speed.degree for speed in speeds],
    }
    return header, words.tobytes() + error_words.tobytes() + b"".join(masks)
