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
    """The real services make their own data, so here there is nothing to prepare."""

    settings: Settings
    made_up: ClassVar[bool] = False  # the label for pages, files and replies
    has_services: ClassVar[bool] = True  # to probe, and to ask for the weather of the past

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
        """Before a cycle is run by hand. Gives the cycle to run; None is the newest."""
        return cycle

    def prepare_newest(self, model: Model) -> None:
        """Before the model's job looks for new hours."""

    def prepare_contacts(self, database: Database) -> None:
        """Before the stored contacts are studied."""

    def prepare_signals(self, database: Database) -> None:
        """Before the stored signals are shown or judged."""
