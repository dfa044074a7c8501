"""The commands that record a stream, and recover it after a crash."""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from picogauge_core import settings

from ..errors import PicogaugeError
from . import options as o
from . import printing

app = typer.Typer()


class Edge(str, Enum):
    RISING = "rising"
    FALLING = "falling"


@app.command(epilog=o.example("record -o run.parquet --rate 1000 --average 10 --seconds 2 --port sim"))
def record(
    out: Annotated[Path, typer.Option("--out", "-o", help="CSV, or Parquet if it ends in .parquet.")],
    seconds: Annotated[float | None, typer.Option(callback=o.positive, help="Default: until Ctrl-C.")] = None,
    rate: Annotated[
        int | None, typer.Option(min=1, max=settings.MAX_RATE_HZ, help="Readings a second. Default: the setting.")
    ] = None,
    average: Annotated[
        int | None, typer.Option(min=1, max=settings.MAX_AVERAGE, help="Solved readings to a row, with their spread.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
    port: o.Port = None,
    as_json: o.Json = False,
    trigger: Annotated[Edge | None, typer.Option(help="Start at this edge on the trigger pin. 3.3 V only.")] = None,
    timeout: Annotated[
        float | None, typer.Option(callback=o.positive, help="Seconds to wait for the trigger. Default: until Ctrl-C.")
    ] = None,
) -> None:
    """Log instrument time, raw pressures and results."""
    import gc
    import signal
    import threading

    from rich.console import Console

    from ..connection import connect
    from ..instrument import recording, spool

    if timeout and not trigger:
        raise PicogaugeError("--timeout is how long to wait for a --trigger; for a recording's length, give --seconds")
    edge = trigger.value if trigger else None
    if out.exists() and not overwrite:
        raise PicogaugeError(f"{out}: the file exists; name another, or give --overwrite")
    if spool.path_for(out).exists() and not overwrite:
        raise PicogaugeError(f"{out}: a recording of this name was never finished; run `picogauge recover {out}`")
    stop = threading.Event()
    with connect(port, speed=1) as instrument, Console(stderr=True).status("Starting") as status:

        def show(time_s: float, rows: int, dropped: int) -> None:
            status.update(f"{time_s:.1f} s, {rows} rows, {dropped} dropped. Ctrl-C ends it.")

        def armed() -> None:  # a line of its own, which a script can wait for
            typer.echo(f"Armed: waiting for a {edge} edge on the trigger pin.", err=True)
            status.update("Waiting. Ctrl-C gives up.")

        # Ctrl-C, a script's stop and a closed terminal all end it between two batches.
        endings = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
        endings = [ending for ending in endings if signal.getsignal(ending) != signal.SIG_IGN]  # nohup
        before = {ending: signal.signal(ending, lambda *_: stop.set()) for ending in endings}
        gc.freeze()  # a collection that went through every module would hold up the thread that reads the port
        try:
            result = recording.record(
                instrument, out, rate, average, seconds, show, stop=stop, trigger=edge, timeout_s=timeout, armed=armed
            )
        finally:
            gc.unfreeze()
            for ending, handler in before.items():
                signal.signal(ending, handler)
    text = "{rows} rows at {rate_hz:g} a second, {flagged} flagged, {dropped} dropped".format(**result)
    printing.finish(result, as_json, [f"{out}: {text}"])


@app.command(epilog=o.example("recover run.parquet"))
def recover(
    recording: Annotated[Path, typer.Argument(help="The name that `record` was given.")], as_json: o.Json = False
) -> None:
    """Make a whole file of a recording that a crash or a power cut left unfinished."""
    from ..instrument import spool

    result = spool.recover(recording)
    printing.finish(result, as_json, [f"{result['file']}: whole, with {result['rows']} rows"])
