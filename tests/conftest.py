import functools
import gc
import json
import os
import sys
from pathlib import Path

import hypothesis
import pytest
import typer

import picogauge
import remembering
from picogauge import cli
from picogauge.probe.modelled import modelled_calibration

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
hypothesis.settings.load_profile("seeded")


def pytest_collection_finish():
    """The libraries and the tests themselves last for the whole run, so the collector need not keep searching them."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the real measurements in ../shared/data are absent")
    return folder


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("PICOGAUGE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PICOGAUGE_PORT", "sim")  # never a board that happens to be attached
    monkeypatch.delenv("PICOGAUGE_UNITS", raising=False)


@pytest.fixture(scope="session", autouse=True)
def _work_done_once(tmp_path_factory):
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "remembered"
    folder.mkdir(exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        for module, name in remembering.STEPS:
            patch.setattr(module, name, remembering.remembered(getattr(module, name), folder))
        patch.setattr(typer.main, "get_command", functools.cache(typer.main.get_command))  # 40 ms of each `run`
        yield


@pytest.fixture(scope="session")
def table():
    return picogauge.fit(modelled_calibration()).table


@pytest.fixture(scope="session")
def real_fit(data):
    fits = {}

    def get(name):
        if name not in fits:
            fits[name] = picogauge.fit(picogauge.read_calibration(data / "probes" / name))
        return fits[name]

    return get


@pytest.fixture
def sim():
    with picogauge.connect("sim", scratch=True) as instrument:
        yield instrument


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Run the command line in a scratch folder. Returns its JSON, or its text, or its complaint."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["picogauge", *map(str, arguments)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as exit_:
            cli.main()
        out, err = capsys.readouterr()
        assert exit_.value.code == status, err
        return err if status else json.loads(out) if "--json" in arguments else out

    return call
