"""Gaugings in the office: plans, replays and exports."""
