"""Figs. 1 and 2: the analytic CDFs, as antennas and users grow in proportion."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from mmsim._analytic import AnalyticSinr
from mmsim._paper.curves import curve, frame, write_curves
from mmsim._paper.folder import Entry
from mmsim._paper.setting import law
from mmsim._report.style import ANALYTIC, COLOURS, saved_figure

_COLOUR_OF_LOAD = dict(zip((10, 50, 500), COLOURS, strict=False))  # from dark to light
_EXACT: dict[str, Any] = {"color": "black"}
_PRINTED = _EXACT | {"linestyle": (0, (1, 1.5)), "linewidth": 1.5}
_EQUAL = _EXACT | {"linestyle": ANALYTIC["linestyle"]}
_LIMIT = _EXACT | {"linestyle": (0, (7, 1.5, 1, 1.5)), "linewidth": 0.8}
_BLOCK = {"arrowstyle": "simple,tail_width=0.3,head_width=0.75", "fc": "white", "lw": 0.7}


class _Line(NamedTuple):
    name: str
    law: AnalyticSinr
    style: dict[str, Any]


class _Arrow(NamedTuple):
    height: float
    start_db: float
    end_db: float


def fixed_users(stem: Path) -> Entry:
    uniform = [_Line("exact", law(), _EXACT), _Line("printed", law(method="printed"), _PRINTED)]
    lines = [*uniform, *_growing("equal", "fixed", _EQUAL)]
    _draw(stem, (0, 10.5), "K", lines, _hardening("fixed", (0.08, 0.92)))
    caption = (
        "Theory for a fixed K, with ten antennas a user and exponent 4 (Example 2). Under uniform "
        "power one curve serves every K: Proposition 1's integral is solid, and its closed form "
        "dotted. Equal-SIR power (Proposition 2) is dashed, and hardens along the arrows."
    )
    return Entry(text=[caption])


def poisson_users(stem: Path) -> Entry:
    printed = law("uniform", "poisson", method="printed")
    lines = [
        *_growing("uniform", "poisson", _EXACT),
        _Line("K 10 printed", printed, _PRINTED | {"color": _COLOUR_OF_LOAD[10]}),
        _Line("limit", law(), _LIMIT),
        *_growing("equal", "poisson", _EQUAL),
    ]
    to_fixed = _Arrow(0.9, law("uniform", "poisson").ppf(0.9), law().ppf(0.9))
    _draw(stem, (0, 14), r"\bar{K}", lines, [to_fixed, *_hardening("poisson", (0.03, 0.8))])
    caption = (
        "Theory for a Poisson K, with ten antennas per mean user and exponent 4 (Example 3). "
        "Proposition 3's integral is solid, and its closed form dotted for a mean of 10, both with "
        "the last term as in Appendix D. Proposition 4 is dashed. Along the arrows, each tends to "
        "the limit that a fixed K has."
    )
    return Entry(text=[caption])


def _growing(power: str, kind: str, style: dict[str, Any]) -> list[_Line]:
    return [
        _Line(f"K {users}", law(power, kind, users), style | {"color": colour})
        for users, colour in _COLOUR_OF_LOAD.items()
    ]


def _hardening(kind: str, heights: Sequence[float]) -> list[_Arrow]:
    sir = law("equal", kind)
    return [_Arrow(height, sir.ppf(height), sir.large_array_sinr_db) for height in heights]


def _draw(
    stem: Path, span_db: tuple[float, float], load: str, lines: list[_Line], arrows: list[_Arrow]
) -> None:
    curves, limit_db = [], law("equal").large_array_sinr_db
    with saved_figure(stem) as ax:
        grid = frame(ax, span_db)
        for name, sir, style in lines:
            ax.plot(grid, cdf := sir.cdf(grid), **style)
            curves.append(curve(sir.scenario.power, name, grid, cdf))
        ax.axvline(limit_db, **_LIMIT)
        curves.append(curve("equal", "limit", grid, (grid >= limit_db).astype(float)))
        for height, start_db, end_db in arrows:
            ax.annotate("", (end_db, height), (start_db, height), arrowprops=_BLOCK)
        _explain(ax, load)
    write_curves(stem, curves)


def _explain(ax: Axes, load: str) -> None:
    """The dashes tell the result, and the colour the load."""
    entries = {
        "Uniform power": _EXACT,
        "Uniform power, closed form": _PRINTED,
        "Equal-SIR power": _EQUAL,
        **{
            rf"$N_\mathrm{{a}} = {10 * users}$, ${load} = {users}$": {"color": colour, "lw": 4}
            for users, colour in _COLOUR_OF_LOAD.items()
        },
        rf"$N_\mathrm{{a}}, {load} \to \infty$": _LIMIT,
    }
    handles = [Line2D([], [], **style, label=label) for label, style in entries.items()]
    ax.legend(handles=handles, loc="upper left", handlelength=2.6)
