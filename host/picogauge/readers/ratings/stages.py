"""A logger's record of stage, of any length."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from ...files.csv_text import from_cell
from ...files.source import Source
from ...rating.applying import Stages
from .. import layouts
from ..gaugings.field import notes
from ..numbers import BLANKS
from ..sheets.blocks import Block
from ..sheets.columns import UNITS, spelled
from ..sheets.sheet import Sheet
from .clock import Clock, first_column
from .quality import Quality
from .vocabulary import DOWNWARD, LOGGED_SITE, OVER_SENSOR, STAGE, TIMES

MOST_WORDS = 0.5  # of the cells of stage that are not blank
_WORD = r"^\D*$|^\s*\p{L}{2}"  # such as ---, Ice or ERR 5. A number that is mistyped is none


def _check_datum(source: Source, heading: str) -> None:
    if re.search(DOWNWARD, heading):
        source.warn(
            f"“{heading}” seems to be measured down to the water, and so falls as the river rises; "
            "a rating needs the stage, which is a height"
        )
    elif re.search(OVER_SENSOR, heading):
        source.warn(
            f"“{heading}” is taken as the stage, but a sensor's depth is seldom on the gauge's datum; "
            "add the sensor's height on the gauge to it, and head the column “Stage”"
        )
    elif "depth" in heading.casefold():
        source.advise(f"“{heading}” is taken as the stage; check that it is on the gauge's datum")


def _check_unit(sheet: Sheet) -> None:
    """Against a note above the table, such as 'Units: feet'."""
    noted = notes.units(list(enumerate(sheet.preamble))).get("length")
    if (
        noted
        and UNITS["length"][noted][0] != sheet.scale(STAGE.key)
        and not sheet.source.options.has_own_unit(STAGE.key)
    ):
        unit = spelled("length", noted)
        sheet.source.warn(
            f"a note above the table gives the unit as {unit}, and the stage is read in another; "
            f"if the note is right, give --unit {STAGE.key}={unit}"
        )


class _StageColumn:
    """A logger writes a word where it has no stage."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._name = sheet, sheet.heading(STAGE.key)
        self._numbers = self._words = 0
        self._first = ""
        self.heading = " ".join(sheet.parsed(self._name).text.split()) if self._name else ""
        if self._name:
            _check_datum(sheet.source, self.heading)
            _check_unit(sheet)

    def _without_words(self, block: Block) -> Block:
        if not self._name or (cells := block.cells[self._name]).dtype != pl.String:
            return block
        places = cells.str.contains(_WORD).arg_true()
        if not len(places):
            return block
        words = places.filter(~cells.gather(places).str.strip_chars().str.to_lowercase().is_in(list(BLANKS)))
        if len(words) and not self._words:
            self._first = f"{cells[words[0]].strip()[:40]!r} in row {block.rows[words[0]]}"
        self._words += len(words)
        return replace(block, cells=block.cells.with_columns(cells.clone().scatter(places, None)))

    def stages_m(self, block: Block) -> np.ndarray:
        found = self._sheet.numbers(self._without_words(block), STAGE.key)
        self._numbers += int(np.isfinite(found).sum())
        return found

    def finish(self) -> None:
        source = self._sheet.source
        if self._words > MOST_WORDS * (self._words + self._numbers):
            raise source.error(
                f"{self._name} is mostly words, such as {self._first}; check its column, with --column stage_m=N"
            )
        if self._words:
            rows = "1 row has" if self._words == 1 else f"{self._words} rows have"
            source.advise(f"{rows} a word for a stage, and so no discharge; the first is {self._first}")


def _sites(block: Block, heading: str) -> list[str]:
    if not heading:
        return []
    names = block.cells[heading].unique(maintain_order=True).cast(pl.String).drop_nulls()
    return [from_cell(name.strip()) for name in names if name.strip()]


def _blocks(sheet: Sheet, column: _StageColumn, clock: Clock, site: str) -> Iterator[Stages]:
    quality = Quality(sheet)
    for block in sheet.blocks():
        times = clock.moments(block) if clock else None
        stages_m = column.stages_m(block)
        marked_bad = quality.marked_bad(block, np.isfinite(stages_m))
        yield Stages(block.cells, stages_m, times, block.progress, _sites(block, site), column.heading, marked_bad)
    column.finish()
    quality.finish()


def read_stages(source: Source) -> Iterator[Stages]:
    """The columns are found at once, and the rows are read as they are asked for."""
    source.options = layouts.recall(source.path, source.options)
    sheet = Sheet(source, [STAGE, *TIMES, LOGGED_SITE])
    sheet.scale(STAGE.key)
    return _blocks(sheet, _StageColumn(sheet), Clock(sheet), first_column(sheet, LOGGED_SITE.key))
