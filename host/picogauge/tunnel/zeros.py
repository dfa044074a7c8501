"""A survey's zeros, kept in a file beside it, and the zero at any time between them."""

import json
from pathlib import Path

import numpy as np

from ..errors import PicogaugeError
from ..files import saving

VERSION = 1


class Zeros:
    """Each is the transducers' whole offset in Pa, so it stands whatever the instrument is zeroed to later."""

    def __init__(self, survey: Path, table: str, holes: int, resuming: bool) -> None:
        """`table` is the checksum of the one in use, which a survey may not change part-way."""
        self._path, self._table = survey.with_name(survey.name + ".zeros.json"), table
        self.clocks_s: list[float] = []
        self._offsets_pa: list[list[float]] = []
        if not (resuming and self._path.exists()):
            return
        try:
            content = json.loads(self._path.read_bytes())
            if content["version"] != VERSION:
                raise PicogaugeError(f"{self._path}: a newer picogauge wrote this; upgrade")
            if content["table"] != table:
                raise PicogaugeError(f"{survey}: it was begun with another table; flash that one, or name another file")
            for zero in content["zeros"]:
                self.clocks_s.append(float(zero["clock_s"]))
                self._offsets_pa.append([float(zero["offsets_pa"][i]) for i in range(holes)])
        except (ValueError, LookupError, TypeError):
            raise PicogaugeError(f"{self._path}: the file is damaged; move it away to go on without it") from None

    def note(self, clock_s: float, offsets_pa: list[float]) -> None:
        """It counts at once, and is on the disk after the next `save`."""
        self.clocks_s.append(clock_s)
        self._offsets_pa.append(offsets_pa)

    def save(self) -> None:
        zeros = [{"clock_s": at, "offsets_pa": offsets} for at, offsets in zip(self.clocks_s, self._offsets_pa)]
        saving.write(self._path, json.dumps({"version": VERSION, "table": self._table, "zeros": zeros}, indent=1))

    def around(self, clock_s: float) -> tuple[np.ndarray, np.ndarray] | None:
        """The zero at this time if it drifted evenly, and its whole change from the zero before to the one after.
        None unless there are both."""
        before = [i for i, at in enumerate(self.clocks_s[:-1]) if at <= clock_s < self.clocks_s[i + 1]]
        if not before:
            return None
        (start, end), (first, last) = self.clocks_s[before[-1] :][:2], np.array(self._offsets_pa[before[-1] :][:2])
        return first + (last - first) * (clock_s - start) / (end - start), last - first


def open_ended(points: int) -> str:
    """The warning for points that have no zero after them."""
    if points == 1:
        return "1 point does not lie between two zeros, so any drift is still in it"
    return f"{points} points do not lie between two zeros, so any drift is still in them"
