"""The progress bar, and a word while the engine compiles."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from numba.core import event
from tqdm import tqdm

from mmsim._experiment.course import Course

_FORMAT = "{desc}: {percentage:3.0f}%|{bar:24}| {elapsed} gone, {remaining} left{postfix}"
_SECONDS_BETWEEN_LOG_LINES = 30


class _CompileNotice(event.Listener):
    told = False

    def on_start(self, _: Any) -> None:
        if not _CompileNotice.told:
            _CompileNotice.told = True
            tqdm.write("Compiling the engine. Later runs start at once.", sys.stderr)

    def on_end(self, _: Any) -> None:
        pass


def compile_notice() -> AbstractContextManager[None]:
    return event.install_listener("numba:compile", _CompileNotice())


@contextmanager
def progress_bar(
    name: str, courses: Sequence[Course], shown: bool
) -> Iterator[Callable[[Course], None]]:
    """Gives a function to call whenever a course has moved."""
    if not shown or all(course.done for course in courses):
        yield lambda course: None
        return
    shares = {course: _share(course) for course in courses}
    finished = {course for course in courses if course.done}
    bar = tqdm(
        desc=name[:30],
        total=len(courses),
        initial=sum(shares.values()),
        bar_format=_FORMAT,
        smoothing=0,
        miniters=0,
        mininterval=0.1 if sys.stderr.isatty() else _SECONDS_BETWEEN_LOG_LINES,
    )

    def moved(course: Course) -> None:
        if course.done:
            finished.add(course)
        bar.set_postfix_str(f"{len(finished)} of {len(courses)} points done", refresh=False)
        step = max(_share(course) - shares[course], 0)
        shares[course] += step
        bar.update(min(step, bar.total - bar.n))

    with bar, compile_notice():
        yield moved
        bar.n = bar.total


def _share(course: Course) -> float:
    return 1.0 if course.done else min(course.progress.snapshots / course.needed, 0.999)
