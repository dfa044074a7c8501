"""A rating as a person reads it, in metric or US units: its equations, its gaugings, its periods and its table."""

import calendar
import io
import math
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, cast

import numpy as np
import polars as pl

from picogauge_core import units
from picogauge_core.gauging import summary as gauging_summary

from ..errors import PicogaugeError
from ..files import saving
from ..gauging import sheet_writing
from ..gauging.shown import heading, number, quantity_of, text, unit
from ..probe import batch_writer
from .history import Applied
from .stored import FLAGS, Content, Gauged, Rating, moments

if TYPE_CHECKING:
    from picogauge_core.gauging.results import Result

MAX_TABLE_ROWS = 20_000
USUAL_TABLE_ROWS = 400  # at most, where no step is given
TABLE_MARGIN = 0.1  # of the gauged range, by which a table goes beyond it
_UNSOUND = {"spike": "a spike", "marked_bad": "a stage that is marked as unsound"}


@dataclass
class Listing:
    headings: list[str]
    rows: list[list[str]]


def length(metres: float, system: str) -> str:
    return f"{_stage(metres, system)} {unit('length', system)}"


def _stage(metres: float | None, system: str, sign: str = "") -> str:
    return "" if metres is None else f"{number(metres, 'length', system):{sign}.{2 if system == 'us' else 3}f}"


def _flow(m3_s: float | None, system: str) -> str:
    return "" if m3_s is None else units.figures(number(m3_s, "discharge", system))


def columns(frame: pl.DataFrame, system: str) -> pl.DataFrame:
    """Each column whose name ends in an SI unit, in the system's unit and to seven figures."""
    found = []
    for column in frame:
        if quantity := quantity_of(column.name):
            column = (column / units.scale(quantity, system)).round_sig_figs(7).alias(heading(column.name, system))
        found.append(column)
    return pl.DataFrame(found)


def save(rows: pl.DataFrame, path: Path, system: str) -> None:
    """As CSV, Parquet or a workbook, by its ending."""
    if path.suffix.lower() == ".xlsx":
        cells = columns(rows, system).with_columns(pl.col(pl.Date).cast(pl.String))
        saving.write(path, sheet_writing.as_xlsx([cells.columns, *cells.rows()], "Discharge"))
        return
    with saving.output(path) as draft, batch_writer.Writer(draft, batch_writer.is_parquet(path)) as writer:
        writer.write(columns(rows, system))


def as_csv(rows: pl.DataFrame, system: str) -> bytes:
    text = io.BytesIO()
    batch_writer.write_csv(text, columns(rows, system), headings=True)
    return text.getvalue()


def advice(found: Content | Applied) -> list[str]:
    """A rating and a rated record keep their warnings and doubts as a gauging's result does."""
    return gauging_summary.advice(cast("Result", found))


def is_unused(gauging: Gauged) -> bool:
    return bool(gauging["left_out"]) or gauging["outlier"]


def equations(rating: Rating, system: str) -> list[tuple[str, str]]:
    """Each segment's equation, and the stages that it is for."""
    segments, scale, found = rating.curve.segments, units.scale("length", system), []
    for (start, a, e, b), following in zip(segments, [*segments[1:], None]):
        offset = f"{abs(e) / scale:.5f}".rstrip("0").rstrip(".")
        factor = np.format_float_positional(a * scale**b / scale**3, 5, fractional=False, trim="-")
        upward = f"to {length(following[0], system)}" if following else "upward"
        found.append(
            (f"Q = {factor} (h {'+' if e < 0 else '−'} {offset})^{b:g}", f"from {length(start, system)} {upward}")
        )
    return found


def facts(rating: Rating, system: str) -> list[tuple[str, str]]:
    content, curve = rating.content, rating.curve
    used = [one for one in content["gaugings"] if not is_unused(one)]
    dates = sorted(one["time"][:10] for one in used if one["time"])
    zero = length(curve.segments[0][0], system)
    found = [
        (
            "Gaugings used",
            f"{len(used)} of {len(content['gaugings'])}" + (f", {dates[0]} to {dates[-1]}" if dates else ""),
        ),
        ("Gauged stages", f"{length(curve.lowest_m, system)} to {length(curve.highest_m, system)}"),
        ("Zero flow", zero if content["fixed"]["zero_flow_m"] is None else zero + ", as given"),
        ("A new gauging", f"within about {content['u95_pct']:.1f} % of the rating, 95 times in 100"),
        ("One more would help most", f"at a stage near {length(content['next_stage_m'], system)}"),
    ]
    if breaks_m := content["fixed"]["breaks_m"]:
        found.insert(3, ("Breaks given", ", ".join(length(stage, system) for stage in breaks_m)))
    return found


def _in_doubt(flags: Collection[str]) -> str:
    """What stands beside a figure that rests on rows with these flags."""
    causes = [cause for flag, cause in _UNSOUND.items() if flag in flags]
    return f" (in doubt: it rests on {' and '.join(causes)})" if causes else ""


