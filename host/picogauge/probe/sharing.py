"""Speeds share a map. One that has few rows is fitted together with its neighbours, as a difference from them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from picogauge_core.probe.surface import SPARE, TOTAL

from . import region
from .calibration import Calibration
from .layout import Layout
from .process import Process
from .speed_map import CELLS, DEGREES, Fitted, SpeedMap, across_speeds, fit_alone, in_box, on_grid, plane_values
from .spline import Grid, mesh
from .thin import FULL_ROWS
from .tours import spread

MAX_SHARED_ROWS = 400  # in one process, whose time goes as the cube of its rows
# A difference between speeds is gentle, so it serves this far beyond the rows that show it. Eight rows round a rim
# then cover the whole of it.
REACH = 1.25
MESH_SIDE = 48  # of the angles at which the map is handed to the table
TRIAL_STEP = 13  # every so many of those serve to average the error
POOLED_ROWS = 6  # a few rows may all be lucky, so they are judged together with so many that miss as expected
NUDGE_DEG = 0.25


def lent_rows(group: Calibration) -> Calibration:
    """A full speed lends only some of its rows."""
    return group[np.sort(spread(group.angles_deg, np.empty((0, 2)), FULL_ROWS))] if len(group) > FULL_ROWS else group


def companions(own: int, loads: Sequence[float], groups: Sequence[Calibration]) -> tuple[int, ...]:
    """That speed, and as many of the nearest as one process has room for."""
    nearest = sorted(range(len(groups)), key=lambda i: abs(np.log(loads[i] / loads[own])))
    room = np.cumsum([len(groups[i]) for i in nearest]) <= MAX_SHARED_ROWS
    return tuple(sorted(nearest[: max(2, room.sum())]))


class SharedMap:
    """(x, y) and the planes, against the angles and the load. That way round a map is about as smooth everywhere,
    where (x, y) spread the wide angles out and crowd the rest. Each list has an array for each speed."""

    def __init__(self, points: list[np.ndarray], values: list[np.ndarray], loads: Sequence[float]) -> None:
        self._values = np.vstack(values)
        self.angles, self.loads = self._values[:, :TOTAL], np.repeat(loads, list(map(len, values)))
        self._middle, self._span = (self.angles.min(axis=0) + self.angles.max(axis=0)) / 2, np.ptp(self.angles, 0).max()
        self.of_points = Process(self.places(self.angles, self.loads), np.vstack(points))

    @cached_property
    def _of_planes(self) -> list[Process]:
        """One for the two pressures, and one for the spares."""
        return [
            Process(self.of_points.places, self._values[:, kind]) for kind in (slice(TOTAL, SPARE), slice(SPARE, None))
        ]

    def places(self, angles: np.ndarray, load: np.ndarray | float) -> np.ndarray:
        return np.column_stack([(angles - self._middle) / self._span + 0.5, np.broadcast_to(np.log(load), len(angles))])

    def planes(self, angles: np.ndarray, load: float) -> np.ndarray:
        return np.hstack([angles, *(process(self.places(angles, load)) for process in self._of_planes)])

    def degrees_per_step(self, angles: np.ndarray, load: float) -> np.ndarray:
        """At each of the angles, the matrix that turns an error of (x, y) into one of pitch and yaw."""
        here = self.of_points(self.places(angles, load))
        moved = [self.of_points(self.places(angles + nudge, load)) for nudge in NUDGE_DEG * np.eye(2)]
        return np.linalg.pinv(np.stack([(there - here) / NUDGE_DEG for there in moved], axis=2), 1e-6)

    def usual_squares(self, process: Process, load: float, trials: np.ndarray) -> np.ndarray:
        """A speed's mean square misfit in each column. Rows may crowd where the map is rough, so each counts by the
        `trials` that are near it."""
        own = self.loads == load
        nearest = KDTree(self.angles[own]).query(trials, k=2)[1].ravel()
        squares = (process.misfits[own][nearest] ** 2).mean(axis=0)
        return (own.sum() * squares + POOLED_ROWS) / (own.sum() + POOLED_ROWS)

    def new_misses(self, load: float, trials: np.ndarray) -> np.ndarray:
        """What each row of a speed misses by in each plane when it is left out, brought to the size that new rows at
        the `trials` will have. Most of a few rows lie on the rim, where one left out misses by far more than those."""
        own, places = self.loads == load, self.places(trials, load)
        misses = []
        for process in (self.of_points, *self._of_planes):
            misfits, expected = process.misfits[own], process.variance(places).mean() + process.noise(np.log(load))
            usual = self.usual_squares(process, load, trials) * expected
            misses.append(misfits * np.sqrt(usual / np.maximum((misfits**2).mean(axis=0), 1e-12)))
        angles = self.angles[own]
        moves = (self.degrees_per_step(angles, load) @ misses[0][..., None])[..., 0]
        return np.hstack([0 * moves, *misses[1:]]) + self.planes(angles, load) - self.planes(angles + moves, load)


def _widened(angles: np.ndarray, factor: float) -> np.ndarray:
    middle = (angles.min(axis=0) + angles.max(axis=0)) / 2
    return middle + factor * (angles - middle)


def _region(own: np.ndarray, every: list[np.ndarray]) -> np.ndarray:
    """A mesh of the angles at which some speed was calibrated, and near which this speed's `own` rows come."""
    known = np.vstack(every)
    angles = mesh(*(np.unique(np.linspace(axis.min(), axis.max(), MESH_SIDE)) for axis in known.T))
    outlines = [_widened(rows, 1 + 1 / MESH_SIDE) for rows in every]  # the mesh falls short by half a step on average
    angles = np.vstack([angles[np.any([region.covers(rows, rows, angles) for rows in outlines], axis=0)], known])
    reached = _widened(own, REACH)
    return np.unique(angles[region.covers(reached, reached, angles)].round(2), axis=0)


