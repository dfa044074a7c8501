"""Runs a picogauge command, and gives its console the event that is named on the standard input."""

import ctypes
import faulthandler
import os
import sys
import threading
import time

from picogauge import cli

EVENTS = {"ctrl-c": 0, "ctrl-break": 1, "close": 2}
GRACE_S = 5  # that Windows gives the programs of a closed console
KILLED = 99
STUCK_S = 50  # a command that has not ended by then says where each of its threads is
kernel = ctypes.WinDLL("kernel32")


def kill_after_grace():
    time.sleep(GRACE_S)
    os._exit(KILLED)


def send(pipe):
    waiting = ctypes.c_uint32()
    while kernel.PeekNamedPipe(pipe, None, 0, None, ctypes.byref(waiting), None) and not waiting.value:
        time.sleep(0.05)  # a read that waited would hold up whatever else asks about the pipe
    name = os.read(0, 64).decode().strip()
    faulthandler.dump_traceback_later(STUCK_S, exit=True)
    if name == "ctrl-c":
        kernel.GenerateConsoleCtrlEvent(EVENTS[name], 0)  # to every program in this console
        return
    # Wine does not deliver the others. So do as Windows does, which starts a thread at CtrlRoutine in the program.
    if name == "close":
        threading.Thread(target=kill_after_grace, daemon=True).start()
    ctypes.WinDLL("kernelbase").CtrlRoutine(ctypes.c_void_p(EVENTS[name]))


if __name__ == "__main__":
    import msvcrt

    kernel.SetConsoleCtrlHandler(None, False)  # a parent may have had Ctrl-C ignored
    threading.Thread(target=send, args=[ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))], daemon=True).start()
    cli.main()
