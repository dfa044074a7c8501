"""A rating's output replaces an earlier one, and never a user's own sheet."""

import shutil
from pathlib import Path

import polars as pl
import pytest

from picogauge.gauging.sheet_writing import as_xlsx

FIXTURES = Path(__file__).parents[2] / "fixtures"
LOG = "time,stage_m\n2024-12-01 00:00,0.92\n2024-12-01 06:00,1.35\n"
SECTION = "station_m,depth_m,velocity_m_s\n0,0,0\n1,0.35,0.31\n2,0.62,0.52\n3,0,0\n"
GAUGINGS = [["time", "stage_m", "discharge_m3_s", "flags"], ["2024-01-16", 1.42, 11.8, ""]]


@pytest.mark.parametrize(
    ("command", "endings"),
    [
        ("rating table r.json -o", "csv xlsx parquet html"),
        ("rating table r.json --units us -o", "csv"),
        ("rating apply r.json log.csv -o", "csv parquet"),
        ("rating apply r.json log.csv -o flow.csv --daily", "csv xlsx"),
    ],
)
def test_a_command_writes_over_its_own_output_alone(run, command, endings):
    shutil.copy(FIXTURES / "v3/rating/steady.json", "r.json")
    for name, text in {"log.csv": LOG, "section.csv": SECTION, "mine-log.csv": LOG, "mine.csv": SECTION}.items():
        Path(name).write_text(text)
    Path("mine.xlsx").write_bytes(as_xlsx(GAUGINGS, "Discharge"))
    pl.read_csv("log.csv").write_parquet("mine.parquet")
    for mine in Path().glob("mine*"):
        before = mine.read_bytes()
        refusal = run(*command.split(), mine, status=1)
        assert mine.read_bytes() == before and (mine.suffix != ".csv" or "would be lost" in refusal)
    for ending in endings.split() * 2:
        run(*command.split(), f"out.{ending}")


def test_an_export_is_a_gauging_to_other_commands(run):
    Path("section.csv").write_text(SECTION)
    run("export", "section.csv", "--to", "csv", "-o", "only.csv")
    assert "would be lost" in run("rating", "table", FIXTURES / "v3/rating/steady.json", "-o", "only.csv", status=1)
