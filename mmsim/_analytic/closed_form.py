"""The exact law of S, a sum of k independent copies of 1/rho, for S <= 2.

In powers of E_{1+d}(s), the j-th term of f(s)^-k inverts to a function that vanishes below j, so
two terms are exact up to 2. With k = 1 they are the last two lines of the paper's Lemma 1.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mmsim._analytic.transform import Floats

LIMIT = 2.0


def cdf(d: float, k: ArrayLike, x: Floats) -> Floats:
    """P(S <= x), for 0 <= x <= LIMIT."""
    k, past_one = np.asarray(k), np.maximum(x - 1, 0)
    order = (k + 1) * d + 1
    shape = special.hyp2f1(1, 1 + d, order + 1, -past_one)
    return _power_law(d, k, x) - k * d / order * past_one * shape * _power_law(d, k + 1, past_one)


def density_of_log(d: float, k: ArrayLike, x: Floats) -> Floats:
    """The density of log S at log x, from s f'(s) = d (f(s) - exp(-s))."""
    k = np.asarray(k)
    return k * d * (cdf(d, k, x) - _power_law(d, k + 1, np.maximum(x - 1, 0)))


def _power_law(d: float, k: np.ndarray, x: Floats) -> Floats:
    return np.exp(special.xlogy(k * d, x) - k * special.gammaln(1 - d) - special.gammaln(1 + k * d))
