"""Settings, from the environment or a `.env` file, each prefixed with MICROWAVEPROP_."""

import difflib
import logging
import os
import re
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from dotenv import dotenv_values
from pydantic import (
    Field,
    SecretStr,
    ValidationError,
    ValidationInfo,
    create_model,
    field_validator,
)
from pydantic_settings import BaseSettings, SettingsConfigDict

from microwaveprop.base.errors import InputError, clause, quoted
from microwaveprop.base.geo.grid import CONUS, WORLD, Grid, box_grid, parse_region
from microwaveprop.base.times import parse_leads
from microwaveprop.inputs.models import MODELS
from microwaveprop.inputs.models.description import Bandwidth, Levels, Model, Plan

PREFIX = "MICROWAVEPROP_"
_USUAL = (*MODELS, "rtma", "asos", "nexrad", "raob", "snmp", "iemre", "solar", "contacts")
FEED_NAMES = ("pskreporter",)  # sources that are off unless they are named
SOURCE_NAMES = (*_USUAL, *FEED_NAMES)
_ALL_SOURCES = (*_USUAL, "narr")  # NARR has no job of its own
DEMO_STEP_DEG, _DEMO_FINE_CELLS = 1.0, 20_000


def _default_home() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "microwaveprop"


def _check_address(url: str, is_broker: bool = False) -> None:
    """Raise ValueError for a bad address, without repeating it, since it may hold a password."""
    with suppress(ValueError):
        parts = urlsplit(url)
        schemes = ("s3", "http", "https", *(("mqtt", "mqtts") if is_broker else ()))
        remote = parts.scheme in schemes and parts.hostname and parts.port != 0
        # False if a / or # in the password cut it.
        whole = url.count("@") == parts.netloc.count("@")
        if (remote and whole) or parts.scheme == "file" or "://" not in url:
            return
    if is_broker:
        raise ValueError("it is not an mqtt:// or mqtts:// address")
    raise ValueError(
        "it is not an s3:// bucket, an http(s):// address or a folder "
        "(write a stray @, / or # as %40, %2F or %23)"
    )


_model_urls: dict[str, Any] = {f"{name}_url": (str, each.url) for name, each in MODELS.items()}
_model_keys: dict[str, Any] = {f"{name}_key": (str, each.key) for name, each in MODELS.items()}
if TYPE_CHECKING:
    _ModelSettings = BaseSettings
else:
    _ModelSettings = create_model(
        "_ModelSettings", __base__=BaseSettings, **_model_urls, **_model_keys
    )


