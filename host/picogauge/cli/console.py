"""Making a command behave alike in any terminal, and when its input or output is a file or a pipe."""

import codecs
import functools
import io
import locale
import os
import signal
import sys
import time
from contextlib import suppress

_CTRL_C, _CTRL_BREAK = 0, 1  # Windows' other events are a closed console, a log-off and a shutdown
_CLOSING_S = 30  # longer than Windows waits


def _in_local_encoding(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(locale.getpreferredencoding(False), "replace"), error.end


def use_utf8() -> None:
    """For files and pipes, which Windows would give a code page that lacks most letters.

    Piped input that is not UTF-8 is still read in that code page. PYTHONIOENCODING overrides all this."""
    is_ours = not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = "utf-8" if is_ours and not stream.isatty() else None
            stream.reconfigure(encoding=encoding, errors="replace")  # an old terminal lacks some of our signs
    if is_ours and isinstance(sys.stdin, io.TextIOWrapper) and not sys.stdin.isatty():
        codecs.register_error("picogauge-local", _in_local_encoding)
        with suppress(io.UnsupportedOperation):  # a program that calls `main` may have begun to read it
            sys.stdin.reconfigure(encoding="utf-8-sig", errors="picogauge-local")


def drop_unwritten_output() -> None:
    """Python would try it again as it ends, and print a complaint of its own after ours."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _on_console_event(event: int) -> bool:
    """Windows calls this in a thread of its own. Once the console is closed, it ends the program when this returns,
    or after five seconds."""
    if event == _CTRL_C:
        return False  # Python's own handler takes it
    signal.raise_signal(signal.SIGINT)
    if event != _CTRL_BREAK:
        time.sleep(_CLOSING_S)
    return True


@functools.cache  # which also keeps the handler alive
def end_as_by_ctrl_c() -> object:
    """On Windows, have Ctrl-Break and a closed console end a command as Ctrl-C does, so that it finishes its files."""
    if sys.platform != "win32":
        return None
    import ctypes
    from ctypes import wintypes

    handler = ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.DWORD)(_on_console_event)
    ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
    return handler
