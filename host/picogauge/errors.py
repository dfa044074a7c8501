"""The one error that users are meant to see."""


class PicogaugeError(Exception):
    """Bad input or a failing instrument. The message says what was found, where, and what to do."""
