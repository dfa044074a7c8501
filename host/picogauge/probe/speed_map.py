"""The map of one speed, from its own rows: five planes or more over (x, y), and how well they are known."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, ndimage
from scipy.interpolate import PchipInterpolator
from scipy.spatial import KDTree

from picogauge_core.probe.surface import DYNAMIC, MASK_SIDE, SPARE

from ..errors import PicogaugeError
from . import polynomial, region
from .calibration import Calibration
from .layout import Layout
from .spline import Grid, mesh

DEGREES = (1, 2, 3, 5, 7, 9, 11)
PENALTIES = 10.0 ** np.arange(-4, 5, 0.5)
MARGIN = 0.07  # of the map's width, each side: readings there get numbers and a flag
MAX_JUDGES = 8  # of one angle's samples: enough to show their scatter
CELLS = mesh(*[(np.arange(MASK_SIDE) + 0.5) / MASK_SIDE] * 2)


@dataclass
class Fitted:
    points: np.ndarray  # in the unit square, all over the calibrated region
    values: np.ndarray  # of the planes there
    left_out: np.ndarray  # each row's miss in each plane, had it been left out
    covered: np.ndarray  # which of the CELLS count as calibrated
    degree: int


@dataclass
class SpeedMap:
    load: float
    points: np.ndarray  # in the unit square
    values: np.ndarray
    planes: np.ndarray  # (coefficients, planes)
    judged: np.ndarray  # the points of the samples that have `errors`
    errors: np.ndarray  # each with its whole angle left out of the fit
    mask: np.ndarray
    degree: int  # of the angles' polynomials; 0 for a map that is shared with other speeds


def map_points(signals: tuple[np.ndarray, ...]) -> np.ndarray:
    a, b, c, n = signals[:SPARE]
    with np.errstate(all="ignore"):
        return np.column_stack([a / (n + c), b / (n + c)])


def box_around(groups: list[Calibration], layout: Layout) -> np.ndarray:
    """The lowest and the highest (x, y) of a table for these rows."""
    raw = [map_points(layout.coordinates(group.pressures_pa)) for group in groups]
    for group, points in zip(groups, raw):
        if not (usable := np.abs(points).max(axis=1) < 20).all():
            where = f"{group.file[usable.argmin()]}, row {group.row[usable.argmin()]}"
            raise PicogaugeError(f"{where}: the centre hole does not face the flow; check the tubes and --holes")
    low, high = np.vstack(raw).min(axis=0), np.vstack(raw).max(axis=0)
    margin = np.where(high > low, MARGIN * (high - low), 1)
    return np.array([low - margin, high + margin])


def plane_values(rows: Calibration, layout: Layout) -> np.ndarray:
    _, _, _, n, *spares = layout.coordinates(rows.pressures_pa)
    total = rows.p_total_pa - rows.pressures_pa[:, 0]
    return np.column_stack([rows.pitch_deg, rows.yaw_deg, total / n, rows.dynamic_pa / n, *(spares / n)])


def as_errors(differences: np.ndarray, values: np.ndarray) -> np.ndarray:
    mach = differences[:, DYNAMIC] / values[:, DYNAMIC] / 2
    return np.abs(np.column_stack([differences[:, :2], mach, np.abs(differences[:, SPARE:]).max(axis=1)]))


def _mask(points: np.ndarray, covered: np.ndarray) -> np.ndarray:
    mask = covered.reshape(MASK_SIDE, MASK_SIDE).copy()
    mask[tuple((points * MASK_SIDE).astype(int).T)] = True
    return ndimage.binary_dilation(mask).ravel()


def in_box(rows: Calibration, layout: Layout, box: np.ndarray) -> np.ndarray:
    return (map_points(layout.coordinates(rows.pressures_pa)) - box[0]) / (box[1] - box[0])


def _judges(rows: Calibration, samples: Calibration) -> tuple[Calibration, np.ndarray]:
    """As many samples of each row's angle as of any other, and the row that each belongs to. An angle that was
    repeated more often has no more say."""
    nearest = KDTree(rows.angles_deg).query(samples.angles_deg)[1]
    owners, counts = np.unique(nearest, return_counts=True)
    each = min(counts.max(), MAX_JUDGES)
    picks = counts.cumsum() - counts + np.arange(each)[:, None] * counts // each
    return samples[np.argsort(nearest, kind="stable")[picks.ravel()]], np.tile(owners, each)


def on_grid(
    rows: Calibration,
    samples: Calibration,
    layout: Layout,
    box: np.ndarray,
    load: float,
    grid: Grid,
    fitted: Fitted,
) -> SpeedMap:
    """A fit as the table will hold it. There is one row for each angle. A reading scatters as one of the `samples`
    does, not as their mean, so the errors are theirs."""
    points, values = in_box(rows, layout, box), plane_values(rows, layout)
    dense = grid.design(fitted.points)
    stiffness = (dense.T @ dense).toarray() + 1e-3 * grid.roughness + 1e-12 * np.eye(grid.size)
    planes = linalg.solve(stiffness, dense.T @ fitted.values)
    unseen = fitted.left_out - (values - grid.design(points) @ planes)  # what leaving out adds

    judges, owners = _judges(rows, samples)
    judged, true = np.clip(in_box(judges, layout, box), 0, 1), plane_values(judges, layout)
    missed = true - grid.design(judged) @ planes
    # What the grid cannot hold is an error too.
    errors = np.maximum(as_errors(missed + unseen[owners], true), as_errors(missed, true))
    return SpeedMap(load, points, values, planes, judged, errors, _mask(points, fitted.covered), fitted.degree)


def fit_alone(rows: Calibration, layout: Layout, box: np.ndarray, grid: Grid, degrees: tuple[int, ...]) -> Fitted:
    """Each plane is a polynomial plus a penalised spline for what that misses. The whole is linear in the
    data, so its leave-one-out error is exact, and chooses both the degree and the penalty."""
    points = in_box(rows, layout, box)
    values, design = plane_values(rows, layout), grid.design(points).toarray()
    count = values.shape[1]
    white = design @ grid.whitening
    power = 1 if layout.head else 2  # a wide map's corners, which no row foretells, would rule a mean square
    scores = [np.inf] * count
    best: dict[int, tuple[polynomial.Basis, np.ndarray, np.ndarray]] = {}  # by plane
    u, s, _ = np.linalg.svd(white, full_matrices=False)
    unmet = PENALTIES[:, None] / (s * s + PENALTIES[:, None])  # the share of each of u that the spline alone misses
    spline_leverages = (1 - unmet) @ (u * u).T
    for basis in polynomial.bases(points, rows.angles_deg, degrees):
        both = np.hstack([values, polynomial.orthonormal(basis(points))])
        parts = u.T @ both
        beyond = both - u @ parts
        for penalty, shares, leverage in zip(PENALTIES, unmet, spline_leverages):
            # The polynomial is fitted to what the spline misses of the values, by what it misses of the terms.
            missed, terms = np.hsplit(beyond + u @ (shares[:, None] * parts), [count])
            gains = terms @ np.linalg.inv(both[:, count:].T @ terms)
            missed = missed - gains @ (terms.T @ values)
            errors = polynomial.left_out(missed, leverage + (gains * terms).sum(axis=1))
            for k, score in enumerate((np.abs(errors) ** power).mean(axis=0)):
                if score < scores[k]:
                    scores[k], best[k] = score, (basis, missed[:, k] / penalty, errors[:, k])

    covered = region.covers(points, rows.angles_deg, CELLS)
    inside = np.vstack([points, CELLS[covered]])
    dense, planes, left_out = grid.design(inside), np.empty((len(inside), count)), np.empty(values.shape)
    for k, (basis, pulls, errors) in best.items():
        local = grid.whitening @ (white.T @ pulls)
        terms = np.linalg.lstsq(basis(points), values[:, k] - design @ local, rcond=1e-9)[0]
        planes[:, k], left_out[:, k] = basis(inside) @ terms + dense @ local, errors
    return Fitted(inside, planes, left_out, covered, max(best[k][0].degree for k in range(2)))


def across_speeds(speeds: list[SpeedMap], levels: np.ndarray) -> np.ndarray:
    """The planes at each ln(load). Shape-preserving, because one speed's quirk must not ring through its neighbours
    as a spline's does. Beyond the end speeds they stay as they are there."""
    known, planes = np.log([speed.load for speed in speeds]), np.array([speed.planes for speed in speeds])
    if len(speeds) == 1:
        return np.repeat(planes, len(levels), axis=0)
    return PchipInterpolator(known, planes)(np.clip(levels, known[0], known[-1]))
