"""The velocity at every sounded station, from a few measured ones, and how far the discharge may be out.

With t the share of the width, the velocity is a Gaussian process (kriging):

    v = β·m + s·scatter·(smooth + white)

m        the expected shape, with a mean of 1 over the area: d/(d + d₀) for a depth d, falling off toward each bank
β        the mean speed. It is unknown, and may be negative
smooth   what neighbours share. Its correlation falls exponentially with distance, and with each step in the bed
white    the variation of one vertical alone
scatter  larger where m is large, and where a first solution finds fast water
s        the size of it all, learnt from the verticals. Its prior grows with the bed's roughness and the speed

That makes smooth a Markov chain, so Kalman's filter and Rauch's smoother solve it in time and memory that grow only as
the number of soundings. The discharge is the mid-section sum of these velocities, so its error follows Student's t.
A wall has its own estimated velocity, and a dry sounding has none.

The constants maximise the likelihood of the discharge and of the unmeasured verticals, given the first 5, 8, 11 …
verticals of real full gaugings.
"""

import math
from array import array

from . import rules
from .uncertainty import interpolate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# benchmarks/short_gauging.py fits these, and names them. Journals hold them, so their order is a format.
CONSTANTS = [0.148, 0.095, 0.0505, 0.539, 0.331, 0.455, 0.0356, 0.348, 0.397, 0.685, 0.418, 0.876, 0.619]
OPENING = 5  # verticals
PRIOR_WEIGHT = 2  # the prior of s counts as this many verticals
_LEAST_SPEED_M_S = 0.005
_SAME_M = 0.0015
_NARROW_M = 5


def student_95(freedom: float) -> float:
    """Student's t for 95 %, by Abramowitz and Stegun 26.7.5."""
    return 1.96 + (2.372 + (2.823 + (2.556 + 1.59 / freedom) / freedom) / freedom) / freedom


class Estimate:
    """One solution, at nodes that are the soundings and the verticals. Variances are in units of s²."""

    def __init__(
        self,
        links: "Sequence[float]",
        areas: "Sequence[float]",
        means: "Sequence[float]",
        scatters: "Sequence[float]",
        seen: "dict[int, float]",
        white: float,
    ) -> None:
        """links[i] is the correlation of node i with the one before, and `seen` holds the measured velocities."""
        count = len(links)
        flows, shapes, spreads, gains, shares = (array("f", bytes(4 * count)) for _ in range(5))
        # Forward: the velocities and m go through the same filter, which gives β by least squares.
        flow = shape = vv = vm = mm = 0.0
        spread = 1.0
        for i, link in enumerate(links):
            flow, shape, spread = link * flow, link * shape, 1 + link * link * (spread - 1)
            if i in seen:
                v, m, total = seen[i] / scatters[i] - flow, means[i] / scatters[i] - shape, spread + white
                vv, vm, mm = vv + v * v / total, vm + v * m / total, mm + m * m / total
                flow, shape, spread = flow + spread / total * v, shape + spread / total * m, spread * white / total
            flows[i], shapes[i], spreads[i] = flow, shape, spread
        beta = vm / mm
        self.verticals, self.squares = len(seen), max(0.0, vv - beta * vm)

        # Backward: `shares` gathers each node's covariance with the discharge beyond it.
        loads = array("f", (0 if i in seen else areas[i] * scatters[i] for i in range(count)))
        for i in range(count - 2, -1, -1):
            link = links[i + 1]
            ahead = 1 + link * link * (spreads[i] - 1)
            gain = gains[i] = spreads[i] * link / ahead
            flows[i] += gain * (flows[i + 1] - link * flows[i])
            shapes[i] += gain * (shapes[i + 1] - link * shapes[i])
            spreads[i] += gain * gain * (spreads[i + 1] - ahead)
            shares[i] = gain * (loads[i + 1] * spreads[i + 1] + shares[i + 1])

        self.discharge_m3_s = variance = lever = behind = 0.0
        for i in range(count):
            behind += loads[i]
            share = shares[i] + spreads[i] * behind + white * loads[i]
            behind *= gains[i]
            variance += loads[i] * share
            scatter = 0 if i in seen else scatters[i]
            shapes[i] = 0 if i in seen else means[i] - scatter * shapes[i]  # what an error in β does here
            flows[i] = velocity = seen[i] if i in seen else beta * shapes[i] + scatter * flows[i]
            shares[i], spreads[i] = scatter * share, scatter * scatter * (spreads[i] + white) + shapes[i] ** 2 / mm
            lever += areas[i] * shapes[i]
            self.discharge_m3_s += areas[i] * velocity
        for i in range(count):
            shares[i] += shapes[i] * lever / mm
        self.variance = variance + lever * lever / mm
        self.velocities_m_s, self.variances, self.covariances = flows, spreads, shares


