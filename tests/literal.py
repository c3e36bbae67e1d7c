"""The paper's simulation done literally, in float64. It shares no code with mmsim.

Users are dropped anywhere, every link is drawn, and each user goes to its strongest base station.
Places are complex numbers in km. The first axis of every array is the snapshot.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay

SIXTH_TURN = np.exp(1j * np.pi / 3)
CLUSTERS = {1: (1, 0), 3: (1, 1), 4: (2, 0), 7: (2, 1), 19: (3, 2), 21: (4, 1), 37: (4, 3)}


def in_disc(rng, radius, shape):
    return radius * np.sqrt(rng.random(shape)) * np.exp(2j * np.pi * rng.random(shape))


def cluster_shift(size):
    i, j = CLUSTERS[size]
    return i + j * SIXTH_TURN


def on_lattice(places):
    """Whether each place is i + j SIXTH_TURN, for whole i and j."""
    j = places.imag / SIXTH_TURN.imag
    i = places.real - j / 2
    return np.isclose(i, np.rint(i), atol=1e-6) & np.isclose(j, np.rint(j), atol=1e-6)


class Hexagons:
    """Whole shells of a lattice, or with wrap-around any cluster."""

    def __init__(self, layout):
        span = range(-13, 14)
        points = sorted((i + j * SIXTH_TURN for i, j in itertools.product(span, span)), key=abs)
        self.isd = math.sqrt(2 / math.sqrt(3) / layout.density)
        self.images = [0]
        if layout.wrap_around:
            shift = cluster_shift(layout.cells)
            self.images = self.isd * shift * np.array(points[:7])
            points = np.array(points[: 3 * layout.cells])
            repeated = np.tril(on_lattice((points[:, None] - points) / shift), -1).any(axis=1)
            points = points[~repeated]
        self.places = self.isd * np.array(points[: layout.cells])
        self.cells = layout.cells

    def sites(self, rng, snapshots):
        return np.tile(self.places, (snapshots, 1))

    def users(self, rng, shape):
        """A hexagon is three rhombi."""
        corner = self.isd / math.sqrt(3) * 1j * SIXTH_TURN ** (2 * rng.integers(3, size=shape))
        offset = corner * (rng.random(shape) + rng.random(shape) * SIXTH_TURN**2)
        return rng.choice(self.places, shape) + offset


class Poisson:
    images = (0,)

    def __init__(self, layout):
        self.cells, self.radius = layout.cells, math.sqrt(layout.cells / layout.density / math.pi)

    def sites(self, rng, snapshots):
        """An absent base station is infinitely far."""
        others = rng.poisson(self.cells, (snapshots, 1))
        places = in_disc(rng, self.radius, (snapshots, others.max() + 1))
        places[:, 0] = 0
        return np.where(np.arange(places.shape[1]) <= others, places, np.inf)

    def users(self, rng, shape):
        return in_disc(rng, self.radius, shape)


class SiteList:
    """Users fill the Delaunay triangles without a long side, and a disc about each site."""

    images = (0,)

    def __init__(self, xy_m):
        self.places, self.cells = xy_m @ [1e-3, 1e-3j], len(xy_m)
        self.mesh = Delaunay(xy_m / 1000)
        corners = self.places[self.mesh.simplices]
        sides = abs(corners - np.roll(corners, 1, axis=1))
        self.spacing = np.median(sides)
        room = np.sort(abs(self.places[:, None] - self.places))[:, 3]
        self.short = sides.max(axis=1) <= max(6 * self.spacing, 3 * np.quantile(room, 0.9))

    def sites(self, rng, snapshots):
        return np.tile(self.places, (snapshots, 1))

    def users(self, rng, shape):
        centre, found = self.places.mean(), np.zeros(0)
        while len(found) < math.prod(shape):
            at = centre + in_disc(rng, abs(self.places - centre).max() + self.spacing, 20_000)
            triangle = self.mesh.find_simplex(np.column_stack([at.real, at.imag]))
            near = abs(at[:, None] - self.places).min(axis=1) < 0.55 * self.spacing
            found = np.append(found, at[near | (triangle >= 0) & self.short[triangle]])
        return found[: math.prod(shape)].reshape(shape)


@dataclass
class Snapshots:
    gains: np.ndarray  # [snapshot, cell, pilot, base station]; 0 where there is no user
    measured: np.ndarray  # [snapshot, measured cell]: whether it exists
    cells: np.ndarray  # the measured cells
    labels: np.ndarray  # [snapshot, trial, cell]: pilot sets; NaN for an absent cell


def draw_gains(rng, network, sites, channel, count):
    users = network.users(rng, (len(sites), count, 1))
    distance = np.min([abs(users - image - sites[:, None]) for image in network.images], axis=0)
    shadowing = 10 ** (channel.shadowing_db / 10 * rng.standard_normal(distance.shape))
    return distance**-channel.path_loss_exponent * shadowing


def draw_users(rng, network, sites, scenario, needed):
    """Each cell's first users. With a fixed load, drop more until the `needed` cells are full."""
    snapshots, cells = sites.shape
    fixed, mean = scenario.users.kind == "fixed", scenario.users.per_cell
    room = int(mean) if fixed else min(scenario.antennas, int(8 * mean + 10))
    kept, load = np.zeros((snapshots, cells, room, cells)), np.zeros((snapshots, cells), int)
    unfinished = np.arange(snapshots)
    while len(unfinished):
        counts = rng.poisson(mean * network.cells, len(unfinished))
        gains = draw_gains(rng, network, sites[unfinished], scenario.channel, counts.max())
        for user, cell in enumerate(gains.argmax(axis=2).T):
            served = (user < counts) & (load[unfinished, cell] < room)
            snapshot, cell = unfinished[served], cell[served]
            kept[snapshot, cell, load[snapshot, cell]] = gains[served, user]
            load[snapshot, cell] += 1
        unfinished = np.flatnonzero(fixed & (needed & (load < room)).any(axis=1))
    return kept[:, :, : max(load.max(), 1)]


