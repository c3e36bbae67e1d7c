"""The analytic law in the paper's usual setting: exponent 4, and ten antennas a user."""

from mmsim._analytic import AnalyticSinr, theory
from mmsim._scenario import Scenario


def law(
    power: str = "uniform", kind: str = "fixed", users: int = 10, method: str = "exact"
) -> AnalyticSinr:
    load = {"kind": kind, "per_cell": users}
    return theory(Scenario(antennas=10 * users, users=load, power=power), method)
