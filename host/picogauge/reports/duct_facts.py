"""A duct's result or its plan in words, for the terminal, the report and the app."""

import math
from typing import TYPE_CHECKING

from picogauge_core import units
from picogauge_core.gauging.duct import PITOTS, ROUGHNESS_M, WALLS, Duct
from picogauge_core.gauging.medium import STANDARD_C, WATER

from ..gauging import shown

if TYPE_CHECKING:
    from picogauge_core.gauging.results import Result

    from ..gauging.planning import Plan

Facts = list[tuple[str, str]]  # each with its label
_SENSORS = {
    "meter": "current meter",
    "probe": "multi-hole probe",
    "pitot": "pitot-static tube",
    "s-type": "S-type tube",
    "typed": "another instrument",
}


def _reynolds(number: float) -> tuple[str, str]:
    return "Reynolds number", f"{float(f'{number:.3g}'):,.0f}".replace(",", " ")


def _sizes(duct: Duct) -> Facts:
    if duct.method == "pipe":
        return [("Diameter", shown.text(duct.width_m, "length", duct.units))]
    return [
        ("Width", shown.text(duct.width_m, "length", duct.units)),
        ("Depth, open channel" if duct.is_open else "Height", shown.text(duct.height_m, "length", duct.units)),
    ]


def _fluid(duct: Duct) -> Facts:
    medium = duct.medium
    found = [("Fluid", medium.kind), ("Temperature", shown.text(medium.temperature_c, "temperature", duct.units))]
    if medium.kind != WATER:
        found.append(("Absolute pressure", shown.text(medium.pressure_pa, "barometer", duct.units)))
    return found


def _approach(duct: Duct) -> Facts:
    run = "not known"
    if duct.upstream is not None:
        length = shown.text(duct.upstream * duct.diameter_m(), "length", duct.units)
        run = f"{length}, {units.figures(duct.upstream, 2) if duct.upstream else 0} diameters"
    names = (name for name, size in zip(WALLS, ROUGHNESS_M) if math.isclose(size, duct.roughness_m, rel_tol=1e-3))
    return [("Straight run", run), ("Wall", next(names, f"{1000 * duct.roughness_m:.2g} mm rough"))]


def _standard(result: "Result", system: str) -> Facts:
    flows = {"wet": result["standard_wet_m3_s"], "dry": result["standard_dry_m3_s"]}
    found = [(f"Standard flow, {name}", shown.text(flow, "air flow", system)) for name, flow in flows.items()]
    for name, flow in flows.items():
        uncorrected = shown.text(flow / result["wall_factor"], "air flow", system)
        found.append((f"Standard, {name}, uncorrected", uncorrected))
    degrees = f"{shown.number(STANDARD_C, 'temperature', system):.0f} {shown.unit('temperature', system)}"
    found.append(("Standard is", f"{degrees} and one atmosphere"))
    return [*found, ("Uncorrected is", "with no wall factor, as in EPA Method 2")]


def of_result(duct: Duct, result: "Result") -> Facts:
    """All but the corrected flow, which leads."""
    system, is_gas = duct.units, shown.is_gas(result)
    found = [
        ("Uncorrected flow", shown.text(result["rule_discharge_m3_s"], shown.flow_quantity(result), system)),
        ("Wall factor", f"{result['wall_factor']:.4f}"),
        ("Mean velocity", shown.text(result["velocity_m_s"], duct.speed(), system)),
        _reynolds(result["reynolds"]),
        ("Mass flow", shown.text(result["mass_flow_kg_s"], "mass flow", system)),
    ]
    if is_gas:
        found += _standard(result, system)
    found += _fluid(duct)
    if is_gas:
        found.append(("Moisture, by volume", shown.text(result["moisture_pct"], "percent", system)))
    found.append(("Density", shown.text(result["density_kg_m3"], "density", system)))
    found += [*_sizes(duct), ("Area", shown.text(result["area_m2"], "area", system)), *_approach(duct)]
    if duct.rule:
        found.append(("Rule", duct.rule))
    found += [("Points", str(result["points"])), ("Sensor", _SENSORS.get(duct.sensor, duct.sensor))]
    if duct.sensor in PITOTS:
        found.append(("Tube's coefficient", f"{duct.coefficient:.3f}"))
    if duct.swirl_deg is not None:
        found.append(("Swirl", f"{duct.swirl_deg:.0f}°"))
    return found


def plan_title(plan: "Plan") -> str:
    duct, counts = plan.duct, plan.counts
    width, height = (f"{shown.number(size, 'length', duct.units):g}" for size in (duct.width_m, duct.height_m))
    unit = shown.unit("length", duct.units)
    if duct.method == "pipe":
        return f"Pipe {width} {unit} across, {duct.rule} rule, {counts[0]} radii"
    grid = f", {counts[0]} by {counts[1]}" if counts else ""
    return f"{'Open channel' if duct.is_open else 'Rectangle'} {width} × {height} {unit}, {duct.rule} rule{grid}"


def plan_use(plan: "Plan") -> str:
    """What to do with the points."""
    where = "Enter from above, at each distance from the left."
    if plan.duct.method == "pipe":
        where = "Read these through the side."
        if plan.counts[1] == 2:
            where = "Read these through the side, then through the top, and average the two means."
    then = "multiply it by the wall factor" if plan.forecast else "give a velocity to see its wall factor"
    return f"{where} A mean is Σ weight × velocity; {then}."


def of_plan(plan: "Plan") -> Facts:
    duct, forecast = plan.duct, plan.forecast
    found = []
    if forecast:
        found += [
            ("Wall factor", f"{forecast.wall_factor:.4f}"),
            ("The rule's uncertainty", f"± {forecast.rule_u95_pct:.1f} % at 95 %"),
            ("Mean velocity", shown.text(forecast.velocity_m_s, duct.speed(), duct.units)),
            _reynolds(forecast.reynolds),
            *_fluid(duct),
            *_approach(duct),
        ]
    found.append(("Points in all", str(len(duct.spots))))
    if duct.method == "pipe":
        found.append(("Ports", str(plan.counts[1])))
    if not duct.is_open:
        found.append(("Port's length", shown.text(plan.port_m, shown.place_quantity(duct), duct.units)))
    return found


def plan_table(plan: "Plan") -> tuple[list[str], list[list[str]]]:
    """The headings, and a row for each point."""
    duct, quantity = plan.duct, shown.place_quantity(plan.duct)
    places = {"From the wall" if duct.method == "pipe" else "From the left": [spot.x_m for spot in plan.spots()]}
    places["Down" if duct.is_open else "Insertion"] = plan.insertions_m()
    headings = ["Point", *(f"{name}, {shown.unit(quantity, duct.units)}" for name in places), "Weight"]
    rows = [
        [str(i), *(shown.bare(length, quantity, duct.units) for length in lengths), f"{point['weight']:.4f}"]
        for i, (point, lengths) in enumerate(zip(plan.points(), zip(*places.values())), 1)
    ]
    return headings, rows
