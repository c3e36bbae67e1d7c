"""The function f(s) = 1F1(-d; 1-d; -s), where d = 2/eta. E[exp(-s/rho)] is 1/f(s).

SciPy's `hyp1f1` is unreliable for large complex arguments, so f comes from its power series near
the origin, and elsewhere from f(s) = Gamma(1-d) s^d + d E_{1+d}(s), with the continued fraction of
the generalised exponential integral (DLMF 8.19.17).
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

# (largest |s|, terms): enough terms for double precision throughout the right half-plane.
_SERIES_TERMS = ((0.01, 7), (0.5, 15), (5.0, 35))
_FRACTION_TERMS = ((15.0, 40), (60.0, 14), (math.inf, 5))


def f_minus_one(d: float, s: Complexes) -> Complexes:
    """f(s) - 1 for Re s >= 0, to full relative precision however small s is."""
    result = np.zeros(s.shape, complex)
    size, inner = np.abs(s), 0.0
    for form, rings in ((_series, _SERIES_TERMS), (_continued_fraction, _FRACTION_TERMS)):
        for outer, terms in rings:
            ring = (size > inner) & (size <= outer)
            if ring.any():
                result[ring] = form(d, s[ring], terms)
            inner = outer
    return result


def _series(d: float, s: Complexes, terms: int) -> Complexes:
    total = np.zeros_like(s)
    for n in range(terms, 0, -1):
        total -= (-1) ** n * d / (math.factorial(n) * (n - d))
        total *= s
    return total


def _continued_fraction(d: float, s: Complexes, terms: int) -> Complexes:
    rest = np.zeros_like(s)
    for n in range(terms, 0, -1):
        rest = n * (n + d) / (s + (1 + d + 2 * n) - rest)
    return math.gamma(1 - d) * s**d + d * np.exp(-s) / (s + (1 + d) - rest) - 1


def real_zero(d: float) -> float:
    """The paper's s*: the only real zero of f, which is negative."""
    # f is increasing and concave, so Newton's method climbs to the zero from the left.
    s, step = -(1 - d) / d, math.inf
    while step > -1e-9 * s:
        slope = d / (1 - d) * special.hyp1f1(1 - d, 2 - d, -s)
        step = -special.hyp1f1(-d, 1 - d, -s) / slope
        s += step
    return float(s)
