"""The default method in plain floating point: the reference for the numpy and viper kernels.

A table holds layers, one for each calibrated speed and some between them. A layer is five or more
quadratic B-spline planes over (x, y). docs/probe-methods.md gives the method and docs/formats.md the layout.
"""

import math
from array import array

from . import flags
from .flow import Flow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .fluid import Gas, Water
    from .headers import TableHeader
    from .reals import Real
    from .table import InFile

PLANES = 5  # and one more for each hole beyond five, which is another spare
PITCH, YAW, TOTAL, DYNAMIC, SPARE = range(PLANES)
# One more layer follows the last. Its planes say how errors vary over the map.
SHAPE = 0  # and then the noise gains of pitch, yaw and Mach
MASK_SIDE = 64  # a speed's calibrated region is a bit map of this many cells each way
MASK_WORDS = MASK_SIDE * MASK_SIDE // 16
U95_PER_STEP = 1.96 / 12**0.5  # a transducer's step as a uniform error
SPARE_OFF = 8.0  # a limit that no spare reaches
SPARE_STEPS = 6  # the spare test allows this many steps of transducer noise


def coordinates(
    center: "Real", left: "Real", right: "Real", up: "Real", down: "Real"
) -> "tuple[Real, Real, Real, Real, Real]":
    """(a, b, c, n, spare), all in Pa. The map's coordinates are x = a/(n + c) and y = b/(n + c)."""
    a = (down - up) / 2
    b = (left - right) / 2
    c = center - (left + right + up + down) / 4
    return a, b, c, (a * a + b * b + c * c) ** 0.5, (down + up) - (left + right)


def spline_weights(f: "Real") -> "tuple[Real, Real, Real]":
    """The three quadratic B-splines that are not zero at fraction f of a cell."""
    return (1 - f) * (1 - f) / 2, 0.5 + f - f * f, f * f / 2


