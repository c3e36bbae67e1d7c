"""A row of the benchmark's Markdown table."""

from dataclasses import dataclass
from typing import NamedTuple

HEADER = "| Measure | Ratio | Target | Result | Of the limit | From |\n|---|--:|---|---|--:|---|"


class Target(NamedTuple):
    text: str
    low: float
    high: float


def at_least(bound: float) -> Target:
    return Target(f">= {bound:,g}", bound, float("inf"))


def under(bound: float) -> Target:
    return Target(f"< {bound:,g}", 0, bound)


def about(value: float) -> Target:
    return Target(f"{value:g}, within 10%", 0.9 * value, 1.1 * value)


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


@dataclass(frozen=True)
class Row:
    """The ratio of `value` to `baseline`, both in `unit`."""

    label: str
    value: float
    baseline: float
    unit: str
    target: Target | None = None
    of_limit: float | None = None  # the time of one row of links per measured user, over ours

    def __str__(self) -> str:
        ratio, target = self.value / self.baseline, self.target
        cells = (
            self.label,
            figure(ratio),
            target.text if target else "",
            "" if not target else "met" if target.low <= ratio < target.high else "**missed**",
            f"{self.of_limit:.0%}" if self.of_limit else "",
            f"{figure(self.value)} / {figure(self.baseline)} {self.unit}",
        )
        return f"| {' | '.join(cells)} |"
