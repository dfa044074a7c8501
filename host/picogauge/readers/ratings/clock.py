"""The time of each row of a sheet, however long. A day or a time of day is worked out once, however often it comes."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from itertools import zip_longest

import numpy as np
import polars as pl

from ...gauging import times
from ...gauging.times import DAY_S
from ..gaugings.field import dates
from ..sheets.blocks import Block
from ..sheets.sheet import Sheet
from ..sheets.unclear import UnclearSheet
from .vocabulary import TIMES

QUESTION, ORDERS = "dates", {"day_first": True, "month_first": False}
SHORTER = 5  # times, by which one order of day and month must shorten a record to be the evident one
ROWS_A_DAY = 2  # that it must have more than: a visit on the first of each month would pass for a run of days
_EPOCH = date(1970, 1, 1)
_SPREADSHEET_DAYS = (3_654, 73_051)  # of 1910 and of 2100
_UNIX_SECONDS = (3e8, 4.1e9)  # of 1979 and of 2100
_CLOCK = r"(?i)[T\s_,]*(\d{1,2}:\d\d(?::\d\d)?)(?:[.,]\d+)?(.*)$"
_MOST_KNOWN = 200_000  # days, or times of day


def first_column(sheet: Sheet, key: str) -> str:
    """Of two that are headed alike, such as Date and date, the first is taken."""
    try:
        return sheet.heading(key) if key in sheet else ""
    except UnclearSheet as tie:
        index = tie.preview.guesses[key]
        sheet.source.advise(f"column {index} is read as the {key}; for another give --column {key}=N")
        return sheet.names[index - 1]


def _seconds(clock: str) -> float:
    """Since midnight, of a time of day with whatever follows it."""
    if clock.startswith("24:00"):
        return DAY_S
    found = dates.iso("2000-01-01", re.sub(r"(?i)\s*(Z|UTC|GMT|[-+]\d)\S*$|\s+[A-Z]{3,4}$", "", clock))[11:]
    return sum(int(part) * size for part, size in zip(found.split(":"), (3600, 60, 1))) if found else np.nan


def _offset_s(clock: str) -> float:
    found = re.search(r"(Z|[-+]\d\d(:?\d\d)?)$", clock)
    zone = found and times.zone_named(found[1])
    return (zone.utcoffset(None) or timedelta()).total_seconds() if zone else np.nan


def _columns(sheet: Sheet) -> dict[str, str]:
    """By their headings. Loggers head their times in many ways, so a day or a time of day that those do not give is
    taken from the first other column that looks like one."""
    names = {column.key: name for column in TIMES if (name := first_column(sheet, column.key))}
    if {"year", "month", "day"} <= names.keys():
        return names
    names = {key: name for key, name in names.items() if key in ("date", "time")}
    sample = dict(zip(sheet.names, zip_longest(*sheet.preview().rows, fillvalue="")))
    tests: dict[str, Callable[[str], object]] = {
        "time": lambda cell: dates.apart(cell)[1],
        "date": lambda cell: not cell.strip().isdecimal() and dates.iso(cell, first=True),
    }
    for key, looks_like in tests.items():
        alike = [
            name for name, cells in sample.items() if 2 * sum(bool(looks_like(cell)) for cell in cells) > len(cells)
        ]
        if (
            alike
            and key not in names
            and key not in sheet.source.options.columns
            and set(alike).isdisjoint(names.values())
        ):
            names[key] = alike[0]
    return names


class Clock:
    """Times are by the sheet's own clock. Where rows state their offsets from UTC, all are moved to the first's."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._names = sheet, _columns(sheet)
        self._first_offset_s = np.nan
        self._clocks: dict[str, tuple[float, float]] = {}
        self._day_first = self._order() if self._names else None

    def __bool__(self) -> bool:
        return bool(self._names)

    def _text(self, block: Block, key: str) -> pl.Series:
        if key not in self._names:
            return pl.repeat("", len(block.rows), eager=True)
        return block.cells[self._names[key]].cast(pl.String).str.strip_chars().fill_null("")

    def _parts(self, block: Block) -> tuple[pl.Series, pl.Series, np.ndarray]:
        """Each row's day and its time of day, as text; and the seconds that a bare number gives of either."""
        day, clock = self._text(block, ""), self._text(block, "")
        if "year" in self._names:
            year, month, own, hour, minute = (self._text(block, column.key) for column in TIMES[2:])
            day = year + "-" + month + "-" + own
            clock = hour.str.zfill(2) + ":" + minute.str.zfill(2) if "hour" in self._names else clock
        counted = np.full(len(day), np.nan)
        for text in (self._text(block, key) for key in ("date", "time") if key in self._names):
            number = text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False).to_numpy()
            has_day = pl.Series(np.isfinite(counted)) | (day != "")
            in_days = (number > _SPREADSHEET_DAYS[0]) & (number < _SPREADSHEET_DAYS[1]) & ~has_day.to_numpy()
            counted = np.where(in_days, (number - (_EPOCH - dates.SPREADSHEETS_EPOCH.date()).days) * DAY_S, counted)
            counted = np.where((number > _UNIX_SECONDS[0]) & (number < _UNIX_SECONDS[1]), number, counted)
            own_day, found = text.str.replace(_CLOCK, ""), text.str.extract_groups(_CLOCK).struct
            own_clock = (found[0] + found[1]).fill_null(text.zip_with(has_day & pl.Series(np.isfinite(number)), clock))
            day, clock = day.zip_with(has_day | pl.Series(np.isfinite(counted)), own_day), own_clock
        return day, clock, counted

    def _days(self, texts: Iterable[str], day_first: bool | None) -> list[float]:
        found = (dates.iso(text, first=day_first)[:10] for text in texts)
        return [(date.fromisoformat(day) - _EPOCH).days if day else np.nan for day in found]

    def _order(self) -> bool | None:
        """Whether the day comes before the month. The file is read for as long as it takes one date to settle that."""
        source = self._sheet.source
        if answer := source.options.assume.get(QUESTION):
            if answer not in ORDERS:
                raise source.error(f"--assume {QUESTION} takes {' or '.join(ORDERS)}")
            return ORDERS[answer]
        seen: dict[str, None] = {}
        rows = 0
        for block in self._sheet.blocks():
            days, clocks, _ = self._parts(block)
            rows += len(days)
            seen |= dict.fromkeys(days.unique(maintain_order=True).head(_MOST_KNOWN))
            if (settled := dates.day_first(seen)) is not None:
                return settled
            if not any(re.match(r"\d\d?[-/]\d\d?[-/]", text) for text in seen):
                return None
        if not seen:
            return None
        day_first, month_first = (np.array(self._days(seen, first)) for first in ORDERS.values())
        if np.array_equal(day_first, month_first, equal_nan=True):
            return None
        travelled = [np.nansum(np.abs(np.diff(found))) for found in (day_first, month_first)]
        if rows > ROWS_A_DAY * len(seen) and min(travelled) * SHORTER < max(travelled):
            return travelled[0] < travelled[1]
        likelier = not clocks.str.contains("(?i)[ap]\\.?m").any()  # a clock of twelve hours is most often American
        taken, other = list(ORDERS)[:: 1 if likelier else -1]
        source.warn(f"the dates are read {taken.replace('_', ' ')}; if that is wrong, give --assume {QUESTION}={other}")
        return likelier

    def _clock(self, text: str) -> tuple[float, float]:
        """Its seconds, and its offset. A spreadsheet may give it as a share of the day."""
        if text not in self._clocks:
            if len(self._clocks) > _MOST_KNOWN:
                self._clocks.clear()
            if not text or re.fullmatch(r"0([.,]\d+)?", text):
                self._clocks[text] = DAY_S * float(text.replace(",", ".") or 0), np.nan
            else:
                self._clocks[text] = _seconds(text), _offset_s(text)
        return self._clocks[text]

    def moments(self, block: Block) -> np.ndarray:
        """NaT where a row has none that can be read."""
        if not (self._names and len(block.rows)):
            return np.full(len(block.rows), "NaT", "datetime64[s]")
        days, clocks, counted = self._parts(block)

        def spread(texts: pl.Series, distinct: list[str], values: Iterable[float]) -> np.ndarray:
            return texts.replace_strict(distinct, [float(x) for x in values], return_dtype=pl.Float64).to_numpy()

        own_days, own_clocks = days.unique().to_list(), clocks.unique().to_list()
        day_s = DAY_S * spread(days, own_days, self._days(own_days, self._day_first))
        clock_s, offset_s = (spread(clocks, own_clocks, part) for part in zip(*map(self._clock, own_clocks)))
        whole_days = np.where(clocks != "", np.floor(counted / DAY_S) * DAY_S, counted)
        seconds = np.where(np.isnan(counted), day_s, whole_days) + clock_s
        if np.isnan(self._first_offset_s) and np.isfinite(offset_s).any():
            self._first_offset_s = offset_s[np.isfinite(offset_s)][0]
        seconds -= np.nan_to_num(offset_s - self._first_offset_s)
        found = np.nan_to_num(seconds).round().astype("datetime64[s]")
        return np.where(np.isnan(seconds), np.datetime64("NaT"), found)
