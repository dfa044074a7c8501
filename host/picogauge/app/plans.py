"""The form that each calibration run or survey was started with, kept in a hidden file beside it, so that the app
can resume it with its own grid."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict

from ..errors import PicogaugeError
from ..files import saving
from ..rigs import routes
from ..tunnel import point_file

VERSION = 1
Form = dict[str, object]


class Plan(TypedDict):
    form: Form
    axes: dict[str, list[float]]
    remaining: int | None  # as a guided run last said; it does not take the whole grid


class Begun(TypedDict):
    name: str
    stored: int  # of this run, on any grid
    remaining: int | None  # None, like the form, if the app did not begin it
    form: Form | None


def _store(file: Path) -> Path:
    return file.with_name(f".{file.name}.plan.json")


def _load(file: Path) -> dict[int, Plan]:
    """By run. A plan only fills in a form, so one that cannot be read is as good as none."""
    try:
        content = json.loads(_store(file).read_bytes())
        if content["version"] != VERSION:
            return {}
        return {
            int(run): {
                "form": dict(plan["form"]),
                "axes": {name: [float(value) for value in values] for name, values in plan["axes"].items()},
                "remaining": None if plan.get("remaining") is None else int(plan["remaining"]),
            }
            for run, plan in content["runs"].items()
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _save(file: Path, runs: dict[int, Plan]) -> None:
    saving.write(_store(file), json.dumps({"version": VERSION, "runs": runs}, indent=1))


def keep(file: Path, run: int, form: Mapping[str, object], axes: dict[str, list[float]]) -> None:
    _save(file, _load(file) | {run: Plan(form=dict(form), axes=axes, remaining=None)})


def note_remaining(file: Path, run: int, remaining: int) -> None:
    if run in (runs := _load(file)):
        runs[run]["remaining"] = remaining
        _save(file, runs)


def begun(file: Path, run: int) -> Begun | None:
    """What a file holds of a run, if anything. A survey is all run 1."""
    try:
        rows = point_file.read(file)
    except (OSError, PicogaugeError):
        return None
    stored = {routes.row_key(row) for row in rows if row.get("run", 1) == run}
    if not stored:
        return None
    found: Begun = {"name": file.name, "stored": len(stored), "remaining": None, "form": None}
    if plan := _load(file).get(run):
        planned = {routes.key(point) for point in routes.grid(**plan["axes"])}
        if planned & stored:  # or else the file has been replaced since
            found["remaining"] = len(planned - stored) if plan["remaining"] is None else plan["remaining"]
            found["form"] = plan["form"]
    return found


def unfinished(files: list[Path]) -> Begun | None:
    """A run with points to go, in the first of these files that the app began."""
    file = next((file for file in files if _store(file).exists()), None)
    runs = [begun(file, run) for run in _load(file)] if file else []
    return next((run for run in reversed(runs) if run and run["remaining"]), None)
