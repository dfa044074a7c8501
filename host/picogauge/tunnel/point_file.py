"""A CSV file of points that can be resumed. Each row is on the disk before the next is measured."""

import csv
import io
import itertools
import math
import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from picogauge_core.probe.flow import NUMBERED, READING

from ..errors import PicogaugeError
from ..files import refusals, saving
from ..files.csv_text import as_cell, from_cell

Row = dict[str, float | str]  # `flags` is text, and a blank is NaN
_HOLES = (*READING[:5], *NUMBERED)
RETRY_S = 0.2


def numbers(row: Row, keys: Iterable[str]) -> np.ndarray:
    return np.array([row[key] for key in keys], float)


def _cell(heading: str, value: float | str) -> str:
    if isinstance(value, str):
        return as_cell(value)  # a resumed file's flags may have been typed in
    return "" if math.isnan(value) else format(value, ".2f" if heading == "clock_s" else ".8g")


def _value(heading: str, cell: str) -> float | str:
    return from_cell(cell) if heading == "flags" else float(cell or "nan")


def _text(lines: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue().encode()


def _add(path: Path, text: bytes) -> None:
    with path.open("ab", buffering=0) as file:
        saving.append(file, text)
        os.fsync(file.fileno())


def _whole_lines(text: bytes) -> bytes:
    return text[: text.rfind(b"\n") + 1]


def _parse(whole: bytes) -> tuple[list[str], list[Row]]:
    """The headings and the rows. Raises ValueError for any other kind of file."""
    try:
        headings, *lines = csv.reader(whole.decode("utf-8-sig", "replace").splitlines())
    except csv.Error as error:
        raise ValueError from error
    return headings, [
        {key: _value(key, cell) for key, cell in zip(headings, line, strict=True)} for line in lines if line
    ]


def read(path: Path) -> list[Row]:
    """The finished rows, of a file that may be in use. It is left as it is."""
    try:
        return _parse(_whole_lines(path.read_bytes()))[1]
    except ValueError:
        raise PicogaugeError(f"{path}: this is not a file of points") from None


def _other_holes(found: Sequence[str], wanted: Sequence[str]) -> str:
    """Why a file of the right kind has other headings; empty for any other file."""
    theirs, ours = ([key for key in headings if key in _HOLES] for headings in (found, wanted))
    if found[:3] != wanted[:3] or not theirs or theirs == ours:
        return ""
    theirs_text, ours_text = (
        f"{len(keys)} {'numbered' if keys[0] in NUMBERED else 'named'}" for keys in (theirs, ours)
    )
    return f": it was begun with {theirs_text} holes, and this run has {ours_text} holes"


class PointFile:
    """Open it only while `saving.locked` holds its path.

    While another program holds it, as Excel does on Windows, a write waits. It says so through `tell`, and calls
    `watch`, which may raise to give up."""

    def __init__(self, path: Path, headings: Sequence[str], kind: str) -> None:
        self.path, self._headings = path, list(headings)
        self.rows: list[Row] = []
        self.warnings: list[str] = []
        self.tell: Callable[[str], None] = lambda text: None
        self.watch: Callable[[], None] = lambda: None
        with refusals.explained(path, "nothing was measured", "try again"):
            self._size = self._resume(kind) if path.exists() and path.stat().st_size else self._begin()

    def _begin(self) -> int:
        """Returns the file's size, as `_resume` does."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        _add(self.path, text := _text([self._headings]))
        return len(text)

    def _resume(self, kind: str) -> int:
        text = self.path.read_bytes()
        whole = _whole_lines(text)
        try:
            found, self.rows = _parse(whole)
        except ValueError:
            found = []
        if found != self._headings:
            reason = _other_holes(found, self._headings)
            raise PicogaugeError(f"{self.path}: this is not a {kind} that can be resumed{reason}; name another file")
        if whole != text:  # an interrupted last row is taken again
            os.truncate(self.path, len(whole))
        return len(whole)

    def _cells(self, row: Mapping[str, float | str]) -> list[str]:
        return [_cell(heading, row[heading]) for heading in self._headings]

    def _is_as_we_left_it(self) -> bool:
        return self.path.exists() and self.path.stat().st_size == self._size

    def _keep_their_copy(self) -> None:
        """A spreadsheet that saves the file may round its numbers or change its separator, so ours is written again."""
        copies = (self.path.with_stem(f"{self.path.stem}-edited-{number}") for number in itertools.count(1))
        copy = next(path for path in copies if not path.exists())
        self.path.rename(copy)
        self.warnings.append(
            f"another program saved {self.path} meanwhile. What it saved is now in {copy}, "
            f"and {self.path} holds the points as they were measured"
        )

    def _rewrite(self, rows: Sequence[Row]) -> None:
        text = _text([self._headings, *map(self._cells, rows)])
        with saving.replacing(self.path) as draft:
            _add(draft, text)
            if self.path.exists() and not self._is_as_we_left_it():
                self._keep_their_copy()
        self._size = len(text)

    def _append(self, row: Row) -> None:
        if self._is_as_we_left_it():
            _add(self.path, text := _text([self._cells(row)]))
            self._size += len(text)
        else:
            self._rewrite([*self.rows, row])

    def _when_free(self, write: Callable[[], None], undone: str) -> None:
        """`undone` says what it means if the write never happens."""
        warning = f"it was stopped while {self.path} was open in another program, so {undone}"
        waited = False
        while not self._written(write, undone):
            if not waited:
                self.tell(f"waiting: {self.path.name} is open in another program, such as Excel. Close it to go on")
                self.warnings.append(warning)  # it stands unless the write succeeds
                waited = True
            self.watch()
            time.sleep(RETRY_S)
        if waited:
            self.warnings.remove(warning)
            self.tell(f"{self.path.name} is free again, and nothing was lost")

    def _written(self, write: Callable[[], None], undone: str) -> bool:
        """False if the file is held."""
        try:
            with refusals.explained(self.path, undone):
                try:
                    write()
                except PermissionError:  # whoever held it may have let go before we could ask
                    write()
        except refusals.Refused as error:
            if error.cause == refusals.HELD:
                return False
            raise error.saying(undone) from error
        return True

    def append(self, row: Row) -> None:
        self._when_free(lambda: self._append(row), "the latest point was not stored")
        self.rows.append(row)

    def replace(self, rows: list[Row]) -> None:
        """All of them, or none."""
        self._when_free(lambda: self._rewrite(rows), "its points were not brought up to date")
        self.rows = rows
