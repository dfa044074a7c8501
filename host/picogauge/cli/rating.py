"""The commands that fit a site's rating, print it, apply it to a record of stage, and put it on the instrument."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import PicogaugeError
from ..files import results, saving
from ..gauging.shown import unit
from . import options as o
from . import printing, quantities

if TYPE_CHECKING:
    from ..files.source import ReadOptions
    from ..rating.stored import Rating

app = typer.Typer()
rating = typer.Typer(
    no_args_is_help=True,
    help="Fit a site's rating to its gaugings, and use it.",
    epilog=o.example("rating fit gaugings.csv -o mill.json"),
)
app.add_typer(rating, name="rating")
RatingFile = Annotated[Path, typer.Argument(metavar="RATING", help="A rating made by `rating fit`.")]
_LISTED = 60  # gaugings. Of more, only those with a note are listed


def _time(text: str) -> str:
    from ..readers.gaugings.field import dates

    if not (found := dates.iso(text)):
        raise typer.BadParameter("--shift-at takes a date, such as 2024-03-09 or '2024-03-09 14:00'")
    return found


def _lines(fitted: "Rating", system: str) -> list[str]:
    from ..rating import shown

    content, gaugings = fitted.content, shown.gaugings(fitted, system)
    if len(gaugings.rows) > _LISTED:
        gaugings.rows = [row for row, one in zip(gaugings.rows, content["gaugings"]) if shown.note(one)][:_LISTED]
    filled = [i for i in range(len(gaugings.headings)) if any(row[i] for row in gaugings.rows)]
    lines = printing.columns(
        [gaugings.headings[i] for i in filled], [[row[i] for i in filled] for row in gaugings.rows]
    )
    if (periods := shown.periods(fitted, system)).rows:
        lines += [
            "",
            "The bed has moved. The equation is of the latest period.",
            *printing.columns(periods.headings, periods.rows),
        ]
    title = content["site"] or "The rating"
    title += f", with Q in {unit('discharge', system)} and h in {unit('length', system)}"
    lines += ["", ("IN DOUBT: " if content["doubts"] else "") + title]
    lines += [f"  {equation}, {stages}" for equation, stages in shown.equations(fitted, system)]
    return lines + [f"{label}: {text}" for label, text in shown.facts(fitted, system)]


@rating.command(
    epilog=o.example(
        "rating fit gaugings.csv -o mill.json --report mill.html",
        "rating fit gaugings.csv -o mill.json --zero-flow 0.2 --leave-out '3=weed on the control'",
    )
)
@o.reads_gaugings
def fit(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="Gaugings of any kind, folders of them, or sheets of stage and discharge."
        ),
    ],
    out: o.Out,
    reading: "ReadOptions",
    report: o.Report = None,
    site: Annotated[str | None, typer.Option(help="Its name. Gaugings that name another site are left out.")] = None,
    leave_out: Annotated[
        list[str] | None, typer.Option(metavar="GAUGING=REASON", help="By its number or its date; repeatable.")
    ] = None,
    zero_flow: Annotated[float | None, quantities.length("The stage of zero flow.")] = None,
    breaks: Annotated[
        list[float] | None, quantities.length("The stage at which the control changes; repeatable.", flag="--break")
    ] = None,
    segments: Annotated[int | None, typer.Option(min=1, max=3, help="Default: the fewest that serve.")] = None,
    shift_at: Annotated[
        list[str] | None, typer.Option(metavar="DATE", help="When the bed moved, in place of a search; repeatable.")
    ] = None,
    no_shifts: Annotated[bool, typer.Option("--no-shifts", help="The bed never moved.")] = False,
    system: o.System = None,
    as_json: o.Json = False,
) -> None:
    """Fit Q = a(h - e)^b, in one to three segments, to a site's gaugings."""
    from ..rating.fitting import fit_rating
    from ..rating.stored import is_rating
    from ..rating.visits import RatingChoices, pick
    from ..readers.ratings.visits import read_visits

    system = system or "metric"
    if shift_at and no_shifts:
        raise typer.BadParameter("give --shift-at or --no-shifts, and not both")
    if out.is_file() and out.stat().st_size and not is_rating(out):
        raise PicogaugeError(f"{out}: that file is no rating, and would be lost; give the rating another name")
    saving.refuse_overwrite(report, [*files, out])
    results.refuse_other(report)
    quantities.remind(system, (zero_flow or 0, *(breaks or ())))
    visits = read_visits(files, reading)
    reasons = [text.partition("=") for text in leave_out or ()]
    choices = RatingChoices(
        site or "",
        zero_flow,
        breaks or (),
        segments,
        {pick(visits, which.strip()): reason for which, _, reason in reasons},
        [_time(text) for text in shift_at or ()] if shift_at or no_shifts else None,
    )
    fitted = fit_rating(visits, choices, system)
    if report:
        from ..reports.rating import page

        saving.write(report, page(fitted, system))
    fitted.save(out)
    printing.finish({**fitted.content, "out": str(out)}, as_json, [*_lines(fitted, system), f"wrote {out}"])


