"""Why the system refused a file, in words that say what to do: its disk is full, or another program holds it."""

import errno
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..errors import PicogaugeError


class Cause(NamedTuple):
    found: str
    cure: str


FULL = Cause("the disk is full", "free some space")
TOO_LARGE = Cause("no file may be larger on this disk", "use another disk")
HELD = Cause("it is open in another program, such as Excel", "close it there")

# EBUSY is what Linux and macOS give for a file that someone has open on a Windows share.
_BY_ERRNO = {errno.ENOSPC: FULL, errno.EDQUOT: FULL, errno.EFBIG: TOO_LARGE, errno.EBUSY: HELD}
_SHARING_VIOLATION = 32  # this and the next are Windows' system error codes
_BY_WINDOWS_CODE = {_SHARING_VIOLATION: HELD, 33: HELD, 39: FULL, 112: FULL, 223: TOO_LARGE, 1295: FULL}
_BY_SYSTEM_CODE = _BY_WINDOWS_CODE if sys.platform == "win32" else _BY_ERRNO
_RUSTS_CODE = re.compile(r"\(os error (\d+)\)")  # polars gives the system's code only in its text


class Refused(PicogaugeError, OSError):
    """A file could not be written. It is an OSError too, with the system's `errno`."""

    path: Path | str
    cause: Cause

    def saying(self, outcome: str, then: str = "") -> "Refused":
        """The same refusal, from a caller that knows better what was kept and how to go on."""
        return refused(self.path, self.cause, outcome, then, self.errno)


def refused(path: Path | str, cause: Cause, outcome: str, then: str = "", number: int | None = None) -> Refused:
    cure = cause.cure.capitalize() + (f", and {then}" if then else "")
    error = Refused(f"{path}: {cause.found}, so {outcome}. {cure}")
    error.path, error.cause, error.errno = path, cause, number
    return error


def is_held(path: Path | str) -> bool:
    """Whether a program has the file open, on a system where that keeps others from it."""
    if sys.platform != "win32" or not os.path.isfile(path):
        return False
    import ctypes
    from ctypes import wintypes

    generic_read, unshared, open_existing = 0x80000000, 0, 3
    kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    kernel.CreateFileW.restype = wintypes.HANDLE
    handle = kernel.CreateFileW(str(path), wintypes.DWORD(generic_read), unshared, None, open_existing, 0, None)
    if handle == wintypes.HANDLE(-1).value:
        return ctypes.get_last_error() == _SHARING_VIOLATION
    kernel.CloseHandle(wintypes.HANDLE(handle))
    return False


def cause_of(error: Exception) -> Cause | None:
    """None unless it is one of those above."""
    if code := _RUSTS_CODE.search(str(error)):
        return _BY_SYSTEM_CODE.get(int(code[1]))
    if not isinstance(error, OSError):
        return None
    if cause := _BY_WINDOWS_CODE.get(getattr(error, "winerror", 0)) or _BY_ERRNO.get(error.errno or 0):
        return cause
    # Windows mostly says no more than that access is denied.
    names = [name for name in (error.filename, error.filename2) if isinstance(name, str | Path)]
    return HELD if isinstance(error, PermissionError) and any(map(is_held, names)) else None


def reason(error: OSError) -> str:
    """Without the file's name."""
    if cause := cause_of(error):
        return f"{cause.found}; {cause.cure}, and try again"
    return error.strerror or str(error)


def describe(error: OSError) -> str:
    """For an error that nothing nearer to it has explained."""
    if error.filename:
        return f"{error.filename}: {reason(error)}"
    return reason(error) if cause_of(error) else str(error)


@contextmanager
def explained(path: Path | str, outcome: str, then: str = "", draft: Path | None = None) -> Iterator[None]:
    """Around the writing of `path`, which the system's own error seldom names. Its `draft` is never named."""
    try:
        yield
    except Refused:
        raise
    except (OSError, PicogaugeError) as error:
        if cause := cause_of(error):
            raise refused(path, cause, outcome, then, getattr(error, "errno", None)) from error
        if isinstance(error, OSError) and draft and str(error.filename) == str(draft):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
