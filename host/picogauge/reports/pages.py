"""Rendering figures and templates."""

import base64
import io
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure

from picogauge_core import __version__

from ..files import saving

INK, WATER, PALE, SIGNAL = "#17324d", "#2b7bba", "#d6e8f5", "#d1495b"
MAX_FOOTER_CHARS = 100


def figure(width: float, height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    drawing = Figure((width, height), layout="constrained")
    axes = drawing.subplots(rows, columns, **options)
    for plot in drawing.axes:
        plot.spines[["top", "right"]].set_visible(False)
    return drawing, axes


def picture(drawing: Figure, form: str = "png") -> bytes:
    data = io.BytesIO()
    drawing.savefig(data, format=form, dpi=130)
    return data.getvalue()


def save(drawing: Figure, path: Path) -> None:
    """As PNG, SVG or PDF, by the file's ending."""
    form = path.suffix.lower().lstrip(".")
    saving.write(path, picture(drawing, form if form in ("svg", "pdf") else "png"))


def _number(value: float | None, decimals: int = 3) -> str:
    return "" if value is None else f"{value:.{decimals}f}"


def _css_text(text: str) -> str:
    """For a string in a style sheet, which a user's text must not be able to end."""
    if len(text) > MAX_FOOTER_CHARS:
        text = text[: MAX_FOOTER_CHARS - 1] + "…"
    return "".join(letter if letter.isalnum() else f"\\{ord(letter):x} " for letter in text)


def render(template: str, **values: object) -> str:
    """A value called `footer` is printed at the foot of every page, beside its number."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters["embedded"] = lambda d: "data:image/png;base64," + base64.b64encode(picture(d)).decode()
    environment.filters["number"] = _number
    environment.filters["sentence"] = lambda text: text[:1].upper() + text[1:]
    environment.filters["css_text"] = _css_text
    return environment.get_template(template).render(version=__version__, **values)
