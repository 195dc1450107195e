"""The demo in place of the outside world: it writes what the services would have published."""

from collections.abc import Callable, Sequence
from datetime import datetime

from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.demo import cycles
from microwaveprop.demo.contacts import seed_corpus
from microwaveprop.demo.observations import ingest_made_up
from microwaveprop.demo.signals import seed_signals
from microwaveprop.demo.terrain import MadeUpTerrain
from microwaveprop.ingest.observations.ingest import Ingested, Request, ingest
from microwaveprop.inputs.models.description import Model
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.runtime import Runtime
from microwaveprop.store.database import Database


class DemoRuntime(Runtime):
    made_up = True
    has_services = False

    def open_terrain(self) -> Terrain:
        return MadeUpTerrain(self.settings)

    def ingest(self, source: str, request: Request) -> Ingested:
        return ingest(source, request) if request.file else ingest_made_up(source, request)

    def prepare_cycle(
        self,
        model: Model,
        cycle: datetime | None,
        progress: Callable[[int, int], None],
        leads: Sequence[int] | None = None,
    ) -> datetime:
        return cycles.write_cycle(self.settings, model, cycle, progress, leads)

    def prepare_newest(self, model: Model) -> None:
        if model.is_worldwide and self.settings.uses(HRRR.source):
            cycles.keep_current(self.settings, HRRR)  # the map opens on HRRR, so it comes first
        cycles.keep_current(self.settings, model)

    def prepare_contacts(self, database: Database) -> None:
        seed_corpus(database)

    def prepare_signals(self, database: Database) -> None:
        seed_signals(database)
