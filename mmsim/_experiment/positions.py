"""A run folder's copy of each site list, which keeps other positions out of a resumed run."""

import logging
from collections.abc import Iterable
from pathlib import Path

from mmsim._errors import InputError
from mmsim._experiment.identity import site_list_id
from mmsim._experiment.record import Record
from mmsim._experiment.terrain import Terrain
from mmsim._files import write_csv
from mmsim._scenario import Layout, SitesLayout

_log = logging.getLogger("mmsim")


def terrain_for_run(layout: Layout, base: Path, folder: Path, record: Record | None) -> Terrain:
    """From the user's file, which must not have changed; or, if it is gone, from the folder."""
    if not (isinstance(layout, SitesLayout) and record):
        return Terrain.of(layout, base)
    known, path = record.site_lists.get(site_list_id(layout)), base / layout.file
    if known and not path.exists():
        terrain = stored_terrain(layout, folder, record)
        _log.warning(f"{path} is missing. The positions kept in {folder} are used.")
        return terrain
    terrain = Terrain.of(layout, base)
    if known and known.fingerprint != terrain.fingerprint:
        raise InputError(
            f"{path}: its positions have changed since the run in {folder} began. "
            "Restore the file, or give another folder with --out."
        )
    return terrain


def stored_terrain(layout: Layout, folder: Path, record: Record) -> Terrain:
    if not isinstance(layout, SitesLayout):
        return Terrain(layout)
    import pandas as pd

    path = _path(folder, layout)
    try:
        known = record.site_lists[site_list_id(layout)]
        sites = pd.read_csv(path).round({"x_m": 3, "y_m": 3})
        terrain = Terrain(layout, sites, known.notes, known.warnings)
        if terrain.fingerprint == known.fingerprint:
            return terrain
    except (OSError, ValueError, KeyError):
        pass
    raise InputError(
        f"{path}: this copy of the positions is damaged or missing. "
        f"Run the experiment again with {layout.file} in place."
    )


def store_positions(terrains: Iterable[Terrain], folder: Path) -> None:
    for terrain in terrains:
        if isinstance(terrain.layout, SitesLayout):
            write_csv(_path(folder, terrain.layout), terrain.sites, float_format=None)


def _path(folder: Path, layout: SitesLayout) -> Path:
    return folder / "positions" / f"{site_list_id(layout)}.csv"
