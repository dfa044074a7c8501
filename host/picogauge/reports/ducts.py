"""Drawings of a duct: as traversed, with its profile, and as planned."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse, Rectangle

from picogauge_core import units
from picogauge_core.gauging.conduit import Spot
from picogauge_core.gauging.duct import Duct

from ..gauging import shown
from .pages import INK, PALE, SIGNAL, WATER, figure

if TYPE_CHECKING:
    from ..gauging.planning import Plan

COLOURS = (WATER, SIGNAL, "#1a7348", "#e8930c", "#7b52ab", "#17a2b8", "#8c564b")
MARKERS = "osD^vPX"
MOST_NAMED = 14  # lines, in the legend
MOST_NUMBERED = 50  # points, in the section
_ALONG = (1 - np.cos(np.linspace(0, np.pi, 121)[1:-1])) / 2  # shares of a line, which crowd toward the walls


@dataclass
class Line:
    """A diameter or a column."""

    name: str
    start_m: tuple[float, float]
    direction: tuple[float, float]
    spots: list[Spot]

    def along_m(self, spot: Spot) -> float:
        return (spot.x_m - self.start_m[0]) * self.direction[0] + (spot.y_m - self.start_m[1]) * self.direction[1]

    def at(self, along_m: float) -> Spot:
        return Spot(self.start_m[0] + along_m * self.direction[0], self.start_m[1] + along_m * self.direction[1], 0)


def lines(duct: Duct) -> list[Line]:
    """Those that have a reading."""
    found: dict[str, Line] = {}
    radius = duct.width_m / 2
    for spot in (spot for spot in duct.spots if spot.points):
        if duct.method == "pipe":
            degrees = round(math.degrees(math.atan2(spot.y_m - radius, spot.x_m - radius))) % 180
            name = {0: "through the side", 90: "through the top"}.get(degrees, f"{degrees}° from the side")
            x, y = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
            line = Line(name, (radius * (1 - x), radius * (1 - y)), (x, y), [])
        else:
            name = shown.text(spot.x_m, shown.place_quantity(duct), duct.units) + " from the left"
            line = Line(name, (spot.x_m, 0), (0, 1), [])
        found.setdefault(name, line).spots.append(spot)
    return list(found.values())


def _walls(plot: Axes, duct: Duct, scale: float, port_m: float = 0) -> None:
    """With the origin at the inside's top left corner."""
    width, height, port = duct.width_m / scale, duct.height_m / scale, port_m / scale
    if duct.method == "pipe":
        plot.add_patch(Ellipse((width / 2, height / 2), width, height, facecolor=PALE, edgecolor=INK, linewidth=1.5))
    else:
        plot.add_patch(Rectangle((0, 0), width, height, facecolor=PALE))
        plot.plot([0, 0, width, width], [0, height, height, 0], color=INK)
        plot.plot([0, width], [0, 0], color=WATER if duct.is_open else INK, linestyle="--" if duct.is_open else "-")
    left = port if duct.method == "pipe" else 0
    plot.set(xlim=(-0.06 * width - left, 1.06 * width), ylim=(1.06 * height, -0.06 * height - port))
    plot.set(aspect="equal" if 0.2 < height / width < 3 else "auto")


def _is_in_column(duct: Duct, spot: Spot) -> bool:
    return duct.method != "pipe" or abs(spot.y_m / duct.height_m - 0.5) > 1e-3


def _number(plot: Axes, number: int, duct: Duct, spot: Spot, scale: float) -> None:
    offset, across, down = (0, 6), "center", "bottom"
    if _is_in_column(duct, spot):
        offset, across, down = (5, 0), "left", "center"
    place = spot.x_m / scale, spot.y_m / scale
    plot.annotate(str(number), place, xytext=offset, textcoords="offset points", ha=across, va=down, fontsize=7)


def _style(index: int) -> tuple[str, str]:
    return COLOURS[index % len(COLOURS)], MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]


