"""The `surface` inversion in 32-bit fixed point, from counts to angles, Mach number and speed.

This is the viper twin of picogauge_core.probe.surface, and is tested against it. Qn means n bits of
fraction. Everything kept in an array is at least zero, by a BIAS if need be, because viper reads
memory as unsigned. No product exceeds 2³¹ for any counts; a property test holds it to that.
"""

import math
from array import array

import micropython
from micropython import const

from picogauge_core import frame
from picogauge_core.probe import fluid, inversion, surface

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .viper import ptr16, ptr32

BIAS = const(1 << 29)
RESULT_WORDS = const(6)  # pitch, yaw, Mach, speed, total and static pressure in a frame's steps, plus BIAS
SOLVED = const(1 << 15)  # beside the flags: there are numbers

# picogauge_core.probe.flags, as constants that viper can fold.
_NO_FLOW = const(1)
_REVERSED = const(2)
_SATURATED = const(4)
_MISSING_INPUT = const(16)
_ANGLE_RANGE = const(64)
_MACH_RANGE = const(512)
_HOLE_FAULT = const(1024)

# Places in the parameter array.
_CHANNEL = const(0)  # 5: where each hole's count is
_ZERO = const(5)  # 5: its zero, in counts Q4
_HOLES = const(10)
_LOW = const(11)
_HIGH = const(12)
_STEP = const(13)  # Pa a count = _STEP / 2^_STEP_SHIFT
_STEP_SHIFT = const(14)
_LOG_STEP = const(15)
_FLOOR = const(16)  # of log n, for no flow
_AXES = const(17)  # 2 × 4: start Q16, shift, width after that shift, cells
_ROW = const(25)  # words from one row of the grid to the next
_LAYER = const(26)  # and from one layer to the next
_LAYERS = const(27)
_SCALES = const(28)  # 6 × 2: factor and shift of the five planes and of the shape
_MIN_LOAD = const(40)
_MAX_LOAD = const(41)
_BEYOND = const(42)
_CURVE_START = const(43)  # the log load of the curves' first entry; they go on in sixteenths of an octave
_CURVE_LENGTH = const(44)
_CURVES = const(45)  # where they are: Mach and speed in turn
_LIQUID = const(46)
_REF = const(47)  # Pa Q4, or 0 if it is not known
_WARMTH = const(48)  # Q14: speed over that at the temperature the curves were made for
_WORK = const(49)  # 3 × 5: plane values of the layer below, the layer above, and the one in hand
_LOGS = const(64)  # 65: log2 of 1 to 2, Q16
_PER_LAYER = const(129)  # 2 each: log load, place Q8
_PER_SPEED = const(177)  # 2 each: spare limit, and what is added between speeds, Q12
_FIXED_WORDS = const(227)
_MAX_PLANE = const(47000)  # Q12, so that a plane times n fits


@micropython.viper
def _log2(value: int, parameters: object) -> int:
    """Q16, of a value above zero."""
    k = ptr32(parameters)
    whole = 21
    while value >= 1 << 22:
        value >>= 1
        whole += 1
    while value < 1 << 18:
        value <<= 4
        whole -= 4
    while value < 1 << 21:
        value <<= 1
        whole -= 1
    i = _LOGS - 64 + (value >> 15)
    return (whole << 16) + k[i] + (((k[i + 1] - k[i]) * (value & 32767)) >> 15)


