"""Time `mmsim.calibrate` on ten million samples, and time a diagnosis.

The scenario is 499 hexagonal cells with an exponent of 4 and 10 dB of shadowing, on one thread.
Times are the processor's, so other work on the machine moves them little. The cost of the reference
run is that of judging a few samples, which is the run and next to nothing else.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import mmsim

SCENARIO = mmsim.Scenario(channel={"shadowing_db": 10})
SAMPLES = 10_000_000
USERS_PER_DROP = 500

PEAK_MEMORY = """
import resource, sys, mmsim
mmsim.calibrate(sys.argv[1], mmsim.Scenario(channel={"shadowing_db": 10}), group="drop")
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def seconds(job: Callable[[], object], repeats: int = 3) -> float:
    """The quickest of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def judge(data: object, verdict: str, **options: str) -> None:
    assert mmsim.calibrate(data, SCENARIO, workers=1, **options).verdict == verdict


def measure() -> list[tuple[str, float]]:
    """Labels and ratios. Less is better."""
    law = mmsim.simulate(SCENARIO, seed=2, quantity="geometry")
    sir_db = law.ppf(np.random.default_rng(1).random(SAMPLES))
    reference = seconds(lambda: judge(sir_db[:200], "inconclusive"))
    diagnosis = seconds(lambda: judge(sir_db[:30_000] + 3, "fail"), repeats=1) - reference
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "export.csv"
        table = pd.DataFrame({"drop": np.arange(SAMPLES) // USERS_PER_DROP, "sir_db": sir_db})
        table.round(4).to_csv(path, index=False)
        del table, sir_db
        baseline = seconds(lambda: pd.read_csv(path)) + reference
        plain = seconds(lambda: judge(path, "pass"))
        grouped = seconds(lambda: judge(path, "pass", group="drop"))
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, path]))
    return [
        ("ten million samples, over pandas' read plus the reference run", plain / baseline),
        ("the same with --group", grouped / baseline),
        ("their peak memory, over 1 GB", peak / 1e9),
        ("a diagnosis, over the reference run", diagnosis / reference),
    ]


if __name__ == "__main__":
    for label, ratio in measure():
        print(f"{ratio:5.2f}  {label}")
