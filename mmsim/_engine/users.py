"""Draw the users of some cells for many snapshots."""

import math
from dataclasses import dataclass

import numpy as np

from mmsim._engine.lanes import WIDTH
from mmsim._engine.layouts import Placements
from mmsim._engine.links import Propagation, padded
from mmsim._engine.random import new_state
from mmsim._engine.region import Region
from mmsim._engine.sampling import Ledger, fill_ledger
from mmsim._engine.tiles import Tiles
from mmsim._scenario import Users


@dataclass(frozen=True)
class Crowd:
    """Users in order of snapshot, then of cell, then of arrival."""

    cells: np.ndarray
    load: np.ndarray  # [snapshot, position in cells]
    slot: np.ndarray  # by user: its cell's place in the flattened `load`
    serving: np.ndarray  # linear, at one base station per km²
    interference: np.ndarray  # over the serving gain
    gains: np.ndarray  # [row, listener], over the serving gain; about 0 for the user's own cell
    rows: np.ndarray  # each user's row of `gains`


@dataclass(frozen=True)
class UserSource:
    """The users of one realisation of a layout, or of one realisation per snapshot."""

    rng: np.random.Generator
    law: Propagation
    placements: Placements
    region: Region
    users: Users

    def draw(self, cells: np.ndarray, snapshots: int, groups: np.ndarray | None = None) -> Crowd:
        """With `groups`, a label for each site, also keep the gains to the cell's own group."""
        layouts = len(self.placements.sizes)
        repeats = snapshots // layouts
        ledger, ends = self._fill(cells, self.users.per_cell * repeats, groups)
        count = int(ends[-1])
        position = np.zeros(len(ledger.wanted), np.int64)
        position[cells] = np.arange(len(cells))
        slot = position[ledger.cell[:count]]
        if layouts > 1:
            slot += len(cells) * np.repeat(np.arange(layouts), np.diff(ends, prepend=0))
        elif self.users.kind == "poisson":  # splitting a Poisson process at random keeps it Poisson
            slot += len(cells) * self.rng.integers(repeats, size=count)
        else:
            turns = np.repeat(np.arange(repeats), int(self.users.per_cell))
            slot[_stable_order(slot)] += len(cells) * np.tile(turns, len(cells))
        rows = _stable_order(slot)
        return Crowd(
            cells=cells,
            load=np.bincount(slot, minlength=snapshots * len(cells)).reshape(snapshots, len(cells)),
            slot=slot[rows],
            serving=np.exp2(ledger.serving[rows], dtype=np.float64),
            interference=ledger.interference[rows].astype(np.float64),
            gains=ledger.gains,
            rows=rows,
        )

    def _fill(
        self, cells: np.ndarray, load: float, groups: np.ndarray | None
    ) -> tuple[Ledger, np.ndarray]:
        placements, fixed = self.placements, self.users.kind == "fixed"
        state, tiles = new_state(self.rng), Tiles.empty(load)
        ends = np.zeros(len(placements.sizes), np.int64)
        expected = load * len(cells) * len(ends)
        room = int(expected if fixed else 1.15 * expected + 8 * math.sqrt(expected))
        while True:
            ledger = _empty_ledger(room, int(placements.sizes.max()), groups)
            fill_ledger(
                state.copy(), self.law, placements.x, placements.y, placements.sizes, self.region,
                cells, load, fixed, tiles, ledger, ends,
            )  # fmt: skip
            if ends[-1] <= room:
                return ledger, ends
            room = int(ends[-1])  # the same draws again, with room for all of them


def _stable_order(slots: np.ndarray) -> np.ndarray:
    narrow = slots.astype(np.min_scalar_type(slots.max(initial=0)))  # 16 bits sort by radix
    return np.argsort(narrow, kind="stable")


def _empty_ledger(room: int, sites: int, groups: np.ndarray | None) -> Ledger:
    if groups is None:
        audience, listeners = np.zeros(sites, np.int64), np.zeros((1, 0), np.int32)
    else:
        audience, sizes = groups.astype(np.int64), np.bincount(groups)
        listeners = np.full((len(sizes), -(-sizes.max() // WIDTH) * WIDTH), sites, np.int32)
        listeners[np.arange(listeners.shape[1]) < sizes[:, None]] = _stable_order(groups)
    return Ledger(
        size=np.zeros(1, np.int64),
        cell=np.empty(room, np.int32),
        serving=np.empty(room, np.float32),
        interference=np.empty(room, np.float32),
        gains=np.empty((room, listeners.shape[1]), np.float32),
        listeners=listeners,
        audience=audience,
        wanted=np.zeros(sites, np.int64),
        row=np.zeros(padded(sites), np.float32),
    )
