"""What the virtual instrument is put into. The built-in river is modelled here, not measured."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from picogauge_core import units
from picogauge_core.gauging.duct import PITOTS
from picogauge_core.gauging.meter import Rating, standard
from picogauge_core.probe.fluid import KELVIN, Gas

from ..probe import mounting
from ..probe.calibration import Calibration
from ..probe.modelled import ROOM_C, ROOM_PA, modelled_pressures
from . import flows
from .cable import HangingCable

if TYPE_CHECKING:
    from picogauge_core.procedures.prompts import Place, Prompt

REPLAY_S = 2  # each row of a replayed file is held this long
WATER_PA_M = 9800


@dataclass
class RiverScene:
    """Depth and mean velocity are linear between rows, with a one-sixth power profile in each vertical."""

    stations_m: np.ndarray
    depths_m: np.ndarray
    velocities_m_s: np.ndarray

    def depth_m(self, station_m: float) -> float:
        return float(np.interp(station_m, self.stations_m, self.depths_m))

    def velocity_m_s(self, station_m: float, below_surface_m: float | None = None) -> float:
        mean, depth = float(np.interp(station_m, self.stations_m, self.velocities_m_s)), self.depth_m(station_m)
        if below_surface_m is None or depth <= 0:
            return mean
        return mean * 7 / 6 * max(0.0, 1 - below_surface_m / depth) ** (1 / 6)

    def discharge_m3_s(self) -> float:
        x = np.linspace(self.stations_m[0], self.stations_m[-1], 4001)
        depth, velocity = (np.interp(x, self.stations_m, y) for y in (self.depths_m, self.velocities_m_s))
        return float(np.trapezoid(depth * velocity, x))


def modelled_river() -> RiverScene:
    """24 m wide, with a deep channel toward the far bank."""
    across = np.linspace(0, 1, 25)
    depth = np.sqrt(np.clip(np.sin(np.pi * across), 0, 1)) * (0.7 + np.exp(-(((across - 0.64) / 0.17) ** 2)))
    return RiverScene(2 + 24 * across, depth.round(2), (0.75 * depth ** (2 / 3)).round(3))


def _developed(place: "Place") -> float:
    """The velocity at a point of a duct or pipe over the mean, by the one-seventh power law."""
    t, u = 2 * place["x_m"] / place["width_m"] - 1, 2 * place["y_m"] / place["height_m"] - 1
    if place["shape"] == "pipe":
        return (1 - math.hypot(t, u)) ** (1 / 7) * 60 / 49
    return ((1 - abs(t)) * (1 - abs(u))) ** (1 / 7) * 64 / 49


@dataclass
class Scene:
    """A wind tunnel for the probe and a river for the meter. Any attribute may be changed while it runs."""

    mach: float = 0.1
    pitch_deg: float = 5.0
    yaw_deg: float = -3.0
    sway_deg: float = 0.0
    holes: int = 5  # of the modelled probe
    flow: str = "uniform"  # one of flows.FLOWS
    x_m: float = 0.0  # where the probe is
    y_m: float = 0.0
    z_m: float = 0.0
    running: bool = True
    turbulence_pct: float = 0.0  # of the free stream
    lag_s: float = 0.0  # the tubes' time constant
    drift_pa_min: float = 0.0  # of the first transducer, by the computer's clock
    replay: Calibration | None = None  # rows to play in turn, in place of the modelled probe
    pressures_pa: list[float] | None = None  # fixed pressures, in place of either
    ref_pa: float = ROOM_PA
    temperature_c: float = ROOM_C
    river: RiverScene = field(default_factory=modelled_river)
    stage_m: float = 1.2  # on the river's staff gauge. Change it by `flood` or `silt`
    zero_flow_m: float = 0.2
    rating: Rating = field(default_factory=lambda: standard("price-aa"))
    cable: HangingCable = field(default_factory=HangingCable)  # for a gauging that uses one
    water_m_s: float = 0.5  # at the meter
    conduit_m_s: float = 1.0  # the mean in a duct or pipe, for the meter
    conduit_mach: float = 0.08  # and for the probe
    tube_m_s: float = 12.0  # and for a pitot tube
    head_m: float = 0.2  # over a weir's crest, for the bubbler
    battery_v: float = 4.1
    askew_pitch_deg: float = 0.0  # what the probe reads in a flow along its holder's axis
    askew_yaw_deg: float = 0.0
    roll_deg: float = 0.0  # of the holder about that axis
    _bubbling: bool = False
    _traverse_mach: float | None = None  # in place of `mach`, while the probe is at a point of a duct or pipe
    _tube_pa: float | None = None  # across a pitot tube, while it is at such a point
    _latest: tuple[object, list[float]] = (None, [])
    _in_tubes: tuple[float, list[float]] = (0.0, [])
    _made_s: float = field(default_factory=time.monotonic)

    def _row(self, seconds: float) -> int:
        return int(seconds / REPLAY_S) % len(self.replay or [0])

    def place(self, point: Mapping[str, float]) -> None:
        """Turn or move the probe. The keys are pitch_deg, yaw_deg, x_m, y_m and z_m."""
        for name, value in point.items():
            setattr(self, name, value)

    def flood(self, stage_m: float) -> None:
        """Bring the river to that stage. Depths keep their proportions, and velocities follow Manning's law."""
        ratio, river = (stage_m - self.zero_flow_m) / (self.stage_m - self.zero_flow_m), self.river
        self.river = RiverScene(river.stations_m, ratio * river.depths_m, ratio ** (2 / 3) * river.velocities_m_s)
        self.stage_m = stage_m

    def silt(self, rise_m: float) -> None:
        """Raise the bed against the staff gauge, or with less than zero scour it. The stage stays as it is."""
        stage_m = self.stage_m
        self.stage_m, self.zero_flow_m = stage_m + rise_m, self.zero_flow_m + rise_m
        self.flood(stage_m)

    def _mach(self) -> float:
        return self.mach if self._traverse_mach is None else self._traverse_mach

    def dynamic_pa(self) -> float:
        """The free stream's total pressure, above its static."""
        return Gas().load(self._mach()) * self.ref_pa

    def circulation_m2_s(self) -> float:
        """The vortex's."""
        return flows.circulation_m2_s(Gas().speed_m_s(self.mach, self.temperature_c))

    def pressures(self, seconds: float) -> list[float]:
        """At each transducer: the holes, then the tunnel's total pressure. Its static is the reference."""
        if not self.running:
            values = [0.0] * 7
        elif self.pressures_pa is not None:
            values = self.pressures_pa
        elif self._bubbling:
            values = [WATER_PA_M * self.head_m] + [0.0] * 6
        elif self._tube_pa is not None:
            values = [self._tube_pa] + [0.0] * 6
        elif self.replay is not None:
            values = self.replay.pressures_pa[self._row(seconds)].tolist()
        else:
            values = self._modelled(seconds)
        if self.lag_s:
            values = self._lagged(values, seconds)
        if self.drift_pa_min:
            values = [values[0] + self.drift_pa_min * (time.monotonic() - self._made_s) / 60, *values[1:]]
        return values

    def _modelled(self, seconds: float) -> list[float]:
        tick = round(seconds, 2) if self.sway_deg else 0
        pitch = self.pitch_deg + self.sway_deg * math.sin(tick)
        yaw = self.yaw_deg + self.sway_deg * math.sin(0.7 * tick)
        local = flows.FLOWS[self.flow](self.y_m, self.z_m)
        u, v, w = local[:3]
        if turbulence := math.hypot(local.turbulence, self.turbulence_pct / 100):
            u, v, w = (mean + turbulence * gust for mean, gust in zip((u, v, w), flows.gusts(round(seconds, 3))))
        pitch, yaw = pitch + math.degrees(math.atan2(w, u)), yaw - math.degrees(math.atan2(v, u))
        mach, mount = self._mach() * math.hypot(u, v, w), (self.askew_pitch_deg, self.askew_yaw_deg, self.roll_deg)
        if (state := (pitch, yaw, mach, self.ref_pa, self.holes, mount)) != self._latest[0]:
            if any(mount):
                pitch, yaw = self._on_the_probe(pitch, yaw)
            holes = modelled_pressures(pitch, yaw, mach, self.ref_pa, 5 if self.holes == 3 else self.holes)
            holes = holes[: self.holes] + local.static * self.dynamic_pa()
            self._latest = state, [*holes.tolist(), self.dynamic_pa(), 0.0, 0.0, 0.0]
        return self._latest[1]

    def _on_the_probe(self, pitch_deg: float, yaw_deg: float) -> list[float]:
        """The angles of a flow to the upright holder, as a probe meets them that is rolled and askew."""
        u, v, w = mounting.direction("tangent", pitch_deg, yaw_deg)
        cosine, sine = math.cos(math.radians(self.roll_deg)), math.sin(math.radians(self.roll_deg))
        askew = mounting.holder_to_probe(mounting.direction("tangent", self.askew_pitch_deg, self.askew_yaw_deg))
        return mounting.angles_deg("tangent", askew @ [u, cosine * v + sine * w, cosine * w - sine * v]).tolist()

    def _lagged(self, values: list[float], seconds: float) -> list[float]:
        """An idle virtual clock races ahead, so a pause counts as 5 ms: the tubes settle only while they are read."""
        then, before = self._in_tubes
        left = math.exp(-min(abs(seconds - then), 0.005) / self.lag_s)
        self._in_tubes = seconds, [p + (old - p) * left for p, old in zip(values, [*before, *values[len(before) :]])]
        return self._in_tubes[1]

    def ambient(self, seconds: float) -> tuple[float, float]:
        if self.replay is None:
            return self.ref_pa, self.temperature_c
        row = self._row(seconds)
        return float(self.replay.p_ref_pa[row]), float(np.nan_to_num(self.replay.temperature_c[row], nan=ROOM_C))

    def turns_per_s(self) -> float:
        """Cups turn the same way whichever way the water runs."""
        speed = abs(self.water_m_s)
        for limit, slope, offset in self.rating.segments:
            rate = max(0.0, (speed - offset) / slope)
            if rate <= limit:
                break
        return rate

    def seen(self, prompt: "Prompt") -> str:
        """What an operator would read off the tape, the rod or the staff gauge at this step, or ''."""
        river, place = self.river, prompt.get("place") or {}
        if prompt["kind"] == "velocity" and prompt.get("unit"):
            return self._gauge_reading(prompt)
        if prompt["kind"] != "number":
            return ""
        if prompt["key"] in ("near", "far"):
            near, far = (units.text(x, "length", prompt["units"]) for x in river.stations_m[[0, -1]])
            return f"The virtual river runs from {near} to {far}."
        if prompt["key"].startswith("stage.") and not prompt["key"].endswith(".2"):
            return f"The virtual staff gauge reads {units.text(self.stage_m, 'length', prompt['units'])}."
        if "station_m" not in place:
            return ""
        depth_m, speed = river.depth_m(place["station_m"]), river.velocity_m_s(place["station_m"])
        if "hanger_m" in place and (angle := self.cable.angle_deg(depth_m, speed)):
            lengths_m = self.cable.air_m, self.cable.reel_m(depth_m, speed)
            air, reel = (units.text(x, "length", prompt["units"]) for x in lengths_m)
            return f"The cable hangs at {angle:.0f}° from {air} above the water, and the reel reads {reel}."
        return f"The virtual river is {units.text(depth_m, 'length', prompt['units'])} deep here."

    def _gauge_reading(self, prompt: "Prompt") -> str:
        """Of another instrument in a duct, whose reading is typed."""
        quantity = "air speed" if prompt["unit"] == "fpm" else "velocity"
        value = self.tube_m_s * _developed(prompt["place"] or {})
        if prompt["sensor"] in PITOTS:
            quantity, value = "pressure", self._across_tube_pa(prompt)
        return f"The virtual gauge reads {units.text(value, quantity, prompt['units'])}."

    def _across_tube_pa(self, prompt: "Prompt") -> float:
        density = self.ref_pa / (Gas().r * (self.temperature_c + KELVIN))
        return density / 2 * (self.tube_m_s * _developed(prompt["place"] or {}) / PITOTS[prompt["sensor"]]) ** 2

    def _below_surface_m(self, place: "Place") -> float | None:
        """On a cable, the meter is wherever the reel's setting leaves it."""
        if "reel_m" not in place:
            return place.get("below_surface_m")
        return self.cable.down_m(place["reel_m"], self.river.velocity_m_s(place["station_m"])) - place["hanger_m"]

    def follow(self, prompt: "Prompt") -> None:
        """Be the operator's hand: put the sensor where a gauging's prompt says."""
        place = prompt.get("place") or {}
        self._bubbling, traverse_mach = prompt["kind"] == "head", None
        if prompt["kind"] == "velocity" and "station_m" in place:
            self.water_m_s = self.river.velocity_m_s(place["station_m"], self._below_surface_m(place))
        elif prompt["kind"] == "velocity":
            share = _developed(place)
            self.water_m_s, traverse_mach = self.conduit_m_s * share, self.conduit_mach * share
        self._traverse_mach = traverse_mach
        self._tube_pa = self._across_tube_pa(prompt) if prompt.get("sensor") in PITOTS else None
