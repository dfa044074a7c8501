"""An instrument's file cannot be typed again, so an oddity in one vertical is mended and warned of, not refused.

ice down to the bed, or a depth below zero     the vertical counts as dry
no station or no depth                         it is left out. If over a quarter are, the file is refused
a point with no velocity, or out of the water  the point is left out
a count that makes no sense                    the velocity written beside it is used
two verticals at one station                   each stands for its own side
one side of a pier without the other           it counts as an ordinary vertical
stations out of order                          they are sorted
flowing water at the first or last station     the section ends there
"""

import itertools
import math
from collections.abc import Iterable

from picogauge_core import units
from picogauge_core.gauging.meter import Rating
from picogauge_core.gauging.river import River
from picogauge_core.gauging.section import Point, Vertical

from ...errors import PicogaugeError
from ...files.source import Source
from .. import numbers
from .verticals import LARGEST, MAX_VERTICALS, Entry, build, counted

_GROUNDED = "the ice reaches the bed, so it counts as dry"
APART_M = 1e-4  # between two verticals that were given one station
_SETTLED = ("1-point", "2-point", "3-point", "5-point", "6-point", "kreps")  # every maker weighs these alike


def number(source: Source, cell: str, what: str, row: int | None = None, mark: str = ".") -> float:
    """NaN for a blank, and with a warning for anything else that is no number."""
    try:
        return numbers.parse(source, cell, what, row, mark)
    except PicogaugeError:
        source.warn(f"{f'row {row}: ' if row else ''}{what} is {cell.strip()[:40]!r}, which is not a number")
        return math.nan


def given(value: float, otherwise: float) -> float:
    return otherwise if math.isnan(value) else value


def counted_or(source: Source, rating: Rating, turns: float, seconds: float, stated: Point) -> Point:
    """The point by its count, or as the file states it if the count makes no sense."""
    try:
        return counted(source, rating, stated.fraction, turns, seconds, None)
    except PicogaugeError:
        stated.note = "velocity given without a count"
        return stated


def estimate(velocity_m_s: float) -> Point:
    """The velocity that an instrument gave to a vertical where nothing was measured."""
    point = Point(None, velocity_m_s)
    point.note, point.doubtful = "no velocity measured, so the instrument's figure is used", True
    return point


def follow(vertical: Vertical, mean_m_s: float, rounding_m_s: float) -> None:
    """Take the instrument's mean where it rests on a rule or a coefficient that the file does not give."""
    settled = vertical.method() in _SETTLED and not (vertical.ice_m and len(vertical.points) == 1)
    if settled or not abs((ours := vertical.velocity_m_s()) - mean_m_s) > 2 * rounding_m_s:
        return
    if 0.5 * abs(ours) < abs(mean_m_s) < 1.5 * abs(ours):
        vertical.factor *= mean_m_s / ours
        vertical.points[0].note = "the mean is by the instrument's own rule"
    else:
        vertical.points, vertical.factor = [Point(None, mean_m_s)], 1.0
        vertical.points[0].note = "the instrument's mean is used, though its points do not give it"
        vertical.points[0].doubtful = True


def _sane(*values: float) -> bool:
    return all(abs(value) < LARGEST for value in values)


def _mend(vertical: Vertical) -> Iterable[str]:
    if vertical.depth_m < 0:
        yield _GROUNDED if vertical.ice_m else "a depth below zero counts as dry"
        vertical.depth_m, vertical.ice_m = 0.0, max(0.0, vertical.ice_m + vertical.depth_m)
    if not _sane(vertical.factor, vertical.wall_factor, vertical.ice_m):
        yield "an impossible factor is ignored"
        vertical.factor, vertical.wall_factor, vertical.ice_m = 1.0, 0.0, 0.0
    points = [point for point in vertical.points if _sane(point.velocity_m_s, point.error_m_s or 0)]
    if len(points) < len(vertical.points):
        yield "a point with no velocity is left out"
    placed = [point for point in points if point.fraction is not None and 0 <= point.fraction <= 1]
    if placed and len(placed) < len(points):
        yield "a point with no place in the vertical is left out"
    elif not placed and any(point.fraction is not None for point in points):
        yield "the points have no place in the vertical, so their plain mean is used"
        for point in points:
            point.fraction = None
    vertical.points = placed or points


def _pair_walls(entries: list[Entry]) -> Iterable[Entry]:
    """Drops dry stations from between the two sides of an island. Yields each side that has no fellow."""
    at = 1
    while at < len(entries) - 1:
        if entries[at].wall:
            rest = range(at + 1, len(entries) - 1)
            other = next((i for i in rest if entries[i].wall or entries[i].vertical.depth_m), None)
            if other is not None and entries[other].wall:
                del entries[at + 1 : other]
                at += 1
            else:
                entries[at].wall = False
                yield entries[at]
        at += 1


def river(source: Source, entries: list[Entry], method: str = "mid-section", system: str = "metric") -> River:
    """As `verticals.build`, but what that would refuse in a single vertical is mended."""

    def warn(entry: Entry, message: str) -> None:
        say = source.advise if message == _GROUNDED else source.warn
        say(f"at {units.text(entry.vertical.station_m, 'length', source.system or system)}: {message}")

    kept = [entry for entry in entries if _sane(entry.vertical.station_m, entry.vertical.depth_m)]
    lost = [entry for entry in entries if not _sane(entry.vertical.station_m, entry.vertical.depth_m)]
    if len(lost) > max(1, len(entries) // 4):
        raise source.error(f"{len(lost)} of the {len(entries)} verticals lack a station or a depth", lost[0].row)
    for entry in lost:
        source.warn(
            f"{f'row {entry.row}: ' if entry.row else ''}a vertical that lacks a station or a depth is left out"
        )
    if not 3 <= len(kept) <= MAX_VERTICALS:
        return build(source, kept)  # which says so
    for entry in kept:
        for message in _mend(entry.vertical):
            warn(entry, message)
    stations = [entry.vertical.station_m for entry in kept]
    if stations not in (sorted(stations), sorted(stations, reverse=True)):
        source.warn("the stations are out of order, and have been sorted")
    kept = sorted(kept[:: -1 if stations[0] > stations[-1] else 1], key=lambda entry: entry.vertical.station_m)
    for entry in _pair_walls(kept):
        warn(entry, "this edge has no fellow across an island or pier, so it counts as a vertical")
    for before, entry in itertools.pairwise(kept[1:-1]):
        if entry.vertical.station_m < before.vertical.station_m + APART_M / 2 and not (entry.wall or before.wall):
            warn(entry, "two verticals have this station, so each stands for its own side")
            entry.vertical.station_m = before.vertical.station_m + APART_M
    for entry in (kept[0], kept[-1]):
        if not entry.wall and any(point.fraction is not None and point.velocity_m_s for point in entry.vertical.points):
            warn(entry, "the section ends in flowing water; was the bank left out?")
    built = build(source, kept, method)
    built.units = system
    return built
