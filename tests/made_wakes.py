"""Made-up wakes and cascades at low speed, with their true drag and loss by fine integration."""

from typing import NamedTuple

import numpy as np

from picogauge.readers.flows import _NUMBERS, FlowRows
from picogauge.tunnel import sums
from picogauge.tunnel.traverse import analyse

DYNAMIC_PA, SPEED = 500.0, 10.0
SHAPES = {  # each is a half at 1
    "gauss": lambda r: 0.5 ** (r**2),
    "sech": lambda r: np.cosh(0.8814 * np.minimum(np.abs(r), 50)) ** -2.0,
    "cosine": lambda r: np.cos(np.pi / 4 * np.minimum(np.abs(r), 2)) ** 2,
}


class Made(NamedTuple):
    rows: FlowRows
    truth: float
    body: sums.Body = sums.Body()

    def sums(self):
        return sums.of(analyse(self.rows), self.body)


def rows_of(total, static, flags="", **columns):
    """Pressures are shares of the dynamic pressure."""
    speed = SPEED * np.sqrt(np.maximum(total - static, 0))
    columns = {"p_total_pa": DYNAMIC_PA * total, "p_static_pa": DYNAMIC_PA * static, "speed_m_s": speed} | columns
    columns = {column.key: np.nan for column in _NUMBERS} | {"mach": speed / 340} | columns
    numbers = {key: np.broadcast_to(values, len(total)).astype(float) for key, values in columns.items()}
    return FlowRows(numbers, np.broadcast_to(np.array(flags, object), len(total)), {})


def measured(random, total, static, depth, stated, flagged, **columns):
    """With noise that is up to thrice as large in the wake, a table's error, a slow drift, and points that are lost."""
    count, lost = len(total), (1 - total) / depth
    noise = depth * random.uniform(0.003, 0.03) * (1 + random.uniform(0, 2) * lost)
    table = 0.002 if stated else 0  # a file that states no uncertainty is told that this is not counted
    head = (total - static) * (1 + table * random.normal()) + random.normal(0, noise)
    head += table * random.normal() * (1 - np.sqrt(total - static)) / 0.3
    head += depth * random.normal(0, 0.005) * np.linspace(-1, 1, count)
    if stated:
        scatter = 2.365 * noise * np.sqrt(random.chisquare(7, count) / 7) / 2 / np.sqrt(head) * SPEED
        columns |= {"speed_scatter_m_s": scatter, "speed_u95_m_s": np.hypot(scatter, table * SPEED * np.sqrt(head))}
    bad = random.random(count) < flagged
    head = np.where(bad, random.choice([np.nan, 0.3], count), head)
    return rows_of(static + head, static, np.where(bad, "hole_fault", ""), **columns)


def wake(random, round_=False, stated=True, flagged=0.0, uneven=False, reach=(3.2, 6), gap=0.0, shapes=SHAPES):
    """Lengths are in half-widths. The static pressure has not recovered. `gap` is the most that is skipped."""
    shape, depth, suction = shapes[random.choice(list(shapes))], random.uniform(0.1, 0.6), random.uniform(-0.1, 0.2)

    def pressures(r):
        return 1 - depth * shape(r), -suction * depth * shape(r / 1.2)

    def line():
        step = random.uniform(0.4 if round_ else 0.15, 0.6)
        places = np.arange(-random.uniform(*reach), random.uniform(*reach) + step, step)
        if gap:
            places = places[np.abs(places - random.uniform(-2, 2)) > random.uniform(0, gap) / 2]
        return places + uneven * random.uniform(-0.35, 0.35, len(places)) * step

    r = np.linspace(0, 12, 4001)
    total, static = pressures(r)
    truth = np.trapezoid(2 * np.sqrt(total - static) * (1 - np.sqrt(total)) * (2 * np.pi * r if round_ else 2), r)
    y, z = (part.ravel() for part in np.meshgrid(line() if round_ else 0.0, line()))
    rows = measured(random, *pressures(np.hypot(y, z)), depth, stated, flagged, y_m=y, z_m=z)
    return Made(rows, DYNAMIC_PA * truth)


def cascade(random, stated=True, flagged=0.0, from_tunnel=False):
    """Lengths are in pitches, and the traverse starts anywhere."""
    shape, depth, width = SHAPES[random.choice(list(SHAPES))], random.uniform(0.1, 0.6), random.uniform(0.05, 0.11)

    def total(y):
        return 1 - depth * shape(((y + 0.5) % 1 - 0.5) / width)

    fine = total(np.arange(2000) / 2000)
    y = random.random() + np.arange(0, random.uniform(1.05, 2.5), width * random.uniform(0.2, 0.6))
    inlet = {"tunnel_total_pa": DYNAMIC_PA, "tunnel_static_pa": 0} if from_tunnel else {}
    rows = measured(random, total(y), 0 * y, depth, stated, flagged, y_m=y, **inlet)
    return Made(rows, np.average(1 - fine, weights=np.sqrt(fine)), sums.Body(blade_pitch=1))


def judged(made):
    """The error and the stated uncertainty of a clean result, as shares of the truth; or None."""
    if made.body.blade_pitch:
        found = made.sums()["mean_loss"]
        value, u95 = (found["mass_averaged"], found["mass_averaged_u95"]) if found else (0, 0)
    else:
        found = made.sums()["drag"]
        value = found and (found["drag_n_m"] or found["drag_n"])
        u95 = found and value * found["u95_pct"] / 100
    return (abs(value / made.truth - 1), u95 / made.truth) if found and not found["doubts"] else None
