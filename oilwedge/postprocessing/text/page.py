"""One self-contained HTML page of tables and figures: the base of every report. All text is escaped."""

import base64
import contextlib
import datetime
import functools
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from oilwedge.postprocessing.text.writing import printable
from oilwedge.version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = ["#1f5f99", "#d1600f", "#2e8555", "#a8326e", "#6b5bb0", "#5f6b76"]
FAILED = "#b3261e"  # of limits, and of what breaks them
_STYLE: Any = {
    "font.size": 9.5,
    "axes.titlesize": 10.5,
    "font.family": "DejaVu Sans",
    "text.hinting": "none",  # slow, and of no use in a picture that the browser scales
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e7eb",
    "legend.frameon": False,
    "lines.linewidth": 1.7,
}


@contextlib.contextmanager
def drawing(width: float = 9.0, height: float = 3.6) -> Iterator["Figure"]:
    """A Matplotlib figure in the reports' style, in inches. It needs no screen. Draw within the block."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler

    with matplotlib.rc_context(_STYLE | {"axes.prop_cycle": cycler(color=COLOURS)}):
        yield Figure(figsize=(width, height), dpi=140, layout="constrained")


def literal(text: str) -> str:
    """A user's text for a plot, where dollar signs would start a formula."""
    return printable(text).replace("$", r"\$")


def log_scale(axes: "Axes", side: str) -> None:
    """Make the "x" or "y" axis logarithmic, with plain numbers at 1, 2 and 5 where there is room."""
    from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

    axes.set(**{f"{side}scale": "log"})
    axis = getattr(axes, f"{side}axis")
    low, high = axis.get_data_interval()
    decades = LogLocator(subs=(1, 2, 5) if high < 1e2 * low else (1,))
    axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5]) if high < 4 * low else decades)
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def mark_limit(axes: "Axes", limit: float, *, is_floor: bool, name: str | None = None) -> None:
    """A dashed line, with the side that breaks it in red; or with its `name`, if it bounds only some of the curves."""
    low, high = axes.get_ylim()
    low, high = min(low, limit), max(high, limit)
    below = 0.8 * limit if axes.get_yscale() == "log" else limit - 0.08 * (high - low)
    low, high = min(low, below), max(high, limit + 0.08 * (high - low))
    axes.axhline(limit, color=FAILED, linestyle="--", linewidth=1.1)
    if name is None:
        axes.axhspan(limit, low if is_floor else high, color=FAILED, alpha=0.08, linewidth=0)
    else:
        axes.text(0.08, limit, name, color=FAILED, size=8, va="top", transform=axes.get_yaxis_transform())
    axes.set_ylim(low, high)


def png(figure: "Figure") -> bytes:
    """Not `savefig`, which draws a figure once more to lay it out."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    image, (pixels, size) = io.BytesIO(), FigureCanvasAgg(figure).print_to_buffer()
    Image.frombuffer("RGBA", size, pixels).convert("RGB").save(image, "png", dpi=(figure.dpi,) * 2, compress_level=3)
    return image.getvalue()


@functools.cache
def _template() -> Any:
    import jinja2

    loader = jinja2.PackageLoader("oilwedge.postprocessing.text")
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True).get_template("page.html")


class Page:
    """Add parts in reading order, then take `html()`. Neighbouring parts with `half=True` stand side by side."""

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._title, self._subtitle = title, subtitle
        self._parts: list[dict[str, Any]] = []

    def heading(self, text: str) -> None:
        self._parts.append({"kind": "heading", "text": text})

    def text(self, text: str) -> None:
        self._parts.append({"kind": "text", "text": text})

    def verdict(self, text: str, warnings: Iterable[str] = (), *, tone: str = "") -> None:
        """A green box, or an amber one that lists the warnings. The `tone` "warned" is amber too, and "failed" red."""
        warnings = list(warnings)
        tone = tone or "warned" * bool(warnings)
        self._parts.append({"kind": "verdict", "text": text, "warnings": warnings, "tone": tone})

    def cards(self, cards: Iterable[Sequence[str]]) -> None:
        """Headline figures, each as label, value and unit."""
        self._parts.append({"kind": "cards", "cards": list(cards)})

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[str]],
        *,
        title: str = "",
        align: str = "",
        half: bool = False,
    ) -> None:
        """`align` has an l or r for each column; by default all but the first go right."""
        sides = (align or "l").ljust(len(header), "r")
        self._parts.append(
            {"kind": "table", "header": header, "rows": list(rows), "title": title, "sides": sides, "half": half}
        )

    def figure(self, image: "Figure | bytes", caption: str, *, half: bool = False) -> None:
        """A Matplotlib figure, or the bytes of a PNG."""
        data = base64.b64encode(image if isinstance(image, bytes) else png(image)).decode()
        self._parts.append({"kind": "figure", "data": data, "caption": caption, "half": half})

    def gap(self) -> "Page":
        """A place for parts that are not known yet: add them to what this returns."""
        gap = Page("")
        self._parts.append({"kind": "gap", "parts": gap._parts})
        return gap

    def html(self) -> str:
        """Write it as UTF-8."""
        made = {"version": __version__, "date": datetime.date.today().isoformat()}
        parts = [inner for part in self._parts for inner in part.get("parts", [part])]
        return printable(_template().render(title=self._title, subtitle=self._subtitle, parts=parts, **made))