class Surface:
    def __init__(self, header: "TableHeader", payload: "bytes | InFile", fluid: "Gas | Water") -> None:
        self.payload = payload
        self.fluid = fluid
        self.nx, self.ny = header["grid"]
        self.x0, self.x1, self.y0, self.y1 = header["box"]
        self.scales = header["scales"]  # of each plane
        self.planes = len(self.scales)
        self.error_scales = header["error_scales"]
        # On a Pico, a float in a list takes five times the heap of one in an array.
        self.loads = array("f", header["loads"])  # of each layer, rising
        self.places = array("f", header["places"])  # of each layer among the calibrated speeds: 0, 0.5, 1, ...
        # Per speed: the 95 % errors of pitch, yaw and ln(Mach), and the spare limit.
        self.limits = [array("f", four) for four in header["limits"]]
        self.between = [array("f", four) for four in header["between"]]  # what is added half-way to the next speed
        self.beyond = header["beyond"]  # and per unit of ln(load) outside the calibrated speeds
        self.layer_words = self.nx * self.ny * self.planes
        self.masks = (len(self.loads) + 1) * self.layer_words
        whole = len(payload) == 2 * (self.masks + len(self.limits) * MASK_WORDS)
        if not whole or len(self.places) != len(self.loads) or self.planes != max(PLANES, header["holes"]):
            raise ValueError("its header and its contents disagree")

    def solve(self, center: float, signals: "tuple[float, ...]", ref_pa: float, step_pa: float) -> Flow:
        a, b, c, n = signals[:SPARE]
        astray = flags.REVERSED if c < 0 else flags.ANGLE_RANGE
        if n + c <= 1e-3 * n:
            return Flow(astray)
        across = (a / (n + c) - self.x0) / (self.x1 - self.x0)
        along = (b / (n + c) - self.y0) / (self.y1 - self.y0)
        if not (0 <= across < 1 and 0 <= along < 1):
            return Flow(astray)
        patch = self._patch(across, along)
        values, place, outside = self._blend(patch, n, ref_pa + center)

        flow = Flow()
        cell = int(across * MASK_SIDE) * MASK_SIDE + int(along * MASK_SIDE)
        if not self._words(self.masks + int(place + 0.5) * MASK_WORDS + (cell >> 4), 1)[0] >> (cell & 15) & 1:
            flow.flags |= flags.ANGLE_RANGE
        flow.pitch_deg, flow.yaw_deg = values[PITCH], values[YAW]
        flow.p_total_pa = center + values[TOTAL] * n
        flow.p_static_pa = flow.p_total_pa - values[DYNAMIC] * n

        errors = self._look_up(patch, len(self.loads), self.error_scales)
        noise = step_pa / n
        own, added = self.allowances(place, outside)
        allowed = own[3] * max(1, errors[SHAPE]) + added[3] + SPARE_STEPS * noise
        for i in range(SPARE, self.planes):
            if abs(signals[i] / n - values[i]) > allowed:
                flow.flags |= flags.HOLE_FAULT
        flow.pitch_u95_deg, flow.yaw_u95_deg, flow.mach_u95 = (
            math.sqrt((own[i] * errors[SHAPE]) ** 2 + added[i] ** 2 + (U95_PER_STEP * noise * errors[i + 1]) ** 2)
            for i in range(3)
        )  # that of Mach is relative here; the caller scales it
        return flow

    def allowances(self, place: float, outside: float) -> "tuple[list[float], list[float]]":
        """The fit's four error limits at a place among the speeds, and what being off those speeds adds."""
        i = int(place)
        f = place - i
        above = self.limits[min(i + 1, len(self.limits) - 1)]
        own = [low + f * (high - low) for low, high in zip(self.limits[i], above)]
        return own, [4 * f * (1 - f) * x + outside * y for x, y in zip(self.between[i], self.beyond)]

    def piece_sizes(self) -> "list[int]":
        """In bytes: of each layer, then the layer of errors, then the masks."""
        return [2 * self.layer_words] * (len(self.loads) + 1) + [len(self.payload) - 2 * self.masks]

    def _words(self, first: int, count: int) -> "array[int]":
        return array("h", self.payload[2 * first : 2 * (first + count)])

    def _patch(self, across: float, along: float) -> "tuple[int, list[float]]":
        """The nine coefficients that matter at a point: the first one's offset in a layer, and their weights."""
        x, y = across * (self.nx - 2), along * (self.ny - 2)
        i, j = min(int(x), self.nx - 3), min(int(y), self.ny - 3)
        weights = [wx * wy for wx in spline_weights(x - i) for wy in spline_weights(y - j)]
        return (i * self.ny + j) * self.planes, weights

    def _look_up(self, patch: "tuple[int, list[float]]", layer: int, scales: "list[float]") -> "list[float]":
        corner, weights = patch
        words, planes = array("h"), self.planes
        for row in range(3):
            words.extend(self._words(layer * self.layer_words + corner + row * self.ny * planes, 3 * planes))
        return [
            scale * sum(words[i * planes + plane] * weight for i, weight in enumerate(weights))
            for plane, scale in enumerate(scales)
        ]

    def _blend(
        self, patch: "tuple[int, list[float]]", n: float, center_abs_pa: float
    ) -> "tuple[list[float], float, float]":
        """(values, place among the speeds, distance in ln(load) outside them).

        Each layer turns the reading into a speed, which is above or below the layer's own. The answer
        lies between the two neighbours that disagree, so it is exact at a calibrated speed.
        """
        low, high = -1, len(self.loads)
        below: tuple[list[float], float] | None = None
        above: tuple[list[float], float] | None = None
        while high - low > 1:
            layer = (low + high) // 2
            values = self._look_up(patch, layer, self.scales)
            dynamic = max(values[DYNAMIC], 0.01) * n
            scale = max(self.fluid.scale_pa(center_abs_pa + values[TOTAL] * n - dynamic), 1)
            over = math.log(dynamic / (self.loads[layer] * scale))
            if over >= 0:
                low, below = layer, (values, over)
            else:
                high, above = layer, (values, over)
        if below is None or above is None:
            # Every layer lay to one side, so the last one tried is the end layer.
            return values, self.places[max(low, 0)], abs(over)
        t = below[1] / (below[1] - above[1])
        place = self.places[low] + t * (self.places[high] - self.places[low])
        return [p + t * (q - p) for p, q in zip(below[0], above[0])], place, 0