class Settings(_ModelSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX,
        env_file=".env",
        env_file_encoding="utf-8-sig",
        env_ignore_empty=True,
        extra="ignore",
        frozen=True,
    )

    home: Path = Field(default_factory=_default_home)
    database_url: SecretStr | None = None
    postgres_bin: Path | None = None
    demo: bool = False
    hours: str = "0-18"
    levels: Levels = "native"
    region: str = "world"
    bandwidth: Bandwidth = "normal"
    processes: int | None = Field(None, ge=1, le=64)
    sources: str = ",".join(_ALL_SOURCES)
    retention_hours: int = Field(48, ge=1, le=100_000)
    signal_retention_days: int = Field(400, ge=1, le=36_500)
    links_file: Path | None = None
    iemre_places: str = ""
    terrain_cache_mb: int = Field(2000, ge=30)
    weights_file: Path | None = None
    enrich_mb_per_day: float = Field(5000, ge=0)
    dask_scheduler: str | None = None
    notify_url: SecretStr | None = None
    poll_seconds: float = Field(15, gt=0, le=60)

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    public_address: str = ""  # of the page, for the links in messages
    requests_per_minute: int = Field(300, ge=1)
    # Base maps, which the visitor's browser fetches when it is asked to.
    street_tiles: str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    street_credit: str = "© OpenStreetMap contributors"
    imagery_tiles: str = (
        "https://basemap.nationalmap.gov/arcgis/rest/services/USGSImageryOnly/MapServer"
        "/tile/{z}/{y}/{x}"
    )
    imagery_credit: str = "Imagery: USGS The National Map"

    narr_url: str = "https://www.ncei.noaa.gov/data"
    rtma_url: str = "s3://noaa-rtma-pds"
    iem_url: str = "https://mesonet.agron.iastate.edu"
    metar_url: str = "https://aviationweather.gov"
    solar_url: str = "https://kp.gfz.de"
    wspr_url: str = "https://db1.wspr.live"
    pskreporter_url: str = "mqtts://mqtt.pskreporter.info:1884"
    terrain_url: str = "https://elevation-tiles-prod.s3.amazonaws.com/skadi"
    relief_url: str = ""  # by default, the folder `terrarium` beside the terrain's tiles
    open_meteo_url: str = "https://api.open-meteo.com"
    opentopodata_url: str = "https://api.opentopodata.org"
    callook_url: str = "https://callook.info"
    arcgis_url: str = "https://geocode.arcgis.com"
    photon_url: str = "https://photon.komoot.io"
    nominatim_url: str = ""  # its usage policy is the operator's to accept
    repeaterbook_url: str = "https://www.repeaterbook.com"
    repeaterbook_token: SecretStr | None = None
    repeaterbook_user_agent: str = ""  # the one that was registered with the token
    s3_endpoint_url: str | None = None

    @field_validator("home", "postgres_bin", "links_file", "weights_file")
    @classmethod
    def _absolute(cls, path: Path | None) -> Path | None:
        try:
            return path and path.expanduser().absolute()
        except RuntimeError:
            raise ValueError("the user after its ~ is not known") from None

    @field_validator("*")
    @classmethod
    def _addressable(cls, value: Any, info: ValidationInfo) -> Any:
        if (info.field_name or "").endswith("_url") and isinstance(value, str):
            _check_address(value, info.field_name == "pskreporter_url")
        return value

    @field_validator(*_model_keys)
    @classmethod
    def _a_pattern(cls, key: str, info: ValidationInfo) -> str:
        MODELS[(info.field_name or "").removesuffix("_key")].check_key(key)
        return key

    @field_validator("repeaterbook_user_agent")
    @classmethod
    def _fit_for_a_header(cls, text: str) -> str:
        if not (text.isascii() and text.isprintable()):
            raise ValueError("it must be one line of plain ASCII")
        return text.strip()

    @field_validator("public_address")
    @classmethod
    def _a_page(cls, address: str) -> str:
        if address and not re.fullmatch(r"https?://[^\s#?]+", address):
            raise ValueError("it is not an address like https://tropo.example.org")
        return address

    @field_validator("hours")
    @classmethod
    def _readable(cls, hours: str) -> str:
        parse_leads(hours)
        return hours

    @field_validator("region")
    @classmethod
    def _on_the_earth(cls, region: str) -> str:
        region = region.strip().lower()
        if region == CONUS.name:
            raise ValueError("HRRR fills the CONUS grid; give world, none or south,west,north,east")
        if region != "none":
            parse_region(region)
        return region

    @field_validator("sources")
    @classmethod
    def _known(cls, sources: str) -> str:
        names = [name for name in re.split(r"[\s,]+", sources.lower()) if name not in ("", "none")]
        known = (*_ALL_SOURCES, *FEED_NAMES)
        if unknown := [name for name in names if name not in (*known, "all")]:
            raise ValueError(f"{quoted(unknown[0])} is not one of {', '.join(known)}")
        return ",".join(",".join(_ALL_SOURCES) if name == "all" else name for name in names)

    def url_of(self, model: Model) -> str:
        return str(getattr(self, f"{model.source}_url"))

    def key_of(self, model: Model) -> str:
        return str(getattr(self, f"{model.source}_key", model.key))

    def grid_of(self, model: Model) -> Grid:
        """A worldwide model fills only the region that is asked for."""
        if model.grid == WORLD and self.region != "none":
            grid = parse_region(self.region)
            if self.demo and grid.cells > _DEMO_FINE_CELLS:  # so that a week fills quickly
                return box_grid(grid.south, grid.west, grid.north, grid.east, DEMO_STEP_DEG)
            return grid
        return model.grid

    @property
    def planned_grids(self) -> tuple[Grid, ...]:
        """Those that the models' jobs fill."""
        return tuple(self.grid_of(model) for name, model in MODELS.items() if self.uses(name))

    def levels_of(self, model: Model) -> Levels:
        """The kind of levels in the settings if the model has it, and otherwise the model's own."""
        return self.levels if self.levels in model.levels else next(iter(model.levels))

    def plan_of(self, model: Model) -> Plan:
        """What the model's job fetches. The HOURS setting applies only to the finest model."""
        plan = model.plans[self.bandwidth]
        if "hours" in self.model_fields_set and model.grid == CONUS:
            return replace(plan, leads=self.leads)
        return plan

    def retention_of(self, model: Model) -> timedelta:
        """How long a model's past hours are kept.

        A grid of the whole world defaults to one day, because each day takes half a gigabyte.
        """
        if "retention_hours" not in self.model_fields_set and self.grid_of(model) == WORLD:
            return timedelta(days=1)
        return timedelta(hours=self.retention_hours)

    def allows(self, source: str) -> bool:
        return source in self.sources.split(",")

    def uses(self, source: str) -> bool:
        """Whether the source's job runs."""
        needs: dict[str, object] = {"snmp": self.links_file, "iemre": self.iemre_places}
        needs |= {name: self.region != "none" for name, m in MODELS.items() if m.grid == WORLD}
        needs |= dict.fromkeys(FEED_NAMES, not self.demo)
        needs["rtma"] = self.bandwidth != "light" or "sources" in self.model_fields_set
        return self.allows(source) and bool(needs.get(source, True))

    @property
    def rtma_every(self) -> timedelta:
        """How often an RTMA analysis is fetched.

        An analysis arrives 20 minutes late, and the nowcast ignores any that is over an hour old.
        """
        return timedelta(minutes=15 if self.bandwidth == "full" else 30)

    @property
    def page_address(self) -> str:
        """Where a message's reader finds the page. It ends in a slash."""
        host = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(self.host, self.host)
        return (self.public_address or f"http://{host}:{self.port}").rstrip("/") + "/"

    @property
    def leads(self) -> list[int]:
        return parse_leads(self.hours)

    def for_workers(self) -> "Settings":
        """A copy without the secrets, which a worker on another machine does not need."""
        return self.model_copy(
            update=dict.fromkeys(("database_url", "repeaterbook_token", "notify_url"))
        )

    def for_demo(self) -> "Settings":
        """The same settings with a database of its own, and a folder in place of every service."""
        home = self.home / "demo"
        services = {
            name: str(home / "sources" / name.removesuffix("_url")) for name in SERVICE_URLS
        }
        own: dict[str, object] = {"home": home, "demo": True, "iemre_places": "EM12"}
        own["bandwidth"] = "full"  # it downloads nothing, and keeps only its newest cycle
        own |= {f"{name}_key": model.key for name, model in MODELS.items()}
        own["links_file"] = home / "sources" / "links.csv"
        own |= dict.fromkeys(("street_tiles", "imagery_tiles"), "")
        own |= dict.fromkeys(("database_url", "s3_endpoint_url", "dask_scheduler", "notify_url"))
        return self.model_copy(update=services | own)


