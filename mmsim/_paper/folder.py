"""The output folder: whose it is, and paper.json, its record of what was made and how."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from mmsim._errors import InputError
from mmsim._files import write_text

_MEND = "Give another folder with --out."


class Entry(BaseModel):
    """What the page says of one item."""

    text: list[str]
    rows: list[dict[str, str]] = []
    effort: dict[str, str] = {}
    """Of the item's own experiment, when the item was made."""


class Invocation(BaseModel):
    command: str
    ran_on: str
    seconds: float = 0
    finished: bool = False


class Record(BaseModel):
    format_version: Literal[1]
    files: list[str]
    """The names that are ours to replace."""
    invocations: list[Invocation] = []
    seconds: dict[str, float] = {}
    """Spent in each run folder, over all invocations."""
    entries: dict[str, Entry] = {}


def record_for(out: Path, files: list[str]) -> Record:
    """The record, with `files` added, unless writing them would harm anything. Writes nothing."""
    for folder in (*out.parents, out, out / "runs"):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: this is a file, where a folder is needed. {_MEND}")
    if (out / "run.json").exists():
        raise InputError(f"{out}: it holds a run of an experiment. {_MEND}")
    record = _read(out / "paper.json")
    new = [name for name in files if name not in record.files]
    for name in new:
        if (out / name).exists():
            raise InputError(
                f"{out}: its {name} is not from mmsim paper, and would be overwritten. {_MEND}"
            )
    record.files += new
    return record


def save(out: Path, record: Record) -> None:
    write_text(out / "paper.json", record.model_dump_json(indent=1) + "\n")


def _read(path: Path) -> Record:
    if not path.exists():
        return Record(format_version=1, files=[])
    try:
        return Record.model_validate_json(path.read_bytes())
    except ValidationError:
        raise InputError(f"{path}: this is damaged, or not from mmsim paper. {_MEND}") from None
