"""A body's profile drag from its wake, by Jones's method.

Each stream tube is taken to lose no more total pressure on its way to the free stream's static pressure, where its
speed is V'. The drag is the integral of ρu(V - V') over the traverse. With g and p the total and static pressures as
shares of the free stream's dynamic pressure, that is 2q∫√(g - p)(1 - √g) at low speed. The compressible form is Lock,
Hilton and Goldstein's, which Thompson names as the usual one in ARC R&M 2914.
"""

import math
from collections.abc import Callable
from typing import TypedDict

import numpy as np
from scipy import stats

from picogauge_core.probe.fluid import Gas

from . import crossing, lattice
from .crossing import Crossing, NoNumber, Reach

UNEVEN_SPAN = 0.3  # of the mean loss: a wake that varies by more along its span is not two-dimensional
LOOSEST = 0.25  # a drag that is less sure than this is in doubt
LONGEST_M = 15  # few tunnels are wider
USUAL_COEFFICIENTS = 0.0015, 5  # below a flat plate's friction, and well above the bluffest body's drag
_NUDGE = 1e-5


class Drag(TypedDict):
    """Across a two-dimensional wake the force is per metre of span; round a whole wake it is the total."""

    per_span: bool
    drag_n_m: float | None
    drag_u95_n_m: float | None
    drag_n: float | None
    drag_u95_n: float | None
    drag_length_m: float | None  # the force over the dynamic pressure: the coefficient times the chord, or the area
    drag_area_m2: float | None
    coefficient: float | None
    coefficient_u95: float | None
    dynamic_pa: float | None  # ρV²/2
    u95_pct: float
    budget_pct: dict[str, float]  # whose root sum of squares is u95_pct
    doubts: list[str]
    advice: list[str]


def _reaches(section: Crossing) -> dict[int, Reach]:
    """For each axis along which the traverse goes from free stream to free stream."""
    profiles = [section.profile(axis) for axis in section.axes]
    lowest, found = min(profile.min() for profile in profiles), {}
    for axis, profile in enumerate(profiles):
        along_the_span = profile.min() - lowest > crossing.HALF * (profile.max() - lowest)
        reach = crossing.reach(section.grid.lines[axis], profile, section.profile_noise(axis))
        if reach and not along_the_span:
            found[axis] = reach
    if not found:
        raise section.unreached()
    return found


def _sides(section: Crossing, reaches: dict[int, Reach]) -> list[np.ndarray]:
    """For the free stream on each side of the wake, the nodes' weights in its mean."""
    sides = []
    for axis, reach in reaches.items():
        line = np.expand_dims(section.grid.lines[axis], 1 - axis)
        for beyond in (line <= reach.limits[0], line >= reach.limits[1]):
            nodes = np.broadcast_to(beyond, section.grid.shape)
            sides.append(nodes / nodes.sum())
    return sides


def _free_noise(section: Crossing, sides: list[np.ndarray]) -> float:
    """The scatter that the free stream's points show, widened by Student's t for how few they are."""
    loss = section.grid.at_nodes(section.loss)
    left = np.concatenate([loss[side > 0] - (side * loss).sum() for side in sides])
    if (freedom := len(left) - len(sides)) < 2:
        return section.usual_noise
    return math.sqrt((left**2).sum() / freedom) * stats.t.ppf(0.975, freedom) / 2


def _slope(function: Callable[[float], np.ndarray]) -> np.ndarray:
    return (function(_NUDGE) - function(-_NUDGE)) / (2 * _NUDGE)


