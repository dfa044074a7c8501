"""The page that `map` writes for a recording: trends, spectra, and what the tubes do to them."""

from typing import TypedDict

import numpy as np
from matplotlib.figure import Figure

from ..errors import PicogaugeError
from ..files.source import Source
from ..readers.flows import FlowRows
from ..tunnel import fluctuation, spectra
from .pages import INK, SIGNAL, WATER, figure, render

_TRACES = {"speed_m_s": ("speed", "m/s"), "pitch_deg": ("pitch", "°"), "yaw_deg": ("yaw", "°")}
_COLUMNS_OF_INK = 1500


class RecordingSummary(TypedDict):
    seconds: float
    rate_hz: float
    flagged: int
    speed_m_s: float
    turbulence_pct: float
    peak_hz: float | None  # the strongest line in the speed's spectrum
    tubes_faithful_hz: float
    tubes_resonance_hz: float | None


def _trends(rows: FlowRows, keys: list[str]) -> Figure:
    """A long recording is drawn as the range within each column of ink, so that no spike is lost."""
    drawing, axes = figure(9, 1.8 * len(keys), len(keys), squeeze=False, sharex=True)
    starts = np.arange(0, len(rows), -(-len(rows) // _COLUMNS_OF_INK))
    time_s, flagged = rows["time_s"][starts], np.logical_or.reduceat(rows.flags != "", starts)
    for plot, key in zip(axes.flat, keys):
        extremes = np.column_stack([extreme.reduceat(rows[key], starts) for extreme in (np.fmin, np.fmax)])
        plot.plot(np.repeat(time_s, 2), extremes.ravel(), color=WATER, linewidth=0.7)
        plot.plot(time_s[flagged], np.zeros(flagged.sum()), "|", color=SIGNAL, transform=plot.get_xaxis_transform())
        plot.set_ylabel(" ".join(_TRACES[key]))
    axes[-1, 0].set_xlabel("time s")
    return drawing


def _spectra(found: dict[str, spectra.Spectrum], tube: spectra.Tube) -> Figure:
    drawing, (power, gain) = figure(9, 5.6, 2, sharex=True, height_ratios=(2, 1))
    for (key, (frequency, density, _)), colour in zip(found.items(), (WATER, SIGNAL, INK)):
        name, unit = _TRACES[key]
        power.loglog(frequency, np.maximum(density, 1e-15), color=colour, linewidth=0.9, label=f"{name}, ({unit})²/Hz")
    power.set_ylabel("spectral density")
    power.legend(frameon=False)
    gain.semilogx(frequency, tube.gain(frequency), color=INK)
    gain.set(xlabel="frequency Hz", ylabel="the tubes' gain", ylim=(0, None), xlim=frequency[[0, -1]])
    for plot in (power, gain):
        plot.axvspan(tube.limits_hz()[0], 1e6, color="0.5", alpha=0.15, linewidth=0)
    return drawing


def _noted_tube(source: Source) -> spectra.Tube | None:
    try:
        return spectra.noted_tube(source.path)
    except PicogaugeError:
        source.advise("the notes beside it cannot be read, so any tubes that they give are not used")
        return None


def page(source: Source, rows: FlowRows, tube: spectra.Tube | None) -> tuple[str, RecordingSummary]:
    if not rows.has("time_s"):
        raise source.error("no row has a position or a time")
    rows = rows.take(np.isfinite(rows["time_s"]))
    tube = tube or _noted_tube(source)
    time_s, used = rows["time_s"], tube or spectra.Tube()
    if len(rows) < 2 or not (np.diff(time_s) > 0).all() or not rows.has("speed_m_s"):
        raise source.error("a recording needs rows with speeds, whose times rise from each to the next")
    keys = [key for key in _TRACES if rows.has(key)]
    found = {key: spectrum for key in keys if (spectrum := spectra.spectrum(time_s, rows[key]))}
    speed = found.get("speed_m_s")
    if not speed:
        source.warn(f"a spectrum needs {spectra.LEAST_ROWS} rows, and a speed in more than half of them")
    elif speed.filled > 0.01:
        source.warn(f"{100 * speed.filled:.0f} % of the rows are lost or unsolved, which lowers the spectra's top end")
    faithful_hz, resonance_hz = used.limits_hz()
    mean_m_s = float(np.nanmean(rows["speed_m_s"]))
    sd_m_s = fluctuation.standard_deviation(rows["speed_m_s"], rows["speed_sd_m_s"])
    summary: RecordingSummary = {
        "seconds": float(np.ptp(time_s)),
        "rate_hz": float(1 / np.median(np.diff(time_s))),
        "flagged": int((rows.flags != "").sum()),
        "speed_m_s": mean_m_s,
        "turbulence_pct": fluctuation.turbulence_pct(sd_m_s, mean_m_s),
        "peak_hz": float(speed.frequency_hz[speed.density.argmax()]) if speed else None,
        "tubes_faithful_hz": faithful_hz,
        "tubes_resonance_hz": resonance_hz,
    }
    drawings = {"trends": _trends(rows, keys), "spectra": _spectra(found, used) if speed else None}
    about = {"name": source.path.name, "warnings": source.warnings, "tube": used, "assumed": tube is None}
    return render("trends.html", summary=summary, **about, **drawings), summary
