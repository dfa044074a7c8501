"""Numbers as people write them: with a decimal point or comma, and perhaps grouped in thousands."""

import math
import re
from collections.abc import Iterable

from ..files.source import Source

BLANKS = frozenset({"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--"})
_SIGNS = str.maketrans("−–\xa0\u202f\u2009’０１２３４５６７８９．，－＋", "--   '0123456789.,-+")


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_FORMS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_is_plain = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]*)?").fullmatch  # as most are, and as `float` takes them


def decimal_mark(source: Source, cells: Iterable[tuple[int, str]]) -> str:
    """The mark that the (row, text) cells use. 1,234 with nothing to settle it is refused."""
    if source.options.decimal:
        return "," if source.options.decimal == "comma" else "."
    votes = {".": 0, ",": 0}
    doubtful = None
    for row, cell in cells:
        text = cell.strip().translate(_SIGNS)
        fits = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
        if len(fits) == 1:
            votes[fits[0]] += 1
        elif fits and "," in text:
            doubtful = doubtful or (text, row)
    if doubtful and not any(votes.values()):
        raise source.error(
            f"the comma in {doubtful[0]} may mark decimals or thousands; give --decimal comma or --decimal point",
            doubtful[1],
        )
    return "," if votes[","] > votes["."] else "."


def parse(source: Source, cell: str, what: str, row: int | None = None, mark: str = ".") -> float:
    """The cell's value, or NaN if it is blank."""
    if mark == "." and _is_plain(cell.strip()):
        return float(cell.strip())
    text = cell.strip().translate(_SIGNS)
    if text.lower() in BLANKS:
        return math.nan
    if _FORMS[mark].fullmatch(text):
        value = float(re.sub(rf"[ '{',' if mark == '.' else '.'}]", "", text).replace(",", "."))
        if math.isfinite(value):
            return value
    other = _FORMS["," if mark == "." else "."].fullmatch(text) and re.search("[.,]", text)
    hint = f" (the rest of the file marks decimals with {mark!r})" if other else ""
    raise source.error(f"{what} is {text[:40]!r}, which is not a number{hint}", row)


def required(source: Source, cell: str, what: str, row: int | None = None, mark: str = ".") -> float:
    value = parse(source, cell, what, row, mark)
    if math.isnan(value):
        raise source.error(f"{what} is empty", row)
    return value
