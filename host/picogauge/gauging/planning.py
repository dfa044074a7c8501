"""Planning a traverse of a pipe or a rectangle: its points, and what the wall will do to its mean.

The figures come from gauging the expected flow with the core's `Duct`, so they are those that the instrument gives.
"""

from dataclasses import dataclass, field

from picogauge_core.gauging import development, layout, rules, trade, uncertainty
from picogauge_core.gauging.checks.duct import DuctChecks
from picogauge_core.gauging.conduit import Spot
from picogauge_core.gauging.duct import ROUGHNESS_M, WALLS, Duct
from picogauge_core.gauging.medium import AIR, FLUE_GAS, STANDARD_C, WATER, Medium
from picogauge_core.gauging.section import Point
from picogauge_core.probe.fluid import ATMOSPHERE_PA
from picogauge_core.procedures.conditions import ASKS, USUAL_WATER_C
from picogauge_core.procedures.traverse import MAX_SIZE_M, MIN_SIZE_M, PROBE_CLEARANCE_M

from ..errors import PicogaugeError
from . import shown

RULES = {"pipe": rules.PIPE_RULES + trade.ROUND_RULES, "rectangle": rules.RECTANGLE_RULES + trade.SQUARE_RULES}
GRID_RULES = trade.SQUARE_RULES  # whose points across and down can be chosen
TSI_ROUND_RULE = "log-tchebycheff"  # its name for the log-linear points
FLUIDS = (AIR, FLUE_GAS, WATER)
USUAL_RADII, USUAL_PORTS = 3, 2
LONG_RUN_DIAMETERS = 50
ANY_SIZE_M = (1e-6, 1e6)  # for the points alone
VELOCITIES_M_S = (0.01, 300)
PRESSURES_PA = (10_000, 2_200_000)
LONGEST_PORT_M, LONGEST_RUN_M = 10, 100_000


@dataclass(frozen=True)
class Wanted:
    """What is None takes its usual value. A pipe's width and height are its diameter."""

    shape: str
    width_m: float
    height_m: float
    rule: str
    radii: int | None = None
    ports: int | None = None
    across: int | None = None
    down: int | None = None
    velocity_m_s: float | None = None  # the mean
    fluid: str | None = None
    temperature_c: float | None = None
    pressure_pa: float | None = None  # absolute
    straight_run_m: float | None = None
    wall: str = WALLS[0]
    is_open: bool = False
    port_m: float = 0
    clearance_m: float | None = None  # the nearest that the sensor can come to a wall


@dataclass(frozen=True)
class Forecast:
    wall_factor: float
    rule_u95_pct: float  # of the corrected mean, from the rule alone: without the sensor and the area
    reynolds: float
    velocity_m_s: float


@dataclass
class Plan:
    duct: Duct  # with the spots of every port
    counts: list[int]  # in a pipe, the points on a radius and the ports; in a grid, across and down
    port_m: float
    forecast: Forecast | None = None
    warnings: list[str] = field(default_factory=list)

    def spots(self) -> list[Spot]:
        """Of a pipe, those through the side. Those through the top go in as far."""
        return self.duct.spots[: 2 * self.counts[0]] if self.duct.method == "pipe" else self.duct.spots

    def points(self) -> list[dict[str, float]]:
        """The weights sum to 1."""
        if self.duct.method == "pipe":
            return [{"position_m": spot.x_m, "weight": spot.weight * self.counts[1]} for spot in self.spots()]
        return [{"x_m": spot.x_m, "y_m": spot.y_m, "weight": spot.weight} for spot in self.spots()]

    def insertions_m(self) -> list[float]:
        """Of each point, from the port's mouth. A rectangle is entered from above."""
        return [self.port_m + (spot.x_m if self.duct.method == "pipe" else spot.y_m) for spot in self.spots()]


def _within(name: str, value: float | None, limits: tuple[float, float], quantity: str, system: str) -> None:
    if value is not None and not limits[0] <= value <= limits[1]:
        low, high, given = (f"{shown.number(one, quantity, system):.6g}" for one in (*limits, value))
        low, high = (f"{float(limit):.12g}" for limit in (low, high))  # a million is written out
        unit = shown.unit(quantity, system)
        raise PicogaugeError(f"the {name} must be from {low} to {high} {unit}, and is {given} {unit}")


def own_rule(rule: str, shape: str) -> str:
    """The trade's manuals give one round table two names, and the core knows it by one."""
    return trade.ROUND_RULES[0] if shape == "pipe" and rule == TSI_ROUND_RULE else rule


def _one_of(name: str, value: str, names: tuple[str, ...]) -> None:
    if value not in names:
        raise PicogaugeError(f"the {name} must be one of {', '.join(names)}")


def _medium(wanted: Wanted, system: str) -> Medium:
    kind = wanted.fluid or (WATER if wanted.is_open else AIR)
    _one_of("fluid", kind, FLUIDS)
    if wanted.is_open and kind != WATER:
        raise PicogaugeError(f"an open channel holds water, and not {kind}")
    limits = ASKS["duct.water" if kind == WATER else "air.temperature"][2:4]
    _within("temperature", wanted.temperature_c, limits, "temperature", system)
    _within("absolute pressure", wanted.pressure_pa, PRESSURES_PA, "barometer", system)
    usual_c = USUAL_WATER_C if kind == WATER else STANDARD_C
    celsius = usual_c if wanted.temperature_c is None else wanted.temperature_c
    return Medium(kind, celsius, wanted.pressure_pa or ATMOSPHERE_PA)


