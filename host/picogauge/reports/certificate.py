"""A table's certificate: one page to print and sign."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.spatial import ConvexHull

from picogauge_core.probe.fluid import Gas

from ..probe import misses, reach, verdict
from ..probe import mounting as mountings
from ..probe.certifying import Certificate
from ..probe.tables import Table
from .pages import PALE, SIGNAL, WATER, figure, render

ROOM_C = 20
MAX_FILES, MAX_WARNINGS = 3, 3  # that are spelled out, for one page
METHODS = {
    "surface": "surface: smooth maps of the holes' pressures at each speed",
    "tr668": "polynomials of NAL TR-668",
    "tr668-smooth": "polynomials of NAL TR-668, smoothed across speeds",
}
QUANTITIES = {"pitch": "Pitch °", "yaw": "Yaw °", "mach": "Speed %"}


def range_plot(table: Table, plot: Axes) -> None:
    """The calibrated angles of every speed, as a pale ground."""
    angles = np.vstack([speed.angles_deg for speed in reach.by_speed(table)])
    if table.probe.holes == 3:
        plot.axvspan(angles[:, 1].min(), angles[:, 1].max(), color=PALE)
        plot.set(yticks=[])
    else:
        outline = angles[ConvexHull(angles, qhull_options="QJ").vertices]
        plot.fill(outline[:, 1], outline[:, 0], facecolor=PALE, edgecolor=WATER, linewidth=0.6)
        plot.set(ylabel="pitch °", aspect="equal")
    plot.set(xlabel="yaw °")


def _figure(made: Certificate) -> Figure:
    drawing, plot = figure(2.9, 2.7)
    range_plot(made.table, plot)
    if made.rows is not None:
        plot.plot(made.rows.yaw_deg, made.rows.pitch_deg, ".", color=SIGNAL, markersize=3)
    plot.set_title("Calibrated angles" if made.rows is None else "Range, and rows tested", fontsize=10)
    return drawing


def _angles(table: Table) -> str:
    """What every speed covers. One that was calibrated less widely must not borrow the others' range."""
    speeds = reach.by_speed(table)
    low = np.max([speed.angles_deg.min(axis=0) for speed in speeds], axis=0)
    high = np.min([speed.angles_deg.max(axis=0) for speed in speeds], axis=0)
    pitch, yaw = (f"{start:+.0f}° to {end:+.0f}°".replace("-", "−") for start, end in zip(low, high))
    if table.probe.holes == 3:
        return f"yaw {yaw}, roughly, at zero pitch"
    return f"pitch {pitch} and yaw {yaw}, roughly, and within the outline drawn"


def _speeds(table: Table) -> str:
    if not _has_speed(table):
        return "not recorded; the table takes the flow to be incompressible"
    medium, machs = table.probe.fluid, [speed.mach for speed in reach.by_speed(table)]
    slowest, fastest = (medium.speed_m_s(mach, ROOM_C) for mach in (machs[0], machs[-1]))
    if len(machs) == 1:
        text = f"one, Mach {machs[0]:.3g} ({slowest:.3g} m/s at {ROOM_C} °C)"
    else:
        in_m_s = f"{slowest:.3g} to {fastest:.3g} m/s at {ROOM_C} °C"
        text = f"{len(machs)}, from Mach {machs[0]:.3g} to {machs[-1]:.3g} ({in_m_s})"
    low, high = table.describe()["mach_range"]
    return f"{text}. Readings are flagged below Mach {low:.3g} and above {high:.3g}"


def _has_speed(table: Table) -> bool:
    """A calibration of coefficients alone is stored at a made-up speed, which is then said to have no effect."""
    return any(table.header.get("beyond", [1]))


def _fluid(table: Table) -> str:
    medium = table.probe.fluid
    if not isinstance(medium, Gas):
        return "water"
    about = medium.describe()
    return "air" if about == Gas().describe() else f"a gas with κ = {about['kappa']:g} and R = {about['r']:g} J/(kg K)"


def _facts(made: Certificate) -> list[tuple[str, str]]:
    table, about = made.table, made.table.describe()
    name = made.probe if made.probe == about["probe"] else f"{made.probe} (in the table, {about['probe']})"
    facts = [
        ("Probe", f"{name}, with {about['holes']} holes, in {_fluid(table)}"),
        ("Issued", made.date.isoformat()),
        ("Table's checksum", f"{about['checksum']}; an instrument's info shows the same while it uses this table"),
        ("Method", f"{METHODS[about['method']]}; angles by the {about['convention']} convention"),
        ("Angles", _angles(table)),
        ("Speeds", _speeds(table)),
    ]
    if mounting := mountings.of(table):
        angles = f"pitch {mounting['pitch_deg']:+.2f}° and yaw {mounting['yaw_deg']:+.2f}°".replace("-", "−")
        facts.append(
            ("Mounting", f"an error of {angles}, found by rolling the probe on {mounting['date']}, is taken off")
        )
    return facts


def _some(texts: list[str], most: int) -> list[str]:
    return texts if len(texts) <= most else [*texts[: most - 1], f"and {len(texts) - most + 1} more"]


def page(made: Certificate) -> str:
    about = made.table.describe()
    return render(
        "certificate.html",
        made=made,
        facts=_facts(made),
        drawing=_figure(made),
        has_speed=_has_speed(made.table),
        quantities=[QUANTITIES[name] for name in misses.judged_quantities(made.table)],
        verdict=verdict.sentence(made.check) if made.check else "",
        files=", ".join(_some(list(dict.fromkeys(made.rows.file.tolist())), MAX_FILES)) if made.rows else "",
        warnings=_some(made.warnings, MAX_WARNINGS),
        footer=f"{made.probe} · checksum {about['checksum']} · {made.date.isoformat()}",
    )
