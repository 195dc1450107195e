"""The pairs that were heard lately, each beside its own past."""

from datetime import datetime

import sqlalchemy as sa

from microwaveprop.store.database import Transaction
from microwaveprop.store.rows import Record, records

_QUERY = """
    WITH past AS (
        SELECT * FROM pair_hours
        WHERE band = :band AND distance_km >= :km AND time >= :start AND time < :end
    ), recent AS (
        SELECT DISTINCT ON (tx, rx) * FROM pair_hours
        WHERE band = :band AND distance_km >= :km AND time >= :since AND time <= :now AND heard
        ORDER BY tx, rx, time DESC, source
    )
    SELECT * FROM recent
    CROSS JOIN (SELECT count(DISTINCT CAST(time AS date)) AS days_on_record FROM past) AS record
    LEFT JOIN (
        SELECT tx, rx, source, baseline, count(DISTINCT CAST(time AS date)) AS days_heard,
            percentile_cont(0.5) WITHIN GROUP (ORDER BY snr_db) AS usual_snr_db
        FROM past WHERE heard GROUP BY tx, rx, source, baseline
    ) AS own USING (tx, rx, source, baseline)
"""


def bands_heard(tx: Transaction, since: datetime) -> list[str]:
    query = sa.text("SELECT DISTINCT band FROM pair_hours WHERE time >= :since AND heard")
    return list(tx.scalars(query, {"since": since}))


def heard_with_history(
    tx: Transaction,
    band: str,
    least_km: float,
    lately: tuple[datetime, datetime],
    past: tuple[datetime, datetime],
) -> list[Record]:
    """Each pair's newest hour. `days_heard` and `usual_snr_db` are null for a pair that is new."""
    (since, now), (start, end) = lately, past
    query = sa.text(_QUERY)
    return records(tx, query, band=band, km=least_km, since=since, now=now, start=start, end=end)