def traversed(duct: Duct) -> Figure:
    """The section, and the velocities along each line against those of a developed flow with the same mean."""
    drawing, (section, profile) = figure(9, 4.2, 1, 2, width_ratios=(5, 6))
    place, speed = shown.place_quantity(duct), duct.speed()
    scale, speed_scale = units.scale(place, duct.units), units.scale(speed, duct.units)
    length, mean_m_s = shown.unit(place, duct.units), duct.result()["velocity_m_s"]
    _walls(section, duct, scale)
    section.set(xlabel=f"from the left, {length}", ylabel=f"from the top, {length}")
    for number, spot in enumerate(duct.spots if len(duct.spots) <= MOST_NUMBERED else (), 1):
        _number(section, number, duct, spot, scale)
        if not spot.points:
            section.plot(spot.x_m / scale, spot.y_m / scale, "x", color="0.5")
    keys = []
    for index, line in enumerate(lines(duct)):
        colour, marker = _style(index)
        x, y = np.array([(spot.x_m, spot.y_m) for spot in line.spots]).T / scale
        section.plot(x, y, marker, color=colour, markersize=5)
        along, velocity = np.array([(line.along_m(spot), spot.velocity_m_s()) for spot in line.spots]).T
        readings = along / scale, velocity / speed_scale
        keys += profile.plot(*readings, marker, color=colour, fillstyle="none", markersize=7, label=line.name)
        if mean_m_s:
            law = np.array(duct.developed([line.at(share * duct.height_m) for share in _ALONG], mean_m_s))
            colour = INK if duct.method == "pipe" else colour
            x = _ALONG * duct.height_m / scale
            profile.plot(x, law * mean_m_s / speed_scale, color=colour, linewidth=0.9, alpha=0.7, zorder=1)
    keys = [*keys[:MOST_NAMED], Line2D([], [], color=INK, linewidth=0.9, label="developed flow")]
    keys.append(profile.axhline(mean_m_s / speed_scale, color="0.5", linestyle=":", label="corrected mean"))
    profile.update_datalim([(0, 0)])
    profile.autoscale_view()
    start = "the port's wall" if duct.method == "pipe" else "the surface" if duct.is_open else "the top"
    profile.set(xlabel=f"from {start}, {length}", ylabel=f"velocity, {shown.unit(speed, duct.units)}")
    drawing.legend(handles=keys, loc="outside lower center", ncols=min(len(keys), 5), frameon=False, fontsize=8)
    return drawing


def planned(plan: "Plan", title: str = "", size: tuple[float, float] = (7, 5.6)) -> Figure:
    """The axes are marked at the insertions, which are measured from the mouth of the port."""
    drawing, plot = figure(*size)
    duct, is_pipe = plan.duct, plan.duct.method == "pipe"
    quantity = shown.place_quantity(duct)
    scale, length = units.scale(quantity, duct.units), shown.unit(quantity, duct.units)
    _walls(plot, duct, scale, plan.port_m)
    for number, spot in enumerate(duct.spots, 1):
        x, y, port = spot.x_m / scale, spot.y_m / scale, plan.port_m / scale
        plot.plot(x, y, "o", color=SIGNAL, markersize=5, zorder=3)
        _number(plot, (number - 1) % len(plan.spots()) + 1, duct, spot, scale)
        if _is_in_column(duct, spot):
            plot.vlines([x, x], -port, [y, 0], colors=["0.6", INK], linewidths=[0.6, 5])  # the rod, and its port
        else:
            plot.hlines([y, y], -port, [x, 0], colors=["0.6", INK], linewidths=[0.6, 5])

    def marks(places_m: list[float], port_m: float) -> tuple[list[float], list[str]]:
        labelled = {shown.bare(port_m + place, quantity, duct.units): place / scale for place in places_m}
        return list(labelled.values()), list(labelled)

    across, down = [spot.x_m for spot in plan.spots()], [spot.y_m for spot in plan.spots()]
    plot.set_xticks(*marks(across, plan.port_m if is_pipe else 0), rotation=90 if is_pipe else 0)
    plot.set_xlabel(f"{'insertion through the side' if is_pipe else 'from the left'}, {length}")
    if is_pipe and plan.counts[1] == 1:
        plot.set_yticks([])
    else:
        plot.set_yticks(*marks(across if is_pipe else down, plan.port_m))
        plot.set_ylabel(f"{'below the surface' if duct.is_open else 'insertion through the top'}, {length}")
    plot.set_title(title)
    return drawing
