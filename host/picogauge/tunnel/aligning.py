"""Finding a probe's mounting error by rolling it half a turn in a steady flow.

The flow's own angle changes sign with the roll, and the probe's error does not. So the holder's axis lies half-way
between the two directions that the probe reads.

An offset of the transducers looks just like that error, so the instrument must have a zero.
"""

import math
from collections.abc import Callable
from datetime import date
from typing import NamedTuple, TypedDict

import numpy as np

from picogauge_core.probe import flags

from ..connection import Connection
from ..errors import PicogaugeError
from ..probe import mounting
from ..probe.tables import Table
from . import averaging, settling
from .sitting import SETTLE_S, Operator

RATE_HZ = 200
ROLL_U95_DEG = 1.0  # how near to 180° a careful hand comes
SPEED_CHANGE = 0.02  # as a survey allows between sittings
RETURN_DEG = 0.2  # beyond their scatter, the two upright readings may differ by this
LOOSEST_DEG = 0.2  # a result that the measuring leaves more doubtful than this is not worth taking off
LIKELY_DEG = 10  # no probe is mounted further askew by accident
UNMOVED_DEG = 0.1  # a roll that changes the reading by less, beyond its scatter, may not have been made


class Sighting(NamedTuple):
    """The mean flow at one roll, by the table that was given. Pairs are pitch and yaw, and doubts are at 95 %."""

    angles_deg: np.ndarray
    scatter_deg: np.ndarray
    table_u95_deg: np.ndarray
    speed_m_s: float
    speed_scatter_m_s: float


class Angles(TypedDict):
    pitch_deg: float | None  # None for three holes
    yaw_deg: float
    pitch_u95_deg: float | None
    yaw_u95_deg: float


class Alignment(TypedDict):
    mounting: Angles  # the whole error, from the probe's own calibration
    flow: Angles  # from the holder's axis, with the probe upright
    before: mounting.Mounting | None  # what the table had taken off already
    speed_m_s: float
    doubts: list[str]
    warnings: list[str]


def _apart(first: Sighting, second: Sighting, allowed_deg: float) -> bool:
    scatter = np.hypot(first.scatter_deg, second.scatter_deg)
    return bool((np.abs(first.angles_deg - second.angles_deg) > allowed_deg + scatter).any())


def _changes(upright: Sighting, rolled: Sighting, again: Sighting) -> list[str]:
    found = []
    for other in (rolled, again):
        allowed = SPEED_CHANGE * upright.speed_m_s + math.hypot(upright.speed_scatter_m_s, other.speed_scatter_m_s)
        if abs(other.speed_m_s - upright.speed_m_s) > allowed:
            found.append(
                f"the speed went from {upright.speed_m_s:.2f} to {other.speed_m_s:.2f} m/s, so the flow has changed, "
                "or the roll moved the tip into another"
            )
            break
    if _apart(upright, again, RETURN_DEG):
        found.append(
            f"the two upright readings are {math.dist(upright.angles_deg, again.angles_deg):.2f}° apart, so the flow "
            "has turned, the probe is loose, or it was not rolled back"
        )
    return found


def _named(table: Table, angles: np.ndarray, u95: np.ndarray) -> Angles:
    has_pitch = table.probe.holes > 3
    return {
        "pitch_deg": float(angles[0]) if has_pitch else None,
        "yaw_deg": float(angles[1]),
        "pitch_u95_deg": float(u95[0]) if has_pitch else None,
        "yaw_u95_deg": float(u95[1]),
    }


def work_out(table: Table, upright: Sighting, rolled: Sighting, again: Sighting) -> Alignment:
    """`again` is upright once more, which shows whether the flow and the mount have held."""
    convention, before, sightings = table.probe.convention, mounting.of(table), (upright, rolled, again)
    read = mounting.direction(convention, *np.transpose([one.angles_deg for one in sightings]))
    first, turned, last = read @ mounting.rotation(convention, before).T  # as the probe's own calibration reads them
    flow = (first + last) / np.linalg.norm(first + last)
    axis = (flow + turned) / np.linalg.norm(flow + turned)
    error_deg = mounting.angles_deg(convention, axis)
    flow_deg = mounting.angles_deg(convention, mounting.holder_to_probe(axis).T @ flow)

    scatter = np.linalg.norm([upright.scatter_deg / 4, rolled.scatter_deg / 2, again.scatter_deg / 4], axis=0)
    wander = np.abs(upright.angles_deg - again.angles_deg) / 2
    misroll = np.abs(flow_deg[::-1]) * math.radians(ROLL_U95_DEG) / 2  # it turns some yaw into pitch, and the reverse
    measuring = np.linalg.norm([scatter, wander, misroll], axis=0)
    u95 = np.hypot(measuring, (upright.table_u95_deg + rolled.table_u95_deg) / 2)

    doubts = _changes(*sightings)
    if not doubts and measuring.max() > LOOSEST_DEG:
        doubts.append(
            f"the readings fix the error only to ±{measuring.max():.2f}°; give more --seconds, in a steady flow "
            "that is near the holder's axis"
        )
    if math.hypot(*error_deg) > LIKELY_DEG:
        doubts.append(f"{math.hypot(*error_deg):.0f}° is too much for a mounting error; check the roll and the tubes")
    return {
        "mounting": _named(table, error_deg, u95),
        "flow": _named(table, flow_deg, u95),
        "before": before,
        "speed_m_s": upright.speed_m_s,
        "doubts": doubts,
        "warnings": list(doubts),
    }


