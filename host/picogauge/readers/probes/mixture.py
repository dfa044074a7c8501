"""Whether files that are read together are of one probe."""

from dataclasses import dataclass
from pathlib import Path

from ...probe.calibration import Calibration
from .naming import Named


@dataclass
class Part:
    """One file of a calibration."""

    path: Path
    named: Named
    rows: Calibration


@dataclass
class Mixture:
    text: str
    is_overruled: bool = False  # the maps differ, and the user has said that the files are one probe's


def probes(parts: list[Part], stated_only: bool = False) -> list[str]:
    """The names that the files go by, whatever their case."""
    names = [part.named.probe for part in parts if part.named.is_stated or not stated_only]
    return sorted({name.casefold(): name for name in names if name}.values())


def find(parts: list[Part]) -> Mixture | None:
    """By their names, or else by their maps. Files with one serial number are one probe's, however faulty."""
    if len(names := probes(parts)) > 1:
        return Mixture(f"the files are of different probes: {', '.join(names)}")
    if len(parts) == 1 or all(part.named.by == "serial" for part in parts):
        return None
    from ...probe import sisters

    found = []
    for first, second, how in sisters.unlike([part.rows for part in parts]):
        one, other = parts[first], parts[second]
        if one.named.by == other.named.by == "serial":
            continue
        if one.path.parent == other.path.parent:
            pair = f"{one.path.name} and {other.path.name}"
        else:
            pair = f"{one.path} and {other.path}"
        text = f"{pair} seem to be of different probes, or of one that was remounted or damaged in between: {how}"
        found.append(Mixture(text, one.named.is_stated and other.named.is_stated))
    return min(found, key=lambda mixture: mixture.is_overruled, default=None)
