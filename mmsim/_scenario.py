"""The validated, immutable description of a network. No I/O.

The docstring under each key is its entry in the reference page and in the JSON Schema.
"""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, ValidationError, model_validator

from mmsim import _lattice
from mmsim._errors import InputError
from mmsim._schema import BadKey, Settings, Variant, explain, kind_of

MAX_CELLS = 20_000
MAX_ANTENNAS = 100_000
MAX_USERS_PER_CELL = 10_000


class _Layout(Variant):
    """A kind of `layout`."""


class HexLayout(_Layout):
    """A hexagonal lattice. Users are uniform over the union of its hexagons."""

    kind: Literal["hex"] = "hex"
    cells: int = Field(499, ge=1, le=MAX_CELLS)
    """The number of cells: the lattice points nearest the origin."""
    density_per_km2: float | None = Field(None, ge=1e-6, le=1e6)
    """Base stations per km². It is 1 unless this or `isd_m` is given. Matters only with noise."""
    isd_m: float | None = Field(None, ge=1, le=1e6)
    """The inter-site distance in metres, in place of `density_per_km2`."""
    wrap_around: bool = False
    """Join opposite edges. `cells` must then tile the plane: 7, 19, 37, 57, 61, ..., 499."""
    observe: Literal["central", "all"] = "central"
    """The cells whose users are measured."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.density_per_km2 is not None and self.isd_m is not None:
            raise BadKey("isd_m", "give either isd_m or density_per_km2, not both.")
        if self.wrap_around and not _lattice.generators(self.cells):
            below, above = _lattice.nearest_cluster_sizes(self.cells)
            raise BadKey("cells", f"{self.cells} cells cannot wrap around. Use {below} or {above}.")
        return self

    @property
    def density(self) -> float:
        """Base stations per km², from whichever key gives it."""
        if self.isd_m is not None:
            return 2 / math.sqrt(3) / (self.isd_m / 1000) ** 2
        return self.density_per_km2 or 1.0


class PppLayout(_Layout):
    """One base station at the origin and a Poisson process in a disc, redrawn every snapshot."""

    kind: Literal["ppp"] = "ppp"
    cells: int = Field(500, ge=1, le=MAX_CELLS)
    """The mean number of base stations around the central one."""
    density_per_km2: float = Field(1.0, ge=1e-6, le=1e6)
    """Base stations per km². Matters only with noise."""
    observe: Literal["central", "all"] = "central"
    """The cells whose users are measured."""

    @property
    def density(self) -> float:
        """Base stations per km²."""
        return self.density_per_km2


class SiteFilter(Settings):
    """Keep the rows that have one value in one column, such as one operator's."""

    column: str
    """The column's name."""
    value: str
    """The value to keep. Letter case and surrounding spaces do not matter."""


class SitesLayout(_Layout):
    """A real deployment, read from a site list."""

    kind: Literal["sites"] = "sites"
    file: str
    """A CSV, XLSX or GeoJSON file, relative to the experiment file."""
    observe: Literal["interior", "all"] = "interior"
    """The cells whose users are measured."""
    latitude: str | None = None
    """The column of latitudes, where its name is not a usual one."""
    longitude: str | None = None
    """The column of longitudes."""
    lat_lon: str | None = None
    """A column that holds latitude, then longitude, in one cell."""
    x: str | None = None
    """The column of eastings."""
    y: str | None = None
    """The column of northings."""
    unit: Literal["auto", "m", "km"] = "auto"
    """The unit of `x` and `y`. `auto` stops if the file leaves it in doubt."""
    sheet: str | None = None
    """The sheet of a workbook."""
    encoding: str | None = None
    """The text encoding, such as `cp1252`, where the file leaves it in doubt."""
    filter: SiteFilter | None = None
    """Keep only some rows."""
    centre: tuple[float, float] | None = None
    """With `radius_km`: `[latitude, longitude]`, or `[x, y]` in the file's unit."""
    radius_km: float | None = Field(None, gt=0, le=1000)
    """Keep only the sites this near to `centre`."""
    merge_m: float = Field(10.0, ge=0, le=10_000)
    """Rows within this many metres of each other share a mast and become one site."""
    max_gap_m: float | None = Field(None, gt=0, le=1e7)
    """Users fill the gaps between sites up to this width. The default follows the sites."""
    border_m: float | None = Field(None, ge=0, le=1e7)
    """A site this far inside the users' region is interior. The default follows the sites."""

    @model_validator(mode="before")
    @classmethod
    def _path_as_text(cls, given: Any) -> Any:
        if isinstance(given, dict) and hasattr(given.get("file"), "__fspath__"):
            return {**given, "file": str(given["file"])}
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        for pair in (("latitude", "longitude"), ("x", "y"), ("centre", "radius_km")):
            for given, missing in (pair, pair[::-1]):
                if getattr(self, given) is not None and getattr(self, missing) is None:
                    raise BadKey(missing, f"it must come with {given}. Add it.")
        named = [key for key in ("latitude", "lat_lon", "x") if getattr(self, key) is not None]
        if len(named) > 1:
            raise BadKey(named[1], f"{named[0]} already names the positions. Remove one.")
        return self


