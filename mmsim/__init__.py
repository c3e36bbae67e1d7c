"""Monte-Carlo simulator of the massive-MIMO cellular downlink, under exact analytic curves."""

from mmsim._errors import InputError
from mmsim._scenario import Scenario

__all__ = ["InputError", "Scenario"]