def _settle(instrument: Connection, holes: int) -> bool:
    def read() -> list[float]:
        return [value for value in instrument.pressures().values() if isinstance(value, float)][:holes]

    return settling.settle(read, SETTLE_S)


def _sight(instrument: Connection, table: Table, seconds: float, position: str, watch: Callable[[], None]) -> Sighting:
    holes = table.probe.columns
    if not _settle(instrument, len(holes)):
        raise PicogaugeError(f"the pressures do not settle with the probe {position}; wait for a steady flow")
    mean = averaging.average(instrument, holes, seconds, RATE_HZ, watch)
    flow = table.probe.invert(mean.pressures_pa.tolist(), mean.p_ref_pa, mean.temperature_c, mean.step_pa)
    if bits := mean.flags | flow.flags:
        cure = "start the tunnel" if bits & flags.NO_FLOW else "it needs a sound reading, within the table's range"
        raise PicogaugeError(f"with the probe {position} the reading is flagged {flags.to_text(bits)}; {cure}")
    speed_scatter, *scatter = np.nan_to_num(mean.scatter_u95)
    angles, u95 = np.nan_to_num([[flow.pitch_deg, flow.yaw_deg], [flow.pitch_u95_deg, flow.yaw_u95_deg]])
    return Sighting(angles, np.array(scatter), u95, flow.speed_m_s, float(speed_scatter))


def _require_zero(instrument: Connection) -> None:
    """An offset turns with the probe, just as a mounting error does. A virtual tunnel stops for a zero by itself."""
    if instrument.virtual:
        scene = instrument.virtual.scene
        running, scene.running = scene.running, False
        try:
            _settle(instrument, scene.holes)
            instrument.zero(force=True)
        finally:
            scene.running = running
    elif not instrument.configure()["zero_pa"]:
        raise PicogaugeError(
            "the instrument has no zero, and its offsets would pass for a mounting error; "
            "run `picogauge zero` with the tunnel off"
        )


def align(instrument: Connection, table: Table, seconds: float = 2.0, operator: Operator | None = None) -> Alignment:
    """Measure upright, rolled by 180° and upright again. The operator rolls the probe; a virtual tunnel rolls its own.
    `table` is the probe's, and need not be the one that the instrument holds."""
    table.require_real_holes()
    scene, person = instrument.virtual.scene if instrument.virtual else None, operator or Operator()
    if scene:
        scene.holes = table.probe.holes

    def watch() -> None:
        if person.cancel.is_set():
            raise PicogaugeError("stopped before the probe was measured in each position, so nothing has changed")

    def sight(position: str, roll_deg: float, request: str) -> Sighting:
        if scene:
            scene.roll_deg = roll_deg
        elif person.ask(f"{request}, and press Enter") in (None, "q"):
            person.cancel.set()
        watch()
        try:
            return _sight(instrument, table, seconds, position, watch)
        finally:
            if scene:
                scene.roll_deg = 0

    _require_zero(instrument)
    with instrument.trying(table):
        upright = sight("upright", 0, "Set the probe upright in a steady flow")
        rolled = sight("rolled", 180, "Roll it by 180° about the holder's axis")
        again = sight("upright again", 0, "Roll it back upright")
    result = work_out(table, upright, rolled, again)
    if not (scene or _apart(upright, rolled, UNMOVED_DEG)):
        unmoved = (
            "the roll did not change the reading: either the probe was not rolled, or the flow lies exactly along "
            "the holder's axis"
        )
        answer = person.ask(f"{unmoved.capitalize()}. Was it rolled by 180°? (no, yes) [no]")
        if (answer or "").strip().lower() not in ("y", "yes"):
            result["doubts"].append(unmoved)
            result["warnings"].append(unmoved)
    return result


def corrected(table: Table, result: Alignment) -> Table:
    """The table with the error that was found taken off, in place of any earlier one."""
    error = result["mounting"]
    pitch_deg, yaw_deg = round(error["pitch_deg"] or 0.0, 3), round(error["yaw_deg"], 3)
    return mounting.taken_off(table, {"pitch_deg": pitch_deg, "yaw_deg": yaw_deg, "date": date.today().isoformat()})


def _signed(angle_deg: float) -> str:
    return f"{round(angle_deg, 2) or 0:+.2f}"


def _in_words(angles: Angles) -> str:
    yaw = f"yaw {_signed(angles['yaw_deg'])} ± {angles['yaw_u95_deg']:.2f}°"
    if angles["pitch_deg"] is None:
        return f"{yaw} (three holes see no pitch)"
    return f"pitch {_signed(angles['pitch_deg'])} ± {angles['pitch_u95_deg']:.2f}°, {yaw}"


def facts(result: Alignment) -> list[tuple[str, str]]:
    found = [
        ("The probe's error", _in_words(result["mounting"])),
        ("The flow's own angle", f"{_in_words(result['flow'])}, at {result['speed_m_s']:.1f} m/s"),
    ]
    if before := result["before"]:
        found.append(("Taken off before", f"pitch {_signed(before['pitch_deg'])}°, yaw {_signed(before['yaw_deg'])}°"))
    return found
