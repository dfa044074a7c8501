"""From observations at a section to a discharge."""
