"""What the engine produces: the large-scale gains of the measured users.

Antennas, precoder, power rule, weighting and noise all act on a drop afterwards. Absolute gains
are those of a network with one base station per km², and a path gain of 1 at 1 km.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np


@dataclass(frozen=True)
class PilotGroup:
    """Some cells that share their pilots, and the measured users whom they contaminate."""

    users: np.ndarray  # positions in the drop
    gains: np.ndarray  # [user, cell], over the serving gain; about 0 for the user's own cell
    stray: np.ndarray  # by user: what its base station hears of other users on its pilot
    heard: np.ndarray  # [snapshot, pilot, cell]: what a base station hears of all the users
    load: np.ndarray  # [snapshot, cell]
    snapshot: np.ndarray  # by user, for `heard` and `load`
    pilot: np.ndarray  # by user


@dataclass(frozen=True)
class Drop:
    """Measured cells in order of snapshot, and their users in order of cell and of arrival."""

    # By measured cell:
    snapshot: np.ndarray
    unit: np.ndarray  # snapshots of one unit share a background; units are independent
    site: np.ndarray  # its position among the layout's measured cells
    load: np.ndarray  # the users who pick it, before any truncation
    reuse: np.ndarray  # all the base stations over those on its pilots
    # By user:
    serving: np.ndarray
    interference: np.ndarray  # the other gains' sum, over the serving gain
    groups: tuple[PilotGroup, ...] = ()
    memo: dict[Any, Any] = field(default_factory=dict)  # for terms that sweep points share

    @cached_property
    def cell(self) -> np.ndarray:
        """Each user's cell."""
        return np.repeat(np.arange(len(self.load)), self.load)

    @classmethod
    def join(cls, drops: Sequence["Drop"]) -> "Drop":
        """Independent drops, one after another."""

        def joined(name: str) -> np.ndarray:
            return np.concatenate([getattr(drop, name) for drop in drops])

        def renumbered(name: str) -> np.ndarray:
            starts = np.cumsum([0] + [getattr(drop, name)[-1] + 1 for drop in drops[:-1]])
            return joined(name) + np.repeat(starts, [len(drop.load) for drop in drops])

        starts = np.cumsum([0] + [len(drop.serving) for drop in drops[:-1]])
        groups = [
            replace(group, users=group.users + start)
            for drop, start in zip(drops, starts, strict=True)
            for group in drop.groups
        ]
        return cls(
            snapshot=renumbered("snapshot"),
            unit=renumbered("unit"),
            site=joined("site"),
            load=joined("load"),
            reuse=joined("reuse"),
            serving=joined("serving"),
            interference=joined("interference"),
            groups=tuple(groups),
        )


def ranks(load: np.ndarray) -> np.ndarray:
    """Each user's place in its cell, which is also its pilot."""
    load = load.ravel()
    return np.arange(load.sum()) - np.repeat(np.cumsum(load) - load, load)
