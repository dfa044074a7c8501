"""What fewer verticals would have given on a full gauging."""

from collections.abc import Callable, Mapping, Sequence
from statistics import fmean
from typing import TYPE_CHECKING, TypedDict, cast

from picogauge_core import settings
from picogauge_core.gauging import kasugaya, rules, summary
from picogauge_core.gauging.kriging import CONSTANTS, Kriging
from picogauge_core.gauging.river import River
from picogauge_core.gauging.uncertainty import interpolate

from ..errors import PicogaugeError
from .record import Record

if TYPE_CHECKING:
    from picogauge_core.stored import Site, StoredBed

    from .record import FileResult

COUNTS = range(3, 16)
TARGETS_PCT = (5, 10, 15)
POINT_S, MOVE_S = 40, 60  # a point's count where the file gives none, and the walk and sounding at a vertical
Profile = list[tuple[float, float]]


class Row(TypedDict):
    verticals: float
    discharge_m3_s: float
    error_pct: float
    short_u95_pct: float | None
    equal_discharge_m3_s: float
    equal_error_pct: float
    minutes_saved: float


class GuidedRow(TypedDict):
    target_pct: int
    stations_m: list[float]  # in the order that they were asked for
    verticals: float
    discharge_m3_s: float
    error_pct: float
    short_u95_pct: float | None
    minutes_saved: float


class Comparison(TypedDict):
    chosen_verticals: int | None
    rows: list[Row]  # one for each of COUNTS
    guided: list[GuidedRow]  # one for each of TARGETS_PCT
    warnings: list[str]


class Replay(Comparison):
    file: str
    name: str
    site: str
    full_discharge_m3_s: float
    full_verticals: int


class Replays(Comparison):
    gaugings: list[Replay]


def profiles(record: Record) -> tuple[Profile, Profile]:
    """Depth and velocity across the river, linear between verticals. A pier is a stretch of no depth."""
    river = record.gauging
    if not isinstance(river, River):
        raise PicogaugeError(f"{record.file}: this is a {river.method}, not a river")
    rows: list[tuple[float, float, float]] = []
    for i, channel in enumerate(river.panels()):
        if i:
            near, far = rows[-1][0], channel[0][0].station_m
            rows += [(near + (far - near) * share, 0.0, 0.0) for share in (1e-6, 1 - 1e-6)]
        rows += [(v.station_m, v.depth_m, velocity if v.depth_m or v.points else 0.0) for v, _, velocity in channel]
    return [(x, depth) for x, depth, _ in rows], [(x, velocity) for x, _, velocity in rows]


def _short(bed: Profile, velocity: Profile, nodes: list[tuple[float, float]]) -> float:
    """Q0 = A0 × Q/A from verticals at these nodes."""
    stations = [bed[0][0] + at * (bed[-1][0] - bed[0][0]) for at, _ in nodes]
    areas = [weight * interpolate(bed, x) for x, (_, weight) in zip(stations, nodes)]
    flow = sum(area * interpolate(velocity, x) for x, area in zip(stations, areas))
    return kasugaya.bed_area_m2(bed) * flow / sum(areas) if sum(areas) else 0.0


def _interval(
    bed: Profile, velocity: Profile, n: int, discharge_m3_s: float, constants: Sequence[float]
) -> float | None:
    model = Kriging([x for x, _ in bed], [depth for _, depth in bed], constants)
    for at, _ in rules.river(n):
        station = bed[0][0] + at * (bed[-1][0] - bed[0][0])
        model.add(station, interpolate(velocity, station))
    return model.u95_pct(discharge_m3_s)


def guide(
    model: Kriging, measure: Callable[[float], float], target_pct: float, refused: Sequence[float]
) -> list[float]:
    """Measure where the model says until it meets the target. Returns the stations."""
    used = model.first_stations(refused)
    for station in used:
        model.add(station, measure(station))
    while not model.meets(target_pct) and (best := model.next_station(refused)) is not None:
        model.add(best, measure(best))
        used.append(best)
    return used


def can_replay(result: "FileResult") -> bool:
    """It needs a full gauging of a river that has some flow."""
    return result["method"] in summary.FULL and abs(result["discharge_m3_s"]) >= 1e-9


