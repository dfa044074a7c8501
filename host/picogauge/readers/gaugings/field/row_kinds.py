"""The rows below a table's headings, told apart into observations and notes.

A table ends at its totals, its notes, its unfilled rows or the headings of another. Here and in the later steps:

- A bank may have a blank depth, or a label such as 'LEW 0.4'. Flow in an end row with no such label draws a warning.
- 'NA', '-' and -9999 are blanks. '<0.01', '0.12*' and '0.14/0.10' are 0, 0.12 and their mean, with a warning.
- A remark such as 'island' with no depth is dry ground, and so is a depth below zero beside a dry row.
- A wet vertical with no velocity, or with words such as 'too shallow', is estimated from its neighbours. A vertical
  with no depth or no station is left out, and so is a point below the bed if its vertical has others. A few stations
  out of order are sorted. Each of these draws a warning.
"""

import math
import re

from ...sheets.cells import at, is_clean, is_error, scale_of
from ...sheets.columns import squeeze
from ...sheets.header import count_numbers
from ...sheets.headings import parse
from ...sheets.rows import Row, is_data
from . import notes
from .column_roles import Roles
from .line import Line
from .row_numbers import Reader, is_dry
from .vocabulary import COUNTS, DEPTH, STATION, VELOCITIES, WIDTH, has, is_bank

_BANK_WORDS = "bank edge shore lb rb lew rew"
_is_sum = re.compile(r"(?i)\W*(totals?|sums?|means?|averages?|avg|suma|summe|soma|promedio|moyenne)\W*").fullmatch
FEWEST_COLUMNS = 3  # of a table: a station, a depth and a velocity
BANK_WITHIN_STEPS = 3  # of the first vertical, for a bank with no station to be the tape's zero


