"""What was forecast for the paths that are heard regularly."""

from collections.abc import Sequence
from datetime import datetime

import sqlalchemy as sa

from microwaveprop.store.database import Transaction
from microwaveprop.store.rows import Record, as_json, records
from microwaveprop.store.tables import path_forecasts

_KEEP = sa.text("""
    INSERT INTO path_forecasts
    SELECT * FROM json_populate_recordset(NULL::path_forecasts, :rows) ON CONFLICT DO NOTHING
""")
_REGULAR = sa.text("""
    SELECT band, tx_grid, rx_grid FROM pair_hours
    WHERE time BETWEEN :start AND :end AND distance_km BETWEEN :least_km AND :most_km
    GROUP BY band, tx_grid, rx_grid
    HAVING bool_or(source = 'monitor') OR count(DISTINCT time) FILTER (WHERE heard) >= :hours
    ORDER BY bool_or(source = 'monitor') DESC, count(DISTINCT time) FILTER (WHERE heard) DESC,
        band, tx_grid, rx_grid
    LIMIT :most
""")
_OUTCOMES = sa.text("""
    SELECT time, band, tx, tx_grid, rx, rx_grid, source, baseline, heard, snr_db FROM pair_hours
    WHERE (band, tx_grid, rx_grid) IN (SELECT band, tx_grid, rx_grid FROM path_forecasts)
    ORDER BY time
""")
_PRUNE = sa.text("""
    DELETE FROM path_forecasts WHERE time < coalesce((SELECT min(time) FROM pair_hours), :now)
""")


def keep(tx: Transaction, rows: Sequence[Record]) -> int:
    """Store forecasts and count the new ones. One that is already stored is never changed."""
    return tx.execute(_KEEP, {"rows": as_json(rows)}).rowcount


def read(tx: Transaction, times: Sequence[datetime] | None = None) -> list[Record]:
    query = path_forecasts.select().order_by(path_forecasts.c.time, path_forecasts.c.lead_h)
    return records(tx, query if times is None else query.where(path_forecasts.c.time.in_(times)))


def is_empty(tx: Transaction) -> bool:
    return tx.execute(path_forecasts.select().limit(1)).first() is None


def most_heard(
    tx: Transaction, start: datetime, end: datetime, km: tuple[float, float], hours: int, most: int
) -> list[Record]:
    """The monitors' paths, and then those heard in at least `hours` different hours."""
    limits = {"least_km": km[0], "most_km": km[1], "hours": hours, "most": most}
    return records(tx, _REGULAR, start=start, end=end, **limits)


def outcomes(tx: Transaction) -> list[Record]:
    """Every pair-hour of the paths that have a forecast, in order of time."""
    return records(tx, _OUTCOMES)


def prune(tx: Transaction, now: datetime) -> int:
    """Delete the forecasts that are older than every stored signal."""
    return tx.execute(_PRUNE, {"now": now}).rowcount
