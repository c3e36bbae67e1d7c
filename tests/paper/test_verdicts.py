"""A verdict follows from the measurement and its error alone."""

import pytest

import mmsim
from mmsim._paper.simulated_claims import widest_gap
from mmsim._paper.verdicts import Measured, above, at_most, identity, printed, qualitative


@pytest.mark.parametrize(
    ("value", "error", "expected"),
    [(8.54, 0, "holds"), (8.56, 0, "fails"), (8.54, 0.02, "undecided"), (8.5, 1, "undecided")],
)
def test_a_printed_number_must_round_to_its_digits(value, error, expected):
    assert printed("", "", "8.5", Measured(value, error=error)).verdict == expected


def test_trailing_zeros_count():
    assert [printed("", "", digits, Measured(1.62)).verdict for digits in ("1.6", "1.60")] == [
        "holds",
        "fails",
    ]


def test_cut_digits_are_named_only_for_a_computed_value():
    assert "cut" in printed("", "", "-0.783", Measured(-0.78355)).measured.note
    assert printed("", "", "8.5", Measured(8.58, error=0.01)).measured.note == ""


@pytest.mark.parametrize(
    ("value", "upper", "lower", "side"),
    [
        (0.8, "holds", "fails", "within"),
        (0.95, "undecided", "undecided", "undecided at"),
        (1.2, "fails", "holds", "beyond"),
    ],
)
def test_a_bound_is_judged_on_the_whole_error_bar(value, upper, lower, side):
    measured = Measured(value, "dB", 0.1)
    assert at_most("", "", 1, measured).verdict == upper
    assert above("", "", 1, measured).verdict == lower
    assert qualitative("", "", "minor", measured, 1).verdict == f"qualitative: {side} 1 dB"


def test_nothing_holds_by_default():
    assert above("", "", 0, Measured(0)).verdict == "fails"
    assert identity("", "", 1e-5).verdict == "fails"
    assert identity("", "", float("nan")).verdict == "undecided"


def test_the_error_of_a_widest_gap_covers_a_known_shift():
    """Doubling the antennas adds 3.01 dB at every percentile."""
    scenario = mmsim.Scenario(layout={"kind": "hex", "cells": 19}, channel={"shadowing_db": 8})
    doubled = scenario.replace(antennas=200)
    gaps = [
        widest_gap([(simulated(doubled, seed), simulated(scenario, seed + 20))])
        for seed in range(20)
    ]
    assert sum(abs(gap.value - 3.0103) > gap.error for gap in gaps) <= 2
    assert max(gap.error for gap in gaps) < 0.5


def simulated(scenario, seed):
    return mmsim.simulate(scenario, snapshots=1000, seed=seed, workers=1)
