"""The look of every plot. Curves differ in marker and lightness, so they survive greyscale."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from mmsim._files import replacing

# From Paul Tol's colour-blind-safe schemes.
COLOURS = ("#004488", "#BB5566", "#DDAA33", "#117733", "#33BBEE", "#882255", "#999933", "#888888")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
ANALYTIC: dict[str, Any] = {"color": "black", "linestyle": (0, (5, 2)), "linewidth": 1.2}

_STYLE: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.7,
    "grid.color": "0.9",
    "grid.linewidth": 0.6,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "legend.fontsize": 9.5,
    "legend.title_fontsize": 9.5,
    "legend.framealpha": 0.92,
    "legend.edgecolor": "0.8",
    "legend.fancybox": False,
    "pdf.fonttype": 42,
    "text.usetex": False,
}


def curve_style(index: int) -> dict[str, Any]:
    """Keywords of `Axes.plot` for the simulated curve with this number."""
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    return {"color": colour, "marker": marker, "markerfacecolor": "white"}


def plain(text: object) -> str:
    """A user's text as a label: never mathematics, and never hidden from a legend."""
    escaped = str(text).replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


@contextmanager
def saved_figure(
    stem: Path, rows: int = 1, columns: int = 1, size: tuple[float, float] = (6.4, 4.4), **grid: Any
) -> Iterator[Any]:
    """Gives axes, as `subplots` does, then writes them to `stem` plus .png and .pdf."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=size, layout="compressed")
        yield figure.subplots(rows, columns, **grid)
        for kind, metadata in (("png", {"Software": None}), ("pdf", {"CreationDate": None})):
            with replacing(stem.with_name(f"{stem.name}.{kind}")) as file:
                figure.savefig(file, format=kind, dpi=160, metadata=metadata)
            figure.set_layout_engine("none")  # one layout serves both files
