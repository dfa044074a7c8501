"""Options that several commands share."""

import functools
import inspect
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer.models import OptionInfo

if TYPE_CHECKING:
    from ..files.source import ReadOptions


def one_of(*names: str) -> Callable[[str | None], str | None]:
    def check(value: str | None) -> str | None:
        if value is not None and value not in names:
            raise typer.BadParameter(f"choose from {', '.join(names)}")
        return value

    return check


def choice(flag: str, names: Sequence[str], text: str) -> OptionInfo:
    return typer.Option(
        flag, callback=one_of(*names), autocompletion=lambda: list(names), help=f"{text}: {', '.join(names)}."
    )


def positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < 1e6:
        raise typer.BadParameter("give a number above zero")
    return value


def not_negative(value: float | None) -> float | None:
    if value is not None and value < 0:
        raise typer.BadParameter("give a number that is not below zero")
    return value


def finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("give a number")
    return value


def numbers(text: str, flag: str, separator: str = ",") -> list[float]:
    try:
        values = [float(word) for word in text.split(separator) if word.strip()]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise typer.BadParameter(f"{flag} takes numbers separated by {separator!r}")
    return values


def example(*commands: str) -> str:
    """An epilog. The first line keeps the help's formatter from rewrapping the rest."""
    return "\b\nExample:\n" + "\n".join(f"  picogauge {command}" for command in commands)


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, in SI units.")]
System = Annotated[
    str | None,
    typer.Option(
        "--units",
        envvar="PICOGAUGE_UNITS",
        callback=one_of("metric", "us"),
        help="metric or us, for what is shown and for spreadsheets. It changes neither what is read nor JSON.",
    ),
]
Port = Annotated[
    str | None,
    typer.Option(envvar="PICOGAUGE_PORT", help="A device or pyserial URL, sim or emu. Default: the one attached Pico."),
]
OnPort = Annotated[
    str | None, typer.Option("--port", help="Have this instrument do the arithmetic: a device, sim or emu.")
]
Out = Annotated[Path, typer.Option("--out", "-o", help="The file to write.")]
Report = Annotated[Path | None, typer.Option(help="Also write this self-contained HTML page.")]
CalibrationFiles = Annotated[
    list[Path], typer.Argument(metavar="FILE...", help="Calibration sheets, .pcf or .mat files, or folders of them.")
]
TableFile = Annotated[Path, typer.Argument(metavar="TABLE", help="A table made by `fit`.")]
Units = Annotated[
    list[str] | None,
    typer.Option("--unit", help="The unit of columns that name none, such as ft or kPa, or KEY=UNIT; repeatable."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="KEY=HEADING", help="Which column is KEY, by heading or number; repeatable."),
]
Values = Annotated[
    list[str] | None,
    typer.Option("--value", metavar="KEY=NUMBER", help="A constant for a column that the file lacks; repeatable."),
]
Assume = Annotated[
    list[str] | None,
    typer.Option(metavar="QUESTION=ANSWER", help="Settle what the file leaves open, as a message advises; repeatable."),
]
WindOff = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The same channels in still air. Their means are taken as zeros.")
]
Layout = Annotated[Path | None, typer.Option(help="Read sheets by the choices saved in this file.")]
SaveLayout = Annotated[Path | None, typer.Option(help="Save the choices for reading sheets in this file.")]
Decimal = Annotated[
    str | None, choice("--decimal", ("point", "comma"), "The decimal mark, where a file leaves it open")
]
Encoding = Annotated[str | None, typer.Option(help="The encoding of a text file that is not Unicode.")]
Meter = Annotated[str | None, choice("--meter", ("price-aa", "pygmy", "penta"), "The meter of a field sheet's counts")]
Rating = Annotated[str | None, typer.Option(metavar="SLOPE,OFFSET", help="Or its rating, in m and m/s.")]
Explain = Annotated[
    bool, typer.Option("--explain", help="Show each way in which a sheet could be read, and why one won.")
]
DeckProbe = Annotated[int | None, typer.Option(help="Which probe of a TR-668 card deck that holds several.")]


def _pairs(texts: list[str] | None, flag: str, form: str) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts or ()]
    if not all(key.strip() and equals for key, equals, _ in pairs):
        raise typer.BadParameter(f"{flag} takes {form}")
    return {key.strip(): value.strip() for key, _, value in pairs}


def reading(
    unit: Units = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    meter: Meter = None,
    rating: Rating = None,
    column: Columns = None,
    value: Values = None,
    layout: Layout = None,
    save_layout: SaveLayout = None,
    assume: Assume = None,
) -> "ReadOptions":
    from ..files.source import ReadOptions
    from ..readers import layouts
    from ..readers.sheets.columns import UNITS, squeeze

    names = [name for text in unit or () for name in text.split(",")]
    for name in names:
        if not any(squeeze(name.rpartition("=")[2]) in known for known in UNITS.values()):
            raise typer.BadParameter(f"{name!r} is no known unit; see docs/sheets.md")
    pair = numbers(rating, "--rating") if rating else []
    if len(pair) not in (0, 2):
        raise typer.BadParameter("--rating takes a slope and an offset")
    try:
        values = {key: float(text) for key, text in _pairs(value, "--value", "KEY=NUMBER").items()}
    except ValueError:
        values = {"": math.nan}
    if not all(map(math.isfinite, values.values())):
        raise typer.BadParameter("--value takes KEY=NUMBER, with a decimal point and no unit")
    columns = _pairs(column, "--column", "KEY=HEADING")
    own_rating = (pair[0], pair[1]) if pair else None
    answers = _pairs(assume, "--assume", "QUESTION=ANSWER")
    options = ReadOptions(names, decimal, encoding, meter, own_rating, columns, values, answers)
    if layout:
        options = layouts.merge(layouts.load(layout), options)
    if save_layout:
        layouts.save(save_layout, options)
    return options


def _reads(command: Callable[..., None], without: Sequence[str]) -> Callable[..., None]:
    """Put the parameters of `reading` in the place of a command's parameter of that name."""
    added = {name: p for name, p in inspect.signature(reading).parameters.items() if name not in without}
    own = [p for name, p in inspect.signature(command).parameters.items() if name != "reading"]
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *added.values())]

    @functools.wraps(command)
    def run(**arguments: object) -> None:
        parse: Callable[..., ReadOptions] = reading
        command(reading=parse(**{name: arguments.pop(name) for name in added}), **arguments)

    run.__annotations__ = {p.name: p.annotation for p in parameters}
    run.__dict__["__signature__"] = inspect.Signature(parameters)
    del run.__dict__["__wrapped__"]
    return run


def reads_sheets(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options for reading a sheet, which reach it as its parameter `reading`."""
    return _reads(command, ("meter", "rating"))


def reads_gaugings(command: Callable[..., None]) -> Callable[..., None]:
    """The same, with a current meter's."""
    return _reads(command, ())
