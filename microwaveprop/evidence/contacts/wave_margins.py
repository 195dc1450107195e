"""The wave model's margin for each contact, at its own time and at its baselines."""

from collections.abc import Callable

import numpy as np

from microwaveprop.answers.paths.budget import Study, study_path
from microwaveprop.answers.paths.losses import free_space_db
from microwaveprop.answers.paths.wave import WaveModel
from microwaveprop.answers.terrain.heights import (
    MissingTerrainError,
    Terrain,
    TerrainUnreachableError,
)
from microwaveprop.base.errors import InputError
from microwaveprop.evidence.contacts.columns import unpack_columns
from microwaveprop.evidence.contacts.enrich import MODEL
from microwaveprop.evidence.contacts.gathering import path_request
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.propagation.medium import medium_of
from microwaveprop.store import contacts
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record


def compute_wave_margins(
    database: Database, terrain: Terrain, progress: Callable[[int, int], None]
) -> int:
    """Compute and save the margins of each contact that has all its model columns."""
    with database.reading() as tx:
        lacking, done = contacts.without_path(tx, "wave"), 0
    for tried, contact in enumerate(lacking, 1):
        with database.reading() as tx:
            columns = contacts.columns_of(tx, MODEL, contact["id"])
        if len(columns) == len(contacts.ROLES) * len(contacts.ENDS):
            try:
                study = study_path(None, terrain, path_request(contact))
                margins = {
                    role: _margin_db(study, [row for row in columns if row["role"] == role])
                    for role in contacts.ROLES
                }
            except TerrainUnreachableError:
                raise
            # Either the path is beyond the wave model's limits, or it has no terrain.
            except (InputError, MissingTerrainError):
                margins = None
            with database.writing() as tx:
                contacts.save_path(tx, contact["id"], "wave", margins)
            done += any(margin is not None for margin in (margins or {}).values())
        progress(tried, len(lacking))
    return done


def _margin_db(study: Study, rows: list[Record]) -> float | None:
    """The margin with the band's default stations, and standard gas loss and troposcatter."""
    if not all(row["data"] for row in rows):
        return None
    link, air = study.link, study.weather.present
    columns = [
        Profiles(*unpack_columns(row["profiles"])[row["data"]["levels"]][..., None]).below_ceiling()
        for row in rows
    ]
    stacked = np.full((2, max(len(column.height_m) for column in columns), len(rows)), np.nan)
    for n, column in enumerate(columns):
        stacked[:, : len(column.height_m), n] = column.height_m[:, 0], column.refractivity_n[:, 0]
    ground_m = np.array([row["data"]["elevation_m"] for row in rows], float)
    medium = medium_of(np.linspace(0, link.km, len(rows)), ground_m, *stacked)
    excess_db = WaveModel(link, medium, air.k, air.n0).excess_db
    return link.radio.margin_db(free_space_db(link) + excess_db + air.gas_db)
