"""Kasugaya's measuring points for rivers (1958), rectangles (1955) and pipes."""

import math

RECTANGLE_RULES = ("diagonal", "axial", "eight", "five")
PIPE_RULES = ("gauss", "chebyshev", "maclaurin", "equal-area")
MIN_RADII, MAX_RADII = 2, 5
MAX_VERTICALS = 30
_MACLAURIN = {2: (1, 1), 3: (3, 2, 3), 4: (13, 11, 11, 13), 5: (275, 100, 402, 100, 275)}


def _legendre(n: int, t: float) -> "tuple[float, float]":
    """P_n(t) and its slope, for -1 < t < 1."""
    before, value = 1.0, t
    for k in range(2, n + 1):
        before, value = value, ((2 * k - 1) * t * value - (k - 1) * before) / k
    return value, n * (t * value - before) / (t * t - 1)


def river(n: int) -> "list[tuple[float, float]]":
    """(share of the width, weight) of n verticals: the inner nodes of the Gauss-Lobatto rule.

    The weights do not sum to 1. The banks hold the rest, and carry no flow.
    """
    if not 1 <= n <= MAX_VERTICALS:
        raise ValueError(f"the number of verticals must be from 1 to {MAX_VERTICALS}")
    order = (n + 1) * (n + 2)
    nodes = []
    for i in range(1, n + 1):
        t = -math.cos(math.pi * (i + 0.25) / (n + 1.5))
        for _ in range(4):  # Newton's method on the slope; Legendre's equation gives the curvature
            value, slope = _legendre(n + 1, t)
            t -= slope * (1 - t * t) / (2 * t * slope - order * value)
        nodes.append(((1 + t) / 2, 1 / (order * _legendre(n + 1, t)[0] ** 2)))
    return nodes


def gauss(n: int) -> "list[tuple[float, float]]":
    """Gauss-Legendre nodes on [-1, 1], with weights that sum to 1."""
    nodes = []
    for i in range(n):
        t = -math.cos(math.pi * (i + 0.75) / (n + 0.5))
        for _ in range(4):
            value, slope = _legendre(n, t)
            t -= value / slope
        nodes.append((t, 1 / ((1 - t * t) * _legendre(n, t)[1] ** 2)))
    return nodes


def rectangle(rule: str) -> "list[tuple[float, float, float]]":
    """(across/width, down/height, weight), column by column and from the bottom up."""

    def axes(r: float, weight: float) -> "list[tuple[float, float, float]]":
        return [(-r, 0, weight), (r, 0, weight), (0, -r, weight), (0, r, weight)]

    def corners(r: float, weight: float) -> "list[tuple[float, float, float]]":
        return [(t, u, weight) for t in (-r, r) for u in (-r, r)]

    if rule not in RECTANGLE_RULES:
        raise ValueError("the rule must be one of " + ", ".join(RECTANGLE_RULES))
    if rule == "diagonal":
        points = corners(math.sqrt(1 / 3), 1 / 4)
    elif rule == "axial":
        points = axes(math.sqrt(2 / 3), 1 / 4)
    else:
        points = axes(math.sqrt(7 / 15), 40 / 196) + corners(math.sqrt(7 / 9), 9 / 196)
    if rule == "five":  # the flow is symmetric, so a point stands for its mirror image too
        points = [(t, u, 2 * weight if t else weight) for t, u, weight in points if t <= 0]
    return [((1 + t) / 2, (1 + u) / 2, weight) for t, u, weight in sorted(points, key=lambda p: (p[0], -p[1]))]


def pipe_radii(rule: str, n: int) -> "list[tuple[float, float]]":
    """(share of the radius, weight), outward. With x² = r²(1 + t)/2 the mean is a plain mean over t."""
    if rule not in PIPE_RULES:
        raise ValueError("the rule must be one of " + ", ".join(PIPE_RULES))
    if not MIN_RADII <= n <= MAX_RADII:
        raise ValueError(f"the number of radii must be from {MIN_RADII} to {MAX_RADII}")
    if rule == "gauss":
        nodes = gauss(n)
    elif rule == "chebyshev":
        squares = {
            2: (1 / 3,),
            3: (1 / 2,),
            4: (1 / 3 - 2 / math.sqrt(45), 1 / 3 + 2 / math.sqrt(45)),
            5: ((5 - math.sqrt(11)) / 12, (5 + math.sqrt(11)) / 12),
        }[n]
        ts = sorted([sign * math.sqrt(square) for square in squares for sign in (-1, 1)] + [0.0] * (n % 2))
        nodes = [(t, 1 / n) for t in ts]
    else:
        weights = _MACLAURIN[n] if rule == "maclaurin" else (1,) * n
        nodes = [((2 * i + 1) / n - 1, weight / sum(weights)) for i, weight in enumerate(weights)]
    return [(math.sqrt((1 + t) / 2), weight) for t, weight in nodes]


def pipe(rule: str, n: int) -> "list[tuple[float, float]]":
    """(share of the diameter from the near wall, weight) along one diameter. The weights sum to 1."""
    return sorted(((1 + sign * x) / 2, weight / 2) for x, weight in pipe_radii(rule, n) for sign in (-1, 1))
