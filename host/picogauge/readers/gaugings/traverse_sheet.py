"""A traverse of a duct, a stack or a pipe that was typed into CSV or Excel. docs/ducts.md describes the sheet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from picogauge_core.units import FOOT_M

from ...errors import PicogaugeError
from ...files.csv_text import from_cell
from ...files.source import ReadOptions, Source
from ...gauging.record import Record
from ..sheets.cells import Cells, at
from ..sheets.columns import UNITS
from ..sheets.finder import Finder
from ..sheets.header import Header
from ..sheets.headings import parse
from ..sheets.namer import Namer
from ..sheets.rows import Row, worksheets
from ..sheets.unclear import Preview
from . import labelled, short
from .field import dates, notes
from .field.heading_meanings import FIELD_SHEET
from .field.vocabulary import DEPTH as RIVER_DEPTH
from .found import Gaugings
from .traverse import points, section, unheeded
from .traverse.conditions import Conditions
from .traverse.labels import Labels
from .traverse.table import LISTED, Reader, Reading, Table
from .traverse.vocabulary import (
    DEPTH,
    NEEDS,
    OF_RIVER,
    POINT,
    PORT,
    POSITION,
    PRESSURE,
    READING,
    TABLE,
    TEMPERATURE,
    VELOCITY,
    X,
    Y,
    names_duct,
)

FORMAT = "traverse sheet"
MAX_READINGS = 1000
MAX_NOTES = 100  # rows above a table that are looked at
_US_SIZES = (FOOT_M, FOOT_M / 12, FOOT_M / 60, UNITS["pressure"]["inh2o"][0])
# A file without any of these words near its top is spared the search.
_may_be_traverse = re.compile(
    r"(?i)\b(dia|diam\w*|duct|stack|pipe|pitot|traverse|port|size|dimensions)(?![a-z])|ø|(?<!ge[ _])height|water depth"
    r"|channel depth|velocity pressure"
).search


@dataclass
class Sheet:
    """One traverse: a table or one for each port, and all the notes around them."""

    tables: list[Table]
    notes: list[Row]


def _top(source: Source) -> str:
    if not source.is_workbook:
        return source.start()
    return " ".join(cell for grid in worksheets(source) for _, cells in grid.rows[: 2 * MAX_NOTES] for cell in cells)


def _sheets(namer: Namer, headers: list[Header]) -> Iterator[Sheet]:
    """Of tables that stand one below another, each that is given a size begins a traverse."""
    rows = headers[0].grid.rows
    sheet = Sheet([], rows[: headers[0].top][-MAX_NOTES:])
    for header, end in zip(headers, [*(header.top for header in headers[1:]), len(rows)]):
        table = Table(namer, header, end)
        sheet.tables.append(table)
        sheet.notes += table.beside
        if header is not headers[-1] and section.has_size(Labels(namer.source, table.below)):
            yield sheet
            sheet = Sheet([], [])
        sheet.notes += table.below
    yield sheet


def _has_columns_of_points(table: Table) -> bool:
    """In a river's sheet y may be the depth, and then each x has only one."""
    x, y = (table.places[key][0].index for key in (X, Y))
    pairs = {(at(cells, x), at(cells, y)) for _, cells in table.body}
    return len({across for across, _ in pairs}) < len(pairs)


def _may_be_river(source: Source, table: Table, is_of_duct: bool) -> bool:
    """A depth beside a distance is a river's. Alone it may be that of a tube's insertion, if the sheet `is_of_duct`."""
    places, headings = table.places, table.header.headings
    if X in places and Y in places:
        return not _has_columns_of_points(table)
    named = {place.index for own in places.values() for place in own}
    as_river = Namer(source.apart(ReadOptions()), FIELD_SHEET).places(headings)
    depths = {place.index for place in as_river.get(RIVER_DEPTH, ())} - named
    lengths = {i for i, text in enumerate(table.headings) if parse(text).units_of("length")} - named
    has_depth = bool(depths or (lengths and not is_of_duct)) or DEPTH in places or Y in places
    has_distance = bool(lengths - depths) or any(key in places for key in (OF_RIVER, POSITION, X))
    if has_depth:
        return has_distance or not is_of_duct
    return OF_RIVER in places and not is_of_duct


def _is_traverse(source: Source, sheet: Sheet) -> bool:
    """A river's sheet may give a pipe's diameter or a width and a height too, so its columns must decide."""
    table, labels = sheet.tables[0], Labels(source, sheet.notes)
    if labels.word("rule").split()[:1] in ([method] for method in labelled.CONDUITS):
        return False  # our own export
    places = table.places
    is_said = any(names_duct(cell) for _, cells in sheet.notes for cell in cells)
    has_ports = PORT in places or len(places.get(READING, ())) > 1
    if PRESSURE in places and is_said:
        return True
    if _may_be_river(source, table, is_said or PORT in places):
        return False
    if not section.has_size(labels):
        return (is_said and has_ports) or (PRESSURE in places and POINT in places)
    has_own_label = any(key in labels for key in ("diameter", "fluid", "open channel")) or bool(points.rule_in(labels))
    return is_said or has_ports or has_own_label or PRESSURE in places or Y in places