def draw_labels(rng, network, sites, pilots, plan):
    snapshots, cells = sites.shape
    if pilots.kind == "orthogonal":
        labels = np.tile(np.arange(cells), (snapshots, 1, 1))
    elif pilots.kind == "random":
        labels = rng.integers(pilots.factor, size=(snapshots, pilots.trials, cells))
    elif pilots.kind == "reuse":
        apart = (network.places[:, None] - network.places) / network.isd
        first = on_lattice(apart / cluster_shift(pilots.factor)).argmax(axis=1)
        labels = np.tile(first, (snapshots, 1, 1))
    elif plan is not None:
        labels = np.tile(plan, (snapshots, 1, 1))
    else:
        labels = colour(rng, sites, pilots.factor)[:, None]
    return np.where(np.isfinite(sites)[:, None], labels, np.nan)


def colour(rng, sites, factor):
    """In random order, each site takes the colour that it hears least, until none changes."""
    every, present = np.arange(len(sites)), np.isfinite(sites)
    places = np.where(present, sites, 1e9)
    distance = abs(places[:, :, None] - places[:, None])
    coupling = np.where(distance > 0, distance, np.inf) ** -4 * present[:, None]
    labels, before = np.full(sites.shape, -1), None
    order = rng.random(sites.shape).argsort(axis=1)
    while not np.array_equal(labels, before):
        before = labels.copy()
        for site in order.T:
            heard = [(coupling[every, site] * (labels == c)).sum(axis=1) for c in range(factor)]
            labels[every, site] = np.argmin(heard, axis=0)
    return labels


def draw(scenario, snapshots, seed, xy_m=None, cells=None, plan=None):
    """Batches of snapshots. A site list needs its measured `cells`; `plan` fixes the pilots."""
    rng, layout = np.random.default_rng(seed), scenario.layout
    kinds = {"hex": Hexagons, "ppp": Poisson}
    network = SiteList(xy_m) if layout.kind == "sites" else kinds[layout.kind](layout)
    batch = max(1, int(1.5e5 / network.cells**2 / max(scenario.users.per_cell, 1)))
    for done in range(0, snapshots, batch):
        sites = network.sites(rng, min(batch, snapshots - done))
        observed = {"central": [0], "all": range(sites.shape[1]), "interior": cells}[layout.observe]
        labels = draw_labels(rng, network, sites, scenario.pilots, plan)
        needed = (labels[:, :, observed, None] == labels[:, :, None]).any(axis=(1, 2))
        gains = draw_users(rng, network, sites, scenario, needed)
        yield Snapshots(gains, np.isfinite(sites[:, observed]), np.array(observed), labels)


