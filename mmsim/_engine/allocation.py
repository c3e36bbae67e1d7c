"""Which pilot set each base station uses."""

import numpy as np

from mmsim import _lattice
from mmsim._engine.functions import exp2
from mmsim._engine.jit import inline, kernel
from mmsim._engine.lanes import WIDTH, floats, load, minimum, store
from mmsim._engine.layouts import Network, Placements
from mmsim._engine.links import Propagation, link
from mmsim._scenario import Pilots

_PLANNING_EXPONENT = 4
_MAX_SWEEPS = 30
_PLANS_OF_A_FIXED_LAYOUT = 20


def allocate(
    pilots: Pilots, network: Network, placement: Placements, rng: np.random.Generator
) -> np.ndarray:
    """Labels [trial, site], from 0 up to the reuse factor, with the first site's label 0."""
    size = int(placement.sizes[0])
    if pilots.kind == "random":
        labels = rng.integers(pilots.factor, size=(pilots.trials, size), dtype=np.int16)
        labels[:, 0] = 0
        return labels
    if pilots.kind == "reuse":
        generator = _lattice.reuse_generator(pilots.factor, size if network.period else None)
        assert generator is not None
        cosets = [_lattice.coset(point, generator) for point in network.points]
        return np.unique(cosets, axis=0, return_inverse=True)[1].reshape(1, -1).astype(np.int16)
    assert pilots.kind == "planned"
    attempts = _PLANS_OF_A_FIXED_LAYOUT if network.fixed else 1
    plans = [_plan(placement, network.period, pilots.factor, rng) for _ in range(attempts)]
    labels = min(plans, key=lambda plan: plan[0])[1]
    return ((labels - labels[0]) % pilots.factor).reshape(1, -1)


def _plan(
    placement: Placements, period: float, factor: int, rng: np.random.Generator
) -> tuple[float, np.ndarray]:
    """Colour the sites so that the path gains between sites of one colour sum to little."""
    size = int(placement.sizes[0])
    labels, exposure = np.full(size, -1, np.int16), np.zeros((factor, size))
    law, row = Propagation.of(_PLANNING_EXPONENT, 0, period), np.empty_like(placement.x[0])
    _colour(law, placement.x[0], placement.y[0], rng.permutation(size), labels, exposure, row)
    return float(exposure[labels, np.arange(size)].sum()), labels


@inline
def _couplings(law: Propagation, x: np.ndarray, y: np.ndarray, site: int, row: np.ndarray) -> None:
    for start in range(0, len(row), WIDTH):
        gain = link(law, load(x, start) - x[site], load(y, start) - y[site], floats(0.0))
        store(row, start, exp2(minimum(gain, 24.0)))
    row[site] = 0


@kernel
def _colour(
    law: Propagation,
    x: np.ndarray,
    y: np.ndarray,
    order: np.ndarray,
    labels: np.ndarray,
    exposure: np.ndarray,
    row: np.ndarray,
) -> None:
    """Give each site in turn the colour that it hears least, and again until none changes."""
    for _ in range(_MAX_SWEEPS):
        settled = True
        for site in order:
            old = labels[site]
            best = max(old, 0)
            for colour in range(len(exposure)):
                if exposure[colour, site] < exposure[best, site]:
                    best = colour
            if best == old:
                continue
            _couplings(law, x, y, site, row)
            for other in range(len(labels)):
                exposure[best, other] += row[other]
            if old >= 0:
                for other in range(len(labels)):
                    exposure[old, other] -= row[other]
            labels[site], settled = best, False
        if settled:
            return
