"""How often `check` is wrong about a table from a handful of points, and whether two probes' files are told apart.

    python benchmarks/still_holds.py ../shared/data

A handful is 5 to 9 rows of one speed, drawn at random from rows that were not fitted. The rows are real. The faults
that are put into them are simulated.
"""

import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np

from picogauge.probe import sisters
from picogauge.probe.calibration import Calibration
from picogauge.probe.checking import check
from picogauge.probe.fitting import fit
from picogauge.probe.screening import split_speeds
from picogauge.probe.tables import Table
from picogauge.readers.probes.calibration import read_calibration

SOUND = ("16071-1", "16071-2", "16328-1", "16328-3")
SISTERS = (SOUND[:2], SOUND[2:])
DRAWS, FAULTY_DRAWS = 500, 50
random = np.random.default_rng(0)


def leaking(rows: Calibration, hole: int, share: float) -> Calibration:
    """The hole loses this share of its pressure above static."""
    pressures = rows.pressures_pa.copy()
    pressures[:, hole] -= share * (pressures[:, hole] - rows.p_static_pa)
    return replace(rows, pressures_pa=pressures)


def rolled(rows: Calibration, roll_deg: float) -> Calibration:
    turned = (rows.yaw_deg + 1j * rows.pitch_deg) * np.exp(1j * np.radians(roll_deg))
    return replace(rows, pitch_deg=turned.imag, yaw_deg=turned.real)


# Each with words that the right cause has.
FAULTS: dict[str, tuple[Callable[[Calibration], Calibration], str]] = {
    "pitch off by 0.1°": (lambda rows: replace(rows, pitch_deg=rows.pitch_deg + 0.1), "remounted"),
    "pitch off by 0.2°": (lambda rows: replace(rows, pitch_deg=rows.pitch_deg + 0.2), "remounted"),
    "yaw off by 1°": (lambda rows: replace(rows, yaw_deg=rows.yaw_deg + 1), "remounted"),
    "rolled by 1°": (lambda rows: rolled(rows, 1), "rolled"),
    "speed off by 0.5 %": (lambda rows: replace(rows, p_total_pa=rows.p_total_pa * 1.01), "speed reads"),
    "2 % leak, centre": (lambda rows: leaking(rows, 0, 0.02), "center hole"),
    "2 % leak, left": (lambda rows: leaking(rows, 1, 0.02), "left hole"),
    "up hole open to static": (lambda rows: leaking(rows, 3, 1), "up hole"),
}


def handfuls(title: str, cases: list[tuple[Table, Calibration]], draws: int, cause: str = "") -> None:
    counts: Counter[str] = Counter()
    for table, rows in cases:
        speeds = split_speeds(rows, table.probe.fluid)
        for _ in range(draws):
            speed = speeds[random.integers(len(speeds))]
            found = check(table, speed[random.choice(len(speed), random.integers(5, 10), replace=False)])
            counts[found["verdict"]] += 1
            counts["right cause"] += any(cause in change["text"] for change in found["changes"])
    keys = ["holds", "cannot_tell", "does_not_hold", *(["right cause"] if cause else [])]
    print(f"{title:34}", ", ".join(f"{key} {100 * counts[key] / draws / len(cases):.1f} %" for key in keys), flush=True)


def verdicts(data: Path) -> None:
    tables = {name: fit(read_calibration(data / "probes" / name)).table for name in SOUND}
    tests = {name: read_calibration(data / "probes" / name, test_rows=True) for name in SOUND}
    for name in SOUND:
        handfuls(
            f"{name} (all rows: {check(tables[name], tests[name])['verdict']})", [(tables[name], tests[name])], DRAWS
        )
    ball, again = (read_calibration(data / "more-probes" / name) for name in ("ball.csv", "ball-again.csv"))
    handfuls("ball.csv's table on ball-again.csv", [(fit(ball).table, again)], DRAWS)
    for one, other in SISTERS:
        handfuls(f"{one} and {other}, crossed", [(tables[one], tests[other]), (tables[other], tests[one])], 100)
    for title, (fault, cause) in FAULTS.items():
        handfuls(title, [(tables[name], fault(tests[name])) for name in SOUND], FAULTY_DRAWS, cause)


def told_apart(title: str, pairs: list[tuple[Calibration, Calibration]]) -> None:
    """By the maps alone; and again with only 13 rows of the second file, ten times over."""
    whole = sum(bool(sisters.unlike([one, other])) for one, other in pairs)
    thinned = [(one, other[random.choice(len(other), 13, replace=False)]) for one, other in pairs * 10]
    thin = np.mean([bool(sisters.unlike([one, other])) for one, other in thinned])
    print(f"{title:44} {whole} of {len(pairs)} pairs told apart; with 13 rows, {100 * thin:.0f} %", flush=True)


def mixtures(data: Path) -> None:
    folders = [*(data / "probes" / name for name in SOUND), data / "more-probes/17261-1"]
    paths = {folder.name: sorted(folder.glob("*.pcf")) for folder in folders}
    files = {name: [read_calibration(path) for path in own] for name, own in paths.items()}
    tests = [(read_calibration(path), read_calibration(path, True)) for own in paths.values() for path in own]
    told_apart("one probe, a file and its test rows", tests)
    told_apart("one probe, any two speeds", [pair for own in files.values() for pair in combinations(own, 2)])
    ball, again = (read_calibration(data / "more-probes" / name) for name in ("ball.csv", "ball-again.csv"))
    told_apart("the ball's two runs", [(ball, again)])
    for one, other in SISTERS:
        told_apart(f"{one} and {other}, one speed", list(zip(files[one], files[other])))
        steps = list(pairwise(range(len(files[one]))))
        crossed = [(files[one][i], files[other][j]) for step in steps for i, j in (step, step[::-1])]
        told_apart(f"{one} and {other}, neighbouring speeds", crossed)


if __name__ == "__main__":
    mixtures(Path(sys.argv[1]))
    verdicts(Path(sys.argv[1]))
