"""Large grids are kept in blocks, an hour says how long it stands, and a column names its model."""

from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE grid_blocks (
            hour_id bigint NOT NULL,
            name text COLLATE "C" NOT NULL,
            block integer NOT NULL,
            data bytea NOT NULL,
            PRIMARY KEY (hour_id, name, block)
        ) WITH (toast_tuple_target = 8160);
        ALTER TABLE grid_blocks ALTER data SET STORAGE EXTERNAL;

        -- A foreign key would be checked for each of an hour's 50,000 rows.
        CREATE FUNCTION drop_blocks() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN DELETE FROM grid_blocks WHERE hour_id = OLD.id; RETURN OLD; END
        $$;
        CREATE TRIGGER drop_blocks AFTER DELETE ON grid_hours
            FOR EACH ROW EXECUTE FUNCTION drop_blocks();

        ALTER TABLE grid_hours ADD step_h smallint NOT NULL DEFAULT 1,
            ADD fresh_for_h smallint NOT NULL DEFAULT 4;
        ALTER TABLE model_columns ADD model text NOT NULL DEFAULT 'HRRR',
            DROP CONSTRAINT model_columns_pkey, ADD PRIMARY KEY (station, time, lead_h, model);
    """)
