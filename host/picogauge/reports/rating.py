"""The pages of a rating: its report, its table, and the hydrograph of a record."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from picogauge_core import units

from ..gauging.shown import unit
from ..rating import shown
from ..rating.applying import Run
from ..rating.history import Applied
from ..rating.stored import Rating, moments
from .pages import INK, PALE, SIGNAL, WATER, figure, render

LOG_FROM = 50  # the ratio of the highest flow to the lowest, from which a hydrograph's axis is logarithmic
_FARTHEST_PCT = 150  # of a difference that is drawn where it is. Any further stands at the edge
_MARKS = {  # how each kind of gauging is drawn
    "gauging": {"marker": "o", "color": INK, "s": 16},
    "outlier": {"marker": "x", "color": SIGNAL, "s": 36},
    "left out": {"marker": "o", "facecolors": "none", "edgecolors": "0.5", "s": 26},
}


def _plain_log(axis: Axes, which: str) -> None:
    getattr(axis, f"set_{which}scale")("log")
    ticks = getattr(axis, f"{which}axis")
    low, high = getattr(axis, f"get_{which}lim")()
    ticks.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
    ticks.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ticks.set_minor_formatter(NullFormatter())


def _dated(plot: Axes) -> None:
    plot.xaxis.set_major_locator(locator := AutoDateLocator())
    plot.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def _points(rating: Rating) -> pl.DataFrame:
    """The gaugings that can be drawn, at their shifted stages."""
    rows = [
        {
            "number": one["number"],
            "time": one["time"],
            "stage_m": one["stage_m"] + one["shift_m"],
            "flow_m3_s": float(one["discharge_m3_s"]),
            "difference": np.nan if one["difference_pct"] is None else float(one["difference_pct"]),
            "shift_m": float(one["shift_m"]),
            "kind": "left out" if one["left_out"] else "outlier" if one["outlier"] else "gauging",
        }
        for one in rating.content["gaugings"]
        if one["stage_m"] is not None and one["discharge_m3_s"] is not None and one["discharge_m3_s"] > 0
    ]
    return pl.DataFrame(rows) if rows else pl.DataFrame(schema={"kind": pl.String, "time": pl.String})


def curve(rating: Rating, system: str) -> Figure:
    """The curve with its gaugings, and beside it each one's difference, inside the same interval."""
    drawing, (plot, apart) = figure(9, 4.4, 1, 2, sharey=True, width_ratios=(5, 3))
    fitted, scale = rating.curve, units.scale("length", system)
    zero_m, span_m = fitted.segments[0][0], fitted.highest_m - fitted.lowest_m
    top_m = fitted.highest_m + shown.TABLE_MARGIN * span_m
    stages_m = zero_m + np.geomspace(
        max(0.8 * (fitted.lowest_m - zero_m), fitted.lowest_m - zero_m - 0.05 * span_m), top_m - zero_m, 300
    )
    rated = fitted.discharge_m3_s(stages_m)
    low, high = fitted.interval_m3_s(stages_m, rating.content["gauging_u95_pct"])
    plot.fill_betweenx(
        stages_m / scale, np.maximum(low, rated / 100) / scale**3, high / scale**3, color=PALE, label="95 % of gaugings"
    )
    plot.plot(rated / scale**3, stages_m / scale, color=WATER, label="rating")
    apart.fill_betweenx(stages_m / scale, 100 * (low / rated - 1), 100 * (high / rated - 1), color=PALE)
    apart.axvline(0, color=WATER)
    for start, *_ in fitted.segments[1:]:
        plot.axhline(start / scale, color="0.6", linewidth=0.7, linestyle=":")
    reach = min(_FARTHEST_PCT, max(10, 250 * np.median(high / rated - 1)))
    limits = np.array([max(-reach, -100), reach])
    for (kind,), points in _points(rating).group_by("kind", maintain_order=True):
        stages = points["stage_m"].to_numpy().clip(stages_m[0], top_m) / scale
        places = points["flow_m3_s"].to_numpy() / scale**3, points["difference"].to_numpy().clip(*limits)
        plot.scatter(places[0], stages, label=kind, zorder=3, **_MARKS[str(kind)])
        apart.scatter(places[1], stages, zorder=3, clip_on=False, **_MARKS[str(kind)])
        for number, flow, stage in zip(points["number"], places[0], stages) if kind != "gauging" else ():
            plot.annotate(str(number), (flow, stage), xytext=(5, 3), textcoords="offset points", fontsize=8)
    _plain_log(plot, "x")
    shifted = ", with each period's shift" if rating.content["periods"] else ""
    plot.set(xlabel=f"discharge, {unit('discharge', system)}", ylabel=f"stage, {unit('length', system)}{shifted}")
    apart.set(xlabel="gauging less rating, %", xlim=limits)
    plot.legend(frameon=False, loc="upper left")
    return drawing


