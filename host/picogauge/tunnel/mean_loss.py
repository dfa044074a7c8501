"""A cascade's loss of total pressure, averaged by mass flow and by area."""

import math
import re
from typing import NamedTuple, TypedDict

import numpy as np
from scipy import ndimage

from ..rigs.routes import POSITIONS
from . import crossing
from .crossing import Crossing, NoNumber
from .lattice import Limits

PITCH_SLACK = 1e-3  # of a pitch, for positions that were rounded
CORE_DEPTH = 0.01  # of a wake's depth: points with less loss than this, beyond their scatter, are between the wakes
CORE_SHARE, FLAT = 0.2, 0.03  # this share of the points must lie within this much of a wake's depth
REPEATS = 0.2  # of a wake's depth: the loss a whole number of pitches away may differ by this
_IN_PITCHES = re.compile(r"(/|_over_|_by_)\s*pitch", re.IGNORECASE)


class MeanLoss(TypedDict):
    """Losses are shares of `dynamic_pa`."""

    mass_averaged: float
    mass_averaged_u95: float
    area_averaged: float
    area_averaged_u95: float
    dynamic_pa: float  # total less static pressure
    reference: str  # "tunnel", or "free stream" for the flow between the wakes
    pitches: int | None  # None for the whole traverse
    along: str
    budget: dict[str, float]  # whose root sum of squares is mass_averaged_u95
    doubts: list[str]
    advice: list[str]


class _Datum(NamedTuple):
    """The loss that counts as none."""

    weights: np.ndarray  # of the nodes whose mean it is; all zero if the tunnel gives it
    unevenness: float


def _pitchwise(section: Crossing, along: str | None) -> int:
    """As named, or the axis along which a wake stands highest above the profile's middle value."""
    names = [section.axis_name(axis) for axis in section.axes]
    if along and along not in names:
        raise NoNumber(f"the traverse does not run along {along}")
    if along:
        return names.index(along)
    profiles = [section.profile(axis) for axis in section.axes]
    return int(np.argmax([np.percentile(profile, 90) - np.median(profile) for profile in profiles]))


def _whole_pitches(line: np.ndarray, pitch: float) -> tuple[int, Limits]:
    """As many as fit, in the middle. A traverse may leave out its last point, which would repeat its first."""
    extent = line[-1] - line[0]
    if not (count := math.floor((extent + np.median(np.diff(line))) / pitch + PITCH_SLACK)):
        raise NoNumber(f"the traverse covers {extent:.4g}, which is less than a pitch of {pitch:.4g}")
    middle = (line[0] + line[-1]) / 2
    return count, (middle - count * pitch / 2, middle + count * pitch / 2)


def _between_wakes(section: Crossing, loss: np.ndarray, axis: int) -> tuple[_Datum, list[str]]:
    """Of the nodes that are in no wake, those whose neighbours lose least. Their own loss would favour those that
    happen to read high."""
    beside, depth = ndimage.correlate1d(loss, [0.5, 0, 0.5], axis, mode="mirror"), np.ptp(loss)
    shallow = loss <= np.quantile(loss, CORE_SHARE / 2) + CORE_DEPTH * depth + 4 * section.usual_noise
    core = shallow & (beside <= np.quantile(beside[shallow], CORE_SHARE) + CORE_DEPTH * depth + section.usual_noise)
    doubts = []
    if np.quantile(loss, CORE_SHARE) - loss.min() > FLAT * depth + 3 * section.usual_noise:
        doubts.append(
            "no even flow lies between the wakes to measure the loss from; "
            "give the inlet's total pressure, as with --value tunnel_total_pa=PRESSURE"
        )
    # What the core holds beyond its noise may be the wakes' skirts.
    skirts = math.sqrt(max(loss[core].var() - section.usual_noise**2, 0))
    return _Datum(core / core.sum(), skirts), doubts


def _budget(
    section: Crossing, weights: np.ndarray, loss: np.ndarray, datum: _Datum, limits: dict[int, Limits]
) -> dict[str, float]:
    """The 95 % error of the mean of `loss`. `weights` are for a unit of area."""
    grid = section.grid
    areas = grid.areas(limits)
    weights = weights / (areas * weights).sum()
    shares, mean = areas * weights, float((areas * weights * loss).sum())
    noise = np.maximum(section.noise, section.usual_noise)
    budget = {
        "scatter": float(2 * np.linalg.norm(grid.at_points(shares) * noise)),
        "free_stream": math.hypot(2 * np.linalg.norm(grid.at_points(datum.weights) * noise), datum.unevenness),
        "turbulence": abs(float(((shares - datum.weights) * grid.at_nodes(section.turbulence_bias())).sum())),
        "grid": grid.coarseness(weights * (loss - mean), limits),
        "flagged": section.flagged_error(shares, loss),
    }
    if not math.isnan(table := section.table_error(shares)):
        # Against its own free stream, most of a probe's error cancels. Against the tunnel's gauge, none does.
        budget["table"] = table * (crossing.TABLE_GAIN * abs(mean) if datum.weights.any() else 2)
    return budget


