"""Each opening counts its changes, which calendars need to notice them."""

from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.execute("""
        ALTER TABLE openings ADD revision integer, ADD revised timestamptz;
        UPDATE openings o SET (revision, revised) =
            (SELECT count(*), coalesce(max(created), now()) FROM messages WHERE opening_id = o.id);
        ALTER TABLE openings ALTER revision SET NOT NULL, ALTER revised SET NOT NULL;
    """)
