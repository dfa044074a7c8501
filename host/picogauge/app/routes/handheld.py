"""The virtual handheld: its screen and keys, and where its sensor is in the river, duct or pipe, or at the weir."""

import base64
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from fastapi import APIRouter, Body, WebSocket
from pydantic import BaseModel, FiniteFloat

from picogauge_core import units

from ...connection import Connection
from ...errors import PicogaugeError
from ...instrument.client import InstrumentError
from .. import conduit_view, virtual_river
from ..desk import Desk, TheDesk
from ..replies import Json, feed

if TYPE_CHECKING:
    from picogauge_core.procedures.prompts import Prompt

    from ...virtual.scenes import Scene

router = APIRouter(prefix="/handheld")
INTERVAL_S = 0.1
SETTLE_S, KEY_PATIENCE_S = 0.1, 30  # for the screen to follow a key


class Levels(BaseModel):
    stage: FiniteFloat
    shift: FiniteFloat = 0  # how far the bed has risen
    units: Literal["metric", "us"] = "metric"


def _hurry(instrument: Connection, until: Callable[[], bool], most_s: float) -> None:
    """Each command ends one of the firmware's idle waits at once, so asking without a pause speeds up its clock."""
    deadline = time.monotonic() + most_s
    while not until() and time.monotonic() < deadline:
        instrument.query("*IDN?")


def _follow(instrument: Connection, scene: "Scene") -> "Prompt | None":
    """Be the operator's hand: put the meter where the open gauging wants it."""
    with suppress(InstrumentError):  # no gauging is open
        scene.follow(prompt := instrument.query_json("GAUG:PROM?"))
        return prompt
    return None


def _river(scene: "Scene", prompt: "Prompt | None") -> dict[str, object]:
    system, place = (prompt.get("units", "metric"), prompt.get("place") or {}) if prompt else ("metric", {})
    scale, river = units.scale("length", system), scene.river
    station, below = place.get("station_m"), place.get("below_surface_m")
    section = prompt.get("section") if prompt else None  # only where a guided gauging offers a vertical
    if section and section["sound_m"] is not None:
        station = section["sound_m"]
    return {
        "bed": (np.column_stack([river.stations_m, river.depths_m]) / scale).tolist(),
        "unit": units.label("length", system),
        "station": None if station is None else station / scale,
        "depth": None if station is None else river.depth_m(station) / scale,
        "below": None if station is None or below is None else below / scale,
        "measured": section and [[x / scale, river.depth_m(x) / scale] for x in section["measured_m"]],
        "seen": scene.seen(prompt) if prompt else "",
    }


def _advice(prompt: "Prompt | None", has_meter: bool = True) -> str:
    """For a step at which there is nothing to read off the tape or the rod."""
    if not (prompt or has_meter):
        return "This board has no current meter. A duct's traverse starts from the main menu: New gauging, then 2 or 3."
    if not prompt:
        return (
            "This river's gauging starts from the main menu: New gauging, a river, guided. Answer what the screen asks."
        )
    if prompt["kind"] == "finished":
        return "The gauging is saved, and its result is on the screen. Pull it to see its report."
    if "query" in prompt or "earlier" in prompt:
        return "The instrument asks about an earlier entry. The keys are on its screen."
    if prompt["kind"] == "velocity" and "shape" in (prompt.get("place") or {}):
        return "The sensor is in place, in a fully developed flow. Press # to measure."
    if prompt["kind"] == "velocity":
        return "The meter is in place. Press # to count."
    if prompt["kind"] == "head":
        return "The bubbler's tube is in place. Press # to measure."
    if prompt.get("key", "").startswith("stage"):
        return "The virtual river has one staff gauge, and no second. Press C to skip this stage."
    if prompt["kind"] == "number" and prompt.get("default") is None:
        return "Type a number, and press #."
    return "Press # to take what the screen offers, or give your own answer."


def _look(desk: Desk, hurry: bool) -> dict[str, object] | None:
    with suppress(PicogaugeError), desk.cable.use(0.5) as instrument:
        virtual = desk.cable.virtual()
        prompt = _follow(instrument, virtual.scene)
        counting = bool(prompt and prompt.get("measuring"))
        _hurry(instrument, lambda: not (hurry and counting), INTERVAL_S)
        return {
            "pixels": base64.b64encode(np.packbits(virtual.wires.display.pixels()).tobytes()).decode(),
            "step": ". ".join(str(prompt[key]) for key in ("title", "question") if key in prompt) if prompt else "",
            "advice": _advice(prompt, "meter" in virtual.wires.parts),
            "counting": counting,
            "river": _river(virtual.scene, prompt),
            "levels": virtual_river.levels(virtual.scene, desk.system or "metric"),
            "conduit": conduit_view.of(instrument, prompt),
        }
    return None


@router.websocket("")
async def screen(socket: WebSocket, desk: TheDesk, hurry: bool = True) -> None:
    await feed(socket, lambda: _look(desk, hurry), INTERVAL_S)


@router.post("/river")
def set_river(levels: Levels, desk: TheDesk) -> None:
    with desk.cable.use():
        virtual_river.set_levels(desk.cable.virtual().scene, levels.stage, levels.shift, levels.units)


@router.post("/key")
def press(key: Annotated[str, Body(embed=True, pattern="^[0-9A-D*#]$")], desk: TheDesk) -> Json:
    with desk.cable.use() as instrument:
        virtual = desk.cable.virtual()
        if "keypad" not in virtual.wires.parts:
            raise PicogaugeError("this board has no keys; under Install, make the virtual instrument a handheld")
        _follow(instrument, virtual.scene)
        wires = virtual.wires
        wires.keypad.press(key)
        _hurry(instrument, lambda: not wires.keypad.busy, KEY_PATIENCE_S)
        settled = wires.now + SETTLE_S
        _hurry(instrument, lambda: wires.now > settled, KEY_PATIENCE_S)
        return Json(_look(desk, hurry=False))
