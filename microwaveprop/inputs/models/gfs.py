"""NOAA's Global Forecast System: 0.25° over the whole earth, four times a day."""

from dataclasses import replace
from datetime import UTC, datetime

from microwaveprop.base.geo.grid import WORLD
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.inputs.grib import fields
from microwaveprop.inputs.grib.fields import Level
from microwaveprop.inputs.models.description import LevelSet, Model, Plan, Supplement

_WEEK = (*range(0, 72, 3), *range(72, 193, 6))
_EVERY_LEAD = Plan(12 * HOUR, _WEEK, None, {"pressure": 28})


def _leads(cycle: datetime) -> list[int]:
    return [*range(120), *range(120, 385, 3)]


def _step_h(lead_h: int) -> int:
    return 3 if lead_h < 72 else 6


GFS = Model(
    name="GFS",
    url="s3://noaa-gfs-bdp-pds",
    key="gfs.{cycle:%Y%m%d}/{cycle:%H}/atmos/gfs.t{cycle:%H}z.{file}.0p25.f{lead_h:03}",
    grid=WORLD,
    levels={
        "pressure": LevelSet(
            "pgrb2",
            Level.ISOBARIC,
            range(1000, 699, -25),
            winds=False,
            mast_m=80,
            supplement=Supplement("pgrb2b", (875, 825, 775, 725)),
        )
    },
    fields=(fields.WIND_U, fields.WIND_V, fields.CLOUD, fields.PWAT, fields.RAIN_RATE),
    static=(fields.ELEVATION, fields.LAND),
    humidity_over_ice=True,
    archive_start=datetime(2021, 3, 22, 12, tzinfo=UTC),
    every=6 * HOUR,
    leads=_leads,
    # Its files arrive from 3:40 to 5:35 after the cycle's time.
    first_arrival=220 * MINUTE,
    arrival_per_lead=0.3 * MINUTE,
    step_h=_step_h,
    fresh_for_h=30,  # by then one of the two daily runs was missed
    plans={
        "full": _EVERY_LEAD,
        "normal": _EVERY_LEAD,
        "light": replace(
            _EVERY_LEAD, refresh_at=(144, 72, 36, 15), gives_up="over half of GFS's refreshes"
        ),
    },
)
