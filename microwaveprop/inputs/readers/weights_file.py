"""A file of weights: a row for each band, and a column for each factor."""

import hashlib
import logging

from microwaveprop.base.errors import InputError, quoted
from microwaveprop.inputs.readers.table import Table
from microwaveprop.inputs.readers.text import read_text
from microwaveprop.inputs.settings import Settings
from microwaveprop.science.scoring.bands import try_band
from microwaveprop.science.scoring.weights import FACTORS, PUBLISHED, WHOLE, Weights

log = logging.getLogger(__name__)


def load_weights(settings: Settings) -> Weights:
    """The weights in force. Bands that the file leaves out keep the published ones."""
    if (path := settings.weights_file) is None:
        return PUBLISHED
    columns = ("band", *FACTORS)
    rows = {}
    table = Table(read_text(path, 1_000_000), str(path), dict.fromkeys(columns, ""), columns)
    table.refuse_doubled()
    if note := table.unused_note():
        log.warning("%s", note)
    for row in table:
        text = row.text("band")
        band, shares = try_band(text), [row.required_number(name) for name in FACTORS]
        name = band.name if band else text.lower()
        if (band is None and name != "default") or name in rows:
            raise row.error(f"{quoted(text)} is not a band, or stands twice")
        if min(shares) < 0 or abs(sum(shares) - 1) > 0.005:
            raise row.error(f"the weights must be zero or more and sum to 1, not {sum(shares):g}")
        rows[name] = tuple(round(share * WHOLE) for share in shares)
    if not rows:
        raise InputError(f"{path} holds no weights.")
    digest = hashlib.sha256(repr(sorted(rows.items())).encode()).hexdigest()[:8]
    return Weights(f"{path.stem}-{digest}", {**PUBLISHED.rows, **rows})
