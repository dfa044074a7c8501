"""A traverse across a flow, made ready for summing: what drag and loss both need to know of it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from picogauge_core.probe.fluid import Gas

from . import lattice
from .lattice import Lattice, Limits
from .traverse import Traverse, commonest

FEWEST_POINTS, FEWEST_FOR_NOISE = 5, 9
SOUND_SHARE = 2 / 3  # if this many points have no flag, the flagged ones are bridged
BRIDGE_ERROR = 0.3  # of the largest value near a bridged point; a wake's centre loses this on a coarse grid
FLAGGED_SHARE = 0.2  # of a sum that may rest on flagged or bridged points
LEAST_LOSS = 0.005  # of dynamic pressure: a tunnel's own unevenness is as large
STANDS_OUT, NOISE_RANGE = 5, 8  # standard deviations: from the level, and from the lowest point to the highest
FEWEST_IN_WAKE = 3  # points deeper than half of its depth
HALF, SKIRT = 0.5, 0.15  # of a wake's depth
# A step's length, times the greater loss at its ends, may be this much of a wake's whole loss. Even steps that put
# FEWEST_IN_WAKE points in its deeper half come to less.
LONGEST_STEP = 0.48
FREE_SHARE = 0.15  # of a profile's points, at least, are taken to lie outside its wakes
UNRELATED = 0.7  # neighbours that differ by this much of what any two points do show scatter, not a shape
SLANT = 0.1  # a line that strays sideways by this much of its length is 0.5 % longer than it is counted
# A table's error in speed is taken to change by its whole size over a 30 % change of speed. A loss is a difference
# between two speeds, so this is its relative error over theirs.
TABLE_GAIN = 1 / 0.3
# Turbulence raises a mean total pressure by up to this, times intensity squared and dynamic pressure.
TURBULENCE_GAIN = 1.5
NOTABLE_SWIRL, VORTEX_SWIRL = 0.05, 0.2  # of Crossing.swirl
A_VORTEX = "this is a vortex, and the sums leave out its swirl"
NO_WAKE = "no wake stands out from the scatter"
STILL_RISING = (
    "the flow is still recovering at both ends of the traverse, so the wake is wider and loses more than was "
    "measured; make the traverse wider"
)
LEAST_MACH = 1e-3  # a slower flow is no more incompressible
_STUDENT_OF_SURVEY = 2.365  # a survey's scatter is this many standard deviations
_WITHIN_ONE = 0.683  # the share of normal errors that are within one standard deviation


class NoNumber(Exception):
    """The traverse cannot give what was asked of it. The text says why."""


class Stream(NamedTuple):
    speed: np.ndarray  # over the free stream's
    density: np.ndarray


def expanded(total: np.ndarray, static: np.ndarray, mach: float) -> Stream:
    """A gas of the free stream's total temperature, at these pressures. They are measured from the free stream's
    static pressure, as shares of its total less its static. At a low Mach number this is Bernoulli's law."""
    gas, mach = Gas(), max(mach, LEAST_MACH)
    load = gas.load(mach)
    absolute = np.maximum(1 + load * static, 1e-6)
    local = gas.mach(np.maximum(load * (total - static) / absolute, 0), np)
    temperature = (2 + (gas.kappa - 1) * mach**2) / (2 + (gas.kappa - 1) * local**2)
    return Stream(local / mach * np.sqrt(temperature), absolute / temperature)


