"""Many gaugings as one table, with a row for each, in CSV or Excel."""

import zipfile
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import PicogaugeError
from . import sheet_writing, shown
from .record import Record, stage_of
from .shown import Cell

if TYPE_CHECKING:
    from .record import FileResult

Row = dict[str, Cell]
FORMS = ("csv", "xlsx")
KEYS = (
    *("site", "time", "stage_m", "discharge_m3_s", "u95_pct", "method", "area_m2", "width_m", "mean_velocity_m_s"),
    *("verticals", "party", "doubts", "corrections", "gauged_in", "file", "gauging"),
)
WORKSHEET = "summary of gaugings"
_SIGN_BYTES = 4096  # in which a summary has its headings, or names its worksheet


def row(record: Record, result: "FileResult") -> Row:
    """In SI, by KEYS."""
    return {
        "site": result["site"],
        "time": result["time"],
        "stage_m": stage_of(result),
        "discharge_m3_s": result["discharge_m3_s"],
        "u95_pct": result["u95_pct"],
        "method": result["method"],
        "area_m2": result["area_m2"],
        "width_m": result["width_m"],
        "mean_velocity_m_s": result["velocity_m_s"],
        "verticals": result["verticals"],
        "party": result["party"],
        "doubts": "; ".join(result["doubts"]),
        "corrections": sum("reason" in one for one in record.corrections),
        "gauged_in": result["units"],
        "file": Path(record.file).name,
        "gauging": record.name,
    }


def content(rows: Iterable[Row], form: str, system: str | None = None) -> bytes:
    """`form` is one of FORMS. The table is in SI unless `system` is us."""
    system = system or "metric"
    table: list[Sequence[Cell]] = [[shown.heading(key, system) for key in KEYS]]
    table += [list(shown.cells({key: one[key] for key in KEYS}, system).values()) for one in rows]
    return sheet_writing.as_xlsx(table, WORKSHEET) if form == "xlsx" else sheet_writing.as_csv(table)


def form_of(path: Path) -> str:
    form = path.suffix.lower().removeprefix(".")
    if form not in FORMS:
        raise PicogaugeError(f"{path}: a summary is CSV or Excel; end its name in .csv or .xlsx")
    return form


def is_summary(path: Path) -> bool:
    """Whether we wrote this as a summary, which may well stand in the folder of its gaugings."""
    try:
        with path.open("rb") as file:
            start = file.read(_SIGN_BYTES)
        if not start.startswith(b"PK"):
            return any(start.startswith(content([], "csv", system)) for system in shown.SYSTEMS)
        with zipfile.ZipFile(path) as book, book.open("xl/workbook.xml") as listing:
            return f'name="{WORKSHEET}"'.encode() in listing.read(_SIGN_BYTES)
    except (OSError, KeyError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False
