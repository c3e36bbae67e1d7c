"""Sums over independent units, from which every estimate and its error follow.

Each estimate is a ratio, sum(y) / sum(w), over units (snapshots, or the snapshots that share a
background). With n units its variance is n / (n - 1) * sum((y - ratio * w)^2) / sum(w)^2, which
allows for any dependence inside a unit. A tally therefore keeps the sums of y, y y, y w, w and w w.
Tallies add, and their size does not depend on the number of units.
"""

from dataclasses import dataclass, field

import numpy as np

BINS_PER_DB = 100
LIMIT_DB = 300  # an SINR beyond this, either way, counts as this


@dataclass(frozen=True)
class Tally:
    units: int = 0
    snapshots: int = 0
    samples: int = 0
    first_bin: int = 0  # bin b holds the SINRs above (b - 1) / 100 dB, up to b / 100 dB
    steps: np.ndarray = field(default_factory=lambda: np.zeros((3, 0)))
    """What each bin adds to the sums of y, y y and y w, where y is a unit's weight up to it."""
    means: dict[str, np.ndarray] = field(default_factory=dict)
    """The five sums of each mean, along the first axis."""

    def __add__(self, other: "Tally") -> "Tally":
        parts = [part for part in (self, other) if part.steps.size]
        first = min((part.first_bin for part in parts), default=0)
        end = max((part.first_bin + part.steps.shape[1] for part in parts), default=0)
        steps = np.zeros((3, end - first))
        for part in parts:
            steps[:, part.first_bin - first :][:, : part.steps.shape[1]] += part.steps
        return Tally(
            units=self.units + other.units,
            snapshots=self.snapshots + other.snapshots,
            samples=self.samples + other.samples,
            first_bin=first,
            steps=steps,
            means={
                name: self.means.get(name, 0) + other.means.get(name, 0)  # type: ignore[misc]
                for name in self.means | other.means
            },
        )


def sums(y: np.ndarray, w: np.ndarray) -> np.ndarray:
    """The five sums, from one row of `y` and `w` for each unit."""
    return np.array([term.sum(axis=0) for term in (y, y * y, y * w, w, w * w)], np.float64)


def ratio(sums: np.ndarray, units: int) -> tuple[np.ndarray, np.ndarray]:
    """The estimate and its standard error; NaN where there is too little data for either."""
    y, yy, yw, w, ww = sums
    with np.errstate(invalid="ignore", divide="ignore"):
        value = y / w
        scatter = np.maximum(yy - 2 * value * yw + value**2 * ww, 0)
        return value, np.sqrt(scatter * (units / (units - 1) if units > 1 else np.nan)) / w


def histogram(
    db: np.ndarray, unit: np.ndarray, kind: np.ndarray, weight_of_kind: np.ndarray
) -> tuple[int, np.ndarray]:
    """The first bin and the steps, of samples in order of `unit` that weigh `weight_of_kind[kind]`.

    Within a unit, a sample of weight v that follows weight b in SINR order adds v (2 b + v) to y y.
    One sort of integers that pack unit, bin and kind puts all the units in that order at once.
    """
    if not len(db):
        return 0, np.zeros((3, 0))
    # The nudge keeps a value that rounding has lifted just past a grid point on that point.
    bins = np.ceil(np.clip(db, -LIMIT_DB, LIMIT_DB) * BINS_PER_DB - 1e-8).astype(np.int64)
    first, kind_bits = int(bins.min()), (len(weight_of_kind) - 1).bit_length()
    keys = (unit << 16 | bins - first) << kind_bits | kind
    if keys.max() < 2**32:
        keys = keys.astype(np.uint32)  # sorts twice as fast
    keys.sort()
    bins = (keys >> kind_bits & 0xFFFF).astype(np.intp)
    weight = weight_of_kind.take(keys & (1 << kind_bits) - 1)
    of_unit = np.bincount(unit, weight)
    after = np.cumsum(weight) - (np.cumsum(of_unit) - of_unit).take(unit)
    parts = (weight, weight * (2 * after - weight), weight * of_unit.take(unit))
    return first, np.array([np.bincount(bins, part) for part in parts])