@rating.command(epilog=o.example("rating table mill.json --step 0.01 -o mill-table.html"))
def table(
    file: RatingFile,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", help="Write it as a page to print (.html), or with intervals as .xlsx or CSV."),
    ] = None,
    step: Annotated[float | None, quantities.length("Of stage.", o.positive)] = None,
    low: Annotated[float | None, quantities.length("The lowest stage.", flag="--from")] = None,
    high: Annotated[float | None, quantities.length("The highest stage.", flag="--to")] = None,
    system: o.System = None,
    as_json: o.Json = False,
) -> None:
    """Show the discharge at each step of stage."""
    from ..rating import shown
    from ..rating.stored import Rating

    fitted, system = Rating.load(file), system or "metric"
    quantities.remind(system, (step or 0, low or 0, high or 0))
    rows = shown.table(fitted, system, step, low, high)
    saving.refuse_overwrite(out, [file])
    results.refuse_other(out)
    if out and out.suffix.lower() in (".html", ".htm"):
        from ..reports.rating import table_page

        saving.write(out, table_page(fitted, rows, system))
    elif out:
        shown.save(rows, out, system)
    listing = shown.table_by_tens(rows, system)
    lines = [f"Discharge, {unit('discharge', system)}; e is beyond the gauged stages"]
    lines = [f"wrote {out}"] if out else lines + printing.columns(listing.headings, listing.rows)
    doubts = fitted.content["doubts"]
    printing.finish({"rows": rows.to_dicts(), "doubts": doubts, "warnings": doubts}, as_json, lines)


@rating.command(epilog=o.example("rating apply mill.json logger.csv -o flow.csv --daily days.csv --report flow.html"))
@o.reads_sheets
def apply(
    file: RatingFile,
    record: Annotated[Path, typer.Argument(metavar="FILE", help="A sheet of stages, and perhaps their times.")],
    out: o.Out,
    reading: "ReadOptions",
    daily: Annotated[Path | None, typer.Option(help="Also write the daily means to this file.")] = None,
    report: Annotated[
        Path | None, typer.Option(help="Also write the hydrograph and the daily means as a page.")
    ] = None,
    gap: Annotated[
        float | None, typer.Option(metavar="HOURS", callback=o.positive, help="The longest step that is no gap.")
    ] = None,
    system: o.System = None,
    as_json: o.Json = False,
) -> None:
    """Turn a logger's record of stage, of any length, into discharge."""
    from ..files.source import Source
    from ..rating import applying, shown
    from ..rating.stored import Rating
    from ..readers.ratings.stages import read_stages

    fitted, source, system = Rating.load(file), Source(record, reading), system or "metric"
    targets = [target for target in (out, daily, report) if target]
    if len({target.resolve() for target in targets}) < len(targets):
        raise typer.BadParameter("give each of --out, --daily and --report a file of its own")
    for target in targets:
        saving.refuse_overwrite(target, [file, record])
        results.refuse_other(target)
    with printing.progress("Rating") as show:
        run = applying.apply_rating(fitted, read_stages(source), out, system, gap and 3600 * gap, show)
    summary = applying.summary(run, out, system, *source.doubts_and_advice())
    if daily:
        shown.save(applying.daily_means(run), daily, system)
    if report:
        from ..reports.rating import record_page

        saving.write(report, record_page(run, summary, record.name, system))
    lines = [f"{label}: {text}" for label, text in shown.record_facts(summary, system)]
    printing.finish(summary, as_json, [*lines, "wrote " + ", ".join(map(str, targets))])


@rating.command(epilog=o.example("rating flash mill.json --site 'Mill Creek' --port sim"))
def flash(
    file: RatingFile,
    site: Annotated[str | None, typer.Option(help="Its name on the instrument. Default: the rating's own.")] = None,
    port: o.Port = None,
    as_json: o.Json = False,
) -> None:
    """Store a rating at its site on the instrument, and make that the site of the next gauging."""
    from ..connection import connect
    from ..instrument.site_names import SiteNames
    from ..rating.stored import Rating

    fitted = Rating.load(file)
    if not (site := site or fitted.content["site"]):
        raise PicogaugeError(f"{file}: the rating names no site; give one, as in `rating flash {file.name} --site 12`")
    with connect(port) as instrument:
        site, advice = SiteNames(instrument).flash(site, fitted)
    doubts = fitted.content["doubts"]
    line = f"the rating of site {site} is stored and verified, and that is the site of the next gauging"
    printing.finish({"site": site, "doubts": doubts, "warnings": doubts + advice}, as_json, [line])


@rating.command(epilog=o.example("rating remove 'Mill Creek' --port sim"))
def remove(
    site: Annotated[str, typer.Argument(help="Its name, in any capitals.")],
    port: o.Port = None,
    as_json: o.Json = False,
) -> None:
    """Take a site's rating off the instrument."""
    from ..connection import connect
    from ..instrument.site_names import SiteNames

    with connect(port) as instrument:
        site = SiteNames(instrument).remove(site)
    printing.finish({"site": site}, as_json, [f"the instrument has no rating of site {site}"])
