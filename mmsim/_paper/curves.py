"""What the CDF figures share: their axes, and the table of what they plot."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from mmsim._files import write_csv

_LEVELS_PER_DB = 20


def frame(ax: Axes, span_db: tuple[float, float], ratio: str = "SIR") -> np.ndarray:
    """Set up the axes, and give the levels in dB to plot at."""
    ax.set(xlim=span_db, ylim=(0, 1), xlabel=f"{ratio} (dB)", ylabel="CDF")
    ax.xaxis.set_major_locator(MaxNLocator(11, steps=[1, 2, 5, 10], integer=True))
    low, high = (round(end * _LEVELS_PER_DB) for end in span_db)
    return np.arange(low, high + 1) / _LEVELS_PER_DB


def curve(
    power: str, name: str, grid: np.ndarray, cdf: np.ndarray, stderr: np.ndarray | None = None
) -> pd.DataFrame:
    """An analytic curve has no `stderr`."""
    columns = {"power": power, "curve": name, "sinr_db": grid, "cdf": cdf}
    return pd.DataFrame(columns | {"cdf_stderr": np.nan if stderr is None else stderr})


def write_curves(stem: Path, curves: list[pd.DataFrame]) -> None:
    write_csv(stem.with_suffix(".csv"), pd.concat(curves).round(7), "%.7g")
