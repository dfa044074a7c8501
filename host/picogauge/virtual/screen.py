"""The virtual handheld as a person has it: keys to press, and a screen to look at."""

import time
from pathlib import Path

import numpy as np

from ..errors import PicogaugeError
from .ports import Virtual

SETTLE_S = 0.5  # of instrument time: longer than the panel takes to redraw
_BRAILLE_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])


def press(virtual: Virtual, keys: str, settle_s: float = SETTLE_S) -> None:
    """Press keys in turn, and wait for the screen to follow."""
    wires = virtual.wires
    wires.keypad.press(keys)
    deadline, until = virtual.clock() + 30 + len(keys) + settle_s, None
    last_heard = wires.now  # which lags the instrument's clock until it next uses a part
    while until is None or wires.now < until:
        if until is None and not wires.keypad.busy and wires.now != last_heard:
            until = wires.now + settle_s
        if virtual.clock() > deadline:
            raise PicogaugeError(f"the virtual handheld takes no keys; {virtual.complaint()}")
        time.sleep(0.0005)


def as_text(pixels: np.ndarray, columns: int) -> list[str]:
    """Half blocks where the terminal is wide enough for them, else Braille dots."""
    if columns >= pixels.shape[1] + 2:
        return ["".join(" ▀▄█"[cell] for cell in row) for row in pixels[::2] + 2 * pixels[1::2]]
    cells = np.einsum("aibj,ij->ab", pixels.reshape(-1, 4, pixels.shape[1] // 2, 2), _BRAILLE_BITS)
    return ["".join(chr(0x2800 + cell) for cell in row) for row in cells]


def save_png(pixels: np.ndarray, path: Path, scale: int = 3, border: int = 2) -> None:
    from matplotlib.image import imsave

    picture = np.kron(np.pad(pixels, border), np.ones((scale, scale)))
    imsave(path, picture, cmap="gray", vmin=0, vmax=1, format="png")
