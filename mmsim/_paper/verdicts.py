"""A claim, and how its verdict follows from a measurement and its error."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple


class Measured(NamedTuple):
    value: float
    unit: str = ""
    error: float = 0
    """The half-width of a 95% interval; 0 for a value that is computed, not simulated."""
    note: str = ""


@dataclass(frozen=True)
class Claim:
    where: str
    claim: str
    paper: str
    measured: Measured
    verdict: str


def verdict(measured: Measured, low: float, high: float) -> str:
    """Whether the whole error bar lies between `low` and `high`, or none of it."""
    least, most = measured.value - measured.error, measured.value + measured.error
    if low <= least and most <= high:
        return "holds"
    return "fails" if most < low or high < least else "undecided"


def printed(where: str, claim: str, digits: str, measured: Measured) -> Claim:
    """A number, which holds if the measurement rounds to its `digits`."""
    number, step = float(digits), 10.0 ** int(Decimal(digits).as_tuple().exponent)
    found = verdict(measured, number - step / 2, number + step / 2)
    cut = math.trunc(measured.value / step) == round(number / step)
    if found == "fails" and cut and not measured.error:
        measured = measured._replace(note="The printed digits are cut, not rounded.")
    return Claim(where, claim, digits, measured, found)


def at_most(where: str, claim: str, bound: float, measured: Measured) -> Claim:
    return Claim(where, claim, f"at most {bound:g}", measured, verdict(measured, -math.inf, bound))


def above(where: str, claim: str, bound: float, measured: Measured) -> Claim:
    found = verdict(measured, math.nextafter(bound, math.inf), math.inf)
    return Claim(where, claim, f"above {bound:g}", measured, found)


def identity(where: str, claim: str, difference: float) -> Claim:
    """Two routes to one number, which may differ by the error of a quadrature."""
    measured = Measured(difference)
    return Claim(where, claim, "0", measured, verdict(measured, -1e-6, 1e-6))


def qualitative(
    where: str, claim: str, words: str, measured: Measured, yardstick: float | None = None
) -> Claim:
    """Words, which no number proves or refutes. The verdict places it against a `yardstick`."""
    if yardstick is None:
        return Claim(where, claim, words, measured, "qualitative")
    sides = {"holds": "within", "fails": "beyond", "undecided": "undecided at"}
    side = sides[verdict(measured, -yardstick, yardstick)]
    found = f"qualitative: {side} {yardstick:g} {measured.unit}".strip()
    return Claim(where, claim, words, measured, found)
