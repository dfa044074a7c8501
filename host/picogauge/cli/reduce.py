"""The command that turns a file of pressures into flow."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..files import saving
from ..plurals import counted
from . import options as o
from . import printing
from .check import solver

if TYPE_CHECKING:
    from ..files.source import ReadOptions

app = typer.Typer()


@app.command(epilog=o.example("reduce probe.pgt readings.csv -o flow.parquet"))
@o.reads_sheets
def reduce(
    table: o.TableFile,
    readings: Annotated[Path, typer.Argument(help="CSV, Parquet, Excel, MATLAB, or a TR-668 card deck.")],
    out: o.Out,
    reading: "ReadOptions",
    port: o.OnPort = None,
    resolution: Annotated[
        float, typer.Option(min=0, callback=o.finite, help="The transducers' step in Pa, for the uncertainties.")
    ] = 0,
    temperature: Annotated[
        float | None, typer.Option(callback=o.finite, help="The flow's, in °C, in place of the file's.")
    ] = None,
    wind_off: o.WindOff = None,
    deck_probe: o.DeckProbe = None,
    as_json: o.Json = False,
    explain: o.Explain = False,
) -> None:
    """Turn a file of pressures, of any length, into flow."""
    from ..files.source import Source
    from ..probe.tables import Table
    from ..tunnel.reducing import reduce_file

    loaded, source = Table.load(table), Source(readings, replace(reading, wind_off=wind_off))
    saving.refuse_overwrite(out, [table, readings, *filter(None, [wind_off])])
    with ExitStack() as stack:
        solve, show = solver(stack, loaded, port, resolution), stack.enter_context(printing.progress("Reducing"))
        result = reduce_file(source, out, solve, loaded, temperature, deck_probe, show)
    for line in source.explanation if explain else ():
        printing.note(line)
    line = f"{out}: {counted(result['rows'], 'row')}, {result['flagged']} flagged"
    if result["flags"]:
        line += " (" + ", ".join(f"{name} {count}" for name, count in result["flags"].items()) + ")"
    printing.finish(result, as_json, [line])
