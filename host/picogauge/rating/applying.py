"""A record of stage turned into discharge, row for row and a block at a time."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path

import numpy as np
import polars as pl

from ..errors import PicogaugeError
from ..files import saving
from ..gauging.site_name import site_key
from ..plurals import counted
from ..probe import batch_writer
from . import shown
from .gaps import Gaps
from .history import DAY_FLAGS, FLOWS, Applied, Days, Hydrograph
from .spikes import spikes
from .stored import Rating

ROW_FLAGS = (*DAY_FLAGS, "no_time", "gap_before", "time_order")
LEAST_COVERED_PCT = 90  # of a record's time, for the mean to be the record's
SUDDEN_FALL_M = 0.2  # in one step, and in each hour of a longer one
SAME_FLOW = 0.05  # the share by which two rows of one time may differ, as when a clock is rounded or put back
MOST_BEYOND = 0.5  # of the rows, outside the gauged stages, before the record's unit or datum is doubted
MOST_REPEATS = 0.5  # of the rows
LOOK_AHEAD = 100  # stages of the next block, among which its first with a discharge is sought
_BIT = {name: 1 << i for i, name in enumerate(ROW_FLAGS)}


@dataclass
class Stages:
    """A block of a record."""

    cells: pl.DataFrame  # as the file has them
    stage_m: np.ndarray
    time: np.ndarray | None  # None if the record has no times
    progress: float
    sites: Sequence[str] = ()  # that its rows name
    heading: str = ""  # of the column of stage
    marked_bad: np.ndarray | None = None  # whether the record itself says so of each row


def _minute(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s"))[:16].replace("T", " ")


def _how_often(count: int) -> str:
    return "once, at" if count == 1 else f"{count} times, as at"


def _names(bits: int) -> list[str]:
    return [name for name, bit in _BIT.items() if bits & bit]


def _timed(block: Stages | None) -> np.ndarray:
    """The seconds of the rows that have a time and a stage."""
    if block is None or block.time is None:
        return np.zeros(0, np.int64)
    return block.time[~np.isnat(block.time) & np.isfinite(block.stage_m)].astype(np.int64)


def _sudden_falls(stages_m: np.ndarray, flows: np.ndarray, steps_s: np.ndarray, way: int) -> np.ndarray:
    """The rows at which the stage drops to no flow, or to exactly 0, faster than a river drains. It may rise so."""
    pairs = np.flatnonzero((steps_s > 0) & (-way * np.diff(stages_m) > SUDDEN_FALL_M * np.maximum(steps_s / 3600, 1)))
    before, after = (pairs, pairs + 1) if way > 0 else (pairs + 1, pairs)
    return after[(flows[before] > 0) & ((flows[after] == 0) | (stages_m[after] == 0))]


def _clashes(flows: np.ndarray, steps_s: np.ndarray) -> np.ndarray:
    """The rows that have the time of the row before, and another discharge."""
    pairs = np.flatnonzero(steps_s == 0)
    return pairs[np.abs(flows[pairs + 1] - flows[pairs]) > SAME_FLOW * flows[pairs]] + 1


class Run:
    """What has gone by so far. It may run forward in time, or backward."""

    def __init__(self, rating: Rating, gap_s: float | None = None) -> None:
        self.rating, self.gaps = rating, Gaps(gap_s)
        self.days, self.hydrograph = Days(), Hydrograph()
        self.rows, self.counts = 0, Counter[int]()
        self.span_s: tuple[int, ...] = ()
        self.peak: tuple[float, str | None] | None = None
        self.peak_flags: list[str] = []
        self.stage_column = ""
        self._first_spike = ""
        self._repeats = 0  # of the time of the row before
        self._way = 0  # 1 if it runs forward
        self._falls, self._first_fall = 0, ""
        self._site = ""  # that the record names
        # The last row with a time and a discharge: its seconds, stage, flows and flags.
        self._last = [np.zeros(0, np.int64), np.zeros(0), np.zeros((0, len(FLOWS))), np.zeros(0, int)]

    def _first_rated(self, block: Stages | None) -> list[np.ndarray]:
        """The seconds, stage and discharge of its first row that has them all, if one does."""
        if block is None or block.time is None:
            return [np.zeros(0, np.int64), np.zeros(0), np.zeros(0)]
        rows = np.flatnonzero(~np.isnat(block.time) & np.isfinite(block.stage_m))[:LOOK_AHEAD]
        flows = self.rating.apply(block.stage_m[rows], block.time[rows])[FLOWS[0]]
        first = np.flatnonzero(np.isfinite(flows))[:1]
        return [block.time[rows[first]].astype(np.int64), block.stage_m[rows[first]], flows[first]]

    def _spikes(self, rows: Sequence[np.ndarray], following: Stages | None) -> np.ndarray:
        """Which of these seconds, stages and discharges are spikes. The last is judged by the following block."""
        found = spikes(*(np.concatenate(both) for both in zip(rows, self._first_rated(following))))[: len(rows[0])]
        if found.any() and not self._first_spike:
            self._first_spike = _minute(rows[0][found.argmax()])
        return found

    def _follow(self, rows: Sequence[np.ndarray], following: Stages | None) -> np.ndarray:
        """Of the rows that have a time and a discharge. Returns their flags, with those that their neighbours give."""
        seconds, stages_m, flows, bits = (np.concatenate(both) for both in zip(self._last, rows))
        steps_s = np.diff(seconds)
        if not self._way and steps_s.any():
            self._way = 1 if np.median(np.sign(steps_s[steps_s != 0])) >= 0 else -1
        self._repeats += int((steps_s == 0).sum())
        steps_s *= self._way
        gaps = self.gaps.between(seconds, _timed(following)) & (steps_s > 0)
        falls = _sudden_falls(stages_m, flows[:, 0], steps_s, self._way)
        bits[falls] |= _BIT["sudden_fall"]
        bits[self._spikes([seconds, stages_m, flows[:, 0]], following)] |= _BIT["spike"]
        lasting = falls[(bits[falls] | bits[falls - self._way]) & _BIT["spike"] == 0]  # a spike has its own doubt
        if len(lasting) and not self._falls:
            self._first_fall = _minute(seconds[lasting[0]])
        self._falls += len(lasting)
        bits[_clashes(flows[:, 0], steps_s)] |= _BIT["time_twice"]
        self._last = [column[-1:].copy() for column in (seconds, stages_m, flows, bits)]
        self.days.add(seconds, flows, bits, (steps_s > 0) & ~gaps)
        raised = np.append(0, gaps * _BIT["gap_before"] + (steps_s < 0) * _BIT["time_order"])
        after_gap = np.append(False, gaps) if self._way >= 0 else np.append(gaps, False)
        self.hydrograph.add(seconds, flows, bits & ~_BIT["no_flow"] > 0, after_gap)
        self.span_s = min([*self.span_s, int(seconds.min())]), max([*self.span_s, int(seconds.max())])
        return (bits | raised)[-len(rows[0]) :]

    def _require_one_site(self, sites: Sequence[str]) -> None:
        for site in sites:
            self._site = self._site or site
            if site_key(site) != site_key(self._site):
                raise PicogaugeError(
                    f"the record has rows of several sites, such as {self._site[:40]} and {site[:40]}; "
                    "a rating is of one, so give it that site's rows alone"
                )

    def add(self, block: Stages, following: Stages | None = None) -> dict[str, np.ndarray]:
        """The `following` block shows whether a long step at the end of this one is a gap, or a new interval."""
        self._require_one_site(block.sites)
        found = self.rating.apply(block.stage_m, block.time)
        flows, bits = np.column_stack([found[name] for name in FLOWS]), found["flags"]
        rated = np.isfinite(flows[:, 0])
        self.stage_column = block.heading
        if block.marked_bad is not None:
            bits[block.marked_bad] |= _BIT["marked_bad"]
        if block.time is not None:
            seconds, is_timed = block.time.astype(np.int64), ~np.isnat(block.time)
            bits[~is_timed] |= _BIT["no_time"]
            rated &= is_timed
            self.days.reach(seconds[is_timed])
            if rated.any():
                rows = [column[rated] for column in (seconds, block.stage_m, flows, bits)]
                bits[rated] = self._follow(rows, following)
        if rated.any():
            top = np.where(rated, flows[:, 0], -1).argmax()
            if self.peak is None or flows[top, 0] > self.peak[0]:
                self.peak = float(flows[top, 0]), None if block.time is None else str(block.time[top])
                self.peak_flags = _names(bits[top])
        self.rows += len(bits)
        self.counts.update(dict(zip(*(part.tolist() for part in np.unique(bits, return_counts=True)))))
        return found

    def flags(self) -> dict[str, int]:
        counts = {name: sum(n for bits, n in self.counts.items() if bits & bit) for name, bit in _BIT.items()}
        return {name: count for name, count in counts.items() if count}

    def _site_doubts(self) -> list[str]:
        """One name may be short for the other. A station's number cannot be held against a name."""
        fitted_for = self.rating.content["site"]
        logged, own = site_key(self._site), site_key(fitted_for)
        words, own_words = (set(re.findall(r"\w+", name.casefold())) for name in (self._site, fitted_for))
        if logged == own or words <= own_words or own_words <= words or logged.isdecimal() != own.isdecimal():
            return []
        return [f"the record is of the site {self._site}, and the rating of {fitted_for}"]

    def doubts(self, system: str) -> list[str]:
        flags, curve, found = self.flags(), self.rating.curve, self._site_doubts()
        staged = self.rows - flags.get("no_stage", 0)
        beyond = sum(flags.get(name, 0) for name in ("wild_stage", "below_gauged", "above_gauged"))
        if beyond > MOST_BEYOND * staged:
            gauged = f"{shown.length(curve.lowest_m, system)} to {shown.length(curve.highest_m, system)}"
            found.append(
                f"{100 * beyond / staged:.0f} % of the stages are outside the {gauged} that was gauged; "
                "check that the record has the gaugings' unit and datum"
            )
        if len(self.rating.content["periods"]) > 1 and not self.span_s:
            found.append("the bed has moved, and the record has no times; it is taken to be of the latest period")
        if self._repeats > MOST_REPEATS * staged:
            found.append(
                "most rows repeat the time before them, so means are wrong; give the time of day, as --column time=N"
            )
        elif "time_twice" in flags:
            found.append(
                f"at {flags['time_twice']} of the rows the time is that of the row before and the stage is not; "
                "check that the record is of one logger"
            )
        if "time_order" in flags:
            found.append(
                f"the time goes back at {counted(flags['time_order'], 'row')}, so some hours may count twice in a mean"
            )
        if "spike" in flags:
            found.append(
                f"the stage leaps for one row and comes back {_how_often(flags['spike'])} {self._first_spike}; "
                f"if that is a slip, {'the peak and ' if 'spike' in self.peak_flags else ''}the means are wrong, "
                "so mend or blank the stages that are flagged spike"
            )
        if self._falls:
            found.append(
                f"the stage drops to nothing in one step {_how_often(self._falls)} {self._first_fall}; "
                "if the logger failed there, the means are wrong, so blank those cells"
            )
        if (covered_pct := self.days.covered_pct()) is not None and covered_pct < LEAST_COVERED_PCT:
            found.append(f"the mean covers only {covered_pct:g} % of the record's time, and the peak may be in a gap")
        return found + [f"the rating: {doubt}" for doubt in self.rating.content["doubts"]]


