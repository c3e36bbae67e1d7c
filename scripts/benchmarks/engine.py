"""The link kernel, and snapshots without contamination."""

import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks import literal
from benchmarks.meters import PAPER, Simulation, seconds
from benchmarks.table import Row, at_least
from mmsim._engine.jit import kernel
from mmsim._engine.layouts import build_network
from mmsim._engine.links import SILENT, Propagation, Sites, draw_row, make_relative, strongest_site
from mmsim._engine.random import new_state, private_copy

_ROWS, _BATCHES = 500_000, 100


@kernel
def _links(state: np.ndarray, law: Propagation, sites: Sites, row: np.ndarray) -> float:
    state, interference = private_copy(state), 0.0
    for user in range(_ROWS):
        home = user * 211 % sites.size
        draw_row(state, law, sites, sites.x[home] + 0.3, sites.y[home] + 0.3, row)
        cell = strongest_site(row, sites.size)
        serving, row[cell] = row[cell], SILENT
        interference += make_relative(row, sites.size, serving)
    return interference


@cache
def link_rates() -> tuple[float, float]:
    """Links per second, of the kernel and of literal NumPy."""
    sites = Sites(*(part[0] for part in build_network(PAPER.layout, None).place(literal.rng, 1)))
    given = new_state(literal.rng), Propagation.of(4, 10), sites, np.zeros_like(sites.x)
    ours, theirs = seconds(lambda: _links(*given), lambda: literal.links(_BATCHES), repeats=7)
    return _ROWS * sites.size / ours, _BATCHES * literal.BATCH * sites.size / theirs


def of_limit(users: float, spent: float, sites: int = literal.CELLS) -> float:
    return users * sites / link_rates()[0] / spent


def rows() -> Iterator[Row]:
    ours, theirs = link_rates()
    yield Row(
        "Link kernel, over literal NumPy", ours / 1e6, theirs / 1e6, "M links/s", at_least(12)
    )

    jobs = {
        f"{db} dB": Simulation(PAPER.replace(channel={"shadowing_db": db})) for db in (10, 0, 14)
    }
    jobs["ppp"] = Simulation(PAPER.replace(layout="ppp"), snapshots=30_000)
    spent = dict(zip(jobs, seconds(*jobs.values()), strict=True))
    rate = {name: job.law.snapshots / spent[name] for name, job in jobs.items()}

    def row(label: str, name: str, baseline: float, bound: float) -> Row:
        share = of_limit(jobs[name].law.samples, spent[name])
        return Row(label, rate[name], baseline, "snapshots/s", at_least(bound), share)

    slow = literal.seconds_per_snapshot(literal.hexagonal, 200, jobs["10 dB"].law)
    yield row("Hex, over literal NumPy", "10 dB", 1 / slow, 2500)
    slow = literal.seconds_per_snapshot(literal.poisson, 200, jobs["ppp"].law)
    yield row("PPP, over literal NumPy", "ppp", 1 / slow, 800)
    for name in ("0 dB", "14 dB"):
        yield row(f"Hex at {name}, over hex at 10 dB", name, rate["10 dB"], 0.5)


def peer_row(interpreter: str) -> Row:
    script = Path(__file__).with_name("sionna_peer.py")
    version, rate = subprocess.check_output([interpreter, "-I", script], text=True).split()[-2:]
    label = f"Link kernel, over Sionna SYS {version}"
    return Row(label, link_rates()[0] / 1e6, float(rate) / 1e6, "M links/s")
