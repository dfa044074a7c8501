"""Whether each hole behaves as its name says. A swap is named only where every hole clearly fits another place."""

import numpy as np

from picogauge_core.probe.flow import HOLES

from .calibration import Calibration
from .layout import BLIND_SHARE, CROSS, CROSS_DEG, Layout, near_axis

NEAR_DEG = 10  # rows that come no nearer to the axis do not show what the holes read there
LOW_CENTRE = 0.5  # of dynamic pressure, on the axis
CENTRE_RANGE = 0.96, 1.04  # the same, for a sound one. Real probes give 1.00 to 1.015
_OTHER_CAUSES = {
    ("center", "right", "left"): "the rig counts yaw the other way",
    ("center", "right", "left", "up", "down"): "the rig counts yaw the other way",
    ("center", "left", "right", "down", "up"): "the rig counts pitch the other way",
    ("center", "right", "left", "down", "up"): "the rig counts both angles the other way, or the probe is upside down",
    ("center", "down", "up", "right", "left"): "the pitch and yaw columns are exchanged",
    ("center", "up", "down", "left", "right"): "the pitch and yaw columns are exchanged, or the probe is rolled by 90°",
    ("center", "down", "up", "left", "right"): "the pitch and yaw columns are exchanged, or the probe is rolled by 90°",
    ("center", "up", "down", "right", "left"): "the pitch and yaw columns are exchanged, or the probe is rolled by 90°",
}


def _places(slopes: np.ndarray, centre: int) -> list[str]:
    """The place that each hole's slopes put it in; '' if in none."""
    pitch, yaw = slopes - slopes[:, [centre]]
    azimuths = np.degrees(np.arctan2(pitch, yaw))
    fits = [
        [name for name, at in CROSS.items() if abs((angle - at + 180) % 360 - 180) < CROSS_DEG] for angle in azimuths
    ]
    return ["center" if i == centre else "".join(names) for i, names in enumerate(fits)]


def total_warning(rows: Calibration, layout: Layout) -> str | None:
    """On the axis the centre hole is a pitot tube, so it checks the tunnel's own pressures. Of rows at one speed."""
    if (off_deg := np.hypot(*rows.angles_deg.T)).min() > NEAR_DEG:
        return None
    # A parabola may miss among few wide rows, and one row may be wrong, so the one that is nearer to sound counts.
    levels = near_axis(rows, layout.holes)[0].max(), rows.coefficients[off_deg.argmin(), : layout.holes].max()
    level = float(min(levels, key=lambda level: abs(level - 1)))
    if CENTRE_RANGE[0] <= level <= CENTRE_RANGE[1]:
        return None
    return (
        f"on the axis the centre hole reads {level:.2f} of the tunnel's dynamic pressure, and should read all of it. "
        f"Either its tube leaks, or the total pressure that was given is wrong, and with it every speed by "
        f"{abs(max(level, 0.01) ** -0.5 - 1):.0%}"
    )


def warning(rows: Calibration, layout: Layout) -> str | None:
    """Of arranged rows at one speed. The centre hole is level on the axis, and the others slope."""
    count, names = layout.holes, layout.names
    if np.hypot(*rows.angles_deg.T).min() > NEAR_DEG:
        return None
    level, slopes = near_axis(rows, count)
    centre, size = int(level.argmax()), np.hypot(*slopes)
    if level[0] < LOW_CENTRE and size[0] < 2 * BLIND_SHARE * np.median(size[1:]):
        cure = "check its tube, and the tunnel's pressures"
        return f"the {names[0]} hole reads only {level[0]:.2f} of the dynamic pressure on the axis; {cure}"
    flat = [i for i in range(count) if i != centre and size[i] < BLIND_SHARE * np.median(np.delete(size, centre))]
    if flat and not (layout.head and count == 6 and len(flat) == 1):  # a sixth port is often a static ring
        return f"the {' and '.join(names[i] for i in flat)} hole hardly responds to angle; check its tube"
    places = _places(slopes, centre)
    if layout.head or places == list(HOLES[:count]) or sorted(places) != sorted(HOLES[:count]):
        return None
    moved = " and ".join(name for name, hole, place in zip(names, HOLES, places) if hole != place)
    cure = "--holes " + ",".join(place for _, place in sorted(zip(layout.order, places)))
    if other := _OTHER_CAUSES.get(tuple(places)):
        return f"either {other}, or the {moved} tubes are swapped; if they are swapped, fit with {cure}"
    return f"the {moved} tubes look swapped; if they are, fit with {cure}"
