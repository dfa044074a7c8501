"""One table of verticals, with what stands around it.

Labels may stand below their tables, if each has a site or a date below it and the first has neither above.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from ...sheets.cells import at, is_blank
from ...sheets.header import HEADER_WITHIN_ROWS, Header, count_numbers, is_number
from ...sheets.namer import GUESSED, Named, Namer, Places
from ...sheets.rows import Row
from . import notes
from .vocabulary import (
    COUNTS,
    DEPTH,
    STATION,
    TOTAL_WIDTH,
    VELOCITIES,
    WIDTH,
)

MAIN = (STATION, WIDTH, TOTAL_WIDTH, DEPTH, *VELOCITIES, *COUNTS)
MARGIN_ROWS = 15  # at the top of a table, beside which there may be notes
MARGIN_LABELS = 3  # over half of the notes there, or of so many, must start with a label that we know
MAX_NOTES = 100  # rows above or below a table that are looked at


@dataclass
class Table:
    headings: list[str]
    places: Places
    row: int | None  # of the headings, in the file
    above: list[Row]  # back to the table before, and with the headings last
    body: list[Row]  # down to the next table
    worksheet: str = ""
    separator: str = ""
    top: list[Row] = field(default_factory=list)  # what stands above the first table of its worksheet
    name: str = ""  # what tells it from a table beside it
    margin: list[Row] = field(default_factory=list)  # the notes to its right
    below: list[Row] = field(default_factory=list)  # those after its numbers, where a sheet has its labels there
    is_cut_out: bool = False  # of a wider one, so that its columns are not numbered as the file's are
    remarks: list[str] = field(default_factory=list)  # on how it was laid out

    def renamed(self, namer: Namer) -> "Table":
        """As another namer would have found it. A column keeps a unit that it had from a table beside it."""
        units = {place.index: place.units for places in self.places.values() for place in places}
        places = namer.places(self.headings)
        for own in places.values() if self.is_cut_out else ():
            own[:] = [replace(place, units=place.units or units.get(place.index, ())) for place in own]
        return replace(self, places=places)

    def named(self, namer: Namer) -> Named:
        best = {key: places[0] for key, places in self.places.items() if places[0].score > GUESSED}
        return Named(namer, self.headings, self.row, self.body, best)


def _numbers_end(head: Header, end: int) -> int:
    """After the last row that has two numbers in the main columns, or one alone in the first of them."""
    columns = [place.index for key in MAIN for place in head.places.get(key, ())]
    while end > head.below:
        cells = [at(head.grid.rows[end - 1][1], i) for i in columns]
        if count_numbers(cells) > 1 or (is_number(cells[0]) and all(map(is_blank, cells[1:]))):
            break
        end -= 1
    return end


def _with_margin(table: Table) -> Table:
    """Labels beyond an empty column, each with its value beside it, are notes. The first is then no heading."""
    rows = [(table.row or 0, table.headings), *table.body[:MARGIN_ROWS]]
    last = max((place.index for key in MAIN for place in table.places.get(key, ())), default=0)
    gap = next(i for i in count(last + 1) if not any(at(cells, i) for _, cells in rows))
    margin = [(row, cells[gap:]) for row, cells in rows if any(map(str.strip, cells[gap:]))]
    firsts = [next(cell for cell in cells if cell.strip()) for _, cells in margin]
    if not margin or 2 * sum(map(notes.is_label, firsts)) <= min(len(firsts), MARGIN_LABELS):
        return table
    kept = {key: [place for place in places if place.index < gap] for key, places in table.places.items()}
    places = {key: own for key, own in kept.items() if own}
    headings = table.headings[:gap] + [""] * len(table.headings[gap:])
    return replace(table, headings=headings, places=places, margin=margin)


def _names_visit(rows: list[Row]) -> bool:
    labels = notes.labels(rows[:MAX_NOTES])
    return bool(labels.get("site") or labels.get("date"))


def cut(heads: list[Header]) -> Iterator[Table]:
    """The tables of headings that stand one below another. The notes between two go to the one that they are about."""
    if not heads:
        return
    grid, start = heads[0].grid, 0
    top = grid.rows[: min(heads[0].top, HEADER_WITHIN_ROWS)]
    limits = [*(head.top for head in heads[1:]), len(grid.rows)]
    belows = [grid.rows[_numbers_end(head, limit) : limit] for head, limit in zip(heads, limits)]
    are_labelled_below = not _names_visit(grid.rows[: heads[0].top][-MAX_NOTES:]) and all(map(_names_visit, belows))
    for head, limit, below in zip(heads, limits, belows):
        end = limit
        if not are_labelled_below and head is not heads[-1]:
            end -= len(below) - notes.own_start(below)
        above = grid.rows[max(start, head.top - MAX_NOTES) : min(head.top + 1, head.below)]
        table = Table(head.headings, head.places, head.row, above, grid.rows[head.below : end], grid.name, top=top)
        if grid.turned:
            table.remarks.append("a column to each vertical")
        else:
            table.separator = grid.separator
        if are_labelled_below:
            table.below = below[:MAX_NOTES]
        yield _with_margin(table)
        start = end
