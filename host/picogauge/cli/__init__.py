"""The command line. Each command parses, calls the library and prints; heavy imports wait until it runs."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer
from typer.core import TyperGroup

from picogauge_core import __version__

from ..errors import PicogaugeError
from ..files import refusals
from . import (
    align,
    calibrate,
    check,
    console,
    field,
    fit,
    office,
    rating,
    readout,
    record,
    reduce,
    replay,
    setup,
    survey,
    virtual,
)
from . import app as app_command
from . import map as map_command

if TYPE_CHECKING:
    from typer._click import Context, HelpFormatter

SECTIONS = {
    "Start here": "app demo",
    "Rivers, ducts and weirs": "plan gauge pull discharge export replay rating weir",
    "The wind tunnel": "zero align read record recover reduce survey map",
    "A probe's calibration": "calibrate fit check certificate flash",
    "The instrument": "board image install commission info config bench",
    "The virtual instrument": "panel serve",
}


class _BySection(TyperGroup):
    def format_commands(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        for title, names in SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl(
                    [(f"{name:11}", self.commands[name].get_short_help_str(200)) for name in names.split()]
                )


app = typer.Typer(
    cls=_BySection,
    help="An open flow instrument: five-hole probes and river gauging on a Raspberry Pi Pico.",
    epilog="Example: picogauge app",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for _module in (
    app_command,
    virtual,
    setup,
    calibrate,
    fit,
    check,
    reduce,
    align,
    survey,
    map_command,
    readout,
    record,
    field,
    office,
    replay,
    rating,
):
    app.add_typer(_module.app)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"picogauge {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    console.use_utf8()
    console.end_as_by_ctrl_c()
    try:
        app(prog_name="picogauge")
    except (PicogaugeError, OSError) as error:
        text = str(error) if isinstance(error, PicogaugeError) else refusals.describe(error)
        console.drop_unwritten_output()
        print("picogauge: " + " ".join(text.split()), file=sys.stderr)
        sys.exit(1)
