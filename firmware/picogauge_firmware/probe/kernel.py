"""The `surface` inversion in 32-bit fixed point, from counts to angles, Mach number and speed.

This is the viper twin of picogauge_core.probe.surface, and is tested against it. Qn means n bits of
fraction. Everything kept in an array is at least zero, by a BIAS if need be, because viper reads
memory as unsigned. No product exceeds 2³¹ for any counts; a property test holds it to that.
The steps are written for viper's compiler: one that named a global would set up an exception handler, and only the
first two locals, arguments included, are kept in registers.
"""

import math
from array import array

import micropython
from micropython import const

from picogauge_core import frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from picogauge_core.probe.inversion import Probe

    from ..viper import ptr16, ptr32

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

# Places in the parameter array. First what one reading's steps hand on; a Cortex-M0+ reaches 32 words soonest.
_WEIGHTS = const(0)  # 9: Q15; before they are known, each hole's pressure
_ROW = const(9)  # words from one row of the grid to the next
_PLANES = const(10)  # and from one point to the next
_N = const(11)
_N_SCALED = const(12)  # a plane times this, shifted by the next, is a pressure in Pa Q4
_N_SHIFT = const(13)
_CENTER = const(14)
_LOG_UNIT = const(15)  # of what one step of n is in Pa Q4. Logarithms are to base 2, Q16
_CORNER = const(16)  # the first of the nine coefficients
_CELL = const(17)  # of the mask
_NOISE = const(18)  # the transducers' part of the spare limit
_BELOW = const(19)  # how many layers are known to lie below the reading
_ABOVE = const(20)  # the first that is known to lie above it
_HOLES = const(21)
_A = const(22)
_B = const(23)
_C = const(24)
_SPARES = const(25)  # 3
_TRY = const(28)  # the layer to look up next
_LOW = const(29)
_HIGH = const(30)
_TWO_POINTS = const(31)
_IN_HAND = const(32)  # 8: a layer's planes, the angles in a frame's steps Q2 and the rest Q12; then its log load
_LOWER = const(40)  # 8: the same of the layer below
_UPPER = const(48)
_TOTAL = const(2)  # among those eight
_DYNAMIC = const(3)
_SPARE = const(4)
_LOAD = const(7)
# Then what is fixed for a table and its transducers.
_CHANNEL = const(56)  # 7: where each hole's count is
_ZERO = const(63)  # 7: its zero, in counts Q4
_MATRIX = const(70)  # 36: as in picogauge_core.probe.head, row by row, plus 1024
_LOG_STEP = const(106)
_FLOOR = const(107)  # of n in counts Q6, for no flow
_AXES = const(108)  # 8: for x and y: start Q19, shift, width after that shift, cells
_LAYERS = const(116)
_DECI_KELVIN = const(117)  # the temperature that the curves were made for
_SCALES = const(118)  # 16: factor and shift of each plane, and last of the shape
_MIN_LOAD = const(134)
_MAX_LOAD = const(135)
_BEYOND = const(136)
_LIQUID = const(137)  # the pressure that its load is measured against, or 0 for a gas
_REF = const(138)  # Pa Q4, or 0 if it is not known
_WARMTH = const(139)  # Q14: speed over that at the temperature the curves were made for
_LOGS = const(140)  # 65: of 1 to 2
_PER_LAYER = const(205)  # 48: log load and place Q8, for up to 24
_PER_SPEED = const(253)  # 50: spare limit, and what is added between speeds, Q12
_CURVE_START = const(303)  # the log load of the curves' first entry
_CURVE_LENGTH = const(304)
_ALLOWED = const(305)  # what a reading's spares may be out by, where the map is smooth
_WORST = const(306)  # and what they are
_STEP = const(307)  # Pa a count = _STEP / 2^_STEP_SHIFT
_STEP_SHIFT = const(308)
_CURVES = const(309)  # Mach and speed in turn, in sixteenths of an octave of load

