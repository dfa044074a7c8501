"""What the client makes of an instrument's readings, and how a stream's frames are to be read."""

from typing import TypedDict

from typing_extensions import NotRequired

class StreamLayout(TypedDict):
    period_us: int
    average: int
    step_pa: float
    zero_counts: list[float]
    holes: int
    convention: str
    columns: NotRequired[list[str]]  # of numbered holes
    offset_limit_pa: NotRequired[float]  # of transducers that have no zero
    trigger: NotRequired[str]  # the edge that the frames wait for, and count their time from

class StreamSummary(TypedDict, total=False):
    frames: int
    sent: int
    allocated_bytes: int
    busy_pct: float

class Reading(TypedDict):
    """Numbered holes have p1_pa and so on in place of the five names; so do a sixth and a seventh transducer."""

    p_center_pa: float
    p_left_pa: float
    p_right_pa: float
    p_up_pa: float
    p_down_pa: float
    p_ref_pa: float
    temperature_c: float
    flags: str

class SolvedReading(Reading):
    pitch_deg: float
    yaw_deg: float
    mach: float
    speed_m_s: float
    u_m_s: float
    v_m_s: float
    w_m_s: float
    p_total_pa: float
    p_static_pa: float
    pitch_u95_deg: float
    yaw_u95_deg: float
    mach_u95: float
    speed_u95_m_s: float
