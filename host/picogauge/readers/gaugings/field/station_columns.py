"""What places the verticals across the river: a tape's readings, panels' widths, or only the river's width.

Where a heading could mean two things, the values decide:

- A 'Station' that counts 1, 2, 3 is a label beside distances or widths. Alone it is distances, with a warning.
- A 'Width' that runs one way is a tape's reading. One that does not is each panel's, and the discharge is then the sum
  of width times depth times velocity. One that is wider than all the stations span is the river's.
- With stations and widths, and no banks, the rows are panels, so the end ones have their full width.
- With no heading for stations, a spare column that runs one way holds them.
- With a site or a day to each row, and no stations, the table is a list of results, and is passed over.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, permutations

from ...sheets.cells import at
from ...sheets.headings import OWN_KEY
from ...sheets.namer import GUESSED, Place
from ...sheets.weighing import AS_LIKELY, POSSIBLE, Answer, Question
from . import dates
from .column_candidates import Candidates
from .vocabulary import DEPTH, PANEL_WORDS, STATION, TOTAL_WIDTH, WIDTH, has

_TAPE_WORDS = "point pt transect length section mark* vertical station reading meter b l"
_DISTANCE_WORDS = "dist* tape* chainage offset"

# A column runs one way if so many of its steps do. A short one needs more, and the tape of many gaugings seldom turns.
_ONE_WAY, _ONE_WAY_IF_SHORT, _SHORT_STEPS = 0.74, 0.8, 6
_STEADY, _LONG_STEPS = 0.7, 20
_EITHER_WAY = 0.6  # with no more than this, it does not
_MOVING = 0.7  # the share of its steps that are not zero, and of its values that differ
_FEW_VALUES = 15
_BY_ONES, _STILL, _MEETING, _OWN_ROW = 0.9, 0.6, 0.7, 0.6  # each the share of the rows that makes it so
_FEWEST_PANELS, _FIRST_PANELS = 6, 12  # the first widths may be a tape's readings if they all differ,
_PANELS_APART = 4  # and the largest is so many times the second smallest
_SPARSE = 1 / 3  # of the rows. A width that is filled in fewer may be written once for each visit
_PAIRED_COLUMNS = 6  # among which two may be the sides of each panel


class NoGauging(Exception):
    """The table has a row for each visit or site, not for each vertical."""


def one_way(values: Sequence[float]) -> bool | None:
    """Whether numbers run across a river as a tape does, perhaps many times over. None if it is hard to say."""
    steps = [b - a for a, b in pairwise(values)]
    moves = [step > 0 for step in steps if step]
    if len(moves) < max(1, _MOVING * len(steps)):
        return False
    share = max(Counter(moves).values()) / len(moves)
    steady = sum(a == b for a, b in pairwise(moves)) / max(len(moves) - 1, 1)
    if share >= (_ONE_WAY if len(moves) > _SHORT_STEPS else _ONE_WAY_IF_SHORT):
        return True
    if len(moves) >= _LONG_STEPS and steady >= _STEADY:
        return True
    has_few_values = len(set(values)) <= _MOVING * len(values) < _FEW_VALUES
    return False if share <= _EITHER_WAY or has_few_values else None


def counts(values: Sequence[float]) -> bool:
    """1, 2, 3, as a label does."""
    steps = [b - a for a, b in pairwise(values) if b > a]
    return bool(steps) and all(value % 1 == 0 for value in values) and steps.count(1) >= _BY_ONES * len(steps)


def stands_still(values: Sequence[float]) -> bool:
    return len(values) > 2 and sum(a == b for a, b in pairwise(values)) >= _STILL * (len(values) - 1)


def _is_whole(found: Candidates, place: Place) -> bool:
    return all(value % 1 == 0 for value in found.numbers(place))


def _lists_results(found: Candidates) -> bool:
    """Whether nearly every row has a site or a day of its own, and the first is no bank."""
    if any(found.values(place)[:1] == [0] for place in found[DEPTH]):
        return False
    places = [place for key in ("site", "date") for place in found.table.places.get(key, ())]
    keys = [tuple(dates.apart(at(cells, place.index))[0] for place in places) for cells in found.rows]
    return len(set(keys)) > max(2, _OWN_ROW * len(keys))


def _from_and_to(found: Candidates, places: list[Place]) -> tuple[Place, Place] | None:
    for first, second in permutations(places[:_PAIRED_COLUMNS], 2):
        starts, stops = found.values(first), found.values(second)
        meet = sum(a == b for a, b in zip(starts[1:], stops))
        if first.index < second.index and first.units == second.units and meet >= max(2, _MEETING * len(starts)):
            return first, second
    return None


def _question_the_width(found: Candidates, place: Place) -> None:
    """A column called just 'width' is taken for each panel's. It may be the river's, or a tape reading."""
    title, column, values = found.title(place), found.column(place), found.by_vertical(place)
    first, is_plain = values[:_FIRST_PANELS], not has(found.heading(place), PANEL_WORDS)
    if found.in_most_visits(one_way, place) is None:
        key, points = STATION, AS_LIKELY
    elif is_plain and len(found.numbers(place)) < _SPARSE * len(found.rows):
        key, points = TOTAL_WIDTH, AS_LIKELY
    elif is_plain and found.in_most_visits(stands_still, place):
        key, points = TOTAL_WIDTH, POSSIBLE
    elif is_plain and len(set(first)) == len(first) >= _FEWEST_PANELS and max(first) > _PANELS_APART * sorted(first)[1]:
        key, points = STATION, POSSIBLE
    else:
        return
    taken = Answer("each panel's width", AS_LIKELY, {WIDTH: column})
    other = Answer("a tape reading" if key == STATION else "the river's", points, {key: column})
    cause = f"{title} may be {taken.meaning} or {other.meaning}; give {taken.option} or {other.option}"
    refusal = found.named().unclear(cause, [WIDTH]) if points == AS_LIKELY else None
    found.questions.append(Question(title, taken, [other], refusal))


def _by_values_alone(found: Candidates, places: list[Place]) -> list[Place]:
    places = [place for place in places if place.units or not counts(found.by_vertical(place))]
    for key in ("number", "fraction", "gauging"):
        found.keep(key, [other for other in found[key] if other.index not in {place.index for place in places}])
    if places and not places[0].units and not has(found.heading(places[0]), _TAPE_WORDS):
        found.warnings.append(f"{found.title(places[0])} runs one way as a tape does, and is taken for the stations")
    return places


def _tapes(found: Candidates, named: list[Place], moves: dict[Place, bool | None]) -> list[Place]:
    """In order of trust: stations that run one way, widths that do, stations in no order, any length that runs."""
    measured = [p for p in named if p.units or p.score == OWN_KEY or not counts(found.by_vertical(p))]
    if any(moves[place] and has(found.heading(place), _DISTANCE_WORDS) for place in named):
        measured = [p for p in named if p.units or has(found.heading(p), _DISTANCE_WORDS) or not _is_whole(found, p)]
    if tapes := [place for place in measured if moves[place] or place.score == OWN_KEY]:
        return tapes
    if _lists_results(found):
        raise NoGauging
    return (
        [place for place in (*found[WIDTH], *found[TOTAL_WIDTH]) if moves[place]]
        or [place for place in measured if place.units or WIDTH not in found]
        or _by_values_alone(found, [place for place in found[STATION] if place.score == GUESSED and moves[place]])
    )


def choose(found: Candidates) -> tuple[Place, Place] | None:
    """Returns the columns of the stations at which each panel starts and stops, if the table has such."""
    given = {
        key
        for key in (STATION, WIDTH, TOTAL_WIDTH)
        if found.namer.chosen.get(key) or key in found.source.options.values
    }
    if given:
        kept = {*given, TOTAL_WIDTH} if STATION in given else given  # the river's width then places its banks
        for key in {STATION, WIDTH, TOTAL_WIDTH} - kept:
            found.keep(key, [])
        return None
    stations = found[STATION]
    moves = {place: found.in_most_visits(one_way, place) for place in (*stations, *found[WIDTH], *found[TOTAL_WIDTH])}
    still = [place for place in stations if GUESSED < place.score < OWN_KEY and stands_still(found.by_vertical(place))]
    named = [place for place in stations if place.score > GUESSED and place not in still]
    tapes = _tapes(found, named, moves)
    panels = [place for place in found[WIDTH] if place not in tapes and not moves[place]]
    found.keep(TOTAL_WIDTH, [place for place in found[TOTAL_WIDTH] if place not in tapes][:1])
    if not (tapes or panels or TOTAL_WIDTH in found):
        if steps := [place for place in still if place.units or has(found.heading(place), "dist*")]:
            cause = f"{found.title(steps[0])} does not run across the river as a tape does"
            cure = f"if it is each panel's width, give --column {WIDTH}={steps[0].index + 1}"
            raise found.named().unclear(f"{cause}; {cure}", [STATION])
        tapes = named[:1]
        if tapes:
            found.warnings.append(
                f"{found.title(tapes[0])} counts 1, 2, 3 as a label would, and is taken as distances; "
                f"if the verticals are another step apart, give --value {WIDTH}=STEP"
            )
    found.add("site", [place for place in still if not place.units])
    found.add("number", [place for place in named if place not in tapes and not place.units])
    ends = _from_and_to(found, [place for place in stations if moves[place]])
    found.settle(STATION, ends[:1] if ends else tapes)
    if STATION in found:
        found.keep(WIDTH, panels[:1])
    else:
        found.settle(WIDTH, panels)
        for place in found[WIDTH][:1]:
            _question_the_width(found, place)
    return ends
