"""A traverse's drag and mean loss in words, for the terminal, the page and the app."""

import math
from typing import NamedTuple

from ..tunnel.drag import Drag
from ..tunnel.mean_loss import MeanLoss
from ..tunnel.sums import Sums

_SOURCES = {
    "scatter": "the points' scatter",
    "free_stream": "the free stream",
    "table": "the probe's table",
    "turbulence": "turbulence",
    "grid": "the grid's coarseness",
    "flagged": "flagged points",
}
_FINEST = 1e-3  # of a value: no smaller uncertainty earns it more digits


class Statement(NamedTuple):
    name: str
    figure: str  # empty if there is none, and then `detail` says why
    detail: str
    budget: str
    doubts: list[str]
    advice: list[str]

    def line(self) -> str:
        if not self.figure:
            return f"no {self.name}: {self.detail}"
        return f"{'IN DOUBT: ' if self.doubts else ''}{self.name} {self.figure}, {self.detail}"


def _decimals(value: float, u95: float) -> int:
    """Enough for two digits of the uncertainty."""
    return max(0, 1 - math.floor(math.log10(max(u95, abs(value) * _FINEST, 1e-9))))


def _within(value: float, u95: float) -> str:
    decimals = _decimals(value, u95)
    return f"{value:.{decimals}f} ± {u95:.{decimals}f}"


def _budget(parts: dict[str, float], form: str) -> str:
    ranked = sorted(parts, key=parts.__getitem__, reverse=True)
    sizes = {name: form.format(parts[name]) for name in ranked}
    return ", ".join(f"{_SOURCES[name]} {size}" for name, size in sizes.items() if size != form.format(0))


def _drag(drag: Drag) -> Statement:
    forms = (
        (drag["drag_n_m"], "N/m"),
        (drag["drag_n"], "N"),
        (drag["drag_length_m"], "m × dynamic pressure"),
        (drag["drag_area_m2"], "m² × dynamic pressure"),
    )
    value, unit = next((value, unit) for value, unit in forms if value)
    details = ["per metre of span" if drag["per_span"] else "for the whole wake"]
    if coefficient := drag["coefficient"]:
        details.append(f"coefficient {_within(coefficient, drag['coefficient_u95'] or 0)}")
    figure, budget = f"{_within(value, value * drag['u95_pct'] / 100)} {unit}", _budget(drag["budget_pct"], "{:.1f} %")
    return Statement("drag", figure, "; ".join(details), budget, drag["doubts"], drag["advice"])


def _loss(loss: MeanLoss) -> Statement:
    mean, u95, pitches = loss["mass_averaged"], loss["mass_averaged_u95"], loss["pitches"]
    over = (
        f"{pitches} {'pitch' if pitches == 1 else 'pitches'} along {loss['along']}" if pitches else "the whole traverse"
    )
    by_area = _within(loss["area_averaged"], loss["area_averaged_u95"])
    detail = f"over {over}; by area {by_area}; as shares of {loss['dynamic_pa']:.5g} Pa"
    budget = _budget(loss["budget"], f"{{:.{_decimals(mean, u95)}f}}")
    return Statement("mass-averaged loss", _within(mean, u95), detail, budget, loss["doubts"], loss["advice"])


def statements(sums: Sums) -> list[Statement]:
    """Those with a figure come first."""
    drag, loss = sums["drag"], sums["mean_loss"]
    if not (drag or loss) and sums["no_drag"] == sums["no_mean_loss"]:
        return [Statement("drag or mean loss", "", sums["no_drag"] or "", "", [], [])]
    found = [
        _drag(drag) if drag else Statement("drag", "", sums["no_drag"] or "", "", [], []),
        _loss(loss) if loss else Statement("mean loss", "", sums["no_mean_loss"] or "", "", [], []),
    ]
    if drag:  # what has been advised once is not advised again
        found[1] = found[1]._replace(advice=[text for text in found[1].advice if text not in drag["advice"]])
    return sorted(found, key=lambda statement: not statement.figure)


def lines(sums: Sums) -> list[str]:
    found = []
    for statement in statements(sums):
        found.append(statement.line())
        found += [f"  doubt: {text}" for text in statement.doubts]
        found += [f"  advice: {text}" for text in statement.advice]
    return found
