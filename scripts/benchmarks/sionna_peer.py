"""Print Sionna's version and its links per second. It runs in Sionna's own environment.

The job is the geometry SIR of power-law gains from 499 sites, in float32 on one thread, at the
batch size that suits it best.
"""

import time
from importlib.metadata import version

import torch
from sionna.sys import geometry_sir_db

SITES, USERS = 499, 65_536


def links_per_second(batch: int) -> float:
    site_x, site_y = torch.rand(2, SITES) * SITES**0.5
    start = time.process_time()
    for _ in range(USERS // batch):
        x, y = torch.rand(2, batch, 1) * SITES**0.5
        path_loss_db = 20 * torch.log10((x - site_x) ** 2 + (y - site_y) ** 2)
        geometry_sir_db(path_loss_db + 10 * torch.randn(batch, SITES), device="cpu")
    return USERS * SITES / (time.process_time() - start)


torch.set_num_threads(1)
print(version("sionna-no-rt"), max(map(links_per_second, [128, 512, 2048, 8192])))
