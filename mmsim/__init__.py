"""Monte-Carlo simulator of the massive-MIMO cellular downlink, under exact analytic curves.

The names in `__all__` are the whole public interface. Each is imported at its first use, so that
the theory does not wait for the compiler, nor a simulation for the plotting library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mmsim._version import __version__

if TYPE_CHECKING:
    from mmsim._analytic import least_antennas, most_users, s_star, single_user_sir, theory
    from mmsim._calibration import calibrate, least_cells
    from mmsim._errors import InputError
    from mmsim._experiment.simulate import simulate
    from mmsim._report.plots import plot_cdf, plot_map, plot_metric
    from mmsim._run import load, run
    from mmsim._scenario import Scenario

__all__ = [
    "InputError",
    "Scenario",
    "__version__",
    "calibrate",
    "least_antennas",
    "least_cells",
    "load",
    "most_users",
    "plot_cdf",
    "plot_map",
    "plot_metric",
    "run",
    "s_star",
    "simulate",
    "single_user_sir",
    "theory",
]

_HOMES = {
    "_analytic": ("least_antennas", "most_users", "s_star", "single_user_sir", "theory"),
    "_calibration": ("calibrate", "least_cells"),
    "_errors": ("InputError",),
    "_experiment.simulate": ("simulate",),
    "_report.plots": ("plot_cdf", "plot_map", "plot_metric"),
    "_run": ("load", "run"),
    "_scenario": ("Scenario",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"mmsim.{home}"), name)
    raise AttributeError(f"module 'mmsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
