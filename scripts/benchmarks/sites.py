"""Site lists with Poisson users. The sites are uniform in a disc, one to the km²."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.engine import link_rates, of_limit
from benchmarks.meters import PAPER, Simulation, mmsim_run, scratch, seconds
from benchmarks.table import Row, at_least, under
from mmsim import Scenario


def _deployment(folder: Path, sites: int, observe: str = "interior") -> Scenario:
    area, turn = np.random.default_rng(1).random((2, sites))
    places = 1000 * np.sqrt(area * sites / np.pi) * np.exp(2j * np.pi * turn)
    file = folder / f"{sites}.csv"
    np.savetxt(file, np.c_[places.real, places.imag], "%.1f", ",", header="x_m,y_m", comments="")
    layout = {"kind": "sites", "file": file, "observe": observe, "merge_m": 0}
    return PAPER.replace(layout=layout, users={"kind": "poisson"})


def rows() -> Iterator[Row]:
    with scratch() as folder:
        large = _deployment(folder, 5000)
        jobs = [
            Simulation(_deployment(folder, 500), snapshots=300),
            Simulation(_deployment(folder, 500, "all"), snapshots=300),
            Simulation(large, snapshots=10),
        ]
        peak = mmsim_run(large, 20).megabytes
    per_user = [spent / job.law.samples for job, spent in zip(jobs, seconds(*jobs), strict=True)]
    for cells, spent in zip(("interior", "all"), per_user, strict=False):
        label = f"500 sites, {cells} cells: measured users' links, over the kernel's"
        rate, kernel = 500 / spent / 1e6, link_rates()[0] / 1e6
        yield Row(label, rate, kernel, "M links/s", at_least(0.5), of_limit(1, spent, 500))
    label, share = "5,000 sites: time per user, over 500 sites'", of_limit(1, per_user[2], 5000)
    yield Row(label, per_user[2] * 1e9, per_user[0] * 1e9, "ns", under(10), share)
    yield Row("5,000 sites: peak memory, over 1 GB", peak, 1000, "MB", under(1))
