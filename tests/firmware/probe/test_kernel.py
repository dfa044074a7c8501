"""The viper kernel against the host, and its own source run with integers that must fit in 32 bits."""

import ast
import random
import types
from array import array
from pathlib import Path

import numpy as np
import pytest

import cores
import picogauge
from picogauge.instrument import bench
from picogauge.probe.checking import solve
from picogauge.probe.modelled import modelled_calibration, modelled_pressures
from picogauge.virtual.standin import cpython

FIRMWARE = Path(__file__).parents[3] / "firmware" / "picogauge_firmware"


def out_of_range(value):
    raise AssertionError(f"{value} is out of range")


def within(low, node, high):
    """The same expression, which fails unless low <= it < high. It is written in line, for a call is slow."""
    check = ast.parse(f"_value if {low} <= (_value := None) < {high} else out_of_range(_value)", mode="eval").body
    check.test.comparators[0].value = node
    return check


class Checking(ast.NodeTransformer):
    def call(self, op, left, right):
        assert not isinstance(op, ast.Div | ast.Pow | ast.Mod)
        if isinstance(op, ast.LShift | ast.RShift):
            right = within(0, right, 32)
        return within(-(2**31), ast.BinOp(left, op, right), 2**31)

    def visit_BinOp(self, node):
        return self.call(node.op, self.visit(node.left), self.visit(node.right))

    def visit_AugAssign(self, node):
        current = ast.parse(ast.unparse(node.target), mode="eval").body
        return ast.Assign([node.target], self.call(node.op, current, self.visit(node.value)))


class Bounded(cpython.Pointer):
    def __getitem__(self, index):
        assert index >= 0
        return self._items[index]


def with_checked_integers(name):
    cpython.install_language()
    tree = ast.parse((FIRMWARE / name).read_text(encoding="utf-8"))
    for node in tree.body:
        if "viper" in "".join(map(ast.unparse, getattr(node, "decorator_list", []))):
            Checking().visit(node)
    names = {"out_of_range": out_of_range, "ptr16": lambda b: Bounded(b, "H"), "ptr32": lambda b: Bounded(b, "I")}
    exec(compile(ast.fix_missing_locations(tree), name, "exec"), names)
    return types.SimpleNamespace(**names)


@pytest.mark.parametrize(
    ("holes", "options"),
    [(5, {}), (5, {"medium": picogauge.Water()}), (5, {"holes": ["center", "left", "right"]}), (7, {})],
)
def test_no_counts_overflow(holes, options):
    kernel, framing = with_checked_integers("probe/kernel.py"), with_checked_integers("link/framing.py")
    probe = picogauge.fit(modelled_calibration(machs=(0.03, 0.2, 0.6), holes=holes), **options).table.probe
    chance, solved, pieces = random.Random(0), 0, cores.pieces(probe)
    results, (state, packet) = array("i", [0] * 6), framing.buffers(probe.holes)
    for step in (0.006, 0.04, 1.05, 5.3, 31):
        fast = kernel.parameters(probe, step, [chance.uniform(16000, 16800) for _ in range(7)], (0, 32767), 20)
        for i in range(1000):
            kernel.set_ambient(fast, chance.choice([1000, 101_325, 2_000_000]), chance.randint(730, 22730))
            if i % 2:
                shape = modelled_pressures(chance.uniform(-35, 35), chance.uniform(-35, 35), 0.1, holes=holes)
                counts = 16384 + np.resize(shape, 7) / 700 * 2 ** chance.uniform(0, 14)
            else:
                counts = [
                    chance.choice([0, 32767, 16384 + chance.gauss(0, 9), chance.randrange(32768)]) for _ in range(7)
                ]
            counts = array("i", np.clip(counts, 0, 32767).astype(int).tolist())
            bits = kernel.solve(counts, fast, pieces, results)
            solved += bool(bits & kernel.SOLVED)
            framing.add(state, counts, results, bits)
        framing.settle(state)
        framing.pack(state, packet, packet, array("i", [2**30 - 1, 2**30 - 1, 2_000_000, 65535]))
    assert solved > 500


def agree(instrument, table, rows):
    for speed in np.unique(np.round(np.log(rows.dynamic_pa) / 2)):
        part = rows[np.round(np.log(rows.dynamic_pa) / 2) == speed]
        step = float(f"{np.abs(part.pressures_pa).max() / 6000:.3g}")
        part.pressures_pa, part.p_ref_pa = np.round(part.pressures_pa / step) * step, part.p_ref_pa.round()
        host = solve(table, part, lambda *given, step=step: table.invert(*given, step))
        for i, row in enumerate(np.column_stack([part.pressures_pa, part.p_ref_pa, part.temperature_c]).tolist()):
            _, bits, (pitch, yaw, mach, velocity, total, static) = bench.kernel(instrument, row, step)
            assert bits == host["flags"][i]
            assert (pitch, yaw) == pytest.approx((host["pitch_deg"][i], host["yaw_deg"][i]), abs=0.01)
            assert (mach, velocity) == pytest.approx((host["mach"][i], host["speed_m_s"][i]), rel=3e-4)
            allowed = 6e-4 * part.dynamic_pa[i] + 0.2
            assert (total, static) == pytest.approx((host["p_total_pa"][i], host["p_static_pa"][i]), abs=allowed)


def test_it_agrees_with_the_host_between_and_beyond_the_speeds(sim, table):
    with sim.trying(table):
        agree(sim, table, modelled_calibration(True, (0.03, 0.05, 0.1, 0.2, 0.3)))


@pytest.mark.parametrize("name", ["16071-1", "16071-2", "16328-1", "16328-3"])
def test_it_agrees_with_the_host_on_real_probes(sim, data, real_fit, name):
    with sim.trying(real_fit(name).table):
        agree(sim, real_fit(name).table, picogauge.read_calibration(data / "probes" / name, test_rows=True))
