"""Copying an instrument's journals into a folder."""

import os
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import TypedDict
from zlib import crc32

from picogauge_core import journal

from ..files import refusals, saving
from .client import Instrument

_LOOKALIKES = str.maketrans(  # letters that are no plain letter with an accent
    dict(zip("ŁłØøĐđÐðĦħı", "LlOoDdDdHhi"))
    | {"ß": "ss", "Æ": "Ae", "æ": "ae", "Œ": "Oe", "œ": "oe", "Þ": "Th", "þ": "th"}
)


class Pulled(TypedDict):
    name: str
    file: str
    finished: bool
    deleted: bool


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).translate(
        _LOOKALIKES
    )


def _named(folder: Path, title: str, data: bytes) -> Path:
    """A copy may replace an earlier, shorter copy of the same journal, and nothing else."""
    stem = re.sub(r"[^A-Za-z0-9]+", "-", title).strip("-")
    path, copy = folder / f"{stem}.pgj", 1
    while path.exists() and not data.startswith(path.read_bytes()):
        copy += 1
        path = folder / f"{stem}-{copy}.pgj"
    return path


def _place(folder: Path, name: str, data: bytes) -> Path:
    """Earlier releases left accented letters out of the name, and a copy that they made keeps its own."""
    header = journal.decode(data.partition(b"\n")[0]) or {}
    words = [name, header.get("procedure"), header.get("site"), (header.get("time") or "")[:10]]
    title = " ".join(filter(None, words))
    earlier = _named(folder, title, data)
    return earlier if earlier.exists() else _named(folder, _unaccented(title), data)


def pull(
    instrument: Instrument, folder: Path, delete: bool = False, progress: Callable[[float], None] = lambda share: None
) -> list[Pulled]:
    pulled: list[Pulled] = []
    held = instrument.journals()
    for name, _, finished in held:
        progress(len(pulled) / len(held))
        data = instrument.journal(name)
        path = _place(folder, name, data)
        try:
            if not (path.exists() and path.stat().st_size == len(data)):  # else it is this very journal
                saving.write(path, data)
        except refusals.Refused as error:
            kept = f"{len(pulled)} of {len(held)} journals were copied, and the rest are still on the instrument"
            raise error.saying(kept, "pull again") from error
        if deleted := delete and finished:
            with path.open("rb+") as file:  # on the disk, and read back, before the only other copy goes
                os.fsync(file.fileno())
                instrument.command(f"JOUR:DEL {name},{crc32(file.read()):08x}")
        pulled.append({"name": name, "file": str(path), "finished": finished, "deleted": deleted})
    return pulled
