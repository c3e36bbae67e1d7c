"""The stored cases: the paper's procedure done literally in float64, apart from mmsim."""

import json
from functools import cache
from pathlib import Path

import numpy as np
from engine.harness import FIRST, simulate_all, standard_errors_apart

from mmsim import Scenario

CASES = json.loads(Path(__file__).with_name("reference.json").read_text())
LIMIT = 4  # combined standard errors


@cache
def simulated(name, snapshots=None):
    """The engine's law for each of the case's curves."""
    case = CASES[name]
    scenarios = [Scenario(**case["scenario"], **curve["keys"]) for curve in case["curves"]]
    if scenarios[0].pilots.kind == "random":  # each snapshot on a layout of its own
        return simulate_all(scenarios, 400, chunk=FIRST)
    most = 20_000 if scenarios[0].layout.kind == "ppp" else 60_000
    return simulate_all(scenarios, snapshots or min(most, 5 * case["snapshots"]))


def largest_gap(laws, name):
    """Between the laws and a case's curves, in combined standard errors."""
    gaps = []
    for law, curve in zip(laws, CASES[name]["curves"], strict=True):
        level, *stored = np.transpose(curve["sinr_db_cdf_stderr"])
        gaps += list(standard_errors_apart((law.cdf(level), law.cdf_stderr(level)), stored))
        # A stored mean has no error. Ours, scaled as the CDF's errors are, stands in for it.
        scale = np.mean(stored[1] / law.cdf_stderr(level))
        means = (law.mean_se, law.mean_se_stderr), (curve["mean_se"], scale * law.mean_se_stderr)
        gaps.append(standard_errors_apart(*means))
    return np.max(gaps)