class Channel(Settings):
    """Power-law path loss, with lognormal shadowing that is independent on every link."""

    path_loss_exponent: float = Field(4.0, gt=2, le=10)
    """The exponent η of the path loss."""
    shadowing_db: float = Field(0.0, ge=0, le=30)
    """The standard deviation of the shadowing, in dB."""


class Users(Settings):
    """How many users a cell serves."""

    kind: Literal["fixed", "poisson"] = "fixed"
    """`fixed`: exactly `per_cell`. `poisson`: those of a Poisson process who pick the cell."""
    per_cell: float = Field(10.0, gt=0, le=MAX_USERS_PER_CELL)
    """K, a whole number, when fixed. The mean per base station when Poisson."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.kind == "fixed" and not self.per_cell.is_integer():
            raise BadKey(
                "per_cell", f"{self.per_cell} is not whole. Round it, or use kind poisson."
            )
        return self


class _Pilots(Variant):
    """A kind of `pilots`."""


class OrthogonalPilots(_Pilots):
    """No pilot contamination."""

    kind: Literal["orthogonal"] = "orthogonal"


class ReusePilots(_Pilots):
    """A regular reuse pattern on the hexagonal lattice."""

    kind: Literal["reuse"] = "reuse"
    factor: int = Field(7, ge=1, le=1000)
    """The cells in a cluster: 1, 3, 4, 7, 9, 12, 13, ..."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not _lattice.generators(self.factor):
            below, above = _lattice.nearest_cluster_sizes(self.factor)
            raise BadKey("factor", f"no pattern has factor {self.factor}. Use {below} or {above}.")
        return self


class RandomPilots(_Pilots):
    """Each base station takes one of `factor` pilot sets at random."""

    kind: Literal["random"] = "random"
    factor: int = Field(7, ge=1, le=1000)
    """The number of pilot sets."""
    trials: int = Field(1, ge=1, le=10_000)
    """Draw this many allocations, and give a measured cell its least contaminated one."""


class PlannedPilots(_Pilots):
    """Pilot sets planned from the positions, to keep strong mutual interferers apart."""

    kind: Literal["planned"] = "planned"
    factor: int = Field(7, ge=1, le=1000)
    """The number of pilot sets."""


class LinkBudget(Settings):
    """Forward and pilot noise. The defaults are those of the paper's Example 13."""

    tx_power_dbm: float = Field(47.8, ge=-100, le=200)
    """A base station's total transmit power."""
    pilot_power_dbm: float = Field(27.8, ge=-100, le=200)
    """A user's pilot power."""
    bandwidth_hz: float = Field(20e6, ge=1, le=1e12)
    """The noise bandwidth."""
    noise_psd_dbm_hz: float = Field(-174.0, ge=-300, le=-100)
    """The noise power spectral density."""
    user_noise_figure_db: float = Field(7.0, ge=0, le=50)
    """Adds to the forward noise."""
    bs_noise_figure_db: float = Field(3.0, ge=0, le=50)
    """Adds to the pilot noise."""
    antenna_gain_db: float = Field(6.0, ge=-50, le=50)
    """Adds to every link, in both directions."""
    path_gain_1km_db: float = Field(-128.0, ge=-250, le=0)
    """The path gain at 1 km: a negative number."""

    @property
    def forward_noise(self) -> float:
        """The user's noise power over the power received from 1 km without shadowing."""
        return self._noise_over(self.tx_power_dbm, self.user_noise_figure_db)

    @property
    def pilot_noise(self) -> float:
        """The base station's noise power over a pilot received from 1 km without shadowing."""
        return self._noise_over(self.pilot_power_dbm, self.bs_noise_figure_db)

    def _noise_over(self, power_dbm: float, noise_figure_db: float) -> float:
        received_dbm = power_dbm + self.antenna_gain_db + self.path_gain_1km_db
        noise_dbm_hz = self.noise_psd_dbm_hz + noise_figure_db
        return self.bandwidth_hz * 10 ** ((noise_dbm_hz - received_dbm) / 10)


