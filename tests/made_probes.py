"""A made-up probe of any head, by potential flow round a sphere, and sheets of it as owners would save them."""

import numpy as np

from picogauge.probe.calibration import Calibration

REF_PA = 97_000.0
CROSS = (None, 0, 180, 270, 90)  # centre, left, right, up, down


def grid(reach=24, count=9, level=False):
    axis = np.linspace(-reach, reach, count)
    return [part.ravel() for part in np.meshgrid([0.0] if level else axis, axis, indexing="ij")]


def shares(azimuths, pitch, yaw):
    """Each hole's pressure above static, over dynamic pressure. None is the centre; the others are 40° back."""
    flow = np.column_stack([np.ones(len(yaw)), np.tan(np.radians(yaw)), np.tan(np.radians(pitch))])
    flow /= np.linalg.norm(flow, axis=1, keepdims=True)
    back, roll = np.radians([[0, 0] if at is None else [40, at] for at in azimuths]).T
    return 1 - 2 * (1 - (flow @ [np.cos(back), np.sin(back) * np.cos(roll), np.sin(back) * np.sin(roll)]) ** 2)


def calibration(azimuths=CROSS, angles=None, dynamics=(600,), noise=5e-4, seed=0):
    pitch, yaw = (np.tile(axis, len(dynamics)) for axis in angles or grid(level=len(azimuths) == 3))
    dynamic, count = np.repeat(np.array(dynamics, float), len(yaw) // len(dynamics)), len(yaw)
    values = shares(azimuths, pitch, yaw) + np.random.default_rng(seed).normal(0, noise, (count, len(azimuths)))
    pressures = np.pad(values * dynamic[:, None], ((0, 0), (0, max(0, 5 - len(azimuths)))), constant_values=np.nan)
    known = np.full(count, REF_PA), np.full(count, 20.0), pitch, yaw, dynamic, np.zeros(count)
    return Calibration(pressures, *known, np.full(count, "made"), np.arange(count) + 2, numbered=azimuths is not CROSS)


def sheet(columns, separator=","):
    """`columns` maps each heading to its values, or to a constant."""
    rows = zip(*np.broadcast_arrays(*columns.values()))
    return "".join(separator.join(line) + "\n" for line in [columns, *([f"{x:.10g}" for x in row] for row in rows)])


def as_sheet(rows):
    """Rows of five named holes, under our own headings."""
    holes = dict(zip(("p_center_pa", "p_left_pa", "p_right_pa", "p_up_pa", "p_down_pa"), rows.pressures_pa.T))
    known = ("pitch_deg", "yaw_deg", "p_total_pa", "p_static_pa", "p_ref_pa")
    return sheet(holes | {name: getattr(rows, name) for name in known})
