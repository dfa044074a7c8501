"""Finding all that can be corrected in a gauging, and making its corrections.

A file's own total is a doubt only if it fits the gauging neither before nor after the corrections. A doubt about how
the file was read stays.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from picogauge_core.gauging.conduit import Traverse, Weir
from picogauge_core.gauging.river import River

from ...errors import PicogaugeError
from ..record import Record
from . import kinds, labels, meters, readings, stages
from .observation import Observation
from .stations import Places
from .storing import Correction


class Correcting:
    """One gauging, which `apply` changes in place, once."""

    def __init__(self, record: Record) -> None:
        self._record, gauging = record, record.gauging
        self._places = Places(record, gauging) if isinstance(gauging, River) else None
        self.observations: dict[str, Observation] = {}  # by key. A second one at the same place has #2 after its key
        seen: Counter[str] = Counter()
        for one in self._found():
            seen[one.key] += 1
            key = one.key if seen[one.key] == 1 else f"{one.key} #{seen[one.key]}"
            self.observations[key] = replace(one, key=key)

    def _found(self) -> Iterator[Observation]:
        record, gauging, places = self._record, self._record.gauging, self._places
        yield from labels.observations(record)
        if places:
            yield from stages.Stages(record, places.river).observations()
            verticals = places.verticals + places.outside
            yield from meters.observations(record, (point for vertical in verticals for point in vertical.points))
            yield from readings.of_river(places)
            yield from places.observations()
            return
        yield stages.of_conduit(record)
        if isinstance(gauging, Traverse):
            yield from meters.observations(record, (point for spot in gauging.spots for point in spot.points))
            yield from readings.of_traverse(gauging)
        elif isinstance(gauging, Weir):
            yield from readings.of_weir(record, gauging)

    def _change(self, corrections: Sequence[Correction]) -> dict[str, str]:
        """Returns why each of those that could not be made was not, by its key."""
        standing = {one.key: one for one in corrections}
        unmade = {
            key: f"the file no longer has its '{key}'"
            for key, one in standing.items()
            if not (key in self.observations and self.observations[key].still_is(one.was))
        }
        for seen in sorted(self.observations.values(), key=lambda seen: kinds.KINDS.index(seen.kind)):
            if seen.key in standing and seen.key not in unmade:
                seen.change(standing[seen.key].now)
        try:
            if self._places:
                self._places.move()
        except PicogaugeError as error:
            unmade = {key: str(error) for key in standing if kinds.of_key(key) is kinds.STATION} | unmade
        return unmade

    def apply(self, corrections: Sequence[Correction]) -> dict[str, str]:
        """Make them and list them. Each that cannot be made is a doubt; its reason is returned, by its key."""
        record, gauging = self._record, self._record.gauging
        if corrections and record.stated_m3_s is not None:
            record.uncorrected_m3_s = gauging.result()["discharge_m3_s"]
        unmade = self._change(corrections)
        gauging.doubts += [f"a correction is not applied, since {why}" for why in dict.fromkeys(unmade.values())]
        made = [one for one in corrections if one.key not in unmade]
        for one in made:
            seen = self.observations[one.key]
            was, now = (seen.kind.show(value, gauging.units) for value in (seen.value, one.now))
            listed = {"time": one.time, "what": seen.what, "was": was, "now": now, "reason": one.reason}
            record.corrections.append(listed)
        if made:
            count = "1 observation was" if len(made) == 1 else f"{len(made)} observations were"
            gauging.advice.append(f"{count} corrected in the office")
        return unmade

    def rows(self) -> dict[str, int | None]:
        """By key: the number from 0 of each observation's panel or spot, as the gauging now stands."""
        if not self._places:
            return {key: seen.spot for key, seen in self.observations.items()}
        panels = [vertical for channel in self._places.river.panels() for vertical, _, _ in channel]
        row = self._places.row
        return {key: row(seen.place, panels) if seen.place else None for key, seen in self.observations.items()}
