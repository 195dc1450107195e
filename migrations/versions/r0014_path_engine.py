"""Which path engine gave each kept margin, so that the record never mixes two."""

from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.execute("ALTER TABLE path_forecasts ADD COLUMN engine smallint NOT NULL DEFAULT 1")
    op.execute("ALTER TABLE path_forecasts ALTER COLUMN engine DROP DEFAULT")
