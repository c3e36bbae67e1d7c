"""Run or resume an experiment in its folder."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mmsim._experiment.bar import progress_bar
from mmsim._experiment.chunks import Delivery, Order
from mmsim._experiment.course import Course
from mmsim._experiment.experiment import Experiment
from mmsim._experiment.folder import borrow, check_owner, locked, plan, restore
from mmsim._experiment.keeper import Keeper
from mmsim._experiment.pools import cluster, threads
from mmsim._experiment.positions import store_positions
from mmsim._experiment.record import write_record
from mmsim._experiment.schedule import advance

_log = logging.getLogger("mmsim")


@contextmanager
def executed(
    experiment: Experiment,
    folder: Path,
    workers: int | None,
    client: Any,
    progress: bool,
    lenders: Sequence[Path] = (),
) -> Iterator[list[Course]]:
    """Gives the finished courses, and holds the folder while their outputs are written."""
    courses = plan(experiment, folder)
    with threads(workers) if client is None else cluster(client) as pool, locked(folder):
        check_owner(folder, courses)  # again, now that no other run can change it
        borrow(courses, folder, lenders)
        restore(courses, folder)
        store_positions({course.terrain for course in courses}, folder)
        write_record(folder, experiment, courses, finished=False)
        if stored := sum(course.progress.snapshots for course in courses):
            _log.info(f"Resuming from {stored:,} snapshots in {folder}.")
        keeper = Keeper(folder, courses)
        with progress_bar(experiment.name, courses, progress) as moved:

            def take(course: Course, order: Order, delivery: Delivery) -> None:
                keeper.take(course, order, delivery)
                moved(course)

            try:
                advance(courses, pool, take)
            finally:
                keeper.save()
        yield courses
        write_record(folder, experiment, courses, finished=True)
