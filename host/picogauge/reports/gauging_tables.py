"""The tables of a gauging's report. A river's panels, points and quality marks share one, to fit on a page."""

import math
from dataclasses import dataclass, field

from picogauge_core.gauging.cable import Cable, air_line_m
from picogauge_core.gauging.conduit import Traverse, Weir
from picogauge_core.gauging.kasugaya import Kasugaya
from picogauge_core.gauging.river import River
from picogauge_core.gauging.section import Point, Vertical

from ..gauging import quality, shown
from ..gauging.record import Record

Row = dict[str, str]  # by heading
SOUNDINGS_ACROSS = 4  # a bed's long list stands in so many columns
_METHODS = {"ice-0.5": "0.5, ice", "gauss-3": "3-point Gauss", "kreps": "Kreps"}


@dataclass(frozen=True)
class Table:
    title: str
    headings: list[str]
    groups: list[list[list[str]]]  # each is some rows that stay together, such as a vertical's
    notes: list[str] = field(default_factory=list)  # which its cells refer to by their numbers, from 1


class _Maker:
    """Makes one table, in one system of units."""

    def __init__(self, system: str) -> None:
        self._system = system
        self._notes: list[str] = []

    def cell(self, name: str, value: float | None, quantity: str = "length") -> Row:
        text = "" if value is None else shown.bare(value, quantity, self._system)
        return {f"{name}, {shown.unit(quantity, self._system)}": text}

    def notes(self, texts: list[str]) -> Row:
        texts = [text for text in texts if text]
        self._notes += [text for text in dict.fromkeys(texts) if text not in self._notes]
        return {"Notes": ", ".join(str(self._notes.index(text) + 1) for text in texts)}

    def point(self, point: Point | None, quantity: str = "velocity") -> Row:
        return {
            "Turns": _count(point.turns if point else None),
            "Seconds": _count(point.seconds if point else None),
            **self.cell("Pressure", point.pressure_pa if point else None, "pressure"),
            **self.cell("Velocity", point.velocity_m_s if point else None, quantity),
        }

    def table(self, title: str, groups: list[list[Row]]) -> Table:
        """The first row has every heading. A column that is empty throughout is left out."""
        rows = [row for group in groups for row in group]
        headings = [heading for heading in rows[0] if any(row.get(heading) for row in rows)]
        cells = [[[row.get(heading, "") for heading in headings] for row in group] for group in groups]
        return Table(title, headings, cells, self._notes)


def _count(value: float | None) -> str:
    return "" if value is None else f"{value:g}"


def _mark_cells(mark: quality.Mark | None) -> Row:
    keys = {"Lowest SNR, dB": "snr_db", "Spikes, %": "spikes_pct", "Flow angle, °": "angle_deg"}
    values = {heading: mark.get(key) if mark else None for heading, key in keys.items()}
    return {heading: "" if value is None else f"{value:.1f}" for heading, value in values.items()}


def _flags(mark: quality.Mark | None) -> list[str]:
    return [f"the instrument's flag: {flag}" for flag in mark["flags"]] if mark else []


def _method_cells(vertical: Vertical, is_guided: bool) -> Row:
    if vertical.points:
        method = vertical.method()
        return {"Method": _METHODS.get(method, method), "Coefficient": f"{vertical.factor:.2f}"}
    if is_guided:
        return {"Method": "modelled" if vertical.depth_m else "", "Coefficient": ""}
    return {"Method": "", "Coefficient": f"{vertical.wall_factor:.2f}"}


def _share_of_depth(point: Point | None) -> Row:
    if point is None:
        return {"Share of depth": ""}
    return {"Share of depth": "mean" if point.fraction is None else f"{point.fraction:.2f}"}


