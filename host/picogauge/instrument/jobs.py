"""Whole jobs done with an instrument: solving rows on it, recording, and pulling its journals."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np

from picogauge_core import journal

from .. import output
from ..errors import PicogaugeError
from ..probe.tables import Results, stack
from .client import Instrument
from .line import Silent, Unplugged
from .stream import Stream


def solve_rows(
    instrument: Instrument, pressures: np.ndarray, ref: np.ndarray, temperature: np.ndarray, resolution_pa: float = 0
) -> Results:
    """The array call, with the arithmetic done by the firmware."""
    rows = np.column_stack([pressures, ref, temperature]).tolist()
    return stack([instrument.solve(row, resolution_pa) for row in rows])


def record(
    instrument: Instrument,
    target: Path,
    rate_hz: int | None,
    average: int | None,
    seconds: float | None,
    progress: Callable[[float, int, int], None] = lambda time_s, rows, dropped: None,
) -> dict[str, Any]:
    """Until `seconds` of instrument time, or Ctrl-C. Whatever ends it, the file is whole."""
    from .. import writers

    target.parent.mkdir(parents=True, exist_ok=True)
    dropped = 0
    with Stream(instrument, rate_hz, average) as stream, writers.Writer(target, writers.is_parquet(target)) as writer:
        last = np.inf if seconds is None else max(1, round(seconds / stream.interval_s))
        try:
            with suppress(KeyboardInterrupt):
                for columns in stream:
                    wanted = columns["sequence"] < last
                    writer.write(writers.to_frame({name: values[wanted] for name, values in columns.items()}))
                    reached = int(min(columns["sequence"][-1] + 1, last))
                    dropped = reached - writer.rows
                    progress(float(columns["time_s"][-1]), writer.rows, dropped)
                    if reached >= last:
                        break
        except (Unplugged, Silent) as error:
            raise PicogaugeError(f"{error}; {target} is whole, with {writer.rows} rows") from None
    return {"rows": writer.rows, "flagged": writer.flagged, "dropped": dropped, "rate_hz": 1 / stream.interval_s}


def _place(folder: Path, name: str, data: bytes) -> Path:
    """A copy may replace an earlier, shorter copy of the same journal, and nothing else."""
    header = journal.decode(data.partition(b"\n")[0]) or {}
    words = [name, header.get("procedure"), header.get("site"), (header.get("time") or "")[:10]]
    stem = re.sub(r"[^A-Za-z0-9]+", "-", " ".join(filter(None, words))).strip("-")
    path, copy = folder / f"{stem}.pgj", 1
    while path.exists() and not data.startswith(path.read_bytes()):
        copy += 1
        path = folder / f"{stem}-{copy}.pgj"
    return path


def pull(instrument: Instrument, folder: Path, delete: bool = False) -> list[dict[str, Any]]:
    pulled = []
    for name, _, finished in instrument.journals():
        data = instrument.journal(name)
        path = _place(folder, name, data)
        output.write(path, data)
        if deleted := delete and finished:
            with path.open("rb+") as file:  # on the disk, and read back, before the only other copy goes
                os.fsync(file.fileno())
                instrument.command(f"JOUR:DEL {name},{crc32(file.read()):08x}")
        pulled.append({"name": name, "file": str(path), "finished": finished, "deleted": deleted})
    return pulled
