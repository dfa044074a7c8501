"""Commands for the office: recomputing and exporting gaugings."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from picogauge_core.procedures import TRAVERSES

from ..errors import PicogaugeError
from ..files import saving
from ..gauging import shown
from . import options as o
from . import printing

if TYPE_CHECKING:
    from ..files.source import ReadOptions
    from ..gauging.record import FileResult, Record
    from ..readers.gaugings.found import Gaugings

app = typer.Typer()
_FILE_HELP = "A journal, another instrument's file, or a field sheet."
_SHOWN = 20  # lines of one kind, under a list
Which = Annotated[str | None, typer.Option("--gauging", help="Only this one of a file's gaugings: its number or name.")]


def gauging_files(folder: Path) -> list[Path]:
    from ..readers.gaugings import formats

    return formats.gauging_files(folder)


def _read(file: Path, reading: "ReadOptions", which: str | None, system: str | None) -> tuple["Gaugings", bool]:
    """The gaugings, and whether they are to be shown as a list."""
    from ..readers.gaugings.formats import read_all, read_gaugings
    from ..readers.gaugings.found import Gaugings

    records = read_all([file], reading, system=system) if file.is_dir() else read_gaugings(file, reading, system=system)
    if which and records:
        picked = Gaugings([records.pick(which)])
        picked.explanation = records.explanation
        return picked, False
    return records, file.is_dir() or len(records) + len(records.failed) > 1


def _file_name(record: "Record", number: int) -> str:
    own = f"-{number}-{re.sub(r'[^0-9A-Za-z]+', '-', record.name).strip('-')[:60]}" if record.name else ""
    return Path(record.file).name + own


def _write(record: "Record", target: Path, content: str | bytes) -> None:
    saving.refuse_overwrite(target, [Path(record.file)])
    saving.write(target, content)


def _recompute(record: "Record", report: Path | None) -> "FileResult":
    result = record.result()
    if report:
        from ..reports import gauging

        _write(record, report, gauging.page(record, result))
    result["corrections"] = record.corrections
    return result


def _finish_list(records: "Gaugings", results: dict[str, object], as_json: bool, lines: list[str]) -> None:
    failed = records.failed
    printing.finish({**results, "failed": failed}, as_json, lines + [f"not read: {f['error']}" for f in failed])
    if failed:
        count = f"{len(failed)} of {len(failed) + len(records)}"
        things = "gaugings" if any(record.name for record in records) else "files"
        raise PicogaugeError(f"{count} {things} could not be read; the first: {failed[0]['error']}")


def _flows(results: list["FileResult"], system: str) -> dict[str, list[str]]:
    """A list's columns of flow, by their headings. Beside a gas, each figure carries its own unit."""
    has_gas = any(map(shown.is_gas, results))
    unit = "" if has_gas else " " + shown.unit("discharge", system)

    def cell(result: "FileResult", flow_m3_s: float) -> str:
        if has_gas:
            return shown.text(flow_m3_s, shown.flow_quantity(result), system)
        return printing.number(shown.number(flow_m3_s, "discharge", system), ".4f")

    found = {"Q" + unit: [cell(r, r["discharge_m3_s"]) for r in results]}
    if has_gas and system != "us":
        found["or"] = [shown.litres(r, system) for r in results]
    if any("wall_factor" in r for r in results):
        found["uncorrected"] = [cell(r, r["rule_discharge_m3_s"]) if "wall_factor" in r else "" for r in results]
        found["wall factor"] = [f"{r['wall_factor']:.4f}" if "wall_factor" in r else "" for r in results]
    return found


def _listed(results: list["FileResult"], by_file: bool, system: str) -> list[str]:
    flows = _flows(results, system)
    rows = [
        [
            i,
            ", ".join(filter(None, (Path(r["file"]).name if by_file else "", r["name"]))),
            *(column[i - 1] for column in flows.values()),
            printing.number(shown.number(r["area_m2"], "area", system), ".2f"),
            r["points"] if r["method"] in TRAVERSES else r["verticals"],
            printing.number(r["u95_pct"], ".1f"),
            len(r["doubts"]) or "",
        ]
        for i, r in enumerate(results, 1)
    ]
    sizes = *flows, f"A {shown.unit('area', system)}"
    counted = " or ".join(name for name in ("verticals", "points") if any(r.get(name) for r in results)) or "verticals"
    return printing.columns(("", "file" if by_file else "gauging", *sizes, counted, "± % (95 %)", "doubts"), rows)


