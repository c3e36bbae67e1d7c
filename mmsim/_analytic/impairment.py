"""The impairment Y of one user: everything random about its SINR.

With X = 1/rho, and a and b the pilot and forward noise over the serving gain,

    Y = a + (1 + a) (X + b).

In a Poisson propagation process the serving loss is proportional to u^(1/d), with u ~ Exp(1), and
E[exp(-sX) | u] = exp(-u (f(s) - 1)). Without noise Y is X, whose transform is 1/f.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from mmsim._analytic.transform import Complexes, Floats, f_minus_one, real_zero

_STEP = 0.14
"""Of the trapezoidal rule in the logarithm of the serving loss."""
_ARGUMENTS_AT_ONCE = 128


@dataclass(frozen=True)
class Impairment:
    """The law of Y. `pilot_noise` and `forward_noise` are the values of a and b at u = 1."""

    d: float
    pilot_noise: float = 0.0
    forward_noise: float = 0.0

    @property
    def noisy(self) -> bool:
        return self.forward_noise > 0

    @property
    def mean(self) -> float:
        a, b, order = self.pilot_noise, self.forward_noise, 1 / self.d
        noise = (a + b) * math.gamma(1 + order) + a * b * math.gamma(1 + 2 * order)
        return self._mean_interference * (1 + a * math.gamma(2 + order)) + noise

    @cached_property
    def ceiling(self) -> float:
        """A value that Y exceeds with a probability below 1e-18."""
        loss = 45 ** (1 / self.d)
        a, b = self.pilot_noise * loss, self.forward_noise * loss
        return a + (1 + a) * (b - 45 / real_zero(self.d))

    def log_transform(self, s: Complexes) -> Complexes:
        """log E[exp(-sY)] for a vector of s with positive real parts."""
        if not self.noisy:
            return -special.log1p(f_minus_one(self.d, s))
        parts = np.array_split(s, -(-s.size // _ARGUMENTS_AT_ONCE))
        return np.concatenate([self._average_over_loss(part[:, None]) for part in parts])

    @property
    def _mean_interference(self) -> float:
        return self.d / (1 - self.d)

    def _average_over_loss(self, s: Complexes) -> Complexes:
        """The integral over u = reach * v, as a correction to that of exp(-v), which is 1.

        It runs along a ray that turns the loss by half the angle of s in the opposite sense.
        There the integrand decays at least as fast as it oscillates.
        """
        d, reach = self.d, self._reach(s)
        t = np.arange(-2 - math.log(38 / d), math.log(60) / d, _STEP)
        squeeze = np.exp(-t - 2)
        turn = -0.5j * np.angle(s)
        v = np.exp(d * (t - squeeze)) * np.exp(d * turn)
        loss = np.exp(t - squeeze) * (reach ** (1 / d) * np.exp(turn))
        a, b = self.pilot_noise * loss, self.forward_noise * loss
        exponent = reach * v * f_minus_one(d, s * (1 + a)) + s * (a + (1 + a) * b)
        integrand = v * np.exp(-v) * special.expm1(v * (1 - reach) - exponent)
        correction = (integrand * (_STEP * d * (1 + squeeze))).sum(axis=1)
        return np.log(reach[:, 0]) + special.log1p(correction)

    def _reach(self, s: Complexes) -> Floats:
        """The u, at most 1, at which the first term of the integrand's exponent grows to 1."""
        d, size = self.d, np.log(np.abs(s))
        a, b = math.log(self.pilot_noise), math.log(self.forward_noise)
        log_rates = (
            np.log(np.maximum(np.abs(f_minus_one(d, s)), 1)),
            (size + max(a, b)) * d,
            (size + a + b) * d / 2,
            (size + a + math.log(self._mean_interference)) * d / (1 + d),
        )
        return np.exp(-np.max(log_rates, axis=0))
