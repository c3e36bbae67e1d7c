"""Somebody else's simulator: literal NumPy that shares no code with mmsim, and makes mistakes."""

from dataclasses import dataclass

import numpy as np

TURN = np.exp(1j * np.pi / 3)


@dataclass(frozen=True)
class Foreign:
    cells: int
    exponent: float
    shadowing_db: float
    mistake: str = ""

    @property
    def sites(self):
        lattice = (np.arange(-30, 31)[:, None] + TURN * np.arange(-30, 31)).ravel()
        return lattice[np.argsort(np.abs(lattice))[: self.cells]]

    def links(self, rng, home):
        """The gains of users who are uniform in the hexagons `home`, and their serving sites."""
        corner = 1j / np.sqrt(3) * TURN ** (2 * rng.integers(3, size=len(home)))
        places = corner * (rng.random(len(home)) + TURN**2 * rng.random(len(home)))
        distance = np.abs((self.sites[home] + places)[:, None] - self.sites)
        shape = (len(home), 1) if self.mistake == "common_shadowing" else distance.shape
        gains = distance**-self.exponent * 10 ** (rng.normal(0, self.shadowing_db, shape) / 10)
        serving = home if self.mistake == "nearest_association" else gains.argmax(axis=1)
        if self.mistake == "fast_fading":
            gains *= rng.exponential(size=gains.shape)
        return gains, serving

    def rho(self, gains, serving):
        own = np.arange(gains.shape[1]) == serving[:, None]
        counted = True if self.mistake == "serving_in_interference" else ~own
        return gains[own] / gains.sum(axis=1, where=counted)

    def decibels(self, ratio):
        db = (20 if self.mistake == "amplitude_db" else 10) * np.log10(ratio)
        return db - 2 if self.mistake == "db_offset" else db

    def geometry_db(self, users, seed=0):
        """Independent users of the central hexagon."""
        links = self.links(np.random.default_rng(seed), np.zeros(users, int))
        return self.decibels(self.rho(*links))

    def sinr_db(self, snapshots, per_cell, antennas, seed=0):
        """Poisson users in every cell, under conjugate beams: one user of each busy cell."""
        rng = np.random.default_rng(seed)
        snapshot = np.repeat(np.arange(snapshots), rng.poisson(per_cell * self.cells, snapshots))
        gains, serving = self.links(rng, rng.integers(self.cells, size=len(snapshot)))
        slots = snapshot * self.cells + serving
        _, first, cell, load = np.unique(
            slots, return_index=True, return_inverse=True, return_counts=True
        )
        sinr = antennas / load[cell] / (1 + 1 / self.rho(gains, serving))
        return self.decibels(sinr if self.mistake == "user_weighting" else sinr[first])
