"""Which rows of a table make one gauging, and which of those one channel.

A site, date, time or id need stand only in a gauging's first row. Where the stations start again and the sheet does not
say why, the second run is the first of these that fits, with a warning:

- another channel, if it lies further along the tape, after an empty row, and is one of two or three;
- another gauging, if it otherwise follows an empty row, is about as wide as the first, or is one of four or more;
- refused, if it has no banks and the first has both, since it may be verticals that were added later;
- else another channel.
"""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from ...sheets.cells import at, is_blank
from ...sheets.headings import plain
from ...sheets.namer import CHOSEN
from ...sheets.rows import is_data
from . import dates, station_runs
from .column_roles import Roles
from .line import Line
from .part import Part
from .vocabulary import STATION, has, is_channel

MAX_CHANNELS = 100
KEYS_WITHIN = 100  # columns from the left, among which an unnamed one may tell gaugings apart
KEPT_WHOLE = 0.7  # the share of the rows that such a column must leave in groups of several
STRAY_CUTS = 0.25  # and of its changes that may fall in the middle of a run of stations
AS_WIDE = 0.8  # of the wider of two runs, from which the second is likelier a gauging than a side channel
_names_channel = re.compile(
    r"\b(\d+|[a-z]|i+|[lr]b|main|side|left|right|middle|cent\w+|north\w*|south\w*|east\w*|west\w*|first|second\w*)\b"
).search
_NOTE_WORDS = "note* comment* remark* obs* flag* descr* substrat* habitat"


@lru_cache(4096)
def _folded(text: str) -> str:
    """One name, however its case, accents and stops were typed."""
    return " ".join(re.findall(r"\d+|[^\W\d_]+", plain(text).casefold()))


def _groups(keys: Sequence[Hashable], lines: list[Line]) -> dict[Hashable, list[Line]]:
    groups: dict[Hashable, list[Line]] = {}
    for key, line in zip(keys, lines):
        groups.setdefault(key, []).append(line)
    return groups


