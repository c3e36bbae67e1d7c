"""`mmsim.calibrate` on ten million samples, and a diagnosis.

The cost of the reference run is that of judging a few samples, which is the run and little else.
"""

import logging
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mmsim
from benchmarks.meters import PAPER, python, scratch, seconds
from benchmarks.table import Row, under

_SAMPLES, _USERS_PER_DROP = 10_000_000, 500
_ALONE = """
import sys, mmsim
mmsim.calibrate(sys.argv[1], mmsim.Scenario(channel={"shadowing_db": 10}), group="drop")
"""


def _judge(data: Any, verdict: str, **options: Any) -> None:
    assert mmsim.calibrate(data, PAPER, workers=1, **options).verdict == verdict


def rows() -> Iterator[Row]:
    logging.getLogger("mmsim").setLevel(logging.ERROR)
    law = mmsim.simulate(PAPER, seed=2, workers=1, quantity="geometry")
    sir_db = law.ppf(np.random.default_rng(1).random(_SAMPLES))
    reference, failure = seconds(
        partial(_judge, sir_db[:200], "inconclusive"),
        partial(_judge, sir_db[:30_000] + 3, "fail"),
        repeats=2,
    )
    with scratch() as folder:
        path = folder / "export.csv"
        table = pd.DataFrame({"drop": np.arange(_SAMPLES) // _USERS_PER_DROP, "sir_db": sir_db})
        table.round(4).to_csv(path, index=False)
        reading, plain, grouped = seconds(
            partial(pd.read_csv, path),
            partial(_judge, path, "pass"),
            partial(_judge, path, "pass", group="drop"),
        )
        peak = python("-c", _ALONE, path).megabytes
    label = "Judging ten million samples, over pandas' read and the reference run"
    yield Row(label, plain, reading + reference, "s", under(3))
    yield Row("The same, grouped by drop", grouped, reading + reference, "s", under(3))
    yield Row("Ten million samples: peak memory, over 2 GB", peak, 2000, "MB", under(1))
    yield Row("A diagnosis, over the reference run", failure - reference, reference, "s", under(20))
