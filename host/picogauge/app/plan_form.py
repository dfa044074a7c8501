"""The form that plans a traverse: its choices, its units, and what was typed in it."""

from typing import Literal

from pydantic import BaseModel

from picogauge_core import units
from picogauge_core.gauging.duct import WALLS
from picogauge_core.gauging.medium import WATER

from ..errors import PicogaugeError
from ..gauging import planning, shown

FORM_FIGURES = 5  # of a number that is offered again in other units
_QUANTITIES = {
    **dict.fromkeys(("diameter", "width", "height", "port", "clearance"), "insertion"),
    "velocity": "air speed",
    "temperature": "temperature",
    "pressure": "barometer",
    "straight_run": "length",
}


def _quantities(fluid: str | None) -> dict[str, str]:
    return _QUANTITIES | {"velocity": "velocity"} if fluid == WATER else _QUANTITIES


class Typed(BaseModel):
    units: Literal["metric", "us"] = "metric"  # of these numbers
    shape: Literal["pipe", "rectangle", "channel"] = "pipe"
    rule: str | None = None
    diameter: float | None = None
    width: float | None = None
    height: float | None = None
    radii: int | None = None
    ports: int | None = None
    across: int | None = None
    down: int | None = None
    velocity: float | None = None
    fluid: str | None = None
    temperature: float | None = None
    pressure: float | None = None
    straight_run: float | None = None
    wall: str = WALLS[0]
    port: float | None = None
    clearance: float | None = None

    def _fluid(self) -> str | None:
        return self.fluid or (WATER if self.shape == "channel" else None)

    def _in_si(self) -> dict[str, float]:
        return {
            name: units.in_si(value, quantity, self.units)
            for name, quantity in _quantities(self._fluid()).items()
            if (value := getattr(self, name)) is not None
        }

    def shown_in(self, system: str) -> dict[str, object]:
        """The same form, in those units."""
        fields = self.model_dump(exclude_none=True) | {"units": system}
        if system != self.units:
            quantities = _quantities(self._fluid())
            for name, value in self._in_si().items():
                fields[name] = float(f"{shown.number(value, quantities[name], system):.{FORM_FIGURES}g}")
        return fields

    def plan(self) -> planning.Plan:
        shape, given = "pipe" if self.shape == "pipe" else "rectangle", self._in_si()
        sizes = ("diameter", "diameter") if shape == "pipe" else ("width", "height")
        for name in sizes:
            if name not in given:
                raise PicogaugeError(f"give the {name}")
        wanted = planning.Wanted(
            shape,
            given[sizes[0]],
            given[sizes[1]],
            self.rule or planning.RULES[shape][0],
            radii=self.radii,
            ports=self.ports,
            across=self.across,
            down=self.down,
            velocity_m_s=given.get("velocity"),
            fluid=self._fluid(),
            temperature_c=given.get("temperature"),
            pressure_pa=given.get("pressure"),
            straight_run_m=given.get("straight_run"),
            wall=self.wall,
            is_open=self.shape == "channel",
            port_m=given.get("port", 0),
            clearance_m=given.get("clearance"),
        )
        return planning.plan(wanted, self.units, _QUANTITIES["diameter"])


def choices(system: str) -> dict[str, object]:
    labels = {
        fluid: {name: shown.unit(quantity, system) for name, quantity in _quantities(fluid).items()}
        for fluid in planning.FLUIDS
    }
    return {"rules": planning.RULES, "grids": planning.GRID_RULES, "walls": WALLS, "units": labels}
