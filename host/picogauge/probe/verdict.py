"""Whether a table still holds: a test of a few points' errors against the intervals that the table states.

The points of one day share an error, so their mean does not go to zero however many there are. And a table's
intervals are themselves estimates. The tests allow for both, as a count of the misses would not.
"""

from typing import Literal, TypedDict

import numpy as np
from scipy import special

from picogauge_core.probe import flags

from . import changes, misses, reach
from .calibration import SAME_ANGLE_DEG, Calibration
from .changes import Change
from .layout import LEVEL_DEG
from .screening import loads
from .tables import Results, Table

FALSE_ALARMS = 0.01  # of all the tests together
SHARED_VARIANCE = 0.4  # how much of a stated variance all of a day's points may share
STATED_FREEDOM = 30  # a stated variance is taken to be as good as one from this many degrees of freedom
STRAY_SIGMAS = 4  # a point counts for no more than this, so that one slip cannot condemn a table
STRAY_SHARE = 0.02  # of a sound probe's points may be further off, for real errors have long tails
MOST_STRAYS = 0.05  # with a larger share of them, a table is not said to hold
FEWEST_TO_FAIL, FEWEST_TO_HOLD = 3, 5
# To show a table sound, the points must be this wide in every direction: a share of its range, or else these degrees.
WIDE_SHARE, WIDE_DEG = 0.25, 20
RIM_DEG = 2  # this far inside the calibration, a range flag is the reading's fault
OUT_OF_RANGE = flags.ANGLE_RANGE | flags.PITCH_RANGE | flags.YAW_RANGE | flags.SINGULAR | flags.REVERSED

Answer = Literal["holds", "does_not_hold", "cannot_tell"]
WORDS: dict[Answer, str] = {
    "holds": "the table holds",
    "does_not_hold": "the table does not hold",
    "cannot_tell": "these rows cannot tell whether the table holds",
}


class Verdict(TypedDict):
    verdict: Answer
    verdict_reason: str
    points_judged: int  # the different angles and speeds within the table's range
    changes: list[Change]  # where it does not hold


def in_range(table: Table, rows: Calibration, results: Results) -> np.ndarray:
    """Which rows the table claims to serve. The true flow decides, so that a wild reading cannot excuse itself."""
    medium, speeds = table.probe.fluid, reach.by_speed(table)
    load = loads(rows, medium)
    served = results["flags"] & OUT_OF_RANGE == 0
    if speeds:
        flagged = np.flatnonzero(~served)
        nearest = np.abs(medium.mach(load[flagged], np)[:, None] - [speed.mach for speed in speeds]).argmin(axis=1)
        for i, speed in enumerate(speeds):
            own = flagged[nearest == i]
            served[own] = speed.surrounds(rows.angles_deg[own], RIM_DEG)
    if table.probe.holes == 3:
        served &= np.abs(rows.pitch_deg) <= LEVEL_DEG
    if rows.has_speed:
        served &= (table.probe.min_load <= load) & (load <= table.probe.max_load)
    return served


def _points(table: Table, rows: Calibration, served: np.ndarray) -> list[np.ndarray]:
    """For each speed, the last row at each angle. Repeats share their error, and are no new evidence."""
    found = []
    for group in misses.speed_groups(table, rows):
        latest_first = group[served[group]][::-1]
        if len(latest_first):
            settings = np.round(rows.angles_deg[latest_first] / SAME_ANGLE_DEG)
            found.append(np.sort(latest_first[np.unique(settings, axis=0, return_index=True)[1]]))
    return found


def _strays(sigmas: np.ndarray, faulty: np.ndarray) -> np.ndarray:
    """A point with no numbers is one too."""
    return ~(np.abs(sigmas) <= STRAY_SIGMAS).all(axis=1) | faulty


def _chance(sigmas: np.ndarray, faulty: np.ndarray) -> float:
    """That a sound table does as badly, in any quantity's mean or scatter or in its count of strays (Bonferroni)."""
    count, held = len(sigmas), np.clip(np.nan_to_num(sigmas), -STRAY_SIGMAS, STRAY_SIGMAS)
    means = 2 * special.ndtr(-np.abs(held.mean(axis=0)) / np.sqrt(SHARED_VARIANCE + 1 / count))
    scatters = special.fdtrc(count - 1, STATED_FREEDOM, held.var(axis=0, ddof=1))
    strays = _strays(sigmas - held.mean(axis=0), faulty)  # less what they share, which would make them dependent
    chances = [*means, *scatters, special.bdtrc(int(strays.sum()) - 1, count, STRAY_SHARE)]
    return len(chances) * float(min(chances))