_MAX_ANGLE = const(131000)  # so that it fits a frame
_MAX_PLANE = const(47000)  # so that a plane times n fits
_SPARE_STEPS = const(6)
# surface.coordinates as such a matrix, for the named holes after the centre.
_CROSSES = {
    3: [[0, 0], [128, -128], [-128, -128], [0, 0]],
    5: [[0, 0, -128, 128], [128, -128, 0, 0], [-64, -64, -64, -64], [-256, -256, 256, 256]],
}


@micropython.viper
def _gather(k: ptr32, raw: ptr32) -> int:
    """Each hole over the centre, in counts Q4. Returns any flag that ends it."""
    center = (raw[k[_CHANNEL]] << 4) - k[_ZERO]
    i = 0
    while i < k[_HOLES]:
        value = raw[k[i + _CHANNEL]]
        if k[_LOW] > value or k[_HIGH] < value:
            return _SATURATED
        k[i] = (value << 4) - k[i + _ZERO] - center + BIAS
        i += 1
    k[_CENTER] = center + BIAS
    return 0 if k[_REF] else _MISSING_INPUT


@micropython.viper
def _mix(k: ptr32) -> int:
    """a, b, c and the spares in counts Q6, and the centre pressure in Pa Q4."""
    i = _MATRIX
    signal = _A
    while signal < k[_PLANES] + (_A - 1):
        value = (k[i] - 1024) * (k[1] - BIAS) + (k[i + 1] - 1024) * (k[2] - BIAS)
        value += (k[i + 2] - 1024) * (k[3] - BIAS) + (k[i + 3] - 1024) * (k[4] - BIAS)
        if k[_HOLES] > 5:
            value += (k[i + 4] - 1024) * (k[5] - BIAS) + (k[i + 5] - 1024) * (k[6] - BIAS)
        k[signal] = ((value + 32) >> 6) + BIAS
        signal += 1
        i += 6
    center = k[_CENTER] - BIAS
    step = k[_STEP]
    k[_CENTER] = BIAS + (((center >> 8) * step + (((center & 255) * step) >> 8)) >> (k[_STEP_SHIFT] - 8))
    return 0


