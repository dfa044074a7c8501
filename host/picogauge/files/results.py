"""Telling a rating's outputs from a user's own sheets, which come in too many forms to be known."""

import re
import zipfile
import zlib
from pathlib import Path

from ..errors import PicogaugeError
from . import saving

_OPENING_BYTES = 1 << 16  # more than any headings
_RESULT = re.compile(r"[^\n]*\bdischarge_high_\w+(,covered_pct)?,flags\b|<!doctype html>")
_ROW_OF_NUMBERS = re.compile(r"^.*\d.*,.*\d", re.MULTILINE)
_BINARY = b"PK\x03\x04", b"PAR1", b"\xd0\xcf"  # workbooks and Parquet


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


def _is_sheet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4).startswith(_BINARY) or bool(_ROW_OF_NUMBERS.search(_opening(path)))


def refuse_other(target: Path | None) -> None:
    """A rating's output replaces no sheet but an earlier one of its own."""
    if not target:
        return
    saving.refuse_held(target)
    saving.refuse_measurements(target)
    if target.is_file() and _is_sheet(target) and not _RESULT.match(_opening(target)):
        raise PicogaugeError(
            f"{target}: that is no earlier output of this command, and would be lost; "
            "name another file, or delete it first"
        )
