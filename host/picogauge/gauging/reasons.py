"""The reason that a user gives for correcting a gauging, or for leaving it out."""

from ..errors import PicogaugeError

MAX_REASON_CHARS = 300


def checked_reason(reason: str, purpose: str) -> str:
    """On one line. `purpose` follows "give a reason" in the refusal."""
    reason = " ".join(reason.split())
    if not 0 < len(reason) <= MAX_REASON_CHARS:
        raise PicogaugeError(f"give a reason {purpose}, in at most {MAX_REASON_CHARS} characters")
    return reason
