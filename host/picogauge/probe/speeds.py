"""A speed that is much worse than its neighbours: its rows scatter more, or its whole map stands apart."""

import numpy as np
from scipy.spatial import KDTree

from .calibration import Calibration
from .smoothing import Smoother
from .suspects import SINGLED_OUT
from .thin import thin_speeds

NOISIER = 3
MIN_SCATTER = 0.003  # of dynamic pressure
APART, APART_AT_END = 3, 6  # sound probes reach 1.2 and 2.6
MIN_APART = 0.04  # of dynamic pressure, over all holes: about 0.8°
NEAR_DEG = 3
ALIKE_SHARE = 0.5  # of the fullest speed's rows


def _blame(errors: np.ndarray, names: list[str]) -> str:
    sizes = np.median(np.abs(errors), axis=0)
    second, first = np.sort(sizes)[-2:]
    return f", mostly in the {names[sizes.argmax()]} hole" if first > SINGLED_OUT * second else ""


def _noisy(maps: list[Smoother], levels: np.ndarray, names: list[str]) -> dict[int, str]:
    scatter = [float(np.median(np.linalg.norm(smoother.left_out, axis=1))) for smoother in maps]
    found = {}
    for i, own in enumerate(scatter):
        # A transducer's noise is a larger share of a slower speed's signal.
        slower = 1.0 if i else float(np.exp(levels[1] - levels[0]))
        usual = max(scatter[j] for j in (i - 1, i + 1) if 0 <= j < len(maps))
        if own > max(MIN_SCATTER, usual * max(NOISIER * slower**0.5, 1.5 * slower)):
            times = f"{own / usual:.0f} times as much as" if own < 100 * usual else "far more than"
            found[i] = f"its rows scatter {times} those of the speeds beside it{_blame(maps[i].left_out, names)}"
    return found


def _difference(one: Smoother, other: Smoother) -> np.ndarray:
    """Where both were calibrated; zero if that is nowhere. At the sparser one's rows, for between them it guesses."""
    sparser, denser = sorted((one.points, other.points), key=len)
    shared = sparser[KDTree(denser).query(sparser)[0] < NEAR_DEG]
    return one(shared) - other(shared) if len(shared) else np.zeros_like(one.pulls)


def _apart(maps: list[Smoother], levels: np.ndarray, names: list[str]) -> dict[int, str]:
    """Speed changes a map gradually. So an inner map is no further from its neighbours than they are from each
    other, and an end one goes on as the next two began."""

    def distance(i: int, j: int) -> float:
        return float(np.median(np.linalg.norm(_difference(maps[i], maps[j]), axis=1)))

    last, found = len(maps) - 1, {}
    for i in range(len(maps)):
        j, k = (1, 2) if i == 0 else (i - 1, i - 2) if i == last else (i - 1, i + 1)
        # Viscosity acts as the logarithm of the load, and compressibility as the load itself.
        reach = max(1, *(abs((x[i] - x[j]) / (x[j] - x[k])) for x in (levels, np.exp(levels))))
        own = min(distance(i, j), distance(i, k))
        if own > max(MIN_APART, (APART if 0 < i < last else APART_AT_END) * reach * distance(j, k)):
            blame = _blame(_difference(maps[i], maps[j]), names)
            found[i] = f"its map differs from those of the speeds beside it by {own:.0%} of dynamic pressure{blame}"
    return found


def odd_ones(groups: list[Calibration], loads: list[float], names: list[str]) -> dict[int, str]:
    """What is odd about each speed that is, by its place among `groups`, which are sound rows, slowest first."""
    if len(groups) < 2:
        return {}
    values, levels = [rows.coefficients[:, : len(names)] for rows in groups], np.log(loads)
    maps = [Smoother(rows.angles_deg, own) for rows, own in zip(groups, values)]
    # Rows that are far apart miss by more when left out, however sound they are.
    most, thin = max(map(len, groups)), thin_speeds(groups)
    alike = [i for i, rows in enumerate(groups) if len(rows) >= ALIKE_SHARE * most and i not in thin]
    noisy = _noisy([maps[i] for i in alike], levels[alike], names) if len(alike) > 1 else {}
    return (_apart(maps, levels, names) if len(maps) > 2 else {}) | {alike[i]: text for i, text in noisy.items()}