def replay(record: Record, constants: Sequence[float] = CONSTANTS) -> Replay:
    bed, velocity = profiles(record)
    result, river = record.result(), record.gauging
    assert isinstance(river, River)
    full = result["discharge_m3_s"]
    if not can_replay(result):
        raise PicogaugeError(f"{record.file}: a replay needs a full mid-section or mean-section gauging with some flow")
    measured = [v for channel in river.channels for v in channel[1:-1] if v.points]
    minutes = sum(MOVE_S + sum(point.seconds or POINT_S for point in v.points) for v in measured) / 60
    rows: list[Row] = []
    for n in COUNTS:
        short = _short(bed, velocity, rules.river(n))
        even = _short(bed, velocity, [((i + 1) / (n + 1), 1 / (n + 1)) for i in range(n)])
        rows.append(
            {
                "verticals": n,
                "discharge_m3_s": short,
                "error_pct": 100 * (short / full - 1),
                "short_u95_pct": _interval(bed, velocity, n, short, constants),
                "equal_discharge_m3_s": even,
                "equal_error_pct": 100 * (even / full - 1),
                "minutes_saved": minutes * (1 - n / max(1, len(measured))),
            }
        )
    # A velocity between two verticals would be the mean of two measurements, so only real ones are on offer.
    real = {v.station_m: v.velocity_m_s() for v in measured}
    guided: list[GuidedRow] = []
    for target in TARGETS_PCT:
        model = Kriging([x for x, _ in bed], [depth for _, depth in bed], constants)
        used = guide(model, real.__getitem__, target, [x for x, _ in bed if x not in real])
        guided.append(
            {
                "target_pct": target,
                "stations_m": used,
                "verticals": len(used),
                "discharge_m3_s": model.discharge_m3_s(),
                "error_pct": 100 * (model.discharge_m3_s() / full - 1),
                "short_u95_pct": model.u95_pct(),
                "minutes_saved": minutes * (1 - len(used) / max(1, len(measured))),
            }
        )
    chosen = kasugaya.choose_n(bed)
    reason = kasugaya.objection(bed, chosen)
    return {
        "file": record.file,
        "name": record.name,
        "site": river.site,
        "full_discharge_m3_s": full,
        "full_verticals": len(measured),
        "chosen_verticals": chosen,
        "rows": rows,
        "guided": guided,
        "warnings": [f"{reason}: the short method is not advised"] if reason else [],
    }


def _mean(rows: Sequence[Mapping[str, object]]) -> dict[str, object]:
    """What all the rows share is kept. A figure that some lack is the mean of the others."""
    mean: dict[str, object] = {"worst_error_pct": max(abs(cast(float, row["error_pct"])) for row in rows)}
    for key, first in rows[0].items():
        values = [value for row in rows if isinstance(value := row[key], int | float)]
        values = [abs(value) for value in values] if "error" in key else values
        if not values:
            mean[key] = [] if isinstance(first, list) else None
        else:
            mean[key] = values[0] if len(set(values)) == 1 else fmean(values)
    return mean


def combine(replays: list[Replay]) -> Replays:
    """For one gauging, its replay. For several, `rows` and `guided` hold means, with the errors as mean magnitudes."""
    if len(replays) == 1:
        return cast(Replays, {**replays[0], "gaugings": replays})
    chosen = [one["chosen_verticals"] for one in replays]
    return {
        "chosen_verticals": max(filter(None, chosen)) if all(chosen) else None,
        "rows": [cast(Row, _mean(rows)) for rows in zip(*(one["rows"] for one in replays))],
        "guided": [cast(GuidedRow, _mean(rows)) for rows in zip(*(one["guided"] for one in replays))],
        "gaugings": replays,
        "warnings": [f"{one['file']}: {warning}" for one in replays for warning in one["warnings"]],
    }


def site(record: Record, name: str, verticals: int | None) -> "Site":
    """The gauging's bed, as an instrument stores it."""
    bed = sorted({round(x, 3): round(depth, 3) for x, depth in profiles(record)[0]}.items())
    stations, depths = (list(column) for column in zip(*bed))
    stored: StoredBed = {
        "stations_m": stations,
        "depths_m": depths,
        "stage_m": record.result()["stage_m"],
        "verticals": verticals,
    }
    data: Site = {"version": settings.VERSION, "site": name, "bed": stored}
    try:
        settings.check_site(data)
    except ValueError as error:
        raise PicogaugeError(f"{record.file}: {error}") from None
    return data
