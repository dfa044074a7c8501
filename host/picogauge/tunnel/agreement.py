"""Whether a stored point and the same point measured again are of one flow. The limits are our own choices.

A survey compares speed, pitch and yaw. A calibration measures its first point several times, and compares the tunnel's
dynamic pressure and each hole's share of it. The holes also show swapped tubes, a turned probe, or a stated total
pressure that is no longer true. Each limit widens with the point's scatter, and with the zero's doubt at low speed.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from .averaging import SCATTER, SPREAD
from .point_file import Row, numbers

SPEED_SHARE = 0.02  # half the gap at which `fit` sees another speed
ANGLE_DEG = 1.0  # twice what may be left of a zero's drift before a survey flags the point
HOLE_SHARE_PER_DEG = 0.03  # of dynamic pressure; a hole at 45° on a sphere has 0.039, and real heads have less
ZERO_PA = 1.0  # how well two zeros agree: about one step of the usual transducers
SCATTERS = 2.0  # of a 95 % scatter. It comes from a few short batches, which miss the slower gusts
DEVIATIONS = 4.5  # the same margin, for a standard deviation
REPEATS = 8  # of a point, to find how its mean scatters
SHORT_S = 1.0  # a mean over less than this may have met too few gusts to know its own scatter
KEEN_SHARE = 2 * SPEED_SHARE  # a point whose limit is within this is steady enough to show a change of speed
APART = 2.0  # limits from the median, beyond which a point shows a feature of the flow and not a gust
FLOW_CHANGED = "flow_changed"  # the flag of a survey's points that the operator added to those of another flow


def _dynamic_pa(row: Row) -> float:
    return float(row["p_total_pa"]) - float(row["p_static_pa"])


def _has_numbers(row: Row) -> bool:
    return float(row["speed_m_s"]) > 0 and _dynamic_pa(row) > 0


def _limits(stored: Row, again: Row) -> np.ndarray:
    """Of each of SPREAD: the least change that matters, with the zero's doubt and both scatters.
    The table's own error is the same both times, and is left out."""
    speed = float(stored["speed_m_s"])
    zero_share = (float(stored["step_pa"]) + np.nan_to_num(float(stored["drift_pa"])) / 2) / _dynamic_pa(stored)
    least = np.array([SPEED_SHARE * speed, ANGLE_DEG, ANGLE_DEG])
    zero = zero_share * np.array([speed, 1 / HOLE_SHARE_PER_DEG, 1 / HOLE_SHARE_PER_DEG])
    scatters = [SCATTERS * np.nan_to_num(numbers(row, SCATTER)) for row in (stored, again)]
    return np.linalg.norm([least, zero, *scatters], axis=0)


def most_telling(rows: Sequence[Row]) -> list[Row]:
    """The row of a survey to measure again: one steady enough to show a change of speed, and if possible in a wake or
    a swirl, which shows a change of the model. There is a second only where no one row can show both."""
    numbered = [row for row in rows if _has_numbers(row)]
    first_flow = [row for row in numbered if FLOW_CHANGED not in str(row["flags"])]
    sound = [row for row in numbered if not row["flags"]] or first_flow or numbered
    if not sound:
        return [rows[0]]
    values = np.nan_to_num([numbers(row, SPREAD) for row in sound])
    limits = np.array([_limits(row, row) for row in sound])
    speed_shares = limits[:, 0] / values[:, 0]
    (keen,) = np.nonzero(speed_shares <= max(KEEN_SHARE, np.median(speed_shares)))
    apart = (np.abs(values - np.median(values, axis=0)) / limits).max(axis=1)
    if apart[keen].max() > APART:
        return [sound[keen[apart[keen].argmax()]]]
    steady, feature = sound[keen[len(keen) // 2]], sound[apart.argmax()]
    return [steady, feature] if apart.max() > 1 and feature is not steady else [steady]


def _fixed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:.{decimals}f}"  # never -0.0


def _reading(row: Row) -> str:
    if _has_numbers(row):
        return f"{row['speed_m_s']:.2f} m/s"
    return f"no number ({row['flags']})"


def survey_changes(stored: Row, measure: Callable[[], Row], seconds: float) -> list[str] | None:
    """What has changed, in words, or None if there are no numbers to compare. `measure` takes a mean over `seconds`.
    A short one that disagrees may have met a gust, so it is repeated."""
    again = measure()
    if not (_has_numbers(stored) or _has_numbers(again)):
        return None
    if not (_has_numbers(stored) and _has_numbers(again)):
        return [f"the probe gave {_reading(stored)} and now gives {_reading(again)}"]
    before, after, limits = numbers(stored, SPREAD), numbers(again, SPREAD), _limits(stored, again)
    if seconds < SHORT_S and (np.abs(after - before) > limits).any():
        repeats = [again, *filter(_has_numbers, (measure() for _ in range(REPEATS - 1)))]
        if len(repeats) > 1:
            values = np.array([numbers(row, SPREAD) for row in repeats])
            after, limits = values.mean(axis=0), np.fmax(limits, DEVIATIONS * values.std(axis=0, ddof=1))
    forms = (("speed", 2, " m/s"), ("pitch", 1, "°"), ("yaw", 1, "°"))
    compared = zip(forms, before, after, limits)
    return [
        f"the {name} was {_fixed(was, decimals)}{unit} and is now {_fixed(now, decimals)}{unit}"
        for (name, decimals, unit), was, now, limit in compared
        if abs(now - was) > limit
    ]


def _shares(row: Row, holes: Sequence[str]) -> np.ndarray:
    return (numbers(row, holes) - float(row["p_static_pa"])) / _dynamic_pa(row)


def calibration_changes(
    stored: Row, repeats: Sequence[Row], holes: Sequence[str], angle_deg: float = ANGLE_DEG
) -> list[str]:
    """What has changed, in words. A calibration stores no scatter, so that of the `repeats` stands for it.
    `angle_deg` is the least turn that matters."""
    was_pa, dynamics_pa = _dynamic_pa(stored), [_dynamic_pa(row) for row in repeats]
    now_pa = float(np.mean(dynamics_pa))
    limit_pa = math.hypot(2 * SPEED_SHARE * was_pa, ZERO_PA, DEVIATIONS * np.std(dynamics_pa, ddof=1))
    if not (was_pa > 0 and abs(now_pa - was_pa) <= limit_pa):
        return [f"the tunnel's dynamic pressure was {was_pa:.1f} Pa and is now {now_pa:.1f} Pa"]
    shares = np.array([_shares(row, holes) for row in repeats])
    changes = np.abs(shares.mean(axis=0) - _shares(stored, holes))
    least = math.hypot(HOLE_SHARE_PER_DEG * angle_deg, ZERO_PA / was_pa)
    if (changes > np.hypot(least, DEVIATIONS * shares.std(axis=0, ddof=1))).any():
        return [
            f"the holes' pressures differ by up to {100 * changes.max():.0f} % of dynamic pressure, as they would "
            "with another speed, probe, mounting or zero"
        ]
    return []
