"""Aeroprobe's .pcf files: one speed each, on rings of cone and roll angle, with test rows after the others."""

import csv
import re

import numpy as np

from ...files.source import Source
from ...probe.calibration import Calibration, from_cone
from .. import numbers
from ..sheets.columns import UNITS, squeeze
from ..sheets.rows import is_data

FIVE_PORTS = ("P1", "P3", "P2", "P5", "P4")  # centre, left, right, up, down. P6 is then a static ring.
SEVEN_PORTS = ("P1", "P2", "P3", "P4", "P5", "P6", "P7")
_HEADING = re.compile(r"(\w+)\s*\[([^\]]*)\]")  # a name and its unit
_ANGLES = {"theta", "phi"}
MAX_HEADINGS_CHARS = 2000
_PADDING = ' \t\r,;|"'  # what a spreadsheet leaves around a header's value
_SIGNS = (r"\W*CalPts\s*=", r"\W*TstPts\s*=", r"\W*NHL\s*=", r"\W*PortNumbering\s*=")


def is_pcf(source: Source) -> bool:
    """By its first line, or else by two others of its header."""
    lines = source.start().split("\n")

    def has(sign: str) -> bool:
        return any(re.match(sign, line, re.IGNORECASE) for line in lines)

    return has(r"\W*FileType\s*=\s*PCF") or sum(map(has, _SIGNS)) >= 2


def serial(source: Source) -> str:
    """The probe's serial number, or nothing."""
    pairs = (line.partition("=") for line in source.start().split("\n"))
    return next((value.strip(_PADDING) for key, _, value in pairs if squeeze(key) == "serial"), "")


def _is_headings(line: str) -> bool:
    return {name.lower() for name, _ in _HEADING.findall(line[:MAX_HEADINGS_CHARS])} >= _ANGLES


def _split(source: Source, lines: list[tuple[int, str]]) -> list[tuple[int, list[str]]]:
    """The line of headings and those below it, as cells. A spreadsheet may have changed the tabs."""
    (row, headings), *body = lines
    bare = re.sub(r"\[[^\]]*\]", "", headings)
    separator = next((mark for mark in "\t;|," if mark in bare and all(mark in line for _, line in body[:1])), None)
    if separator is None:
        names = re.findall(r"\w+\s*\[[^\]]*\]|[^\s\"]+", headings)
        return [(row, names), *((row, line.split()) for row, line in body)]
    headings = re.sub(r"\[[^\]]*\]", lambda unit: unit[0].replace(",", ":"), headings)
    split = []
    for number, line in [(row, headings), *body]:
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
        except csv.Error:
            raise source.error("the row is not plain text", number) from None
        while cells and not cells[-1]:
            cells.pop()
        split.append((number, cells))
    return split


def read_pcf(source: Source, test_rows: bool) -> Calibration:
    """The ports and Pt are relative to the static pressure. That is Ps, or else the absolute total Po less Pt."""
    if source.options.wind_off or any(re.search("zero|scale|offset", name) for name in source.options.values):
        raise source.error("a .pcf file takes no zeros, scales or offsets")
    lines = [(row, line) for row, line in enumerate(source.lines(), 1) if re.search(r"\w", line)]
    at = next((i for i, (_, line) in enumerate(lines) if _is_headings(line)), None)
    if at is None:
        raise source.error("found no line of headings with Theta[deg] and Phi[deg]")
    header = {squeeze(k): v.strip(_PADDING) for k, _, v in (line.partition("=") for _, line in lines[:at])}
    counts = [int(numbers.required(source, header.get(squeeze(k), ""), k)) for k in ("CalPts", "TstPts")]
    (_, headings), *data = _split(source, [lines[at], *(pair for pair in lines[at + 1 :] if is_data([pair[1]]))])
    if len(data) != sum(counts) or min(counts) < 0:
        raise source.error(f"the header promises {counts[0]} + {counts[1]} rows, and there are {len(data)}")
    data = data[counts[0] :] if test_rows else data[: counts[0]]
    if not data:
        raise source.error(f"the file has no {'test' if test_rows else 'calibration'} rows")
    if squeeze(header.get("portnumbering", "AP Standard")) != "apstandard":
        source.warn(f"ports are numbered {header['portnumbering']!r}, not 'AP Standard'; see --holes")
    named = {i: found for i, text in enumerate(headings) if (found := _HEADING.search(text[:MAX_HEADINGS_CHARS]))}
    place = {found[1].lower(): (i, squeeze(re.split("[,:]", found[2])[-1])) for i, found in named.items()}
    for row, cells in data:
        if not max(named, default=0) < len(cells) <= len(headings):
            raise source.error(f"{len(cells)} cells stand under {len(headings)} headings", row)
    mark = numbers.decimal_mark(source, ((row, cells[i]) for row, cells in data[:20] for i in named))

    def column(name: str, dimension: str = "pressure") -> np.ndarray:
        index, unit = place.get(name.lower(), (0, ""))
        if unit not in UNITS[dimension]:
            raise source.error(f"found no column {name} in a known unit of {dimension}", lines[at][0])
        scale, offset = UNITS[dimension][unit]
        return np.array([numbers.required(source, c[index], name, row, mark) for row, c in data]) * scale + offset

    ports = SEVEN_PORTS if "p7" in place else FIVE_PORTS
    pitch, yaw = from_cone(column("Theta", "angle"), column("Phi", "angle"))
    thermometer = next((name for name in ("Ts", "To") if name.lower() in place), None)
    return Calibration(
        pressures_pa=np.column_stack([column(name) for name in ports]),
        p_ref_pa=column("Po") - column("Pt") if "po" in place and "ps" not in place else column("Ps"),
        temperature_c=column(thermometer, "temperature") if thermometer else np.full(len(data), np.nan),
        pitch_deg=pitch,
        yaw_deg=yaw,
        p_total_pa=column("Pt"),
        p_static_pa=np.zeros(len(data)),
        file=np.full(len(data), source.path.name),
        row=np.array([row for row, _ in data]),
        name=header.get("serial") or source.path.stem,
        numbered=ports is SEVEN_PORTS,
        headings=list(ports),
    )
