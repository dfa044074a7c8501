"""The page that `check --report` writes, and that the app shows."""

import numpy as np
from matplotlib.figure import Figure

from ..probe import misses, verdict
from ..probe.calibration import Calibration
from ..probe.checking import CheckSummary
from ..probe.tables import Results, Table
from .certificate import QUANTITIES, range_plot
from .pages import PALE, SIGNAL, WATER, figure, render

MAX_DRAWN = 2000


def _figure(table: Table, rows: Calibration, results: Results) -> Figure:
    """Where the rows are, and each one's errors beside its intervals."""
    names = misses.judged_quantities(table)
    drawing, axes = figure(9, 6, 2, 2)
    where, *plots = axes.ravel()
    error, stated = misses.errors(table, rows, results), misses.intervals(results)
    drawn = np.linspace(0, len(rows) - 1, min(len(rows), MAX_DRAWN)).astype(int)
    size = 6 if len(rows) < 50 else 2.5
    outside = {name: np.abs(error[name][drawn]) > stated[name][drawn] for name in names}
    range_plot(table, where)
    where.set_title("The rows, and the table's range", fontsize=10)
    missed = np.any([*outside.values(), np.isnan(error["mach"][drawn])], axis=0)
    for some, mark, colour in ((drawn[~missed], "o", WATER), (drawn[missed], "x", SIGNAL)):
        where.plot(rows.yaw_deg[some], rows.pitch_deg[some], mark, color=colour, markersize=size)
    for plot, name in zip(plots, names):
        plot.vlines(drawn + 1, -stated[name][drawn], stated[name][drawn], color=PALE, linewidth=2 * size - 3)
        plot.axhline(0, color="0.6", linewidth=0.6)
        for some, mark, colour in ((drawn[~outside[name]], "o", WATER), (drawn[outside[name]], "x", SIGNAL)):
            plot.plot(some + 1, error[name][some], mark, color=colour, markersize=size)
        plot.set(xlabel="rows, in their order", ylabel=f"error, {QUANTITIES[name].lower()}")
        plot.xaxis.get_major_locator().set_params(integer=True)
    for plot in plots[len(names) :]:
        plot.set_visible(False)
    return drawing


def page(table: Table, rows: Calibration, results: Results, summary: CheckSummary) -> str:
    return render(
        "check.html",
        about=table.describe(),
        files=rows.files,
        result=summary,
        headline=verdict.WORDS[summary["verdict"]],
        drawing=_figure(table, rows, results),
    )
