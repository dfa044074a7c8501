"""A few bytes in a table that tell whether rows are among those it was fitted from.

Each row is hashed, and the table keeps the smallest hashes. Those are a fair sample of the rows, and any other set of
rows can draw its own sample by the same limit.
"""

import numpy as np

from .calibration import Calibration

KEPT, DIGITS = 40, 6


def _hashes(rows: Calibration) -> np.ndarray:
    """Blind to the order of the holes and to their reference, and to the last digits, which a unit changes."""
    span = np.nanmax(rows.coefficients, axis=1) - np.nanmin(rows.coefficients, axis=1)
    mixed = np.zeros(len(rows), np.uint64)
    spread = np.nanstd(rows.coefficients, axis=1)
    for part in (100 * rows.pitch_deg, 100 * rows.yaw_deg, 1e4 * np.log(rows.dynamic_pa), 1e5 * span, 1e5 * spread):
        mixed = (mixed ^ np.floor(part + 0.437).astype(np.int64).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return np.unique(mixed >> np.uint64(64 - 4 * DIGITS))


def take(rows: Calibration) -> str:
    return "".join(f"{value:0{DIGITS}x}" for value in _hashes(rows)[:KEPT].tolist())


def _kept(taken: str) -> set[str]:
    return {taken[i : i + DIGITS] for i in range(0, len(taken), DIGITS)}


def sample(taken: str, rows: Calibration) -> list[str]:
    """The hashes of the rows that the fingerprint would have kept, had they been fitted. With none, it cannot tell."""
    kept, own = _kept(taken), [f"{value:0{DIGITS}x}" for value in _hashes(rows).tolist()]
    return own if len(kept) < KEPT else [text for text in own if text <= max(kept)]


def share(taken: str, rows: Calibration) -> float:
    """About what share of `rows` the fingerprint was taken from. A few rows of a large calibration may pass unseen."""
    drawn = sample(taken, rows)
    return len(_kept(taken).intersection(drawn)) / max(len(drawn), 1)