def fit_thin(
    groups: Sequence[Calibration],
    loads: Sequence[float],
    fitted: dict[int, SpeedMap],
    layout: Layout,
    box: np.ndarray,
    grid: Grid,
) -> dict[int, Fitted]:
    """The speeds that are not yet `fitted`. A full speed lends some of its rows, and the detail that those lack."""
    if len(fitted) == len(groups):
        return {}
    lenders = [lent_rows(group) if i in fitted else group for i, group in enumerate(groups)]
    points = [in_box(rows, layout, box) for rows in lenders]
    values = [plane_values(rows, layout) for rows in lenders]
    detail = np.zeros((len(groups), grid.size, values[0].shape[1]))
    if full := [i for i, group in enumerate(groups) if len(lenders[i]) < len(group)]:
        fits = {i: fit_alone(lenders[i], layout, box, grid, DEGREES) for i in full}
        coarse = [on_grid(lenders[i], lenders[i], layout, box, loads[i], grid, fits[i]) for i in full]
        detail = across_speeds([fitted[i] for i in full], np.log(loads)) - across_speeds(coarse, np.log(loads))
    values = [own - grid.design(places) @ lent for own, places, lent in zip(values, points, detail)]

    maps: dict[tuple[int, ...], SharedMap] = {}
    thin = {}
    for i in sorted(set(range(len(groups))) - set(fitted)):
        if (speeds := companions(i, loads, lenders)) not in maps:
            maps[speeds] = SharedMap(
                [points[j] for j in speeds], [values[j] for j in speeds], [loads[j] for j in speeds]
            )
        shared = maps[speeds]
        angles = _region(groups[i].angles_deg, [group.angles_deg for group in groups])
        places = shared.of_points(shared.places(angles, loads[i]))
        inside = ((places >= 0) & (places < 1)).all(axis=1)
        angles, places = angles[inside], places[inside]
        planes = shared.planes(angles, loads[i]) + grid.design(places) @ detail[i]
        misses = shared.new_misses(loads[i], angles[:: min(TRIAL_STEP, len(angles) // MESH_SIDE + 1)])
        thin[i] = Fitted(places, planes, misses, region.covers(places, angles, CELLS), 0)
    return thin
