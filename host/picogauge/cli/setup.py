"""Commands that set an instrument up."""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from picogauge_core import settings

from . import build, printing, rating
from . import options as o

if TYPE_CHECKING:
    from picogauge_core.replies import Info

app = typer.Typer()
app.add_typer(build.app)


def _zero(info: "Info") -> list[str]:
    if info["zeroed"] or not info["resolution_pa"]:
        return []
    from ..probe import offsets

    if offsets.needs_no_zero(info.get("offset_limit_pa")):
        return [f"transducer: within {offsets.limit_text(info['offset_limit_pa'])}, and needs no zero"]
    return ["transducers: not zeroed yet"]


def _about(info: "Info") -> list[str]:
    table = info["table_info"]
    detail = table and " ({}, {}, Mach {:.3g} to {:.3g})".format(table["probe"], table["method"], *table["mach_range"])
    return [
        f"picogauge {info['version']} on {info['runtime']}, board {info['board']}, serial {info['serial']}",
        f"time: {info['time'] or 'not set'}; free: {info['free_flash_bytes'] // 1000} kB of flash, "
        f"{info['free_heap_bytes'] // 1000} kB of heap",
        f"table: {info['table'] or 'none'}{detail or ''}; stored: {', '.join(info['tables']) or 'none'}",
        f"journals: {info['journals']}"
        + (f", of which {info['unfinished']} is unfinished" if info["unfinished"] else ""),
        *_zero(info),
        *(f"  {name}: {state}" for name, state in sorted(info["parts"].items())),
    ]


@app.command(epilog=o.example("install --board handheld --port sim"))
def install(
    board: Annotated[
        str | None, typer.Option(help=build.BOARD_HELP + " Default: the one it has, else handheld.")
    ] = None,
    port: o.Port = None,
    as_json: o.Json = False,
) -> None:
    """Put the firmware on a Pico that runs MicroPython. Tables, journals and settings are kept."""
    from ..building import bundle
    from ..connection import Connection, is_virtual
    from ..instrument import install as installing
    from ..instrument import line

    data = bundle.board(board) if board else None
    with ExitStack() as stack:
        virtual = None
        result: installing.Installed = {"copied": 0}
        if port and is_virtual(port):
            from ..virtual import ports

            # The emulator is installed as a board is.
            extra = f"board={board}" * bool(board) + ",blank" * port.startswith("emu")
            virtual = stack.enter_context(ports.start(f"{port[:3]}:{port[4:]},{extra}"))
        url = virtual.url if virtual else port or line.find_port()
        if not (virtual and str(port).startswith("sim")):  # which always runs this package's firmware
            with printing.progress("Installing") as show:
                result = installing.install(url, data, progress=show, clock=virtual.clock if virtual else None)
        instrument = Connection(url, virtual)
        stack.callback(instrument.close)
        info = instrument.info()
    warnings = [*info["warnings"], *result.get("warnings", ())]
    printing.finish(
        {**info, **result, "warnings": warnings},
        as_json,
        [f"installed and verified; {result['copied']} files copied", *_about(info)],
    )


