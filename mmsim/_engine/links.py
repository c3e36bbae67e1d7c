"""The gain of a link, and rows of them: one user's links to every base station.

Gains are float32 base-2 logarithms, and become linear only relative to the serving gain, so that
they neither overflow nor cancel. Lengths are in units that give one base station per unit area.
"""

import math
from typing import NamedTuple

import numpy as np

from mmsim._engine.functions import exp2, log2
from mmsim._engine.jit import inline
from mmsim._engine.lanes import (
    WIDTH,
    Floats,
    bits_of,
    floats,
    largest,
    load,
    lowest_bit,
    maximum,
    rint,
    store,
    total,
    where,
)
from mmsim._engine.random import normal_pair
from mmsim._lattice import ROOT3

SILENT = -1e4  # the log gain of a link that does not exist
FAR = 1e9  # the coordinates of a base station that does not exist


class Propagation(NamedTuple):
    slope: float  # log gain lost per doubling of the squared distance
    sigma: float  # the shadowing's standard deviation in log gain
    period: float  # the distance between a site's wrap-around images; 0 without

    @classmethod
    def of(cls, exponent: float, shadowing_db: float, period: float = 0.0) -> "Propagation":
        return cls(exponent / 2, shadowing_db * math.log2(10) / 10, period)


class Sites(NamedTuple):
    x: np.ndarray  # float32, of length `padded(size)`, and FAR from `size` on
    y: np.ndarray
    size: int


def padded(size: int) -> int:
    """The length of an array that lanes may read or write for `size` sites."""
    return (size // WIDTH + 3) * WIDTH


@inline
def log_gain(law: Propagation, dx: Floats, dy: Floats, shadow: Floats) -> Floats:
    """The gain of a link across (dx, dy), given its standard normal `shadow`."""
    return shadow * law.sigma - log2(dx * dx + (dy * dy + 1e-14)) * law.slope


@inline
def from_lattice(x: Floats, y: Floats, pitch: float) -> tuple[Floats, Floats]:
    """The offset from the nearest point of a hexagonal lattice that runs along the x axis."""
    height = ROOT3 * pitch
    ax, ay = x - rint(x * (1 / pitch)) * pitch, y - rint(y * (1 / height)) * height
    bx = ax - where(ax > 0, pitch / 2, -pitch / 2)
    by = ay - where(ay > 0, height / 2, -height / 2)
    first = ax * ax + ay * ay < bx * bx + by * by
    return where(first, ax, bx), where(first, ay, by)


@inline
def wrap(law: Propagation, dx: Floats, dy: Floats) -> tuple[Floats, Floats]:
    """The shortest way across (dx, dy)."""
    if law.period > 0:
        return from_lattice(dx, dy, law.period)
    return dx, dy


@inline
def link(law: Propagation, dx: Floats, dy: Floats, shadow: Floats) -> Floats:
    """`log_gain` by the shortest way."""
    dx, dy = wrap(law, dx, dy)
    return log_gain(law, dx, dy, shadow)


@inline
def draw_row(
    state: np.ndarray, law: Propagation, sites: Sites, x: float, y: float, row: np.ndarray
) -> None:
    """Fill `row` with the log gains of a user at (x, y), under fresh shadowing."""
    for start in range(0, sites.size, 2 * WIDTH):
        first, second = normal_pair(state)
        for at, shadow in ((start, first), (start + WIDTH, second)):
            store(row, at, link(law, load(sites.x, at) - x, load(sites.y, at) - y, shadow))
    store(row, sites.size, SILENT)


@inline
def strongest_gain(row: np.ndarray, size: int) -> float:
    best = floats(SILENT)
    for start in range(0, size, WIDTH):
        best = maximum(best, load(row, start))
    return largest(best)


@inline
def strongest_site(row: np.ndarray, size: int) -> int:
    best = strongest_gain(row, size)
    for start in range(0, size, WIDTH):
        found = bits_of(load(row, start) == best)
        if found:
            return start + lowest_bit(found)
    return 0


@inline
def make_relative(row: np.ndarray, size: int, serving: float) -> float:
    """Turn the row into linear gains over the serving gain, and return their sum."""
    sums = floats(0.0)
    for start in range(0, size, WIDTH):
        gains = exp2(load(row, start) - serving)
        store(row, start, gains)
        sums = sums + gains
    return total(sums)
