"""A window of time in a recording: choosing it, thinning it to be drawn, and summing it up."""

import math
from collections import Counter
from typing import Literal, NamedTuple, TypedDict

import numpy as np

from ..errors import PicogaugeError
from ..probe import offsets
from . import fluctuation
from .series import Series

Move = Literal["in", "out", "earlier", "later"]
# What each does to the width, and how many widths it moves the middle.
_MOVES: dict[Move, tuple[float, float]] = {"in": (0.5, 0), "out": (2, 0), "earlier": (1, -0.5), "later": (1, 0.5)}
_NARROWEST_ROWS = 4  # that zooming in will go to
_DRAWN = {"speed_m_s": "speed", "pitch_deg": "pitch", "yaw_deg": "yaw"}
_DOUBTFUL_SHARE = 0.01  # of rows flagged or lost


class Window(NamedTuple):
    from_s: float
    to_s: float

    def rows(self, series: Series) -> slice:
        """Both ends are included."""
        first = np.searchsorted(series.time_s, self.from_s)
        return slice(int(first), int(np.searchsorted(series.time_s, self.to_s, "right")))


class Thinned(TypedDict):
    """One entry for each column of the drawing that has any row."""

    time_s: list[float]
    low: dict[str, list[float]]
    high: dict[str, list[float]]
    flagged: list[bool]
    lost: list[bool]
    after_gap: list[bool]  # no line should join it to the one before


class Statistics(TypedDict):
    mean: float
    mean_u95: float  # from the scatter alone
    settled: bool
    sd: float
    least: float
    greatest: float


class Gaps(TypedDict):
    count: int
    rows: int
    longest_s: float


class Summary(TypedDict):
    rows: int
    quantities: dict[str, Statistics]
    turbulence_pct: float
    averaged: bool
    flagged: int
    flags: dict[str, int]  # how many rows have each
    gaps: Gaps
    doubts: list[str]


def whole(series: Series) -> Window:
    return Window(float(series.time_s[0]), float(series.time_s[-1]))


def choose(series: Series, from_s: float | None = None, to_s: float | None = None, move: Move | None = None) -> Window:
    """An end that is not given, or that lies beyond the recording, is the recording's own."""
    first, last = whole(series)
    start, end = first if from_s is None else max(first, from_s), last if to_s is None else min(last, to_s)
    if not start < end:
        raise PicogaugeError(
            f"give a start before the end, within the recording's {round(first, 3):g} to {round(last, 3):g} s"
        )
    if not move:
        return Window(start, end)
    stretch, shift = _MOVES[move]
    narrowest = _NARROWEST_ROWS * (last - first) / len(series.time_s)
    width = min(max((end - start) * stretch, min(narrowest, end - start)), last - first)
    middle = min(max((start + end) / 2 + shift * width, first + width / 2), last - width / 2)
    decimals = 3 - math.floor(math.log10(width))  # so that the ends are easy to read and to write down
    start, end = round(middle - width / 2, decimals), round(middle + width / 2, decimals)
    step = 10.0**-decimals
    return Window(first if start < first + step else start, last if end > last - step else end)


def thin(series: Series, window: Window, columns: int) -> Thinned:
    """The least and the greatest in each of so many equal spans of time, so that no peak is lost."""
    rows = window.rows(series)
    time_s, lost = series.time_s[rows], series.lost_before[rows] > 0
    starts = np.unique(np.searchsorted(time_s, np.linspace(*window, columns, endpoint=False)))
    starts = starts[starts < len(time_s)]
    drawn = {name: series.values[name][rows] for name in _DRAWN if name in series.values}
    return {
        "time_s": time_s[starts].tolist(),
        "low": {name: np.fmin.reduceat(values, starts).tolist() for name, values in drawn.items()},
        "high": {name: np.fmax.reduceat(values, starts).tolist() for name, values in drawn.items()},
        "flagged": np.logical_or.reduceat(series.flag_codes[rows] > 0, starts).tolist(),
        "lost": np.logical_or.reduceat(lost, starts).tolist(),
        "after_gap": lost[starts].tolist(),
    }


