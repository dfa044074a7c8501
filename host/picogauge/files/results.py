"""Telling what our commands have written from a user's own files, which come in too many forms to be known."""

import re
import zipfile
import zlib
from pathlib import Path

from ..errors import PicogaugeError
from . import saving

_OPENING_BYTES = 1 << 16  # more than any headings, or the labels above an export's table
_RESULT = re.compile(
    r"[^\n]*\b(speed_u95_m_s|discharge_high_\w+(,covered_pct)?),flags\b"  # a reduction, or what a rating gives
    r"|site,time,stage_\w+,discharge_\w+,u95_pct,method,"  # a summary of gaugings
    r"|<!doctype html>|.PNG\r\n|%PDF-|<\?xml[^>]*>\s*<!DOCTYPE svg"
)
_EXPORT = re.compile(
    r"(?s)site,.*\buncertainty_95_pct,"
    r'|\{\s*"format": "picogauge-gauging"'
    r"|<csv>\s*AquaCalc Pro Plus layout written by picogauge"
)


def _workbook_words(path: Path) -> str:
    """Its texts, in the order in which they first come. Ours have one worksheet, so one with more gives none."""
    try:
        with zipfile.ZipFile(path) as book, book.open("xl/sharedStrings.xml") as strings:
            if sum(name.startswith("xl/worksheets/sheet") for name in book.namelist()) > 1:
                return ""
            return ",".join(re.findall(r"<t\b[^>]*>([^<]*)", strings.read(_OPENING_BYTES).decode(errors="replace")))
    except (KeyError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return ""


def _opening(path: Path) -> str:
    """How a file starts, with a sheet's cells parted by commas whatever its form."""
    with path.open("rb") as file:
        start = file.read(_OPENING_BYTES)
    if start.startswith(b"PK\x03\x04"):
        return _workbook_words(path)
    if start.startswith(b"PAR1"):
        return ",".join(saving.headings(path))
    text = start.decode("utf-8-sig", "replace")
    one_line_each = re.sub(r'"[^"]*"', lambda quoted: quoted[0].replace("\n", " "), text)
    return re.sub("[;\t]", ",", one_line_each)


def refuse_other(target: Path | None, is_export: bool = False) -> None:
    """A result may replace only a result. An export may be a gauging's only copy, so only an export replaces one."""
    if not target:
        return
    saving.refuse_held(target)
    saving.refuse_measurements(target)
    if not target.is_file() or not target.stat().st_size:
        return
    opening = _opening(target)
    if not (_RESULT.match(opening) or (is_export and _EXPORT.match(opening))):
        raise PicogaugeError(
            f"{target}: that is no earlier output of this command, and would be lost; "
            "name another file, or delete it first"
        )