def bed(rating: Rating, system: str) -> Figure | None:
    """The shift that each dated gauging would need, and each period's own."""
    points = _points(rating).filter(pl.col("time") != "", pl.col("kind") == "gauging")
    if points["time"].n_unique() < 2:
        return None
    drawing, plot = figure(9, 2.4)
    scale = units.scale("length", system)
    needed_m = rating.curve.stage_m(points["flow_m3_s"].to_numpy()) - (points["stage_m"] - points["shift_m"]).to_numpy()
    plot.scatter(moments(points["time"].to_list()), needed_m / scale, zorder=3, **_MARKS["gauging"])
    for period in rating.content["periods"]:
        plot.plot(
            moments([period["start"], period["end"]]), [period["shift_m"] / scale] * 2, color=WATER, linewidth=2.5
        )
    plot.axhline(0, color="0.6", linewidth=0.7)
    plot.set_ylabel(f"shift, {unit('length', system)}")
    _dated(plot)
    return drawing


def _about(rating: Rating, system: str) -> dict[str, object]:
    site, day = rating.content["site"], rating.content["fitted"][:10]
    return {
        "footer": " · ".join(filter(None, (site, f"rating of {day}"))),
        "rating": rating.content,
        "equations": shown.equations(rating, system),
        "flow_unit": unit("discharge", system),
        "stage_unit": unit("length", system),
        "periods": shown.periods(rating, system),
    }


def page(rating: Rating, system: str) -> str:
    content = rating.content
    return render(
        "rating.html",
        **_about(rating, system),
        facts=shown.facts(rating, system),
        advice=shown.advice(content),
        drawing=curve(rating, system),
        bed=bed(rating, system),
        gaugings=shown.gaugings(rating, system),
        table=shown.table_by_tens(shown.table(rating, system), system),
    )


def table_page(rating: Rating, rows: pl.DataFrame, system: str) -> str:
    table = shown.table_by_tens(rows, system)
    return render(
        "rating.html", **_about(rating, system), facts=[], advice=[], drawing=None, bed=None, gaugings=None, table=table
    )


def hydrograph(run: Run, system: str) -> Figure:
    """The line is broken at each gap, and the gaugings that fall within the record are drawn on it."""
    drawing, plot = figure(9, 3.8)
    columns, scale = run.hydrograph.columns, units.scale("discharge", system)
    times, breaks = columns["seconds"].to_numpy().astype("datetime64[s]"), np.flatnonzero(columns["after_gap"])
    least, most, low, high = (
        np.insert(columns[name].to_numpy() / scale, breaks, np.nan) for name in ("least", "most", "low", "high")
    )
    broken = np.insert(times, breaks, times[breaks])
    plot.fill_between(broken, low, high, color=PALE, linewidth=0, label="95 % interval")
    plot.plot(
        np.repeat(broken, 2), np.column_stack([least, most]).ravel(), color=WATER, linewidth=0.9, label="discharge"
    )
    if (flagged := columns["flagged"].to_numpy()).any():
        foot = plot.get_xaxis_transform()
        plot.plot(times[flagged], np.zeros(flagged.sum()), "|", color=SIGNAL, transform=foot, label="flagged")
    points = _points(run.rating).filter(pl.col("time") != "", pl.col("kind") != "left out")
    gauged = moments(points["time"].to_list())
    if (within := (times[0] <= gauged) & (gauged <= times[-1])).any():
        plot.scatter(
            gauged[within],
            points["flow_m3_s"].to_numpy()[within] / scale,
            label="gauging",
            zorder=3,
            **_MARKS["gauging"],
        )
    if 0 < LOG_FROM * np.nanmin(least) < np.nanmax(most):
        plot.set_ylim(np.nanmin(least) / 2, 2 * np.nanmax(most))
        _plain_log(plot, "y")
    else:
        plot.set_ylim(0, 1.3 * np.nanmax(most) or 1)
    plot.set_ylabel(f"discharge, {unit('discharge', system)}")
    drawing.legend(frameon=False, ncols=4, loc="outside upper left")
    _dated(plot)
    return drawing


def record_page(run: Run, summary: Applied, name: str, system: str) -> str:
    return render(
        "hydrograph.html",
        **_about(run.rating, system),
        name=name,
        summary=summary,
        facts=shown.record_facts(summary, system),
        advice=shown.advice(summary),
        drawing=hydrograph(run, system) if len(run.hydrograph.columns) else None,
        years=shown.days_by_year(run.days.table(), system),
    )
