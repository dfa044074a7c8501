"""Judging a table on rows of known flow."""

import dataclasses
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING

import typer

from . import options as o
from . import printing

if TYPE_CHECKING:
    from ..files.source import ReadOptions
    from ..probe.checking import CheckSummary
    from ..probe.tables import Solver, Table

app = typer.Typer()


def solver(stack: ExitStack, table: "Table", port: str | None, resolution_pa: float = 0) -> "Solver":
    if port is None:
        return partial(table.invert, resolution_pa=resolution_pa)
    from ..connection import connect
    from ..instrument import solving

    instrument = stack.enter_context(connect(port, scratch=True))
    stack.enter_context(instrument.trying(table))
    return partial(solving.solve_rows, instrument, resolution_pa=resolution_pa)


def _details(result: "CheckSummary") -> list[str]:
    shares = {
        "pitch": result["pitch_coverage_pct"],
        "yaw": result["yaw_coverage_pct"],
        "Mach": result["mach_coverage_pct"],
    }
    covered = ", ".join(f"{name} {share:.0f} %" for name, share in shares.items() if share is not None)
    worst = [
        (
            *(row["file"], row["row"], f"{row['pitch_deg']:.1f}", f"{row['yaw_deg']:.1f}"),
            *(f"{row['angle_error_deg']:.3f}", f"{row['mach_error_pct']:+.2f}", row["flags"]),
        )
        for row in result["worst_rows"]
    ]
    lines = [f"within their 95 % intervals: {covered}"] if covered else []
    if worst:
        lines += printing.columns(["worst rows", "row", "pitch °", "yaw °", "error °", "Mach %", "flags"], worst)
    return lines


@app.command(epilog=o.example("check probe.pgt calibration.csv --port sim"))
@o.reads_sheets
def check(
    table: o.TableFile,
    files: o.CalibrationFiles,
    reading: "ReadOptions",
    port: o.OnPort = None,
    wind_off: o.WindOff = None,
    as_json: o.Json = False,
) -> None:
    """Show a table's errors on rows of known flow: in a .pcf file, its test rows."""
    from ..probe import checking
    from ..probe.tables import Table
    from ..readers.probes.calibration import read_calibration

    loaded = Table.load(table)
    reading = dataclasses.replace(reading, wind_off=wind_off)
    rows = read_calibration(files, test_rows=True, options=reading, table=loaded)
    with ExitStack() as stack:
        result = checking.summarise(loaded, rows, checking.solve(loaded, rows, solver(stack, loaded, port)))
    printing.finish(result, as_json, [*printing.errors(result), *_details(result), *result["notes"]])
