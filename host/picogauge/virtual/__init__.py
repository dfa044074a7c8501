"""The virtual instrument: scenes feed parts, parts sit on wires, and the unmodified firmware drives the wires."""
