"""The scorecard keeps each column's signs of a duct, and what each sounding's ducts carry."""

from itertools import groupby

import numpy as np
import sqlalchemy as sa
from alembic import op

from microwaveprop.observations.soundings import longest_wave_m
from microwaveprop.physics.duct_signs import duct_signs
from microwaveprop.weather.hours import unpack_profiles
from microwaveprop.weather.observed import Sounding

revision = "0008"
down_revision = "0007"

_COLUMNS = sa.text("""
    SELECT station, time, lead_h, profile FROM model_columns
    WHERE length(profile) > 0 ORDER BY length(profile)
""")
_SET_SIGNS = sa.text("""
    UPDATE model_columns m SET (layer_fall_n, fall_100m_n, deficit_m_units) =
        (nullif(s.layer, 'NaN'), nullif(s.fall, 'NaN'), nullif(s.deficit, 'NaN'))
    FROM unnest(
        CAST(:station AS text[]), CAST(:time AS timestamptz[]), CAST(:lead_h AS int[]),
        CAST(:layer_fall_n AS float8[]), CAST(:fall_100m_n AS float8[]),
        CAST(:deficit_m_units AS float8[])
    ) s (station, time, lead_h, layer, fall, deficit)
    WHERE (m.station, m.time, m.lead_h) = (s.station, s.time, s.lead_h)
""")
_SOUNDINGS = sa.text("SELECT station, time, levels FROM soundings WHERE levels IS NOT NULL")
_SET_WAVE = sa.text(
    "UPDATE soundings SET longest_wave_m = :wave_m WHERE station = :station AND time = :time"
)


def upgrade() -> None:
    op.execute("""
        ALTER TABLE soundings ADD longest_wave_m double precision;
        ALTER TABLE model_columns ADD layer_fall_n double precision,
            ADD fall_100m_n double precision, ADD deficit_m_units double precision;
    """)
    _fill_columns(op.get_bind())
    _fill_soundings(op.get_bind())


def _fill_columns(tx: sa.Connection) -> None:
    for _, rows in groupby(tx.execute(_COLUMNS).all(), lambda row: len(row.profile)):
        station, time, lead_h, profiles = map(list, zip(*rows, strict=True))
        packed = np.frombuffer(b"".join(profiles), "<u2").reshape(len(profiles), -1, 2)
        signs = duct_signs(*unpack_profiles(packed))
        figures = {name: values.round(2).tolist() for name, values in signs.items()}
        tx.execute(_SET_SIGNS, {"station": station, "time": time, "lead_h": lead_h, **figures})


def _fill_soundings(tx: sa.Connection) -> None:
    for station, time, levels in tx.execute(_SOUNDINGS).all():
        wave_m = longest_wave_m(Sounding(station, time, np.array(levels, float).reshape(-1, 6)))
        tx.execute(_SET_WAVE, {"wave_m": wave_m, "station": station, "time": time})