@dataclass
class Crossing:
    """Arrays hold a value for each point. Pressures are shares of the traverse's dynamic pressure."""

    traverse: Traverse
    grid: Lattice
    has_pressures: bool  # if not, the static pressure is taken as even
    loss: np.ndarray
    head: np.ndarray  # total less static pressure
    through: np.ndarray  # the share of the speed that passes through the traverse
    noise: np.ndarray  # the standard deviation of `loss`, as stated or else as it seems
    usual_noise: float
    suspect: np.ndarray  # for each node: its point is flagged, or has no number

    @property
    def axes(self) -> range:
        return range(len(self.traverse.axes))

    def axis_name(self, axis: int) -> str:
        return "xyz"[self.traverse.axes[axis]]

    def profile(self, axis: int) -> np.ndarray:
        return self.grid.profile(self.grid.at_nodes(self.loss), axis)

    def profile_noise(self, axis: int) -> float:
        return self.usual_noise / math.sqrt(self.grid.shape[1 - axis])

    def level(self) -> float:
        """The loss of the undisturbed flow, roughly: the commonest, either at the edge or over all."""
        loss = self.grid.at_nodes(self.loss)
        rims = [np.take(loss, [0, -1], axis).ravel() for axis in self.axes]
        return min(commonest(loss.ravel()), commonest(np.concatenate(rims)))

    def is_uneven(self) -> bool:
        """Whether anything stands out from the scatter, at single points or in the means along the lines."""
        spread = np.ptp(self.grid.at_nodes(self.loss))
        in_means = any(np.ptp(self.profile(axis)) > NOISE_RANGE * self.profile_noise(axis) for axis in self.axes)
        return bool(spread > LEAST_LOSS and (in_means or spread > 2 * STANDS_OUT * self.usual_noise))

    def _is_only_scatter(self) -> bool:
        """No point stands apart, and none follows its neighbours. Scatter passes `is_uneven` now and then, when
        `usual_noise` comes out low."""
        loss = self.grid.at_nodes(self.loss)
        if loss.size < FEWEST_FOR_NOISE:
            return False
        steps = min(math.sqrt(np.mean(np.diff(loss, axis=axis) ** 2) / 2) for axis in self.axes)
        usual = np.quantile(np.abs(loss - np.median(loss)), _WITHIN_ONE)
        return bool(steps > UNRELATED * loss.std() and np.ptp(loss) < NOISE_RANGE * usual)

    def _hiding_flags(self) -> list[str]:
        """The flags of the points that were left out, and that lose more than the rest or have no number."""
        flags, loss = self.traverse.rows.flags, self.grid.at_nodes(self.loss)
        left_out = self.grid.at_points(np.ones(self.grid.shape)) == 0
        hiding = left_out & ~(self.loss <= loss.max() + LEAST_LOSS)
        return sorted({name for text in flags[hiding] for name in text.split("|") if name})

    def _refusal(self, reason: str) -> NoNumber:
        """For a traverse that shows no whole wake: `reason`, unless there is a plainer one."""
        if self._is_only_scatter():
            reason = NO_WAKE
        if names := self._hiding_flags():
            flagged = f"points that may lie in the wake are flagged {', '.join(names)}, and are left out"
            reason = f"{flagged}; without them, {reason}"
        return NoNumber(reason)

    def require_uneven(self) -> None:
        if not self.is_uneven():
            raise self._refusal(NO_WAKE)

    def require_wake(self) -> None:
        self.require_uneven()
        loss, level = self.grid.at_nodes(self.loss), self.level()
        if level - loss.min() > max(STANDS_OUT * self.usual_noise, HALF * (loss.max() - level)):
            raise self._refusal(
                "total pressure rises above the free stream's, as in a jet or behind a propeller, "
                "or else most of the traverse lies inside the wake"
            )

    def unreached(self) -> NoNumber:
        """The refusal for a wake whose ends were not found."""
        if any(0 < sum(wakes(self.profile(axis))) < FEWEST_IN_WAKE for axis in self.axes):
            return self._refusal("too few points to tell where the wake ends; take smaller steps")
        return self._refusal(
            "the traverse does not reach the free stream on both sides of a wake; "
            "make it wider, or for a cascade give --blade-pitch"
        )

    def swirl(self, areas: np.ndarray) -> float:
        """The cross-flow's energy over the total pressure that is lost. For a vortex, that is about its induced drag
        over its profile drag."""
        energy = 0.0
        for key in ("v_m_s", "w_m_s"):
            across = self.grid.at_nodes(self.traverse.rows[key]) / self.traverse.free_speed_m_s
            energy += (areas * (across - np.average(across, weights=areas)) ** 2).sum()
        lost = (areas * np.abs(self.grid.at_nodes(self.loss) - self.level())).sum()
        return float(energy / lost) if lost else 0.0

    def table_error(self, weights: np.ndarray) -> float:
        """The relative 95 % error of speed that all points share, as a weighted mean; NaN if the file states none."""
        rows = self.traverse.rows
        if not rows.has("speed_u95_m_s"):
            return math.nan
        shared = np.sqrt(np.maximum(rows["speed_u95_m_s"] ** 2 - np.nan_to_num(rows["speed_scatter_m_s"]) ** 2, 0))
        relative = self.grid.at_nodes(shared / np.where(rows["speed_m_s"] > 0, rows["speed_m_s"], np.nan))
        return float((relative * np.abs(weights)).sum() / max(np.abs(weights).sum(), 1e-30))

    def turbulence_bias(self) -> np.ndarray:
        return np.nan_to_num(TURBULENCE_GAIN * (self.traverse.rows["turbulence_pct"] / 100) ** 2 * self.head)

    def flagged_error(self, areas: np.ndarray, values: np.ndarray) -> float:
        return float(BRIDGE_ERROR * (areas * ndimage.maximum_filter(np.abs(values), 3))[self.suspect].sum())

    def doubts(self, areas: np.ndarray, values: np.ndarray, axes: list[int]) -> list[str]:
        """About a sum of `values` at the nodes, whose wakes are crossed along `axes`."""
        found, parts = [], np.abs(areas * values)
        if (share := parts[self.suspect].sum() / max(parts.sum(), 1e-30)) > FLAGGED_SHARE:
            found.append(f"{100 * share:.0f} % of it rests on points that are flagged, or have no number")
        for axis in axes:
            if (count := min(wakes(self.profile(axis)), default=FEWEST_IN_WAKE)) < FEWEST_IN_WAKE:
                found.append(
                    f"too few points: along {self.axis_name(axis)} the deeper half of a wake has {count}, and it "
                    f"needs {FEWEST_IN_WAKE} or more; take smaller steps"
                )
            elif gap := _gap(self.grid.lines[axis], self.profile(axis)):
                found.append(
                    f"the wake has no points from {self.axis_name(axis)} = {gap[0]:.4g} to {gap[1]:.4g}, and much of "
                    "it may lie there; measure in that gap"
                )
        positions = self.traverse.positions_m
        shorter, longer = np.sort(np.ptp(positions[:, 1:], axis=0))
        if len(self.axes) == 1 and shorter > SLANT * longer:
            found.append(f"the line slants, and only its length along {self.axis_name(0)} is counted")
        return found


