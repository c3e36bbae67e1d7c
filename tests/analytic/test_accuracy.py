"""The exact method against values computed apart from it."""

import csv
import math
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, special, stats

from mmsim import Scenario
from mmsim._analytic import s_star, single_user_sir, theory
from mmsim._analytic.impairment import Impairment
from mmsim._analytic.table import table
from mmsim._analytic.transform import f_minus_one

HERE = Path(__file__).parent
MPMATH = np.loadtxt(HERE / "mpmath_values.csv", delimiter=",", skiprows=1)


def test_reference_cdf():
    """The file holds CDF values from 40-digit inversion, rounded to 1e-10."""
    rows = list(csv.DictReader((HERE / "reference_cdf.csv").read_text().splitlines()))
    assert len(rows) == 146
    for row in rows:
        scenario = Scenario(
            channel={"path_loss_exponent": row["path_loss_exponent"]},
            users={"kind": row["users_kind"], "per_cell": row["per_cell"]},
            **{key: row[key] for key in ("antennas", "precoder", "power", "weighting")},
        )
        cdf = theory(scenario).cdf(float(row["sinr_db"]))
        assert cdf == pytest.approx(float(row["cdf"]), abs=1e-8), row


@pytest.mark.parametrize("k", [1, 2, 3, 10, 100, 1000])
@pytest.mark.parametrize("exponent", [2.1, 3, 4, 6, 8])
def test_mpmath_at_kinks_in_the_bulk_and_in_the_lower_tail(exponent, k):
    x, expected = MPMATH[(MPMATH[:, 0] == exponent) & (MPMATH[:, 1] == k), 2:].T
    scenario = Scenario(
        channel={"path_loss_exponent": exponent},
        antennas=2000,
        users={"per_cell": k},
        power="equal",
    )
    cdf = theory(scenario).cdf(10 * np.log10(2000 / (k + x)))
    assert np.abs(cdf - expected).max() < 1e-8
    assert expected.min() < 1e-9
    tail = expected > 1e-10
    np.testing.assert_allclose(cdf[tail], expected[tail], rtol=5e-4)


@pytest.mark.parametrize("d", [0.2, 0.5, 0.95, 0.9999])
def test_transform_on_both_sides_of_each_change_of_method(d):
    sizes = [1e-9, 0.01, 0.0101, 0.5, 0.51, 5, 5.01, 15, 15.1, 60, 60.1, 700]
    s = np.outer(sizes, np.exp(1j * np.array([0, 0.8, 1.3, np.pi / 2]))).ravel()
    with mp.workdps(30):
        expected = [complex(mp.hyp1f1(-d, 1 - mp.mpf(d), -mp.mpc(z)) - 1) for z in s]
    np.testing.assert_allclose(f_minus_one(d, s), expected, rtol=1e-14)


@pytest.mark.parametrize("exponent", [2.001, 2.5, 4, 10])
def test_s_star_is_the_zero_of_the_transform(exponent):
    with mp.workdps(30):
        d = 2 / mp.mpf(exponent)
        zero = mp.findroot(lambda s: mp.hyp1f1(-d, 1 - d, -s), (-3, 0), solver="anderson")
    assert s_star(exponent) == pytest.approx(float(zero), rel=1e-11)


def test_single_user_sir_far_up_its_power_law():
    sir_db = np.array([0, 20, 100, 300])
    expected = 2 / np.pi * 10 ** (-sir_db / 20)
    np.testing.assert_allclose(single_user_sir(4).sf(sir_db), expected, rtol=1e-7)


@pytest.mark.parametrize("power", ["uniform", "equal"])
@pytest.mark.parametrize("precoder", ["conjugate", "zf"])
@pytest.mark.parametrize("weighting", ["cell", "user"])
def test_a_poisson_load_is_a_mixture_cut_at_what_the_array_serves(power, precoder, weighting):
    users = {"kind": "poisson", "per_cell": 5.5}
    scenario = Scenario(
        antennas=6, users=users, power=power, precoder=precoder, weighting=weighting
    )
    k = np.arange(1, scenario.max_users + 1)
    pmf = np.append(stats.poisson.pmf(k[:-1], 5.5), stats.poisson.sf(k[-1] - 1, 5.5))
    weights = pmf * (k if weighting == "user" else 1)
    parts = [theory(scenario.replace(users={"per_cell": int(n)})) for n in k]
    law, levels = theory(scenario), np.linspace(-15, 10, 26)

    expected = np.average([part.cdf(levels) for part in parts], axis=0, weights=weights)
    np.testing.assert_allclose(law.cdf(levels), expected, atol=1e-8)
    assert law.mean_se == pytest.approx(np.average([p.mean_se for p in parts], weights=weights))
    assert law.mean_sum_se == pytest.approx(pmf @ [part.mean_sum_se for part in parts])


@pytest.mark.parametrize(("d", "a", "b"), [(0.5, 0.05, 0.001), (0.25, 2, 3), (0.9, 1e-4, 10)])
def test_noisy_transform_against_quadrature_along_the_real_axis(d, a, b):
    def integrand(u, s):
        pilot, forward = a * u ** (1 / d), b * u ** (1 / d)
        f = 1 + f_minus_one(d, s * (1 + pilot))
        return np.exp(-u * f - s * (pilot + (1 + pilot) * forward))

    s = np.array([1e-3, 0.1 + 1j, 2 + 20j, 30 - 5j])
    expected, _ = integrate.quad_vec(integrand, 0, 40, args=(s,), epsabs=1e-13, epsrel=0)
    np.testing.assert_allclose(np.exp(Impairment(d, a, b).log_transform(s)), expected, atol=1e-12)


@pytest.mark.parametrize("y", [1e-9, 1e-3, 0.3, 0.9, 1])
def test_noisy_law_against_its_levy_form(y):
    """At exponent 4 and for x <= 1, P(1/rho <= x | u) is exp(u) times a Levy CDF."""
    a, b = 0.05, 0.2

    def integrand(u):
        x = (y - a * u**2) / (1 + a * u**2) - b * u**2
        return special.erfc(u * math.sqrt(math.pi / x) / 2) if x > 0 else 0

    expected, _ = integrate.quad(integrand, 0, math.sqrt(y / (a + b)), epsabs=1e-12)
    below, _ = table(Impairment(0.5, a, b), range(1, 2))(np.array([[y]]))
    assert below.item() == pytest.approx(expected, rel=5e-7)


def test_noisy_lower_tail_where_pilot_noise_is_everything():
    """With a huge a, Y is a b u^(2/d) in its upper tail, whose law is a Weibull."""
    u = np.array([1, 5, 10, 15, 20.7])
    _, above = table(Impairment(0.5, 1e9, 1e9), range(1, 2))(1e18 * u[None] ** 4)
    np.testing.assert_allclose(above[0], np.exp(-u), rtol=5e-4)


@pytest.mark.parametrize("power", ["uniform", "equal"])
def test_faint_noise_changes_nothing(power):
    scenario = Scenario(users="poisson", power=power)
    faint = theory(scenario.replace(link_budget={"noise_psd_dbm_hz": -300}))
    levels = np.linspace(-10, 20, 3001)
    np.testing.assert_allclose(faint.cdf(levels), theory(scenario).cdf(levels), atol=1e-7)
    assert faint.mean_se == pytest.approx(theory(scenario).mean_se, rel=1e-10)
