"""Reading solved flow with its positions or times, as `survey`, `reduce` and `record` write it; and lists of points."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from picogauge_core.probe.fluid import KELVIN, Gas

from ..files.source import Source
from .probes import datum, matlab, pitot, questions
from .sheets.columns import Column
from .sheets.sheet import Sheet
from .sheets.unclear import UnclearSheet


def _column(key: str, dimension: str | None, names: str = "", also: str = "") -> Column:
    """With no names, only our own heading is taken for it."""
    return Column(key, dimension, names, False, also=also, strict=True)


POSITION_COLUMNS = [_column(f"{axis}_m", "length", axis, "pos position probe traverse coord*") for axis in "xyz"]
_RECORDING_COLUMNS = [
    _column("time_s", "time", "time t", "elapsed"),
    _column("pitch_deg", "angle", "pitch alpha", "angle flow"),
    _column("yaw_deg", "angle", "yaw beta", "angle flow"),
    _column("speed_sd_m_s", "velocity"),
]
_FLOW_COLUMNS = [
    _column("speed_m_s", "velocity", "speed velocity vel v+mag u+mag", "mean air flow mag magnitude"),
    *(_column(f"{v}_m_s", "velocity", f"{v} v+{x} u+{x} vel*+{x}", "mean velocity") for v, x in zip("uvw", "xyz")),
    _column("p_total_pa", "pressure", "total p+tot pt p+0", "p pressure mean probe"),
    _column("p_static_pa", "pressure", "static p+stat ps", "p pressure mean probe"),
    _column("tunnel_total_pa", "pressure", "tunnel+total", "p pressure"),
    _column("tunnel_static_pa", "pressure", "tunnel+static", "p pressure"),
    _column("turbulence_pct", None),
    _column("speed_u95_m_s", "velocity"),
    _column("speed_scatter_m_s", "velocity"),
    _column("drift_pa", "pressure"),
]
_NUMBERS = POSITION_COLUMNS + _RECORDING_COLUMNS + _FLOW_COLUMNS
_COLUMNS = [*_NUMBERS, _column("flags", None), *pitot.AIR_COLUMNS]
_ROOM_C = 20.0
_RATIO = re.compile(r"([xyz])\s*(?:/|_over_|_by_)\s*[^\W\d]", re.IGNORECASE)  # such as y/pitch and x/D


@dataclass
class FlowRows:
    """The columns above, NaN where the file has none; and its others, any of which may name a setting."""

    numbers: dict[str, np.ndarray]
    flags: np.ndarray
    others: dict[str, np.ndarray]  # numbers if all their cells are, or else text
    unitless: dict[str, str] = field(default_factory=dict)  # the heading of each position that is not in metres

    def __len__(self) -> int:
        return len(self.flags)

    def __getitem__(self, key: str) -> np.ndarray:
        return self.numbers[key]

    def has(self, key: str) -> bool:
        return bool(np.isfinite(self.numbers[key]).any())

    def take(self, which: np.ndarray) -> "FlowRows":
        numbers, others = ({key: cells[which] for key, cells in part.items()} for part in (self.numbers, self.others))
        return FlowRows(numbers, self.flags[which], others, self.unitless)


def _other(cells: pl.Series, mark: str) -> np.ndarray:
    text = cells.cast(pl.String).str.strip_chars().replace("", None)
    numbers = text.str.replace(mark, ".", literal=True).cast(pl.Float64, strict=False)
    return numbers.to_numpy() if numbers.null_count() == text.null_count() else text.fill_null("").to_numpy()


def _is_recording(sheet: Sheet) -> bool:
    """It has times, and a probe that stays in one place if it says where."""
    keys = [column.key for column in POSITION_COLUMNS if column.key in sheet]
    if not keys or "time_s" not in sheet:
        return not keys
    places = [np.column_stack([sheet.numbers(block, key) for key in keys]) for block in sheet.blocks()]
    return len(np.unique(np.nan_to_num(np.vstack([np.empty((0, len(keys))), *places])), axis=0)) == 1


def _open(source: Source) -> Sheet:
    """A file with no lengths and no times may have its positions as ratios."""
    sheet = Sheet(source, _COLUMNS)
    if "time_s" in sheet or any(column.key in sheet for column in POSITION_COLUMNS):
        return sheet
    ratios = {}
    for heading in reversed(sheet.headings):
        if found := _RATIO.match(heading.text):
            ratios[f"{found[1].lower()}_m"] = heading.text
    if not ratios:
        return sheet
    return Sheet(source.reread(replace(source.options, columns=ratios | dict(source.options.columns))), _COLUMNS)


def _is_length(sheet: Sheet, key: str) -> bool:
    try:
        sheet.scale(key)
    except UnclearSheet:
        return False
    return True


def _free_of_units(sheet: Sheet) -> dict[str, str]:
    """Has each position that names no length read as it stands. Returns their headings."""
    unitless = {}
    for key in (column.key for column in POSITION_COLUMNS):
        if key in sheet and (name := sheet.heading(key)) and not _is_length(sheet, key):
            sheet.claim(_column(key, None), name)
            unitless[key] = name
    return unitless


def _mach(rows: FlowRows) -> np.ndarray:
    """The file's own, or else that of air at its speed. It only allows for compressibility, so it need not be exact."""
    if (stated := rows.others.get("mach")) is not None and stated.dtype != object and np.isfinite(stated).any():
        return stated
    air, speed = Gas(), rows["speed_m_s"]
    total_k = rows.numbers.get("temperature_c", _ROOM_C) + KELVIN
    sound_squared = air.kappa * air.r * total_k - (air.kappa - 1) / 2 * speed**2
    return speed / np.sqrt(np.where(sound_squared > 0, sound_squared, np.nan))


