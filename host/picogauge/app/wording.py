"""The library's words, for someone who has no terminal: its options become the app's controls."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..tunnel.sitting import Progress

_SHEET_OPTIONS = "column|unit|value|decimal|meter|rating|encoding"
_CURES = (
    (r"fit with --holes (\S+)", r"fit with \1 as the order of the holes, under “More choices”"),
    (r"(with|and|see) --holes", r"\1 “Order of the holes”"),
    (r"--holes names", "“Order of the holes” names"),
    (r"give --blade-pitch", "give its blade pitch"),
    (r"needs --chord", "needs a chord"),
    (r"needs --area", "needs an area"),
    (r"more --seconds", "more seconds"),
    (r"leave out -o and --flash", "untick “Take the error off”"),
    (r"run `picogauge zero`", "take one, under Live,"),
    (r"--degrees", "degrees"),
    (r"use --method", "choose the method"),
    (r"with --deck-probe", "under “More choices”"),
    (r"add --at-zero", "tick that under “The rig”"),
    (r"or --extend to add this one", "or start again and answer yes to add this one"),
    (r"name another file, or give --run (\d+)", r"give another name, or make it run \1"),
    (r"run `picogauge recover [^`]*`", "press Recover beside it"),
    (r"name another file", "give another name"),
    (r"and the same command resumes", "and Start resumes"),
    (r"give --rig-file, as in docs/survey.md", "add its description under “The rig”"),
    (r"give --rig\b", "choose it under “Moved by”"),
    (r"use it with --port sim", "use it with the virtual instrument"),
    (r"give one, say --unit (\S+)", r"fit it in a terminal, with `picogauge fit --unit \1`"),
    (r"; if (they are|it is) counts or volts, give [^;]*", "; counts and volts are read only in a terminal"),
    (r"; give --value \w*zero=0 if so", ""),
    (r"give (--assume (?:zeros|blank_\w+)=\w+)", r"give \1 to `picogauge discharge`, in a terminal"),
    (
        r"; if that is the rig's zero, give [^;]*",
        "; if that is the rig's zero, give each offset under “Columns and units”",
    ),
    (r"(give|as in) (--assume (?:\"?(?:denominator|k_\w+)|rows)=)", r"\1, in a terminal, `picogauge fit` with \2"),
    (r"give --assume dates=(day|month)_first", r"choose \1 first under “Columns and units”"),
    (r"(, with|, as) --column (time|stage_m)=N", " under “Columns and units”"),
    (r"for another give --column (\w+)=N", "choose another under “Columns and units”"),
    (r"give its date with --shift-at", "give its date as that of a shift"),
    (r"to rate one alone, give --site", "correct the site on each one's page"),
    (r"`picogauge rating fit` makes one", "fit it again"),
    (r"run `picogauge install[^`]*`", "use Install, under Instrument"),
    (rf" \([^()]*--({_SHEET_OPTIONS})\b[^()]*\)", ""),
    (r"with `picogauge (fit|flash)`", "under Probe"),
    (
        rf"(put one there or )?\b(give|see|say which|name its|such as|choose three)\b[^;]*--({_SHEET_OPTIONS})\b[^;]*",
        "see “Columns and units”",
    ),
)
_LABELS = {
    "p_center_pa": "Centre hole",
    "p_ref_pa": "Reference pressure",
    **{f"p_{side}_pa": f"{side.capitalize()} hole" for side in ("left", "right", "up", "down")},
    **{f"p{number}_pa": f"Hole {number}" for number in range(8)},
    **{f"p_{kind}_pa": f"{kind.capitalize()} pressure" for kind in ("total", "static", "dynamic")},
    **{f"dp_{angle}_pa": f"Difference of the {angle} holes" for angle in ("pitch", "yaw")},
    **{f"k_{kind}": f"Coefficient of {kind}" for kind in ("pitch", "yaw", "total", "static", "dynamic")},
}


def plain(message: str) -> str:
    for command_line, in_app in _CURES:
        message = re.sub(command_line, in_app, message)
    return message


def all_plain(messages: Iterable[str]) -> list[str]:
    return [plain(message) for message in messages]


def progress(step: "Progress") -> str:
    """Of a calibration or a survey."""
    text = f"{step.done} of {step.total}"
    if step.kept:
        text += f" ({step.kept} kept, {step.done - step.kept} measured)"
    if step.text:
        text += f": {step.text}"
    return f"{text}; {step.standing}" if step.row and step.standing else text


def label(key: str) -> str:
    """Of a column that its reader gives no label."""
    return _LABELS.get(key) or key.partition("_")[0].capitalize()
