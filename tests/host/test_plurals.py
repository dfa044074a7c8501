"""A count of one reads as one."""

from pathlib import Path


def test_one_row_is_not_called_rows(run):
    Path("line.csv").write_text("z_m,speed_m_s\n0,10\n0.01,10\n0.02,10\n,10\n")
    said = run("map", "line.csv", "-o", "line.vtu", "--json")
    assert "1 row has no position, and is left out" in said["warnings"][0]
