"""The user's folder, where the app keeps plain files that the commands read too."""

import os
import re
from pathlib import Path
from typing import Literal

import platformdirs

from ..errors import PicogaugeError
from ..files import refusals, saving
from . import wording

Shelf = Literal["gaugings", "calibrations", "tables", "recordings", "surveys", "rigs", "visits", "stages", "sites"]
MAX_NAME_BYTES = 180  # leaves room for the endings of side files and drafts
_UNSAFE = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*]')  # on some system that we run on
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")  # on Windows


def default_root() -> Path:
    home = os.environ.get("PICOGAUGE_HOME")
    return Path(home, "files") if home else Path(platformdirs.user_documents_dir(), "picogauge")


def safe_name(name: str) -> str:
    """The nearest name that is one visible file on every system."""
    stem, ending = os.path.splitext(_UNSAFE.sub("_", name).strip(" .~") or "unnamed")
    ending = ending[:12]
    stem = stem.encode(errors="replace")[: MAX_NAME_BYTES - len(ending.encode())].decode(errors="ignore")
    return "_" * bool(_DEVICE.match(stem)) + stem + ending


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()

    def shelf(self, shelf: Shelf) -> Path:
        (path := self.root / shelf).mkdir(parents=True, exist_ok=True)
        return path

    def files(self, shelf: Shelf) -> list[Path]:
        """The newest first."""
        found = [path for path in self.shelf(shelf).iterdir() if path.is_file() and path.name[0] not in ".~"]
        return sorted(found, key=lambda path: path.stat().st_mtime, reverse=True)

    def find(self, shelf: Shelf, name: str) -> Path:
        """A file that is there. A name from a page never leads outside its shelf."""
        path = self.shelf(shelf) / name
        if path.name != name or name.startswith(".") or not os.path.isfile(path):
            raise PicogaugeError(f"there is no {name!r} in {shelf}")
        return path

    def keep(self, shelf: Shelf, name: str, content: bytes) -> Path:
        """Store a copy. The same file twice is kept once, and a different one of the same name gets a number."""
        path = first = self.shelf(shelf) / safe_name(name)
        copy = 1
        while path.exists():
            if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
                return path
            path = first.with_stem(f"{first.stem} ({(copy := copy + 1)})")
        saving.write(path, content)
        return path

    def explain(self, error: Exception) -> str:
        """An error in plain words, with files by their names alone."""
        if isinstance(error, PicogaugeError):
            text = wording.plain(str(error))
        elif isinstance(error, OSError):
            text = refusals.describe(error)
        else:
            text = "picogauge met a fault of its own; the terminal that started it has the details to report"
        return re.sub(re.escape(f"{self.root}{os.sep}") + r"\w+[\\/]", "", text)
