"""What a rating is fitted to: each gauging as one stage and one discharge; and the user's choices."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..errors import PicogaugeError
from ..gauging.record import Record, stage_of
from ..gauging.site_name import site_key

if TYPE_CHECKING:
    from ..gauging.record import FileResult


@dataclass(frozen=True)
class Visit:
    stage_m: float  # NaN if it was not read, as is the discharge
    discharge_m3_s: float
    u_pct: float | None = None  # the standard uncertainty
    time: str = ""  # ISO 8601
    name: str = ""  # its file, and its row or its name there
    site: str = ""
    in_doubt: bool = False  # the gauging has doubts of its own

    @property
    def minute(self) -> str:
        """By the local clock. A bare date is its midnight, as a sheet gives it."""
        return f"{self.time}T00:00"[:16] if self.time else ""

    @property
    def u95_pct(self) -> float | None:
        return None if self.u_pct is None else 2 * self.u_pct


class Visits(list[Visit]):
    """With what reading them has raised."""

    def __init__(self, visits: Iterable[Visit] = ()) -> None:
        super().__init__(visits)
        self.doubts: list[str] = []
        self.advice: list[str] = []


@dataclass(frozen=True)
class RatingChoices:
    """What the user knows, and the gaugings do not show."""

    site: str = ""
    zero_flow_m: float | None = None
    breaks_m: Sequence[float] = ()
    segments: int | None = None
    left_out: Mapping[int, str] = field(default_factory=dict)  # the reason, by the gauging's number from 1
    shift_times: Sequence[str] | None = None  # when the bed moved. None has them found, and () says that it never did


def of_record(record: Record, name: str) -> Visit:
    return of_result(record.result(), name)


def of_result(result: "FileResult", name: str) -> Visit:
    stage_m, u95_pct = stage_of(result), result["u95_pct"]
    return Visit(
        math.nan if stage_m is None else stage_m,
        result["discharge_m3_s"],
        None if u95_pct is None else u95_pct / 2,
        result["time"],
        name,
        result["site"],
        bool(result["doubts"]),
    )


def originals(visits: Sequence[Visit]) -> list[int]:
    """For each, the index of the first that is the same gauging: its own, unless it is given again. That takes one
    minute, stage and discharge, as near as a summary keeps them, and no other site."""
    earlier: dict[tuple[str, str, str], dict[str, int]] = {}
    found = []
    for index, visit in enumerate(visits):
        by_site = earlier.setdefault((visit.minute, f"{visit.stage_m:.4f}", f"{visit.discharge_m3_s:.5g}"), {})
        site = site_key(visit.site)
        first = by_site.get(site, by_site.get("", index)) if site else min(by_site.values(), default=index)
        if first == index:
            by_site[site] = index
        found.append(index if math.isnan(visit.stage_m + visit.discharge_m3_s) else first)
    return found


def pick(visits: Sequence[Visit], which: str) -> int:
    """The number of the one gauging that has this number or this name, or whose time starts so."""
    if which.isdecimal() and len(which) < 6 and 1 <= int(which) <= len(visits):
        return int(which)
    found = [i for i, visit in enumerate(visits, 1) if which == visit.name]
    found = found or [
        i for i, visit in enumerate(visits, 1) if which and visit.time.startswith(which.replace(" ", "T"))
    ]
    firsts = originals(visits)
    if len({firsts[number - 1] for number in found}) != 1:
        raise PicogaugeError(f"{len(found)} gaugings answer to {which!r}; give a number from 1 to {len(visits)}")
    return found[0]
