"""The law of S, a sum of k impairments, as a table that is cheap to read.

The table holds the log-odds of S <= x against log x, which keeps the relative precision of both
tails. It is a monotone cubic Hermite spline on a grid that is halved wherever it is too coarse.
"""

import math
from functools import lru_cache

import numpy as np

from mmsim._analytic.impairment import Impairment
from mmsim._analytic.inversion import Inversion
from mmsim._analytic.transform import Floats

_FLOOR = 2e-11
"""Tails below this are extrapolated, since the inversion's rounding error is not far under it."""
_TOLERANCE = 2e-8
"""In probability, of an interval before its last halving, which gains a further factor of 16."""
_MAX_RISE = 2.0
"""Of the log-odds over an interval, so that no steep part of a law can hide between two knots."""
_MAX_HALVINGS = 22
_TRUSTED_ODDS = -math.log(_FLOOR)
_LARGEST_ODDS = 700.0


class Table:
    """The law of S, with a row for each k of `counts`."""

    def __init__(self, law: Impairment, counts: range) -> None:
        # Below the first knot the CDF is a power law: exactly without noise, to 1e-8 with it.
        first = -22 if law.noisy else -1
        last = math.ceil(math.log2(law.ceiling * counts[-1]))
        octaves = np.arange(first, last + 4, 4 if law.noisy else 2, dtype=float)
        knots, odds, slopes = _refine(Inversion(law, counts), octaves * math.log(2))
        odds, slopes = _extrapolate(knots, odds, slopes)
        self._knots, self._cubics = knots, _monotone_cubics(knots, odds, slopes)
        self._power = law.d * np.array(counts)[:, None]
        self._first_log_cdf = -np.logaddexp(0, -odds[:, :1])
        self._row_starts = (knots.size - 1) * np.arange(len(counts))[:, None]

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """P(S <= x) and P(S > x), for a matrix x with a row per k. One k takes any rows."""
        knots = self._knots
        t = np.log(np.maximum(x, 1e-300))
        inside = np.clip(t, knots[0], knots[-1])
        interval = np.searchsorted(knots[1:-1], inside)
        offset, entry = inside - knots.take(interval), interval + self._row_starts
        odds = self._cubics[0].take(entry)
        for coefficient in self._cubics[1:]:
            odds *= offset
            odds += coefficient.take(entry)
        against = np.exp(-odds)
        below = 1 / (1 + against)
        above = against * below * (t < knots[-1])
        if (early := t < knots[0]).any():
            power_law = np.exp(self._first_log_cdf + self._power * np.minimum(t - knots[0], 0))
            below = np.where(early, power_law * (x > 0), below)
            above = np.where(early, 1 - below, above)
        return below, above


@lru_cache(maxsize=128)
def table(law: Impairment, counts: range) -> Table:
    return Table(law, counts)


def _log_odds(inversion: Inversion, knots: Floats) -> Floats:
    """The log-odds, clipped where they cannot be trusted, and their slope."""
    below, above, density = inversion(np.exp(knots))
    below, above = np.maximum(below, _FLOOR / 2), np.maximum(above, _FLOOR / 2)
    odds = np.clip(np.log(below / above), -_TRUSTED_ODDS, _TRUSTED_ODDS)
    return np.array([odds, np.maximum(density, 0) / (below * above)])


def _refine(inversion: Inversion, knots: Floats) -> tuple[Floats, Floats, Floats]:
    """Halve intervals until the spline predicts their midpoints, and tabulate every point tried."""
    values = _log_odds(inversion, knots)
    left, right = np.arange(knots.size - 1), np.arange(1, knots.size)
    for _ in range(_MAX_HALVINGS):
        midpoints = (knots[left] + knots[right]) / 2
        middle = knots.size + np.arange(midpoints.size)
        knots = np.concatenate([knots, midpoints])
        odds, slopes = values = np.concatenate([values, _log_odds(inversion, midpoints)], axis=2)

        start, end, true = odds[:, left], odds[:, right], odds[:, middle]
        bend = (slopes[:, left] - slopes[:, right]) * (knots[right] - knots[left]) / 8
        tail = 1 / (1 + np.exp(np.abs(true)))
        allowed = np.minimum(_TOLERANCE / tail, 1e-4 + _FLOOR / tail)
        trusted = np.maximum(np.abs(start), np.abs(end)) < _TRUSTED_ODDS
        missed = trusted & (np.abs((start + end) / 2 + bend - true) > allowed)
        coarse = (missed | (end - start > 2 * _MAX_RISE)).any(axis=0)
        if not coarse.any():
            break
        left = np.concatenate([left[coarse], middle[coarse]])
        right = np.concatenate([middle[coarse], right[coarse]])
    order = np.argsort(knots)
    return knots[order], values[0][:, order], values[1][:, order]


def _extrapolate(knots: Floats, odds: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    """Continue each row past its trusted values: as a power law below, a Weibull tail above."""
    rows, columns = np.arange(len(odds))[:, None], np.arange(knots.size)
    first = np.where(odds <= -_TRUSTED_ODDS, columns + 1, 0).max(axis=1, keepdims=True)
    last = np.where(odds >= _TRUSTED_ODDS, columns - 1, columns[-1]).min(axis=1, keepdims=True)
    nearest = np.clip(columns, first, last)
    odds, slopes, distance = odds[rows, nearest], slopes[rows, nearest], knots - knots[nearest]
    growth = np.exp(np.clip(distance * slopes / np.maximum(odds, 1), 0, 10))
    odds = odds * growth + slopes * np.minimum(distance, 0)
    return np.clip(odds, -_LARGEST_ODDS, _LARGEST_ODDS), slopes * growth


def _monotone_cubics(knots: Floats, odds: Floats, slopes: Floats) -> Floats:
    """Coefficients, highest power first, with slopes limited as by Fritsch and Carlson (1980)."""
    odds, width = np.maximum.accumulate(odds, axis=1), np.diff(knots)
    secant = np.diff(odds) / width
    start, end = np.minimum(slopes[:, :-1], 3 * secant), np.minimum(slopes[:, 1:], 3 * secant)
    cubic, square = (start + end - 2 * secant) / width**2, (3 * secant - 2 * start - end) / width
    return np.array([cubic, square, start, odds[:, :-1]]).reshape(4, -1)
