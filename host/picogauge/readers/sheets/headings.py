"""A heading as words and units, and how well it fits a column."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from ...gauging import shown
from .columns import UNITS, Column, squeeze

OWN_KEY = 100  # the score of a heading that is our own key, in SI or in US units
MAX_CHARS = 200
_ALL_UNITS = frozenset(name for names in UNITS.values() for name in names)
_ALSO_WORDS = frozenset({"in", "min", "bar", "second", "foot", "det", "fs", "kt", "ls", "ms", "mts", "dm"})
_FILLERS = "of the at in de del da do du la le en em der des im di"
_WORD = re.compile(r"(?<![^\W_])[01]?[.,]\d+|(?<=[^\W\d_])0[.,]\d+|\d+|[^\W\d_]+|[%#()\[\]]")
_WHOLE, _BY_WORDS = 30, 20  # the scores of a heading that is just a name, and of one that has a name among its words
_PER_NAMED_WORD, _PER_STRANGE_WORD = 2, 3  # gained, and lost for one outside brackets
_UNIT_WORDS, _SHORTEST_NAME = 5, 3  # the most that a unit takes; the letters of a name that can stand among others


def plain(text: str) -> str:
    """Without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) != "Mn")


@dataclass(frozen=True)
class Unit:
    name: str  # squeezed
    places: range  # among the heading's words
    sure: bool  # it cannot be an ordinary word or letter


@dataclass(frozen=True)
class Heading:
    text: str
    words: tuple[str, ...]
    aside: frozenset[int]  # the words that stand in brackets
    units: tuple[Unit, ...]

    def units_of(self, dimension: str | None) -> list[str]:
        return [unit.name for unit in self.units if unit.name in UNITS.get(dimension or "", ())]

    @property
    def bare(self) -> tuple[str, ...]:
        """The words that are no unit."""
        taken = {i for unit in self.units for i in unit.places}
        return tuple(word for i, word in enumerate(self.words) if i not in taken)


@dataclass(frozen=True)
class Match:
    score: int
    units: tuple[str, ...] = ()  # of the column's dimension
    loose: bool = False  # some of the heading's words are not accounted for


def _words(text: str) -> tuple[list[str], set[int], set[int]]:
    """Also which of them stand in brackets, and which are the first after a bracket."""
    text = re.sub(r"[(\[]\s*['′]\s*[)\]]", "(ft)", re.sub(r"[(\[]\s*(\"|″|'')\s*[)\]]", "(inch)", text[:MAX_CHARS]))
    text = plain(re.sub(r"[°º](?!\s*[CFKcfk]\b)", " deg ", text[:MAX_CHARS]))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text).lower()
    text = re.sub(r"(s|sec)\s*\^?\(?[-−–]1\b", r"\1", text).replace("in/s", "inch/s")
    words: list[str] = []
    aside, firsts, inside = set(), set(), False
    for word in _WORD.findall(text):
        if word in "()[]":
            inside = word in "(["
            firsts.add(len(words))
        elif word not in ("per", "por"):
            if inside:
                aside.add(len(words))
            words.append(word.replace(",", "."))
    if "cms" in words and not any(word.startswith(("v", "speed")) for word in words):
        words[words.index("cms")] = "cumecs"
    return words, aside, firsts


def _is_unit(words: list[str]) -> bool:
    """A length is one word: y/D is no yard, nor d_m a decimetre. Nor is 'mm in' a metre a minute."""
    name = "".join(words)
    return name in _ALL_UNITS and (len(words) == 1 or (name not in UNITS["length"] and words[-1] != "in"))


