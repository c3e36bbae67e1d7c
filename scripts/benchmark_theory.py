"""Time a 1,000-point noiseless CDF against adaptive quadrature of the paper's integrals.

Both sides use 100 antennas, 10 users and an exponent of 4. mmsim starts from empty caches. The
quadrature is timed on every 50th point, and scaled up. It may use 200 subintervals. Under uniform
power that is too few to converge, so the difference printed there is the quadrature's error.
"""

import itertools
import math
import time

import numpy as np
from scipy import integrate, special

from mmsim import Scenario
from mmsim._analytic import theory

ANTENNAS, USERS, EXPONENT = 100, 10, 4.0
SINR_DB = np.linspace(-5, 9.9, 1000)
STRIDE = 50
REPEATS = 5

_runs = itertools.count(1)


def quadrature_cdf(sinr_db: float, power: str, kind: str) -> float:
    """Propositions 1 to 4. The sum over a Poisson K goes inside one integral, which is fastest."""
    theta, d = 10 ** (sinr_db / 10), 2 / EXPONENT
    k = np.arange(1, min(math.ceil(ANTENNAS / theta), 5 * USERS))
    pmf = USERS ** k.astype(float) / special.factorial(k) / math.expm1(USERS)

    def kummer(omega: float | np.ndarray) -> complex | np.ndarray:
        return special.hyp1f1(1, 1 - d, 1j * omega * theta / ANTENNAS)

    transform = {
        ("uniform", "fixed"): lambda w: 1 / kummer(w * USERS),
        ("equal", "fixed"): lambda w: kummer(w) ** -USERS,
        ("uniform", "poisson"): lambda w: pmf @ (1 / kummer(w * k)),
        ("equal", "poisson"): lambda w: np.expm1(USERS / kummer(w)) / math.expm1(USERS),
    }[power, kind]
    integral, *_ = integrate.quad(
        lambda w: (np.exp(1j * w) * transform(w)).imag / w, 0, np.inf, limit=200, full_output=True
    )
    overloaded = 1 - pmf.sum() if (power, kind) == ("uniform", "poisson") else 0
    return 0.5 - integral / math.pi + overloaded / 2


def time_theory(power: str, kind: str) -> tuple[float, np.ndarray]:
    """Seconds for the whole CDF, and its values. A new exponent each time defeats every cache."""
    scenario = Scenario(
        channel={"path_loss_exponent": EXPONENT + 1e-12 * next(_runs)},
        antennas=ANTENNAS,
        users={"kind": kind, "per_cell": USERS},
        power=power,
    )
    start = time.perf_counter()
    cdf = theory(scenario).cdf(SINR_DB)
    return time.perf_counter() - start, cdf


def compare(power: str, kind: str) -> tuple[float, float, float]:
    """Seconds for mmsim (the median run), seconds for quadrature, and their largest difference."""
    runs = [time_theory(power, kind) for _ in range(REPEATS)]
    start = time.perf_counter()
    reference = [quadrature_cdf(level, power, kind) for level in SINR_DB[::STRIDE]]
    slow = (time.perf_counter() - start) * STRIDE
    gap = np.abs(runs[0][1][::STRIDE] - reference).max()
    return float(np.median([seconds for seconds, _ in runs])), slow, float(gap)


CASES = {
    f"{power} power, {kind.replace('poisson', 'Poisson')} K": (power, kind)
    for kind in ("fixed", "poisson")
    for power in ("uniform", "equal")
}


def measure() -> list[tuple[str, float]]:
    """For each case, its label and how many times faster than quadrature mmsim is."""
    timings = {label: compare(*case) for label, case in CASES.items()}
    return [(label, slow / fast) for label, (fast, slow, _) in timings.items()]


if __name__ == "__main__":
    for label, case in CASES.items():
        fast, slow, gap = compare(*case)
        print(
            f"{label:26} {fast * 1e3:5.1f} ms against {slow:5.1f} s: "
            f"{slow / fast:5.0f} times faster, largest difference {gap:.0e}"
        )
