"""How quickly the app opens and zooms an hour at 1000 rows a second, and how often a window's stated ± holds.

python benchmarks/recording_window.py
"""

import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
from fastapi.testclient import TestClient
from scipy import signal

from picogauge.app import server
from picogauge.app.desk import Desk
from picogauge.probe import batch_writer
from picogauge.tunnel import fluctuation, series
from picogauge_core.probe.flow import READING

ROWS, TRIALS, TRIAL_ROWS = 3_600_000, 2000, 4000


def hour(random: np.random.Generator) -> pl.DataFrame:
    columns = {"time_s": np.arange(ROWS) / 1000, "sequence": np.arange(ROWS)}
    columns |= {name: random.normal(500, 5, ROWS).round(2) for name in READING}
    columns |= {name: random.normal(30, 1, ROWS) for name in (*series.QUANTITIES, "mach")}
    return batch_writer.to_frame(columns | {"gap_before": np.zeros(ROWS, int), "flags": np.zeros(ROWS, np.uint16)})


def speed(root: Path) -> None:
    desk, rows = Desk(root), hour(np.random.default_rng(0))
    with (desk.folder.shelf("recordings") / "hour.csv").open("wb") as file:
        batch_writer.write_csv(file, rows, True)
    batch_writer.write_parquet(desk.folder.shelf("recordings") / "hour.parquet", [rows])
    client = TestClient(server.build(desk))
    for name in ("hour.csv", "hour.parquet"):
        for what, window in (("opened", {}), ("all of it again", {}), ("a minute", {"from_s": 600, "to_s": 660})):
            start, worked = time.perf_counter(), time.process_time()
            client.get("/api/recordings/window", params={"name": name, **window}).raise_for_status()
            took_s, worked_s = time.perf_counter() - start, time.process_time() - worked
            print(f"{name}, {what}: {took_s:.2f} s, with {worked_s:.2f} s of the processor's time")


def coverage() -> None:
    """On first-order noise, whose true mean is 0."""
    random = np.random.default_rng(0)
    for spans in (4000, 300, 100, 30, 10, 3):
        alike = np.exp(-spans / TRIAL_ROWS)
        held, settled = np.zeros((2, TRIALS), bool)
        for trial in range(TRIALS):
            before = [alike * random.normal() / np.sqrt(1 - alike**2)]
            values = signal.lfilter([1], [1, -alike], random.normal(size=TRIAL_ROWS), zi=before)[0]
            error = fluctuation.mean_error(values)
            held[trial], settled[trial] = abs(values.mean()) <= error.u95, error.settled
        print(
            f"a window of {spans} correlation times: the ± holds in {held.mean():.1%}, is in doubt in "
            f"{1 - settled.mean():.1%}, and misses with no doubt in {(settled & ~held).mean():.1%}"
        )


if __name__ == "__main__":
    coverage()
    with tempfile.TemporaryDirectory() as folder:
        speed(Path(folder))
