"""Every command in the manual's `sh` blocks and in --help runs, in order, on the virtual instrument.
Every link in the manual, and from the source to it, leads to a page and a heading that exist."""

import io
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from picogauge import cli

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SOURCES = ("benchmarks", "boards", "firmware", "host", "shared")
SECTION = re.search(r"```csv\n(station_m.*?)```", (ROOT / "docs/office.md").read_text("utf-8"), re.S)[1]
RATED = re.findall(r"```csv\n(.*?)```", (ROOT / "docs/ratings.md").read_text("utf-8"), re.S)
# Endless; on the emulator only; needing a stock .uf2; not ours to change.
NOT_RUN = ("app", "serve", "bench", "image", "--install-completion")


def commands(group):
    for name, command in group.commands.items():
        yield [name], command
        yield from (
            ([name, *rest], inner) for rest, inner in (commands(command) if hasattr(command, "commands") else ())
        )


@pytest.fixture
def shell(run, monkeypatch):
    Path("section.csv").write_text(SECTION)
    for name, rows in zip(("gaugings.csv", "logger.csv"), RATED, strict=True):
        Path(name).write_text(rows)

    def call(line):
        typed, _, line = line.rpartition(" | ")
        monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(shlex.split(typed)[2:]) + "\n" * bool(typed)))
        words = shlex.split(line, comments=True)[1:]
        if words[0] not in NOT_RUN:
            run(*words, status=int(words[0] == "gauge" and not typed))  # with nothing typed, it stops and says so

    return call


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_commands(shell, page):
    text = page.read_text("utf-8")
    for kind, block in re.findall(r"```(sh|python)\n(.*?)```", text, re.S):
        if kind == "python":
            exec(block, {})
        for line in block.splitlines() if kind == "sh" else ():
            if re.match(r"(printf .* \| )?picogauge ", line):
                shell(line)


def anchors(page):
    """Those that GitHub gives a page's headings."""
    prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", prose, re.M)}


def leads_somewhere(page, anchor):
    return page.exists() and (not anchor or anchor in anchors(page))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links(page):
    links = re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text("utf-8"))
    broken = [
        f"{path}#{anchor}" for path, anchor in links if not leads_somewhere(page.parent / (path or page.name), anchor)
    ]
    assert broken == []


def test_each_page_that_the_source_names_exists():
    kinds = (".py", ".pyi", ".js", ".html", ".json", ".md")
    sources = [path for folder in SOURCES for path in (ROOT / folder).rglob("*") if path.suffix in kinds]
    named = [
        (path.relative_to(ROOT).as_posix(), page, anchor)
        for path in sources
        for page, anchor in re.findall(r"(docs/[\w-]+\.md)(?:#([\w-]+))?", path.read_text("utf-8"))
    ]
    assert named
    assert [(path, page, anchor) for path, page, anchor in named if not leads_somewhere(ROOT / page, anchor)] == []


def test_each_command_has_an_example_that_works(run, shell):
    shell("picogauge calibrate -o calibration.csv --samples 1")
    shell("picogauge fit calibration.csv -o probe.pgt")
    Path("readings.csv").write_text(Path("calibration.csv").read_text())
    for words, _ in commands(typer.main.get_command(cli.app)):
        examples = re.findall(r"^ +(picogauge .*)", run(*words, "--help").partition("Example:")[2], re.M)
        assert examples, words
        for example in examples:
            if example != "picogauge demo":  # which is slow, and is run from the built wheel below
                shell(example)


def test_help_lists_every_command_once(run):
    listed = re.findall(r"^  ([a-z]+)  ", run("--help"), re.M)
    assert sorted(listed) == sorted(typer.main.get_command(cli.app).commands)


def test_help_loads_nothing_heavy():
    code = "import sys, picogauge.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "polars", "scipy", "matplotlib", "serial"} & set(loaded)


def test_a_wrong_call_is_status_2_and_bad_input_is_one_line(run):
    run("plan", "river", "--width", -1, "--verticals", 5, status=2)
    run("config", "units=cubits", status=2)
    assert "--head" in run("weir", "--width", 2, status=2)
    assert run("discharge", "absent.csv", status=1).startswith("picogauge: absent.csv: ")
    assert run("weir", "--head", 0.3, "--crest-height", 0.4, "--width", 2, "--json")["discharge_m3_s"] == pytest.approx(
        0.648547
    )
    points = run("plan", "pipe", "--diameter", 2, "--radii", 2, "--json")["points"]
    assert [point["position_m"] for point in points] == pytest.approx([0.112, 0.540, 1.460, 1.888], abs=1e-3)


def test_the_built_wheel_carries_everything(tmp_path):
    import shutil

    from hatchling.builders.wheel import WheelBuilder

    shutil.unpack_archive(next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path))), tmp_path / "site", "zip")
    code = "import sys; sys.path.insert(0, 'site'); import picogauge.cli as c; assert 'site' in c.__file__; c.main()"
    done = subprocess.run([sys.executable, "-c", code, "demo"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "modelled by picogauge" in done.stdout, done.stderr
    assert (tmp_path / "picogauge-demo/river.html").exists()
