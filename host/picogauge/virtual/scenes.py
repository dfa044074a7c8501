"""What the virtual instrument is put into. The built-in probe and river are modelled here, not measured."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from picogauge_core import units
from picogauge_core.gauging.meter import Rating, standard
from picogauge_core.probe import fluid

from ..readers.calibration import Calibration

ROOM_PA, ROOM_C = 100_800.0, 19.0
MODELLED_MACHS = (0.04, 0.07, 0.12, 0.18, 0.25)
REPLAY_S = 2  # each row of a replayed file is held this long
# A hemispherical head: each hole's direction, drilled a little off true as real ones are.
_HOLES = np.array([[1, 0.004, -0.006], [1, -1.01, 0.01], [1, 0.98, 0.02], [1, 0.01, -0.99], [1, -0.02, 1.03]])
_HOLES = _HOLES / np.linalg.norm(_HOLES, axis=1, keepdims=True)


def modelled_pressures(pitch_deg: Any, yaw_deg: Any, mach: Any, static_abs_pa: float = ROOM_PA) -> np.ndarray:
    """Each hole's pressure above static: potential flow round a sphere, weakened by viscosity at low speed
    and strengthened by compressibility. A pitch beyond 90° is flow from behind."""
    direction = np.stack(fluid.direction("tangent", np.asarray(pitch_deg, float), np.asarray(yaw_deg, float), np), -1)
    mach = np.asarray(mach, float)[..., None]
    cosine = direction @ _HOLES.T
    strength = (1.25 - 0.003 / (mach + 0.02)) / np.sqrt(1 - mach**2)
    coefficient = np.where(direction[..., :1] > 0, 1 - strength * (1 - cosine**2), -0.2 + 0.3 * cosine)
    return coefficient * fluid.Gas().load(mach) * static_abs_pa


def modelled_calibration(test_rows: bool = False, machs: tuple[float, ...] = MODELLED_MACHS) -> Calibration:
    """The modelled probe on a rig with a little noise: a ±24° grid, or independent rows within it."""
    random = np.random.default_rng(int(test_rows))
    axis = np.linspace(-24, 24, 13)
    mach, pitch, yaw = (part.ravel() for part in np.meshgrid(machs, axis, axis, indexing="ij"))
    if test_rows:
        mach = np.repeat(machs, 40)
        pitch, yaw = random.uniform(-22, 22, (2, len(mach)))
    count, dynamic = len(mach), fluid.Gas().load(mach) * ROOM_PA
    pressures = modelled_pressures(pitch, yaw, mach) + random.normal(0, 4e-4, (count, 5)) * dynamic[:, None]
    ref, celsius, file = np.full(count, ROOM_PA), np.full(count, ROOM_C), np.full(count, "modelled")
    return Calibration(
        pressures, ref, celsius, pitch, yaw, dynamic, np.zeros(count), file, np.arange(count) + 1, "modelled"
    )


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


@dataclass
class Scene:
    """A wind tunnel for the probe and a river for the meter. Any attribute may be changed while it runs."""

    mach: float = 0.1
    pitch_deg: float = 5.0
    yaw_deg: float = -3.0
    sway_deg: float = 0.0
    replay: Calibration | None = None  # rows to play in turn, in place of the modelled probe
    pressures_pa: list[float] | None = None  # fixed pressures, in place of either
    ref_pa: float = ROOM_PA
    temperature_c: float = ROOM_C
    river: RiverScene = field(default_factory=modelled_river)
    rating: Rating = field(default_factory=lambda: standard("price-aa"))
    water_m_s: float = 0.5  # at the meter
    conduit_m_s: float = 1.0  # the mean in a duct or pipe, for the meter
    conduit_mach: float = 0.08  # and for the probe
    battery_v: float = 4.1
    _latest: tuple[Any, list[float]] = (None, [])

    def _row(self, seconds: float) -> int:
        return int(seconds / REPLAY_S) % len(self.replay or [0])

    def pressures(self, seconds: float) -> list[float]:
        if self.pressures_pa is not None:
            return self.pressures_pa
        if self.replay is not None:
            return self.replay.pressures_pa[self._row(seconds)].tolist()
        tick = round(seconds, 2) if self.sway_deg else 0
        state = (
            self.pitch_deg + self.sway_deg * math.sin(tick),
            self.yaw_deg + self.sway_deg * math.sin(0.7 * tick),
            self.mach,
        )
        if state != self._latest[0]:
            self._latest = state, modelled_pressures(*state, self.ref_pa).tolist()
        return self._latest[1]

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

    def seen(self, prompt: dict[str, Any]) -> str:
        """What an operator would read off the tape or the rod at this step, or ''."""
        river, place = self.river, prompt.get("place") or {}
        if prompt["kind"] != "number":
            return ""
        if prompt["key"] in ("near", "far"):
            near, far = (units.text(x, "length", prompt["units"]) for x in river.stations_m[[0, -1]])
            return f"The virtual river runs from {near} to {far}."
        if "station_m" in place:
            depth = units.text(river.depth_m(place["station_m"]), "length", prompt["units"])
            return f"The virtual river is {depth} deep here."
        return ""

    def follow(self, prompt: dict[str, Any]) -> None:
        """Be the operator's hand: put the sensor where a gauging's prompt says."""
        place = prompt.get("place") or {}
        if prompt["kind"] == "velocity" and "station_m" in place:
            self.water_m_s = self.river.velocity_m_s(place["station_m"], place.get("below_surface_m"))
        elif prompt["kind"] == "velocity":  # a developed flow, by the one-seventh power law
            t, u = 2 * place["x_m"] / place["width_m"] - 1, 2 * place["y_m"] / place["height_m"] - 1
            in_pipe = (1 - math.hypot(t, u)) ** (1 / 7) * 60 / 49 if place["shape"] == "pipe" else 0
            share = in_pipe or ((1 - abs(t)) * (1 - abs(u))) ** (1 / 7) * 64 / 49
            self.water_m_s, self.mach = self.conduit_m_s * share, self.conduit_mach * share
