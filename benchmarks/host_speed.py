"""The array call against scipy's look-up.

python benchmarks/host_speed.py ../shared/data/probes/16071-1
"""

import sys
import timeit
from pathlib import Path

import numpy as np
from scipy.interpolate import LinearNDInterpolator

from picogauge.probe.fitting import fit
from picogauge.probe.speed_map import map_points
from picogauge.readers.probes.calibration import read_calibration

ROWS = 200_000


def main(folder: Path) -> None:
    calibration = read_calibration(folder)
    table = fit(calibration).table
    random = np.random.default_rng(0)
    rows = calibration[random.integers(len(calibration), size=ROWS)]
    rows.pressures_pa *= random.normal(1, 0.002, (ROWS, 5))

    def rate(call: object) -> float:
        return ROWS / min(timeit.repeat(call, number=1, repeat=3)) / 1e6

    print(f"invert: {rate(lambda: table.invert(rows.pressures_pa, rows.p_ref_pa, 20, 1)):.2f} million rows/s")
    known = np.column_stack([calibration.pitch_deg, calibration.yaw_deg, calibration.dynamic_pa])
    points, queries = (
        np.column_stack([map_points(table.probe.coordinates(list(r.pressures_pa.T))), np.log(r.pressures_pa[:, 0])])
        for r in (calibration, rows)
    )
    every_speed = LinearNDInterpolator(points, known, rescale=True)
    print(f"LinearNDInterpolator, every speed: {rate(lambda: every_speed(queries)):.3f} million rows/s")
    first = calibration.file == calibration.file[0]
    one_speed = LinearNDInterpolator(points[first, :2], known[first])
    print(f"LinearNDInterpolator, one speed: {rate(lambda: one_speed(queries[:, :2])):.2f} million rows/s")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
