"""mmsim design cells"""

from dataclasses import asdict
from typing import Annotated

import typer

from mmsim._cli.common import AsJson, OptionalFile, Overrides, Workers, print_json, warn


def cells(
    file: OptionalFile = None,
    tolerance_db: Annotated[float, typer.Option(help="The gap allowed at a percentile.")] = 0.5,
    exponent: Annotated[
        float | None, typer.Option(help="The path-loss exponent. Default: the scenario's.")
    ] = None,
    shadowing_db: Annotated[
        float | None, typer.Option(help="The shadowing, in dB. Default: the scenario's.")
    ] = None,
    wrap_around: Annotated[
        bool | None, typer.Option(help="Join opposite edges. Default: the scenario's.")
    ] = None,
    overrides: Overrides = None,
    seed: Annotated[int, typer.Option(help="The seed of the simulations.")] = 1,
    workers: Workers = None,
    as_json: AsJson = False,
) -> None:
    """The least cells whose SIR percentiles are near to the infinite network's."""
    from mmsim._calibration import least_cells
    from mmsim._experiment.experiment import read_scenario

    given = {"channel.path_loss_exponent": exponent, "channel.shadowing_db": shadowing_db}
    settings = [f"{key}={value}" for key, value in given.items() if value is not None]
    if wrap_around is not None:  # the scenario's own size is not used, and may not wrap
        settings += [f"layout.wrap_around={str(wrap_around).lower()}", "layout.cells=7"]
    scenario = read_scenario(file, [*(overrides or []), *settings])
    if scenario.link_budget is not None:
        warn("The answer is for the SIR, so the scenario's noise is left out.")
    count = least_cells(scenario, tolerance_db, seed=seed, workers=workers)
    if as_json:
        print_json(asdict(count))
        return
    layout, channel = scenario.layout, scenario.channel
    form = "Poisson cells" if layout.kind == "ppp" else "hexagonal cells"
    if layout.kind == "hex":
        form += " with wrap-around" if layout.wrap_around else " without wrap-around"
    measured = "all cells" if layout.observe == "all" else "the central cell"
    print(
        f"{count.cells:,} {form} keep the SIR within {tolerance_db:g} dB of an infinite network's.",
        f"That is for an exponent of {channel.path_loss_exponent:g} and "
        f"{channel.shadowing_db:g} dB of shadowing, with {measured} measured.",
        f"Simulated from 5% to 95%, the largest gap is {count.gap_db:.2f} dB at "
        f"{count.percentile}%, with a standard error of {count.gap_stderr_db:.3f} dB.",
        sep="\n",
    )
