"""A result in a few short lines, the same on the screen, the console and the host."""

from .. import units

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def lines(result: "dict[str, Any]", system: str) -> "list[str]":
    """The discharge comes first. No line is wider than the handheld's screen."""
    kasugaya = result["method"] == "kasugaya"

    def line(name: str, key: str, quantity: str) -> "list[str]":
        return [] if result.get(key) is None else [name + " " + units.text(result[key], quantity, system)]

    text = line("Q0" if kasugaya else "Q", "discharge_m3_s", "discharge")
    if result["uncertainty_95_pct"] is not None:
        text += [f"+-{result['uncertainty_95_pct']:.1f} % (95 %)", "most from " + result["largest_uncertainty"]]
    if result["ive_95_pct"] is not None:
        text.append(f"IVE +-{result['ive_95_pct']:.1f} %")
    text += line("A0" if kasugaya else "A", "area_m2", "area") + line("V", "velocity_m_s", "velocity")
    text += line("Q", "rule_discharge_m3_s", "discharge") + line("A", "rule_area_m2", "area")
    text += line("Head", "head_m", "length") + line("Stage", "stage_m", "length")
    if result.get("slope") is not None:
        text.append(f"Slope {result['slope']:.5f}")
    if result.get("own"):
        text.append("a {:.4f} b {:.4f}".format(*result["own"]))
    return text
