"""The compiled kernel, framing, stream and lettering on each core of the Pico and Pico 2, against the plain code."""

import random
import sys
from array import array
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import cores
import picogauge
from picogauge.instrument.stream import Decoder
from picogauge.virtual.standin import cpython

FIXTURES = Path(__file__).parents[1] / "fixtures"
TABLES = ("v1/surface", "v2/seven-hole", "v2/four-hole")
PRESSURES = {4: [376, 322, 79, 662], 5: [700, 217, 327, 198, 331], 7: [-81, 389, 430, -13, 683, -148, 283]}
STEP_PA, ZERO, REF_PA = 0.25, 8192, 100_800

pytestmark = pytest.mark.parametrize("core", [cores.PICO, cores.M33, cores.RISC_V])
cpython.install_language()


def probe_of(name):
    return picogauge.Table.load(FIXTURES / f"{name}.pgt").probe


def readings(holes, count):
    """Flows near one that the table is known for, some with a hole that reads wrong; and every fourth is junk."""
    chance = random.Random(holes)
    for i in range(count):
        speed = chance.uniform(0.6, 1.3)
        counts = [ZERO + round((p + chance.uniform(-30, 30)) * speed / STEP_PA) for p in PRESSURES[holes]]
        counts[1] -= 400 * (i % 4 == 1)
        yield array("i", [chance.randrange(16384) for _ in range(7)] if i % 4 == 3 else counts + [0] * (7 - holes))


@pytest.mark.parametrize("name", TABLES)
def test_the_kernel(core, name):
    probe, outcomes = probe_of(name), []
    for module in (cores.load("probe.kernel"), cores.load("probe.kernel", core)):
        parameters, results = module.parameters(probe, STEP_PA, [ZERO] * 7, (0, 16383), 20), array("i", [0] * 6)
        module.set_ambient(parameters, REF_PA, 2932)
        pieces = cores.pieces(probe)
        solved = (module.solve(it, parameters, pieces, results) for it in readings(probe.holes, 40))
        outcomes.append([(bits, *results) for bits in solved])
    assert outcomes[0] == outcomes[1]
    assert len({bits for bits, *_ in outcomes[1]}) > 2
    for counts, (bits, *results) in list(zip(readings(probe.holes, 40), outcomes[1]))[::2]:
        plain = probe.invert([(count - ZERO) * STEP_PA for count in counts], REF_PA, 20, STEP_PA)
        pitch, yaw, _, speed = (value - module.BIAS for value in results[:4])
        assert bits == plain.flags | module.SOLVED
        assert (pitch / 256, yaw / 256) == pytest.approx((plain.pitch_deg, plain.yaw_deg), abs=0.01)
        assert speed / 2**18 == pytest.approx(plain.speed_m_s, rel=3e-4)


def streamed(core, probe, average):
    """The frames of 24 readings, across a wrap of the ticks."""
    now, counts, frames, stop = [2**30 - 3000], list(readings(probe.holes, 24)), [], iter(b"ABOR")

    def take(into):
        into[:] = counts.pop() if counts else into
        return 0

    time = SimpleNamespace(ticks_us=lambda: now[0] % 2**30, sleep_us=lambda us: now.append(now.pop() + us))
    time.ticks_ms = lambda: 0
    parts = SimpleNamespace(interval_us=500, step_pa=STEP_PA, low=0, high=16383, exchange=take, begin=list)
    console = SimpleNamespace(incoming=lambda _: [] if counts else [1], room=lambda _: [1], read_byte=stop.__next__)
    console.output, console.write_line = SimpleNamespace(write=lambda it: frames.append(bytes(it))), len
    sensing = SimpleNamespace(transducers=lambda: parts, zero_counts=lambda: [ZERO] * 7, used=lambda _: 127)
    sensing.known_ambient, sensing.zeroed = lambda: (REF_PA, 20), lambda: True
    sensing.lacks_zero = sensing.require_probe = bool
    kernel, framing = cores.load("probe.kernel", core), cores.load("link.framing", core)
    steps = {name: getattr(framing, name) for name in ("add", "settle", "pack")}
    module = cores.load("link.stream", core, time=time, solve=kernel.solve, **steps)
    instrument = SimpleNamespace(sensing=lambda: sensing, tables=SimpleNamespace(probe=lambda: probe))
    instrument.board, instrument.clock = SimpleNamespace(digital=parts, transducers=parts), SimpleNamespace(tick=list)
    instrument.settings = SimpleNamespace(values={"p_ref_pa": REF_PA, "temperature_c": 20})
    prepared, _ = cores.load("link.preparing").prepare(instrument, 2000, average)
    module.Stream(prepared, cores.pieces(probe), instrument, console).run()
    return prepared[0], b"".join(frames[: 24 // average])


@pytest.mark.parametrize(("name", "average"), [("v1/surface", 1), ("v1/surface", 8), ("v2/seven-hole", 8)])
def test_the_streams_loop_and_its_frames(core, name, average, monkeypatch):
    monkeypatch.setitem(sys.modules, "machine", SimpleNamespace(mem32={0x50110048: 0}, Pin=None))
    probe = probe_of(name)
    layout, frames = streamed(core, probe, average)
    assert frames == streamed(None, probe, average)[1]
    means = Decoder(layout).feed(frames)
    each = Decoder(layout | {"average": 1}).feed(streamed(None, probe, 1)[1])
    assert means["time_s"] == pytest.approx(np.arange(24 // average) * average / 2000)
    for column in (*probe.columns, "pitch_deg", "yaw_deg", "speed_m_s"):
        expected = each[column].reshape(-1, average)
        expected = np.nanmean(expected, axis=1) if average > 1 else expected[:, 0]
        assert means[column] == pytest.approx(expected, abs=STEP_PA / 4 if "_pa" in column else 0.004, nan_ok=True)
    for angle in ("pitch", "yaw") if average > 1 else ():
        spread = np.nanstd(each[angle + "_deg"].reshape(-1, average), axis=1)
        assert means[angle + "_sd_deg"] == pytest.approx(spread, rel=0.002)


def test_the_lettering(core):
    pages = []
    for module in (cores.load("panel.canvas"), cores.load("panel.canvas", core)):
        for style in (0x10, 0x21, 0xD0):
            line, page, rest = array("H", bytes(256)), bytearray(128), bytearray(128)
            module._write(line, b"Q 1.25 \xff", 8, style)
            module._split(line, page, rest, 3)
            pages.append(page + rest)
    assert pages[:3] == pages[3:]
    assert all(len(set(page)) > 2 for page in pages)
