"""Noise and zero-forcing against Poisson base stations with lognormal shadowing, drawn directly."""

import math
from functools import cache

import numpy as np
import pytest

from mmsim import Scenario
from mmsim._analytic import theory

EXPONENT, SHADOWING_DB, DENSITY = 3.8, 8, 0.1
STATIONS, USERS = 400, 60_000
LEVELS = np.array([0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98])
MAX_ERRORS = 4


@cache
def gains():
    """Each user's strongest and total gain. Stations beyond the nearest 400 add their mean."""
    rng, sigma = np.random.default_rng(1), SHADOWING_DB * math.log(10) / 10
    strongest, total = [], []
    for _ in range(USERS // 2000):
        km = np.sqrt(rng.exponential(size=(2000, STATIONS)).cumsum(axis=1) / (np.pi * DENSITY))
        gain = km**-EXPONENT * rng.lognormal(0, sigma, km.shape)
        beyond = 2 * np.pi * DENSITY * km[:, -1] ** (2 - EXPONENT) / (EXPONENT - 2)
        strongest.append(gain.max(axis=1))
        total.append(gain.sum(axis=1) + beyond * math.exp(sigma**2 / 2))
    return np.concatenate(strongest), np.concatenate(total)


def simulate(scenario):
    """The load of independent non-empty cells, and the SINR of one user of each."""
    serving, total = gains()
    budget = scenario.link_budget
    noise, pilot_noise = (budget.forward_noise, budget.pilot_noise) if budget else (0, 0)
    k = np.full(USERS // 5, int(scenario.users.per_cell))
    if scenario.users.kind == "poisson":
        k = np.random.default_rng(2).poisson(scenario.users.per_cell, k.size)
        k = np.minimum(k[k > 0], scenario.max_users)
    first, zf = np.cumsum(k) - k, scenario.precoder == "zf"
    estimate = serving**2 / (serving + pilot_noise)
    cost = ((total + noise - zf * estimate) / estimate)[: k.sum()]
    cell_cost = np.add.reduceat(cost, first) if scenario.power == "equal" else k * cost[first]
    return k, (scenario.antennas - zf * k) / cell_cost


def scenario_with(**keys):
    defaults = {
        "layout": {"kind": "ppp", "density_per_km2": DENSITY},
        "channel": {"path_loss_exponent": EXPONENT, "shadowing_db": SHADOWING_DB},
        "antennas": 8,
        "users": {"per_cell": 4},
        "link_budget": {},
    }
    return Scenario(**{**defaults, **keys})


def cdf_errors(law, sinr):
    """The largest gap between the CDFs, in standard errors."""
    empirical = (10 * np.log10(sinr)[:, None] <= law.ppf(LEVELS)).mean(axis=0)
    return np.max(np.abs(empirical - LEVELS) / np.sqrt(LEVELS * (1 - LEVELS) / sinr.size))


def mean_errors(expected, samples):
    return abs(samples.mean() - expected) / (samples.std() / math.sqrt(samples.size))


@pytest.mark.parametrize("link_budget", [None, {}], ids=["noiseless", "noisy"])
@pytest.mark.parametrize("kind", ["fixed", "poisson"])
@pytest.mark.parametrize("power", ["uniform", "equal"])
@pytest.mark.parametrize("precoder", ["conjugate", "zf"])
def test_theory_matches_the_simulation(precoder, power, kind, link_budget):
    users = {"kind": kind, "per_cell": 4}
    scenario = scenario_with(precoder=precoder, power=power, users=users, link_budget=link_budget)
    law, (k, sinr) = theory(scenario), simulate(scenario)
    occupied = -math.expm1(-4) if kind == "poisson" else 1
    assert cdf_errors(law, sinr) < MAX_ERRORS
    assert mean_errors(law.mean_se, np.log2(1 + sinr)) < MAX_ERRORS
    assert mean_errors(law.mean_sum_se, occupied * k * np.log2(1 + sinr)) < MAX_ERRORS


@pytest.mark.parametrize("precoder", ["conjugate", "zf"])
def test_the_large_array_limit_is_the_harmonic_mean_sinr(precoder):
    scenario = scenario_with(precoder=precoder)
    expected = 10 ** (-theory(scenario).large_array_sinr_db / 10)
    assert mean_errors(expected, 1 / simulate(scenario)[1]) < MAX_ERRORS


@pytest.mark.parametrize(
    "mistake",
    [
        {"link_budget": None},
        {"link_budget": {"pilot_power_dbm": 29.8}},
        {"link_budget": {"tx_power_dbm": 37.8}},
        {"channel": {"path_loss_exponent": EXPONENT}},
        {"layout": {"kind": "ppp", "density_per_km2": 1.2 * DENSITY}},
        {"precoder": "conjugate"},
    ],
    ids=str,
)
def test_a_wrong_theory_fails(mistake):
    scenario = scenario_with(precoder="zf", power="equal")
    assert cdf_errors(theory(scenario.replace(**mistake)), simulate(scenario)[1]) > MAX_ERRORS