def _fails(sigmas: np.ndarray, faulty: np.ndarray, speeds: list[np.ndarray]) -> list[np.ndarray]:
    """The points of each speed that fails by itself; or else all of them, if they fail together."""
    together = [np.concatenate(speeds)] if len(speeds) > 1 else []
    level = FALSE_ALARMS / max(len(speeds) + len(together), 1)

    def fails(points: np.ndarray) -> bool:
        return len(points) >= FEWEST_TO_FAIL and _chance(sigmas[points], faulty[points]) < level

    return list(filter(fails, speeds)) or list(filter(fails, together))


def _width_deg(angles_deg: np.ndarray, holes: int) -> float:
    """Across the narrowest way."""
    if holes == 3:
        return float(np.ptp(angles_deg[:, 1]))
    return float(np.ptp(angles_deg @ reach.DIRECTIONS.T, axis=0).min())


def _at_speeds(table: Table, rows: Calibration) -> str:
    if not rows.has_speed:
        return ""
    medium = table.probe.fluid
    machs = [medium.mach(np.median(loads(rows[group], medium))) for group in misses.speed_groups(table, rows)]
    return f" at Mach {machs[0]:.3g}" if len(machs) == 1 else f" from Mach {machs[0]:.3g} to {machs[-1]:.3g}"


def _shortfall(table: Table, rows: Calibration, points: np.ndarray, strays: np.ndarray) -> str:
    """Why points that do not fail the table do not show it sound either; or nothing."""
    holes = table.probe.holes
    if len(points) < FEWEST_TO_HOLD:
        return (
            f"too few: it takes {FEWEST_TO_HOLD} different points within the table's range, and there are {len(points)}"
        )
    whole = np.vstack([speed.angles_deg for speed in reach.by_speed(table)])
    width, needed = _width_deg(rows.angles_deg[points], holes), min(WIDE_SHARE * _width_deg(whole, holes), WIDE_DEG)
    if width < needed:
        ways = "in yaw" if holes == 3 else "in every direction of pitch and yaw"
        return f"too narrow: the points must span {needed:.1f}° {ways}, and they span {width:.1f}°"
    far = points[strays[points]]
    if len(far) > MOST_STRAYS * len(points):
        return (
            f"the result is far off, or flagged, at {len(far)} of the {len(points)} points; "
            f"measure again at pitch {rows.pitch_deg[far[0]]:.1f}°, yaw {rows.yaw_deg[far[0]]:.1f}°"
        )
    return ""


def judge(table: Table, rows: Calibration, results: Results, are_fitted: bool) -> Verdict:
    """Rows that the table was fitted from can fail it, and cannot show that it holds."""
    speeds = _points(table, rows, in_range(table, rows, results))
    points = np.concatenate([np.empty(0, int), *speeds])

    def verdict(answer: Answer, reason: str, found: list[Change] | None = None) -> Verdict:
        return {"verdict": answer, "verdict_reason": reason, "points_judged": len(points), "changes": found or []}

    if table.probe.method != "surface":
        return verdict("cannot_tell", f"a {table.probe.method} table states no intervals to hold its errors against")
    error, stated = misses.errors(table, rows, results), misses.intervals(results)
    ratios = np.column_stack([error[name] / stated[name] for name in misses.judged_quantities(table)])
    sigmas = misses.SIGMAS_PER_U95 * ratios
    faulty = results["flags"] & flags.HOLE_FAULT > 0
    strays = _strays(sigmas, faulty)
    if failed := _fails(sigmas, faulty, speeds):
        bad = np.concatenate(failed)
        outside = np.sum(strays[bad] | (np.abs(ratios[bad]) > 1).any(axis=1))
        reason = f"{outside} of {len(bad)} points{_at_speeds(table, rows[bad])} miss their 95 % intervals"
        return verdict("does_not_hold", f"{reason}, by more than chance allows", changes.likeliest(table, rows[bad]))
    if are_fitted:
        return verdict("cannot_tell", "the table was fitted from them")
    if reason := _shortfall(table, rows, points, strays):
        return verdict("cannot_tell", reason)
    angle, mach = (np.nanmedian(stated[name][points]) for name in ("yaw", "mach"))
    return verdict(
        "holds",
        f"{len(points)} points{_at_speeds(table, rows[points])} agree with its intervals, "
        f"of about ±{angle:.2g}° and ±{mach:.2g} % of speed",
    )


def sentence(found: Verdict) -> str:
    return f"{WORDS[found['verdict']]}: {found['verdict_reason']}"