def _readings(source: Source, sheet: Sheet, readers: list[Reader]) -> list[Reading]:
    readings = []
    for i, reader in enumerate(readers):
        for reading in reader.readings():
            reading.line = f"{i} {reading.line}"
            readings.append(reading)
    if len(readers) > 1:
        say = source.advise if all(map(_names_a_port, sheet.tables)) else source.warn
        say(f"the {len(readers)} tables are read as ports of one traverse; give each its size if they are not")
    return readings


def _names_a_port(table: Table) -> bool:
    above = table.header.grid.rows[max(0, table.header.top - 2) : table.header.below]
    return any(re.match(r"(?i)\s*(port|line)\W+\w{1,2}\b", " ".join(cells)) for _, cells in above)


def _what_is_read(labels: Labels, readings: list[Reading]) -> str:
    """Pressures are the raw observation. Velocities beside them are better than a guess at the temperature."""
    held = {key for reading in readings for key in reading.values}
    has_temperature = "temperature" in labels or TEMPERATURE in held
    return PRESSURE if PRESSURE in held and (has_temperature or VELOCITY not in held) else VELOCITY


def _record(source: Source, sheet: Sheet) -> Record:
    labels = Labels(source, sheet.notes)
    if not section.has_size(labels):
        raise source.error(section.NO_SIZE)
    if source.options.values:
        raise source.error("a traverse takes no --value; give it as a label above the table")
    texts = [text for table in sheet.tables for text in table.texts()]
    if len(texts) > 10 * MAX_READINGS:
        raise source.error(f"a traverse has more readings than the limit of {MAX_READINGS}")
    labels.cells = Cells(source, texts + labels.texts())
    readers = [Reader(table, labels) for table in sheet.tables]
    duct, readings = section.described(labels), _readings(source, sheet, readers)
    if len(readings) > MAX_READINGS:
        raise source.error(f"a traverse has more readings than the limit of {MAX_READINGS}")
    key = _what_is_read(labels, readings)
    if not any(key in reading.values for reading in readings):
        raise source.error(f"found no readings; {NEEDS}")
    sizes = {known[unit][0] for reader in readers for unit in reader.units for known in UNITS.values() if unit in known}
    conditions = Conditions(labels, key == PRESSURE)
    temperatures = [reading[TEMPERATURE] for reading in readings if TEMPERATURE in reading.values]
    conditions.set_medium(duct, temperatures, FOOT_M / 60 in sizes)
    if key == PRESSURE:
        conditions.set_tube(duct)
    points.add(labels, duct, readings, key)
    unheeded.say(labels, duct.medium, key == PRESSURE)
    duct.units = "us" if sizes.intersection(_US_SIZES) else "metric"
    said = notes.labels(sheet.notes)
    duct.site = from_cell(said.get("site", ""))
    duct.time = dates.iso(said.get("date", ""), said.get("time", ""))
    duct.notes = short.notes(source, said)
    record = Record(duct, FORMAT)
    short.keep_record(source, record, said)
    what = "velocity pressures" if key == PRESSURE else "velocities"
    record.read_as = f"a traverse of a {duct.method}: {what} at {len(duct.spots)} points, by {duct.rule}"
    return record


def _found(source: Source) -> list[Sheet]:
    try:
        if not _may_be_traverse(_top(source)):
            return []
        namer = Namer(source.reread(replace(source.options, values={})), TABLE)
        sheets = [sheet for headers in Finder(namer).every_table() if headers for sheet in _sheets(namer, headers)]
    except PicogaugeError:  # the reader of field sheets will say what the file lacks
        return []
    return [sheet for sheet in sheets if _is_traverse(source, sheet)]


def hint(source: Source) -> str:
    """To end the refusal of a sheet that seems to be of a duct, and in which no table of either kind was found."""
    try:
        is_of_duct = names_duct(_top(source))
    except PicogaugeError:
        return ""
    return f". Or, {NEEDS}" if is_of_duct else ""


def refuse_other_pressures(source: Source, seen: Preview) -> None:
    """A duct's table that has pressures and no depths is no river's, so the options for one would not help."""
    headings = [repr(text.strip()[:40]) for text in seen.headings if parse(text).units_of("pressure")]
    if headings and RIVER_DEPTH in seen.missing and hint(source):
        cure = "a velocity pressure is the total less the static, and is headed such as 'VP (Pa)' or 'Port A (Pa)'"
        cause = f"found no traverse with {', '.join(headings[:LISTED])}"
        raise source.error(f"{cause}; {NEEDS}; {cure}", seen.heading_row) from None


def read(source: Source) -> Gaugings:
    """Every traverse in the file. There are none if it is not that kind of sheet."""
    own = source.apart()
    sheets = _found(own)
    found, errors, shared = Gaugings(), [], list(own.warnings)
    for i, sheet in enumerate(sheets, 1):
        table = sheet.tables[0]
        own.warnings[:] = shared
        try:
            record = _record(own, sheet)
        except PicogaugeError as error:
            errors.append(error)
            continue
        record.gauging.doubts, record.gauging.advice = own.doubts_and_advice()
        if len(sheets) > 1:
            record.name = f"{table.header.grid.name or record.gauging.site} #{i}".strip()
        if not found:
            found.by_worksheet = bool(table.header.grid.name)
        found.append(record)
    if errors and not found:
        raise errors[0]
    found.failed = [{"file": str(source.path), "error": str(error)} for error in errors]
    return found
