"""Talking to an instrument: real, simulated or emulated."""
