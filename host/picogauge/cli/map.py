"""Drawing a survey or a recording."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer.models import OptionInfo

from ..files import saving
from ..plurals import counted
from . import options as o
from . import printing

if TYPE_CHECKING:
    from ..files.source import ReadOptions

app = typer.Typer()


def _size(text: str) -> OptionInfo:
    return typer.Option(callback=o.positive, help=text)


@app.command("map", epilog=o.example("map wake.csv -o wake.html --vtk wake.vtu"))
@o.reads_sheets
def map_(
    reading: "ReadOptions",
    file: Annotated[Path, typer.Argument(help="A survey, a reduced file with positions, or a recording.")],
    out: Annotated[Path, typer.Option("--out", "-o", help="The page to write; or a .vtu, .vtp or .vtk file alone.")],
    where: Annotated[
        list[str] | None, typer.Option(metavar="HEADING=VALUE", help="Only these rows, such as J=0.6; repeatable.")
    ] = None,
    tube: Annotated[
        str | None, typer.Option(metavar="LENGTH_M,BORE_MM[,CAVITY_MM3]", help="The tubes of a recording.")
    ] = None,
    as_json: o.Json = False,
    vtk: Annotated[Path | None, typer.Option(help="Also write this .vtu, .vtp or .vtk file, for ParaView.")] = None,
    chord: Annotated[float | None, _size("In m, for the coefficient of a drag per span.")] = None,
    area: Annotated[float | None, _size("In m², for the coefficient of a whole wake's drag.")] = None,
    density: Annotated[float | None, _size("In kg/m³, for the drag from a file with no pressures.")] = None,
    blade_pitch: Annotated[float | None, _size("A cascade's, in m: average the loss over whole pitches.")] = None,
    pitchwise: Annotated[str | None, o.choice("--pitchwise", ("y", "z"), "The axis of that pitch in a plane")] = None,
) -> None:
    """Draw a self-contained page: a survey's maps, drag and loss, or a recording's trends and spectra."""
    from ..files.source import Source
    from ..reports import maps, sums
    from ..reports.vtk import is_named
    from ..tunnel.spectra import Tube
    from ..tunnel.sums import Body

    sizes = o.numbers(tube or "", "--tube")
    if tube and not (len(sizes) in (2, 3) and all(0.01 <= size <= 1e4 for size in sizes)):
        raise typer.BadParameter("--tube takes a length in m and a bore in mm, such as 1.5,1")
    targets = [out, vtk] if vtk else [out]
    if vtk and not is_named(vtk):
        raise typer.BadParameter("--vtk takes a name that ends in .vtu, .vtp or .vtk")
    for target in targets:
        saving.refuse_overwrite(target, [file])
        saving.refuse_measurements(target)
    mapped = maps.read(Source(file, reading), where or (), Body(chord, area, blade_pitch, pitchwise, density))
    tubes = Tube(*sizes) if sizes else None
    contents = [mapped.vtk(target) if is_named(target) else mapped.html(tubes).encode() for target in targets]
    for target, content in zip(targets, contents):
        saving.write(target, content)
    result = mapped.summary
    lines = [f"{' and '.join(map(str, targets))}: {counted(result['rows'], 'row')}"]
    for setting in result.get("settings", ()):
        parts = [setting["label"], f"{counted(setting['points'], 'point')}, {setting['flagged']} flagged"]
        if setting["axes"] == "yz" and setting["circulation_m2_s"] is not None:
            parts += [f"circulation {setting['circulation_m2_s']:.4g} m²/s"]
        lines += ["; ".join(filter(None, parts)), *sums.lines(setting)]
    printing.finish(result, as_json, lines)
