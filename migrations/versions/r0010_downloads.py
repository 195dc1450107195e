"""The bytes downloaded from each source."""

from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE downloads (
            source text NOT NULL,
            time timestamptz NOT NULL,
            bytes bigint NOT NULL,
            PRIMARY KEY (source, time)
        )
    """)
