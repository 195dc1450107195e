"""The feeds' individual reports, the silences that they imply, and the gaps in listening."""

from datetime import datetime, timedelta

import sqlalchemy as sa

from microwaveprop.base.times import HOUR, floor_time
from microwaveprop.store.database import Transaction
from microwaveprop.store.rows import Record, as_json, records
from microwaveprop.store.tables import feed_gaps, pair_hours, signal_reports

# A pair is regular at a time if it was heard on 3 of the 30 days before. Later days never count.
REGULAR_DAYS, REGULAR_WITHIN = 3, timedelta(days=30)


def add_reports(tx: Transaction, rows: list[Record], now: datetime) -> int:
    """Store the reports, and return how many are new."""
    statement = """
        INSERT INTO signal_reports
        SELECT * FROM json_populate_recordset(NULL::signal_reports, :rows) ON CONFLICT DO NOTHING
    """
    dated = as_json(row | {"stored": now} for row in rows)
    return tx.execute(sa.text(statement), {"rows": dated}).rowcount


def pairs_in_hour(tx: Transaction, source: str, hour: datetime) -> list[Record]:
    """Sum up each pair's reports in an hour. A station that moved gets its latest locator."""
    last = ", ".join(
        f"(array_agg({name} ORDER BY time DESC, tx_grid, rx_grid))[1] AS {name}"
        for name in ("tx_grid", "rx_grid", "distance_km")
    )
    query = f"""
        SELECT band, tx, rx, {last}, count(*) AS reports, count(DISTINCT time) AS times,
            min(time) AS first, max(time) AS last,
            percentile_cont(0.5) WITHIN GROUP (ORDER BY snr_db) AS snr_db
        FROM signal_reports WHERE source = :source AND time >= :start AND time < :end
        GROUP BY band, tx, rx
    """
    return records(tx, sa.text(query), source=source, start=hour, end=hour + HOUR)


def remove_pair_hours(tx: Transaction, rows: list[Record]) -> None:
    statement = """
        DELETE FROM pair_hours WHERE (time, band, tx, rx, source) IN (
            SELECT time, band, tx, rx, source FROM json_populate_recordset(NULL::pair_hours, :rows))
    """
    if rows:
        tx.execute(sa.text(statement), {"rows": as_json(rows)})


def infer_silences(
    tx: Transaction, source: str, start: datetime, end: datetime, mind_gaps: bool
) -> None:
    """Replace the inferred silences between two times.

    A regular pair counts as silent in an hour when it has no report, although someone heard its
    transmitter and its receiver heard someone.
    """
    c = pair_hours.c
    tx.execute(
        pair_hours.delete().where(c.source == source, c.inferred, c.time >= start, c.time < end)
    )
    pair = "band, tx, tx_grid, rx, rx_grid, distance_km"
    statement = f"""
        WITH active AS (
            SELECT * FROM pair_hours WHERE source = :source AND heard
                AND time >= :start AND time < :end AND NOT (:mind_gaps AND EXISTS (
                    SELECT FROM feed_gaps
                    WHERE starts < time + interval '1 hour' AND coalesce(ends, 'infinity') > time))
        ), days AS (
            SELECT DISTINCT {pair}, date_trunc('day', time) + interval '1 day' AS since
            FROM pair_hours WHERE source = :source AND heard AND time >= :earliest AND time < :end
        ), regular AS (
            SELECT *, lag(since, {REGULAR_DAYS - 1}) OVER own + :within AS lapses,
                lead(since, 1, 'infinity') OVER own AS renewed
            FROM days WINDOW own AS (PARTITION BY {pair} ORDER BY since)
        ), silent AS (
            SELECT time, {pair} FROM regular
            JOIN (SELECT DISTINCT time, band, tx, tx_grid FROM active) s USING (band, tx, tx_grid)
            WHERE time >= since AND time < lapses AND time < renewed
                AND (time, band, rx, rx_grid) IN (SELECT time, band, rx, rx_grid FROM active)
        )
        INSERT INTO pair_hours (time, {pair}, source, heard, inferred, reports, baseline)
        SELECT *, :source, false, true, 0, '' FROM silent s WHERE NOT EXISTS (
            SELECT FROM signal_reports r
            WHERE r.source = :source AND r.time >= :start AND r.time < :end
                AND (date_trunc('hour', r.time), r.band, r.tx, r.rx) = (s.time, s.band, s.tx, s.rx))
        ORDER BY time, {pair} ON CONFLICT DO NOTHING
    """
    earliest = floor_time(start, 24 * HOUR) - REGULAR_WITHIN
    span = {"start": start, "end": end, "earliest": earliest, "within": REGULAR_WITHIN}
    # New rows have no statistics yet, and a plan that expects only a few would take minutes.
    tx.execute(sa.text("SET LOCAL enable_nestloop = off; SET LOCAL jit = off"))
    tx.execute(sa.text(statement), {"source": source, "mind_gaps": mind_gaps, **span})
    tx.execute(sa.text("RESET enable_nestloop"))


def note_listening(tx: Transaction, since: datetime, until: datetime) -> None:
    """Record that the feed was listened to between two times.

    An open-ended gap always starts at `until`, so the record stays true if the process dies.
    """
    c = feed_gaps.c
    began = tx.scalar(feed_gaps.delete().where(c.ends.is_(None)).returning(c.starts))
    began = began or floor_time(since)
    tx.execute(feed_gaps.delete().where(c.starts >= min(began, until)))  # if the clock went back
    if began < since:
        tx.execute(feed_gaps.insert().values(starts=began, ends=since))
    tx.execute(feed_gaps.insert().values(starts=until))


def gaps(tx: Transaction) -> list[Record]:
    return records(tx, feed_gaps.select().order_by(feed_gaps.c.starts))


def prune(tx: Transaction, before: datetime) -> int:
    """A report's age counts from when it was stored, so that newly fetched history is kept."""
    c = signal_reports.c
    tx.execute(feed_gaps.delete().where(feed_gaps.c.ends < before))
    deleted = tx.execute(signal_reports.delete().where(c.stored < before)).rowcount
    for end in ("tx", "rx"):
        statement = f"""
            DELETE FROM pair_hours p WHERE time < :before AND NOT EXISTS (
                SELECT FROM signal_reports r WHERE (r.source, date_trunc('hour', r.time), r.{end})
                    = (p.source, p.time, p.{end}))
        """
        deleted += tx.execute(sa.text(statement), {"before": before}).rowcount
    return deleted
