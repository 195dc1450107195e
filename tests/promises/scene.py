"""The times and places that the release stores, and that both versions are asked about."""

import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

CYCLE = datetime(2024, 7, 1, 12, tzinfo=UTC)
HOURS = [CYCLE + timedelta(hours=lead_h) for lead_h in (0, 1)]
NOW = CYCLE + timedelta(minutes=20)
PLACE = "EM12ov"
DUCTED = "28.125,-86.25"
ENDS = ("32.3,-96.8", "32.7,-96.3")  # both on the imported terrain
OBSERVED = ("rtma", "asos", "nexrad", "raob", "iemre", "solar")


def check_origin(root):
    """An editable install would quietly supply whatever the release's folder lacks."""
    ours = [m for name, m in sys.modules.items() if name.partition(".")[0] == "microwaveprop"]
    strays = [m.__file__ for m in ours if not Path(m.__file__).is_relative_to(root)]
    assert ours and not strays, f"Not loaded from {root}: {strays}"
