"""Uncertainty budgets: ISO 748, and the interpolated variance estimator of Cohn, Kiang and Mason (2013).

A budget maps each part's name to its standard uncertainty, in per cent of the discharge.
docs/gauging-methods.md says where each figure comes from.
"""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence

    from .results import Budget, Result
    from .section import Point, Vertical

    Panel = tuple[Vertical, float, float]  # with its width in m and its velocity in m/s

CALIBRATION_PCT = 1.0
WIDTH_PCT = 0.5
IVE_LEAST_VERTICALS = 10
_METHOD_PCT = {1: 7.5, 2: 3.5, 3: 3.5, 4: 3.5}  # by the number of points; five or more give 2.5
_SURFACE_PCT = 15
# (m/s, per cent): a point's scatter over half a minute, and a meter's standard rating.
# For the scatter at these speeds, eHSN's MidSectionHeader.py has 24.1, 14.3, 6.7, 4.8 and 4.2 down to 0.6 of the
# depth, and 38.0, 18.1, 6.8, 4.9 and 4.6 from 0.8.
_EXPOSURE = ((0.05, 25), (0.1, 14), (0.2, 8), (0.3, 5), (0.4, 4))
_BED_EXPOSURE = ((0.05, 38), (0.1, 18)) + _EXPOSURE[2:]  # from 0.8 of the depth down, as eHSN has it
_RATING = ((0.03, 10), (0.1, 5), (0.15, 2.5), (0.25, 2), (0.5, 1.5), (0.6, 1))
_USUAL_SECONDS = 40


def interpolate(table: "Sequence[tuple[float, float]]", x: float) -> float:
    """Linear between rows of (x, y), rising in x, and level beyond them."""
    if x <= table[0][0]:
        return table[0][1]
    for i in range(1, len(table)):
        (x0, y0), (x1, y1) = table[i - 1], table[i]
        if x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return table[-1][1]


def root_sum_square(values: "Iterable[float]") -> float:
    return math.sqrt(sum(value * value for value in values))


def point_error_m_s(point: "Point") -> float:
    if point.error_m_s is not None:
        return point.error_m_s
    speed = abs(point.velocity_m_s)
    # Longer exposure helps more slowly than 1/√t in ISO's table, because turbulence is correlated.
    table = _BED_EXPOSURE if (point.fraction or 0) > 0.79 else _EXPOSURE
    exposure = interpolate(table, speed) * (30 / (point.seconds or _USUAL_SECONDS)) ** 0.35
    return speed * root_sum_square((exposure, interpolate(_RATING, speed))) / 100


def friction_m_s(point: "Point") -> float:
    """What a slow rotor's rating may be out by, beyond its calibration."""
    speed = abs(point.velocity_m_s)
    return speed * math.sqrt(interpolate(_RATING, speed) ** 2 - CALIBRATION_PCT**2) / 100


def _sum(panels: "list[Panel]", percent: "Callable[[Vertical], float]") -> float:
    """Independent errors of each panel, as per cent of the whole."""
    total = sum(vertical.depth_m * width * velocity for vertical, width, velocity in panels)
    return root_sum_square(v.depth_m * w * u * percent(v) for v, w, u in panels) / abs(total)


def _method_pct(vertical: "Vertical") -> float:
    return _SURFACE_PCT if vertical.method() == "surface" else _METHOD_PCT.get(len(vertical.points) or 1, 2.5)


def _velocity_pct(vertical: "Vertical") -> float:
    total = sum(abs(point.velocity_m_s) for point in vertical.points)
    return 100 * root_sum_square(map(point_error_m_s, vertical.points)) / total if total else 0


def iso(panels: "list[Panel]", verticals: int) -> "Budget":
    return {
        "calibration": CALIBRATION_PCT,
        "verticals": 32 * verticals**-0.88,
        "width": _sum(panels, lambda v: WIDTH_PCT),
        "depth": _sum(panels, lambda v: 0.5 if v.depth_m > 0.3 else 1.5),
        "method": _sum(panels, _method_pct),
        "velocity": _sum(panels, _velocity_pct),
    }


def ive(channels: "list[list[Panel]]", least_depth_m: float) -> "Budget | None":
    """Judges depth and velocity by how far each vertical lies from the line between its neighbours.
    None where there are too few verticals. Edges are not measurements, and take no part."""
    trios = sum(max(0, len(channel) - 4) for channel in channels)
    if trios + 2 < IVE_LEAST_VERTICALS:
        return None

    def scatter(value: "Callable[[Panel], float]") -> float:
        total = 0.0
        for channel in channels:
            for i in range(2, len(channel) - 2):
                before, here, after = channel[i - 1], channel[i], channel[i + 1]
                w = (after[0].station_m - here[0].station_m) / (after[0].station_m - before[0].station_m)
                total += (value(here) - w * value(before) - (1 - w) * value(after)) ** 2 / (2 * (1 - w + w * w))
        return math.sqrt(total / (trios - 1))

    panels = [panel for channel in channels for panel in channel]
    depth_m = max(scatter(lambda p: p[0].depth_m), least_depth_m)
    share = 100 / abs(sum(v.depth_m * w * u for v, w, u in panels))
    return {
        "calibration": CALIBRATION_PCT,
        "width": _sum(panels, lambda v: WIDTH_PCT),
        "depth": share * depth_m * root_sum_square(w * u for _, w, u in panels),
        "velocity": share * scatter(lambda p: p[2]) * root_sum_square(w * v.depth_m for v, w, _ in panels),
    }


def u95_pct(budget: "Budget | None") -> "float | None":
    return 2 * root_sum_square(budget.values()) if budget else None


def widen(result: "Result", part: str, percent: float) -> None:
    """Add a part to the figure that a result leads with. ISO's and IVE's own stay as they are."""
    budget = dict(result["u95_budget_pct"] or {})
    if budget:
        budget[part] = percent
        result["u95_budget_pct"], result["u95_pct"] = budget, u95_pct(budget)


def summary(budget: "Budget | None", by_ive: "Budget | None" = None, leading: "Budget | None" = None) -> "Result":
    """The uncertainty entries of a result. Where nothing flows there is no budget, and no per cent.

    `leading` is the budget of the figure to lead with, where that is not `budget`.
    """
    return {
        "u95_pct": u95_pct(leading or budget),
        "u95_budget_pct": leading or budget,
        "uncertainty_95_pct": u95_pct(budget),
        "largest_uncertainty": max(budget, key=lambda name: budget[name]) if budget else None,
        "budget_pct": budget,
        "ive_95_pct": u95_pct(by_ive),
        "ive_budget_pct": by_ive,
    }
