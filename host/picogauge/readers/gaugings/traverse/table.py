"""A traverse's table, long or as a grid, as its readings in SI units."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from picogauge_core.gauging.checks.conduit import SWIRL_LIMIT_DEG

from ...sheets.cells import Cells, at, is_blank, starts_with_number
from ...sheets.columns import UNITS, Conversion, squeeze
from ...sheets.header import Header, is_number
from ...sheets.headings import parse
from ...sheets.namer import CHOSEN, Namer, Place, by_words
from ...sheets.rows import Row, is_data
from ..field import notes
from .labels import Labels, digits, quantity, unit_name
from .vocabulary import (
    DEPTH,
    INSERTION,
    LABELS,
    NEEDS,
    PLACES,
    POINT,
    PORT,
    POSITION,
    PRESSURE,
    READING,
    READINGS,
    SHARE,
    TEMPERATURE,
    VELOCITY,
    X,
    Y,
    names_port,
)

LISTED = 6  # columns or labels that are not used
_ALONG = (POSITION, SHARE, INSERTION, DEPTH)  # each places a point on its line, and the surest comes first
_DIMENSIONS = {VELOCITY: "velocity", PRESSURE: "pressure", TEMPERATURE: "temperature"}
_point_name = re.compile(r"(?i)(?:(?:point|pt|row|no)\.? ?|([a-z]{1,2}|\d(?=-))[- ]?)?(\d{1,3})(?:[.,]0*)?").fullmatch
_names_angle = re.compile(r"(?i)yaw|pitch|swirl|null|angle|cyclon").search
_speaks_of_readings = re.compile(r"(?i)unit|reading|veloc|speed|\b(vp|dp)\b|Δp").search


@dataclass
class Reading:
    """An empty number is NaN. `values` are by their columns' keys."""

    row: int
    line: str  # tells its port from the others
    number: int | None
    values: dict[str, float] = field(default_factory=dict)
    rounding_m: float = 0.0  # of its place, as that is typed

    def __getitem__(self, key: str) -> float:
        return self.values.get(key, math.nan)


def _is_label(cells: list[str], i: int) -> bool:
    """Beside the table, with its value. A heading has none."""
    has_value = re.search(r"[:=]", cells[i]) or is_number(digits(at(cells, i + 1)))
    return bool(has_value and by_words(LABELS, re.split("[:=]", cells[i])[0]))


class Table:
    """The rows from a header's down to `end`, parted into those of readings and the notes beside or below them."""

    def __init__(self, namer: Namer, header: Header, end: int) -> None:
        self.namer, self.source, self.header, self.named = namer, namer.source, header, header.named(namer)
        main = [place.index for key in (PORT, *PLACES, *READINGS) for place in header.places.get(key, ())]
        first = min(place.index for key in (PORT, *PLACES) for place in header.places.get(key, ()))
        self._left, self._right = min(main), first + 1
        headings = header.headings
        while self._right < len(headings) and not _is_label(headings, self._right):
            if not headings[self._right].strip() and self._right > max(main):
                break
            self._right += 1
        self.headings = headings[: self._right]
        inside = {key: [one for one in own if one.index < self._right] for key, own in header.places.items()}
        self.places = {key: sorted(own, key=lambda one: one.index) for key, own in inside.items() if own}
        self.body: list[Row] = []
        self.beside = [(row, self._margin(cells)) for row, cells in header.grid.rows[header.top : end]]
        self.below: list[Row] = []
        for i, (row, cells) in enumerate(header.grid.rows[header.below : end], header.below - header.top):
            if self._is_note(cells):
                self.below.append((row, cells))
                self.beside[i] = (row, [])
            elif is_data(cells[self._left : self._right]):
                self.body.append((row, cells))

    def _margin(self, cells: list[str]) -> list[str]:
        return [*cells[: self._left], "", *cells[self._right :]]

    def _is_note(self, cells: list[str]) -> bool:
        filled = [cell.strip() for cell in cells[self._left : self._right] if not is_blank(cell)]
        if not filled:
            return False
        if any(map(notes.is_summary, filled[:2])) or by_words(LABELS, re.split("[:=]", filled[0])[0]):
            return not names_port(filled[0])
        if starts_with_number(filled[0]) or _point_name(filled[0]) or names_port(filled[0].replace(":", " ")):
            return False
        return PORT not in self.places or ":" in filled[0] or not any(map(starts_with_number, filled[1:]))

    def texts(self) -> list[tuple[int, str]]:
        columns = [place.index for key, own in self.places.items() if key not in (PORT, POINT) for place in own]
        return [(row, digits(at(cells, i))) for row, cells in self.body for i in columns]

    def _filled(self, key: str) -> list[Place]:
        """Without empty columns, a mean of the others, or the same again in another unit."""
        own = [one for one in self.places.get(key, ()) if any(digits(at(cells, one.index)) for _, cells in self.body)]
        own = [one for one in own if not notes.is_summary(self.header.headings[one.index])] or own
        if len({parse(self.header.headings[one.index]).bare for one in own}) == 1:
            own = [one for one in own if one.units == own[0].units]
        return own

    def columns(self) -> dict[str, list[Place]]:
        """Those that are read. Each key has one, or one for each port."""
        found = {key: self._filled(key) for key in (POINT, X, Y, *READINGS, TEMPERATURE)}
        found |= {key: self.places.get(key, []) for key in (PORT, POINT)}
        chosen = [key for key in _ALONG if any(place.score == CHOSEN for place in self.places.get(key, ()))]
        if along := next((key for key in (*chosen, *_ALONG) if self._filled(key)), None):
            found[along] = self._filled(along)
        if found[VELOCITY] or found[PRESSURE]:
            del found[READING]
        found = {key: own for key, own in found.items() if own}
        counts = [len(found[key]) for key in READINGS if key in found]
        if not counts:
            raise self.source.error(f"found no readings; {NEEDS}", self.header.row)
        if len(counts) > 1 and counts[0] != counts[1]:  # the fewer are worked out from the others
            del found[min((VELOCITY, PRESSURE), key=lambda key: len(found[key]))]
        for key, own in found.items():
            is_repeated = key in (VELOCITY, PRESSURE) and len(own) > len(found.get(PORT, own))
            if is_repeated or len(own) not in (1, max(counts)):
                raise self.named.tie(key, own[0], own[1])
        return found


