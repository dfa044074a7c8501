"""Capturing a probe's calibration, by hand or with a rig."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from picogauge_core.probe.flow import MAX_HOLES, NUMBERED, READING

from ..connection import Connection
from ..errors import PicogaugeError
from ..files import saving
from ..probe import offsets
from ..probe.guide import Verdict
from ..rigs import routes
from ..rigs.routes import Point
from . import agreement
from .guiding import Guiding, check_grid
from .point_file import PointFile, Row
from .rig import Rig
from .sitting import SETTLE_S, Operator, Sitting, Tally

DRIFT_LIMIT_PCT = 0.5
FAILURES_IN_A_ROW = 5
CHECK_READINGS = 32  # at least, in all the repeats of a stored point: half a second, to span the gusts
CHECK_SAMPLES = 30  # at most, in each repeat


@dataclass(frozen=True)
class CalibrationOptions:
    run: int = 1  # each speed has its own
    holes: int | None = None  # of a head whose holes are numbered; by default, as the board has transducers
    three_hole: bool = False  # centre, left and right
    samples: int = 30
    settle_s: float = SETTLE_S
    total_pa: float | None = None  # the tunnel's, given once,
    static_pa: float = 0
    total_channel: int | None = None  # or on spare transducers, counted from 1
    static_channel: int | None = None
    extend: bool = False  # add to a run of another grid without asking
    target_deg: float | None = None  # an rms error. A guide then chooses among the points, and stops there


class Calibrated(Tally, total=False):
    drift_pa: float  # the largest change of a hole's pressure, on the return to the first point
    drift_pct: float  # of dynamic pressure
    # With a target. `remaining` then counts the points that the guide would take before it looks again.
    error_deg: float | None  # rms, as estimated
    verdict: str  # a guide's Verdict
    summary: str  # both, in words


class _Unusable(PicogaugeError):
    """This point cannot be stored, though others may be."""


def _hole_columns(options: CalibrationOptions, transducers: int) -> Sequence[str]:
    spares = [channel for channel in (options.total_channel, options.static_channel) if channel is not None]
    count = 3 if options.three_hole else options.holes or min([transducers, *(channel - 1 for channel in spares)])
    if not 3 <= count <= min(transducers, MAX_HOLES):
        raise PicogaugeError(f"a probe on this board has 3 to {transducers} holes, on the first transducers")
    if len(set(spares)) < len(spares) or not all(count < channel <= transducers for channel in spares):
        raise PicogaugeError(
            f"the tunnel's pressures each need a spare transducer; the probe has 1 to {count} of the {transducers}"
        )
    return NUMBERED[:count] if options.holes or count not in (3, 5) else READING[:count]


def _off_both_axes(row: Row) -> list[float]:
    """Swapped tubes show only where their own angle is not zero, so the smaller angle counts first."""
    return sorted(abs(float(row[name])) for name in routes.ANGLES)


class _Capture:
    def __init__(self, sitting: Sitting, holes: Sequence[str], options: CalibrationOptions) -> None:
        self._sitting, self._holes, self._options = sitting, holes, options
        spares = {"p_total_pa": options.total_channel, "p_static_pa": options.static_channel}
        self._channels = {key: i for i, key in enumerate(holes)} | {key: n - 1 for key, n in spares.items() if n}
        self._take_tunnel_afresh()

    def _take_tunnel_afresh(self) -> None:
        """Its pressures are as the options say, or as a virtual tunnel has them now, or still to be typed."""
        sitting, options = self._sitting, self._options
        self._total_pa, self._static_pa = options.total_pa, options.static_pa
        self._typing = options.total_pa is None and not options.total_channel
        if sitting.scene and self._typing:
            self._total_pa, self._typing = sitting.scene.dynamic_pa(), False

    def _ask(self, request: str) -> None:
        if not self._typing:
            self._sitting.ask(request + ", and press Enter")
            return
        offer = "" if self._total_pa is None else f" [{self._total_pa:g} {self._static_pa:g}]"
        typed = self._sitting.ask(f"{request}. Total and static Pa{offer}")
        if typed or not offer:
            try:
                total, static = [*map(float, typed.split()), 0.0][:2]
            except ValueError:
                total = static = math.nan
            if not 0 < total - static < math.inf:
                raise _Unusable("give the total pressure, and then the static, which is lower")
            self._total_pa, self._static_pa = total, static

    def _arrive(self, point: Point) -> None:
        sitting = self._sitting
        if not (sitting.rig or sitting.scene):
            self._ask(sitting.request(point))
        elif self._typing and self._total_pa is None:
            self._ask("Start the tunnel")
        sitting.place(point)
        waits = sitting.rig or (sitting.scene and sitting.scene.lag_s)
        if waits and not sitting.settle(list(self._channels.values()), self._options.settle_s):
            raise _Unusable("the pressures do not settle")

    def _read(self, point: Point, samples: int) -> Row:
        readings, flags = zip(*(self._sitting.read() for _ in range(samples)))
        means = np.mean(readings, axis=0).tolist()
        values = {"p_total_pa": self._total_pa or 0.0, "p_static_pa": self._static_pa}
        values |= {key: means[i] for key, i in self._channels.items()} | dict(zip(READING[-2:], means[-2:]))
        for key, value in values.items():
            if math.isnan(value):
                cause = "no barometer" if key in READING[-2:] else next(filter(None, flags), "no transducer")
                raise _Unusable(f"{key} has no value ({cause}); the point is not stored")
        if values["p_total_pa"] <= values["p_static_pa"]:
            raise _Unusable("the tunnel's total pressure is not above its static; is it running?")
        return {"run": self._options.run, **point, **values}

    def measure(self, point: Point, samples: int, repeats: int = 1) -> list[Row]:
        """By hand, a point that fails is asked for again."""
        sitting = self._sitting
        while True:
            try:
                self._arrive(point)
                return [self._read(point, samples) for _ in range(repeats)]
            except _Unusable as error:
                if (sitting.rig or sitting.scene) and not (self._typing and self._total_pa is None):
                    raise
                sitting.tell(str(error))

    def check_flow(self, stored: Row) -> None:
        samples = min(self._options.samples, CHECK_SAMPLES)
        repeats = max(agreement.REPEATS, CHECK_READINGS // samples)

        angle_deg = min(agreement.ANGLE_DEG, self._options.target_deg or math.inf)

        def compare(point: Point) -> list[str]:
            self._take_tunnel_afresh()  # before a second try, it may have been set anew
            try:
                return agreement.calibration_changes(
                    stored, self.measure(point, samples, repeats), self._holes, angle_deg
                )
            except _Unusable as error:
                return [f"it can no longer be measured: {error}"]

        self._sitting.check_flow(stored, compare)

    def take_all(self) -> None:
        """A rig goes on from a point that fails, and leaves it for the next sitting."""
        sitting, failures = self._sitting, 0
        for point in sitting.todo:
            try:
                sitting.store(point, *self.measure(point, self._options.samples))
                failures = 0
            except _Unusable as error:
                if not sitting.rig or (failures := failures + 1) == FAILURES_IN_A_ROW:
                    raise
                sitting.warnings.append(f"{routes.words(point)}: {error}")

    def take_guided(self, guiding: Guiding) -> None:
        sitting = self._sitting
        while sitting.todo:
            if guiding.advice.error_deg is not None:
                sitting.standing = guiding.words()
                sitting.tell(sitting.standing)
            self.take_all()
            guiding.give_up(sitting.todo)
            sitting.replan(guiding.next_points())
        sitting.standing = ""

    def drift(self, first: Row) -> tuple[float, float]:
        """In Pa and in % of dynamic pressure. A change of speed that the tunnel's own pressures show is no drift."""
        (again,) = self.measure(self._sitting.point_of(first), self._options.samples)
        keys = [*self._holes, "p_total_pa"]
        before, after = (np.array([row[key] for key in keys]) - row["p_static_pa"] for row in (first, again))
        share = float(np.abs(after / after[-1] - before / before[-1]).max())
        return share * float(before[-1]), 100 * share


