"""What was forecast for each regular path, as it was issued."""

from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE path_forecasts (
            time timestamptz NOT NULL,
            band text NOT NULL,
            tx_grid text NOT NULL,
            rx_grid text NOT NULL,
            lead_h smallint NOT NULL,
            issued timestamptz NOT NULL,
            cycle timestamptz NOT NULL,
            model text NOT NULL,
            margin_db double precision,
            usual_margin_db double precision,
            duct_chance double precision,
            score double precision,
            PRIMARY KEY (time, band, tx_grid, rx_grid, lead_h)
        )
    """)
