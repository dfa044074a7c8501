"""Rows of known flow, from any number of sheets and .pcf files."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import PicogaugeError
from ...files.source import ReadOptions, Source
from ...probe.calibration import Calibration, stacked
from ...probe.tables import Table
from ..sheets.unclear import UnclearSheet
from . import differences, folders, mixture, naming, questions
from .calibration_sheet import read_sheet
from .folders import expand
from .mixture import Part
from .pcf import is_pcf, read_pcf

LARGEST_PA = 1e9


def _read_file(source: Source, test_rows: bool, table: Table | None) -> Calibration:
    questions.check(source)
    with np.errstate(all="ignore"):  # a number that overflows is refused by its row
        try:
            rows = read_pcf(source, test_rows) if is_pcf(source) else read_sheet(source, table)
        except UnclearSheet as refusal:
            raise folders.of_matrices(source, refusal) from None
        _check(source, rows)
    if table and differences.wiring_of(table.headings) and not differences.wiring_of(rows.headings):
        raise source.error("the table is of three differences, and serves no other readings")
    return replace(
        rows, warnings=source.warnings, explanation=[f"{source.path.name}: {line}" for line in source.explanation]
    )


def read_calibration(
    paths: str | Path | Iterable[str | Path],
    test_rows: bool = False,
    options: ReadOptions | None = None,
    table: Table | None = None,
) -> Calibration:
    """Read files, or folders of them, as one calibration. A .pcf file gives its calibration rows, or
    with `test_rows` its independent test rows; a sheet gives all its rows either way. Rows that are to check
    a `table` may have the headings that it was fitted from."""
    return joined(read_parts(paths, test_rows, options, table))


def read_parts(
    paths: str | Path | Iterable[str | Path],
    test_rows: bool = False,
    options: ReadOptions | None = None,
    table: Table | None = None,
) -> list[Part]:
    """As `read_calibration`, file by file."""
    named = [Path(path) for path in ([paths] if isinstance(paths, str | Path) else paths)]
    files = expand(named, options.wind_off if options else None)
    parts, left_out = [], []
    for path in files:
        try:
            rows = _read_file(Source(path, options), test_rows, table)
        except PicogaugeError as error:
            if not folders.is_bystander(path, named, files):
                raise
            left_out.append(f"{path.name} is left out: {str(error).removeprefix(str(path)).lstrip(':, ')}")
        else:
            parts.append(Part(path, naming.probe_of(path), rows))
    if not parts:
        raise PicogaugeError("no calibration file was given")
    if len(kinds := {_kind(part.rows): part.rows.files for part in parts}) > 1:
        found = " and ".join(f"{file} has {kind}" for kind, file in kinds.items())
        raise PicogaugeError(f"these files are not of one calibration: {found}")
    parts[-1].rows.warnings += left_out
    return parts


def joined(parts: list[Part]) -> Calibration:
    """The files as one calibration, with a warning first of all if they are not of one probe."""
    each = [part.rows for part in parts]
    whole = stacked(each)
    whole.warnings = [warning for rows in each for warning in rows.warnings]
    whole.explanation = [line for rows in each for line in rows.explanation]
    whole.notes = list(dict.fromkeys(note for rows in each for note in rows.notes))
    whole.name = " + ".join(mixture.probes(parts)) or whole.name
    whole.probe = " + ".join(mixture.probes(parts, stated_only=True))
    if mixed := mixture.find(parts):
        whole.warnings.insert(0, f"{mixed.text}; ONE TABLE CANNOT SERVE BOTH, so take each one's files by themselves")
    elif len(places := {part.path.resolve().parent for part in parts}) > 1 and not whole.probe:
        whole.notes.append(f"the files are from {len(places)} folders, and are taken to be of one probe")
    return whole


def independent_rows(sources: list[Source]) -> Calibration | None:
    """The test rows, if every file has some."""
    try:
        paths = [source.path for source in sources]
        return read_calibration(paths, True, sources[0].options) if all(map(is_pcf, sources)) else None
    except PicogaugeError:
        return None


def _kind(rows: Calibration) -> str:
    if wiring := differences.wiring_of(rows.headings):
        return f"three differences, of signs {wiring.pitch_sign:+} and {wiring.yaw_sign:+}"
    if not rows.has_spare:
        return "coefficients" if rows.has_speed else "coefficients with no speed"
    return f"{rows.holes} {'numbered' if rows.numbered else 'named'} holes"


def _check(source: Source, rows: Calibration) -> None:
    absolute = rows.p_ref_pa + rows.p_static_pa
    largest = np.nanmax(np.abs([*rows.pressures_pa.T, rows.p_total_pa, rows.p_static_pa, absolute]), axis=0)
    for bad, cause in (
        (~(largest <= LARGEST_PA) | np.isnan(absolute + rows.p_total_pa), "a pressure is impossibly large"),
        ((absolute <= 0) | (rows.p_ref_pa <= 0), "p_ref_pa must be an absolute pressure, above zero"),
        (rows.dynamic_pa <= 0, "total pressure is not above static pressure, so there is no flow"),
        (np.maximum(abs(rows.pitch_deg), abs(rows.yaw_deg)) >= 90, "an angle is 90° or more"),
    ):
        if bad.any():
            raise source.error(cause, rows.row[bad.argmax()])