def _panels(river: River, marks: dict[float, quality.Mark]) -> Table:
    """A row for each point. Each mark that is shown is taken out of `marks`."""
    make, groups = _Maker(river.units), []
    panels = [panel for channel in river.panels() for panel in channel]
    for (vertical, width, velocity), share in zip(panels, river.shares_pct()):
        mark = marks.pop(round(vertical.station_m, quality.PLACES), None)
        first = vertical.points[0] if vertical.points else None
        top = {
            **make.cell("Station", vertical.station_m),
            **make.cell("Depth", vertical.depth_m),
            **make.cell("Ice", vertical.ice_m or None),
            **make.cell("Width", width),
            **_method_cells(vertical, river.method == "guided"),
            **_share_of_depth(first),
            **make.point(first),
            **make.cell("Mean velocity", velocity, "velocity"),
            **make.cell("Discharge", vertical.depth_m * width * velocity, "discharge"),
            "Share, %": f"{share:.1f}",
            **_mark_cells(mark),
            **make.notes([first.note if first else "", *_flags(mark)]),
        }
        below = [_share_of_depth(point) | make.point(point) | make.notes([point.note]) for point in vertical.points[1:]]
        groups.append([top, *below])
    return make.table("Observations, and discharge by panel", groups)


def _other_marks(marks: list[quality.Mark], system: str) -> Table:
    make = _Maker(system)
    rows = [make.cell("Station", mark["station_m"]) | _mark_cells(mark) | make.notes(_flags(mark)) for mark in marks]
    return make.table("The instrument's quality marks at other stations", [[row] for row in rows])


def _soundings(river: Kasugaya) -> Table:
    """Down each pair of columns, and then across."""
    make = _Maker(river.units)
    pairs = [make.cell("Station", station) | make.cell("Depth", depth) for station, depth in river.bed]
    down = math.ceil(len(pairs) / SOUNDINGS_ACROSS)
    rows = [[text for pair in pairs[i::down] for text in pair.values()] for i in range(down)]
    headings = [heading for pair in pairs[::down] for heading in pair]
    return Table("Soundings", headings, [[row + [""] * (len(headings) - len(row))] for row in rows])


def _cable(cable: Cable, system: str) -> Table:
    """As they were read. A depth that the office corrected is in the other tables."""
    make, groups = _Maker(system), []
    for one in sorted(cable.soundings, key=lambda one: one.station_m):
        air_line = air_line_m(one.angle_deg, one.air_m)
        row = {
            **make.cell("Station", one.station_m),
            "Angle, °": f"{one.angle_deg:g}",
            **make.cell("Reel above water", one.air_m),
            **make.cell("Reel read", one.reel_m),
            **make.cell("Less air line", air_line),
            **make.cell("Less wet line", one.reel_m - air_line - one.depth_m()),
            **make.cell("Depth", one.depth_m()),
        }
        groups.append([row])
    return make.table("Soundings with the cable at an angle", groups)


def _of_river(river: River, marks: list[quality.Mark]) -> list[Table]:
    unshown = {mark["station_m"]: mark for mark in marks}
    found = [_panels(river, unshown)]
    if unshown:
        found.append(_other_marks(list(unshown.values()), river.units))
    if isinstance(river, Kasugaya):
        found.append(_soundings(river))
    if river.cable and river.cable.soundings:
        found.append(_cable(river.cable, river.units))
    return found


def of_traverse(traverse: Traverse) -> Table:
    make, groups = _Maker(traverse.units), []
    length, speed = shown.place_quantity(traverse), traverse.speed()
    for number, spot in enumerate(traverse.spots, 1):
        place = {"Point": str(number), **make.cell("Across", spot.x_m, length), **make.cell("Down", spot.y_m, length)}
        place["Weight"] = f"{spot.weight:.4f}"
        rows = [place | make.point(point, speed) | make.notes([point.note]) for point in spot.points]
        groups.append(rows or [place | make.point(None, speed) | make.notes([])])
    return make.table("Observations", groups)


def _of_weir(site: Weir) -> Table:
    make = _Maker(site.units)
    sizes = make.cell("Crest height", site.crest_m) | make.cell("Crest width", site.width_m)
    return make.table("Observations", [[make.cell("Head", head) | sizes] for head in site.heads_m])


def tables(record: Record) -> list[Table]:
    gauging = record.gauging
    if isinstance(gauging, River):
        return _of_river(gauging, record.marks)
    if isinstance(gauging, Traverse):
        return [of_traverse(gauging)]
    assert isinstance(gauging, Weir)
    return [_of_weir(gauging)]
