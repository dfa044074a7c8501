"""Recording an instrument's stream to a file, with notes beside it on how it was measured."""

import math
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import chain
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, TypedDict

import numpy as np

from picogauge_core import __version__
from picogauge_core.frame import PER_COUNT
from picogauge_core.transducer import RANGES_PA

from ..building import bundle
from ..errors import PicogaugeError
from ..files import refusals
from ..probe import batch_writer, offsets
from . import notes as notes_file
from . import spool
from .client import Instrument
from .line import Silent, Stopped, Unplugged
from .spool import recover as recover
from .stream import NoTrigger, Stream

if TYPE_CHECKING:
    from picogauge_core.replies import Info
    from picogauge_core.stored import SettingValues

Columns = dict[str, np.ndarray]


class Recorded(TypedDict):
    rows: int
    flagged: int
    dropped: int
    rate_hz: float
    notes: str
    warnings: list[str]


def _notes(info: "Info", settings: "SettingValues") -> dict[str, object]:
    code, range_pa = settings["range"], None
    if (
        info["board"] in bundle.board_names()
    ):  # the range of a board of the user's own design is known only if it was set
        part = bundle.board(info["board"])["parts"].get("transducers", {})
        code, range_pa = code or part.get("range"), part.get("range_pa")
    return {
        "firmware": info["version"],
        "software": __version__,
        "board": info["board"],
        "serial": info["serial"],
        "table": info["table"],
        "table_info": info["table_info"],
        "zero_pa": settings["zero_pa"],
        "range": code,
        "range_pa": range_pa or RANGES_PA.get(code or ""),
        "resolution_pa": info["resolution_pa"],
        "settings": settings,
    }


def _rounded(columns: Columns, step_pa: float) -> Columns:
    """Pressures keep one more decimal than it takes to tell their steps apart."""
    decimals = 1 - math.floor(math.log10(step_pa / PER_COUNT))
    return {
        name: np.round(values, max(decimals, 0)) + 0.0 if name.endswith("_pa") else values  # the sum turns -0.0 to 0.0
        for name, values in columns.items()
    }


def _time_text(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds")


def _first_after_trigger(stream: Stream, notes: dict[str, object]) -> Columns:
    """Waits for the first batch, and notes when the edge came."""
    armed = datetime.now().astimezone()
    try:
        columns = next(stream)
    except (KeyboardInterrupt, Stopped):
        raise NoTrigger("it was stopped before the trigger came; nothing was recorded") from None
    except PicogaugeError as error:
        raise type(error)(f"{error}; nothing was recorded") from None
    # The latest row was sent as its last reading was taken, and the computer's clock is read as it arrives.
    since_s = float(columns["time_s"][-1]) + stream.interval_s - stream.decoder.layout["period_us"] / 1e6
    notes["start_time"] = _time_text(max(armed, datetime.now().astimezone() - timedelta(seconds=since_s)))
    notes["trigger"] = {
        "edge": stream.decoder.layout["trigger"],
        "armed_time": _time_text(armed),
        "latency_s": round(float(columns["time_s"][0] - columns["sequence"][0] * stream.interval_s), 6),
    }
    return columns


def _cut_short(error: refusals.Refused, target: Path, rows: int) -> refusals.Refused:
    """Keep what the disk took, and say how to go on."""
    spooled = spool.path_for(target)
    if not rows:
        if spooled.is_file() and not spooled.stat().st_size:  # it would keep its name from being used again
            spooled.unlink()
        return error.saying("nothing was recorded", "try again")
    try:
        spool.finish(target)
    except refusals.Refused:
        kept = f"the recording ended early; its {rows} rows are safe in {spooled}"
        return error.saying(kept, f"run `picogauge recover {target}`")
    return error.saying(f"the recording ended early; it is whole, with {rows} rows", "record the rest in a new file")


def record(
    instrument: Instrument,
    target: Path,
    rate_hz: int | None,
    average: int | None,
    seconds: float | None,
    progress: Callable[[float, int, int], None] = lambda time_s, rows, dropped: None,
    *,
    watch: Callable[[Columns], None] = lambda columns: None,
    stop: Event | None = None,
    trigger: str | None = None,
    timeout_s: float | None = None,
    armed: Callable[[], None] = lambda: None,
) -> Recorded:
    """Until `seconds` of instrument time, Ctrl-C, or `stop` is set. Whatever ends it, the file is whole.

    `watch` is given each batch once it is written. Another thread reads the port, so nothing here can stall that.
    With a `trigger`, as `Stream` takes it, `armed` is called once an edge would be caught. If none comes, no file is
    made or replaced.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    notes = _notes(instrument.info(), instrument.configure())
    rows = flagged = dropped = 0
    failure: PicogaugeError | None = None
    with (
        Stream(instrument, rate_hz, average, trigger=trigger, timeout_s=timeout_s) as stream,
        instrument.line.draining(stop),
        suppress(KeyboardInterrupt, Stopped),
    ):
        notes["start_time"] = _time_text(datetime.now().astimezone())
        notes |= {"rate_hz": 1 / stream.interval_s, "stream": stream.decoder.layout}
        last = np.inf if seconds is None else max(1, round(seconds / stream.interval_s))
        first: list[Columns] = []

        def wait() -> None:
            if trigger:
                armed()
                first.append(_first_after_trigger(stream, notes))

        try:
            with (
                refusals.explained(target, "the recording ended"),
                spool.writing(target, stream.interval_s, wait) as file,
            ):
                if spool.path_for(target).is_file():
                    notes_file.write(target, notes)
                for columns in chain(first, stream):
                    wanted = {name: values[columns["sequence"] < last] for name, values in columns.items()}
                    file.add(batch_writer.to_frame(_rounded(wanted, stream.decoder.layout["step_pa"])))
                    rows, flagged = rows + len(wanted["flags"]), flagged + int(np.count_nonzero(wanted["flags"]))
                    reached = int(min(columns["sequence"][-1] + 1, last))
                    dropped = reached - rows
                    watch(columns)
                    progress(float(columns["time_s"][-1]), rows, dropped)
                    if reached >= last:
                        break
        except refusals.Refused as error:
            raise _cut_short(error, target, rows) from error
        except (Unplugged, Silent) as error:
            if trigger and not first:  # it says that nothing was recorded
                raise
            failure = error
    spool.finish(target)
    if failure:
        raise PicogaugeError(f"{failure}; {target} is whole, with {rows} rows")
    return {
        "rows": rows,
        "flagged": flagged,
        "dropped": dropped,
        "rate_hz": 1 / stream.interval_s,
        "notes": str(notes_file.path_for(target)),
        "warnings": offsets.warnings(stream.decoder.layout.get("offset_limit_pa")),
    }