def record_facts(summary: Applied, system: str) -> list[tuple[str, str]]:
    flags = ", ".join(f"{name} {count}" for name, count in summary["flags"].items())
    found = [
        ("Rows", f"{summary['rows']}, of which {summary['flagged']} are flagged" + (f" ({flags})" if flags else ""))
    ]
    if summary["stage_column"]:
        found.append(("Stage", f"from the column “{summary['stage_column']}”"))
    if summary["start"] and summary["end"]:
        found.append(("Time", f"{summary['start'][:16]} to {summary['end'][:16]}".replace("T", " ")))
    if summary["gap_h"]:
        least, most = f"{summary['least_gap_h']:.3g}", f"{summary['gap_h']:.3g}"
        limit = f"{most} h" if least == most else f"{least} to {most} h, by the logger's interval at the time"
        found.append(("A gap", f"is a step of over {limit}"))
    if summary["mean_discharge_m3_s"] is not None:
        mean = text(summary["mean_discharge_m3_s"], "discharge", system)
        covered = f"over {summary['covered_pct']:g} % of the record's time"
        found.append(("Mean", f"{mean}, {covered}{_in_doubt(summary['flags'])}"))
    if summary["peak_discharge_m3_s"] is not None:
        when = f", at {summary['peak_time'][:16].replace('T', ' ')}" if summary["peak_time"] else ""
        peak = text(summary["peak_discharge_m3_s"], "discharge", system)
        found.append(("Peak", peak + when + _in_doubt(summary["peak_flags"])))
    return found


def days_by_year(days: pl.DataFrame, system: str) -> list[tuple[int, Listing]]:
    """As a yearbook has them: a column for each month. A day with a flag, but for no flow, is marked with an e."""
    years: dict[int, list[list[str]]] = {}
    for day, flow, flags in days.select("date", "discharge_m3_s", "flags").drop_nulls().iter_rows():
        rows = years.setdefault(day.year, [[str(date), *[""] * 12] for date in range(1, 32)])
        rows[day.day - 1][day.month] = _flow(flow, system) + ("e" if flags not in ("", "no_flow") else "")
    return [(year, Listing(["Day", *calendar.month_abbr[1:]], rows)) for year, rows in years.items()]


def note(gauging: Gauged) -> str:
    if gauging["left_out"]:
        return "left out: " + gauging["left_out"]
    return "outlier" if gauging["outlier"] else "in doubt" if gauging["in_doubt"] else ""


def gaugings(rating: Rating, system: str) -> Listing:
    stage, flow = unit("length", system), unit("discharge", system)
    headings = [
        "No.",
        "Time",
        f"Stage, {stage}",
        f"Gauged, {flow}",
        "± %",
        f"Rated, {flow}",
        "Difference, %",
        "Note",
        "From",
    ]
    rows = [
        [
            str(one["number"]),
            one["time"][:16].replace("T", " "),
            _stage(one["stage_m"], system),
            _flow(one["discharge_m3_s"], system),
            "" if one["u_pct"] is None else f"{2 * one['u_pct']:.1f}",
            _flow(one["rated_m3_s"], system),
            "" if one["difference_pct"] is None else f"{one['difference_pct']:+.1f}",
            note(one),
            one["name"],
        ]
        for one in rating.content["gaugings"]
    ]
    return Listing(headings, rows)


def periods(rating: Rating, system: str) -> Listing:
    stage = unit("length", system)
    rows = [
        [
            one["start"][:10],
            one["end"][:10],
            str(one["gaugings"]),
            _stage(one["shift_m"], system, "+"),
            _stage(one["shift_u95_m"], system),
        ]
        for one in rating.content["periods"]
    ]
    return Listing(["From", "To", "Gaugings", f"Add to the stage, {stage}", f"± {stage}"], rows)


def table(
    rating: Rating, system: str, step_m: float | None = None, low_m: float | None = None, high_m: float | None = None
) -> pl.DataFrame:
    """The latest bed's discharge in SI, at stages that are round in the system's unit."""
    scale, curve = units.scale("length", system), rating.curve
    margin_m = TABLE_MARGIN * (curve.highest_m - curve.lowest_m)
    low = (max(curve.segments[0][0], curve.lowest_m - margin_m) if low_m is None else low_m) / scale
    high = (curve.highest_m + margin_m if high_m is None else high_m) / scale
    if not low < high:
        raise PicogaugeError("the table's highest stage must be above its lowest")
    step = step_m / scale if step_m else 10.0 ** math.ceil(math.log10((high - low) / USUAL_TABLE_ROWS))
    if (high - low) / step > MAX_TABLE_ROWS:
        raise PicogaugeError(f"that step makes over {MAX_TABLE_ROWS} rows; give a larger one")
    stages_m = np.arange(math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6) + 1) * step * scale
    periods = rating.content["periods"]
    found = rating.apply(stages_m, moments([periods[-1]["end"]]) if periods else None)
    flags = ["|".join(name for i, name in enumerate(FLAGS) if bits >> i & 1) for bits in found.pop("flags").tolist()]
    return pl.DataFrame({"stage_m": stages_m, **found, "flags": flags}).fill_nan(None)


def table_by_tens(rows: pl.DataFrame, system: str) -> Listing:
    """As hydrographers print it: ten steps to a line. A discharge beyond the gauged stages is marked with an e."""
    stages = rows["stage_m"].to_numpy() / units.scale("length", system)
    step = stages[1] - stages[0]
    places = next((n for n in range(6) if abs(round(step, n) - step) < 1e-9 * max(1, abs(stages[0]))), 6)
    lines: dict[int, list[str]] = {}
    for stage, flow, flags in zip(stages, rows["discharge_m3_s"], rows["flags"]):
        ten, digit = divmod(round(stage / step), 10)
        line = lines.setdefault(ten, [f"{10 * ten * step:.{places}f}", *[""] * 10])
        line[1 + digit] = _flow(flow, system) + ("e" if flags and flow else "")
    headings = [f"Stage, {unit('length', system)}", *(f"+{digit * step:.{places}f}" for digit in range(10))]
    return Listing(headings, list(lines.values()))
