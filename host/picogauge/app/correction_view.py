"""Corrections as a gauging's page lists them, and as its forms send them."""

from typing import Literal

from pydantic import BaseModel

from picogauge_core import units
from picogauge_core.gauging.duct import Duct
from picogauge_core.gauging.section import Gauging

from ..gauging import corrections, shown
from ..gauging.corrections import Correction, kinds
from ..gauging.corrections.kinds import Kind, Value
from ..gauging.corrections.observation import Observation
from ..gauging.record import Record

# Programs take each of the page's `observations` for a depth or a point, so the other kinds are its `details`.
_OBSERVATIONS = (kinds.DEPTH, kinds.SOUNDING, kinds.POINT)
FORM_FIGURES = 7  # of a number that a form offers again


class Change(BaseModel):
    key: str
    reason: str
    value: float | str | None = None  # none leaves a point out. For a rating, a standard meter's name
    depth: float | None = None  # the same as `value`
    slope: float | None = None  # of a meter's own rating, with its offset
    offset: float = 0
    units: Literal["metric", "us"] | None = None  # of these numbers. Without it, those that the gauging was made in

    def in_si(self, original: Record) -> Value:
        """Every number is a length, or a velocity, which has the same scale."""
        scale = units.scale("length", self.units or original.gauged_in or original.gauging.units)
        if self.slope is not None:
            return [[0, self.slope * scale, self.offset * scale]]
        value = self.depth if self.value is None else self.value
        return value * scale if isinstance(value, float) else value


def _form(kind: Kind, value: Value, system: str) -> dict[str, object]:
    """The fields of a Change that give this value."""

    def typed(metres: float) -> float:
        return float(f"{shown.number(metres, 'length', system):.{FORM_FIGURES}g}")

    if isinstance(value, list):
        _, slope, offset = value[-1]
        return {"slope": typed(slope), "offset": typed(offset)}
    if isinstance(value, str):
        return {"value": value.replace("T", " ") if kind is kinds.TIME else value}
    return {"value": None if value is None else typed(value)}


def _current(seen: Observation, made: Correction | None) -> Value:
    """A velocity follows a corrected rating, and a bed may follow a corrected stage."""
    if made:
        return made.now
    return seen.current() if seen.current else seen.value


def _show(kind: Kind, value: Value, gauging: Gauging) -> str:
    if kind is kinds.POINT and isinstance(value, int | float):
        return shown.text(value, gauging.speed() if isinstance(gauging, Duct) else "velocity", gauging.units)
    return kind.show(value, gauging.units)


def _fits(kind: Kind, gauging: Gauging) -> bool:
    """A gas has no stage, and a tube has no rating."""
    if kind is kinds.RATING and isinstance(gauging, Duct):
        return gauging.sensor == "meter"
    return not (kind is kinds.STAGE and shown.holds_gas(gauging))


def listed(original: Record, index: int) -> dict[str, object]:
    """`original` is the gauging without the office's corrections."""
    system, review = original.gauging.units, corrections.review(original, index)
    places = dict.fromkeys(seen.place for seen in review.observations.values())
    numbers = {place: number for number, place in enumerate(places)}
    observations: list[dict[str, object]] = []
    details: list[dict[str, object]] = []
    for key, seen in review.observations.items():
        made = review.made.get(key)
        if not (made or _fits(seen.kind, original.gauging)):
            continue
        one: dict[str, object] = {
            "key": key,
            "kind": seen.kind.name,
            "what": seen.what,
            "row": review.rows[key],
            "place": numbers[seen.place],  # the same for all that was read at one station
            "fraction": seen.fraction,
            "is_depth": seen.kind in (kinds.DEPTH, kinds.SOUNDING),
            "in_file": seen.value is not None,
            "was": _show(seen.kind, seen.value, original.gauging),
            "now": seen.kind.show(made.now, system) if made else None,
            "current": _show(seen.kind, _current(seen, made), original.gauging),
            "reason": made.reason if made else "",
            "form": _form(seen.kind, made.now if made else seen.value, system),
        }
        (observations if seen.kind in _OBSERVATIONS else details).append(one)
    return {"observations": observations, "details": details, "stray": list(review.unmade), "unmade": review.unmade}
