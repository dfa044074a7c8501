"""The page that `map` writes: a survey's maps, one setting at a time, or a recording's trends."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypedDict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from ..files.source import Source
from ..readers.flows import FlowRows, read_flow
from ..rigs.routes import POSITIONS
from ..tunnel import settings, sums, zeros
from ..tunnel.spectra import Tube
from ..tunnel.traverse import VELOCITY, Traverse, analyse
from . import trends, vtk
from .pages import INK, SIGNAL, WATER, figure, render
from .sums import statements

_ARROWS_ACROSS = 24
_SIGNED, _UNDER_ARROWS = "RdBu_r", "Wistia"


class SettingSummary(sums.Sums):
    label: str
    axes: str  # such as "yz" for a plane, or "z" for a line
    points: int
    flagged: int
    flags: dict[str, int]
    free_speed_m_s: float | None
    largest_loss: float | None
    circulation_m2_s: float | None
    drift_pa: float | None


class _Always(TypedDict):
    rows: int
    warnings: list[str]


class MapSummary(_Always, total=False):
    settings: list[SettingSummary]
    recording: trends.RecordingSummary


class _Panel(NamedTuple):
    title: str
    values: np.ndarray
    colours: str = "viridis"


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _summary(label: str, traverse: Traverse, body: sums.Body) -> SettingSummary:
    rows = traverse.rows
    return {
        "label": label,
        "axes": "".join("xyz"[axis] for axis in traverse.axes),
        "points": len(rows),
        "flagged": int((rows.flags != "").sum()),
        "flags": dict(Counter(name for names in rows.flags for name in names.split("|") if name)),
        "free_speed_m_s": _finite(traverse.free_speed_m_s),
        "largest_loss": _finite(np.fmax.reduce(traverse.loss)),
        "circulation_m2_s": _finite(traverse.circulation_m2_s),
        "drift_pa": _finite(np.fmax.reduce(rows["drift_pa"])),
        **sums.of(traverse, body),
    }


def _drawn(traverse: Traverse) -> tuple[np.ndarray, list[str]]:
    """The places along the page's axes, in mm if they are lengths; and the axes' labels."""
    headings = [traverse.rows.unitless.get(POSITIONS[axis]) for axis in traverse.axes]
    places = traverse.positions_m[:, traverse.axes] * [1 if heading else 1000 for heading in headings]
    plain = [heading and heading.replace("$", r"\$") for heading in headings]  # or Matplotlib would see mathematics
    return places, [heading or f"{'xyz'[axis]} mm" for heading, axis in zip(plain, traverse.axes)]


def _fill(drawing: Figure, plot: Axes, traverse: Traverse, points_mm: np.ndarray, panel: _Panel) -> None:
    known = np.isfinite(panel.values)
    low, high = panel.values[known].min(), panel.values[known].max()
    if panel.colours == _SIGNED:  # zero is the middle of the white band
        steps = np.linspace(-1, 1, 20) * max(-low, high, 1e-6)
    else:
        steps = np.linspace(low, max(high, low + 1e-6), 20)
    hidden = ~known[traverse.triangles].all(axis=1)
    mesh = Triangulation(points_mm[:, 0], points_mm[:, 1], traverse.triangles, hidden)
    if not hidden.all():
        filled = plot.tricontourf(mesh, np.nan_to_num(panel.values), steps, cmap=panel.colours)
        drawing.colorbar(filled, shrink=0.85, ticks=MaxNLocator(7))
    plot.set_title(panel.title, fontsize=10)


def _arrows(plot: Axes, traverse: Traverse, points_mm: np.ndarray) -> None:
    """The velocity in the plane, less the free stream's. Crowded points are thinned."""
    velocity = [traverse.rows[VELOCITY[axis]] - (axis == 0) * traverse.free_speed_m_s for axis in traverse.axes]
    across, up = np.nan_to_num(velocity) if np.isnan(velocity).all(axis=1).any() else velocity
    known = np.flatnonzero(np.isfinite(across + up))
    cells = ((points_mm[known] - points_mm.min(axis=0)) / np.ptp(points_mm, axis=0) * _ARROWS_ACROSS).round()
    shown = known[np.unique(cells, axis=0, return_index=True)[1]]
    if len(shown) and (longest := np.percentile(np.hypot(across, up)[shown], 95)) > 0:
        scale = longest * max(8.0, math.sqrt(len(shown)))
        arrows = plot.quiver(*points_mm[shown].T, across[shown], up[shown], color=INK, scale=scale, width=0.004)
        unit = float(f"{longest:.1g}")
        key = plot.quiverkey(arrows, 0.93, -0.15, unit, f"{unit:g} m/s", labelpos="E", fontproperties={"size": 8})
        key.set_in_layout(False)


