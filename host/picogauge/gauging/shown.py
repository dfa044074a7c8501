"""SI values as a person reads them, in metric or US units: in a sentence, and under a spreadsheet's heading."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from picogauge_core import units
from picogauge_core.gauging.conduit import Traverse, Weir
from picogauge_core.gauging.duct import Duct
from picogauge_core.gauging.medium import WATER

if TYPE_CHECKING:
    from picogauge_core.gauging.meter import Rating
    from picogauge_core.gauging.results import Result
    from picogauge_core.gauging.section import Gauging

Cell = float | str | None
SYSTEMS = ("metric", "us")
SHEET_FIGURES = 10  # more than any observation has, and too few to show a conversion's rounding
_METERS = {"price-aa": "Price AA", "penta": "Price AA, penta contact", "pygmy": "Pygmy", "own": ""}
_SIGNS = {"C": "°C", "F": "°F", "inH2O": "inH₂O"}
# How a key ends in SI, how it ends in US units, and its quantity. The longer of two endings comes first.
_ENDINGS = (
    ("_m3_s", "_ft3_s", "discharge"),
    ("_m_s", "_ft_s", "velocity"),
    ("_m2", "_ft2", "area"),
    ("_m", "_ft", "length"),
)


def unit(quantity: str, system: str) -> str:
    label = units.label(quantity, system)
    return _SIGNS.get(label) or label.replace("2", "²").replace("3", "³")


def number(value: float, quantity: str, system: str) -> float:
    return units.shown(value, quantity, system)


def text(value: float, quantity: str, system: str) -> str:
    """With its unit, to as many places as the instrument gives."""
    return f"{units.text(value, quantity, system).split()[0]} {unit(quantity, system)}"


def bare(value: float, quantity: str, system: str) -> str:
    """For a table's cell, under a heading that has the unit."""
    if quantity == "pressure":
        return f"{number(value, quantity, system):.{4 if system == 'us' else 2}f}"
    if quantity in ("insertion", "air speed"):
        return units.text(value, quantity, system).split()[0]
    return f"{number(value, quantity, system):.3f}"


def is_gas(result: "Result") -> bool:
    return result.get("fluid", WATER) != WATER


def holds_gas(gauging: "Gauging") -> bool:
    return isinstance(gauging, Duct) and gauging.medium.kind != WATER


def uses_meter(gauging: "Gauging") -> bool:
    """A journal holds the instrument's current meter, whatever the gauging was made with."""
    if isinstance(gauging, Duct):
        return gauging.sensor == "meter"
    if isinstance(gauging, Traverse):
        return any(point.turns is not None for spot in gauging.spots for point in spot.points)
    return not isinstance(gauging, Weir)


def flow_quantity(result: "Result") -> str:
    return "air flow" if is_gas(result) else "discharge"


def place_quantity(gauging: "Gauging") -> str:
    return "insertion" if holds_gas(gauging) else "length"


def flow(result: "Result", system: str) -> str:
    """The discharge, in the unit that suits its fluid."""
    return text(result["discharge_m3_s"], flow_quantity(result), system)


def litres(result: "Result", system: str) -> str:
    """The second figure of a gas's flow in metric units. It is empty for any other."""
    return f"{units.figures(1000 * result['discharge_m3_s'])} l/s" if is_gas(result) and system != "us" else ""


def rating(meter: "Rating", system: str) -> str:
    """A meter's rating, in which R is the turns in a second."""
    scale = units.scale("length", system)
    segments = [f"{slope / scale:.4f} R + {offset / scale:.4f}" for _, slope, offset in meter.segments]
    name = _METERS.get(meter.name, meter.name)
    formula = f"{'; '.join(segments)} {unit('velocity', system)}"
    return f"{name}: {formula}" if name else formula


def quantity_of(key: str) -> str:
    """By the unit that the key ends in. It is empty for a key that is the same in both systems."""
    return next((quantity for ending, _, quantity in _ENDINGS if key.endswith(ending)), "")


def heading(key: str, system: str) -> str:
    """
    >>> heading("velocity_m_s", "us")
    'velocity_ft_s'
    """
    for ending, us_ending, _ in _ENDINGS:
        if system == "us" and key.endswith(ending):
            return key.removesuffix(ending) + us_ending
    return key


def _cell(key: str, value: Cell, system: str) -> Cell:
    quantity = quantity_of(key)
    if value is None or not quantity or system != "us":
        return value

    def converted(one: float) -> float:
        return float(f"{number(one, quantity, system):.{SHEET_FIGURES}g}")

    if isinstance(value, str):
        return " ".join(str(converted(float(word))) for word in value.split())
    return converted(value)


def cells(row: Mapping[str, Cell], system: str) -> dict[str, Cell]:
    """A spreadsheet's row or labels, from SI. Text under a key that has a unit is a list of numbers."""
    return {heading(key, system): _cell(key, value, system) for key, value in row.items()}