def _frame(block: Stages, found: dict[str, np.ndarray], system: str) -> pl.DataFrame:
    """All of the file's own columns, then its times and stages as they were read, then the results."""
    distinct, which = np.unique(found["flags"], return_inverse=True)
    words = ["|".join(_names(bits)) for bits in distinct.tolist()]
    read = [pl.Series("stage_m", block.stage_m, nan_to_null=True)]
    if block.time is not None:
        read.insert(0, pl.Series("time", block.time.astype("datetime64[ms]")).dt.strftime("%Y-%m-%dT%H:%M:%S"))
    as_read = shown.columns(pl.DataFrame(read), system)
    results = shown.columns(pl.DataFrame([pl.Series(name, found[name], nan_to_null=True) for name in FLOWS]), system)
    results = results.with_columns(pl.Series("flags", words, pl.String).gather(which))
    own = block.cells.rename({name: f"{name}_in_file" for name in results.columns if name in block.cells})
    return own.with_columns(as_read.drop(own.columns, strict=False)).with_columns(results)


def apply_rating(
    rating: Rating,
    blocks: Iterable[Stages],
    out: Path,
    system: str = "metric",
    gap_s: float | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Run:
    """Write `out` as CSV or Parquet, by its ending."""
    if out.suffix.lower() == ".xlsx":
        raise PicogaugeError(f"{out}: a record may be too long for a workbook; end the name in .csv or .parquet")
    run = Run(rating, gap_s)
    with saving.output(out) as draft, batch_writer.Writer(draft, batch_writer.is_parquet(out)) as writer:
        for block, following in pairwise(chain(blocks, [None])):
            if block and len(block.stage_m):
                writer.write(_frame(block, run.add(block, following), system))
                progress(block.progress)
        if run.rows == run.flags().get("no_stage", 0):
            raise PicogaugeError("no row of the record has a stage; check its column, with --column stage_m=N")
    return run


def summary(run: Run, out: Path, system: str, doubts: list[str], advice: list[str]) -> Applied:
    """`doubts` and `advice` are those of reading the record."""
    days, doubts = run.days.table().drop_nulls(FLOWS[0]), doubts + run.doubts(system)
    start, end = (str(np.datetime64(seconds, "s")) for seconds in run.span_s) if run.span_s else (None, None)
    least_gap_h, gap_h = (seconds / 3600 for seconds in run.gaps.limits_s) if run.gaps.limits_s else (None, None)
    covered = days["covered_pct"].to_numpy()
    return {
        "out": str(out),
        "stage_column": run.stage_column,
        "rows": run.rows,
        "flagged": run.rows - run.counts[0],
        "flags": run.flags(),
        "start": start,
        "end": end,
        "gap_h": gap_h,
        "least_gap_h": least_gap_h,
        "covered_pct": run.days.covered_pct(),
        "days": len(days),
        "mean_discharge_m3_s": float(days[FLOWS[0]].to_numpy() @ covered / covered.sum()) if covered.any() else None,
        "peak_discharge_m3_s": run.peak[0] if run.peak else None,
        "peak_time": run.peak[1] if run.peak else None,
        "peak_flags": run.peak_flags,
        "doubts": doubts,
        "warnings": doubts + advice,
    }


def daily_means(run: Run) -> pl.DataFrame:
    if not len(days := run.days.table()):
        raise PicogaugeError("daily means need a record with times; name their column, with --column time=N")
    return days
