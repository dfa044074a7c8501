"""What lies between a river's soundings: how far it may put the discharge out, and where one more helps most.

The flow per metre of width is taken to wander as a random walk, so the error of a straight line across a gap has a
variance that grows as the cube of the gap. It is counted from the spacing of a full gauging, at which it is zero.
A gap of a share t of the width adds

    s² · (1 + c·f²) · max(1, n·t) · t · (t² - 1/16²)

s² is a prior that grows as the water slows, plus the roughness that the soundings show. f is the flow per metre beside
the gap, over its mean, and n is the number of gaps. The constants are fitted to real gaugings that have been thinned.
"""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from .uncertainty import Panel

# benchmarks/thin_bed.py fits these, and names them. No discharge depends on them.
CONSTANTS = [0.258, 0.633, 0.404, 0.187, 2.83]
FULL_GAPS = 16  # those of a gauging of 15 verticals, the fewest that the fit takes for a full one
USUAL_SPEED_M_S = 0.3
_LEAST_SPEED_M_S = 0.005
_NARROWEST_M = 0.04  # a rod cannot be stood in the middle of less


def _roughness(channels: "list[list[Panel]]") -> float:
    """The mean square by which the flow per metre at a sounding misses the line between its neighbours."""
    total, count = 0.0, 0
    for channel in channels:
        for (a, _, va), (b, _, vb), (c, _, vc) in zip(channel, channel[1:], channel[2:]):
            if c.station_m > a.station_m:
                w = (c.station_m - b.station_m) / (c.station_m - a.station_m)
                miss = b.depth_m * vb - w * a.depth_m * va - (1 - w) * c.depth_m * vc
                total += miss * miss / (2 * (1 - w + w * w))
                count += 1
    return total / max(count, 1)


def _wide_gaps(channels: "list[list[Panel]]", constants: "Sequence[float]") -> "Iterator[tuple[float, float, float]]":
    """For each gap that is wider than a full gauging's: the variance of its share of the discharge, and its ends."""
    width = sum(channel[-1][0].station_m - channel[0][0].station_m for channel in channels)
    area = sum(v.depth_m * w for channel in channels for v, w, _ in channel)
    discharge = abs(sum(v.depth_m * w * u for channel in channels for v, w, u in channel))
    if discharge < 1e-9:
        return
    prior, by_speed, by_roughness, by_flow = constants[:4]
    prior *= (USUAL_SPEED_M_S / max(discharge / area, _LEAST_SPEED_M_S)) ** by_speed  # slack water is patchier
    per_mean = (width / discharge) ** 2  # makes a squared flow per metre relative to the mean one
    scale = prior * prior + by_roughness * per_mean * _roughness(channels)
    count = sum(len(channel) - 1 for channel in channels)
    for channel in channels:
        for (a, _, va), (b, _, vb) in zip(channel, channel[1:]):
            share = (b.station_m - a.station_m) / width
            if share * FULL_GAPS > 1 and (a.depth_m or b.depth_m):
                flow = per_mean * ((a.depth_m * va) ** 2 + (b.depth_m * vb) ** 2) / 2
                unseen = max(1, share * count)  # the narrower gaps show nothing of what so wide a one can hide
                variance = scale * (1 + by_flow * flow) * unseen * share * (share**2 - FULL_GAPS**-2)
                yield variance, a.station_m, b.station_m


def u95_pct(channels: "list[list[Panel]]", constants: "Sequence[float]" = CONSTANTS) -> float:
    """How far the mid-section sum of these panels may be from that of a full gauging."""
    return 100 * constants[4] * math.sqrt(sum(gap[0] for gap in _wide_gaps(channels, constants)))


def where_to_sound(channels: "list[list[Panel]]", refused_m: "Sequence[float]" = ()) -> "float | None":
    """The middle of the gap that is least known. One that holds a refused place is left alone."""
    free = [
        (variance, round((start + end) / 2, 2))
        for variance, start, end in _wide_gaps(channels, CONSTANTS)
        if end - start >= _NARROWEST_M and not any(start < station < end for station in refused_m)
    ]
    return max(free)[1] if free else None


def where_to_add(channels: "list[list[Panel]]") -> float:
    """The middle of the gap between verticals that carries most flow."""
    return max(
        ((b.station_m - a.station_m) * abs(a.depth_m * va + b.depth_m * vb), (a.station_m + b.station_m) / 2)
        for channel in channels
        for (a, _, va), (b, _, vb) in zip(channel, channel[1:])
    )[1]
