"""A disk that takes no more, and a file that another program holds. tests/windows has Windows' own locks."""

import csv
import errno
import io
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import polars as pl
import pytest

from picogauge.app.folder import Folder
from picogauge.errors import PicogaugeError
from picogauge.files import saving
from picogauge.instrument import pulling, recording
from picogauge.rigs import routes
from picogauge.tunnel import point_file, surveying
from picogauge.tunnel.sitting import Operator

resource = pytest.importorskip("resource")
FIXTURES = Path(__file__).parents[2] / "fixtures"
POINTS = routes.grid(z_m=[0.0, 0.01, 0.02, 0.03])
QUICK = surveying.SurveyOptions(seconds=0.05, zero=False)
needs_dev_full = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")


@contextmanager
def files_limited_to(size):
    """The system then writes as much as fits and refuses the rest, as it does when a disk fills."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "dont_write_bytecode", True)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture
def probe(sim, table):
    sim.flash(table, "probe")
    return sim


@pytest.mark.parametrize("name", ["flow.csv", "flow.parquet"])
def test_an_output_that_does_not_fit_is_named_and_the_earlier_one_is_kept(run, tmp_path, name):
    shutil.copytree(FIXTURES / "v2" / "sittings", tmp_path, dirs_exist_ok=True)
    Path(name).write_text("earlier")
    with files_limited_to(300):
        said = run("reduce", "probe.pgt", "wake.csv", "-o", name, status=1)
    assert said.startswith(f"picogauge: {name}: no file may be larger on this disk, so it is left as it was. Use")
    assert Path(name).read_text() == "earlier" and not list(tmp_path.glob(".*.part"))


@needs_dev_full
def test_a_full_disk_is_still_an_oserror_and_the_app_names_the_file_alone(tmp_path):
    folder = Folder(tmp_path)
    with pytest.raises(OSError) as caught, saving.output(folder.shelf("tables") / "a.pgt"):
        Path("/dev/full").write_bytes(b"table")
    assert caught.value.errno == errno.ENOSPC
    said = "a.pgt: the disk is full, so it was not written. Free some space, and try again"
    assert folder.explain(caught.value) == said


def test_no_error_names_the_draft(tmp_path):
    target = tmp_path / ("long" * 62)  # the draft's longer name is refused
    with pytest.raises(OSError) as caught:
        saving.write(target, "text")
    assert caught.value.filename == str(target)


@needs_dev_full
def test_output_that_is_redirected_to_a_full_disk_gets_one_plain_line():
    command = [sys.executable, "-m", "picogauge", "discharge", FIXTURES / "sheets" / "no-edges.csv", "--json"]
    with open("/dev/full", "w") as full:
        ran = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    (line,) = ran.stderr.splitlines()
    assert ran.returncode == 1 and "the redirected output: the disk is full" in line


@pytest.mark.parametrize("name", ["run.csv", "run.parquet"])
def test_a_recording_that_fills_its_disk_is_whole_and_says_how_long_it_is(probe, tmp_path, name):
    with files_limited_to(200_000), pytest.raises(PicogaugeError, match="the recording ended early") as caught:
        recording.record(probe, tmp_path / name, 1000, 1, None)
    rows = (pl.read_csv if name.endswith("csv") else pl.read_parquet)(tmp_path / name)
    assert f"it is whole, with {len(rows)} rows" in str(caught.value)
    assert rows["sequence"].to_list() == list(range(len(rows))) and rows["p_center_pa"].null_count() == 0
    assert probe.info()["version"]  # the stream was ended


def test_a_recording_with_no_room_for_its_parquet_says_how_to_recover_it(probe, tmp_path):
    target = tmp_path / "run.parquet"
    recording.record(probe, tmp_path / "run.csv", 1000, 1, 0.1)
    (tmp_path / "run.csv").rename(f"{target}.part")
    with files_limited_to(500), pytest.raises(PicogaugeError, match=r"safe in .*\.part.*picogauge recover") as caught:
        recording.recover(target)
    assert "press Recover" in Folder(tmp_path).explain(caught.value)
    assert recording.recover(target)["rows"] == 100


def test_a_recording_that_could_not_begin_leaves_its_name_free(probe, tmp_path):
    with files_limited_to(10), pytest.raises(PicogaugeError, match="nothing was recorded"):
        recording.record(probe, tmp_path / "run.csv", 1000, 1, 0.1)
    assert not list(tmp_path.glob("*run*"))


def test_a_pull_deletes_nothing_that_it_could_not_copy(sim, tmp_path):
    shutil.copytree(FIXTURES / "v1" / "journals", sim.virtual.flash / "journals", dirs_exist_ok=True)
    held = sim.journals()
    with files_limited_to(10), pytest.raises(PicogaugeError, match=f"0 of {len(held)} journals were copied"):
        pulling.pull(sim, tmp_path / "pulled", delete=True)
    assert sim.journals() == held
    pulled = pulling.pull(sim, tmp_path / "pulled")
    with files_limited_to(10):  # what is there already needs no room
        assert pulling.pull(sim, tmp_path / "pulled") == pulled


def test_a_survey_that_fills_its_disk_keeps_whole_points_and_resumes(probe, tmp_path):
    path = tmp_path / "wake.csv"
    surveying.survey(probe, path, POINTS[:2], options=QUICK)
    before = path.read_bytes()
    with files_limited_to(len(before) + 50), pytest.raises(PicogaugeError, match="holds 2 of 4 points, and the same"):
        surveying.survey(probe, path, POINTS, options=QUICK)
    assert path.read_bytes() == before
    assert surveying.survey(probe, path, POINTS, options=QUICK)["measured"] == 2


@pytest.fixture
def survey_beside_excel(probe, tmp_path, monkeypatch):
    """The file is held after its second point, as on a Windows share. `then` acts once the survey says so."""
    path, held, said, real_open = tmp_path / "wake.csv", [], [], Path.open

    def open_unless_held(self, mode="r", *others, **more):
        if held and self == path and mode != "rb":
            raise OSError(errno.EBUSY, os.strerror(errno.EBUSY), str(self))
        return real_open(self, mode, *others, **more)

    def survey(then):
        def show(progress):
            said.append(progress.text)
            if progress.row and progress.done == 2:
                held.append(path)
            if progress.text.startswith("waiting: wake.csv is open in another program"):
                then(held, operator)

        operator = Operator(progress=show)
        return surveying.survey(probe, path, POINTS, options=QUICK, operator=operator), said

    monkeypatch.setattr(Path, "open", open_unless_held)
    return survey


def test_a_survey_waits_for_its_file(survey_beside_excel, tmp_path):
    result, said = survey_beside_excel(lambda held, operator: held.clear())
    assert "wake.csv is free again, and nothing was lost" in said
    assert [row["z_m"] for row in point_file.read(tmp_path / "wake.csv")] == [0, 0.01, 0.02, 0.03]
    assert not any("another program" in warning for warning in result["warnings"])


def test_a_survey_can_be_stopped_while_it_waits(survey_beside_excel):
    result, _ = survey_beside_excel(lambda held, operator: operator.cancel.set())
    assert (result["points"], result["remaining"]) == (2, 2)
    assert any("the latest point was not stored" in warning for warning in result["warnings"])


def test_what_excel_saved_meanwhile_is_kept_apart_from_the_points(survey_beside_excel, tmp_path):
    def save_and_close(held, operator):
        held.clear()
        (tmp_path / "wake.csv").write_bytes(b"x_m;y_m\r\n0;0,01\r\n")

    result, _ = survey_beside_excel(save_and_close)
    assert len(point_file.read(tmp_path / "wake.csv")) == 4
    assert (tmp_path / "wake-edited-1.csv").read_bytes() == b"x_m;y_m\r\n0;0,01\r\n"
    assert any("wake-edited-1.csv" in warning for warning in result["warnings"])


def test_flags_that_were_typed_into_a_survey_stay_text_when_it_is_written_again(tmp_path):
    path = tmp_path / "wake.csv"
    path.write_text('z_m,flags\n-1,"=SUM(1,2)"\n')
    for _ in range(2):
        file = point_file.PointFile(path, ["z_m", "flags"], "survey")
        file.replace(file.rows)
        assert list(csv.reader(io.StringIO(path.read_text())))[1] == ["-1", "'=SUM(1,2)"]
