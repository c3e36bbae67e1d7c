"""Write mpmath_values.csv: P(S > x), where S is a sum of k independent copies of 1/rho.

Run it with no arguments. It shares no code with mmsim, and takes about a minute.
"""

import csv
from functools import cache
from pathlib import Path

import mpmath as mp

EXPONENTS = (2.1, 3, 4, 6, 8)
COUNTS = (1, 2, 3, 10, 100, 1000)
AT_KINKS = (0.01, 0.999, 1, 1.001, 1.5, 1.999, 2, 2.001, 2.1, 2.999, 3, 3.001, 4, 4.01)


def tail_by_terms(d, k, x):
    """Expand f^-k in powers of exp(-s). Each term is smooth once its delay is taken out."""

    def term(j):
        def transform(s):
            delayed = d * mp.exp(s) * mp.expint(1 + d, s)
            return delayed**j / (mp.gamma(1 - d) * s**d) ** (k + j) / s

        return mp.binomial(-k, j) * mp.invertlaplace(transform, x - j, method="talbot", degree=32)

    return 1 - mp.fsum(term(j) for j in range(int(mp.ceil(x))))


def tail_by_euler(d, k, x):
    """Euler summation, with aliasing of exp(-50). For sums and thresholds clear of sharp kinks."""
    plain, averaged = 100 + int(4 * mp.sqrt(k)), 40
    total, partial_sums = 0, []
    for q in range(plain + averaged + 1):
        t = mp.mpc(25, mp.pi * q)
        term = ((1 - mp.hyp1f1(-d, 1 - d, -t / x) ** -k) / t).real
        total += (-1) ** q * term / (1 if q else 2)
        partial_sums.append(total)
    mean = mp.fsum(mp.binomial(averaged, b) * s for b, s in enumerate(partial_sums[plain:]))
    return mp.exp(25) * mean / 2**averaged


@cache
def tail(exponent, k, x):
    d = 2 / mp.mpf(exponent)
    return (tail_by_terms if k <= 10 and x < 6 else tail_by_euler)(d, k, mp.mpf(x))


def thresholds(exponent, k):
    """The kinks, the bulk, and then steps up the tail until it is below 1e-9."""
    d = 2 / exponent
    mean = d / (1 - d)
    deviation = (k * (mean**2 + d / (2 - d))) ** 0.5
    if k <= 10:
        yield from AT_KINKS
    for score in (-4, -2, -0.5, 0, 1, 2, 3, 4, 5, 5.5, 6, 6.5, 7, 8, 9, *range(10, 30, 2)):
        x = round(k * mean + score * deviation, 2)
        if x > 0:
            yield x
            if tail(exponent, k, x) < 1e-9:
                return


if __name__ == "__main__":
    mp.mp.dps = 40
    with Path(__file__).with_name("mpmath_values.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["path_loss_exponent", "k", "x", "tail"])
        for exponent in EXPONENTS:
            for k in COUNTS:
                for x in sorted(set(thresholds(exponent, k))):
                    writer.writerow([exponent, k, x, f"{float(tail(exponent, k, x)):.13g}"])
