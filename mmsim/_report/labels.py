"""Words for scenario keys, their values and the metrics, on axes and in legends."""

from collections.abc import Mapping
from typing import Any

from mmsim._experiment.sweep import flow_text
from mmsim._scenario import Scenario

# The axis label of a key, and the phrase for one of its values.
_KEYS = {
    "antennas": ("Antennas per base station", "{} antennas"),
    "channel.path_loss_exponent": ("Path-loss exponent", "exponent {}"),
    "channel.shadowing_db": ("Shadowing (dB)", "{} dB shadowing"),
    "coherence_symbols": ("Symbols per fading block", "{} symbols"),
    "layout.cells": ("Cells", "{} cells"),
    "layout.density_per_km2": ("Base stations per km²", "{} per km²"),
    "layout.isd_m": ("Inter-site distance (m)", "{} m apart"),
    "layout.kind": ("Layout", "{} layout"),
    "pilots.factor": ("Pilot reuse factor", "reuse {}"),
    "pilots.kind": ("Pilots", "{} pilots"),
    "power": ("Power rule", "{} power"),
    "precoder": ("Precoder", "{}"),
    "users.kind": ("Users", "{} users"),
    "users.per_cell": ("Users per cell", "{} users"),
    "weighting": ("Weighting", "{} weighting"),
}
METRICS = {
    "p5_db": "5th percentile of {} (dB)",
    "p50_db": "Median {} (dB)",
    "p95_db": "95th percentile of {} (dB)",
    "mean_se": "Mean SE per user (b/s/Hz)",
    "mean_sum_se": "Mean SE per cell (b/s/Hz)",
    "mean_net_se": "Net SE per user (b/s/Hz)",
    "mean_net_sum_se": "Net SE per cell (b/s/Hz)",
    "effective_reuse": "Effective reuse factor",
    "max_gap_db": "Largest gap to theory (dB)",
}


def axis_label(key: str) -> str:
    return _KEYS.get(key, (key,))[0]


def value_label(value: Any) -> str:
    """A mapping loses its braces, and the word `kind`."""
    text = flow_text(value)
    return text.replace("kind: ", "").replace(": ", " ")[1:-1] or text if text[:1] == "{" else text


def point_label(values: Mapping[str, Any]) -> str:
    return ", ".join(
        _KEYS.get(key, ("", f"{key} {{}}"))[1].format(value_label(value))
        for key, value in values.items()
    )


def ratio_name(scenarios: list[Scenario]) -> str:
    return "SINR" if any(scenario.link_budget for scenario in scenarios) else "SIR"


def theory_label(scenarios: list[Scenario]) -> str:
    contaminated = any(scenario.pilots.kind != "orthogonal" for scenario in scenarios)
    return "Theory (no contamination)" if contaminated else "Theory"
