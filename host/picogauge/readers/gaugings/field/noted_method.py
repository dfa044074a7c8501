"""What a sheet's notes say, in words, of how its velocities were taken: where in the vertical, and at what skew."""

import re
from collections.abc import Iterator, Sequence

from ...sheets.columns import squeeze
from ...sheets.rows import Row
from .notes import LONGEST_NOTE, MAX_CELLS

SURFACE = 0.0
_NO_PLACES = re.compile(r"(?i)(below|from|under|beneath|off?)\W+(the\W+)?(water\W+)?surface|\b(no|not)\W+(\w+\W+)?\w+")
_SHARE = re.compile(r"(?i)(?<![\w.,])(?:0?[.,]([1-9])0?(?!\d|\s*(?:[cm]?m|ft)\b)|([1-9])0\s*%|([1-9])/10(?![\d/]))")
_TENTHS = {"two": 2, "six": 6, "eight": 8}
_in_tenths = re.compile(r"(?i)\b(two|six|eight)\W*tenths?").findall
_at_surface = re.compile(r"(?i)\b(surface|floats?|radar|svr|lspiv|flotador(es)?|flotteurs?|schwimmer)\b").search
_names_method = re.compile(
    r"(velocity|measure\w*|gau?ging)?(method|technique|m[eé]todo|m[eé]thode)(used)?|(meter|instrument)(type|used)?"
).fullmatch
_tells_method = re.compile(
    r"(?i)(\b(velocit\w+|speeds?)|(^\W*|:\s*|\b(all|flow|discharge)\s+)(readings?|measured|gau?ged))\b"
    r".*\b(are|were|is|was|at|by|with|from)\b.*"
    r"(\b(surface|floats?|radar)\b|(\d|%|tenths?)\s*(of\s+(the\s+)?)?(depth|d)\b)"
    r"|\bsurface\W+(velocities|speeds|floats?)\b|\b(float|surface)\W+(method|gau?ging)"
).search
_is_allowed_for = re.compile(r"(?i)\b(applied|corrected|adjusted|multiplied|converted|reduced|allowed)\b").search
_is_denied = re.compile(r"(?i)\b(no|not|to be|must|should|needs?)\b").search
_SKEW, _DEGREES = r"\b(?:skew\w*|obliqu\w*)", r"(?<![\d.,])(\d{1,2}(?:[.,]\d+)?)(?![\d.,]?\d)"
_skew = re.compile(
    rf"(?i){_SKEW}(?:[\W_]|angle|of|by|at|is|about|deg\w*|section|flow)*?{_DEGREES}"
    rf"|{_DEGREES}\s*(?:°|deg\w*)\W*(?:of\W+)?{_SKEW}"
).search
_OUR_OWN = ("doubts", "advice")  # labels of an export, which may quote a note


def _is_settled(text: str) -> bool:
    """The note says that the velocities allow for it."""
    return bool(_is_allowed_for(text)) and not _is_denied(text)


def _texts(rows: Sequence[Row]) -> Iterator[str]:
    for _, cells in rows:
        filled = [cell.strip() for cell in cells[:MAX_CELLS] if cell.strip()]
        text = " ".join(filled)[:LONGEST_NOTE]
        if filled and squeeze(filled[0]) not in _OUR_OWN and not _is_settled(text):
            yield text


def _shares(text: str) -> set[float]:
    text = _NO_PLACES.sub(" ", text)
    shares = {int("".join(digits)) / 10 for digits in _SHARE.findall(text)}
    shares |= {_TENTHS[word.lower()] / 10 for word in _in_tenths(text)}
    return shares | {SURFACE} if _at_surface(text) else shares


def lone_points(rows: Sequence[Row], labels: dict[str, str]) -> Iterator[tuple[float, str]]:
    """Each note that puts the velocities at one share of the depth, after that share."""
    methods = [text[:LONGEST_NOTE] for name, text in labels.items() if _names_method(name) and not _is_settled(text)]
    for text in (*methods, *filter(_tells_method, _texts(rows))):
        if len(shares := _shares(text)) == 1:
            yield shares.pop(), text


def skews_deg(rows: Sequence[Row]) -> Iterator[float]:
    for text in _texts(rows):
        if found := _skew(text):
            yield float((found[1] or found[2]).replace(",", "."))
