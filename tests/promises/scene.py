"""The times and places that a release stores, and that both versions are asked about."""

import sys
from datetime import UTC, datetime, timedelta
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

# Each released commit, with the schema that it wrote.
RELEASES = {"da0031b": "0006", "fd57fed": "0013"}

CYCLE = datetime(2024, 7, 1, 12, tzinfo=UTC)
HOURS = [CYCLE + timedelta(hours=lead_h) for lead_h in (0, 1)]
NOW = CYCLE + timedelta(minutes=20)
PLACE = "EM12ov"
DUCTED = "28.125,-86.25"
ENDS = ("32.3,-96.8", "32.7,-96.3")  # both on the imported terrain
OBSERVED = ("rtma", "asos", "nexrad", "raob", "iemre", "solar")
FAR_END = "EM10dh"  # well beyond the horizon of PLACE
ABROAD = "35.5,18.25"  # only the world's grid holds it
WORLD_LEAD_H = 6  # the shortest lead that the record keeps
WORLD_HOUR = CYCLE + timedelta(hours=WORLD_LEAD_H)


def stop_clock():
    """The releases' module is tried first, since an editable install would lend them today's."""
    name = "microwaveprop.clock" if find_spec("microwaveprop.clock") else "microwaveprop.base.clock"
    import_module(name).now = lambda: NOW


def check_origin(root):
    """An editable install would quietly supply whatever the release's folder lacks."""
    ours = [m for name, m in sys.modules.items() if name.partition(".")[0] == "microwaveprop"]
    strays = [m.__file__ for m in ours if not Path(m.__file__).is_relative_to(root)]
    assert ours and not strays, f"Not loaded from {root}: {strays}"