def wakes(profile: np.ndarray) -> list[int]:
    """For each separate wake that the profile crosses whole, how many of its points are in the deeper half."""
    depth = (profile - profile.min()) / max(np.ptp(profile), 1e-30)
    parts, count = ndimage.label(depth > SKIRT)
    deep = np.bincount(parts, depth > HALF, count + 1).astype(int)
    return [int(deep[part]) for part in range(1, count + 1) if deep[part] and part not in (parts[0], parts[-1])]


def _gap(line: np.ndarray, profile: np.ndarray) -> Limits | None:
    """The step that leaves most of a wake unseen, if that is too much."""
    loss = np.maximum(profile - np.quantile(profile, FREE_SHARE), 0)
    each_wake = lattice.widths(line) @ loss / max(len(wakes(profile)), 1)
    unseen = np.diff(line) * np.maximum(loss[1:], loss[:-1])
    worst = int(unseen.argmax())
    return (line[worst], line[worst + 1]) if unseen[worst] > LONGEST_STEP * each_wake else None


class Reach(NamedTuple):
    limits: Limits  # of the wake; the nodes on and beyond them are in the free stream
    tail: np.ndarray  # the loss that may be left at each node
    still_rising: bool  # towards both ends, by more than that tail allows


FADE = 0.22  # what a wake's skirt falls to in each fading length: between a Gaussian's and an exponential's
CLEAR, CLEAR_AT_LEAST = 2.0, 1.15  # fading lengths beyond the skirt; of a Gaussian, 0.2 % and 2 % of its depth is left
BASE_ERROR = 0.015  # of a wake's depth: how well the level at its ends must be known to find them
STRAY = 0.05  # of a wake's depth: a smaller wake beside it is taken in if it is this deep
RISES = 3  # standard errors, by which the slope at the ends must pass the tail's
NOTABLE_REST = 0.05  # of a wake's loss: what the slope at the ends must hint at, to be worth a doubt


def _far_edge(line: np.ndarray, depth: np.ndarray, noise: float) -> tuple[int, np.ndarray] | None:
    """The first free node above the wake, and the tail; None if the line ends too soon. The wake is judged by its
    fading length, in which it falls from HALF to SKIRT."""
    deep = np.flatnonzero(depth > HALF)[-1]
    if not len(shallow := deep + np.flatnonzero(depth[deep:] <= SKIRT)):
        return None
    half, skirt = (
        np.interp(level, depth[[i + 1, i]], line[[i + 1, i]]) for level, i in ((HALF, deep), (SKIRT, shallow[0] - 1))
    )
    beyond = (line - skirt) / (skirt - half)
    if beyond[-1] < CLEAR_AT_LEAST or depth[-1] > SKIRT + 2 * noise:
        return None
    last_lost = np.flatnonzero(depth > min(max(STRAY, (STANDS_OUT - 1) * noise), HALF))[-1]
    first_free = min(max(int(np.searchsorted(beyond, CLEAR)), last_lost + 1), len(line) - 1)
    return first_free, np.where(beyond > 0, SKIRT * FADE ** np.maximum(beyond, 0), 0)