def read_flow(source: Source) -> FlowRows:
    """A recording, which may be of any length, gets no positions; any other file gets no times."""
    questions.check(source)
    sheet = _open(matlab.as_sheet(source))
    by_pressures = "speed_m_s" not in sheet and "u_m_s" not in sheet
    if by_pressures and pitot.has_holes(sheet):
        raise sheet.refusal(
            "found no speed; a file of a probe's pressures needs `picogauge reduce` first", ["speed_m_s"]
        )
    if by_pressures and not all(key in sheet for key in pitot.PRESSURES):
        cause = "found no speed, nor both total and static pressure; a probe's holes need `picogauge reduce` first"
        lacking = [key for key in pitot.PRESSURES if key not in sheet]
        raise sheet.refusal(cause, lacking if len(lacking) == 1 else ["speed_m_s"])
    unitless = _free_of_units(sheet)
    recording = _is_recording(sheet)
    if recording and "time_s" not in sheet:
        raise sheet.refusal("found no positions, and no times", ["y_m"])
    keys = [c.key for c in (_RECORDING_COLUMNS if recording else POSITION_COLUMNS) + _FLOW_COLUMNS if c.key in sheet]
    parts, flags, others = [], [], {}
    for block in sheet.blocks() if recording else [sheet.whole()]:
        parts.append({key: sheet.numbers(block, key) for key in keys})
        if by_pressures:
            parts[-1]["speed_m_s"] = pitot.speeds_m_s(sheet, block)
            parts[-1]["temperature_c"] = sheet.numbers(block, datum.temperature_key(sheet))
        flags += sheet.text(block, "flags")
        if not recording:
            ours = {"flags", *map(sheet.heading, keys)}
            plain = [cells for cells in block.cells if cells.name not in ours and not cells.dtype.is_nested()]
            others = {cells.name: _other(cells, sheet.mark) for cells in plain if cells.dtype != pl.Binary}
    if not flags:
        raise source.error("there are no rows below the headings")
    numbers = {column.key: np.broadcast_to(np.nan, len(flags)) for column in _NUMBERS}
    numbers |= {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    rows = FlowRows(numbers, np.array(flags, object), others, unitless)
    if by_pressures and not rows.has("speed_m_s"):
        raise source.error("no row has a temperature, and a total pressure above its static pressure")
    for key, name in () if recording else unitless.items():
        source.warn(
            f"{name!r} names no length, so it is drawn as it stands, and gives no vorticity or circulation; "
            f"if it is a length, give its unit, such as --unit {key}=mm"
        )
    if "speed_m_s" not in sheet and not by_pressures:
        numbers["speed_m_s"] = np.hypot(rows["u_m_s"], np.hypot(*np.nan_to_num([rows["v_m_s"], rows["w_m_s"]])))
    if not rows.has("speed_m_s"):
        raise source.error("no row has a speed; see its flags, or give `reduce` a --temperature")
    if not recording:
        numbers["mach"] = _mach(rows)
    return rows


def read_points(source: Source) -> list[dict[str, float]]:
    """In the file's order. An axis that it has no column for is left out."""
    sheet = Sheet(source, POSITION_COLUMNS, [[column.key] for column in POSITION_COLUMNS])
    block = sheet.whole()
    axes = {c.key: sheet.numbers(block, c.key, complete=True).round(6) for c in POSITION_COLUMNS if c.key in sheet}
    return [dict(zip(axes, values)) for values in np.column_stack(list(axes.values())).tolist()]
