"""What each serial command does. docs/protocol.md is the reference."""

import binascii
import json
import time

from picogauge_core import __version__
from picogauge_core.probe import flags
from picogauge_core.probe.flow import number_text

from . import gauger, storage
from .console import Leave
from .faults import SYNTAX, Fault
from .scpi import fields, hexadecimal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .console import Console
    from .dialogue import Dialogue
    from .instrument import Instrument

CHUNK_BYTES = 720


def _reading(text: str) -> "list[float]":
    """Five pressures, the reference, the temperature, and perhaps the transducers' resolution."""
    return fields(text if text.count(",") == 7 else text + ",0", *[float] * 8)


def _journals(text: str) -> "list[Any]":
    """A page of them, after the one named, so that a full flash does not fill the heap."""
    names = [name for name in storage.names("journals") if name > text][:20]
    return [[name, storage.size(storage.path("journals", name)), gauger.finished(name)] for name in names]


def _journal_data(text: str) -> str:
    name, offset = fields(text, str, int)
    with open(storage.existing("journals", name), "rb") as stream:
        stream.seek(min(max(0, offset), 1 << 24))
        data = stream.read(CHUNK_BYTES)
    return f"{binascii.crc32(data):08x}," + binascii.b2a_base64(data).decode().strip()


def _leave(_: str) -> None:
    raise Leave


def table(instrument: "Instrument", console: "Console", dialogue: "Dialogue") -> "dict[str, Callable[[str], Any]]":
    sensing, tables, upload, gauging = instrument.sensing, instrument.tables, instrument.upload, instrument.gauger

    def when_idle(command: "Callable[[str], Any]") -> "Callable[[str], Any]":
        def guarded(text: str) -> "Any":
            gauging.require_idle()
            return command(text)

        return guarded

    def configure(text: str) -> None:
        try:
            changes = json.loads(text)
        except ValueError:
            changes = None
        if not isinstance(changes, dict):
            raise Fault(SYNTAX, 'expected a JSON object, such as {"units": "us"}')
        instrument.configure(changes)

    def pressures(_: str) -> str:
        reading, bits = sensing.pressures()
        return ",".join([number_text(value) for value in reading] + [flags.to_text(bits)])

    def everything(_: str) -> str:
        flow, reading = sensing.flow()
        return ",".join([number_text(value) for value in reading] + [flow.to_line()])

    def calculate(text: str) -> str:
        values = _reading(text)
        return tables.probe().invert(values, values[5], values[6], values[7]).to_line()

    def time_plain(text: str) -> int:
        values, probe = _reading(text), tables.probe()
        start = time.ticks_us()
        probe.invert(values, values[5], values[6])
        return time.ticks_diff(time.ticks_us(), start)

    def try_kernel(text: str) -> "list[Any]":
        from .stream import trial

        return trial(tables.probe(), _reading(text))

    def start_stream(text: str) -> "dict[str, Any]":
        from .stream import Stream

        rate, average = fields(text, int, int) if text else (instrument.settings[k] for k in ("rate_hz", "average"))
        instrument.stream = Stream(instrument, console, rate, average)
        return instrument.stream.describe()

    def reset(_: str) -> None:
        gauging.cancel()
        dialogue.switch("off")
        tables.release()

    def start(text: str) -> None:
        kind, _, force = text.lower().partition(",")
        gauging.start(kind.strip(), force.strip() == "force")

    return {
        "*IDN?": lambda _: f"picogauge,{instrument.board.name},{instrument.serial},{__version__}",
        "*RST": reset,
        "ABORt": lambda _: None,  # a running stream listens for this itself
        "SYSTem:INFO?": lambda _: instrument.info(),
        "SYSTem:ECHO?": lambda text: text,
        "SYSTem:TIME": instrument.clock.set,
        "SYSTem:TIME?": lambda _: instrument.clock.now() or "",
        "SYSTem:REPL": _leave,
        "CONFigure": when_idle(configure),
        "CONFigure?": lambda _: instrument.settings.values,
        "MEASure:FLOW?": lambda _: sensing.flow()[0].to_line(),
        "MEASure:PRESsure?": pressures,
        "MEASure:ALL?": everything,
        "CALibrate:ZERO?": when_idle(lambda _: ",".join(number_text(value) for value in sensing.zero())),
        "CALCulate:FLOW?": calculate,
        "CALCulate:TIME?": time_plain,
        "CALCulate:KERNel?": when_idle(try_kernel),
        "STReam:STARt?": when_idle(start_stream),
        "UPLoad:BEGin": when_idle(lambda text: upload.begin(*fields(text, str, str, int, hexadecimal))),
        "UPLoad:DATA": lambda text: upload.chunk(*fields(text, int, hexadecimal, str)),
        "UPLoad:END": when_idle(lambda _: upload.end()),
        "TABLe:CATalog?": lambda _: ",".join(storage.names("tables")),
        "TABLe:SELect": when_idle(tables.select),
        "TABLe:SELect?": lambda _: tables.name or "",
        "TABLe:RELease": when_idle(lambda _: tables.release()),
        "TABLe:DELete": tables.delete,
        "GAUGe:STARt": when_idle(start),
        "GAUGe:OPEN": when_idle(lambda text: gauging.resume(text or gauger.unfinished())),
        "GAUGe:PROMpt?": lambda _: gauging.prompt(),
        "GAUGe:ANSWer": lambda text: gauging.act("enter", text),
        "GAUGe:MEASure": when_idle(lambda _: gauging.measure()),
        "GAUGe:CANCel": lambda _: gauging.cancel(),
        "GAUGe:BACK": lambda _: gauging.act("back"),
        "GAUGe:SKIP": lambda _: gauging.act("skip"),
        "GAUGe:INSert": lambda _: gauging.act("insert"),
        "GAUGe:GOTO": lambda text: gauging.act("seek", text or None),
        "GAUGe:RESult?": lambda _: gauging.walk().result(),
        "GAUGe:TYPE": dialogue.take,
        "GAUGe:TEXT?": lambda _: dialogue.text(),
        "GAUGe:TALK": dialogue.switch,
        "JOURnal:CATalog?": _journals,
        "JOURnal:DATA?": _journal_data,
        "JOURnal:DELete": lambda text: gauging.delete(*fields(text, str, hexadecimal)),
    }
