"""Puts progress on the disk as it is made: raw samples at once, and checkpoints every so often."""

import os
import time
from collections.abc import Sequence
from pathlib import Path

from mmsim._experiment.checkpoint import write_checkpoint
from mmsim._experiment.chunks import Delivery, Order
from mmsim._experiment.course import Course, Progress
from mmsim._experiment.samples import HEADER
from mmsim._files import appending

_SECONDS_BETWEEN_SAVES = 2.0
_WORK_PER_SAVE = 20  # on a slow disk, saving still takes only a twentieth of the time


def samples_path(folder: Path, course: Course) -> Path:
    return folder / "samples" / f"{course.id}.csv"


def holds_samples(folder: Path, course: Course, progress: Progress) -> bool:
    """Whether the file has a row for every user that `progress` has tallied."""
    if not progress.tally.samples:
        return True
    path, lines, left = samples_path(folder, course), 0, _end_of_samples(progress)
    if not path.exists():
        return False
    with path.open("rb") as file:
        while block := file.read(min(left, 1 << 22)):
            lines, left = lines + block.count(b"\n"), left - len(block)
    return lines == 1 + progress.tally.samples


def _end_of_samples(progress: Progress) -> int:
    return len(HEADER) + progress.whole_bytes + progress.part_bytes


class Keeper:
    def __init__(self, folder: Path, courses: Sequence[Course]) -> None:
        self._folder = folder
        self._due = time.monotonic() + _SECONDS_BETWEEN_SAVES
        self._unsaved: set[Course] = set()
        for course in courses:
            if course.run.samples:
                self._trim_samples(course)

    def take(self, course: Course, order: Order, delivery: Delivery) -> None:
        """Rows go to the file before their chunk is counted, so a checkpoint is never ahead."""
        if delivery.rows:
            with appending(samples_path(self._folder, course)) as file:
                file.write(delivery.rows)
        self._unsaved.add(course)
        course.take(order, delivery)
        if time.monotonic() > self._due:
            self.save()

    def save(self) -> None:
        started = time.monotonic()
        for course in list(self._unsaved):
            if course.run.samples:
                with appending(samples_path(self._folder, course)) as file:
                    os.fsync(file.fileno())
            write_checkpoint(self._folder, course)
            self._unsaved.discard(course)
        now = time.monotonic()
        self._due = now + max(_SECONDS_BETWEEN_SAVES, _WORK_PER_SAVE * (now - started))

    def _trim_samples(self, course: Course) -> None:
        """Drop the rows that were written after the last checkpoint."""
        path = samples_path(self._folder, course)
        if course.progress.tally.samples:
            os.truncate(path, _end_of_samples(course.progress))
        else:
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(HEADER)
