"""Which angles to calibrate next, and when to stop. `calibrate --target` and `fit --target` both ask this."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum

import numpy as np
from scipy.spatial import ConvexHull, KDTree, QhullError

from ..errors import PicogaugeError
from . import averaging, screening
from .calibration import Calibration, count_distinct, stacked
from .estimate import LEAST_BATCH, Estimate
from .layout import of as layout_of
from .screening import Fluid
from .spline import mesh
from .thin import MAX_POINTS
from .tours import short_tour, spread

TARGETS_DEG = 0.001, 10
# Counts of points come in pairs: for both angles, and for yaw alone.
# The opening of the first speed, and of one that can borrow another's map.
FIRST_POINTS, LATER_POINTS = (40, 15), (30, 9)
LOT = 4  # angles to choose among, for each of the opening's last points
RIM_SHARE = 0.0125  # of the range: no angle that is offered lies further outside the opening's points
FEW_POINTS = 14, 7  # a process flatters itself on few rows, so its error is raised by 1 + (this / points)²
BATCH_SHARE = 0.3  # of the points in hand: no more are asked for before the next estimate
PATIENCE = 56, 25  # points, before the scatter may be blamed
STILL_GAINING = 0.8  # of the error that half of the points left
MOSTLY_SCATTER = 0.7  # of the target
MAX_CHOICES = 300  # angles that are weighed
TRIAL_SIDE = 15


class Verdict(Enum):
    UNFINISHED = "unfinished"
    MET = "met"
    SCATTER = "scatter"  # more points have stopped helping
    NO_MORE = "no_more_points"
    FAULTY = "faulty"  # so many rows are bad that the speed cannot be fitted


@dataclass
class Advice:
    verdict: Verdict
    error_deg: float | None = None  # the rms error of new readings, as estimated; None until the opening is in
    scatter_deg: float | None = None  # the part of it that more points do not seem to lower
    points: list[int] = field(default_factory=list)  # which of the angles to take next, in the order of a short tour
    fault: str = ""

    def words(self, target_deg: float) -> str:
        if self.verdict is Verdict.FAULTY:
            return f"these points cannot be fitted: {self.fault}"
        if self.error_deg is None:
            return "the error is estimated once the rim and a few more points are in"
        error, target = f"the error is about {self.error_deg:.2g}° rms", f"the target of {target_deg:g}°"
        if self.verdict is Verdict.MET:
            return f"{error}, which meets {target}"
        if self.verdict is Verdict.SCATTER:
            return (
                f"{error}, and more points have stopped helping. The rig's scatter, or roughness in the map that looks "
                f"like it, is about {self.scatter_deg:.2g}° and forbids {target}; average for longer, "
                "or take a whole grid"
            )
        if self.verdict is Verdict.NO_MORE:
            return f"{error}, short of {target}, and there are no more points to ask for"
        return f"{error} so far, for {target}"


def _outside(angles: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """How far each of `angles` lies outside the outline of `inside`."""
    try:
        sides = ConvexHull(inside).equations
    except QhullError:  # they lie on a line, or are too few
        return np.abs(angles - np.clip(angles, inside.min(axis=0), inside.max(axis=0))).max(axis=1)
    return (angles @ sides[:, :2].T + sides[:, 2]).max(axis=1)


def _opening(angles: np.ndarray, free: np.ndarray, own: np.ndarray, others: np.ndarray) -> list[int]:
    """What is still to be measured before a first estimate: the middle, the rim, and a few points between. The rim
    is covered at one speed or another."""
    is_line, offered = not np.ptp(angles[:, 0]), angles[free]
    if not len(offered):
        return []
    count = (LATER_POINTS if len(others) >= LATER_POINTS[is_line] else FIRST_POINTS)[is_line]
    chosen = spread(offered, own, count // 2 - len(own))
    tolerance = RIM_SHARE * np.ptp(angles, axis=0).max()
    while (beyond := _outside(offered, np.vstack([others, own, offered[chosen]]))).max() > tolerance:
        chosen.append(int(beyond.argmax()))
    # The furthest points of all would leave a ring within the rim bare at every speed, so the rest are the furthest
    # of a few that are drawn by lot.
    lacking = max(0, count - len(own) - len(chosen))
    lot = np.random.default_rng(len(others)).permutation(np.setdiff1d(range(len(offered)), chosen))[: LOT * lacking]
    if len(lot):
        chosen += lot[spread(offered[lot], np.vstack([own, offered[chosen]]), lacking)].tolist()
    return free[chosen].tolist()


def _trials(angles: np.ndarray) -> np.ndarray:
    """Where the error is judged: evenly within the outline of the angles on offer, as readings will lie."""
    shares = (np.arange(TRIAL_SIDE) + 0.5) / TRIAL_SIDE
    trials = mesh(*(np.unique(axis.min() + shares * np.ptp(axis)) for axis in angles.T))
    return trials[_outside(trials, angles) <= 0]


@dataclass
class Guide:
    target_deg: float
    medium: Fluid
    holes: Sequence[str] | None = None  # as `fit` takes them

    def __post_init__(self) -> None:
        if not TARGETS_DEG[0] <= self.target_deg <= TARGETS_DEG[1]:
            raise PicogaugeError("the target is an rms error of {:g} to {:g}°".format(*TARGETS_DEG))

    def advise(self, angles: np.ndarray, own: Calibration, others: list[Calibration]) -> Advice:
        """`angles` may be asked for, as rows of pitch and yaw. `own` are this speed's rows so far, in the order in
        which they were measured, and `others` those of each other speed. Nothing is kept from call to call."""
        measured = own.angles_deg[np.unique(averaging.cells(own, averaging.CELL_DEG), return_index=True)[1]]
        free = np.flatnonzero(KDTree(measured).query(angles)[0] > averaging.CELL_DEG * 1.5)
        elsewhere = np.vstack([angles[:0], *(rows.angles_deg for rows in others)])
        advice = Advice(Verdict.UNFINISHED, points=_opening(angles, free, measured, elsewhere))
        if not advice.points:
            try:
                advice = self._judge(angles, free, own, others)
            except PicogaugeError as error:
                return Advice(Verdict.FAULTY, fault=str(error))
        here = own.angles_deg[-1].tolist() if len(own) else [0, 0]
        advice.points = [advice.points[i] for i in short_tour(here, angles[advice.points].tolist())]
        return advice

    def _judge(self, angles: np.ndarray, free: np.ndarray, own: Calibration, others: list[Calibration]) -> Advice:
        holes = len(self.holes) if self.holes else own.holes
        own, clipped = screening.check_channels(own, holes, [])
        # Around a row that has a clipped channel, any other would be clipped too.
        lost = np.reshape([(row.pitch_deg, row.yaw_deg) for row in clipped], (-1, 2))
        nearest, trials = KDTree(np.vstack([own.angles_deg, lost])), _trials(angles)
        free, trials = free[nearest.query(angles[free])[1] < len(own)], trials[nearest.query(trials)[1] < len(own)]
        own = averaging.by_setting(own)
        others = [averaging.by_setting(screening.check_channels(rows, holes, [])[0]) for rows in others]

        now, half = self._estimate(own, others, trials), None
        with suppress(PicogaugeError):  # half may be too few
            half = self._estimate(own[np.sort(spread(own.angles_deg, angles[:0], len(own) // 2))], others, trials)
        error = now.error_deg * (1 + (FEW_POINTS[holes == 3] / now.points) ** 2)
        if half:  # one estimate may be lucky, and twice the points seldom do better than halve the error
            error = max(error, half.error_deg / 2)
        # Among few points a map's fine detail looks like scatter, so it also takes points that have not helped.
        has_stalled = half and now.points >= PATIENCE[holes == 3] and now.error_deg > STILL_GAINING * half.error_deg
        room = MAX_POINTS - count_distinct(np.vstack([own.angles_deg, lost]))

        advice = Advice(Verdict.UNFINISHED, error, now.scatter_deg)
        if error <= self.target_deg:
            advice.verdict = Verdict.MET
        elif has_stalled and now.scatter_deg > MOSTLY_SCATTER * self.target_deg:
            advice.verdict = Verdict.SCATTER
        elif not len(free) or room <= 0:
            advice.verdict = Verdict.NO_MORE
        else:
            free = free[spread(angles[free], own.angles_deg, MAX_CHOICES)]
            most = min(max(LEAST_BATCH, int(BATCH_SHARE * now.points)), room)
            advice.points = free[now.most_helpful(angles[free], most, self.target_deg * now.error_deg / error)].tolist()
        return advice

    def _estimate(self, own: Calibration, others: list[Calibration], trials: np.ndarray) -> Estimate:
        """From the rows that a fit would keep. Raises the reason if it would keep none of this speed."""
        rows, warnings = stacked([own, *others]), list[str]()
        layout = layout_of(rows, self.holes)
        groups = [speed.means for speed in screening.screen(layout.arranged(rows), self.medium, layout, warnings)[0]]
        level = np.median(np.log(screening.loads(own, self.medium)))
        apart = [np.abs(np.log(screening.loads(group, self.medium)) - level).min() for group in groups]
        if min(apart) > averaging.SPEED_GAP:
            raise PicogaugeError("; ".join(warnings))
        return Estimate(groups, int(np.argmin(apart)), trials, self.medium, layout)
