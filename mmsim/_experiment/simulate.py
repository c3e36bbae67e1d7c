"""Simulate one scenario, in memory."""

import logging

from mmsim._errors import InputError
from mmsim._experiment.chunks import Quantity
from mmsim._experiment.course import Course
from mmsim._experiment.experiment import run_settings
from mmsim._experiment.pools import threads
from mmsim._experiment.schedule import advance
from mmsim._experiment.terrain import Terrain
from mmsim._scenario import Scenario, checked
from mmsim._stats.simulated import SimulatedSinr

_log = logging.getLogger("mmsim")


def simulate(
    scenario: Scenario,
    snapshots: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    *,
    precision: float | None = None,
    quantity: Quantity = "sinr",
) -> SimulatedSinr:
    """The simulated law of a user's SINR; `mmsim.run` gives the same numbers for the same seed.

    It runs `snapshots`, by default enough to measure 100,000 cells; or until the CDF's 95%
    half-width is `precision`, with `snapshots` as the cap. `workers` is the number of threads, by
    default one for each core, and does not change the result. `quantity="geometry"` measures the
    single-user SIR instead: the serving gain over the other gains and any forward noise.
    """
    checked(scenario)
    if quantity not in ("sinr", "geometry"):
        raise InputError(f"quantity: {quantity!r:.60} is unknown. Give 'sinr' or 'geometry'.")
    run = run_settings(seed=seed, snapshots=snapshots, precision=precision)
    course = Course(scenario, Terrain.of(scenario.layout), run, quantity)
    for warning in course.terrain.warnings:
        _log.warning(warning)
    with threads(workers) as pool:
        advance([course], pool)
    if course.caveat:
        _log.warning("mmsim.simulate: %s", course.caveat.replace("run.", ""))
    return course.simulated