class _Wake:
    """The integral and what moves it. Pressures are shares of the traverse's dynamic pressure, at the nodes."""

    def __init__(self, section: Crossing) -> None:
        self.section, grid = section, section.grid
        self.reaches = _reaches(section)
        self.limits = {axis: reach.limits for axis, reach in self.reaches.items()}
        self.areas = grid.areas(self.limits)
        self.per_span = len(self.reaches) == 1
        self.span = float(lattice.widths(grid.lines[1 - min(self.reaches)]).sum()) if self.per_span else 1.0
        self.areas /= self.span
        self.sides = _sides(section, self.reaches)
        self.free = np.mean(self.sides, axis=0)
        self.total = 1 - grid.at_nodes(section.loss)
        self.static = self.total - grid.at_nodes(section.head)
        self.through = grid.at_nodes(section.through)
        self.static_is_given = section.has_pressures and section.traverse.rows.has("tunnel_static_pa")
        self.free_total = float((self.free * self.total).sum())
        self.free_static = 0.0 if self.static_is_given else float((self.free * self.static).sum())
        self.head = self.free_total - self.free_static
        if not self.head > 0:
            raise NoNumber("the free stream's total pressure is not above its static pressure")
        self.mach = float((self.free * grid.at_nodes(section.traverse.rows["mach"])).sum())
        self.values = self.integrand()
        self.size = float((self.areas * self.values).sum())

    def integrand(self, total: float = 0, free_total: float = 0, free_static: float = 0) -> np.ndarray:
        """The drag of a unit of area, over the free stream's dynamic pressure, with these pressures raised."""
        datum = self.free_static + free_static
        head = self.free_total + free_total - datum
        totals, statics = (self.total + total - datum) / head, (self.static - datum) / head
        here = crossing.expanded(totals, statics, self.mach)
        far = crossing.expanded(totals, np.zeros_like(totals), self.mach)
        return 2 * here.density * here.speed * self.through * (1 - far.speed) * head / self.head

    def budget(self) -> dict[str, float]:
        """The 95 % error of `size` from each source, but for the table."""
        section, grid = self.section, self.section.grid
        by_total = self.areas * np.clip(_slope(lambda step: self.integrand(total=step)), -4 / self.head, 4 / self.head)
        by_free = float((self.areas * _slope(lambda step: self.integrand(free_total=step))).sum())
        by_static = float((self.areas * _slope(lambda step: self.integrand(free_static=step))).sum())
        noise = np.maximum(section.noise, _free_noise(section, self.sides))

        levels = [(side * self.total).sum() for side in self.sides]
        tails = sum(np.expand_dims(reach.tail, 1 - axis) for axis, reach in self.reaches.items())
        of_mean = float(np.linalg.norm(grid.at_points(self.free) * noise))
        uneven = math.sqrt(max(np.ptp(levels) ** 2 - (len(levels) * of_mean) ** 2, 0))  # more than noise would leave
        free_total = math.hypot(2 * of_mean, uneven / 4, (self.free * tails).sum())
        # Where the wake's static pressure has not recovered, that at the edge may not have done so either.
        unrecovered = np.average(self.static, weights=np.abs(self.areas * self.values)) - self.free_static
        turbulence = grid.at_nodes(section.turbulence_bias())
        return {
            "scatter": float(2 * np.linalg.norm(grid.at_points(by_total) * noise)),
            "free_stream": math.hypot(by_free * free_total, 0 if self.static_is_given else by_static * unrecovered),
            "turbulence": abs(float(((by_total + by_free * self.free) * turbulence).sum())),
            "grid": grid.coarseness(self.values, self.limits) / self.span,
            "flagged": section.flagged_error(self.areas, self.values),
        }

    def dynamic_pa(self, density_kg_m3: float | None) -> float | None:
        section, traverse = self.section, self.section.traverse
        if not section.has_pressures:
            return density_kg_m3 and density_kg_m3 / 2 * traverse.free_speed_m_s**2 * self.head
        gas, mach = Gas(), max(self.mach, crossing.LEAST_MACH)
        return float(np.nanmean(traverse.dynamic_pa)) * self.head * gas.kappa / 2 * mach**2 / gas.load(mach)

    def doubts(self) -> list[str]:
        section = self.section
        if (swirl := section.swirl(self.areas)) > crossing.VORTEX_SWIRL:
            raise NoNumber(crossing.A_VORTEX)
        found = section.doubts(self.areas, self.values, list(self.reaches))
        if any(reach.still_rising for reach in self.reaches.values()):
            found.append(crossing.STILL_RISING)
        if swirl > crossing.NOTABLE_SWIRL:
            found.append(f"the cross-flow carries about {100 * swirl:.0f} % more, as induced drag, which is left out")
        if (count := max(len(crossing.wakes(section.profile(axis))) for axis in self.reaches)) > 1 and self.per_span:
            found.append(f"it is the sum of {count} separate wakes; for a cascade, give --blade-pitch")
        gain, depth = self.total.max() - self.free_total, self.free_total - self.total.min()
        if gain > max(crossing.SKIRT * depth, crossing.STANDS_OUT * section.usual_noise):
            found.append("part of the flow has gained total pressure, so thrust is mixed with the drag")
        if self.per_span and len(section.axes) == 2:
            span = 1 - min(self.reaches)
            loss = section.profile(span) - (1 - self.free_total)
            if np.ptp(loss) > UNEVEN_SPAN * loss.mean() + crossing.NOISE_RANGE * section.profile_noise(span):
                found.append(
                    f"the wake changes along {section.axis_name(span)} and runs off the map, so this is a mean over "
                    "the span that was covered; for the whole force, reach the free stream all round"
                )
        return found


