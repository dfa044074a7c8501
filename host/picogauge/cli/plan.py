"""The commands that show where to measure."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from picogauge_core.gauging import rules, trade
from picogauge_core.gauging.duct import WALLS

from ..errors import PicogaugeError
from ..gauging import planning, shown
from ..reports import duct_facts
from . import options as o
from . import printing, quantities

plan = typer.Typer(
    no_args_is_help=True, help="Show where to measure.", epilog=o.example("plan river --width 24 --verticals 8")
)
Size = Annotated[float, quantities.length("", o.positive)]
Diagram = Annotated[Path | None, typer.Option(help="Also draw a sheet to print: .pdf, .svg or .png.")]
Velocity = Annotated[
    float | None, quantities.option("velocity", "The mean that you expect, for the wall factor and its uncertainty.")
]
Fluid = Annotated[
    str | None, o.choice("--fluid", [name.replace(" ", "-") for name in planning.FLUIDS], "What flows, if not air")
]
Temperature = Annotated[float | None, quantities.option("temperature", "Default: 20 °C, or 15 °C for water.")]
Pressure = Annotated[float | None, quantities.option("pressure", "A gas's, absolute. Default: one atmosphere.")]
StraightRun = Annotated[
    float | None,
    quantities.length(f"Since a bend, fan or damper. Default: {planning.LONG_RUN_DIAMETERS} diameters."),
]
Wall = Annotated[str, o.choice("--wall", WALLS, "The wall")]
PortLength = Annotated[float, quantities.length("From the port's mouth to the inside wall.")]
Clearance = Annotated[
    float | None, quantities.length("How far from a wall the trade's points are kept. Default: 10mm.")
]


def _size(metres: float, system: str | None) -> str:
    return f"{shown.number(metres, 'length', system or 'metric'):g} {shown.unit('length', system or 'metric')}"


def _show_plan(
    title: str,
    points: list[dict[str, float]],
    diagram: Path | None,
    as_json: bool,
    system: str | None,
    width: float,
    height: float | None,
    start: float = 0,
) -> None:
    quantities.remind(system, (width, height or 0, start))
    system = system or "metric"
    if diagram:
        from ..reports import pages, sections

        pages.save(sections.planned(title, points, width, height, start, system), diagram)
    rows = [
        [number, *(format(value, ".4f" if key == "weight" else ".3f") for key, value in shown.cells(p, system).items())]
        for number, p in enumerate(points, 1)
    ]
    headings = ["point", *(shown.heading(key, system) for key in points[0])]
    printing.finish({"points": points}, as_json, [title, *printing.columns(headings, rows)])


@plan.command(
    "river",
    epilog=o.example(
        "plan river --width 24 --verticals 8 --diagram plan.pdf", "plan river --width 80ft --verticals 8 --units us"
    ),
)
def plan_river(
    width: Size,
    verticals: Annotated[int, typer.Option(min=1, max=rules.MAX_VERTICALS)],
    start: Annotated[float, quantities.length("The station of the near water's edge.")] = 0,
    diagram: Diagram = None,
    as_json: o.Json = False,
    system: o.System = None,
) -> None:
    """Kasugaya's verticals. Q = width × Σ weight × depth × mean velocity."""
    points = [{"station_m": start + at * width, "weight": weight} for at, weight in rules.river(verticals)]
    title = f"River {_size(width, system)} wide, {verticals} verticals"
    _show_plan(title, points, diagram, as_json, system, width, None, start)


def _is_plain(wanted: planning.Wanted) -> bool:
    """One of the papers' rules, and nothing that says that it is for a duct."""
    is_told = wanted.velocity_m_s or wanted.fluid or wanted.port_m or wanted.is_open or wanted.ports
    return wanted.rule in rules.PIPE_RULES + rules.RECTANGLE_RULES and not is_told


def _show_traverse(wanted: planning.Wanted, diagram: Path | None, as_json: bool, system: str | None) -> None:
    try:
        made = planning.plan(wanted, system or "metric")
    except PicogaugeError as error:
        raise typer.BadParameter(str(error)) from None
    title = duct_facts.plan_title(made)
    if _is_plain(wanted):
        _show_plan(title, made.points(), diagram, as_json, system, wanted.width_m, wanted.height_m)
        return
    quantities.remind(system, (value for value in vars(wanted).values() if isinstance(value, float)))
    if diagram:
        from ..reports import ducts, pages

        factor = ", ".join(f"{name.lower()} {text}" for name, text in duct_facts.of_plan(made)[:3])
        pages.save(ducts.planned(made, f"{title}\n{factor}", (10.5, 7.2)), diagram)
    result = {"points": made.points(), "insertions_m": made.insertions_m(), "rule": made.duct.rule}
    figures = asdict(made.forecast) if made.forecast else {}
    lines = [title, *printing.columns(*duct_facts.plan_table(made)), duct_facts.plan_use(made)]
    lines += printing.labelled(duct_facts.of_plan(made))
    printing.finish({**result, **figures, "warnings": made.warnings}, as_json, lines)


