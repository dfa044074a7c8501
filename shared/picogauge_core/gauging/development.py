"""How much of the wall's correction a traverse needs, and what is left uncertain.

A flow's `development` is 0 if it is flat and 1 if it follows the law of the wall. Along a rougher wall than was
given it is more. The straight run upstream says what to expect, and the readings overrule that as far as they must.
docs/benchmarks.md has the trials.
"""

import math
from array import array

from .trade import STRAIGHT_DIAMETERS
from .uncertainty import root_sum_square

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

MOST_DEVELOPED = 2
_UNKNOWN_DIAMETERS = 12  # an unknown run is thought as disturbed as this one, and may yet be flat
_SETTLING_DIAMETERS = 12  # in which a disturbance falls to 1/e
_UNSURE = 0.5  # the standard deviation of the development, behind no straight run or an unknown one
_DISTURBED = 0.08  # of one point, just behind a bend, in ways that the other points do not show
_NOISE = 0.01  # of a point, at the least
_LAW_SHARE = 0.15  # of the correction, by which the law itself may be out
_HIDDEN_SHARE = 0.6  # of the most that can hide beside the wall: the rms of an even chance from none to all
_PEAK_SHARE = 0.01  # of the development beyond 1, for what looks like a rough wall may be a jet between the points
_TILT_SHARE = 0.1  # of a tilt across the section. A straight one costs nothing, but no real one is straight


def expected(upstream: "float | None") -> float:
    """The development behind so many diameters of straight duct."""
    return 1 if upstream is None else min(1, upstream / STRAIGHT_DIAMETERS)


class Judgement:
    """Each list has an entry for each point that was read, and the weights sum to 1.

    `readings` and `developed` are velocities over the rule's mean of them. `offsets` are the places from the middle.
    `is_half` says that the points leave a side of the section unseen, which doubles what unevenness can do.
    """

    def __init__(
        self,
        weights: "list[float]",
        readings: "Sequence[float]",
        developed: "Sequence[float]",
        offsets: "list[Sequence[float]]",
        upstream: "float | None",
        is_half: bool,
    ) -> None:
        self._weights, self._left = weights, array("f", (value - 1 for value in readings))
        self._count = 1 / sum(weight * weight for weight in weights)  # of equal points, that would be worth as much
        self._unsettled = math.exp(-(_UNKNOWN_DIAMETERS if upstream is None else upstream) / _SETTLING_DIAMETERS)
        seen, spread = self._take_out(developed)
        tilts = [self._take_out(places) for places in offsets]
        free = max(1, len(weights) - 1 - sum(1 for _, size in tilts + [(seen, spread)] if size))
        scatter = math.sqrt(self._mean(value * value for value in self._left) * len(weights) / free)
        tilt = root_sum_square(slope * size for slope, size in tilts)
        self._unseen = 2 if is_half else 1
        # Points that lie to one side take a tilt for more or less flow.
        self._aside = root_sum_square(slope * self._mean(places) for (slope, _), places in zip(tilts, offsets))
        self.uneven = self._unseen * root_sum_square((scatter / math.sqrt(self._count), _TILT_SHARE * tilt))
        self.development = expected(upstream)
        self._peak = 0.0
        self._unsure = _UNSURE * (1 if upstream is None else self._unsettled)
        if spread:
            error = max(_NOISE, scatter) / spread / math.sqrt(self._count)
            held = min(max(self.development, seen - 2 * error), seen + 2 * error)
            self._unsure = min(error, max(self._unsure, abs(held - self.development)))
            self._peak = max(0, held - 1)
            self.development = min(max(held, 0), MOST_DEVELOPED)

    def _mean(self, values: "Iterable[float]") -> float:
        return sum(weight * value for weight, value in zip(self._weights, values))

    def _take_out(self, shape: "Sequence[float]") -> "tuple[float, float]":
        """Fit a shape to what is left of the readings. Returns its multiple and its rms, both 0 if it is level."""
        mean = self._mean(shape)
        square = self._mean((value - mean) ** 2 for value in shape)
        if square < 1e-6:
            return 0, 0
        slope = self._mean((value - mean) * left for value, left in zip(shape, self._left)) / square
        for i, value in enumerate(shape):
            self._left[i] -= slope * (value - mean)
        return slope, math.sqrt(square)

    def error(self, correction: float, hidden: float) -> float:
        """The standard uncertainty of the corrected mean, as a share of it, beside `uneven`.

        `correction` is the share that a developed flow would lose. `hidden` is what a flat one loses at the most, in
        a layer that is too thin to reach any point.
        """
        flatness = 2 * max(0, 1 - self.development)  # one that is half developed can hide as much
        return root_sum_square(
            (
                correction * _LAW_SHARE * max(1, self.development),
                correction * self._unsure,
                self._aside,
                _PEAK_SHARE * self._peak,
                _HIDDEN_SHARE * hidden * min(1, flatness + 2 * self._unsure),
                _DISTURBED * self._unsettled**2 * self._unseen / math.sqrt(self._count),
            )
        )