def _unit_doubts(wake: _Wake, coefficient: float | None) -> list[str]:
    """Sizes that suggest a slip of units."""
    found, (least, most) = [], USUAL_COEFFICIENTS
    if (length := max(np.ptp(line) for line in wake.section.grid.lines)) > LONGEST_M:
        found.append(f"the traverse is {length:.4g} m long; if its positions are in mm, say so in their heading")
    if coefficient and not least <= coefficient <= most:
        given = "--chord is in m" if wake.per_span else "--area is in m²"
        found.append(f"a coefficient of {coefficient:.3g} is unlikely; check the positions' unit, and that {given}")
    return found


def drag(
    section: Crossing, chord_m: float | None = None, area_m2: float | None = None, density_kg_m3: float | None = None
) -> Drag:
    """`density_kg_m3` is for a file that has no pressures. Raises NoNumber where there is no drag to give."""
    section.require_wake()
    if unitless := section.traverse.rows.unitless:
        raise NoNumber(f"{next(iter(unitless.values()))!r} names no length")
    wake = _Wake(section)
    doubts, advice = wake.doubts(), []
    if not wake.size > 0:
        raise NoNumber("the flow gains as much momentum as it loses")
    budget = {name: error / wake.size for name, error in wake.budget().items()}
    if math.isnan(table := section.table_error(wake.areas * wake.values)):
        advice.append("the file states no uncertainty of speed, so the probe's own error is not counted")
    else:
        budget["table"] = table * math.hypot(crossing.TABLE_GAIN, 2)  # and dynamic pressure goes with speed squared
    if (u95 := math.hypot(*budget.values())) > LOOSEST:
        doubts.append(f"it is uncertain by {100 * u95:.0f} %")

    if not section.has_pressures:
        advice.append("the file lacks total or static pressure, so the static pressure is taken as having recovered")
    if not (dynamic_pa := wake.dynamic_pa(density_kg_m3)):
        advice.append("give --density for the force")
    reference, other = (chord_m, area_m2) if wake.per_span else (area_m2, chord_m)
    if other and not reference:
        advice.append(f"the coefficient of this wake needs {'--chord' if wake.per_span else '--area'}")
    force = dynamic_pa and dynamic_pa * wake.size
    force_u95, coefficient = force and force * u95, reference and wake.size / reference
    doubts += _unit_doubts(wake, coefficient)
    return {
        "per_span": wake.per_span,
        "drag_n_m": force if wake.per_span else None,
        "drag_u95_n_m": force_u95 if wake.per_span else None,
        "drag_n": None if wake.per_span else force,
        "drag_u95_n": None if wake.per_span else force_u95,
        "drag_length_m": wake.size if wake.per_span else None,
        "drag_area_m2": None if wake.per_span else wake.size,
        "coefficient": coefficient,
        "coefficient_u95": coefficient and coefficient * u95,
        "dynamic_pa": dynamic_pa,
        "u95_pct": 100 * u95,
        "budget_pct": {name: 100 * float(error) for name, error in budget.items()},
        "doubts": doubts,
        "advice": advice,
    }
