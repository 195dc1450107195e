"""The schema as the queries see it. A test holds it equal to what the migrations build."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

metadata = sa.MetaData()
_TIME = sa.DateTime(timezone=True)


def _required(name: str, kind: Any, *more: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *more, nullable=False, **options)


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
    _required("pinned", sa.Boolean),
    _required("published_at", _TIME),
    sa.UniqueConstraint("kind", "valid_time"),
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
