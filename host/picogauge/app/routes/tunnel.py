"""Calibrating and surveying, by a rig or by hand, and the maps of what was measured."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from ...connection import Connection
from ...errors import PicogaugeError
from ...files.source import Source
from ...rigs import routes
from .. import plans, wording
from ..desk import Desk, TheDesk
from ..folder import Shelf, safe_name
from ..jobs import Cancelled, Job
from ..replies import Json, report

if TYPE_CHECKING:
    from ...tunnel.rig import Rig
    from ...tunnel.sitting import Operator, Tally

router = APIRouter()
Pascals = Annotated[float, Field(allow_inf_nan=False)]
Measure = Callable[[Connection, Path, list[routes.Point], "Rig | None", "Operator"], "Tally"]
SHELVES: dict[str, Shelf] = {"calibrate": "calibrations", "survey": "surveys"}
_OF_ONE_SITTING = {"at_zero", "total_pa", "static_pa"}  # true when they were typed, so a plan does not keep them


class Run(BaseModel):
    name: str
    across: str  # FROM:TO:STEP or a list, of yaw or of y
    up: str  # of pitch or of z
    rig: str | None = None
    rig_file: str | None = None
    at_zero: bool = False
    settle_s: Annotated[float, Field(ge=0, le=600)] = 0.15


class Calibrating(Run):
    run: Annotated[int, Field(ge=1)] = 1
    holes: Literal["five", "three", "4", "5", "6", "7"] = "five"  # by name, or so many numbered ones
    samples: Annotated[int, Field(ge=1, le=10_000)] = 30
    total_pa: Pascals | None = None
    static_pa: Pascals = 0
    total_channel: int | None = None
    static_channel: int | None = None
    target_deg: Annotated[float, Field(allow_inf_nan=False)] | None = None


class Surveying(Run):
    seconds: Annotated[float, Field(gt=0, le=3600)] = 1
    rate_hz: Annotated[int, Field(ge=1, le=2000)] = 200
    zero: bool = True
    flow: Literal["uniform", "wake", "vortex"] | None = None  # in the virtual tunnel


def _rig_ports(desk: Desk) -> list[str]:
    from serial.tools import list_ports

    return sorted(port.device for port in list_ports.comports() if port.device != desk.cable.port)


def _target(desk: Desk, kind: str, name: str) -> Path:
    return desk.folder.shelf(SHELVES[kind]) / safe_name(f"{name}.csv")


def _start(
    desk: Desk, kind: str, title: str, run: Run, axes: dict[str, list[float]], measure: Measure, number: int = 1
) -> None:
    if run.rig not in (None, "sim") and run.rig not in _rig_ports(desk):
        raise PicogaugeError(f"there is no rig at {run.rig}")
    rig_file = desk.folder.find("rigs", run.rig_file) if run.rig_file else None
    target, points = _target(desk, kind, run.name), routes.grid(**axes)

    def work(job: Job, instrument: Connection) -> object:
        from ...tunnel.rig import open_rig
        from ...tunnel.sitting import Operator, Progress

        def ask(question: str, choices: Sequence[str] = ()) -> str | None:
            try:
                return job.ask(desk.folder.explain(PicogaugeError(question)), choices)
            except Cancelled:
                return None

        def show(progress: Progress) -> None:
            job.share, job.text = progress.done / progress.total, wording.progress(progress)
            if progress.row:
                if progress.done == progress.kept + 1:  # the file has taken a point of this grid
                    plans.keep(target, number, run.model_dump(exclude=_OF_ONE_SITTING), axes)
                job.rows.append(progress.row)

        job.rows.append(axes)  # the first row is the plan, so that the map can show what is still to come
        with open_rig(run.rig, rig_file, instrument, points, run.at_zero) as rig:
            result = measure(instrument, target, points, rig, Operator(ask, show, job.stop, ask))
        if "verdict" in result:
            plans.note_remaining(target, number, result["remaining"])
        warnings = [desk.folder.explain(PicogaugeError(warning)) for warning in result["warnings"]]
        return {**result, "name": target.name, "warnings": warnings}

    desk.start_with_instrument(kind, title, work, hurried=True)


@router.get("/tunnel/rigs")
def rigs(desk: TheDesk) -> Json:
    return Json({"ports": _rig_ports(desk), "files": [path.name for path in desk.folder.files("rigs")]})


@router.get("/tunnel/{kind}/begun")
def begun(kind: Literal["calibrate", "survey"], desk: TheDesk, name: str | None = None, run: int = 1) -> Json:
    """What is stored under a name. With no name, the latest run if it is unfinished."""
    if name is None:
        return Json(plans.unfinished(desk.folder.files(SHELVES[kind])))
    return Json(plans.begun(_target(desk, kind, name), run))


@router.post("/tunnel/calibrate")
def calibrate(run: Calibrating, desk: TheDesk) -> None:
    from ...tunnel import calibrating

    options = calibrating.CalibrationOptions(
        holes=int(run.holes) if run.holes.isdigit() else None,
        three_hole=run.holes == "three",
        target_deg=run.target_deg,
        **run.model_dump(
            include={"run", "samples", "settle_s", "total_pa", "static_pa", "total_channel", "static_channel"}
        ),
    )
    pitch = [0.0] if run.holes == "three" else routes.span(run.up, "the pitch")
    axes = {"pitch_deg": pitch, "yaw_deg": routes.span(run.across, "the yaw")}
    if any(abs(angle) >= 90 for angles in axes.values() for angle in angles):
        raise PicogaugeError("give angles between -90 and 90")

    def measure(
        instrument: Connection, target: Path, points: list[routes.Point], rig: "Rig | None", operator: "Operator"
    ) -> "Tally":
        return calibrating.calibrate(instrument, target, points, rig, options, operator)

    _start(desk, "calibrate", "Calibrating", run, axes, measure, run.run)


@router.post("/tunnel/survey")
def survey(run: Surveying, desk: TheDesk) -> None:
    from ...tunnel import surveying

    options = surveying.SurveyOptions(run.seconds, run.rate_hz, run.settle_s, run.zero)
    axes = {"z_m": routes.span(run.up, "z"), "y_m": routes.span(run.across, "y")}

    def measure(
        instrument: Connection, target: Path, points: list[routes.Point], rig: "Rig | None", operator: "Operator"
    ) -> "Tally":
        if instrument.virtual and run.flow:
            instrument.virtual.scene.place({"pitch_deg": 0, "yaw_deg": 0})
            instrument.virtual.scene.flow = run.flow
        return surveying.survey(instrument, target, points, rig, options, operator)

    _start(desk, "survey", "Surveying", run, axes, measure)


@router.get("/maps/{shelf}")
def show_map(shelf: Literal["surveys", "recordings"], name: str, desk: TheDesk) -> Response:
    from ...reports import maps

    return report(maps.page(Source(desk.folder.find(shelf, name)))[0])
