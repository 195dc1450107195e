"""NOAA's High-Resolution Rapid Refresh: 3 km over the continental US, every hour."""

from datetime import UTC, datetime

from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.inputs.grib import fields
from microwaveprop.inputs.grib.fields import Level
from microwaveprop.inputs.grib.heights import HybridCoordinate
from microwaveprop.inputs.models.description import Levels, LevelSet, Model, Plan

_HOUR_MB: dict[Levels, float] = {"native": 128, "pressure": 49}
# Benjamin et al. (2016), Monthly Weather Review 144, for the lowest 18 levels.
_COORDINATE = HybridCoordinate(
    (1, 0.998, 0.994, 0.987, 0.975, 0.959, 0.939, 0.916, 0.892, 0.865,
     0.835, 0.802, 0.766, 0.727, 0.685, 0.64, 0.592, 0.542, 0.497),
    top_pa=1500,
)  # fmt: skip


def _leads(cycle: datetime) -> range:
    """The forecast hours that a cycle has. Before December 2020 some cycles stop sooner."""
    return range(19 if cycle.hour % 6 else 49)


def _step_h(lead_h: int) -> int:
    return 1


HRRR = Model(
    name="HRRR",
    url="s3://noaa-hrrr-bdp-pds",
    key="hrrr.{cycle:%Y%m%d}/conus/hrrr.t{cycle:%H}z.wrf{file}f{lead_h:02}.grib2",
    grid=CONUS,
    levels={
        # Level 18 lies a little under 5 km.
        "native": LevelSet("nat", Level.HYBRID, range(1, 19), winds=True, coordinate=_COORDINATE),
        "pressure": LevelSet("prs", Level.ISOBARIC, range(1000, 699, -25), winds=False),
    },
    fields=(fields.WIND_U, fields.WIND_V, fields.CLOUD, fields.PWAT, fields.HOURLY_RAIN),
    archive_start=datetime(2014, 7, 30, 18, tzinfo=UTC),
    every=HOUR,
    leads=_leads,
    # f00 is published about 52 minutes after the cycle's time, f18 at 77 and f48 at 110.
    first_arrival=52 * MINUTE,
    arrival_per_lead=1.4 * MINUTE,
    step_h=_step_h,
    fresh_for_h=4,  # a cycle is complete after 80 minutes, so by then two were missed
    plans={
        "full": Plan(HOUR, range(19), None, _HOUR_MB),
        # The present is always some cycle's f01 or f02, so refreshing at those two leads keeps it
        # as fresh as it can be.
        "normal": Plan(HOUR, range(49), (18, 7, 2, 1), _HOUR_MB),
        "light": Plan(
            HOUR,
            range(19),
            (2,),
            _HOUR_MB | {"native": 77},
            winds=False,
            gives_up="HRRR's winds aloft, its hours after f18, and every refresh but that at f02",
        ),
    },
)
