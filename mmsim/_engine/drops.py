"""A scenario's endless sequence of snapshots, in chunks that can be drawn in any order."""

from functools import cached_property

import numpy as np

from mmsim._drop import Drop
from mmsim._engine.allocation import allocate
from mmsim._engine.contamination import draw_with_pilots
from mmsim._engine.footprint import Footprint
from mmsim._engine.layouts import build_network
from mmsim._engine.links import Propagation
from mmsim._engine.users import Crowd, UserSource
from mmsim._errors import InputError
from mmsim._scenario import Scenario

_LINKS_PER_CHUNK = 2.5e7  # some tens of milliseconds
_MAX_USERS_PER_SNAPSHOT = 2e6
_MAX_KEPT_GAINS = 5e7
_MAX_REPEATS = 48
_UNITS_PER_DOUBLING = 48


class Dropper:
    """Draws the drops of a scenario. Chunk `i` depends on nothing but the seed and `i`."""

    def __init__(self, scenario: Scenario, footprint: Footprint | None = None) -> None:
        self._scenario = scenario
        self._network = network = build_network(scenario.layout, footprint)
        channel, pilots = scenario.channel, scenario.pilots
        self._law = Propagation.of(channel.path_loss_exponent, channel.shadowing_db, network.period)

        measured = len(network.measured(network.cells))
        trials = pilots.trials if pilots.kind == "random" else 1
        listeners = 0.0 if pilots.kind == "orthogonal" else network.cells / pilots.factor
        listeners = network.cells if trials > 1 else listeners
        behind = min(listeners * measured, network.cells - measured)
        per_cell = max(scenario.users.per_cell, 1)
        _check_size(per_cell * (measured + behind), listeners, trials * network.cells)

        self._repeats = int(np.clip(behind, 1, _MAX_REPEATS)) if measured == 1 else 1
        links = (
            per_cell * (measured * self._repeats + behind) * (network.cells + 4 * listeners + 100)
        )
        if network.fixed is None:
            links += 50 * network.cells  # for placing the sites and the tiles
        self._units = max(1, int(_LINKS_PER_CHUNK / links))

    def snapshots_in(self, chunk: int) -> int:
        return self._units * self._repeats_in(chunk)

    def _repeats_in(self, chunk: int) -> int:
        """Backgrounds are shared gradually, so that a short run has many independent units."""
        doublings = chunk * self._units // _UNITS_PER_DOUBLING
        return min(self._repeats, 2 ** min(doublings, 30))

    def draw(self, seed: int, stream: int, chunk: int) -> Drop:
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream, chunk)))
        network, pilots, repeats = self._network, self._scenario.pilots, self._repeats_in(chunk)
        if network.fixed:
            at_once = pilots.kind != "random"
        else:
            at_once = pilots.kind == "orthogonal" and network.observed is not None
        if at_once:
            return self._draw_units(rng, self._units, repeats)
        return Drop.join([self._draw_units(rng, 1, repeats) for _ in range(self._units)])

    def draw_with_gains(self, rng: np.random.Generator, snapshots: int) -> tuple[Drop, np.ndarray]:
        """An uncontaminated drop, and each user's gains to the other sites over its serving gain."""
        at_once = self._network.fixed or self._network.observed is not None
        drops, gains = [], []
        for count in [snapshots] if at_once else [1] * snapshots:
            source = self._source(rng, count)
            size = int(source.placements.sizes.max())
            crowd = source.draw(self._network.measured(size), count, np.zeros(size, np.int16))
            drops.append(_as_drop(crowd))
            gains.append(crowd.gains[crowd.rows])
        width = max(part.shape[1] for part in gains)
        padded = [np.pad(part, ((0, 0), (0, width - part.shape[1]))) for part in gains]
        return Drop.join(drops), np.concatenate(padded)

    def _source(self, rng: np.random.Generator, layouts: int) -> UserSource:
        placements = self._network.place(rng, layouts)
        return UserSource(rng, self._law, placements, self._network.region, self._scenario.users)

    def _draw_units(self, rng: np.random.Generator, units: int, repeats: int) -> Drop:
        scenario, network = self._scenario, self._network
        source = self._source(rng, units)
        measured = network.measured(int(source.placements.sizes[0]))
        if scenario.pilots.kind == "orthogonal":
            return _as_drop(source.draw(measured, units))
        if network.fixed and scenario.pilots.kind != "random":
            labels = self._standing_labels
        else:
            labels = allocate(scenario.pilots, network, source.placements, rng)
        front, groups, reuse = draw_with_pilots(
            source, measured, labels, units, repeats, scenario.max_users
        )
        return _as_drop(front, repeats, reuse, groups)

    @cached_property
    def _standing_labels(self) -> np.ndarray:
        """A fixed layout has one plan, the same for every seed."""
        rng = np.random.default_rng(0)
        return allocate(self._scenario.pilots, self._network, self._network.place(rng), rng)


def _as_drop(
    crowd: Crowd, repeats: int = 1, reuse: np.ndarray | None = None, groups: list | None = None
) -> Drop:
    snapshot, site = np.divmod(np.arange(crowd.load.size), len(crowd.cells))
    return Drop(
        snapshot=snapshot,
        unit=snapshot // repeats,
        site=site,
        load=crowd.load.ravel(),
        reuse=np.full(len(site), np.inf) if reuse is None else reuse,
        serving=crowd.serving,
        interference=crowd.interference,
        groups=tuple(groups or ()),
    )


def _check_size(users: float, listeners: float, labels: int) -> None:
    if users > _MAX_USERS_PER_SNAPSHOT:
        raise InputError(
            f"users.per_cell: a snapshot would hold {users:,.0f} users, and the limit is "
            f"{_MAX_USERS_PER_SNAPSHOT:,.0f}. Lower it, or use fewer cells."
        )
    if max(users * listeners, labels) > _MAX_KEPT_GAINS:
        raise InputError(
            f"pilots: a snapshot would keep {max(users * listeners, labels):,.0f} co-pilot terms, "
            f"and the limit is {_MAX_KEPT_GAINS:,.0f}. Use fewer cells, users or trials, or a "
            "larger factor."
        )
