"""What is joined to the trigger pin: nothing, or a source that gives one pulse each time the pin is armed."""

from dataclasses import dataclass


@dataclass
class Trigger:
    after_s: float | None = None  # from the arming to the pulse; None gives no pulse
    pulse_s: float = 20e-6
    rests_high: bool | None = None  # None leaves the pin to the Pico's pull, except during the pulse
    armed_s: float | None = None  # when the Pico last began to watch the pin

    def resting(self, pulled_up: bool) -> bool:
        return pulled_up if self.rests_high is None else self.rests_high

    def edges(self, pulled_up: bool) -> list[tuple[float, bool]]:
        """The time of each, and the level that it leads to."""
        if self.after_s is None or self.armed_s is None:
            return []
        start_s, rest = self.armed_s + self.after_s, self.resting(pulled_up)
        return [(start_s, not rest), (start_s + self.pulse_s, rest)]

    def level(self, now: float, pulled_up: bool) -> bool:
        passed = [level for at, level in self.edges(pulled_up) if at < now]
        return passed[-1] if passed else self.resting(pulled_up)
