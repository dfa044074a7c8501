"""A recording's spectra, and what the tubes between probe and transducers do to them."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal, special

from picogauge_core.probe.fluid import ATMOSPHERE_PA, KELVIN, Gas

from ..errors import PicogaugeError
from ..instrument import notes, spool

LEAST_ROWS = 32
LEAST_SIZE, GREATEST_SIZE = 0.01, 1e4  # of a tube, each in its own unit
_AIR, _KELVIN, _VISCOSITY_PA_S, _PRANDTL = Gas(), KELVIN + 20, 1.81e-5, 0.71
FAITHFUL = 0.1  # the error of amplitude up to which a spectrum can be believed


class Tube(NamedTuple):
    """Full of air at 20 °C and one atmosphere, and ending in a transducer's cavity."""

    length_m: float = 1.0
    bore_mm: float = 1.0
    cavity_mm3: float = 50.0

    def gain(self, frequency_hz: np.ndarray) -> np.ndarray:
        """Amplitude at the transducer over that at the hole, for laminar oscillation in a rigid tube. Its walls drag
        on the air and cool it, through boundary layers whose profiles are Bessel functions."""
        omega, radius = 2 * np.pi * np.asarray(frequency_hz), self.bore_mm / 2000
        shear = radius * np.sqrt(-1j * omega * ATMOSPHERE_PA / (_AIR.r * _KELVIN) / _VISCOSITY_PA_S)
        drag, cooling = (2 * special.jve(1, z) / (z * special.jve(0, z)) for z in (shear, shear * math.sqrt(_PRANDTL)))
        softness, sound_m_s = 1 + (_AIR.kappa - 1) * cooling, math.sqrt(_AIR.kappa * _AIR.r * _KELVIN)
        phase = 1j * omega * self.length_m / sound_m_s * np.sqrt(softness / (1 - drag))
        cavity = self.cavity_mm3 * 1e-9 / (math.pi * radius**2 * self.length_m) * _AIR.kappa / softness  # isothermal
        echo = np.exp(-2 * phase)  # cosh and sinh, written so that they cannot overflow
        return np.abs(2 * np.exp(-phase) / (1 + echo + cavity * phase * (1 - echo)))

    def limits_hz(self) -> tuple[float, float | None]:
        """Where the gain first leaves 1 by FAITHFUL, and its highest resonance if it has one."""
        frequency = np.geomspace(1e-3, 1e5, 4000)
        gain = self.gain(frequency)
        peak = float(frequency[gain.argmax()]) if gain.max() > 1 + FAITHFUL else None
        return float(frequency[(np.abs(gain - 1) > FAITHFUL).argmax()]), peak


def _is_sound(tube: Tube) -> bool:
    return all(isinstance(size, int | float) and LEAST_SIZE <= size <= GREATEST_SIZE for size in tube)


def note_tube(recording: Path, tube: Tube) -> None:
    """Keep the tubes' sizes in a recording's notes."""
    if not _is_sound(tube):
        raise PicogaugeError(f"each of the tubes' sizes must be from {LEAST_SIZE:g} to {GREATEST_SIZE:g}")
    with spool.held(recording):
        notes.write(recording, notes.read(recording) | {"tubes": tube._asdict()})


def noted_tube(recording: Path) -> Tube | None:
    if (sizes := notes.read(recording).get("tubes")) is None:
        return None
    if not (isinstance(sizes, dict) and sizes.keys() == set(Tube._fields) and _is_sound(Tube(**sizes))):
        raise PicogaugeError(f"{notes.path_for(recording)}: the tubes' sizes are damaged; give them again")
    return Tube(**sizes)


class Spectrum(NamedTuple):
    frequency_hz: np.ndarray
    density: np.ndarray  # the values' unit squared, for each Hz
    filled: float  # the share of the instants that had no value


def spectrum(time_s: np.ndarray, values: np.ndarray) -> Spectrum | None:
    """Welch's, with straight lines across lost or unsolved rows. None if half of them are, or there are too few."""
    known = np.isfinite(values)
    if known.sum() < LEAST_ROWS:
        return None
    steps = np.diff(time_s)
    instants = np.round(steps / np.median(steps)).sum() + 1
    if not instants / 2 < known.sum() or instants < LEAST_ROWS:
        return None
    even, step = np.linspace(time_s[0], time_s[-1], int(instants), retstep=True)
    length = min(8192, max(LEAST_ROWS, 2 ** int(math.log2(instants / 4))))
    frequency, density = signal.welch(np.interp(even, time_s[known], values[known]), 1 / step, nperseg=length)
    return Spectrum(frequency[1:], density[1:], max(0.0, float(1 - known.sum() / instants)))
