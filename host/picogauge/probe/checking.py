"""A table's errors on rows of known flow."""

from collections import Counter
from typing import TypedDict

import numpy as np

from picogauge_core.probe import flags

from ..errors import PicogaugeError
from . import channels, fingerprint, verdict
from .calibration import Calibration
from .misses import errors as errors
from .misses import intervals, on_channels
from .tables import Results, Solver, Table, flag_names

WORST_ROWS = 5
MIN_FITTED_SHARE = 0.15
MAX_NAME_CHARS = 60  # what a table keeps of its probe's name


class WorstRow(TypedDict):
    file: str
    row: int
    pitch_deg: float
    yaw_deg: float
    angle_error_deg: float
    mach_error_pct: float
    flags: str


class CheckSummary(verdict.Verdict):
    rows: int
    pitch_rms_deg: float | None
    yaw_rms_deg: float | None
    mach_rms_pct: float | None
    total_rms_pct: float | None
    flagged: int
    unsolved: int
    flags: dict[str, int]  # how many rows have each
    # The share of rows within their 95 % intervals. None for a method that has none.
    pitch_coverage_pct: float | None
    yaw_coverage_pct: float | None
    mach_coverage_pct: float | None
    worst_rows: list[WorstRow]
    fitted_pct: float | None  # about what share of these rows the table was fitted from; None if it does not say
    notes: list[str]
    warnings: list[str]


def _channel_faults(table: Table, rows: Calibration) -> channels.Faults:
    if not rows.has_spare:  # coefficients come from no channels
        return channels.Faults()
    is_by_name = table.probe.numbered and not rows.numbered  # and so not in the order of the table's channels
    return channels.faults_of(rows.pressures_pa, table.probe.holes, 0 if is_by_name else table.probe.order[0])


def solve(table: Table, rows: Calibration, solver: Solver | None = None) -> Results:
    """By `solver`, such as an instrument, or else here. Speed is not judged, so any temperature will do."""
    holes = table.probe.holes
    if rows.holes < holes:
        raise PicogaugeError(f"{rows.files}: there are {rows.holes} pressures, and the table is of {holes} holes")
    if rows.numbered and not table.probe.numbered:
        raise PicogaugeError(
            f"{rows.files}: the holes are numbered, and the table's are named; "
            "say which is which with --column p_center_pa=HEADING, and so on for left, right, up and down"
        )
    pressures = on_channels(table, rows)
    results = (solver or table.invert)(pressures, rows.p_ref_pa, np.nan_to_num(rows.temperature_c, nan=15))
    _channel_faults(table, rows).mark(results, rows.pressures_pa)
    return results


def rms(values: np.ndarray) -> float | None:
    known = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(known**2))) if len(known) else None


def coverage_pct(error: np.ndarray, width: np.ndarray) -> float | None:
    known = np.isfinite(error + width)
    return float(100 * np.mean(np.abs(error[known]) <= width[known])) if known.any() else None


def _worst(rows: Calibration, error: Results, bits: np.ndarray) -> list[WorstRow]:
    """By the error of the velocity as a vector, in which 1° weighs as much as 1.7 % of speed."""
    angle = np.hypot(np.nan_to_num(error["pitch"]), error["yaw"])
    size = np.hypot(np.radians(angle), error["mach"] / 100)
    return [
        {
            "file": str(rows.file[i]),
            "row": int(rows.row[i]),
            "pitch_deg": float(rows.pitch_deg[i]),
            "yaw_deg": float(rows.yaw_deg[i]),
            "angle_error_deg": float(angle[i]),
            "mach_error_pct": float(error["mach"][i]),
            "flags": flags.to_text(int(bits[i])),
        }
        for i in np.argsort(-size)[:WORST_ROWS]
        if np.isfinite(size[i])
    ]


def other_probe(table: Table, rows: Calibration) -> str:
    """A warning if the rows say that they are another probe's, or nothing."""
    name = table.probe.name
    if not rows.probe or rows.probe[:MAX_NAME_CHARS].casefold() == name.casefold():
        return ""
    return f"the rows are of the probe {rows.probe}, and the table is of {name}"


def summarise(table: Table, rows: Calibration, results: Results) -> CheckSummary:
    """A flag does not excuse a row: every row that has a number counts."""
    error, stated = errors(table, rows, results), intervals(results)
    warnings = rows.warnings + _channel_faults(table, rows).warnings(rows.labels)
    if mismatch := other_probe(table, rows):
        warnings.append(mismatch)
    for name, truth, pair in (("pitch", rows.pitch_deg, "up and down"), ("yaw", rows.yaw_deg, "left and right")):
        if np.nansum(results[f"{name}_deg"] * truth) < -0.5 * np.sum(truth**2) < -1:
            cause = f"the {pair} tubes are swapped" if not table.probe.head else "the tubes are in another order"
            warnings.append(
                f"{name} comes out with the wrong sign: either this rig counts it the other way, or {cause}"
            )
    fitted = fingerprint.share(str(table.header["fitted"]), rows) if "fitted" in table.header else None
    if fitted and fitted >= MIN_FITTED_SHARE:
        which = "these are rows" if fitted > 0.95 else f"about {round(100 * fitted, -1):.0f} % of these are rows"
        warnings.append(f"{which} that the table was fitted from, which flatters it; check on a separate run")
    judged = verdict.judge(table, rows, results, are_fitted=(fitted or 0) >= MIN_FITTED_SHARE)
    if "mounting" in table.header and any(change["kind"] == "offset" for change in judged["changes"]):
        warnings.append(
            "the table has a mounting error taken off; for rows from another mounting, use the table as it was fitted"
        )
    return {
        **judged,
        "rows": len(rows),
        "pitch_rms_deg": rms(error["pitch"]),
        "yaw_rms_deg": rms(error["yaw"]),
        "mach_rms_pct": rms(error["mach"]),
        "total_rms_pct": rms(error["total"]),
        "flagged": int(np.count_nonzero(results["flags"])),
        "unsolved": int(np.isnan(results["mach"]).sum()),
        "flags": dict(Counter(name for text in flag_names(results["flags"]) for name in text.split("|") if name)),
        "pitch_coverage_pct": coverage_pct(error["pitch"], stated["pitch"]),
        "yaw_coverage_pct": coverage_pct(error["yaw"], stated["yaw"]),
        "mach_coverage_pct": coverage_pct(error["mach"], stated["mach"]),
        "worst_rows": _worst(rows, error, results["flags"]),
        "fitted_pct": None if fitted is None else 100 * fitted,
        "notes": list(rows.notes),
        "warnings": warnings,
    }


def check(table: Table, rows: Calibration) -> CheckSummary:
    """The rms errors and flag counts of `table` on rows of known flow, and whether it holds on them."""
    return summarise(table, rows, solve(table, rows))
