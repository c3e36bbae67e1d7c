"""mmsim paper"""

import shlex
import textwrap
from pathlib import Path
from typing import Annotated

import typer

from mmsim._cli.common import Scheduler, Workers, print_table


def paper(
    items: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ITEM...]", help="fig1 to fig10, table1, table2 or claims. Default: all."
        ),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path(
        "runs/paper"
    ),
    precision: Annotated[
        float,
        typer.Option(metavar="P", help="The 95% half-width of the CDFs. The paper's is 0.0007."),
    ] = 0.002,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Reproduce the paper's figures and tables, and check its claims."""
    from mmsim._paper.claims import disputed
    from mmsim._paper.comparisons import COMPARISONS
    from mmsim._paper.reproduce import reproduce

    items = items or []
    words = ["mmsim", "paper", *items, "--out", str(out), "--precision", f"{precision:g}"]
    entries = reproduce(items, out, precision, workers, scheduler, shlex.join(words))
    for item, entry in entries.items():
        if item in COMPARISONS:
            print(entry.text[-1])
        elif item == "claims":
            print(f"\n{entry.text[0]} These do not plainly hold:")
            for row in disputed(entry):
                line = "{where}. {claim}. Paper: {paper}. Measured: {measured} ({verdict})."
                print(
                    textwrap.fill(
                        line.format(**row), 100, initial_indent="- ", subsequent_indent="  "
                    )
                )
        elif entry.rows:
            print(f"\n{item}")
            print_table(entry.rows)
    print(f"\nEverything is in {out}. Start with report.html.")
