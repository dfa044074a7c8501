"""Which hole of a head is on which channel: as the user names them, or as a calibration shows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg import null_space

from picogauge_core.probe import surface
from picogauge_core.probe.flow import HOLES
from picogauge_core.probe.head import MAX_ROW, UNIT, Head
from picogauge_core.probe.inversion import arrange

from ..errors import PicogaugeError
from .calibration import Calibration, count_distinct, counts_from_one
from .polynomial import bases

if TYPE_CHECKING:
    from picogauge_core.probe.headers import TableHeader

NEAR_AXIS_DEG = 20
FEWEST_ANGLES, FEWEST_SETTINGS = 4, 9  # at a speed: of yaw for three holes, and of both angles for more
LEVEL_DEG = 1  # three holes see no pitch, so they are fitted on the rows within this of zero
BLIND_SHARE = 0.2  # of the usual slope with angle: a hole with less is not on the ring
SLOPE_WEIGHT = 0.6  # of a and b beside c. At 1, wide angles crowd at the rim of the map.
CROSS_DEG = 30  # a ring of four within this of the axes is a plain cross
# A hole's azimuth is the way in which the flow's angle must grow to meet it: 0° for yaw, and 90° for pitch.
CROSS = {"left": 0, "right": 180, "up": 270, "down": 90}


@dataclass(frozen=True)
class Layout:
    order: list[int]  # the channel of each hole, centre first
    numbered: bool = False
    head: Head | None = None  # None for centre, left, right and perhaps up and down
    azimuths_deg: tuple[float, ...] = ()  # of a head's holes after the centre; NaN for one that is not on the ring
    labels: tuple[str, ...] = ()  # of numbered channels, where the file does not count them from P1

    @property
    def holes(self) -> int:
        return len(self.order)

    @property
    def names(self) -> list[str]:
        """What each hole is called in a message."""
        return [self._label(channel) for channel in self.order] if self.numbered else list(HOLES[: self.holes])

    def _label(self, channel: int) -> str:
        return self.labels[channel] if self.labels else f"P{channel + 1}"

    def arranged(self, rows: Calibration) -> Calibration:
        return replace(rows, pressures_pa=np.column_stack(arrange(rows.pressures_pa.T, self.order, self.holes)))

    def coordinates(self, pressures_pa: np.ndarray) -> tuple[np.ndarray, ...]:
        """(a, b, c, n, and each spare) of arranged rows."""
        return self.head.coordinates(*pressures_pa.T) if self.head else surface.coordinates(*pressures_pa.T)

    def header(self) -> "TableHeader":
        header: TableHeader = {"holes": self.holes, "order": [*self.order, 3, 4] if self.holes == 3 else self.order}
        if self.numbered:
            header["numbered"] = True
        if self.head:
            header["matrix"] = self.head.matrix
        return header

    def describe(self) -> str:
        """Such as 'P1 to P5 are down, right, up, left, centre'."""
        ring = [f"at {angle:.0f}°" if angle == angle else "off the ring" for angle in self.azimuths_deg]
        places = ["centre", *(ring or HOLES[1 : self.holes])]
        text = (", ".join(self.labels[: self.holes]) or f"P1 to P{self.holes}") + " are "
        text += ", ".join(place for _, place in sorted(zip(self.order, places)))
        return f"{text} (left is at 0°, and down at 90°)" if ring else text


def _labels(rows: Calibration) -> tuple[str, ...]:
    return () if counts_from_one(rows.headings) else tuple(rows.headings)


def declared(names: Sequence[str], rows: Calibration) -> Layout:
    """`names` are the holes on the first three or five channels."""
    names = [name.strip().lower().replace("centre", "center") for name in names]
    if sorted(names) not in (sorted(HOLES), sorted(HOLES[:3])):
        raise PicogaugeError(f"--holes must name each of {','.join(HOLES)} once, or the first three of them")
    if len(names) > rows.holes:
        raise PicogaugeError(f"{rows.files}: there are {rows.holes} pressures, and --holes names five")
    return Layout([names.index(hole) for hole in HOLES[: len(names)]], rows.numbered, labels=_labels(rows))


def near_axis(rows: Calibration, holes: int) -> tuple[np.ndarray, np.ndarray]:
    """Each hole's coefficient on the axis, and its slopes with pitch and yaw there."""
    off = np.hypot(rows.pitch_deg, rows.yaw_deg)
    places = np.sort(np.hypot(*np.unique(np.round(rows.angles_deg), axis=0).T))
    rows = rows[off <= max(NEAR_AXIS_DEG, places[: 5 if holes == 3 else 13][-1] + 1)]
    values = rows.coefficients[:, :holes]
    basis = bases(rows.angles_deg, rows.angles_deg, (2,))[0]
    terms = np.linalg.lstsq(basis(rows.angles_deg), values, rcond=1e-9)[0]
    axis, *steps = basis(np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]])) @ terms
    return axis, (np.array(steps[:2]) - steps[2:]) / 2


