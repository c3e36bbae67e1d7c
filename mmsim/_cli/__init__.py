"""The `mmsim` command. Each command imports what it needs only when it runs."""

import logging
import os
import sys
from typing import Annotated, Any

import typer

from mmsim._cli import calibrate, design, design_cells, init, paper, run, schema, theory
from mmsim._errors import InputError
from mmsim._version import __version__

_PLAIN: dict[str, Any] = {
    "add_completion": False,
    "rich_markup_mode": None,
    "pretty_exceptions_enable": False,
}

app = typer.Typer(
    no_args_is_help=True, context_settings={"help_option_names": ["-h", "--help"]}, **_PLAIN
)
design_app = typer.Typer(no_args_is_help=True, help="Answer a dimensioning question.", **_PLAIN)

for command in (init.init, run.run, theory.theory, paper.paper, calibrate.calibrate, schema.schema):
    app.command()(command)
for question in (design.antennas, design.users, design_cells.cells):
    design_app.command()(question)
app.add_typer(design_app, name="design")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"mmsim {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Simulate the massive-MIMO cellular downlink, under exact analytic curves.

    Start with `mmsim init`, then `mmsim run experiment.yaml`.
    """


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        from tqdm import tqdm

        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        tqdm.write(prefix + record.getMessage(), sys.stderr)


def main() -> None:
    """Exit with 0 if done, 1 if a check failed, 2 on bad input, 3 if inconclusive, or 130."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    log = logging.getLogger("mmsim")
    log.handlers, log.propagate = [_Notices()], False
    log.setLevel(logging.INFO)
    resumable = sys.argv[1:2] in (["run"], ["paper"])
    kept = " Finished work is kept, and the same command continues it." * resumable
    try:
        app(prog_name="mmsim")
    except InputError as error:
        _leave(2, f"Error: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _leave(2, f"Error: {place}{error.strerror or error}. Mend that, or use another path.{kept}")
    except SystemExit as leaving:
        if leaving.code != 130:  # which is how typer passes Ctrl-C on
            raise
        _leave(130, f"Interrupted.{kept}")


def _leave(status: int, message: str) -> None:
    print(message, file=sys.stderr, flush=True)
    if status == 130:
        sys.stdout.flush()
        os._exit(status)  # Python would first wait for threads that are compiling or drawing
    sys.exit(status)
