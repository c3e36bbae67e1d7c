"""Hand chunks to a pool, and merge them in order, so that no result depends on the workers."""

import itertools
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from mmsim._experiment.chunks import Delivery, Drops, Order, dropper_of, work
from mmsim._experiment.course import Course
from mmsim._experiment.pools import Pool

_POINTS_PER_BATCH = 64  # bounds the memory of the tallies in flight
_TASKS_PER_WORKER = 3


class _Request(NamedTuple):
    chunk: int
    courses: list[Course]
    orders: list[Order]


def batches(courses: Sequence[Course]) -> list[list[Course]]:
    """The unfinished points, grouped by the drops that they share."""
    groups: dict[Drops, list[Course]] = {}
    for course in courses:
        if not course.done:
            groups.setdefault(course.drops, []).append(course)
    return [
        group[start : start + _POINTS_PER_BATCH]
        for group in groups.values()
        for start in range(0, len(group), _POINTS_PER_BATCH)
    ]


def advance(
    courses: Sequence[Course],
    pool: Pool,
    take: Callable[[Course, Order, Delivery], None] = Course.take,
) -> None:
    """Run every course to its end, passing each of its chunks in turn to `take`."""
    pending: deque[tuple[list[_Request], Any]] = deque()

    def merge_oldest() -> None:
        requests, future = pending[0]
        if all(course.done for request in requests for course in request.courses):
            future.cancel()
        else:
            for request, deliveries in zip(requests, future.result(), strict=True):
                for course, order, delivery in zip(*request[1:], deliveries, strict=True):
                    if not course.done:
                        take(course, order, delivery)
        pending.popleft()

    try:
        for batch in batches(courses):
            upcoming = _requests(batch)
            while requests := list(itertools.islice(upcoming, pool.chunks_per_task)):
                wanted = [(request.chunk, request.orders) for request in requests]
                pending.append((requests, pool.submit(_work_through, batch[0].drops, wanted)))
                while len(pending) >= _TASKS_PER_WORKER * pool.width():
                    merge_oldest()
        while pending:
            merge_oldest()
    finally:
        for _, future in pending:
            future.cancel()


def _requests(batch: list[Course]) -> Iterator[_Request]:
    """The batch's chunks, for as long as a point wants one. Those past a precision are wasted."""
    dropper = dropper_of(batch[0].drops)
    start = {course: course.progress.chunks for course in batch}
    ordered = {course: course.progress.snapshots for course in batch}
    chunk = 0
    while wanting := [c for c in batch if not c.done and ordered[c] < c.most_snapshots]:
        chunk = max(chunk, min(start[course] for course in wanting))
        size = dropper.snapshots_in(chunk)
        courses = [course for course in wanting if start[course] <= chunk]
        yield _Request(chunk, courses, [course.order(ordered[course], size) for course in courses])
        for course in courses:
            ordered[course] += size
        chunk += 1


def _work_through(drops: Drops, wanted: list[tuple[int, list[Order]]]) -> list[list[Delivery]]:
    return [work(drops, chunk, orders) for chunk, orders in wanted]
