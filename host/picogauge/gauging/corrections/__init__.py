"""Corrections made in the office. They are kept beside a gauging's file, which is never altered.

Below, `original` is a gauging as it was read without its corrections, and `gauging` is its number in its file, from 0.
"""

import copy
from dataclasses import dataclass
from pathlib import Path

from ...errors import PicogaugeError
from ..reasons import checked_reason
from ..record import Record
from . import queries, storing
from .applying import Correcting
from .kinds import Value
from .observation import Observation
from .storing import Correction, in_force, load, store

__all__ = ["Review", "add", "apply", "in_force", "load", "observations", "review", "store", "try_out", "withdraw"]


@dataclass(frozen=True)
class Review:
    """All that can be corrected in a gauging, and what has been. Each is by key."""

    observations: dict[str, Observation]  # with the file's values
    rows: dict[str, int | None]  # the number of its panel or spot in the corrected gauging
    made: dict[str, Correction]
    unmade: dict[str, str]  # why a correction is not applied


def observations(original: Record) -> dict[str, Observation]:
    return Correcting(original).observations


def apply(records: list[Record], path: Path) -> None:
    """Correct the gaugings that were just read from this file, in place."""
    standing = [one for one in load(path) if not one.withdrawn]
    for index in sorted({one.gauging for one in standing}):
        if 0 <= index < len(records):
            Correcting(records[index]).apply([one for one in standing if one.gauging == index])
        else:
            records[-1].gauging.doubts.append(f"gauging {index + 1} has corrections, and is no longer in the file")


def review(original: Record, gauging: int) -> Review:
    standing, trial = in_force(Path(original.file), gauging), Correcting(copy.deepcopy(original))
    unmade = trial.apply(standing)
    made = {one.key: one for one in standing if one.key not in unmade}
    return Review(trial.observations, trial.rows(), made, unmade)


def _proposed(
    original: Record, found: dict[str, Observation], gauging: int, key: str, value: Value, reason: str
) -> Correction:
    reason = checked_reason(reason, "for the correction")
    if not (seen := found.get(key)):
        raise PicogaugeError(f"{original.file}: the gauging has no '{key}'")
    return Correction(gauging, key, seen.value, seen.kind.checked(value, original.gauging.units), reason, "")


def _tried(original: Record, corrections: list[Correction]) -> tuple[list[str], dict[str, str]]:
    """The doubts with these corrections, and why any is not applied."""
    trial = copy.deepcopy(original)
    try:
        unmade = Correcting(trial).apply(corrections)
        return trial.result()["doubts"], unmade
    except (ArithmeticError, ValueError, IndexError):
        raise PicogaugeError("that would leave too little of the gauging to give a discharge") from None


def _new_doubts(original: Record, new: Correction, standing: list[Correction]) -> list[str]:
    """It refuses a correction that cannot be made, or that leaves no discharge."""
    others = [one for one in standing if one.key != new.key]
    after, unmade = _tried(original, [*others, new])
    if new.key in unmade:
        raise PicogaugeError(f"that cannot be right, since {unmade[new.key]}")
    before, _ = _tried(original, others)
    return [doubt for doubt in after if doubt not in before]


def try_out(original: Record, gauging: int, key: str, value: Value, reason: str) -> list[str]:
    """The doubts that `add` would bring, or else why the value may be a slip. Nothing is stored."""
    found = observations(original)
    new, standing = _proposed(original, found, gauging, key, value, reason), in_force(Path(original.file), gauging)
    return _new_doubts(original, new, standing) or queries.of(new, found.values(), standing, original.gauging.units)


def add(original: Record, gauging: int, key: str, value: Value, reason: str) -> None:
    """Give an observation a new value in SI, or with None leave a point out."""
    new = _proposed(original, observations(original), gauging, key, value, reason)
    _new_doubts(original, new, in_force(Path(original.file), gauging))
    storing.save(Path(original.file), gauging, key, new)


def withdraw(path: Path, gauging: int, key: str) -> None:
    storing.save(path, gauging, key, None)
