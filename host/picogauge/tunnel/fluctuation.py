"""How much a recorded quantity varies, and how well that lets its mean be known."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, special

BATCHES = 32
_FINE_BATCHES = 4096  # a longer record is first brought down to this, for speed
LEAST_INDEPENDENT = 6  # batches' worth, below which the correlation is itself too poorly known to allow for


class MeanError(NamedTuple):
    u95: float
    settled: bool  # if not, the values wander too slowly for their span, and the error may be larger


def standard_deviation(values: np.ndarray, within_row: np.ndarray | None = None) -> float:
    """Of the single readings. If each value is a mean of several, `within_row` has their own standard deviations."""
    known = np.isfinite(values)
    if known.sum() < 2:
        return math.nan
    variance = values[known].var(ddof=1, dtype=float)
    if within_row is not None:
        variance += np.square(np.nan_to_num(within_row[known])).mean(dtype=float)
    return math.sqrt(variance)


def turbulence_pct(sd_m_s: float, mean_m_s: float) -> float:
    return 100 * sd_m_s / mean_m_s if mean_m_s else math.nan


def _batch_means(values: np.ndarray) -> np.ndarray:
    """Less the whole mean, and smoothed by keeping only the slowest cosines. Plain means would beat with a steady
    oscillation, such as a wake's, and pass it off as a slow wander."""
    starts = np.linspace(0, len(values), min(len(values), _FINE_BATCHES), endpoint=False).astype(int)
    apart = values.astype(float) - values.mean(dtype=float)
    fine = np.add.reduceat(apart, starts) * len(starts) / len(values)
    return fft.idct(fft.dct(fine, norm="forward")[:BATCHES], norm="forward")


def mean_error(values: np.ndarray) -> MeanError:
    """From the means of BATCHES stretches, which takes care of any correlation that is much shorter than one.

    A window may be of any length, so the stretches may still be alike. They are taken as a first-order autoregression,
    of which n with a correlation r between neighbours are worth n (1 - r) / (1 + r) independent ones.
    """
    values = values[np.isfinite(values)]
    if len(values) < BATCHES:
        return MeanError(math.nan, False)
    if values.min() == values.max():
        return MeanError(0.0, True)
    apart = _batch_means(values)
    seen = (apart[1:] @ apart[:-1]) / (apart @ apart)
    correlation = max(0.0, (BATCHES * seen + 1) / (BATCHES - 4))  # what is seen is low by about (1 + 4 r) / n
    independent = max(2.0, BATCHES * (1 - correlation) / (1 + correlation))
    standard_error = apart.std() / math.sqrt(independent - 1)
    student = special.stdtrit(independent, 0.975)
    return MeanError(float(student * standard_error), bool(independent >= LEAST_INDEPENDENT))
