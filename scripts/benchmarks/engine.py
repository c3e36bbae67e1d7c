"""The link kernel, and snapshots without contamination."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

from benchmarks import literal
from benchmarks.kernel import rate_beside
from benchmarks.meters import PAPER, Simulation
from benchmarks.table import Row, at_least


def rows() -> Iterator[Row]:
    rate, (spent,) = rate_beside(literal.links, repeats=7)
    label = "Link kernel, over literal NumPy"
    yield Row(label, rate / 1e6, literal.LINKS / spent / 1e6, "M links/s", at_least(12))

    hexagonal, poisson = (
        Simulation(PAPER),
        Simulation(PAPER.replace(layout="ppp"), snapshots=30_000),
    )
    for label, ours, theirs, bound in [
        ("Hex, over literal NumPy", hexagonal, literal.Simulation(literal.hexagonal, 120), 2500),
        ("PPP, over literal NumPy", poisson, literal.Simulation(literal.poisson, 120), 800),
    ]:
        yield _speed(label, ours, theirs, bound)
        theirs.check(ours.law)
    for db in (0, 14):
        other = Simulation(PAPER.replace(channel={"shadowing_db": db}))
        yield _speed(f"Hex at {db} dB, over hex at 10 dB", other, hexagonal, 0.5)


def _speed(
    label: str, job: Simulation, baseline: Simulation | literal.Simulation, bound: float
) -> Row:
    rate, (ours, theirs) = rate_beside(job, baseline)
    of_limit = job.law.samples * literal.CELLS / rate / ours
    fast, slow = job.snapshots / ours, baseline.snapshots / theirs
    return Row(label, fast, slow, "snapshots/s", at_least(bound), of_limit)


def peer_row(interpreter: str) -> Row:
    command, reports = [interpreter, "-I", str(Path(__file__).with_name("sionna_peer.py"))], []
    rate, _ = rate_beside(
        lambda: reports.append(subprocess.check_output(command, text=True).split())
    )
    label = f"Link kernel, over Sionna SYS {reports[0][-2]}"
    return Row(label, rate / 1e6, max(float(report[-1]) for report in reports) / 1e6, "M links/s")
