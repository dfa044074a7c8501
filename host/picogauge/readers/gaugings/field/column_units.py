"""The unit of each column: from its heading, a column of units, its cells, the user or the sheet's notes."""

from dataclasses import dataclass, replace

from ...sheets.cells import at, scale_of
from ...sheets.columns import spelled
from ...sheets.namer import Place
from . import notes
from .column_candidates import Candidates
from .vocabulary import (
    BANKS,
    BY_KEY,
    DEPTH,
    DISCHARGE,
    POINT_DEPTH,
    STATION,
    TOTAL_WIDTH,
    UNIT_KEYS,
    VELOCITIES,
    VELOCITY,
    WIDTH,
    is_effective,
)

KIN = {WIDTH: STATION, TOTAL_WIDTH: STATION, POINT_DEPTH: DEPTH, "ice_m": DEPTH, "error_m_s": VELOCITY}
KIN |= dict.fromkeys(VELOCITIES, VELOCITY)
NOTES_BELOW = 10  # the last rows of a table, among which a note may give its units
ROWS_WITH_UNITS = 50  # the first, among which a cell may


@dataclass(frozen=True)
class Scale:
    """To SI."""

    size: float | None = 1.0  # None if only the rows state it
    column: int | None = None  # of units
    in_heading: bool = True  # or given for this very column, so that a cell may not name another


def _unit_column(found: Candidates, key: str, place: Place) -> int | None:
    """One called just 'Units' serves its neighbour on the left, and if it is the only one, all that it fits."""
    dimension, own = BY_KEY[key].dimension, found[UNIT_KEYS.get(KIN.get(key, key), "")]
    if place.units and (not own or len(found[key]) > 1):
        return None
    fitting = [
        p.index for p in own or found["unit"] if any(scale_of(dimension, at(row, p.index)) for row in found.rows)
    ]
    if place.index + 1 in fitting:
        return place.index + 1
    serves_another = any(p.index + 1 in fitting for other in (STATION, WIDTH, DEPTH) for p in found[other])
    if not own and serves_another and found.namer.with_given_unit(key, place).units:
        return None
    return fitting[0] if len(fitting) == 1 else None


def _unit_of_kin(found: Candidates, key: str) -> str:
    """The velocities of a row share one unit, which may be written over only one of them."""
    kin = KIN.get(key)
    units = {unit for k in (VELOCITIES if kin == VELOCITY else [kin or ""]) for p in found[k] for unit in p.units}
    return units.pop() if len(units) == 1 else ""


def _can_do_without(found: Candidates, key: str) -> bool:
    if key == "ice_m":
        return is_effective(found.depth_heading)
    return key in (POINT_DEPTH, "error_m_s") or (key in (WIDTH, TOTAL_WIDTH) and STATION in found)


def _noted(in_notes: dict[str, str], key: str) -> str:
    return in_notes.get(key) or in_notes.get(KIN.get(key, "")) or in_notes.get(BY_KEY[key].dimension or "", "")


def _is_fixed(found: Candidates, key: str) -> bool:
    """By the user, whatever the sheet says."""
    options = found.source.options
    return options.has_own_unit(key) or (key in VELOCITIES and options.has_own_unit(VELOCITY))


def _doubt_notes(found: Candidates, in_notes: dict[str, str]) -> None:
    """A heading's unit comes before a note's, but one of the two is wrong."""
    titles, cures = [], []
    for key in (STATION, WIDTH, DEPTH, *VELOCITIES):
        dimension, noted = BY_KEY[key].dimension or "", _noted(in_notes, key)
        headed = {scale_of(dimension, unit) for place in found[key] for unit in place.units}
        if noted and headed and scale_of(dimension, noted) not in headed and not _is_fixed(found, key):
            titles.append(found.title(found[key][0]))
            cures.append(f"--unit {key}={spelled(dimension, noted)}")
    if titles:
        cure = f"if the note is right, give {' '.join(cures)}"
        found.warnings.append(f"a note gives another unit for {', '.join(titles)}, and the heading's is used; {cure}")


def settle(found: Candidates) -> dict[int, Scale]:
    """By column. A column that the result does not need is dropped for want of a unit; any other is refused."""
    table = found.table
    in_notes = notes.units([*table.top, *table.above[:-1], *table.body[-NOTES_BELOW:]])
    _doubt_notes(found, in_notes)
    scales: dict[int, Scale] = {}
    unitless: dict[str, None] = {}
    for key in [key for key in BY_KEY if key in found and BY_KEY[key].dimension and key not in (DISCHARGE, *BANKS)]:
        dimension = BY_KEY[key].dimension or ""
        fixed = _is_fixed(found, key)
        for i, place in enumerate(found[key]):
            column = None if fixed else _unit_column(found, key, place)
            in_cells = any(
                scale_of(dimension, found.cells.read(at(row, place.index)).words)
                for row in found.rows[:ROWS_WITH_UNITS]
            )
            unit = "" if place.units or fixed or column is not None else _unit_of_kin(found, key)
            unit = unit or found.namer.unit(key, place, found.heading(place))
            unit = unit or _noted(in_notes, key)
            scales[place.index] = Scale(scale_of(dimension, unit), column, bool(place.units) or fixed)
            if column is None and unit and not place.units:
                found[key][i] = replace(place, units=(unit,))
            elif not (unit or in_cells or column is not None):
                if _can_do_without(found, key):
                    found.keep(key, [])
                    break
                unitless[key] = None
    if unitless:
        raise found.named().unitless(list(unitless))
    return scales
