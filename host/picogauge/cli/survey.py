"""Measuring a flow, point by point."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..files import saving
from ..plurals import counted
from ..rigs import routes
from . import options as o
from . import printing, sittings

if TYPE_CHECKING:
    from ..files.source import ReadOptions

app = typer.Typer()
Span = Annotated[str | None, typer.Option(help="FROM:TO:STEP in metres, or a list with commas.")]


def _line(text: str) -> list[routes.Point]:
    *ends, count = [o.numbers(part, "--line") for part in text.split(":")]
    if [len(part) for part in (*ends, count)] != [3, 3, 1] or count[0] not in range(2, 1001):
        raise typer.BadParameter("--line takes X,Y,Z:X,Y,Z:POINTS, with 2 to 1000 points")
    return routes.line(dict(zip(routes.POSITIONS, ends[0])), dict(zip(routes.POSITIONS, ends[1])), int(count[0]))


@app.command(
    epilog=o.example("survey -o wake.csv --z -0.04:0.04:0.02 --seconds 0.2 --rig sim --port sim:flow=wake"),
)
@o.reads_sheets
def survey(
    reading: "ReadOptions",
    out: o.Out,
    x: Span = None,
    y: Span = None,
    z: Span = None,
    line: Annotated[str | None, typer.Option(metavar="X,Y,Z:X,Y,Z:POINTS", help="Or a line in any direction.")] = None,
    points: Annotated[Path | None, typer.Option(help="Or a sheet of points: x_m, y_m, z_m.")] = None,
    seconds: Annotated[
        float, typer.Option(max=3600, callback=o.positive, help="How long to average at each point.")
    ] = 1,
    rate: Annotated[int, typer.Option(min=1, max=2000, help="Readings a second.")] = 200,
    zero: Annotated[bool, typer.Option(help="Take a zero before and after, and take out the drift.")] = True,
    rig: sittings.RigPort = None,
    rig_file: sittings.RigFile = None,
    at_zero: sittings.AtZero = False,
    settle: sittings.Settle = 0.15,
    port: o.Port = None,
    as_json: o.Json = False,
    extend: sittings.Extend = False,
) -> None:
    """Measure the flow along a line, over a grid or at a list of points. Run it again to resume.

    x lies along the probe. Without --rig it asks you to place the probe, and a virtual tunnel sets itself.
    """
    from ..connection import connect
    from ..files.source import Source
    from ..readers.flows import read_points
    from ..tunnel import surveying
    from ..tunnel.rig import open_rig

    spans = {
        f"{axis}_m": sittings.span(text, f"--{axis}", 100) for axis, text in zip("xzy", (x, z, y)) if text is not None
    }
    if bool(spans) + bool(line) + bool(points) != 1:
        raise typer.BadParameter("give the points in one way: by --x, --y and --z, by --line, or by --points")
    saving.refuse_overwrite(out, [points] if points else [])
    source = Source(points, reading) if points else None
    route = read_points(source) if source else _line(line) if line else routes.grid(**spans)
    options = surveying.SurveyOptions(seconds, rate, settle, zero, extend)
    with connect(port) as instrument, open_rig(rig, rig_file, instrument, route, at_zero) as stage:
        result = surveying.survey(instrument, out, route, stage, options, sittings.operator(True))
    result["warnings"] += source.warnings if source else []
    lines = [f"{out}: {counted(result['points'], 'point')}, {result['flagged']} flagged{sittings.ending(result)}"]
    if result["drift_pa"] is not None:
        lines += [f"the zero drifted by {result['drift_pa']:.1f} Pa, which is taken out"]
    printing.finish(result, as_json, lines)
