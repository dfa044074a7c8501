"""Which instrument wrote a file, by its content.

A file whose first line was lost or typed over is still known.
"""

import re
from collections.abc import Callable

from ...files.source import Source
from ...gauging.record import Record
from ..sheets.rows import worksheets
from . import aquacalc, ehsn, flowtracker, flowtracker_csv, mf_pro, other_kinds, qreview

Reader = Callable[[Source], Record]
refuse_other_kind = other_kinds.refuse_by_words

# Each reader with all the signs that the start of its files must show.
_SIGNS: tuple[tuple[Reader, list[str]], ...] = (
    (ehsn.read, [r"\A\s*<", r"<EHSN\b"]),
    (ehsn.read, [r"<EHSN\b", r"<(GenInfo|MidsecMeas)\b"]),
    (flowtracker.read_json, [r"\A\s*\{", r'"(SerializationFormat|HandheldInfo|DataCollectionMode)"']),
    (flowtracker.read_json, [r'"SerializationFormat"\s*:', r'"(HandheldInfo|Configuration)"\s*:']),
    (aquacalc.read_5000, [r"^\W*AquaCalc\W*5000"]),
    (aquacalc.read_5000, [r"^\W*MEAS\. SYSTEM", r"^\W*OB\W+DIST\W+DEPTH\b"]),
    (aquacalc.read_pro, [r"^\W*AquaCalc\W*Pro"]),
    (aquacalc.read_pro, [r"^\W*Measure standard", r"^\W*VERT\W+DIST\W+TDPTH\b"]),
    (flowtracker_csv.read, [r"^\W*(Desktop_Software_Build_Version|Handheld_Serial_Number)"]),
    (flowtracker_csv.read, [r"^\W*\(#\)\W+\(\)", r"FlowTracker2|\bFT2[HP]\d"]),
    (flowtracker.read_dis, [r"^\W*(File_Name|Discharge_Equation|Unit_System)\b", r"FlowTracker|CorrFact|Total_Disch"]),
    (mf_pro.read, [r"^[^:\n]{0,20}:\W*(MF.?pro|FH.?950)", r"^\W*(Boot|s/n)\s*:"]),
    (mf_pro.read, [r"^\W*Measurement Results\W*$", r"Edge Factor"]),
    (mf_pro.read, [r"^\W*s/n\s*:", r"^\W*Boot\s*:", r"0[.,]2 ?\(\w+/s\)"]),
    (qreview.read, [r"^\W*Nr\. of verticals", r"Discharge measurement method:"]),
    (qreview.read, [r"^\W*Discharge Measurement Summary", r"Nr\. of verticals"]),
    (qreview.read, [r"[\t;,]\W?ADC\W?[\t;,]", r"\d \+/- ?\d"]),
)
_IN_WORKBOOKS_TOO = tuple(sign for sign in _SIGNS if sign[0] in (flowtracker_csv.read, mf_pro.read, qreview.read))


def _workbook_start(source: Source) -> str:
    """An export that was opened in a spreadsheet and saved. A workbook of several worksheets is left as a sheet."""
    starts = ["\n".join("\t".join(cells[:40]) for _, cells in grid.rows[:120]) for grid in worksheets(source)]
    return starts[0][:8192] if starts and not any(starts[1:]) else ""


def reader(source: Source) -> Reader | None:
    """None if the file may be a sheet. A file that is neither is refused in plain words."""
    if source.is_zip:
        with source.zip() as archive:
            if flowtracker.DATA_FILE in archive.namelist():
                return flowtracker.read_ft
    start, readers = source.start(), _SIGNS
    if source.is_workbook:
        other_kinds.refuse_by_form(source)
        start, readers = _workbook_start(source), _IN_WORKBOOKS_TOO
    for read, signs in readers:
        if all(re.search(sign, start, re.IGNORECASE | re.MULTILINE) for sign in signs):
            return read
    other_kinds.refuse_by_form(source)
    return None
