"""The run folder: whose it is, and what it already holds."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from mmsim._errors import InputError
from mmsim._experiment.checkpoint import Damaged, checkpoint_path, read_checkpoint
from mmsim._experiment.chunks import dropper_of
from mmsim._experiment.course import Course, Progress
from mmsim._experiment.experiment import Experiment, read_experiment
from mmsim._experiment.keeper import holds_samples, samples_path
from mmsim._experiment.positions import stored_terrain, terrain_for_run
from mmsim._experiment.record import Record, read_record
from mmsim._experiment.sweep import flow_text
from mmsim._files import replacing

_OUTPUTS = re.compile(
    r"(summary|cdf|gaps|sites)\.csv|(cdf|map|map_point\d+|metrics_vs_.*)\.(png|pdf)|report\.html"
)
_MEND = "Give another folder with --out, or delete this one."
_log = logging.getLogger("mmsim")


def default_folder(experiment: Experiment) -> Path:
    return Path("runs", re.sub(r"[^\w.-]+", "-", experiment.name).strip(".-")[:60] or "experiment")


def plan(experiment: Experiment, folder: Path) -> list[Course]:
    """The experiment's courses, checked against each limit and the folder. Nothing is written."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Give a folder with --out.")
    record = read_record(folder)
    layouts = dict.fromkeys(point.scenario.layout for point in experiment.points)
    terrains = {each: terrain_for_run(each, experiment.base, folder, record) for each in layouts}
    courses = [
        Course(point.scenario, terrains[point.scenario.layout], experiment.run)
        for point in experiment.points
    ]
    for drops in dict.fromkeys(course.drops for course in courses):
        try:
            dropper_of(drops)
        except InputError as error:
            raise InputError(f"{experiment.path or 'experiment'}: {error}") from None
    check_owner(folder, courses)
    for note in dict.fromkeys("\n".join(each.description) for each in terrains.values()):
        if note:
            _log.info(note)
    return courses


def check_owner(folder: Path, courses: Sequence[Course]) -> None:
    """Refuse a folder that holds anything which this experiment would overwrite or drop."""
    ids, record = {course.id for course in courses}, read_record(folder)
    if record is None:
        stored = {path.stem for path in folder.glob("checkpoints/*.npz")}
        if stored - ids:
            raise InputError(f"{folder}: it holds another experiment's checkpoints. {_MEND}")
        clashes = sorted(path.name for path in folder.glob("*") if _OUTPUTS.fullmatch(path.name))
        if clashes and not stored:
            raise InputError(
                f"{folder}: it is no run folder, and a run would overwrite its {clashes[0]}. "
                "Give another folder with --out."
            )
    elif lost := [point for point in record.points if point.id not in ids]:
        raise InputError(
            f"{folder}: it holds a different experiment: "
            f"{_difference(record, lost[0].scenario, courses)}. {_MEND}"
        )


def _difference(record: Record, old: dict, courses: Sequence[Course]) -> str:
    if record.seed != (seed := courses[0].run.seed):
        return f"its run.seed is {record.seed}, not {seed}"
    was = _flat(old)
    candidates = [_flat(course.scenario.model_dump()) for course in courses]
    nearest = max(candidates, key=lambda new: len(was.items() & new.items()))
    key = next((key for key in was if was[key] != nearest.get(key)), "scenario")
    return f"it has a point with {key} {was.get(key)}, which this one lacks"


def _flat(mapping: dict, prefix: str = "") -> dict[str, str]:
    flat: dict[str, str] = {}
    for key, value in mapping.items():
        nested = isinstance(value, dict)
        flat |= _flat(value, f"{prefix}{key}.") if nested else {prefix + key: flow_text(value)}
    return flat


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder. The system frees the lock when its process ends, in whatever way."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder}: another run is using it. Wait for that, or give another folder with --out."
        ) from None
    try:
        yield
    finally:
        lock.release()


def borrow(courses: Sequence[Course], folder: Path, lenders: Sequence[Path]) -> None:
    """Copy the checkpoint of each point that another run folder has taken further."""
    for course in courses if lenders else ():
        reached = {place: _snapshots_in(place, course) for place in (folder, *lenders)}
        if (best := max(reached, key=reached.__getitem__)) != folder:
            with replacing(checkpoint_path(folder, course)) as file:
                file.write(checkpoint_path(best, course).read_bytes())


def _snapshots_in(folder: Path, course: Course) -> int:
    try:
        return read_checkpoint(folder, course).snapshots
    except Damaged:
        return 0


def restore(courses: Sequence[Course], folder: Path) -> None:
    """Give each course the progress that the folder holds."""
    for course in courses:
        try:
            progress = read_checkpoint(folder, course)
        except Damaged as damaged:
            _log.warning(f"{damaged} is damaged. That point is computed again.")
            progress = Progress()
        if course.run.samples and not holds_samples(folder, course, progress):
            lack = f"{samples_path(folder, course)}: it lacks samples that were already tallied"
            if course.run.precision or course.most_snapshots < progress.snapshots:
                raise InputError(
                    f"{lack}, and starting again could lose some of {progress.snapshots:,} "
                    "snapshots. Give another folder with --out, or at least that many snapshots."
                )
            _log.warning(f"{lack}. That point starts again.")
            progress = Progress()
        course.resume(progress)


def reopen(folder: Path) -> tuple[Experiment, list[Course]]:
    """What a folder holds, from nothing but the folder."""
    record = read_record(folder) if folder.is_dir() else None
    if record is None:
        raise InputError(f"{folder}: there is no run.json here. Give the folder of a run.")
    try:
        experiment = read_experiment(record.experiment)
    except InputError as error:
        raise InputError(f"{folder / 'run.json'}: {error}") from None
    layouts = dict.fromkeys(point.scenario.layout for point in experiment.points)
    terrains = {layout: stored_terrain(layout, folder, record) for layout in layouts}
    courses = []
    for point in experiment.points:
        course = Course(point.scenario, terrains[point.scenario.layout], experiment.run)
        try:
            course.resume(read_checkpoint(folder, course))
            if record.finished and not course.progress.snapshots:
                raise Damaged(checkpoint_path(folder, course))
        except Damaged as damaged:
            raise InputError(
                f"{damaged}: it is damaged or missing. Run the experiment again to restore it."
            ) from None
        courses.append(course)
    return experiment, courses
