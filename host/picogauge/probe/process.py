"""One Gaussian process through the rows of several speeds: a map that they share, and what each speed changes."""

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

SHAPE, BEND, DETAIL, QUIRK = 2.0, 0.6, 0.25, 0.15  # lengths of a map's parts, in its own widths
SPEED_LENGTH = 4.0  # in ln(load): speeds that are this far apart have little more in common than the shared map
STEPS = 15  # of the search for each part's size
FIRST_SHARE, LEAST_SHARE = 1e-4, 1e-11  # of the values' variance, for a part
KEPT_SHARE = 0.1  # of the noise, by each part: a few rows can be met exactly by too smooth a map


def _matern(distance: np.ndarray, length: float) -> np.ndarray:
    scaled = 5**0.5 / length * distance
    return (1 + scaled + scaled**2 / 3) * np.exp(-scaled)


def _parts(these: np.ndarray, those: np.ndarray, has_speeds: bool) -> list[np.ndarray]:
    """The covariance of each part of a map, between places (x, y, ln load). The last is the detail that a speed has
    by itself, as where its boundary layer turns turbulent."""
    distance, apart = cdist(these[:, :2], those[:, :2]), np.abs(these[:, 2, None] - those[:, 2])
    slope = (1 + 4 * (these[:, :2] - 0.5) @ (those[:, :2] - 0.5).T) / 2
    bend, detail = _matern(distance, BEND), _matern(distance, DETAIL)
    parts = [slope * slope * slope, _matern(distance, SHAPE), bend, detail]
    if has_speeds:
        near = np.exp(-apart / SPEED_LENGTH)
        parts += [near * slope, near * bend, near * detail]
    return [*parts, _matern(distance, QUIRK) * (apart == 0)]


class Process:
    """`places` are (x, y, ln load), with x and y in the unit square and one load for each speed. The columns of
    `values` are of one kind, such as the two angles. The size of each part is that which makes the rows likeliest."""

    def __init__(self, places: np.ndarray, values: np.ndarray) -> None:
        self.places, self._mean = places, values.mean(axis=0)
        self._levels, self._speed = np.unique(places[:, 2], return_inverse=True)
        self._unit = max(float(values.std(axis=0).max()), 1e-9)
        values = (values - self._mean) / self._unit
        *common, detail = _parts(places, places, len(self._levels) > 1)
        parts = np.array(common)
        self._sizes = np.array([1.0, 1.0, *[FIRST_SHARE] * (len(parts) - 2)])
        self._details = np.full(len(self._levels), FIRST_SHARE)
        self._noises = self._details / 10
        for _ in range(STEPS):
            self._solve(parts, detail, values)
            self._resize(parts, detail)
        self._solve(parts, detail, values)
        # Each row's miss, had it been left out, over the miss that was to be expected.
        self.misfits = self._pulls / np.sqrt(np.diag(self._precision))[:, None]

    def _solve(self, parts: np.ndarray, detail: np.ndarray, values: np.ndarray) -> None:
        own = self._details[self._speed] * detail + np.diag(self._noises[self._speed])
        factor = linalg.cholesky(np.tensordot(self._sizes, parts, 1) + own, lower=True, check_finite=False)
        self._root = linalg.lapack.dtrtri(factor, lower=True)[0]
        self._precision = self._root.T @ self._root
        self._pulls = self._precision @ values

    def _resize(self, parts: np.ndarray, detail: np.ndarray) -> None:
        """Each part grows by what the rows ask of it, over what they would if its size were right (MacKay's rule)."""
        asked, due = self._pulls @ self._pulls.T / max(1, self._pulls.any(axis=0).sum()), self._precision
        noises = self._pooled(self._noises, np.diag(asked), np.diag(due))
        details = self._pooled(self._details, (detail * asked).sum(axis=1), (detail * due).sum(axis=1))
        sizes = self._sizes * np.tensordot(parts, asked, 2) / np.tensordot(parts, due, 2)
        self._noises = np.maximum(noises, LEAST_SHARE)
        self._details = np.maximum(details, KEPT_SHARE * self._noises)
        self._sizes = np.maximum(sizes, KEPT_SHARE * self._noises.min())

    def _pooled(self, sizes: np.ndarray, asked: np.ndarray, due: np.ndarray) -> np.ndarray:
        """The new size of a part that each speed has by itself. A speed that shows little of it is like the rest."""
        asked, due = sizes**2 * np.bincount(self._speed, asked), sizes * np.bincount(self._speed, due)
        return (asked + asked.sum() / due.sum()) / (due + 1)

    def _index(self, levels: np.ndarray) -> np.ndarray:
        return np.abs(self._levels - levels[:, None]).argmin(axis=1)

    def _covariance(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        *common, detail = _parts(these, those, len(self._levels) > 1)
        return np.tensordot(self._sizes, common, 1) + self._details[self._index(those[:, 2])] * detail

    def __call__(self, places: np.ndarray) -> np.ndarray:
        return self._mean + self._unit * self._covariance(places, self.places) @ self._pulls

    def doubt(self, places: np.ndarray) -> np.ndarray:
        """The covariance of the map's errors at these places."""
        known = self._root @ self._covariance(self.places, places)
        return self._unit**2 * (self._covariance(places, places) - known.T @ known)

    def variance(self, places: np.ndarray) -> np.ndarray:
        return np.maximum(np.diag(self.doubt(places)), 0)

    def noise(self, level: float) -> float:
        """The variance of a row about the true map, at one of the speeds."""
        return self._unit**2 * float(self._noises[self._index(np.array([level]))[0]])