def _coverage_doubts(section: Crossing, axis: int, pitch: float | None, limits: dict[int, Limits]) -> list[str]:
    line, profile, noise = section.grid.lines[axis], section.profile(axis), section.profile_noise(axis)
    allowed = max(REPEATS * np.ptp(profile), crossing.LEAST_LOSS) + 4 * noise
    if not pitch:
        if reach := crossing.reach(line, profile, noise):
            return [crossing.STILL_RISING] if reach.still_rising else []
        if not section.traverse.rows.has("tunnel_total_pa"):
            raise section.unreached()
        return ["the traverse ends inside a wake; make it wider, or for a cascade give --blade-pitch"]
    starts = np.append(line[line + pitch < line[-1]], line[0])
    change = np.interp(starts + pitch, line, profile) - np.interp(starts, line, profile)
    last_step = abs(profile[-1] - profile[-2]) if limits[axis][1] > line[-1] + PITCH_SLACK * pitch else 0
    if np.abs(change).max() > allowed + last_step:
        return [f"the flow does not repeat along {section.axis_name(axis)} at a pitch of {pitch:.4g}; check the pitch"]
    return []


def mean_loss(section: Crossing, pitch: float | None = None, along: str | None = None) -> MeanLoss:
    """Over the whole traverse, or over whole blade pitches along y or z. `pitch` is in metres, or in the positions' own
    measure if that is no length. Raises NoNumber where there is no loss to give."""
    traverse, grid = section.traverse, section.grid
    if not section.has_pressures:
        raise NoNumber("the file lacks total or static pressure")
    from_tunnel = traverse.rows.has("tunnel_total_pa")
    axis = _pitchwise(section, along)
    if not pitch and _IN_PITCHES.search(traverse.rows.unitless.get(POSITIONS[traverse.axes[axis]], "")):
        pitch = 1.0
    if not from_tunnel:
        section.require_uneven()
    if not (from_tunnel or pitch):
        section.require_wake()
    pitches, limits = None, {}
    if pitch:
        pitches, limits[axis] = _whole_pitches(grid.lines[axis], pitch)

    loss, head = grid.at_nodes(section.loss), grid.at_nodes(section.head)
    doubts: list[str] = []
    datum = _Datum(np.zeros(grid.shape), 0.0)
    if not from_tunnel:
        datum, doubts = _between_wakes(section, loss, axis)
    level = float((datum.weights * loss).sum())
    # The map's dynamic pressure rests on the commonest values near its edge. The datum is surer.
    scale = 1.0 if from_tunnel else float((datum.weights * head).sum())
    if traverse.rows.has("tunnel_static_pa"):
        scale = 1 - level
    stream = crossing.expanded(1 - loss, 1 - loss - head, float(np.nanmedian(traverse.rows["mach"])))
    flux, areas = stream.density * stream.speed * grid.at_nodes(section.through) * grid.inside, grid.areas(limits)
    if not ((areas * flux).sum() > 0 and scale > 0):
        raise NoNumber("no flow passes through the traverse")
    loss = loss - level
    by_mass, by_area = (_budget(section, weights, loss, datum, limits) for weights in (flux, grid.inside))

    if not (pitch or from_tunnel) and section.swirl(areas) > crossing.VORTEX_SWIRL:
        raise NoNumber(crossing.A_VORTEX)
    if section.is_uneven():
        doubts += section.doubts(areas, loss, [axis]) + _coverage_doubts(section, axis, pitch, limits)
    advice = []
    if "table" not in by_mass:
        advice.append("the file states no uncertainty of speed, so the probe's own error is not counted")
    return {
        "mass_averaged": float(np.average(loss, weights=areas * flux)) / scale,
        "mass_averaged_u95": math.hypot(*by_mass.values()) / scale,
        "area_averaged": float(np.average(loss, weights=areas * grid.inside)) / scale,
        "area_averaged_u95": math.hypot(*by_area.values()) / scale,
        "dynamic_pa": float(np.nanmean(traverse.dynamic_pa)) * scale,
        "reference": "tunnel" if from_tunnel else "free stream",
        "pitches": pitches,
        "along": section.axis_name(axis),
        "budget": {name: error / scale for name, error in by_mass.items()},
        "doubts": doubts,
        "advice": advice,
    }
