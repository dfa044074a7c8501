"""What a column may be called, and the units it may be in."""

import math
import re
import unicodedata
from dataclasses import dataclass

from picogauge_core.units import FOOT_M

Conversion = tuple[float, float]  # SI = value * scale + offset; angles stay in degrees, temperatures in °C


def _units(*rows: tuple[str, float] | tuple[str, float, float]) -> dict[str, Conversion]:
    return {name: (row[1], sum(row[2:])) for row in rows for name in row[0].split()}


_LENGTHS = _units(
    ("m meter meters metre metres metro metros metri mtr mts м 米", 1),
    ("cm centimeter centimeters centimetre centimetres centimetros см 厘米", 0.01),
    ("dm", 0.1),
    ("mm millimeter millimeters millimetre millimetres мм", 0.001),
    ("ft feet foot pies", FOOT_M),
    ("in inch inches", FOOT_M / 12),
    ("yd yards", 3 * FOOT_M),
)
_A_SECOND = "s sec second seconds seg segundo sek sn det detik ps pers persec persecond s1 sec1 с сек 秒"


def _per_second(amounts: dict[str, Conversion]) -> dict[str, Conversion]:
    """Not 'in s', which is a time."""
    return {name + second: size for name, size in amounts.items() if name != "in" for second in _A_SECOND.split()}


UNITS: dict[str, dict[str, Conversion]] = {
    "length": _LENGTHS,
    "velocity": _per_second(_LENGTHS)
    | _units(("fps fs fsec", FOOT_M), ("kmh kph kmhr", 1 / 3.6), ("mph", 0.44704), ("knots kt", 1852 / 3600))
    | _units(("fpm ftmin feetmin feetminute", FOOT_M / 60), ("mpm mmin mminute metersminute metresminute", 1 / 60)),
    "pressure": _units(
        ("pa pascal nm2", 1),
        ("dapa", 10),
        ("hpa mbar", 100),
        ("kpa", 1000),
        ("bar", 1e5),
        ("psi psia psig psid", 6894.757293),
        ("psf", 47.880259),
        ("torr mmhg", 101325 / 760),
        ("inhg", 3386.389),
        ("inh2o inwc inwg iwc iwg inchh2o inchesh2o incheswc incheswg", 249.0889),
        ("cmh2o", 98.0665),
        ("mmh2o mmwc mmwg mmaq kgfm2 kgm2", 9.80665),
    ),
    "temperature": _units(("c degc celsius", 1), ("k kelvin", 1, -273.15), ("f degf fahrenheit", 5 / 9, -160 / 9)),
    "angle": _units(("deg degree degrees", 1), ("rad radian radians", 180 / math.pi)),
    "time": _units(("s sec secs second seconds seg segundos sek с сек 秒", 1), ("min minutes", 60)),
    "discharge": _per_second(
        _units(
            ("m3 м3 cubicmeters cubicmetres", 1),
            ("l lt lts litres liters dm3 л", 0.001),
            ("ft3 cuft cubicfeet", FOOT_M**3),
            ("cm3", 1e-6),
        )
    )
    | _units(("cms cumec cumecs", 1), ("cfs cusecs", FOOT_M**3)),
    "area": _units(("m2 м2 sqm", 1), ("cm2", 1e-4), ("ft2 sqft", FOOT_M**2)),
    "density": _units(("kgm3", 1), ("gcm3", 1000), ("lbft3", 16.018463), ("slugft3", 515.378818)),
}
USUAL_UNITS = {
    "length": ("m", "cm", "mm", "ft", "in"),
    "velocity": ("m/s", "cm/s", "mm/s", "ft/s"),
    "pressure": ("Pa", "hPa", "kPa", "mbar", "bar", "psi", "psf", "Torr", "inHg", "inH2O", "mmH2O"),
    "temperature": ("C", "K", "F"),
    "angle": ("deg", "rad"),
    "time": ("s", "min"),
    "discharge": ("m3/s", "l/s", "ft3/s"),
    "area": ("m2", "ft2"),
    "density": ("kg/m3", "lb/ft3", "slug/ft3"),
}


def squeeze(text: str) -> str:
    """Letters and digits alone, in lower case: 'Velocity (m/s)' and 'velocity_m_s' are one name."""
    text = re.sub(r"°(?!\s*[CFKcfk]\b)", "deg", text)
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())


def spelled(dimension: str, unit: str) -> str:
    """The usual way to write a unit."""
    known = UNITS[dimension]
    return next((name for name in USUAL_UNITS[dimension] if known[squeeze(name)] == known[unit]), unit)


@dataclass(frozen=True)
class Column:
    """A column, described by the words of its heading. Each list is separated by spaces, and * is a wildcard."""

    key: str  # our own heading
    dimension: str | None  # a key of UNITS; None for text and pure numbers
    names: str  # any of these names it; + joins words that must all be there
    required: bool = True
    label: str = ""  # in plain words
    also: str = ""  # words that may stand beside a name and change nothing
    never: str = ""  # words that make it another column
    strict: bool = False  # no other word may stand outside brackets, as is always so for a name of under 3 letters
