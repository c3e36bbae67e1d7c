from functools import cache

import pytest

from mmsim._calibration import reference
from mmsim._calibration.bench import Bench


@pytest.fixture(scope="session")
def _remembering():
    runs = {}

    def remember(run):
        def remembered(bench, scenario, *fault):
            key = (bench.quantity, bench.precision, bench.seed, scenario, repr(fault))
            if key not in runs:
                runs[key] = run(bench, scenario, *fault)
            return runs[key]

        return remembered

    return cache(reference.simulated), remember(Bench.simulate), remember(Bench.with_fault)


@pytest.fixture(autouse=True)
def _simulate_once(monkeypatch, _remembering):
    """No simulation depends on the data, so tests of one scenario share them."""
    monkeypatch.setattr(reference, "simulated", _remembering[0])
    monkeypatch.setattr(Bench, "simulate", _remembering[1])
    monkeypatch.setattr(Bench, "with_fault", _remembering[2])
