"""Runs the engine as the runner does, on one thread and without files."""

import numpy as np

from mmsim._engine.drops import Dropper
from mmsim._sinr import serve
from mmsim._stats.measure import measure
from mmsim._stats.simulated import SimulatedSinr
from mmsim._stats.tally import Tally


def simulate_all(scenarios, snapshots, seed=1, footprint=None, chunk=0):
    """Each scenario's law on the drops of the first. From a late `chunk`, backgrounds are shared."""
    dropper, tallies = Dropper(scenarios[0], footprint), [Tally()] * len(scenarios)
    density = (
        len(footprint.sites) / footprint.area_km2 if footprint else scenarios[0].layout.density
    )
    while left := snapshots - tallies[0].snapshots:
        drop = dropper.draw(seed, 0, chunk)
        assert drop.snapshot[-1] + 1 == dropper.snapshots_in(chunk)
        tallies = [
            tally + measure(scenario, drop, serve(scenario, drop, density), left)
            for scenario, tally in zip(scenarios, tallies, strict=True)
        ]
        chunk += 1
    return [SimulatedSinr(*pair) for pair in zip(scenarios, tallies, strict=True)]


def simulate(scenario, snapshots, **options):
    return simulate_all([scenario], snapshots, **options)[0]


def standard_errors_apart(first, second):
    """Each is an estimate and its standard error."""
    return abs(first[0] - second[0]) / (np.hypot(first[1], second[1]) + 1e-9)
