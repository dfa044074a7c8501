"""What a sheet says that would change its discharge, and that no step has used. Each is a doubt, with its cure."""

import math
import re
from collections.abc import Iterator

from picogauge_core.gauging.section import METHOD_FACTORS

from ...sheets.cells import at, scale_of
from ...sheets.columns import spelled, squeeze
from ...sheets.namer import CHOSEN, GUESSED
from ...sheets.rows import Row
from ..label_words import SYSTEMS
from . import noted_method
from .part import Part
from .vocabulary import DEPTH, STATION, WIDTH, has, is_effective

_LEAST_COEFFICIENT = 0.5  # of a note's. Anything less is some other factor
_STEEPEST_DEG = 90
_US_LENGTHS = ("ft", "in", "yd", "yards")
_SHARES_OF_MEAN = (0.4, 0.6)  # of the depth, from the bed or from the surface, where the velocity is the mean
_is_coefficient = re.compile(r"(surface|velocity|float|correction)*(coeff?(icient)?|factor)|alpha").fullmatch
_is_angle = re.compile(r"(flow|horizontal)?angle(offlow)?(deg(rees)?)?").fullmatch
_is_upstream = re.compile(r"(?i)u/?s|up|upstream|reverse|back\w*|neg\w*|eddy").fullmatch
_is_not_of_water = re.compile(
    r"(?i)\b(from|below|under|beneath) (\w+ ){0,3}"
    r"(bridge|deck|\w*rail\w*|parapet|cable\w*|tape|tag ?line|string|datum|bench ?mark|t?bm|ref\w*|bank ?top)\b"
    r"|\btop of (the )?bank|(?<!\bbed )(?<!\bbottom )\bto (the )?water\b|(\bhalf|\b0?[.,]\d+|\d ?%)\W*(of )?depth"
).search


def _in_columns(part: Part) -> Iterator[str]:
    roles = part.roles
    depth = roles.depth_heading
    if has(depth, "tenths hundredths") and not roles.source.options.units:
        yield f"{depth!r} is read in whole units; if its figures are tenths or hundredths, divide them in the sheet"
    is_by_heading = any(place.score not in (CHOSEN, GUESSED) for place in roles[DEPTH][:1])  # a guess has its own doubt
    if is_by_heading and _is_not_of_water(depth.replace("_", " ")):
        cure = f"if it is that, give --column depth_m={roles.column(roles[DEPTH][0])}"
        yield f"{depth!r} is taken as the depth of the water, from its surface to the bed; {cure}"
    if STATION in roles and has(across := roles.heading(roles[STATION][0]), "% percent* pct"):
        yield f"{across!r} is read as lengths; if its figures are shares of the width, put the stations in the sheet"
    for index in roles.spare_columns:
        heading = roles.table.headings[index]
        texts = (at(line.cells, index) for line in part.lines)
        if has(heading, "ice") and "ice_m" not in roles and not is_effective(depth):
            if any(roles.cells.read(text).value > 0 for text in texts):
                cure = f"if the depths include it, give --column ice_m={index + 1}"
                yield f"{heading!r} is not taken off the depths; {cure}"
        elif has(heading, "direction dir") and any(map(_is_upstream, texts)):
            is_signed = any(line.velocity_m_s < 0 or line.mean_velocity_m_s < 0 for line in part.lines)
            if not is_signed:
                yield f"{heading!r} says that some flow is upstream; give those velocities a minus in the sheet"


def _angle(degrees: float) -> str:
    cure = f"if the velocities do not allow for it yet, give --value angle_deg={degrees:g}"
    return f"the sheet's angle of {degrees:g}° is not used; {cure}"


def _note_rows(part: Part) -> list[Row]:
    """Its own, and those that it shares with the rest of its table."""
    table = part.roles.table
    around = [*table.below, *table.margin] if part.alone else table.above[:-1]
    return [*part.above, *around, *part.lines[-1].after]


def _in_words(part: Part, labels: dict[str, str]) -> Iterator[str]:
    roles, rows = part.roles, _note_rows(part)
    given = {*roles.places, *roles.source.options.values}
    if "angle_deg" not in given and "coefficient" not in roles:  # a column of coefficients may hold the cosines
        yield from (_angle(skew) for skew in noted_method.skews_deg(rows) if 0 < skew < _STEEPEST_DEG)
    places_its_points = any(line.points or line.counts or not math.isnan(line.fraction) for line in part.lines)
    if places_its_points or "coefficient" in given:
        return
    for share, text in noted_method.lone_points(rows, labels):
        if share not in _SHARES_OF_MEAN:
            usual = f", which is about {METHOD_FACTORS['surface']}" if share == noted_method.SURFACE else ""
            cure = f"give --value coefficient=C with the mean's ratio to them{usual}, or 1 if they are means"
            yield f"the sheet says {text[:60]!r}, but its velocities are taken as the verticals' means; {cure}"
            return


def _in_notes(part: Part, labels: dict[str, str]) -> Iterator[str]:
    roles, options = part.roles, part.roles.source.options
    given = {*roles.places, *options.values}
    has_counts = any(line.counts or line.turns > 0 for line in part.lines)
    of_columns = {squeeze(roles.table.headings[index]) for index in roles.spare_columns}
    for name, text in (label for label in labels.items() if label[0] not in of_columns):
        value = roles.cells.read(text).value
        if _is_coefficient(name) and _LEAST_COEFFICIENT <= value < 1 and "coefficient" not in given:
            cure = f"if the velocities do not have it yet, give --value coefficient={value:g}"
            yield f"the sheet's coefficient of {value:g} is not used; {cure}"
        elif _is_angle(name) and 0 < abs(value) < _STEEPEST_DEG and "angle_deg" not in given:
            yield _angle(value)
        elif has_counts and not (options.rating or options.meter):
            if "rating" in name and re.search(r"\d[.,]\d.*[+−-]", text):
                yield "the sheet's own rating is not used; for that, give --rating SLOPE,OFFSET in m and m/s"
            elif name.startswith("contact") and re.search(r"(?i)penta|5|fifth", text):
                yield "the sheet's contact closes every fifth turn; for a Price AA with that, give --meter penta"


def _of_system(part: Part, labels: dict[str, str]) -> Iterator[str]:
    """A note such as 'Units: imperial', over a table that has no length in them."""
    roles, said = part.roles, labels.get("units", "")
    system = SYSTEMS.get(squeeze(said))
    if not system or scale_of("length", said) or roles.source.options.units:
        return  # a note that names a unit is held against each heading
    units = {unit for key in (STATION, WIDTH, DEPTH) for place in roles[key] for unit in place.units}
    systems = {"us" if spelled("length", unit) in _US_LENGTHS else "metric" for unit in units}
    if systems and system not in systems:
        cure = "if the note is right, mend the headings"
        yield f"a note says that the units are {said!r}, and those of the headings are used; {cure}"


def doubts(part: Part, labels: dict[str, str]) -> list[str]:
    found = [*_in_columns(part), *_in_notes(part, labels), *_in_words(part, labels), *_of_system(part, labels)]
    return list(dict.fromkeys(found))
