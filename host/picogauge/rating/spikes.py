"""Lone rows of a record that leap away from their neighbours. A flood may rise in one step, but it falls slowly."""

import numpy as np

LEAST_LEAP_M = 0.1  # in one step, and in each hour of a longer one
LEAP_OVER_DRIFT = 8  # times the difference between the rows on either side. A flood leaves more than that behind
LEAST_CHANGE = 0.1  # of the discharge, as a share. Less harms no mean


def spikes(seconds: np.ndarray, stages_m: np.ndarray, flows: np.ndarray) -> np.ndarray:
    """Whether each row is one. The first and the last cannot be judged. Time may run either way."""
    steps_s, moves_m = np.diff(seconds).astype(float), np.diff(stages_m)
    in_order = steps_s[:-1] * steps_s[1:] > 0
    hours = np.maximum(np.abs(steps_s[:-1]), np.abs(steps_s[1:])) / 3600
    leap_m = np.minimum(np.abs(moves_m[:-1]), np.abs(moves_m[1:]))
    drift_m = np.abs(stages_m[2:] - stages_m[:-2])
    is_leap = (leap_m > LEAST_LEAP_M * np.maximum(hours, 1)) & (leap_m > LEAP_OVER_DRIFT * drift_m)
    found = np.zeros(len(seconds), bool)
    found[1:-1] = in_order & is_leap & (np.abs(flows[1:-1] - flows[:-2]) > LEAST_CHANGE * flows[:-2])
    return found