def _duct(wanted: Wanted, system: str, sizes_as: str) -> Duct:
    is_pipe = wanted.shape == "pipe"
    if wanted.is_open and (is_pipe or wanted.port_m):
        raise PicogaugeError("an open channel is a rectangle, and has no port")
    duct = Duct(wanted.shape)
    duct.rule = own_rule(wanted.rule, wanted.shape)
    _one_of("rule", duct.rule, RULES[wanted.shape])
    _one_of("wall", wanted.wall, WALLS)
    duct.medium, duct.units = _medium(wanted, system), system
    duct.width_m, duct.height_m, duct.is_open = wanted.width_m, wanted.height_m, wanted.is_open
    duct.roughness_m = ROUGHNESS_M[WALLS.index(wanted.wall)]
    for name, size_m in (("diameter" if is_pipe else "width", duct.width_m), ("height", duct.height_m)):
        if not size_m > 0:
            raise PicogaugeError(f"the {name} must be above zero")
        _within(name, size_m, ANY_SIZE_M if wanted.velocity_m_s is None else (MIN_SIZE_M, MAX_SIZE_M), sizes_as, system)
    _within("straight run", wanted.straight_run_m, (0, LONGEST_RUN_M), "length", system)
    duct.upstream = LONG_RUN_DIAMETERS if wanted.straight_run_m is None else wanted.straight_run_m / duct.diameter_m()
    return duct


def _count(given: int | None, usual: int, limits: tuple[int, int], rule: str, things: str) -> int:
    if given is not None and not limits[0] <= given <= limits[1]:
        raise PicogaugeError(f"the {rule} rule takes {limits[0]} to {limits[1]} {things}, and not {given}")
    return usual if given is None else given


def _counts(wanted: Wanted, duct: Duct) -> list[int]:
    rule = duct.rule
    if duct.method == "pipe":
        usual, limits = USUAL_RADII, (rules.MIN_RADII, rules.MAX_RADII)
        if rule in trade.ROUND_RULES:
            usual, limits = trade.usual_radii(rule, duct.width_m, duct.upstream), trade.ROUND_COUNTS[rule]
        radii = _count(wanted.radii, usual, limits, rule, "points on a radius")
        return [radii, _count(wanted.ports, USUAL_PORTS, (1, 2), rule, "ports")]
    if rule in GRID_RULES:
        across, down = trade.usual_grid(rule, duct.width_m, duct.height_m, duct.upstream)
        return [
            _count(wanted.across, across, trade.SQUARE_COUNTS[rule], rule, "points across"),
            _count(wanted.down, down, trade.SQUARE_COUNTS[rule], rule, "points down"),
        ]
    if wanted.across is not None or wanted.down is not None:
        grids = " or ".join(GRID_RULES)
        raise PicogaugeError(f"the {rule} rule has its own points; to choose those across and down, take {grids}")
    return []


def _foresee(made: Plan, velocity_m_s: float) -> None:
    duct = made.duct
    developed = development.expected(duct.upstream)
    for spot, share in zip(duct.spots, duct.developed(duct.spots, velocity_m_s)):
        spot.points = [Point(None, velocity_m_s * (1 + developed * (share - 1)))]
    result = duct.result()
    budget = result["budget_pct"]
    assert budget
    rule_pct = 2 * uncertainty.root_sum_square((budget["rule"], budget["unevenness"]))
    made.forecast = Forecast(result["wall_factor"], rule_pct, duct.reynolds(velocity_m_s), velocity_m_s)
    checks = DuctChecks(duct, result)  # without those of a sensor and its readings, which are not yet known
    checks.flow(duct)
    checks.sides(duct.width_m, duct.height_m)
    made.warnings += checks.doubts + checks.advice


def plan(wanted: Wanted, system: str = "metric", sizes_as: str | None = None) -> Plan:
    """`system` is that of the errors, the warnings and whatever shows the plan. An error gives a size in the unit of
    the quantity `sizes_as`, if that is how it was typed.

    >>> made = plan(Wanted("pipe", 0.5, 0.5, "gauss", radii=2, velocity_m_s=10, port_m=0.05))
    >>> [round(1000 * insertion) for insertion in made.insertions_m()], round(made.forecast.wall_factor, 2)
    ([78, 185, 415, 522], 0.99)
    """
    duct = _duct(wanted, system, sizes_as or "length")
    place = sizes_as or shown.place_quantity(duct)
    _within("port's length", wanted.port_m, (0, LONGEST_PORT_M), place, system)
    _within("clearance", wanted.clearance_m, (0, LONGEST_PORT_M), place, system)
    _within("velocity", wanted.velocity_m_s, VELOCITIES_M_S, duct.speed(), system)
    made = Plan(duct, _counts(wanted, duct), wanted.port_m)
    clearance_m = PROBE_CLEARANCE_M if wanted.clearance_m is None else wanted.clearance_m
    if duct.method == "pipe":
        duct.spots = layout.pipe(duct.rule, duct.width_m, made.counts[0], made.counts[1], clearance_m)
    else:
        duct.spots = layout.rectangle(duct.rule, duct.width_m, duct.height_m, made.counts, clearance_m)
    if (nearest_m := min(map(duct.wall_m, duct.spots))) < 0.999 * clearance_m:
        nearest = shown.text(nearest_m, shown.place_quantity(duct), system)
        made.warnings.append(f"a point is {nearest} from a wall, which may be too near for the sensor")
    if wanted.velocity_m_s is not None:
        _foresee(made, wanted.velocity_m_s)
    return made