def calibrate(
    instrument: Connection,
    path: Path,
    points: Sequence[Point],
    rig: Rig | None = None,
    options: CalibrationOptions | None = None,
    operator: Operator | None = None,
) -> Calibrated:
    """Measure those of the points that the run lacks, once a stored one has shown that the flow is the same.
    With a rig or a target, return to the first to measure drift."""
    options = options or CalibrationOptions()
    if any(not abs(angle) < 90 for point in points for angle in point.values()):
        raise PicogaugeError("pitch and yaw must be between -90 and 90")
    holes = _hole_columns(options, len(instrument.pressures()) - 3)
    if options.target_deg is not None:
        check_grid(points, len(holes), options.target_deg)
    headings = ["run", *routes.ANGLES, *holes, *READING[-2:], "p_total_pa", "p_static_pa"]
    with saving.locked(path):
        file = PointFile(path, headings, "capture")
        rows = [row for row in file.rows if row["run"] == options.run]
        runs = {row["run"] for row in file.rows}
        unused = next(run for run in itertools.count(1) if run not in runs)
        anew = f"name another file, or give --run {unused} if it is another speed"
        guiding = None if options.target_deg is None else Guiding(file, options.run, holes, points, options.target_deg)
        if guiding:
            points = guiding.stored() + guiding.next_points()
        sitting = Sitting(instrument, file, points, rows, rig, operator, anew)
        if sitting.scene:
            sitting.scene.holes = len(holes)
        capture, drift = _Capture(sitting, holes, options), None
        unzeroed = offsets.warnings(instrument.info().get("offset_limit_pa"))  # the offsets would join the map
        with sitting.running():
            for warning in unzeroed if sitting.todo else ():  # now too, before the work is spent or cut short
                sitting.tell(warning)
            sitting.check_grid(options.extend)
            if stored := sitting.repeatable():
                capture.check_flow(max(stored, key=_off_both_axes))
            if guiding:
                capture.take_guided(guiding)
            else:
                capture.take_all()
            if (rig and sitting.done) or (guiding and sitting.tally()["measured"]):
                sitting.tell("back to the first point")
                try:
                    drift = capture.drift(next(iter(sitting.done.values())))
                except _Unusable as error:
                    sitting.warnings.append(f"the drift could not be measured: {error}")
    result: Calibrated = {**sitting.tally()}
    if guiding:
        advice = guiding.advice
        result["error_deg"], result["verdict"] = advice.error_deg, advice.verdict.value
        result["summary"] = guiding.words()
        if advice.verdict not in (Verdict.MET, Verdict.UNFINISHED):
            result["warnings"].append(guiding.words())
        if advice.verdict not in (Verdict.FAULTY, Verdict.UNFINISHED):
            result["warnings"] += guiding.fit_warnings()
    if drift:
        result["drift_pa"], result["drift_pct"] = drift
    if result.get("drift_pct", 0) > min(DRIFT_LIMIT_PCT, guiding.drift_limit_pct() if guiding else math.inf):
        result["warnings"].append(
            f"the first point has drifted by {result['drift_pct']:.2g} % of dynamic pressure: the zero, the tunnel's "
            "speed or the probe's mounting has changed. Zero again, and repeat the run in another file"
        )
    if result["measured"]:
        result["warnings"] += unzeroed
    return result
