"""Arithmetic and formats that run unchanged on MicroPython and CPython: no hardware, no numpy, no I/O."""

__version__ = "0.3.0"
