"""Any gauging file, recognised by its content, as the one model that our journals use."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from picogauge_core.gauging.section import Gauging

from .source import ReadOptions, Source

AGREEMENT = 0.002  # with a file's own total, beyond its rounding
LARGEST = 1e7  # no length, velocity or discharge on Earth comes near it


@dataclass
class Record:
    """A gauging as read from a file."""

    gauging: Gauging
    format: str
    stated_m3_s: float | None = None  # the file's own total
    rounding_m3_s: float = 0.0  # how far its rounding alone could put that out
    corrections: list[dict[str, str]] = field(default_factory=list)
    file: str = ""

    def result(self) -> dict[str, Any]:
        result = self.gauging.result()
        result |= {"file": self.file, "format": self.format, "site": self.gauging.site, "time": self.gauging.time}
        result["stated_discharge_m3_s"] = stated = self.stated_m3_s
        ours = result["discharge_m3_s"]
        if stated is not None and abs(ours - stated) > max(AGREEMENT * abs(stated), self.rounding_m3_s):
            result["warnings"].append(f"the file states {stated:.5g} m³/s, and its observations give {ours:.5g}")
        return result


def _reader(source: Source) -> Any:
    from . import aquacalc, ehsn, field_sheet, flowtracker, journals

    if source.is_zip:
        with source.zip() as archive:
            return flowtracker.read_ft if flowtracker.DATA_FILE in archive.namelist() else field_sheet.read
    start = source.start()
    for sign, reader in (
        (r"\A\s*\w{8} [{\[]|picogauge-journal", journals.read),
        (r"\A\s*\{", field_sheet.read_json),
        (r"(?i)\A\s*<(\?xml|EHSN|!)", ehsn.read),
        (r"(?im)^\W*AquaCalc\W*5000", aquacalc.read_5000),
        (r"(?im)^\W*AquaCalc\W*Pro", aquacalc.read_pro),
        (r"(?im)^\W*(File_Name|Discharge_Equation|Unit_System)\b", flowtracker.read_dis),
    ):
        if re.search(sign, start):
            return reader
    return field_sheet.read


def read_gauging(path: str | Path, options: ReadOptions | None = None) -> Record:
    """Read our journal, a FlowTracker, AquaCalc or eHSN file, or a field sheet."""
    source = Source(path, options)
    record: Record = _reader(source)(source)
    record.file = str(path)
    record.gauging.warnings[:0] = [warning.removeprefix(f"{source.path.name}: ") for warning in source.warnings]
    return record
