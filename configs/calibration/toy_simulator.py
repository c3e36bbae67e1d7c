"""A small system-level simulator with one bug. It prints each user's geometry as CSV."""

import numpy as np

SITES, EXPONENT, SHADOWING_DB = 127, 3.8, 8.0
DROPS, USERS = 400, 100

rng = np.random.default_rng(7)
turn = np.exp(1j * np.pi / 3)
lattice = (np.arange(-9, 10)[:, None] + turn * np.arange(-9, 10)).ravel()
sites = lattice[np.argsort(np.abs(lattice))[:SITES]]

print("drop,user,geometry_dB")
for drop in range(DROPS):
    corners = 1j / np.sqrt(3) * turn ** (2 * rng.integers(3, size=USERS))  # of the central hexagon
    users = corners * (rng.random(USERS) + turn**2 * rng.random(USERS))
    path_loss_db = 10 * EXPONENT * np.log10(np.abs(users[:, None] - sites))
    shadowing_db = rng.normal(0, SHADOWING_DB, size=(USERS, 1))
    gains = np.sort(10 ** ((shadowing_db - path_loss_db) / 10))
    geometry_db = 10 * np.log10(gains[:, -1] / gains[:, :-1].sum(axis=1))
    for user, value in enumerate(geometry_db):
        print(f"{drop},{user},{value:.3f}")
