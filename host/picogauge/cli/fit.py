"""Fitting a calibration to a table."""

import dataclasses
from typing import TYPE_CHECKING, Annotated

import typer

from picogauge_core.probe.fluid import CONVENTIONS, Gas, Water
from picogauge_core.probe.inversion import METHODS

from ..errors import PicogaugeError
from ..files import saving
from . import options as o
from . import printing

if TYPE_CHECKING:
    from ..files.source import ReadOptions
    from ..probe.calibration import Calibration
    from ..probe.fitting import Fit

app = typer.Typer()
_SUSPECTS_SHOWN = 8


def _guided(result: "Fit", rows: "Calibration") -> dict[str, object]:
    used = rows[result.used]
    speeds = [
        {"mach": one.mach, "points": one.points, "error_deg": one.advice.error_deg, "verdict": one.advice.verdict.value}
        for one in result.guided
    ]
    places = [{"file": file, "row": row} for file, row in zip(used.file.tolist(), used.row.tolist())]
    return {"rows": len(rows), "rows_used": result.rows_used, "speeds": speeds, "used": places}


@app.command(epilog=o.example("fit calibration.csv -o probe.pgt --report probe.html"))
@o.reads_sheets
def fit(
    files: o.CalibrationFiles,
    out: o.Out,
    reading: "ReadOptions",
    method: Annotated[str | None, o.choice("--method", METHODS, "Default surface, or tr668 for a card deck")] = None,
    report: o.Report = None,
    degrees: Annotated[str, typer.Option(help="One total degree for surface, or ANGLES,PRESSURES for TR-668.")] = "",
    fluid: Annotated[str, o.choice("--fluid", ("air", "water"), "What the probe is in")] = "air",
    kappa: Annotated[float, typer.Option(help="For another gas: its ratio of specific heats.")] = 1.4,
    gas_constant: Annotated[float, typer.Option(help="And its R, in J/(kg K).")] = 287.05,
    convention: Annotated[str, o.choice("--convention", CONVENTIONS, "How the rig defines its angles")] = "tangent",
    holes: Annotated[
        str | None, typer.Option(help="The hole on each pressure column, in order; three names for a three-hole fit.")
    ] = None,
    wind_off: o.WindOff = None,
    deck_probe: o.DeckProbe = None,
    as_json: o.Json = False,
    explain: o.Explain = False,
    target: Annotated[
        float | None, typer.Option(metavar="DEG", help="Use only the rows that `calibrate --target` would ask for.")
    ] = None,
) -> None:
    """Fit a probe's calibration to a table."""
    from ..files.source import Source
    from ..probe import fitting
    from ..readers.probes import calibration, deck

    try:
        medium = Water() if fluid == "water" else Gas(kappa, gas_constant)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    keywords: fitting.FitOptions = {"medium": medium, "convention": convention}
    chosen = [int(degree) for degree in o.numbers(degrees, "--degrees")]
    reading = dataclasses.replace(reading, wind_off=wind_off)
    sources = [Source(path, reading) for path in calibration.expand(files, wind_off)]
    for written in filter(None, (out, report)):
        saving.refuse_overwrite(written, [*(source.path for source in sources), *filter(None, [wind_off])])
        saving.refuse_measurements(written)
    if deck.is_deck(sources[0]):
        if report or holes or wind_off or target is not None or len(sources) > 1:
            raise PicogaugeError(
                "a card deck is fitted by itself, and holds no pressures for --report, --holes, --wind-off or --target"
            )
        cards = deck.read_deck(sources[0], deck_probe)
        result = fitting.fit_deck(cards, method or "tr668", degrees=chosen, medium=medium, convention=convention)
    else:
        keywords["holes"] = holes.split(",") if holes else None
        rows = calibration.read_calibration(files, options=reading)
        for line in rows.explanation if explain else ():
            printing.note(line)
        result = fitting.fit(rows, method or "surface", degrees=chosen, target_deg=target, **keywords)
    result.table.save(out)
    if report:
        from ..reports import probe

        saving.write(report, probe.page(result, rows, calibration.independent_rows(sources), keywords))
    about, suspects = result.table.describe(), [dataclasses.asdict(row) for row in result.suspect_rows]
    low, high = about["mach_range"]
    lines = [f"{out}: {about['method']} table of {len(result.table.data)} bytes, for Mach {low:.3g} to {high:.3g}"]
    lines += result.notes
    lines += [
        f"suspect: {s['file']}, row {s['row']}" + (f", {s['hole']} hole" if s["hole"] else "")
        for s in suspects[:_SUSPECTS_SHOWN]
    ]
    if len(suspects) > _SUSPECTS_SHOWN:
        lines.append(f"and {len(suspects) - _SUSPECTS_SHOWN} more suspect rows; --report lists them all")
    figures: dict[str, object] = {
        "bytes": len(result.table.data),
        "suspect_rows": suspects,
        "warnings": result.warnings,
    }
    if result.guided:
        lines.insert(1, f"{result.rows_used} of the {len(rows)} rows were asked for")
        figures |= _guided(result, rows)
    printing.finish({**about, **figures, "notes": result.notes}, as_json, lines)