def _plane(traverse: Traverse) -> Figure:
    rows, (points_mm, labels) = traverse.rows, _drawn(traverse)
    (normal,) = {0, 1, 2} - set(traverse.axes)
    through = _Panel(
        f"{'uvw'[normal]}, through the plane, m/s", rows[VELOCITY[normal]], _SIGNED if normal else _UNDER_ARROWS
    )
    cross = _Panel(
        "Cross-flow, m/s", np.hypot(*np.nan_to_num([rows["v_m_s"], rows["w_m_s"]])) + 0 * rows["v_m_s"], _UNDER_ARROWS
    )
    with_arrows = through._replace(title=through.title + "; arrows in it") if normal else cross
    panels = [
        _Panel("Speed, m/s", rows["speed_m_s"]),
        _Panel("Loss of total pressure, over dynamic", traverse.loss, _SIGNED),
        with_arrows,
        _Panel("Vorticity, anticlockwise, 1/s", traverse.vorticity_1_s, _SIGNED),
        _Panel("Turbulence intensity, %", rows["turbulence_pct"]),
        _Panel("95 % uncertainty of speed, m/s", rows["speed_u95_m_s"]),
    ]
    panels = [panel for panel in panels if np.isfinite(panel.values).any()]
    shape, bands = np.ptp(points_mm[:, 1]) / np.ptp(points_mm[:, 0]), -(-len(panels) // 2)
    drawing, axes = figure(9, bands * (0.8 + 2.9 * min(max(shape, 0.5), 1.3)), bands, 2, squeeze=False)
    flagged = rows.flags != ""
    for plot, panel in zip(axes.flat, panels):
        _fill(drawing, plot, traverse, points_mm, panel)
        if panel is with_arrows:
            _arrows(plot, traverse, points_mm)
        elif len(rows) <= 2500:
            plot.plot(*points_mm[~flagged].T, ".", color="0.35", markersize=1)
        plot.plot(
            *points_mm[flagged].T, "x", color="black", markersize=3.5, markeredgewidth=0.7, clip_on=not any(flagged)
        )
        plot.set(xlabel=labels[0], ylabel=labels[1])
        plot.set_aspect("equal" if 0.25 < shape < 4 else "auto")
    for plot in axes.flat[len(panels) :]:
        plot.set_visible(False)
    return drawing


def _line(traverse: Traverse) -> Figure:
    order = np.argsort(traverse.positions_m[:, traverse.axes[0]])
    places, labels = _drawn(traverse)
    rows, along = traverse.rows.take(order), places[order, 0]
    panels = {
        "Speed, m/s": {"speed": rows["speed_m_s"]},
        "Loss of total pressure,\nover dynamic": {"loss": traverse.loss[order]},
        "Cross-flow, m/s": {"v": rows["v_m_s"], "w": rows["w_m_s"]},
        "Turbulence intensity, %": {"turbulence": rows["turbulence_pct"]},
    }
    panels = {title: curves for title, curves in panels.items() if np.isfinite(list(curves.values())).any()}
    drawing, axes = figure(9, 2.1 * max(1, len(panels)), max(1, len(panels)), squeeze=False, sharex=True)
    flagged = rows.flags != ""
    for plot, (title, curves) in zip(axes.flat, panels.items()):
        for (name, values), colour in zip(curves.items(), (WATER, SIGNAL)):
            plot.plot(along, values, ".-", color=colour, label=name)
            plot.plot(along[flagged], values[flagged], "x", color="black")
        for at in along[np.isnan(rows["speed_m_s"])]:
            plot.axvline(at, color="0.7", linestyle=":")
        plot.set_ylabel(title)
        if len(curves) > 1:
            plot.legend(frameon=False)
    speed, doubt = rows["speed_m_s"], rows["speed_u95_m_s"]
    axes[0, 0].fill_between(along, speed - doubt, speed + doubt, color=WATER, alpha=0.2, linewidth=0)
    axes[-1, 0].set_xlabel(labels[0])
    return drawing


@dataclass
class Mapped:
    """A file that has been read and summed, and can be drawn or exported. A recording has no traverses."""

    source: Source
    where: Sequence[str]
    rows: FlowRows
    traverses: list[Traverse]
    summary: MapSummary

    def html(self, tube: Tube | None = None) -> str:
        """`tube` is for a recording, whose summary this completes."""
        if not self.traverses:
            html, self.summary["recording"] = trends.page(self.source, self.rows, tube)
            return html
        shown = [
            (about, _finite(one.free_total_pa), _plane(one) if len(one.triangles) else _line(one), statements(about))
            for about, one in zip(self.summary["settings"], self.traverses)
        ]
        name, warnings = self.source.path.name, self.source.warnings
        return render("map.html", name=name, where=self.where, warnings=warnings, settings=shown)

    def vtk(self, path: Path) -> bytes:
        if not self.traverses:
            raise self.source.error("a recording has no positions, so it makes no VTK file")
        return vtk.content(self.traverses, path)


def read(source: Source, where: Sequence[str] = (), body: sums.Body | None = None) -> Mapped:
    """`where` holds conditions such as "J=0.6"."""
    rows = settings.choose(read_flow(source), where)
    result: MapSummary = {"rows": len(rows), "warnings": source.warnings}
    if not (given := [rows[key] for key in POSITIONS if rows.has(key)]):
        return Mapped(source, where, rows, [], result)
    if not (placed := np.logical_and.reduce(np.isfinite(given))).any():
        raise source.error("no row has a whole position")
    if not placed.all():
        count = (~placed).sum()
        source.warn(
            "1 row has no position, and is left out"
            if count == 1
            else f"{count} rows have no position, and are left out"
        )
    if rows.has("drift_pa") and (open_ended := np.isnan(rows["drift_pa"]).sum()):
        source.warn(zeros.open_ended(open_ended))
    parts = [(setting.label, analyse(setting.rows)) for setting in settings.split(rows.take(placed))]
    result["settings"] = [_summary(label, traverse, body or sums.Body()) for label, traverse in parts]
    return Mapped(source, where, rows, [traverse for _, traverse in parts], result)


def page(source: Source, where: Sequence[str] = (), tube: Tube | None = None) -> tuple[str, MapSummary]:
    mapped = read(source, where)
    return mapped.html(tube), mapped.summary
