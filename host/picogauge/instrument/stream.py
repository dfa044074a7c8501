"""Reading the stream: finding frames in the bytes, counting gaps, and making columns of them."""

import json
import math
import struct
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from picogauge_core import frame
from picogauge_core.probe import fluid
from picogauge_core.probe.flow import READING

from ..errors import PicogaugeError
from ..probe import offsets
from .client import REPLY_S, SYNTAX, Instrument, InstrumentError
from .line import Silent

if TYPE_CHECKING:
    from .readings import StreamLayout, StreamSummary

_KINDS = {"H": "<u2", "h": "<i2", "I": "<u4", "i": "<i4"}
FRAME, WIDE_FRAME = (
    np.dtype([(name, code[:-1] + _KINDS[code[-1]]) for name, code in layout])
    for layout in (frame.LAYOUT, frame.WIDE_LAYOUT)
)
_WEIGHTS: np.ndarray = np.array([pow(frame.CHECKSUM_FACTOR, power, 65536) for power in range(30, -1, -1)], np.uint64)

EDGES = ("rising", "falling")
_ARRIVAL_S = 0.2  # allowed for the first frame to reach the host, after an edge that came just in time


class NoTrigger(PicogaugeError):
    """The wait for a trigger ended without one."""


class Decoder:
    """`layout` is the instrument's reply to STReam:STARt?."""

    def __init__(self, layout: "StreamLayout") -> None:
        self.layout = layout
        self.frames = self.dropped = 0
        self._wide = layout["holes"] > 5
        self._buffer = b""
        self._next = 0
        self._first_ticks: int | None = 0 if "trigger" in layout else None  # a triggered one counts from its edge

    def split(self, data: bytes) -> np.ndarray:
        self._buffer += data
        found, at, sync = [], 0, frame.WIDE_SYNC if self._wide else frame.SYNC
        mark = struct.pack("<H", sync)
        while (at := self._buffer.find(mark, at)) >= 0 and (count := (len(self._buffer) - at) // frame.BYTES):
            halves = np.frombuffer(self._buffer, "<u2", count * frame.BYTES // 2, at).reshape(count, -1)
            sound = (halves[:, 0] == sync) & ((halves[:, :-1] @ _WEIGHTS).astype(np.uint16) == halves[:, -1])
            if good := count if sound.all() else int(sound.argmin()):
                found.append(halves[:good].tobytes())
                self._buffer, at = self._buffer[at + good * frame.BYTES :], 0
            else:
                at += 1
        self._buffer = self._buffer[-4 * frame.BYTES :]
        return np.frombuffer(b"".join(found), WIDE_FRAME if self._wide else FRAME)

    def feed(self, data: bytes) -> dict[str, np.ndarray] | None:
        """The columns of the frames that these bytes complete, if any."""
        frames, layout = self.split(data), self.layout
        if not len(frames):
            return None
        period = frame.TICKS_PERIOD_US
        gaps = np.mod(np.diff(frames["sequence"].astype(np.int64), prepend=self._next - 1) - 1, period)
        sequence = self._next - 1 + np.cumsum(gaps + 1)
        self._next, self.frames = int(sequence[-1]) + 1, self.frames + len(frames)
        self.dropped += int(gaps.sum())
        planned = sequence * layout["period_us"] * layout["average"]
        if self._first_ticks is None:
            self._first_ticks = int(frames["ticks_us"][0]) - int(planned[0])
        late = (frames["ticks_us"].astype(np.int64) - self._first_ticks - planned + period // 2) % period - period // 2
        columns = {"time_s": (planned + late) / 1e6, "sequence": sequence}
        counts = np.hstack([frames["counts"], frames["more_counts"]]) if self._wide else frames["counts"]
        for i, name in enumerate(layout.get("columns", READING[:5])):
            step = layout["step_pa"] if i < layout["holes"] else np.nan
            columns[name] = (counts[:, i] / frame.PER_COUNT - layout["zero_counts"][i]) * step
        columns["p_ref_pa"] = np.where(ref := frames["ref_and_shift"] & 0xFFFFFF, ref, np.nan)
        columns["temperature_c"] = frames["temperature"] / frame.PER_CELSIUS
        columns |= self._results(frames) | {"gap_before": gaps, "flags": frames["flags"]}
        if limit_pa := layout.get("offset_limit_pa"):
            columns = offsets.allowed_for(columns, layout["holes"], limit_pa)
            columns[offsets.COLUMN] = np.full(len(frames), round(limit_pa, 1))
        return columns

    def _variances(self, frames: np.ndarray) -> np.ndarray:
        if not self._wide:
            return frames["variances"]
        short = frames["angle_variances"].astype(np.int64)
        return np.column_stack([(short & 2047) << (short >> 11), frames["speed_variance"]])

    def _results(self, frames: np.ndarray) -> dict[str, np.ndarray]:
        solved = np.where(frames["solved"] > 0, 1, np.nan)
        pitch, yaw = (frames[name] / frame.PER_DEGREE * solved for name in ("pitch", "yaw"))
        speed = frames["speed"] / frame.PER_M_S * solved
        u, v, w = (speed * part for part in fluid.direction(self.layout["convention"], pitch, yaw, np))
        upright = np.nan if self.layout["holes"] == 3 else 1
        results = {"pitch_deg": pitch * upright, "yaw_deg": yaw, "mach": frames["mach"] / frame.PER_MACH * solved}
        results |= {"speed_m_s": speed, "u_m_s": u, "v_m_s": v, "w_m_s": w * upright}
        results |= {f"p_{name}_pa": frames[name] / frame.PER_PA * solved for name in ("total", "static")}
        if self.layout["average"] > 1:
            spread = np.sqrt(np.maximum(self._variances(frames), 0)).T * solved
            results["pitch_sd_deg"], results["yaw_sd_deg"] = spread[:2] / frame.PER_DEGREE
            results["speed_sd_m_s"] = spread[2] * 2.0 ** (frames["ref_and_shift"] >> 24) / frame.PER_M_S
            results["solved"] = frames["solved"]
        return results


class Stream:
    """`with Stream(instrument, 1000) as stream:` then iterate, for batches of columns as they arrive.

    With a `trigger` of "rising" or "falling", the first batch waits for that edge on the trigger pin, and time_s counts
    from the edge. If none comes within `timeout_s`, NoTrigger is raised.
    """

    def __init__(
        self,
        instrument: Instrument,
        rate_hz: int | None = None,
        average: int | None = None,
        *,
        trigger: str | None = None,
        timeout_s: float | None = None,
    ) -> None:
        if trigger is not None and trigger not in EDGES:
            raise PicogaugeError(f"a trigger is rising or falling, not {trigger!r}")
        if timeout_s is not None and not (trigger and timeout_s > 0):
            raise PicogaugeError("a time-out needs a trigger to wait for, and must be more than 0 s")
        self._instrument, self._trigger, self._timeout_s = instrument, trigger, timeout_s or math.inf
        values = instrument.configure()
        request = f"{rate_hz or values['rate_hz']},{average or values['average']}"
        self.decoder = Decoder(self._arm(request) if trigger else instrument.query_json("STR:STAR? " + request))
        self._armed_s = instrument.line.clock()
        self.interval_s = self.decoder.layout["period_us"] * self.decoder.layout["average"] / 1e6
        self.summary: StreamSummary = {}  # the instrument's own account, once the stream has ended

    def _arm(self, request: str) -> "StreamLayout":
        try:
            return self._instrument.query_json(f"STR:STAR? {request},{self._trigger}")
        except InstrumentError as error:
            if error.code != SYNTAX:  # which is what earlier firmware makes of a third value
                raise
            raise PicogaugeError(
                "this instrument's firmware is too old for a trigger; run `picogauge install`"
            ) from None

    def __enter__(self) -> "Stream":
        return self

    def __iter__(self) -> "Stream":
        return self

    def __next__(self) -> dict[str, np.ndarray]:
        line = self._instrument.line
        if self._trigger and not self.decoder.frames:
            deadline = self._armed_s + self._timeout_s + self.interval_s + _ARRIVAL_S
            overdue: PicogaugeError = NoTrigger(f"no {self._trigger} edge came within {self._timeout_s:g} s")
        else:
            deadline = line.clock() + REPLY_S + self.interval_s
            overdue = Silent(f"{line.port}: the stream has stopped")
        while (columns := self.decoder.feed(line.read())) is None:
            if line.clock() > deadline:
                raise overdue
        return columns

    def __exit__(self, *_: object) -> None:
        line, tail = self._instrument.line, b""
        deadline = line.clock() + REPLY_S
        with suppress(PicogaugeError):
            line.write(b"ABOR\n")
            while not (b"\nEND {" in tail and tail.endswith(b"}\n")):
                if line.clock() > deadline:
                    return
                tail = (tail + line.read())[-200:]
            self.summary = json.loads(tail.rpartition(b"\nEND ")[2])
