"""A recording on disk. Rows are always added as CSV, which is sound wherever it stops. Parquet is made from it."""

import io
import os
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypedDict

import filelock
import polars as pl

from ..errors import PicogaugeError
from ..files import refusals, saving
from ..probe import batch_writer

SYNC_S = 0.5
ENDING = ".part"
BLOCK_BYTES = 1 << 20
_KINDS = {"sequence": pl.Int64, "gap_before": pl.Int64, "solved": pl.UInt16, "flags": pl.String}


class Recovered(TypedDict):
    file: str
    rows: int


def path_for(target: Path) -> Path:
    """Where the rows go while they are recorded."""
    return target.with_name(target.name + ENDING) if batch_writer.is_parquet(target) else target


@contextmanager
def held(recording: Path) -> Iterator[None]:
    """Keeps a second program off a recording. The lock ends with its program, so a crash leaves none."""
    path = path_for(recording)
    name = f"picogauge-{zlib.crc32(os.fsencode(path.resolve())):08x}.lock"
    lock = filelock.FileLock(Path(tempfile.gettempdir(), name), timeout=0, mode=0o666)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise PicogaugeError(f"{path}: it is still being recorded") from None
    try:
        yield
    finally:
        lock.release()


def refuse_taken(target: Path) -> None:
    if target.exists() or path_for(target).exists():
        raise PicogaugeError(f"there is already a recording called {target.name}; give another name")


class Spool:
    def __init__(self, file: BinaryIO, interval_s: float) -> None:
        self._file, self._interval_s = file, interval_s
        self._synced = 0.0
        self._headed = False
        self._on_disk = Path(file.name).is_file()  # and not a pipe
        if self._on_disk:
            file.truncate(0)
            file.seek(0)

    def add(self, frame: pl.DataFrame) -> None:
        """All of its rows, or none."""
        text = io.BytesIO()
        batch_writer.write_csv(text, frame, not self._headed)
        saving.append(self._file, text.getvalue())
        self._headed = True
        if time.monotonic() + self._interval_s > self._synced + SYNC_S:
            self.sync()

    def sync(self) -> None:
        if self._on_disk:
            os.fsync(self._file.fileno())
        self._synced = time.monotonic()


@contextmanager
def writing(target: Path, interval_s: float, wait: Callable[[], None] = lambda: None) -> Iterator[Spool]:
    """Rows that come every `interval_s` reach the disk within SYNC_S. `finish` comes after.

    `wait` is called once the file is held, and before anything in it is replaced. If it fails, the disk is as it was.
    """
    new = not path_for(target).exists()
    with held(target), open(path_for(target), "ab", buffering=0) as file:
        try:
            if path_for(target) != target:
                saving.refuse_held(target)
            wait()
        except BaseException:
            if new:
                file.close()  # Windows does not remove an open file
                path_for(target).unlink(missing_ok=True)
            raise
        spool = Spool(file, interval_s)
        if path_for(target) != target:
            target.unlink(missing_ok=True)
        try:
            yield spool
        finally:
            spool.sync()


def whole_lines(file: BinaryIO, commas: int) -> Iterator[bytes]:
    """Blocks of the rows that are whole. A crash can tear the last, and a power cut can leave zeros for others."""
    while block := file.read(BLOCK_BYTES) + file.readline(BLOCK_BYTES):
        if b"\0" in block or block.count(b",") != commas * block.count(b"\n") or not block.endswith(b"\n"):
            lines = block.split(b"\n")[:-1]
            block = b"".join(line + b"\n" for line in lines if line.count(b",") == commas and b"\0" not in line)
        yield block


def recover(path: Path) -> Recovered:
    """Make a whole file of the rows that reached the disk. `path` is the recording's name, or that of its rows."""
    target = path.with_suffix("") if path.suffix == ENDING and batch_writer.is_parquet(path.with_suffix("")) else path
    spooled = path_for(target)
    if target.is_file() and not spooled.exists():  # it was finished
        try:
            return {"file": str(target), "rows": pl.scan_parquet(target, glob=False).select(pl.len()).collect().item()}
        except pl.exceptions.PolarsError:
            raise PicogaugeError(f"{target}: it is damaged, and there is no {spooled.name} to make it from") from None
    if not spooled.is_file():
        raise PicogaugeError(f"{spooled}: there is no such file, so there is nothing to recover")
    try:
        rows = _make_whole(spooled, target)
    except refusals.Refused as error:
        kept = f"it is not finished, but its rows are safe in {spooled}"
        raise error.saying(kept, f"run `picogauge recover {target}`") from error
    if spooled != target:
        with refusals.explained(spooled, f"it is still there, though {target} is whole", "delete it"):
            spooled.unlink()
    return {"file": str(target), "rows": rows}


def _make_whole(spooled: Path, target: Path) -> int:
    """Returns the number of rows."""
    rows = 0
    with held(target), saving.replacing(target) as draft, spooled.open("rb") as file:
        headings = file.readline(BLOCK_BYTES)
        names = headings.decode("latin-1")[:-1].split(",")
        if not (names[:2] == ["time_s", "sequence"] and "flags" in names and headings.endswith(b"\n")):
            raise PicogaugeError(f"{spooled}: this does not start with the headings that `record` writes")
        schema = pl.Schema({name: _KINDS.get(name, pl.Float64) for name in names})

        def blocks() -> Iterator[bytes]:
            nonlocal rows
            for block in whole_lines(file, len(schema) - 1):
                rows += block.count(b"\n")
                yield block

        def frames() -> Iterator[pl.DataFrame]:
            yield pl.DataFrame(schema=schema)
            for block in filter(None, blocks()):
                try:
                    frame = pl.read_csv(block, has_header=False, schema=schema)
                except pl.exceptions.PolarsError:
                    raise PicogaugeError(
                        f"{spooled}: a row near number {rows} is damaged; it is CSV, so mend it"
                    ) from None
                yield frame.with_columns(pl.col("flags").fill_null(""))

        if spooled != target:
            batch_writer.write_parquet(draft, frames())
        with draft.open("ab") as whole:
            if spooled == target:
                whole.write(headings)
                whole.writelines(blocks())
                whole.flush()
            os.fsync(whole.fileno())
    return rows


def finish(target: Path) -> None:
    """After a recording, whatever ended it."""
    if (spooled := path_for(target)) != target:
        if spooled.stat().st_size:
            recover(target)
        spooled.unlink(missing_ok=True)
