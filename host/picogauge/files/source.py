"""The front door: a user's file as text or as a zip, within stated limits."""

import codecs
import copy
import io
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar, cast

from ..errors import PicogaugeError
from . import refusals

MAX_FILE_BYTES = 50_000_000  # of a file that is read whole; readings stream and have no limit
MAX_UNZIPPED_BYTES = 200_000_000
MAX_ROWS = 200_000
HEAD_BYTES = 1 << 20
_HDF5 = b"\x89HDF\r\n\x1a\n"
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
Loaded = TypeVar("Loaded")


@dataclass(frozen=True)
class ReadOptions:
    """What settles a file that is ambiguous by itself."""

    units: Sequence[str] = ()  # for columns that name none, such as ("ft", "ft/s"); or for one, "depth_m=cm"
    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None
    meter: str | None = None  # for a field sheet of counts: a standard meter,
    rating: tuple[float, float] | None = None  # or a slope in m and an offset in m/s
    columns: Mapping[str, str] = field(default_factory=dict)  # our key: the file's heading, its number, or "" for none
    values: Mapping[str, float] = field(default_factory=dict)  # our key: a constant, in that key's unit
    assume: Mapping[str, str] = field(default_factory=dict)  # a question that the file leaves open: its answer
    wind_off: str | Path | None = None  # a file of a probe's channels in still air, whose means are their zeros

    def has_own_unit(self, key: str) -> bool:
        """Whether a unit is given for this very column."""
        return any(text.startswith(f"{key}=") for text in self.units)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("picogauge", _as_windows_1252)


class Source:
    """One file, with the warnings that reading it has raised."""

    def __init__(self, path: str | Path, options: ReadOptions | None = None) -> None:
        self.path = Path(path)
        self.options = options or ReadOptions()
        self.warnings: list[str] = []
        self.explanation: list[str] = []  # of how its columns were chosen
        self.system: str | None = None  # the units of those warnings, if not the file's own: metric or us
        self._harmless: set[str] = set()
        self._loaded: dict[object, object] = {}
        if self.path.is_dir():
            raise self.error("that is a folder; name a file")
        try:
            with self.path.open("rb") as file:
                self.head = file.read(HEAD_BYTES)
        except OSError as error:
            raise self.error(refusals.reason(error)) from None
        if not self.head:
            raise self.error("the file is empty")

    def error(self, cause: str, row: int | None = None) -> PicogaugeError:
        return PicogaugeError(f"{self.path}{f', row {row}' if row else ''}: {cause}")

    def warn(self, message: str) -> None:
        if (line := f"{self.path.name}: {message}") not in self.warnings:
            self.warnings.append(line)

    def advise(self, message: str) -> None:
        """A warning that casts no doubt on the numbers."""
        self.warn(message)
        self._harmless.add(message)

    def apart(self, options: ReadOptions | None = None) -> "Source":
        """The same file with warnings of its own, for one of the things in it."""
        other = copy.copy(self)
        other.warnings, other.options = [], options or self.options
        return other

    def reread(self, options: ReadOptions) -> "Source":
        """The same file with the same warnings, to be read by other options."""
        other = copy.copy(self)
        other.options = options
        return other

    def once(self, load: Callable[["Source"], Loaded]) -> Loaded:
        """What `load` makes of the file, kept for every copy of this source. It must not depend on the options."""
        if load not in self._loaded:
            self._loaded[load] = load(self)
        return cast(Loaded, self._loaded[load])

    def doubts_and_advice(self) -> tuple[list[str], list[str]]:
        """The warnings, without the file's name."""
        bare = [warning.removeprefix(f"{self.path.name}: ") for warning in self.warnings]
        return [text for text in bare if text not in self._harmless], [text for text in bare if text in self._harmless]

    @property
    def is_zip(self) -> bool:
        return self.head.startswith(b"PK\x03\x04")

    @property
    def is_workbook(self) -> bool:
        return self.is_zip or self.head.startswith(b"\xd0\xcf\x11\xe0")

    @property
    def is_parquet(self) -> bool:
        return self.head.startswith(b"PAR1")

    @property
    def is_hdf5(self) -> bool:
        """As version 7.3 of MATLAB's files is, below a header."""
        return self.head.startswith((b"MATLAB 7.3 MAT-file", _HDF5)) or self.head[512:520] == _HDF5

    @property
    def is_matlab_4(self) -> bool:
        """It has no signature, but starts with a small binary number."""
        return self.path.suffix.lower() == ".mat" and b"\0\0" in self.head[:4]

    @property
    def is_matlab(self) -> bool:
        return self.head[124:128] in (b"\0\1IM", b"\1\0MI") or self.is_hdf5 or self.is_matlab_4

    def check_size(self) -> None:
        if self.path.stat().st_size > MAX_FILE_BYTES:
            raise self.error(f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")

    def zip(self) -> zipfile.ZipFile:
        self.check_size()
        try:
            archive = zipfile.ZipFile(self.path)
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
            raise self.error("the file is a damaged zip archive") from None
        if sum(member.file_size for member in archive.infolist()) > MAX_UNZIPPED_BYTES:
            archive.close()
            raise self.error(f"the file unzips to more than the limit of {MAX_UNZIPPED_BYTES // 10**6} MB")
        return archive

    def _encoding(self) -> str:
        for bom, name in _BOMS:
            if self.head.startswith(bom):
                return name
        if self.options.encoding:
            try:
                b" ".decode(self.options.encoding, "ignore")
            except LookupError:
                raise PicogaugeError(f"there is no encoding called {self.options.encoding!r}") from None
            return self.options.encoding
        start = self.head[:400]
        for name, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
            if zeros.count(0) > len(zeros) / 2:
                return name
        try:
            codecs.getincrementaldecoder("utf-8")().decode(self.head)
        except UnicodeDecodeError:
            self.advise("not UTF-8, so letters are read as Windows-1252; if they look wrong, give --encoding")
        return "utf-8"

    def open(self) -> io.TextIOWrapper:
        """A stream of text in which every line ends in a plain newline."""
        return self.path.open(encoding=self._encoding(), errors="picogauge")

    def start(self) -> str:
        """Enough of the text to recognise the format by. A workbook, Parquet or MATLAB file has none."""
        if self.is_workbook or self.is_parquet or self.is_matlab:
            return ""
        with self.open() as file:
            return file.read(8192)

    def text(self) -> str:
        self.check_size()
        with self.open() as file:
            return file.read().rstrip("\x1a")

    def lines(self) -> list[str]:
        lines = self.text().split("\n")
        if len(lines) > MAX_ROWS:
            raise self.error(f"the file has more rows than the limit of {MAX_ROWS}")
        return lines
