"""What a record says of its own stages, in a column such as `quality` or `remarks`."""

import re

import numpy as np
import polars as pl

from ..sheets.blocks import Block
from ..sheets.headings import any_of
from ..sheets.sheet import Sheet

_GRADES = "qual* qc qa grade güte calidad"
_REMARKS = "flag flags status remark* comment* note notes condition* cd code symbol"
_BESIDE = "data stage level water gage gauge height control h wl"
_BAD = re.compile(
    r"(?i)(?<!no )(?<!not )\b(ice[dy]?(?![- ]free)|frozen|backwater|bad|poor|suspect|doubtful|questionable|unreliable"
    r"|invalid|unusable|rejected|erroneous|error|fault|faulty|fail|failed|malfunction|eqp)\b"
)
_GOOD = re.compile(r"(?i)\W*(good|very good|excellent|fair|ok|valid|pass(ed)?|approved|checked|provisional|a|p|)\W*")
_MOST_NAMED = 4  # marks, in a warning


class Quality:
    """A grade that is not known, such as an agency's number, is named and not judged."""

    def __init__(self, sheet: Sheet) -> None:
        self._source = sheet.source
        self._is_grade: dict[str, bool] = {}  # by the column's name
        for name in sheet.names:
            words = [word for word in sheet.parsed(name).words if not any_of(_BESIDE).fullmatch(word)]
            if words and all(map(any_of(f"{_GRADES} {_REMARKS}").fullmatch, words)):
                self._is_grade[name] = any(map(any_of(_GRADES).fullmatch, words))
        self._bad: dict[str, None] = {}
        self._unknown: dict[str, None] = {}
        self._rows = 0

    def marked_bad(self, block: Block, has_stage: np.ndarray) -> np.ndarray:
        found = np.zeros(len(block.rows), bool)
        for name, is_grade in self._is_grade.items():
            cells = block.cells[name].cast(pl.String).fill_null("")
            marks = cells.filter(has_stage).unique(maintain_order=True).to_list()
            bad = [mark for mark in marks if _BAD.search(mark)]
            unknown = [mark for mark in marks if is_grade and not (_BAD.search(mark) or _GOOD.fullmatch(mark))]
            self._bad |= dict.fromkeys(bad[:_MOST_NAMED])
            self._unknown |= dict.fromkeys(unknown[:_MOST_NAMED])
            found |= cells.is_in(bad).to_numpy() & has_stage
        self._rows += int(found.sum())
        return found

    def finish(self) -> None:
        bad, unknown = (
            ", ".join(repr(mark.strip()[:40]) for mark in list(marks)[:_MOST_NAMED])
            for marks in (self._bad, self._unknown)
        )
        if self._rows:
            self._source.warn(
                f"the record marks {self._rows} of its stages as unsound ({bad}), and they count in the mean and "
                "the peak; blank those that the rating does not hold for"
            )
        if unknown:
            self._source.advise(f"the record has marks of quality that are not known, and are not heeded ({unknown})")
