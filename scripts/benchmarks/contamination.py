"""The time to a given precision of the CDF, on the lattice with pilot reuse 7."""

from collections.abc import Iterator

from benchmarks import literal
from benchmarks.engine import of_limit
from benchmarks.meters import PAPER, Simulation, mmsim_run, seconds
from benchmarks.table import Row, at_least, under
from mmsim._stats.simulated import Z95

REUSE_7 = PAPER.replace(pilots={"kind": "reuse", "factor": 7})


def rows() -> Iterator[Row]:
    """A literal snapshot gives K independent samples under uniform power, and one under equal."""
    uniform = Simulation(REUSE_7, precision=0.0015)
    equal = Simulation(REUSE_7.replace(power="equal"), precision=0.005)
    times = seconds(uniform, equal, repeats=2)
    slow = literal.seconds_per_snapshot(literal.reuse_7, 100, uniform.law)
    for law, spent, samples in zip(
        (uniform.law, equal.law), times, (literal.USERS, 1), strict=True
    ):
        snapshots = (Z95 / 2 / law.precision) ** 2 / samples
        label = f"Reuse 7, {law.scenario.power} power: literal time to a precision, over ours"
        share = of_limit(snapshots * literal.USERS, spent)
        yield Row(label, snapshots * slow, spent, "s", at_least(300), share)
    peak = mmsim_run(REUSE_7, 100_000).megabytes
    yield Row("Reuse 7: peak memory, over 1 GB", peak, 1000, "MB", under(1))
