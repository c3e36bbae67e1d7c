"""How much work is left in an experiment, from a short trial of its points."""

import time
from collections.abc import Sequence
from statistics import mean

from mmsim._experiment.chunks import dropper_of, work
from mmsim._experiment.course import Course
from mmsim._experiment.schedule import batches
from mmsim._stats.simulated import SimulatedSinr
from mmsim._stats.tally import Tally

_MOST_TRIALS = 12
_TRIAL_SECONDS = 0.25
_LATE_CHUNK = 10**9  # past the first chunks, which share their backgrounds less


def seconds_left(courses: Sequence[Course]) -> float:
    """On one core. A long sweep is judged by a dozen of its batches, spread through it."""
    groups = batches(courses)
    if not groups:
        return 0.0
    count = min(len(groups), _MOST_TRIALS)
    tried = [groups[(2 * index + 1) * len(groups) // (2 * count)] for index in range(count)]
    return len(groups) * mean(map(_seconds_left_of_batch, tried))


def _seconds_left_of_batch(batch: list[Course]) -> float:
    drops, chunk = batch[0].drops, _LATE_CHUNK
    size = dropper_of(drops).snapshots_in(chunk)
    orders = [course.order(0, size)._replace(snapshots=None) for course in batch]
    work(drops, 0, orders[:1])  # loads or compiles the kernels
    tallies, started = [Tally()] * len(batch), time.perf_counter()
    while (spent := time.perf_counter() - started) < _TRIAL_SECONDS or tallies[0].units < 2:
        deliveries = work(drops, chunk, orders)
        tallies = [old + new.tally for old, new in zip(tallies, deliveries, strict=True)]
        chunk += 1
    return spent / tallies[0].snapshots * max(map(_snapshots_left, batch, tallies))


def _snapshots_left(course: Course, trial: Tally) -> float:
    needed: float = course.most_snapshots
    if course.run.precision and (reached := SimulatedSinr(course.scenario, trial).precision) > 0:
        needed = min(needed, trial.snapshots * (reached / course.run.precision) ** 2)
    return max(needed - course.progress.snapshots, 0)