def _matrix(azimuths_deg: np.ndarray) -> list[list[int]] | None:
    """The ring is fitted as mean + a sin φ + b cos φ, and whatever that leaves is spare. So is a hole off it."""
    ring, angle = ~np.isnan(azimuths_deg), np.radians(azimuths_deg)
    design = np.column_stack([np.sin(angle), np.cos(angle), -np.ones(len(angle))])[ring]
    if np.linalg.matrix_rank(design, tol=0.1) < 3:
        return None
    rows = np.zeros((max(4, len(angle)), len(angle)))
    rows[: ring.sum(), ring] = np.vstack([np.linalg.pinv(design), null_space(design.T).T])
    for row, hole in enumerate(np.flatnonzero(~ring), ring.sum()):
        rows[row] = rows[2] + (np.arange(len(angle)) == hole)
    rows[:2] *= SLOPE_WEIGHT
    rows[3:] *= MAX_ROW / UNIT / np.maximum(np.abs(rows[3:]).sum(axis=1, keepdims=True), 1e-9)
    matrix = np.vstack([np.round(UNIT * rows[:3]), np.trunc(UNIT * rows[3:])]).astype(int)
    return matrix.tolist() if np.abs(matrix).sum(axis=1).max() <= MAX_ROW else None


def found(rows: Calibration) -> Layout:
    """The layout of numbered holes. The centre reads highest on the axis, and each other hole rises as the
    flow turns towards it."""
    count = rows.holes
    if (angles := count_distinct(rows.angles_deg)) < FEWEST_ANGLES:
        raise PicogaugeError(
            f"{rows.files}: too few angles to fit: there are {angles}, and a speed needs "
            f"{FEWEST_ANGLES if count == 3 else FEWEST_SETTINGS} or more; calibrate at more angles"
        )
    if count > 3 and np.ptp(rows.angles_deg, axis=0).min() <= 2 * LEVEL_DEG:
        raise PicogaugeError(
            f"{rows.files}: {count} holes need both angles to vary; "
            "for yaw alone, name the first three with --holes, or choose three with --column"
        )
    level, slopes = near_axis(rows, count)
    centre = int(level.argmax())
    others = np.delete(np.arange(count), centre)
    pitch, yaw = slopes[:, others] - slopes[:, [centre]]
    refusal = PicogaugeError(
        f"{rows.files}: P{centre + 1} reads highest on the axis, but the other holes form no "
        f"{'pair' if count == 3 else 'ring'} around it; check the tubes, and the columns of the angles"
    )
    if count == 3:
        if yaw[0] * yaw[1] >= 0:
            raise refusal
        return Layout([centre, *others[np.argsort(-yaw)].tolist()], True, labels=_labels(rows))
    size = np.hypot(pitch, yaw)
    azimuths = np.where(size > BLIND_SHARE * np.median(size), np.degrees(np.arctan2(pitch, yaw)) % 360, np.nan)
    near = np.abs((azimuths - np.array(list(CROSS.values()))[:, None] + 180) % 360 - 180) < CROSS_DEG
    if count == 5 and near.any(axis=1).all():
        return Layout([centre, *others[near.argmax(axis=1)].tolist()], True, labels=_labels(rows))
    if not (matrix := _matrix(azimuths)):
        raise refusal
    ring = tuple((azimuths.round() % 360).tolist())
    return Layout([centre, *others.tolist()], True, Head(matrix, count), ring, _labels(rows))


def of(rows: Calibration, names: Sequence[str] | None) -> Layout:
    """By the `names` that the user gave, if any. Numbered holes need none."""
    return found(rows) if rows.numbered and not names else declared(names or HOLES[: rows.holes], rows)