class Reader:
    def __init__(self, table: Table, labels: Labels) -> None:
        self._table, self._labels, self._source = table, labels, table.source
        self._cells: Cells = labels.cells
        self.columns = table.columns()
        self.units: set[str] = set()  # that were read in

    def _said_units(self, known: dict[str, Conversion]) -> list[str]:
        """In a note such as 'Readings in fpm', or given by the user."""
        texts = [" ".join(cells) for _, cells in self._labels.rows]
        texts = [text for text in texts if _speaks_of_readings(text) and not re.search(r"(?<![Hh\d])\d", text)]
        said = [unit.name for text in texts for unit in parse(text).units if unit.name in known]
        given = [squeeze(unit.removeprefix(READING + "=")) for unit in self._source.options.units]
        return [unit for unit in given if unit in known] or said

    def _unit(self, key: str, place: Place, words: str, row: int) -> str:
        table, heading = self._table, self._table.header.headings[place.index]
        if key == READING:
            known = UNITS["velocity"] | UNITS["pressure"]
            unit = next(iter(place.units), "")
        else:
            known = UNITS[table.namer.columns[key].dimension or ""]
            unit = table.namer.unit(key, place, heading)
        if words:
            own = unit_name(words)
            if own not in known or (unit and known[own] != known[unit]):
                raise self._source.error(f"{words[:40]!r} is not the unit of {table.named.title(place.index)}", row)
            return own
        if not unit and key in READINGS and not parse(heading).aside:
            others = [one.units[0] for one in self.columns[key] if one.units]  # one heading may speak for all
            said = others or self._said_units(known)
            unit = said[0] if len({known[one] for one in said}) == 1 else ""
        if not unit and key == READING:
            advice = "add a label such as 'Unit: fpm', or give --unit. Velocities must be actual ones, and not standard"
            raise table.named.unclear(f"the readings have no unit that is known; {advice}")
        if not unit:
            raise table.named.unitless([key])
        return unit

    def _read(self, reading: Reading, key: str, place: Place, text: str) -> None:
        if is_blank(text):
            return
        value, words = quantity(self._cells, text)
        if math.isnan(value):
            title = self._table.named.title(place.index)
            raise self._source.error(f"{title} is {text[:40]!r}, which is not a number", reading.row)
        if key == SHARE:
            is_percent = words == "%" or re.search("(?i)%|percent", self._table.header.headings[place.index])
            reading.values[key] = value / 100 if is_percent else value
            return
        self.units.add(unit := self._unit(key, place, words, reading.row))
        if key == READING:
            key = VELOCITY if unit in UNITS["velocity"] else PRESSURE
        scale, offset = UNITS[_DIMENSIONS.get(key, "length")][unit]
        reading.values[key] = value * scale + offset
        if key in PLACES:
            reading.rounding_m = max(reading.rounding_m, scale * (1 / 16 if "/" in text else notes.rounding(text)))

    def _grid_headings(self) -> list[str]:
        """If they are all numbers."""
        headings = [self._table.header.headings[place.index].strip() for place in self.columns.get(READING, ())]
        return headings if all(map(is_number, headings)) else []

    def _has_port_in_each_row(self) -> bool:
        if not self._grid_headings() or any(key in self.columns for key in (*_ALONG, X, Y)):
            return False
        index = self.columns.get(POINT, self.columns.get(PORT, []))[0].index
        return POINT not in self.columns or all(names_port(at(cells, index)) for _, cells in self._table.body)

    def _by_rows(self) -> Iterator[Reading]:
        for row, cells in self._table.body:
            for number, place in enumerate(self.columns[READING], 1):
                reading = Reading(row, f"row {row}", number)
                self._read(reading, READING, place, at(cells, place.index))
                yield reading

    def _place_across(self, reading: Reading, column: int) -> None:
        """Numbers over a grid that do not count its columns are their distances, in the unit of those down its side."""
        headings = self._grid_headings()
        key = next((key for key in (Y, POSITION, INSERTION, DEPTH) if key in self.columns), None)
        if key and headings and headings != [str(i + 1) for i in range(len(headings))]:
            across = Reading(reading.row, "", None)
            self._read(across, key, self.columns[key][0], headings[column])
            reading.values[X] = across[key]

    def _of_column(self, column: int) -> Iterator[Reading]:
        own = {key: places[min(column, len(places) - 1)] for key, places in self.columns.items()}
        port = ""
        for row, cells in self._table.body:
            texts = {key: at(cells, place.index) for key, place in own.items()}
            filled = [text for text in texts.values() if text]
            if len(filled) == 1 and names_port(filled[0].replace(":", " ")):
                port = filled[0]
                continue
            if not any(texts.get(key) for key in (PORT, *PLACES)) and any(key in own for key in PLACES):
                if filled:
                    self._source.warn(f"row {row} has no point or position, and is left out")
                continue
            port = texts.pop(PORT, "") or port
            name = _point_name(point := texts.pop(POINT, ""))
            if point and not name:
                raise self._source.error(f"the point is {point[:40]!r}; number it as 1 or as A1", row)
            line = f"{column} {squeeze(port)} {squeeze(name[1] or '') if name else ''}"
            reading = Reading(row, line, int(name[2]) if name else None)
            for key, text in texts.items():
                self._read(reading, key, own[key], text)
            self._place_across(reading, column)
            yield reading

    def _say_what_is_unread(self) -> None:
        table = self._table
        for row, cells in table.below:
            texts = [at(cells, place.index) for key in READINGS for place in self.columns.get(key, ())]
            is_among = table.body[0][0] < row < table.body[-1][0]
            if is_among and any(map(digits, texts)) and not any(map(notes.is_summary, cells)):
                self._source.warn(f"row {row} has no point or position, and is left out")
        named = {place.index for own in table.places.values() for place in own}
        unread = [table.named.title(i) for i, text in enumerate(table.headings) if text.strip() and i not in named]
        for i, text in enumerate(table.headings):
            if i in named or not _names_angle(text):
                continue
            if any(abs(quantity(self._cells, at(cells, i))[0]) > SWIRL_LIMIT_DEG for _, cells in table.body):
                self._source.warn(f"swirl: {table.named.title(i)} is over {SWIRL_LIMIT_DEG}°, and is not allowed for")
        if unread:
            self._source.advise(f"these columns are not used: {', '.join(unread[:LISTED])}")

    def readings(self) -> list[Reading]:
        """Port by port, in the sheet's order."""
        width = len(self._table.header.headings)
        for row, cells in self._table.body:
            if (
                self._table.header.grid.separator == ","
                and at(cells, width).isdecimal()
                and is_number(at(cells, width - 1))
            ):
                raise self._source.error("a number stands beyond the last heading; is there a stray comma?", row)
        self._say_what_is_unread()
        if self._has_port_in_each_row():
            return list(self._by_rows())
        return [one for column in range(max(map(len, self.columns.values()))) for one in self._of_column(column)]