def _still_rising(line: np.ndarray, loss: np.ndarray, tail: np.ndarray, noise: float) -> bool:
    """Whether the wake has broad skirts that run off both ends. The two ends' slopes are added, so that a drift or a
    shear cancels. Each is fitted to the outer half of what lies beyond the wake's SKIRT."""
    inner, centre = line[loss > SKIRT * loss.max()], line[loss.argmax()]
    rests, excess, variance = [], 0.0, 0.0
    for end, skirt in ((line[0], inner[0]), (line[-1], inner[-1])):
        inwards = np.abs(line - end)
        outer = inwards <= max(abs(end - skirt) / 2, np.sort(inwards)[1])
        offsets = inwards[outer] - inwards[outer].mean()
        slope = offsets / (offsets @ offsets)  # as weights of the points
        rests.append(slope @ loss[outer] * abs(end - centre) / 2)  # at the end, if it fades with distance squared
        excess += slope @ (loss - tail)[outer]
        variance += noise**2 * (slope @ slope)
    is_notable = min(rests) > 0 and np.mean(rests) * np.ptp(line) > NOTABLE_REST * (lattice.widths(line) @ loss)
    return bool(is_notable and excess > RISES * math.sqrt(variance))


def reach(line: np.ndarray, profile: np.ndarray, noise: float) -> Reach | None:
    """Where the wake lies in a profile of loss; None unless there is free stream on both sides of it."""
    enough = (noise / max(BASE_ERROR * np.ptp(profile), 1e-30)) ** 2  # and no more, which would climb into the wake
    ends = max(1, int(min(enough, len(line) // 10)))
    base = min(profile[:ends].mean(), profile[-ends:].mean())
    if (peak := profile.max() - base) <= 0:
        return None
    depth = (profile - base) / peak
    above, below = _far_edge(line, depth, noise / peak), _far_edge(-line[::-1], depth[::-1], noise / peak)
    if not (above and below):
        return None
    tail = peak * (above[1] + below[1][::-1])
    return Reach((line[-1 - below[0]], line[above[0]]), tail, _still_rising(line, profile - base, tail, noise))


def _noise(traverse: Traverse, grid: Lattice, loss: np.ndarray, head: np.ndarray) -> tuple[np.ndarray, float]:
    """Of each point, and of the usual one. A file that states no scatter is judged by how rough it is."""
    rows, nodes, axis = traverse.rows, grid.at_nodes(loss), int(np.argmax(grid.shape))
    along = np.moveaxis(nodes, axis, 0)
    rough = np.moveaxis(lattice.roughness(grid.lines[axis], along), 0, axis)
    # The wake's own shape passes for noise in either measure, though in different places, so the less is taken.
    levels, steps = along[1:] + along[:-1], np.abs(np.diff(along, axis=0)) / math.sqrt(2)
    measures = rough[np.isfinite(rough) & ~grid.bridged], steps[levels <= np.median(levels)]
    usual = min(float(np.quantile(one, _WITHIN_ONE)) for one in measures if len(one))
    if nodes.size < FEWEST_FOR_NOISE:
        usual = 0.0
    if rows.has("speed_scatter_m_s"):
        share = rows["speed_scatter_m_s"] / np.where(rows["speed_m_s"] > 0, rows["speed_m_s"], np.nan)
        stated = np.nan_to_num(2 * head * share / _STUDENT_OF_SURVEY)
        return stated, max(usual, float(np.median(stated)))
    counted = grid.at_points(np.isfinite(rough).astype(float))
    variance = grid.at_points(np.nan_to_num(rough) ** 2) / np.where(counted > 0.1, counted, np.inf)
    return np.where(variance > 0, np.sqrt(np.abs(variance)), usual), usual


def across(traverse: Traverse) -> Crossing:
    rows = traverse.rows
    if 0 in traverse.axes and np.ptp(traverse.positions_m[:, 0]):
        raise NoNumber("the traverse runs along the flow, not across it")
    if not traverse.free_speed_m_s > 0:
        raise NoNumber("the edge of the traverse is in still air")
    speed = rows["speed_m_s"]
    loss, head = traverse.loss, (rows["p_total_pa"] - rows["p_static_pa"]) / traverse.dynamic_pa
    if not (has_pressures := bool(np.isfinite(loss + head).any())):
        head = (speed / traverse.free_speed_m_s) ** 2
        loss = 1 - head
    through = rows["u_m_s"] / np.where(speed > 0, speed, np.inf) if rows.has("u_m_s") else np.ones(len(rows))
    known, flagged = np.isfinite(loss + head + through), rows.flags != ""
    usable = known & ~flagged if (known & ~flagged).sum() >= SOUND_SHARE * known.sum() else known
    grid = lattice.through(traverse.positions_m[:, traverse.axes], usable)
    if not grid or usable.sum() < FEWEST_POINTS:
        raise NoNumber(f"too few points: {usable.sum()} can be used, and it takes {FEWEST_POINTS} across a wake")
    suspect = grid.bridged | (grid.at_nodes(flagged.astype(float)) > HALF)
    return Crossing(traverse, grid, has_pressures, loss, head, through, *_noise(traverse, grid, loss, head), suspect)
