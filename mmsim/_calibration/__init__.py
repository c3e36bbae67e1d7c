"""Judging another simulator's output, and sizing its network. docs/calibration.md has the rules."""

from mmsim._calibration.cells import least_cells
from mmsim._calibration.judge import calibrate
from mmsim._calibration.result import Calibration

__all__ = ["Calibration", "calibrate", "least_cells"]