@app.command(epilog=o.example("discharge section.csv --report section.html"))
@o.reads_gaugings
def discharge(
    file: Annotated[Path, typer.Argument(help=_FILE_HELP + " Or a folder of them.")],
    reading: "ReadOptions",
    report: Annotated[
        Path | None, typer.Option(help="Also write this HTML page; for several gaugings, a folder of pages.")
    ] = None,
    which: Which = None,
    as_json: o.Json = False,
    explain: o.Explain = False,
    system: o.System = None,
) -> None:
    """Recompute a gauging from its observations."""
    from ..readers.sheets.unclear import UnclearSheet

    try:
        records, several = _read(file, reading, which, system)
    except UnclearSheet as refusal:
        for line in refusal.explanation if explain else ():
            printing.note(line)
        raise
    explanation = (records.explanation or ["nothing was found that could be read in another way"]) if explain else []
    more = {"explanation": explanation} if explain else {}
    if not several:
        record = records[0]
        result = _recompute(record, report)
        title = ", ".join(filter(None, (result["site"], result["time"], result["method"], result["format"])))
        how = [f"read as: {record.read_as}"] if record.read_as else []
        lines = [title, *printing.discharge(result, record.gauging.units, record.gauging), *how, *explanation]
        printing.finish({**result, **more}, as_json, lines)
        return
    results = [_recompute(r, report and report / f"{_file_name(r, i)}.html") for i, r in enumerate(records, 1)]
    lines = _listed(results, file.is_dir(), system or "metric")
    doubts = [f"doubt on {i}: {text}" for i, r in enumerate(results, 1) for text in r["doubts"]]
    lines += doubts[:_SHOWN]
    if len(doubts) > _SHOWN:
        lines.append(f"and {len(doubts) - _SHOWN} more doubts")
    if not file.is_dir():
        lines += [f"read as: {how}" for how in list(dict.fromkeys(record.read_as for record in records))[:_SHOWN]]
    if any(r["warnings"] for r in results):
        lines.append("to see one gauging with its doubts and advice, add --gauging and its number")
    _finish_list(records, {"gaugings": results, **more}, as_json, lines + explanation)


def _summarise(records: "Gaugings", out: Path, system: str | None, as_json: bool) -> None:
    from ..gauging import summary_table

    form, results = summary_table.form_of(out), [record.result() for record in records]
    inputs = [record.file for record in records] + [failure["file"] for failure in records.failed]
    saving.refuse_overwrite(out, map(Path, inputs))
    if not records:
        raise PicogaugeError(f"no gauging could be read; the first: {records.failed[0]['error']}")
    saving.write(out, summary_table.content(map(summary_table.row, records, results), form, system))
    count = "1 gauging" if len(records) == 1 else f"{len(records)} gaugings"
    _finish_list(records, {"gaugings": results, "out": str(out)}, as_json, [f"wrote {out}, a summary of {count}"])


@app.command(
    epilog=o.example(
        "export section.csv --to xlsx -o section.xlsx", "export section.csv --to summary -o summary.csv --units us"
    )
)
@o.reads_gaugings
def export(
    file: Annotated[Path, typer.Argument(help=_FILE_HELP + " Or a folder of them.")],
    to: Annotated[str, o.choice("--to", ("csv", "xlsx", "excel", "json", "aquacalc", "summary"), "The format")],
    out: Annotated[
        Path,
        typer.Option(
            "--out", "-o", help="The file to write; for several gaugings, a folder. A summary is one .csv or .xlsx."
        ),
    ],
    reading: "ReadOptions",
    which: Which = None,
    as_json: o.Json = False,
    system: o.System = None,
) -> None:
    """Write a gauging's observations and result in another format, or a summary with a row for each gauging."""
    from ..gauging.export import FORMATS

    records, several = _read(file, reading, which, system)
    if to == "summary":
        _summarise(records, out, system, as_json)
        return
    ending = {"excel": "xlsx", "aquacalc": "csv"}.get(to, to)
    targets = [out / f"{_file_name(r, i)}.{ending}" if several else out for i, r in enumerate(records, 1)]
    for record, target in zip(records, targets):
        _write(record, target, FORMATS[to](record))
    results = [{**record.result(), "out": str(target)} for record, target in zip(records, targets)]
    if several:
        _finish_list(records, {"gaugings": results}, as_json, [f"wrote {len(results)} files in {out}"])
    else:
        printing.finish(results[0], as_json, [f"wrote {out}"])
