"""Soundings, the model's columns at their sites, and the comparison of the two."""

from collections.abc import Iterable
from datetime import datetime, timedelta

import numpy as np
import sqlalchemy as sa

from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.weather.observed import Sounding
from microwaveprop.store.database import Transaction
from microwaveprop.store.rows import Record, records, upsert
from microwaveprop.store.tables import grid_hours, model_columns, soundings

_KEEP_LEVELS = timedelta(days=14)

# Persistence is the last sounding at the site that was known when the model started.
_LAST_KNOWN = """
    station = m.station AND time < m.time
        AND time >= m.time - greatest(72, m.lead_h + 24) * interval '1 hour'
        AND time <= m.time - m.lead_h * interval '1 hour'
    ORDER BY time DESC LIMIT 1
"""
# For a fair comparison, the model is also scored on only those pairs that persistence has.
# A sounding too sparse to rule out a duct has no gradient and no longest wave, and is left out.
_SCORECARD = sa.text(f"""
    WITH pairs AS (
        SELECT m.levels, m.lead_h, to_char(m.time, 'YYYY-MM') AS month, f.*,
            o.duct_base_m IS NOT NULL AS seen, f.base_m - o.duct_base_m AS base_error,
            f.gradient - o.min_gradient_n_km AS gradient_error
        FROM model_columns m JOIN soundings o USING (station, time)
        LEFT JOIN LATERAL (
            SELECT time, duct_base_m, min_gradient_n_km FROM soundings
            WHERE coalesce(min_gradient_n_km, longest_wave_m) IS NOT NULL AND {_LAST_KNOWN}
        ) p ON true
        CROSS JOIN LATERAL (VALUES
            ('model', m.duct_base_m, m.min_gradient_n_km, true),
            ('model_beside_persistence', m.duct_base_m, m.min_gradient_n_km, p.time IS NOT NULL),
            ('persistence', p.duct_base_m, p.min_gradient_n_km, p.time IS NOT NULL)
        ) f (forecast, base_m, gradient, known)
        WHERE known AND coalesce(o.min_gradient_n_km, o.longest_wave_m) IS NOT NULL
    )
    SELECT forecast, levels, lead_h, month, count(*) AS pairs,
        count(*) FILTER (WHERE seen AND base_m IS NOT NULL) AS hits,
        count(*) FILTER (WHERE seen AND base_m IS NULL) AS misses,
        count(*) FILTER (WHERE NOT seen AND base_m IS NOT NULL) AS false_alarms,
        count(*) FILTER (WHERE NOT seen AND base_m IS NULL) AS correct_negatives,
        avg(abs(base_error)) AS duct_base_mae_m,
        avg(abs(gradient_error)) AS gradient_mae_n_km, avg(gradient_error) AS gradient_bias_n_km
    FROM pairs GROUP BY forecast, GROUPING SETS ((), (lead_h), (month), (levels))
    ORDER BY lead_h, month, levels
""")
_CHANCE_PAIRS = sa.text(f"""
    SELECT m.levels, array_agg(m.lead_h) AS lead_h, array_agg(o.number) AS sounding,
        array_agg(o.longest_wave_m) AS wave_m, array_agg(p.longest_wave_m) AS earlier_wave_m,
        {", ".join(f"array_agg(m.{name}) AS {name}" for name in SIGNS)}
    FROM model_columns m JOIN (
        SELECT station, time, longest_wave_m, row_number() OVER () AS number
        FROM soundings WHERE longest_wave_m IS NOT NULL
    ) o USING (station, time)
    LEFT JOIN LATERAL (
        SELECT longest_wave_m FROM soundings WHERE longest_wave_m IS NOT NULL AND {_LAST_KNOWN}
    ) p ON true
    WHERE m.layer_fall_n IS NOT NULL AND m.levels <> 'none'
    GROUP BY m.levels ORDER BY m.levels
""")


def save(tx: Transaction, rows: Iterable[Record], pinned: bool) -> int:
    return upsert(tx, soundings, (row | {"pinned": pinned} for row in rows))


def count_at(tx: Transaction, time: datetime) -> int:
    return int(tx.scalar(sa.select(sa.func.count()).where(soundings.c.time == time)) or 0)


def read(
    tx: Transaction, station: str, time: datetime | None, within: timedelta = timedelta(0)
) -> Sounding | None:
    """The station's sounding nearest to this time, or its newest."""
    c = soundings.c
    query = sa.select(c.time, c.levels).where(c.station == station, c.levels.is_not(None))
    if time:
        query = query.where(c.time.between(time - within, time + within))
        query = query.order_by(sa.func.abs(sa.extract("epoch", c.time - time)))
    row = tx.execute(query.order_by(c.time.desc()).limit(1)).first()
    return Sounding(station, row.time, np.array(row.levels, float)) if row else None


def save_columns(tx: Transaction, rows: Iterable[Record]) -> None:
    upsert(tx, model_columns, rows)


def scorecard(tx: Transaction) -> list[Record]:
    return records(tx, _SCORECARD)


def chance_pairs(tx: Transaction) -> list[Record]:
    """A row for each kind of levels. Its lists pair model columns with complete soundings."""
    return records(tx, _CHANCE_PAIRS)


def prune(tx: Transaction, now: datetime) -> None:
    """Drop old profiles, but keep the figures that the scorecard needs."""
    before, s, m = now - _KEEP_LEVELS, soundings.c, model_columns.c
    bulky = soundings.update().where(s.time < before, ~s.pinned, s.levels.is_not(None))
    tx.execute(bulky.values(levels=None))
    old = (m.time < before, m.profile.is_not(None))
    matched = sa.exists().where(s.station == m.station, s.time == m.time)
    by_hand = sa.exists().where(grid_hours.c.valid_time == m.time, grid_hours.c.pinned)
    tx.execute(model_columns.delete().where(*old, ~matched, ~by_hand))
    tx.execute(model_columns.update().where(*old).values(profile=None))
