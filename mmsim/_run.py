"""Run an experiment into its folder, or open such a folder."""

import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mmsim._experiment.execute import executed
from mmsim._experiment.experiment import Experiment, Source, read_experiment
from mmsim._experiment.folder import default_folder, reopen
from mmsim._results import Results

_log = logging.getLogger("mmsim")


def run(
    experiment: Source,
    out: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    client: Any = None,
    overrides: Mapping[str, Any] | None = None,
    progress: bool = False,
) -> Results:
    """Run or resume an experiment file, or a mapping like one, and write its tables and plots.

    `out` is the folder, by default `runs/<name>`. Chunks run on `workers` threads, by default one
    for each core, or on `client`: a Dask client, or a scheduler's address. Neither changes the
    result. `overrides` maps dotted keys to values, as `--set` does. `progress` shows a bar.
    """
    return run_experiment(read_experiment(experiment, overrides), out, workers, client, progress)


def run_experiment(
    experiment: Experiment,
    out: str | os.PathLike[str] | None,
    workers: int | None,
    client: Any,
    progress: bool,
    lenders: Sequence[Path] = (),
) -> Results:
    """`lenders` are other run folders, whose work on the same points is taken over."""
    folder = default_folder(experiment) if out is None else Path(out)
    with executed(experiment, folder, workers, client, progress, lenders) as courses:
        from mmsim._report.outputs import write_outputs

        results = Results(experiment, courses, folder)
        write_outputs(results)
    return _warned(results)


def load(folder: str | os.PathLike[str]) -> Results:
    """The results in a run's folder, finished or not. Nothing is simulated or written."""
    return _warned(Results(*reopen(Path(folder)), Path(folder)))


def _warned(results: Results) -> Results:
    for warning in results.warnings:
        _log.warning(warning)
    return results
