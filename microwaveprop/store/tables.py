"""The schema as the queries see it. A test checks that it equals what the migrations build."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

metadata = sa.MetaData()
_TIME = sa.DateTime(timezone=True)


def _required(name: str, kind: Any, *more: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *more, nullable=False, **options)


def _reals(*names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, sa.Double) for name in names]


def _key(name: str, kind: Any, **options: Any) -> sa.Column[Any]:
    return _required(name, kind, primary_key=True, **options)


def _pinned() -> sa.Column[Any]:
    """Marks what was stored by hand, which is never pruned."""
    return _required("pinned", sa.Boolean)


grid_hours = sa.Table(
    "grid_hours",
    metadata,
    _required("id", sa.BigInteger, sa.Identity(), primary_key=True),
    _required("kind", sa.Text),
    _required("valid_time", _TIME),
    _required("cycle", _TIME),
    _required("model", sa.Text),
    _required("levels", sa.Text),
    _required("notes", ARRAY(sa.Text)),
    _required("profile_depth", sa.SmallInteger),
    _required("weights_name", sa.Text),
    _required("weights", JSONB),
    _pinned(),
    _required("published_at", _TIME),
    _required("observations", JSONB),
    _required("grid", JSONB),
    _required("step_h", sa.SmallInteger),
    _required("fresh_for_h", sa.SmallInteger),
    sa.UniqueConstraint("kind", "valid_time", "grid"),
)

grid_layers = sa.Table(
    "grid_layers",
    metadata,
    _required(
        "hour_id",
        sa.BigInteger,
        sa.ForeignKey("grid_hours.id", ondelete="CASCADE"),
        primary_key=True,
    ),
    _required("name", sa.Text, primary_key=True),
    _required("data", sa.LargeBinary),
    _required("cells", sa.Integer),
)

grid_blocks = sa.Table(
    "grid_blocks",
    metadata,
    _key("hour_id", sa.BigInteger),
    _key("name", sa.Text(collation="C")),
    _key("block", sa.Integer),
    _required("data", sa.LargeBinary),
)

jobs = sa.Table(
    "jobs",
    metadata,
    _required("name", sa.Text, primary_key=True),
    _required("outcome", sa.Text),
    _required("last_started", _TIME),
    sa.Column("last_success", _TIME),
    sa.Column("last_result", sa.Text),
    sa.Column("last_error_time", _TIME),
    sa.Column("last_error", sa.Text),
    sa.Column("failure", sa.Text),
)

job_runs = sa.Table(
    "job_runs",
    metadata,
    _required("id", sa.BigInteger, sa.Identity(), primary_key=True),
    _required("name", sa.Text),
    _required("started", _TIME, index=True),
    sa.Column("finished", _TIME),
    _required("outcome", sa.Text),
    sa.Column("detail", sa.Text),
)

stations = sa.Table(
    "stations",
    metadata,
    _key("network", sa.Text),
    _key("id", sa.Text),
    _required("lat", sa.Double, index=True),
    _required("lon", sa.Double),
    *_reals("elevation_m"),
    sa.Column("name", sa.Text),
)

surface_reports = sa.Table(
    "surface_reports",
    metadata,
    _key("station", sa.Text),
    _key("time", _TIME, index=True),
    *_reals("temperature_c", "dewpoint_c", "wind_kt", "cloud_pct"),
    *_reals("sea_level_pressure_hpa", "altimeter_hpa", "rain_mm_h"),
    _pinned(),
)

observed_layers = sa.Table(
    "observed_layers",
    metadata,
    _key("source", sa.Text),
    _key("time", _TIME),
    _key("name", sa.Text),
    _required("data", sa.LargeBinary),
    _pinned(),
)

_DUCT_FIGURES = ("min_gradient_n_km", "duct_base_m", "duct_top_m", "duct_strength")

soundings = sa.Table(
    "soundings",
    metadata,
    _key("station", sa.Text),
    _key("time", _TIME),
    *_reals(*_DUCT_FIGURES, "surface_refractivity", "boundary_layer_m"),
    *_reals("pwat_mm", "k_index", "lifted_index", "longest_wave_m"),
    sa.Column("levels", ARRAY(sa.Double, dimensions=2)),
    _pinned(),
)

model_columns = sa.Table(
    "model_columns",
    metadata,
    _key("station", sa.Text),
    _key("time", _TIME),
    _key("lead_h", sa.SmallInteger),
    _key("model", sa.Text),
    _required("levels", sa.Text),
    *_reals(*_DUCT_FIGURES, "layer_fall_n", "fall_100m_n", "deficit_m_units"),
    sa.Column("profile", sa.LargeBinary),
)

link_samples = sa.Table(
    "link_samples",
    metadata,
    _key("link", sa.Text),
    _key("time", _TIME),
    _required("lat", sa.Double),
    _required("lon", sa.Double),
    _required("up", sa.Boolean),
    *_reals("rx_dbm", "tx_dbm", "frequency_ghz"),
)

iemre_hours = sa.Table(
    "iemre_hours",
    metadata,
    _key("lat", sa.Double),
    _key("lon", sa.Double),
    _key("time", _TIME),
    *_reals("temperature_c", "dewpoint_c", "soil_temperature_c", "cloud_pct"),
    *_reals("u_m_s", "v_m_s", "rain_mm_h"),
    _pinned(),
)

solar_days = sa.Table(
    "solar_days",
    metadata,
    _key("day", sa.Date),
    _required("kp", ARRAY(sa.Double)),
    *_reals("ap", "sunspots", "flux_observed", "flux_adjusted"),
)

contacts = sa.Table(
    "contacts",
    metadata,
    _required("id", sa.BigInteger, sa.Identity(), primary_key=True),
    _required("time", _TIME, index=True),
    *(_required(name, sa.Text) for name in ("band", "mode", "my_call", "my_grid", "call", "grid")),
    _required("distance_km", sa.Double),
    *(
        _required(f"{end}_{axis}", sa.Double)
        for end in ("a", "mid", "b")
        for axis in ("lat", "lon")
    ),
    _required("random_time", _TIME),
    _required("matched_time", _TIME),
)

point_data = sa.Table(
    "point_data",
    metadata,
    _key("source", sa.Text),
    _key("time", _TIME),
    _key("lat", sa.Double),
    _key("lon", sa.Double),
    sa.Column("data", JSONB),
    sa.Column("profiles", sa.LargeBinary),
)

contact_paths = sa.Table(
    "contact_paths",
    metadata,
    _required(
        "contact_id",
        sa.BigInteger,
        sa.ForeignKey("contacts.id", ondelete="CASCADE"),
        primary_key=True,
    ),
    _key("name", sa.Text),
    sa.Column("data", JSONB),
)

download_days = sa.Table(
    "download_days", metadata, _key("day", sa.Date), _required("mb", sa.Double)
)

downloads = sa.Table(
    "downloads",
    metadata,
    _key("source", sa.Text),
    _key("time", _TIME),
    _required("bytes", sa.BigInteger),
)


def _owned_by(name: str, kind: Any, table: str) -> sa.Column[Any]:
    return _required(name, kind, sa.ForeignKey(f"{table}.id", ondelete="CASCADE"))


def _span() -> list[sa.Column[Any]]:
    kinds = {"starts": _TIME, "ends": _TIME, "open_ended": sa.Boolean, "peak": sa.Double}
    return [_required(name, kind) for name, kind in kinds.items()]


watches = sa.Table(
    "watches",
    metadata,
    _required("id", sa.BigInteger, sa.Identity(), primary_key=True),
    _required("name", sa.Text),
    _required("request", JSONB),
    _required("threshold", sa.Double),
    *(sa.Column(name, sa.Text) for name in ("notify_url", "checked", "error")),
)

openings = sa.Table(
    "openings",
    metadata,
    _key("id", sa.Uuid),
    _owned_by("watch_id", sa.BigInteger, "watches"),
    *_span(),
    _required("peak_time", _TIME),
    _required("cancelled", sa.Boolean),
    _required("revision", sa.Integer),
    _required("revised", _TIME),
)

# A message keeps its opening's figures as they were when it was written.
# `next_try` is null once it has been delivered or given up.
messages = sa.Table(
    "messages",
    metadata,
    _required("id", sa.BigInteger, sa.Identity(), primary_key=True),
    _owned_by("opening_id", sa.Uuid, "openings"),
    _required("created", _TIME),
    _required("title", sa.Text),
    _required("body", sa.Text),
    *_span(),
    _required("attempts", sa.Integer),
    sa.Column("next_try", _TIME),
)

pair_hours = sa.Table(
    "pair_hours",
    metadata,
    _key("time", _TIME),  # the hour's start
    *(_key(name, sa.Text) for name in ("band", "tx", "rx", "source")),
    *(_required(name, sa.Text) for name in ("tx_grid", "rx_grid")),
    _required("distance_km", sa.Double),
    _required("heard", sa.Boolean),
    _required("inferred", sa.Boolean),  # a silence deduced from other reports
    *_reals("snr_db"),  # the median
    _required("reports", sa.Integer),
    _required("baseline", sa.Text),  # only levels with the same baseline are comparable
)

# The feeds' pair-hours are worked out from these, so the order of arrival does not matter.
signal_reports = sa.Table(
    "signal_reports",
    metadata,
    _key("source", sa.Text),
    _key("time", _TIME),
    *(_key(name, sa.Text) for name in ("band", "tx", "rx", "tx_grid", "rx_grid")),
    _key("snr_db", sa.Double),
    _required("distance_km", sa.Double),
    _required("stored", _TIME),
)

# The periods when the live feed was not listened to. The latest has no end.
feed_gaps = sa.Table("feed_gaps", metadata, _key("starts", _TIME), sa.Column("ends", _TIME))

# A row is never changed. The margins are null where there was no terrain.
path_forecasts = sa.Table(
    "path_forecasts",
    metadata,
    _key("time", _TIME),
    *(_key(name, sa.Text) for name in ("band", "tx_grid", "rx_grid")),
    _key("lead_h", sa.SmallInteger),
    _required("issued", _TIME),
    _required("cycle", _TIME),
    _required("model", sa.Text),
    *(sa.Column(n, sa.Double) for n in ("margin_db", "usual_margin_db", "duct_chance", "score")),
    _required("engine", sa.SmallInteger),
)

monitors = sa.Table(
    "monitors",
    metadata,
    _required("id", sa.BigInteger, sa.Identity(), primary_key=True),
    *(_required(name, sa.Text) for name in ("band", "tx", "rx")),
    _required("request", JSONB),
    _required("token_hash", sa.Text),
)

# A null SNR means that the monitor listened in that minute, and heard nothing.
monitor_minutes = sa.Table(
    "monitor_minutes",
    metadata,
    _required(
        "monitor_id",
        sa.BigInteger,
        sa.ForeignKey("monitors.id", ondelete="CASCADE"),
        primary_key=True,
    ),
    _key("time", _TIME),
    *_reals("gain_db", "snr_db"),
)