@app.command(epilog=o.example("board handheld -o handheld"))
def board(
    name: Annotated[str, typer.Argument(help=build.BOARD_HELP)],
    out: Annotated[
        Path | None, typer.Option("--out", "-o", help="Write the list and the wiring diagram into this folder.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Check a board's pins, and show its parts list."""
    from ..building import boards, bundle
    from ..files import saving

    data = bundle.board(name)
    if out:
        from ..reports import wiring

        saving.write(out / "parts.md", wiring.parts_list(data))
        saving.write(out / "wiring.svg", wiring.diagram(data))
    lines = [f"{item['count']} × {item['part']}. {item['note']}" for item in data.get("list", ())]
    printing.finish(data, as_json, [*lines, "", *printing.columns(("GP", "part", "signal"), sorted(boards.pins(data)))])


@app.command(epilog=o.example("info --port sim"))
def info(port: o.Port = None, as_json: o.Json = False) -> None:
    """Show what the instrument holds, and test each of its parts."""
    from ..connection import connect

    with connect(port) as instrument:
        result = instrument.info()
    printing.finish(result, as_json, _about(result))


@app.command(epilog=o.example("flash probe.pgt --port sim"))
def flash(
    table: o.TableFile,
    name: Annotated[str | None, typer.Option(help="Its name on the instrument. Default: the file's.")] = None,
    port: o.Port = None,
    as_json: o.Json = False,
) -> None:
    """Store a table on the instrument, and put it to use. A rating goes to its site."""
    from ..building import bundle
    from ..connection import connect
    from ..errors import PicogaugeError
    from ..probe.tables import Table
    from ..rating.stored import is_rating

    if is_rating(table):
        rating.flash(table, name, port, as_json)
        return
    try:
        loaded = Table.load(table)
    except PicogaugeError as error:
        raise PicogaugeError(f"{error}. Nothing was sent, and the old table is still in use") from None
    name = name or bundle.table_name(table)
    with connect(port) as instrument, printing.progress("Sending") as show:
        sent = instrument.flash(loaded, name, show)
    result = {"table": name, "bytes": len(loaded.data), "sent": sent}
    if loaded.describe()["fluid"]["kind"] == "water":
        result["warnings"] = ["the listed transducers are for dry gas: keep water out of their tubes (docs/build.md)"]
    printing.finish(result, as_json, [f"table {name} is {'stored, verified and' if sent else 'already'} in use"])


@app.command(epilog=o.example("zero --port sim"))
def zero(
    port: o.Port = None,
    as_json: o.Json = False,
    force: Annotated[
        bool, typer.Option("--force", help="The air is still: store it even if it looks like a flow.")
    ] = False,
) -> None:
    """With no flow, store what the transducers read as their zero."""
    from ..connection import connect
    from ..errors import PicogaugeError
    from ..instrument.client import DOUBTFUL, InstrumentError

    with connect(port) as instrument, ExitStack() as stack:
        if instrument.virtual and "mach=" not in str(port):
            stack.enter_context(instrument.virtual.wires.tubes.stilled())
        try:
            offsets = instrument.zero(force)
        except InstrumentError as error:
            if error.code != DOUBTFUL:
                raise
            raise PicogaugeError(f"{error} with --force") from None
        own = offsets[:1] if "transducer pitot" in instrument.info()["parts"] else offsets
    printing.finish({"zero_pa": offsets}, as_json, ["zeroed; offsets in Pa: " + ", ".join(f"{x:.2f}" for x in own)])


def _change(text: str) -> tuple[str, object]:
    key, equals, value = text.partition("=")
    parsed: object = value
    if key not in ("site", "range", "table"):
        try:
            parsed = json.loads(value)
        except ValueError:
            parsed = value
    parsed = None if value in ("", "null") and settings.DEFAULTS.get(key) is None else parsed
    try:
        settings.check(key if equals else "", parsed)
    except ValueError as error:
        raise typer.BadParameter(f"{text}: {error}") from None
    return key, parsed


@app.command(epilog=o.example("config units=us meter=pygmy duration_s=60 --port sim"))
def config(
    changes: Annotated[
        list[str] | None, typer.Argument(metavar="[KEY=VALUE]...", help="See docs/formats.md for the keys.")
    ] = None,
    set_clock: Annotated[
        bool, typer.Option("--set-clock", help="Set the instrument's clock from this computer's.")
    ] = False,
    delete_table: Annotated[str | None, typer.Option(help="Delete a stored table that is not in use.")] = None,
    port: o.Port = None,
    as_json: o.Json = False,
) -> None:
    """Show or change the instrument's settings. `table=NAME` chooses among its tables."""
    from ..connection import connect
    from ..instrument.site_names import SiteNames

    values = dict(map(_change, changes or ()))
    with connect(port) as instrument:
        if table := values.pop("table", None):
            instrument.command(f"TABL:SEL {table}")
        if delete_table:
            instrument.command("TABL:DEL " + delete_table)
        if set_clock:
            instrument.set_clock()
        if site := values.get("site"):
            values["site"] = SiteNames(instrument).spelling(str(site))
        result = instrument.configure(**values)
    printing.finish(
        result, as_json, [f"{key}={json.dumps(result.get(key), ensure_ascii=False)}" for key in settings.DEFAULTS]
    )
