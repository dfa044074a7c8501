"""Finding a probe's mounting error, and taking it off its table."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import PicogaugeError
from ..files import saving
from . import options as o
from . import printing, sittings

app = typer.Typer()


@app.command(epilog=o.example("align probe.pgt -o aligned.pgt --seconds 0.2 --port sim:askew_pitch=2"))
def align(
    table: o.TableFile,
    out: Annotated[Path | None, typer.Option("--out", "-o", help="Write the table with the error taken off.")] = None,
    flash: Annotated[bool, typer.Option("--flash", help="Also put that table to use on the instrument.")] = False,
    seconds: Annotated[
        float, typer.Option(max=3600, callback=o.positive, help="How long to average in each position.")
    ] = 2,
    force: Annotated[bool, typer.Option("--force", help="Write the table even if the result is in doubt.")] = False,
    port: o.Port = None,
    as_json: o.Json = False,
) -> None:
    """Find how far askew a probe is mounted, by rolling it 180° in a steady flow, and take that off its table.

    It asks you to roll the probe, and to roll it back. A virtual tunnel rolls its own.
    """
    from ..building import bundle
    from ..connection import connect
    from ..probe import mounting
    from ..probe.tables import Table
    from ..tunnel import aligning

    if flash and not out:
        raise typer.BadParameter("--flash needs -o, so that `reduce` can have the same table as the instrument")
    loaded = Table.load(table)
    if out:
        mounting.require_turnable(loaded)
        saving.refuse_overwrite(out, [table])
        saving.refuse_measurements(out)
    with connect(port) as instrument:
        result = aligning.align(instrument, loaded, seconds, sittings.operator(False))
        lines, name = printing.labelled(aligning.facts(result)), None
        if out and result["doubts"] and not force:
            raise PicogaugeError(f"{'. Also, '.join(result['doubts'])}. No table was written; --force writes it")
        if out:
            aligned = aligning.corrected(loaded, result)
            aligned.save(out)
            if flash:
                instrument.flash(aligned, name := bundle.table_name(out))
            ending = f"and is in use as {name}" if flash else "and `picogauge flash` puts it to use"
            lines.append(f"{out} has the error taken off, {ending}")
        else:
            lines.append("Nothing has changed; -o writes a table with the error taken off")
    printing.finish({**result, "out": str(out) if out else None, "table": name}, as_json, lines)
