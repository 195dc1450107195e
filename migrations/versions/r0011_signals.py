"""What was heard: the feeds' reports, each pair's hours, and when the live feed was listened to."""

from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE pair_hours (
            time timestamptz NOT NULL,
            band text NOT NULL,
            tx text NOT NULL,
            rx text NOT NULL,
            source text NOT NULL,
            tx_grid text NOT NULL,
            rx_grid text NOT NULL,
            distance_km double precision NOT NULL,
            heard boolean NOT NULL,
            inferred boolean NOT NULL,
            snr_db double precision,
            reports integer NOT NULL,
            baseline text NOT NULL,
            PRIMARY KEY (time, band, tx, rx, source)
        );
        CREATE TABLE signal_reports (
            source text NOT NULL,
            time timestamptz NOT NULL,
            band text NOT NULL,
            tx text NOT NULL,
            rx text NOT NULL,
            tx_grid text NOT NULL,
            rx_grid text NOT NULL,
            snr_db double precision NOT NULL,
            distance_km double precision NOT NULL,
            stored timestamptz NOT NULL,
            PRIMARY KEY (source, time, band, tx, rx, tx_grid, rx_grid, snr_db)
        );
        CREATE TABLE feed_gaps (
            starts timestamptz PRIMARY KEY,
            ends timestamptz
        )
    """)