@plan.command(
    "rectangle",
    epilog=o.example(
        "plan rectangle --width 1.2 --height 0.8 --rule eight",
        "plan rectangle --width 24in --height 18in --rule log-tchebycheff --velocity 1500fpm --units us",
    ),
)
def plan_rectangle(
    width: Size,
    height: Size,
    rule: Annotated[str, o.choice("--rule", planning.RULES["rectangle"], "The rule")] = "diagonal",
    diagram: Diagram = None,
    as_json: o.Json = False,
    system: o.System = None,
    across: Annotated[
        int | None, typer.Option(help="Points across, for log-tchebycheff or epa. Default: what suits the size.")
    ] = None,
    down: Annotated[int | None, typer.Option(help="Likewise.")] = None,
    velocity: Velocity = None,
    fluid: Fluid = None,
    temperature: Temperature = None,
    pressure: Pressure = None,
    straight_run: StraightRun = None,
    wall: Wall = WALLS[0],
    is_open: Annotated[bool, typer.Option("--open", help="A channel of water, with no wall on top.")] = False,
    port_length: PortLength = 0,
    clearance: Clearance = None,
) -> None:
    """Points in a channel or duct: x from the left, y from the top."""
    wanted = planning.Wanted(
        "rectangle",
        width,
        height,
        rule,
        across=across,
        down=down,
        velocity_m_s=velocity,
        fluid=fluid and fluid.replace("-", " "),
        temperature_c=temperature,
        pressure_pa=pressure,
        straight_run_m=straight_run,
        wall=wall,
        is_open=is_open,
        port_m=port_length,
        clearance_m=clearance,
    )
    _show_traverse(wanted, diagram, as_json, system)


def _if_given(context: typer.Context, radii: int) -> int | None:
    """The trade's rules have defaults of their own."""
    source = context.get_parameter_source("radii")
    return None if source is None or source.name == "DEFAULT" else radii


@plan.command(
    "pipe",
    epilog=o.example(
        "plan pipe --diameter 0.5 --radii 3 --rule gauss",
        "plan pipe --diameter 400mm --radii 2 --velocity 8 --port-length 50mm --diagram plan.pdf",
        "plan pipe --diameter 48in --rule epa --velocity 50ft/s --fluid flue-gas --temperature 300F --units us",
    ),
)
def plan_pipe(
    diameter: Size,
    radii: Annotated[
        int | None,
        typer.Option(
            callback=_if_given,
            help="Points on a radius: 2 to 5, or to 6 for epa. Unless given, log-linear and epa suit it to the size.",
        ),
    ] = planning.USUAL_RADII,
    rule: Annotated[
        str,
        o.choice(
            "--rule",
            (*planning.RULES["pipe"], planning.TSI_ROUND_RULE),
            f"The rule, of which the last is TSI's name for {trade.ROUND_RULES[0]}",
        ),
    ] = "gauss",
    diagram: Diagram = None,
    as_json: o.Json = False,
    system: o.System = None,
    ports: Annotated[int | None, typer.Option(help="1 is the side alone. Default: 2, the side and the top.")] = None,
    velocity: Velocity = None,
    fluid: Fluid = None,
    temperature: Temperature = None,
    pressure: Pressure = None,
    straight_run: StraightRun = None,
    wall: Wall = WALLS[0],
    port_length: PortLength = 0,
    clearance: Clearance = None,
) -> None:
    """Points along one diameter, from the near wall."""
    wanted = planning.Wanted(
        "pipe",
        diameter,
        diameter,
        rule,
        radii=radii,
        ports=ports,
        velocity_m_s=velocity,
        fluid=fluid and fluid.replace("-", " "),
        temperature_c=temperature,
        pressure_pa=pressure,
        straight_run_m=straight_run,
        wall=wall,
        port_m=port_length,
        clearance_m=clearance,
    )
    _show_traverse(wanted, diagram, as_json, system)
