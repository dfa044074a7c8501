"""All that a stream needs to know of the table and the transducers, as plain numbers. The code that finds them can
then leave the heap, which on a W board has no room for it beside a whole table."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from picogauge_core.probe.inversion import Probe

    from ..instrument import Instrument

    # The layout that a reader needs; the kernel's parameters, or else the probe itself; a bit for each transducer in
    # use; whether they lack a zero that they need; and the reference pressure and the temperature.
    Prepared = tuple[dict[str, Any], array[int] | Probe, int, bool, tuple[float, float]]

_PLAIN_RATE_HZ = 10  # the most that the floating-point methods can keep up


def prepare(parts: "Instrument", rate_hz: int, average: int) -> "tuple[Prepared, list[int]]":
    """And the sizes of the table's pieces, of which only the kernel has any."""
    sensing = parts.sensing()
    sensing.require_probe()
    probe = parts.tables.probe()
    used, transducers, zeros = sensing.used(probe), sensing.transducers(), sensing.zero_counts()
    ambient = sensing.known_ambient()
    solver: array[int] | Probe = probe
    if probe.method == "surface":
        from ..probe import kernel

        solver = kernel.parameters(probe, transducers.step_pa, zeros, (transducers.low, transducers.high), ambient[1])
    else:
        rate_hz = min(rate_hz, _PLAIN_RATE_HZ)
    layout: dict[str, Any] = {
        "period_us": max(1_000_000 // rate_hz, transducers.interval_us),
        "average": average,
        "step_pa": transducers.step_pa,
        "zero_counts": zeros,
        "holes": probe.holes,
        "convention": probe.convention,
    }
    if probe.numbered:
        layout["columns"] = probe.columns
    if not sensing.zeroed():
        layout["offset_limit_pa"] = sensing.offset_limit_pa()
    return (layout, solver, used, sensing.lacks_zero(), ambient), probe.piece_sizes()
