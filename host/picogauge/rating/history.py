"""What is kept of a record of any length as it goes by: a summary, its daily means and its hydrograph."""

from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np
import polars as pl

from ..gauging.times import DAY_S
from .stored import FLAGS

FLOWS = ("discharge_m3_s", "discharge_low_m3_s", "discharge_high_m3_s")
DAY_FLAGS = (*FLAGS, "sudden_fall", "time_twice", "spike", "marked_bad")  # those of a row that its day takes
WHOLE_DAY = 0.9  # the share of a day that the record must cover for its mean to be the day's
MOST_DAYS = 73_000  # 200 years. A longer record has a mistyped year, and its empty days are not listed
MOST_COLUMNS = 3000  # of the hydrograph
_COVERED, _FIRST_FLAG = len(FLOWS), len(FLOWS) + 1  # places in a day's sums


class Applied(TypedDict):
    out: str
    stage_column: str  # its heading in the record
    rows: int
    flagged: int
    flags: dict[str, int]
    start: str | None
    end: str | None
    gap_h: float | None  # the longest step that is no gap
    least_gap_h: float | None  # the same, where the logger's interval is shortest
    covered_pct: float | None  # of the time from the first row to the last
    days: int
    mean_discharge_m3_s: float | None  # over the time that is covered
    peak_discharge_m3_s: float | None
    peak_time: str | None
    peak_flags: list[str]  # of its row
    doubts: list[str]
    warnings: list[str]


class Days:
    """Each day's mean over time, with the discharge taken as straight between rows. Nothing is taken across a gap.

    The errors of one rating do not average out, so the ends of the interval are averaged as the discharge is.
    """

    def __init__(self) -> None:
        self._sums: dict[int, np.ndarray] = {}
        self._span_s: tuple[int, ...] = ()

    def reach(self, seconds: np.ndarray) -> None:
        """The record has rows at these times, with a discharge or without."""
        if len(seconds):
            self._span_s = min([*self._span_s, int(seconds.min())]), max([*self._span_s, int(seconds.max())])

    def covered_pct(self) -> float | None:
        if not self._span_s or self._span_s[0] == self._span_s[1]:
            return None
        covered_s = sum(min(float(row[_COVERED]), DAY_S) for row in self._sums.values())
        return round(min(100 * covered_s / (self._span_s[1] - self._span_s[0]), 100), 1)

    def _days(self) -> np.ndarray:
        """A last row at midnight ends a day, and starts none."""
        if not self._span_s:
            return np.zeros(0, int)
        first, last = self._span_s[0] // DAY_S, (self._span_s[1] - 1) // DAY_S
        if last - first > MOST_DAYS:
            return np.array(sorted(self._sums), int)
        return np.arange(first, max(first, last) + 1)

    def add(self, seconds: np.ndarray, flows: np.ndarray, bits: np.ndarray, joined: np.ndarray) -> None:
        """`flows` has a row for each time, and `joined` says of each pair of neighbours whether it counts."""
        first = np.flatnonzero(joined)
        first, second = (np.where(seconds[first] < seconds[first + 1], first + i, first + 1 - i) for i in (0, 1))
        counts = (seconds[second] - 1) // DAY_S - seconds[first] // DAY_S + 1  # of the days that each pair touches
        first, second = np.repeat(first, counts), np.repeat(second, counts)
        days = seconds[first] // DAY_S + np.arange(len(first)) - np.repeat(counts.cumsum() - counts, counts)
        start, end = np.maximum(seconds[first], days * DAY_S), np.minimum(seconds[second], (days + 1) * DAY_S)
        share = ((start + end) / 2 - seconds[first]) / (seconds[second] - seconds[first])
        means = flows[first] + share[:, None] * (flows[second] - flows[first])
        raised = (bits[first] | bits[second])[:, None] >> np.arange(len(DAY_FLAGS)) & 1
        parts = (end - start)[:, None] * np.column_stack([means, np.ones(len(days)), raised])
        distinct, which = np.unique(days, return_inverse=True)
        sums = np.column_stack([np.bincount(which, column, len(distinct)) for column in parts.T])
        for day, row in zip(distinct.tolist(), sums):
            self._sums[day] = self._sums.get(day, 0) + row

    def table(self) -> pl.DataFrame:
        """A row for every day from the first to the last, with no number where the record has none."""
        days = self._days()
        empty = np.zeros(_FIRST_FLAG + len(DAY_FLAGS))
        sums = np.reshape([self._sums.get(day, empty) for day in days.tolist()], (len(days), len(empty)))
        covered_s = sums[:, _COVERED]
        means = sums[:, :_COVERED] / np.where(covered_s > 0, covered_s, np.nan)[:, None]
        flags = []
        for row in sums:
            names = [name for name, seconds in zip(DAY_FLAGS, row[_FIRST_FLAG:]) if seconds]
            if row[_COVERED] < WHOLE_DAY * DAY_S:
                names.append("part_day" if row[_COVERED] else "gap")
            flags.append("|".join(names))
        return pl.DataFrame(
            [
                pl.Series("date", days.astype("datetime64[D]")),
                *(pl.Series(name, column, nan_to_null=True) for name, column in zip(FLOWS, means.T)),
                pl.Series("covered_pct", np.minimum(100 * covered_s / DAY_S, 100).round(1)),
                pl.Series("flags", flags, pl.String),
            ]
        )


@dataclass
class Hydrograph:
    """The extremes in each of at most MOST_COLUMNS stretches of time, which double in length as the record grows."""

    width_s: int = 1
    columns: pl.DataFrame = field(default_factory=pl.DataFrame)

    def add(self, seconds: np.ndarray, flows: np.ndarray, flagged: np.ndarray, after_gap: np.ndarray) -> None:
        rated, low, high = flows.T
        new = {"seconds": seconds, "least": rated, "most": rated, "low": low, "high": high}
        found = pl.DataFrame(new | {"flagged": flagged, "after_gap": after_gap})
        found = pl.concat([self.columns, found]) if len(self.columns) else found
        while (found["seconds"] // self.width_s).n_unique() > MOST_COLUMNS:
            self.width_s *= 2
        extremes = pl.col("seconds", "least", "low").min(), pl.col("most", "high", "flagged", "after_gap").max()
        merged = found.group_by(stretch=pl.col("seconds") // self.width_s).agg(*extremes)
        self.columns = merged.select(found.columns).sort("seconds")