SERVICE_URLS = tuple(
    name
    for name, field in Settings.model_fields.items()
    if name.endswith("_url") and isinstance(field.default, str)
)


def load_settings(demo: bool = False, **overrides: Any) -> Settings:
    """The settings in force. Overrides that are None are ignored."""
    try:
        settings = Settings(**{k: v for k, v in overrides.items() if v is not None})
    except ValidationError as error:
        first = error.errors()[0]
        name, reason = str(first["loc"][0]), first["msg"].removeprefix("Value error, ")
        if overrides.get(name) is None:
            reason = f"The setting {PREFIX}{name.upper()} is wrong: {clause(reason)}."
        raise InputError(reason) from None
    except UnicodeDecodeError:
        raise InputError("The .env file must be saved as UTF-8.") from None
    for name in (*os.environ, *dotenv_values(".env", encoding="utf-8-sig")):
        if name.upper().startswith(PREFIX):
            _warn_if_unknown(name)
    return settings.for_demo() if demo or settings.demo else settings


@cache
def _warn_if_unknown(name: str) -> None:
    known = [PREFIX + field.upper() for field in (*Settings.model_fields, "test_data")]
    if name.upper() not in known:
        (nearest,) = difflib.get_close_matches(name.upper(), known, 1, 0)
        logging.getLogger(__name__).warning(
            "%s is not a setting; the nearest is %s.", name, nearest
        )
