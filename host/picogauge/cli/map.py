"""Drawing a survey or a recording."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..files import saving
from . import options as o
from . import printing

if TYPE_CHECKING:
    from ..files.source import ReadOptions

app = typer.Typer()


@app.command("map", epilog=o.example("map wake.csv -o wake.html"))
@o.reads_sheets
def map_(
    reading: "ReadOptions",
    file: Annotated[Path, typer.Argument(help="A survey, a reduced file with positions, or a recording.")],
    out: o.Out,
    where: Annotated[
        list[str] | None, typer.Option(metavar="HEADING=VALUE", help="Only these rows, such as J=0.6; repeatable.")
    ] = None,
    tube: Annotated[
        str | None, typer.Option(metavar="LENGTH_M,BORE_MM[,CAVITY_MM3]", help="The tubes of a recording.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Draw a self-contained page: the maps of a survey, or the trends and spectra of a recording."""
    from ..files.source import Source
    from ..reports import maps
    from ..tunnel.spectra import Tube

    sizes = o.numbers(tube or "", "--tube")
    if tube and not (len(sizes) in (2, 3) and all(0.01 <= size <= 1e4 for size in sizes)):
        raise typer.BadParameter("--tube takes a length in m and a bore in mm, such as 1.5,1")
    saving.refuse_overwrite(out, [file])
    saving.refuse_measurements(out)
    source = Source(file, reading)
    html, result = maps.page(source, where or (), Tube(*sizes) if sizes else None)
    saving.write(out, html)
    lines = [f"{out}: {result['rows']} rows"]
    for setting in result.get("settings", ()):
        parts = [setting["label"], f"{setting['points']} points, {setting['flagged']} flagged"]
        if setting["axes"] == "yz" and setting["circulation_m2_s"] is not None:
            parts += [f"circulation {setting['circulation_m2_s']:.4g} m²/s"]
        lines += ["; ".join(filter(None, parts))]
    printing.finish(result, as_json, lines)
