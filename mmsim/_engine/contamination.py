"""Who hears whom on the pilots.

The *front* is the measured cells' users. The *background* is the users of their co-pilot cells,
dropped and associated like any others. Given the layout and the allocation, the two are
independent, so one background can stand behind several fronts.
"""

import numpy as np

from mmsim._drop import PilotGroup, ranks
from mmsim._engine.jit import kernel
from mmsim._engine.users import Crowd, UserSource


def draw_with_pilots(
    source: UserSource,
    measured: np.ndarray,
    labels: np.ndarray,
    backgrounds: int,
    repeats: int,
    max_users: int,
) -> tuple[Crowd, list[PilotGroup], np.ndarray]:
    """Draw `repeats` fronts on each background: the front, its groups, and each cell's reuse."""
    trials, size = labels.shape
    # With several trials, any cell may turn out to share the pilots.
    audiences = labels[0] if trials == 1 else np.zeros(size, np.int16)
    behind = np.isin(audiences, audiences[measured])
    behind[measured] = False
    front = source.draw(measured, backgrounds * repeats, audiences)
    back = source.draw(np.flatnonzero(behind), backgrounds, audiences)

    trial = np.zeros(front.load.shape, np.int64)
    if trials > 1:
        trial = _least_contaminated(front, back, labels, max_users)
    choice = (trial * (labels.max() + 1) + labels[trial, measured]).ravel()
    groups, reuse = [], np.empty(len(choice))
    for chosen in np.unique(choice):
        which, label = divmod(chosen, labels.max() + 1)
        cells = np.flatnonzero(labels[which] == label)
        columns = cells if trials > 1 else np.arange(len(cells))
        users = np.flatnonzero(np.repeat(choice == chosen, front.load.ravel()))
        groups.append(_group(front, back, cells, columns, users))
        reuse[choice == chosen] = size / len(cells)
    return front, groups, reuse


def _group(
    front: Crowd, back: Crowd, cells: np.ndarray, columns: np.ndarray, users: np.ndarray
) -> PilotGroup:
    """The group of `cells`, whose gains are in these `columns`, for these `users` of the front."""
    repeats = len(front.load) // len(back.load)
    heard = np.zeros((len(back.load), front.load.max(), len(cells)))
    load = np.zeros((len(back.load), len(cells)), np.int64)
    _transmit(back, cells, columns, heard, load)
    heard, load = np.repeat(heard, repeats, axis=0), np.repeat(load, repeats, axis=0)
    stray = _transmit(front, cells, columns, heard, load)
    return PilotGroup(
        users=users,
        gains=front.gains.take(front.rows[users], axis=0).take(columns, axis=1),
        stray=stray[users],
        heard=heard,
        load=load,
        snapshot=front.slot[users] // len(front.cells),
        pilot=ranks(front.load)[users],
    )


def _transmit(
    crowd: Crowd, cells: np.ndarray, columns: np.ndarray, heard: np.ndarray, load: np.ndarray
) -> np.ndarray:
    """Add the pilots and loads of the crowd's users in `cells`; return each user's stray power."""
    member, home = np.isin(crowd.cells, cells), np.searchsorted(cells, crowd.cells)
    load[:, home[member]] = crowd.load[:, member]
    snapshot, position = np.divmod(crowd.slot, max(len(crowd.cells), 1))
    pilot = ranks(crowd.load)
    users = np.flatnonzero(member[position] & (pilot < heard.shape[1]))
    bins, own = snapshot[users] * heard.shape[1] + pilot[users], home[position[users]]
    flat = heard.reshape(-1, len(cells))
    _add_rows(flat, bins, crowd.rows[users], crowd.serving[users], crowd.gains, columns)
    stray = np.zeros(len(pilot))
    stray[users] = flat[bins, own]  # read before the user's own power could swamp it
    flat[bins, own] += crowd.serving[users]
    return stray


def _least_contaminated(
    front: Crowd, back: Crowd, labels: np.ndarray, max_users: int
) -> np.ndarray:
    """For each snapshot and measured cell, the trial with least contamination per base station.

    The measure is that of the paper's Example 15, over the cells that share this cell's pilots.
    """
    trials, size = labels.shape
    own = labels[:, front.cells]
    members = np.zeros((trials, own.max() + 1), np.int64)
    scores = []
    for crowd in (back, front):
        served = ranks(crowd.load) < max_users
        power = np.zeros((crowd.load.size, size))
        rows, serving = crowd.rows[served], crowd.serving[served]
        _add_rows(power, crowd.slot[served], rows, serving, crowd.gains, np.arange(size))
        score = np.zeros((len(crowd.load), *members.shape))
        power = power.reshape(*crowd.load.shape, size)
        _score(score, members, labels, power, crowd.cells, np.empty(size + 1, np.uint32))
        scores.append(score)
    total = scores[0].repeat(len(front.load) // len(back.load), axis=0) + scores[1]
    mean = total / np.maximum(members, 1)
    return np.take_along_axis(mean, own[None], axis=2).argmin(axis=1)


@kernel
def _add_rows(
    sums: np.ndarray,
    bins: np.ndarray,
    rows: np.ndarray,
    serving: np.ndarray,
    gains: np.ndarray,
    columns: np.ndarray,
) -> None:
    """Add each user's absolute gains to its bin."""
    for user in range(len(bins)):
        into, row, scale = sums[bins[user]], gains[rows[user]], serving[user]
        for index in range(len(columns)):
            into[index] += scale * row[np.uint64(columns[index])]


@kernel
def _score(
    score: np.ndarray,
    members: np.ndarray,
    labels: np.ndarray,
    power: np.ndarray,
    cells: np.ndarray,
    group: np.ndarray,
) -> None:
    """Sum `power` [snapshot, cell, site] within each group of each trial, and count its members."""
    for trial in range(members.shape[0]):
        for label in range(members.shape[1]):
            count = 0
            for site in range(labels.shape[1]):
                group[count] = site
                count += labels[trial, site] == label
            members[trial, label] = count
            for position in range(len(cells)):
                if labels[trial, cells[position]] != label:
                    continue
                for snapshot in range(len(power)):
                    row, heard = power[snapshot, position], 0.0
                    for index in range(count):
                        heard += row[group[index]]
                    score[snapshot, trial, label] += heard
