"""Who hears whom on the pilots.

The *front* is the measured cells' users. The *background* is the users of their co-pilot cells,
dropped and associated like any others. Given the layout and the allocation, the two are
independent, so one background can stand behind several fronts. Together they make a *unit*.
"""

from typing import NamedTuple

import numpy as np

from mmsim._drop import Contamination
from mmsim._engine.allocation import find_group
from mmsim._engine.jit import inline, kernel
from mmsim._engine.selection import least_contaminated
from mmsim._engine.users import Crowd, UserSource, group_sizes, one_group


class _Group(NamedTuple):
    """Working space for the cells that share one set of pilots."""

    sites: np.ndarray
    columns: np.ndarray  # where a user's gains to them are
    load: np.ndarray
    own: np.ndarray  # [pilot, member]: what a base station hears of its own user
    behind: np.ndarray  # ... of the background's other users
    ahead: np.ndarray  # ... of the front's


def draw_with_pilots(
    source: UserSource,
    measured: np.ndarray,
    labels: np.ndarray,
    backgrounds: int,
    repeats: int,
    max_users: int,
) -> tuple[Crowd, Contamination, np.ndarray]:
    """Draw `backgrounds` on each realisation, and `repeats` fronts on each background.

    Return the front, its contamination, and the reuse factor of each of its cells.
    """
    layouts, trials, size = labels.shape
    # With several trials, any cell may turn out to share the pilots.
    groups = labels[:, 0] if trials == 1 else one_group(source.placements)
    in_use = np.zeros((layouts, groups.max() + 2), bool)  # the last column is for label -1
    in_use[np.nonzero(measured)[0], groups[measured]] = True
    behind = np.take_along_axis(in_use, groups, axis=1) & ~measured
    front = source.draw(measured, backgrounds * repeats, groups)
    back = source.draw(behind, backgrounds, groups)

    layout, trial = front.snapshot // (backgrounds * repeats), np.zeros_like(front.snapshot)
    if trials > 1:
        trial = least_contaminated(front, back, labels, max_users)
    allocation, labels = layout * trials + trial, labels.reshape(-1, size)
    label = labels[allocation, front.site]
    used, which = np.unique(allocation, return_inverse=True)
    members = group_sizes(labels[used])[which, label]

    width, pilots = members.max(), front.load.max()
    found = Contamination(
        stray=np.zeros(len(front.rows)),
        gains=np.zeros((len(front.rows), width), np.float32),
        heard=np.zeros((len(front.rows), width), np.float32),
        load=np.zeros((len(front.load), width), np.int32),
    )
    group = _Group(*np.zeros((3, size + 1), np.uint32), *np.zeros((3, pilots, width)))
    order = np.lexsort((label, allocation, front.snapshot // repeats))
    cells = front.cell_numbers(layouts * backgrounds * repeats, size)
    _listen(front, cells, back, back.cell_numbers(layouts * backgrounds, size), labels, allocation,
            order, trials > 1, group, found)  # fmt: skip
    return front, found, source.placements.sizes[layout] / members


@inline
def _transmit(crowd: Crowd, cells: np.ndarray, group: _Group, size: int, heard: np.ndarray) -> None:
    """Fill `heard` with the pilots of the group's users in one snapshot of the crowd."""
    for pilot in range(len(heard)):
        for listener in range(size):
            heard[pilot, listener] = 0
    for member in range(size):
        cell = cells[group.sites[member]]
        if cell < 0:
            continue
        group.load[member] = crowd.load[cell]
        for pilot in range(min(crowd.load[cell], len(heard))):
            user = crowd.first[cell] + pilot
            into, gains, serving = heard[pilot], crowd.gains[crowd.rows[user]], crowd.serving[user]
            group.own[pilot, member] = serving
            for listener in range(size):
                into[listener] += serving * gains[group.columns[listener]]


@inline
def _note(front: Crowd, cell: int, group: _Group, size: int, found: Contamination) -> None:
    """Write down what the group's base stations hear on the pilots of one measured cell."""
    for member in range(size):
        found.load[cell, member] = group.load[member]
    for pilot in range(front.load[cell]):
        user = front.first[cell] + pilot
        gains, scale = front.gains[front.rows[user]], 1 / front.serving[user]
        for member in range(size):
            stray = group.behind[pilot, member] + group.ahead[pilot, member]
            if group.sites[member] == front.site[cell]:
                found.stray[user] = stray * scale
            elif pilot < group.load[member]:
                found.gains[user, member] = gains[group.columns[member]]
                found.heard[user, member] = (stray + group.own[pilot, member]) * scale


@kernel
def _listen(
    front: Crowd,
    front_cells: np.ndarray,
    back: Crowd,
    back_cells: np.ndarray,
    labels: np.ndarray,
    allocation: np.ndarray,
    order: np.ndarray,
    whole_rows: bool,
    group: _Group,
    found: Contamination,
) -> None:
    """Visit the front's cells in an `order` that keeps those of one unit and group together."""
    repeats = len(front_cells) // len(back_cells)
    current, snapshot, size = (-1, -1, -1), -1, 0
    for cell in order:
        row = allocation[cell]
        unit, label = front.snapshot[cell] // repeats, int(labels[row, front.site[cell]])
        if unit != current[0] or row != current[1] or label != current[2]:
            current, snapshot = (unit, row, label), -1
            size = find_group(labels[row], label, group.sites)
            for member in range(size):
                group.columns[member] = group.sites[member] if whole_rows else member
            _transmit(back, back_cells[unit], group, size, group.behind)
        if front.snapshot[cell] != snapshot:
            snapshot = front.snapshot[cell]
            _transmit(front, front_cells[snapshot], group, size, group.ahead)
        _note(front, cell, group, size, found)