@lru_cache(4096)
def parse(text: str) -> Heading:
    words, aside, firsts = _words(text)
    units, at = [], 0
    while at < len(words):
        ends = range(min(at + _UNIT_WORDS, len(words)), at, -1)
        whole = (e for e in ends if firsts.isdisjoint(range(at + 1, e)) and _is_unit(words[at:e]))
        end = next(whole, at + 1)
        name = "".join(words[at:end])
        alone = at in aside and at in firsts and (end in firsts or end == len(words))
        last = end == len(words) or end in firsts
        before_number = not last and words[end][-1].isdigit()
        if name in _ALL_UNITS and (last or (name != "in" and (len(name) > 1 or before_number))):
            wordlike = end == at + 1 and (len(name) == 1 or name in _ALSO_WORDS)
            units.append(Unit(name, range(at, end), alone or not wordlike))
        at = end
    return Heading(text.strip(), tuple(words), frozenset(aside), tuple(units))


@cache
def any_of(words: str) -> re.Pattern[str]:
    """A pattern for a list of words with wildcards."""
    return re.compile("|".join(re.escape(plain(word)).replace(r"\*", ".*") for word in words.split()) or "(?!)")


@cache
def _phrases(names: str) -> tuple[re.Pattern[str], list[list[str]]]:
    """All the names run together, and each as its words."""
    return any_of(names.replace("+", "")), [phrase.split("+") for phrase in names.split()]


def _by_words(column: Column, words: dict[int, str], aside: frozenset[int]) -> tuple[int, bool] | None:
    best = None
    names = any_of(column.names.replace("+", " "))
    if not any(map(names.fullmatch, words.values())):
        return None
    for phrase in _phrases(column.names)[1]:
        used = [next((i for i, word in words.items() if any_of(part).fullmatch(word)), None) for part in phrase]
        if None in used or all(i in aside for i in used):
            continue
        rest = [i for i, word in words.items() if i not in used and not any_of(_FILLERS).fullmatch(word)]
        rest = [i for i in rest if not any_of(column.also).fullmatch(words[i])]
        outside = [i for i in rest if i not in aside]
        short = len("".join(phrase)) < _SHORTEST_NAME and phrase[0].isascii()
        if outside and (column.strict or short):
            continue
        score = max(1, _BY_WORDS + _PER_NAMED_WORD * len(phrase) - _PER_STRANGE_WORD * len(outside) - len(rest))
        best = max(best or (0, False), (score, bool(outside)))
    return best


@lru_cache(65536)
def match(column: Column, text: str) -> Match | None:
    heading = parse(text)
    known = UNITS.get(column.dimension or "", {})
    own = [unit for unit in heading.units if unit.name in known and len(unit.places) < len(heading.words)]
    taken = {i for unit in own for i in unit.places}
    units = tuple(unit.name for unit in own)
    if heading.text in (column.key, shown.heading(column.key, "us")):
        return Match(OWN_KEY, units[-1:])
    words = {i: word for i, word in enumerate(heading.words) if i not in taken}
    if any(map(any_of(column.never).fullmatch, words.values())):
        return None
    together, whole = _phrases(column.names.replace("*", ""))[0], "".join(heading.words)
    if together.fullmatch("".join(words.values())):
        return Match(_WHOLE, units)
    if together.fullmatch(whole):
        return Match(_WHOLE)
    for cut in range(1, 0 if own else len(whole)):  # a name and its unit run together
        if whole[cut:] in known and together.fullmatch(whole[:cut]) and (cut > 1 or len(heading.words) == 1):
            return Match(_WHOLE, (whole[cut:],))
    if not own and any(unit.sure and unit.name not in known for unit in heading.units):
        return None
    found = _by_words(column, words, heading.aside)
    return found and Match(found[0], units, found[1])


def is_called(heading: Heading, given: str) -> bool:
    """Whether a user means this heading, with or without its unit."""
    wanted = parse(given)
    outside = "".join(word for i, word in enumerate(heading.words) if i not in heading.aside)
    if squeeze(plain(given)) in (outside, "".join(heading.bare)):
        return bool(squeeze(given))
    return bool(heading.bare) and not heading.units and wanted.bare == heading.bare
