"""What every instrument's reader keeps beside the observations: who gauged, with what, at what stage and when.

instrument    stage                             meter's number       quality marks
FlowTracker   the supplemental gauge heights    the probe's          SNR, spikes, angle, boundary, beam check
FlowTracker2  the same                          the probe's          those, and its warnings
AquaCalc      gage heights, else staff heights  the meter's ID       flags; the Pro's angles
MF pro        the stage reference               the sensor's
QReview       gage start and end                the serial number    SNR, angle, quality issues, the field check
eHSN          the mean gauge height             those of the panels

Only FlowTracker2 and eHSN give a zone, and only in eHSN is a stage of zero a reading. An MF pro's start, a
FlowTracker's end, and both times of an AquaCalc 5000 come from the rows' clocks. The FlowTracker2's CSV gives no
warnings, beam check or starting bank.
"""

import math
from collections.abc import Iterable
from datetime import datetime, timedelta, tzinfo

from picogauge_core.gauging.river import River

from ...gauging import times
from ...gauging.record import Record
from .verticals import end_after

HIGHEST_STAGE_M = 1e4
LONGEST_GAUGING = timedelta(hours=12)
MAX_TEXT_CHARS = 200


def _tidy(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())[:MAX_TEXT_CHARS]


def number(text: str) -> float:
    """NaN for anything else, with no warning: the discharge does not rest on it. A star marks a value out of limits."""
    try:
        return float(text.replace(",", ".").rstrip("*"))
    except ValueError:
        return math.nan


def party_and_meter(record: Record, party: str, model: str, number: str) -> None:
    record.meter_model = _tidy(model)
    for key, text in (("party", party), ("meter_number", number)):
        if text.strip("0 \t\n"):  # zeros stand where nothing was typed
            record.gauging.notes[key] = _tidy(text)


def stages(river: River, readings_m: Iterable[float]) -> None:
    """Instruments write a zero for a stage that was not read."""
    river.stages_m = [stage for stage in readings_m if 0 < abs(stage) < HIGHEST_STAGE_M]


def zone(river: River, local: tzinfo | None) -> None:
    river.time, river.end_time = times.in_zone(river.time, local), times.in_zone(river.end_time, local)


def failed_checks(record: Record, names: Iterable[str]) -> None:
    record.failed_checks = _tidy(", ".join(dict.fromkeys(names)))


def set_clocks(clocks: Iterable[str]) -> list[str]:
    """A row that was never timed has zeros."""
    return [clock for clock in clocks if clock.strip("0: ")]


def _moments(start: str, clocks: Iterable[str]) -> list[datetime]:
    """When each time of day next comes round."""
    return [datetime.fromisoformat(time) for clock in set_clocks(clocks) if (time := end_after(start, clock))]


def last_time(start: str, clocks: Iterable[str]) -> str:
    """The end of a gauging whose rows have their time of day, in whatever order."""
    during = [at for at in _moments(start, clocks) if at - datetime.fromisoformat(start) < LONGEST_GAUGING]
    return max(during).isoformat() if during else ""


def first_time(end: str, clocks: Iterable[str]) -> str:
    """The start, likewise. It is empty if no row is from before the `end`."""
    if end < "0002":  # there is none, or it is in the year 1, and may have no day before it
        return ""
    day_before = (at - timedelta(days=1) for at in _moments(end, clocks))
    during = [at for at in day_before if datetime.fromisoformat(end) - at < LONGEST_GAUGING]
    return min(during).isoformat() if during else ""
