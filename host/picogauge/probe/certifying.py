"""What a table's certificate may state, and on what evidence."""

import datetime
from dataclasses import dataclass, field
from typing import Literal, TypedDict

import numpy as np

from ..errors import PicogaugeError
from . import checking, fingerprint, misses, reach, verdict
from .calibration import Calibration
from .checking import CheckSummary
from .screening import loads
from .tables import Results, Table

MAX_LINES = 8  # of each list by speed, for one page. Neighbouring speeds then share a line.

Source = Literal["independent_rows", "unconfirmed_rows", "cross_validation", "none"]
_BASES: dict[Source, str] = {
    "independent_rows": "the errors are measured on rows that the table was not fitted from",
    "unconfirmed_rows": "the errors are measured on the rows given, which the table cannot confirm were not fitted",
    "cross_validation": "the errors are the fit's own estimate, by cross-validation, with no test on independent rows",
    "none": "no errors are known: this method estimates none, and no independent rows have tested it",
}


@dataclass
class Stated:
    """A table's own 95 % intervals, of each judged quantity, at a speed or at the worst of a few."""

    machs: tuple[float, float]
    typical: list[float]
    largest: list[float]


@dataclass
class Measured:
    machs: tuple[float, float]
    rows: int
    rms: list[float | None]  # of each judged quantity
    largest: list[float | None]
    inside_pct: float | None  # of all those results, within their 95 % intervals


class CertificateSummary(TypedDict):
    probe: str
    checksum: str
    date: str
    errors_from: Source
    verdict: verdict.Answer | None
    warnings: list[str]


@dataclass
class Certificate:
    table: Table
    probe: str
    date: datetime.date
    source: Source
    stated: list[Stated]
    measured: list[Measured] = field(default_factory=list)
    rows: Calibration | None = None  # those that were measured
    left_out: int = 0  # beyond the table's range
    check: CheckSummary | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def basis(self) -> str:
        return _BASES[self.source]

    @property
    def fails(self) -> bool:
        return self.check is not None and self.check["verdict"] == "does_not_hold"

    def summary(self) -> CertificateSummary:
        about = self.table.describe()
        return {
            "probe": self.probe,
            "checksum": about["checksum"],
            "date": self.date.isoformat(),
            "errors_from": self.source,
            "verdict": self.check["verdict"] if self.check else None,
            "warnings": self.warnings,
        }


def _lines(count: int) -> list[np.ndarray]:
    return np.array_split(np.arange(count), min(count, MAX_LINES)) if count else []


def _stated(table: Table) -> list[Stated]:
    first = -len(misses.judged_quantities(table))
    speeds = [(one.mach, one.u95[:, first:]) for one in reach.by_speed(table) if one.u95 is not None]
    found = []
    for line in _lines(len(speeds)):
        machs, widths = zip(*(speeds[i] for i in line))
        typical = np.max([np.median(own, axis=0) for own in widths], axis=0)
        found.append(Stated((machs[0], machs[-1]), typical.tolist(), np.vstack(widths).max(axis=0).tolist()))
    return found


def _measured(table: Table, rows: Calibration, results: Results) -> list[Measured]:
    medium, speeds = table.probe.fluid, misses.speed_groups(table, rows)
    machs = [float(medium.mach(np.median(loads(rows[speed], medium)))) for speed in speeds]
    errors, widths = (
        np.column_stack([values[name] for name in misses.judged_quantities(table)])
        for values in (misses.errors(table, rows, results), misses.intervals(results))
    )
    found = []
    for line in _lines(len(speeds)):
        own = np.concatenate([speeds[i] for i in line])
        sizes = np.abs(errors[own]).T
        largest = [float(np.nanmax(size)) if np.isfinite(size).any() else None for size in sizes]
        inside = checking.coverage_pct(errors[own], widths[own])
        found.append(
            Measured((machs[line[0]], machs[line[-1]]), len(own), [*map(checking.rms, sizes)], largest, inside)
        )
    return found


def certify(table: Table, rows: Calibration | None = None, probe: str | None = None) -> Certificate:
    """Of today. Rows that name another probe are refused, and rows that were fitted are no evidence of accuracy.
    `probe` is the name to print, if not the table's."""
    stated = _stated(table)
    name = (probe or "").strip()[: checking.MAX_NAME_CHARS] or table.probe.name
    made = Certificate(table, name, datetime.date.today(), "cross_validation" if stated else "none", stated)
    if rows is None:
        return made
    if mismatch := checking.other_probe(table, rows):
        raise PicogaugeError(f"{mismatch}; if that is one probe, fit its table again under the new name")
    results = checking.solve(table, rows)
    check, served = checking.summarise(table, rows, results), verdict.in_range(table, rows, results)
    if not served.any():
        raise PicogaugeError(f"{rows.files}: no row is within the table's range of angles and speeds")
    made.warnings = check["warnings"]
    is_fitted = (check["fitted_pct"] or 0) >= checking.MIN_FITTED_SHARE
    if is_fitted:
        made.warnings.insert(0, "the rows given were fitted, so their own errors are no evidence, and are not stated")
    if not is_fitted or check["verdict"] == "does_not_hold":
        made.check = check
    if not is_fitted:
        is_confirmed = "fitted" in table.header and fingerprint.sample(table.header["fitted"], rows)
        made.source = "independent_rows" if is_confirmed and not check["fitted_pct"] else "unconfirmed_rows"
        made.rows, made.left_out = rows[served], int(np.sum(~served))
        made.measured = _measured(table, made.rows, {name: values[served] for name, values in results.items()})
    return made
