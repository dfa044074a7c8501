"""The commands that read the probe, solve a reading, stream, and choose a table."""

import time

from picogauge_core.probe import flags
from picogauge_core.probe.flow import number_text

from ... import storage
from ...heap import STREAM_BYTES
from ..scpi import fields
from . import when_idle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..port import Port
    from ..preparing import Prepared
    from . import Command


def _reading(text: str, holes: int) -> "list[float]":
    """The pressures, which are five at least; the reference; the temperature; perhaps the transducers' resolution."""
    commas = max(5, holes) + 2
    return fields(text if text.count(",") == commas else text + ",0", *[float] * (commas + 1))


def _pressures(port: "Port", _: str) -> str:
    reading, bits = port.instrument.sensing().pressures()
    return ",".join([number_text(value) for value in reading] + [flags.to_text(bits)])


def _everything(port: "Port", _: str) -> str:
    flow, reading = port.instrument.sensing().flow()
    return ",".join([number_text(value) for value in reading] + [flow.to_line()])


def _zero(port: "Port", text: str) -> str:
    return ",".join([number_text(value) for value in port.instrument.sensing().zero(text.lower() == "force")])


def _calculate(port: "Port", text: str) -> str:
    probe = port.instrument.tables.probe()
    values = _reading(text, probe.holes)
    return probe.invert(values, values[-3], values[-2], values[-1]).to_line()


def _time_plain(port: "Port", text: str) -> int:
    probe = port.instrument.tables.probe()
    values = _reading(text, probe.holes)
    start = time.ticks_us()
    probe.invert(values, values[-3], values[-2])
    return time.ticks_diff(time.ticks_us(), start)


def _try_kernel(port: "Port", text: str) -> object:
    """Asking for room would shed the kernel before each row. If the heap runs out, a query is tried again."""
    probe = port.instrument.tables.probe()
    pieces = port.instrument.tables.pieces(probe.piece_sizes())
    from ..trial import trial

    return trial(probe, pieces, _reading(text, probe.holes))


def _rate_and_average(text: str) -> "tuple[int, int]":
    from picogauge_core import settings

    rate_hz, average = fields(text, int, int)
    settings.check("rate_hz", rate_hz)
    settings.check("average", average)
    return rate_hz, average


def _prepare(port: "Port", text: str) -> "tuple[Prepared, list[int]]":
    """Apart from `_start_stream`, which would hold the module."""
    from ..preparing import prepare

    values = port.instrument.settings.values
    rate_hz, average = _rate_and_average(text) if text else (values["rate_hz"], values["average"])
    return prepare(port.instrument, rate_hz, average)


def _start_stream(port: "Port", text: str) -> object:
    parts, edge = port.instrument, None
    if text.count(",") == 2:
        text, edge = text.lower().rsplit(",", 1)
    prepared, sizes = _prepare(port, text)
    parts.heap.make_room(STREAM_BYTES)
    pieces = parts.tables.pieces(sizes)  # the largest things on the heap take their gaps before the stream's code does
    from ..stream import Stream

    stream, layout = Stream(prepared, pieces, parts, port.console), prepared[0]
    if edge is not None:
        layout["trigger"] = edge = edge.strip()
        stream.arm(edge)
    port.stream = stream
    return layout


COMMANDS: "dict[str, Command]" = {
    "MEASure:FLOW?": lambda port, _: port.instrument.sensing().flow()[0].to_line(),
    "MEASure:PRESsure?": _pressures,
    "MEASure:ALL?": _everything,
    "MEASure:COLumns?": lambda port, _: ",".join(port.instrument.sensing().columns()),
    "CALibrate:ZERO?": when_idle(_zero),
    "CALCulate:FLOW?": _calculate,
    "CALCulate:TIME?": _time_plain,
    "CALCulate:KERNel?": when_idle(_try_kernel),
    "STReam:STARt?": when_idle(_start_stream),
    "TABLe:CATalog?": lambda *_: ",".join(storage.names("tables")),
    "TABLe:SELect": when_idle(lambda port, text: port.instrument.tables.select(text)),
    "TABLe:SELect?": lambda port, _: port.instrument.tables.name or "",
    "TABLe:RELease": when_idle(lambda port, _: port.instrument.tables.release()),
    "TABLe:DELete": lambda port, text: port.instrument.tables.delete(text),
}
