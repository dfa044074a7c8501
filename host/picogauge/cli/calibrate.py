"""Capturing a probe's calibration."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..plurals import counted
from ..rigs import routes
from . import options as o
from . import printing, sittings

if TYPE_CHECKING:
    pass

app = typer.Typer()
GUIDED_SPAN = "-20:20:2"


def _is_default(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return source is not None and source.name == "DEFAULT"


@app.command(
    epilog=o.example(
        "calibrate -o calibration.csv --pitch -20:20:5 --yaw -20:20:5 --port sim",
        "calibrate -o guided.csv --target 0.1 --samples 1 --port sim",
        "calibrate -o driven.csv --pitch -10,10 --yaw -10,10 --samples 4 --rig sim --port sim",
    )
)
def calibrate(
    context: typer.Context,
    out: o.Out,
    pitch: Annotated[str, typer.Option(help="FROM:TO:STEP in degrees, or a list with commas.")] = "-20:20:5",
    yaw: Annotated[str, typer.Option(help="Likewise.")] = "-20:20:5",
    run: Annotated[int, typer.Option(min=1, help="Give each speed its own number, and the same file.")] = 1,
    three_hole: Annotated[
        bool, typer.Option("--three-hole", help="Centre, left and right alone, at zero pitch.")
    ] = False,
    holes: Annotated[
        int | None, typer.Option(min=3, max=7, help="A head of this many numbered holes, in any order.")
    ] = None,
    samples: Annotated[int, typer.Option(min=1, max=10_000, help="Readings of 16 ms to average at each point.")] = 30,
    total: Annotated[
        float | None, typer.Option(callback=o.finite, help="The tunnel's total pressure in Pa, for every point.")
    ] = None,
    static: Annotated[float, typer.Option(callback=o.finite, help="And its static pressure.")] = 0,
    total_channel: Annotated[int | None, typer.Option(help="Or the spare transducer, from 1, on its total.")] = None,
    static_channel: Annotated[int | None, typer.Option(help="And that on its static.")] = None,
    rig: sittings.RigPort = None,
    rig_file: sittings.RigFile = None,
    at_zero: sittings.AtZero = False,
    settle: sittings.Settle = 0.15,
    port: o.Port = None,
    as_json: o.Json = False,
    extend: sittings.Extend = False,
    target: Annotated[
        float | None, typer.Option(metavar="DEG", help="Take only the points that it needs for this rms error.")
    ] = None,
) -> None:
    """Capture a calibration through the instrument, point by point. Run it again to resume.

    With --rig it runs unattended. By hand, set each angle and type the tunnel's total and static pressure in Pa,
    relative to the reference. Enter alone repeats the last pair, and q stops. A virtual tunnel sets itself.

    With --target it chooses among the angles of the grid, whose steps are then 2° unless you give them.
    """
    from ..connection import connect
    from ..tunnel import calibrating
    from ..tunnel.rig import open_rig

    if target is not None:
        pitch, yaw = (GUIDED_SPAN if _is_default(context, name) else context.params[name] for name in ("pitch", "yaw"))
    points = routes.grid(
        pitch_deg=[0.0] if three_hole else sittings.span(pitch, "--pitch", 90), yaw_deg=sittings.span(yaw, "--yaw", 90)
    )
    options = calibrating.CalibrationOptions(
        run, holes, three_hole, samples, settle, total, static, total_channel, static_channel, extend, target
    )
    with connect(port) as instrument, open_rig(rig, rig_file, instrument, points, at_zero) as stage:
        result = calibrating.calibrate(instrument, out, points, stage, options, sittings.operator(bool(rig)))
    lines = [f"{out}: {counted(result['points'], 'point')} of run {run}{sittings.ending(result)}"]
    if "summary" in result and result["summary"] not in result["warnings"]:
        lines += [result["summary"]]
    if "drift_pa" in result:
        lines += [f"drift at the first point: {result['drift_pa']:.1f} Pa, {result['drift_pct']:.2f} % of dynamic"]
    printing.finish(result, as_json, lines)
