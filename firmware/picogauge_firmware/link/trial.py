"""The stream's kernel on one typed reading, to time it and to compare it with the host."""

import time
from array import array

from micropython import const

from picogauge_core import frame
from picogauge_core.probe import flags, fluid
from picogauge_core.probe.flow import MAX_HOLES

from ..faults import BAD_VALUE, Fault
from ..probe import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picogauge_core.probe.inversion import Probe

_CENTRE = const(16384)
_latest: "tuple[tuple[int, float], array[int]] | None" = None  # what the latest parameters were made for, and they


def trial(probe: "Probe", pieces: "tuple[bytes, ...]", reading: "list[float]") -> "list[float | str | None]":
    """Run the kernel on pressures rounded to counts of reading[-1] Pa. Returns [µs, flags, six results]."""
    global _latest
    ref, celsius, step = reading[-3:]
    if probe.method != "surface" or not (0 < ref < 2e6 and -200 < celsius < 2000):
        raise Fault(BAD_VALUE, "the kernel needs a surface table, a reference pressure and a temperature")
    if _latest is None or _latest[0] != (probe.checksum, step):
        _latest = (probe.checksum, step), kernel.parameters(probe, step, [_CENTRE] * MAX_HOLES, (0, 32767), 20)
    parameters = _latest[1]
    kernel.set_ambient(parameters, round(ref), round((celsius + fluid.KELVIN) * 10))
    counts = array("i", [round(min(max(p / step + _CENTRE, 0), 32768)) for p in reading[: probe.holes]])
    results, solve = array("i", [0] * kernel.RESULT_WORDS), kernel.solve
    start = time.ticks_us()
    bits = solve(counts, parameters, pieces, results)
    elapsed = time.ticks_diff(time.ticks_us(), start)
    reply: list[float | str | None] = [elapsed, flags.to_text(bits)]
    solved = bits & kernel.SOLVED
    return reply + [(value - kernel.BIAS) / steps if solved else None for value, steps in zip(results, frame.STEPS)]
