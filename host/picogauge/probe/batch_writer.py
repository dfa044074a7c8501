"""Long tables, written a batch at a time as CSV or Parquet."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from queue import Full, Queue
from threading import Thread
from typing import BinaryIO

import numpy as np
import polars as pl

from picogauge_core.probe.flow import FIELDS

from ..errors import PicogaugeError
from ..files.csv_text import HARMLESS
from .tables import flag_names

ROW_GROUP_ROWS = 32_768
_PROBE_BYTES = 1 << 20
_SHORT = (*FIELDS, "pitch_sd_deg", "yaw_sd_deg", "speed_sd_m_s")


def to_frame(columns: dict[str, np.ndarray]) -> pl.DataFrame:
    """Flags become text, and a number that is not there becomes an empty cell."""
    series = [pl.Series(name, values, nan_to_null=True) for name, values in columns.items() if name != "flags"]
    distinct = np.flatnonzero(np.bincount(columns["flags"]))
    names = pl.Series("flags", flag_names(distinct).tolist(), pl.String)
    series.insert(list(columns).index("flags"), names.gather(np.searchsorted(distinct, columns["flags"])))
    return pl.DataFrame(series)


def is_parquet(path: Path) -> bool:
    return path.suffix.lower() in (".parquet", ".pq")


def _guarded(texts: pl.Series) -> pl.Series:
    """As `as_cell` does, but a number stays as it is. Most columns need nothing, and are searched only once."""
    texts = texts.alias("text")  # polars may take a user's heading for a pattern
    harmless = texts.str.contains(HARMLESS)
    return texts if harmless.all() else texts.zip_with(harmless, "'" + texts)


def _all_start_lowercase(texts: pl.Series) -> bool:
    """By the first and last in order, which needs no search."""
    return all("a" <= str(text)[:1] <= "z" for text in (texts.min(), texts.max()) if text is not None)


def _for_csv(column: pl.Series) -> pl.Series:
    name, kind = column.name, column.dtype
    if kind == pl.Float64 and name in _SHORT:
        return column.cast(pl.Float32)
    if kind == pl.String and name == "flags":
        column = column.zip_with(column != "", column.clear(1))  # polars would put quotes for an empty text
        if _all_start_lowercase(column):  # as a recording's do. A survey's may hold any text
            return column
    if isinstance(kind, pl.String | pl.Categorical | pl.Enum):
        return _guarded(column.cast(pl.String)).alias(name)
    return column


def write_csv(file: BinaryIO, frame: pl.DataFrame, headings: bool) -> None:
    """Results go in single precision, which keeps seven figures and prints no more.

    No cell or heading is left for a spreadsheet to run as a formula.
    """
    frame = pl.DataFrame([_for_csv(column) for column in frame.get_columns()])
    if headings:
        frame.columns = _guarded(pl.Series(frame.columns, dtype=pl.String)).to_list()
    frame.write_csv(file, include_header=headings)


def write_parquet(path: Path, frames: Iterable[pl.DataFrame]) -> None:
    """Holds only a few of the frames at a time. The file is whole once this returns; no frames make no file."""
    from polars.io.plugins import register_io_source

    frames = iter(frames)
    if (first := next(frames, None)) is None:
        return
    failures: list[BaseException] = []

    def source(*_: object) -> Iterator[pl.DataFrame]:
        try:
            yield from itertools.chain([first], frames)
        except Exception as failure:  # polars would wrap it in one of its own
            failures.append(failure)

    with path.open("wb") as file:
        try:
            register_io_source(source, schema=first.schema).sink_parquet(
                file, compression="lz4", statistics=False, row_group_size=ROW_GROUP_ROWS
            )
        except pl.exceptions.PolarsError as error:
            file.write(bytes(_PROBE_BYTES))  # polars may hide that the disk is full, and this brings it out
            file.flush()
            raise PicogaugeError(f"{path.parent}: the Parquet file could not be written ({error})") from None
    if failures:
        raise failures[0]


class Writer:
    """Writes in a thread of its own, while the caller makes the next frame. The file is whole once it is closed."""

    def __init__(self, path: Path, parquet: bool) -> None:
        self._waiting: Queue[pl.DataFrame | None] = Queue(2)
        self._failure: BaseException | None = None
        self._thread = Thread(target=self._run, args=(path, parquet), daemon=True)
        self._thread.start()

    def __enter__(self) -> "Writer":
        return self

    def _frames(self) -> Iterator[pl.DataFrame]:
        while (frame := self._waiting.get()) is not None:
            yield frame

    def _run(self, path: Path, parquet: bool) -> None:
        try:
            if parquet:
                write_parquet(path, self._frames())
                return
            with path.open("wb") as file:
                for i, frame in enumerate(self._frames()):
                    write_csv(file, frame, not i)
        except pl.exceptions.PolarsError as error:
            self._failure = PicogaugeError(f"the rows cannot be written as CSV ({error})")
        except BaseException as failure:
            self._failure = failure

    def write(self, frame: pl.DataFrame | None) -> None:
        while self._thread.is_alive():
            with suppress(Full):
                return self._waiting.put(frame, timeout=0.1)
        if self._failure:
            raise self._failure

    def __exit__(self, *_: object) -> None:
        self.write(None)
        self._thread.join()
        if self._failure:
            raise self._failure
