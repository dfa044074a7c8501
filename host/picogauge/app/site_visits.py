"""The visits in the user's folder, site by site: their gaugings, and the rows of their sheets of visits."""

import math
import traceback
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import PicogaugeError
from ..gauging.site_name import site_key
from ..rating.visits import Visit, Visits
from .catalogue import Catalogue
from .folder import Folder


@dataclass(frozen=True)
class Entry:
    """A visit, and where it is kept."""

    visit: Visit
    file: str
    index: int | None = None  # of the gauging in its file. A row of a sheet has none
    doubts: tuple[str, ...] = ()
    gauged_in: str = "metric"
    was_off: bool = False  # the rating that the instrument had
    method: str = ""  # of a gauging

    @property
    def key(self) -> str:
        return f"visits/{self.visit.name}" if self.index is None else f"gaugings/{self.file}/{self.index}"


@dataclass
class Site:
    name: str  # empty for the gaugings that name none
    entries: list[Entry]  # in order of time
    doubts: list[str] = field(default_factory=list)  # of how its sheets were read
    advice: list[str] = field(default_factory=list)

    def is_conduit(self) -> bool:
        """A duct or a full pipe has no stage, and so no rating."""
        return all(one.method in ("pipe", "rectangle") and math.isnan(one.visit.stage_m) for one in self.entries)

    def spellings(self) -> set[str]:
        return {entry.visit.site for entry in self.entries}

    def visits(self) -> Visits:
        found = Visits(entry.visit for entry in self.entries)
        found.doubts, found.advice = self.doubts, self.advice
        return found


def _marks(visit: Visit) -> set[tuple[str, ...]]:
    """Visits that share one are the same, though one may since have been corrected. A day may have several gaugings,
    so a bare date needs the stage or the discharge too."""
    when = site_key(visit.site), visit.minute
    if not visit.time:
        return set()
    if not visit.minute.endswith("T00:00"):
        return {when}
    numbers = {"stage": visit.stage_m, "discharge": visit.discharge_m3_s}
    return {(*when, name, f"{value:.6g}") for name, value in numbers.items() if not math.isnan(value)}


class SiteVisits:
    """Names that differ only in their capitals or their spaces are one site."""

    def __init__(self, folder: Folder, catalogue: Catalogue) -> None:
        self._folder, self._catalogue = folder, catalogue
        self._known: dict[Path, tuple[object, Visits | str]] = {}

    def forget(self) -> None:
        self._known = {}

    def _read(self, path: Path) -> Visits | str:
        from ..readers.ratings.visits import read_visits

        try:
            return read_visits(path)
        except Exception as error:  # one file must not take the list away
            if not isinstance(error, PicogaugeError | OSError):
                traceback.print_exc()
            return self._folder.explain(error)

    def sheets(self) -> dict[str, Visits | str]:
        """By its name: each sheet's visits, or why it cannot be read."""
        known, found = self._known, {}
        for path in self._folder.files("visits"):
            stamp = path.stat().st_mtime_ns, path.stat().st_size
            if path not in known or known[path][0] != stamp:
                known[path] = stamp, self._read(path)
            found[path.name] = known[path][1]
        return found

    def _entries(self, sheets: dict[str, Visits]) -> list[Entry]:
        """A summary repeats the gaugings that it was made from, and each counts once."""
        entries = [
            Entry(
                visit,
                name,
                index,
                tuple(result["doubts"]),
                result["units"],
                result.get("off_rating", False),
                result["method"],
            )
            for name, index, visit, result in self._catalogue.visits()
        ]
        gauged = {mark for entry in entries for mark in _marks(entry.visit)}
        for name, visits in sheets.items():
            for visit in visits:
                named = replace(visit, site=visit.site or Path(name).stem)
                if gauged.isdisjoint(_marks(visit) | _marks(named)):
                    entries.append(Entry(named, name))
        return sorted(entries, key=lambda entry: (entry.visit.time, entry.file))

    def all(self) -> list[Site]:
        sheets = {name: found for name, found in self.sheets().items() if isinstance(found, Visits)}
        groups = defaultdict(list)
        for entry in self._entries(sheets):
            groups[site_key(entry.visit.site)].append(entry)
        sites = [Site(entries[-1].visit.site, entries) for _, entries in sorted(groups.items())]
        for site in sites:
            for name in dict.fromkeys(entry.file for entry in site.entries if entry.index is None):
                site.doubts += sheets[name].doubts
                site.advice += sheets[name].advice
        return sites

    def find(self, name: str) -> Site:
        for site in self.all():
            if site_key(site.name) == site_key(name):
                return site
        raise PicogaugeError(f"no gauging in your folder is of the site {name!r}")