Layout = Annotated[
    Annotated[HexLayout, Tag("<hex>")]
    | Annotated[PppLayout, Tag("<ppp>")]
    | Annotated[SitesLayout, Tag("<sites>")],
    Discriminator(lambda given: kind_of(given, "hex")),
]
Pilots = Annotated[
    Annotated[OrthogonalPilots, Tag("<orthogonal>")]
    | Annotated[ReusePilots, Tag("<reuse>")]
    | Annotated[RandomPilots, Tag("<random>")]
    | Annotated[PlannedPilots, Tag("<planned>")],
    Discriminator(lambda given: kind_of(given, "orthogonal")),
]
_BLOCKS: dict[str, Sequence[type[Settings]]] = {
    "layout": _Layout.__subclasses__(),
    "channel": [Channel],
    "users": [Users],
    "pilots": _Pilots.__subclasses__(),
    "link_budget": [LinkBudget],
}


class Scenario(Settings):
    """A network and how it transmits: the `scenario:` mapping of an experiment file."""

    layout: Layout = HexLayout()
    """Where the base stations are."""
    channel: Channel = Channel()
    """Path loss and shadowing."""
    antennas: int = Field(100, ge=1, le=MAX_ANTENNAS)
    """The antennas of a base station."""
    users: Users = Users()
    """The load."""
    pilots: Pilots = OrthogonalPilots()
    """Which cells share pilots."""
    precoder: Literal["conjugate", "zf"] = "conjugate"
    """Conjugate beamforming or zero-forcing."""
    power: Literal["uniform", "equal"] = "uniform"
    """`uniform`: the same power for each user of a cell. `equal`: the same SINR."""
    weighting: Literal["cell", "user"] = "cell"
    """`cell`: each non-empty cell counts once, as in the paper. `user`: each user counts once."""
    link_budget: LinkBudget | None = None
    """Noise. Without this key there is none; `{}` takes every default."""
    coherence_symbols: int | None = Field(None, ge=1, le=10**9)
    """Symbols per fading block. Adds the spectral efficiency net of pilot overhead."""

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise explain(error) from None

    @property
    def max_users(self) -> int:
        """The most users that a cell can serve."""
        return self.antennas - (self.precoder == "zf")

    def replace(self, **keys: Any) -> "Scenario":
        """A validated copy with other values for some top-level keys."""
        return Scenario(**{**dict(self), **keys})

    @classmethod
    def _unknown(cls, key: Any, value: Any) -> str:
        for name, blocks in _BLOCKS.items():
            inner = str(key).removeprefix(f"{name}.")
            if key != "kind" and any(inner in block.model_fields for block in blocks):
                return (
                    f"it belongs under `{name}:`. Write {name}: {{{inner}: ...}}, or "
                    f"{name}.{inner} in a sweep or with --set."
                )
        return super()._unknown(key, value)

    @model_validator(mode="after")
    def _check_load(self) -> Self:
        least = int(self.users.per_cell) if self.users.kind == "fixed" else 1
        if least > self.max_users:
            raise BadKey(
                "antennas",
                f"{self.antennas} cannot serve {least} users with precoder {self.precoder}. Give "
                f"at least {least + self.antennas - self.max_users}, or lower users.per_cell.",
            )
        return self

    @model_validator(mode="after")
    def _check_reuse(self) -> Self:
        layout, pilots = self.layout, self.pilots
        if pilots.kind != "reuse":
            return self
        if layout.kind != "hex":
            raise BadKey("pilots.kind", "reuse needs layout kind hex. Use planned or random.")
        if layout.wrap_around and not _lattice.reuse_generator(pilots.factor, layout.cells):
            raise BadKey(
                "pilots.factor",
                f"a pattern of {pilots.factor} does not wrap around {layout.cells} cells. "
                f"Use {19 * pilots.factor} cells, or pilots kind planned.",
            )
        return self


def checked(scenario: Scenario) -> Scenario:
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"scenario: a {type(scenario).__name__} is not allowed. Give mmsim.Scenario(**keys)."
        )
    return scenario
