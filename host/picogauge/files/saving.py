"""Writing files safely: a failure leaves what was there before."""

import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import PicogaugeError
from . import refusals

_HEADING_BYTES = 4096  # several times the longest line of headings that we write
_GLANCE_S = 1.0  # a virus scanner or a search index holds a new file for less than this
_RETRY_S = 0.05


def refuse_overwrite(target: Path | None, sources: Iterable[Path]) -> None:
    if target and target.exists() and any(source.exists() and target.samefile(source) for source in sources):
        raise PicogaugeError(f"{target}: that is also an input; give the output another name")


def _refuse_folder(target: Path) -> None:
    if target.is_dir():
        raise PicogaugeError(f"{target}: that is a folder; name a file")


def _outcome(target: Path) -> str:
    return "it is left as it was" if target.exists() else "it was not written"


def refuse_held(target: Path) -> None:
    """Before any work is spent on a file that could not be replaced."""
    deadline = time.monotonic() + _GLANCE_S
    while refusals.is_held(target):
        if time.monotonic() > deadline:
            raise refusals.refused(target, refusals.HELD, _outcome(target), "try again")
        time.sleep(_RETRY_S)


def _put_in_place(draft: Path, target: Path) -> None:
    deadline = time.monotonic() + _GLANCE_S
    while os.name == "nt" and time.monotonic() < deadline:
        with suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(_RETRY_S)
    os.replace(draft, target)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to write, which takes the place of `target` only if all goes well."""
    _refuse_folder(target)
    refuse_held(target)
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        with refusals.explained(target, _outcome(target), "try again", draft):
            target.parent.mkdir(parents=True, exist_ok=True)
            yield draft
            _put_in_place(draft, target)
    finally:
        with suppress(OSError):  # it may never have been made
            draft.unlink()


def append(file: BinaryIO, data: bytes) -> None:
    """Add to an unbuffered file. If the disk fills meanwhile, none of it stays, so no row is left torn."""
    written = 0
    try:
        while written < len(data):
            written += file.write(data[written:])
    except OSError:
        with suppress(OSError):  # a pipe
            file.truncate(file.tell() - written)
        raise


def _lock_for(target: Path) -> Path:
    real = target.resolve()
    return real.with_name(f".{real.name}.lock")


@contextmanager
def locked(target: Path) -> Iterator[None]:
    """Keep every other run off a file. The system ends the lock with its program, so a crash leaves none.

    The lock is a hidden file beside the target, since `replacing` would take one on the target itself away."""
    import filelock

    _refuse_folder(target)
    path = _lock_for(target)
    lock = filelock.FileLock(path, timeout=0)
    try:
        with refusals.explained(target, _outcome(target), "try again", path):
            path.parent.mkdir(parents=True, exist_ok=True)
            lock.acquire()
    except filelock.Timeout:
        raise PicogaugeError(f"{target}: another run is writing it; let that one end, or name another file") from None
    try:
        yield
    finally:
        lock.release()


def headings(path: Path) -> list[str]:
    """Of a CSV or Parquet file. Any other gives none that mean anything."""
    if not path.is_file():
        return []
    with path.open("rb") as file:
        line = file.readline(_HEADING_BYTES)
    if not line.startswith(b"PAR1"):
        return re.split("[,;\t]", line.decode("utf-8-sig", "replace").strip().replace('"', ""))
    import polars as pl

    try:
        return pl.scan_parquet(path, glob=False).collect_schema().names()
    except pl.exceptions.PolarsError:
        return []


def _measurements(path: Path) -> str | None:
    """What kind of measurements a file holds, if one of our commands took them."""
    names = headings(path)
    if names[-2:] == ["speed_u95_m_s", "flags"]:  # `reduce` keeps its input's columns, and ends with these
        return None
    if names[:3] == ["run", "pitch_deg", "yaw_deg"]:
        return "calibration"
    if names[:3] == ["x_m", "y_m", "z_m"] and "clock_s" in names:
        return "survey"
    if names[:2] == ["time_s", "sequence"] and "flags" in names:
        return "recording"
    return None


def refuse_measurements(target: Path) -> None:
    """Results can be worked out again, and measurements cannot. This makes no lock where there was none."""
    with locked(target) if _lock_for(target).exists() else nullcontext():
        kind = _measurements(target)
    if not kind and _measurements(Path(f"{target}.part")):  # the rows of a Parquet recording, until it is finished
        kind = "recording that is not finished"
    if kind:
        raise PicogaugeError(f"{target}: that is a {kind}, which would be lost; name another file, or delete it first")


@contextmanager
def output(target: Path) -> Iterator[Path]:
    """As `replacing`, but never in the place of measurements, even those that were begun meanwhile."""
    refuse_measurements(target)
    with replacing(target) as draft:
        yield draft
        refuse_measurements(target)


def write(target: Path, content: str | bytes) -> None:
    with output(target) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
