"""Looking a calibration over before it is fitted: its speeds, its tubes and its bad rows."""

import numpy as np

from picogauge_core.probe import fluid

from ..errors import PicogaugeError
from ..plurals import counted
from . import averaging, channels, repeats, strays, tubes
from .averaging import SPEED_GAP, Speed
from .calibration import Calibration, count_distinct
from .layout import FEWEST_ANGLES, FEWEST_SETTINGS, Layout
from .suspects import RUINED_SHARE, SuspectRow, listed

Fluid = fluid.Gas | fluid.Water
MAX_SPEEDS = 24
FEWEST_LEVELS = 3  # of each angle, at a speed


def loads(rows: Calibration, medium: Fluid) -> np.ndarray:
    return rows.dynamic_pa / medium.scale_pa(rows.p_ref_pa + rows.p_static_pa)


def mach_of(rows: Calibration, medium: Fluid) -> float:
    return float(medium.mach(np.median(loads(rows, medium))))


def rows_by_speed(rows: Calibration, medium: Fluid) -> list[np.ndarray]:
    """Which rows each speed has, slowest first."""
    level = np.log(loads(rows, medium))
    order = np.argsort(level)
    return [np.sort(part) for part in np.split(order, np.flatnonzero(np.diff(level[order]) > SPEED_GAP) + 1)]


def split_speeds(rows: Calibration, medium: Fluid) -> list[Calibration]:
    return [rows[part] for part in rows_by_speed(rows, medium)]


def label(rows: Calibration, medium: Fluid) -> str:
    return f"{rows.files} (Mach {mach_of(rows, medium):.3g})" if rows.has_speed else rows.files


def check_channels(rows: Calibration, holes: int, warnings: list[str]) -> tuple[Calibration, list[SuspectRow]]:
    """Rows as they were read, less those in which a channel is clipped; and those. A doubled channel is refused."""
    if not rows.has_spare:  # coefficients come from no channels
        return rows, []
    faults = channels.faults_of(rows.pressures_pa, holes)
    said, clipped = faults.warnings(rows.labels), faults.clipped(rows.pressures_pa)
    if faults.copies:
        raise PicogaugeError(f"{rows.files}: {said[0]}")
    if clipped.all():  # a stuck hole is for `tubes` to name
        return rows, []
    lost = rows[clipped]
    warnings += [f"{lost.files}: {text}, so they are left out" for text in said]
    return rows[~clipped], listed(lost, [""] * len(lost), [None] * len(lost))


def _too_few(groups: list[Speed], holes: int, needed: int) -> str:
    """Why no speed can be fitted, by the one that has most angles."""
    angles = max((group.means.angles_deg for group in groups), key=len)
    pitches, yaws = map(count_distinct, angles.T)
    if holes == 3:
        found, wanted = f"{yaws}", f"{needed} or more"
    else:
        found = f"{len(angles)}, at {pitches} of pitch and {yaws} of yaw"
        wanted = f"{needed} or more, at three or more of each"
    where = "there are" if len(groups) == 1 else f"the rows are at {len(groups)} speeds, and the fullest has"
    return f"too few angles to fit: {where} {found}, and a speed needs {wanted}; calibrate at more angles"


def usual_loads(found: list[Speed], medium: Fluid) -> list[float]:
    return [float(np.median(loads(speed.rows, medium))) for speed in found]


def screen(
    rows: Calibration, medium: Fluid, layout: Layout, warnings: list[str]
) -> tuple[list[Speed], list[SuspectRow]]:
    """The sound rows of each speed, slowest first, and the rows that were left out."""
    holes = layout.holes
    needed = FEWEST_SETTINGS if holes > 3 else FEWEST_ANGLES
    groups = [averaging.by_angle(averaging.thinned(group)) for group in split_speeds(rows, medium)]
    miswired: dict[str, list[str]] = {}
    sound: list[Speed] = []
    ruined: list[Speed] = []
    suspects = []
    for speed in groups:
        group, angles = speed.rows, speed.angles
        name = label(group, medium)
        pitches, yaws = map(count_distinct, speed.means.angles_deg.T)
        if len(angles) < needed or yaws < FEWEST_LEVELS or (holes > 3 and pitches < FEWEST_LEVELS):
            suspects += listed(group, [""] * len(group), [None] * len(group))
            at = f", at {counted(len(angles), 'angle')}," if len(angles) < len(group) else ""
            found_rows = f"{len(group)} rows at this speed{at} are" if len(group) > 1 else "1 row at this speed is"
            warnings.append(f"{name}: {found_rows} too few to fit, and left out")
            continue
        if (spread := np.ptp(np.log(loads(group, medium))) / 2) > 0.15:
            warnings.append(f"{name}: speed varies by {spread:.0%} without a break; it is fitted as one speed")
        if warning := tubes.warning(group, layout):
            miswired.setdefault(warning, []).append(group.files)
        elif warning := tubes.total_warning(group, layout):
            warnings.append(f"{name}: {warning}")
        bad, found, faults = repeats.judge(speed, layout)
        suspects += found
        warnings += [f"{name}: {fault}" for fault in faults]
        is_ruined = bad.sum() > RUINED_SHARE * len(group)
        can_spare_them = bad.any() and (~bad).sum() >= needed
        (ruined if is_ruined else sound).append(averaging.by_angle(group[~bad]) if can_spare_them else speed)
    warnings += [f"{', '.join(dict.fromkeys(files))}: {warning}" for warning, files in miswired.items()]
    if not sound + ruined:
        raise PicogaugeError(f"{rows.files}: {_too_few(groups, holes, needed)}")
    if len(sound) > MAX_SPEEDS:
        raise PicogaugeError(f"{rows.files}: there are {len(sound)} speeds, and a table holds {MAX_SPEEDS}")
    for i, lender in strays.lenders([speed.means for speed in sound], usual_loads(sound, medium)).items():
        if len(sound[i].angles) > needed and (stray := strays.find(sound[i].means, sound[lender].means, holes)):
            bad = np.isin(np.arange(len(sound[i].rows)), sound[i].angles[stray.row])
            suspects += listed(sound[i].rows[bad], [""] * bad.sum(), [stray.error_pct] * bad.sum())
            sound[i] = averaging.by_angle(sound[i].rows[~bad])
    if sound:
        warnings += [
            f"{speed.rows.files}: Mach {mach_of(speed.rows, medium):.3g} is left out of the table; calibrate it again"
            for speed in ruined
        ]
    return sound or ruined, suspects
