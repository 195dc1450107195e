"""An hour names its grid, and a layer its number of cells."""

from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.execute("""
        ALTER TABLE grid_hours ADD grid jsonb NOT NULL DEFAULT
            '{"name": "conus", "south": 25, "west": -125, "step_deg": 0.125,
              "rows": 201, "columns": 473}';
        ALTER TABLE grid_hours ALTER grid DROP DEFAULT,
            DROP CONSTRAINT grid_hours_kind_valid_time_key, ADD UNIQUE (kind, valid_time, grid);
        ALTER TABLE grid_layers ADD cells integer NOT NULL DEFAULT 95073;
        ALTER TABLE grid_layers ALTER cells DROP DEFAULT,
            DROP CONSTRAINT grid_layers_data_check, ADD CHECK (octet_length(data) % cells = 0);

        -- Of the hours whose grid holds the place, the nearest in time and then the finest.
        CREATE OR REPLACE FUNCTION score_at(
            lat double precision, lon double precision, band text, at_time timestamptz DEFAULT NULL
        ) RETURNS integer LANGUAGE sql STABLE AS $$
            SELECT nullif(get_byte(substring(data FROM (y * g.columns + x)::int + 1 FOR 1), 0), 255)
            FROM grid_hours JOIN grid_layers ON hour_id = id,
                jsonb_to_record(grid)
                    g (south float8, west float8, step_deg float8, rows int, columns int),
                LATERAL (SELECT
                    ceil((lat - south) / step_deg - 0.5),
                    mod(floor((lon - west) / step_deg + 0.5)::numeric
                        + (360 / step_deg)::int, (360 / step_deg)::int)
                ) c (y, x)
            WHERE kind = 'model' AND name = 'score_' || upper(band) AND abs(lon) <= 180
                AND y BETWEEN 0 AND g.rows - 1 AND x BETWEEN 0 AND g.columns - 1
                AND (at_time IS NULL OR abs(extract(epoch FROM valid_time - at_time)) <= 1800)
            ORDER BY abs(extract(epoch FROM valid_time - coalesce(at_time, now()))),
                step_deg, valid_time
            LIMIT 1
        $$;
    """)
