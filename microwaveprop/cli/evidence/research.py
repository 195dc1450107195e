"""What `backtest` and `recalibrate` share."""

from typing import Annotated

import typer

from microwaveprop.cli.common import opened, runtime_of
from microwaveprop.evidence.contacts.cases import Cases, load_cases
from microwaveprop.inputs.readers.weights_file import load_weights
from microwaveprop.science.scoring.weights import Weights

Seed = Annotated[int, typer.Option(min=0, help="For the resampling of days.")]


def load_study(
    demo: bool, band: str | None = None, limit: int | None = None
) -> tuple[Cases, Weights]:
    with opened(demo) as (settings, database):
        runtime_of(settings).prepare_contacts(database)
        weights = load_weights(settings)
        return load_cases(database, weights, band=band, limit=limit), weights
