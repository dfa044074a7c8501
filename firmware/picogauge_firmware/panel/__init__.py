"""The handheld's screen and keys."""
