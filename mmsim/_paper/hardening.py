"""Figs. 1 and 2: the analytic CDFs, as antennas and users grow in proportion."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from mmsim._paper.analysis import law
from mmsim._paper.curves import curve, frame, write_curves
from mmsim._paper.folder import Entry
from mmsim._report.style import ANALYTIC, COLOURS, saved_figure

_COLOUR_OF_LOAD = dict(zip((10, 50, 500), COLOURS, strict=False))
_EXACT: dict[str, Any] = {"linestyle": "solid"}
_PRINTED: dict[str, Any] = {"linestyle": (0, (1, 1.3)), "linewidth": 1.7}
_EQUAL: dict[str, Any] = {"linestyle": ANALYTIC["linestyle"]}
_LIMIT: dict[str, Any] = {"color": "black", "linestyle": (0, (7, 1.5, 1, 1.5)), "linewidth": 0.8}
_ARROW = {"arrowstyle": "simple,tail_width=0.3,head_width=0.75", "fc": "white", "lw": 0.7}


def fixed_users(stem: Path) -> Entry:
    _draw(stem, "fixed", (0, 10.5))
    return Entry(
        text=[
            "Theory for a fixed K, with ten antennas a user and exponent 4 (Example 2). Under "
            "uniform power one curve serves every K: Proposition 1's integral is solid, and its "
            "closed form dotted. Equal-SIR power (Proposition 2) hardens along the arrows."
        ]
    )


def poisson_users(stem: Path) -> Entry:
    _draw(stem, "poisson", (0, 15))
    return Entry(
        text=[
            "Theory for a Poisson K, with ten antennas per mean user and exponent 4 (Example 3). "
            "Proposition 3's integral is solid and its closed form dotted, both with the last term "
            "as in Appendix D. Proposition 4 is dashed. Along the arrows, each tends to the limit "
            "that a fixed K has."
        ]
    )


def _draw(stem: Path, kind: str, span_db: tuple[float, float]) -> None:
    curves = []
    with saved_figure(stem) as ax:
        grid = frame(ax, span_db)

        def draw(power: str, name: str, cdf: np.ndarray, style: dict[str, Any]) -> None:
            ax.plot(grid, cdf, **style)
            curves.append(curve(power, name, grid, cdf))

        for users, colour in _COLOUR_OF_LOAD.items():
            name = f"K {users}"
            draw("equal", name, law("equal", kind, users).cdf(grid), _EQUAL | {"color": colour})
            if kind == "poisson":
                for method, style in (("exact", _EXACT), ("printed", _PRINTED)):
                    cdf = law("uniform", kind, users, method).cdf(grid)
                    draw("uniform", f"{name} {method}", cdf, style | {"color": colour})
        if kind == "fixed":
            for method, style in (("exact", _EXACT), ("printed", _PRINTED)):
                draw("uniform", method, law(method=method).cdf(grid), style | {"color": "black"})
        else:
            draw("uniform", "limit", law().cdf(grid), _LIMIT)
            _point(ax, 0.9, law("uniform", kind).ppf(0.9), law().ppf(0.9))
        limit_db = law("equal").large_array_sinr_db
        ax.axvline(limit_db, **_LIMIT)
        curves.append(curve("equal", "limit", grid, (grid >= limit_db).astype(float)))
        for height in (0.08, 0.8) if kind == "poisson" else (0.08, 0.92):
            _point(ax, height, law("equal", kind).ppf(height), limit_db)
        _explain(ax, "K" if kind == "fixed" else r"\bar{K}")
    write_curves(stem, curves)


def _point(ax: Axes, height: float, start_db: float, end_db: float) -> None:
    ax.annotate("", (end_db, height), (start_db, height), arrowprops=_ARROW)


def _explain(ax: Axes, load: str) -> None:
    """The dashes tell the result, and the colour the load."""
    black = {"color": "black"}
    entries = {
        "Uniform power": black | _EXACT,
        "Uniform power, closed form": black | _PRINTED,
        "Equal-SIR power": black | _EQUAL,
        **{
            rf"$N_\mathrm{{a}} = {10 * users}$, ${load} = {users}$": {"color": colour, "lw": 4}
            for users, colour in _COLOUR_OF_LOAD.items()
        },
        rf"$N_\mathrm{{a}}, {load} \to \infty$": _LIMIT,
    }
    handles = [Line2D([], [], **style, label=label) for label, style in entries.items()]
    ax.legend(handles=handles, loc="upper left", handlelength=2.6)
