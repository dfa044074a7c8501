"""One part to a file. Each takes its bus or pins, and raises OSError when the part does not answer."""
