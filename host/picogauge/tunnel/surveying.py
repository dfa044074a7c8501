"""Surveying a flow: a mean at each point, between two zeros whose drift is taken out."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from picogauge_core.probe import flags, unzeroed
from picogauge_core.probe.flow import FIELDS, READING, Flow

from ..connection import Connection
from ..errors import PicogaugeError
from ..files import saving
from ..instrument.client import DOUBTFUL, InstrumentError
from ..plurals import counted
from ..probe import offsets
from ..rigs import routes
from ..rigs.routes import Point
from . import agreement, averaging
from .averaging import SCATTER, U95
from .point_file import PointFile, Row, numbers
from .rig import Rig
from .sitting import AGAIN, NO, SETTLE_S, YES, Operator, Sitting, Tally
from .zeros import Zeros, open_ended

DRIFT_LIMIT_DEG, DRIFT_LIMIT_SHARE = 0.5, 0.01  # of the doubt that is left when the drift has been taken out


@dataclass(frozen=True)
class SurveyOptions:
    seconds: float = 1.0  # at each point
    rate_hz: int = 200
    settle_s: float = SETTLE_S
    zero: bool = True
    extend: bool = False  # add to a survey of another grid without asking


class Surveyed(Tally):
    flagged: int
    drift_pa: float | None  # the largest change of any transducer's zero; None until there is a zero after


class _Survey:
    def __init__(
        self,
        instrument: Connection,
        path: Path,
        points: Sequence[Point],
        rig: Rig | None,
        options: SurveyOptions,
        operator: Operator | None,
    ) -> None:
        info = instrument.info()
        if not (table := info["table_info"]):
            if reasons := info.get("warnings"):
                raise PicogaugeError(f"the instrument has no table in use: {'. '.join(reasons)}")
            raise PicogaugeError("the instrument has no table; put the probe's on it with `picogauge flash`")
        self._instrument, self._options = instrument, options
        self._holes = list(table.get("columns", READING[: table["holes"]]))
        self._zero_keys = ["zero_" + key.removeprefix("p_") for key in self._holes]
        headings = [*routes.POSITIONS, *FIELDS, "turbulence_pct", "drift_pa", "flags", *SCATTER, "samples"]
        headings += [*self._holes, *READING[-2:], *self._zero_keys, "step_pa", "clock_s"]
        self.file = PointFile(path, headings, "survey")
        self._zeros = Zeros(path, table["checksum"], len(self._holes), bool(self.file.rows))
        self.sitting = Sitting(instrument, self.file, points, self.file.rows, rig, operator)
        if self.sitting.scene:
            self.sitting.scene.holes = len(self._holes)
        self.offset_limit_pa = 0.0  # how far out the transducers may be, if they have never been zeroed
        self._latest_pa = math.inf  # the largest pressure at the latest point
        if self.file.rows:
            self._latest_pa = float(np.abs(numbers(self.file.rows[-1], self._holes)).max())

    def _solve(self, row: Row, pressures_pa: np.ndarray) -> Flow:
        padding = [0.0] * (5 - len(pressures_pa))
        ambient = numbers(row, READING[-2:])
        return self._instrument.solve([*pressures_pa, *padding, *ambient], float(row["step_pa"]))

    def _solved(self, row: Row, drift_pa: np.ndarray | None = None) -> Row:
        """The row with the results of its mean pressures. The drift need not have been even, so half of its effect
        stays in the uncertainties."""
        pressures = numbers(row, self._holes)
        if not np.isfinite([*pressures, *numbers(row, READING[-2:])]).all():
            return row | dict.fromkeys(FIELDS, math.nan)
        flow, doubt = self._solve(row, pressures), np.zeros(3)
        if self.offset_limit_pa and drift_pa is None:
            unzeroed.allow_for(flow, len(self._holes), self.offset_limit_pa)
        names = [*str(row["flags"]).split("|"), *flags.to_text(flow.flags).split("|")]
        if drift_pa is not None and math.isfinite(flow.speed_m_s):
            other = self._solve(row, pressures + drift_pa / 2)
            doubt = np.array([abs(getattr(other, key) - getattr(flow, key)) for key in averaging.SPREAD])
            sound = doubt[0] <= DRIFT_LIMIT_SHARE * flow.speed_m_s and not (doubt[1:] > DRIFT_LIMIT_DEG).any()
            if not sound:
                names.append("drift")
        results = {key: getattr(flow, key) for key in FIELDS}
        for key, *parts in zip(U95, np.nan_to_num(numbers(row, SCATTER)), doubt):
            results[key] = math.hypot(results[key], *parts)
        results["mach_u95"] = flow.mach * results["speed_u95_m_s"] / flow.speed_m_s
        return row | results | {"flags": "|".join(filter(None, dict.fromkeys(names)))}

    def _arrive(self, point: Point) -> bool:
        """Whether the pressures have settled there."""
        sitting = self.sitting
        if not (sitting.rig or sitting.scene):
            sitting.ask(sitting.request(point) + ", and press Enter")
        sitting.place(point)
        return sitting.settle(range(len(self._holes)), self._options.settle_s)

    def _read(self, point: Point, zero_pa: Sequence[float], settled: bool) -> Row:
        sitting, options = self.sitting, self._options
        began = time.time()
        mean = averaging.average(self._instrument, self._holes, options.seconds, options.rate_hz, sitting.watch)
        row: Row = {name: point.get(name, 0.0) for name in routes.POSITIONS}
        row |= dict(zip(self._holes, mean.pressures_pa.tolist())) | dict(zip(self._zero_keys, zero_pa))
        row |= dict(zip(SCATTER, mean.scatter_u95)) | {"drift_pa": math.nan, "clock_s": (began + time.time()) / 2}
        for key in ("p_ref_pa", "temperature_c", "step_pa", "samples", "turbulence_pct"):
            row[key] = getattr(mean, key)
        names = [flags.to_text(mean.flags)]
        if not settled:
            names.append("unsettled")
        if sitting.flow_changed:
            names.append(agreement.FLOW_CHANGED)
        row["flags"] = "|".join(filter(None, names))
        self._latest_pa = float(np.abs(mean.pressures_pa).max())
        return self._solved(row)

    def _check_flow(self, stored: Row, zero_pa: Sequence[float]) -> None:
        def compare(point: Point) -> list[str] | None:
            settled = self._arrive(point)
            return agreement.survey_changes(stored, lambda: self._read(point, zero_pa, settled), self._options.seconds)

        self.sitting.check_flow(stored, compare)

    def _still_air(self) -> None:
        """Get the probe out of the flow, or have the flow stopped."""
        sitting = self.sitting
        if shelter := sitting.rig and sitting.rig.layout.still_air:
            sitting.place(shelter)
        attended = not (shelter or sitting.scene)
        question = "Stop the flow or cover the probe for a zero, and press Enter"
        while True:
            if attended:
                sitting.ask(question)
            steady = sitting.settle(range(len(self._holes)), self._options.settle_s)
            left_pa = np.abs(sitting.read()[0][: len(self._holes)]).max()
            if steady and not (attended and left_pa > self._latest_pa / 2):
                return
            question = f"The probe still reads {left_pa:.0f} Pa. Wait until the air is still, and press Enter"
            if not attended:
                raise PicogaugeError("the pressures do not settle for a zero")
            self._latest_pa = math.inf  # an operator who insists is right: at low speed, drift can be as large

    def _offsets_pa(self) -> list[float]:
        """Zero the instrument. If it doubts that the air is still, the operator decides. A virtual tunnel's is."""
        sitting = self.sitting
        while True:
            try:
                return self._instrument.zero(force=bool(sitting.scene))
            except InstrumentError as error:
                if error.code != DOUBTFUL:
                    raise
                doubt = str(error).partition(";")[0]
            answer = sitting.choose(f"{doubt}. Use this zero all the same? Or wait, and zero again", (NO, AGAIN, YES))
            if answer == YES:
                return self._instrument.zero(force=True)
            if answer == NO:
                raise PicogaugeError(f"no zero was taken: {doubt}. Stop the flow, or answer yes if the air is still")

    def zero(self) -> None:
        """It reaches the disk with `keep_zero`."""
        sitting = self.sitting
        sitting.tell("taking a zero")
        try:
            if sitting.scene:
                sitting.scene.running = False
            self._still_air()
            offsets_pa = self._offsets_pa()
        finally:
            if sitting.scene:
                sitting.scene.running = True
        self._zeros.note(time.time(), offsets_pa[: len(self._holes)])

    def keep_zero(self) -> None:
        self._zeros.save()
        self.take_out_drift()

    def _without_drift(self, row: Row) -> Row:
        """The row itself, unless it has newly come to lie between two zeros."""
        if not (math.isnan(float(row["drift_pa"])) and (found := self._zeros.around(float(row["clock_s"])))):
            return row
        zero, change = found
        pressures = numbers(row, self._holes) + numbers(row, self._zero_keys) - zero
        row = row | dict(zip([*self._holes, *self._zero_keys], [*pressures.tolist(), *zero.tolist()]))
        return self._solved(row | {"drift_pa": float(np.abs(change).max())}, change)

    def take_out_drift(self) -> None:
        """Each row says which zero has been taken off it, so this may be cut short or done twice."""
        rows = [self._without_drift(row) for row in self.file.rows]
        if any(new is not old for new, old in zip(rows, self.file.rows)):
            self.file.replace(rows)

    def _awaits_zero(self) -> bool:
        clocks = self._zeros.clocks_s
        return bool(clocks) and any(float(row["clock_s"]) >= clocks[-1] for row in self.file.rows)

    def _first_zero(self) -> None:
        """It is kept only once the flow has been checked, unless it is all that the survey lacks."""
        sitting = self.sitting
        completes = self._awaits_zero() and not sitting.todo
        self.zero()
        if completes:
            self.keep_zero()
        if not (sitting.scene or (sitting.rig and sitting.rig.layout.still_air)):
            sitting.ask("Start the flow, and press Enter when it is steady")

    def run(self) -> None:
        sitting = self.sitting
        sitting.check_grid(self._options.extend)
        self.take_out_drift()
        sitting.start_rig()
        if self._options.zero:
            self._first_zero()
        zero_pa = self._instrument.configure()["zero_pa"] or [0.0] * len(self._holes)
        self.offset_limit_pa = self._instrument.info().get("offset_limit_pa", 0.0)
        if rows := sitting.repeatable():
            for stored in agreement.most_telling(rows):
                if not sitting.flow_changed:
                    self._check_flow(self._without_drift(stored), zero_pa)
        if todo := sitting.todo:
            self.keep_zero()
            for point in todo:
                sitting.store(point, self._read(point, zero_pa, self._arrive(point)))
        if self._options.zero and self._awaits_zero():
            self.zero()
            self.keep_zero()


