"""MicroPython's `time`, on the virtual clock. Ticks wrap at 2³⁰, as on a Pico."""

from . import link

_PERIOD = 1 << 30


def ticks_us() -> int:
    return link.now_us % _PERIOD


def ticks_ms() -> int:
    return link.now_us // 1000 % _PERIOD


def ticks_add(ticks: int, delta: int) -> int:
    return (ticks + delta) % _PERIOD


def ticks_diff(later: int, earlier: int) -> int:
    return (later - earlier + _PERIOD // 2) % _PERIOD - _PERIOD // 2


def sleep_us(us: int) -> None:
    link.sleep(us)


def sleep_ms(ms: int) -> None:
    link.sleep(1000 * ms)