def _is_guidance(cells: list[str]) -> bool:
    """A form's example, or the numbers of its columns."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    numbered = [text.strip("()[]") for text in filled] == [str(i + 1) for i in range(len(filled))]
    is_example = any(re.match(r"(?i)e\.g\b|ex\b|example", text) for text in filled)
    return is_example or (numbered and (len(filled) > FEWEST_COLUMNS or not filled[0].isdigit()))


class Sorter:
    def __init__(self, roles: Roles) -> None:
        self.roles, self.read, self.table = roles, roles.cells.read, roles.table
        self.across = roles.index(STATION if STATION in roles else WIDTH)
        self.depths = [place.index for place in roles[DEPTH]]
        self.speeds = [place.index for key in (*VELOCITIES, *COUNTS) for place in roles[key]]
        self.main = [i for i in (self.across, *self.depths, *self.speeds) if i is not None]

    def _any_number(self, cells: list[str], columns: list[int]) -> bool:
        return any(self.read(at(cells, i)).is_number for i in columns)

    def _is_summary(self, cells: list[str]) -> bool:
        """A row that is filled like any other needs the very word, since a site may be called Max or Mean Creek."""
        texts = [cell for cell in cells[: max(self.main, default=0) + 1] if cell]
        if self.read(at(cells, self.across)).is_number and self._any_number(cells, self.depths):
            return any(map(_is_sum, texts))
        if self.across is None and self._any_number(cells, self.depths) and self._any_number(cells, self.speeds):
            return any(map(_is_sum, texts))
        texts = [text for text in texts if not is_clean(self.read(text))]
        return any(notes.is_summary(text) or notes.is_total_label(text) for text in texts)

    def _is_observation(self, cells: list[str], first: bool, adjacent: bool) -> bool:
        across = self.read(at(cells, self.across))
        has_depth, has_speed = self._any_number(cells, self.depths), self._any_number(cells, self.speeds)
        if not is_data(cells) and not (re.match(r"\s*#\s*\d", at(cells, 0)) and is_clean(across) and has_depth):
            return False  # though a site may be called #2
        if self._is_summary(cells) or (first and _is_guidance(cells)):
            return False
        if across.is_number:
            return has_depth or not across.words or bool(is_bank(across.words) or scale_of("length", across.words))
        if across.words and not is_bank(across.words):
            return has_depth and has_speed and (adjacent or first or any(map(str.isdigit, across.words)))
        is_point = has_speed or self.read(at(cells, self.roles.index("fraction"))).is_number
        return (has_depth and (has_speed or bool(across.words) or self.across is None)) or (is_point and adjacent)

    def _heads_another_table(self, cells: list[str]) -> bool:
        found = [self.read(at(cells, i)) for i in self.main]
        words = [cell.words for cell in found if cell.words and not cell.is_number and not is_bank(cell.words)]
        repeats = all(squeeze(at(cells, i)) == squeeze(at(self.table.headings, i)) for i in self.main)
        return len(words) >= min(FEWEST_COLUMNS, len(found)) and not repeats

    def _attach(self, line: Line, last: Line | None, pending: list[Row]) -> None:
        split = notes.own_start(pending) if last else 0
        line.before = pending[split:] or ([(0, [])] if pending else [])
        if not last:
            return
        last.after += pending[:split]
        dry_row = next((row for row, cells in pending if is_dry(at(cells, 0) + at(cells, 1))), 0)
        if dry_row and last.flows and line.flows:
            line.warnings.append(f"row {dry_row}: dry ground has no stations, so the flow is taken to run across it")
        same_depth = math.isnan(line.depth_m) or line.depth_m == last.depth_m
        if self.read(at(line.cells, self.across)).is_blank and same_depth and last.is_wet and last.is_placed:
            line.station_m, line.depth_m = last.station_m, last.depth_m  # a further point of the vertical above
            if math.isnan(line.fraction) and math.isnan(line.point_depth_m) and not last.has_velocity:
                line.warnings.append("some velocities stand on rows with no station, and go to the station above")

    def lines(self) -> list[Line]:
        reader = Reader(self.roles)
        found: list[Line] = []
        pending: list[Row] = []  # the notes since the last observation
        foreign = 0  # the row of another table's headings, while its numbers last
        for row, cells in self.table.body:
            if self.table.separator == " " and len(cells) > len(self.table.headings):
                cells = [cell for cell in cells if not is_bank(cell)]
            adjacent = bool(found) and len(pending) < 2 and not any(is_data(above) for _, above in pending)
            if self._is_observation(cells, not found, adjacent):
                line = reader.line(row, cells)
                if not foreign or _runs_on(found, line) or _starts_under_a_title(line, pending):
                    self._attach(line, found[-1] if found else None, pending)
                    found.append(line)
                    pending, foreign = [], 0
                    continue
                if line.is_wet and line.has_velocity:
                    found[-1].warnings.append(f"the numbers below row {foreign} have other headings, and are left out")
            elif not found and is_error(text := at(cells, self.across)):
                found.append(Line(row, cells=cells, fault=f"{STATION} is {text!r}, which is not a number"))
            elif is_data(cells) and {"site", "date"} & set(notes.labels([(row, cells)])):
                foreign = 0
            elif found and is_data(cells) and self._heads_another_table(cells):
                foreign = row or 1
            pending.append((row, cells))
        if found:
            found[-1].after += pending
        if any(has(text, "from") and has(text, _BANK_WORDS) for text in map(self.roles.heading, self.roles[STATION])):
            _place_banks(found)
        return found


def _starts_under_a_title(line: Line, above: list[Row]) -> bool:
    """Words that name no unit, and then a bank."""
    words = [cells for _, cells in above if is_data(cells)]
    has_units = any(unit.sure for cell in words[-1] for unit in parse(cell).units)
    return line.depth_m == 0 and count_numbers(words[-1]) < 2 and not has_units


def _place_banks(lines: list[Line]) -> None:
    """Where distances are from the bank, a bank with no station just before the first of them is at zero."""
    for bank, first, second in zip(lines, lines[1:], lines[2:]):
        if (
            bank.is_bank
            and not bank.is_placed
            and 0 < first.station_m <= BANK_WITHIN_STEPS * (second.station_m - first.station_m)
        ):
            bank.station_m = 0.0


def _runs_on(found: list[Line], line: Line) -> bool:
    if len(found) < 2 or not found[-1].flows:
        return False
    return (line.station_m - found[-1].station_m) * (found[-1].station_m - found[-2].station_m) > 0
