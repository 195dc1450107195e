"""Observations, and the model's columns that the scorecard holds against them."""

from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.execute("""
        ALTER TABLE grid_hours ADD observations jsonb NOT NULL DEFAULT '[]';

        CREATE TABLE stations (
            network text, id text, lat float8 NOT NULL, lon float8 NOT NULL,
            elevation_m float8, name text,
            PRIMARY KEY (network, id)
        );
        CREATE INDEX ix_stations_lat ON stations (lat);

        CREATE TABLE surface_reports (
            station text, time timestamptz,
            temperature_c float8, dewpoint_c float8, wind_kt float8, cloud_pct float8,
            sea_level_pressure_hpa float8, altimeter_hpa float8, rain_mm_h float8,
            pinned boolean NOT NULL,
            PRIMARY KEY (station, time)
        );
        CREATE INDEX ix_surface_reports_time ON surface_reports (time);

        CREATE TABLE observed_layers (
            source text, time timestamptz, name text, data bytea NOT NULL, pinned boolean NOT NULL,
            PRIMARY KEY (source, time, name)
        );

        CREATE TABLE soundings (
            station text, time timestamptz,
            min_gradient_n_km float8, duct_base_m float8, duct_top_m float8, duct_strength float8,
            surface_refractivity float8, boundary_layer_m float8,
            pwat_mm float8, k_index float8, lifted_index float8,
            levels float8[][], pinned boolean NOT NULL,
            PRIMARY KEY (station, time)
        );

        CREATE TABLE model_columns (
            station text, time timestamptz, lead_h smallint, levels text NOT NULL,
            min_gradient_n_km float8, duct_base_m float8, duct_top_m float8, duct_strength float8,
            profile bytea,
            PRIMARY KEY (station, time, lead_h)
        );

        CREATE TABLE link_samples (
            link text, time timestamptz, lat float8 NOT NULL, lon float8 NOT NULL,
            up boolean NOT NULL, rx_dbm float8, tx_dbm float8, frequency_ghz float8,
            PRIMARY KEY (link, time)
        );

        CREATE TABLE iemre_hours (
            lat float8, lon float8, time timestamptz,
            temperature_c float8, dewpoint_c float8, soil_temperature_c float8, cloud_pct float8,
            u_m_s float8, v_m_s float8, rain_mm_h float8, pinned boolean NOT NULL,
            PRIMARY KEY (lat, lon, time)
        );

        CREATE TABLE solar_days (
            day date PRIMARY KEY, kp float8[] NOT NULL,
            ap float8, sunspots float8, flux_observed float8, flux_adjusted float8
        );
    """)
