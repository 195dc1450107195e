"""The bands, layers and colours, so that no client has to repeat them."""

from fastapi import APIRouter
from pydantic import BaseModel, computed_field

from microwaveprop.answers.paths.losses import LABELS
from microwaveprop.answers.stations.antennas import typical_antennas
from microwaveprop.base.geo.towns import TOWNS_CREDIT, Town, towns
from microwaveprop.present.style.layers import LAYERS
from microwaveprop.present.style.strengths import STRENGTH_COLOURS
from microwaveprop.science.scoring.bands import BANDS
from microwaveprop.science.scoring.tiers import TIERS
from microwaveprop.science.scoring.weights import FACTOR_LABELS
from microwaveprop.web.dependencies import ServiceParam

router = APIRouter(prefix="/v1", tags=["maps"])


class Entry(BaseModel, from_attributes=True):
    name: str


class AntennaEntry(Entry):
    """Its name can be given as a gain."""

    gain_dbi: float


class BandEntry(Entry):
    label: str
    frequency_ghz: float
    calibrated: bool

    @computed_field  # type: ignore[prop-decorator]
    @property
    def antennas(self) -> list[AntennaEntry]:
        typical = typical_antennas(self.frequency_ghz)
        return [AntennaEntry(name=name, gain_dbi=dbi) for name, dbi in typical.items()]


class TierEntry(Entry):
    lowest: int
    highest: int
    colour: str


class LayerEntry(Entry):
    title: str
    unit: str
    by_band: bool
    nothing: str | None
    stops: list[tuple[float, str]]


class BaseMap(Entry):
    tiles: str
    credit: str


class Catalog(BaseModel):
    bands: list[BandEntry]
    tiers: list[TierEntry]
    layers: list[LayerEntry]
    factors: dict[str, str]
    losses: dict[str, str]
    base_maps: list[BaseMap]
    strengths: dict[str, str]  # of an opening, each with its colour


class Towns(BaseModel):
    credit: str
    towns: list[Town]


@router.get("/towns")
def list_towns() -> Towns:
    """Towns to label a map with, largest first: name, latitude, longitude and population."""
    return Towns(credit=TOWNS_CREDIT, towns=towns())


@router.get("/catalog")
def catalog(service: ServiceParam) -> Catalog:
    """The bands, the tiers, and each layer's legend."""
    settings = service.settings
    base_maps = [
        BaseMap(name="streets", tiles=settings.street_tiles, credit=settings.street_credit),
        BaseMap(name="imagery", tiles=settings.imagery_tiles, credit=settings.imagery_credit),
    ]
    return Catalog(
        bands=[BandEntry.model_validate(band) for band in BANDS],
        tiers=[TierEntry(**tier._asdict()) for tier in TIERS],
        layers=[LayerEntry.model_validate(layer) for layer in LAYERS.values()],
        factors=FACTOR_LABELS,
        losses=LABELS,
        strengths=STRENGTH_COLOURS,
        base_maps=[each for each in base_maps if each.tiles],
    )