@micropython.viper
def solve(counts: object, parameters: object, table: object, results: object) -> int:
    """Returns the flags, with SOLVED if `results` has been filled."""
    k = ptr32(parameters)
    raw = ptr32(counts)
    words = ptr16(table)
    out = ptr32(results)

    i = 0
    while i < k[_HOLES]:
        if raw[i] < k[_LOW] or raw[i] > k[_HIGH]:
            return _SATURATED
        i += 1
    if k[_REF] == 0:
        return _MISSING_INPUT
    center = (raw[k[_CHANNEL]] << 4) - k[_ZERO]
    left = (raw[k[_CHANNEL + 1]] << 4) - k[_ZERO + 1]
    right = (raw[k[_CHANNEL + 2]] << 4) - k[_ZERO + 2]
    a = 0
    upright = left + right
    if k[_HOLES] == 5:
        up = (raw[k[_CHANNEL + 3]] << 4) - k[_ZERO + 3]
        down = (raw[k[_CHANNEL + 4]] << 4) - k[_ZERO + 4]
        a = (down - up) << 1
        upright = down + up
    b = (left - right) << 1  # a, b, c and spare are in counts Q6
    c = (center << 2) - left - right - upright
    spare = (upright - left - right) << 2

    # Scale the largest of a, b and c to between 13000 and 26000, whatever the speed.
    largest = a if a > 0 else 0 - a
    size = b if b > 0 else 0 - b
    if size > largest:
        largest = size
    size = c if c > 0 else 0 - c
    if size > largest:
        largest = size
    if largest < 128:
        return _NO_FLOW
    shift = 0
    while largest >= 26000:
        largest >>= 1
        shift += 1
    while largest < 13000:
        largest <<= 1
        shift -= 1
    if shift > 0:
        half = 1 << (shift - 1)
        a = (a + half) >> shift
        b = (b + half) >> shift
        c = (c + half) >> shift
        spare >>= shift
    else:
        factor = 1 << (0 - shift)
        a *= factor
        b *= factor
        c *= factor
        spare *= factor
    square = a * a + b * b + c * c
    n = largest + (largest >> 2)
    n = (n + square // n) >> 1
    n = (n + square // n) >> 1
    n = (n + square // n + 1) >> 1
    log_n = int(_log2(n, parameters)) + shift * 65536 + k[_LOG_STEP]  # of n in Pa Q4, plus BIAS
    if log_n <= k[_FLOOR]:
        return _NO_FLOW

    astray = _REVERSED if c < 0 else _ANGLE_RANGE
    if n + c <= n >> 8:
        return astray
    x = ((a * 65536) // (n + c) + BIAS - k[_AXES]) >> k[_AXES + 1]
    y = ((b * 65536) // (n + c) + BIAS - k[_AXES + 4]) >> k[_AXES + 5]
    if x < 0 or x >= k[_AXES + 2] or y < 0 or y >= k[_AXES + 6]:
        return astray
    x = ((x << 15) + 16384) // k[_AXES + 2]  # across the map, Q15
    y = ((y << 15) + 16384) // k[_AXES + 6]
    cell = (x >> 9) << 6 | y >> 9
    x *= k[_AXES + 3]
    y *= k[_AXES + 7]
    row = k[_ROW]
    corner = (x >> 15) * row + (y >> 15) * 5
    x &= 32767
    y &= 32767
    x0 = ((32768 - x) * (32768 - x)) >> 16
    x2 = (x * x) >> 16
    x1 = 32768 - x0 - x2
    y0 = ((32768 - y) * (32768 - y)) >> 16
    y2 = (y * y) >> 16
    y1 = 32768 - y0 - y2
    w0 = (x0 * y0) >> 15
    w1 = (x0 * y1) >> 15
    w2 = x0 - w0 - w1  # so that the weights sum to exactly one
    w3 = (x1 * y0) >> 15
    w5 = (x1 * y2) >> 15
    w4 = x1 - w3 - w5
    w6 = (x2 * y0) >> 15
    w7 = (x2 * y1) >> 15
    w8 = x2 - w6 - w7

    # A plane's value, Q12, times n_scaled >> n_shift is a pressure in Pa Q4.
    n_scaled = (n * k[_STEP]) >> 15
    n_shift = k[_STEP_SHIFT] - shift - 1
    center = ((center >> 8) * k[_STEP] + (((center & 255) * k[_STEP]) >> 8)) >> (k[_STEP_SHIFT] - 8)

    # Bisect the layers on planes 2 and 3. Then fetch the other planes of the two that are left, and the
    # shape. Viper cannot inline a function, so all of them go round this one look-up.
    layers = k[_LAYERS]
    low = -1
    high = layers
    over_low = 0
    over_high = 0
    stage = 0
    while stage < 4:
        if stage == 0:
            layer = (low + high) >> 1
            planes = 0b01100
        elif stage == 3:
            layer = layers
            planes = 0b00001
        else:
            layer = low if stage == 1 else high
            planes = 0b10011 if layer >= 0 and layer < layers else 0
        work = _WORK + 10 if stage == 0 or stage == 3 else _WORK + 5 * stage - 5
        plane = 0
        while planes:
            if planes & 1:
                i = layer * k[_LAYER] + corner + plane
                size = w0 * (words[i] ^ 32768) + w1 * (words[i + 5] ^ 32768) + w2 * (words[i + 10] ^ 32768)
                i += row
                size += w3 * (words[i] ^ 32768) + w4 * (words[i + 5] ^ 32768) + w5 * (words[i + 10] ^ 32768)
                i += row
                size += w6 * (words[i] ^ 32768) + w7 * (words[i + 5] ^ 32768) + w8 * (words[i + 10] ^ 32768)
                i = _SCALES + 10 if stage == 3 else _SCALES + 2 * plane
                size = ((((size + 4096) >> 13) - 131072) * k[i] + (1 << (k[i + 1] - 1))) >> k[i + 1]
                if size > _MAX_PLANE:
                    size = _MAX_PLANE
                elif size < 0 - _MAX_PLANE:
                    size = 0 - _MAX_PLANE
                k[work + plane] = size + BIAS
            planes >>= 1
            plane += 1
        if stage > 0:
            stage += 1
            continue
        total = k[work + 2] - BIAS
        dynamic = k[work + 3] - BIAS
        if dynamic < 41:
            dynamic = 41
        static = k[_LIQUID]
        if static == 0:
            static = k[_REF] + center + ((total * n_scaled) >> n_shift) - ((dynamic * n_scaled) >> n_shift)
            if static < 16:
                static = 16
        size = log_n + int(_log2(dynamic, parameters)) - int(_log2(static, parameters)) - (12 << 16)
        size -= k[_PER_LAYER + 2 * layer]
        if size >= 0:
            low = layer
            over_low = size
            work = _WORK
        else:
            high = layer
            over_high = size
            work = _WORK + 5
        k[work + 2] = total + BIAS
        k[work + 3] = dynamic + BIAS
        if high - low == 1:
            stage = 1

    t = 0  # from the layer below to the one above, Q12
    outside = 0
    if low < 0:
        t = 4096
        low = high
        over_low = over_high
        outside = 0 - over_high
    elif high == layers:
        high = low
        over_high = over_low
        outside = over_low
    else:
        t = ((over_low >> 3) << 12) // (((over_low - over_high) >> 3) + 1)
    plane = _WORK
    while plane < _WORK + 5:
        k[plane] += ((k[plane + 5] - k[plane]) * t + 2048) >> 12
        plane += 1
    load = k[_PER_LAYER + 2 * low] + over_low
    load += (((k[_PER_LAYER + 2 * high] + over_high - load) >> 3) * t) >> 9
    place = k[_PER_LAYER + 2 * low + 1]
    place += ((k[_PER_LAYER + 2 * high + 1] - place) * t) >> 12

    flags = SOLVED
    i = (layers + 1) * k[_LAYER] + (((place + 128) >> 8) << 8) + (cell >> 4)
    if ((words[i] >> (cell & 15)) & 1) == 0:
        flags |= _ANGLE_RANGE
    if load < k[_MIN_LOAD] or load > k[_MAX_LOAD]:
        flags |= _MACH_RANGE

    i = _PER_SPEED + 2 * (place >> 8)
    place &= 255
    allowed = k[i] + (((k[i + 2] - k[i]) * place) >> 8)
    size = k[_WORK + 10] - BIAS
    if size > 4096:
        allowed = (allowed * size) >> 12
    allowed += ((place * (256 - place) * k[i + 1]) >> 14) + (((outside >> 8) * k[_BEYOND]) >> 8)
    allowed += ((6 << 24) // n) >> (shift + 6)  # six counts of noise, over n
    if spare > 400000 or spare < -400000:
        flags |= _HOLE_FAULT
    else:
        size = (spare * 4096) // n - k[_WORK + 4] + BIAS
        if size > allowed or size < 0 - allowed:
            flags |= _HOLE_FAULT

    load -= k[_CURVE_START]
    if load < 0 or load >> 12 >= k[_CURVE_LENGTH] - 1:
        return (flags | _MACH_RANGE) ^ SOLVED
    i = k[_CURVES] + 2 * (load >> 12)
    load &= 4095
    out[2] = BIAS + k[i] + ((((k[i + 2] - k[i]) >> 4) * load) >> 8)
    size = k[i + 1] + ((((k[i + 3] - k[i + 1]) >> 4) * load) >> 8)
    out[3] = BIAS + (size >> 14) * k[_WARMTH] + (((size & 16383) * k[_WARMTH]) >> 14)
    out[0] = k[_WORK]
    out[1] = k[_WORK + 1]
    total = BIAS + center + (((k[_WORK + 2] - BIAS) * n_scaled) >> n_shift)
    out[4] = total
    out[5] = total - (((k[_WORK + 3] - BIAS) * n_scaled) >> n_shift)
    return flags


def _mantissa(value: float, bits: int) -> "list[int]":
    """[m, shift] with value = m / 2^shift, and m as near 2^bits as a shift of 1 to 30 allows."""
    shift = min(max(bits - math.frexp(value)[1], 1), 30)
    return [min(int(value * 2.0**shift + 0.5), 1 << bits), shift]


def _log(value: float) -> int:
    """log2, Q16, plus BIAS. Taken in two parts, for single precision has too few digits for the whole."""
    mantissa, exponent = math.frexp(value)
    return BIAS + exponent * 65536 + round(math.log(mantissa) * (65536 / math.log(2)))


class Kernel:
    """The parameters that `solve` needs for one table and one set of transducers."""

    def __init__(
        self, probe: inversion.Probe, step_pa: float, zeros: "list[float]", span: "tuple[int, int]", celsius: float
    ) -> None:
        table, medium = probe.solver, probe.fluid
        if not 0.005 < step_pa < 32:
            raise ValueError("the fast kernel takes transducers of 0.005 to 32 Pa a count")
        self.words = table.words
        self._liquid = isinstance(medium, fluid.Water)
        self._deci_kelvin = int((celsius + fluid.KELVIN) * 10 + 0.5)
        k = [0] * _FIXED_WORDS
        k[_CHANNEL : _CHANNEL + 5] = probe.order
        k[_ZERO : _ZERO + 5] = [min(max(int(zeros[i] * 16 + 0.5), 0), 1 << 19) for i in probe.order]
        k[_HOLES], k[_LOW], k[_HIGH] = probe.holes, span[0], span[1]
        k[_STEP], k[_STEP_SHIFT] = _mantissa(step_pa, 15)
        k[_LOG_STEP] = _log(step_pa / 4)
        k[_FLOOR] = _log(16 * max(probe.floor_pa, inversion.NO_FLOW_STEPS * step_pa))
        for at, start, end, cells in ((_AXES, table.x0, table.x1, table.nx), (_AXES + 4, table.y0, table.y1, table.ny)):
            width = (end - start) * 65536
            shift = max(0, math.frexp(width + 2)[1] - 16)
            k[at : at + 4] = [BIAS + round(start * 65536), shift, round(width / (1 << shift)), cells - 2]
        k[_ROW], k[_LAYER], k[_LAYERS] = table.ny * surface.PLANES, table.layer_words, len(table.loads)
        steps = (frame.PER_DEGREE, frame.PER_DEGREE, 4096, 4096, 4096, 4096)
        for i, scale in enumerate(table.scales + table.error_scales[:1]):
            k[_SCALES + 2 * i : _SCALES + 2 * i + 2] = _mantissa(scale * steps[i] / 4, 13)
        k[_MIN_LOAD], k[_MAX_LOAD] = _log(probe.min_load), _log(probe.max_load)
        k[_BEYOND] = int(table.beyond[3] * math.log(2) * 4096)
        k[_LIQUID] = int(fluid.ATMOSPHERE_PA) * 16 if self._liquid else 0
        k[_WARMTH] = 16384
        k[_WORK : _WORK + 15] = [BIAS] * 15
        k[_LOGS : _LOGS + 65] = [_log(1 + i / 64) - BIAS for i in range(65)]
        for i, (load, place) in enumerate(zip(table.loads, table.places)):
            k[_PER_LAYER + 2 * i : _PER_LAYER + 2 * i + 2] = [_log(load), int(place * 256)]
        for i, (limit, added) in enumerate(zip(table.limits, table.between)):
            k[_PER_SPEED + 2 * i : _PER_SPEED + 2 * i + 2] = [int(min(x[3], 8) * 4096) for x in (limit, added)]

        octave = math.frexp(probe.min_load)[1] - 10  # down to below the weakest signal that counts as flow
        k[_CURVE_START], k[_CURVES] = BIAS + octave * 65536, _FIXED_WORDS
        self.parameters = array("i", k)
        for i in range(16 * (math.frexp(probe.max_load)[1] + 3 - octave)):
            mach = medium.mach(2 ** (octave + i / 16))
            speed = medium.speed_m_s(mach, celsius)
            if mach > 4 or speed > 1000:
                break
            self.parameters.extend(array("i", [int(mach * frame.PER_MACH), int(speed * frame.PER_M_S)]))
            self.parameters[_CURVE_LENGTH] = i + 1

    def set_ambient(self, ref_pa: int, deci_kelvin: int) -> None:
        """Allocates nothing. A `ref_pa` of 0 is unknown. A gas's speed goes as the root of its temperature."""
        self.parameters[_REF] = ref_pa << 4
        if not self._liquid:
            square = min((deci_kelvin << 14) // self._deci_kelvin, 65535) << 14
            root = 16384
            for _ in range(4):
                root = (root + square // root + 1) >> 1
            self.parameters[_WARMTH] = root
