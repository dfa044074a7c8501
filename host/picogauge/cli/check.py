"""Judging a table on rows of known flow."""

import dataclasses
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..files import saving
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


def _verdict(result: "CheckSummary") -> list[str]:
    from ..probe import verdict

    return [verdict.sentence(result), *(f"  it seems that {change['text']}" for change in result["changes"])]


def _guard(target: Path | None, table: Path, files: list[Path], wind_off: Path | None) -> None:
    from ..readers.probes.folders import expand

    saving.refuse_overwrite(target, [table, *expand(files, wind_off), *filter(None, [wind_off])])


@app.command(epilog=o.example("check probe.pgt calibration.csv --port sim"))
@o.reads_sheets
def check(
    table: o.TableFile,
    files: o.CalibrationFiles,
    reading: "ReadOptions",
    port: o.OnPort = None,
    wind_off: o.WindOff = None,
    as_json: o.Json = False,
    report: o.Report = None,
) -> None:
    """Tell whether a table still holds, by its errors on rows of known flow: in a .pcf file, its test rows.

    Six points of a later day will do, spread over pitch and yaw. The exit status is 0 whatever the verdict.
    """
    from ..probe import checking
    from ..probe.tables import Table
    from ..readers.probes.calibration import read_calibration

    _guard(report, table, files, wind_off)
    loaded = Table.load(table)
    reading = dataclasses.replace(reading, wind_off=wind_off)
    rows = read_calibration(files, test_rows=True, options=reading, table=loaded)
    with ExitStack() as stack:
        results = checking.solve(loaded, rows, solver(stack, loaded, port))
    result = checking.summarise(loaded, rows, results)
    if report:
        from ..reports import check as check_report

        saving.write(report, check_report.page(loaded, rows, results, result))
    printing.finish(result, as_json, [*printing.errors(result), *_details(result), *result["notes"], *_verdict(result)])


@app.command(epilog=o.example("certificate probe.pgt -o certificate.html"))
@o.reads_sheets
def certificate(
    table: o.TableFile,
    out: o.Out,
    reading: "ReadOptions",
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE...]", help="Rows that were not fitted: a separate run, or .pcf files."),
    ] = None,
    probe: Annotated[str | None, typer.Option(help="The probe's name or serial number. Default: the table's.")] = None,
    wind_off: o.WindOff = None,
    as_json: o.Json = False,
) -> None:
    """Write a table's dated certificate, as an HTML page to print and sign.

    Its errors are measured on the files' rows. With no files, it has only the fit's own estimate of them.
    """
    from ..probe import certifying
    from ..probe.tables import Table
    from ..readers.probes.calibration import read_calibration
    from ..reports import certificate as certificate_report

    if out.suffix.lower() not in (".html", ".htm"):
        raise typer.BadParameter("a certificate is a page: end its name in .html, and print it from a browser")
    _guard(out, table, files or [], wind_off)
    loaded = Table.load(table)
    reading = dataclasses.replace(reading, wind_off=wind_off)
    rows = read_calibration(files, test_rows=True, options=reading, table=loaded) if files else None
    made = certifying.certify(loaded, rows, probe)
    saving.write(out, certificate_report.page(made))
    result = made.summary()
    kind = "no certificate, but a failed check" if made.fails else "certificate"
    lines = [f"{out}: {kind} of {made.probe}, for the table with checksum {result['checksum']}", made.basis]
    printing.finish(result, as_json, [*lines, *(_verdict(made.check) if made.check else ())])
