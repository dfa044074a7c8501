"""Two probes' files are told apart by their names and by their maps, and one probe's are not."""

import shutil
from pathlib import Path

import pytest

import picogauge
from made_probes import as_sheet, calibration, grid
from picogauge.errors import PicogaugeError
from picogauge.probe import sisters
from picogauge.readers.probes import naming

KEPT = Path(__file__).parents[2] / "fixtures/v5/probes"
ROLLED = (None, 3, 183, 273, 93)


def files_of(data, name):
    return [picogauge.read_calibration(path) for path in sorted((data / "probes" / name).glob("*.pcf"))]


def test_real_sisters_are_told_apart_by_their_maps_and_one_probes_speeds_are_not(data):
    one, two, small, other = (files_of(data, name) for name in ("16071-1", "16071-2", "16328-1", "16328-3"))
    for own in (one, two, small, other):
        assert sisters.unlike(own) == []
    assert sisters.unlike([small[1], other[1]]) and sisters.unlike([one[2], two[2][::38]])
    assert [pair[:2] for pair in sisters.unlike(one[:4] + two[4:])] == [(3, 4)]
    assert not picogauge.read_calibration(
        [data / "more-probes" / name for name in ("ball.csv", "ball-again.csv")]
    ).warnings


def test_pieces_of_one_calibration_are_one_probes():
    rows = calibration(noise=3e-3)
    lines = [rows[start : start + 9] for start in range(0, 81, 9)]
    for pieces in (
        lines,
        [rows[:40], rows[40:]],
        [rows, calibration(angles=grid(20, 3), seed=1, noise=3e-3), rows[:1]],
    ):
        assert sisters.unlike(pieces) == []


def test_strips_of_a_wide_map_are_one_probes(data):
    rows = picogauge.read_calibration(data / "more-probes/seven-hole.csv")
    step = len(rows) // 12 + 1
    assert sisters.unlike([rows[start : start + step] for start in range(0, len(rows), step)]) == []


def test_serial_numbers_count_even_where_the_files_are_named_after_them(data, tmp_path):
    for name in ("16328-1", "16328-3"):
        shutil.copy(data / "probes" / name / f"{name}_M100.pcf", tmp_path / f"{name}.pcf")
    assert "different probes: 16328-1, 16328-3" in picogauge.read_calibration(tmp_path).warnings[0]


def test_fit_warns_of_two_folders_whose_maps_differ(run, tmp_path):
    for folder, rows in (("a", calibration()), ("b", calibration(ROLLED, dynamics=(1200,)))):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "run.csv").write_text(as_sheet(rows))
    warning = run("fit", "a", "b", "-o", "t.pgt", "--json")["warnings"][0]
    assert "seem to be of different probes" in warning and "rolled 3.0°" in warning


def test_a_name_is_kept_while_the_file_grows_and_is_not_inherited(tmp_path):
    path = tmp_path / "run.csv"
    path.write_text(as_sheet(calibration()[:40]))
    naming.remember([path], " Cobra  7 ")
    naming.remember([path], "Tuesday", "folder")
    path.write_text(as_sheet(calibration()))
    assert picogauge.read_calibration(path).name == "Cobra 7"
    path.write_text(as_sheet(calibration(seed=1)))
    assert picogauge.read_calibration(path).name == "run"


def test_the_released_list_opens_and_a_damaged_one_is_not_written_over(tmp_path):
    assert naming.probe_of(KEPT / "run.csv") == ("Cobra 7", "user")
    shutil.copytree(KEPT, tmp_path / "copy")
    kept = tmp_path / "copy" / naming.NAME
    kept.write_text(later := kept.read_text().replace('"version": 1', '"version": 2'))
    with pytest.raises(PicogaugeError, match="later release"):
        naming.remember([tmp_path / "copy/run.csv"], "other")
    assert kept.read_text() == later
