"""A gauging as a file holds it, with what the file says of its own total."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from picogauge_core.gauging.river import River
from picogauge_core.gauging.section import Gauging

from . import quality, shown, times
from .fieldwork import Fieldwork

if TYPE_CHECKING:
    from picogauge_core.gauging.results import Result

    class FileResult(Result, total=False):
        name: str
        read_as: str
        units: str
        time_zone: str
        party: str
        meter_model: str
        meter_number: str
        quality: list[quality.Mark]
        failed_checks: str


AGREEMENT = 0.002  # with a file's own total, beyond its rounding
EXPORT_FORMAT, EXPORT_VERSION = "picogauge-gauging", 1
DUCT_EXPORT_VERSION = 2  # a release that knows only version 1 would leave out the wall's factor


def stage_of(result: "Result") -> float | None:
    """In metres. A weir's stage is its head, unless it was given one."""
    return result.get("stage_m", result.get("head_m"))


def _doubt(result: "Result", text: str) -> None:
    result["warnings"].insert(len(result["doubts"]), text)
    result["doubts"].append(text)


@dataclass
class Record:
    """A gauging as read from a file."""

    gauging: Gauging
    format: str
    stated_m3_s: float | None = None  # the file's own total
    rounding_m3_s: float = 0.0  # how far its rounding alone could put that out
    stated_doubts: str = ""  # those that our own export wrote down
    corrections: list[dict[str, str]] = field(default_factory=list)
    file: str = ""
    name: str = ""  # tells it from the other gaugings of its file
    read_as: str = ""  # one line on how a field sheet was read
    zone: str = ""  # as the file names it. The times carry its offset, if that is sure
    meter_model: str = ""
    marks: list[quality.Mark] = field(default_factory=list)
    failed_checks: str = ""  # those of the instrument's test of itself
    stage_m: float | None = None  # of a weir or a traverse. A river has its own readings
    fieldwork: Fieldwork | None = None  # of a journal
    uncorrected_m3_s: float | None = None  # before the office's corrections, if the file states a total
    system: str | None = None  # the units that the user has chosen to read, if any
    gauged_in: str = ""  # the units that it was made in, once `gauging.units` are the chosen ones

    def show_in(self, system: str | None) -> None:
        """Have the doubts, the report and the spreadsheets in these units. None changes nothing."""
        if system:
            self.gauged_in = self.gauged_in or self.gauging.units
            self.system = self.gauging.units = system

    def _compare(self, result: "FileResult") -> None:
        """With the file's own total, which knows nothing of the office's corrections."""
        result["stated_discharge_m3_s"] = stated = self.stated_m3_s
        if stated is None:
            return
        ours, limit = result["discharge_m3_s"], max(AGREEMENT * abs(stated), self.rounding_m3_s)
        if all(abs(total - stated) > limit for total in (ours, self.uncorrected_m3_s) if total is not None):
            system = self.gauging.units
            theirs, ours = (shown.number(total, "discharge", system) for total in (stated, ours))
            unit = shown.unit("discharge", system)
            _doubt(result, f"the file states {theirs:.5g} {unit}, and its observations give {ours:.5g}")

    def _add_record(self, result: "FileResult") -> None:
        gauging = self.gauging
        result["units"] = self.gauged_in or gauging.units
        result["time_zone"] = self.zone or times.zone_text(gauging.time)
        if self.stage_m is not None:
            result["stage_m"] = self.stage_m
        result["party"], result["meter_number"] = (str(gauging.notes.get(key, "")) for key in ("party", "meter_number"))
        result["meter_model"], result["failed_checks"] = self.meter_model, self.failed_checks
        result["quality"] = self.marks
        if self.marks and isinstance(gauging, River):
            doubts, advice = quality.judge(gauging, self.marks, result["u95_pct"])
            for doubt in doubts:
                _doubt(result, doubt)
            result["warnings"] += advice
        if self.failed_checks:
            result["warnings"].append(f"the instrument's test of itself found fault with: {self.failed_checks}")

    def result(self) -> "FileResult":
        result: FileResult = {**self.gauging.result(), "name": self.name, "read_as": self.read_as or self.format}
        result |= {"file": self.file, "format": self.format, "site": self.gauging.site, "time": self.gauging.time}
        result["end_time"], result["start_bank"] = self.gauging.end_time, str(self.gauging.notes.get("start_bank", ""))
        self._compare(result)
        self._add_record(result)
        if self.stated_doubts and not result["doubts"]:  # an export does not hold all that a doubt can rest on
            _doubt(result, f"the file's row of doubts says: {self.stated_doubts}")
        return result
