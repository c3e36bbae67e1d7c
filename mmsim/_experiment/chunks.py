"""The work that a thread or a cluster's worker does: one drop, tallied for several points."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from mmsim._engine.drops import Dropper
from mmsim._experiment.samples import sample_rows
from mmsim._experiment.terrain import Terrain
from mmsim._scenario import Scenario
from mmsim._sinr import geometry, serve
from mmsim._stats.measure import measure
from mmsim._stats.tally import Tally

Quantity = Literal["sinr", "geometry"]


@dataclass(frozen=True)
class Drops:
    """An endless sequence of snapshots. Equal ones are the same snapshots."""

    seed: int
    stream: int
    fingerprint: str
    scenario: Scenario = field(compare=False)
    terrain: Terrain = field(compare=False)


class Order(NamedTuple):
    """What one point wants of a chunk."""

    scenario: Scenario
    density: float
    quantity: Quantity
    first_snapshot: int  # the point's snapshots before this chunk
    snapshots: int | None  # if it wants only the first so many
    samples: bool


class Delivery(NamedTuple):
    tally: Tally
    rows: bytes


@lru_cache(maxsize=16)
def dropper_of(drops: Drops) -> Dropper:
    return Dropper(drops.scenario, drops.terrain.footprint)


def work(drops: Drops, chunk: int, orders: list[Order]) -> list[Delivery]:
    drop = dropper_of(drops).draw(drops.seed, drops.stream, chunk)
    deliveries = []
    for scenario, density, quantity, first, snapshots, samples in orders:
        service = (serve if quantity == "sinr" else geometry)(scenario, drop, density)
        tally, rows = measure(scenario, drop, service, snapshots), b""
        if samples:
            sites = drops.terrain.measured if drops.fingerprint else None
            rows = sample_rows(scenario, density, drop, service, sites, first, tally.samples)
        deliveries.append(Delivery(tally, rows))
    return deliveries
