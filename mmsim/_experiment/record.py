"""run.json: which experiment a folder holds."""

import json
import platform
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from mmsim._errors import InputError
from mmsim._experiment.course import Course
from mmsim._experiment.experiment import Experiment
from mmsim._experiment.identity import site_list_id
from mmsim._files import write_text
from mmsim._version import __version__

FORMAT_VERSION = 1


class PointRecord(BaseModel):
    point: int
    id: str
    scenario: dict[str, Any]


class SiteListRecord(BaseModel):
    fingerprint: str
    notes: list[str]
    warnings: list[str]


class Record(BaseModel):
    format_version: int
    finished: bool
    seed: int
    versions: dict[str, str]
    experiment: dict[str, Any]
    points: list[PointRecord]
    site_lists: dict[str, SiteListRecord]


def write_record(
    folder: Path, experiment: Experiment, courses: Sequence[Course], finished: bool
) -> None:
    libraries = {name: version(name) for name in ("numpy", "numba", "scipy")}
    record = Record(
        format_version=FORMAT_VERSION,
        finished=finished,
        seed=experiment.run.seed,
        versions={"mmsim": __version__, "python": platform.python_version(), **libraries},
        experiment=experiment.mapping(),
        points=[
            PointRecord(point=number, id=course.id, scenario=course.scenario.model_dump())
            for number, course in enumerate(courses)
        ],
        site_lists={
            site_list_id(terrain.layout): SiteListRecord(
                fingerprint=terrain.fingerprint, notes=terrain.notes, warnings=terrain.warnings
            )
            for terrain in (course.terrain for course in courses)
            if terrain.layout.kind == "sites"
        },
    )
    write_text(folder / "run.json", json.dumps(record.model_dump(), indent=2, default=str) + "\n")


def read_record(folder: Path) -> Record | None:
    path = folder / "run.json"
    if not path.exists():
        return None
    try:
        content = json.loads(path.read_bytes())
        if content["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path}: format_version {content['format_version']} is newer than this mmsim's "
                f"{FORMAT_VERSION}. Upgrade mmsim."
            )
        return Record.model_validate(content)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError, ValidationError):
        raise InputError(
            f"{path}: this is damaged, or not from mmsim. If the folder is a run's, delete this "
            "file and run again; the checkpoints are kept. If not, use another folder."
        ) from None
