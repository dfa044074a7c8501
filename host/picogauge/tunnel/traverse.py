"""One setting's points as a line or a plane: the free stream, the loss of total pressure, vorticity and circulation."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay, QhullError

from ..readers.flows import FlowRows
from ..rigs.routes import POSITIONS
from .settings import snapped

VELOCITY = ("u_m_s", "v_m_s", "w_m_s")
_PLANES = {0: (1, 2), 1: (0, 2), 2: (0, 1)}  # by the axis that is normal to it: the axes across and up the page


@dataclass
class Traverse:
    """A row for each place. `axes` index x, y and z: one for a line, and two for a plane."""

    rows: FlowRows
    positions_m: np.ndarray
    axes: tuple[int, ...]
    triangles: np.ndarray  # of the points that have a speed; none for a line
    free_speed_m_s: float
    free_total_pa: float  # NaN if the file gives it row by row
    loss: np.ndarray  # of total pressure, over the free stream's dynamic pressure
    vorticity_1_s: np.ndarray  # anticlockwise on the page
    circulation_m2_s: float
    dynamic_pa: np.ndarray  # that dynamic pressure, as total less static


def _merged(rows: FlowRows) -> tuple[FlowRows, np.ndarray]:
    """The mean of the rows at each place, with all their flags."""
    positions, place = np.unique(snapped(rows), axis=0, return_inverse=True)
    place, numbers = place.ravel(), {}
    for key, values in rows.numbers.items():
        count = np.bincount(place, np.isfinite(values))
        numbers[key] = np.bincount(place, np.where(np.isfinite(values), values, 0)) / np.where(count, count, np.nan)
    flags = np.full(len(positions), "", object)
    for i in np.flatnonzero(rows.flags != ""):
        flags[place[i]] = "|".join(filter(None, dict.fromkeys(f"{flags[place[i]]}|{rows.flags[i]}".split("|"))))
    return FlowRows(numbers, flags, {}, rows.unitless), positions


def commonest(values: np.ndarray) -> float:
    """The middle of the narrowest range that holds a third of the values. The free stream is where they agree."""
    if not len(values := np.sort(values[np.isfinite(values)])):
        return np.nan
    count = max(len(values) // 3, min(len(values) - 1, 1))
    start = int(np.argmin(values[count:] - values[: len(values) - count]))
    return float(np.median(values[start : start + count + 1]))


def _triangles(points: np.ndarray, usable: np.ndarray, lean: int = 1) -> np.ndarray:
    """Anticlockwise. A point with no number is bridged, so a vortex whose core cannot be read keeps its circulation."""
    try:
        scaled = (points[usable] - points.min(axis=0)) / np.ptp(points, axis=0)
        scaled = scaled @ [[1, lean * 1e-3], [0, 1]]  # sheared a little, so that a grid's diagonals all lean one way
        triangles = np.flatnonzero(usable)[Delaunay(scaled).simplices]
    except (QhullError, ValueError):
        return np.empty((0, 3), int)
    areas = _round_each(points, np.column_stack([-points[:, 1], points[:, 0]]) / 2, triangles)
    return triangles[areas > 1e-9 * np.ptp(points, axis=0).prod()]


def _round_each(points: np.ndarray, vectors: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    """The line integral round each triangle of vectors that are linear along its sides."""
    ahead = np.roll(triangles, -1, axis=1)
    return ((vectors[triangles] + vectors[ahead]) / 2 * (points[ahead] - points[triangles])).sum(axis=(1, 2))


def curl(points: np.ndarray, velocities: np.ndarray) -> tuple[np.ndarray, float]:
    """The vorticity at each point, as the circulation round its triangles over their area; and the circulation round
    them all, in which the inner sides cancel."""
    points = points - points.mean(axis=0)
    usable = np.isfinite(velocities).all(axis=1)
    triangles = np.vstack([_triangles(points, usable, lean) for lean in (1, -1)])  # so no direction is favoured
    circulations = _round_each(points, velocities, triangles)
    areas = _round_each(points, np.column_stack([-points[:, 1], points[:, 0]]) / 2, triangles)
    round_point, area = (np.bincount(triangles.ravel(), np.repeat(x, 3), len(points)) for x in (circulations, areas))
    return round_point / np.where(area, area, np.nan), float(circulations.sum()) / 2 if len(triangles) else np.nan


def _axes(positions: np.ndarray) -> tuple[int, ...]:
    extent = np.ptp(positions, axis=0)
    spread = np.linalg.svd(positions - positions.mean(axis=0), compute_uv=False)
    one_by_one = len(np.unique(positions[:, extent.argmax()])) > len(positions) / 2  # unlike a long, thin grid
    if len(spread) < 3 or (one_by_one and spread[1] <= 0.02 * spread[0]):
        return (int(extent.argmax()),)
    return _PLANES[int(extent.argmin())]


def analyse(rows: FlowRows) -> Traverse:
    rows, positions = _merged(rows)
    axes, speed = _axes(positions), rows["speed_m_s"]
    points = positions[:, axes]
    triangles, vorticity, circulation = np.empty((0, 3), int), np.full(len(rows), np.nan), np.nan
    if len(axes) == 2:
        triangles = _triangles(points, np.isfinite(speed))
        if not any(POSITIONS[axis] in rows.unitless for axis in axes):
            vorticity, circulation = curl(points, np.column_stack([rows[VELOCITY[axis]] for axis in axes]))
    share = (points - points.min(axis=0)) / np.where(extent := np.ptp(points, axis=0), extent, 1)
    outer = (np.abs(share - 0.5).max(axis=1) >= 0.3) & np.isfinite(speed)
    free = next((which for which in (outer & (rows.flags == ""), outer) if which.any()), np.isfinite(speed))
    free_total = np.nan if rows.has("tunnel_total_pa") else commonest(rows["p_total_pa"][free])
    total = rows["tunnel_total_pa"] if rows.has("tunnel_total_pa") else free_total
    if rows.has("tunnel_static_pa"):
        dynamic = total - rows["tunnel_static_pa"]
    else:
        dynamic = np.array(commonest((total - rows["p_static_pa"])[free]))
    dynamic = np.where(dynamic > 0, dynamic, np.nan)
    loss, free_speed = (total - rows["p_total_pa"]) / dynamic, commonest(speed[free])
    return Traverse(rows, positions, axes, triangles, free_speed, free_total, loss, vorticity, circulation, dynamic)
