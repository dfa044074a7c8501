"""Plots and self-contained pages. A user's text goes into pages escaped, and into no plot."""
