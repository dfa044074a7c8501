"""The weights of points whose places are known: a rule's, if they are its points, or else the areas nearest to them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from picogauge_core.gauging import layout as core_layout
from picogauge_core.gauging import rules, trade
from picogauge_core.gauging.conduit import Spot, Traverse

Place = tuple[float, float]  # across and down, in metres
MOST_CLEARANCE_M = 0.03  # to which a point may have been moved off the wall: Method 1's inch, rounded up
SLACK, MOST_SLACK = 0.006, 0.02  # of the size, by which a place may be off its rule's: at least, and however rounded
_MOVED = 0.001  # of the size, which counts against a rule that fits only with its points moved
_CELLS = 240  # each way, in which the section is shared out
# Of two rules with the same places, the first is taken.
ROUND_RULES = {name: trade.ROUND_COUNTS.get(name, (2, 5)) for name in (*trade.ROUND_RULES, *rules.PIPE_RULES)}


class Layout(NamedTuple):
    rule: str
    name: str  # with its counts, as the instrument gives it
    spots: list[Spot]


def on_line(size_m: float, distance_m: float, turn: float) -> Place:
    """So far in from a pipe's wall, through a port that is `turn` radians round from the side toward the top."""
    radius = size_m / 2
    return radius - (radius - distance_m) * math.cos(turn), radius - (radius - distance_m) * math.sin(turn)


def turns(ports: int, are_radii: bool) -> list[float]:
    return [(2 if are_radii else 1) * math.pi * i / ports for i in range(ports)]


def _clear(distance_m: float, size_m: float, clearance_m: float) -> float:
    """Unlike `trade.off_wall`, it adds no clearance of Method 1's: a sheet may give that rule's points unmoved."""
    return min(max(distance_m, clearance_m), size_m - clearance_m)


def round_layout(rule: str, size_m: float, radii: int, ports: list[float], half: bool, clearance_m: float) -> Layout:
    """Port by port, from the wall inward. With `half`, each reaches only to the middle."""
    if rule in rules.PIPE_RULES:
        line = rules.pipe(rule, radii)
    else:
        line = [(at, 0.5 / radii) for at in trade.diameter(rule, radii)]
    if half:
        line = [(at, 2 * weight) for at, weight in line[:radii]]
    spots = [
        Spot(*on_line(size_m, _clear(at * size_m, size_m, clearance_m), turn), weight / len(ports))
        for turn in ports
        for at, weight in line
    ]
    return Layout(rule, f"{rule}, {radii} radii", spots)


def grid_layout(rule: str, duct: Traverse, across: int, down: int, clearance_m: float) -> Layout:
    """Column by column, from the top down."""
    xs, ys = (
        [_clear(at * size, size, clearance_m) for at in trade.side(rule, count)]
        for size, count in ((duct.width_m, across), (duct.height_m, down))
    )
    return Layout(rule, f"{rule}, {across} by {down}", [Spot(x, y, 1 / (across * down)) for x in xs for y in ys])


def paper_layout(rule: str, duct: Traverse) -> Layout:
    return Layout(rule, rule, core_layout.rectangle(rule, duct.width_m, duct.height_m, []))


def _layouts(duct: Traverse, ports: list[float], half: bool, clearance_m: float) -> Iterator[Layout]:
    if duct.method == "pipe":
        for rule, (least, most) in ROUND_RULES.items():
            for radii in range(least, most + 1):
                for own in [ports] if ports else ([0.0], [math.pi / 2], turns(2, False)):
                    yield round_layout(rule, duct.width_m, radii, own, half, clearance_m)
        return
    yield from (paper_layout(rule, duct) for rule in rules.RECTANGLE_RULES)
    mirrored = paper_layout("five", duct)
    for spot in mirrored.spots:
        spot.x_m = duct.width_m - spot.x_m
    yield mirrored
    for rule, (least, most) in trade.SQUARE_COUNTS.items():
        for across in range(least, most + 1):
            yield from (grid_layout(rule, duct, across, down, clearance_m) for down in range(least, most + 1))


def _fit(layout: Layout, places: list[Place], slack_m: Place) -> tuple[float, list[float]] | None:
    """The rms distance from the rule's places, and the weights. Points that were moved to one place share it."""
    weights, squares = [0.0] * len(places), 0.0
    for spot in layout.spots:
        i = min(range(len(places)), key=lambda i: math.dist(places[i], (spot.x_m, spot.y_m)))
        if abs(places[i][0] - spot.x_m) > slack_m[0] or abs(places[i][1] - spot.y_m) > slack_m[1]:
            return None
        weights[i] += spot.weight
        squares += math.dist(places[i], (spot.x_m, spot.y_m)) ** 2
    return (math.sqrt(squares / len(layout.spots)), weights) if all(weights) else None


def recognise(
    duct: Traverse, places: list[Place], rounding_m: float, ports: list[float], half: bool, named: str
) -> tuple[Layout, list[float]] | None:
    """The rule that the sheet has `named` if it fits, or else the nearest that does. No two places are the same."""
    across, down = (min(SLACK * size + rounding_m, MOST_SLACK * size) for size in (duct.width_m, duct.height_m))
    nearest_m = min(duct.wall_m(Spot(x, y, 0)) for x, y in places)
    size_m = min(duct.width_m, duct.height_m)
    found = []
    for clearance_m in (0, nearest_m) if nearest_m <= min(MOST_CLEARANCE_M, size_m / 8) else (0,):
        for layout in _layouts(duct, ports, half, clearance_m):
            if len(layout.spots) >= len(places) and (fit := _fit(layout, places, (across, down))):
                miss = fit[0] / size_m + (_MOVED if clearance_m else 0)
                found.append(((layout.rule != named, len(layout.spots), round(miss, 6)), layout, fit[1]))
    return min(found, key=lambda one: one[0])[1:] if found else None


def by_area(duct: Traverse, places: list[Place]) -> list[float]:
    """In a pipe the flow is alike all round, so there a point stands for its part of a ring, and not for a strip."""
    points = np.array(places) - (duct.width_m / 2, duct.height_m / 2)
    steps = (np.arange(_CELLS) + 0.5) / _CELLS
    first, second = (one.ravel() for one in np.meshgrid(steps, steps))
    x, y = (first - 0.5) * duct.width_m, (second - 0.5) * duct.height_m
    if duct.method == "pipe":
        off_centre = points[np.hypot(*points.T) >= min(SLACK * duct.width_m, np.hypot(*points.T).max())]
        rays = np.unique(np.arctan2(off_centre[:, 1], off_centre[:, 0]).round(4))
        ray = rays[np.cos(2 * np.pi * steps[:, None] - rays).argmax(axis=1)].repeat(_CELLS)
        radius = np.sqrt(first) * duct.width_m / 2
        x, y = radius * np.cos(ray), radius * np.sin(ray)
    owner, least = np.zeros(len(x), int), np.full(len(x), np.inf)
    for i, (across, down) in enumerate(points):
        distance = np.hypot(x - across, y - down)
        owner[distance < least], least = i, np.minimum(distance, least)
    counts = np.bincount(owner, minlength=len(places)).clip(1)
    return [float(count) for count in counts / counts.sum()]
