"""The firmware and the boards that this package carries, in a wheel or in a checkout."""

import ast
import json
import re
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from picogauge_core import settings

from ..errors import PicogaugeError
from . import mpy

if TYPE_CHECKING:
    from picogauge_core.board_file import BoardFile

PACKAGES = ("picogauge_core", "picogauge_firmware")
NAMES = "picogauge_firmware/names.mpy"
DEFAULT_BOARD = "handheld"
_HERE = Path(__file__).parents[1]
ROOT = _HERE / "_bundled" if (_HERE / "_bundled").is_dir() else _HERE.parents[1]


def board_names() -> list[str]:
    return sorted(path.parent.name for path in ROOT.glob("boards/*/board.json"))


def board(name: str) -> "BoardFile":
    """One of our boards by name, or the user's own by the path of its board.json."""
    from .boards import check

    path = ROOT / "boards" / name / "board.json" if name in board_names() else Path(name)
    if not path.is_file():
        raise PicogaugeError(f"there is no board {name!r}; choose from {', '.join(board_names())}, or give a file")
    try:
        data = json.loads(path.read_bytes())
        problems = check(data)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise PicogaugeError(f"{path}: not a board file ({error!r})") from None
    if problems:
        raise PicogaugeError(f"{path}: {'; '.join(problems)}")
    return data


def sources() -> dict[str, Path]:
    """The modules of the firmware, by their paths on an instrument."""
    files: dict[str, Path] = {}
    for package in PACKAGES:
        spec = find_spec(package)
        assert spec and spec.origin
        folder = Path(spec.origin).parent
        files |= {path.relative_to(folder.parent).as_posix(): path for path in sorted(folder.rglob("*.py"))}
    return files


def start_files(board_data: "BoardFile") -> dict[str, bytes]:
    """main.py comes last: until it is there, nothing starts."""
    wiring = {key: board_data[key] for key in ("version", "name", "parts")}
    return {
        "board.json": json.dumps(wiring, sort_keys=True).encode(),
        "main.py": (ROOT / "firmware/main.py").read_bytes(),
    }


def table_name(file: Path) -> str:
    """What a table is called on an instrument, unless the user says."""
    return re.sub(r"[^a-z0-9_-]+", "-", file.stem.lower())[:32]


def table_files(name: str, table: bytes, zero_pa: list[float] | None = None) -> dict[str, bytes]:
    """The files of a new instrument that has this table in use."""
    values = {"version": settings.VERSION, "table": name, "zero_pa": zero_pa}
    return {f"tables/{name}.pgt": table, "settings.json": json.dumps(values).encode()}


def without_types(source: str) -> str:
    """The source less what stands under TYPE_CHECKING, for even a name that is never used takes heap."""
    lines = source.split("\n")
    for node in ast.parse(source).body:
        if lines[node.lineno - 1] in ("if TYPE_CHECKING:", "TYPE_CHECKING = False") and node.end_lineno:
            lines[node.lineno - 1 : node.end_lineno] = [""] * (node.end_lineno - node.lineno + 1)
    return "\n".join(lines)


def with_shared_names(source: str) -> str:
    """The source with its private functions and constants called _0, _1 and so on, so that modules share names."""
    private = re.findall(r"^(?:def |class )?(_[A-Za-z]\w*)", source, re.M)
    also_attributes = set(re.findall(r"(?:\.| def )(_\w+)", source))
    numbers = {name: i for i, name in enumerate(sorted(set(private) - also_attributes))}
    return re.sub(r"\b_\w+", lambda word: f"_{numbers[word[0]]}" if word[0] in numbers else word[0], source)


def all_names(files: dict[str, bytes]) -> list[str]:
    """Those in the compiled modules, and those that importing them makes: each one's own, and its file's.

    A driver is left out: if the board has the part, it is loaded at the start, and else never.
    """
    names = set()
    for file, code in files.items():
        if file.endswith(".mpy") and "/drivers/" not in file:
            module = file.removesuffix(".mpy").removesuffix("/__init__")
            names |= {*mpy.names(code), file, module.replace("/", "."), module.rpartition("/")[2]}
    return sorted(names)


def compiled(board_data: "BoardFile", architecture: str) -> dict[str, bytes]:
    """Every file of an installation. Precompiled modules load faster, and need no heap for the compiler."""
    if not find_spec("mpy_cross"):
        raise PicogaugeError(
            "this needs mpy-cross, which is not installed. It has no build for Windows on ARM, so there install "
            "picogauge with an x86-64 Python; elsewhere, install picogauge again. See docs/build.md"
        )
    import mpy_cross

    files = {}
    with tempfile.TemporaryDirectory() as scratch:
        plain, target = Path(scratch, "module.py"), Path(scratch, "module.mpy")
        for name, source in sources().items():
            plain.write_text(with_shared_names(without_types(source.read_text("utf-8"))), "utf-8")
            arguments = [f"-march={architecture}", "-O3", "-s", source.stem, "-o", str(target), str(plain)]
            process = mpy_cross.run(*arguments, stderr=subprocess.PIPE)
            complaint = process.communicate()[1].decode().strip()
            if process.returncode:
                raise PicogaugeError(f"mpy-cross cannot compile {name} for {architecture}: {complaint}")
            files[name.removesuffix(".py") + ".mpy"] = target.read_bytes()
    if NAMES in files:
        files[NAMES] = mpy.with_names(files[NAMES], all_names(files))
    return files | start_files(board_data)
