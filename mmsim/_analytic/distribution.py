"""The interface that every analytic distribution shares, after `scipy.stats`."""

import math
from abc import ABC, abstractmethod
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mmsim._analytic.transform import Floats
from mmsim._errors import InputError

_RANGE_DB = 3000.0
"""Nearly all that a double can hold."""
_BISECTIONS = 60


class Distribution(ABC):
    """The law of a power ratio in dB. Arrays keep their shape, and a scalar gives a float."""

    def cdf(self, sinr_db: ArrayLike) -> Any:
        """The probability of at most `sinr_db`."""
        return scalar_or_array(self._tails_db(as_floats("sinr_db", sinr_db))[0])

    def sf(self, sinr_db: ArrayLike) -> Any:
        """The probability of more than `sinr_db`."""
        return scalar_or_array(self._tails_db(as_floats("sinr_db", sinr_db))[1])

    def ppf(self, q: ArrayLike) -> Any:
        """The quantile in dB. 0 and 1 give the ends of the support, and any q beyond them NaN."""
        q = as_floats("q", q)
        result = np.select([q == 0, q == 1], [-np.inf, self._highest_db], np.nan)
        inside = (q > 0) & (q < 1)
        result[inside] = self._bisect(q[inside])
        return scalar_or_array(result)

    @property
    def _highest_db(self) -> float:
        """The upper end of the support."""
        return math.inf

    @abstractmethod
    def _tails(self, ratio: Floats) -> tuple[Floats, Floats]:
        """The CDF and its complement, for a vector of positive, finite, linear ratios."""

    def _tails_db(self, sinr_db: Floats) -> Floats:
        result = np.array([sinr_db > 0, sinr_db < 0], float).reshape(2, -1)
        flat = sinr_db.ravel()
        result[:, np.isnan(flat)] = np.nan
        if (ordinary := np.abs(flat) < _RANGE_DB).any():
            result[:, ordinary] = self._tails(10 ** (flat[ordinary] / 10))
        return result.reshape(2, *sinr_db.shape)

    def _bisect(self, q: Floats) -> Floats:
        """The least level at which the CDF reaches q. Cusps and flat pieces cannot mislead it."""
        high = np.full(q.shape, min(self._highest_db, _RANGE_DB))
        step = _RANGE_DB
        for _ in range(_BISECTIONS):
            cdf, sf = self._tails_db(high - step)
            high = np.where(np.where(q < 0.5, cdf >= q, sf <= 1 - q), high - step, high)
            step /= 2
        return high


def as_floats(name: str, values: ArrayLike) -> Floats:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: {values!r:.60} is not a number or an array of them.") from None


def as_number(name: str, value: Any, low: float, high: float, wanted: str) -> float:
    """`value`, which must be one real number strictly between `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low < float(value) < high:
        raise InputError(f"{name}: {value!r:.60} is not allowed. Give {wanted}.")
    return float(value)


def scalar_or_array(values: Floats) -> Any:
    return float(values) if values.ndim == 0 else values