@micropython.viper
def _normalise(k: ptr32) -> int:
    """Scale the largest of a, b and c to between 13000 and 26000 Q3, whatever the speed, and find n."""
    i = _A
    largest = 0
    while i <= _C:
        value = k[i] - BIAS
        if value < 0:
            value = 0 - value
        if value > largest:
            largest = value
        i += 1
    if largest < 128:
        return _NO_FLOW
    most = largest << 4  # a spare beyond this fails any test
    up = down = 0
    while largest < 13000:
        largest <<= 1
        up += 1
    while largest >= 26000:
        largest >>= 1
        down += 1
    square = rest = 0
    i = _A
    while i < _A - 1 + k[_PLANES]:
        value = k[i] - BIAS
        if value > most or value + most < 0:
            value = most
        value = (((value << (up + 4)) >> down) + 1) >> 1
        k[i] = value + BIAS
        if i < _SPARES:
            square += (value >> 3) * (value >> 3)
            rest += (value >> 3) * (value & 7)
        i += 1
    n = largest + (largest >> 2)
    n = (n + square // n) >> 1
    n = (n + square // n) >> 1
    n = (n + square // n + 1) >> 1
    k[_N] = n
    k[_C] += (n << 3) + (((square - n * n) << 2) + rest + (n >> 1)) // n  # from here on, n + c
    k[_NOISE] = ((_SPARE_STEPS << 25) // n) >> (down - up + 7)
    k[_N_SCALED] = (n * k[_STEP]) >> 15
    k[_N_SHIFT] = k[_STEP_SHIFT] - down + up - 1
    k[_LOG_UNIT] = (down - up) * 65536 + k[_LOG_STEP]
    return _NO_FLOW if (n << down) >> up <= k[_FLOOR] else 0


@micropython.viper
def _locate(k: ptr32) -> int:
    """The reading's place on the map, and the weights of the nine coefficients around it."""
    i = _A
    axis = _AXES
    divisor = k[_C] - BIAS
    while i <= _B:  # by long division, for at 60° a part in 2¹⁵ of the map can be 0.01°
        x = -1
        if divisor > k[_N] >> 5:
            rest = (k[i] - BIAS) << 13
            x = rest // divisor
            x = ((x << 6) + ((rest - x * divisor) << 6) // divisor + BIAS - k[axis]) >> k[axis + 1]
        width = k[axis + 2]
        if x < 0 or x >= width:
            return _REVERSED if divisor < k[_N] << 3 else _ANGLE_RANGE
        rest = (x << 10) + 512
        x = rest // width
        k[i] = (x << 10) + ((rest - x * width) << 10) // width  # across the map, Q20
        axis += 4
        i += 1
    k[_CELL] = (k[_A] >> 14) << 6 | k[_B] >> 14
    x = (k[_A] * k[_AXES + 3]) >> 5
    y = (k[_B] * k[_AXES + 7]) >> 5
    k[_CORNER] = (x >> 15) * k[_ROW] + (y >> 15) * k[_PLANES]
    x &= 32767
    y &= 32767
    first = ((32768 - y) * (32768 - y)) >> 16
    last = (y * y) >> 16
    k[_WEIGHTS + 1] = ((32768 - x) * (32768 - x)) >> 16
    k[_WEIGHTS + 7] = (x * x) >> 16
    k[_WEIGHTS + 4] = 32768 - k[_WEIGHTS + 1] - k[_WEIGHTS + 7]
    i = _WEIGHTS + 1
    while i < _WEIGHTS + 9:  # the middle of each row keeps the rest, so that the weights sum to exactly one
        x = k[i]
        k[i - 1] = (x * first) >> 15
        k[i + 1] = (x * last) >> 15
        k[i] = x - k[i - 1] - k[i + 1]
        i += 3
    k[_TRY] = k[_BELOW] - 1 if k[_BELOW] else 0  # the reading before was probably near
    k[_BELOW] = 0
    k[_ABOVE] = k[_LAYERS]
    return 0


@micropython.viper
def _look_up(k: ptr32, words: ptr16) -> int:
    """Leave a layer's planes in hand. Of the layer of errors, which follows the last, only the shape."""
    first = k[_CORNER]
    scale = _SCALES
    work = _IN_HAND
    end = k[_PLANES] + _IN_HAND
    if k[_TRY] == k[_LAYERS]:
        scale += 14
        end = _IN_HAND + 1
    most = _MAX_ANGLE
    while work < end:
        i = first
        value = (words[i] ^ 32768) * k[_WEIGHTS] + (words[i + k[_PLANES]] ^ 32768) * k[_WEIGHTS + 1]
        value = (words[i + k[_TWO_POINTS]] ^ 32768) * k[_WEIGHTS + 2] + value
        i += k[_ROW]
        value = (words[i] ^ 32768) * k[_WEIGHTS + 3] + (words[i + k[_PLANES]] ^ 32768) * k[_WEIGHTS + 4] + value
        value = (words[i + k[_TWO_POINTS]] ^ 32768) * k[_WEIGHTS + 5] + value
        i += k[_ROW]
        value = (words[i] ^ 32768) * k[_WEIGHTS + 6] + (words[i + k[_PLANES]] ^ 32768) * k[_WEIGHTS + 7] + value
        value = (words[i + k[_TWO_POINTS]] ^ 32768) * k[_WEIGHTS + 8] + value
        value = (value >> 13) - 131072
        i = k[scale]  # in two parts, for 13 bits of it would be 0.007° out at 60°
        value = (((value * (i >> 8) + ((value * (i & 255)) >> 8)) >> (k[scale + 1] - 9)) + 1) >> 1
        if work == _IN_HAND + _TOTAL:
            most = _MAX_PLANE
        if value > most:
            value = most
        elif value + most < 0:
            value = 0 - most
        k[work] = value + BIAS
        first += 1
        scale += 2
        work += 1
    return 0


@micropython.viper
def _weigh(k: ptr32) -> int:
    """Find the load that the layer in hand makes of the reading, and keep it as the one below or above.

    Returns 1 if there is another to try, and 0 once the reading lies between two neighbours or beyond the last.
    """
    value = k[_IN_HAND + _DYNAMIC] - BIAS
    if value < 41:
        value = 41
    static = k[_LIQUID]
    if static == 0:
        static = k[_REF] + k[_CENTER] - BIAS + (((k[_IN_HAND + _TOTAL] - BIAS) * k[_N_SCALED]) >> k[_N_SHIFT])
        static -= (value * k[_N_SCALED]) >> k[_N_SHIFT]
        if static < 16:
            static = 16
    k[_IN_HAND + _DYNAMIC] = value + BIAS
    value *= k[_N]
    load = k[_LOG_UNIT] - (12 << 16)
    sign = 1
    while sign >= -1:  # add the logarithm of the dynamic pressure, then take off that of the static
        whole = 0
        while value < 1 << 21:
            value <<= 4
            whole -= 4
        while value >> 25:
            value >>= 4
            whole += 4
        while value >> 22:
            value >>= 1
            whole += 1
        i = _LOGS - 64 + (value >> 15)
        load += sign * ((whole << 16) + k[i] + (((k[i + 1] - k[i]) * (value & 32767)) >> 15))
        value = static
        sign -= 2
    if load >= k[2 * k[_TRY] + _PER_LAYER]:
        k[_BELOW] = k[_TRY] + 1
        value = _LOWER
    else:
        k[_ABOVE] = k[_TRY]
        value = _UPPER
    k[value] = k[_IN_HAND]
    k[value + 1] = k[_IN_HAND + 1]
    k[value + 2] = k[_IN_HAND + 2]
    k[value + 3] = k[_IN_HAND + 3]
    k[value + 4] = k[_IN_HAND + 4]
    k[value + 5] = k[_IN_HAND + 5]
    k[value + 6] = k[_IN_HAND + 6]
    k[value + _LOAD] = load
    i = k[_BELOW]
    while i + 1 < k[_ABOVE] and k[_PER_LAYER + 2 * i + 2] <= load:  # this load is nearly right
        i += 1
    k[_TRY] = i
    return 1 if i < k[_ABOVE] else 0


@micropython.viper
def _blend(k: ptr32, masks: ptr16) -> int:
    """Leave the planes and the log load in _LOWER, and test them. Returns the flags."""
    low = high = _PER_LAYER + 2 * k[_BELOW]
    t = outside = 0
    if k[_BELOW] == 0:
        t = 4096
        outside = k[high] - k[_UPPER + _LOAD]
    elif k[_BELOW] == k[_LAYERS]:
        low = high = low - 2
        outside = k[_LOWER + _LOAD] - k[low]
    else:
        low -= 2
        over = (k[_LOWER + _LOAD] - k[low]) >> 3
        t = (over << 12) // (over + ((k[high] - k[_UPPER + _LOAD]) >> 3) + 1)
    i = _LOWER
    while i < _LOWER + k[_PLANES]:
        k[i] += ((k[i + 8] - k[i]) * t + 2048) >> 12
        i += 1
    k[_LOWER + _LOAD] += (((k[_UPPER + _LOAD] - k[_LOWER + _LOAD] + 4) >> 3) * t) >> 9
    place = k[low + 1] + (((k[high + 1] - k[low + 1]) * t) >> 12)  # among the speeds, Q8

    i = _PER_SPEED + 2 * (place >> 8)
    t = place & 255
    k[_ALLOWED] = k[i] + (((k[i + 2] - k[i]) * t) >> 8)
    added = ((t * (256 - t) * k[i + 1]) >> 14) + (((outside >> 8) * k[_BEYOND]) >> 8) + k[_NOISE]
    worst = 0
    i = _SPARE
    while i < k[_PLANES]:
        t = ((k[_SPARES - _SPARE + i] - BIAS) << 9) // k[_N] - k[_LOWER + i] + BIAS
        t = (t if t > 0 else 0 - t) - added
        if t > worst:
            worst = t
        i += 1
    k[_WORST] = worst
    k[_TRY] = k[_LAYERS]

    flags = _HOLE_FAULT if worst > k[_ALLOWED] else 0
    i = (((place + 128) >> 8) << 8) + (k[_CELL] >> 4)
    if ((masks[i] >> (k[_CELL] & 15)) & 1) == 0:
        flags |= _ANGLE_RANGE
    if k[_LOWER + _LOAD] < k[_MIN_LOAD] or k[_LOWER + _LOAD] > k[_MAX_LOAD]:
        flags |= _MACH_RANGE
    return flags


@micropython.viper
def _finish(k: ptr32, out: ptr32) -> int:
    load = k[_LOWER + _LOAD] - k[_CURVE_START]
    if load < 0 or load >> 12 >= k[_CURVE_LENGTH] - 1:
        return _MACH_RANGE
    i = _CURVES + 2 * (load >> 12)
    load &= 4095
    out[0] = BIAS + ((k[_LOWER] - BIAS + 2) >> 2)
    out[1] = BIAS + ((k[_LOWER + 1] - BIAS + 2) >> 2)
    out[2] = BIAS + k[i] + ((((k[i + 2] - k[i]) >> 4) * load) >> 8)
    speed = k[i + 1] + ((((k[i + 3] - k[i + 1]) >> 4) * load) >> 8)
    out[3] = BIAS + (speed >> 14) * k[_WARMTH] + (((speed & 16383) * k[_WARMTH]) >> 14)
    out[4] = k[_CENTER] + (((k[_LOWER + _TOTAL] - BIAS) * k[_N_SCALED]) >> k[_N_SHIFT])
    out[5] = out[4] - (((k[_LOWER + _DYNAMIC] - BIAS) * k[_N_SCALED]) >> k[_N_SHIFT])
    return SOLVED


@micropython.viper
def _excused(k: ptr32) -> int:
    """The flag to take back, if the shape in hand says that the map is rough enough here."""
    return _HOLE_FAULT if k[_WORST] <= (k[_ALLOWED] * ((k[_IN_HAND] - BIAS) >> 2)) >> 10 else 0


@micropython.viper
def solve(counts: object, parameters: object, table: object, results: object) -> int:
    """Returns the flags, with SOLVED if `results` has been filled. `table` is what `Tables.pieces` gives."""
    k = ptr32(parameters)  # type: ignore[misc, call-arg]
    pieces: Any = table  # viper knows no richer type for an argument
    given: Any = counts
    same: Any = parameters
    out: Any = results
    flags = int(_gather(same, given) or _mix(same) or _normalise(same) or _locate(same))
    if flags:
        return flags
    look_up, weigh = _look_up, _weigh  # a local is found faster than a global
    look_up(same, pieces[k[_TRY]])
    while weigh(same):
        look_up(same, pieces[k[_TRY]])
    flags = int(_blend(same, pieces[k[_LAYERS] + 1]))
    if flags & _HOLE_FAULT:
        look_up(same, pieces[k[_LAYERS]])
        flags ^= int(_excused(same))
    return flags | int(_finish(same, out))


def _mantissa(value: float, bits: int) -> "list[int]":
    """[m, shift] with value = m / 2^shift, and m as near 2^bits as a shift of 9 to 38 allows."""
    shift = min(max(bits - math.frexp(value)[1], 9), 38)
    return [min(int(value * 2.0**shift + 0.5), 1 << bits), shift]


def _log(value: float) -> int:
    """log2, Q16, plus BIAS. Taken in two parts, for single precision has too few digits for the whole."""
    mantissa, exponent = math.frexp(value)
    return BIAS + exponent * 65536 + round(math.log(mantissa) * (65536 / math.log(2)))


def parameters(
    probe: "Probe", step_pa: float, zeros: "list[float]", span: "tuple[int, int]", celsius: float
) -> "array[int]":
    """What `solve` needs for one table and one set of transducers."""
    from picogauge_core.probe import fluid, inversion, surface  # here, so that a stream need not hold them

    table, medium = probe.solver, probe.fluid
    assert isinstance(table, surface.Surface)
    if not 0.005 < step_pa < 32:
        raise ValueError("the fast kernel takes transducers of 0.005 to 32 Pa a count")
    octave = math.frexp(probe.min_load)[1] - 10  # down to below the weakest signal that counts as flow
    steps = 16 * (math.frexp(probe.max_load)[1] + 3 - octave)
    words = array("i", range(_CURVES + 2 * steps))  # whole, for growing it would need a second gap
    k = [0] * _CURVES
    for i, channel in enumerate(probe.order[: probe.holes]):
        k[_CHANNEL + i], k[_ZERO + i] = channel, min(max(int(zeros[channel] * 16 + 0.5), 0), 1 << 19)
    for i, row in enumerate(probe.head.matrix if probe.head else _CROSSES[probe.holes]):
        k[_MATRIX + 6 * i : _MATRIX + 6 * i + 6] = [x + 1024 for x in (row + [0] * 4)[:6]]
    k[_HOLES], k[_LOW], k[_HIGH] = probe.holes, span[0], span[1]
    k[_STEP], k[_STEP_SHIFT] = _mantissa(step_pa, 15)
    k[_LOG_STEP] = _log(step_pa / 4)
    k[_FLOOR] = int(64 * min(max(probe.floor_pa / step_pa, inversion.NO_FLOW_STEPS), 1e6))
    for at, start, end, cells in ((_AXES, table.x0, table.x1, table.nx), (_AXES + 4, table.y0, table.y1, table.ny)):
        width = (end - start) * (1 << 19)
        shift = max(0, math.frexp(width + 2)[1] - 20)
        k[at : at + 4] = [BIAS + round(start * (1 << 19)), shift, round(width / (1 << shift)), cells - 2]
    k[_ROW], k[_PLANES], k[_TWO_POINTS] = table.ny * table.planes, table.planes, 2 * table.planes
    k[_LAYERS] = len(table.loads)
    for i, scale in enumerate(table.scales):
        k[_SCALES + 2 * i : _SCALES + 2 * i + 2] = _mantissa(scale * (frame.PER_DEGREE if i < 2 else 1024), 21)
    k[_SCALES + 14 : _SCALES + 16] = _mantissa(table.error_scales[0] * 1024, 21)
    k[_MIN_LOAD], k[_MAX_LOAD] = _log(probe.min_load), _log(probe.max_load)
    k[_BEYOND] = int(table.beyond[3] * math.log(2) * 4096)
    k[_LIQUID] = int(fluid.ATMOSPHERE_PA) * 16 if isinstance(medium, fluid.Water) else 0
    k[_WARMTH], k[_DECI_KELVIN] = 16384, int((celsius + fluid.KELVIN) * 10 + 0.5)
    k[_IN_HAND : _UPPER + 8] = [BIAS] * 24
    k[_LOGS : _LOGS + 65] = [_log(1 + i / 64) - BIAS for i in range(65)]
    for i, (load, place) in enumerate(zip(table.loads, table.places)):
        k[_PER_LAYER + 2 * i : _PER_LAYER + 2 * i + 2] = [_log(load), int(place * 256)]
    for i, (limit, added) in enumerate(zip(table.limits, table.between)):
        k[_PER_SPEED + 2 * i : _PER_SPEED + 2 * i + 2] = [int(min(x[3], 8) * 4096) for x in (limit, added)]

    k[_CURVE_START] = BIAS + octave * 65536
    for i, value in enumerate(k):
        words[i] = value
    for i in range(steps):
        mach = medium.mach(2 ** (octave + i / 16))
        speed = medium.speed_m_s(mach, celsius)
        if mach > 4 or speed > 1000:
            break
        words[_CURVES + 2 * i] = int(mach * frame.PER_MACH)
        words[_CURVES + 2 * i + 1] = int(speed * frame.PER_M_S)
        words[_CURVE_LENGTH] = i + 1
    return words


def set_ambient(words: "array[int]", ref_pa: int, deci_kelvin: int) -> None:
    """Allocates nothing. A `ref_pa` of 0 is unknown. A gas's speed goes as the root of its temperature."""
    words[_REF] = ref_pa << 4
    if not words[_LIQUID]:
        square = min((deci_kelvin << 14) // words[_DECI_KELVIN], 65535) << 14
        root = 16384
        for _ in range(4):
            root = (root + square // root + 1) >> 1
        words[_WARMTH] = root