def noise_powers(budget):
    """Forward and pilot noise, over the power received from 1 km."""
    if budget is None:
        return 0, 0
    floor_dbm = budget.noise_psd_dbm_hz + 10 * math.log10(budget.bandwidth_hz)
    level_db = floor_dbm - budget.antenna_gain_db - budget.path_gain_1km_db
    forward_db = level_db + budget.user_noise_figure_db - budget.tx_power_dbm
    pilot_db = level_db + budget.bs_noise_figure_db - budget.pilot_power_dbm
    return 10 ** (forward_db / 10), 10 ** (pilot_db / 10)


def sharing(batch, gains):
    """[snapshot, measured cell, cell]: who shares its pilots in its least contaminated trial."""
    same = batch.labels[:, :, batch.cells, None] == batch.labels[:, :, None]
    if same.shape[1] == 1:
        return same[:, 0]
    power = gains.sum(axis=2) * (1 - np.eye(gains.shape[1]))
    score = ((same @ power[:, None]) * same).sum(axis=3) / np.maximum(same.sum(axis=3), 1)
    return np.take_along_axis(same, score.argmin(axis=1)[:, None, :, None], axis=1)[:, 0]


def sinr(scenario, batch):
    """[snapshot, measured cell, pilot]: linear, and NaN where there is no user."""
    zf, antennas, cells = scenario.precoder == "zf", scenario.antennas, batch.cells
    gains = batch.gains[:, :, : antennas - zf]
    noise, pilot_noise = noise_powers(scenario.link_budget)
    in_use = np.einsum("sckc->sck", gains) > 0
    loads = np.maximum(in_use.sum(axis=2), 1)
    load, other_loads = loads[:, cells, None], loads[:, None, None]

    same, mine = sharing(batch, gains), gains[:, cells]
    heard = pilot_noise + (same @ gains.reshape(*gains.shape[:2], -1)).reshape(mine.shape)
    is_own = (cells[:, None] == np.arange(gains.shape[1]))[:, None]
    contaminates = same[:, :, None] & ~is_own & in_use.transpose(0, 2, 1)[:, None]
    with np.errstate(invalid="ignore", divide="ignore"):
        gamma = mine**2 / heard
        own, stray = np.where(is_own, gamma, 0).sum(axis=3), np.where(contaminates, gamma, 0)
        received = mine.sum(axis=3) + noise
        if zf:
            beams = ((antennas - other_loads) / other_loads * stray).sum(axis=3)
            cost = (received - own - stray.sum(axis=3) + beams) / ((antennas - load) * own)
        else:
            cost = (received + (antennas / other_loads * stray).sum(axis=3)) / (antennas * own)
        cost = np.where(in_use[:, cells], np.maximum(cost, 1e-30), np.nan)
        if scenario.power == "uniform":
            return 1 / (load * cost)
        return np.where(in_use[:, cells], 1 / np.nansum(cost, axis=2, keepdims=True), np.nan)


class Outcome:
    """Estimates, each with its standard error, from the SINRs of some batches."""

    def __init__(self, scenario, batches):
        parts = [sinr(scenario, batch) for batch in batches]
        served = [~np.isnan(part) for part in parts]
        loads = [np.broadcast_to(part.sum(axis=2, keepdims=True), part.shape) for part in served]
        self.cells = np.concatenate([batch.measured.sum(axis=1) for batch in batches])
        users = np.concatenate([part.sum(axis=(1, 2)) for part in served])
        self.snapshot = np.repeat(np.arange(len(users)), users)
        self.sinr = np.concatenate([part[at] for part, at in zip(parts, served, strict=True)])
        load = np.concatenate([part[at] for part, at in zip(loads, served, strict=True)])
        self.weight = 1 / load if scenario.weighting == "cell" else np.ones(len(load))

    def _ratio(self, by_user, by_snapshot):
        totals = np.bincount(self.snapshot, by_user, len(self.cells))
        value = totals.sum() / by_snapshot.sum()
        return value, np.linalg.norm(totals - value * by_snapshot) / by_snapshot.sum()

    def _user_mean(self, values):
        weights = np.bincount(self.snapshot, self.weight, len(self.cells))
        return self._ratio(values * self.weight, weights)

    def cdf(self, sinr_db):
        return self._user_mean(self.sinr <= 10 ** (sinr_db / 10) * (1 + 1e-9))

    def mean_se(self):
        return self._user_mean(np.log2(1 + self.sinr))

    def mean_sum_se(self):
        return self._ratio(np.log2(1 + self.sinr), self.cells)
