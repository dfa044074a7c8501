"""Many samples at one setting of the rig, or several rows at one angle, as one row."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial import Delaunay, KDTree, QhullError
from scipy.spatial.distance import pdist

from .calibration import Calibration

CELL_DEG = 0.25
SPEED_GAP = 0.08  # in ln(load): rows 4 % apart in speed, with none between, are of different speeds
MANY = 3  # samples to a setting
STRAY_SIGMAS = 6
MAX_ROWS = 1500  # of one speed: more would add nothing that a table can hold
# Rows further apart are never one angle. The mean over this width misses a sphere's map by 0.02 % of dynamic pressure.
MAX_REPEAT_DEG = 1.5
GAP_PERCENTILE = 75  # on a grid, this makes rows one angle within half a step
GAP_TRIALS = 2000
_MEANS = ("pressures_pa", "p_ref_pa", "temperature_c", "pitch_deg", "yaw_deg", "p_total_pa", "p_static_pa")


def cells(rows: Calibration, size_deg: float) -> np.ndarray:
    return np.unique(np.round(rows.angles_deg / size_deg), axis=0, return_inverse=True)[1].ravel()


def means(rows: Calibration, groups: list[np.ndarray]) -> Calibration:
    """One for each group. It has the place in the file of the group's first row."""
    order, counts = np.concatenate(groups), np.array([len(group) for group in groups])
    firsts = rows[np.array([group.min() for group in groups])]
    sums = {name: np.add.reduceat(getattr(rows, name)[order], counts.cumsum() - counts) for name in _MEANS}
    return replace(firsts, **{name: (total.T / counts).T for name, total in sums.items()})


def _steady(values: np.ndarray) -> np.ndarray:
    """Which samples agree with the rest of their setting, as those taken while the rig moved do not."""
    distance = np.linalg.norm(values - np.median(values, axis=0), axis=1)
    return distance <= max(STRAY_SIGMAS * float(np.median(distance)), 1e-3)


def _parted(labels: np.ndarray) -> list[np.ndarray]:
    """The rows that share each label, in the file's order."""
    order = np.argsort(labels, kind="stable")
    return sorted(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=np.min)


def by_setting(rows: Calibration) -> Calibration:
    """One row for each angle and speed, if most have many; or else the rows as they are."""
    return settings(rows)[0]


def settings(rows: Calibration) -> tuple[Calibration, Calibration]:
    """As `by_setting`, and then the samples that its rows were made of. Both have their `setting`."""
    level, cell = np.log(rows.dynamic_pa), cells(rows, CELL_DEG)
    order = np.lexsort((level, cell))
    groups = np.split(order, np.flatnonzero((np.diff(cell[order]) != 0) | (np.diff(level[order]) > SPEED_GAP)) + 1)
    sizes = np.array([len(group) for group in groups])
    if (usual := np.median(np.repeat(sizes, sizes))) < MANY:
        rows = replace(rows, setting=np.arange(len(rows)))
        return rows, rows
    # A few samples that a gust has parted from the rest of their setting are no speed of their own.
    largest = np.zeros(cell.max() + 1)
    np.maximum.at(largest, cell[[group[0] for group in groups]], sizes)
    groups = [group for group in groups if len(group) >= min(usual, largest[cell[group[0]]]) / 10]
    values = np.nan_to_num(rows.coefficients)
    groups = sorted((group[_steady(values[group])] for group in groups), key=np.min)
    setting = np.full(len(rows), -1)
    for number, group in enumerate(groups):
        setting[group] = number
    rows = replace(rows, setting=setting)
    return means(rows, groups), rows[setting >= 0]


def behind(rows: Calibration, samples: Calibration) -> Calibration:
    """Those of `samples` that some of the rows of `settings` were made of."""
    assert rows.setting is not None and samples.setting is not None
    return samples[np.isin(samples.setting, rows.setting)]


def thinned(rows: Calibration) -> Calibration:
    """Rows of one speed. Those of a continuous sweep are averaged in cells, as small as will leave few enough."""
    if len(rows) <= MAX_ROWS:
        return rows
    size = CELL_DEG
    while (cell := cells(rows, size)).max() >= MAX_ROWS:
        size *= 1.15
    return means(rows, _parted(cell))


def _usual_gap_deg(angles: np.ndarray) -> float:
    """How far from the nearest row a reading within the calibration may well lie."""
    trials = np.random.default_rng(0).uniform(angles.min(axis=0), angles.max(axis=0), (GAP_TRIALS, 2))
    with suppress(QhullError):  # three holes' rows lie on one line
        trials = trials[Delaunay(angles).find_simplex(trials) >= 0]
    return float(np.percentile(KDTree(angles).query(trials)[0], GAP_PERCENTILE)) if len(trials) else 0


def _same_angle(rows: Calibration) -> list[np.ndarray]:
    """Thinned rows of one speed, in groups of repeats and near-repeats.

    A row that is left out of a fit tests it only if the rest are as far from that row as from a new reading. So
    rows that are nearer together than that count as one angle.
    """
    if not len(KDTree(rows.angles_deg).query_pairs(MAX_REPEAT_DEG, output_type="ndarray")):
        return list(np.arange(len(rows))[:, None])
    tree = hierarchy.linkage(pdist(rows.angles_deg), "average")

    def grouped(angles: np.ndarray) -> list[np.ndarray]:
        return _parted(hierarchy.fcluster(tree, min(_usual_gap_deg(angles), MAX_REPEAT_DEG), "distance"))

    # Scattered repeats narrow the gaps themselves, so these are measured again between the groups.
    return grouped(means(rows, grouped(rows.angles_deg)).angles_deg)


class Speed(NamedTuple):
    rows: Calibration
    angles: list[np.ndarray]  # which of the rows each angle has
    means: Calibration  # one row for each angle


def by_angle(rows: Calibration) -> Speed:
    """Of thinned rows of one speed."""
    angles = _same_angle(rows)
    return Speed(rows, angles, means(rows, angles))
