"""Which probe a file belongs to: as the user has said, as its serial number says, or as its folder was called.

What the user has said is kept beside the files. docs/formats.md is the reference.
"""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, NamedTuple, TypedDict

from ...errors import PicogaugeError
from ...files import saving
from ...files.source import Source
from . import pcf

FORMAT, VERSION = "picogauge-probes", 1
NAME = ".probes.json"


class Named(NamedTuple):
    probe: str = ""
    by: Literal["user", "serial", "folder", ""] = ""

    @property
    def is_stated(self) -> bool:
        """A folder may be named for a day or a tunnel, and may hold two probes."""
        return self.by in ("user", "serial")


class _Entry(TypedDict):
    probe: str
    by: Literal["user", "folder"]
    bytes: int
    sha256: str


def _digest(path: Path, size: int) -> str:
    """Of the file's start. A calibration that grows keeps its probe, and a new file of the same name gets none."""
    with path.open("rb") as file:
        return hashlib.sha256(file.read(min(size, path.stat().st_size))).hexdigest()


def _is_entry(entry: _Entry) -> bool:
    is_typed = all(isinstance(entry[key], str) for key in ("probe", "sha256")) and isinstance(entry["bytes"], int)
    return is_typed and entry["by"] in ("user", "folder")


def _entries(folder: Path) -> dict[str, _Entry]:
    path = folder / NAME
    if not path.is_file():
        return {}
    try:
        kept = json.loads(path.read_bytes())
        if (kept["format"], kept["version"]) == (FORMAT, VERSION) and all(map(_is_entry, kept["files"].values())):
            return kept["files"]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise PicogaugeError(f"{path}: the list of each file's probe is damaged, or of a later release; mend or remove it")


def _serial(path: Path) -> str:
    try:
        source = Source(path)
        return pcf.serial(source) if pcf.is_pcf(source) else ""
    except PicogaugeError:  # reading its rows will say what is wrong
        return ""


def probe_of(path: Path) -> Named:
    entry, kept = _entries(path.parent).get(path.name), Named()
    if entry and entry["sha256"] == _digest(path, entry["bytes"]):
        kept = Named(entry["probe"], entry["by"])
    if kept.by != "user" and (serial := _serial(path)):
        return Named(serial, "serial")
    return kept


def remember(paths: Iterable[Path], probe: str, by: Literal["user", "folder"] = "user") -> None:
    """An empty name forgets. A folder's name does not replace the user's."""
    probe = " ".join(probe.split())
    for path in paths:
        if by == "folder" and probe_of(path).is_stated:
            continue
        entries, size = _entries(path.parent), path.stat().st_size
        entries.pop(path.name, None)
        if probe:
            entries[path.name] = {"probe": probe, "by": by, "bytes": size, "sha256": _digest(path, size)}
        kept = {"format": FORMAT, "version": VERSION, "files": entries}
        saving.write(path.parent / NAME, json.dumps(kept, indent=1) + "\n")
