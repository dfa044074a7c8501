"""Live readings, the zero, recording, and the virtual tunnel's controls."""

import math
import time
from contextlib import ExitStack, suppress
from typing import Annotated, Literal

import numpy as np
from fastapi import APIRouter, Body, WebSocket
from pydantic import BaseModel, Field

from picogauge_core import settings
from picogauge_core.probe import flags

from ...connection import Connection
from ...errors import PicogaugeError
from ..cable import TUNNEL, Busy
from ..desk import Desk, TheDesk
from ..folder import safe_name
from ..jobs import Cancelled, Job
from ..replies import Json, feed

router = APIRouter(prefix="/live")
INTERVAL_S = 0.05
VIRTUAL_TRIGGER_S = 2  # from the arming to the pulse, for a virtual instrument that was given none
FLAG_WORDS = {
    "no_flow": "There is too little flow to measure.",
    "reversed": "The probe faces away from the flow.",
    "saturated": "A pressure is beyond its transducer's range.",
    "sensor_fault": "A transducer is faulty, frozen or absent.",
    "missing_input": "A pressure or the temperature is missing. Give the reference and the temperature under Set up.",
    "singular": "The table cannot solve these pressures.",
    "angle_range": "The flow's angle is outside the calibration.",
    "pitch_range": "The pitch is outside the calibration.",
    "yaw_range": "The yaw is outside the calibration.",
    "mach_range": "The speed is outside the calibration.",
    "hole_fault": "The pressures disagree. Look for a blocked or leaking hole, or for crossed tubes.",
    "no_convergence": "The solution did not settle.",
    "no_zero": "The transducers have no zero, and their offsets could be this whole reading. Choose Zero.",
}


class Recording(BaseModel):
    name: str
    format: Literal["csv", "parquet"] = "csv"
    rate_hz: Annotated[int, Field(ge=1, le=settings.MAX_RATE_HZ)]
    average: Annotated[int, Field(ge=1, le=settings.MAX_AVERAGE)] = 1
    seconds: Annotated[float, Field(gt=0, lt=1e6)] | None = None
    trigger: Literal["rising", "falling"] | None = None
    timeout_s: Annotated[float, Field(gt=0, lt=1e6)] | None = None


class Tunnel(BaseModel):
    pitch_deg: Annotated[float, Field(ge=-89, le=89)]
    yaw_deg: Annotated[float, Field(ge=-89, le=89)]
    mach: Annotated[float, Field(ge=0, le=0.9)]


def in_words(names: object) -> list[str]:
    return [FLAG_WORDS.get(name, name) for name in str(names).split("|") if name]


def _look(desk: Desk) -> dict[str, object]:
    reading = desk.recorded
    try:
        if reading is None:
            with desk.cable.use(0.2) as instrument:
                reading = {**instrument.read(), "time_s": time.monotonic()}  # so that each one is news
    except Busy:
        if (job := desk.jobs.get("record")) and job.state == "running":
            return {"waiting": "There are no readings until the recording starts."}
        return {"waiting": "The instrument is busy with other work."}
    except PicogaugeError as error:
        return {"waiting": desk.folder.explain(error)}
    return {"reading": reading, "flags": in_words(reading["flags"])}


@router.websocket("")
async def readings(socket: WebSocket, desk: TheDesk) -> None:
    await feed(socket, lambda: _look(desk), INTERVAL_S)


@router.post("/zero")
def zero(desk: TheDesk, force: bool = False) -> Json:
    with desk.cable.use() as instrument, ExitStack() as stack:
        if instrument.virtual:
            stack.enter_context(instrument.virtual.wires.tubes.stilled())
        return Json(instrument.zero(force))


@router.post("/record")
def record(wanted: Recording, desk: TheDesk) -> None:
    from ...instrument import recording, spool
    from ...instrument.stream import NoTrigger

    target = desk.folder.shelf("recordings") / safe_name(f"{wanted.name}.{wanted.format}")
    spool.refuse_taken(target)

    def work(job: Job, instrument: Connection) -> object:
        def progress(time_s: float, rows: int, dropped: int) -> None:
            job.share = time_s / wanted.seconds if wanted.seconds else None
            job.text = f"{math.floor(time_s)} s, {rows:,} rows, {dropped:,} lost"

        def watch(columns: dict[str, np.ndarray]) -> None:
            """The newest row, with the flags of its whole batch."""
            with suppress(IndexError):
                last = {name: values[-1].item() for name, values in columns.items()}
                desk.recorded = last | {"flags": flags.to_text(int(np.bitwise_or.reduce(columns["flags"])))}

        def armed() -> None:
            job.text = f"Armed: waiting for a {wanted.trigger} edge on the trigger pin"

        if instrument.virtual and instrument.virtual.wires.trigger.after_s is None:
            instrument.virtual.wires.trigger.after_s = VIRTUAL_TRIGGER_S
        try:
            result = recording.record(
                instrument,
                target,
                wanted.rate_hz,
                wanted.average,
                wanted.seconds,
                progress,
                watch=watch,
                stop=job.stop,
                trigger=wanted.trigger,
                timeout_s=wanted.timeout_s if wanted.trigger else None,
                armed=armed,
            )
        except NoTrigger:
            if job.stop.is_set():
                raise Cancelled from None
            raise
        finally:
            desk.recorded = None
        return {**result, "name": target.name}

    desk.start_with_instrument("record", "Recording", work)


@router.post("/recover")
def recover(name: Annotated[str, Body(embed=True)], desk: TheDesk) -> Json:
    from ...instrument import recording

    if (job := desk.jobs.get("record")) and job.state == "running":
        raise PicogaugeError("stop the recording first")
    return Json(recording.recover(desk.folder.find("recordings", name)))


@router.get("/tunnel")
def tunnel(desk: TheDesk) -> Json:
    return Json({name: getattr(desk.cable.virtual().scene, name) for name in TUNNEL})


@router.post("/tunnel")
def set_tunnel(wanted: Tunnel, desk: TheDesk) -> None:
    desk.cable.virtual().scene.place(wanted.model_dump())