class Kriging:
    """The soundings run from one edge of the water to the other, rising in station. A full gauging is the
    mid-section sum over them."""

    def __init__(
        self, stations_m: "Sequence[float]", depths_m: "Sequence[float]", constants: "Sequence[float]" = CONSTANTS
    ) -> None:
        self._stations, self._depths, self._constants = stations_m, depths_m, constants
        self._width = stations_m[-1] - stations_m[0]
        self._area = sum(map(self._panel_m2, range(len(stations_m))))
        self._verticals: dict[float, float] = {}
        self._solved: tuple[Estimate, list[int]] | None = None

    def add(self, station_m: float, velocity_m_s: float) -> None:
        """A vertical's mean velocity, on a sounding or between two. It replaces any earlier one there."""
        nearest = min(self._stations, key=lambda x: abs(x - station_m))
        self._verticals[nearest if abs(nearest - station_m) < _SAME_M else station_m] = velocity_m_s
        self._solved = None

    def first_stations(self, refused: "Sequence[float]" = ()) -> "list[float]":
        """Kasugaya's opening verticals, each moved to the nearest wet sounding that is still free."""
        free = [self._stations[i] for i in self._open(refused)]
        chosen = []
        for at, _ in rules.river(OPENING)[: len(free)]:
            node = self._stations[0] + at * self._width
            chosen.append(min(free, key=lambda x: abs(x - node)))
            free.remove(chosen[-1])
        return sorted(chosen)

    def next_station(self, refused: "Sequence[float]" = ()) -> "float | None":
        """The sounding where one more vertical most narrows the interval, or None if none is left."""
        estimate, nodes = self.solve()
        best, most = None, -1.0
        for i in self._open(refused):
            x = self._stations[i]
            if x not in self._verticals:
                if estimate:
                    gain = estimate.covariances[nodes[i]] ** 2 / estimate.variances[nodes[i]]
                else:
                    gain = self._panel_m2(i)
                if gain > most:
                    best, most = x, gain
        return best

    def discharge_m3_s(self) -> float:
        estimate = self.solve()[0]
        return estimate.discharge_m3_s if estimate else 0.0

    def velocities_m_s(self) -> "list[float]":
        """At each sounding. Their mid-section sum is the discharge."""
        estimate, nodes = self.solve()
        return [estimate.velocities_m_s[i] if estimate else 0.0 for i in nodes]

    def u95_pct(self, discharge_m3_s: "float | None" = None) -> "float | None":
        """How far the model's discharge, or another from the same verticals, may be from a full gauging's.
        Where no flow has been found there is no per cent."""
        estimate = self.solve()[0]
        if not estimate or abs(estimate.discharge_m3_s) < 1e-9:
            return None
        scale, freedom = self.scale()
        half = student_95(freedom) * scale * math.sqrt(max(0.0, estimate.variance))
        if discharge_m3_s is not None:
            narrow, wide = self._constants[11:]
            # Far from the centre only one tail counts, and 95 % lies within 0.84 of the two-tailed reach.
            half = max(half, abs(discharge_m3_s - estimate.discharge_m3_s) + 0.84 * half)
            half *= wide + (narrow - wide) / (1 + (self._width / _NARROW_M) ** 2)
        return 100 * half / abs(estimate.discharge_m3_s)

    def meets(self, target_pct: float) -> bool:
        """Never while every vertical reads zero: the flow may be in a thread between them."""
        interval = self.u95_pct()
        return interval is not None and interval <= target_pct

    def scale(self) -> "tuple[float, float]":
        """s in m/s, and its degrees of freedom. A rough bed and a fast flow lead one to expect more scatter."""
        estimate, d = self.solve()[0], self._depths
        assert estimate
        bends = sum((d[i - 1] - 2 * d[i] + d[i + 1]) ** 2 for i in range(1, len(d) - 1)) / max(1, len(d) - 2)
        roughness = math.sqrt(bends) * self._width / self._area
        factor, by_roughness, by_speed = self._constants[8:11]
        prior = factor * (roughness + 0.01) ** by_roughness * self._speed_m_s(estimate) ** by_speed
        freedom = PRIOR_WEIGHT + estimate.verticals - 1
        return math.sqrt((PRIOR_WEIGHT * prior * prior + estimate.squares) / freedom), freedom

    def solve(self) -> "tuple[Estimate | None, Sequence[int]]":
        """The estimate, unless no vertical stands in water, and the node of each sounding in it."""
        if self._solved:
            return self._solved
        stations, depths = self._stations, self._depths
        between = [x for x in self._verticals if stations[0] < x < stations[-1] and x not in stations]
        places = sorted([(x, i) for i, x in enumerate(stations)] + [(x, -1) for x in between])
        shallows_m, bank, at_bank, by_mean, reach, by_step, white, by_speed = self._constants[:8]
        links, areas, means, seen = array("f"), [], array("f"), {}
        last, last_depth = stations[0], depths[0]
        for x, i in places if self._area > 0 else ():
            depth = depths[i] if i >= 0 else interpolate(list(zip(stations, depths)), x)
            edge = min(x - stations[0], stations[-1] - x) / self._width
            if depth > 0 and x in self._verticals:
                seen[len(means)] = self._verticals[x]
            step = abs(depth - last_depth) * self._width / self._area
            links.append(math.exp((last - x) / self._width / reach - by_step * step))
            areas.append(self._panel_m2(i) if i >= 0 else 0.0)
            means.append(max(0, depth) / (max(0, depth) + shallows_m) * (1 - math.exp(-(edge + at_bank) / bank)))
            last, last_depth = x, depth
        nodes = [node for node, (_, i) in enumerate(places) if i >= 0]
        if not seen:
            return None, nodes
        level = sum(area * m for area, m in zip(areas, means)) / self._area
        means = array("f", (m / level for m in means))
        scatters = array("f", (m**by_mean for m in means))
        # Fast water scatters more than slack water, and a first solution shows where each is.
        estimate = Estimate(links, areas, means, scatters, seen, white)
        speed = self._speed_m_s(estimate)
        for i, velocity in enumerate(estimate.velocities_m_s):
            scatters[i] *= ((1 + abs(velocity) / speed) / (1 + means[i])) ** by_speed
        del estimate
        self._solved = Estimate(links, areas, means, scatters, seen, white), nodes
        return self._solved

    def _open(self, refused: "Sequence[float]") -> "list[int]":
        """The soundings that could take a vertical."""
        stations = self._stations
        inner = range(1, len(stations) - 1)
        return [i for i in inner if self._depths[i] > 0 and all(abs(stations[i] - x) >= _SAME_M for x in refused)]

    def _speed_m_s(self, estimate: Estimate) -> float:
        return max(abs(estimate.discharge_m3_s) / self._area, _LEAST_SPEED_M_S)

    def _panel_m2(self, i: int) -> float:
        stations = self._stations
        return self._depths[i] * (stations[min(i + 1, len(stations) - 1)] - stations[max(i - 1, 0)]) / 2
