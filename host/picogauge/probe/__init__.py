"""Fitting a probe's calibration and applying its table on the host."""
