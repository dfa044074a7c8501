"""What `calibrate` and `survey` share: the options of a rig, and an operator at the terminal."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import PicogaugeError
from ..rigs import routes
from . import options as o
from . import printing

if TYPE_CHECKING:
    from ..tunnel.sitting import Operator, Progress, Tally

RigPort = Annotated[str | None, typer.Option("--rig", help="The port of a GRBL or Marlin stage, or sim.")]
RigFile = Annotated[Path | None, typer.Option(help="Its axes, scales and limits.")]
AtZero = Annotated[bool, typer.Option("--at-zero", help="A rig that does not home has been put back at its zero.")]
Extend = Annotated[bool, typer.Option("--extend", help="Add these points to a file of another grid, unasked.")]
Settle = Annotated[
    float, typer.Option(min=0, max=600, callback=o.finite, help="The least wait after a move, in seconds.")
]


def span(text: str, flag: str, limit: float) -> list[float]:
    try:
        values = routes.span(text, flag)
    except PicogaugeError as error:
        raise typer.BadParameter(str(error)) from None
    if max(map(abs, values)) >= limit:
        raise typer.BadParameter(f"{flag} takes values between {-limit:g} and {limit:g}")
    return values


def _ask(question: str) -> str | None:
    """An input that cannot be read, as under nohup, is one that has ended."""
    try:
        return printing.ask(question) if sys.stdin else None
    except OSError:
        printing.note("")
        return None


def operator(each_point: bool) -> "Operator":
    from ..tunnel.sitting import Operator

    def show(progress: "Progress") -> None:
        if not progress.row:
            printing.note(progress.text)
        elif each_point and progress.text:
            printing.note(f"{progress.done}/{progress.total}: {progress.text} {progress.row.get('flags', '')}".strip())

    return Operator(_ask, show)


def ending(tally: "Tally") -> str:
    parts = []
    if tally["kept"]:
        parts.append(f"{tally['kept']} kept from before, {tally['measured'] or 'none'} measured now")
    if tally["remaining"]:
        parts.append(f"{tally['remaining']} remain, and the same command resumes")
    return "".join(f"; {part}" for part in parts)
