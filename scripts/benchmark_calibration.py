"""Time `mmsim.calibrate` on ten million samples, and time a diagnosis.

The scenario is 499 hexagonal cells with an exponent of 4 and 10 dB of shadowing, on one thread.
Times are the processor's, so other work on the machine moves them little. The cost of the reference
run is that of judging a few samples, which is the run and next to nothing else.
"""

import logging
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import mmsim

SCENARIO = mmsim.Scenario(channel={"shadowing_db": 10})
DROPS, USERS_PER_DROP = 20_000, 500


def seconds(job: Callable[[], object], repeats: int = 3) -> float:
    """The quickest of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def peak_gb() -> float:
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e9


def judge(data: object, verdict: str, **options: str) -> None:
    assert mmsim.calibrate(data, SCENARIO, workers=1, **options).verdict == verdict


def export(path: Path, draw: Callable[[int], np.ndarray]) -> None:
    """A drop at a time, so that writing does not set the peak memory."""
    with path.open("w") as file:
        file.write("drop,sir_db\n")
        for drop in range(DROPS):
            file.writelines(f"{drop},{value:.4f}\n" for value in draw(USERS_PER_DROP).tolist())


def measure() -> list[tuple[str, float]]:
    """Labels and figures. Less is better."""
    law = mmsim.simulate(SCENARIO, seed=2, workers=1, quantity="geometry")
    rng = np.random.default_rng(1)

    def draw(count: int) -> np.ndarray:
        return law.ppf(rng.random(count))

    reference = seconds(partial(judge, draw(200), "inconclusive"))
    diagnosis = seconds(partial(judge, draw(30_000) + 3, "fail"), repeats=1) - reference
    with tempfile.TemporaryDirectory() as folder:
        export(path := Path(folder) / "export.csv", draw)
        plain = seconds(partial(judge, path, "pass"))
        grouped = seconds(partial(judge, path, "pass", group="drop"))
        peak = peak_gb()
        baseline = seconds(partial(pd.read_csv, path)) + reference
    return [
        ("the reference run, in seconds", reference),
        ("ten million samples, in seconds", plain),
        ("ten million samples, over pandas' read plus the reference run", plain / baseline),
        ("the same with --group", grouped / baseline),
        ("peak memory, in GB", peak),
        ("a diagnosis, over the reference run", diagnosis / reference),
    ]


if __name__ == "__main__":
    logging.getLogger("mmsim").setLevel(logging.ERROR)
    for label, figure in measure():
        print(f"{figure:5.2f}  {label}")
