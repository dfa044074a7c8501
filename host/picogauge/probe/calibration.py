"""Rows of known flow: what a fit is made from, and checked against."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from picogauge_core.probe.flow import NUMBERED, READING

SAME_ANGLE_DEG = 0.5  # angles that round to one multiple of this are one setting of the rig


def count_distinct(angles_deg: np.ndarray) -> int:
    """How many settings there are of one angle, or of both together."""
    return len(np.unique(np.round(angles_deg / SAME_ANGLE_DEG), axis=0))


@dataclass
class Calibration:
    """Arrays with one element per row. Pressures are relative to `p_ref_pa`, which is absolute."""

    pressures_pa: np.ndarray  # centre, left, right, up, down, or else `numbered`; NaN fills a row up to five
    p_ref_pa: np.ndarray
    temperature_c: np.ndarray
    pitch_deg: np.ndarray
    yaw_deg: np.ndarray
    p_total_pa: np.ndarray
    p_static_pa: np.ndarray
    file: np.ndarray  # where each row came from
    row: np.ndarray
    name: str = "probe"
    warnings: list[str] = field(default_factory=list)
    numbered: bool = False
    headings: list[str] = field(default_factory=list)  # of the pressures, in the file; empty where they are ours
    notes: list[str] = field(default_factory=list)  # what had to be assumed, and is no fault
    has_spare: bool = True  # not where the pressures were made from four coefficients or three differences
    has_speed: bool = True  # nor this, where those came with none
    setting: np.ndarray | None = None  # within a fit: a number that a mean shares with the samples behind it
    explanation: list[str] = field(default_factory=list)  # of how each file's columns were chosen
    zeroed: bool = False  # the file's holes had a zero taken off or a scale put on
    probe: str = ""  # which probe it is, where a serial number or the user says so

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, rows: np.ndarray | slice) -> "Calibration":
        setting = None if self.setting is None else self.setting[rows]
        return replace(self, setting=setting, **{name: getattr(self, name)[rows] for name in ARRAYS})

    @property
    def dynamic_pa(self) -> np.ndarray:
        return self.p_total_pa - self.p_static_pa

    @property
    def holes(self) -> int:
        return int((~np.isnan(self.pressures_pa)).any(axis=0).sum())

    @property
    def angles_deg(self) -> np.ndarray:
        return np.column_stack([self.pitch_deg, self.yaw_deg])

    @property
    def coefficients(self) -> np.ndarray:
        """Each hole's pressure above static, over dynamic pressure."""
        return (self.pressures_pa - self.p_static_pa[:, None]) / self.dynamic_pa[:, None]

    @property
    def labels(self) -> list[str]:
        """What each column of pressures is called in a message."""
        return self.headings or list((NUMBERED if self.numbered else READING)[: self.holes])

    @property
    def files(self) -> str:
        return ", ".join(dict.fromkeys(self.file.tolist()))


ARRAYS = [item.name for item in fields(Calibration) if item.type is np.ndarray]


def stacked(parts: Sequence[Calibration]) -> Calibration:
    """The rows of all, with whatever else the first has."""
    arrays: dict[str, Any] = {name: np.concatenate([getattr(rows, name) for rows in parts]) for name in ARRAYS}
    return replace(parts[0], setting=None, **arrays)


def counts_from_one(headings: list[str]) -> bool:
    return all(re.search(rf"(?<!\d)0?{i}(?!\d)", text) for i, text in enumerate(headings, 1))


def from_cone(cone_deg: np.ndarray, roll_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(pitch, yaw) by the tangent convention."""
    cone, roll = np.radians(cone_deg), np.radians(roll_deg)
    u, v, w = np.cos(cone), np.sin(cone) * np.cos(roll), np.sin(cone) * np.sin(roll)
    return np.degrees(np.arctan2(w, u)), -np.degrees(np.arctan2(v, u))


@dataclass
class KGrid:
    """A calibration as TR-668 holds it. For three holes there is one pitch, zero, and Kp is zero."""

    pitches: np.ndarray
    yaws: np.ndarray
    machs: np.ndarray
    k: np.ndarray  # [mach, pitch, yaw, (Kp, Ky, KT, KS)]


@dataclass
class DeckProbe:
    number: int
    grid: KGrid
    readings: np.ndarray  # C L R U D PATM in the deck's own unit; U and D are NaN for three holes