def survey(
    instrument: Connection,
    path: Path,
    points: Sequence[Point],
    rig: Rig | None = None,
    options: SurveyOptions | None = None,
    operator: Operator | None = None,
) -> Surveyed:
    """Measure those of the points that the file lacks, once a stored one has shown that the flow is the same.
    A sitting that was cut short has its drift taken out by the next one's first zero."""
    with saving.locked(path):
        work = _Survey(instrument, path, points, rig, options or SurveyOptions(), operator)
        with work.sitting.running():
            work.run()
    rows, tally = work.file.rows, work.sitting.tally()
    warnings = tally["warnings"]
    drifts = [drift for row in rows if not math.isnan(drift := float(row["drift_pa"]))]
    if len(drifts) < len(rows):
        warnings.append(open_ended(len(rows) - len(drifts)))
    if tally["measured"]:
        warnings += offsets.warnings(work.offset_limit_pa)
    if doubtful := sum("drift" in str(row["flags"]) for row in rows):
        warnings.append(
            f"the zero drifted by {max(drifts):.1f} Pa, which is taken out but leaves "
            f"{counted(doubtful, 'point')} in doubt; let the instrument warm up first"
        )
    return {**tally, "flagged": sum(bool(row["flags"]) for row in rows), "drift_pa": max(drifts, default=None)}
