"""What a process works with: its terrain and its sources. `assembly` chooses these or the demo's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.ingest.observations.ingest import Ingested, Request, ingest
from microwaveprop.inputs.models.description import Model
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.database import Database


@dataclass(frozen=True)
class Runtime:
    """The runtime for the real services.

    The `prepare_` methods let the demo make up its data first. Here they have nothing to do.
    """

    settings: Settings
    made_up: ClassVar[bool] = False  # the label for pages, files and replies
    # Whether there are services to probe, and to ask for past weather.
    has_services: ClassVar[bool] = True

    def open_terrain(self) -> Terrain:
        return Terrain(self.settings)

    def ingest(self, source: str, request: Request) -> Ingested:
        return ingest(source, request)

    def prepare_cycle(
        self,
        model: Model,
        cycle: datetime | None,
        progress: Callable[[int, int], None],
        leads: Sequence[int] | None = None,
    ) -> datetime | None:
        """Called before a cycle is run by hand.

        Returns the cycle to run, or None for the newest.
        """
        return cycle

    def prepare_newest(self, model: Model) -> None:
        """Called before the model's job looks for new hours."""

    def prepare_contacts(self, database: Database) -> None:
        """Called before the stored contacts are studied."""

    def prepare_signals(self, database: Database) -> None:
        """Called before the stored signals are shown or judged."""
