"""How far a table's results are from a known flow, row by row."""

from dataclasses import replace

import numpy as np

from .calibration import Calibration
from .screening import loads, split_speeds
from .tables import Results, Table

SIGMAS_PER_U95 = 1.96


def on_channels(table: Table, rows: Calibration) -> np.ndarray:
    """The rows' pressures, as `Table.invert` takes them."""
    return rows.pressures_pa[:, : max(5, table.probe.holes)] if rows.numbered else table.channels(rows.pressures_pa)


def errors(table: Table, rows: Calibration, results: Results) -> Results:
    """Result minus truth, row by row. Mach is in per cent, and total pressure in per cent of dynamic."""
    medium = table.probe.fluid
    return {
        "pitch": results["pitch_deg"] - rows.pitch_deg,
        "yaw": results["yaw_deg"] - rows.yaw_deg,
        "mach": 100 * (results["mach"] / medium.mach(loads(rows, medium), np) - 1),
        "total": 100 * (results["p_total_pa"] - rows.p_total_pa) / rows.dynamic_pa,
    }


def intervals(results: Results) -> Results:
    """The 95 % interval that the table states for each of those errors but the last."""
    mach = 100 * results["mach_u95"] / results["mach"]
    return {"pitch": results["pitch_u95_deg"], "yaw": results["yaw_u95_deg"], "mach": mach}


def speed_groups(table: Table, rows: Calibration) -> list[np.ndarray]:
    """The indices of each speed's rows, slowest first."""
    return [group.row for group in split_speeds(replace(rows, row=np.arange(len(rows))), table.probe.fluid)]


def judged_quantities(table: Table) -> list[str]:
    return ["yaw", "mach"] if table.probe.holes == 3 else ["pitch", "yaw", "mach"]