class Grouper:
    def __init__(self, roles: Roles, lines: list[Line]) -> None:
        self.roles, self.lines = roles, lines
        self.by_station = STATION in roles.places
        self.position = {line: i for i, line in enumerate(lines)}
        self.ids: list[Hashable] = [()] * len(lines)
        self.columns: list[tuple[str, list[str]]] = []  # the keys that were taken, each with its text in every line
        self.channel = [""] * len(lines)
        self.steps_on: list[bool] = []  # each line is the next of a run of stations,
        self.goes_on: list[bool] = []  # and there is water between it and the line before
        seen: list[float] = []
        for before, line in pairwise([Line(), *lines]):
            same = line.fraction >= 0 and (line.station_m, line.depth_m) == (before.station_m, before.depth_m)
            self.steps_on.append(same or station_runs.goes_on(seen, line.station_m))
            self.goes_on.append(self.steps_on[-1] and (line.is_wet or before.is_wet))
            if line.is_placed and line.station_m != before.station_m:
                seen = [*seen, line.station_m][-station_runs.RECENT :]

    def _filled_down(self, index: int) -> list[str]:
        """A bank with no text of its own, between a bank or the top and a named row of water, belongs below."""
        texts, last, site = list[str](), "", self.roles.index("site")
        for before, line, after in zip([Line(), *self.lines], self.lines, [*self.lines[1:], Line()]):
            is_new_site = (
                site != index and not is_blank(named := at(line.cells, site)) and named != at(before.cells, site)
            )
            if is_new_site and (at(line.cells, index) or not is_blank(at(before.cells, index))):
                last = ""  # where each row is filled, or this one says NA, it is not the last site's
            is_parted = bool(after.before and texts)
            leads = after.is_wet and not (line.is_wet or before.is_wet or is_parted)
            if leads and not is_blank(at(after.cells, index)):
                last = at(after.cells, index)
            above = [cells for _, cells in line.before if self._is_bare(cells)]
            for cells in (*above, line.cells):
                last = last if is_blank(text := at(cells, index)) or text in ('"', "''", "〃") else text
            texts.append(last)
        return texts

    def _is_bare(self, cells: list[str]) -> bool:
        """A row with a site or a date in its column, and no more."""
        return all(i in self.roles.labels for i, cell in enumerate(cells) if cell.strip())

    def _keeps_groups(self, texts: list[str]) -> bool:
        """Whether most rows are still in groups of several, once this column has parted them."""
        before = sum(size for size in Counter(self.ids).values() if size >= station_runs.LEAST)
        after = sum(size for size in Counter(zip(self.ids, texts)).values() if size >= station_runs.LEAST)
        return after >= KEPT_WHOLE * before

    def _divides(self, texts: list[str], key: str) -> bool:
        """Whether a column parts the rows into groups of several, and not in the middle of a run of stations."""
        if not self._keeps_groups(texts):
            return False
        goes_on = self.steps_on if key == "time" else self.goes_on
        changes = [i for i in range(1, len(texts)) if texts[i] != texts[i - 1]]
        own_changes = [i for i in changes if self.ids[i] == self.ids[i - 1]]
        if key in ("site", "date"):
            # Another visit's tape may happen to begin where the last one's ended, and then turn.
            cuts = sum(goes_on[i] and self.steps_on[i + 1 : i + 2] != [False] for i in own_changes)
            starts = len(changes) - cuts
            return cuts == 0 or cuts < starts or (cuts == starts and key == "site")
        cuts = sum(goes_on[i] for i in own_changes)
        if key == "time" and own_changes and all(self.channel[i] != self.channel[i - 1] for i in own_changes):
            return False  # each channel has its own
        has_small_group = min(Counter(zip(self.ids, texts)).values()) <= station_runs.LEAST
        changes_often = len(own_changes) > len(texts) / station_runs.LEAST
        if changes_often or (own_changes and not self.by_station and has_small_group):
            return False
        return cuts == 0 or cuts < STRAY_CUTS * len(own_changes)

    def _take(self, key: str, index: int, texts: list[str], forced: bool = False) -> None:
        folded = list(map(_folded, texts))
        if not any(texts):
            return
        if not (forced or self._divides(folded, key)):
            if key == "site" and self._keeps_groups(folded):
                title, cure = self.roles.named().title(index), f"--column gauging={index + 1}"
                self.roles.warnings.append(
                    f"the stations run on where {title} changes; if it parts gaugings, give {cure}"
                )
            return
        if key == "channel" or all(is_channel(text) or text in ("main", "side") for text in set(folded)):
            self.channel = folded
            if len(names := set(folded)) > 1 and not any(map(_names_channel, names)):
                cure = f"if it names other streams, give --column gauging={index + 1}"
                self.roles.warnings.append(f"the channels of {self.roles.named().title(index)} are added; {cure}")
            self.roles.dividers.setdefault(index, "channel")
            return
        ids: list[Hashable] = list(zip(self.ids, folded))
        if divides := len(set(ids)) > len(set(self.ids)):
            self.roles.dividers.setdefault(index, key)
        if divides or key in ("site", "date", "time"):
            self.columns.append((key, texts))
        self.ids = ids

    def _date_columns(self) -> list[tuple[int, list[str]]]:
        """A year, a month and a day are put together."""
        places = self.roles.places.get("date", [])
        headings = [self.roles.table.headings[place.index] for place in places]
        columns = [(place.index, self._filled_down(place.index)) for place in places]
        parts = [
            next((i for i, text in enumerate(headings) if has(text, words)), None)
            for words in ("year yr ano jahr", "month mes monat", "day dia tag jour")
        ]
        whole = [column for column in columns if any(dates.iso(text, "", True) for text in column[1][:1])]
        if None not in parts and not whole:
            days = zip(*(columns[i][1] for i in parts if i is not None))
            return [(columns[-1][0], ["-".join(texts) for texts in days])]
        return whole[:1] or columns

    def _take_keys(self) -> None:
        places = self.roles.places
        for key in ("site", "date", "gauging", "channel", "time", "number"):
            forced = key == "gauging" and any(place.score == CHOSEN for place in places.get(key, ()))
            if key == "date":
                for index, column in self._date_columns():
                    parted = [dates.apart(text) for text in column]
                    self._take("date", index, [day for day, _ in parted])
                    self._take("time", index, [time for _, time in parted])
            else:
                for place in places.get(key, ()):
                    self._take(key, place.index, self._filled_down(place.index), forced)
        claimed = {place.index for found in places.values() for place in found}
        first = min(place.index for key in ("depth_m", "width_m", STATION) for place in places.get(key, ()))
        for index, heading in enumerate(self.roles.table.headings[:KEYS_WITHIN]):
            if index in claimed or has(heading, _NOTE_WORDS):
                continue
            if self.by_station and not self._has_restarts():
                break
            texts = self._filled_down(index)
            in_blocks = len(set(texts)) == 1 + sum(a != b for a, b in pairwise(texts))
            if self.by_station or (in_blocks and index < first):
                self._take("gauging", index, texts)
            elif len(set(zip(self.ids, texts))) > len(set(self.ids)) and in_blocks and self._divides(texts, "gauging"):
                cure = f"if it tells gaugings apart, give --column gauging={index + 1}"
                self.roles.warnings.append(f"all panels are added, whatever {heading[:60]!r} says; {cure}")

    def _has_restarts(self) -> bool:
        groups = _groups(list(zip(self.ids, self.channel)), self.lines).values()
        return any(sum(map(station_runs.is_long, station_runs.split(lines))) > 1 for lines in groups)

    def _in_order(self, lines: list[Line]) -> list[Line] | None:
        """By the verticals' numbers, if those put the stations in order."""
        for place in self.roles.places.get("number", ()):
            numbers = [self.roles.cells.read(at(line.cells, place.index)).value for line in lines]
            if len(set(numbers)) == len(lines) and not any(map(math.isnan, numbers)):
                ordered = [line for _, line in sorted(zip(numbers, lines), key=lambda pair: pair[0])]
                if (xs := station_runs.stations(ordered)) in (sorted(xs), sorted(xs, reverse=True)):
                    return ordered
        return None

    def _runs(self, lines: list[Line]) -> list[list[Line]]:
        found = station_runs.split(lines)
        if len(found) > 1 and (ordered := self._in_order(lines)):
            return [ordered]
        if station_runs.is_shuffled(found):
            lines[0].warnings.append("the stations are out of order, and have been sorted")
            return [sorted(lines, key=lambda line: line.station_m if line.is_placed else math.inf)]
        return station_runs.with_odd_rows(found)

    def _panel_runs(self, lines: list[Line]) -> list[list[Line]]:
        """With no stations, a gauging ends at a gap, a total or a title, or where its numbering starts again."""
        numbers = [self.roles.cells.read(at(line.cells, self.roles.index("number"))).value for line in lines]
        cuts = [0]
        for i in range(2, len(lines) - 1):
            far = self.position[lines[i]] - self.position[lines[i - 1]] > station_runs.LEAST
            gap = lines[i].before and not lines[i - 1].before and not numbers[i] > numbers[i - 1]
            if i - cuts[-1] > 1 and (gap or far or numbers[i] <= numbers[cuts[-1]] < numbers[i - 1]):
                cuts.append(i)
        return [lines[a:b] for a, b in pairwise([*cuts, len(lines)])]

    def _says_channel(self, run: list[Line]) -> bool:
        remarks = [cell for line in run[:2] for i, cell in enumerate(line.cells) if i not in self.roles.labels]
        return any(map(is_channel, [*remarks, *(cell for _, cells in run[0].before for cell in cells)]))

    def _is_titled(self, before: list[Line], run: list[Line]) -> bool:
        """Whether the sheet shows that this run is another gauging than the one before."""
        adjacent = self.position[run[0]] - max(map(self.position.__getitem__, before)) <= 1
        columns = [place.index for key in ("site", "date") for place in self.roles[key]]
        named = any(at(run[0].cells, i) not in ("", at(before[0].cells, i)) for i in columns)
        return named or not adjacent or any(is_data(cells) for _, cells in run[0].before)

    def _parts(self, lines: list[Line], keys: dict[str, str]) -> Iterator[Part]:
        channels = list(_groups([self.channel[self.position[line]] for line in lines], lines).values())
        found = [run for channel in channels for run in (self._runs if self.by_station else self._panel_runs)(channel)]
        if len(found) == len(channels):
            yield Part(self.roles, found, keys)
            return
        found.sort(key=lambda run: self.position[run[0]])
        part = Part(self.roles, found[:1], keys)
        for before, run in pairwise(found):
            again = self.by_station and station_runs.overlap(before, run)
            where = f"{run[0].where}the {'stations start' if again else 'table starts'} again"
            if len(part.channels) > MAX_CHANNELS:
                break
            names = [self.channel[self.position[one[0]]] for one in (*part.channels, run)]
            if names[-1] not in names[:-1] or self._says_channel(run):
                part.channels.append(run)
                continue
            titled = self._is_titled(before, run)
            widths = [high - low for low, high in map(station_runs.extent, (before, run))]
            repeats = len(found) >= station_runs.MANY or min(widths) >= AS_WIDE * max(widths)
            if self.by_station and not again and not titled and len(found) < station_runs.MANY:
                part.channels.append(run)
                part.warnings.append(f"{where}, further along the tape, so the rows from there are added as a channel")
            elif titled or run[0].before or repeats:
                doubt = f"{where}, so this is read as several gaugings; if they are channels of one, add them up"
                doubts = [] if titled else [doubt]
                part.warnings += doubts
                yield part
                part = Part(self.roles, [run], keys, doubts)
            elif run[0].flows and run[-1].flows and not (before[0].flows or before[-1].flows):
                part.fault = (
                    f"{where}, in flowing water; if these verticals belong among those above, sort the rows by "
                    "station, and if they are another channel, say so in a column called channel"
                )
            else:
                part.channels.append(run)
                part.warnings.append(
                    f"{where}, so the rows from there are added as another channel; "
                    "if they are another gauging, say so in a column called gauging"
                )
        yield part

    def parts(self) -> list[Part]:
        self._take_keys()
        found: list[Part] = []
        for lines in _groups(self.ids, self.lines).values():
            keys: dict[str, str] = {}
            for key, texts in self.columns:
                text, name = texts[self.position[lines[0]]], "gauging" if key == "number" else key
                keys[name] = f"{keys.get(name, '')} {text}".strip()
            found += self._parts(lines, keys)
        count = sum(not part.is_empty for part in found)
        for part in found:
            part.alone = count == 1
        return sorted(found, key=lambda part: self.position[part.channels[0][0]])
