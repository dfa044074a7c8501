"""A five-hole probe on three transducers: the centre hole less the static pressure, and each pair's difference.

It is solved as five holes whose four sides have the static pressure for their mean. So its table serves no other
readings, and says so by its headings: the centre's, and then such as '+half dp_beta' for each side.

The rows show each difference's sign. One that stays at exactly zero draws a warning and no flag.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from picogauge_core.probe.fluid import ATMOSPHERE_PA

from ...probe.layout import NEAR_AXIS_DEG
from ...probe.tables import HALVES, Table
from ..sheets.headings import parse
from ..sheets.sheet import Sheet
from .angles import around_axis
from .vocabulary import DIFFERENCES

_PLUS, _MINUS = HALVES
LEVEL_SHARE = 0.25  # of the centre's reading: on the axis, a pair's difference is less than this
LIFT_SHARE = 0.05  # of dynamic pressure: a static pressure that is further from the reference shows in the centre hole
CROSS_SHARE = 0.3  # of its slope with its own angle: a pair's slope with the other is less than this
_SIDES = {"up": 1, "top": 1, "upper": 1, "down": -1, "bottom": -1, "lower": -1, "right": 1, "left": -1}


class Wiring(NamedTuple):
    headings: tuple[str, ...]  # of the centre, the pitch difference and the yaw difference
    pitch_sign: int  # 1 if the difference is down less up
    yaw_sign: int  # 1 if it is left less right

    def holes(self, readings: np.ndarray) -> np.ndarray:
        """Centre, left, right, up and down, from columns in the order of `headings`."""
        centre, pitch, yaw = readings.T * [[1], [self.pitch_sign / 2], [self.yaw_sign / 2]]
        return np.column_stack([centre, yaw, -yaw, -pitch, pitch])

    def labels(self) -> list[str]:
        centre, pitch, yaw = self.headings
        sides = ((yaw, self.yaw_sign), (yaw, -self.yaw_sign), (pitch, -self.pitch_sign), (pitch, self.pitch_sign))
        return [centre, *((_PLUS if sign > 0 else _MINUS) + heading for heading, sign in sides)]


def wiring_of(labels: Sequence[str]) -> Wiring | None:
    """The inverse of `Wiring.labels`; None for the headings of real holes."""
    if len(labels) != 5 or not all(label.startswith((_PLUS, _MINUS)) for label in labels[1:]):
        return None
    pitch, yaw = labels[4], labels[1]
    signs = [1 if label.startswith(_PLUS) else -1 for label in (pitch, yaw)]
    return Wiring((labels[0], pitch[len(_PLUS) :], yaw[len(_PLUS) :]), *signs)


def _order(heading: str) -> int:
    """1 or -1, by which hole of a pair a heading names first; 0 unless it names both."""
    sides = [_SIDES[word] for word in parse(heading).words if word in _SIDES]
    return sides[0] if len(sides) == 2 and sides[0] != sides[1] else 0


def wiring_for(sheet: Sheet, table: Table) -> Wiring | None:
    """The table's, with a pair turned round where the sheet names its holes in the other order."""
    if not (fitted := wiring_of(table.headings)):
        return None
    headings = tuple(sheet.heading(key) or key for key in DIFFERENCES)
    signs = []
    for heading, theirs, sign in zip(headings[1:], fitted.headings[1:], (fitted.pitch_sign, fitted.yaw_sign)):
        turn = _order(heading) * _order(theirs)
        if not turn and (_order(heading) or _order(theirs)):
            sheet.source.warn(f"{heading!r} is taken to have the same sign as the calibration's {theirs!r}")
        signs.append(sign * (turn or 1))
    return Wiring(headings, *signs)


def check_static(sheet: Sheet, centre_pa: np.ndarray, static_pa: np.ndarray) -> None:
    """Of readings, which cannot show what their centre hole is measured against."""
    lifted = (np.abs(static_pa) > LIFT_SHARE * np.abs(centre_pa)) & (np.abs(static_pa) < ATMOSPHERE_PA / 2)
    if lifted.mean() > 0.5:
        sheet.source.warn(
            f"{sheet.heading(DIFFERENCES[0])!r} is taken to be measured against the static pressure, "
            "so that is not taken off it; if it is against the reference, subtract the static pressure first"
        )


def are_read(sheet: Sheet, has_holes: bool, table: Table | None) -> bool:
    """Holes come before differences, unless the user or the table says otherwise."""
    if not all(key in sheet for key in DIFFERENCES):
        return False
    chosen = any(map(sheet.source.options.columns.get, DIFFERENCES[1:]))
    return chosen or not has_holes or bool(table and wiring_of(table.headings))


def check_table(sheet: Sheet, table: Table, has_differences: bool) -> None:
    if has_differences and not wiring_of(table.headings):
        raise sheet.source.error("these are three differences, and the table is of holes; fit one to differences")
    if wiring_of(table.headings) and not has_differences:
        missing = [key for key in DIFFERENCES if key not in sheet]
        raise sheet.refusal("the table is of three differences, and serves no other readings", missing)


def _near_axis(readings: np.ndarray, angles_deg: np.ndarray) -> np.ndarray:
    """Rows of each column's level on the axis, and its slopes with pitch and yaw."""
    near = around_axis(angles_deg, NEAR_AXIS_DEG) & np.isfinite(angles_deg.sum(axis=1) + readings.sum(axis=1))
    design = np.column_stack([np.ones(len(readings)), angles_deg])
    return np.linalg.lstsq(design[near], readings[near], rcond=None)[0]


def found(sheet: Sheet, readings: np.ndarray, angles_deg: np.ndarray) -> Wiring:
    """Down and left are the holes that rise with pitch and yaw."""
    _, by_pitch, by_yaw = _near_axis(readings, angles_deg)
    headings = tuple(sheet.heading(key) or key for key in DIFFERENCES)
    return Wiring(headings, 1 if by_pitch[1] >= 0 else -1, 1 if by_yaw[2] >= 0 else -1)


def refuse_as_holes(sheet: Sheet, keys: Sequence[str], readings: np.ndarray, angles_deg: np.ndarray) -> None:
    """Of three columns that were taken for holes: two holes follow one angle, and two differences follow one each."""
    level, by_pitch, by_yaw = np.abs(_near_axis(readings, angles_deg))
    centre, pitch, yaw = order = int(level.argmax()), int(by_pitch.argmax()), int(by_yaw.argmax())
    if len(set(order)) < 3 or max(level[pitch], level[yaw]) > LEVEL_SHARE * level[centre]:
        return
    if by_yaw[pitch] < CROSS_SHARE * by_pitch[pitch] and by_pitch[yaw] < CROSS_SHARE * by_yaw[yaw]:
        names = [sheet.heading(keys[i]) for i in order]
        if all(names):
            cure = " ".join(f"--column {key}={sheet.names.index(name) + 1}" for key, name in zip(DIFFERENCES, names))
            raise sheet.source.error(
                f"{names[1]!r} follows pitch and {names[2]!r} yaw, so they are no holes, but the differences of "
                f"a five-hole probe's pairs; give {cure} in place of any other choice of those columns"
            )
