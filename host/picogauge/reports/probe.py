"""The page that `fit --report` writes."""

import numpy as np
from matplotlib.figure import Figure

from picogauge_core.probe import flags
from picogauge_core.probe.inversion import METHODS, arrange

from ..errors import PicogaugeError
from ..probe import averaging, checking, screening
from ..probe.calibration import Calibration
from ..probe.fitting import Fit, FitOptions, fit, unclipped
from ..probe.speed_map import map_points
from ..probe.suspects import SuspectRow
from ..probe.tables import Results, Table
from .pages import SIGNAL, WATER, figure, render

_OUT_OF_RANGE = flags.ANGLE_RANGE | flags.PITCH_RANGE | flags.YAW_RANGE | flags.SINGULAR | flags.REVERSED


def _maps(table: Table, rows: Calibration, suspects: list[SuspectRow]) -> Figure:
    """Of the sound `rows`."""
    drawing, (coefficients, valid) = figure(9, 4.2, 1, 2)
    rows = max(screening.split_speeds(rows, table.probe.fluid), key=len)
    x, y = map_points(table.probe.coordinates(arrange(rows.pressures_pa.T, table.probe.order, table.probe.holes))).T
    if table.probe.holes > 3:
        for angle, colour in ((rows.pitch_deg, WATER), (rows.yaw_deg, SIGNAL)):
            coefficients.clabel(coefficients.tricontour(y, x, angle, 9, colors=colour, linewidths=0.9), fontsize=7)
        coefficients.plot(y, x, ".", color="0.6", markersize=2)
        coefficients.set(ylabel="x = a/(n + c)", title="Lines of pitch (blue) and yaw (red), °")
    else:
        coefficients.plot(y, rows.yaw_deg, ".", color=WATER)
        coefficients.set(ylabel="yaw °", title="Yaw against its coefficient")
    coefficients.set_xlabel("y = b/(n + c)")
    outside = checking.solve(table, rows)["flags"] & _OUT_OF_RANGE > 0
    valid.plot(rows.yaw_deg[~outside], rows.pitch_deg[~outside], "o", color=WATER, markersize=3, label="valid")
    valid.plot(rows.yaw_deg[outside], rows.pitch_deg[outside], "x", color=SIGNAL, markersize=4, label="flagged")
    if suspects:
        places = [row.yaw_deg for row in suspects], [row.pitch_deg for row in suspects]
        valid.plot(*places, "s", color=SIGNAL, markersize=5, fillstyle="none", label="suspect, at any speed")
    speed = f" at Mach {screening.mach_of(rows, table.probe.fluid):.3g}" * rows.has_speed
    valid.set(xlabel="yaw °", ylabel="pitch °", title="Valid range" + speed)
    valid.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=3, frameon=False)
    return drawing


def error_maps(table: Table, rows: Calibration, results: Results) -> Figure:
    """One pair of maps for each speed."""
    error = checking.errors(table, rows, results)
    levels = np.log(screening.loads(rows, table.probe.fluid))
    groups = screening.split_speeds(rows, table.probe.fluid)
    groups = sorted(sorted(groups, key=len)[-12:], key=lambda group: screening.mach_of(group, table.probe.fluid))
    across = min(len(groups), 5 if len(groups) in (5, 9, 10) else 4)
    bands = -(-len(groups) // across)
    shape = (1, 2) if across == 1 else (2 * bands, across)  # one speed's pair stand side by side
    drawing, axes = figure(9, 4 * bands, *shape, squeeze=False, sharex=True, sharey=True)
    axes = axes.reshape(2 * bands, across)
    angle = np.hypot(np.nan_to_num(error["pitch"]), error["yaw"])
    for kind, (values, label) in enumerate(((angle, "angle error °"), (np.abs(error["mach"]), "Mach error %"))):
        top = np.percentile(np.nan_to_num(values), 98) or 1
        for i in range(bands * across):
            plot = axes[2 * (i // across) + kind, i % across]
            plot.set_visible(i < len(groups))
            if i < len(groups):
                span = np.log(screening.loads(groups[i], table.probe.fluid))
                here = (levels >= span.min()) & (levels <= span.max())
                dots = plot.scatter(
                    rows.yaw_deg[here], rows.pitch_deg[here], 14, values[here], vmin=0, vmax=top, cmap="viridis"
                )
                mach = screening.mach_of(groups[i], table.probe.fluid)
                title = f"M {mach:.3f}: " * rows.has_speed + f"{checking.rms(values[here]) or 0:.3f} rms"
                plot.set_title(title, fontsize=9)
        for band in range(bands):
            drawing.colorbar(dots, ax=axes[2 * band + kind], label=label)
    drawing.supxlabel("yaw °", fontsize=10)
    drawing.supylabel("pitch °", fontsize=10)
    return drawing


def _sound(calibration: Calibration, suspects: list[SuspectRow], options: FitOptions) -> Calibration:
    samples, _ = unclipped(calibration, options.get("holes"), [])
    rows, left_out = averaging.by_setting(samples), {(row.file, row.row) for row in suspects}
    kept = np.array([place not in left_out for place in zip(rows.file.tolist(), rows.row.tolist())])
    return rows[kept] if kept.any() else rows


def page(result: Fit, calibration: Calibration, test: Calibration | None, options: FitOptions) -> str:
    """`options` are the keywords that `fit` was given, so that the other methods are fitted alike."""
    if result.guided:
        calibration = calibration[result.used]
    sound = _sound(calibration, result.suspect_rows, options)
    table, rows = result.table, test or sound
    methods: dict[str, checking.CheckSummary | str] = {}
    for method in METHODS:
        try:
            other = table if method == table.probe.method else fit(calibration, method, **options).table
            inside = checking.solve(other, rows)["flags"] & _OUT_OF_RANGE == 0
            methods[method] = checking.check(other, rows[inside])
        except PicogaugeError as error:
            methods[method] = str(error)
    judged = "independent test rows" if test else "the calibration's own sound rows, which flatters every method"
    if not test and table.probe.method == "surface":
        usual_deg = np.nanmedian(checking.solve(table, rows)["yaw_u95_deg"])
        judged += f". By rows left out in turn, a new reading's angles are good to about ±{usual_deg:.2g}°, at 95 %"
    return render(
        "fit.html",
        about=table.describe(),
        bytes=len(table.data),
        files=calibration.files,
        warnings=result.warnings,
        notes=result.notes,
        suspects=result.suspect_rows,
        methods=methods,
        judged=judged,
        count=len(rows),
        maps=_maps(table, sound, result.suspect_rows),
        errors=error_maps(table, rows, checking.solve(table, rows)),
    )
