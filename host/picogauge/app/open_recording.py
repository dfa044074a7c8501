"""The recording that a page is looking at. It stays in memory, so that each new window is quick."""

import threading
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..tunnel.series import Series


class OpenRecording:
    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._last: tuple[object, Series] | None = None

    def of(self, path: Path) -> "Series":
        from ..tunnel import series

        with self._turn:
            stat = path.stat()
            key = (path, stat.st_ino, stat.st_mtime_ns, stat.st_size)
            if not (self._last and self._last[0] == key):
                self._last = None  # to make room
                self._last = key, series.read(path)
            return self._last[1]
