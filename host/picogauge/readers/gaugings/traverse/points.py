"""A duct's spots and their velocities, from a sheet's readings."""

import re
from statistics import fmean

from picogauge_core.gauging import trade
from picogauge_core.gauging.checks.duct import FASTEST_M_S
from picogauge_core.gauging.duct import Duct
from picogauge_core.gauging.medium import WATER
from picogauge_core.gauging.section import Point
from picogauge_core.procedures.duct import TYPED_ERROR_PA

from ....files.source import Source
from ....gauging.planning import own_rule
from . import placed, unplaced
from .labels import Labels
from .table import Reading
from .vocabulary import PRESSURE, VELOCITY

IMPOSSIBLE = 1e7  # as a velocity or a pressure
AGREEMENT = 0.02  # between the velocities of a sheet's pressures, and its own
_RULE_WORDS = (
    ("log-tchebycheff", r"log\W*(t\b|t?ch)"),
    ("log-linear", r"log\W*lin"),
    (trade.EPA, r"epa|method\W*[12]\b|equal\W*area"),
    ("chebyshev", "cheb"),
    *((name, name) for name in ("gauss", "maclaurin", "diagonal", "axial", "eight", "five")),
)


def rule_in(labels: Labels) -> str:
    return next((rule for rule, words in _RULE_WORDS if re.search(words, labels.word("rule"))), "")


def _named_rule(labels: Labels, duct: Duct) -> str:
    said, rule = labels.word("rule"), rule_in(labels)
    if said and not rule:
        labels.source.advise(f"{said[:40]!r} is no rule that is known here")
    return own_rule(rule, duct.method)


def _lines(readings: list[Reading]) -> list[list[Reading]]:
    """Port by port. Where none is named, another begins when the points' numbers start again."""
    lines: dict[str, list[Reading]] = {}
    for reading in readings:
        lines.setdefault(reading.line, []).append(reading)
    if len(lines) > 1:
        return list(lines.values())
    parted: list[list[Reading]] = []
    for reading in readings:
        if not parted or (reading.number is not None and reading.number == readings[0].number):
            parted.append([])
        parted[-1].append(reading)
    return parted


def _point(duct: Duct, reading: Reading, key: str) -> Point:
    point = Point(None, reading[VELOCITY])
    if key == PRESSURE:
        duct.pitot_point(point, reading[PRESSURE], TYPED_ERROR_PA)
    return point


def _check(source: Source, duct: Duct, readings: list[Reading], key: str) -> None:
    speeds = [abs(point.velocity_m_s) for spot in duct.spots for point in spot.points]
    if key == PRESSURE and fmean(speeds) > FASTEST_M_S[duct.medium.kind == WATER]:  # the core checks velocities
        source.warn(f"few flows of {duct.medium.kind} are so fast; check the unit of the readings")
    both = [one for one in readings if PRESSURE in one.values and VELOCITY in one.values]
    if key == PRESSURE and both:
        ours, theirs = (sum(_point(duct, one, by).velocity_m_s for one in both) for by in (PRESSURE, VELOCITY))
        if abs(ours - theirs) > AGREEMENT * abs(ours):
            source.warn("the pressures are used, and do not give the sheet's velocities; check the labels")


def add(labels: Labels, duct: Duct, readings: list[Reading], key: str) -> None:
    """`key` says which are read: the velocities or the pressures."""
    source, lines, named = labels.source, _lines(readings), _named_rule(labels, duct)
    for reading in readings:
        if abs(reading[key]) > IMPOSSIBLE:
            raise source.error("this reading is impossible", reading.row)
    if placed.are_placed(lines):
        port_m = labels.measure("port length") if "port length" in labels else 0
        by_spot = placed.lay_out(source, duct, lines, named, port_m)
    else:
        by_spot = unplaced.lay_out(source, duct, lines, named)
    for spot, own in zip(duct.spots, by_spot):
        spot.points = [_point(duct, reading, key) for reading in own if key in reading.values]
    _check(source, duct, readings, key)
