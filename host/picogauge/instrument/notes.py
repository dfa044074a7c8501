"""The notes that lie beside a recording, and say how it was measured."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import PicogaugeError
from ..files import saving

FORMAT, VERSION = "picogauge-recording", 1


def path_for(recording: Path) -> Path:
    return recording.with_name(recording.name + ".json")


def read(recording: Path) -> dict[str, Any]:
    """Empty if there are none."""
    path = path_for(recording)
    if not path.is_file():
        return {}
    try:
        notes = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        notes = None
    if not isinstance(notes, dict) or notes.get("format") != FORMAT:
        raise PicogaugeError(f"{path}: these are not a recording's notes, or they are damaged; move the file away")
    if notes.get("version") != VERSION:
        raise PicogaugeError(f"{path}: a newer picogauge wrote this; upgrade")
    return notes


def write(recording: Path, notes: Mapping[str, object]) -> None:
    saving.write(path_for(recording), json.dumps({"format": FORMAT, "version": VERSION, **notes}, indent=1) + "\n")
