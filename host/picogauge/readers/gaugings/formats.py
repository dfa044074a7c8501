"""Any gauging file, recognised by its content, as the one model that our journals use."""

import re
from collections.abc import Iterable
from pathlib import Path

from ...errors import PicogaugeError
from ...files.source import ReadOptions, Source
from ...gauging import corrections, shown, summary_table
from ...gauging.record import Record
from .. import layouts
from ..sheets.unclear import UnclearSheet
from . import field_sheet, instruments, journals, labelled, traverse_sheet
from .found import Gaugings

_NOT_GAUGINGS = (".html", ".png", ".pdf", ".svg", ".md", ".pgt")


def _reader(source: Source) -> instruments.Reader | None:
    """For a file of one gauging; None for a sheet."""
    start = source.start()
    if re.search(r"\A\s*[0-9a-fA-F]{8} [{\[]|picogauge-journal", start):
        return journals.read
    return instruments.reader(source) or (labelled.read_json if re.match(r"\s*\{", start) else None)


def _read(source: Source) -> Gaugings:
    if reader := _reader(source):
        return Gaugings([reader(source)])
    source.options = layouts.recall(source.path, source.options)
    if traverses := traverse_sheet.read(source):
        return traverses
    try:
        return field_sheet.read(source)
    except PicogaugeError as error:
        if not isinstance(error, UnclearSheet) or error.preview.missing:
            instruments.refuse_other_kind(source)
            if isinstance(error, UnclearSheet):
                traverse_sheet.refuse_other_pressures(source, error.preview)
            error.args = (f"{error}{traverse_sheet.hint(source)}",)
        raise


def read_gaugings(
    path: str | Path, options: ReadOptions | None = None, *, corrected: bool = True, system: str | None = None
) -> Gaugings:
    """Read our journal, another instrument's file or a field sheet: a list of all the gaugings in it.

    Those that cannot be read are named in the list's `failed`. If none can, that is an error.
    `system`, metric or us, puts all that a person reads of them in those units. The results' numbers stay in SI.
    """
    if system not in (None, *shown.SYSTEMS):
        raise PicogaugeError(f"there are no units called {system!r}; choose from {', '.join(shown.SYSTEMS)}")
    source = Source(path, options)
    source.system = system
    records = _read(source)
    doubts, advice = source.doubts_and_advice()
    for record in records:
        record.file = str(path)
        record.show_in(system)
        record.gauging.doubts[:0] = doubts
        record.gauging.advice[:0] = advice
    if corrected:
        corrections.apply(records, source.path)
    return records


def read_gauging(path: str | Path, options: ReadOptions | None = None, *, system: str | None = None) -> Record:
    """Read a file of one gauging. Of a workbook with a gauging on each worksheet, read the first."""
    records = read_gaugings(path, options, system=system)
    if (count := len(records) + len(records.failed)) > 1:
        if not records.by_worksheet:
            raise PicogaugeError(f"{path}: the file holds {count} gaugings; `export --gauging` takes one out of it")
        records[0].gauging.advice.insert(0, f"the workbook holds {count} gaugings, and this is {records[0].name}")
    return records[0]


def _may_be_gauging(path: Path) -> bool:
    if not path.is_file() or path.name[0] in ".~" or path.suffix.lower() in _NOT_GAUGINGS:
        return False
    return not (layouts.is_layout(path) or summary_table.is_summary(path))


def gauging_files(folder: Path) -> list[Path]:
    found = sorted(filter(_may_be_gauging, folder.iterdir()))
    if not found:
        raise PicogaugeError(f"{folder}: the folder holds no gaugings")
    return found


def read_all(paths: Iterable[Path], options: ReadOptions | None = None, *, system: str | None = None) -> Gaugings:
    """The gaugings of files and folders. A file that cannot be read is named in `failed`."""
    everything = Gaugings()
    for path in (path for item in paths for path in (gauging_files(item) if item.is_dir() else [item])):
        try:
            records = read_gaugings(path, options, system=system)
        except PicogaugeError as error:
            everything.failed.append({"file": str(path), "error": str(error)})
        else:
            everything += records
            everything.failed += records.failed
            everything.explanation += [f"{path.name}: {line}" for line in records.explanation]
    return everything
