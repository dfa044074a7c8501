"""Results go to standard output, as text or as one JSON object. Progress and warnings go to standard error."""

import json
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, cast

from picogauge_core.gauging import summary
from picogauge_core.gauging.duct import Duct

from ..files import refusals
from ..gauging import shown
from ..plurals import counted

if TYPE_CHECKING:
    from picogauge_core.gauging.results import Result
    from picogauge_core.gauging.section import Gauging

    from ..gauging.record import FileResult
    from ..probe.checking import CheckSummary

_SIGNS = {"+-": "± ", "3/s": "³/s", "m3/h": "m³/h", "/m3": "/m³", "/ft3": "/ft³", "m2": "m²", "ft2": "ft²"}


def _plain(value: object) -> object:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def safe(text: str) -> str:
    """A file's text must not be able to steer the terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def note(text: str) -> None:
    print(safe(text), file=sys.stderr, flush=True)


def _show(text: str) -> None:
    with refusals.explained("the redirected output", "it is cut short, though the command's work is done"):
        print(text, flush=True)


def finish(result: Mapping[str, object], as_json: bool, lines: Iterable[str]) -> None:
    if as_json:
        _show(json.dumps(_plain(result)))
        return
    doubts = cast(Sequence[str], result.get("doubts", ()))
    for doubt in doubts:
        note("doubt: " + doubt)
    _show("\n".join(map(safe, lines)))
    for warning in cast(Sequence[str], result.get("warnings", ())):
        if warning not in doubts:
            note(("advice: " if "doubts" in result else "warning: ") + warning)


def number(value: float | None, form: str) -> str:
    return "--" if value is None or math.isnan(value) else format(value, form)


def columns(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    cells = [list(headings), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["  ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in cells]


def labelled(facts: Sequence[tuple[str, str]]) -> list[str]:
    width = max(len(label) for label, _ in facts)
    return [f"{label:{width}}  {text}" for label, text in facts]


def errors(result: "CheckSummary") -> list[str]:
    names = ", ".join(f"{name} {count}" for name, count in result["flags"].items())
    return [
        f"{counted(result['rows'], 'row')}, {result['flagged']} flagged" + (f" ({names})" if names else ""),
        f"rms error: pitch {number(result['pitch_rms_deg'], '.3f')}°, yaw {number(result['yaw_rms_deg'], '.3f')}°, "
        f"Mach {number(result['mach_rms_pct'], '.3f')} %",
    ]


def typeset(text: str) -> str:
    """The instrument's own words, with the signs that its font lacks."""
    for plain, sign in _SIGNS.items():
        text = text.replace(plain, sign)
    return text


def _record(result: "FileResult", has_meter: bool) -> list[str]:
    """Who gauged and with what, if a file says so."""
    from ..gauging import quality

    facts = {
        "Party": result["party"],
        "Meter": f"{result['meter_model']} {result['meter_number']}".strip() if has_meter else "",
        "Time zone": result["time_zone"],
        "Quality": quality.summary(result["quality"]),
    }
    line = "; ".join(f"{name}: {text}" for name, text in facts.items() if text)
    return [line] if line else []


def _duct(duct: Duct, result: "Result") -> list[str]:
    from ..reports import duct_facts, gauging_tables

    table = gauging_tables.of_traverse(duct)
    points = columns(table.headings, (row for group in table.groups for row in group))
    notes = [f"note {number}: {text}" for number, text in enumerate(table.notes, 1)]
    return [*labelled(duct_facts.of_result(duct, result)), *points, *notes]


def discharge(result: "Result", system: str = "metric", gauging: "Gauging | None" = None) -> list[str]:
    """If the result's gauging is given, and is a duct, its conditions and points are listed."""
    lines = [re.sub(r"(?<=\d) ([CF])$", r" °\1", typeset(line)) for line in summary.lines(result, system)]
    if litres := shown.litres(result, system):
        lines = [f"{lines[0]} ({litres})", *(line for line in lines[1:] if not line.endswith(litres))]
    if summary.leading(result):
        lines[:3] = [f"{lines[0]} {lines[1]}, {lines[2]}"]
    if result.get("doubts"):
        lines[0] = "IN DOUBT: " + lines[0]
    has_meter = not shown.is_gas(result)  # a sheet of velocities may name the meter that gave them
    if gauging and (gauging.rating or isinstance(gauging, Duct)):
        has_meter = shown.uses_meter(gauging)
    record = _record(cast("FileResult", result), has_meter) if "quality" in result else []
    if isinstance(gauging, Duct):
        return [lines[0], *_duct(gauging, result), *record]
    return [lines[0], "; ".join(lines[1:]), *record]


def judged(result: "Result", system: str = "metric") -> list[str]:
    """A discharge with its doubts above it and its advice below, for where `finish` will not print them."""
    doubts = ["doubt: " + text for text in result.get("doubts", ())]
    return doubts + discharge(result, system) + ["advice: " + text for text in summary.advice(result)]


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the share done. The bar shows only on a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=1)
        yield lambda share: bar.update(task, completed=share)


def ask(question: str) -> str | None:
    """A typed line, or None at the end of input."""
    print(safe(question), end=": ", file=sys.stderr, flush=True)
    line = sys.stdin.readline()
    if not (line and sys.stdin.isatty()):
        note(line.strip())
    return line.strip() if line else None
