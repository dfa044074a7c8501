"""Guided calibrations replayed on real probes, thin speeds, and the time that the guide takes.

python benchmarks/guided_calibration.py ../shared/data
"""

import sys
import time
from pathlib import Path

import numpy as np

from picogauge import Calibration, Gas, Table, check, fit, read_calibration
from picogauge.probe import screening
from picogauge.probe.calibration import stacked
from picogauge.probe.guide import Guide
from picogauge.probe.tours import spread

NASA = ("probes/16071-1", "probes/16071-2", "probes/16328-1", "probes/16328-3", "more-probes/17261-1")
SHEETS = (("seven-hole.csv", 0.5), ("seven-hole.csv", 0.25), ("ball.csv", 0.6), ("ball-again.csv", 0.7))
advice_s: list[float] = []


def time_the_guide() -> None:
    advise = Guide.advise

    def timed(*arguments: object) -> object:
        start = time.process_time()
        advice = advise(*arguments)  # type: ignore[arg-type]
        advice_s.append(time.process_time() - start)
        return advice

    Guide.advise = timed  # type: ignore[method-assign, assignment]


def figures(table: Table, rows: Calibration) -> str:
    result = check(table, rows)
    angle = np.sqrt(np.mean(np.square([result["pitch_rms_deg"], result["yaw_rms_deg"]])))
    cover = "{pitch_coverage_pct:.1f}/{yaw_coverage_pct:.1f}/{mach_coverage_pct:.1f}".format(**result)
    return f"{angle:.3f}° {result['mach_rms_pct']:.2f} %, flagged {result['flagged'] / len(rows):.1%}, cover {cover} %"


def guided(rows: Calibration, test: Calibration | None, target_deg: float) -> None:
    """With no `test` rows, those that were not asked for serve."""
    fitted = fit(rows, target_deg=target_deg)
    rest = test or rows[np.setdiff1d(range(len(rows)), fitted.used)]
    speeds = ", ".join(f"{speed.points} {speed.advice.verdict.value}" for speed in fitted.guided)
    print(
        f"{rows.name} to {target_deg}°: {len(fitted.used) / len(rows):.1%} of the rows; {figures(fitted.table, rest)}"
    )
    print(f"    {speeds}", flush=True)


def thin(rows: Calibration, test: Calibration) -> None:
    speeds = screening.split_speeds(rows, Gas())
    for name, full in (("slowest", 0), ("middle", len(speeds) // 2), ("fastest", len(speeds) - 1)):
        counts = [120 if i == full else 13 for i in range(len(speeds))]
        kept = [own[np.sort(spread(own.angles_deg, np.empty((0, 2)), count))] for own, count in zip(speeds, counts)]
        print(f"    120 at the {name} speed and 13 at each other: {figures(fit(stacked(kept)).table, test)}")


def main(data: Path) -> None:
    time_the_guide()
    for name in NASA:
        rows, test = read_calibration(data / name), read_calibration(data / name, test_rows=True)
        guided(rows, test, 0.05)
        thin(rows, test)
    for name, target_deg in SHEETS:
        guided(read_calibration(data / "more-probes" / name), None, target_deg)
    print(f"the next points take {np.median(advice_s):.2f} s of CPU as a median, and {max(advice_s):.2f} s at most")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
