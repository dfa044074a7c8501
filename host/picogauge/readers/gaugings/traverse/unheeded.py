"""A traverse's labels that are not used. One that would change the flow is a doubt, and the rest advice."""

import math

from picogauge_core.gauging.medium import ATMOSPHERE_PA, WATER, Medium

from ...sheets.columns import UNITS
from ...sheets.headings import parse
from ..field import notes
from ..field.vocabulary import has
from .labels import Label, Labels, quantity, unit_name
from .table import LISTED

MATTERS = 0.02  # of the density, which is 1 % of a tube's velocity
WEATHER = 0.04  # of the standard atmosphere's pressure, by which a barometer may differ from it
_LAPSE_PER_M, _EXPONENT = 2.25577e-5, 5.25588  # of the standard atmosphere
_HIGHEST_M = 11_000  # up to which those hold
_SUCTION = "suction vacuum draft draught depression underpressure negative"


def _in_si(labels: Labels, label: Label, dimension: str, usual: tuple[str, ...] = ()) -> list[float]:
    """What the label may mean. With no unit, that is its value in each of the `usual` ones."""
    value, words = quantity(labels.cells, label.text)
    known = UNITS[dimension]
    named = (unit_name(words), *parse(words).units_of(dimension), *parse(label.name).units_of(dimension))
    units = [unit for unit in named if unit in known][:1] or usual
    return [] if math.isnan(value) else [value * known[unit][0] for unit in units]


def _all_differ(values: list[float], used: float, share: float) -> bool:
    return bool(values) and all(abs(value - used) > share * used for value in values)


def _of_density(labels: Labels, label: Label, medium: Medium) -> str:
    used = medium.density_kg_m3()
    if not _all_differ(_in_si(labels, label, "density", ("kgm3", "lbft3")), used, MATTERS):
        return ""
    return f"the fluid, its temperature and its pressure give {used:.4g} kg/m³, so check those"


def _of_altitude(labels: Labels, label: Label) -> str:
    key = next((key for key in ("absolute pressure", "barometer") if key in labels), None)
    if key is None:
        return ""  # the lack of a barometer has its own doubt
    heights = [height for height in _in_si(labels, label, "length", ("m", "ft")) if abs(height) < _HIGHEST_M]
    usual = [ATMOSPHERE_PA * (1 - _LAPSE_PER_M * height) ** _EXPONENT for height in heights]
    if not _all_differ(usual, labels.measure(key), WEATHER):
        return ""
    return f"the air there is at about {usual[0] / 100:.0f} hPa, so give the {key} at the site, and not at sea level"


def _of_pressure(labels: Labels, label: Label, medium: Medium) -> str:
    pressures = _in_si(labels, label, "pressure")
    if not pressures or "absolute pressure" in labels:
        return ""
    if has(label.name, _SUCTION):
        static_pa = labels.measure("static pressure") if "static pressure" in labels else 0
        off_pa = abs(static_pa + abs(pressures[0]))
    elif "static pressure" in labels:
        return ""
    else:  # it may be above the barometer, or absolute
        off_pa = min(abs(pressures[0]), abs(pressures[0] - medium.pressure_pa))
    if off_pa <= MATTERS * medium.pressure_pa:
        return ""
    return "if it is the duct's, give it as 'Static pressure', with a minus for suction"


def _cure(labels: Labels, label: Label, medium: Medium) -> str:
    """Empty if the label agrees with the medium, or says nothing of it."""
    if has(label.name, "density rho ρ") and not has(label.name, "standard std normal reference manometer"):
        return _of_density(labels, label, medium)
    if medium.kind == WATER:
        return ""
    if has(label.name, "altitude alt elevation elev asl amsl"):
        return _of_altitude(labels, label)
    return _of_pressure(labels, label, medium)


def say(labels: Labels, medium: Medium, has_pressures: bool) -> None:
    """Beside velocities the medium moves only the standard and mass flows, so a label about it is advice."""
    source, harmless = labels.source, []
    for label in labels.unknown:
        if notes.is_summary(label.name):
            continue
        name = repr(label.name.strip()[:40])
        if cure := _cure(labels, label, medium):
            tell = source.warn if has_pressures else source.advise
            tell(f"{name} is {label.text[:40]!r}, and is not used; {cure}")
        else:
            harmless.append(name)
    if harmless:
        source.advise(f"these labels are not used: {', '.join(harmless[:LISTED])}")
