"""The law of S, a sum of k impairments, by numerical inversion of its Laplace transform.

The trapezoidal rule on a Bromwich line gives a Fourier series (Abate and Whitt, 1995). One series
serves a whole octave of x and every k, so the transform is evaluated rarely and the rest is a
matrix product. A smooth taper takes the place of Euler summation: it blurs the law over a small
fraction of the period, in a way that is felt only next to a kink.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from mmsim._analytic import closed_form
from mmsim._analytic.impairment import Impairment
from mmsim._analytic.transform import Complexes, Floats

_PERIOD = 4
"""In units of the octave's upper end."""
_DAMPING = 28.0
"""Over one period. Aliasing is exp(-_DAMPING); rounding errors grow by exp(_DAMPING / _PERIOD)."""
_ALIASING = math.exp(-_DAMPING)
_GAUSSIAN_REACH = 7.5
"""The standard deviations beyond which a Gaussian is negligible."""


class Inversion:
    """Evaluates the law of S for each k of `counts`."""

    def __init__(self, law: Impairment, counts: range) -> None:
        self._law, self._counts = law, np.array(counts)[:, None]
        self._coefficients = lru_cache(maxsize=8)(self._series)

    def __call__(self, x: Floats) -> Floats:
        """P(S <= x), P(S > x) and the density of log S. Each has a row per k, a column per x."""
        result = np.empty((3, self._counts.size, x.size))
        closed = (x <= closed_form.LIMIT) & (not self._law.noisy)
        if closed.any():
            arguments = self._law.d, self._counts, x[closed]
            below = closed_form.cdf(*arguments)
            result[..., closed] = below, 1 - below, closed_form.density_of_log(*arguments)
        tops = np.where(closed, 0, 2 ** np.ceil(np.log2(x)))
        for top in np.unique(tops[~closed]):
            result[..., tops == top] = self._sum_series(float(top), x[tops == top] / top / _PERIOD)
        return result

    def _series(self, top: float) -> tuple[Complexes, Complexes]:
        """The nodes, and for each k the tapered Fourier coefficients of the damped density."""
        # Rounding k up lets the tables of nearby loads share their evaluations of the transform.
        most = max(64, 4 ** math.ceil(math.log(self._counts.max(), 4)))
        nodes, taper, log_transform = _contour(self._law, top, most)
        matters = np.flatnonzero(self._counts.min() * log_transform.real > -60)
        kept = slice(matters.max(initial=0) + 1)
        return nodes[kept], taper[kept] * np.exp(self._counts * log_transform[kept])

    def _sum_series(self, top: float, phase: Floats) -> tuple[Floats, Floats, Floats]:
        nodes, coefficients = self._coefficients(top)
        # A running product is faster than exp, and its rounding errors largely cancel in the sum.
        waves = np.tile(np.exp(2j * np.pi * phase)[:, None], nodes.size)
        waves[:, 0] = np.exp(_DAMPING * phase)
        waves = waves.cumprod(axis=1)
        below = _real_products(coefficients, waves / nodes)
        return below, 1 + _ALIASING - below, _real_products(coefficients, waves) * phase


def _real_products(a: Complexes, b: Complexes) -> Floats:
    """Re(a @ b.T), without the threads of a matrix product, which stall when cores are busy."""
    return np.vecdot(a.view(float)[:, None], b.conj().view(float))


@lru_cache(maxsize=1024)
def _contour(law: Impairment, top: float, most: int) -> tuple[Complexes, Floats, Complexes]:
    """The nodes (s times the period), weights and log transform for top / 2 < x <= top."""
    # A wider taper blurs less. The kinks lie at 1, 2, 3, ..., each milder than the one before.
    width = min(max(256 / top, 10), 64) if top >= 1 else 10
    # A sum of k copies has a relative spread of at least 1 / sqrt(k), which bounds its bandwidth.
    bandwidth = _PERIOD * math.sqrt(most) / math.pi
    middle = _GAUSSIAN_REACH * math.hypot(width, bandwidth)
    n = np.arange(middle + _GAUSSIAN_REACH * width)
    nodes = _DAMPING + 2j * np.pi * n.astype(complex)
    taper = np.where(n > 0, 2, 1) * special.ndtr((middle - n) / width)
    return nodes, taper, law.log_transform(nodes / (_PERIOD * top))
