"""A whole recording in memory, as `record` wrote it or `reduce` solved it again. An hour at 1 kHz takes 0.2 GB."""

import mmap
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np
import polars as pl

from ..errors import PicogaugeError
from ..instrument import spool
from ..probe import batch_writer, offsets

QUANTITIES = ("speed_m_s", "pitch_deg", "yaw_deg", "u_m_s", "v_m_s", "w_m_s", "p_total_pa", "p_static_pa")
WITHIN_ROW = {"speed_m_s": "speed_sd_m_s", "pitch_deg": "pitch_sd_deg", "yaw_deg": "yaw_sd_deg"}  # of averaged rows
_NEEDED: dict[str, type[pl.DataType]] = {"time_s": pl.Float64, "sequence": pl.Int64, "flags": pl.String}
_KINDS = _NEEDED | dict.fromkeys((*QUANTITIES, *WITHIN_ROW.values(), offsets.COLUMN), pl.Float32)


@dataclass
class Series:
    time_s: np.ndarray
    lost_before: np.ndarray  # rows
    values: dict[str, np.ndarray]  # those of QUANTITIES that have a number anywhere; NaN where a row has none
    within_row: dict[str, np.ndarray]  # by quantity, each row's own standard deviation. Empty unless rows are averages
    flag_texts: list[str]  # each that occurs, with "" first
    flag_codes: np.ndarray  # each row's place among those
    offset_limit_pa: float | None  # if it was recorded with no zero


def _kinds(path: Path, headings: list[str]) -> dict[str, type[pl.DataType]]:
    if not _NEEDED.keys() <= set(headings):
        raise PicogaugeError(f"{path}: it does not have the headings that `record` writes")
    return {name: _KINDS[name] for name in headings if name in _KINDS}


def _parquet(path: Path) -> pl.DataFrame:
    rows = pl.scan_parquet(path, glob=False)
    kinds = _kinds(path, rows.collect_schema().names())
    return rows.select(pl.col(name).cast(kind) for name, kind in kinds.items()).collect()


def _may_be_torn(file: BinaryIO) -> bool:
    """A crash can cut the last row short, and a power cut can leave zeros for others."""
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        return content[-1:] != b"\n" or content.find(b"\0") >= 0


def _csv(path: Path) -> pl.DataFrame:
    """Without any row that is torn."""
    with path.open("rb") as file:
        line = file.readline(spool.BLOCK_BYTES)
        headings = line.decode("utf-8-sig", "replace").strip().split(",")
        kinds = _kinds(path, headings)
        parse = partial(pl.read_csv, columns=list(kinds), schema_overrides=kinds, infer_schema=False, glob=False)
        if not _may_be_torn(file):
            return parse(path)
        return pl.concat([parse(line), *(parse(line + block) for block in spool.whole_lines(file, len(headings) - 1))])


def read(path: Path) -> Series:
    with spool.held(path):
        pass  # so it is not still growing
    try:
        rows = _parquet(path) if batch_writer.is_parquet(path) else _csv(path)
    except pl.exceptions.PolarsError:
        raise PicogaugeError(f"{path}: it is damaged, or has text where a number should be") from None
    if len(rows) < 2:
        raise PicogaugeError(f"{path}: it has fewer than two rows")
    time_s, steps = rows["time_s"].to_numpy(), np.diff(rows["sequence"].to_numpy())
    if not (np.isfinite(time_s).all() and (np.diff(time_s) > 0).all() and (steps > 0).all()):
        raise PicogaugeError(f"{path}: time_s and sequence must rise from each row to the next")
    numbers = {name: rows[name].to_numpy() for name in rows.columns if name not in _NEEDED}
    numbers = {name: values for name, values in numbers.items() if np.isfinite(values).any()}
    flags = rows["flags"].fill_null("")
    texts = sorted({"", *flags.unique()})
    return Series(
        time_s,
        np.concatenate([[0], steps - 1]),
        {name: numbers[name] for name in QUANTITIES if name in numbers},
        {name: numbers[spread] for name, spread in WITHIN_ROW.items() if spread in numbers},
        texts,
        flags.cast(pl.Enum(texts)).to_physical().to_numpy(),
        float(np.nanmax(numbers[offsets.COLUMN])) if offsets.COLUMN in numbers else None,
    )