def _statistics(series: Series, name: str, rows: slice) -> Statistics | None:
    values = series.values[name][rows]
    if not len(known := values[np.isfinite(values)]):
        return None
    if name in series.within_row:
        sd = fluctuation.standard_deviation(values, series.within_row[name][rows])
    elif series.within_row:  # the averaging has taken an unknown part of it away
        sd = math.nan
    else:
        sd = fluctuation.standard_deviation(known)
    error = fluctuation.mean_error(known)
    return {
        "mean": float(known.mean(dtype=float)),
        "mean_u95": error.u95,
        "settled": error.settled,
        "sd": sd,
        "least": float(known.min()),
        "greatest": float(known.max()),
    }


def _gaps(series: Series, window: Window) -> Gaps:
    """Only the part of a gap that lies in the window counts."""
    after = np.flatnonzero(series.lost_before)
    lost, before_s = series.lost_before[after], series.time_s[after - 1]
    step_s = (series.time_s[after] - before_s) / (lost + 1)
    first = np.maximum(1, np.ceil(np.round((window.from_s - before_s) / step_s, 3)))
    last = np.minimum(lost, np.floor(np.round((window.to_s - before_s) / step_s, 3)))
    inside = np.maximum(0, last - first + 1)
    longest_s = float((inside * step_s).max(initial=0))
    return {"count": int(np.count_nonzero(inside)), "rows": int(inside.sum()), "longest_s": longest_s}


def _doubts(series: Series, summary: Summary) -> list[str]:
    doubts, rows, lost = [], summary["rows"], summary["gaps"]["rows"]
    drawn = {label: summary["quantities"][name] for name, label in _DRAWN.items() if name in summary["quantities"]}
    unsettled = [label for label, found in drawn.items() if not found["settled"]]
    if not drawn:
        doubts.append("no row in this window has a result")
    elif any(math.isnan(found["mean_u95"]) for found in drawn.values()):
        doubts.append(f"it takes {fluctuation.BATCHES} solved rows to say how sure a mean is")
    elif unsettled:
        doubts.append(
            f"the {' and '.join(unsettled)} changed too slowly for so short a window, or the flow was not steady; "
            "a mean may be further from the long-run mean than is stated"
        )
    if drawn and summary["flagged"] > _DOUBTFUL_SHARE * rows:
        doubts.append(
            f"{100 * summary['flagged'] / rows:.0f} % of the rows are flagged; "
            "those that have numbers are counted and the rest are not, and either may bias these figures"
        )
    if rows and lost > _DOUBTFUL_SHARE * (rows + lost):
        doubts.append(f"{100 * lost / (rows + lost):.0f} % of the rows were lost, and these figures are of the rest")
    if series.offset_limit_pa and not offsets.needs_no_zero(series.offset_limit_pa):
        limit = offsets.limit_text(series.offset_limit_pa)
        doubts.append(f"it was recorded with no zero, so each pressure may be {limit} out; the ± here leaves that out")
    return doubts


def sum_up(series: Series, window: Window) -> Summary:
    """Of every row in the window that has a number, flagged or not."""
    rows = window.rows(series)
    quantities = {name: found for name in series.values if (found := _statistics(series, name, rows))}
    speed = quantities.get("speed_m_s")
    flags: Counter[str] = Counter()
    counts = np.bincount(series.flag_codes[rows], minlength=len(series.flag_texts)).tolist()
    for text, count in zip(series.flag_texts[1:], counts[1:]):
        flags.update(dict.fromkeys(text.split("|"), count))
    summary: Summary = {
        "rows": sum(counts),
        "quantities": quantities,
        "turbulence_pct": fluctuation.turbulence_pct(speed["sd"], speed["mean"]) if speed else math.nan,
        "averaged": bool(series.within_row),
        "flagged": sum(counts[1:]),
        "flags": dict(+flags),
        "gaps": _gaps(series, window),
        "doubts": [],
    }
    summary["doubts"] = _doubts(series, summary)
    return summary
