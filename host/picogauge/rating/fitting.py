"""Fitting a rating: which gaugings count, the bed's periods, the curve, and each gauging's difference from it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from picogauge_core import units
from picogauge_core.gauging.curve import MAX_SEGMENTS, Curve

from ..errors import PicogaugeError
from ..gauging.reasons import checked_reason
from ..gauging.site_name import site_key
from . import checks, equation, shifts
from .ensemble import Ensemble
from .power_laws import Reach
from .scatter import SCALE_PER_SD, U95_PER_SCALE
from .stored import FORMAT, VERSION, Content, Gauged, Period, Rating, moments
from .visits import RatingChoices, Visit, Visits, originals

if TYPE_CHECKING:
    from picogauge_core.stored import StoredCurve

GIVEN_TWICE = "given twice"  # why a gauging is left out. It would pass for its own check gauging
MAX_GAUGINGS = 5000
LEAST_RANGE_M = 0.005
FALLING = -0.4  # the correlation of ranks, of stage with discharge
UNSTATED_U_PCT = 1.4  # of a gauging, if none states its own. What more they scatter is then found from them
LEAST_U_PCT = 0.1
OUTLIER_SCALES = 4.6  # the 99 % point of the scatter's t, which normal errors pass once in 5000
WILD_END_FACTOR = 2  # by which an end must also miss, for the others cannot see a new control there
DRY_FACTOR = 10  # by which the lowest has more flow than the others give at its stage
_BED_ROUNDS = 2


@dataclass
class _Used:
    """The gaugings that a curve is fitted to, in order of time if they have one, and what has been found of them."""

    numbers: np.ndarray  # among all, from 0
    stages_m: np.ndarray
    discharges_m3_s: np.ndarray
    own_scales: np.ndarray
    times: np.ndarray
    periods: np.ndarray = field(init=False)
    shifts_m: np.ndarray = field(default_factory=lambda: np.zeros(1))  # of each period
    shift_sds_m: np.ndarray = field(default_factory=lambda: np.zeros(1))

    def __post_init__(self) -> None:
        self.periods = np.zeros(len(self.numbers), int)

    def part(self, which: np.ndarray) -> "_Used":
        columns = (self.numbers, self.stages_m, self.discharges_m3_s, self.own_scales, self.times)
        return _Used(*(column[which] for column in columns))

    def shifted_m(self) -> np.ndarray:
        return self.stages_m + self.shifts_m[self.periods]


def _why_unused(visit: Visit, site: str) -> str:
    if site and visit.site and site_key(visit.site) != site_key(site):
        return f"of the site {visit.site}"
    if math.isnan(visit.stage_m):
        return "no stage"
    if math.isnan(visit.discharge_m3_s):
        return "no discharge"
    return "" if visit.discharge_m3_s > 0 else checks.NO_FLOW if visit.discharge_m3_s == 0 else "flowing backward"


def _reasons(visits: Sequence[Visit], choices: RatingChoices) -> list[str]:
    """Why each is left out, or ''. A site that no gauging names is only a name for the rating."""
    picks = any(site_key(visit.site) == site_key(choices.site) for visit in visits)
    reasons = [_why_unused(visit, choices.site if picks else "") for visit in visits]
    firsts = originals(visits)
    for index, first in enumerate(firsts):
        if first != index and not reasons[index]:
            reasons[index] = GIVEN_TWICE
    for number, reason in choices.left_out.items():
        if not 1 <= number <= len(visits):
            raise PicogaugeError(f"there is no gauging {number} to leave out; they are numbered 1 to {len(visits)}")
        reasons[number - 1] = reasons[firsts[number - 1]] = checked_reason(reason, f"to leave gauging {number} out")
    return reasons


def _usable(visits: Sequence[Visit], reasons: list[str]) -> _Used:
    numbers = np.flatnonzero([not reason for reason in reasons])
    if len(numbers) < 2:
        why = ", ".join(f"{reason}: {count}" for reason, count in Counter(filter(None, reasons)).most_common(4))
        found = f"found {len(numbers)}" + (f" ({why})" if why else "")
        raise PicogaugeError(f"a rating needs gaugings with a stage and a flow, at two stages or more; {found}")
    if len(numbers) > MAX_GAUGINGS:
        raise PicogaugeError(f"{len(numbers)} rows are over the limit of {MAX_GAUGINGS} gaugings; is that a logger's?")
    used = [visits[i] for i in numbers.tolist()]
    stated = [visit.u_pct for visit in used if visit.u_pct]
    usual_pct = float(np.median(stated)) if stated else UNSTATED_U_PCT
    u_pct = np.array([max(visit.u_pct or usual_pct, LEAST_U_PCT) for visit in used])
    stages_m, discharges_m3_s = np.array([(visit.stage_m, visit.discharge_m3_s) for visit in used]).T
    times = moments([visit.time for visit in used])
    unordered = _Used(numbers, stages_m, discharges_m3_s, SCALE_PER_SD * np.log1p(u_pct / 100), times)
    return unordered.part(np.argsort(times, kind="stable"))


class _Fit:
    def __init__(self, visits: Sequence[Visit], choices: RatingChoices, system: str) -> None:
        self.visits, self.choices, self.system = visits, choices, system
        self.reasons = _reasons(visits, choices)
        self.used = _usable(visits, self.reasons)
        self.outliers = np.zeros(0, int)
        self.ensemble: Ensemble
        self.stored: StoredCurve
        self._require_range(self.used.stages_m)
        self._follow_the_bed()
        self._set_outliers_aside()

    def _length(self, metres: float) -> str:
        return units.text(metres, "length", self.system)

    def _require_range(self, stages_m: np.ndarray) -> None:
        if np.ptp(stages_m) < LEAST_RANGE_M:
            stage = self._length(stages_m[0])
            raise PicogaugeError(f"every gauging is at one stage, {stage}; a rating needs gaugings at several")

    def _require_rise(self, stages_m: np.ndarray, flows: np.ndarray) -> None:
        """By ranks, which one wild gauging cannot turn. Gaugings that are only scattered get a doubt."""
        ranks = [np.searchsorted(np.sort(x), x) + np.searchsorted(np.sort(x), x, "right") for x in (stages_m, flows)]
        if not np.ptp(flows) or np.corrcoef(ranks)[0, 1] < FALLING:
            raise PicogaugeError(
                "the discharge does not rise with the stage, so these gaugings give no rating; "
                "check the columns, and that the stage is a height and not a distance down to the water"
            )

    def _require_choices(self, stages_m: np.ndarray) -> None:
        choices, lowest, highest = self.choices, stages_m.min(), stages_m.max()
        if choices.zero_flow_m is not None and not lowest - 1e4 < choices.zero_flow_m < lowest - 1e-5:
            raise PicogaugeError(f"the stage of zero flow must be below the lowest gauging, at {self._length(lowest)}")
        if not all(lowest < stage < highest for stage in choices.breaks_m):
            span = f"{self._length(lowest)} and {self._length(highest)}"
            raise PicogaugeError(f"a break must lie between the lowest gauging and the highest, at {span}")
        if (np.diff(sorted(choices.breaks_m)) < LEAST_RANGE_M).any():
            raise PicogaugeError("two breaks are at one stage; give each once")
        if not len(choices.breaks_m) < (choices.segments or MAX_SEGMENTS) <= MAX_SEGMENTS:
            raise PicogaugeError(f"a rating has 1 to {MAX_SEGMENTS} segments, and one break fewer than segments")

    def _dry_m(self, lowest_m: float) -> float | None:
        """The highest stage below every flow at which there was none. It tells nothing of a bed that has moved."""
        dry = [visit.stage_m for visit, reason in zip(self.visits, self.reasons) if reason == checks.NO_FLOW]
        dry = [stage for stage in dry if stage < lowest_m - LEAST_RANGE_M / 10]
        return max(dry) if dry and not self.used.periods[-1] and self.choices.zero_flow_m is None else None

    @staticmethod
    def _ensemble(
        stages_m: np.ndarray,
        discharges_m3_s: np.ndarray,
        own_scales: np.ndarray,
        choices: RatingChoices,
        dry_m: float | None,
    ) -> Ensemble:
        logs = np.log(discharges_m3_s)
        reach = Reach(stages_m.min(), np.ptp(stages_m), logs.min(), np.ptp(logs), choices.zero_flow_m, dry_m)
        return Ensemble(stages_m, logs, own_scales, reach, choices.breaks_m, choices.segments)

    def _fit_curve(self) -> None:
        """To all that are used, but for the outliers."""
        used, choices = self.used, self.choices
        kept = ~np.isin(used.numbers, self.outliers)
        stages_m, discharges_m3_s = used.shifted_m()[kept], used.discharges_m3_s[kept]
        self._require_range(stages_m)
        self._require_rise(stages_m, discharges_m3_s)
        self._require_choices(stages_m)
        dry_m = self._dry_m(stages_m.min())
        self.ensemble = self._ensemble(stages_m, discharges_m3_s, used.own_scales[kept], choices, dry_m)
        self.stored = equation.curve_of(self.ensemble, choices.zero_flow_m, int(used.periods[-1]))

    def _given_periods(self, times: np.ndarray) -> np.ndarray | None:
        if self.choices.shift_times is None:
            return None
        periods = np.searchsorted(np.sort(moments(list(self.choices.shift_times))), times, "right")
        if len(set(periods)) <= len(self.choices.shift_times):
            raise PicogaugeError("each shift needs a dated gauging before it, and one between it and the next")
        return periods

    def _fit_shifted(self, dated: _Used) -> bool:
        """Fit the curve and the periods in turn. False if there turns out to be one period."""
        given = self._given_periods(dated.times)
        columns = dated.stages_m, dated.discharges_m3_s, dated.own_scales
        self.used = dated
        dated.periods, levels_m = shifts.first_search(*columns, given)
        for _ in range(_BED_ROUNDS):
            if not dated.periods[-1]:
                return False
            dated.shifts_m = levels_m[-1] - levels_m
            self._fit_curve()
            offsets = shifts.from_curve(Curve(self.stored), *columns)
            dated.periods = offsets.periods(dated.periods) if given is None else given
            levels_m, dated.shift_sds_m = offsets.levels_m(dated.periods, offsets.scales_m(dated.periods))
        dated.shifts_m = levels_m[-1] - levels_m
        self._fit_curve()
        return bool(dated.periods[-1])

    def _shifts_pay(self) -> bool:
        """Where the stage fell all through the gaugings, steps in time can stand in for a bend in the curve."""
        used = self.used
        steady = self._ensemble(used.stages_m, used.discharges_m3_s, used.own_scales, RatingChoices(), None)
        return steady.cost - self.ensemble.cost > used.periods[-1] * shifts.step_price(len(used.numbers))

    def _follow_the_bed(self) -> None:
        """A gauging with no date belongs to no period, so it is left out of a bed that moved."""
        everything, times = self.used, self.choices.shift_times
        dated = everything.part(~np.isnat(everything.times))
        is_sought = times is None and len(set(dated.times)) >= shifts.FEWEST_GAUGINGS
        if (times or is_sought) and self._fit_shifted(dated) and (times or self._shifts_pay()):
            for number in np.setdiff1d(everything.numbers, dated.numbers):
                self.reasons[number] = "no date, and the bed has moved"
        else:
            self.used = everything
            self._fit_curve()

    def _wild_ends(self) -> np.ndarray:
        """The curve bends to the lowest gauging and the highest, so they are judged by a fit to the others."""
        used = self.used
        stages_m, order = used.shifted_m(), np.argsort(used.shifted_m())
        inner, ends = order[1:-1], order[[0, -1]]
        if len(order) < checks.FEWEST_GAUGINGS or np.ptp(stages_m[inner]) < LEAST_RANGE_M:
            return np.zeros(0, int)
        others = self._ensemble(
            stages_m[inner], used.discharges_m3_s[inner], used.own_scales[inner], RatingChoices(), None
        )
        errors, scales = others.misses(stages_m[ends], np.log(used.discharges_m3_s[ends]), used.own_scales[ends])
        wild = np.abs(errors) > np.maximum(OUTLIER_SCALES * scales, np.log(WILD_END_FACTOR))
        # Toward zero flow the others allow almost any trickle, but no flow as large as their own.
        is_no_trickle = WILD_END_FACTOR * used.discharges_m3_s[ends[0]] > used.discharges_m3_s[inner].min()
        wild[0] |= is_no_trickle and errors[0] > np.log(DRY_FACTOR) + 2 * others.scatter.at(-np.inf)
        return used.numbers[ends][wild]

    def _set_outliers_aside(self) -> None:
        """They count for little as it is, but one at either end would still set the range, or hold zero flow down."""
        self.outliers = self._wild_ends()
        if len(self.outliers):
            self._fit_curve()
        kept = self.used.numbers[~np.isin(self.used.numbers, self.outliers)]
        if len(far := kept[np.abs(self.ensemble.errors) > OUTLIER_SCALES * self.ensemble.scales]):
            self.outliers = np.append(self.outliers, far)
            self._fit_curve()

    def periods(self) -> list[Period]:
        """A shift whose time was given ends one period and starts the next."""
        used, found = self.used, []
        given = np.sort(moments(list(self.choices.shift_times or ())))
        for i in range(len(used.shifts_m) if used.periods[-1] else 0):
            times = used.times[used.periods == i]
            start, end = given[i - 1] if 0 < i <= len(given) else times[0], given[i] if i < len(given) else times[-1]
            shift_m, u95_m = round(float(used.shifts_m[i]), 4), round(2 * float(used.shift_sds_m[i]), 4)
            found.append(
                Period(start=str(start), end=str(end), shift_m=shift_m, shift_u95_m=u95_m, gaugings=len(times))
            )
        return found


def _known(value: float | None) -> float | None:
    return None if value is None or not math.isfinite(value) else float(f"{value:.9g}")


def _differences(fitted: _Fit, rating: Rating) -> list[Gauged]:
    visits = fitted.visits
    times, stages_m = moments([visit.time for visit in visits]), np.array([visit.stage_m for visit in visits])
    shifts_m = rating.shifts_m(times)
    shifts_m[fitted.used.numbers] = fitted.used.shifts_m[fitted.used.periods].round(4)
    rated = rating.curve.discharge_m3_s(stages_m + shifts_m).tolist()
    return [
        {
            "number": i + 1,
            "name": visit.name,
            "time": visit.time,
            "stage_m": _known(visit.stage_m),
            "discharge_m3_s": _known(visit.discharge_m3_s),
            "u_pct": _known(visit.u_pct),
            "shift_m": float(shifts_m[i]),
            "rated_m3_s": _known(rated[i]),
            "difference_pct": _known(100 * (visit.discharge_m3_s / rated[i] - 1)) if rated[i] > 0 else None,
            "outlier": i in fitted.outliers,
            "left_out": fitted.reasons[i],
            "in_doubt": visit.in_doubt,
        }
        for i, visit in enumerate(visits)
    ]


def fit_rating(visits: Sequence[Visit], choices: RatingChoices | None = None, system: str = "metric") -> Rating:
    """`system` is that of the units in its messages."""
    choices = choices or RatingChoices()
    with threadpool_limits(1):  # the matrices are small, and threads only fight over them
        fitted = _Fit(visits, choices, system)
    usual_scale, curve = float(np.median(fitted.used.own_scales)), Curve(fitted.stored)
    sites = Counter(visits[i].site for i in fitted.used.numbers if visits[i].site)
    gauging_u95_pct = round(100 * math.expm1(U95_PER_SCALE * usual_scale), 2)
    stages_m = fitted.ensemble.stages_m
    widths = curve.interval_m3_s(stages_m, gauging_u95_pct)[1] / curve.discharge_m3_s(stages_m) - 1
    content: Content = {
        "format": FORMAT,
        "version": VERSION,
        "site": choices.site or (sites.most_common(1)[0][0] if sites else ""),
        "fitted": datetime.now().isoformat(timespec="seconds"),
        "curve": fitted.stored,
        "gauging_u95_pct": gauging_u95_pct,
        "u95_pct": round(100 * float(np.median(widths)), 2),
        "periods": fitted.periods(),
        "next_stage_m": round(fitted.ensemble.most_telling_m(usual_scale), 3),
        "fixed": {
            "zero_flow_m": choices.zero_flow_m,
            "breaks_m": sorted(choices.breaks_m),
            "segments": choices.segments,
            "shift_times": None if choices.shift_times is None else sorted(choices.shift_times),
        },
        "gaugings": [],
        "doubts": [],
        "warnings": [],
    }
    rating = Rating(content)
    content["gaugings"] = _differences(fitted, rating)
    found = checks.Checks(rating, list(sites), system)
    read = visits if isinstance(visits, Visits) else Visits()
    content["doubts"] = read.doubts + found.doubts
    content["warnings"] = content["doubts"] + read.advice + found.advice
    return rating
